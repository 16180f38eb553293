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
# A voltmeter has two leads. What we call the EEG at one electrode is really that electrode minus a
# {term}`reference`, which is on the same head and picks up the same brain. Until now we could
# ignore this, because a source estimate takes the reference into account. But many studies draw
# networks straight between electrodes, and then the second lead is hidden in every edge.
# {footcite:t}`huang2018` found that it rewires the network, and that a computed reference called
# REST does least harm.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to measure phase coupling with imaginary coherency and wPLI, why both depend on
# the reference, and how REST estimates a reference that no wire can reach.
#
# **You need** {doc}`../foundations/what_sensors_see`. **It takes** about an hour.
# All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
snr = 1.0  # the size of the signal over that of the noise
truncation = 0.01  # how much fine detail REST ignores; explained with REST, below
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
    SPARE,
    WIDTH,
    draw_head,
    expect,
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
# The head is three concentric spheres, under a net of 129 electrodes. Inside are two dipoles. Each
# gives a short burst at 30 Hz, the left one first. This repeats in 50 trials under fresh noise.
#
# A simulation can give the potential against **infinity**, a reference so far away that the brain
# adds nothing to it. That is our truth. Every real reference subtracts a weighted sum of the
# potentials $V$ from each of them:
#
# $$
# V'_i = V_i - \sum_k w_k V_k, \qquad \sum_k w_k = 1
# $$ (reference)
#
# The **left** reference puts all the weight $w$ on the left mastoid, the bone behind the ear. The
# **linked** reference shares it between both mastoids, and the **average** among all electrodes.

# %%
design, electrodes = huang2018.PAPER, evoked_pairs.net()
pair = np.array([[-0.45, -0.25, 0.55], [0.35, 0.45, 0.5]])  # right, front and up, in head radii
pattern = evoked_pairs.patterns(pair, design)["eeg"]  # (electrode, dipole), against infinity
V = pattern @ design.waveforms  # (electrode, time)

n = len(electrodes)
left, right = np.zeros(n), np.zeros(n)
left[evoked_pairs.MASTOIDS[0]] = 1
right[evoked_pairs.MASTOIDS[1]] = 1
w = {"infinity": np.zeros(n), "average": np.ones(n) / n, "linked": (left + right) / 2, "left": left}

# %% tags=["hide-input"]
fig, (sources, vertex) = plt.subplots(2, figsize=(WIDTH, 4.2), sharex=True, height_ratios=(1, 1.5))
dipoles = {"Left": SPARE[0], "Right": GREY}
for waveform, (name, colour) in zip(design.waveforms, dipoles.items(), strict=True):
    sources.plot(1e3 * design.times, waveform, color=colour, label=f"{name} dipole")
traces = {name: (V - w[name] @ V)[-1] / np.abs(V).max() for name in ("infinity", "left")}
for name, trace in traces.items():
    label = "Against infinity" if name == "infinity" else "Against the left mastoid"
    style = {"color": REFERENCE_COLOURS[name], "ls": "-" if name == "infinity" else "--"}
    vertex.plot(1e3 * design.times, trace, label=label, **style)
sources.set(title="The sources", ylabel="Moment\n(relative)", xlim=(30, 380))
vertex.set(title="The electrode on top of the head", ylabel="Potential\n(relative)")
vertex.set_xlabel("Time (ms)")
sources.legend(loc="upper right")
vertex.legend(loc="upper right")
show(
    fig,
    "Two bursts at 30 Hz, and the two different traces that they give at one electrode.",
    caption="""**One electrode tells two stories.** Simulated, without noise. The left mastoid
    enlarges the first burst, and turns the second upside down.""",
)
first, second = np.abs(design.waveforms).argmax(axis=1)
gain = traces["left"][[first, second]] / traces["infinity"][[first, second]]
expect(gain[0] > 1.5 and gain[1] < 0, "the left mastoid enlarges one burst and inverts the other")


# %% tags=["hide-input"]
def mark_mastoids(fig, names):
    """Put a square on each mastoid that a head's reference uses."""
    for ax, name in zip(fig.axes, names, strict=False):
        if name in ("linked", "left"):
            points = draw_head(ax, electrodes)[w[name] > 0]
            ax.plot(*points.T, "s", mfc="white", mec=INK, mew=1.4, ms=7, zorder=5)
    return fig


