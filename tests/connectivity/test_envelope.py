import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mne_connectivity import envelope_correlation

from meegfc import InputError, orthogonalized_correlation
from meegfc.connectivity.envelope import (
    correlations_in_pieces,
    orthogonalized_seed_maps,
    power_correlation,
)
from meegfc.simulation.signals import complex_noise


def mixed(n_signals=20, n_times=700):
    """Signals that leak into one another and share some of their modulation."""
    rng = np.random.default_rng(0)
    depth = rng.normal(size=(n_signals, 3)) @ rng.normal(size=(3, n_times))
    sources = np.exp(0.4 * depth) * complex_noise(rng, (n_signals, n_times))
    return (np.eye(n_signals) + 0.2 * rng.normal(size=(n_signals, n_signals))) @ sources


def double_loop(z, fisher):
    r = np.full((len(z), len(z)), np.nan)
    for i, x in enumerate(z):
        for j, y in enumerate(z):
            if i != j:
                orthogonal = np.imag(y * x.conj() / abs(x))
                r[i, j] = np.corrcoef(np.log(abs(x) ** 2), np.log(orthogonal**2))[0, 1]
    return np.tanh((np.arctanh(r) + np.arctanh(r.T)) / 2) if fisher else (r + r.T) / 2


@pytest.mark.parametrize("average", ["mean", "fisher"])
@pytest.mark.parametrize("shape", [(2, 31), (35, 700), (5, 9001)])
def test_it_equals_a_double_loop(average, shape):
    z = mixed(*shape)
    expected = np.sqrt(3) * double_loop(z, average == "fisher")
    np.testing.assert_allclose(orthogonalized_correlation(z, average=average), expected, atol=2e-4)


def test_it_equals_mne_connectivity():
    z = mixed()
    peer = envelope_correlation(z[None], orthogonalize="pairwise", log=True, absolute=False)
    expected = peer.get_data("dense")[0, :, :, 0]
    np.fill_diagonal(expected, np.nan)
    np.testing.assert_allclose(orthogonalized_correlation(z, rescale=False), expected, atol=2e-4)


@pytest.mark.parametrize("scale", [1e-200, 1e-15, 1e200, np.geomspace(1e-15, 1e3, 20)[:, None]])
def test_units_do_not_matter(scale):
    np.testing.assert_allclose(
        orthogonalized_correlation(mixed() * scale), orthogonalized_correlation(mixed()), atol=1e-4
    )


def test_single_precision_in_tesla_and_any_memory_layout():
    z = np.asfortranarray(mixed() * 1e-25, np.complex64)[::-1]
    expected = orthogonalized_correlation(mixed())[::-1, ::-1]
    np.testing.assert_allclose(orthogonalized_correlation(z), expected, atol=2e-4)


@pytest.mark.parametrize("depth", [0.3, 1.0])
def test_true_correlation_shrinks_as_the_closed_form_says(depth):
    rng = np.random.default_rng(0)
    z = np.exp(depth * rng.normal(size=400_000)) * complex_noise(rng, (2, 400_000))
    v = 4 * depth**2
    expected = v / np.sqrt((v + np.pi**2 / 6) * (v + np.pi**2 / 2))
    assert orthogonalized_correlation(z, rescale=False)[0, 1] == pytest.approx(expected, abs=0.005)
    assert power_correlation(z)[0, 1] == pytest.approx(v / (v + np.pi**2 / 6), abs=0.005)


def test_leakage_between_steady_signals_is_removed():
    z = np.array([[1, 0.5], [0.5, 1]]) @ complex_noise(np.random.default_rng(0), (2, 200_000))
    assert power_correlation(z)[0, 1] > 0.4
    assert abs(orthogonalized_correlation(z)[0, 1]) < 0.012


def test_copies_and_constant_power_have_no_answer_and_spoil_nothing():
    z = mixed(3)
    r = orthogonalized_correlation(np.array([*z, -2.7 * z[0], np.exp(0.3j * np.arange(700))]))
    undefined = np.eye(5, dtype=bool)
    undefined[0, 3] = undefined[3, 0] = undefined[4] = undefined[:, 4] = True
    np.testing.assert_array_equal(np.isnan(r), undefined)
    np.testing.assert_allclose(r[:3, :3], orthogonalized_correlation(z))


def test_close_neighbours_are_still_accurate():
    x, y = mixed(2)
    z = np.array([x, x + 1e-3 * y])
    np.testing.assert_allclose(
        orthogonalized_correlation(z, rescale=False), double_loop(z, False), atol=1e-3
    )


@pytest.mark.parametrize("angle", [1e-5, 1e-7, 1e-10])
def test_one_sample_that_is_almost_in_phase_is_resolved(angle):
    z = mixed(2, 300)
    z[1, 150] = z[0, 150] * np.exp(1j * angle)
    np.testing.assert_allclose(
        orthogonalized_correlation(z, rescale=False), double_loop(z, False), atol=1e-4
    )


def test_a_seed_map_is_a_row_of_the_matrix():
    z = mixed(40)
    np.testing.assert_allclose(
        orthogonalized_seed_maps(z[3:25], z), orthogonalized_correlation(z)[3:25], atol=1e-4
    )
    np.testing.assert_allclose(
        power_correlation(z[1:], seeds=z[:1])[0], power_correlation(z)[0, 1:]
    )


def test_pieces_of_very_different_power_give_the_correlations_of_the_whole():
    z = mixed(21, 900) * np.repeat([1e-13, 1e-11, 3e-13], 300)
    found = correlations_in_pieces(lambda *index: z[index], z.shape, "fisher", max_bytes=1e5)
    np.testing.assert_allclose(found[0], orthogonalized_correlation(z, average="fisher"), atol=1e-5)
    np.testing.assert_allclose(found[1], power_correlation(z), atol=1e-5)
    z[4, 777] = 0
    with pytest.raises(InputError, match="signal 4 is 0j at time point 777"):
        correlations_in_pieces(lambda *index: z[index], z.shape, "mean", max_bytes=1e5)


def test_memory_is_the_matrix_and_a_copy_of_the_signals():
    z = mixed(400, 1000)
    orthogonalized_correlation(z[:2])
    tracemalloc.start()
    result = orthogonalized_correlation(z)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.2 * (result.nbytes + z.nbytes)


@pytest.mark.parametrize(
    ("z", "options", "message"),
    [
        (mixed().real, {}, "must be complex"),
        (mixed()[0], {}, r"shape is \(700,\)"),
        (mixed()[:, :2], {}, "at least 3"),
        (mixed() * (np.arange(700) != 9), {}, "signal 0 is .* at time point 9"),
        (mixed() + np.where(np.arange(20) == 4, np.nan, 0)[:, None], {}, "signal 4"),
        (mixed(), {"average": "median"}, "not 'median'"),
    ],
)
def test_bad_input_is_explained(z, options, message):
    with pytest.raises(InputError, match=message):
        orthogonalized_correlation(z, **options)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.permutations(range(6)), st.lists(st.floats(-30, 30), min_size=6, max_size=6))
def test_any_order_and_any_scales_only_permute_the_result(order, exponents):
    z = mixed(6, 200)
    changed = z[order] * (-1.0) ** np.arange(6)[:, None] * 10 ** np.array(exponents)[:, None]
    for estimate in orthogonalized_correlation, power_correlation:
        np.testing.assert_allclose(estimate(changed), estimate(z)[np.ix_(order, order)], atol=1e-3)
