"""Siems et al. (2016) for a group, simulated or recorded: how alike are its MEG and EEG?"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import mne
import numpy as np
import xarray as xr

from meegfc.core.cache import Arrays, cached, code_digest
from meegfc.core.errors import InputError
from meegfc.core.prefill import Entry, prefill
from meegfc.core.progress import progress
from meegfc.head.anatomy import template
from meegfc.head.grids import as_coordinates
from meegfc.recording.read import fingerprint, read_recording
from meegfc.simulation.clocks import split_systems
from meegfc.simulation.cohort import Cohort
from meegfc.sources.sensor_space import prepare_sensors
from meegfc.spectral.wavelets import octave_steps
from meegfc.stats.attenuation import attenuation_correction
from meegfc.stats.tests import require_subjects
from meegfc.studies.scales import Scale, scale_called
from meegfc.studies.siems2016.person import (
    MODALITIES,
    analyze_subject,
    correlation_at,
    join,
    leadfield_of,
)

Recording: TypeAlias = mne.io.BaseRaw | str | PathLike[str]
Map = Callable[..., Iterable[Any]]

_N_SUBJECTS = 11
_MEG_PER_EEG_SAMPLE = 2343.75 / 2000  # the rates of the paper's two systems
_CODE = (
    "head",
    "preprocessing/cleaning",
    "preprocessing/resampling.py",
    "preprocessing/clocks.py",
    "spectral",
    "sources/beamformer.py",
    "sources/sensor_space.py",
    "connectivity",
    "studies/hipp2012/person.py",
    "studies/siems2016/person.py",
)


@dataclass(frozen=True)
class Session:
    """One subject's simultaneous MEG and EEG, not yet in memory."""

    load: Callable[[], mne.io.BaseRaw]  #: both modalities on one clock
    key: object  #: everything that the recording depends on


@dataclass(frozen=True)
class Study:
    """`analyze_subject` for a group. Results stay in the cache, and are read one at a time."""

    sessions: Sequence[Session]
    scale: Scale
    #: Applies a function to each session, in order. Pass an executor's to run in parallel.
    map: Map = map
    #: Without a `map`, whether several subjects may be analysed at once, in further processes.
    side_by_side: bool = False

    def __post_init__(self) -> None:
        require_subjects(len(self.sessions))

    def stack(self, modality: str, name: str) -> np.ndarray:
        """One of `analyze_subject`'s arrays, with subjects along a new first axis."""
        if modality not in MODALITIES:
            raise InputError(f'The modality must be "meg" or "eeg", not {modality!r}.')
        if self.side_by_side and self.map is map:
            prefill(_entry(self.scale, session) for session in self.sessions)
        read = partial(_result, self.scale, f"{modality} {name}")
        each = progress(self.map(read, self.sessions), "Subjects", len(self.sessions))
        return np.array(list(each))

    def matrices(self, modality: str, frequency: float, *, muscle: bool = False) -> np.ndarray:
        """Everyone's correlations at a carrier in Hz: (n_subjects, n_sources, n_sources)."""
        matches = np.flatnonzero(np.isclose(self.scale.frequencies, frequency, rtol=0.01))
        if not matches.size:
            carriers = ", ".join(f"{f:.3g}" for f in self.scale.frequencies)
            raise InputError(f"{frequency:g} Hz is not a carrier. Choose from: {carriers}.")
        return self.stack(modality, f"matrix {'with muscle ' * muscle}{matches[0]}")

    def similarity(self, *, muscle: bool = False, alpha: float = 0.05) -> xr.Dataset:
        """`attenuation_correction` of MEG (a) and EEG (b), along a new axis of frequency."""
        each = [
            attenuation_correction(
                self.matrices("meg", f, muscle=muscle),
                self.matrices("eeg", f, muscle=muscle),
                alpha=alpha,
            )
            for f in self.scale.frequencies
        ]
        return xr.concat(each, "frequency").assign_coords(frequency=list(self.scale.frequencies))

    def summaries(self) -> xr.Dataset:
        """All subjects in the form that `measures` takes, also ``with_muscle`` above 32 Hz."""

        def gathered(carriers: list[float], muscle: bool) -> xr.DataArray:
            r = [[self.matrices(m, f, muscle=muscle) for f in carriers] for m in MODALITIES]
            labels = {"modality": list(MODALITIES), "frequency": carriers}
            return xr.DataArray(r, labels, (*labels, "subject", "seed", "source"))

        carriers = list(self.scale.frequencies)
        both = xr.Dataset({"correlation": gathered(carriers, False)})
        both["with_muscle"] = gathered([f for f in carriers if f > 32.1], True)
        return both.assign_coords(as_coordinates(template().grid(self.scale.spacing), "source"))


