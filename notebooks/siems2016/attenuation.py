# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The correction for attenuation
#
# One person's MEG map and another's EEG map hardly correlate. Do the two methods see different
# networks, or the same networks through a lot of noise? It seems that only better data could tell.
# But psychologists met this problem long ago, with tests that gave a different score each time, and
# {footcite:t}`spearman1904` solved it with one division. {footcite:t}`siems2016` rest their main
# conclusion on it.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to estimate how alike two measurements would be without noise, to put an
# interval on that, and to recognise when it cannot be done.
#
# **You need** {doc}`meg_versus_eeg`. **It takes** about an hour. All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"
alpha = 0.05  # of the test that a seed's pattern is reliable

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import xarray as xr

from meegfc import attenuation_correction, record
from meegfc.head import template
from meegfc.networks import degree, strongest_edges
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    SPARE,
    WIDTH,
    brain_maps,
    expect,
    plot_corrected,
    plot_ingredients,
    plot_reliable_share,
    say,
    self_check,
    show,
    use_style,
)
from meegfc.stats import standardize
from meegfc.studies import siems2016 as paper

use_style()
rng = np.random.default_rng(seed)
MEG, EEG, BOTH = COLOURS["meg"], COLOURS["eeg"], COLOURS["eeg+meg"]

# %% [markdown]
# ## Noise looks like disagreement
#
# We begin with a toy in which we set the answer. Two methods, $a$ and $b$, each have a true map for
# each of 200 {term}`seeds <seed>`, and we choose how well those correlate. Eleven people are
# measured with both. Every measurement adds new noise, and $b$ adds twice as much as $a$.


# %%
def toy(similarity, noise, n_subjects=11, n=200):
    """Two stacks of maps, each (subject, seed, source)."""
    true_a, other = rng.standard_normal((2, n, n))
    true_b = similarity * true_a + np.sqrt(1 - similarity**2) * other
    noise_a, noise_b = noise * rng.standard_normal((2, n_subjects, n, n))
    return true_a + noise_a, true_b + 2 * noise_b


# %% tags=["hide-input"]
cases = {"Same pattern, noisy": toy(1, 0.7), "Different patterns, clean": toy(0.48, 0.05)}


def clouds(pick, xlabel, ylabel):
    fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.9), sharex=True, sharey=True)
    correlations = []
    for ax, (title, stacks) in zip(axes, cases.items(), strict=True):
        x, y = (standardize(maps[:3]).ravel() for maps in pick(*stacks))
        correlations.append(np.corrcoef(x, y)[0, 1])
        ax.plot(x, y, ".", color=SPARE[0], alpha=0.6)
        ax.text(0.04, 0.92, f"r = {correlations[-1]:.2f}", transform=ax.transAxes)
        ax.set(title=title, xlabel=xlabel)
    axes[0].set_ylabel(ylabel)
    return fig, correlations


fig, (noisy, clean) = clouds(lambda a, b: (a[0], b[0]), "Method a (z)", "Method b (z)")
show(
    fig,
    "Two clouds of points that look alike, with about the same correlation.",
    caption="""**Two reasons for a poor correlation.** Each dot is a source in one simulated
    person's maps, as the two methods measure it.""",
)
expect(abs(noisy - clean) < 0.12, "the two clouds have about the same correlation")

# %% [markdown]
# On the left the two methods measure exactly the same thing, and on the right they do not. Yet no
# statistic of one cloud can tell which case we are in. Noise **attenuates** a correlation: it pulls
# it towards zero.
#
# ## Ask each method to agree with itself
#
# What tells the cases apart is a second measurement with the *same* method.

# %% tags=["hide-input"]
fig, (noisy, clean) = clouds(lambda a, b: (b[0], b[1]), "Method b (z)", "Method b again (z)")
show(
    fig,
    "On the left a wide cloud, and on the right a thin line.",
    caption="**The same two simulated cases,** with method $b$ plotted against a repeat of itself.",
)
expect(noisy < 0.5 and clean > 0.95, "only the clean method agrees with itself")

