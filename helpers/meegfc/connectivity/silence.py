"""Noticing moments at which all signals are nearly silent, which rule a correlation of logs."""

import numpy as np

from meegfc.core.errors import caveat

#: So many of the signals are enough to tell.
WATCHED = 8

# In decades of power. A signal's own log power has a variance of 0.3.
_DEPTH, _HARMFUL_VARIANCE = 3, 0.015


def warn_of_silence(z: np.ndarray) -> None:
    """A filter turns a flat stretch of complex `z` (n_signals, n_times) into tiny values."""
    if len(z) < 2:
        return
    with np.errstate(divide="ignore"):
        level = 2 * np.log10(np.abs(z[:: -(-len(z) // WATCHED)])).mean(axis=0)
    level = level[~np.isnan(level)]
    depth = np.median(level) - level
    deep = depth > max(_DEPTH, 8 * np.median(np.abs(depth)))
    # By chance, an envelope touches zero only for an instant.
    if (deep[2:] & deep[1:-1] & deep[:-2]).any() and np.mean(
        (depth * deep) ** 2
    ) > _HARMFUL_VARIANCE:
        caveat(
            f"At {deep.sum()} of {len(deep)} time points, from number {deep.argmax()}, all signals "
            "are nearly flat. That inflates a correlation of log power. Leave those points out."
        )
