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
# definition, you have just made a network. How much false connectivity do such **artefacts**
# cause, and how much can we remove?
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to find bad channels, bad stretches and artefact components, what each remedy
# costs, and why silence is the worst artefact of all.
#
# **You need** {doc}`wavelets_and_beamformers` and {doc}`simulated_cohort`. **It takes** about an
# hour. All data are simulated, except where we use real recordings of the EEGMAT data
# set {footcite:p}`zyma2019,goldberger2000`, under the ODC-By 1.0 licence.
# ```

# %% tags=["parameters"]
seed = 0  # starts the random numbers
duration = 240.0  # seconds
cap = "1010-32"

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import mne
import numpy as np

import meegfc_data
from meegfc import orthogonalized_correlation, read_recording, record, simulate_subject
from meegfc.connectivity import power_correlation
from meegfc.head import template
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    SPARE,
    WIDTH,
    expect,
    frequency_axis,
    say,
    scalp_map,
    self_check,
    shade_bad_stretches,
    shades,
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
# We show the harm of flat stretches on purpose.
warnings.filterwarnings("ignore", "At .* all signals are nearly flat")
mne.set_log_level("error")
EEG = COLOURS["eeg"]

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
fig, ax = plt.subplots(figsize=(WIDTH, 4.4))
for row, name in enumerate(shown):
    shrink, colour = {"EOG": (2.5, GREY), "ECG": (8, GREY)}.get(name, (1, EEG))
    ax.plot(dirty.times, dirty.get_data(name)[0] * 1e6 / shrink - 300 * row, color=colour, lw=0.5)
labels = [f"{n} ({planted.bad_channels[n]})" if n in planted.bad_channels else n for n in shown]
ax.set_yticks(-300 * np.arange(len(shown)), labels)
ax.set(xlim=(start, start + 10), xlabel="Time (s)")
show(
    fig,
    "Ten seconds of EEG with blinks, a burst of muscle, a noisy channel and a dead one.",
    caption="**Simulated EEG with artefacts,** drawn 300 µV apart. Blinks are the slow bumps at "
    "the forehead (Fp1), and the dense patch is a burst of muscle. The grey channels, at a smaller "
    "scale, watch the eyes (EOG) and the heart (ECG).",
)

# %% [markdown]
# Harder to see are the muscles' steady tone, the heartbeat and the hum of the mains. To measure
# the harm, we average the power correlation over all pairs, once of electrodes and once of
# beamformer outputs. The mixing of sources keeps that mean above zero even in `pure`. Whatever
# rises above that floor is the work of artefacts.

# %%
grid = template().grid(spacing=20)
carriers = octave_steps(2, 64, per_octave=2)  # carrier frequencies, in Hz


def mean_correlation(raw, frequencies=carriers, measure=power_correlation):
    """Between electrodes and between sources, at each frequency: (2, n_frequencies)."""
    eeg = prepare_sensors(raw, "eeg")  # leaves out whatever is marked as bad
    x = eeg.data - eeg.data.mean(axis=0)
    leadfield = eeg.leadfield(grid)
    means = np.zeros((2, len(frequencies)))
    for k, f in enumerate(frequencies):
        electrodes = wavelet_transform(x, eeg.sfreq, f, good=eeg.good).values
        sources = hipp2012.sources_at(eeg, leadfield, f).signals
        means[:, k] = np.nanmean(measure(electrodes)), np.nanmean(measure(sources))
    return means


versions = {"no artefacts": pure, "all artefacts": dirty}
for kind in "blinks", "muscle":
    versions[f"only {kind}"] = mne.io.RawArray(pure.get_data() + planted.signal(kind), pure.info)
false = {name: mean_correlation(raw) for name, raw in versions.items()}


# %% tags=["hide-input"]
def plot_false(colours):
    fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.2), sharey=True)
    for k, (ax, title) in enumerate(zip(axes, ["electrodes", "sources"], strict=True)):
        floor = false["no artefacts"][k]
        ax.plot(carriers, floor, color=COLOURS["null"], lw=6, alpha=0.5, label="no artefacts")
        for name, colour in colours.items():
            ax.plot(carriers, false[name][k], "o-", color=colour, label=name)
        ax.set_title(f"Between {title}")
        frequency_axis(ax)
    axes[0].set(ylabel="Mean power correlation", ylim=(0, None))
    axes[1].legend(loc="upper left")
    return fig


