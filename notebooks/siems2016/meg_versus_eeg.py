# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # MEG against EEG
#
# An MEG system fills a shielded room, and an EEG cap fits into a bag. If the cap could find the
# networks of the last part, any clinic could look for them. But the skull blurs EEG, and the two
# methods are sensitive to differently oriented sources. So {footcite:t}`siems2016` recorded both at
# once in eleven people, and sent both through one analysis. We do the same with eleven simulated
# people, whose networks we know.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** why the size of a correlation cannot rank two methods, and how to compare
# their patterns instead.
#
# **You need** {doc}`../hipp2012/orthogonalization` and {doc}`../foundations/cleaning`.
# **It takes** about an hour. All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats
from scipy.spatial.distance import cdist

from meegfc import record
from meegfc.head import template
from meegfc.networks import degree, strongest_edges
from meegfc.plots import (
    COLOURS,
    INK,
    WIDTH,
    brain_maps,
    expect,
    frequency_axis,
    mean_and_error,
    say,
    self_check,
    show,
    use_style,
)
from meegfc.simulation import blueprint
from meegfc.stats import group_map, standardize
from meegfc.studies import hipp2012
from meegfc.studies import siems2016 as paper

use_style()

# %% [markdown]
# ## One brain, two recordings
#
# MEG and EEG are two {term}`modalities <modality>`, or ways of recording. A fair comparison treats
# them alike, except where physics forbids it. Each simulated subject arrives as two recordings,
# full of blinks, heartbeats, muscle and mains noise. We align their clocks by *triggers*, pulses
# sent to both systems at once, and clean each with ICA. Then both go through the same wavelets,
# beamformer and orthogonalised correlation.
#
# The main difference is the head model. Magnetic fields pass the skull almost undisturbed, so for
# MEG's 274 sensors (the paper has 275) one shell will do. The currents that reach EEG's 64
# electrodes depend on every tissue on their way. So its model has five: white matter, grey matter,
# the fluid around them, skull and skin.
#
# A `Study` runs all this in a minute or two, and keeps the results on disk.

# %%
size = paper.scale_of(scale)
study = paper.simulated_study(size, seed)
frequencies = np.array(size.frequencies)
band = (frequencies > 7.9) & (frequencies < 32.1)  # the carriers from 8 to 32 Hz
grid = template().grid(size.spacing)

pairs = {m: study.stack(m, "pairs") for m in paper.MODALITIES}  # (subject, carrier, sense)
brain_average = {}  # (subject, carrier)
for m in paper.MODALITIES:
    means = [np.nanmean(study.matrices(m, f), axis=(1, 2)) for f in frequencies]
    brain_average[m] = np.stack(means, axis=1)

# %% tags=["remove-input"]
record(measures=paper.measures(study.summaries()))
say(f"We have {size.n_subjects} simulated subjects, each recorded for {size.duration:.0f} s.")

# %% [markdown]
# ## Which finds the stronger correlations?
#
# That is the obvious question. We take the three sensory areas, each of which our simulation
# couples to its twin in the other hemisphere, and also the average over all pairs of sources.


# %% tags=["hide-input"]
def by_sense(axes, values):
    for ax, m in zip(axes, paper.MODALITIES, strict=True):
        for k, sense in enumerate(hipp2012.SENSES):
            mean_and_error(ax, frequencies, values[m][..., k], color=COLOURS[sense], label=sense)
        ax.axhline(0, color=INK, lw=0.6)
        ax.set_title(m.upper())
        frequency_axis(ax)


fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.2), sharey=True)
by_sense(axes, pairs)
for ax, m in zip(axes, paper.MODALITIES, strict=True):
    mean_and_error(ax, frequencies, brain_average[m], color=INK, ls="--", label="brain average")
axes[0].set_ylabel("Orthogonalised correlation")
fig.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=4, columnspacing=1)
show(
    fig,
    "MEG and EEG spectra look alike, with a peak near 11 Hz. EEG's brain average is higher.",
    caption="""**Both modalities find coupling at the same carriers** (simulated). Coloured lines
    are the correlations between twin areas, in bands of one standard error over subjects.""",
)

