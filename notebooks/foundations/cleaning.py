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
# # Cleaning a recording
#
# We count two places as connected if their rhythms grow and fade together. Now clench your jaw.
# Power rises at every electrode at the same moment, and falls when you let go. By our own
# definition, you have just made a network. This chapter measures how much false connectivity such
# artefacts cause, removes them, and checks each step against what we planted.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to find bad channels, bad stretches and artefact components, what each remedy
# costs, and why silence is the worst artefact of all.
#
# **You need** {doc}`wavelets_and_beamformers` and {doc}`simulated_cohort`. **It takes** about an
# hour. All data are simulated, except in one section that uses a real recording of the EEGMAT data
# set {footcite:p}`zyma2019,goldberger2000`, under the ODC-By 1.0 licence.
# ```

# %% tags=["parameters"]
seed = 0
duration = 240.0  # seconds
cap = "1010-32"

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import mne
import numpy as np

import meegfc_data
from meegfc import orthogonalized_correlation, read_recording, record, simulate_subject
from meegfc.head import template
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    SKY,
    WIDTH,
    frequency_axis,
    say,
    self_check,
    shade_bad_stretches,
    show,
    use_style,
)
from meegfc.preprocessing import clean, filtered, split_band_ica, sss, synchronize, whole_band_ica
from meegfc.recording import annotated, good_samples, runs
from meegfc.simulation import Size, outside_pattern, split_systems
from meegfc.sources import prepare_sensors
from meegfc.spectral import octave_steps, power_spectrum, wavelet_transform
from meegfc.studies import hipp2012

use_style()
warnings.filterwarnings(
    "ignore", "At .* all signals are nearly flat"
)  # we show its harm on purpose
mne.set_log_level("error")
EEG, MEG = COLOURS["eeg"], COLOURS["meg"]

# %% [markdown]
# ## A network made of muscle
#
# We simulate the EEG of a brain with *no* coupling, so that any connection we find is false. Then
# we simulate it again with artefacts. The brain does exactly the same both times.

# %%
setup = {"meg": None, "eeg": cap, "duration": duration, "coupling": 0}
pure = simulate_subject(seed, **setup).raw
subject = simulate_subject(seed, **setup, artefacts=True)
dirty, planted = subject.raw, subject.truth.artefacts
sfreq = dirty.info["sfreq"]
planted.bad_channels

# %% tags=["hide-input"]
start = max(planted.bursts[0, 0] - 6, 0)
sound = [name for name in ["Fp1", "F7", "T8", "Cz", "O1"] if name not in planted.bad_channels]
shown = [*sound, *planted.bad_channels, "EOG", "ECG"]
fig, ax = plt.subplots(figsize=(WIDTH, 3.8))
for row, name in enumerate(shown):
    shrink, colour = {"EOG": (2.5, GREY), "ECG": (8, GREY)}.get(name, (1, EEG))
    ax.plot(dirty.times, dirty.get_data(name)[0] * 1e6 / shrink - 200 * row, color=colour, lw=0.5)
labels = [f"{n} ({planted.bad_channels[n]})" if n in planted.bad_channels else n for n in shown]
ax.set_yticks(-200 * np.arange(len(shown)), labels)
ax.set(xlim=(start, start + 10), xlabel="Time (s)")
ax.set_title("Simulated EEG, with 200 µV between traces (EOG and ECG reduced)")
show(fig, "Ten seconds of EEG with blinks, a burst of muscle, a noisy channel and a dead one.")

# %% [markdown]
# Blinks are the slow bumps at the forehead, which the eye channel (EOG) shows best. The dark patch
# is a burst of muscle activity. Harder to see are the muscles' steady tone, the heartbeat (plain in
# the heart channel, ECG) and the hum of the mains.
#
# To measure their harm we use the **orthogonalised** power correlation, a version that discounts
# the leakage of one source into several signals. {doc}`../hipp2012/orthogonalization` derives it.
# For now it is enough that it should be zero for this brain. We average it over all pairs, once of
# electrodes and once of beamformer outputs.

