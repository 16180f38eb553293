# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # EEG and MEG together
#
# MEG is nearly blind to a current that points out of the head. EEG sees every direction, through a
# skull that blurs it and electrodes that add noise. If both were recorded at once, why choose?
# {footcite:t}`muthuraman2015` join them into one array, and report that it gives more power,
# smaller sources and stronger directed flow than either alone. We will find out how to add volts
# to teslas, and then which of these gains come from the physics.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to join two kinds of sensor in one beamformer, what that can rescue, and why
# "higher" need not mean "better" when instruments are compared.
#
# **You need** {doc}`coherent_sources` and {doc}`rpdc`. **It takes** about an hour.
# All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"
duration = 120  # seconds, of the single recordings
eeg_noise = 10.0  # µV, of the noisy EEG

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import xarray as xr
from scipy.linalg import block_diag
from scipy.spatial.distance import cdist

from meegfc import record
from meegfc.head import standard_sensors, template
from meegfc.plots import (
    COLOURS,
    GREY,
    WIDTH,
    Drawing,
    draw_graph,
    expect,
    glass_networks,
    progress,
    say,
    self_check,
    show,
    use_style,
)
from meegfc.simulation import autoregressive as systems
from meegfc.simulation import blind_spots, blueprint
from meegfc.sources import JoinedSpace, find_coherent_sources, prepare_sensors, scan_band
from meegfc.studies import muthuraman2015 as paper
from meegfc.studies import scale_called

use_style()
rng = np.random.default_rng(seed)
size = scale_called(scale, n_subjects=60, duration=450.0)
# The joined array is slow to search. At the paper's scale these are its 29 people and 300 s.
n_subjects, seconds = size.n_subjects // 2 - 1, 2 * size.duration / 3
THREE = ["eeg", "meg", "eeg+meg"]
LABELS = {"eeg": "EEG", "meg": "MEG", "eeg+meg": "Joined"}

# %% [markdown]
# ## Two blind spots
#
# We build a brain to show the problem. A parietal source drives two others. The left frontal one is
# strong, but **radial**: it points out of the head, and makes almost no magnetic field outside it.
# The right temporal one is **tangential**, which suits MEG, but it is faint, and our EEG is noisy.

# %%
sfreq, grid, nodes = 125, template().grid(10), blind_spots.POSITIONS
info = standard_sensors(meg="ctf275", eeg="1010-64", sfreq=sfreq)
raw = blind_spots.record_blind_spots(info, duration, rng, eeg_noise=1e-6 * eeg_noise)

eeg, meg = prepare_sensors(raw, "eeg"), prepare_sensors(raw, "meg")
z, L, found = {}, {}, {}
for m, sensors in ("eeg", eeg), ("meg", meg):
    z[m] = paper.coefficients(sensors, paper.ALPHA)["alpha"]
    L[m] = sensors.leadfield(grid)
    found[m] = find_coherent_sources(z[m], L[m], grid, max_sources=3, seed=seed)

# %% [markdown]
# The obvious way to join them is to stack the channels as they come, in volts and teslas, and to
# stack their lead fields likewise. `prepare_sensors` has divided each modality by its own typical
# size, so we put that back.

# %%
s_E, s_M = eeg.data.std(), meg.data.std()
L_E, L_M = eeg.free_leadfield(grid), meg.free_leadfield(grid)  # with all three directions
z_stacked = np.concatenate([s_E * z["eeg"], s_M * z["meg"]])
L_stacked = np.concatenate([s_E * L_E, s_M * L_M])
found["stacked"] = find_coherent_sources(z_stacked, L_stacked, grid, max_sources=3, seed=seed)

