# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   meegfc:
#     data: [eegmat]
# ---

# %% [markdown]
# # Are there states in real EEG?
#
# In simulation, the elbow found states whether or not we had planted any, and only a test told
# the two cases apart. Now we put the same questions to real brains. We cannot repeat the comparison
# of {footcite:t}`coquelet2020`, whose recordings are not open. But we can run their pipeline on
# resting EEG, see whether it gives their seven to ten states, and ask what those states are made
# of.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to take real files to connectomes and states, and three checks to make before
# you give a state a name.
#
# **You need** {doc}`dynamic_states`. **It takes** about 45 minutes.
# The data are real: resting recordings of the EEGMAT data set
# {footcite:p}`zyma2019,goldberger2000`, used under the ODC-By 1.0 licence.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"
n_subjects = 20  # up to 20; the scale "quick" takes 5

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats
from sklearn.metrics import adjusted_rand_score

import meegfc_data
from meegfc import InputWarning, cluster_states, read_recording, record
from meegfc.analysis import prepare_recording
from meegfc.connectivity import block_covariances, envelopes, sliding_connectomes
from meegfc.head import template
from meegfc.networks import dwell_times, persistence
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    WIDTH,
    connectome_matrices,
    draw_edges,
    say,
    self_check,
    show,
    strongest,
    use_style,
)
from meegfc.sources import effective_rank, prepare_sensors
from meegfc.stats import pair_states
from meegfc.studies import coquelet2020 as paper

use_style()
EEG = COLOURS["eeg"]

# %% [markdown]
# ## From files to parcels
#
# These are the recordings of {doc}`../hipp2012/real_eeg`: three minutes of rest with 19 electrodes.
# Everyone gets the template head, with three layers. `summarize` takes each recording through the
# steps of the last two chapters. To repeat one of the paper's controls, it also does so with a
# skull that conducts better. For our own checks below, we keep the parcels' signals too.

# %%
files = meegfc_data.recordings("eegmat")[: 5 if scale == "quick" else n_subjects]
warnings.simplefilter("ignore", InputWarning)  # that 19 electrodes are few, which we know
recordings = [prepare_recording(file) for file in files]
people = [paper.summarize(spaces) for spaces in recordings]
measures = paper.measures(people)

grid, estimates = template().grid(10), {band: [] for band in paper.BANDS}
for (sensors,) in recordings:
    for band in paper.BANDS:
        estimates[band].append(paper.Reconstruction(sensors, sensors.leadfield(grid), grid, band))
signals = {band: [one.parcel_signals() for one in estimates[band]] for band in paper.BANDS}

# %% tags=["remove-input"]
rho = effective_rank(estimates["alpha"][0].parcel_leadfield())
say(
    f"We get 82 parcel signals, but they are mixtures of {sensors.rank} independent channels, and "
    f"their lead field has an effective rank of {rho}. By the paper's rule, our 3,321 edges are "
    f"worth about {rho * (rho - 1) // 2} independent numbers. With so few electrodes, brain "
    "activity also reaches the patterns in which we measure the noise. So we overestimate the "
    "noise, and the estimate is smoother than it need be."
)

# %% [markdown]
# ## The static connectome
#
# We begin with the average, since any state is a departure from it.

# %%
eeg = [person.sel(modality="eeg") for person in people]
static = {band: np.array([one.connectome.sel(band=band) for one in eeg]) for band in paper.BANDS}
group = {band: paper.regional(static[band]).mean(axis=0) for band in paper.BANDS}

# %% tags=["hide-input"]
fig = connectome_matrices(group, "Connectivity (1 is the mean)", columns=2)
show(fig, "Group connectomes of real EEG in the alpha and beta bands, with broad blocks.")

# %% tags=["remove-input"]
record(measures=measures, skull_similarity=measures["skull_similarity"].value)
halves = {
    b: np.corrcoef(s[::2].mean(axis=0), s[1::2].mean(axis=0))[0, 1] for b, s in static.items()
}
say(
    "The structure is broad, as it must be with 19 electrodes. The mean correlation is "
    f"{static['alpha'].mean():.2f} in the alpha band and {static['beta'].mean():.2f} in the beta "
    "band. Edges among the parietal, occipital and cingulate areas, where the paper has its peak, "
    f"reach {measures['posterior_peak']:.2f} times the mean in the band where they are lower. "
    f"Changing the skull leaves the patterns correlated at **{measures['skull_similarity']:.3f}** "
    "or more, where the paper has 0.99. Changing the people matters much more: the odd and the "
    f"even subjects agree at {halves['alpha']:.2f} and {halves['beta']:.2f}. Brackets hold 95% "
    "intervals."
)

