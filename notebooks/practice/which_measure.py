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
# Each paper in this book has its own way to say that two places are connected. Which should you
# use? Here eight measures sit the same examination. We plant a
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
from matplotlib.colors import to_rgb
from scipy import signal, stats

from meegfc import record
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    SPARE,
    WIDTH,
    expect,
    say,
    self_check,
    show,
    use_style,
)
from meegfc.spectral import wavelet_transform
from meegfc.studies import scale_called
from meegfc.studies import which_measure as exam

use_style()
rng = np.random.default_rng(seed)
n_trials, n_times = 4 * scale_called(scale).n_repeats, round(duration * exam.SFREQ)
PLAIN, ORTHOGONAL, REGRESSED, COHERENCE, IMAGINARY, WPLI, RPDC, REVERSAL = exam.MEASURES
GOOD = ["minimum norm", "beamformer"]
WEAK = [f"{inverse}, weak sources" for inverse in GOOD]
HIT, FALSE, NEITHER = *SPARE[:2], "#B0B0B0"


def draw_rates(rates, columns, groups, colours):
    """A table of shares (measure, column) in per cent. `groups` gives each heading's width."""
    rates = np.asarray(rates)
    colours = np.broadcast_to(colours, rates.shape)
    full = np.array([[to_rgb(colour) for colour in row] for row in colours])
    fig, ax = plt.subplots(figsize=(WIDTH, 3.5))
    ax.imshow(1 - rates[..., None] * (1 - full), aspect="auto")
    for (row, column), value in np.ndenumerate(rates):
        ink = "white" if value > 0.7 and colours[row, column] == FALSE else INK
        ax.text(column, row, f"{100 * value:.0f}", ha="center", va="center", color=ink)
    ax.set_xticks(range(len(columns)), columns)
    ax.set_yticks(range(len(exam.MEASURES)), exam.MEASURES)
    ax.hlines([2.5, 5.5], -0.5, len(columns) - 0.5, color=INK, lw=0.6)
    ends = np.cumsum(list(groups.values())) - 0.5
    ax.vlines(ends[:-1], -0.5, len(rates) - 0.5, color=INK, lw=0.6)
    for (heading, width), end in zip(groups.items(), ends, strict=True):
        ax.text(end - width / 2, -0.65, heading, ha="center", va="bottom", weight="bold")
    ax.tick_params(length=0, labelcolor=INK)
    ax.spines[:].set_visible(False)
    return fig


def by_condition(truth, envelope_colour, other_colour):
    colours = 3 * [[envelope_colour]] + 5 * [[other_colour]]
    columns = ["no\nhead", *2 * ["good", "weak", "wrong\nhead"]]
    groups = {"": 1, "Minimum norm": 3, "Beamformer": 3}
    return draw_rates(rates.sel(truth=truth).T, columns, groups, colours)


def rate(truth, measure, conditions=exam.CONDITIONS[1:]):
    """How often measures fired. By default, over all the conditions that have a head."""
    chosen = rates.sel(truth=truth, measure=measure, condition=np.ravel(conditions))
    return chosen.mean().item()


# %% [markdown]
# ## The candidates
#
# They fall into three families, which ask different questions. Each has a **naive** member, and
# one or two **guarded** ones that were designed to resist leakage.
#
# - **Do they grow loud together?** Plain power correlation is naive. Orthogonalised power
#   ({doc}`../hipp2012/orthogonalization`) and regressed amplitude
#   ({doc}`../coquelet2020/head_models`) are guarded.
# - **Do they keep step?** Coherence is naive. Imaginary coherency and the weighted phase lag
#   index, wPLI, are guarded ({doc}`../huang2018/references`).
# - **Which one leads?** Renormalised partial directed coherence, RPDC, is naive. A test by time
#   reversal guards it ({doc}`../muthuraman2015/rpdc`).
#
# To try them, we need sources whose relation we know. A and B each produce an alpha rhythm at
# 10 Hz, and we plant one of three **truths** in them.
#
# - **Unrelated.** Each waxes and wanes by itself. Only leakage can join them.
# - **Shared envelope.** One slow signal sets both amplitudes. The phases are independent.
# - **Lagged.** A drives B with a delay of 20 to 40 ms, and supplies half of its variance. B's own
#   resonance shifts the phase further.

