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
# Two dipoles in a sphere may exaggerate what a {term}`reference` does. A real brain has thousands.
# If two laboratories analysed the same resting EEG, and differed in nothing but the reference,
# would they publish the same network? They would not, as we shall see. Then we see how easily
# chance picks a winner among references.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to weigh the reference against noise and against differences between people,
# and to test a ranking against chance.
#
# **You need** {doc}`topographies`. **It takes** about 45 minutes. The data are real: resting EEG
# from PhysioNet {footcite:p}`schalk2004,goldberger2000`, under the ODC-By 1.0 licence, and a short
# piece of MNE's sample recording {footcite:p}`gramfort2013`.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"  # "quick" takes the first five people
subjects = "book"  # of the resting EEG; "all" downloads the others
recording = ""  # simultaneous MEG and EEG: a file, or a study's folder. Empty for MNE's sample.
events = (1, 2, 3, 4)  # trigger codes
subject = 1  # in a study's folder, which must have the standard layout called BIDS
run = 1
frequency = 44.0  # Hz, for the simultaneous recording
n_edges = 50

# %% tags=["hide-input"]
import warnings
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import meegfc_data
from meegfc import InputWarning, compare_topographies, read_recording, record
from meegfc.head import desikan_killiany, electrode_groups
from meegfc.networks import compare_groups, topography
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    REFERENCE_COLOURS,
    REFERENCE_NAMES,
    WIDTH,
    draw_head,
    expect,
    progress,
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

# %% [markdown]
# ## One recording, four networks
#
# Each volunteer sat for a minute with closed eyes, under 64 electrodes. We look at the alpha rhythm
# at 10 Hz, and wavelet windows take the place of trials. The cap has no mastoid electrodes, so T9
# and T10, just in front of the ears, stand in for them.
#
# A broken electrode would spoil every channel through the reference, so we clean first, and bad
# channels get no weight. We keep the imaginary coherency of each recording, and of its halves.

# %%
files = meegfc_data.recordings("eegmmidb", subjects=None if subjects == "book" else subjects)
files = files[:10] if scale == "quick" else files
eyes_closed = [file for file in files if file.stem.endswith("R02")]

people, summaries = [], []
for file in progress(eyes_closed, "People"):
    raw = clean(read_recording(file), interpolate=False).raw
    spaces = [prepare_sensors(raw, "eeg")]
    summaries.append(huang2018.summarize(spaces, ears=("T9", "T10")))  # for the ledger
    scalp = huang2018.scalp_readings(spaces, ears=("T9", "T10"))
    z = scalp.coefficients(10.0)["eeg"]  # (electrode, window)
    early, late = np.array_split(z, 2, axis=1)
    person = {"scalp": scalp}
    for part, values in ("whole", z), ("first", early), ("second", late):
        person[part] = scalp.coherency({"eeg": values})  # a matrix for each reference
    people.append(person)

# %% tags=["hide-input"]
first = people[0]
edges = {name: topography(matrix, n_edges) for name, matrix in first["whole"].items()}
show(
    scalp_networks(edges, first["scalp"].directions),
    "The first volunteer's alpha network under four references, with different edges.",
    caption=f"""**Four networks from the very same samples.** The {n_edges} strongest edges in the
    real EEG of the first volunteer, from above with the nose up. Each would invite its own story
    about the brain beneath.""",
)

# %% [markdown]
# ## The reference often replaces most of the strongest edges
#
# A list of the strongest edges is a fragile thing, which noise alone would change. We need a
# yardstick. Take the topography of the first half minute, and see how well it is found again in the
# second: with the same reference, with another, or in another person.


# %%
def overlap(a, b):
    return compare_topographies(a, b, n_edges=n_edges).overlap_rate.item()


def in_all_channels(person, part, name):
    """A matrix with NaN for this person's bad channels, so that people can be compared."""
    labels = person["scalp"].electrodes
    matrix = pd.DataFrame(person[part][name], labels, labels)
    return matrix.reindex(index=raw.ch_names, columns=raw.ch_names).to_numpy()


def retest(one, other, a, b):
    """One person's first half under reference a, against the other's second half under b."""
    return overlap(in_all_channels(one, "first", a), in_all_channels(other, "second", b))


