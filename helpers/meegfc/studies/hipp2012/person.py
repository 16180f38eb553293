"""Hipp et al. (2012): from a recording to the correlation of orthogonalised source power."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import xarray as xr
from scipy.spatial.distance import cdist

from meegfc.connectivity.envelope import Average, correlations_in_pieces
from meegfc.connectivity.leakage_null import MOST_SAMPLES, Unmixing, shift_components, unmix
from meegfc.core.arguments import checked
from meegfc.core.errors import InputError, caveat, in_hertz
from meegfc.core.progress import progress
from meegfc.head.grids import as_coordinates, nearest
from meegfc.head.model import HeadModel
from meegfc.recording.marks.stretches import runs
from meegfc.sources.beamformer import (
    REGULARIZATION,
    beamformer_filters,
    real_cross_spectrum,
    source_power,
    source_signals,
)
from meegfc.sources.minimum_norm import minimum_norm_filters
from meegfc.sources.sensor_space import HIGH_PASS, SensorSpace
from meegfc.spectral.wavelets import HALF_OCTAVE, REACH, clean_windows, wavelet_transform
from meegfc.stats.tests import LEAKAGE_REACH

#: The paper's seeds, in MNI millimetres.
SEEDS = {
    "left auditory": (-54, -22, 10),
    "right auditory": (52, -24, 12),
    "left somatosensory": (-42, -26, 54),
    "right somatosensory": (38, -32, 48),
    "left visual": (-20, -86, 18),
    "right visual": (16, -80, 26),
    "left MT+": (-47, -69, -3),
    "right MT+": (54, -63, -8),
    "MPFC": (-3, 39, -2),
    "SMA": (-2, 1, 51),
}
SENSES = ("auditory", "somatosensory", "visual")

#: A correlation over fewer wavelet windows than this is mostly chance.
LEAST_WINDOWS = 30


@dataclass(frozen=True)
class Settings:
    """The choices in the pipeline. The defaults are the paper's, where it gives them."""

    ratio: float = HALF_OCTAVE  #: f/σf of the wavelets
    step: float = REACH  #: between windows, in σt
    regularization: float = REGULARIZATION
    average: Average = "mean"
    #: The minimum norm needs lead fields that cover the whole brain.
    inverse: Literal["beamformer", "minimum-norm"] = "beamformer"


PAPER = Settings()


@dataclass(frozen=True, eq=False)
class Sources:
    """An inverse at one frequency, and its output."""

    filters: np.ndarray  #: (n_sources, rank)
    coefficients: np.ndarray  #: of the sensors: complex, (rank, n_windows)
    power: np.ndarray  #: (n_sources,), corrected for depth, in arbitrary units
    times: np.ndarray  #: (n_windows,), seconds

    @property
    def absolute_power(self) -> np.ndarray:
        """(n_sources,), per hertz. Unlike `power`, it can be compared between recordings."""
        return np.sum(
            (self.filters @ real_cross_spectrum(self.coefficients)) * self.filters, axis=1
        )

    @cached_property
    def signals(self) -> np.ndarray:
        """Complex, (n_sources, n_windows)."""
        return source_signals(self.filters, self.coefficients)

    def correlation(self, average: Average, max_bytes: float | None = None) -> np.ndarray:
        """`orthogonalized_correlation` of the signals, with at most `max_bytes` of them at once."""
        return np.array(self._correlations(average, max_bytes)[0])

    def _correlations(self, average: Average, max_bytes: float | None = None) -> np.ndarray:
        """The orthogonalised and the plain one."""

        def signals(rows: slice, windows: slice) -> np.ndarray:
            return source_signals(self.filters[rows], self.coefficients[:, windows])

        shape = len(self.filters), len(self.times)
        return correlations_in_pieces(signals, shape, average, max_bytes)


@checked
def count_windows(sensors: SensorSpace, frequency: float, settings: Settings = PAPER) -> int:
    """How many wavelet windows fit into the clean part of a recording."""
    keep, _ = clean_windows(
        sensors.good, sensors.sfreq, frequency, ratio=settings.ratio, step=settings.step
    )
    return int(keep.sum())


