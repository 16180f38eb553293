"""Filters that start afresh at the edges of bad stretches, so that nothing rings across them.

MNE's filters cannot tell which modality an annotation belongs to, and its notch leaves the mains
in the first and last second of every stretch.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import mne
import numpy as np
from scipy.signal import butter, sosfilt_zi

from meegfc.core.arguments import checked
from meegfc.preprocessing.cleaning.sensors import blocks, clean_starts, groups
from meegfc.recording.marks.stretches import good_samples, runs

HIGH_PASS = 0.5  #: Hz, as in Hipp et al. (2012) and Siems et al. (2016)
HARMONICS = 7  #: the mains frequency and six more, as in Siems et al. (2016)
NOTCH_WINDOW = 2.0  #: s, which makes each notch about 1 Hz wide

_MOST_REMEMBERED = 25_000_000  # samples


def band_pass(
    data: np.ndarray,
    sfreq: float,
    good: np.ndarray,
    low: float | None,
    high: float | None,
    out: np.ndarray | None = None,
) -> np.ndarray:
    """A fourth-order Butterworth filter, forwards and backwards, on each stretch alone."""
    from meegfc.preprocessing.cleaning._recursion import filter_both_ways  # numba is slow to import

    if out is not data:
        out = np.empty(data.shape, data.dtype) if out is None else out
        out[...] = data
    padding, stretches = round(3 * sfreq / (low or high or 1)), _stretches(good[: out.shape[1]])
    sections, at_rest = _butterworth(sfreq, low, high)
    for part in (out.real, out.imag) if np.iscomplexobj(out) else (out,):
        work = np.require(part, float, ["C", "W"])  # one layout, so that it is compiled once
        filter_both_ways(sections, at_rest, work, stretches, padding)
        if work is not part:
            part[...] = work
    return out


@lru_cache
def _butterworth(sfreq: float, low: float | None, high: float | None) -> tuple[np.ndarray, ...]:
    edges = [edge for edge in (low, high) if edge]
    kind = "bandpass" if len(edges) == 2 else "highpass" if low else "lowpass"
    sections = butter(4, np.squeeze(edges), kind, fs=sfreq, output="sos")
    return sections, sosfilt_zi(sections)


def remove_lines(
    data: np.ndarray, sfreq: float, good: np.ndarray, frequencies: Sequence[float]
) -> None:
    """Fit sinusoids in overlapping windows within each stretch, and subtract them in place."""
    for start, stop in _stretches(good) if frequencies else ():
        length = min(round(NOTCH_WINDOW * sfreq), stop - start)
        if length < 0.1 * sfreq:  # too short to tell the mains from anything else
            continue
        angles = 2 * np.pi * np.outer(frequencies, np.arange(length) / sfreq)
        waves = np.vstack([np.cos(angles), np.sin(angles)])
        taper = np.hanning(length + 2)[1:-1]
        fit = np.linalg.pinv(waves * np.sqrt(taper)) * np.sqrt(taper)[:, None]
        stretch = data[:, start:stop]
        lines, weight = np.zeros_like(stretch), np.zeros(stop - start)
        spare = stop - start - length
        for first in np.linspace(0, spare, int(np.ceil(3 * spare / length)) + 1).astype(int):
            window = slice(first, first + length)
            lines[:, window] += stretch[:, window] @ fit @ (waves * taper)
            weight[window] += taper
        lines /= weight
        stretch -= lines


@checked
def filtered(raw: mne.io.BaseRaw, high_pass: float, notches: Sequence[float]) -> mne.io.BaseRaw:
    """A copy with its MEG, EEG, EOG and ECG high-passed and notched, bad channels included.

    `high_pass` and the `notches` are in Hz.
    """
    return filter_in_place(raw.copy(), high_pass, notches)


def filter_in_place(
    raw: mne.io.BaseRaw, high_pass: float, notches: Sequence[float]
) -> mne.io.BaseRaw:
    view = FilteredView(raw, high_pass, notches, remember=False)
    for picks in _alike(raw.info):
        for rows, data in view.blocks(picks):
            raw[picks[rows], :] = data
    with raw.info._unlock():  # MNE offers no public way to record a filter that it did not apply
        raw.info["highpass"] = max(raw.info["highpass"], high_pass)
    return raw


class FilteredView:
    """What `filtered` would give now. A long recording's is made anew each time, and never held.

    The `picks` of one call must be all MEG, all EEG, or all EOG and ECG.
    """

    def __init__(
        self,
        raw: mne.io.BaseRaw,
        high_pass: float,
        notches: Sequence[float],
        *,
        remember: bool = True,
    ) -> None:
        self.raw, self._high_pass, self._notches = raw, high_pass, notches
        self._good: dict[int, np.ndarray] = {}
        for picks in _alike(raw.info):
            self._good |= dict.fromkeys(picks, good_samples(raw, [raw.ch_names[k] for k in picks]))
        self._remember = remember and len(self._good) * raw.n_times <= _MOST_REMEMBERED
        self._known: dict[int, np.ndarray] = {}

    def blocks(self, picks: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
        """A few channels at a time: which of the `picks`, and their signals."""
        for rows in blocks(len(picks), self.raw.n_times):
            if all(k in self._known for k in picks[rows]):
                yield rows, np.array([self._known[k] for k in picks[rows]])
                continue
            data = self._filter(self.raw.get_data(picks[rows]), picks)
            if self._remember:
                self._known |= zip(picks[rows], data.copy(), strict=True)
            yield rows, data

    def at(self, picks: np.ndarray, samples: np.ndarray | slice) -> np.ndarray:
        """(n_picks, *samples.shape)."""
        return np.concatenate([data[:, samples] for _, data in self.blocks(picks)])

    def weighted_sum(self, picks: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """(n_times,). The filters are linear, so only the sum needs them."""
        parts = blocks(len(picks), self.raw.n_times)
        total = sum(weights[None, rows] @ self.raw.get_data(picks[rows]) for rows in parts)
        return np.asarray(self._filter(np.asarray(total), picks)[0])

    def _filter(self, data: np.ndarray, picks: np.ndarray) -> np.ndarray:
        sfreq, good = self.raw.info["sfreq"], self._good[picks[0]]
        band_pass(data, sfreq, good, self._high_pass, None, out=data)
        remove_lines(data, sfreq, good, self._notches)
        return data


def _alike(info: mne.Info) -> list[np.ndarray]:
    """The channels that share their bad stretches."""
    kinds = {"meg": True}, {"eeg": True}, {"eog": True, "ecg": True}
    return [picks for each in kinds if (picks := mne.pick_types(info, exclude=(), **each)).size]


def harmonics(mains: float | None, sfreq: float) -> tuple[float, ...]:
    """The frequencies to notch."""
    multiples = [k * float(mains) for k in range(1, HARMONICS + 1)] if mains else []
    return tuple(frequency for frequency in multiples if frequency < sfreq / 2 - 0.5)


def find_mains(raw: mne.io.BaseRaw) -> float | None:
    """50 or 60 Hz, whichever stands out more from the spectrum around it, or None if neither."""
    sfreq = raw.info["sfreq"]
    scores: dict[float, float] = {}
    for group in groups(raw):
        usable, length = clean_starts(group.good, round(NOTCH_WINDOW * sfreq))
        if length < sfreq / 4:
            continue
        usable, blur = usable[:: len(usable) // 40 + 1], round(NOTCH_WINDOW * sfreq) / length
        pieces = [raw.get_data(group.picks, k, k + length) for k in usable]
        f, density = _mean_spectrum(pieces, sfreq, round(blur * length))
        chance = 1.5 + 3 / np.sqrt(len(usable))  # a short recording has a ragged spectrum
        for mains in 50.0, 60.0:
            for line in harmonics(mains, sfreq - 8)[:2]:
                sides = [np.abs(f - line - s * (1.5 + blur)) <= 1 for s in (-1, 1)]
                sides = [side for side in sides if side.any()]
                around = np.max([density[:, side].mean(axis=1) for side in sides], axis=0)
                peak = density[:, np.argmin(np.abs(f - line))]
                # The mains may reach only some of the channels.
                score = np.quantile(peak / around, 0.8) / chance
                scores[mains] = max(scores.get(mains, 0), score)
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and scores[best] > 1 else None


def _mean_spectrum(pieces: list[np.ndarray], sfreq: float, n_fft: int) -> tuple[np.ndarray, ...]:
    """Frequencies, and each channel's power in arbitrary units, with no piece's linear trend."""
    length = pieces[0].shape[1]
    line = np.linalg.qr(np.vander(np.arange(length) / length, 2))[0]
    taper, power = np.hanning(length + 1)[:-1], np.finfo(float).tiny
    for x in pieces:
        power = power + np.abs(np.fft.rfft((x - x @ line @ line.T) * taper, n_fft)) ** 2
    return np.fft.rfftfreq(n_fft, 1 / sfreq), np.asarray(power)


def _stretches(good: np.ndarray) -> np.ndarray:
    """The good stretches and the bad ones, which are filtered too so that they can be looked at."""
    return np.ascontiguousarray(np.vstack([runs(good), runs(~good)]))
