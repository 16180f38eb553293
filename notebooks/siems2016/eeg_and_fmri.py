# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   meegfc:
#     data: [wirsich2024]
# ---

# %% [markdown]
# # Two real instruments: EEG and fMRI
#
# In simulation, the correction for attenuation lifted a poor agreement between MEG and EEG to
# nearly 1. Would it do that for *any* two instruments? Here it meets a real pair that measure very
# different things. EEG follows currents from one millisecond to the next, and functional MRI (fMRI)
# follows blood flow over seconds. {footcite:t}`wirsich2024` recorded both at once in resting
# people. We shall find that noise hides much of their agreement, and that most of what is hidden is
# a rather dull fact: near places are coupled more than far ones.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to apply the correction to connectomes that others have published, and to ask
# how much of a similarity is geometry.
#
# **You need** {doc}`attenuation` and {doc}`real_eeg`. **It takes** about 25 minutes.
# The data are real: the connectomes of the 35 healthy people of {footcite:t}`wirsich2024`, used
# under the MIT licence.
# ```

# %% tags=["parameters"]
seed = 0
band = "beta"  # of the pictures: delta, theta, alpha, beta or gamma

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from scipy.io import loadmat
from scipy.spatial.distance import pdist, squareform

import meegfc_data
from meegfc import attenuation_correction, record
from meegfc.plots import COLOURS, GREY, INK, SPARE, WIDTH, expect, say, self_check, show, use_style

use_style()
rng = np.random.default_rng(seed)
EEG, FMRI = COLOURS["eeg"], SPARE[0]

# %% [markdown]
# ## The connectomes
#
# The authors divided the cortex into 68 regions, or **parcels**, and measured the coupling of all
# 2,278 pairs. Each pair is an **edge**, and the whole list is a **connectome**. Each person has one
# from fMRI, and one from each of five bands of the EEG. The EEG's measure is imaginary coherency.
# It asks whether two rhythms keep a steady delay, which leakage alone cannot produce.
#
# One group wore 256 electrodes, and another 64. The folded cell reads both into `groups`, and calls
# the first `dense`. So `dense["beta"]` and `dense["fMRI"]` each have a row for every person and a
# column for every edge, and `distance` holds the edges' lengths in millimetres.

# %% tags=["hide-input"]
groups = {}
for name, file in zip(("256", "64"), meegfc_data.recordings("wirsich2024"), strict=True):
    sessions = [person["sess"] for person in loadmat(file, simplify_cells=True)["subj"]]
    edges = {"fMRI": np.array([session["fMRI"] for session in sessions])}  # (person, edge)
    for k, each in enumerate(sessions[0]["EEG"]["bands"]):
        edges[each["name"]] = np.array([session["EEG"]["bands"][k]["conn"] for session in sessions])
    groups[f"{name} electrodes"] = edges

dense = groups["256 electrodes"]
bands = [name for name in dense if name != "fMRI"]
# The files do not give the order of the edges. We read the upper triangle row by row, which the
# stripes in the picture bear out.
distance = pdist(np.loadtxt(file.with_name("desi_coord_68.txt")))

fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.9))
for ax, name, title in zip(axes, (band, "fMRI"), (f"EEG, {band}", "fMRI"), strict=True):
    mean = dense[name].mean(axis=0)
    image = ax.imshow(squareform(mean) + np.diag(np.full(68, np.nan)), vmax=np.quantile(mean, 0.99))
    ax.set_title(title)
    ax.set_xticks([17, 51], ["left parcels", "right parcels"])
    ax.set_yticks([17, 51], ["left", "right"], rotation=90, va="center")
    ax.tick_params(length=0)
    fig.colorbar(image, label="Mean coupling", location="bottom", shrink=0.9)
