# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Which reference is best?
#
# To rank references we need a standard. In a simulation it is infinity, but no real recording has
# that. {footcite:t}`huang2018` had an appealing idea: MEG needs no {term}`reference`, and sees the
# same sources. Their simulations led them to two conclusions.
#
# 1. **REST comes closest to infinity,** on every measure and at every level of noise.
# 2. **MEG's topography is much like infinity's,** so MEG may stand in for the truth in real
#    recordings. By that standard too, REST is the best.
#
# We repeat the simulations. The first conclusion will hold, and the second will not.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** three ways to compare two networks, what each gives by chance, and why MEG and
# EEG can see the same sources and disagree about the scalp.
#
# **You need** {doc}`references`. **It takes** about 45 minutes. All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
n_pairs = 100  # of dipoles, in the largest experiment
n_trials = 50
truncation = 0.01  # how much fine detail REST ignores

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np

from meegfc import compare_topographies, imaginary_coherency, record
from meegfc.networks import topography
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    METRIC_NAMES,
    REFERENCE_COLOURS,
    REFERENCE_NAMES,
    WIDTH,
    expect,
    mean_and_error,
    say,
    scalp_maps,
    scalp_networks,
    self_check,
    show,
    use_style,
)
from meegfc.simulation import evoked_pairs
from meegfc.studies import huang2018

use_style()
rng = np.random.default_rng(seed)
OTHERS = ["average", "linked", "left"]
MARKERS = {"rest": "o", "average": "s", "linked": "^", "left": "v"}

# %% [markdown]
# ## One pair of dipoles
#
# We keep the spherical head and its two bursts, and put an MEG sensor at each electrode, so that an
# edge means the same two places in both. As in the paper's first test, both dipoles now point
# horizontally, without the last chapter's slight upward tilt. The signal-to-noise ratio (SNR) is 1,
# and all references are applied to the same noisy EEG.

# %%
weights = huang2018.net_weights(truncation)
single = replace(huang2018.SINGLE_PAIR, n_trials=n_trials)
pair = np.array([[-0.45, -0.25, 0.55], [0.35, 0.45, 0.5]])
matrices = huang2018.simulate_pair(pair, 1.0, weights, rng, single)  # imaginary coherency

# %% tags=["hide-input"]
edges = {name: topography(matrices[name], 50) for name in ("infinity", "rest", "average", "meg")}
fig = scalp_networks(edges, evoked_pairs.net(), dipoles=pair)
for ax in fig.axes:
    ax.collections[0].set_linewidth(0.5)  # so that the edges of a bundle stay apart
show(
    fig,
    "Four topographies. REST's and the average's match infinity's. MEG's joins other sensors.",
    caption="""**REST and the average look like the truth, and MEG does not.** The 50 strongest
    edges from one simulated pair of dipoles (stars). The electric edges run from one dipole to the
    other. The magnetic ones fan out from either side of that line.""",
)
to_truth = {n: compare_topographies(matrices["infinity"], matrices[n]).overlap_rate for n in edges}
expect(min(to_truth["rest"], to_truth["average"]) > 0.8, "REST and the average look like infinity")
expect(to_truth["meg"] < 0.05, "MEG's topography joins other sensors")

# %% [markdown]
# That might be the fault of these two dipoles. To judge a hundred pairs, we need numbers.
#
# ## Three ways to compare
#
# Lay two topographies on top of each other, and count.

# %% tags=["hide-input"]
nodes = np.exp(2j * np.pi * np.arange(6) / 6)
one, other = {(0, 1), (1, 2), (1, 4), (3, 4)}, {(0, 1), (1, 2), (1, 4), (0, 5)}
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.1))
panels = {"Standard": (one, set()), "Other": (other, set()), "Overlaid": (one & other, one ^ other)}
for ax, (title, (solid, dotted)) in zip(axes, panels.items(), strict=True):
    for edge in solid | dotted:
        ends = nodes[list(edge)]
        ax.plot(ends.real, ends.imag, "-" if edge in solid else ":", color=INK, lw=2)
    ax.plot(nodes.real, nodes.imag, "o", color=GREY, ms=9)
    ax.add_patch(plt.Circle((0, 0), 1.25, fill=False, color=GREY, lw=0.8))
    ax.set(aspect="equal", xlim=(-1.3, 1.3), ylim=(-1.3, 1.3))
    ax.set_title(title, loc="center")
    ax.set_axis_off()
