"""Finite element models for EEG, of a head or of concentric spheres."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib.metadata import version
from itertools import product

import mne
import numpy as np
from numpy.typing import ArrayLike

from meegfc.core.arguments import checked
from meegfc.core.cache import Arrays, cached, code_digest
from meegfc.core.errors import InputError
from meegfc.head.anatomy import Anatomy, template
from meegfc.head.electrodes import electrode_points
from meegfc.head.fem_mesh import LayeredMesh, check_core, layered_mesh, rays
from meegfc.head.fem_solver import dipole_leadfield, electrode_potentials, shape_functions
from meegfc.head.model import sensor_picks
from meegfc.head.shells import check_spheres
from meegfc.head.tissues import COQUELET_2020, brain_tissue

# Where the tissue is looked up within each element of the brain, in the unit cube.
_SAMPLES = np.array(list(product((1 / 6, 1 / 2, 5 / 6), repeat=3)))


@dataclass(frozen=True)
class FEM:
    """A `HeadModel` for EEG that tells white matter, grey matter and CSF apart.

    The skull and scalp are the anatomy's. The tissues within are the MNI152 average, mapped onto it
    by its affine transform, and an element that holds several takes their mean conductivity. All
    are isotropic. The reference is the mean over the whole scalp.

    A cap is solved once and cached, after which any source positions are quick.
    """

    #: S/m of white matter, grey matter, CSF, skull and scalp; or of brain, skull and scalp.
    conductivities: tuple[float, ...] = COQUELET_2020
    anatomy: Anatomy = field(default_factory=template, repr=False)
    #: Elements along a quarter of the head's circumference. The time grows with its cube.
    core: int = 16

    def __post_init__(self) -> None:
        check_core(self.core)
        sigma = self.conductivities
        if len(sigma) not in (3, 5) or not all(0 < s < np.inf for s in sigma):
            raise InputError(
                "A FEM needs five positive conductivities (white, grey, CSF, skull, scalp) or "
                f"three (brain, skull, scalp), not {tuple(sigma)}. Give them in S/m."
            )

    @property
    def centre(self) -> np.ndarray:
        """The origin of the `mesh`: (3,), in metres in the MRI frame."""
        return self.anatomy.inner_skull.vertices.mean(axis=0)

    @cached_property
    def mesh(self) -> LayeredMesh:
        """Its shells are the inside of the skull, the skull and the scalp."""
        surfaces = self.anatomy.inner_skull, self.anatomy.outer_skull, self.anatomy.scalp
        centre, directions = self.centre, rays(self.core)

        def cast() -> Arrays:
            return {"reach": np.array([s.cast_rays(centre, directions) for s in surfaces])}

        shapes = [(s.vertices, s.triangles) for s in surfaces]
        key = code_digest("head/surfaces.py"), shapes, centre, directions
        return layered_mesh(self.core, cached("fem-mesh", key, cast)["reach"])

    def element_conductivities(self) -> np.ndarray:
        """S/m for each element of the `mesh`."""
        *brain, skull, scalp = self.conductivities
        conductivities = np.array([brain[0], skull, scalp], float)[self.mesh.shells]
        if len(brain) > 1:
            in_brain = self.mesh.shells == 0
            nodes = self.anatomy.to_mni(self.mesh.nodes + self.centre)
            tissues = brain_tissue(shape_functions(_SAMPLES) @ nodes[self.mesh.elements[in_brain]])
            conductivities[in_brain] = np.take(brain, tissues).mean(axis=1)
        return conductivities

    @checked
    def leadfield(self, info: mne.Info, positions: np.ndarray) -> np.ndarray:
        positions = np.asarray(positions, float)
        if n_meg := sum(kind != "eeg" for kind in info.get_channel_types(sensor_picks(info))):
            raise InputError(
                f"The FEM models EEG only, but there are {n_meg} MEG channels. "
                "Pick the EEG channels, and use a BEM for the MEG."
            )
        self.anatomy.require_inside(positions)
        electrodes = electrode_points(info, self.anatomy) - self.centre

        def solve() -> Arrays:
            sigma = self.element_conductivities()
            return {"potentials": electrode_potentials(self.mesh, sigma, electrodes)}

        files = "fem", "fem_mesh", "fem_solver", "_gradients", "tissues"
        code = code_digest(*(f"head/{name}.py" for name in files))
        tissues = np.array(self.conductivities, float), self.anatomy.mri_to_mni, version("nilearn")
        key = code, tissues, self.centre, self.mesh.nodes, electrodes
        potentials = cached("fem", key, solve)["potentials"]
        return dipole_leadfield(self.mesh, potentials, self.anatomy.to_mri(positions) - self.centre)


def fem_sphere_leadfield(
    electrodes: ArrayLike,
    dipoles: ArrayLike,
    *,
    radii: Sequence[float],
    conductivities: Sequence[float],
    core: int = 16,
) -> np.ndarray:
    """What `sphere_leadfield` gives exactly, computed as `FEM` would, to measure its error.

    The arguments and the result are those of `sphere_leadfield`, and `core` is that of `FEM`.
    """
    check_core(core)
    electrodes, dipoles = check_spheres(electrodes, dipoles, radii, conductivities)
    mesh = layered_mesh(core, np.outer(radii, np.ones(len(rays(core)))))
    potentials = electrode_potentials(mesh, np.take(conductivities, mesh.shells), electrodes)
    return dipole_leadfield(mesh, potentials, dipoles)
