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
# moves between a few {term}`states <state>`, each with its own network. {footcite:t}`coquelet2020`
# looked for such states in simultaneous MEG and EEG. They found seven to ten in each, but the
# states of MEG and those of EEG were hardly ever on at the same time. Do the two instruments see
# different dynamics? Before we believe that, we should know what the method does when there are no
# states, and when both instruments watch the same ones.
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
from scipy.ndimage import gaussian_filter1d
from sklearn.metrics import adjusted_rand_score

from meegfc import cluster_states, record
from meegfc.networks import Clustering, dwell_times, persistence
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    SPARE,
    WIDTH,
    draw_edges,
    expect,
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
COLOUR = {"truth": INK, "MEG": COLOURS["meg"], "BEM3": COLOURS["eeg"], "FEM5": SPARE[1]}

# %% [markdown]
# ## From windows to states

# %% tags=["hide-input"]
toy = gaussian_filter1d(np.random.default_rng(1).standard_normal((4, 1200)), 5)  # 20 a second
toy[1, :400], toy[3, 400:800], toy[1, 800:] = toy[0, :400], toy[2, 400:800], toy[0, 800:]
matrices = np.array([np.corrcoef(toy[:, 100 * n : 100 * n + 200]) for n in range(11)])
kinds = cluster_states(matrices[:, *np.triu_indices(4, 1)], k=2).label.values
tint = np.where(kinds == kinds[1], SPARE[0], SPARE[2])

fig, axes = plt.subplot_mosaic("ttt;abc;sss", figsize=(WIDTH, 5.2), height_ratios=[1.2, 1.1, 0.6])
axes["t"].plot(np.arange(1200) / 20, toy.T - np.arange(4) * 1.3, color=INK, lw=0.9)
axes["t"].set(xlim=(0, 60), xticks=[], yticks=-np.arange(4) * 1.3, yticklabels=list("ABCD"))
axes["t"].set_title("1. Cut the envelopes into windows")
for key, n in zip("abc", (1, 5, 9), strict=True):
    axes["t"].axvspan(5 * n, 5 * n + 10, color=tint[n], alpha=0.35, lw=0)
    axes[key].imshow(matrices[n], "Greys", vmin=0, vmax=1)
    axes[key].set(xticks=range(4), xticklabels=list("ABCD"), yticks=range(4))
    axes[key].set_yticklabels(list("ABCD"))
    axes[key].spines[:].set(visible=True, color=tint[n], linewidth=4)
axes["a"].set_title("2. Correlate in each")
axes["s"].barh(np.arange(11) % 2, 9.7, left=5 * np.arange(11) + 0.15, color=tint)
axes["s"].set(xlim=(0, 60), yticks=[], xlabel="Time (s)")
axes["s"].set_title("3. Sort the windows by likeness: each colour is a state")
show(
    fig,
    "Four envelopes with three windows marked, the correlation matrix of each, and a time line of "
    "overlapping windows in two colours.",
    caption="**The method, on four made-up areas.** A and B move together, then C and D, and then "
    "A and B again. Dark cells are high correlations.",
)
expect(kinds[1] == kinds[9] != kinds[5], "the first and last marked windows share a state")

# %% [markdown]
# The paper takes windows of 10 s, every 5 s, from envelopes that are low-passed at 10 Hz. We do so
# in two simulated groups with the same four networks. In the **switching** group only one network
# is on at a time, for about 30 s. In the **stationary** group all four are always on: the signals
# fluctuate, but their rules never change. Besides the three analyses we keep the "truth", which
# reads one dipole in each parcel with no sensors in between.

# %%
lab = paper.Laboratory(scale, seed)
views = [(name, band) for band in paper.BANDS for name in ("truth", *paper.MAIN)]
in_beta, tested = views[4:], views[4:7]

switching, switching_tests, planted = paper.dynamic_results(lab, 30.0, views, tested)
stationary, stationary_tests, steady = paper.dynamic_results(lab, None, in_beta, tested, gaps=False)
windows, who = switching["truth", "beta"], planted.subject.values
windows.shape  # (windows of all subjects, edges)

