import math

import mne
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from meegfc import InputError, read_recording, simulate_subject
from meegfc.analysis.command import analyze_files
from meegfc.analysis.options import Options
from meegfc.core.errors import InputWarning
from meegfc.preprocessing.cleaning.filters import filtered, find_mains
from meegfc.preprocessing.cleaning.pipeline import clean
from meegfc.recording.marks.stretches import annotated, good_samples
from meegfc.sources.sensor_space import prepare_sensors

EEG = {"meg": None, "duration": 40}


@pytest.fixture(scope="module")
def dirty():
    return simulate_subject(3, **EEG, artefacts=True)


@pytest.fixture(scope="module")
def pure():
    return simulate_subject(3, **EEG).raw


@pytest.mark.parametrize(
    ("seed", "meg", "eeg"),
    [(0, "ctf275", "1010-64"), (1, "neuromag306", "1020-19"), (2, None, "1010-32")],
)
def test_what_was_planted_is_found_and_little_else(seed, meg, eeg):
    subject = simulate_subject(seed, meg=meg, eeg=eeg, duration=30, artefacts=True)
    planted = subject.truth.artefacts
    raw, report = clean(subject.raw, interpolate=False)
    assert set(report.bad_channels) == set(raw.info["bads"]) == set(planted.bad_channels)
    assert report.notches == (50, 100)
    assert annotated(raw, "BAD_blink")[raw.time_as_index(planted.blinks)].all()
    assert annotated(raw, "BAD_muscle")[raw.time_as_index(planted.bursts[:, 0] + 0.2)].all()
    near = np.abs(raw.times[:, None] - planted.blinks).min(axis=1) < 1
    tone = uniform_filter1d(planted.parts["muscle"][1].std(axis=0), 50)
    near |= maximum_filter1d(tone > 2 * np.median(tone), 250)  # bursts, and swells of tension
    assert good_samples(raw)[~near].mean() > 0.98


def test_blinks_are_found_without_an_eog(dirty):
    raw = clean(dirty.raw.copy().pick("eeg")).raw
    assert annotated(raw, "BAD_blink")[raw.time_as_index(dirty.truth.artefacts.blinks)].mean() > 0.8


@pytest.mark.parametrize("level", ["basic", "ica"])
def test_clean_data_are_only_high_passed(level):
    raw = simulate_subject(4, duration=30).raw
    cleaned, report = clean(raw, level)
    assert not (report.bad_channels or report.stretches or report.notches or report.removed)
    butterworth = {"order": 4, "ftype": "butter"}
    theirs = raw.filter(0.5, None, method="iir", iir_params=butterworth, verbose="error")
    ours, theirs = (r.get_data(tmin=8, tmax=22) for r in (cleaned, theirs))
    assert np.max((ours - theirs).std(axis=1) / theirs.std(axis=1)) < 1e-3


def test_the_input_is_untouched_and_the_result_repeats(dirty):
    before = dirty.raw.get_data()
    first, second = clean(dirty.raw, "ica"), clean(dirty.raw, "ica")
    np.testing.assert_array_equal(first.raw.get_data(), second.raw.get_data())
    np.testing.assert_array_equal(dirty.raw.get_data(), before)
    assert dirty.raw.info["bads"] == [] and len(dirty.raw.annotations) == 0
    np.testing.assert_array_equal(clean(dirty.raw, "none").raw.get_data(), before)


def test_rebuilt_channels_resemble_the_truth_and_stay_out_of_source_analysis(dirty, pure):
    raw, report = clean(dirty.raw)
    good, truth = good_samples(raw), filtered(pure, 0.5, ())
    assert set(report.interpolated) == set(dirty.truth.artefacts.bad_channels)
    for name in report.interpolated:
        assert np.corrcoef(raw.get_data(name)[0, good], truth.get_data(name)[0, good])[0, 1] > 0.8
    space = prepare_sensors(raw, "eeg")
    assert (len(space.ch_names), space.rank) == (62, 61)


def test_overrides(dirty):
    noisy, dead = dirty.truth.artefacts.bad_channels
    raw = dirty.raw.copy().set_annotations(mne.Annotations([3], [2], ["BAD_mine"]))
    raw.info["bads"] = ["O1"]
    off = dict.fromkeys(["muscle", "blink", "amplitude", "jump"], math.inf)
    raw, report = clean(raw, bads=["O2"], keep=[dead], mains=None, **off)
    assert set(report.bad_channels) == {"O1", "O2", noisy}
    assert report.notches == () and list(raw.annotations.description) == ["BAD_mine"]


def test_a_channel_with_fast_noise_alone_is_bad(pure):
    noise = np.random.default_rng(0).standard_normal(pure.n_times)
    noise = mne.filter.filter_data(noise, 250, 45, 58, verbose="error")
    raw = pure.copy().apply_function(lambda x: x + 2e-5 * noise / noise.std(), "Cz")
    assert clean(raw, mains=None).report.bad_channels == {"Cz": "high-frequency noise"}


