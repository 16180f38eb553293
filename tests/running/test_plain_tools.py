"""Jupytext and papermill as their users call them, with no command of ours."""

import subprocess
import sys

import jupytext
import nbformat
import pytest
from papermill.utils import nb_kernel_name, nb_language

from meegfc import InputError
from meegfc.running import read_results
from meegfc.running.content import content_root, find_chapters, has_tag

CHAPTERS = find_chapters(content_root())
CHECKED = """
# %% tags=["parameters"]
seed = 0

# %%
import meegfc
from meegfc.plots import self_check

meegfc.record(twice=2 * seed)

# %% tags=["check"]
with self_check():
    assert seed == 1, "Think again."
"""


def call(*words):
    return subprocess.run([sys.executable, "-m", *map(str, words)], capture_output=True)


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_names_its_kernel_and_guards_its_checks(name):
    notebook = jupytext.read(CHAPTERS[name])
    assert (nb_kernel_name(notebook), nb_language(notebook)) == ("python3", "python")
    assert sum(has_tag(cell, "parameters") for cell in notebook.cells) == 1
    for cell in notebook.cells:
        if has_tag(cell, "check"):
            first, *others = cell.source.splitlines()
            assert first == "with self_check():"
            assert not any(line[:1].strip() for line in others)


def test_papermill_leaves_results_and_other_parameters_trip_no_check(tmp_path):
    header = CHAPTERS["hipp2012/orthogonalization"].read_text("utf-8").partition("\n\n")[0]
    (tmp_path / "a.py").write_text(f"{header}\n{CHECKED}", encoding="utf-8")
    assert call("jupytext", "--to", "ipynb", tmp_path / "a.py").returncode == 0

    assert (
        call("papermill", tmp_path / "a.ipynb", tmp_path / "b.ipynb", "-p", "seed", 4).returncode
        == 0
    )
    assert read_results(tmp_path / "b.ipynb") == {"twice": 8}
    assert "does not apply" in nbformat.read(tmp_path / "b.ipynb", 4).cells[-1].outputs[0].text

    assert b"Think again." in call("papermill", tmp_path / "a.ipynb", tmp_path / "c.ipynb").stderr
    for file, message in ("c.ipynb", "run to its end"), ("a.py", "is not one"):
        with pytest.raises(InputError, match=message):
            read_results(tmp_path / file)
