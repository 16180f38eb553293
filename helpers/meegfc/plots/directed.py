"""Sources on a glass brain, and directed networks as arrows."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any, Literal, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path as Outline
from numpy.typing import ArrayLike

from meegfc.plots.style import COLOURS, GREY, INK, SKY, WIDTH

_PLANES = {"x": [1, 2], "z": [0, 1]}
_DISC = 13.5  # the diameter of a numbered source, in points
# A cross that is open in the middle hides nothing of what it points to.
_ARMS = [(r * x, r * y) for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1)) for r in (0.55, 1)]
_OPEN_CROSS = Outline(_ARMS, [Outline.MOVETO, Outline.LINETO] * 4)


class Drawing(NamedTuple):
    """What one glass brain shows."""

    positions: np.ndarray  #: (n, 3), MNI millimetres
    edges: np.ndarray | None = None  #: boolean, (source, target)
    truth: np.ndarray | None = None  #: (m, 3), drawn as crosses
    colour: str = INK
    numbered: bool = True  #: from 0, the reference, which is filled
    doubtful: bool = False  #: dashes the arrows, for a model that failed its check


def glass_networks(
    panels: Mapping[str, Drawing], columns: int = 2, views: Literal["xz", "x", "z"] = "xz"
) -> Figure:
    """Show each drawing from the side ("x"), with the nose to the right, and from above ("z").

    Numbers that would cover each other are moved apart, and a line leads to each one's place.
    """
    from nilearn.plotting import plot_glass_brain  # slow to import

    rows = -(-len(panels) // columns)
    height = min({"xz": 0.5, "x": 0.8, "z": 1.15}[views] * WIDTH / columns, 2.5)
    figure = plt.figure(figsize=(WIDTH, rows * (height + 0.35)), layout="none")
    title_height = 0.35 / figure.get_figheight()
    for k, (title, drawing) in enumerate(panels.items()):
        left, top = k % columns / columns, 1 - k // columns / rows - title_height
        box = left + 0.02 / columns, top + title_height - 1 / rows
        brain = plot_glass_brain(
            None,
            display_mode=views,
            figure=figure,
            axes=(*box, 0.96 / columns, 1 / rows - title_height),
            alpha=0.3,
            annotate=False,
        )
        figure.text(left + 0.5 / columns, top + 0.15 * title_height, title, size=11, ha="center")
        for view in views:
            _draw_view(brain.axes[view].ax, drawing, _PLANES[view], 190 / (72 * height))
        if "z" in views:
            brain.axes["z"].ax.text(-68, 58, "L", color=GREY, size=9)
    return figure


def _draw_view(ax: Axes, drawing: Drawing, plane: list[int], mm_per_point: float) -> None:
    places, colour = drawing.positions[:, plane], drawing.colour
    ax.set_autoscale_on(False)
    if drawing.truth is not None:
        x, y = drawing.truth[:, plane].T
        size = (2 * _DISC if drawing.numbered else 1.4 * _DISC) ** 2
        ax.scatter(x, y, s=size, c="none", edgecolors=INK, marker=_OPEN_CROSS, lw=1.6, zorder=1003)
    if not drawing.numbered:
        ax.scatter(places[:, 0], places[:, 1], s=40, c=colour, alpha=0.6, lw=0, zorder=1002)
        return
    room = 1.15 if drawing.edges is None else 1.9  # an arrow's head must fit between two discs
    disc = _DISC * mm_per_point
    low, high = np.transpose([ax.get_xlim(), ax.get_ylim()])
    points = _spread(places, room * disc, low + 0.6 * disc, high - 0.6 * disc)
    for k, ((x, y), place) in enumerate(zip(points, places, strict=True)):
        face, ink = (colour, "white") if k == 0 else ("white", INK)
        ax.plot([place[0], x], [place[1], y], ".-", c=GREY, lw=0.8, markevery=[0], zorder=1000)
        ax.scatter(x, y, s=_DISC**2, c=face, edgecolors=colour, lw=1.4, zorder=1004, clip_on=False)
        ax.text(x, y, str(k), color=ink, size=9.5, ha="center", va="center_baseline", zorder=1005)
    for source, target in np.argwhere(drawing.edges) if drawing.edges is not None else ():
        ends = points[source], points[target], _DISC / 2
        style: dict[str, Any] = {"color": colour, "zorder": 1001}
        if drawing.doubtful:  # the head is drawn apart, since dashes would fray it
            ax.add_patch(_arrow(*ends, **style, arrowstyle="-", ls=(0, (2, 2))))
        ax.add_patch(_arrow(*ends, **style, lw=0 if drawing.doubtful else 1.3))


def _spread(places: np.ndarray, gap: float, low: ArrayLike, high: ArrayLike) -> np.ndarray:
    """Push points, (n, n_dimensions), until they are `gap` apart, within `low` and `high`."""
    # The nudge gives a direction to points that coincide.
    points = places + 1e-3 * gap * np.sin(np.arange(places.size) ** 2).reshape(places.shape)
    for _ in range(50):
        for a, b in combinations(points, 2):
            if (distance := np.linalg.norm(a - b)) < gap:
                push = (a - b) * (gap / distance - 1) / 2
                a += push
                b -= push
        points = np.clip(points, low, high)
    return points


def draw_graph(ax: Axes, found: np.ndarray, true: np.ndarray, names: Sequence[str] = ()) -> None:
    """Nodes 1 to n on a circle: black arrows are right, blue ones false, dotted grey ones missed.

    Any `names` are written beside the nodes.
    """
    angles = np.pi / 2 - 2 * np.pi * np.arange(len(true)) / len(true)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    for mask, style in (
        (~found & true, {"color": GREY, "lw": 0}),
        (~found & true, {"color": GREY, "linestyle": ":", "arrowstyle": "-"}),
        (found & ~true, {"color": SKY, "lw": 1.7}),
        (found & true, {"color": INK}),
    ):
        for source, target in np.argwhere(mask):
            ax.add_patch(_arrow(points[source], points[target], 10, **style))
    across, up = points.T
    ax.scatter(across, up, s=270, c="white", edgecolors=INK, zorder=3, clip_on=False)
    for k, (x, y) in enumerate(points, start=1):
        ax.text(x, y, str(k), ha="center", va="center_baseline")
    for name, (x, y) in zip(names, points, strict=False):
        offset, side = (17 * x, 11 * np.sign(y)), "bottom" if y > 0 else "top"
        ax.annotate(name, (x, y), offset, textcoords="offset points", ha="center", va=side)
    reach = 1.55 if len(names) else 1.25
    ax.set(xlim=(-reach, reach), ylim=(0.25 - reach, reach - 0.1), aspect="equal")
    ax.set_axis_off()


def flow_spectra(flow: xr.Dataset, true: np.ndarray) -> Figure:
    """λ against frequency for an `rpdc` result: the true paths, by name, beside all the others."""
    figure, (present, absent) = plt.subplots(1, 2, figsize=(WIDTH, 3.3), sharey=True)
    frequencies, values = flow.frequency.values, flow.value.values
    for ax, paths, colour, title in (
        (present, true, INK, "Paths that exist"),
        (absent, ~true & ~np.eye(len(true), dtype=bool), GREY, "Paths that do not"),
    ):
        ax.semilogy(frequencies, values[paths].T, color=colour, lw=1.1)
        ax.plot(frequencies, flow.threshold, "--", color=COLOURS["null"], lw=2, label="threshold")
        ax.set(title=title, xlabel="Frequency (Hz)", xlim=(0, frequencies[-1]))
    limits = float(flow.threshold.min()) / 30, 3 * float(flow.value.max())
    present.set(ylabel="RPDC λ", ylim=limits)
    absent.legend()
    ends = values[true][:, -1]
    low, high = np.log10(limits)
    levels = 10 ** _spread(np.log10(ends)[:, None], 0.07 * (high - low), low, high)[:, 0]
    for (source, target), end, level in zip(
        np.argwhere(true)[np.argsort(ends)], np.sort(ends), np.sort(levels), strict=True
    ):
        present.annotate(
            f"{flow.source.values[source]} → {flow.target.values[target]}",
            (frequencies[-1], end),
            (1.1 * frequencies[-1], level),
            va="center",
            arrowprops={"arrowstyle": "-", "color": GREY, "lw": 0.6, "relpos": (0, 0.5)},
        )
    return figure


def _arrow(start: np.ndarray, end: np.ndarray, gap: float, **style: Any) -> FancyArrowPatch:
    shape: dict[str, Any] = {"arrowstyle": "-|>", "connectionstyle": "arc3,rad=0.12", "lw": 1.3}
    return FancyArrowPatch(
        tuple(start), tuple(end), shrinkA=gap, shrinkB=gap, mutation_scale=13, **shape | style
    )
