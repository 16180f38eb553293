# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Which measure?
#
# You have now met eight ways to say that two places are connected, each in the company of the
# paper that favours it. Which should you use? Here they all sit the same examination. We plant a
# relation between two sources, or none, record it through a head, and count how often each measure
# is right. None of them passes every test, but their failures are regular enough to choose by.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to judge a measure by its hits and false alarms, and to choose one for your
# question. If you came only for the advice, go to {ref}`the guide <choosing-guide>` at the end.
#
# **You need** the chapters named below, or at least their summaries. **It takes** about an
# hour. All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"
duration = 120.0  # seconds in each trial

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import signal, stats

from meegfc import record
from meegfc.plots import GREY, INK, ORANGE, SKY, WIDTH, say, self_check, show, use_style
from meegfc.spectral import wavelet_transform
from meegfc.studies import scale_called
from meegfc.studies import which_measure as exam

use_style()
rng = np.random.default_rng(seed)
n_trials, n_times = 4 * scale_called(scale).n_repeats, round(duration * exam.SFREQ)
PLAIN, ORTHOGONAL, REGRESSED, COHERENCE, IMAGINARY, WPLI, RPDC, REVERSAL = exam.MEASURES


def draw_rates(ax, rates, columns, title, cmap):
    """A table of shares (measure, column), in per cent and shaded by size."""
    rates = np.asarray(rates)
    ax.imshow(rates, cmap=cmap, vmin=0, vmax=1.15, aspect="auto")
    for (row, column), rate in np.ndenumerate(rates):
        colour = "white" if rate > 0.65 else INK
        ax.text(column, row, f"{100 * rate:.0f}", ha="center", va="center", color=colour)
    ax.set_xticks(range(len(columns)), columns, size=8.5)
    ax.set_yticks(range(len(exam.MEASURES)), exam.MEASURES)
    ax.hlines([2.5, 5.5], -0.5, len(columns) - 0.5, color="white", lw=3)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    ax.set_title(title)


def by_condition(truth, title, cmap):
    fig, ax = plt.subplots(figsize=(WIDTH, 3.3))
    columns = [name.replace(", ", ",\n").replace("minimum", "min.") for name in exam.CONDITIONS]
    draw_rates(ax, rates.sel(truth=truth).T, columns, title, cmap)
    ax.vlines([0.5, 3.5], -0.5, len(exam.MEASURES) - 0.5, color="white", lw=3)
    return fig


def rate(truth, measure, conditions=exam.CONDITIONS[1:]):
    """How often a measure fired. By default, over all the conditions that have a head."""
    return f"{rates.sel(truth=truth, measure=measure, condition=np.ravel(conditions)).mean():.0%}"


# %% [markdown]
# ## The candidates
#
# They fall into three families, which ask different questions. Each has a **naive** member, and
# one or two **guarded** ones that were designed to resist leakage.
#
# - **Do they grow loud together?** Plain power correlation is naive. Orthogonalised power
#   ({doc}`../hipp2012/orthogonalization`) and regressed amplitude
#   ({doc}`../coquelet2020/head_models`) are guarded.
# - **Do they keep step?** Coherence is naive. Imaginary coherency and the weighted phase lag index,
#   wPLI, are guarded ({doc}`../huang2018/references`).
# - **Which one leads?** Renormalised partial directed coherence, RPDC, is naive. A test by time
#   reversal guards it ({doc}`../muthuraman2015/rpdc`).
#
# Plain PDC stays out. It is zero exactly when RPDC is, so a test of it asks the same question.
#
# ## The examination
#
# Two sources, A and B, produce an alpha rhythm at 10 Hz. We plant one of four **truths** in them.

# %%
planted = {truth: exam.plant(truth, rng, n_times) for truth in exam.TRUTHS}  # rows A, B and C

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, 4, figsize=(WIDTH, 3.2), sharey="row")
times = np.arange(n_times) / exam.SFREQ
for (slow, fast), (truth, x) in zip(axes.T, planted.items(), strict=True):
    for row, name, colour in zip(x, "AB", (INK, ORANGE), strict=False):
        amplitude = np.convolve(np.abs(signal.hilbert(row)), np.ones(100) / 100, "same")
        slow.plot(times[:2000], amplitude[:2000], color=colour, lw=1.1, label=name)
        fast.plot(times[:80], row[500:580] / row[500:580].std(), color=colour, lw=1.1)
    slow.set_title(truth.capitalize())
    fast.set_xlabel("Time (s)")
