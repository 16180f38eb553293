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
# **You will learn** why the size of a correlation cannot rank two methods, and four ways to compare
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

from meegfc import record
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
SENSE_COLOURS = dict(zip(hipp2012.SENSES, (ORANGE, GREEN, SKY), strict=True))

# %% [markdown]
# ## One brain, two recordings
#
# A fair comparison treats both modalities alike, except where physics forbids it. Each simulated
# subject arrives as two recordings with different sampling rates and drifting clocks. Both hold
# blinks, heartbeats, muscle, mains noise and broken channels. This is what happens to them:
#
# | Step | MEG, 274 sensors | EEG, 64 electrodes |
# |---|---|---|
# | Join the clocks | from shared triggers | from shared triggers |
# | Remove artefacts | ICA below and above 30 Hz | ICA below and above 20 Hz |
# | Head model | one shell | five tissues, by finite elements |
# | Wavelets | half an octave wide, every $\sigma_t/2$ | the same |
# | Beamformer | 5% regularisation | the same |
# | Orthogonalised correlation | both directions, averaged after Fisher's transform | the same |
#
# A `Study` runs all this when it is first asked for a result, which takes a few minutes, and keeps
# what it found on disk.

# %%
size = paper.scale_of(scale)
study = paper.simulated_study(size, seed)
frequencies = np.array(size.frequencies)
grid = template().grid(size.spacing)

pairs = {m: study.stack(m, "pairs") for m in paper.MODALITIES}  # (subject, carrier, sense)
brain_average = {
    m: np.transpose([np.nanmean(study.matrices(m, f), axis=(1, 2)) for f in frequencies])
    for m in paper.MODALITIES
}  # (subject, carrier)

# %% tags=["remove-input"]
removed = {m: study.stack(m, "removed").mean(axis=0) for m in paper.MODALITIES}
say(
    f"We have {size.n_subjects} subjects of {size.duration:.0f} s each, of which cleaning kept "
    f"{study.stack('meg', 'seconds').mean():.0f} s in MEG and "
    f"{study.stack('eeg', 'seconds').mean():.0f} s in EEG. On average, ICA removed "
    f"{removed['meg'].sum():.1f} components from the MEG and {removed['eeg'].sum():.1f} from the "
    f"EEG. Of these, {removed['meg'][2]:.1f} and {removed['eeg'][2]:.1f} were muscle."
)

# %% [markdown]
# ## Which finds the stronger correlations?
#
# That is the obvious question. As in the paper's Figure 1, we take the three pairs of homologous
# sensory areas, which our simulation couples, and the average over all pairs of sources.


# %% tags=["hide-input"]
def by_sense(axes, values):
    for ax, m in zip(axes, paper.MODALITIES, strict=True):
        for k, (sense, colour) in enumerate(SENSE_COLOURS.items()):
            mean_and_error(ax, frequencies, values[m][..., k], color=colour, label=sense)
        ax.axhline(0, color=INK, lw=0.6)
        ax.set_title(m.upper())
        frequency_axis(ax)


fig, axes = plt.subplots(1, 2, sharey=True)
by_sense(axes, pairs)
for ax, m in zip(axes, paper.MODALITIES, strict=True):
    mean_and_error(ax, frequencies, brain_average[m], color=INK, ls="--", label="brain average")
axes[0].set_ylabel("Orthogonalised correlation")
axes[0].legend(loc="upper left", fontsize=8, handlelength=1.4)
show(fig, "MEG and EEG spectra look alike, with a peak near 11 Hz. EEG's brain average is higher.")

# %% tags=["remove-input"]
band = (frequencies > 7.9) & (frequencies < 32.1)
peaks = {m: frequencies[brain_average[m].mean(axis=0).argmax()] for m in paper.MODALITIES}
record(peak_octaves_from_16=max(abs(np.log2(peak / 16)) for peak in peaks.values()))
say(
    f"Bands are standard errors. The brain average peaks at {peaks['meg']:.3g} Hz in MEG and "
    f"{peaks['eeg']:.3g} Hz in EEG, among the alpha and beta rhythms that we planted. From 8 to "
    f"32 Hz it is **{brain_average['meg'][:, band].mean():.3f} in MEG and "
    f"{brain_average['eeg'][:, band].mean():.3f} in EEG**."
)

# %% [markdown]
# So EEG wins? Look again at the coloured lines. The pairs that we coupled are no higher in EEG.
# What has risen is the background. A blurred estimate hears a little of every network, so it
# correlates a little with everything. A larger average can simply mean a worse picture.
#
# ## Patterns, not sizes
#
# What makes a network visible is how far its connections stand out from the rest. Let $c_{ji}$ be
# the correlation of seed $j$ with source $i$ in one subject. We **standardise** each seed's map:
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
# Now we ask how far each area stands out in the map of its partner, and average the two directions.