show(
    fig,
    "Two matrices that look little alike. Only that of fMRI has two bright diagonal stripes.",
    caption=f"""**Two real connectomes of the same {len(dense["fMRI"])} people,** who wore 256
    electrodes. Each cell is an edge, averaged over people, and each row is one parcel's map.""",
)
twins = np.diag(squareform(dense["fMRI"].mean(axis=0)), 34)
expect(np.median(twins) > np.quantile(dense["fMRI"].mean(axis=0), 0.9), "twins stand out in fMRI")

# %% [markdown]
# They look little alike. The two yellow stripes in fMRI join each parcel to its twin in the other
# hemisphere. Is the rest of the difference only noise?
#
# ## Corrected, they still differ
#
# Each row of a connectome is the map of one {term}`seed`, so `attenuation_correction` applies as it
# stands. We need only fold each list of edges back into a matrix, which `squareform` does.


# %%
def compare(first, second):
    """The correction of two sets of connectomes, each (person, edge)."""
    a = [squareform(person) for person in first]
    b = [squareform(person) for person in second]
    return attenuation_correction(a, b)


def by_band(edges):
    each = [compare(edges[name], edges["fMRI"]) for name in bands]
    return xr.concat(each, "band").assign_coords(band=bands)


plain = {name: by_band(edges) for name, edges in groups.items()}

# %% tags=["remove-input"]
both = xr.concat([result.mean("seed") for result in plain.values()], "group")
record(raw=both.between, corrected=both.pooled)
expect((both.pooled > 2 * both.between).all(), "the correction more than doubles the similarity")
expect(both.pooled_upper.max() < 0.7, "the corrected similarity stays far below 1")
say(
    f"One person's EEG maps correlate with another's fMRI maps at only **{both.between.min():.2f} "
    f"to {both.between.max():.2f}**, depending on the band and the group. But two people's EEG "
    f"agrees at just {both.reliability_a.min():.2f} to {both.reliability_a.max():.2f}, and their "
    f"fMRI at {both.reliability_b.min():.2f} to {both.reliability_b.max():.2f}. Allowing for those "
    f"gives a pooled, corrected similarity of **{both.pooled.min():.2f} to "
    f"{both.pooled.max():.2f}**."
)

# %% [markdown]
# So noise does hide much. And yet the result stays far below 1. The correction does not make any
# two instruments alike, which gives weight to the value near 1 that {footcite:t}`siems2016` found
# for MEG and EEG.
#
# ## How much of it is distance?
#
# In the last chapter, much of the reliable pattern was a fall with distance. Let us look for it.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.8))
for ax, name, colour in zip(axes, (band, "fMRI"), (EEG, FMRI), strict=True):
    mean, steps = dense[name].mean(axis=0), np.linspace(distance.min(), distance.max())
    ax.plot(distance, mean, ".", color=colour, ms=2, alpha=0.5)
    ax.plot(steps, np.polynomial.Polynomial.fit(distance, mean, 3)(steps), color=INK)
    ax.set(title="fMRI" if name == "fMRI" else f"EEG, {band}", xlabel="Length of the edge (mm)")
    expect(np.corrcoef(distance, mean)[0, 1] < -0.2, f"coupling falls with distance ({name})")
axes[0].set_ylabel("Mean coupling")
show(
    fig,
    "In both instruments, coupling falls with the distance between two parcels.",
    caption="""**Near parcels are coupled more than far ones.** Each dot is one edge of the real
    connectomes above. The line is a cubic curve fitted to the dots.""",
)

# %% [markdown]
# Any two patterns that fall with distance will correlate, whatever networks lie on top. So we fit
# such a curve to each person's edges, subtract it, and correct again.


# %%
def beyond_distance(edges):
    """What a cubic curve of distance leaves of each person's edges."""
    curves = [np.polynomial.Polynomial.fit(distance, person, 3) for person in edges]
    return edges - np.array([curve(distance) for curve in curves])


specific = {}
for name, edges in groups.items():
    specific[name] = by_band({kind: beyond_distance(each) for kind, each in edges.items()})

