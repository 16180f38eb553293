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
# So far we have had to say where to look: every map began with a {term}`seed` that we chose.
# {footcite:t}`muthuraman2015` let the data choose. They find the strongest source of a rhythm, then
# the source that keeps step with it best, then the next, until nothing is left that beats chance.
# That is how they reached {doc}`their alpha network <overview>`, from the parietal cortex down to
# the thalamus. Yet with no other step, this recipe finds a network in any brain. We will see why,
# and what makes it stop at the right moment.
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
from scipy.linalg import null_space
from scipy.spatial.distance import cdist

from meegfc import record
from meegfc.head import standard_sensors, template
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    SPARE,
    WIDTH,
    Drawing,
    brain_maps,
    expect,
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
EEG, NULL = COLOURS["eeg"], COLOURS["null"]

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
# We cut a recording into **epochs** of one second, and take the Fourier transform of each. That
# gives one complex coefficient for each sensor, epoch and whole frequency. We keep the alpha band,
# 8–13 Hz.

# %%
grid = template().grid(spacing=10)


def prepare(raw):
    sensors = prepare_sensors(raw, "eeg")
    return paper.coefficients(sensors, paper.ALPHA)["alpha"], sensors.leadfield(grid)


z, L = prepare(recordings["Independent"][0])
print("{} independent channels, {} epochs, {} frequencies".format(*z.shape))

# %% [markdown]
# ## The strongest source
#
# A beamformer built from these coefficients is known as **dynamic imaging of coherent sources**,
# or DICS {footcite:p}`gross2001`. Its filters are those of {eq}`beamformer`. The first step is to
# find the strongest source, which becomes the {term}`reference` for all the others. Plain power
# would mislead us, since it is largest wherever the sensors see least. So we map **activity**: the
# power at each place, divided by what would be found there if no source stood out.
#
# ````{dropdown} How activity is computed
# $$
# \text{activity} = \frac{l^\top B^{-1} l}{l^\top C_\lambda^{-1} l}
# $$ (dics-activity)
#
# Here $l$ is a dipole's pattern across the sensors, turned until the ratio is largest. $C_\lambda$
# is the regularised real cross-spectrum of the data, and $B$ that of a **background**: an evenly
# active brain plus white sensor noise. The paper does not say how it corrects for depth, so this
# choice is ours.
# ````

# %%
scan = scan_band(z, L)
peak = scan.activity.argmax()

# %% tags=["hide-input"]
through_peak = "left", f"x={grid[peak, 0]:.0f}", "right"
panel = {"The independent brain": scan.activity}
nearest = cdist(grid[[peak]], nodes)[0]
show(
    brain_maps(panel, grid, "Activity", views=through_peak, crosses=nodes),
    "The map of activity is brightest at the parietal source, with fainter blobs at the others.",
    caption=f"""**Finding the reference (simulated).** Crosses mark the planted sources. The slice
    passes through the highest point, {nearest.min():.0f} mm from the {names[nearest.argmin()]}
    one.""",
)
expect(nearest[0] < 15, "activity peaks at the parietal source")