# %%
grid, carriers = template().grid(spacing=20), octave_steps(2, 64, per_octave=2)


def mean_correlation(raw, frequencies=carriers):
    """Between electrodes and between sources, at each frequency: (2, n_frequencies)."""
    eeg = prepare_sensors(raw, "eeg")  # leaves out whatever is marked as bad
    x, leadfield, means = eeg.data - eeg.data.mean(axis=0), eeg.leadfield(grid), []
    for f in frequencies:
        electrodes = wavelet_transform(x, eeg.sfreq, f, good=eeg.good).values
        sources = hipp2012.sources_at(eeg, leadfield, f).signals
        means.append([np.nanmean(orthogonalized_correlation(z)) for z in (electrodes, sources)])
    return np.transpose(means)


false = {"no artefacts": mean_correlation(pure), "all artefacts": mean_correlation(dirty)}
for kind in "blinks", "muscle":
    with_one = mne.io.RawArray(pure.get_data() + planted.signal(kind), pure.info)
    false[f"only {kind}"] = mean_correlation(with_one)


# %% tags=["hide-input"]
def plot_false(colours):
    fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.9), sharey=True)
    for k, (ax, title) in enumerate(zip(axes, ["electrodes", "sources"], strict=True)):
        ax.axhline(0, color=GREY, lw=0.6)
        for name, colour in colours.items():
            look = {"lw": 6, "alpha": 0.4} if name == "no artefacts" else {"marker": "o"}
            ax.plot(carriers, false[name][k], color=colour, label=name, **look)
        ax.set_title(f"Between {title}")
        frequency_axis(ax)
    axes[0].set_ylabel("False correlation")
    axes[1].legend(loc="upper left")
    return fig


fig = plot_false({"no artefacts": GREY, "only blinks": SKY, "only muscle": ORANGE})
show(fig, "Blinks raise the correlation at low frequencies and muscle at high ones.")

# %% tags=["remove-input"]
record(false_at_64_hz={name: values[:, -1] for name, values in false.items()})
say(
    "The grey bands show what chance alone does. Between electrodes, blinks reach "
    f"**{false['only blinks'][0].max():.2f}** at low frequencies, and muscle reaches "
    f"**{false['only muscle'][0].max():.2f}** at high ones. Real networks are often no "
    "stronger. The beamformer cancels loud patterns from outside the brain, so the blinks sink to "
    f"about the level of chance, but muscle keeps {false['only muscle'][1, -1]:.2f} at "
    f"{carriers[-1]:.0f} Hz."
)

# %% [markdown]
# Why does muscle survive? It is not one source that leaks everywhere. It is many, each with its own
# waveform, under one common tension $g(t)$. Where muscle dominates, the coefficient of signal $i$
# is $X_i(t) = g(t)\,N_i(t)$, with independent noise $N_i$, and so
#
# $$
# \log |X_i|^2 = \log g^2 + \log |N_i|^2 .
# $$ (shared-gain)
#
# The first term is the same in every signal. That is a true correlation of power, and no measure
# of connectivity can know that it is not the brain's.
#
# ## The loudest artefact is silence
#
# Equation {eq}`shared-gain` holds a warning. A burst of ten times the amplitude raises the log
# power by 20 dB, but as $g$ nears zero it *falls* without limit. Some files end in a little
# padding, which is all but flat. Here is a real one, which its authors had already cleaned.

# %% tags=["real-data"]
real = read_recording(meegfc_data.recordings("eegmat", subjects=[3])[0])  # marks it as BAD_flat
unmarked = real.copy().set_annotations(None)
with_padding = mean_correlation(unmarked, [16])[1, 0]
without_padding = mean_correlation(real, [16])[1, 0]

