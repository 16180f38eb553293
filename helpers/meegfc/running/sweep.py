"""``meegfc sweep``: one notebook, run for every combination of some parameters."""

import json
import math
import re
from collections.abc import Mapping
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd

from meegfc.core.cache import digest
from meegfc.core.errors import InputError
from meegfc.core.files import atomic_write, require_writable
from meegfc.core.result_files import write_table
from meegfc.plots.sweeps import plot_sweep
from meegfc.running.executor import Failure, check_jobs, run_tasks
from meegfc.running.fingerprint import code_fingerprint
from meegfc.running.parameters import parse_assignments, parse_grid
from meegfc.running.run import Runnable, prepare

MOST_RUNS = 10_000


def run_sweep(
    notebook: str,
    grid: list[str],
    assignments: list[str],
    out: Path,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Path:
    """Run every combination that has no up-to-date result yet, and return ``results.csv``.

    `grid` holds ``NAME=V1,V2`` strings, and `assignments` ``NAME=VALUE`` strings for all the runs.
    """
    check_jobs(jobs)
    runnable = prepare(notebook)
    fixed, axes = (
        parse_assignments(assignments, runnable.defaults),
        parse_grid(grid, runnable.defaults),
    )
    if both := axes.keys() & fixed.keys():
        raise InputError(f"A parameter is either swept or fixed, but {min(both)!r} is both.")
    if (n_runs := math.prod(map(len, axes.values()))) > MOST_RUNS:
        raise InputError(
            f"A sweep may have {MOST_RUNS:,} runs, but this grid has {n_runs:,}. Use fewer values."
        )
    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    runs = {_run_name(point, fixed): point | fixed for point in points}
    for values in runs.values():
        runnable.check(values)
    require_writable(out)
    runnable.note_dependants([*axes, *fixed])
    runnable.fetch_data()

    common = digest(code_fingerprint(), nbformat.writes(runnable.source))
    folders = {name: out.absolute() / "runs" / name for name in runs}
    keys = {
        name: digest(common, values, _named_files(runnable.defaults | values))
        for name, values in runs.items()
    }
    outcomes: dict[str, Any] = {
        name: _finished(folders[name], runnable, keys[name]) for name in runs
    }
    tasks = {
        name: partial(runnable.run, runs[name], folders[name], Path.cwd(), fingerprint=keys[name])
        for name in runs
        if outcomes[name] is None
    }
    print(f"{len(runs)} runs, of which {len(runs) - len(tasks)} are already done.", flush=True)
    finished = run_tasks(tasks, jobs=jobs, scheduler=scheduler)
    for number, (name, outcome) in enumerate(finished, start=1):
        outcomes[name] = outcome
        status = "failed" if isinstance(outcome, Failure) else "done"
        print(f"[{number}/{len(tasks)}] {name}: {status}", flush=True)

    table, result_columns = _tabulate(runs, outcomes)
    write_table(table, out / "results.csv")
    with atomic_write(out / "summary.png") as picture:
        swept = [_column(name, ()) for name in axes]
        plot_sweep(table, swept, result_columns).savefig(picture, dpi=150)
    if failed := {n: each.reason for n, each in outcomes.items() if isinstance(each, Failure)}:
        listed = "".join(f"\n  {name}: {reason}" for name, reason in list(failed.items())[:20])
        raise InputError(
            f"{len(failed)} of {len(runs)} runs failed. {out / 'results.csv'} lists all.{listed}"
        )
    return out / "results.csv"


def _run_name(point: Mapping[str, Any], fixed: Mapping[str, Any]) -> str:
    """A name that is readable, safe on any file system, and the same in any grid."""
    words = "_".join(f"{name}-{point[name]}" for name in sorted(point))
    return f"{re.sub(r'[^A-Za-z0-9._-]+', '-', words)[:60]}_{digest({**point, **fixed})[:8]}"


def _named_files(value: Any) -> list[Any]:
    """The size and date of each file that a parameter names, so that a new input runs again."""
    if isinstance(value, Mapping | list | tuple):
        return [_named_files(v) for v in (value.values() if isinstance(value, Mapping) else value)]
    try:
        path = Path(value).expanduser() if isinstance(value, str) and value else None
        if path is None or not path.exists() or Path.cwd().is_relative_to(path.resolve()):
            return []
        # A header's data are in a file of the same stem.
        files = path.rglob("*") if path.is_dir() else path.parent.glob("*")
        stats = {
            f: f.stat() for f in files if f.is_file() and (path.is_dir() or f.stem == path.stem)
        }
    except (OSError, ValueError, RuntimeError):  # most text is not a path at all
        return []
    return sorted((str(file.resolve()), s.st_size, s.st_mtime_ns) for file, s in stats.items())


def _finished(folder: Path, runnable: Runnable, key: str) -> dict[str, Any] | None:
    try:
        summary = json.loads((folder / "results.json").read_bytes())
        if summary["fingerprint"] == key and (folder / runnable.file_name).exists():
            return dict(summary)
    except (OSError, ValueError, KeyError, TypeError):
        pass
    return None


def _tabulate(
    runs: Mapping[str, Mapping[str, Any]], outcomes: Mapping[str, Any]
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each run, and the names of the columns that hold results."""
    rows = []
    result_columns: dict[str, None] = {}
    for name, values in runs.items():
        outcome = outcomes[name]
        row = {_column(key, ()): _cell(value) for key, value in values.items()}
        if isinstance(outcome, Failure):
            row |= {"status": "failed", "message": outcome.reason, "run": name}
        else:
            flat = _flatten(outcome["results"])
            results = {_column(key, values, "result"): _cell(v) for key, v in flat.items()}
            row |= {"status": "ok", "message": "", "run": name, **results}
            result_columns |= dict.fromkeys(results)
        rows.append(row)
    return pd.DataFrame(rows, dtype=object), list(result_columns)


def _column(name: str, taken: Any, kind: str = "parameter") -> str:
    return f"{kind}.{name}" if name in ("status", "message", "run", *taken) else name


def _flatten(results: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in results.items():
        nested = isinstance(value, Mapping)
        flat |= _flatten(value, f"{prefix}{name}.") if nested else {prefix + name: value}
    return flat


def _cell(value: Any) -> Any:
    return json.dumps(value, default=repr) if isinstance(value, list | tuple | dict) else value
