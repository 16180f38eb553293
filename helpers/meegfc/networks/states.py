"""Recurring states of a connectome: k-means with correlation, and how many states to believe.

Correlation k-means needs only the correlations between windows, so the search over k works on
that matrix and never touches the thousands of edges again.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.cluster.hierarchy import fcluster, linkage

from meegfc.core.arguments import checked
from meegfc.core.errors import InputError
from meegfc.stats.tests import LEAST_SURROGATES

#: A chord needs a point between its ends, k = 2 and k = 4, and k must stay below the windows.
LEAST_WINDOWS = 5

_MOST_ROUNDS = 300


class Clustering:
    """Connectomes (n_windows, n_edges), ready to be split into any number of states."""

    @checked
    def __init__(self, windows: ArrayLike) -> None:
        X = _standardized(windows)
        self.similarity = G = X @ X.T
        centred = G - G.mean(axis=0) - G.mean(axis=1, keepdims=True) + G.mean()
        self.total = float(np.trace(centred))  #: the sum of squares around the mean window
        power, axes = (part[..., ::-1] for part in np.linalg.eigh(centred))
        kept = power > 1e-10
        if not kept.any():
            raise InputError(
                f"Windows must differ to be clustered, but all {len(X)} have the same pattern. "
                "Check how they were computed."
            )
        # A component's sign is arbitrary. Each is turned towards the long tail of its scores.
        axes = axes[:, kept] * np.where(np.sum(axes[:, kept] ** 3, axis=0) < 0, -1, 1)
        self._scores = axes * np.sqrt(power[kept])
        self._likeness = G @ axes / np.sqrt(power[kept])  # of each window to each component

    def labels(self, k: int) -> np.ndarray:
        """The better result of two starts: the paper's principal components, and Ward's tree."""
        n_windows = len(self.similarity)
        if not isinstance(k, int | np.integer) or not 1 <= k <= n_windows:
            raise InputError(
                f"The number of states must be a whole number from 1 to the {n_windows} windows, "
                f"not {k!r}. Ask for fewer states, or use more data."
            )
        starts = (
            self._likeness[:, :k].argmax(axis=1),
            fcluster(linkage(self._scores[:, :k], "ward"), k, "maxclust") - 1,
        )
        best = min((self.lloyd(start, k) for start in starts), key=self.within)
        return np.argsort(np.argsort(-np.bincount(best), kind="stable"))[best]

    def lloyd(self, labels: np.ndarray, k: int) -> np.ndarray:
        """Move each window to the state that it correlates with best, until none moves."""
        rows = np.arange(len(labels))
        for _ in range(_MOST_ROUNDS):
            members = np.eye(k)[labels]
            sums = self.similarity @ members
            norms = np.sqrt(np.maximum(np.sum(sums * members, axis=0), 1e-24))
            fit = np.where(members.any(axis=0), sums / norms, -np.inf)
            stays = fit[rows, labels] >= fit.max(axis=1) - 1e-12
            moved = np.where(stays, labels, fit.argmax(axis=1))
            for empty in np.setdiff1d(np.arange(k), moved):
                # It takes the window that fits worst, from a state that can spare one.
                spare = np.bincount(moved)[moved] > 1
                moved[np.where(spare, fit[rows, moved], np.inf).argmin()] = empty
            if (moved == labels).all():
                break
            labels = moved
        return labels

    def within(self, labels: np.ndarray) -> float:
        """The sum of squares of the standardised windows around their own states' means."""
        members = np.eye(labels.max() + 1)[labels]
        squares = np.sum((self.similarity @ members) * members, axis=0) / members.sum(axis=0)
        return max(float(len(labels) - squares.sum()), 1e-12)

    def unexplained(self, k_max: int) -> np.ndarray:
        """The share of the total sum of squares that is left within states, for k = 2 to k_max."""
        return np.array([self.within(self.labels(k)) for k in range(2, k_max + 1)]) / self.total


