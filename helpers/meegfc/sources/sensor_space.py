"""One modality of a recording, made ready for an inverse method.

Data and lead field must undergo the same linear steps: the choice of channels, the average
reference, projections, the scaling of each sensor type and the reduction to the data's rank.
Here those steps are one matrix, which is applied to both.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import mne
import numpy as np

from meegfc.core.arguments import checked
from meegfc.core.errors import InputError
from meegfc.head.anatomy import Anatomy, template
from meegfc.head.bem import default_model
from meegfc.head.individual import individual_model
from meegfc.head.model import HeadModel, had_sss, sensor_picks, unplaced_channels, uses_references
from meegfc.head.placement import place_on_template
from meegfc.preprocessing.cleaning.filters import HIGH_PASS, band_pass
from meegfc.recording.marks.stretches import good_samples, runs
from meegfc.sources.beamformer import strongest_directions
from meegfc.sources.independence import measure_rank, rounding_steps
from meegfc.spectral.power import occupied_band, power_spectrum

#: Three numbers describe a dipole's moment, so a filter needs more independent signals than that.
LEAST_RANK = 4


@dataclass(frozen=True, eq=False)
class SensorSpace:
    """The good channels of one modality."""

    modality: str  #: "eeg" or "meg"
    info: mne.Info  #: with the bad channels and MEG reference coils too
    ch_names: list[str]  #: of the rows of `data`
    data: np.ndarray  #: (n_channels, n_times), high-passed, in SI units; zero where not `good`
    good: np.ndarray  #: (n_times,), the samples that may be used
    operator: np.ndarray  #: (rank, n_channels), from channels to independent, unitless signals
    anatomy: Anatomy | None = None  #: the person's own head, on which the sensors already are
    header_lowpass: float | None = None  #: in Hz, if the data hold less, as ``info`` then says

    @property
    def sfreq(self) -> float:
        """The sampling rate in Hz."""
        return float(self.info["sfreq"])

    @property
    def rank(self) -> int:
        """How many independent signals the channels hold."""
        return len(self.operator)

    def grid(self, spacing: float) -> np.ndarray:
        """The points of an MNI lattice, `spacing` mm apart, in this head: (n_sources, 3), mm."""
        return (self.anatomy or template()).grid(spacing)

    def leadfield(self, positions: np.ndarray, model: HeadModel | None = None) -> np.ndarray:
        """The lead field as the data see it: (rank, n_sources, 2 for MEG or 3 for EEG).

        With neither a `model` nor an `anatomy`, the sensors are fitted to the template. Otherwise
        they are taken to be on that head already. `positions` is (n_sources, 3) in MNI millimetres,
        and the result is ``operator @ data`` for 1 A m.
        """
        free = self.free_leadfield(positions, model)
        return strongest_directions(free, 2) if self.modality == "meg" else free

    def free_leadfield(self, positions: np.ndarray, model: HeadModel | None = None) -> np.ndarray:
        """The same along all three axes, even those that are not seen: (rank, n_sources, 3)."""
        if model is None and self.anatomy:
            model = individual_model(self.anatomy, self.info)
        if model is None:
            full = default_model(self.modality).leadfield(place_on_template(self.info), positions)
        else:
            full = model.leadfield(self.info, positions)
        names = [self.info.ch_names[k] for k in sensor_picks(self.info)]
        return np.tensordot(self.operator, full[np.isin(names, self.ch_names)], axes=1)


def modalities(info: mne.Info) -> list[str]:
    """Which of "eeg" and "meg" a recording holds, counting good channels only."""
    return [modality for modality in ("eeg", "meg") if _picks(info, modality).size]


@checked
def prepare_sensors(
    raw: mne.io.BaseRaw,
    modality: str,
    anatomy: Anatomy | None = None,
    *,
    steps: Mapping[str, float] | None = None,
) -> SensorSpace:
    """Prepare the "eeg" or "meg" of a recording, leaving out bad channels and stretches.

    The rank is measured, at the precision of the samples. For filtered data, `steps` may give each
    channel's step between values in its file, in SI units. The result's ``info`` has the band that
    the data really hold, where that is narrower than the header's.
    """
    return _prepare(raw, modality, anatomy, steps, raw.get_data)


def take_sensors(
    raw: mne.io.BaseRaw, modality: str, anatomy: Anatomy | None, steps: Mapping[str, float]
) -> SensorSpace:
    """`prepare_sensors` in a loaded recording's own memory.

    Of its samples, only those of the other modality can be used afterwards.
    """

    def moved_together(picks: np.ndarray) -> np.ndarray:
        samples = raw._data  # MNE's public ways all copy
        rows = np.arange(len(picks)) + picks[0]
        spared = _picks(raw.info, "eeg" if modality == "meg" else "meg")
        if np.isin(spared, rows).any() or not samples.flags.carray:
            return np.asarray(samples[picks])
        for row, pick in zip(rows, picks, strict=True):
            samples[row] = samples[pick]
        return np.asarray(samples[rows[0] : rows[-1] + 1])

    return _prepare(raw, modality, anatomy, steps, moved_together)


def _prepare(
    raw: mne.io.BaseRaw,
    modality: str,
    anatomy: Anatomy | None,
    steps: Mapping[str, float] | None,
    samples_of: Callable[[np.ndarray], np.ndarray],
) -> SensorSpace:
    if modality not in modalities(raw.info):
        raise InputError(
            f"The recording has no good {modality!r} channels. "
            f"It offers: {', '.join(modalities(raw.info)) or 'neither EEG nor MEG'}."
        )
    picks = _picks(raw.info, modality)
    ch_names = [raw.ch_names[k] for k in picks]
    good = good_samples(raw, ch_names)
    if not good.any():
        raise InputError(
            "Some of the recording must be clean, but all of it is marked as bad or flat. "
            "Check its annotations."
        )
    data = samples_of(picks)
    data[:, ~good] = 0
    band_pass(data, raw.info["sfreq"], good, HIGH_PASS, None, out=data)
    covariance = data @ data.T / good.sum()
    if not np.isfinite(covariance).all():
        raise InputError(
            f"The data must be finite, but {ch_names[np.argmin(np.isfinite(data).all(axis=1))]} "
            "is not. Mark the channel or the stretch as bad."
        )

    is_meg = modality == "meg"
    lost = set(unplaced_channels(raw.info, sensor_picks(raw.info))) & set(raw.info["bads"])
    types = {"meg": is_meg, "ref_meg": is_meg and uses_references(raw.info), "eeg": not is_meg}
    kept = mne.pick_types(raw.info, **types, exclude=list(lost))
    info = mne.pick_info(raw.info, kept, verbose="error")
    _keep_to_occupied_band(info, data, good)
    projector = _projector(info, ch_names, average_reference=not is_meg)
    kinds = np.array(raw.get_channel_types(picks))
    steps = rounding_steps(raw) if steps is None else steps
    rounding = np.array([steps.get(name, 0) for name in ch_names]) ** 2 / 12
    operator = _reduce(covariance, projector, kinds, rounding)[: _rank_by_header(info)]
    if len(operator) < LEAST_RANK:
        raise InputError(
            f"Source analysis needs at least {LEAST_RANK} independent signals, but the "
            f"{len(picks)} good {modality.upper()} channels hold {len(operator)}. "
            "Use a recording with more channels."
        )
    claimed = raw.info["lowpass"] if info["lowpass"] < raw.info["lowpass"] else None
    return SensorSpace(modality, info, ch_names, data, good, operator, anatomy, claimed)


def _picks(info: mne.Info, modality: str) -> np.ndarray:
    return mne.pick_types(info, meg=modality == "meg", eeg=modality == "eeg", ref_meg=False)


def _keep_to_occupied_band(info: mne.Info, data: np.ndarray, good: np.ndarray) -> None:
    """Headers often omit a filter."""
    stretches, sfreq = runs(good), info["sfreq"]
    if np.diff(stretches).max() < sfreq / 2:
        return
    # Enough stretches for a minute, and no more than a minute of any.
    stretches[:, 1] = np.minimum(stretches[:, 1], stretches[:, 0] + round(60 * sfreq))
    stretches = stretches[np.argsort(-np.diff(stretches)[:, 0], kind="stable")]
    stretches = stretches[: np.searchsorted(np.cumsum(np.diff(stretches)), 60 * sfreq) + 1]
    frequencies, density = power_spectrum(data[:: len(data) // 16 + 1], sfreq, stretches)
    low, high = occupied_band(frequencies, np.median(density, axis=0))
    with info._unlock():  # MNE offers no public way to record a filter that it did not apply
        info["highpass"], info["lowpass"] = max(info["highpass"], low), min(info["lowpass"], high)


def _projector(info: mne.Info, ch_names: list[str], *, average_reference: bool) -> np.ndarray:
    """Remove the recording's projection vectors, applied yet or not, and the channels' mean."""
    vectors = [np.ones(len(ch_names))] if average_reference else []
    for projection in info["projs"]:
        for row in projection["data"]["data"]:
            weights = dict(zip(projection["data"]["col_names"], row, strict=True))
            vectors.append(np.array([weights.get(name, 0.0) for name in ch_names]))
    removed = np.reshape(vectors, (-1, len(ch_names)))
    return np.eye(len(ch_names)) - np.linalg.pinv(removed, rtol=1e-5) @ removed


def _rank_by_header(info: mne.Info) -> int:
    """Storage as integers can hide that SSS has removed dimensions, but the header knows."""
    if not had_sss(info) or "meg" not in modalities(info):
        return int(info["nchan"])
    no_data = mne.make_ad_hoc_cov(info, verbose="error")
    return int(sum(mne.compute_rank(no_data, "info", info=info, verbose="error").values()))


def _reduce(
    covariance: np.ndarray, projector: np.ndarray, kinds: np.ndarray, rounding: np.ndarray
) -> np.ndarray:
    """Project, give each sensor type unit variance, and keep the directions that hold data."""
    variance = np.diag(projector @ covariance @ projector.T)
    scale = np.zeros(len(kinds))
    for kind in set(kinds):
        if (typical := variance[kinds == kind].mean()) > 0:
            scale[kinds == kind] = typical**-0.5
    operator = scale[:, None] * projector
    power, axes = np.linalg.eigh(operator @ covariance @ operator.T)
    operator = axes[:, ::-1].T @ operator
    return operator[: measure_rank(power[::-1], operator**2 @ rounding)]
