"""Telling whether stored results came from the software that is running now."""

from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from meegfc.core.cache import code_digest, digest

# An upgrade of one of these can change a number or a figure.
_LIBRARIES = ("matplotlib", "mne", "nilearn", "numba", "numpy", "pandas", "scipy", "xarray")


def code_fingerprint() -> str:
    """A hash of both packages' code and of the numerical libraries' versions."""
    data = find_spec("meegfc_data")  # importing it would load its HTTP library too
    data_code = sorted(Path(data.origin).parent.rglob("*")) if data and data.origin else []
    scripts = sorted((Path(__file__).parents[1] / "plots" / "interactive").iterdir())
    return digest(
        code_digest("."),
        [f.read_bytes() for f in data_code + scripts if f.is_file() and f.suffix != ".pyc"],
        [version(library) for library in _LIBRARIES],
    )
