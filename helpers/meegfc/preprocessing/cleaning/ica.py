"""Removing artefacts by independent component analysis, each modality on its own."""

import warnings
from collections.abc import Collection, Iterator
from functools import lru_cache

import mne
import numpy as np
from sklearn.decomposition import FastICA
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_limits

from meegfc.core.arguments import checked
from meegfc.core.errors import InputError
from meegfc.preprocessing.cleaning.components import Decomposition, classify
from meegfc.preprocessing.cleaning.filters import band_pass
from meegfc.preprocessing.cleaning.report import Cleaned, Component, Report
from meegfc.preprocessing.cleaning.sensors import Group, groups, typical

ARTEFACTS = ("ocular", "cardiac", "muscle")
#: Where Siems et al. (2016) split each modality, in Hz.
SPLIT = {"eeg": 20.0, "meg": 30.0}
#: Coquelet et al. (2020) decompose this band, in Hz.
WHOLE_BAND = (1.0, 40.0)
LEAST_SECONDS = 10
LEAST_SFREQ = 90

_MOST_SAMPLES = 30_000  # spread over the recording; more change the components little
_RANK_TOLERANCE = 1e-10


@checked
def whole_band_ica(
    raw: mne.io.BaseRaw,
    *,
    n_components: int = 30,
    kinds: Collection[str] = ARTEFACTS,
    remove: Collection[str] = (),
    retain: Collection[str] = (),
    seed: int = 0,
) -> Cleaned:
    """Remove artefacts with one decomposition per modality, as in Coquelet et al. (2020).

    FastICA with the tanh contrast runs on the leading principal components from 1 to 40 Hz. The
    artefacts are regressed out of the full data, whose rank falls by one for each.

    Parameters
    ----------
    raw : mne.io.BaseRaw
        High-passed, with its bad channels and stretches marked, as from `clean`. Bad channels are
        left as they are. EOG and ECG channels help to recognise components, but are not needed.
    n_components : int
        At most this many; fewer if the rank is lower.
    kinds : collection of {"ocular", "cardiac", "muscle"}
        The kinds of component to remove.
    remove, retain : collection of str
        Names of components from an earlier report, such as "eeg whole 3", to overrule the choice.
    seed : int
        Of FastICA's starting point. On one machine, the same seed gives the same components.

    Returns
    -------
    raw : mne.io.BaseRaw
        A copy.
    report : Report
        With every component, its pattern, its kind and the evidence for that.
    """
    return _run(raw, False, n_components, kinds, remove, retain, seed)


@checked
def split_band_ica(
    raw: mne.io.BaseRaw,
    *,
    n_components: int = 30,
    kinds: Collection[str] = ARTEFACTS,
    remove: Collection[str] = (),
    retain: Collection[str] = (),
    seed: int = 0,
) -> Cleaned:
    """Remove artefacts from low and high frequencies apart, as in Siems et al. (2016).

    The data are split at 20 Hz (EEG) or 30 Hz (MEG) into halves that add up exactly. Eyes and
    heart are looked for in the lower half, muscle and heart in the upper, and the cleaned halves
    are added. ``kinds=("ocular", "cardiac")`` leaves the muscle in, as the paper's control does.

    The parameters and the result are those of `whole_band_ica`. Components have names such as
    "eeg low 0" and "meg high 4".
    """
    return _run(raw, True, n_components, kinds, remove, retain, seed)


