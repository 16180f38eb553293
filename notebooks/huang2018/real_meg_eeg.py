# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   meegfc:
#     data: [eegmmidb, mne-sample]
# ---

# %% [markdown]
# # References in real recordings
#
# Two dipoles in a sphere are a harsh test: so few sources may exaggerate what a reference does. A
# real brain has thousands. If two laboratories analysed the same resting EEG, and differed in
# nothing but the reference, would they publish the same network? We find out, and then follow the
# last analysis of {footcite:t}`huang2018`, on MEG and EEG that were recorded together.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to weigh the reference against noise and against differences between people,
# and to carry MEG to the electrodes and both to the cortex.
#
# **You need** {doc}`topographies`. **It takes** about 45 minutes. The data are real: resting EEG
# from PhysioNet {footcite:p}`schalk2004,goldberger2000`, under the ODC-By 1.0 licence, and a short
# piece of MNE's sample recording {footcite:p}`gramfort2013`.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"  # "quick" takes the first five people
subjects = "book"  # of the resting EEG; "all" downloads the others
recording = ""  # simultaneous MEG and EEG: a file, or a BIDS folder. Empty for MNE's sample.
events = (1, 2, 3, 4)  # trigger codes
subject = 1  # in a BIDS folder
run = 1
frequency = 44.0  # Hz, for the simultaneous recording
n_edges = 50

# %% tags=["hide-input"]
import warnings
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from nilearn.plotting import plot_connectome
from scipy import stats

import meegfc_data
from meegfc import InputWarning, compare_topographies, imaginary_coherency, read_recording, record
from meegfc.head import desikan_killiany, electrode_groups
from meegfc.networks import compare_groups, topography
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    METRIC_NAMES,
    REFERENCE_COLOURS,
    REFERENCE_NAMES,
    WIDTH,
    brain_maps,
    draw_head,
    say,
    scalp_maps,
    scalp_networks,
    self_check,
    show,
    use_style,
)
from meegfc.preprocessing import SCHEMES, clean, find_ear
from meegfc.recording import read_with_events
from meegfc.sources import prepare_sensors
from meegfc.studies import huang2018

use_style()
rng = np.random.default_rng(seed)


def overlap(a, b):
    return compare_topographies(a, b, n_edges=n_edges).overlap_rate.item()


# %% [markdown]
# ## One recording, four networks
#
# Each volunteer sat for a minute with closed eyes, under 64 electrodes. We look at the alpha rhythm
# at 10 Hz, the strongest signal that they have. Wavelet windows take the place of trials. The cap
# has no mastoid electrodes, so T9 and T10, just in front of the ears, stand in for them.
#
# A broken electrode would spoil every channel through the reference, so we clean first, and bad
# channels get no weight. For the comparisons below we also need each half of each recording.

# %%
files = meegfc_data.recordings("eegmmidb", subjects=None if subjects == "book" else subjects)
files = files[:10] if scale == "quick" else files
people, summaries = [], []
for file in [file for file in files if file.stem.endswith("R02")]:  # eyes closed
    raw = clean(read_recording(file), interpolate=False).raw
    spaces = [prepare_sensors(raw, "eeg")]
    summaries.append(huang2018.summarize(spaces, ears=("T9", "T10")))  # for the ledger
    scalp = huang2018.scalp_readings(spaces, ears=("T9", "T10"))
    z = scalp.coefficients(10.0)["eeg"]
    parts = zip(("whole", "first", "second"), (z, *np.array_split(z, 2, axis=1)), strict=True)
    people.append({"scalp": scalp} | {part: scalp.coherency({"eeg": v}) for part, v in parts})

# %% tags=["hide-input"]
first = people[0]
edges = {name: topography(matrix, n_edges) for name, matrix in first["whole"].items()}
fig = scalp_networks(edges, first["scalp"].directions)
show(fig, "The first volunteer's alpha network under four references, with different edges.")