# %% [markdown]
# The noisy method agrees poorly with itself, so we cannot expect it to agree well with another. The
# clean one has no such excuse. To put a number on the excuse, write a measured map as a true
# pattern plus independent noise, $a = A + \varepsilon$. Two such maps share only $A$, so their
# correlation is
#
# $$
# r_{aa} = \frac{\operatorname{var} A}{\operatorname{var} A + \operatorname{var}\varepsilon}.
# $$ (pattern-reliability)
#
# This is the **reliability** of $a$: the share of its variance that is signal. Now correlate $a$
# with $b$. Noise adds nothing to their covariance, but it makes the standard deviation of $a$
# larger by $1/\sqrt{r_{aa}}$, and that of $b$ by $1/\sqrt{r_{bb}}$. So if the true patterns
# correlate by $\rho$, we measure $r_{ab} = \rho\sqrt{r_{aa} r_{bb}}$. Solve for $\rho$:
#
# $$
# \rho = \frac{r_{ab}}{\sqrt{r_{aa}\, r_{bb}}}
# $$ (attenuation-correction)
#
# The paper has only one recording per person, so its second measurement is *another person*. The
# "true pattern" is then what people have in common, and everything individual counts as noise. For
# the division to work, $r_{ab}$ must suffer from the same noise, so it too compares different
# people.
#
# Here is the calculation for the first seed of a toy whose true similarity is 0.6.


# %%
def across_people(x, y):
    """The mean correlation of one person's map in x with another person's in y."""
    people = range(len(x))
    return np.mean([np.corrcoef(x[i], y[j])[0, 1] for i in people for j in people if i != j])


a, b = toy(similarity=0.6, noise=1)
maps_a, maps_b = a[:, 0, 1:], b[:, 0, 1:]  # (subject, source), without the seed itself

r_ab = across_people(maps_a, maps_b)
r_aa = across_people(maps_a, maps_a)
r_bb = across_people(maps_b, maps_b)
rho = r_ab / np.sqrt(r_aa * r_bb)
print(f"{r_ab:.2f} / √({r_aa:.2f} × {r_bb:.2f}) = {rho:.2f}")

# %% [markdown]
# `attenuation_correction` does this for every seed. It also adds what the paper lacks, a 95%
# interval. For that it leaves out each person in turn and sees how far the result moves, a method
# called the **jackknife**.

# %%
first = attenuation_correction(a, b).isel(seed=0)
np.testing.assert_allclose(first.corrected, rho)
print(f"{first.corrected:.2f}, from {first.lower:.2f} to {first.upper:.2f}")

# %% [markdown]
# ## How much noise can it take?
#
# A reliability near zero is a dangerous thing to divide by, and a negative one has no root. So the
# paper corrects a seed only if both reliabilities are above zero, by a t-test over the pairs of
# people. We say that such a seed *passes*, and the paper reports the mean over those that do. Let
# us turn up the noise and watch.

# %%
noises = np.geomspace(0.25, 8, 11)
sweeps = {}
for truth in 1.0, 0.6:
    results = [attenuation_correction(*toy(truth, noise), alpha=alpha) for noise in noises]
    sweeps[truth] = xr.concat(results, "noise")

# %% tags=["hide-input"]
fig, axes = plt.subplots(
    2, 2, figsize=(WIDTH, 4.4), height_ratios=[3, 1], sharex=True, sharey="row"
)
for (ax, below), (truth, sweep) in zip(axes.T, sweeps.items(), strict=True):
    spread = noises[:, None] * rng.uniform(0.93, 1.07, sweep.corrected.shape)
    ax.plot(spread.ravel(), sweep.corrected.values.ravel(), ".", color=SPARE[0], ms=1.5, alpha=0.5)
    ax.axhline(truth, color=COLOURS["truth"], ls="--", lw=1, label="truth")
    ax.plot(noises, sweep.between.mean("seed"), "s-", color=GREY, label="raw")
    ax.plot(noises, sweep.average, "o-", color=BOTH, lw=2.4, label="mean of corrected seeds")
    ax.plot(noises, sweep.pooled, "-", color=INK, lw=1.2, label="pooled")
    ax.set(title=f"True similarity {truth:g}", ylim=(-0.1, 1.6))
    below.plot(noises, 100 * sweep.reliable.mean("seed"), "o-", color=INK)
    below.set(xscale="log", xlabel="Noise of method a", ylim=(-8, 108))
    below.set_xticks([0.25, 1, 4], ["0.25", "1", "4"])
    below.minorticks_off()