# %% tags=["hide-input", "without-distance"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.3), sharey=True)
x = np.arange(len(bands))
for ax, name in zip(axes, groups, strict=True):
    ax.bar(x - 0.17, plain[name].between.mean("seed"), 0.28, color=GREY, label="raw")
    versions = (plain, INK, "corrected"), (specific, SPARE[2], "corrected, without distance")
    for results, colour, label in versions:
        one = results[name]
        reach = one.pooled_upper - one.pooled
        ax.errorbar(x + 0.17, one.pooled, reach, fmt="o", ms=5, color=colour, label=label)
    ax.axhline(0, color=INK, lw=0.6)
    ax.axhline(1, color=INK, lw=0.8, ls="--")
    ax.set_title(name)
    ax.set_xticks(x, bands, fontsize=9.5)
axes[0].text(0, 0.9, "identical patterns")
axes[0].set_ylabel("Similarity of EEG and fMRI")
fig.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3)
show(
    fig,
    "The correction raises the similarity to less than a half. Removing distance takes most away.",
    caption="""**Real EEG and fMRI stay far apart after the correction,** and most of what they
    share is the fall with distance. Each panel is one group. Whiskers are 95% intervals.""",
)

# %% tags=["remove-input"]
left = xr.concat([result[["pooled", "pooled_lower"]] for result in specific.values()], "group")
record(corrected_beyond_distance=left.pooled)
expect((left.pooled < both.pooled / 2).all(), "most of the similarity goes with distance")
expect(both.pooled.max() < 0.5, "the corrected similarity is less than a half")
above_zero = (left.pooled_lower > 0).sum("band").values
say(
    f"Without distance, the similarity is at most **{left.pooled.max():.2f}**. Its interval lies "
    f"above zero in {above_zero[0]} of the five bands with 256 electrodes, and in {above_zero[1]} "
    "with 64."
)

# %% [markdown]
# What we subtracted need not be an artefact. Near areas really are wired together more densely, and
# both instruments may be seeing that. But it is a weaker statement than "they show the same
# networks". These numbers also belong to one measure of EEG coupling. Envelope correlation, which
# is nearer in spirit to fMRI, is not in these files.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# The study is repeated with cleaner and much longer recordings, by the same methods. What should
# happen to the similarity of EEG and fMRI?
#
# - [ ] Both the raw and the corrected value climb towards 1.
#   > Only if the two instruments had the same pattern beneath their noise. The corrected value says
#   > that they do not.
# - [x] The raw value rises, and the corrected one stays put.
#   > The corrected value already estimates what would be seen without noise. Better data bring the
#   > raw one nearer to it.
# - [ ] The corrected value falls, as the reliabilities rise.
#   > The denominator does grow, but the numerator grows in step with it.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# Suppose that everyone's EEG also had fMRI's two stripes, which join twin parcels. What would
# happen to the corrected similarity without distance?
#
# - [x] It would rise.
#   > Twins stand out from other edges of the same length, so the stripes survive the subtraction.
# - [ ] Nothing: twins are far apart, so the curve would absorb the stripes.
#   > The curve follows the mean of all edges of a length, and few of those join twins.
# - [ ] Nothing: only the raw similarity would rise.
#   > The correction discounts what differs between people. Stripes that everyone has are signal.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict and plot
# :class: exercise
# Which of the six connectomes of `dense` resemble each other? Guess first. Then use `compare` to
# find the pooled similarity of every pair, in the order of `list(dense)`, with ones on the
# diagonal. Store the 6 × 6 array as `alike`, and draw it.
# ```

# %% tags=["solution"]
kinds = list(dense)
alike = np.eye(6)
for i in range(6):
    for j in range(i):
        alike[i, j] = alike[j, i] = compare(dense[kinds[i]], dense[kinds[j]]).pooled

