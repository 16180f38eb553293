"""The steps of cleaning, in order."""

from collections.abc import Collection
from typing import Literal

import mne
import numpy as np

from meegfc.core.arguments import checked
from meegfc.core.errors import InputError, caveat, some
from meegfc.preprocessing.cleaning import channels
from meegfc.preprocessing.cleaning.episodes import find_blinks, find_episodes
from meegfc.preprocessing.cleaning.filters import (
    HIGH_PASS,
    FilteredView,
    filter_in_place,
    find_mains,
    harmonics,
)
from meegfc.preprocessing.cleaning.report import Cleaned, Component, Report
from meegfc.preprocessing.cleaning.sensors import Group, groups
from meegfc.preprocessing.cleaning.thresholds import Thresholds
from meegfc.recording.marks.flat import mark_flat
from meegfc.recording.marks.silent import recorded_reference
from meegfc.recording.marks.stretches import annotate, annotated, good_samples, runs

LEVELS = ("none", "basic", "ica")
#: Losing more than this share of a recording deserves a look. Hipp et al. (2012) lost up to 39.5%.
LARGE_LOSS = 0.4

_ANNOTATIONS = ("BAD_flat", "BAD_blink", "BAD_muscle", "BAD_jump", "BAD_amplitude")


@checked
def clean(
    raw: mne.io.BaseRaw,
    level: str = "basic",
    *,
    mains: float | Literal["auto"] | None = "auto",
    bads: Collection[str] = (),
    keep: Collection[str] = (),
    mark_blinks: bool = True,
    interpolate: bool = True,
    **thresholds: float,
) -> Cleaned:
    """Clean a recording automatically, and say what was removed.

    Parameters
    ----------
    raw : mne.io.BaseRaw
        It is not changed. Its ``BAD_`` annotations and ``info["bads"]`` are honoured.
    level : {"none", "basic", "ica"}
        "basic" high-passes at 0.5 Hz, notches the mains, and marks bad channels and stretches.
        "ica" adds `split_band_ica`, and keeps the time of the blinks that this removes.
    mains : float, "auto" or None
        The frequency to notch in Hz, with its harmonics. "auto" finds 50 or 60 Hz, or neither.
    bads, keep : collection of str
        Channels to mark as bad, and channels never to mark.
    mark_blinks : bool
        False leaves blinks in, for an ICA of your own to learn from.
    interpolate : bool
        Rebuild bad channels from the others. They stay in ``info["bads"]`` either way, so that
        source analysis leaves them out. Empty that list to use them at the sensors.
    **thresholds
        Any field of `Thresholds`, such as ``muscle=2``. ``math.inf`` switches a detector off.

    Returns
    -------
    raw : mne.io.BaseRaw
        A copy of the same length. Bad stretches are annotated, each for its own modality.
    report : Report

    Examples
    --------
    >>> from meegfc import simulate_subject
    >>> subject = simulate_subject(0, meg=None, duration=20, artefacts=True)
    >>> raw, report = clean(subject.raw)
    >>> set(report.bad_channels) == set(subject.truth.artefacts.bad_channels)
    True
    """
    limits = Thresholds.from_keywords(thresholds)
    _check(raw, level, mains, bads, keep)
    return clean_in_place(
        raw.copy().load_data(verbose="error"),
        level,
        limits,
        mains=mains,
        bads=bads,
        keep=keep,
        mark_blinks=mark_blinks,
        interpolate=interpolate,
    )


