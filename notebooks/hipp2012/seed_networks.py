# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Seed networks
#
# One person's seed map is noisy. {footcite:t}`hipp2012` averaged 43 people, and out came a pattern
# best known from scans of blood flow (fMRI): each sensory area swells and fades with its twin in
# the other hemisphere. The coupling was strongest for carriers of 8 to 32 Hz, and it unfolded over
# seconds. We plant such twins in a simulated group, and ask the paper's three questions: where, at
# which carrier, and how fast?
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to test a seed map across subjects, to control false discoveries, and to
# resolve a correlation by its time scale.
#
# **You need** {doc}`orthogonalization`, {doc}`../foundations/simulated_cohort` and the t-test.
# **It takes** about an hour. All data are simulated MEG, in which these networks were planted.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"
ratio = 5.83  # f/σf of the wavelets
regularization = 0.05

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats
from scipy.ndimage import gaussian_filter1d
from scipy.signal import hilbert

from meegfc import record, simulate_subject
from meegfc.connectivity import (
    covariation_frequencies,
    covariation_spectrum,
    orthogonalized_seed_maps,
    shift_components,
    unmix,
)
from meegfc.head import nearest, template
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    SPARE,
    WIDTH,
    brain_maps,
    expect,
    frequency_axis,
    mean_and_error,
    progress,
    say,
    self_check,
    show,
    use_style,
)
from meegfc.simulation import blueprint, complex_noise, rhythm
from meegfc.sources import beamformer_filters, prepare_sensors, real_cross_spectrum
from meegfc.stats import above_average_p, above_null_p, above_zero_p, fdr
from meegfc.studies import hipp2012, scale_called

use_style()
rng = np.random.default_rng(seed)
# The lowest carriers have fewer windows than MEG has sensors. The text discusses this.
warnings.filterwarnings("ignore", "At .* fewer wavelet windows")

# %% [markdown]
# ## From one subject to a group
#
# A `Study` takes each subject of the cohort through wavelets, a beamformer and the correlations,
# and keeps the results on disk. `stack` gathers one of them from all subjects. We start with a
# {term}`seed` in the left somatosensory cortex, at the 16 Hz of the paper's maps.

# %%
size = scale_called(scale)
study = hipp2012.simulated_study(
    size, seed, hipp2012.Settings(ratio=ratio, regularization=regularization)
)
grid = template().grid(size.map_spacing)

stacked = study.stack("maps")  # (subject, seed, source)
maps = {name: stacked[:, k] for k, name in enumerate(hipp2012.PLACES)}
r = maps["left somatosensory"]  # (subject, source)
r.shape

# %% tags=["hide-input"]
left, right = hipp2012.PLACES["left somatosensory"], hipp2012.PLACES["right somatosensory"]
fig = brain_maps(
    {"One subject": r[0], f"The mean of {len(r)}": r.mean(axis=0)},
    grid,
    "Orthogonalised correlation",
    views=("z=50",),
    columns=2,
    limits=tuple(np.percentile(r.mean(axis=0), [25, 100])),
    circles=left,
    crosses=right,
)
fig.set_size_inches(WIDTH, 3.2)
show(
    fig,
    "One subject's map is patchy. The group's has clear patches by the seed and at its partner.",
    caption="""**One person and the group, in simulated MEG.** The slice is seen from above. The
    circle is the seed, and the cross its planted partner. Values beyond the scale take its end
    colours.""",
)

# %% tags=["remove-input"]
distance = np.linalg.norm(grid - left, axis=1)
near, partner = distance < 15, nearest(grid, right)
plain = study.stack("plain maps")[:, list(maps).index("left somatosensory")]
plain_ratio, orthogonal_ratio = (m[:, near].mean() / m[:, partner].mean() for m in (plain, r))
record(plain_near_over_partner=plain_ratio, orthogonalized_near_over_partner=orthogonal_ratio)
say(
    f"Around the seed, the correlation is {orthogonal_ratio:.1f} times that at the partner. "
    f"Without orthogonalising it is {plain_ratio:.1f} times. Some glow around the seed is correct "
    "here, because we planted patches of cortex, and not points."
)

