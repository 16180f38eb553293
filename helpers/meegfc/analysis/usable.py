"""Which modalities of a cleaned recording can be analysed, and what to beware of in each."""

from collections.abc import Mapping

import mne

from meegfc.core.errors import InputError, caveat, some
from meegfc.head.anatomy import Anatomy
from meegfc.head.individual import individual_model
from meegfc.head.placement import place_on_template
from meegfc.sources.independence import bridged_pairs
from meegfc.sources.sensor_space import SensorSpace, modalities, take_sensors

#: Below these, a note says that maps mean little.
FEW_CHANNELS, FEW_SECONDS = 30, 120
#: A modality with less than this share of the other's clean time would only hold that one back.
LEAST_SHARE = 0.2


def usable_spaces(
    raw: mne.io.BaseRaw, anatomy: Anatomy | None, steps: Mapping[str, float]
) -> list[SensorSpace]:
    """They use up the samples of `raw`. A modality is left out with a note, unless it is last."""
    spaces, refusals, present = [], {}, modalities(raw.info)
    for modality in present:
        try:
            space = take_sensors(raw, modality, anatomy, steps)
            if len(present) > 1:  # so that sensors which cannot be on this head are met here
                _ = (
                    individual_model(anatomy, space.info)
                    if anatomy
                    else place_on_template(space.info)
                )
            spaces.append(space)
        except InputError as error:
            refusals[modality] = error
    if not spaces:
        raise InputError(" ".join(dict.fromkeys(map(str, refusals.values()))))
    for modality, refusal in refusals.items():
        caveat(f"The {modality.upper()} is left out. {refusal}")
    most = max(space.good.sum() for space in spaces)
    for space in [space for space in spaces if space.good.sum() < LEAST_SHARE * most]:
        caveat(
            f"The {space.modality.upper()} is left out, as only {_seconds(space):.0f} s are clean."
        )
        spaces.remove(space)
    for space in spaces:
        _warn(space, raw.info)
    return spaces


def _seconds(space: SensorSpace) -> float:
    return float(space.good.sum() / space.sfreq)


def _warn(space: SensorSpace, header: mne.Info) -> None:
    name, low, high = space.modality.upper(), space.info["highpass"], space.info["lowpass"]
    if space.rank < FEW_CHANNELS:
        caveat(
            f"The {name} has only {space.rank} independent channels. That supports spectra and "
            "coarse maps, but not claims about particular brain areas."
        )
    if _seconds(space) < FEW_SECONDS:
        caveat(
            f"The {name} has only {_seconds(space):.0f} s of clean data. With under "
            f"{FEW_SECONDS} s, one recording's maps are mostly noise."
        )
    # An edge beyond every usual carrier is no news.
    empty = [f"below {low:g} Hz"] * (low > max(header["highpass"], 1.3))
    empty += [f"above {high:.0f} Hz"] * (high < min(header["lowpass"], 75))
    if empty:
        caveat(
            f"The {name} holds almost nothing {' or '.join(empty)}: a filter that its header omits."
        )
    if space.modality == "eeg" and len(pairs := bridged_pairs(space.data @ space.data.T)):
        listed = some(f"{space.ch_names[i]} and {space.ch_names[j]}" for i, j in pairs)
        caveat(
            f"Some electrodes record nearly the same signal, as when gel bridges them: {listed}. "
            "That blurs the sources beneath. Mark them as bad to leave them out."
        )
