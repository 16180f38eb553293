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
# **You will learn** to take a folder of recordings to a contrast, to test thousands of edges at
# once, and to ask how much of a difference is power.
#
# **You need** {doc}`your_recording` and {doc}`../hipp2012/hubs`. **It takes** about 45 minutes.
# The first part is simulated. The second uses the EEGMMIDB data set
# {footcite:p}`schalk2004,goldberger2000` under the ODC-By 1.0 licence.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"  # "quick" takes six people, and fewer repeats

# %% tags=["hide-input"]
import tempfile
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import meegfc_data
from meegfc import analyze_study, orthogonalized_correlation, record, to_connectivity
from meegfc.networks import compare_conditions
from meegfc.plots import (
    GREY,
    INK,
    SKY,
    WIDTH,
    brain_maps,
    draw_edges,
    frequency_axis,
    mean_and_error,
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
    """The correlations (1, 4, 4) and the power (1, 4), as if at one carrier."""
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
show(fig, "With the true coupling fixed, the measured correlation rises with the rhythm's power.")

# %% [markdown]
# The true coupling is the same at every point. But noise dilutes a quiet rhythm's envelope, so the
# correlation that we *measure* follows its power. Any condition that raises a rhythm moves us to
# the right along this curve.
#
# ## Testing every edge
#
# Suppose that each person was recorded in both conditions, so that each gives a difference at every
# edge. If the conditions did not matter, we could swap them in any person, which flips the sign of
# all that person's differences. So we flip signs in every possible way, and each time note the
# *largest* t of any edge. An edge is significant if its own t beats 95% of those maxima. This
# **maximum statistic** allows for all the edges at once, however they depend on one another.


# %%
def study(louder_db, more_coupling, n_people=14):
    """People differ in loudness, and so do their sessions. A differs from B as we say."""
    usual = rng.normal(0, 3, n_people)
    a = [simulate(rng.normal(each + louder_db, 3), 0.5 + more_coupling) for each in usual]
    b = [simulate(rng.normal(each, 3)) for each in usual]
    (r_a, power_a), (r_b, power_b) = (map(np.array, zip(*side, strict=True)) for side in (a, b))
    return r_a, r_b, power_a, power_b


example = study(louder_db=10, more_coupling=0)
i, j = np.triu_indices(4, 1)
d = (example[0] - example[1])[:, 0, i, j]  # (person, edge)
signs = 1 - 2 * (np.arange(2 ** len(d))[:, None] >> np.arange(len(d)) & 1)
flipped = signs[:, :, None] * d
t = np.abs(flipped.mean(axis=1)) / flipped.std(axis=1, ddof=1) * np.sqrt(len(d))
by_hand = np.mean(t.max(axis=1)[:, None] >= t[0], axis=0)  # the first row flips nobody

result = compare_conditions(*example, paired=True)
assert np.allclose(by_hand, result.correlation_pvalue.values[0, i, j], atol=0.002)
print("A minus B at the six edges:", d.mean(axis=0).round(3))
print("Their corrected p-values:  ", by_hand.round(3))

# %% [markdown]
# We planted no difference in coupling, and yet the edges are higher in A. When one of them passes,
# the test is not at fault, since the measured correlations do differ. It has answered another
# question than ours. `compare_conditions` therefore tests twice.
# The second time, it first fits each edge by the power at its two ends, over people, and tests what
# the fit leaves. This is the **adjusted** test. Let us run many studies in four worlds.

# %%
worlds = {"Nothing": (0, 0), "Power alone": (6, 0), "Coupling alone": (0, 0.4), "Both": (6, 0.4)}
n_studies = 20 if scale == "quick" else 100
rates = {}
for name, world in worlds.items():
    results = [
        compare_conditions(*study(*world), paired=True, n_permutations=500)
        for _ in range(n_studies)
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
    f"**{adjusted['Power alone']:.0%}**. The adjustment has a price. It finds a true change of "
    f"coupling in {adjusted['Coupling alone']:.0%} of studies when power stays put, but in only "
    f"{adjusted['Both']:.0%} when power changes too, because power gets the credit for whatever "
    "goes along with it."
)

# %% [markdown]
# So a difference that survives the adjustment is good evidence. One that does not is *undecided*.
#
# ## Eyes closed against eyes open
#
# Now for real people, each of whom sat for a minute with open eyes and a minute with closed ones.
# The files do not say who is who, so we write a **design table**, with a row for each recording.
# Without it, 28 files would count as 28 people. A BIDS data set needs no table.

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
# the same work is
#
# ```console
# $ meegfc analyze data/ --out results --design design.csv --atlas aal --contrast eyes=closed,open
# ```

# %%
carriers = [5.7, 8, 11.3, 16, 22.6]
with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
    warnings.filterwarnings("ignore", "With .* people")  # we say so below if they are too few
    design.to_csv(table := Path(folder, "design.csv"), index=False)
    options = {"atlas": "aal", "freqs": carriers, "spacing": 40}
    found = analyze_study(files, out=folder, design=table, contrast="eyes=closed,open", **options)
contrast = found["contrast"].sel(modality="eeg")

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
show(fig, "Each person's change in mean power and in mean coupling, by carrier.")

# %% tags=["remove-input"]
alpha = contrast.sel(frequency=contrast.power_difference.mean("parcel").idxmax())
n_louder = int(((alpha.power_pvalue <= 0.05) & (alpha.power_difference > 0)).sum())
record(n_people=contrast.n_people, parcels_louder=n_louder, loudest_carrier=alpha.frequency.item())
say(
    f"Grey lines are the {contrast.n_people} people. Power rises most at {alpha.frequency:.3g} Hz, "
    f"by **{alpha.power_difference.mean():.1f} dB** over the brain, and significantly in "
    f"**{n_louder} of 82** parcels. There, the mean correlation changes by "
    f"{alpha.correlation_difference.mean():+.3f}. With so many people, the smallest possible "
    f"p-value is {contrast.smallest_p:.1g}."
)

# %% [markdown]
# ## Single edges, or networks?
#
# The maximum statistic is stern: an edge must stand out among all 16,605, at five carriers. A weak
# change that is spread over many edges slips through. The **network-based statistic**
# {footcite:p}`zalesky2010` looks for just that. It marks every edge that passes a lenient test,
# joins those that share a parcel into networks, and adds up how far each network's edges exceed the
# threshold. A network is significant if it is larger than the largest of 95% of the sign flips.
# That is a verdict on the network as a whole, and on none of its edges.

# %%
tests = {
    "single edges": "correlation_pvalue",
    "networks": "network_pvalue",
    "single edges, adjusted": "adjusted_pvalue",
    "networks, adjusted": "adjusted_network_pvalue",
}
passing = {
    title: (contrast[name] <= 0.05).sum(["parcel_seed", "parcel"]) // 2
    for title, name in tests.items()
}
passing = pd.DataFrame(passing, index=pd.Index(carriers, name="Edges that pass, at Hz"))
passing

# %% tags=["hide-input"]
centres = np.column_stack([alpha.parcel_x, alpha.parcel_y, alpha.parcel_z])
title = f"Power at {alpha.frequency:.3g} Hz"
fig = brain_maps({title: alpha.power_difference}, centres, "Closed minus open (dB)")
show(fig, "Power rises most at the back of the brain.")

strongest = contrast.sel(frequency=contrast.network_pvalue.min(["parcel_seed", "parcel"]).idxmin())
fig, axes = plt.subplots(1, 2, figsize=(5.2, 3))
upper = np.triu_indices(82, 1)
for ax, name in zip(axes, ("networks", "networks, adjusted"), strict=True):
    passes = strongest[tests[name]].values[upper] <= 0.05
    is_higher = strongest.correlation_difference.values[upper] > 0
    draw_edges(ax, passes & is_higher, INK)
    draw_edges(ax, passes & ~is_higher, SKY)
    ax.set_title(f"{name.capitalize()}, {strongest.frequency:.3g} Hz", loc="center")
show(fig, "The significant networks from above, before and after adjusting for power.")

# %% tags=["remove-input"]
least = {title: contrast[name].min().item() for title, name in tests.items()}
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
    "Black edges are higher with closed eyes, and blue ones lower. The best network has "
    f"p = **{least['networks']:.2g}**, and the best single edge p = {least['single edges']:.2g}. "
    f"After adjusting for power, these become **{least['networks, adjusted']:.2g}** and "
    f"{least['single edges, adjusted']:.2g}. {verdict}"
)

