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

import meegfc_data
from meegfc import read_recording, record
from meegfc.head import standard_sensors
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    SKY,
    WIDTH,
    brain_maps,
    mean_and_error,
    say,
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
shades = [*plt.get_cmap("Oranges")(np.linspace(0.3, 1, 5)), COLOURS["meg"]]
TITLES = [name if name == "MEG" else f"{name} electrodes" for name in names]
EEG19, EEG32, EEG64, EEG128, EEG256, MEG = range(6)

# %% [markdown]
# ## One brain, six recordings
#
# The brain is that of the simulated cohort at 16 Hz, with four of its networks: the auditory and
# somatosensory pairs, and the default mode and fronto-parietal networks with four nodes each. The
# twelve nodes are our seeds. We record it with caps of 19, 32 and 64 electrodes, nets of 128 and
# 256, and a helmet of 274 MEG sensors. Every sensor adds noise of a fifth of the signal's
# amplitude. As in the cohort, the analysis has a slightly wrong skull and slightly wrong sensor
# positions.
#
# Each recording then goes through the pipeline of {footcite:t}`hipp2012`: a beamformer, and the
# orthogonalised power correlation of each seed with a 20 mm grid. A shorter recording is the start
# of the longest, with a beamformer of its own. For later, we also map the longest with another
# inverse, the minimum norm.

# %%
minutes = 1, 2, 5, 10
RINGS = np.arange(10, 111, 20)  # millimetres from the seed
maps, blur, by_minimum_norm = [], [], []
for _ in range(n_subjects):
    cortex = study.simulate_cortex(rng, minutes[-1])
    for system in study.SYSTEMS:
        z = study.measure(cortex, system, rng)  # (sensor, window)
        sources = [
            study.beamform(z[:, : round(m * study.WINDOWS_PER_MINUTE)], system) for m in minutes
        ]
        maps.append([study.seed_maps(each) for each in sources])
        blur.append(study.leakage(sources[0], RINGS))  # for the comparison with real EEG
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
    null_maps.append(
        [study.seed_maps(study.beamform(study.measure(null, s, rng), s)) for s in names]
    )
null_maps, longest = np.array(null_maps), maps[:, :, -1]

far, at_partner = study.far_from_seed(), study.near_partner()  # masks over (seed, source)
elsewhere = far & ~at_partner

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.8), sharey=True)
axes[0].bar(names, longest.mean(axis=(0, 2, 3)), color=shades)
for ax, values in zip(axes[1:], (longest, null_maps), strict=True):
    for mask, colour, label in (at_partner, INK, "near a partner"), (elsewhere, GREY, "elsewhere"):
        means = values[..., mask].mean(axis=(0, 2))
        ax.plot(range(5), means[:MEG], "o-", color=colour, label=label)
        ax.plot(MEG, means[MEG], "s", color=colour)
    ax.set_xticks(range(6), names)
for ax, title in zip(axes, ("Whole map", "By place", "By place, null brain"), strict=True):
    ax.set(title=title, xlabel="Electrodes, or MEG")
axes[0].set_ylabel("Mean correlation")
axes[2].legend()
show(fig, "The mean correlation is highest with 19 electrodes, but partners stand out least there.")

# %% tags=["remove-input"]
overall = longest.mean(axis=(0, 2, 3))
near, rest, null_near = (
    values[..., mask].mean(axis=(0, 2))
    for values, mask in [(longest, at_partner), (longest, elsewhere), (null_maps, at_partner)]
)
record(systems=names, mean_correlation=overall, near_partner=near, elsewhere=rest)
say(
    f"By the obvious test (left), the clinic wins: **{overall[EEG19]:.3f}** with 19 electrodes, "
    f"against {overall[EEG256]:.3f} with 256. The middle panel shows what that is worth. With 19, "
    f"the partners have {near[EEG19]:.3f} and everywhere else has {rest[EEG19]:.3f}. More "
    "electrodes do little to raise the true connections. They *lower the rest*. Only MEG raises "
    f"the partners, to {near[MEG]:.3f}.\n\n"
    f"Yet the small cap is not blind. In the null brain its partners have only "
    f"{null_near[EEG19]:.3f}. It can tell *that* there is coupling. Through a beamformer, it "
    "cannot tell *where*."
)

