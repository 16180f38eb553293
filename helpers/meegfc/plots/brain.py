"""Values at source positions, drawn on the cortex or on slices of the template.

The meshes and the MRI are nilearn's. They are drawn flat here, because its three-dimensional
plots take seconds for each view and a chapter has dozens.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import TriMesh
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from matplotlib.patheffects import withStroke
from matplotlib.tri import Triangulation
from mne.transforms import apply_trans
from numpy.typing import ArrayLike
from scipy.ndimage import binary_fill_holes, gaussian_filter, map_coordinates
from scipy.sparse import coo_array
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from meegfc.core.threads import own_threads
from meegfc.head.anatomy import template
from meegfc.head.cortex import cortical_surface
from meegfc.head.surfaces import Surface
from meegfc.plots.style import GREY, INK, WIDTH

Paint = Callable[[np.ndarray], np.ndarray]

_X, _Y, _Z = np.eye(3)
# The page's right and up in MNI axes, and the hemisphere shown (-1 left, 1 right, 0 both).
_VIEWS = {
    "left": (-_Y, _Z, -1),
    "right": (_Y, _Z, 1),
    "left medial": (_Y, _Z, -1),
    "right medial": (-_Y, _Z, 1),
    "top": (_X, _Y, 0),
    "bottom": (-_X, _Y, 0),
    "back": (_X, _Z, 0),
    "x": (_Y, _Z, 0),
    "y": (_X, _Z, 0),
    "z": (_X, _Y, 0),
}
_BRAIN_CENTRE = np.array([0.0, -17.0, 10.0])
_BRAIN_SIZE = np.array([154.0, 190.0, 148.0])


def brain_maps(
    maps: Mapping[str, ArrayLike],
    positions: np.ndarray,
    label: str,
    *,
    views: Sequence[str] = ("left", "top", "right"),
    columns: int = 1,
    limits: tuple[float, float] | None = None,
    shared: bool = True,
    signed: bool = False,
    masks: Mapping[str, np.ndarray] | None = None,
    circles: ArrayLike | Mapping[str, ArrayLike] = (),
    crosses: ArrayLike | Mapping[str, ArrayLike] = (),
) -> Figure:
    """Draw one panel for each map.

    Parameters
    ----------
    maps : mapping from a title to an array, shape (n_sources,)
        NaN, as at a seed, is filled in from the neighbours.
    positions : array, shape (n_sources, 3)
        MNI millimetres.
    label : str
        What the colour bar measures.
    views : sequence of str
        "left", "right", "left medial", "right medial", "top", "bottom", "back", or a slice such as
        "z=50".
    limits : (low, high), optional
        Of the colour scale. By default, the range of the values.
    shared : bool
        One colour scale for all the panels, or one each.
    signed : bool
        Use a diverging scale centred on zero.
    masks : mapping from a title to a boolean array, optional
        Only sources that are True get a colour.
    circles, crosses : array, shape (n, 3), or a mapping from a title to one
        MNI millimetres to mark, in all the panels or by title.
    """
    values = {title: np.asarray(map_, float) for title, map_ in maps.items()}
    masks = masks or {}
    shown = {title: v[masks[title]] if title in masks else v for title, v in values.items()}
    rows = -(-len(values) // columns)
    sizes = np.array([_size(view) for view in views])
    panel_width = (WIDTH - 0.9 * (1 if shared else columns)) / columns
    panel_height = min(panel_width * sizes[:, 1].max() / sizes[:, 0].sum(), 1.9)
    figure, axes = plt.subplots(
        rows, columns, figsize=(WIDTH, rows * (panel_height + 0.35) + 0.1), squeeze=False
    )
    for ax in axes.flat:
        ax.set_axis_off()
    for ax, title in zip(axes.flat, values, strict=False):
        in_range = np.concatenate(list(shown.values())) if shared else shown[title]
        scale = _colour_scale(in_range, limits, signed)
        paint = _painter(positions, values[title], masks.get(title), scale)
        marks = [m.get(title, ()) if isinstance(m, Mapping) else m for m in (circles, crosses)]
        _draw_panel(ax, views, paint, *(np.reshape(m, (-1, 3)) for m in marks))
        ax.set_title(title)
        if not shared:
            figure.colorbar(scale, ax=ax, label=label, shrink=0.85, aspect=14, pad=0.02)
    if shared:
        figure.colorbar(scale, ax=axes, label=label, shrink=min(0.9, 1.4 / rows), pad=0.02)
    return figure


def label_brain(
    ax: Axes,
    view: str,
    places: Mapping[str, ArrayLike],
    colours: Mapping[str, str] | None = None,
) -> None:
    """Draw one view of a grey brain, with a dot at each place and its name at the side.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The names take room on both sides, so give it the figure's whole width.
    view : str
        As in `brain_maps`. Every place is drawn, however deep it lies.
    places : mapping from a name to an array, shape (3,) or (n, 3)
        MNI millimetres. Several points share their name, as the two of a pair do.
    colours : mapping from a name to a colour, optional
        The others are black.
    """
    nothing = np.empty((0, 3))
    _draw_panel(ax, [view], lambda points: np.full((len(points), 3), 0.97), nothing, nothing)
    (width, height), camera = _size(view), np.array(_VIEWS[view.partition("=")[0]][:2])
    on_page = {
        name: (np.reshape(points, (-1, 3)) - _BRAIN_CENTRE) @ camera.T + [width / 2, 0]
        for name, points in places.items()
    }
    for left in True, False:
        names = [name for name, dots in on_page.items() if (dots[0, 0] < width / 2) == left]
        names.sort(key=lambda name: on_page[name][0, 1])
        levels = np.linspace(-0.6, 0.6, len(names) + 2)[1:-1] * height
        for name, level in zip(names, levels, strict=True):
            colour, edge = (colours or {}).get(name, INK), -2 if left else width + 2
            ax.plot([edge, on_page[name][0, 0]], [level, on_page[name][0, 1]], c=colour, lw=0.8)
            x, y = on_page[name].T
            ax.scatter(x, y, s=70, c=colour, edgecolors="white", zorder=3)
            ax.text(edge, level, f" {name} ", c=colour, ha="right" if left else "left", va="center")
    ax.set_xlim(-4, width + 4)
    ax.set_axis_off()


def _colour_scale(
    values: np.ndarray, limits: tuple[float, float] | None, signed: bool
) -> ScalarMappable:
    values = values[np.isfinite(values)]
    low, high = limits or ((values.min(), values.max()) if values.size else (0, 1))
    if signed:
        high = max(abs(low), abs(high))
        low = -high
    return ScalarMappable(Normalize(low, high), colormaps["RdBu_r" if signed else "viridis"])


def _painter(
    positions: np.ndarray, values: np.ndarray, mask: np.ndarray | None, scale: ScalarMappable
) -> Paint:
    """Return a function from MNI points to their colour, which is pale grey outside the mask."""
    known = np.isfinite(values)
    spacing = np.median(KDTree(positions).query(positions, k=2)[0][:, 1])
    mask = np.ones(len(values), bool) if mask is None else mask

    def paint(points: np.ndarray) -> np.ndarray:
        weights, index = _neighbours(
            positions[known].astype(float).tobytes(), points.tobytes(), spacing
        )
        inside = weights * mask[known][index]
        share = inside.sum(axis=1)
        blended = np.sum(inside * values[known][index], axis=1) / np.maximum(share, 1e-12)
        opacity = np.clip((share - 0.4) * 5, 0, 1)[:, None]
        return opacity * scale.to_rgba(blended)[:, :3] + (1 - opacity) * 0.94

    return paint


@lru_cache(8)
def _neighbours(sources: bytes, points: bytes, spacing: float) -> tuple[np.ndarray, np.ndarray]:
    """Weights and indices of the sources around each point. Most maps repeat the last one's."""
    tree = KDTree(np.frombuffer(sources).reshape(-1, 3))
    distance, index = tree.query(
        np.frombuffer(points).reshape(-1, 3), k=min(12, tree.n), workers=own_threads()
    )
    weights = np.exp(-(distance**2 - distance[:, :1] ** 2) / (2 * (0.45 * spacing) ** 2))
    return weights / weights.sum(axis=1, keepdims=True), index


