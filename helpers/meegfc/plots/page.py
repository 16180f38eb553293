"""Putting figures and computed sentences on a notebook's page, and holding its prose to them."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import TypeVar

import matplotlib.pyplot as plt
from IPython import get_ipython
from IPython.display import Image, Markdown, display
from matplotlib.figure import Figure

from meegfc.core import progress as bars
from meegfc.plots.style import QUICK_PNG

T = TypeVar("T")

#: Keys in an output's metadata, by which the book's builder knows it.
CAPTION, UNMET = "meegfc_caption", "meegfc_unmet"

_PIXELS_PER_INCH = 105  # on the page, where a figure's text is then nearly as large as the prose
_HYPHEN_AS_SIGN = re.compile(r"(?<=[\s(*])-(?=\d)")  # a line may break after a hyphen


def show(figure: Figure, alt: str, caption: str = "") -> None:
    """Display a figure.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        It is closed afterwards.
    alt : str
        A description, for readers who cannot see it.
    caption : str
        One paragraph of Markdown, which is shown beneath it.
    """
    png = BytesIO()
    dpi = 2 * _PIXELS_PER_INCH  # sharp on dense screens
    figure.savefig(png, format="png", dpi=dpi, pil_kwargs=QUICK_PNG)
    plt.close(figure)
    display(Image(png.getvalue(), width=round(figure.get_figwidth() * _PIXELS_PER_INCH), alt=alt))
    if caption:
        display(_markdown(" ".join(caption.split())), metadata={CAPTION: True})


def say(text: str) -> None:
    """Display Markdown, so that the numbers in a sentence come from the code."""
    display(_markdown(text))


def progress(items: Iterable[T], label: str, total: int | None = None) -> Iterator[T]:
    """Loop over `items` with a bar, which comes after a second and leaves nothing on the page.

    `label` says what they are, such as "Subjects". Give their `total` if they have no length.
    """
    return bars.progress(items, label, total)


def expect(condition: object, statement: str) -> None:
    """Hold the prose to a result: if `condition` is false, say that `statement` does not hold.

    Nothing is shown while it holds. ``meegfc book --strict`` fails on a statement that does not
    hold with its chapter's own parameters.
    """
    if not condition:
        note = f"> **This run differs from the text,** which expects that {statement}."
        display(_markdown(note), metadata={UNMET: statement})


@contextmanager
def self_check() -> Iterator[None]:
    """Enclose the check of an exercise, which was written for its chapter's own parameters.

    Where papermill has set others, a check that fails says so and lets the notebook go on.
    """
    try:
        yield
    except Exception:
        shell = get_ipython()
        cells = shell.history_manager.input_hist_raw if shell else []
        if not any(cell.startswith("# Parameters\n") for cell in cells):  # as papermill writes it
            raise
        print("This check does not apply: it was written for the chapter's own parameters.")


def _markdown(text: str) -> Markdown:
    return Markdown(_HYPHEN_AS_SIGN.sub("−", text))
