# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The reference problem
#
# A voltmeter has two leads. What we call "the EEG at Pz" is really Pz minus somewhere else, and
# that somewhere is on the same head, picking up the same brain. Until now we could ignore this,
# because a beamformer takes the reference into account. But many studies never go to the sources.
# They draw networks straight between electrodes, and then the second lead is hidden in every edge.
# {footcite:t}`huang2018` asked how much harm it does, and which reference does least.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to measure phase coupling with imaginary coherency, why it still depends on the
# reference, and how REST estimates a reference that no wire can reach.
#
# **You need** {doc}`../foundations/what_sensors_see`. **It takes** about an hour.
# All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
snr = 1.0  # the size of the signal over that of the noise
truncation = 0.01  # of REST
n_pairs = 20  # of dipoles, for the tests of REST

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import mne
import numpy as np
from matplotlib.ticker import LogLocator, NullLocator

from meegfc import imaginary_coherency, record, rereference
from meegfc.connectivity import weighted_phase_lag_index
from meegfc.networks import topography
from meegfc.plots import (
    GREY,
    INK,
    REFERENCE_COLOURS,
    REFERENCE_NAMES,
    WIDTH,
    explore_references,
    say,
    scalp_maps,
    scalp_networks,
    self_check,
    show,
    use_style,
)
from meegfc.preprocessing import RADII, equivalent_layer, layer_leadfield, rest_weights
from meegfc.simulation import evoked_pairs
from meegfc.studies import huang2018

use_style()
rng = np.random.default_rng(seed)

# %% [markdown]
# ## Two sources and a perfect voltmeter
#
# The paper's head is three concentric spheres of radius 1, under a net of 129 electrodes. Inside
# are two dipoles. Each gives a short burst at 30 Hz, like a response to a stimulus:
#
# $$
# s(t) = \exp\!\Big[-\Big(\frac{2\pi f\,(t - t_0)}{\gamma}\Big)^2\Big]
# \cos\big(2\pi f\,(t - t_0) + \alpha\big)
# $$ (burst)
#
# Here $f$ is the frequency, $t_0$ the time of the peak, $\gamma$ the width and $\alpha$ the phase.
# The two bursts differ in the last three, and repeat in each of 50 trials under fresh noise.
#
# A simulation can do what no amplifier can. It gives the potential against **infinity**, a
# reference so far away that the brain adds nothing to it. That is our truth. Every real reference
# subtracts a weighted sum of the electrodes from each of them:
#
# $$
# V'_i = V_i - \sum_k w_k V_k, \qquad \sum_k w_k = 1
# $$ (reference)
#
# The **left** reference puts all the weight $w$ on the left mastoid, the bone behind the ear. The
# **linked** reference shares it between both mastoids, and the **average** among all electrodes.

# %%
design, electrodes = huang2018.PAPER, evoked_pairs.net()
pair = np.array([[-0.45, -0.25, 0.55], [0.35, 0.45, 0.5]])  # right, front and up
pattern = evoked_pairs.patterns(pair, design)["eeg"]  # (electrode, dipole), against infinity
V = pattern @ design.waveforms  # (electrode, time)

n = len(electrodes)
left, right = np.eye(n)[list(evoked_pairs.MASTOIDS)]
w = {"infinity": np.zeros(n), "average": np.ones(n) / n, "linked": (left + right) / 2, "left": left}

# %% tags=["hide-input"]
fig, (sources, vertex) = plt.subplots(1, 2, figsize=(WIDTH, 2.7), sharex=True)
for waveform, name, colour in zip(design.waveforms, ("left", "right"), (INK, GREY), strict=True):
    sources.plot(1e3 * design.times, waveform, color=colour, label=f"{name} dipole")
for name in w:
    trace = (V - w[name] @ V)[-1] / np.abs(V).max()
    line = {"color": REFERENCE_COLOURS[name], "label": REFERENCE_NAMES[name], "lw": 1.2}
    vertex.plot(1e3 * design.times, trace, **line)
