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
# An MEG system costs millions and lives in a shielded room. An EEG system fits in a bag. Do they
# show the same brain? The first answer comes from physics alone: each is blind in its own way, and
# both share one flaw that makes connectivity hard.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** how depth, orientation and the skull shape what is recorded, and why every
# source appears in many sensors at once, without delay.
#
# **You need** NumPy and vectors. **It takes** about 40 minutes. All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0  # starts the random numbers: another seed gives another simulation
skull_conductivity = 0.006  # siemens per metre; brain and scalp have 0.3

# %% tags=["hide-input"]
from importlib.resources import files

import matplotlib.pyplot as plt
import mne
import numpy as np
from mne.transforms import apply_trans
from scipy.signal import correlate, correlation_lags

from meegfc import record, sphere_leadfield
from meegfc.head import (
    BEM,
    cortical_dipoles,
    default_model,
    sarvas_leadfield,
    sensor_directions,
    standard_sensors,
    template,
)
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    SPARE,
    WIDTH,
    brain_maps,
    draw_head,
    expect,
    label_brain,
    say,
    scalp_map,
    self_check,
    shades,
    show,
    use_style,
)
from meegfc.simulation import pink_noise

use_style()
rng = np.random.default_rng(seed)
MEG, EEG = COLOURS["meg"], COLOURS["eeg"]

# %% [markdown]
# ## A helmet and a cap
#
# MEG's sensors sit in a rigid, cooled helmet. EEG's **electrodes** sit in a cap and touch the skin.
# We put both on a **template** head, an average of many people's.

# %%
meg_sensors = standard_sensors(meg="ctf275")
electrodes = standard_sensors(eeg="1010-64")

# %% tags=["hide-input"]
anatomy, systems = template(), {"MEG": meg_sensors, "EEG": electrodes}
where = {}  # the sensors in MNI millimetres
for name, info in systems.items():
    points = np.array([channel["loc"][:3] for channel in info["chs"]])
    if name == "MEG":
        points = apply_trans(info["dev_head_t"], points)
    where[name] = anatomy.to_mni(apply_trans(anatomy.head_to_mri, points))

(skin,) = mne.read_bem_surfaces(files("mne") / "data/fsaverage/fsaverage-head.fif", verbose="error")
corners = anatomy.to_mni(skin["rr"])
far_first = skin["tris"][np.argsort(-corners[skin["tris"], 0].mean(axis=1))]
light = {"shading": "gouraud", "cmap": "gray", "vmin": -2, "vmax": 1.2}
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.6), sharex=True, sharey=True)
for ax, (name, points) in zip(axes, where.items(), strict=True):
    ax.tripcolor(-corners[:, 1], corners[:, 2], far_first, skin["nn"] @ [-0.9, 0.3, 0.3], **light)
    _, y, z = points[points[:, 0] < 4].T
    marker = "s" if name == "MEG" else "o"
    ax.plot(-y, z, marker, color=COLOURS[name.lower()], mec="white", mew=0.6, ms=6.5)
    ax.set_title(f"{name}: {len(points)} {'sensors' if name == 'MEG' else 'electrodes'}")
    ax.set(aspect="equal", ylim=(-135, 135))
    ax.set_axis_off()
show(
    fig,
    "A head from the left, once inside a helmet of sensors and once with electrodes on its skin.",
    caption="**The template head in its helmet and its cap.** Only the left half of each is drawn. "
    "The CTF 275 helmet is named for its full set of sensors. The layout that we take from the "
    "MNE-Python library has one fewer.",
)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(4.6, 4.4))
page = draw_head(ax, sensor_directions(electrodes, electrodes.ch_names))
ax.plot(*page.T, "o", color=EEG, ms=5, zorder=4)
disc = {"boxstyle": "circle,pad=0.2", "fc": "white", "ec": EEG, "lw": 1.4}
for name in standard_sensors(eeg="1020-19").ch_names:
    x, y = page[electrodes.ch_names.index(name)]
    ax.text(x, y, name, ha="center", va="center", size=9.5, bbox=disc, zorder=5)
show(
    fig,
    "A map of 64 electrodes, with 19 named, from Fp1 and Fp2 in front to O1 and O2 at the back.",
    caption="**The cap from above,** flattened, with the nose at the top. The 19 named electrodes "
    "make up a clinic's cap. Letters give the region: frontal pole (Fp), frontal, central, "
    "temporal, parietal, occipital. Odd numbers are left, even ones right, and z is the midline.",
)

