# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   meegfc:
#     data: [eegmmidb]
# ---

# %% [markdown]
# # Your own recording
#
# Sooner or later someone hands you a file and asks what its networks are. One call will produce
# an answer, with handsome figures. The skill lies in knowing whether to believe it. This chapter
# takes one real file from the disk to a conclusion, and makes at each step the check that would
# catch the usual mistake.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to check a recording, to analyse it in one call, to read the result, and to
# measure how much of a single person's map is noise.
#
# **You need** {doc}`../hipp2012/real_eeg`. **It takes** about 40 minutes. The data are real: a
# minute of rest with closed eyes from the EEGMMIDB data set
# {footcite:p}`schalk2004,goldberger2000`. To use your own, set `file`, and `montage` if its
# electrodes need one. The text describes the default file.
# ```

# %% tags=["parameters"]
seed = 0
file = ""  # by default, one of the open recordings
montage = ""  # a cap's name or a table of positions, if the file needs one
frequency = 11.3  # Hz, for the maps

# %% tags=["hide-input"]
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd

import meegfc_data
from meegfc import InputWarning, analyze, orthogonalized_correlation, read_recording, record
from meegfc.head import nearest, positions_of
from meegfc.plots import (
    COLOURS,
    INK,
    ORANGE,
    SKY,
    brain_maps,
    frequency_axis,
    plot_spectra,
    plot_stretches,
    say,
    self_check,
    show,
    use_style,
)
from meegfc.preprocessing import clean
from meegfc.sources import prepare_sensors
from meegfc.studies import hipp2012

use_style()
rng = np.random.default_rng(seed)

# %% [markdown]
# ## Is it what you think it is?
#
# The worst mistakes are made before any analysis, and they raise no error: an ECG taken for an
# electrode, or a cap whose left is on the right. So first compare what the file says with what the
# reader made of it.

# %%
path = Path(file) if file else meegfc_data.recordings("eegmmidb", subjects=[1])[1]
with warnings.catch_warnings(record=True) as caveats:
    raw = read_recording(path, montage=montage or None)

if not file:
    print("In the file:", *mne.io.read_raw(path, verbose="error").ch_names[:6])
print("As read:    ", *raw.ch_names[:6])
print("Types:      ", pd.Series(raw.get_channel_types()).value_counts().to_dict())
print("Caveats:    ", [str(caveat.message) for caveat in caveats] or "none")

# %% [markdown]
# The odd spellings have become standard names, which give each electrode a position. The reader
# never guesses in silence. If it sets a channel aside it says so, and if the names could mean
# several caps it stops and asks for `montage`. Count the channels of each type against your lab
# book.
#
# ## Is it usable?
#
# Next, let the automatic cleaning speak, and look at what it saw.

# %%
cleaned, report = clean(raw, "basic", interpolate=False)
modality = "eeg" if "eeg" in cleaned else "meg"
sensors = prepare_sensors(cleaned, modality)
print(report)

# %% tags=["hide-input"]
show(plot_stretches(cleaned), "The typical channel's amplitude over time, with the end shaded.")

# %% [markdown]
# The amplitude wanders, as resting rhythms do, and has no spikes that dwarf the rest. Grey
# stretches are left out. The report lists only those that cleaning added, and the flat end was
# marked when the file was read. A long recording that is mostly grey is a bad recording, not a
# short good one.

# %% tags=["hide-input"]
fig = plot_spectra([sensors])
fig.set_size_inches(5.2, 2.9)
show(fig, "Power spectra of all channels, which fall with frequency and peak near 10 Hz.")

# %% [markdown]
# Three things should hold. Power falls with frequency. With closed eyes there is a peak near 10 Hz.
# And the channels run in parallel, as even the one quiet channel does here. A spectrum that levels
# off or rises above 20 Hz means muscle, and then nothing up there should be read as brain.
#
# ## The analysis
#
# `analyze` does the rest: wavelets, a beamformer, and the correlation of every pair of sources. It
# takes a path, or a recording that you hold. We have cleaned ours already, so we tell it not to.
# Whatever it leaves out or doubts comes back as a warning, and we catch those to print them.

