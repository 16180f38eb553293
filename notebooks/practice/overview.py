# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A study of your own
#
# So far, other people have made the choices. Each paper came with its sensors, its measure and its
# tests, and we followed. Now suppose that a colleague asks you whether a drug changes the brain's
# networks. There is no paper to follow, and every choice is yours.
#
# What makes this hard is that a poor choice seldom shows. The program runs, the map is smooth, and
# the p-value may well be small. Leakage, a sparse cap, a louder rhythm and plain noise can each
# produce something that looks like a network. This part shows you each of them at work, so that you
# know them when you meet them.
#
# ## What you must decide

# %% tags=["parameters", "remove-cell"]
# This page only draws sketches, and has nothing to vary.

# %% tags=["hide-input"]
from itertools import pairwise, product
from math import prod

import matplotlib.pyplot as plt

from meegfc.plots import INK, WIDTH, draw_route, say, show, use_style

use_style()
DECISIONS = {  # the options, and the one on the black path
    "Question": (["loud together?", "in step?", "which leads?"], 0),
    "Sensors": (["19", "64", "256", "MEG"], 1),
    "Minutes": (["1", "5", "10"], 2),
    "Inverse": (["beamformer", "minimum norm"], 1),
    "Regularisation": (["light", "medium", "heavy"], 1),
    "Test": (["single connections", "whole networks"], 1),
}
fig, ax = plt.subplots(figsize=(WIDTH, 3.9))
levels = []
for row, (decision, (options, taken)) in enumerate(DECISIONS.items()):
    ax.text(-0.3, row, decision, weight="bold", va="center")
    levels.append([((k + 0.5) / len(options), row, k == taken) for k in range(len(options))])
    for option, (x, y, on_path) in zip(options, levels[-1], strict=True):
        fill, ink = (INK, "white") if on_path else ("#F0F0F0", INK)
        box = {"boxstyle": "round,pad=0.4", "facecolor": fill, "linewidth": 0}
        ax.text(x, y, option, color=ink, ha="center", va="center", bbox=box)
for upper, lower in pairwise(levels):
    for (x0, y0, first), (x1, y1, second) in product(upper, lower):
        line = {"color": INK, "lw": 2, "zorder": 2.5} if first and second else {"color": "0.8"}
        ax.plot([x0, x1], [y0 + 0.2, y1 - 0.2], **{"lw": 0.7} | line)
ax.set(xlim=(-0.3, 1), ylim=(len(levels) - 0.6, -0.4))
ax.set_axis_off()
show(
    fig,
    "Six rows of options, for the question, sensors, minutes, inverse, regularisation and test. "
    "Many grey paths lead through them, and one is black.",
    caption="**Six decisions, and one way through them.** A sketch, with no data in it. Every path "
    "from top to bottom is a study that someone could run. The black one is an example.",
)
n_paths = prod(len(options) for options, _ in DECISIONS.values())
say(
    f"Even this short menu allows {n_paths} studies, and they would not all agree. The decisions "
    "fall due at three different times."
)

# %% [markdown]
# **Before you record,** decide what you mean by "connected". Two areas may grow loud together, keep
# step in phase, or follow one another, and each of these has measures of its own. Then choose the
# sensors and the minutes. Nothing that you do later can supply what was never recorded. If your
# question is *where*, you will need much more of both than if it is *whether*, or *at which
# frequency*.
#
# **Before you look at the result,** fix the analysis. The inverse is the method that traces the
# sensors' signals back into the brain, and its regularisation says how blunt and forgiving it is to
# be. The test may look for one strong connection, or for a network of weak ones. These choices cost
# nothing to change, and that is their danger: someone who tries path after path will find one that
# ends in a discovery.
#
# **Before you make a claim,** ask what else could have made it. Would the other half of the
# recording show the same map? Did the drug change the coupling, or only the power of a rhythm? Does
# the result survive a neighbouring path?
#
# We use two kinds of evidence. In simulated brains we know the truth, and can count how often a
# method is right. In real EEG we do not, but we can thin a cap, split a recording or change a
# setting, and watch what moves. If the names of the brain's areas have faded, there is a labelled
# brain in {doc}`../foundations/overview`.
#
# ## The route

# %% tags=["hide-input"]
route = {
    "sensors": "How many, and for how long?",
    "cleaning": "Is this recording usable?",
    "sources": "Which inverse, and which settings?",
    "coupling": "Which measure?",
    "networks": "Do two conditions differ?",
}
show(
    draw_route(route),
    "The steps of an analysis, with sensors, cleaning, sources, coupling and networks marked.",
    caption="**Where this part works.** Each dark step has a question that you must answer.",
)

# %% [markdown]
# - {doc}`which_measure` sets eight measures the same simulated examination, and ends in a guide to
#   choosing one.
# - {doc}`how_many_electrodes` shows the same simulated brains to five sets of electrodes and to
#   MEG, and weighs more sensors against more minutes.
# - {doc}`your_recording` takes one real file to its report, and asks how much of the map is noise.
# - {doc}`comparing_conditions` tests closed eyes against open ones, and tries to tell a change of
#   coupling from a change of power.
# - {doc}`sweeps` runs one analysis under many settings, to see which conclusions stand still.
#
# If a file is waiting for you, start with the third. {doc}`held_up` gathers the advice on one page.
