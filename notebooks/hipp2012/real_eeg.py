# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   meegfc:
#     data: [eegmat, eegmmidb]
# ---

# %% [markdown]
# # Networks in real EEG
#
# So far, we have found what we had planted. Now the brains are real, and nobody knows the answer.
# {footcite:t}`hipp2012` had 275 MEG sensors, an MRI scan of each head and eight minutes of data. We
# have what a clinic has: 19 electrodes, no MRI and three minutes. How much of their result can
# still be seen, and how do we tell it from wishful thinking? We shall find their spectrum clearly,
# and their anatomy hardly at all.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to take real files to a group result, and to test which parts of it to believe.
#
# **You need** {doc}`seed_networks` and {doc}`hubs`. **It takes** about 45 minutes.
# The data are real: the resting recordings of the EEGMAT data set {footcite:p}`zyma2019`, and in
# one place those of EEGMMIDB {footcite:p}`schalk2004`. Both come from PhysioNet
# {footcite:p}`goldberger2000`, under the ODC-By 1.0 licence.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"  # "quick" takes the first six people
subjects = "book"  # or "all", which downloads the other recordings of the data set
spacing = 20.0  # of the source grid, in millimetres
per_octave = 2  # carrier frequencies
regularization = 0.05
null = 3  # draws of the leakage null for each person, 1 or more

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats
from scipy.ndimage import gaussian_filter1d

import meegfc_data
from meegfc import InputWarning, analyze, orthogonalized_correlation, read_recording, record
from meegfc.analysis import prepare_recording
from meegfc.connectivity import shift_components, unmix
from meegfc.head import nearest, template
from meegfc.networks import GroupGraph, degree
from meegfc.plots import (
    COLOURS,
    INK,
    WIDTH,
    brain_maps,
    expect,
    explore_seed_maps,
    frequency_axis,
    mean_and_error,
    plot_spectra,
    progress,
    say,
    self_check,
    shade_bad_stretches,
    show,
    use_style,
)
from meegfc.sources import prepare_sensors
from meegfc.spectral import octave_steps
from meegfc.stats import above_zero_p
from meegfc.studies import hipp2012

use_style()
rng = np.random.default_rng(seed)
EEG, PLAIN, ORTHOGONAL = COLOURS["eeg"], COLOURS["plain"], COLOURS["orthogonalised"]
NULL = COLOURS["null"]

# %% [markdown]
# ## Look before you compute
#
# The volunteers sat at rest before a task of mental arithmetic. The data set's authors have already
# filtered the recordings and removed the larger artefacts. We begin by looking at one.
# `read_recording` gives the channels their standard names and positions, and sets aside those that
# are not scalp electrodes.

# %%
files = meegfc_data.recordings("eegmat", subjects=None if subjects == "book" else subjects)
files = files[:6] if scale == "quick" else files
raw = read_recording(files[2])
print(*raw.copy().pick("eeg").ch_names)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 2.8))
shown = ["Fz", "C3", "C4", "Pz", "O1", "O2"]
for row, trace in enumerate(raw.get_data(shown, units="uV")):
    ax.plot(raw.times, trace - 80 * row, color=EEG, lw=0.7)
shade_bad_stretches(ax, raw)
ax.set_yticks(-80 * np.arange(len(shown)), shown)
ax.set(xlim=(raw.times[-1] - 8, raw.times[-1]), ylim=(-460, 60), xlabel="Time (s)")
show(
    fig,
    "Six EEG traces with ordinary activity, which turn flat for the last two seconds.",
    caption="""**The end of one real recording.** Six electrodes are shown, 80 µV apart. Grey marks
    a bad stretch.""",
)

# %% [markdown]
# This is the padding that did such damage in {doc}`../foundations/cleaning`. `read_recording` has
# marked it, and every later step leaves it out. Here is a first number from what remains.

# %%
grid = template().grid(spacing)
settings = hipp2012.Settings(regularization=regularization)


def source_signals(raw, frequency):
    sensors = prepare_sensors(raw, "eeg")  # high-pass filter and average reference
    return hipp2012.sources_at(sensors, sensors.leadfield(grid), frequency, settings).signals


at_16_hz = np.nanmean(orthogonalized_correlation(source_signals(raw, 16)))
print(f"Mean correlation over all pairs of sources at 16 Hz: {at_16_hz:.3f}")