# %%
planted = {truth: exam.plant(truth, rng, n_times) for truth in exam.TRUTHS}  # A and B come first

# %% tags=["hide-input"]
fig, axes = plt.subplots(3, 2, figsize=(WIDTH, 4.4), sharex="col", sharey="col")
times = np.arange(n_times) / exam.SFREQ
for (slow, phase), truth in zip(axes, exam.TRUTHS, strict=False):
    for row, name, colour in zip(planted[truth], "AB", (INK, SPARE[0]), strict=False):
        amplitude = np.convolve(np.abs(signal.hilbert(row)), np.ones(100) / 100, "same")
        slow.plot(times[:2000], amplitude[:2000], color=colour, lw=1.3, label=name)
    slow.set(title=truth.capitalize(), ylabel="Amplitude")
    of_a, of_b = wavelet_transform(planted[truth][:2], exam.SFREQ, exam.FREQUENCY).values
    lead = np.angle(of_a * of_b.conj(), deg=True) % 360
    counts, _, _ = phase.hist(lead, bins=12, range=(0, 360), color=GREY, rwidth=0.9)
    phase.set(ylabel="Windows", xticks=[0, 90, 180, 270, 360])
    peaked = counts.max() > 2 * counts.mean()
    expect(peaked == (truth == "lagged"), "only the lagged pair favours one difference of phase")
axes[2, 0].set_xlabel("Time (s)")
axes[2, 1].set_xlabel("Phase by which A leads (°)")
axes[2, 0].legend(ncols=2, loc="upper right")
show(
    fig,
    "Two sources' slow amplitudes and their differences of phase, for each of three truths.",
    caption="**Three simulated truths.** A shared envelope shows in the slow amplitudes (left). A "
    "lag shows as a favourite difference of phase, over the whole trial (right).",
)

# %% [markdown]
# ### How the phase measures are guarded
#
# Take the wavelet coefficients $z_A$ and $z_B$ in one window. Their product $z_A z_B^*$ is a point
# in the complex plane, whose angle is their difference in phase. It lies above the real axis if A
# leads by less than half a cycle, and below it if B does. Here are those points for all windows,
# after we have let half of each source leak into the other.

# %%
mixing = np.array([[1, 0.5], [0.5, 1]])
products = {}
for truth in "unrelated", "lagged":
    z = wavelet_transform(mixing @ planted[truth][:2], exam.SFREQ, exam.FREQUENCY).values
    products[truth] = z[0] * z[1].conj()

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.0), sharex=True, sharey=True)
for ax, (truth, points) in zip(axes, products.items(), strict=True):
    points = points / np.abs(points).mean()
    ax.scatter(points.real, points.imag, 9, np.where(points.imag > 0, INK, SPARE[0]), lw=0)
    ax.axhline(0, color=GREY, lw=0.8)
    ax.axvline(0, color=GREY, lw=0.8)
    ax.set(title=f"{truth.capitalize()}, with leakage", xlabel="Real part")
    ax.set(xlim=(-1.5, 4), ylim=(-2.2, 3))
axes[0].set_ylabel("Imaginary part")
axes[0].text(-1.4, 2.5, "A leads")
axes[0].text(-1.4, -2, "B leads")
show(
    fig,
    "Both clouds lie to the right of zero. Only the lagged one lies mostly above the real axis.",
    caption="**Leakage pushes the cloud sideways, and only a lag lifts it.** Each dot is the "
    "product in one window of a simulated pair, in units of its mean length. The furthest are "
    "cut off.",
)
expect(all(np.mean(each.real > 0) > 0.6 for each in products.values()), "both clouds lie right")
lift = {truth: each.imag.mean() / abs(each.imag).mean() for truth, each in products.items()}
expect(abs(lift["unrelated"]) < 0.2 and lift["lagged"] > 0.35, "only the lagged cloud is lifted")

