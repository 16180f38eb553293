"""The method "states": Coquelet's analysis of one recording."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from meegfc.analysis.options import Options
from meegfc.connectivity.regression import (
    FAST,
    SLOW,
    WINDOW,
    static_connectome,
    to_matrix,
    windows_and_blocks,
)
from meegfc.core.errors import InputError, caveat
from meegfc.core.progress import progress
from meegfc.head.atlases import aal
from meegfc.head.grids import as_coordinates
from meegfc.networks.states import (
    LEAST_WINDOWS,
    cluster_states,
    dwell_times,
    persistence,
    surrogate_test,
)
from meegfc.recording.read import read_empty_room
from meegfc.sources.sensor_space import SensorSpace
from meegfc.stats.tests import LEAST_SURROGATES
from meegfc.studies.coquelet2020.person import WIDEST_SPACING, Reconstruction, reconstruct

K_MAX, K_MAX_TESTED = 50, 10


def compute(spaces: Sequence[SensorSpace], options: Options) -> xr.Dataset:
    """The contents of ``states.nc``."""
    spacing, room = min(options.spacing, WIDEST_SPACING), options.empty_room
    has_meg = any(space.modality == "meg" for space in spaces)
    if room is not None and not has_meg:
        caveat("The empty room was not used, because this recording has no MEG.")
    room = read_empty_room(room) if room is not None and has_meg else None
    results = []
    for name, own in reconstruct(spaces, spaces[0].grid(spacing), room).items():
        each = [_one_band(estimate) for estimate in progress(own.values(), name.upper(), len(own))]
        results.append(xr.concat(each, xr.DataArray(list(own), dims="band"), join="outer"))
    modality = xr.DataArray([space.modality for space in spaces], dims="modality")
    result, atlas = xr.concat(results, modality, join="outer"), aal()
    names = atlas.names.tolist()
    centres = as_coordinates(atlas.centroids, "parcel")
    return result.assign_coords(
        {"seed": names, "parcel": names, "lobe": ("parcel", atlas.lobes.tolist()), **centres}
    ).assign_attrs(
        spacing=spacing,
        noise="white" if room is None else "the empty room's for MEG",
        window_length=WINDOW,
        static_low_pass=SLOW,
        window_low_pass=FAST,
        n_surrogates=LEAST_SURROGATES,
        k_max=int(result.k.max()),
    )


def _one_band(estimate: Reconstruction) -> xr.Dataset:
    onsets, stretches = estimate.window_times()
    if len(onsets) < LEAST_WINDOWS:
        raise InputError(
            f"States need at least {LEAST_WINDOWS} windows of {WINDOW:g} s, but the clean data "
            f"hold {len(onsets)}. Use a longer or cleaner recording."
        )
    k_max = int(np.clip(len(onsets) // 2, LEAST_WINDOWS - 1, K_MAX))
    if k_max < K_MAX:
        caveat(f"With {len(onsets)} windows, the search for states stops at {k_max}, not {K_MAX}.")
    z = estimate.parcel_signals()
    stack, blocks = windows_and_blocks(z, n_surrogates=LEAST_SURROGATES)
    states = cluster_states(stack[0], k_max=k_max)
    lasting = persistence([blocks])
    evidence = surrogate_test(stack, min(k_max, K_MAX_TESTED), lasting=lasting)
    dwell = dwell_times(states.label.values, stretches, WINDOW / 2)
    return states.assign(
        connectome=(("seed", "parcel"), to_matrix(static_connectome(z))),
        pattern=(("state", "seed", "parcel"), to_matrix(states.pattern.values.astype(np.float32))),
        dwell_time=("state", dwell, {"units": "s"}),
        n_states=states.sizes["state"],
        n_supported=evidence.k,
        p_value=evidence.p,
        persistence=("shuffle", lasting.astype(np.float32)),
        gap=(("surrogate", "k_tested"), evidence.gaps),
    ).assign_coords(
        onset=("window", onsets, {"units": "s"}), k_tested=2 + np.arange(evidence.gaps.shape[1])
    )