# %% [markdown]
# That is small, and we shall have to ask whether it could be chance. But first, which carriers can
# these files support?

# %% tags=["hide-input"]
fig = plot_spectra([prepare_sensors(raw, "eeg")])
fig.set_size_inches(5.2, 2.9)
show(
    fig,
    "Power spectra of 19 channels, with an alpha peak and a notch at 50 Hz.",
    caption="""**The power spectrum of that real recording.** Thin lines are channels, and the black
    one is their median.""",
)

# %% [markdown]
# Power falls with frequency, apart from the alpha rhythm's peak, and then drops away into the data
# set's filters. There is nothing to analyse up there, so our carriers stop at 32 Hz.
#
# ## Coupling peaks in the alpha and beta range
#
# `prepare_recording` reads a file and applies the basic steps of {doc}`../foundations/cleaning`.
# For each carrier, `summarize` then does what the earlier chapters did by hand: wavelets, a
# beamformer at every point of the grid, and the correlation of every pair. Without MRIs, everyone
# gets the same template head. The argument `null` asks for a control, which we need further down.

# %%
frequencies = octave_steps(2, 32, per_octave)
warnings.simplefilter("ignore", InputWarning)  # that 19 electrodes are few, which we know
options = {"spacing": spacing, "settings": settings, "null": null}
people = [
    hipp2012.summarize(prepare_recording(f), freqs=frequencies, **options)
    for f in progress(files, "People")
]
group = xr.concat(people, "subject").sel(modality="eeg")
dict(group.correlation.sizes)

# %% [markdown]
# The paper found power most strongly coupled from 8 to 32 Hz. To check that, we need no anatomy. We
# average each matrix over all its pairs, and plot that mean against the carrier.

# %%
spectrum = group.correlation.mean(["seed", "source"])  # (subject, frequency)
plain_spectrum = group.plain_correlation.mean(["seed", "source"])
peak = float(spectrum.mean("subject").idxmax())

# %% tags=["hide-input", "readme"]
fig, (together, each) = plt.subplots(1, 2, figsize=(WIDTH, 3), sharey=True)
mean_and_error(together, frequencies, plain_spectrum, color=PLAIN, marker="o", label="plain")
mean_and_error(
    together, frequencies, spectrum, color=ORTHOGONAL, marker="o", label="orthogonalised"
)
together.set(title="The group", ylabel="Mean correlation")
together.legend(loc="center left", bbox_to_anchor=(0, 0.58))
each.plot(frequencies, spectrum.T, color=ORTHOGONAL, lw=0.8, alpha=0.6)
each.set_title("Each person, orthogonalised")
for ax in together, each:
    ax.axhline(0, color=INK, lw=0.6)
    frequency_axis(ax)
show(
    fig,
    "Plain correlation is high at every carrier. Orthogonalised correlation peaks near 11 Hz.",
    caption="""**Power correlation in real resting EEG, with 19 electrodes.** Each value is the mean
    over all pairs of sources. On the left, shading is one standard error over people.""",
)

# %% tags=["remove-input"]
mean, plain_mean = spectrum.mean("subject"), plain_spectrum.mean("subject")
own_peak = spectrum.idxmax("frequency").round(1)
in_range = (own_peak >= 8) & (own_peak <= 32)
at_16 = group.correlation.sel(frequency=16)
positive = (at_16 > 0).sum() / at_16.count()
record(
    mean_at_16=at_16.mean(), share_positive=positive, largest_p=above_zero_p(spectrum.values).max()
)
record(frequencies=frequencies, spectrum=mean, plain_spectrum=plain_mean, peak_frequency=peak)
expect(8 <= peak <= 16 and mean.max() > 1.5 * mean[0], "the coupling peaks for alpha and beta")
expect(plain_mean.min() > mean.max(), "plain correlation is high at every carrier")
say(
    f"The plain correlation stays between {plain_mean.min():.2f} and {plain_mean.max():.2f} at "
    "every carrier. Most of that is leakage, which is a matter of geometry. Without that "
    f"floor, the orthogonalised correlation rises from {mean[0]:.3f} at 2 Hz to "
    f"**{mean.max():.3f} at {peak:.3g} Hz**, and falls again. At 16 Hz it is "
    f"{mean.sel(frequency=16):.3f}, where the paper has 0.069. People differ widely, but "
    f"{int(in_range.sum())} of the {len(files)} have their own peak within the paper's range of 8 "
    "to 32 Hz."
)