# %% [markdown]
# Coherence asks how far the cloud's centre is from zero, so the sideways push fools it. Imaginary
# coherency asks only how far the centre is lifted. wPLI {footcite:p}`vinck2011` holds the vote that
# we met in {eq}`scalp-wpli`: each dot votes for A or for B as the leader, with its distance from
# the real axis as its weight.
#
# ## The examination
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

verdict = dict(zip(exam.MEASURES, exam.examine(pair)["detected"], strict=True))
p = {}
for name, values in m.items():
    p[name] = (1 + np.sum(values[1:] >= values[0])) / 20
    assert verdict[name] == (p[name] <= 0.05)  # exam.examine decides likewise

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.4))
colours = [INK] + 19 * [COLOURS["null"]]
for ax, (name, values) in zip(axes, m.items(), strict=True):
    ax.bar(np.arange(20) * duration / 20, values, duration / 25, color=colours)
    ax.set(title=f"p = {p[name]:.2f}", xlabel="Shift (s)", ylabel=name.capitalize())
show(
    fig,
    "Unshifted coherence towers over its shifted copies. Imaginary coherency does not.",
    caption="**A significant connection between unrelated sources,** by coherence alone. Black is "
    "the simulated trial as it was recorded, and orange its shifted copies.",
)

# %% tags=["remove-input"]
say(
    f"These sources are {trial.distance:.0f} mm apart "
    f"and have nothing to do with each other, yet their coherence has p = {p[COHERENCE]:.2f}, the "
    "least that the test can give. The test has made no mistake: the two *estimates* are related, "
    "because each holds some of the other. Shifting destroys leakage along with everything else, "
    "so significance is no defence against it."
)
expect(p[COHERENCE] <= 0.05 < p[IMAGINARY], "only coherence is significant in this trial")

# %% [markdown]
# A declared connection is a **hit** (blue in the tables) if that kind of connection was planted,
# and a **false alarm** (brown) if the sources have no such relation. To measure their rates we
# repeat the trial, under seven conditions. With **no head**, the measures get the true source
# signals. Otherwise they get the estimates of a minimum norm or of a beamformer. Each inverse meets
# three cases: a **good** recording, **weak** sources at a quarter of the amplitude, and a **wrong
# head** (three concentric spheres, not the template).

# %%
results = exam.run(n_trials, duration, seed, truths=["unrelated", "shared envelope", "lagged"])
rates = results.detected.mean("trial")  # (truth, condition, measure)

# %% [markdown]
# ## Leakage fools every naive measure

# %% tags=["hide-input"]
show(
    by_condition("unrelated", FALSE, FALSE),
    "A table of false alarms: high for the naive measures as soon as there is a head.",
    caption="**False alarms.** The percentage of simulated trials in which unrelated sources were "
    "declared connected. The tests promise 5. Each family's naive member comes first.",
)

# %% tags=["remove-input"]
record(
    measures=exam.MEASURES,
    conditions=exam.CONDITIONS,
    truths=rates.truth.values,
    rates=rates.values,
)
by_luck = stats.binom.ppf(0.975, n_trials, exam.LEVEL) / n_trials
false = {name: rate("unrelated", name) for name in exam.MEASURES}
say(
    f"With {n_trials} trials, luck alone can take a cell up to about {by_luck:.0%}, so read "
    "patterns and not single cells. The first column shows that the tests are sound. Averaged "
    "over the other six, "
    f"plain power correlation fires in **{false[PLAIN]:.0%}** of trials, coherence in "
    f"**{false[COHERENCE]:.0%}** and RPDC in **{false[RPDC]:.0%}**. Imaginary coherency stays at "
    f"{false[IMAGINARY]:.0%}, wPLI at {false[WPLI]:.0%} and time reversal at "
    f"{false[REVERSAL]:.0%}.\n\n"
    f"The guards of the envelope measures let more through: {false[ORTHOGONAL]:.0%} for "
    f"orthogonalised power, and {false[REGRESSED]:.0%} after regression. Both are exact only for "
    "steady signals, and ours wax and wane. They do worse behind the minimum norm, which makes no "
    "attempt to shut out a loud neighbour."
)
ENVELOPE, PHASE = [ORTHOGONAL, REGRESSED], [IMAGINARY, WPLI]
NORM, BEAM = exam.CONDITIONS[1:4], exam.CONDITIONS[4:]
expect(rate("unrelated", list(exam.MEASURES), "no head") < 0.1, "the tests are sound with no head")
expect(min(false[PLAIN], false[COHERENCE], false[RPDC]) > 0.3, "every naive measure is fooled")
expect(max(false[IMAGINARY], false[WPLI], false[REVERSAL]) < 0.14, "the guards of phase hold")
expect(rate("unrelated", ENVELOPE) > rate("unrelated", PHASE), "envelope guards let more through")
expect(
    rate("unrelated", ENVELOPE, NORM) > rate("unrelated", ENVELOPE, BEAM),
    "the envelope guards do worse behind the minimum norm",
)

