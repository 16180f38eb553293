# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Hubs
#
# A seed map answers only the question that you thought to ask. To do without a seed,
# {footcite:t}`hipp2012` correlated every point with every other, and looked for **hubs**: places
# that are coupled to unusually much of the brain. They found a different one for each band. Theta's
# lay deep in the medial temporal lobe, that of alpha and beta in the lateral parietal cortex, and
# low gamma's in the sensorimotor cortex. We plant those three, and try to find them again.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to build a group's graph, to measure degree and betweenness, and to put error
# bars on something that only the whole group has.
#
# **You need** {doc}`seed_networks`. **It takes** about an hour. All data are simulated MEG, with
# three hubs planted where the paper found them.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"
ratio = 5.83  # f/σf of the wavelets
regularization = 0.05

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats
from scipy.spatial.distance import cdist

from meegfc import betweenness, record
from meegfc.head import nearest, template
from meegfc.networks import GroupGraph, degree, normalized_betweenness
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    WIDTH,
    expect,
    frequency_axis,
    label_brain,
    say,
    self_check,
    shades,
    show,
    use_style,
)
from meegfc.simulation import blueprint
from meegfc.stats import above_zero_p, peak_permutation_p, two_way_anova
from meegfc.studies import hipp2012, scale_called

use_style()
rng = np.random.default_rng(seed)
MEG = COLOURS["meg"]
# The lowest carriers have fewer windows than MEG has sensors, as the last chapter explains.
warnings.filterwarnings("ignore", "At .* fewer wavelet windows")

# %% [markdown]
# ## From matrices to a graph
#
# We use the cohort of the last chapter, now with every grid point as a seed. That gives each
# subject a matrix of correlations for each carrier. A **graph** keeps only a yes or a no for each
# pair of points, or **nodes**: is there an **edge** between them?

# %%
size = scale_called(scale)
study = hipp2012.simulated_study(
    size, seed, hipp2012.Settings(ratio=ratio, regularization=regularization)
)
grid, carriers = template().grid(size.spacing), np.array(size.frequencies)
beta = np.abs(carriers - 16).argmin()

r = study.stack(f"matrix {beta}")  # (n_subjects, n_nodes, n_nodes), at 16 Hz
N, n = r.shape[:2]


# %% tags=["hide-input"]
def draw_brain(ax, title):
    """Draw a grey brain from above, and return where each node lies on it."""
    label_brain(ax, "top", {})
    ax.set_title(title)
    return grid[:, :2] + [77, 17]


areas = "DPFC", "auditory", "LPC", "visual"
few = [nearest(grid, hipp2012.PLACES[f"{s} {a}"]) for s in ("left", "right") for a in areas]
joined = GroupGraph(r).adjacency()[np.ix_(few, few)]
fig, panels = plt.subplot_mosaic("13;23", figsize=(WIDTH, 4.6), width_ratios=[1, 1.6])
numbers, yes_or_no, drawn = (panels[key] for key in "123")
image = numbers.imshow(r.mean(axis=0)[np.ix_(few, few)], vmin=0)
fig.colorbar(image, cax=numbers.inset_axes((1.05, 0, 0.06, 1)))
yes_or_no.imshow(joined, cmap="Greys", vmin=-0.1, vmax=1.2)
for ax, title in (numbers, "1. Correlations"), (yes_or_no, "2. Edge or no edge"):
    ax.set_xticks(range(8), list("abcdefgh"))
    ax.set_yticks(range(8), list("abcdefgh"))
    ax.set_title(title)
on_page = draw_brain(drawn, "3. The graph")[few]
for edge in np.argwhere(np.triu(joined)):
    drawn.plot(*on_page[edge].T, color=INK, lw=1.2)
drawn.plot(*on_page.T, "o", ms=19, mfc="white", mec=INK)
for letter, place in zip("abcdefgh", on_page, strict=True):
    drawn.text(*place, letter, size=12, ha="center", va="center")
show(
    fig,
    "A matrix of correlations becomes a black and white matrix, and then lines on a brain.",
    caption="""**From matrix to graph, for eight nodes of the simulated cohort at 16 Hz.** A test
    turns each pair's correlation into an edge (black) or none. Nodes c and g are parietal.""",
)

# %% [markdown]
# Which pairs get an edge? A fixed threshold would not do, since people differ in their overall
# level. The paper reuses its seed test. Nodes $i$ and $j$ are joined if, across subjects, their
# correlation is above the brain average of $i$, *or* above that of $j$. The two tests share an
# error rate of 1%.