# %%
couples = list(combinations(SCHEMES, 2))  # every two of the four references
same_data, same, another, stranger = [], [], [], []
for k, person in enumerate(people):
    neighbour = people[(k + 1) % len(people)]
    same_data.append([overlap(person["whole"][a], person["whole"][b]) for a, b in couples])
    same.append(np.mean([retest(person, person, a, a) for a in SCHEMES]))
    another.append(np.mean([retest(person, person, a, b) for a, b in couples]))
    stranger.append(np.mean([retest(person, neighbour, a, a) for a in SCHEMES]))

# %% tags=["hide-input"]
same_data, same, another, stranger = map(np.array, (same_data, same, another, stranger))
labels = [f"{REFERENCE_NAMES[a]} and {REFERENCE_NAMES[b]}" for a, b in couples]
panels = {
    "Two references, the same data": dict(zip(labels, same_data.T, strict=True)),
    "First half against second": {
        "Same reference": same,
        "Another reference": another,
        "Another person": stranger,
    },
}
fig, axes = plt.subplots(2, figsize=(WIDTH, 4.4), sharex=True, height_ratios=(2, 1))
for ax, (title, rows) in zip(axes, panels.items(), strict=True):
    for k, values in enumerate(rows.values()):
        ax.plot(values, k + np.linspace(-0.2, 0.2, len(values)), "o", color=GREY, ms=3.5)
        ax.vlines(np.mean(values), k - 0.35, k + 0.35, color=INK, lw=2, zorder=3)
    ax.set_yticks(range(len(rows)), rows)
    ax.set(title=title, ylim=(len(rows) - 0.5, -0.5))
axes[1].set(xlabel="Overlap rate", xlim=(-0.02, 1))
show(
    fig,
    "Overlap between references is low. Changing the reference lowers the retest overlap.",
    caption="""**Another reference costs about half of the overlap that repeats.** Real resting EEG.
    Dots are people, and bars their means.""",
)
record(overlap_between_references=same_data.mean(), retest=[same, another, stranger])
say(
    f"On identical data, two references overlap by only **{same_data.mean():.2f}** on average. The "
    "likeliest to agree are REST with the average, and the two ear references with each other.\n\n"
    f"Now the yardstick. The second half repeats the first with an overlap of {same.mean():.2f}. "
    f"Changing the reference lowers that to **{another.mean():.2f}**, with a drop in "
    f"{np.sum(another < same)} of {len(people)} people. Changing the *person* lowers it to "
    f"{stranger.mean():.2f}. So the reference takes you much of the way to someone else's network."
)
expect(np.mean(2 * same_data / (1 + same_data)) < 0.45, "most of the strongest edges are replaced")
expect(set(same_data.mean(axis=0).argsort()[-2:]) == {0, 5}, "two couples agree best")
expect(0.35 < another.mean() / same.mean() < 0.65, "another reference costs about half")
expect(stranger.mean() < another.mean(), "another person costs more than another reference")

# %% [markdown]
# Noise averages out in a group. Does the reference? We count each electrode's edges, and average
# over people.

# %% tags=["hide-input"]
counts = {}
for name in SCHEMES:
    ends = [topography(in_all_channels(p, "whole", name), n_edges).ravel() for p in people]
    counts[name] = np.array([np.bincount(each, minlength=len(raw.ch_names)) for each in ends])
complete = max((p["scalp"] for p in people), key=lambda each: len(each.electrodes))
order = [raw.ch_names.index(name) for name in complete.electrodes]
maps = {name: each.mean(axis=0)[order] for name, each in counts.items()}
show(
    scalp_maps(maps, complete.directions, "Edges per electrode", signed=False),
    "Four group maps of the number of edges. With REST and the average, the hub is just behind the "
    "top of the head. With an ear reference it fades, and others appear near the rim.",
    caption=f"""**The reference does not average out.** Mean counts in the real EEG of {len(people)}
    people. REST and the average show a hub just behind the top of the head. With either ear
    reference it fades, and a new one appears at the back right. The left reference adds another at
    the front left.""",
)
hub = maps["average"].argmax()
expect(complete.electrodes[hub] in ("CPz", "Pz"), "the hub lies just behind the top of the head")
expect(
    min(maps["rest"][hub], maps["average"][hub])
    > 1.3 * max(maps["linked"][hub], maps["left"][hub]),
    "the hub fades with the ear references",
)
x, y = complete.directions[:, :2].T
back_right, front_left = (x > 0.3) & (y < -0.3), (x < -0.3) & (y > 0)
for name, region in ("linked", back_right), ("left", back_right), ("left", front_left):
    new = np.argmax(maps[name] * region)
    before = max(maps["rest"][new], maps["average"][new], 0.6 * maps[name].max())
    expect(maps[name][new] > 1.2 * before, f"the {name} reference makes a new hub")

