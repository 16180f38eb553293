"""The orthogonalised correlation beside mne-connectivity's and meeglet's, and how it grows."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks.harness import Cost, Row, agree, growth, timed
from meegfc import orthogonalized_correlation
from meegfc.connectivity.envelope import orthogonalized_seed_maps

N_SIGNALS, N_TIMES = 1000, 2500


def signals(n_signals: int, n_times: int) -> np.ndarray:
    rng = np.random.default_rng(0)
    z = rng.standard_normal((n_signals, 2 * n_times)).view(complex)
    z *= np.exp(0.5 * rng.normal(size=n_times))
    return z


def ours(z: np.ndarray, repeats: int = 1) -> tuple[Cost, np.ndarray]:
    orthogonalized_correlation(z[:2])  # loads the compiled kernel
    return timed(lambda: orthogonalized_correlation(z, rescale=False), repeats)


def by_mne_connectivity(z: np.ndarray) -> np.ndarray:
    """Hipp's estimator. It has no threads, and is no faster in single precision."""
    from mne_connectivity import envelope_correlation

    result = envelope_correlation(z[None], orthogonalize="pairwise", log=True, absolute=False)
    return result.get_data("dense")[0, :, :, 0]


def agree_in_pairs(r: np.ndarray, expected: np.ndarray) -> float:
    """Compare with a peer's matrix of the first few signals."""
    pairs = np.triu_indices(len(expected), 1)
    return agree(r[pairs], expected[pairs], 1e-3)


def correlation() -> Iterator[Row]:
    z, job = signals(N_SIGNALS, N_TIMES), "Orthogonalised correlation, 1,000 × 2,500 samples"
    cost, r = ours(z, 5)
    by_mne_connectivity(z[:2])
    theirs, expected = timed(lambda: by_mne_connectivity(z))
    yield Row(job, cost, "mne-connectivity", theirs, agree_in_pairs(r, expected))

    theirs, z, expected = by_meeglet(60)
    theirs = theirs.scaled((N_SIGNALS / 60) ** 2, "60 signals")
    difference = agree_in_pairs(orthogonalized_correlation(z, rescale=False), expected)
    yield Row(job, cost, "meeglet", theirs, difference)


def by_meeglet(n_signals: int) -> tuple[Cost, np.ndarray, np.ndarray]:
    """It starts from time series, so the time of its wavelet transform is taken off."""
    import meeglet

    band = {"foi_start": 32, "foi_end": 32, "delta_oct": 1, "bw_oct": 0.5}
    frequencies, sigma_t, *_ = meeglet.define_frequencies(**band)
    ((wavelet, _, length, hop),) = meeglet.define_wavelets(frequencies, sigma_t, 128)
    x = np.random.default_rng(0).standard_normal((n_signals, length + hop * (N_TIMES - 1)))
    z = sliding_window_view(x, length, axis=1)[:, ::hop] @ wavelet[::-1, 0]

    run = partial(meeglet.compute_spectral_features_array, x, 128, **band)
    transform, _ = timed(lambda: run(features=()))
    both, (result, _) = timed(lambda: run(features=("r_orth",)))
    one_way = result.r_orth[..., 0]
    return replace(both, seconds=both.seconds - transform.seconds), z, (one_way + one_way.T) / 2


def more_samples() -> Iterator[Row]:
    usual, _ = ours(signals(N_SIGNALS, N_TIMES))
    cost, _ = ours(signals(N_SIGNALS, 10 * N_TIMES))
    yield Row("Ten times the samples: 1,000 × 25,000", cost, note=growth(cost, usual))


def more_signals() -> Iterator[Row]:
    """The whole matrix and all the signals are in memory, but only some rows are filled."""
    usual, _ = ours(signals(N_SIGNALS, N_TIMES))
    z, n_rows = signals(10 * N_SIGNALS, N_TIMES), 500
    matrix = np.full((len(z), len(z)), np.nan)
    prepare, _ = timed(lambda: orthogonalized_seed_maps(z[:1], z))
    cost, matrix[:n_rows] = timed(lambda: orthogonalized_seed_maps(z[:n_rows], z))
    seconds = prepare.seconds + (cost.seconds - prepare.seconds) * (len(z) - 1) / (2 * n_rows)
    cost = replace(cost, seconds=seconds, part="a tenth of the pairs")
    yield Row("Ten times the signals: 10,000 × 2,500", cost, note=growth(cost, usual))
