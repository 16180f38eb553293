"""The analysis of one recording, from a file or an MNE object to labelled results."""

import warnings
from collections.abc import Callable, Sequence
from importlib import import_module
from os import PathLike
from typing import Any

import mne
import psutil
import xarray as xr

from meegfc.analysis.options import Options, as_keywords
from meegfc.analysis.usable import usable_spaces
from meegfc.core.cache import digest
from meegfc.core.errors import InputError, InputWarning, collect_caveats
from meegfc.core.result_files import STAMP
from meegfc.head.anatomy import Anatomy
from meegfc.head.individual import read_anatomy
from meegfc.head.parcels import load_atlas
from meegfc.preprocessing.cleaning.pipeline import clean_in_place
from meegfc.preprocessing.cleaning.report import Report
from meegfc.preprocessing.cleaning.thresholds import Thresholds
from meegfc.recording.channels.montages import Montage
from meegfc.recording.files.opening import Recording, name_of
from meegfc.recording.marks.choice import keep_only
from meegfc.recording.read import fingerprint, read_empty_room, read_recording
from meegfc.sources.independence import rounding_steps
from meegfc.sources.sensor_space import SensorSpace

#: An analysis takes up to this many times the memory of the recording's samples. The lean one is
#: "envelope" alone without ICA, which works within them.
LEAN_MEMORY_FACTOR, MEMORY_FACTOR = 1.5, 5

#: Sees the cleaned recording, and gives what is to see the sensors that are made of its samples.
Look = Callable[[mne.io.BaseRaw, Report], Callable[[list[SensorSpace]], None]]


def analyze(
    recording: Recording,
    *,
    methods: str | Sequence[str] = ("envelope",),
    freqs: float | Sequence[float] | None = None,
    spacing: float = 20,
    montage: Montage | None = None,
    clean: str = "basic",
    regularization: float = 0.05,
    inverse: str = "beamformer",
    null: int = 0,
    atlas: str | PathLike[str] | None = None,
    during: str | None = None,
    crop: tuple[float, float | None] | None = None,
    bands: str = "fixed",
    ears: Sequence[str] | None = None,
    empty_room: Recording | None = None,
    anatomy: str | PathLike[str] | None = None,
    trans: str | PathLike[str] | mne.Transform | None = None,
) -> dict[str, xr.Dataset]:
    """Compute the connectivity of one recording, as ``meegfc analyze`` does, and write no result.

    Parameters
    ----------
    recording : path-like, mne.io.Raw or mne.Epochs
        It is not changed. Its montage, bad channels, annotations and projectors all count.
    methods : str or sequence of str
        Any of "envelope", "dics", "states" and "scalp".
    freqs : float or sequence of float, optional
        Carriers in Hz, for "envelope" and "scalp". By default, the half octaves from 2 to 64 Hz
        that the recording supports.
    spacing : float
        Of the source grid, in millimetres.
    montage : str, path-like or mne.channels.DigMontage, optional
        Electrode positions, in place of those of the recording or of its channel names.
    clean : {"basic", "ica", "none"}
        Use "none" for a recording that you have cleaned yourself.
    regularization : float
        For "envelope", as a share of the mean sensor power.
    inverse : {"beamformer", "minimum-norm"}
        For "envelope". The minimum norm gives better maps with few electrodes.
    null : int
        For "envelope": draws of the leakage null, which add ``null_correlation``. A few show its
        level, and 19 can test one recording's seed maps.
    atlas : {"aal", "desikan"} or path-like, optional
        For "envelope": adds ``parcel_correlation``. A file is a NIfTI of labels in MNI space.
    during : str, optional
        Use only the stretches that annotations with this label cover.
    crop : pair of float, optional
        Use only this span, in seconds from the first sample.
    bands : {"fixed", "individual"}
        For "dics". Individual bands are scaled to the recording's alpha peak.
    ears : pair of str, optional
        For "scalp": the left and the right electrode of the ear references.
    empty_room : path-like or mne.io.Raw, optional
        For "states": an MEG recording of the system's noise.
    anatomy, trans : path-like, optional
        The person's FreeSurfer folder, and the co-registration, which may be an ``mne.Transform``.
        By default, the sensors are fitted to the template head.

    Returns
    -------
    dict of xarray.Dataset
        By method. ``result["envelope"]`` is what the command writes to ``envelope.nc``.

    Raises
    ------
    InputError
        If the recording or an option cannot be used.

    Warns
    -----
    InputWarning
        For each thing that was left out or assumed. The attribute ``notes`` keeps them all.

    Examples
    --------
    >>> import meegfc
    >>> raw = meegfc.simulate_subject(0, meg=None, duration=125, sfreq=128).raw
    >>> result = meegfc.analyze(raw, freqs=[8, 16], spacing=30)["envelope"]
    >>> result.correlation.dims
    ('modality', 'frequency', 'seed', 'source')
    """
    keywords = {name: value for name, value in locals().items() if name != "recording"}
    try:
        analysis = Analysis(recording, Options(**keywords))
        results = analysis.run()
    except InputError as error:
        error.args = (as_keywords(str(error), keywords),)
        raise
    for note in analysis.notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return results