# %% [markdown]
# ## Arrows that add or cancel
#
# Two signals are **coherent** if the phase between them is the same in epoch after epoch. Let $R$
# be the reference's coefficient at one frequency, and $Y$ that of another place. The product
# $Y R^*$ is an arrow, whose angle is their phase difference. Lay each epoch's arrow at the tip of
# the last, and see how far you get.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.5))
reach = {}
for ax, (brain, (_, courses)) in zip(axes, recordings.items(), strict=True):
    pair = epoch_coefficients(courses[:2], sfreq, sfreq * np.arange(15), {"": (10, 10)})[""][..., 0]
    pair /= np.linalg.norm(pair, axis=1, keepdims=True)
    walk = np.cumsum(np.r_[0, pair[1] * pair[0].conj()])
    reach[brain], moves = abs(walk[-1]), np.diff(walk)
    in_data = {"angles": "xy", "scale_units": "xy", "scale": 1}
    ax.quiver(walk[:-1].real, walk[:-1].imag, moves.real, moves.imag, width=0.008, **in_data)
    ax.quiver(0, 0, walk[-1].real, walk[-1].imag, color=SPARE[0], width=0.014, **in_data)
    ax.plot(walk.real, walk.imag, "o", color=INK, markevery=[0])
    ax.set(title=f"{brain}: |K| = {reach[brain]:.2f}", xlabel="Real part", aspect="equal")
    half = 0.58 * max(np.ptp(walk.real), np.ptp(walk.imag), 0.33)
    for axis, limit, part in (ax.xaxis, ax.set_xlim, walk.real), (ax.yaxis, ax.set_ylim, walk.imag):
        middle = (part.min() + part.max()) / 2
        limit(middle - half, middle + half)
        axis.set_major_locator(plt.MultipleLocator(0.1 if half < 0.25 else 0.2))
        axis.set_minor_locator(plt.MultipleLocator(0.1))
    ax.grid(which="both", color=GREY, alpha=0.3, lw=0.6)
    ax.set_axisbelow(True)
axes[0].set_ylabel("Imaginary part")
show(
    fig,
    "Fifteen arrows laid tip to tail. For independent sources they wander near the start, and for "
    "coupled ones they march in one direction.",
    caption="""**Coherence is a walk (simulated).** Each black arrow is one of 15 epochs of the
    parietal and the frontal source, at 10 Hz. The walk starts at the dot, and the blue arrow is its
    sum. Unrelated phases cancel, and a steady phase adds up. The left panel is magnified: the
    squares are 0.1 wide in both.""",
)
expect(reach["Coupled"] > 1.5 * reach["Independent"], "the coupled arrows get much further")

# %% [markdown]
# Scaled so that its length cannot exceed 1, the blue arrow is the **coherency**:
#
# $$
# K = \frac{\langle Y R^* \rangle}{\sqrt{\langle |Y|^2 \rangle \langle |R|^2 \rangle}}
# $$ (dics-coherency)
#
# Angle brackets are means over epochs. The **coherence** is the *squared* length, $|K|^2$. We
# average it over the band, giving more weight to the frequencies at which $Y$ is strong.


# %%
def coherency(Y, R):
    """Y is (n_places, n_epochs, n_frequencies), and R is (n_epochs, n_frequencies)."""
    R_power = np.mean(np.abs(R) ** 2, axis=0)  # at each frequency
    Y_power = np.mean(np.abs(Y) ** 2, axis=(1, 2))  # at each place, over the whole band
    mean_arrow = np.mean(Y * R.conj(), axis=1)
    return mean_arrow / np.sqrt(Y_power[:, None] * R_power)


Y = np.tensordot(scan.filters, z, axes=1)
coherence = np.mean(np.abs(coherency(Y, Y[peak])) ** 2, axis=1)

# %% [markdown]
# ## A network that is not there
#
# How much coherence is chance? Shuffle the order of the reference's epochs. Each signal keeps its
# spectrum, but any relation between them is gone. Such fake data are called a **surrogate**. We are
# going to pick the best of all places, so the fair comparison is with the *best* place of each
# surrogate. The threshold is the 99th percentile of 100 of these maxima.

# %%
maxima = []
for _ in range(100):
    K = coherency(Y, rng.permutation(Y[peak]))
    maxima.append(np.mean(np.abs(K) ** 2, axis=1).max())
threshold = np.quantile(maxima, 0.99, method="higher")

# %% tags=["hide-input"]
distance = np.linalg.norm(grid - grid[peak], axis=1)
fig, ax = plt.subplots(figsize=(WIDTH, 2.9))
ax.semilogy(distance, coherence, ".", color=GREY, ms=3)
ax.axhline(threshold, color=NULL, ls="--", label="threshold from surrogates")
ax.set(xlabel="Distance from the reference (mm)", ylabel="Coherence")
ax.legend()
show(
    fig,
    "Coherence falls with distance from the reference, and many places exceed the threshold.",
    caption="**The independent brain (simulated).** Each dot is one place on the grid.",
)

