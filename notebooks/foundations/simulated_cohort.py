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
# # A cohort with known networks
#
# When an analysis of real brains shows a network, there is nobody to ask whether it is right. So
# before we trust a method we give it an examination whose answers we know: a group of simulated
# people, with networks that we planted ourselves.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** what a network of power is, what the simulated subjects contain, and what a
# result on them can and cannot show.
#
# **You need** {doc}`wavelets_and_beamformers`. **It takes** about 35 minutes. All data are
# simulated, except for one real recording that is marked as such
# {footcite:p}`zyma2019,goldberger2000`.
# ```

# %% tags=["parameters"]
seed = 0  # starts the random numbers
scale = "book"  # how many subjects, and how long: "quick", "book" or "paper"

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats
from scipy.signal import welch

import meegfc_data
from meegfc import orthogonalized_correlation, read_recording, record, simulate_subject
from meegfc.connectivity import power_correlation
from meegfc.head import nearest, template
from meegfc.plots import (
    COLOURS,
    GREY,
    SPARE,
    WIDTH,
    brain_maps,
    expect,
    frequency_axis,
    progress,
    say,
    scalp_map,
    self_check,
    show,
    use_style,
)
from meegfc.simulation import Cohort, blueprint, patch, rhythm, slow_noise
from meegfc.sources import prepare_sensors
from meegfc.spectral import wavelet_transform
from meegfc.studies import hipp2012, scale_called

use_style()
rng = np.random.default_rng(seed)
size = scale_called(scale)
sfreq = size.sfreq

# %% [markdown]
# ## Together, but not in step
#
# The obvious way to connect two simulated areas is to give them the same signal. That would be a
# poor imitation of the resting networks that we are after, and we have seen that a beamformer
# cancels such twins. In these networks the areas grow loud together, while each keeps its own
# rhythm. So dipole $j$ gets its own carrier, a random wave $c_j(t)$, and only the envelope is
# shared:
#
# $$
# q_j(t) \propto c_j(t)\, \exp\!\Big( m \sum_k w_{jk}\, s_k(t) \Big)
# $$ (planted)
#
# Each network $k$ has one slow random signal $s_k(t)$. The weight $w_{jk}$, between 0 and 1, says
# how much the dipole belongs to that network, and $m$ is the depth of the modulation. Here are two
# members of one network, and an outsider.

# %%
n_times = round(120 * sfreq)
c = rhythm(rng, (3, n_times), sfreq, frequency=10, width=1.3)
s = slow_noise(rng, (1, n_times), sfreq, corner=0.2)
w = np.array([[1], [1], [0]])
q = c * np.exp(0.7 * w @ s)

# %% tags=["hide-input"]
t = np.arange(n_times) / sfreq
fig, (far, near) = plt.subplots(1, 2, figsize=(WIDTH, 2.8), width_ratios=[3, 1], sharey=True)
loudest = t[s[0, round(sfreq) : round(29 * sfreq)].argmax()] + 1
for row, colour in enumerate([SPARE[0], SPARE[1], GREY]):
    trace = q[row] / np.abs(q[row, t < 30]).max() - 2 * row
    far.plot(t, trace, color=colour, lw=0.5)
    near.plot(t, trace, color=colour, lw=1.2)
far.set(xlim=(0, 30), ylim=(-5.2, 1.2), xlabel="Time (s)", title="Half a minute")
far.set_yticks([0, -2, -4], ["member", "member", "outsider"])
near.set(xlim=(loudest - 0.4, loudest + 0.4), xlabel="Time (s)", title="Close up")
show(
    fig,
    "Two rhythms swell at the same moments, though their waves are unrelated. A third does not.",
    caption="**A network of power,** simulated. The two members swell together (left), while "
    "their waves drift in and out of step (right).",
)

# %% tags=["remove-input"]
toy = power_correlation(wavelet_transform(q, sfreq, 10).values)
expect(abs(np.corrcoef(q)[0, 1]) < 0.2, "the members' waves are unrelated")
expect(toy[0, 1] > abs(toy[0, 2]) + 0.2, "only the members' powers go together")
say(
    f"The members' waves are unrelated: they correlate at {np.corrcoef(q)[0, 1]:.2f}. Their log "
    f"powers correlate at {toy[0, 1]:.2f}, against {toy[0, 2]:.2f} with the outsider. This "
    "**power correlation** is our first measure of connectivity."
)

