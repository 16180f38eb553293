# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Who leads? Renormalised partial directed coherence
#
# Coherence says that two sources keep step. It does not say which of them sets the pace, or
# whether both follow a third. {footcite:t}`muthuraman2015` draw arrows between their sources with a
# measure that claims to tell all this apart. We build it from a least-squares fit, watch it recover
# a wiring diagram without a single error, and then break it with a trace of noise.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to fit an autoregressive model, to turn it into a test of directed flow at
# each frequency, and to tell which of the arrows deserve belief.
#
# **You need** coherence, from {doc}`coherent_sources`, and linear regression. **It takes** about an
# hour. All data are simulated.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"
n_times = 10_000  # of the toy system, at 100 Hz
noise = 0.01  # RMS of the measurement noise, as a share of each signal's

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import signal, stats

from meegfc import record, rpdc
from meegfc.connectivity import aic, fit_var, pdc, standardize
from meegfc.plots import (
    GREY,
    INK,
    ORANGE,
    SKY,
    WIDTH,
    draw_graph,
    flow_spectra,
    say,
    self_check,
    show,
    use_style,
)
from meegfc.simulation import autoregressive as systems
from meegfc.studies import muthuraman2015, scale_called

use_style()
rng = np.random.default_rng(seed)
size = scale_called(scale)


def graphs(panels):
    fig, axes = plt.subplots(1, len(panels), figsize=(WIDTH, 2.4))
    for ax, (title, (found, true)) in zip(axes, panels.items(), strict=True):
        draw_graph(ax, found, true)
        ax.set_title(title, loc="center")
    return fig


# %% [markdown]
# ## Coherence connects everything
#
# Our toy brain has five nodes. Each is a weighted sum of its own recent past, the past of the
# nodes that send to it, and fresh noise. There are six edges, and nodes 4 and 5 form a loop. Let us
# try to recover them by joining every pair that is coherent at some frequency.

# %%
sfreq, freqs = 100, np.arange(1, 50)
x = systems.loop_system(n_times, rng)  # (5, n_times)
wiring = systems.adjacency(systems.LOOP_EDGES)  # (source, target)

_, coherence = signal.coherence(x[:, None], x[None], sfreq, nperseg=sfreq)
coherent = (coherence.max(axis=2) > 0.2) & ~np.eye(5, dtype=bool)

# %% tags=["hide-input"]
fig = graphs({"The wiring": (wiring, wiring), "Coherence above 0.2": (coherent, wiring)})
show(fig, "Six true arrows on the left. On the right, coherence adds many false ones.")

# %% [markdown]
# Throughout this chapter a black arrow is right, an orange one is false, and a dotted blue one was
# missed. Coherence fails in two ways. It is symmetric, so every edge comes with its reverse. And it
# joins nodes that have no edge at all: 2 reaches 4 only *through* 1, yet the two are coherent.
#
# ## Prediction has a direction
#
# Causes come before their effects. So ask whether the past of node $j$ helps to predict node $i$,
# when the past of *all* the other nodes is already known. If 2 acts on 4 only through 1, then
# whatever 2 had to say is in the past of 1, and 2 adds nothing. This idea is called Granger
# causality. Its linear form is the **vector autoregressive (VAR) model**:
#
# $$
# x_i(t) = \sum_{k=1}^{p} \sum_{j} a_{ij}(k)\, x_j(t-k) + \varepsilon_i(t)
# $$ (var-model)
#
# The **order** $p$ is how far back the model looks, $a_{ij}(k)$ is the weight of $j$ on $i$ at a
# lag of $k$ samples, and the **innovation** $\varepsilon_i$ is what no past can predict. There is
# no edge $j \to i$ exactly when $a_{ij}(k) = 0$ at every lag. Fitting is ordinary regression of the
# present on the past.

# %%
p = 3
N = n_times - p
past = np.vstack([x[:, p - k : -k] for k in range(1, p + 1)]).T  # (N, lag × source)
present = x[:, p:].T
weights = np.linalg.lstsq(past, present)[0]
a = weights.reshape(p, 5, 5).mT  # (lag, target, source)
innovation_variance = np.var(present - past @ weights, axis=0)
print(f"The weight of node 1 on node 4 at lag 3 is {a[2, 3, 0]:.3f}. We planted -0.7.")

