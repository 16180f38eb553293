# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   meegfc:
#     data: [eegmmidb]
# ---

# %% [markdown]
# # Comparing two conditions
#
# Most studies ask whether coupling *differs*: between patients and controls, before and after a
# drug, or with the eyes closed and open. The test itself is the easy part. The hard part is that
# whatever changes coupling usually changes power too, and a louder rhythm *looks* better coupled
# even if nothing else has changed. We first watch that happen in a simulation, and then put the
# question to real people.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to take a folder of recordings to a contrast, to test thousands of connections
# at once, and to ask how much of a difference is power.
#
# **You need** {doc}`your_recording` and {doc}`../hipp2012/hubs`. **It takes** about 45 minutes.
# The first part is simulated. The second uses the EEGMMIDB data set
# {footcite:p}`schalk2004,goldberger2000` under the ODC-By 1.0 licence.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"  # "quick" takes six people, and fewer repeats

# %% tags=["hide-input"]
import itertools
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import meegfc_data
from meegfc import InputError, analyze_study, orthogonalized_correlation, record, to_connectivity
from meegfc.networks import compare_conditions
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    WIDTH,
    brain_maps,
    draw_edges,
    expect,
    frequency_axis,
    mean_and_error,
    progress,
    say,
    self_check,
    show,
    use_style,
)
from meegfc.simulation import complex_noise

use_style()
rng = np.random.default_rng(seed)

# %% [markdown]
# ## Louder looks better coupled
#
# Here is a *simulated* person with four sources. Each has a rhythm that waxes and wanes, partly
# with the others and partly by itself. The `coupling` is the share that they have in common. On top
# of every source lies noise of its own, as the rest of the brain would add.


# %%
def simulate(loudness_db, coupling=0.5, n_windows=400):
    """One person's correlations (1, 4, 4) and power (1, 4), as if at one carrier."""
    shared, own = rng.standard_normal(n_windows), rng.standard_normal((4, n_windows))
    swell = np.exp(0.5 * (np.sqrt(coupling) * shared + np.sqrt(1 - coupling) * own))
    rhythm = 10 ** (loudness_db / 20) * swell * complex_noise(rng, own.shape)
    z = rhythm + complex_noise(rng, own.shape)
    power_db = 10 * np.log10(np.mean(np.abs(z) ** 2, axis=1))
    return orthogonalized_correlation(z)[None], power_db[None]


levels = np.arange(-15, 21, 5)
measured = np.array([[np.nanmean(simulate(level)[0]) for level in levels] for _ in range(30)])

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.8))
mean_and_error(ax, levels, measured, color=INK, marker="o")
ax.set(xlabel="Loudness of the rhythm against the noise (dB)", ylabel="Measured correlation")
show(
    fig,
    "With the true coupling fixed, the measured correlation rises with the rhythm's power.",
    caption="**The true coupling is the same at every point.** The mean of 30 simulated people, in "
    "a band of one standard error. At 0 dB, the rhythm is about as strong as the noise.",
)
curve = measured.mean(axis=0)
expect(curve[0] + 0.03 < curve[3] < curve[-1] - 0.03, "the correlation rises with loudness")

# %% [markdown]
# Noise dilutes a quiet rhythm's envelope, so the correlation that we *measure* follows its power.
# Any condition that raises a rhythm moves us to the right along this curve.
#
# ## Testing every edge
#
# Here is a simulated study in which each person is recorded twice. In condition A the rhythm is
# 10 dB louder than in B, and the coupling is the same. Each person gives a difference at each of
# the six **edges**, the connections between pairs of the four sources.


# %%
def study(louder_db, more_coupling, n_people=14):
    """Each person's correlations in A and in B, and then their power in A and in B."""
    usual = rng.normal(0, 3, n_people)  # people differ in loudness, and so do their sessions
    a = [simulate(rng.normal(each + louder_db, 3), 0.5 + more_coupling) for each in usual]
    b = [simulate(rng.normal(each, 3)) for each in usual]
    r_a, power_a = zip(*a, strict=True)
    r_b, power_b = zip(*b, strict=True)
    return np.array(r_a), np.array(r_b), np.array(power_a), np.array(power_b)


example = study(louder_db=10, more_coupling=0)
i, j = np.triu_indices(4, 1)
d = (example[0] - example[1])[:, 0, i, j]  # (person, edge)

