import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import meegfc  # noqa: F401 (before MNE, which it configures)

# isort: split
import mne
import numpy as np
import psutil
import pytest

from meegfc.head import standard_sensors


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the tests out of the user's own cache, unless one was chosen on purpose."""
    with pytest.MonkeyPatch.context() as patch:
        if not os.environ.get("MEEGFC_CACHE"):
            patch.setenv("MEEGFC_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def real_data():
    """Look up a real file under MEEGFC_DATA. A missing one skips the test, or fails it in CI."""
    root = os.environ.get("MEEGFC_DATA")

    def find(relative):
        if root and (path := Path(root).absolute() / relative).exists():
            return path
        reason = f"needs {relative} in the folder that MEEGFC_DATA names"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)

    return find


@pytest.fixture
def kill():
    """End a process at once, with all that it has started."""

    def end(pid):
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(pid)
            parent.suspend()  # or it could start another meanwhile
            for process in [parent, *parent.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()

    return end


@pytest.fixture
def start(kill):
    """Start a module, and kill what is left of it afterwards."""
    started = []

    def launch(*words, **options):
        command = [sys.executable, "-m", *map(str, words)]
        started.append(subprocess.Popen(command, text=True, **options))
        return started[-1]

    yield launch
    for process in started:
        if process.poll() is None:
            kill(process.pid)
        process.wait()


@pytest.fixture
def wait_for():
    def wait(condition):
        deadline = time.monotonic() + 300
        while not (value := condition()):
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.05)
        return value

    return wait


@pytest.fixture
def cluster(start, wait_for, tmp_path):
    """A real scheduler and two workers on loopback: its address, and their processes."""
    from distributed import Client

    file = tmp_path / "scheduler.json"
    local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    quiet = {"stderr": subprocess.DEVNULL, "cwd": tmp_path}
    start("dask", "scheduler", "--port", 0, "--scheduler-file", file, *local, **quiet)
    wait_for(lambda: file.exists() and file.read_text().endswith("}"))
    address = json.loads(file.read_text())["address"]
    workers = [
        start("dask", "worker", address, "--nthreads", 1, "--no-nanny", *local, **quiet)
        for _ in range(2)
    ]
    with Client(address) as client:
        client.wait_for_workers(2, timeout=300)
    return address, workers


@pytest.fixture
def save(tmp_path):
    """Write a recording in the format that its name implies."""

    def write(raw, name="a_raw.fif"):
        path = tmp_path / name
        if path.suffix == ".fif":
            raw.save(path, overwrite=True, verbose="error")
        else:
            mne.export.export_raw(path, raw, overwrite=True, verbose="error")
        return path

    return write


@pytest.fixture
def spans():
    """List the start and stop, in seconds from the first sample, of one kind of annotation."""

    def find(raw, description):
        chosen = raw.annotations[raw.annotations.description == description]
        start = chosen.onset - raw.first_time
        return np.column_stack([start, start + chosen.duration])

    return find


@pytest.fixture
def make_raw(ten_twenty):
    """Make 20 µV noise at 200 Hz."""

    def make(names=ten_twenty, types="eeg", seconds=10, first_samp=0):
        data = 2e-5 * np.random.default_rng(0).standard_normal((len(names), 200 * seconds))
        info = mne.create_info(list(names), 200.0, types)
        return mne.io.RawArray(data, info, first_samp=first_samp, verbose="error")

    return make


@pytest.fixture
def ten_twenty():
    return standard_sensors(eeg="1020-19").ch_names


@pytest.fixture(scope="session")
def real_eeg(real_data):
    """A minute of 64 electrodes at 160 Hz, in steps of 1 µV. Copy it before changing it."""
    raw = mne.io.read_raw_edf(real_data("eegmmidb/S001/S001R02.edf"), verbose="error")
    mne.datasets.eegbci.standardize(raw)
    info = mne.create_info(raw.ch_names, 160, "eeg")
    return mne.io.RawArray(raw.get_data(stop=9600), info, verbose="error").set_montage(
        "fsaverage_1005"
    )


@pytest.fixture(scope="session")
def real_meg(real_data):
    """24 s of 102 magnetometers and 60 electrodes. Copy it before changing it."""
    raw = mne.io.read_raw_fif(real_data("mne-sample/test_raw.fif"), verbose="error").del_proj()
    return raw.pick(["mag", "eeg"]).load_data(verbose="error").resample(100)
