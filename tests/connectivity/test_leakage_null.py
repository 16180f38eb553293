import numpy as np
import pytest
from scipy.spatial.distance import cdist

from meegfc import InputError
from meegfc.connectivity import orthogonalized_seed_maps, shift_components, unmix
from meegfc.simulation import complex_noise
from meegfc.stats import above_average_p, above_null_p, fdr
from meegfc.stats.tests import above_maxima_p

PLACES = np.arange(0.0, 241, 20)[:, None]
LEAKAGE = np.exp(-cdist(PLACES, PLACES) / 40)


def recording(rng, coupled=False):
    """Sources on a line that wax and wane, and leak. The two ends may share their modulation."""
    log_amplitude = 0.7 * rng.standard_normal((len(PLACES), 1500))
    log_amplitude[-1] = log_amplitude[0 if coupled else -1]
    return LEAKAGE @ (np.exp(log_amplitude) * complex_noise(rng, log_amplitude.shape))


def map_and_null(rng, coupled=False):
    z = recording(rng, coupled)
    shifted = shift_components(z, unmix(z.view(float)), rng)
    return [orthogonalized_seed_maps(each[:1], each)[0] for each in (z, shifted)]


def test_a_draw_is_each_planted_source_rotated_by_a_lag_of_its_own():
    rng = np.random.default_rng(0)
    sources, mixing = rng.laplace(size=(4, 8000)), rng.standard_normal((6, 4))
    x = mixing @ sources
    before = x.copy()
    moved = np.linalg.pinv(mixing) @ shift_components(x, unmix(x), rng)
    fit = (
        np.fft.irfft(np.fft.rfft(moved) * np.fft.rfft(sources).conj())
        / np.sum(sources**2, 1)[:, None]
    )
    assert fit.max(axis=1) == pytest.approx(1, abs=0.02)
    assert np.diff(np.sort(fit.argmax(axis=1))).min() > 500
    np.testing.assert_array_equal(x, before)


def test_leftover_leakage_fools_the_papers_test_and_not_the_one_against_the_null():
    rng = np.random.default_rng(0)
    cohorts = np.array([[map_and_null(rng) for _ in range(8)] for _ in range(30)])
    maps, nulls = np.moveaxis(cohorts, 2, 0)
    assert maps[..., 1].mean() == pytest.approx(nulls[..., 1].mean(), rel=0.15)
    assert sum(fdr(above_average_p(m)).any() for m in maps) >= 25
    mended = [fdr(above_null_p(m, n, PLACES[:, 0])) for m, n in zip(maps, nulls, strict=True)]
    assert np.any(mended, axis=1).sum() <= 5


def test_planted_coupling_is_found_beyond_the_null():
    rng = np.random.default_rng(0)
    maps, nulls = np.swapaxes([map_and_null(rng, coupled=True) for _ in range(8)], 0, 1)
    p = above_null_p(maps, nulls, PLACES[:, 0])
    assert p[-1] < 0.001 and np.isnan(p[:2]).all()
    assert nulls[:, -1].mean() < maps[:, -1].mean() / 2


def test_one_recordings_test_allows_for_the_search_over_maps_of_unequal_noise():
    rng, scale = np.random.default_rng(0), np.array([[1], [3], [10]])
    draws = scale * rng.standard_normal((2000, 20, 3, 30))
    fired = [(above_maxima_p(d[0], d[1:].max(axis=2).T) <= 0.05).any() for d in draws]
    assert np.mean(fired) == pytest.approx(0.05, abs=0.015)
    draws[0, 0, 0, 7] = 9  # less than the noise of the last map
    p = above_maxima_p(draws[0, 0], draws[0, 1:].max(axis=2).T)
    assert np.argwhere(p <= 0.05).tolist() == [[0, 7]]


@pytest.mark.parametrize(
    "x", [np.ones((3, 50), complex), np.ones((50, 3)), np.full((3, 50), np.nan), np.ones((3, 50))]
)
def test_what_cannot_be_unmixed_is_refused(x):
    with pytest.raises(InputError, match="Unmixing needs"):
        unmix(x)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_components_stay_uncorrelated_when_there_is_little_to_separate(dtype):
    errors = []
    for seed in range(7):
        rng = np.random.default_rng(seed)
        x = (rng.standard_normal((64, 400)) @ rng.laplace(size=(400, 1200))).astype(dtype)
        covariance = np.cov(unmix(x).unmixing @ x, bias=True)
        errors.append(np.abs(covariance - np.eye(64)).max())
    assert np.median(errors) < 1e-8
    assert max(errors) < 1e-3
