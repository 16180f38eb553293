"""The results of `attenuation_correction`, across frequencies."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from meegfc.plots.style import COLOURS, INK, frequency_axis


def plot_ingredients(
    ax: Axes,
    result: xr.Dataset,
    names: tuple[str, str],
    colours: tuple[str, str],
    *,
    between: str = COLOURS["eeg+meg"],
) -> None:
    """The two reliabilities and the raw similarity, each averaged over seeds.

    `between` is the colour of the similarity. Change it unless the two are MEG and EEG.
    """
    mean = result.mean("seed")
    for side, name, colour in zip("ab", names, colours, strict=True):
        ax.plot(mean.frequency, mean[f"reliability_{side}"], "o-", color=colour, label=name)
    outline: dict[str, Any] = {"ms": 7, "mfc": "none", "label": "between the two"}
    ax.plot(mean.frequency, mean.between, "s--", color=between, **outline)
    ax.axhline(0, color=INK, lw=0.6)
    ax.set_ylabel("Correlation of two people's maps")
    ax.legend(loc="upper left")
    frequency_axis(ax)


def plot_corrected(ax: Axes, result: xr.Dataset, summary: str, **line: Any) -> None:
    """The "average" or the "pooled" corrected similarity, in the band of its interval."""
    (drawn,) = ax.plot(result.frequency, result[summary], marker="o", **line)
    limits = result[f"{summary}_lower"], result[f"{summary}_upper"]
    ax.fill_between(result.frequency, *limits, color=drawn.get_color(), alpha=0.15, lw=0)
    # A band needs two neighbours, and a lone point would otherwise look certain.
    known = np.pad(result[summary].notnull().values, 1)
    lone = known[1:-1] & ~known[:-2] & ~known[2:]
    low, high = (limit.values[lone] for limit in limits)
    ax.vlines(result.frequency.values[lone], low, high, color=drawn.get_color(), alpha=0.15, lw=5)
    ax.axhline(1, color=INK, lw=0.6)
    # Carriers without an answer keep their place on the axis.
    ax.set_xlim(float(result.frequency.min()) / 1.15, float(result.frequency.max()) * 1.15)
    ax.set(ylim=(0, 1.5), ylabel="Corrected similarity")
    frequency_axis(ax)


def plot_reliable_share(ax: Axes, result: xr.Dataset, **line: Any) -> None:
    """How many seeds could be corrected."""
    ax.plot(result.frequency, 100 * result.reliable.mean("seed"), marker="o", **line)
    ax.set(ylim=(-3, 103), ylabel="Reliable seeds (%)")
    frequency_axis(ax)
