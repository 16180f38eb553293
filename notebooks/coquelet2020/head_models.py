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
# with three nested shells, and with five tissues. Three sensory networks looked like MEG's with
# either head, and the fronto-parietal network with neither. The default-mode network did so only
# with five tissues. Can a simulation show why?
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
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from nilearn import datasets, image

from meegfc import record
from meegfc.connectivity import envelopes
from meegfc.head import nearest, template, topography_errors
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    SPARE,
    WIDTH,
    brain_maps,
    expect,
    label_brain,
    say,
    self_check,
    show,
    use_style,
)
from meegfc.simulation import blueprint
from meegfc.sources import effective_rank, minimum_norm_inverse
from meegfc.stats import paper_difference_p, similarity_p, steiger_p
from meegfc.studies import coquelet2020 as paper

use_style()
rng = np.random.default_rng(seed)
COLOUR = {"MEG": COLOURS["meg"], "BEM3": COLOURS["eeg"], "FEM5": SPARE[1]}

# %% [markdown]
# ## Three shells, or five tissues
#
# A boundary element model (BEM) describes only the surfaces between uniform shells. A finite
# element model (FEM) fills the head with small cells, and each may conduct differently. So it can
# tell grey matter from white, and both from the cerebrospinal fluid around them.

# %% tags=["hide-input"]
head, level = template(), 20  # a horizontal cut, at this height in MNI millimetres
angles = np.linspace(0, 2 * np.pi, 120)
middle = np.array([[0.0, -17, level]])
rays = head.to_mri(middle + np.c_[np.cos(angles), np.sin(angles), 0 * angles]) - head.to_mri(middle)
rays /= np.linalg.norm(rays, axis=1, keepdims=True)
outlines = [
    head.to_mni(head.to_mri(middle) + rays * surface.cast_rays(head.to_mri(middle), rays)[:, None])
    for surface in (head.scalp, head.outer_skull, head.inner_skull)
]
white, grey = datasets.load_mni152_wm_template(1), datasets.load_mni152_gm_template(1)
x0, y0, z0 = image.coord_transform(0, 0, 0, grey.affine)
white, grey = (each.get_fdata()[:, :, round(level - z0)].T for each in (white, grey))

scalp, skull = "#E8C9A8", "#F7F1DC"
three_shells = {"brain, 0.3": "0.72", "skull, 0.006": skull, "scalp, 0.3": scalp}
five_tissues = {"white matter, 0.14": "0.93", "grey matter, 0.33": "0.62", "fluid, 1.79": SPARE[0]}
five_tissues |= {"skull, 0.01": skull, "scalp, 0.43": scalp}
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 4.5))
models = {"BEM3: three shells": three_shells, "FEM5: five tissues": five_tissues}
for ax, (title, tissues) in zip(axes, models.items(), strict=True):
    for outline, colour in zip(outlines, list(tissues.values())[::-1], strict=False):
        (inside,) = ax.fill(*outline[:, :2].T, color=colour, lw=0)
    key = [Patch(facecolor=colour, edgecolor=GREY, label=name) for name, colour in tissues.items()]
    ax.legend(handles=key, loc="upper center", bbox_to_anchor=(0.5, 0), labelspacing=0.25)
    ax.set_title(title, loc="center")
    ax.set(aspect="equal", xlim=ax.get_xlim(), ylim=ax.get_ylim())
    ax.set_axis_off()
axes[1].imshow(
    np.argmax([white, grey, 1 - white - grey], axis=0),
    ListedColormap(list(five_tissues.values())[:3]),
    origin="lower",
    extent=(x0, x0 + grey.shape[1], y0, y0 + grey.shape[0]),
    zorder=2,
).set_clip_path(inside)
show(
    fig,
    "Two cuts through a head. One has a uniform brain inside skull and scalp. In the other the "
    "brain is divided into white matter, grey matter and fluid.",
    caption="**Two models of one head.** A horizontal cut through the template, forehead up, with "
    "the paper's conductivities in siemens per metre.",
)

# %% [markdown]
# Our simulated laboratory has the paper's sensors, and its three analyses: **MEG**, which needs
# only one shell, and the EEG with either head, **BEM3** or **FEM5**. How much do the two heads'
# lead fields differ? We scale each dipole's two scalp maps to length one, and take their distance.

