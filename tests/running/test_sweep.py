import json
import os
import subprocess
from functools import partial

import pandas as pd
import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from meegfc import InputError
from meegfc.running.executor import Failure, run_tasks
from meegfc.running.parameters import parse_grid
from meegfc.running.sweep import run_sweep

# Each run notes its start, and those from x = 2 wait as long as a file called "hold" exists.
NOTEBOOK = """\
# %% tags=["parameters"]
x = 1
label = "plain"
table = ""

# %%
import os, pathlib, time
from meegfc import record

with open("started", "a") as log:
    print(x, os.getpid(), file=log)
while x >= 2 and os.path.exists("hold"):
    time.sleep(0.05)
offset = float(pathlib.Path(table).read_text()) if table else 0
record(inverse=12 / x + offset, x=-x, parts={"echo": label, "both": [x, x]})
"""


@pytest.fixture(autouse=True)
def notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(NOTEBOOK)
    (tmp_path / "started").touch()


def started(tmp_path):
    return [
        tuple(map(int, line.split())) for line in (tmp_path / "started").read_text().splitlines()
    ]


def test_a_failing_run_is_listed_and_only_what_changed_runs_again(tmp_path):
    out, table = tmp_path / "out", tmp_path / "offset.txt"
    table.write_text("0")
    fixed = ["label==$x^$'), 1", "table=offset.txt"]
    with pytest.raises(InputError, match=r"1 of 2 runs failed(.|\n)*cell 2.*ZeroDivisionError"):
        run_sweep("mine.py", ["x=0,4"], fixed, out, jobs=2)
    failed, ok = pd.read_csv(out / "results.csv").to_dict("records")
    assert (failed["x"], failed["status"], ok["status"]) == (0, "failed", "ok")
    assert (ok["inverse"], ok["result.x"], ok["parts.both"]) == (3, -4, "[4, 4]")
    assert ok["parts.echo"] == "'=$x^$'), 1"
    stored = json.loads((out / "runs" / ok["run"] / "results.json").read_text())
    assert stored["results"]["parts"]["echo"] == "=$x^$'), 1"
    assert (out / "summary.png").read_bytes().startswith(b"\x89PNG")

    assert pd.read_csv(run_sweep("mine.py", ["x=6,4"], fixed, out)).inverse.tolist() == [2, 3]
    assert sorted(x for x, _ in started(tmp_path)) == [0, 4, 6]
    table.write_text("100")
    assert pd.read_csv(run_sweep("mine.py", ["x=4"], fixed, out)).inverse.tolist() == [103]
    (tmp_path / "mine.py").write_text(NOTEBOOK.replace("12 /", "16 /"))
    assert pd.read_csv(run_sweep("mine.py", ["x=4"], fixed, out)).inverse.tolist() == [104]


def test_a_killed_sweep_resumes(tmp_path, start, kill, wait_for):
    (tmp_path / "hold").touch()
    command = "meegfc", "sweep", "mine.py", "-g", "x=1,2,3", "--out", "out", "--jobs", 1
    process = start(*command, stdout=subprocess.DEVNULL)
    wait_for(lambda: len(started(tmp_path)) == 2)
    kill(process.pid)
    (tmp_path / "hold").unlink()
    assert start(*command, stdout=subprocess.DEVNULL).wait() == 0
    assert [x for x, _ in started(tmp_path)] == [1, 2, 2, 3]
    assert pd.read_csv("out/results.csv").inverse.tolist() == [12, 6, 4]


def test_a_cluster_gives_the_same_numbers_though_a_worker_dies(
    tmp_path, cluster, start, kill, wait_for
):
    address, workers = cluster
    (tmp_path / "hold").touch()
    command = "meegfc", "sweep", "mine.py", "-g", "x=2,3", "--out", "far", "--scheduler", address
    process = start(*command, stdout=subprocess.DEVNULL)
    ((_, kernel), *_) = wait_for(lambda: started(tmp_path))
    (busy,) = {each.pid for each in workers} & {
        each.pid for each in psutil.Process(kernel).parents()
    }
    kill(busy)
    (tmp_path / "hold").unlink()
    assert process.wait() == 0
    assert len(started(tmp_path)) == 3
    local = run_sweep("mine.py", ["x=2,3"], [], tmp_path / "near", jobs=2)
    assert local.read_text() == (tmp_path / "far/results.csv").read_text()


def test_a_task_that_kills_its_process_costs_no_other():
    tasks = {"dies": partial(os._exit, 9), "raises": partial(int, "x")}
    tasks |= {str(n): partial(pow, n, 2) for n in range(4)}
    outcomes = dict(run_tasks(tasks, jobs=2))
    assert "killed" in outcomes.pop("dies").reason
    assert isinstance(outcomes.pop("raises"), Failure)
    assert outcomes == {"0": 0, "1": 1, "2": 4, "3": 9}


@pytest.mark.parametrize(
    ("grid", "fixed", "message"),
    [
        ([], [], "needs a parameter"),
        (["y=1,2"], [], "no parameter 'y'"),
        (["x=1,a"], [], "whole number"),
        (["x="], [], "NAME=V1,V2"),
        (["x=1,2"], ["x=1"], "either swept or fixed"),
        ([f"{name}={','.join(map(str, range(101)))}" for name in ("x", "label")], [], "10,201"),
    ],
)
def test_a_bad_grid_is_refused_before_anything_runs(tmp_path, grid, fixed, message):
    with pytest.raises(InputError, match=message):
        run_sweep("mine.py", grid, fixed, tmp_path / "out")
    assert not (tmp_path / "out").exists()


@settings(derandomize=True)
@given(
    st.lists(st.lists(st.integers(), min_size=1), min_size=1, unique_by=tuple),
    st.lists(st.text("ab ,=[(", min_size=1), min_size=1, unique=True),
)
def test_brackets_and_quotes_keep_a_value_whole(lists, texts):
    axes = [f"a={','.join(map(str, lists))}", f"b={', '.join(map(repr, texts))}"]
    assert parse_grid(axes, {"a": [1], "b": ""}) == {"a": lists, "b": texts}
