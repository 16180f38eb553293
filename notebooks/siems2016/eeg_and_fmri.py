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
from meegfc.plots import COLOURS, GREEN, GREY, INK, WIDTH, say, self_check, show, use_style

use_style()
rng = np.random.default_rng(seed)
EEG, FMRI, BOTH = COLOURS["eeg"], GREEN, COLOURS["eeg+meg"]

# %% [markdown]
# ## The connectomes
#
# The authors divided the cortex into 68 parcels, and measured the coupling of all 2,278 pairs. That
# list of **edges** is a **connectome**. For fMRI, each person has one. For EEG they have one in
# each of five bands, made of imaginary coherency, a measure of phase coupling that ignores leakage
# ({doc}`../huang2018/references`). One group wore 256 electrodes, and another 64.

# %%
groups = {}
for name, file in zip(("256", "64"), meegfc_data.recordings("wirsich2024"), strict=True):
    sessions = [person["sess"] for person in loadmat(file, simplify_cells=True)["subj"]]
    edges = {"fMRI": np.array([session["fMRI"] for session in sessions])}  # (person, edge)
    for k, each in enumerate(sessions[0]["EEG"]["bands"]):
        edges[each["name"]] = np.array([session["EEG"]["bands"][k]["conn"] for session in sessions])
    groups[f"{name} electrodes"] = edges

dense = groups["256 electrodes"]
bands = [name for name in dense if name != "fMRI"]
distance = pdist(np.loadtxt(file.with_name("desi_coord_68.txt")))  # of each edge, in millimetres
{name: len(edges["fMRI"]) for name, edges in groups.items()}

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.2))
for ax, name, title in zip(axes, (band, "fMRI"), (f"EEG, {band}", "fMRI"), strict=True):
    mean = dense[name].mean(axis=0)
    image = ax.imshow(squareform(mean) + np.diag(np.full(68, np.nan)), vmax=np.quantile(mean, 0.99))
    ax.set(title=title, xlabel="Parcel", ylabel="Parcel")
    fig.colorbar(image, label="Coupling", shrink=0.8)
show(fig, "The mean connectomes of EEG and fMRI, which look little alike.")

# %% [markdown]
# These are the means of the larger group. The files do not say in which order they list the edges.
# We read them row by row from the upper triangle, and the picture bears that out. The two diagonal
# stripes in fMRI join each parcel to its twin in the other hemisphere.
#
# ## Raw and corrected
#
# Each row of a connectome is a seed map, so `attenuation_correction` applies as it stands.


# %%
def compare(eeg, fmri):
    """Both are (person, edge)."""
    return attenuation_correction(*([squareform(row) for row in each] for each in (eeg, fmri)))


def by_band(edges, prepare=lambda edges: edges):
    each = [compare(prepare(edges[name]), prepare(edges["fMRI"])) for name in bands]
    return xr.concat(each, "band").assign_coords(band=bands)


plain = {name: by_band(edges) for name, edges in groups.items()}

# %% tags=["remove-input"]
both = xr.concat([result.mean("seed") for result in plain.values()], "group")
record(raw=both.between, corrected=both.pooled)
assert both.between.max() < both.pooled.min() < both.pooled_upper.max() < 0.7, "The text says so."
say(
    f"One person's EEG maps correlate with another's fMRI maps at only **{both.between.min():.2f} "
    f"to {both.between.max():.2f}**, depending on the band and the group. But two people's EEG "
    f"agrees at just {both.reliability_a.min():.2f} to {both.reliability_a.max():.2f}, and their "
    f"fMRI at {both.reliability_b.min():.2f} to {both.reliability_b.max():.2f}. Dividing by those "
    f"gives a corrected similarity of **{both.pooled.min():.2f} to {both.pooled.max():.2f}**."
)

# %% [markdown]
# So noise does hide much. And yet the result stays far below 1. The correction does not make any
# two instruments alike, which gives weight to the value near 1 that {footcite:t}`siems2016` found
# for MEG and EEG.
#
# ## How much of it is distance?
#
# In the last chapter, most of the reliable pattern was a fall with distance. Let us look for it.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.8))
for ax, name, colour in zip(axes, (band, "fMRI"), (EEG, FMRI), strict=True):
    mean, steps = dense[name].mean(axis=0), np.linspace(distance.min(), distance.max())
    ax.plot(distance, mean, ".", color=colour, ms=2, alpha=0.5)
    ax.plot(steps, np.polynomial.Polynomial.fit(distance, mean, 3)(steps), color=INK)
    ax.set(title="fMRI" if name == "fMRI" else f"EEG, {band}", xlabel="Length of the edge (mm)")
