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
# {footcite:t}`muthuraman2015` join them into one array, and report that its sources are stronger,
# more focal and more tightly linked than those of either alone. We will find out how to add volts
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
from scipy import stats
from scipy.linalg import block_diag
from scipy.spatial.distance import cdist

from meegfc import record
from meegfc.head import standard_sensors, template
from meegfc.plots import (
    COLOURS,
    GREY,
    SKY,
    WIDTH,
    Drawing,
    draw_graph,
    glass_networks,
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
LABELS = {"eeg": "EEG", "meg": "MEG", "eeg+meg": "Joined", "meg64": "MEG, 64"}
COLOUR = {**COLOURS, "meg64": SKY}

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
z = {s.modality: paper.coefficients(s, paper.ALPHA)["alpha"] for s in (eeg, meg)}
L = {s.modality: s.leadfield(grid) for s in (eeg, meg)}
found = {m: find_coherent_sources(z[m], L[m], grid, max_sources=3, seed=seed) for m in z}

# %% [markdown]
# The obvious way to join them is to stack the channels as they come, in volts and teslas, and to
# stack their lead fields likewise. `prepare_sensors` has divided each modality by its own typical
# size, so we put that back.

# %%
rms = {s.modality: s.data.std() for s in (eeg, meg)}
z_stacked = np.concatenate([rms[m] * z[m] for m in rms])
free = {s.modality: s.free_leadfield(grid) for s in (eeg, meg)}  # with all three directions
L_stacked = np.concatenate([rms[m] * free[m] for m in rms])
stacked = find_coherent_sources(z_stacked, L_stacked, grid, max_sources=3, seed=seed)

# %% [markdown]
# And here, for comparison, is the helper's way, which the next section explains.

# %%
joined = JoinedSpace(eeg, meg)
z["eeg+meg"], L["eeg+meg"] = (
    paper.coefficients(joined, paper.ALPHA)["alpha"],
    joined.leadfield(grid),
)
found["eeg+meg"] = find_coherent_sources(z["eeg+meg"], L["eeg+meg"], grid, max_sources=3, seed=seed)

# %% tags=["hide-input"]
shown = {
    "EEG": (found["eeg"], COLOURS["eeg"]),
    "MEG": (found["meg"], COLOURS["meg"]),
    "Stacked in volts and teslas": (stacked, GREY),
    "Joined": (found["eeg+meg"], COLOURS["eeg+meg"]),
}
panels = {title: Drawing(grid[r.indices], None, nodes, c) for title, (r, c) in shown.items()}
show(
    glass_networks(panels),
    "EEG and MEG each fail on a different source. Joined, all three are found.",
)

# %% tags=["hide-input"]
misses = {title: cdist(nodes, one.positions).min(axis=1) for title, one in panels.items()}
record(joined_largest_error=misses["Joined"].max())
table = pd.DataFrame(misses, ["driver", "radial", "faint"]).T.round().astype(int)
table.rename_axis(columns="Nearest find (mm)")

# %% tags=["remove-input"]
say(
    "Crosses are the planted sources. Each modality alone loses or misplaces one of them, and "
    "stacking merely repeats the EEG. The numbers in the EEG are "
    f"{rms['eeg'] / rms['meg'] / 1e6:.0f} million times those in the MEG, so that the "
    "regularisation, which is a share of the mean power, buries the MEG. Had we used microvolts "
    "and femtoteslas, the MEG would have ruled instead. Properly joined, all three sources are "
    f"within **{misses['Joined'].max():.0f} mm**."
)

# %% [markdown]
# ## Adding volts to teslas
#
# Two things must be settled. The first is the units, on which the paper is silent. We divide
# each modality by its own root mean square, $s_E$ or $s_M$, which leaves plain numbers.
#
# The second is subtler. A stacked lead field states how many volts go with each tesla. That ratio
# depends on the conductivity of the skull, which nobody knows well, and a beamformer cancels a
# source whose pattern it has wrong. The paper calibrates (its Section 2.4): MEG fixes a source's
# place and tangential part, and the EEG's conductivities are then adjusted to give the radial part.
# It has too few details to repeat that, so we leave the ratio open instead:
#
# $$
# z = \begin{pmatrix} z_E / s_E \\ z_M / s_M \end{pmatrix}, \qquad
# L = \begin{pmatrix} L_E & 0 \\ 0 & L_M \end{pmatrix}
# $$ (joined-array)
#
# $L_E$ and $L_M$ are the lead fields of one place, with a column for each direction. The two
# modalities must agree on *where* a source is. How much of it each of them sees is left to the
# data, when the beamformer chooses among the columns as it would choose an orientation. In NumPy,
# for one place:

# %%
place = cdist(nodes[:1], grid).argmin()
blocks = [each[:, place] * np.sqrt(len(each) / np.sum(each**2)) for each in free.values()]
assert np.allclose(block_diag(*blocks), L["eeg+meg"][:, place])
assert np.allclose(np.concatenate([z["eeg"], z["meg"]]), z["eeg+meg"])
print("{} rows and {} columns".format(*block_diag(*blocks).shape))

# %% [markdown]
# The square root only brings both blocks to a like size. Everything else, from the search to RPDC,
# is as before. The two systems must share their samples exactly, since a delay between them would
# pass for a lag between sources.
#
# ## The paper's comparison
#
# That brain was built to need both instruments, with both partners close to the limit of what can
# be found. For a fairer contest we take subjects of the
# {doc}`simulated cohort <../foundations/simulated_cohort>`, with a busy cortex and misplaced
# sensors, and add a network of four alpha sources: the thalamus drives the parietal one, which
# drives the other two. All four lie halfway between radial and tangential. The EEG is analysed with
# the paper's conductivities (0.8, 0.008 and 0.8 S/m), which are not those that made the data. As in
# the paper's control, a fourth array has only the 64 MEG sensors that lie over the electrodes.

# %%
each = [paper.simulated_comparison(seed, k, grid, seconds, sfreq) for k in range(n_subjects)]
group = xr.concat(each, "subject")

# %% tags=["hide-input"]
names = [*blueprint.DIRECTED_NODES, "thalamus"]
places = {m: [paper.found_positions(one.sel(modality=m)) for one in each] for m in paper.MODALITIES}
centres = group.nodes.mean("subject").values
panels = {
    LABELS[m]: Drawing(np.vstack(p), None, centres, COLOUR[m], False) for m, p in places.items()
}
show(
    glass_networks(panels), "The sources of all subjects for four arrays, around the planted nodes."
)

# %% tags=["hide-input"]
hits = {
    LABELS[m]: [
        cdist(one.nodes, p).min(axis=1) < 20 for one, p in zip(each, places[m], strict=True)
    ]
    for m in places
}
table = pd.DataFrame({label: np.sum(h, axis=0) for label, h in hits.items()}, names).T
table["all finds"] = [sum(map(len, places[m])) for m in places]
table.rename_axis(columns=f"Found within 20 mm, of {n_subjects}")

# %% [markdown]
# Every array finds the parietal source in most subjects, and the MEG's finds gather most tightly.
# The EEG's later finds scatter widely, and many are near no node at all. The full MEG never finds
# the thalamus, whose field is faint. The joined array sometimes does, but it strews finds all
# through the middle of the brain, so a single hit there proves little. Thinning the MEG to 64
# sensors loses a few finds, and leaves the picture as it was.
#
# The paper's abstract says that all three modalities find the same network. Ours agree on the first
# source. On the others they agree poorly, although all watch one planted network. So with this much
# data, a failure to agree would say nothing against the paper.
#
# ### Which is highest?
#
# The paper ranks the modalities on several measures. Since our searches do not all find the same
# sources, we take coherence, RPDC, power and the ratio of power with closed to that with open eyes
# at the planted nodes, where all can be compared. The size of a source is the number of significant
# voxels above half of its peak. The last measure is the distance of the first source from the
# paper's landmark in the parietal cortex.

# %%
senders, receivers = (
    xr.DataArray([names.index(edge[k]) for edge in blueprint.DIRECTED_EDGES], dims="path")
    for k in (0, 1)
)
forward = {"sender": senders, "receiver": receivers}
offset = group.position.sel(order=0, drop=True) - np.array(paper.REFERENCE_VOXEL)
measures = {
    "Coherence": group.coherence.mean(["sender", "receiver"]),
    "RPDC λ": group.rpdc.isel(forward).mean("path"),
    "Power (nA² m²/Hz)": 1e18 * np.exp(np.log(group.power).mean("node")),
    "Power ratio": group.ratio.mean("node"),
    "Voxels": group.n_voxels.mean("order"),
    "Distance (mm)": np.sqrt((offset**2).sum("axis")),
}
measures = {name: values.to_pandas() for name, values in measures.items()}  # (subject, modality)

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, 3, figsize=(WIDTH, 4.6), sharex=True)
for ax, (name, values) in zip(axes.flat, measures.items(), strict=True):
    ax.plot(values.values.T, color=GREY, lw=0.6)
    for k, m in enumerate(values):
        ax.plot(np.full(n_subjects, k), values[m], "o", color=COLOUR[m])
    ax.set_xticks(range(4), [LABELS[m] for m in values], size=8.5)
    ax.set(title=name, yscale="log" if name.startswith("Power (") else "linear")
