"""The results that a notebook records. They travel in its outputs, under their own MIME type."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict, is_dataclass
from pathlib import Path
from typing import Any

from meegfc.core.errors import InputError

MIME_TYPE = "application/vnd.meegfc.results+json"


def record(**values: Any) -> None:
    """Record named results of a notebook, for ``meegfc run`` to write to ``results.json``.

    Nothing is shown, in Jupyter or in the book. A name that is recorded twice keeps its last value.

    Parameters
    ----------
    **values
        Numbers, text, booleans, None, arrays, pandas objects, data classes, and lists or
        dictionaries of these.
        NaN and infinity become ``null``, because JSON has neither.

    Examples
    --------
    >>> import meegfc
    >>> meegfc.record(peak_frequency=11.3, correlation=[0.04, 0.09])
    """
    from IPython import get_ipython
    from IPython.display import display

    results = {name: to_json(name, value) for name, value in values.items()}
    if get_ipython() is not None:
        # Without the empty text, some editors complain that they cannot show the output.
        display({MIME_TYPE: results, "text/plain": ""}, raw=True)


def to_json(name: str, value: Any) -> Any:
    """Convert `value` to the types that strict JSON has."""
    if hasattr(value, "to_dict") and hasattr(value, "iloc"):  # pandas, whose labels matter
        value = value.to_dict()
    elif is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    elif hasattr(value, "__array__"):
        value = value.__array__().tolist()

    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, Mapping):
        return {str(key): to_json(name, item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [to_json(name, item) for item in value]
    raise InputError(
        f"A result must be made of real numbers, text, lists and dictionaries, but {name} holds "
        f"a {type(value).__name__}. Convert it first."
    )


def read_results(path: str | Path) -> dict[str, Any]:
    """Collect what `record` left in an executed notebook, whichever program ran it.

    Parameters
    ----------
    path : str or pathlib.Path
        An ``.ipynb`` file with its outputs, such as the one that papermill writes.

    Returns
    -------
    dict
        The same as ``results`` in the ``results.json`` of ``meegfc run``.
    """
    try:
        notebook = json.loads(Path(path).read_bytes())
        results = recorded(notebook)
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise InputError(
            f"Results are read from an executed .ipynb file, but {path} is not one ({error})."
        ) from error
    if notebook.get("metadata", {}).get("papermill", {}).get("exception"):
        raise InputError(f"A notebook must have run to its end, but a cell of {path} failed.")
    return results


def recorded(notebook: Mapping[str, Any]) -> dict[str, Any]:
    """Gather what an executed notebook recorded."""
    results = {}
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            results.update(output.get("data", {}).get(MIME_TYPE, {}))
    return results