# %%
with warnings.catch_warnings(record=True, action="always", category=InputWarning) as notes:
    result = analyze(cleaned, clean="none")["envelope"].sel(modality=modality)

for note in notes:
    print("-", note.message)

# %% [markdown]
# Read such notes before any figure. They say what was left out, and how far the data can be pushed.
# The result itself is an array with named axes, so we can ask for a carrier by its value.

# %%
spectrum = result[["correlation", "plain_correlation"]].mean(["seed", "source"])
matrix = result.correlation.sel(frequency=frequency, method="nearest")
carrier, grid = float(matrix.frequency), positions_of(result)
dict(result.correlation.sizes)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.8))
for name, label in ("plain_correlation", "plain"), ("correlation", "orthogonalised"):
    ax.plot(spectrum.frequency, spectrum[name], "o-", color=COLOURS[label], label=label)
ax.axhline(0, color=INK, lw=0.6)
ax.set_ylabel("Mean correlation")
ax.legend()
frequency_axis(ax)
show(fig, "This recording's mean correlation by carrier, plain and orthogonalised.")

# %% tags=["remove-input"]
record(peak_frequency=spectrum.correlation.idxmax(), mean_correlation=matrix.mean())
say(
    f"The orthogonalised correlation peaks at {spectrum.correlation.idxmax():.3g} Hz, with "
    f"{spectrum.correlation.max():.2f}. That is the range of the earlier chapters. A value several "
    "times larger, or one that is as large at every carrier, would send us back to the traces."
)

# %% [markdown]
# ## Would you see it again?
#
# Now for the map, which is what everyone wants. It will have peaks, because any smooth random
# picture has. With one recording there is no group to test against, but there is a simple check.
# Cut the recording in two, and see whether the halves agree.

# %%
z = hipp2012.sources_at(sensors, sensors.leadfield(grid), carrier).signals
first, second = (orthogonalized_correlation(half) for half in np.array_split(z, 2, axis=1))
at_seed = nearest(grid, hipp2012.SEEDS["left visual"])

# %% tags=["hide-input"]
fig = brain_maps(
    {"First half": first[at_seed], "Second half": second[at_seed]},
    grid,
    "Orthogonalised correlation",
    circles=grid[at_seed],
)
show(fig, "One seed's map from the first and the second half of the recording. They differ.")

# %% [markdown]
# Each half invites a story, and they are different stories. To put a number on it, we correlate the
# halves. We do so for single connections, and for each source's mean over all its connections. If
# the halves agree by $r$, a recording $k$ times as long as one half is expected to agree with its
# repeat by
#
# $$
# r_k = \frac{k\, r}{1 + (k - 1)\, r}
# $$ (longer)
#
# because the signal's variance stays the same while that of the noise falls as $1/k$.

# %%
pairs = np.triu_indices(len(grid), 1)
agreement = {
    "single connections": np.corrcoef(first[pairs], second[pairs])[0, 1],
    "each source's mean": np.corrcoef(np.nanmean(first, 1), np.nanmean(second, 1))[0, 1],
}


def lengthened(r, k):
    return k * r / (1 + (k - 1) * r)


half_minutes = sensors.good.sum() / sensors.sfreq / 120

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.8))
minutes = np.linspace(half_minutes, max(20, 4 * half_minutes), 200)
for (name, r), colour in zip(agreement.items(), [ORANGE, SKY], strict=True):
    ax.plot(minutes, lengthened(max(r, 0), minutes / half_minutes), "--", color=colour, label=name)
    ax.plot(half_minutes, r, "o", color=colour, ms=6)