# %% [markdown]
# ## What should we test?
#
# The obvious test asks, at each point, whether the subjects' correlations are above zero.

# %%
above_zero = stats.ttest_1samp(r, 0, alternative="greater").pvalue < 0.05
print(f"{above_zero.mean():.0%} of the brain")

# %% tags=["remove-input"]
expect(above_zero.mean() > 0.9, "nearly everything correlates with the seed")

# %% [markdown]
# That is true and useless. In our cohort, power rises and falls a little everywhere at once, so
# everything correlates with everything. The paper found a similar offset in real brains, and asks a
# sharper question: is the correlation here *above this seed's average over the brain*? For subject
# $s$ and point $j$,
#
# $$
# \begin{aligned}
# d_{sj} &= r_{sj} - \frac{1}{n}\sum_{k=1}^{n} r_{sk} \\
# t_j &= \frac{\operatorname{mean}_s d_{sj}}{\operatorname{sd}_s d_{sj} / \sqrt{N}}
# \end{aligned}
# $$ (above-average)
#
# with $n$ points and $N$ subjects. Subtracting each subject's own average also removes the large
# differences in overall level between people.

# %%
d = r - r.mean(axis=1, keepdims=True)
N = len(d)
t = d.mean(axis=0) / (d.std(axis=0, ddof=1) / np.sqrt(N))
p = stats.t.sf(t, N - 1)

# %% [markdown]
# Of the points with no effect, one in twenty would pass by luck. So we control the **false
# discovery rate** (FDR), the expected share of false points among those that we show. Sort the
# p-values, and compare the $k$th smallest with $0.05\,k/n$. Find the last one that is below its
# limit, and accept everything up to it.

# %%
ranked = np.sort(p)
limits = 0.05 * np.arange(1, len(p) + 1) / len(p)
last_below = ranked[ranked <= limits].max(initial=0)
significant = p <= last_below

print(f"{significant.mean():.0%} of the brain")
print("The helper agrees:", np.array_equal(significant, fdr(above_average_p(r))))

# %% [markdown]
# ## Each sensory area finds its twin
#
# Now we can repeat the paper's main test, with a seed in each of three sensory areas on the left.
# An area and its twin on the right are called a **homologous pair**.


# %% tags=["hide-input"]
def tested_maps(names, partners, views):
    titles = {name: f"Seed: {name}" for name in names}
    return brain_maps(
        {titles[name]: maps[name].mean(axis=0) for name in names},
        grid,
        "Orthogonalised correlation",
        views=views,
        masks={titles[name]: fdr(above_average_p(maps[name])) for name in names},
        circles={titles[name]: hipp2012.PLACES[name] for name in names},
        crosses={titles[name]: points for name, points in partners.items()},
    )


twins = {f"left {sense}": hipp2012.PLACES[f"right {sense}"] for sense in hipp2012.SENSES}
fig = tested_maps(twins, twins, views=("left", "top", "right"))
show(
    fig,
    "Each sensory seed's map has a patch at its planted partner.",
    caption="""**Three sensory networks in the simulated group, at 16 Hz.** Colour marks where the
    correlation with the seed (circle) is above the brain average, at an FDR of 5%. Crosses are the
    planted twins.""",
)

# %% tags=["remove-input"]
found = [fdr(above_average_p(maps[name]))[nearest(grid, at)] for name, at in twins.items()]
record(partners_found=sum(found))
expect(all(found), "each sensory seed finds its twin")
say(
    f"The grid point at the planted partner passes for {sum(found)} of the 3 seeds. As in the "
    "paper, the correlation is highest around the seed and around its twin."
)

# %% [markdown]
# The paper went beyond the senses too. A seed in the medial prefrontal cortex (MPFC), behind the
# forehead, found partners in both parietal lobes. In our cohort it belongs to the **default-mode
# network**, a set of areas that are typically quieter during tasks than at rest. For contrast we
# add the supplementary motor area (SMA), where we planted nothing.

