# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   meegfc:
#     data: [eegmat]
# ---

# %% [markdown]
# # Does it depend on the settings?
#
# Every result in this book rests on numbers that somebody chose. Why 5% regularisation, and why a
# wavelet of half an octave? If a finding appears only for those values, it is a finding about the
# values. A **sweep** runs the same analysis over a grid of settings, and shows which conclusions
# stand still while the settings move.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to turn an analysis into a notebook that can be swept, to run `meegfc sweep`,
# and to report its result without fooling yourself.
#
# **You need** {doc}`../hipp2012/real_eeg`. **It takes** about 35 minutes. The data are real:
# resting EEG from the EEGMAT data set {footcite:p}`zyma2019,goldberger2000`.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"
n_subjects = 8  # the scale "quick" takes 2
regularizations = (0.001, 0.05, 1.0)
ratios = (3.5, 5.83)  # f/σf of the wavelets

# %% tags=["hide-input"]
import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from meegfc import record
from meegfc.plots import (
    GREY,
    INK,
    ORANGE,
    SKY,
    WIDTH,
    frequency_axis,
    say,
    self_check,
    show,
    use_style,
)

use_style()
rng = np.random.default_rng(seed)
n_subjects = 2 if scale == "quick" else n_subjects

# %% [markdown]
# ## The wrong way to try several settings
#
# It is natural to try a few settings and keep the one that "works". Here is what that does to a
# comparison in which there is nothing to find. We simulate many small studies. Each is analysed in
# up to twenty ways, which give similar results but not identical ones.

# %%
n_studies, n_people, n_settings, likeness = 2000, 12, 20, 0.7
common = rng.standard_normal((n_studies, n_people, 1))
own = rng.standard_normal((n_studies, n_people, n_settings))
effect = np.sqrt(likeness) * common + np.sqrt(1 - likeness) * own  # zero on average

p = stats.ttest_1samp(effect, 0, axis=1).pvalue
best_so_far = np.minimum.accumulate(p, axis=1)
false_alarms = np.mean(best_so_far < 0.05, axis=0)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.6))
ax.plot(np.arange(1, n_settings + 1), 100 * false_alarms, "o-", color=INK)
ax.axhline(5, color=GREY, ls="--", label="the promised 5%")
ax.set(
    xlabel="Settings tried", ylabel="False findings (%)", ylim=(0, None), xticks=[1, 5, 10, 15, 20]
)
ax.legend(loc="center right")
show(fig, "The rate of false findings climbs from 5% as more settings are tried.")

# %% tags=["remove-input"]
say(
    f"With one setting, {false_alarms[0]:.0%} of these simulated studies find an effect. Choosing "
    f"the best of {n_settings} makes it **{false_alarms[-1]:.0%}**, and nobody has lied."
)

# %% [markdown]
# If $m$ settings gave independent results, the rate would be
#
# $$
# 1 - (1 - \alpha)^m
# $$ (any-of-many)
#
# for a test at the level $\alpha$. Similar settings inflate it less, but they do inflate it. So a
# sweep is not a search. Fix your main settings first, then sweep around them, and report every run.
#
# ## A notebook that can be swept
#
# Any notebook will do, given two things. One cell, tagged `parameters`, holds the settings. And
# `meegfc.record` stores the numbers that you want to compare. This one computes the spectrum of
# mean correlation that we met in {doc}`../hipp2012/real_eeg`. It is written in the text format of
# Jupytext, where a comment starts each cell.

# %%
NOTEBOOK = [
    '# %% tags=["parameters"]',
    "regularization = 0.05",
    "ratio = 5.83",
    "n_subjects = 20",
    "# %%",
    "import meegfc, meegfc_data",
    "from meegfc.head import template",
    "from meegfc.sources import prepare_sensors",
    "from meegfc.studies import hipp2012",
    "grid, carriers = template().grid(25), [2, 4, 5.7, 8, 11.3, 16, 22.6, 32]",
    "settings, spectra = hipp2012.Settings(ratio=ratio, regularization=regularization), []",
    'for file in meegfc_data.recordings("eegmat")[:n_subjects]:',
    '    sensors = prepare_sensors(meegfc.read_recording(file), "eeg")',
    "    result = hipp2012.envelope_connectivity(sensors, grid, carriers, settings)",
    '    spectra.append(result[["correlation", "plain_correlation"]].mean(["seed", "source"]))',
    "mean = sum(spectra) / len(spectra)",
    "meegfc.record(carriers=carriers, spectrum=mean.correlation)",
    "meegfc.record(peak=mean.correlation.idxmax(), plain=mean.plain_correlation.mean())",
]

# %% [markdown]
# In a terminal, the sweep is one line. Each `-g` gives the values of a setting, and every
# combination is run. `-p` fixes a setting for all the runs.
#
# ```console
# $ meegfc sweep spectrum.py -g regularization=0.001,0.05,1 -g ratio=3.5,5.83 \
#     -p n_subjects=8 --out sweep
# ```
#
# We start it from Python, and read the table that it writes.

# %%
axes = {"regularization": regularizations, "ratio": ratios}
flags = [word for name in axes for word in ("-g", f"{name}={','.join(map(str, axes[name]))}")]
with TemporaryDirectory() as folder:
    (notebook := Path(folder, "spectrum.py")).write_text("\n".join(NOTEBOOK))
    command = [sys.executable, "-m", "meegfc", "sweep", notebook, "--out", folder, "--jobs", "1"]
    subprocess.run(
        [*command, *flags, "-p", f"n_subjects={n_subjects}"], check=True, capture_output=True
    )
    runs = pd.read_csv(Path(folder, "results.csv"))