# %% tags=["remove-input"]
peaks = {m: frequencies[brain_average[m].mean(axis=0).argmax()] for m in paper.MODALITIES}
record(peak_octaves_from_16=max(abs(np.log2(peak / 16)) for peak in peaks.values()))
level = {m: brain_average[m][:, band].mean() for m in paper.MODALITIES}
expect(all(7.9 < peak < 23 for peak in peaks.values()), "both peak at alpha or beta")
expect(level["eeg"] > 1.1 * level["meg"], "EEG's brain average is the higher")
expect(pairs["eeg"][:, band].mean() < pairs["meg"][:, band].mean(), "its pairs are no higher")
say(
    f"The brain average peaks at {peaks['meg']:.3g} Hz in MEG and "
    f"{peaks['eeg']:.3g} Hz in EEG, among the alpha and beta rhythms that we planted. From 8 to "
    f"32 Hz it is **{level['meg']:.3f} in MEG and {level['eeg']:.3f} in EEG**."
)

# %% [markdown]
# So EEG wins? Look again at the coloured lines. On the whole, the pairs that we coupled are no
# higher in EEG. What has risen is the background. A blurred estimate hears a little of every
# network, so it correlates a little with everything. A larger average can simply mean a worse
# picture.
#
# ## Patterns, not sizes
#
# What makes a network visible is how far its connections stand out from the rest. So we measure
# each connection against the other connections of the same {term}`seed`.

# %% tags=["hide-input"]
place = np.linspace(0, 1, 200)
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 2.7))
for width, floor, line, label in (0.04, 0.02, "-", "sharp"), (0.16, 0.07, "--", "blurred"):
    profile = floor + (0.16 - floor) * np.exp(-0.5 * ((place - 0.6) / width) ** 2)
    left.plot(place, profile, line, color=INK, label=label)
    right.plot(place, (profile - profile.mean()) / profile.std(), line, color=INK)
left.set(title="As measured", ylabel="Correlation with the seed", ylim=(0, None))
right.set(title="Standardised", ylabel="z")
right.axhline(0, color=INK, lw=0.6)
left.legend(loc="upper left")
for ax in left, right:
    ax.set_xticks([0.6], ["partner"])
    ax.set_xlabel("Place in the brain")
show(
    fig,
    "Two curves with equal peaks. After standardising, the narrow one is more than twice as high.",
    caption="""**A sketch of two seed maps.** Both give the seed's partner the same correlation, and
    the blurred one has the higher average. But the partner stands out more in the sharp one, as
    the z-scores defined below show.""",
)

# %% [markdown]
# Let $c_{ji}$ be the correlation of seed $j$ with source $i$ in one subject. To **standardise** the
# seed's map is to compute
#
# $$
# z_{ji} = \frac{c_{ji} - \mu_j}{\sigma_j}
# $$ (standardised-map)
#
# Here $\mu_j$ and $\sigma_j$ are the mean and the standard deviation of that map over all sources
# but the seed itself. A subject or a method that adds a constant to every correlation, or doubles
# them all, has the same $z$.

# %%
c = study.matrices("eeg", 16)  # (subject, seed, source), with NaN where the seed meets itself
mu = np.nanmean(c, axis=2, keepdims=True)
sigma = np.nanstd(c, axis=2, keepdims=True)
z = (c - mu) / sigma

np.testing.assert_allclose(z, standardize(c), atol=1e-5)

# %% [markdown]
# Now we standardise the map of each sensory area, read off the value at its twin, and average the
# two directions.

# %% tags=["hide-input"]
z_pairs = {}
for m in paper.MODALITIES:
    maps = study.stack(m, "pair maps")  # (subject, carrier, sense, side, source)
    excess = pairs[m][..., None] - np.nanmean(maps, axis=-1)
    z_pairs[m] = np.mean(excess / np.nanstd(maps, axis=-1), axis=-1)

fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.2), sharey=True)
by_sense(axes, z_pairs)
axes[0].set_ylabel("Standardised correlation (z)")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
show(
    fig,
    "After standardising, twin areas stand out further in MEG than in EEG.",
    caption="""**The same simulated pairs, standardised.** A value of 1 means that the twin lies one
    standard deviation above the mean of the seed's map.""",
)