# %% [markdown]
# ## One source, many sensors
#
# The large neurons of the cortex stand side by side, at right angles to its surface. When tens of
# thousands receive input together, their small currents add up. From a distance, such a patch looks
# like one short arrow of current: a **dipole**. Its **moment**, current times length, is about ten
# nanoampere metres.

# %% tags=["hide-input"]
fig, (layers, fold) = plt.subplots(1, 2, figsize=(WIDTH, 3.1))
label_brain(layers, "y=-25", {})
for text in list(layers.texts):
    text.remove()
SKIN, BONE, FLUID = "#E8C9A8", "#F7F1DC", "#D5EAF7"
surfaces = anatomy.scalp, anatomy.outer_skull, anatomy.inner_skull
upper_left = []  # a point on each surface
for surface, colour in zip(surfaces, [SKIN, BONE, FLUID], strict=True):
    x, y, z = anatomy.to_mni(surface.vertices).T
    ring = np.flatnonzero(np.abs(y + 25) < 1.2)
    ring = ring[np.argsort(np.arctan2(z[ring], x[ring]))]
    layers.fill(x[ring] + 77, z[ring] - 10, fc=colour, ec=GREY, lw=0.8, zorder=-1)
    angle = np.arctan2(z[ring], x[ring])
    upper_left.append([np.interp(2.2, angle, v[ring]) for v in (x + 77, z - 10)])
layers.text(77, 98, "scalp", ha="center")
layers.plot([77, 77], [86, 95], color=INK, lw=0.8)
line = {"arrowstyle": "-", "lw": 0.8, "shrinkB": 0}
in_bone = np.mean(upper_left[1:], axis=0)
layers.annotate("skull", in_bone, (-12, 85), arrowprops=line)
layers.plot(*np.transpose([in_bone, (112, 35), (77, 86)]), "o", color=INK, ms=2)
layers.annotate("brain", (112, 35), (138, 85), arrowprops=line)
layers.set(xlim=(-15, 169), ylim=(-75, 110), title="The layers")

across = np.linspace(-30, 30, 400)  # millimetres
outline = -26 * np.exp(-((across / 4.6) ** 4)) - 3 * np.exp(-((across / 8) ** 2))
for name, low, high, colour in (
    ("scalp", 12, 19, SKIN),
    ("skull", 4, 12, BONE),
    ("", -40, 4, FLUID),
):
    fold.fill_between(across, low, high, fc=colour, ec=GREY, lw=0.8)
    fold.text(-28, (low + high) / 2, name, va="center")
fold.fill_between(across, -40, outline, color="#F0F0F0")
fold.plot(across, outline - 1, color="#B0B0B0", lw=13)
for x in -24, -19, -14, 14, 19, 24:
    fold.arrow(x, -5.5, 0, 5.5, width=0.7, head_length=2.2, color=SPARE[1], zorder=3)
for z in -10, -15, -20:
    fold.arrow(-10, z, 5.5, 0, width=0.7, head_length=2.2, color=INK, zorder=3)
fold.text(19, -8, "radial,\non a crown", color=SPARE[1], ha="center", va="top")
fold.text(-29, -24, "tangential,\nin a wall", va="top")
fold.set(xlim=(-30, 30), ylim=(-40, 20), aspect="equal", title="Dipoles in a fold")
fold.set_axis_off()
show(
    fig,
    "A cut through scalp, skull and brain, beside a fold of cortex with arrows that point at the "
    "skull on its crowns and along the skull in its wall.",
    caption="**What lies between a current and a sensor.** Left: the template, cut from ear to "
    "ear. Right: a sketch of one fold of cortex (grey), bathed in fluid (blue). A **radial** "
    "dipole points at the skull, and a **tangential** one lies along it.",
)

# %% [markdown]
# It is tempting to think that a sensor records the brain just beneath it. Let us place one dipole,
# pointing forward, in the left hemisphere. The next section explains `leadfield`.

# %%
head = BEM((0.3, skull_conductivity, 0.3))  # how well brain, skull and scalp conduct
place = np.array([[-40.0, -25, 50]])  # MNI millimetres
moment = np.array([0, 10e-9, 0])  # ampere metres

field = default_model("meg").leadfield(meg_sensors, place)[:, 0] @ moment
potential = head.leadfield(electrodes, place)[:, 0] @ moment

