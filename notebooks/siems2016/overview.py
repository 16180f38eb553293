# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Can a cap do what a helmet does?
#
# The networks of the last part were found with MEG, which needs a shielded room and sensors cooled
# by liquid helium. Few hospitals have one, whereas EEG is routine. By 2016, MEG studies had
# reported that these networks change in disease, so a practical question had become pressing:
# **would an ordinary EEG cap show the same networks?**
#
# There was good reason for doubt. The skull smears the electric potentials that EEG measures, and
# hardly disturbs magnetic fields. The two methods do not even hear the same cortex. MEG is nearly
# deaf to currents that point straight out of the head, as they do on the crown of a fold, while EEG
# hears those well. If a network lived only in the walls of the folds, or only on their crowns, the
# two would draw different maps, and neither would be wrong.
#
# ## The experiment
#
# {footcite:t}`siems2016` asked eleven healthy young adults to wear a cap of 64 electrodes inside a
# helmet of 275 MEG sensors. Each rested for ten minutes with closed eyes, so both instruments
# watched the very same activity. Each also had an MRI scan, from which a model of their own head
# was built.
#
# Both recordings then went through the analysis of {footcite:t}`hipp2012`: pick out a rhythm, trace
# it to points in the brain, remove leakage, and ask which points grow loud and quiet together. The
# result is a map for each starting point, or {term}`seed`, once from MEG and once from EEG.
#
# ## What they found

# %% tags=["parameters", "remove-cell"]
# This page only draws sketches, and has nothing to vary.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np

from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    SPARE,
    WIDTH,
    draw_route,
    frequency_axis,
    label_brain,
    show,
    use_style,
)

use_style()
MEG, EEG, BOTH = COLOURS["meg"], COLOURS["eeg"], COLOURS["eeg+meg"]


def bump(x, centre, width):
    return np.exp(-0.5 * ((x - centre) / width) ** 2)


fig = plt.figure(figsize=(WIDTH, 7.2))
rows = fig.subfigures(3, 1, height_ratios=[2.2, 2.7, 2.3])
findings = (
    "1. EEG finds the same networks, with less contrast",
    "2. Allow for noise, and the patterns are the same",
    "3. Above 32 Hz they part, probably because of muscle",
)
for row, finding in zip(rows, findings, strict=True):
    row.suptitle(finding, x=0.01, ha="left", weight="bold", fontsize=11)

octave, across = np.linspace(0, 7, 141), np.linspace(-1, 1, 141)
left, right = rows[0].subplots(1, 2)
sketches = (MEG, "-", "MEG", 0.85, 0.75), (EEG, "--", "EEG", 1.0, 0.45)
for colour, line, name, spread, partner in sketches:
    left.plot(2**octave, 0.1 + bump(octave, 4, spread), line, color=colour, label=name)
    profile = (partner + 1.25) / 2 * bump(across, -0.5, 0.2) + partner * bump(across, 0.5, 0.2)
    right.plot(across, profile, line, color=colour)
left.set(ylabel="Mean correlation", yticks=[], ylim=(0, 1.2))
left.legend(loc="upper left")
frequency_axis(left)
right.set(ylabel="Map's contrast", yticks=[], xlabel="From left to right in the brain")
right.set_xticks([-0.5, 0.5], ["near the seed", "its twin"])

ax = rows[1].subplots()
fall = 1 / (1 + np.exp(-5 * (octave - 5.5)))
ax.plot(2**octave, 0.98 - 0.38 * fall, "--", color=SPARE[1])
ax.plot(2**octave, 0.98 - 0.18 * fall, color=BOTH, lw=2.2)
ax.plot(2**octave, 0.04 + 0.25 * bump(octave, 4, 0.9), color=GREY)
ax.annotate("", (16, 0.94), (16, 0.33), arrowprops={"arrowstyle": "->", "color": INK})
ax.text(15, 0.6, "correction for noise", ha="right")
ax.text(1, 0.85, "corrected", color=BOTH)
ax.text(1, 0.1, "as measured,\nin single people", color="#555555")
ax.text(128, 0.46, "muscle left in", color=SPARE[1], ha="right")
ax.set(ylabel="Similarity of\nMEG and EEG", ylim=(0, 1.05), yticks=[0, 0.6, 0.8, 1])
frequency_axis(ax)

