import re
import sys

import mne
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.text import Text

from meegfc import simulate_subject
from meegfc.cli import main


@pytest.fixture
def analyze(tmp_path, monkeypatch):
    """Run the command, and return its output folder."""

    def run(*arguments):
        words = ["meegfc", "analyze", "--out", tmp_path / "out", *arguments]
        monkeypatch.setattr(sys, "argv", [str(word) for word in words])
        with pytest.raises(SystemExit) as exit_:
            main()
        if exit_.value.code:
            raise RuntimeError(exit_.value.code)
        return tmp_path / "out"

    return run


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recordings")
    raw = simulate_subject(0, meg=None, eeg="1020-19", duration=30, sfreq=128).raw
    raw.info["subject_info"] = {"last_name": "Surname"}
    raw.save(folder / "good_raw.fif", verbose="error")
    raw.save(folder / "=<b>é_raw.fif", verbose="error")
    raw.copy().crop(0, 1).save(folder / "short_raw.fif", verbose="error")
    numbered = mne.create_info(19, 128, "eeg")
    mne.io.RawArray(raw.get_data(), numbered, verbose="error").save(folder / "numbered_raw.fif")
    whole = (folder / "good_raw.fif").read_bytes()
    (folder / "cut_raw.fif").write_bytes(whole[: len(whole) // 2])
    (folder / "empty.edf").touch()
    return folder


def test_a_real_recording_gives_the_documented_files(analyze, real_data):
    flags = "--freqs", "16", "--spacing", "20", "--clean", "none"
    out = analyze(real_data("eegmat/Subject03_1.edf"), *flags)
    result = xr.load_dataset(out / "Subject03_1/envelope.nc")
    assert result.correlation.dims == ("modality", "frequency", "seed", "source")
    assert (result.format_version, result.spacing, result.regularization) == (1, 20, 0.05)
    assert result.x.dims == ("source",) and result.x.min() == -60
    matrix = result.correlation.sel(modality="eeg", frequency=16).values
    np.testing.assert_array_equal(matrix, matrix.T)
    np.testing.assert_array_equal(np.isnan(matrix), np.eye(len(matrix), dtype=bool))
    assert np.nanmean(matrix) == pytest.approx(0.05, abs=0.015)  # over 0.5 with the padding

    (row,) = pd.read_csv(out / "summary.csv").itertuples()
    assert row.eeg_mean_correlation == pytest.approx(np.nanmean(matrix), rel=1e-5)
    assert (row.recording, row.status, row.duration_s) == ("Subject03_1", "ok", 182)

    report = (out / "report.html").read_text(encoding="utf-8")
    for part in "Channels", "BAD_flat", "Spectrum", "by frequency", "Seed maps", "Hubs", "Settings":
        assert part in report
    assert not re.search(r"<(script|img|link)[^>]*(src|href)=\"(?!data:)", report)


def test_no_label_in_a_report_shows_the_source_of_mathematics(analyze, files, monkeypatch):
    labels, save = [], Figure.savefig

    def save_and_read(figure, *arguments, **options):
        save(figure, *arguments, **options)
        labels.extend(text.get_text() for text in figure.findobj(Text))

    monkeypatch.setattr(Figure, "savefig", save_and_read)
    analyze(files / "good_raw.fif", "--freqs", "16", "--spacing", "20", "--clean", "none")
    assert "Power (µV²/Hz)" in labels
    assert not [label for label in labels if "$" in label]


def test_cleaning_is_the_default_and_takes_out_the_share_of_muscle(analyze, real_data):
    out = analyze(real_data("eegmat/Subject03_1.edf"), "--freqs", "16")
    (row,) = pd.read_csv(out / "summary.csv").itertuples()
    assert row.cleaning == "basic" and "BAD_muscle" in row.bad_stretches
    assert 0.02 < row.eeg_mean_correlation < 0.045


@pytest.mark.parametrize(
    ("file", "modalities"),
    [("eegmmidb/S001/S001R02.edf", ["eeg"]), ("mne-sample/test_raw.fif", ["eeg", "meg"])],
)
def test_other_real_recordings(analyze, real_data, file, modalities):
    (path,) = analyze(real_data(file), "--freqs", "16").glob("*/envelope.nc")
    result = xr.load_dataset(path)
    assert result.modality.values.tolist() == modalities
    mean = result.mean(["seed", "source"])
    assert ((mean.correlation > -0.02) & (mean.correlation < mean.plain_correlation)).all()


def test_default_frequencies_adapt_and_say_so(analyze, files, capsys):
    out = analyze(files / "good_raw.fif", "--spacing", "30")
    frequencies = xr.load_dataset(out / "good_raw/envelope.nc").frequency
    assert 2 < frequencies[0] < 5 and frequencies[-1] == pytest.approx(45.25, abs=0.01)
    report = (out / "report.html").read_text(encoding="utf-8")
    for said in capsys.readouterr().err, report:
        assert "Left out 64 Hz" in said and "fewer than 30 clean" in said
    assert "Surname" not in report


@pytest.mark.parametrize(
    ("file", "flags", "message"),
    [
        ("missing.edf", "", "missing.edf"),
        ("empty.edf", "", "empty"),
        ("cut_raw.fif", "", "complete file"),
        ("numbered_raw.fif", "", "--montage"),
        ("short_raw.fif", "--clean none", "at least 30 wavelet windows"),
        ("good_raw.fif", "--freqs 1", "at least 30 wavelet windows"),
        ("good_raw.fif", "--freqs 16,70", "Nyquist frequency, here 64 Hz, but 70 Hz"),
        ("good_raw.fif", "--freqs 8-12", "not '8-12'"),
        ("good_raw.fif", "--spacing 0", "between 3 and 50 mm"),
        ("good_raw.fif", "--spacing 5", "A result may take"),
        ("good_raw.fif", "--methods magic", "'magic'.*envelope"),
    ],
)
def test_bad_input_gives_one_message_and_no_files(analyze, files, tmp_path, file, flags, message):
    with pytest.raises(RuntimeError, match=f"^Error: .*({message})") as error:
        analyze(files / file, *flags.split())
    assert "\n" not in str(error.value)
    assert not (tmp_path / "out").exists()


def test_a_bad_recording_does_not_stop_the_next_and_names_stay_text(analyze, files, tmp_path):
    with pytest.raises(RuntimeError, match=r"1 of 2 recordings .*\n  empty\.edf"):
        analyze(files / "empty.edf", files / "=<b>é_raw.fif", "--freqs", "16", "--jobs", "1")
    table = pd.read_csv(tmp_path / "out/summary.csv")
    assert table.recording.tolist() == ["empty", "'=<b>é_raw"]
    assert table.status.tolist() == ["failed", "ok"]
    assert "<b>é" not in (tmp_path / "out/report.html").read_text(encoding="utf-8")
