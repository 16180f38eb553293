# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A search for coherent sources
#
# So far we have had to say where to look: every seed map began with a seed that we chose.
# {footcite:t}`muthuraman2015` let the data choose. They find the strongest source of a rhythm, then
# the source that keeps step with it best, then the next, until nothing is left that beats chance.
# The recipe fits in a sentence, and taken at its word it finds a network in any brain. We will see
# why, and what makes it stop at the right moment.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to map coherence with a beamformer, to test a whole map against surrogates, and
# to remove a source from the data so that the next one can be seen.
#
# **You need** {doc}`../foundations/wavelets_and_beamformers`. **It takes** about an hour.
# All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
duration = 120  # seconds
n_repeats = 3  # of the comparison between the two searches

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.linalg import null_space
from scipy.spatial.distance import cdist

from meegfc import record
from meegfc.head import standard_sensors, template
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    ORANGE,
    WIDTH,
    Drawing,
    brain_maps,
    glass_networks,
    say,
    self_check,
    show,
    use_style,
)
from meegfc.simulation import (
    blueprint,
    complex_noise,
    directed_activity,
    record_dipoles,
    topographies,
)
from meegfc.sources import (
    dics_scan,
    enough_regularization,
    find_coherent_sources,
    fit_background,
    prepare_sensors,
    real_cross_spectrum,
    scan_band,
)
from meegfc.spectral import epoch_coefficients
from meegfc.studies import muthuraman2015 as paper

use_style()
rng = np.random.default_rng(seed)
EEG = COLOURS["eeg"]

# %% [markdown]
# ## Two brains
#
# Both of our brains have three alpha sources: a strong one in the parietal cortex, and weaker ones
# in the left frontal and the right temporal lobe. In the *coupled* brain, the parietal source
# drives the others with a delay. In the *independent* brain, each goes its own way. The rest of the
# cortex is noise, and we record with 64 electrodes. A good search finds three sources in the first
# brain, and only the strongest in the second.

# %%
sfreq = 125
info = standard_sensors(eeg="1010-64", sfreq=sfreq)
names, nodes = list(blueprint.DIRECTED_NODES), np.array([*blueprint.DIRECTED_NODES.values()])
wirings = {"Independent": [], "Coupled": blueprint.DIRECTED_EDGES[1:]}


def simulate(edges):
    x = directed_activity(rng, names, edges, 10, duration * sfreq, sfreq)
    return record_dipoles(info, nodes, np.array([[40e-9], [25e-9], [25e-9]]) * x, rng), x


recordings = {brain: simulate(edges) for brain, edges in wirings.items()}

# %% [markdown]
# The paper cuts a recording into **epochs** of one second, and takes the Fourier transform of
# each. That gives one complex coefficient for each sensor, epoch and whole frequency. It works in
# five bands: delta (1–3 Hz), theta (4–7), alpha (8–13), beta (14–30) and gamma (31–49). We take
# alpha.

# %%
grid = template().grid(spacing=10)


def prepare(raw):
    sensors = prepare_sensors(raw, "eeg")
    return paper.coefficients(sensors, paper.ALPHA)["alpha"], sensors.leadfield(grid)


z, L = prepare(recordings["Independent"][0])
print("{} independent channels, {} epochs, {} frequencies".format(*z.shape))

# %% [markdown]
# ## The reference
#
# A beamformer built from these coefficients is known as **dynamic imaging of coherent sources**,
# or DICS {footcite:p}`gross2001`. Its filters are those of {eq}`beamformer`. The first step is to
# find the strongest source, which becomes the **reference**.
#
# "Strongest" needs care, since plain power is largest wherever the sensors see least. So we compare
# the power at each place with what would be found there if no source stood out:
#
# $$
# \text{activity} = \frac{l^\top B^{-1} l}{l^\top C_\lambda^{-1} l}
# $$ (dics-activity)
#
# Here $l$ is the pattern of a dipole across the sensors, and $C_\lambda$ the regularised real
# cross-spectrum of the data. $B$ is that of a **background**: a brain that is evenly active, plus
# white sensor noise, mixed in the proportion that leaves the map flattest. The size of $l$ cancels.
# At each place we turn the dipole until the ratio is largest. The paper does not say how it
# corrects for depth, so this choice is ours.

# %%
scan = scan_band(z, L)
peak = scan.activity.argmax()

