"""A disk cache for arrays that are slow to compute."""

import hashlib
import zipfile
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from filelock import FileLock

from meegfc.core.errors import InputError
from meegfc.core.files import atomic_write, try_writing
from meegfc.core.settings import cache_dir

Arrays = dict[str, np.ndarray]

_PACKAGE = Path(__file__).parent.parent


def digest(*parts: object) -> str:
    """Hash arrays by content, containers by their items, and anything else by its ``repr``."""
    hasher = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            hasher.update(f"{part.dtype}{part.shape}".encode() + part.tobytes())
        elif isinstance(part, Mapping):
            hasher.update(digest(*sorted(part.items())).encode())
        elif isinstance(part, list | tuple):
            hasher.update(digest(*part).encode())
        else:
            hasher.update(repr(part).encode())
        hasher.update(b"\0")
    return hasher.hexdigest()[:32]


@cache
def code_digest(*parts: str) -> str:
    """Hash some of the package's folders or files, so that an edit outdates their results."""
    paths = [_PACKAGE / part for part in parts]
    files = sorted(file for p in paths for file in (p.rglob("*.py") if p.is_dir() else [p]))
    return digest([(file.relative_to(_PACKAGE).as_posix(), file.read_bytes()) for file in files])


def cached(
    kind: str, key: object, compute: Callable[[], Arrays], only: Sequence[str] | None = None
) -> Arrays:
    """Return the arrays stored under `key`, computing them if they are missing or damaged.

    `key` must hold everything that the result depends on. Of two processes that want the same
    entry, one computes it and the other waits. With `only`, no other array is read from disk.
    """
    path = _path(kind, key)
    if (arrays := _load(path, only)) is not None:
        return arrays
    lock = FileLock(path.with_suffix(".lock"))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try_writing(path.parent)
        lock.acquire()
    except OSError as error:
        raise InputError(
            f"The cache must be a writable folder, but {cache_dir()} is not ({error.strerror}). "
            "Set MEEGFC_CACHE to another folder."
        ) from error
    try:
        if (arrays := _load(path, only)) is None:
            arrays = compute()
            with atomic_write(path) as partial:
                np.savez(partial, allow_pickle=False, **arrays)
        return arrays
    finally:
        lock.release()


def is_cached(kind: str, key: object) -> bool:
    return _path(kind, key).exists()


def _path(kind: str, key: object) -> Path:
    return cache_dir() / kind / f"{digest(key)}.npz"


def _load(path: Path, only: Sequence[str] | None) -> Arrays | None:
    try:
        with path.open("rb") as file, np.load(file) as stored:
            return {name: stored[name] for name in only or stored}  # reading checks the CRC
    except (OSError, ValueError, EOFError, zipfile.BadZipFile):
        return None
