import mne
import numpy as np
import pytest

from meegfc import InputError, read_recording
from meegfc.connectivity.envelope import BYTES_PER_SAMPLE, orthogonalized_correlation
from meegfc.head.anatomy import template
from meegfc.head.bem import BEM
from meegfc.head.sensors import standard_sensors
from meegfc.simulation.blueprint import TRUE_CONDUCTIVITIES
from meegfc.simulation.dipoles import record_dipoles
from meegfc.simulation.signals import complex_noise, rhythm
from meegfc.sources.beamformer import beamformer_filters, real_cross_spectrum
from meegfc.sources.sensor_space import prepare_sensors
from meegfc.spectral.wavelets import wavelet_transform
from meegfc.studies.hipp2012.person import Sources, sources_at

PLACE = np.array([[-42.0, -26, 54]])


def recording(**sensors):
    rng = np.random.default_rng(0)
    moment = 30e-9 * rhythm(rng, (1, 15_000), 125, 16, 2)
    raw = record_dipoles(standard_sensors(**sensors, sfreq=125), PLACE, moment, rng)
    return raw, wavelet_transform(moment, 125, 16).values[0]


def amplitudes(raw, modality):
    sensors = prepare_sensors(raw, modality)
    return abs(sources_at(sensors, sensors.leadfield(PLACE), 16).signals[0])


def test_filters_equal_mnes_vector_beamformer_turned_to_its_strongest_direction():
    rng = np.random.default_rng(0)
    info = standard_sensors(meg="ctf275")
    info = mne.pick_info(info, range(0, 274, 9))
    points = {"rr": rng.uniform(0, 0.04, (5, 3)), "nn": np.tile([0.0, 0, 1], (5, 1))}
    with mne.use_log_level("error"):
        sphere = mne.make_sphere_model((0, 0, 0), None)
        forward = mne.make_forward_solution(
            info, None, mne.setup_volume_source_space(pos=points), sphere
        )
        forward["sol"]["data"] = rng.normal(size=(31, 15))  # a sphere's would lack a direction
        C = real_cross_spectrum(rng.normal(size=(31, 31)) @ complex_noise(rng, (31, 300)))
        covariance = mne.Covariance(C, info.ch_names, [], [], 300)
        peer = mne.beamformer.make_lcmv(
            info, forward, covariance, reg=0.05, pick_ori="vector", weight_norm=None, rank="full"
        )
    A = (peer["weights"] @ peer["whitener"]).reshape(5, 3, 31)
    expected = np.array([np.linalg.svd(a @ C @ a.T)[0][:, 0] @ a for a in A])
    ours = beamformer_filters(forward["sol"]["data"].reshape(31, 5, 3), C)
    signs = np.sign(np.sum(ours * expected, axis=1, keepdims=True))
    np.testing.assert_allclose(ours * signs, expected, atol=1e-8)


@pytest.mark.parametrize("sensors", [{"meg": "ctf275"}, {"eeg": "1010-64"}])
def test_a_dipole_is_found_and_followed(sensors):
    raw, truth = recording(**sensors)
    space, grid = prepare_sensors(raw, *sensors), template().grid(10)
    power = sources_at(space, space.leadfield(grid), 16).power
    assert np.linalg.norm(grid[power.argmax()] - PLACE) < 12
    # So loud a source cancels itself in part unless the head model is the true one.
    exact = space.leadfield(PLACE, BEM(TRUE_CONDUCTIVITIES))
    estimate = abs(sources_at(space, exact, 16).signals[0])
    assert np.corrcoef(estimate, abs(truth))[0, 1] > 0.9
    assert estimate.mean() == pytest.approx(abs(truth).mean(), rel=0.15)  # in A m


def test_reference_offsets_and_channel_order_change_nothing():
    raw, _ = recording(eeg="1010-32")
    other = raw.copy().reorder_channels(raw.ch_names[::-1])
    other.apply_function(lambda x: x - x[3] + 0.01 * np.arange(32)[:, None], channel_wise=False)
    np.testing.assert_allclose(amplitudes(other, "eeg"), amplitudes(raw, "eeg"), rtol=1e-5)


def test_bad_channels_and_stretches_have_no_influence():
    raw, _ = recording(eeg="1010-32")
    raw.info["bads"] = ["C3"]
    raw.set_annotations(mne.Annotations(20, 2, "BAD_test"))
    spoiled = raw.copy()
    spoiled[raw.ch_names.index("C3"), :] = 1.0
    spoiled[:, 2500:2750] = 1e3
    assert prepare_sensors(spoiled, "eeg").rank == 30
    np.testing.assert_array_equal(amplitudes(spoiled, "eeg"), amplitudes(raw, "eeg"))


def test_annotations_count_from_the_first_sample_and_only_for_their_channels():
    info = standard_sensors(meg="ctf275", eeg="1020-19", sfreq=100)
    data = np.random.default_rng(0).normal(size=(293, 1000))
    raw = mne.io.RawArray(data, info, first_samp=5000, verbose="error")
    raw.set_annotations(mne.Annotations([1, 4], [1, 1], "bad", ch_names=[[], ["Cz"]]))
    assert np.flatnonzero(~prepare_sensors(raw, "meg").good).tolist() == [*range(100, 200)]
    assert (~prepare_sensors(raw, "eeg").good).sum() == 200


def test_rank_follows_projections_and_sss(real_data):
    raw = read_recording(real_data("mne-sample/test_raw.fif")).crop(0, 5).pick("meg")
    assert prepare_sensors(raw, "meg").rank == 306 - len(raw.info["projs"])
    filtered = mne.preprocessing.maxwell_filter(raw, origin=(0, 0, 0.04), verbose="error")
    expected = mne.compute_rank(filtered, "info", verbose="error")["meg"]
    noise = np.random.default_rng(0).normal(size=(306, raw.n_times))
    filtered.apply_function(lambda x: x * (1 + 1e-3 * noise), channel_wise=False)  # as if rounded
    assert prepare_sensors(filtered, "meg").rank == expected < 81


def test_the_unit_of_one_sensor_type_does_not_matter(real_data):
    raw = read_recording(real_data("mne-sample/test_raw.fif")).crop(0, 5).pick("meg").del_proj()
    rescaled = raw.copy().apply_function(lambda x: 1e4 * x, picks="mag")
    a, b = (s.operator @ s.data for s in (prepare_sensors(r, "meg") for r in (raw, rescaled)))
    np.testing.assert_allclose(np.var(a, axis=1), np.var(b, axis=1), rtol=1e-6)


def test_too_little_to_work_with_is_explained():
    raw, _ = recording(eeg="1020-19")
    with pytest.raises(InputError, match="4 good EEG channels hold 3"):
        prepare_sensors(raw.copy().pick(range(4)), "eeg")
    with pytest.raises(InputError, match="no good 'meg' channels"):
        prepare_sensors(raw, "meg")
    with pytest.raises(InputError, match="cannot be inverted"):
        beamformer_filters(np.ones((4, 1, 1)), np.ones((4, 4)), regularization=0)


@pytest.mark.parametrize("n_at_once", [1, 7, 12, 13])
def test_correlating_a_few_windows_at_a_time_changes_nothing(n_at_once):
    rng = np.random.default_rng(0)
    sources = Sources(rng.normal(size=(13, 6)), complex_noise(rng, (6, 500)), None, np.arange(500))
    expected = orthogonalized_correlation(sources.signals, average="fisher")
    found = sources.correlation("fisher", max_bytes=n_at_once * 500 * BYTES_PER_SAMPLE)
    np.testing.assert_allclose(found, expected, atol=1e-5)
