# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Wavelets and beamformers
#
# Somewhere under the helmet, a patch of cortex the size of a coin is humming at 16 Hz, now
# louder, now softer. But
# each sensor hears all frequencies from all of the brain at once. This chapter builds the two
# filters that pull one voice out of the crowd: a **wavelet**, which selects a frequency, and a
# **beamformer**, which selects a place.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to turn a recording into the amplitude and phase of one rhythm at one place,
# and to recognise three ways in which a beamformer misleads.
#
# **You need** {doc}`what_sensors_see`, complex numbers and matrix products. **It takes** about 45
# minutes. All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0  # starts the random numbers
duration = 240.0  # seconds
frequency = 16.0  # Hz
regularization = 0.05  # as a share of the mean sensor power

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np

from meegfc import record
from meegfc.head import default_model, standard_sensors, template
from meegfc.plots import (
    COLOURS,
    GREY,
    WIDTH,
    brain_maps,
    expect,
    say,
    scalp_map,
    self_check,
    shades,
    show,
    use_style,
)
from meegfc.simulation import record_dipoles, rhythm, slow_noise, topographies
from meegfc.sources import beamformer_filters, real_cross_spectrum, strongest_directions
from meegfc.spectral import morlet, wavelet_transform

use_style()
rng = np.random.default_rng(seed)

# %% [markdown]
# ## A voice in a crowd
#
# We simulate three current dipoles, so that we know the right answer. The **target** is in the left
# somatosensory cortex, which handles touch. A **neighbour** a few centimetres away hums at the same
# frequency, and louder. The third, in the visual cortex, hums at 10 Hz: the **alpha** rhythm. Each
# is a fast wave, the **carrier**, times an amplitude that slowly grows and fades, the **envelope**.

# %%
sfreq = 200.0
n_times = round(duration * sfreq)
places = np.array([[-42, -26, 54], [-54, -22, 22], [16, -80, 26]], float)

carriers = np.array([rhythm(rng, (n_times,), sfreq, f, 1.5) for f in (frequency, frequency, 10)])
envelopes = np.exp(0.5 * slow_noise(rng, (3, n_times), sfreq, corner=0.3))
moments = np.array([[8e-9], [30e-9], [40e-9]]) * envelopes * carriers  # ampere metres

# %% [markdown]
# A whole-head MEG system records them, together with the background activity of the rest of the
# cortex. As we know where the target is, we can pick the very sensor that hears it best.

# %%
info = standard_sensors(meg="ctf275", sfreq=sfreq)
x = record_dipoles(info, places, moments, rng).get_data()  # (n_sensors, n_times), in tesla
patterns = topographies(info, places)  # (n_sensors, 3): what each dipole looks like
best = np.abs(patterns[:, 0]).argmax()

# %% tags=["hide-input"]
t = np.arange(n_times) / sfreq
fig, axes = plt.subplots(2, sharex=True, figsize=(WIDTH, 3.4))
axes[0].plot(t[t < 6], moments[0, t < 6] * 1e9, lw=0.8)
axes[0].set(title="The target", ylabel="Moment (nA m)")
axes[1].plot(t[t < 6], x[best, t < 6] * 1e15, color=COLOURS["meg"], lw=0.8)
axes[1].set(title="The sensor that hears it best", ylabel="Field (fT)")
axes[1].set(xlabel="Time (s)", xlim=(0, 6))
expect(abs(np.corrcoef(moments[0], x[best])[0, 1]) < 0.6, "the sensor hardly resembles the target")
show(
    fig,
    "Six seconds of the target's bursts, above a sensor trace that does not resemble them.",
    caption="**What we want, and what we get.** The simulated target comes in clear bursts. At the "
    "sensor they are buried under slower waves and other bursts.",
)