def wavelet_seconds(frequency: float, settings: Settings = PAPER) -> float:
    """The length of a wavelet."""
    return REACH * settings.ratio / (np.pi * frequency)


def longest_stretch(sensors: SensorSpace) -> float:
    """In seconds, without a bad sample or a join."""
    return float(np.diff(runs(sensors.good)).max(initial=0) / sensors.sfreq)


def check_frequencies(
    sensors: SensorSpace, frequencies: Sequence[float] | np.ndarray, settings: Settings = PAPER
) -> None:
    """Refuse frequencies that the recording cannot support, and warn of doubtful ones."""
    counts = {f: count_windows(sensors, f, settings) for f in frequencies}
    for frequency, n_windows in counts.items():
        if not n_windows and len(runs(sensors.good)) > 1:
            needed, longest = wavelet_seconds(frequency, settings), longest_stretch(sensors)
            raise InputError(
                f"A wavelet at {frequency:.3g} Hz needs {needed:.2g} s without a break, but the "
                f"longest epoch or clean stretch lasts {longest:.2g} s. Use longer epochs or "
                "higher frequencies."
            )
        if n_windows < LEAST_WINDOWS:
            raise InputError(
                f"A correlation needs at least {LEAST_WINDOWS} wavelet windows, but the "
                f"{sensors.good.sum() / sensors.sfreq:.1f} s of clean data hold {n_windows} at "
                f"{frequency:.3g} Hz. Use a longer recording or higher frequencies."
            )
    scarce = [f for f in counts if counts[f] < sensors.rank]
    if scarce and settings.inverse == "beamformer":
        caveat(
            f"At {in_hertz(scarce)} the {sensors.modality.upper()} has fewer wavelet windows than "
            f"its {sensors.rank} independent channels, too few for a reliable beamformer."
        )
    if clipped := [f for f in counts if not within_passband(sensors, f, settings)]:
        caveat(
            f"At {in_hertz(clipped)} the wavelet reaches beyond the recording's filters or its "
            "Nyquist frequency, so it sees only part of its band."
        )


def within_passband(sensors: SensorSpace, frequency: float, settings: Settings = PAPER) -> bool:
    """Whether the recording holds everything within two σf of a frequency.

    A low-pass that was measured is placed where it has done its work, and so takes only one σf.
    """
    reach = 2 * frequency / settings.ratio
    lowest = max(sensors.info["highpass"], HIGH_PASS)
    highest = min(sensors.info["lowpass"], sensors.sfreq / 2)
    if sensors.header_lowpass:
        highest = min(highest + reach / 2, sensors.header_lowpass, sensors.sfreq / 2)
    return bool(lowest <= frequency - reach and frequency + reach <= highest)


@checked
def sources_at(
    sensors: SensorSpace,
    leadfield: np.ndarray,
    frequency: float,
    settings: Settings = PAPER,
    *,
    n_windows: int | None = None,
) -> Sources:
    """Wavelet coefficients at one frequency, passed through an inverse made from them.

    With `n_windows`, only the first so many are used.
    """
    z, times = wavelet_transform(
        sensors.data,
        sensors.sfreq,
        frequency,
        good=sensors.good,
        ratio=settings.ratio,
        step=settings.step,
    )
    z = source_signals(sensors.operator, z[:, :n_windows])
    return _invert(z, times[:n_windows], leadfield, settings)


def _invert(z: np.ndarray, times: np.ndarray, leadfield: np.ndarray, settings: Settings) -> Sources:
    C = real_cross_spectrum(z)
    if settings.inverse == "beamformer":
        filters = beamformer_filters(leadfield, C, regularization=settings.regularization)
        return Sources(filters, z, source_power(filters, C, leadfield), times)
    if settings.inverse != "minimum-norm":
        raise InputError(
            f'inverse must be "beamformer" or "minimum-norm", not {settings.inverse!r}.'
        )
    filters = minimum_norm_filters(leadfield, C, regularization=settings.regularization)
    return Sources(filters, z, np.sum((filters @ C) * filters, axis=1), times)