# %%
lab = paper.Laboratory(scale, seed)
grid = lab.grid
bem = lab.leadfield("BEM3") - lab.leadfield("BEM3").mean(axis=0)  # the average reference
fem = lab.leadfield("FEM5") - lab.leadfield("FEM5").mean(axis=0)
distance = topography_errors(fem, bem)[0].mean(axis=1)  # over the three dipole directions

# %% tags=["remove-input"]
say(
    f"The median distance is {np.median(distance):.2f}, where 0 is the same map and 1.41 an "
    f"unrelated one, and a tenth of the sources are beyond {np.quantile(distance, 0.9):.2f}. So "
    "the models disagree about single dipoles. Do they disagree about networks?"
)

# %% [markdown]
# ## The smallest currents that explain the data
#
# The paper uses no beamformer. It solves $x = Lj$ for the currents $j$ at all sources at once,
# given the lead field $L$. There are thousands of unknowns and a few hundred sensors, so endless
# solutions fit the data $x$. The obvious choice is the smallest one that fits exactly. Let us try
# it on one dipole, with a little noise.

# %%
subject = lab.brain(0, lab.size.duration)
estimate = lab.reconstruct(0, subject, [("BEM3", "beta")])["BEM3", "beta"]
L = estimate.leadfield.reshape(len(estimate.leadfield), -1)  # (sensors, 3 × sources)

target = nearest(grid, paper.SEEDS["somatosensory"].position)
x = estimate.leadfield[:, target, 1]
x = x + 0.2 * x.std() * rng.standard_normal(len(x))
exact_fit = L.T @ np.linalg.solve(L @ L.T, x)


# %% tags=["hide-input"]
def strength(j):
    size = np.linalg.norm(j.reshape(-1, 3), axis=1)
    return size / size.max()


stable = minimum_norm_inverse(estimate.leadfield, estimate.noise, estimate.kappa) @ x
fits = {"Exact fit": strength(exact_fit), "Minimum norm": strength(stable)}
fig = brain_maps(
    fits, grid, "Current (share of peak)", views=("right",), columns=2, crosses=grid[target]
)
show(
    fig,
    "The exact fit is dark at the true dipole. The minimum norm is a bright patch around it.",
    caption="**One simulated dipole (cross), estimated twice.** The right hemisphere, with each "
    "estimate scaled to its own peak. The exact fit peaks low in the head.",
)
missed = [np.linalg.norm(grid[fit.argmax()] - grid[target]) for fit in fits.values()]
expect(missed[0] > 50 and grid[fits["Exact fit"].argmax(), 2] < 0, "the exact fit peaks far below")
expect(missed[1] < 25, "the minimum norm peaks near the dipole")

# %% [markdown]
# The exact fit must explain the noise too, and needs such large currents for it that the dipole is
# lost. The remedy, called {term}`regularisation`, is to stop short of an exact fit. The
# **minimum norm estimate** is $\hat j = Wx$, with
#
# $$
# W = L^\mathsf{T} \left(L L^\mathsf{T} + \kappa\, C_n\right)^{-1}
# $$ (minimum-norm)
#
# Here $C_n$ is the covariance of the sensor noise, and $\kappa$ decides how much of the data we
# are willing to call noise. If all sources were independent, each with a variance of $1/\kappa$,
# the data's covariance would be $C = LL^\mathsf{T}/\kappa + C_n$. Multiply by $C_n^{-1}$, take the
# trace, and solve for $\kappa$, with $M$ independent channels:
#
# $$
# \kappa = \frac{\operatorname{tr}\left(C_n^{-1} L L^\mathsf{T}\right)}
#               {\operatorname{tr}\left(C_n^{-1} C\right) - M}
# $$ (consistent-kappa)
#
# For MEG, $C_n$ comes from recording the empty room. EEG has no empty room, so we take white noise,
# and measure it in the quarter of the sensor patterns that sources produce least.