runs[["regularization", "ratio", "status", "peak", "plain"]].round(3)

# %% [markdown]
# There is a row for each run, with its settings and what it recorded. The folder also held each
# executed notebook, so that a surprising row can be opened and examined, and a summary figure. We
# draw our own.

# %% tags=["hide-input"]
carriers = json.loads(runs.carriers[0])
spectra = np.array([json.loads(text) for text in runs.spectrum])
fig, panels = plt.subplots(1, len(ratios), figsize=(WIDTH, 3), sharey=True, squeeze=False)
for ax, ratio in zip(panels[0], ratios, strict=True):
    ax.set_prop_cycle(color=[ORANGE, INK, SKY, GREY])
    for row in np.flatnonzero(runs.ratio == ratio):
        ax.plot(carriers, spectra[row], "o-", label=f"{runs.regularization[row]:g}")
    ax.set(title=f"$f/\\sigma_f$ = {ratio:g}", ylim=(0, 1.1 * spectra.max()))
    frequency_axis(ax)
panels[0, 0].set_ylabel("Mean orthogonalised correlation")
panels[0, 0].legend(title="Regularisation", loc="upper left")
show(
    fig,
    "Spectra for all settings. Their height changes with regularisation, and their peak stays.",
)

# %% tags=["remove-input"]
heights = spectra.max(axis=1)
record(peaks=runs.peak.to_numpy(), heights=heights)
say(
    f"The *place* of the peak stands still: the {len(runs)} runs put the peak at "
    f"{' or '.join(f'{peak:g}' for peak in sorted(set(runs.peak)))} Hz. Its *height* does not. "
    f"It ranges from {heights.min():.2f} to "
    f"{heights.max():.2f}, with the same people and the same recordings."
)

# %% [markdown]
# Why should regularisation raise the correlation? The table has the clue. It also raises the plain
# correlation, which is mostly leakage.

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.8))
for ratio, marker in zip(ratios, "osD^v", strict=False):
    chosen = runs.ratio == ratio
    ax.plot(runs.plain[chosen], heights[chosen], marker + "-", ms=6, label=f"{ratio:g}")
ax.set(xlabel="Mean plain correlation (leakage)", ylabel="Height of the peak", ylim=(0, None))
ax.legend(title="$f/\\sigma_f$", loc="lower right")
show(fig, "The peak's height rises with the plain correlation, for both wavelets.")

# %% [markdown]
# A blunter beamformer mixes more of the loud, bursting sources into every estimate, and we know
# that orthogonalisation does not remove all of that. It may also pass less noise. Either way, the
# lesson for reading papers is the same. "Correlation peaks in the alpha and beta range" can be
# compared between studies. "The correlation was 0.07" cannot, unless the settings match.
#
# ## What a sweep cannot do
#
# It shows that a result is stable, and not that it is true: a bias that all the settings share
# stays invisible. It also covers only the choices that you thought of. Cleaning, the head model and
# the reference are settings too.
#
# Grids grow fast, so the runs are spread over your cores or a cluster, and an interrupted sweep
# carries on where it stopped. Every chapter of this book can be swept by its name, as in
# `meegfc sweep hipp2012/hubs -g seed=0,1,2 --out sweep`. For a simulation, sweeping the seed shows
# how much of a result is luck. {doc}`../manual/parallel` has the details.
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# With {eq}`any-of-many`, how many independent settings does it take to make a false finding more
# likely than not? Store the number as `m`.
# ```

# %% tags=["solution"]
m = int(np.ceil(np.log(0.5) / np.log(0.95)))
print(m)

# %% tags=["check"]
with self_check():
    assert 1 - 0.95 ** (m - 1) < 0.5 < 1 - 0.95**m

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Divide each row of `spectra` by its own mean, and store the result as `shapes`. How much of the
# difference between the runs is left?
# ```

# %% tags=["solution"]
shapes = spectra / spectra.mean(axis=1, keepdims=True)
for name, values in ("before", spectra), ("after", shapes):
    print(f"{name}: runs differ by {np.mean(values.std(axis=0) / values.mean(axis=0)):.0%}")

# %% [markdown] tags=["solution"]
# Less, though the shapes differ too. A measure that is relative to the recording's own level
# travels better between settings, which is one reason why the papers test against the brain's
# average.

# %% tags=["check"]
with self_check():
    assert np.allclose(shapes.mean(axis=1), 1) and shapes.shape == spectra.shape

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Go back to the simulated studies, and demand `p < 0.05` for *all* twenty settings. Store the rate
# of false findings as `all_agree`. Is that a fair rule?
# ```

# %% tags=["solution"]
all_agree = np.mean((p < 0.05).all(axis=1))
print(f"{all_agree:.2%}")

# %% [markdown] tags=["solution"]
# It errs the other way, and would miss many true effects. A sweep is a description, and not a vote.
# Test once, with the settings that you fixed beforehand, and show how the effect's size moves.

# %% tags=["check"]
with self_check():
    assert all_agree < false_alarms[0] / 2

# %% [markdown]
# ## What to remember
#
# - Choosing the best of several settings manufactures findings. Fix them first, and report all
#   runs.
# - A `parameters` cell and `record` make any notebook sweepable.
# - In these data the peak's frequency survives the settings, and its height does not.
#
# ## References
#
# ```{footbibliography}
# ```
