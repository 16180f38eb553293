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
# A seed map answers only the question that you thought to ask. In the last chapter, the maps of
# quite different seeds shared the same parietal patches. Is that a special place? To find out
# without choosing any seed, {footcite:t}`hipp2012` correlated every point with every other, turned
# the result into a graph, and looked for its best-connected nodes. They found different **hubs** at
# different carriers. This chapter follows their Figures 4 to 6.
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
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats
from scipy.spatial.distance import cdist

from meegfc import betweenness, record
from meegfc.head import template
from meegfc.networks import GroupGraph, degree, normalized_betweenness
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    SKY,
    WIDTH,
    brain_maps,
    frequency_axis,
    say,
    self_check,
    show,
    use_style,
)
from meegfc.simulation import blueprint
from meegfc.stats import above_average_p, above_zero_p, fdr, peak_permutation_p, two_way_anova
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
# subject a matrix for each carrier. A **graph** keeps only a yes or a no for each pair of points,
# or **nodes**: is there an **edge** between them? Every grid point is a node in this sense, and not
# only those that we planted.

# %%
size = scale_called(scale)
study = hipp2012.simulated_study(
    size, seed, hipp2012.Settings(ratio=ratio, regularization=regularization)
)
grid, carriers = template().grid(size.spacing), np.array(size.frequencies)
beta = np.abs(carriers - 16).argmin()

r = study.stack(f"matrix {beta}")  # (n_subjects, n_nodes, n_nodes), at 16 Hz
N, n = r.shape[:2]

# %% [markdown]
# The obvious rule is a fixed threshold on the correlation. Watch what it does to single subjects.

# %% tags=["hide-input"]
fig, (levels, densities) = plt.subplots(1, 2, figsize=(WIDTH, 2.7))
thresholds = np.linspace(0, 0.4)
for matrix in r:
    values = matrix[np.triu_indices(n, 1)]
    counts, bins = np.histogram(values, np.linspace(-0.3, 0.6, 46), density=True)
    levels.plot(bins[1:] - 0.01, counts, color=MEG, lw=0.9, alpha=0.7)
    densities.plot(thresholds, [100 * np.mean(values > x) for x in thresholds], color=MEG, lw=0.9)
levels.set(title="Each subject's correlations", xlabel="Correlation", ylabel="Density")
densities.set(title="and the edges that a threshold keeps", xlabel="Threshold", ylabel="Pairs (%)")
show(fig, "Subjects' correlations differ in level, so one threshold gives very different graphs.")

# %% [markdown]
# Subjects differ in their overall level, so a high threshold gives some of them many times the
# edges of others. The paper reuses its seed test. Nodes $i$ and $j$ are joined if, across subjects,
# their correlation is above the brain average of $i$, *or* above that of $j$. Two tests share an
# error rate of 1%.

# %%
excess = r - np.nanmean(r, axis=2, keepdims=True)
p = stats.ttest_1samp(excess, 0, alternative="greater").pvalue
A = (p < 0.01 / 2) | (p.T < 0.01 / 2)  # the adjacency matrix

graph = GroupGraph(r)
print(f"{A.mean():.0%} of the pairs are joined.")
print("Pairs on which the helper differs:", np.sum(graph.adjacency() != A))

# %% [markdown]
# Leftover leakage could join near pairs too. In simulated recordings without any coupling, the test
# still keeps to its 1% ({doc}`../manual/audit`). To be safe, {doc}`real_eeg` also builds graphs
# from what is left when each subject's leakage null is subtracted.
#
# ## Two ways to be important
#
# A node's **degree** is the share of all other nodes that it is joined to. Its **betweenness** asks
# how much traffic it would carry, if every pair of nodes talked along their shortest paths:
#
# $$
# D_i = \frac{1}{n-1} \sum_j A_{ij},
# \qquad
# B_i = \frac{1}{(n-1)(n-2)} \sum_{h \ne j} \frac{\rho_{hj}(i)}{\rho_{hj}}
# $$ (centrality)
#
# Here $\rho_{hj}$ is the number of shortest paths from $h$ to $j$, and $\rho_{hj}(i)$ is how many
# of them pass through $i$ on the way. A toy graph shows the difference. Matrix powers count paths:
# entry $(h, j)$ of $A^k$ is the number of walks of $k$ steps, and the first power at which it is
# not zero gives the shortest ones.