# %% [markdown]
# ## Selecting a frequency
#
# To ask how much 16 Hz there is *around this moment*, compare the signal with a short stretch of
# a 16 Hz wave. A Morlet wavelet is such a stretch: a complex oscillation under a Gaussian window.
#
# $$
# \begin{aligned}
# w(\tau) &\propto e^{-\tau^2 / 2\sigma_t^2} \, e^{-i 2\pi f \tau} \\
# X(t) &= \sum_\tau x(t + \tau)\, w(\tau)
# \end{aligned}
# $$ (morlet)
#
# Here $f$ is the **carrier frequency** that we listen for, and $\sigma_t$ is the width of the
# window in seconds. The coefficient $X(t)$ is a complex number. Its length is the **amplitude**
# near time $t$, its squared length $|X|^2$ the **power**, and its angle the **phase**.
#
# A short window cannot tell nearby frequencies apart: the wavelet passes a band of width
# $\sigma_f = 1 / (2\pi\sigma_t)$. So one number, the ratio $f/\sigma_f$, settles both widths.
# {footcite:t}`hipp2012` chose 5.83, for which $f \pm \sigma_f$ spans half an octave (an octave
# is a doubling). Like them, we cut the window at $\pm 3\sigma_t$ and move it in steps of half its
# length.

# %%
sigma_t = 5.83 / (2 * np.pi * frequency)
half = round(3 * sigma_t * sfreq)  # half a window, in samples
tau = np.arange(-half, half + 1) / sfreq
w = np.exp(-(tau**2) / (2 * sigma_t**2)) * np.exp(-2j * np.pi * frequency * tau)
w *= np.sqrt(2 / sfreq) / np.linalg.norm(w)  # so that |X|² is a power per hertz

centres = np.arange(half, n_times - half, half)
X = np.array([x[:, c - half : c + half + 1] @ w for c in centres]).T  # (n_sensors, n_windows)

# %% [markdown]
# The helper does the same, faster, and can skip windows that touch a blink or other disturbance.

# %%
from_helper, times = wavelet_transform(x, sfreq, frequency)
agrees = np.allclose(from_helper, X, rtol=1e-9, atol=0)
agrees

