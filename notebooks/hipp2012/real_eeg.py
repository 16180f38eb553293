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
# still be seen, and how do we tell it from wishful thinking?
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
from scipy.spatial.distance import cdist

import meegfc_data
from meegfc import InputWarning, analyze, orthogonalized_correlation, read_recording, record
from meegfc.analysis import prepare_recording
from meegfc.connectivity import shift_components, unmix
from meegfc.head import nearest, template
from meegfc.networks import GroupGraph, degree, strongest_edges
from meegfc.plots import (
    COLOURS,
    INK,
    WIDTH,
    brain_maps,
    explore_seed_maps,
    frequency_axis,
    mean_and_error,
    plot_spectra,
    say,
    self_check,
    shade_bad_stretches,
    show,
    use_style,
)
from meegfc.sources import prepare_sensors
from meegfc.spectral import octave_steps
from meegfc.stats import above_null_p, above_zero_p, peak_permutation_p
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
ax.set_title("The end of one recording, with 80 µV between traces")
show(fig, "Six EEG traces with ordinary activity, which turn flat for the last two seconds.")

# %% [markdown]
# This is the padding that did such damage in {doc}`../foundations/cleaning`. `read_recording` has
# marked it (grey), and every later step leaves it out. Here is a first number from what remains.

# %%
grid = template().grid(spacing)
settings = hipp2012.Settings(regularization=regularization)


def source_signals(raw, frequency):
    sensors = prepare_sensors(raw, "eeg")  # high-pass filter and average reference
    return hipp2012.sources_at(sensors, sensors.leadfield(grid), frequency, settings).signals


at_16_hz = np.nanmean(orthogonalized_correlation(source_signals(raw, 16)))
print(f"Mean correlation over all pairs of sources at 16 Hz: {at_16_hz:.3f}")

# %% [markdown]
# That is small, and we shall have to ask whether it could be chance. But first there is one more
# thing to look at: the power spectrum.

# %% tags=["hide-input"]
fig = plot_spectra([prepare_sensors(raw, "eeg")])
fig.set_size_inches(5.2, 2.9)
show(fig, "Power spectra of 19 channels, with an alpha peak and a notch at 50 Hz.")

# %% [markdown]
# Each thin line is a channel. Power falls with frequency, with a peak for the alpha rhythm, and
# then drops away into the authors' filters, among them a notch at the mains frequency of 50 Hz.
# There is nothing to analyse up there, so our carriers stop at 32 Hz.
#
# ## All subjects, all frequencies
#
# `prepare_recording` reads a file and applies the basic steps of {doc}`../foundations/cleaning`,
# which here mostly remove brief bursts of muscle activity. For each carrier, `summarize` then does
# what the earlier chapters did by hand: wavelets, a beamformer at every point of the grid, and the
# correlation of every pair. Without MRIs, everyone gets the same template head. The argument `null`
# asks for a control, which we shall need further down.

# %%
frequencies = octave_steps(2, 32, per_octave)
warnings.simplefilter("ignore", InputWarning)  # that 19 electrodes are few, which we know
options = {"spacing": spacing, "settings": settings, "null": null}
people = [hipp2012.summarize(prepare_recording(f), freqs=frequencies, **options) for f in files]
group = xr.concat(people, "subject").sel(modality="eeg")
dict(group.correlation.sizes)

# %% [markdown]
# The paper's first result needs no anatomy. Average each matrix over all its pairs, and plot that
# mean against the carrier.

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
together.set(title="Group mean and standard error", ylabel="Mean correlation")
together.legend(loc="upper left")
each.plot(frequencies, spectrum.T, color=ORTHOGONAL, lw=0.8, alpha=0.6)
each.set_title("Each subject, orthogonalised")
for ax in together, each:
    ax.axhline(0, color=INK, lw=0.6)
    frequency_axis(ax)
show(
    fig, "Plain correlation is high at every carrier. Orthogonalised correlation peaks near 11 Hz."
)

