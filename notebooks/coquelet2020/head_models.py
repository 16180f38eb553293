# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Minimum norm, and how good a head must be
#
# A magnetic field passes through the skull almost unchanged. An electric potential is bent by every
# tissue on its way. So is EEG's picture of a network only as good as our model of the head?
# {footcite:t}`coquelet2020` recorded MEG and 256-channel EEG together, and analysed the EEG twice:
# with three nested shells, and with five tissues. Four networks hardly cared. The fifth, the
# default-mode network, appeared only with five tissues. Here we build their pipeline, and ask what
# a simulation can and cannot say about that.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to compute a minimum norm estimate, to count how many independent things the
# sensors can see, and to compare two brain maps without fooling yourself.
#
# **You need** {doc}`../foundations/what_sensors_see` and {doc}`../hipp2012/orthogonalization`.
# **It takes** about an hour. All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from meegfc import record
from meegfc.connectivity import envelopes
from meegfc.head import nearest, topography_errors
from meegfc.plots import COLOURS, GREY, INK, ORANGE, brain_maps, say, self_check, show, use_style
from meegfc.simulation import blueprint
from meegfc.sources import effective_rank, minimum_norm_inverse
from meegfc.stats import paper_difference_p, similarity_p, steiger_p
from meegfc.studies import coquelet2020 as paper

use_style()
rng = np.random.default_rng(seed)
COLOUR = {"MEG": COLOURS["meg"], "BEM3": COLOURS["eeg"], "FEM5": ORANGE}

# %% [markdown]
# ## One recording, three analyses
#
# Our laboratory has the paper's sensors: a helmet with 306 MEG channels, and a net of 257
# electrodes. We keep the paper's names for its three analyses.
#
# | Name | Data | Head model | Conductivities (S/m) |
# |---|---|---|---|
# | MEG | MEG | boundary elements, one layer | do not matter |
# | BEM3 | EEG | boundary elements, three layers | brain 0.3, skull 0.006, scalp 0.3 |
# | FEM5 | EEG | finite elements, five tissues | see below |
#
# The five tissues are white matter (0.14 S/m), grey matter (0.33), cerebrospinal fluid (1.79),
# skull (0.01) and scalp (0.43). A boundary element model describes only the surfaces between
# uniform compartments. A finite element model fills the head with small cells, and each may conduct
# differently. How much do their lead fields differ? We scale each dipole's two scalp maps to unit
# length, and take their distance.

# %%
lab = paper.Laboratory(scale, seed)
grid = lab.grid
bem, fem = (lab.leadfield(name) - lab.leadfield(name).mean(axis=0) for name in ("BEM3", "FEM5"))
distance = topography_errors(fem, bem)[0].mean(axis=1)  # over the three dipole directions

# %% tags=["hide-input"]
fig = brain_maps(
    {"FEM5 against BEM3": distance},
    grid,
    "Distance between maps",
    views=("left", "x=-4", "z=20"),
    limits=(0, np.quantile(distance, 0.98)),
)
show(fig, "The two head models differ in patches all over the brain.")

# %% tags=["remove-input"]
say(
    f"The median distance is {np.median(distance):.2f}, where 0 is the same map and 1.41 an "
    f"unrelated one, and a tenth of the sources are beyond {np.quantile(distance, 0.9):.2f}. The "
    "differences are patchy, because they depend on which tissues surround each source. The models "
    "clearly disagree about single dipoles. Whether they disagree about networks is another matter."
)

# %% [markdown]
# ## The smallest currents that explain the data
#
# The paper uses no beamformer. It solves $x = Lj$ for the currents $j$ at all sources at once.
# There are thousands of unknowns and a few hundred sensors, so endless solutions fit the data $x$.
# The obvious choice is the smallest one that fits exactly, which is what the pseudo-inverse gives.
# Let us try it on one dipole, with a little noise.

# %%
subject = lab.brain(0, lab.size.duration)
estimate = lab.reconstruct(0, subject, [("BEM3", "beta")])["BEM3", "beta"]
L = estimate.leadfield.reshape(len(estimate.leadfield), -1)  # (sensors, 3 × sources)

target = nearest(grid, paper.SEEDS["somatosensory"].position)
x = estimate.leadfield[:, target, 1]
x = x + 0.2 * x.std() * rng.standard_normal(len(x))
exact_fit = L.T @ np.linalg.solve(L @ L.T, x)

