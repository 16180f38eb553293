"""From a solved boundary element model to a lead field.

A dipole sets up a potential in an endless medium. The solution turns that into the potential on
the boundaries, which electrodes read, and whose volume currents add to the dipole's own magnetic
field. The result is MNE's, whose loops over triangles and sources take far
longer than these matrix products. Everything is in the MRI frame and in SI units.
"""

import mne
import numpy as np

# MNE has no public way to say where its forward model takes a coil or an electrode to be.
from mne.forward import _prep_meg_channels
from mne.surface import _project_onto_surface
from mne.transforms import apply_trans

from meegfc.core.cache import Arrays
from meegfc.core.errors import InputError
from meegfc.head.model import uses_references
from meegfc.head.surfaces import Surface

_MU_0_OVER_4_PI = 1e-7
# Sources at a time, which bounds the memory.
_BLOCK = 256
# An electrode's triangle is sought among so many of the nearest.
_NEAR = 48


def solution_arrays(solved: mne.bem.ConductorModel) -> Arrays:
    """What the functions below need of MNE's solution. Its surfaces run from the outside in."""
    surfaces = solved["surfs"]
    counts, currents = [len(surface["rr"]) for surface in surfaces], []
    for surface, jump in zip(surfaces, solved["field_mult"], strict=True):
        a, b, c = surface["rr"][surface["tris"]].transpose(1, 0, 2)
        areas = np.zeros_like(surface["rr"])
        np.add.at(areas, surface["tris"], np.cross(b - a, c - a)[:, None] / 6)
        currents.append(-jump * areas)
    return {
        "vertices": np.vstack([surface["rr"] for surface in surfaces]),
        "solution": solved["solution"] * np.repeat(solved["source_mult"], counts) / (4 * np.pi),
        # One volt at a vertex acts on a magnetic sensor as a dipole of this moment does.
        "currents": np.vstack(currents),
        "outer vertices": surfaces[0]["rr"],
        "outer triangles": surfaces[0]["tris"],
        "inner vertices": surfaces[-1]["rr"],
        "inner triangles": surfaces[-1]["tris"],
    }


def electric_leadfield(
    bem: Arrays, info: mne.Info, head_to_mri: np.ndarray, points: np.ndarray
) -> np.ndarray:
    """(n_electrodes, n_points, 3), against a channel's reference if the header places one."""
    vertices, triangles = bem["outer vertices"], bem["outer triangles"]

    def read_at(places: np.ndarray) -> np.ndarray:
        rows = []
        for point in apply_trans(head_to_mri, places):
            to_corners = np.linalg.norm(vertices - point, axis=1)[triangles].min(axis=1)
            near = triangles[np.sort(np.argsort(to_corners)[:_NEAR])]
            (weights,), (k,) = _project_onto_surface(point[None], {"rr": vertices, "tris": near})
            rows.append(weights @ bem["solution"][near[k]])
        return np.array(rows)

    picks = mne.pick_types(info, eeg=True, exclude=())
    places, references = np.hsplit(np.array([info["chs"][k]["loc"][:6] for k in picks]), 2)
    transfer = read_at(places)
    if (is_placed := np.isfinite(references).all(axis=1) & references.any(axis=1)).any():
        transfer[is_placed] -= read_at(references[is_placed])
    return _through_boundaries(transfer, bem["vertices"], points)


def magnetic_leadfield(
    bem: Arrays, info: mne.Info, head_to_mri: np.ndarray, points: np.ndarray
) -> np.ndarray:
    """(n_sensors, n_points, 3), with the recording's gradient compensation."""
    sensors = _prep_meg_channels(info, ignore_ref=not uses_references(info), verbose="error")
    coils = [
        (
            apply_trans(head_to_mri, coil["rmag"]),
            apply_trans(head_to_mri, coil["cosmag"] * coil["w"][:, None], move=False),
        )
        for coil in sensors["defs"]
    ]
    centres = apply_trans(head_to_mri, [coil["r0"] for coil in sensors["defs"]])
    if n_inside := Surface(bem["outer vertices"], bem["outer triangles"]).holds(centres).sum():
        raise InputError(
            f"MEG sensors must lie outside the head, but {n_inside} are inside it. Check the "
            "head's position in the helmet, and the transform from head to MRI."
        )
    by_volt = np.einsum("cvd,vd->cv", _biot_savart(coils, bem["vertices"]), bem["currents"])
    field = _through_boundaries(by_volt @ bem["solution"], bem["vertices"], points)
    field += _biot_savart(coils, points)
    if sensors["compensator"] is not None:
        field = np.tensordot(sensors["compensator"], field, axes=1)
    return field if sensors["post_picks"] is None else field[sensors["post_picks"]]


def _biot_savart(coils: list[tuple[np.ndarray, np.ndarray]], points: np.ndarray) -> np.ndarray:
    """The field of dipoles alone. A coil is its places, and its weighted normals at them."""
    field = np.empty((len(coils), len(points), 3))
    x, y, z = along_axes = np.ascontiguousarray(points.T)
    for own, (places, normals) in zip(field, coils, strict=True):
        # Σ (r − s) × n / |r − s|³ = Σ (r × n) / |r − s|³ − s × Σ n / |r − s|³
        weights = _MU_0_OVER_4_PI * np.vstack([np.cross(places, normals).T, normals.T])
        a, b, c, u, v, w = weights @ _inverse_cubes(places, along_axes)
        own[:, 0], own[:, 1], own[:, 2] = a - y * w + z * v, b - z * u + x * w, c - x * v + y * u
    return field


def _through_boundaries(
    transfer: np.ndarray, vertices: np.ndarray, points: np.ndarray
) -> np.ndarray:
    """`transfer` (n_sensors, n_vertices) times each dipole's potential in an endless medium."""
    result = np.empty((len(transfer), len(points), 3))
    for start in range(0, len(points), _BLOCK):
        block = points[start : start + _BLOCK]
        cubes = _inverse_cubes(vertices, block.T)
        for axis in range(3):
            potentials = (vertices[:, axis, None] - block[:, axis]) * cubes
            result[:, start : start + _BLOCK, axis] = transfer @ potentials
    return result


def _inverse_cubes(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """One over the cube of each distance from `rows` (n, 3) to `columns` (3, m): (n, m)."""
    squares = -2 * rows @ columns
    squares += np.sum(rows**2, axis=1)[:, None]
    squares += np.sum(columns**2, axis=0)
    squares *= np.sqrt(squares)
    return np.reciprocal(squares, out=squares)