# %% [markdown]
# ## Could it be chance?
#
# These are small numbers, from a long chain of computations. A good habit is to feed the same chain
# with data in which the effect cannot exist. Such **surrogate** data should keep everything else.
# At each frequency we draw a random angle $\theta$, and add it to every channel's Fourier phase:
#
# $$
# \tilde x_k(f) = x_k(f)\, e^{i\theta(f)}
# $$ (surrogate)
#
# Every channel $k$ keeps its spectrum, and every pair keeps its phase differences. So the leakage
# and any phase coupling remain, and the beamformer stays nearly the same. But bursts are smeared
# over the whole recording, so nothing grows and fades together any more.


# %%
def randomize_phases(x):
    fourier = np.fft.rfft(x)
    theta = rng.uniform(0, 2 * np.pi, fourier.shape[1])
    return np.fft.irfft(fourier * np.exp(1j * theta), x.shape[1])


def surrogate_of(raw):
    fake = raw.copy().pick("eeg")
    end = min([*raw.annotations.onset, raw.times[-1]])  # where the padding starts
    fake.crop(tmax=end - 0.1)
    return fake.apply_function(randomize_phases, channel_wise=False)


# %% [markdown]
# `analyze` sends each person's surrogate through the same wavelets, beamformer and correlations.


# %%
def spectrum_of(recording):
    options = {"freqs": frequencies, "spacing": spacing, "regularization": regularization}
    result = analyze(recording, clean="none", **options)["envelope"].sel(modality="eeg")
    return result.correlation.mean(["seed", "source"])


by_file = [spectrum_of(surrogate_of(read_recording(f))) for f in progress(files, "People")]
surrogates = xr.concat(by_file, "subject")

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.9))
mean_and_error(ax, frequencies, spectrum, color=ORTHOGONAL, marker="o", label="recorded")
mean_and_error(ax, frequencies, surrogates, color=NULL, marker="o", label="surrogates")
ax.axhline(0, color=INK, lw=0.6)
ax.set_ylabel("Orthogonalised correlation")
ax.legend()
frequency_axis(ax)
show(
    fig,
    "Surrogates stay near zero at every carrier, far below the recorded data.",
    caption="""**The real recordings and their surrogates.** Lines are means over all pairs and
    people, and shading is one standard error.""",
)

# %% tags=["remove-input"]
at_peak = spectrum.sel(frequency=peak), surrogates.sel(frequency=peak)
record(surrogate_spectrum=surrogates.mean("subject"), cleaned_spectrum=mean)
expect(abs(surrogates.mean("subject")).max() < mean.max() / 4, "the surrogates stay near zero")
say(
    f"At the peak, the surrogates give {at_peak[1].mean():.3f} against {at_peak[0].mean():.3f}, "
    f"and the recording is above its surrogate in {int((at_peak[0] > at_peak[1]).sum())} of "
    f"{len(files)} subjects. So neither the pipeline nor steady phase coupling makes the peak."
)

# %% [markdown]
# ## Could it be leakage?
#
# The surrogates remove *all* waxing and waning, shared or not. But we saw in {doc}`seed_networks`
# that sources which wax and wane each by itself leave a false correlation, through leakage. With 19
# electrodes the leakage is wide. So we need a sterner control: data in which every source keeps its
# bursts and its leakage, and only the *timing between* sources is lost.
#
# That is the **leakage null**. We cannot reach the sources, but independent component analysis
# comes near them. It unmixes the sensors into components, as in {doc}`../foundations/cleaning`. We
# slide each component along in time by its own lag, wrapping its end round to its start, and mix
# them back.

# %%
sensors = prepare_sensors(raw, "eeg")
components = unmix(sensors.operator @ sensors.data[:, sensors.good])
sources = hipp2012.sources_at(sensors, sensors.leadfield(grid), peak, settings)
z = sources.coefficients  # of the sensors, (channel, window)
z_null = shift_components(z, components, rng)

