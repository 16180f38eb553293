"""What a chapter's outputs must satisfy before they may appear in the book."""

import re
import sys
from pathlib import Path

from nbformat import NotebookNode

from meegfc.core.errors import InputError
from meegfc.core.settings import cache_dir
from meegfc.plots.page import UNMET
from meegfc.running.content import has_tag, locate
from meegfc.running.execute import strip_ansi

IMAGE_SUFFIXES = {
    "image/png": ".png",
    "image/jpeg": ".jpg",
    "image/gif": ".gif",
    "image/svg+xml": ".svg",
}

# Lines that tell of the machine's state, and that no chapter could have prevented.
_MACHINE_NOISE = re.compile(
    r"^(Matplotlib is building the font cache|Matplotlib created a temporary cache directory"
    r"|mkdir -p failed for path|Fontconfig (warning|error)|OMP: Info).*\n?",
    re.MULTILINE,
)
_USUAL_ROOTS = r"/(?:home|Users|root|tmp|var|private|mnt|opt|usr)/|[A-Z]:\\+Users\\"


def drop_machine_noise(notebook: NotebookNode) -> None:
    """Remove such messages as the one about matplotlib's font cache on a fresh machine."""
    for cell in notebook.cells:
        for output in list(cell.get("outputs", [])):
            if output.get("name") == "stderr":
                output.text = _MACHINE_NOISE.sub("", output.text)
                if not output.text.strip():
                    cell.outputs.remove(output)


def check_outputs(
    name: str, notebook: NotebookNode, folders: list[Path], *, strict: bool = True
) -> list[str]:
    """Refuse warnings, figures without alt text, and paths such as those under `folders`.

    Unless `strict`, printed text of these kinds is taken off the page instead, and returned. A
    reader's build should not fail on what a library says about their machine.
    """
    known = [*folders, Path.home(), Path.cwd(), Path(sys.prefix), cache_dir()]
    roots = [re.escape(str(folder)) + r"\b" for folder in known if folder.name]
    # What precedes a match tells a path from the tail of a web address or of base64 data.
    machine_path = re.compile(rf"(?<![\w.+<~-])(?:{'|'.join([_USUAL_ROOTS, *roots])})[^\s'\"<]*")
    problems, removed = [], []
    for cell in notebook.cells:
        for output in list(cell.get("outputs", [])):
            if not (problem := _problem(output, machine_path)):
                continue
            if output.output_type == "stream" and not strict:
                cell.outputs.remove(output)
                removed.append(_in_brief(output.text))
            else:
                problems.append(f"{locate(name, cell)}: {problem}")
    if problems:
        raise InputError("\n".join(problems))
    return removed


def unmet_statements(name: str, notebook: NotebookNode) -> list[str]:
    """What the prose expects in vain. It was written for the chapter's own parameters alone."""
    if any(has_tag(cell, "injected-parameters") for cell in notebook.cells):
        return []
    return [
        f"{locate(name, cell)}: the text expects that {output.metadata[UNMET]}, but it is not so."
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if UNMET in output.get("metadata", {})
    ]


def image_type(output: NotebookNode) -> str | None:
    """The MIME type of the image as which a page shows `output`, if it shows it as one."""
    data = output.get("data", {})
    if "text/html" in data:
        return None
    return next((mime for mime in IMAGE_SUFFIXES if mime in data), None)


def _problem(output: NotebookNode, machine_path: re.Pattern[str]) -> str | None:
    if output.get("name") == "stderr":
        return (
            f"a page may not show warnings, but the cell wrote to stderr: {_in_brief(output.text)}"
        )
    if (mime := image_type(output)) and not output.metadata.get(mime, {}).get("alt", "").strip():
        return "a figure needs alt text, but this one has none. Display it with show(fig, alt)."
    texts = [text for mime, text in output.get("data", {}).items() if mime.startswith("text/")]
    if found := machine_path.search(strip_ansi("\n".join([output.get("text", ""), *texts]))):
        return f"a page may not show a path of this machine, but the output has {found[0]}"
    return None


def _in_brief(text: str) -> str:
    return " ".join(strip_ansi(text).split())[:400]
