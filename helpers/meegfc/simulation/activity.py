"""What the simulated dipoles do over time."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

import numpy as np
from scipy.signal import lfilter
from scipy.spatial.distance import cdist

from meegfc.core.threads import own_threads
from meegfc.simulation import blueprint
from meegfc.simulation.blueprint import Network, Position, Rhythm
from meegfc.simulation.signals import DrawnNoise, peak_gain, pink_gain, slow_gain, slow_noise

# Dipoles draw their random numbers this many at a time, to bound the memory. Fewer at a time are
# worked on, to stay in the processor's cache.
_BATCH, _ROWS = 50, 8

# For each rhythm: the private modulation, if there is any, and the carrier.
_Drawn = list[tuple[DrawnNoise | None, DrawnNoise]]


def patch(positions: np.ndarray, centres: Sequence[Position], radius: float) -> np.ndarray:
    """A weight for each position: 1 at the nearest centre, falling off as a Gaussian.

    `positions` is (n, 3), `centres` (m, 3) and the result (n,). `radius` is the SD, in their unit.
    """
    return np.exp(-0.5 * (cdist(positions, centres).min(axis=1) / radius) ** 2)


def membership(positions: np.ndarray, network: Network) -> np.ndarray:
    """How closely each position follows a network's signal, from its spread to 1."""
    near = patch(positions, network.nodes, blueprint.NODE_RADIUS)
    return network.spread + (1 - network.spread) * near


def loudness(positions: np.ndarray, name: str, networks: Mapping[str, Network]) -> np.ndarray:
    """How many times its usual moment a rhythm has at each position."""
    gain = np.ones(len(positions))
    for network in networks.values():
        if name in network.rhythms:
            near = patch(positions, network.nodes, blueprint.NODE_RADIUS)
            gain = np.maximum(gain, 1 + (network.loudness - 1) * near)
    if name == "alpha":
        at_back = patch(positions, [blueprint.ALPHA_CENTRE], blueprint.ALPHA_RADIUS)
        gain *= 1 + (blueprint.ALPHA_LOUDNESS - 1) * at_back
    return gain


def state_sequence(
    rng: np.random.Generator, n_states: int, dwell: float, n_times: int, sfreq: float
) -> np.ndarray:
    """The state at each sample. Each round visits every state, for `dwell` seconds ± 25%."""
    visits: list[int] = []
    while len(visits) * 0.75 * dwell * sfreq < n_times + len(visits):
        order = rng.permutation(n_states)
        visits += list(order[::-1] if visits and order[0] == visits[-1] else order)
    lengths = np.round(dwell * sfreq * rng.uniform(0.75, 1.25, len(visits))).astype(int)
    return np.repeat(visits, lengths)[:n_times]


def network_signals(
    rng: np.random.Generator,
    names: Sequence[str],
    states: np.ndarray | None,
    n_times: int,
    sfreq: float,
) -> dict[str, np.ndarray]:
    """The slow signal of each network. With states, a network's is zero while it is off."""
    signals = {}
    for name in names:
        if states is not None and name in blueprint.STATE_NETWORKS:
            is_on = states == blueprint.STATE_NETWORKS.index(name)
            signals[name] = slow_noise(rng, (n_times,), sfreq, blueprint.STATE_CORNER) * is_on
        else:
            signals[name] = slow_noise(rng, (n_times,), sfreq, blueprint.MODULATION_CORNER)
    return signals


def cortical_activity(
    rng: np.random.Generator,
    positions: np.ndarray,
    rhythms: Mapping[str, Rhythm],
    networks: Mapping[str, Network],
    signals: Mapping[str, np.ndarray],
    *,
    modulation: float,
    private_modulation: float,
    n_times: int,
    sfreq: float,
) -> np.ndarray:
    """Dipole moments, (n_dipoles, n_times): 1/f noise plus rhythms whose amplitude is modulated."""
    moments = np.empty((len(positions), n_times), np.float32)
    shaping = {}
    for name, (_, _, moment) in rhythms.items():
        members = [key for key, network in networks.items() if name in network.rhythms]
        weights = modulation * np.array([membership(positions, networks[key]) for key in members])
        shaping[name] = (
            weights.reshape(len(members), len(positions)).T.astype(np.float32),
            np.array([signals[key] for key in members], np.float32).reshape(-1, n_times),
            moment * loudness(positions, name, networks),
        )

    def fill(batch: slice, background: DrawnNoise, drawn: _Drawn) -> None:
        for first in range(0, len(moments[batch]), _ROWS):
            rows = slice(first, first + _ROWS)
            total = moments[batch][rows]
            np.multiply(background[rows], blueprint.BACKGROUND_MOMENT, out=total)
            for (weights, drive, size), (own, carrier) in zip(shaping.values(), drawn, strict=True):
                log_amplitude = weights[batch][rows] @ drive
                if own is not None:
                    log_amplitude += private_modulation * own[rows]
                envelope = np.exp(log_amplitude, out=log_amplitude)
                # Modulation leaves the mean power alone, so that coupling is not also loudness.
                gain = size[batch][rows] / np.sqrt(np.vecdot(envelope, envelope) / n_times)
                envelope *= gain[:, None].astype(np.float32)
                envelope *= carrier[rows]
                total += envelope

    # The random numbers must come in order, so this thread draws them while others do the rest.
    with ThreadPoolExecutor(n_threads := min(own_threads(), 2)) as pool:
        busy: list[Future[None]] = []
        for start in range(0, len(positions), _BATCH):
            batch, slow = slice(start, start + _BATCH), slow_gain(blueprint.MODULATION_CORNER)
            draw = partial(DrawnNoise, rng, moments[batch].shape, sfreq)
            background = draw(pink_gain)
            drawn = [
                (draw(slow) if private_modulation else None, draw(peak_gain(frequency, width)))
                for frequency, width, _ in rhythms.values()
            ]
            busy.append(pool.submit(fill, batch, background, drawn))
            if len(busy) > n_threads:
                busy.pop(0).result()
    for future in busy:
        future.result()
    return moments


def directed_activity(
    rng: np.random.Generator,
    names: Sequence[str],
    edges: Sequence[tuple[str, str, float]],
    frequency: float,
    n_times: int,
    sfreq: float,
) -> np.ndarray:
    """An autoregressive network of resonators, each of unit variance: (n_nodes, n_times).

    About half of a receiver's variance comes from each sender's past. An edge is (sender, receiver,
    lag in seconds), by `names`. `frequency` and `sfreq` are in Hz.
    """
    damping = np.exp(-2 * np.pi * 1.0 / sfreq)  # a peak 2 Hz wide
    resonator = [1, -2 * damping * np.cos(2 * np.pi * frequency / sfreq), damping**2]
    warm_up = round(2 * sfreq)
    x = {}
    for name in names:
        x[name] = lfilter([1], resonator, rng.standard_normal(warm_up + n_times))
        x[name] /= x[name].std()
    for sender, receiver, lag in edges:
        delay = np.eye(max(round(lag * sfreq), 1) + 1)[-1]
        received = lfilter(delay, resonator, x[sender])
        x[receiver] += received / received.std()
    kept = np.array([x[name][warm_up:] for name in names]).reshape(-1, n_times)
    return kept / kept.std(axis=1, keepdims=True)