axes[0, 0].set_ylabel("Similarity")
axes[1, 0].set_ylabel("Pass (%)")
fig.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=4, columnspacing=1)
show(
    fig,
    "Raw similarity falls with noise. The corrected one holds until few seeds pass.",
    caption="""**The correction recovers the simulated truth while most seeds pass.** Blue dots are
    single corrected seeds, and the lower panels show the share that pass. The pooled value is
    explained below.""",
)
for truth, sweep in sweeps.items():
    expect(abs(sweep.average[:6] - truth).max() < 0.05, "the correction recovers the truth")
few = sweeps[1.0].isel(noise=slice(-2, None))
expect(few.average.mean() < 0.7 < 0.85 < few.pooled.mean(), "only the mean of the seeds sinks")

# %% tags=["remove-input"]
same, partly = (sweeps[truth].isel(noise=5) for truth in (1.0, 0.6))
only_noise = attenuation_correction(*rng.standard_normal((2, 11, 500, 500)), alpha=alpha)
record(toy_same=same.average, toy_partly=partly.average, toy_noise_passed=only_noise.n_reliable)
say(
    f"At a noise of {noises[5]:.1f}, the raw similarities are {same.between.mean():.2f} and "
    f"{partly.between.mean():.2f}, and the corrected ones **{same.average:.2f}** and "
    f"**{partly.average:.2f}**. With no pattern at all, {int(only_noise.n_reliable)} of 500 seeds "
    "pass the test."
)

# %% [markdown]
# Single seeds scatter more as the noise grows, and many exceed 1. We do not clip them, because
# cutting off only the high errors would pull the mean down.
#
# With much noise, the mean of the corrected seeds sinks too. When few seeds pass, those few have
# passed because luck raised their reliability, and so we divide by too much. The **pooled** value
# avoids this. It averages each of the three correlations over all seeds first, and divides once.
#
# ## MEG and EEG, before the correction
#
# Now for the simulated cohort of the last chapter. `study.similarity` calls
# `attenuation_correction` at each carrier, with MEG as $a$ and EEG as $b$. First we look at the
# three raw correlations.

# %%
size = paper.scale_of(scale)
study = paper.simulated_study(size, seed)
grid = template().grid(size.spacing)
cleaned = study.similarity(alpha=alpha)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 3.3))
plot_ingredients(ax, cleaned, ("within MEG", "within EEG"), (MEG, EEG), between=GREY)
show(
    fig,
    "The similarity between MEG and EEG rises and falls with the reliability of each.",
    caption="""**The three ingredients of the correction,** in the simulated cohort: the two
    reliabilities and the raw similarity, each averaged over all seeds.""",
)
mean = cleaned.mean("seed")
ceiling = np.sqrt((mean.reliability_a * mean.reliability_b).clip(0))
expect(np.corrcoef(mean.between, ceiling)[0, 1] > 0.95, "similarity follows the reliabilities")
expect(7.9 < mean.between.idxmax() < 32, "the raw similarity peaks at alpha or beta")

# %% [markdown]
# Alone, the dashed curve would say that MEG and EEG agree a little in the alpha and beta range, and
# hardly anywhere else. But it follows the other two. MEG agrees with EEG about as well as EEG
# agrees with itself. The same holds from place to place.

# %% tags=["hide-input"]
at_16 = cleaned.sel(frequency=16)
allowed = np.sqrt((at_16.reliability_a * at_16.reliability_b).clip(0))
panels = {"Raw similarity of MEG and EEG": at_16.between, "What the reliabilities allow": allowed}
match = np.corrcoef(at_16.between, allowed)[0, 1]
show(
    brain_maps(panels, grid, "Correlation at 16 Hz"),
    "Two nearly identical maps, both highest at the back of the brain.",
    caption=f"""**The two agree where they measure well** (simulated). Each place has the colour of
    its own seed map's value. Above is the numerator of the correction, and below its denominator.
    The two pictures correlate at {match:.2f}.""",
)
expect(match > 0.85, "the raw similarity is high where the reliabilities are")
expect(at_16.between[grid[:, 1] < -20].mean() > at_16.between.mean(), "it is highest at the back")