# %% tags=["hide-input"]
strength = np.linalg.norm(components.mixing, axis=0) * np.abs(components.unmixing @ z).mean(axis=1)
loudest = components.unmixing[np.argsort(-strength)[:5]]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.7), sharey=True)
panels = ("As recorded", z, EEG), ("Each moved by its own lag", z_null, NULL)
for ax, (title, version, colour) in zip(axes, panels, strict=True):
    for row, amplitude in enumerate(np.abs(loudest @ version)):
        smooth = gaussian_filter1d(amplitude, 4, mode="wrap")
        ax.plot(sources.times, stats.zscore(smooth) / 6 + row + 1, color=colour, lw=0.9)
    ax.set(title=title, xlabel="Time (s)")
axes[0].set(ylabel="Amplitude of component", yticks=range(1, 6))
show(
    fig,
    "The envelopes of five components, as recorded and after each was shifted in time.",
    caption="""**One draw of the leakage null, from a real recording.** These are the envelopes of
    its five loudest components. Each trace on the right is the one on its left, started at another
    moment.""",
)

# %% [markdown]
# `summarize` has sent such draws through the whole pipeline, and averaged them.

# %%
null_spectrum = group.null_correlation.mean(["seed", "source"])

# %% tags=["hide-input"]
fig, (together, each) = plt.subplots(1, 2, figsize=(WIDTH, 3), width_ratios=[1.5, 1], sharey=True)
mean_and_error(together, frequencies, spectrum, color=ORTHOGONAL, marker="o", label="recorded")
mean_and_error(together, frequencies, null_spectrum, color=NULL, marker="o", label="leakage null")
together.set(title="The group", ylabel="Orthogonalised correlation")
together.legend(loc="upper left")
frequency_axis(together)
by_person = np.array([null_spectrum.sel(frequency=peak), spectrum.sel(frequency=peak)])
each.plot(["leakage null", "recorded"], by_person, color=PLAIN, lw=0.7)
for k, colour in enumerate([NULL, ORTHOGONAL]):
    each.plot(np.full(len(files), k), by_person[k], "o", color=colour)
each.set(title=f"Each person, {peak:.3g} Hz", xlim=(-0.3, 1.3))
for ax in together, each:
    ax.axhline(0, color=INK, lw=0.6)
show(
    fig,
    "The leakage null stays low at every carrier. The recordings rise far above it.",
    caption="""**The real recordings and their leakage null.** Shading is one standard error. On the
    right, a line joins each person's two values.""",
)

# %% tags=["remove-input"]
null_mean = null_spectrum.mean("subject")
record(null_spectrum=null_mean)
expect(null_mean.max() < mean.max() / 3, "leakage explains only a small part of the peak")
gap = stats.ttest_rel(spectrum, null_spectrum).statistic
expect(gap[0] < 3.5, "the slowest carrier is a close call")
say(
    f"At the peak, the null gives **{by_person[0].mean():.3f} against {by_person[1].mean():.3f}**, "
    f"and the recording is above its null in {np.sum(by_person[1] > by_person[0])} of {len(files)} "
    "subjects. So bursts and leakage explain only a small part of the peak. At 2 Hz, the gap is "
    "too narrow to be sure of."
)

# %% [markdown]
# The rest need not all be networks. Anything that turns all the sources up and down at once, such
# as drowsiness or a shifting cap, is broken by the lags, and so counts as coupling. And a brain has
# far more sources than we have components, so the null does not rebuild the leakage right beside a
# seed. {doc}`../manual/audit` measures both.
#
# ## How fast?
#
# The paper found that the coupling is slow. We resolve it by time scale as in {eq}`covariation`,
# between its three pairs of sensory areas at 16 Hz, and subtract the leakage null. For these pairs
# alone, `summarize` replaces the beamformer with the {term}`minimum norm`, which suits few
# electrodes better. It finds the weakest currents that explain the data.
#
# `hipp2012.measures` gives a number for each of the paper's claims, with its 95% interval in
# brackets.

# %%
measures = hipp2012.measures(people)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.7))
resolved = group.covariation.dropna("fluctuation")
mean_and_error(ax, resolved.fluctuation, resolved, color=ORTHOGONAL, marker="o")
ax.axhline(0, color=INK, lw=0.6)
ax.set(xscale="log", xlabel="Co-variation frequency (Hz)", ylabel="Correlation beyond the null")
ax.set_xticks([0.03, 0.1, 0.3, 1, 3], [0.03, 0.1, 0.3, 1, 3])
show(
    fig,
    "The correlation is highest for slow fluctuations, and fades towards 1 Hz.",
    caption="""**The time scale of coupling in real EEG,** from the minimum norm. The line is the
    mean over three pairs and all people, and shading is one standard error.""",
)

