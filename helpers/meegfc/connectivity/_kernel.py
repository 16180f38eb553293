"""The compiled inner loop of the orthogonalised correlation.

With p = log |X|² and q = log sin²(phase difference), the log power of one signal orthogonalised to
the other is p + q, and q is the same in both directions. So both correlations of a pair follow from
five running sums and one logarithm per sample, and no orthogonalised signal is ever stored.
Logarithms are to base 2, which no correlation notices.

Signals lie side by side in tiles of sixteen, and one signal meets many of a tile at once.
"""

from typing import Any, NamedTuple

import numba
import numpy as np

from meegfc.connectivity._lanes import (
    N_LANES,
    any_below,
    least,
    load,
    load_one,
    split,
    spread,
    store,
)

# Single precision cannot resolve a sin² much below this. The rare samples that have one are
# outliers in q, so they are computed again in double precision. A pair that is typically below it
# is one signal twice, and has no orthogonal part.
TINY_SIN2 = 1e-10
# Keeps the logarithm finite, and is below what double precision resolves.
SIN2_FLOOR = 1e-34
# Log power with less variance than this is constant but for rounding.
LEAST_VARIANCE = 1e-10

TILE = 16
# Sums are kept in single precision for this many samples, then carried on in double. So much of
# two tiles also stays in the processor's nearest cache.
_PIECE = 128
_STEP = 3 * TILE  # from one sample to the next in `Signals.parts`

# log2 on [1, 2) to within 2e-5. The library's logarithm takes one number at a time.
_C0, _C1, _C2, _C3, _C4, _C5 = (
    np.polynomial.Chebyshev.interpolate(np.log2, 5, domain=(1, 2))
    .convert(kind=np.polynomial.Polynomial)
    .coef.astype(np.float32)
)
_C0 -= np.float32(127)  # the bias of a float32's exponent


class Signals(NamedTuple):
    """Complex signals, and their parts that have no unit and so are safe in single precision."""

    z: np.ndarray  #: complex128, (n_signals, n_times)
    #: float32, (n_tiles, n_times, 3, `TILE`): the phase's cosine and sine, and centred log power
    parts: np.ndarray


class Moments(NamedTuple):
    """Of the log power in the parts, which were centred on their first piece of time alone."""

    mean: np.ndarray  #: (n_signals,)
    variance: np.ndarray  #: (n_signals,)


@numba.njit(nogil=True, error_model="numpy", cache=True)
def pack_tile(signals: Signals, tile: int, amplitude: np.ndarray, log_power: np.ndarray) -> None:
    """Fill one tile's parts. Lanes beyond the last signal get a steady one."""
    z, parts = signals.z, signals.parts
    for t in range(z.shape[1]):
        for lane in range(len(amplitude)):
            value, scale = z[tile * TILE + lane, t], 1 / amplitude[lane, t]
            parts[tile, t, 0, lane] = value.real * scale
            parts[tile, t, 1, lane] = value.imag * scale
            parts[tile, t, 2, lane] = log_power[lane, t]
        for lane in range(len(amplitude), TILE):
            parts[tile, t, 0, lane], parts[tile, t, 1, lane], parts[tile, t, 2, lane] = 0.6, 0.8, 0


# The functions below index whole arrays. A view of a row would cost an atomic reference count,
# for which the threads compete.


@numba.njit
def _sin2(a: np.ndarray, i: int, b: np.ndarray, j: int) -> Any:
    sine = spread(load_one(a, i + TILE)) * load(b, j) - spread(load_one(a, i)) * load(b, j + TILE)
    return sine * sine


@numba.njit
def _log2(x: Any) -> Any:
    exponent, m = split(x)
    high = spread(_C3) + m * (spread(_C4) + m * spread(_C5))
    return (exponent + spread(_C0)) + m * (spread(_C1) + m * (spread(_C2) + m * high))


@numba.njit
def _fast_sums(
    sums: np.ndarray, lane: int, a: np.ndarray, i: int, b: np.ndarray, j: int, n: int
) -> bool:
    """Of one signal with some lanes of a tile, over `n` samples: five sums, and the least sin².

    `i` and `j` are flat indices of the first cosines. Tells whether any sin² is tiny.
    """
    sum_q = sum_qq = sum_qa = sum_qb = sum_ab = spread(0)
    last, least_sin2 = (n - 1) * _STEP, _sin2(a, i, b, j)
    # The logarithm runs one sample ahead of the sums, and the sine two, so that none has to wait.
    q, sin2 = _log2(least_sin2), _sin2(a, i + min(_STEP, last), b, j + min(_STEP, last))
    for t in range(0, n * _STEP, _STEP):
        p_a, p_b = spread(load_one(a, i + t + 2 * TILE)), load(b, j + t + 2 * TILE)
        sum_q += q
        sum_qq += q * q
        sum_qa += q * p_a
        sum_qb += q * p_b
        sum_ab += p_a * p_b
        least_sin2, q = least(least_sin2, sin2), _log2(sin2)
        ahead = min(t + 2 * _STEP, last)
        sin2 = _sin2(a, i + ahead, b, j + ahead)
    for k, lanes in enumerate((sum_q, sum_qq, sum_qa, sum_qb, sum_ab, least_sin2)):
        store(sums, k * TILE + lane, lanes)
    return any_below(least_sin2, spread(TINY_SIN2))


