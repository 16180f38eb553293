"""Coquelet et al. (2020): from a recording to seed maps and the signals of 82 parcels."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import mne
import numpy as np
from mne.transforms import apply_trans
from scipy.spatial.distance import cdist

from meegfc.connectivity.regression import WINDOW, seed_correlation, window_starts
from meegfc.core.arguments import checked
from meegfc.core.errors import InputError, caveat
from meegfc.head.anatomy import Anatomy, template
from meegfc.head.atlases import aal
from meegfc.head.grids import nearest
from meegfc.recording.marks.stretches import runs
from meegfc.sources.empty_room import noise_covariance
from meegfc.sources.minimum_norm import (
    consistent_kappa,
    main_directions,
    minimum_norm_inverse,
    noise_level,
    parcel_weights,
)
from meegfc.sources.sensor_space import SensorSpace
from meegfc.spectral.bands import band_signal

BANDS = {"alpha": (8.0, 13.0), "beta": (12.0, 30.0)}

#: A coarser grid leaves some parcels without a source, in millimetres.
WIDEST_SPACING = 10.0

_BLOCK = 200  # sources at a time, to bound the memory


class Seed(NamedTuple):
    """Where the paper seeds a network, and in which band."""

    position: tuple[float, float, float]
    band: str


#: Under the names of the simulated networks. The paper calls the first one sensorimotor.
SEEDS = {
    "somatosensory": Seed((42, -26, 54), "beta"),
    "auditory": Seed((54, -22, 10), "beta"),
    "visual": Seed((20, -86, 18), "alpha"),
    "default mode": Seed((-2, 51, 2), "alpha"),
    "fronto-parietal": Seed((34, 20, 44), "beta"),
}


def usable_stretches(good: np.ndarray, sfreq: float) -> np.ndarray:
    """Start and end of each clean stretch that holds a window, in samples: (n_stretches, 2)."""
    stretches = runs(good)
    seconds = np.diff(stretches)[:, 0] / sfreq
    if not (seconds >= WINDOW).any():
        raise InputError(
            f"A window needs {WINDOW:g} s without a break, but the longest clean stretch lasts "
            f"{seconds.max(initial=0):.1f} s. Use a longer or cleaner recording."
        )
    return stretches[seconds >= WINDOW]


class Reconstruction:
    """The minimum norm estimate of one band of a recording, from its `usable_stretches`.

    Parameters
    ----------
    sensors : SensorSpace
    leadfield : array, shape (rank, n_sources, n_directions)
        In the coordinates of `sensors`.
    positions : array, shape (n_sources, 3)
        MNI millimetres.
    band : {"alpha", "beta"}
    empty_room : array, shape (n_channels, n_channels), optional
        The noise covariance in this band, in SI units. Without it the noise is taken to be white,
        at the level that `noise_level` finds.
    """

    @checked
    def __init__(
        self,
        sensors: SensorSpace,
        leadfield: np.ndarray,
        positions: np.ndarray,
        band: str,
        empty_room: np.ndarray | None = None,
    ) -> None:
        if band not in BANDS:
            raise InputError(f"The band must be one of {', '.join(BANDS)}, not {band!r}.")
        self.sensors, self.leadfield, self.positions = sensors, leadfield, positions
        stretches = usable_stretches(sensors.good, sensors.sfreq)
        self.onsets = stretches[:, 0] / sensors.sfreq
        parts = [
            band_signal(sensors.data[:, a:b], sensors.sfreq, BANDS[band]) for a, b in stretches
        ]
        self.z = _apply(sensors.operator, parts)
        joined = np.hstack(self.z).view(np.float32).astype(float)
        self.covariance = C = joined @ joined.T / joined.shape[1]
        if empty_room is None:
            self.noise = noise_level(leadfield, C) * np.eye(len(C))
        else:
            self.noise = sensors.operator @ empty_room @ sensors.operator.T
        self.kappa = consistent_kappa(leadfield, C, self.noise)
        W = minimum_norm_inverse(leadfield, self.noise, self.kappa)
        self.directions = main_directions(W, C)
        self.filters = np.einsum("sd,sdc->sc", self.directions, W)
        atlas = aal()
        self.weights = parcel_weights(self.filters, C, atlas.label(positions), list(atlas.names))

    def parcel_signals(self) -> list[np.ndarray]:
        """For each stretch, complex (n_parcels, n_times) at 40 Hz, in arbitrary units."""
        return self._signals(self.weights @ self.filters)

    def source_signals(self, sources: Sequence[int] | slice) -> list[np.ndarray]:
        """For each stretch, complex (n_chosen, n_times) at 40 Hz, in arbitrary units."""
        return self._signals(self.filters[sources])

    def parcel_leadfield(self) -> np.ndarray:
        """What the sensors see of each parcel's component: (rank, n_parcels)."""
        return np.einsum("csd,sd->cs", self.leadfield, self.directions) @ self.weights.T

    def seed_maps(self, points: Sequence[Sequence[float]]) -> np.ndarray:
        """Static correlation of every source with the one nearest to each point, which is NaN.

        `points` is (n_points, 3) in MNI millimetres, and the result is (n_points, n_sources).
        """
        indices = [nearest(self.positions, point) for point in points]
        seeds = [[part[0] for part in self.source_signals([index])] for index in indices]
        maps = np.empty((len(points), len(self.filters)), np.float32)
        for first in range(0, len(self.filters), _BLOCK):
            block = slice(first, first + _BLOCK)
            z = self.source_signals(block)
            maps[:, block] = [seed_correlation(seed, z) for seed in seeds]
        maps[np.arange(len(points)), indices] = np.nan
        return maps

    def window_times(self) -> tuple[np.ndarray, np.ndarray]:
        """The second at which each window starts, and its stretch's number: both (n_windows,)."""
        starts = window_starts(self.z)
        stretch = np.repeat(np.arange(len(starts)), [len(own) for own in starts])
        return self.onsets[stretch] + np.concatenate(starts), stretch

    def _signals(self, filters: np.ndarray) -> list[np.ndarray]:
        return _apply(filters / np.linalg.norm(filters, axis=1, keepdims=True), self.z)


