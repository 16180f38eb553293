"""The tests that only chapters offer. Those marked as a paper's are as that paper has them."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

import numpy as np
from scipy import stats as scipy

from benchmarks.audit.command import DISTANCES, PARTNERS, SEEDS, matrices, path_rate, seed_map_rate
from benchmarks.audit.pool import COHORT, Pool
from benchmarks.audit.rates import Rate
from meegfc import cluster_states, stats
from meegfc.connectivity.regression import row_correlation, to_matrix
from meegfc.networks import GroupGraph, betweenness, degree, normalized_betweenness
from meegfc.stats.tests import LEAKAGE_REACH
from meegfc.studies import which_measure

BOTH = ["EEG 64, beamformer", "MEG, beamformer"]
ENVELOPE_KINDS = "uncoupled", "resting"


def rates(pool: Pool) -> Iterator[Rate]:
    for family in _seed_maps, _hubs, _across_people, _sources, _connectomes, _states, _two_signals:
        yield from family(pool)


def _over_cohorts(pool: Pool, kind: str, test: Callable[[np.ndarray], object]) -> np.ndarray:
    """`test` of (subject, correlation or null, carrier, seed, source), half in each modality."""
    each = (pool.cohorts(matrices(pool, kind, variant)) for variant in BOTH)
    return np.array([test(np.array(pair[k % 2])) for k, pair in enumerate(zip(*each, strict=True))])


def _seed_maps(pool: Pool) -> Iterator[Rate]:
    for variant in *BOTH, "EEG 19, beamformer":
        name = f"Hipp's seed map: {variant}"
        yield seed_map_rate(
            pool, name, [variant], lambda r, *_: stats.fdr(stats.above_average_p(r))
        )
    yield seed_map_rate(pool, "Siems's seed map", BOTH, lambda r, *_: stats.group_map(r)[1])

    def homologues(r: np.ndarray) -> np.ndarray:
        return stats.above_average_p(r[:, 0, 0, SEEDS])[range(3), PARTNERS] < 0.05

    def beyond_null(r: np.ndarray) -> list[bool]:
        return [
            stats.above_null_p(r[:, 0, 0, seed], r[:, 1, 0, seed], DISTANCES[seed])[partner] < 0.05
            for seed, partner in zip(SEEDS, PARTNERS, strict=True)
        ]

    def above(r: np.ndarray, null: int) -> bool:
        return stats.above_zero_p(np.nanmean(r[:, 0, 0] - null * r[:, 1, 0], axis=(1, 2))) < 0.05

    for name, test in (
        ("Hipp's homologous pair", homologues),
        ("The same beyond the leakage null", beyond_null),
        ("Hipp's mean above zero", partial(above, null=0)),
        ("The mean above the leakage null", partial(above, null=1)),
    ):
        yield Rate(name, 0.05, *(_over_cohorts(pool, kind, test) for kind in ENVELOPE_KINDS))
    cohorts = (pool.cohorts(pool.each(kind, "chapters", "covariation")) for kind in ENVELOPE_KINDS)
    fired = ([stats.fdr(stats.above_zero_p(np.array(c))).any() for c in each] for each in cohorts)
    yield Rate("Hipp's co-variation", 0.05, *fired)


def _hubs(pool: Pool) -> Iterator[Rate]:
    """At 11.3 Hz. The interaction is with 5.7 Hz, where the planted hub is another."""

    def peaks(maps: np.ndarray) -> bool:
        return stats.peak_permutation_p(maps, 200, pool.rng)[1].min() <= 0.05

    def tests(r: np.ndarray) -> list[bool]:
        alpha, theta = GroupGraph(r[:, 0, 0]), GroupGraph(r[:, 0, 2])
        found = alpha.jackknife({"degree": degree, "betweenness": betweenness})
        degrees = np.stack([found["degree"], theta.jackknife({"": degree})[""]], axis=1)
        measure = partial(normalized_betweenness, rng=pool.rng, n_rewirings=3)
        return [
            *map(peaks, found.values()),
            peaks(GroupGraph(r[:8, 0, 0]).jackknife({"z": measure})["z"]),
            stats.two_way_anova(degrees, ("carrier", "place")).p["interaction"] < 0.05,
        ]

    def edges(r: np.ndarray) -> list[np.ndarray]:
        """Ten pairs at random, and then the three homologous ones."""
        rows, columns = pool.rng.choice(len(DISTANCES), (2, 10), replace=False)
        beyond = np.where(DISTANCES >= LEAKAGE_REACH, r[:, 0, 0] - r[:, 1, 0], np.nan)
        ends = [*rows, *SEEDS], [*columns, *PARTNERS]
        return [GroupGraph(each).adjacency()[ends] for each in (r[:, 0, 0], beyond)]

    null, coupled = (_over_cohorts(pool, kind, edges) for kind in ENVELOPE_KINDS)
    for k, name in enumerate(["Hipp's edge", "The same beyond the leakage null"]):
        yield Rate(name, 0.01, null[:, k, :10], coupled[:, k, 10:])
    null, coupled = (_over_cohorts(pool, kind, tests) for kind in ENVELOPE_KINDS)
    names = "degree", "betweenness", "normalised betweenness, in 8 people"
    for k, name in enumerate([*(f"peak of {name}" for name in names), "interaction of hubs"]):
        yield Rate(f"Hipp's {name}", 0.05, null[:, k], coupled[:, k])


def _across_people(pool: Pool) -> Iterator[Rate]:
    """On mean correlations. Three conditions are three sets of people, the first coupled or not."""
    tests = {
        "Paired t-test": lambda a, b, _: scipy.ttest_rel(a, b).pvalue,
        "Paired t-tests with Bonferroni's correction": lambda *three: (
            3 * min(scipy.ttest_rel(*two).pvalue for two in combinations(three, 2))
        ),
        "Wilcoxon's test": lambda a, b, _: scipy.wilcoxon(a, b).pvalue,
        "One-way analysis of variance": lambda *three: scipy.f_oneway(*three).pvalue,
    }
    null, planted = [], []
    for variant in BOTH:
        uncoupled, resting = (
            [np.nanmean(m[0, 0]) for m in matrices(pool, kind, variant)] for kind in ENVELOPE_KINDS
        )
        for people, coupled in zip(
            pool.cohorts(uncoupled, 3 * COHORT), pool.cohorts(resting), strict=True
        ):
            null.append(np.reshape(people, (3, COHORT)))
            planted.append([coupled, *null[-1][1:]])
    for name, test in tests.items():
        yield Rate(name, 0.05, *([test(*each) < 0.05 for each in kind] for kind in (null, planted)))


def _sources(pool: Pool) -> Iterator[Rate]:
    null, planted = (
        np.array(pool.each(kind, "partners", "partner by shuffle"))
        for kind in ("resting", "planted")
    )
    yield Rate(
        "Muthuraman's partner, by shuffling: alpha and beta", 0.01, null[:, 2:4], planted[:, 2]
    )
    yield path_rate(
        pool, "RPDC above its thresholds, without time reversal", 0.01, "above thresholds"
    )
    yield path_rate(pool, "Time reversal alone", 0.05, "reversed")
    fired = (pool.each(kind, "delays", "passed") for kind in ("resting", "planted"))
    yield Rate("Shared edges, against data without delays", 0.05, *fired)


def _connectomes(pool: Pool) -> Iterator[Rate]:
    """Of the beta band. Each null compares groups of one kind, and each effect MEG with EEG."""
    fired: dict[str, list[list[bool]]] = {}
    for own, other in ("eeg", "meg"), ("meg", "eeg"):
        people, others = (
            [edges[1] for edges in pool.each("resting", "states", "connectome", m)]
            for m in (own, other)
        )
        rank = np.mean(pool.each("resting", "states", "rank", own))
        dof = rank * (rank - 1) / 2
        for cohort, unlike in zip(pool.cohorts(people, 32), pool.cohorts(others, 16), strict=True):
            a, b, c, d = np.reshape(cohort, (4, 8, -1))
            couples, seed = [(a - b, c - d), (a, b)], pool.rng.integers(82)
            maps = np.delete(to_matrix(np.array([a, b, c, unlike[:8]]))[:, :, seed], seed, axis=2)
            R, by_subject = np.corrcoef(maps.mean(axis=1)), row_correlation(maps[0], maps)
            differences = np.subtract(cohort[:16], cohort[16:]), np.subtract(cohort[:16], unlike)
            permuted = partial(stats.label_permutation_p, n_permutations=2**15)
            p = {
                "Coquelet's similarity of connectomes": [
                    stats.similarity_p(row_correlation(x.mean(0), y.mean(0)), dof)
                    for x, y in couples
                ],
                "The same, across subjects": [
                    stats.above_zero_p(row_correlation(x, y)) for x, y in couples
                ],
                "Coquelet's difference of two maps' similarities": [
                    stats.paper_difference_p(R[0, 1], R[0, k], rank, rank) for k in (2, 3)
                ],
                "Steiger's test in its place": [
                    stats.steiger_p(R[0, 1], R[0, k], R[1, k], rank) for k in (2, 3)
                ],
                "A test across subjects in its place": [
                    scipy.ttest_rel(by_subject[1], by_subject[k]).pvalue for k in (2, 3)
                ],
                "Coquelet's edges that differ": [permuted(x).min() * dof for x in differences],
                "The maximum statistic in its place": [
                    permuted(x, maximum=True).min() for x in differences
                ],
            }
            for name, values in p.items():
                fired.setdefault(name, []).append(list(np.less(values, 0.05)))
    yield from (Rate(name, 0.05, *np.transpose(each)) for name, each in fired.items())


def _states(pool: Pool) -> Iterator[Rate]:
    """A group's persistence is the mean of its people's. Two halves in time have no pairs."""
    lasting, by_paper, by_rotation = ([[], []] for _ in range(3))
    for k, kind in enumerate(("resting", "switching")):
        for modality in "eeg", "meg":
            each = partial(pool.each, kind, "states", modality=modality)
            for cohort in pool.cohorts(each("persistence"), 6):
                beta = np.mean(cohort, axis=0)[1]
                lasting[k].append(np.mean(beta >= beta[0]) <= 0.05)
            for cohort in list(pool.cohorts(each("windows"), 6))[:50]:
                halves = [(w[0, : w.shape[1] // 2], w[0, -(w.shape[1] // 2) :]) for w in cohort]
                sides = list(zip(*(cohort if k else halves), strict=True))
                who = np.repeat(range(len(cohort)), [len(own) for own in sides[0]])
                a, b = (cluster_states(np.vstack(side), k=4).label.values for side in sides)
                by_paper[k].append(stats.pair_states(a, b)[1].any())
                by_rotation[k].append(stats.pair_states(a, b, who=who)[1].any())
    yield Rate("States in a group of six", 0.05, *lasting)
    yield Rate("Coquelet's pairing of states", 0.05, *by_paper)
    yield Rate("Rotation within subjects in its place", 0.05, *by_rotation)


def _two_signals(pool: Pool) -> Iterator[Rate]:
    null, resting, planted = (
        np.array(pool.each(kind, "chapters", "detected")) for kind in (*ENVELOPE_KINDS, "planted")
    )
    for k, name in enumerate(which_measure.MEASURES):
        # The first three measure power, for which the homologous pair is the planted one.
        yield Rate(
            f"Two sources: {name}",
            0.05,
            null[..., k],
            resting[:, 1, k] if k < 3 else planted[:, 0, k],
        )
