"""Figures of a recording itself."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import mne
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import LogFormatter

from meegfc.plots.style import COLOURS, GREY, INK, WIDTH, frequency_axis
from meegfc.recording.marks.stretches import good_samples, runs
from meegfc.sources.sensor_space import SensorSpace
from meegfc.spectral.power import power_spectrum

#: For each sensor type: its modality, its name, its usual unit, and that unit's size in SI.
SENSOR_TYPES = {
    "eeg": ("eeg", "EEG", "µV", 1e-6),
    "mag": ("meg", "MEG", "fT", 1e-15),
    "grad": ("meg", "MEG planar gradiometers", "(fT/cm)", 1e-13),
}


def shade_bad_stretches(ax: Axes, raw: mne.io.BaseRaw) -> None:
    """Shade the stretches that are left out, on an axis of seconds from the first sample."""
    for start, stop in runs(~good_samples(raw)) / raw.info["sfreq"]:
        ax.axvspan(start, stop, color=GREY, alpha=0.35, lw=0)


def plot_stretches(raw: mne.io.BaseRaw) -> Figure:
    """The median channel's amplitude in each quarter of a second, with bad stretches shaded."""
    picks = {kind: _good_picks(raw.info, kind) for kind in SENSOR_TYPES}
    kinds = [kind for kind in picks if picks[kind]]
    figure, axes = plt.subplots(
        len(kinds), figsize=(WIDTH, 0.5 + 1.3 * len(kinds)), sharex=True, squeeze=False
    )
    length = min(round(raw.info["sfreq"] / 4), raw.n_times)
    n_windows = raw.n_times // length
    for ax, kind in zip(axes[:, 0], kinds, strict=True):
        modality, name, unit, size = SENSOR_TYPES[kind]
        swings = [
            np.ptp(raw.get_data([k], stop=n_windows * length).reshape(n_windows, -1), axis=1)
            for k in picks[kind]
        ]
        times = (np.arange(n_windows) + 0.5) * length / raw.info["sfreq"]
        ax.plot(times, np.median(swings, axis=0) / size, color=COLOURS[modality], lw=0.8)
        shade_bad_stretches(ax, raw)
        ax.set(title=name, ylabel=f"Range ({unit.strip('()')})", ylim=(0, None))
    ax.set(xlabel="Time (s)", xlim=(0, raw.n_times / raw.info["sfreq"]))
    return figure


def plot_spectra(spaces: Sequence[SensorSpace], highest: float = 128) -> Figure:
    """The power spectrum of each good channel up to `highest` Hz, with a panel per sensor type."""
    panels = []
    for space in spaces:
        frequencies, density = power_spectrum(space.data, space.sfreq, runs(space.good))
        shown = (frequencies >= 1) & (frequencies < min(highest, space.sfreq / 2))
        kinds = np.array(space.info.get_channel_types(space.ch_names))
        for kind in dict.fromkeys(kinds):
            panels.append((kind, frequencies[shown], density[kinds == kind][:, shown]))
    figure, axes = plt.subplots(1, len(panels), squeeze=False)
    for ax, (kind, frequencies, density) in zip(axes[0], panels, strict=True):
        modality, name, unit, size = SENSOR_TYPES[kind]
        alpha = min(0.4, 20 / len(density))
        ax.semilogy(frequencies, density.T / size**2, color=COLOURS[modality], lw=0.5, alpha=alpha)
        ax.plot(frequencies, np.median(density, axis=0) / size**2, color=INK)
        ax.set(title=name, ylabel=f"Power ({unit}²/Hz)")
        # The usual labels are mathematical text, which a report does not typeset.
        ax.yaxis.set_major_formatter("{x:,.12g}")
        ax.yaxis.set_minor_formatter(LogFormatter())
        frequency_axis(ax, "Frequency (Hz)")
    return figure


def _good_picks(info: mne.Info, kind: str) -> list[int]:
    kinds = info.get_channel_types()
    return [
        k for k, name in enumerate(info.ch_names) if kinds[k] == kind and name not in info["bads"]
    ]


def scalp_map(
    ax: Axes,
    values: np.ndarray,
    info: mne.Info,
    title: str,
    label: str | None = None,
    limits: tuple[float, float] | None = None,
) -> AxesImage:
    """Draw `values` (n_channels,), seen from above, with a colour bar if there is a `label`.

    Signed values get a diverging scale that is centred on zero.
    """
    signed = (limits[0] if limits else values.min()) < 0
    largest = np.abs(values).max()
    image, _ = mne.viz.plot_topomap(
        values,
        info,
        axes=ax,
        vlim=limits or ((-largest, largest) if signed else (0, largest)),
        cmap="RdBu_r" if signed else "viridis",
        # A helmet is larger than the head, so its outline must be too.
        sphere=(0, 0.01, 0.02, 0.1 if "eeg" in info.get_channel_types() else 0.18),
        extrapolate="head",
        sensors=False,
        contours=0,
        show=False,
    )
    ax.set_title(title, loc="center")
    if label:
        plt.colorbar(image, ax=ax, label=label, shrink=0.75)
    return image
