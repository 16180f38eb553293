# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Orthogonalisation
#
# If the areas of a network grow and fade together, the way to find it seems plain: estimate the
# power at many places and correlate it. Do that, and you will find a strong network around every
# place you try, even in a brain that has none. This chapter shows why, and derives the one-line
# remedy of {footcite:t}`hipp2012`, which the rest of the book builds on.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to compute the correlation of orthogonalised power, where its factor of 0.577
# comes from, and which false connections it does not remove.
#
# **You need** {doc}`../foundations/wavelets_and_beamformers`. **It takes** about an hour.
# All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
n_windows = 100_000  # for the toy signals
duration = 480.0  # seconds of simulated EEG, about as long as the paper's recordings
frequency = 16.0  # Hz
regularization = 0.05

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np

from meegfc import orthogonalized_correlation, record
from meegfc.connectivity import orthogonalized_seed_maps, power_correlation
from meegfc.head import nearest, standard_sensors, template
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    SPARE,
    WIDTH,
    brain_maps,
    expect,
    explore_leakage,
    say,
    self_check,
    shades,
    show,
    use_style,
)
from meegfc.simulation import complex_noise, record_dipoles, rhythm, slow_noise
from meegfc.sources import prepare_sensors
from meegfc.studies import hipp2012

use_style()
rng = np.random.default_rng(seed)
PLAIN, ORTHOGONAL = COLOURS["plain"], COLOURS["orthogonalised"]

# %% [markdown]
# ## The obvious map misleads
#
# We simulate the smallest possible network: one dipole in each somatosensory cortex, the strip that
# feels touch. Their rhythms are independent, but one slow signal sets the amplitude of both. All
# the rest of the cortex is independent noise. We record it with 64 electrodes, which see the brain
# less sharply than MEG does, and so make the problem easy to see.

# %%
sfreq = 125.0
n_times = round(duration * sfreq)
left, right = hipp2012.SEEDS["left somatosensory"], hipp2012.SEEDS["right somatosensory"]

shared_envelope = np.exp(0.5 * slow_noise(rng, (n_times,), sfreq, corner=0.3))
moments = 12e-9 * shared_envelope * rhythm(rng, (2, n_times), sfreq, frequency, 3.0)
raw = record_dipoles(standard_sensors(eeg="1010-64", sfreq=sfreq), [left, right], moments, rng)

# %% [markdown]
# Wavelets and a beamformer give us complex coefficients at every point of a grid. We take the left
# dipole's position as the {term}`seed`, and correlate its log power with that of every other
# point. The result is a **seed map**.

# %%
grid = template().grid(spacing=10)
sensors = prepare_sensors(raw, "eeg")
leadfield = sensors.leadfield(np.vstack([left, grid]))
settings = hipp2012.Settings(regularization=regularization)
sources = hipp2012.sources_at(sensors, leadfield, frequency, settings).signals
at_seed, on_grid = sources[:1], sources[1:]

plain_map = power_correlation(on_grid, seeds=at_seed)[0]

# %% tags=["hide-input"]
marks = {"circles": left, "crosses": right}
fig = brain_maps(
    {"Plain power correlation": plain_map}, grid, "Correlation", views=("left", "top"), **marks
)
fig.set_size_inches(WIDTH, 3)
show(
    fig,
    "A bright blob around the seed, and only a faint spot at its true partner.",
    caption="""**A plain seed map, from simulated EEG.** The brain is seen from the left (L) and
    from above. The circle is the seed, and the cross is its only true partner.""",
)

# %% tags=["remove-input"]
distance = np.linalg.norm(grid - left, axis=1)
partner = nearest(grid, right)
stronger = plain_map > plain_map[partner]
expect(stronger.sum() > 5 and np.median(distance[stronger]) < 30, "a blob at the seed is strongest")
say(
    f"The map is ruled by a blob around the seed. In all, {stronger.sum()} points beat the "
    f"partner's correlation of {plain_map[partner]:.2f}."
)

