# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # What the sensors see
#
# Magnetoencephalography (MEG) records the magnetic field of the brain's currents, and
# electroencephalography (EEG) the voltages that the same currents cause on the scalp. One costs
# millions and lives in a shielded room, and the other fits in a bag. Do they show the same brain?
# That question runs through this whole book, and its first answer comes from physics alone: each is
# blind in its own way, and both share one flaw that makes connectivity hard.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** how depth, orientation and the skull shape what is recorded, and why every
# source appears in many sensors at once, without delay.
#
# **You need** NumPy and vectors. **It takes** about 40 minutes. All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
skull_conductivity = 0.006  # S/m; brain and scalp have 0.3

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
from scipy.signal import correlate, correlation_lags

from meegfc import record, sphere_leadfield
from meegfc.head import BEM, cortical_dipoles, default_model, sarvas_leadfield, standard_sensors
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    ORANGE,
    SKY,
    WIDTH,
    brain_maps,
    say,
    scalp_map,
    self_check,
    show,
    use_style,
)
from meegfc.simulation import pink_noise

use_style()
rng = np.random.default_rng(seed)
MEG, EEG = COLOURS["meg"], COLOURS["eeg"]

# %% [markdown]
# ## One source, many sensors
#
# The **cortex** is the brain's folded outer sheet. Its large neurons stand side by side, at right
# angles to the surface. When tens of thousands receive input together, their small currents add up.
# From a distance, such a patch looks like one short arrow of current: a **dipole**. Its **moment**,
# current times length, is about ten nanoampere metres.
#
# It is tempting to think that a sensor records the brain just beneath it. Let us place one dipole,
# pointing forward, in the left half of a **template** head, an average of many people's. We use 274
# MEG sensors and 64 electrodes.

# %%
meg_sensors, electrodes = standard_sensors(meg="ctf275"), standard_sensors(eeg="1010-64")
head = BEM((0.3, skull_conductivity, 0.3))  # brain, skull and scalp

place = np.array([[-40.0, -25, 50]])  # millimetres to the right, forward and up
moment = np.array([0, 10e-9, 0])  # ampere metres

field = default_model("meg").leadfield(meg_sensors, place)[:, 0] @ moment
potential = head.leadfield(electrodes, place)[:, 0] @ moment

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(6.6, 2.7))
scalp_map(left, field * 1e15, meg_sensors, "MEG", "Field (fT)")
scalp_map(right, (potential - potential.mean()) * 1e6, electrodes, "EEG", "Potential (µV)")
show(fig, "One dipole gives two lobes of opposite sign in each modality, turned by a right angle.")

# %% [markdown]
# We look down on the head, with the nose at the top. One point in the brain has spread over half
# of it, as two lobes of opposite sign. The dipole lies *between* the lobes, so the sensor directly
# above it records almost nothing. The electric lobes lie in front of the arrow and behind it. The
# magnetic field curls around the arrow, so its lobes lie to either side.
#
# ## The lead field
#
# Two facts make this manageable. Fields add up. And at the frequencies of brain rhythms, the head
# behaves like a network of resistors, in which nothing is stored and so nothing is delayed. The
# signal of sensor $k$ is therefore a weighted sum of what all dipoles $j$ do *at the same instant*:
#
# $$
# x_k(t) = \sum_j \mathbf{L}_{kj} \cdot \mathbf{q}_j(t)
# $$ (forward)
#
# Here $\mathbf q_j$ is the moment of a dipole, a vector of three numbers. The weights
# $\mathbf L_{kj}$ are the **lead field**. They depend only on the geometry and on how well the
# tissues conduct. Computing them is the **forward problem**, and its solver is a **head model**.
#
# The simplest head is a sphere. For MEG it has a remarkably simple answer: the component of the
# field that points out of the sphere is
#
# $$
# B_r(\mathbf r) = \frac{\mu_0}{4\pi}\,
# \frac{(\mathbf r_0 \times \mathbf q) \cdot \mathbf r}{|\mathbf r|\, |\mathbf r - \mathbf r_0|^3}
# $$ (radial-field)
#
# for a sensor at $\mathbf r$ and a dipole at $\mathbf r_0$, both measured from the centre. The
# constant $\mu_0/4\pi$ is $10^{-7}$ T m/A. We put sensors on an arc over the top of the sphere.

