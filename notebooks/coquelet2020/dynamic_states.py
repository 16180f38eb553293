# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Dynamic states, real and imagined
#
# A static connectome averages over minutes. Perhaps the brain does not sit in that average, but
# moves between a few **states**, each with its own network. {footcite:t}`coquelet2020` looked for
# such states in simultaneous MEG and EEG. They found seven to ten in each, but the states of MEG
# and those of EEG were hardly ever on at the same time. Do the two instruments see different
# dynamics? Before we believe that, we should know what the method does when there are no states,
# and when both instruments watch the same ones.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to cluster short connectomes into states, why the usual way of counting them
# cannot answer "none", and a test that can.
#
# **You need** {doc}`static_connectomes`. **It takes** about an hour. All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.patches import ConnectionPatch
from sklearn.metrics import adjusted_rand_score

from meegfc import cluster_states, record
from meegfc.networks import Clustering, dwell_times, elbow, persistence
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    ORANGE,
    WIDTH,
    draw_edges,
    say,
    self_check,
    show,
    strongest,
    use_style,
)
from meegfc.simulation import blueprint
from meegfc.stats import pair_states, share_of
from meegfc.studies import coquelet2020 as paper

use_style()
rng = np.random.default_rng(seed)
COLOUR = {"truth": INK, "MEG": COLOURS["meg"], "BEM3": COLOURS["eeg"], "FEM5": ORANGE}

# %% [markdown]
# ## Two groups
#
# We simulate two groups with the same four networks: somatosensory, visual, default-mode and
# fronto-parietal. In the **switching** group only one network is on at a time, for about 30 s. In
# the **stationary** group all four are always on, and nothing ever changes its rules.
#
# As in the paper, we compute a connectome in windows of 10 s, every 5 s, from envelopes that are
# low-passed at 10 Hz. No window spans two subjects. Besides the three analyses we keep the "truth",
# which reads one simulated dipole in each parcel with no sensors in between.

# %%
lab = paper.Laboratory(scale, seed)
views = [(name, band) for band in paper.BANDS for name in ("truth", *paper.MAIN)]
in_beta, tested = views[4:], views[4:7]

switching, switching_tests, planted = paper.dynamic_results(lab, 30.0, views, tested)
stationary, stationary_tests, steady = paper.dynamic_results(lab, None, in_beta, tested)
windows, who = switching["truth", "beta"], planted.subject.values
windows.shape  # (windows of all subjects, edges)

# %% [markdown]
# ## Clustering windows
#
# The method is k-means, with correlation as its measure of likeness. Standardise each window's
# edges to a vector $x_w$ of mean zero and length one. Then repeat two steps until nothing moves:
#
# $$
# m_s = \operatorname*{mean}_{w \text{ in state } s} x_w, \qquad
# \text{state of } w = \operatorname*{arg\,max}_s \frac{x_w \cdot m_s}{\lVert m_s \rVert}
# $$ (correlation-k-means)
#
# The paper starts with the first $k$ principal components as the patterns $m_s$. A component's sign
# is arbitrary and changes the result, so we turn each towards the long tail of its scores.

# %%
k = 4
X = windows - windows.mean(axis=1, keepdims=True)
X /= np.linalg.norm(X, axis=1, keepdims=True)
U, _, components = np.linalg.svd(X - X.mean(axis=0), full_matrices=False)
m = components[:k] * np.sign(np.sum(U[:, :k] ** 3, axis=0))[:, None]

labels = start = np.argmax(X @ m.T, axis=1)
for _ in range(50):
    m = np.array([X[labels == s].mean(axis=0) for s in np.unique(labels)])
    labels = np.argmax(X @ m.T / np.linalg.norm(m, axis=1), axis=1)

if len(m) == k:  # the helper refills a state that becomes empty, and this loop does not
    assert (labels == Clustering(windows).lloyd(start, k)).all()

# %% [markdown]
# k-means can get stuck, so `cluster_states` also starts from a hierarchical clustering and keeps
# the better result. It skips one step of the paper, which divides each window by its mean.
# Correlation ignores scale anyway, and a short window's mean can be negative, which would turn its
# pattern over.

# %%
found = cluster_states(windows, k=4)

# %% tags=["hide-input"]
fig = plt.figure(figsize=(WIDTH, 4))
top, bottom = fig.subfigures(2, 1, height_ratios=[1.15, 1])
match = [np.bincount(planted.label[found.label == s]).argmax() for s in range(4)]
for ax, s in zip(top.subplots(1, 4), np.argsort(match), strict=True):
    draw_edges(ax, strongest(found.pattern.values[s], 0.01))
    ax.set_title(blueprint.STATE_NETWORKS[match[s]], loc="center")
