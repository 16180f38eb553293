"""Muthuraman et al. (2015): what its claims need of one recording, and their measures."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, pairwise

import numpy as np
import xarray as xr
from scipy.spatial.distance import cdist

from meegfc.connectivity.directed import rpdc
from meegfc.core.arguments import checked
from meegfc.head.anatomy import template
from meegfc.head.atlases import NO_PARCEL, aal, grey_matter
from meegfc.head.scalp import sensor_directions
from meegfc.simulation import autoregressive as systems
from meegfc.simulation.blueprint import THALAMUS
from meegfc.sources.joined import Space, parts, with_joined
from meegfc.sources.sensor_space import SensorSpace
from meegfc.spectral.epochs import Band
from meegfc.stats.intervals import Estimate, correlation_of_means, least, mean_of, share_of
from meegfc.studies.cohort import LEAST_PEOPLE, Cohort, Lacking, People, by_modality, undecided
from meegfc.studies.muthuraman2015 import person as paper
from meegfc.studies.muthuraman2015.eyes import EYES, channel_power
from meegfc.studies.muthuraman2015.fusion import at_nodes, unit_gain_power

THREE = ["eeg", "meg", "eeg+meg"]
#: The lobe of each band's first source, in the paper's Figures 3 and 4.
FIRST_SOURCES = {
    "closed": ("frontal", "cingulate", "parietal", "occipital", "frontal"),
    "open": ("frontal", "frontal", "occipital", "cingulate", "occipital"),
}
#: The paper has five minutes of 56 electrodes in each state.
ENOUGH = {"channels": 48, "seconds": 240}
_PAIRS = {"source": "sender", "target": "receiver"}


@checked
def summarize(
    spaces: Sequence[SensorSpace], *, spacing: float = 10, bands: Mapping[str, Band] = paper.BANDS
) -> xr.Dataset:
    """What `measures` needs of one recording, with the eyes in one state.

    The variables are those of ``dics.nc``, from the grey matter of a grid of `spacing` mm, with
    paths over (sender, receiver) and RPDC's analytic threshold. ``scalp_power`` and
    ``occipital_power`` are means over sensors in each band. With both MEG and EEG, those that begin
    with ``node_`` compare the modalities at the alpha sources of the joined array.
    """
    grid, bands = grey_matter(spaces[0].grid(spacing)), paper.supported_bands(spaces, bands)
    settings, every = replace(paper.PAPER, n_flow_surrogates=0), with_joined(spaces)
    leadfields, each = [space.leadfield(grid) for space in every], []
    for space, leadfield in zip(every, leadfields, strict=True):
        one = paper.coherent_networks(space, leadfield, grid, bands, settings)
        one = one.drop_dims("point").rename(_PAIRS)
        each.append(one.assign(_at_scalp(space, bands)) if isinstance(space, SensorSpace) else one)
    if len(every) > 1 and "alpha" in bands:
        nodes = cdist(paper.found_positions(each[-1].sel(band="alpha")), grid).argmin(axis=1)
        for space, leadfield, one in zip(every, leadfields, each, strict=True):
            one.update(_compared(space, leadfield, nodes))
    return by_modality(every, each)  # type: ignore[arg-type]


def _at_scalp(space: SensorSpace, bands: Mapping[str, Band]) -> dict[str, tuple[str, np.ndarray]]:
    # Magnetometers and gradiometers have different units, and a geometric mean needs none.
    log_power = np.log(channel_power(space, bands))
    at_back = sensor_directions(space.info, space.ch_names)[:, 1] < -0.8
    back = log_power[:, at_back].mean(axis=1) if at_back.any() else np.full(len(bands), np.nan)
    return {
        "scalp_power": ("band", np.exp(log_power.mean(axis=1))),
        "occipital_power": ("band", np.exp(back)),
    }


def _compared(space: Space, leadfield: np.ndarray, nodes: np.ndarray) -> xr.Dataset:
    z = paper.coefficients(space, paper.ALPHA)["alpha"]
    landmark = np.array([paper.REFERENCE_VOXEL], float)
    if isinstance(space, SensorSpace):
        physical = space.leadfield(landmark)
    else:  # a physical unit needs one moment for both modalities
        physical = np.vstack([part.free_leadfield(landmark) for part in parts(space)])
    found = xr.Dataset({"landmark_power": unit_gain_power(z, physical)[0]})
    if len(nodes) > 1:
        flow = at_nodes(space, z, leadfield, nodes)
        flow = flow.assign_coords(dict.fromkeys(_PAIRS.values(), np.arange(len(nodes))))
        found = found.assign(node_coherence=flow.coherence, node_rpdc=flow.rpdc)
    return found


def measures(people: People) -> dict[str, Estimate]:
    """The measure of each claim about brains and instruments.

    Each person's `summarize` needs a further dimension ``eyes``, labelled "closed" and "open".
    """
    others = [band for band in paper.BANDS if band != "alpha"]
    joined_first = ["eeg+meg", "eeg", "meg"]
    return Cohort(people).measure(
        {
            "least_power_rise": lambda c: least(_rise(c, "scalp_power", b) for b in paper.BANDS),
            "occipital_rise": lambda c: _rise(c, "occipital_power", "alpha"),
            **{f"alpha_{e}": partial(_in_lobes, eyes=e, bands=["alpha"]) for e in EYES},
            **{f"other_bands_{e}": partial(_in_lobes, eyes=e, bands=others) for e in EYES},
            "networks_in_every_band": _networks_in_every_band,
            "thalamic_share": _thalamic_share,
            "same_network": _same_network,
            "same_directions": _same_directions,
            "coherence_order": lambda c: _ranked(_nodes(c, "coherence"), ["eeg", "eeg+meg", "meg"]),
            "rpdc_order": lambda c: _ranked(_nodes(c, "rpdc"), joined_first),
            "power_order": lambda c: _ranked(c.take("landmark_power", THREE), joined_first),
            "ratio_order": lambda c: _ranked(_ratio(c, "landmark_power", THREE), joined_first),
            "joined_focus": _joined_focus,
        }
    )


def _own(cohort: Cohort) -> str:
    return cohort.modality("eeg", "meg")


def _ratio(cohort: Cohort, name: str, modality: str | list[str], **labels: str) -> xr.DataArray:
    power = cohort.take(name, modality, eyes=list(EYES), **labels)
    return power.sel(eyes="closed") / power.sel(eyes="open")


def _rise(cohort: Cohort, name: str, band: str) -> Estimate:
    return mean_of(10 * np.log10(_ratio(cohort, name, _own(cohort), band=band)))


def _in_lobes(cohort: Cohort, eyes: str, bands: list[str]) -> Estimate:
    first = cohort.take("position", _own(cohort), eyes=eyes, band=bands).sel(order=0)
    labels = aal().label(first.values.reshape(-1, 3)).reshape(len(first), -1)
    expected = dict(zip(paper.BANDS, FIRST_SOURCES[eyes], strict=True))
    right = (labels != NO_PARCEL) & (aal().lobes[labels] == [expected[band] for band in bands])
    found = share_of(right) if len(bands) == 1 else mean_of(right.mean(axis=1))
    return cohort.weak(found, _own(cohort), **ENOUGH)


def _networks_in_every_band(cohort: Cohort) -> Estimate:
    found = cohort.take("position", _own(cohort), eyes="closed", band=list(paper.BANDS))
    shares = map(share_of, (found.sel(axis="x").count("order") >= 3).T)
    return cohort.weak(least(shares), _own(cohort), **ENOUGH)


def _thalamic_share(cohort: Cohort) -> Estimate:
    found = cohort.take("position", _own(cohort), eyes="closed", band="alpha").values
    on_the_right = np.abs(found[..., :1]), found[..., 1:]
    offset = np.concatenate(on_the_right, axis=-1) - [abs(THALAMUS[0]), *THALAMUS[1:]]
    near = (np.linalg.norm(offset, axis=-1) <= 20).any(axis=1)
    return cohort.weak(share_of(near), _own(cohort), **ENOUGH)


def _same_network(cohort: Cohort) -> Estimate:
    """Each further alpha source is blurred to 20 mm, and the group's maps are compared."""
    further = cohort.take("position", THREE, band="alpha").drop_sel(order=0)
    places, grid = further.transpose("modality", "subject", ..., "axis").values, template().grid(20)
    near = np.linalg.norm(places.reshape(*places.shape[:2], -1, 1, 3) - grid, axis=-1) / 20
    maps = np.nansum(np.exp(-0.5 * near**2), axis=2)
    if maps.any(axis=2).mean(axis=1).min() < 0.5:
        return undecided(Estimate(), "In some modality, most people have no coherent partner.")
    found = least(correlation_of_means(a, b) for a, b in combinations(maps, 2))
    remark = "Our search scatters even a planted network, so this can confirm and not refute."
    return replace(found, decides="agreement", remark=remark)