# %%
planted = study.planted_maps()
shown = 2  # the left somatosensory seed
group = {title: longest[:, k, shown].mean(axis=0) for k, title in enumerate(TITLES)}

# %% tags=["hide-input"]
marks = {"circles": study.SEEDS[shown], "crosses": study.SEEDS[shown + 1]}
fig = brain_maps(
    group, study.grid(), "Correlation", views=("z=50",), columns=3, limits=(0.04, 0.14), **marks
)
show(fig, "Six slices through a seed map. The partner emerges from a haze as sensors are added.")

# %% [markdown]
# These are the maps of one seed (the circle), averaged over all subjects at the full length, so
# little of what you see is noise. With few electrodes the map is a broad haze. With more,
# the haze thins and the partner (the cross) is left standing. MEG
# runs off the top of the colour scale. It also shows the rest of the seed's own node, which is a
# patch of cortex that really does vary with it.
#
# ## What is recovered
#
# We need scores that ignore the size of the correlations. Both of ours look only beyond 40 mm from
# the seed, where its own leakage has faded. The **similarity** is the correlation of a measured map
# with the planted one. A **hit** is a map whose highest point lies within 25 mm of another node of
# the seed's network.

# %%
one = maps[0, EEG64, -1]  # one subject's twelve maps
by_hand = [np.corrcoef(one[k, far[k]], planted[k, far[k]])[0, 1] for k in range(len(study.SEEDS))]
peaks = np.where(far, one, -np.inf).argmax(axis=1)

similarity, hits = (
    study.similarity(maps, planted),
    study.hit_rate(maps),
)  # (subject, system, length)
assert np.isclose(np.mean(by_hand), similarity[0, EEG64, -1])
assert np.isclose(at_partner[range(len(study.SEEDS)), peaks].mean(), hits[0, EEG64, -1])

# %% tags=["hide-input"]
chance = np.mean(at_partner.sum(axis=1) / far.sum(axis=1))
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.2))
for k, (name, colour) in enumerate(zip(names, shades, strict=True)):
    mean_and_error(left, minutes, similarity[:, k], color=colour, marker="o", label=name)
    mean_and_error(right, minutes, 100 * hits[:, k], color=colour, marker="o")
right.axhline(100 * chance, color=INK, lw=0.8, ls=":")
left.set(ylabel="Similarity to the planted map", xlabel="Minutes", xticks=minutes)
right.set(ylabel="Hits (% of maps)", xlabel="Minutes", xticks=minutes, ylim=(0, 100))
fig.legend(loc="outside right center", reverse=True)
show(fig, "Recovery grows with time and with sensors. MEG leads, and 19 electrodes stay flat.")

