"""Morlet wavelets, as in Hipp et al. (2012)."""

from typing import NamedTuple

import numpy as np

from meegfc.core.arguments import checked
from meegfc.core.errors import InputError

#: f/σf for a bandwidth of half an octave.
HALF_OCTAVE = 5.83
#: A wavelet is cut off this many σt from its centre.
REACH = 3.0


class Coefficients(NamedTuple):
    """Wavelet coefficients of the windows that were kept."""

    values: np.ndarray  #: complex, (n_signals, n_windows)
    times: np.ndarray  #: centre of each window in seconds from the first sample, (n_windows,)


def octave_steps(lowest: float, highest: float, per_octave: int) -> np.ndarray:
    """Frequencies in Hz from `lowest` up to at most `highest`, evenly spaced on a log axis."""
    n_steps = np.floor(np.log2(highest / lowest) * per_octave + 1e-9)
    return lowest * 2 ** (np.arange(n_steps + 1) / per_octave)


def morlet(frequency: float, sfreq: float, ratio: float = HALF_OCTAVE) -> np.ndarray:
    """The complex wavelet (n_samples,) at `sfreq` Hz, with σf = `frequency` / `ratio` Hz, to ±3σt.

    It is scaled so that the mean squared modulus of its coefficients is a one-sided power spectral
    density, in the signal's unit squared per hertz.
    """
    if not 0 < frequency < sfreq / 2:
        raise InputError(
            f"A frequency must lie between 0 and the Nyquist frequency, here {sfreq / 2:g} Hz, "
            f"but {frequency:g} Hz was asked for. Choose one in that range."
        )
    if not ratio > 0:
        raise InputError(f"The wavelet's ratio f/σf must be positive, not {ratio:g}.")
    sigma_t = ratio / (2 * np.pi * frequency)
    half = round(REACH * sigma_t * sfreq)
    t = np.arange(-half, half + 1) / sfreq
    wavelet = np.exp(-(t**2) / (2 * sigma_t**2) - 2j * np.pi * frequency * t)
    return wavelet * np.sqrt(2 / sfreq) / np.linalg.norm(wavelet)


def clean_windows(
    good: np.ndarray,
    sfreq: float,
    frequency: float,
    *,
    ratio: float = HALF_OCTAVE,
    step: float = REACH,
) -> tuple[np.ndarray, int]:
    """Find the windows that hold only `good` samples.

    Returns a mask over all the windows that fit into the signal, and the samples between them.
    """
    length = len(morlet(frequency, sfreq, ratio))
    hop = max(1, round(step * ratio / (2 * np.pi * frequency) * sfreq))
    starts = np.arange(0, len(good) - length + 1, hop)
    bad_so_far = np.concatenate([[0], np.cumsum(~good)])
    return bad_so_far[starts + length] == bad_so_far[starts], hop


@checked
def wavelet_transform(
    x: np.ndarray,
    sfreq: float,
    frequency: float,
    *,
    good: np.ndarray | None = None,
    ratio: float = HALF_OCTAVE,
    step: float = REACH,
) -> Coefficients:
    """Amplitude and phase at one frequency: `Coefficients`, with values (n_signals, n_windows).

    Parameters
    ----------
    x : array, shape (n_signals, n_times)
        Without a large offset, which a truncated wavelet does not reject entirely.
    sfreq, frequency : float
        Sampling rate and the wavelet's centre, in Hz.
    good : boolean array, shape (n_times,), optional
        A window that touches a sample that is not good is dropped.
    ratio : float
        f/σf. A larger ratio gives a narrower band and a longer window.
    step : float
        Distance between windows in units of σt. The default makes them overlap by half.
    """
    wavelet = morlet(frequency, sfreq, ratio)
    good = np.ones(x.shape[-1], bool) if good is None else good
    if x.ndim != 2 or np.iscomplexobj(x) or len(good) > x.shape[1]:
        raise InputError(
            "A wavelet transform takes real signals, (n_signals, n_times), and a mask of their "
            f"samples, but got {x.dtype} of the shape {x.shape} and a mask of {len(good)}."
        )
    keep, hop = clean_windows(good, sfreq, frequency, ratio=ratio, step=step)
    times = (np.flatnonzero(keep) * hop + len(wavelet) // 2) / sfreq
    if not keep.any():
        return Coefficients(np.empty((len(x), 0), complex), times)

    from meegfc.spectral._windows import weighted_sums  # numba is slow to import

    x = np.require(x, float, ["C", "W"])  # one layout, so that the loop is compiled once
    starts = np.flatnonzero(keep) * hop
    return Coefficients(weighted_sums(x, starts, wavelet.real.copy(), wavelet.imag.copy()), times)
