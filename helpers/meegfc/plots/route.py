"""The way from a recording to a finding, which opens each part of the book."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from meegfc.core.errors import InputError
from meegfc.plots.style import GREY, INK, WIDTH

_STEPS = {
    "sensors": "Record at the sensors",
    "cleaning": "Clean, and choose a reference",
    "rhythms": "Pick out a rhythm",
    "sources": "Trace it into the brain",
    "coupling": "Measure coupling",
    "networks": "Find networks",
    "comparison": "Compare MEG with EEG",
}


def draw_route(here: Mapping[str, str]) -> Figure:
    """Draw the steps of an analysis, from top to bottom, and mark some as "you are here".

    Parameters
    ----------
    here : mapping from a step to a few words on it
        The steps are "sensors", "cleaning", "rhythms", "sources", "coupling", "networks" and
        "comparison".
    """
    if unknown := here.keys() - _STEPS.keys():
        raise InputError(f"A step must be one of {', '.join(_STEPS)}, but got {min(unknown)!r}.")
    figure, ax = plt.subplots(figsize=(WIDTH, 3.1))
    for row, (step, title) in enumerate(_STEPS.items()):
        fill, ink = (INK, "white") if step in here else ("#F0F0F0", "#555555")
        box = FancyBboxPatch((0, row - 0.33), 4.0, 0.66, "round,pad=0,rounding_size=0.1")
        ax.add_patch(box).set(facecolor=fill, linewidth=0)
        ax.text(2.0, row, title, color=ink, ha="center", va="center")
        if row:
            ax.plot(2.0, row - 0.5, "v", color=GREY, ms=5)
        if step in here:
            ax.plot(4.2, row, "<", color=INK, ms=6)
            ax.text(4.4, row, here[step], va="center")
    ax.text(4.4, -0.72, "You are here", weight="bold", va="center")
    ax.set(xlim=(0, 10), ylim=(len(_STEPS) - 0.6, -1))
    ax.set_axis_off()
    return figure
