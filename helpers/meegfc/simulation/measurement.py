"""From simulated dipoles to a recording, by a route that no analysis knows exactly."""

import mne
import numpy as np
from scipy.spatial.transform import Rotation

from meegfc.head.bem import BEM
from meegfc.head.model import HeadModel
from meegfc.simulation import blueprint
from meegfc.simulation._gaussian import standard_normal

_KINDS = "mag", "grad", "eeg"


def misplace(
    reported: mne.Info, head_rng: np.random.Generator, cap_rng: np.random.Generator
) -> tuple[mne.Info, mne.Info]:
    """The sensors as the recording reports them, and where they really are."""

    def moved(info: mne.Info, shift: float, tilt: float) -> None:
        if info["dev_head_t"] is not None:
            step = np.eye(4)
            step[:3, :3] = Rotation.from_rotvec(head_rng.normal(0, tilt, 3)).as_matrix()
            step[:3, 3] = head_rng.normal(0, shift, 3)
            info["dev_head_t"] = mne.Transform("meg", "head", info["dev_head_t"]["trans"] @ step)

    moved(reported, blueprint.HEAD_SHIFT, blueprint.HEAD_TILT)
    actual = reported.copy()
    moved(actual, blueprint.HEAD_SHIFT_ERROR, blueprint.HEAD_TILT_ERROR)
    for k in mne.pick_types(actual, eeg=True):
        actual["chs"][k]["loc"][:3] += cap_rng.normal(0, blueprint.ELECTRODE_ERROR, 3)
    return reported, actual


def true_leadfield(
    info: mne.Info, positions: np.ndarray, eeg_model: HeadModel | None
) -> np.ndarray:
    """The lead field of the head that generates the data, with the MEG channels first."""
    true_head = BEM(blueprint.TRUE_CONDUCTIVITIES)
    parts = []
    if (meg := mne.pick_types(info, meg=True)).size:
        parts.append(true_head.leadfield(mne.pick_info(info, meg), positions))
    if (eeg := mne.pick_types(info, eeg=True)).size:
        parts.append((eeg_model or true_head).leadfield(mne.pick_info(info, eeg), positions))
    return np.concatenate(parts)


def measure(
    info: mne.Info, gain: np.ndarray, moments: np.ndarray, rng: np.random.Generator
) -> mne.io.RawArray:
    """Project dipole moments to the sensors, and add each sensor type's own noise."""
    return measure_into(unit_noise(info, moments.shape[1], rng), info, gain, moments)


def unit_noise(info: mne.Info, n_times: int, rng: np.random.Generator) -> np.ndarray:
    """White noise for every channel, from a separate stream for each sensor type."""
    streams = dict(zip(_KINDS, rng.spawn(len(_KINDS)), strict=True))
    noise = np.empty((info["nchan"], n_times))
    for row, kind in zip(noise, info.get_channel_types(), strict=True):
        row[:] = standard_normal(streams[kind], n_times)
    return noise


def measure_into(
    noise: np.ndarray, info: mne.Info, gain: np.ndarray, moments: np.ndarray
) -> mne.io.RawArray:
    """`measure` with its `unit_noise` drawn beforehand, whose memory becomes the recording's."""
    kinds = np.array(info.get_channel_types())
    for kind in _KINDS:
        if (rows := kinds == kind).any():
            signal = gain[rows].astype(np.float32) @ moments
            level = blueprint.SENSOR_NOISE * float(signal[:, ::10].std(dtype=float))
            for row, clean in zip(np.flatnonzero(rows), signal, strict=True):
                noise[row] = clean + level * noise[row].astype(np.float32)
    info["description"] = "Simulated by meegfc"
    return mne.io.RawArray(noise, info, verbose="error")