# %% tags=["remove-input"]
S, H = similarity.mean(axis=0), hits.mean(axis=0)
record(minutes=minutes, similarity=S, hits=H, null_hits=study.hit_rate(null_maps).mean(axis=0))
say(
    f"These are scores for *one person*, averaged over {n_subjects} simulated subjects, with their "
    f"standard error. A peak at a random place would hit in {chance:.0%} of maps (dotted), and in "
    f"the null brain {study.hit_rate(null_maps).mean():.0%} do. Three things stand out.\n\n"
    f"- **Short recordings waste good sensors.** After {minutes[0]:g} min, no system hits in more "
    f"than {H[:, 0].max():.0%} of maps. With 64 electrodes and {minutes[-1]:g} min the similarity "
    f"is {S[EEG64, -1]:.2f}, where 256 electrodes and {minutes[1]:g} min give {S[EEG256, 1]:.2f}. "
    f"The two can be traded: 128 electrodes reach {S[EEG128, 2]:.2f} in {minutes[2]} min.\n"
    f"- **The returns diminish.** At the full length, 32 electrodes reach {S[EEG32, -1]:.2f}, "
    f"128 reach {S[EEG128, -1]:.2f} and 256 reach {S[EEG256, -1]:.2f}. MEG is ahead at "
    f"{S[MEG, -1]:.2f}. It hits in **{H[MEG, -1]:.0%}** of maps, against "
    f"**{H[EEG128, -1]:.0%}** for 128 electrodes and **{H[EEG64, -1]:.0%}** for 64.\n"
    f"- **Time does not rescue a sparse cap here.** With 19 electrodes the similarity goes from "
    f"{S[EEG19, 0]:.2f} to {S[EEG19, -1]:.2f}."
)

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
sizes = np.unique([1, 2, n_subjects // 2, n_subjects])
pooled = []
for n in sizes:
    groups = longest[: n_subjects // n * n].reshape(-1, n, *longest.shape[1:])
    pooled.append(study.similarity(groups.mean(axis=1), planted).mean(axis=0))
pooled = np.array(pooled)  # (size, system)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.6, 3.0))
for name, colour, curve in zip(names, shades, pooled.T, strict=True):
    ax.plot(sizes, curve, "o-", color=colour, label=name)
ax.set(xlabel=f"Subjects averaged, {minutes[-1]:g} minutes each", xticks=sizes)
ax.set_ylabel("Similarity to the planted map")
fig.legend(loc="outside right center", reverse=True)
show(
    fig, "Averaging subjects raises each curve towards a ceiling, which is lower with few sensors."
)

# %% tags=["remove-input"]
record(group_similarity=pooled[-1])
say(
    f"Each curve flattens at a height of its own: {pooled[-1, EEG32]:.2f} for 32 electrodes, "
    f"{pooled[-1, EEG64]:.2f} for 64, {pooled[-1, EEG256]:.2f} for 256 and {pooled[-1, MEG]:.2f} "
    "for MEG. Minutes and subjects buy off the noise. The sensors and the analysis set the "
    "ceiling. Our subjects share one head and one set of nodes, so a real group would level off "
    "lower than this one."
)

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

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3))
for (name, both), colour, offset in zip(scores.items(), (INK, SKY), (-0.2, 0.2), strict=True):
    for ax, values in zip(axes, both, strict=True):
        error = values.std(axis=0, ddof=1) / np.sqrt(n_subjects)
        ax.bar(np.arange(6) + offset, values.mean(axis=0), 0.4, color=colour, label=name)
        ax.errorbar(np.arange(6) + offset, values.mean(axis=0), error, fmt="none", color=GREY)
for ax, label in zip(axes, ("Similarity to the planted map", "Hits (% of maps)"), strict=True):
    ax.set(xticks=range(6), xticklabels=names, xlabel="Electrodes, or MEG", ylabel=label)
axes[0].legend(loc="upper left")
show(fig, "With few electrodes, the minimum norm recovers far more than the beamformer does.")

# %% tags=["remove-input"]
S_norm, H_norm = (values.mean(axis=0) for values in scores["minimum norm"])
record(minimum_norm_similarity=S_norm, minimum_norm_hits=H_norm / 100)
say(
    f"With 19 electrodes, the minimum norm reaches a similarity of **{S_norm[EEG19]:.2f}** and "
    f"hits in {H_norm[EEG19]:.0f}% of maps, where the beamformer has **{S[EEG19, -1]:.2f}** and "
    f"{H[EEG19, -1]:.0%}. So it was largely the method that could not tell where. With 64 "
    f"electrodes the similarities are {S_norm[EEG64]:.2f} and {S[EEG64, -1]:.2f}, with 256 they "
    f"are {S_norm[EEG256]:.2f} and {S[EEG256, -1]:.2f}, and with MEG {S_norm[MEG]:.2f} and "
    f"{S[MEG, -1]:.2f}."
)

# %% [markdown]
# With 64 electrodes or fewer, then, give `meegfc analyze` the option `--inverse minimum-norm`. Its
# default remains the beamformer, which is the method of the paper.
#
# ## Why 256 is not four times 64
#
# The skull smooths the voltage, so neighbouring electrodes tell nearly the same story. We can count
# the different stories. Let $G$ be the matrix from our dipoles to the sensors. Independent dipoles
# give the sensors a covariance proportional to $GG^\top$. Its eigenvectors are patterns over the
# sensors, from broad to fine, and each eigenvalue $\lambda_k$ is the power in one pattern. White
# sensor noise puts the same power $\sigma^2$ into all of them, so the number of useful patterns is
#
# $$
# n_\text{useful} = \#\{k : \lambda_k > \sigma^2\} .
# $$ (useful-patterns)

# %%
spectra = {}
for system in study.SYSTEMS:
    G, _ = study.optics(system)
    power = np.linalg.eigvalsh(G @ G.T)[::-1]
    spectra[system] = power / power.mean()  # the mean sensor has a power of 1
useful = {
    system: int(np.sum(power > blueprint.SENSOR_NOISE**2)) for system, power in spectra.items()
}

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.6, 3.0))
for (name, power), colour in zip(spectra.items(), shades, strict=True):
    kept = power[power > 1e-9]  # the average reference empties one pattern
    ax.semilogy(np.arange(1, len(kept) + 1), kept, color=colour, label=name)
