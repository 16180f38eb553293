"""Conjugate gradients for many right-hand sides of one sparse system.

A sparse solver spends its time reading the matrix. Libraries read it for each side in turn, and
here sixteen share each reading. The preconditioner is symmetric Gauss–Seidel. Scaled to a unit
diagonal and with the lower triangle K, the matrix is K + Kᵀ − I, so the preconditioner's two
triangular solves also stand in for the product with the matrix.
"""

import numba
import numpy as np
from scipy import sparse

#: Right-hand sides that are solved together.
WIDTH = 16
MOST_ITERATIONS = 5000

# Of the preconditioned residual. The mesh errs far more.
_TOLERANCE = 1e-6

# The starts of the rows, the columns and the values, as in SciPy's compressed rows.
Triangle = tuple[np.ndarray, np.ndarray, np.ndarray]


class Solver:
    """For a symmetric matrix that is positive definite, or semi-definite with solvable sides."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self._scale = matrix.diagonal()[:, None] ** -0.5
        scaled = sparse.csr_array(matrix * self._scale * self._scale.T)
        self._lower, self._upper = (
            (half.indptr.astype(np.uint32), half.indices.astype(np.uint32), half.data)
            for half in (sparse.tril(scaled, -1, "csr"), sparse.triu(scaled, 1, "csr"))
        )

    def solve(self, sides: np.ndarray) -> np.ndarray | None:
        """A solution for each of up to `WIDTH` columns, or None if any does not converge."""
        residual = self._scale * sides.take(range(WIDTH), axis=1, mode="wrap")
        _substitute(self._lower, residual, False)
        x, direction = np.zeros_like(residual), residual.copy()
        half, product = residual.copy(), np.empty_like(residual)
        size = start = np.einsum("nk,nk->k", residual, residual)
        for _ in range(MOST_ITERATIONS):
            if (size <= _TOLERANCE**2 * start).all():
                _substitute(self._upper, x, True)
                return self._scale * x[:, : sides.shape[1]]
            _substitute(self._upper, half, True)
            _add(direction, -np.ones(WIDTH), half, product)
            _substitute(self._lower, product, False)
            _add(product, np.ones(WIDTH), half, product)
            step = size / np.einsum("nk,nk->k", direction, product)
            _add(x, step, direction, x)
            _add(residual, -step, product, residual)
            size, before = np.einsum("nk,nk->k", residual, residual), size
            _add(residual, size / before, direction, direction)
            half[:] = direction
        return None


@numba.njit(nogil=True, fastmath={"contract"}, cache=True)
def _substitute(triangle: Triangle, x: np.ndarray, backward: bool) -> None:
    """Solve (I + triangle) y = x in place."""
    starts, columns, values = triangle
    row = np.empty(WIDTH)
    for step in range(len(x)):
        i = np.uint64(len(x) - 1 - step if backward else step)
        for k in range(WIDTH):
            row[k] = x[i, k]
        for entry in range(starts[i], starts[i + np.uint64(1)]):
            value, j = values[entry], columns[entry]
            for k in range(WIDTH):
                row[k] -= value * x[j, k]
        for k in range(WIDTH):
            x[i, k] = row[k]


@numba.njit(nogil=True, fastmath={"contract"}, cache=True)
def _add(x: np.ndarray, factors: np.ndarray, y: np.ndarray, out: np.ndarray) -> None:
    """``out = x + factors * y``, in one pass."""
    for i in range(len(x)):
        for k in range(WIDTH):
            out[i, k] = x[i, k] + factors[k] * y[i, k]