maps = {name: (V - w[name] @ V)[:, first] / np.abs(V[:, first]).max() for name in w}
shown = {name: maps[name] for name in ("infinity", "left")}
show(
    mark_mastoids(scalp_maps(shown, electrodes, "Potential (relative)", dipoles=pair), shown),
    "Two scalp maps of the same shape, whose zero level differs.",
    caption="""**The same hills, at another sea level.** The simulated scalp at the peak of the
    first burst, from above with the nose up. Dots are electrodes, and stars the dipoles. The square
    is the left mastoid, which its own reference sets to zero.""",
)

# %% [markdown]
# For a map, a shift of level is harmless. But the level moves *in time with the sources*, so each
# electrode now carries a copy of whatever the reference heard.
#
# ## Coupling that a copy cannot fake
#
# Take each trial's Fourier coefficient $z_i$ at 30 Hz. The product $z_i z_j^*$ is an arrow whose
# angle is the difference in phase between electrodes $i$ and $j$. We draw it with the right
# dipole silent, and then with both active.

# %%
z = evoked_pairs.trial_coefficients(pattern, snr, design, rng)  # (electrode, trial)
z_alone = evoked_pairs.trial_coefficients(pattern * [1, 0], snr, design, rng)

# %% tags=["hide-input"]
i, j = topography(imaginary_coherency(z), 1)[0]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.3), sharex=True, sharey=True)
means = []
for ax, values, title in zip(axes, (z_alone, z), ("One source", "Two, with a delay"), strict=True):
    products = values[i] * values[j].conj()
    products /= np.sqrt(np.mean(np.abs(values[i]) ** 2) * np.mean(np.abs(values[j]) ** 2))
    means.append(products.mean())
    ax.axhline(0, color=GREY, lw=0.8)
    ax.axvline(0, color=GREY, lw=0.8)
    ax.plot(products.real, products.imag, "o", color=GREY, alpha=0.6, mew=0)
    arrow = {"arrowstyle": "-|>", "color": INK, "lw": 2, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (means[-1].real, means[-1].imag), (0, 0), arrowprops=arrow)
    ax.set(title=title, xlabel="Real part", aspect="equal", xlim=(-1.8, 1.8), ylim=(-1.8, 1.8))
    ax.set(xticks=[-1, 0, 1], yticks=[-1, 0, 1])
axes[0].set_ylabel("Imaginary part")
show(
    fig,
    "With one source, the trials straddle the real axis. With two, they lie to one side of it.",
    caption="""**Only a delay moves the mean off the real axis.** One pair of simulated
    electrodes. Each dot is the product in one trial, scaled by the electrodes' amplitudes, and the
    arrow is their mean.""",
)
expect(abs(means[0].real) > 0.7 and abs(means[0].imag) < 0.15, "one source gives a long real arrow")
expect(abs(means[1].imag) > 0.7, "two sources give an arrow far off the real axis")

# %% [markdown]
# The mean arrow is the **coherency**, which we met between sources in
# {doc}`../muthuraman2015/coherent_sources`:
#
# $$
# C_{ij} = \frac{S_{ij}}{\sqrt{S_{ii} S_{jj}}}, \qquad S_{ij} = \langle z_i z_j^* \rangle
# $$ (scalp-coherency)
#
# The brackets are a mean over trials, and $S$ is the cross-spectrum. The length of $C_{ij}$ says
# how steady the angle is. It is long in both panels, although one source alone is no network.
#
# One source reaches all electrodes at the same instant, so it can only give angles of 0° or 180°.
# {footcite:t}`nolte2004` drew the conclusion: keep only the **imaginary part of coherency**, which
# needs a delay. {doc}`../hipp2012/orthogonalization` used the same right angle.

# %%
S = z @ z.conj().T / z.shape[1]
power = S.diagonal().real
C = S / np.sqrt(np.outer(power, power))
assert np.allclose(C.imag, imaginary_coherency(z))

# %% [markdown]
# ## The reference rewires the network
#
# A reference is also a copy without delay, so it is tempting to think that we are safe. Let us try.
# A **topography** is the set of pairs with the largest imaginary coherency, of either sign. We take
# the top 50, and call those against infinity the true edges.

# %%
edges = {name: topography(imaginary_coherency(z - w[name] @ z), 50) for name in w}