show(
    fig,
    "Two small networks of four edges each, of which they share three.",
    caption="""**Shared and unshared edges.** A sketch. Three of the five edges are in both networks
    (solid), an *overlap rate* of 3/5. Two are in only one (dotted), a *Hamming distance* of 2.""",
)

# %% [markdown]
# The third measure, the **relative error**, uses the whole matrices of imaginary coherency: $A$ of
# the standard, and $B$ of the other. With $E_A$ and $E_B$ for their strongest edges,
#
# $$
# \begin{aligned}
# \text{OR} &= |E_A \cap E_B| \,/\, |E_A \cup E_B| \\
# \text{HD} &= |E_A \cup E_B| - |E_A \cap E_B| \\
# \text{RE} &= \lVert A - B \rVert \,/\, \lVert A \rVert
# \end{aligned}
# $$ (topography-metrics)
#
# Single bars count edges, and double bars are the root of the sum of squares.

# %%
A, B = matrices["infinity"], matrices["average"]
E_A = {(i, j) for i, j in topography(A, 50)}
E_B = {(i, j) for i, j in topography(B, 50)}
in_both, in_either = len(E_A & E_B), len(E_A | E_B)

OR, HD = in_both / in_either, in_either - in_both
RE = np.linalg.norm(A - B) / np.linalg.norm(A)
print(f"The average against infinity: OR {OR:.2f}, HD {HD}, RE {RE:.2f}")

# %%
scores = huang2018.compare_all(matrices)  # every reference, against both standards
same = scores.sel(standard="infinity", reference="average", n_edges=50)
assert np.allclose([OR, HD, RE], [same.overlap_rate, same.hamming_distance, same.relative_error])

# %% [markdown]
# Before using a ruler, find its zero. What do two networks score if they have nothing to do with
# each other? We shuffle the electrodes of one.

# %%
shuffled = []
for _ in range(200):
    order = rng.permutation(len(A))
    shuffled.append(compare_topographies(A, A[order][:, order]))
chance = sum(shuffled) / len(shuffled)

# %% tags=["remove-input"]
say(
    f"By chance, OR is {chance.overlap_rate:.3f} and HD is {chance.hamming_distance:.1f}, out of a "
    f"possible 100. RE is **{chance.relative_error:.2f}**, about √2, so 1 is not its worst value."
)
expect(abs(chance.relative_error - np.sqrt(2)) < 0.05, "the relative error by chance is about √2")

# %% [markdown]
# ## REST is closest to the truth
#
# Now draw many pairs of dipoles from the outer part of the upper brain, and record each at three
# SNRs. The number of edges, called the **sparsity**, is an arbitrary choice, so it runs from 20 to
# 80.

# %%
design = replace(huang2018.PAPER, n_trials=n_trials)
readings = huang2018.readings(n_pairs, seed=seed, design=design, weights=weights)
result = readings["shared noise"]  # we come to the others below
to_infinity = result.sel(standard="infinity").drop_sel(reference="infinity")
to_meg = result.sel(standard="meg")

# %% tags=["hide-input", "ranking"]
by_pair = to_infinity.mean("n_edges").transpose("pair", "snr", ...)
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.3))
for ax, metric in zip(axes, ("overlap_rate", "relative_error"), strict=True):
    for name, marker in MARKERS.items():
        style = {"color": REFERENCE_COLOURS[name], "label": REFERENCE_NAMES[name], "ms": 6}
        mean_and_error(ax, by_pair.snr, by_pair[metric].sel(reference=name), marker=marker, **style)
    ax.axhline(chance[metric], color=COLOURS["null"], ls="--", lw=1.2, label="Chance")
    ax.set(xlabel="SNR", xticks=by_pair.snr, ylabel=METRIC_NAMES[metric])
axes[0].set(title="Higher is better", ylim=(-0.04, 1))
axes[1].set(title="Lower is better")
fig.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=5, columnspacing=1.2)
show(
    fig,
    "At every SNR, REST is closest to infinity, then the average, then the mastoid references.",
    caption=f"""**Each reference against infinity.** Means over {n_pairs} simulated pairs and all
    sparsities, in narrow bands of one standard error. Here infinity contains the same noise as the
    references, which is the kindest test.""",
)


