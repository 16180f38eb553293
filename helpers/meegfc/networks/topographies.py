"""Scalp connectivity topographies: the strongest edges between sensors (Huang et al., 2018)."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from meegfc.core.arguments import checked, lone_triangle
from meegfc.core.errors import InputError

N_EDGES = 50
METRICS = ("relative_error", "overlap_rate", "hamming_distance")


@checked
def topography(connectivity: ArrayLike, n_edges: int = N_EDGES) -> np.ndarray:
    """The pairs i < j of largest magnitude, strongest first: (n_edges, 2). NaN is no pair.

    Of equal ones, the pair with the lower i wins, and then that with the lower j. `connectivity` is
    real, (n_channels, n_channels).
    """
    matrix = _square(connectivity)
    matrix = matrix.T if lone_triangle(matrix) == "lower" else matrix
    pairs = _pairs(len(matrix))
    strongest = _strongest(matrix.take(pairs), n_edges)
    return np.column_stack(np.divmod(pairs[strongest], len(matrix)))


@lru_cache(4)
def _pairs(n: int) -> np.ndarray:
    """Flat indices of the upper triangle."""
    return np.flatnonzero(np.triu(np.ones((n, n), bool), 1))


def _strongest(values: np.ndarray, n_edges: int) -> np.ndarray:
    strength = np.fmax(np.abs(values), -1)  # NaN is the weakest
    n_usable = np.count_nonzero(strength >= 0)
    if not isinstance(n_edges, int | np.integer) or not 1 <= n_edges <= n_usable:
        raise InputError(
            f"The number of edges must be a whole number from 1 to the {n_usable} pairs of "
            f"usable channels, not {n_edges}. Ask for a number in that range."
        )
    contenders = np.flatnonzero(strength >= np.partition(strength, -n_edges)[-n_edges])
    return contenders[np.argsort(-strength[contenders], kind="stable")[:n_edges]]


@checked
def compare_topographies(
    standard: ArrayLike, other: ArrayLike, *, n_edges: int | Sequence[int] = N_EDGES
) -> xr.Dataset:
    """Compare two connectivity matrices by the three metrics of Huang et al. (2018).

    Parameters
    ----------
    standard, other : array, shape (n_channels, n_channels)
        Real, and symmetric or antisymmetric, such as `imaginary_coherency` gives. One triangle
        will do, and the diagonal is ignored. A pair that is NaN in either is left out of both.
    n_edges : int or sequence of int
        How many pairs of largest magnitude make a topography. Ties go to the earlier channels.

    Returns
    -------
    xarray.Dataset
        ``relative_error`` is ‖standard − other‖ / ‖standard‖ over all pairs, and can exceed 1.
        ``overlap_rate`` is the number of edges in both topographies over the number in either.
        ``hamming_distance`` is the number in only one. With a sequence, these last two lie along
        ``n_edges``. The attribute ``n_pairs`` counts the pairs that were compared.

    Examples
    --------
    >>> standard = [[0, 4, 3], [-4, 0, 0], [-3, 0, 0]]
    >>> other = [[0, 4, 0], [-4, 0, 4], [0, -4, 0]]
    >>> result = compare_topographies(standard, other, n_edges=2)
    >>> [round(metric.item(), 2) for metric in result.values()]
    [1.0, 0.33, 2]
    """
    counts, dims, shape = np.atleast_1d(n_edges), ("n_edges",) * np.ndim(n_edges), np.shape(n_edges)
    if not counts.size or counts.min() < 1:
        raise InputError(f"A topography needs at least 1 edge, not {n_edges}. Try {N_EDGES}.")
    error, overlap, distance, n_pairs = plain_metrics(standard, other, counts)
    return xr.Dataset(
        {
            "relative_error": error,
            "overlap_rate": (dims, overlap.reshape(shape)),
            "hamming_distance": (dims, distance.reshape(shape)),
        },
        coords={"n_edges": (dims, counts.reshape(shape))},
        attrs={"n_pairs": n_pairs},
    )


def plain_metrics(
    standard: ArrayLike, other: ArrayLike, counts: np.ndarray
) -> tuple[float, np.ndarray, np.ndarray, int]:
    """`METRICS` and the number of pairs, without the labels, which cost more than the work."""
    a, b = _common_pairs(standard, other)
    upper_a, upper_b = a.take(_pairs(len(a))), b.take(_pairs(len(b)))
    edges_a, edges_b = (_strongest(each, counts.max()).tolist() for each in (upper_a, upper_b))
    shared = np.array([len(set(edges_a[:x]) & set(edges_b[:x])) for x in counts])
    n_pairs = np.count_nonzero(~np.isnan(upper_a))
    return (
        _relative_error(a, b),
        shared / (2 * counts - shared),
        2 * (counts - shared),
        int(n_pairs),
    )


@checked
def compare_groups(
    standard: ArrayLike, other: ArrayLike, groups: np.ndarray, n_edges: int = N_EDGES
) -> xr.Dataset:
    """The three metrics after merging the channels that have the same number in `groups`.

    Two groups, or one with itself, are linked if any edge of the topography joins them. The
    relative error is that of the mean magnitude between groups. The matrices are (n_channels,
    n_channels), as for `compare_topographies`, and `groups` is (n_channels,).
    """
    a, b = _common_pairs(standard, other)
    links_a, links_b = (
        {frozenset(ends) for ends in groups[topography(m, n_edges)].tolist()} for m in (a, b)
    )
    members = np.equal.outer(np.unique(groups), groups).astype(float)
    n_pairs = np.maximum(members @ ~np.isnan(a) @ members.T, 1)
    mean_a, mean_b = (
        np.triu(members @ np.nan_to_num(abs(m)) @ members.T / n_pairs) for m in (a, b)
    )
    values = (
        _relative_error(mean_a, mean_b),
        len(links_a & links_b) / len(links_a | links_b),
        len(links_a ^ links_b),
    )
    return xr.Dataset(dict(zip(METRICS, values, strict=True)))


def _relative_error(a: np.ndarray, b: np.ndarray) -> float:
    if not (size := np.nansum(a**2)):
        raise InputError(
            "A relative error needs a standard that is not zero, but all its pairs are. "
            "Check that its signals have any lag between them."
        )
    return float(np.sqrt(np.nansum((a - b) ** 2) / size))


def _common_pairs(standard: ArrayLike, other: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    a, b = _square(standard), _square(other)
    if a.shape != b.shape:
        raise InputError(
            f"Both matrices must be of the same channels, but they have {len(a)} and {len(b)}. "
            "Keep the channels that they share, in the same order."
        )
    a, b = _completed(a, b), _completed(b, a)
    unused = np.isnan(a) | np.isnan(b) | np.eye(len(a), dtype=bool)
    return np.where(unused, np.nan, a), np.where(unused, np.nan, b)


def _completed(matrix: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Fill an empty triangle, with the opposite sign if the other matrix is antisymmetric."""
    if not (side := lone_triangle(matrix)):
        return matrix
    if {side, lone_triangle(other)} == {"lower", "upper"}:
        raise InputError(
            "Two matrices must fill the same triangle, but one has the lower and one the upper. "
            "Complete both: m + m.T, or m - m.T for a signed measure such as imaginary coherency."
        )
    half = np.tril(matrix, -1) if side == "lower" else np.triu(matrix, 1)
    pairs = np.tril(other, -1)
    return half + (-1 if np.nansum(pairs * other.T) < 0 else 1) * half.T


def _square(connectivity: ArrayLike) -> np.ndarray:
    matrix = np.asarray(connectivity)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or np.iscomplexobj(matrix):
        raise InputError(
            f"Connectivity must be a real square matrix, not {matrix.dtype} of the shape "
            f"{matrix.shape}. Pass what imaginary_coherency returns."
        )
    if np.isinf(matrix).any():
        raise InputError("Connectivity must be finite, but some is not. Mark such pairs as NaN.")
    return matrix.astype(float, copy=False)