# %% [markdown]
# ## A whole brain
#
# A subject is {eq}`planted` at full size. Several hundred dipoles cover the cortex, and each
# carries a background of 1/f noise, whose power falls with frequency, and four rhythms: **theta**
# near 5 Hz, **alpha** near 10, **beta** near 18 and **gamma** near 38. A network modulates only
# some of them, in soft patches around a few centres, its **nodes**. One call gives the recording,
# and the truth behind it.

# %%
subject = simulate_subject(seed, duration=size.duration, sfreq=sfreq)
raw, truth = subject.raw, subject.truth
print(f"{len(raw.ch_names)} channels, {len(truth.positions)} dipoles, {raw.times[-1]:.0f} s")
for name, network in truth.networks.items():
    print(f"{name:20} {len(network.nodes)} nodes")

# %% tags=["hide-input"]
grid = template().grid(10)
weights = {
    name: patch(grid, network.nodes, blueprint.NODE_RADIUS)
    for name, network in truth.networks.items()
}
views = {"views": ("left", "top", "left medial"), "limits": (0, 1)}
senses = np.max([weights[name] for name in hipp2012.SENSES], axis=0)
maps = {"Three sensory networks": senses, "Default mode": weights["default mode"]}
maps["Fronto-parietal"] = weights["fronto-parietal"]
show(
    brain_maps(maps, grid, "Closeness to a node", **views),
    "Patches on the cortex for the sensory, default-mode and fronto-parietal networks.",
    caption="**Five of the planted networks,** from the left, from above and on the inner face. "
    "The top row holds three: auditory at the side, somatosensory on top and visual at the back.",
)

# %% [markdown]
# Each sensory network joins one area to its counterpart in the other hemisphere: a **homologous
# pair**. The default-mode and fronto-parietal networks are larger, and imitate those on the
# {doc}`map of the brain <overview>`. All five are louder than the rest of the cortex.
#
# The other three are **hubs**, places with very many connections. All the cortex follows their
# signals a little, and their nodes follow them fully. Hubs are *not* louder, so that we can test
# whether a method mistakes loudness for importance.
#
# We took the sensory nodes, the hubs and their frequencies from the findings of
# {footcite:t}`hipp2012`. Keep that in mind. When we later find them again, we will have tested the
# method, and not the findings.
#
# ## Does it look like a recording?
#
# We set our subject beside a real resting EEG, on the same 19 electrodes and with the same
# average reference.

# %% tags=["real-data"]
real = read_recording(meegfc_data.recordings("eegmat")[2]).pick("eeg").crop(tmax=170)
both = {"Simulated": raw.copy().pick(real.ch_names), "Real": real}
spectra = {}
for name, recording in both.items():
    x, rate = recording.get_data(units="uV"), recording.info["sfreq"]
    hertz, power = welch(x - x.mean(axis=0), rate, nperseg=round(2 * rate))
    spectra[name] = power[:, (hertz >= 1) & (hertz <= 40)]
hertz = hertz[(hertz >= 1) & (hertz <= 40)]

# %% tags=["hide-input", "real-data"]
fig, axes = plt.subplots(3, 2, figsize=(WIDTH, 7), height_ratios=[1, 1, 1.15])
for (traces, spectrum, scalp), (name, recording) in zip(axes.T, both.items(), strict=True):
    x = recording.get_data(units="uV")
    for row, channel in enumerate(["Fz", "Cz", "Pz", "O1"]):
        trace = x[recording.ch_names.index(channel)] - x.mean(axis=0)
        traces.plot(recording.times, trace - 140 * row, color=COLOURS["eeg"], lw=0.7)
    traces.set_yticks(-140 * np.arange(4), ["Fz", "Cz", "Pz", "O1"])
    traces.set(title=name, xlabel="Time (s)", xlim=(20, 24), ylim=(-520, 70))
    spectrum.semilogy(hertz, spectra[name].T, color=COLOURS["eeg"], lw=0.5, alpha=0.6)
    spectrum.set(ylabel="Power (µV²/Hz)", ylim=(0.01, 200))
    frequency_axis(spectrum, "Frequency (Hz)")
    alpha = np.sqrt(spectra[name][:, (hertz >= 8) & (hertz <= 13)].sum(axis=1) * 0.5)
    image = scalp_map(scalp, alpha, recording.info, "")
    fig.colorbar(image, ax=scalp, label="Alpha (µV)", location="bottom", shrink=0.6)
    peak = hertz[hertz > 6][spectra[name].mean(axis=0)[hertz > 6].argmax()]
    expect(8 <= peak <= 13, f"the {name.lower()} spectrum has an alpha peak")
    expect(recording.ch_names[alpha.argmax()][0] in "OP", "alpha is strongest at the back")