# %% tags=["hide-input"]
maps = {"MEG": (field * 1e15, "Field (fT)")}
maps["EEG"] = (potential - potential.mean()) * 1e6, "Potential (µV)"
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.7))
for ax, (name, (values, unit)) in zip(axes, maps.items(), strict=True):
    page = draw_head(ax, sensor_directions(systems[name], systems[name].ch_names))
    levels = np.linspace(-1, 1, 22) * np.abs(values).max()
    filled = ax.tricontourf(*page.T, values, levels=levels, cmap="RdBu_r")
    fig.colorbar(filled, label=unit, location="bottom", shrink=0.7, ticks=plt.MaxNLocator(4))
    nearness = np.linalg.norm(where[name] - place, axis=1) ** -6.0
    x, y = np.average(page, axis=0, weights=nearness)  # the spot above the dipole
    ax.arrow(x, y - 0.17, 0, 0.22, width=0.045, head_length=0.14, fc=INK, ec="white", zorder=5)
    ax.set_title(name, loc="center")
    peaks = page[[values.argmax(), values.argmin()]] - [x, y]
    expect(peaks[0] @ peaks[1] < 0, f"the dipole lies between the two {name} patches")
    sideways, lengthways = np.abs(peaks[0] - peaks[1])
    expect((sideways > lengthways) == (name == "MEG"), "only MEG's patches lie to the sides")
show(
    fig,
    "One dipole gives two patches of opposite sign in each modality, turned by a right angle.",
    caption="**One simulated dipole (arrow), seen from above.** Dots are sensors. A femtotesla "
    "(fT) is 10⁻¹⁵ tesla.",
)

# %% [markdown]
# One point in the brain has spread over many sensors, as two patches of opposite sign. The dipole
# lies *between* them, so the strongest signal is not directly above it. The electric patches lie in
# front of the arrow and behind it. The magnetic field curls around the arrow, so its patches lie to
# either side.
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
# The simplest head is a sphere. The part of the magnetic field that points out of it is
#
# $$
# B_r(\mathbf r) = \frac{\mu_0}{4\pi}\,
# \frac{(\mathbf r_0 \times \mathbf q) \cdot \mathbf r}{|\mathbf r|\, |\mathbf r - \mathbf r_0|^3}
# $$ (radial-field)
#
# for a sensor at $\mathbf r$ and a dipole at $\mathbf r_0$, both measured from the centre. The
# constant $\mu_0/4\pi$ is $10^{-7}$ T m/A. We put sensors on an arc from ear to ear.

# %%
angles = np.radians(np.linspace(-90, 90, 361))
arc = np.column_stack([np.sin(angles), np.zeros_like(angles), np.cos(angles)])


def radial_field(r_0, q, r=0.11 * arc):
    distance = np.linalg.norm(r - r_0, axis=1)
    return 1e-7 * (r @ np.cross(r_0, q)) / (np.linalg.norm(r, axis=1) * distance**3)


r_0 = np.array([0, 0, 0.065])
from_helper = sarvas_leadfield(0.11 * arc, arc, [r_0])[:, 0] @ moment
agrees = np.allclose(from_helper, radial_field(r_0, moment), rtol=0, atol=1e-20)
agrees

# %% tags=["remove-input"]
expect(agrees, "the helper agrees with the formula")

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
# That product vanishes for a radial dipole, and it shrinks to nothing as any dipole nears the
# centre. We compare the strongest signal on the arc as a dipole sinks, and as it turns.

# %%
rightward, forward, up = 10e-9 * np.eye(3)
heights = np.linspace(0.075, 0, 16)
tilts = np.radians(np.linspace(0, 90, 16))


def strongest(signal, tangential):
    by_depth, by_tilt = [], []
    for height in heights:
        by_depth.append(np.abs(signal([0, 0, height], tangential)).max())
    for tilt in tilts:
        tilted = np.cos(tilt) * tangential + np.sin(tilt) * up
        by_tilt.append(np.abs(signal(r_0, tilted)).max())
    return np.array(by_depth) / by_depth[0], np.array(by_tilt) / by_tilt[0]


# Each gets the tangential direction that puts its two patches on the arc.
curves = {"meg": strongest(radial_field, forward), "eeg": strongest(scalp_potential, rightward)}

# %% tags=["hide-input"]
fig, (sinks, turns) = plt.subplots(1, 2, figsize=(WIDTH, 3.1))
for modality, (by_depth, by_tilt) in curves.items():
    sinks.plot(92 - 1000 * heights, by_depth, color=COLOURS[modality], label=modality.upper())
    turns.plot(np.degrees(tilts), by_tilt, color=COLOURS[modality])