# %% tags=["remove-input"]
z_band = [z_pairs[m][:, band].mean(axis=(1, 2)) for m in paper.MODALITIES]
test = stats.ttest_rel(*z_band)
record(z_advantage_t=test.statistic)
expect(test.statistic > 2.3, "the twins stand out further in MEG")
say(
    f"Now MEG is clearly ahead. From 8 to 32 Hz the twins stand **{z_band[0].mean():.2f}** "
    f"standard deviations above the rest in MEG, and **{z_band[1].mean():.2f}** in EEG (paired "
    f"t = {test.statistic:.1f}, p = {test.pvalue:.1g}). The paper found the same order. Both "
    "saw the same activity, but EEG has fewer sensors, a skull in the way and a somewhat wrong "
    "head model. This comparison cannot say which matters most."
)

# %% [markdown]
# ## The main result: the same maps, with less contrast
#
# Now for whole maps, at 16 Hz and on a finer grid. We average the standardised maps over subjects,
# and colour the sources where $z$ is above zero by a t-test. With so many tests we hold the **false
# discovery rate** at 5%: of the coloured sources, we expect no more than that share to be flukes.

# %%
seed_maps = {m: study.stack(m, "maps") for m in paper.MODALITIES}  # (subject, seed, source)
mean_z, significant = {}, {}
for k, name in enumerate(paper.SEEDS):
    for m in paper.MODALITIES:
        mean_z[name, m], significant[name, m] = group_map(seed_maps[m][:, k])

# %% tags=["hide-input"]
fine = template().grid(size.map_spacing)


def partners(name, network):
    nodes = np.array(blueprint.NETWORKS[network].nodes)
    return nodes[np.linalg.norm(nodes - paper.SEEDS[name], axis=1) > 1]


def at_partners(name, network, m):
    return np.nanmean(mean_z[name, m][cdist(fine, partners(name, network)).min(axis=1) < 15])


def draw_seed(name, network):
    return brain_maps(
        {m.upper(): mean_z[name, m] for m in paper.MODALITIES},
        fine,
        "Mean z-score",
        masks={m.upper(): significant[name, m] for m in paper.MODALITIES},
        circles=paper.SEEDS[name],
        crosses=partners(name, network),
    )


show(
    draw_seed("left somatosensory", "somatosensory"),
    "MEG and EEG each colour a large patch in both hemispheres. MEG's is brighter at the twin.",
    caption="""**A seed in the left somatosensory cortex,** in the simulated group. The circle is
    the seed, and the cross the twin that we coupled to it. Grey places are not significant.""",
)
in_meg, in_eeg = (at_partners("left somatosensory", "somatosensory", m) for m in paper.MODALITIES)
expect(in_meg > in_eeg > 0.3, "both find the somatosensory twin, and MEG more clearly")

# %% [markdown]
# Both modalities find the twin, but EEG's peak is fainter and lies behind it. In the paper, EEG had
# most trouble with the auditory cortex, whose twin lies on the far side of the head. Here is ours.

# %% tags=["hide-input"]
show(
    draw_seed("left auditory", "auditory"),
    "Maps of an auditory seed. The twin on the right is clear in MEG and faint in EEG.",
    caption="**A seed in the left auditory cortex,** in the same simulated group.",
)
in_meg, in_eeg = (at_partners("left auditory", "auditory", m) for m in paper.MODALITIES)
expect(in_meg > 1.3 * in_eeg, "the auditory twin is much fainter in EEG")

# %% [markdown]
# The twin is much fainter in our EEG too. To put a number on the likeness of two maps, we correlate
# them. Besides the three sensory seeds, the paper has one in the prefrontal and one in the parietal
# cortex ({doc}`where these lie <../foundations/overview>`).


# %%
def agreement(a, b):
    """Correlation of two maps. A seed that lies on a grid point is NaN there."""
    known = np.isfinite(a + b)
    return np.corrcoef(a[known], b[known])[0, 1]


of_groups = [agreement(mean_z[name, "meg"], mean_z[name, "eeg"]) for name in paper.SEEDS]
each_map = [np.vstack(seed_maps[m]) for m in paper.MODALITIES]  # a row for each subject and seed
of_people = np.mean([agreement(a, b) for a, b in zip(*each_map, strict=True)])

# %% tags=["remove-input"]
record(map_agreement=np.mean(of_groups), map_agreements=of_groups)
expect(min(of_groups) > 0.6 and of_people < min(of_groups) - 0.1, "only group maps agree well")
say(
    "Over the five seeds, the group maps of MEG and EEG correlate at "
    f"**{min(of_groups):.2f} to {max(of_groups):.2f}**, where the paper has 0.80 to 0.89. Within "
    f"one subject, the two maps correlate at only {of_people:.2f} on average."
)