# %% tags=["hide-input"]
fig, (in_time, in_frequency) = plt.subplots(1, 2, figsize=(WIDTH, 2.6))
for row, (ratio, colour) in enumerate(zip([3, 5.83, 12], shades(3), strict=True)):
    wavelet = morlet(frequency, 1000, ratio)
    lags = (np.arange(len(wavelet)) - len(wavelet) // 2) / 1000
    in_time.plot(lags, wavelet.real / np.abs(wavelet).max() - 2 * row, color=colour, lw=1.2)
    response = np.abs(np.fft.fft(wavelet.conj(), 10_000))
    hertz = np.fft.fftfreq(10_000, 1 / 1000)[:5000]
    in_frequency.plot(hertz, response[:5000] / response.max(), color=colour, label=ratio)
in_time.set(title="In time (real part)", xlabel="τ (s)", yticks=[])
in_time.spines["left"].set_visible(False)
in_frequency.set(title="In frequency", xlabel="Frequency (Hz)", ylabel="Gain")
in_frequency.set_xlim(0, 2.2 * frequency)
in_frequency.legend(title="$f/\\sigma_f$")
expect(agrees, "the helper gives the same coefficients")
show(
    fig,
    "Three wavelets of growing length, and their frequency responses, which get narrower.",
    caption="**Sharp in time, or sharp in frequency.** The longer a wavelet (left), the narrower "
    "the band that it passes (right). We use the middle one.",
)

# %% [markdown]
# Does the wavelet recover the target? We apply it to the true moments too, and correlate the
# envelopes. We always compare logarithms, so amplitude and power give the same correlation, and
# the word *envelope* serves for both.

# %%
S = wavelet_transform(moments, sfreq, frequency).values  # the truth, (3, n_windows)


def envelope_match(a, b):
    return np.corrcoef(np.log(np.abs(a) ** 2), np.log(np.abs(b) ** 2))[0, 1]


# %% tags=["remove-input"]
expect(min(envelope_match(X[best], s) for s in S[:2]) > 0.25, "the sensor mixes both sources")
say(
    f"The best sensor's envelope correlates at **{envelope_match(X[best], S[0]):.2f}** with the "
    f"target's, and at **{envelope_match(X[best], S[1]):.2f}** with the neighbour's. The wavelet "
    "cannot separate two sources that share a frequency. For that we need the other sensors."
)

# %% [markdown]
# ## Selecting a place
#
# Each dipole leaves its own pattern across the sensors, and the lead field tells us which.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.4))
limit = np.abs(patterns).max() * 1e6
for ax, pattern, name in zip(axes, patterns.T, ["Target", "Neighbour", "Alpha"], strict=True):
    image = scalp_map(ax, pattern * 1e6, info, name, limits=(-limit, limit))
fig.colorbar(image, ax=axes, label="Field (fT per nA m)", shrink=0.8)
expect(0.3 < abs(np.corrcoef(patterns.T)[0, 1]) < 0.95, "the two patterns overlap, but differ")
show(
    fig,
    "Field maps of the three dipoles. Those of the target and its neighbour overlap.",
    caption="**The three simulated dipoles at the MEG sensors,** seen from above.",
)

# %% [markdown]
# The target's and the neighbour's patterns overlap, so no single sensor belongs to either. Yet
# they differ, so some weighted sum of the sensors passes one and cancels the other.
#
# A beamformer finds those weights without being told what to cancel. Of all the filters that pass
# the target's pattern unchanged, it takes the one whose output has the *least power*. The target's
# share of the output is fixed, so the only way to lower the total is to silence everything else.
# The solution is
#
# $$
# \begin{aligned}
# A &= \left( L^\top C_\lambda^{-1} L \right)^{-1} L^\top C_\lambda^{-1} \\
# C_\lambda &= C + \lambda I
# \end{aligned}
# $$ (beamformer)
#
# $L$ is the lead field at the chosen place, with a row for each sensor and a column for each
# direction in which a dipole may point. $C$ is the real part of the **cross-spectrum**, the mean of
# $X X^{\mathsf H}$ over windows ($\mathsf H$ transposes and conjugates). It tells the filter which
# patterns are loud in this recording at this frequency. The **regularisation** $\lambda$ adds a
# little pretended sensor noise. We give it as a share of the mean sensor power.

# %%
model = default_model("meg")  # a template head; the simulation used a more detailed one
L = strongest_directions(model.leadfield(info, places[:1]), 2)[:, 0]  # (n_sensors, 2)
C = (X @ X.conj().T).real / X.shape[1]

mean_power = np.trace(C) / len(C)
C_lambda = C + regularization * mean_power * np.eye(len(C))
inverse = np.linalg.inv(C_lambda)
A = np.linalg.inv(L.T @ inverse @ L) @ L.T @ inverse  # (2, n_sensors)

# %% [markdown]
# Of a dipole's three directions we kept two, because MEG is almost blind to the radial one. That
# leaves two filters. We merge them into one, for the orientation that carries the most power.

# %%
_, orientations = np.linalg.eigh(A @ C @ A.T)
a = orientations[:, -1] @ A  # the eigenvector of the largest eigenvalue
estimate = a @ X

filters = beamformer_filters(L[:, None], C, regularization=regularization)
agrees = np.allclose(np.abs(filters[0] @ X), np.abs(estimate), rtol=1e-6, atol=0)
agrees

# %% [markdown]
# The helper agrees, up to a sign that is arbitrary.
#
# ## The two filters recover the target

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, sharex=True, sharey=True, figsize=(WIDTH, 3.4))
for ax, signal, title in zip(axes, [X[best], estimate], ["Best sensor", "Beamformer"], strict=True):
    for z, label, colour in (S[0], "true target", "truth"), (signal, "measured", "meg"):
        ax.plot(times, np.abs(z) / np.abs(z).mean(), color=COLOURS[colour], lw=1.1, label=label)
    ax.set(title=title, xlim=(0, 20), ylim=(0, 4.5), xticks=range(0, 21, 5))
axes[1].legend(loc="upper left")
axes[1].set_xlabel("Time (s)")
fig.supylabel("Amplitude (mean = 1)", size=10.5)
show(
    fig,
    "The true envelope, which the sensor follows in part and the beamformer follows closely.",
    caption="**The simulated target's amplitude, and two estimates of it.** Both come after the "
    "wavelet.",
)

# %% tags=["remove-input"]
record(sensor_match=envelope_match(X[best], S[0]), beamformer_match=envelope_match(estimate, S[0]))
expect(agrees, "the helper gives the same filter")
expect(envelope_match(estimate, S[0]) > 0.65, "the beamformer follows the target")
expect(abs(envelope_match(estimate, S[1])) < 0.2, "the beamformer removes the neighbour")
say(
    "The beamformer follows the target burst by burst. Its envelope correlates at "
    f"**{envelope_match(estimate, S[0]):.2f}** with the target's, and at "
    f"**{envelope_match(estimate, S[1]):.2f}** with the neighbour's."
)

