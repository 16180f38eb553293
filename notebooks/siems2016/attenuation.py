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
    GREEN,
    GREY,
    INK,
    ORANGE,
    SKY,
    WIDTH,
    brain_maps,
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
# each of 200 seeds, and we choose how well those correlate. Eleven people are measured with both.
# Every measurement adds new noise, and $b$ adds twice as much as $a$.


# %%
def toy(similarity, noise, n_subjects=11, n=200):
    """Two stacks of maps, each (subject, seed, source)."""
    true_a, other = rng.standard_normal((2, n, n))
    true_b = similarity * true_a + np.sqrt(1 - similarity**2) * other
    noise_a, noise_b = noise * rng.standard_normal((2, n_subjects, n, n))
    return true_a + noise_a, true_b + 2 * noise_b


# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(6.4, 3.1), sharex=True, sharey=True)
cases = {"The same pattern, noisy": (1, 0.7), "Different patterns, clean": (0.48, 0.05)}
for ax, (title, case) in zip(axes, cases.items(), strict=True):
    x, y = (standardize(stack[0, :3]).ravel() for stack in toy(*case))
    ax.plot(x, y, ".", color=BOTH, alpha=0.6)
    ax.set(title=f"{title}: r = {np.corrcoef(x, y)[0, 1]:.2f}", xlabel="Map from method a (z)")
axes[0].set_ylabel("Map from method b (z)")
show(fig, "Two clouds of points that look alike, with about the same correlation.")

# %% [markdown]
# Each dot is a source. On the left the two methods measure exactly the same thing, and on the right
# they do not. The clouds look alike, and no statistic of one cloud can tell them apart. Noise
# **attenuates** a correlation.
#
# ## Ask each method to agree with itself
#
# What would tell them apart is a second measurement with the same method. On the left it would
# differ from the first, and on the right it would not. Write a measured map as a true pattern plus
# independent noise, $a = A + \varepsilon$. Two such maps share only $A$, so their correlation is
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
# The correlation of two standardised maps is the mean of their product. One matrix product thus
# gives all pairs of people at once. Here is seed 0:

# %%
a, b = toy(similarity=0.6, noise=1)
z_a, z_b = standardize(a[:, 0, 1:]), standardize(b[:, 0, 1:])  # without the seed itself
different = ~np.eye(len(a), dtype=bool)

r_ab = (z_a @ z_b.T)[different].mean() / z_a.shape[1]
r_aa = (z_a @ z_a.T)[different].mean() / z_a.shape[1]
r_bb = (z_b @ z_b.T)[different].mean() / z_a.shape[1]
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
# people. The others become NaN. Let us turn up the noise and watch.

# %%
noises = np.geomspace(0.25, 8, 11)
sweeps = {
    truth: xr.concat([attenuation_correction(*toy(truth, s), alpha=alpha) for s in noises], "noise")
    for truth in (1.0, 0.6)
}

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 3), width_ratios=[3, 3, 2])
for ax, (truth, sweep) in zip(axes, sweeps.items(), strict=False):
    spread = noises[:, None] * rng.uniform(0.93, 1.07, sweep.corrected.shape)
    ax.plot(spread.ravel(), sweep.corrected.values.ravel(), ".", color=SKY, ms=1.5, alpha=0.5)
    ax.axhline(truth, color=INK, ls="--", lw=1, label="truth")
    ax.plot(noises, sweep.between.mean("seed"), "o-", color=GREY, label="raw")
    ax.plot(noises, sweep.average, "o-", color=BOTH, label="corrected")
    ax.plot(noises, sweep.pooled, "-", color=GREEN, lw=1.2, label="pooled")
    ax.set(title=f"True similarity {truth:g}", ylim=(-0.1, 1.6))
axes[0].set_ylabel("Similarity")
axes[1].legend(loc="upper left", ncols=2, fontsize=8, columnspacing=1)
axes[2].plot(noises, 100 * sweeps[1.0].reliable.mean("seed"), "o-", color=INK)
axes[2].set(title="Reliable seeds (%)", ylim=(-3, 103))
for ax in axes:
    ax.set(xscale="log", xlabel="Noise of method a")
    ax.set_xticks([0.25, 1, 4], ["0.25", "1", "4"])
    ax.minorticks_off()
