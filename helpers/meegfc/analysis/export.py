"""Handing a connectome to mne-connectivity."""

from typing import Any

import numpy as np
import xarray as xr

from meegfc.core.errors import InputError
from meegfc.head.grids import positions_of


def to_connectivity(
    result: xr.Dataset | dict[str, xr.Dataset],
    *,
    modality: str | None = None,
    variable: str | None = None,
) -> Any:
    """A connectome as an ``mne_connectivity.SpectralConnectivity``, with both triangles filled.

    Parameters
    ----------
    result : xarray.Dataset or dict
        What `analyze` returns, or the contents of ``envelope.nc``, ``contrast.nc`` or one
        condition of ``group.nc``.
    modality : {"eeg", "meg"}, optional
        Needed if the result has both.
    variable : str, optional
        By default the parcels' correlation, or else that of the grid, whose nodes are named by
        their MNI millimetres. The diagonal is NaN.

    Examples
    --------
    >>> import meegfc
    >>> raw = meegfc.simulate_subject(0, meg=None, duration=125, sfreq=128).raw
    >>> connectivity = to_connectivity(meegfc.analyze(raw, freqs=10, spacing=30, atlas="aal"))
    >>> connectivity.names[0], connectivity.get_data("dense").shape
    ('Precentral_L', (82, 82, 1))
    """
    try:
        from mne_connectivity import SpectralConnectivity  # slow to import
    except ImportError as error:
        raise InputError(
            f"to_connectivity needs the package mne-connectivity, but it is missing ({error}). "
            "Install it with pip, or before macOS 15 from conda-forge."
        ) from error

    found = result.get("envelope") if isinstance(result, dict) else result
    if not isinstance(found, xr.Dataset) or "frequency" not in found.coords:
        raise InputError(
            "A connectome comes from the result of the method envelope, not "
            f"{type(result).__name__} without it. Pass what analyze returns."
        )
    usual = [p + name for p in ("parcel_", "") for name in ("correlation", "correlation_mean")]
    matrices = [str(name) for name in found if {"seed", "parcel_seed"} & set(found[name].dims)]
    matrices = [name for name in matrices if {"source", "parcel"} & set(found[name].dims)]
    variable = variable or next((n for n in [*usual, "correlation_difference"] if n in found), "")
    if variable not in matrices:
        raise InputError(f"variable must be one of {', '.join(matrices)}, not {variable!r}.")
    values = found[variable]
    has = np.ravel(values.coords.get("modality", [])).tolist()
    if modality not in has and (modality or len(has) > 1):
        raise InputError(f"modality must be one of {', '.join(has)}, not {modality!r}.")
    if modality and "modality" in values.dims:
        values = values.sel(modality=modality)
    values = values if "frequency" in values.dims else values.expand_dims("frequency")
    if "parcel" in values.dims:
        names, nodes = values.parcel.values.tolist(), ["parcel_seed", "parcel"]
        values = values.sel(parcel_seed=names)
    else:
        names = [",".join(f"{x:g}" for x in point) for point in positions_of(values)]
        nodes = ["seed", "source"]
    others = [dim for dim in values.dims if dim not in (*nodes, "frequency")]
    if several := [dim for dim in others if values.sizes[dim] > 1]:
        raise InputError(f"Choose one {several[0]} first, with .sel({several[0]}=...).")
    data = values.squeeze(others).transpose(*nodes, "frequency").values.reshape(len(names) ** 2, -1)
    frequencies = values.frequency.values.tolist()
    return SpectralConnectivity(data, frequencies, len(names), names=names, method=variable)