# %% [markdown]
# Those points are not coupled to the seed. They *are* the seed, heard through a wall: their filters
# pass some of the same sources. This leakage makes a plain seed map fall with the distance from the
# seed, whatever the brain does.
#
# ## Leakage has no delay
#
# Fields cross the head instantly, and the beamformer's weights are real. So if a source $X$ leaks
# into our estimate $Y$ of another source $S$, then
#
# $$
# Y = S + cX, \quad c \text{ real.}
# $$ (leakage)
#
# Draw the coefficients of one window as arrows in the complex plane. Whatever $c$ is, the leak
# $cX$ lies along $X$. The part of $Y$ that stands *at right angles* to $X$ cannot have come from
# it.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.0), sharex=True, sharey=True)
along = np.exp(0.3j)
X_arrow, S_arrow = 1.25 * along, (0.2 + 0.85j) * along
for ax, c in zip(axes, (0, 0.4, 0.9), strict=True):
    Y_arrow = S_arrow + c * X_arrow
    orthogonal_arrow = 1j * along * (Y_arrow / along).imag
    ax.plot(*np.transpose([[z.real, z.imag] for z in (orthogonal_arrow, Y_arrow)]), ":", c=GREY)
    arrows = (X_arrow, "$X$", INK), (Y_arrow, "$Y$", SPARE[1])
    for tip, name, colour in (*arrows, (orthogonal_arrow, r"$Y_{\perp X}$", ORTHOGONAL)):
        style = {"arrowstyle": "-|>", "color": colour, "lw": 2, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", (tip.real, tip.imag), (0, 0), arrowprops=style)
        label = tip * (1 + 0.17 / abs(tip)) - 0.1 * (colour == ORTHOGONAL)
        ax.text(label.real, label.imag, name, color=colour, size=12, ha="center", va="center")
    ax.set(xlim=(-0.65, 1.5), ylim=(-0.1, 1.5), aspect="equal")
    ax.set_title(f"Leakage c = {c}", loc="center")
    ax.set_axis_off()
show(
    fig,
    "As leakage grows, the arrow Y leans towards X, but its perpendicular part is unchanged.",
    caption="""**One window, with more and more leakage (a sketch).** Each arrow's length is an
    amplitude, and its direction a phase. Green is the part of $Y$ at right angles to $X$.""",
)

# %% [markdown]
# More leakage drags the tip of $Y$ along the dotted line, and the green arrow does not move. Try
# it below. Then turn $S$, as chance does from one window to the next, and see what the method
# costs: where $S$ lies along $X$, nothing of it is left.

# %% tags=["hide-input"]
alt = "Leakage changes the arrow Y and never its orthogonal part. The phase of S changes both."
explore_leakage(X_arrow, S_arrow, alt)

# %% [markdown]
# To compute the green arrow's length, turn the picture until $X$ lies on the real axis, and take
# the imaginary part:
#
# $$
# Y_{\perp X}(t) = \operatorname{Im}\!\left( Y(t)\, \frac{X(t)^*}{|X(t)|} \right)
# $$ (orthogonalise)
#
# The star is the complex conjugate, and $X^*/|X|$ is the turn. This is done afresh in every
# window $t$. The measure of connectivity is then the correlation, over windows, between
# $\log |X|^2$ and $\log Y_{\perp X}^2$. Neither signal is special, so we do it both ways round
# and average.


# %%
def one_way(X, Y):
    Y_perp = np.imag(Y * X.conj() / np.abs(X))
    return np.corrcoef(np.log(np.abs(X) ** 2), np.log(Y_perp**2))[0, 1]


def both_ways(X, Y):
    return (one_way(X, Y) + one_way(Y, X)) / 2


# %% [markdown]
# That is the whole method. To try it we need no head. The wavelet coefficients of a steady random
# rhythm are just complex Gaussian numbers, so we draw two independent series and let each leak
# into the other.


# %%
def leak(z, c):
    return np.array([[1, c], [c, 1]]) @ z


independent = complex_noise(rng, (2, n_windows))
X, Y = leak(independent, 0.5)
print(f"plain:          {power_correlation([X, Y])[0, 1]:.5f}")
print(f"orthogonalised: {both_ways(X, Y):.5f}")
print(f"the helper:     {orthogonalized_correlation([X, Y], rescale=False)[0, 1]:.5f}")

# %% [markdown]
# The false correlation is gone. The helper agrees with our few lines, and from here on we use it,
# because it does all pairs of thousands of signals in seconds. By default it also divides its
# result by 0.577, for a reason that we come to shortly.
#
# ## The partner appears
#
# Back to the head. Here is the same seed map again, from the same source estimates.

# %%
orthogonal_map = orthogonalized_seed_maps(at_seed, on_grid)[0]

# %% tags=["hide-input", "landing"]
both = {"Plain: the seed's own leak": plain_map, "Orthogonalised: its partner": orthogonal_map}
fig = brain_maps(both, grid, "", views=("z=50",), columns=2, shared=False, **marks)
fig.set_size_inches(WIDTH, 3.4)
fig.axes[-1].set_ylabel("Correlation with the seed")
for ax in fig.axes[:2]:
    for name, inward, dots in zip(("seed", "partner"), (5, -9), ax.collections, strict=True):
        place = {"xytext": (inward, 22), "textcoords": "offset points", "ha": "center"}
        ax.annotate(name, dots.get_offsets()[0], color="white", weight="bold", **place)
show(
    fig,
    "Two maps of one brain. In the plain map a blob surrounds the seed. In the orthogonalised map "
    "the blob has gone, and the true partner in the other hemisphere is the brightest spot.",
    caption="""**A network, before and after leakage is removed (simulated EEG).** Two sources grow
    loud and quiet together: a seed (circle) and its partner (cross). Colour shows how closely the
    power at each place follows the seed's, on a horizontal slice seen from above. Plain correlation
    mostly finds the seed itself, leaking into its neighbours. Orthogonalising the same signals
    removes that leak, and leaves the partner. Each map has its own scale.""",
)

# %% [markdown]
# The label "z = 50" is the slice's height, in millimetres of MNI coordinates. Has the partner grown
# brighter, or only the colour scale? One axis for both maps will tell.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.7), sharey=True)
panels = ("Plain", plain_map, PLAIN), ("Orthogonalised", orthogonal_map, ORTHOGONAL)
for ax, (title, values, colour) in zip(axes, panels, strict=True):
    ax.plot(distance, values, ".", color=colour, ms=3)
    ax.plot(distance[partner], values[partner], "o", mec=COLOURS["truth"], mfc="none", ms=9)
    ax.text(distance[partner], values[partner] + 0.06, "partner", ha="center")
    ax.set(title=title, xlabel="Distance from the seed (mm)")
axes[0].set_ylabel("Correlation")
show(
    fig,
    "Correlation against distance: a steep decay when plain, and none once orthogonalised.",
    caption="**The same two simulated maps, by distance.** Each dot is a point of the grid.",
)

# %% tags=["remove-input"]
miss = np.linalg.norm(grid[np.nanargmax(orthogonal_map)] - right)
record(plain_at_partner=plain_map[partner], orthogonalized_at_partner=orthogonal_map[partner])
expect(abs(both_ways(X, Y)) < 0.02, "orthogonalising removes the toy's false correlation")
expect(miss < 15, "the partner is the brightest spot")
expect(np.sort(orthogonal_map[np.argsort(distance)[:10]])[-1] < 0.2, "the seed's blob has gone")
expect(abs(orthogonal_map[partner] - plain_map[partner]) < 0.07, "the partner hardly changes")
say(
    "The steep decay with distance has gone, while the partner keeps its correlation: "
    f"{plain_map[partner]:.2f} before, and {orthogonal_map[partner]:.2f} after (divided by "
    f"0.577). The map's highest point now lies **{miss:.0f} mm** from it. The paper saw the same "
    "in real MEG, where this seed's twin in the right hemisphere came out from under the leak."
)

# %% [markdown]
# ## The price: a factor of 0.577
#
# Real coupling survives orthogonalisation, but it shrinks. We threw away the part of $Y$ along $X$,
# and most of that was genuine signal, pointing that way by chance. With $\Delta\varphi$ the angle
# between the two arrows, $Y_{\perp X} = |Y| \sin\Delta\varphi$, so
#
# $$
# \log Y_{\perp X}^2 = \log |Y|^2 + \log \sin^2 \Delta\varphi .
# $$ (added-noise)
#
# If the phases are unrelated, the last term is pure noise, and noise weakens a correlation. How
# much depends on how strongly the rhythm waxes and wanes. We call that its **modulation**, and the
# standard deviation of its slow log amplitude the **depth**. With $v$ four times the depth squared,
#
# $$
# \frac{r_\text{orth}}{r_\text{true}} = \sqrt{\frac{v + \pi^2/6}{v + \pi^2/2}}
# $$ (shrinkage)
#
# For shallow modulation, $v$ is near zero and the factor is $1/\sqrt 3 \approx 0.577$. The paper
# **rescales** its correlations, by dividing them by this number. Let us test {eq}`shrinkage` on
# pairs that do not leak, where the plain correlation is the truth.
#
# ```{dropdown} Where the formula comes from
# Even a steady random rhythm flickers, which gives its log power the variance $\pi^2/6$. Modulation
# adds $v$. For a random angle, $\log\sin^2\Delta\varphi$ adds $\pi^2/3$, and leaves the covariance
# with the other signal alone. A correlation is a covariance divided by two standard deviations, and
# one of them has grown from $\sqrt{v + \pi^2/6}$ to $\sqrt{v + \pi^2/2}$.
# ```


# %%
def modulated_pair(depth, coupling, n=n_windows):
    """Two rhythms with unrelated phases, whose log amplitudes correlate by `coupling`."""
    first, other = rng.standard_normal((2, n))
    second = coupling * first + np.sqrt(1 - coupling**2) * other
    return np.exp(depth * np.array([first, second])) * complex_noise(rng, (2, n))


depths = np.array([0.2, 0.3, 0.45, 0.6, 0.8, 1.0, 1.25, 1.5])
factors = []
for depth in depths:
    z = modulated_pair(depth, coupling=1, n=20 * n_windows)
    factors.append(orthogonalized_correlation(z, rescale=False)[0, 1] / power_correlation(z)[0, 1])

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.9))
smooth = np.linspace(0, 1.55)
v = 4 * smooth**2
ax.plot(smooth, np.sqrt((v + np.pi**2 / 6) / (v + np.pi**2 / 2)), color=INK, label="the formula")
ax.plot(depths, factors, "o", color=ORTHOGONAL, ms=6, label="simulated")
ax.axhline(0.577, color=GREY, ls="--", label="the paper's 0.577")
ax.set(xlabel="Depth of modulation", ylabel="Orthogonalised / true", ylim=(0.5, 1))
ax.legend()
show(
    fig,
    "The shrinkage factor starts at 0.577 and rises with modulation, as the formula says.",
    caption="**How much of a true correlation is kept.** Each dot is one simulated pair.",
)