# %% [markdown]
# ## Slow and fast envelopes
#
# In the paper, MEG and EEG agreed about slow envelopes far better than about fast ones, on which
# states rest. We have one instrument, but we can make two of it. We deal the electrodes into two
# sets that both cover the head, and correlate each parcel's envelope between the sets.

# %%
half = ["Fp1", "Fp2", "F7", "Fz", "F8", "C3", "C4", "P7", "Pz", "P8"]
likeness = []  # (subject, cut-off)
for file in files:
    sets = read_recording(file).pick(half), read_recording(file).drop_channels(half)
    sets = [prepare_sensors(each, "eeg") for each in sets]
    z = [paper.Reconstruction(s, s.leadfield(grid), grid, "alpha").parcel_signals() for s in sets]
    both = ([envelopes(each, cutoff) for each in z] for cutoff in (1, 10))
    likeness.append([stats.pearsonr(a, b, axis=1).statistic.mean() for a, b in both])
slow, fast = np.transpose(likeness)

# %% tags=["remove-input"]
record(slow_likeness=slow.mean(), fast_likeness=fast.mean())
say(
    f"Below 1 Hz, the alpha envelopes of the two sets correlate at **{slow.mean():.2f}**, and "
    f"below 10 Hz at **{fast.mean():.2f}**. The slow ones agree better in {np.sum(slow > fast)} of "
    f"{len(files)} people. So two views of one brain differ more in their fast flicker even when "
    "both are EEG."
)

# %% [markdown]
# ## The states
#
# Next come the windows. `sliding_connectomes` returns those of the recording, followed by those of
# as many stationary surrogates as we ask for. We join the subjects, and let the elbow choose the
# number of states.

# %%
stacks = {}
for band in paper.BANDS:
    each = [
        sliding_connectomes(z, n_surrogates=1, seed=(seed, n)) for n, z in enumerate(signals[band])
    ]
    stacks[band] = np.concatenate(each, axis=1)  # (recording or surrogate, window, edge)
who = np.repeat(np.arange(len(files)), [one.shape[1] for one in each])
states = {band: cluster_states(stack[0]) for band, stack in stacks.items()}
imagined = {band: cluster_states(stack[1]) for band, stack in stacks.items()}

# %% tags=["hide-input"]
rows = {"Recorded": (states["alpha"], EEG), "Surrogate": (imagined["alpha"], INK)}
most = max(result.sizes["state"] for result, _ in rows.values())
fig, axes = plt.subplots(2, most, figsize=(WIDTH, 2.7))
for row, (title, (result, colour)) in zip(axes, rows.items(), strict=True):
    for ax, pattern, share in zip(
        row, result.pattern.values, result.occupancy.values, strict=False
    ):
        draw_edges(ax, strongest(pattern), colour)
        ax.set_title(f"{share:.0%}", loc="center")
    for ax in row[result.sizes["state"] :]:
        ax.set_axis_off()
    row[0].set_ylabel(title)
show(fig, "Alpha states of the recordings and of a surrogate. Both rows look like networks.")

# %% tags=["remove-input"]
counts = [[result[band].sizes["state"] for band in paper.BANDS] for result in (states, imagined)]
record(elbow_states=np.mean(counts[0]), surrogate_elbow_states=np.mean(counts[1]))
say(
    f"In {len(who)} windows, the elbow finds **{counts[0][0]} alpha states and {counts[0][1]} beta "
    "states**, where the paper has 7 to 10. The top row shows the strongest 5% of each alpha "
    "state's edges, under its share of the time. It is tempting to name them. But the bottom row "
    "comes from a surrogate, which is stationary by construction, and in which the elbow finds "
    f"{counts[1][0]} states ({counts[1][1]} in the beta band). Would you have known which row was "
    "which?"
)

# %% [markdown]
# Smooth patterns come for free. Neighbouring parcels share their signals, so a chance fluctuation
# in one edge is repeated in hundreds, and looks like a network.
#
# ## First check: do they last?
#
# The eye cannot tell, so we use the persistence of {eq}`state-persistence`. It is measured within
# each person, on blocks of 5 s. `summarize` has done that for everyone, as we do here for the
# first, and we take the mean.

