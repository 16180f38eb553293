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
# In simulation, the {term}`elbow` found {term}`states <state>` whether or not we had planted any,
# and only a test told the two cases apart. Now we put the same questions to real brains. We cannot
# repeat the comparison of {footcite:t}`coquelet2020`, whose recordings are not open. But we can run
# their pipeline on resting EEG, see whether it gives their seven to ten states, and ask what those
# states are made of.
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
from meegfc.head import aal, template
from meegfc.networks import dwell_times, persistence
from meegfc.plots import (
    COLOURS,
    WIDTH,
    connectome_matrices,
    draw_edges,
    expect,
    progress,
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
EEG, NULL = COLOURS["eeg"], COLOURS["null"]

# %% [markdown]
# ## The static connectome
#
# These are the recordings of {doc}`../hipp2012/real_eeg`: three minutes of rest with 19 electrodes.
# Everyone gets the template head, with three shells. `summarize` takes each recording through the
# steps of the last two chapters, and again with a skull that conducts better. We keep the parcels'
# signals too.

# %%
files = meegfc_data.recordings("eegmat")[: 5 if scale == "quick" else n_subjects]
warnings.simplefilter("ignore", InputWarning)  # that 19 electrodes are few, which we know
recordings = [prepare_recording(file) for file in progress(files, "Recordings")]
people = [paper.summarize(spaces) for spaces in progress(recordings, "People")]
measures = paper.measures(people)

grid, estimates = template().grid(10), {band: [] for band in paper.BANDS}
for (sensors,) in recordings:
    for band in paper.BANDS:
        estimates[band].append(paper.Reconstruction(sensors, sensors.leadfield(grid), grid, band))
signals = {band: [one.parcel_signals() for one in estimates[band]] for band in paper.BANDS}

# %%
eeg = [person.sel(modality="eeg") for person in people]
static = {band: np.array([one.connectome.sel(band=band) for one in eeg]) for band in paper.BANDS}
group = {band: paper.regional(static[band]).mean(axis=0) for band in paper.BANDS}

# %% tags=["hide-input", "real-connectome"]
fig = connectome_matrices(group, "Connectivity (1 is the mean)", columns=2)
show(
    fig,
    "Group connectomes of real EEG in the alpha and beta bands, with broad blocks.",
    caption="**The mean connectomes of real EEG.** Letters are the lobes: frontal, parietal, "
    "occipital, temporal and cingulate.",
)


# %% tags=["remove-input"]
def with_interval(values, digits):
    lower, upper = stats.ttest_1samp(values, 0).confidence_interval()
    return f"{values.mean():.{digits}f} ({lower:.{digits}f} to {upper:.{digits}f})"


record(measures=measures, skull_similarity=measures["skull_similarity"].value)
rho = effective_rank(estimates["alpha"][0].parcel_leadfield())
halves = [np.corrcoef(s[::2].mean(axis=0), s[1::2].mean(axis=0))[0, 1] for s in static.values()]
at_back = np.isin(aal().lobes, ["parietal", "occipital", "cingulate"])
at_back = np.outer(at_back, at_back)[np.triu_indices(len(at_back), 1)]
peak = {b: with_interval(paper.regional(s)[:, at_back].mean(axis=1), 2) for b, s in static.items()}
say(
    f"The structure is broad, since our 82 signals are worth only {rho} independent ones. The "
    "paper's connectomes peak among the parietal, occipital and cingulate areas, and so do ours. "
    f"With 95% intervals in brackets, those edges are {peak['alpha']} times the mean in alpha, "
    f"and {peak['beta']} in beta.\n\n"
    "Changing the skull leaves the patterns correlated at "
    f"**{measures['skull_similarity'].value:.3f}** or more, where the paper has 0.99. Changing the "
    f"people matters more: the odd and the even subjects agree at {halves[0]:.2f} in alpha and "
    f"{halves[1]:.2f} in beta."
)
expect(measures["posterior_peak"].value > 1.1, "edges at the back are above the mean")
expect(measures["skull_similarity"].value > max(halves) + 0.05, "people matter more than skulls")

# %% [markdown]
# In the paper, MEG and EEG agreed better about slow envelopes than about the fast ones from which
# states are found. We can make two instruments of our one, by dealing the electrodes into two sets.

# %% tags=["hide-input"]
half = ["Fp1", "Fp2", "F7", "Fz", "F8", "C3", "C4", "P7", "Pz", "P8"]
likeness = []  # (subject, cut-off)
for file in progress(files, "People"):
    sets = read_recording(file).pick(half), read_recording(file).drop_channels(half)
    sets = [prepare_sensors(each, "eeg") for each in sets]
    z = [paper.Reconstruction(s, s.leadfield(grid), grid, "alpha").parcel_signals() for s in sets]
    both = ([envelopes(each, cutoff) for each in z] for cutoff in (1, 10))
    likeness.append([stats.pearsonr(a, b, axis=1).statistic.mean() for a, b in both])
slow, fast = np.transpose(likeness)

# %% tags=["remove-input"]
record(slow_likeness=slow.mean(), fast_likeness=fast.mean())
say(
    f"Their alpha envelopes correlate at **{slow.mean():.2f}** below 1 Hz, and at "
    f"**{fast.mean():.2f}** below 10 Hz. So fast envelopes agree less even when both views are EEG."
)
expect(np.mean(slow > fast) > 0.8, "slow envelopes agree better in most people")

# %% [markdown]
# ## Recordings and surrogates give as many states
#
# `sliding_connectomes` returns a recording's windows, and then those of its surrogates. A surrogate
# gives all the envelopes one set of random phases, as in {eq}`surrogate`. That keeps the static
# connectome, and smears any episode over the whole recording, so it has no states.

# %%
stacks = {}
for band in paper.BANDS:
    numbered = enumerate(progress(signals[band], "People"))
    each = [sliding_connectomes(z, n_surrogates=1, seed=(seed, n)) for n, z in numbered]
    stacks[band] = np.concatenate(each, axis=1)  # (recording or surrogate, window, edge)
who = np.repeat(np.arange(len(files)), [one.shape[1] for one in each])
states = {band: cluster_states(stack[0]) for band, stack in stacks.items()}
imagined = {band: cluster_states(stack[1]) for band, stack in stacks.items()}

# %% tags=["hide-input", "real-states"]
rows = {"Recorded": (states["alpha"], EEG), "Surrogate": (imagined["alpha"], NULL)}
fig, axes = plt.subplots(2, 3, figsize=(WIDTH, 5.4))
for row, (title, (result, colour)) in zip(axes, rows.items(), strict=True):
    for ax, pattern, share in zip(
        row, result.pattern.values, result.occupancy.values, strict=False
    ):
        draw_edges(ax, strongest(pattern), colour)
        ax.set_title(f"{share:.0%} of the time", loc="center")
    row[0].set_ylabel(title)
show(
    fig,
    "Alpha states of the recordings and of a surrogate. Both rows look like networks.",
    caption="**The three commonest alpha states of real EEG, and of a surrogate that has none.** "
    "Each brain shows the strongest 5% of edges, from above with the nose up.",
)

# %% tags=["remove-input"]
counts = [[result[band].sizes["state"] for band in paper.BANDS] for result in (states, imagined)]
record(elbow_states=np.mean(counts[0]), surrogate_elbow_states=np.mean(counts[1]))
say(
    f"The elbow finds **{counts[0][0]} alpha states and {counts[0][1]} beta states**, where the "
    f"paper has 7 to 10. In the surrogate it finds {counts[1][0]} and {counts[1][1]}. Would you "
    "have known which row was which? Neighbouring parcels share their signals, so a chance "
    "fluctuation in one edge is repeated in many, and looks like a network."
)
expect(np.ptp(counts) <= 3 and 6 <= np.mean(counts) <= 11, "all counts are about the paper's")

# %% [markdown]
# ## First check: do they last?
#
# The eye cannot tell, so we use the persistence of {eq}`state-persistence`. `summarize` has
# measured it in everyone, as we do here for the first person.

# %%
of_first = persistence([block_covariances(signals["alpha"][0])])  # in order, and then shuffled
assert np.allclose(of_first, eeg[0].persistence.sel(band="alpha"), atol=1e-5)

lasting = {b: np.mean([one.persistence.sel(band=b) for one in eeg], axis=0) for b in paper.BANDS}
p_values = {band: np.mean(values >= values[0]) for band, values in lasting.items()}

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.4), sharex=True, sharey=True)
for ax, (band, values) in zip(axes, lasting.items(), strict=True):
    ax.hist(values[1:], 30, color=NULL)
    ax.axvline(values[0], color=EEG, lw=2)
    ax.set(title=f"{band}, p = {p_values[band]:.2g}", xlabel="Persistence")
    ax.locator_params("x", nbins=4)
