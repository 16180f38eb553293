# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The second lead
#
# Every EEG channel is a difference between two places. One is the electrode that gives the channel
# its name. The other is the {term}`reference`, and it ought to be silent. But no place on the body
# is, so laboratories have settled on different habits: an ear, both ears, or the average of all
# electrodes.
#
# That matters most to those who draw networks straight between electrodes, without estimating
# sources. Such networks are quick to make, need no scan of the head, and are widely used in studies
# of disease. If the reference shapes them, two clinics can study the same patients and describe
# different brains.
#
# Which reference is right? The ideal one would lie infinitely far away. The reference electrode
# standardisation technique, REST, tries to compute it from a model of the head
# {footcite:p}`yao2001`, but no real recording can say whether it succeeds. {footcite:t}`huang2018`
# proposed a referee. MEG has no reference at all, and listens to the same currents. Perhaps the
# best reference is the one whose network looks most like MEG's.
#
# ## What they did
#
# The study by Yunzhi Huang and five colleagues has two halves. The first is a **simulation**: two
# small sources in a spherical head, under 129 electrodes, with MEG sensors in the same places. They
# tried one pair of sources, then 20, then 100 at three levels of noise. A simulation can give the
# EEG against that ideal reference, *infinity*, so there the true network is known.
#
# Then they turned to a public **recording of one healthy person**, who looked at faces while 70
# electrodes and an MEG helmet with 102 magnetometers recorded together. They analysed it at 44 Hz,
# in the gamma band.
#
# In both, they kept the few dozen pairs of sensors with the strongest delayed coupling. These are
# the *edges* of a network that they call a *topography*. They compared four references: the left
# mastoid (the bone behind the ear), both mastoids linked, the average, and REST.
#
# ## What they found

# %% tags=["parameters", "remove-cell"]
# This page only draws sketches, and has nothing to vary.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np

from meegfc.plots import GREY, REFERENCE_COLOURS, WIDTH, draw_route, show, use_style

use_style()
NODES = np.array([[-3, 6], [3, 6], [-6.5, 0], [-1.5, 1.5], [6.5, 0], [-3.5, -6], [3.5, -6]]) / 10
NETWORKS = {
    "infinity": [(5, 1), (5, 4), (3, 1), (6, 4), (2, 5)],
    "rest": [(5, 1), (5, 4), (3, 1), (6, 4), (5, 6)],
    "meg": [(5, 1), (5, 4), (6, 4), (5, 6), (1, 4)],
    "average": [(0, 2), (0, 3), (2, 3), (3, 6), (3, 1)],
    "left": [(0, 2), (2, 5), (0, 5), (0, 1), (2, 1)],
}
FINDINGS = {
    "1. The reference changes the network": {"rest": "REST", "average": "Average", "left": "Left"},
    "2. REST comes closest to the truth": {"infinity": "Infinity", "rest": "REST"},
    "3. MEG resembles the truth, and also favours REST": {
        "infinity": "Infinity",
        "meg": "MEG",
        "rest": "REST",
    },
}
fig, axes = plt.subplots(3, figsize=(WIDTH, 5.8))
for ax, (title, heads), sign in zip(axes, FINDINGS.items(), "≠≈≈", strict=True):
    for k, (name, label) in enumerate(heads.items()):
        x = 3.2 * (k - (len(heads) - 1) / 2)
        ax.add_patch(plt.Circle((x, 0), 1, fill=False, color=GREY, lw=0.8))
        ax.plot(x + np.array([-0.12, 0, 0.12]), [0.99, 1.14, 0.99], color=GREY, lw=0.8)
        for edge in NETWORKS[name]:
            ax.plot(*(NODES[list(edge)] + [x, 0]).T, color=REFERENCE_COLOURS[name], lw=2.2)
        ax.plot(*(NODES + np.array([x, 0])).T, "o", color=GREY)
        ax.text(x, -1.1, label, ha="center", va="top")
        if k:
            ax.text(x - 1.6, 0, sign, ha="center", va="center", size=20)
    ax.set(xlim=(-5.2, 5.2), ylim=(-1.55, 1.2), aspect="equal")
    ax.set_title(title, weight="bold")
    ax.set_axis_off()
show(
    fig,
    "Three rows of heads. Three references give different networks. REST's resembles that against "
    "infinity. MEG's resembles both.",
    caption="""**The paper's three findings.** This is our sketch of its results, and not data: the
    edges are invented. Heads are seen from above, and lines join coupled sensors.""",
)

# %% [markdown]
# 1. **The reference changes the network.** The same signals gave visibly different topographies,
#    in the simulation and in the real recording. In the real one, the average and the left
#    reference drew the edges towards the left hemisphere.
# 2. **REST comes closest to the truth.** It won on all three measures of likeness, at every level
#    of noise. In the test with 20 pairs, 40% of the edges in either its network or the true one
#    were in both. The other references stayed below 10%.
# 3. **MEG resembles the truth, and also favours REST.** The authors judged the simulated MEG
#    topography to be much like that against infinity, and concluded that MEG can stand in for it.
#    In the real recording, REST was the closest to MEG, or joint closest, on each measure.
#
# ## What came of it
#
# The authors recommend REST for networks between electrodes. They also name their limits: only two
# sources, a simplified head, and real data in which MEG and EEG agreed less than in the simulation.
# They suggest trying another measure of coupling, the weighted phase lag index, and we do.
#
# Other comparisons of MEG and EEG take the opposite road. {footcite:t}`siems2016` and
# {footcite:t}`coquelet2020` estimate sources first, and compare the instruments inside the brain.
# This part stays on the scalp, and shows what goes wrong there.
#
# ## The route through this part

# %% tags=["hide-input"]
here = {
    "cleaning": "An ear, the average, or REST?",
    "coupling": "Delayed coupling between sensors",
    "networks": "Keep the strongest edges",
    "comparison": "Against infinity, and against MEG",
}
show(
    draw_route(here),
    "The steps of an analysis, with the reference, coupling, networks and comparison marked.",
    caption="**Where this part works.** Dark steps are its subject. It mostly skips the sources.",
)

# %% [markdown]
# - {doc}`references` shows how a reference gets into a network, and builds REST.
# - {doc}`topographies` ranks the references in simulation, and puts the referee itself on trial.
# - {doc}`real_meg_eeg` measures how much the reference matters in people.
# - {doc}`held_up` returns to the three findings.
#
# ## References
#
# ```{footbibliography}
# ```
