import os
import shutil
import subprocess
from contextlib import suppress
from functools import partial

import mne
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from meegfc import InputError, simulate_subject
from meegfc.analysis.command import analyze_files
from meegfc.analysis.inputs import gather
from meegfc.analysis.options import Options
from meegfc.recording.files.folders import find_recordings
from meegfc.recording.marks.silent import recorded_reference
from meegfc.running.executor import run_tasks

QUICK = Options(freqs=(16.0,), spacing=35.0)
FLAGS = "--freqs", 16, "--spacing", 35


def matrix(folder):
    return xr.load_dataset(folder / "envelope.nc").correlation.values


@pytest.fixture(scope="module")
def raws():
    return [simulate_subject(n, meg=None, eeg="1020-19", duration=30).raw for n in range(3)]


@pytest.fixture(scope="module")
def study(raws, tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    for raw, name in zip(raws, ["a/rest_raw.fif", "b/rest_raw.fif", "c_raw.fif"], strict=True):
        (folder / name).parent.mkdir(exist_ok=True)
        raw.save(folder / name, verbose="error")
    return folder


@pytest.fixture(scope="module")
def done(study, tmp_path_factory):
    return analyze_files([study], tmp_path_factory.mktemp("out"), QUICK, jobs=1).parent


def test_a_folder_gives_a_group_and_equal_stems_stay_apart(done):
    names = pd.read_csv(done / "summary.csv").recording.tolist()
    assert names == ["a_rest_raw", "b_rest_raw", "c_raw"]
    assert not np.allclose(matrix(done / names[0]), matrix(done / names[1]), equal_nan=True)
    report = (done / "report.html").read_text(encoding="utf-8")
    for said in (
        "The group",
        "needs at least 3 people, and --null",
        "only 18 independent",
        "only 30 s of clean",
    ):
        assert said in report


def test_a_later_command_never_takes_another_recordings_folder(study, done, tmp_path):
    (tmp_path / "c_raw.fif").touch()
    assert [*gather([tmp_path / "c_raw.fif"], done)] == [f"{tmp_path.name}_c_raw"]
    assert [*gather([study / "a/rest_raw.fif", study / "a"], done)] == ["a_rest_raw"]


def test_changed_data_settings_or_results_are_never_served_again(raws, tmp_path):
    file, result = tmp_path / "x_raw.fif", tmp_path / "out/x_raw/envelope.nc"

    def is_computed(options=QUICK):
        before = result.stat().st_ino if result.exists() else None
        analyze_files([file], tmp_path / "out", options)
        return result.stat().st_ino != before

    raws[0].save(file, verbose="error")
    assert is_computed() and not is_computed()
    raws[1].save(file, overwrite=True, verbose="error")
    assert is_computed()
    result.write_bytes(result.read_bytes()[:-9] + b"corrupted")
    assert is_computed()
    assert is_computed(Options(freqs=(16.0,), spacing=35.0, clean="none"))


def test_a_killed_cohort_resumes(study, done, tmp_path, start, kill, wait_for):
    command = "meegfc", "analyze", study, "--out", tmp_path, *FLAGS
    process = start(*command, "--jobs", 1, stdout=subprocess.DEVNULL)
    wait_for((tmp_path / "a_rest_raw/.receipt.json").exists)
    kill(process.pid)
    assert not (tmp_path / "c_raw/envelope.nc").exists()
    said, _ = start(*command, "--jobs", 2, stdout=subprocess.PIPE).communicate()
    assert "a_rest_raw: unchanged" in said and "c_raw: done" in said
    pd.testing.assert_frame_equal(*(pd.read_csv(out / "summary.csv") for out in (tmp_path, done)))


def test_a_cluster_gives_the_local_numbers(study, done, tmp_path, cluster):
    address, _ = cluster
    analyze_files([study], tmp_path / "far", QUICK, scheduler=address)
    for name in "a_rest_raw", "b_rest_raw", "c_raw":
        np.testing.assert_allclose(matrix(tmp_path / "far" / name), matrix(done / name), atol=1e-5)


def test_a_file_as_a_clinic_writes_it_gives_the_same_result(raws, tmp_path):
    tidy = raws[2].copy().set_montage(None)
    tidy.save(tmp_path / "tidy_raw.fif", verbose="error")
    raw = tidy.copy().reorder_channels(tidy.ch_names[::-1])
    old = {"T7": "T3", "T8": "T4", "P7": "T5", "P8": "T6"}
    names = [f"EEG {old.get(name, name).upper()}-Ref" for name in raw.ch_names]
    eeg = raw.get_data() - raw.get_data("Cz") + np.linspace(-0.02, 0.02, 19)[:, None]
    others = np.array([1e-3 * np.sin(7 * raw.times) ** 15, raw.times.astype(int) % 2])
    info = mne.create_info([*names, "ekg", "Trigger"], raw.info["sfreq"], "eeg")
    (file := tmp_path / "Müller été/rest 1_raw.fif").parent.mkdir()
    mne.io.RawArray(np.vstack([eeg, others]), info, verbose="error").save(file, verbose="error")
    for each in file, tmp_path / "tidy_raw.fif":
        analyze_files([each], tmp_path, QUICK)
    np.testing.assert_allclose(
        matrix(tmp_path / "rest 1_raw"), matrix(tmp_path / "tidy_raw"), atol=0.02
    )


@pytest.mark.parametrize("name", ["Cz", "Pz", "T7"])
def test_a_dead_electrode_is_not_taken_for_the_reference(raws, name):
    x, row = raws[0].get_data(), raws[0].ch_names.index(name)
    for reference, expected in (x[row], [name]), (x.mean(axis=0), []), (x[0] + x[18], []):
        data = x - reference
        data[row] = 0
        assert recorded_reference(mne.io.RawArray(data, raws[0].info, verbose="error")) == expected


def test_folders_list_each_recording_once(tmp_path):
    wanted = ["a.EDF", "b.vhdr", "c_raw.fif", "deep/er/d.set", "e.ds", "run-1.fif"]
    wanted += ["bids/sub-1/meg/sub-1_task-rest_split-01_meg.fif"]
    others = ["b.eeg", "b.vmrk", "c_raw-1.fif", "c-trans.fif", "deep/er/d.fdt", "._a.edf", "x.txt"]
    others += ["bids/dataset_description.json", "bids/derivatives/sub-1_eeg.edf", "out/old.edf"]
    others += [f"bids/sub-1/meg/sub-1_{part}_meg.fif" for part in ("task-noise", "split-02")]
    for name in [*wanted, *others, "e.ds/e.meg4"]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).mkdir() if name == "e.ds" else (tmp_path / name).touch()
    with suppress(OSError):  # Windows allows links only to administrators and developers
        (tmp_path / "deep/loop").symlink_to(tmp_path)
    assert find_recordings(tmp_path, tmp_path / "out") == sorted(tmp_path / name for name in wanted)
    shutil.rmtree(tmp_path / "bids/sub-1")
    with pytest.raises(InputError, match="none was found"):
        gather([tmp_path / "bids"], tmp_path / "out")


def test_a_crash_costs_one_task_even_with_one_job():
    outcomes = dict(run_tasks({"crash": partial(os._exit, 139), "next": int}, jobs=1, apart=True))
    assert "crash in a library" in outcomes["crash"].reason and outcomes["next"] == 0
