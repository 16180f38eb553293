"""``meegfc book``: from the chapters' sources to a web site."""

import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from fnmatch import fnmatchcase
from pathlib import Path

import pandas as pd
from filelock import FileLock, Timeout
from nbformat import NotebookNode

import meegfc_data
from meegfc.analysis.ledger import COLUMNS, as_records, departures, judge, read_claims
from meegfc.core.errors import InputError
from meegfc.core.files import try_writing
from meegfc.core.result_files import write_table
from meegfc.running.content import (
    content_root,
    declared_data,
    find_chapters,
    in_reading_order,
    read_notebook,
    skip_cells,
)
from meegfc.running.executor import check_jobs
from meegfc.running.parameters_cell import inject, read_defaults
from meegfc.running.results import recorded
from meegfc.studies.scales import scale_called
from meegfc_book.chapters import execute_chapters, say
from meegfc_book.launch import Launch
from meegfc_book.ledger_page import ledger_markdown, verdicts_markdown
from meegfc_book.outputs import unmet_statements
from meegfc_book.pages import NOT_SELECTED, Page, missing_data_notice
from meegfc_book.run_times import run_times_markdown
from meegfc_book.site import check_replaceable, publish, render


def build_book(
    out: Path,
    *,
    only: str | None = None,
    scale: str = "book",
    seed: int | None = None,
    jobs: int | None = None,
    strict: bool = False,
    repository: str | None = None,
    root: Path | None = None,
) -> Path:
    """Execute the chapters, write ``out/html`` and ``out/ledger.csv``, and return the front page.

    The options are those of ``meegfc book``. `root` holds another book's ``book/`` and
    ``notebooks/``. A build that fails leaves the previous site as it was.
    """
    root = (root or content_root()).resolve()
    scale_called(scale)
    check_jobs(jobs)
    launch = None if repository is None else Launch.named(repository)
    if any(out.resolve().is_relative_to(root / folder) for folder in ("book", "notebooks")):
        raise InputError(f"--out must lie outside the book's sources, but got {out}.")
    sources = {name: read_notebook(path) for name, path in find_chapters(root).items()}
    wanted = {"scale": scale} | ({} if seed is None else {"seed": seed})
    selected = {name: _with(name, sources[name], wanted) for name in _select(sources, only)}
    claims = read_claims(root / "book" / "claims.yml", sources)
    destination = (out / "html").resolve()
    check_replaceable(destination)

    with _workspace(out) as workspace:
        folders, missing = _fetch_data(selected, strict=strict)
        pages = {name: Page(source, NOT_SELECTED) for name, source in sources.items()}
        runnable, notices = {}, {}
        for name, notebook in selected.items():
            if lacking := [dataset for dataset in declared_data(notebook) if dataset in missing]:
                whole_chapter = not skip_cells(notebook, "real-data")
                notices[name] = missing_data_notice(lacking, whole_chapter=whole_chapter)
                if whole_chapter:
                    say(f"{name}: shown without running")
                    pages[name] = Page(sources[name], notices[name])
                    continue
            runnable[name] = notebook

        executed = execute_chapters(
            runnable, workspace / "executed", jobs=jobs, folders=[root, *folders], strict=strict
        )
        pages |= {name: Page(each, notices.get(name, "")) for name, each in executed.items()}
        rows = judge(claims, {name: recorded(each) for name, each in executed.items()}, notices)
        stale = [line for name, each in executed.items() for line in unmet_statements(name, each)]
        if changed := "\n".join(departures(rows, scale) + sorted(stale)):
            if strict:
                raise InputError(f"With --strict every result must match its text.\n{changed}")
            say(changed)
        say("Building the pages")
        inserts = {
            "ledger": ledger_markdown(rows),
            "teaching": run_times_markdown(in_reading_order(root, sources), executed, scale),
            **{f"verdicts {each.paper}": verdicts_markdown(rows, each.paper) for each in claims},
        }
        publish(render(root / "book", pages, workspace / "stage", inserts, launch), destination)
        write_table(pd.DataFrame(as_records(rows), columns=COLUMNS), out / "ledger.csv")
        shutil.rmtree(workspace / "stage", ignore_errors=True)
    return out / "html" / "index.html"


def _select(names: Iterable[str], only: str | None) -> list[str]:
    selected = [name for name in names if only is None or fnmatchcase(name, only)]
    if only is not None and not selected:
        raise InputError(
            f"--only must match a chapter, but {only!r} matches none of: {', '.join(names)}."
        )
    return selected


def _with(name: str, source: NotebookNode, wanted: Mapping[str, object]) -> NotebookNode:
    """Only what the chapter has as a parameter, and only if it differs."""
    defaults = read_defaults(name, source)
    changes = {name: value for name, value in wanted.items() if defaults.get(name, value) != value}
    notebook = inject(source, changes)
    if "seed" in changes:  # an exercise's check holds for the chapter's own random numbers
        skip_cells(notebook, "solution", "check")
    return notebook


@contextmanager
def _workspace(out: Path) -> Iterator[Path]:
    """The build's own folder inside `out`, which one build uses at a time."""
    folder = out.resolve() / ".meegfc"
    lock = FileLock(folder / "lock")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try_writing(folder)
        lock.acquire(blocking=False)
    except Timeout as error:
        raise InputError(
            f"Another build is writing to {out}. Wait for it, or choose another folder for --out."
        ) from error
    except OSError as error:
        raise InputError(
            f"--out must be a writable folder, but {out} is not ({error.strerror})."
        ) from error
    try:
        yield folder
    finally:
        lock.release()


def _fetch_data(
    notebooks: Mapping[str, NotebookNode], *, strict: bool
) -> tuple[list[Path], set[str]]:
    """Fetch each data set once. Return the folders of those found and the names of the rest."""
    users: dict[str, list[str]] = {}
    for name, notebook in notebooks.items():
        for dataset in declared_data(notebook):
            users.setdefault(dataset, []).append(name)

    folders, missing = [], set()
    for dataset, names in users.items():
        try:
            folders.append(meegfc_data.fetch(dataset).absolute().parent)
        except meegfc_data.DataError as error:
            problem = f"{', '.join(names)} cannot run in full without {dataset}. {error}"
            if strict:
                raise InputError(f"With --strict every chapter must run, but {problem}") from error
            say(problem)
            missing.add(dataset)
    return folders, missing
