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
# that. {footcite:t}`huang2018` had an appealing idea: MEG needs no reference, and sees the same
# sources. If its topography resembles the true electric one, then MEG can be the judge of real EEG.
# This chapter repeats their three experiments, and puts both standards to the test.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** three ways to compare two networks, what each gives by chance, and why MEG and
# EEG can agree about the brain while they disagree about the scalp.
#
# **You need** {doc}`references`. **It takes** about 45 minutes. All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
n_pairs = 100  # of dipoles, in the largest experiment
n_trials = 50
truncation = 0.01  # of REST

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from meegfc import compare_topographies, imaginary_coherency, record
from meegfc.networks import topography
from meegfc.plots import (
    METRIC_NAMES,
    REFERENCE_COLOURS,
    REFERENCE_NAMES,
    WIDTH,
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

# %% [markdown]
# ## One pair of dipoles
#
# We keep the spherical head and its two bursts. For MEG, the paper puts a sensor at each of the 129
# electrodes, so that an edge means the same two places in both. Ours measure the radial field, as a
# helmet's magnetometers roughly do. EEG and MEG get independent noise, as large as their signal,
# and all references are applied to the same noisy EEG.

# %%
weights = huang2018.net_weights(truncation)
single = replace(huang2018.SINGLE_PAIR, n_trials=n_trials)
pair = np.array([[-0.45, -0.25, 0.55], [0.35, 0.45, 0.5]])
matrices = huang2018.simulate_pair(pair, 1.0, weights, rng, single)
edges = {name: topography(matrix, 50) for name, matrix in matrices.items()}

# %% tags=["hide-input"]
fig = scalp_networks(edges, evoked_pairs.net(), dipoles=pair, columns=3)
show(fig, "Six topographies. REST's matches infinity's. MEG's joins other sensors.")

# %% [markdown]
# This is the counterpart of the paper's Figure 3. REST is hard to tell from infinity. Beyond that,
# the eye is a poor judge. All six are bundles of lines in the neighbourhood of two stars, and you
# could call any two of them similar. We need numbers.
#
# ## Three ways to compare
#
# Let $A$ be the standard's matrix of imaginary coherency and $B$ the other's, and let $E_A$ and
# $E_B$ be their sets of $x$ strongest edges. The paper uses the **relative error**, the **overlap
# rate** and the **Hamming distance**:
#
# $$
# \text{RE} = \frac{\lVert A - B \rVert}{\lVert A \rVert}, \qquad
# \text{OR} = \frac{|E_A \cap E_B|}{|E_A \cup E_B|}, \qquad
# \text{HD} = |E_A \cup E_B| - |E_A \cap E_B|
# $$ (topography-metrics)
#
# The norm is the root of the sum of squares, and the bars count edges. So RE uses every pair with
# its sign, OR is the share of edges that are in both, and HD is the number that are in only one.

# %%
A, B = matrices["infinity"], matrices["average"]
upper = np.triu_indices(len(A), 1)
E_A, E_B = (set(np.argsort(-np.abs(M[upper]))[:50]) for M in (A, B))

RE = np.linalg.norm(A - B) / np.linalg.norm(A)
OR, HD = len(E_A & E_B) / len(E_A | E_B), len(E_A ^ E_B)
assert np.allclose([RE, OR, HD], compare_topographies(A, B, n_edges=50).to_dataarray())
print(f"RE {RE:.2f}, OR {OR:.2f}, HD {HD}")

# %% [markdown]
# Before using a ruler, find its zero. What do two networks score if they have nothing to do with
# each other? We shuffle the electrodes of one.

# %%
orders = [rng.permutation(len(A)) for _ in range(200)]
chance = sum(compare_topographies(A, A[order][:, order]) for order in orders) / len(orders)

# %% tags=["remove-input"]
say(
    f"By chance, OR is {chance.overlap_rate:.3f} and HD is {chance.hamming_distance:.1f}, out of a "
    f"possible 100. RE is **{chance.relative_error:.2f}**, which is about √2. The paper describes "
    "RE as lying between 0 and 1, but 1 is merely the score of a matrix of zeros."
)

# %% [markdown]
# The number of edges $x$, which the paper calls the **sparsity**, is an arbitrary choice. So we
# vary it from 20 to 80, against each standard. Under the left reference that electrode is zero and
# has no coherency, so its pairs are left out of both matrices.


# %% tags=["hide-input"]
def plot_metrics(rows):
    """A row of panels for each result, with the standard error if it has several pairs."""
    height = 0.5 + 1.85 * len(rows)
    fig, axes = plt.subplots(len(rows), 3, figsize=(WIDTH, height), squeeze=False, sharex="col")
    for row, (title, result) in zip(axes, rows.items(), strict=True):
        names = result.reference.values.tolist()
        for name in names:
            one, colour = result.sel(reference=name), REFERENCE_COLOURS[name]
            line = {"color": colour, "label": REFERENCE_NAMES[name], "marker": "o", "ms": 2.5}
            line |= {"ls": ":", "zorder": 3} if name == "infinity" else {}
            for ax, metric in zip(row, ("hamming_distance", "overlap_rate"), strict=False):
                if "pair" in one.dims:
                    mean_and_error(ax, one.n_edges, one[metric], **line)
                else:
                    ax.plot(one.n_edges, one[metric], **line)
                ax.set_ylabel(METRIC_NAMES[metric])
            errors = np.atleast_1d(one.relative_error)
            spread = errors.std(ddof=1) / np.sqrt(len(errors)) if len(errors) > 1 else None
            row[2].bar(list(weights).index(name), errors.mean(), yerr=spread, color=colour)
        row[0].set(title=title, ylim=(-5, 165))
        row[1].set(ylim=(-0.03, 1.03))
        row[2].set(ylabel="Relative error", ylim=(0, 2))
        row[2].axhline(np.sqrt(2), color="grey", ls="--", lw=0.8)
    axes[-1, 2].set_xticks([list(weights).index(name) for name in names])
    axes[-1, 2].set_xticklabels([REFERENCE_NAMES[name] for name in names], rotation=40, ha="right")
    axes[-1, 0].set_xlabel("Edges")
    axes[-1, 1].set_xlabel("Edges")
    fig.legend(*axes[-1, 0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return fig


def both_standards(result):
    return {
        "Against infinity": result.sel(standard="infinity").drop_sel(reference="infinity"),
        "Against MEG": result.sel(standard="meg"),
    }


# %%
one_pair = huang2018.compare_all(matrices)

# %% tags=["hide-input"]
fig = plot_metrics(both_standards(one_pair))
show(fig, "Against infinity, REST is best on every metric. Against MEG, all are alike and poor.")

# %% [markdown]
# Compare the paper's Figure 4. In the top row REST has the smallest distance, the largest overlap
# and an error too small to see. In the bottom row, on the same scales, the lines lie on top of one
# another, and the errors are near the dashed line of chance. Even infinity itself shares hardly an
# edge with MEG. But that might be the fault of these two dipoles.
#
# ## Twenty pairs, and a test
#
# The second experiment draws the two positions at random from the outer part of the upper brain,
# and starts afresh for each pair. We run the paper's third experiment at once, and take its first
# 20 pairs at a signal-to-noise ratio (SNR) of 1 as the second.

# %%
design = replace(huang2018.PAPER, n_trials=n_trials)
readings = huang2018.readings(n_pairs, seed=seed, design=design, weights=weights)
result = readings["shared noise"]  # we come to the others below
twenty = both_standards(result.isel(pair=slice(20)).sel(snr=1))

# %% tags=["hide-input"]
show(plot_metrics(twenty), "Means over 20 pairs. REST leads against infinity, and not against MEG.")

# %% tags=["remove-input"]
mean = twenty["Against infinity"].mean(["pair", "n_edges"]).to_dataframe()
hamming_ratio = mean.hamming_distance["rest"] / mean.hamming_distance["average"]
record(hamming_ratio=hamming_ratio, best_other_overlap=mean.overlap_rate[OTHERS].max())
say(
    "These are means with their standard errors, as in the paper's Figure 5. Against infinity, "
    f"REST's overlap is **{mean.overlap_rate['rest']:.2f}** and its Hamming distance is "
    f"{hamming_ratio:.2f} of the average's. The paper has 0.40 and 0.49, so we find REST better "
    "than its authors do. We also find the average far better: its overlap is "
    f"**{mean.overlap_rate['average']:.2f}**, where the paper puts all three rivals below 0.1."
)

# %% [markdown]
# The paper tests the differences with an analysis of variance (ANOVA), whose $F$ is the spread
# between references over the spread within them. We first average each pair's seven sparsities,
# because the 30 strongest edges contain the 20 strongest and are no new evidence.

# %%
for title, table in twenty.items():
    print(title, huang2018.anova(table).to_string(float_format="{:.3g}".format), sep="\n")

# %% [markdown]
# A large $F$ says that some references differ. To learn which, compare them two at a time on the
# same dipoles, and multiply each $p$ by the number of comparisons. That is Bonferroni's correction.

# %%
p = {title: huang2018.bonferroni(table) for title, table in twenty.items()}
print(p["Against infinity"].to_string(float_format="{:.1g}".format))

# %% tags=["remove-input"]
largest_p = p["Against infinity"].loc["rest"].to_numpy().max()
record(largest_p_against_infinity=largest_p)
say(
    f"REST differs from each rival on each metric, with p at most {largest_p:.0e}. Against MEG, "
    f"{(p['Against MEG'] < 0.05).to_numpy().sum()} of the {p['Against MEG'].size} comparisons are "
    "significant. Bear in mind that a simulator can make any real difference significant by "
    "running longer. The sizes in the figure say more than the p-values."
)

# %% [markdown]
# ## A hundred pairs, and less noise
#
# The third experiment asks whether the ranking survives a change of SNR. We count how often REST
# beats all three of its rivals, over every metric, sparsity and SNR.


# %%
def share_won(result):
    means = result.mean("pair")
    cost = means.assign(overlap_rate=-means.overlap_rate)  # now less is better in all three
    wins = cost.sel(reference="rest") < cost.sel(reference=OTHERS).min("reference")
    return np.mean([won for metric in METRIC_NAMES for won in wins[metric].values.flat])


# %% tags=["hide-input"]
to_infinity, to_meg = both_standards(result).values()
fig = plot_metrics({f"Against infinity, SNR {s}": to_infinity.sel(snr=s) for s in (1, 2, 5)})
show(fig, "At every SNR, REST is closest to infinity. The others get worse as the SNR rises.")

# %% tags=["remove-input"]
overlap = to_infinity.overlap_rate.mean(["pair", "n_edges"]).to_pandas()
rise = overlap.loc[5] - overlap.loc[1]
rest_error = to_infinity.relative_error.sel(reference="rest").mean("pair").to_series()
won = share_won(to_infinity)
record(
    rest_closest_to_infinity=won,
    rest_error_at_5=rest_error[5],
    trends_as_reported=int(rise["rest"] > 0) + int((rise[OTHERS] < 0).sum()),
)
say(
    f"As in the paper's Figure 6, REST is closest to infinity in **{won:.0%}** of the combinations "
    f"of metric, sparsity and SNR. Its error falls from {rest_error[1]:.3f} to {rest_error[5]:.3f} "
    "(the paper reaches 0.002). Its overlap, which rises in the paper, has little room to rise "
    f"here: it goes from {overlap.rest[1]:.3f} to {overlap.rest[5]:.3f}. The surprise is one that "
    f"the paper also reports. With *less* noise, the average's overlap falls from "
    f"{overlap.average[1]:.2f} to {overlap.average[5]:.2f}."
)

# %% [markdown]
# The reason lies in the top 50. In heavy noise, the winners are electrodes with strong signals,
# which a small reference signal hardly disturbs. In light noise every pair is coherent, and the
# winners are those whose phases happen to be closest to 90° apart. Hundreds are nearly tied, and
# the slightest shift reshuffles them.
#
# ### What the paper leaves open
#
# Our infinity standard contains the very noise of the other references, so that the reference is
# the only difference. The paper does not say what its standard contains. It could as well have
# noise of its own, or none. Here is what each reading gives.

# %% tags=["hide-input"]
measures = huang2018.method_measures(readings)
rows = {
    "REST's Hamming distance / the average's": ("hamming_ratio", "0.49"),
    "The best rival's overlap": ("best_rival_overlap", "below 0.1"),
    "REST's relative error at an SNR of 5": ("error_at_5", "0.002"),
    "The rivals' change of error, SNR 1 to 5": ("rival_error_trend", "a fall"),
}
table = {
    title: {name: f"{value:.2g}" for name, (value, *_) in measures[key].choices.items()}
    | {"the paper": reported}
    for title, (key, reported) in rows.items()
}
record(measures=measures)
pd.DataFrame(table).T

# %% [markdown]
# The numbers swing from one column to the next, and no column matches the paper in every row. Note
# the last: in the paper the rivals' errors fall as the SNR rises, and here at least one grows
# under every reading. Where a verdict would flip between the columns, the ledger calls it
# inconclusive. Now for the other standard.

# %% tags=["hide-input"]
fig = plot_metrics({f"Against MEG, SNR {s}": to_meg.sel(snr=s) for s in (1, 2, 5)})
show(
    fig, "At every SNR, no reference shares many edges with MEG, and errors are at chance or above."
)

# %% tags=["remove-input"]
against_meg = to_meg.mean(["pair", "snr", "n_edges"]).to_dataframe()
won = share_won(to_meg)
record(rest_closest_to_meg=won, meg_infinity_overlap=against_meg.overlap_rate["infinity"])
say(
    f"Here we part from the paper's Figure 7. REST is the closest to MEG in **{won:.0%}** of the "
    f"combinations. Infinity's overlap with MEG is {against_meg.overlap_rate['infinity']:.3f}, and "
    f"no reference's exceeds {against_meg.overlap_rate.max():.3f}. REST does follow infinity "
    "closely, as the paper says. But the smallest relative error belongs to the "
    f"*{against_meg.relative_error.idxmin()}* reference, which is the furthest from the truth."
)

# %% [markdown]
# ## Why MEG cannot be the judge
#
# A standard that fails the true answer is measuring something else. Look at what one dipole gives.

# %% tags=["hide-input"]
fields = evoked_pairs.patterns(pair, single)
maps = {name.upper(): field[:, 0] / np.abs(field[:, 0]).max() for name, field in fields.items()}
fig = scalp_maps(maps, evoked_pairs.net(), "Signal (relative)", dipoles=pair[:1])
show(fig, "The two lobes of the magnetic map lie at right angles to those of the electric map.")

# %% [markdown]
# The potential has its two lobes ahead of the dipole and behind it. The magnetic field circles the
# current, so its lobes are to the left and right. Where one is strongest, the other is near zero.
# An edge joins sensors that hear the two sources well, and those are different sensors.
#
# This explanation can be tested. If it is right, turning each dipole by 90° about its radius, for
# the EEG only, should bring the two together. The cross product with the radius does that.


# %%
def meg_and_turned_eeg(pair):
    turned = replace(design, moments=np.cross(pair, design.moments))
    fields = evoked_pairs.patterns(pair, design)["meg"], evoked_pairs.patterns(pair, turned)["eeg"]
    return [
        imaginary_coherency(evoked_pairs.trial_coefficients(field, 1, design, rng))
        for field in fields
    ]


turned = [compare_topographies(*meg_and_turned_eeg(each)) for each in result.positions[:20]]
turned = sum(turned) / len(turned)

# %% tags=["remove-input"]
unturned = twenty["Against MEG"].sel(reference="infinity", n_edges=50).mean("pair")
record(turned_overlap=turned.overlap_rate, turned_error=turned.relative_error)
say(
    f"The overlap rises from {unturned.overlap_rate:.3f} to **{turned.overlap_rate:.3f}**, and the "
    f"error falls from {unturned.relative_error:.2f} to **{turned.relative_error:.2f}**. The "
    "agreement is still partial, because the skull spreads the potential wider than the field. "
    "Neither the turn nor the spread has anything to do with the reference."
)

# %% [markdown]
# ```{admonition} Where we depart from the paper
# :class: note
# The paper does not say how its cross-spectra are averaged, or which way its MEG sensors point. The
# ledger also tries sensors that measure a tangential field. The authors note that they concentrate
# on what MEG and EEG have in common, and that their real data agree less than their simulations.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Are the three metrics three pieces of evidence? Two topographies of $x$ edges each have a Hamming
# distance of $h$. Write `overlap_from(h, x)`, which returns their overlap rate.
# ```


# %% tags=["solution"]
def overlap_from(h, x):
    shared = x - h / 2
    return shared / (2 * x - shared)


# %% [markdown] tags=["solution"]
# Both depend only on the number of shared edges. When they agree, that is one result and not two.

# %% tags=["check"]
with self_check():
    assert (
        abs(overlap_from(result.hamming_distance, result.n_edges) - result.overlap_rate).max()
        < 1e-9
    )

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Give the standard its own noise. Simulate `pair` a second time, and store the overlap rate of the
# two topographies against infinity as `retest`. What does that do to a perfect reference?
# ```

# %% tags=["solution"]
again = huang2018.simulate_pair(pair, 1.0, weights, rng, single)
retest = compare_topographies(matrices["infinity"], again["infinity"]).overlap_rate.item()
print(f"{retest:.2f}")

# %% [markdown] tags=["solution"]
# Even the truth does not match itself. An overlap depends on how the standard was made, so the
# ranking of references carries over between studies better than the numbers do.

# %% tags=["check"]
with self_check():
    assert 10 * chance.overlap_rate < retest < 1, "Use new noise, and the same dipoles."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Fool the relative error. Make a matrix `useless` of random numbers, antisymmetric like the others,
# that is closer to MEG than the true EEG is.
# ```

# %% tags=["solution"]
noise = 0.01 * rng.standard_normal(A.shape)
useless = noise - noise.T
for name, matrix in ("infinity", A), ("useless", useless):
    print(f"{name:9} {compare_topographies(matrices['meg'], matrix).relative_error:.2f}")

# %% [markdown] tags=["solution"]
# Between unrelated matrices, the squared error is $1 + \lVert B \rVert^2 / \lVert A \rVert^2$. So
# when nothing matches, the relative error rewards whichever reference shrinks coherency most.

# %% tags=["check"]
with self_check():
    scores = [compare_topographies(matrices["meg"], m).relative_error for m in (useless, A)]
    assert np.allclose(useless, -useless.T) and scores[0] < scores[1], "Try smaller numbers."

# %% [markdown]
# ## What to remember
#
# - Against infinity, REST is the best reference, the average second, and the ears far behind. The
#   paper's main result holds, in a head that REST knows exactly.
# - Find a metric's chance level, and test a standard on the right answer before trusting it.
# - MEG and EEG see one dipole at different sensors. To compare them, go to the sources.
#
# {doc}`real_meg_eeg` takes both lessons to real recordings.
#
# ## References
#
# ```{footbibliography}
# ```
