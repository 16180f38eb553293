"""Coquelet et al. (2020): what its claims need of one recording, and their measures."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import mne
import numpy as np
import xarray as xr

from meegfc.connectivity.regression import (
    FAST,
    SLOW,
    envelopes,
    row_correlation,
    static_connectome,
    windows_and_blocks,
)
from meegfc.core.arguments import checked
from meegfc.head.atlases import aal
from meegfc.head.bem import BEM
from meegfc.head.grids import as_coordinates
from meegfc.head.placement import place_on_template
from meegfc.networks.states import cluster_states, persistence
from meegfc.sources.minimum_norm import effective_rank
from meegfc.sources.sensor_space import SensorSpace
from meegfc.stats.intervals import (
    Estimate,
    correlation_of_means,
    least,
    mean_of,
    over_choices,
    share_of,
)
from meegfc.stats.similarity import pair_states
from meegfc.studies.cohort import (
    BOTH,
    Cohort,
    People,
    by_modality,
    of_networks,
    undecided,
    unexplained_share,
)
from meegfc.studies.coquelet2020.person import (
    BANDS,
    SEEDS,
    WIDEST_SPACING,
    Reconstruction,
    reconstruct,
    sensor_distances,
)
from meegfc.studies.hipp2012.claims import beyond_leakage

#: The paper has five minutes, and recommends at least 64 electrodes.
ENOUGH = {"channels": 48, "seconds": 240}


@checked
def summarize(
    spaces: Sequence[SensorSpace], *, empty_room: mne.io.BaseRaw | None = None
) -> xr.Dataset:
    """What `measures` needs of one recording.

    Over (modality, band) it has the static ``connectome`` (edge), the ``windows`` (window, edge)
    and their ``persistence`` (shuffle). EEG on the template adds the connectome with an
    ``other_skull`` of 0.01 S/m. With both modalities there are also the paper's seed maps, the
    likeness of their envelopes, and each parcel's distance to the sensors.
    """
    grid = spaces[0].grid(WIDEST_SPACING)
    estimates, each = reconstruct(spaces, grid, empty_room), []
    for space in spaces:
        own = estimates[space.modality]
        bands = xr.DataArray(list(own), dims="band")
        one = xr.concat([_connectomes(estimate) for estimate in own.values()], bands)
        if space.modality == "eeg" and not space.anatomy:
            placed = replace(space, info=place_on_template(space.info))
            leadfield = placed.leadfield(grid, BEM((0.3, 0.01, 0.3)))
            again = (Reconstruction(e.sensors, leadfield, grid, band) for band, e in own.items())
            one["other_skull"] = (
                ("band", "edge"),
                [static_connectome(e.parcel_signals()) for e in again],
            )
        if len(spaces) > 1:
            one.update(_against_each_other(space, estimates))
        each.append(one.assign(beyond_leakage=beyond_leakage(space)))
    return by_modality(spaces, each)


def _connectomes(estimate: Reconstruction) -> xr.Dataset:
    z = estimate.parcel_signals()
    (windows,), blocks = windows_and_blocks(z)
    return xr.Dataset(
        {
            "connectome": ("edge", static_connectome(z)),
            "windows": (("window", "edge"), windows),
            "persistence": ("shuffle", persistence([blocks])),
        },
        {"window": np.arange(len(windows))},
    )


def _against_each_other(
    space: SensorSpace, estimates: Mapping[str, Mapping[str, Reconstruction]]
) -> xr.Dataset:
    own = estimates[space.modality]
    seeds = {name: seed for name, seed in SEEDS.items() if seed.band in own}
    maps = [own[seed.band].seed_maps([seed.position])[0] for seed in seeds.values()]
    signals = [[estimates[m][band].parcel_signals() for m in BOTH] for band in own]
    likeness = [
        [row_correlation(envelopes(meg, f), envelopes(eeg, f)) for f in (SLOW, FAST)]
        for meg, eeg in signals
    ]
    info = space.info if space.anatomy else place_on_template(space.info)
    return xr.Dataset(
        {
            "seed_map": (("network", "source"), maps),
            "envelope_likeness": (("band", "cutoff", "parcel"), likeness),
            "sensor_distance": ("parcel", sensor_distances(info, space.anatomy)),
        },
        {"network": list(seeds), "cutoff": [SLOW, FAST]}
        | as_coordinates(next(iter(own.values())).positions, "source"),
    )


def measures(people: People) -> dict[str, Estimate]:
    """The measure of each claim about brains and instruments, from each person's `summarize`."""
    of_both = {
        "sensory_similarity": lambda c: least(_maps_alike(c, name) for name in list(SEEDS)[:3]),
        "fronto_parietal_similarity": lambda c: _maps_alike(c, "fronto-parietal"),
        "connectome_similarity": lambda c: least(
            correlation_of_means(*_regional(c, BOTH, band).swapaxes(0, 1)) for band in BANDS
        ),
        "front_back_contrast": _front_back_contrast,
        "left_by_distance": _left_by_distance,
    }

    return Cohort(people).measure(
        {
            "posterior_peak": _posterior_peak,
            "skull_similarity": _skull_similarity,
            "lasting": _lasting,
            **{name: of_networks(measure) for name, measure in of_both.items()},
            "slow_advantage": _slow_advantage,
            "paired_share": _paired_share,
        }
    )


