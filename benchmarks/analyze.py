"""How the time and memory of ``meegfc analyze`` grow with the length and number of recordings."""

import compileall
import os
import subprocess
import sys
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any

import mne
import numpy as np

import meegfc
from benchmarks.harness import Cost, Row, gigabytes, growth, timed
from meegfc import InputWarning, simulate_subject
from meegfc import analyze as analyze_raw

LIBRARIES = (
    "mne.io.fiff.raw, mne.report.report, scipy.signal, numba, xarray, h5netcdf, matplotlib.pyplot"
)


def analyze(files: list[Path], *options: str) -> Cost:
    """The whole command, with its start and its report."""
    with TemporaryDirectory() as out, TemporaryFile("w+", encoding="utf-8") as log:
        command = [sys.executable, "-m", "meegfc", "analyze", *files, "--out", out, "--jobs", "1"]

        def run() -> float:
            process = subprocess.Popen([*command, *options], stdout=log, stderr=log)
            _, process.returncode, usage = os.wait4(process.pid, 0)
            if process.returncode:
                log.seek(0)
                raise RuntimeError(log.read())
            return gigabytes(usage)

        cost, peak = timed(run)
    return replace(cost, gigabytes=peak)


def write(folder: str, minutes: list[int], **sensors: Any) -> list[Path]:
    """One minute over and over. A command's peak starts at this process's, which must stay low."""
    raw = simulate_subject(0, duration=60, **(sensors or {"meg": None, "sfreq": 500})).raw
    raw.save(one := Path(folder, "one_raw.fif"))
    paths = [Path(folder, f"{number}_raw.fif") for number in range(len(minutes))]
    for path, length in zip(paths, minutes, strict=True):
        joined = mne.concatenate_raws([mne.io.read_raw(one) for _ in range(length)])
        joined.set_annotations(None).save(path)
    return paths


def short() -> Iterator[Row]:
    """Beside a process that loads the libraries which the command uses, and does nothing."""
    # As pip does on installing. A clone is compiled on first use, unless Python is told not to.
    compileall.compile_dir(Path(meegfc.__file__).parent, quiet=1)
    with TemporaryDirectory() as folder:
        files = write(folder, [3])
        cost = min((analyze(files) for _ in range(4)), key=lambda cost: cost.seconds)
    command = [sys.executable, "-c", f"import gc; gc.disable(); import {LIBRARIES}; gc.freeze()"]
    floor, _ = timed(lambda: subprocess.run(command, check=True), 3)
    job = "`meegfc analyze`, 3 minutes of 64 electrodes at 500 Hz"
    yield Row(
        job, cost, "Importing its libraries", floor, note="With the report, and a warm cache."
    )


def longer() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        first, usual_file, long = write(folder, [1, 5, 50])
        analyze([first], "--freqs", "16")  # fills the cache
        usual = analyze([usual_file])
        yield Row("`meegfc analyze`, 5 minutes of 64 electrodes at 500 Hz", usual)
        cost = analyze([long])
        yield Row("Ten times as long: 50 minutes", cost, note=growth(cost, usual))


def hour_of_meg() -> Iterator[Row]:
    """It needs 5 GB of temporary files."""
    with TemporaryDirectory() as folder:
        cost = analyze(write(folder, [60], meg="neuromag306", eeg=None, sfreq=1000))
    note = f"The samples alone take {306 * 3600 * 1000 * 8 / 1e9:.1f} GB."
    yield Row("`meegfc analyze`, an hour of 306 MEG sensors at 1 kHz", cost, note=note)


def more() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        files = write(folder, [1] * 20)
        usual = analyze(files[:2], "--freqs", "16")
        yield Row("`meegfc analyze --freqs 16`, 2 recordings of a minute", usual)
        cost = analyze(files, "--freqs", "16")
        yield Row("Ten times the recordings: 20", cost, note=growth(cost, usual))


def null() -> Iterator[Row]:
    """The first draw also pays for the unmixing."""
    warnings.simplefilter("ignore", InputWarning)
    for name, option in ("64 electrodes", "meg"), ("274 MEG sensors", "eeg"):
        raw = simulate_subject(0, duration=180, **{option: None}).raw
        run = partial(analyze_raw, raw, freqs=[4, 8, 16, 32], clean="none")
        run()  # fills the cache
        plain, one, many = (timed(partial(run, null=n), 3)[0] for n in (0, 1, 21))
        first, later = one.seconds - plain.seconds, (many.seconds - one.seconds) / 20
        note = f"The first null draw adds {first:.1f} s, and each further one {later:.2f} s."
        yield Row(f"`analyze` at four carriers, 3 minutes of {name}", plain, note=note)


def start() -> Iterator[Row]:
    command = [sys.executable, "-m", "meegfc", "--help"]
    cost, _ = timed(lambda: subprocess.run(command, capture_output=True, check=True), 5)
    yield Row("`meegfc --help`", replace(cost, gigabytes=np.nan))
