# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Static connectomes in MEG and EEG
#
# A seed map answers a question that we chose in advance. A **connectome** asks them all: it cuts
# the cortex into parcels, and gives the connectivity of every pair. {footcite:t}`coquelet2020`
# found that the connectomes of MEG and EEG are alike, with one systematic difference. EEG was
# stronger at the front of the head, and MEG at the back. They blamed something very ordinary:
# people lean their heads against the back of the helmet. In a simulation we can move the head and
# see.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to reduce a parcel to one signal, to compare connectomes edge by edge with a
# permutation test, and to check an explanation by intervening.
#
# **You need** {doc}`head_models`. **It takes** about an hour. All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"

# %% tags=["hide-input"]
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch
from scipy import stats
from scipy.spatial import KDTree

from meegfc import InputError, record
from meegfc.connectivity import envelopes, symmetric_connectome
from meegfc.head import aal, nearest
from meegfc.plots import (
    COLOURS,
    INK,
    SPARE,
    WIDTH,
    brain_maps,
    connectome_matrices,
    draw_edges,
    expect,
    say,
    self_check,
    shades,
    show,
    use_style,
)
from meegfc.stats import above_zero_p, label_permutation_p
from meegfc.studies import coquelet2020 as paper

use_style()
MEG, EEG = COLOURS["meg"], COLOURS["eeg"]

# %% [markdown]
# ## One signal for each parcel
#
# The paper takes its parcels from the automated anatomical labelling (AAL) atlas, which follows the
# folds of one brain.

# %% tags=["hide-input"]
atlas = aal()
tints = dict(
    zip(pd.unique(atlas.lobes), (SPARE[0], SPARE[2], "#EEE08A", "#D9B382", "0.75"), strict=True)
)
palette = np.array([to_rgb(tints[lobe]) for lobe in atlas.lobes])
on_right = (atlas.voxel_labels >= 0) & (atlas.hemispheres[atlas.voxel_labels] == "right")
voxels, labels = atlas.voxels[on_right], atlas.voxel_labels[on_right]
pixels = np.stack(np.meshgrid(np.arange(-108, 78, 0.5), np.arange(-52, 88, 0.5)), axis=-1)

fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.2))
for ax, title, side in zip(axes, ("From the right", "From the midline"), (1, -1), strict=True):
    order = np.argsort(-side * voxels[:, 0], kind="stable")  # nearest to the viewer first
    if side < 0:  # leave out the far wall, which would show through the gap in the middle
        order = order[(voxels[order, 0] < 22) | (voxels[order, 2] < -10)]
    places, first = np.unique(voxels[order, 1:], axis=0, return_index=True)
    reach, near = KDTree(places).query(pixels, k=9)
    seen = stats.mode(labels[order][first][near], axis=-1).mode  # a vote smooths the borders
    seen[reach[..., 0] > 2] = -1
    picture = np.where(seen[..., None] < 0, 1.0, palette[seen])
    picture[(seen != np.roll(seen, 1, 0)) | (seen != np.roll(seen, 1, 1))] = 0.25
    ax.imshow(picture, origin="lower", extent=(-108, 78, -52, 88))
    ax.set(title=title, xlim=(-108, 78)[::side])
    ax.set_axis_off()
pointer = {"arrowstyle": "-|>", "color": INK}
axes[0].annotate("postcentral", (-16, 44), (20, 80), arrowprops=pointer, va="center")
key = [Patch(color=colour, label=lobe) for lobe, colour in tints.items()]
fig.legend(handles=key, loc="outside lower center", ncols=5, handlelength=1, columnspacing=1.2)
show(
    fig,
    "The right hemisphere from outside and from the midline, cut into parcels coloured by lobe.",
    caption="**The atlas has 41 parcels in each hemisphere.** Colours are the five lobes by which "
    "we sort them. A few parcels are hidden in folds.",
)