# %% [markdown]
# The remedy is to stop short of an exact fit. The **minimum norm estimate** is $\hat j = Wx$, with
#
# $$
# W = L^\mathsf{T} \left(L L^\mathsf{T} + \kappa\, C_n\right)^{-1}
# $$ (minimum-norm)
#
# Here $C_n$ is the covariance of the sensor noise, and $\kappa$ decides how much of the data we
# are willing to call noise. It has a meaning. If all sources were independent, each with a variance
# of $1/\kappa$, the data's covariance would be $C = LL^\mathsf{T}/\kappa + C_n$. Multiply by
# $C_n^{-1}$, take the trace, and solve:
#
# $$
# \kappa = \frac{\operatorname{tr}\left(C_n^{-1} L L^\mathsf{T}\right)}
#               {\operatorname{tr}\left(C_n^{-1} C\right) - M}
# $$ (consistent-kappa)
#
# $M$ is the number of independent channels. The paper only cites its rule for $\kappa$, as a
# "consistency condition", and this is our reading of it.
#
# For MEG, $C_n$ comes from recording the empty room. EEG has no empty room, so the paper takes
# white noise, but does not say how strong. We measure that in the quarter of the sensor patterns
# which sources produce least: the eigenvectors of $LL^\mathsf{T}$ with the smallest eigenvalues.

# %%
C, M = estimate.covariance, len(L)
quiet = np.linalg.eigh(L @ L.T).eigenvectors[:, : M // 4]
C_n = np.diag(quiet.T @ C @ quiet).mean() * np.eye(M)

kappa = np.trace(np.linalg.solve(C_n, L @ L.T)) / (np.trace(np.linalg.solve(C_n, C)) - M)
W = L.T @ np.linalg.inv(L @ L.T + kappa * C_n)

helper = minimum_norm_inverse(estimate.leadfield, estimate.noise, estimate.kappa).reshape(W.shape)
assert np.abs(W - helper).max() < 1e-6 * np.abs(W).max()


# %% tags=["hide-input"]
def strength(j):
    size = np.linalg.norm(j.reshape(-1, 3), axis=1)
    return size / size.max()


fig = brain_maps(
    {"Exact fit": strength(exact_fit), "Minimum norm": strength(W @ x)},
    grid,
    "Current (share of peak)",
    views=("right", "bottom"),
    columns=2,
    crosses=grid[target],
)
show(fig, "The exact fit peaks under the brain. The minimum norm is a patch at the true dipole.")

# %% [markdown]
# The exact fit explains the noise with large currents on the underside of the brain, and the dipole
# (cross) is lost beside them. With $\kappa$ we get one patch in the right place. It is much wider
# than a point, and that width is the leakage that we must remove next. The estimate is also too
# weak for deep sources, but a correlation does not depend on scale, so the paper leaves that alone.
#
# ## One regression removes the leakage
#
# Each source keeps its direction of largest variance, and is filtered to the alpha (8–13 Hz) or the
# beta band (12–30 Hz). Like a wavelet, the filter gives a complex number at every instant, whose
# length is the amplitude and whose angle is the phase. This is the **analytic signal**. Write
# $x(t)$ for the seed's, and $y(t)$ for another source's. Hipp removed the part of $y$ that is in
# phase with $x$ at every instant. But leakage is a fixed mixture, so one number for the whole
# recording is enough:
#
# $$
# y_\perp(t) = y(t) - \beta\, x(t), \qquad
# \beta = \frac{\operatorname{Re} \sum_t y(t)\, x^*(t)}{\sum_t |x(t)|^2}
# $$ (regression-orthogonalization)
#
# The connectivity is the correlation of the amplitudes $|x|$ and $|y_\perp|$, after a low-pass
# filter at 1 Hz. It uses no logarithm and no factor of √3, so its values are not comparable with
# Hipp's.

# %%
partner = nearest(grid, (-42, -26, 54))
seed_signal, y = estimate.source_signals([target, partner])[0]
beta = np.vdot(seed_signal, y).real / np.vdot(seed_signal, seed_signal).real
slow = envelopes([np.array([seed_signal, y - beta * seed_signal])], cutoff=1.0)

by_hand = np.corrcoef(slow)[0, 1]
assert np.isclose(by_hand, estimate.seed_maps([grid[target]])[0, partner], atol=1e-4)
print(f"left and right somatosensory cortex: {by_hand:.2f}")

# %% [markdown]
# ## Five networks, three ways
#
# Now for the group. `static_results` simulates every subject, records them, and runs each analysis.
# It takes a few minutes the first time, and the next chapter reuses it.

# %%
results = paper.static_results(lab)
maps = results.seed_map.mean("subject")  # (analysis, network, source)

# %% tags=["hide-input"]
panels, seeds, nodes = {}, {}, {}
for network, (position, _) in paper.SEEDS.items():
    for name in paper.MAIN:
        title = f"{name}: {network}"
        values = maps.sel(main=name, network=network)
        panels[title] = (values - values.mean()) / values.std()
        seeds[title], nodes[title] = position, blueprint.NETWORKS[network].nodes
fig = brain_maps(
    panels,
    grid,
    "Correlation, in SDs from the map's mean",
    views=("top", "right"),
    columns=3,
    signed=True,
    limits=(-3, 3),
    circles=seeds,
    crosses=nodes,
)
show(fig, "Seed maps of five networks. In each row, the three analyses give similar maps.")

# %% [markdown]
# This is our counterpart of the paper's Figure 1. Circles are the paper's seeds, and crosses the
# planted nodes. The visual and default-mode maps are in the alpha band, and the others in the beta
# band. Read along each row: the three analyses draw much the same picture, with its peaks on the
# planted nodes. Only the default-mode seed, deep behind the forehead, finds its parietal partners
# and little around itself.
#
# ## How many numbers is a map worth?
#
# To say "the same" with a number, we correlate two maps over their sources. A test of that
# correlation needs the number of independent values, and it is far smaller than the number of
# sources, because neighbours are copies of one another. The paper counts the patterns that the
# sensors can tell apart: the rank of the lead field.

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.9))
three = lab.reconstruct(0, subject, [(name, "beta") for name in paper.MAIN])
for (name, _), one in three.items():
    flat = one.leadfield.reshape(len(one.leadfield), -1)
    power = np.linalg.eigvalsh(flat @ flat.T)[::-1]
    rank = effective_rank(flat)
    ax.semilogy(np.arange(1, 151), power[:150] / power[0], color=COLOUR[name], label=name)
    ax.plot(rank, power[rank - 1] / power[0], "o", color=COLOUR[name], ms=7)
