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
# an answer, with handsome figures. The skill lies in knowing whether to believe it. We take one
# real file from the disk to a conclusion, with the check that each step needs.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to analyse a recording in one call, to read its report, and to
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
import base64
import html
import re
import warnings
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd

import meegfc_data
from meegfc import (
    InputWarning,
    analyze,
    analyze_study,
    orthogonalized_correlation,
    read_recording,
    record,
)
from meegfc.head import nearest, positions_of
from meegfc.plots import (
    INK,
    SPARE,
    WIDTH,
    brain_maps,
    expect,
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


def sections_of(page):
    """The HTML of each section of a report, by its title."""
    pieces = page.split('<div class="meegfc">')
    titles = [re.findall(r"<a [^>]*>([^<]+)</a>", before)[-1] for before in pieces[:-1]]
    return dict(zip(map(html.unescape, titles), pieces[1:], strict=True))


def report_figure(title):
    """The picture in the first section whose title starts so."""
    body = next(body for name, body in sections.items() if name.startswith(title))
    png = base64.b64decode(re.search(r'base64,([^"]+)"', body)[1])
    pixels = plt.imread(BytesIO(png))
    fig = plt.figure(figsize=(WIDTH, WIDTH * len(pixels) / pixels.shape[1]), layout="none")
    ax = fig.add_axes((0, 0, 1, 1))
    ax.imshow(pixels)
    ax.set_axis_off()
    return fig


# %% [markdown]
# ## One command, one report
#
# In a terminal, this cleans a recording, traces its rhythms to their sources and correlates every
# pair of them.
#
# ```console
# $ meegfc analyze rest.edf --out results
# ```
#
# It writes `results/report.html`, which you should open in a browser before anything else. Here
# we make the same report from Python, and look inside.

# %%
path = Path(file) if file else meegfc_data.recordings("eegmmidb", subjects=[1])[1]
with TemporaryDirectory(ignore_cleanup_errors=True) as folder, warnings.catch_warnings():
    warnings.simplefilter("ignore", InputWarning)  # the report repeats them all
    analyze_study(path, out=folder, montage=montage or None)
    page = Path(folder, "report.html").read_text(encoding="utf-8")

# %% tags=["hide-input"]
sections = sections_of(page)
QUESTIONS = {
    "Read this first": "What was left out, or is in doubt?",
    "Cleaning": "How much was thrown away?",
    "Channels": "Are these my sensors?",
    "Stretches": "Is the signal steady?",
    "Spectrum": "Does it look like a brain?",
    "Correlation by frequency": "Is the coupling plausible?",
    "Seed maps": "Would I see them again?",
    "Hubs": "Would I see them again?",
    "Envelope settings": "Is this what I meant to run?",
    "For your paper": "Does it describe what I did?",
}
rows = [f"| {title} | {QUESTIONS.get(title.partition(':')[0], '')} |" for title in sections]
say("\n".join(["| The report's section | Ask yourself |", "|---|---|", *rows]))

# %% [markdown]
# Everyone scrolls straight to the maps. Each shows how strongly the power at one place, the
# {term}`seed`, rises and falls with the power everywhere else.

# %% tags=["hide-input"]
show(
    report_figure("Seed maps"),
    "Three rows of brains, with a patchy map for each of three seeds.",
    caption="**The report's seed maps, from one real recording.** Each row has its own seed "
    "(circle), and shows the brain from the left, from above and from the right.",
)

# %% [markdown]
# They look like networks. (Beneath them, the report advises `--inverse minimum-norm` for a cap of
# this size. We keep the default beamformer here.) Before believing them, go back to the top.

# %% tags=["hide-input"]
notes = re.findall(r'alert-warning">(.*?)</div>', sections.get("Read this first", ""))
items = [f"> - {html.unescape(note)}" for note in notes or ["Nothing to report."]]
say("\n".join(["> **Read this first**", ">", *items]))

# %% [markdown]
# ## Is it what you think it is?
#
# The worst mistakes are made before any analysis, and they raise no error: an ECG taken for an
# electrode, or a cap whose left is on the right. The section *Channels* lists what was used.
# Compare what the file says with what `read_recording` made of it.

# %%
with warnings.catch_warnings(record=True) as caveats:
    raw = read_recording(path, montage=montage or None)

if not file:
    print("In the file:", *mne.io.read_raw(path, verbose="error").ch_names[:6])
print("As read:    ", *raw.ch_names[:6])
print("Types:      ", pd.Series(raw.get_channel_types()).value_counts().to_dict())
print("Caveats:    ", [str(caveat.message) for caveat in caveats] or "none")

# %% [markdown]
# The odd spellings have become standard names, which give each electrode a position. The function
# says so if it sets a channel aside, and asks for `montage` if the names could mean several caps.
# Count the channels of each type against your lab book.
#
# ## Is it usable?
#
# The sections *Cleaning*, *Stretches* and *Spectrum* answer that. We repeat their steps, which
# gives the same two figures and leaves us a cleaned recording to work with.

# %%
cleaned, removed = clean(raw, "basic", interpolate=False)
modality = "eeg" if "eeg" in cleaned else "meg"
sensors = prepare_sensors(cleaned, modality)
print(removed)

# %% tags=["hide-input"]
show(
    plot_stretches(cleaned),
    "The typical channel's amplitude over time, with the end shaded.",
    caption="**The report's stretches.** The typical channel's range in each quarter of a "
    "second of the real recording. Grey stretches are left out.",
)

# %% [markdown]
# The amplitude wanders, as resting rhythms do, and has no spikes that dwarf the rest. The file ends
# in a moment of flat signal, which was marked as soon as it was read, so cleaning does not list it.

# %% tags=["hide-input"]
fig = plot_spectra([sensors])
show(
    fig,
    "Power spectra of all channels, which fall with frequency and peak near 10 Hz.",
    caption="**The report's spectrum.** Thin lines are the real channels, and the black line is "
    "their median. The dip at the mains frequency is the notch.",
)

# %% [markdown]
# Three things should hold. Power falls with frequency. With closed eyes there is a peak near 10 Hz.
# And the channels run roughly in parallel. A spectrum that levels off or rises above 20 Hz suggests
# muscle, as in a few channels here, and then nothing up there should be read as brain.
#
# ## Is the coupling plausible?

# %% tags=["hide-input"]
show(
    report_figure("Correlation by frequency"),
    "This recording's mean correlation by carrier. The plain one lies above the orthogonalised.",
    caption="**The report's correlation by frequency.** The mean over all pairs of sources in the "
    "real recording. The gap between the lines is largely leakage.",
)

# %% [markdown]
# To hold these numbers yourself, call `analyze`. It takes a path or a recording, and writes no
# report. Its result has named axes, so we can ask for a carrier by its value.

# %%
with warnings.catch_warnings(action="ignore", category=InputWarning):  # we have read them above
    result = analyze(cleaned, clean="none")["envelope"].sel(modality=modality)

spectrum = result.correlation.mean(["seed", "source"])
matrix = result.correlation.sel(frequency=frequency, method="nearest")
carrier, grid = float(matrix.frequency), positions_of(result)
dict(result.correlation.sizes)

# %% tags=["remove-input"]
record(peak_frequency=spectrum.idxmax(), mean_correlation=matrix.mean())
say(
    f"The orthogonalised correlation peaks at {spectrum.idxmax():.3g} Hz, with "
    f"{spectrum.max():.2f}. A peak of this order in the alpha or beta range is what the earlier "
    "chapters found. A peak several times larger or smaller, or no peak at all, would "
    "send us back to the traces."
)
expect(7 < spectrum.idxmax() < 30 and spectrum.max() < 0.2, "the peak is modest, in alpha or beta")
plain = result.plain_correlation.mean(["seed", "source"])
expect((plain > spectrum).all(), "the plain correlation lies above the orthogonalised")

# %% [markdown]
# ## The halves disagree
#
# Back to the maps. They have peaks, but so has any smooth random picture. With one recording there
# is no group to test against, but there is a simple check that the report does not make. Cut the
# recording in two, and see whether the halves agree.

# %%
z = hipp2012.sources_at(sensors, sensors.leadfield(grid), carrier).signals
halves = np.array_split(z, 2, axis=1)
first, second = orthogonalized_correlation(halves[0]), orthogonalized_correlation(halves[1])
at_seed = nearest(grid, hipp2012.SEEDS["left visual"])

# %% tags=["hide-input"]
fig = brain_maps(
    {"First half": first[at_seed], "Second half": second[at_seed]},
    grid,
    "Orthogonalised correlation",
    circles=grid[at_seed],
)
show(
    fig,
    "One seed's map from the first and the second half of the recording. They differ.",
    caption="**One person, one seed, two maps.** The left visual seed (circle) in each half of the "
    f"real recording, at {carrier:.3g} Hz.",
)
alike = pd.Series(first[at_seed]).corr(pd.Series(second[at_seed]))
expect(alike < 0.5, "the two halves give different maps")

# %% [markdown]
# Each half invites a story, and they are different stories. To put a number on it, we correlate the
# halves. We do so for single connections, and for each source's mean over all its connections.

# %%
pairs = np.triu_indices(len(grid), 1)  # each connection once
agreement = {
    "single connections": np.corrcoef(first[pairs], second[pairs])[0, 1],
    "each source's mean": np.corrcoef(np.nanmean(first, 1), np.nanmean(second, 1))[0, 1],
}

# %% tags=["remove-input"]
record(agreement=agreement)
single, means = agreement.values()
say(
    f"Single connections agree at only **{single:.2f}**, and the sources' means at "
    f"**{means:.2f}**. The more you average, the more you can believe."
)
expect(single < 0.4 and means > single + 0.05, "connections agree poorly, and their means better")

# %% [markdown]
# A longer recording averages too. In one that is $k$ times as long, the true pattern keeps its
# variance, while that of the noise falls as $1/k$. So if the halves agree by $r$, a recording of
# $k$ halves should agree with its repeat by
#
# $$
# r_k = \frac{k\, r}{1 + (k - 1)\, r} .
# $$ (longer)


# %%
def lengthened(r, k):
    return k * r / (1 + (k - 1) * r)


# %% tags=["hide-input"]
half_minutes = sensors.good.sum() / sensors.sfreq / 120
fig, ax = plt.subplots(figsize=(5.2, 2.8))
minutes = np.linspace(half_minutes, max(20, 4 * half_minutes), 200)
for (name, r), colour in zip(agreement.items(), [INK, SPARE[0]], strict=True):
    ax.plot(minutes, lengthened(max(r, 0), minutes / half_minutes), "--", color=colour, label=name)
    ax.plot(half_minutes, r, "o", color=colour, ms=6)
ax.set(xlabel="Length of each recording (minutes)", ylabel="Agreement with a repeat")
ax.set_ylim(min(0, *agreement.values()) - 0.05, 1)
ax.legend(reverse=True)
show(
    fig,
    "Agreement measured for half the recording, and its predicted rise for longer ones.",
    caption="**What more minutes should buy.** The dots are measured in the real recording. The "
    "lines are predictions from them.",
)

# %% [markdown]
# Treat the lines as hopeful. They rest on one noisy dot each. The halves also share one beamformer,
# one placement of the cap and one state of mind, which a second visit would not.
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
# The command also takes a whole folder: {doc}`../manual/analyze` has the details.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# A seed map from one minute of EEG has a smooth, round peak far from the seed. What does its
# smoothness tell you?
#
# - [ ] That it is no accident, since many neighbouring sources agree on it.
#   > Neighbours are estimated from nearly the same mixture of sensors, so they share their noise.
#   > They are one witness, not many.
# - [x] Only that the inverse blurs.
#   > Noise passes through the same blur as signal, and comes out in smooth, round peaks too.
# - [ ] That the coupled area is about as large as the peak.
#   > A single point would look much the same. The width mostly reflects the sensors and the
#   > inverse.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# The two halves of a long recording agree at 0.9. Which fault could still be present?
#
# - [ ] The maps are mostly sampling noise.
#   > Sampling noise differs between the halves. It is the one fault that this check does catch.
# - [ ] None that matters, since the result has been replicated.
#   > The halves share the head, the cap and the analysis, and so every error in them.
# - [x] Left and right were swapped in the cap.
#   > Both halves would be mirrored alike, and agree as well as ever.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: analyse
# :class: exercise
# A faster carrier fits more wavelets into the same minute. Does it give a more repeatable result?
# For each carrier in `result.frequency.values`, go from `sensors` to the agreement of single
# connections between the halves. Store the numbers in the list `by_carrier`, and plot them.
# ```

# %% tags=["solution"]
leadfield, by_carrier = sensors.leadfield(grid), []
for f in result.frequency.values:
    signals = hipp2012.sources_at(sensors, leadfield, f).signals
    a, b = (orthogonalized_correlation(half)[pairs] for half in np.array_split(signals, 2, axis=1))
    by_carrier.append(np.corrcoef(a, b)[0, 1])

fig, ax = plt.subplots(figsize=(5.2, 2.4))
ax.plot(result.frequency, by_carrier, "o-")
ax.axhline(0, color=INK, lw=0.6)
ax.set(ylabel="Agreement of the halves", ylim=(-0.1, 0.5))
frequency_axis(ax)
show(
    fig,
    "The agreement is low at every carrier.",
    caption="**Agreement by carrier,** for single connections in the real recording.",
)

# %% tags=["solution", "remove-input"]
expect(max(by_carrier) < 0.4, "the halves agree poorly at every carrier")

# %% [markdown] tags=["solution"]
# No carrier rescues so short a recording. More wavelets mean less noise, but agreement also needs a
# pattern of coupling to agree on.

# %% tags=["check"]
with self_check():
    assert len(by_carrier) == len(result.frequency), "Give one number for each carrier."
    assert np.ptp(by_carrier) > 0.01, "Each carrier has source signals of its own."
    here = np.argmin(abs(result.frequency.values - carrier))
    ours = agreement["single connections"]
    assert abs(by_carrier[here] - ours) < 0.005, "At `carrier`, you should get what we got."

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Repeat the comparison of single connections in `halves` with the plain correlation, which is
# `np.corrcoef(np.log(np.abs(half)))`. Store the two halves' connections in the list `plain_edges`,
# and their agreement as `plain_agreement`. What does it say about which measure to use?
# ```

# %% tags=["solution"]
plain_edges = [np.corrcoef(np.log(np.abs(half)))[pairs] for half in halves]
plain_agreement = np.corrcoef(plain_edges)[0, 1]
print(f"{plain_agreement:.2f}")

# %% tags=["solution", "remove-input"]
expect(plain_agreement > single + 0.3, "the plain correlation repeats far better")

# %% [markdown] tags=["solution"]
# It repeats far better, because leakage decides which connections are high, and the head did not
# change between the halves. A reliable measure need not be a valid one.

# %% tags=["check"]
with self_check():
    assert np.shape(plain_edges) == (2, len(pairs[0])), "Take each connection once in each half."
    whole = result.plain_correlation.sel(frequency=carrier).mean()
    assert abs(np.mean(plain_edges) - whole) < 0.03, "The halves should be near the whole's mean."
    one, other = map(pd.Series, plain_edges)
    assert abs(plain_agreement - one.corr(other)) < 0.005, "Compare one half with the other."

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

# %% tags=["solution", "remove-input"]
expect(shuffled_mean < matrix.mean() / 3, "shuffling makes the mean several times smaller")

# %% [markdown] tags=["solution"]
# Yes, it is several times smaller than the peak that we expect. But it does not say why, since a
# person may really have weak coupling. And a tidier mistake would pass: the head is nearly
# symmetrical, so swapping left and right would mirror the map and leave its mean much the same.

# %% tags=["check"]
with self_check():
    assert abs(shuffled_mean) < 0.3, "Average the orthogonalised correlation, without its diagonal."
    assert abs(shuffled_mean - matrix.mean()) > 1e-4, "Move the data, and leave the names in place."

# %% [markdown]
# ## What to remember
#
# - Check names, types and positions first, against your lab book.
# - Read the report from the top: its notes, stretches and spectrum come before any map.
# - Split the recording. If its halves disagree, so would a second visit.
#
# ## References
#
# ```{footbibliography}
# ```
