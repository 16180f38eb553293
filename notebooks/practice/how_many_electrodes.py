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
# # How many electrodes, and for how long?
#
# A clinic has 19 electrodes, a laboratory 64, and a catalogue offers 256. Each step costs money,
# and time with a syringe of gel. Would that time be better spent on a longer recording? And what
# would MEG add? Nobody can answer from real data alone, because nobody knows the real networks. So
# we show the same simulated brains to six sets of sensors, and then check what can be checked on
# real EEG.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** what more sensors and more minutes each buy, when one can stand in for the
# other, and why the size of a correlation is no guide to the quality of a recording.
#
# **You need** {doc}`../hipp2012/orthogonalization` and {doc}`../foundations/simulated_cohort`.
# **It takes** about 45 minutes. The data are simulated, except in one section, which uses the
# EEGMMIDB data set {footcite:p}`schalk2004,goldberger2000` under the ODC-By 1.0 licence.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from scipy import stats

import meegfc_data
from meegfc import read_recording, record
from meegfc.head import standard_sensors
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    SPARE,
    WIDTH,
    brain_maps,
    expect,
    mean_and_error,
    progress,
    say,
    scalp_map,
    self_check,
    show,
    use_style,
)
from meegfc.preprocessing import clean
from meegfc.simulation import blueprint
from meegfc.sources import prepare_sensors
from meegfc.studies import hipp2012, scale_called
from meegfc.studies import how_many_electrodes as study

use_style()
rng = np.random.default_rng(seed)
n_subjects, names = scale_called(scale).n_subjects, list(study.SYSTEMS)
tints = LinearSegmentedColormap.from_list("", ["#F3C4A8", COLOURS["eeg"], "#4A1F00"])
colours = [*tints(np.linspace(0, 1, 5)), COLOURS["meg"]]  # the more electrodes, the darker
lines = [{"color": colour} for colour in colours]
lines[4] |= {"ls": "--", "mfc": "white"}  # or 256 hides 128

# %% [markdown]
# ## One brain, six recordings
#
# The brain is that of the simulated cohort at 16 Hz, with four of its networks: the auditory and
# somatosensory pairs, and the default mode and fronto-parietal networks with four nodes each
# ({doc}`../foundations/overview` has a labelled brain). Each of the twelve nodes serves as a
# {term}`seed`, and the other nodes of its network are its **partners**. We record with caps of 19,
# 32 and 64 electrodes, nets of 128 and 256, and a helmet of 274 MEG sensors. Every sensor adds
# noise of a fifth of the signal's amplitude, and the analysis has a slightly wrong skull and
# slightly wrong sensor positions.
#
# Each recording then goes through the pipeline of {footcite:t}`hipp2012`: a beamformer, and the
# orthogonalised power correlation of each seed with a 20 mm grid. A shorter recording is the start
# of the longest, with a beamformer of its own. For later, we also map the longest with another
# inverse, the minimum norm.

# %%
EEG19, EEG32, EEG64, EEG128, EEG256, MEG = range(6)  # the order of study.SYSTEMS
minutes = 1, 2, 5, 10
RINGS = np.arange(10, 111, 20)  # millimetres from the seed
maps, blur, by_minimum_norm = [], [], []
for _ in progress(range(n_subjects), "Subjects"):
    cortex = study.simulate_cortex(rng, minutes[-1])
    for system in study.SYSTEMS:
        z = study.measure(cortex, system, rng)  # (sensor, window)
        for length in minutes:
            sources = study.beamform(z[:, : round(length * study.WINDOWS_PER_MINUTE)], system)
            maps.append(study.seed_maps(sources))
            if length == 1:  # for the comparison with real EEG
                blur.append(study.leakage(sources, RINGS))
        by_minimum_norm.append(study.seed_maps(study.minimum_norm(z, system)))
maps = np.reshape(maps, (n_subjects, len(study.SYSTEMS), len(minutes), len(study.SEEDS), -1))
blur = np.reshape(blur, (n_subjects, len(study.SYSTEMS), -1))

