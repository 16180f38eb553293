# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The paper: two instruments, one network
#
# EEG and MEG listen to the same currents, and each is deaf to something. MEG hardly sees a current
# that points straight out of the head. EEG sees every direction, but through a skull that blurs it.
# The two are usually treated as rivals. {footcite:t}`muthuraman2015` asked what happens if they are
# treated as **one instrument**.
#
# Joining them was known to help in locating a source, for instance in epilepsy. The authors knew of
# no study that had asked whether it also helps with a *network*: which places share a rhythm, and
# which of them leads. The answer matters to anyone who must equip a laboratory or a clinic. If the
# pair shows much more than either, both are worth their trouble. If EEG alone shows the same
# network, a cap of electrodes may do.
#
# ## The people and the instruments
#
# The team, from Kiel and Frankfurt, recorded 29 healthy adults, aged 23 to 38. Each rested for five
# minutes with closed eyes, and then for five with open eyes, looking at a cross. A helmet of 275
# MEG sensors and a 64-channel EEG system, of which 56 channels were used, ran at the same time.
#
# Every recording was analysed three times: as EEG, as MEG, and with both joined. In each of five
# bands, from delta to gamma, a search found the strongest source, and then the sources whose phase
# kept step with it. A model that predicts each signal from the past of all of them then gave the
# links a direction. The earlier parts of this book followed the *power* of rhythms. This one
# follows their *timing*.
#
# ## Three findings

# %% tags=["parameters", "remove-cell"]
# This page only draws sketches, and has nothing to vary.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
from nilearn.plotting import plot_glass_brain

from meegfc.plots import COLOURS, INK, WIDTH, draw_route, show, use_style
from meegfc.simulation import autoregressive

use_style()
fig = plt.figure(figsize=(WIDTH, 6.8), layout="none")
brain = plot_glass_brain(
    None, display_mode="x", figure=fig, axes=(0.12, 0.42, 0.76, 0.52), alpha=0.3, annotate=False
)
ax = brain.axes["x"].ax
fig.text(0.02, 0.965, "1. Alpha forms a network, similar for every instrument", size=11)
points = np.array(list(autoregressive.PAPER_NODES.values()))[:, 1:]  # seen from the side
for sender, receiver in autoregressive.PAPER_EDGES["closed"]:
    arrow = {"arrowstyle": "-|>", "color": INK, "lw": 1.8, "shrinkA": 10, "shrinkB": 10}
    ax.annotate("", points[receiver - 1], points[sender - 1], arrowprops=arrow, size=16, zorder=1e3)
ax.scatter(*points.T, s=260, c=[INK] + 4 * ["white"], edgecolors=INK, lw=1.8, zorder=1e3)
labels = ["Parietal\n(the strongest)", "Occipital", "Prefrontal", "Motor", "Thalamus"]
offsets = [(-42, 28), (-12, -23), (28, -23), (8, 21), (0, -23)]
for label, point, offset in zip(labels, points, offsets, strict=True):
    box = {"boxstyle": "round,pad=0.15", "fc": "white", "lw": 0, "alpha": 0.9}
    text = {"ha": "center", "va": "center", "weight": "bold", "bbox": box, "zorder": 1e3}
    ax.annotate(label, point, offset, textcoords="offset points", **text)
fig.text(0.1, 0.48, "back", color="#555555")
fig.text(0.8, 0.48, "front", color="#555555")

left, right = fig.add_axes((0.1, 0.06, 0.35, 0.27)), fig.add_axes((0.57, 0.06, 0.42, 0.27))
fig.text(0.02, 0.36, "2. Joining gives the strongest flow", size=11)
colours = [COLOURS[m] for m in ("meg", "eeg", "eeg+meg")]
left.bar_label(left.bar(["MEG", "EEG", "Joined"], [0.13, 0.15, 0.20], color=colours), fmt="%.2f")
left.set(ylabel="Directed flow in alpha", yticks=[], ylim=(0, 0.23))
fig.text(0.53, 0.36, "3. Closed eyes raise every band", size=11)
bands = np.arange(5)
hatched = {"facecolor": "white", "edgecolor": COLOURS["eyes open"], "hatch": "////", "lw": 1.2}
right.bar(bands - 0.2, np.full(5, 1.0), 0.36, label="open", **hatched)
right.bar(bands + 0.2, np.full(5, 1.5), 0.38, color=COLOURS["eyes closed"], label="closed")
right.set_xticks(bands, ["delta", "theta", "alpha", "beta", "gamma"], size=9.5)
right.set(ylabel="Power (not to scale)", yticks=[], ylim=(0, 1.95))
right.legend(ncols=2, loc="upper center", borderaxespad=0)
show(
    fig,
    "A brain from the side, with arrows from the thalamus to the parietal, occipital, prefrontal "
    "and motor cortex, and four more among those. Below, bars show the strongest flow for joined "
    "EEG and MEG, and more power with closed eyes in five bands.",
    caption="""**Our sketch of the paper's results.** The brain shows its alpha network with closed
    eyes. The paper names the regions, and the exact places are ours. The arrows come from the
    equations of its simulation, which it modelled on the measured flow. We assume that these number
    the nodes in the order of its alpha sources, which the paper implies but does not state. The
    three numbers are its group means with closed eyes. The bars on the right show only which is
    higher.""",
)

# %% [markdown]
# 1. **Each rhythm has a network, and the instruments agree on it.** Every band had three to six
#    sources. With closed eyes, alpha was strongest in the parietal cortex, and had partners in the
#    occipital, prefrontal and motor cortex, and in the **thalamus**, a relay station at the centre
#    of the brain. EEG, MEG and both together gave similar sources, and the same directions of flow.
# 2. **Two instruments are better than one.** Joining gave the strongest flow, the smallest sources
#    and, in most bands, the most power. Coherence, the measure of keeping step, was the
#    exception: it was highest in EEG alone. Of the single instruments, EEG gave the higher values.
# 3. **Closing the eyes raises power in every band,** and not in alpha only. It also changes the
#    networks. With open eyes, the strongest alpha source was occipital.
#
# (The {doc}`labelled brain <../foundations/overview>` shows where the lobes lie.)
#
# ## What came of it
#
# The authors recommended joining the instruments, and offered their results as a starting point for
# clinical studies. They also said what remained open: everyone was given the same standard head,
# finding the thalamus from outside the skull is disputed, and other centres should repeat the work.
#
# The comparison of instruments went on, with power in place of phase. {footcite:t}`siems2016` and
# {footcite:t}`coquelet2020` also found largely similar maps in EEG and MEG. Neither tests this
# paper's arrows. Its recordings are not public, so we build its methods on simulated
# brains, where the truth is known, and then take them to open EEG.
#
# ## The way through this part

# %% tags=["hide-input"]
route = {
    "rhythms": "Five bands, in one-second epochs",
    "sources": "Search for coherent sources",
    "coupling": "Coherence, and who leads",
    "networks": "A few sources, joined by arrows",
    "comparison": "EEG, MEG and both together",
}
show(
    draw_route(route),
    "The seven steps of an analysis, with the last five marked.",
    caption="**Where this part works.** The dark steps are the ones that its chapters take up.",
)

# %% [markdown]
# - {doc}`coherent_sources` finds the nodes, and keeps leakage from passing for one.
# - {doc}`rpdc` draws the arrows, and shows how little noise it takes to add false ones.
# - {doc}`fusion` adds volts to teslas, and asks what is gained.
# - {doc}`eyes_open_closed` looks for the paper's rhythms and network in real people.
# - {doc}`held_up` returns to the three findings.
#
# ## References
#
# ```{footbibliography}
# ```