ax, shown = bottom.subplots(), np.arange(min(69, len(windows)))
ax.barh(planted.label[shown], 1, left=shown - 0.5, color="0.82", label="planted")
ax.plot(shown, np.take(match, found.label[shown]), "o", color=INK, ms=3, label="found")
ax.set(yticks=range(4), yticklabels=blueprint.STATE_NETWORKS[:4], xlabel="Window")
bottom.legend(loc="outside right center")
show(fig, "Four recovered networks, and a time line on which found and planted states coincide.")

# %% [markdown]
# Given the true signals and the true number of states, the method works. Each pattern, drawn as its
# strongest 1% of edges from above, is one of the planted networks, and the dots follow the grey
# bars. We score this with the **adjusted Rand index**, which is 1 when two labellings group the
# windows identically and 0 for chance.

# %%
pure = planted.pure.values  # windows that lie within one state
score = adjusted_rand_score(planted.label[pure], found.label[pure])
dwell = dwell_times(found.label.values, who, step=5.0)

# %% tags=["remove-input"]
record(true_signal_ari=score)
true_dwell = dwell_times(planted.label.values, who, step=5.0)
say(
    f"Over the {pure.sum()} windows that lie within one state, the index is **{score:.2f}**. The "
    f"states take {found.occupancy.min():.0%} to {found.occupancy.max():.0%} of the time, which is "
    f"their *occupancy*. A visit lasts {dwell.mean():.0f} s on average, their *dwell time*, and "
    f"the planted labels give {true_dwell.mean():.0f} s, since a recording's end cuts visits short."
)

# %% [markdown]
# ## How many states?
#
# With real data nobody tells us $k$. The paper clusters with every $k$ up to 50, and plots the sum
# of squares within states divided by that between states. It picks the **elbow**: the point that
# lies farthest from the straight line between the curve's ends. The ratio is infinite for one
# state, so we start at two. Let us try this on both groups, and on random numbers.

# %%
cases = {
    "Four planted states": switching["MEG", "beta"],
    "No switching": stationary["MEG", "beta"],
    "Random numbers": rng.standard_normal(windows.shape),
}
searches = {title: cluster_states(data) for title, data in cases.items()}

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.7))
for ax, (title, search) in zip(axes, searches.items(), strict=True):
    ratio, n = search.ratio, search.sizes["state"]
    ax.plot(ratio.k, ratio, color=GREY if title == "Random numbers" else COLOUR["MEG"])
    ax.plot(ratio.k[[0, -1]], ratio[[0, -1]], color=GREY, lw=0.8, ls="--")
    ax.plot(n, ratio.sel(k=n), "o", color=INK, ms=6)
    ax.annotate(f"k = {n}", (n, ratio.sel(k=n)), xytext=(6, 6), textcoords="offset points")
    ax.set(title=title, xlabel="Number of states", ylim=(0, None))
axes[0].set_ylabel("Within / between")
show(fig, "Three curves of the same shape, each with an elbow at about nine states.")

# %% tags=["remove-input"]
counts = [search.sizes["state"] for search in searches.values()]
record(elbows=dict(zip(cases, counts, strict=True)))
say(
    f"The elbow finds {counts[0]} states in the MEG where we planted four, **{counts[1]} where "
    f"nothing switches**, and {counts[2]} in random numbers. All three curves look convincing."
)

# %% [markdown]
# The reason is simple. In noise, every new cluster explains about as much as the last. So the sum
# of squares between states grows like $k - 1$, and the ratio falls like $1/(k - 1)$. That curve is
# farthest from its chord where their slopes are equal, at
#
# $$
# k_\text{elbow} = 1 + \sqrt{K - 1}
# $$ (elbow-of-noise)
#
# where $K$ is the largest $k$ that we tried. For the paper's $K = 50$ this is 8, and the paper
# reports 7 to 10. That does not show that its recordings have no states. It shows that their number
# is no evidence either way.
#
# ## A test that can say "none"
#
# One thinks first of asking how well the windows cluster. But a burst that lasts a second also
# makes its window stand out, and real envelopes are full of bursts. Such a test finds states far
# too often. What sets a state apart from a burst is that it *lasts*: the pattern of one moment
# should still be there a little later.
#
# So we cut each recording into blocks of 5 s that do not overlap, and measure how the envelopes of
# all pairs co-vary in each. Let $d_b$ be the departure of block $b$'s pattern from its subject's
# mean pattern, scaled to length one. The **persistence** asks how much of a departure is left two
# and three blocks later. We skip the next block, because one burst can reach into both.
#
# $$
# P = \operatorname*{mean}_{b,\; \ell \in \{2, 3\}} d_b \cdot d_{b + \ell}
# $$ (state-persistence)
#
# If nothing lasts, the order of the blocks does not matter. We therefore **shuffle** each subject's
# blocks 999 times, and see how often $P$ comes out as large as it is. A shuffle keeps every burst
# and every person's own average. Here is the test on 24 made-up blocks, first of noise alone, and
# then with four faint patterns that each last for six blocks.