@pytest.mark.parametrize("mains", [50, 60])
def test_the_mains_go_right_up_to_the_edge_of_a_stretch(pure, mains):
    hum = 2e-5 * np.sin(2 * np.pi * (mains + 0.03) * pure.times) * (1 + np.arange(64)[:, None] % 3)
    marks = mne.Annotations([10, 13], [1, 1], "BAD_mine")
    quiet = pure.copy().set_annotations(marks)
    humming = mne.io.RawArray(pure.get_data() + hum, pure.info).set_annotations(marks)
    assert find_mains(humming) == mains and find_mains(quiet) is None
    left = clean(humming).raw.get_data() - clean(quiet, mains=mains).raw.get_data()
    # Being 0.03 Hz off shifts the phase by 0.2 radians between a window's middle and its edge.
    assert np.abs(left[:, good_samples(quiet)]).max() < 0.25 * hum.max()
    assert left.var() < 0.01 * hum.var()


@pytest.mark.parametrize("event", ["padding", "join", "jump"])
def test_steps_do_not_ring_into_the_data(pure, event):
    data, reference = pure.get_data() + 5e-3, filtered(pure, 0.5, ()).get_data()
    if event == "padding":
        data[:, 5000:5500] = 0
    else:
        data[: 1 if event == "jump" else None, 5000:] += 2e-3
    raw = mne.io.RawArray(data, pure.info)
    if event == "join":
        raw = mne.concatenate_raws([raw.copy().crop(0, 19.996), raw.copy().crop(20)])
    cleaned, report = clean(raw)
    good = good_samples(cleaned)
    assert not good[5000] and good.mean() > (0.85 if event == "jump" else 0.93)
    assert np.abs(cleaned.get_data() - reference)[:, good].max() < 3e-5  # a step rings at 1e-3
    assert not report.bad_channels


def test_a_stretch_in_the_eeg_costs_the_meg_nothing():
    raw = simulate_subject(4, duration=30).raw
    raw.apply_function(lambda x: x + 1e-3 * (np.abs(raw.times - 15) < 0.05), "Pz")
    cleaned = clean(raw).raw
    assert prepare_sensors(cleaned, "meg").good.all()
    assert not prepare_sensors(cleaned, "eeg").good[15 * 250]


def test_channels_that_all_look_bad_are_left_to_the_user(make_raw):
    with pytest.warns(InputWarning, match="too many"):
        assert not clean(make_raw()).report.bad_channels
    with pytest.warns(InputWarning, match="not looked for"):
        clean(make_raw(seconds=2))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"level": "deep"}, "none, basic, ica"),
        ({"mains": 400}, "between 1 and 125 Hz"),
        ({"bads": ["Xz"]}, "recording's channels"),
        ({"keep": "Cz"}, "must be a list"),
        ({"musle": 2}, "no threshold called 'musle'"),
        ({"muscle": -1}, "must be positive"),
    ],
)
def test_bad_arguments(pure, arguments, message):
    with pytest.raises(InputError, match=message):
        clean(pure, **arguments)


def test_the_two_known_bad_channels_of_a_real_recording(real_data):
    raw = read_recording(real_data("mne-sample/test_raw.fif"))
    report = clean(raw, interpolate=False).report
    assert set(report.bad_channels) == {"MEG 2443", "EEG 053"}
    assert report.notches[0] == 60


@pytest.mark.parametrize(
    ("file", "most"),
    [
        ("eegmat/Subject03_1.edf", 0.05),
        ("eegmmidb/S001/S001R02.edf", 0.01),  # eyes closed, with large bursts of alpha
        ("eegmmidb/S001/S001R01.edf", 0.2),
    ],
)
def test_good_real_recordings_lose_little(real_data, file, most):
    raw = read_recording(real_data(file))
    cleaned, report = clean(raw)
    assert not report.bad_channels
    assert good_samples(cleaned).sum() > (1 - most) * good_samples(raw).sum()


@pytest.mark.parametrize("level", ["none", "basic", "ica"])
def test_analyze_says_what_it_removed(dirty, save, tmp_path, level):
    report = analyze_files([save(dirty.raw)], tmp_path / "out", Options(freqs=(16,), clean=level))
    row = pd.read_csv(tmp_path / "out/summary.csv").iloc[0]
    attributes = xr.load_dataset(tmp_path / "out/a_raw/envelope.nc").attrs
    for column in "cleaning", "mains_notch", "bad_channels", "bad_stretches", "removed_components":
        assert row[column] == attributes[column] and row[column] in report.read_text("utf-8")
    assert row.cleaning == level and row.eeg_channels == (64 if level == "none" else 62)
    assert ("EEG ocular" in row.removed_components) == (level == "ica")
    assert ("BAD_blink" in row.bad_stretches) == (level == "basic")


def test_analyze_refuses_an_unknown_level():
    with pytest.raises(InputError, match="--clean takes one of none, basic, ica"):
        Options(clean="deep")