@checked
def elbow(ratio: np.ndarray) -> int:
    """The k at which a curve over k = 2, 3, … lies farthest below the chord between its ends."""
    return 2 + int(np.argmax(np.linspace(ratio[0], ratio[-1], len(ratio)) - ratio))


@checked
def cluster_states(windows: ArrayLike, *, k: int | None = None, k_max: int = 50) -> xr.Dataset:
    """Sort the connectomes of short windows into recurring states, as Coquelet et al. (2020) do.

    This is k-means with correlation as its measure of likeness, so a window's mean and scale do not
    matter. It runs from the first k principal components, as in the paper, and from Ward's
    clustering, and keeps the better result. Nothing is random, and no state is left empty.

    Parameters
    ----------
    windows : array, shape (n_windows, n_edges)
    k : int, optional
        The number of states. By default it is the elbow of the ratio of the within-state to the
        between-state sum of squares. That is near ``1 + sqrt(k_max - 1)`` for pure noise, so it is
        no evidence that states exist.
    k_max : int
        The elbow is sought from 2 to this, or to one less than the windows if that is smaller.

    Returns
    -------
    xarray.Dataset
        ``label`` over (window), with state 0 the commonest; ``pattern`` over (state, edge), the
        mean of a state's windows; ``occupancy`` over (state), its share of the windows; and,
        if the elbow was sought, ``ratio`` over (k), which shows how far the search went.

    Examples
    --------
    >>> import numpy as np
    >>> from meegfc import cluster_states
    >>> rng = np.random.default_rng(0)
    >>> patterns = rng.standard_normal((2, 100))
    >>> windows = patterns[[0, 0, 1, 1, 0]] + rng.standard_normal((5, 100))
    >>> cluster_states(windows, k=2).label.values.tolist()
    [0, 0, 1, 1, 0]
    """
    windows = _checked(windows)
    clustering, result = Clustering(windows), xr.Dataset()
    if k is None:
        if not isinstance(k_max, int | np.integer) or k_max < 4 or len(windows) < LEAST_WINDOWS:
            raise InputError(
                f"An elbow needs a whole k_max of at least 4 and {LEAST_WINDOWS} windows, but got "
                f"{k_max!r} and {len(windows)}. Give k, or use more data."
            )
        left = clustering.unexplained(min(k_max, len(windows) - 1))
        result["ratio"] = xr.DataArray(left / (1 - left), {"k": 2 + np.arange(len(left))})
        k = elbow(result.ratio.values)
    labels = clustering.labels(k)
    return result.assign(
        label=("window", labels),
        pattern=(("state", "edge"), [windows[labels == s].mean(axis=0) for s in range(k)]),
        occupancy=("state", np.bincount(labels) / len(labels)),
    ).assign_coords(state=np.arange(k))


class Evidence(NamedTuple):
    """Whether patterns last longer than by chance, and how many states they make."""

    k: int  #: where the gap levels off, or 1 for "no states"
    p: float  #: of the `persistence`
    gaps: np.ndarray  #: (1 + n_surrogates, k_max - 1), for k = 2, 3, …, with the data first


@checked
def persistence(
    subjects: Sequence[np.ndarray],
    *,
    lags: Sequence[int] = (2, 3),
    n_shuffles: int = 999,
    seed: int = 0,
) -> np.ndarray:
    """How much of a block's departure from its subject's mean pattern is there `lags` blocks on.

    Each subject has an array (n_blocks, n_edges) in the order of time, as from `block_covariances`.
    The result is (1 + n_shuffles,): the mean correlation of such departures, first in the true
    order and then with each subject's blocks shuffled. Neighbouring blocks are not compared,
    because one burst can reach into both.
    """
    rng, total, n_pairs = np.random.default_rng(seed), np.zeros(1 + n_shuffles), 0
    for blocks in subjects:
        departures = _standardized(blocks)
        departures -= departures.mean(axis=0)
        departures /= np.maximum(np.linalg.norm(departures, axis=1, keepdims=True), 1e-12)
        r, orders = departures @ departures.T, np.tile(range(len(blocks)), (len(total), 1))
        orders[1:] = rng.permuted(orders[1:], axis=1)
        for lag in lags:
            total += r[orders[:, :-lag], orders[:, lag:]].sum(axis=1)
            n_pairs += max(len(blocks) - lag, 0)
    if not n_pairs:
        raise InputError(
            f"Persistence needs over {min(lags)} blocks of one subject. Use more data."
        )
    return total / n_pairs