# %% tags=["hide-input"]
through_peak = "left", f"x={grid[peak, 0]:.0f}", "right"
panel = {"Independent sources": scan.activity}
fig = brain_maps(panel, grid, "Activity", views=through_peak, crosses=nodes)
show(fig, "The map of activity has a blob at each of the three planted sources.")

# %% tags=["remove-input"]
nearest = cdist(grid[[peak]], nodes)[0]
say(
    "The crosses are the planted sources, and the slice passes through the highest point. That "
    f"lies {nearest.min():.0f} mm from the {names[nearest.argmin()]} one, on a grid whose points "
    "are 10 mm apart."
)

# %% [markdown]
# ## A network that is not there
#
# Two signals are **coherent** if the phase between them is the same in epoch after epoch. With
# $R$ the reference's coefficients at one frequency, $Y$ those of another place, and angle brackets
# for the mean over epochs, their **coherency** is
#
# $$
# K = \frac{\langle Y R^* \rangle}{\sqrt{\langle |Y|^2 \rangle \langle |R|^2 \rangle}}
# $$ (dics-coherency)
#
# Each product $Y R^*$ is an arrow whose angle is the phase difference in that epoch. If the angles
# agree, the arrows add up, and $|K|$ approaches 1. If not, they cancel. The **coherence** is
# $|K|^2$. We average it over the band, giving more weight to the frequencies at which $Y$ is
# strong.


# %%
def coherency(Y, R):
    """(n_places, n_epochs, n_frequencies) with one reference, weighted by Y's spectrum."""
    R = R / np.sqrt(np.mean(np.abs(R) ** 2, axis=0))
    return np.mean(Y * R.conj(), axis=1) / np.sqrt(np.mean(np.abs(Y) ** 2, axis=(1, 2)))[:, None]


Y = np.tensordot(scan.filters, z, axes=1)
coherence = np.mean(np.abs(coherency(Y, Y[peak])) ** 2, axis=1)

# %% [markdown]
# How much of that is chance? Shuffle the order of the reference's epochs. Each signal keeps its
# spectrum, but any relation between them is gone. Such fake data are called a **surrogate**. We are
# going to pick the best of all places, so the fair comparison is with the *best* place of each
# surrogate. The threshold is the 99th percentile of 100 of these maxima.

# %%
shuffles = (coherency(Y, rng.permutation(Y[peak])) for _ in range(100))
maxima = [np.mean(np.abs(K) ** 2, axis=1).max() for K in shuffles]
threshold = np.quantile(maxima, 0.99, method="higher")

# %% tags=["hide-input"]
distance = np.linalg.norm(grid - grid[peak], axis=1)
fig, ax = plt.subplots(figsize=(5.6, 2.9))
ax.semilogy(distance, coherence, ".", color=GREY, ms=3)
ax.axhline(threshold, color=ORANGE, ls="--", label="threshold from surrogates")
ax.set(xlabel="Distance from the reference (mm)", ylabel="Coherence")
ax.legend()
show(fig, "Coherence falls with distance from the reference, and many places exceed the threshold.")

# %% tags=["remove-input"]
passing = coherence > threshold
say(
    f"Nothing in this brain is coupled, yet **{passing.sum()} of {len(grid):,}** places pass, up "
    f"to {distance[passing].max():.0f} mm away. Their filters let some of the reference through. "
    "The test is not wrong: those signals *are* related. But shuffling destroys leakage as surely "
    "as it destroys coupling, so it cannot tell us which of the two we have."
)

# %% [markdown]
# ## Projecting a source out
#
# The paper says that each source is "projected out" before the next is sought, and does not say
# how. Everything depends on it. We might merely step around it, by ignoring the 20 mm next to each
# earlier find. The last figure shows where that leads: there is always another place just outside.
#
# Instead we remove the source from the *sensors*. Its pattern is $v = Cw$, where $w$ is its filter.
# This is how much each sensor varies together with the source's signal, so it holds even where the
# head model is a little wrong. Let the columns of $Q$ span all the patterns that stand at right
# angles to those found so far. Then
#
# $$
# z' = Q^\top z, \qquad L' = Q^\top L
# $$ (dics-projection)
#
# are the data and the lead field of a slightly smaller array, which is blind to those sources. We
# build new filters for it. Only the reference still comes from the original data.

# %%
z, L = prepare(recordings["Coupled"][0])
found = find_coherent_sources(z, L, grid, seed=seed)  # the helper, to compare with
w = found.filters[0]  # the reference's filter
R = np.tensordot(w, z, axes=1)

