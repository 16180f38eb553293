"""Each paper's pipeline at ``scale=paper``, on part of the work.

The heads and their lead fields are solved once for a study and cached, so the first run of these
jobs takes longer. Finite elements have a row of their own, and the pipelines use a coarser mesh.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import comb

import mne
import numpy as np

from benchmarks.fem import empty_cache
from benchmarks.harness import Row, timed
from meegfc import betweenness, simulate_subject
from meegfc.connectivity.regression import sliding_connectomes, static_connectome
from meegfc.head.anatomy import template
from meegfc.head.fem import FEM
from meegfc.head.sensors import standard_sensors
from meegfc.networks.graphs import degree
from meegfc.networks.group import GroupGraph
from meegfc.sources.joined import with_joined
from meegfc.sources.sensor_space import prepare_sensors
from meegfc.studies.coquelet2020 import person as coquelet2020
from meegfc.studies.coquelet2020.laboratory import Laboratory
from meegfc.studies.hipp2012 import group as hipp2012_group
from meegfc.studies.hipp2012.person import count_windows
from meegfc.studies.huang2018 import simulated as huang2018
from meegfc.studies.muthuraman2015 import person as muthuraman2015
from meegfc.studies.scales import scale_called
from meegfc.studies.siems2016 import group as siems2016_group
from meegfc.studies.siems2016 import person as siems2016

CARRIER, COARSE_CORE = 16.0, 12


def hipp() -> Iterator[Row]:
    scale = scale_called("paper")
    raw = hipp2012_group.simulated_study(scale, 0).cohort[0].raw
    one = replace(scale, frequencies=(CARRIER,))
    cost, result = timed(lambda: hipp2012_group.analyze_subject(raw, "meg", one))
    yield Row("Hipp: one subject at one carrier, with seed maps", cost, note="Measured.")

    rng, matrix = np.random.default_rng(0), result["matrix 0"]
    noisy = (matrix + rng.normal(0, 0.03, matrix.shape) for _ in range(scale.n_subjects))
    group = GroupGraph((each + each.T) / 2 for each in noisy)
    graphs = (group.adjacency(without=(0, k)) for k in (1, 2, 3))
    cost, _ = timed(lambda: [(degree(graph), betweenness(graph)) for graph in graphs])
    n_resamples = comb(scale.n_subjects, 2) * len(scale.frequencies)
    cost = cost.scaled(n_resamples / 3, f"3 of {n_resamples:,} resamples")
    yield Row("Hipp: the jackknife of hubs, 43 subjects, 25 carriers", cost)


def siems() -> Iterator[Row]:
    scale = siems2016_group.scale_of("paper")
    one = replace(scale, duration=scale.duration / 10, frequencies=(8.0,), fem_core=COARSE_CORE)
    raw = siems2016_group.simulated_study(one, 0).sessions[0].load()
    cost, _ = timed(lambda: siems2016.analyze_subject(raw, one))
    job = "Siems: one subject at one carrier, with cleaning and seed maps"
    yield Row(job, cost, note="Measured on one of the paper's ten minutes.")


def siems_highest_carrier() -> Iterator[Row]:
    """It has the most windows, and sets the peak of memory. The data are a minute over and over."""
    scale = siems2016_group.scale_of("paper")
    raw = simulate_subject(0, eeg=None, duration=60, sfreq=scale.sfreq).raw
    raw = mne.io.RawArray(np.tile(raw.get_data(), round(scale.duration / 60)), raw.info)
    sensors = prepare_sensors(raw, "meg")
    del raw
    leadfield = sensors.leadfield(template().grid(scale.spacing))
    cost, _ = timed(lambda: siems2016.correlation_at(sensors, leadfield, scale.frequencies[-1]))
    yield Row("Siems: one subject's MEG at the highest carrier", cost, note="Measured.")

    windows = [count_windows(sensors, f, siems2016.PAPER) for f in scale.frequencies]
    cost, _ = timed(lambda: siems2016.correlation_at(sensors, leadfield, 8))
    share = windows[scale.frequencies.index(8)] / sum(windows)
    # MEG and EEG, with and without muscle.
    cost = cost.scaled(4 / share, "the MEG at 8 Hz")
    yield Row(f"Siems: one subject's matrices at all {len(windows)} carriers", cost)


def muthuraman() -> Iterator[Row]:
    """Five minutes at 1,200 Hz, made of one minute over and over."""
    raw = simulate_subject(0, duration=60, sfreq=1200, directed=True).raw
    raw = mne.io.RawArray(np.tile(raw.get_data(), 5), raw.info)
    prepare, spaces = timed(lambda: with_joined([prepare_sensors(raw, m) for m in ("eeg", "meg")]))
    joined, grid = spaces[-1], template().grid(5)
    leadfield = joined.leadfield(grid)
    few = muthuraman2015.Settings(n_surrogates=19, n_flow_surrogates=19, alpha=0.05)
    cost, _ = timed(
        lambda: muthuraman2015.coherent_networks(joined, leadfield, grid, muthuraman2015.ALPHA, few)
    )
    yield Row(
        "Muthuraman: one recording's EEG+MEG in one band, 5 mm grid",
        replace(cost, seconds=prepare.seconds + cost.seconds),
        note="Measured, with 19 surrogates where the paper has 100.",
    )


def coquelet() -> Iterator[Row]:
    lab = Laboratory("paper", 0)
    n_subjects, lab.size = lab.size.n_subjects, replace(lab.size, n_subjects=1)
    truth, view = lab.brain(0, lab.size.duration), ("MEG", "beta")
    lab.leadfield("MEG")

    def analyze() -> None:
        estimate = lab.reconstruct(0, truth, [view])[view]
        estimate.seed_maps([coquelet2020.SEEDS["auditory"].position])
        static_connectome(z := estimate.parcel_signals())
        sliding_connectomes(z)

    cost, _ = timed(analyze)
    note = f"Measured. The paper has {n_subjects} subjects, three analyses and two bands."
    yield Row("Coquelet: one subject's MEG in one band, 5 mm grid", cost, note=note)


def huang() -> Iterator[Row]:
    cost, _ = timed(lambda: huang2018.experiment(100))
    yield Row("Huang: all 100 dipole pairs at three SNRs", cost, note="Measured.")


def finite_elements() -> Iterator[Row]:
    cap, grid = standard_sensors(eeg="egi257"), template().grid(20)
    with empty_cache():
        cost, _ = timed(lambda: FEM(core=scale_called("paper").fem_core).leadfield(cap, grid))
    yield Row("Siems and Coquelet: the finest FEM for 257 electrodes, once", cost, note="Measured.")