def reconstruct(
    spaces: Sequence[SensorSpace], positions: np.ndarray, empty_room: mne.io.BaseRaw | None = None
) -> dict[str, dict[str, Reconstruction]]:
    """By modality and band, from the samples that are clean in all, so that they share windows."""
    good, sfreq = np.all([space.good for space in spaces], axis=0), spaces[0].sfreq
    bands, estimates = _supported_bands(spaces), {}
    if (unused := (good.sum() - np.diff(usable_stretches(good, sfreq)).sum()) / sfreq) >= 0.5:
        caveat(f"States leave out {unused:.0f} s in clean stretches shorter than {WINDOW:g} s.")
    for space in spaces:
        noise = {}
        if empty_room is not None and space.modality == "meg":
            noise = {band: noise_covariance(empty_room, space, BANDS[band]) for band in bands}
        shared, leadfield = replace(space, good=good), space.leadfield(positions)
        estimates[space.modality] = {
            band: Reconstruction(shared, leadfield, positions, band, noise.get(band))
            for band in bands
        }
    return estimates


def _supported_bands(spaces: Sequence[SensorSpace]) -> list[str]:
    low = max(space.info["highpass"] for space in spaces)
    high = min(min(space.info["lowpass"], space.sfreq / 2 - 1) for space in spaces)
    kept = [name for name, band in BANDS.items() if low <= band[0] and band[1] <= high]
    if not kept:
        raise InputError(
            "States need the alpha (8–13 Hz) or beta (12–30 Hz) band, but the recording holds "
            f"{low:g} to {high:g} Hz. Use one that was filtered less."
        )
    for name in BANDS.keys() - kept:
        caveat(f"Left out the {name} band: beyond the recording's filters or sampling rate.")
    return kept


def sensor_distances(info: mne.Info, anatomy: Anatomy | None = None) -> np.ndarray:
    """Millimetres (82,) from each parcel to the nearest sensor of one modality, on a given head."""
    head, picks = anatomy or template(), mne.pick_types(info, meg=True, eeg=True, ref_meg=False)
    points = np.array([info["chs"][k]["loc"][:3] for k in picks])
    if mne.pick_types(info, meg=True, ref_meg=False).size:  # they are in the helmet's frame
        points = apply_trans(info["dev_head_t"], points)
    return cdist(aal().centroids, head.to_mni(apply_trans(head.head_to_mri, points))).min(axis=1)


def _apply(matrix: np.ndarray, z: Sequence[np.ndarray]) -> list[np.ndarray]:
    """A real matrix times each stretch, at half the cost of a complex product."""
    parts = (np.ascontiguousarray(part).view(np.float32) for part in z)
    return [(matrix.astype(np.float32) @ part).view(np.complex64) for part in parts]


def regional(connectomes: np.ndarray) -> np.ndarray:
    """Divide each static connectome (..., n_edges) by its mean."""
    mean = connectomes.mean(axis=-1, keepdims=True)
    if not (mean > 0).all():
        raise InputError(
            f"A connectome's mean must be positive to divide by it, but one is {mean.min():.2g}. "
            "Use longer recordings, or subtract the mean instead."
        )
    return connectomes / mean
