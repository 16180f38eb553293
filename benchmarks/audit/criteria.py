"""Each criterion of the ledger on its control, where it must not agree."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import mne
import numpy as np
import xarray as xr

from meegfc import cluster_states, simulate_subject, studies
from meegfc.analysis import prepare_recording
from meegfc.analysis.ledger import Row, read_claims
from meegfc.connectivity import power_correlation
from meegfc.running.content import content_root, find_chapters
from meegfc.running.executor import Failure, run_tasks
from meegfc.simulation import evoked_pairs
from meegfc.stats import pair_states, share_of
from meegfc.stats.intervals import Estimate
from meegfc.studies import coquelet2020, hipp2012, huang2018, muthuraman2015
from meegfc.studies.cohort import stacked

SECONDS = 60
#: Flow is compared only in people whose search finds a partner, and a third may have none.
N_PEOPLE = {"uncoupled": 6, "noise": 6, "directed": 14}
HEADER = "| Paper | Measure | Control | Criterion | There | Verdict |\n|---|---|---|---|--:|---|"

_CARRIERS = {"spacing": 30, "freqs": [4, 5.7, 11.3, 16, 32, 45]}
#: Each kind of cohort, with the keywords of every paper that is tried on it.
_COHORTS: dict[str, dict[str, dict[str, Any]]] = {
    "uncoupled": {
        "hipp2012": _CARRIERS,
        "siems2016": _CARRIERS,
        "muthuraman2015": {"spacing": 20},
        "coquelet2020": {},
    },
    "noise": {
        "siems2016": {"spacing": 30, "freqs": [32]},
        "muthuraman2015": {"spacing": 20},
        "coquelet2020": {},
        "huang2018": {},
    },
    "directed": {"muthuraman2015": {"bands": muthuraman2015.ALPHA}},
}
_BRAINS: dict[str, dict[str, Any]] = {
    "uncoupled": {"coupling": 0, "private_modulation": 0.7},
    "noise": {"eyes": "closed"},  # which only sets the size of each sensor's noise
    "directed": {"directed": True, "duration": 2 * SECONDS},
}
Measures = dict[str, Estimate]


def _summaries(seed: int, kind: str, index: int) -> dict[str, xr.Dataset]:
    """Of one person. Only Muthuraman's claims need a second recording, with open eyes."""
    found: dict[str, list[xr.Dataset]] = {paper: [] for paper in _COHORTS[kind]}
    with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
        for k, eyes in enumerate(["closed"] if kind == "uncoupled" else muthuraman2015.EYES):
            options = {"duration": SECONDS, "sfreq": 128, "eyes": eyes, **_BRAINS[kind]}
            raw = simulate_subject((seed, index), **options).raw
            if kind == "noise":
                rng = np.random.default_rng((seed, index, k))
                raw[:, :] = rng.standard_normal(raw[:][0].shape) * np.std(raw[:][0], 1)[:, None]
            spaces = prepare_recording(raw, clean="none")
            for paper, keywords in _COHORTS[kind].items():
                if paper == "muthuraman2015":
                    one = muthuraman2015.summarize(spaces, **keywords)
                    found[paper].append(one.expand_dims(eyes=[eyes]))
                elif not k:
                    found[paper].append(getattr(studies, paper).summarize(spaces, **keywords))
    return {
        paper: each[0] if len(each) == 1 else stacked(each, "eyes") for paper, each in found.items()
    }


def _cohorts(seed: int, jobs: int | None) -> dict[tuple[str, str], xr.Dataset]:
    people = {f"{kind} {k}": (kind, k) for kind, n in N_PEOPLE.items() for k in range(n)}
    done = {}
    for name, outcome in run_tasks(
        {n: partial(_summaries, seed, *p) for n, p in people.items()}, jobs=jobs
    ):
        if isinstance(outcome, Failure):
            raise RuntimeError(f"{name}: {outcome.reason}")
        done[name] = outcome
    return {
        (kind, paper): stacked([done[f"{kind} {k}"][paper] for k in range(n)], "subject")
        for kind, n in N_PEOPLE.items()
        for paper in _COHORTS[kind]
    }