show(fig, "Six measures for four arrays, with a line for each simulated subject.")

# %% [markdown]
# Each line is a subject. The table asks how many subjects show the paper's order, and applies its
# three tests to EEG, MEG and both. **Friedman's test** ranks the modalities within each subject.
# The **Kruskal–Wallis test** and the one-way **analysis of variance** (ANOVA) treat them as
# separate groups of people, which they are not, so Friedman's is the one to read.

# %% tags=["hide-input"]
orders = dict.fromkeys(list(measures)[1:4], ("eeg+meg", "eeg", "meg"))
orders = {"Coherence": ("eeg", "eeg+meg", "meg"), **orders}
agree = {
    name: (measures[name][a] > measures[name][b]) & (measures[name][b] > measures[name][c])
    for name, (a, b, c) in orders.items()
}
voxels = measures["Voxels"]
agree["Voxels"] = voxels["eeg+meg"] < voxels[["eeg", "meg"]].min(axis=1)
claimed = {name: " > ".join(LABELS[m] for m in order) for name, order in orders.items()}
claimed |= {"Voxels": "fewest when joined", "Distance (mm)": "no difference"}
tests = {
    "Friedman": stats.friedmanchisquare,
    "Kruskal–Wallis": stats.kruskal,
    "ANOVA": stats.f_oneway,
}
rows = {}
for name, values in measures.items():
    share = f"{agree[name].sum()} of {n_subjects}" if name in agree else ""
    varies = np.ptp(values[THREE].values, axis=1).any()  # ranks need some difference
    p = {
        k: f"{test(*values[THREE].values.T).pvalue:.1g}" if varies else "1"
        for k, test in tests.items()
    }
    rows[name] = {"The paper": claimed[name], "Subjects": share, **p}