# %%
angles = np.radians(np.linspace(-90, 90, 361))
arc = np.column_stack([np.sin(angles), np.zeros_like(angles), np.cos(angles)])


def radial_field(r_0, q, r=0.11 * arc):
    distance = np.linalg.norm(r - r_0, axis=1)
    return 1e-7 * (r @ np.cross(r_0, q)) / (np.linalg.norm(r, axis=1) * distance**3)


r_0 = np.array([0, 0, 0.065])
from_helper = sarvas_leadfield(0.11 * arc, arc, [r_0])[:, 0] @ moment
np.allclose(from_helper, radial_field(r_0, moment), rtol=0, atol=1e-20)

# %% [markdown]
# The **helper**, the ready-made function in this book's package `meegfc`, agrees. The potential has
# no such short form, but for concentric shells it is a series that `sphere_leadfield` sums. Our
# shells are brain, skull and scalp.


# %%
def scalp_potential(r_0, q, skull=skull_conductivity):
    shells = {"radii": (0.080, 0.085, 0.092), "conductivities": (0.3, skull, 0.3)}
    return sphere_leadfield(0.092 * arc, [r_0], **shells)[:, 0] @ q


# %% [markdown]
# ## Depth and orientation
#
# Look again at {eq}`radial-field`. The dipole enters only through $\mathbf r_0 \times \mathbf q$.
# That product vanishes for a **radial** dipole, which points straight at the skull, and it shrinks
# to nothing as any dipole nears the centre. Only the **tangential** part is seen. We compare the
# strongest signal on the arc as a dipole sinks, and as it turns.

# %%
right_, forward, up = 10e-9 * np.eye(3)  # each modality's lobes must lie along the arc
heights, tilts = np.linspace(0.075, 0, 16), np.radians(np.linspace(0, 90, 16))


def strongest(signal, tangential):
    by_depth = [np.abs(signal([0, 0, z], tangential)).max() for z in heights]
    by_tilt = [np.abs(signal(r_0, np.cos(a) * tangential + np.sin(a) * up)).max() for a in tilts]
    return np.array(by_depth) / by_depth[0], np.array(by_tilt) / by_tilt[0]


curves = {"meg": strongest(radial_field, forward), "eeg": strongest(scalp_potential, right_)}

# %% tags=["hide-input"]
fig, (sinks, turns) = plt.subplots(1, 2, figsize=(WIDTH, 2.8))
for modality, (by_depth, by_tilt) in curves.items():
    sinks.plot(92 - 1000 * heights, by_depth, color=COLOURS[modality], label=modality.upper())
    turns.plot(np.degrees(tilts), by_tilt, color=COLOURS[modality])
sinks.set(title="A tangential dipole sinks", xlabel="Depth below the scalp (mm)", ylim=(0, None))
sinks.set_ylabel("Strongest signal (start = 1)")
sinks.legend()
turns.set(title="A shallow dipole turns", xlabel="Tilt (degrees)", ylim=(0, None))
turns.set_xticks([0, 30, 60, 90], ["0\ntangential", "30", "60", "90\nradial"])
show(fig, "MEG falls to zero for central and for radial dipoles. EEG falls less, or even rises.")

# %% tags=["remove-input"]
record(eeg_at_centre=curves["eeg"][0][-1], eeg_radial=curves["eeg"][1][-1])
say(
    "MEG loses a dipole entirely, both at the centre and when it is radial. EEG keeps "
    f"{curves['eeg'][0][-1]:.0%} of its signal at the centre, and sees a radial dipole "
    f"{curves['eeg'][1][-1]:.1f} times as strongly as a tangential one."
)

# %% [markdown]
# ## The skull
#
# So far EEG seems the better instrument. But its currents must cross the skull, which conducts
# perhaps fifty times worse than the brain. Nobody knows the exact figure for a living person.
# Here is a radial dipole under three skulls.

# %%
skulls = {"as the brain": 0.3, "20 times worse": 0.015, "80 times worse": 0.00375}
profiles = {name: scalp_potential(r_0, up, skull) for name, skull in skulls.items()}