# %%
C, M = estimate.covariance, len(L)
quiet = np.linalg.eigh(L @ L.T).eigenvectors[:, : M // 4]  # those of the smallest eigenvalues
C_n = np.diag(quiet.T @ C @ quiet).mean() * np.eye(M)

kappa = np.trace(np.linalg.solve(C_n, L @ L.T)) / (np.trace(np.linalg.solve(C_n, C)) - M)
W = L.T @ np.linalg.inv(L @ L.T + kappa * C_n)

helper = minimum_norm_inverse(estimate.leadfield, estimate.noise, estimate.kappa).reshape(W.shape)
assert np.abs(W - helper).max() < 1e-6 * np.abs(W).max()

# %% [markdown]
# ## One regression removes the leakage
#
# The estimate is much wider than a point, so a source's signal leaks into its neighbours'. Hipp
# removed the leak at every instant. But leakage is a fixed mixture, so one slope for the whole
# recording is enough.

# %% tags=["hide-input"]
around = np.argsort(np.linalg.norm(grid - grid[target], axis=1))[:7]
own, *others = (row / row.std() for row in estimate.source_signals(around)[0].real)
leaky = max(others, key=lambda other: abs(own @ other))
slope = own @ leaky / (own @ own)
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.6), sharex=True, sharey=True)
for ax, title, b, kind in zip(
    axes, ("As estimated", "Minus the line"), (0, slope), ("plain", "orthogonalised"), strict=True
):
    ax.plot(own, leaky - b * own, ".", color=COLOURS[kind], ms=2.5, alpha=0.5)
    ax.axline((0, 0), slope=slope - b, color=INK, lw=1)
    ax.set(title=title, xlabel="The seed's signal (SDs)")
axes[0].set_ylabel("A neighbour's (SDs)")
show(
    fig,
    "A tilted cloud of points along a line, and the same cloud lying flat.",
    caption="**Leakage is a slope.** Each dot is an instant of simulated EEG, in the beta band, "
    "at the seed and the neighbour that shares most with it.",
)
expect(abs(slope) > 0.4, "the neighbour's signal is largely a copy of the seed's")

# %% [markdown]
# Each source keeps its direction of largest variance, and is filtered to the alpha (8–13 Hz) or the
# beta band (12–30 Hz). Like a wavelet, the filter gives a complex number at every instant, whose
# length is the amplitude. With $x(t)$ now for the {term}`seed`, $y(t)$ for another source and
# $\beta$ for the slope,
#
# $$
# \begin{aligned}
# y_\perp(t) &= y(t) - \beta\, x(t) \\
# \beta &= \frac{\operatorname{Re} \sum_t y(t)\, x^*(t)}{\sum_t |x(t)|^2}
# \end{aligned}
# $$ (regression-orthogonalization)
#
# The connectivity is the correlation of the amplitudes $|x|$ and $|y_\perp|$, after a low-pass
# filter at 1 Hz. It uses no logarithm, so its values are not comparable with Hipp's.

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
# The paper maps the somatosensory (or sensorimotor), auditory and visual networks, and two that
# serve no single sense. The **default-mode network** is most active when we rest and let the mind
# wander. The **fronto-parietal network** works when we attend to a task. For the names of the
# lobes, see {doc}`the labelled brain in Foundations <../foundations/overview>`.

# %% tags=["hide-input"]
default, control = (blueprint.NETWORKS[name].nodes for name in ("default mode", "fronto-parietal"))
places = {"medial frontal": default[0], "lateral parietal": default[2:]}
places["posterior\n cingulate"] = np.add(default[1], [-1, 0, 0])
colours = dict.fromkeys(places, COLOURS["default mode"])
places |= {"lateral frontal": control[1::-1], "upper parietal": control[:1:-1]}
fig, ax = plt.subplots(figsize=(WIDTH, 3.1))
label_brain(ax, "top", places, dict.fromkeys(places, INK) | colours)
fig.text(0.1, 0.92, "Default mode", color=COLOURS["default mode"], weight="bold")
fig.text(0.69, 0.92, "Fronto-parietal", weight="bold")
show(
    fig,
    "A brain from above. The default-mode network has two nodes on the midline and two parietal "
    "ones. The fronto-parietal network has a frontal and a parietal node on each side.",
    caption="**Two networks that span the brain,** as our simulation plants them, seen from above. "
    "The two nodes on the midline lie deep between the hemispheres.",
)

# %% [markdown]
# `static_results` simulates a group, records it, and runs each analysis. It takes a minute or so
# the first time.

# %%
results = paper.static_results(lab)
maps = results.seed_map.mean("subject")  # (analysis, network, source)

# %% tags=["hide-input", "three-networks"]
panels, seeds, nodes = {}, {}, {}
for network in "somatosensory", "default mode", "fronto-parietal":
    position, planted = paper.SEEDS[network].position, np.array(blueprint.NETWORKS[network].nodes)
    for name in paper.MAIN:
        title = f"{name}\n{network}"
        values = maps.sel(main=name, network=network)
        panels[title] = (values - values.mean()) / values.std()
        seeds[title] = position
        nodes[title] = planted[np.linalg.norm(planted - position, axis=1) > 25]