# %% [markdown]
# If the conditions did not matter, we could swap them in any person, which flips the sign of all
# that person's differences. So we flip signs in every possible way, and each time note the
# *largest* t of any edge. An edge is significant if its own t beats 95% of those maxima. This
# **maximum statistic** allows for all the edges at once, however they depend on one another.

# %%
signs = np.array(list(itertools.product([1, -1], repeat=len(d))))  # (way, person)
flipped = signs[:, :, None] * d  # (way, person, edge)
t = np.abs(flipped.mean(axis=1)) / flipped.std(axis=1, ddof=1) * np.sqrt(len(d))
observed, maxima = t[0], t.max(axis=1)  # the first way flips nobody
by_hand = [np.mean(maxima >= each) for each in observed]

result = compare_conditions(*example, paired=True)
assert np.allclose(by_hand, result.correlation_pvalue.values[0, i, j], atol=0.002)

# %% tags=["hide-input"]
bar = np.quantile(maxima, 0.95)
fig, ax = plt.subplots(figsize=(WIDTH, 2.6))
counts, _, _ = ax.hist(maxima, bins=50, color=COLOURS["null"], label="largest t of each flip")
ax.axvline(bar, color=INK, ls="--", lw=1, label="95% of those")
heights = np.linspace(0.15, 0.5, len(observed)) * counts.max()
ax.plot(observed, heights, "o", color=INK, ms=6, label="the six edges")
least_p = min(by_hand)
outcome = "significant" if least_p <= 0.05 else "not significant"
at = observed.max(), heights[observed.argmax()]
ax.annotate(f"p = {least_p:.3g}, {outcome}", at, (8, 0), textcoords="offset points", va="center")
ax.set(xlabel="Size of t", ylabel="Ways to flip the signs")
ax.legend(loc="upper right", frameon=True)  # or its dot looks like a seventh edge
show(
    fig,
    "A histogram of the largest t under sign flips, with the six observed values marked.",
    caption="**What chance can do, and what we found.** One simulated study. A dot to the right of "
    "the dashed line is a significant edge. The dots' heights mean nothing.",
)
expect((d.mean(axis=0) > 0).all(), "all six edges are higher in A")
expect(abs(observed.max() / bar - 1) < 0.1, "the strongest edge lies at about the line")

# %% tags=["remove-input"]
say(
    "We planted no difference in coupling, and yet every edge is higher in A. The strongest "
    f"{'just crosses' if least_p <= 0.05 else 'just misses'} the line, with p = {least_p:.3g}. "
    "When an edge crosses it, the test is not at fault, since the measured correlations do differ. "
    "It has answered another question than ours."
)

# %% [markdown]
# `compare_conditions` therefore tests twice. The second time, it first predicts each person's
# change at an edge from their change of power at its two ends, and tests what is left over. This is
# the **adjusted** test. Let us run many studies in four worlds.

# %%
worlds = {"Nothing": (0, 0), "Power alone": (6, 0), "Coupling alone": (0, 0.4), "Both": (6, 0.4)}
n_studies = 20 if scale == "quick" else 100
rates = {}
for name, world in worlds.items():
    results = [
        compare_conditions(*study(*world), paired=True, n_permutations=500)
        for _ in progress(range(n_studies), name)
    ]
    rates[name] = {
        "plain test": np.mean([each.correlation_pvalue.min() <= 0.05 for each in results]),
        "adjusted test": np.mean([each.adjusted_pvalue.min() <= 0.05 for each in results]),
    }
rates = pd.DataFrame(rates).T.rename_axis("What differs")
rates.map("{:.0%}".format)

# %% tags=["remove-input"]
record(rates=rates.to_dict())
plain, adjusted = rates["plain test"], rates["adjusted test"]
say(
    f"These are the shares of {n_studies} studies that find a difference in coupling. Power alone "
    f"fools the plain test in **{plain['Power alone']:.0%}** of them, and the adjusted test in "
    f"**{adjusted['Power alone']:.0%}**. When only coupling differs, adjusting does no harm "
    f"({adjusted['Coupling alone']:.0%} against {plain['Coupling alone']:.0%}). It can even help, "
    "by removing the scatter from sessions that happen to be louder or quieter, though much of a "
    "gap between two such shares can be luck.\n\n"
    "The price is in the last row. When power changes too, the adjusted test finds the true change "
    f"of coupling in only **{adjusted['Both']:.0%}** of studies, because power gets the credit."
)
expect(plain["Power alone"] > 0.2 and adjusted["Power alone"] < 0.12, "adjusting removes the bias")
expect(adjusted["Both"] < 0.15 and adjusted["Coupling alone"] > 0.5, "adjusting has a price")
expect(adjusted["Coupling alone"] > plain["Coupling alone"] - 0.1, "no harm if power stays put")

