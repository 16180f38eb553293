"""Executing the book's chapters, side by side, and only those that have changed."""

import sys
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from time import monotonic

import nbformat
from nbformat import NotebookNode
from tqdm import tqdm

from meegfc.core.cache import digest
from meegfc.core.errors import InputError
from meegfc.core.files import atomic_write
from meegfc.core.threads import available_cores
from meegfc.running.execute import execute
from meegfc.running.fingerprint import code_fingerprint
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
    pool = ThreadPoolExecutor(workers)  # each thread only waits for a process
    try:
        futures = {pool.submit(work, name): name for name in pending}
        for future in as_completed(futures):
            try:
                executed[futures[future]] = future.result()
            except InputError as error:
                say(f"{futures[future]}: failed")
                failures.append(str(error))
    finally:
        pool.shutdown(cancel_futures=True)  # after Ctrl-C, start no further chapter
    heard = (
        text for each in executed.values() for text in each.metadata.pop("kept_off_the_page", [])
    )
    for text in dict.fromkeys(heard):
        say(f"Kept off the pages: {text}")
    if failures:
        raise InputError("\n".join(["The book was not built.", *sorted(failures)]))
    return executed


def _load(path: Path, fingerprint: str) -> NotebookNode | None:
    try:
        notebook = nbformat.read(path, as_version=4)
    except (OSError, ValueError, nbformat.ValidationError):
        return None
    return notebook if notebook.metadata.get("fingerprint") == fingerprint else None
