"""What the report says of the method "dics"."""

import numpy as np
import xarray as xr

from meegfc.analysis.report.html import Panel, picture, table
from meegfc.plots.directed import Drawing, glass_networks
from meegfc.plots.style import COLOURS
from meegfc.studies.muthuraman2015 import person as paper


def summarize(result: xr.Dataset) -> dict[str, object]:
    """Columns of ``summary.csv``."""
    row: dict[str, object] = {"alpha_frequency_hz": result.alpha_frequency}
    for modality in result.modality.values:
        for band in result.band.values:
            one = result.sel(modality=modality, band=band)
            row[f"{modality}_{band}_sources"] = len(paper.found_positions(one))
            row[f"{modality}_{band}_edges"] = int(one.edge.sum())
            row[f"{modality}_{band}_doubtful_edges"] = int(one.edge.sum()) * _is_doubtful(one)
    return row


def describe(result: xr.Dataset) -> list[Panel]:
    """Panels of the report."""
    caption = (
        "Source 0 is the strongest in its band. The others are coherent with it at a lag, and are "
        "numbered as they were found. An arrow is a path whose RPDC passes both thresholds and "
        "the time-reversal test. It is dashed if the model failed its check for white residuals. "
        "Every band has a source 0, even one that holds only noise, and "
        "one at the rim of the brain is often an eye or a muscle."
    )
    panels = []
    for modality in result.modality.values:
        drawings, lists = {}, {}
        for band in result.band.values:
            one = result.sel(modality=modality, band=band)
            title = f"{band.capitalize()}, {one.low:.3g}–{one.high:.3g} Hz"
            positions = paper.found_positions(one)
            drawings[title] = Drawing(
                positions, one.edge.values, colour=COLOURS[modality], doubtful=_is_doubtful(one)
            )
            lists[title] = _in_words(one)
        html = picture(glass_networks(drawings, columns=1), caption) + table(lists)
        panels.append(Panel(f"Coherent sources: {modality.upper()}", html))
    settings = {
        "Epochs of one second": ", ".join(map(str, result.n_epochs.values)),
        "Bands": f"{result.attrs['bands']}; the alpha peak is at {result.alpha_frequency:.3g} Hz",
        "Grid": f"{result.sizes['point']} points, {result.spacing:g} mm apart",
        "Search": f"at most {result.max_sources} sources; {result.n_surrogates} surrogates "
        f"({result.attrs.get('surrogates', 'shuffle')}); "
        f"p < {result.alpha:g} over the whole grid",
        "Flow": f"order by AIC up to {result.max_order}; analytic and surrogate thresholds at "
        f"p < {result.alpha:g}; time reversal at p < {result.reversal_alpha:g}",
    }
    if "template" in result.attrs.get("anatomy", ""):
        settings["Head"] = "the template, so positions can be off by two or three centimetres"
    return [*panels, Panel("DICS settings", table(settings))]


def _is_doubtful(one: xr.Dataset) -> bool:
    return not one.whiteness_pvalue >= paper.WHITENESS_ALPHA


def _in_words(one: xr.Dataset) -> str:
    places = (
        f"{k} at {p.round().astype(int).tolist()}" for k, p in enumerate(paper.found_positions(one))
    )
    words = f"MNI mm: {', '.join(places)}."
    if np.isfinite(one.model_order):
        paths = [f"{s} → {t} (λ = {one.rpdc[s, t]:.2g})" for s, t in np.argwhere(one.edge.values)]
        words += f" Flow at order {one.model_order:.0f}: {', '.join(paths) or 'none'}."
        if _is_doubtful(one):
            words += " The residuals are not white, so the thresholds are approximate."
    return words