# %% [markdown]
# This is the first volunteer, and not a chosen one. The four panels hold the very same samples.
# Yet each has its own busiest electrodes, and would invite its own story about the brain beneath.
#
# ## How large is that?
#
# A top 50 is a fragile thing, so some disagreement is to be expected from noise alone. We need a
# yardstick. Take the topography of the first half minute, and see how well it is found again in the
# second: with the same reference, with another, or in another person.


# %%
def in_all_channels(person, part, name):
    """A matrix with NaN for this person's bad channels, so that people can be compared."""
    labels = person["scalp"].electrodes
    matrix = pd.DataFrame(person[part][name], labels, labels)
    return matrix.reindex(index=raw.ch_names, columns=raw.ch_names).to_numpy()


def retest(one, other, a, b):
    return overlap(in_all_channels(one, "first", a), in_all_channels(other, "second", b))


couples, neighbours = list(combinations(SCHEMES, 2)), people[1:] + people[:1]
same_data = np.array([[overlap(p["whole"][a], p["whole"][b]) for a, b in couples] for p in people])
found_again = {
    "Same\nreference": [np.mean([retest(p, p, a, a) for a in SCHEMES]) for p in people],
    "Another\nreference": [np.mean([retest(p, p, *ab) for ab in couples]) for p in people],
    "Another\nperson": [
        np.mean([retest(p, q, a, a) for a in SCHEMES])
        for p, q in zip(people, neighbours, strict=True)
    ],
}

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3), sharey=True, width_ratios=(1.7, 1))
labels = [f"{REFERENCE_NAMES[a]}\n{REFERENCE_NAMES[b]}" for a, b in couples]
for ax, columns in zip(
    axes, (dict(zip(labels, same_data.T, strict=True)), found_again), strict=True
):
    for k, values in enumerate(columns.values()):
        ax.plot(k + np.linspace(-0.15, 0.15, len(values)), values, "o", color=GREY, ms=3)
        ax.hlines(np.mean(values), k - 0.3, k + 0.3, color=INK, lw=2, zorder=3)
    ax.set_xticks(range(len(columns)), columns)
axes[0].set(title="Two references, the same data", ylabel="Overlap rate", ylim=(-0.02, 1))
axes[1].set(title="First half against second")
show(fig, "Overlap between references is low. Changing the reference lowers the retest overlap.")

# %% tags=["remove-input"]
same, another, stranger = (np.array(values) for values in found_again.values())
record(overlap_between_references=same_data.mean(), retest=[same, another, stranger])
say(
    "Dots are people, and bars their means. On identical data, two references overlap by "
    f"**{same_data.mean():.2f}** on average. REST and the average, the first column, reach "
    f"{same_data[:, 0].mean():.2f}. On the right is the yardstick. The second half repeats the "
    f"first with an overlap of {same.mean():.2f}. Changing the reference lowers that to "
    f"**{another.mean():.2f}**, with a drop in {np.sum(another < same)} of {len(people)} people. "
    f"Changing the *person* lowers it to {stranger.mean():.2f}."
)

# %% [markdown]
# Noise averages out in a group. Does the reference? We count each electrode's edges, and average
# over people.

# %%
degrees = {}
for name in SCHEMES:
    ends = [topography(in_all_channels(p, "whole", name), n_edges).ravel() for p in people]
    degrees[name] = np.array([np.bincount(each, minlength=len(raw.ch_names)) for each in ends])

# %% tags=["hide-input"]
complete = max((p["scalp"] for p in people), key=lambda each: len(each.electrodes))
order = [raw.ch_names.index(name) for name in complete.electrodes]
maps = {name: counts.mean(axis=0)[order] for name, counts in degrees.items()}
fig = scalp_maps(maps, complete.directions, "Edges per electrode", signed=False)
show(fig, "Group maps of the number of edges. The hubs move with the reference.")