def kept(found):
    """How many of these edges are true ones."""
    true = {(i, j) for i, j in edges["infinity"]}
    return sum((i, j) in true for i, j in found)


# %% tags=["hide-input"]
show(
    mark_mastoids(scalp_networks(edges, electrodes, dipoles=pair), edges),
    "Four networks of 50 edges from the same data. The mastoid references split the true bundle.",
    caption="""**Same brain, same noise, four networks.** The 50 strongest edges of one simulated
    recording, under each reference. Stars mark the dipoles, and squares the mastoids in use.""",
)
say(
    f"Of the 50 true edges, the average keeps {kept(edges['average'])}, the linked mastoids "
    f"{kept(edges['linked'])} and the left mastoid {kept(edges['left'])}. How does a copy without "
    "delay do that? It moves the point from which phases are measured."
)
on_mastoids = max(kept(edges["linked"]), kept(edges["left"]))
expect(on_mastoids + 10 < kept(edges["average"]), "the average does far better than the mastoids")

# %% tags=["hide-input"]
z_i, z_j, r = 1.0 + 0.1j, -0.1 + 1.0j, 0.3 + 0.45j
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.7))
titles = "Against infinity", "Against a reference"
for ax, origin, title in zip(axes, (0j, r), titles, strict=True):
    corners = np.array([origin, z_i, z_j])
    ax.fill(corners.real, corners.imag, color=GREY, alpha=0.3, lw=0)
    for tip in z_i, z_j:
        ax.annotate("", (tip.real, tip.imag), (origin.real, origin.imag), arrowprops=arrow)
    ax.plot([0, origin.real], [0, origin.imag], "o", color=INK)
    ax.text(-0.06, -0.04, "0", ha="right", va="top", size=12)
    ax.text(z_i.real + 0.04, z_i.imag, "$z_i$", va="center", size=13)
    ax.text(z_j.real - 0.04, z_j.imag, "$z_j$", ha="right", size=13)
    ax.set(xlim=(-0.4, 1.3), ylim=(-0.2, 1.15), aspect="equal")
    ax.set_title(title, loc="center")
    ax.set_axis_off()
axes[1].text(r.real - 0.06, r.imag - 0.04, "$r$", ha="right", va="top", size=13)
show(
    fig,
    "Two arrows at a right angle from zero. From another point, they point almost opposite ways.",
    caption="""**A reference changes the angle.** A sketch of two electrodes' coefficients. The
    imaginary part of their product is, in size, twice the shaded area. Measured from the reference
    signal $r$, this pair's is much smaller. Another pair's may grow.""",
)

# %% [markdown]
# In symbols, put $z_i - r$ and $z_j - r$ into the cross-spectrum:
#
# $$
# \operatorname{Im} S'_{ij} = \operatorname{Im} \big(S_{ij} - S_{ir} + S_{jr}\big)
# $$ (reference-in-coherency)
#
# The reference's own power is real, and has dropped out. But its *delayed* coupling with each
# electrode remains, and helps to decide which pairs come out on top.
#
# ### Does wPLI escape?
#
# Imaginary coherency is divided by power, so it shrinks when an unrelated source grows louder.
# The **weighted phase lag index**, wPLI, does without power {footcite:p}`vinck2011`. Go back to
# the dots of the trials, and let each vote for "above the real axis" or "below". Weight its vote by
# its distance from the axis, since noise easily tips a dot that is close. wPLI is the winning
# margin, as a share of all votes:
#
# $$
# \text{wPLI}_{ij} = \frac{\big|\langle \operatorname{Im} z_i z_j^* \rangle\big|}
# {\big\langle |\operatorname{Im} z_i z_j^*| \big\rangle}
# $$ (scalp-wpli)
#
# It is 1 if the same electrode leads in every trial, and near 0 if the votes cancel.

# %%
i, j = edges["infinity"][0]  # the pair whose trials we drew
for name, values in ("One source", z_alone), ("Two sources", z):
    votes = (values[i] * values[j].conj()).imag
    wpli = abs(votes.mean()) / np.abs(votes).mean()
    assert np.isclose(wpli, weighted_phase_lag_index(values)[i, j])
    print(f"{name}: {wpli:.2f}")

