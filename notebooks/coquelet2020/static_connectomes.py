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
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from meegfc import InputError, record
from meegfc.connectivity import envelopes, symmetric_connectome
from meegfc.head import aal, nearest
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    WIDTH,
    brain_maps,
    connectome_matrices,
    draw_edges,
    say,
    self_check,
    show,
    use_style,
)
from meegfc.stats import above_zero_p, label_permutation_p, similarity_p
from meegfc.studies import coquelet2020 as paper

use_style()
MEG, EEG = COLOURS["meg"], COLOURS["eeg"]

# %% [markdown]
# ## One signal for each parcel
#
# The atlas has 82 parcels, and each holds several points of our grid. The obvious way to give a
# parcel one signal is to average them. Look first at how the sources of one parcel relate.

# %%
lab, atlas = paper.Laboratory(scale, seed), aal()
subject = lab.brain(0, lab.size.duration)
estimates = lab.reconstruct(0, subject, [("MEG", "beta"), ("BEM3", "beta")])
meg = estimates["MEG", "beta"]

parcel = list(atlas.names).index("Postcentral_R")
F = meg.filters[atlas.label(lab.grid) == parcel]  # (sources in the parcel, sensors)
S = F @ meg.covariance @ F.T  # their covariance

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(4.2, 3.1))
image = ax.imshow(S / np.sqrt(np.outer(np.diag(S), np.diag(S))), "RdBu_r", vmin=-1, vmax=1)
ax.set(xlabel="Source", ylabel="Source", title="The right postcentral gyrus")
fig.colorbar(image, label="Correlation of signals")
show(fig, "A chequered matrix of strong positive and strong negative correlations.")

# %% [markdown]
# Many pairs are nearly copies, but with either sign. A source's direction of largest variance may
# point one way or the opposite way, and nothing decides which. An average lets such copies cancel.
# The paper takes the parcel's **first principal component** instead:
#
# $$
# s(t) = u^\mathsf{T} F\, x(t), \qquad u = \text{the leading eigenvector of } F C F^\mathsf{T}
# $$ (parcel-signal)
#
# The rows of $F$ are the minimum norm filters of the parcel's sources, $x$ is the sensor data and
# $C$ its covariance. The weights $u$ take care of the signs. We never need the sources' own time
# series.

# %%
u = np.linalg.eigh(S).eigenvectors[:, -1]
by_hand = u @ F @ meg.z[0]
assert abs(np.corrcoef(by_hand, meg.parcel_signals()[0][parcel])[0, 1]) > 0.9999

equal = np.ones(len(S)) / np.sqrt(len(S))
for name, weights in ("average", equal), ("first component", u):
    print(f"{name:16} keeps {weights @ S @ weights / np.trace(S):.0%} of the parcel's variance")

# %% [markdown]
# ## The connectomes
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
panels = {
    f"{a}, {b}": group.sel(analysis=a, band=b).values for b in paper.BANDS for a in paper.MAIN
}
fig = connectome_matrices(panels, "Connectivity (1 is the mean)")
show(fig, "Six similar connectomes, with the strongest edges among parietal and occipital parcels.")
fig = connectome_matrices(
    {f"Truth, {b}": truth.sel(band=b).values for b in paper.BANDS},
    "Envelope correlation",
    columns=2,
)
show(fig, "The true connectomes have a few sharp, strong edges on a weak background.")

# %% [markdown]
# The first figure is our counterpart of the paper's Figure 2. Parcels are sorted by hemisphere, and
# then by lobe: frontal, parietal, occipital, temporal and cingulate. The blocks away from the
# diagonal join the hemispheres. All three analyses find the strongest edges in the parietal and
# occipital lobes, and all are blurred versions of the truth below them.
#
# Edges are even less independent than sources. If the lead field of the 82 parcel signals has a
# rank of $\rho$, the paper counts $\rho(\rho - 1)/2$ independent edges.