# %% [markdown]
# The weights are *real* numbers, so the
# filter scales and adds its inputs but never delays them. Whatever slips through from other sources
# arrives with its phase unchanged, or exactly reversed.
#
# ## Scanning the brain
#
# With real data we do not know where the sources are. So we build a filter for every point of a
# grid, and map the power of its output in decibels (dB), where 10 dB is a factor of ten.

# %%
grid = template().grid(spacing=10)  # (n_sources, 3)
leadfield = strongest_directions(model.leadfield(info, grid), 2)
filters = beamformer_filters(leadfield, C, regularization=regularization)

output_power = np.mean(np.abs(filters @ X) ** 2, axis=1)
corrected = output_power * np.sum(leadfield**2, axis=(0, 2))

# %% tags=["hide-input"]
maps = {"Output power": output_power, "Corrected for depth": corrected}
on_slice, clipped = np.abs(grid[:, 1] + 20) <= 5, {}
for title, power in maps.items():
    level = 10 * np.log10(power / np.median(power))
    clipped[title] = np.clip(level, 0, np.percentile(level[on_slice], 98))
fig = brain_maps(
    clipped,
    grid,
    "dB over median",
    views=("y=-20",),
    columns=2,
    shared=False,
    crosses=places[:2],
)
show(
    fig,
    "Raw power is largest deep in the head. Corrected power is high in a broad band on the left, "
    "which takes in both sources.",
    caption="**A scan of the simulated brain,** on a slice from ear to ear. The crosses mark the "
    "target (upper) and its neighbour (lower). Each colour scale ends just below its peak.",
)

# %% tags=["remove-input"]
misses = [np.linalg.norm(grid[p.argmax()] - places[:2], axis=1).min() for p in maps.values()]
record(peak_error_mm=misses[1])
expect(misses[0] > 30 and misses[1] < 12, "only the corrected map peaks at a source")
say(
    f"The first map peaks in the depths, {misses[0]:.0f} mm from the nearer source. The second "
    f"peaks {misses[1]:.0f} mm from one."
)

# %% [markdown]
# This is the **depth bias**. The sensors barely see a deep source, so a filter that must pass it
# unchanged needs huge weights, and those amplify everything else. The remedy is to scale every
# place's lead field to the same size, as `corrected` does. Correlations need no such correction,
# because they ignore the scale of a signal.
#
# ## Where it breaks
#
# **A wrong lead field.** If the real pattern differs from the one that we promised to pass, the
# filter treats the target itself as interference. Here we aim beside it, as happens whenever a
# source lies between grid points or the head has moved.

# %%
offsets = np.arange(0, 21, 2.0)  # millimetres, forward
beside = strongest_directions(model.leadfield(info, places[0] + np.outer(offsets, [0, 1, 0])), 2)
match_by_offset = {}
for share in 0.0001, 0.05, 5:
    outputs = beamformer_filters(beside, C, regularization=share) @ X
    match_by_offset[share] = [envelope_match(z, S[0]) for z in outputs]

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 2.7))
for (share, matches), colour in zip(match_by_offset.items(), shades(3), strict=True):
    ax.plot(offsets, matches, "o-", color=colour, label=f"{share:g}")
ax.set(xlabel="Error of aim (mm)", ylabel="Correlation with target")
ax.set(ylim=(-0.05, 1), xticks=offsets[::2])
ax.legend(title="λ / mean\npower", loc="center left", bbox_to_anchor=(1, 0.5))
expect(match_by_offset[0.0001][3] < 0.25, "the least regularised filter soon loses the target")
expect(min(match_by_offset[5]) > 0.55, "the most regularised filter keeps the target")
show(
    fig,
    "Recovery falls fast with the error of aim under weak regularisation, and slowly under strong.",
    caption="**Regularisation forgives a poor aim.** How well the output's envelope follows the "
    "simulated target's, for three values of λ.",
)