def prepare_recording(recording: Recording, **options: Any) -> list[SensorSpace]:
    """Read, clean and prepare each usable modality of a recording, as `analyze` does first.

    The `options` that matter are ``montage``, ``clean``, ``during``, ``crop``, ``anatomy`` and
    ``trans``. Each note on the recording is an `InputWarning`.
    """
    analysis = Analysis(recording, Options(**options))
    spaces, _ = analysis.prepare()
    for note in analysis.notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return spaces


class Analysis:
    """A recording that has been read, and what is to be done with it. It can be prepared once."""

    def __init__(self, recording: Recording, options: Options, *, for_papers: bool = False) -> None:
        self.name, self.options = name_of(recording), options
        self.notes: list[str] = []
        with collect_caveats(self.notes):
            self._raw = read_recording(recording, montage=options.montage)
            is_lean = set(options.methods) == {"envelope"} and options.clean != "ica"
            _check_memory(self._raw, is_lean and not for_papers)
            keep_only(self._raw, options.during, options.crop)
        self._anatomy = options.anatomy and read_anatomy(options.anatomy, options.trans)

    def fingerprint(self) -> str:
        """A hash of the options, and of the contents of every input."""
        room = self.options.empty_room
        with collect_caveats(self.notes):
            noise = None if room is None else fingerprint(read_empty_room(room))
        atlas = self.options.atlas and load_atlas(self.options.atlas)
        parcels = [atlas.names, atlas.voxels, atlas.voxel_labels] if atlas else []
        inputs = fingerprint(self._raw), _shape(self._anatomy), noise, parcels
        return digest(self.options, self.name, inputs)

    def prepare(self, look: Look | None = None) -> tuple[list[SensorSpace], Report]:
        """Clean the recording."""
        with collect_caveats(self.notes), mne.use_log_level("error"):
            steps = rounding_steps(self._raw)
            # Source analysis leaves bad channels out, so there is no use in rebuilding them.
            raw, removed = clean_in_place(
                self._raw, self.options.clean, Thresholds(), interpolate=False
            )
            del self._raw
            look_again = look(raw, removed) if look else None
            spaces = usable_spaces(raw, self._anatomy, steps)
            if look_again:
                look_again(spaces)
        return spaces, removed

    def run(
        self, look: Look | None = None, windows: xr.DataArray | None = None
    ) -> dict[str, xr.Dataset]:
        """`prepare`, and apply each method.

        With `windows`, the numbers to use by modality and frequency, only "envelope" is computed.
        """
        options, (spaces, removed) = self.options, self.prepare(look)
        with collect_caveats(self.notes), mne.use_log_level("error"):
            if windows is None:
                results = {name: _method(name)(spaces, options) for name in options.methods}
            else:
                results = {"envelope": _method("envelope")(spaces, options, windows)}
        about = {"recording": self.name, **options.provenance()}
        about |= {**summarize_cleaning(options.clean, removed), "notes": " ".join(self.notes)}
        return {name: result.assign_attrs(about, **STAMP) for name, result in results.items()}


def summarize_cleaning(level: str, removed: Report) -> dict[str, str]:
    """Columns of ``summary.csv``, which are also attributes of each result file."""
    steps = removed.describe()
    return {
        "cleaning": level,
        "mains_notch": steps["Mains notch"],
        "bad_channels": steps["Bad channels"],
        "bad_stretches": steps["Bad stretches"],
        "removed_components": steps["Components removed"],
    }


def _method(name: str) -> Callable[..., xr.Dataset]:
    compute: Callable[..., xr.Dataset] = import_module(f"meegfc.analysis.methods.{name}").compute
    return compute


def _shape(anatomy: Anatomy | None) -> list[object]:
    if anatomy is None:
        return []
    surfaces = anatomy.inner_skull, anatomy.outer_skull, anatomy.scalp
    return [anatomy.head_to_mri, anatomy.mri_to_mni, *(surface.vertices for surface in surfaces)]


def _check_memory(raw: mne.io.BaseRaw, is_lean: bool) -> None:
    needed = (
        (LEAN_MEMORY_FACTOR if is_lean else MEMORY_FACTOR) * 8 * len(raw.ch_names) * raw.n_times
    )
    there = psutil.virtual_memory().total
    if needed > there:
        raise InputError(
            f"This recording needs about {needed / 1e9:.0f} GB of memory, but the machine has "
            f"{there / 1e9:.0f} GB. Save it at a lower sampling rate, such as 250 Hz, or in parts."
        )