pd.DataFrame(rows).T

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
passing = three.edge.isel(forward).sum(["subject", "path"]).values
say(
    f"The three modalities agree on the stronger direction of **{same_way.mean().item():.0%}** of "
    f"the planted edges, and it is the true one in {right_way.mean().item():.0%} of all cases. Of "
    f"the {same_way.size} edges, those that also pass the threshold and time reversal number "
    "{} in EEG, {} in MEG and {} when joined.".format(*passing)
)

# %% [markdown]
# So the directions agree, as in the paper, though so little data confirm few of the arrows. Of
# the five rankings, only the first appears. Each panel has its lesson.
#
# - **Coherence** is highest in EEG, just as the paper found. But all four arrays watch the same
#   brain, with the same coupling. EEG's filters are the least selective, and leakage is coherent.
# - **Power** is far higher in EEG. The assumed scalp and brain conduct better than the true ones,
#   so a larger current is needed to explain the same voltage. The blurred filters also collect more
#   of the surrounding brain. Joining gives a value in between, and not a sum.
# - **RPDC** and the **power ratio** differ more between subjects than between instruments. Most of
#   what disturbs a source here is other brain activity, which both instruments record.
# - **Size** is mostly least in MEG. Joining does not sharpen a source, and our joined array, with
#   the most sensors for the same data, needs the most regularisation.
#
# A few simulated subjects cannot overrule 29 real ones, and our instruments have the noise that we
# gave them. They show only that these rankings are not a necessary result of joining. So the ledger
# passes no verdict on them, and leaves them to {doc}`a cohort of yours <../manual/replicate>`.