# %% [markdown]
# With almost no regularisation, a few millimetres lose the target. With λ = 5 it survives two
# centimetres. So why not always use that? Because a filter that hears the target from two
# centimetres away also hears it when we *mean* to listen there. We aim at every point of a slice
# through the target, 5 mm apart, and ask again how well the output follows the target.

# %%
fine = template().grid(spacing=5)
plane = fine[fine[:, 1] == -25]
in_plane = strongest_directions(model.leadfield(info, plane), 2)
heard = {}
for share in 0.05, 5:
    outputs = beamformer_filters(in_plane, C, regularization=share) @ X
    heard[share] = np.array([envelope_match(z, S[0]) for z in outputs])

# %% tags=["hide-input"]
fig = brain_maps(
    {f"λ = {share:g}": values for share, values in heard.items()},
    plane,
    "Correlation with target",
    views=("y=-25",),
    columns=2,
    limits=(0, 0.8),
    crosses=places[:1],
)
show(
    fig,
    "With weak regularisation the target appears in a small spot, and with strong in a wide patch.",
    caption="**What strong regularisation costs.** Every bright place seems to carry the envelope "
    "of the one simulated target (cross).",
)

# %% tags=["remove-input"]
reached = {share: np.sum(values > 0.3) for share, values in heard.items()}
expect(reached[5] > 4 * reached[0.05], "strong regularisation spreads the target much further")
say(
    f"The target's envelope shows (above 0.3) at **{reached[0.05]}** points with λ = 0.05, "
    f"and at **{reached[5]}** with λ = 5. All of those would seem connected with one another. For "
    "following one known source, strong regularisation is better here. For telling places apart it "
    "is worse, and connectivity needs just that."
)

# %% [markdown]
# So this book keeps to λ = 0.05, the value of {footcite:t}`siems2016`.
#
# **Coherent sources.** If another source carries a copy of the target's waveform, the filter can
# use the copy to cancel the target. We add one in the opposite hemisphere, and vary its
# correlation with the target's wave, from 0 for an unrelated wave to 1 for a perfect copy.

# %%
mirror_pattern = topographies(info, places[:1] * [-1, 1, 1])
unrelated = np.roll(S[0], S.shape[1] // 2)
correlations, power_left = np.linspace(0, 1, 11), []
for r in correlations:
    twin = r * S[0] + np.sqrt(1 - r**2) * unrelated
    both = X + mirror_pattern * twin
    weights = beamformer_filters(
        L[:, None], real_cross_spectrum(both), regularization=regularization
    )
    power_left.append(np.mean(np.abs(weights @ both) ** 2) / np.mean(np.abs(estimate) ** 2))

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5, 2.6))
ax.plot(correlations, 100 * np.array(power_left), "o-", color=COLOURS["meg"])
ax.axhline(100, color=GREY, lw=0.8, ls=":")
ax.set(xlabel="Correlation with the target's wave", ylabel="Output power (%)", ylim=(0, 115))
expect(power_left[2] > 0.9 and power_left[-1] < 0.25, "only a close copy cancels the target")
show(
    fig,
    "Output power falls as the correlation approaches one.",
    caption="**A twin cancels the target.** The beamformer's output at the simulated target, as a "
    "share of its power without the second source.",
)

# %% [markdown]
# A faint likeness costs little, but a perfect copy takes most of the output away. A beamformer is
# thus a poor tool for finding sources that oscillate in lockstep. The networks of the next chapter
# are safe from this: their areas grow loud together, but each keeps its own phase.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# A beamformer's raw power is greatest in the thalamus, deep in the brain. What does that show?
#
# - [x] Nothing yet.
#   > Weights are largest where the sensors see least, so raw power peaks there with no source.
# - [ ] A source so strong that it outshines the cortex despite its depth.
#   > Our scan looked like that, and we had planted nothing there.
# - [ ] That the regularisation is too weak.
#   > The bias comes from passing a faint pattern unchanged, which the filter does for any λ.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# You raise λ from 0.05 to 5, and nearby places become more strongly correlated. Why?
#
# - [ ] Less noise now hides their true connections.
#   > That can happen, but you cannot conclude it: one source alone gives the same result.
# - [x] Their filters pass more of the same sources.
#   > A forgiving filter is a blunt one, so leakage reaches further.
# - [ ] The pretended noise is added to every output.
#   > It changes only the weights. No noise is added to the data.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# How many windows does one minute of data give at 2 Hz, and how many at 64 Hz? Work it out from
# $\sigma_t$ and the step of $3\sigma_t$, and store the two numbers as `at_2` and `at_64`. At which
# frequency would you trust a correlation more?
# ```