# %% [markdown]
# Each parcel holds many sources. Can we simply average their signals?

# %%
lab = paper.Laboratory(scale, seed)
subject = lab.brain(0, lab.size.duration)
estimates = lab.reconstruct(0, subject, [("MEG", "beta"), ("BEM3", "beta")])
meg = estimates["MEG", "beta"]

parcel = list(atlas.names).index("Postcentral_R")
F = meg.filters[atlas.label(lab.grid) == parcel]  # (sources in the parcel, sensors)
S = F @ meg.covariance @ F.T  # their covariance

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(4.6, 3.3))
within = S / np.sqrt(np.outer(np.diag(S), np.diag(S)))
image = ax.imshow(within, "RdBu_r", vmin=-1, vmax=1)
ax.set(xlabel="Source", ylabel="Source")
fig.colorbar(image, label="Correlation of signals", ticks=[-1, 0, 1])
show(
    fig,
    "A chequered matrix of strong positive and strong negative correlations.",
    caption="**The sources of the right postcentral parcel,** in one simulated MEG recording.",
)
expect(within.min() < -0.7, "some sources are nearly copies with opposite signs")

# %% [markdown]
# Many pairs are nearly copies, but with either sign, since nothing decides which way along its axis
# a source points. An average lets such copies cancel.
# The paper takes the parcel's **first principal component** instead, the weighted sum that keeps
# the most variance:
#
# $$
# s(t) = u^\mathsf{T} F\, x(t)
# $$ (parcel-signal)
#
# The rows of $F$ are the minimum norm filters of the parcel's sources, and $x$ is the sensor data.
# The weights $u$ are the leading eigenvector of the sources' covariance, and take care of the
# signs.

# %%
u = np.linalg.eigh(S).eigenvectors[:, -1]
by_hand = u @ F @ meg.z[0]
assert abs(np.corrcoef(by_hand, meg.parcel_signals()[0][parcel])[0, 1]) > 0.9999

equal = np.ones(len(S)) / np.sqrt(len(S))
for name, weights in ("average", equal), ("first component", u):
    print(f"{name:16} keeps {weights @ S @ weights / np.trace(S):.0%} of the parcel's variance")

# %% [markdown]
# ## MEG and EEG give much the same connectome
#
# Every pair of parcels now goes through {eq}`regression-orthogonalization`, once in each direction,
# and the two results are averaged. That makes 3,321 **edges**. For the truth, we do the same with
# one simulated dipole near each parcel's centre. Following the paper, we divide each subject's
# connectome by its own mean, so that we compare patterns and not levels.

# %%
results = paper.static_results(lab)
connectomes = results.connectome.copy(data=paper.regional(results.connectome.values))
group = connectomes.mean("subject")  # (analysis, band, edge)
truth = results.true_connectome.mean("subject")

# %% tags=["hide-input"]
panels = {name: group.sel(analysis=name, band="beta").values for name in paper.MAIN}
panels["Truth"] = paper.regional(truth.sel(band="beta").values)
fig = connectome_matrices(panels, "Connectivity (1 is the mean)", columns=2)
show(
    fig,
    "Three similar connectomes, and a true one with sharper and stronger edges.",
    caption="**A simulated group's beta connectomes.** Each cell is an edge. Parcels are sorted by "
    "hemisphere, then by lobe: frontal, parietal, occipital, temporal and cingulate. The upper "
    "right and lower left quarters join the hemispheres.",
)
i, j = np.triu_indices(len(atlas.names), 1)  # the two ends of each edge
for name in paper.MAIN:
    in_lobe = pd.Series(panels[name]).groupby([atlas.lobes[i], atlas.lobes[j]]).mean()
    expect(in_lobe["parietal", "parietal"] > 1.2, "edges are strong among the parietal parcels")
    expect(panels[name].std() < 0.8 * panels["Truth"].std(), "estimates have less contrast")