# %% tags=["hide-input", "real-data"]
z, times = wavelet_transform(real.get_data(["F3", "P4"]), real.info["sfreq"], 16)
level = 10 * np.log10(np.abs(z) ** 2 / np.median(np.abs(z) ** 2))
flat = annotated(real, "BAD_flat")[real.time_as_index(times)]
fig, (course, cloud) = plt.subplots(1, 2, figsize=(WIDTH, 2.7), width_ratios=[2, 1], sharey=True)
course.plot(times, level[0], color=EEG, lw=0.6)
shade_bad_stretches(course, real)
course.set(title="Real EEG at 16 Hz", xlabel="Time (s)", ylabel="Power at F3 (dB)")
cloud.plot(*level[::-1, ~flat], ".", color=EEG, ms=2, label="brain")
cloud.plot(*level[::-1, flat], ".", color=INK, label="padding")
cloud.set(title="One dot per window", xlabel="Power at P4 (dB)")
cloud.legend(loc="upper left", handletextpad=0, borderaxespad=0)
show(fig, "Log power plunges in the last seconds, which form a distant cluster in a scatter plot.")

# %% tags=["remove-input", "real-data"]
record(with_padding=with_padding, without_padding=without_padding)
say(
    f"A few black dots, {flat.mean():.1%} of the windows, lie so far out that they decide "
    f"the correlation. Its mean between sources is **{without_padding:.2f}** without them and "
    f"**{with_padding:.2f}** with them."
)

# %% [markdown]
# So flat stretches are marked first, before a filter can smear them, and every filter starts afresh
# at the edge of a marked stretch. The filters are a high-pass at 0.5 Hz and a notch at the mains
# frequency and its harmonics.
#
# ## Bad channels
#
# Every source is seen by several electrodes, so a healthy channel should have a neighbour that
# resembles it. A broken one has none. That is the first of three criteria of
# {footcite:t}`coquelet2020`: in each second, below 40 Hz, a channel's best correlation with any
# other should reach 0.4. The others are too large an amplitude, and too large a share of high
# frequencies.

# %%
slow = dirty.copy().pick("eeg").filter(1, 40).get_data()
seconds = np.split(slow[:, : int(duration) * int(sfreq)], int(duration), axis=1)
others = 1 - np.eye(len(slow))
best_match = np.median([np.abs(np.corrcoef(x) * others).max(axis=1) for x in seconds], axis=0)
amplitude = np.median([x.std(axis=1) for x in seconds], axis=0)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.8))
ax.semilogx(amplitude * 1e6, best_match, "o", color=EEG)
for name, fault in planted.bad_channels.items():
    k = dirty.ch_names.index(name)
    point = amplitude[k] * 1e6, best_match[k]
    ax.plot(*point, "o", mfc="none", color=INK, ms=10)
    ax.annotate(f"planted: {fault}", point, (0, -17), textcoords="offset points", ha="center")
ax.axhline(0.4, color=GREY, ls="--", lw=1)
ax.set_xticks([1, 3, 10, 30], ["1", "3", "10", "30"])
ax.set(xlabel="Amplitude, 1–40 Hz (µV)", ylabel="Best correlation", xlim=(0.6, 60), ylim=(0, 1))
show(fig, "Healthy channels cluster at high correlation, and the two planted ones lie far below.")

# %% [markdown]
# Each dot is a channel, and the two that we broke stand apart. The helper `clean` applies all three
# criteria, up to three times over, along with the other basic steps. It returns a cleaned copy and
# a report.

# %%
basic, report = clean(dirty)
print(report)