def _size(view: str) -> tuple[float, float]:
    right, up, _ = _VIEWS[view.partition("=")[0]]
    return abs(right @ _BRAIN_SIZE), abs(up @ _BRAIN_SIZE)


def _draw_panel(
    ax: Axes, views: Sequence[str], paint: Paint, circles: np.ndarray, crosses: np.ndarray
) -> None:
    left_edge, height = 0.0, max(_size(view)[1] for view in views)
    on_cortex = cache(lambda: paint(_display_cortex()[0]))
    for view in views:
        name, _, level = view.partition("=")
        camera, width = _camera(view), _size(view)[0]
        right = camera[0]
        shift = [left_edge + width / 2, 0] - camera[:2] @ _BRAIN_CENTRE
        if level:
            visible = _draw_slice(ax, view, camera, shift, paint)
        else:
            visible = _draw_cortex(ax, view, shift, on_cortex())
        for points, style in (circles, _CIRCLE), (crosses, _CROSS):
            ax.scatter(*(points[visible(points)] @ camera[:2].T + shift).T, zorder=3, **style)
        caption: dict[str, Any] = {"color": GREY, "fontsize": 9}
        if abs(right[0]) or "left" in name or "right" in name:
            side = name[0].upper() if right[0] == 0 else "L" if right[0] > 0 else "R"
            ax.text(left_edge + 2, height / 2, side, va="top", **caption)
        if level:
            text = f"{name} = {level.replace('-', '−')}"
            ax.text(left_edge + width, -height / 2, text, ha="right", va="bottom", **caption)
        left_edge += width
    ax.set(xlim=(0, left_edge), ylim=(-height / 2, height / 2), aspect="equal")