# %%
z_pairs = {}
for m in paper.MODALITIES:
    maps = study.stack(m, "pair maps")  # (subject, carrier, sense, side, source)
    excess = pairs[m][..., None] - np.nanmean(maps, axis=-1)
    z_pairs[m] = np.mean(excess / np.nanstd(maps, axis=-1), axis=-1)

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, sharey=True)
by_sense(axes, z_pairs)
axes[0].set_ylabel("Standardised correlation (z)")
axes[0].legend(loc="upper left", fontsize=8, handlelength=1.4)
show(fig, "After standardising, homologous pairs stand out further in MEG than in EEG.")

# %% tags=["remove-input"]
z_band = [z_pairs[m][:, band].mean(axis=(1, 2)) for m in paper.MODALITIES]
test = stats.ttest_rel(*z_band)
record(z_advantage_t=test.statistic)
say(
    f"The ranking has turned round. From 8 to 32 Hz the partners stand **{z_band[0].mean():.2f}** "
    f"standard deviations above the rest in MEG, and **{z_band[1].mean():.2f}** in EEG (paired "
    f"t = {test.statistic:.1f}, p = {test.pvalue:.1g}). The paper found the same order. We planted "
    "no advantage for MEG: it follows from the sensors."
)

# %% [markdown]
# ## The whole matrix, and the whole group
#
# Three pairs are a small sample of the brain. To judge all connections at once, look at their
# histogram. Noise alone is symmetric, and a few strong connections add a tail on the right. The
# **skewness** measures that tail:
#
# $$
# \gamma = \left\langle \left(\frac{c - \mu}{\sigma}\right)^{3} \right\rangle
# $$ (skewness-of-connections)
#
# The brackets, $\mu$ and $\sigma$ now run over all pairs of sources in one subject.


# %%
def skewness(matrix):
    connections = matrix[np.triu_indices(len(matrix), 1)].astype(float)
    z = (connections - np.nanmean(connections)) / np.nanstd(connections)
    return np.nanmean(z**3)


skew = {}  # (subject, carrier)
for m in paper.MODALITIES:
    skew[m] = np.transpose([[skewness(one) for one in study.matrices(m, f)] for f in frequencies])

# %% [markdown]
# A clinic would ask something else. If one person has stronger correlations than another in MEG,
# will EEG say so too? That is a correlation *across subjects*. The paper's Figure 2 shows both.

# %%
r_subjects = stats.pearsonr(brain_average["meg"], brain_average["eeg"]).statistic  # one per carrier
r_pairs = stats.pearsonr(pairs["meg"], pairs["eeg"]).statistic

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.2))
for m in paper.MODALITIES:
    mean_and_error(left, frequencies, skew[m], color=COLOURS[m], marker="o", label=m.upper())
left.set(title="How distinct are the patterns?", ylabel="Skewness of all connections")
left.legend(loc="upper left")
for k, (sense, colour) in enumerate(SENSE_COLOURS.items()):
    right.plot(frequencies, r_pairs[:, k], color=colour, lw=1.1, label=sense)
right.plot(frequencies, r_subjects, "--", color=INK, label="brain average")
t_critical = stats.t.isf(0.05, size.n_subjects - 2)
right.axhline(t_critical / np.hypot(t_critical, np.sqrt(size.n_subjects - 2)), color=GREY, ls=":")
right.set(title="Do they rank people alike?", ylabel="MEG with EEG, across subjects", ylim=(-1, 1))
right.legend(loc="lower center", ncols=2, fontsize=8, columnspacing=1)
for ax in left, right:
    ax.axhline(0, color=INK, lw=0.6)
    frequency_axis(ax)
show(fig, "Skewness is higher in MEG. The brain average ranks subjects alike, single pairs do not.")

# %% tags=["remove-input"]
low = frequencies < 31.9
test = stats.ttest_rel(*(skew[m][:, low].mean(axis=1) for m in paper.MODALITIES))
in_band = stats.pearsonr(*(brain_average[m][:, band].mean(axis=1) for m in paper.MODALITIES))[0]
record(skewness_advantage_t=test.statistic, across_subjects=in_band)
say(
    f"On the left, MEG's skewness reaches {skew['meg'].mean(axis=0).max():.2f} and EEG's "
    f"{skew['eeg'].mean(axis=0).max():.2f} (below 32 Hz, paired t = {test.statistic:.1f}). On the "
    "right, values above the dotted line have p < 0.05. From 8 to 32 Hz, the brain averages "
    f"correlate at **{in_band:.2f}** across subjects."
)