def share_won(scores):
    """How often REST beats all three rivals, over every metric, sparsity and SNR."""
    means = scores.mean("pair")
    cost = means.assign(overlap_rate=-means.overlap_rate)  # now less is better in all three
    wins = cost.sel(reference="rest") < cost.sel(reference=OTHERS).min("reference")
    return np.mean([won for metric in METRIC_NAMES for won in wins[metric].values.flat])


overlap = to_infinity.overlap_rate.mean(["pair", "n_edges"]).to_pandas()
error = to_infinity.relative_error.mean("pair").to_pandas()
rise, won = overlap.loc[5] - overlap.loc[1], share_won(to_infinity)
record(
    rest_closest_to_infinity=won,
    rest_error_at_5=to_infinity.relative_error.sel(reference="rest").mean("pair").to_series()[5],
    trends_as_reported=int(rise["rest"] > 0) + int((rise[OTHERS] < 0).sum()),
)
say(
    f"REST beats all three rivals in **{won:.0%}** of the combinations of measure, sparsity and "
    "SNR. The average is second, and the mastoids are far behind.\n\n"
    f"With *less* noise, the average's overlap falls, from {overlap.average[1]:.2f} to "
    f"{overlap.average[5]:.2f}. The paper reports this surprise too, and Exercise 2 looks into it. "
    "But two of the authors' trends do not appear. REST's overlap stays level "
    f"({overlap.rest[1]:.2f} and {overlap.rest[5]:.2f}) where theirs rises, and the rivals' "
    "errors grow where theirs fall."
)
expect(won == 1, "REST is closest to infinity in every combination")
expect((overlap.average > 2 * overlap[["linked", "left"]].max(axis=1)).all(), "average is second")
expect(rise["average"] < -0.1 and abs(rise["rest"]) < 0.03, "average's overlap falls, REST's stays")
expect((error.loc[5] > error.loc[1])[OTHERS].all(), "the rivals' errors grow with the SNR")

# %% [markdown]
# ### How much closer?
#
# That depends on a choice which the paper leaves open. Our infinity standard contains the very
# noise of the other references, so that the reference is the only difference. It could as well have
# noise of its own, or none.

# %% tags=["hide-input"]
titles = {"shared noise": "Same noise", "its own noise": "Own noise", "no noise": "No noise"}
by_reading = {}
for key in titles:
    first = readings[key].isel(pair=slice(20)).sel(snr=1, standard="infinity")
    by_reading[key] = first.overlap_rate.mean(["pair", "n_edges"]).to_series()
fig, ax = plt.subplots(figsize=(WIDTH, 3))
for k, name in enumerate(MARKERS):
    heights = [values[name] for values in by_reading.values()]
    style = {"color": REFERENCE_COLOURS[name], "label": REFERENCE_NAMES[name]}
    ax.bar(np.arange(3) + 0.2 * (k - 1.5), heights, 0.18, **style)
ax.bar(2.9, 0.40, 0.18, color=REFERENCE_COLOURS["rest"])
ax.bar(3.3, 0.1, 0.58, fill=False, edgecolor=INK, ls=":")
ax.text(3.3, 0.12, "The others:\nbelow this", ha="center", va="bottom", size=9.5)
ax.axvline(2.6, color=GREY, lw=0.8)
ax.set_xticks([0, 1, 2, 3.2], [*titles.values(), "As the paper\nreports"])
ax.set(ylabel="Overlap with infinity", ylim=(0, 1))
fig.legend(loc="outside upper center", ncols=4)
show(
    fig,
    "REST's lead over the average shrinks if the standard has its own noise, and nearly goes "
    "if it has none.",
    caption="""**The size of REST's lead depends on the noise in the standard.** Means over the
    first 20 simulated pairs at an SNR of 1, the setting for which the paper gives numbers.""",
)
leads = [values["rest"] - values["average"] for values in by_reading.values()]
expect(leads[0] > leads[1] > leads[2] and leads[2] < 0.1, "REST's lead shrinks, and nearly goes")
expect(all(v[list(MARKERS)].idxmax() == "rest" for v in by_reading.values()), "REST stays first")
expect(
    not any(v["rest"] > 0.2 and v["average"] < 0.2 for v in by_reading.values()),
    "no choice gives the paper's pair of values",
)