# %%
toy = np.zeros((11, 11), int)
toy[:5, :5] = toy[6:, 6:] = 1  # two tight groups
toy[5, [4, 6]] = toy[[4, 6], 5] = 1  # and one node that links them
np.fill_diagonal(toy, 0)

walks = np.array([np.linalg.matrix_power(toy, k) for k in range(11)])
steps = np.argmax(walks > 0, axis=0)
rho = np.take_along_axis(walks, steps[None], axis=0)[0]


def through(i):
    on_the_way = steps[:, [i]] + steps[[i]] == steps
    on_the_way[i] = on_the_way[:, i] = False
    return np.sum(on_the_way * rho[:, [i]] * rho[[i]] / rho) / (10 * 9)


np.allclose([through(i) for i in range(11)], betweenness(toy))

# %% tags=["hide-input"]
ring = np.exp(2j * np.pi * np.arange(1, 6) / 5)
xy = np.concatenate([ring - 2.2, [0], 2.2 - np.roll(ring, 1)])
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 1.7))
for ax, (title, measure) in zip(
    axes, [("Degree", degree), ("Betweenness", betweenness)], strict=True
):
    for edge in np.argwhere(np.triu(toy)):
        ax.plot(xy[edge].real, xy[edge].imag, color=GREY, lw=1, zorder=0)
    dots = ax.scatter(xy.real, xy.imag, c=measure(toy), s=130, vmin=0, vmax=0.6)
    ax.set(title=title, aspect="equal", ylim=(-1.25, 1.25))
    ax.set_axis_off()
fig.colorbar(dots, ax=axes, label="Share", aspect=10)
show(fig, "The node between two groups has the lowest degree and the highest betweenness.")

# %% [markdown]
# The middle node has the fewest edges, and the most traffic.
#
# ## Error bars for a group's graph
#
# There is a snag. The graph belongs to the group, so we have one map of degree, and no spread to
# test it against. The **jackknife** recovers each subject's contribution by leaving that subject
# out. If $R_s$ is the measure without subject $s$, then
#
# $$
# G_s = \sum_{u=1}^{N} R_u - (N - 1)\, R_s
# $$ (jackknife)
#
# is the estimate for that subject. For a plain mean, this returns the original values exactly.

# %%
x = rng.normal(size=N)
R = np.array([np.delete(x, s).mean() for s in range(N)])
np.allclose(R.sum() - (N - 1) * R, x)

# %% [markdown]
# A graph jumps as edges cross their threshold, so the paper smooths $R_s$: it averages over all the
# graphs that lack subject $s$ *and one other*. We do this at every carrier.
#
# To test the maps, we shuffle each subject's nodes, average, and note the map's *maximum*. After
# many shuffles we know how high a peak gets by chance anywhere in the brain. A node above 95% of
# those maxima is significant, with the search over all nodes already allowed for.

# %%
measures = hipp2012.hub_measures(study.graph(f) for f in carriers)  # each (subject, carrier, node)
tests = [
    peak_permutation_p(maps, size.n_permutations, rng)
    for maps in measures["betweenness"].swapaxes(0, 1)
]
uncorrected, corrected = np.swapaxes(tests, 0, 1)  # each (carrier, node)

# %% [markdown]
# A node with many edges lies on many paths for that reason alone. **Normalised betweenness** takes
# this out. It compares each node with itself in random graphs, made by swapping edges so that every
# node keeps its degree, and gives the excess in standard deviations (z). That is costly, so below
# the paper's scale we do it only at 16 Hz.