C = real_cross_spectrum(z.reshape(len(z), -1))
B = fit_background(L, C, enough_regularization(C, z[0].size))
Q = null_space([C @ w])
load = enough_regularization(Q.T @ C @ Q, z[0].size)
filters = dics_scan(np.tensordot(Q.T, L, axes=1), Q.T @ C @ Q, Q.T @ B @ Q, load).filters
Y = np.tensordot(filters @ Q.T, z, axes=1)

# %% [markdown]
# One projection cannot remove everything. Besides the source, the reference's signal holds a little
# of the rest of the brain, and not the same little at each frequency. But leakage has no delay, so
# whatever is left of it lies in the real part of $K$. We therefore count only
# $(\operatorname{Im} K)^2$, as {footcite:t}`nolte2004` proposed, and call it the **lagged
# coherence**. This, too, is our addition.

# %%
lagged = np.mean(coherency(Y, R).imag ** 2, axis=1)
compared = np.isfinite(found.maps[0])  # the helper skips the 20 mm around the reference
assert np.allclose(lagged[compared], found.maps[0][compared])
print(f"Highest lagged coherence: {lagged[compared].max():.4f} by hand,")
print(f"and {np.nanmax(found.maps[0]):.4f} from the helper")

# %% [markdown]
# That is one step. The helper repeats it: test the highest point against surrogates, and if it
# passes, add its pattern to those that are removed. (Its surrogates are not quite the paper's, for
# a reason that comes at the end.) Here is the whole search in the coupled brain.

# %% tags=["hide-input"]
steps = {
    f"Step {k + 1}: peak {np.nanmax(values):.3f}, threshold {limit:.3f}": values
    for k, (values, limit) in enumerate(zip(found.maps, found.thresholds, strict=True))
}
fig = brain_maps(steps, grid, "Lagged coherence", crosses=nodes)
show(fig, "Each step's map peaks at one more planted source, until nothing stands out.")

# %% tags=["remove-input"]
errors = cdist(nodes, grid[found.indices]).min(axis=1)
record(largest_error=errors.max(), n_found=len(found.indices))
say(
    "Both partners show in the first map, and there is no blob around the reference. The higher "
    "one is removed, and the other then stands out more clearly. The search ends with "
    f"{len(found.indices)} sources, and the three planted ones are matched within "
    f"**{errors.max():.0f} mm**."
)

# %% [markdown]
# ## The two searches, side by side
#
# With `project=False`, the helper only steps around its finds and uses plain coherence. We give
# both versions both brains, several times over, and allow them at most six sources.

# %%
searches = {"stepping around": False, "projecting out": True}
finds = {(brain, search): [] for brain in wirings for search in searches}
for _ in range(n_repeats):
    for brain, edges in wirings.items():
        prepared = prepare(simulate(edges)[0])
        for search, project in searches.items():
            result = find_coherent_sources(*prepared, grid, project=project, seed=rng)
            finds[brain, search].append(grid[result.indices])

# %% tags=["hide-input"]
panels = {f"{b}, {s}": Drawing(runs[0], truth=nodes, colour=EEG) for (b, s), runs in finds.items()}
show(
    glass_networks(panels), "Stepping around gives six sources in both brains. Projection does not."
)

# %% tags=["hide-input"]
rows = {
    key: {
        "Sources reported": " ".join(str(len(run)) for run in runs),
        "Planted sources within 15 mm": " ".join(
            str(np.sum(cdist(nodes, run).min(axis=1) < 15)) for run in runs
        ),
    }
    for key, runs in finds.items()
}
record(alone=np.mean([len(run) == 1 for run in finds["Independent", "projecting out"]]))
pd.DataFrame(rows).T

# %% [markdown]
# The figure shows the first run, with sources numbered as they were found, and the table has a
# digit for every run. Stepping around draws much the same "network" in both brains, out of the
# reference's own leakage. Projecting out tells the brains apart. It may add a source too many after
# the true ones, because a partner is never removed perfectly, and what remains of it has a real
# lag. So trust the early finds most.
#
# ## One signal for each source
#
# The next chapter asks who drives whom, and needs a time course for each source. A source covers
# several grid points, or **voxels**, and the paper **pools** their signals. A plain mean will not
# do. The sign of a filter is arbitrary, so that neighbours may cancel. The helper takes the
# weighted sum of the voxels' patterns for which {eq}`dics-activity` is largest. The weights settle
# the signs, and they can also describe a source that lies between the grid's points.

