"""Bad stretches: blinks, bursts of muscle activity, jumps and other large deflections.

The papers find these by eye. Each detector here compares a moment with the recording's own usual
level, and looks outside the alpha band or far above the size of any rhythm.
"""

from functools import partial

import mne
import numpy as np
from scipy.ndimage import binary_propagation, maximum_filter1d, uniform_filter1d

from meegfc.preprocessing.cleaning.filters import FilteredView, band_pass
from meegfc.preprocessing.cleaning.sensors import (
    Group,
    forwardness,
    groups,
    highest_frequency,
    robust_sd,
    thinned,
    typical,
    windows,
)
from meegfc.preprocessing.cleaning.thresholds import Thresholds
from meegfc.recording.marks.stretches import good_samples, runs

MARGIN = 0.1  #: s marked on each side of what was detected
SHORTEST_GAP = 0.3  #: s; two marks of a kind that are closer than this become one
LEAST_BLINK = 50e-6  #: V
#: Muscle must reach this share of the usual RMS at all frequencies, or it harms nothing.
LEAST_MUSCLE = 0.2
#: During a blink, an amplitude must be this many times larger to count as something else.
BLINK_ALLOWANCE = 4


def find_blinks(view: FilteredView, limits: Thresholds) -> np.ndarray:
    """Mask of blinks and large eye movements, from the EOG or else the foremost electrodes."""
    raw = view.raw
    sfreq, mask = raw.info["sfreq"], np.zeros(raw.n_times, bool)
    eeg = next((group for group in groups(raw) if group.modality == "eeg"), None)
    if (eog := mne.pick_types(raw.info, eog=True)).size:
        traces = view.at(eog, slice(None))
        good = good_samples(raw, [raw.ch_names[k] for k in eog])
    elif eeg and (front := forwardness(raw.info, eeg.picks) > 0.9).any():
        weights = np.where(front, 1 / front.sum(), -1 / np.sum(~front))
        traces, good = view.weighted_sum(eeg.picks, weights)[None], eeg.good
    else:
        return mask
    for trace in band_pass(traces, sfreq, good, 1, 6) if good.any() else ():
        limit = max(limits.blink * robust_sd(trace[good]), LEAST_BLINK)
        size = np.abs(trace) * good
        mask |= binary_propagation(size > limit, mask=size > limit / 2)
    return _widen(mask, sfreq, 2 * MARGIN)  # the filter has shortened the blink's tail


def find_episodes(
    view: FilteredView, group: Group, blinks: np.ndarray, limits: Thresholds
) -> dict[str, np.ndarray]:
    """Masks of one modality's other bad stretches, by annotation."""
    info, n_times, n = view.raw.info, view.raw.n_times, len(group.picks)
    common = np.zeros(n_times)
    if group.modality == "eeg":  # so that the recording's reference changes nothing
        common = view.weighted_sum(group.picks, np.full(n, 1 / n))
    inner = group.good[1:] & group.good[:-1]
    some, before = thinned(np.flatnonzero(group.good)), thinned(np.flatnonzero(inner))
    samples = np.concatenate([some, before, before + 1])
    at_some, *around = np.split(
        view.at(group.picks, samples) - common[samples], np.cumsum([len(some), len(before)]), axis=1
    )
    usual = _usual(at_some, group)
    usual_step = _usual(around[1] - around[0], group) if inner.any() else np.ones(n)

    n_tense, size, step = np.zeros(n_times, int), np.zeros(n_times), np.zeros(n_times - 1)
    for rows, data in view.blocks(group.picks):
        data -= common
        _count_tense(n_tense, info, data, group.good, usual[rows], limits.muscle)
        for signal, own, own_step in zip(data, usual[rows], usual_step[rows], strict=True):
            np.maximum(size, np.abs(signal) / own, out=size)
            np.maximum(step, np.abs(np.diff(signal)) / own_step, out=step)

    widened = partial(_widen, sfreq=info["sfreq"], margin=MARGIN)
    muscle = widened(n_tense >= max(0.1 * n, 2))
    jumps = widened(np.append(False, inner & (step > limits.jump)) & ~muscle & ~blinks)
    large = size > limits.amplitude * np.where(blinks, BLINK_ALLOWANCE, 1)
    large = widened(large & group.good & ~muscle)
    masks = {"BAD_muscle": muscle, "BAD_jump": jumps, "BAD_amplitude": large & ~jumps}
    return {name: mask & group.good for name, mask in masks.items()}


def _usual(data: np.ndarray, group: Group) -> np.ndarray:
    """Each channel's SD. A quiet channel, such as one beside the reference, gets the median's."""
    own = robust_sd(data)
    return np.maximum(own, typical(own, group.kinds)) + 1e-300


def _count_tense(
    counts: np.ndarray,
    info: mne.Info,
    data: np.ndarray,
    good: np.ndarray,
    usual: np.ndarray,
    limit: float,
) -> None:
    """Add, at each sample, how many of these channels show muscle."""
    sfreq, top = info["sfreq"], min(highest_frequency(info), 140)
    length = round(0.05 * sfreq)
    if top < 40 or not (is_clean := windows(good, length).all(axis=1)).any():
        return
    # Above the brain's own gamma rhythm, if the recording reaches that far.
    fast = band_pass(data, sfreq, good, 50 if top >= 65 else 30, top)
    power = np.mean(windows(np.square(fast, out=fast), length), axis=2) * is_clean
    rms = np.sqrt(np.maximum(uniform_filter1d(power, 5, axis=1), 0))
    bar = np.maximum(limit * np.median(rms[:, is_clean], axis=1), LEAST_MUSCLE * usual)
    counts[: rms.shape[1] * length] += np.repeat(np.sum(rms > bar[:, None], axis=0), length)


def _widen(mask: np.ndarray, sfreq: float, margin: float) -> np.ndarray:
    wide = maximum_filter1d(mask, 2 * round(margin * sfreq) + 1)
    for start, stop in runs(~wide) if wide.any() else ():
        wide[start:stop] = stop - start < SHORTEST_GAP * sfreq
    return wide
