# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Which areas grow loud together?
#
# Lie still in a scanner and do nothing, and your brain stays busy. By 2012, scans of blood oxygen
# (fMRI) had shown that this activity is orderly. Distant areas rise and fall together, in networks
# that change with a person's task, with their state of consciousness and with disease.
#
# But blood is a slow and indirect witness. Neurons work in rhythms of many cycles a second, and
# fMRI blends them all into one signal. Are the networks there in the electrical activity itself?
# And does each rhythm have a network of its own?
#
# MEG is fast enough to ask. Its trouble is blur: each source leaks into the estimates of its
# neighbours, so every place seems to be coupled to its surroundings, and the true networks are
# hidden beneath. {footcite:t}`hipp2012` found a way to take the leak out, and then mapped the
# whole brain, rhythm by rhythm.
#
# ## The study
#
# Joerg Hipp, David Hawellek, Maurizio Corbetta, Markus Siegel and Andreas Engel recorded 43 healthy
# young adults, who looked at a cross for about eight minutes under a helmet of 275 MEG sensors.
# Each person also had an MRI scan, which gave the shape of their head.
#
# Wavelets split the recordings into rhythms, or *carriers*, from 2 to 128 Hz. A beamformer traced
# each carrier to 2,925 points, a centimetre apart. For every pair of points the authors then asked
# one thing: when the rhythm grows loud here, does it grow loud there? Their new step came just
# before that question. From each pair of signals they removed the part that could be leakage,
# which they called *orthogonalising*.
#
# ## Three findings

# %% tags=["parameters", "remove-cell"]
# This page only draws sketches, and has nothing to vary.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np

from meegfc.plots import (
    COLOURS,
    WIDTH,
    draw_route,
    frequency_axis,
    label_brain,
    show,
    use_style,
)
from meegfc.studies import hipp2012

use_style()
fig = plt.figure(figsize=(WIDTH, 5.6))
upper, lower = fig.subfigures(2, 1, height_ratios=[1.1, 1])
twins, spectrum = upper.subplots(1, 2, width_ratios=[1.1, 1])

label_brain(twins, "top", {})
origin = np.array([77, 17])  # of the MNI axes, in that drawing
for sense, rise in ("auditory", 34), ("somatosensory", -16), ("visual", -14):
    left, right = (hipp2012.SEEDS[f"{side} {sense}"][:2] + origin for side in ("left", "right"))
    along = np.linspace(0, 1)
    x, y = np.linspace(left, right).T
    y = y + 4 * rise * along * (1 - along)
    twins.plot(x, y, "o-", markevery=[0, -1], color=COLOURS[sense], ms=9, mec="white", lw=2.5)
    box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none"}
    height = y[25] + 12 * np.sign(rise)
    twins.text(x[25], height, sense, color=COLOURS[sense], ha="center", va="center", bbox=box)
twins.set(title="1. Twin areas are coupled", ylim=(-100, 95))

carriers = np.geomspace(2, 128, 100)
hump = 0.15 + np.exp(-(np.log2(carriers / 16) ** 2) / 1.4)
spectrum.axvspan(8, 32, color="0.92", lw=0)
spectrum.plot(carriers, hump, color=COLOURS["orthogonalised"], lw=2.5)
spectrum.text(16, 1.22, "alpha\nand beta", ha="center")
spectrum.set(title="2. Most of all at 8–32 Hz", ylabel="Coupling", ylim=(0, 1.45), yticks=[])
frequency_axis(spectrum)

hubs = {
    "Theta,\n 4–6 Hz: medial temporal": hipp2012.HUBS["left MTL"],
    "Most of alpha and beta,\n 8–23 Hz: lateral parietal": hipp2012.HUBS["left LPC"],
    "Low gamma,\n 32–45 Hz: sensorimotor": hipp2012.HUBS["left sensorimotor"],
}
side = lower.subplots()
label_brain(side, "left", hubs)
side.set(title="3. Each band has its own hub", xlim=(-4, 340))
show(
    fig,
    "Three sketches: lines join the left and right sensory areas; coupling peaks between 8 and 32 "
    "Hz; and three hubs lie in the temporal, parietal and sensorimotor cortex.",
    caption="""**Our sketch of the paper's results, and not data.** The dots are at the paper's
    coordinates, and the curve gives only the shape that it describes. The first brain is seen from
    above, nose up. The second is seen from the left, and each of its hubs has a twin on the right.
    The theta hub lies deep. The parietal hub stops short of 32 Hz, where the next takes over.""",
)

# %% [markdown]
# 1. **Twin areas are coupled.** With the leak removed, the left auditory, somatosensory (touch) and
#    visual cortices each picked out their twin in the right hemisphere, just as they do in fMRI.
# 2. **The coupling is strongest in the alpha and beta rhythms, and it is slow.** Power was
#    correlated at every carrier, but most from 8 to 32 Hz. Those rhythms cycle many times a second,
#    yet their shared swells last for seconds, like the fluctuations that fMRI sees.
# 3. **Each band has its own hub,** a place that is coupled to unusually much of the brain. For
#    theta it lay in the medial temporal lobe, which serves memory. For alpha and beta it lay in the
#    lateral parietal cortex, and for low gamma in the sensorimotor cortex. This is detail that
#    fMRI, with its one blended signal, cannot give.
#
# The {doc}`labelled brain <../foundations/overview>` will help you to find these places.
#
# ## What came of it
#
# The authors expected their method to work for EEG too, which is far more widely available.
# {footcite:t}`siems2016` put that to the test, with MEG and EEG recorded at once, and found the
# same peak near 16 Hz in both. {footcite:t}`coquelet2020` compared the two instruments again, with
# a related correction for leakage. Each of those papers has a part of this book.
#
# ## The route

# %% tags=["hide-input"]
here = {"coupling": "Correlate power, without the leak", "networks": "Seed maps, graphs and hubs"}
show(
    draw_route(here),
    "The seven steps of an analysis, with measuring coupling and finding networks marked.",
    caption="**Where this part lies.** It begins with the sources that Foundations estimated.",
)

# %% [markdown]
# - {doc}`orthogonalization` derives the method, and uncovers a simulated network with it.
# - {doc}`seed_networks` takes it to a simulated group, for the first two findings.
# - {doc}`hubs` turns all the pairs into a graph, for the third.
# - {doc}`real_eeg` looks for all three in real people, with only 19 electrodes.
# - {doc}`held_up` gives the outcome.
#
# ## References
#
# ```{footbibliography}
# ```