axes[0, 0].set_ylabel("Amplitude")
axes[1, 0].set_ylabel("Signal (SD)")
fig.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside right upper")
show(fig, "The slow amplitudes and a fraction of a second of two sources, for each of four truths.")

# %% [markdown]
# The top row shows the slow amplitudes, and the bottom row a few cycles.
#
# - **Unrelated.** Each source waxes and wanes by itself. Only leakage can join them.
# - **Shared envelope.** One slow signal sets both amplitudes. The phases are independent.
# - **Lagged.** Both rhythms are steady. A drives B with a delay of 20 to 40 ms, and supplies half
#   of its variance.
# - **Common driver.** A third source, C, drives both with different delays. Neither acts on the
#   other.
#
# A **trial** puts A and B at random places on the cortex, 20 to 100 mm apart, among 300 dipoles of
# background noise. It records two minutes with 64 electrodes. We then estimate the two signals at
# the nearest points of a 10 mm grid, assuming a skull that is slightly wrong. Here is a trial in
# which the sources are close together and unrelated.

# %%
trial = exam.draw_trial(rng, duration)
while trial.distance > 40:
    trial = exam.draw_trial(rng, duration)
pair = exam.estimate(planted["unrelated"], trial, "minimum norm")[:2]

# %% [markdown]
# ### One rule for all
#
# The measures have different scales, so their sizes cannot be compared. Their *decisions* can. We
# use a test that you could apply to any recording: slide one signal along the other by many
# seconds, wrapping its end round to its start. That keeps each signal as it was, and destroys any
# relation between them. With $m_0$ the measure as recorded, and $m_1, \dots, m_K$ its values after
# $K$ equally spaced shifts,
#
# $$
# p = \frac{1 + \#\{k : m_k \ge m_0\}}{1 + K} .
# $$ (shift-test)
#
# We take $K = 19$, and declare a connection if $m_0$ beats them all, which is $p = 0.05$. RPDC has
# a test of its own, which we apply at 2.5% to each of the two directions. These levels were fixed
# before any trial was run.

