"""How long the chapters took, as a table for the instructors' page."""

from collections.abc import Mapping, Sequence

from nbformat import NotebookNode

from meegfc.core.threads import available_cores
from meegfc.running.content import declared_data


def run_times_markdown(
    names: Sequence[str], executed: Mapping[str, NotebookNode], scale: str
) -> str:
    """MyST with a row for each of `names`, from what papermill noted in the executed ones."""
    lines = ["| Chapter | Recordings | Run time (min:s) |", "|---|---|--:|"]
    total = 0
    for name in names:
        notebook = executed.get(name)
        if notebook is None or "papermill" not in notebook.metadata:
            lines.append(f"| {{doc}}`{name}` | | not run |")
            continue
        total += (seconds := round(notebook.metadata.papermill.duration))
        data = ", ".join(f"`{dataset}`" for dataset in declared_data(notebook))
        lines.append(f"| {{doc}}`{name}` | {data} | {_clock(seconds)} |")
    lines.append(f"| **One after another** | | **{_clock(total)}** |")
    setting = f"at the `{scale}` scale, on a machine with {available_cores()} cores"
    return "\n".join(
        [f"The build that made this page measured these times, {setting}.", "", *lines]
    )


def _clock(seconds: int) -> str:
    return f"{seconds // 60}:{seconds % 60:02}"
