"""The EEG forward problem on trilinear hexahedra, solved by reciprocity.

What an electrode records from a dipole of moment q is q · ∇φ, where φ is the potential that one
ampere fed into that electrode sets up. So one solve for each electrode serves every source.
"""

from concurrent.futures import ThreadPoolExecutor
from itertools import combinations_with_replacement

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from meegfc.core.errors import InputError
from meegfc.core.progress import progress
from meegfc.core.threads import own_threads
from meegfc.head.fem_mesh import CORNERS, LayeredMesh

_GAUSS_POINTS = 0.5 + (CORNERS - 0.5) / np.sqrt(3)
# Each holds its own vectors, and more would only wait for the memory.
_MOST_THREADS = 4
# Sources fitted at once, which bounds the memory.
_BLOCK = 1000


def electrode_potentials(
    mesh: LayeredMesh, conductivities: np.ndarray, electrodes: np.ndarray
) -> np.ndarray:
    """The potential in the innermost shell when one ampere enters at each electrode in turn.

    The current leaves evenly over the whole scalp, which makes the scalp's mean the reference. On a
    sphere, that equals a reference at infinity.

    Parameters
    ----------
    mesh : LayeredMesh
    conductivities : array, shape (n_elements,)
        In S/m.
    electrodes : array, shape (n_electrodes, 3)
        Metres from the mesh's centre. Only their directions count.

    Returns
    -------
    array, shape (mesh.n_inner, n_electrodes)
        Volts, in single precision.
    """
    from meegfc.head._gradients import MOST_ITERATIONS, WIDTH, Solver  # numba is slow to import

    solver, areas = Solver(stiffness(mesh, conductivities)), mesh.surface_areas()
    on_scalp = mesh.surface_weights(electrodes) - areas[:, None] / areas.sum()

    def solve(first: int) -> np.ndarray:
        entering = on_scalp[:, first : first + WIDTH]
        solution = solver.solve(np.pad(entering, [(len(mesh.nodes) - mesh.n_rays, 0), (0, 0)]))
        if solution is None:
            raise InputError(
                f"The finite elements must converge within {MOST_ITERATIONS} iterations, but did "
                f"not with conductivities from {conductivities.min():g} to "
                f"{conductivities.max():g} S/m. Use less extreme ones."
            )
        # Only differences of potential are defined, so the first node is set to zero.
        return (solution[: mesh.n_inner] - solution[0]).astype(np.float32)

    firsts = range(0, len(electrodes), WIDTH)
    with ThreadPoolExecutor(min(own_threads(), _MOST_THREADS)) as pool:
        return np.hstack(list(progress(pool.map(solve, firsts), "Finite elements", len(firsts))))


def stiffness(mesh: LayeredMesh, conductivities: np.ndarray) -> sparse.csr_array:
    """The matrix of ∫ σ ∇Nᵢ · ∇Nⱼ over the head, for each pair of nodes' shape functions N."""
    corners = mesh.nodes[mesh.elements]
    local = np.zeros((len(corners), 8, 8))
    for point in _GAUSS_POINTS:
        in_cube = _shape_gradients(point)
        jacobian = in_cube @ corners
        gradients = np.linalg.inv(jacobian) @ in_cube
        weight = conductivities * np.abs(np.linalg.det(jacobian)) / len(_GAUSS_POINTS)
        local += gradients.mT @ (weight[:, None, None] * gradients)
    elements = mesh.elements.astype(np.int32)  # half the memory
    rows, columns = np.repeat(elements, 8, axis=1), np.tile(elements, 8)
    return sparse.coo_array((local.ravel(), (rows.ravel(), columns.ravel()))).tocsr()


def shape_functions(points: np.ndarray) -> np.ndarray:
    """The weight of an element's eight nodes at points of the unit cube: (n_points, 8)."""
    return np.prod(np.where(CORNERS, points[:, None], 1 - points[:, None]), axis=2)


def _shape_gradients(point: np.ndarray) -> np.ndarray:
    """(3, 8). The functions are linear along each axis, so a difference is exact."""
    return shape_functions(point + np.eye(3)) - shape_functions(point[None])


def dipole_leadfield(mesh: LayeredMesh, potentials: np.ndarray, dipoles: np.ndarray) -> np.ndarray:
    """The gradient of `electrode_potentials` at dipoles: (n_electrodes, n_dipoles, 3), V / (A m).

    The gradient within one element is accurate only at its centre, so a quadratic is fitted to the
    nearest node and its neighbours. None of these lies beyond the innermost shell, because the
    gradient jumps at its boundary.
    """
    inner = mesh.elements[mesh.shells == 0]
    membership = sparse.csr_array(
        (np.ones(inner.size), (inner.ravel(), np.repeat(np.arange(len(inner)), 8)))
    )
    nearest = KDTree(mesh.nodes[: mesh.n_inner - mesh.n_rays]).query(dipoles)[1]
    leadfield = np.empty((potentials.shape[1], len(dipoles), 3))
    for start in range(0, len(dipoles), _BLOCK):
        block = slice(start, start + _BLOCK)
        neighbours = membership[nearest[block]] @ membership.T
        # Nodes along the cube's edges have fewer neighbours; the gaps get no weight.
        counts = np.diff(neighbours.indptr)
        is_used = np.arange(counts.max()) < counts[:, None]
        stencils = np.zeros(is_used.shape, int)
        stencils[is_used] = neighbours.indices
        design = _quadratic_terms((mesh.nodes[stencils] - dipoles[block, None]) * 100)  # in cm
        slopes = np.linalg.pinv(design * is_used[..., None])[:, 1:4] * 100
        leadfield[:, block] = (slopes @ potentials[stencils]).transpose(2, 0, 1)
    return leadfield


def _quadratic_terms(offsets: np.ndarray) -> np.ndarray:
    """1, x, y, z and their six products, along the last axis."""
    factors = [np.ones(offsets.shape[:-1]), *np.moveaxis(offsets, -1, 0)]
    return np.stack([a * b for a, b in combinations_with_replacement(factors, 2)], axis=-1)