# %%
normalize = partial(normalized_betweenness, rng=rng, n_rewirings=size.n_rewirings)
chosen = carriers if scale == "paper" else carriers[[beta]]
normalized = {f: study.graph(f).jackknife({"z": normalize})["z"] for f in chosen}
normalized_p = {f: peak_permutation_p(z, size.n_permutations, rng) for f, z in normalized.items()}

# %% tags=["hide-input"]
density = np.array([degree(study.graph(f).adjacency()).mean() for f in carriers])
fig, (edges, hubs) = plt.subplots(1, 2, figsize=(WIDTH, 2.7))
edges.plot(carriers, 100 * density, "o-", color=MEG)
edges.axhline(1, color=GREY, ls="--", label="by chance, at most")
edges.set(title="Mean degree", ylabel="Pairs that are joined (%)")
edges.legend(loc="upper left", handlelength=1.5, fontsize=8)
hubs.plot(carriers, np.sum(corrected < 0.05, axis=1), "o-", color=MEG, label="betweenness")
counts = [np.sum(p_values[1] < 0.05) for p_values in normalized_p.values()]
hubs.plot(chosen, counts, "D-", color=ORANGE, label="normalised")
hubs.set(title="Significant hubs", ylabel="Nodes")
hubs.yaxis.get_major_locator().set_params(integer=True)
hubs.legend(loc="upper left", handlelength=1.5, fontsize=8)
for ax in edges, hubs:
    frequency_axis(ax)
show(fig, "Edges and significant hubs are concentrated between 8 and 23 Hz.")

# %% tags=["remove-input"]
record(densest_carrier=carriers[density.argmax()])
say(
    f"The graph is densest at {carriers[density.argmax()]:.3g} Hz, with {density.max():.0%} of all "
    "pairs. Outside the alpha and beta range it has few more edges than chance would give. The "
    "paper reached about 25%, but density is no property of a brain alone: more subjects make more "
    "pairs significant."
)

# %% tags=["hide-input"]
parietal = blueprint.NETWORKS["parietal hub"].nodes
at_16 = {
    "Degree": measures["degree"][:, beta].mean(axis=0),
    "Betweenness": measures["betweenness"][:, beta].mean(axis=0),
    "Normalised betweenness (z)": normalized[carriers[beta]].mean(axis=0),
}
views = ("left", "top", "right", "z=38")
fig = brain_maps(at_16, grid, "", views=views, shared=False, crosses=parietal)
show(fig, "Degree and betweenness at 16 Hz peak in both parietal lobes, at the planted hub.")

# %% [markdown]
# These are the counterparts of the paper's Figure 4. Degree and betweenness both find the planted
# hub (crosses), and betweenness draws it more tightly. Normalising removes most of it: our hub is
# important *because* it has many edges, and no more than that. What is left is noisy. In the
# paper's real brains the parietal hub survived this step, and further hubs appeared.
#
# As in the paper's Figure 5, we can now use its hubs as seeds. LPC is the lateral parietal cortex,
# where we planted ours. DPFC is the dorsal prefrontal cortex, at the upper front, and TMPC the
# temporal cortex, above the ear.

# %% tags=["hide-input"]
names = [f"{side} {area}" for area in ("LPC", "DPFC", "TMPC") for side in ("left", "right")]
seed_maps = dict(zip(hipp2012.PLACES, study.stack("maps").swapaxes(0, 1), strict=True))
fig = brain_maps(
    {name: seed_maps[name].mean(axis=0) for name in names},
    template().grid(size.map_spacing),
    "Orthogonalised correlation",
    columns=2,
    masks={name: fdr(above_average_p(seed_maps[name])) for name in names},
    circles={name: hipp2012.PLACES[name] for name in names},
)
show(
    fig,
    "Six seed maps. Those of the parietal seeds are strongest, and the prefrontal ones point to "
    "them.",
)

