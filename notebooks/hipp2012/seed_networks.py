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
# the other hemisphere. This chapter follows their first three figures. It asks where the partners
# are, at which carrier they talk, and how fast. Then it asks how far the statistics can be trusted.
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

from meegfc import orthogonalized_correlation, record, simulate_subject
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
    ORANGE,
    PURPLE,
    SKY,
    WIDTH,
    brain_maps,
    frequency_axis,
    mean_and_error,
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
# and keeps the results on disk. `stack` gathers one of them from all subjects. We start with seed
# maps at 16 Hz, the carrier of the paper's maps.

# %%
size = scale_called(scale)
study = hipp2012.simulated_study(
    size, seed, hipp2012.Settings(ratio=ratio, regularization=regularization)
)
grid = template().grid(size.map_spacing)

maps = dict(zip(hipp2012.PLACES, study.stack("maps").swapaxes(0, 1), strict=True))
plain_maps = dict(zip(hipp2012.PLACES, study.stack("plain maps").swapaxes(0, 1), strict=True))
r = maps["left somatosensory"]  # (n_subjects, n_sources)
r.shape

# %% tags=["hide-input"]
left, right = hipp2012.PLACES["left somatosensory"], hipp2012.PLACES["right somatosensory"]
fig = brain_maps(
    {
        "Plain, group mean": plain_maps["left somatosensory"].mean(axis=0),
        "Orthogonalised, one subject": r[0],
        "Orthogonalised, group mean": r.mean(axis=0),
    },
    grid,
    "Correlation",
    views=("left", "top", "z=50", "y=-28"),
    shared=False,
    circles=left,
    crosses=right,
)
show(fig, "Three maps from one seed. The orthogonalised group mean shows the partner most clearly.")

# %% tags=["remove-input"]
distance = np.linalg.norm(grid - left, axis=1)
near, partner = distance < 15, nearest(grid, right)
plain_ratio, orthogonal_ratio = (
    each[:, near].mean() / each[:, partner].mean() for each in (plain_maps["left somatosensory"], r)
)
record(plain_near_over_partner=plain_ratio, orthogonalized_near_over_partner=orthogonal_ratio)
say(
    "This is the counterpart of the paper's Figure 1. The circle is the seed, and the cross its "
    f"planted partner. In the plain map the seed's surroundings are {plain_ratio:.1f} times as "
    f"strong as the partner, and after orthogonalisation {orthogonal_ratio:.1f} times. Some glow "
    "around the seed is correct, because each planted node is a patch."
)

# %% [markdown]
# ## What should we test?
#
# The obvious test asks, at each point, whether the subjects' correlations are above zero.

# %%
above_zero = stats.ttest_1samp(r, 0, alternative="greater").pvalue < 0.05
print(f"{above_zero.mean():.0%} of the brain")

# %% [markdown]
# That is true and useless. In our cohort, power rises and falls a little everywhere at once, so
# everything correlates with everything. The paper found a similar offset in real brains, and asks a
# sharper question: is the correlation here *above this seed's average over the brain*? For subject
# $s$ and point $j$,
#
# $$
# d_{sj} = r_{sj} - \frac{1}{n}\sum_{k=1}^{n} r_{sk},
# \qquad
# t_j = \frac{\operatorname{mean}_s d_{sj}}{\operatorname{sd}_s d_{sj} / \sqrt{N}}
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
# p-values, find the last one that lies below the line $0.05\,k/n$ at its rank $k$, and accept
# everything up to it.

# %%
ranked = np.sort(p)
below_line = ranked <= 0.05 * np.arange(1, len(p) + 1) / len(p)
significant = p <= ranked[below_line].max(initial=0)

print(f"{significant.mean():.0%} of the brain")
print("The helper agrees:", np.array_equal(significant, fdr(above_average_p(r))))

# %% [markdown]
# Now we can draw the paper's Figures 2b–d: the mean map of each sensory seed, in colour only where
# it passes.


# %% tags=["hide-input"]
def tested_maps(names, partners):
    titles = {name: f"Seed: {name}" for name in names}
    return brain_maps(
        {titles[name]: maps[name].mean(axis=0) for name in names},
        grid,
        "Orthogonalised correlation",
        views=("left", "top", "right", "left medial"),
        masks={titles[name]: fdr(above_average_p(maps[name])) for name in names},
        circles={titles[name]: hipp2012.PLACES[name] for name in names},
        crosses={titles[name]: points for name, points in partners.items()},
    )


