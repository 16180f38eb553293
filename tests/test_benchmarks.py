"""The benchmarks' harness. The jobs themselves run with `make bench`."""

import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

pytest.importorskip("resource", reason="the benchmarks measure memory as only Unix can")
ROOT = Path(__file__).parent.parent
harness = SimpleNamespace(**runpy.run_path(str(ROOT / "benchmarks/harness.py")))


@pytest.mark.parametrize("wrong", [2.01, np.nan])
def test_results_that_differ_are_refused(wrong):
    assert harness.agree([1, 2.0005], [1, 2], 1e-3) == pytest.approx(5e-4)
    with pytest.raises(harness.Disagreement):
        harness.agree([1, wrong], [1, 2], 1e-3)


def test_a_row_says_what_was_scaled():
    theirs = harness.Cost(6, 1).scaled(100, "a part")
    row = harness.Row("Job", harness.Cost(2, 0.5), "Peer", theirs, 1e-6)
    assert str(row) == (
        "| Job | 2.0 s | 0.50 GB | Peer | ≈ 10 min | 300 | 1e-06 | Peer scaled from a part. |"
    )


def test_an_unknown_benchmark_is_explained():
    command = [sys.executable, "-m", "benchmarks", "envelop"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode
    assert "no benchmark 'envelop'. Choose from envelope" in done.stderr
