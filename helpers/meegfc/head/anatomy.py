"""The shape of a head, and the template that stands in when there is no MRI."""

from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import mne
import numpy as np
from mne.transforms import apply_trans

from meegfc.core.cache import Arrays, cached, code_digest
from meegfc.core.errors import InputError
from meegfc.head.surfaces import Surface, unit

#: FreeSurfer's affine from MNI305 (fsaverage) to MNI152 (the papers and atlases), in millimetres.
MNI305_TO_MNI152 = np.array(
    [
        [0.9975, -0.0073, 0.0176, -0.0429],
        [0.0146, 1.0009, -0.0024, 1.5496],
        [-0.0130, -0.0093, 0.9971, 1.1840],
        [0, 0, 0, 1],
    ]
)
METRES_TO_MM = np.diag([1e3, 1e3, 1e3, 1])

#: Boundary elements are inaccurate nearer to the skull than this, in metres.
GRID_MARGIN = 0.005

FSAVERAGE = Path(mne.__file__).parent / "data" / "fsaverage"
_THICKEST_SKULL = 0.007


@dataclass(frozen=True, eq=False)
class Anatomy:
    """Three nested surfaces in the MRI frame, and the way to the two other frames.

    Sensors are in MNE's head frame, in metres. Sources are given in MNI152, in millimetres.
    """

    inner_skull: Surface
    outer_skull: Surface
    scalp: Surface
    head_to_mri: np.ndarray  #: (4, 4), rigid
    mri_to_mni: np.ndarray  #: (4, 4), from metres to millimetres

    def to_mri(self, positions: np.ndarray) -> np.ndarray:
        """Convert MNI millimetres to the MRI frame's metres: (n, 3)."""
        return apply_trans(np.linalg.inv(self.mri_to_mni), positions)

    def to_mni(self, points: np.ndarray) -> np.ndarray:
        """Convert the MRI frame's metres to MNI millimetres: (n, 3)."""
        return apply_trans(self.mri_to_mni, points)

    def depth(self, positions: np.ndarray) -> np.ndarray:
        """Metres (n,) from MNI positions (n, 3), in mm, to the inner skull; negative outside."""
        return -self.inner_skull.height(self.to_mri(positions))

    def require_inside(self, positions: np.ndarray) -> None:
        """Refuse sources outside the brain, which MNE would drop without a word."""
        if positions.ndim != 2 or positions.shape[1] != 3 or not np.isfinite(positions).all():
            raise InputError(
                "Source positions must be finite, with the shape (n_sources, 3), "
                f"but their shape is {positions.shape}."
            )
        outside = np.flatnonzero(~self.inner_skull.is_deeper(self.to_mri(positions), 0))
        if outside.size:
            raise InputError(
                f"Every source must lie inside the skull, but {outside.size} of {len(positions)} "
                f"do not, such as {positions[outside[0]].round(1).tolist()}. "
                "Give positions in MNI millimetres, within the brain."
            )

    def grid(self, spacing: float) -> np.ndarray:
        """The points of an MNI lattice, `spacing` mm apart, in the skull: (n_sources, 3), mm."""
        if not 3 <= spacing <= 50:
            raise InputError(
                f"The grid spacing must be between 3 and 50 mm, not {spacing:g}. "
                "Use 20 for a first look, and 10 for maps."
            )
        if spacing not in self._grids:
            extent = self.to_mni(self.inner_skull.vertices) / spacing
            steps = map(np.arange, np.ceil(extent.min(axis=0)), extent.max(axis=0))
            lattice = np.stack(np.meshgrid(*steps, indexing="ij"), axis=-1).reshape(-1, 3) * spacing
            inside = self.inner_skull.is_deeper(self.to_mri(lattice), GRID_MARGIN)
            self._grids[spacing] = lattice[inside]
        return self._grids[spacing] + 0.0  # a copy, in which -0.0 is 0.0

    @cached_property
    def _grids(self) -> dict[float, np.ndarray]:
        return {}


@cache
def template() -> Anatomy:
    """The fsaverage head that ships with MNE, with a synthetic outer skull."""
    code = code_digest("head/anatomy.py", "head/surfaces.py")
    mesh = cached("template", (code, mne.__version__), _template_surfaces)
    return Anatomy(
        inner_skull=Surface(mesh["inner_skull"], mesh["triangles"]),
        outer_skull=Surface(mesh["outer_skull"], mesh["triangles"]),
        scalp=Surface(mesh["scalp"], mesh["triangles"]),
        head_to_mri=mne.read_trans(FSAVERAGE / "fsaverage-trans.fif", verbose="error")["trans"],
        mri_to_mni=MNI305_TO_MNI152 @ METRES_TO_MM,
    )


def _template_surfaces() -> Arrays:
    """Put the outer skull halfway to the scalp, along rays through the inner skull's vertices."""
    inner, head = (
        mne.read_bem_surfaces(FSAVERAGE / f"fsaverage-{name}.fif", verbose="error")[0]
        for name in ("inner_skull-bem", "head")
    )
    centre = inner["rr"].mean(axis=0)
    rays = unit(inner["rr"] - centre)
    to_inner = np.linalg.norm(inner["rr"] - centre, axis=1)
    to_scalp = Surface(head["rr"], head["tris"]).cast_rays(centre, rays)
    to_outer = to_inner + np.minimum((to_scalp - to_inner) / 2, _THICKEST_SKULL)
    return {
        "inner_skull": inner["rr"],
        "outer_skull": centre + rays * to_outer[:, None],
        "scalp": centre + rays * to_scalp[:, None],
        "triangles": inner["tris"],
    }