side = np.array([0 if name.endswith("z") else int(name[-1]) % 2 * 2 - 1 for name in raw.ch_names])
on_left = {name: d[:, side > 0].sum(1) / d[:, side != 0].sum(1) for name, d in counts.items()}
shift = on_left["left"] - on_left["rest"]
p_shift = stats.ttest_1samp(shift, 0).pvalue
record(leftward_shift=shift.mean(), measures=huang2018.measures(summaries))
say(
    "In the paper's one recording, the left reference crowded the edges into the left hemisphere. "
    f"Of our edges' ends off the midline, {on_left['rest'].mean():.0%} are on the left under REST "
    f"and {on_left['left'].mean():.0%} under the left reference. That is the same direction, but "
    f"could be chance (paired t-test, p = {p_shift:.2g})."
)
expect(shift.mean() > 0 and p_shift > 0.05, "the shift is leftward, but could be chance")

# %% [markdown]
# ## Chance always picks a winner
#
# Score four references against MEG, and one of them will come first, however poor the data.
# {footcite:t}`huang2018` did so at 44 Hz, in one person who was looking at faces, and REST came
# first or joint first on all three measures. They give no range of chance. Here is how to find one.
#
# We use just 24 seconds of another person, who heard tones and saw chequerboards. **That is too
# little to judge a reference, and the test should tell us so.** Nor do we judge the equipment,
# which the recording's terms of use rule out.
#
# The folded cell takes windows after each stimulus, and interpolates the MEG to the electrodes'
# positions. Since that is inexact, the paper merges the electrodes into seven groups. We link two
# groups, or a group with itself, if any edge joins them.

# %% tags=["hide-cell"]
path = recording or meegfc_data.recordings("mne-sample")[0]
with warnings.catch_warnings(record=True, action="always", category=InputWarning) as notes:
    both, onsets = read_with_events(path, events, subject=subject, run=run)
    both = clean(both, interpolate=False).raw
    # The sample's cap ends well above the ears, so look twice as far as usual for stand-ins.
    ears = [find_ear(both.info, side, reach=0.09) for side in ("left", "right")]
    scalp = huang2018.scalp_readings(
        [prepare_sensors(both, "eeg"), prepare_sensors(both, "meg")], ears
    )

after_stimulus = np.zeros(both.n_times, bool)
for onset in onsets:
    start, stop = both.time_as_index([onset + 0.05, onset + 0.6], use_rounding=True).clip(0)
    after_stimulus[start:stop] = True
z = scalp.coefficients(frequency, after_stimulus)
matrices = scalp.coherency(z)
groups = electrode_groups(both.info, scalp.electrodes)
print(f"{len(onsets)} events, {z['eeg'].shape[1]} windows. Bad: {', '.join(both.info['bads'])}.")
print(*(note.message for note in notes if note.category is InputWarning), sep="\n")

# %% [markdown]
# Merging makes agreement easier, so chance needs measuring again. In a random half of the windows
# we swap lead and lag, by taking the complex conjugate of every channel. That cancels the true
# delays, and keeps the likeness of neighbouring electrodes.


# %%
def against_meg(eeg):
    """The three measures, with a row for each reference."""
    rows = {}
    for name in SCHEMES:
        rows[name] = compare_groups(matrices["meg"], eeg[name], groups, n_edges).to_pandas()
    return pd.DataFrame(rows).T


scores, null = against_meg(matrices), []
for _ in range(100):
    keep = rng.random(z["eeg"].shape[1]) < 0.5
    no_delays = np.where(keep, z["eeg"], z["eeg"].conj())
    null.append(against_meg(scalp.coherency({"meg": z["meg"], "eeg": no_delays})))

# %% tags=["hide-input"]
low, high = (pd.concat(null).groupby(level=0, sort=False).quantile(q) for q in (0.025, 0.975))
fig, (head, ax) = plt.subplots(1, 2, figsize=(WIDTH, 3))
points = draw_head(head, scalp.directions)
for k in np.unique(groups):
    centre = points[groups == k].mean(axis=0)
    for point in points[groups == k]:
        head.plot(*np.transpose([centre, point]), color=GREY, lw=0.8)
    head.plot(*centre, "o", color=INK, ms=6, zorder=4)