fig, ax = plt.subplots(figsize=(4.8, 3.4))
fig.colorbar(ax.imshow(alike, vmin=0, vmax=1), label="Corrected similarity")
ax.set_xticks(range(6), kinds, rotation=45)
ax.set_yticks(range(6), kinds)
show(
    fig,
    "The five bands of the EEG form one bright block, from which fMRI stands apart.",
    caption="**Which real connectomes resemble each other,** in the group with 256 electrodes.",
)

# %% tags=["solution", "remove-input"]
expect(alike[1:, 1:].min() > alike[0, 1:].max() + 0.1, "any two bands are nearer than fMRI is")

# %% [markdown] tags=["solution"]
# Any two bands are more alike than either is with fMRI. That need not mean that all rhythms form
# the same networks. The bands share their electrodes, their head model and their measure, and
# whatever these do to a connectome is the same in everyone. So it counts as signal.

# %% tags=["check"]
with self_check():
    assert np.shape(alike) == (6, 6), "One row and one column for each connectome."
    assert np.allclose(alike[0][1:], plain["256 electrodes"].pooled), "Is fMRI in the first row?"
    assert np.isclose(alike[4][3], compare(dense["beta"], dense["alpha"]).pooled), (
        "Fill both triangles with the pooled value."
    )

# %% [markdown]
# ```{admonition} Exercise 2: break
# :class: exercise
# Invent an instrument that sees nothing but distance. Give each person of `dense` the edges
# `-distance`, plus noise with a standard deviation of 50. Store its pooled similarity with fMRI as
# `ruler`. How does it compare with the EEG?
# ```

# %% tags=["solution"]
invented = rng.normal(-distance, 50, dense["fMRI"].shape)
ruler = float(compare(invented, dense["fMRI"]).pooled)
print(f"{ruler:.2f}")

# %% tags=["solution", "remove-input"]
expect(ruler > 0.75 * plain["256 electrodes"].pooled.mean(), "a ruler does nearly as well as EEG")

# %% [markdown] tags=["solution"]
# A ruler resembles fMRI nearly as much as EEG does. Report such a baseline beside any similarity of
# two connectomes.

# %% tags=["check"]
with self_check():
    noisy_ruler = np.random.default_rng(1).normal(-distance, 50, dense["fMRI"].shape)
    assert abs(ruler - compare(noisy_ruler, dense["fMRI"]).pooled) < 0.05, (
        "Mind the sign, and give each person noise of their own."
    )

# %% [markdown]
# ## An open problem
#
# ```{admonition} Does your EEG resemble your own fMRI?
# :class: problem
# The correction treats everything individual as noise. But a clinic cares about exactly that part.
# Is what sets a person's EEG connectome apart from the group's also found in their fMRI? Allow an
# hour, and start from `groups` and `beyond_distance`.
#
# 1. For one group and one band, standardise each person's edges. Then subtract the group's mean
#    from each edge, so that only the individual part remains. Do the same for fMRI.
# 2. Correlate every person's EEG with every person's fMRI. Your score is the mean of this matrix's
#    diagonal, where each person meets themselves.
# 3. Shuffle the rows of the matrix a thousand times, and take the score each time. That shows what
#    chance can do.
# 4. Repeat for every band and both groups. To see that your code can find a person at all, also
#    compare alpha with beta.
#
# **Plot** the score against the band, with a panel for each group, over a strip that holds 95% of
# the shuffled scores.
#
# **Finding or noise?** Among ten tests, one may well leave the strip by luck. Believe a band only
# if it does so in both groups, and still does after `beyond_distance`. Then ask what else two
# simultaneous recordings share, such as movements of the head. If you find nothing, the width of
# the strip says roughly how large an effect you could have missed.
# ```
#
# ## What to remember
#
# - Between real EEG and fMRI, the correction more than doubles the similarity, and leaves it far
#   below 1. A value near 1 does not come for free.
# - Most of what the two share is that near places are coupled more than far ones.
#
# ## References
#
# ```{footbibliography}
# ```