# %%
excess = r - np.nanmean(r, axis=2, keepdims=True)
p = stats.ttest_1samp(excess, 0, alternative="greater").pvalue
A = (p < 0.01 / 2) | (p.T < 0.01 / 2)  # the adjacency matrix

graph = GroupGraph(r)
print(f"{A.mean():.0%} of the pairs are joined.")
print("Pairs on which the helper differs:", np.sum(graph.adjacency() != A))

# %% [markdown]
# ## Two ways to be important
#
# A node can have many neighbours, which gives it a high {term}`degree`. Or it can be a bridge that
# others must cross, which gives it a high **betweenness**. A toy graph shows the difference.

# %%
toy = np.zeros((11, 11), int)
toy[:5, :5] = toy[6:, 6:] = 1  # two tight groups
toy[5, [4, 6]] = toy[[4, 6], 5] = 1  # and node 5, which links them
np.fill_diagonal(toy, 0)

# %% tags=["hide-input"]
ring = np.exp(2j * np.pi * np.arange(1, 6) / 5)
xy = np.concatenate([ring - 2.2, [0], 2.2 - np.roll(ring, 1)])
fig, axes = plt.subplots(2, 1, figsize=(5.2, 3.9))
for ax, (title, measure) in zip(
    axes, [("Degree", degree), ("Betweenness", betweenness)], strict=True
):
    for edge in np.argwhere(np.triu(toy)):
        ax.plot(xy[edge].real, xy[edge].imag, color=GREY, lw=1, zorder=0)
    ax.scatter(xy.real, xy.imag, c=measure(toy), s=800, vmin=0, vmax=0.6)
    for at, value in zip(xy, measure(toy), strict=True):
        ink = INK if value > 0.3 else "white"
        ax.text(at.real, at.imag, f"{value:.2f}", color=ink, ha="center", va="center")
    ax.set(title=title, aspect="equal", xlim=(-3.5, 3.5), ylim=(-1.35, 1.35))
    ax.set_axis_off()
expect(degree(toy).argmin() == betweenness(toy).argmax() == 5, "the middle node is the bridge")
show(
    fig,
    "The node between two groups has the lowest degree and the highest betweenness.",
    caption="**One toy graph, twice.** The middle node has the fewest edges, and the most traffic.",
)

# %% [markdown]
# Degree $D_i$ is the share of the other nodes that node $i$ is joined to. Betweenness $B_i$ is its
# share of the shortest paths between other nodes:
#
# $$
# \begin{aligned}
# D_i &= \frac{1}{n-1} \sum_j A_{ij} \\
# B_i &= \frac{1}{(n-1)(n-2)} \sum_{h \ne j} \frac{\rho_{hj}(i)}{\rho_{hj}}
# \end{aligned}
# $$ (centrality)
#
# Here $A_{ij}$ is 1 for an edge and 0 for none. $\rho_{hj}$ is the number of shortest paths between
# two other nodes $h$ and $j$, and $\rho_{hj}(i)$ is how many of them pass through $i$. For the
# middle node we can count by hand. Every path from one group of five to the other must cross it, in
# either direction, and no other shortest path does.

# %%
print(f"degree:      {toy[5].sum() / 10:.3f}, helper {degree(toy)[5]:.3f}")
print(f"betweenness: {2 * 5 * 5 / (10 * 9):.3f}, helper {betweenness(toy)[5]:.3f}")

# %% [markdown]
# In the cohort's graph, this is what a high degree looks like.