# %% [markdown]
# ## Each guarded measure finds its own kind
#
# A measure that never fires has no false alarms, so we need the other half of the story. Read each
# of the next cells against its false alarms above. A hit means little from a measure that would
# have fired anyway.

# %% tags=["hide-input"]
show(
    by_condition("shared envelope", HIT, FALSE),
    "The three envelope measures find a shared envelope. The guarded phase measures seldom do.",
    caption="**A shared envelope.** The percentage of simulated trials declared connected. The "
    "top three rows are hits. The rest are false alarms, since the phases are independent.",
)

# %% tags=["remove-input"]
truth = "shared envelope"
say(
    "In good recordings, averaged over the two inverses, "
    f"orthogonalised power finds it in **{rate(truth, ORTHOGONAL, GOOD):.0%}** "
    f"of trials and regression in **{rate(truth, REGRESSED, GOOD):.0%}**. With weak sources they "
    f"fall to {rate(truth, ORTHOGONAL, WEAK):.0%} and {rate(truth, REGRESSED, WEAK):.0%}. "
    "Regression, with its wider band and smoothed envelopes, is the more sensitive, and we have "
    "seen what it pays for that.\n\n"
    "The guarded phase measures seldom respond, so a null result from them does not mean that "
    "two areas are unrelated. Even with no head, though, the phase measures and plain RPDC fire "
    "too often. When both signals are loud at once, those few moments rule the average, and chance "
    "agreement is larger than the tests expect."
)
expect(rate(truth, ENVELOPE, GOOD) > rate(truth, ENVELOPE, WEAK) + 0.2, "weak sources cost hits")
expect(rate(truth, REGRESSED) > rate(truth, ORTHOGONAL) + 0.1, "regression is the more sensitive")
expect(false[REGRESSED] > false[ORTHOGONAL] + 0.1, "regression pays in false alarms")
expect(rate(truth, PHASE) < 0.25, "the guarded phase measures miss a shared envelope")
expect(rate(truth, [COHERENCE, RPDC], "no head") > 0.15, "coherence and RPDC fire with no head")

# %% tags=["hide-input"]
show(
    by_condition("lagged", NEITHER, HIT),
    "Phase and directed measures find lagged coupling, and envelope measures often do too.",
    caption="**A drives B.** The percentage of simulated trials declared connected. The lower five "
    "rows are hits. Grey marks a relation that is real, but not the one that we planted.",
)

# %% tags=["remove-input"]
truth = "lagged"
say(
    "In good recordings, imaginary coherency finds the lag in "
    f"**{rate(truth, IMAGINARY, GOOD):.0%}** of trials and wPLI in "
    f"**{rate(truth, WPLI, GOOD):.0%}**. Weak sources bring them down to "
    f"{rate(truth, IMAGINARY, WEAK):.0%} and {rate(truth, WPLI, WEAK):.0%}, without raising their "
    "false alarms: noise makes them silent, and does not make them lie. The envelope measures "
    f"often respond as well (orthogonalised power in {rate(truth, ORTHOGONAL, GOOD):.0%}), "
    "since a delayed copy brings its amplitude along. The name of a measure does not tell you the "
    "mechanism."
)
expect(rate(truth, PHASE, GOOD) > rate(truth, PHASE, WEAK) + 0.2, "weak sources hide the lag")
expect(rate("unrelated", PHASE, WEAK) < 0.09, "weak sources add no false alarms of phase")
expect(rate(truth, ORTHOGONAL, GOOD) > 0.2, "orthogonalised power sometimes responds to a lag")

