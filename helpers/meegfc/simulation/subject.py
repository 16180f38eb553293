"""A simulated subject: simultaneous MEG and EEG, with everything that was planted in it."""

from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Literal

import mne
import numpy as np
from threadpoolctl import threadpool_limits

from meegfc.core.errors import InputError
from meegfc.head.cortical_sources import cortical_dipoles
from meegfc.head.model import HeadModel
from meegfc.head.sensors import standard_sensors
from meegfc.head.surfaces import unit
from meegfc.simulation import activity, blueprint
from meegfc.simulation.artefacts import Artefacts, add_artefacts, chosen_kinds
from meegfc.simulation.measurement import measure_into, misplace, true_leadfield, unit_noise


@dataclass(frozen=True, eq=False)
class Truth:
    """What was planted in a simulated subject.

    Examples
    --------
    >>> from meegfc import simulate_subject
    >>> truth = simulate_subject(0, meg=None, eeg="1020-19", duration=10).truth
    >>> len(truth.networks["visual"].nodes)  # one node in each hemisphere
    2
    >>> (truth.gain @ truth.moments).shape  # what the brain alone gives at the electrodes
    (19, 2500)
    """

    #: Of every dipole, (n_dipoles, 3), in MNI millimetres. The cortical ones come first.
    positions: np.ndarray
    #: Unit vectors, (n_dipoles, 3).
    orientations: np.ndarray
    #: In A m, (n_dipoles, n_times).
    moments: np.ndarray
    #: From the moments to the MEG and EEG channels, (n_channels, n_dipoles).
    gain: np.ndarray
    #: By name, with this subject's own ``nodes``, and the ``rhythms`` that they modulate.
    networks: dict[str, blueprint.Network]
    #: The slow signal of each network, (n_times,).
    network_signals: dict[str, np.ndarray]
    #: The SD of the log amplitude that a network causes at its nodes.
    modulation: float
    #: In Hz.
    alpha_frequency: float
    #: The state at each sample, (n_times,), or None if there are no states.
    states: np.ndarray | None
    #: The row in ``positions`` and ``moments`` of each point source, by name.
    point_sources: dict[str, int]
    #: The directed network: sender, receiver and lag in seconds.
    edges: list[tuple[str, str, float]]
    #: Their ``signal()``, ``bad_channels`` and times, or None if there are no artefacts.
    artefacts: Artefacts | None = None


@dataclass(frozen=True, eq=False)
class Subject:
    """A simulated recording and its ground truth."""

    raw: mne.io.RawArray  #: MEG and EEG in SI units, at the positions that a lab would report
    truth: Truth  #: what was planted