# %% tags=["remove-input"]
record(weak_shrinkage=factors[0], strong_shrinkage=factors[5])
by_formula = np.sqrt((4 * depths**2 + np.pi**2 / 6) / (4 * depths**2 + np.pi**2 / 2))
expect(np.allclose(factors, by_formula, atol=0.03), "the points follow the formula")
say(
    f"The points follow the formula. For the weakest modulation the factor is {factors[0]:.2f}, "
    f"close to the paper's. At a depth of 1 it is {factors[5]:.2f}, and dividing by 0.577 then "
    f"overstates the correlation by {factors[5] * np.sqrt(3) - 1:.0%}. We keep the paper's "
    "constant, but a rescaled value is only an approximate correlation, and can even exceed 1."
)

# %% [markdown]
# ## Where it breaks
#
# ### Leakage between sources that are modulated
#
# The arrows showed a leak in one direction, from a clean $X$. In practice both estimates are
# mixtures, and then the removal is exact only for steady Gaussian signals. Suppose that two sources
# wax and wane *independently*. Whenever either is loud, both estimates are loud, and so is the part
# of each that is orthogonal to the other.

# %%
leaks = np.linspace(0, 0.9, 10)
pairs = {depth: modulated_pair(depth, coupling=0) for depth in (0, 0.5, 1)}
left_over = {}
for depth, z in pairs.items():
    left_over[depth] = [orthogonalized_correlation(leak(z, c))[0, 1] for c in leaks]

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.8), sharey=True)
for (depth, z), colour in zip(pairs.items(), shades(3), strict=True):
    plain = [power_correlation(leak(z, c))[0, 1] for c in leaks]
    axes[0].plot(leaks, plain, "o-", color=colour)
    axes[1].plot(leaks, left_over[depth], "o-", color=colour, label=f"depth {depth:g}")
