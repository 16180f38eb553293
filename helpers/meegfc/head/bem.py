"""Boundary element models, solved by MNE and kept in the cache."""

from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import mne
import numpy as np

from meegfc.core.arguments import checked
from meegfc.core.cache import Arrays, cached, code_digest
from meegfc.core.errors import InputError
from meegfc.head.anatomy import Anatomy, template
from meegfc.head.bem_fields import electric_leadfield, magnetic_leadfield, solution_arrays
from meegfc.head.model import sensor_geometry, sensor_picks, sensor_points
from meegfc.head.surfaces import Surface

#: Brain, skull and scalp, in S/m.
THREE_LAYERS = (0.3, 0.006, 0.3)
#: The skull hardly alters a magnetic field, so for MEG the brain's boundary is enough.
ONE_LAYER = (0.3,)


@dataclass(frozen=True)
class BEM:
    """A `HeadModel` of one or three nested compartments, each of uniform conductivity."""

    conductivities: tuple[float, ...] = THREE_LAYERS  #: S/m, from the inside out
    anatomy: Anatomy = field(default_factory=template, repr=False)
    #: 20 × 4**ico triangles per surface. Level 4 takes ten times as long and changes little.
    ico: int | None = 3

    def __post_init__(self) -> None:
        if len(self.conductivities) not in (1, 3) or not all(s > 0 for s in self.conductivities):
            raise InputError(
                "A BEM needs one positive conductivity (brain) or three (brain, skull, scalp), "
                f"not {self.conductivities}."
            )

    @checked
    def leadfield(self, info: mne.Info, positions: np.ndarray) -> np.ndarray:
        positions = np.asarray(positions, float)
        self.anatomy.require_inside(positions)
        if len(self.conductivities) == 1 and "eeg" in info.get_channel_types(sensor_picks(info)):
            raise InputError(
                "EEG needs a BEM with three layers, but this one has no skull or scalp. "
                f"Give three conductivities, such as {THREE_LAYERS}."
            )
        points = self.anatomy.to_mri(positions)
        key = self._key(), self.anatomy.head_to_mri, sensor_geometry(info), points
        return cached("leadfield", key, lambda: self._compute(info, points))["leadfield"]

    def _layers(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        surfaces = self.anatomy.inner_skull, self.anatomy.outer_skull, self.anatomy.scalp
        names = ("inner_skull", "outer_skull", "outer_skin")[: len(self.conductivities)]
        return {name: (s.vertices, s.triangles) for name, s in zip(names, surfaces, strict=False)}

    def _key(self) -> object:
        code = code_digest("head/bem.py", "head/bem_fields.py", "head/surfaces.py"), mne.__version__
        return code, self.conductivities, self.ico, self._layers()

    def _solve(self) -> Arrays:
        with TemporaryDirectory() as subjects:
            folder = Path(subjects, "head", "bem")
            folder.mkdir(parents=True)
            for name, (vertices, triangles) in self._layers().items():
                mne.write_surface(folder / f"{name}.surf", vertices * 1e3, triangles)
            model = mne.make_bem_model("head", self.ico, self.conductivities, subjects)
        return solution_arrays(mne.make_bem_solution(model))

    def _compute(self, info: mne.Info, points: np.ndarray) -> Arrays:
        with mne.use_log_level("error"):
            bem = cached("bem", self._key(), self._solve)
        skull = Surface(bem["inner vertices"], bem["inner triangles"])
        if (beyond := ~skull.holds(points)).any():
            raise InputError(
                f"Every source must lie inside the skull, but {beyond.sum()} "
                "touch its mesh. Move them a few millimetres inward."
            )
        picks = sensor_picks(info)
        sensor_points(info, picks)  # refuses a sensor without a position
        is_eeg = np.array(info.get_channel_types(picks)) == "eeg"
        leadfield = np.empty((len(picks), len(points), 3))
        if is_eeg.any():
            leadfield[is_eeg] = electric_leadfield(bem, info, self.anatomy.head_to_mri, points)
        if not is_eeg.all():
            leadfield[~is_eeg] = magnetic_leadfield(bem, info, self.anatomy.head_to_mri, points)
        return {"leadfield": leadfield}


def default_model(modality: str) -> BEM:
    """The template with three layers for the modality "eeg", and one for "meg"."""
    return BEM(ONE_LAYER if modality == "meg" else THREE_LAYERS)