# %% tags=["hide-input"]
planted = {"MPFC": blueprint.NETWORKS["default mode"].nodes[1:]}
fig = tested_maps(["MPFC", "SMA"], planted, views=("left medial", "top", "right"))
from_above = np.add(hipp2012.PLACES["MPFC"][:2], [267, 17])  # too deep for `brain_maps` to mark
fig.axes[0].plot(*from_above, "o", ms=9.5, mfc="none", mec=INK, mew=2.6)
fig.axes[0].plot(*from_above, "o", ms=9.5, mfc="none", mec="white", mew=1.2)
from_mpfc, from_sma = (fdr(above_average_p(maps[name])) for name in ("MPFC", "SMA"))
for at in planted["MPFC"]:
    around = np.linalg.norm(grid - at, axis=1) < 20
    expect(from_mpfc[around].sum() >= 2, "MPFC has a patch at each of its partners")
expect(from_sma.sum() > 5, "the SMA's map is not empty")
show(
    fig,
    "The MPFC seed finds the default-mode nodes. The SMA seed has small parietal patches.",
    caption="""**A seed with a network, and one without, in the simulated group.** The first view is
    the inner face of the left hemisphere. Circles are the seeds, and crosses the three planted
    partners of MPFC. The test is as above, but the colour scale is lower.""",
)

# %% [markdown]
# MPFC has a patch at or beside each of its partners. But the SMA's map is not empty: it has
# parietal patches, where we planted a hub that is coupled to much of the brain. A plausible map is
# no proof of a well-chosen seed.
#
# ## At which carrier?
#
# The paper's twins were coupled most strongly from 8 to 32 Hz. We follow ours across carriers.

# %%
carriers = np.array(size.frequencies)
pairs, average = study.stack("pairs"), study.stack("pairs average")  # (subject, carrier, sense)
stands_out = above_zero_p(pairs - average) < 0.01

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 3.2))
for k, sense in enumerate(hipp2012.SENSES):
    colour = COLOURS[sense]
    mean_and_error(ax, carriers, pairs[..., k], color=colour, label=sense)
    marked = carriers[stands_out[:, k]]
    ax.plot(marked, np.full(len(marked), -0.1 - 0.02 * k), "*", color=colour, ms=6)
mean_and_error(ax, carriers, average.mean(axis=2), color=INK, ls="--", label="brain average")
ax.axhline(0, color=GREY, lw=0.6)
ax.set_ylabel("Orthogonalised correlation")
ax.legend(loc="upper left")
frequency_axis(ax)
show(
    fig,
    "The three pairs rise far above the brain average between 8 and 23 Hz.",
    caption="""**The three simulated pairs across carriers.** Shading is one standard error. Stars
    mark where a pair is above its brain average, at p < 0.01.""",
)

# %% tags=["remove-input"]
best = carriers[pairs.mean(axis=(0, 2)).argmax()]
record(pair_peak_frequency=best)
planted_band = (carriers >= 8) & (carriers <= 23)
expect(8 <= best <= 23 and stands_out[planted_band].mean() > 0.8, "alpha and beta stand out")
expect(pairs[:, 0].std(axis=0).mean() > pairs[:, -1].std(axis=0).mean(), "slow carriers are noisy")
say(
    f"The pairs peak at {best:.3g} Hz, and stand out over the alpha and beta rhythms in which we "
    "planted them. The slowest carriers are noisy. Their wavelets are long, so there are few "
    "windows: fewer, in fact, than sensors, which also makes the beamformer unreliable."
)

# %% [markdown]
# ## How fast?
#
# There are two frequencies in this story. The carrier is the hum. The **co-variation frequency** is
# how quickly its loudness changes. Two rhythms can share their slow changes, and not their fast
# ones.