# %% [markdown]
# ## Contrast in the whole matrix
#
# Five seeds are a small sample of the brain. To judge all connections at once, look at their
# histogram. Noise alone is symmetric, and a few strong connections add a tail on the right. The
# **skewness** measures that tail:
#
# $$
# \gamma = \left\langle \left(\frac{c - \mu}{\sigma}\right)^{3} \right\rangle
# $$ (skewness-of-connections)
#
# The brackets are a mean, which like $\mu$ and $\sigma$ now runs over all pairs of sources in one
# subject. Cubing keeps the sign, and lets the far values count most.


# %%
def standard_connections(matrix):
    connections = matrix[np.triu_indices(len(matrix), 1)].astype(float)  # each pair once
    return (connections - np.nanmean(connections)) / np.nanstd(connections)


def skewness(matrix):
    return np.nanmean(standard_connections(matrix) ** 3)


# %% tags=["hide-input"]
skew = {}  # (subject, carrier)
fig, (left, right) = plt.subplots(1, 2)
for m in paper.MODALITIES:
    skew[m] = np.transpose([[skewness(one) for one in study.matrices(m, f)] for f in frequencies])
    everyone = np.concatenate([standard_connections(one) for one in study.matrices(m, 16)])
    left.hist(everyone, np.arange(-4, 6, 0.25), histtype="step", color=COLOURS[m], lw=1.6, log=True)
    mean_and_error(right, frequencies, skew[m], color=COLOURS[m], marker="o", label=m.upper())
left.set(title="At 16 Hz", xlabel="Standardised correlation", ylabel="Connections")
right.set(title="At every carrier", ylabel="Skewness")
right.axhline(0, color=INK, lw=0.6)
right.legend(loc="upper left")
frequency_axis(right)
show(
    fig,
    "MEG's histogram has a slightly longer right tail. Its skewness is higher from 8 to 23 Hz.",
    caption="""**MEG has more connections far above the mean** (simulated). The histogram pools all
    subjects, and its logarithmic axis brings out the tails. Bands are standard errors.""",
)

low = frequencies < 31.9
test = stats.ttest_rel(*(skew[m][:, low].mean(axis=1) for m in paper.MODALITIES))
record(skewness_advantage_t=test.statistic)
lead = (skew["meg"] - skew["eeg"])[:, band & low].mean(axis=0)
expect(lead.min() > 0.05, "MEG's skewness is higher at the alpha and beta carriers")

# %% [markdown]
# The histograms differ only a little, but cubing brings the difference out. At the alpha and beta
# carriers, MEG has the higher skewness, as it had in the paper.
#
# ## The same hubs
#
# Which places have the most strong connections? In each subject we keep the strongest tenth of all
# pairs, and count those that touch each source. This {term}`degree` averages 10% in every subject
# and modality, so only its pattern can differ.

# %%
strong = c[0] > np.nanpercentile(c[0], 90)
np.testing.assert_allclose(strong.sum(axis=1) / (len(grid) - 1), degree(strongest_edges(c[0])))


def hubs(modality, frequency):
    each = [degree(strongest_edges(matrix)) for matrix in study.matrices(modality, frequency)]
    return 100 * np.mean(each, axis=0)


# %% tags=["hide-input"]
panels = {m.upper(): hubs(m, 16) for m in paper.MODALITIES}
planted = blueprint.NETWORKS["parietal hub"].nodes
show(
    brain_maps(panels, grid, "Degree at 16 Hz (%)", crosses=planted),
    "Degree maps of MEG and EEG. Both are highest over the parietal cortex.",
    caption="""**Both modalities find the parietal hubs** of the simulated group, at 16 Hz.
    Crosses mark the hubs that we planted.""",
)
near = cdist(grid, planted).min(axis=1) < 25
expect(all(each[near].mean() > 15 for each in panels.values()), "both find the parietal hubs")

# %% tags=["remove-input"]
high = frequencies[frequencies > 32.1]
front = {m: np.mean([hubs(m, f)[grid[:, 1] > 0] for f in high]) for m in paper.MODALITIES}
record(muscle_hub_ratio=front["eeg"] / front["meg"])
expect(front["eeg"] < 1.1 * front["meg"], "our cleaned EEG has no excess of frontal hubs")
say(
    f"The two maps correlate at {agreement(*panels.values()):.2f}. The paper's hubs agreed at this "
    "carrier too. But from 32 Hz up, its EEG had hubs at the forehead and the temples, which the "
    "authors put down to muscle. Our cleaned EEG has no such excess. Averaged over the front "
    f"half of the brain and our carriers above 32 Hz, the degree is {front['eeg']:.1f}% in EEG "
    f"and {front['meg']:.1f}% in MEG."
)

