"""The group results of the simulated laboratory, computed once and cached."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from meegfc.connectivity.regression import (
    FAST,
    SLOW,
    WINDOW,
    envelopes,
    row_correlation,
    static_connectome,
    window_starts,
    windows_and_blocks,
)
from meegfc.core.cache import Arrays, cached, code_digest
from meegfc.core.progress import progress
from meegfc.networks.states import Evidence, persistence, persistence_p, surrogate_test
from meegfc.simulation.blueprint import STATE_NETWORKS
from meegfc.simulation.subject import Truth
from meegfc.sources.minimum_norm import effective_rank
from meegfc.stats.tests import LEAST_SURROGATES
from meegfc.studies.coquelet2020.laboratory import (
    MAIN,
    SFREQ,
    Laboratory,
    View,
    true_parcel_signals,
)
from meegfc.studies.coquelet2020.person import BANDS, SEEDS

N_STATES = 4

_WITH_CONTROLS = (*MAIN, "MEG, centred", "BEM3, FEM's skull")
_ON_FEM_DATA = [(f"{model} on FEM data", "alpha") for model in MAIN[1:]]


def _key(lab: Laboratory, *more: object) -> object:
    used = "spectral/bands.py", "sources", "preprocessing/cleaning"
    planted = [f"simulation/{name}.py" for name in ("activity", "blueprint", "measurement")]
    planted += ["simulation/signals.py", "simulation/subject.py"]
    own = [f"studies/coquelet2020/{name}.py" for name in ("group", "laboratory", "person")]
    code = code_digest("head", "connectivity/regression.py", *own, *used, *planted)
    return code, lab.size, lab.seed, more


def static_results(lab: Laboratory) -> xr.Dataset:
    """Each subject's connectomes, seed maps, ranks, and likeness of MEG and EEG envelopes.

    ``connectome`` is over (subject, analysis, band, edge), ``seed_map`` over (subject, main,
    network, source), and ``envelope_likeness`` over (subject, model, band, cutoff, parcel). All are
    correlations. ``map_rank`` and ``parcel_rank`` count dimensions by `effective_rank`.
    """

    def compute() -> Arrays:
        subjects = [
            _static_subject(lab, index)
            for index in progress(range(lab.size.n_subjects), "Subjects")
        ]
        return {name: np.array([one[name] for one in subjects]) for name in subjects[0]}

    arrays = cached("coquelet-static", _key(lab), compute)
    dimensions = {
        "connectome": ("analysis", "band", "edge"),
        "true_connectome": ("band", "edge"),
        "seed_map": ("main", "network", "source"),
        "default_mode_on_fem_data": ("model", "source"),
        "map_rank": ("main",),
        "parcel_rank": ("main", "band"),
        "envelope_likeness": ("model", "band", "cutoff", "parcel"),
    }
    return xr.Dataset(
        {name: (("subject", *dims), arrays[name]) for name, dims in dimensions.items()},
        {
            "analysis": list(_WITH_CONTROLS),
            "main": list(MAIN),
            "model": list(MAIN[1:]),
            "band": list(BANDS),
            "network": list(SEEDS),
            "cutoff": [SLOW, FAST],
        },
    )


def _static_subject(lab: Laboratory, index: int) -> dict[str, Any]:
    truth = lab.brain(index, lab.size.duration)
    views = [(analysis, band) for analysis in _WITH_CONTROLS for band in BANDS]
    estimates = lab.reconstruct(index, truth, views + _ON_FEM_DATA)
    z = {view: estimates[view].parcel_signals() for view in views}

    def seed_maps(analysis: str) -> list[np.ndarray]:
        maps: dict[str, np.ndarray] = {}
        for band in BANDS:
            points = {name: seed.position for name, seed in SEEDS.items() if seed.band == band}
            found = estimates[analysis, band].seed_maps(list(points.values()))
            maps |= dict(zip(points, found, strict=True))
        return [maps[name] for name in SEEDS]

    def likeness(model: str, band: str) -> list[np.ndarray]:
        meg, eeg = z["MEG", band], z[model, band]
        return [row_correlation(envelopes(meg, f), envelopes(eeg, f)) for f in (SLOW, FAST)]

    return {
        "connectome": [[static_connectome(z[a, band]) for band in BANDS] for a in _WITH_CONTROLS],
        "true_connectome": [static_connectome(true_parcel_signals(truth, band)) for band in BANDS],
        "seed_map": [seed_maps(analysis) for analysis in MAIN],
        "default_mode_on_fem_data": [
            estimates[view].seed_maps([SEEDS["default mode"].position])[0] for view in _ON_FEM_DATA
        ],
        "map_rank": [effective_rank(estimates[a, "beta"].leadfield) for a in MAIN],
        "parcel_rank": [
            [effective_rank(estimates[a, band].parcel_leadfield()) for band in BANDS] for a in MAIN
        ],
        "envelope_likeness": [[likeness(model, band) for band in BANDS] for model in MAIN[1:]],
    }


def state_sizes(lab: Laboratory) -> tuple[int, float]:
    """How many subjects and seconds the dynamic analyses use. Each subject meets every state."""
    n_subjects = lab.size.n_subjects
    return (n_subjects, lab.size.duration) if n_subjects >= 24 else (n_subjects // 2, 120.0)


def true_labels(truth: Truth, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The planted state that fills most of each window, and whether it fills all of it."""
    states = np.zeros(truth.moments.shape[1], int) if truth.states is None else truth.states
    spans = [states[round(t * SFREQ) : round((t + WINDOW) * SFREQ)] for t in starts]
    commonest = np.array([np.bincount(span).argmax() for span in spans])
    return commonest, np.array([np.ptp(span) == 0 for span in spans])