# %% [markdown]
# All three analyses find bright parietal blocks, and all have less contrast than the truth. We
# correlate them over their edges, and add BEM3 with the FEM's skull as a control.

# %%
pairs = [("MEG", "BEM3"), ("MEG", "FEM5"), ("BEM3", "FEM5"), ("BEM3", "BEM3, FEM's skull")]
pairs += [(name, "truth") for name in paper.MAIN]
similarity = pd.DataFrame()
for band in paper.BANDS:
    edges = group.sel(band=band).to_pandas().T
    edges["truth"] = truth.sel(band=band)
    similarity[band] = pd.Series({f"{a} with {b}": edges[a].corr(edges[b]) for a, b in pairs})
similarity.round(2)

# %% tags=["remove-input"]
least, skull = similarity.iloc[:2].min(axis=None), similarity.iloc[3].min()
record(least_similarity=least, skull_similarity=skull)
accuracy = similarity.iloc[4:].max(axis=None)
in_beta = connectomes.sel(analysis=["MEG", "BEM3"], band="beta").values
own = np.array([np.corrcoef(pair)[0, 1] for pair in in_beta])
say(
    f"MEG and EEG correlate at **{least:.2f}** or more. Single subjects' correlations "
    f"are above zero too (p = {above_zero_p(own):.0e}), and the skull hardly "
    f"matters. But no analysis correlates with the truth above {accuracy:.2f}. One dipole is a "
    "noisy stand-in for a parcel. And the analyses share their blur, so their agreement is no "
    "measure of their accuracy."
)
expect(least > accuracy + 0.05, "MEG and EEG agree with each other better than with the truth")
expect(skull > 0.97 and above_zero_p(own) < 0.001, "subjects agree, and the skull hardly matters")

# %% [markdown]
# ## Where do they differ?
#
# Each subject gives a difference $d_s$ between two analyses at each edge. If the analyses were
# interchangeable, we could swap their labels in any subject, which flips the sign of $d_s$. So we
# compare the observed sum with the sums under every pattern of signs. Here are eight subjects.


# %%
def difference(a, b, band):
    return (connectomes.sel(analysis=a, band=band) - connectomes.sel(analysis=b, band=band)).values


d = difference("MEG", "BEM3", "beta")[:8].astype(float)  # (subject, edge)
signs = np.array(list(product([1, -1], repeat=len(d))))  # (pattern, subject)
sums, observed = signs @ d, d.sum(axis=0)
p = np.mean(np.abs(sums) >= np.abs(observed) - 1e-9, axis=0)
assert np.abs(p - label_permutation_p(d, 10**6)).mean() < 1e-4

# %% tags=["hide-input"]
edge = np.abs(p - 0.05).argmin()
fig, ax = plt.subplots(figsize=(WIDTH, 2.2))
ax.hist(sums[:, edge], 25, color=COLOURS["null"])
ax.axvline(observed[edge], color=INK)
ax.axvline(-observed[edge], color=INK, ls=":")
ax.set(xlabel="MEG minus EEG, summed over subjects", ylabel="Patterns")
show(
    fig,
    "A histogram of sums centred on zero, with the observed sum in one tail.",
    caption=f"**The permutation test at one simulated edge.** Of {len(signs)} patterns of signs, "
    f"{p[edge] * len(signs):.0f} reach the observed sum (solid) or its mirror image (dotted).",
)

# %% [markdown]
# The p-value is the share of the patterns $\sigma_s = \pm 1$ for which
#
# $$
# \Bigl|\sum_s \sigma_s d_s\Bigr| \ge \Bigl|\sum_s d_s\Bigr|
# $$ (label-permutation)
#
# Among thousands of edges, many would pass p < 0.05 by chance. So the paper divides 0.05 by the
# number of *independent* edges. If the parcels' signals are worth $\rho$ independent ones, these
# make $\rho(\rho - 1)/2$ pairs. Here $\rho$ is the {term}`rank` of the lead field at the parcels
# alone, which is lower than the last chapter's rank for the whole grid.