# %% [markdown]
# We knew the order. Usually nobody does, and more lags always fit a little better. **Akaike's
# criterion** (AIC) charges for them. With $n$ signals, $N$ samples and the innovations' covariance
# $\Sigma$, it is $\log\det\Sigma + 2pn^2/N$, and we take the order at which it is least.

# %% tags=["hide-input"]
criterion = aic(standardize(x), 15)
fig, (whole, close) = plt.subplots(1, 2, figsize=(WIDTH, 2.4))
for ax, first in (whole, 1), (close, 3):
    ax.plot(range(first, 16), criterion[first - 1 :] - criterion.min(), "o-")
    ax.set(xlabel="Order", xticks=range(first, 16, 2))
whole.set(ylabel="AIC above its minimum", title="All orders")
close.set_title("From order 3, enlarged")
show(fig, "AIC falls steeply until order 3, and then climbs very slowly.")

# %% [markdown]
# Too low an order is a disaster, and too high an order costs little. When in doubt, go higher.
#
# ## From lags to frequencies
#
# We want to know which *rhythm* flows, so we take the Fourier transform of the weights of one path.
# At the angular frequency $\omega = 2\pi f / f_s$, its two parts make a vector:
#
# $$
# Z_{ij}(\omega) = \sum_{k=1}^{p} a_{ij}(k)\, c_k, \qquad
# c_k = \begin{pmatrix} \cos k\omega \\ \sin k\omega \end{pmatrix}
# $$ (rpdc-z)
#
# Is $Z$ large? That depends on the yardstick. Plain **partial directed coherence** (PDC) divides
# its length by that of everything which leaves node $j$. But a weight has units, those of the
# target over those of the source. Watch what happens when we only turn down the amplifier of node
# 1.

# %%
quiet = x * np.array([[0.1], [1], [1], [1], [1]])
plain = [pdc(fit_var(each, p), sfreq, freqs) for each in (x, quiet)]
renormalised = [rpdc(each, sfreq, freqs, order=p).value for each in (x, quiet)]

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.6))
for ax, (before, after), name in zip(axes, (plain, renormalised), ("PDC", "RPDC λ"), strict=True):
    ax.plot(freqs, before[1, 0], color=INK, label="as simulated")
    ax.plot(freqs, after[1, 0], "--", color=ORANGE, label="node 1 divided by 10")
    ax.set(xlabel="Frequency (Hz)", ylabel=name, title=f"{name.split()[0]} of 2 → 1", ylim=0)
axes[1].legend(loc="upper right", fontsize=8)
show(fig, "Rescaling a node cuts PDC to a tenth, while both RPDC curves coincide.")

# %% [markdown]
# The brain is the same, and PDC (left) has all but lost the edge. For source signals, whose size
# depends on depth and on the filter, that will not do. The right panel shows the remedy.
#
# ## Renormalising
#
# {footcite:t}`schelter2009` measure $Z$ against its own *sampling error*. Regression theory gives
# the covariance of the fitted weights, and so that of $Z$, which is $V/N$:
#
# $$
# V_{ij}(\omega) = \Sigma_{ii} \sum_{k,l} H_{jj}(k, l)\, c_k c_l^\top, \qquad
# \lambda_{ij}(\omega) = Z_{ij}^\top V_{ij}^{-1} Z_{ij}
# $$ (rpdc-lambda)
#
# Here $\Sigma_{ii}$ is the target's innovation variance, and $H$ is the inverse covariance of all
# the lagged signals, of which we need the entries for the source $j$ at lags $k$ and $l$. The
# **renormalised partial directed coherence** (RPDC) $\lambda$ is like a squared $z$-score for each
# sample. Units cancel in it, and in spite of its name it can exceed 1.

# %%
H = np.linalg.inv(past.T @ past / N)