# %% tags=["hide-input"]
titles = {"eeg": "EEG", "meg": "MEG", "stacked": "Stacked"}
panels = {
    title: Drawing(grid[found[m].indices], None, nodes, COLOURS.get(m, GREY))
    for m, title in titles.items()
}
show(
    glass_networks(panels, columns=3, views="z"),
    "EEG misses the faint source, MEG misplaces the radial one, and stacking repeats the EEG.",
    caption="""**Three searches of one simulated brain,** seen from above with the nose up. Crosses
    are the driver (back), the radial source (front left) and the faint one (right). Finds are
    numbered from the reference, 0. Errors in height do not show.""",
)

# %% tags=["remove-input"]
misses = {m: cdist(nodes, grid[found[m].indices]).min(axis=1) for m in titles}
expect(misses["eeg"][2] > 30 and misses["eeg"][1] < 20, "EEG finds only the radial partner")
expect(misses["meg"][1] > 25 and misses["meg"][2] < 20, "MEG misplaces the radial source")
expect(np.allclose(misses["stacked"], misses["eeg"]), "stacking repeats the EEG")
say(
    f"EEG misses the faint source. MEG misplaces the radial one by {misses['meg'][1]:.0f} mm. And "
    f"stacking merely repeats the EEG, whose numbers are {s_E / s_M / 1e6:.0f} million times "
    "larger. The regularisation is a share of the mean power, so it buries the MEG."
)

# %% [markdown]
# ## Adding volts to teslas
#
# Two things must be settled. The first is the units, on which the paper is silent. We divide
# each modality by its own root mean square, $s_E$ or $s_M$, which leaves plain numbers.
#
# The second is subtler. A stacked lead field states how many volts go with each tesla. That ratio
# depends on the conductivity of the skull, which nobody knows well, and a beamformer cancels a
# source whose pattern it has wrong. The paper adjusts the conductivities until the EEG fits the
# MEG. We leave the ratio open instead, by giving each modality columns of its own:
#
# $$
# \begin{aligned}
# z &= \begin{pmatrix} z_E / s_E \\ z_M / s_M \end{pmatrix} \\
# L &= \begin{pmatrix} L_E & 0 \\ 0 & L_M \end{pmatrix}
# \end{aligned}
# $$ (joined-array)
#
# $L_E$ and $L_M$ are the lead fields of one place, with a column for each direction. The two
# modalities must agree on *where* a source is. How much of it each of them sees is left to the
# data: the beamformer chooses among the six columns as it would choose an orientation.

# %%
place = cdist(nodes[:1], grid).argmin()
blocks = []
for leadfield in L_E, L_M:
    typical = np.sqrt(np.sum(leadfield**2) / len(leadfield))  # brings both to a like size
    blocks.append(leadfield[:, place] / typical)
by_hand = block_diag(*blocks)

joined = JoinedSpace(eeg, meg)  # the helper, for every place
z["eeg+meg"] = paper.coefficients(joined, paper.ALPHA)["alpha"]
L["eeg+meg"] = joined.leadfield(grid)
assert np.allclose(by_hand, L["eeg+meg"][:, place])
assert np.allclose(np.concatenate([z["eeg"], z["meg"]]), z["eeg+meg"])

# %% [markdown]
# ## Joining finds what each instrument misses
#
# The search itself needs no change.

# %%
found["eeg+meg"] = find_coherent_sources(z["eeg+meg"], L["eeg+meg"], grid, max_sources=3, seed=seed)

# %% tags=["hide-input"]
together = Drawing(grid[found["eeg+meg"].indices], None, nodes, COLOURS["eeg+meg"])
show(
    glass_networks({"Joined": together}, columns=1),
    "The joined search has a find at each of the three planted sources.",
    caption="**The same simulated recording, properly joined,** from the right and from above.",
)

# %% tags=["remove-input"]
largest_error = cdist(nodes, together.positions).min(axis=1).max()
record(joined_largest_error=largest_error)
expect(largest_error < 20, "the joined search finds all three sources")
say(
    f"All three sources are found, within **{largest_error:.0f} mm**. In this brain, each "
    "instrument covers the other's blind spot."
)