# %% tags=["remove-input"]
expect(measures["slow_advantage"].lower > 0, "slow fluctuations correlate more than fast ones")
say(
    f"Fluctuations of five seconds or longer correlate by **{measures['slow_advantage']:.3f}** "
    "more than those faster than two seconds. From 1 to 1.6 Hz, "
    f"{measures['fast_covariation']:.3f} is left."
)

# %% [markdown]
# ## Are the twins there?
#
# In the paper, each sensory {term}`seed` had a distinct partner in the other hemisphere. We take
# the same three seeds, and average their beamformer maps over people, at our own peak's carrier.

# %%
matrices = group.correlation.sel(frequency=peak).values  # (subject, seed, source)
seeds = {s: nearest(grid, hipp2012.SEEDS[f"left {s}"]) for s in hipp2012.SENSES}
partners = {s: nearest(grid, hipp2012.SEEDS[f"right {s}"]) for s in hipp2012.SENSES}
seed_maps = {sense: matrices[:, index].mean(axis=0) for sense, index in seeds.items()}

# %% tags=["hide-input"]
fig = brain_maps(
    {sense.capitalize(): values for sense, values in seed_maps.items()},
    grid,
    "Orthogonalised correlation",
    views=("top",),
    columns=3,
)
for ax, sense in zip(fig.axes, hipp2012.SENSES, strict=False):
    for index, marker in (seeds[sense], "o"), (partners[sense], "s"):
        place = grid[index, :2] + [77, 17]  # on the page, however deep the point lies
        ax.plot(*place, marker, ms=11, mfc="none", mec=INK, mew=3)
        ax.plot(*place, marker, ms=11, mfc="none", mec="white", mew=1.2)
fig.set_size_inches(WIDTH, 2.8)
to_peak = {s: np.linalg.norm(grid[np.nanargmax(seed_maps[s])] - grid[partners[s]]) for s in seeds}
for values in seed_maps.values():
    expect(np.nanmean(values[grid[:, 1] > 20]) < np.nanmean(values), "the front is weakest")
expect(to_peak["visual"] < 30, "the visual map peaks near the partner")
expect(min(to_peak["auditory"], to_peak["somatosensory"]) > 30, "the other maps peak elsewhere")
show(
    fig,
    "Three broad group seed maps. Only the visual one peaks opposite its seed.",
    caption="""**Group seed maps from real EEG,** seen from above. Circles are the seeds, and
    squares their twins. The auditory ones lie well below this surface.""",
)

# %% [markdown]
# All three maps are broad, and weakest at the front. The auditory one is bright on both sides, but
# only the visual one has its highest point near its twin.
# Choose other seeds below, by pointing at a slice or with the sliders. The plain map follows its
# seed wherever it goes, while the orthogonalised one fades as the seed moves forward.

# %% tags=["hide-input"]
at_own_peak = group.sel(frequency=peak).mean("subject")
both = {"Plain": at_own_peak.plain_correlation, "Orthogonalised": at_own_peak.correlation}
alt = "The group's plain and orthogonalised correlation with any seed, on horizontal slices."
by_seed = at_own_peak.correlation.mean("source")
expect(np.corrcoef(by_seed, grid[:, 1])[0, 1] < -0.4, "the maps fade as the seed moves forward")
explore_seed_maps(both, grid, seeds["visual"], alt)

# %% [markdown]
# The eye finds blobs in any smooth picture, so we use the paper's test: across people, is the
# correlation with the twin above the seed's average over the brain?

# %%
p_values = {}
for sense in hipp2012.SENSES:
    rows = matrices[:, seeds[sense]]
    excess = rows[:, partners[sense]] - np.nanmean(rows, axis=1)
    p_values[sense] = stats.ttest_1samp(excess, 0, alternative="greater").pvalue
    print(f"{sense:14} {excess.mean():+.3f}   p = {p_values[sense]:.2g}")

# %% tags=["remove-input"]
passed = [sense for sense, p in p_values.items() if p < 0.05 / 3]
record(homologous_p=p_values, pairs_above_average=len(passed))
expect(min(p_values, key=p_values.get) == "visual", "the visual pair does best")
say(
    "Allowing for three tests, the pairs that pass are: "
    f"**{', '.join(passed) or 'none'}**. The visual pair does best, but we picked this carrier "
    "ourselves, and left the leakage in."
)