# %% [markdown]
# It also rebuilds the bad channels from their neighbours, but keeps them marked. A rebuilt channel
# holds nothing new, and it is not quite what the lead field predicts for its position, so the
# beamformer does without it.
#
# ## Bad stretches
#
# {footcite:t}`hipp2012` looked through their recordings, and left out the stretches in which the
# eyes moved or muscles were very active. `clean` compares each moment with the recording's own
# usual level: of the slow EOG for blinks, and of the power above 50 Hz for muscle. It cuts nothing
# out. It adds annotations, and any wavelet window that touches one is skipped.

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, sharex=True, figsize=(WIDTH, 3.2))
events = {"blink": ("EOG", planted.blinks), "muscle": (sound[1], planted.bursts.mean(axis=1))}
for ax, (kind, (name, moments)) in zip(axes, events.items(), strict=True):
    trace = dirty.get_data(name)[0] * 1e6
    ax.plot(dirty.times, trace, color=EEG, lw=0.5)
    for span in runs(annotated(basic, f"BAD_{kind}")) / sfreq:
        ax.axvspan(*span, color=GREY, alpha=0.35, lw=0)
    ax.plot(moments, np.full(len(moments), 1.1 * trace.max()), "v", color=INK)
    ax.set(title=f"BAD_{kind}", ylabel=f"{name} (µV)", xlim=(0, 60))
axes[1].set_xlabel("Time (s)")
show(fig, "A minute of two channels, with shaded marks under the planted blinks and bursts.")

# %% tags=["remove-input"]
caught = {
    kind: annotated(basic, f"BAD_{kind}")[basic.time_as_index(moments)]
    for kind, (_, moments) in events.items()
}
lost = 1 - good_samples(basic).mean()
kept_windows = [hipp2012.count_windows(prepare_sensors(r, "eeg"), 2) for r in (basic, dirty)]
record(lost_share=lost)
say(
    "Triangles show the planted events, and grey what was marked. In the whole recording that "
    f"covers {caught['blink'].sum()} of {len(planted.blinks)} blinks and {caught['muscle'].sum()} "
    f"of {len(planted.bursts)} bursts. It costs **{lost:.0%}** of the time. Slow rhythms pay much "
    f"more, because their long windows rarely fit between two blinks: at 2 Hz, "
    f"**{kept_windows[0]} of {kept_windows[1]}** windows are left."
)

# %% [markdown]
# And the heartbeat and the muscles' tone never stop, so no choice of stretches avoids them. Above
# 32 Hz, {footcite:t}`hipp2012` therefore also removed muscle with the next method.
#
# ## Independent components
#
# An artefact has a fixed pattern over the sensors, and a time course that owes nothing to the
# brain's. **Independent component analysis** (ICA) looks for weights $W$ that make the signals
# $s = Wx$ as independent as possible, where $x$ holds the channels. A mixture of many sources is
# nearly Gaussian, so it searches for the least Gaussian signals, and spiky artefacts stand out.
# Then we subtract those that we recognise:
#
# $$
# x_\text{clean}(t) = x(t) - \sum_{k \,\in\, \text{artefacts}} a_k \, s_k(t)
# $$ (ica)
#
# The pattern $a_k$ is the regression of the channels on the component $s_k$. If we knew the blinks'
# time course, that would take two lines.

# %%
x = pure.get_data() + planted.signal("blinks")
s = planted.parts["blinks"][1][0]
a = x @ s / (s @ s)
left = x - np.outer(a, s) - pure.get_data()
print(f"{left.var() / planted.signal('blinks').var():.2%} of the blinks' power is left")

# %% [markdown]
# ICA has to find it, and needs the blinks left in to learn from. {footcite:t}`coquelet2020`
# decompose the **whole band** from 1 to 40 Hz into 30 components. {footcite:t}`siems2016` first
# **split** the data at 20 Hz (30 Hz for MEG), decompose each half, and add the cleaned halves, so
# that weak muscle need not compete with strong alpha.

# %%
with_blinks = clean(dirty, mark_blinks=False).raw
whole, whole_report = whole_band_ica(with_blinks)
split, split_report = split_band_ica(with_blinks)  # much as clean(dirty, "ica") does
print("Whole band:", whole_report.describe()["Components removed"])
print("Split band:", split_report.describe()["Components removed"])