# %% [markdown]
# ## The strongest is not the best
#
# The obvious way to compare systems is to see which finds the most connectivity. Let us also run a
# **null brain**, in which every node waxes and wanes as before, but by itself. And let us keep
# apart the places near a seed's true partners from the rest.

# %%
null_maps = []
for _ in range(max(n_subjects // 4, 2)):
    null = study.simulate_cortex(rng, minutes[-1], coupled=False)
    sources = [study.beamform(study.measure(null, system, rng), system) for system in names]
    null_maps.append([study.seed_maps(each) for each in sources])
null_maps = np.array(null_maps)
longest = maps[:, :, -1]  # (subject, system, seed, source)

far, at_partner = study.far_from_seed(), study.near_partner()  # masks over (seed, source)
elsewhere = far & ~at_partner

# %% tags=["hide-input"]
overall = longest.mean(axis=(0, 2, 3))
near, rest, null_near = (
    values[..., mask].mean(axis=(0, 2))
    for values, mask in [(longest, at_partner), (longest, elsewhere), (null_maps, at_partner)]
)
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.1), sharey=True)
left.bar(names, overall, color=colours)
for means, colour, label in [
    (near, INK, "partners"),
    (rest, GREY, "elsewhere"),
    (null_near, COLOURS["null"], "partners, null brain"),
]:
    right.plot(range(5), means[:MEG], "o-", color=colour, label=label)
    right.plot(MEG, means[MEG], "s", color=colour)
right.set_xticks(range(6), names)
left.set(title="Whole map", xlabel="Electrodes, or MEG", ylabel="Mean correlation")
right.set(title="By place", xlabel="Electrodes, or MEG")
right.legend(loc="upper left", borderaxespad=0.1, labelspacing=0.25)
show(
    fig,
    "The mean correlation is highest with 19 electrodes, but partners stand out least there.",
    caption="**Fewer electrodes, higher correlation.** Means over all seeds and simulated "
    "subjects, after ten minutes. A good system opens a gap between the black and grey lines.",
)

# %% tags=["remove-input"]
record(systems=names, mean_correlation=overall, near_partner=near, elsewhere=rest)
say(
    f"By the obvious test (left), the clinic wins: **{overall[EEG19]:.3f}** with 19 electrodes, "
    f"against {overall[EEG256]:.3f} with 256. The right panel shows what that is worth. With 19, "
    f"the partners have {near[EEG19]:.3f} and everywhere else has {rest[EEG19]:.3f}. More "
    "electrodes do little to raise the true connections. They *lower the rest*. Only MEG raises "
    f"the partners, to {near[MEG]:.3f}.\n\n"
    f"Yet the small cap is not blind. In the null brain its partners have only "
    f"{null_near[EEG19]:.3f}. It can tell *that* there is coupling. Through a beamformer, it "
    "cannot tell *where*."
)
expect(overall[EEG19] > 1.2 * overall[EEG256], "19 electrodes give higher correlations than 256")
expect(overall.argmax() == (near - rest).argmin() == EEG19, "19 is highest, with the least gap")
expect(
    rest[EEG19] - rest[EEG256] > 1.5 * abs(near[EEG256] - near[EEG19]),
    "more electrodes mainly lower the rest",
)
expect(near[MEG] > 1.2 * near[:MEG].max(), "only MEG raises the partners")
expect(null_near[EEG19] < 0.6 * near[EEG19], "19 electrodes tell a coupled brain from a null one")

# %% tags=["hide-input"]
shown = 2  # the left somatosensory seed, whose partner is the next
titles = {EEG19: "19 electrodes", EEG128: "128 electrodes", MEG: "MEG"}
group = {title: longest[:, k, shown].mean(axis=0) for k, title in titles.items()}
marks = {"circles": study.SEEDS[shown], "crosses": study.SEEDS[shown + 1]}
fig = brain_maps(
    group, study.grid(), "Correlation", views=("z=50",), columns=3, limits=(0.04, 0.14), **marks
)
show(
    fig,
    "Three slices through a seed map. The partner emerges from a haze as sensors are added.",
    caption="**The partner emerges from the haze.** The map of the left somatosensory seed "
    "(circle), averaged over the simulated subjects, with its partner at the cross. The slice is "
    "level, near the top of the brain, with the nose upwards. MEG runs off the colour scale, and "
    "also shows the patch of cortex around the seed, which really does vary with it.",
)
gaps = [m[at_partner[shown]].mean() - m[elsewhere[shown]].mean() for m in group.values()]
expect(gaps[0] < gaps[1] < gaps[2], "the partner stands out more as sensors are added")
expect(group["MEG"].max() > 0.14, "MEG runs off the colour scale")

