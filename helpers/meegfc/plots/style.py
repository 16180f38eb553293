"""One look for every figure. The main colours are Okabe and Ito's colour-blind-safe ones."""

from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.ticker import NullLocator

BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, GREY, INK = "#E69F00", "#56B4E9", "#8A8A8A", "#222222"

#: Things that keep their colour throughout the book.
COLOURS = {
    "meg": BLUE,
    "eeg": VERMILION,
    "eeg+meg": PURPLE,
    "plain": GREY,
    "orthogonalised": GREEN,
    "truth": INK,
    "null": ORANGE,
    "visual": "#332288",
    "somatosensory": "#8A8A22",
    "auditory": "#882255",
    "default mode": "#0B6E6A",
    "eyes closed": "#3B4D61",
    "eyes open": "#EE8FA0",
}

#: Colours that mean nothing beyond their own figure.
SPARE = SKY, "#8C510A", "#A07CD8"

#: Width of a figure in inches, which fills the text column. Its text is still legible on a phone.
WIDTH = 6.6

#: The usual level takes nearly twice as long, for a file that is a tenth smaller.
QUICK_PNG = {"compress_level": 3}

STYLE: dict[Any, Any] = {
    "figure.figsize": (WIDTH, 3.0),
    "figure.constrained_layout.use": True,
    "figure.facecolor": "white",
    "font.size": 10.5,
    "text.color": INK,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.edgecolor": "#555555",
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=[INK, *SPARE]),
    "xtick.labelsize": 10,
    "ytick.labelsize": 10,
    "xtick.color": "#555555",
    "ytick.color": "#555555",
    "lines.linewidth": 1.6,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.fontsize": 10,
    "image.cmap": "viridis",
}


def use_style() -> None:
    """Apply the style to every later figure."""
    mpl.rcParams.update(STYLE)


def shades(n: int) -> list[str]:
    """`n` colours from dark to light, for things that have an order, such as frequency bands."""
    return [to_hex(colour) for colour in mpl.colormaps["cividis"](np.linspace(0, 0.9, n))]


def frequency_axis(ax: Axes, label: str = "Carrier frequency (Hz)") -> None:
    """Make the x axis logarithmic, with a tick at each octave. Call it after plotting."""
    ax.set_xscale("log", base=2)
    low, high = np.log2(ax.get_xlim())
    ticks = 2 ** np.arange(np.ceil(low), high)
    ticks = ticks if ticks.size > 1 else np.unique(ax.dataLim.intervalx)
    ax.set_xticks(ticks, [f"{tick:.3g}" for tick in ticks])
    ax.xaxis.set_minor_locator(NullLocator())
    ax.set_xlabel(label)


def mean_and_error(ax: Axes, x: Any, samples: Any, **line: Any) -> None:
    """Plot the mean of `samples` (n_samples, len(x)) in a band of one standard error."""
    samples = np.asarray(samples)
    mean, error = samples.mean(axis=0), samples.std(axis=0, ddof=1) / np.sqrt(len(samples))
    (drawn,) = ax.plot(x, mean, **line)
    ax.fill_between(x, mean - error, mean + error, color=drawn.get_color(), alpha=0.2, lw=0)