twins = {f"left {sense}": hipp2012.PLACES[f"right {sense}"] for sense in hipp2012.SENSES}
show(tested_maps(twins, twins), "Each sensory seed's map has a patch at its planted partner.")

# %% tags=["remove-input"]
found = [fdr(above_average_p(maps[name]))[nearest(grid, at)] for name, at in twins.items()]
record(partners_found=sum(found))
say(
    f"The grid point at the planted partner passes for {sum(found)} of the 3 seeds. Each map has "
    "two patches, one around its seed and one opposite, and both are wider than we planted them."
)

# %% [markdown]
# The paper's Figure 3 finds networks for three more areas: MT+, which sees motion, the
# supplementary motor area (SMA), which plans movements, and the medial prefrontal cortex (MPFC),
# behind the forehead. Of these, only MPFC is a node in our cohort, as part of the default mode
# network. The other seeds show what a map looks like when nothing was planted at the seed.

# %% tags=["hide-input"]
planted = {"MPFC": blueprint.NETWORKS["default mode"].nodes[1:]}
fig = tested_maps(["MPFC", "SMA", "left MT+", "right MT+"], planted)
show(fig, "The MPFC seed finds the default mode nodes. The other seeds borrow nearby networks.")

# %% [markdown]
# MPFC finds the other nodes of its network, on both sides and on the inner face. But the other maps
# are not empty. They pick up whichever networks have a node within reach, and all of them include
# the parietal cortex, at the upper back of the brain. A plausible map is therefore no proof that
# the seed was well chosen.
#
# ## At which carrier?
#
# Next we follow the three homologous pairs across carriers, as in the paper's Figure 2a.

# %%
carriers = np.array(size.frequencies)
pairs, average = study.stack("pairs"), study.stack("pairs average")  # (subject, carrier, sense)
stands_out = above_zero_p(pairs - average) < 0.01

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(6.2, 3.2))
for k, (sense, colour) in enumerate(zip(hipp2012.SENSES, [ORANGE, SKY, PURPLE], strict=True)):
    mean_and_error(ax, carriers, pairs[..., k], color=colour, label=sense)
    marked = carriers[stands_out[:, k]]
    ax.plot(marked, np.full(len(marked), -0.1 - 0.02 * k), "*", color=colour, ms=6)
mean_and_error(ax, carriers, average.mean(axis=2), color=INK, ls="--", label="brain average")
ax.axhline(0, color=GREY, lw=0.6)
ax.set_ylabel("Orthogonalised correlation")
ax.legend(loc="upper right")
frequency_axis(ax)
show(fig, "The three pairs rise far above the brain average between 8 and 23 Hz.")

# %% tags=["remove-input"]
best = carriers[pairs.mean(axis=(0, 2)).argmax()]
record(pair_peak_frequency=best)
say(
    f"Stars mark where a pair is above its average at p < 0.01. The pairs peak at {best:.3g} Hz, "
    "and stand out over the alpha and beta rhythms in which we planted them. The shaded standard "
    "errors are widest on the left. Slow wavelets are long, so there are few windows there: fewer, "
    "in fact, than there are sensors, which also makes the beamformer unreliable."
)

# %% [markdown]
# Does this depend on the wavelet? The paper repeats its analysis with other bandwidths. So do we,
# for one subject.

# %%
sensors = prepare_sensors(study.cohort[0].raw, "meg")
on_nodes = sensors.leadfield(np.array(list(hipp2012.PLACES.values())[:6], float))


def pair_correlation(carrier, ratio):
    settings = hipp2012.Settings(ratio=ratio, regularization=regularization)
    z = hipp2012.sources_at(sensors, on_nodes, carrier, settings).signals
    return orthogonalized_correlation(z)[[0, 2, 4], [1, 3, 5]].mean()


by_ratio = {each: [pair_correlation(f, each) for f in carriers] for each in (3.5, 5.83, 9)}

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.7))
for (each, values), colour in zip(by_ratio.items(), [ORANGE, INK, SKY], strict=True):
    ax.plot(carriers, values, "o-", color=colour, label=each)
ax.set_ylabel("Mean of the three pairs")
ax.legend(title="$f/\\sigma_f$")
frequency_axis(ax)
show(fig, "With three different wavelets, the same hump appears between 8 and 23 Hz.")