# %%
noise = rng.standard_normal((24, 100))
patterns = 0.4 * rng.standard_normal((4, 100)).repeat(6, axis=0)
for name, blocks in ("noise", noise), ("noise and states", noise + patterns):
    P = persistence([blocks])  # in the true order, and then in 999 shuffled ones
    print(f"{name}: P = {P[0]:+.2f}, p = {np.mean(P[0] <= P):.3f}")

# %% [markdown]
# Only if the data pass do we go on to count the states. For that we need data that are like ours,
# but stationary. We make **surrogates**, as in {eq}`surrogate`, by adding one set of random angles
# to the Fourier phases of all the orthogonalised *envelopes* of a subject. That keeps their spectra
# and their static correlations, and smears any episode over the whole recording. Random phases also
# make a signal Gaussian, so we give each envelope its own values back, in the order of their rank.
#
# Let $U_k$ be the share of the sum of squares that $k$ states leave unexplained. The **gap** is
#
# $$
# G_k = \overline{\log U_k} - \log U_k
# $$ (state-gap)
#
# where the bar averages over the data and the surrogates. We take the first $k$ after which the
# data's gap rises by no more than the surrogates' standard deviation. Now for our two groups.

# %% tags=["hide-input"]
fig, (*tests, count) = plt.subplots(1, 3, figsize=(WIDTH, 2.9))
groups = {"switching": switching_tests, "stationary": stationary_tests}
names = [name for name, _ in tested]
for ax, group, result in zip(tests, groups, (planted, steady), strict=True):
    for n, (name, values) in enumerate(zip(names, result.persistence.values, strict=True)):
        ax.plot(n + np.linspace(-0.2, 0.2, 200), values[1:201], ".", color=GREY, ms=2)
        ax.plot(n, values[0], "o", color=COLOUR[name], ms=7)
    ax.set(title=f"The test: {group}", xticks=range(len(names)), xticklabels=names)
tests[0].set_ylabel("Persistence")
tests[1].sharey(tests[0])
for (name, _), test in switching_tests.items():
    count.plot(range(2, 11), test.gaps[0], "o-", color=COLOUR[name])
count.set(title="The count: switching", xlabel="Number of states", ylabel="Gap")
count.set_xticks(range(2, 11, 2))
show(fig, "With switching, persistence is far above the shuffles'. Without, it is among them.")

# %% tags=["remove-input"]
answers = {g: {name: test.k for (name, _), test in tests.items()} for g, tests in groups.items()}
record(supported_states=answers)
listed = ", ".join(f"{k} for {name}" for name, k in answers["switching"].items())
p_values = ", ".join(f"{test.p:.2f}" for test in stationary_tests.values())
say(
    "With switching, the data (large dots) stand far above their shuffles (grey), and the count "
    f"is {listed}. Without, the p-values are {p_values}. Trust the yes or no more than the count: "
    "past the true number the gap is nearly level, so a small bump can move it."
)

# %% [markdown]
# The test has two limits. It cannot see states that last less than about 15 s. And anything
# else that lasts, such as a loose electrode or a slide into drowsiness, counts as a state.
# {doc}`../manual/audit` has its error rate and its power.
#
# ## What survives the sensors?
#
# Now we give every analysis the true $k$, and shorten the visits. A window that spans a change is
# scored by the state that fills most of it, since short visits leave no other kind.

# %%
runs = {30: (switching, planted)}
for seconds in 15, 5:
    data, _, truth = paper.dynamic_results(lab, float(seconds), in_beta)
    runs[seconds] = data, truth


def recovery(data, truth, chosen=slice(None)):
    return adjusted_rand_score(truth.label[chosen], cluster_states(data, k=4).label[chosen])