# %% tags=["remove-input"]
pattern = evoked_pairs.patterns(pair, single)["eeg"]
z_clean = evoked_pairs.trial_coefficients(pattern, np.inf, single, np.random.default_rng(seed))
loudness = np.abs(z_clean[:, 0])
with_noise = loudness[edges["infinity"]].mean()
without = loudness[topography(imaginary_coherency(z_clean), 50)].mean()
say(
    "Why is the cleanest standard the hardest to match? Noise drowns faint electrodes, so a noisy "
    "recording gives its top edges to loud ones. Without noise only the phase counts, and other "
    "edges win. For our first pair of dipoles, their electrodes carry only "
    f"{without / with_noise:.0%} as much signal. No reference can make up for that."
)
expect(without < 0.7 * with_noise, "without noise, the top edges join fainter electrodes")

# %% [markdown]
# REST comes first each time, but its lead ranges from wide to a near tie. No choice gives the
# paper's picture, of a middling REST and rivals near zero.
#
# The paper also tests its differences, and the folded cell does the same. An analysis of variance
# (ANOVA) asks whether any references differ. Paired tests then ask which, with each $p$ multiplied
# by the number of tests: Bonferroni's correction.

# %% tags=["hide-cell"]
twenty = to_infinity.isel(pair=slice(20)).sel(snr=1)
p = huang2018.bonferroni(twenty)
print("ANOVA over the references")
print(huang2018.anova(twenty).to_string(float_format="{:.3g}".format), end="\n\n")
print("REST against each rival: corrected p")
print(p.loc["rest"].T.to_string(float_format="{:.1g}".format))

# %% tags=["remove-input"]
mean = twenty.mean(["pair", "n_edges"]).to_dataframe()
largest_p = p.loc["rest"].to_numpy().max()
measures = huang2018.method_measures(readings)
record(
    hamming_ratio=mean.hamming_distance["rest"] / mean.hamming_distance["average"],
    best_other_overlap=mean.overlap_rate[OTHERS].max(),
    largest_p_against_infinity=largest_p,
    measures=measures,
)
say(
    "With the same noise in the standard, REST differs from every rival on every measure. But a "
    "simulator can make any real difference significant by running longer, so sizes say more."
)
expect(largest_p < 0.01, "REST differs significantly from every rival")
shared, *unshared = (value for value, *_ in measures["error_at_5"].choices.values())
expect(shared < 0.01 < min(unshared), "REST's error is almost zero only with the same noise")

# %% [markdown]
# ## MEG cannot be the judge
#
# Now the second conclusion. If MEG can stand in for the truth, then the truth itself, EEG against
# infinity, must score well against MEG.

# %% tags=["hide-input"]
against_meg = to_meg.mean(["pair", "snr", "n_edges"]).to_dataframe()
colours = [REFERENCE_COLOURS[name] for name in against_meg.index]
labels = [REFERENCE_NAMES[name] for name in against_meg.index]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.6), sharey=True)
for ax, metric, digits in zip(axes, ("overlap_rate", "relative_error"), (3, 2), strict=True):
    bars = ax.barh(labels, against_meg[metric], 0.7, color=colours)
    ax.bar_label(bars, fmt=f"%.{digits}f", padding=4)
    ax.axvline(chance[metric], color=COLOURS["null"], ls="--", lw=1.2)
    ax.set_xlabel(METRIC_NAMES[metric])
zoom = max(0.03, 1.5 * against_meg.overlap_rate.max())
axes[0].set(title="Higher is better", xlabel="Overlap rate (1 is perfect)", xlim=(0, zoom))
axes[0].locator_params(axis="x", nbins=3)
axes[1].set(title="Lower is better", xlim=(0, 2.2))
axes[0].invert_yaxis()
show(
    fig,
    "No reference shares many edges with MEG, and every error is worse than chance.",
    caption="""**Against MEG, even the truth fails.** Means over all simulated pairs, sparsities and
    SNRs. The left axis is greatly magnified. Dashed lines mark chance, for two matrices with
    equally large values.""",
)
record(
    rest_closest_to_meg=share_won(to_meg), meg_infinity_overlap=against_meg.overlap_rate["infinity"]
)
expect(against_meg.overlap_rate.max() < 0.03, "no reference shares many edges with MEG")
expect(against_meg.relative_error.min() > chance.relative_error, "all errors are worse than chance")
expect(against_meg.relative_error.idxmin() == "left", "the left mastoid has the smallest error")

