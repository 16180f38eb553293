"""Random signals with chosen spectra. Each has a mean of zero and an expected variance of one."""

from collections.abc import Callable
from types import EllipsisType

import numpy as np
from scipy import fft

from meegfc.simulation._gaussian import standard_normal

Shape = tuple[int, ...]
#: From frequencies in Hz to an amplitude spectrum.
Gain = Callable[[np.ndarray], np.ndarray]


def complex_noise(rng: np.random.Generator, shape: int | Shape) -> np.ndarray:
    """Independent complex Gaussians of variance 1, like the coefficients of a steady rhythm."""
    z = np.empty(shape, complex)
    for part in z.real, z.imag:
        np.multiply(rng.standard_normal(shape), 1 / np.sqrt(2), out=part)
    return z


class DrawnNoise:
    """`coloured_noise` whose random numbers are drawn now, and whose rows are made when indexed."""

    def __init__(self, rng: np.random.Generator, shape: Shape, sfreq: float, gain: Gain) -> None:
        *rows, self._n_times = shape
        self._n_fft = fft.next_fast_len(self._n_times, real=True)
        amplitude = np.zeros(self._n_fft // 2 + 1)
        amplitude[1:-1] = gain(fft.rfftfreq(self._n_fft, 1 / sfreq)[1:-1])
        # Drawing only the frequencies that matter makes a narrow band cheap.
        self._band = band = slice(
            *np.flatnonzero(amplitude >= 1e-3 * amplitude.max())[[0, -1]] + [0, 1]
        )
        weights = (amplitude[band] / (2 * np.linalg.norm(amplitude[band]))).astype(np.float32)
        self._weights = np.repeat(weights, 2)  # for the real and the imaginary part
        self._draws = standard_normal(rng, (*rows, len(self._weights)))

    def __getitem__(self, rows: slice | EllipsisType) -> np.ndarray:
        draws = self._draws[rows]
        spectrum = np.zeros((*draws.shape[:-1], self._n_fft // 2 + 1), np.complex64)
        np.multiply(draws, self._weights, out=spectrum[..., self._band].view(np.float32))
        return fft.irfft(spectrum, self._n_fft, norm="forward")[..., : self._n_times]


def peak_gain(frequency: float, width: float) -> Gain:
    return lambda f: np.exp(-0.5 * ((f - frequency) / width) ** 2)


def slow_gain(corner: float) -> Gain:
    return lambda f: 1 / (1 + (f / corner) ** 2)


def pink_gain(f: np.ndarray) -> np.ndarray:
    return 1 / np.sqrt(np.maximum(f, 1))


def coloured_noise(rng: np.random.Generator, shape: Shape, sfreq: float, gain: Gain) -> np.ndarray:
    """Gaussian noise along the last axis, whose amplitude spectrum is `gain` of the frequency."""
    return DrawnNoise(rng, shape, sfreq, gain)[...]


def rhythm(
    rng: np.random.Generator, shape: Shape, sfreq: float, frequency: float, width: float
) -> np.ndarray:
    """A random oscillation, whose amplitude spectrum is a Gaussian with an SD of `width` Hz.

    Its variance is 1. The last axis of `shape` is time, and `sfreq` and `frequency` are in Hz.
    """
    return coloured_noise(rng, shape, sfreq, peak_gain(frequency, width))


def slow_noise(rng: np.random.Generator, shape: Shape, sfreq: float, corner: float) -> np.ndarray:
    """Noise (..., n_times) at `sfreq` Hz, of variance 1, with little power above `corner` Hz."""
    return coloured_noise(rng, shape, sfreq, slow_gain(corner))


def pink_noise(rng: np.random.Generator, shape: Shape, sfreq: float) -> np.ndarray:
    """Noise (..., n_times) at `sfreq` Hz, of variance 1, whose power falls as 1/f above 1 Hz."""
    return coloured_noise(rng, shape, sfreq, pink_gain)