# %% [markdown]
# One could have taken the upper map for a discovery about where MEG and EEG see the same networks.
# It is mostly a map of where each method is reliable.
#
# ## The main result: nearly the same patterns
#
# Now we divide.

# %% tags=["hide-input", "corrected"]
fig, (upper, lower) = plt.subplots(2, 1, figsize=(WIDTH, 4.4), height_ratios=[2.6, 1], sharex=True)
enough = cleaned.reliable.mean("seed") >= 0.05
plot_reliable_share(lower, cleaned, color=INK)
plot_corrected(upper, cleaned.where(enough), "average", color=BOTH, label="corrected")
upper.plot(cleaned.frequency, mean.between, "s--", color=GREY, label="raw")
upper.set(xlabel="", ylabel="Similarity of MEG and EEG", ylim=(-0.05, 1.25))
upper.legend(loc="center left")
lower.set_ylabel("Pass (%)")
show(
    fig,
    "From 8 to 23 Hz the corrected similarity is just below 1, far above the raw one.",
    caption="""**Corrected, simulated MEG and EEG nearly agree in the alpha and beta range.** The
    curve is the mean of the seeds that pass, with its 95% interval. It is left out where fewer than
    a twentieth pass, too few to trust.""",
)

# %% tags=["remove-input"]
band, above = {"frequency": slice(7.9, 32.1)}, {"frequency": slice(32.1, None)}
in_band = float(cleaned.corrected.sel(band).mean())
record(corrected_8_to_32=in_band, corrected=cleaned.average, n_reliable=cleaned.n_reliable)
core = cleaned.average.sel(frequency=slice(7.9, 23))
expect(core.min() > 0.8 and core.mean() < 1, "it is just below 1 from 8 to 23 Hz")
at_32 = cleaned.sel(frequency=32, method="nearest")
expect(at_32.pooled > at_32.average, "the pooled value is higher at 32 Hz")
expect(not enough.sel(frequency=slice(None, 7.9)).any(), "hardly a seed passes below 8 Hz")
say(
    f"At 16 Hz, a raw similarity of {at_16.between.mean():.2f} becomes **{at_16.average:.2f}** "
    f"({at_16.average_lower:.2f} to {at_16.average_upper:.2f}), and {int(at_16.n_reliable)} of "
    f"{len(grid)} seeds pass. Over all seeds that pass from 8 to 32 Hz it is **{in_band:.2f}**."
)

# %% [markdown]
# That is what the paper found in real people: what looked like poor agreement is nearly all noise.
# Our value stays a little short of 1. The likely reason is that EEG's picture is more blurred than
# MEG's in every subject. Blur is not noise, and the correction leaves it in.
#
# Below 8 Hz we planted only a faint network, and hardly a seed passes. At 32 Hz, between our beta
# and gamma rhythms, few do, and the curve drops. Part of that drop may be the bias that the toy
# warned of, since the pooled value, which is not drawn here, is higher. We return to the carriers
# above 32 Hz in the section on muscle.

# %% [markdown]
# ## Can it say no?
#
# A method that always answered "nearly 1" would give the same figure. So we give the two modalities
# different brains. The MEG stays as it is. For the EEG we simulate the same people again, without
# artefacts, once with all eight of their networks and once with only two.

# %%
carriers = [16, *(f for f in size.frequencies if f > 32.1)]
same_brain = paper.ideal_eeg(size, seed, carriers)  # (carrier, subject, seed, source)
other_brain = paper.ideal_eeg(size, seed, [16], networks=("default mode", "fronto-parietal"))