# %% [markdown]
# The smallest error even goes to the left mastoid, which is the furthest from the truth. A standard
# that fails the right answer is measuring something else. Look at what one dipole gives.

# %% tags=["hide-input"]
fields = evoked_pairs.patterns(pair, single)
maps = {name.upper(): field[:, 0] / np.abs(field[:, 0]).max() for name, field in fields.items()}
fig = scalp_maps(maps, evoked_pairs.net(), "Signal (relative)", dipoles=pair[:1])
show(
    fig,
    "The two lobes of the magnetic map lie at right angles to those of the electric map.",
    caption="""**One dipole, two maps at right angles.** Simulated. The dipole, at the star, points
    back and to the left.""",
)
expect(abs(np.corrcoef(*maps.values())[0, 1]) < 0.3, "the two maps are nearly at right angles")

# %% [markdown]
# The potential has its two lobes ahead of the dipole and behind it. The magnetic field circles the
# current, so its lobes lie to either side. An edge joins sensors that hear the two sources well,
# and those are different sensors.
#
# How much does that explain? We undo it by turning each dipole by 90° about its radius, for the EEG
# only. The cross product with the dipole's position does that.

# %%
found = []
for positions in result.positions[:20]:
    turned_design = replace(design, moments=np.cross(positions, design.moments))
    meg = evoked_pairs.patterns(positions, design)["meg"]
    eeg = evoked_pairs.patterns(positions, turned_design)["eeg"]
    z_meg = evoked_pairs.trial_coefficients(meg, 1, design, rng)
    z_eeg = evoked_pairs.trial_coefficients(eeg, 1, design, rng)
    found.append(compare_topographies(imaginary_coherency(z_meg), imaginary_coherency(z_eeg)))
turned = sum(found) / len(found)

# %% tags=["remove-input"]
unturned = to_meg.isel(pair=slice(20)).sel(snr=1, reference="infinity", n_edges=50).mean("pair")
record(turned_overlap=turned.overlap_rate, turned_error=turned.relative_error)
say(
    f"In the first 20 pairs at an SNR of 1, the error falls from {unturned.relative_error:.2f} to "
    f"**{turned.relative_error:.2f}**, and the overlap rises from {unturned.overlap_rate:.3f} to "
    f"**{turned.overlap_rate:.3f}**. So the turn explains much of the error, but most edges still "
    "differ. The maps show another difference: the potential spreads wider than the field. No "
    "reference can undo either."
)
expect(turned.relative_error < 0.6 * unturned.relative_error, "turning lowers the error")
expect(2 * unturned.overlap_rate < turned.overlap_rate < 0.15, "most edges still differ")
area = {name: np.sum(np.abs(values) > 0.2) for name, values in maps.items()}
expect(area["EEG"] > 1.5 * area["MEG"], "the potential spreads wider than the field")
expect(
    max(value for value, *_ in measures["meg_overlap"].choices.values()) < 0.15,
    "tangential sensors also share few edges with infinity",
)

# %% [markdown]
# ```{dropdown} Where we depart from the paper
# The paper does not say which way its MEG sensors point. Ours measure the radial field, as a
# helmet's magnetometers roughly do. Sensors that measure a tangential field also share few edges
# with infinity. The authors themselves warn that they concentrate on what MEG and EEG have in
# common, and that their real data agree less than their simulations.
# ```
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# Simultaneous MEG and EEG share almost no edges between sensors. What follows?
#
# - [ ] At least one of them is mostly noise.
#   > Less noise would not turn the maps, which lie at right angles even without any.
# - [x] Little: the same sources would give that.
#   > Our two dipoles did. To learn whether the instruments agree, compare them at the sources.
# - [ ] The EEG needs a better reference than it was given.
#   > Even infinity, the perfect reference, shared almost no edges with MEG.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# Two studies report REST's overlap with infinity as 0.9 and as 0.4. What should you ask first?
#
# - [ ] Which of them has a mistake in its REST.
#   > One and the same REST scored high and low in this chapter.
# - [ ] Which of them has the smaller $p$.
#   > In a simulation, that depends on how long it ran.
# - [x] What noise each standard contained.
#   > The truth does not even match itself if the noise differs.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: derive
# :class: exercise
# Two topographies of $x$ edges each have a Hamming distance of $h$. Write `overlap_from(h, x)`,
# which returns their overlap rate. Could you do the same for the relative error? How many pieces
# of evidence is a win "on all three measures"?
# ```