# %% [markdown]
# EEG is less sharp, then, but its brain average sorts people as MEG's does. Single pairs do not,
# although they did in the paper: our subjects differ little, and one connection from a short
# recording is noisy. Be careful with the brain average, too. Both recordings cover the same
# minutes, so they also share whatever happened by chance in those minutes. To show a lasting trait,
# you would have to record on two days.
#
# ## Seed maps
#
# For pictures, we move to a finer grid at 16 Hz. We average the standardised maps over subjects,
# and colour the sources where $z$ is above zero by a t-test. With so many tests we hold the **false
# discovery rate** at 5%: of the coloured sources, we expect no more than that share to be flukes.

# %%
seed_maps = {m: study.stack(m, "maps") for m in paper.MODALITIES}  # (subject, seed, source)
group = {
    (name, m): group_map(seed_maps[m][:, k])
    for k, name in enumerate(paper.SEEDS)
    for m in paper.MODALITIES
}


# %% tags=["hide-input"]
def draw_seeds(networks):
    panels = {f"{m.upper()}, {name}": (name, m) for name in networks for m in paper.MODALITIES}

    def partners(name):
        nodes = np.array(blueprint.NETWORKS[networks[name]].nodes)
        return nodes[np.linalg.norm(nodes - paper.SEEDS[name], axis=1) > 1]

    return brain_maps(
        {title: group[key][0] for title, key in panels.items()},
        template().grid(size.map_spacing),
        "Mean z-score",
        columns=2,
        masks={title: group[key][1] for title, key in panels.items()},
        circles={title: paper.SEEDS[name] for title, (name, _) in panels.items()},
        crosses={title: partners(name) for title, (name, _) in panels.items()},
    )


fig = draw_seeds({f"left {sense}": sense for sense in hipp2012.SENSES})
show(fig, "Three sensory seed maps in MEG and EEG. Those of MEG have clearer peaks at the partner.")

# %% [markdown]
# This is the paper's Figure 3. Circles are seeds, and crosses the other nodes of the planted
# network. Both modalities colour the same parts of the brain, but MEG's peaks are brighter. The
# auditory partner, which is the furthest from its seed, is where EEG loses most. Figure 4 of the
# paper does the same for the dorsal prefrontal (DPFC) and lateral parietal cortex (LPC).

# %% tags=["hide-input"]
fig = draw_seeds({"right DPFC": "fronto-parietal", "right LPC": "parietal hub"})
show(fig, "Maps of a prefrontal and a parietal seed, alike in outline in MEG and EEG.")


# %% tags=["remove-input"]
def agreement(a, b):
    """Correlation of two maps. A seed that lies on a grid point is NaN there."""
    known = np.isfinite(a + b)
    return np.corrcoef(a[known], b[known])[0, 1]


of_groups = [agreement(group[name, "meg"][0], group[name, "eeg"][0]) for name in paper.SEEDS]
one_by_one = [
    seed_maps[m].reshape(size.n_subjects * len(paper.SEEDS), -1) for m in paper.MODALITIES
]
of_people = np.mean(list(map(agreement, *one_by_one)))
record(map_agreement=np.mean(of_groups), map_agreements=of_groups)
say(
    "Again the outlines agree, but EEG all but misses the prefrontal seed's frontal partners. "
    "Over the five seeds, the group maps of MEG and EEG correlate at "
    f"**{min(of_groups):.2f} to {max(of_groups):.2f}**, where the paper has 0.80 to 0.89. Within "
    f"one subject, the two maps correlate at only {of_people:.2f} on average."
)

# %% [markdown]
# ## Hubs
#
# Last, the paper asks which places have the most connections. In each subject it keeps the
# strongest tenth of all pairs, and counts those that touch each source. This **degree** averages
# 10% in every subject and modality, so only its pattern can differ.

# %%
strong = c[0] > np.nanpercentile(c[0], 90)
np.testing.assert_allclose(strong.sum(axis=1) / (len(grid) - 1), degree(strongest_edges(c[0])))


def hubs(modality, frequency):
    each = [degree(strongest_edges(matrix)) for matrix in study.matrices(modality, frequency)]
    return 100 * np.mean(each, axis=0)


# %% tags=["hide-input"]
high = frequencies[frequencies > 32.1]
panels = {
    f"{m.upper()}, {f:.0f} Hz": hubs(m, f)
    for f in (4, 16, *np.unique(high[[0, -1]]))
    for m in paper.MODALITIES
}
planted = {
    title: blueprint.NETWORKS["parietal hub" if " 16 " in title else "sensorimotor hub"].nodes
    for title in panels
    if " 16 " in title or " 45 " in title
}
fig = brain_maps(panels, grid, "Degree (% of sources)", columns=2, crosses=planted)
show(fig, "Degree maps. Both modalities have parietal hubs at 16 Hz and central ones at 45 Hz.")

