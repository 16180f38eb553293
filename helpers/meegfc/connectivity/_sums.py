"""Feeding the compiled loop of the orthogonalised correlation: by pieces of time, in threads."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from meegfc.connectivity import _kernel
from meegfc.connectivity._kernel import TILE
from meegfc.core.threads import own_threads


class RunningSums:
    """Takes consecutive pieces of complex signals, (n_signals, n_times), and gives correlations."""

    def __init__(self, *, fisher: bool, factor: float) -> None:
        self._fisher, self._factor = fisher, factor
        self._rows, self._columns = _LogPower(), _LogPower()
        self._carried: dict[int, np.ndarray] = {}

    def add(self, z: np.ndarray) -> None:
        """Take any piece but the last."""
        signals = self._rows.take(z)

        def carry(tile: int) -> None:
            self._carried[tile] = self._totals(tile, signals, signals)

        _by_tiles(carry, len(signals.parts))

    def finish(
        self, z: np.ndarray, others: np.ndarray | None = None, *, with_plain: bool = False
    ) -> np.ndarray:
        """Take the last piece: (1 or 2, n_signals, n_others). With `others`, it is the only one."""
        rows = columns = self._rows.take(z)
        of_rows = of_columns = self._rows.moments()
        if others is not None:
            columns, of_columns = self._columns.take(others), self._columns.moments()
        out = np.full((1 + with_plain, len(rows.z), len(columns.z)), np.nan)

        def fill(tile: int) -> None:
            means = self._totals(tile, rows, columns)
            means *= 1 / self._rows.n_times
            _kernel.fill_rows(out, means, tile, of_rows, of_columns, self._fisher)
            if others is None:
                _kernel.mirror_rows(out, tile)

        _by_tiles(fill, len(rows.parts))
        out[0] *= self._factor
        return out

    def _totals(self, tile: int, rows: _kernel.Signals, columns: _kernel.Signals) -> np.ndarray:
        symmetric = rows is columns
        totals = self._carried.pop(tile, None)
        if totals is None:
            totals = np.zeros((len(columns.parts) - symmetric * tile, TILE, 5, TILE))
        _kernel.add_sums(totals, tile, rows, columns, symmetric)
        return totals


class _LogPower:
    """Splits signals into phase and log power, and keeps the moments of the latter."""

    def __init__(self) -> None:
        self.n_times = 0

    def take(self, z: np.ndarray) -> _kernel.Signals:
        z = np.require(z, complex, ["C", "W"])  # one layout, so that the kernel is compiled once
        if not self.n_times:
            self._centre, self._sum, self._squares = np.zeros((3, len(z)))
        signals = _kernel.Signals(z, _aligned((-(-len(z) // TILE), z.shape[1], 3, TILE)))

        def fill(tile: int) -> None:
            rows = slice(tile * TILE, (tile + 1) * TILE)
            amplitude = np.abs(z[rows])  # squaring first would underflow for very small units
            log_power = np.log2(amplitude)
            log_power *= 2
            if not self.n_times:
                self._centre[rows] = log_power.mean(axis=1)
            log_power -= self._centre[rows, None]
            self._sum[rows] += log_power.sum(axis=1)
            self._squares[rows] += np.einsum("st,st->s", log_power, log_power)
            _kernel.pack_tile(signals, tile, amplitude, log_power)

        _by_tiles(fill, len(signals.parts))
        self.n_times += z.shape[1]
        return signals

    def moments(self) -> _kernel.Moments:
        mean = self._sum / self.n_times
        return _kernel.Moments(mean, self._squares / self.n_times - mean**2)


def _aligned(shape: tuple[int, ...]) -> np.ndarray:
    """Empty float32, starting on a line of the processor's cache, so that no tile spans two."""
    size = math.prod(shape)
    room = np.empty(size + TILE, np.float32)
    first = -(room.ctypes.data // room.itemsize) % TILE
    return room[first : first + size].reshape(shape)


def _by_tiles(work: Callable[[int], None], n_tiles: int) -> None:
    if (n_threads := own_threads()) == 1:
        list(map(work, range(n_tiles)))
        return
    # Python's threads, unlike numba's own, are safe after a fork and inside other threads.
    with ThreadPoolExecutor(n_threads) as pool:
        list(pool.map(work, range(n_tiles)))