head.set_title(f"{len(set(groups))} groups", loc="center")
ax.vlines(range(4), low.overlap_rate, high.overlap_rate, color=COLOURS["null"], alpha=0.3, lw=18)
colours = [REFERENCE_COLOURS[name] for name in SCHEMES]
ax.scatter(range(4), scores.overlap_rate, 60, colours, edgecolors=INK, zorder=3)
ax.set_xticks(range(4), [REFERENCE_NAMES[name] for name in SCHEMES])
ax.set(ylabel="Overlap with MEG", xlim=(-0.6, 3.6), ylim=(0, None))
show(
    fig,
    "Groups of electrodes, and each reference's overlap with MEG beside the range of chance.",
    caption="""**A lead can look large and still be chance.** One real recording. Left: each
    electrode is joined to the centre of its group. Right: dots are the references' overlaps, and
    bars hold 95% of those of EEG without delays.""",
)
within = (scores >= low) & (scores <= high)
record(scores_against_meg=scores)
say(
    f"Over all three measures, **{within.to_numpy().sum()} of the {within.size}** scores lie "
    "within their range of chance. A ranking inside the bars means nothing."
)
expect(within.to_numpy().mean() > 0.6, "most scores lie within their range of chance")

# %% [markdown]
# There is a simpler check for too little data: does a network repeat within the recording?
# The folded cell tries it on the cortex, where the reference plays no part and the paper finds
# mostly the same connections with MEG and EEG. It uses
# {doc}`the minimum norm <../coquelet2020/head_models>` and the Desikan-Killiany atlas.

# %% tags=["hide-cell"]
cortex, halves = {}, {}
for name, space in scalp.spaces.items():
    cortex[name] = huang2018.on_cortex(space, z[name]).coherency
    early, late = (huang2018.on_cortex(space, v) for v in np.array_split(z[name], 2, axis=1))
    halves[name] = overlap(early.coherency, late.coherency)

# %% tags=["remove-input"]
between = overlap(cortex["meg"], cortex["eeg"])
record(parcel_overlap=between, parcel_retest=halves)
say(
    f"Among its {len(desikan_killiany().centroids)} parcels, MEG and EEG overlap by {between:.2f}. "
    f"But between the halves of the recording, EEG overlaps with itself by {halves['eeg']:.2f} and "
    f"MEG by {halves['meg']:.2f}. A network that does not repeat cannot be expected to match "
    "another."
)
expect(max(halves.values()) < 0.2, "neither network between parcels repeats")

# %% [markdown]
# ````{dropdown} With the paper's recording
# It takes gigabytes. Download `dataset_description.json` and one run's `_meg.fif` and `_events.tsv`
# from OpenNeuro's ds000117. Keep their folders, which follow {term}`BIDS`, a standard layout for a
# study's files. The codes 5, 6 and 7 are the famous faces.
#
# ```console
# $ meegfc run huang2018/real_meg_eeg -p recording=ds000117 -p events=5,6,7 --out faces
# ```
#
# The command expects that layout, but is untested on ds000117 itself.
# ````
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# A study of 500 people, all referenced to linked ears, finds a highly significant hub at one
# electrode. What does its size protect it from?
#
# - [x] Noise, but not the reference.
#   > The reference errs in much the same way in everyone, so that does not average out.
# - [ ] Both noise and the reference.
#   > Only errors that differ at random between people average out.
# - [ ] The reference, since everyone had the same one.
#   > That makes the people comparable. Another reference could still move the hub.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# Why does EEG's network between *parcels* not depend on the recording's reference?
#
# - [ ] Each parcel averages many sources, which dilutes it.
#   > Averaging does not remove a signal that is common to all.
# - [ ] Imaginary coherency ignores copies without delay.
#   > It does so between electrodes too, and there the reference got in.
# - [x] The source estimate uses only differences.
#   > Data and lead field both take the average reference, which removes any earlier one.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: plot
# :class: exercise
# Perhaps only the harsh threshold is to blame. Plot the mean overlap of the whole resting
# recordings under REST and under the left reference, for 20, 50, 200, 500 and 1,000 edges. Store
# the five values as `by_size`. Add the overlap of two random networks of each size. Do the
# references come to agree?
# ```