# %% tags=["remove-input"]
passing = coherence > threshold
expect(passing.mean() > 0.1, "many places pass in the independent brain")
say(
    f"Nothing in this brain is coupled, yet **{passing.sum()} of {len(grid):,}** places pass, up "
    f"to {distance[passing].max():.0f} mm away. Their filters let some of the reference through. "
    "Shuffling destroys this leakage as surely as it destroys coupling, so the test cannot tell "
    "them apart."
)

# %% [markdown]
# ## Projecting a source out
#
# We might step around the reference, by ignoring the 20 mm next to it. But there is always another
# leaky place just outside. The paper instead *projects out* each source before it seeks the next.
# It gives no details, so what follows is our way of doing so.
#
# A source always appears in the sensors in the same proportions: its **pattern**. With two sensors,
# that is a direction in a plane. Look only at right angles to it, and the source is gone, however
# loud it was.

# %% tags=["hide-input"]
seconds = np.arange(0, 1, 0.004)
loud, faint = 2.5 * np.sin(2 * np.pi * 10 * seconds), 0.8 * np.sin(2 * np.pi * 3 * seconds)
along, across = np.array([0.8, 0.6]), np.array([-0.6, 0.8])
two_sensors = np.outer(along, loud) + np.outer([0.2, 0.98], faint)
fig, axes = plt.subplot_mosaic("ab;ac", figsize=(WIDTH, 3.2))
plane = axes["a"]
plane.plot(*two_sensors, ".", color=GREY, ms=3, alpha=0.6)
for tip, colour in (3.2 * along, INK), (2.2 * across, SPARE[1]):
    plane.annotate("", tip, (0, 0), arrowprops={"arrowstyle": "-|>", "color": colour, "lw": 2.2})
plane.text(2.5, 1.6, "$v$", size=13, va="top")
plane.text(-1.6, 2, "$Q$", size=13, color=SPARE[1])
plane.set(xlabel="Sensor 1", ylabel="Sensor 2", xlim=(-3.2, 3.4), ylim=(-3, 3), aspect="equal")
axes["b"].plot(seconds, two_sensors[1], color=INK)
axes["b"].set(title="Sensor 2: mostly the loud source", xticklabels=[], ylim=(-2.5, 2.5))
axes["c"].plot(seconds, across @ two_sensors, color=SPARE[1])
axes["c"].set(title="Along $Q$: only the faint one", xlabel="Time (s)", ylim=(-2.5, 2.5))
show(
    fig,
    "Samples of two sensors form a long cloud along the loud source's pattern. At right angles to "
    "it, only a faint slow wave remains.",
    caption="""**Projecting out, with two simulated sensors.** Each dot is one moment. A loud, fast
    source moves the dots along its pattern $v$. It cannot move them along $Q$, where a faint, slow
    one now shows, a little weakened.""",
)

# %% [markdown]
# With many sensors it is the same. A source with the filter $w$ has the pattern $v = Cw$, where $C$
# is the sensors' real cross-spectrum: it says how much each sensor varies with the source's signal.
# Let the columns of $Q$ span all directions at right angles to the patterns found so far. Then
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
B = fit_background(L, C, enough_regularization(C, z[0].size))  # if no source stood out
Q = null_space([C @ w])

# %%
z_rest, L_rest = np.tensordot(Q.T, z, axes=1), np.tensordot(Q.T, L, axes=1)
C_rest, B_rest = Q.T @ C @ Q, Q.T @ B @ Q
regularization = enough_regularization(C_rest, z[0].size)
filters = dics_scan(L_rest, C_rest, B_rest, regularization).filters
Y = np.tensordot(filters, z_rest, axes=1)