# %%
rho = results.parcel_rank.mean(["subject", "band"]).to_series()
n_independent = (rho * (rho - 1) / 2).round()
threshold = 0.05 / n_independent["MEG"]  # MEG has the most, so this is the strictest
print(f"MEG: ρ = {rho['MEG']:.1f}, so p must be below 0.05/{n_independent['MEG']:.0f}")

# %% tags=["remove-input"]
record(connectome_dof=n_independent.to_dict())
expect(rho["MEG"] < results.map_rank.mean("subject")[0], "parcels have a lower rank than the grid")
expect(n_independent["MEG"] == n_independent.max(), "MEG has the most independent edges")

# %% [markdown]
# The paper's threshold is 0.05/360, for a $\rho$ of about 27.


# %%
def significant(d):
    """+1 or −1 where the mean difference passes the corrected test, and 0 elsewhere."""
    return np.sign(d.mean(axis=0)) * (label_permutation_p(d, 10**6) < threshold)


contrasts = {}
for model, band in product(["BEM3", "FEM5"], paper.BANDS):
    contrasts[model, band] = difference("MEG", model, band)
found = {key: significant(d) for key, d in contrasts.items()}

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.7))
for ax, band in zip(axes, paper.BANDS, strict=True):
    higher = found["BEM3", band]
    draw_edges(ax, higher > 0, MEG)
    draw_edges(ax, higher < 0, EEG)
    ax.set_title(band.capitalize(), loc="center")
    ax.set_xlabel(f"MEG higher: {np.sum(higher > 0)}, EEG higher: {np.sum(higher < 0)}")
show(
    fig,
    "Edges that differ between MEG and EEG, on brains seen from above. Beta has the most.",
    caption="**Edges that differ in the simulated group,** from above with the nose up. Blue ones "
    "are higher in MEG, and orange ones in EEG with BEM3.",
)
in_each = [np.count_nonzero(found["BEM3", band]) for band in paper.BANDS]
expect(in_each[1] > in_each[0], "some edges differ, and more of them in the beta band")
forward = pd.Series(atlas.centroids[i, 1] + atlas.centroids[j, 1])
of_meg, of_eeg = (forward[found["BEM3", "beta"] == sign].mean() for sign in (1, -1))
expect(of_meg > of_eeg, "in beta, MEG's edges lie farther forward than EEG's")

# %% [markdown]
# The brain was the same, so these come from the instruments, or from chance: in
# {doc}`our audit <../manual/audit>`, this threshold finds a false edge in more than the promised 5%
# of studies. For your own work, call `label_permutation_p` with `maximum=True`. Each edge must then
# beat the largest value that swapping labels gives at *any* edge.
#
# In the paper, MEG's edges gathered at the back and EEG's at the front. Our beta edges lean the
# other way. To measure the tilt, we take MEG minus EEG within the parietal and occipital lobes, and
# subtract the same within the frontal lobes. The paper predicts a positive number.

# %%
i, j = np.triu_indices(len(atlas.names), 1)  # the two ends of each edge
front, back = atlas.lobes == "frontal", np.isin(atlas.lobes, ["parietal", "occipital"])


def back_minus_front(d):
    return d[:, back[i] & back[j]].mean(axis=1) - d[:, front[i] & front[j]].mean(axis=1)


tilt = {key: back_minus_front(d) for key, d in contrasts.items()}
t = {key: stats.ttest_1samp(values, 0).statistic for key, values in tilt.items()}

# %% tags=["remove-input"]
record(front_back_t=min(t.values()))
means = [values.mean() for values in tilt.values()]
say(
    f"Ours is negative with both bands and head models, from **{min(means):+.2f} to "
    f"{max(means):+.2f}** of the mean connectivity. But none is significant (t from "
    f"{min(t.values()):.1f} to {max(t.values()):.1f}), so this reversed tilt may be chance."
)
expect(max(means) < 0, "all four contrasts are against the paper's direction")
expect(max(map(abs, t.values())) < 2.1, "none of the four is significant")