# %% tags=["remove-input"]
front = {m: np.mean([hubs(m, f)[grid[:, 1] > 0] for f in high]) for m in paper.MODALITIES}
record(muscle_hub_ratio=front["eeg"] / front["meg"], measures=paper.measures(study.summaries()))
say(
    "Crosses mark hubs that we planted, and the flat maps belong to carriers with little or no "
    "network. At 16 Hz the two degree maps correlate "
    f"at {agreement(hubs('meg', 16), hubs('eeg', 16)):.2f}. Above 32 Hz, the paper's Figure 7 has "
    "EEG's hubs at the forehead and the temples, and blames muscle. In our cleaned data the front "
    f"of the brain has a degree of **{front['eeg']:.1f}% in EEG and {front['meg']:.1f}% in MEG**."
)

# %% [markdown]
# So we do not reproduce that finding, nor the rise in EEG's skewness that came with it. This counts
# against our simulation more than against the paper. We planted eight sources of muscle activity,
# few enough for ICA to find nearly all. A real scalp has far more. The next chapter puts the muscle
# back in.
#
# ## Where we depart from the paper
#
# - **Less data.** The paper has ten minutes per person, a 10 mm grid and carriers up to 128 Hz.
#   `scale = "paper"` uses those.
# - **One head.** Everyone has the template's anatomy. The simulated EEG comes from a three-layer
#   head, so our five-tissue model is somewhat wrong, as any model of a real head is.
# - **Cleaning by rule.** The authors chose artefacts by eye.
# - **Two seeds.** As printed, the left somatosensory seed lies on the right, and the DPFC seed in
#   the visual area MT+. We use the coordinates of {footcite:t}`hipp2012`, from whom they are taken.
#
# And as the authors stress, this compares 275 sensors with 64 as much as it compares MEG with EEG.
#
# The same analysis runs on your own recordings. Give each subject as one file that holds both
# modalities, or as two that share triggers:
#
# ```python
# from meegfc.studies import siems2016
#
# study = siems2016.recorded_study([("a.ds", "a.vhdr"), ("b.ds", "b.vhdr"), "c_raw.fif"], size)
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# The factor $\sqrt3$ that undoes the shrinkage of orthogonalised correlations is only approximate.
# If we left it out, which of `"brain average"`, `"z"`, `"skewness"` and `"degree"` would change?
# Store them in a set called `changed`.
# ```

# %% tags=["solution"]
changed = {"brain average"}

# %% [markdown] tags=["solution"]
# The other three describe a pattern, and no positive factor alters them. That is why they can
# compare two methods.

# %% tags=["check"]
with self_check():
    measures = {
        "brain average": np.nanmean,
        "z": standardize,
        "skewness": skewness,
        "degree": lambda matrix: degree(strongest_edges(matrix)),
    }
    one = c[0].astype(float)
    same = {k for k, f in measures.items() if np.allclose(f(one), f(one / 3**0.5), equal_nan=True)}
    assert changed == set(measures) - same, "Which of them have the units of a correlation?"

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# `agreement(a, b)` correlates two maps. Average the left somatosensory maps, `seed_maps[m][:, 1]`,
# over the first 1, 2, 3, … subjects, and list the agreement of MEG and EEG as `growing`. How alike
# are the two modalities, then?
# ```

# %% tags=["solution"]
growing = [
    agreement(*(seed_maps[m][:n, 1].mean(axis=0) for m in paper.MODALITIES))
    for n in range(1, size.n_subjects + 1)
]
print(np.round(growing, 2))

# %% [markdown] tags=["solution"]
# The answer depends on how many people you record. So the agreement of two group maps is a property
# of the study as much as of the modalities. The next chapter finds the limit of this series.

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
plain = [np.vstack(study.stack(m, "plain maps")) for m in paper.MODALITIES]
plain_agreement = np.mean([agreement(meg, eeg) for meg, eeg in zip(*plain, strict=True)])
print(f"plain {plain_agreement:.2f}, orthogonalised {of_people:.2f}")

# %% [markdown] tags=["solution"]
# No. Both plain maps are blobs of leakage around the seed, and would agree in a brain without any
# network. Two methods can agree because they make the same mistake.

# %% tags=["check"]
with self_check():
    assert of_people < plain_agreement < 1, "Plain maps should agree better."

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