# %%
a, b = wavelet_transform(pair, exam.SFREQ, exam.FREQUENCY).values
copies = np.array([np.roll(b, k * len(b) // 20) for k in range(20)])  # the first is not shifted
coherency = copies.conj() @ a / (np.linalg.norm(a) * np.linalg.norm(b))
m = {COHERENCE: np.abs(coherency) ** 2, IMAGINARY: np.abs(coherency.imag)}
p = {name: (1 + np.sum(values[1:] >= values[0])) / 20 for name, values in m.items()}

verdict = dict(zip(exam.MEASURES, exam.examine(pair)["detected"], strict=True))
assert all(verdict[name] == (p[name] <= 0.05) for name in p)  # the helper decides likewise

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.4))
for ax, (name, values) in zip(axes, m.items(), strict=True):
    ax.bar(np.arange(20) * duration / 20, values, duration / 25, color=[ORANGE] + 19 * [GREY])
    ax.set(title=f"p = {p[name]:.2f}", xlabel="Shift (s)", ylabel=name.capitalize())
show(fig, "Unshifted coherence towers over its shifted copies. Imaginary coherency does not.")

# %% tags=["remove-input"]
say(
    f"The orange bar is the recording as it was. These sources are {trial.distance:.0f} mm apart "
    f"and have nothing to do with each other, yet their coherence has p = {p[COHERENCE]:.2f}, the "
    "least that the test can give. The test has made no mistake: the two *estimates* are related, "
    "because each holds some of the other. Shifting destroys leakage along with everything else, "
    "so significance is no defence against it."
)

# %% [markdown]
# A declared connection is a **hit** if that kind of connection was planted, and a **false alarm**
# if it was not. To measure their rates we repeat the trial, under seven conditions. With **no
# head**, the measures get the true source signals. Otherwise they get the estimates of a minimum
# norm or of a beamformer. Each of these is also tried with **weak sources**, at a quarter of the
# amplitude, and with a **wrong head**: three concentric spheres in place of the template.

# %%
results = exam.run(n_trials, duration, seed, truths=["unrelated", "shared envelope", "lagged"])
rates = results.detected.mean("trial")  # (truth, condition, measure)

# %% [markdown]
# ## False alarms

# %% tags=["hide-input"]
fig = by_condition("unrelated", "Unrelated sources: false alarms (% of trials)", "Oranges")
show(fig, "A table of false alarms: high for the naive measures as soon as there is a head.")

# %% tags=["remove-input"]
record(
    measures=exam.MEASURES,
    conditions=exam.CONDITIONS,
    truths=rates.truth.values,
    rates=rates.values,
)
by_luck = stats.binom.ppf(0.975, n_trials, exam.LEVEL) / n_trials
say(
    f"The tests promise 5%. With {n_trials} trials, luck alone can take one up to about "
    f"{by_luck:.0%}, and the columns share their trials, so read patterns and not single "
    "cells. The first column shows that the tests are sound. Add a head, and plain power "
    f"correlation fires in **{rate('unrelated', PLAIN)}** of trials, coherence in "
    f"**{rate('unrelated', COHERENCE)}** and RPDC in **{rate('unrelated', RPDC)}**. Imaginary "
    f"coherency stays at {rate('unrelated', IMAGINARY)}, wPLI at {rate('unrelated', WPLI)} and "
    f"time reversal at {rate('unrelated', REVERSAL)}.\n\n"
    f"The guarded envelope measures lie in between: {rate('unrelated', ORTHOGONAL)} for "
    f"orthogonalised power, and {rate('unrelated', REGRESSED)} after regression. Both corrections "
    "are exact only for steady signals, and ours wax and wane. They do worst behind the minimum "
    "norm, which makes no attempt to shut out a loud neighbour. Does it help to keep to distant "
    "pairs?"
)

# %% tags=["hide-input"]
unrelated = results.detected.sel(truth="unrelated").drop_sel(condition="no head").mean("condition")
thirds = np.array_split(np.argsort(results.distance.values), 3)
centres = [results.distance[third].mean() for third in thirds]
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.9), sharey=True)
for ax, family in zip(
    axes, (exam.MEASURES[:3], exam.MEASURES[3:6], exam.MEASURES[6:]), strict=True
):
    for name, colour in zip(family, (GREY, ORANGE, SKY), strict=False):
        shares = [100 * unrelated.sel(measure=name)[third].mean() for third in thirds]
        ax.plot(centres, shares, "o-", color=colour, label=name)
    ax.axhline(5, color=INK, lw=0.8, ls=":")
    ax.set(xlabel="Distance from A to B (mm)", xlim=(20, 100), ylim=(-3, 103))
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), fontsize=8.5)
axes[0].set_ylabel("False alarms (%)")
show(fig, "False alarms against distance. Those of the naive measures stay far above 5 per cent.")

# %% [markdown]
# Each point is a third of the trials, and the dotted line is 5%. Distance cures regression, and
# the slight excess of wPLI. Orthogonalised power stays a little above the line throughout.
# Coherence and RPDC improve, but are far from cured: some leakage reaches across the whole head,
# and two minutes of data are enough to find it significant.
#
# ## Hits
#
# A measure that never fires has no false alarms, so we need the other half of the story. Read each
# of the next cells against the same cell above. A hit means little from a measure that would have
# fired anyway.

# %% tags=["hide-input"]
fig = by_condition("shared envelope", "Shared envelope: declared connected (% of trials)", "Blues")
show(fig, "The three envelope measures find a shared envelope. The guarded phase measures do not.")