axes[0].set_ylabel("Shuffles")
show(
    fig,
    "In both bands, the persistence of the recordings lies to the right of most shuffles.",
    caption="**The group's persistence in real EEG (line), against 999 shuffles.**",
)

# %% tags=["remove-input"]
passed = [band for band, p in p_values.items() if p <= 0.05]
record(bands_with_states=len(passed), p_values=p_values)
own = {b: np.array([one.persistence.sel(band=b) for one in eeg]) for b in paper.BANDS}
excess = {band: P[:, 0] - P.mean(axis=1) for band, P in own.items()}
say(
    "In these people, a little of a pattern is still there 10 to 15 s later. The excess over "
    f"shuffles is {with_interval(excess['alpha'], 4)} in alpha, and "
    f"{with_interval(excess['beta'], 4)} in beta. Both intervals start at about zero, so "
    "other people might not show it."
)
expect(len(passed) == 2, "the group beats its shuffles in both bands")
starts = [stats.ttest_1samp(values, 0).confidence_interval().low for values in excess.values()]
expect(np.abs(starts).max() < 0.002, "both intervals start close to zero")

# %% [markdown]
# That favours the paper's premise, and no more. It does not show that any state recurs, and a slow
# slide into drowsiness would give it too.
#
# ## Second check: who visits them?
#
# A state should be something that a brain enters and leaves. But we pooled the windows of different
# people, and k-means is just as happy to sort people.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.1), sharey=True)
for ax, band in zip(axes, paper.BANDS, strict=True):
    visits = pd.crosstab(who, states[band].label.values, normalize="index")
    image = ax.imshow(100 * visits, vmin=0, vmax=100, aspect="auto")
    ax.set(title=band, xlabel="State", xticks=visits.columns)