# %% tags=["hide-input"]
healthy = mne.pick_types(split.info, eeg=True)
ocular = next(c for c in split_report.removed if c.kind == "ocular")
muscles = [c for c in split_report.removed if c.kind == "muscle"]
kept = next(c for c in split_report.components if not c.removed)
maps = [("Blink, by\nregression", a[healthy]), ("Removed:\nocular", ocular.pattern)]
maps += [("Removed:\nmuscle", c.pattern) for c in muscles[:3]] + [("Kept", kept.pattern)]
fig, axes = plt.subplots(1, len(maps), figsize=(WIDTH, 1.8))
for ax, (title, pattern) in zip(axes, maps, strict=True):
    scaled, info = pattern / pattern[np.abs(pattern).argmax()], mne.pick_info(split.info, healthy)
    image, _ = mne.viz.plot_topomap(scaled, info, axes=ax, vlim=(-1, 1), show=False, contours=0)
    ax.set_title(title, loc="center")
fig.colorbar(image, ax=axes, label="Weight (peak = 1)", shrink=0.7)
show(fig, "Scalp maps: two alike at the forehead, three small spots at the rim, and a broad one.")

# %% tags=["remove-input"]
say(
    "The ocular component's pattern correlates at "
    f"{abs(np.corrcoef(a[healthy], ocular.pattern)[0, 1]):.3f} with the one from our two lines. "
    "Muscles make small spots near the rim of the cap, often several to a component, because "
    "muscles that tense together are not independent. The brain makes broad patterns. The papers "
    "choose by eye. The helper goes by such patterns, by spectra, and by the EOG and ECG if there "
    "are any."
)

# %% [markdown]
# Did it work? We know the brain's signal, so we subtract it from each result. What remains is the
# error: artefact that is left, plus brain that was taken away.


# %%
def error_spectrum(raw):
    """The power of the error over that of the brain, in the stretches that are kept."""
    brain = filtered(pure.copy().set_annotations(raw.annotations), 0.5, ()).get_data(healthy)
    stretches = runs(good_samples(raw))
    f, error = power_spectrum(raw.get_data(healthy) - brain, sfreq, stretches, seconds=1)
    return f, error.sum(axis=0), power_spectrum(brain, sfreq, stretches, seconds=1)[1].sum(axis=0)


results = {"all artefacts": filtered(dirty, 0.5, ()), "basic": basic}
results |= {"whole-band ICA": whole, "split-band ICA": split}
errors = {name: error_spectrum(raw) for name, raw in results.items()}
false |= {name: mean_correlation(raw) for name, raw in results.items()}

# %% tags=["hide-input"]
colours = dict(zip(results, [GREY, SKY, PURPLE, INK], strict=True))
fig, ax = plt.subplots(figsize=(WIDTH, 2.9))
for name, (f, error, brain) in errors.items():
    ax.semilogy(f[1:91], (error / brain)[1:91], color=colours[name], label=name)
ax.axhline(1, color=GREY, lw=0.8, ls=":")
ax.set_ylabel("Error power / brain power")
frequency_axis(ax, "Frequency (Hz)")
ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
show(fig, "Error spectra: cleaning lowers slow and fast errors, and ICA adds some near 10 Hz.")

# %% tags=["remove-input"]
remaining = {name: e.sum() / errors["all artefacts"][1].sum() for name, (_, e, _) in errors.items()}
record(remaining_error=remaining)
say(
    f"Of the artefacts' power in the healthy channels, the error is {remaining['basic']:.0%} after "
    f"the basic steps, {remaining['whole-band ICA']:.0%} after whole-band ICA and "
    f"{remaining['split-band ICA']:.0%} after split-band ICA. Only the split lowers the error at "
    "high frequencies beyond what skipping the bursts does. But look at the alpha band. There was "
    "little to remove there, and ICA has made matters *worse*, because every component that it "
    "takes out holds some brain. Now for the number that we care about."
)

# %% tags=["hide-input"]
show(plot_false(colours), "False correlation, which each kind of cleaning brings close to zero.")