# %% [markdown]
# So a difference that survives the adjustment is good evidence. One that does not is *undecided*.
#
# ## Eyes closed against eyes open
#
# Now for real people, each of whom sat for a minute with open eyes and a minute with closed ones.
# The files do not say who is who, so we write a **design table**, with a row for each recording.
# Without it, 28 files would count as 28 people. A data set in the standard layout BIDS needs no
# table.

# %%
files = meegfc_data.recordings("eegmmidb")[: 12 if scale == "quick" else None]
design = pd.DataFrame({"file": [file.name for file in files]})
design["person"] = design.file.str[:4]
design["eyes"] = np.where(design.file.str.contains("R01"), "open", "closed")
design.head(4)

# %% [markdown]
# `analyze_study` cleans every recording, and computes the coupling between the 82 parcels of an
# atlas. Blinks cost the open eyes more data, and a beamformer's output depends on how much it had.
# So for the contrast, every recording is cut to the same number of wavelet windows. In a terminal,
# the command is
#
# ```console
# $ meegfc analyze data/ --out results --design design.csv --atlas aal --contrast eyes=closed,open
# ```
#
# To save time, we add `--freqs 5.7,8,11.3,16,22.6 --spacing 40`. In Python, that is:

# %%
carriers = [5.7, 8, 11.3, 16, 22.6]
options = {"atlas": "aal", "freqs": carriers, "spacing": 40}
with TemporaryDirectory(ignore_cleanup_errors=True) as folder, warnings.catch_warnings():
    warnings.filterwarnings("ignore", "With .* people")  # we say so below if they are too few
    table = Path(folder, "design.csv")
    design.to_csv(table, index=False, encoding="utf-8")
    found = analyze_study(files, out=folder, design=table, contrast="eyes=closed,open", **options)
contrast = found["contrast"].sel(modality="eeg")
loudest = contrast.power_difference.mean("parcel").idxmax()  # the carrier that gains most power
alpha = contrast.sel(frequency=loudest)

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.8))
labels = {"mean_power": "Power (dB)", "mean_correlation": "Orthogonalised correlation"}
for ax, (name, label) in zip(axes, labels.items(), strict=True):
    change = contrast[name].sel(level="closed") - contrast[name].sel(level="open")
    ax.plot(carriers, change.T, color=GREY, lw=0.6)
    mean_and_error(ax, carriers, change, color=INK, marker="o")
    ax.axhline(0, color=INK, lw=0.6)
    ax.set(title=label, ylabel="Closed minus open")
    frequency_axis(ax)
    ax.set_xticks(carriers, [f"{each:g}" for each in carriers])
show(
    fig,
    "Each person's change in mean power and in mean coupling. Both rise most in the alpha band.",
    caption="**Closing the eyes raises power and measured coupling together.** Means over the "
    "brain, in real EEG. Grey lines are people, and black is their mean with its standard error.",
)

# %% tags=["remove-input"]
n_louder = int(((alpha.power_pvalue <= 0.05) & (alpha.power_difference > 0)).sum())
record(n_people=contrast.n_people, parcels_louder=n_louder, loudest_carrier=alpha.frequency.item())
say(
    f"In these {contrast.n_people} people, power rises most at {alpha.frequency:.3g} Hz, "
    f"by **{alpha.power_difference.mean():.1f} dB** over the brain, and significantly in "
    f"**{n_louder} of 82** parcels. At that carrier, the mean correlation changes by "
    f"{alpha.correlation_difference.mean():+.3f}."
    + (" So few people cannot give a small p-value." if contrast.smallest_p > 0.01 else "")
)
rise = contrast.correlation_difference.mean(["parcel_seed", "parcel"])
expect(8 <= alpha.frequency <= 13 and alpha.power_difference.mean() > 1, "alpha power rises most")
expect(rise.idxmax() == alpha.frequency and rise.max() > 0.01, "coupling rises along with power")

# %% tags=["hide-input"]
centres = np.column_stack([alpha.parcel_x, alpha.parcel_y, alpha.parcel_z])
title = f"Power at {alpha.frequency:.3g} Hz"
show(
    brain_maps({title: alpha.power_difference}, centres, "Closed minus open (dB)"),
    "Three views of a brain, brightest at the back.",
    caption="**Power rises most at the back of the brain.** The mean over the real people, seen "
    "from the left, from above and from the right.",
)
expect(alpha.parcel_y[alpha.power_difference.argmax("parcel")] < -60, "the back gains most power")