# %% [markdown]
# ## Sensors and minutes: you need both
#
# We need scores that ignore the size of the correlations. Both of ours look only beyond 40 mm from
# the seed, where its own leakage has faded. The **similarity** is the correlation of a measured map
# with the planted one. A **hit** is a map whose highest point lies within 25 mm of another node of
# the seed's network.

# %%
planted = study.planted_maps()
alike, hit = [], []
for k, measured in enumerate(longest[0, EEG64]):  # one subject's twelve maps
    alike.append(np.corrcoef(measured[far[k]], planted[k, far[k]])[0, 1])
    peak = np.where(far[k], measured, -np.inf).argmax()
    hit.append(at_partner[k, peak])

similarity = study.similarity(maps, planted)  # (subject, system, length)
hits = study.hit_rate(maps)
assert np.isclose(np.mean(alike), similarity[0, EEG64, -1])
assert np.isclose(np.mean(hit), hits[0, EEG64, -1])

# %% tags=["hide-input", "recovery"]
chance = np.mean(at_partner.sum(axis=1) / far.sum(axis=1))
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.2))
for k, (name, line) in enumerate(zip(names, lines, strict=True)):
    mean_and_error(left, minutes, similarity[:, k], marker="o", label=name, **line)
    mean_and_error(right, minutes, 100 * hits[:, k], marker="o", **line)
right.axhline(100 * chance, color=COLOURS["null"], ls=":")
right.text(10, 100 * chance - 1, "chance", ha="right", va="top")
left.set(ylabel="Similarity to the planted map", xlabel="Minutes", xticks=minutes)
right.set(ylabel="Hits (% of maps)", xlabel="Minutes", xticks=minutes, ylim=(0, 100))
fig.legend(loc="outside right center", reverse=True, handlelength=3)
show(
    fig,
    "Recovery grows with time and with sensors. MEG leads, and 19 electrodes stay low.",
    caption="**How well one person's map is recovered,** by the number of electrodes and of "
    f"minutes, through a beamformer. Lines are means over {n_subjects} simulated subjects, with "
    "their standard error. On the left, 128 and 256 nearly coincide. A hit is a peak at a true "
    "partner.",
)
expect(np.ptp(similarity.mean(axis=0)[[EEG128, EEG256]], axis=0).max() < 0.04, "128 is like 256")

# %% tags=["remove-input"]
S, H = similarity.mean(axis=0), hits.mean(axis=0)
record(minutes=minutes, similarity=S, hits=H, null_hits=study.hit_rate(null_maps).mean(axis=0))
say(
    "Three things stand out.\n\n"
    f"- **Short recordings waste good sensors.** After one minute, no system hits in more "
    f"than {H[:, 0].max():.0%} of maps. With 64 electrodes and ten minutes the similarity "
    f"is {S[EEG64, -1]:.2f}, where 256 electrodes and two minutes give {S[EEG256, 1]:.2f}.\n"
    f"- **The returns diminish.** After ten minutes, 128 electrodes reach {S[EEG128, -1]:.2f}, and "
    f"twice as many reach {S[EEG256, -1]:.2f}. MEG is ahead at {S[MEG, -1]:.2f}. It hits in "
    f"**{H[MEG, -1]:.0%}** of maps, against **{H[EEG128, -1]:.0%}** for 128 electrodes and "
    f"**{H[EEG64, -1]:.0%}** for 64.\n"
    f"- **Time does not rescue a sparse cap here.** With 19 electrodes the similarity goes from "
    f"{S[EEG19, 0]:.2f} to {S[EEG19, -1]:.2f}."
)
expect(H[:, 0].max() < 0.5, "one minute is too short for every system")
expect(S[EEG64, -1] > S[EEG256, 1], "64 electrodes for ten minutes beat 256 for two")
steps = np.diff(S[:, -1])
expect(steps[EEG64] > 1.5 * abs(steps[EEG128]), "128 electrodes gain more than 256 add")
expect(S[:, -1].argmax() == H[:, -1].argmax() == MEG, "MEG is ahead")
expect(S[EEG19].max() < 0.15, "19 electrodes stay low at every length")