# %% [markdown]
# A fairer test uses the paper's 16 Hz and the minimum norm, and subtracts the leakage null. We add
# a second group of people, who wore 64 electrodes for one minute with closed eyes. The table shows
# how far each pair lies above its brain average. We list the visual pair because the paper does,
# but would not trust a pass: its seeds are under 40 mm apart, where the null misses some leakage.

# %% tags=["hide-input"]
others = meegfc_data.recordings("eegmmidb")[1::2][: len(files)]  # the runs with closed eyes
dense = hipp2012.measures(
    [
        hipp2012.summarize(prepare_recording(file), freqs=[16], **options)
        for file in progress(others, "People")
    ]
)
pairs = [f"{sense}_pair" for sense in hipp2012.SENSES]
caps = {"19 electrodes": measures, "64 electrodes": dense}
table = {cap: [f"{found[pair]:+.3f}" for pair in pairs] for cap, found in caps.items()}
pd.DataFrame(table, hipp2012.SENSES)

# %% tags=["remove-input"]
record(measures=measures | {pair: dense[pair] for pair in pairs})
clear = {
    cap: ", ".join(s for s in hipp2012.SENSES if found[f"{s}_pair"].lower > 0) or "none"
    for cap, found in caps.items()
}
expect(clear["64 electrodes"] == "none", "no twins stand out with 64 electrodes")
say(
    f"The pairs whose whole interval lies above zero are: with 19 electrodes, "
    f"**{clear['19 electrodes']}**, and with 64, **{clear['64 electrodes']}**."
)

# %% [markdown]
# A failed test may mean that there is no effect, or that the measurement is too noisy to show one.
# So how noisy are these maps? If they hold any pattern that is common to people, then two
# different people's maps of the same seed should correlate. That correlation is the
# **reliability** of the pattern.


# %%
def reliability(stack):
    """Correlation between different subjects' seed maps, averaged over seeds and pairs."""
    z = np.nan_to_num(stats.zscore(stack, axis=2, nan_policy="omit"))  # standardises each map
    between = np.corrcoef([person.ravel() for person in z])
    return between[np.triu_indices(len(stack), 1)].mean()


reliabilities = {}
for name in "plain_correlation", "correlation":
    reliabilities[name] = [reliability(group[name].sel(frequency=f).values) for f in frequencies]

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.7))
axes[0].plot(frequencies, reliabilities["plain_correlation"], "o-", color=PLAIN)
axes[0].set(title="Plain", ylabel="Reliability", ylim=(0, 1))
axes[1].plot(frequencies, reliabilities["correlation"], "o-", color=ORTHOGONAL)
axes[1].set(title="Orthogonalised", ylim=(-0.005, 0.1))
for ax in axes:
    frequency_axis(ax)
show(
    fig,
    "Plain maps are very alike between subjects. Orthogonalised maps are barely alike.",
    caption="""**How alike two people's real seed maps are.** The right axis covers a tenth of the
    left one.""",
)

# %% tags=["remove-input"]
record(reliability=reliabilities["correlation"])
expect(min(reliabilities["plain_correlation"]) > 0.5, "plain maps are very alike")
expect(0.02 < max(reliabilities["correlation"]) < 0.1, "orthogonalised maps are barely alike")
expect(8 <= frequencies[np.argmax(reliabilities["correlation"])] <= 32, "alpha and beta are best")
expect(0.4 < measures["plain_decay"].value < 0.6, "distance explains about half of a plain map")
say(
    f"Plain maps agree between people at about {np.mean(reliabilities['plain_correlation']):.2f}. "
    "That is no virtue: everyone has the same electrodes and template, and hence the same leakage. "
    f"Distance alone explains {measures['plain_decay'].value:.0%} of their variance at 16 Hz. "
    f"Orthogonalised maps agree at {max(reliabilities['correlation']):.2f} at best. A common "
    "pattern exists in the alpha and beta range, but it is a sliver of any one person's map."
)

# %% [markdown]
# So the missing twins say little against the paper. Such recordings support a spectrum and a coarse
# map, and not fine anatomy.
#
# ## And the hubs?
#
# A hub pools a node's correlations with all the others, so it should survive noise better than a
# single pair does. From the beamformer's matrices we build a graph at each carrier from 8 to 23 Hz,
# where the paper has its parietal hub, and set the {term}`degree` beside the power.