def lam(j, i, f):
    angles = 2 * np.pi * f / sfreq * np.arange(1, p + 1)
    c = np.array([np.cos(angles), np.sin(angles)])  # (2, lag)
    Z = c @ a[:, i, j]
    V = innovation_variance[i] * c @ H[j::5, j::5] @ c.T
    return Z @ np.linalg.solve(V, Z)


flow = rpdc(x, sfreq, freqs, names=range(1, 6))  # the order is left to AIC
ours, helper = lam(1, 0, 12), rpdc(x, sfreq, [12], order=p).value[1, 0].item()
assert np.isclose(ours, helper, rtol=0.01)
print(f"2 → 1 at 12 Hz: {ours:.4f} by hand, and {helper:.4f} from the helper")

# %% [markdown]
# The small difference comes from the helper's intercept and its unbiased variance. Now for the
# reward of that yardstick. If there is no edge, $N\lambda$ is the sum of two squared standard
# normal numbers, so it follows a $\chi^2$ law with two degrees of freedom. One threshold serves
# every path.

# %% tags=["hide-input"]
fig = flow_spectra(flow, wiring)
show(fig, "Of twenty paths, the six true ones lie far above the threshold and the rest near it.")

# %% tags=["remove-input"]
say(
    "Each panel is a path, the true ones are shaded, and the dashed line is the 5% threshold. The "
    "true paths clear it by orders of magnitude. The indirect path 2 → 4 has gone, and the loop "
    f"between 4 and 5 shows in both directions. AIC chose order {flow.order}. The model is stable, "
    f"as its slowest mode shrinks to {flow.spectral_radius:.2f} of its size with each sample, and "
    f"a test of whether its residuals are white gives p = {flow.whiteness_pvalue:.2f}."
)

# %% [markdown]
# An absent path may poke above the line, as one in twenty should. We can check that rate on
# signals with no edges at all. The paper sets its threshold another way, with **surrogates**: cut
# each signal into seconds, shuffle each signal's seconds on its own, and fit again. No lag may then
# reach across a cut, where the signal jumps.

# %%
unconnected = signal.lfilter(
    [1], [1, -1.3, 0.8], rng.standard_normal((20 * size.n_repeats, 5, 3000))
)
p_values = np.array([rpdc(each, sfreq, [12], order=5).pvalue for each in unconnected])
p_values = p_values[np.isfinite(p_values)]
shuffled = rpdc(unconnected[0], sfreq, freqs, order=5, n_surrogates=100, seed=rng)

# %% tags=["hide-input"]
fig, (law, both) = plt.subplots(1, 2, figsize=(WIDTH, 2.6))
steps = np.linspace(0, 12, 31)
law.hist(stats.chi2.isf(p_values, 2), steps, density=True, color=SKY, label="no edge")
law.plot(steps, stats.chi2.pdf(steps, 2), color=INK, label="χ² with 2 degrees of freedom")
law.set(xlabel="Nλ", ylabel="Density", title="The null distribution")
by_path = shuffled.surrogate_threshold.values[~np.eye(5, dtype=bool)]
both.plot(freqs, by_path.T, color=GREY, lw=0.5)
both.plot([], [], color=GREY, lw=0.5, label="surrogates, for each path")
both.plot(freqs, shuffled.threshold, "--", color=ORANGE, lw=2, label="analytic")
both.set(xlabel="Frequency (Hz)", ylabel="λ", title="Thresholds at 5%", ylim=0)
law.legend()
both.legend(loc="lower right")
show(fig, "The null histogram follows the chi-squared curve, and both thresholds agree.")

# %% tags=["remove-input"]
record(false_positive_rate=np.mean(p_values < 0.05))
say(
    f"Of {len(p_values):,} absent paths, **{np.mean(p_values < 0.05):.1%}** pass at 5%. The "
    "surrogate thresholds scatter around the analytic one. They are useful when the innovations "
    "are far from Gaussian, but they ask the same question, and will share its blind spot."
)

