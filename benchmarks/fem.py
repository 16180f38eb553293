"""The finite elements beside MNE's boundary elements, and beside the exact sphere."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import mne
import numpy as np

from benchmarks.harness import Row, agree, timed
from meegfc import sphere_leadfield
from meegfc.head.anatomy import template
from meegfc.head.bem import BEM, THREE_LAYERS
from meegfc.head.compare import topography_errors
from meegfc.head.fem import FEM, fem_sphere_leadfield
from meegfc.head.sensors import standard_sensors
from meegfc.head.surfaces import unit
from meegfc.head.tissues import COQUELET_2020

RADII = (0.075, 0.078, 0.080, 0.086, 0.092)
ECCENTRICITIES = np.array([0.5, 0.9, 0.98])


@contextmanager
def empty_cache() -> Iterator[None]:
    with TemporaryDirectory() as folder, patch.dict(os.environ, MEEGFC_CACHE=folder):
        yield


def by_mne(info: mne.Info, positions: np.ndarray) -> np.ndarray:
    """MNE's own steps from the template's surfaces to a lead field, on the mesh that `BEM` uses."""
    head = template()
    layers = {
        "inner_skull": head.inner_skull,
        "outer_skull": head.outer_skull,
        "outer_skin": head.scalp,
    }
    with TemporaryDirectory() as subjects:
        (folder := Path(subjects, "head", "bem")).mkdir(parents=True)
        for name, surface in layers.items():
            mne.write_surface(folder / f"{name}.surf", 1e3 * surface.vertices, surface.triangles)
        solution = mne.make_bem_solution(
            mne.make_bem_model("head", BEM.ico, THREE_LAYERS, subjects)
        )
    points = {"rr": head.to_mri(positions), "nn": unit(np.ones_like(positions))}
    trans = mne.Transform("head", "mri", head.head_to_mri)
    forward = mne.make_forward_solution(
        info, trans, mne.setup_volume_source_space(pos=points), solution
    )
    return forward["sol"]["data"].reshape(len(info.ch_names), -1, 3) @ head.head_to_mri[:3, :3].T


def template_head() -> Iterator[Row]:
    info, grid = standard_sensors(eeg="1010-64"), template().grid(10)
    with empty_cache():
        FEM(THREE_LAYERS, core=8).leadfield(info, grid[:1])  # loads the compiled solver
        cost, fem = timed(lambda: FEM(THREE_LAYERS).leadfield(info, grid))
    theirs, bem = timed(lambda: by_mne(info, grid))
    rdm, _ = topography_errors(fem - fem.mean(axis=0), bem - bem.mean(axis=0))
    job, note = "FEM lead field, 64 electrodes, 3 tissues", "The difference is the median RDM."
    yield Row(job, cost, "MNE's BEM", theirs, agree(np.median(rdm), 0, 0.05), note)


def spheres() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    electrodes = unit(rng.normal(size=(16, 3))) * RADII[-1]
    dipoles = ECCENTRICITIES[:, None, None] * RADII[0] * unit(rng.normal(size=(200, 3)))
    points, head = (electrodes, dipoles.reshape(-1, 3)), {"radii": RADII}
    cost, fem = timed(lambda: fem_sphere_leadfield(*points, conductivities=COQUELET_2020, **head))
    exact = sphere_leadfield(*points, conductivities=COQUELET_2020, **head)
    errors = np.reshape(topography_errors(fem, exact), (2, len(ECCENTRICITIES), -1))
    rdm, magnitude = np.median(errors, axis=2)
    agree(magnitude[:2], 0, 0.02)
    each = zip(ECCENTRICITIES, rdm, magnitude, strict=True)
    listed = "; ".join(f"{r:.4f} and {m:+.1%} at {e:g}" for e, r, m in each)
    yield Row(
        "FEM of a five-shell sphere, 16 electrodes",
        cost,
        "The exact series",
        difference=agree(rdm[:2], 0, 0.01),
        note=f"Median RDM and error of magnitude, by eccentricity: {listed}.",
    )
