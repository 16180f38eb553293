"""Data with a recording's leakage and modulation, and without its coupling.

The sensors are unmixed into independent components. Each is moved in time by a lag of its own, and
they are mixed again. So each waxes and wanes as before, and reaches the same sensors, but no longer
at the same moments as any other.
"""

import warnings
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from meegfc.core.arguments import checked
from meegfc.core.errors import InputError

#: A few minutes of data separate no more sources than this. The weaker rest moves as one.
MOST_COMPONENTS = 64
#: The unmixing looks at so many samples, evenly spaced.
MOST_SAMPLES = 20_000

_ROUNDS = 60


class Unmixing(NamedTuple):
    """From sensors to components, and back."""

    unmixing: np.ndarray  #: (rank, n_sensors)
    mixing: np.ndarray  #: (n_sensors, rank)
    n_separated: int  #: the first components, which are independent. The others are the rest.


@checked
def unmix(x: np.ndarray, *, seed: int = 0) -> Unmixing:
    """Find the independent components of broadband sensor signals, for `shift_components`.

    `x` is real, (n_sensors, n_times), and holds clean samples only. Sensors of different kinds must
    be on one scale. The result has ``unmixing`` (rank, n_sensors) and ``mixing`` (n_sensors, rank).
    """
    from sklearn.decomposition import FastICA  # slow to import
    from sklearn.exceptions import ConvergenceWarning

    x = np.asarray(x)
    if x.ndim != 2 or x.dtype.kind != "f" or not 1 < len(x) < x.shape[1] or not np.ptp(x) < np.inf:
        raise InputError(
            "Unmixing needs finite real signals, (n_sensors, n_times), with more times than "
            f"sensors, but got {x.dtype} of the shape {x.shape}. Pass the clean broadband samples."
        )
    x = x[:, :: -(-x.shape[1] // MOST_SAMPLES)].astype(float, copy=False)
    x = x - x.mean(axis=1, keepdims=True)
    # The weak components never settle, so the last digits must not depend on the threads.
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        power, axes = (part[..., ::-1] for part in np.linalg.eigh(x @ x.T / x.shape[1]))
        kept = power > 1e-12 * power[0]
        if kept.sum() < 2:
            raise InputError(f"Unmixing needs two independent signals, but got {kept.sum()}.")
        unmixing = (axes[:, kept] / np.sqrt(power[kept])).T
        n = min(len(unmixing), MOST_COMPONENTS)
        ica = FastICA(whiten=False, max_iter=_ROUNDS, random_state=seed)
        # Nearly Gaussian components make a step nearly singular: too much for single precision.
        rotation = ica.fit((unmixing[:n] @ x).T).components_
        unmixing[:n] = rotation @ unmixing[:n]
        return Unmixing(unmixing, np.linalg.pinv(unmixing), n)


@checked
def shift_components(z: np.ndarray, components: Unmixing, rng: np.random.Generator) -> np.ndarray:
    """One draw of the leakage null: `z` with each component rotated in time by its own lag.

    `z` is (n_sensors, n_times): signals, or better their wavelet coefficients in the clean windows,
    so that no window spans the place where the end meets the start. `components` is from `unmix`.
    The result has the shape of `z`.

    Notes
    -----
    A gain that all sensors share, as from movement, is destroyed too, and so counts as coupling.
    Sources that one component mixes stay coupled, and leakage between components that hold parts
    of one source is lost. Both happen where there are far more sources than components.
    """
    unmixing, mixing, n = components
    if np.ndim(z) != 2 or len(z) != len(mixing):
        raise InputError(
            f"The components are of {len(mixing)} sensors, but the signals have the shape "
            f"{np.shape(z)}. Take both from the same channels."
        )
    # Evenly spaced lags: with random ones, two loud components would often stay side by side.
    lags = (rng.permutation(n + 1) + rng.uniform(0, 0.5, n + 1)) * z.shape[1] / (n + 1)
    # As pairs of real numbers, complex coefficients are multiplied at half the cost.
    z = np.ascontiguousarray(z, np.result_type(z, float))
    parts = (unmixing @ z.view(float)).view(z.dtype)
    for rows, lag in zip([*range(n), slice(n, None)], lags.astype(int), strict=True):
        parts[rows] = np.roll(parts[rows], lag, axis=-1)
    return (mixing @ parts.view(float)).view(z.dtype)
