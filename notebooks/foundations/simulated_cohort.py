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
# people, with networks that we planted ourselves. This chapter builds those people, and checks
# that the examination is neither too easy nor rigged.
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
seed = 0
scale = "book"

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
    INK,
    ORANGE,
    SKY,
    WIDTH,
    brain_maps,
    frequency_axis,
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
# rhythm. So dipole $j$ gets its own random carrier $c_j(t)$, and only its amplitude is shared:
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
for row, colour in enumerate([ORANGE, SKY, GREY]):
    trace = q[row] / np.abs(q[row, t < 30]).max() - 2 * row
    far.plot(t, trace, color=colour, lw=0.5)
    near.plot(t, trace, color=colour, lw=1.2)
far.set(xlim=(0, 30), ylim=(-5.2, 1.2), xlabel="Time (s)", title="Half a minute")
far.set_yticks([0, -2, -4], ["member", "member", "outsider"])
near.set(xlim=(loudest - 0.4, loudest + 0.4), xlabel="Time (s)", title="Close up")
show(
    fig,
    "Two rhythms swell at the same moments, though their waves are unrelated. A third does not.",
)

# %% tags=["remove-input"]
toy = power_correlation(wavelet_transform(q, sfreq, 10).values)
say(
    f"The members' waves are unrelated: they correlate at {np.corrcoef(q)[0, 1]:.2f}. Their log "
    f"powers correlate at {toy[0, 1]:.2f}, against {toy[0, 2]:.2f} with the outsider."
)

# %% [markdown]
# ## A whole brain
#
# A subject is {eq}`planted` at full size. Several hundred dipoles cover the cortex, and each
# carries a background of 1/f noise, whose power falls with frequency, and four rhythms: **theta**
# near 5 Hz, **alpha** near 10, **beta** near 18 and **gamma** near 38. A network's weights are
# soft patches around a few **nodes**. One call gives the recording, and the truth behind it. The
# chapter's `scale` sets the length and the number of recordings, and `"book"` is much smaller
# than `"paper"`.

# %%
subject = simulate_subject(seed, duration=size.duration, sfreq=sfreq)
raw, truth = subject.raw, subject.truth
print(f"{len(raw.ch_names)} channels, {len(truth.positions)} dipoles, {raw.times[-1]:.0f} s")
for name, network in truth.networks.items():
    print(f"{name:20} {len(network.nodes)} nodes, in {' and '.join(network.rhythms)}")

# %% tags=["hide-input"]
grid = template().grid(10)
fig = brain_maps(
    {
        name[0].upper() + name[1:]: patch(grid, network.nodes, blueprint.NODE_RADIUS)
        for name, network in truth.networks.items()
    },
    grid,
    "Closeness to a node",
    views=("left", "top", "left medial"),
    columns=2,
    limits=(0, 1),
)
show(fig, "The eight planted networks, each as a few patches on the cortex.")

# %% [markdown]
# The first three networks each join the area for one sense (hearing, touch or sight) to its
# counterpart in the other hemisphere: a **homologous pair**. The next two are larger, and imitate
# well-known networks of the resting brain. These five are also louder than the rest of the cortex.
# The last three are **hubs**, places with very many connections. There is one for each range of
# frequencies. All the cortex follows their signals a little, and their nodes follow them fully.
# Hubs are *not* louder, so that we can test whether a method mistakes loudness for importance.
#
# We took the sensory nodes, the hubs and their frequencies from the findings of
# {footcite:t}`hipp2012`. Keep that in mind. When we later find them again, we will have tested the
# method, and not the findings.
#
# ## Does it look like a recording?
#
# A simulation need not fool an expert, but it should be about as hard as the real thing. We set
# ours beside a real resting EEG, on the same 19 electrodes and with the same average reference.
# Electrodes are named by position: Fz, Cz and Pz run from front to back along the midline, and O1
# lies at the very back.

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
fig, axes = plt.subplots(2, 3, figsize=(WIDTH, 4.3), width_ratios=[2.4, 1.9, 1.6])
for (traces, spectrum, scalp), (name, recording) in zip(axes, both.items(), strict=True):
    x = recording.get_data(units="uV")
    for row, channel in enumerate(["Fz", "Cz", "Pz", "O1"]):
        trace = x[recording.ch_names.index(channel)] - x.mean(axis=0)
        traces.plot(recording.times, trace - 100 * row, color=COLOURS["eeg"], lw=0.7)
    traces.set_yticks(-100 * np.arange(4), ["Fz", "Cz", "Pz", "O1"])
    traces.set(title=f"{name} (100 µV between traces)", xlim=(20, 24), ylim=(-400, 60))
    spectrum.semilogy(hertz, spectra[name].T, color=COLOURS["eeg"], lw=0.5, alpha=0.6)
    spectrum.set(ylabel="Power (µV²/Hz)", ylim=(0.03, 200))
    frequency_axis(spectrum, "Frequency (Hz)")
    alpha = np.sqrt(spectra[name][:, (hertz >= 8) & (hertz <= 13)].sum(axis=1) * 0.5)
    scalp_map(scalp, alpha, recording.info, "Alpha", "RMS (µV)")
    traces.set_xlabel("Time (s)")
