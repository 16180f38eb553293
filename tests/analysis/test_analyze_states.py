import mne
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from meegfc import InputError, analyze, simulate_subject
from meegfc.analysis.command import analyze_files
from meegfc.analysis.options import Options
from meegfc.simulation import blueprint

OPTIONS = Options(("states",), clean="none")


@pytest.fixture(scope="module")
def raw():
    return simulate_subject(0, meg=None, eeg="1020-19", duration=80, sfreq=128).raw


def test_states_are_written_and_avoid_bad_stretches(raw, tmp_path):
    marks = mne.Annotations([31, 38], [2, 2], "BAD_movement")
    raw.copy().set_annotations(marks).save(tmp_path / "a_raw.fif", verbose="error")
    report = analyze_files([tmp_path / "a_raw.fif"], tmp_path, OPTIONS).read_text("utf-8")
    result = xr.load_dataset(tmp_path / "a_raw/states.nc")
    assert result.onset.values.tolist() == [0, 5, 10, 15, 20, 40, 45, 50, 55, 60, 65, 70]
    assert result.connectome.shape == (1, 2, 82, 82)
    np.testing.assert_allclose(result.occupancy.sum("state"), 1)
    assert (result.label.max("window") == result.n_states - 1).all()
    assert "than by chance" in report
    notes = pd.read_csv(tmp_path / "summary.csv").notes[0]
    assert "leave out 5 s" in notes
    assert "stops at 6" in notes


@pytest.mark.parametrize(("seconds", "message"), [(8, "needs 10 s"), (22, "at least 5 windows")])
def test_a_short_recording_is_refused(raw, tmp_path, seconds, message):
    raw.copy().crop(0, seconds).save(tmp_path / "a_raw.fif", verbose="error")
    with pytest.raises(InputError, match=message):
        analyze_files([tmp_path / "a_raw.fif"], tmp_path, OPTIONS)
    assert not (tmp_path / "a_raw").exists()


@pytest.mark.filterwarnings("ignore::meegfc.InputWarning")
@pytest.mark.parametrize("n_states", [0, 4])
def test_states_are_supported_if_they_were_planted_and_only_then(n_states):
    # By how well its windows cluster, this person had states without any being planted.
    planted = {"states": n_states, "networks": blueprint.STATE_NETWORKS[:4]} if n_states else {}
    raw = simulate_subject(7, meg=None, duration=300 if n_states else 120, sfreq=128, **planted).raw
    result = analyze(raw, methods="states", clean="none")["states"]
    assert (result.n_supported > 1).any() == bool(n_states)