sources.set(title="The sources (the paper's Figure 2)", ylabel="Moment (relative)", xlim=(0, 450))
vertex.set(title="The electrode at the vertex", ylabel="Potential (relative)")
for ax in sources, vertex:
    ax.set_xlabel("Time (ms)")
    ax.legend(loc="upper right")
show(fig, "Two bursts at 30 Hz, and the four different traces that they give at one electrode.")

# %% [markdown]
# The sources on the left are the same throughout. Yet on the right, one electrode tells four
# stories about how large each burst is. Here is the whole scalp at the peak of the first burst,
# seen from above with the nose up. Stars mark the dipoles.

# %% tags=["hide-input"]
instant = np.abs(design.waveforms[0]).argmax()
maps = {name: (V - w[name] @ V)[:, instant] / np.abs(V[:, instant]).max() for name in w}
fig = scalp_maps(maps, electrodes, "Potential (relative)", dipoles=pair)
show(fig, "Four scalp maps of the same shape, whose zero level differs.")

# %% [markdown]
# The hills and valleys are identical, and only the sea level moves. For a map, that is harmless.
# But the level moves *in time with the sources*, so each electrode now carries a copy of whatever
# the reference heard.
#
# ## Coupling that a copy cannot fake
#
# Take each trial's Fourier coefficient $z_i$ at 30 Hz. Two electrodes are coupled if the angle
# between their coefficients is the same from trial to trial. **Coherency** measures that, as it did
# between sources in {doc}`../muthuraman2015/coherent_sources`:
#
# $$
# C_{ij} = \frac{S_{ij}}{\sqrt{S_{ii} S_{jj}}}, \qquad S_{ij} = \langle z_i z_j^* \rangle
# $$ (scalp-coherency)
#
# The brackets are a mean over trials, and $S$ is the cross-spectrum. $C_{ij}$ is a complex number,
# whose length says how steady the angle is and whose direction is that angle.
#
# One source reaches all electrodes at the same instant, so it can only give angles of 0° or 180°,
# and a real $C_{ij}$. {footcite:t}`nolte2004` drew the conclusion: keep only the **imaginary part
# of coherency**, which needs a delay. It is the same right angle that served us in
# {doc}`../hipp2012/orthogonalization`, now applied to phase.


# %%
def coherency(z):
    S = z @ z.conj().T / z.shape[1]
    power = S.diagonal().real
    return S / np.sqrt(np.outer(power, power))


z = evoked_pairs.trial_coefficients(pattern, snr, design, rng)  # (electrode, trial)
assert np.allclose(coherency(z).imag, imaginary_coherency(z))
z_alone = evoked_pairs.trial_coefficients(
    pattern * [1, 0], snr, design, rng
)  # the right dipole is silent

# %% tags=["hide-input"]
upper = np.triu_indices(n, 1)
fig, axes = plt.subplots(1, 2, figsize=(6.2, 3.1), sharex=True, sharey=True)
for ax, values, title in zip(axes, (z_alone, z), ("One source", "Two, with a delay"), strict=True):
    C = coherency(values)[upper]
    ax.add_patch(plt.Circle((0, 0), 1, fill=False, color=GREY, lw=0.8))
    ax.plot(C.real, C.imag, ".", color=INK, ms=1.5, alpha=0.3)
    ax.set(title=title, xlabel="Real part", aspect="equal", yticks=[-1, 0, 1], xticks=[-1, 0, 1])
axes[0].set_ylabel("Imaginary part")
show(fig, "With one source, coherency lies along the real axis. With two, it fills the circle.")

# %% [markdown]
# Each dot is a pair of electrodes. A single source makes many of them almost perfectly coherent,
# with no network at all, but they stay on the real axis apart from noise. Only the delayed second
# source lifts them off it.
#
# ## The reference gets in all the same
#
# A reference is also a copy without delay, so it is tempting to think that we are safe. Let us try.
# The paper's **topography** is the set of pairs with the largest imaginary coherency, of either
# sign. We draw the top 50.

# %%
edges = {name: topography(imaginary_coherency(z - w[name] @ z), 50) for name in w}

# %% tags=["hide-input"]
fig = scalp_networks(edges, electrodes, dipoles=pair)
show(fig, "Four networks of 50 edges from the same data. The ear references move most edges.")