show(
    fig,
    "Simulated and real EEG: traces, spectra with an alpha peak, and maps of alpha amplitude.",
    caption="**A simulated person beside a real one.** Top: four electrodes, drawn 140 µV apart. "
    "Middle: the spectrum of each electrode. Bottom: the amplitude from 8 to 13 Hz.",
)

# %% [markdown]
# Both have a falling spectrum with an alpha peak, and alpha that is strongest at the back of the
# head. But the real recording has had its fastest waves filtered out, so its traces are smoother.
# The simulated rhythms make tidier bumps and stronger bursts, nobody grows drowsy, and there are no
# blinks unless we ask for them. A method that succeeds here has merely earned a try on real data.
#
# ## Not rigging the examination
#
# If data are simulated and analysed with the same head model, the analysis knows something that no
# real analysis can, and looks better than it is. This is called the **inverse crime**. The cohort
# avoids it in three ways. The dipoles lie on the folded cortex, and not on our grid. The skull has
# a conductivity that no analysis assumes. And the sensors are a millimetre or two from where the
# recording says they are.
#
# A `Cohort` makes subjects who differ in their nodes, their alpha frequency, their coupling and
# their place in the helmet. With `coupling=0`, everything is as loud as before, but nothing is
# modulated. Any connection that we find in this **null cohort** is false.
#
# ## The networks survive, and so does leakage
#
# Do the planted pairs survive the journey out to the sensors and back? `sources_at` applies the
# last chapter's wavelet and beamformer. We aim it at the six sensory nodes, and at a coarse grid
# over the rest of the brain.

# %%
nodes = []  # SEEDS holds named places in the brain, and has nothing to do with the random `seed`
for sense in hipp2012.SENSES:
    nodes += [hipp2012.SEEDS[f"left {sense}"], hipp2012.SEEDS[f"right {sense}"]]
places = np.vstack([nodes, template().grid(20)])


def signals_at_places(raw, modality):
    sensors = prepare_sensors(raw, modality)
    return hipp2012.sources_at(sensors, sensors.leadfield(places), 16).signals


def mean_of_pairs(r):
    return np.mean([r[0, 1], r[2, 3], r[4, 5]])