def clean_in_place(
    marked: mne.io.BaseRaw,
    level: str,
    limits: Thresholds,
    *,
    mains: float | Literal["auto"] | None = "auto",
    bads: Collection[str] = (),
    keep: Collection[str] = (),
    mark_blinks: bool = True,
    interpolate: bool = True,
) -> Cleaned:
    """`clean`, with checked arguments, of a loaded recording that it uses up. Only ICA copies."""
    with mne.use_log_level("error"):
        reasons = dict.fromkeys(bads, "named by you")
        reasons = dict.fromkeys(marked.info["bads"], "marked before") | reasons
        marked.info["bads"] = list(reasons)
        if level == "none":
            return Cleaned(marked, Report(bad_channels=reasons))
        _require_finite(marked)
        before = _marks(marked)
        if not annotated(marked, "BAD_flat").any():  # it may not have come from read_recording
            mark_flat(marked)
            reasons |= {name: "flat" for name in marked.info["bads"] if name not in reasons}
        notches = harmonics(find_mains(marked) if mains == "auto" else mains, marked.info["sfreq"])

        # Artefacts are found in a filtered view. The original is then filtered around them.
        view = FilteredView(marked, HIGH_PASS, notches)
        reasons |= channels.find_bad_channels(view, limits, [*keep, *recorded_reference(marked)])
        marked.info["bads"] = list(reasons)
        blinks = find_blinks(view, limits)
        for group in groups(marked):
            masks = find_episodes(view, group, blinks, limits)
            if level == "basic" and mark_blinks:
                masks["BAD_blink"] = blinks & group.good
            for description, mask in masks.items():
                _mark(marked, group, mask, description)
        del view
        cleaned = filter_in_place(marked, HIGH_PASS, notches)

        components: tuple[Component, ...] = ()
        if level == "ica":
            from meegfc.preprocessing.cleaning.ica import split_band_ica  # slow to import

            cleaned, found = split_band_ica(cleaned)
            components = found.components
            solved = {c.modality for c in found.removed if c.kind == "ocular"}
            for group in groups(cleaned):
                if mark_blinks and group.modality not in solved:
                    _mark(cleaned, group, blinks & group.good, "BAD_blink")
        rebuilt = channels.interpolate(cleaned) if interpolate else ()
    report = Report(HIGH_PASS, notches, reasons, rebuilt, _losses(before, cleaned), components)
    return Cleaned(cleaned, report)


def _mark(raw: mne.io.BaseRaw, group: Group, mask: np.ndarray, description: str) -> None:
    # Tied to its modality's channels, a stretch costs the other modality nothing.
    is_meg = group.modality == "meg"
    picks = mne.pick_types(raw.info, meg=is_meg, eeg=not is_meg, exclude=())
    tied = [raw.ch_names[k] for k in picks] if "meg" in raw and "eeg" in raw else []
    annotate(raw, runs(mask), description, tied)


def _marks(raw: mne.io.BaseRaw) -> dict[str, np.ndarray]:
    return {"usable": good_samples(raw), **{name: annotated(raw, name) for name in _ANNOTATIONS}}


def _losses(before: dict[str, np.ndarray], raw: mne.io.BaseRaw) -> dict[str, float]:
    """Seconds newly marked under each annotation, in either modality."""
    after, usable = _marks(raw), before["usable"]
    if (lost := np.sum(usable & ~after["usable"])) > LARGE_LOSS * usable.sum():
        caveat(f"Cleaning marked {lost / usable.sum():.0%} of the recording as bad. Look at it.")
    counts = {name: np.sum(after[name] & ~before[name]) for name in _ANNOTATIONS}
    return {name: float(n / raw.info["sfreq"]) for name, n in counts.items() if n}


def _require_finite(raw: mne.io.BaseRaw) -> None:
    for k in mne.pick_types(raw.info, meg=True, eeg=True, eog=True, ecg=True):
        if not np.isfinite(raw.get_data([k])).all():
            raise InputError(
                f"The data must be finite, but {raw.ch_names[k]} is not. Mark the channel as bad, "
                "or open the file with read_recording, which marks such gaps."
            )


def _check(
    raw: mne.io.BaseRaw,
    level: str,
    mains: float | str | None,
    bads: Collection[str],
    keep: Collection[str],
) -> None:
    if level not in LEVELS:
        raise InputError(f"There is no level called {level!r}. Choose from: {', '.join(LEVELS)}.")
    nyquist = raw.info["sfreq"] / 2
    if mains not in ("auto", None) and not (isinstance(mains, int | float) and 1 < mains < nyquist):
        raise InputError(
            f'mains must be "auto", None or a frequency between 1 and {nyquist:g} Hz, '
            f"not {mains!r}."
        )
    for argument, names in ("bads", bads), ("keep", keep):
        if isinstance(names, str) or not set(names) <= set(raw.ch_names):
            raise InputError(
                f"{argument} must be a list of the recording's channels, not {names!r}. "
                f"It has {some(raw.ch_names)}."
            )