# %% tags=["remove-input"]
upper = np.triu_indices(n, 1)
before, after = (weighted_phase_lag_index(v)[upper] for v in (z, z - w["linked"] @ z))
moved = np.mean(np.abs(after - before) > 0.2)
say(
    "But the votes are the very areas that a reference changes. On going from infinity to the "
    f"linked mastoids, wPLI moves by more than 0.2 in **{moved:.0%}** of all pairs. It does not "
    "escape."
)
expect(moved > 0.1, "the reference changes wPLI in many pairs")

# %% [markdown]
# ## REST: computing the missing signal
#
# The average did best, for a reason. Over a whole sphere, a dipole's potential adds up to zero. But
# there are no electrodes under the chin and neck, so the mean over the net is not zero, and the
# average reference throws that one signal away.
#
# The **reference electrode standardisation technique**, REST, estimates it {footcite:p}`yao2001`.
# Find any sources that explain the data, and ask what their mean over the net would be. They need
# not be the true ones. Seen from outside, all sources within a closed surface can be replaced by a
# sheet of dipoles on that surface, an **equivalent layer**.

# %% tags=["hide-input"]
layer = equivalent_layer()[0]
sheet = layer[np.abs(layer[:, 1]) < 0.05][:, [0, 2]]  # a slice from ear to ear
near = electrodes[np.abs(electrodes[:, 1]) < 0.15][:, [0, 2]]
near /= np.linalg.norm(near, axis=1, keepdims=True)
fig, cut = plt.subplots(figsize=(5.4, 3))
for radius, fill in zip(RADII[::-1], ("white", "0.8", "white"), strict=True):
    cut.add_patch(plt.Circle((0, 0), radius, fc=fill, ec=GREY, lw=0.7))
cut.plot(*sheet.T, "o", color=REFERENCE_COLOURS["rest"], ms=2.5)
cut.plot(*near.T, "o", color=INK, ms=6)
cut.text(0, -0.5, "Brain", ha="center", va="center")
pointer = {"arrowstyle": "-", "color": GREY, "relpos": (0, 0.5), "shrinkB": 0}
for text, point, height in (
    ("Electrode", near[np.abs(near - [0.6, 0.8]).sum(axis=1).argmin()], 0.9),
    ("Equivalent layer", (0.75, 0.43), 0.4),
    ("Scalp", (0.94, -0.2), -0.1),
    ("Skull", (0.68, -0.58), -0.55),
    ("No electrodes here", (0.2, -0.98), -0.98),
):
    cut.annotate(text, point, (1.25, height), va="center", arrowprops=pointer)
cut.set(aspect="equal", xlim=(-1.1, 2.5), ylim=(-1.1, 1.1))
cut.set_axis_off()
show(
    fig,
    "A slice through three spheres. A hollow dome of dipoles encloses the upper brain, and "
    "electrodes cover the scalp except at the bottom.",
    caption="""**REST's model of the head,** sliced from ear to ear. The layer's dipoles (small
    dots) form a hollow dome with a flat floor, around the upper brain.""",
)

# %% [markdown]
# Let $G$ be the layer's lead field against infinity, $\bar g$ its mean over electrodes, and
# $G_a = G - \bar g$. For average-referenced data $V_a$,
#
# $$
# V_\text{REST} = V_a + \bar g\, G_a^{+} V_a
# $$ (rest)
#
# Read it from the right. The pseudo-inverse $G_a^{+}$ finds the weakest layer that explains the
# data, and $\bar g$ gives that layer's mean potential, which we add back to every electrode. The
# `truncation` makes it ignore the layer's faintest patterns: those that reach the scalp with less
# than that share of the strongest one's size.

# %%
G = layer_leadfield(electrodes)  # (electrode, dipole of the layer)
g_bar = G.mean(axis=0)
G_a, V_a = G - g_bar, V - V.mean(axis=0)
V_rest = V_a + g_bar @ np.linalg.pinv(G_a, rtol=truncation) @ V_a

w["rest"] = rest_weights(G, truncation)  # the same thing, as a weight for each electrode
assert np.allclose(V - w["rest"] @ V, V_rest)