# %% [markdown]
# ### Noise and blur
#
# A map can be wrong in two ways. **Noise** differs from one recording to the next, and averages
# away. **Blur** is the same every time. If a map is a fixed, blurred pattern plus noise whose
# variance falls as one over the duration $T$, its similarity to the truth is
#
# $$
# s(T) = \frac{s_\infty}{\sqrt{1 + T_0 / T}} .
# $$ (recovery-curve)
#
# The **ceiling** $s_\infty$ is what an endless recording would reach, and $T_0$ is the duration at
# which noise and pattern are equally strong. This is the attenuation of
# {doc}`../siems2016/attenuation` again. We can come near the ceiling without fitting anything, by
# averaging the subjects' maps before we score them.

# %%
of_group = study.similarity(longest.mean(axis=0), planted)

# %% tags=["remove-input"]
record(group_similarity=of_group)
say(
    f"The group's map reaches {of_group[EEG32]:.2f} with 32 electrodes, {of_group[EEG64]:.2f} with "
    f"64, {of_group[EEG256]:.2f} with 256 and {of_group[MEG]:.2f} with MEG. Minutes and subjects "
    "buy off the noise. The sensors and the analysis set the ceiling. Our subjects share one head "
    "and one set of nodes, so a real group would do less well."
)
expect((np.diff(of_group[[EEG32, EEG64, EEG256, MEG]]) > 0).all(), "sensors raise the ceiling")
expect(of_group[EEG64] > 0.4, "64 electrodes give a fair map of a group")

# %% [markdown]
# ## Is it the cap, or the beamformer?
#
# So far, 19 electrodes have looked hopeless. But a beamformer needs spare channels: it sharpens its
# view of one place by cancelling the others, and with 18 independent signals it can cancel very
# few. The **minimum norm** estimate of {doc}`../coquelet2020/head_models` cancels nothing. It
# shares each measurement out over the brain in a way that the lead field alone decides. Here are
# the same ten minutes through both.

# %%
by_inverse = {"beamformer": longest, "minimum norm": np.reshape(by_minimum_norm, longest.shape)}
scores = {
    name: (study.similarity(each, planted), 100 * study.hit_rate(each))
    for name, each in by_inverse.items()
}

# %% tags=["hide-input", "inverses"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3))
for (name, both), colour, offset in zip(scores.items(), (INK, SPARE[0]), (-0.2, 0.2), strict=True):
    for ax, values in zip(axes, both, strict=True):
        error = values.std(axis=0, ddof=1) / np.sqrt(n_subjects)
        ax.bar(np.arange(6) + offset, values.mean(axis=0), 0.4, color=colour, label=name)
        ax.errorbar(np.arange(6) + offset, values.mean(axis=0), error, fmt="none", color=GREY)
for ax, label in zip(axes, ("Similarity to the planted map", "Hits (% of maps)"), strict=True):
    ax.set(xticks=range(6), xticklabels=names, xlabel="Electrodes, or MEG", ylabel=label)
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
show(
    fig,
    "With few electrodes, the minimum norm recovers far more than the beamformer does.",
    caption="**The minimum norm helps EEG, but not MEG.** How well one person's map "
    "is recovered from ten simulated minutes, as means with their standard errors.",
)

