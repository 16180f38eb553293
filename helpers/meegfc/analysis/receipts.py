"""The note, in each recording's folder, of what its results were computed from.

It is written after the results, so a run that was killed leaves none that matches.
"""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from meegfc.analysis.report.html import Panel
from meegfc.core.files import atomic_write

_FILE = ".receipt.json"


class Outcome(NamedTuple):
    """What one recording adds to ``summary.csv`` and to the report."""

    row: dict[str, object]
    panels: list[Panel]
    notes: list[str]
    reused: bool = False


def write_receipt(
    folder: Path, source: Path, fingerprint: str, files: Iterable[str], outcome: Outcome
) -> None:
    receipt = {
        "source": str(source.resolve()),
        "fingerprint": fingerprint,
        "files": {name: _checksum(folder / name) for name in files},
        "outcome": outcome[:3],
    }
    with atomic_write(folder / _FILE) as partial:
        partial.write_text(json.dumps(receipt, default=lambda number: number.item()), "utf-8")


def earlier_outcome(folder: Path, fingerprint: str) -> Outcome | None:
    """The outcome of an earlier run, if it had the same inputs and its files are intact."""
    try:
        receipt = _read(folder)
        if receipt["fingerprint"] != fingerprint or any(
            _checksum(folder / name) != checksum for name, checksum in receipt["files"].items()
        ):
            return None
        row, panels, notes = receipt["outcome"]
        return Outcome(row, [Panel(*panel) for panel in panels], notes, reused=True)
    except (OSError, ValueError, KeyError, TypeError):
        return None


def owner(folder: Path) -> Path | None:
    """The recording whose results are in `folder`."""
    try:
        return Path(_read(folder)["source"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _read(folder: Path) -> Any:
    return json.loads((folder / _FILE).read_bytes())


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