# %% tags=["remove-input"]
at_64 = {name: f"{values[0, -1]:.3f}" for name, values in false.items()}
say(
    f"Between electrodes at {carriers[-1]:.0f} Hz, the false correlation falls from "
    f"**{at_64['all artefacts']}** to **{at_64['basic']}** with the basic steps, and to "
    f"**{at_64['split-band ICA']}** with split-band ICA. Most of the gain comes from skipping the "
    "bursts. At the lowest carriers the curves wander, because so few windows fit."
)

# %% [markdown]
# ## Two more steps for MEG
#
# **Signal space separation** (SSS) needs no statistics. Fields from inside the helmet and fields
# from outside it have different shapes, and the 306 sensors of a Neuromag system suffice to fit
# both and keep the first. We add the field of a machine three metres away to a simulated recording.
# It disturbs the **magnetometers** most, which measure the field itself and not its gradient.

# %%
both = simulate_subject(seed, meg="neuromag306", eeg="1020-19", duration=40).raw
meg = both.copy().pick("meg").crop(0, 10)
field = outside_pattern(meg.info, [(2, 2, -1)], (0, 0, 1), Size(0, 2e-11), centre=(2, 2.1, -1))
machine = np.outer(field, np.sin(2 * np.pi * 3 * meg.times))
disturbed = mne.io.RawArray(meg.get_data() + machine, meg.info)
separated = sss(disturbed).raw

# %% [markdown]
# **Two clocks.** When MEG and EEG are recorded by separate systems, they start at different moments
# and their clocks run at slightly different speeds. {footcite:t}`siems2016` sent a pulse, or
# trigger, to both every second. A straight line through the pairs of trigger times gives the offset
# and the drift, and one recording is then resampled at the other's times.

# %%
two = split_systems(both, seed, drift=5e-4)  # a poor clock, so that a short recording shows it
joined, clock = synchronize(two.meg, two.eeg)

# %% tags=["hide-input"]
fig, (fields, clocks) = plt.subplots(1, 2, figsize=(WIDTH, 2.8))
sensor = meg.ch_names[np.argmax(np.abs(field) * (np.array(meg.get_channel_types()) == "mag"))]
lines = (disturbed, "recorded", GREY, 1), (meg, "brain", INK, 2.5), (separated, "after SSS", SKY, 1)
for raw, label, colour, width in lines:
    fields.plot(raw.times, raw.get_data(sensor)[0] * 1e12, color=colour, lw=width, label=label)
fields.set(title="One magnetometer", xlabel="Time (s)", ylabel="Field (pT)", xlim=(0, 1))
fields.set_ylim(-22, 32)
fields.legend(ncols=3, loc="upper center", columnspacing=0.8, handlelength=1)
t = two.meg.times
clocks.plot(t, 1e3 * (two.clock(t) - t - two.clock.offset), color=INK, lw=2.5, label="planted")
clocks.plot(t, 1e3 * (clock(t) - t - two.clock.offset), color=SKY, lw=1.2, label="fitted")
clocks.set(title="What the EEG's clock gains", xlabel="MEG time (s)", ylabel="Gain (ms)")
clocks.legend()
show(fig, "SSS removes a large slow wave, and the fitted drift lies on the planted one.")

# %% tags=["remove-input"]
before, after = (np.std(r.get_data("mag") - meg.get_data("mag")) for r in (disturbed, separated))
worst = np.abs(clock(t) - two.clock(t)).max()
record(sss_gain=before / after, clock_error=worst)
say(
    f"On the left, SSS makes the magnetometers' error {before / after:.0f} times smaller. It "
    f"leaves only {prepare_sensors(separated, 'meg').rank} independent signals, which the "
    f"beamformer must allow for. On the right, the fitted clock is at most {worst * 1e3:.1f} ms "
    f"from the planted one, while a sample lasts {1e3 / two.eeg.info['sfreq']:.1f} ms."
)

