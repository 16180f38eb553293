"""Rendering pages into a web site with Jupyter Book, and putting that site in place."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import nbformat

from meegfc.core.errors import InputError
from meegfc.core.files import replace
from meegfc.core.threads import available_cores
from meegfc.running.content import locate
from meegfc.running.execute import strip_ansi
from meegfc_book.exercises import label_solutions
from meegfc_book.figures import lighten
from meegfc_book.launch import Launch
from meegfc_book.pages import Page, downloadable, stage_page
from meegfc_book.plain_markdown import make_plain

# The files that a build wrote, which are the only ones that the next build may remove.
_MANIFEST = ".meegfc-files"
# Source maps, and the editions of MathJax that no page loads.
_UNUSED = "**/*.map", "mathjax/*mml*.js", "mathjax/*svg*.js", "mathjax/*full*.js"
_WARNING = re.compile(r"(?:(.*?)(?::(\d+))?:+ )?(?:WARNING|ERROR|CRITICAL|SEVERE): (.*)")
# MyST-NB reports a position as this many lines for each cell, plus the line within the cell.
_LINES_PER_CELL = 10_000


def render(
    book: Path,
    pages: Mapping[str, Page],
    stage: Path,
    inserts: Mapping[str, str],
    launch: Launch | None,
) -> Path:
    """Build the sources in `book` and the chapters in `pages`, and return the site's folder.

    Each of `inserts` is computed text, which replaces ``<!-- name -->`` in the pages of prose.
    There, ``<!-- figure part/chapter tag -->`` repeats a figure, if its chapter was run.
    """
    shutil.rmtree(stage, ignore_errors=True)
    # Only contents are copied: installed sources may be read-only.
    for file in book.rglob("*"):
        if file.is_file() and not {"_build", "builder"} & {
            *(relative := file.relative_to(book)).parts
        }:
            (stage / relative).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, stage / relative)
    inserts = dict(inserts)
    with ThreadPoolExecutor(available_cores()) as pool:  # most of the work is on images
        staged = list(pool.map(stage_page, pages.values(), [stage / f"{n}.ipynb" for n in pages]))
    for (name, page), figures in zip(pages.items(), staged, strict=True):
        tags = {tag for cell in page.notebook.cells for tag in cell.metadata.get("tags", [])}
        folder = f"{{figure}} /{name.partition('/')[0]}/"
        for tag in tags:
            inserts[f"figure {name} {tag}"] = figures.get(tag, "").replace("{figure} ", folder)
    for file in stage.rglob("*.md"):
        _fill_in(file, inserts)
    _check_bibliographies(stage)
    if launch:
        launch.add_buttons(stage / "_config.yml")

    second_core = ThreadPoolExecutor(1)
    try:
        download = partial(_download, root=book.parent, launch=launch)
        pending = second_core.map(download, pages, pages.values())
        _run_sphinx(stage)
        downloads = list(pending)
    finally:
        second_core.shutdown(cancel_futures=True)
    site = stage / "_build" / "html"
    _drop_unused(site)
    # The download button would otherwise offer the staged notebook, whose figures are links.
    for name, notebook in zip(pages, downloads, strict=True):
        nbformat.write(notebook, site / "_sources" / f"{name}.ipynb")
    if launch:
        launch.write_environment(site / "_sources")
    return site


def _run_sphinx(stage: Path) -> None:
    launcher = (
        "import gc; gc.set_threshold(100_000); from jupyter_book.cli.main import main; main()"
    )
    finished = subprocess.run(
        [sys.executable, "-P", "-c", launcher, "build", ".", "-W", "-n", "--keep-going", "--all"],
        cwd=stage,
        env=os.environ | {"PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if finished.returncode:
        raise InputError(f"The pages could not be built:\n{_explain(finished.stderr, stage)}")


def _download(name: str, page: Page, root: Path, launch: Launch | None) -> nbformat.NotebookNode:
    notebook = downloadable(page)
    label_solutions(notebook)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            lighten(output)
    make_plain(notebook, name, root, link_chapters=False)
    if launch:
        notebook.cells.insert(0, launch.installing_cell())
    return notebook


def _drop_unused(site: Path) -> None:
    for pattern in _UNUSED:
        for file in list((site / "_static").glob(pattern)):
            file.unlink()
    # The theme loads the search index on every page, though only the page of results reads it.
    for page in set(site.rglob("*.html")) - {site / "search.html"}:
        page.write_bytes(
            re.sub(rb'<script src="[./]*searchindex\.js"></script>', b"", page.read_bytes())
        )


def _fill_in(file: Path, inserts: Mapping[str, str]) -> None:
    def insert(match: re.Match[str]) -> str:
        if match[1] not in inserts:
            raise InputError(f"{file.name} asks for {match[0]}, but the build makes no such thing.")
        return inserts[match[1]]

    text = re.sub(r"(?m)^<!-- (.+) -->$", insert, file.read_text(encoding="utf-8"))
    file.write_text(text, encoding="utf-8")


def check_replaceable(destination: Path) -> None:
    """Refuse a destination that holds something other than an earlier build's site."""
    foreign = (destination / "index.html").exists() and not (destination / _MANIFEST).exists()
    if foreign or destination.is_file():
        raise _in_the_way(destination)