fig = brain_maps(
    panels,
    grid,
    "Correlation, in SDs from the map's mean",
    views=("top",),
    columns=3,
    signed=True,
    limits=(-3, 3),
    circles=seeds,
    crosses=nodes,
)
show(
    fig,
    "Seed maps of three networks. In each row, the three analyses give similar maps.",
    caption="**Three of the five networks, in a simulated group.** Circles are the seeds, and "
    "crosses their planted partners. The middle row is in the alpha band, and the others in beta.",
)
for title, values in panels.items():
    at_partners = values.values[[nearest(grid, node) for node in nodes[title]]]
    expect(at_partners.mean() > 1, "every map is high at the planted partners")

# %% [markdown]
# Read along each row: the three analyses draw much the same picture, and find the planted partners.
# The one on the midline lies too deep to judge from above.
#
# ## How many numbers is a map worth?
#
# To say "the same" with a number, we correlate two maps. A test of that correlation needs the
# number of independent values, which is far below the number of sources, because neighbours are
# copies of one another. The paper counts the patterns that the sensors can tell apart: the
# {term}`rank` of the lead field.

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 2.9))
three = lab.reconstruct(0, subject, [(name, "beta") for name in paper.MAIN])
for (name, _), one in three.items():
    flat = one.leadfield.reshape(len(one.leadfield), -1)
    power = np.linalg.eigvalsh(flat @ flat.T)[::-1]
    rank = effective_rank(flat)
    ax.semilogy(np.arange(1, 151), power[:150] / power[0], color=COLOUR[name], label=name)
    ax.plot(rank, power[rank - 1] / power[0], "o", color=COLOUR[name], ms=7)
ax.set(xlabel="Sensor pattern, strongest first", ylabel="Eigenvalue (share of largest)")
ax.legend()
show(
    fig,
    "The eigenvalues of the lead field fall faster for EEG than for MEG, with no step at the dots.",
    caption="**How strongly sources can produce each pattern,** in the simulated laboratory. The "
    "eigenvalues of $LL^\\mathsf{T}$ up to each dot make 99% of their sum.",
)

# %% [markdown]
# The eigenvalues fall faster for EEG, because the skull smooths away fine patterns. They never drop
# to zero, so the rank needs a cut-off. The paper gives none, and we take the dots.

# %%
dof = results.map_rank.mean("subject").round().to_series()
pd.DataFrame({"ours": dof.astype(int), "paper": [55, 32, 29]}).rename_axis(None).T

# %% tags=["remove-input"]
expect(20 < dof["BEM3"] < 0.65 * dof["MEG"], "EEG has a few dozen values, about half of MEG's")

# %% [markdown]
# Hundreds of electrodes buy a few dozen independent numbers. With $N$ of them, Fisher's transform
# $\operatorname{artanh} R$ of a chance correlation $R$ is nearly Gaussian, with a standard
# deviation of $1/\sqrt{N - 3}$. That is the test in `similarity_p`.
#
# ## MEG and EEG agree, with either head

# %%
rows = {}
for network in paper.SEEDS:
    R = np.corrcoef(maps.sel(network=network).dropna("source"))  # MEG, BEM3, FEM5
    rows[network] = {"MEG–BEM3": R[0, 1], "MEG–FEM5": R[0, 2], "BEM3–FEM5": R[1, 2]}
table = pd.DataFrame(rows).T
table.round(2)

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
lowest = with_meg.min(axis=None)
steiger = [steiger_p(*row, dof.min()) for row in table.values]
say(
    f"MEG and EEG maps correlate at **{lowest:.2f}** or more "
    f"(p = {similarity_p(lowest, dof.min()):.1g}). That includes the fronto-parietal network, "
    "which was the paper's exception, at 0.3 or less. There, MEG linked the frontal seed to the "
    "parietal lobe, and EEG linked it to the other frontal lobe. The sensors' geometry alone does "
    "not do that to our network.\n\n"
    "Does one head agree with MEG better than the other? **Steiger's test** sets the difference "
    "between two correlations against what chance would give. Here chance moves both together, "
    "since they share the MEG map and the EEG maps are alike, and the test allows for that. It "
    f"finds no difference in any network (p is {min(steiger):.2f} or more), but could miss a small "
    "one."
)
expect(lowest > 0.6, "MEG and EEG agree about all five networks")
expect(min(steiger) > 0.05, "Steiger's test finds no difference between the heads")