# %% [markdown]
# ### The inverse matters too
#
# In both tables of hits, the wrong head hardly touches the minimum norm. It costs the guarded
# measures far more behind the beamformer. Nor have we yet asked whether an arrow points the right
# way.

# %% tags=["hide-input"]
arrows = results.arrows.sel(truth="lagged")
forward, backward = arrows.sel(direction="A to B"), arrows.sel(direction="B to A")
only_right, any_wrong = (forward & ~backward).mean("trial"), backward.mean("trial")

fig, ax = plt.subplots(figsize=(WIDTH, 2.9))
right, wrong = 100 * only_right.sel(test=REVERSAL), 100 * any_wrong.sel(test=REVERSAL)
ax.barh(exam.CONDITIONS, right, color=HIT, label="A to B: right")
ax.barh(exam.CONDITIONS, wrong, left=right, color=FALSE, label="B to A: wrong")
ax.invert_yaxis()
ax.set(xlabel="Trials with an arrow (%)", xlim=(0, 100))
ax.legend(loc="lower right")
show(
    fig,
    "Bars of right and wrong arrows. Most of the wrong ones come from the beamformer.",
    caption="**Which way does the arrow point?** RPDC with time reversal, in simulated trials in "
    "which A drives B.",
)

# %% tags=["remove-input"]
fidelity = results.fidelity.mean("trial").to_pandas()
record(fidelity=fidelity.values, only_right=only_right.values, any_wrong=any_wrong.values)
alone, misled = fidelity.loc["unrelated", ["beamformer", "beamformer, wrong head"]]
coupled = fidelity.loc["lagged", "beamformer"]
turned = any_wrong.sel(test=REVERSAL).to_pandas()
say(
    "The beamformer has two weaknesses here. It suppresses whatever does not fit its lead field, "
    "and with the wrong head that includes the source itself. That loses hits.\n\n"
    "And even with the right head, it uses one of two coupled sources to cancel the other. Each "
    "estimate then holds some of its partner, so the follower can seem to lead. In good "
    f"recordings, the arrow points backwards in **{turned['beamformer']:.0%}** of trials, against "
    f"**{turned['minimum norm']:.0%}** behind the minimum norm."
)
expect(misled < coupled < alone - 0.05, "a wrong head and coupling both harm the beamformer")
expect(turned["beamformer"] > turned["minimum norm"] + 0.05, "the beamformer reverses more arrows")
for truth, guarded in ("shared envelope", ENVELOPE), ("lagged", [*PHASE, REVERSAL]):
    lost = [rate(truth, guarded, c) - rate(truth, guarded, f"{c}, wrong head") for c in GOOD]
    expect(lost[0] < 0.12 and lost[1] > 0.2, "the wrong head costs mainly the beamformer")

# %% [markdown]
# ## Where they all break
#
# So far the world has held two places. A third can fool the measures in two ways.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.3))
scenes = {
    "A common driver": (
        {"A": (0, 0), "B": (2, 0), "C": (1, 1.1)},
        [
            ("C", "A", INK, "short\ndelay", (0.05, 0.75)),
            ("C", "B", INK, "long\ndelay", (1.95, 0.75)),
        ],
    ),
    "A ghost": (
        {"A": (0, 0), "bystander": (2, 0), "B": (2, 1.1)},
        [("A", "B", INK, "coupling", (0.7, 0.75)), ("B", "bystander", GREY, "leaks", (2.35, 0.6))],
    ),
}
for ax, (title, (places, links)) in zip(axes, scenes.items(), strict=True):
    box = {"boxstyle": "round,pad=0.4", "facecolor": "#F0F0F0", "linewidth": 0}
    nodes = {n: ax.text(*xy, n, ha="center", va="center", bbox=box) for n, xy in places.items()}
    for start, end, colour, label, xy in [*links, (*list(places)[:2], FALSE, "found", (0.9, -0.2))]:
        line = {
            "arrowstyle": "-|>",
            "color": colour,
            "lw": 1.6,
            "ls": "--" if colour == FALSE else "-",
        }
        ends = {"patchA": nodes[start].get_bbox_patch(), "patchB": nodes[end].get_bbox_patch()}
        ax.annotate("", places[end], places[start], arrowprops=line | ends, zorder=4)
        ax.text(*xy, label, color=colour, ha="center", va="center")
    ax.set(title=title, xlim=(-0.4, 2.8), ylim=(-0.4, 1.35))
    ax.set_axis_off()