def publish(site: Path, destination: Path) -> None:
    """Swap `site` for the one at `destination`, keeping any files that the user added there."""
    files = sorted(file.relative_to(site).as_posix() for file in site.rglob("*") if file.is_file())
    if destination.exists():
        _carry_over(destination, site)
    (site / _MANIFEST).write_text("\n".join([_MANIFEST, *files]), encoding="utf-8")
    if destination.exists():
        # shutil.move would answer a refusal to rename by deleting as much as it can.
        same_disk = destination.stat().st_dev == site.stat().st_dev
        (replace if same_disk else shutil.move)(destination, site.with_name("previous"))
    shutil.move(site, destination)


def _carry_over(old: Path, new: Path) -> None:
    manifest = old / _MANIFEST
    ours = set(manifest.read_text(encoding="utf-8").splitlines() if manifest.exists() else [])
    for path in old.rglob("*"):
        relative = path.relative_to(old)
        is_folder = path.is_dir() and not path.is_symlink()
        if relative.as_posix() in ours or (is_folder and any(path.iterdir())):
            continue
        if is_folder:
            (new / relative).mkdir(parents=True, exist_ok=True)
        elif (new / relative).exists():
            raise _in_the_way(path)
        else:
            (new / relative).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, new / relative, follow_symlinks=False)


def _in_the_way(path: Path) -> InputError:
    return InputError(
        f"A build replaces only what an earlier build wrote, but {path} is in the way. "
        "Move it, or choose another folder for --out."
    )


def _check_bibliographies(stage: Path) -> None:
    """Refuse citations that would link to nothing, which Sphinx lets pass."""
    for file in sorted([*stage.rglob("*.md"), *stage.rglob("*.ipynb")]):
        text = file.read_text(encoding="utf-8")
        if re.search(r"\{footcite[:\w]*\}`\w", text) and "{footbibliography}" not in text:
            raise InputError(
                "A page that cites must end with a {footbibliography} directive, but "
                f"{file.relative_to(stage).with_suffix('').as_posix()} has none."
            )


def _explain(log: str, stage: Path) -> str:
    """Restate Sphinx's warnings in terms of the sources: chapter and cell, or file and line."""
    log = strip_ansi(log).replace(f"{stage.resolve()}{os.sep}", "")
    problems = []
    for line in log.splitlines():
        if warning := _WARNING.fullmatch(line):
            file, position, message = warning.groups()
            problems.append(f"{_source_of(stage, file, position)}: {message}" if file else message)
    if problems:
        return "\n".join(dict.fromkeys(problems))
    # Sphinx or its configuration crashed. The unindented lines of a traceback say why.
    reasons = re.findall(r"(?m)^[\w.]+(?:Error|Exception): .*", log)
    return "\n".join(reasons) or log.strip()


def _source_of(stage: Path, file: str, position: str | None) -> str:
    if not file.endswith(".ipynb"):
        return f"{file}, line {position}" if position else file
    name = Path(file).with_suffix("").as_posix()
    cells = nbformat.read(stage / file, as_version=4).cells
    index = int(position or 0) // _LINES_PER_CELL - 1
    if 0 <= index < len(cells) and cells[index].id.startswith("cell-"):
        return locate(name, cells[index])
    return name