# %% tags=["hide-input"]
parietal = np.array(blueprint.NETWORKS["parietal hub"].nodes)
best, typical = np.argsort(degree(A), kind="stable")[[-1, n // 2]]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.4))
for ax, node, title in zip(axes, (typical, best), ("A typical node", "The hub"), strict=True):
    on_page = draw_brain(ax, f"{title}: degree {degree(A)[node]:.0%}")
    for other in np.flatnonzero(A[node]):
        ax.plot(*on_page[[node, other]].T, ".-", color=MEG, lw=0.8, alpha=0.6)
    ax.plot(*on_page[node], "o", ms=10, mfc="white", mec=INK, mew=1.5)
show(
    fig,
    "A typical node has a few edges. The hub's edges fan out over both hemispheres.",
    caption="""**All the edges of two nodes (white), in the simulated cohort at 16 Hz.** One has the
    median degree, and the other the highest. Seen from above, nodes at different heights
    overlap.""",
)

# %% tags=["remove-input"]
density = np.array([degree(study.graph(f).adjacency()).mean() for f in carriers])
record(densest_carrier=carriers[density.argmax()])
miss = np.linalg.norm(parietal - grid[best], axis=1).min()
expect(miss < 25, "the best-connected node lies at the planted parietal hub")
expect(8 <= carriers[density.argmax()] <= 32, "the graph is densest for alpha and beta")
say(
    f"The best-connected node is {miss:.0f} mm from the parietal hub that we planted. Like the "
    f"paper's, our graph is densest in the alpha and beta range: at "
    f"{carriers[density.argmax()]:.3g} Hz it joins {density.max():.0%} of all pairs."
)

# %% [markdown]
# ## Could a hub be luck?
#
# Some node must come top, even in a random graph. To test a hub we take two steps.
#
# ### One map for each subject
#
# The graph belongs to the whole group, so we have one map of degree, and no spread. The
# **jackknife** recovers each subject's contribution by asking what changes when they are left out.
# If $R_s$ is the measure without subject $s$, then that subject's estimate is
#
# $$
# G_s = \sum_{u=1}^{N} R_u - (N - 1)\, R_s
# $$ (jackknife)
#
# To see that this is sensible, try it on a plain mean. It returns each subject's own value.

# %%
x = rng.normal(size=N)
R = np.array([np.delete(x, s).mean() for s in range(N)])
np.allclose(R.sum() - (N - 1) * R, x)

# %% [markdown]
# `hub_measures` does the same for degree and betweenness, at every carrier.
#
# ```{dropdown} A detail: leaving out two
# A graph jumps as edges cross their threshold. So the paper smooths $R_s$, by averaging over all
# the graphs that lack subject $s$ and one other, and so do we. These smaller groups have somewhat
# fewer edges. The estimates also scatter more than real subjects would, which makes the tests
# cautious on a grid of our size.
# ```

# %%
measures = hipp2012.hub_measures(study.graph(f) for f in carriers)
D = measures["degree"]  # (subject, carrier, node)

# %% [markdown]
# ### How high does a peak get by chance?
#
# If no place were special, we could shuffle each subject's nodes and lose nothing. So we shuffle,
# average over subjects, and note the highest value in the map. Many shuffles give a **null
# distribution** of peaks. A node that beats 95% of them is significant, and because each is the
# peak of a whole map, our search over all the nodes is already allowed for.

# %%
maps = D[:, beta]
chance_peaks = []
for _ in range(size.n_permutations):
    shuffled = rng.permuted(maps, axis=1)  # each subject's nodes, in a new order
    chance_peaks.append(shuffled.mean(axis=0).max())
threshold = np.percentile(chance_peaks, 95)
passes = maps.mean(axis=0) > threshold

_, corrected = peak_permutation_p(maps, size.n_permutations, rng)
print(f"{passes.sum()} nodes pass, and {np.sum(corrected < 0.05)} with the helper's own shuffles.")

# %% tags=["hide-input"]
fig, (null, found) = plt.subplots(2, 1, figsize=(WIDTH, 3.4), sharex=True)
bins = np.linspace(min(0, 100 * maps.mean(axis=0).min()), 105 * maps.mean(axis=0).max(), 60)
null.hist(100 * np.array(chance_peaks), bins, color=COLOURS["null"])
null.set(title="The peak of each shuffled map", ylabel="Shuffles")
found.hist(100 * maps.mean(axis=0), bins, color=MEG)
found.set(title="Every node of the actual map", xlabel="Degree (%)", ylabel="Nodes")
for ax in null, found:
    ax.axvline(100 * threshold, color=INK, ls="--")
expect(maps.mean(axis=0).max() > 1.2 * threshold, "the hub lies far beyond the threshold")
expect(passes.mean() < 0.25, "most nodes stay below the threshold")
show(
    fig,
    "Shuffled peaks form a narrow heap. Most nodes lie below it, and a tail lies far above.",
    caption="""**The null distribution, for the simulated cohort at 16 Hz.** The dashed line is
    above 95% of the shuffled peaks. The nodes to its right are significant hubs. Degrees come from
    the jackknife's smaller groups, so they run below those of the whole group.""",
)

# %% [markdown]
# ## Each band has its own hub
#
# Now for the paper's main result. We average the degree within each of its three bands.

# %%
bands = {
    "medial temporal hub": ("Theta", 4, 6),
    "parietal hub": ("Alpha and beta", 8, 23),
    "sensorimotor hub": ("Gamma", 32, 46),
}
in_band = {hub: (carriers >= low) & (carriers <= high) for hub, (_, low, high) in bands.items()}
band_degree = {hub: D[:, chosen].mean(axis=1) for hub, chosen in in_band.items()}
to_hub = {hub: cdist(grid, blueprint.NETWORKS[hub].nodes).min(axis=1) for hub in bands}


# %% tags=["hide-input"]
def seen_from(view, points):
    """Where MNI points lie on a brain that `label_brain` has drawn."""
    x, y, z = np.transpose(points)
    return 78 - y if view == "left" else 77 + x, z - 10


fig, axes = plt.subplots(3, 2, figsize=(WIDTH, 6.6), width_ratios=[198, 162])
for row, hub in zip(axes, bands, strict=True):
    values = 100 * band_degree[hub].mean(axis=0)
    order = np.argsort(values)  # the highest are drawn last
    sizes = 4 + 130 * (values[order] / values.max()) ** 2
    for ax, view in zip(row, ("left", "back"), strict=True):
        label_brain(ax, view, {})
        dots = ax.scatter(*seen_from(view, grid[order]), sizes, values[order], ec=INK, lw=0.4)
        planted = seen_from(view, blueprint.NETWORKS[hub].nodes)
        ax.plot(*planted, "o", ms=27, mfc="none", mec=COLOURS["truth"], mew=1.2, zorder=2)
        dots.set_zorder(3)
    row[0].set_title(f"{bands[hub][0]}: {hub}")
    fig.colorbar(dots, ax=row, label="Degree (%)", shrink=0.85, aspect=14)
show(
    fig,
    "Degree peaks at the planted hub for alpha and beta, and for gamma. Theta's map is noisy.",
    caption="""**Degree in three bands, in the simulated cohort.** We look through the brain, from
    the left and from behind. Each dot is the best-connected node along that line of sight, drawn
    larger for a higher degree. Rings mark the planted hubs. Each band has its own scale. The grid
    also covers the cerebellum and brainstem, which are not drawn.""",
)

# %% tags=["remove-input"]
theta, parietal_miss, gamma = (to_hub[hub][band_degree[hub].mean(axis=0).argmax()] for hub in bands)
record(theta_hub_error=theta, parietal_hub_error=parietal_miss, gamma_hub_error=gamma)
expect(max(parietal_miss, gamma) < 25, "the two upper hubs are found")
say(
    f"The peak lies {parietal_miss:.0f} mm from a planted node for alpha "
    f"and beta, {gamma:.0f} mm for gamma and {theta:.0f} mm for theta, on a grid of "
    f"{size.spacing:g} mm. The theta hub is the hardest. It lies deep, where MEG is weak, and a "
    "slow carrier has few windows."
)

# %% [markdown]
# A single peak is a noisy summary. A steadier one takes the nodes within 25 mm of each planted hub,
# and compares their degree with the brain's mean, at every carrier.

# %% tags=["hide-input"]
near_hub = {hub: D[..., to_hub[hub] < 25].mean(axis=2) for hub in bands}  # (subject, carrier)
relative = {hub: each.mean(axis=0) / D.mean(axis=(0, 2)) for hub, each in near_hub.items()}
hub_p = {
    hub: above_zero_p((near_hub[hub] - D.mean(axis=2))[:, in_band[hub]].mean(axis=1))
    for hub in bands
}

fig, ax = plt.subplots(figsize=(WIDTH, 3.2))
for (hub, values), colour in zip(relative.items(), shades(3), strict=True):
    ax.plot(carriers, values, "o-", color=colour, label=hub)
    band, low, high = bands[hub]
    ax.axvspan(low / 1.1, high * 1.1, color=colour, alpha=0.12, lw=0)
    ax.text(np.sqrt(low * high), 0.92, band, ha="center", transform=ax.get_xaxis_transform())
ax.set_ylim(top=1.18 * np.max(list(relative.values())))
ax.axhline(1, color=GREY, lw=0.8)
ax.set_ylabel("Degree / brain's mean")
fig.legend(loc="outside upper center", ncols=3, columnspacing=1, handlelength=1.5)
frequency_axis(ax)
show(
    fig,
    "Each planted hub's degree is above the brain's mean within its own band.",
    caption="""**The three simulated hubs across carriers.** Shading marks their three bands. A
    value of 1 means no more edges than the average node.""",
)

# %% tags=["remove-input"]
record(hub_p=hub_p, measures=hipp2012.measures(study.summaries()))
for hub, values in relative.items():
    expect(values[in_band[hub]].mean() > 1.2, f"the {hub} is above the mean in its own band")
significant = " and ".join(f"the {hub}" for hub, value in hub_p.items() if value < 0.05)
say(
    f"Each hub rises above the mean in its own band. At p < 0.05, the rise is significant for "
    f"{significant or 'none'}. For theta, p = {hub_p['medial temporal hub']:.1g}. The parietal and "
    "sensorimotor hubs are neighbours, so each lifts the other's curve."
)

# The paper also tests whether the maps differ between carriers, by an analysis of variance. The
# sign of that is an interaction, but a map that is merely stronger at one carrier gives one too.
tested = (carriers >= 4) & (carriers <= 46)
anova = two_way_anova(D[:, tested], ("frequency", "location"))
record(interaction_p=anova.p["interaction"])

# %% [markdown]
# ## Where it breaks
#
# ### Are hubs just the loud places?
#
# A loud source stands further above the noise, so all its correlations are measured better. That
# alone could make a hub. The paper checked, and its maps of power looked unlike its maps of hubs.
# In our cohort we made the sensory and other networks loud, and not the hubs. Beamformer power
# keeps some depth bias, so we take each node's power relative to its mean over all carriers.

# %%
log_power = 10 * np.log10(study.stack("power")).mean(axis=0)  # (carrier, node), in decibels
loudness = (log_power - log_power.mean(axis=0))[in_band["parietal hub"]].mean(axis=0)
hubness = band_degree["parietal hub"].mean(axis=0)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 3))
is_hub = to_hub["parietal hub"] < 25
ax.plot(loudness[~is_hub], 100 * hubness[~is_hub], ".", color=GREY, label="other nodes")
ax.plot(loudness[is_hub], 100 * hubness[is_hub], "o", color=INK, ms=5, label="near the planted hub")
ax.set(xlabel="Relative alpha and beta power (dB)", ylabel="Degree (%)")
ax.legend(loc="upper left", frameon=True)
show(
    fig,
    "Degree against power. The loudest nodes are not those with the highest degree.",
    caption="**Degree against power, for alpha and beta.** Each dot is a simulated node.",
)