# %% [markdown]
# ## Where it breaks
#
# **Our artefacts are tidy.** Each keeps one pattern, and there are only a few muscles. Real ones
# move and are many, so expect more to be left, above all in EEG beyond 30 Hz.
#
# **The usual level may be bad.** Every detector compares a moment or a channel with the rest. A
# jaw that is clenched throughout is never marked. Read the report, and look at the traces.
#
# **We depart from the papers.** Rules replace their trained eyes. And we call a channel bad only if
# it fails in most seconds, where {footcite:t}`coquelet2020` ask for two, because a clinic's cap
# cannot spare an electrode for a few bad seconds. Every rule is listed in
# {doc}`../manual/cleaning`.
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# {footcite:t}`coquelet2020` call a channel bad if its amplitude is 5 standard deviations above the
# mean of all channels. One of 19 electrodes is a million times too large. How many standard
# deviations above the mean is it? Store your prediction as `z_score`.
# ```

# %% tags=["solution"]
z_score = np.sqrt(19 - 1)
print(f"{z_score:.2f}")

# %% [markdown] tags=["solution"]
# The outlier inflates the very standard deviation that it is measured by, so among $n$ values none
# can exceed $\sqrt{n - 1}$. The paper had 257 electrodes. With 19 the rule can never fire, which is
# why `clean` uses medians.

# %% tags=["check"]
with self_check():
    amplitudes = np.r_[np.ones(18), 1e6]
    assert abs(z_score - (amplitudes[-1] - amplitudes.mean()) / amplitudes.std()) < 0.2, "Try it."

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# As a control, {footcite:t}`siems2016` left the muscle components in. Do so by running
# `split_band_ica` on `with_blinks` with `kinds=("ocular", "cardiac")`, and store the cleaned
# recording as `control`. How large is the false correlation between electrodes at 64 Hz now?
# ```

# %% tags=["solution"]
control = split_band_ica(with_blinks, kinds=("ocular", "cardiac")).raw
print(f"{mean_correlation(control, [64])[0, 0]:.3f}, against {false['split-band ICA'][0, -1]:.3f}")

# %% [markdown] tags=["solution"]
# It is back where the basic steps left it. The bursts are still skipped, so this part comes from
# the slow changes in the muscles' tone.

# %% tags=["check"]
with self_check():
    fast_error = [error_spectrum(raw)[1][55:90].sum() for raw in (control, split)]
    assert fast_error[0] > 1.5 * fast_error[1], "The muscle should still be there."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# A colleague removes the muscle bursts by multiplying them by zero, or nearly: by 0.001. Do that to
# the stretches `planted.bursts` of a copy of `pure`, and call it `muted`. Is the false correlation
# between sources at 16 Hz better or worse than in `dirty`, where the bursts are left in?
# ```

# %% tags=["solution"]
gain = np.ones(pure.n_times)
for begin, end in planted.bursts:
    gain[(pure.times >= begin) & (pure.times < end)] = 0.001
muted = mne.io.RawArray(pure.get_data() * gain, pure.info)
print(f"muted {mean_correlation(muted, [16])[1, 0]:.2f}")
print(f"left in {mean_correlation(dirty, [16])[1, 0]:.2f}")

# %% [markdown] tags=["solution"]
# Far worse. The colleague has planted the $g(t)$ of {eq}`shared-gain` in every channel and at every
# frequency. Bad stretches must be skipped, never silenced.

# %% tags=["check"]
with self_check():
    assert mean_correlation(muted, [16])[1, 0] > 0.3, "The silence should dominate."

# %% [markdown]
# ## What to remember
#
# - Whatever changes the power of many signals at once looks like a network: blinks at low
#   frequencies, muscle at high ones, and silence at all of them.
# - Mark bad channels and stretches, and leave them out. Do not fill them in or filter across them.
# - Skipping stretches costs time, most of all for slow rhythms. ICA keeps the time and costs a
#   little of the brain's signal.
# - Automatic cleaning repeats exactly, but it is not always right. Read its report.
#
# ## References
#
# ```{footbibliography}
# ```