# %% tags=["remove-input"]
mean, plain_mean = spectrum.mean("subject"), plain_spectrum.mean("subject")
in_band = spectrum.idxmax("frequency").round(1).pipe(lambda f: (f >= 8) & (f <= 32))
at_16 = group.correlation.sel(frequency=16)
positive = (at_16 > 0).sum() / at_16.count()
record(
    mean_at_16=at_16.mean(), share_positive=positive, largest_p=above_zero_p(spectrum.values).max()
)
record(frequencies=frequencies, spectrum=mean, plain_spectrum=plain_mean, peak_frequency=peak)
say(
    f"The plain correlation stays between {plain_mean.min():.2f} and {plain_mean.max():.2f} at "
    "every carrier, as leakage would, since leakage is a matter of geometry. Without that "
    f"pedestal, the orthogonalised correlation rises from {mean[0]:.3f} at 2 Hz to "
    f"**{mean.max():.3f} at {peak:.3g} Hz**, and falls again. At 16 Hz it is "
    f"{mean.sel(frequency=16):.3f}, where the paper has 0.069. Subjects differ widely, but "
    f"{int(in_band.sum())} of the {len(files)} have their own peak within the paper's range of 8 "
    "to 32 Hz."
)

# %% [markdown]
# ## Could it be chance?
#
# These are small numbers, from a long chain of computations. A good habit is to feed the same chain
# with data in which the effect cannot exist. Such **surrogate** data should keep everything else.
# We add the same random angle to every channel's Fourier phase at each frequency:
#
# $$
# \tilde x_k(f) = x_k(f)\, e^{i\theta(f)}, \qquad \theta(f) \text{ uniform on } [0, 2\pi)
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
    fake.crop(tmax=min([*raw.annotations.onset, raw.times[-1]]) - 0.1)  # leaves out the padding
    return fake.apply_function(randomize_phases, channel_wise=False)


# %% [markdown]
# A second control asks whether our cleaning makes the result, by leaving it out.


# %%
def spectrum_of(recording):
    options = {"freqs": frequencies, "spacing": spacing, "regularization": regularization}
    result = analyze(recording, clean="none", **options)["envelope"].sel(modality="eeg")
    return result.correlation.mean(["seed", "source"])


surrogates = xr.concat([spectrum_of(surrogate_of(read_recording(f))) for f in files], "subject")
uncleaned = xr.concat([spectrum_of(file) for file in files], "subject")

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.9))
mean_and_error(ax, frequencies, spectrum, color=ORTHOGONAL, marker="o", label="recorded")
ax.plot(frequencies, uncleaned.mean("subject"), "--", color=ORTHOGONAL, label="not cleaned")
mean_and_error(ax, frequencies, surrogates, color=INK, marker="o", label="surrogates")
ax.axhline(0, color=INK, lw=0.6)
ax.set_ylabel("Mean orthogonalised correlation")
ax.legend()
frequency_axis(ax)
show(fig, "Surrogates stay near zero at every carrier, far below the recorded data.")

# %% tags=["remove-input"]
at_peak = spectrum.sel(frequency=peak), surrogates.sel(frequency=peak)
record(surrogate_spectrum=surrogates.mean("subject"), cleaned_spectrum=mean)
say(
    f"At the peak, the surrogates give {at_peak[1].mean():.3f} against {at_peak[0].mean():.3f}, "
    f"and the recording is above its surrogate in {int((at_peak[0] > at_peak[1]).sum())} of "
    f"{len(files)} subjects. So neither the pipeline nor steady phase coupling makes the peak. "
    f"Without cleaning it is {uncleaned.sel(frequency=peak).mean():.3f}, so the artefacts that we "
    "can detect add little to it."
)

