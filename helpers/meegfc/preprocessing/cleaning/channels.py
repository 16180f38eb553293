"""Bad channels, by the three criteria of Coquelet et al. (2020).

The paper's "5 SD above the mean" cannot be reached with fewer than 27 channels, because an outlier
inflates the SD that it is measured by. Medians take the place of means here, over channels and
over time, so that neither a blink nor a second bad channel decides the matter.
"""

from collections.abc import Collection

import mne
import numpy as np

from meegfc.core.errors import caveat
from meegfc.preprocessing.cleaning.filters import FilteredView
from meegfc.preprocessing.cleaning.sensors import (
    Group,
    clean_starts,
    groups,
    highest_frequency,
    robust_sd,
)
from meegfc.preprocessing.cleaning.thresholds import Thresholds

ROUNDS = 3
#: Channels are judged against one another, which takes this many channels and seconds.
LEAST_CHANNELS, LEAST_SECONDS = 8, 4
#: If more than this share fail, the criteria do not suit the recording.
LARGEST_SHARE = 0.25
#: A channel with less than this share of the median channel's amplitude is dead.
FAINT = 0.1

_MOST_SECONDS = 120  # spread over the recording


def find_bad_channels(
    view: FilteredView, limits: Thresholds, keep: Collection[str] = ()
) -> dict[str, str]:
    """The reason for which each bad channel is bad."""
    found: dict[str, str] = {}
    for group in groups(view.raw):
        for kind in dict.fromkeys(group.kinds):
            found |= _judge_type(view, group, kind, limits, keep)
    return found


def interpolate(raw: mne.io.BaseRaw) -> tuple[str, ...]:
    """Rebuild bad sensors in place, by splines for EEG and a field model for MEG.

    They stay in ``info["bads"]``: a rebuilt channel adds no information, and its signal is not
    the one that a lead field predicts for its position.
    """
    picks = mne.pick_types(raw.info, meg=True, eeg=True, ref_meg=False, exclude=())
    bad = [raw.ch_names[k] for k in picks if raw.ch_names[k] in raw.info["bads"]]
    if not bad:
        return ()
    places = np.array([raw.info["chs"][k]["loc"][:3] for k in picks])
    if not (np.isfinite(places).all() and places.any(axis=1).all()):
        caveat("Bad channels are not interpolated, because some sensors have no position.")
        return ()
    usable = {name for group in groups(raw) for name in raw.get_channel_types(group.picks)}
    lost = [name for name in bad if raw.get_channel_types([name])[0] not in usable]
    raw.interpolate_bads(reset_bads=False, origin=head_centre(raw.info), exclude=lost)
    return tuple(name for name in bad if name not in lost)


def head_centre(info: mne.Info) -> np.ndarray:
    """The centre of the digitised head in metres or, without one, that of a usual head."""
    try:
        return mne.bem.fit_sphere_to_headshape(info, units="m", verbose="error")[1]
    except (RuntimeError, ValueError):
        return np.array([0, 0, 0.04])


def _judge_type(
    view: FilteredView, group: Group, kind: str, limits: Thresholds, keep: Collection[str]
) -> dict[str, str]:
    raw = view.raw
    picks, second = group.picks[group.kinds == kind], round(raw.info["sfreq"])
    usable, length = clean_starts(group.good, second)
    seconds = len(usable) * length / second if length >= second / 4 else 0
    if len(picks) < LEAST_CHANNELS or seconds < LEAST_SECONDS:
        caveat(
            f"Bad {kind} channels were not looked for: that takes {LEAST_CHANNELS} channels and "
            f"{LEAST_SECONDS} s in pieces of 0.25 s or more, and there are {len(picks)} and "
            f"{seconds:.0f}."
        )
        return {}
    usable = usable[:: len(usable) // _MOST_SECONDS + 1]
    pieces = np.ascontiguousarray(
        view.at(picks, usable[:, None] + np.arange(length)).swapaxes(0, 1)
    )
    spectra = np.fft.rfft(pieces, second)[..., 1:41].copy()  # (n_windows, n_channels, 1 Hz steps)
    tapered = np.abs(np.fft.rfft(pieces * np.hanning(length), second)) ** 2

    def amplitude(low: int, high: int) -> np.ndarray:
        return np.median(np.sqrt(tapered[..., low:high].sum(axis=2)), axis=0) + 1e-300

    slow = np.concatenate([spectra.real, spectra.imag], axis=2)
    slow /= np.linalg.norm(slow, axis=2, keepdims=True) + 1e-300
    correlation = np.abs(slow @ slow.transpose(0, 2, 1)) * (1 - np.eye(len(picks)))
    measures = {"too large": amplitude(1, 301)}
    if highest_frequency(raw.info) >= 50:
        measures["high-frequency noise"] = amplitude(41, 61) / amplitude(1, 41)

    names = np.array(raw.ch_names)[picks]
    alive, found = np.ones(len(picks), bool), {}
    for _ in range(ROUNDS):
        low = amplitude(1, 41)
        failed = {"almost no signal": low < FAINT * np.median(low[alive])}
        for reason, values in measures.items():
            centre, spread = np.median(values[alive]), robust_sd(values[alive])
            failed[reason] = values > max(
                centre + limits.deviation * spread, limits.factor * centre
            )
        alone = correlation[:, :, alive].max(axis=2) < limits.correlation
        failed["unlike all others"] = alone.mean(axis=0) > limits.uncorrelated_share
        new = np.any(list(failed.values()), axis=0) & alive & ~np.isin(names, list(keep))
        for k in np.flatnonzero(new):
            found[str(names[k])] = " and ".join(why for why in failed if failed[why][k])
        alive &= ~new
        if len(found) > LARGEST_SHARE * len(picks):
            caveat(
                f"{len(found)} of {len(picks)} {kind} channels look bad, too many to judge them "
                "by the rest, so none was marked. Look at the recording."
            )
            return {}
        if not new.any():
            break
    return found
