import numpy as np
import pytest
from mne_connectivity import symmetric_orth
from scipy.signal import hilbert

from meegfc import InputError
from meegfc.connectivity.regression import (
    block_covariances,
    envelopes,
    sliding_connectomes,
    static_connectome,
    symmetric_connectome,
    to_edges,
    to_matrix,
)
from meegfc.simulation.signals import complex_noise, rhythm, slow_noise
from meegfc.spectral.bands import RATE, band_signal, low_pass


def coupled(seconds, seed=0):
    """Four signals at 40 Hz. The first two share their amplitude, and the last two leak."""
    rng = np.random.default_rng(seed)
    z = complex_noise(rng, (4, 40 * seconds))
    z[:2] *= np.exp(0.5 * slow_noise(rng, (40 * seconds,), 40, 0.5))
    z[3] += 2 * z[2]
    return z


def test_a_band_signal_has_the_hilbert_envelope_and_nothing_from_outside():
    x = rhythm(np.random.default_rng(0), (2, 4000), 200, 20, 1.5)
    z = band_signal(x + 5 * np.sin(2 * np.pi * 9 * np.arange(4000) / 200), 200, (12, 30))
    assert np.abs(np.abs(z) - np.abs(hilbert(x))[:, ::5])[:, 80:-80].max() < 0.03
    with pytest.raises(InputError, match="sampling rate of 50"):
        band_signal(x, 50, (12, 30))


def test_low_pass_keeps_the_slow_wave_only():
    def wave(frequency, rate):
        return np.cos(2 * np.pi * frequency * (np.arange(20 * rate) + 0.5) / rate)

    np.testing.assert_allclose(low_pass(wave(0.5, 40) + wave(3, 40), 1), wave(0.5, 2), atol=1e-9)


def test_coupling_is_found_and_leakage_is_not():
    matrix = to_matrix(static_connectome([coupled(600)]))
    assert matrix[0, 1] > 0.8
    assert abs(matrix[2, 3]) < 0.1


def test_windows_match_a_plain_loop_and_never_span_a_gap():
    z = [coupled(60), coupled(4, 1), coupled(47, 2)]
    windows = sliding_connectomes(z)[0]
    assert len(windows) == 11 + 8
    joined, expected = np.hstack([z[0], z[2]]), np.zeros((4, 4))
    for i, j in np.argwhere(~np.eye(4, dtype=bool)):
        beta = np.vdot(joined[i], joined[j]).real / np.vdot(joined[i], joined[i]).real
        pair = np.array([z[2][i], z[2][j] - beta * z[2][i]])
        expected[i, j] = np.corrcoef(envelopes([pair], 10)[:, 100:300])[0, 1]
    np.testing.assert_allclose(windows[12], to_edges(expected), atol=1e-5)
    with pytest.raises(InputError, match=r"longest clean stretch lasts 4\.0 s"):
        sliding_connectomes([z[1]])


def test_surrogates_keep_the_static_correlation_but_not_its_timing():
    z = coupled(400)
    z[:2, 8000:] = complex_noise(np.random.default_rng(1), (2, 8000)) * 1.2
    data, surrogate = sliding_connectomes([z], n_surrogates=1)[:, :, 0]
    assert data[:39].mean() - data[40:].mean() > 0.3
    assert abs(surrogate[:39].mean() - surrogate[40:].mean()) < 0.1
    z = coupled(400)
    data, surrogate = sliding_connectomes([z], window=400, n_surrogates=1)[:, 0]
    np.testing.assert_allclose(surrogate, data, rtol=0.12, atol=0.02)  # ranks cost a little
    np.testing.assert_allclose(data, static_connectome([z], cutoff=10), atol=1e-4)


def test_blocks_hold_the_covariance_of_relative_envelopes_and_span_no_break():
    z = coupled(32)
    stretches = [z[:, :480], z[:, 480:600], z[:, 600:]]
    blocks, expected = block_covariances(stretches), np.zeros((4, 4))
    for i, j in np.argwhere(~np.eye(4, dtype=bool)):
        beta = np.vdot(z[i], z[j]).real / np.vdot(z[i], z[i]).real
        pair = envelopes([np.array([z[i], z[j] - beta * z[i]])[:, 600:]], 10)[:, :100]
        expected[i, j] = np.cov(pair / pair.mean(axis=1, keepdims=True), ddof=0)[0, 1]
    assert len(blocks) == 2 + 0 + 3
    np.testing.assert_allclose(blocks[2], to_edges(expected), atol=1e-5)


def test_symmetric_orthogonalisation_finds_coupling_and_refuses_too_many_signals():
    rng = np.random.default_rng(0)
    x = rhythm(rng, (3, 30_000), 100, 20, 3).astype(float)
    x[:2] *= np.exp(0.5 * slow_noise(rng, (30_000,), 100, 0.5))
    edges = symmetric_connectome(x, 100)
    assert edges[0] > 0.5 > 0.15 > np.abs(edges[1:]).max()
    with pytest.raises(InputError, match="these 4 have a rank of 3"):
        symmetric_connectome(np.vstack([x, x[0] + x[1]]), 100)


def test_symmetric_orthogonalisation_agrees_with_mne_connectivity():
    rng = np.random.default_rng(1)
    x = rhythm(rng, (6, 6000), 100, 20, 3) * np.exp(0.5 * slow_noise(rng, (6, 6000), 100, 0.5))
    x = (np.eye(6) + 0.4 * rng.standard_normal((6, 6))) @ x
    theirs = np.abs(hilbert(symmetric_orth(x, n_iter=2000, tol=1e-14, verbose="error")))
    expected = to_edges(np.corrcoef(low_pass(theirs, RATE / 100)))
    np.testing.assert_allclose(symmetric_connectome(x, 100), expected, atol=1e-5)