# %% tags=["remove-input"]
GOOD = ["minimum norm", "beamformer"]
WEAK = [f"{inverse}, weak sources" for inverse in GOOD]
truth = "shared envelope"
say(
    "Only the top three rows are meant to find this. In good recordings, with strong sources and "
    "the right head, orthogonalised power does so in "
    f"**{rate(truth, ORTHOGONAL, GOOD)}** of trials and regression in "
    f"**{rate(truth, REGRESSED, GOOD)}**. With weak sources they fall to "
    f"{rate(truth, ORTHOGONAL, WEAK)} and {rate(truth, REGRESSED, WEAK)}. Regression is the more "
    "sensitive, and we have seen what it pays for that. (It also smooths its envelopes and has a "
    "wider band, so the difference is between two recipes, and not only two corrections.)\n\n"
    "The guarded phase measures miss most of it, so a null result from them does not mean that "
    "two areas are unrelated. And look at the first column, where nothing leaks: coherence fires "
    f"in {rate(truth, COHERENCE, 'no head')} of trials and RPDC in {rate(truth, RPDC, 'no head')}, "
    "although the phases are independent. When both signals are loud at once, those few moments "
    "rule the average, and chance agreement is larger than either test expects."
)

# %% tags=["hide-input"]
fig = by_condition("lagged", "A drives B: declared connected (% of trials)", "Blues")
show(fig, "Phase and directed measures find lagged coupling, and envelope measures often do too.")

# %% tags=["remove-input"]
say(
    "In good recordings, imaginary coherency finds the lag in "
    f"**{rate('lagged', IMAGINARY, GOOD)}** of trials and wPLI in "
    f"**{rate('lagged', WPLI, GOOD)}**. Weak sources bring them down to "
    f"{rate('lagged', IMAGINARY, WEAK)} and {rate('lagged', WPLI, WEAK)}, without raising their "
    "false alarms: noise makes them silent, and does not make them lie. The envelope measures "
    f"respond as well (orthogonalised power in {rate('lagged', ORTHOGONAL, GOOD)}), since a "
    "delayed copy brings its amplitude along. The name of a measure does not tell you the "
    "mechanism."
)

# %% [markdown]
# ### The inverse matters too
#
# In all three tables, the wrong head hardly touches the minimum norm, and does the beamformer about
# as much harm as weak sources do. We can see why, because we know the true signals. The left panel
# below shows their coherence with their own estimates. The right one asks whether the arrows point
# the right way.

# %%
lagged = results.sel(truth="lagged")
forward, backward = (lagged.arrows.sel(direction=each) for each in ("A to B", "B to A"))
only_right, any_wrong = (forward & ~backward).mean("trial"), backward.mean("trial")

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.3), sharey=True)
rows = np.arange(len(exam.CONDITIONS))
for shift, truth, colour in (-0.19, "unrelated", GREY), (0.19, "lagged", SKY):
    left.barh(rows + shift, results.fidelity.sel(truth=truth).mean("trial"), 0.38, color=colour)
for shift, shares, colour in (-0.19, only_right, INK), (0.19, any_wrong, ORANGE):
    right.barh(rows + shift, 100 * shares.sel(test=REVERSAL), 0.38, color=colour)
left.set_yticks(rows, exam.CONDITIONS)
left.invert_yaxis()
left.set_xlabel("Coherence with the true source")
right.set_xlabel("Arrows after time reversal (% of trials)")
for ax, labels in (left, ["unrelated", "lagged"]), (right, ["A to B: right", "B to A: wrong"]):
    ax.legend(labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=2, columnspacing=1)
show(
    fig, "The beamformer's estimates suffer from a wrong head, and some of its arrows are reversed."
)

# %% tags=["remove-input"]
fidelity = results.fidelity.mean("trial").to_pandas()
record(fidelity=fidelity.values, only_right=only_right.values, any_wrong=any_wrong.values)
say(
    "A beamformer suppresses whatever does not fit its lead field, and with the wrong head that "
    "includes the source itself: the coherence falls from "
    f"{fidelity.loc['unrelated', 'beamformer']:.2f} to "
    f"{fidelity.loc['unrelated', 'beamformer, wrong head']:.2f}. Even with the right head, it uses "
    "one of two correlated sources to cancel the other, which leaves "
    f"{fidelity.loc['lagged', 'beamformer']:.2f} for the lagged pair.\n\n"
    "RPDC alone (not drawn) adds an arrow from B to A in "
    f"{any_wrong.sel(test=RPDC, condition=GOOD).mean():.0%} of good recordings. Time reversal cuts "
    f"that to **{any_wrong.sel(test=REVERSAL, condition='minimum norm'):.0%}** behind the minimum "
    f"norm, and to **{any_wrong.sel(test=REVERSAL, condition='beamformer'):.0%}** behind the "
    "beamformer. It guards well against inventing a delay. Once there is one, a filter that sets "
    "the two sources against each other can still turn it round."
)