# %% tags=["remove-input"]
apart = np.linalg.norm(grid[loudness.argmax()] - grid[hubness.argmax()])
record(hub_to_loudest_mm=apart, degree_power_correlation=np.corrcoef(loudness, hubness)[0, 1])
trend = np.polyval(np.polyfit(loudness, hubness, 1), loudness)
expect(np.mean((hubness - trend)[is_hub]) > 0.05, "at equal power the hub has the higher degree")
expect(apart > 25, "the loudest node is not the best-connected one")
say(
    f"The loudest node is {apart:.0f} mm from the best-connected one, and at equal power "
    "the planted hub's nodes tend to have more edges. Still, degree and power correlate at "
    f"{np.corrcoef(loudness, hubness)[0, 1]:.2f}, so a map of hubs should always be shown beside "
    "one of power."
)

# %% [markdown]
# ### Does betweenness add anything?
#
# A node with many edges lies on many paths for that reason alone. **Normalised betweenness** takes
# this out. It swaps edges at random so that every node keeps its degree, and asks by how many
# standard deviations a node's true betweenness exceeds its value in those graphs.

# %%
z = normalized_betweenness(A, rng=rng, n_rewirings=size.n_rewirings)

# %% tags=["remove-input"]
alike = stats.spearmanr(degree(A), betweenness(A)).statistic
expect(alike > 0.6, "betweenness largely repeats degree")
expect(np.mean(z > z[best]) > 0.1, "our hub is ordinary once normalised")
say(
    f"In our graph, betweenness largely repeats degree: their ranks correlate at {alike:.2f}. Once "
    f"normalised, our hub is ordinary: {np.sum(z > z[best])} of the {len(z)} nodes beat it. So it "
    "stands out for its many edges, and is no special bridge. In the paper's real brains the "
    "parietal hub survived this step, and more appeared in the prefrontal and temporal cortex."
)

