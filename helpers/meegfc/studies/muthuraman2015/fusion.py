"""Muthuraman et al. (2015): EEG against MEG, and against both together, on simulated subjects."""

import warnings
from dataclasses import replace

import mne
import numpy as np
import xarray as xr
from mne.transforms import apply_trans
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from meegfc.core.arguments import checked
from meegfc.core.cache import Arrays, cached, code_digest
from meegfc.core.errors import InputWarning
from meegfc.head.bem import BEM
from meegfc.head.placement import place_on_template
from meegfc.simulation.cohort import Cohort
from meegfc.sources.beamformer import beamformer_filters, real_cross_spectrum
from meegfc.sources.coherent import LEAST_EPOCHS, find_coherent_sources
from meegfc.sources.dics import scan_band
from meegfc.sources.joined import JoinedSpace, Space, join_leadfields
from meegfc.sources.sensor_space import SensorSpace, prepare_sensors
from meegfc.studies.muthuraman2015 import eyes
from meegfc.studies.muthuraman2015 import person as paper

MODALITIES = "eeg", "meg", "eeg+meg", "meg64"
#: Brain, skull and scalp, in S/m.
CONDUCTIVITIES = 0.8, 0.008, 0.8

_PAIRS = "sender", "receiver"


def sensors_over_electrodes(eeg: SensorSpace, meg: SensorSpace) -> list[str]:
    """A different MEG sensor for each electrode, such that the distances are least in sum."""

    def points(space: SensorSpace) -> np.ndarray:
        info = place_on_template(space.info)
        found = np.array([info["chs"][info.ch_names.index(n)]["loc"][:3] for n in space.ch_names])
        return apply_trans(info["dev_head_t"], found) if space.modality == "meg" else found

    return [meg.ch_names[k] for k in linear_sum_assignment(cdist(points(eeg), points(meg)))[1]]


@checked
def alpha_flow(space: Space, filters: np.ndarray) -> xr.Dataset:
    """RPDC in the alpha band between the signals of `filters` (n, rank), without surrogates.

    The result has ``rpdc`` and ``edge``, which marks the paths that pass, over (source, target).
    """
    with warnings.catch_warnings():  # `model_order` shows where AIC met its limit
        warnings.filterwarnings("ignore", "The AIC", InputWarning)
        settings = replace(paper.PAPER, n_flow_surrogates=0)
        return paper.band_flow(space, filters, paper.BANDS["alpha"], settings)


def at_nodes(space: Space, z: np.ndarray, leadfield: np.ndarray, nodes: np.ndarray) -> xr.Dataset:
    """Alpha ``coherence``, ``rpdc`` and ``edge`` between some points of the lead field's grid."""
    filters = scan_band(z, leadfield, nodes).filters
    flow, coherence = alpha_flow(space, filters), paper.band_coherence(np.tensordot(filters, z, 1))
    found = {"coherence": coherence, "rpdc": flow.rpdc.values, "edge": flow.edge.values}
    return xr.Dataset({name: (_PAIRS, values) for name, values in found.items()})


def unit_gain_power(z: np.ndarray, leadfield: np.ndarray) -> np.ndarray:
    """In A² m²/Hz, at each point of a lead field that is in physical units."""
    C = real_cross_spectrum(z.reshape(len(z), -1))
    filters = beamformer_filters(leadfield, C)
    return np.sum((filters @ C) * filters, axis=1)