sinks.set(title="A tangential dipole sinks", xlabel="Depth below the scalp (mm)", ylim=(0, None))
sinks.set_ylabel("Strongest signal (start = 1)")
sinks.legend()
turns.set(title="A shallow dipole turns", xlabel="Tilt (degrees)", ylim=(0, None))
turns.set_xticks([0, 30, 60, 90], ["0\ntangential", "30", "60", "90\nradial"])
show(
    fig,
    "MEG falls to zero for central and for radial dipoles. EEG falls less, or even rises.",
    caption="**MEG's two blind spots,** simulated in a sphere. Its centre is 92 mm deep.",
)

# %% tags=["remove-input"]
record(eeg_at_centre=curves["eeg"][0][-1], eeg_radial=curves["eeg"][1][-1])
expect(max(c[-1] for c in curves["meg"]) < 1e-6, "MEG loses central and radial dipoles")
expect(curves["eeg"][0][-1] > 0.1 and curves["eeg"][1][-1] > 1, "EEG keeps both")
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
fig, (size, shape) = plt.subplots(1, 2, figsize=(WIDTH, 3.2))
along = 92 * angles
for (name, profile), colour in zip(profiles.items(), shades(3), strict=True):
    size.plot(along, profile * 1e6, color=colour, label=name)
    shape.plot(along, profile / profile.max(), color=colour)
size.set(title="Weaker", xlabel="Along the scalp (mm)", ylabel="Potential (µV)")
shape.set(title="and wider", xlabel="Along the scalp (mm)", ylabel="Potential (peak = 1)")
fig.legend(title="The skull conducts", loc="outside lower center", ncols=3)
show(
    fig,
    "A more resistive skull makes the peak of the scalp potential lower and broader.",
    caption="**The skull blurs EEG.** The simulated potential above one radial dipole, in "
    "microvolts (left) and scaled to its own peak (right).",
)

# %% tags=["remove-input"]
widths = [np.ptp(along[profile > profile.max() / 2]) for profile in profiles.values()]
tops = [profile.max() for profile in profiles.values()]
expect(all(np.diff(widths) > 0) and all(np.diff(tops) < 0), "the skull weakens and widens the peak")
say(
    f"The peak's width at half height grows from {widths[0]:.0f} mm to {widths[-1]:.0f} mm "
    "between the best conductor and the worst. The two poorer skulls are both plausible for a real "
    "head, so every EEG analysis rests on a number that is uncertain."
)

# %% [markdown]
# Now find the conductivity in {eq}`radial-field`. It is not there. In a sphere, MEG does not depend
# on the tissues at all, and in a real head it does so only a little. That is why a head model for
# MEG needs only the inside of the skull, whereas one for EEG needs brain, skull and scalp.
#
# ## A real cortex
#
# A head is no sphere. The **boundary element model** (BEM) that we used at the start handles the
# real shapes of the layers, although our template's outer skull surface is synthetic. We ask it how
# loud a dipole is at each of many places on the cortex. A voltage is always a difference, so from
# each electrode we subtract the mean of all: the **average reference**.

# %%
cortex = cortical_dipoles(3000)
L_meg = default_model("meg").leadfield(meg_sensors, cortex.positions)  # (sensors, dipoles, 3)
L_eeg = head.leadfield(electrodes, cortex.positions)
L_eeg = L_eeg - L_eeg.mean(axis=0)

# Each dipole points along its normal, at right angles to the cortex.
gain = {
    "MEG": np.sum(L_meg * cortex.normals, axis=2),
    "EEG": np.sum(L_eeg * cortex.normals, axis=2),
}
loudness = {name: np.linalg.norm(G, axis=0) for name, G in gain.items()}

# %% tags=["hide-input"]
fig = brain_maps(
    {name: values / np.percentile(values, 99) for name, values in loudness.items()},
    cortex.positions,
    "Signal (loudest places = 1)",
    views=("left", "left medial"),
    limits=(0, 1),
)
show(
    fig,
    "MEG sensitivity is striped by the folds and dark in the depths. EEG's is more even.",
    caption="**How loud each place is,** simulated for the outer (left) and inner (right) face of "
    "the left hemisphere.",
)

