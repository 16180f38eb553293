import json
import sys

import jupytext
import nbformat
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import meegfc
from meegfc import InputError
from meegfc.running import read_results
from meegfc.running.results import to_json
from meegfc.running.run import run_notebook

NOTEBOOK = """\
# %% tags=["parameters"]
freqs = (8, 16)
scale = "book"

# %%
import os, sys
import numpy as np
import meegfc

meegfc.record(double=2 * np.array(freqs), kind=type(freqs).__name__, gap=np.float32("nan"))
meegfc.record(python=sys.executable, cache=os.environ["MEEGFC_CACHE"], cwd=os.getcwd())
"""


@pytest.fixture
def mine(tmp_path):
    path = tmp_path / "mine.py"
    path.write_text(NOTEBOOK)
    return path


def test_a_run_records_its_parameters_and_results(tmp_path, monkeypatch):
    notebook = jupytext.reads(NOTEBOOK, "py:percent")
    notebook.metadata.kernelspec = {"name": "elsewhere", "display_name": "Elsewhere"}
    nbformat.write(notebook, tmp_path / "my {notebook}.ipynb")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MEEGFC_CACHE", "relative")

    out = tmp_path / "out"
    executed = run_notebook("my {notebook}.ipynb", ["freqs=4,32", "scale=mine"], out)

    assert json.loads((out / "results.json").read_text()) == {
        "format_version": 1,
        "meegfc_version": meegfc.__version__,
        "notebook": "my {notebook}.ipynb",
        "parameters": {"freqs": [4, 32], "scale": "mine"},
        "results": {
            "double": [8, 64],
            "kind": "tuple",
            "gap": None,
            "python": sys.executable,
            "cache": str(tmp_path / "relative"),
            "cwd": str(tmp_path),
        },
    }
    assert [cell.execution_count for cell in nbformat.read(executed, 4).cells] == [1, 2, 3]


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("1 / 0", "ZeroDivisionError: division by zero"),
        ("import sys; sys.exit(0)", "SystemExit"),
        ("import os; os._exit(1)", "the kernel stopped"),
    ],
)
def test_a_failure_names_the_cell_and_writes_nothing(mine, tmp_path, code, message):
    mine.write_text(f'# %% tags=["parameters"]\nseed = 0\n\n# %%\n{code}\n\n# %%\nprint(seed)\n')
    with pytest.raises(InputError) as caught:
        run_notebook(str(mine), ["seed=1"], tmp_path / "out")
    assert f"mine.py, cell 2 ({code!r}): {message}" in str(caught.value)
    assert not (tmp_path / "out").exists()


def test_a_chapter_is_found_by_name_and_its_scale_checked(mine, tmp_path):
    (tmp_path / "notebooks" / "part").mkdir(parents=True)
    mine.rename(tmp_path / "notebooks" / "part" / "one.py")
    with pytest.raises(InputError, match="quick, book, paper, but got 'huge'"):
        run_notebook("part/one", ["scale=huge"], tmp_path / "out", root=tmp_path)
    with pytest.raises(InputError, match="The chapters are: part/one"):
        run_notebook("part/two", [], tmp_path / "out", root=tmp_path)


def test_a_users_notebook_is_never_overwritten(mine, tmp_path):
    with pytest.raises(InputError, match="your own notebook"):
        run_notebook(str(mine), [], tmp_path)  # Jupytext would take the copy for its pair
    (tmp_path / "out").mkdir()
    nbformat.write(nbformat.v4.new_notebook(), tmp_path / "out" / "mine.ipynb")
    with pytest.raises(InputError, match="your own notebook"):
        run_notebook(str(mine), [], tmp_path / "out")
    with pytest.raises(InputError, match="writable folder"):
        run_notebook(str(mine), [], mine)


@pytest.mark.parametrize(
    ("name", "content"), [("a.ipynb", b""), ("a.ipynb", b"[1]"), ("a.py", b"\xff"), ("a.py", b"")]
)
def test_an_unreadable_notebook_is_refused(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=r"cannot be read|is empty"):
        run_notebook(str(tmp_path / name), [], tmp_path / "out")


def test_results_become_strict_json():
    value = {
        8: np.array([[1.0, np.inf]]),
        "flag": np.True_,
        "series": pd.Series({"alpha": 0.5}),
        "labelled": xr.DataArray([1, 2]),
    }
    assert json.dumps(to_json("value", value)) == (
        '{"8": [[1.0, null]], "flag": true, "series": {"alpha": 0.5}, "labelled": [1, 2]}'
    )
    with pytest.raises(InputError, match="z holds a complex"):
        meegfc.record(z=np.array([1j]))


def test_recording_in_a_plain_script_is_silent(capsys):
    meegfc.record(answer=42)
    assert capsys.readouterr() == ("", "")


def test_a_chapters_checks_hold_only_for_its_own_settings(tmp_path):
    (tmp_path / "notebooks/toy").mkdir(parents=True)
    chapter = NOTEBOOK + '\n# %% tags=["check"]\nraise AssertionError("checked")\n'
    (tmp_path / "notebooks/toy/checked.py").write_text(chapter)
    with pytest.raises(InputError, match="AssertionError: checked"):
        run_notebook("toy/checked", [], tmp_path / "out", root=tmp_path)
    run_notebook("toy/checked", ["freqs=1"], tmp_path / "out", root=tmp_path)
    assert json.loads((tmp_path / "out/results.json").read_text())["results"]["double"] == [2]


def test_a_cell_with_a_magic_and_a_computed_value_runs_and_says_what_follows(
    mine, tmp_path, capsys
):
    mine.write_text(
        '# %% tags=["parameters"]\nsfreq = 100\n# %env RATE={sfreq}\nnyquist = sfreq / 2\n\n'
        "# %%\nimport os, meegfc\nmeegfc.record(both=[nyquist, os.environ['RATE']])\n"
    )
    executed = run_notebook(str(mine), ["sfreq=500"], tmp_path / "out")
    assert read_results(executed) == {"both": [250, "500"]}
    assert "nyquist = sfreq / 2" in capsys.readouterr().err