# %% tags=["hide-input"]
fig, (size, shape) = plt.subplots(1, 2, figsize=(WIDTH, 2.8))
along = 92 * angles
for (name, profile), colour in zip(profiles.items(), [INK, ORANGE, SKY], strict=True):
    size.plot(along, profile * 1e6, color=colour, label=name)
    shape.plot(along, profile / profile.max(), color=colour)
size.set(title="Weaker", xlabel="Along the scalp (mm)", ylabel="Potential (µV)")
shape.set(title="and wider", xlabel="Along the scalp (mm)", ylabel="Potential (peak = 1)")
size.legend(title="The skull conducts", loc="upper right", fontsize=8, handlelength=1)
show(fig, "A more resistive skull makes the peak of the scalp potential lower and broader.")

# %% tags=["remove-input"]
widths = [np.ptp(along[profile > profile.max() / 2]) for profile in profiles.values()]
say(
    "The skull weakens the peak and smears it. Its width at half height grows from "
    f"{widths[0]:.0f} mm to {widths[-1]:.0f} mm. The last two curves are both plausible for a real "
    "head, so every EEG analysis rests on a number that is uncertain."
)

# %% [markdown]
# Now find the conductivity in {eq}`radial-field`. It is not there. In a sphere, MEG does not depend
# on the tissues at all, and in a real head it does so only a little. That is why a head model for
# MEG needs only the inside of the skull, whereas one for EEG needs brain, skull and scalp.
#
# ## A real cortex
#
# A head is no sphere, and the cortex is folded. Dipoles on the crown of a fold are nearly
# radial, and those in its walls are tangential. The **boundary element model** (BEM) that we
# used at the start handles the real shapes of the tissues, although our template's outer skull
# surface is synthetic. We ask it how loud a dipole is at each of many places on the cortex. A
# voltage is always a difference, so from each electrode we subtract the mean of all: the
# **average reference**.

# %%
cortex = cortical_dipoles(3000)
gain = {
    "MEG": default_model("meg").leadfield(meg_sensors, cortex.positions),
    "EEG": head.leadfield(electrodes, cortex.positions),
}
gain = {name: np.einsum("kjd,jd->kj", L, cortex.normals) for name, L in gain.items()}
gain["EEG"] -= gain["EEG"].mean(axis=0)
loudness = {name: np.linalg.norm(G, axis=0) for name, G in gain.items()}

# %% tags=["hide-input"]
fig = brain_maps(
    {name: values / np.percentile(values, 99) for name, values in loudness.items()},
    cortex.positions,
    "Signal (loudest places = 1)",
    views=("left", "top", "left medial"),
    limits=(0, 1),
)
show(fig, "MEG sensitivity is striped by the folds and dark in the depths. EEG's is more even.")

# %% tags=["remove-input"]
ranges = {name: np.percentile(v, 95) / np.percentile(v, 5) for name, v in loudness.items()}
record(meg_range=ranges["MEG"], eeg_range=ranges["EEG"])
say(
    "MEG is bright in the walls of the folds, and dark on their crowns and on the inner face of "
    f"the hemisphere. Its loud places are {ranges['MEG']:.0f} times as loud as its quiet ones "
    f"(95th against 5th percentile). For EEG that ratio is {ranges['EEG']:.1f}. EEG hears more of "
    "the brain, but through the blur of the skull."
)

# %% [markdown]
# ## Why connectivity is hard
#
# Here is the flaw that they share. We give every dipole its own random signal, so that this brain
# has no connections whatever, and record it with {eq}`forward`.

# %%
sfreq = 250
q = pink_noise(rng, (len(cortex.positions), 20 * sfreq), sfreq)
x = {name: G @ q for name, G in gain.items()}
correlation = {name: np.corrcoef(signals) for name, signals in x.items()}

# %% tags=["hide-input"]
fig, (by_distance, by_lag) = plt.subplots(1, 2, figsize=(WIDTH, 2.9), sharey=True)
for name, info in ("MEG", meg_sensors), ("EEG", electrodes):
    where = np.array([channel["loc"][:3] for channel in info["chs"]]) * 1000
    pairs = rng.permutation(np.transpose(np.triu_indices(len(where), 1)))[:1500].T
    apart = np.linalg.norm(where[pairs[0]] - where[pairs[1]], axis=1)
    colour = COLOURS[name.lower()]
    by_distance.plot(apart, correlation[name][*pairs], ".", color=colour, ms=2, label=name)