def components_of(sensors: SensorSpace, seed: int = 0) -> Unmixing:
    good = np.flatnonzero(sensors.good)
    return unmix(
        sensors.operator @ sensors.data[:, good[:: -(-len(good) // MOST_SAMPLES)]], seed=seed
    )


def null_draws(
    sources: Sources,
    components: Unmixing,
    leadfield: np.ndarray,
    settings: Settings,
    n_draws: int,
    seed: int = 0,
) -> Iterator[Sources]:
    """Of the leakage null. A draw has the same lags at every carrier, as one recording would."""
    for draw in range(n_draws):
        z = shift_components(sources.coefficients, components, np.random.default_rng((seed, draw)))
        yield _invert(z, sources.times, leadfield, settings)


@checked
def envelope_connectivity(
    sensors: SensorSpace,
    positions: np.ndarray,
    frequencies: Sequence[float] | np.ndarray,
    settings: Settings = PAPER,
    model: HeadModel | None = None,
    *,
    null: int = 0,
    seed: int = 0,
    limits: Sequence[int] | None = None,
) -> xr.Dataset:
    """Correlate the power of every source with that of every other, at each frequency.

    Returns ``correlation`` (orthogonalised) and ``plain_correlation`` over (frequency, seed,
    source), ``power`` and ``absolute_power`` over (frequency, source) and ``n_windows`` over
    (frequency). `limits` gives the most windows to use at each frequency.

    `null` draws of `shift_components` add their mean ``null_correlation``, and ``null_maximum``
    over (frequency, draw, seed): the largest value of each map, 40 mm or more from its seed.
    """
    check_frequencies(sensors, frequencies, settings)
    leadfield = sensors.leadfield(positions, model)
    shape = len(frequencies), len(positions), len(positions)
    orthogonalized, plain = np.empty(shape, np.float32), np.empty(shape, np.float32)
    (power, absolute), n_windows = np.empty((2, *shape[:2])), np.empty(len(frequencies), np.int32)
    if null:
        components = components_of(sensors, seed)
        far = cdist(positions, positions) >= LEAKAGE_REACH
        expected = np.zeros(shape, np.float32)
        maxima = np.empty((len(frequencies), null, len(positions)), np.float32)
    # The highest frequency has the longest signals, so it goes first, before results fill memory.
    for k in progress(np.argsort(frequencies)[::-1].tolist(), sensors.modality.upper()):
        limit = None if limits is None else limits[k]
        sources = sources_at(sensors, leadfield, frequencies[k], settings, n_windows=limit)
        power[k], absolute[k] = sources.power, sources.absolute_power
        n_windows[k] = len(sources.times)
        orthogonalized[k], plain[k] = sources._correlations(settings.average)
        draws = null_draws(sources, components, leadfield, settings, null, seed) if null else ()
        for draw, shifted in enumerate(draws):
            r = shifted.correlation(settings.average)
            expected[k] += r / null
            maxima[k, draw] = np.fmax.reduce(np.where(far, r, np.nan), axis=1)
        del sources  # before the next carrier's are made

    pairs = "frequency", "seed", "source"
    result = xr.Dataset(
        {
            "correlation": (pairs, orthogonalized, {"long_name": "orthogonalised correlation"}),
            "plain_correlation": (pairs, plain, {"long_name": "plain correlation"}),
            "power": (("frequency", "source"), power, {"long_name": "depth-corrected power"}),
            "absolute_power": (("frequency", "source"), absolute, {"units": "A² m²/Hz"}),
            "n_windows": ("frequency", n_windows),
        },
        coords={
            "frequency": ("frequency", np.asarray(frequencies, float), {"units": "Hz"}),
            **as_coordinates(positions, "source"),
        },
        attrs=asdict(settings) | {"null": null},
    )
    if null:
        result["null_correlation"] = pairs, expected, {"long_name": "mean of the leakage null"}
        result["null_maximum"] = ("frequency", "draw", "seed"), maxima
    return result


def left_sensory_seeds(positions: np.ndarray) -> dict[str, int]:
    """The source nearest to each of the paper's left sensory seeds, by the title of its map."""
    return {f"Left {sense} seed": nearest(positions, SEEDS[f"left {sense}"]) for sense in SENSES}
