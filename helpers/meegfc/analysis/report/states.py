"""What the report says of the method "states"."""

import matplotlib.pyplot as plt
import xarray as xr
from matplotlib.figure import Figure

from meegfc.analysis.report.html import Panel, paragraph, picture, table
from meegfc.connectivity.regression import (
    WINDOW,
    to_edges,
)
from meegfc.plots.connectomes import connectome_matrices, draw_edges, strongest
from meegfc.plots.style import COLOURS, GREY, WIDTH
from meegfc.studies.coquelet2020.person import BANDS


def _each(result: xr.Dataset) -> list[tuple[str, str, xr.Dataset]]:
    pairs = ((str(m), str(b)) for m in result.modality.values for b in result.band.values)
    return [(m, b, result.sel(modality=m, band=b)) for m, b in pairs]


def summarize(result: xr.Dataset) -> dict[str, object]:
    """Columns of ``summary.csv``."""
    row: dict[str, object] = {"state_windows": result.sizes["window"]}
    for modality, band, one in _each(result):
        row[f"{modality}_{band}_mean_connectome"] = float(one.connectome.mean())
        row[f"{modality}_{band}_elbow_states"] = int(one.n_states)
        row[f"{modality}_{band}_supported_states"] = int(one.n_supported)
        row[f"{modality}_{band}_states_p"] = float(one.p_value)
    return row


def describe(result: xr.Dataset) -> list[Panel]:
    """Panels of the report."""
    edges = {f"{m.upper()}, {b}": to_edges(one.connectome.values) for m, b, one in _each(result)}
    matrices = connectome_matrices(edges, "Envelope correlation", columns=result.sizes["band"])
    about_matrices = (
        "Orthogonalised amplitude correlation of 82 parcels over the whole recording, by "
        "hemisphere and lobe: frontal, parietal, occipital, temporal and cingulate."
    )
    about_states = (
        "Top: the strongest 5% of each state's edges from above, and its share of the windows. "
        "Bottom: the state of each window, and how much better k states fit the recording than "
        "its stationary surrogates (grey). That gap counts the states, and does not test for them."
    )
    panels = [Panel("Static connectomes", picture(matrices, about_matrices))]
    for modality, band, one in _each(result):
        html = paragraph(_verdict(one)) + picture(_plot_states(one, modality), about_states)
        panels.append(Panel(f"States: {modality.upper()}, {band}", html))
    settings = {
        "Bands": ", ".join("{} {:g}–{:g} Hz".format(b, *BANDS[b]) for b in result.band.values),
        "Inverse": f"minimum norm on a grid of {result.spacing:g} mm",
        "Sensor noise": result.noise,
        "Parcels": "82 of AAL, each the first principal component of its sources",
        "Windows": f"{result.sizes['window']} of {WINDOW:g} s, overlapping by half",
        "States": f"k-means with correlation; the elbow between 2 and {result.k_max}",
        "Test": "whether patterns last for 10 to 15 s, against blocks of 5 s in shuffled order",
    }
    return [*panels, Panel("States settings", table(settings))]


def _verdict(one: xr.Dataset) -> str:
    elbow = f"The elbow gives {int(one.n_states)} states, which are drawn below. "
    if one.n_supported == 1:
        return elbow + (
            f"Patterns last no longer than by chance (p = {one.p_value:.2g}), so this "
            "recording gives no evidence of states. The elbow finds some in any data."
        )
    return elbow + (
        f"Patterns last longer than by chance (p = {one.p_value:.2g}), and the gap counts "
        f"{int(one.n_supported)}. Drowsiness and lasting artefacts can also do that."
    )


def _plot_states(one: xr.Dataset, modality: str) -> Figure:
    k, colour = int(one.n_states), COLOURS[modality]
    rows = -(-k // 4)
    figure = plt.figure(figsize=(WIDTH, 2.1 * (rows + 1)))
    top, bottom = figure.subfigures(2, 1, squeeze=False, height_ratios=[rows, 1])[:, 0]
    for state in range(k):
        ax = top.add_subplot(rows, 4, state + 1)
        draw_edges(ax, strongest(to_edges(one.pattern.values[state])), colour)
        ax.set_title(f"{state}: {one.occupancy.values[state]:.0%}", loc="center")
    line, gaps = bottom.subplots(1, 2, width_ratios=[2, 1])
    line.barh(one.label, WINDOW / 2, left=one.onset + WINDOW / 4, color=colour)
    line.set(xlabel="Time (s)", ylabel="State", yticks=range(k))
    gaps.plot(one.k_tested, one.gap[1:].T, color=GREY, lw=0.6)
    gaps.plot(one.k_tested, one.gap[0], "o-", color=colour)
    gaps.set(xlabel="Number of states", ylabel="Gap", xticks=one.k_tested.values[::2])
    return figure