def compare_modalities(
    closed: mne.io.BaseRaw, opened: mne.io.BaseRaw, grid: np.ndarray, nodes: np.ndarray
) -> xr.Dataset:
    """The alpha network of one subject with closed eyes, in each of `MODALITIES`.

    Beside the search's results are measures at the known `nodes`, which every modality shares
    whatever it finds. "meg64" has only the MEG sensors that lie over the electrodes.
    """
    raw = eyes.one_session(closed, opened)
    sensors = {name: prepare_sensors(raw, name) for name in ("eeg", "meg")}
    paired = sensors_over_electrodes(sensors["eeg"], sensors["meg"])
    raw.info["bads"] += sorted(set(sensors["meg"].ch_names) - set(paired))
    sensors["meg64"] = prepare_sensors(raw, "meg")

    models = {"eeg": BEM(CONDUCTIVITIES), "meg": None, "meg64": None}
    leadfields = {name: sensors[name].leadfield(grid, models[name]) for name in sensors}
    free_meg = sensors["meg"].free_leadfield(grid)
    leadfields["eeg+meg"] = join_leadfields(leadfields["eeg"], free_meg)
    points = cdist(nodes, grid).argmin(axis=1)
    # Power in A² m² needs one moment for both modalities, and so three shared columns.
    physical = {name: leadfields[name][:, points] for name in sensors}
    physical["eeg+meg"] = np.concatenate([physical["eeg"], free_meg[:, points]])

    halves = {name: eyes.by_eyes(space, closed.n_times) for name, space in sensors.items()}
    spaces: dict[str, list[Space]] = {name: [*halves[name].values()] for name in halves}
    spaces["eeg+meg"] = [JoinedSpace(halves["eeg"][e], halves["meg"][e]) for e in eyes.EYES]
    each = [_measure(spaces[m], leadfields[m], physical[m], grid, points) for m in MODALITIES]

    scalp = []
    for name, channels in ("eeg", sensors["eeg"].ch_names), ("meg64", paired):
        ratio = np.divide(*(eyes.channel_power(h, paper.ALPHA)[0] for h in halves[name].values()))
        ordered = ratio[[sensors[name].ch_names.index(channel) for channel in channels]]
        scalp.append(eyes.by_region(ordered, sensors["eeg"].ch_names))
    result = xr.concat(each, xr.DataArray(list(MODALITIES), dims="modality"))
    return result.assign(scalp_ratio=(("scalp", "region"), scalp)).assign_coords(
        scalp=["eeg", "meg"], region=list(eyes.REGIONS)
    )


def simulated_comparison(
    seed: int, index: int, grid: np.ndarray, duration: float, sfreq: float
) -> xr.Dataset:
    """One simulated subject's alpha network in each modality, and its planted ``nodes``. Cached.

    Open eyes serve only for power and coherence, and last a third of the `duration`. That is in
    seconds, `sfreq` is in Hz, and `grid` is (n_grid, 3) in MNI millimetres.
    """
    options = {"sfreq": sfreq, "directed": True, "thalamus": True}
    durations = zip(eyes.EYES, (duration, max(duration / 3, LEAST_EPOCHS + 2)), strict=True)
    cohorts = [Cohort(index + 1, seed, eyes=e, duration=d, **options) for e, d in durations]

    def compute() -> Arrays:
        closed, opened = (cohort[index] for cohort in cohorts)
        nodes = closed.truth.positions[list(closed.truth.point_sources.values())]
        result = compare_modalities(closed.raw, opened.raw, grid, nodes)
        result = result.assign(nodes=(("node", "axis"), nodes))
        return {"netcdf": np.frombuffer(result.to_netcdf(engine="h5netcdf"), np.uint8)}

    code = code_digest(
        *(
            "sources",
            "preprocessing/cleaning",
            "spectral/epochs.py",
            "recording/marks/stretches.py",
        ),
        *(f"connectivity/{name}.py" for name in ("directed", "segments", "var")),
        *(f"studies/muthuraman2015/{name}.py" for name in ("eyes", "fusion", "person")),
    )
    stored = cached("muthuraman2015", (code, cohorts[0].key(index), grid), compute)["netcdf"]
    return xr.load_dataset(stored.tobytes(), engine="h5netcdf")


def _measure(
    spaces: list[Space],
    leadfield: np.ndarray,
    physical: np.ndarray,
    grid: np.ndarray,
    nodes: np.ndarray,
) -> xr.Dataset:
    z, z_open = (paper.coefficients(space, paper.ALPHA)["alpha"] for space in spaces)
    found = paper.describe_sources(find_coherent_sources(z, leadfield, grid), z, grid)
    # Coherence is biased by the number of epochs, so the states are compared over equally many.
    # Filters that have seen both favour neither.
    both = np.concatenate([z[:, : z_open.shape[1]], z_open], axis=1)
    signals = np.tensordot(scan_band(both, leadfield, nodes).filters, both, 1)
    by_eyes = [paper.band_coherence(half) for half in np.array_split(signals, 2, axis=1)]
    return (
        found[["position", "n_voxels"]]
        .reindex(order=np.arange(paper.PAPER.max_sources))
        .merge(at_nodes(spaces[0], z, leadfield, nodes))
        .assign(
            coherence_by_eyes=(("eyes", *_PAIRS), by_eyes),
            power=("node", unit_gain_power(z, physical)),
            ratio=("node", eyes.source_power_ratio(z, z_open, leadfield, nodes)),
        )
        .assign_coords(eyes=list(eyes.EYES))
    )
