"""The template's cortical surface."""

from functools import cache, partial
from importlib.metadata import version
from typing import Literal

import numpy as np

from meegfc.core.cache import Arrays, cached, code_digest
from meegfc.head.surfaces import Surface


@cache
def cortical_surface(layer: Literal["white_matter", "pial"]) -> Surface:
    """Both hemispheres of fsaverage5 in the template's MRI frame, the left one first."""
    mesh = cached(
        "cortex", (code_digest("head/cortex.py"), version("nilearn"), layer), partial(_read, layer)
    )
    return Surface(mesh["vertices"], mesh["triangles"])


def _read(layer: str) -> Arrays:
    from nilearn.datasets import load_fsaverage  # slow to import, hence the cache

    left, right = (load_fsaverage("fsaverage5")[layer].parts[side] for side in ("left", "right"))
    return {
        "vertices": np.vstack([left.coordinates, right.coordinates]).astype(float) / 1e3,
        "triangles": np.vstack([left.faces, right.faces + len(left.coordinates)]),
    }