# %% [markdown]
# ## A fairer contest
#
# That brain was built to need both instruments. Now we take subjects of the
# {doc}`simulated cohort <../foundations/simulated_cohort>`, with a busy cortex and misplaced
# sensors. We add four alpha sources, halfway between radial and tangential: the thalamus drives the
# parietal one, which drives a frontal and a temporal one. The EEG is analysed with the paper's
# conductivities, which are not those that made the data.

# %%
each = [
    paper.simulated_comparison(seed, k, grid, seconds, sfreq)
    for k in progress(range(n_subjects), "Subjects")
]
group = xr.concat(each, "subject")

# %% tags=["hide-input"]
names = [*blueprint.DIRECTED_NODES, "thalamus"]
places = {m: [paper.found_positions(one.sel(modality=m)) for one in each] for m in paper.MODALITIES}
centres = group.nodes.mean("subject").values
panels = {LABELS[m]: Drawing(np.vstack(places[m]), None, centres, COLOURS[m], False) for m in THREE}
show(
    glass_networks(panels, columns=3, views="z"),
    "The finds of all subjects gather at the parietal and frontal nodes. MEG's stray least.",
    caption=f"""**Every find in {n_subjects} simulated subjects,** seen from above. Crosses are the
    four planted nodes, with the thalamus in the middle. Dots are darker where finds coincide.""",
)

# %% tags=["remove-input"]
hits, strays = {}, {}
for m in places:
    near = [cdist(one.nodes, p) < 20 for one, p in zip(each, places[m], strict=True)]
    hits[m] = np.sum([pairs.any(axis=1) for pairs in near], axis=0)
    strays[m] = sum(np.sum(~pairs.any(axis=0)) for pairs in near)
expect(all(hits[m][0] > n_subjects / 2 for m in hits), "every array mostly finds the parietal node")
expect(all(hits[m][2:].max() < n_subjects / 2 for m in THREE), "two nodes are mostly missed")
expect(strays["meg"] < min(strays["eeg"], strays["eeg+meg"]), "MEG's finds stray least")
astray = {m: f"{strays[m]} of {sum(map(len, places[m]))}" for m in places}
say(
    f"From {seconds:.0f} s of data, every array finds the parietal source in most subjects, and "
    "mostly misses the temporal one and the thalamus. Some finds lie more than 20 mm from every "
    f"node: {astray['eeg']} in EEG, {astray['meg']} in MEG and {astray['eeg+meg']} when joined. "
    "With only as many MEG sensors as electrodes, as in the paper's control, it is "
    f"{astray['meg64']}. So one and the same network can look different through each instrument."
)

# %% [markdown]
# ### Does higher mean better?
#
# The paper ranks the instruments on five measures. We take coherence, RPDC and power at the planted
# nodes, and also the **power ratio**: power with closed eyes over that with open ones. The size of
# a source is its number of significant voxels above half of its peak.

# %% tags=["hide-input"]
senders, receivers = (
    xr.DataArray([names.index(edge[k]) for edge in blueprint.DIRECTED_EDGES], dims="path")
    for k in (0, 1)
)
forward = {"sender": senders, "receiver": receivers}
measures = {
    "Coherence": group.coherence.mean(["sender", "receiver"]),
    "RPDC λ": group.rpdc.isel(forward).mean("path"),
    "Power": 1e18 * np.exp(np.log(group.power).mean("node")),
    "Power ratio": group.ratio.mean("node"),
    "Size": group.n_voxels.mean("order"),
}
measures = {name: values.to_pandas()[THREE] for name, values in measures.items()}

units = {"Coherence": "", "RPDC λ": "", "Power": " (nA² m²/Hz)", "Size": " (voxels)"}
fig, axes = plt.subplots(2, 2, figsize=(WIDTH, 4.6), sharex=True)
for ax, (name, unit) in zip(axes.flat, units.items(), strict=True):
    ax.plot(measures[name].values.T, color=GREY, lw=0.7)
    for k, m in enumerate(THREE):
        ax.plot(
            np.full(n_subjects, k), measures[name][m], "o", color=COLOURS[m], ms=6, clip_on=False
        )
    ax.set_xticks(range(3), [LABELS[m] for m in THREE])
    ax.set(title=name + unit, xlim=(-0.3, 2.3), ylim=(0, 1.1 * measures[name].max(axis=None)))