# %% tags=["hide-input"]
sketch_rng, seconds = np.random.default_rng(seed), np.arange(0, 20, 1 / 200)
swell = np.exp(0.8 * np.sin(2 * np.pi * 0.2 * seconds))
hums = swell * rhythm(sketch_rng, (2, len(seconds)), 200, 16, 2.0)
log_power = stats.zscore(np.log(np.abs(hilbert(hums)) ** 2), axis=1)
slow_part = gaussian_filter1d(log_power, 100, mode="wrap")
fast_part = gaussian_filter1d(log_power - slow_part, 15, mode="wrap")
slow_r, fast_r = np.corrcoef(slow_part)[0, 1], np.corrcoef(fast_part)[0, 1]

fig, axes = plt.subplots(3, 1, figsize=(WIDTH, 4.2), sharex=True, height_ratios=[1.7, 1, 1])
for k, colour in enumerate([INK, SPARE[0]]):
    axes[0].plot(seconds, hums[k] - 1.6 * k * np.abs(hums).max(), color=colour, lw=0.5)
    axes[1].plot(seconds, slow_part[k], color=colour)
    axes[2].plot(seconds, fast_part[k], color=colour, lw=1)
axes[0].set(title="Two rhythms at 16 Hz", yticks=[])
axes[1].set(title=f"Slow changes of their log power: r = {slow_r:.2f}", yticks=[])
axes[2].set(title=f"Fast changes: r = {fast_r:.2f}", yticks=[])
axes[2].set(xlabel="Time (s)", xlim=(0, 20), xticks=range(0, 21, 5))
expect(slow_r > 0.7 and abs(fast_r) < 0.35, "only the slow changes are shared")
show(
    fig,
    "Two rhythms swell together. Their slow changes of power match, and their fast ones do not.",
    caption="""**Slow co-variation, in a simulated pair.** Both rhythms swell every five seconds, a
    co-variation frequency of 0.2 Hz. On top of that, each flickers in its own way.""",
)

# %% [markdown]
# Wavelets make that split more finely. We treat the two log-power envelopes as signals, and apply
# wavelets to *them*, which gives coefficients $P$ and $Q$ at the frequency $\nu$. Their
# **coherency** is a correlation coefficient for complex numbers. Its real part is 1 if the
# envelopes swell in step at that time scale, 0 if they are unrelated, and −1 if they take turns:
#
# $$
# c(\nu) = \frac{\operatorname{Re} \sum P\, Q^*}{\sqrt{\sum |P|^2 \sum |Q|^2}}
# $$ (covariation)
#
# The sums run over windows. One envelope is orthogonalised as before, but we do not rescale, since
# the shrinkage differs between time scales. We try it on a longer toy pair that shares a swell of
# 0.2 Hz, and then on the cohort.

# %%
rate, n_times = 6.0, 12_000  # an envelope's samples per second, and their number
z = np.exp(0.25 * rhythm(rng, (n_times,), rate, 0.2, 0.02)) * complex_noise(rng, (2, n_times))

nu = covariation_frequencies(carrier=16)
complete = covariation_spectrum(z[0], z[1:], rate, nu)[0]