# %%
of_first = persistence([block_covariances(signals["alpha"][0])])  # in order, and then shuffled
assert np.allclose(of_first, eeg[0].persistence.sel(band="alpha"), atol=1e-5)

lasting = {b: np.mean([one.persistence.sel(band=b) for one in eeg], axis=0) for b in paper.BANDS}
p_values = {band: np.mean(values >= values[0]) for band, values in lasting.items()}

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.2), sharex=True, sharey=True)
for ax, (band, values) in zip(axes, lasting.items(), strict=True):
    ax.hist(values[1:], 30, color=GREY)
    ax.axvline(values[0], color=EEG, lw=2)
    ax.set(title=f"{band}, p = {p_values[band]:.2g}", xlabel="Persistence")
axes[0].set_ylabel("Shuffles")
show(fig, "The persistence of the recordings in two bands, against that of 999 shuffles.")

# %% tags=["remove-input"]
passed = [band for band, p in p_values.items() if p <= 0.05]
record(bands_with_states=len(passed), p_values=p_values)
say(
    "The bands in which the recordings (the line) beat 95% of their shuffles (grey) are: "
    f"**{', '.join(passed) or 'none'}**. The persistence is {lasting['alpha'][0]:+.3f} in the "
    f"alpha band and {lasting['beta'][0]:+.3f} in the beta band, and shuffles give "
    f"{lasting['alpha'][1:].mean():+.3f}. Over people, the smaller excess is "
    f"{measures['lasting']:.3f}."
)

# %% [markdown]
# So in these recordings, a little of a pattern is still there 10 to 15 s later. That favours the
# paper's premise, and no more. The excess is small, a slow slide into drowsiness would give it too,
# and it does not say how many states there are, or that any recurs. The shuffles also speak only of
# *these* people. The ledger asks whether others would show it, and by its interval that is open.
#
# ## Second check: who visits them?
#
# A state should be something that a brain enters and leaves. But we pooled the windows of different
# people, and k-means is just as happy to sort people.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.9), sharey=True)
for ax, band in zip(axes, paper.BANDS, strict=True):
    visits = pd.crosstab(who, states[band].label.values, normalize="index")
    image = ax.imshow(100 * visits, vmin=0, vmax=100, aspect="auto")
    ax.set(title=band, xlabel="State", xticks=visits.columns)
axes[0].set(ylabel="Subject", yticks=visits.index[::2])
fig.colorbar(image, ax=axes, label="Share of the subject's time (%)")
show(fig, "The share of each subject's time in each state. Subjects have their own favourites.")

# %%
summary = {}
for band in paper.BANDS:
    for name, result in ("recorded", states[band]), ("surrogate", imagined[band]):
        labels = result.label.values
        summary[band, name] = {
            "time in own favourite": pd.crosstab(who, labels, normalize="index").max(axis=1).mean(),
            "Rand index with subjects": adjusted_rand_score(who, labels),
            "dwell time (s)": dwell_times(labels, who, step=5.0).mean(),
        }
summary = pd.DataFrame(summary).T
summary.round(2)

# %% tags=["remove-input"]
favourite = summary["time in own favourite"]
record(time_in_favourite=favourite["alpha", "recorded"])
say(
    "If everyone visited all states alike, the picture would be even. Instead, a subject spends "
    f"{favourite['alpha', 'recorded']:.0%} of the time in their own favourite alpha state, and "
    f"{favourite['beta', 'recorded']:.0%} in their favourite beta state. Part of what we called "
    "dynamics is the difference between people. The dwell times are no evidence either: the "
    "surrogates have much the same, since windows overlap and each person keeps their own average."
)

# %% [markdown]
# ## Third check: is it only loudness?
#
# A correlation in a short window depends on what happens in that window. If the rhythm swells and
# fades all over the head, every edge is high. If it stays level, there is little to correlate. So
# we compare each window's mean connectivity with how much the overall amplitude varies in it.