show(
    fig, "Simulated and real EEG: traces, spectra with an alpha peak, and maps of alpha amplitude."
)

# %% [markdown]
# Both have a falling spectrum with an alpha peak, and alpha that is strongest at the back of the
# head. The differences are as instructive. The real recording has been low-pass filtered, so its
# traces are smoother. The simulated rhythms make tidier bumps and stronger bursts, nobody grows
# drowsy, and there are no blinks or muscles unless we ask for them. A method that fails here is
# unlikely to do better on real data. One that succeeds here has merely earned a try.
#
# ## Not rigging the examination
#
# If data are simulated and analysed with the same head model, the analysis knows something that no
# real analysis can, and looks better than it is. This is called the **inverse crime**. The cohort
# avoids it in three ways. The dipoles lie on the folded cortex, and not on our grid. The skull has
# a conductivity that no analysis assumes. And the sensors are a millimetre or two from where the
# recording says they are.
#
# Subjects also differ in their nodes' positions, their alpha frequency, the depth of their
# modulation and their place in the helmet. A `Cohort` makes them one at a time.
#
# The most valuable cohort has no networks at all. With `coupling=0`, everything is as loud as
# before, but nothing is modulated. Any connection that we find in this **null cohort** is false.
#
# We can now ask whether the planted pairs survive the journey out to the sensors and back. We
# borrow the leakage-corrected power correlation that {doc}`../hipp2012/orthogonalization` derives.
# For each subject we compute its mean over the three pairs, and its mean between those six nodes
# and all the brain: the **brain average**.

# %%
nodes = [
    hipp2012.SEEDS[f"{side} {sense}"] for sense in hipp2012.SENSES for side in ("left", "right")
]
places = np.vstack([nodes, template().grid(20)])


def pairs_and_average(raw, modality):
    sensors = prepare_sensors(raw, modality)
    r = orthogonalized_correlation(
        hipp2012.sources_at(sensors, sensors.leadfield(places), 16).signals
    )
    return np.mean([r[0, 1], r[2, 3], r[4, 5]]), r[:6, 6:].mean()


found = {}
for name, coupling in ("Coupled", 1), ("Null", 0):
    cohort = Cohort(
        size.n_subjects // 2, seed, duration=size.duration, sfreq=sfreq, coupling=coupling
    )
    found[name] = np.array([[pairs_and_average(s.raw, m) for m in ("meg", "eeg")] for s in cohort])

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.9), sharey=True)
for ax, (name, values) in zip(axes, found.items(), strict=True):
    for k, modality in enumerate(["meg", "eeg"]):
        lines = ax.plot(
            [2 * k, 2 * k + 1], values[:, k, ::-1].T, "o-", color=COLOURS[modality], lw=1
        )
        lines[0].set_label(modality.upper())
    ax.set_xticks(range(4), ["brain\naverage", "homologous\npairs"] * 2)
    ax.set(title=f"{name} cohort", xlim=(-0.5, 3.5))
    ax.axhline(0, color=INK, lw=0.6)
axes[0].set_ylabel("Correlation at 16 Hz")
axes[1].legend()
show(
    fig, "In every coupled subject the pairs exceed the average. In the null cohort both are zero."
)