# %% tags=["hide-cell"]
# Real envelopes have holes, where artefacts were cut out. Mark them with NaN. The helper fills them
# with the envelope's mean, and drops windows that are more than half empty.
holes = np.repeat(rng.uniform(size=n_times // 12) < 1 / 3, 12)  # each two seconds long
with_holes = covariation_spectrum(np.where(holes, np.nan, z[0]), z[1:], rate, nu)[0]
print(f"With a third of the toy pair cut out, its peak is at {nu[with_holes.argmax()]:.2g} Hz.")

# %%
covariation = study.stack("covariation")  # (subject, carrier, co-variation frequency)
passes = fdr(above_zero_p(covariation - study.stack("covariation average")))

# %% tags=["hide-input"]
slow = covariation_frequencies(carriers.max())
fig, (toy, cohort) = plt.subplots(1, 2, figsize=(WIDTH, 3), width_ratios=[1, 1.3])
toy.semilogx(nu, complete, "o-", color=COLOURS["orthogonalised"])
toy.axvline(0.2, color=GREY, ls=":")
toy.set(title="The toy pair", ylabel="Correlation")
shown = np.where(passes, covariation.mean(axis=0), np.nan)
edges = [
    np.geomspace(a[0] ** 1.5 / a[1] ** 0.5, a[-1] ** 1.5 / a[-2] ** 0.5, len(a) + 1)
    for a in (slow, carriers)
]
tested = np.where(np.isfinite(covariation[0]), 1, np.nan)
cohort.pcolormesh(*edges, tested, cmap="Greys", vmin=0, vmax=6)
image = cohort.pcolormesh(*edges, shown, vmin=0)
cohort.set(title="The cohort's pairs", xscale="log", yscale="log", ylabel="Carrier (Hz)")
cohort.set_yticks([4, 8, 16, 32, 64], [4, 8, 16, 32, 64])
cohort.tick_params(axis="y", which="minor", left=False, labelleft=False)
fig.colorbar(image, label="Correlation")
ticks = [0.03, 0.1, 0.3, 1, 3, 10]
for ax, labelled in (toy, ticks[:-1]), (cohort, ticks):
    ax.set_xticks(labelled, labelled)
    ax.set_xlabel("Co-variation frequency (Hz)")
show(
    fig,
    "The toy pair peaks at 0.2 Hz. In the cohort, only slow co-variation passes the test.",
    caption="""**Correlation by time scale, in simulated data.** The dotted line is the toy's
    planted swell. On the right, colour marks where the pairs exceed their brain average (FDR 5%),
    and grey where they do not. White was not tested: an envelope is slower than its carrier.""",
)

# %% tags=["remove-input"]
at_16 = covariation[:, np.abs(carriers - 16).argmin()].mean(axis=0)
record(covariation_peak=slow[np.nanargmax(at_16)], measures=hipp2012.measures(study.summaries()))
expect(0.15 < nu[complete.argmax()] < 0.27, "the toy peaks at its planted frequency")
expect(np.nanmean(at_16[slow < 0.2]) > 3 * np.nanmean(at_16[slow > 0.5]), "co-variation is slow")
say(
    f"At a carrier of 16 Hz the cohort's correlation is largest at {slow[np.nanargmax(at_16)]:.2g} "
    f"Hz, and it fades above {blueprint.MODULATION_CORNER} Hz, as our planted signals do. The "
    "paper's real networks were slow too: driven mainly by changes below 0.1 Hz, as those of fMRI "
    "are, though a little coupling reached beyond 1 Hz."
)

# %% [markdown]
# ## Where it breaks
#
# When there is nothing to find, an FDR of 5% promises a false alarm in at most one study out of
# twenty. We can check, by running many studies in which no two sources are related. To make that
# affordable, the folded code draws wavelet coefficients directly, with one head for everyone.

# %% tags=["hide-cell"]
sensors = prepare_sensors(study.cohort[0].raw, "meg")
gain = simulate_subject((seed, 0), eeg=None, duration=1, sfreq=size.sfreq).truth.gain
coarse = template().grid(20)
apart = np.linalg.norm(coarse - left, axis=1)
mixing, leadfield = sensors.operator @ gain, sensors.leadfield(np.vstack([left, coarse]))


def seed_map(X):
    z = beamformer_filters(leadfield, real_cross_spectrum(X), regularization=regularization) @ X
    return orthogonalized_seed_maps(z[:1], z[1:])[0]


def unrelated(n_sources, depth, n_windows=600):
    shape = n_sources, n_windows
    return np.exp(depth * rng.standard_normal(shape)) * complex_noise(rng, shape)


def null_seed_map(depth, through_sensors):
    if through_sensors:
        return seed_map(mixing @ unrelated(mixing.shape[1], depth))
    z = unrelated(1 + len(coarse), depth)
    return orthogonalized_seed_maps(z[:1], z[1:])[0]


# %% [markdown]
# We compare three worlds. In the first, sources wax and wane independently, and we observe them
# directly. In the second they are steady, and seen through the sensors. The third has both, and is
# a harsh case: every source is deeply modulated, with no steady background.

# %% tags=["hide-input"]
worlds = {"modulated": (0.7, False), "leaking": (0, True), "modulated and leaking": (0.7, True)}
n_studies = 2 * size.n_repeats
null_maps = {
    name: np.array(
        [[null_seed_map(*world) for _ in range(N)] for _ in progress(range(n_studies), name)]
    )
    for name, world in worlds.items()
}
alarms = {name: [fdr(above_average_p(m)).any() for m in each] for name, each in null_maps.items()}

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.6), sharey=True)
for ax, (name, each) in zip(axes, null_maps.items(), strict=True):
    ax.plot(apart, each.mean(axis=(0, 1)), ".", color=COLOURS["meg"])
    ax.axhline(0, color=GREY, lw=0.6)
    ax.set_title("Both" if " and " in name else f"Only {name}")