show(fig, "Raw similarity falls with noise. The corrected one holds until few seeds are reliable.")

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
# The blue dots are single seeds. They scatter more as the noise grows, and many exceed 1. We do not
# clip them, because cutting off only the high errors would pull the mean down.
#
# On the far right, the mean of the corrected seeds sinks too. When few seeds pass, those few have
# passed because luck raised their reliability, and so we divide by too much. The green line avoids
# this. It **pools** all seeds: it averages each of the three correlations first, and divides once.
#
# ## MEG and EEG
#
# Now for the cohort of the last chapter. `study.similarity` calls `attenuation_correction` at each
# carrier, with MEG as $a$ and EEG as $b$. First the raw ingredients, as in the paper's Figure 5.

# %%
size = paper.scale_of(scale)
study = paper.simulated_study(size, seed)
grid = template().grid(size.spacing)
cleaned = study.similarity(alpha=alpha)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.6, 3))
plot_ingredients(ax, cleaned, ("within MEG", "within EEG"), (MEG, EEG))
show(fig, "The similarity between MEG and EEG rises and falls with the reliability of each.")

# %% [markdown]
# Alone, the purple curve would say that MEG and EEG agree a little in the alpha and beta range, and
# nowhere else. But it hugs the other two. MEG agrees with EEG about as well as each agrees with
# itself. The same holds from place to place. As in the paper's Figure 5b, we colour each place by
# the similarity of its own seed map, here seen from above.


# %% tags=["hide-input"]
def by_carrier(values, label, **options):
    panels = {f"{f:.3g} Hz": values.sel(frequency=f).values for f in values.frequency.values}
    return brain_maps(panels, grid, label, views=("top",), columns=4, **options)


fig = by_carrier(cleaned.between, "Raw similarity of MEG and EEG")
show(fig, "Raw similarity at every carrier. It is high only from 8 to 23 Hz, at the back.")

# %% tags=["remove-input"]
at_16 = cleaned.sel(frequency=16)
allowed = np.sqrt((at_16.reliability_a * at_16.reliability_b).clip(0))
say(
    f"At 16 Hz, this map correlates at **{np.corrcoef(at_16.between, allowed)[0, 1]:.2f}** with "
    "what the two reliabilities allow."
)

# %% [markdown]
# Those are the numerator and the denominator of {eq}`attenuation-correction`. A map of where two
# methods agree is mostly a map of where they measure well. Now we divide, as in the paper's Figure
# 6, and repeat its control in which the muscle components stay in the data.

# %%
with_muscle = study.similarity(muscle=True, alpha=alpha)

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, width_ratios=[3, 2])
for result, colour, label in (with_muscle, ORANGE, "muscle left in"), (cleaned, BOTH, "cleaned"):
    enough = result.reliable.mean("seed") >= 0.05
    plot_corrected(left, result.where(enough), "average", color=colour, label=label)
    plot_reliable_share(right, result, color=colour)
    lucky = result.average.where(~enough).clip(0.02, 1.48)
    left.plot(result.frequency, lucky, "o", color=colour, mfc="none")
left.set_title("Mean of the reliable seeds, with 95% intervals")
left.legend(loc="upper left", ncols=2)
right.set_title("Seeds that pass")
show(fig, "Corrected similarity is just below 1 from 8 to 23 Hz, and lower at higher carriers.")

# %% tags=["remove-input"]
band, above = {"frequency": slice(7.9, 32.1)}, {"frequency": slice(32.1, None)}
in_band = float(cleaned.corrected.sel(band).mean())
record(corrected_8_to_32=in_band, corrected=cleaned.average, n_reliable=cleaned.n_reliable)
say(
    f"At 16 Hz, a raw similarity of {at_16.between.mean():.2f} becomes **{at_16.average:.2f}** "
    f"({at_16.average_lower:.2f} to {at_16.average_upper:.2f}), and {int(at_16.n_reliable)} of "
    f"{len(grid)} seeds pass. Over all reliable seeds from 8 to 32 Hz it is **{in_band:.2f}**."
)

# %% [markdown]
# That is the paper's main result: what looked like poor agreement is nearly all noise. Our value
# stays a little short of 1. The likely reason is that EEG's picture is more blurred than MEG's in
# every subject. Blur is not noise, and the correction leaves it in.
#
# Open circles rest on fewer than a twentieth of the seeds, about as many as chance can pass, and
# those off the scale sit at its edge. Ignore them. Below 8 Hz we planted only a faint network, and
# our recordings are short. The dip at 32 Hz lies between our beta and gamma rhythms.
#
# The paper's Figure 6c shows *where* the correction can be made. In ours, a seed has colour only if
# its pattern is reliable in both modalities.