# %% [markdown]
# ## Could it be leakage?
#
# The surrogates remove *all* waxing and waning, shared or not. But we saw in {doc}`seed_networks`
# that sources which wax and wane each by itself leave a false correlation, through leakage. With 19
# electrodes the leakage is wide. So we need a sterner control: data in which every source keeps its
# bursts and its leakage, and only the *timing between* sources is lost.
#
# We cannot reach the sources, but independent component analysis comes near them. It unmixes the
# sensors into components, as in {doc}`../foundations/cleaning`. We slide each component along in
# time by its own lag, wrapping its end round to its start, and mix them back. That is one draw of
# the **leakage null**.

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
show(fig, "The envelopes of five components, as recorded and after each was shifted in time.")

# %% [markdown]
# Every trace on the right is the one on its left, started at another moment. `summarize` has sent
# such draws through the whole pipeline, with a new beamformer for each, and averaged them.

# %%
null_spectrum = group.null_correlation.mean(["seed", "source"])

# %% tags=["hide-input"]
fig, (together, each) = plt.subplots(1, 2, figsize=(WIDTH, 3), width_ratios=[1.5, 1], sharey=True)
mean_and_error(together, frequencies, spectrum, color=ORTHOGONAL, marker="o", label="recorded")
mean_and_error(together, frequencies, null_spectrum, color=NULL, marker="o", label="leakage null")
together.set(title="Group mean and standard error", ylabel="Mean orthogonalised correlation")
together.legend(loc="upper left")
frequency_axis(together)
by_person = np.array([null_spectrum.sel(frequency=peak), spectrum.sel(frequency=peak)])
each.plot(["leakage null", "recorded"], by_person, color=PLAIN, lw=0.7)
for k, colour in enumerate([NULL, ORTHOGONAL]):
    each.plot(np.full(len(files), k), by_person[k], "o", color=colour)
each.set(title=f"Each subject at {peak:.3g} Hz", xlim=(-0.3, 1.3))
for ax in together, each:
    ax.axhline(0, color=INK, lw=0.6)
show(fig, "The leakage null stays low at every carrier. The recordings rise far above it.")

# %% tags=["remove-input"]
null_mean = null_spectrum.mean("subject")
record(null_spectrum=null_mean)
say(
    f"At the peak, the null gives **{by_person[0].mean():.3f} against {by_person[1].mean():.3f}**, "
    f"and at no carrier does it pass {null_mean.max():.3f}. The recording is above its null in "
    f"{np.sum(by_person[1] > by_person[0])} of {len(files)} subjects. So bursts and leakage "
    "explain only a small part of the peak. Separate sources in these people really do grow and "
    "fade together. This is the book's best evidence that the coupling is real."
)

# %% [markdown]
# The null has limits too. Anything that turns all the sources up and down at once, such as
# drowsiness or a shifting cap, is broken by the lags, and so counts as coupling. And a brain has
# far more sources than we have components, so the null does not rebuild the leakage right beside a
# seed. {doc}`../manual/audit` measures both.
#
# ## How fast?
#
# The paper found that the coupling is slow. We resolve it by time scale as in {eq}`covariation`,
# between its three pairs of sensory areas at 16 Hz, and subtract the leakage null.
# `hipp2012.measures` turns everyone's summaries into one number for each of the paper's claims,
# with a 95% interval over people. {doc}`The ledger <../ledger>` judges those.

# %%
measures = hipp2012.measures(people)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.7))
resolved = group.covariation.dropna("fluctuation")
mean_and_error(ax, resolved.fluctuation, resolved, color=ORTHOGONAL, marker="o")
ax.axhline(0, color=INK, lw=0.6)
ax.set(xscale="log", xlabel="Co-variation frequency (Hz)", ylabel="Correlation beyond the null")
ax.set_xticks([0.03, 0.1, 0.3, 1], [0.03, 0.1, 0.3, 1])
show(fig, "The correlation is highest for the slowest fluctuations, and fades towards 1 Hz.")

# %% tags=["remove-input"]
say(
    f"Fluctuations of five seconds or longer correlate by **{measures['slow_advantage']:.3f}** "
    "more than those faster than two seconds. From 1 to 1.6 Hz, "
    f"{measures['fast_covariation']:.3f} is left. The brackets hold the 95% intervals."
)

