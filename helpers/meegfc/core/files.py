"""Writing files so that a reader sees either all of one or none of it."""

import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from meegfc.core.errors import InputError

_PAUSES = (0.05, 0.2, 0.5, 1.0)  # seconds


@contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """Yield a temporary path that replaces `path` if the block succeeds, and vanishes if not."""
    path.parent.mkdir(parents=True, exist_ok=True)
    # The suffix is kept because many writers choose their format by it.
    partial = path.with_name(_unique_name() + path.suffix)
    try:
        yield partial
        replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def replace(new: Path, old: Path) -> None:
    """Rename. Windows refuses while either is open, if only for a moment in a virus scanner."""
    for pause in (*_PAUSES, None):
        try:
            new.replace(old)
            return
        except PermissionError as error:
            if pause is None:
                busy = new if new.is_dir() else old
                raise InputError(
                    f"{busy} must be replaced, but it cannot be ({error.strerror}). Close any "
                    "program that has it open, and try again."
                ) from error
            time.sleep(pause)


def try_writing(folder: Path) -> None:
    """Raise OSError if no file can be made in `folder`.

    On Windows, tempfile and filelock take that refusal for a passing one, and try without end.
    """
    (probe := folder / _unique_name()).touch()
    probe.unlink()


def require_writable(out: Path) -> None:
    """Refuse, before any work and without creating it, a folder that results cannot go to."""
    try:
        try_writing(next((f for f in (out, *out.absolute().parents) if f.exists()), out))
    except OSError as error:
        raise InputError(
            f"--out must be a writable folder, but {out} is not ({error.strerror})."
        ) from error


def _unique_name() -> str:
    return f".partial-{uuid.uuid4().hex[:16]}"  # short, since Windows limits a path's length