def controls(
    seed: int, cohorts: dict[tuple[str, str], xr.Dataset]
) -> dict[str, Callable[[str], Measures]]:
    """By its words in ``claims.yml``: what gives a paper's measures on each control."""
    rng = np.random.default_rng(seed)

    def changed(kind: str, change: Callable[[xr.Dataset], xr.Dataset]) -> Callable[[str], Measures]:
        return lambda paper: getattr(studies, paper).measures(change(cohorts[kind, paper]))

    def with_all_its_muscle(people: xr.Dataset) -> xr.Dataset:  # it has none
        return people.assign(with_muscle=people.correlation) if "correlation" in people else people

    def shuffled(people: xr.Dataset) -> xr.Dataset:
        names = people.modality.values
        each = (people.isel(subject=k) for k in range(people.sizes["subject"]))
        return stacked(
            [one.assign_coords(modality=rng.permutation(names)) for one in each], "subject"
        )

    def turned_at_random(people: xr.Dataset) -> xr.Dataset:
        flow = people.node_rpdc
        shape = people.sizes["subject"], people.sizes["modality"]
        turned = xr.DataArray(rng.random(shape) < 0.5, dims=("subject", "modality"))
        back = flow.rename(sender="receiver", receiver="sender")
        return people.assign(node_rpdc=flow.where(~turned, back))

    def other_skull(people: xr.Dataset) -> xr.Dataset:
        return people.assign(other_skull=cohorts["noise", "coquelet2020"].other_skull)

    def two_recordings(_: str) -> Measures:
        a, b = (
            cohorts[kind, "coquelet2020"].windows.sel(modality="eeg")
            for kind in ("uncoupled", "noise")
        )
        paired = []
        for band in coquelet2020.BANDS:
            labels = (
                cluster_states(np.vstack(w.sel(band=band).values)).label.values for w in (a, b)
            )
            paired += pair_states(*labels)[1].any(axis=1).tolist()
        return {"eeg_paired_share": share_of(paired)}

    def meg_twice(_: str) -> Measures:
        meg = coquelet2020.Laboratory("quick", seed).leadfield("MEG")
        return {"rank_ratio": coquelet2020.rank_ratio(meg, [meg])}

    return {
        "people without coupling": changed("uncoupled", with_all_its_muscle),
        "white noise at the sensors": changed("noise", lambda people: people),
        "orthogonalised correlation in its place": changed(
            "uncoupled", lambda people: people.assign(plain_correlation=people.correlation)
        ),
        "the instruments' names shuffled": changed("directed", shuffled),
        "flow that each instrument turns at random": changed("directed", turned_at_random),
        "the second connectome from other recordings": changed("uncoupled", other_skull),
        "windows from two different recordings": two_recordings,
        "the MEG against itself": meg_twice,
        "plain correlation in its place": lambda _: hipp2012.method_measures(
            seed, power_correlation
        ),
        "mislabelled nodes": lambda _: muthuraman2015.method_measures(seed, mislabelled=True),
        **{name: lambda _, f=f: huang2018.method_measures(f(seed)) for name, f in _HUANG.items()},  # type: ignore[misc]
    }


def _swapped(seed: int) -> dict[str, xr.Dataset]:
    weights = huang2018.net_weights()
    return huang2018.readings(
        20, seed=seed, weights=weights | {"rest": weights["left"], "left": weights["rest"]}
    )


def _one_snr(seed: int) -> dict[str, xr.Dataset]:
    same = huang2018.experiment(20, [1, 1, 1], seed=seed).assign_coords(snr=[1, 2, 5])
    return {"infinity": same, "MEG": same}


def _other_dipoles(seed: int) -> dict[str, xr.Dataset]:
    rng, weights, each = np.random.default_rng(seed), huang2018.net_weights(), []
    for _ in range(20):
        one, other = (evoked_pairs.random_pair(rng) for _ in range(2))
        by_snr = [
            huang2018.compare_all(
                huang2018.simulate_pair(one, snr, weights, rng)
                | {"meg": huang2018.simulate_pair(other, snr, {}, rng)["meg"]}
            )
            for snr in (1, 2, 5)
        ]
        each.append(xr.concat(by_snr, xr.DataArray([1, 2, 5], dims="snr")))
    return dict.fromkeys(("infinity", "MEG"), xr.concat(each, "pair"))


_HUANG = {
    "REST and an ear reference swapped": _swapped,
    "one SNR throughout": _one_snr,
    "the MEG of other dipoles": _other_dipoles,
}


def rows(seed: int, jobs: int | None) -> Iterator[Row]:
    """Each tested claim with its measure on its control, as if the control had data enough."""
    root, made = content_root(), controls(seed, _cohorts(seed, jobs))
    measures = cache(lambda control, paper: made[control](paper))
    for claim in read_claims(root / "book" / "claims.yml", find_chapters(root)):
        if claim.evidence in ("real", "emergent"):
            found = measures(claim.control, claim.paper.replace(" ", "").lower())[claim.result]
            yield Row(
                claim, replace(found, decides="any") if found.decides == "agreement" else found
            )


def line(row: Row) -> str:
    claim = row.claim
    verdict = row.verdict + ", for want of coupling or states" * (row.found.decides == "none")
    cells = claim.paper, claim.result, claim.control, claim.criterion, f"{row.found:.2g}", verdict
    return f"| {' | '.join(cells)} |"