# %% [markdown]
# ## A network differs, and power may be why
#
# The maximum statistic is stern: an edge must stand out among 16,605, counting all five carriers. A
# weak change that is spread over many edges slips through. The **network-based statistic**
# {footcite:p}`zalesky2010` looks for just that. It marks every edge that passes a lenient test,
# joins those that share a parcel into networks, and adds up how far each network's edges exceed the
# threshold. As before, each flip of the signs gives its largest network, and a significant one must
# beat 95% of those. That is a verdict on the network as a whole, and on none of its edges.

# %%
tests = {
    "single edges": "correlation_pvalue",
    "networks": "network_pvalue",
    "single edges, adjusted": "adjusted_pvalue",
    "networks, adjusted": "adjusted_network_pvalue",
}
least = {title: contrast[name].min().item() for title, name in tests.items()}
pd.DataFrame({"smallest p": least}).round(3)

# %% tags=["hide-input"]
strongest = contrast.sel(frequency=contrast.network_pvalue.min(["parcel_seed", "parcel"]).idxmin())
fig, axes = plt.subplots(1, 2, figsize=(5.2, 3.2))
upper = np.triu_indices(82, 1)
is_higher = strongest.correlation_difference.values[upper] > 0
panels = {"As measured": "network_pvalue", "Adjusted for power": "adjusted_network_pvalue"}
for ax, (title, name) in zip(axes, panels.items(), strict=True):
    passes = strongest[name].values[upper] <= 0.05
    draw_edges(ax, passes & is_higher, COLOURS["eyes closed"])
    draw_edges(ax, passes & ~is_higher, COLOURS["eyes open"])
    ax.set_title(f"{title}:\n{passes.sum()} edges", loc="center")
    expect(is_higher[passes].all(), "every significant edge is higher with closed eyes")
show(
    fig,
    "A network of edges, seen from above. After adjusting for power, none is left.",
    caption=f"**The significant network at {strongest.frequency:.3g} Hz, before and after "
    "adjusting for power.** Real EEG, seen from above. Dots are parcels, and dark lines join those "
    "that are better coupled with closed eyes.",
)

# %% tags=["remove-input"]
record(smallest_pvalues=least)
survives = min(least["single edges, adjusted"], least["networks, adjusted"]) <= 0.05
differs = min(least["single edges"], least["networks"]) <= 0.05
verdict = "So these recordings show a change of power, and no clear change of coupling."
if differs:
    verdict = "So coupling as we measure it does differ, and " + (
        "some of that is more than power explains."
        if survives
        else "power could explain all of it. Whether the true coupling differs is undecided."
    )
say(
    f"The best network has p = **{least['networks']:.2g}**, where the best single edge has "
    f"{least['single edges']:.2g}. After adjusting for power, the best network has "
    f"p = **{least['networks, adjusted']:.2g}**. {verdict}"
)
expect(least["networks"] <= 0.05 and not survives, "a network differs, until we adjust for power")

# %% [markdown]
# These results can go on to other tools. `analyze_study` writes every person's edges to
# `edges.csv`, for R or JASP, and `to_connectivity` hands a matrix to the package mne-connectivity.
# That package is not installed on Macs before macOS 15, so there we skip this step.

# %%
closed_eyes = found["group"].sel(condition="closed")
try:
    closed = to_connectivity(closed_eyes)
    print(closed.names[:2], closed.get_data("dense").shape)
except InputError as reason:
    print("Skipped:", reason)

# %% [markdown]
# ## Where it breaks
#
# The adjustment fits a straight line, and the curve in our first figure bends. With a large change
# of power in many people, some of the bend is left, and can pass for coupling. Movement, muscle
# and the number of good electrodes ({doc}`how_many_electrodes`) can also differ between conditions,
# and none of these tests knows of them. And a minute is
# short: one person's connectome is then mostly noise, so finding nothing says little.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# A drug raises both alpha power and alpha coupling. After adjusting for power, no difference is
# left. What may you conclude?
#
# - [x] Power could explain the difference.
#   > And no more. The true coupling may or may not have changed.
# - [ ] The drug changes power, and leaves the true coupling as it was.
#   > In our world "Both", coupling did change, and the adjusted test nearly always missed it.
# - [ ] The first test gave a false alarm by chance.
#   > The measured correlation may really differ, and do so again in every repeat of the study.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# A significant network includes the edge between two visual parcels. What may you say of that edge?
#
# - [ ] It differs, with the p-value of its network.
#   > That p-value belongs to the network's total size. Chance edges join a network too.
# - [ ] It does not differ, unless it also passes the maximum statistic.
#   > That test misses most weak changes. To fail it is no evidence of equality.
# - [x] Only that it belongs to a set that differs somewhere.
#   > The network's greater sensitivity is paid for by not knowing which edges matter.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# A pilot study has five people in both conditions, and an enormous effect. What is the smallest
# p-value that flipping signs can give it? The test is two-sided. Store your answer as `smallest`.
# ```