# %% [markdown]
# The sorting is done by **k-means**, with correlation as its measure of likeness. Standardise each
# window's edges to a vector $x_w$ of mean zero and length one, and take any $k$ windows as the
# first patterns $m_s$. Then give each window to the pattern that it resembles most, replace each
# pattern by the mean of its windows, and repeat:
#
# $$
# \begin{aligned}
# \text{state of } w &= \operatorname*{arg\,max}_s \frac{x_w \cdot m_s}{\lVert m_s \rVert} \\
# m_s &= \operatorname*{mean}_{w \text{ in state } s} x_w
# \end{aligned}
# $$ (correlation-k-means)

# %%
k = 4
X = windows - windows.mean(axis=1, keepdims=True)
X /= np.linalg.norm(X, axis=1, keepdims=True)
m = X[np.linspace(0, len(X) - 1, k).astype(int)]  # four windows, far apart

labels = start = np.argmax(X @ m.T, axis=1)
for _ in range(50):
    m = np.array([X[labels == s].mean(axis=0) for s in np.unique(labels)])
    labels = np.argmax(X @ m.T / np.linalg.norm(m, axis=1), axis=1)

if len(m) == k:  # the helper refills a state that becomes empty, and this loop does not
    assert (labels == Clustering(windows).lloyd(start, k)).all()

# %% [markdown]
# A poor start can leave k-means stuck, so `cluster_states` tries two careful ones and keeps the
# better result. We score it with the **adjusted Rand index**, which is 1 when two labellings group
# the windows identically and 0 for chance.

# %%
found = cluster_states(windows, k=4)
pure = planted.pure.values  # windows that lie within one state
score = adjusted_rand_score(planted.label[pure], found.label[pure])
dwell = dwell_times(found.label.values, who, step=5.0)

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, 2, figsize=(5.4, 6))
match = [np.bincount(planted.label[found.label == s]).argmax() for s in range(4)]
for ax, s in zip(axes.flat, np.argsort(match), strict=True):
    network = blueprint.STATE_NETWORKS[match[s]]
    draw_edges(ax, strongest(found.pattern.values[s], 0.01), COLOURS.get(network, INK))
    ax.set_title(f"{network}, {found.occupancy.values[s]:.0%}", loc="center")
show(
    fig,
    "Four brains from above, each with the edges of one planted network.",
    caption="**The four states found in the true signals** of the simulated switching group. Each "
    "shows its strongest 1% of edges from above, under its share of the time.",
)

# %% tags=["remove-input"]
record(true_signal_ari=score)
say(
    "Given the true signals and the true number of states, the method works. Over the windows that "
    f"lie within one state, the index is **{score:.2f}**. A visit lasts {dwell.mean():.0f} s on "
    "average, which is called the *dwell time*."
)
expect(score > 0.9 and len(set(match)) == 4, "k-means recovers the four planted states")

# %% [markdown]
# ## The elbow finds states in noise
#
# With real data nobody tells us $k$, so we ask how well each $k$ fits. Add up the squared distances
# from every window to its state's pattern. This sum **within** states is what they leave
# unexplained. Do the same from each window's state to the mean of all windows, and you have the sum
# **between** states, which is what they explain.
#
# The paper plots within divided by between, for every $k$ up to 50. It picks the {term}`elbow`: the
# point farthest from the straight line between the curve's ends. We try this on the MEG of both
# groups, and on random numbers.

# %%
cases = {
    "Four planted states": switching["MEG", "beta"],
    "No switching": stationary["MEG", "beta"],
    "Random numbers": rng.standard_normal(windows.shape),
}
searches = {title: cluster_states(data) for title, data in cases.items()}