# %% tags=["remove-input"]
ranges = {name: np.percentile(v, 95) / np.percentile(v, 5) for name, v in loudness.items()}
record(meg_range=ranges["MEG"], eeg_range=ranges["EEG"])
outward = cortex.positions - [0, -17, 10]
radial = np.abs(np.sum(outward * cortex.normals, axis=1)) / np.linalg.norm(outward, axis=1)
shallow = anatomy.depth(cortex.positions) < 0.02
walls, crowns = (loudness["MEG"][shallow & part].mean() for part in (radial < 0.3, radial > 0.9))
expect(walls > 1.3 * max(crowns, loudness["MEG"][~shallow].mean()), "MEG favours shallow walls")
expect(ranges["MEG"] > 1.5 * ranges["EEG"], "EEG's sensitivity is more even")
say(
    "MEG hears the walls of shallow folds best, and less of their crowns and of the depths. "
    f"Its loud places are {ranges['MEG']:.0f} times as loud as its quiet ones "
    f"(95th against 5th percentile). For EEG that ratio is {ranges['EEG']:.1f}. EEG hears more of "
    "the brain, but through the blur of the skull."
)

# %% [markdown]
# ## Unconnected sources make connected sensors
#
# Here is the flaw that they share. We give every dipole its own random signal, so that this brain
# has no connections whatever, and record it with {eq}`forward`.

# %%
sfreq = 250
q = pink_noise(rng, (len(cortex.positions), 20 * sfreq), sfreq)
x = {name: G @ q for name, G in gain.items()}
correlation = {name: np.corrcoef(signals) for name, signals in x.items()}

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.9), sharey=True)
by_lag = axes[2]
for ax, (name, points) in zip(axes[:2], where.items(), strict=True):
    pairs = rng.permutation(np.transpose(np.triu_indices(len(points), 1)))[:1500].T
    apart = np.linalg.norm(points[pairs[0]] - points[pairs[1]], axis=1)
    r = correlation[name][*pairs]
    expect(np.median(r[apart < 35]) > 0.7, f"neighbouring {name} sensors correlate strongly")
    expect(np.median(r[apart > 170]) < 0, f"distant {name} sensors correlate negatively")
    ax.plot(apart, r, ".", color=COLOURS[name.lower()], ms=2)
    ax.set(title=f"{name} pairs", xlabel="Distance (mm)", xlim=(0, 270))
a, b = (x["EEG"][electrodes.ch_names.index(name)] for name in ("C3", "P3"))
lags = correlation_lags(len(a), len(b)) / sfreq * 1000
by_lag.plot(lags, correlate(a, b) / np.linalg.norm(a) / np.linalg.norm(b), color=EEG)
by_lag.set(title="EEG: C3 and P3", xlabel="Delay (ms)", xlim=(-200, 200), xticks=[-150, 0, 150])
axes[0].set_ylabel("Correlation")
for ax in axes:
    ax.axhline(0, color=GREY, lw=0.8)
expect(lags[correlate(a, b).argmax()] == 0, "the correlation peaks at no delay")
show(
    fig,
    "Unconnected sources give strongly correlated sensors, with a peak at exactly no delay.",
    caption="**Correlations from a simulated brain with no connections.** Left and middle: each "
    "dot is a pair of sensors. Right: one pair, as one signal is shifted against the other.",
)

# %% [markdown]
# Neighbouring sensors are strongly correlated, because they hear the same dipoles. Distant ones are
# often *negatively* correlated, because they sit on patches of opposite sign. None of this is
# communication. It is called **field spread** or **volume conduction** at the sensors, and
# **leakage** when it survives into estimates of the sources.
#
# The right panel holds the way out. The false correlation peaks at a delay of exactly zero, since
# {eq}`forward` has no delay in it. Real signals take milliseconds to travel along nerve fibres.
# Nearly every method in this book exploits that difference.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# A shallow source is clear in EEG and absent from MEG. What is the likeliest reason?
#
# - [ ] The skull over it is thick, and blocks the magnetic field.
#   > The skull hardly affects MEG. It weakens EEG.
# - [x] It lies on the crown of a fold.
#   > There it is nearly radial, and makes almost no field outside the head.
# - [ ] It lies in the wall of a fold.
#   > It looks hidden there, but it is tangential, which suits MEG best.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# Two electrodes on opposite sides of the head correlate at −0.5. What follows?
#
# - [ ] The areas beneath them inhibit each other.
#   > One dipole is enough to push two electrodes in opposite directions.
# - [ ] They are too far apart for field spread, so the areas are connected.
#   > Field spread reaches across the whole head.
# - [x] Nothing about connections.
#   > Our brain with no connections gave such values.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Newer MEG sensors need no cooling, and can lie almost on the scalp. Move our arc from a radius of
# 110 mm to 97 mm. Guess which gains more: the dipole at `r_0`, or one 20 mm from the centre. Then
# store the factors by which their strongest signals grow as `shallow_gain` and `deep_gain`.
# ```