axes[0].set_ylabel("Mean coupling")
show(fig, "In both instruments, coupling falls with the distance between two parcels.")

# %% [markdown]
# Both have it. Any two such patterns will correlate, whatever networks lie on top. So we fit a
# cubic curve of distance to each person's edges, keep what it leaves, and correct again.


# %%
def beyond_distance(edges):
    powers = np.vander(distance / 100, 4)
    return edges - (powers @ np.linalg.lstsq(powers, edges.T)[0]).T


specific = {name: by_band(edges, beyond_distance) for name, edges in groups.items()}

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.1), sharey=True)
for ax, name in zip(axes, groups, strict=True):
    ax.plot(bands, plain[name].between.mean("seed"), "o:", color=GREY, label="raw")
    versions = (plain, BOTH, "corrected"), (specific, INK, "corrected, without distance")
    for results, colour, label in versions:
        one = results[name]
        reach = one.pooled_upper - one.pooled
        ax.errorbar(bands, one.pooled, reach, fmt="o-", color=colour, label=label)
    ax.axhline(0, color=INK, lw=0.6)
    ax.set_title(name)
axes[0].set_ylabel("Similarity of EEG and fMRI")
fig.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3)
show(fig, "The correction raises the similarity, and removing distance takes most of it away.")

# %% tags=["remove-input"]
left = xr.concat([result[["pooled", "pooled_lower"]] for result in specific.values()], "group")
record(corrected_beyond_distance=left.pooled)
assert left.pooled.mean() < both.pooled.mean() / 2, "The text says so."
above_zero = (left.pooled_lower > 0).sum("band").values
say(
    f"The bars are 95% intervals. Without distance, the similarity is at most "
    f"**{left.pooled.max():.2f}**. It is clearly above zero in {above_zero[0]} of the five bands "
    f"with 256 electrodes, and in {above_zero[1]} with 64."
)

# %% [markdown]
# That is not to call the rest an artefact. Near areas really are wired together more densely, and
# both instruments may be seeing that. But it is a weaker statement than "they show the same
# networks". These numbers also belong to one measure of EEG coupling. Envelope correlation, which
# is nearer in spirit to fMRI, is not in these files.
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Two bands of the EEG come from one instrument. Will their corrected similarity be `"higher"` or
# `"lower"` than that of either with fMRI? Store your answer as `answer`.
# ```

# %% tags=["solution"]
answer = "higher"

# %% [markdown] tags=["solution"]
# They share their electrodes, their head model and their measure, and whatever these do to a
# connectome is the same in everyone. So it counts as signal.

# %% tags=["check"]
with self_check():
    of_bands = compare(dense["alpha"], dense["beta"]).pooled
    assert answer == ("higher" if of_bands > plain["256 electrodes"].pooled.max() else "lower")

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Many studies average over people first. Correlate the mean beta connectome of `dense` with its
# mean fMRI connectome, and store that as `of_means`. Where does it lie between the raw and the
# corrected similarity?
# ```

# %% tags=["solution"]
of_means = np.corrcoef(dense["beta"].mean(axis=0), dense["fMRI"].mean(axis=0))[0, 1]
print(f"{of_means:.2f}")

# %% [markdown] tags=["solution"]
# It is near the corrected value, since averaging removes noise too. But it would change with the
# size of the group, and the corrected value would not.

# %% tags=["check"]
with self_check():
    assert plain["256 electrodes"].between.sel(band="beta").mean() < of_means < 1, "Average first."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Invent an instrument that sees nothing but distance. Give each person of `dense` the edges
# `-distance`, plus noise with an SD of 50. Store its corrected similarity with fMRI as `ruler`.
# ```

# %% tags=["solution"]
invented = rng.normal(-distance, 50, dense["fMRI"].shape)
ruler = float(compare(invented, dense["fMRI"]).pooled)
print(f"{ruler:.2f}")

# %% [markdown] tags=["solution"]
# A ruler resembles fMRI about as much as EEG does. Report such a baseline beside any similarity of
# two connectomes.

# %% tags=["check"]
with self_check():
    assert 0.25 < ruler < 0.7, "The edges should fall with distance."

# %% [markdown]
# ## What to remember
#
# - Between real EEG and fMRI, the correction raises the similarity severalfold, and leaves it far
#   below 1.
# - Most of what remains is that near places are coupled more than far ones.
#
# ## References
#
# ```{footbibliography}
# ```