show(
    plot_false({"only blinks": SPARE[0], "only muscle": SPARE[1]}),
    "Blinks raise the correlation at low frequencies and muscle at high ones.",
    caption="**Artefacts make connectivity** in a simulated brain that has none. The thick line is "
    "the floor that mixing sets.",
)

# %% tags=["remove-input"]
# The results file holds the measure that the next part teaches.
at_64 = {
    n: mean_correlation(r, [64], orthogonalized_correlation)[:, 0] for n, r in versions.items()
}
record(false_at_64_hz=at_64)
blinks, muscle = (false[f"only {kind}"] - false["no artefacts"] for kind in ("blinks", "muscle"))
expect(blinks[0, 0] > 0.1 > 5 * abs(blinks[0, -1]), "blinks act at low frequencies")
expect(muscle[0, -1] > 0.1 > 5 * abs(muscle[0, 0]), "muscle acts at high frequencies")
expect(0.01 < blinks[1, 0] < blinks[0, 0] / 2, "the beamformer removes most of the blinks' effect")
expect(0.01 < muscle[1, -1] < muscle[0, -1] / 2, "the beamformer removes most of the muscle's")
say(
    f"Between electrodes, blinks add **{blinks[0, 0]:.2f}** at {carriers[0]:.0f} Hz, and muscle "
    f"adds **{muscle[0, -1]:.2f}** at {carriers[-1]:.0f} Hz. The beamformer damps loud patterns "
    f"from outside the brain, but {blinks[1, 0]:.2f} and {muscle[1, -1]:.2f} remain between "
    "sources."
)

# %% [markdown]
# A blink is one source that leaks everywhere. Muscle is many sources, each with its own waveform,
# under one common tension $g(t)$.
# Where muscle dominates, the coefficient of signal $i$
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
fig, (course, cloud) = plt.subplots(1, 2, figsize=(WIDTH, 2.9), width_ratios=[3, 2], sharey=True)
course.plot(times, level[0], color=EEG, lw=0.6)
shade_bad_stretches(course, real)
course.set(title="Real EEG at 16 Hz", xlabel="Time (s)", ylabel="Power at F3 (dB)")
cloud.plot(*level[::-1, ~flat], ".", color=EEG, ms=2, label="brain")
cloud.plot(*level[::-1, flat], ".", color=INK, label="padding")
cloud.set(title="One dot per window", xlabel="Power at P4 (dB)")
cloud.legend(loc="lower right", handletextpad=0, borderaxespad=0.2, frameon=True)
show(
    fig,
    "Log power plunges in the last seconds, which trail far from the cloud in a scatter plot.",
    caption="**Padding in a real recording.** At the shaded end, the power plunges at every "
    "electrode at once.",
)

# %% tags=["remove-input", "real-data"]
record(
    with_padding=mean_correlation(unmarked, [16], orthogonalized_correlation)[1, 0],
    without_padding=mean_correlation(real, [16], orthogonalized_correlation)[1, 0],
)
expect(with_padding > 2 * without_padding, "the padding decides the correlation")
say(
    f"A few black dots, {flat.mean():.1%} of the windows, lie so far out that they decide "
    f"the correlation. Its mean between sources is **{without_padding:.2f}** without them and "
    f"**{with_padding:.2f}** with them."
)

# %% [markdown]
# So flat stretches are marked first, before a filter can smear them, and every filter starts afresh
# at the edge of a marked stretch. A *high-pass* filter removes drifts below 0.5 Hz, and a *notch*
# removes the mains frequency and its multiples.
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
best_matches, amplitudes = [], []
for second in range(int(duration)):
    piece = slow[:, int(second * sfreq) : int((second + 1) * sfreq)]
    r = np.abs(np.corrcoef(piece))
    np.fill_diagonal(r, 0)
    best_matches.append(r.max(axis=1))
    amplitudes.append(piece.std(axis=1))