ax.set(xlabel="Sensor pattern, strongest first", ylabel="Eigenvalue (share of largest)")
ax.legend()
show(fig, "The eigenvalues of the lead field fall smoothly, and faster for EEG than for MEG.")

# %% [markdown]
# The eigenvalues of $LL^\mathsf{T}$ fall faster for EEG, because the skull smooths away fine
# patterns. But there is no cliff, so the rank depends on a cut-off, which the paper does not give.
# We count the eigenvalues that make up 99% of the sum (dots).

# %%
dof = results.map_rank.mean("subject").round().to_series()
pd.DataFrame({"ours": dof.astype(int), "paper": [55, 32, 29]}).rename_axis(None).T

# %% [markdown]
# The counts are near the paper's, and in the same order. Hundreds of electrodes buy a few dozen
# independent numbers. With $N$ of them, the Fisher transform $\operatorname{artanh} R$ of a chance
# correlation has a standard deviation of $1/\sqrt{N - 3}$. Each comparison uses the smaller $N$.

# %%
rows = {}
for network in paper.SEEDS:
    R = np.corrcoef(maps.sel(network=network).dropna("source"))
    own = results.seed_map.sel(network=network).dropna("source").values
    with_bem, with_fem = np.transpose([np.corrcoef(subject)[0, 1:] for subject in own])
    rows[network] = {
        "MEG–BEM3": R[0, 1],
        "MEG–FEM5": R[0, 2],
        "BEM3–FEM5": R[1, 2],
        "largest p": max(similarity_p(R[0, 1], dof["BEM3"]), similarity_p(R[0, 2], dof["FEM5"])),
        "paper's test": paper_difference_p(R[0, 1], R[0, 2], dof["BEM3"], dof["FEM5"]),
        "Steiger's test": steiger_p(R[0, 1], R[0, 2], R[1, 2], dof.min()),
        "across subjects": stats.ttest_rel(with_bem, with_fem).pvalue,
    }