# %% tags=["hide-input"]
passing = {f"{f:.3g} Hz": cleaned.reliable.sel(frequency=f).values for f in size.frequencies}
fig = by_carrier(
    cleaned.corrected.fillna(0), "Corrected similarity", masks=passing, limits=(0, 1.2)
)
show(fig, "From 8 to 23 Hz most of the brain is reliable, with a corrected similarity near 1.")

# %% [markdown]
# ## Can it say no?
#
# A method that always answered "nearly 1" would give the same figure. So we give the two modalities
# different brains. The MEG stays as it is. For the EEG we simulate the same people again, without
# artefacts, once with all their networks and once with only the default-mode and the
# fronto-parietal one.

# %%
carriers = [16, *(f for f in size.frequencies if f > 32.1)]
same_brain = paper.ideal_eeg(size, seed, carriers)  # (carrier, subject, seed, source)
other_brain = paper.ideal_eeg(size, seed, [16], networks=("default mode", "fronto-parietal"))

meg = study.matrices("meg", 16)
yes = attenuation_correction(meg, same_brain[0], alpha=alpha)
no = attenuation_correction(meg, other_brain[0], alpha=alpha)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.6, 2.7))
for result, colour, label in (yes, BOTH, "the same networks"), (no, GREY, "different networks"):
    values = result.corrected[result.reliable]
    ax.hist(values, np.arange(-0.2, 1.4, 0.05), color=colour, alpha=0.8, label=label)
ax.axvline(1, color=INK, lw=0.6)
ax.set(xlabel="Corrected similarity at 16 Hz", ylabel="Seeds")
ax.legend(loc="upper left")
show(fig, "With the same networks the seeds gather near 1. With different ones most lie below.")

# %% tags=["remove-input"]
record(same_networks=yes.average, different_networks=no.average, different_upper=no.average_upper)
say(
    f"With the same networks the mean is {yes.average:.2f}. With different ones it is "
    f"**{no.average:.2f}** ({no.average_lower:.2f} to {no.average_upper:.2f}), over "
    f"{int(no.n_reliable)} reliable seeds. So the method can say no. It does not say zero, and "
    "should not: the two networks of this EEG are among the eight of the MEG."
)

# %% [markdown]
# ## What muscle does
#
# Above 32 Hz the paper's similarity fell to about 0.8, and to 0.6 with the muscle left in. The
# correction cannot remove muscle, because muscle is *reliable*: everyone has it in the same places.
# We can go a step further than the authors, since we have an EEG that never had any.

# %%
never = xr.concat(
    [
        attenuation_correction(study.matrices("meg", f), eeg, alpha=alpha)
        for f, eeg in zip(carriers, same_brain, strict=True)
    ],
    "frequency",
).assign_coords(frequency=carriers)
versions = {"never any muscle": never, "cleaned": cleaned, "muscle left in": with_muscle}

# %% tags=["remove-input"]
rows = [
    "| Carrier | EEG | Its reliability | Seeds that pass | Pooled similarity |",
    "|---" * 5 + "|",
]
for f in cleaned.frequency.sel(above).values:
    for name, result in versions.items():
        r = result.sel(frequency=f)
        pooled = f"{r.pooled:.2f} ({r.pooled_lower:.2f} to {r.pooled_upper:.2f})"
        rows.append(
            f"| {f:.0f} Hz | {name} | {r.reliability_b.mean():.3f} | {int(r.n_reliable)} | "
            f"{pooled if r.pooled.notnull() else 'cannot tell'} |"
        )
say("\n".join(rows))

# %% tags=["remove-input"]
gamma = {name: float(result.corrected.sel(above).mean()) for name, result in versions.items()}
record(
    gamma_drop=in_band - gamma["cleaned"],
    muscle_drop=gamma["cleaned"] - gamma["muscle left in"],
    above_32=gamma,
    measures=paper.measures(study.summaries()),
)
say(
    "By the paper's measure, the mean over all reliable seeds above 32 Hz, the similarity is "
    f"**{gamma['never any muscle']:.2f}** for EEG that never had muscle, "
    f"**{gamma['cleaned']:.2f}** after cleaning and **{gamma['muscle left in']:.2f}** with the "
    "muscle left in."
)