best_match, amplitude = np.median(best_matches, axis=0), np.median(amplitudes, axis=0)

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
ax.set(xlabel="Amplitude, 1–40 Hz (µV)", ylabel="Best correlation", xlim=(0.6, 80), ylim=(0, 1))
failing = {dirty.ch_names[k] for k in np.flatnonzero(best_match < 0.4)}
expect(failing == set(planted.bad_channels), "only the broken channels fall below the line")
show(
    fig,
    "Healthy channels cluster at high correlation, and the two planted ones lie far below.",
    caption="**Broken channels resemble no other.** Each dot is a simulated channel in a typical "
    "second. Only the two that we broke fall below the criterion (dashed).",
)

# %% [markdown]
# The helper `clean` applies all three criteria and looks for flat channels. It also filters, and
# marks bad stretches. We call these the **basic** steps. It returns a cleaned copy and a report.

# %%
basic, report = clean(dirty)
print(report)

# %% [markdown]
# It also rebuilds the bad channels from their neighbours. They hold nothing new, so they stay
# marked, and the beamformer does without them.
#
# ## Bad stretches
#
# {footcite:t}`hipp2012` looked through their recordings, and left out the stretches in which the
# eyes moved or muscles were very active. `clean` compares each moment with the recording's own
# usual level: of the slow EOG for blinks, and of the power above 50 Hz for muscle. It cuts nothing
# out. It adds annotations, and any wavelet window that touches one is skipped.

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, sharex=True, figsize=(WIDTH, 3.4))
events = {"blink": ("EOG", planted.blinks), "muscle": (sound[1], planted.bursts.mean(axis=1))}
for ax, (kind, (name, moments)) in zip(axes, events.items(), strict=True):
    trace = dirty.get_data(name)[0] * 1e6
    ax.plot(dirty.times, trace, color=EEG, lw=0.5)
    for span in runs(annotated(basic, f"BAD_{kind}")) / sfreq:
        ax.axvspan(*span, color=GREY, alpha=0.35, lw=0)
    ax.plot(moments, np.full(len(moments), 1.1 * trace.max()), "v", color=INK)
    ax.set(title=f"BAD_{kind}", ylabel=f"{name} (µV)", xlim=(0, 60))
axes[1].set_xlabel("Time (s)")
show(
    fig,
    "A minute of two channels, with shaded marks under the planted blinks and bursts.",
    caption="**Marked stretches** (grey) and the events that we planted (triangles), in the first "
    "minute of the simulation.",
)

# %% tags=["remove-input"]
caught = {
    # An event may begin so late that its middle lies beyond the recording's end.
    kind: annotated(basic, f"BAD_{kind}").take(basic.time_as_index(moments), mode="clip")
    for kind, (_, moments) in events.items()
}
lost = 1 - good_samples(basic).mean()
record(lost_share=lost)
say(
    f"The marks cover {caught['blink'].sum()} of {len(planted.blinks)} blinks and "
    f"{caught['muscle'].sum()} of {len(planted.bursts)} bursts, and cost **{lost:.0%}** of the "
    "time. But no choice of stretches avoids an artefact that never stops, such as the heartbeat."
)

# %% [markdown]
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
_, courses = planted.parts["blinks"]
s = courses[0]
a = x @ s / (s @ s)
left = x - np.outer(a, s) - pure.get_data()
print(f"{left.var() / planted.signal('blinks').var():.2%} of the blinks' power is left")

# %% [markdown]
# ICA has to find it, and needs the blinks to learn from. So it follows the basic steps, but with
# the blinks left unmarked. {footcite:t}`coquelet2020` decompose the **whole band** from 1 to 40 Hz
# into 30 components. {footcite:t}`siems2016` first **split** the data at 20 Hz (30 Hz for MEG),
# decompose each half, and add the cleaned halves, so that weak muscle need not compete with strong
# alpha.

# %%
with_blinks = clean(dirty, mark_blinks=False).raw
whole, whole_report = whole_band_ica(with_blinks)
split, split_report = split_band_ica(with_blinks)  # much as clean(dirty, "ica") does
print("Whole band:", whole_report.describe()["Components removed"])
print("Split band:", split_report.describe()["Components removed"])

# %% tags=["hide-input"]
healthy = mne.pick_types(split.info, eeg=True)
ocular = next(c for c in split_report.removed if c.kind == "ocular")
maps = {"Removed: eyes": ocular}
for component in split_report.removed:
    if component.kind == "muscle":
        maps.setdefault("Removed: muscle", component)
