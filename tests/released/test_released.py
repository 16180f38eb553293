"""What earlier releases offered, and what they wrote, still works.

``format-1.tar.xz`` was written by release 0.1 (commit b8f3f7b). It holds the results of all four
methods for 40 s of simulated EEG, a sweep of ``gain.py``, and one student's handout.
"""

import inspect
import json
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest
import typer
import xarray as xr
import yaml

from meegfc import analyze, simulate_subject
from meegfc.analysis.options import METHODS
from meegfc.cli import app
from meegfc.running.content import content_root, find_chapters, read_notebook
from meegfc.running.parameters_cell import read_defaults
from meegfc.running.run import run_notebook
from meegfc.running.sweep import run_sweep

HERE = Path(__file__).parent
SURFACE = yaml.safe_load((HERE / "surface.yml").read_text(encoding="utf-8"))


@pytest.fixture
def stored(tmp_path):
    shutil.unpack_archive(HERE / "format-1.tar.xz", tmp_path)
    return tmp_path


def statement(entry):
    module, name = entry.split()
    return f"from {module} import {name.partition('.')[0]}; thing = {name}"


def test_every_name_keeps_its_parameters_in_their_places():
    for entry, parameters in SURFACE["imports"].items():
        exec(statement(entry), found := {})
        if parameters:
            now = inspect.signature(found["thing"]).parameters
            by_position = [name for name, p in now.items() if p.kind == p.POSITIONAL_OR_KEYWORD]
            kept = [name for name in parameters if name in by_position]
            assert set(parameters) <= set(now) and by_position[: len(kept)] == kept, entry
            added = [now[name] for name in now if name not in parameters]
            assert all(p.default is not p.empty for p in added), entry


@pytest.mark.parametrize("order", [list, reversed])
def test_old_paths_import_in_a_fresh_process_and_give_no_warning(order):
    lines = [
        "import warnings; warnings.filterwarnings('error', module='meegfc|__main__')",
        *map(statement, order(SURFACE["imports"])),
        "import meegfc.sources.beamformer as old, meegfc.recording.rest",
        "from meegfc.sources import beamformer_filters",
        "from meegfc.recording.stretches import *",
        "assert old.beamformer is beamformer_filters and meegfc.recording.rest.RADII and runs",
    ]
    done = subprocess.run([sys.executable], input="\n".join(lines), capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_name_that_never_existed_is_still_an_import_error():
    for entry in "meegfc.studies.hipp2012 ghost", "meegfc.recording.rest ghost", "meegfc.ghost x":
        with pytest.raises(ImportError):
            exec(statement(entry))


def test_every_flag_and_every_chapters_parameter_is_still_there():
    commands, chapters = typer.main.get_command(app).commands, find_chapters(content_root())
    for name, flags in SURFACE["commands"].items():
        assert set(flags) <= {flag for each in commands[name].params for flag in each.opts}
    for name, parameters in SURFACE["chapters"].items():
        assert set(parameters) <= set(read_defaults(name, read_notebook(chapters[name])))


def test_an_old_handout_runs_without_a_warning(stored):
    executed = run_notebook(str(stored / "handout.py"), ["n_pairs=4"], stored / "out")
    assert '"stderr"' not in executed.read_text(encoding="utf-8")
    results = json.loads((stored / "out/results.json").read_text())["results"]
    assert results["rest_closest_to_infinity"] > 0.5


@pytest.mark.parametrize("method", METHODS)
def test_old_result_files_open_and_give_the_summary_that_was_stored_with_them(stored, method):
    old = xr.load_dataset(stored / f"analyze/simulated_raw/{method}.nc")
    reporter = import_module(f"meegfc.analysis.report.{method}")
    (row,) = pd.read_csv(stored / "analyze/summary.csv").to_dict("records")
    summary = reporter.summarize(old)
    assert old.format_version == 1 and len(summary.keys() & row.keys()) > 1
    assert all(summary[name] == pytest.approx(row[name]) for name in summary if name in row)
    assert reporter.describe(old)


@pytest.mark.filterwarnings("ignore::meegfc.InputWarning")
def test_new_results_hold_all_that_the_old_files_did(stored):
    raw = simulate_subject(0, meg=None, eeg="1020-19", duration=40, sfreq=128, directed=True).raw
    for method, new in analyze(raw, methods=METHODS, freqs=10, spacing=30, clean="none").items():
        old = xr.load_dataset(stored / f"analyze/simulated_raw/{method}.nc")
        assert set(old.attrs) <= set(new.attrs)
        assert all(new[name].dims == old[name].dims for name in old.variables)
        for name in {"correlation", "plain_correlation", "connectome", "wpli"} & set(old):
            xr.testing.assert_allclose(new[name], old[name], rtol=0.01, atol=0.002)


def test_an_old_sweep_folder_takes_more_runs_beside_its_own(stored):
    before = pd.read_csv(stored / "sweep/results.csv")
    table = run_sweep(str(stored / "gain.py"), ["gain=1,2,3"], [], stored / "sweep", jobs=1)
    after = pd.read_csv(table)
    pd.testing.assert_frame_equal(after[:2], before)
    assert sorted(run.name for run in (stored / "sweep/runs").iterdir()) == after.run.tolist()