# %%
rho = results.parcel_rank.mean(["subject", "band"]).to_series()
dof = (rho * (rho - 1) / 2).round()

PAIRS = [("MEG", "BEM3"), ("MEG", "FEM5"), ("BEM3", "FEM5")]
similarity = {}
for band in paper.BANDS:
    edges = group.sel(band=band).to_pandas().T.assign(truth=truth.sel(band=band))
    pairs = [*PAIRS, ("BEM3", "BEM3, FEM's skull"), *((name, "truth") for name in paper.MAIN)]
    similarity[band] = {f"{a} with {b}": edges[a].corr(edges[b]) for a, b in pairs}
similarity = pd.DataFrame(similarity)
similarity.round(3)

# %% tags=["remove-input"]
least, skull = similarity.iloc[:2].min(axis=None), similarity.iloc[3].min()
record(least_similarity=least, skull_similarity=skull, connectome_dof=dof.to_dict())
say(
    f"We count {dof['MEG']:.0f}, {dof['BEM3']:.0f} and {dof['FEM5']:.0f} independent edges for "
    "MEG, BEM3 and FEM5, where the paper has 360, 148 and 100. MEG and EEG correlate at "
    f"**{least:.2f}** or more (p = {similarity_p(least, dof.min()):.0e} with the smallest count). "
    f"Giving the BEM the FEM's skull leaves its connectome nearly unchanged, at {skull:.3f}. But "
    f"look at the last three rows. No analysis correlates with the truth above "
    f"{similarity.iloc[4:].max(axis=None):.2f}. One dipole is a noisy stand-in for a parcel, and "
    "that is part of the reason. The other part is that the analyses share their blur, so their "
    "agreement is not a measure of their accuracy."
)

# %% [markdown]
# That p-value rests on the count of independent edges, which is too generous: between connectomes
# with nothing in common, the test fires far more often than it should ({doc}`../manual/audit`). A
# test that needs no such count correlates each subject's own two connectomes, and asks whether the
# subjects' correlations are above zero.

# %%
in_beta = connectomes.sel(analysis=["MEG", "BEM3"], band="beta").values
own = np.array([np.corrcoef(pair)[0, 1] for pair in in_beta])
print(f"MEG with BEM3, subject by subject: mean {own.mean():.2f}, p = {above_zero_p(own):.0e}")

# %% [markdown]
# ## Where do they differ?
#
# Each subject gives a difference $d_s$ between two analyses at each edge. If the analyses were
# interchangeable, we could swap their labels in any subject, which flips the sign of $d_s$. So we
# compare the observed sum with the sums under all such swaps:
#
# $$
# p = \text{the share of sign patterns } \sigma \text{ with }
# \Bigl|\sum_s \sigma_s d_s\Bigr| \ge \Bigl|\sum_s d_s\Bigr|, \qquad \sigma_s = \pm 1
# $$ (label-permutation)
#
# The paper draws a million patterns at random. Up to 20 subjects there are not many more than that
# in all, and the helper then goes through every one. Here is the test for eight subjects at most.


# %%
def difference(a, b, band):
    return (connectomes.sel(analysis=a, band=band) - connectomes.sel(analysis=b, band=band)).values


d = difference("MEG", "BEM3", "beta")[:8].astype(float)
sigma = 1 - 2 * (np.arange(2 ** len(d))[:, None] >> np.arange(len(d)) & 1)  # every pattern
p = np.mean(np.abs(sigma @ d) >= np.abs(d.sum(axis=0)) - 1e-9, axis=0)
assert np.abs(p - label_permutation_p(d, 10**6)).mean() < 1e-4

# %% [markdown]
# An edge counts as significant if its p-value is below 0.05 divided by the larger number of
# independent edges. That is the paper's correction. Comparing each edge with the *largest* of every
# swap needs no count, and is exact. We give its result under each panel too.