# %% tags=["hide-input", "elbows"]
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.7))
for ax, (title, search) in zip(axes, searches.items(), strict=True):
    ratio, n = search.ratio, search.sizes["state"]
    ax.plot(ratio.k, ratio, color=COLOURS["null" if title == "Random numbers" else "meg"])
    ax.plot(ratio.k[[0, -1]], ratio[[0, -1]], color=GREY, lw=0.8, ls="--")
    ax.plot(n, ratio.sel(k=n), "o", color=INK, ms=6)
    ax.annotate(f"k = {n}", (n, ratio.sel(k=n)), xytext=(6, 6), textcoords="offset points")
    ax.set(title=title, xlabel="Number of states", ylim=(0, None))
axes[0].set_ylabel("Within / between")
show(
    fig,
    "Three curves of the same shape, each with an elbow at about nine states.",
    caption="**The elbow (dot) with states, without them, and in noise.** All are simulated, and "
    "all look convincing.",
)
counts = [search.sizes["state"] for search in searches.values()]
record(elbows=dict(zip(cases, counts, strict=True)))
expect(6 <= min(counts) <= max(counts) <= 12, "every elbow is at about nine states")

# %% [markdown]
# In noise, every new state explains about the same small amount. So the sum between states grows
# like $k - 1$, the sum within changes little, and their ratio falls like $1/(k - 1)$. That curve is
# farthest from the straight line where their slopes are equal, at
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
# A burst of one second also makes its window stand out. What sets a state apart is that it
# *lasts*. So we cut each recording into blocks of 5 s that do not overlap, and measure how the
# envelopes of all pairs co-vary in each. Let $d_b$ be the departure of block $b$'s pattern from its
# subject's mean, scaled to length one. The **persistence** asks how much of it is left two and
# three blocks later. We skip the next block, because one burst can reach into both.
#
# $$
# P = \operatorname*{mean}_{b,\; \ell \in \{2, 3\}} d_b \cdot d_{b + \ell}
# $$ (state-persistence)
#
# If nothing lasts, the order of the blocks does not matter. We therefore **shuffle** each subject's
# blocks 999 times, and see how often $P$ comes out as large as it is. Here is the test on noise
# alone, and then with four faint patterns that each last for six blocks.

# %%
noise = rng.standard_normal((24, 100))
patterns = 0.4 * rng.standard_normal((4, 100)).repeat(6, axis=0)
for name, blocks in ("noise", noise), ("noise and states", noise + patterns):
    P = persistence([blocks])  # in the true order, and then in 999 shuffled ones
    print(f"{name}: P = {P[0]:+.2f}, p = {np.mean(P[0] <= P):.3f}")

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.9), sharey=True)
groups = {"switching": switching_tests, "stationary": stationary_tests}
names = [name for name, _ in tested]
for ax, group, result in zip(axes, groups, (planted, steady), strict=True):
    for n, (name, values) in enumerate(zip(names, result.persistence.values, strict=True)):
        ax.plot(n + np.linspace(-0.2, 0.2, 200), values[1:201], ".", color=COLOURS["null"], ms=2)
        ax.plot(n, values[0], "o", color=COLOUR[name], ms=9, mec="white")
    ax.set(title=group.capitalize(), xticks=range(len(names)), xticklabels=names)
axes[0].set_ylabel("Persistence")
show(
    fig,
    "With switching, persistence is far above the shuffles'. Without, it is not above them.",
    caption="**The test in our two simulated groups.** Large dots are the data, and small ones "
    "shuffles. Chance lies below zero, because departures from a mean must cancel.",
)

# %% tags=["remove-input"]
answers = {g: {name: test.k for (name, _), test in tests.items()} for g, tests in groups.items()}
record(supported_states=answers)
listed = ", ".join(f"{k} for {name}" for name, k in answers["switching"].items())
say(
    "The test says yes to the switching group, and no to the other. There the truth even falls "
    "below nearly all its shuffles, but only a high value speaks for states. After a yes we count "
    f"the states by the rule below, which gives {listed}. The test cannot see states of less than "
    "about 15 s, and anything else that lasts, such as drowsiness, counts as a state."
)
of_truth = steady.persistence.values[0]
expect(np.mean(of_truth[1:] > of_truth[0]) > 0.95, "the stationary truth is below its shuffles")
expect(all(test.p < 0.01 for test in switching_tests.values()), "the switching group passes")
expect(all(test.p > 0.1 for test in stationary_tests.values()), "the stationary group does not")