# %% [markdown]
# ## Is it the distance to the sensors?
#
# The paper explains its tilt by a fact about helmets. Electrodes touch the scalp everywhere, but a
# head that leans back leaves a gap at the forehead. Our simulated head leans back too.

# %%
extra = lab.sensor_distances("meg") - lab.sensor_distances("eeg")  # for each parcel, in mm

# %% tags=["hide-input"]
fig = brain_maps({"": extra}, atlas.centroids, "Extra distance (mm)")
show(
    fig,
    "The extra distance to the MEG sensors is larger at the front of the brain than at the back.",
    caption="**How much farther the nearest MEG sensor is than the nearest electrode,** in the "
    f"simulated laboratory: {extra[front].mean():.0f} mm for the frontal lobes, and "
    f"{extra[back].mean():.0f} mm at the back. The paper has about 40 and 20 mm.",
)
expect(extra.min() > 0, "the helmet is farther from every parcel than the electrodes are")
expect(extra[front].mean() > extra[back].mean() + 5, "the gap is larger at the front")

# %% [markdown]
# The paper fits the mean difference at each edge by the extra distances $e_i$ and $e_j$ of its two
# parcels:
#
# $$
# \bar d_{ij} \approx a + b\,(e_i + e_j)
# $$ (distance-regression)
#
# It subtracts the fit and tests again, and is left with no significant edge. We do the same.

# %%
design = np.column_stack([np.ones(len(i)), extra[i] + extra[j]])
n_before, n_after, explained = 0, 0, []
for key, d in contrasts.items():
    fit = design @ np.linalg.lstsq(design, d.mean(axis=0))[0]
    n_before += np.count_nonzero(found[key])
    n_after += np.count_nonzero(significant(d - fit))
    explained.append(fit.var() / d.mean(axis=0).var())

# %% tags=["remove-input"]
record(share_left=n_after / n_before if n_before else np.nan)
say(
    f"Distance explains at most {max(explained):.0%} of the differences' variance. Over both bands "
    f"and heads, {n_before} edges are significant before the regression and **{n_after}** after it."
)
expect(max(explained) < 0.15 and n_after > 0.7 * n_before, "distance explains little")

# %% [markdown]
# A regression cannot tell distance from anything else that changes from front to back. An
# intervention can. We record the same brains again with the head in the centre of the helmet.

# %%
moved = {band: back_minus_front(difference("MEG", "MEG, centred", band)) for band in paper.BANDS}

# %% tags=["remove-input"]
record(effect_of_leaning={band: values.mean() for band, values in moved.items()})
effects = [f"{v.mean():+.3f} ± {stats.sem(v):.3f} in the {b} band" for b, v in moved.items()]
say(
    "Leaning back by a centimetre changes MEG's back-minus-front balance by "
    f"{' and '.join(effects)} (mean and standard error). Alpha moves in the paper's direction, by "
    "about two standard errors. But that is only a few per cent of the mean connectivity."
)
expect(all(abs(v.mean()) < 0.07 for v in moved.values()), "leaning back changes little")
expect(1.5 < moved["alpha"].mean() / stats.sem(moved["alpha"]) < 2.5, "alpha hints at the tilt")

# %% [markdown]
# Why so little? A correlation ignores how strong a signal is, until the signal sinks into the
# sensor noise, and our sensors are quiet. Noisier ones, or weaker frontal rhythms, would favour the
# paper's mechanism. Real EEG also has remains of eye and muscle activity, which are large at the
# front. So we cannot say what caused the tilt in the paper's recordings.
#
# ## Slow envelopes agree better than fast ones
#
# The recordings are simultaneous, so we can skip connectivity and correlate each parcel's MEG
# envelope with its EEG envelope. The paper does so after a low-pass filter at 1 Hz, as above, and
# at 10 Hz, as the next chapter needs. It found the slow ones more alike.