# %% [markdown]
# A little leakage survives the projection. But leakage has no delay, so its arrows lie along the
# real axis. We therefore count only $(\operatorname{Im} K)^2$, following {footcite:t}`nolte2004`,
# and call it the **lagged coherence**. This is our addition to the paper.

# %%
lagged = np.mean(coherency(Y, R).imag ** 2, axis=1)
compared = np.isfinite(found.maps[0])  # the helper skips the 20 mm around the reference
assert np.allclose(lagged[compared], found.maps[0][compared])
print(f"Highest lagged coherence: {lagged[compared].max():.4f} by hand,")
print(f"and {np.nanmax(found.maps[0]):.4f} from the helper")

# %% [markdown]
# ## The search finds the planted network
#
# That was one step. The helper repeats it: test the highest point against surrogates, and if it
# passes, project it out as well.

# %% tags=["hide-input"]
steps = {
    f"Step {k + 1}: peak {np.nanmax(values):.3f}, threshold {limit:.3f}": values
    for k, (values, limit) in enumerate(zip(found.maps, found.thresholds, strict=True))
}
show(
    brain_maps(steps, grid, "Lagged coherence", views=("left", "right"), crosses=nodes),
    "Each step's map peaks at one more planted source, until nothing stands out.",
    caption="""**The search in the coupled brain (simulated).** Each row maps lagged coherence with
    the parietal reference, once the earlier finds are projected out. Crosses are planted
    sources.""",
)

# %% tags=["remove-input"]
errors = cdist(nodes, grid[found.indices]).min(axis=1)
record(largest_error=errors.max(), n_found=len(found.indices))
expect(errors.max() < 15, "the search finds all three sources")
expect(np.nanmax(found.maps[-1]) < found.thresholds[-1], "the last step finds nothing")
heights = [np.nanmax(values) for values in found.maps]
alike = np.corrcoef(recordings["Coupled"][1][1:])[0, 1]
operator = prepare_sensors(recordings["Coupled"][0], "eeg").operator
gains = filters[found.indices[-1]] @ Q.T @ operator @ topographies(info, nodes[1:])  # in step 1
expect(len(heights) > 1 and heights[1] > heights[0], "the second peak is higher than the first")
expect(alike * gains[0] / gains[1] < -0.1, "the filter cancels one partner with the other")
say(
    "There is no blob around the reference now. The search ends with "
    f"**{len(found.indices)} sources**, and the planted ones are matched within "
    f"**{errors.max():.0f} mm**. Why does the peak rise in step 2? The two partners follow one "
    "driver, so they are correlated, and a beamformer partly cancels correlated sources. With one "
    "projected out, the other shows more clearly."
)

# %% [markdown]
# We made two changes: projecting out, and counting only lagged coherence. What do they gain
# together? With `project=False`, the helper drops both, and only steps around its finds. We give
# each version both brains, and allow it at most six sources.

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
    glass_networks(panels, views="x"),
    "Stepping around gives a clump of six parietal sources in both brains. Projecting out gives "
    "one in the independent brain, and the three planted ones in the coupled brain.",
    caption="""**Two searches in two simulated brains,** in one of the runs, seen from the right.
    Sources are numbered as found, from the reference, 0. Crowded numbers are moved a little apart.
    Crosses are planted sources.""",
)

# %% tags=["remove-input"]
counts = {key: np.mean([len(run) for run in runs]) for key, runs in finds.items()}
record(alone=np.mean([len(run) == 1 for run in finds["Independent", "projecting out"]]))
around, projected = ([counts[brain, search] for brain in wirings] for search in searches)
expect(min(around) > 5, "stepping around finds a network in both brains")
expect(projected[0] < 1.5 and projected[1] > 2.5, "projecting out tells the brains apart")
say(
    f"Over {n_repeats} runs, stepping around reports a mean of {around[0]:.2g} sources in the "
    f"independent brain and {around[1]:.2g} in the coupled one: a network made of leakage. "
    f"With both changes, the search reports **{projected[0]:.2g} and {projected[1]:.2g}**."
)

