"""The book with an empty cache: all of it, and its slowest chapters one by one."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from tempfile import TemporaryDirectory, TemporaryFile

import psutil

from benchmarks.fem import empty_cache
from benchmarks.harness import Cost, Row, timed

#: Those that take longest in a build, counting the cohorts that they find in the cache there.
SLOWEST = (
    "siems2016/attenuation",
    "coquelet2020/dynamic_states",
    "coquelet2020/head_models",
    "coquelet2020/real_eeg",
    "hipp2012/seed_networks",
    "practice/comparing_conditions",
)


def cold(*words: str) -> Cost:
    """A command's time, and the most memory that its processes hold together."""
    with empty_cache(), TemporaryDirectory() as out, TemporaryFile("w+", encoding="utf-8") as log:
        command = [sys.executable, "-m", "meegfc", *words, "--out", out]

        def run() -> int:
            process, peak = psutil.Popen(command, stdout=log, stderr=log), 0
            while process.poll() is None:
                with suppress(psutil.NoSuchProcess):
                    family = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(each.memory_info().rss for each in family))
                with suppress(psutil.TimeoutExpired):
                    process.wait(0.25)
            if process.returncode:
                log.seek(0)
                raise RuntimeError(log.read())
            return peak

        cost, peak = timed(run)
    return replace(cost, gigabytes=peak / 1e9)


def whole() -> Iterator[Row]:
    yield Row(
        "`meegfc book --strict`, with an empty cache", cold("book", "--strict", "--jobs", "2")
    )


def slowest_chapters() -> Iterator[Row]:
    for name in SLOWEST:
        yield Row(f"`meegfc run {name}`, with an empty cache", cold("run", name))