# %%
def significant(d, n_independent):
    """+1 or −1 where the mean difference passes the corrected test, and 0 elsewhere."""
    return np.sign(d.mean(axis=0)) * (label_permutation_p(d, 10**6) < 0.05 / n_independent)


found = {
    (a, b, band): significant(difference(a, b, band), max(dof[a], dof[b]))
    for band in paper.BANDS
    for a, b in PAIRS
}

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, 3, figsize=(WIDTH, 5.4), gridspec_kw={"hspace": 0.1})
for ax, ((a, b, band), signs) in zip(axes.flat, found.items(), strict=True):
    draw_edges(ax, signs > 0, MEG if a == "MEG" else INK)
    draw_edges(ax, signs < 0, EEG)
    counts = f"{a} higher: {np.sum(signs > 0)}, {b} higher: {np.sum(signs < 0)}"
    ax.set_title(f"{a} − {b}, {band}", loc="center")
    exact = label_permutation_p(difference(a, b, band), 10**6, maximum=True) <= 0.05
    ax.set_xlabel(f"{counts}\nby the maximum: {exact.sum()} in all", fontsize=8)
show(fig, "Edges that differ between analyses, on brains seen from above. Beta has the most.")

# %% [markdown]
# This is the paper's Figure 3, seen from above with the nose up. Blue edges are higher in MEG, and
# orange ones in EEG. In the last column, black is BEM3 and orange FEM5. The brain was the same, so
# every line is a difference between instruments or models. To test the paper's pattern directly, we
# take MEG minus EEG within the parietal and occipital lobes, and subtract the same within the
# frontal lobes. The paper predicts a positive number.

# %%
i, j = np.triu_indices(len(atlas.names), 1)
front, back = atlas.lobes == "frontal", np.isin(atlas.lobes, ["parietal", "occipital"])


def back_minus_front(d):
    return d[:, back[i] & back[j]].mean(axis=1) - d[:, front[i] & front[j]].mean(axis=1)


tilt = {
    (m, b): back_minus_front(difference("MEG", m, b)) for m in paper.MAIN[1:] for b in paper.BANDS
}
t = {key: stats.ttest_1samp(values, 0).statistic for key, values in tilt.items()}

# %% tags=["remove-input"]
record(front_back_t=min(t.values()))
means = [values.mean() for values in tilt.values()]
say(
    f"Over both bands and head models, it lies between **{min(means):+.2f} and {max(means):+.2f}** "
    f"of the mean connectivity, with t from {min(t.values()):.1f} to {max(t.values()):.1f}. "
    "The sign is the opposite of the paper's, but too uncertain to count against it."
)

# %% [markdown]
# ## Is it the distance to the sensors?
#
# The paper's explanation starts from a fact about helmets. Electrodes touch the scalp everywhere,
# but a head that leans back leaves a gap at the forehead. Our simulated head leans back too.

# %%
extra = lab.sensor_distances("meg") - lab.sensor_distances("eeg")  # for each parcel, in mm

# %% tags=["hide-input"]
fig = brain_maps({"MEG minus EEG": extra}, atlas.centroids, "Extra distance (mm)")
show(fig, "MEG sensors are farthest from the frontal lobes, and nearest to the back of the brain.")

# %% tags=["remove-input"]
say(
    f"As in the paper's Figure 4, the nearest MEG sensor is {extra[front].mean():.0f} mm farther "
    f"than the nearest electrode from a frontal parcel, and {extra[back].mean():.0f} mm from one "
    "at the back. The paper has about 40 and 20 mm."
)

# %% [markdown]
# The paper then fits the contrast at each edge by the extra distances $e_i$ and $e_j$ of its two
# parcels. In a symmetric matrix both get the same slope:
#
# $$
# \bar d_{ij} \approx a + b\,(e_i + e_j)
# $$ (distance-regression)
#
# We fit this over the edges of the group's mean, subtract it from every subject, and test again.

