"""Correlation of power envelopes, plain and orthogonalised (Hipp et al. 2012)."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from meegfc.connectivity._sums import RunningSums
from meegfc.connectivity.silence import WATCHED, warn_of_silence
from meegfc.core.arguments import checked
from meegfc.core.errors import InputError

Average = Literal["mean", "fisher"]

#: With weak modulation, orthogonalising shrinks a correlation by the paper's 0.577, or 1/√3.
RESCALE = float(np.sqrt(3))
#: Memory for each sample of each signal while it is correlated: itself, its phase and its power.
BYTES_PER_SAMPLE = 28

_PIECE_BYTES = 20e6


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
    sums = _sums(average, rescale)
    return sums.finish(_checked(z))[0]


@checked
def orthogonalized_seed_maps(
    seeds: ArrayLike, z: ArrayLike, *, average: Average = "mean", rescale: bool = True
) -> np.ndarray:
    """`orthogonalized_correlation` of a few signals with many: shape (n_seeds, n_signals).

    `seeds` is (n_seeds, n_times) and `z` is (n_signals, n_times), both complex.
    """
    rows, columns = _checked(seeds), _checked(z)
    if rows.shape[1] != columns.shape[1]:
        raise InputError(
            f"Seeds and signals must have the same time points, but they have {rows.shape[1]} "
            f"and {columns.shape[1]}. Take both from the same wavelet windows."
        )
    return _sums(average, rescale).finish(rows, columns)[0]


def correlations_in_pieces(
    signals: Callable[[slice, slice], np.ndarray],
    shape: tuple[int, int],
    average: Average,
    max_bytes: float | None = None,
) -> np.ndarray:
    """`orthogonalized_correlation` and `power_correlation`, stacked, of signals too long to hold.

    `signals` gives the chosen rows and columns of a complex array of that `shape`. At most
    `max_bytes` are made at a time.
    """
    n_signals, n_times = shape
    # Between pieces, the sums take about as much memory as one sample for each signal would.
    length = max(_PIECE_BYTES / (BYTES_PER_SAMPLE * n_signals), n_signals)
    length = length if max_bytes is None else max_bytes / (BYTES_PER_SAMPLE * n_signals)
    edges = np.linspace(0, n_times, math.ceil(n_times / max(length, 6)) + 1).astype(int)
    warn_of_silence(signals(slice(None, None, -(-n_signals // WATCHED)), slice(None)))
    pieces = (_finite(signals(slice(None), slice(a, b)), a) for a, b in pairwise(edges))
    sums = _sums(average, rescale=True)
    for _ in edges[2:]:
        sums.add(next(pieces))
    return sums.finish(next(pieces), with_plain=True)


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


def _sums(average: str, rescale: bool) -> RunningSums:
    if average not in ("mean", "fisher"):
        raise InputError(f'average must be "mean" or "fisher", not {average!r}.')
    return RunningSums(fisher=average == "fisher", factor=RESCALE if rescale else 1.0)


def _checked(z: ArrayLike) -> np.ndarray:
    z = _finite(np.asarray(z))
    warn_of_silence(z)
    return z


def _finite(z: np.ndarray, first_time: int = 0) -> np.ndarray:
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
            f"{z[signal, time]} at time point {first_time + time}. Leave out flat channels and "
            "stretches."
        )
    return z
