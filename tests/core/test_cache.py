import os
import re
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest

import meegfc
from meegfc import InputError
from meegfc.core import prefill
from meegfc.core.cache import cached, digest
from meegfc.core.files import atomic_write


@pytest.fixture
def counted(tmp_path, monkeypatch):
    monkeypatch.setenv("MEEGFC_CACHE", str(tmp_path))

    def compute():
        compute.calls += 1
        return {"x": np.arange(1000.0)}

    compute.calls = 0
    return compute


def test_an_entry_is_computed_once_for_each_key(counted):
    for key in ("a", 1), ("a", 1), ("a", 2):
        assert cached("test", key, counted)["x"][-1] == 999
    assert counted.calls == 2


@pytest.mark.parametrize(
    "damage", [lambda b: b[:100], lambda b: b"", lambda b: b[:999] + b"!" + b[1000:]]
)
def test_a_damaged_entry_is_rebuilt(counted, tmp_path, damage):
    cached("test", 0, counted)
    (entry,) = tmp_path.glob("test/*.npz")
    entry.write_bytes(damage(entry.read_bytes()))
    np.testing.assert_array_equal(cached("test", 0, counted)["x"], np.arange(1000.0))
    assert counted.calls == 2


def test_two_workers_share_one_computation(counted):
    together = threading.Barrier(2)

    def ask(_):
        together.wait()
        return cached("test", 0, counted)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(ask, range(2)))
    assert counted.calls == 1


def test_a_cache_that_is_not_a_folder_is_explained(counted, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("MEEGFC_CACHE", str(tmp_path / "file"))
    with pytest.raises(InputError, match="MEEGFC_CACHE"):
        cached("test", 0, counted)


def test_keys_see_the_middle_of_a_long_array_and_not_the_order_of_a_mapping():
    changed = np.zeros(10_000)
    changed[5000] = 1e-300
    assert digest([changed]) != digest([np.zeros(10_000)])
    assert digest({"a": 1, "b": 2}) == digest({"b": 2, "a": 1}) != digest({"a": 2, "b": 1})


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "result.txt"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_write(path) as partial:
        partial.write_text("half")
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_file_that_another_program_holds_is_waited_for_and_then_named(
    tmp_path, monkeypatch, refusals
):
    (path := tmp_path / "summary.csv").write_text("old")
    attempts, rename = [], Path.replace

    def as_on_windows(source, target):
        attempts.append(target)
        if len(attempts) <= refusals:
            raise PermissionError(13, "Access is denied")
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    monkeypatch.setattr("time.sleep", lambda _: None)
    outcome = (
        pytest.raises(InputError, match=r"summary.csv.*Close") if refusals > 2 else nullcontext()
    )
    with outcome, atomic_write(path) as partial:
        partial.write_text("new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old" if refusals > 2 else "new"]


def test_every_file_that_a_cache_key_names_exists():
    package = Path(meegfc.__file__).parent
    sources = [file.read_text(encoding="utf-8") for file in package.rglob("*.py")]
    named = {name for text in sources for name in re.findall(r'"(\w+(?:/\w+)+(?:\.py)?)"', text)}
    named = {name for name in named if (package / name.partition("/")[0]).is_dir()}
    assert len(named) > 20 and not [name for name in named if not (package / name).exists()]


@pytest.mark.parametrize("n_threads", [1, 2])
def test_spare_cores_fill_the_missing_entries(monkeypatch, tmp_path, n_threads):
    monkeypatch.setenv("MEEGFC_CACHE", str(tmp_path))
    monkeypatch.setattr(prefill, "own_threads", lambda: n_threads)
    entries = [("test", k, lambda: {"process": np.array(os.getpid())}) for k in range(3)]
    cached(*entries[0])
    prefill.prefill(entries)
    by_this_process = [cached(*entry)["process"] == os.getpid() for entry in entries]
    assert by_this_process == [True, n_threads == 1, n_threads == 1]


def test_a_warning_in_another_process_reaches_the_caller(monkeypatch, tmp_path):
    monkeypatch.setenv("MEEGFC_CACHE", str(tmp_path))
    monkeypatch.setattr(prefill, "own_threads", lambda: 2)
    with pytest.warns(UserWarning, match="too few"):
        prefill.prefill(
            ("test", k, lambda: warnings.warn("too few", stacklevel=1) or {}) for k in range(2)
        )