axes[1].set_xlabel("Distance from the seed (mm)")
axes[0].set_ylabel("Mean correlation")
beside = [each.mean(axis=(0, 1))[apart < 25].mean() for each in null_maps.values()]
expect(beside[2] > 3 * np.abs(beside[:2]).max(), "only the third world has a false correlation")
show(
    fig,
    "Only with both modulation and leakage is there a false correlation near the seed.",
    caption="""**Three simulated worlds without any coupling.** Each dot is a grid point's
    orthogonalised correlation with the seed, averaged over all the studies.""",
)

# %% tags=["remove-input"]
rates = {name: np.mean(each) for name, each in alarms.items()}
record(false_alarm_rates=rates, leaky_false_alarm_rate=rates["modulated and leaking"])
say(
    "Modulation alone and leakage alone give false alarms in "
    f"{rates['modulated']:.0%} and {rates['leaking']:.0%} of the studies. Together they give them "
    f"in **{rates['modulated and leaking']:.0%}**. With {n_studies} studies, luck alone can give "
    f"up to {stats.binom.ppf(0.95, n_studies, 0.05) / n_studies:.0%}."
)

# %% [markdown]
# The leftover leakage is much the same in every subject, so more subjects would only make it more
# significant. But it lies close to the seed, and the paper's twins are mostly much further away.
# Its patches *around* the seeds may be local coupling, leftover leakage or both.
#
# ### A test that allows for leakage
#
# To remove a bias we must measure it. The **leakage null** does so from each recording itself. It
# splits the recording into independent components, slides each along in time by its own lag, and
# mixes them again. Modulation and leakage remain, and any coupling is gone. ({doc}`real_eeg` has a
# picture.) `above_null_p` subtracts each subject's null map before the test. It also leaves out the
# 40 mm around the seed, where the null misses some of the leakage.

# %% tags=["hide-input"]
mended = []
for _ in progress(range(n_studies), "Studies"):
    subjects = [mixing @ unrelated(mixing.shape[1], depth=0.7) for _ in range(N)]
    shifted = [shift_components(X, unmix(np.hstack([X.real, X.imag])), rng) for X in subjects]
    own, null = (np.array([seed_map(X) for X in each]) for each in (subjects, shifted))
    mended.append(fdr(above_null_p(own, null, apart)).any())

# %% tags=["remove-input"]
record(mended_false_alarm_rate=np.mean(mended))
expect(np.mean(mended) <= 0.2, "the test against the leakage null seldom cries wolf")
say(
    f"In the modulated and leaking world, this test finds something in **{sum(mended)} of "
    f"{n_studies}** studies. The promise is one in twenty, and so few studies measure it only "
    "roughly."
)