# %% [markdown]
# The parietal seeds have the strongest maps, and the prefrontal seeds point back to them. The paper
# saw such mutual peaks, and read them as one interconnected network. In our cohort we know the
# cause: all the cortex follows the hub's signal a little, and a fronto-parietal network lies close
# by. The temporal seeds merely borrow the auditory pair.
#
# ## Different hubs for different carriers
#
# We average the degree within the three bands for which the paper names a hub (its Figure 6).

# %%
bands = {
    "medial temporal hub": ("Theta", 4, 6),
    "parietal hub": ("Alpha and beta", 8, 23),
    "sensorimotor hub": ("Gamma", 32, 46),
}
in_band = {hub: (carriers >= low) & (carriers <= high) for hub, (_, low, high) in bands.items()}
band_degree = {hub: measures["degree"][:, chosen].mean(axis=1) for hub, chosen in in_band.items()}
to_hub = {hub: cdist(grid, blueprint.NETWORKS[hub].nodes).min(axis=1) for hub in bands}

# %% tags=["hide-input"]
fig = brain_maps(
    {bands[hub][0]: 100 * maps.mean(axis=0) for hub, maps in band_degree.items()},
    grid,
    "Degree (%)",
    views=("left", "top", "y=-42", "z=-5"),
    shared=False,
    crosses={bands[hub][0]: blueprint.NETWORKS[hub].nodes for hub in bands},
)
show(fig, "Degree is highest near the planted hub of each band, clearly so for alpha and beta.")

# %% tags=["remove-input"]
theta, parietal_miss, gamma = (to_hub[hub][band_degree[hub].mean(axis=0).argmax()] for hub in bands)
record(theta_hub_error=theta, parietal_hub_error=parietal_miss, gamma_hub_error=gamma)
say(
    f"Note the three scales. The peak lies {parietal_miss:.0f} mm from a planted node for alpha "
    f"and beta, {gamma:.0f} mm for gamma and {theta:.0f} mm for theta, on a grid of "
    f"{size.spacing:g} mm. The theta hub is the hardest. It lies deep, where MEG is weak, and a "
    "slow carrier has few windows."
)

# %% [markdown]
# The paper had much more data than we simulate here. {doc}`../manual/benchmarks` repeats this
# analysis with as much.
#
# The position of a single peak is a noisy summary. A steadier one takes the nodes within 25 mm of
# each planted hub, and compares their degree with the brain's mean, at every carrier.

# %%
D = measures["degree"]
near_hub = {hub: D[..., to_hub[hub] < 25].mean(axis=2) for hub in bands}  # (subject, carrier)
relative = {hub: each.mean(axis=0) / D.mean(axis=(0, 2)) for hub, each in near_hub.items()}
hub_p = {
    hub: above_zero_p((near_hub[hub] - D.mean(axis=2))[:, in_band[hub]].mean(axis=1))
    for hub in bands
}

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(6.2, 2.9))
for (hub, values), colour in zip(relative.items(), [ORANGE, SKY, PURPLE], strict=True):
    ax.plot(carriers, values, "o-", color=colour, label=hub)
    ax.axvspan(bands[hub][1] / 1.1, bands[hub][2] * 1.1, color=colour, alpha=0.12, lw=0)
ax.axhline(1, color=GREY, lw=0.8)
ax.set_ylabel("Degree / brain's mean")
ax.legend(loc="upper left")
frequency_axis(ax)
show(fig, "Each planted hub's degree is above the brain's mean within its own band.")

# %% tags=["remove-input"]
record(hub_p=hub_p, measures=hipp2012.measures(study.summaries()))
listed = ", ".join(f"{hub} {value:.1g}" for hub, value in hub_p.items())
say(
    "Each hub is highest in its own band, shaded in its colour. The p-values there are: "
    f"{listed}. So {sum(value < 0.05 for value in hub_p.values())} of the 3 are significant. The "
    "parietal and sensorimotor hubs are neighbours, so each lifts the other's curve."
)

# %% [markdown]
# The paper makes this formal with an analysis of variance. It splits the degree into a part due to
# frequency, a part due to location, and their **interaction**, which neither explains alone. F
# compares each part with the scatter between subjects. If hubs *differ* between carriers, there
# must be an interaction.

