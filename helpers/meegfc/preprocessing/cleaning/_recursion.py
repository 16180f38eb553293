"""SciPy's ``sosfiltfilt`` with even padding, without its copies and its cost for each call.

A recording with many bad stretches needs thousands of calls, and a long one has no room for copies.
"""

import numba
import numpy as np


@numba.njit(nogil=True, cache=True)
def filter_both_ways(
    sections: np.ndarray, at_rest: np.ndarray, x: np.ndarray, spans: np.ndarray, padding: int
) -> None:
    """Filter each span of each row of `x` in place.

    `sections` is (n, 6) for an even n, and `at_rest` (n, 2) is their state after a steady 1.
    """
    for i in range(len(x)):
        for k in range(len(spans)):
            own = x[i, spans[k, 0] : spans[k, 1]]
            n = min(len(own) - 1, padding)
            before, after = own[1 : n + 1].copy()[::-1], own[-n - 1 : -1].copy()[::-1]
            state = at_rest * own[n]
            for part in before, own[::1], after:
                _advance(sections, state, part)
            state = at_rest * (after[-1] if n else own[-1])
            for part in after[::-1], own[::-1]:
                _advance(sections, state, part)


@numba.njit(fastmath={"contract"})
def _advance(sections: np.ndarray, state: np.ndarray, x: np.ndarray) -> None:
    """Two sections at a time, so that one works while the other waits for its last result."""
    for k in range(0, len(sections), 2):
        (b0, b1, b2, _, a1, a2), (d0, d1, d2, _, c1, c2) = sections[k], sections[k + 1]
        (u0, u1), (v0, v1) = state[k], state[k + 1]
        for t in range(len(x)):
            y = b0 * x[t] + u0
            u0, u1 = (b1 * x[t] + u1) - a1 * y, b2 * x[t] - a2 * y
            x[t] = z = d0 * y + v0
            v0, v1 = (d1 * y + v1) - c1 * z, d2 * y - c2 * z
        state[k, 0], state[k, 1], state[k + 1, 0], state[k + 1, 1] = u0, u1, v0, v1