def persistence_p(lasting: np.ndarray) -> float:
    """The p-value of the first of the values that `persistence` gives."""
    return float(np.mean(lasting >= lasting[0] - 1e-12))


@checked
def surrogate_test(
    stack: Sequence[np.ndarray] | np.ndarray, k_max: int = 10, *, lasting: np.ndarray | None = None
) -> Evidence:
    """Test the windows `stack[0]` for states at the 5% level, and count them against `stack[1:]`.

    The p-value is that of `lasting`, the `persistence` of the same signals. Without it, the
    persistence of windows that do not touch is compared with that in the surrogates, which finds
    less and errs more often. How well the windows cluster would be no test: brief bursts cluster
    too, and no surrogate keeps those exactly.

    If they pass, the states are counted by the gap: how far the logarithm of the unexplained share
    lies below its mean over the stack. The count is the first k after which the gap rises by no
    more than the surrogates' standard deviation.
    """
    if len(stack) <= LEAST_SURROGATES:
        raise InputError(
            f"A test at the 5% level needs {LEAST_SURROGATES} surrogates, but got "
            f"{len(stack) - 1}. Make more."
        )
    logs = np.log([Clustering(windows).unexplained(k_max) for windows in stack])
    gaps = logs.mean(axis=0) - logs
    if lasting is None:
        lasting = np.hstack([persistence([each], lags=(3, 4), n_shuffles=0) for each in stack])
    p = persistence_p(lasting)
    on_plateau = np.r_[np.diff(gaps[0]) <= gaps[1:, 1:].std(axis=0), True]
    return Evidence(2 + int(on_plateau.argmax()) if p <= 0.05 else 1, p, gaps)


@checked
def dwell_times(labels: np.ndarray, stretches: np.ndarray, step: float) -> np.ndarray:
    """The mean seconds of a visit to each state. A visit ends where `stretches` changes."""
    begins = np.r_[True, (np.diff(labels) != 0) | (np.diff(stretches) != 0)]
    return step * np.bincount(labels) / np.bincount(labels[begins])


def _standardized(windows: ArrayLike) -> np.ndarray:
    X = _checked(windows)
    X = X - X.mean(axis=1, keepdims=True)
    return X / np.linalg.norm(X, axis=1, keepdims=True)


def _checked(windows: ArrayLike) -> np.ndarray:
    X = np.asarray(windows)
    if X.ndim != 2 or len(X) < 2 or X.shape[1] < 3 or X.dtype.kind not in "iuf":
        raise InputError(
            "Windows must be real, with the shape (n_windows, n_edges) and at least 2 windows and "
            f"3 edges, but they are {X.dtype} of shape {X.shape}. List the upper triangles."
        )
    if (bad := np.flatnonzero(~np.isfinite(X).all(axis=1) | (np.ptp(X, axis=1) == 0))).size:
        raise InputError(
            f"Every window must be finite and not constant, but {bad.size} are not, such as "
            f"window {bad[0]}. Leave out those windows, or the matrices' diagonal."
        )
    if X.shape[1] > 8 and np.mean(~X.any(axis=0)) >= 0.5:
        raise InputError(
            "Every column must be an edge, but half of them are zero in all windows, as when "
            "matrices with one filled triangle are flattened. List that triangle alone."
        )
    return X.astype(float, copy=False)