meg = study.matrices("meg", 16)
yes = attenuation_correction(meg, same_brain[0], alpha=alpha)
no = attenuation_correction(meg, other_brain[0], alpha=alpha)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 2.7))
for result, colour, label in (yes, BOTH, "the same networks"), (no, SPARE[0], "different ones"):
    values = result.corrected[result.reliable]
    ax.hist(values, np.arange(-0.2, 1.4, 0.05), color=colour, alpha=0.7, label=label)
ax.axvline(1, color=INK, lw=0.6)
ax.set(xlabel="Corrected similarity at 16 Hz", ylabel="Seeds")
ax.legend(loc="upper left")
show(
    fig,
    "With the same networks the seeds gather near 1. With different ones most lie well below.",
    caption="""**Different brains give a lower value.** Each histogram counts the seeds that pass,
    for the same simulated MEG and one of the two simulated EEGs.""",
)
expect(no.average_upper < yes.average - 0.05, "different networks give a clearly lower value")

# %% tags=["remove-input"]
record(same_networks=yes.average, different_networks=no.average, different_upper=no.average_upper)
say(
    f"With the same networks the mean is {yes.average:.2f}. With different ones it is "
    f"**{no.average:.2f}** ({no.average_lower:.2f} to {no.average_upper:.2f}), over "
    f"{int(no.n_reliable)} reliable seeds. So the method can say no. It does not say zero, and "
    "should not: the two networks of this EEG are among the eight of the MEG."
)

# %% [markdown]
# ## Muscle is not noise
#
# Above 32 Hz the paper's corrected similarity fell to about 0.8. The authors suspected muscle, and
# tested that by leaving the muscle components in the data. It then fell to about 0.6. Why would the
# correction not take care of that? Look at the hubs at our highest carrier, where we planted no
# rhythm.

# %% tags=["hide-input"]
top = size.frequencies[-1]
stacks = {
    "EEG, cleaned": study.matrices("eeg", top),
    "EEG, muscle left in": study.matrices("eeg", top, muscle=True),
    "MEG, cleaned": study.matrices("meg", top),
}
panels = {
    title: 100 * np.mean([degree(strongest_edges(matrix)) for matrix in stack], axis=0)
    for title, stack in stacks.items()
}
show(
    brain_maps(panels, grid, f"Degree at {top:.0f} Hz (%)"),
    "With muscle left in, EEG has hubs at the forehead and temples. So does the MEG.",
    caption="""**Hubs made of muscle,** in the simulated cohort. Bright places have many strong
    connections, on average over people.""",
)
near_muscle = (grid[:, 1] > -10) & (grid[:, 2] < 5)
after, left_in, in_meg = (each[near_muscle].mean() for each in panels.values())
expect(min(left_in, in_meg) > after + 1.5, "uncleaned EEG, and MEG, have hubs near the muscles")

# %% [markdown]
# With the muscle left in, EEG has hubs behind the forehead and the temples, where the paper found
# them. Everyone has muscles in the same places, so this pattern is *reliable*, and the correction
# treats it as signal. Unlike the paper's, our MEG has such hubs too, from muscle too faint for our
# cleaning to recognise. The last chapter's average, over the front half of the brain and all
# carriers above 32 Hz, hid them.
#
# We repeat the authors' test, and add the EEG from the last section, which never had any muscle.

# %%
with_muscle = study.similarity(muscle=True, alpha=alpha)

results = []
for f, eeg in zip(carriers, same_brain, strict=True):
    results.append(attenuation_correction(study.matrices("meg", f), eeg, alpha=alpha))
never = xr.concat(results, "frequency").assign_coords(frequency=carriers)

# %% tags=["remove-input"]
measures = paper.measures(study.summaries())
record(measures=measures)

# %% tags=["remove-input"]
versions = {"never any muscle": never, "cleaned": cleaned, "muscle left in": with_muscle}
gamma = {name: float(result.corrected.sel(above).mean()) for name, result in versions.items()}
record(
    gamma_drop=in_band - gamma["cleaned"],
    muscle_drop=gamma["cleaned"] - gamma["muscle left in"],
    above_32=gamma,
)
rows = ["| Carrier | EEG | Seeds that pass | Corrected similarity |", "|---|---|--:|--:|"]
for f in sorted({carriers[1], top}):
    for name, result in versions.items():
        one = result.sel(frequency=f)
        share = one.reliable.mean()
        value = f"{one.average:.2f} ({one.average_lower:.2f} to {one.average_upper:.2f})"
        value = value if share >= 0.05 else "too few seeds"
        rows.append(f"| {f:.0f} Hz | {name} | {share:.0%} | {value} |")