def simulate_subject(
    seed: int | Sequence[int],
    *,
    meg: str | None = "ctf275",
    eeg: str | None = "1010-64",
    duration: float = 300.0,
    sfreq: float = 250.0,
    networks: Collection[str] | None = None,
    coupling: float = 1.0,
    private_modulation: float = 0.0,
    states: int = 0,
    dwell: float = 30.0,
    directed: bool = False,
    thalamus: bool = False,
    eyes: Literal["closed", "open"] = "closed",
    eeg_model: HeadModel | None = None,
    artefacts: bool | Collection[str] = False,
) -> Subject:
    """Simulate simultaneous MEG and EEG of a resting brain with known networks.

    Parameters
    ----------
    seed : int or sequence of int
        Decides the subject's traits and activity. The brain does the same whichever sensors watch.
    meg : {"ctf275", "neuromag306", None}
    eeg : {"1020-19", "1010-32", "1010-64", "egi129", "egi257", None}
    duration : float
        In seconds.
    sfreq : float
        Sampling rate in Hz, at least 120.
    networks : collection of str, optional
        Which to plant: "auditory", "somatosensory", "visual", "default mode", "fronto-parietal",
        "medial temporal hub", "parietal hub" and "sensorimotor hub". By default, all.
    coupling : float
        Multiplies the networks' modulation. With 0, every cortical dipole is independent of every
        other, and nodes are as loud as before.
    private_modulation : float
        SD of a slow change in log amplitude that each dipole shares with no other.
    states : int
        0, or the number of recurring states (2 to 5), each of which switches on one network.
    dwell : float
        The mean length of a visit to a state, in seconds.
    directed : bool
        Add three strong alpha sources, of which a parietal one drives the others with a lag.
    thalamus : bool
        Add an alpha source in the thalamus. It drives the parietal one, if that is there.
    eyes : {"closed", "open"}
        Open eyes halve the alpha rhythm. The subject is the same, and the activity is new.
    eeg_model : head model, optional
        Generates the EEG in place of the three-layer boundary element model.
    artefacts : bool or collection of str
        True for all, or some of "blinks", "heartbeat", "muscle", "line" and "bad channels". They
        are added to the same brain activity, and bring an EOG and an ECG channel with them.

    Returns
    -------
    Subject
        ``.raw`` is an ``mne.io.Raw``, and ``.truth`` holds what was planted.

    Examples
    --------
    >>> from meegfc import simulate_subject
    >>> subject = simulate_subject(0, meg=None, eeg="1020-19", duration=10)
    >>> subject.raw.get_data().shape
    (19, 2500)
    >>> subject.truth.networks["visual"].rhythms
    ('alpha', 'beta')
    """
    names = _chosen_networks(networks, states)
    kinds = chosen_kinds(artefacts)
    _check(seed, duration, sfreq, coupling, private_modulation, dwell, eyes)
    n_times = round(duration * sfreq)
    # Separate streams, so that one switch does not change what the others draw.
    trait_rng, head_rng, cap_rng, *sessions = np.random.default_rng(seed).spawn(5)
    session = sessions[eyes == "open"]
    state_rng, network_rng, cortex_rng, point_rng, noise_rng, artefact_rng = session.spawn(6)

    cortex = cortical_dipoles(blueprint.N_DIPOLES, trait_rng)
    alpha = blueprint.RHYTHMS["alpha"]
    alpha_gain = blueprint.EYES_OPEN_ALPHA if eyes == "open" else 1.0
    alpha = alpha._replace(
        frequency=trait_rng.normal(alpha.frequency, blueprint.ALPHA_SCATTER),
        moment=alpha.moment * alpha_gain,
    )
    modulation = (
        blueprint.MODULATION * coupling * trait_rng.lognormal(0, blueprint.COUPLING_SCATTER)
    )
    own_networks = {
        name: network._replace(nodes=tuple(map(tuple, _scatter(trait_rng, network.nodes).tolist())))
        for name, network in blueprint.NETWORKS.items()
    }
    own_networks = {name: own_networks[name] for name in names}

    positions, orientations = cortex
    points = dict(blueprint.DIRECTED_NODES) if directed else {}
    points |= {"thalamus": blueprint.THALAMUS} if thalamus else {}
    edges = [edge for edge in blueprint.DIRECTED_EDGES if edge[0] in points and edge[1] in points]
    if points:
        places = _scatter(trait_rng, list(points.values()))
        positions = np.vstack([positions, places])
        orientations = np.vstack([orientations, _oblique(trait_rng, places)])
    reported, actual = misplace(standard_sensors(meg=meg, eeg=eeg, sfreq=sfreq), head_rng, cap_rng)

    sequence = activity.state_sequence(state_rng, states, dwell, n_times, sfreq) if states else None
    signals = activity.network_signals(network_rng, names, sequence, n_times, sfreq)
    # Idle BLAS threads would spin, and slow our own.
    with threadpool_limits(1), ThreadPoolExecutor(1) as second_core:
        leadfield = second_core.submit(true_leadfield, actual, positions, eeg_model)
        noise = second_core.submit(unit_noise, reported, n_times, noise_rng)
        moments = activity.cortical_activity(
            cortex_rng,
            cortex.positions,
            {**blueprint.RHYTHMS, "alpha": alpha},
            own_networks,
            signals,
            modulation=modulation,
            private_modulation=private_modulation,
            n_times=n_times,
            sfreq=sfreq,
        )
    if points:
        x = activity.directed_activity(point_rng, [*points], edges, alpha.frequency, n_times, sfreq)
        x *= alpha_gain * np.array([[blueprint.DIRECTED_MOMENTS[name]] for name in points])
        moments = np.vstack([moments, x], dtype=np.float32)

    gain = np.einsum("csd,sd->cs", leadfield.result(), orientations)
    raw = measure_into(noise.result(), reported, gain, moments)
    truth = Truth(
        positions=positions,
        orientations=orientations,
        moments=moments,
        gain=gain,
        networks=own_networks,
        network_signals=signals,
        modulation=modulation,
        alpha_frequency=alpha.frequency,
        states=sequence,
        point_sources={name: blueprint.N_DIPOLES + k for k, name in enumerate(points)},
        edges=edges,
        artefacts=add_artefacts(raw, actual, kinds, artefact_rng) if kinds else None,
    )
    return Subject(raw, truth)


def _chosen_networks(networks: Collection[str] | None, states: int) -> list[str]:
    chosen = list(blueprint.NETWORKS if networks is None else networks)
    if isinstance(networks, str) or not set(chosen) <= set(blueprint.NETWORKS):
        raise InputError(
            f"networks must be a list of names from {list(blueprint.NETWORKS)}, not {networks!r}."
        )
    if states not in (0, *range(2, len(blueprint.STATE_NETWORKS) + 1)):
        raise InputError(
            f"states must be 0, or from 2 to {len(blueprint.STATE_NETWORKS)}, not {states!r}."
        )
    if missing := [name for name in blueprint.STATE_NETWORKS[:states] if name not in chosen]:
        raise InputError(f"{states} states switch the {missing[0]} network. Add it to networks.")
    return [name for name in blueprint.NETWORKS if name in chosen]


def _check(
    seed: int | Sequence[int],
    duration: float,
    sfreq: float,
    coupling: float,
    private_modulation: float,
    dwell: float,
    eyes: str,
) -> None:
    seeds = np.asarray(seed)
    if seeds.dtype.kind not in "iu" or (seeds < 0).any():
        raise InputError(f"The seed must be a whole number, zero or more, not {seed!r}.")
    for name, value, least, most in (
        ("duration", duration, 1, 3600),
        ("sfreq", sfreq, 120, 5000),
        ("coupling", coupling, 0, 3),
        ("private_modulation", private_modulation, 0, 2),
        ("dwell", dwell, 0.1, 3600),
    ):
        if not least <= value <= most:
            raise InputError(f"{name} must be between {least} and {most}, not {value!r}.")
    if eyes not in ("closed", "open"):
        raise InputError(f'eyes must be "closed" or "open", not {eyes!r}.')


def _scatter(rng: np.random.Generator, positions: Sequence[blueprint.Position]) -> np.ndarray:
    # Clipped, so that no point source can land outside the brain.
    steps = np.clip(rng.standard_normal((len(positions), 3)), -2, 2)
    return np.array(positions) + blueprint.NODE_SCATTER * steps


def _oblique(rng: np.random.Generator, positions: np.ndarray) -> np.ndarray:
    """Directions halfway between radial and tangential, which both modalities can see."""
    radial = unit(positions - [0, -20, 0])
    return unit(radial + unit(np.cross(radial, rng.standard_normal(radial.shape))))