# %% [markdown]
# A source covers several grid points, or **voxels**. The helper **pools** them into one filter for
# each source, in `found.filters`. These give the time courses between which {doc}`rpdc` draws its
# arrows.
#
# ## Where it breaks
#
# We add just two sources to an idle brain: the reference, and a partner that takes half of its
# power from a copy of the reference. First we vary the phase of that copy's lag. Then we vary the
# partner's strength, in the cortex and in the thalamus, the paper's deepest node.

# %% tags=["hide-input"]
idle = prepare_sensors(record_dipoles(info, nodes, np.zeros((3, duration * sfreq)), rng), "eeg")
z_idle = paper.coefficients(idle, paper.ALPHA)["alpha"]
L = idle.leadfield(grid)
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
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.1))
peaks = np.array([np.nanmax(r.maps[0]) for r in by_lag])
left.plot(lags, peaks, "o-", color=INK, label="peak")
left.plot(lags, [r.thresholds[0] for r in by_lag], "--", color=NULL, label="threshold")
left.set(xlabel="Phase lag (degrees)", ylabel="Lagged coherence", xticks=lags)
left.set_ylim(0, 1.25 * peaks.max())
left.legend(loc="upper center", ncols=2, columnspacing=1, handlelength=1.5, borderaxespad=0)
missed_by = {}
for place, label, colour in (1, "frontal", SPARE[0]), (2, "thalamus", SPARE[1]):
    best = grid[[np.nanargmax(r.maps[0]) for r in by_moment[place]]]
    missed_by[label] = error = np.linalg.norm(best - places[place], axis=1)
    passed = np.array([len(r.indices) > 1 for r in by_moment[place]])
    right.semilogx(moments, error, "o-", color=colour, mfc="white", ms=6)
    right.plot(moments[passed], error[passed], "o", color=colour, ms=6, label=label)
right.set(xlabel="Partner's strength (nA m)", ylabel="Error of the peak (mm)", ylim=0)
right.set_xticks(moments, [f"{m:g}" for m in moments])
right.minorticks_off()
right.legend(frameon=True)
show(
    fig,
    "A partner is invisible at lags of 0 and 180 degrees, and a deep one must be stronger.",
    caption="""**Two limits of the search (simulated).** Left, the highest point of the map for a
    frontal partner. Right, how far that point lies from the partner. An open dot there means
    that it did not pass the threshold.""",
)
expect(peaks[[0, -1]].max() < peaks.max() / 10, "a partner without a lag is invisible")
expect(missed_by["frontal"][1] < 10 < missed_by["thalamus"][1], "a weak deep source is misplaced")
expect(missed_by["thalamus"][-1] < 10, "a strong thalamic source is found")

# %% [markdown]
# **No lag, no source.** The coupling is equally strong throughout, but at 0° and 180° it looks
# like leakage, and is thrown out with it.
#
# **Depth.** The thalamus can be found, but it must be several times stronger than a cortical
# source. A weaker one is misplaced. And a single dipole, as here, is the kindest case.
#
# **Shared power passes for shared phase.** If unrelated sources are loud in the same epochs, the
# walk is ruled by a few long arrows, which cancel badly. Shuffling pairs loud epochs with quiet
# ones, which shortens those arrows and sets the threshold too low. The remedy is to leave each
# epoch in its place and give it a **random sign**: every arrow keeps its length.

# %% tags=["hide-input"]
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
expect(false_partners["shuffle"] > false_partners["signs"] + 1, "shuffling finds more false ones")
say(
    f"In {n_searches} simulated searches at a level of 1%, shuffling finds "
    f"**{false_partners['shuffle']}** false partners, and random signs find "
    f"**{false_partners['signs']}**. Resting brains share power all the time, so the helper uses "
    "signs, where the paper shuffles."
)

