"""Huang et al. (2018): which EEG reference gives the truest topography, in simulation."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from meegfc.connectivity.phase import imaginary_coherency
from meegfc.core.progress import progress
from meegfc.networks.topographies import METRICS, plain_metrics
from meegfc.preprocessing.rest import TRUNCATION, layer_leadfield, rest_weights
from meegfc.simulation.evoked_pairs import (
    MASTOIDS,
    Design,
    net,
    patterns,
    random_pair,
    trial_coefficients,
)
from meegfc.stats.tests import require_subjects

SPARSITIES = tuple(range(20, 81, 10))
SNRS = (1.0, 2.0, 5.0)
STANDARDS = ("infinity", "meg")
PAPER = Design()
#: In the experiment with a single pair, both dipoles are horizontal.
SINGLE_PAIR = Design(moments=((-0.5, -0.5, 0.0), (0.5, 0.5, 0.0)))

Weights = Mapping[str, np.ndarray]


def net_weights(truncation: float = TRUNCATION) -> dict[str, np.ndarray]:
    """Each reference's weights on the net, (129,). Those of "infinity" are zero."""
    n = len(net())
    left, right = np.eye(n)[list(MASTOIDS)]
    return {
        "infinity": np.zeros(n),
        "rest": rest_weights(layer_leadfield(net()), truncation),
        "average": np.full(n, 1 / n),
        "linked": (left + right) / 2,
        "left": left,
    }


def simulate_pair(
    pair: np.ndarray, snr: float, weights: Weights, rng: np.random.Generator, design: Design = PAPER
) -> dict[str, np.ndarray]:
    """Imaginary coherency of "meg", and of one noisy EEG recording under each reference.

    Each is (129, 129). `pair` is (2, 3) in scalp radii, `snr` is a ratio of amplitudes, and
    `weights` is as from `net_weights`.
    """
    fields = patterns(pair, design)
    z = {name: trial_coefficients(field, snr, design, rng) for name, field in fields.items()}
    eeg = {name: imaginary_coherency(z["eeg"] - w @ z["eeg"]) for name, w in weights.items()}
    if design.standard_noise != "shared":
        own_snr = snr if design.standard_noise == "own" else np.inf
        eeg["infinity"] = imaginary_coherency(
            trial_coefficients(fields["eeg"], own_snr, design, rng)
        )
    return {"meg": imaginary_coherency(z["meg"]), **eeg}


def compare_all(
    matrices: Mapping[str, np.ndarray], sparsities: Sequence[int] = SPARSITIES
) -> xr.Dataset:
    """The metrics over (standard, reference, n_edges). The relative error has no ``n_edges``.

    `matrices` is as from `simulate_pair`, and `sparsities` are numbers of edges.
    """
    references = [name for name in matrices if name != "meg"]
    counts = np.array(sparsities)
    found = [
        [plain_metrics(matrices[s], matrices[r], counts) for r in references] for s in STANDARDS
    ]
    values = [np.array([[each[k] for each in row] for row in found]) for k in range(len(METRICS))]
    metrics = {
        metric: (("standard", "reference", "n_edges")[: own.ndim], own)
        for metric, own in zip(METRICS, values, strict=True)
    }
    labels = {"standard": list(STANDARDS), "reference": references, "n_edges": list(sparsities)}
    return xr.Dataset(metrics, coords=labels)


def experiment(
    n_pairs: int,
    snrs: Sequence[float] = SNRS,
    *,
    seed: int = 0,
    design: Design = PAPER,
    weights: Weights | None = None,
) -> xr.Dataset:
    """`compare_all` along ``pair`` and ``snr``, with the dipoles in the attribute ``positions``.

    With the same seed, a shorter experiment has the first pairs of a longer one. `weights` replaces
    `net_weights`, and must include "infinity".
    """
    weights = weights or net_weights()
    pairs, results = [], []
    for rng in progress(np.random.default_rng(seed).spawn(n_pairs), "Pairs", n_pairs):
        pairs.append(pair := random_pair(rng))
        by_snr = [compare_all(simulate_pair(pair, snr, weights, rng, design)) for snr in snrs]
        results.append(xr.concat(by_snr, xr.DataArray(list(snrs), dims="snr")))
    return xr.concat(results, "pair").assign_attrs(positions=np.array(pairs))


def anova(result: xr.Dataset) -> pd.DataFrame:
    """F and p of each metric over references, for an `experiment` at one SNR and one standard."""
    rows = {metric: stats.f_oneway(*_by_pair(result[metric])) for metric in METRICS}
    return pd.DataFrame({m: {"F": row.statistic, "p": row.pvalue} for m, row in rows.items()}).T


def bonferroni(result: xr.Dataset) -> pd.DataFrame:
    """Corrected p of paired t-tests between every two references, on what `anova` takes."""
    names = result.reference.values.tolist()
    couples = list(combinations(range(len(names)), 2))
    table = {}
    for metric in METRICS:
        values = _by_pair(result[metric])
        differences = [values[i] - values[j] for i, j in couples]
        # Without any spread there is no t, and nothing to reject on.
        p = np.array([stats.ttest_1samp(d, 0).pvalue if np.ptp(d) else 1.0 for d in differences])
        table[metric] = np.minimum(p * len(couples), 1)
    index = pd.MultiIndex.from_tuples([(names[i], names[j]) for i, j in couples])
    return pd.DataFrame(table, index=index)


def _by_pair(metric: xr.DataArray) -> np.ndarray:
    """(reference, pair). A pair's sparsities share their edges, so they count as one value."""
    require_subjects(metric.sizes["pair"])
    if "n_edges" in metric.dims:
        metric = metric.mean("n_edges")
    return metric.transpose("reference", "pair").values