hubs = {
    "EEG's hubs:\nforehead ": (-28, 56, 8),
    "and temple": (-54, 2, -24),
    "MEG's hubs:\n central": (-40, -24, 56),
}
label_brain(rows[2].subplots(), "left", hubs, dict(zip(hubs, (EEG, EEG, MEG), strict=True)))
show(
    fig,
    "Three sketches. MEG and EEG both peak at 16 Hz, with a fainter map in EEG. Their corrected "
    "similarity is near 1 up to 32 Hz. From there up, EEG's hubs are at forehead and temple.",
    caption="""**The three findings: our sketch of the paper's result, and not data.** The peak at
    16 Hz and the corrected levels are as the authors state them. All other shapes and heights are
    ours. The brain shows roughly where the best-connected places lay at 32 and 64 Hz.""",
)

# %% [markdown]
# 1. **EEG finds the same networks, with less contrast.** In both recordings the correlations were
#    strongest for rhythms near 16 Hz. A seed in a sensory area picked out its twin in the other
#    hemisphere. For five seeds, the group's MEG and EEG maps correlated at 0.80 to 0.89, though the
#    peaks stood out further in MEG. The authors put that down, at least in part, to its having four
#    times as many sensors.
# 2. **Allow for noise, and the patterns are the same.** Averaging over a group removes much noise.
#    The grey curve compares single people, one's MEG map with another's EEG map, and lies far
#    lower. The authors measured how noisy each method was, and corrected for it. From 8 to 32 Hz,
#    where this was possible in over 95% of the brain, the similarity came close to 1. This is their
#    main conclusion. Slower rhythms gave the same, in fewer places.
# 3. **Above 32 Hz the two part.** There the corrected similarity fell to about 0.8, and to about
#    0.6 if muscle activity was not cleaned out. EEG's best-connected places, its hubs, moved to the
#    forehead and the temples, next to the muscles of the face and jaw. MEG's did not.
#
# Why should two methods that hear different cortex agree so well? The authors proposed that each
# node of a network is large enough to cover both walls and crowns, so that both hear a part of it.
#
# ## What came of it
#
# {footcite:t}`coquelet2020` took that proposal as their hypothesis, and tried it with 256
# electrodes and open eyes. Averaged over the recording, most networks again looked alike in MEG and
# EEG. But the changes from moment to moment agreed poorly. They suggested a second explanation:
# averaging over time may itself smooth away the differences. That study has {doc}`its own part
# <../coquelet2020/overview>`.
#
# ## The way through this part

# %% tags=["hide-input"]
show(
    draw_route(
        {
            "sensors": "MEG and EEG at the same time",
            "cleaning": "With muscle removed, and left in",
            "comparison": "Same patterns, allowing for noise?",
        }
    ),
    "The seven steps of an analysis, with recording, cleaning and comparison marked.",
    caption="""**Where this part works.** The pale steps are those of the last part, with small
    changes to their settings.""",
)

# %% [markdown]
# We have no open cohort with both instruments at rest. So we learn the method on simulated people,
# and then try it on the real data that there are.
#
# - {doc}`meg_versus_eeg` compares simulated spectra, maps and hubs, and shows why the larger
#   correlation is not the better one.
# - {doc}`attenuation` derives the correction for noise, and applies it with and without muscle.
# - {doc}`real_eeg` compares two halves of a real cap, and asks what people's maps have in common.
# - {doc}`eeg_and_fmri` asks whether the correction would make any two instruments agree.
# - {doc}`held_up` says which of the three findings we could test.
#
# ## References
#
# ```{footbibliography}
# ```