def _entry(scale: Scale, session: Session) -> Entry:
    key = code_digest(*_CODE), session.key, _sizes(scale), scale.map_spacing
    return "siems2016", key, lambda: analyze_subject(session.load(), scale)


def _result(scale: Scale, name: str, session: Session) -> np.ndarray:
    return cached(*_entry(scale, session), [name])[name]


def _sizes(scale: Scale) -> object:
    return scale.frequencies, scale.spacing, scale.fem_core


def recorded_study(
    subjects: Sequence[Recording | Sequence[Recording]],
    scale: Scale,
    *,
    near: Sequence[float | None] | None = None,
    map: Map = map,
) -> Study:
    """The paper's analysis of any simultaneous recordings.

    Parameters
    ----------
    subjects : sequence
        For each, a file or ``Raw`` with MEG and EEG, or a pair of them that share triggers.
    scale : Scale
        Only its carriers, its two grids and its ``fem_core`` matter.
    near : sequence of float, optional
        For each subject, roughly how many seconds the second recording started before the first.
        Needed only if the triggers are evenly spaced.
    """
    if isinstance(subjects, mne.io.BaseRaw | str | PathLike):
        raise InputError("The subjects must be a list, but got one recording. List at least 3.")
    require_subjects(len(subjects))
    offsets = [None] * len(subjects) if near is None else near
    if len(offsets) != len(subjects):
        raise InputError(
            f"near needs a value for each of the {len(subjects)} subjects, but has "
            f"{len(offsets)}. Use None where it is not needed."
        )
    sessions: list[Session] = []
    for number, (parts, offset) in enumerate(zip(subjects, offsets, strict=True), start=1):
        load = partial(_read, tuple(parts) if isinstance(parts, list | tuple) else (parts,), offset)
        try:
            key = fingerprint(load())  # so a bad pair is refused before any long work
        except InputError as error:
            raise InputError(f"Subject {number}: {error}") from error
        if key in (keys := [session.key for session in sessions]):
            raise InputError(
                f"Reliability needs different subjects, but {keys.index(key) + 1} and {number} "
                "are the same recording. List each once."
            )
        sessions.append(Session(load, key))
    return Study(sessions, scale, map)


def _read(parts: tuple[Recording, ...], near: float | None) -> mne.io.BaseRaw:
    raws = (p if isinstance(p, mne.io.BaseRaw) else read_recording(Path(p)) for p in parts)
    return join(tuple(raws), near)


def scale_of(name: str) -> Scale:
    """The book's scales with the paper's 11 subjects, whose costly recordings are kept short."""
    scale = scale_called(name, duration=600.0, frequencies=tuple(octave_steps(1, 128, 4).tolist()))
    duration = 120.0 if name == "book" else scale.duration
    return replace(scale, n_subjects=min(scale.n_subjects, _N_SUBJECTS), duration=duration)


def simulated_study(scale: Scale, seed: int, map: Map = map) -> Study:
    """The paper's analysis of a simulated cohort, with every artefact and two clocks each."""
    cohort = _cohort(scale, seed, artefacts=True)
    sessions = [Session(partial(_simulate, cohort, k), cohort.key(k)) for k in range(len(cohort))]
    return Study(sessions, scale, map, cohort.is_light)


def _cohort(scale: Scale, seed: int, **options: Any) -> Cohort:
    return Cohort(scale.n_subjects, seed, duration=scale.duration, sfreq=scale.sfreq, **options)


def _simulate(cohort: Cohort, index: int) -> mne.io.BaseRaw:
    raw = cohort[index].raw
    sfreq = raw.info["sfreq"]
    two = split_systems(
        raw, (cohort.seed, index), meg_sfreq=_MEG_PER_EEG_SAMPLE * sfreq, eeg_sfreq=sfreq
    )
    return join((two.meg, two.eeg))


def ideal_eeg(scale: Scale, seed: int, frequencies: Sequence[float], **options: Any) -> np.ndarray:
    """The simulated cohort's EEG without artefacts: (n_frequencies, n_subjects, n, n).

    `options` are those of `simulate_subject`, such as other ``networks``. The values are
    correlations between the n sources of the scale's grid, at `frequencies` in Hz.
    """
    cohort = _cohort(scale, seed, meg=None, **options)

    def compute(index: int) -> Arrays:
        sensors = prepare_sensors(cohort[index].raw, "eeg")
        leadfield = leadfield_of(sensors, template().grid(scale.spacing), scale.fem_core)
        return {"r": np.array([correlation_at(sensors, leadfield, f) for f in frequencies])}

    key = code_digest(*_CODE), _sizes(scale), list(frequencies)
    entries = [
        ("siems2016-ideal", (key, cohort.key(k)), partial(compute, k)) for k in range(len(cohort))
    ]
    if cohort.is_light:
        prefill(entries)
    return np.stack([cached(*entry)["r"] for entry in progress(entries, "Subjects")], axis=1)