def _run(
    raw: mne.io.BaseRaw,
    split: bool,
    n_components: int,
    kinds: Collection[str],
    remove: Collection[str],
    retain: Collection[str],
    seed: int,
) -> Cleaned:
    _check(raw, n_components, kinds)
    cleaned, components = raw.copy().load_data(verbose="error"), []
    for group in groups(raw):
        data = cleaned.get_data(group.picks)
        scale = typical(data[:, group.good].std(axis=1), group.kinds)[:, None]
        data /= scale
        artefacts = []
        for band, fitted, target in _bands(data, raw.info["sfreq"], group, split):
            # More threads only wait for one another here, and their rounding changes the result.
            with threadpool_limits(1):
                unmixing, patterns, shares = _decompose(fitted, group.good, n_components, seed)
            parts = Decomposition(group, band, patterns, unmixing @ fitted, unmixing @ data)
            out = np.zeros(len(shares), bool)
            for k, (kind, evidence) in enumerate(classify(raw, parts)):
                name = f"{group.modality} {band} {k}"
                out[k] = name in remove or (kind in kinds and name not in retain)
                pattern = patterns[:, k] * scale[:, 0]
                components.append(
                    Component(
                        group.modality, band, k, kind, evidence, bool(out[k]), shares[k], pattern
                    )
                )
            artefacts.append((patterns[:, out], unmixing[out] @ target))
        for patterns, sources in artefacts:
            data -= patterns @ sources
        cleaned[group.picks, :] = data * scale
    if unknown := {*remove, *retain} - {component.name for component in components}:
        raise InputError(
            f"There is no component called {min(unknown)!r}. Take a list of names from the "
            f"report, such as [{components[0].name!r}]."
        )
    return Cleaned(cleaned, Report(components=tuple(components)))


def _bands(
    data: np.ndarray, sfreq: float, group: Group, split: bool
) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Each band's name, the data that its components are fitted to, and the data they leave."""
    if split:
        low = band_pass(data, sfreq, group.good, None, SPLIT[group.modality])
        # Slow drifts are large and not independent of anything, so the fit does without them.
        yield "low", band_pass(low, sfreq, group.good, WHOLE_BAND[0], None), low
        high = np.subtract(data, low, out=low)
        yield "high", high, high
    else:
        yield "whole", band_pass(data, sfreq, group.good, *WHOLE_BAND), data


def _decompose(
    data: np.ndarray, good: np.ndarray, n_components: int, seed: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Unmixing matrix, patterns and shares of the variance, from the largest component down."""
    x = data[:, np.flatnonzero(good)[:: good.sum() // _MOST_SAMPLES + 1]]
    x -= x.mean(axis=1, keepdims=True)
    covariance = x @ x.T / x.shape[1]
    power, axes = np.linalg.eigh(covariance)
    n = min(n_components, int(np.sum(power > _RANK_TOLERANCE * power[-1])))
    whitener = (axes[:, -n:] / np.sqrt(power[-n:])).T
    unmixing = _rotation((whitener @ x).astype(float).tobytes(), n, seed) @ whitener
    patterns = covariance @ unmixing.T  # the regression of every channel on the components
    shares = np.sum(patterns**2, axis=0) / power.sum()
    order = np.argsort(-shares)
    return unmixing[order], patterns[:, order], shares[order]


@lru_cache(2)
def _rotation(white: bytes, n: int, seed: int) -> np.ndarray:
    """FastICA's. The last two are kept, for whoever removes other components from the same data."""
    ica = FastICA(whiten=False, fun="logcosh", max_iter=150, random_state=seed)
    with warnings.catch_warnings():
        # Nearly Gaussian components have no preferred rotation and never settle. Artefacts do.
        warnings.simplefilter("ignore", ConvergenceWarning)
        return np.asarray(ica.fit(np.frombuffer(white).reshape(n, -1).T).components_)


def _check(raw: mne.io.BaseRaw, n_components: int, kinds: Collection[str]) -> None:
    if isinstance(kinds, str) or not set(kinds) <= set(ARTEFACTS):
        raise InputError(f"kinds must be a list of names from {list(ARTEFACTS)}, not {kinds!r}.")
    if n_components < 2:
        raise InputError(f"ICA needs at least 2 components, not {n_components!r}.")
    sfreq = raw.info["sfreq"]
    seconds = min((group.good.sum() / sfreq for group in groups(raw)), default=0)
    if seconds < LEAST_SECONDS or sfreq < LEAST_SFREQ:
        raise InputError(
            f"ICA needs {LEAST_SECONDS} s of usable MEG or EEG at {LEAST_SFREQ} Hz or more, but "
            f'the recording has {seconds:.1f} s at {sfreq:g} Hz. Clean it at the level "basic".'
        )
