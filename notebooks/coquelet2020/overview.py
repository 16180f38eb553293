# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Could a hospital do it with EEG?
#
# A measurement at rest asks almost nothing of a patient: sit still for a few minutes. That makes
# resting networks attractive to doctors. But fMRI sees them through blood flow, which stroke,
# dementia and age can alter by themselves. MEG listens to the neurons, but few hospitals can afford
# it. EEG is cheap, and most hospitals have it.
#
# {footcite:t}`siems2016` had shown that EEG finds several of the networks that MEG does, one
# {term}`seed` at a time. Meanwhile research had moved on to the **connectome**, the coupling of
# every area with every other, and to the idea that this pattern changes within seconds, between a
# few recurring {term}`states <state>`. {footcite:t}`coquelet2020` asked whether EEG could follow.
# They expected that it would, and best with a detailed model of the head.
#
# ## The people and the instruments
#
# Twenty-four healthy adults, aged 20 to 35, sat for five minutes and looked at a cross. Each wore a
# net of 256 EEG channels inside a helmet of 306 MEG sensors, so both instruments watched the same
# brain at the same moments. Each also had an MRI scan, from which the authors built two models of
# the head for the EEG: a simple one of three shells, and a detailed one of five tissues.
#
# They traced the alpha and beta rhythms into the brain, removed the leakage, and asked which areas'
# rhythms swell and fade together. They did so for five well-known networks and for all pairs of 82
# areas of cortex, first over the whole recording and then ten seconds at a time.
#
# ## What they found

# %% tags=["parameters", "remove-cell"]
# This page only draws sketches, and has nothing to vary.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Arc, Ellipse

from meegfc.plots import COLOURS, GREY, INK, WIDTH, draw_edges, draw_route, show, use_style

use_style()
MEG, EEG, DEFAULT = COLOURS["meg"], COLOURS["eeg"], COLOURS["default mode"]


def outline(ax, title):
    draw_edges(ax, np.zeros(3321, bool))
    ax.set_xlabel(title)


def join(ax, pairs, colour, width):
    for ends in pairs:
        ax.plot(*np.transpose(ends), "o-", color=colour, lw=width, ms=6)


fig = plt.figure(figsize=(WIDTH, 7.2))
rows = fig.subfigures(3, 1, height_ratios=[1, 1, 0.78], hspace=0.05)
titles = (
    "1. Over minutes, they agree, with a tilt from front to back",
    "2. The default-mode network needs a detailed head",
    "3. From moment to moment, they disagree",
)
for row, title in zip(rows, titles, strict=True):
    row.suptitle(title, x=0.01, ha="left", weight="bold", fontsize=11)

*brains, helmet = rows[0].subplots(1, 3, width_ratios=[1, 1, 1.35])
front = [((-28, 42), (28, 42)), ((-42, 14), (42, 14)), ((-28, 42), (42, 14)), ((28, 42), (-42, 14))]
back = [((x1, -42 - y1), (x2, -42 - y2)) for (x1, y1), (x2, y2) in front]
for ax, name, colour, widths in zip(
    brains, ("MEG", "EEG"), (MEG, EEG), ((1, 3.5), (3.5, 1)), strict=True
):
    outline(ax, name)
    join(ax, front, colour, widths[0])
    join(ax, [((-48, -21), (48, -21))], colour, 2)
    join(ax, back, colour, widths[1])
helmet.add_patch(Ellipse((0, 0), 19, 20, color="0.9"))
helmet.fill([8.5, 11.5, 7], [-1, -5, -6], color="0.9")
helmet.add_patch(Arc((0, 0), 19, 20, theta1=10, theta2=200, color=EEG, lw=3, ls=":"))
helmet.add_patch(Arc((1, 0), 25, 26, theta1=10, theta2=200, color=MEG, lw=3))
for text, scalp, wall, side in ("2 cm", -9.2, -11.3, "left"), ("4 cm", 9.2, 13.3, "right"):
    helmet.plot([scalp, wall], [2.5, 2.5], "|-", color=INK, lw=1.5, ms=9, mew=1.5)
    helmet.text(0.89 * scalp, 2.5, text, ha=side, va="center", fontsize=10)