# %% tags=["hide-input"]
scalp = np.exp(np.log(group.scalp_ratio).mean("subject")).to_pandas().rename(index=LABELS)
scalp.round(1).rename_axis(index=None, columns="Power ratio at the scalp")

# %% tags=["remove-input"]
by_sensor = group.scalp_ratio.mean("region")
by_eyes = three.coherence_by_eyes.mean(["sender", "receiver", "modality"])
closed, opened = (by_eyes.sel(eyes=state).values for state in ("closed", "open"))
say(
    "The paper also finds a higher power ratio in EEG than in the MEG sensors above the same "
    f"regions. That holds in {int((by_sensor[:, 0] > by_sensor[:, 1]).sum())} of our {n_subjects} "
    "subjects. Opening the eyes halves every simulated alpha source, so a ratio of 4 would mean no "
    f"noise at all. Coherence is {closed.mean():.2f} with closed eyes and {opened.mean():.2f} with "
    f"open ones (p = {stats.wilcoxon(closed, opened).pvalue:.2f} by Wilcoxon's test for pairs), "
    "although the coupling is the same in both."
)

# %% [markdown]
# ## The paper's own simulation
#
# The paper supports its ranking with the five resonators of {doc}`rpdc`, placed in the brain and
# projected to the sensors. Each node fills a patch of 5 mm voxels, and spreads from there to its
# neighbours. But the patch is not the same for all: it has 10 voxels for EEG, 6 for MEG and 4 for
# both together. That joined sources are the smallest is thus among the simulation's inputs.
#
# We repeat it with those patches, and again with 6 voxels for all. The paper gives no coordinates
# and no strength for the spread, so these are ours, and we bring the nodes to one size first.

# %%
five = np.array(list(systems.PAPER_NODES.values()))
patches = {"eeg": 10, "meg": 6, "eeg+meg": 4}


def recorded(eyes, n_voxels):
    raw = systems.record_paper_system(info, eyes, n_voxels, duration / 2, seed)
    spaces = {m: prepare_sensors(raw, m) for m in ("eeg", "meg")}
    return spaces | {"eeg+meg": JoinedSpace(**spaces)}


def alpha_and_leadfield(space):
    return paper.coefficients(space, paper.ALPHA)["alpha"], space.leadfield(grid)


equal = recorded("closed", 6)
runs = {(m, 6): equal[m] for m in THREE}
runs |= {(m, n): recorded("closed", n)[m] for m, n in patches.items() if n != 6}
searched = {
    key: find_coherent_sources(*alpha_and_leadfield(space), grid, max_sources=5, seed=seed)
    for key, space in runs.items()
}

# %% tags=["hide-input"]
designs = {"The paper's patches": patches, "Equal patches": dict.fromkeys(THREE, 6)}
rows = {
    (design, LABELS[m]): {
        "Voxels planted": n,
        "Nodes within 15 mm": np.sum(cdist(five, grid[searched[m, n].indices]).min(axis=1) < 15),
        "Voxels of the reference": searched[m, n].extents[0].sum(),
        "Median voxels of all finds": int(np.median(searched[m, n].extents.sum(axis=1))),
    }
    for design, sizes in designs.items()
    for m, n in sizes.items()
}
pd.DataFrame(rows).T