# %% tags=["remove-input"]
S_norm, H_norm = (values.mean(axis=0) for values in scores["minimum norm"])
record(minimum_norm_similarity=S_norm, minimum_norm_hits=H_norm / 100)
lead = (S_norm - S[:, -1])[:MEG]
say(
    f"With 19 electrodes, the minimum norm reaches a similarity of **{S_norm[EEG19]:.2f}**, where "
    f"the beamformer has **{S[EEG19, -1]:.2f}**. So it was largely the method that could not tell "
    f"where. The lead is still {lead[EEG32]:.2f} with 32 electrodes. From 64 to 256 it is smaller, "
    f"between {lead[EEG64:].min():.2f} and {lead[EEG64:].max():.2f}, and with MEG it is reversed. "
    "Its gain in hits is less regular, and large with 64 electrodes too."
)
expect(lead[:EEG64].min() > lead[EEG64:].max() + 0.05, "it gains most with 19 and 32 electrodes")
expect(lead.min() > 0.02 and lead.argmax() == EEG19, "the minimum norm leads in all EEG")
expect(S_norm[MEG] < S[MEG, -1], "the beamformer leads in MEG")
expect(H_norm[EEG64] > scores["beamformer"][1].mean(axis=0)[EEG64] + 15, "64 electrodes gain hits")

# %% [markdown]
# With 32 electrodes or fewer, then, the choice is clear: give `meegfc analyze` the option
# `--inverse minimum-norm`. With more, weigh the gain against a cost, for in
# {doc}`which_measure` the minimum norm gave more false alarms and ghosts. The command's report
# advises it up to 64 electrodes, which is a rule of thumb and no step in these results.
#
# ## Why 256 is not four times 64
#
# The skull smooths the voltage, so neighbouring electrodes tell nearly the same story. We can count
# the different stories. Any voltage over the scalp is a sum of basic patterns, from broad to fine,
# and the brain drives the fine ones only feebly.

# %% tags=["hide-input"]
gain, _ = study.optics("64")
patterns, strengths, _ = np.linalg.svd(gain, full_matrices=False)
relative = (strengths / strengths[0]) ** 2
cap = standard_sensors(**study.SYSTEMS["64"])
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.5))
for ax, k in zip(axes, (0, 9, 39), strict=True):
    scalp_map(ax, patterns[:, k], cap, f"Pattern {k + 1}\npower {round(100 * relative[k], 2):g}%")
show(
    fig,
    "Three maps of the scalp, with ever finer patches and ever less power.",
    caption="**Finer patterns are fainter.** Three patterns of the simulated cap of 64, from "
    "above, with power relative to the first. Red and blue are opposite signs.",
)

# %% [markdown]
# Let $G$ be the matrix from our dipoles to the sensors. Independent dipoles give the sensors a
# covariance proportional to $GG^\top$. The patterns are its eigenvectors, and each eigenvalue
# $\lambda_k$ is the power in one of them. White sensor noise puts the same power $\sigma^2$ into
# all, so the number of useful patterns is
#
# $$
# n_\text{useful} = \#\{k : \lambda_k > \sigma^2\} .
# $$ (useful-patterns)

# %%
spectra, useful = {}, {}
for system in study.SYSTEMS:
    G, _ = study.optics(system)
    power = np.linalg.eigvalsh(G @ G.T)[::-1]
    spectra[system] = power / power.mean()  # the mean sensor has a power of 1
    useful[system] = int(np.sum(spectra[system] > blueprint.SENSOR_NOISE**2))

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.6, 3.0))
for (name, power), line in zip(spectra.items(), lines, strict=True):
    kept = power[power > 1e-9]  # the average reference empties one pattern
    ax.semilogy(np.arange(1, len(kept) + 1), kept, label=name, **line)
ax.axhline(blueprint.SENSOR_NOISE**2, color=INK, lw=0.8, ls=":")
ax.text(128, 1.3 * blueprint.SENSOR_NOISE**2, "sensor noise", ha="right")
ax.set(xlabel="Pattern, from strongest to weakest", ylabel="Power / mean sensor's")
ax.set(xlim=(0, 130), ylim=(1e-3, 100))
fig.legend(loc="outside right center", reverse=True)
show(
    fig,
    "The power of the patterns falls steeply, and crosses the noise early even for dense nets.",
    caption="**Most of a dense net's patterns drown.** The power of each pattern in the simulated "
    "head. Only those above the dotted line are useful.",
)