# %% tags=["solution"]
step_at_1_hz = 3 * 5.83 / (2 * np.pi)  # seconds
at_2 = 60 / (step_at_1_hz / 2)
at_64 = 60 / (step_at_1_hz / 64)
print(f"{at_2:.0f} windows at 2 Hz, and {at_64:.0f} at 64 Hz")

# %% [markdown] tags=["solution"]
# The count is proportional to the frequency. The chance correlation of $n$ windows is about
# $1/\sqrt{n}$, so slow rhythms need long recordings.

# %% tags=["check"]
with self_check():
    for f, predicted in (2, at_2), (64, at_64):
        counted = len(wavelet_transform(np.zeros((1, 60_000)), 1000, f).times)
        assert abs(predicted / counted - 1) < 0.06, "Find σ_f from the ratio, and σ_t from σ_f."

# %% [markdown]
# ```{admonition} Exercise 2: draw
# :class: exercise
# Find the third dipole as if you did not know where it is. Start from the recording `x`, and scan
# `grid` at 10 Hz. Draw the map with `brain_maps({title: values}, grid, label)`, and store the
# position of its peak as `alpha_peak`.
# ```

# %% tags=["solution"]
X_alpha = wavelet_transform(x, sfreq, 10).values
alpha_filters = beamformer_filters(leadfield, real_cross_spectrum(X_alpha))
alpha_power = np.mean(np.abs(alpha_filters @ X_alpha) ** 2, axis=1)
alpha_power *= np.sum(leadfield**2, axis=(0, 2))
alpha_peak = grid[alpha_power.argmax()]

decibels = 10 * np.log10(alpha_power / np.median(alpha_power))
fig = brain_maps({"10 Hz": decibels}, grid, "dB over median", views=["z=26"], crosses=places[2:])
fig.set_size_inches(3.8, 3.4)
show(
    fig,
    "A level slice that peaks at the back on the right, with a glow in the middle.",
    caption="**The simulated alpha source** (cross), on a level slice with the nose at the top.",
)

# %% [markdown] tags=["solution"]
# A new frequency needs a new cross-spectrum and new filters. Only the lead field stays. The
# middle still glows: the correction tames the depth bias, but does not remove it.

# %% tags=["check"]
with self_check():
    assert np.linalg.norm(alpha_peak - places[2]) < 30, "Is your peak suspiciously deep?"

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Build the filter at the target with all three directions, leaving out `strongest_directions`. How
# well does it follow the target now? Store the envelope correlation as `match_with_three`, and
# explain it.
# ```

# %% tags=["solution"]
all_three = model.leadfield(info, places[:1])
match_with_three = envelope_match(beamformer_filters(all_three, C)[0] @ X, S[0])
print(f"{match_with_three:.2f}, against {envelope_match(estimate, S[0]):.2f} with two directions")

# %% [markdown] tags=["solution"]
# This is the depth bias again, within one point. The nearly silent direction gets the largest
# weights, its output is mostly amplified noise, and so it wins the contest for the most power. How
# badly depends on how silent that direction is in the head model.

# %% tags=["check"]
with self_check():
    assert match_with_three < envelope_match(estimate, S[0]) - 0.1, (
        "Does your lead field have the shape (n_sensors, 1, 3)?"
    )

# %% [markdown]
# ## What to remember
#
# - A wavelet turns a signal into one complex number per window: power and phase at one frequency.
# - A beamformer passes one place and cancels whatever else is loud, with real weights.
# - Its raw power is biased towards the depths, it needs an accurate lead field, and it suppresses
#   coherent sources. Regularisation buys tolerance with blur.
# - No filter is perfect. Every estimate holds a little of the other sources, at zero
#   lag. That leakage looks just like connectivity, and is the subject of
#   {doc}`../hipp2012/orthogonalization`.
#
# ## References
#
# ```{footbibliography}
# ```