# %% tags=["remove-input"]


def kept(found, true=edges["infinity"]):
    """How many of the true edges were found."""
    return len(set(map(tuple, found)) & set(map(tuple, true)))


say(
    f"Same brain, same noise, four networks. Of the 50 true edges, the average keeps "
    f"{kept(edges['average'])}, the linked mastoids {kept(edges['linked'])} and the left mastoid "
    f"{kept(edges['left'])}."
)

# %% [markdown]
# To see why, call the reference signal $r$, and put $z_i - r$ into the cross-spectrum:
#
# $$
# \operatorname{Im} S'_{ij} = \operatorname{Im} S_{ij} - \operatorname{Im} S_{ir}
# + \operatorname{Im} S_{jr}
# $$ (reference-in-coherency)
#
# The reference's own power is real, and has indeed dropped out. But its *delayed* coupling with
# each electrode remains, and the powers that we divide by have changed too. So imaginary coherency
# promises less than it seems to. If no sources are coupled, it is zero under every reference. If
# some are, it does not say which electrodes will show it.
#
# ## REST: computing the missing signal
#
# The average did best, for a reason. Over a whole sphere, a dipole's potential adds up to zero. A
# net that covered the head all round would have infinity as its average. But there are no
# electrodes under the chin and neck, so the mean over the net is not zero, and the average
# reference throws that one signal away.
#
# The **reference electrode standardisation technique**, REST, estimates it {footcite:p}`yao2001`.
# Find any sources that explain the data, and ask what their mean over the net would be. They need
# not be the true ones. Seen from outside, all sources within a closed surface can be replaced by a
# sheet of dipoles on that surface, an **equivalent layer**.
#
# Let $G$ be the layer's lead field against infinity, $\bar g$ its mean over electrodes, and
# $G_a = G - \bar g$. For average-referenced data $V_a$,
#
# $$
# V_\text{REST} = V_a + \bar g\, G_a^{+} V_a
# $$ (rest)
#
# Read it from the right. The pseudo-inverse $G_a^{+}$ finds the weakest layer that explains the
# data, and $\bar g$ gives that layer's mean potential, which we add back to every electrode.

# %%
G = layer_leadfield(electrodes)  # (electrode, dipole of the layer)
g_bar = G.mean(axis=0)
G_a, V_a = G - g_bar, V - V.mean(axis=0)
V_rest = V_a + g_bar @ np.linalg.pinv(G_a, rtol=truncation) @ V_a

# %% [markdown]
# `rereference` does the same to a recording. Whatever reference the data came with vanishes when
# the average is subtracted, so we can hand it data that were recorded against the vertex.

# %%
names = [f"E{k + 1}" for k in range(n)]
raw = mne.io.RawArray(V - V[-1], mne.create_info(names, 1000, "eeg"), verbose="error")
positions = dict(zip(names, 0.09 * electrodes, strict=True))  # a head of 9 cm
raw.set_montage(mne.channels.make_dig_montage(positions, coord_frame="head"), verbose="error")
assert np.allclose(rereference(raw, "rest", truncation=truncation).get_data(), V_rest)

# %% [markdown]
# Equation {eq}`rest` is linear, so it too has the form of {eq}`reference`. REST is simply a
# weighted average, with weights that the physics chooses.

# %%
w["rest"] = rest_weights(G, truncation)
assert np.allclose(V - w["rest"] @ V, V_rest)

# %% tags=["hide-input"]
layer = equivalent_layer()[0]
elevation = np.degrees(np.arcsin(electrodes[:, 2]))
fig, (side, weights) = plt.subplots(1, 2, figsize=(WIDTH, 3), width_ratios=(1, 1.4))
for radius in RADII:
    side.add_patch(plt.Circle((0, 0), radius, fill=False, color=GREY, lw=0.7))