# %%
starts = np.arange(duration) * sfreq
truth = epoch_coefficients(recordings["Coupled"][1], sfreq, starts, paper.ALPHA)["alpha"]
pooled = np.tensordot(found.filters, z, axes=1)
match = cdist(nodes, grid[found.indices]).argmin(axis=1)
shared = np.array([np.mean(np.abs(coherency(pooled[match], each)) ** 2, axis=1) for each in truth])

# %% tags=["hide-input"]
table = pd.DataFrame(shared.T, names, names).round(2)
table.rename_axis(index="Pooled signal", columns="Coherence with the true")

# %% [markdown]
# Each pooled signal resembles its own source most. None is a clean copy. It carries noise, and the
# filter has used the coupled partners to cancel part of it. Keep this in mind for
# {doc}`rpdc`, where noise turns out to matter a great deal.
#
# ## Where it breaks
#
# We probe the limits with just two sources, added straight to the coefficients of an idle brain.
# The partner shares half of its power with the reference. First we vary the phase by which it lags.
# Then we move it to the thalamus, where the paper reports a source, and vary its strength.

# %%
idle = prepare_sensors(record_dipoles(info, nodes, np.zeros((3, duration * sfreq)), rng), "eeg")
z_idle, L = paper.coefficients(idle, paper.ALPHA)["alpha"], idle.leadfield(grid)
places = np.array([nodes[0], nodes[1], blueprint.THALAMUS])
patterns = idle.operator @ topographies(info, places)
leader, own = complex_noise(rng, (2, *z_idle.shape[1:])) / np.sqrt(z_idle.shape[2])


def with_partner(place, moment, lag):
    partner = (np.exp(-1j * np.radians(lag)) * leader + own) / np.sqrt(2)
    signals = np.array([60e-9 * leader, moment * partner])
    z = z_idle + np.tensordot(patterns[:, [0, place]], signals, axes=1)
    return find_coherent_sources(z, L, grid, max_sources=2, seed=seed)


lags, moments = np.arange(0, 181, 30), np.array([2.5, 5, 10, 20, 40])
by_lag = [with_partner(1, 20e-9, lag) for lag in lags]
by_moment = {place: [with_partner(place, m * 1e-9, 90) for m in moments] for place in (1, 2)}

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 2.8))
left.plot(lags, [np.nanmax(r.maps[0]) for r in by_lag], "o-", color=EEG, label="peak of the map")
left.plot(lags, [r.thresholds[0] for r in by_lag], "--", color=ORANGE, label="threshold")
left.set(xlabel="Phase lag (degrees)", ylabel="Lagged coherence", xticks=lags, ylim=0)
left.legend(loc="center", bbox_to_anchor=(0.5, 0.3))
for place, label, colour in (1, "frontal cortex", EEG), (2, "thalamus", INK):
    results = by_moment[place]
    error = np.array(
        [np.linalg.norm(grid[np.nanargmax(r.maps[0])] - places[place]) for r in results]
    )
    passed = np.array([len(r.indices) > 1 for r in results])
    right.semilogx(moments, error, "o-", color=colour, mfc="white", ms=6)
    right.plot(moments[passed], error[passed], "o", color=colour, ms=6, label=label)
right.set(xlabel="Strength of the partner (nA m)", ylabel="Error of the peak (mm)", ylim=0)
right.set_xticks(moments, [f"{m:g}" for m in moments])
right.minorticks_off()
right.legend()
show(fig, "A partner is invisible at lags of 0 and 180 degrees, and a deep one must be stronger.")

# %% [markdown]
# **No lag, no source** (left). The coupling is equally strong throughout, but at 0° and 180° it
# looks exactly like leakage, and is thrown out with it. This is the price of a search that stops.
#
# **Depth** (right). Filled points passed the threshold. The thalamic source can be found, but it
# must be several times stronger than a cortical one. A weaker one may pass the test in quite the
# wrong place. Our thalamus is a single dipole, which is the kindest case. Whether the real one
# makes so large a dipole is a question that no simulation can answer.
#
# **Shared power passes for shared phase.** Let many sources be loud in the same epochs, with phases
# that have nothing to do with each other. The sum in {eq}`dics-coherency` is then ruled by a few
# long arrows, which cancel badly. Shuffling pairs loud epochs with quiet ones, so the surrogates'
# arrows are shorter, and the threshold is too low. The remedy is to leave each epoch in its place
# and give it a **random sign**. Every arrow keeps its length, and only its direction is lost.