table = pd.DataFrame(rows).T
table.map("{:.2g}".format)

# %% tags=["remove-input"]
with_meg = table[["MEG–BEM3", "MEG–FEM5"]]
two = results.seed_map.sel(main=["MEG", "BEM3"]).rename(main="modality")
measures = paper.measures(two.assign_coords(modality=["meg", "eeg"]).to_dataset())
of_meg, *of_eeg = (one.leadfield for one in three.values())
record(measures=measures | {"rank_ratio": paper.rank_ratio(of_meg, of_eeg)})
record(
    rank_ratio=dof[["BEM3", "FEM5"]].max() / dof["MEG"],
    least_sensory_similarity=with_meg.iloc[:3].min(axis=None),
    fronto_parietal_similarity=with_meg.loc["fronto-parietal"].max(),
)
say(
    f"MEG and EEG maps correlate at {with_meg.min(axis=None):.2f} to "
    f"{with_meg.max(axis=None):.2f}. That includes the fronto-parietal network, at "
    f"**{with_meg.loc['fronto-parietal'].max():.2f}**, where the paper has 0.3 at most. So the "
    "sensors' geometry alone does not produce the paper's exception, at least for a network like "
    "ours."
)

# %% [markdown]
# The last three columns ask whether the head model changes the agreement with MEG. The paper
# divides the difference of two Fisher transforms by $1/\sqrt{N_1 + N_2 - 6}$. For independent
# correlations the usual value is $\sqrt{1/(N_1 - 3) + 1/(N_2 - 3)}$, which is twice as large. But
# these two are not independent: they share the MEG map, and the two EEG maps are alike, which makes
# their difference *less* variable. Steiger's test allows for that. The two errors pull in opposite
# directions, so the paper's test can be too bold or too timid. Exercise 3 measures it. Both also
# treat the group's maps as fixed, and count dimensions where they might count people. The last
# column does the plain thing: it takes each subject's own two correlations, and tests their
# difference across subjects. {doc}`../manual/audit` has the error rates of all three.
#
# ## Which head is right?
#
# In our table the five tissues bring no gain. Is the paper wrong, then? We cannot say, because the
# contest was rigged: our EEG was generated by a three-layer head, though with another skull than
# BEM3 assumes. So we record the same brains again through the five-tissue head, and repeat both
# analyses of the default-mode network.

# %%
meg_map = maps.sel(main="MEG", network="default mode").dropna("source")
eeg_maps = {
    "three layers": maps.sel(main=["BEM3", "FEM5"], network="default mode"),
    "five tissues": results.default_mode_on_fem_data.mean("subject"),
}
contest = pd.DataFrame(
    {head: np.corrcoef(meg_map, both.dropna("source"))[0, 1:] for head, both in eeg_maps.items()},
    index=["BEM3", "FEM5"],
)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.6, 2.8))
heights = contest.assign(paper=[-0.18, 0.75])
for shift, name in (-0.18, "BEM3"), (0.18, "FEM5"):
    bars = ax.bar(np.arange(3) + shift, heights.loc[name], 0.34, color=COLOUR[name], label=name)
    ax.bar_label(bars, fmt="%.2f", fontsize=8)
ax.axhline(0, color=INK, lw=0.6)
ax.axvline(1.5, color=GREY, lw=0.6, ls=":")
ax.set_xticks(
    range(3), ["Simulated with\nthree layers", "Simulated with\nfive tissues", "The paper"]
)
ax.set(ylabel="Correlation with the MEG map", ylim=(-0.35, 1), title="The default-mode network")
fig.legend(loc="outside right center")
show(fig, "In simulation both head models agree with MEG. In the paper only the FEM does.")

# %% tags=["remove-input"]
gain = contest.loc["FEM5"] - contest.loc["BEM3"]
record(fem_gain=gain.to_dict())
say(
    f"Changing from BEM3 to FEM5 changes the agreement by {gain['three layers']:+.2f} when the "
    f"true head has three layers, and by {gain['five tissues']:+.2f} when it has five tissues. The "
    "paper found +0.94. Even where FEM5 is exactly the head that made the data, BEM3 still finds "
    "the network. Our networks are broad, and a patchy error in the lead field does little to them."
)

