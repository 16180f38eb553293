"""The good sensors of each modality, and robust measures of their signals."""

from typing import NamedTuple

import mne
import numpy as np

from meegfc.recording.marks.stretches import good_samples, runs
from meegfc.spectral.epochs import epoch_starts

_BLOCK = 1_000_000  # samples
_MOST_BLOCKS = 32  # each has to visit every stretch
_ENOUGH = 5000  # samples, to settle a median


class Group(NamedTuple):
    """The good channels of one modality."""

    modality: str
    picks: np.ndarray
    names: list[str]
    kinds: np.ndarray  #: the sensor type of each
    good: np.ndarray  #: (n_times,), the samples that these channels may use


def groups(raw: mne.io.BaseRaw) -> list[Group]:
    """The modalities that have good channels and good samples."""
    found = []
    for modality in "meg", "eeg":
        picks = mne.pick_types(
            raw.info, meg=modality == "meg", eeg=modality == "eeg", ref_meg=False
        )
        names = [raw.ch_names[k] for k in picks]
        if names and (good := good_samples(raw, names)).any():
            found.append(
                Group(modality, picks, names, np.array(raw.get_channel_types(picks)), good)
            )
    return found


def forwardness(info: mne.Info, picks: np.ndarray) -> np.ndarray:
    """From 0 at the rearmost sensor to 1 at the foremost; all 0 if positions are unknown."""
    locations = np.array([info["chs"][k]["loc"][:3] for k in picks])
    y = locations[:, 1]
    if mne.channel_type(info, picks[0]) != "eeg" and info["dev_head_t"] is not None:
        y = mne.transforms.apply_trans(info["dev_head_t"], locations)[:, 1]
    return (y - y.min()) / np.ptp(y) if np.ptp(y) > 0 else np.zeros(len(y))


def blocks(n_channels: int, n_times: int) -> list[slice]:
    """Channels in groups, so that working copies of a long recording stay small."""
    step = max(_BLOCK // n_times, -(-n_channels // _MOST_BLOCKS), 1)
    return [slice(first, first + step) for first in range(0, n_channels, step)]


def thinned(x: np.ndarray) -> np.ndarray:
    """Evenly spaced samples along the last axis, as many as `robust_sd` looks at."""
    return x[..., :: max(x.shape[-1] // _ENOUGH, 1)]


def robust_sd(x: np.ndarray) -> np.ndarray:
    """The SD along the last axis, as the median deviation estimates it."""
    x = thinned(x)
    return 1.4826 * _median(np.abs(x - _median(x)[..., None]))


def _median(x: np.ndarray) -> np.ndarray:
    """Along the last axis. NumPy's own seeks three ranks at once, in a way that is far slower."""
    half = x.shape[-1] // 2
    parted = np.partition(x, half)
    below = parted[..., half] if x.shape[-1] % 2 else parted[..., :half].max(axis=-1)
    return np.asarray((below + parted[..., half]) / 2)


def typical(values: np.ndarray, kinds: np.ndarray) -> np.ndarray:
    """For each channel, the median over the channels of its type."""
    medians = {kind: np.median(values[kinds == kind]) for kind in set(kinds)}
    return np.array([medians[kind] for kind in kinds])


def highest_frequency(info: mne.Info) -> float:
    """Above this, the recording's filters have left little."""
    return float(min(info["lowpass"], 0.45 * info["sfreq"]))


def windows(x: np.ndarray, length: int) -> np.ndarray:
    """Cut the last axis into whole windows: (..., n_windows, length)."""
    n_windows = x.shape[-1] // length
    return x[..., : n_windows * length].reshape(*x.shape[:-1], n_windows, length)


def clean_starts(good: np.ndarray, length: int) -> tuple[np.ndarray, int]:
    """The first samples of clean windows, and their length, which short epochs may reduce."""
    starts = length * np.flatnonzero(windows(good, length).all(axis=1))
    if len(starts) * length >= 0.75 * good.sum():
        return starts, length
    # A fixed grid of windows keeps meeting the joins.
    stretches = runs(good)
    lengths = np.sort(np.diff(stretches)[:, 0])
    length = min(length, int(lengths[np.searchsorted(np.cumsum(lengths), good.sum() / 2)]))
    return epoch_starts(stretches, length), length