# %% [markdown]
# ```{dropdown} Testing normalised betweenness, as the paper does
# Give `GroupGraph.jackknife` a function that calls `normalized_betweenness`, and pass its maps to
# `peak_permutation_p`. This is slow, since every graph of the jackknife is rewired many times.
# ```
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# Why do we keep only the *highest* value of each shuffled map?
#
# - [x] We looked for a hub everywhere, so chance gets as many tries.
#   > A threshold for one node would be passed by one node in twenty, even with no hub at all.
# - [ ] It makes the test more sensitive to weak hubs.
#   > It raises the threshold. Sensitivity is the price of searching the whole brain.
# - [ ] It removes the edges that leakage adds around a true hub.
#   > Shuffling knows nothing of leakage. It only asks whether subjects agree on a place.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# The nodes that pass form a patch four centimetres wide. How large is the hub?
#
# - [ ] About four centimetres, since every node in it passed a corrected test.
#   > The test says that their degree is high, and not why.
# - [ ] Larger, since the test is cautious and misses the rim.
#   > It may miss some nodes, but leakage adds others that are no part of the hub.
# - [x] We cannot tell from the patch.
#   > A hub leaks into its neighbours, and so lends them its edges. Even a point makes a patch.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Add an edge between nodes 4 and 6 of `toy`, which were linked through the middle node 5. What is
# the betweenness of node 5 now? Store your answer as `middle`.
# ```

