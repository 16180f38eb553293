"""Maps and networks on the scalp, seen from above with the nose up."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from meegfc.head.scalp import flatten
from meegfc.plots.style import COLOURS, GREY, INK, WIDTH

REFERENCE_NAMES = {
    "meg": "MEG",
    "infinity": "Infinity",
    "rest": "REST",
    "average": "Average",
    "linked": "Linked",
    "left": "Left",
}
# The four real references have colours of their own, which stay apart for red-green blind readers.
REFERENCE_COLOURS = {
    "meg": COLOURS["meg"],
    "infinity": COLOURS["truth"],
    "rest": "#7B2FE0",
    "average": "#17BECF",
    "linked": "#8FC31F",
    "left": "#8C510A",
}
METRIC_NAMES = {
    "relative_error": "Relative error",
    "overlap_rate": "Overlap rate",
    "hamming_distance": "Hamming distance",
}


def draw_head(ax: Axes, sensors: np.ndarray, dipoles: np.ndarray | None = None) -> np.ndarray:
    """Outline a head around sensors' directions, star any dipoles, and return the page points.

    `sensors` and `dipoles` are (n, 3), from the head's centre. The result is (n_sensors, 2).
    """
    points = flatten(sensors)
    rim = 1.06 * max(1, np.linalg.norm(points, axis=1).max())
    ax.add_patch(Circle((0, 0), rim, fill=False, color=GREY, lw=0.8))
    ax.plot(rim * np.array([-0.12, 0, 0.12]), rim * np.array([0.993, 1.12, 0.993]), c=GREY, lw=0.8)
    ax.plot(*points.T, ".", color=GREY, ms=2, zorder=3)
    if dipoles is not None:
        ax.plot(*flatten(dipoles).T, "*", mfc="#F0E442", mec=INK, mew=0.7, ms=10, zorder=4)
    ax.set(xlim=(-1.04 * rim, 1.04 * rim), ylim=(-1.04 * rim, 1.15 * rim), aspect="equal")
    ax.set_axis_off()
    return points


def scalp_networks(
    edges: Mapping[str, np.ndarray],
    sensors: np.ndarray,
    *,
    dipoles: np.ndarray | None = None,
    columns: int | None = None,
) -> Figure:
    """One head for each list of (n_edges, 2) pairs. References get their own names and colours.

    The pairs index `sensors`, which like `dipoles` is (n, 3), from the head's centre. Unless
    `columns` says otherwise, a row has at most three heads.
    """
    figure, axes = _heads(len(edges), columns)
    for ax, (name, pairs) in zip(axes, edges.items(), strict=False):
        lines = draw_head(ax, sensors, dipoles)[pairs]
        colour = REFERENCE_COLOURS.get(name, INK)
        ax.add_collection(LineCollection(list(lines), color=colour, lw=1.1, alpha=0.85))
        ax.set_title(REFERENCE_NAMES.get(name, name), loc="center")
    return figure


def scalp_maps(
    maps: Mapping[str, np.ndarray],
    sensors: np.ndarray,
    label: str,
    *,
    dipoles: np.ndarray | None = None,
    signed: bool = True,
) -> Figure:
    """Heads on one colour scale, at most three across, each with a value for every sensor.

    Each map is (n_sensors,). `sensors` and `dipoles` are (n, 3), from the head's centre.
    """
    figure, axes = _heads(len(maps))
    high = max(np.nanmax(np.abs(values)) for values in maps.values())
    levels = np.linspace(-high if signed else 0, high, 22)
    for ax, (name, values) in zip(axes, maps.items(), strict=False):
        known = np.isfinite(values)
        x, y = draw_head(ax, sensors)[known].T
        if dipoles is not None:  # hollow, since a peak often lies beneath
            edge = INK if signed else "white"
            ax.plot(*flatten(dipoles).T, "*", mfc="none", mec=edge, mew=0.9, ms=12, zorder=4)
        colours = "RdBu_r" if signed else "viridis"
        filled = ax.tricontourf(x, y, values[known], levels=levels, cmap=colours)
        ax.set_title(REFERENCE_NAMES.get(name, name), loc="center")
    shrink = 0.8 if len(maps) <= 3 else 0.5
    figure.colorbar(filled, ax=axes, label=label, shrink=shrink, ticks=plt.MaxNLocator(4))
    return figure


def _heads(n: int, columns: int | None = None) -> tuple[Figure, list[Axes]]:
    columns = columns or (2 if n == 4 else min(n, 3))
    rows, size = -(-n // columns), min(WIDTH / columns, 2.6)
    figure, axes = plt.subplots(
        rows, columns, figsize=(max(size * columns, 5), (size + 0.3) * rows), squeeze=False
    )
    for ax in axes.flat:
        ax.set_axis_off()
    return figure, list(axes.flat)