# %% [markdown]
# Yet the contest was unfair. Our EEG was generated by three shells, though with another skull than
# BEM3 assumes. So we record the same brains again through the five tissues, and repeat both
# analyses of the default-mode network.

# %%
meg_map = maps.sel(main="MEG", network="default mode").dropna("source")
eeg_maps = {
    "three layers": maps.sel(main=["BEM3", "FEM5"], network="default mode"),
    "five tissues": results.default_mode_on_fem_data.mean("subject"),
}
contest = pd.DataFrame(index=["BEM3", "FEM5"])
for true_head, both in eeg_maps.items():
    contest[true_head] = np.corrcoef(meg_map, both.dropna("source"))[0, 1:]

# %% tags=["hide-input", "head-contest"]
fig, ax = plt.subplots(figsize=(WIDTH, 3))
heights = contest.assign(paper=[-0.18, 0.75])
for shift, name in (-0.18, "BEM3"), (0.18, "FEM5"):
    bars = ax.bar(np.arange(3) + shift, heights.loc[name], 0.34, color=COLOUR[name], label=name)
    ax.bar_label(bars, fmt=lambda value: f"{value:.2f}".replace("-", "−"), padding=2)
ax.axhline(0, color=INK, lw=0.6)
ax.axvline(1.5, color=GREY, lw=0.6, ls=":")
ax.set_xticks(
    range(3),
    ["Simulated with\nthree shells", "Simulated with\nfive tissues", "The paper's\npeople"],
)
ax.set(ylabel="Correlation with MEG", ylim=(-0.35, 1))
fig.legend(loc="outside right center")
show(
    fig,
    "In simulation both head models agree with MEG. In the paper only the FEM does.",
    caption="**EEG's map of the default-mode network against MEG's.** The two left pairs are "
    "simulated, and the right pair is what the paper reports.",
)

# %% tags=["remove-input"]
gain = contest.loc["FEM5"] - contest.loc["BEM3"]
record(fem_gain=gain.to_dict())
say(
    "Even where FEM5 made the data, BEM3 finds the network about as well. Our two bars are at most "
    f"{gain.abs().max():.2f} apart, and the paper's more than 0.9. Our networks are broad, and "
    "modest errors in the lead field do little to them."
)
expect(gain.abs().max() < 0.1 and contest.min(axis=None) > 0.6, "both heads find the network")

# %% [markdown]
# This does not refute the paper. Its tissues came from each person's MRI, and ours from a blurred
# average, so real heads may differ more from three shells than ours does.

# %% tags=["remove-input"]
size = lab.size
say(
    f"We also have only {size.n_subjects} subjects of {size.duration:g} s, who share one head, and "
    f"a grid of {size.map_spacing:g} mm, where the paper has 24 of 300 s and 5 mm. Our finite "
    "elements are coarse, and the rule for $\\kappa$ is our reading of one that it only cites."
)

# %% [markdown]
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# You halve the grid's spacing, and get eight times the sources. What happens to the evidence that
# two maps are alike?
#
# - [ ] It grows, because $N$ is eight times larger.
#   > The new sources are mixtures of the same sensor patterns.
# - [x] It stays about the same.
#   > The sensors limit the independent values, whatever the grid.
# - [ ] It shrinks, because there are more tests to correct for.
#   > Correlating two maps is one test.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# One estimate reproduces the sensor data exactly, and another leaves a little unexplained. Which is
# likelier to be near the true currents?
#
# - [ ] The first, since it discards no information.
#   > It also reproduces the noise, with large currents that are not there.
# - [ ] Neither, since both are weighted sums of the same data.
#   > The weights decide how much the noise is amplified.
# - [x] The second, if what it leaves is about as large as the noise.
#   > The true currents do not explain the noise either.
# ```

# %% [markdown]
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# A colleague states the noise covariance in other units, so that `C_n` is 100 times too small. They
# compute $\kappa$ from {eq}`consistent-kappa`. Roughly what is their $\kappa C_n$, divided by the
# right one? Store your answer as `factor`.
# ```

# %% tags=["solution"]
factor = 0.01