# %% tags=["solution"]
sizes = np.array([20, 50, 200, 500, 1000])
found, by_chance = [], []
for person in people:
    whole = person["whole"]
    result = compare_topographies(whole["rest"], whole["left"], n_edges=sizes.tolist())
    found.append(result.overlap_rate)
    share = sizes / result.n_pairs  # of one network's edges, that the other has by chance
    by_chance.append(share / (2 - share))
by_size = np.mean(found, axis=0)

fig, ax = plt.subplots()
ax.plot(sizes, by_size, "o-", label="REST and Left")
ax.plot(sizes, np.mean(by_chance, axis=0), "--", color=COLOURS["null"], label="Chance")
ax.set(xlabel="Edges", ylabel="Overlap rate", ylim=(0, 1))
ax.legend()
show(
    fig,
    "Overlap rises with the number of edges, and so does chance.",
    caption="**Overlap against the number of edges.** Means over the real resting recordings.",
)
expect(by_size[0] + 0.2 < by_size[-1] < 0.8, "the overlap rises, but stays far from 1")

# %% [markdown] tags=["solution"]
# The overlap rises, but so does chance, and it stays far from 1. The matrices themselves differ.

# %% tags=["check"]
with self_check():
    assert np.shape(by_size) == (5,), "Give one mean for each number of edges."
    at_50 = [compare_topographies(p["whole"]["rest"], p["whole"]["left"]) for p in people]
    expected = np.mean([each.overlap_rate for each in at_50])
    assert np.isclose(np.asarray(by_size)[1], expected), "Compare within people, then average."

# %% [markdown]
# ```{admonition} Exercise 2: break
# :class: exercise
# Let the left ear's electrode come loose, unnoticed. Take the coefficients of the first volunteer,
# `first["scalp"]`, and add noise to T9 that is ten times its signal. Store the coherency under all
# references as `loose`, and rank the references by the damage. Is the best also the safest?
# ```

# %% tags=["solution"]
spoilt = first["scalp"].coefficients(10.0)["eeg"]
ear = first["scalp"].electrodes.index("T9")
spoilt[ear] += 10 * spoilt[ear].std() * np.exp(2j * np.pi * rng.random(spoilt.shape[1]))
loose = first["scalp"].coherency({"eeg": spoilt})
damage = {}
for name in SCHEMES:
    damage[name] = compare_topographies(first["whole"][name], loose[name]).relative_error.item()
    print(f"{name:8} {damage[name]:.2f}")
expect(damage["average"] < damage["rest"] < damage["linked"], "REST lies between the others")

# %% [markdown] tags=["solution"]
# The damage follows the electrode's weight. REST leans on the lowest electrodes, so it is more
# exposed than the average, and the ear references most of all. Find bad channels first.

# %% tags=["check"]
with self_check():
    harm = {s: compare_topographies(first["whole"][s], loose[s]).relative_error for s in SCHEMES}
    assert harm["left"] > 2 * harm["average"], "Add the noise before the references are applied."

# %% [markdown]
# ## An open problem
#
# ```{admonition} Does the reference change a conclusion?
# :class: problem
# Most studies report a contrast, and one might hope that the reference cancels in it. Would our two
# laboratories agree on *where* closing the eyes strengthens alpha coupling?
#
# 1. `files` also holds each person with open eyes, in the runs that end in `R01`. Repeat this
#    chapter's first loop for them, and line up the matrices with `in_all_channels`.
# 2. For each reference, take each electrode's mean magnitude of imaginary coherency with the
#    others. Subtract open from closed. Bad channels are NaN, as is T9 under the left reference, so
#    use `np.nanmean` throughout.
# 3. **Plot** the four group means with `scalp_maps`. The electrodes' places are in
#    `complete.directions`, and their names in `complete.electrodes`.
# 4. **Finding or noise?** Flip the signs of whole people at random 1,000 times, keeping the largest
#    $|t|$ over electrodes each time. Trust only electrodes beyond the 95th percentile of those.
#    To claim that two references *differ*, put the difference between them to the same test.
#
# Then try wPLI, on the rows that `person["scalp"].at_electrodes` gives. Is its answer steadier?
# ```
#
# ## What to remember
#
# - In real EEG the reference alone often replaces most of the strongest edges, and a group average
#   does not undo that. Report yours, and compare only studies that share it.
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
