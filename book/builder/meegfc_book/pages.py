"""Turning a chapter's notebook into the one that Jupyter Book renders."""

import re
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from meegfc.running.content import has_tag
from meegfc.running.results import MIME_TYPE
from meegfc_book.figures import link_figures
from meegfc_book.quizzes import expand_quizzes

NOT_SELECTED = """\
:::{admonition} This chapter was not run
:class: warning not-run
It was left out of this build with `--only`, so it has no figures or results.
Run `meegfc book` to execute every chapter.
:::"""
_FOLDS = {"solution": "Show the solution", "check": "Show the check"}


@dataclass(frozen=True)
class Page:
    """A chapter as the book shows it."""

    notebook: NotebookNode
    notice: str = ""
    """Why cells were not run: for the whole page, or for those tagged ``skip-execution``."""


def missing_data_notice(datasets: list[str], *, whole_chapter: bool) -> str:
    """Say which recordings were missing and how to get them, without naming any folder."""
    commands = " and ".join(f"`meegfc fetch {dataset}`" for dataset in datasets)
    return (
        f":::{{admonition}} {'This chapter' if whole_chapter else 'The code below'} was not run\n"
        ":class: warning not-run\n"
        f"It needs real recordings ({', '.join(datasets)}), which could be neither found nor "
        "downloaded when this page was built, so its figures and results are missing. "
        f"Run {commands} with a network connection, or set `MEEGFC_DATA` to a folder that holds "
        "the recordings, and build the book again.\n:::"
    )


def stage_page(page: Page, path: Path) -> dict[str, str]:
    """Write the notebook that renders as `page` to `path`, with its figures beside it.

    Return, for each tag, the directive of the first figure in a cell that has it.
    """
    notebook = downloadable(page)
    path.parent.mkdir(parents=True, exist_ok=True)
    skipped = [has_tag(cell, "skip-execution") for cell in page.notebook.cells]
    if page.notice and not any(skipped):
        _put_under_title(notebook, page.notice)

    cells = []
    figures: dict[str, str] = {}
    for cell, original in zip(notebook.cells, page.notebook.cells, strict=True):
        cell.metadata.tags = list(original.metadata.get("tags", []))
        if has_tag(cell, "injected-parameters"):
            # The defaults just above it would otherwise pass for the values that were used.
            cell = _markdown(f"*This page was built with* `{cell.source}`.")
        elif cell.cell_type == "markdown":
            cell.source = expand_quizzes(cell.source, myst=True)
        elif directives := link_figures(cell, path.parent):
            figures = dict.fromkeys(cell.metadata.tags, directives[0]) | figures
        cells.append(cell)

    if page.notice:
        cells = _wrap_runs(cells, lambda cell: has_tag(cell, "skip-execution"), page.notice)
    cells = [cell for cell in cells if not _is_blank(cell)]
    # One fold for a run of cells lets a solution mix prose and code.
    for tag, label in _FOLDS.items():
        opening = f'<details class="{tag}"><summary>{label}</summary>'
        cells = _wrap_runs(cells, partial(has_tag, tag=tag), opening, "</details>")
    notebook.cells = cells
    nbformat.write(notebook, path)
    return figures


def downloadable(page: Page) -> NotebookNode:
    """The chapter with its outputs, and without the traces of how the book executed it."""
    notebook = deepcopy(page.notebook)
    notebook.metadata.pop("papermill", None)
    notebook.metadata.pop("fingerprint", None)
    notebook.metadata.setdefault("language_info", {"name": "python", "pygments_lexer": "ipython3"})
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
        cell.metadata.pop("execution", None)
        if has_tag(cell, "skip-execution"):
            cell.metadata.tags.remove("skip-execution")
        if cell.cell_type == "code":
            cell.outputs = [each for each in cell.outputs if MIME_TYPE not in each.get("data", {})]
    return notebook


def _markdown(text: str) -> NotebookNode:
    return nbformat.v4.new_markdown_cell(text)


def _is_blank(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and has_tag(cell, "remove-input") and not cell.outputs


def _put_under_title(notebook: NotebookNode, notice: str) -> None:
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and (title := re.search(r"(?m)^# .*", cell.source)):
            before, after = cell.source[: title.end()], cell.source[title.end() :]
            cell.source = f"{before}\n\n{notice}\n{after}"
            return


def _wrap_runs(
    cells: list[NotebookNode],
    belongs: Callable[[NotebookNode], bool],
    before: str,
    after: str = "",
) -> list[NotebookNode]:
    """Put Markdown around each run of consecutive cells that belong."""
    wrapped = []
    for inside, group in groupby(cells, belongs):
        run = list(group)
        wrapped += [_markdown(before), *run, _markdown(after)] if inside else run
    return wrapped