# %%
tested = (carriers >= 4) & (carriers <= 46)
anovas = {
    name: two_way_anova(G[:, tested], ("frequency", "location")) for name, G in measures.items()
}
record(interaction_p=anovas["degree"].p["interaction"])
anovas["degree"].style.format(
    {"F": "{:.1f}", "p": lambda p: f"{p:.1g}" if p >= 1e-4 else "< 0.0001"}
)

# %% [markdown]
# Read this table with care. An interaction arises whenever a map is *stronger* at one carrier than
# at another, even if its shape is the same. The maps above are the better evidence.
#
# ## Where it breaks: are hubs just the loud places?
#
# A loud source stands further above the noise, so all its correlations are measured better. That
# alone could make a hub. The paper checks by comparing its hubs with maps of power. Our cohort is a
# stern test, because we made the networks' nodes and the visual alpha loud, and not the hubs.
# Beamformer power keeps some depth bias, so we divide each node's power by its geometric mean over
# all carriers.

# %%
log_power = 10 * np.log10(study.stack("power")).mean(axis=0)  # (carrier, node), in decibels
loudness = (log_power - log_power.mean(axis=0))[in_band["parietal hub"]].mean(axis=0)
hubness = band_degree["parietal hub"].mean(axis=0)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 3))
is_hub = to_hub["parietal hub"] < 25
ax.plot(loudness[~is_hub], 100 * hubness[~is_hub], ".", color=GREY, label="other nodes")
ax.plot(loudness[is_hub], 100 * hubness[is_hub], "P", color=INK, ms=6, label="near the planted hub")
ax.set(xlabel="Relative alpha and beta power (dB)", ylabel="Degree (%)")
ax.legend(loc="upper left")
show(fig, "Degree against power. The loudest nodes are not those with the highest degree.")

# %% tags=["remove-input"]
apart = np.linalg.norm(grid[loudness.argmax()] - grid[hubness.argmax()])
record(hub_to_loudest_mm=apart, degree_power_correlation=np.corrcoef(loudness, hubness)[0, 1])
say(
    f"The loudest node is {apart:.0f} mm from the best-connected one, and "
    f"{np.sum(loudness > loudness[hubness.argmax()])} nodes are louder than it. At equal power, "
    "the planted hub has the higher degree. Still, degree and power correlate at "
    f"{np.corrcoef(loudness, hubness)[0, 1]:.2f}, partly because this hub lies between loud nodes. "
    "The gamma hub is the cleaner proof that loudness is not needed: we made gamma equally loud "
    "everywhere."
)

# %% [markdown]
# Two more cautions. The jackknife's estimates scatter more than real subjects' would, which makes
# these tests conservative on a grid of our size. And leakage inflates everything together: a true
# hub lends edges to all its neighbours, so the *extent* of a hub means little.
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
    assert np.isclose(middle, betweenness(short_cut)[5])

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Build the graph from only the first half of the subjects, and store its mean degree as
# `half_density`. Have these brains become less connected?
# ```

# %% tags=["solution"]
half_density = degree(GroupGraph(r[: N // 2]).adjacency()).mean()
print(f"{half_density:.1%}, against {degree(A).mean():.1%}")

# %% [markdown] tags=["solution"]
# No: with fewer subjects, fewer pairs reach significance. Never compare the degree of groups of
# different sizes.

# %% tags=["check"]
with self_check():
    assert 0 < half_density < degree(A).mean()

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
    assert false_degree > 0.7

# %% [markdown]
# ## What to remember
#
# - The group's graph joins pairs that are reliably above average, so its density depends on the
#   size of the group.
# - Degree counts edges and betweenness counts paths. The jackknife gives them a spread, and the
#   shuffled maximum a threshold.
# - Before you believe in a hub, compare it with the map of power.
#
# ## References
#
# ```{footbibliography}
# ```