# %% tags=["hide-input"]
z = np.arctanh(results.envelope_likeness).assign_coords(lobe=("parcel", atlas.lobes))
lobes = pd.unique(atlas.lobes)
by_lobe = z.groupby("lobe").mean().sel(lobe=lobes)  # (subject, model, band, cutoff, lobe)

fig, axes = plt.subplot_mosaic("sf;bb", figsize=(WIDTH, 4.8))
source = nearest(lab.grid, paper.SEEDS["somatosensory"].position)
for key, cutoff, shift, shade in zip("sf", (1, 10), (-0.19, 0.19), shades(2), strict=True):
    for one, name, colour in zip(estimates.values(), ("MEG", "EEG"), (MEG, EEG), strict=True):
        trace = stats.zscore(envelopes(one.source_signals([source]), cutoff)[0])[:40]
        times = (np.arange(len(trace)) + 0.5) / (2 * cutoff)
        axes[key].plot(times, trace, color=colour, lw=1.6, label=name)
    axes[key].set(title=f"Below {cutoff} Hz", xlabel="Time (s)")
    r = np.tanh(by_lobe.sel(model="BEM3", band="beta", cutoff=cutoff).mean("subject"))
    axes["b"].bar(np.arange(5) + shift, r, 0.36, color=shade, label=f"below {cutoff} Hz")
axes["s"].set_ylabel("Envelope (SDs)")
axes["s"].legend(loc="upper left")
axes["b"].set(xticks=range(5), xticklabels=lobes, ylabel="MEG with EEG (r)", ylim=(0, 1))
axes["b"].legend(ncols=2, loc="upper center")
show(
    fig,
    "Slow envelopes of MEG and EEG follow each other, and fast ones less so, in every lobe.",
    caption="**Simulated beta envelopes.** Above, one somatosensory source: twenty seconds of the "
    "slow envelope, and the first two of the fast one. Below, the group's "
    "correlation between MEG and EEG (BEM3) in each lobe.",
)

# %% tags=["remove-input"]
advantage = by_lobe.sel(cutoff=1) - by_lobe.sel(cutoff=10)
record(least_slow_advantage=advantage.mean("subject").min().item())
two = results[["connectome"]].sel(analysis=["MEG", "BEM3"]).rename(analysis="modality")
two = two.assign_coords(modality=["meg", "eeg"])
two["envelope_likeness"] = results.envelope_likeness.sel(model="BEM3").broadcast_like(two.modality)
record(measures=paper.measures(two))
expect(advantage.mean("subject").min() > 0.05, "slow envelopes agree better everywhere")

# %% [markdown]
# Our slow envelopes agree better too, in every lobe, band and head. MEG and EEG weigh the dipoles
# of a patch differently, so each hears its own mixture of carriers, with its own fast flicker. Only
# the slow swell that we planted is common to the whole patch.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# The MEG and EEG connectomes of a group correlate at 0.9. What follows about their accuracy?
#
# - [x] Little, since they may share errors.
#   > Both blur neighbouring parcels together, and that alone makes them alike.
# - [ ] Each correlates with the truth at 0.9 or more.
#   > That would need their errors to be independent.
# - [ ] Either will do for a single patient.
#   > One person's connectome is much noisier than a group's.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# Each connectome is divided by its own mean. Suppose that EEG adds coupling at the front, and
# equals MEG everywhere else. What do we see at the back?
#
# - [ ] No difference.
#   > That is true before the division. But the two means differ.
# - [x] MEG is stronger.
#   > EEG is divided by a larger mean. So one change can look like two.
# - [ ] EEG is stronger there too.
#   > A larger mean lowers all the other edges.
# ```

