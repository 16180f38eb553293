"""The report: one HTML file that needs no other."""

import base64
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from io import BytesIO
from multiprocessing import parent_process
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import matplotlib.pyplot as plt
import mne
from matplotlib.figure import Figure

from meegfc.core.files import atomic_write
from meegfc.plots.style import QUICK_PNG, STYLE

_CSS = """
.meegfc { max-width: 52rem; }
.meegfc img { max-width: 100%; height: auto; }
.meegfc th { white-space: nowrap; padding-right: 2rem; }
.meegfc th:first-child:nth-last-child(2) { width: 9rem; }
.meegfc .table-responsive th { white-space: normal; padding-right: 0.5rem; }
"""


class Panel(NamedTuple):
    """One titled piece of a report. The functions below make its HTML from plain text."""

    title: str
    html: str


@contextmanager
def drawing() -> Iterator[None]:
    """Draw in the book's style and for no screen. A user's text is never read as mathematics."""
    if parent_process() or threading.current_thread() is not threading.main_thread():
        plt.switch_backend("agg")  # a worker may open no window
    with plt.ioff(), plt.rc_context(STYLE | {"text.parse_math": False}):
        yield


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def caveats(messages: Iterable[str]) -> str:
    return "".join(f'<div class="alert alert-warning">{escape(text)}</div>' for text in messages)


def table(rows: Mapping[str, object]) -> str:
    cells = (f"<tr><th>{escape(k)}</th><td>{escape(str(v))}</td></tr>" for k, v in rows.items())
    return f'<table class="table table-sm">{"".join(cells)}</table>'


def grid(rows: Sequence[Mapping[str, object]], links: Mapping[str, str] | None = None) -> str:
    """A table with a header. `links` gives the page that a first cell leads to."""
    lines = ["".join(f"<th>{escape(title)}</th>" for title in rows[0])]
    for row in rows:
        cells = [escape(str(value)) for value in row.values()]
        if page := (links or {}).get(str(next(iter(row.values())))):
            cells[0] = f'<a href="{quote(page)}">{cells[0]}</a>'
        lines.append("".join(f"<td>{cell}</td>" for cell in cells))
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f'<div class="table-responsive"><table class="table table-sm">{body}</table></div>'


def picture(figure: Figure, caption: str) -> str:
    png = BytesIO()
    figure.savefig(png, format="png", dpi=150, pil_kwargs=QUICK_PNG)
    plt.close(figure)
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return f'<img src="{source}" alt="{escape(caption)}">{paragraph(caption)}'


def write_report(
    sections: Iterable[tuple[str, Sequence[Panel]]],
    path: Path,
    heading: str = "Connectivity report",
) -> None:
    """Write titled sections of panels."""
    with mne.use_log_level("error"), atomic_write(path) as partial:
        report = mne.Report(title=heading)
        report.add_custom_css(_CSS)
        for section, panels in sections:
            for title, html in panels:
                body = f'<div class="meegfc">{html}</div>'
                report.add_html(body, escape(title), section=escape(section), tags=("meegfc",))
        report.save(partial, open_browser=False)