options = {"duration": size.duration, "sfreq": sfreq}
cohorts = {
    "Coupled": Cohort(size.n_subjects // 2, seed, coupling=1, **options),
    "Null": Cohort(size.n_subjects // 2, seed, coupling=0, **options),
}

# %% [markdown]
# For each subject, we take the power correlation between the two nodes of each pair. We also
# correlate each node with the grid point nearest to it, at least a centimetre away.

# %% tags=["hide-input"]
apart = np.linalg.norm(places[:6, None] - places[6:], axis=2)
beside = 6 + np.where(apart >= 10, apart, np.inf).argmin(axis=1)


def pairs_and_neighbours(z):
    r = power_correlation(z)
    return mean_of_pairs(r), r[range(6), beside].mean()


# %% tags=["remove-input"]
found, excess = {}, {}
for name, cohort in cohorts.items():
    found[name], excess[name] = np.zeros((len(cohort), 2, 2)), np.zeros((len(cohort), 2))
    for i, person in enumerate(progress(cohort, "Subjects")):
        for k, modality in enumerate(["meg", "eeg"]):
            z = signals_at_places(person.raw, modality)
            found[name][i, k] = pairs_and_neighbours(z)
            r = orthogonalized_correlation(z)  # only for the results file; the next part teaches it
            excess[name][i, k] = mean_of_pairs(r) - r[:6, 6:].mean()
p = {name: stats.ttest_1samp(e, 0, alternative="greater").pvalue for name, e in excess.items()}
record(excess={name: e.mean(axis=0) for name, e in excess.items()}, p_values=p)

# %% tags=["hide-input", "examination"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.1), sharey=True)
for j, (ax, title) in enumerate(
    zip(axes, ["Homologous pairs", "Neighbouring places"], strict=True)
):
    for k, modality in enumerate(["meg", "eeg"]):
        values = [found["Null"][:, k, j], found["Coupled"][:, k, j]]
        lines = ax.plot([2 * k, 2 * k + 1], values, "o-", color=COLOURS[modality], lw=1)
        lines[0].set_label(modality.upper())
    ax.set_xticks(range(4), ["null", "coupled"] * 2)
    ax.set(title=title, xlim=(-0.5, 3.5))
    ax.axhline(0, color=GREY, lw=0.6)
axes[0].set_ylabel("Power correlation at 16 Hz")
axes[0].legend(loc="upper left")
show(
    fig,
    "The pairs correlate more with coupling than without. Neighbours correlate strongly in both.",
    caption="**Planted coupling, and leakage.** Each line is one simulated subject, without "
    "the networks (null) and with them (coupled). Neighbours correlate either way.",
)

# %% tags=["remove-input"]
null, coupled = found["Null"].mean(axis=0), found["Coupled"].mean(axis=0)
expect(all(coupled[:, 0] > null[:, 0] + 0.05), "coupling raises the pairs' correlation")
expect(all(null[:, 1] > null[:, 0] + 0.1), "unconnected neighbours correlate far above the pairs")
say(
    f"The planted pairs get through. Coupling raises their correlation from {null[0, 0]:z.2f} to "
    f"**{coupled[0, 0]:.2f}** in MEG, and from {null[1, 0]:z.2f} to **{coupled[1, 0]:.2f}** in "
    f"EEG. But in the null cohort, neighbours (right panel) correlate at **{null[0, 1]:.2f}** in "
    f"MEG and **{null[1, 1]:.2f}** in EEG, in brains with no connections at all."
)

# %% [markdown]
# That is leakage: two filters that are aimed close together pass the same dipoles. The plain power
# correlation has passed one half of the examination and failed the other.
# {doc}`../hipp2012/orthogonalization` mends it.
#
# What we left out matters too. These subjects share one head shape, their dipoles never share a
# carrier, and their rhythms are not shaped like real ones.
#
# ```{dropdown} What else can be planted
# | Argument of `simulate_subject` | What it adds |
# |---|---|
# | `networks=[...]` | Only some of the networks |
# | `private_modulation=0.5` | Waxing and waning that each dipole shares with no other |
# | `states=4` | Networks that take turns, for about half a minute each |
# | `directed=True`, `thalamus=True` | Alpha sources that drive one another with a lag |
# | `eyes="open"` | The same person, with half the alpha amplitude |
# | `artefacts=[...]` | Blinks, heartbeat, muscle, mains and bad channels: see {doc}`cleaning` |
# ```
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# A method finds a parietal hub in the cohort, just where a paper found one in real people. What
# have we learnt?
#
# - [ ] That the paper's finding replicates in new subjects.
#   > We copied the hub from the paper, so it cannot confirm the paper.
# - [ ] That the method makes no false hubs.
#   > Only a cohort without hubs could show that.
# - [x] That the method can see such a hub.
#   > That is all that finding a planted thing can show.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# The waves of two areas have a correlation of zero. Can they belong to one network of power?
#
# - [x] They can, if they grow loud together.
#   > Our two members did so, each with a carrier of its own.
# - [ ] Only if one wave is a delayed copy of the other.
#   > A delay can hide a shared wave, but no wave needs to be shared.
# - [ ] Never, since uncorrelated signals are independent.
#   > Uncorrelated signals can still share their amplitude.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: draw
# :class: exercise
# `truth.moments` holds each dipole's signal. With `nearest(truth.positions, node)`, find the two
# dipoles at `truth.networks["visual"].nodes`. Plot their power correlation at 4, 8, 16, 32 and
# 64 Hz, and store the five values as `by_frequency`. Which rhythms does this network modulate?
# ```

# %% tags=["solution"]
rows = [nearest(truth.positions, node) for node in truth.networks["visual"].nodes]
frequencies, by_frequency = [4, 8, 16, 32, 64], []
for f in frequencies:
    coefficients = wavelet_transform(truth.moments[rows], sfreq, f).values
    by_frequency.append(power_correlation(coefficients)[0, 1])

fig, ax = plt.subplots(figsize=(5, 2.6))
ax.plot(frequencies, by_frequency, "o-", color=COLOURS["visual"])
ax.set_ylabel("Power correlation")
frequency_axis(ax)
show(
    fig,
    "The correlation is high at 8 and 16 Hz, and low elsewhere.",
    caption="**The true coupling of the simulated visual pair.**",
)

# %% [markdown] tags=["solution"]
# Alpha and beta, as `truth.networks["visual"].rhythms` confirms. At other frequencies the two
# dipoles share at most a little of a hub's signal.

# %% tags=["check"]
with self_check():
    assert len(by_frequency) == 5 and np.argmax(by_frequency) in (1, 2), (
        "Correlate the log power of wavelet coefficients, and not the signals themselves."
    )
    assert max(by_frequency) > 0.2 > abs(by_frequency[-1]), "Take the entry off the diagonal."

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Simulate the same subject with `eyes="open"` and only the EEG (`meg=None`). That halves the alpha
# amplitude. Predict by what factor the power at `truth.alpha_frequency` falls at electrode Oz, at
# the back of the head. Then measure it, store it as `alpha_ratio`, and explain any difference.
# ```

# %% tags=["solution"]
opened = simulate_subject(seed, meg=None, eyes="open", **options).raw
z_closed = wavelet_transform(raw.get_data("Oz"), sfreq, truth.alpha_frequency).values
z_open = wavelet_transform(opened.get_data("Oz"), sfreq, truth.alpha_frequency).values
alpha_ratio = np.mean(np.abs(z_closed) ** 2) / np.mean(np.abs(z_open) ** 2)
print(f"{alpha_ratio:.1f}")

# %% [markdown] tags=["solution"]
# Half the amplitude is a quarter of the power. The factor usually falls short of four, because the
# wavelet also passes the 1/f background, which stays as it was.

# %% tags=["check"]
with self_check():
    assert 2.2 < alpha_ratio < 5, "Divide the mean power with closed eyes by that with open eyes."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# How far does leakage reach? Make a subject with `coupling=0`, only EEG and a
# duration of 180 s. Correlate the power of the first node with that of every place, and plot it
# against distance. Store the mean for places within 30 mm as `close_by`, and for those beyond
# 80 mm as `far_off`.
# ```

# %% tags=["solution"]
unconnected = simulate_subject(seed, coupling=0, meg=None, duration=180, sfreq=sfreq)
with_first = power_correlation(signals_at_places(unconnected.raw, "eeg"))[0, 1:]
distance = np.linalg.norm(places[1:] - places[0], axis=1)
close_by, far_off = with_first[distance < 30].mean(), with_first[distance > 80].mean()

fig, ax = plt.subplots(figsize=(5, 2.6))
ax.plot(distance, with_first, ".", color=COLOURS["eeg"])
ax.set(xlabel="Distance (mm)", ylabel="Power correlation")
show(
    fig,
    "False correlation falls with distance.",
    caption="**The reach of leakage,** in one simulated subject with no connections.",
)

# %% [markdown] tags=["solution"]
# Leakage fades over several centimetres, and has no sharp edge. Ignoring nearby places would help,
# but would also throw away every true short connection.

# %% tags=["check"]
with self_check():
    assert close_by > 0.15 and abs(far_off) < 0.06, (
        "Is the coupling off? Leave out the node itself."
    )

# %% [markdown]
# ## What to remember
#
# - In a network of power, areas share their amplitude and not their waves.
# - Finding what was planted validates a method. Finding nothing in the null cohort is the other
#   half of that test. Neither tells us anything about real brains.
# - Plain power correlation finds the planted pairs, but also leakage.
#
# ## References
#
# ```{footbibliography}
# ```
