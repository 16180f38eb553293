"""The compiled loop of the wavelet transform, which copies nothing and skips dropped windows."""

import numba
import numpy as np


@numba.njit(nogil=True, fastmath={"reassoc", "contract"}, cache=True)
def weighted_sums(
    x: np.ndarray, starts: np.ndarray, real: np.ndarray, imag: np.ndarray
) -> np.ndarray:
    """Of each row's windows at `starts`, with complex weights: (n_rows, n_starts)."""
    out = np.empty((len(x), len(starts)), np.complex128)
    for i in range(len(x)):
        for k in range(len(starts)):
            first, a, b = np.uint64(starts[k]), 0.0, 0.0
            for t in range(np.uint64(len(real))):
                a += x[i, first + t] * real[t]
                b += x[i, first + t] * imag[t]
            out[i, k] = complex(a, b)
    return out