# %% tags=["solution"]
deep, closer = np.array([0, 0, 0.02]), 0.097 * arc
shallow_gain = radial_field(r_0, forward, closer).max() / radial_field(r_0, forward).max()
deep_gain = radial_field(deep, forward, closer).max() / radial_field(deep, forward).max()
print(f"shallow × {shallow_gain:.1f}, deep × {deep_gain:.1f}")

# %% [markdown] tags=["solution"]
# Both gain, but the shallow source gains more. Closer sensors favour the cortex over the depths.

# %% tags=["check"]
with self_check():
    for answer, height in (shallow_gain, r_0[2]), (deep_gain, 0.02):
        fields = [sarvas_leadfield(r * arc, arc, [[0, 0, height]]) for r in (0.11, 0.097)]
        assert np.isclose(answer * fields[0].max(), fields[1].max(), rtol=0.05, atol=0), (
            "`radial_field` takes the sensors' positions, in metres, as `r`."
        )

# %% [markdown]
# ```{admonition} Exercise 2: draw
# :class: exercise
# Turn the dipole at `place` so that it points away from the middle of the brain, (0, −17, 10), with
# the same size of moment. Draw its MEG and EEG maps with `scalp_map(ax, values, sensors, title,
# label)`. Store each largest absolute value, over that of the forward dipole, as `meg_ratio` and
# `eeg_ratio`. Use the average reference.
# ```

# %% tags=["solution"]
direction = place[0] - [0, -17, 10]
turned = 10e-9 * direction / np.linalg.norm(direction)
new_field = default_model("meg").leadfield(meg_sensors, place)[:, 0] @ turned
new_potential = head.leadfield(electrodes, place)[:, 0] @ turned
new_potential -= new_potential.mean()
meg_ratio = np.abs(new_field).max() / np.abs(field).max()
eeg_ratio = np.abs(new_potential).max() / np.abs(potential - potential.mean()).max()

fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 2.7))
scalp_map(left, new_field * 1e15, meg_sensors, f"MEG × {meg_ratio:.2f}", "Field (fT)")
scalp_map(right, new_potential * 1e6, electrodes, f"EEG × {eeg_ratio:.2f}", "Potential (µV)")
show(
    fig,
    "A weak MEG map, and an EEG map with one strong patch.",
    caption="**A simulated dipole that is nearly radial.** Mind the colour scales.",
)

# %% [markdown] tags=["solution"]
# EEG grows, and now has one patch right above the source. MEG shrinks but does not vanish, because
# in a real head no direction is exactly radial.

# %% tags=["check"]
with self_check():
    assert 0.02 < meg_ratio < 0.5 and 1.3 < eeg_ratio < 3, "Is your moment 10 nA m long?"

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Predict the "network" in `correlation["EEG"]` without looking at any signals. Use only the matrix
# `gain["EEG"]`, and the fact that the dipoles are independent and equally strong. Store your
# matrix of correlations as `from_geometry`.
# ```

# %% tags=["solution"]
covariance = gain["EEG"] @ gain["EEG"].T
spread = np.sqrt(np.diag(covariance))
from_geometry = covariance / np.outer(spread, spread)
print(f"{np.corrcoef(from_geometry.ravel(), correlation['EEG'].ravel())[0, 1]:.3f}")

# %% [markdown] tags=["solution"]
# If $x = Gq$, the sensors' covariance is proportional to $GG^\top$. That predicts everything but
# the sampling noise. A matrix of correlations between sensors is above all a picture of the head.

# %% tags=["check"]
with self_check():
    assert np.abs(from_geometry - correlation["EEG"]).mean() < 0.06, (
        "Start from the covariance of two weighted sums of the same independent signals."
    )

# %% [markdown]
# ## What to remember
#
# - Each sensor records a weighted sum of all sources, and the weights are the lead field.
# - MEG misses radial and central dipoles, but hardly depends on the skull. EEG sees every
#   direction and depth, blurred by a skull whose conductivity is uncertain.
# - Mixing makes unconnected sources look connected, and it does so at zero delay.
#
# Next, {doc}`wavelets_and_beamformers` undoes as much of the mixing as can be undone.