show(
    fig,
    "Coherence, power and size are highest in EEG. RPDC is much the same in all three.",
    caption="""**Four of the five measures (simulated).** Each line is a subject, whose brain is the
    same for all three instruments. The power ratio is not drawn.""",
)

# %% tags=["hide-input"]
orders = dict.fromkeys(list(measures)[1:4], ("eeg+meg", "eeg", "meg"))
orders = {"Coherence": ("eeg", "eeg+meg", "meg"), **orders}
agree = {
    name: (measures[name][a] > measures[name][b]) & (measures[name][b] > measures[name][c])
    for name, (a, b, c) in orders.items()
}
agree["Size"] = measures["Size"]["eeg+meg"] < measures["Size"][["eeg", "meg"]].min(axis=1)
claimed = {name: " > ".join(LABELS[m] for m in order) for name, order in orders.items()}
claimed["Size"] = "least when joined"
shares = {name: f"{values.sum()} of {n_subjects}" for name, values in agree.items()}

mean = {name: values.mean() for name, values in measures.items()}
expect([a.mean() > 0.5 for a in agree.values()] == [True] + 4 * [False], "only one ranking appears")
expect(mean["Power"]["eeg"] > 2 * mean["Power"]["eeg+meg"] > 4 * mean["Power"]["meg"], "EEG is top")
expect(mean["RPDC λ"].max() < 0.13 / 10, "our RPDC is far below the paper's")
expect(mean["Size"].idxmax() == "eeg", "EEG's sources are the widest")
for name in "RPDC λ", "Power ratio":
    expect(np.ptp(measures[name].mean(axis=1)) > np.ptp(mean[name]), f"{name} varies by subject")
pd.DataFrame({"The paper's order": claimed, "Our subjects in that order": shares})

# %% [markdown]
# Of the five rankings, only the first appears in most subjects.
#
# - **Coherence** is highest in EEG, just as the paper found. But the coupling is the same for all
#   three. EEG's filters are the least selective, and leakage is coherent.
# - **Power** is far higher in EEG. The assumed scalp and brain conduct better than the true ones,
#   so a larger current is needed to explain the same voltage. Blurred filters also collect more of
#   the surrounding brain. Joining gives a value in between, and not a sum.
# - **RPDC** and the **power ratio** differ more between subjects than between instruments. Most of
#   what disturbs a source here is other brain activity, which both instruments record. Our RPDC is
#   far below the paper's 0.13–0.20, but the paper gives no scale, so compare only the order.
# - **Size** is greatest in EEG, on average. Joining does not reliably improve on MEG.

# %% tags=["remove-input"]
backward = {"sender": receivers, "receiver": senders}
three = group.sel(modality=THREE)
right_way = three.rpdc.isel(forward) > three.rpdc.isel(backward)
same_way = right_way.all("modality") | (~right_way).all("modality")
ledger = "coherence_ranked", "rpdc_ranked", "power_ranked", "ratio_ranked", "joined_most_focal"
record(**{key: a.mean() for key, a in zip(ledger, agree.values(), strict=True)})
record(direction_agreement=same_way.mean().item())
as_summaries = xr.Dataset({"position": three.position, "node_rpdc": three.rpdc})
record(measures=paper.measures(as_summaries.expand_dims(band=["alpha"])))
expect(same_way.mean() > 0.8, "the instruments agree on the directions")
say(
    "The *directions* do agree, as in the paper. All three instruments pick the same stronger "
    f"direction for **{same_way.mean().item():.0%}** of the planted edges, and it is the true one "
    f"in {right_way.mean().item():.0%} of all cases."
)

