"""Executing the book's chapters, side by side, and only those that have changed."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from pathlib import Path
from time import monotonic

import nbformat
from nbformat import NotebookNode
from tqdm import tqdm

from meegfc.core.cache import digest
from meegfc.core.errors import InputError
from meegfc.core.files import atomic_write
from meegfc.core.threads import available_cores
from meegfc.running.content import declared_data
from meegfc.running.execute import execute
from meegfc.running.fingerprint import code_fingerprint
from meegfc.running.parameters_cell import read_defaults
from meegfc_book.outputs import check_outputs, drop_machine_noise


def say(message: str) -> None:
    """Tell the user how the build is going."""
    tqdm.write(message, file=sys.stderr)


def execute_chapters(
    notebooks: Mapping[str, NotebookNode],
    store: Path,
    *,
    jobs: int | None,
    folders: list[Path],
    strict: bool = False,
) -> dict[str, NotebookNode]:
    """Return the executed chapters, from `store` where it has them up to date.

    A failing chapter does not stop the others, so one build reports every failure and the next
    has only those to repeat. No output may name one of `folders`.
    """
    code = code_fingerprint()
    fingerprints = {name: digest(code, nbformat.writes(each)) for name, each in notebooks.items()}
    executed = {}
    for name, fingerprint in fingerprints.items():
        stored = _load(store / f"{name}.ipynb", fingerprint)
        if stored and not (strict and stored.metadata.get("kept_off_the_page")):
            executed[name] = stored
            say(f"{name}: unchanged")
    pending = [name for name in notebooks if name not in executed]
    cores = available_cores()
    workers = max(1, min(jobs or cores, len(pending)))

    def work(name: str) -> NotebookNode:
        say(f"{name}: running")
        start = monotonic()
        notebook = execute(name, notebooks[name], threads=max(1, cores // workers))
        drop_machine_noise(notebook)
        notebook.metadata.kept_off_the_page = check_outputs(name, notebook, folders, strict=strict)
        notebook.metadata.fingerprint = fingerprints[name]
        with atomic_write(store / f"{name}.ipynb") as partial:
            nbformat.write(notebook, partial)
        say(f"{name}: done in {monotonic() - start:.0f} s")
        return notebook

    failures = []
    waiting = sorted(pending, key=lambda name: not _is_long(name, notebooks[name]))
    running: dict[Future[NotebookNode], str] = {}
    with ThreadPoolExecutor(workers) as pool:  # each thread only waits for a process
        while waiting or running:
            while waiting and len(running) < workers:
                waiting.remove(name := next_chapter(waiting, running.values()))
                running[pool.submit(work, name)] = name
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                name = running.pop(future)
                try:
                    executed[name] = future.result()
                except InputError as error:
                    say(f"{name}: failed")
                    failures.append(str(error))
    heard = (
        text for each in executed.values() for text in each.metadata.pop("kept_off_the_page", [])
    )
    for text in dict.fromkeys(heard):
        say(f"Kept off the pages: {text}")
    if failures:
        raise InputError("\n".join(["The book was not built.", *sorted(failures)]))
    return executed


def next_chapter(waiting: Sequence[str], running: Iterable[str]) -> str:
    """The first of a part that is not running: within a part, one waits for another's cache."""
    busy = {name.partition("/")[0] for name in running}
    return min(waiting, key=lambda name: name.partition("/")[0] in busy)


def _is_long(name: str, notebook: NotebookNode) -> bool:
    """A guess. The short chapters go last, so that no core is left idle for long at the end."""
    return bool(declared_data(notebook)) or "scale" in read_defaults(name, notebook)


def _load(path: Path, fingerprint: str) -> NotebookNode | None:
    try:
        notebook = nbformat.read(path, as_version=4)
    except (OSError, ValueError, nbformat.ValidationError):
        return None
    return notebook if notebook.metadata.get("fingerprint") == fingerprint else None