# %% [markdown]
# ## The paper's two systems
#
# The paper tests its method on five resonators, wired like the alpha networks that it found with
# the eyes closed (eight edges) and open (six). Each node obeys
#
# $$
# x_i(t) = 1.9775\, x_i(t-1) - 0.9801\, x_i(t-2) + 0.75 \sum_{j \to i} x_j(t-1) + \varepsilon_i(t)
# $$ (paper-system)
#
# As there, we simulate five minutes at 1,200 Hz and fit order 20, ten times what is needed. The
# text puts the resonance at 8 Hz, which these weights give at 1,000 Hz. At 1,200 Hz it is near
# 9.4 Hz, so we look there, at a level of 1% shared among the 20 paths.

# %%
level = 0.01 / 20
nodes = {eyes: systems.paper_system(eyes, 360_000, rng) for eyes in systems.PAPER_EDGES}
true = {eyes: systems.adjacency(edges) for eyes, edges in systems.PAPER_EDGES.items()}
found = {e: rpdc(nodes[e], 1200, [9.4], order=20).pvalue.values[..., 0] < level for e in nodes}

# %% tags=["hide-input"]
fig = graphs({f"Eyes {eyes}": (found[eyes], true[eyes]) for eyes in nodes})
show(fig, "The graphs recovered from the paper's two systems match their wiring.")

# %% tags=["remove-input"]
record(wrong_edges=sum(int(np.sum(found[e] != true[e])) for e in nodes))
record(measures=muthuraman2015.method_measures(seed))  # nine further runs, for the ledger
sizes = nodes["closed"].std(axis=1)
say(
    " and ".join(f"**{np.sum(found[e] & true[e])} of {true[e].sum()}**" for e in nodes)
    + f" edges are found, with {sum(np.sum(found[e] & ~true[e]) for e in nodes)} false ones. "
    "That takes care with the arithmetic. Each resonator amplifies what it receives, so that the "
    f"nodes' sizes span {np.log10(sizes.max() / sizes.min()):.0f} orders of magnitude, and "
    "neighbouring samples are nearly equal. Inverting `past.T @ past`, as we did above, would lose "
    "every digit. The helper works from a QR decomposition of `past` itself."
)

# %% [markdown]
# ## Where it breaks
#
# Equation {eq}`var-model` has no term for noise that is added by the *measurement*. Once a node is
# measured imperfectly, its own past no longer tells all about its state. Any other signal that
# knows something about it then improves the prediction, even one that merely listens to it.
#
# A test by {footcite:t}`haufe2013`, which the paper also applies, asks whether an arrow is really
# about time. Play the signals backwards. A true delay changes direction, while an arrow that comes
# from unequal noise or from mixing stays as it was. With the **net flow**
# $\nu_{j \to i} = \lambda_{ij} - \lambda_{ji}$, we require
#
# $$
# \nu_{j \to i}^{\text{forwards}} - \nu_{j \to i}^{\text{backwards}} > 0
# $$ (time-reversal)
#
# By chance this holds for half of all false arrows. So the helper also estimates its standard
# error, by leaving out each tenth of the recording in turn, and gives a p-value. We try two cases:
# the paper's system with a little noise, and a single rhythm that is picked up by five sensors of
# unequal quality, with no flow at all.

# %%
standardised = nodes["closed"] / nodes["closed"].std(axis=1, keepdims=True)
noisy = standardised + noise * rng.standard_normal(standardised.shape)
one_source = x[1] + np.array([[0.5], [1], [2], [3], [4]]) * rng.standard_normal(x.shape)
tested = {
    "Noisy system": rpdc(noisy, 1200, [9.4], order=20, time_reversal=True),
    "One source": rpdc(one_source, sfreq, [12], order=10, time_reversal=True),
}
significant = {name: each.pvalue.values[..., 0] < level for name, each in tested.items()}
reversing = {name: each.reversal_pvalue.values[..., 0] < 0.05 for name, each in tested.items()}

# %% tags=["hide-input"]
truths = {"Noisy system": true["closed"], "One source": np.zeros((5, 5), bool)}
panels = {}
for name, truth in truths.items():
    panels[f"{name}:\nRPDC"] = significant[name], truth
    panels[f"{name}:\nand time reversal"] = significant[name] & reversing[name], truth