def _regional(
    cohort: Cohort, modality: str | list[str], band: str, name: str = "connectome"
) -> np.ndarray:
    """Each connectome over its mean. That of noise can be zero, and is then left as it is."""
    edges = cohort.take(name, modality, band=band).values
    mean = edges.mean(axis=-1, keepdims=True)
    return edges / np.where(mean > 0.01, mean, 1)


def _within(*lobes: str) -> np.ndarray:
    """Which edges have both ends in some lobes."""
    inside = np.isin(aal().lobes, lobes)
    return np.outer(inside, inside)[np.triu_indices(len(inside), 1)]


def _posterior_peak(cohort: Cohort) -> Estimate:
    own, back = cohort.modality("eeg", "meg"), _within("parietal", "occipital", "cingulate")
    found = least(mean_of(_regional(cohort, own, band)[:, back].mean(axis=1)) for band in BANDS)
    return cohort.weak(cohort.if_coupled(found, own), own, **ENOUGH)


def _skull_similarity(cohort: Cohort) -> Estimate:
    return least(
        correlation_of_means(
            *(_regional(cohort, "eeg", band, n) for n in ("other_skull", "connectome"))
        )
        for band in BANDS
    )


def _maps_alike(cohort: Cohort, network: str) -> Estimate:
    maps = cohort.take("seed_map", BOTH, network=network)
    return correlation_of_means(*maps.values.swapaxes(0, 1))


def _contrast(cohort: Cohort, band: str) -> np.ndarray:
    return np.subtract(*_regional(cohort, BOTH, band).swapaxes(0, 1))


def _front_back_contrast(cohort: Cohort) -> Estimate:
    back, front = _within("parietal", "occipital"), _within("frontal")
    each = (_contrast(cohort, band) for band in BANDS)
    return least(mean_of(d[:, back].mean(axis=1) - d[:, front].mean(axis=1)) for d in each)


def _left_by_distance(cohort: Cohort) -> Estimate:
    extra = np.subtract(*cohort.take("sensor_distance", BOTH).mean("subject").values)
    of_edges = np.add.outer(extra, extra)[np.triu_indices(len(extra), 1)]
    return unexplained_share(np.mean([_contrast(cohort, b) for b in BANDS], axis=0), of_edges)


def _slow_advantage(cohort: Cohort) -> Estimate:
    r = cohort.take("envelope_likeness", BOTH, band=list(BANDS)).isel(modality=0)
    z = r.copy(data=np.arctanh(r.values))
    gain = (z.sel(cutoff=SLOW) - z.sel(cutoff=FAST)).transpose("band", ...).values
    lobes = [aal().lobes == lobe for lobe in np.unique(aal().lobes)]
    return least(mean_of(band[:, lobe].mean(axis=1)) for band in gain for lobe in lobes)


def _persistence(cohort: Cohort, modality: str) -> Estimate:
    """Beyond that of shuffled blocks, in the band where it is lower."""
    each = cohort.take("persistence", modality, band=list(BANDS))
    return least(map(mean_of, (each.isel(shuffle=0) - each.mean("shuffle")).T))


def _lasting(cohort: Cohort) -> Estimate:
    own = cohort.modality("meg", "eeg")
    return cohort.weak(_persistence(cohort, own), own, **ENOUGH)


def _paired_share(cohort: Cohort) -> Estimate:
    each_band = []
    for band in BANDS:
        both = cohort.take("windows", BOTH, band=band).transpose("modality", ...).values
        joined = both.reshape(2, -1, both.shape[-1])
        labels = (cluster_states(each[~np.isnan(each[:, 0])]).label.values for each in joined)
        each_band.append(pair_states(*labels)[1].any(axis=1))
    paired = np.hstack(each_band)
    if all(_persistence(cohort, modality).lower > 0 for modality in BOTH):
        return share_of(paired)
    return undecided(share_of(paired), "Patterns do not clearly last, so there may be no states.")


def rank_ratio(meg: np.ndarray, eegs: Sequence[np.ndarray]) -> Estimate:
    """The largest rank of some EEG lead fields over that of the MEG's, at three cut-offs.

    Each is (n_sensors, ...). Nothing is random, so each cut-off's value is exact.
    """
    ratios = {
        f"a cut-off at {100 * share:g}%": max(effective_rank(eeg, share) for eeg in eegs)
        / effective_rank(meg, share)
        for share in (0.99, 0.95, 0.999)
    }
    return over_choices({name: Estimate(ratio, ratio, ratio) for name, ratio in ratios.items()})