axes[0].set(ylabel="Subject", yticks=visits.index[::2])
fig.colorbar(image, ax=axes, label="Share of the subject's time (%)")
show(
    fig,
    "The share of each subject's time in each state. Subjects have their own favourites.",
    caption="**Who visits which state, in real EEG.** If everyone were alike, each column would "
    "have one colour.",
)

# %%
summary = {}
for band in paper.BANDS:
    for name, result in ("recorded", states[band]), ("surrogate", imagined[band]):
        labels = result.label.values
        visits = pd.crosstab(who, labels, normalize="index")  # (subject, state)
        summary[f"{band}, {name}"] = {
            "in favourite": visits.max(axis=1).mean(),
            "dwell (s)": dwell_times(labels, who, step=5.0).mean(),
        }
summary = pd.DataFrame(summary).T
summary.round(2)

# %% tags=["remove-input"]
favourite = summary["in favourite"]["alpha, recorded"]
record(time_in_favourite=favourite)
rng, labels, by_chance = np.random.default_rng(seed), states["alpha"].label.values, []
stays = np.split(labels, 1 + np.flatnonzero((np.diff(labels) != 0) | (np.diff(who) != 0)))
for _ in range(100):
    dealt = np.concatenate([stays[n] for n in rng.permutation(len(stays))])
    by_chance += [np.bincount(dealt[who == n]).max() / np.sum(who == n) for n in np.unique(who)]