# %% [markdown]
# A few simulated subjects cannot overrule 29 real ones, and our instruments have the noise that we
# gave them. They show only that the rankings are not a necessary result of joining. To settle them
# takes {doc}`a real cohort <../manual/replicate>`.
#
# ```{dropdown} Did the paper not test its rankings in a simulation?
# It did, with the five resonators of {doc}`rpdc`. But each node filled 10 voxels for EEG, 6 for MEG
# and 4 for both together, to resemble the recordings. That joined sources are the smallest was thus
# among the inputs. In our simulations, every instrument watches the same sources.
# ```
#
# ## Where it breaks
#
# If all instruments agree on an arrow, is it true? We put the paper's resonators for open eyes
# into a simulated head, and aim filters at their true positions. We keep the arrows that pass both
# RPDC and time reversal.

# %% tags=["hide-input"]
five = cdist(list(systems.PAPER_NODES.values()), grid).argmin(axis=1)
resonators = systems.record_paper_system(info, "open", 6, duration / 2, seed)
spaces = {m: prepare_sensors(resonators, m) for m in ("eeg", "meg")}
spaces["eeg+meg"] = JoinedSpace(**spaces)
edges = {}
for m, space in spaces.items():
    alpha = paper.coefficients(space, paper.ALPHA)["alpha"]
    filters = scan_band(alpha, space.leadfield(grid), five).filters
    edges[m] = paper.alpha_flow(space, filters).edge.values

# %% tags=["hide-input"]
wiring = systems.adjacency(systems.PAPER_EDGES["open"])
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.3))
for ax, (m, arrows) in zip(axes, edges.items(), strict=True):
    draw_graph(ax, arrows, wiring)
    ax.set_title(LABELS[m], loc="center")
show(
    fig,
    "All three graphs have a false arrow from node 1 to node 4, and miss some from node 5.",
    caption="""**Arrows after a trip through a simulated head.** Black is right, blue false, and
    dotted missed. Node 5 is the thalamus, and the others lie in the cortex.""",
)
missed = sum(wiring & ~arrows for arrows in edges.values())
expect(all(arrows[0, 3] for arrows in edges.values()), "every instrument draws 1 → 4")
expect(missed[4].sum() > missed[:4].sum(), "most missed arrows start at the thalamus")

# %% tags=["remove-input"]
deep = {m: np.sum(arrows[4] & wiring[4]) for m, arrows in edges.items()}
false = {m: np.sum(arrows & ~wiring) for m, arrows in edges.items()}
expect(deep["eeg"] > deep["eeg+meg"] and false["eeg"] < false["eeg+meg"], "EEG beats joining here")
say(
    f"From the nodes' own signals, RPDC made no error. Now, of the thalamus's {wiring[4].sum()} "
    f"arrows, EEG finds {deep['eeg']}, MEG {deep['meg']} and the joined array {deep['eeg+meg']}, "
    f"which also draws more false ones. In this one recording of {duration / 2:.0f} s, **joining "
    "does worse than EEG alone**."
)

# %% [markdown]
# And every instrument draws 1 → 4, which does not exist. The thalamus drives both nodes, and when a
# common driver is measured badly, one of its followers stands in for it.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# In the same people, sources are more coherent in EEG than in MEG. What may you conclude?
#
# - [ ] EEG is the more sensitive to true coupling.
#   > It might be, but blurrier filters raise coherence too.
# - [ ] The EEG has less noise.
#   > Noise does lower coherence, but it is not the only thing that differs.
# - [x] Little, until leakage is ruled out.
#   > Leakage is coherent, so the worse instrument can score higher.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# Where does adding EEG to MEG help most?
#
# - [x] For a source that points out of the head.
#   > MEG hardly sees it, so the EEG brings something new.
# - [ ] For a strong, shallow source in the wall of a fold.
#   > That source is tangential, and MEG already sees it well.
# - [ ] Everywhere alike, since more sensors mean less noise.
#   > Much of the noise is other brain activity, which both instruments record.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Two sensors see the same source, each with noise of its own. Their ratios of signal power to noise
# power are 3 and 1. The best weighted sum has a ratio equal to the *sum* of the two. What ratio
# does their plain mean have, if the signal has a power of 1 in both? Store it as `predicted`.
# ```