def _nodes(cohort: Cohort, name: str) -> xr.DataArray:
    cohort.take("position", THREE)
    try:
        return cohort.take(f"node_{name}", THREE)
    except Lacking:  # the recordings are there, but a path takes two sources
        need = f"at least {LEAST_PEOPLE} people in whom the joined array finds a coherent partner"
        raise Lacking(need) from None


def _same_directions(cohort: Cohort) -> Estimate:
    flow = _nodes(cohort, "rpdc")
    net = flow.isel(sender=0, drop=True).rename(receiver="sender") - flow.isel(
        receiver=0, drop=True
    )
    same = ((net > 0).all("modality") | (net < 0).all("modality")).where(
        net.notnull().all("modality")
    )
    return mean_of(same.mean(set(same.dims) - {"subject"}))


def _decibels(values: xr.DataArray) -> xr.DataArray:
    return values.copy(data=10 * np.log10(values.values)).mean(
        set(values.dims) - {"subject", "modality"}
    )


def _ranked(values: xr.DataArray, order: list[str]) -> Estimate:
    """The smaller of the two steps down, in decibels."""
    level = _decibels(values)
    return least(mean_of(level.sel(modality=a) - level.sel(modality=b)) for a, b in pairwise(order))


def _joined_focus(cohort: Cohort) -> Estimate:
    size = _decibels(cohort.take("n_voxels", THREE))
    return least(mean_of(size.sel(modality=m) - size.sel(modality="eeg+meg")) for m in THREE[:2])


def method_measures(seed: int = 0, *, mislabelled: bool = False) -> dict[str, Estimate]:
    """The wrong edges of RPDC in the paper's two simulated systems: the median of nine runs.

    If `mislabelled`, the nodes are handed over in reverse order, so that edges must be wrong.
    """
    rng, wrong = np.random.default_rng(seed), np.zeros(9)
    for run, (eyes, edges) in ((r, s) for r in range(9) for s in systems.PAPER_EDGES.items()):
        x = systems.paper_system(eyes, 120_000, rng)[:: -1 if mislabelled else 1]
        p = rpdc(x, systems.PAPER_SFREQ, [9.4], order=20).pvalue.values[..., 0]
        wrong[run] += np.sum((p < 0.01 / 20) != systems.adjacency(edges))
    # The second and the eighth of nine hold the median with a chance of 96%.
    return {"wrong_edges": Estimate(*np.sort(wrong)[[4, 1, 7]].tolist())}