@numba.njit(error_model="numpy")
def _careful_sums(rows: Signals, i: int, columns: Signals, j: int, start: int, stop: int) -> Any:
    """The four sums that hold q, for one pair."""
    a, b, own, tile = rows.parts, columns.parts, i // TILE, j // TILE
    sum_q = sum_qq = sum_qa = sum_qb = 0.0
    for t in range(start, stop):
        sine = a[own, t, 1, i % TILE] * b[tile, t, 0, j % TILE]
        sin2 = np.float64(sine - a[own, t, 0, i % TILE] * b[tile, t, 1, j % TILE]) ** 2
        if sin2 < 1e4 * TINY_SIN2:
            turned = rows.z[i, t] * (columns.z[j, t].conjugate() / abs(columns.z[j, t]))
            sin2 = (turned.imag / abs(turned)) ** 2 + SIN2_FLOOR
        q = np.log2(sin2)
        sum_q += q
        sum_qq += q * q
        sum_qa += q * a[own, t, 2, i % TILE]
        sum_qb += q * b[tile, t, 2, j % TILE]
    return sum_q, sum_qq, sum_qa, sum_qb


@numba.njit(nogil=True, error_model="numpy", cache=True)
def add_sums(
    totals: np.ndarray, own: int, rows: Signals, columns: Signals, symmetric: bool
) -> None:
    """Add the sums of one tile of `rows` with the last tiles of `columns`.

    `totals` is (n_tiles, `TILE` rows, 5, `TILE` columns).
    """
    a, b, n = rows.parts, columns.parts, rows.z.shape[1]
    sums, skipped = np.empty((6, TILE), np.float32), len(b) - len(totals)
    for tile in range(skipped, len(b)):
        for start in range(0, n, _PIECE):
            stop = min(start + _PIECE, n)
            for row in range(min(TILE, len(rows.z) - own * TILE)):
                in_a, in_b = (own * n + start) * _STEP + row, (tile * n + start) * _STEP
                is_tiny = False
                for lane in range(0, TILE, N_LANES):
                    is_tiny |= _fast_sums(sums, lane, a, in_a, b, in_b + lane, stop - start)
                if is_tiny:
                    i = own * TILE + row
                    for j in range(tile * TILE, min((tile + 1) * TILE, len(columns.z))):
                        if sums[5, j % TILE] < TINY_SIN2 and not (symmetric and j <= i):
                            again = _careful_sums(rows, i, columns, j, start, stop)
                            for k in range(4):
                                sums[k, j % TILE] = again[k]
                for k in range(5):
                    for lane in range(TILE):
                        totals[tile - skipped, row, k, lane] += sums[k, lane]


@numba.njit(nogil=True, error_model="numpy", cache=True)
def fill_rows(
    out: np.ndarray, means: np.ndarray, own: int, a: Moments, b: Moments, fisher: bool
) -> None:
    """From the `means` over time of `add_sums` to the orthogonalised correlation, `out[0]`.

    The plain one goes to `out[1]`, if that exists.
    """
    skipped = -(-out.shape[2] // TILE) - len(means)
    for i in range(own * TILE, min((own + 1) * TILE, out.shape[1])):
        for j in range(skipped * TILE, out.shape[2]):
            tile, row, lane = j // TILE - skipped, i % TILE, j % TILE
            q, var_a, var_b = means[tile, row, 0, lane], a.variance[i], b.variance[j]
            var_q = means[tile, row, 1, lane] - q * q
            qa = means[tile, row, 2, lane] - q * a.mean[i]
            qb = means[tile, row, 3, lane] - q * b.mean[j]
            ab = means[tile, row, 4, lane] - a.mean[i] * b.mean[j]
            if min(var_a, var_b) < LEAST_VARIANCE:
                continue
            if len(out) > 1:
                out[1, i, j] = min(max(ab / np.sqrt(var_a * var_b), -1.0), 1.0)
            if q >= np.log2(TINY_SIN2):
                b_to_a = (ab + qa) / np.sqrt(var_a * (var_b + 2 * qb + var_q))
                a_to_b = (ab + qb) / np.sqrt(var_b * (var_a + 2 * qa + var_q))
                out[0, i, j] = _average(b_to_a, a_to_b, fisher)


@numba.njit(error_model="numpy")
def _average(r: float, s: float, fisher: bool) -> float:
    r, s = min(max(r, -1.0), 1.0), min(max(s, -1.0), 1.0)
    if fisher:  # the tanh of the mean of the two arctanh
        up, down = np.sqrt((1 + r) * (1 + s)), np.sqrt((1 - r) * (1 - s))
        return float((up - down) / (up + down))
    return (r + s) / 2


@numba.njit(nogil=True, cache=True)
def mirror_rows(out: np.ndarray, own: int) -> None:
    """Copy one tile's part of each upper triangle to the lower, and empty the diagonal."""
    first = own * TILE
    for k in range(len(out)):
        for j in range(first, out.shape[2]):
            for i in range(first, min(first + TILE, j + 1)):
                out[k, j, i] = out[k, i, j] if i < j else np.nan