say("\n".join(rows))

# %% tags=["remove-input"]
shares = [result.reliable.sel(frequency=top).mean() for result in versions.values()]
expect(1.4 * max(shares[:2]) < shares[2] < 0.2, "without a rhythm, muscle lets more seeds pass")
# ICA's rounding moves the cleaned share by a few points from one processor to the next.
expect(shares[0] < 0.05 and shares[1] < 0.07, "without muscle, hardly a seed passes")
expect(shares[2] >= 0.05, "with muscle, enough seeds pass to give a similarity")
without, removed, kept = (result.sel(frequency=carriers[1]) for result in versions.values())
expect(kept.average < removed.average, "with muscle the similarity is lower")
expect(kept.average_upper - kept.average_lower > 0.1, "the intervals are wide")
expect(without.average_upper < 1, "EEG that never had muscle falls short of 1")
say(
    f"At {carriers[1]:.0f} Hz the seeds have our planted gamma rhythm to go on. Muscle gives the "
    "lowest similarity there, as in the paper, but the 95% intervals are wide, and even EEG that "
    f"never had muscle falls short of 1. The clear case is {top:.0f} Hz. With no rhythm, hardly a "
    "seed passes until the muscle is left in. Then some do, and get a respectable similarity."
)

# %% [markdown]
# So **muscle can pass for a network, and the correction will not remove it**. Clean first, and look
# at the maps before you explain a corrected value. The authors did: even after cleaning, their EEG
# had its hubs beside the muscles.
#
# ## Where it breaks
#
# - **It speaks about the group.** A value of 1 says that the patterns common to people are the
#   same. It does not say that EEG can replace MEG for one patient.
# - **It speaks about the seeds that pass.** Always report how many did.
# - **Whatever is systematic counts as signal.** That includes leakage, blur, muscle and the errors
#   of a shared head model.
# - **Pairs are not independent.** Each person is in many of them. On pure noise the paper's t-test
#   works all the same, as we saw. Our intervals treat people, and not pairs, as the sample.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# At one carrier, the raw similarity of two methods is 0.2, and both reliabilities are 0.2. At
# another it is 0.4, and both reliabilities are 0.8. Where are the true patterns more alike?
#
# - [ ] At the second, where the maps correlate twice as well.
#   > Those measurements are good enough to correlate at 0.8, and reach only half of that.
# - [ ] We cannot say, since 0.2 is too low to mean anything.
#   > A low reliability widens the interval, but the division holds as long as it is clearly above
#   > zero.
# - [x] At the first, in spite of its lower raw value.
#   > There the methods agree with each other as well as with themselves: $0.2/0.2 = 1$, against
#   > $0.4/0.8 = 0.5$.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# Everyone's EEG has the same artefact at the temples, and their MEG does not. What does that do to
# the corrected similarity?
#
# - [ ] Nothing, because the correction removes artefacts.
#   > It removes only what differs from person to person.
# - [x] It lowers it, though EEG's reliability rises.
#   > The artefact adds to what two people's EEG maps share, and nothing to what EEG shares with
#   > MEG.
# - [ ] It raises it, because the EEG has become more reliable.
#   > The reliability does rise, but it stands in the denominator.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# The true patterns of two methods correlate at 0.8. The noise of the first has half the standard
# deviation of its pattern, and that of the second three times. Use {eq}`pattern-reliability` and
# {eq}`attenuation-correction` to predict their raw similarity, and store it as `predicted`.
# ```

# %% tags=["solution"]
predicted = 0.8 * np.sqrt(1 / (1 + 0.5**2) * 1 / (1 + 3**2))

# %% [markdown] tags=["solution"]
# The reliabilities are 4/5 and 1/10, so a true 0.8 shows as about 0.23.

