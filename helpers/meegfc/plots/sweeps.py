"""How the results of a sweep depend on its parameters."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from meegfc.plots.style import INK, SPARE, STYLE, WIDTH, shades

MOST_PANELS = 12


def plot_sweep(table: pd.DataFrame, swept: Sequence[str], results: Sequence[str]) -> Figure:
    """Plot each numeric result against one swept parameter, with a colour for a second.

    Dots are runs, and lines join their means over any further parameters and over ``seed``.
    """
    numbers = table[list(results)].apply(pd.to_numeric, errors="coerce").dropna(axis=1, how="all")
    names = list(numbers)[:MOST_PANELS]
    along, *others = [name for name in swept if name != "seed"] or swept
    x, ticks = _axis(table[along])
    lines = table[others[0]].map(str) if others else pd.Series("", table.index)
    labels, distinct = lines.unique(), [INK, *SPARE]
    colours = distinct if len(labels) <= len(distinct) else shades(len(labels))

    # Users' text is shown as it is, even with a dollar sign.
    with mpl.rc_context({**STYLE, "text.parse_math": False}):
        columns = min(2, max(len(names), 1))
        rows = max(1, -(-len(names) // columns))
        figure = Figure(figsize=(WIDTH, 0.5 + 2.3 * rows))
        axes = figure.subplots(rows, columns, squeeze=False).ravel()
        for ax, name in zip(axes, names, strict=False):
            for label, colour in zip(labels, colours, strict=False):
                chosen = lines == label
                means = numbers[name][chosen].astype(float).groupby(x[chosen]).mean()
                ax.plot(means.index, means, color=colour, label=label)
                ax.plot(x[chosen], numbers[name][chosen], "o", color=colour, alpha=0.6)
            if not ticks and x.min() > 0 and x.max() / x.min() >= 30:
                ax.set_xscale("log")
                ax.minorticks_off()
            if ticks or x.nunique() <= 6:
                places = np.sort(x.unique())
                ax.set_xticks(places, ticks or [f"{place:g}" for place in places])
            ax.xaxis.set_major_formatter(ax.xaxis.get_major_formatter() if ticks else "{x:g}")
            ax.set(title=name, xlabel=along)
        for ax in axes[len(names) :]:
            ax.set_axis_off()
        if not names:
            axes[0].set_title("No run recorded a number. Use meegfc.record(name=value).")
        elif others:
            entries = axes[0].get_legend_handles_labels()
            figure.legend(*entries, title=others[0], loc="outside right upper")
    return figure


def _axis(values: pd.Series) -> tuple[pd.Series, list[str]]:
    """Positions along the axis, and tick labels if the values are not numbers."""
    if all(type(value) in (int, float) for value in values):
        return values.astype(float), []
    codes, labels = pd.factorize(values.map(str))
    return pd.Series(codes, values.index), [label[-20:] for label in labels]