ax.set(xlabel="Length of each recording (minutes)", ylabel="Agreement with a repeat")
ax.set_ylim(min(0, *agreement.values()) - 0.05, 1)
ax.legend()
show(fig, "Agreement measured for half the recording, and its predicted rise for longer ones.")

# %% tags=["remove-input"]
record(agreement=agreement)
single, means = agreement.values()
say(
    "The dots are measured, and the lines are predictions. Single connections agree at "
    f"{single:.2f} between the halves, and the sources' means at {means:.2f}. The more you "
    "average, the more you can believe."
)

# %% [markdown]
# Treat the lines as hopeful. They rest on one noisy dot each. The halves also share one beamformer,
# one placement of the cap and one state of mind, which a second visit would not. And agreement is
# not truth: leakage repeats perfectly.
#
# ## What you may claim
#
# | You have | You can reasonably report |
# |---|---|
# | One short recording | Its spectrum of mean correlation, with caution |
# | One long recording, or several of one person | Coarse maps, if their halves agree |
# | A group | Maps that pass a corrected test, away from the seed |
# | Two groups | A difference, once you have compared their power, artefacts and amount of data |
#
# `analyze` writes nothing. To keep the results, with a report to look through, use the command of
# the same name. It also takes a whole folder: {doc}`../manual/analyze` has the details.
#
# ```console
# $ meegfc analyze rest.edf --out results
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Two halves of two minutes each agree at 0.2. How many minutes does {eq}`longer` ask for, to agree
# with a repeat at 0.8? Store it as `needed`.
# ```

# %% tags=["solution"]
needed = 2 * 0.8 * (1 - 0.2) / (0.2 * (1 - 0.8))
print(f"{needed:.0f} minutes")

# %% tags=["check"]
with self_check():
    assert np.isclose(lengthened(0.2, needed / 2), 0.8, atol=0.005)

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Repeat the comparison of single connections with the plain correlation, which is
# `np.corrcoef(np.log(np.abs(half)))`. Store the agreement as `plain_agreement`. Is that the better
# measure, then?
# ```

# %% tags=["solution"]
a, b = (np.corrcoef(np.log(np.abs(half)))[pairs] for half in np.array_split(z, 2, axis=1))
plain_agreement = np.corrcoef(a, b)[0, 1]
print(f"{plain_agreement:.2f}")

# %% [markdown] tags=["solution"]
# It repeats far better, because most of it is leakage, and the head did not change between the
# halves. A reliable measure need not be a valid one.

# %% tags=["check"]
with self_check():
    assert plain_agreement > agreement["single connections"]

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Suppose that the cables were plugged in at random. Copy `cleaned`, shuffle the rows of its good
# channels, and store the mean correlation at `carrier` as `shuffled_mean`. Would that number have
# warned you?
# ```

# %% tags=["solution"]
muddled = cleaned.copy()
muddled.apply_function(rng.permutation, picks=sensors.ch_names, channel_wise=False)
wrong = prepare_sensors(muddled, modality)
signals = hipp2012.sources_at(wrong, wrong.leadfield(grid), carrier).signals
shuffled_mean = np.nanmean(orthogonalized_correlation(signals))
print(f"{shuffled_mean:.3f}, against {matrix.mean():.3f}")

# %% [markdown] tags=["solution"]
# Hardly. The value has fallen a long way, but you would not have the right one to compare it with,
# and a weak correlation is no sign of a fault. The pipeline runs and draws a smooth map, with every
# place wrong. No later check replaces knowing where the electrodes were.

# %% tags=["check"]
with self_check():
    assert abs(shuffled_mean) < 0.3 and shuffled_mean != matrix.mean()

# %% [markdown]
# ## What to remember
#
# - Check names, types and positions first. Nothing later will reveal a mistake there.
# - Read the notes, the amplitude and the spectrum before any map.
# - Split the recording. If its halves disagree, so would a second visit.
#
# ## References
#
# ```{footbibliography}
# ```
