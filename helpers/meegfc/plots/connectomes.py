"""Edges between the 82 parcels, as matrices and as lines on a brain seen from above."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from scipy.spatial import ConvexHull

from meegfc.connectivity.regression import to_matrix
from meegfc.head.atlases import aal
from meegfc.plots.style import GREY, INK, WIDTH


def connectome_matrices(
    connectomes: Mapping[str, np.ndarray], label: str, *, columns: int = 3, signed: bool = False
) -> Figure:
    """Draw the 82 parcels' edges, (3321,) by title, as matrices on one colour scale."""
    rows = -(-len(connectomes) // columns)
    side = min((WIDTH - 1) / columns, 2.6)
    size = columns * side + 1, rows * (side + 0.15) + 0.35
    figure, axes = plt.subplots(rows, columns, figsize=size, squeeze=False)
    low, high = np.percentile(np.concatenate(list(connectomes.values())), [0.5, 99.5])
    if signed:
        low, high = -max(-low, high), max(-low, high)
    lobes = aal().lobes
    borders = np.flatnonzero(lobes[1:] != lobes[:-1]) + 0.5
    midline = (len(lobes) - 1) / 2
    middles = (np.r_[0, borders] + np.r_[borders, len(lobes) - 1]) / 2
    initials = [lobes[round(middle)][0].upper() for middle in middles]
    for ax in axes.flat[len(connectomes) :]:
        ax.set_axis_off()
    for ax, (title, edges) in zip(axes.flat, connectomes.items(), strict=False):
        colours = "RdBu_r" if signed else "viridis"
        image = ax.imshow(to_matrix(edges), colours, vmin=low, vmax=high, interpolation="nearest")
        for border in borders:
            for line in ax.axhline, ax.axvline:
                line(border, color=GREY if signed else "white", lw=1 if border == midline else 0.3)
        ax.set_xticks(middles, initials, fontsize=9)
        ax.set_yticks(middles, initials, fontsize=9)
        ax.tick_params(which="both", length=0, pad=2)
        ax.spines[:].set_visible(False)
        ax.set_title(title)
    for ax in axes[-1]:
        ax.set_xticks([midline / 2, 1.5 * midline], ["left", "right"], minor=True)
        ax.xaxis.remove_overlapping_locs = False
        ax.tick_params("x", which="minor", pad=14)
    figure.colorbar(image, ax=axes, label=label, shrink=min(0.8, 1.3 / rows), pad=0.02)
    return figure


def draw_edges(ax: Axes, chosen: np.ndarray, colour: str = INK) -> None:
    """Join the 82 parcels where the mask `chosen` (3321,) is True, nose up and left at left."""
    centres = aal().centroids[:, :2]
    if not ax.collections:
        voxels = aal().voxels[::7, :2]
        outline = voxels[ConvexHull(voxels).vertices]
        front = outline[:, 1].max()
        ax.fill(*outline.T, color="0.94", zorder=0)
        ax.fill([-9, 0, 9], [front - 3, front + 9, front - 3], color="0.94", zorder=0)  # the nose
        ax.scatter(centres[:, 0], centres[:, 1], s=7, color=GREY, lw=0)
        ax.set(aspect="equal", xticks=[], yticks=[])
        ax.margins(0.02)
        ax.spines[:].set_visible(False)
    ends = np.column_stack(np.triu_indices(len(centres), 1))[chosen]
    opacity = float(np.clip(4 / np.sqrt(len(ends) + 1), 0.1, 0.8))
    lw = float(np.clip(8 / np.sqrt(len(ends) + 1), 0.7, 1.4))
    ax.add_collection(LineCollection(list(centres[ends]), colors=colour, lw=lw, alpha=opacity))


def strongest(edges: np.ndarray, share: float = 0.05) -> np.ndarray:
    """Mask (n_edges,) of the `edges` (n_edges,) that are in the top `share`, from 0 to 1."""
    return edges > np.quantile(edges, 1 - share)
