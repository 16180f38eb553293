"""What went into an analysis: channels, stretches and spectra.

Nothing about the person is taken from the file's header.
"""

from collections.abc import Sequence

import mne

from meegfc.analysis.report.html import Panel, paragraph, picture, table
from meegfc.plots.recordings import plot_spectra, plot_stretches
from meegfc.preprocessing.cleaning.report import Report
from meegfc.recording.marks.stretches import annotated, good_samples
from meegfc.sources.sensor_space import SensorSpace


def summarize(raw: mne.io.BaseRaw, spaces: Sequence[SensorSpace]) -> dict[str, object]:
    """Columns of ``summary.csv``."""
    sfreq = raw.info["sfreq"]
    row: dict[str, object] = {
        "duration_s": raw.n_times / sfreq,
        "clean_s": good_samples(raw).sum() / sfreq,
    }
    for space in spaces:
        row[f"{space.modality}_channels"] = len(space.ch_names)
        row[f"{space.modality}_rank"] = space.rank
    return row


def describe_cleaning(level: str, removed: Report) -> Panel:
    """The panel that says what cleaning removed."""
    if level == "none":
        text = "None. Only flat data, and what the file itself marks as bad, were left out."
        return Panel("Cleaning", paragraph(text))
    evidence = {f"Component {c.name}": f"{c.kind}: {c.evidence}" for c in removed.removed}
    return Panel("Cleaning", table({"Level": level, **removed.describe(), **evidence}))


def describe_stretches(raw: mne.io.BaseRaw) -> Panel:
    """The one panel that needs the recording's own samples."""
    sfreq = raw.info["sfreq"]
    stretches = {
        "Recorded": f"{raw.n_times / sfreq:.1f} s at {sfreq:g} Hz",
        "Used": f"{good_samples(raw).sum() / sfreq:.1f} s",
    }
    for reason in sorted(set(raw.annotations.description)):
        if reason.lower().startswith("bad"):
            stretches[f"Left out as {reason}"] = f"{annotated(raw, reason).sum() / sfreq:.1f} s"
    amplitude = "The typical channel's amplitude over time. Shaded stretches were left out."
    return Panel("Stretches", table(stretches) + picture(plot_stretches(raw), amplitude))


def describe(raw: mne.io.BaseRaw, spaces: Sequence[SensorSpace], stretches: Panel) -> list[Panel]:
    """Panels of the report."""
    channels = {
        f"{space.modality.upper()} used": f"{len(space.ch_names)} channels, of rank {space.rank}: "
        + ", ".join(space.ch_names if len(space.ch_names) <= 130 else [*space.ch_names[:6], "…"])
        for space in spaces
    }
    used = {name for space in spaces for name in space.ch_names} | set(raw.info["bads"])
    kinds = zip(raw.ch_names, raw.get_channel_types(), strict=True)
    channels["Marked bad"] = ", ".join(raw.info["bads"]) or "none"
    channels["Other channels"] = (
        ", ".join(f"{n} ({k})" for n, k in kinds if n not in used) or "none"
    )

    spectrum = (
        "Power in the stretches that were used: each channel in a thin line, and their median. "
        "Look for a fall with frequency and, with the eyes closed, a peak near 10 Hz."
    )
    return [
        Panel("Channels", table(channels)),
        stretches,
        Panel("Spectrum", picture(plot_spectra(spaces), spectrum)),
    ]