by_dwell = pd.DataFrame(
    {s: {v[0]: recovery(d[v], t) for v in in_beta} for s, (d, t) in runs.items()}
)
by_band = pd.Series({view: recovery(switching[view], planted, pure) for view in views}).unstack()

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 2.9), sharey=True)
for n, (name, colour) in enumerate(COLOUR.items()):
    bars = left.bar(np.arange(2) + 0.2 * n - 0.3, by_band.loc[name], 0.18, color=colour)
    left.bar_label(bars, fmt="%.2f", fontsize=7.5)
    right.plot(by_dwell.loc[name], "o-", color=colour, label=name)
left.set(xticks=[0, 1], xticklabels=list(paper.BANDS), ylabel="Adjusted Rand index")
left.set_title("Visits of 30 s, windows within one state")
right.set(xticks=list(runs), xlabel="Length of a visit (s)", title="Beta band, all windows")
right.legend()
show(fig, "Recovery is best for the true signals, and falls steeply for visits of five seconds.")

# %% tags=["remove-input"]
record(ari_by_band=by_band.to_dict(), ari_by_dwell={str(s): by_dwell[s].to_dict() for s in runs})
sensed = by_band.loc[list(paper.MAIN)]
say(
    f"Through the sensors, the index is {sensed.beta.min():.2f} to {sensed.beta.max():.2f} in the "
    f"beta band and {sensed.alpha.min():.2f} to {sensed.alpha.max():.2f} in the narrower alpha "
    "band, which has fewer independent samples in a window. The length of a visit matters more "
    f"than the instrument. At 5 s, even the true signals reach only {by_dwell[5]['truth']:.2f}, "
    "because every window mixes several states."
)

# %% [markdown]
# ## Do the states of MEG and EEG pair?
#
# Each analysis numbers its states in its own way. The paper calls two states a pair if they are on
# at the same times: it takes the rank (Spearman) correlation of their on-off series, counts half
# the windows as independent, and corrects for the number of possible pairs. We follow it all the
# way, with the number of states from the elbow.

# %%
states = {view: cluster_states(switching[view]) for view in views if view[0] != "truth"}
r, paired = pair_states(states["MEG", "beta"].label.values, states["BEM3", "beta"].label.values)
print(f"{paired.any(axis=1).sum()} of {len(paired)} MEG states have a partner in BEM3")


# %% tags=["hide-input"]
def draw_pairs(band):
    most = max(states[name, band].sizes["state"] for name in paper.MAIN)
    fig, axes = plt.subplots(3, most, figsize=(WIDTH, 4.2), layout="none")
    fig.subplots_adjust(0.04, 0.01, 1, 0.99, wspace=0.02, hspace=0.45)
    for row, name in zip(axes, paper.MAIN, strict=True):
        patterns = states[name, band].pattern.values
        for ax, pattern in zip(row, patterns, strict=False):
            draw_edges(ax, strongest(pattern), COLOUR[name])
        for ax in row[len(patterns) :]:
            ax.set_axis_off()
        row[0].set_ylabel(f"{name}, {band}")
    for n in 0, 1:
        r, paired = pair_states(
            *(states[name, band].label.values for name in paper.MAIN[n : n + 2])
        )
        for a, b in np.argwhere(paired):
            ends = (0.5, 0), (0.5, 1), axes[n, a].transAxes, axes[n + 1, b].transAxes
            fig.add_artist(ConnectionPatch(*ends, color=INK, lw=2.5 * r[a, b]))
    show(fig, f"Three rows of {band} states, with lines that join most to a state in the next row.")


for band in paper.BANDS:
    draw_pairs(band)

# %% [markdown]
# These are our counterparts of the paper's Figures 6 and 7. Each brain shows the strongest 5% of a
# state's edges. Lines join the pairs in neighbouring rows, and are thicker for higher correlations.
# The elbow has split the four networks into look-alikes, and yet most states find a partner. The
# table gives the share that do, also for briefer states and for none.
#
# The paper's test can be fooled. If states last for many windows, or people have favourite ones,
# far fewer than half the windows are independent. The last column uses a test that allows for both.
# Given `who`, `pair_states` slides one labelling along in time within each subject, 999 times, and
# a pair must beat the best pair of 95% of these.


# %%
def share_paired(data, band):
    labels = {name: cluster_states(data[name, band]).label.values for name in paper.MAIN}
    pairs = ("MEG", "BEM3"), ("MEG", "FEM5"), ("BEM3", "FEM5")
    found = {f"{a} with {b}": pair_states(labels[a], labels[b])[1] for a, b in pairs}
    found["MEG with BEM3, by sliding"] = pair_states(labels["MEG"], labels["BEM3"], who=who)[1]
    return {name: paired.any(axis=1).mean() for name, paired in found.items()}