ax.axhline(blueprint.SENSOR_NOISE**2, color=INK, lw=0.8, ls=":")
ax.text(128, 1.3 * blueprint.SENSOR_NOISE**2, "sensor noise", ha="right")
ax.set(xlabel="Pattern, from strongest to weakest", ylabel="Power / mean sensor's")
ax.set(xlim=(0, 130), ylim=(1e-3, 100))
fig.legend(loc="outside right center", reverse=True)
show(
    fig, "The power of the patterns falls steeply, and crosses the noise early even for dense nets."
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

# %% [markdown]
# ## A check on real EEG
#
# All this could be a property of our simulator. Real data offer no planted map, but we can thin a
# real cap, and see whether it changes as the simulated one does. We take one minute with closed
# eyes from each person, and analyse it with all 64 electrodes, with 32 and with 19. Each subset
# gets its own average reference and its own beamformer.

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
fig, axes = plt.subplots(2, 3, figsize=(WIDTH, 4.6), sharex="col", sharey="col")
level, alike = {}, {}
for (reach, mean, same), (kind, (r, plain)) in zip(axes, both.items(), strict=True):
    level[kind], alike[kind] = r.mean(axis=(2, 3)), study.similarity(r[:, :2], r[:, 2:])
    for k in range(3):
        mean_and_error(reach, RINGS[:-1] + 10, plain[:, k], color=shades[k], label=names[k])
    for ax, values in (mean, level[kind]), (same, alike[kind]):
        ax.plot(names[: values.shape[1]], values.T, color=GREY, lw=0.6)
        ax.plot(values.mean(axis=0), "o-", color=COLOURS["eeg"], lw=2)
        ax.margins(x=0.15)
    reach.set(title=kind, ylabel="Plain correlation")
    mean.set_ylabel("Mean orthogonalised")
    same.set_ylabel("Similarity to 64")
axes[0, 0].legend(title="Electrodes")
for ax, label in zip(axes[1], ("From the seed (mm)", "Electrodes", "Electrodes"), strict=True):
    ax.set_xlabel(label)
show(fig, "Simulated and real EEG change in the same three ways when the cap is thinned.")

# %% tags=["remove-input", "real-data"]
real_level, real_alike = level["Real"].mean(axis=0), alike["Real"].mean(axis=0)
n_wider = np.sum(real_blur[:, EEG19, 2] > real_blur[:, EEG64, 2])
n_higher = np.sum(level["Real"][:, EEG19] > level["Real"][:, EEG64])
record(real_mean_correlation=real_level, real_similarity_to_64=real_alike)
say(
    "Grey lines are individuals. At 60 mm from the seed, plain correlation is higher with 19 "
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
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# By {eq}`recovery-curve`, $1/s^2$ is a straight line in $1/T$. Use the two longest durations in
# `similarity.mean(axis=0)[MEG]` to find its intercept, and store MEG's $s_\infty$ as `ceiling`. Is
# it near what the average of all subjects reached?
# ```

# %% tags=["solution"]
s, T = similarity.mean(axis=0)[MEG, -2:], np.array(minutes[-2:])
slope, intercept = np.polyfit(1 / T, 1 / s**2, 1)
ceiling = intercept**-0.5
print(f"ceiling {ceiling:.2f}, T0 {slope / intercept:.1f} min; the group had {pooled[-1, MEG]:.2f}")

# %% [markdown] tags=["solution"]
# It is near, though two points make a rough guide. A longer recording also improves the beamformer,
# which the equation leaves out and which averaging subjects cannot do.

# %% tags=["check"]
with self_check():
    assert S[MEG, -1] < ceiling and abs(ceiling - pooled[-1, MEG]) < 0.25, (
        "Take 1 / sqrt(intercept)."
    )

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# A dense net is harder to fit well. Suppose that its noise is 0.6 of the signal in place of 0.2.
# Count its useful patterns by {eq}`useful-patterns`, and store the number as `noisy_net`. Is it
# still ahead of 64 well-fitted electrodes?
# ```

# %% tags=["solution"]
noisy_net = int(np.sum(spectra["256"] > 0.6**2))
print(f"256 noisy electrodes: {noisy_net} patterns; 64 good ones: {useful['64']}")

# %% [markdown] tags=["solution"]
# The lead has gone. Averaging four times as many electrodes halves the amplitude of their noise,
# and we have tripled it. Good contact can be worth more than more electrodes.

# %% tags=["check"]
with self_check():
    assert spectra["256"][noisy_net - 1] > 0.36 >= spectra["256"][noisy_net], "Compare powers."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Invent an effect. Take the subjects of `longest`, and pretend that they came back a year later
# to a clinic with 19 electrodes in place of 64. Store each one's change in mean correlation as
# `change`. What would a paired test conclude?
# ```

# %% tags=["solution"]
from scipy import stats

change = (longest[:, EEG19] - longest[:, EEG64]).mean(axis=(1, 2))
print(f"{change.mean() / overall[EEG64]:+.0%}, p = {stats.ttest_1samp(change, 0).pvalue:.0g}")

# %% [markdown] tags=["solution"]
# A large and certain "increase of connectivity", from the very same brain activity. A milder form
# arises whenever one group loses more channels to artefacts than another. Compare groups on the
# electrodes that they all have.

# %% tags=["check"]
with self_check():
    assert change.shape == (n_subjects,) and np.mean(change > 0) > 0.75, "Subtract 64 from 19."

# %% [markdown]
# ## What to remember
#
# - Fewer electrodes give *higher* correlations, in simulated and in real EEG. Never compare sizes
#   across caps.
# - Minutes remove noise, and sensors remove blur. More time makes up for fewer sensors only until
#   the map nears the ceiling that they set.
# - In our simulation, 64 electrodes and ten minutes gave a fair map of a group. One person's map
#   gained from 128, hardly more from 256, and most from MEG. One minute was too short for them all.
# - With 19 electrodes, a beamformer can say whether and at which frequency there is coupling. To
#   ask where, use a minimum norm, and expect a coarse answer.
#
# ## References
#
# ```{footbibliography}
# ```
