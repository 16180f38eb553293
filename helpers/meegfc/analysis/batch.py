"""What ``analyze`` and ``replicate`` share: many recordings, each worked on in its own folder."""

import sys
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, Self

import matplotlib as mpl

from meegfc.analysis.inputs import gather
from meegfc.analysis.options import Options, Plan, as_keywords, split_keywords
from meegfc.analysis.receipts import Outcome
from meegfc.analysis.report.html import Panel, caveats
from meegfc.analysis.study import design
from meegfc.analysis.study.heads import Heads
from meegfc.analysis.tasks import PASSED_OVER
from meegfc.core.errors import InputError, InputWarning
from meegfc.core.files import require_writable
from meegfc.core.progress import progress
from meegfc.head.individual import read_anatomy
from meegfc.head.parcels import load_atlas
from meegfc.recording.read import read_empty_room
from meegfc.running.executor import Failure, run_tasks
from meegfc.running.fingerprint import code_fingerprint

Place = str | PathLike[str]
#: Takes a recording, its folder, its options, the software's fingerprint and if the user named it.
Task = Callable[[Path, Path, Options, str, bool], Outcome]


@dataclass
class Batch(ABC):
    """One run over many recordings. One that fails stops no other, but is an error in the end."""

    inputs: Sequence[Path]
    out: Path
    options: Options
    plan: Plan
    jobs: int | None
    scheduler: str | None
    is_command: bool
    notes: list[str] = field(default_factory=list)

    @abstractmethod
    def run(self) -> None:
        """Write everything to `out`, and keep the caveats in `notes`."""

    def run_as_command(self) -> Path:
        """Print the notes, even after an error, and give the report's path."""
        mpl.use("agg")  # figures go to the report, and there may be no screen
        try:
            self.run()
        finally:
            print(*(f"Note: {note}\n" for note in self.notes), sep="", end="", file=sys.stderr)
        return self.out / "report.html"

    @classmethod
    def from_python(
        cls,
        inputs: Place | Sequence[Place],
        out: Place,
        keywords: dict[str, Any],
        jobs: int | None,
        scheduler: str | None,
        **own: Any,
    ) -> Self:
        """Run for a caller who gave keywords, and who gets the notes as warnings."""
        known = list(dict.fromkeys(each.name for each in (*fields(Options), *fields(Plan))))
        if unknown := keywords.keys() - known:
            raise InputError(
                f"There is no option {min(unknown)!r}. Choose from {', '.join(known)}."
            )
        is_one = isinstance(inputs, str) or not isinstance(inputs, Iterable)
        listed: list[Any] = [inputs] if is_one else list(inputs)  # type: ignore[arg-type]
        if not listed or not all(isinstance(each, str | PathLike) for each in listed):
            raise InputError(
                "A study takes the paths of recordings. For one in memory, use analyze."
            )
        try:
            paths, settings = [Path(each).expanduser() for each in listed], split_keywords(keywords)
            batch = cls(paths, Path(out).expanduser(), *settings, jobs, scheduler, False, **own)
            batch.run()
        except InputError as error:
            error.args = (as_keywords(str(error), [*known, *own, "out", "jobs"]),)
            raise
        for note in batch.notes:
            warnings.warn(note, InputWarning, stacklevel=3)
        return batch

    def _gather(self) -> None:
        """Whatever is wrong with the request as a whole is said once, before any work."""
        options, plan = self.options, self.plan
        paths = gather(self.inputs, self.out, leave_out=options.empty_room)
        require_writable(self.out)
        everything = design.assemble(paths, plan.design)
        self._pool = [design.known_column(everything, "--pool", title) for title in plan.pool]
        self._entries = design.select(everything, plan.select)
        if options.anatomy:
            read_anatomy(options.anatomy, options.trans)
        if options.empty_room:
            read_empty_room(options.empty_room)
        if options.atlas:
            load_atlas(options.atlas)
        self._code = code_fingerprint()

    def _work(self, task: Task) -> tuple[dict[str, Outcome], dict[str, design.Entry], str]:
        """Each recording's outcome, those that succeeded, and what to say of the failures."""
        folder = self.plan.design.parent if self.plan.design else Path()
        heads = Heads(self.plan.anatomy or self.options.anatomy, self.options.trans, folder)
        named = {path.resolve() for path in self.inputs}
        self._own: dict[str, Options] = {}
        tasks, finished = {}, {}
        for name, entry in self._entries.items():
            try:
                own = self._own[name] = heads.options_for(entry, self.options)
            except InputError as error:
                finished[name] = _failed(str(error))
                continue
            is_named = entry.path.resolve() in named
            tasks[name] = partial(
                task, entry.path, self.out.absolute() / name, own, self._code, is_named
            )
        for name, outcome in self._run(tasks):
            finished[name] = outcome = (
                _failed(outcome.reason) if isinstance(outcome, Failure) else outcome
            )
            status = str(outcome.row["status"]).replace(
                "ok", "unchanged" if outcome.reused else "done"
            )
            if self.is_command and len(self._entries) > 1:
                reason = f". {outcome.row['notes']}" if status == PASSED_OVER else ""
                print(
                    f"[{len(finished)}/{len(self._entries)}] {name}: {status}{reason}", flush=True
                )
        outcomes = {name: finished[name] for name in self._entries}
        done = {n: e for n, e in self._entries.items() if outcomes[n].row["status"] == "ok"}
        errors = self._failures(outcomes)
        if not done:
            raise InputError(errors or " ".join(str(o.row["notes"]) for o in outcomes.values()))
        return outcomes, done, errors

    def _run(self, tasks: Mapping[str, Any]) -> Any:
        apart = self.is_command and len(tasks) > 1
        outcomes = run_tasks(tasks, jobs=self.jobs, scheduler=self.scheduler, apart=apart)
        return outcomes if self.is_command else progress(outcomes, "Recordings", len(tasks))

    def _failures(self, outcomes: Mapping[str, Outcome]) -> str:
        failed = {
            n: str(o.row["notes"]) for n, o in outcomes.items() if o.row["status"] == "failed"
        }
        if not failed or len(outcomes) == 1:
            return "".join(failed.values())
        listed = "".join(f"\n  {self._entries[n].path.name}: {why}" for n, why in failed.items())
        return f"{len(failed)} of {len(outcomes)} recordings were not analysed.{listed}"


def _failed(reason: str) -> Outcome:
    return Outcome(
        {"status": "failed", "notes": reason}, [Panel("Not analysed", caveats([reason]))], []
    )
