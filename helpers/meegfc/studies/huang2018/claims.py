"""Huang et al. (2018): the measures of its claims, in recordings and in its own simulation."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import xarray as xr

from meegfc.core.arguments import checked
from meegfc.head.scalp import electrode_groups
from meegfc.networks.topographies import N_EDGES, compare_groups, compare_topographies, topography
from meegfc.simulation.evoked_pairs import Design
from meegfc.sources.sensor_space import SensorSpace
from meegfc.stats.intervals import Estimate, bootstrap, least, mean_of, most, over_choices
from meegfc.studies.cohort import BOTH, Cohort, Lacking, People, by_modality
from meegfc.studies.huang2018.recorded import FREQUENCY, scalp_readings
from meegfc.studies.huang2018.simulated import PAPER, Weights, experiment

RIVALS = ["average", "linked", "left"]
#: At rest, lagged coupling is clear only in the alpha rhythm. In Hz.
RESTING_FREQUENCY = 10.0


@checked
def summarize(spaces: Sequence[SensorSpace], *, ears: Sequence[str] | None = None) -> xr.Dataset:
    """What `measures` needs of one recording, for topographies of 50 edges.

    At 10 Hz, ``retest`` is the overlap of its two halves under the same and under another
    reference, and ``left_share`` each reference's share of edge ends on the left. With MEG,
    ``meg_error`` is each one's relative error against it at 44 Hz, between groups of electrodes.
    """
    eeg = [space for space in spaces if space.modality == "eeg"]
    if not eeg:
        return by_modality(spaces, [xr.Dataset()])
    scalp = scalp_readings(eeg, ears)
    z, names = scalp.coefficients(RESTING_FREQUENCY)["eeg"], list(scalp.readings)
    whole, first, second = (scalp.coherency({"eeg": v}) for v in (z, *np.array_split(z, 2, axis=1)))
    retest = [
        np.mean([compare_topographies(first[a], second[b]).overlap_rate for a, b in couples])
        for couples in (zip(names, names, strict=True), combinations(names, 2))
    ]
    sides = [scalp.directions[topography(whole[name], N_EDGES), 0] for name in names]
    one = xr.Dataset(
        {
            "retest": ("second_half", retest),
            "left_share": ("reference", [np.sum(x < -0.1) / np.sum(abs(x) > 0.1) for x in sides]),
        },
        {"second_half": ["same", "another"], "reference": names},
    )
    if len(spaces) > 1 and "meg" in (scalp := scalp_readings(spaces, ears)).readings:
        found = scalp.coherency(scalp.coefficients(FREQUENCY))
        groups = electrode_groups(eeg[0].info, scalp.electrodes)
        errors = [compare_groups(found["meg"], found[n], groups).relative_error for n in names]
        one["meg_error"] = "reference", np.array(errors)
    return by_modality(spaces, [one] * len(spaces))


def measures(people: People) -> dict[str, Estimate]:
    """The measure of each claim about recordings, from each person's `summarize`."""

    def cost_of_reference(cohort: Cohort) -> Estimate:
        retest = cohort.take("retest", "eeg")
        return mean_of(retest.sel(second_half="same") - retest.sel(second_half="another"))

    def with_ears(cohort: Cohort, name: str, modality: str | list[str]) -> xr.DataArray:
        if "left" not in (values := cohort.take(name, modality)).reference:
            raise Lacking("electrodes at the ears, which --ears can name")
        return values

    def leftward_shift(cohort: Cohort) -> Estimate:
        share = with_ears(cohort, "left_share", "eeg")
        found = mean_of(share.sel(reference="left") - share.sel(reference="rest"))
        return cohort.weak(found, "eeg", seconds=240)

    def lead_against_meg(cohort: Cohort) -> Estimate:
        error = with_ears(cohort, "meg_error", BOTH).sel(modality="eeg")
        return least(mean_of(error.sel(reference=r) - error.sel(reference="rest")) for r in RIVALS)

    each = cost_of_reference, leftward_shift, lead_against_meg
    return Cohort(people).measure({measure.__name__: measure for measure in each})