# %% [markdown]
# So is the paper's test broken? Only where much leakage is left over, as in our harsh third world.
# In the more lifelike simulations of {doc}`../manual/audit`, it keeps its promise. But you cannot
# know beforehand how harsh a recording is, so `meegfc analyze` tests against the leakage null.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# A point fails the test against the brain average. What do we know about it?
#
# - [ ] Its power is unrelated to the seed's.
#   > Nearly every point correlates with the seed above zero. That was not the question.
# - [x] It was not shown to beat a typical point.
#   > The test is relative. It would miss a coupling that all the brain shares alike.
# - [ ] Its correlation with the seed is only leakage.
#   > The test knows nothing of where a correlation comes from.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# Neither patients nor controls have any coupling, but the patients' rhythms wax and wane more
# deeply. How will their orthogonalised seed maps compare?
#
# - [ ] They will be alike, since both groups have the same leakage.
#   > The leak is the same, but how much of it survives depends on the modulation.
# - [ ] The patients will seem better connected everywhere alike.
#   > Modulation alone makes no correlation. It needs leakage, which fades with distance.
# - [x] The patients will seem better connected near the seed.
#   > Deeper modulation leaves more of the leak, and the leak is strongest there.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# A tiny map has five points, with p-values of 0.045, 0.004, 0.3, 0.028 and 0.025. How many pass at
# an FDR of 5%? Work it out by hand, and store the count as `n_discoveries`.
# ```

# %% tags=["solution"]
n_discoveries = 3

# %% [markdown] tags=["solution"]
# The limits are 0.01, 0.02, ... 0.05. The last p-value below its limit is the third smallest,
# 0.028. It carries 0.025 with it, although that one misses its own limit.

# %% tags=["check"]
with self_check():
    tiny = np.array([0.045, 0.004, 0.3, 0.028, 0.025])
    assert n_discoveries == fdr(tiny).sum(), "Sort them, and find the last one below its limit."

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# How many people does it take to find a twin? Test the maps of the first 3, 4, ... `N` subjects in
# `r` against their brain average, with the FDR. Store the number of points that pass each time in
# the list `n_passing`, and plot it. When does the twin, at the index `partner`, first pass?
# ```

# %% tags=["solution"]
group_sizes = range(3, N + 1)
passing = {k: fdr(above_average_p(r[:k])) for k in group_sizes}
n_passing = [points.sum() for points in passing.values()]
needed = min((k for k in group_sizes if passing[k][partner]), default=f"more than {N}")
print(f"The twin first passes with {needed} people.")

fig, ax = plt.subplots(figsize=(5.2, 2.6))
ax.plot(group_sizes, n_passing, "o-", color=COLOURS["somatosensory"])
ax.set(xlabel="Subjects", ylabel="Points that pass")
expect(n_passing[-1] > 1.2 * n_passing[2], "the patches grow with the group")
show(
    fig,
    "The number of significant points grows with the number of subjects.",
    caption="**The extent of the simulated somatosensory network,** as subjects are added.",
)

# %% [markdown] tags=["solution"]
# A weaker twin would need more. The patches keep growing, though the planted network is the same:
# their outlines show where the evidence runs out, and not where the network ends.

# %% tags=["check"]
with self_check():
    assert len(n_passing) == N - 2, "Give one count for each size, from 3 to N."
    assert n_passing[-1] == significant.sum(), "Apply the FDR to each group's p-values."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# The "brain average" depends on what we call the brain. Keep only the tenth of the points with the
# highest mean in `r`, test again, and store the share of them that is above average as `share`.
# ```

# %% tags=["solution"]
top = r.mean(axis=0) > np.percentile(r.mean(axis=0), 90)
share = fdr(above_average_p(r[:, top])).mean()
print(f"{share:.0%} of these points pass now; {significant[top].mean():.0%} did before.")

# %% [markdown] tags=["solution"]
# The data are the same, but the bar has risen. Two studies with different grids, one with white
# matter and cerebellum and one without, are testing different things.

# %% tags=["check"]
with self_check():
    assert share < 0.5, "Take the brain average anew, over the points that you kept."

# %% [markdown]
# ## What to remember
#
# - The paper found each sensory area coupled to its twin, most of all at 8 to 32 Hz.
# - Test a seed map against its own brain average, since nearly everything is above zero.
# - A network of power has two frequencies: its carrier, and the far slower co-variation.
# - A group test removes noise, and not bias. Leftover leakage is a bias, and is strongest near the
#   seed. Subtract the leakage null, and do not test the seed's surroundings.
#
# ## References
#
# ```{footbibliography}
# ```