# %% [markdown]
# ```{dropdown} Counting the states
# One more state always improves the fit, even in noise. A true state improves it by more. So we
# also cluster surrogates: copies of the envelopes with random phases, as in {eq}`surrogate`, which
# have no states. We keep adding states while the next one helps the data clearly more than it helps
# the surrogates.
#
# Let $U_k$ be the share that $k$ states leave unexplained: within / (within + between). The **gap**
# says how much better the data fit than is usual without states:
#
# $$
# G_k = \overline{\log U_k} - \log U_k
# $$ (state-gap)
#
# The first term is the average over all the surrogates and the data, and the second is the data's
# own. With four true states, the gap should rise up to $k = 4$ and then level off. We stop when the
# next rise is less than the standard deviation of the surrogates' gaps, so chance can add a state.
# ```
#
# ## What survives the sensors?
#
# Now we give every analysis the true $k$, and shorten the visits. A window that spans a change is
# scored by the state that fills most of it.

# %%
runs = {30: (switching, planted)}
for seconds in 15, 5:
    data, _, truth = paper.dynamic_results(lab, float(seconds), in_beta)
    runs[seconds] = data, truth

by_dwell = pd.DataFrame()
for seconds, (data, truth) in runs.items():
    for name, band in in_beta:
        labels = cluster_states(data[name, band], k=4).label
        by_dwell.loc[name, seconds] = adjusted_rand_score(truth.label, labels)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 2.8))
for name, colour in COLOUR.items():
    ring = {"ms": 10, "mfc": "none"} if name == "truth" else {}
    ax.plot(by_dwell.loc[name], "o-", color=colour, label=name, **ring)
ax.set(xticks=list(runs), xlabel="Length of a visit (s)", ylabel="Adjusted Rand index", ylim=(0, 1))
ax.legend(ncols=2, loc="lower right")
show(
    fig,
    "Recovery is good for long visits, and falls steeply in every analysis for visits of 5 s.",
    caption="**How well the planted states are recovered,** in the simulated beta band.",
)

# %% tags=["remove-input"]
by_band = pd.Series(
    {
        view: adjusted_rand_score(
            planted.label[pure], cluster_states(switching[view], k=4).label[pure]
        )
        for view in views
    }
).unstack()
record(ari_by_band=by_band.to_dict(), ari_by_dwell={str(s): by_dwell[s].to_dict() for s in runs})
say(
    "The length of a visit matters more than the instrument. At 5 s, even the true signals reach "
    f"only {by_dwell[5]['truth']:.2f}, because every window mixes several states."
)
expect(by_dwell[30].min() > 0.5 and by_dwell[5].max() < 0.25, "only long visits are recovered")

# %% [markdown]
# ## Shared states do pair across MEG and EEG
#
# Each analysis numbers its states in its own way. The paper calls two states a pair if they are on
# at the same times: it correlates their on-off series, and corrects for the number of possible
# pairs. We follow it, with the number of states from the elbow.

# %%
states = {("MEG", "beta"): searches["Four planted states"]}  # found above
for view in views:
    if view[0] != "truth" and view not in states:
        states[view] = cluster_states(switching[view])
r, paired = pair_states(states["MEG", "beta"].label.values, states["BEM3", "beta"].label.values)
print(f"{paired.any(axis=1).sum()} of {len(paired)} MEG states have a partner in BEM3")

# %% tags=["hide-input"]
best = np.argsort(-r.max(axis=1))[:3]
partners = r.argmax(axis=1)[best]
fig, axes = plt.subplots(2, 3, figsize=(WIDTH, 5.4), gridspec_kw={"hspace": 0.12})
for row, name, chosen in zip(axes, ("MEG", "BEM3"), (best, partners), strict=True):
    for ax, s in zip(row, chosen, strict=True):
        draw_edges(ax, strongest(states[name, "beta"].pattern.values[s], 0.03), COLOUR[name])
    row[0].set_ylabel(name)