# %% [markdown]
# This does not refute the paper. Its finite element models came from each person's MRI, and ours
# from a blurred average, so real heads may differ more from three shells than ours does. The ledger
# therefore lists the claim as untested. What we can say is that the physics of our template does
# not produce so large an effect, and that one map in one group deserves a replication.
#
# ## Where we depart from the paper

# %% tags=["remove-input"]
size = lab.size
say(
    f"We have {size.n_subjects} subjects of {size.duration:g} s and a grid of "
    f"{size.map_spacing:g} mm, where the paper has 24 of 300 s and 5 mm. Our finite elements are "
    f"coarse, with {size.fem_core} along a quarter of the head's circumference, which adds to the "
    "differences in the first figure. All subjects share one head and one position in the helmet, "
    "and the noise of the empty room is white. We keep only the two directions at each source that "
    "MEG can see, and count MEG's rank after giving both its sensor types the same variance."
)

# %% [markdown]
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# A colleague states the noise covariance in other units, so that `C_n` is 100 times too small. They
# compute $\kappa$ from {eq}`consistent-kappa`. By roughly what factor is their $\kappa C_n$ wrong:
# 0.01, 1 or 100? Store your answer as `factor`.
# ```

# %% tags=["solution"]
factor = 0.01

# %% [markdown] tags=["solution"]
# Both traces grow a hundredfold, so $\kappa$ stays nearly the same, and $\kappa C_n$ shrinks with
# $C_n$. The rule does not repair a wrong noise level. That is why "the identity" is not enough of a
# description of EEG's noise.

# %% tags=["check"]
with self_check():
    wrong = C_n / 100
    theirs = np.trace(np.linalg.solve(wrong, L @ L.T)) / (np.trace(np.linalg.solve(wrong, C)) - M)
    assert 0.5 < theirs * wrong[0, 0] / (kappa * C_n[0, 0]) / factor < 2, "Follow both traces."

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Use `effective_rank(L, share)` to count BEM3's degrees of freedom at 95%, 99% and 99.9%, and store
# them as `ranks`. With each, is a correlation of 0.3 between two maps significant?
# ```

# %% tags=["solution"]
ranks = [effective_rank(L, share) for share in (0.95, 0.99, 0.999)]
for n in ranks:
    print(f"N = {n:3}   p = {similarity_p(0.3, n):.3f}")

# %% [markdown] tags=["solution"]
# A modest correlation passes or fails with a choice that is rarely reported. Give the correlation
# itself, and the cut-off.

# %% tags=["check"]
with self_check():
    assert ranks[0] < ranks[1] == effective_rank(L) < ranks[2], "Use the three shares in order."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Draw 1,000 sets of three maps with 30 values each. Every map is one shared pattern plus its own
# noise of the same size, so the second and third fit the first equally well. How often does each
# test of a difference give p < 0.05? Store the two shares as `paper_rate` and `steiger_rate`.
# ```

# %% tags=["solution"]
p = []
for _ in range(1000):
    R = np.corrcoef(rng.standard_normal(30) + rng.standard_normal((3, 30)))
    p.append([paper_difference_p(*R[0, 1:], 30, 30), steiger_p(*R[0, 1:], R[1, 2], 30)])
paper_rate, steiger_rate = np.mean(np.array(p) < 0.05, axis=0)
print(f"paper's test {paper_rate:.0%}, Steiger's {steiger_rate:.0%}")

# %% [markdown] tags=["solution"]
# When the two EEG maps are only moderately alike, the paper's test finds far too many differences.
# Its default-mode result is large enough to pass a stricter test too.

# %% tags=["check"]
with self_check():
    assert 0.02 < steiger_rate < 0.09 < paper_rate, "Only one of the tests keeps to 5%."

# %% [markdown]
# ## What to remember
#
# - The minimum norm estimate gives up an exact fit for a stable one. Its $\kappa$ follows from the
#   data, once you know how strong the noise is.
# - Hundreds of sensors give a few dozen independent values, and EEG about half as many as MEG. Test
#   maps with that number, and never with the number of sources.
# - Head models that disagree about single dipoles can agree about broad networks.
# - A simulation favours the model that generated it. Generate with each in turn.
#
# ## References
#
# ```{footbibliography}
# ```