rows = {"30 s, alpha": share_paired(switching, "alpha")}
rows |= {f"{seconds} s, beta": share_paired(data, "beta") for seconds, (data, _) in runs.items()}
rows["no switching, beta"] = share_paired(stationary, "beta")
shares = pd.DataFrame(rows).T
shares.map("{:.0%}".format)

# %% tags=["remove-input"]
across, within = shares.iloc[:, :2].mean(axis=1), shares.iloc[:, 2]
record(meg_eeg_paired=across.iloc[:2].mean(), eeg_eeg_paired=within.iloc[:2].mean())
models = ([states[m, band].label.values for m in ("BEM3", "FEM5")] for band in paper.BANDS)
have_partner = np.concatenate([pair_states(*labels)[1].any(axis=1) for labels in models])
record(measures={"eeg_paired_share": share_of(have_partner)})
n_subjects, duration = paper.state_sizes(lab)
say(
    f"When both watch the same slow, strong states, **{across.iloc[:2].mean():.0%}** of MEG's "
    "states have a partner in EEG. The paper found a quarter at most. With visits of 5 s the "
    f"share is {across['5 s, beta']:.0%}. With no switching it is {across.iloc[-1]:.0%}, while the "
    f"two EEG analyses still pair at {within.iloc[-1]:.0%}, since they share one recording and its "
    f"noise. We have {len(windows)} windows from {n_subjects} subjects of {duration:g} s. The "
    "paper has about 1,400, and more windows let weaker pairs pass."
)

# %% [markdown]
# So the method does not destroy pairing: had the paper's subjects had states like ours, MEG and EEG
# would have agreed on them. But its pattern of results, with about eight states, good pairing
# between head models and poor pairing between modalities, is nearest to our last row, where there
# are no states. States that are too brief or too weak for a 10 s window point the same way. Poor
# pairing alone does not show that MEG and EEG see different dynamics.
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# How many states will the elbow find in random numbers if the search stops at 17? Store your answer
# as `predicted`.
# ```

# %% tags=["solution"]
predicted = 1 + np.sqrt(17 - 1)

# %% [markdown] tags=["solution"]
# By {eq}`elbow-of-noise`, five. The number of states is set by where we stopped looking.

# %% tags=["check"]
with self_check():
    assert abs(predicted - elbow(searches["Random numbers"].ratio.sel(k=slice(17)).values)) <= 1

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Pair the beta states of MEG and BEM3 in `switching` again, with the true `k=4`. Store the matrix
# of correlations as `r_four`. How do the best matches compare with those in `r`?
# ```

# %% tags=["solution"]
four = [cluster_states(switching[name, "beta"], k=4).label.values for name in ("MEG", "BEM3")]
r_four, _ = pair_states(*four)
print(
    f"best match: {r.max(axis=1).mean():.2f} at the elbow, {r_four.max(axis=1).mean():.2f} with 4"
)

# %% [markdown] tags=["solution"]
# With too many states, each modality splits a true state along its own noise, and the parts match
# less well than the whole.

# %% tags=["check"]
with self_check():
    assert r_four.shape == (4, 4) and r_four.max() > 0.4, "Use four states on each side."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# People differ. Take the stationary MEG windows, and add to each subject's windows one fixed random
# pattern with the same standard deviation as the data. Cluster with as many states as subjects, and
# store the labels as `personal`. What have you found?
# ```

# %% tags=["solution"]
data = stationary["MEG", "beta"]
quirks = data.std() * rng.standard_normal((who.max() + 1, data.shape[1]))
personal = cluster_states(data + quirks[who], k=len(quirks)).label
print(f"adjusted Rand index with the subjects: {adjusted_rand_score(who, personal):.2f}")

# %% [markdown] tags=["solution"]
# The "states" are the subjects. Nobody ever switches, and MEG and EEG would pair perfectly. Always
# check who visits each state. Our shuffles and surrogates are made within subjects, so they keep
# such differences.

# %% tags=["check"]
with self_check():
    assert adjusted_rand_score(planted.subject, personal) > 0.7, "Add one pattern for each subject."

# %% [markdown]
# ## What to remember
#
# - k-means always returns states, and the elbow returns about $1 + \sqrt{K - 1}$ of them.
# - Ask whether patterns last longer than they do in shuffled order. That test can answer "none".
# - States that last a few windows survive both MEG and EEG, and pair across them. States shorter
#   than a window are mostly lost, even in the true signals.
# - Two analyses of one recording can agree about noise.
#
# ## References
#
# ```{footbibliography}
# ```