for (above, below), value in zip(axes.T, r[best, partners], strict=True):
    fig.add_artist(ConnectionPatch((0.5, 0), (0.5, 1), above.transAxes, below.transAxes, lw=1.5))
    above.set_title(f"r = {value:.2f}", loc="center")
show(
    fig,
    "Three states of MEG, each above a state of EEG with much the same edges.",
    caption="**The three best pairs in the simulated switching group,** with their correlation in "
    "time and their strongest 3% of edges. They were paired by timing alone, yet look alike.",
)
shapes = states["MEG", "beta"].pattern.values[best], states["BEM3", "beta"].pattern.values[partners]
expect(all(np.corrcoef(pair)[0, 1] > 0.5 for pair in zip(*shapes, strict=True)), "pairs look alike")

# %% [markdown]
# The table gives the share of states that find a partner, also for briefer visits and for none.


# %%
def share_paired(meg, bem, fem):
    pairs = {"MEG–BEM3": (meg, bem), "MEG–FEM5": (meg, fem), "BEM3–FEM5": (bem, fem)}
    return {
        title: pair_states(a.label.values, b.label.values)[1].any(axis=1).mean()
        for title, (a, b) in pairs.items()
    }


rows = {f"30 s, {band}": [states[name, band] for name in paper.MAIN] for band in paper.BANDS}
for seconds in 15, 5:
    data, _ = runs[seconds]
    rows[f"{seconds} s, beta"] = [cluster_states(data[name, "beta"]) for name in paper.MAIN]
from_eeg = [cluster_states(stationary[name, "beta"]) for name in ("BEM3", "FEM5")]
rows["none, beta"] = [searches["No switching"], *from_eeg]
shares = pd.DataFrame({title: share_paired(*three) for title, three in rows.items()}).T
shares.map("{:.0%}".format)

# %% tags=["remove-input"]
across, within = shares.iloc[:, :2].mean(axis=1), shares.iloc[:, 2]
record(meg_eeg_paired=across.iloc[:2].mean(), eeg_eeg_paired=within.iloc[:2].mean())
models = ([states[m, band].label.values for m in ("BEM3", "FEM5")] for band in paper.BANDS)
have_partner = np.concatenate([pair_states(*labels)[1].any(axis=1) for labels in models])
record(measures={"eeg_paired_share": share_of(have_partner)})
n_subjects, duration = paper.state_sizes(lab)
say(
    f"With strong states of 30 s, **{across.iloc[:2].mean():.0%}** of MEG's states have a partner "
    "in EEG, averaged over bands and heads. The paper found a quarter at most. With no switching "
    f"the share is {across.iloc[-1]:.0%}, while the two EEG analyses still pair at "
    f"{within.iloc[-1]:.0%}, since they share one recording and its noise. We have {n_subjects} "
    f"subjects of {duration:g} s. The paper has more, which lets weaker pairs pass."
)
expect(across.iloc[:2].mean() > 0.55, "most shared states pair")
expect(across.iloc[-2:].max() < 0.45, "brief or absent states pair poorly")
expect(within.iloc[-1] > across.iloc[-1] + 0.1, "without states, the EEG analyses pair better")

# %% [markdown]
# So had the paper's subjects had states like ours, MEG and EEG should have agreed on them. Its
# results, with poor pairing between instruments and better between head models, resemble our
# last two rows, where states are brief or absent. Poor pairing alone does not show that MEG and EEG
# see different dynamics.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# Two laboratories each find eight states by the elbow, in different people. What has replicated?
#
# - [ ] The brain's number of states.
#   > Noise gives about eight too, if the search stops at 50.
# - [ ] That there are states, though not how many.
#   > The elbow cannot answer "none".
# - [x] Perhaps only their search range.
#   > In noise, the elbow depends on nothing else.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# An edge's correlation swings widely from window to window. Has the coupling changed?
#
# - [ ] It has, or the correlation would be steady.
#   > Ten seconds hold few independent values, so the estimate swings anyway.
# - [x] We cannot tell yet.
#   > We must know how much it swings in stationary data.
# - [ ] It has, if a second head model shows the same swings.
#   > Both analyses read the same noise.
# ```

