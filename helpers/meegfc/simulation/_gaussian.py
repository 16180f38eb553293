"""NumPy's single-precision Gaussian numbers, to the last bit, in under half the time.

They are the largest cost of a simulated subject. NumPy's ziggurat (Marsaglia and Tsang's method)
branches on each number's random sign, which the processor guesses wrongly half the time. This one
reads the same random words and does not branch there.
"""

import math
from functools import cache

import numba
import numpy as np

# The bell is covered by 256 layers of equal area. Layer 0 is the base, with the tail beyond _EDGE.
_EDGE = 3.6541528853610088
_STEPS = 2**23  # across a layer
_BLOCK = 2**15  # words at a time, which stay in the processor's cache


def standard_normal(rng: np.random.Generator, shape: int | tuple[int, ...]) -> np.ndarray:
    """``rng.standard_normal(shape, np.float32)``, which leaves `rng` in the same state too."""
    return _draw(rng, shape) if _matches_numpy() else rng.standard_normal(shape, np.float32)


@cache
def _matches_numpy() -> bool:
    """NumPy is free to change its method, and then a seed should follow it."""
    ours, theirs, n = np.random.default_rng(0), np.random.default_rng(0), 100_000
    return np.array_equal(_draw(ours, n), theirs.standard_normal(n, np.float32))


def _draw(rng: np.random.Generator, shape: int | tuple[int, ...]) -> np.ndarray:
    out = np.empty(shape, np.float32)
    empty, unread = out.ravel(), np.empty(0, np.uint32)
    while empty.size:
        # Each number that is lacking needs at least one more word, so none is drawn in vain.
        words = rng.integers(0, 2**32, min(empty.size, _BLOCK), np.uint32)
        words = np.concatenate([unread, words]) if unread.size else words
        n_filled, n_read = _fill(empty, words, *_layers())
        empty, unread = empty[n_filled:], words[n_read:]
    return out


@cache
def _layers() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each: its step, with either sign; the steps wholly under the bell; its floor's height."""
    height = math.exp(-(_EDGE**2) / 2)
    area = _EDGE * height + math.sqrt(math.pi / 2) * math.erfc(_EDGE / math.sqrt(2))
    rising = [_EDGE]
    while len(rising) < 255:
        rising.append(
            math.sqrt(-2 * math.log(area / rising[-1] + math.exp(-(rising[-1] ** 2) / 2)))
        )
    width = np.array([area / height, *reversed(rising)])
    under_bell = np.round(np.r_[_EDGE, 0, width[1:-1]] / width * _STEPS).astype(np.uint32)
    floor = np.r_[1, np.exp(-(width[1:] ** 2) / 2)]
    return (np.r_[width, -width] / _STEPS).astype(np.float32), under_bell, floor.astype(np.float32)


@numba.njit
def _uniform(word: np.uint32) -> np.float32:
    return np.float32(word >> 8) * np.float32(2.0**-24)


@numba.njit(nogil=True, cache=True)
def _fill(
    out: np.ndarray, words: np.ndarray, step: np.ndarray, under_bell: np.ndarray, floor: np.ndarray
) -> tuple[int, int]:
    """Turn words into numbers until either runs out. Returns how many of each were used up."""
    filled = read = 0
    while filled < len(out) and read < len(words):
        word = words[np.uint64(read)]
        layer, across = word & 255, word >> 9
        x = np.float32(across) * step[np.uint64(word & 511)]
        if across < under_bell[np.uint64(layer)]:
            read += 1
        elif (
            layer
        ):  # in the layer's corner, where a second word says if the point is under the bell
            if read + 1 == len(words):
                break
            height = (floor[layer - 1] - floor[layer]) * _uniform(words[read + 1]) + floor[layer]
            read += 2
            if height >= math.exp(-0.5 * x * x):
                continue
        else:  # in the tail, where pairs of words are tried until one fits
            for first in range(read + 1, len(words) - 1, 2):
                beyond = np.float32(-1 / _EDGE) * np.log1p(-_uniform(words[first]))
                if np.float32(-2) * np.log1p(-_uniform(words[first + 1])) > beyond * beyond:
                    break
            else:
                break
            x, read = np.float32(_EDGE) + beyond, first + 2
            x = -x if across & 256 else x
        out[np.uint64(filled)] = x
        filled += 1
    return filled, read
