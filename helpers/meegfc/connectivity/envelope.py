"""Correlation of power envelopes, plain and orthogonalised (Hipp et al. 2012)."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from meegfc.connectivity import _kernel
from meegfc.connectivity.silence import warn_of_silence
from meegfc.core.arguments import checked
from meegfc.core.errors import InputError
from meegfc.core.threads import own_threads

Average = Literal["mean", "fisher"]

#: With weak modulation, orthogonalising shrinks a correlation by the paper's 0.577, or 1/√3.
RESCALE = float(np.sqrt(3))
#: Memory for each sample of each signal while it is correlated: itself, its phase and its power.
BYTES_PER_SAMPLE = 28


@checked
def orthogonalized_correlation(
    z: ArrayLike, *, average: Average = "mean", rescale: bool = True
) -> np.ndarray:
    """Correlate the log power of every pair of signals, leaving out what they share in phase.

    At each time point one signal is orthogonalised to the other, Y⊥X = Im(Y X*) / abs(X). The log
    power of X is correlated with that of Y⊥X, and the two directions are averaged (Hipp et al.
    2012, Online Methods).

    Parameters
    ----------
    z : complex array, shape (n_signals, n_times)
        Wavelet coefficients or analytic signals at one frequency, in any units.
    average : {"mean", "fisher"}
        Average the two directions as they are, or after Fisher's transform (Siems et al. 2016).
    rescale : bool
        Multiply by √3, which undoes the shrinkage where power is weakly modulated. With deep
        modulation it shrinks less, so a rescaled value can exceed 1.

    Returns
    -------
    array, shape (n_signals, n_signals)
        Symmetric. NaN where there is no answer: on the diagonal, between two real multiples of one
        signal, and for a signal of constant power.

    Examples
    --------
    >>> import numpy as np
    >>> from meegfc import orthogonalized_correlation
    >>> x, y = np.random.default_rng(0).normal(size=(2, 100_000, 2)) @ [1, 1j]
    >>> leaky = np.array([x, x + 0.5 * y])
    >>> bool(abs(orthogonalized_correlation(leaky)[0, 1]) < 0.02)
    True
    """
    signals = _phase_and_power(z)
    return _correlate(signals, signals, average, rescale)


@checked
def orthogonalized_seed_maps(
    seeds: ArrayLike, z: ArrayLike, *, average: Average = "mean", rescale: bool = True
) -> np.ndarray:
    """`orthogonalized_correlation` of a few signals with many: shape (n_seeds, n_signals).

    `seeds` is (n_seeds, n_times) and `z` is (n_signals, n_times), both complex.
    """
    rows, columns = _phase_and_power(seeds), _phase_and_power(z)
    if rows.z.shape[1] != columns.z.shape[1]:
        raise InputError(
            f"Seeds and signals must have the same time points, but they have {rows.z.shape[1]} "
            f"and {columns.z.shape[1]}. Take both from the same wavelet windows."
        )
    return _correlate(rows, columns, average, rescale)


@checked
def power_correlation(z: ArrayLike, *, seeds: ArrayLike | None = None) -> np.ndarray:
    """Plain correlation of the log power of complex `z` (n_signals, n_times), leakage and all.

    The shape is (n_signals, n_signals) with a NaN diagonal, or (n_seeds, n_signals) with `seeds`.
    Those are complex too, (n_seeds, n_times).
    """
    log_power = _unit_rows(_log_power(_checked(z)))
    if seeds is not None:
        return _unit_rows(_log_power(_checked(seeds))) @ log_power.T
    correlation = log_power @ log_power.T
    np.fill_diagonal(correlation, np.nan)
    return correlation


def _log_power(z: np.ndarray) -> np.ndarray:
    # Squaring first would underflow for very small units.
    amplitude = np.abs(z).astype(float, copy=False)
    return np.multiply(2, np.log2(amplitude, out=amplitude), out=amplitude)


def _unit_rows(x: np.ndarray) -> np.ndarray:
    """Centre and scale in place."""
    x -= x.mean(axis=-1, keepdims=True)
    x /= np.sqrt(np.vecdot(x, x))[..., None]
    return x


def _phase_and_power(z: ArrayLike) -> _kernel.Signals:
    # One layout, so that the kernel is compiled once.
    signals = np.require(_checked(z), complex, ["C", "W"])
    parts = np.empty((len(signals), 3, signals.shape[1]), np.float32)
    variance = np.empty(len(signals))

    def fill(first_row: int) -> None:
        rows = slice(first_row, first_row + _kernel.TILE)
        amplitude = np.abs(signals[rows])
        np.divide(signals[rows].real, amplitude, out=parts[rows, 0])
        np.divide(signals[rows].imag, amplitude, out=parts[rows, 1])
        log_power = np.log2(amplitude, out=amplitude)
        log_power *= 2
        log_power -= log_power.mean(axis=1, keepdims=True)
        parts[rows, 2] = log_power
        variance[rows] = np.einsum("st,st->s", log_power, log_power) / signals.shape[1]

    _by_tiles(fill, len(signals))
    return _kernel.Signals(signals, parts, variance)


def _by_tiles(fill: Callable[[int], None], n_rows: int) -> None:
    # Python's threads, unlike numba's own, are safe after a fork and inside other threads.
    with ThreadPoolExecutor(own_threads()) as pool:
        list(pool.map(fill, range(0, n_rows, _kernel.TILE)))


def _correlate(
    rows: _kernel.Signals,
    columns: _kernel.Signals,
    average: Average,
    rescale: bool,
) -> np.ndarray:
    _check_average(average)
    out = np.full((len(rows.z), len(columns.z)), np.nan)

    def fill(first_row: int) -> None:
        _kernel.fill_tile(out, first_row, rows, columns, rows is columns, average == "fisher")

    _by_tiles(fill, len(out))
    if rescale:
        out *= RESCALE
    return out


def _check_average(average: str) -> None:
    if average not in ("mean", "fisher"):
        raise InputError(f'average must be "mean" or "fisher", not {average!r}.')


def _checked(z: ArrayLike) -> np.ndarray:
    z = np.asarray(z)
    if not np.iscomplexobj(z):
        raise InputError(
            f"The signals must be complex, but their type is {z.dtype}. "
            "Pass wavelet coefficients, or the Hilbert transform of band-passed signals."
        )
    if z.ndim != 2 or z.shape[1] < 3:
        raise InputError(
            "The signals must have the shape (n_signals, n_times) with at least 3 time points, "
            f"but their shape is {z.shape}."
        )
    usable = np.isfinite(z) & (z != 0)
    if not usable.all():
        signal, time = np.argwhere(~usable)[0]
        raise InputError(
            f"Log power needs finite values other than zero, but signal {signal} is "
            f"{z[signal, time]} at time point {time}. Leave out flat channels and stretches."
        )
    warn_of_silence(z)
    return z