side.plot(*layer[:, 1:].T, ".", color=REFERENCE_COLOURS["rest"], ms=1.2)
side.plot(*electrodes[electrodes[:, 0] > -0.01, 1:].T, "o", color=INK, ms=3)
side.set(title="The layer and the net, from the right", aspect="equal")
side.set_axis_off()
weights.axhline(1 / n, color=REFERENCE_COLOURS["average"], label="Average")
weights.plot(elevation, w["rest"], "o", color=REFERENCE_COLOURS["rest"], ms=3, label="REST")
weights.set(title="Each electrode's weight", xlabel="Angle above the equator (°)", ylabel="Weight")
weights.legend()
show(fig, "A dome of dipoles inside the head. REST gives most weight to the lowest electrodes.")

# %% tags=["remove-input"]
edges["rest"] = topography(imaginary_coherency(z - w["rest"] @ z), 50)
errors = [np.linalg.norm(each - V) / np.linalg.norm(V) for each in (V_a, V_rest)]
say(
    "The lowest electrodes get the largest weights, because they must speak for the bare part of "
    f"the head below them. The potentials were off by {errors[0]:.1%} under the average, and are "
    f"off by **{errors[1]:.1%}** now. The topography keeps **{kept(edges['rest'])}** of the 50 "
    "true edges."
)

# %% [markdown]
# Now choose the reference yourself, from the list or by pointing at any electrode. The map only
# shifts its level, while the network is rewired. A few single electrodes do as well as the average,
# but without the truth you could not know which.

# %% tags=["hide-input"]
alt = "The scalp map and the 50 strongest edges under any reference, with the true edges marked."
explore_references(z, maps["infinity"], w, electrodes, pair, alt)

# %% [markdown]
# ## Where it breaks
#
# REST inverts a matrix, and trusts a model. Both can go wrong. The `truncation` decides how many of
# the layer's patterns the pseudo-inverse may use: it drops those whose singular value is below that
# share of the largest. And so far, REST has had the very head that made the data. We now vary the
# truncation, over random pairs of dipoles, in that head and in one whose skull conducts four times
# as well as REST believes.

# %%
cuts = [0.5, 0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4, 1e-6]
candidates = {name: w[name] for name in ("infinity", "average")}
candidates |= {f"{cut:g}": rest_weights(G, cut) for cut in cuts}
heads = {"The right head": design, "The wrong skull": replace(design, skull=4 * design.skull)}
error = {}
for name, head in heads.items():
    result = huang2018.experiment(n_pairs, [snr], seed=seed, design=head, weights=candidates)
    error[name] = result.relative_error.sel(standard="infinity", snr=snr).mean("pair").to_series()

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.8), sharey=True)
for ax, (name, values) in zip(axes, error.items(), strict=True):
    ax.axhline(values["average"], color=REFERENCE_COLOURS["average"], label="Average")
    ax.loglog(cuts, values.iloc[2:], "o-", color=REFERENCE_COLOURS["rest"], label="REST")
    ax.set(title=name, xlabel="Truncation")
axes[0].set_ylabel("Relative error of\nimaginary coherency")
axes[0].yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}")
axes[0].yaxis.set_minor_locator(NullLocator())
axes[0].legend(loc="lower left")
show(fig, "REST's error is lowest at a middling truncation, and below the average's in both heads.")

# %% tags=["remove-input"]
right_head, wrong_head = error.values()
record(error_by_truncation=right_head, error_with_wrong_skull=wrong_head)
say(
    "Drop too much, and the layer cannot explain the data. Drop nothing, and its faintest patterns "
    f"amplify the noise. At our default of 0.01 the error is {right_head['0.01']:.3f}, and at "
    f"MNE's 10⁻⁶ it is {right_head['1e-06']:.3f}. The wrong skull makes the first "
    f"{wrong_head['0.01']:.3f}, against {wrong_head['average']:.2f} for the average. So REST is "
    "forgiving about conductivity."
)