# %% tags=["solution"]
middle = 0

# %% [markdown] tags=["solution"]
# Every shortest path takes the short cut. One edge has turned the most important node into an idle
# one, which is why betweenness is far noisier than degree.

# %% tags=["check"]
with self_check():
    short_cut = toy.copy()
    short_cut[4, 6] = short_cut[6, 4] = 1
    assert np.isclose(middle, betweenness(short_cut)[5]), "Trace a shortest path between groups."

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# The paper's graph joined about a quarter of all pairs. Is that a fact about the brain? Build the
# `GroupGraph` of the first 4, 5, ... `N` subjects of `r`. Store the mean degree of each in the list
# `by_size`, and plot it against the number of subjects.
# ```

# %% tags=["solution"]
sizes = range(4, N + 1)
by_size = [degree(GroupGraph(r[:k]).adjacency()).mean() for k in sizes]

fig, ax = plt.subplots(figsize=(5.2, 2.6))
ax.plot(sizes, 100 * np.array(by_size), "o-", color=MEG)
ax.set(xlabel="Subjects", ylabel="Mean degree (%)", ylim=(0, None))
expect(by_size[-1] > 2 * by_size[0], "the graph grows denser with more subjects")
show(
    fig,
    "Mean degree rises with the number of subjects.",
    caption="**The density of the simulated cohort's graph,** as subjects are added.",
)

# %% [markdown] tags=["solution"]
# The brains are no better connected, but with more subjects more pairs reach significance. Never
# compare the degree of groups of different sizes.

# %% tags=["check"]
with self_check():
    assert len(by_size) == N - 3, "Give one value for each size, from 4 to N."
    assert np.isclose(by_size[-1], A.mean(), rtol=0.05), "End with the whole group, as a share."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Make a hub out of nothing but signal quality. Start from `N` matrices of 100 nodes, in which
# *every* pair correlates at 0.2. Halve the values outside row and column 0, as if all other nodes
# were noisy. Add symmetric noise with an SD of 0.03, and put NaN on the diagonals. Store the degree
# of node 0 in their `GroupGraph` as `false_degree`.
# ```

# %% tags=["solution"]
noise = rng.normal(0, 0.03 / np.sqrt(2), (N, 100, 100))
quality = np.full((100, 100), 0.5)
quality[0] = quality[:, 0] = 1
uniform = 0.2 * quality + noise + noise.mT + np.diag(np.full(100, np.nan))
false_degree = degree(GroupGraph(uniform).adjacency())[0]
print(f"{false_degree:.0%}")

# %% [markdown] tags=["solution"]
# A perfect hub, in a brain whose places are all alike. Noise shrinks correlations, so a map of
# connectivity is always in part a map of noise. {footcite:t}`siems2016` take on this problem.

# %% tags=["check"]
with self_check():
    assert false_degree > 0.7, "Scale both row 0 and column 0 differently from the rest."

# %% [markdown]
# ## What to remember
#
# - The paper found a hub for each band: the medial temporal lobe for theta, the lateral parietal
#   cortex for alpha and beta, and the sensorimotor cortex for low gamma.
# - The group's graph joins pairs that are reliably above average. Degree counts a node's edges, and
#   betweenness its paths.
# - The jackknife gives them a spread, and the peaks of shuffled maps a threshold.
# - Before you believe in a hub, compare it with the map of power.
#
# ## References
#
# ```{footbibliography}
# ```