# %% tags=["remove-input"]
excess = {name: values[..., 0] - values[..., 1] for name, values in found.items()}
p = {name: stats.ttest_1samp(e, 0, alternative="greater").pvalue for name, e in excess.items()}
record(excess={name: e.mean(axis=0) for name, e in excess.items()}, p_values=p)
meg, eeg = excess["Coupled"].mean(axis=0)
say(
    f"Each line is a subject. In the coupled cohort, the pairs exceed the average by {meg:.2f} in "
    f"MEG (p = {p['Coupled'][0]:.1g}) and by {eeg:.2f} in EEG (p = {p['Coupled'][1]:.1g}). In the "
    f"null cohort they do not (p = {p['Null'][0]:.2f} and {p['Null'][1]:.2f}). The coupled average "
    "is above zero too, because of the hubs and of leakage."
)

# %% [markdown]
# ## What else can be planted
#
# | Argument of `simulate_subject` | What it adds |
# |---|---|
# | `networks=[...]` | Only some of the networks |
# | `private_modulation=0.5` | Waxing and waning that each dipole shares with no other |
# | `states=4` | Networks that take turns, for about half a minute each |
# | `directed=True`, `thalamus=True` | Alpha sources that drive one another with a lag |
# | `eyes="open"` | The same person, with half the alpha amplitude |
# | `artefacts=[...]` | Blinks, heartbeat, muscle, mains and bad channels: see {doc}`cleaning` |
#
# What cannot be planted matters too. All subjects share one head shape, their dipoles never share a
# carrier, and their rhythms are not shaped like real ones.
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# `truth.moments` holds each dipole's signal. Take the two dipoles nearest to the visual nodes. At
# which of 5, 16 and 64 Hz will their log powers correlate most? Store it as `best_frequency`.
# ```

# %% tags=["solution"]
best_frequency = 16

# %% [markdown] tags=["solution"]
# The visual network modulates alpha and beta. At 5 Hz the two only share a little of the theta
# hub's signal, and at 64 Hz there is nothing but background.

# %% tags=["check"]
with self_check():
    rows = [nearest(truth.positions, node) for node in truth.networks["visual"].nodes]
    by_frequency = {
        f: power_correlation(wavelet_transform(truth.moments[rows], sfreq, f).values)[0, 1]
        for f in (5, 16, 64)
    }
    assert best_frequency == max(by_frequency, key=by_frequency.get), by_frequency

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Simulate the same subject with open eyes, and only the EEG (`meg=None`). By what factor does the
# power at the subject's alpha frequency fall at electrode Oz, over the visual cortex? Store it as
# `alpha_ratio`. The alpha amplitude is halved, so why is the factor usually less than four?
# ```

# %% tags=["solution"]
opened = simulate_subject(seed, meg=None, duration=size.duration, sfreq=sfreq, eyes="open").raw
closed_power, open_power = (
    np.mean(np.abs(wavelet_transform(r.get_data("Oz"), sfreq, truth.alpha_frequency).values) ** 2)
    for r in (raw, opened)
)
alpha_ratio = closed_power / open_power
print(f"{alpha_ratio:.1f}")

# %% [markdown] tags=["solution"]
# The wavelet also passes background and some beta, which stay as they were.

# %% tags=["check"]
with self_check():
    assert 1.5 < alpha_ratio < 5

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Make a subject with `coupling=0` and `private_modulation=1`, again with only EEG, for 180 s. No
# two of its dipoles are related. Store the brain average that `pairs_and_average` finds as
# `false_average`.
# ```

# %% tags=["solution"]
options = {"meg": None, "duration": 180, "sfreq": sfreq}
restless = simulate_subject(seed, coupling=0, private_modulation=1, **options)
false_average = pairs_and_average(restless.raw, "eeg")[1]
print(f"{false_average:.3f}, against {found['Null'][:, 1, 1].mean():.3f} in the null cohort")

# %% [markdown] tags=["solution"]
# It is above zero, in a brain with no connections. Our null cohort was a kind one: leakage from
# sources that wax and wane on their own is not fully corrected. The Hipp chapters return to this.

# %% tags=["check"]
with self_check():
    assert 0 < false_average < 0.05, "Switch the coupling off, and the private modulation on."

# %% [markdown]
# ## What to remember
#
# - In a network of power, areas share their amplitude and not their waves.
# - The cohort has pairs, larger networks and hubs, seen through a head model that is slightly
#   wrong.
# - Finding what was planted validates a method. Finding nothing in the null cohort is the other
#   half of that test. Neither tells us anything about real brains.
#
# ## References
#
# ```{footbibliography}
# ```