say(
    f"On average, people spend {favourite:.0%} of the time in their favourite alpha state. Dealing "
    f"the same visits out to people at random gives {np.mean(by_chance):.0%}. So part of what we "
    "called dynamics is the difference between people. The surrogates keep each person's average, "
    "and so have favourites too. Their dwell times are also much the same."
)
expect(favourite > np.mean(by_chance) + 0.05, "people have favourites of their own")
expect(np.allclose(summary.iloc[::2, 0], summary.iloc[1::2, 0], rtol=0.2), "so have the surrogates")
expect(np.allclose(summary.iloc[::2, 1], summary.iloc[1::2, 1], rtol=0.2), "dwell times are alike")

# %% [markdown]
# ## Third check: does the whole head swell and fade?
#
# If the rhythm swells and fades all over the head, every edge is high. If it stays level, there is
# little to correlate. So we measure how much the overall amplitude varies in each window.

# %%
variation = []
for z in signals["alpha"]:
    for stretch in z:
        overall = envelopes([stretch], cutoff=10).mean(axis=0)  # 20 samples a second
        pieces = [overall[100 * n : 100 * n + 200] for n in range(len(overall) // 100 - 1)]
        variation += [piece.std() / piece.mean() for piece in pieces]
level = stacks["alpha"][0].mean(axis=1)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 3))
ax.scatter(variation, level, s=8, color=EEG, alpha=0.6, lw=0)
ax.set(xlabel="Variation of the overall alpha amplitude (SD / mean)", ylabel="Mean connectivity")
together = stats.spearmanr(variation, level).statistic
show(
    fig,
    "A window's mean connectivity rises steeply with the variation of the overall amplitude.",
    caption=f"**Each dot is a window of real EEG.** The two correlate at {together:.2f}.",
)
expect(together > 0.6, "connectivity rises with the variation of the amplitude")

# %% [markdown]
# That is partly arithmetic, since envelopes that move together make their average move. But it
# tells us what a window of high connectivity is: one in which alpha waxes and wanes over the whole
# head. Clustering by correlation ignores a window's mean, which protects the states from the
# plainest form of this.
#
# We have 19 electrodes, where the paper has 256 and recommends at least 64. States that differ in
# fine detail would be invisible to us, so nothing here shows that the brain has none.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# The recordings beat their shuffles. What has been shown?
#
# - [x] Something changes slowly.
#   > It might be states, or one slow drift.
# - [ ] The same patterns come back again and again.
#   > The test looks only 15 s ahead.
# - [ ] People differ from one another.
#   > They do, but the test removes each person's mean.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# Patients spend more time in one state than healthy people do. Must their dynamics differ?
#
# - [ ] They must, since time in a state is a measure of dynamics.
#   > Stationary surrogates have favourite states too.
# - [ ] They must, if the difference is significant.
#   > That shows a difference, and not its cause.
# - [x] Their static connectomes may differ instead.
#   > An average that lies nearer to a state sends more windows there.
# ```

# %% [markdown]
# ## Exercises
#
# ```{admonition} Exercise 1: plot
# :class: exercise
# Remove the differences between people. Subtract each subject's mean window from their alpha
# windows, cluster with as many states as before, and store the labels as `centred`. Plot who visits
# which state. Are these still the same states?
# ```

# %% tags=["solution"]
windows = stacks["alpha"][0]
own_mean = np.array([windows[who == n].mean(axis=0) for n in range(len(files))])
centred = cluster_states(windows - own_mean[who], k=states["alpha"].sizes["state"]).label.values
print(f"adjusted Rand, old and new: {adjusted_rand_score(states['alpha'].label, centred):.2f}")

