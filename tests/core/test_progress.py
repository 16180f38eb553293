import nbformat
import pytest
from nbclient import NotebookClient

from meegfc.core.progress import NO_BARS
from meegfc.running.execute import execute

SLOW_LOOP = """
import time
from meegfc.core.progress import progress
print([time.sleep(0.6) or k for k in progress(range(3), "Subjects")])
"""


@pytest.fixture
def notebook():
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(SLOW_LOOP)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "", "language": "python"}
    return notebook


def test_jupyter_shows_a_bar(notebook, monkeypatch):
    monkeypatch.delenv(NO_BARS, raising=False)
    bar, text = NotebookClient(notebook, kernel_name="python3").execute().cells[0].outputs
    assert "application/vnd.jupyter.widget-view+json" in bar.data
    assert "Subjects" in bar.data["text/plain"]
    assert text.text == "[0, 1, 2]\n"


def test_a_run_that_nobody_watches_keeps_none(notebook):
    (text,) = execute("loop", notebook, threads=1).cells[0].outputs
    assert text.text == "[0, 1, 2]\n"
