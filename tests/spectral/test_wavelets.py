import meeglet
import numpy as np
import pytest

from meegfc import InputError
from meegfc.spectral.power import power_spectrum
from meegfc.spectral.wavelets import morlet, octave_steps, wavelet_transform

SFREQ = 250.0
T = np.arange(15_000) / SFREQ


def test_a_cosine_keeps_its_phase():
    z, times = wavelet_transform(np.cos(2 * np.pi * 11 * T + 0.7)[None], SFREQ, 11)
    np.testing.assert_allclose(
        z[0] / abs(z[0]), np.exp(1j * (2 * np.pi * 11 * times + 0.7)), atol=2e-3
    )


def test_the_gain_is_a_gaussian_of_the_stated_width():
    waves = np.cos(2 * np.pi * (16 + 16 / 5.83 * np.array([[0], [1], [-2]])) * T)
    gain = abs(wavelet_transform(waves, SFREQ, 16).values).mean(axis=1)
    np.testing.assert_allclose(gain / gain[0], np.exp([0, -0.5, -2]), atol=0.01)


@pytest.mark.parametrize("frequency", [8, 45])
def test_power_is_the_one_sided_density(frequency):
    noise = 3 * np.random.default_rng(0).standard_normal((40, len(T)))
    power = np.mean(abs(wavelet_transform(noise, SFREQ, frequency).values) ** 2)
    assert power == pytest.approx(9 / (SFREQ / 2), rel=0.03)


def test_the_spectrum_agrees_with_meeglet():
    x = np.cumsum(np.random.default_rng(0).standard_normal((8, len(T))), axis=1)
    x = np.diff(x, axis=1) + np.sin(2 * np.pi * 10 * T[1:])
    peer, info = meeglet.compute_spectral_features_array(
        x, SFREQ, foi_start=4, foi_end=32, delta_oct=0.5, bw_oct=None, qt=5.83,
        kernel_width=6, window_shift=0.5, density="Hz", features=("pow",),
    )  # fmt: skip
    ours = [np.mean(abs(wavelet_transform(x, SFREQ, f).values) ** 2) for f in info.foi]
    np.testing.assert_allclose(ours, peer.pow.mean(axis=0), rtol=0.04)


@pytest.mark.parametrize("step", [0.5, 3, 7])
def test_exactly_the_windows_that_touch_a_bad_sample_are_dropped(step):
    x = np.random.default_rng(0).standard_normal((2, 3000))
    good = np.ones(3000, bool)
    good[[700, 1500, 1501]] = False
    wavelet = morlet(10, SFREQ)
    half = len(wavelet) // 2
    centres = np.round(wavelet_transform(x, SFREQ, 10, step=step).times * SFREQ).astype(int)
    kept = [c for c in centres if good[c - half : c + half + 1].all()]
    z, times = wavelet_transform(np.where(good, x, np.nan), SFREQ, 10, good=good, step=step)
    assert len(kept) < len(centres)
    np.testing.assert_allclose(times * SFREQ, kept)
    np.testing.assert_allclose(z.T, [x[:, c - half : c + half + 1] @ wavelet for c in kept])


def test_a_signal_shorter_than_the_wavelet_has_no_windows():
    assert wavelet_transform(np.ones((3, 50)), SFREQ, 2).values.shape == (3, 0)


@pytest.mark.parametrize("frequency", [0, -1, 125, 200, np.nan])
def test_a_frequency_outside_the_range_is_refused(frequency):
    with pytest.raises(InputError, match="Nyquist frequency, here 125 Hz"):
        morlet(frequency, SFREQ)


def test_the_papers_carriers():
    carriers = octave_steps(2, 128, 4)
    assert (len(carriers), carriers[12], carriers[-1]) == (25, 16, 128)


def test_a_power_spectrum_ignores_what_lies_between_the_stretches():
    x = np.random.default_rng(0).standard_normal((4, len(T)))
    x[:, 5000:6000] = 1e6 * np.sin(T[:1000] * 50)
    _, density = power_spectrum(x, SFREQ, np.array([[0, 5000], [6000, len(T)]]))
    assert density[:, 2:-1].mean() == pytest.approx(2 / SFREQ, rel=0.03)


@pytest.mark.parametrize(("dtype", "n_good"), [(float, 1200), (complex, 1000)])
def test_a_longer_mask_and_complex_signals_are_refused(dtype, n_good):
    with pytest.raises(InputError, match="takes real signals"):
        wavelet_transform(np.ones((2, 1000), dtype), 250, 10, good=np.ones(n_good, bool))