# %%
in_band = (frequencies >= 8) & (frequencies <= 23)
graphs = [GroupGraph(group.correlation.sel(frequency=f).values) for f in frequencies[in_band]]
hub_maps = np.mean([graph.jackknife({"degree": degree})["degree"] for graph in graphs], axis=0)

log_power = 10 * np.log10(group.power.values).mean(axis=0)
loudness = (log_power - log_power.mean(axis=0))[in_band].mean(axis=0)

# %% tags=["hide-input"]
lpc = [hipp2012.HUBS["left LPC"], hipp2012.HUBS["right LPC"]]
fig = brain_maps(
    {"Degree (%)": 100 * hub_maps.mean(axis=0), "Relative power (dB)": loudness},
    grid,
    "",
    views=(f"z={grid[hub_maps.mean(axis=0).argmax(), 2]:g}",),
    columns=2,
    shared=False,
)
fig.set_size_inches(WIDTH, 3.2)
show(
    fig,
    "Degree and alpha and beta power are both highest at the back of the brain.",
    caption="""**Degree and power from 8 to 23 Hz, in real EEG.** The slice passes through the
    node of highest degree, and is seen from above, nose up.""",
)

# %% tags=["remove-input"]
hubness = hub_maps.mean(axis=0)
top = grid[hubness.argmax()]
to_lpc, with_power = np.linalg.norm(top - lpc, axis=1).min(), np.corrcoef(hubness, loudness)[0, 1]
gradient = np.corrcoef(hubness, -grid[:, 1])[0, 1]
record(hub_to_lpc_mm=to_lpc, degree_power_correlation=with_power, posterior_gradient=gradient)
expect(gradient > 0.4 and measures["posterior_gradient"].lower > 0, "degree grows towards the back")
expect(with_power > 0.5, "degree and power have much the same map")
theta, alpha, gamma = (measures[f"{hub}_hub_error"] for hub in ("MTL", "LPC", "sensorimotor"))
expect(abs(top[0]) < 15 and top[1] < -70, "degree peaks on the occipital midline")
expect(alpha.upper - alpha.lower > 30, "the peak's place is unsteady")
say(
    f"As in the paper, degree grows towards the back (r = {gradient:.2f} with position). Its sharp "
    f"peak is on the occipital midline, {to_lpc:.0f} mm from the paper's hub. But degree also "
    f"correlates at {with_power:.2f} with power, so this may be just the loud alpha rhythm.\n\n"
    "Nor is the peak as firm as it looks. We subtract the leakage null, and resample the people "
    f"to get an interval. It then misses the paper's hub by {alpha:.0f} mm. (A peak jumps between "
    "a few grid points, so its estimate can lie at the interval's very end.) Theta's misses by "
    f"{theta:.0f} mm, and gamma's, at 32 Hz, by {gamma:.0f} mm. Such recordings can neither "
    "confirm the hubs nor count against them."
)

# %% [markdown]
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# The recordings lie far above their phase-randomised surrogates. Why do we still need the leakage
# null?
#
# - [ ] The surrogates have no leakage in them.
#   > They keep every phase difference between channels, and so all the leakage.
# - [x] The surrogates have no bursts to leak.
#   > The false correlation that survives orthogonalising needs both leakage and modulation.
# - [ ] The surrogates have a different power spectrum.
#   > Only the phases were changed. Every channel keeps its spectrum.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# You replace every recording with its surrogate. What happens to the reliability of the plain maps?
#
# - [x] It stays high.
#   > Surrogates keep the leakage, on which the maps agree. A reliable measure can still be wrong.
# - [ ] It falls to zero, since the networks are gone.
#   > Plain maps need no networks to agree. Each has a blob around its seed.
# - [ ] It rises to 1, since only leakage is left.
#   > Each map still has its chance errors, and each person's data make a different beamformer.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# `source_signals(raw, 16)` has one row for each grid point. What is the {term}`rank` of this
# matrix, the number of independent signals in it? Store your answer as `rank`.
# ```

# %% tags=["solution"]
rank = 19 - 1

# %% [markdown] tags=["solution"]
# Each source signal is a weighted sum of the electrodes, and the average reference makes those add
# up to zero. A finer grid gives a smoother picture, and no more information.