# %% tags=["check"]
with self_check():
    true_a, true_b = toy(similarity=0.8, noise=0)
    noise_a, noise_b = np.random.default_rng(1).standard_normal((2, *true_a.shape))
    measured = attenuation_correction(true_a + 0.5 * noise_a, true_b + 3 * noise_b).between.mean()
    assert abs(predicted - measured) < 0.02, "Reliability is a ratio of variances."

# %% [markdown]
# ```{admonition} Exercise 2: plot
# :class: exercise
# What do more people buy? For groups of 4, 8, 16 and 32, correct `toy(0.6, 1, n_subjects)`. List
# the mean raw similarity (the result's `between`) as `raws`, and the mean width of the seeds'
# intervals as `widths`. Plot both against the size of the group.
# ```

# %% tags=["solution"]
sizes = [4, 8, 16, 32]
raws, widths = [], []
for n_subjects in sizes:
    result = attenuation_correction(*toy(0.6, 1, n_subjects))
    raws.append(float(result.between.mean()))
    widths.append(float((result.upper - result.lower).mean()))

fig, ax = plt.subplots(figsize=(5, 2.6))
ax.plot(sizes, raws, "s--", color=GREY, label="raw similarity")
ax.plot(sizes, widths, "o-", label="width of the interval")
ax.set(xlabel="People", xticks=sizes, ylim=(0, None))
ax.legend()
show(
    fig,
    "The raw similarity stays level while the interval narrows.",
    caption="**What a larger group changes,** in the simulated toy.",
)

# %% tags=["solution", "remove-input"]
expect(np.ptp(raws) < 0.02 and widths[0] > 3 * widths[-1], "only the interval changes")

# %% [markdown] tags=["solution"]
# More people make the three correlations more precise, but no larger. Only a better recording of
# each person raises the reliability.

# %% tags=["check"]
with self_check():
    assert len(raws) == len(widths) == 4, "One value for each size of the group."
    eight = attenuation_correction(*toy(0.6, 1, 8))
    assert abs(raws[1] - eight.between.mean()) < 0.02, "The raw similarity is called `between`."
    assert np.isclose(widths[1], (eight.upper - eight.lower).mean(), rtol=0.2), (
        "Take each seed's upper limit minus its lower one."
    )

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Why not compare each person's MEG with their *own* EEG? Take `toy(0.6, 0.5)`, and give each person
# quirks that both methods see: add one and the same array of unit noise to both stacks. Store the
# correction as `quirky`. Its `same_subject` correlates each person's own two maps. Use that as
# $r_{ab}$ in {eq}`attenuation-correction`, and store the mean over seeds as `own`. Which is nearer
# the truth?
# ```

# %% tags=["solution"]
a, b = toy(0.6, 0.5)
quirks = rng.standard_normal(a.shape)
quirky = attenuation_correction(a + quirks, b + quirks)
denominator = np.sqrt(quirky.reliability_a * quirky.reliability_b)
own = float((quirky.same_subject / denominator).mean())
print(f"different people {quirky.average:.2f}, the same person {own:.2f}")

# %% tags=["solution", "remove-input"]
expect(abs(quirky.average - 0.6) < 0.05 and own > 1, "only different people give the truth")

# %% [markdown] tags=["solution"]
# With the same person, the result is far too high. The quirks count as signal in the numerator, and
# as noise in the denominator. All three correlations must treat the same things as noise.

# %% tags=["check"]
with self_check():
    ratio = quirky.same_subject.mean() / quirky.between.mean()
    assert not np.isclose(ratio, 1, atol=0.1), "Add the same noise to both stacks."
    assert np.isclose(own, ratio * quirky.pooled, rtol=0.05), "Change only the numerator."

# %% [markdown]
# ## What to remember
#
# - A correlation between two noisy measurements means little until you know how well each
#   correlates with itself.
# - Dividing by the reliabilities recovers the true similarity, whether that is 1 or not. It fails
#   when they are near zero, so count the seeds that pass and give an interval.
# - In the alpha and beta range, simulated MEG and EEG show nearly the same patterns, as the paper's
#   did.
# - The correction removes what is random. Muscle and blur are not.
#
# ## References
#
# ```{footbibliography}
# ```