height = np.array([split.info["chs"][k]["loc"][2] for k in healthy])
on_top = height > np.percentile(height, 70)
kept = [c for c in split_report.components if not c.removed]
maps["Kept"] = next((c for c in kept if on_top[np.abs(c.pattern).argmax()]), kept[0])
expect(len(maps) == 3, "ICA finds a muscle component")
fig, axes = plt.subplots(1, len(maps), figsize=(WIDTH, 2.4))
for ax, (title, component) in zip(axes, maps.items(), strict=True):
    scaled = component.pattern / component.pattern[np.abs(component.pattern).argmax()]
    image = scalp_map(ax, scaled, mne.pick_info(split.info, healthy), title, limits=(-1, 1))
fig.colorbar(image, ax=axes, label="Weight (peak = 1)", shrink=0.8)
show(
    fig,
    "Three scalp maps: a patch at the forehead, spots at the rim, and broader patches.",
    caption="**Three components of the simulated EEG.** Blinks sit at the forehead, and muscles "
    "at the rim of the cap. Brain sources can peak anywhere, even at the rim. We chose one "
    "with its highest peak further in.",
)

# %% tags=["remove-input"]
likeness = abs(np.corrcoef(a[healthy], ocular.pattern)[0, 1])
expect(likeness > 0.95, "ICA finds the blinks' pattern")
say(
    f"ICA has found the blinks: their pattern correlates at {likeness:.3f} with the one from our "
    "two lines. The papers choose components by eye. The helper goes by such patterns, by spectra, "
    "and by the EOG and ECG if there are any."
)

# %% [markdown]
# ## Cleaning removes most of the false network
#
# We know the brain's signal, so we subtract it from each result. What remains is the
# error: artefact that is left, plus brain that was taken away.


# %%
def error_spectrum(raw):
    """The power of the error over that of the brain, in the stretches that are kept."""
    brain = filtered(pure.copy().set_annotations(raw.annotations), 0.5, ()).get_data(healthy)
    stretches = runs(good_samples(raw))
    f, error = power_spectrum(raw.get_data(healthy) - brain, sfreq, stretches, seconds=1)
    _, signal = power_spectrum(brain, sfreq, stretches, seconds=1)
    return f, error.sum(axis=0), signal.sum(axis=0)


results = {
    "all artefacts": filtered(dirty, 0.5, ()),
    "basic": basic,
    "whole-band ICA": whole,
    "split-band ICA": split,
}
errors = {name: error_spectrum(raw) for name, raw in results.items()}

# %% tags=["hide-input"]
colours = dict(zip(results, [GREY, shades(3)[0], INK, SPARE[2]], strict=True))
fig, ax = plt.subplots(figsize=(WIDTH, 3.3))
for name, (f, error, brain) in errors.items():
    style = ":" if name == "whole-band ICA" else "-"
    look = {"color": colours[name], "ls": style, "lw": 2, "zorder": 3 if style == ":" else 2}
    ax.semilogy(f[1:91], (error / brain)[1:91], label=name, **look)
ax.axhline(1, color=GREY, lw=0.6)
ax.set_ylabel("Error power / brain power")
frequency_axis(ax, "Frequency (Hz)")
fig.legend(loc="outside lower center", ncols=2)
show(
    fig,
    "Error spectra: cleaning lowers slow and fast errors, but ICA adds error in between.",
    caption="**What each cleaning leaves** in the simulation. Lower is better. Above the thin "
    "line, the error is louder than the brain. The spike is the mains.",
)

# %% tags=["remove-input"]
remaining = {name: e.sum() / errors["all artefacts"][1].sum() for name, (_, e, _) in errors.items()}
record(remaining_error=remaining)
fast = {name: e[55:90].sum() for name, (_, e, _) in errors.items()}
expect(fast["split-band ICA"] < 0.9 * fast["basic"], "the split lowers the fast error")
expect(fast["whole-band ICA"] > 0.8 * fast["basic"], "whole-band ICA leaves the fast error")
share = {name: e / brain for name, (_, e, brain) in errors.items()}
worse = np.minimum(share["whole-band ICA"], share["split-band ICA"]) > share["all artefacts"]
expect(worse[9:12].all(), "both kinds of ICA add error near 10 Hz")
low, high = next((span for span in runs(worse) if span[1] > 10), (10, 11))
say(
    f"The basic steps leave {remaining['basic']:.0%} of the artefacts' power, whole-band ICA "
    f"{remaining['whole-band ICA']:.0%} and split-band ICA {remaining['split-band ICA']:.0%}. "
    "Each share covers the stretches that are kept, which for ICA include the blinks. Only the "
    f"split improves on the basic steps at high frequencies. From about {f[low]:.0f} to "
    f"{f[high - 1]:.0f} Hz there was little to remove, and ICA is *worse* than no cleaning, "
    "because every component that it takes out holds some brain."
)

