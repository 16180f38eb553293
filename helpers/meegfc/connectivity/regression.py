"""Amplitude correlation after one regression over the whole signal (Brookes et al. 2012).

Signals come as a list of unbroken stretches, each complex (n_signals, n_times) from `band_signal`.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
from scipy import fft, special

from meegfc.core.arguments import checked
from meegfc.core.errors import InputError
from meegfc.core.threads import own_threads
from meegfc.spectral.bands import RATE, low_pass

Stretches = Sequence[np.ndarray]

#: Envelopes are low-passed at these frequencies, in Hz, for static and for windowed correlation.
SLOW, FAST = 1.0, 10.0
#: Seconds. Windows overlap by half.
WINDOW = 10.0

# An envelope's quantiles are tabled over ±4 standard deviations, in this many steps for each.
_STEPS = 32


@checked
def envelopes(z: Stretches, cutoff: float) -> np.ndarray:
    """Low-passed amplitudes, with the stretches joined."""
    return np.concatenate([low_pass(np.abs(part), cutoff) for part in z], axis=-1)


def residuals(seed: Stretches, z: Stretches) -> list[np.ndarray]:
    """Every signal of `z` without the real multiple of the `seed` that fits it best."""
    beta = _slopes(seed, z)
    return [y - np.outer(beta, x) for x, y in zip(seed, z, strict=True)]


def _slopes(seed: Stretches, z: Stretches) -> np.ndarray:
    products = sum((y @ x.conj()).real for x, y in zip(seed, z, strict=True))
    return np.asarray(products / sum(np.vdot(x, x).real for x in seed))


def _all_slopes(z: Stretches) -> np.ndarray:
    """`_slopes` with each signal as the seed in turn, along the rows."""
    parts = (np.ascontiguousarray(part).view(part.real.dtype) for part in z)
    products = np.asarray(sum(part @ part.T for part in parts))
    return np.asarray(products / np.diag(products)[:, None])


def _residual_envelopes(
    seed: Stretches, z: Stretches, beta: np.ndarray, cutoff: float
) -> list[np.ndarray]:
    pairs = (map(np.ascontiguousarray, pair) for pair in zip(seed, z, strict=True))
    return [low_pass(_residual_amplitudes(x, y, beta), cutoff) for x, y in pairs]


@numba.njit(nogil=True, cache=True)
def _residual_amplitudes(x: np.ndarray, y: np.ndarray, beta: np.ndarray) -> np.ndarray:
    """``abs(y - outer(beta, x))`` in one pass."""
    out = np.empty(y.shape, beta.dtype)
    for i in range(len(y)):
        slope = beta[i]
        for t in range(len(x)):
            real, imag = y[i, t].real - slope * x[t].real, y[i, t].imag - slope * x[t].imag
            out[i, t] = np.sqrt(real * real + imag * imag)
    return out


def row_correlation(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Pearson correlation along the last axis, broadcast over the others. NaN for a constant."""
    a, b = a - a.mean(axis=-1, keepdims=True), b - b.mean(axis=-1, keepdims=True)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.vecdot(a, b) / np.sqrt(np.vecdot(a, a)) / np.sqrt(np.vecdot(b, b))


def seed_correlation(seed: Stretches, z: Stretches, cutoff: float = SLOW) -> np.ndarray:
    """The seed's envelope against that of each signal's residual: (n_signals,)."""
    others = np.hstack(_residual_envelopes(seed, z, _slopes(seed, z), cutoff))
    return row_correlation(envelopes(seed, cutoff), others)


@checked
def static_connectome(z: Stretches, cutoff: float = SLOW) -> np.ndarray:
    """All pairs over the whole recording, averaged over the two directions, as edges."""
    own = envelopes(z, cutoff)

    def one_way(i: int, beta: np.ndarray) -> np.ndarray:
        others = _residual_envelopes([part[i] for part in z], z, beta, cutoff)
        return row_correlation(own[i], np.hstack(others))

    with ThreadPoolExecutor(own_threads()) as pool:
        return to_edges(np.array(list(pool.map(one_way, range(len(own)), _all_slopes(z)))))


def to_edges(matrices: np.ndarray) -> np.ndarray:
    """Symmetrise (..., n, n), and list the pairs above the diagonal: (..., n_edges)."""
    i, j = np.triu_indices(matrices.shape[-1], 1)
    return (matrices[..., i, j] + matrices[..., j, i]) / 2


def to_matrix(edges: np.ndarray) -> np.ndarray:
    """The inverse of `to_edges`, with NaN on the diagonal."""
    n = round((1 + np.sqrt(1 + 8 * edges.shape[-1])) / 2)
    i, j = np.triu_indices(n, 1)
    matrices = np.full((*edges.shape[:-1], n, n), np.nan, np.result_type(edges, np.float32))
    matrices[..., i, j] = matrices[..., j, i] = edges
    return matrices


