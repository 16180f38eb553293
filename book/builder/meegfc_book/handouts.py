"""``meegfc notebooks``: the chapters, as notebooks to work in."""

import os
import re
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from meegfc.core.errors import InputError
from meegfc.core.files import atomic_write
from meegfc.running.content import content_root, find_chapters, in_reading_order, read_notebook
from meegfc_book.exercises import label_solutions, remove_solutions
from meegfc_book.plain_markdown import make_plain, title_of

_PAIRING = {
    "formats": "ipynb,py:percent",
    "notebook_metadata_filter": "meegfc",
    "cell_metadata_filter": "tags,jupyter,-all",
}


def write_notebooks(
    folder: Path, *, student: bool = False, root: Path | None = None
) -> tuple[list[str], list[str]]:
    """Write each chapter that `folder` lacks. Return the names of those written and those kept.

    `root` holds another book's ``book/`` and ``notebooks/``.
    """
    root = root or content_root()
    chapters = find_chapters(root)
    pairs = {name: (folder / f"{name}.ipynb", folder / f"{name}.py") for name in chapters}
    # Half a pair counts: Jupytext would copy a fresh other half over the edits in it.
    kept = [name for name, pair in pairs.items() if any(map(os.path.lexists, pair))]
    new = {
        name: _edition(name, chapters[name], root, student) for name in pairs if name not in kept
    }
    try:
        _refuse_other_edition([file for name in kept for file in pairs[name]], student)
        for name in new:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
        for name, notebook in new.items():
            # The script goes last, as Jupytext will not open a pair whose script is the older.
            with atomic_write(pairs[name][0]) as ipynb, atomic_write(pairs[name][1]) as script:
                nbformat.write(notebook, ipynb)
                script.write_text(jupytext.writes(notebook, "py:percent"), encoding="utf-8")
        if not os.path.lexists(folder / "README.md"):
            with atomic_write(folder / "README.md") as readme:
                readme.write_text(_contents(root, student), encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"The notebooks need a writable folder, but {folder} is not one ({error.strerror}). "
            "Choose another."
        ) from error
    return list(new), kept


def _edition(name: str, source: Path, root: Path, student: bool) -> NotebookNode:
    notebook = read_notebook(source)
    if student:
        remove_solutions(notebook)
    label_solutions(notebook)
    make_plain(notebook, name, root, link_chapters=True)
    if not notebook.metadata.meegfc:
        del notebook.metadata["meegfc"]
    notebook.metadata.jupytext = dict(_PAIRING)
    return notebook


def _refuse_other_edition(files: list[Path], student: bool) -> None:
    """Otherwise a teacher could hand out solutions in the belief that they were removed."""
    other = re.compile(rb'tags(=|": )\[[^]]*"%s"' % (b"solution" if student else b"answer"))
    for file in files:
        if file.is_file() and other.search(file.read_bytes()):
            raise InputError(
                f"A folder holds the notebooks either with solutions or without, but {file} was "
                f"written {'without' if student else 'with'} --student and is never overwritten. "
                "Choose another folder."
            )


def _contents(root: Path, student: bool) -> str:
    names = in_reading_order(root, find_chapters(root))
    lines = [
        "# The chapters, in reading order",
        "",
        "Open them in Jupyter, in an environment where `meegfc` is installed.",
        *(["In each exercise, replace the dots and run the check below."] if student else []),
        "For a fresh copy of a chapter, move both of its files away and write the notebooks again.",
        "",
        *(f"{n}. [{title_of(root, name)}]({name}.ipynb)" for n, name in enumerate(names, start=1)),
    ]
    return "\n".join(lines) + "\n"