# %% tags=["check"]
with self_check():
    assert rank == np.linalg.matrix_rank(source_signals(raw, 16)), "Follow the steps from the cap."

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Averaging subjects raises reliability. Split them into odd and even, average the `matrices` of
# each half, and store the reliability of these two averages as `split_half`.
# ```

# %% tags=["solution"]
halves = np.array([matrices[0::2].mean(axis=0), matrices[1::2].mean(axis=0)])
split_half = reliability(halves)
print(f"single subjects {reliability(matrices):.2f}; averages of half the group {split_half:.2f}")

# %% [markdown] tags=["solution"]
# The common pattern adds up while the noise averages out. Even so, another group of this size would
# give a visibly different picture.

# %% tags=["check"]
with self_check():
    assert 2 * reliability(matrices) < split_half < 1, "Give `reliability` two matrices."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Imitate a subject who moves. Multiply all channels of a copy of `raw` by a gain, for five seconds
# in the middle. For gains of 1, 2, 5 and 10, store the mean correlation at 16 Hz in the list
# `by_gain`, and plot it. How does it compare with the group's peak?
# ```

# %% tags=["solution"]
gains, by_gain = [1, 2, 5, 10], []
moving = np.abs(raw.times - raw.times.mean()) < 2.5
for gain in gains:
    moved = raw.copy()
    moved[:, :] = raw.get_data() * np.where(moving, gain, 1)
    by_gain.append(np.nanmean(orthogonalized_correlation(source_signals(moved, 16))))

fig, ax = plt.subplots(figsize=(5.2, 2.6))
ax.plot(gains, by_gain, "o-", color=ORTHOGONAL)
ax.axhline(spectrum.mean("subject").max(), color=INK, ls="--", label="the group's peak")
ax.set(xlabel="Gain during five seconds", ylabel="Mean correlation", ylim=(0, None))
ax.legend(loc="upper left")
expect(by_gain[-1] > 1.5 * spectrum.mean("subject").max(), "the movement outdoes the group's peak")
show(
    fig,
    "The mean correlation rises with the gain, and passes the group's peak.",
    caption="**A real recording with a simulated movement,** at 16 Hz.",
)

# %% [markdown] tags=["solution"]
# Anything that changes the power of many sources at once is, to this measure, a network. A group
# that fidgets more will seem better connected.

# %% tags=["check"]
with self_check():
    assert len(by_gain) == 4 and np.isclose(by_gain[0], at_16_hz), "Start from `raw` each time."
    assert by_gain[-1] > 2 * at_16_hz, "Scale only the five seconds, and not the whole recording."

# %% [markdown]
# ## An open problem
#
# ```{admonition} Is coupling a trait of the person?
# :class: problem
# Some of these people are far more strongly coupled than others. Would they be so again a minute
# later? And is it more than the loudness of their rhythm? Allow an hour.
#
# 1. Read each of the `files` with `read_recording`, and `crop` copies to its two halves.
# 2. For each half, get `z = source_signals(half, peak)`. Note the mean of
#    `orthogonalized_correlation(z)`, and the mean log power of `z` less that at 4 Hz, as a measure
#    of loudness.
# 3. **Plot** the second half's coupling against the first's, with a dot for each person, coloured
#    by loudness.
# 4. Correlate the people's ranks in the two halves (`stats.spearmanr`). Then remove a straight-line
#    fit on loudness from each half's coupling, and correlate what is left. Repeat it all at 16 Hz.
#
# **Finding or noise?** Shuffle the people of one half a few thousand times. A finding beats 95% of
# the shuffled correlations, and survives leaving out any one person. Even then, both halves share
# one cap and one sitting. What recording would you need before you called it a trait?
# ```
#
# ## What to remember
#
# - Look at the traces first. Two seconds of padding can outweigh three minutes of brain.
# - Even with 19 electrodes, orthogonalised correlation peaks in the alpha and beta range, as in the
#   paper's MEG. In plain correlation, it is a small bump on a high floor of leakage.
# - The peak is far above the leakage null, in which every source keeps its bursts and its leakage.
# - Nulls and reliability tell you which parts of a result to believe: here the spectrum, and not
#   the details of the maps.
#
# To run this analysis on a recording of your own, see {doc}`../manual/analyze`.
#
# ## References
#
# ```{footbibliography}
# ```