# %% [markdown]
# Leaving the muscle in lets *more* seeds pass, and makes the EEG less like the MEG. That is the
# paper's order, though our intervals overlap. The extra control changes the story, however. EEG
# that never had muscle does no better than cleaned EEG. So in our cohort, the drop that remains
# after cleaning cannot be blamed on muscle in the EEG. It may be blur again, or muscle in the MEG.
# The authors had more evidence for their reading, from skewness and hubs, which our cleaned EEG
# lacks.
#
# At the highest carrier we planted no rhythm, and yet with the muscle left in there is a reliable
# pattern, on which the modalities partly agree. The degree shows what it is.

# %% tags=["hide-input"]
top = size.frequencies[-1]
stacks = {
    "EEG, never any muscle": same_brain[-1],
    "EEG, cleaned": study.matrices("eeg", top),
    "EEG, muscle left in": study.matrices("eeg", top, muscle=True),
    "MEG, cleaned": study.matrices("meg", top),
}
panels = {
    title: 100 * np.mean([degree(strongest_edges(matrix)) for matrix in stack], axis=0)
    for title, stack in stacks.items()
}
fig = brain_maps(panels, grid, f"Degree at {top:.0f} Hz (%)", columns=2)
show(fig, "With muscle left in, EEG has hubs at the forehead and temples. So does the MEG.")

# %% [markdown]
# With the muscle left in, EEG's hubs lie behind the forehead and the temples, as in the paper's
# Figure 7. Our MEG has them too: its muscle is too faint for our rules to recognise a component,
# but not too faint to correlate. An artefact that both modalities share counts as agreement.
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
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Two methods measure the same pattern. The noise of the first has the same standard deviation as
# the pattern, and that of the second twice as much. Use {eq}`pattern-reliability` and
# {eq}`attenuation-correction` to predict their raw similarity, and store it as `predicted`.
# ```

# %% tags=["solution"]
predicted = np.sqrt(1 / (1 + 1**2) * 1 / (1 + 2**2))

# %% [markdown] tags=["solution"]
# The reliabilities are 1/2 and 1/5, so perfect agreement shows as about 0.32.

# %% tags=["check"]
with self_check():
    measured = attenuation_correction(*toy(similarity=1, noise=1)).between.mean()
    assert abs(predicted - measured) < 0.02, "Reliability is a ratio of variances."

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Correct `toy(0.6, 1, n_subjects)` for groups of 4 and of 16. Store the two mean widths of the
# seeds' intervals as `widths`. Does the raw similarity change too?
# ```

# %% tags=["solution"]
groups = [attenuation_correction(*toy(0.6, 1, n_subjects)) for n_subjects in (4, 16)]
widths = [float((each.upper - each.lower).mean()) for each in groups]
print("widths", np.round(widths, 2), "raw", np.round([each.between.mean() for each in groups], 2))

# %% [markdown] tags=["solution"]
# More people make the three correlations more precise, but no larger. Only a better recording of
# each person raises the reliability.

# %% tags=["check"]
with self_check():
    assert widths[0] > 2 * widths[1] > 0, (
        "Four times the people should at least halve the interval."
    )

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Simultaneous recordings share each person's own quirks. Take `toy(0.6, 0.5)`, and add one and the
# same array of unit noise to both stacks. Store its correction as `quirky`. Then put
# `quirky.same_subject` in place of `quirky.between` in {eq}`attenuation-correction`, and store the
# mean as `wrong`.
# ```

# %% tags=["solution"]
a, b = toy(0.6, 0.5)
quirks = rng.standard_normal(a.shape)
quirky = attenuation_correction(a + quirks, b + quirks)
wrong = float((quirky.same_subject / np.sqrt(quirky.reliability_a * quirky.reliability_b)).mean())
print(f"different people {quirky.average:.2f}, the same person {wrong:.2f}")

# %% [markdown] tags=["solution"]
# The quirks now count as signal above the line, and as noise below it. All three correlations must
# treat the same things as noise.

# %% tags=["check"]
with self_check():
    assert abs(quirky.average - 0.6) < 0.05 and wrong > 1, "Add the same noise to both stacks."

# %% [markdown]
# ## What to remember
#
# - A correlation between two noisy measurements means little until you know how well each
#   correlates with itself.
# - Dividing by the reliabilities recovers the true similarity, whether that is 1 or not. It fails
#   when they are near zero, so count the seeds that pass and give an interval.
# - From 8 to 32 Hz, simulated MEG and EEG show nearly the same patterns, as the paper's did.
# - The correction removes what is random. Muscle and blur are not.
#
# ## References
#
# ```{footbibliography}
# ```