# %% [markdown] tags=["solution"]
# Both traces grow a hundredfold, so $\kappa$ stays nearly the same, and $\kappa C_n$ shrinks with
# $C_n$. The rule does not repair a wrong noise level.

# %% tags=["check"]
with self_check():
    wrong = C_n / 100
    theirs = np.trace(np.linalg.solve(wrong, L @ L.T)) / (np.trace(np.linalg.solve(wrong, C)) - M)
    assert 0.5 < theirs * wrong[0, 0] / (kappa * C_n[0, 0]) / factor < 2, "Follow both traces."

# %% [markdown]
# ```{admonition} Exercise 2: plot
# :class: exercise
# Estimate the currents `j` from `x` with `kappa` multiplied by each of `10.0 ** np.arange(-4, 5)`.
# `strength(j)` gives their size at each source. Each time, find the sources' mean distance from
# `grid[target]`, weighted by `strength(j) ** 2`. Store the nine distances as `spread`, and plot
# them. What goes wrong at each end?
# ```

# %% tags=["solution"]
multiples, spread = 10.0 ** np.arange(-4, 5), []
away = np.linalg.norm(grid - grid[target], axis=1)
for multiple in multiples:
    j = L.T @ np.linalg.solve(L @ L.T + multiple * kappa * C_n, x)
    spread.append(np.average(away, weights=strength(j) ** 2))

fig, ax = plt.subplots(figsize=(WIDTH, 2.5))
ax.semilogx(multiples, spread, "o-")
ax.set(xlabel="Multiple of κ", ylabel="Spread (mm)")
show(fig, "A U-shaped curve.", caption="**The spread of one simulated dipole's estimate.**")

# %% tags=["solution", "remove-input"]
expect(min(spread[0], spread[-1]) > 1.2 * spread[4], "both ends are worse than the rule")
expect(spread[4] < 1.25 * min(spread), "the rule is near the bottom")

# %% [markdown] tags=["solution"]
# Too little regularisation scatters noise over the brain, and too much blurs the dipole. The rule
# lands near the bottom.

# %% tags=["check"]
with self_check():
    lengths = np.linalg.norm(grid - grid[target], axis=1)
    at_rule = np.average(lengths, weights=strength(W @ x) ** 2)
    assert len(spread) == 9 and np.isclose(spread[4], at_rule, rtol=0.01), "Square the weights."
    assert np.ptp(spread) > 1, "Compute the estimate again for each multiple."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# The paper compares two correlations with a test of its own, `paper_difference_p(r1, r2, N1, N2)`.
# Set it against `steiger_p(r1, r2, r_between, N)`. Draw 1,000 sets of three maps with 30 values,
# each map one shared pattern plus its own noise of the same size. Do the second and third fit the
# first differently? Store how often each test says so at p < 0.05, as `paper_rate` and
# `steiger_rate`.
# ```

# %% tags=["solution"]
p = []
for _ in range(1000):
    R = np.corrcoef(rng.standard_normal(30) + rng.standard_normal((3, 30)))
    r1, r2, r_between = R[0, 1], R[0, 2], R[1, 2]
    p.append([paper_difference_p(r1, r2, 30, 30), steiger_p(r1, r2, r_between, 30)])
paper_rate, steiger_rate = np.mean(np.array(p) < 0.05, axis=0)
print(f"paper's test {paper_rate:.0%}, Steiger's {steiger_rate:.0%}")

# %% [markdown] tags=["solution"]
# Every such finding is false, and here the paper's test makes far too many. It assumes a standard
# deviation of $1/\sqrt{N_1 + N_2 - 6}$, half the usual one. Its default-mode result is large enough
# to pass a stricter test too. {doc}`../manual/audit` checks other tests in this way.

# %% tags=["check"]
with self_check():
    assert 0.02 < steiger_rate < 0.09 < paper_rate, "Draw a new shared pattern for every set."

# %% [markdown]
# ## What to remember
#
# - The paper found that MEG and EEG show the same networks, except the fronto-parietal one, and
#   that the default-mode network needs five tissues. Our simulation shows neither exception.
# - The minimum norm estimate gives up an exact fit for a stable one.
# - Hundreds of sensors give a few dozen independent values, and EEG about half as many as MEG.
# - A simulation may favour the model that made its data, so try each. Here it made little
#   difference.
#
# ## References
#
# ```{footbibliography}
# ```
