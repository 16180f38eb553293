"""Executing one notebook through papermill, in a process and a kernel of its own."""

import json
import os
import re
import subprocess
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbformat import NotebookNode

from meegfc.core.errors import InputError
from meegfc.core.progress import NO_BARS, progress
from meegfc.core.threads import THREAD_LIMITS
from meegfc.running.content import locate

_ANSI = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
# Fewer searches for cycles spare each chapter a second of its imports.
_LAUNCH = (
    "import gc, runpy; gc.set_threshold(100_000); "
    "runpy.run_module('ipykernel_launcher', run_name='__main__', alter_sys=True)"
)


def strip_ansi(text: str) -> str:
    """Remove a terminal's colour codes."""
    return _ANSI.sub("", text)


def execute(
    name: str, notebook: NotebookNode, *, threads: int, cwd: Path | None = None
) -> NotebookNode:
    """Return an executed copy of `notebook`, or raise an error that names the failing cell.

    The kernel works in `cwd`, or else in a temporary folder.
    """
    with TemporaryDirectory(prefix="meegfc-", ignore_cleanup_errors=True) as folder:
        scratch = Path(folder)
        nbformat.write(notebook, scratch / "in.ipynb")
        last_lines: deque[str] = deque(maxlen=1)
        with subprocess.Popen(
            [sys.executable, "-m", "meegfc.running._papermill", str(cwd or scratch)],
            cwd=scratch,
            env=_environment(scratch, threads),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as process:
            started = _started_cells(process.stdout or [], last_lines)
            reached = max(progress(started, name, len(notebook.cells)), default=0)

        if (scratch / "out.ipynb").exists():
            executed = nbformat.read(scratch / "out.ipynb", as_version=4)
            _raise_first_error(name, executed)
            if process.returncode == 0 and reached == len(notebook.cells):
                executed.metadata.kernelspec = notebook.metadata.kernelspec
                return executed

    reason = strip_ansi("".join(last_lines))
    if not reached:
        raise InputError(f"{name}: the kernel did not start ({reason}).")
    raise InputError(
        f"{locate(name, notebook.cells[reached - 1])}: the kernel stopped ({reason}). "
        "If it ran out of memory, use fewer jobs or a smaller scale."
    )


def _environment(scratch: Path, threads: int) -> dict[str, str]:
    """An environment in which the kernel named meegfc is this interpreter, freshly configured."""
    spec = scratch / "kernels" / "meegfc" / "kernel.json"
    spec.parent.mkdir(parents=True)
    argv = [sys.executable, "-c", _LAUNCH, "-f", "{connection_file}"]
    about = {"argv": argv, "display_name": "meegfc", "language": "python"}
    spec.write_text(json.dumps(about), encoding="utf-8")

    env = dict(os.environ)
    env["JUPYTER_PATH"] = os.pathsep.join(filter(None, [str(scratch), env.get("JUPYTER_PATH")]))
    env["IPYTHONDIR"] = str(scratch / "ipython")  # no start-up scripts, and no shared history
    env["PYTHONIOENCODING"] = "utf-8"  # in which the log is read
    env[NO_BARS] = "1"
    env["MNE_USE_NUMBA"] = "false"
    env.pop("MPLBACKEND", None)  # any backend but the kernel's own would lose the figures
    env.update(dict.fromkeys(THREAD_LIMITS, str(threads)))
    for setting in ("MEEGFC_DATA", "MEEGFC_CACHE"):
        if env.get(setting):
            env[setting] = str(Path(env[setting]).expanduser().absolute())
    return env


def _started_cells(log: Iterable[str], last_lines: deque[str]) -> Iterator[int]:
    """Follow papermill's log, yielding the position of each cell as it starts."""
    expected = 1
    for line in log:
        if line.startswith(f"Executing Cell {expected}-"):
            yield expected
            expected += 1
        elif line.strip():
            last_lines.append(line.strip())


def _raise_first_error(name: str, executed: NotebookNode) -> None:
    # papermill's exit code is not enough: after sys.exit(0) it skips the rest and succeeds.
    for cell in executed.cells:
        for output in cell.get("outputs", []):
            if output.output_type == "error":
                error = ": ".join(filter(None, [output.ename, strip_ansi(output.evalue).strip()]))
                raise InputError(f"{locate(name, cell)}: {error}")