# %% tags=["solution"]
smallest = 2 / 2**5

# %% [markdown] tags=["solution"]
# Of the 32 ways to flip five signs, two are as extreme as the data: flipping nobody, and flipping
# everybody. No such study can reach 0.05, whatever it finds.

# %% tags=["check"]
with self_check():
    pilot = compare_conditions(*study(20, 0, n_people=5), paired=True)
    assert np.isclose(smallest, pilot.smallest_p, atol=0.003), "How many flips tie with the data?"

# %% [markdown]
# ```{admonition} Exercise 2: analyse
# :class: exercise
# If power drives the real result, those who gain most power should gain most coupling.
# `alpha.mean_power` and `alpha.mean_correlation` hold each person's values, with a `level` of
# `"closed"` or `"open"`. Store the changes on closing the eyes as `louder` and `tighter`, and plot
# one against the other. Store their correlation as `together`. Does it settle the matter?
# ```

# %% tags=["solution"]
louder = alpha.mean_power.sel(level="closed") - alpha.mean_power.sel(level="open")
tighter = alpha.mean_correlation.sel(level="closed") - alpha.mean_correlation.sel(level="open")
together = np.corrcoef(louder, tighter)[0, 1]

fig, ax = plt.subplots(figsize=(5.2, 2.8))
ax.plot(louder, tighter, "o", color=COLOURS["eeg"], ms=6)
ax.axhline(0, color=INK, lw=0.6)
ax.set(xlabel="Change in power (dB)", ylabel="Change in correlation", xlim=(0, None))
ax.set_title(f"r = {together:.2f}")
show(
    fig,
    "A loose cloud of points that rises a little, all of them with a gain in power.",
    caption="**Closed minus open, in the alpha band.** Each dot is one real person.",
)

# %% tags=["solution", "remove-input"]
expect(0.1 < together < 0.5 and (louder > 0).all(), "all gain power, and the cloud rises a little")

# %% [markdown] tags=["solution"]
# No. The cloud leans the expected way, but so few people could do that by chance. And everyone
# gained power, so nobody shows what closing the eyes does without it.

# %% tags=["check"]
with self_check():
    assert len(louder) == len(tighter) == contrast.n_people, "Subtract within each person."
    for yours, ours in (louder, alpha.power_difference), (tighter, alpha.correlation_difference):
        assert np.isclose(np.mean(yours), ours.mean(), rtol=0.05), "Take closed minus open."
    slope, _ = np.polyfit(louder, tighter, 1)
    assert abs(together - slope * np.std(louder) / np.std(tighter)) < 0.01, "Use Pearson's r."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Count every person three times, as if three copies of each file were different people. Do so in 30
# studies in which nothing differs, and store the share that find an edge as `inflated`.
# ```

# %% tags=["solution"]
alarms = []
for _ in range(30):
    tripled = [np.repeat(values, 3, axis=0) for values in study(0, 0)]
    outcome = compare_conditions(*tripled, paired=True, n_permutations=500)
    alarms.append(outcome.correlation_pvalue.min() <= 0.05)
inflated = np.mean(alarms)
print(f"{inflated:.0%}")

# %% [markdown] tags=["solution"]
# The test believes that it has 42 independent people. Runs of one person are not copies, but they
# share that person's quirks, so they must be averaged before any test.

# %% tags=["check"]
with self_check():
    assert inflated > 0.2, "Repeat each person along the first axis."

# %% [markdown]
# ## What to remember
#
# - Count people, and not files. Give both conditions the same amount of data.
# - The maximum statistic finds strong single edges, and the network-based statistic finds weak,
#   widespread changes.
# - A change of power alone changes measured coupling. Show power beside coupling, and test again
#   after adjusting for it.
#
# {doc}`../manual/studies` describes the design table and the result files.
#
# ## References
#
# ```{footbibliography}
# ```