# %% tags=["solution"]
def overlap_from(h, x):
    shared = x - h / 2
    return shared / (2 * x - shared)


# %% [markdown] tags=["solution"]
# OR and HD both depend only on the number of shared edges. RE needs the values of all pairs, which
# no count can give. So three wins are at most two results.

# %% tags=["check"]
with self_check():
    gap = overlap_from(result.hamming_distance, result.n_edges) - result.overlap_rate
    assert abs(gap).max() < 1e-9, "Try it on the sketch of two small networks."

# %% [markdown]
# ```{admonition} Exercise 2: plot
# :class: exercise
# Why does less noise hurt the average? Simulate `pair` at SNRs of 1 and 5. For each, plot the 1,000
# largest magnitudes of imaginary coherency against infinity, in order. Count the pairs of
# electrodes within 0.005 of the 50th, and store the counts by SNR in the dictionary `close`.
# ```

# %% tags=["solution"]
close = {}
fig, ax = plt.subplots()
for snr in 1, 5:
    truth = huang2018.simulate_pair(pair, snr, weights, rng, single)["infinity"]
    ranked = np.sort(np.abs(truth[np.triu_indices(len(truth), 1)]))[::-1]
    close[snr] = np.sum(np.abs(ranked - ranked[49]) < 0.005)
    ax.plot(np.arange(1, 1001), ranked[:1000], label=f"SNR {snr}: {close[snr]} close to the 50th")
ax.axvline(50, color=GREY, ls=":")
ax.set(xlabel="Place in the order", ylabel="Imaginary coherency")
ax.legend()
show(
    fig,
    "The ranked coherencies fall more slowly at the higher SNR.",
    caption="**The race for the top 50.** Simulated. The dotted line is the cut.",
)

# %% [markdown] tags=["solution"]
# In heavy noise, pairs with strong signals stand out. In light noise nearly every pair is coherent,
# many more are almost tied at the cut, and a slight shift of the reference reshuffles them.

# %% tags=["check"]
with self_check():
    assert 1 < close[1] < 1000, "Count each pair once, on both sides of the 50th."
    assert 2 * close[1] < close[5] < 1000, "Use magnitudes, and a new simulation for each SNR."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Fool the relative error. Make a matrix `useless` of random numbers, antisymmetric like the others,
# that is closer to `matrices["meg"]` than the true EEG is.
# ```

# %% tags=["solution"]
noise = 0.01 * rng.standard_normal(A.shape)
useless = noise - noise.T
for name, matrix in ("infinity", A), ("useless", useless):
    print(f"{name:9} {compare_topographies(matrices['meg'], matrix).relative_error:.2f}")

# %% [markdown] tags=["solution"]
# Between unrelated matrices, the squared error is $1 + \lVert B \rVert^2 / \lVert A \rVert^2$. So
# when nothing matches, the relative error rewards small values.

# %% tags=["check"]
with self_check():
    errors = [compare_topographies(matrices["meg"], m).relative_error for m in (useless, A)]
    assert np.allclose(useless, -useless.T), "Swapping two electrodes must change the sign."
    assert errors[0] < errors[1], "Write out the squared error of two unrelated matrices."

# %% [markdown]
# ## What to remember
#
# - Against infinity, REST is the best reference and the average second. The paper's main result
#   holds, in a head that REST knows exactly.
# - Find a measure's chance level, and test a standard on the right answer before trusting it.
# - MEG and EEG see one dipole at different sensors. To compare them, go to the sources, as in
#   {doc}`../siems2016/meg_versus_eeg`.
#
# {doc}`real_meg_eeg` turns to real recordings.
#
# ## References
#
# ```{footbibliography}
# ```
