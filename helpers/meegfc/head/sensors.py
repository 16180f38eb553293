"""Standard MEG systems and EEG caps, placed on the template."""

from functools import lru_cache

import mne
import numpy as np

from meegfc.core.errors import InputError
from meegfc.head.anatomy import FSAVERAGE, template
from meegfc.head.placement import place_on_template

# MNE's name for each system, and a head position that leaves about 2 cm to the nearest sensor.
_HELMETS = {
    "ctf275": ("ctf275", (0.0, 0.016, 0.061)),
    "neuromag306": ("neuromag", (0.0, -0.001, 0.052)),
}

_TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2"
_THIRTY_TWO = f"{_TEN_TWENTY} AF3 AF4 FC5 FC1 FC2 FC6 CP5 CP1 CP2 CP6 PO3 PO4 Oz"
_SIXTY_FOUR = (
    f"{_THIRTY_TWO} Fpz AF7 AFz AF8 F5 F1 F2 F6 FT7 FC3 FCz FC4 FT8 C5 C1 C2 C6 "
    "TP9 TP7 CP3 CPz CP4 TP8 TP10 P5 P1 P2 P6 PO7 POz PO8 Iz"
)
# MNE's name for each montage, and the electrodes taken from it (all, if none are listed).
_CAPS = {
    "1020-19": ("fsaverage_1005", _TEN_TWENTY),
    "1010-32": ("fsaverage_1005", _THIRTY_TWO),
    "1010-64": ("fsaverage_1005", _SIXTY_FOUR),
    "egi129": ("GSN-HydroCel-129", ""),
    "egi257": ("GSN-HydroCel-257", ""),
}


def standard_sensors(
    *, meg: str | None = None, eeg: str | None = None, sfreq: float = 1000.0
) -> mne.Info:
    """An MEG system, an EEG cap or both, on the template head, with the MEG channels first.

    Parameters
    ----------
    meg : {"ctf275", "neuromag306"}, optional
        As MNE describes it, the CTF system has 274 sensors.
    eeg : {"1020-19", "1010-32", "1010-64", "egi129", "egi257"}, optional
    sfreq : float
        Sampling rate in Hz.
    """
    for kind, name, known in ("MEG system", meg, _HELMETS), ("EEG cap", eeg, _CAPS):
        if name is not None and name not in known:
            raise InputError(f"There is no {kind} called {name!r}. Use one of {', '.join(known)}.")
    if meg is None and eeg is None:
        raise InputError("There must be some sensors, but meg and eeg are both None. Name one.")
    return _built(meg, eeg, float(sfreq)).copy()


@lru_cache(16)
def _built(meg: str | None, eeg: str | None, sfreq: float) -> mne.Info:
    coils = mne.channels.read_meg_canonical_info(_HELMETS[meg][0])["chs"] if meg else []
    names = [coil["ch_name"].split("-")[0] for coil in coils]  # CTF appends a serial number
    electrodes: list[str] = []
    if eeg:
        montage = mne.channels.make_standard_montage(_CAPS[eeg][0])
        electrodes = _CAPS[eeg][1].split() or montage.ch_names
    info = mne.create_info(
        names + electrodes, sfreq, ["mag"] * len(names) + ["eeg"] * len(electrodes)
    )
    if eeg:
        info.set_montage(montage)
        cap = place_on_template(mne.pick_info(info, mne.pick_types(info, eeg=True)))
        on_scalp = {ch["ch_name"]: ch["loc"][:3] for ch in cap["chs"]}
        info.set_montage(mne.channels.make_dig_montage(on_scalp, **_fiducials()), verbose="error")
    if meg:
        for channel, coil in zip(info["chs"], coils, strict=False):
            channel.update({key: coil[key] for key in ("loc", "coil_type", "unit", "coord_frame")})
        device_to_head = np.eye(4)
        device_to_head[:3, 3] = _HELMETS[meg][1]
        info["dev_head_t"] = mne.Transform("meg", "head", device_to_head)
    return info


def _fiducials() -> dict[str, object]:
    """The template's ears and nasion in the head frame, as arguments of a montage."""
    to_head = np.linalg.inv(template().head_to_mri)
    lpa, nasion, rpa = (
        mne.transforms.apply_trans(to_head, point["r"])
        for point in mne.io.read_fiducials(FSAVERAGE / "fsaverage-fiducials.fif", verbose="error")[
            0
        ]
    )
    return {"lpa": lpa, "nasion": nasion, "rpa": rpa, "coord_frame": "head"}