# %% tags=["remove-input"]
record(useful_patterns=useful)
say(
    f"Of 19 electrodes' patterns, {useful['19']} rise above the noise, so the cap is the limit. "
    f"With 64 there are {useful['64']}, with 128 there are {useful['128']}, and with 256 only "
    f"{useful['256']}: now the skull and the noise are the limit. MEG, whose fields the skull "
    f"hardly smooths, has {useful['MEG']}. A beamformer needs one pattern for each source that it "
    "is to shut out, and whatever it cannot shut out is blur."
)
expect(useful["19"] >= 16 and useful["256"] < 100, "the cap limits 19, and the noise limits 256")
expect(useful["MEG"] > useful["256"], "MEG has the most useful patterns")
noisy_net = np.sum(spectra["256"] > (3 * blueprint.SENSOR_NOISE) ** 2)
expect(noisy_net < useful["64"], "256 noisy electrodes have fewer patterns than 64 good ones")

# %% [markdown]
# ## A check on real EEG
#
# All this could be a property of our simulator. Real data offer no planted map, but we can thin a
# real cap, and see whether it changes as the simulated one does. We take one minute with closed
# eyes from each person, and analyse it with all 64 electrodes, with 32 and with 19. Each subset
# gets its own average {term}`reference` and its own beamformer.

# %% tags=["real-data"]
real_maps, real_blur = [], []
caps = [standard_sensors(**study.SYSTEMS[name]).ch_names for name in ("19", "32")]
for file in meegfc_data.recordings("eegmmidb")[1::2]:
    raw = clean(read_recording(file), "basic", interpolate=False).raw
    for kept in (*caps, raw.ch_names):
        thinned = raw.copy()
        thinned.info["bads"] = sorted({*raw.info["bads"], *(set(raw.ch_names) - set(kept))})
        sensors = prepare_sensors(thinned, "eeg")
        leadfield = sensors.leadfield(np.vstack([study.SEEDS, study.grid()]))
        sources = hipp2012.sources_at(sensors, leadfield, study.FREQUENCY).signals
        real_maps.append(study.seed_maps(sources))
        real_blur.append(study.leakage(sources, RINGS))
real_maps = np.reshape(real_maps, (-1, 3, *planted.shape))
real_blur = np.reshape(real_blur, (len(real_maps), 3, -1))

# %% [markdown]
# The simulation makes three predictions that need no truth. With fewer electrodes, plain
# correlation should reach further from the seed. The mean orthogonalised correlation should rise.
# And a thinned cap's map should have little in common with the full cap's, although both watched
# the same minute.

# %% tags=["hide-input", "real-data"]
both = {"Simulated": (maps[:, :3, 0], blur[:, :3]), "Real": (real_maps, real_blur)}
fig, axes = plt.subplots(2, 2, figsize=(WIDTH, 4.8), sharey="row")
level, alike = {}, {}
for (reach, mean), (kind, (r, plain)) in zip(axes.T, both.items(), strict=True):
    level[kind], alike[kind] = r.mean(axis=(2, 3)), study.similarity(r[:, :2], r[:, 2:])
    for k in range(3):
        mean_and_error(reach, RINGS[:-1] + 10, plain[:, k], color=colours[k], label=names[k])
    mean.plot(names[:3], level[kind].T, color=GREY, lw=0.6)
    mean.plot(level[kind].mean(axis=0), "o-", color=INK, lw=2)
    mean.margins(x=0.15)
    reach.set(title=kind, xlabel="From the seed (mm)")
    mean.set_xlabel("Electrodes")
axes[0, 0].set_ylabel("Plain correlation")
axes[1, 0].set_ylabel("Mean orthogonalised")
axes[0, 0].legend(title="Electrodes")
show(
    fig,
    "Simulated and real EEG change in the same ways when the cap is thinned.",
    caption="**Thinning a simulated and a real cap.** Above, how far leakage reaches. Below, the "
    "mean orthogonalised correlation, with a grey line for each person and their mean in black. "
    "All are of one minute.",
)