axes[0].set(title="Plain", xlabel="Leakage c", ylabel="False correlation")
axes[1].set(title="Orthogonalised and rescaled", xlabel="Leakage c")
axes[1].legend(loc="upper left", reverse=True)
show(
    fig,
    "False correlation is removed for steady sources, but part remains for modulated ones.",
    caption="""**False correlation between two simulated sources that are independent.** The true
    value is zero throughout. Lighter curves are for more deeply modulated sources.""",
)

# %% tags=["remove-input"]
record(left_over_steady=left_over[0][5], left_over_modulated=left_over[0.5][5])
measures = hipp2012.method_measures(seed)
record(measures=measures)
(shallow, *_), _ = measures["left_over"].choices.values()
expect(np.abs(left_over[0]).max() < 0.03, "nothing is left for steady sources")
expect(left_over[0.5][5] > max(0.1, 2 * shallow), "much more is left for deeper modulation")
say(
    "Only the steady sources are brought down to zero. With a leakage of 0.5, what remains is "
    f"{shallow:.2f} at a depth of 0.2 (not drawn), and {left_over[0.5][5]:.2f} at a depth of 0.5. "
    "For comparison, the paper's mean correlation at 16 Hz was 0.069. Real rhythms *are* "
    "modulated, or there would be nothing to correlate. So a raised correlation next to a seed "
    "does not by itself show a local network."
)