# %% tags=["remove-input"]
side = np.array([0 if name.endswith("z") else int(name[-1]) % 2 * 2 - 1 for name in raw.ch_names])
on_left = {name: d[:, side > 0].sum(1) / d[:, side != 0].sum(1) for name, d in degrees.items()}
shift = on_left["left"] - on_left["rest"]
record(leftward_shift=shift.mean(), measures=huang2018.measures(summaries))
say(
    "It does not. The hubs move with the reference, because it errs in the same way in everyone. "
    "The paper noticed that its left reference crowded the edges into the left hemisphere. Of our "
    f"edges' ends off the midline, {on_left['rest'].mean():.0%} are on the left under REST and "
    f"**{on_left['left'].mean():.0%}** under the left reference (paired t-test, "
    f"p = {stats.ttest_1samp(shift, 0).pvalue:.2g}). That is the paper's direction, but too weak "
    "to settle the matter."
)

# %% [markdown]
# ## MEG and EEG together
#
# The paper's own recording is of one person looking at faces. It is open, as OpenNeuro's ds000117,
# but takes gigabytes. By default we use 24 seconds of another person, who heard tones and saw
# chequerboards. **That is enough to show each step, and not to judge MEG, EEG or a reference.** Its
# terms of use also rule out judging the equipment.
#
# ````{admonition} With the paper's data
# :class: note
# Download `dataset_description.json` and one run's `_meg.fif` and `_events.tsv` from ds000117,
# keeping their folders. The codes 5, 6 and 7 are the famous faces.
#
# ```console
# $ meegfc run huang2018/real_meg_eeg -p recording=ds000117 -p events=5,6,7 --out faces
# ```
#
# This route is tested on simulated files in that layout. It has not met the real ones.
# ````
#
# As in the paper, we use 44 Hz, from 50 to 600 ms after each stimulus. A wavelet window counts if
# it lies within that span and is clean in both MEG and EEG.

# %%
path = recording or meegfc_data.recordings("mne-sample")[0]
with warnings.catch_warnings(record=True, action="always", category=InputWarning) as notes:
    both, onsets = read_with_events(path, events, subject=subject, run=run)
    both = clean(both, interpolate=False).raw
    ears = [find_ear(both.info, side, reach=0.09) for side in ("left", "right")]
    scalp = huang2018.scalp_readings(
        [prepare_sensors(both, "eeg"), prepare_sensors(both, "meg")], ears
    )

after_stimulus = np.zeros(both.n_times, bool)
for onset in onsets:
    start, stop = both.time_as_index([onset + 0.05, onset + 0.6], use_rounding=True).clip(0)
    after_stimulus[start:stop] = True
z = scalp.coefficients(frequency, after_stimulus)
print(f"{len(onsets)} events, {z['eeg'].shape[1]} windows. Bad: {', '.join(both.info['bads'])}.")
print(*(note.message for note in notes if note.category is InputWarning), sep="\n")

# %% [markdown]
# Read those notes. The sample's cap ends well above the ears, and we had to double the usual reach
# to find stand-ins. Without that, the ear references would be refused.
#
# ### Carrying MEG to the electrodes
#
# An edge must mean the same two places in both. So fit one sphere to the magnetometers and another
# to the electrodes, and shrink the first onto the second, which leaves each sensor with only its
# direction. Then interpolate between the magnetometers with cubic patches:
#
# $$
# \tilde z_e = \sum_m M_{em}\, z_m
# $$ (meg-to-electrodes)
#
# The weights $M$ from magnetometers $m$ to electrodes $e$ are real, so they add no delay. The paper
# also scales the field for the change of radius. That is one factor for all channels, which
# coherency divides out again.

# %%
M = scalp.readings["meg"]  # (electrode, MEG channel), with zeros for the planar gradiometers
matrices = scalp.coherency(z)
assert np.allclose(imaginary_coherency(1.7 * M @ z["meg"]), matrices["meg"], equal_nan=True)

# %% tags=["hide-input"]
edges = {name: topography(matrices[name], n_edges) for name in ("meg", *SCHEMES)}
fig = scalp_networks(edges, scalp.directions)
show(fig, "Topographies of MEG and of four EEG references, at the same electrode positions.")

# %% [markdown]
# These correspond to the paper's Figure 8C and F. Since the mapping is inexact, the authors do not
# compare single edges. They merge the electrodes into seven groups, without a formula for doing so.
# We link two groups, or a group with itself, if any edge joins them, and take the relative error of
# the mean magnitude between groups.
#
# Merging makes agreement easier, so chance needs measuring again. Shuffling the windows of each
# electrode would also destroy the likeness of neighbours. Instead we turn all channels of a random
# half of the windows into their complex conjugates. That swaps lead and lag, so it cancels true
# delays and keeps everything else.

