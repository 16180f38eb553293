# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Why study the resting brain?
#
# Ask someone to sit still and think of nothing in particular. Their brain stays busy, and its
# activity has a plan: certain areas, some of them far apart, rise and fall together. Such a
# statistical tie is called **functional connectivity**, and a set of areas that share it is a
# **resting-state network**.
#
# These networks are robust, and yet they change with what a person is doing, with consciousness,
# and in psychiatric and neurological illness {footcite:p}`hipp2012`. That interests doctors. Rest
# asks almost nothing of a patient, and the result does not depend on how well they perform a task
# {footcite:p}`coquelet2020`.
#
# The networks were first mapped with functional magnetic resonance imaging (fMRI). But fMRI follows
# the blood, which answers to the neurons only indirectly, and differently in disease and old age
# {footcite:p}`hipp2012,coquelet2020`. Two instruments follow the neurons' own currents, millisecond
# by millisecond, and so can tell one rhythm from another.
#
# - **Magnetoencephalography** (MEG) records their magnetic field. It locates most sources more
#   accurately {footcite:p}`siems2016`, but it is expensive, and few hospitals have it.
# - **Electroencephalography** (EEG) records their voltage on the scalp. It is cheap and common, but
#   the skull blurs it.
#
# So this book asks: **when can EEG stand in for MEG?**
#
# Five studies lead the way. {footcite:t}`hipp2012` found how to see the networks in MEG.
# {footcite:t}`siems2016` looked for the same ones in EEG. {footcite:t}`muthuraman2015` asked which
# area leads, and whether the two instruments see more together. {footcite:t}`coquelet2020` compared
# them over the whole brain, and from moment to moment. {footcite:t}`huang2018` asked how much
# depends on the point against which EEG's voltages are measured.
#
# ## The route

# %% tags=["parameters", "remove-cell"]
# This page only draws sketches, and has nothing to vary.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import to_rgba
from nilearn.datasets import load_fsaverage
from scipy.spatial import KDTree

from meegfc.head import aal
from meegfc.plots import COLOURS, INK, SPARE, WIDTH, draw_route, label_brain, show, use_style
from meegfc.simulation import blueprint
from meegfc.studies import hipp2012

use_style()
here = {
    "sensors": "What MEG and EEG can see",
    "cleaning": "Blinks, muscle and silence",
    "rhythms": "Wavelets",
    "sources": "Beamformers",
}
show(
    draw_route(here),
    "Seven steps from recording to comparing MEG with EEG. The first four are marked.",
    caption="**From a recording to a network.** This part covers the four dark steps.",
)

# %% [markdown]
# - {doc}`what_sensors_see` follows a current out to the helmet and the cap.
# - {doc}`wavelets_and_beamformers` works back to one rhythm at one place.
# - {doc}`simulated_cohort` builds people whose networks we know, to test methods on.
# - {doc}`cleaning` removes what the brain did not make.
#
# ## A map of the brain
#
# There is no need to learn this map. Come back to it when a name is new. Other terms are in the
# {doc}`glossary <../glossary>`.
#
# The **cortex** is the brain's folded outer sheet. A ridge of it is a *gyrus*, and a groove a
# *sulcus*. Each half of the brain, or **hemisphere**, has four **lobes**. *Lateral* means towards
# the side, *medial* towards the midline, and *dorsal* towards the top.

# %% tags=["hide-input"]
lobes = {
    "Frontal lobe": (-40, 35, 25),
    "Temporal lobe": (-58, -8, -18),
    "Parietal lobe": (-45, -52, 48),
    "Occipital lobe": (-30, -88, 5),
}
tints = {"frontal": SPARE[0], "parietal": SPARE[2], "temporal": "#D9B382", "occipital": "#EEE08A"}
fig, ax = plt.subplots(figsize=(WIDTH, 2.9))
label_brain(ax, "left", lobes)

# Tint each vertex of the drawn cortex by the lobe that an atlas gives it.
halves = load_fsaverage("fsaverage5")["pial"].parts
vertices = np.vstack([halves["left"].coordinates, halves["right"].coordinates])
lobe_of = aal().lobes[aal().label(vertices, tolerance=10)]
around = lobe_of[KDTree(vertices).query(vertices, k=60)[1]]  # a vote smooths the borders
winner = np.argmax([np.sum(around == lobe, axis=1) for lobe in tints], axis=0)
surface = ax.collections[0]
colours = surface.get_facecolor() * np.array([to_rgba(tint) for tint in tints.values()])[winner]
surface.set_facecolor(colours)
show(
    fig,
    "The left side of a brain: frontal lobe in front, parietal above, temporal below, occipital "
    "at the back.",
    caption="**The four lobes,** on an average brain seen from the left (L), with the face to "
    "the left. The *central* region lies where the frontal and parietal lobes meet. The blue "
    "patch above the temporal lobe is the insula, which we count as frontal.",
)

# %% tags=["hide-input"]
seeds, hubs = hipp2012.SEEDS, hipp2012.HUBS
outer = {
    "DPFC": hubs["left DPFC"],
    "Motor": (-40, -10, 56),
    "Auditory": (-54, -16, 8),
    "Somatosensory": seeds["left somatosensory"],
    "LPC": hubs["left LPC"],
    "Visual": seeds["left visual"],
    "MT+": seeds["left MT+"],
    "TMPC": hubs["left TMPC"],
}
senses = {name: COLOURS[name.lower()] for name in ("Auditory", "Somatosensory", "Visual")}
fig, ax = plt.subplots(figsize=(WIDTH, 3.1))
label_brain(ax, "left", outer, senses)
show(
    fig,
    "The left side of a brain, with eight areas marked. The table below describes them.",
    caption="**Areas on the outer face.** Each has a counterpart in the right hemisphere. The "
    "three senses keep these colours throughout the book.",
)