# %% [markdown]
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# What is the smallest number of subjects with which any edge can pass the paper's threshold of
# 0.05/360? Use {eq}`label-permutation`, and store your answer as `fewest`.
# ```

# %% tags=["solution"]
fewest = int(np.ceil(np.log2(2 * 360 / 0.05)))
print(fewest)

# %% [markdown] tags=["solution"]
# Even if all subjects agree, two of the $2^n$ patterns are as extreme as the data. A smaller group
# finds nothing, however large the effect. That is what happens here at the scale `quick`.

# %% tags=["check"]
with self_check():
    best = [label_permutation_p(np.ones((n, 1)), 10**6)[0] for n in (fewest - 1, fewest)]
    assert best[0] > 0.05 / 360 > best[1], "Count the patterns that are as extreme as the data."

# %% [markdown]
# ```{admonition} Exercise 2: plot
# :class: exercise
# How many people does the agreement need? For each $n$ from one to all, average the beta
# `connectomes` of the first $n$ subjects, and correlate MEG with BEM3. Store the values as
# `by_size`, and plot them against $n$.
# ```

# %% tags=["solution"]
both = connectomes.sel(analysis=["MEG", "BEM3"], band="beta").values
sizes = range(1, len(both) + 1)
by_size = [np.corrcoef(both[:n].mean(axis=0))[0, 1] for n in sizes]

fig, ax = plt.subplots(figsize=(WIDTH, 2.5))
ax.plot(sizes, by_size, "o-")
ax.set(xlabel="Subjects", ylabel="MEG with EEG (r)", ylim=(0, 1))
show(fig, "A curve that rises and levels off.", caption="**Agreement in simulated groups.**")

# %% tags=["solution", "remove-input"]
expect(by_size[0] + 0.1 < by_size[-1] < 0.95, "agreement grows with the group, and stays below 1")

# %% [markdown] tags=["solution"]
# Averaging removes noise that the instruments do not share, but not their steady differences.
# Agreement between groups is no promise for one patient.

# %% tags=["check"]
with self_check():
    assert len(by_size) == lab.size.n_subjects, "Give one value for each size of group."
    ends = own[0], similarity.beta["MEG with BEM3"]
    assert np.allclose([by_size[0], by_size[-1]], ends, atol=1e-3), "Average, and then correlate."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Pairwise regression leaves leakage from third parcels. `symmetric_connectome(x, 100)` makes all
# rows of `x`, sampled at 100 Hz, orthogonal at once. Imitate an average-referenced cap of 32
# electrodes, and mix its random signals into 82 parcels, as `x`. How many parcels will the method
# accept? Store that as `most`.
# ```

# %% tags=["solution"]
rng = np.random.default_rng(seed)
electrodes = rng.standard_normal((32, 2000))
x = rng.standard_normal((82, 32)) @ (electrodes - electrodes.mean(axis=0))
most = np.linalg.matrix_rank(x)
try:
    symmetric_connectome(x[: most + 1], 100)
except InputError as error:
    print(error)

# %% [markdown] tags=["solution"]
# The reference costs one dimension, and each orthogonal signal needs one of its own. With the
# paper's dense net the arithmetic goes through, but most dimensions hold only noise. That is why
# the paper keeps to pairs.

# %% tags=["check"]
with self_check():
    assert len(x) == 82 and most == np.linalg.matrix_rank(x), "Try fewer and fewer rows of x."
    assert 16 < most < 32, "Remember the reference."

# %% [markdown]
# ## What to remember
#
# - Summarise a parcel by a principal component. An average cancels sources of opposite sign.
# - The static connectomes of MEG and EEG agree, in the paper and here. In our simulation they agree
#   with each other better than with the truth.
# - The paper found EEG stronger at the front and MEG at the back, and blamed the helmet. In our
#   simulation, leaning back nudges alpha that way, but too little to give the tilt.
# - Fast envelopes differ between instruments even when the brain is the same.
#
# ## References
#
# ```{footbibliography}
# ```