# %%
variation = []
for z in signals["alpha"]:
    for stretch in z:
        overall = envelopes([stretch], cutoff=10).mean(axis=0)  # 20 samples a second
        pieces = [overall[100 * n : 100 * n + 200] for n in range(len(overall) // 100 - 1)]
        variation += [piece.std() / piece.mean() for piece in pieces]
level = stacks["alpha"][0].mean(axis=1)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 3))
ax.scatter(variation, level, s=8, color=EEG, alpha=0.6, lw=0)
ax.set(xlabel="Variation of the overall alpha amplitude (SD / mean)", ylabel="Mean connectivity")
show(fig, "A window's mean connectivity rises steeply with the variation of the overall amplitude.")

# %% tags=["remove-input"]
say(
    "Each dot is a window, and the two correlate at "
    f"{stats.spearmanr(variation, level).statistic:.2f}. That is partly arithmetic, since "
    "envelopes that move together make their average move. But it tells us what a window of high "
    "connectivity is in these recordings: one in which alpha waxes and wanes over the whole head. "
    "Clustering by correlation ignores a window's mean, which protects the states from the "
    "plainest form of this."
)

# %% [markdown]
# ## What this can and cannot show
#
# We have 19 electrodes where the paper has 256, three minutes where it has five, and no MRIs. Its
# authors recommend at least 64 electrodes. States that differ in fine detail would be invisible to
# us, so nothing here shows that the brain has none. What carries over is the lesson about evidence.
# The number of states, their tidy patterns and their dwell times all appear in stationary data too.
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# A colleague repeats the alpha analysis, but searches only up to `k_max=10`. About how many states
# will they report? Store your answer as `predicted`.
# ```

# %% tags=["solution"]
predicted = 1 + np.sqrt(10 - 1)

# %% [markdown] tags=["solution"]
# Real data follow {eq}`elbow-of-noise` closely. Two laboratories can disagree about the number of
# brain states because of one line in their scripts.

# %% tags=["check"]
with self_check():
    assert abs(predicted - cluster_states(stacks["alpha"][0], k_max=10).sizes["state"]) <= 1

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Remove the differences between people. Subtract each subject's mean window from their alpha
# windows, cluster with as many states as before, and store the labels as `centred`.
# ```

# %% tags=["solution"]
windows = stacks["alpha"][0]
own_mean = np.array([windows[who == n].mean(axis=0) for n in range(len(files))])
centred = cluster_states(windows - own_mean[who], k=states["alpha"].sizes["state"]).label.values
print(f"Rand index with the subjects {adjusted_rand_score(who, centred):.2f}")
print(f"Rand index with the old states {adjusted_rand_score(states['alpha'].label, centred):.2f}")

# %% [markdown] tags=["solution"]
# The states no longer follow the subjects, and they are largely different states. The test of
# persistence has centred each person all along.

# %% tags=["check"]
with self_check():
    assert adjusted_rand_score(who, centred) < adjusted_rand_score(who, states["alpha"].label)

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Pair the recorded alpha states with those of the surrogate, `imagined["alpha"]`, whose timing is
# random. Store the matrix of significant pairs as `false_pairs`. Should there be any?
# ```

# %% tags=["solution"]
_, false_pairs = pair_states(states["alpha"].label.values, imagined["alpha"].label.values)
_, slid = pair_states(states["alpha"].label.values, imagined["alpha"].label.values, who=who)
print(f"Significant pairs: {false_pairs.sum()} by the paper's test, and {slid.sum()} by sliding")

# %% [markdown] tags=["solution"]
# No moment of the surrogate corresponds to a moment of the recording, but both keep each subject's
# favourite states. The paper's test takes that for agreement in time. With `who`, it slides the
# labels within each subject, which keeps the favourites in the null.

# %% tags=["check"]
with self_check():
    assert false_pairs.shape == (states["alpha"].sizes["state"], imagined["alpha"].sizes["state"])
    assert false_pairs.dtype == bool, "Keep the second result of pair_states."

# %% [markdown]
# ## What to remember
#
# - Real EEG gives about as many states as the paper found, and so do its stationary surrogates.
# - Patterns last a little longer than by chance, which does not show that states recur.
# - Before naming a state, test whether it lasts, see who visits it, and look at what the
#   amplitudes were doing.
# - The skull's conductivity matters far less to a connectome than the choice of subjects.
#
# `meegfc analyze --methods states` runs this analysis, with its test, on a recording of your own:
# see {doc}`../manual/analyze`.
#
# ## References
#
# ```{footbibliography}
# ```