# %% [markdown]
# That is still a sphere with its sources inside the layer. A real head is not round, and its eyes
# and muscles lie outside. `rereference(raw, "rest", head="template")` uses the book's realistic
# head instead. On real data no one can check either against the truth.
#
# ```{admonition} Where we depart from the paper
# :class: note
# The paper writes REST as $G\,G_a^{+} V_a$, which rebuilds every electrode from the layer. Without
# truncation that equals {eq}`rest`. With it, it also smooths the data, as Exercise 2 shows. We use
# only the mean of the rebuilt data, as MNE does. The paper gives no truncation, no number of trials
# and no unit for its time step. We take steps of 1 ms, and phases $\alpha$ of π/4 and π/2. Each of
# these is a field of `design` or a parameter.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# A single source has no imaginary coherency. Can the left reference give it some? Store `True` or
# `False` as `creates_coupling`, and use {eq}`reference-in-coherency` to explain it.
# ```

# %% tags=["solution"]
creates_coupling = False

# %% [markdown] tags=["solution"]
# The reference then hears the same source as every electrode, so all three terms are zero. A
# reference can move coupling about, but it cannot make it from nothing.

# %% tags=["check"]
with self_check():
    noiseless = np.outer(pattern[:, 0], np.exp(1j * np.arange(50)))
    largest = np.nanmax(np.abs(imaginary_coherency(noiseless - left @ noiseless)))
    assert creates_coupling == (largest > 1e-9), "What does the reference electrode hear?"

# %% [markdown]
# ```{admonition} Exercise 2: break
# :class: exercise
# A reference must leave the difference between two electrodes unchanged. Apply the paper's form of
# REST to `z`, with a truncation of 0.05, and store the result as `z_smooth`. Is it a reference?
# ```

# %% tags=["solution"]
z_smooth = G @ np.linalg.pinv(G_a, rtol=0.05) @ (z - z.mean(axis=0))
change = np.linalg.norm(np.diff(z_smooth - z, axis=0)) / np.linalg.norm(np.diff(z, axis=0))
n_kept = kept(topography(imaginary_coherency(z_smooth), 50))
print(f"Differences change by {change:.0%}, and {n_kept} of the 50 true edges remain.")

# %% [markdown] tags=["solution"]
# It is a spatial filter. It removes the fine patterns, whether they are noise or signal. That may
# be useful, but a comparison with other references then measures two things at once.

# %% tags=["check"]
with self_check():
    assert not np.allclose(np.diff(z_smooth, axis=0), np.diff(z, axis=0)), (
        "Rebuild every electrode."
    )
    assert np.linalg.norm(z_smooth - z) < 0.9 * np.linalg.norm(z), "It should still resemble z."

# %% [markdown]
# ```{admonition} Exercise 3: change
# :class: exercise
# The paper suggests trying the **weighted phase lag index**, wPLI {footcite:p}`vinck2011`. It is
# $|\langle \operatorname{Im} z_i z_j^* \rangle| / \langle |\operatorname{Im} z_i z_j^*| \rangle$,
# which is 1 if the same electrode leads in every trial. Write `wpli(z)` for all pairs. Does it
# escape the reference?
# ```


# %% tags=["solution"]
def wpli(z):
    lagged = (z[:, None] * z.conj()).imag
    return np.abs(lagged.mean(axis=2)) / (np.abs(lagged).mean(axis=2) + 1e-30)


before, after = wpli(z)[upper], wpli(z - w["linked"] @ z)[upper]
print(f"{np.mean(np.abs(after - before) > 0.2):.0%} of the pairs change by more than 0.2.")

# %% [markdown] tags=["solution"]
# It does not. It ignores the powers, but is built from the same imaginary parts, and
# {eq}`reference-in-coherency` applies to each trial.

# %% tags=["check"]
with self_check():
    assert np.allclose(wpli(z)[upper], weighted_phase_lag_index(z)[upper])

# %% [markdown]
# ## What to remember
#
# - Every reference subtracts one weighted sum of the electrodes. Differences between electrodes
#   stay, and coupling between them does not.
# - Imaginary coherency and wPLI cannot be made by one source, but the reference decides where on
#   the scalp true coupling appears.
# - REST adds back the mean that the average reference removes, using a model of the head. Its
#   truncation trades detail against noise.
#
# One pair of dipoles is an anecdote. {doc}`topographies` tries a hundred, and brings in MEG.
#
# ## References
#
# ```{footbibliography}
# ```