# %% [markdown]
# ## Where are the networks?
#
# Now for anatomy. We take the paper's three sensory seeds, each at its nearest grid point, and
# average their maps over subjects. The paper drew its maps at 16 Hz, and we use our own peak.

# %%
matrices = group.correlation.sel(frequency=peak).values  # (subject, seed, source)
seeds = {s: nearest(grid, hipp2012.SEEDS[f"left {s}"]) for s in hipp2012.SENSES}
partners = {s: nearest(grid, hipp2012.SEEDS[f"right {s}"]) for s in hipp2012.SENSES}
seed_maps = {sense: matrices[:, index].mean(axis=0) for sense, index in seeds.items()}

# %% tags=["hide-input"]
fig = brain_maps(
    {f"Left {sense} seed": values for sense, values in seed_maps.items()},
    grid,
    "Orthogonalised correlation",
    circles={f"Left {sense} seed": grid[index] for sense, index in seeds.items()},
    crosses={f"Left {sense} seed": grid[index] for sense, index in partners.items()},
)
show(fig, "Three broad group seed maps. Only the visual one peaks opposite its seed.")

# %% [markdown]
# In the paper, each seed (circle) has a distinct partner in the other hemisphere (cross). Here the
# visual seed has one, and the other two maps are broad and lean towards the back of the head.
#
# Choose other seeds below, by pointing at a slice or with the sliders. The slices are seen from
# above, with the nose up. The plain map follows its seed wherever it goes. The orthogonalised map
# keeps more of its shape, and fades as the seed moves forward.

# %% tags=["hide-input"]
at_own_peak = group.sel(frequency=peak).mean("subject")
both = {"Plain": at_own_peak.plain_correlation, "Orthogonalised": at_own_peak.correlation}
alt = "The group's plain and orthogonalised correlation with any seed, on horizontal slices."
explore_seed_maps(both, grid, seeds["visual"], alt)

# %% [markdown]
# The eye finds blobs in any smooth picture, so we use the paper's test: across subjects, is the
# correlation with the partner above the seed's average over the brain? Beside it is the mended
# test, which first subtracts each person's leakage null, and leaves out the 40 mm around the seed.

# %%
nulls = group.null_correlation.sel(frequency=peak).values
p_values, mended_p = {}, {}
for sense in hipp2012.SENSES:
    rows = matrices[:, seeds[sense]]
    excess = rows[:, partners[sense]] - np.nanmean(rows, axis=1)
    p_values[sense] = stats.ttest_1samp(excess, 0, alternative="greater").pvalue
    distances = np.linalg.norm(grid - grid[seeds[sense]], axis=1)
    mended_p[sense] = above_null_p(rows, nulls[:, seeds[sense]], distances)[partners[sense]]
    print(f"{sense:14} {excess.mean():+.3f}   p = {p_values[sense]:.2g}", end=", ")
    print(f"and by the mended test {mended_p[sense]:.2g}")

# %% tags=["remove-input"]
passed = [sense for sense, p in p_values.items() if p < 0.05 / 3]
record(homologous_p=p_values, pairs_above_average=len(passed))
say(
    "Allowing for three tests, the pairs that pass the paper's test are: "
    f"**{', '.join(passed) or 'none'}**. Those that pass the mended test are: "
    f"**{', '.join(s for s, p in mended_p.items() if p < 0.05 / 3) or 'none'}**. The visual "
    "cortices are only a few centimetres apart and sit in the middle of the alpha rhythm, so "
    "theirs is the pair that leakage helps most."
)

# %% [markdown]
# But we picked that carrier ourselves. The paper's claim is about 16 Hz, and it had far more
# sensors. So we test there, and give the pairs their best chance: the minimum norm, which suits few
# electrodes better ({doc}`../practice/how_many_electrodes`), and a second group of people who wore
# 64 electrodes for one minute with closed eyes.