# Both marks are open in the middle, so that they hide nothing of what they point to.
_CIRCLE: dict[str, Any] = {
    "s": 90,
    "facecolors": "none",
    "edgecolors": "white",
    "linewidths": 1.1,
    "path_effects": [withStroke(linewidth=2.2, foreground=INK, capstyle="projecting")],
}
_ARMS = [(reach * x, reach * y) for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1)) for reach in (1, 2)]
_CROSS = _CIRCLE | {"s": 260, "marker": Outline(_ARMS, [Outline.MOVETO, Outline.LINETO] * 4)}


def _draw_cortex(
    ax: Axes, view: str, shift: np.ndarray, colours: np.ndarray
) -> Callable[[np.ndarray], np.ndarray]:
    """Paint the triangles that face the reader, far ones first. Return a test of visibility."""
    page, facing, shade, in_view = _seen_from(view)
    mesh = TriMesh(Triangulation(page[:, 0] + shift[0], page[:, 1] + shift[1], facing))
    mesh.set_facecolor(colours * shade[:, None])
    mesh.set_in_layout(False)
    ax.add_collection(mesh, autolim=False)

    def visible(points: np.ndarray) -> np.ndarray:
        """Whether a point lies at most 4 cm behind the front of the brain, on the side shown."""
        seen, shown = points @ _camera(view).T, page[in_view]
        near = np.argpartition(cdist(seen[:, :2], shown[:, :2]), 60, axis=1)[:, :60]
        shallow = shown[near, 2].max(axis=1) - seen[:, 2] < 42
        lateral = points[:, 0] * _VIEWS[view][2]
        return shallow & (lateral >= -4) & ((lateral < 25) | ("medial" not in view))

    return visible