# %% [markdown]
# This counts against our simulation more than against the paper. We planted eight sources of muscle
# activity, few enough for ICA to find nearly all in the EEG. A real scalp has far more. The next
# chapter puts the muscle back in, and maps the highest carrier alone.
#
# ## Do they rank people alike?
#
# A clinic would ask one more thing. If one person has stronger correlations than another in MEG,
# will EEG say so too? In the paper it did.

# %% tags=["hide-input"]
of_subjects = [brain_average[m][:, band].mean(axis=1) for m in paper.MODALITIES]
in_band = stats.pearsonr(*of_subjects)[0]
record(across_subjects=in_band)
fig, ax = plt.subplots(figsize=(4.6, 2.9))
ax.plot(*of_subjects, "o", color=COLOURS["eeg+meg"], ms=7, mfc="none", mew=1.5)
ax.set(xlabel="Brain average in MEG", ylabel="Brain average in EEG")
ax.set_title(f"r = {in_band:.2f}, and {stats.spearmanr(*of_subjects)[0]:.2f} between ranks")
ax.locator_params(nbins=4)
show(
    fig,
    "Subjects with a high brain average in MEG tend to have a high one in EEG.",
    caption="""**MEG and EEG rank people much alike.** Each dot is a simulated subject's mean
    correlation from 8 to 32 Hz, and some overlap. The highest dots do much to raise r. Correlating
    the subjects' ranks instead gives them no extra weight.""",
)
expect(stats.spearmanr(*of_subjects)[0] > 0.6, "the two modalities rank people much alike")
of_pairs = stats.pearsonr(pairs["meg"][:, band], pairs["eeg"][:, band]).statistic
expect(of_pairs.mean() < 0.4, "single pairs rank people poorly")

# %% [markdown]
# It does here too, for the brain average, though single pairs of areas are too noisy. But both
# recordings share whatever happened by chance in those minutes. To show a lasting trait, you would
# have to record on two days.
#
# ## Where we depart from the paper
#
# - **Less data.** The paper has ten minutes per person, a 10 mm grid and carriers up to 128 Hz.
#   `scale = "paper"` uses those.
# - **One head.** Everyone has the template's anatomy. The simulated EEG comes from a three-layer
#   head, so our five-tissue model is somewhat wrong, as any model of a real head is.
# - **Cleaning by rule.** The authors chose artefacts by eye.
#
# And as the authors stress, this compares 275 sensors with 64 as much as it compares MEG with EEG.
# Smaller differences are listed in {doc}`../departures`.
#
# ````{dropdown} The same analysis on your own recordings
# Give each subject as one file that holds both modalities, or as two that share triggers:
#
# ```python
# from meegfc.studies import siems2016
#
# subjects = [("a.ds", "a.vhdr"), ("b.ds", "b.vhdr"), "c_raw.fif"]
# study = siems2016.recorded_study(subjects, size)
# ```
# ````
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# A colleague changes the head model, and the mean orthogonalised correlation over all pairs rises
# by a third. What does that say about the new model?
#
# - [ ] It is better: with leakage removed, the gain must be real coupling.
#   > Orthogonalising removes what two estimates share at zero lag. Each still hears other sources,
#   > and those may be coupled.
# - [x] Little: a more blurred picture would do the same.
#   > Blur lets every estimate hear a little of every network. Ask whether known partners stand out
#   > further.
# - [ ] It is worse: a higher mean can only come from more blur.
#   > A model that lets in less noise would raise it too. The mean alone cannot tell the two apart.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# A drug doubles every correlation in the brain. What happens to the standardised seed maps?
#
# - [ ] Their peaks double.
#   > The standard deviation of each map doubles too, and we divide by it.
# - [ ] They flatten, because the background has risen.
#   > That is what blur does, by changing a map's shape. Here the peaks rise in proportion.
# - [x] They stay as they were.
#   > That lets us compare instruments, and has a price: a true change of overall strength is lost.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# To make the strong connections stand out, a colleague cubes every correlation. Which of
# `"brain average"`, `"z"`, `"skewness"` and `"degree"` will change? Store them in a set called
# `changed`.
# ```