# %%
others = meegfc_data.recordings("eegmmidb")[1::2][: len(files)]
dense = hipp2012.measures(
    [hipp2012.summarize(prepare_recording(file), freqs=[16], **options) for file in others]
)
pairs = [f"{sense}_pair" for sense in hipp2012.SENSES]
caps = {"19 electrodes": measures, "64 electrodes": dense}
table = {cap: [f"{found[pair]:+.3f}" for pair in pairs] for cap, found in caps.items()}
pd.DataFrame(table, pd.Index(hipp2012.SENSES, name="Above the brain average"))

# %% tags=["remove-input"]
record(measures=measures | {pair: dense[pair] for pair in pairs})
clear = {
    cap: ", ".join(s for s in hipp2012.SENSES if found[f"{s}_pair"].lower > 0) or "none"
    for cap, found in caps.items()
}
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
    z = np.nan_to_num(stats.zscore(stack, axis=2, nan_policy="omit"))
    between = np.einsum("sij,tij->st", z, z) / (len(grid) * (len(grid) - 1))
    return between[np.triu_indices(len(stack), 1)].mean()


reliabilities = {
    name: [reliability(group[name].sel(frequency=f).values) for f in frequencies]
    for name in ("plain_correlation", "correlation")
}

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.7))
axes[0].plot(frequencies, reliabilities["plain_correlation"], "o-", color=PLAIN)
axes[0].set(title="Plain", ylabel="Reliability between subjects", ylim=(0, 1))
axes[1].plot(frequencies, reliabilities["correlation"], "o-", color=ORTHOGONAL)
axes[1].set(title="Orthogonalised (a tenth of the scale)", ylim=(-0.005, 0.1))
for ax in axes:
    frequency_axis(ax)
show(fig, "Plain maps are very alike between subjects. Orthogonalised maps are barely alike.")

# %% tags=["remove-input"]
record(reliability=reliabilities["correlation"])
say(
    f"Plain maps agree between people at about {np.mean(reliabilities['plain_correlation']):.2f}. "
    "That is no virtue: everyone has the same electrodes and the same template, and hence the same "
    f"leakage. Orthogonalised maps agree at {max(reliabilities['correlation']):.2f} at best. A "
    "common pattern exists in the alpha and beta range, but it is a sliver of any one person's map."
)

# %% [markdown]
# So the missing partners say little against the paper. And after the average reference, 19
# electrodes give 18 independent signals, and our grid is an interpolation of those. Such recordings
# support a spectrum and a coarse map, and not fine anatomy.
#
# ## And the hubs?
#
# A hub pools a node's correlations with all the others, so it should survive noise better than a
# single pair does. We build the group's graph at each carrier, and test its degree against the
# shuffled maximum.

# %%
graphs = [GroupGraph(group.correlation.sel(frequency=f).values) for f in frequencies]
degrees = hipp2012.hub_measures(graphs)["degree"]  # (subject, carrier, node)
in_band = (frequencies >= 8) & (frequencies <= 23)
hub_maps = degrees[:, in_band].mean(axis=1)
_, corrected = peak_permutation_p(hub_maps, 10_000, rng)

log_power = 10 * np.log10(group.power.values).mean(axis=0)
loudness = (log_power - log_power.mean(axis=0))[in_band].mean(axis=0)

# %% tags=["hide-input"]
lpc = [hipp2012.HUBS["left LPC"], hipp2012.HUBS["right LPC"]]
fig = brain_maps(
    {"Degree, 8–23 Hz (%)": 100 * hub_maps.mean(axis=0), "Relative power, 8–23 Hz (dB)": loudness},
    grid,
    "",
    views=("left", "top", "right", "left medial"),
    shared=False,
    crosses=lpc,
)
show(fig, "Degree and alpha and beta power are both highest at the back of the brain.")

