"""Opening a recording, from a file or from memory, and turning any failure into one message."""

import logging
import os
import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias

import mne
import numpy as np

from meegfc.core.errors import InputError, InputWarning, caveat
from meegfc.recording.files import headers
from meegfc.recording.files.formats import identify, main_file
from meegfc.recording.files.opened import Opened, end_to_end
from meegfc.recording.files.readers import read
from meegfc.recording.files.repeats import without_repeats

# How EEGLAB, BrainVision and MNE note a cut or a pause.
_JOINS = ("boundary", "New Segment/", "BAD boundary")
# MNE only warns of these, and returns what it could read.
_DAMAGE = re.compile("Invalid tag|tag directory missing|buffer could not be read")


#: A file or folder, or a recording in memory.
Recording: TypeAlias = str | PathLike[str] | mne.io.BaseRaw | mne.BaseEpochs


def open_recording(recording: Recording) -> Opened:
    """Load all of a file, or copy a recording that is in memory."""
    if isinstance(recording, str | PathLike):
        opened = _open_file(Path(recording).expanduser())
    elif isinstance(recording, mne.BaseEpochs):
        opened = end_to_end(recording.copy())  # reading lazy epochs drops the bad ones
    elif isinstance(recording, mne.io.BaseRaw):
        opened = Opened(recording.copy().load_data())
    else:
        raise InputError(
            f"A recording must be a path, an mne.io.Raw or mne.Epochs, but got a "
            f"{type(recording).__name__}. Wrap an array in mne.io.RawArray, and give one at a time."
        )
    if np.iscomplexobj(opened.raw.get_data([0], stop=1)):
        raise InputError(
            "A recording must hold real samples, but these are complex. Give it as it was before "
            "the Hilbert transform."
        )
    opened = without_repeats(opened)
    raw = opened.raw
    if raw.info.get("maxshield"):
        caveat(
            "The MEG was recorded with active shielding and has not been through MaxFilter, so it "
            "may be distorted. Apply mne.preprocessing.maxwell_filter first."
        )
    noted = raw.annotations.onset[np.isin(raw.annotations.description.tolist(), _JOINS)]
    # EEGLAB puts a boundary halfway between two samples.
    samples = np.floor((noted - raw.first_time) * raw.info["sfreq"] + 0.75).astype(int)
    return opened._replace(joins=[*opened.joins, *samples])


def name_of(recording: Recording) -> str:
    """The name of the file that a recording came from, if it came from one."""
    if isinstance(recording, str | PathLike):
        return Path(recording).name
    file = next(iter(getattr(recording, "filenames", ())), getattr(recording, "filename", None))
    return Path(file).name if file else "the recording in memory"


def _open_file(path: Path) -> Opened:
    try:
        path, kind = _identified(path)
        with _overheard() as remarks, _named_as(path, kind) as alias:
            opened = read(alias, kind)
            raw = opened.raw
            if alias.parent != path.parent:  # the links are about to vanish
                raw.filenames = [file and Path(file).resolve() for file in raw.filenames]
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in a reader, in any way
        reason = " ".join(str(error).split())[:300] or type(error).__name__
        raise InputError(
            f"A recording must be a complete file in a format that MNE reads, but {path.name} "
            f"could not be read ({reason}). Copy it again with its companion files, or export it "
            "as EDF, BrainVision or FIF."
        ) from error
    for heard in remarks:
        remark = str(heard.message)
        if _DAMAGE.search(remark):
            raise headers.truncated(path, "ends in the middle of its contents")
        if kind == ".vhdr" and re.match("Omitted .* outside data range", remark):
            raise headers.truncated(path, "has markers after the end of its data")
        if remark.startswith("No coordinate information"):
            # MNE demotes BrainVision channels that lack a position, where no one would notice.
            demoted = [name for name in raw.ch_names if repr(name) in remark]
            raw.set_channel_types(dict.fromkeys(demoted, "eeg"), on_unit_change="ignore")
        if isinstance(heard.message, InputWarning):
            caveat(remark)
    return opened


def _identified(path: Path) -> tuple[Path, str]:
    if not path.exists():
        raise InputError(f"The recording must exist, but there is no {path}. Check the path.")
    if path.is_file() and path.stat().st_size == 0:
        raise InputError(f"A recording must hold data, but {path.name} is empty. Copy it again.")
    if kind := identify(path := main_file(path)):
        return path, kind
    if path.is_dir():
        raise InputError(
            "A recording must be a file, or a folder of CTF, EGI, MEF or 4D data, but "
            f"{path} is another kind of folder. Name a recording inside it."
        )
    raise ValueError("neither its name nor its contents are those of such a format")


@contextmanager
def _overheard() -> Iterator[list[warnings.WarningMessage]]:
    """Collect MNE's warnings without showing them."""
    logger = logging.getLogger("mne")
    mute = logging.Filter("nothing")
    logger.addFilter(mute)
    try:
        with warnings.catch_warnings(record=True) as remarks:
            warnings.simplefilter("always")
            yield remarks
    finally:
        logger.removeFilter(mute)


@contextmanager
def _named_as(path: Path, kind: str) -> Iterator[Path]:
    """MNE's readers go by the extension, mostly in lower case, so show them links that have it."""
    suffix = kind if kind.startswith(".") and path.suffix.lower() != ".gz" else path.suffix.lower()
    expected = path.with_suffix(suffix)
    if kind == "4D" or (kind in (".edf", ".bdf") and path.suffix.lower() == kind):
        yield path
    elif expected.exists() and expected.samefile(path):
        yield expected
    else:
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            files = sorted(path.absolute().parent.iterdir())
            links = [(expected.name, path.absolute()), *((file.name, file) for file in files)]
            for name, file in links + [(f.stem + f.suffix.lower(), f) for f in files]:
                # Where letter case does not count, as on a Mac, two names can be the same.
                if not os.path.lexists(link := Path(folder, name)):
                    _link(link, file, may_copy=file.stem.lower() == path.stem.lower())
            yield Path(folder, expected.name)


def _link(link: Path, file: Path, *, may_copy: bool) -> None:
    try:
        link.symlink_to(file, file.is_dir())
    except OSError:  # Windows allows links only to administrators and developers
        if may_copy:
            (shutil.copytree if file.is_dir() else shutil.copyfile)(file, link)