helmet.set(xlim=(-13, 15), ylim=(-11, 14), aspect="equal", xticks=[], yticks=[])
helmet.set_xlabel("The gap to the helmet")
helmet.spines[:].set_visible(False)

seed = (0, 50)
far = [(seed, node) for node in ((0, -52), (-45, -65), (45, -65))]
near = [(seed, node) for node in ((-26, 48), (26, 48), (-20, 24), (20, 24))]
cases = {"MEG": far, "EEG, three shells": near, "EEG, five tissues": far}
for ax, (title, pairs) in zip(rows[1].subplots(1, 3), cases.items(), strict=True):
    outline(ax, title)
    join(ax, pairs, DEFAULT, 2.5)

ax = rows[2].subplots()
visits = {"MEG": [(5, 15), (40, 15), (85, 15)], "EEG, three shells": [(25, 20), (65, 15)]}
visits["EEG, five tissues"] = [(25, 15), (65, 15)]
for n, (spans, colour) in enumerate(zip(visits.values(), (MEG, EEG, EEG), strict=True)):
    ax.hlines(n, 0, 110, color=GREY, lw=0.8, zorder=0)
    ax.broken_barh(spans, (n - 0.3, 0.6), color=colour)
ax.set(yticks=range(3), yticklabels=list(visits), xticks=[], ylim=(2.6, -0.6), xlabel="Time →")
ax.tick_params(length=0, labelcolor=INK)
ax.spines[:].set_visible(False)
show(
    fig,
    "Three sketches. MEG's links are stronger at the back and EEG's at the front. EEG with three "
    "shells misses the long links of the default-mode network. MEG's and EEG's states are on at "
    "different times.",
    caption="**Our sketch of the paper's results, not data.** Brains are seen from above, nose up, "
    "and thicker lines are stronger coupling. The head wears electrodes (dotted) inside the helmet "
    "(solid). The bars show when one state of each analysis is on.",
)

# %% [markdown]
# 1. **Over minutes, MEG and EEG agree.** Both showed the sensorimotor, auditory and visual
#    networks, and their connectomes were alike. But EEG's coupling was relatively stronger at the
#    front of the head, and MEG's at the back, and they disagreed about one network that reaches
#    into the frontal lobes. The authors blamed the helmet: people lean back in it, which takes the
#    forehead away from the sensors. Allowing for that distance removed the tilt.
# 2. **Only one network needs a detailed head.** The default-mode network joins the
#    middle of the frontal lobe to areas far behind it, and is altered in several brain disorders.
#    EEG found its long links with five tissues, and missed them with three shells.
# 3. **From moment to moment, they disagree.** Each analysis gave seven to ten states. The two
#    analyses of the EEG mostly agreed on when a state was on. MEG and EEG hardly ever did.
#
# ## What came of it
#
# This is the latest of our five papers, and it widens the answer of Siems and colleagues from a few
# networks to the whole cortex. Its advice is practical. For the average connectome of a group, EEG
# will do, with at least 64 electrodes. For states, the two instruments may see different things, so
# record both. It leaves open how long a recording must be to say anything about one patient.
#
# ## The way through this part

# %% tags=["hide-input"]
fig = draw_route(
    {
        "sources": "Minimum norm, with two head models",
        "coupling": "Amplitudes, after one regression",
        "networks": "Connectomes, and their states",
        "comparison": "Over minutes, and over seconds",
    }
)
show(
    fig,
    "The seven steps of an analysis, of which the last four are marked.",
    caption="**Where this part works.** The dark steps are those that it teaches.",
)

# %% [markdown]
# The paper's recordings are not open. So three chapters use a simulated laboratory with the same
# sensors, where we know the truth, and the fourth uses real EEG.
#
# - {doc}`head_models` builds the paper's estimate of the sources, and maps five networks with both
#   models of the head.
# - {doc}`static_connectomes` compares whole connectomes, and moves the head in its helmet.
# - {doc}`dynamic_states` finds states, and asks what the method does when there are none.
# - {doc}`real_eeg` looks for states in real brains, and makes three checks before naming them.
#
# {doc}`held_up` then returns to the three findings.
#
# ## References
#
# ```{footbibliography}
# ```