# %% [markdown]
# ### Ghosts
#
# Orthogonalisation deals with leakage *between the two signals* of a pair. It knows nothing of
# third sources. Below, A and B are truly coupled. A bystander has no connection of its own, but
# some of B leaks into it.

# %%
A, B = modulated_pair(depth=0.5, coupling=1)
bystander = complex_noise(rng, n_windows) + 0.7 * B
r = orthogonalized_correlation([A, B, bystander])
print(f"A with B:             {r[0, 1]:.2f}")
print(f"A with the bystander: {r[0, 2]:.2f}")

# %% tags=["remove-input"]
expect(0.1 < r[0, 2] < r[0, 1], "the bystander seems to be connected to A")

# %% [markdown]
# The bystander seems to be connected to A. Every true connection is surrounded by such **ghosts**,
# which is why our map showed a blob at the partner, where we had planted a point. A map tells you
# that something *near here* is coupled to something near the seed.
#
# ### Phase coupling
#
# Two rhythms can also be coupled in phase, one following the other with a steady lag. Here neither
# is modulated at all.

# %%
leader, own = complex_noise(rng, (2, n_windows))
lags = np.linspace(0, 180, 19)  # degrees
followers = np.array([0.7 * np.exp(1j * lag) * leader + 0.7 * own for lag in np.radians(lags)])
by_lag = orthogonalized_seed_maps([leader], followers)[0]

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.7))
plain_by_lag = power_correlation(followers, seeds=[leader])[0]
ax.plot(lags, plain_by_lag, "o-", color=PLAIN, label="plain")
ax.plot(lags, by_lag, "o-", color=ORTHOGONAL, label="orthogonalised")
ax.set(xlabel="Phase lag (degrees)", ylabel="Correlation", xticks=lags[::3])
ax.legend(loc="lower center")
expect(abs(by_lag[0]) < 0.05 and by_lag[9] > 1.3 * plain_by_lag[9], "the measure swings with lag")
show(
    fig,
    "For phase-coupled signals the measure is zero at no lag and largest at 90 degrees.",
    caption="""**Power correlation of two simulated rhythms that are coupled only in phase.** The
    orthogonalised values are rescaled.""",
)