# %%
groups = electrode_groups(both.info, scalp.electrodes)


def without_delays(z):
    return np.where(rng.random(z.shape[1]) < 0.5, z, z.conj())


def against_meg(eeg):
    found = {name: compare_groups(matrices["meg"], eeg[name], groups, n_edges) for name in SCHEMES}
    return pd.DataFrame({name: each.to_pandas() for name, each in found.items()}).T


scores = against_meg(matrices)
null = [against_meg(scalp.coherency(z | {"eeg": without_delays(z["eeg"])})) for _ in range(100)]
low, high = (pd.concat(null).groupby(level=0, sort=False).quantile(q) for q in (0.025, 0.975))

# %% tags=["hide-input"]
fig, (head, *axes) = plt.subplots(1, 4, figsize=(WIDTH, 2.6), width_ratios=(1.6, 1, 1, 1))
points = draw_head(head, scalp.directions)
head.scatter(*points.T, c=groups, cmap="Set2", vmin=0, vmax=8, s=60, zorder=2)
for k in np.unique(groups):
    head.text(*points[groups == k].mean(axis=0), k + 1, ha="center", va="center", weight="bold")
head.set_title(f"{len(set(groups))} groups", loc="center")
for ax, (metric, label) in zip(axes, METRIC_NAMES.items(), strict=True):
    ax.vlines(range(4), low[metric], high[metric], color="#DDDDDD", lw=10)
    ax.scatter(range(4), scores[metric], c=[REFERENCE_COLOURS[s] for s in SCHEMES], zorder=3)
    ax.set_xticks(range(4), [REFERENCE_NAMES[s] for s in SCHEMES], rotation=40, ha="right")
    ax.set(title=label, xlim=(-0.6, 3.6), ylim=(0, None))
show(fig, "Seven electrode groups, and each reference's three scores beside the range of chance.")

# %% tags=["remove-input"]
within = (scores >= low) & (scores <= high)
record(scores_against_meg=scores)
say(
    "This is the counterpart of Figure 8G–J. Dots compare each reference with MEG, and grey bars "
    f"hold 95% of the scores of EEG without delays. **{within.to_numpy().sum()} of the "
    f"{within.size}** dots lie within their bars. Some reference always comes first, but a ranking "
    "inside the bars means nothing. The paper's ranking, from one person, comes with no such range."
)

# %% [markdown]
# ### On the cortex
#
# The last chapter advised comparing MEG and EEG at the sources, and the paper does that too. It
# uses {doc}`the minimum norm <../coquelet2020/head_models>`: of all currents that explain the data,
# take the weakest. That is the pseudo-inverse of {eq}`rest` again, now with dipoles on the cortex.
# Each of the 68 parcels of the Desikan-Killiany atlas then gets one signal, the first principal
# component of its sources. We use the template head, and all MEG channels.

# %%
cortex = {
    modality: huang2018.on_cortex(space, z[modality]) for modality, space in scalp.spaces.items()
}

# %% tags=["hide-input"]
maps = {name.upper(): each.power / each.power.max() for name, each in cortex.items()}
fig = brain_maps(maps, cortex["eeg"].positions, "Power (share of the largest)")
show(fig, "Maps of source power at the chosen frequency, from EEG and from MEG.")

# %% [markdown]
# These maps stand for Figure 8A and D, with a correction for depth. They show all power at this
# frequency, and not only the response to the stimuli. Muscles are strong at 44 Hz, and the estimate
# has nowhere to put them but the nearest cortex, so distrust a peak at the rim of the brain.