# %% [markdown]
# ## Where they all break
#
# So far the world has held two sources. Now we add a third, in two ways. One is the common driver.
# The other is a **ghost**: A is truly coupled to B, but we ask about a bystander, a place some
# 20 mm from B where nothing was planted.

# %%
third, driver_known, n_further = [], [], 3 * n_trials // 8
for _ in range(n_further):
    trial = exam.draw_trial(rng, duration)
    x = {truth: exam.plant(truth, rng, n_times) for truth in exam.TRUTHS[1:]}
    driven = [exam.estimate(x["common driver"], trial, c) for c in ("no head", *GOOD)]
    ghosts = [exam.estimate(x[t], trial, c)[[0, 3]] for t in exam.TRUTHS[1:3] for c in GOOD]
    third.append([exam.examine(each[:2])["detected"] for each in driven + ghosts])
    # Does an arrow between A and B survive if the model also holds C?
    driver_known.append([exam.arrows(each[:3])[2][:2, :2].any() for each in driven])
third, driver_known = np.mean(third, axis=0), np.mean(driver_known, axis=0)

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 3.2), sharey=True, width_ratios=[3, 2, 2])
columns = ["no\nhead", "minimum\nnorm", "beam-\nformer"]
draw_rates(axes[0], third[:3].T, columns, "Common driver (%)", "Oranges")
draw_rates(axes[1], third[3:5].T, columns[1:], "Ghost of envelope (%)", "Oranges")
draw_rates(axes[2], third[5:].T, columns[1:], "Ghost of lag (%)", "Oranges")
show(fig, "With a common driver or at a bystander, the guarded measures declare connections too.")

# %% tags=["remove-input"]
record(third_source=third, driver_known=driver_known)
say(
    f"In none of these {n_further} trials does one place of the pair act on the other. Under a "
    "common driver, the undirected measures are not strictly wrong, for A and B do keep step. The "
    f"arrow is wrong, and time reversal lets it pass in **{third[0, -1]:.0%}** of trials even with "
    "no head, because the difference of two delays is a real delay. Putting C into the model "
    f"brings that down to {driver_known[0]:.0%}. But that needs C's true signal. With estimates of "
    f"all three, the false arrow remains in {driver_known[1]:.0%} of trials for the minimum norm "
    f"and {driver_known[2]:.0%} for the beamformer.\n\n"
    f"Ghosts spare no measure. wPLI joins A to the bystander in **{third[5, 5]:.0%}** of trials "
    f"with the minimum norm, and in {third[6, 5]:.0%} with the beamformer. The guards remove "
    "leakage *within* a pair, and this leakage comes from outside it."
)

# %% [markdown]
# The examination has limits of its own. Its beamformer is tuned to 10 Hz, although RPDC reads the
# whole spectrum. It has one cap, one rhythm, point sources whose places are
# known, strong coupling and no artefacts. It tests one pair, where a real study tests thousands and
# must correct for that. Take the order of the measures from it, and not the percentages.
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# We left out one truth: coupling with no delay. Below, two true sources share half their variance
# at the same instant, with no head in the way. Which of `"coherence"`, `"imaginary coherency"` and
# `"wPLI"` will find it in most trials? Store their names in the set `finders`.
# ```


# %%
def instant_pair():
    x = exam.plant("unrelated", rng, n_times)
    return x[:2] + x[2]


# %% tags=["solution"]
finders = {"coherence"}

# %% [markdown] tags=["solution"]
# Instant coupling looks exactly like leakage. A measure cannot be blind to one and see the other,
# so every guarded result is silent about areas that are in perfect step.

# %% tags=["check"]
with self_check():
    found = np.mean([exam.examine(instant_pair())["detected"] for _ in range(7)], axis=0)
    assert finders == {exam.MEASURES[k] for k in (3, 4, 5) if found[k] > 0.5}, "Which need a delay?"

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Perhaps the naive measures only need a better threshold. `results.value` holds every measured
# value. For coherence behind the minimum norm, set `threshold` to the 95th percentile of the
# unrelated trials, and store the share of lagged trials above it as `fair_hits`.
# ```