# %% [markdown]
# The coupling is equally strong at every lag, yet the measure swings from nothing to more than the
# plain value. It is blind to true coupling at zero lag, which cannot be told from leakage. And it
# is not a pure measure of amplitude coupling: a lagged copy of a signal carries its random ups and
# downs along.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# Two distant areas share a slow modulation, and their rhythms have unrelated phases. Their
# envelopes rise and fall *with no delay at all*. What does orthogonalising do to this coupling?
#
# - [ ] It removes it, like everything that happens without a delay.
#   > It acts on the phase of the fast rhythm within each window. The timing of the envelopes plays
#   > no part.
# - [x] It weakens it, but does not remove it.
#   > With unrelated phases, some of $Y$ stands at right angles to $X$, and that part waxes and
#   > wanes with the rest.
# - [ ] It leaves the correlation exactly as it was.
#   > The part of $Y$ that happens to lie along $X$ is lost, which is why we rescale.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# Your seed just misses a source that has a distant partner. It lands on cortex with a rhythm of its
# own, which is coupled to nothing. What does the orthogonalised map show at the partner?
#
# - [ ] Nothing, since leakage was removed.
#   > Only leakage between the two signals of a pair is removed. The missed source is a third.
# - [ ] As strong a patch as if you had hit the source.
#   > The seed's own rhythm is mixed in, and dilutes what it shares with the partner.
# - [x] A weaker patch.
#   > The source leaks into the seed, which is now the bystander. Ghosts arise at both ends.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Two rhythms share one modulation of depth 0.8, and do not leak. Only the share $v / (v + \pi^2/6)$
# of the variance of their log power is common. Predict the rescaled orthogonalised correlation
# from this and {eq}`shrinkage`, and store it as `predicted`.
# ```

# %% tags=["solution"]
v = 4 * 0.8**2
true_correlation = v / (v + np.pi**2 / 6)
predicted = true_correlation * np.sqrt((v + np.pi**2 / 6) / (v + np.pi**2 / 2)) * np.sqrt(3)
print(f"true {true_correlation:.2f}, predicted {predicted:.2f}")
expect(true_correlation < 0.7 < predicted, "rescaling overshoots a modest correlation")

# %% [markdown] tags=["solution"]
# Even *identical* modulation gives a true correlation well below 1, because the random carriers add
# variance of their own. And at this depth, rescaling overshoots it.

# %% tags=["check"]
with self_check():
    measured = orthogonalized_correlation(modulated_pair(0.8, coupling=1, n=200_000))[0, 1]
    assert abs(predicted - measured) < 0.02, "Find v, then shrink, and then rescale."

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Another way to orthogonalise is one regression for the whole recording: $Y - \beta X$, with
# $\beta = \operatorname{Re}\left(\sum Y X^*\right) / \sum |X|^2$. Write `by_regression(X, Y)`,
# which correlates the log power of this residual with that of $X$. Apply it to `pairs[0.5]` at each
# of the `leaks`, store the results as `regressed`, and plot them with `left_over[0.5]`. Which
# method leaves less false correlation when the leak is strong?
# ```


