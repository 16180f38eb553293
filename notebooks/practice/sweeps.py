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
# values. A {term}`sweep` runs the same analysis over a grid of settings, and shows which
# conclusions stand still while the settings move.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to turn an analysis into a notebook that can be swept, to run `meegfc sweep`,
# and to report its result without fooling yourself.
#
# **You need** {doc}`../hipp2012/real_eeg`. **It takes** about 40 minutes. The first section is
# simulated. The rest uses real resting EEG from the EEGMAT data set
# {footcite:p}`zyma2019,goldberger2000`.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"
n_subjects = 8  # the scale "quick" takes 2
regularizations = (0.001, 0.05, 1.0)
ratios = (3.5, 5.83)  # f/σf of the wavelets

# %% tags=["hide-input"]
import json
import math
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE, STDOUT
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from meegfc import record
from meegfc.plots import (
    COLOURS,
    INK,
    WIDTH,
    expect,
    frequency_axis,
    progress,
    say,
    self_check,
    shades,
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
# up to twenty ways, whose results are alike: any two correlate at the value `likeness`.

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
ax.axhline(5, color=COLOURS["null"], ls="--")
ax.text(n_settings, 5.7, "the promised 5%", ha="right", va="bottom")
ax.set(xlabel="Settings tried", ylabel="False findings (%)", ylim=(0, None))
ax.set_xticks([1, 5, 10, 15, 20])
show(
    fig,
    "The rate of false findings climbs far above the promised level as settings are added.",
    caption="**Every further setting is another chance to be fooled.** The share of simulated "
    "studies, all without an effect, whose best setting reaches p < 0.05.",
)
expect(false_alarms[-1] > 3 * false_alarms[0], "trying settings multiplies the false findings")

# %% tags=["remove-input"]
say(
    f"With one setting, {false_alarms[0]:.0%} of these simulated studies find an effect, about as "
    f"promised. Choosing the best of {n_settings} makes it **{false_alarms[-1]:.0%}**, and nobody "
    "has lied."
)
expect(abs(false_alarms[0] - 0.05) < 0.015, "one setting keeps the promise")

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
# `meegfc.record` stores the numbers that you want to compare. Here is the whole of `spectrum.py`,
# which computes the spectrum of mean correlation that we met in {doc}`../hipp2012/real_eeg`. It is
# in the text format of Jupytext, where a comment starts each cell.

# %% tags=["hide-input"]
SETTINGS = """\
regularization = 0.05
ratio = 5.83
n_subjects = 20
"""
ANALYSIS = """\
import meegfc
import meegfc_data
from meegfc.head import template
from meegfc.sources import prepare_sensors
from meegfc.studies import hipp2012

grid = template().grid(25)
carriers = [2, 4, 5.7, 8, 11.3, 16, 22.6, 32]
settings = hipp2012.Settings(ratio=ratio, regularization=regularization)

spectra = []
for file in meegfc_data.recordings("eegmat")[:n_subjects]:
    sensors = prepare_sensors(meegfc.read_recording(file), "eeg")
    result = hipp2012.envelope_connectivity(sensors, grid, carriers, settings)
    both = result[["correlation", "plain_correlation"]]
    spectra.append(both.mean(["seed", "source"]))
mean = sum(spectra) / len(spectra)

meegfc.record(carriers=carriers, spectrum=mean.correlation)
meegfc.record(peak=mean.correlation.idxmax(), plain=mean.plain_correlation.mean())
"""


def two_cells(settings, analysis):
    """The text of a notebook, from the code of its parameters and that of its analysis."""
    return f'# %% tags=["parameters"]\n{settings}\n\n# %%\n{analysis}'


NOTEBOOK = two_cells(SETTINGS, ANALYSIS)
say(f"```python\n{NOTEBOOK}```")

# %% [markdown]
# We shall vary two settings. More `regularization` makes the beamformer blunter. A larger `ratio`,
# $f/\sigma_f$, makes the wavelets longer and their band narrower. The usual 5.83 gives a band of
# half an octave. In a terminal, the sweep is one command. Each `-g` gives the values of a setting,
# and every combination is run. `-p` fixes a setting for all the runs: we add `-p n_subjects=8`.
#
# ```console
# $ meegfc sweep spectrum.py -g regularization=0.001,0.05,1 -g ratio=3.5,5.83 --out sweep
# ```
#
# This function gives the same command from Python, and reads the table that it writes. The command
# prints a line to begin with and one for each run, which move the progress bar.


# %%
def sweep(text, grid, *options):
    """Run the notebook `text` for each combination in `grid`, a dictionary of lists of values."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        notebook = Path(folder, "notebook.py")
        notebook.write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "meegfc", "sweep", str(notebook), "--out", folder]
        for name, values in grid.items():
            listed = ",".join(str(value) for value in values)
            command += ["-g", f"{name}={listed}"]
        with subprocess.Popen(
            [*command, "--jobs", "1", *options], stdout=PIPE, stderr=STDOUT
        ) as run:
            lines = list(progress(run.stdout, "Runs", 1 + math.prod(map(len, grid.values()))))
        if run.returncode:
            raise RuntimeError(b"".join(lines).decode("utf-8", errors="replace"))
        return pd.read_csv(Path(folder, "results.csv"), encoding="utf-8")


# %%
grid = {"regularization": regularizations, "ratio": ratios}
runs = sweep(NOTEBOOK, grid, "-p", f"n_subjects={n_subjects}")
runs[["regularization", "ratio", "peak", "plain"]].round(3)

# %% [markdown]
# There is a row for each run, with its settings and what it recorded: the carrier at which the
# orthogonalised correlation peaks, and the mean plain correlation. The command also keeps a summary
# figure and each executed notebook, so that a surprising row can be examined.
#
# ## The peak stays, and its height moves

# %% tags=["hide-input"]
carriers = json.loads(runs.carriers[0])
spectra = np.array([json.loads(text) for text in runs.spectrum])
fig, panels = plt.subplots(1, len(ratios), figsize=(WIDTH, 3.2), sharey=True, squeeze=False)
for ax, ratio in zip(panels[0], ratios, strict=True):
    ax.set_prop_cycle(color=shades(len(regularizations)))
    for row in np.flatnonzero(runs.ratio == ratio):
        ax.plot(carriers, spectra[row], "o-", label=f"{runs.regularization[row]:g}")
    ax.set(title=f"Wavelets with $f/\\sigma_f$ = {ratio:g}", ylim=(0, 1.1 * spectra.max()))
    frequency_axis(ax)
panels[0, 0].set_ylabel("Mean orthogonalised correlation")
panels[0, 0].legend(title="Regularisation", loc="upper left", frameon=True, handlelength=1.2)
show(
    fig,
    "Spectra for all settings. Their height changes with regularisation, and their peak stays.",
    caption="**The same real EEG under every setting.** Each line is one run of the sweep, "
    f"averaged over the same {n_subjects} people.",
)

# %% tags=["remove-input"]
heights = spectra.max(axis=1)
record(peaks=runs.peak.to_numpy(), heights=heights)
say(
    f"The *place* of the peak stands still: the {len(runs)} runs put it at "
    f"{' or '.join(f'{peak:g}' for peak in sorted(set(runs.peak)))} Hz. Its *height* does not. "
    f"It ranges from **{heights.min():.2f}** to **{heights.max():.2f}**."
)
expect(runs.peak.max() < 1.5 * runs.peak.min(), "the peak stays within half an octave")
expect(runs.peak.between(8, 30).all(), "the peak lies in the alpha and beta range")
expect(heights.max() > 1.5 * heights.min(), "the peak's height depends on the settings")
steps = runs.assign(height=heights).sort_values("regularization").groupby("ratio")
expect(
    (steps[["height", "plain"]].diff().dropna() > 0).all(axis=None),
    "regularisation raises both the orthogonalised and the plain correlation",
)

# %% [markdown]
# Why should regularisation raise the correlation? The table has a clue: it also raises the plain
# correlation, which is mostly leakage. A blunter beamformer mixes more of the loud, bursting
# sources into every estimate, and orthogonalisation does not remove all of that. It may also pass
# less noise. Either way, the lesson for reading papers is the same. "Correlation peaks in the alpha
# and beta range" can be compared between studies. A bare size cannot, unless the settings match.
#
# ## What a sweep cannot do
#
# It shows that a result is stable, and not that it is true: a bias that all the settings share
# stays invisible. It also covers only the choices that you thought of. Cleaning, the head model and
# the {term}`reference` are settings too.
#
# Grids grow fast, so the runs are spread over your cores or a cluster, and an interrupted sweep
# carries on where it stopped. Every chapter of this book can be swept by its name, as in
# `meegfc sweep hipp2012/hubs -g seed=0,1,2 --out sweep`. For a simulation, sweeping the seed shows
# how much of a result is luck. {doc}`../manual/parallel` has the details.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# Your planned analysis gives p = 0.09. Of twelve other settings, one gives p = 0.02. What do you
# report?
#
# - [ ] The setting with p = 0.02, since it is evidently the most sensitive.
#   > It was chosen for its p-value, so that value no longer means what it says.
# - [ ] That there is no effect, since twelve of the thirteen settings agree on it.
#   > The runs share their data, so they are not thirteen witnesses. Nor does a failed test show
#   > that there is no effect.
# - [x] The planned test, and the effect's size in every run.
#   > Only the planned test keeps its promised error rate. The other runs show how much the
#   > result owes to the settings.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# A map looks the same for every regularisation and every wavelet. What have you learnt?
#
# - [x] That these two choices did not make it.
#   > And no more. Whatever all the runs share, such as a wrong head model, could still have made
#   > it.
# - [ ] That it would appear again in new recordings.
#   > Every run saw the same recordings, and so the same noise. Only new data can test that.
# - [ ] That it is coupling, and not leakage.
#   > Leakage is present under every setting, so it can be very stable.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: sweep
# :class: exercise
# How much does it help that settings are alike? Turn the first simulation of this chapter into a
# notebook with `two_cells(settings, analysis)`, which takes the code of each cell as a string. Its
# parameter is `likeness`, and it records as `rate` the share of studies in which any of the twenty
# settings is significant. Run `sweep` for a likeness of 0, 0.7 and 0.95, and store the table as
# `table`. Plot the rate, with a line at what {eq}`any-of-many` predicts.
# ```

# %% tags=["solution"]
simulation = """\
import numpy as np
from scipy import stats
import meegfc

rng = np.random.default_rng(0)
common = rng.standard_normal((2000, 12, 1))
own = rng.standard_normal((2000, 12, 20))
effect = np.sqrt(likeness) * common + np.sqrt(1 - likeness) * own
p = stats.ttest_1samp(effect, 0, axis=1).pvalue
meegfc.record(rate=np.mean(p.min(axis=1) < 0.05))
"""
table = sweep(two_cells("likeness = 0.7", simulation), {"likeness": [0, 0.7, 0.95]})

fig, ax = plt.subplots(figsize=(5.2, 2.6))
ax.plot(table.likeness, 100 * table.rate, "o-")
independent = 100 * (1 - 0.95**20)
ax.axhline(independent, ls=":")
ax.text(0.95, independent - 2, "independent settings", ha="right", va="top")
ax.axhline(5, color=COLOURS["null"], ls="--")
ax.text(0, 6.5, "the promised 5%", va="bottom")
ax.set(xlabel="Likeness of the settings", ylabel="False findings (%)", ylim=(0, None))
show(
    fig,
    "False findings fall as the settings grow alike, but stay above 5%.",
    caption="**False findings against likeness.** Each dot is one run of simulated studies.",
)

# %% [markdown] tags=["solution"]
# With no likeness, the equation holds. Even settings that are nearly the same leave the rate well
# above 5%.

# %% tags=["check"]
with self_check():
    swept = table.sort_values("likeness").rate.to_numpy()
    assert len(swept) == 3, "The table should have a row for each likeness."
    assert abs(swept[0] - (1 - 0.95**20)) < 0.05, "Does a study count once any setting passes?"
    assert swept[0] > swept[1] > swept[2] > 0.08, "Does the analysis use the parameter?"

# %% [markdown]
# ```{admonition} Exercise 2: break
# :class: exercise
# A cautious colleague demands `p < 0.05` under *all* twenty settings. Add a true effect of 0.9 to
# the simulated `effect`. Store the share of studies that find it with the first setting alone as
# `found_by_one`, and the share that pass your colleague's rule as `found_by_all`. Is the rule fair?
# ```

# %% tags=["solution"]
passes = stats.ttest_1samp(effect + 0.9, 0, axis=1).pvalue < 0.05
found_by_one, found_by_all = passes[:, 0].mean(), passes.all(axis=1).mean()
print(f"One setting: {found_by_one:.0%}. All twenty: {found_by_all:.0%}.")

# %% tags=["solution", "remove-input"]
expect(found_by_all < 0.7 * found_by_one, "the rule throws away many true findings")

# %% [markdown] tags=["solution"]
# It errs the other way, and throws away many true findings. A sweep is a description, and not a
# vote.

# %% tags=["check"]
with self_check():
    in_theory = stats.nct.sf(stats.t.isf(0.025, n_people - 1), n_people - 1, 0.9 * n_people**0.5)
    assert abs(found_by_one - in_theory) < 0.04, "Add the effect to everyone, and test again."
    assert found_by_one**n_settings < found_by_all < found_by_one - 0.04, "Combine in each study."

# %% [markdown]
# ## An open problem
#
# ```{admonition} Do the same people come out on top?
# :class: problem
# A study of age or illness compares *people*. It could live with settings that move everyone's
# correlation, so long as they keep the people in the same order. Do they?
#
# 1. Start from `SETTINGS` and `ANALYSIS`, which hold the two cells of `spectrum.py`. Keep all
#    twenty people, and only the carrier 11.3 Hz. Record the list of each person's mean correlation,
#    in place of their average.
# 2. Add the parameter `inverse = "beamformer"`, and pass it to `hipp2012.Settings`. Add
#    `half = 0`, and use it to keep the first or the second half of each recording, with `raw.crop`.
# 3. `sweep` over both halves, three regularisations, and the inverses `beamformer` and
#    `minimum-norm`. Read the lists back with `json.loads`.
# 4. Take the first half under the default settings as your standard. Compare it with the *second*
#    half under each setting, by the rank correlation `stats.spearmanr`.
# 5. Plot that agreement against regularisation, with a line for each inverse.
#
# **Finding or noise?** Shuffle the people a thousand times, and shade the agreement that chance
# gives. The default's agreement with its own second half shows what noise alone costs. A setting
# has changed the order only if it falls short of that in 95% of a thousand resamplings of the
# people, drawn with replacement. If the order holds, ask whether alpha power gives the same one.
# ```
#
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