show(
    fig,
    "Left, C drives A and B. Right, A is coupled to B, which leaks into a bystander.",
    caption="**Two ways to a connection that is not there** (dashed), as a sketch. The bystander "
    "is a place some 20 mm from B, where nothing was planted.",
)

# %% [markdown]
# We run new trials of both kinds.

# %%
third, driver_known, n_further = [], [], 3 * n_trials // 8
A, B, C, BYSTANDER = range(4)  # the rows of an estimate
for _ in range(n_further):
    trial = exam.draw_trial(rng, duration)
    x = {truth: exam.plant(truth, rng, n_times) for truth in exam.TRUTHS[1:]}
    tested, survives = [], []
    for condition in "no head", "minimum norm", "beamformer":
        signals = exam.estimate(x["common driver"], trial, condition)
        tested.append(signals[[A, B]])
        _, _, arrow = exam.arrows(signals[[A, B, C]])  # after time reversal
        survives.append(arrow[A, B] or arrow[B, A])
    for truth in "shared envelope", "lagged":
        for condition in "minimum norm", "beamformer":
            tested.append(exam.estimate(x[truth], trial, condition)[[A, BYSTANDER]])
    third.append([exam.examine(two)["detected"] for two in tested])
    driver_known.append(survives)
third, driver_known = np.mean(third, axis=0), np.mean(driver_known, axis=0)

# %% tags=["hide-input"]
columns = ["no\nhead", *3 * ["min.\nnorm", "beam-\nformer"]]
groups = {"Common\ndriver": 3, "Ghost of\nan envelope": 2, "Ghost of\na lag": 2}
colours = np.full(third.T.shape, FALSE)
colours[:6, :3] = NEITHER  # the undirected measures, under a common driver
show(
    draw_rates(third.T, columns, groups, colours),
    "With a common driver or at a bystander, the guarded measures declare connections too.",
    caption=f"**A third place gets past every guard.** The percentage of {n_further} simulated "
    "trials declared connected, although neither of the pair acts on the other. Grey marks a "
    "relation that is real, but made by C.",
)

# %% tags=["remove-input"]
record(third_source=third, driver_known=driver_known)
fooled_by_driver, ghost_arrows, ghost_wpli = third[0, -1], third[5:, -1], third[5:, 5]
say(
    "Under a common driver, the undirected measures are not strictly wrong, for A and B do keep "
    f"step. The arrow is wrong, and time reversal lets it pass in **{fooled_by_driver:.0%}** of "
    "trials even with no head, because the difference of two delays is a real delay.\n\n"
    "The cure is to put C into RPDC's model, which the table does not show. Given the three true "
    f"signals, the false arrow appears in {driver_known[0]:.0%} of trials. But a real study has "
    f"only estimates, and with those it appears in {driver_known[1:].mean():.0%}, averaged over "
    "the two inverses.\n\n"
    "A ghost, the false link to a bystander, spares no measure. The guards remove leakage *within* "
    "a pair, and this leakage comes from outside it. Over both inverses, "
    f"wPLI joins A to the bystander of a lag in **{ghost_wpli.mean():.0%}** of "
    "trials. The minimum norm makes more ghosts of an envelope, and more ghost arrows: it draws "
    f"one in **{ghost_arrows[0]:.0%}** of trials, and the beamformer in **{ghost_arrows[1]:.0%}**."
)
expect(fooled_by_driver > driver_known[0] + 0.3, "knowing the driver removes the false arrow")
expect(driver_known[1:].mean() > driver_known[0] + 0.1, "an estimate of the driver helps less")
expect((third[3:].max(axis=0) > 0.4).all(), "every measure sees some kind of ghost")
expect(third[3, :3].mean() > third[4, :3].mean() + 0.1, "the minimum norm has more envelope ghosts")
expect(ghost_arrows[0] > ghost_arrows[1] + 0.3, "the minimum norm draws more ghost arrows")