# %%
first, second = np.triu_indices(len(extra), 1)  # the two ends of each edge
design = np.column_stack([np.ones(len(first)), extra[first] + extra[second]])

n_before = n_after = 0
panels, explained = {}, []
for model, band in tilt:
    d = difference("MEG", model, band)
    fit = design @ np.linalg.lstsq(design, d.mean(axis=0))[0]
    n_before += np.count_nonzero(found["MEG", model, band])
    n_after += np.count_nonzero(significant(d - fit, dof["MEG"]))
    explained.append(fit.var() / d.mean(axis=0).var())
    if model == "BEM3":
        panels |= {f"MEG − BEM3, {band}": d.mean(axis=0), f"Fit by distance, {band}": fit}

# %% tags=["hide-input"]
fig = connectome_matrices(panels, "Difference in connectivity", columns=2, signed=True)
show(fig, "The contrasts are strong and detailed. Their fits by distance are faint and smooth.")

# %% tags=["remove-input"]
record(share_left=n_after / n_before if n_before else np.nan)
say(
    f"In this counterpart of Figure 5, the fits are faint. Distance explains {min(explained):.0%} "
    f"to {max(explained):.0%} of the contrast's variance. There are {n_before} significant edges "
    f"before the regression and **{n_after}** after it, where the paper was left with none."
)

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
    f"{' and '.join(effects)} (mean and standard error). Any effect is in the paper's "
    "direction, but it is a few hundredths of the mean connectivity at most."
)

# %% [markdown]
# Why does distance matter so little here? A correlation ignores how strong a signal is, until the
# signal sinks into the sensor noise. Our sensors are quiet, so even the frontal lobes stay well
# above it. With noisier sensors or weaker frontal rhythms the paper's mechanism would be stronger.
# And real EEG has something that ours lacks: remains of eye and muscle activity, which are largest
# at the front. Our result shows that the helmet's geometry is not sufficient for the paper's
# pattern. It does not show what caused it in their recordings.
#
# ## Do the envelopes themselves agree?
#
# The recordings are simultaneous, so we can skip connectivity and correlate each parcel's MEG
# envelope with its EEG envelope. The paper does so after a low-pass filter at 1 Hz, as above, and
# at 10 Hz, as the next chapter needs.

# %%
z = np.arctanh(results.envelope_likeness).assign_coords(lobe=("parcel", atlas.lobes))
lobes = pd.unique(aal().lobes)
by_lobe = z.groupby("lobe").mean().sel(lobe=lobes)  # (subject, model, band, cutoff, lobe)
advantage = by_lobe.sel(cutoff=1) - by_lobe.sel(cutoff=10)
p_filter = stats.ttest_1samp(advantage, 0).pvalue
p_place = stats.ttest_rel(by_lobe.sel(lobe="parietal"), by_lobe.sel(lobe="frontal")).pvalue

# %% tags=["hide-input"]
fig, axes = plt.subplot_mosaic("as;bf", figsize=(WIDTH, 4.4))
source = nearest(lab.grid, paper.SEEDS["somatosensory"].position)
for key, band in zip("ab", paper.BANDS, strict=True):
    for shift, cutoff, colour in (-0.19, 1, INK), (0.19, 10, GREY):
        r = np.tanh(by_lobe.sel(model="BEM3", band=band, cutoff=cutoff).mean("subject"))
        axes[key].bar(np.arange(5) + shift, r, 0.36, color=colour, label=f"{cutoff} Hz")
    axes[key].set_xticks(range(5), lobes, fontsize=8)
    axes[key].set(title=f"MEG with BEM3, {band}", ylabel="Correlation", ylim=(0, 1))