# %% [markdown]
# | Name | What it is |
# |---|---|
# | Auditory, visual | The areas for hearing and for sight |
# | Somatosensory | The area for touch, on the front ridge of the parietal lobe (*postcentral*) |
# | Motor | The area for movement, just in front of it. Together the two are **sensorimotor**. |
# | MT+ | The middle temporal area, for seeing motion |
# | LPC | Lateral parietal cortex |
# | DPFC | Dorsal prefrontal cortex. *Prefrontal* is the front of the frontal lobe. |
# | TMPC | Temporal cortex |

# %% tags=["hide-input"]
inner = {
    "SMA": seeds["SMA"],
    "Cingulate": (-6, 14, 34),
    "MPFC": seeds["MPFC"],
    "Precuneus": (-6, -60, 44),
    "Cerebellum": (-8, -62, -32),
}
deep = {
    "Insula": (-38, -16, 8),
    "Thalamus": (11, -16, 8),
    "Medial temporal": (-25, -16, -21),
}
fig, (lengthways, across) = plt.subplots(2, figsize=(WIDTH, 5.6))
label_brain(lengthways, "x=-8", inner)
label_brain(across, "y=-16", deep)
show(
    fig,
    "Two cuts through the brain, with eight structures marked. The table below describes them.",
    caption="**Inside the brain.** Above: a cut near the midline, now with the face on the right. "
    "Below: a cut from ear to ear, seen from behind. Each structure is on both sides.",
)

# %% [markdown]
# | Name | What it is |
# |---|---|
# | SMA | Supplementary motor area, which plans movements |
# | MPFC | Medial prefrontal cortex, behind the forehead |
# | Cingulate | An arch of cortex above the fibres that join the hemispheres |
# | Precuneus | The inner face of the parietal lobe |
# | Medial temporal (MTL) | The inner side of the temporal lobe, important for memory |
# | Insula | Cortex hidden in the deep groove above the temporal lobe |
# | Thalamus | A deep relay station, wired to nearly all of the cortex |
# | Cerebellum | The "little brain", which refines movement |
#
# Each sensory area forms a network with its counterpart in the other hemisphere. Two larger
# networks also keep coming up. The **default-mode network** is typically more active at rest than
# during a task. The **fronto-parietal network** is linked to attention and to the control of a
# task.

# %% tags=["hide-input"]
networks = {
    "Default mode": blueprint.NETWORKS["default mode"].nodes,
    "Fronto-parietal": np.roll(blueprint.NETWORKS["fronto-parietal"].nodes, -1, axis=0),
}
fig, ax = plt.subplots(figsize=(WIDTH, 3.3))
colours = dict(zip(networks, [COLOURS["default mode"], INK], strict=True))
label_brain(ax, "top", networks, colours)
show(
    fig,
    "A brain from above. The default-mode network has two nodes on the midline and one on each "
    "side. The fronto-parietal network has a frontal and a parietal node on each side.",
    caption="**Two large networks,** from above, with the face at the top. The default-mode "
    "network joins MPFC, the precuneus with the back of the cingulate, and both lateral parietal "
    "areas. The dots are where our simulations put the networks' centres.",
)

# %% [markdown]
# ## Saying where
#
# Brains differ, so places are given on a standard one, from the Montreal Neurological Institute.
# **MNI coordinates** are three distances in millimetres from a point near its middle: $x$ to the
# right, $y$ forward and $z$ up. The left somatosensory area is at (−42, −26, 54): 42 mm to the
# left, 26 mm back and 54 mm up. Fixing one coordinate gives a **slice**. A picture marked "z = 50"
# is a level cut, 50 mm above that point.

# %% tags=["hide-input"]
fig, (side, cut) = plt.subplots(1, 2, figsize=(WIDTH, 3.1), width_ratios=[190, 154])
label_brain(side, "x=-4", {})
label_brain(cut, "z=50", {})
arrow = {"arrowstyle": "<-", "color": INK, "lw": 1.8, "shrinkB": 0}
box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none"}
# On the page, each view is centred on the middle of the brain, which is (0, -17, 10).
for ax, origin, names in (side, (112, -10), "yz"), (cut, (77, 17), "xy"):
    for name, step in zip(names, [(42, 0), (0, 42)], strict=True):
        ax.annotate(f"${name}$", origin, np.add(origin, step), arrowprops=arrow, bbox=box,
                    ha="center", va="center", size=12)  # fmt: skip
side.axhline(50 - 10, color=SPARE[1], ls="--")
side.text(190, 43, "z = 50", color=SPARE[1], ha="right", va="bottom")
cut.plot(77 - 42, 17 - 26, "o", color=COLOURS["somatosensory"], mec="white", ms=10)
show(
    fig,
    "A cut near the midline with the y and z axes and a dashed line at z = 50, beside the level "
    "slice at that height with the x and y axes.",
    caption="**Axes and a slice.** Cutting along the dashed line gives the slice on the right, "
    "which we see from above. L marks the left, and the dot lies just under the left "
    "somatosensory area's centre.",
)

# %% [markdown]
# ## References
#
# ```{footbibliography}
# ```
