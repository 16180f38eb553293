"""The work on one recording, which leaves its results in a folder and may run anywhere."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import mne
import xarray as xr

from meegfc.analysis.options import Options
from meegfc.analysis.papers import summary_for
from meegfc.analysis.receipts import Outcome, earlier_outcome, write_receipt
from meegfc.analysis.report import overview
from meegfc.analysis.report.html import Panel, caveats, drawing
from meegfc.analysis.single import Analysis, summarize_cleaning
from meegfc.core.cache import digest
from meegfc.core.errors import InputError, NothingToAnalyze, collect_caveats
from meegfc.core.result_files import STAMP, write_dataset
from meegfc.preprocessing.cleaning.report import Report
from meegfc.sources.sensor_space import SensorSpace

PASSED_OVER, SUMMARY = "passed over", "summary.nc"


def analyze_into(path: Path, folder: Path, options: Options, code: str, is_named: bool) -> Outcome:
    """Write a recording's results to `folder`, unless it holds them already.

    Nothing is written until every method has succeeded. `code` identifies the software. A file
    without MEG or EEG is an error only if it `is_named` by the user.
    """
    row: dict[str, object] = {"status": "ok"}
    panels = []

    def look(raw: mne.io.BaseRaw, removed: Report) -> Callable[[list[SensorSpace]], None]:
        stretches = overview.describe_stretches(raw)

        def look_at_sensors(spaces: list[SensorSpace]) -> None:
            row.update(overview.summarize(raw, spaces) | summarize_cleaning(options.clean, removed))
            panels.append(overview.describe_cleaning(options.clean, removed))
            panels.extend(overview.describe(raw, spaces, stretches))

        return look_at_sensors

    # The notes say what concerns the user, and other libraries' warnings would bury them.
    with warnings.catch_warnings(action="ignore"), drawing():
        if isinstance(analysis := _opened(path, options, is_named), Outcome):
            return analysis
        fingerprint = digest(code, analysis.fingerprint())
        if earlier := earlier_outcome(folder, fingerprint):
            return earlier
        results = analysis.run(look)
        for name, result in results.items():
            reporter = import_module(f"meegfc.analysis.report.{name}")
            row |= reporter.summarize(result)
            panels += reporter.describe(result)

    if notes := analysis.notes:
        panels.insert(0, Panel("Read this first", caveats(notes)))
    for name, result in results.items():
        write_dataset(result, folder / f"{name}.nc")
    outcome = Outcome(row | {"notes": " ".join(notes)}, panels, notes)
    write_receipt(folder, path, fingerprint, [f"{name}.nc" for name in results], outcome)
    return outcome


def match_into(
    path: Path, folder: Path, options: Options, code: str, windows: xr.DataArray
) -> None:
    """Write the envelope's results for so many `windows` to `folder`, unless it holds them."""
    with warnings.catch_warnings(action="ignore"):
        analysis = Analysis(path, replace(options, freqs=windows.frequency.values, null=0))
        fingerprint = digest(code, analysis.fingerprint(), windows.to_dict())
        if not earlier_outcome(folder, fingerprint):
            write_dataset(analysis.run(windows=windows)["envelope"], folder / "envelope.nc")
            write_receipt(folder, path, fingerprint, ["envelope.nc"], Outcome({}, [], []))


def summarize_into(
    papers: Sequence[str], path: Path, folder: Path, options: Options, code: str, is_named: bool
) -> Outcome:
    """Write what each paper's claims need of a recording to `folder`, unless it holds that.

    A recording that does not suit one paper still serves the others.
    """
    with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
        if isinstance(analysis := _opened(path, options, is_named, for_papers=True), Outcome):
            return analysis
        # Each paper has its own receipt, so that asking for a further one repeats none.
        fingerprint = digest(code, analysis.fingerprint())
        outcomes = {name: earlier_outcome(folder / name, fingerprint) for name in papers}
        lacking = [name for name in papers if outcomes[name] is None]
        spaces = analysis.prepare()[0] if lacking else []
        for name in lacking:
            notes, file = list(analysis.notes), folder / name / SUMMARY
            try:
                with collect_caveats(notes):
                    write_dataset(summary_for(name, spaces, options).assign_attrs(STAMP), file)
            except InputError as error:
                file.unlink(missing_ok=True)
                notes.append(f"It is left out of {name}. {error}")
            outcomes[name] = own = Outcome({}, [], notes)
            write_receipt(folder / name, path, fingerprint, [SUMMARY] * file.exists(), own)
    notes = list(dict.fromkeys(note for each in outcomes.values() if each for note in each.notes))
    return Outcome({"status": "ok", "notes": " ".join(notes)}, [], notes, reused=not lacking)


def _opened(
    path: Path, options: Options, is_named: bool, *, for_papers: bool = False
) -> Analysis | Outcome:
    try:
        return Analysis(path, options, for_papers=for_papers)
    except NothingToAnalyze as reason:
        if is_named:
            raise
        row: dict[str, object] = {"status": PASSED_OVER, "notes": str(reason)}
        return Outcome(row, [Panel("Passed over", caveats([str(reason)]))], [])