fig, ax = plt.subplots(figsize=(4.6, 3))
image = ax.imshow(100 * pd.crosstab(who, centred, normalize="index"), vmax=100, aspect="auto")
ax.set(xlabel="State", ylabel="Subject", yticks=range(0, len(files), 4))
fig.colorbar(image, label="Share of time (%)")
show(fig, "A nearly even picture.", caption="**Visits in real EEG, after centring each person.**")

# %% tags=["solution", "remove-input"]
expect(adjusted_rand_score(who, centred) < 0.04, "the states hardly follow the subjects")
expect(adjusted_rand_score(states["alpha"].label, centred) < 0.3, "they are different states")

# %% [markdown] tags=["solution"]
# The states now hardly follow the subjects, and they are largely different states.

# %% tags=["check"]
with self_check():
    before = adjusted_rand_score(who, states["alpha"].label)
    assert adjusted_rand_score(who, centred) < before, "Subtract each person's own mean."

# %% [markdown]
# ```{admonition} Exercise 2: break
# :class: exercise
# Does a pair prove that two states are on at the same times? Shuffle the labels of
# `states["alpha"]` in time, and give the true and the shuffled labels to `pair_states`. Do so 100
# times with all the windows shuffled together, and 100 times within each subject of `who`. Store
# the shares of tries that find any pair as `pooled_rate` and `within_rate`.
# ```

# %% tags=["solution"]
rng, labels, hits = np.random.default_rng(seed), states["alpha"].label.values, []
for _ in range(100):
    pooled = rng.permutation(labels)
    within = np.concatenate([rng.permutation(labels[who == n]) for n in np.unique(who)])
    hits.append([pair_states(labels, shuffled)[1].any() for shuffled in (pooled, within)])
pooled_rate, within_rate = np.mean(hits, axis=0)
print(f"Tries with a pair: {pooled_rate:.0%} shuffled together, {within_rate:.0%} within subjects")

# %% [markdown] tags=["solution"]
# Both shuffles destroy the timing, so every pair is false. But the second keeps each subject's
# favourite states, and the paper's test takes that for agreement in time. With `who=who`,
# `pair_states` allows for favourites, by comparing with labels that it slides along within each
# subject.

# %% tags=["check"]
with self_check():
    assert 0 <= pooled_rate < 0.1, "Count a try once, if any of its pairs is significant."
    assert pooled_rate + 0.4 < within_rate <= 1, "Keep each label with its own subject."

# %% [markdown]
# ## An open problem
#
# ```{admonition} Do patterns switch, or only drift?
# :class: problem
# States come and go, and drowsiness drifts. Both pass our test. Which do we have here?
#
# 1. For each person in `signals["alpha"]`, compute `blocks = block_covariances(z)`.
# 2. For each lag from 2 to 12 blocks, take `persistence([blocks], lags=[lag])`, and subtract the
#    shuffles' mean from the first value.
# 3. Repeat after removing each edge's linear trend, with `scipy.signal.detrend(blocks, axis=0)`
#    plus the mean block. Then do both in the beta band.
# 4. Plot the excess against the lag in seconds, with its standard error over people.
#
# A steady drift should vanish with the trend, and states should survive at short lags. But removing
# a trend itself lowers the excess, so compare with blocks that you shuffled *before* detrending.
# Choose one lag to test beforehand, and see whether the odd and the even subjects agree.
# ```

# %% [markdown]
# ## What to remember
#
# - Real EEG gives about as many states as the paper found, and so do its stationary surrogates.
# - Patterns last a little longer than by chance, which does not show that states recur.
# - Before naming a state, test whether it lasts, see who visits it, and look at the amplitudes.
#
# `meegfc analyze --methods states` does this for {doc}`your own recording <../manual/analyze>`.
#
# ## References
#
# ```{footbibliography}
# ```