axes["a"].legend(ncols=2)
for key, cutoff in ("s", 1), ("f", 10):
    for ((name, _), one), colour in zip(estimates.items(), (MEG, EEG), strict=True):
        trace = stats.zscore(envelopes(one.source_signals([source]), cutoff)[0])[: 40 * cutoff]
        times = (np.arange(len(trace)) + 0.5) / (2 * cutoff)
        axes[key].plot(times, trace, color=colour, lw=1.4 if cutoff == 1 else 0.6, label=name)
    axes[key].set(title=f"One beta envelope, below {cutoff} Hz", ylabel="SDs from the mean")
axes["s"].legend(ncols=2)
axes["f"].set_xlabel("Time (s)")
show(fig, "Slow envelopes agree better than fast ones in every lobe, and parietal ones best.")

# %% tags=["remove-input"]
record(least_slow_advantage=advantage.mean("subject").min().item())
two = results[["connectome"]].sel(analysis=["MEG", "BEM3"]).rename(analysis="modality")
two = two.assign_coords(modality=["meg", "eeg"])
two["envelope_likeness"] = results.envelope_likeness.sel(model="BEM3").broadcast_like(two.modality)
record(measures=paper.measures(two))
say(
    "As in the paper's Figure 8, slow envelopes agree better than fast ones. At its threshold of "
    f"0.05/100, that holds in {np.sum(p_filter < 0.0005)} of {p_filter.size} combinations of lobe, "
    f"band and head model, and the parietal lobe differs from the frontal one in "
    f"{np.sum(p_place < 0.0005)} of {p_place.size}."
)

# %% [markdown]
# The traces, from the right somatosensory seed, show why. MEG and EEG weigh the dipoles of a patch
# differently, so each hears its own mixture of carriers, with its own fast flicker. Only the slow
# swell is common to the whole patch. We planted that swell, and planted more of it in the parietal
# lobe. But notice that fast envelopes disagree although both modalities watch one and the same
# brain.
#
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
# ```{admonition} Exercise 2: change
# :class: exercise
# The group's connectomes agree well. Do one person's? Correlate MEG with BEM3 in the beta band for
# each subject, and store the values as `single`.
# ```

# %% tags=["solution"]
both = connectomes.sel(analysis=["MEG", "BEM3"], band="beta").values
single = np.array([np.corrcoef(one)[0, 1] for one in both])
print(f"single subjects {single.mean():.2f}; the group {similarity.beta['MEG with BEM3']:.2f}")

# %% [markdown] tags=["solution"]
# Averaging removes noise that the modalities do not share. Agreement between groups is no promise
# for one patient.

# %% tags=["check"]
with self_check():
    assert len(single) == lab.size.n_subjects
    assert 0 < np.mean(single) < similarity.beta["MEG with BEM3"], "Expect less than for the group."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Pairwise regression leaves leakage from third parcels. `symmetric_connectome(x, sfreq)` makes all
# signals orthogonal at once. Imitate a cap of 32 electrodes: mix 31 random signals into 82, as `x`,
# and try it.
# ```

# %% tags=["solution"]
rng = np.random.default_rng(seed)
x = rng.standard_normal((82, 31)) @ rng.standard_normal((31, 2000))
try:
    symmetric_connectome(x, 100)
except InputError as error:
    print(error)

# %% [markdown] tags=["solution"]
# There is no room for 82 orthogonal signals in 31 dimensions. With 257 electrodes the arithmetic
# goes through, but most of the dimensions hold only noise. That is why the paper keeps to pairs.

# %% tags=["check"]
with self_check():
    assert len(x) == 82 and np.linalg.matrix_rank(x) == 31

# %% [markdown]
# ## What to remember
#
# - Summarise a parcel by a principal component. An average cancels sources of opposite sign.
# - The static connectomes of MEG and EEG agree, and the skull's conductivity hardly matters. They
#   agree with each other better than with the truth.
# - The same brain gives significantly different edges in MEG and EEG. In our simulation the
#   distance to the sensors explains little of that.
# - Fast envelopes differ between modalities even when the brain is the same.
#
# ## References
#
# ```{footbibliography}
# ```