# %% tags=["remove-input"]
edges["rest"] = topography(imaginary_coherency(z - w["rest"] @ z), 50)
errors = [np.linalg.norm(each - V) / np.linalg.norm(V) for each in (V_a, V_rest)]
say(
    "So REST is a weighted average too. It leans most on the lowest electrodes, which must speak "
    f"for the bare head below them. The potentials were off by {errors[0]:.1%} under the average, "
    f"and are off by **{errors[1]:.1%}** now. The topography keeps **{kept(edges['rest'])}** of "
    "the 50 true edges. For a recording, call `rereference`, as the folded cell does."
)
expect(electrodes[w["rest"].argsort()[-4:], 2].max() < -0.5, "REST leans on the lowest electrodes")
expect(errors[1] < errors[0] / 2, "REST is closer to infinity than the average is")

# %% tags=["hide-input"]
# The same for a recording that was made against the top of the head.
names = [f"E{k + 1}" for k in range(n)]
raw = mne.io.RawArray(V - V[-1], mne.create_info(names, 1000, "eeg"), verbose="error")
positions = dict(zip(names, 0.09 * electrodes, strict=True))  # a radius of 9 cm
raw.set_montage(mne.channels.make_dig_montage(positions, coord_frame="head"), verbose="error")
assert np.allclose(rereference(raw, "rest", truncation=truncation).get_data(), V_rest)

# %% [markdown]
# Now choose the reference yourself, from the list or by pointing at any electrode. The simulated
# map only shifts its level, while the network loses true edges and gains false ones.

# %% tags=["hide-input"]
alt = "The scalp map and the 50 strongest edges under any reference, with the true edges marked."
explore_references(z, maps["infinity"], w, electrodes, pair, alt)

# %% [markdown]
# ## Where it breaks
#
# So far REST's model has been the very head that made the data. We now vary the truncation in that
# head, and in one whose skull conducts four times as well as REST believes. The **relative error**
# is the size of the difference from the true imaginary coherencies, over their own size.

# %% tags=["hide-input"]
cuts = [0.5, 0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4, 1e-6]
candidates = {name: w[name] for name in ("infinity", "average")}
candidates |= {f"{cut:g}": rest_weights(G, cut) for cut in cuts}
heads = {"The correct head": design, "The wrong skull": replace(design, skull=4 * design.skull)}
error = {}
for name, head in heads.items():
    result = huang2018.experiment(n_pairs, [snr], seed=seed, design=head, weights=candidates)
    error[name] = result.relative_error.sel(standard="infinity", snr=snr).mean("pair").to_series()

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.9), sharey=True)
for ax, (name, values) in zip(axes, error.items(), strict=True):
    ax.axhline(values["average"], color=REFERENCE_COLOURS["average"], label="Average")
    ax.loglog(cuts, values.iloc[2:], "o-", color=REFERENCE_COLOURS["rest"], label="REST")
    ax.set(title=name, xlabel="Truncation", xticks=[1e-6, 1e-4, 1e-2, 1])
    ax.xaxis.set_minor_locator(NullLocator())
axes[0].set_ylabel("Relative error")
axes[0].yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}")
axes[0].yaxis.set_minor_locator(NullLocator())
axes[0].legend(loc="upper left", bbox_to_anchor=(0, 0.92))
show(
    fig,
    "REST's error is lowest at a middling truncation, and below the average's in both heads.",
    caption=f"""**REST beats the average, even with the wrong skull.** Means over {n_pairs}
    simulated pairs of dipoles. Both axes are logarithmic.""",
)
right_head, wrong_head = error.values()
record(error_by_truncation=right_head, error_with_wrong_skull=wrong_head)
say(
    "Drop too many patterns, on the right of each panel, and the layer cannot explain the data. "
    "Drop none, and the faintest amplify the noise. At our default of 0.01, REST's error is "
    f"{right_head['0.01']:.3f} in the correct head and {wrong_head['0.01']:.3f} with the wrong "
    f"skull, where the average's is {wrong_head['average']:.2f}."
)
for values in error.values():
    expect(values.iloc[2:].max() < values["average"], "REST beats the average in both heads")
    expect(1.5 * values["0.01"] < values[["0.5", "1e-06"]].min(), "a middling truncation is best")