# %% tags=["solution"]
changed = {"brain average", "z", "skewness"}

# %% [markdown] tags=["solution"]
# Cubing alters a map's shape, which standardising cannot undo. But it keeps the connections in
# order, so the same ones make up the strongest tenth, and the degree stays as it was.

# %% tags=["check"]
with self_check():
    measures = {
        "brain average": np.nanmean,
        "z": standardize,
        "skewness": skewness,
        "degree": lambda matrix: degree(strongest_edges(matrix)),
    }
    one = c[0].astype(float)
    same = {k for k, f in measures.items() if np.allclose(f(one), f(one**3), equal_nan=True)}
    assert changed == set(measures) - same, "Try each on `c[0]` and on its cube."

# %% [markdown]
# ```{admonition} Exercise 2: plot
# :class: exercise
# `agreement(a, b)` correlates two maps. Average the left somatosensory maps, `seed_maps[m][:, 1]`,
# over the first 1, 2, 3, … subjects, and list the agreement of MEG and EEG as `growing`. Plot it.
# How alike are the two modalities, then?
# ```

# %% tags=["solution"]
counts = range(1, size.n_subjects + 1)
growing = []
for n in counts:
    meg_map = seed_maps["meg"][:n, 1].mean(axis=0)
    eeg_map = seed_maps["eeg"][:n, 1].mean(axis=0)
    growing.append(agreement(meg_map, eeg_map))

fig, ax = plt.subplots(figsize=(5, 2.6))
ax.plot(counts, growing, "o-", color=COLOURS["eeg+meg"])
ax.set(xlabel="Subjects averaged", ylabel="Agreement of the maps", ylim=(0, 1))
show(
    fig,
    "The agreement rises with the number of subjects.",
    caption="**Larger simulated groups give more similar maps** in MEG and EEG.",
)

# %% tags=["solution", "remove-input"]
expect(growing[-1] > growing[0] + 0.15, "the agreement grows with the group")

# %% [markdown] tags=["solution"]
# The answer depends on how many people you record. So the agreement of two group maps is a property
# of the study as much as of the modalities. The next chapter estimates where such a curve would
# end.

# %% tags=["check"]
with self_check():
    assert len(growing) == size.n_subjects, "One value for each size of the group."
    assert np.isclose(
        growing[-1], agreement(*(seed_maps[m][:, 1].mean(axis=0) for m in paper.MODALITIES))
    )

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# `study.stack(m, "plain maps")` holds the seed maps without orthogonalisation. Compare each
# subject's own MEG and EEG map of each seed, and store the mean as `plain_agreement`. Is plain
# correlation the better measure?
# ```

# %% tags=["solution"]
plain_meg = np.vstack(study.stack("meg", "plain maps"))  # a row for each subject and seed
plain_eeg = np.vstack(study.stack("eeg", "plain maps"))
plain_agreement = np.mean([agreement(a, b) for a, b in zip(plain_meg, plain_eeg, strict=True)])
print(f"plain {plain_agreement:.2f}, orthogonalised {of_people:.2f}")

# %% tags=["solution", "remove-input"]
expect(plain_agreement > of_people + 0.1, "plain maps agree better")

# %% [markdown] tags=["solution"]
# They agree better, but the measure is worse. Both plain maps are blobs of leakage around the seed,
# and would agree in a brain without any network. Two methods can agree because they make the same
# mistake.

# %% tags=["check"]
with self_check():
    rows = [np.vstack(study.stack(m, "plain maps")) for m in paper.MODALITIES]
    assert np.isclose(plain_agreement, np.mean(list(map(agreement, *rows))), atol=0.01), (
        "Correlate first, one subject and one seed at a time, and average afterwards."
    )

# %% [markdown]
# ## What to remember
#
# - Blur raises the average correlation, so its size cannot rank two methods. Compare standardised
#   patterns.
# - With 64 electrodes, EEG finds the spectrum, the seed maps and the hubs that MEG finds, with less
#   contrast.
# - How well two noisy maps agree depends on the amount of data. To ask whether they show the *same*
#   pattern, we need {doc}`attenuation`.
#
# ## References
#
# ```{footbibliography}
# ```