# %% [markdown]
# The examination has limits of its own: one cap, one rhythm, point sources whose places are known,
# strong coupling and no artefacts. Its beamformer is tuned to 10 Hz, although RPDC reads the whole
# spectrum. And it tests one pair, where a real study tests thousands. Take the order of the
# measures from it, and not the percentages.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# Two areas have high coherence and a wPLI near zero. What follows?
#
# - [ ] They are not coupled, and the coherence is leakage.
#   > It may be. But true coupling with no delay gives exactly the same two numbers.
# - [x] Either leakage, or coupling without a delay.
#   > Both push the cloud along the real axis. A measure cannot be blind to one and see the other.
# - [ ] Their amplitudes are coupled, and their phases are not.
#   > A shared envelope does not make coherence high. That needs a steady difference of phase.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# Coherence finds unrelated sources connected. You record ten times as long. What happens to the
# rate of such false alarms?
#
# - [ ] It falls towards 5%, as the noise averages away.
#   > Leakage is not noise. It is the same in every window, and does not average away.
# - [ ] It stays the same, since the test fixes its own error rate.
#   > The test keeps its promise only for estimates that are unrelated, and these are not.
# - [x] It rises.
#   > The shifted copies shrink towards zero, so ever fainter leakage beats them.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: analyse
# :class: exercise
# The guide below keeps regression for sources that are far apart. Would the same rule make
# coherence safe? `results.distance` holds each trial's distance from A to B, and `results.detected`
# its decisions. Sort the trials by distance, and split them into thirds. For unrelated sources,
# plot the false alarms of `"coherence"` and `"regressed amplitude"` in each third, over all
# conditions that have a head. Store coherence's three shares, nearest first, as `by_distance`.
# ```

# %% tags=["solution"]
alarms = results.detected.sel(truth="unrelated").drop_sel(condition="no head")
thirds = np.array_split(np.argsort(results.distance.values), 3)
centres = [results.distance[chosen].mean() for chosen in thirds]

fig, ax = plt.subplots(figsize=(5.2, 2.6))
shares = {}
for name in "coherence", "regressed amplitude":
    shares[name] = [alarms.sel(measure=name, trial=chosen).mean().item() for chosen in thirds]
    ax.plot(centres, shares[name], "o-", label=name)
by_distance = shares["coherence"]
ax.axhline(0.05, color=COLOURS["null"], ls="--", label="the promised 5%")
ax.set(xlabel="Distance from A to B (mm)", ylabel="Share of false alarms", ylim=(0, 1.05))
ax.legend(frameon=True)
show(
    fig,
    "False alarms fall with distance, but those of coherence stay far above 5 per cent.",
    caption="**False alarms by distance.** Each dot is a third of the simulated trials.",
)

# %% tags=["solution", "remove-input"]
expect(shares[REGRESSED][2] < 0.13 and shares[REGRESSED][0] > 0.3, "distance cures regression")
expect(0.25 < by_distance[2] < by_distance[0], "distance helps coherence, and does not cure it")

# %% [markdown] tags=["solution"]
# No. Distance cures regression, and only helps coherence: some leakage joins even the furthest
# pairs, and two minutes of data are enough to find it significant.

# %% tags=["check"]
with self_check():
    assert len(by_distance) == 3, "Give one share for each third."
    pooled = rates.loc["unrelated", :, "coherence"][1:].mean()
    assert abs(np.mean(by_distance) - pooled) < 0.025, "Which truth, and which conditions?"
    assert by_distance[0] > by_distance[2], "Sort the trials before you split them."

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

# %% tags=["solution", "remove-input"]
expect(fair_hits < 0.5, "a fair threshold loses most of the hits")

