"""Telling the recording's reference electrode from a dead one. Both are flat."""

import mne
import numpy as np


def recorded_reference(raw: mne.io.BaseRaw) -> list[str]:
    """The name of the EEG channel that all others were recorded against, in a list of one or none.

    The signs are that it alone is constant, that the others share a large signal (its own,
    negated), and that its nearest neighbours are quiet, because they hear much the same.
    """
    picks = mne.pick_types(raw.info, eeg=True)
    if len(picks) < 8:
        return []
    stride = max(raw.n_times // 20_000, 1)
    # Differences take out offsets and drift.
    steps = np.array([np.diff(raw.get_data([k])[0, ::stride]) for k in picks])
    largest = np.abs(steps).max(axis=1)
    if largest.min() > 1e-6 * largest.max():  # none is flat, which spares the slow medians
        return []
    size = np.median(np.abs(steps), axis=1)
    flat = largest <= 1e-6 * np.median(size)
    if flat.sum() != 1:
        return []
    places = np.array([raw.info["chs"][k]["loc"][:3] for k in picks])
    distance = np.linalg.norm(places[~flat] - places[flat], axis=1)
    others = size[~flat]
    shared = np.median(np.abs(steps[~flat].mean(axis=0))) > 0.3 * np.median(others)
    quiet_nearby = np.median(others[np.argsort(distance)[:3]]) < np.percentile(others, 30)
    return [raw.ch_names[picks[flat][0]]] if shared and quiet_nearby else []