def dynamic_results(
    lab: Laboratory,
    dwell: float | None,
    views: Sequence[View],
    tested: Sequence[View] = (),
    *,
    gaps: bool = True,
) -> tuple[dict[View, np.ndarray], dict[View, Evidence], xr.Dataset]:
    """Sliding connectomes of a group that switches between four networks.

    Parameters
    ----------
    lab : Laboratory
    dwell : float or None
        Seconds in a state. With None, the same four networks are always on.
    views : sequence of (analysis, band)
        The analysis "truth" takes the simulated dipoles' own signals.
    tested : sequence of (analysis, band)
        Those of the `views` to test for states.
    gaps : bool
        With False, the surrogates, which take half the time, are made only if there are states to
        count. If there are none, the ``gaps`` of the evidence are empty.

    Returns
    -------
    windows : (n_windows, n_edges) for each of `views`, with the subjects joined
    evidence : for each of `tested`
    planted : ``subject``, and ``label`` and ``pure`` as `true_labels` gives them, over (window),
        and ``persistence`` over (tested, shuffle), with the data first
    """
    n_subjects, duration = state_sizes(lab)
    options: dict[str, Any] = {"networks": STATE_NETWORKS[:N_STATES]}
    options |= {"states": N_STATES, "dwell": dwell} if dwell else {}

    def compute() -> Arrays:
        stacks: dict[View, list[np.ndarray]] = {view: [] for view in views}
        blocks: dict[View, list[np.ndarray]] = {view: [] for view in tested}
        labels = []
        for index in progress(range(n_subjects), "Subjects"):
            truth = lab.brain(index, duration, **options)
            estimates = lab.reconstruct(index, truth, [v for v in views if v[0] != "truth"])
            for view, stack in stacks.items():
                is_true = view[0] == "truth"
                z = (
                    true_parcel_signals(truth, view[1])
                    if is_true
                    else estimates[view].parcel_signals()
                )
                n = LEAST_SURROGATES if gaps and view in tested else 0
                windows, own = windows_and_blocks(z, n_surrogates=n, seed=(lab.seed, index))
                stack.append(windows)
                if view in tested:
                    blocks[view].append(own)
            labels.append(true_labels(truth, window_starts(z)[0]))
        arrays = dict(zip(("label", "pure"), map(np.array, zip(*labels, strict=True)), strict=True))
        for view, stack in stacks.items():
            joined = np.concatenate(stack, axis=1)
            arrays[f"{view} windows"] = joined[0]
            if view in tested:
                lasting = persistence(blocks[view], seed=lab.seed)
                no_states = Evidence(1, persistence_p(lasting), np.empty((0, 0)))
                found = surrogate_test(joined, lasting=lasting) if gaps else no_states
                fields = found._asdict() | {"lasting": lasting}
                arrays |= {f"{view} {name}": np.array(value) for name, value in fields.items()}
        return arrays

    key = _key(lab, code_digest("networks/states.py"), dwell, views, tested, gaps)
    arrays = cached("coquelet-dynamic", key, compute)
    evidence = {
        v: Evidence(int(arrays[f"{v} k"]), float(arrays[f"{v} p"]), arrays[f"{v} gaps"])
        for v in tested
    }
    if not gaps and any(each.p <= 0.05 for each in evidence.values()):
        return dynamic_results(lab, dwell, views, tested)
    subject = np.repeat(np.arange(n_subjects), arrays["label"].shape[1])
    planted = xr.Dataset({name: ("window", arrays[name].ravel()) for name in ("label", "pure")})
    planted["subject"] = "window", subject
    if tested:
        planted["persistence"] = ("tested", "shuffle"), [arrays[f"{v} lasting"] for v in tested]
    return {view: arrays[f"{view} windows"] for view in views}, evidence, planted