# %% tags=["remove-input", "real-data"]
real_level, real_alike = level["Real"].mean(axis=0), alike["Real"].mean(axis=0)
n_wider = np.sum(real_blur[:, EEG19, 2] > real_blur[:, EEG64, 2])
n_higher = np.sum(level["Real"][:, EEG19] > level["Real"][:, EEG64])
record(real_mean_correlation=real_level, real_similarity_to_64=real_alike)
say(
    "At 60 mm from the seed, plain correlation is higher with 19 "
    f"electrodes than with 64 in **{n_wider} of {len(real_maps)}** real people. The mean "
    f"orthogonalised correlation is higher in **{n_higher}** of them, and goes from "
    f"{real_level[EEG64]:.3f} to {real_level[EEG19]:.3f}. The maps of 19 and 32 electrodes "
    f"resemble the full cap's at only **{real_alike[0]:.2f}** and **{real_alike[1]:.2f}**, where "
    f"the simulation has {alike['Simulated'][:, 0].mean():.2f} and "
    f"{alike['Simulated'][:, 1].mean():.2f}.\n\n"
    "So the simulation passes all three. It errs on the kind side: with the full cap, real "
    f"plain correlation at 40 mm is {real_blur[:, EEG64, 1].mean():.2f}, against "
    f"{blur[:, EEG64, 1].mean():.2f}. A template head on a real person, and real coupling between "
    "neighbours, could each do that."
)
expect(min(n_wider, n_higher) > 0.7 * len(real_maps), "most real people follow the simulation")
expect(max(*real_alike, *alike["Simulated"].mean(axis=0)) < 0.5, "thinned caps give other maps")
expect(real_blur[:, EEG64, 1].mean() > blur[:, EEG64, 1].mean(), "real EEG is the more blurred")

# %% [markdown]
# ## Where it breaks
#
# The real check covers one minute and at most 64 electrodes. What we found for longer recordings,
# dense nets and MEG rests on the simulation alone. The nets also reach lower on the head than the
# caps, so part of their gain may be coverage and not number. We gave MEG and EEG the same relative
# noise, and neither has muscle or movement.
#
# Above all, we asked a hard question: where is one seed's partner? A spectrum of the mean
# correlation asks far less, and {doc}`../hipp2012/real_eeg` gets one from 19 electrodes. Another
# measure or stronger coupling would move every curve. And a slower rhythm needs
# more time, because at 8 Hz a minute holds half as many wavelets as at 16 Hz.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# One person's map is poor after two minutes, and the average of a hundred such people is just as
# poor. What would help most?
#
# - [ ] Twenty minutes from each person.
#   > Minutes remove noise, and a hundred people have already removed nearly all of it.
# - [ ] Another hundred people.
#   > If the first hundred did not help, the error is one that they all share.
# - [x] More sensors, or another inverse.
#   > What survives averaging is blur, and the sensors and the analysis set that.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# You replace 64 well-fitted electrodes by 256 that each have three times the amplitude of noise.
# What happens to the number of useful patterns?
#
# - [ ] It rises, since four times the electrodes outweigh three times the noise.
#   > Compare powers. Each broad pattern gains about fourfold, and the noise ninefold.
# - [x] It falls.
#   > The noise gains more power than the patterns do. Good contact can be worth more than numbers.
# - [ ] It stays the same, since the skull sets it.
#   > The skull makes fine patterns faint, but the noise decides how faint is too faint.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: analyse
# :class: exercise
# Would half an hour of MEG be worth it? By {eq}`recovery-curve`, $1/s^2$ is a straight line in
# $1/T$. Put that line through the two longest durations in `similarity.mean(axis=0)[MEG]`, and
# store its $s_\infty$ as `ceiling`. Plot the curve up to 30 minutes, with the measured points. Is
# the ceiling near what the group's map reached?
# ```

# %% tags=["solution"]
s, T = similarity.mean(axis=0)[MEG], np.array(minutes)
slope, intercept = np.polyfit(1 / T[-2:], 1 / s[-2:] ** 2, 1)
ceiling, T0 = intercept**-0.5, slope / intercept