# %% [markdown]
# Any of these matrices can go on to other tools. `analyze_study` also writes every person's edges
# to `edges.csv`, for R or JASP.

# %%
closed = to_connectivity(found["group"].sel(condition="closed"))
closed.names[:3], closed.get_data("dense").shape

# %% [markdown]
# ## Where it breaks
#
# The adjustment fits a straight line, and the curve in our first figure bends. With a large change
# of power in many people, some of the bend is left, and can pass for coupling. Power is also not
# the only thing that differs between conditions. So can movement, muscle and the number of good
# electrodes ({doc}`how_many_electrodes`), and none of these tests knows of them. And a minute is
# short: one person's connectome is then mostly noise, so finding nothing says little.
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
    assert smallest == compare_conditions(*study(20, 0, n_people=5), paired=True).smallest_p

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Suppose that people differed far more from one another. Add to each person's power one random
# offset with an SD of 10 dB, the same in both conditions of `example`. Test this with and without
# pairing, and store the results as `paired` and `unpaired`. Which still finds the change in power?
# ```

# %% tags=["solution"]
offsets = rng.normal(0, 10, (len(d), 1, 1))
varied = *example[:2], example[2] + offsets, example[3] + offsets
paired, unpaired = (compare_conditions(*varied, paired=each) for each in (True, False))
for each in paired, unpaired:
    print(
        f"{each.test}: d = {each.power_effect_size.mean():.2f}, p = {each.power_pvalue.min():.2g}"
    )

# %% [markdown] tags=["solution"]
# The difference is the same, but the yardstick is not. A paired test divides by the spread of the
# changes, from which the offsets cancel, and an unpaired one by the spread between people. The same
# goes for the effect size, so always say which you report.

# %% tags=["check"]
with self_check():
    assert np.allclose(paired.power_effect_size, result.power_effect_size, atol=1e-3), (
        "Same offsets?"
    )
    assert unpaired.power_effect_size.mean() < paired.power_effect_size.mean()

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Count every person three times, as if three copies of each file were different people. Do so in 30
# studies in which nothing differs, and store the share that find an edge as `inflated`.
# ```

# %% tags=["solution"]
tripled = ([np.repeat(each, 3, axis=0) for each in study(0, 0)] for _ in range(30))
results = [compare_conditions(*each, paired=True, n_permutations=500) for each in tripled]
inflated = np.mean([each.correlation_pvalue.min() <= 0.05 for each in results])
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
#   without it.
#
# {doc}`../manual/studies` describes the design table and the result files.
#
# ## References
#
# ```{footbibliography}
# ```