show(graphs(panels), "Noise and mixing add many false arrows. Time reversal removes most of them.")

# %% tags=["remove-input"]
false = [int(np.sum(edges & ~truth)) for edges, truth in panels.values()]
right = [int(np.sum(edges & truth)) for edges, truth in panels.values()]
record(false_edges=false, right_edges=right)
say(
    f"Noise of just {noise:.0%} brings **{false[0]} false edges**. Time reversal leaves {false[1]} "
    f"of them, and {right[1]} of the 8 true ones. The single source gives {false[2]} arrows, "
    f"mostly from cleaner sensors to noisier ones, and time reversal leaves {false[3]}. Surrogates "
    "would not have helped, because shuffling destroys the false dependence along with the true."
)

# %% [markdown]
# So time reversal deals well with mixing. It cannot tell a direct path from an indirect one, since
# both have a real delay. And as it judges the *net* flow, it keeps at most one direction of a loop.
# On recorded data, read an arrow as "this source leads that one", and not as a fibre. A driver that
# is missing from the model, such as a deep source that was not found, is a further reason for that.
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Suppose that node 1 had never been found. Which node will then seem to drive node 4, apart from
# node 5? Store its number as `impostor`.
# ```

# %% tags=["solution"]
impostor = 2

# %% [markdown] tags=["solution"]
# The route 2 → 1 → 4 is still there, and nothing in the model accounts for it any more. "Direct"
# only ever means "not through any signal that was included".

# %% tags=["check"]
with self_check():
    without = rpdc(x[1:], sfreq, [12], order=10, names=[2, 3, 4, 5]).value.sel(
        target=4, source=[2, 3]
    )
    assert impostor == without.idxmax("source").item(), (
        "Follow the arrows through the missing node."
    )

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# Cut `x` into `epochs` of half a second, with the shape (n_epochs, 5, 50), and pass them to `rpdc`
# at order 3. How many samples does the fit lose?
# ```

# %% tags=["solution"]
epochs = x[:, : n_times // 50 * 50].reshape(5, -1, 50).swapaxes(0, 1)
print(n_times - rpdc(epochs, sfreq, freqs, order=3).n_samples)

# %% [markdown] tags=["solution"]
# The first three samples of every epoch have no past. Gluing epochs together would keep them, at
# the price of predicting across a jump.

# %% tags=["check"]
with self_check():
    assert epochs.shape[1:] == (5, 50) and np.array_equal(epochs[1], x[:, 50:100])

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# It is tempting to filter to the band of interest first. Band-pass `x` to 8–13 Hz with a
# second-order Butterworth filter and `sosfiltfilt`, and store its RPDC at 12 Hz and order 5 as
# `filtered`. How many paths are significant?
# ```

# %% tags=["solution"]
band_pass = signal.butter(2, (8, 13), "bandpass", fs=sfreq, output="sos")
filtered = rpdc(signal.sosfiltfilt(band_pass, x), sfreq, [12], order=5)
print(
    f"{int((filtered.pvalue < level).sum())} paths; whiteness p = {filtered.whiteness_pvalue:.0g}"
)

# %% [markdown] tags=["solution"]
# The filter smears each sample over its past and its future, and no short model can undo that. The
# residuals are far from white, which is the warning. Fit the broadband signals, and read off the
# band afterwards.

# %% tags=["check"]
with self_check():
    assert filtered.whiteness_pvalue < 1e-6 and (filtered.pvalue < level).sum() > wiring.sum()

# %% [markdown]
# ## What to remember
#
# - A VAR model asks whose past predicts whose present, given everyone else's past.
# - RPDC measures a path's weights against their sampling error. It ignores units, and one $\chi^2$
#   threshold serves all paths.
# - The threshold guards against chance, and not against measurement noise, mixing or a missing
#   node. Time reversal removes much of the damage, but does not make an arrow direct.
# - Fit broadband signals, and let no lag cross a gap.
#
# ## References
#
# ```{footbibliography}
# ```