# %% [markdown] tags=["solution"]
# The false alarms are now 5% by construction, and most of the hits have gone with them: the
# threshold has to clear the leakiest pairs. Nor could you set it on a real recording, which comes
# with no list of unrelated pairs.

# %% tags=["check"]
with self_check():
    for truth, share in ("unrelated", 0.05), ("lagged", fair_hits):
        own = results.value.sel(truth=truth, measure="coherence", condition="minimum norm")
        below = stats.percentileofscore(own, threshold) / 100
        assert abs(below + share - 1) <= 1 / len(own), f"How many {truth} trials lie above it?"

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# `leaky` holds two mixtures of unrelated sources. Suppose that the second went through an amplifier
# of its own, which delays it by two samples (20 ms). Store that recording as `late`, and give it
# to `exam.examine`. Store the names (`exam.MEASURES`) of those that declare a connection in the set
# `fooled`. Predict them first.
# ```

# %%
leaky = mixing @ planted["unrelated"][:2]

# %% tags=["solution"]
late = np.array([leaky[0], np.roll(leaky[1], 2)])
decisions = exam.examine(late)["detected"]
fooled = {name for name, fired in zip(exam.MEASURES, decisions, strict=True) if fired}
print(*sorted(fooled), sep="\n")

# %% tags=["solution", "remove-input"]
expect(fooled == set(exam.MEASURES), "a delay in the equipment fools every measure")

# %% [markdown] tags=["solution"]
# The guards all rest on one assumption, that whatever is false is instantaneous. A delay in the
# equipment breaks it for all of them at once, so their agreement is no independent confirmation.

# %% tags=["check"]
with self_check():
    lags = [signal.correlate(new, old).argmax() for new, old in zip(late, leaky, strict=True)]
    assert lags[1] - lags[0] == 2, "Only the second signal should come two samples late."
    assert set(fooled) <= set(exam.MEASURES), "Use the names in exam.MEASURES."
    assert len(set(fooled)) == sum(exam.examine(np.array(late))["detected"]), "Count them again."

# %% [markdown]
# (choosing-guide)=
# ## What to remember: a guide to choosing
#
# **Start from the question.** The rates are those of this chapter's simulation. Hits are for good
# recordings, with weak sources in brackets, and an arrow counts only if it points the right way.
# False alarms count unrelated sources only, in all conditions that have a head. Both are means over
# the two inverses and all distances.

# %% tags=["remove-input"]
advice = [
    ("Loud together?", ORTHOGONAL, "shared envelope"),
    ("The same, in weak sources far apart", REGRESSED, "shared envelope"),
    ("In step?", WPLI, "lagged"),
    ("The same, with a sign", IMAGINARY, "lagged"),
    ("Which leads?", REVERSAL, "lagged"),
]
lines = ["| Question | Use | Hits | False alarms |", "|---|---|--:|--:|"]
for question, name, truth in advice:
    good, weak = (rate(truth, name, conditions) for conditions in (GOOD, WEAK))
    if name == REVERSAL:  # an arrow is a hit only if it points the right way
        good, weak = (only_right.sel(test=name, condition=c).mean() for c in (GOOD, WEAK))
    lines.append(f"| {question} | {name} | {good:.0%} ({weak:.0%}) | {false[name]:.0%} |")
say("\n".join(lines))

# %% [markdown]
# **Do not take a naive measure's significance as evidence of a connection.** Plain power
# correlation, coherence and RPDC without time reversal find leakage, however carefully they are
# tested. The guarded ones pay by missing rhythms that keep step with no delay.
#
# **Choose the inverse with the measure.** For envelope measures, a beamformer gives fewer false
# alarms, but it needs a good head model and, to draw a map, many sensors. Otherwise the minimum
# norm keeps more hits. For direction, neither is safe. The beamformer turns more true arrows round,
# and the minimum norm draws more arrows to bystanders.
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
# **Before you believe it,** simulate unrelated sources with your own sensors and head model, run
# your whole pipeline, and count the false alarms. {doc}`how_many_electrodes` asks what those
# sensors should be.
#
# ## References
#
# ```{footbibliography}
# ```