# %% [markdown]
# The hump stays where it is. The scatter at the lowest carriers is one subject's noise.
#
# ## How fast?
#
# There are two frequencies in this story. The carrier is the hum. The **co-variation frequency** is
# how quickly its loudness changes. To find it, treat the two log-power envelopes as signals, and
# apply wavelets to *them*. With $P$ and $Q$ the coefficients of the two envelopes at the frequency
# $\nu$, the correlation at that time scale is the real part of their **coherency**:
#
# $$
# c(\nu) = \frac{\operatorname{Re} \sum P\, Q^*}{\sqrt{\sum |P|^2 \sum |Q|^2}}
# $$ (covariation)
#
# The sums run over windows. One envelope is orthogonalised as before, but we do not rescale, since
# the shrinkage differs between time scales. Real envelopes have holes, where artefacts were cut
# out. The paper bridges them with a pseudo-inverse, which comes to the same as filling the centred
# envelope with zeros, and it drops windows that are more than half empty. Let us check that on a
# pair whose shared modulation has a period of five seconds.

# %%
rate, n_times = 6.0, 12_000  # an envelope's samples per second, and their number
z = np.exp(0.25 * rhythm(rng, (n_times,), rate, 0.2, 0.02)) * complex_noise(rng, (2, n_times))
holes = np.repeat(rng.uniform(size=n_times // 12) < 1 / 3, 12)  # each two seconds long

nu = covariation_frequencies(carrier=16)
complete = covariation_spectrum(z[0], z[1:], rate, nu)[0]
with_holes = covariation_spectrum(np.where(holes, np.nan, z[0]), z[1:], rate, nu)[0]

# %% [markdown]
# For the cohort we test, as before, whether the pairs exceed their brain average. That gives the
# paper's Figure 2e.

# %%
covariation = study.stack("covariation")  # (subject, carrier, co-variation frequency)
passes = fdr(above_zero_p(covariation - study.stack("covariation average")))

# %% tags=["hide-input"]
slow = covariation_frequencies(carriers.max())
fig, (toy, cohort) = plt.subplots(1, 2, figsize=(WIDTH, 3), width_ratios=[1, 1.3])
toy.semilogx(nu, complete, "o-", color=INK, label="complete")
toy.semilogx(nu, with_holes, "o-", color=ORANGE, label="a third missing")
toy.axvline(0.2, color=GREY, ls=":")
toy.set(title="The toy pair", ylabel="Correlation")
toy.legend(loc="upper right", handlelength=1, fontsize=8)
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
for ax in toy, cohort:
    ax.set_xticks([0.03, 0.1, 0.3, 1], [0.03, 0.1, 0.3, 1])
    ax.set_xlabel("Co-variation frequency (Hz)")
show(fig, "The toy's peak survives missing data. In the cohort, only slow co-variation passes.")

# %% tags=["remove-input"]
at_16 = covariation[:, np.abs(carriers - 16).argmin()].mean(axis=0)
record(covariation_peak=slow[np.nanargmax(at_16)], measures=hipp2012.measures(study.summaries()))
say(
    f"The toy peaks at {nu[complete.argmax()]:.2g} Hz when complete, and at "
    f"{nu[with_holes.argmax()]:.2g} Hz with holes, though they smear a little of the peak over "
    "other frequencies. On the right, grey was tested and colour passed. "
    f"At a carrier of 16 Hz the correlation is largest at {slow[np.nanargmax(at_16)]:.2g} "
    f"Hz, and it fades above the {blueprint.MODULATION_CORNER} Hz at which our planted signals do. "
    "These networks change over seconds, far more slowly than the rhythms that carry them."
)

# %% [markdown]
# ## Where it breaks
#
# When there is nothing to find, an FDR of 5% promises to cry wolf in at most one study out of
# twenty. We can check, by running many studies in which no two sources are related. To make
# that affordable we skip the time series and draw wavelet coefficients directly, with one head
# for everyone.

# %%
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
# directly. In the second they are steady, and seen through the sensors. The third has both the
# modulation and the sensors, like a real study.

# %%
worlds = {"modulated": (0.7, False), "leaking": (0, True), "modulated and leaking": (0.7, True)}
n_studies = 2 * size.n_repeats
null_maps = {
    name: np.array([[null_seed_map(*world) for _ in range(N)] for _ in range(n_studies)])
    for name, world in worlds.items()
}
alarms = {name: [fdr(above_average_p(m)).any() for m in each] for name, each in null_maps.items()}

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.6), sharey=True)
for ax, (name, each) in zip(axes, null_maps.items(), strict=True):
    ax.plot(apart, each.mean(axis=(0, 1)), ".", color=COLOURS["meg"])
    ax.axhline(0, color=GREY, lw=0.6)
    ax.set_title(f"{name.capitalize()}:\n{sum(alarms[name])} of {n_studies} studies find something")
    ax.set_xlabel("Distance from the seed (mm)")