def readings(
    n_pairs: int, *, seed: int = 0, design: Design = PAPER, weights: Weights | None = None
) -> dict[str, xr.Dataset]:
    """`experiment` under each reading of what the paper leaves open, the book's own first.

    The infinity standard may have the same noise as the references, its own or none. The MEG
    sensors may measure the radial or a tangential field. That last reading gets four times
    `n_pairs`: its references differ so little that the seed would decide their order.
    """
    designs = {
        "shared noise": design,
        "its own noise": replace(design, standard_noise="own"),
        "no noise": replace(design, standard_noise="none"),
        "tangential MEG": replace(design, meg_axis="tangential"),
    }
    return {
        name: experiment(
            n_pairs * (4 if name == "tangential MEG" else 1),
            seed=seed,
            design=each,
            weights=weights,
        )
        for name, each in designs.items()
    }


def method_measures(results: Mapping[str, xr.Dataset]) -> dict[str, Estimate]:
    """The measures of the claims about the simulation, from its `readings`, over dipole pairs."""
    *of_noise, tangential = results
    to_infinity = {name: results[name].sel(standard="infinity") for name in of_noise}
    to_meg = {"radial MEG": results[of_noise[0]], tangential: results[tangential]}
    to_meg = {name: result.sel(standard="meg") for name, result in to_meg.items()}

    def each(measure: Callable[[xr.Dataset], Estimate], of: Mapping[str, xr.Dataset]) -> Estimate:
        return over_choices({name: measure(result) for name, result in of.items()})

    against_infinity = {
        "lead": _lead,
        "lead_in_twenty": lambda r: _lead(_twenty(r).mean("n_edges"), confidence=1 - 0.05 / 6),
        "hamming_ratio": _hamming_ratio,
        "best_rival_overlap": lambda r: most(
            _means(_twenty(r).overlap_rate.mean("n_edges"), RIVALS)
        ),
        "error_at_5": lambda r: _means(r.relative_error.sel(snr=5), ["rest"])[0],
        "overlap_trend": _overlap_trend,
        "rival_error_trend": lambda r: most(_means(_change(r.relative_error), RIVALS)),
    }
    return {name: each(measure, to_infinity) for name, measure in against_infinity.items()} | {
        "lead_to_meg": each(_lead, to_meg),
        "meg_overlap": each(
            lambda r: _means(r.overlap_rate.mean(["snr", "n_edges"]), ["infinity"])[0], to_meg
        ),
    }


def _twenty(result: xr.Dataset) -> xr.Dataset:
    return result.isel(pair=slice(20)).sel(snr=1)


def _means(values: xr.DataArray, references: list[str]) -> list[Estimate]:
    return [mean_of(values.sel(reference=name)) for name in references]


def _lead(result: xr.Dataset, confidence: float = 0.95) -> Estimate:
    """REST's smallest, as a share of the rival's distance. Overlap says what Hamming's does."""
    found = []
    for cost in result.hamming_distance, result.relative_error:
        rivals = cost.sel(reference=RIVALS)
        lead = (rivals - cost.sel(reference="rest", drop=True)) / rivals.mean("pair")
        cases = lead.transpose(..., "pair").values.reshape(-1, lead.sizes["pair"])
        found += [mean_of(case, confidence) for case in cases]
    return least(found)


def _hamming_ratio(result: xr.Dataset) -> Estimate:
    distance = _twenty(result).hamming_distance.mean("n_edges")
    rest, average = (distance.sel(reference=name).values for name in ("rest", "average"))
    return bootstrap(lambda pairs: rest[pairs].mean() / average[pairs].mean(), len(rest))


def _change(values: xr.DataArray) -> xr.DataArray:
    return values.sel(snr=5) - values.sel(snr=1)


def _overlap_trend(result: xr.Dataset) -> Estimate:
    change = _change(result.overlap_rate.mean("n_edges"))
    return least([*_means(change, ["rest"]), *_means(-change, RIVALS)])