# %% tags=["hide-input"]
for name in "basic", "split-band ICA":
    false[name] = mean_correlation(results[name])
show(
    plot_false({name: colours[name] for name in ("all artefacts", "basic", "split-band ICA")}),
    "At most carriers, both kinds of cleaning bring the correlation nearer to the floor.",
    caption="**Back near the floor.** The same simulated brain, before and after cleaning. "
    "Uncleaned, the middle frequencies dip *below* the floor, because of the broken channels.",
)
broken = mne.io.RawArray(pure.get_data() + planted.signal("bad channels"), pure.info)
of_pure, of_dirty, of_broken = (mean_correlation(raw, [11])[1, 0] for raw in (pure, dirty, broken))
expect(of_pure - of_broken > 0.7 * (of_pure - of_dirty) > 0, "broken channels explain the dip")

# %% tags=["remove-input"]
added = {name: (values - false["no artefacts"])[0, [0, -1]] for name, values in false.items()}
for name in "basic", "split-band ICA":
    expect(all(added[name] < added["all artefacts"] / 2), f"{name} removes most false correlation")
expect(added["split-band ICA"][1] > 0.01, "some false correlation remains at 64 Hz")
say(
    "Between electrodes, the basic steps cut the excess over the floor from "
    f"**{added['all artefacts'][0]:.2f}** to **{added['basic'][0]:.2f}** at {carriers[0]:.0f} Hz, "
    f"and from **{added['all artefacts'][1]:.2f}** to **{added['basic'][1]:.2f}** at "
    f"{carriers[-1]:.0f} Hz. Split-band ICA leaves {added['split-band ICA'][1]:.2f} at "
    f"{carriers[-1]:.0f} Hz. So the simple steps do most of the work, and fast rhythms in EEG stay "
    "suspect even after ICA."
)

# %% [markdown]
# ## Two more steps for MEG
#
# **Signal space separation** (SSS) removes fields that come from outside the helmet, which have
# other shapes than those from inside. We try it on the field of a machine three metres away, in a
# helmet from another maker, Neuromag.
#
# **Two clocks.** Separate MEG and EEG systems start at different moments, and their clocks run at
# slightly different speeds. {footcite:t}`siems2016` sent a pulse to both every second. A straight
# line through the pairs of pulse times tells `synchronize` how to line the recordings up.

# %% tags=["hide-input"]
both = simulate_subject(seed, meg="neuromag306", eeg="1020-19", duration=40).raw
meg = both.copy().pick("meg").crop(0, 10)
field = outside_pattern(meg.info, [(2, 2, -1)], (0, 0, 1), Size(0, 2e-11), centre=(2, 2.1, -1))
machine = np.outer(field, np.sin(2 * np.pi * 3 * meg.times))
disturbed = mne.io.RawArray(meg.get_data() + machine, meg.info)
two = split_systems(both, seed, drift=5e-4)  # a poor clock, so that a short recording shows it

# %%
separated = sss(disturbed).raw
joined, clock = synchronize(two.meg, two.eeg)

# %% tags=["hide-input"]
fig, panels = plt.subplot_mosaic("ac;bc", figsize=(WIDTH, 3.7))
recorded, fields, clocks = (panels[key] for key in "abc")
sensor = meg.ch_names[np.argmax(np.abs(field) * (np.array(meg.get_channel_types()) == "mag"))]
second = {"picks": sensor, "stop": round(meg.info["sfreq"])}
t = meg.times[: second["stop"]]
recorded.plot(t, disturbed.get_data(**second)[0] * 1e12, color=GREY, lw=1)
recorded.set(title="One MEG sensor, as recorded", ylabel="Field (pT)", xlim=(0, 1))
recorded.tick_params(labelbottom=False)
for raw, label, colour, width in (meg, "brain", INK, 2.2), (separated, "after SSS", SPARE[0], 0.9):
    fields.plot(t, raw.get_data(**second)[0] * 1e12, color=colour, lw=width, label=label)