# %% tags=["hide-input"]
centroids = desikan_killiany().centroids
fig, axes = plt.subplots(1, 2, figsize=(5.6, 3.2), layout="none")
for ax, (name, each) in zip(axes, cortex.items(), strict=True):
    links = np.zeros((len(centroids), len(centroids)))
    links[tuple(topography(each.coherency, n_edges).T)] = 1
    lines = {"color": COLOURS[name], "linewidth": 0.9}
    style = {"node_color": INK, "node_size": 6, "edge_kwargs": lines, "colorbar": False}
    plot_connectome(links + links.T, centroids, display_mode="z", axes=ax, **style)
    ax.set_title(name.upper(), loc="center")
show(fig, "The strongest connections between 68 parcels from EEG and from MEG, seen from above.")

# %% tags=["remove-input"]
between = overlap(cortex["meg"].coherency, cortex["eeg"].coherency)
halves = {
    name: overlap(
        *(huang2018.on_cortex(space, v).coherency for v in np.array_split(z[name], 2, axis=1))
    )
    for name, space in scalp.spaces.items()
}
record(parcel_overlap=between, parcel_retest=halves)
say(
    f"The two networks between parcels (Figure 8B and E) overlap by {between:.2f}. Before reading "
    "anything into that, ask whether each agrees with itself. Between the halves of the recording, "
    f"EEG overlaps by {halves['eeg']:.2f} and MEG by {halves['meg']:.2f}. A network that does not "
    "repeat cannot be expected to match another."
)

# %% [markdown]
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Does the EEG's network between *parcels* depend on the reference? Store `True` or `False` as
# `depends`.
# ```

# %% tags=["solution"]
depends = False

# %% [markdown] tags=["solution"]
# The data and the lead field both take the average reference, which removes any signal that is
# common to all electrodes. Source analysis uses only differences, and no reference changes those.

# %% tags=["check"]
with self_check():
    moved = huang2018.on_cortex(scalp.spaces["eeg"], z["eeg"] - z["eeg"][0]).coherency
    assert depends != np.allclose(np.abs(moved), np.abs(cortex["eeg"].coherency), atol=1e-6)

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Perhaps only the threshold is to blame. For the resting EEG, store the mean relative error of each
# other reference against REST in the dictionary `errors`. It uses no threshold.
# ```

# %% tags=["solution"]
errors = {}
for name in "average", "linked", "left":
    found = [compare_topographies(p["whole"]["rest"], p["whole"][name]) for p in people]
    errors[name] = np.mean([each.relative_error for each in found])
    print(f"{name:8} {errors[name]:.2f}")

# %% [markdown] tags=["solution"]
# The whole matrices differ, and by a good part of their own size.

# %% tags=["check"]
with self_check():
    assert 0 < errors["average"] < errors["left"], "REST is the standard, so it comes first."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Let the left ear's electrode come loose, unnoticed. In the first volunteer's coefficients, add
# noise to T9 that is ten times its signal, and store the coherency under all references as `loose`.
# Which reference suffers most?
# ```

# %% tags=["solution"]
spoilt = first["scalp"].coefficients(10.0)["eeg"]
ear = first["scalp"].electrodes.index("T9")
spoilt[ear] += 10 * spoilt[ear].std() * np.exp(2j * np.pi * rng.random(spoilt.shape[1]))
loose = first["scalp"].coherency({"eeg": spoilt})
for name in SCHEMES:
    print(f"{name:8} {compare_topographies(first['whole'][name], loose[name]).relative_error:.2f}")

# %% [markdown] tags=["solution"]
# The damage follows the electrode's weight. REST leans on the lowest electrodes, so it is more
# exposed than the average, and the ear references most of all. Find bad channels first.

# %% tags=["check"]
with self_check():
    harm = {s: compare_topographies(first["whole"][s], loose[s]).relative_error for s in SCHEMES}
    assert harm["left"] > 2 * harm["average"], "Add the noise before the references are applied."

# %% [markdown]
# ## What to remember
#
# - In real EEG the reference alone replaces most of the strongest edges, and a group average does
#   not undo that. Report yours, and compare only studies that share it.
# - Judge an overlap beside two others: that of chance, and that of a recording with itself.
# - Networks between sources do not depend on the reference.
#
# `meegfc analyze --methods scalp` draws these topographies for a recording of your own: see
# {doc}`../manual/analyze`.
#
# ## References
#
# ```{footbibliography}
# ```
