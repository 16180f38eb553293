"""EEGLAB's and FieldTrip's files, whose positions and types MNE takes only in part."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import mne
import numpy as np
from scipy.io import loadmat, savemat

from meegfc.core.errors import InputError, NothingToAnalyze, caveat
from meegfc.head.caps import FIDUCIALS, LANDMARKS, Points, from_nose_first
from meegfc.recording.files.formats import beside
from meegfc.recording.files.opened import Opened, end_to_end

_NOSE_FIRST = ("als", "ctf", "bti", "4d", "eeglab", "yokogawa")
_RIGHT_FIRST = ("ras", "neuromag", "itab", "mni", "acpc", "spm", "tal", "captrak")


def read_eeglab(path: Path) -> Opened:
    try:
        opened = _read_set(path)
    except ValueError as error:
        if "truth value of an empty array" not in str(error):
            raise
        opened = _read_set_without_extras(path)
    contents = _load(path, ["EEG", "chanlocs", "chaninfo"], ["data", "event", "urevent", "epoch"])
    contents = contents.get("EEG", contents)
    about = contents.get("chaninfo")
    spare = about.get("nodatchans") if isinstance(about, dict) else None
    # MNE scales and turns the electrodes, but not the fiducials that are kept apart from them.
    if extra := _eeglab_points(spare):
        _store(opened.raw, from_nose_first(extra | _eeglab_points(contents["chanlocs"])))
    return opened


def read_fieldtrip(path: Path) -> Opened:
    """EEG in one trial or many. The labels decide the types, and the unit is taken to be µV."""
    variables = _load(path, None, ["previous", "cfg"])
    found = [n for n, v in variables.items() if isinstance(v, dict) and {"label", "trial"} <= {*v}]
    if not found:
        raise NothingToAnalyze(
            f"A MATLAB file must hold FieldTrip's raw data, but {path.name} has no structure with "
            "the fields label and trial. Save one that ft_preprocessing made."
        )
    if len(found) > 1:
        raise InputError(
            f"A MATLAB file must hold one recording, but {path.name} has {', '.join(found)}. "
            "Save each in a file of its own."
        )
    data = variables[found[0]]
    names, trials = _names(data["label"]), data["trial"]
    if isinstance(trials, np.ndarray) and trials.dtype != object and trials.ndim < 3:
        trials = [trials]
    if any(np.shape(trial)[:-1] != (len(names),) for trial in trials):
        raise ValueError(f"its trials are not all {len(names)} channels by time")
    times = data.get("time", [0])
    sfreq = data.get("fsample") or 1 / np.diff(times if np.ndim(times[0]) == 0 else times[0]).mean()
    coils = set(_names(data.get("grad", {}).get("label", [])))
    if coils & set(names):
        caveat(
            "FieldTrip's MEG channels are left out, because the file does not say what coils they "
            "are. Give the recording in the system's own format."
        )
    info = mne.create_info(names, round(sfreq, 6), ["misc" if n in coils else "eeg" for n in names])
    raw = mne.io.RawArray(1e-6 * np.hstack(list(trials), dtype=float), info)

    cap = data.get("elec") or {}
    axes = str(cap.get("coordsys", "")).lower()
    points = _fieldtrip_points(cap.get("fid") or {}) | _fieldtrip_points(cap)
    _store(raw, from_nose_first(points) if axes in _NOSE_FIRST else points)
    joins = np.cumsum([np.shape(trial)[1] for trial in trials])[:-1].tolist()
    return Opened(raw, joins, axes_known=axes in _NOSE_FIRST + _RIGHT_FIRST)


def _read_set(path: Path) -> Opened:
    try:
        return Opened(mne.io.read_raw_eeglab(path, preload=True, verbose="warning"))
    except TypeError as error:
        if "number of trials" not in str(error):
            raise
        return end_to_end(mne.read_epochs_eeglab(path))


def _read_set_without_extras(path: Path) -> Opened:
    """MNE fails on a spare channel with an empty field, so it is given a copy that has none."""
    contents = {name: value for name, value in loadmat(path).items() if not name.startswith("__")}
    (contents["EEG"][0, 0] if "EEG" in contents else contents)["chaninfo"] = {"nosedir": "+X"}
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        if samples := beside(path, ".fdt"):
            shutil.copyfile(samples, Path(folder, samples.name))
        savemat(copy := Path(folder, path.name), contents, appendmat=False, long_field_names=True)
        return _read_set(copy)


def _load(path: Path, names: list[str] | None, without: list[str]) -> dict[str, Any]:
    from pymatreader import read_mat  # slow to import

    return dict(read_mat(path, variable_names=names, ignore_fields=without))


def _names(labels: Any) -> list[str]:
    return [labels] if isinstance(labels, str) else [str(label) for label in labels]


def _eeglab_points(table: Any) -> Points:
    if not (isinstance(table, dict) and {"labels", "X", "Y", "Z"} <= set(table)):
        return {}
    columns = [table[key] for key in ("labels", "description", "X", "Y", "Z") if key in table]
    rows = [columns] if isinstance(table["labels"], str) else zip(*columns, strict=True)
    points = {}
    for label, *rest in rows:
        if all(np.size(value) == 1 for value in rest[-3:]):
            described = LANDMARKS.get(str(rest[0]).upper().partition(" ")[0])
            points[described or str(label)] = np.array(rest[-3:], float)
    return points


def _fieldtrip_points(cap: dict[str, Any]) -> Points:
    names = _names(cap.get("label", []))
    for field in "chanpos", "elecpos", "pos", "pnt":
        if np.shape(cap.get(field, ())) == (len(names), 3):
            return dict(zip(names, np.asarray(cap[field], float), strict=True))
    return {}


def _store(raw: mne.io.BaseRaw, points: Points) -> None:
    """In any unit, which is worked out when the electrodes are placed."""
    points = {LANDMARKS.get(name.upper(), name): point for name, point in points.items()}
    raw.set_montage(None)
    if set(FIDUCIALS) <= set(points):
        landmarks = {name: points[name] for name in FIDUCIALS}
        montage = mne.channels.make_dig_montage(coord_frame="head", **landmarks)
        raw.set_montage(montage, on_missing="ignore")
    for channel in raw.info["chs"]:
        channel["loc"][:3] = points.get(channel["ch_name"], np.nan)