# %% tags=["solution"]
predicted = 1 / ((1 / 3 + 1) / 4)

# %% [markdown] tags=["solution"]
# That is 3, no better than the good sensor alone, where the best weights give 4. Joining gains most
# when the instruments are equally good, and then it only doubles the ratio.

# %% tags=["check"]
with self_check():
    noise = np.sqrt([[1 / 3], [1]]) * rng.standard_normal((2, 200_000))
    assert abs(predicted - 1 / noise.mean(axis=0).var()) < 0.1, (
        "What does halving a signal do to its power?"
    )

# %% [markdown]
# ```{admonition} Exercise 2: plot
# :class: exercise
# A choice of units is a choice of weights. Stack `z["eeg"]` on `z["meg"]`, and `L_E` on `L_M`, with
# the MEG's part of both multiplied by 0.001, 1 and 1,000 in turn. Search for three sources each
# time. Store each planted source's distance from the nearest find in `errors`, with a row for each
# weight, and plot it.
# ```

# %% tags=["solution"]
weights, errors = [0.001, 1, 1000], []
for weight in weights:
    z_both = np.concatenate([z["eeg"], weight * z["meg"]])
    L_both = np.concatenate([L_E, weight * L_M])
    result = find_coherent_sources(z_both, L_both, grid, max_sources=3, seed=seed)
    errors.append(cdist(nodes, grid[result.indices]).min(axis=1))

fig, ax = plt.subplots(figsize=(WIDTH, 2.5))
ax.semilogx(weights, errors, "o-", label=["driver", "radial", "faint"])
ax.set(xlabel="Weight of the MEG", ylabel="Nearest find (mm)", ylim=0)
fig.legend(loc="outside right center")
show(
    fig,
    "The faint source is lost at the lowest weight, and the radial one at the highest.",
    caption="""**The weight decides who is heard (simulated).** At either end, one instrument is
    buried, and the other's blind spot returns. In the middle, stacking works if the head model is
    right.""",
)

# %% tags=["check"]
with self_check():
    assert np.shape(errors) == (3, 3), "Give a row for each weight and a column for each source."
    assert errors[0][2] > 20 and errors[2][1] > 20, "Weight the lead field as well as the data."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Suppose that EEG and MEG had been recorded one after the other. Imitate this by rolling the epochs
# of `z["meg"]` by ten before joining them to `z["eeg"]`. Search for three sources, and store the
# result as `apart`. Are all three still found?
# ```

# %% tags=["solution"]
z_apart = np.concatenate([z["eeg"], np.roll(z["meg"], 10, axis=1)])
apart = find_coherent_sources(z_apart, L["eeg+meg"], grid, max_sources=3, seed=seed)
print(cdist(nodes, grid[apart.indices]).min(axis=1).round(), "mm")

# %% [markdown] tags=["solution"]
# No. The driver in the EEG and the driver in the MEG are now unrelated signals. The reference is
# one of them, and a partner that only the other instrument sees is no longer coherent with it. To
# be joined, the two must be recorded at once, on one clock.

# %% tags=["check"]
with self_check():
    change = cdist(together.positions, grid[apart.indices]).min(axis=1)
    assert change.max() > 15, "Roll only the MEG, along its axis of epochs."

# %% [markdown]
# ## What to remember
#
# - To join EEG and MEG, remove their units, and do not let the head model fix their ratio.
# - Joining can rescue a source that one instrument cannot see. It can also do worse than the better
#   instrument alone.
# - Higher coherence or power may be more leakage or a wrong conductivity. To rank instruments, you
#   need a truth to compare with.
# - Instruments that share a blind spot can agree on a false arrow.
#
# ## References
#
# ```{footbibliography}
# ```