# %% [markdown]
# Every patch is smaller than one step of our grid, and its size hardly shows in what we recover. It
# acts mainly through strength: more voxels make a louder source. With either design, EEG's sources
# are the widest by far, and the joined ones are no smaller than the MEG's. EEG also finds the most
# nodes, since the deep one is lost to MEG. The nodes are very coherent and lie close to a single
# frequency, which is hard on any beamformer, and here the joined search finds the fewest.
#
# Do the arrows survive the trip through the head? We aim filters at the five true positions, in the
# recordings with equal patches, and keep the arrows that pass both RPDC and time reversal.

# %%
edges = {}
for state, spaces in ("closed", equal), ("open", recorded("open", 6)):
    for m, space in spaces.items():
        filters = scan_band(*alpha_and_leadfield(space), cdist(five, grid).argmin(axis=1)).filters
        edges[state, m] = paper.alpha_flow(space, filters).edge.values

# %% tags=["hide-input"]
wiring = {state: systems.adjacency(pairs) for state, pairs in systems.PAPER_EDGES.items()}
fig, axes = plt.subplots(2, 3, figsize=(WIDTH, 4.2))
for ax, ((state, m), arrows) in zip(axes.flat, edges.items(), strict=True):
    draw_graph(ax, arrows, wiring[state])
    ax.set_title(f"Eyes {state}, {LABELS[m]}", loc="center")
show(fig, "Graphs recovered through the sensors, with many missed arrows and some false ones.")

# %% tags=["remove-input"]
right = sum(np.sum(arrows & wiring[state]) for (state, _), arrows in edges.items())
false = sum(np.sum(arrows & ~wiring[state]) for (state, _), arrows in edges.items())
say(
    "Black arrows are right, orange ones false and dotted ones missed. Over the six graphs, "
    f"**{right} of {3 * sum(w.sum() for w in wiring.values())}** true arrows are found, with "
    f"**{false} false** ones. From the nodes' own signals, RPDC made no error at all."
)

# %% [markdown]
# Most of the missed arrows start at node 5, the thalamus, which the MEG hardly sees. And look at
# 1 → 4 with open eyes. There is no such edge, yet every modality draws it. Node 5 drives both, and
# when a common driver is measured badly, one of its followers stands in for it. Agreement between
# instruments is no proof, if they share a blind spot.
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
        "A mean of two has a quarter of each."
    )

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Convert a copy of `raw` to microvolts and femtoteslas, join its modalities, and store the
# `activity` of `scan_band` as `rescaled`. Does the map change?
# ```

# %% tags=["solution"]
other = raw.copy().apply_function(lambda x: 1e6 * x, picks="eeg")
other.apply_function(lambda x: 1e15 * x, picks="meg")
space = JoinedSpace(prepare_sensors(other, "eeg"), prepare_sensors(other, "meg"))
rescaled = scan_band(*alpha_and_leadfield(space)).activity

# %% [markdown] tags=["solution"]
# Not at all. The factors go into $s_E$ and $s_M$ of {eq}`joined-array`, and are divided out.

# %% tags=["check"]
with self_check():
    assert np.allclose(rescaled, found["eeg+meg"].activity, rtol=1e-4), "Scale whole modalities."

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
# The driver in the EEG and the driver in the MEG are now two unrelated signals. The reference is
# one of them, and a partner that only the other instrument sees is no longer coherent with it.

# %% tags=["check"]
with self_check():
    assert cdist(nodes, grid[apart.indices]).min(axis=1).max() > 15, "One source should be lost."

# %% [markdown]
# ## What to remember
#
# - To join EEG and MEG, remove their units, and do not let the head model fix their ratio.
# - Joining rescues a source that one instrument cannot see. It does not sharpen what the better
#   instrument already sees well.
# - Higher coherence or power may be more leakage or a wrong conductivity. To rank instruments, you
#   need a truth to compare with.
# - Check what a simulation was given before you believe what it returns.
#
# ## References
#
# ```{footbibliography}
# ```
