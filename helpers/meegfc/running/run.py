"""``meegfc run``: one notebook, executed with the parameters that the user chose."""

import json
import sys
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

import meegfc_data
from meegfc.core.errors import InputError
from meegfc.core.files import atomic_write, require_writable
from meegfc.core.result_files import STAMP
from meegfc.core.threads import own_threads
from meegfc.running.content import (
    content_root,
    declared_data,
    find_chapters,
    read_notebook,
    skip_cells,
)
from meegfc.running.execute import execute
from meegfc.running.parameters import parse_assignments
from meegfc.running.parameters_cell import dependants, inject, read_defaults
from meegfc.running.results import recorded, to_json
from meegfc.studies.scales import scale_called


@dataclass(frozen=True)
class Runnable:
    """A chapter or a user's notebook, read and ready for its parameters."""

    name: str
    path: Path
    source: NotebookNode
    defaults: dict[str, Any]
    is_chapter: bool

    @property
    def file_name(self) -> str:
        """Of the executed copy."""
        return f"{self.path.stem}.ipynb"

    def check(self, values: Mapping[str, Any]) -> None:
        if self.is_chapter and "scale" in values:
            scale_called(values["scale"])

    def note_dependants(self, names: Collection[str]) -> None:
        if lines := dependants(self.source, names):
            print(
                "Note: these lines of the parameters cell follow the new values, as they would "
                f"not under plain papermill: {'; '.join(lines)}",
                file=sys.stderr,
            )

    def fetch_data(self) -> None:
        for dataset in declared_data(self.source):
            try:
                meegfc_data.fetch(dataset)
            except meegfc_data.DataError as error:
                raise InputError(f"{self.name} needs the data set {dataset}. {error}") from error

    def run(self, values: Mapping[str, Any], out: Path, cwd: Path, **extra: str) -> dict[str, Any]:
        """Write the executed copy and ``results.json`` if every cell succeeds. Return the latter.

        The kernel works in `cwd`, so that a path given as a parameter keeps its meaning.
        """
        notebook = inject(self.source, values)
        if self.is_chapter and values:  # an exercise's check holds for the chapter's own settings
            skip_cells(notebook, "solution", "check")
        executed = execute(self.name, notebook, threads=own_threads(), cwd=cwd)
        summary = {
            **STAMP,
            "notebook": self.name,
            "parameters": {
                name: _plain(name, v) for name, v in {**self.defaults, **values}.items()
            },
            "results": recorded(executed),
            **extra,
        }
        with (
            atomic_write(out / "results.json") as results,
            atomic_write(out / self.file_name) as copy,
        ):
            results.write_text(json.dumps(summary, indent=2, allow_nan=False) + "\n", "utf-8")
            nbformat.write(executed, copy)
        return summary


def prepare(notebook: str, root: Path | None = None) -> Runnable:
    """Read a chapter by its name, or a file. `root` holds another book's ``notebooks/``."""
    chapters = find_chapters(root or content_root())
    path = _find(notebook, chapters)
    source = read_notebook(path)
    is_chapter = any(path.samefile(chapter) for chapter in chapters.values())
    return Runnable(notebook, path, source, read_defaults(notebook, source), is_chapter)


def run_notebook(
    notebook: str, assignments: list[str], out: Path, *, root: Path | None = None
) -> Path:
    """Execute a notebook with ``NAME=VALUE`` strings, and return the path of the executed copy."""
    runnable = prepare(notebook, root)
    values = parse_assignments(assignments, runnable.defaults)
    runnable.check(values)
    _check_destination(out / runnable.file_name, runnable.path)
    runnable.note_dependants(values)
    runnable.fetch_data()
    runnable.run(values, out, Path.cwd())
    return out / runnable.file_name


def _find(notebook: str, chapters: dict[str, Path]) -> Path:
    if notebook in chapters:
        return chapters[notebook]
    path = Path(notebook).expanduser()
    if path.is_file() and path.suffix in (".py", ".ipynb"):
        return path
    raise InputError(
        f"The notebook must be a chapter or an existing .ipynb or .py file, but got {notebook!r}. "
        f"The chapters are: {', '.join(chapters)}."
    )


def _check_destination(target: Path, source: Path) -> None:
    """Refuse, before any work, a folder that cannot be written or a notebook that would be lost."""
    require_writable(target.parent)
    foreign = target.exists() and b'"papermill": {' not in target.read_bytes()
    if foreign or target.resolve() == source.with_suffix(".ipynb").resolve():
        raise InputError(
            f"The executed copy must not replace your own notebook, but it would be written to "
            f"{target}. Choose another folder for --out."
        )


def _plain(name: str, value: Any) -> Any:
    try:
        return to_json(name, value)
    except InputError:  # a set or a complex number is a fine parameter, though not JSON
        return repr(value)