# %% [markdown]
# That is still a sphere with its sources inside the layer. A real head is not round, and its eyes
# and muscles lie outside. `rereference(raw, "rest", head="template")` uses the book's realistic
# head instead. On real data no one can check either against the truth.
#
# ```{dropdown} Where we depart from the paper
# The paper writes REST as $G\,G_a^{+} V_a$, which rebuilds every electrode from the layer. Without
# truncation that equals {eq}`rest`, but with it they differ (Exercise 2). We use only the mean
# of the rebuilt data, as MNE does. {doc}`../departures` lists the settings that we had to choose.
# ```
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# Only one source is active, and the left mastoid hears it loudly. What does that reference do to
# imaginary coherency?
#
# - [ ] It raises it everywhere, since all electrodes now share a signal.
#   > With one source, nothing on the scalp is delayed, so only the real part changes.
# - [ ] It raises it near the left ear.
#   > Near or far, every electrode holds the same waveform, scaled.
# - [x] It leaves it at zero, apart from noise.
#   > A reference can move delayed coupling about, but cannot make it from nothing.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# Two amplifiers record the same electrodes against different references. You apply REST to both.
# What do you get?
#
# - [x] The same signals from both.
#   > REST starts by subtracting the average, which removes whatever all electrodes share.
# - [ ] A better result from the quieter reference.
#   > However loud, the old reference is in every channel alike, and cancels.
# - [ ] The true potentials against infinity, from both.
#   > REST estimates those, and is only as good as its model and the net's coverage.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: map
# :class: exercise
# Is there a good place for a single reference electrode? Use each electrode of `z` in turn as the
# reference, and store how many true edges it keeps in the array `n_kept`. Draw it with
# `scalp_maps`.
# ```

# %% tags=["solution"]
n_kept = np.zeros(n)
for k in range(n):
    n_kept[k] = kept(topography(imaginary_coherency(z - z[k]), 50))
fig = scalp_maps({"": n_kept}, electrodes, "True edges kept", dipoles=pair, signed=False)
show(
    fig,
    "A scalp map of the true edges kept, which is high only in a ring around the right dipole.",
    caption="**Each electrode as the reference.** Simulated. Stars mark the dipoles.",
)
heard = np.abs(pattern[:, 1]) / np.abs(pattern[:, 1]).max()
expect(np.median(n_kept) < 10, "most places lose nearly every edge")
expect(heard[n_kept.argmax()] < 0.1, "the best place hardly hears the right dipole")

# %% [markdown] tags=["solution"]
# Most places lose nearly every edge. The good ones lie on a ring where the right dipole's potential
# passes through zero. That ring moves with the source, so without the truth you could not find it.

# %% tags=["check"]
with self_check():
    assert np.shape(n_kept) == (n,), "Give one number for each electrode."
    assert n_kept[evoked_pairs.MASTOIDS[0]] == kept(edges["left"]), "Test it on the left mastoid."
    assert 0 <= np.min(n_kept) < np.max(n_kept) <= 50, "Keep 50 edges, anew for each reference."

# %% [markdown]
# ```{admonition} Exercise 2: break
# :class: exercise
# The paper's form of REST is $G\,G_a^{+} V_a$. Apply it to `z`, with a truncation of 0.05, and
# store the result as `z_paper`. Is it a reference in the sense of {eq}`reference`? Devise a test.
# ```

# %% tags=["solution"]
z_paper = G @ np.linalg.pinv(G_a, rtol=0.05) @ (z - z.mean(axis=0))
old, new = np.diff(z, axis=0), np.diff(z_paper, axis=0)
change = np.linalg.norm(new - old) / np.linalg.norm(old)
print(f"Differences between electrodes change by {change:.0%}.")

# %% [markdown] tags=["solution"]
# A reference leaves every difference between two electrodes as it was. This is a spatial filter as
# well: it removes the fine patterns, whether they are noise or signal.

# %% tags=["check"]
with self_check():
    U = np.linalg.svd(G_a, full_matrices=False)[0][:, : np.linalg.matrix_rank(G_a, rtol=0.05)]
    assert np.allclose(z_paper - z_paper.mean(axis=0), U @ U.T @ z), "Check the truncation."
    assert not np.allclose(z_paper.mean(axis=0), 0), "Which lead field is against infinity?"

# %% [markdown]
# ## What to remember
#
# - Every reference subtracts one weighted sum of the electrodes, and that changes the coupling
#   between them.
# - One source cannot make imaginary coherency or wPLI, but the reference decides where on the scalp
#   true coupling appears.
# - REST adds back the mean that the average reference removes, using a model of the head.
#
# One pair of dipoles is an anecdote. {doc}`topographies` tries a hundred, and brings in MEG.
#
# ## References
#
# ```{footbibliography}
# ```