# %%
false_partners = {"shuffle": 0, "signs": 0}
n_searches = 7 * n_repeats
for _ in range(n_searches):
    sources = 3e-9 * complex_noise(rng, (200, *z_idle.shape[1:]))  # unrelated in phase
    loudness = np.exp(0.3 * rng.standard_normal((duration, 1)))  # of each epoch, for them all
    z_shared = z_idle + loudness * np.tensordot(L[:, rng.choice(len(grid), 200), 2], sources, 1)
    for kind in false_partners:
        result = find_coherent_sources(z_shared, L, grid, max_sources=2, surrogates=kind, seed=rng)
        false_partners[kind] += len(result.indices) - 1

# %% tags=["remove-input"]
record(false_partner_rates={kind: n / n_searches for kind, n in false_partners.items()})
say(
    f"In {n_searches} searches at a level of 1%, the paper's shuffle finds "
    f"**{false_partners['shuffle']}** false partners, and random signs find "
    f"**{false_partners['signs']}**. Resting brains share power all the time, as the part on "
    "Hipp's paper showed, so the helper uses signs unless it is told otherwise."
)

# %% [markdown]
# **A filter that cancels its source.** This happens if the source dominates the data and lies
# between grid points, or if the filter has nearly as many weights as there are coefficients. With
# hundreds of MEG sensors both are common. `enough_regularization` then raises the regularisation
# above its usual 5%, which blurs the map.
#
# **Only the reference's friends.** Two sources that are coupled to each other, and not to the
# strongest one, are never found. And there is always a reference, even in a band without a rhythm.
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# The coherence of unrelated signals is never quite zero. The mean of $n$ arrows of length 1 and of
# random direction has a squared length of $1/n$ on average. Predict the mean *lagged* coherence of
# unrelated signals over 50 epochs, and store it as `predicted`.
# ```

# %% tags=["solution"]
predicted = 1 / (2 * 50)

# %% [markdown] tags=["solution"]
# Half of the squared length lies along the imaginary axis. Since chance falls with the number of
# epochs, never compare the coherence of recordings of different lengths without allowing for it.

# %% tags=["check"]
with self_check():
    unrelated = complex_noise(rng, (2001, 50, 6))
    measured = np.mean(coherency(unrelated[1:], unrelated[0]).imag ** 2)
    assert abs(predicted / measured - 1) < 0.1, f"The simulation gives {measured:.4f}."

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Search the gamma band of the `idle` brain, in which we planted nothing at all, and store the
# result as `gamma`. What does it report? Compare its highest activity with that of `found`.
# ```

# %% tags=["solution"]
z_gamma = paper.coefficients(idle, paper.BANDS)["gamma"]
gamma = find_coherent_sources(z_gamma, idle.leadfield(grid), grid)
print(f"{len(gamma.indices)} source, at {grid[gamma.indices[0]]} mm")
print(f"Activity {gamma.activity.max():.1f}, against {found.activity.max():.1f} for a true source")

# %% [markdown] tags=["solution"]
# Every map has a highest point, and the reference is never tested. Look at the map of activity, or
# at the spectrum, before you give the reference an anatomical name.

# %% tags=["check"]
with self_check():
    assert gamma.activity.max() < found.activity.max() / 2, "Nothing should stand out in this band."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Suppose that the right half of the cap is plugged into a second amplifier, which runs two samples
# late. Take a copy of the independent recording, delay those channels with `np.roll`, and store the
# search's result as `late`. How many sources does it find?
# ```

# %% tags=["solution"]
raw = recordings["Independent"][0].copy()
on_right = [channel["ch_name"] for channel in info["chs"] if channel["loc"][0] > 0.005]
raw.apply_function(lambda x: np.roll(x, 2), picks=on_right)
late = find_coherent_sources(*prepare(raw), grid)
print(len(late.indices))

# %% [markdown] tags=["solution"]
# The reference now leaks with a delay, and that is our very definition of a partner. Remember this
# when EEG and MEG from two machines are joined in {doc}`fusion`: they must share one clock.

# %% tags=["check"]
with self_check():
    assert len(late.indices) > 1, "The delayed leakage should pass for a network."

# %% [markdown]
# ## What to remember
#
# - The search takes the strongest source as its reference, and adds coherent ones one at a time.
# - Surrogates rule out chance, provided that you compare maxima with maxima and keep each epoch's
#   power. They do not rule out leakage.
# - Project each source out of both data and lead field, and count only coherence with a lag. The
#   search then stops when it should, and is blind to coupling without a lag.
# - There is always a reference, and late finds may be the remains of early ones.
#
# ## References
#
# ```{footbibliography}
# ```