# %% tags=["solution"]
values = results.value.sel(measure="coherence", condition="minimum norm")
threshold = values.sel(truth="unrelated").quantile(0.95).item()
fair_hits = (values.sel(truth="lagged") > threshold).mean().item()
print(f"threshold {threshold:.2f}, hits {fair_hits:.0%}")

# %% [markdown] tags=["solution"]
# The false alarms are now 5% by construction, and many of the hits have gone with them: the
# threshold has to clear the leakiest pairs. Nor could you set it on a real recording, which comes
# with no list of unrelated pairs.

# %% tags=["check"]
with self_check():
    own = results.sel(measure="coherence", condition="minimum norm")
    assert 0 < (own.value.sel(truth="unrelated") > threshold).mean() < 0.1, (
        "Use the unrelated trials."
    )
    assert np.isclose(fair_hits, (own.value.sel(truth="lagged") > threshold).mean())

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Make imaginary coherency and wPLI fail without any coupling. `leaky` holds two mixtures of
# unrelated sources. Copy it into `late`, with the second signal delayed by two samples (20 ms), as
# a second amplifier with a clock of its own might do. Which measures now declare a connection?
# ```

# %%
leaky = np.array([[1, 0.5], [0.5, 1]]) @ planted["unrelated"][:2]

# %% tags=["solution"]
late = np.array([leaky[0], np.roll(leaky[1], 2)])
print(*np.compress(exam.examine(late)["detected"], exam.MEASURES), sep="\n")

# %% [markdown] tags=["solution"]
# The guards all rest on one assumption, that whatever is false is instantaneous. A delay in the
# equipment breaks it for all of them at once, so their agreement is no independent confirmation.

# %% tags=["check"]
with self_check():
    assert np.allclose(late.std(axis=1), leaky.std(axis=1), rtol=0.01), "Change only the timing."
    assert exam.examine(late)["detected"][[4, 5]].all(), "Both should now see a lag."

# %% [markdown]
# (choosing-guide)=
# ## What to remember: a guide to choosing
#
# **Start from the question.** The rates are those of this chapter's simulation: hits in good
# recordings and with weak sources, and false alarms over all six conditions that have a head.

# %% tags=["remove-input"]
advice = [
    ("Do they grow loud together?", ORTHOGONAL, "shared envelope", "Needs a strong signal"),
    ("The same, with little signal", REGRESSED, "shared envelope", "Leaks at near pairs"),
    ("Do they keep step?", WPLI, "lagged", "Blind without a delay"),
    ("The same, with a sign", IMAGINARY, "lagged", "Blind without a delay"),
    ("Which one leads?", REVERSAL, "lagged", "Hidden drivers; beamformers"),
]
lines = ["| Question | Use | Hits | Weak | False alarms | Take care |", "|---|---|--:|--:|--:|---|"]
for question, name, truth, care in advice:
    hits = [rate(truth, name, conditions) for conditions in (GOOD, WEAK)]
    if name == REVERSAL:  # an arrow is a hit only if it points the right way
        hits = [f"{only_right.sel(test=name, condition=c).mean():.0%}" for c in (GOOD, WEAK)]
    lines.append(f"| {' | '.join([question, name, *hits, rate('unrelated', name), care])} |")
say("\n".join(lines))

# %% [markdown]
# **Do not take a naive measure's significance as evidence of a connection.** Plain power
# correlation, coherence and RPDC without time reversal find leakage, however carefully they are
# tested.
#
# **Choose the inverse with the measure.** A beamformer leaks less, which suits the envelope
# measures, but it needs a good head model and distorts sources that keep step. With a doubtful head
# model, or to ask about direction, the minimum norm was safer.
#
# **Say no more than the result allows.**
#
# | You found | You may say | You may not say |
# |---|---|---|
# | Envelope correlation | Amplitudes near here and there vary together | The phases are unrelated |
# | A steady phase lag | Sources near here and there keep step | One acts on the other |
# | An arrow, after time reversal | There is a delay, probably this way | The path is direct |
# | Nothing | This measure saw nothing | They are not connected |
#
# **Before you believe it,** plant nothing in your own sensors and head model, run your whole
# pipeline, and count the false alarms. {doc}`how_many_electrodes` asks what those sensors should
# be.