# %% tags=["solution"]
def by_regression(X, Y):
    beta = np.sum(Y * X.conj()).real / np.sum(np.abs(X) ** 2)
    return power_correlation([X, Y - beta * X])[0, 1]


regressed = [by_regression(*leak(pairs[0.5], c)) for c in leaks]

fig, ax = plt.subplots(figsize=(5.2, 2.7))
ax.plot(leaks, regressed, "o-", color=INK, label="one regression")
ax.plot(leaks, left_over[0.5], "o-", color=ORTHOGONAL, label="window by window")
ax.set(xlabel="Leakage c", ylabel="False correlation")
ax.legend()
expect(regressed[-1] > left_over[0.5][-1] + 0.05, "regression leaves more of a strong leak")
show(
    fig,
    "Both curves rise with leakage, and that of regression rises further.",
    caption="**What two corrections leave,** for simulated sources with a depth of 0.5.",
)

# %% [markdown] tags=["solution"]
# Regression needs no rescaling, so we compare it with the rescaled value. Both are exact for
# steady Gaussian signals. For modulated ones, working window by window leaves less.

# %% tags=["check"]
with self_check():
    assert abs(by_regression(*leak(independent, 0.5))) < 5 / np.sqrt(n_windows), "Leakage is left."
    assert by_regression(*modulated_pair(0.5, coupling=1)) > 0.3, "True coupling should survive."
    assert len(regressed) == len(leaks), "Give one value for each leak."
    assert np.isclose(regressed[5], by_regression(*leak(pairs[0.5], 0.5))), "Use `pairs[0.5]`."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Everything rests on $c$ being real. Suppose that one of two channels passes through a filter that
# delays it, and so turns its phase. Take `leak(independent, 0.5)`, and multiply its second row by
# $e^{i\theta}$, for $\theta$ = 0°, 5°, ... 45°. Store the ten orthogonalised correlations as
# `by_turn`. How long a delay, in milliseconds at 16 Hz, fakes a correlation of 0.07?
# ```

# %% tags=["solution"]
X, Y = leak(independent, 0.5)
turns = np.arange(0, 50, 5)
by_turn = [orthogonalized_correlation([X, Y * np.exp(1j * a)])[0, 1] for a in np.radians(turns)]
enough = np.interp(0.07, by_turn, turns)
print(f"{enough:.0f} degrees, or {1000 * enough / 360 / 16:.1f} ms")
expect(enough < 25, "a few milliseconds are enough")

# %% [markdown] tags=["solution"]
# The leak no longer lies along $X$, so part of it survives, and looks like coupling with a lag. All
# channels must go through the same filters, and two recording systems must share one clock.

# %% tags=["check"]
with self_check():
    assert len(by_turn) == 10, "Give one value for each angle."
    assert abs(by_turn[0]) < 10 / np.sqrt(n_windows), "Without a turn, no leakage should be left."
    assert np.diff(by_turn[::3]).min() > 0.01, "Turn only one row, and use radians."

# %% [markdown]
# ## What to remember
#
# - Leakage is instantaneous, so it lies along the leaking signal. Keeping only the orthogonal part,
#   window by window, removes most of its effect. That is how the paper uncovered networks in MEG.
# - True correlations shrink to $1/\sqrt 3$ of their size if the modulation is shallow, and shrink
#   less if it is deep.
# - Some false correlation remains close to a modulated seed, true connections have ghosts, and
#   lagged phase coupling counts as well. Trust distant, distinct peaks most.
#
# ## References
#
# ```{footbibliography}
# ```