longer = np.linspace(1, 30, 100)
fig, ax = plt.subplots(figsize=(5.2, 2.6))
ax.plot(longer, ceiling / np.sqrt(1 + T0 / longer), color=COLOURS["meg"], label="fitted")
ax.plot(T, s, "o", color=COLOURS["meg"], ms=6, label="measured")
ax.axhline(ceiling, ls="--", lw=1, label="ceiling")
ax.axhline(of_group[MEG], color=GREY, ls=":", label="the group's map")
ax.set(xlabel="Minutes", ylabel="Similarity")
ax.legend(loc="lower right", frameon=True)
show(
    fig,
    "The fitted curve rises quickly at first, and then slowly towards its ceiling.",
    caption="**The mean score of single simulated subjects in MEG,** carried on past ten minutes.",
)

# %% tags=["solution", "remove-input"]
expect(abs(ceiling - of_group[MEG]) < 0.12, "the fitted ceiling is near the group's score")
expect(ceiling - s[-1] < s[-1] - s[0], "the first ten minutes bring most of the gain")

# %% [markdown] tags=["solution"]
# The first ten minutes bring most of the gain. The ceiling is near the group's score, though two
# points make a rough guide. A longer recording also improves the beamformer,
# which the equation leaves out and which averaging subjects cannot do.

# %% tags=["check"]
with self_check():
    assert similarity.mean(axis=0)[MEG].max() < ceiling, (
        "A ceiling lies above every measured point."
    )
    assert abs(ceiling - of_group[MEG]) < 0.25, "What is the line's value for an endless recording?"

# %% [markdown]
# ```{admonition} Exercise 2: break
# :class: exercise
# Your subjects come back a year later, with unchanged brains, to a clinic that has 19 electrodes
# in place of 64. Would the minimum norm let you compare the visits? `by_inverse` holds each
# inverse's maps (subject, system, seed, source). Under the same keys in `change`, store each
# subject's change in mean correlation, as a share of their first visit's. Test it against zero.
# ```

# %% tags=["solution"]
change = {}
for name, each in by_inverse.items():
    before, after = (each[:, cap].mean(axis=(1, 2)) for cap in (EEG64, EEG19))
    change[name] = (after - before) / before
    print(
        f"{name}: {change[name].mean():+.0%}, p = {stats.ttest_1samp(change[name], 0).pvalue:.0g}"
    )

# %% tags=["solution", "remove-input"]
expect(change["beamformer"].mean() > change["minimum norm"].mean() > 0.05, "a smaller rise remains")
expect(stats.ttest_1samp(change["minimum norm"], 0).pvalue < 0.01, "that rise is significant")

# %% [markdown] tags=["solution"]
# No. The false "increase of connectivity" is smaller, and still significant. A milder form arises
# whenever one group loses more channels to artefacts than another. Compare groups on the electrodes
# that they all have.

# %% tags=["check"]
with self_check():
    for name, each in by_inverse.items():
        assert np.shape(change[name]) == (len(each),), "Give one number for each subject."
        restored = each[:, EEG19] / (1 + np.reshape(change[name], (-1, 1, 1)))
        assert np.isclose(restored.mean(), each[:, EEG64].mean(), rtol=0.01), (
            "Undoing the change should lead back to the first visit."
        )

# %% [markdown]
# ## What to remember
#
# - Through a beamformer, fewer electrodes give *higher* correlations, in simulated and in real EEG.
#   Never compare sizes across caps.
# - Minutes remove noise, and sensors remove blur. More time makes up for fewer sensors only until
#   the map nears the ceiling that they set.
# - In our simulation, 64 electrodes and ten minutes gave a fair map of a group. One person's map
#   gained from 128, little or nothing more from 256, and most from MEG. One minute was too short
#   for them all. That was with a beamformer: with the minimum norm, the densest net came close to
#   MEG.
# - With 19 electrodes, a beamformer can say whether and at which frequency there is coupling. To
#   ask where, use a minimum norm, and expect a coarse answer.
#
# ## References
#
# ```{footbibliography}
# ```