# %% [markdown]
# **Only the reference's friends.** Sources that are coupled only to each other are never found.
# And there is always a reference, even in a band without a rhythm.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# A place 3 cm from the reference beats the surrogates in plain coherence. What follows?
#
# - [ ] The two places interact, since chance has been ruled out.
#   > Leakage is not chance either.
# - [x] Their estimated signals are related.
#   > Whether by coupling or by leakage, the test cannot say.
# - [ ] There were too few surrogates.
#   > More would fix the threshold more precisely, and leakage would still beat it.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# The reference is projected out. What happens to a partner that follows it closely?
#
# - [ ] It vanishes too, since it shares the reference's signal.
#   > We remove a direction among the sensors, and not a time course.
# - [ ] It is left exactly as it was.
#   > It loses the part of its pattern that lies along the reference's.
# - [x] It remains, if its pattern is different.
#   > Only the pattern matters, so a near neighbour suffers most.
# ```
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
# Half of the squared length lies along the imaginary axis.

# %% tags=["check"]
with self_check():
    unrelated = complex_noise(rng, (2001, 50, 6))
    measured = np.mean(coherency(unrelated[1:], unrelated[0]).imag ** 2)
    assert abs(predicted / measured - 1) < 0.1, "An arrow has two parts. Which of them count?"

# %% [markdown]
# ```{admonition} Exercise 2: plot
# :class: exercise
# How short may a recording be? Search the first 20, 40 and 80 epochs of the coupled brain's `z`,
# with `max_sources=2`. Store the highest point of each first map in `heights`, and its threshold in
# `limits`. Plot both against the number of epochs. Which changes by the larger factor?
# ```

# %% tags=["solution"]
lengths, heights, limits = [20, 40, 80], [], []
for n in lengths:
    short = find_coherent_sources(z[:, :n], L, grid, max_sources=2)
    heights.append(np.nanmax(short.maps[0]))
    limits.append(short.thresholds[0])

fig, ax = plt.subplots(figsize=(WIDTH, 2.4))
ax.plot(lengths, heights, "o-", color=INK, label="peak")
ax.plot(lengths, limits, "o--", color=NULL, label="threshold")
ax.set(xlabel="Epochs", ylabel="Lagged coherence", ylim=0)
ax.legend()
show(
    fig,
    "Both fall with the number of epochs, the threshold by the larger factor.",
    caption="**Shorter recordings (simulated).** The threshold falls roughly as $1/n$.",
)

# %% [markdown] tags=["solution"]
# The threshold, which is all chance. The coupling is the same throughout, but chance moves the peak
# too, and tends to inflate it in short recordings. So compare only recordings of equal length.

# %% tags=["check"]
with self_check():
    assert len(heights) == len(limits) == 3, "Give one value for each length."
    assert limits[0] > 2 * limits[2], "Epochs are the second axis of z."
    assert heights[2] > limits[2] and heights[0] / heights[2] < limits[0] / limits[2], (
        "Take the first step's map, which has NaN around the reference."
    )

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
expect(len(late.indices) == 6, "the search runs to its limit")

# %% [markdown] tags=["solution"]
# The search stops only because it reaches `max_sources`, six by default. The reference now leaks
# with a delay, and that is our very definition of a partner. So EEG and MEG from two machines must
# share one clock before they are {doc}`joined <fusion>`.

# %% tags=["check"]
with self_check():
    assert len(late.indices) > 1, "Delay only the channels on the right, in a copy."

# %% [markdown]
# ## What to remember
#
# - The search takes the strongest source as its reference, and adds coherent ones one at a time.
# - Surrogates rule out chance, provided that you compare maxima with maxima and keep each epoch's
#   power. They do not rule out leakage.
# - Project each source out of both data and lead field, and count only coherence with a lag. The
#   search then stops when it should, and is blind to coupling without a lag.
# - There is always a reference, and a deep partner must be strong to be found.
#
# ## References
#
# ```{footbibliography}
# ```
