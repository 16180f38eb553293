"""The data folder: checking what is in it, and adding what is not."""

import os
import uuid
from collections.abc import Iterable, Mapping
from numbers import Integral
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path
from tqdm import tqdm

from meegfc_data.catalog import DATA_SETS, SUMS, DataSet, parse_sums
from meegfc_data.download import Downloader, is_intact
from meegfc_data.errors import DataError

Subjects = Iterable[int] | str | None


def fetch(name: str, *, subjects: Subjects = None) -> Path:
    """Make sure that a data set is on this computer, downloading what is missing or damaged.

    Parameters
    ----------
    name : {"eegmat", "eegmmidb", "mne-sample", "wirsich2024"}
        The data set.
    subjects : list of int or "all", optional
        Subjects, numbered as in the file names. By default, those that the book uses.

    Returns
    -------
    pathlib.Path
        The data set's folder, inside ``MEEGFC_DATA`` or else the user's cache folder.

    Raises
    ------
    DataError
        If a file can be neither found intact nor downloaded.
    """
    data_set = _look_up(name)
    files = list(dict.fromkeys([*_recording_names(data_set, subjects), *data_set.pinned]))
    chosen = os.environ.get("MEEGFC_DATA")
    root = Path(chosen).expanduser().absolute() if chosen else user_cache_path("meegfc") / "data"
    folder = root / name
    if lacking := _lacking(folder, files, data_set.pinned or _read_sums(folder / SUMS)):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            # On Windows, a lock would wait for ever in a folder that cannot be written to.
            (probe := folder / f".probe-{uuid.uuid4().hex[:12]}").touch()
            probe.unlink()
            with FileLock(folder / ".lock"), Downloader() as downloader:
                _complete(data_set, folder, lacking, downloader)
        except OSError as error:
            raise DataError(
                f"{lacking[0]} is missing or cannot be verified, so {folder} must be writable, but "
                f"it is not ({error.strerror}). Set MEEGFC_DATA to a folder that you can write to."
            ) from error
    return folder


def recordings(name: str, *, subjects: Subjects = None) -> list[Path]:
    """Fetch a data set and list its recordings.

    Parameters
    ----------
    name : {"eegmat", "eegmmidb", "mne-sample", "wirsich2024"}
        The data set.
    subjects : list of int or "all", optional
        Subjects, numbered as in the file names. By default, those that the book uses.

    Returns
    -------
    list of pathlib.Path
        The files, subject by subject. In eegmmidb each has two: eyes open, then eyes closed.
        In wirsich2024 there are two in all, each with the connectomes of a whole group.
    """
    numbers = _numbers(_look_up(name), subjects)
    folder = fetch(name, subjects=numbers)
    return [folder / file for file in _recording_names(_look_up(name), numbers)]


def terms(name: str) -> str:
    """Give a data set's licence and what to cite.

    Parameters
    ----------
    name : {"eegmat", "eegmmidb", "mne-sample", "wirsich2024"}
        The data set.

    Returns
    -------
    str
        A line for the licence and one for each citation.
    """
    return _look_up(name).terms


def _look_up(name: str) -> DataSet:
    if name not in DATA_SETS:
        raise DataError(f"The data set must be one of {', '.join(DATA_SETS)}, but got {name!r}.")
    return DATA_SETS[name]


def _numbers(data_set: DataSet, subjects: Subjects) -> list[int]:
    known = data_set.subjects
    if subjects is None:
        return list(data_set.book_subjects)
    if isinstance(subjects, str) and subjects == "all":
        return list(known)
    numbers = list(subjects) if isinstance(subjects, Iterable) else []
    valid = [n for n in numbers if isinstance(n, Integral) and n in known]
    if not valid or len(valid) < len(numbers):
        raise DataError(
            f'The subjects of {data_set.name} must be "all" or a list of numbers from {known[0]} '
            f"to {known[-1]}, but got {subjects!r}. Leave them out to get those of the book."
        )
    return list(dict.fromkeys(map(int, valid)))


def _recording_names(data_set: DataSet, subjects: Subjects) -> list[str]:
    return [name.format(n) for n in _numbers(data_set, subjects) for name in data_set.recordings]


def _read_sums(listing: Path) -> dict[str, str]:
    try:
        return parse_sums(listing.read_text(encoding="utf-8-sig", errors="replace"))
    except OSError:
        return {}


def _lacking(folder: Path, files: list[str], sums: Mapping[str, str]) -> list[str]:
    return [file for file in files if not is_intact(folder / file, sums.get(file))]


def _complete(data_set: DataSet, folder: Path, files: list[str], downloader: Downloader) -> None:
    # Another process may have done the work while this one waited for the lock.
    files = _lacking(folder, files, data_set.pinned or _read_sums(folder / SUMS))
    if not files:
        return
    listing, published = folder / ".listing", data_set.pinned
    try:
        if not published:
            downloader.save(data_set.url(SUMS), listing, None)
            published = _read_sums(listing)
        if unlisted := [file for file in files if file not in published]:
            raise DataError(
                f"{data_set.url(SUMS)} must give a checksum for {unlisted[0]}, but it does not. "
                "If this network shows a login page first, log in and try again."
            )
        # Files that are already here keep the checksums that they came with.
        sums = _read_sums(folder / SUMS) | {file: published[file] for file in files}
        listing.write_text("".join(f"{sums[file]} {file}\n" for file in sorted(sums)), "utf-8")
        listing.replace(folder / SUMS)
    finally:
        listing.unlink(missing_ok=True)
    files = _lacking(folder, files, sums)
    for file in tqdm(files, f"Downloading {data_set.name}", unit="file", disable=None, leave=False):
        downloader.save(data_set.url(file), folder / file, sums[file])
