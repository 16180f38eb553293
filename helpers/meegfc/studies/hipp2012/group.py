"""Hipp et al. (2012) for a cohort: what is kept of each subject, and the group's hubs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import mne
import numpy as np
import xarray as xr

from meegfc.connectivity.covariation import covariation_frequencies, covariation_spectrum
from meegfc.connectivity.envelope import (
    orthogonalized_correlation,
    orthogonalized_seed_maps,
    power_correlation,
)
from meegfc.core.cache import Arrays, cached, code_digest
from meegfc.core.prefill import Entry, prefill
from meegfc.core.progress import progress
from meegfc.head.anatomy import template
from meegfc.head.grids import as_coordinates
from meegfc.networks.graphs import betweenness, degree
from meegfc.networks.group import GroupGraph
from meegfc.simulation.cohort import Cohort
from meegfc.sources.sensor_space import SensorSpace, prepare_sensors
from meegfc.studies.hipp2012.person import (
    PAPER,
    SEEDS,
    SENSES,
    Settings,
    Sources,
    check_frequencies,
    sources_at,
)
from meegfc.studies.scales import Scale

#: The hubs that the paper reports, in MNI millimetres. The right sensorimotor one is behind the
#: origin: y = +30 would be in the frontal lobe.
HUBS = {
    "left LPC": (-39, -54, 32),
    "right LPC": (46, -45, 39),
    "left DPFC": (-40, 30, 50),
    "right DPFC": (30, 20, 30),
    "left TMPC": (-50, -40, -10),
    "right TMPC": (60, -20, 0),
    "left MTL": (-20, -40, -10),
    "right MTL": (40, -40, 0),
    "left sensorimotor": (-40, -40, 60),
    "right sensorimotor": (40, -30, 50),
}
#: Every place that gets a seed map. The three homologous pairs come first, each left then right.
PLACES = SEEDS | HUBS
#: The carrier of the paper's maps, in Hz.
MAP_FREQUENCY = 16.0

# Co-variation is compared with its average over about this many sources.
_REFERENCE_SOURCES = 50
_CODE = (
    "spectral",
    "sources/beamformer.py",
    "sources/minimum_norm.py",
    "sources/sensor_space.py",
    "connectivity",
    "preprocessing/cleaning",
    "studies/hipp2012/person.py",
    "studies/hipp2012/group.py",
)


def analyze_subject(
    raw: mne.io.BaseRaw, modality: str, scale: Scale, settings: Settings = PAPER
) -> Arrays:
    """Everything that the paper's figures need from one recording.

    Returns
    -------
    "matrix 0", "matrix 1", ... : (n_sources, n_sources), one for each carrier
    "power" : (n_carriers, n_sources)
    "mean" : (n_carriers,), the mean correlation over all pairs of sources
    "pairs", "pairs average" : (n_carriers, 3), each homologous pair and its seeds' brain average
    "covariation", "covariation average" : (n_carriers, n_covariation_frequencies), over the pairs
    "maps", "plain maps" : (n_places, n_map_sources), at `MAP_FREQUENCY` on the finer grid
    """
    sensors = prepare_sensors(raw, modality)
    check_frequencies(sensors, scale.frequencies, settings)
    places, grid = np.array(list(PLACES.values()), float), template().grid(scale.spacing)
    leadfield = sensors.leadfield(np.vstack([places, grid, template().grid(scale.map_spacing)]))
    on_places, on_grid, on_map = np.split(leadfield, np.cumsum([len(places), len(grid)]), axis=1)
    slow = covariation_frequencies(max(scale.frequencies))

    matrices, by_carrier = {}, []
    for k, carrier in enumerate(scale.frequencies):
        sources = sources_at(sensors, np.hstack([on_places[:, :6], on_grid]), carrier, settings)
        r = orthogonalized_correlation(sources.signals, average=settings.average)
        matrices[f"matrix {k}"] = r[6:, 6:].astype(np.float32)
        covariation = np.full((2, len(slow)), np.nan)
        within = slow <= carrier / 6
        covariation[:, within] = pair_covariation(sources, slow[within])
        by_carrier.append(
            {
                "power": sources.power[6:],
                "mean": np.nanmean(r[6:, 6:]),
                "pairs": r[[0, 2, 4], [1, 3, 5]],
                "pairs average": np.nanmean(r[:6, 6:], axis=1).reshape(3, 2).mean(axis=1),
                "covariation": covariation[0],
                "covariation average": covariation[1],
            }
        )
    stacked = {name: np.array([each[name] for each in by_carrier]) for name in by_carrier[0]}
    return matrices | stacked | _seed_maps(sensors, on_places, on_map, settings)


def _seed_maps(
    sensors: SensorSpace, on_places: np.ndarray, on_map: np.ndarray, settings: Settings
) -> Arrays:
    sources = sources_at(sensors, np.hstack([on_places, on_map]), MAP_FREQUENCY, settings)
    seeds, z = np.split(sources.signals, [len(PLACES)])
    return {
        "maps": orthogonalized_seed_maps(seeds, z, average=settings.average),
        "plain maps": power_correlation(z, seeds=seeds),
    }


def pair_covariation(sources: Sources, frequencies: np.ndarray) -> np.ndarray:
    """Between homologous seeds, and between left seeds and the brain: (2, n_frequencies)."""
    step = np.diff(sources.times).min()
    slots = np.round((sources.times - sources.times[0]) / step).astype(int)
    stride = max(1, len(sources.signals) // _REFERENCE_SOURCES)
    kept = np.vstack([sources.signals[:6], sources.signals[6::stride]])
    z = np.full((len(kept), slots[-1] + 1), np.nan, complex)
    z[:, slots] = kept
    spectra = [
        covariation_spectrum(z[left], np.vstack([z[left + 1], z[6:]]), 1 / step, frequencies)
        for left in (0, 2, 4)
    ]
    return np.mean([[each[0], each[1:].mean(axis=0)] for each in spectra], axis=0)


@dataclass(frozen=True)
class Study:
    """`analyze_subject` for a simulated cohort.

    Results stay in the cache, and only the array that is asked for is read. So no more than one
    recording, or one carrier's matrices, is ever in memory.
    """

    cohort: Cohort
    scale: Scale
    modality: str = "meg"
    settings: Settings = PAPER
    #: Applies a function to each subject's index, in order. Pass an executor's to run in parallel.
    map: Callable[..., Iterable[Any]] = map

    def stack(self, name: str) -> np.ndarray:
        """One of `analyze_subject`'s arrays, with subjects along a new first axis."""
        return np.array(list(self._each(name)))

    def graph(self, frequency: float) -> GroupGraph:
        """The group's graph at the carrier nearest to `frequency`, in Hz."""
        carrier = np.abs(np.log(np.divide(self.scale.frequencies, frequency))).argmin()
        return GroupGraph(self._each(f"matrix {carrier}"))

    def summaries(self) -> xr.Dataset:
        """All subjects in the form that `measures` takes, without a leakage null."""
        carriers = np.array(self.scale.frequencies)
        at_16 = np.abs(carriers - MAP_FREQUENCY).argmin()
        r = np.stack([self.stack(f"matrix {k}") for k in range(len(carriers))], axis=1)
        excess = self.stack("pairs") - self.stack("pairs average")
        return xr.Dataset(
            {
                "correlation": (("subject", "frequency", "seed", "source"), r),
                "power": (("subject", "frequency", "source"), self.stack("power")),
                "pair_excess": (("subject", "sense"), excess[:, at_16]),
                "covariation": (("subject", "fluctuation"), self.stack("covariation")[:, at_16]),
            },
            {"frequency": carriers, "sense": list(SENSES)}
            | {"fluctuation": covariation_frequencies(carriers.max())}
            | as_coordinates(template().grid(self.scale.spacing), "source"),
        ).expand_dims(modality=[self.modality])

    def _each(self, name: str) -> Iterator[np.ndarray]:
        entry = partial(_entry, self.cohort, self.modality, self.scale, self.settings)
        if self.cohort.is_light and self.map is map:
            prefill(map(entry, range(len(self.cohort))))
        read = partial(_result, entry, name)
        return progress(self.map(read, range(len(self.cohort))), "Subjects", len(self.cohort))


def _entry(cohort: Cohort, modality: str, scale: Scale, settings: Settings, index: int) -> Entry:
    key = code_digest(*_CODE), cohort.key(index), modality, scale, settings
    return "hipp2012", key, lambda: analyze_subject(cohort[index].raw, modality, scale, settings)


def _result(entry: Callable[[int], Entry], name: str, index: int) -> np.ndarray:
    return cached(*entry(index), [name])[name]


def simulated_study(scale: Scale, seed: int, settings: Settings = PAPER) -> Study:
    """The paper's analysis of the simulated cohort's MEG."""
    cohort = Cohort(scale.n_subjects, seed, eeg=None, duration=scale.duration, sfreq=scale.sfreq)
    return Study(cohort, scale, "meg", settings)


def hub_measures(graphs: Iterable[GroupGraph]) -> dict[str, np.ndarray]:
    """Jackknifed "degree" and "betweenness", each (n_subjects, n_graphs, n_sources)."""
    each: Sequence[Arrays] = [
        graph.jackknife({"degree": degree, "betweenness": betweenness}) for graph in graphs
    ]
    return {name: np.stack([values[name] for values in each], axis=1) for name in each[0]}