a, b = (x["EEG"][electrodes.ch_names.index(name)] for name in ("C3", "CP1"))
lags = correlation_lags(len(a), len(b)) / sfreq * 1000
by_lag.plot(lags, correlate(a, b) / np.linalg.norm(a) / np.linalg.norm(b), color=EEG)
by_lag.set(title="Two electrodes, C3 and CP1", xlabel="Delay (ms)", xlim=(-200, 200))
by_distance.set(title="Pairs of sensors", xlabel="Distance (mm)", ylabel="Correlation")
by_distance.legend(markerscale=5)
for ax in by_distance, by_lag:
    ax.axhline(0, color=GREY, lw=0.8)
show(fig, "Unconnected sources give strongly correlated sensors, with a peak at exactly no delay.")

# %% [markdown]
# Neighbouring sensors are almost perfectly correlated, because they hear the same dipoles. Distant
# ones are often *negatively* correlated, because they sit on opposite lobes. None of this is
# communication. It is called **field spread** or **volume conduction** at the sensors, and
# **leakage** when it survives into estimates of the sources.
#
# The right panel holds the way out. The false correlation peaks at a delay of exactly zero, since
# {eq}`forward` has no delay in it. Real signals take milliseconds to travel along axons. Nearly
# every method in this book exploits that difference.
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# A dipole at `r_0` is tilted 60° from tangential towards radial. What share of its tangential
# MEG signal is left? Use {eq}`radial-field`, and store your answer as `share`.
# ```

# %% tags=["solution"]
share = np.cos(np.radians(60))

# %% [markdown] tags=["solution"]
# Only the tangential part counts, and that is half. A dipole must be within a few degrees of radial
# to be truly silent, so only thin strips along the crowns are lost.

# %% tags=["check"]
with self_check():
    tilted = np.cos(np.pi / 3) * forward + np.sin(np.pi / 3) * up
    assert np.isclose(share, radial_field(r_0, tilted).max() / radial_field(r_0, forward).max())

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Newer MEG sensors need no cooling, and can lie almost on the scalp. Move our arc from a radius of
# 110 mm to 97 mm. By what factor does the strongest signal grow for the dipole at `r_0`, and for
# one 20 mm from the centre? Store the two factors as `shallow_gain` and `deep_gain`.
# ```

# %% tags=["solution"]
shallow_gain, deep_gain = (
    radial_field(source, forward, r=0.097 * arc).max() / radial_field(source, forward).max()
    for source in (r_0, np.array([0, 0, 0.02]))
)
print(f"shallow × {shallow_gain:.1f}, deep × {deep_gain:.1f}")

# %% [markdown] tags=["solution"]
# Both gain, but the shallow source gains more. Closer sensors sharpen the view of the cortex, and
# make deep sources relatively harder to hear.

# %% tags=["check"]
with self_check():
    assert 1 < deep_gain < shallow_gain < 3, "Both should grow, and the shallow one by more."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# For independent dipoles of equal strength, the sensors' covariance is $G G^\top$, with $G$ the
# matrix `gain["EEG"]`. Turn it into a matrix of correlations, `from_geometry`. How much of the
# "network" in `correlation["EEG"]` can you predict without looking at any data?
# ```

# %% tags=["solution"]
covariance = gain["EEG"] @ gain["EEG"].T
from_geometry = covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
print(f"{np.corrcoef(from_geometry.ravel(), correlation['EEG'].ravel())[0, 1]:.3f}")

# %% [markdown] tags=["solution"]
# All of it, but for sampling noise. A matrix of correlations between sensors is first of all a
# picture of the head.

# %% tags=["check"]
with self_check():
    assert np.abs(from_geometry - correlation["EEG"]).mean() < 0.06

# %% [markdown]
# ## What to remember
#
# - Each sensor records a weighted sum of all sources, and the weights are the lead field.
# - MEG misses radial and central dipoles, but hardly depends on the skull. EEG sees every
#   direction and depth, blurred by a skull whose conductivity is uncertain.
# - Mixing makes unconnected sources look connected, and it does so at zero delay.
#
# Next, {doc}`wavelets_and_beamformers` undoes as much of the mixing as can be undone.
