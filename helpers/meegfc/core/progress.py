"""Progress bars that appear in a terminal and in Jupyter, and stay out of logs and book pages."""

import os
import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

from tqdm import tqdm

T = TypeVar("T")

#: Set in the environment of a kernel that nobody watches.
NO_BARS = "MEEGFC_NO_PROGRESS"


def progress(items: Iterable[T], label: str, total: int | None = None) -> Iterator[T]:
    """Yield `items`, with a bar once the work has taken a second. It goes when they are done."""
    if os.environ.get(NO_BARS):
        yield from items
    elif _in_jupyter():
        from tqdm.notebook import tqdm as widget  # slow to import

        yield from widget(items, desc=label, total=total, leave=False, delay=1)
    else:
        yield from tqdm(items, desc=label, total=total, disable=None, leave=False, delay=1)


def _in_jupyter() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")