# %% tags=["remove-input"]
hubness = hub_maps.mean(axis=0)
top = grid[hubness.argmax()]
to_lpc, with_power = np.linalg.norm(top - lpc, axis=1).min(), np.corrcoef(hubness, loudness)[0, 1]
gradient = np.corrcoef(hubness, -grid[:, 1])[0, 1]
record(hub_to_lpc_mm=to_lpc, degree_power_correlation=with_power, posterior_gradient=gradient)
say(
    f"{np.sum(corrected < 0.05)} nodes pass the corrected test. Degree grows from the front to the "
    f"back (r = {gradient:.2f} with position), as it does in the paper. Its peak is {to_lpc:.0f} "
    "mm from the nearer of the paper's parietal hubs (crosses). But here degree correlates at "
    f"{with_power:.2f} with power. With 19 electrodes we cannot separate a hub from the loud "
    "alpha rhythm beside it."
)

# %% [markdown]
# The paper names a different hub for each band. To look for them with error bars, we give each
# person a graph of their own: the strongest tenth of what exceeds their leakage null, among the
# pairs that lie 40 mm or more apart.

# %%
beyond_null = (group.correlation - group.null_correlation).where(cdist(grid, grid) >= 40)
bands = {"MTL": (4, 6), "LPC": (8, 23), "sensorimotor": (32, 46)}
by_band = {}
for hub, (low, high) in bands.items():
    chosen = beyond_null.sel(frequency=slice(0.99 * low, 1.01 * high)).values
    by_band[hub] = np.mean([degree(strongest_edges(r)) for r in np.vstack(chosen)], axis=0)

# %% tags=["hide-input"]
titles = dict(zip(bands, ("Theta", "Alpha and beta", "Low gamma"), strict=True))
fig = brain_maps(
    {titles[hub]: 100 * values for hub, values in by_band.items()},
    grid,
    "Degree (%)",
    views=("left", "top", "right"),
    crosses={titles[h]: [hipp2012.HUBS[f"{s} {h}"] for s in ("left", "right")] for h in bands},
)
show(fig, "Degree in three bands, with the paper's hubs. Only alpha and beta have a clear pattern.")

# %% tags=["remove-input"]
theta, alpha, gamma = (measures[f"{hub}_hub_error"] for hub in bands)
say(
    f"The peaks miss the paper's hubs (crosses) by {theta:.0f} mm for theta, {alpha:.0f} mm for "
    f"alpha and beta, and {gamma:.0f} mm for gamma. With so few electrodes that neither confirms "
    "the hubs nor counts against them. The gradient from front to back survives without the "
    f"leakage, at r = {measures['posterior_gradient']:.2f}."
)

# %% [markdown]
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# `source_signals(raw, 16)` has one row for each grid point. What is the rank of this matrix?
# Store your answer as `rank` before you run the check.
# ```

# %% tags=["solution"]
rank = 19 - 1

# %% [markdown] tags=["solution"]
# Each source signal is a weighted sum of the electrodes, and the average reference makes those add
# up to zero. A finer grid gives a smoother picture, and no more information.

# %% tags=["check"]
with self_check():
    assert rank == np.linalg.matrix_rank(source_signals(raw, 16)), "Count the independent channels."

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
    assert 2 * reliability(matrices) < split_half < 1, "Averages should agree far better."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Imitate a subject who moves. Copy `raw` into `moved`, and multiply all channels by 10 for five
# seconds in the middle. What happens to the mean correlation at 16 Hz?
# ```

# %% tags=["solution"]
moved = raw.copy()
gain = np.where(np.abs(raw.times - raw.times.mean()) < 2.5, 10, 1)
moved.apply_function(lambda x: x * gain, picks="eeg")
print(f"{np.nanmean(orthogonalized_correlation(source_signals(moved, 16))):.2f}")

# %% [markdown] tags=["solution"]
# Anything that changes the power of many sources at once is, to this measure, a network. A group
# that fidgets more will seem better connected.

# %% tags=["check"]
with self_check():
    assert np.nanmean(orthogonalized_correlation(source_signals(moved, 16))) > 2 * at_16_hz

# %% [markdown]
# ## What to remember
#
# - Look at the traces first. Two seconds of padding can outweigh three minutes of brain.
# - Even with 19 electrodes, orthogonalised correlation peaks in the alpha and beta range, as in the
#   paper's MEG. In plain correlation, that peak is a small bump on top of leakage.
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