def _camera(view: str) -> np.ndarray:
    """Rows: the page's right, its up, and the direction towards the reader."""
    right, up, _ = _VIEWS[view.partition("=")[0]]
    return np.array([right, up, np.cross(right, up)])


@cache
def _seen_from(view: str) -> tuple[np.ndarray, ...]:
    """Vertices on the page, the triangles to draw in order, the shading, and the vertices shown."""
    anatomical, drawn, depth_in_fold = _display_cortex()
    hemisphere, camera = _VIEWS[view][2], _camera(view)
    on_right = np.arange(len(anatomical)) >= len(anatomical) // 2
    in_view = np.ones(len(anatomical), bool) if hemisphere == 0 else on_right == (hemisphere > 0)
    page = drawn.vertices @ camera.T
    facing = drawn.triangles[(drawn.face_normals @ camera[2] > 0) & in_view[drawn.triangles[:, 0]]]
    facing = facing[np.argsort(page[facing, 2].mean(axis=1))]
    light = np.clip(drawn.vertex_normals @ camera.T @ [-0.25, 0.35, 0.9], 0, 1)
    return page, facing, (0.55 + 0.45 * light) * (1 - 0.2 * depth_in_fold), in_view


def _draw_slice(
    ax: Axes, view: str, camera: np.ndarray, shift: np.ndarray, paint: Paint
) -> Callable[[np.ndarray], np.ndarray]:
    """Tint one slice of the MNI152 brain. Return a test of whether points lie near it."""
    axis, level = "xyz".index(view[0]), float(view[2:])
    width, height = _size(view)
    across, upward = np.meshgrid(*(np.arange(-s / 2, s / 2 + 1) for s in (width, height)))
    points = _BRAIN_CENTRE + across[..., None] * camera[0] + upward[..., None] * camera[1]
    points[..., axis] = level
    volume, to_voxel = _mri()
    t1 = map_coordinates(volume, np.moveaxis(apply_trans(to_voxel, points), -1, 0), order=1)
    brain = binary_fill_holes(t1 > 0.2)
    image = np.zeros((*t1.shape, 4))
    image[brain, :3] = paint(points[brain]) * np.clip(0.4 + 0.7 * t1[brain], 0, 1)[:, None]
    image[brain, 3] = np.clip(2 * gaussian_filter(brain * 1.0, 1)[brain] - 1, 0, 1)
    x, y = camera[:2] @ _BRAIN_CENTRE + shift
    extent = x - width / 2, x + width / 2, y - height / 2, y + height / 2
    ax.imshow(image, origin="lower", extent=extent, interpolation="bilinear")
    return lambda marks: np.abs(marks[:, axis] - level) <= 10


@cache
def _display_cortex() -> tuple[np.ndarray, Surface, np.ndarray]:
    """Where each vertex is in MNI space, a smoothed surface to draw, and how deep its fold is."""
    white, pial = cortical_surface("white_matter"), cortical_surface("pial")
    edges = pial.triangles.ravel(), np.roll(pial.triangles, 1, axis=1).ravel()
    neighbours = coo_array((np.ones(len(edges[0])), edges)).tocsr()
    outer = smoothed = template().to_mni(pial.vertices)
    for _ in range(12):
        smoothed = neighbours @ smoothed / neighbours.sum(axis=1)[:, None]
    drawn = Surface(smoothed, pial.triangles)
    sunk = np.sum((smoothed - outer) * drawn.vertex_normals, axis=1)
    middle = template().to_mni((white.vertices + pial.vertices) / 2)
    return middle, drawn, np.clip(0.4 + sunk / 5, 0, 1)


@cache
def _mri() -> tuple[np.ndarray, np.ndarray]:
    from nilearn.datasets import load_mni152_template  # slow to import

    image = load_mni152_template(resolution=1)
    return image.get_fdata(dtype=np.float32), np.linalg.inv(image.affine)