axes[0].set_ylabel("Mean correlation")
show(fig, "Only with both modulation and leakage is there a false correlation near the seed.")

# %% tags=["remove-input"]
rates = {name: np.mean(each) for name, each in alarms.items()}
record(false_alarm_rates=rates, leaky_false_alarm_rate=rates["modulated and leaking"])
say(
    "Modulation alone and leakage alone give false alarms in "
    f"{rates['modulated']:.0%} and {rates['leaking']:.0%} of the studies. Together they give them "
    f"in **{rates['modulated and leaking']:.0%}**. With {n_studies} studies, luck alone can give "
    f"up to {stats.binom.ppf(0.95, n_studies, 0.05) / n_studies:.0%}. The dots, which average all "
    "the studies, show the cause more clearly than the counts do."
)

# %% [markdown]
# The t-test has done nothing wrong. The leftover leakage is real, it is much the same in every
# subject, and so more subjects would only make it more significant. But see where it lies: close to
# the seed. The paper's homologous partners are mostly much further away, where this error is small.
# Its patches *around* the seeds may be local coupling, leftover leakage or both.
#
# ### A test that keeps its promise
#
# To remove a bias we must measure it. The **leakage null** does so from each recording itself. It
# unmixes the sensors into independent components, moves each in time by its own lag, and mixes them
# again. Modulation and leakage remain, and any coupling is gone. ({doc}`real_eeg` has a picture.)
# We subtract each subject's null map before the test. Close to the seed the null misses some of the
# leakage, so `above_null_p` also declines to test the nearest 40 mm.

# %%
mended = []
for _ in range(n_studies):
    subjects = [mixing @ unrelated(mixing.shape[1], depth=0.7) for _ in range(N)]
    shifted = [shift_components(X, unmix(np.hstack([X.real, X.imag])), rng) for X in subjects]
    own, null = (np.array([seed_map(X) for X in each]) for each in (subjects, shifted))
    mended.append(fdr(above_null_p(own, null, apart)).any())

# %% tags=["remove-input"]
record(mended_false_alarm_rate=np.mean(mended))
say(
    f"In the modulated and leaking world, this test finds something in **{sum(mended)} of "
    f"{n_studies}** studies."
)

# %% [markdown]
# It is the test that `meegfc analyze` applies. Our third world is a harsh one, since its sources
# have no steady background. In whole simulated recordings, the paper's test keeps its error rate
# too: {doc}`../manual/audit` has both, with their power.
#
# Our averages also differ from the paper's. Its 10 mm grid has 2,925 points, and ours only those
# that lie well inside the template's skull. For co-variation we average over about fifty points,
# from the left seeds, where the paper has 369.
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Some subjects are better connected everywhere. Add a different constant to each subject's map in
# `r`. Will the p-values of {eq}`above-average` change? Store `True` or `False` as `changes`.
# ```

# %% tags=["solution"]
changes = False

# %% [markdown] tags=["solution"]
# Each subject's average is subtracted first. The price is that the test cannot see a change that
# affects all of the brain alike.

# %% tags=["check"]
with self_check():
    shifted = r + rng.uniform(size=(N, 1))
    assert changes == (not np.allclose(above_average_p(shifted), p))

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Bonferroni's correction demands `p < 0.05 / len(p)`, and so guards against even one false point.
# Store its mask as `strict`. How many points does it keep, compared with the FDR?
# ```

# %% tags=["solution"]
strict = p < 0.05 / len(p)
print(f"Bonferroni keeps {strict.sum()} points, and the FDR {significant.sum()}.")

# %% [markdown] tags=["solution"]
# The FDR accepts that a few of its points are false, in exchange for many more true ones. So trust
# its patches, and not its outlines or lone specks.

# %% tags=["check"]
with self_check():
    assert strict.sum() == np.sum(p * len(p) < 0.05) and significant[strict].all()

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
    assert share < 0.5

# %% [markdown]
# ## What to remember
#
# - Test a seed map against its own brain average, since nearly everything is above zero.
# - A network of power has two frequencies: its carrier, and the far slower co-variation.
# - A group test removes noise, and not bias. Leftover leakage is a bias, and is strongest near the
#   seed. Subtract the leakage null, and do not test the seed's surroundings.
#
# ## References
#
# ```{footbibliography}
# ```