# %% [markdown]
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Four strong patterns take turns, one block each: A, B, C, D, A, B and so on. Will the persistence
# lie `"above"`, `"among"` or `"below"` that of the shuffles? Store your answer as `lies`.
# ```

# %% tags=["solution"]
lies = "below"

# %% [markdown] tags=["solution"]
# Two and three blocks later the pattern is always another, whereas a shuffle sometimes puts the
# same one there. So the test says "none" to four perfect states. It asks whether patterns last, and
# not whether they recur.

# %% tags=["check"]
with self_check():
    in_turn, *shuffled = persistence([noise + 5 * np.tile(patterns[::6], (6, 1))])
    place = np.searchsorted(np.quantile(shuffled, [0.025, 0.975]), in_turn)
    assert lies == ("below", "among", "above")[place], "Which blocks does the test compare?"

# %% [markdown]
# ```{admonition} Exercise 2: plot
# :class: exercise
# Can a second instrument count the states? For `k` from 2 to 8, cluster the beta windows of MEG and
# of BEM3 in `switching`, and find the adjusted Rand index between the two labellings. Store the
# seven values as `agreement`, and plot them.
# ```

# %% tags=["solution"]
agreement = []
for k in range(2, 9):
    of_meg = cluster_states(switching["MEG", "beta"], k=k).label
    of_eeg = cluster_states(switching["BEM3", "beta"], k=k).label
    agreement.append(adjusted_rand_score(of_meg, of_eeg))

fig, ax = plt.subplots(figsize=(WIDTH, 2.5))
ax.plot(range(2, 9), agreement, "o-")
ax.set(xlabel="Number of states", ylabel="Adjusted Rand index", ylim=(0, 1))
show(
    fig,
    "Agreement is highest at two states, dips at three, is high again at four, and then falls.",
    caption="**Simulated MEG against EEG.**",
)

# %% tags=["solution", "remove-input"]
expect(agreement[2] > 0.6 and agreement[2] > agreement[-1] + 0.15, "agreement falls after four")
expect(max(agreement) == agreement[0] and agreement[1] < agreement[2], "two is best, three dips")

# %% [markdown] tags=["solution"]
# Beyond four, each instrument splits a true state along its own noise, and the agreement falls.
# With too few states, it depends on whether both merge the same ones: two agree best of all, and
# three poorly. So look for the last high value, and not the highest.

# %% tags=["check"]
with self_check():
    last = [cluster_states(switching[name, "beta"], k=8).label for name in ("MEG", "BEM3")]
    assert len(agreement) == 7, "Give one value for each k."
    assert np.isclose(agreement[-1], adjusted_rand_score(*last)), "Use the same k on both sides."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Take the stationary MEG windows, whose subjects are in `who`. Draw a random pattern for each
# subject, with the same standard deviation as the data, and add it to their windows. Cluster into
# four states, and store the labels as `new_labels`. How long does a visit last, and why?
# ```

# %% tags=["solution"]
data = stationary["MEG", "beta"]
quirks = data.std() * rng.standard_normal((who.max() + 1, data.shape[1]))
new_labels = cluster_states(data + quirks[who], k=4).label.values
print(f"A visit lasts {dwell_times(new_labels, who, step=5.0).mean():.0f} s")

# %% tags=["solution", "remove-input"]
expect((pd.Series(new_labels).groupby(who).nunique() == 1).all(), "nobody ever switches")

# %% [markdown] tags=["solution"]
# It lasts the whole recording. The "states" are groups of people, and nobody ever switches. Always
# check who visits each state.

# %% tags=["check"]
with self_check():
    assert len(np.unique(new_labels)) == 4, "Ask for four states."
    visit = dwell_times(np.asarray(new_labels), who, step=5.0).mean()
    assert visit > 2 * dwell.mean(), "Add the same pattern to all the windows of a subject."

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