fields.set(xlabel="Time (s)", ylabel="Field (pT)", xlim=(0, 1))
fields.legend(ncols=2, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, handlelength=1)
t = two.meg.times
clocks.plot(t, 1e3 * (two.clock(t) - t - two.clock.offset), color=INK, lw=2.5, label="planted")
clocks.plot(t, 1e3 * (clock(t) - t - two.clock.offset), color=SPARE[0], lw=1.2, label="fitted")
clocks.set(title="What the EEG's clock gains", xlabel="MEG time (s)", ylabel="Gain (ms)")
clocks.legend()
show(
    fig,
    "SSS removes a large slow wave, and the fitted drift lies close to the planted one.",
    caption="**Two repairs, on simulated recordings.** SSS recovers the brain's field (left: mind "
    "the scales), and the pulses reveal the drift between the clocks (right). A picotesla (pT) is "
    "1000 fT.",
)

# %% tags=["remove-input"]
before, after = (np.std(r.get_data("mag") - meg.get_data("mag")) for r in (disturbed, separated))
worst = np.abs(clock(t) - two.clock(t)).max()
record(sss_gain=before / after, clock_error=worst)
expect(before > 10 * after, "SSS removes the machine")
expect(worst < 1 / two.eeg.info["sfreq"], "the clock is right to within a sample")
say(
    f"SSS makes the error {before / after:.0f} times smaller. It leaves only "
    f"{prepare_sensors(separated, 'meg').rank} independent signals in the {len(meg.ch_names)} "
    "sensors of this helmet, which the beamformer must allow for. The fitted clock is right "
    "to within one sample."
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
# **Rules replace trained eyes.** {doc}`The manual <../manual/cleaning>` lists them all.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# Anxious patients show more EEG power correlation at 70 Hz than calm controls. What do you check
# first?
#
# - [ ] Whether they blinked more often than the controls did.
#   > Blinks are slow, and act at low frequencies.
# - [x] Whether their muscles were tenser.
#   > Shared tension gives just this result, and some of it survives cleaning.
# - [ ] Nothing, if a beamformer was used.
#   > It damps muscle, but does not remove it.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# ICA has removed the eyes and the muscles. Is the alpha rhythm now measured better?
#
# - [ ] It must be, since the total error is smaller.
#   > The total is ruled by other frequencies, where the artefacts were loud.
# - [ ] It is unchanged, since those components hold no brain.
#   > No separation is perfect. Each holds a little.
# - [x] It may be measured worse.
#   > There was little artefact to lose near 10 Hz, and some brain went with it.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: draw
# :class: exercise
# Does skipping stretches cost every rhythm the same? `hipp2012.count_windows(sensors, frequency)`
# counts the usable windows of what `prepare_sensors` returns. For each of the `carriers`, store
# the count in `basic` over that in `dirty` as `kept_share`. Plot it, and explain its shape.
# ```

# %% tags=["solution"]
marked, everything = prepare_sensors(basic, "eeg"), prepare_sensors(dirty, "eeg")
kept_share = []
for f in carriers:
    kept_share.append(hipp2012.count_windows(marked, f) / hipp2012.count_windows(everything, f))

fig, ax = plt.subplots(figsize=(5, 2.6))
ax.plot(carriers, kept_share, "o-", color=EEG)
ax.axhline(good_samples(basic).mean(), color=GREY, ls="--")
ax.set(ylabel="Share of windows kept", ylim=(0, 1))
frequency_axis(ax)
show(
    fig,
    "The share rises with frequency, towards the share of time that is kept.",
    caption="**The price of marking,** in the simulation. The dashed line is the time kept.",
)

# %% [markdown] tags=["solution"]
# Slow rhythms pay most. Their long windows are the likeliest to touch a marked stretch.

# %% tags=["check"]
with self_check():
    assert len(kept_share) == len(carriers), "Give one value for each carrier."
    assert 0 < kept_share[0] < kept_share[-1] - 0.2 < 0.7, "Only `basic` has marked stretches."

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# As a control, {footcite:t}`siems2016` left the muscle components in. Do so by running
# `split_band_ica` on `with_blinks` with `kinds=("ocular", "cardiac")`. By what factor does the
# error from 55 to 90 Hz differ from that of `split`? Store it as `error_factor`. The bursts are
# skipped in both, so where does the difference come from?
# ```

# %% tags=["solution"]
control = split_band_ica(with_blinks, kinds=("ocular", "cardiac")).raw
hertz, control_error, _ = error_spectrum(control)
_, split_error, _ = error_spectrum(split)
high = (hertz >= 55) & (hertz <= 90)
error_factor = control_error[high].sum() / split_error[high].sum()
print(f"{error_factor:.1f}")

# %% [markdown] tags=["solution"]
# The error grows. It comes from the muscles' steady tone, which goes on between the bursts.

# %% tags=["check"]
with self_check():
    assert 1.1 < error_factor < 5, "Sum the second result of `error_spectrum` over the band."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# A colleague knows better than to silence the muscle bursts, and only turns them down to a tenth.
# Is that safe? Multiply the stretches `planted.bursts` of a copy of `pure` by 0.1, and store the
# mean correlation between sources at 16 Hz as `when_damped`. Repeat with 0.001, as `when_muted`.
# Guess first how far each rises above the floor.
# ```

# %% tags=["solution"]
in_burst = np.zeros(pure.n_times, bool)
for begin, end in planted.bursts:
    in_burst[(pure.times >= begin) & (pure.times < end)] = True
damped, muted = (
    mne.io.RawArray(pure.get_data() * np.where(in_burst, g, 1), pure.info) for g in (0.1, 0.001)
)
when_damped, when_muted = (mean_correlation(raw, [16])[1, 0] for raw in (damped, muted))
floor = np.interp(16, carriers, false["no artefacts"][1])
print(f"Floor: {floor:.2f}. Damped: {when_damped:.2f}. Muted: {when_muted:.2f}.")

# %% [markdown] tags=["solution"]
# It is not safe. A tenth of the amplitude is a drop of 20 dB in every channel at once, and that is
# the $g(t)$ of {eq}`shared-gain`. Bad stretches must be skipped, never turned down.

# %% tags=["check"]
with self_check():
    assert 0.6 < when_muted < 0.9, "Each row of `planted.bursts` is a start and an end, in seconds."
    assert 1.5 * false["no artefacts"][1].mean() < when_damped < when_muted, (
        "Start from `pure` each time, and multiply the signal itself, not its power."
    )

# %% [markdown]
# ## An open problem
#
# ```{admonition} Is the heart still in these recordings?
# :class: problem
# The real EEGMAT recordings were cleaned by their authors. Did any of the heartbeat survive? It is
# too small to see in a trace, but it repeats, so an average can reveal it. Allow an hour.
#
# 1. Start with `real`. `mne.preprocessing.find_ecg_events(real)[0][:, 0]` gives the sample of each
#    beat. Take the EEG with the average {term}`reference`, and cut off the end that
#    `good_samples(real)` rejects.
# 2. Average the 100 ms around the beats. Take the root mean square of that average, over
#    electrodes and time, as its size.
# 3. An average of noise is not zero either. Move all the beats by one random delay of at least 5 s,
#    wrapping round at the end, and measure again. Do so 100 times.
# 4. Repeat for every file of `meegfc_data.recordings("eegmat")`, with `read_recording`.
#
# **Plot** each person's size against the 95th percentile of their moved beats, with the diagonal.
# By chance, one person in twenty lies above it. More than three of the twenty would be a finding.
#
# Then draw the strongest person's average at its largest moment, with `scalp_map`. Does it look
# like a source in the head, or like one far below it?
# ```
#
# ## What to remember
#
# - Whatever changes the power of many signals at once looks like a network: blinks at low
#   frequencies, muscle at high ones, and silence at all of them.
# - Mark bad channels and stretches, and leave them out. Never zero them or filter across them.
# - Skipping stretches costs time, most of all for slow rhythms. ICA saves the time lost to
#   blinks, and costs a little of the brain's signal.
#
# ## References
#
# ```{footbibliography}
# ```