def window_starts(z: Stretches, window: float = WINDOW) -> list[np.ndarray]:
    """For each stretch, the seconds from its beginning at which windows start."""
    half = _half_window(window)
    lengths = [round(part.shape[-1] * 2 * FAST / RATE) for part in z]
    if max(lengths, default=0) < 2 * half:
        raise InputError(
            f"A window needs {window:g} s without a break, but the longest clean stretch lasts "
            f"{max(lengths, default=0) / (2 * FAST):.1f} s. Use a longer or cleaner recording."
        )
    return [np.arange(n // half - 1) * half / (2 * FAST) for n in lengths]


@checked
def sliding_connectomes(
    z: Stretches,
    *,
    window: float = WINDOW,
    n_surrogates: int = 0,
    seed: int | Sequence[int] = 0,
) -> np.ndarray:
    """A connectome for each window, of the data and then of each stationary surrogate.

    For a surrogate, the orthogonalised envelopes are made Gaussian by rank, get one set of random
    Fourier phases, and get their own amplitudes back by rank. It keeps their heavy tails, and
    nearly their spectra and static correlation, and has no states. No window spans two stretches.

    Returns
    -------
    array, shape (1 + n_surrogates, n_windows, n_edges)
    """
    return windows_and_blocks(z, window=window, n_surrogates=n_surrogates, seed=seed)[0]


def windows_and_blocks(
    z: Stretches, *, window: float = WINDOW, n_surrogates: int = 0, seed: int | Sequence[int] = 0
) -> tuple[np.ndarray, np.ndarray]:
    """`sliding_connectomes`, and `block_covariances` of its half windows, from one filtering.

    A stretch that is too short for a window gives no block either.
    """
    half, n_signals = _half_window(window), len(z[0])
    counts = [len(starts) for starts in window_starts(z, window)]
    z = [np.ascontiguousarray(part) for part, count in zip(z, counts, strict=True) if count]
    counts = [count for count in counts if count]
    n_halves = sum(counts) + len(counts)
    first_halves = np.setdiff1d(np.arange(n_halves), np.cumsum(np.add(counts, 1)) - 1)
    angles = np.random.default_rng(seed).uniform(size=(n_surrogates, n_halves * half // 2 + 1))
    turns = np.exp(2j * np.pi * angles).astype(np.complex64)
    turns[:, [0, -1]] = 1  # these two coefficients of a real signal are real

    one_way = np.empty((1 + n_surrogates, sum(counts), n_signals, n_signals), np.float32)

    in_blocks = np.empty((n_halves, n_signals, n_signals), z[0].real.dtype)
    slopes = _all_slopes(z)

    def fill(i: int) -> None:
        seen = _seen_from(i, z, slopes[i], half)
        in_blocks[:, i] = _in_blocks(seen.reshape(n_signals, -1, half), i).T
        for k, series in enumerate(_with_surrogates(seen, turns)):
            one_way[k, :, i] = _in_windows(series.reshape(n_signals, -1, half), i, first_halves).T

    with ThreadPoolExecutor(own_threads()) as pool:
        list(pool.map(fill, range(n_signals)))
    return to_edges(one_way), to_edges(in_blocks)


@checked
def block_covariances(z: Stretches, seconds: float = WINDOW / 2) -> np.ndarray:
    """How the envelopes of all pairs co-vary in blocks that do not overlap: (n_blocks, n_edges).

    The envelopes are those of `sliding_connectomes`, each divided by its mean in the block. So how
    loud a signal is does not count, but how deeply it is modulated does. That shows a change of
    network more clearly than a correlation, which in a few seconds is mostly noise.
    """
    length = _half_window(2 * seconds)
    window_starts(z, seconds)  # refuses stretches that are all too short
    one_way = [
        _in_blocks(_seen_from(i, z, beta, length).reshape(len(beta), -1, length), i)
        for i, beta in enumerate(_all_slopes(z))
    ]
    return to_edges(np.transpose(one_way, (2, 0, 1)))


def _in_blocks(blocks: np.ndarray, seed: int) -> np.ndarray:
    level = blocks.mean(axis=2)
    own = blocks[seed] / level[seed, :, None] - 1
    own -= own.mean(axis=1, keepdims=True)  # what rounding left, which the others' means multiply
    return np.asarray(np.vecdot(blocks, own) / level / blocks.shape[2])


def _seen_from(i: int, z: Stretches, beta: np.ndarray, length: int) -> np.ndarray:
    """The fast envelopes of signal `i` and of the others' residuals, in whole blocks of samples."""
    beta = np.where(np.arange(len(beta)) == i, 0, beta)  # the seed replaces its own empty residual
    parts = _residual_envelopes([part[i] for part in z], z, beta, FAST)
    return np.hstack([part[:, : part.shape[1] // length * length] for part in parts])


def _half_window(window: float) -> int:
    if not 1 <= window < np.inf:
        raise InputError(f"A window must last at least 1 s, not {window:g}. The paper uses 10.")
    return round(window * FAST)


def _with_surrogates(series: np.ndarray, turns: np.ndarray) -> Iterator[np.ndarray]:
    # Centred and scaled, so that single precision is enough for the sums of squares.
    means = series.mean(axis=1, keepdims=True)
    series -= means
    series /= means.mean()
    yield series
    if len(turns):
        n, order, gaussian = series.shape[1], series.argsort(axis=1), np.empty_like(series)
        scores = special.ndtri((np.arange(n) + 0.5) / n).astype(series.dtype)
        for row, own_order in zip(gaussian, order, strict=True):
            row[own_order] = scores
        ranks = (special.ndtr(np.linspace(-4, 4, 8 * _STEPS + 1)) * n).astype(int)
        quantiles, spectrum = np.take_along_axis(series, order[:, ranks], 1), fft.rfft(gaussian)
        yield from (_look_up(fft.irfft(spectrum * turn, n), quantiles) for turn in turns)


@numba.njit(nogil=True, fastmath=True, cache=True)
def _look_up(gaussian: np.ndarray, quantiles: np.ndarray) -> np.ndarray:
    """Replace each value by its row's nearest quantile, in place. Sorting would cost far more."""
    for i in range(len(gaussian)):
        for t in range(gaussian.shape[1]):
            step = gaussian[i, t] * np.float32(_STEPS) + np.float32(4 * _STEPS + 0.5)
            step = min(max(step, np.float32(0)), np.float32(8 * _STEPS))
            gaussian[i, t] = quantiles[i, np.uint32(step)]
    return gaussian


def _in_windows(halves: np.ndarray, seed: int, first: np.ndarray) -> np.ndarray:
    """Correlation with row `seed`, from sums over half windows, each of which serves twice."""
    sums = _sums_in_halves(np.ascontiguousarray(halves), seed)
    level, square, product = (sums[..., first] + sums[..., first + 1]) / (2 * halves.shape[-1])
    variance = square - level**2
    return (product - level * level[seed]) / np.sqrt(variance * variance[seed])


@numba.njit(nogil=True, fastmath={"reassoc", "contract"}, cache=True)
def _sums_in_halves(x: np.ndarray, seed: int) -> np.ndarray:
    """Along the last axis, in one pass: of x, of its square and of its product with row `seed`."""
    sums = np.empty((3, *x.shape[:2]), x.dtype)
    for i in range(len(x)):
        for k in range(x.shape[1]):
            level = square = product = np.float32(0)
            for t in range(x.shape[2]):
                level += x[i, k, t]
                square += x[i, k, t] * x[i, k, t]
                product += x[i, k, t] * x[seed, k, t]
            sums[0, i, k], sums[1, i, k], sums[2, i, k] = level, square, product
    return sums


@checked
def symmetric_connectome(x: np.ndarray, sfreq: float, cutoff: float = SLOW) -> np.ndarray:
    """Edges after orthogonalising real band-passed signals all at once (Colclough et al. 2015)."""
    if (rank := np.linalg.matrix_rank(x, rtol=1e-5)) < len(x):
        raise InputError(
            f"Symmetric orthogonalisation needs independent signals, but these {len(x)} have a "
            f"rank of {rank}. Use fewer parcels, or orthogonalise in pairs."
        )
    from scipy.signal import hilbert  # slow to import

    amplitude = np.abs(hilbert(_nearest_orthogonal(np.asarray(x, float) / x.std())))
    return to_edges(np.corrcoef(low_pass(amplitude, cutoff * RATE / sfreq)))


def _nearest_orthogonal(x: np.ndarray) -> np.ndarray:
    """The orthonormal signals that, each with its best length, lie closest to the rows of `x`."""
    # The answer lies in the span of the signals, so the search needs only square matrices.
    basis, triangle = np.linalg.qr(x.T)
    lengths = np.ones(len(x))
    for _ in range(1000):
        left, _, right = np.linalg.svd(triangle * lengths)
        rotation = left @ right
        before, lengths = lengths, np.sum(triangle * rotation, axis=0)
        if np.allclose(lengths, before, rtol=1e-7, atol=0):
            break
    return (basis @ rotation).T
