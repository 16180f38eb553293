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
noise = 0.01  # size of the measurement noise, as a share of each signal's

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import signal

from meegfc import record, rpdc
from meegfc.connectivity import aic, fit_var, pdc, standardize
from meegfc.plots import (
    COLOURS,
    INK,
    SPARE,
    WIDTH,
    draw_graph,
    expect,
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
REGIONS = {
    "closed": ["parietal", "occipital", "prefrontal", "motor", "thalamus"],
    "open": ["occipital", "cingulate", "medial\nprefrontal", "lateral\nprefrontal", "thalamus"],
}


def graphs(panels):
    """Each panel is the arrows found, the true ones, and perhaps the nodes' names."""
    rows = len(panels) // 2
    fig, axes = plt.subplots(rows, 2, figsize=(WIDTH, 2.9 * rows))
    for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
        draw_graph(ax, *panel)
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
show(
    fig,
    "Six true arrows on the left. On the right, coherence adds many false ones.",
    caption="**A simulated toy brain.** Black arrows are right, and blue ones are false.",
)
expect(coherent[1, 3] and not wiring[1, 3], "nodes 2 and 4 are coherent without an edge")

# %% [markdown]
# Coherence fails in two ways. It is symmetric, so every edge comes with its reverse. And it joins
# nodes that have no edge at all: 2 reaches 4 only *through* 1, yet the two are coherent.
#
# ## Prediction has a direction
#
# Causes come before their effects. Here is the simplest case, a driver and its follower.

# %% tags=["hide-input"]
kicks = np.random.default_rng([seed, 1]).standard_normal((2, 2000))
kicks[0, 112], kicks[1, 147] = 18, 18
driver = signal.lfilter([1], [1, -1.1, 0.5], kicks[0])
follower = signal.lfilter([1], [1, -1.1, 0.5], kicks[1]) + 0.9 * np.roll(driver, 5)
fig, axes = plt.subplots(2, 1, figsize=(WIDTH, 3.5), sharex=True, sharey=True)
for ax, course, name in zip(axes, (driver, follower), ("Driver", "Follower"), strict=True):
    ax.plot(10 * np.arange(65), course[100:165], color=INK)
    ax.set(ylabel=name, yticks=[], ylim=(-9, 32))
    ax.axvspan(110, 150, color=SPARE[0], alpha=0.25, lw=0)
    ax.axvspan(460, 500, color=SPARE[1], alpha=0.15, lw=0)
for ax, at, text in (
    (axes[0], 155, "a kick here…"),
    (axes[1], 165, "…arrives 50 ms later"),
    (axes[1], 505, "a kick here…"),
    (axes[0], 505, "…never arrives"),
):
    ax.text(at, 24, text)
axes[1].set_xlabel("Time (ms)")
show(
    fig,
    "A bump in the driver appears in the follower 50 ms later. A bump in the follower never "
    "appears in the driver.",
    caption="""**A driver and its follower (simulated).** Random kicks keep both moving, and we
    have made one kick in each very large (shaded). The driver's past tells you what the follower
    will do. The follower's past tells you nothing new about the driver.""",
)
expect(follower[117:121].max() > 12 and driver[147:160].max() < 7, "only the driver's kick travels")

# %% [markdown]
# So ask whether the past of node $j$ helps to predict node $i$, when the past of *all* the other
# nodes is already known. If 2 acts on 4 only through 1, then whatever 2 had to say is in the past
# of 1, and 2 adds nothing. This idea is called Granger causality. Its linear form is the **vector
# autoregressive (VAR) model**:
#
# $$
# \begin{aligned}
# x_i(t) = {} & \sum_{k=1}^{p} \sum_{j} a_{ij}(k)\, x_j(t-k) \\
# & + \varepsilon_i(t)
# \end{aligned}
# $$ (var-model)
#
# The **order** $p$ is how far back the model looks, $a_{ij}(k)$ is the weight of $j$ on $i$ at a
# lag of $k$ samples, and the **innovation** $\varepsilon_i$ is the kick, which no past can predict.
# There is no edge $j \to i$ exactly when $a_{ij}(k) = 0$ at every lag. Fitting is ordinary
# regression of the present on the past.

# %%
p = 3
N = n_times - p
delayed = [x[:, p - k : n_times - k] for k in range(1, p + 1)]
past = np.vstack(delayed).T  # a column for each lag and source
present = x[:, p:].T  # a column for each target
weights = np.linalg.lstsq(past, present)[0]
a = weights.reshape(p, 5, 5).transpose(0, 2, 1)  # (lag, target, source)
innovation_variance = np.var(present - past @ weights, axis=0)
print(f"The weight of node 1 on node 4 at lag 3 is {a[2, 3, 0]:.3f}. We planted -0.7.")

# %% [markdown]
# We knew the order. Usually nobody does, and more lags always fit a little better. **Akaike's
# criterion** (AIC) adds a charge for each weight to the error of the fit, and we take the order at
# which the sum is least. Too low an order misses edges, while too high an order costs little.

# %%
criterion = aic(standardize(x), 15)  # for orders 1 to 15
print(f"AIC is least at order {criterion.argmin() + 1}")

# %% [markdown]
# ## From lags to frequencies
#
# We want to know which *rhythm* flows, so we take the Fourier transform of the weights of one path.
# At $\omega = 2\pi f / f_s$, where $f_s$ is the sampling rate, its two parts make a vector:
#
# $$
# \begin{aligned}
# Z_{ij}(\omega) &= \sum_{k=1}^{p} a_{ij}(k)\, c_k \\
# c_k &= (\cos k\omega,\ \sin k\omega)^\top
# \end{aligned}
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
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3))
for ax, (before, after), name in zip(axes, (plain, renormalised), ("PDC", "RPDC λ"), strict=True):
    ax.plot(freqs, before[1, 0], color=INK, label="as simulated")
    ax.plot(freqs, after[1, 0], "--", color=SPARE[0], lw=2.2, label="node 1 divided by 10")
    ax.set(xlabel="Frequency (Hz)", ylabel=name, title=f"{name.split()[0]} of 2 → 1", ylim=0)
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
show(
    fig,
    "Rescaling a node cuts PDC to about a tenth, while both RPDC curves coincide.",
    caption="""**One simulated edge, at two settings of an amplifier.** PDC all but loses it. The
    renormalised measure of the next section, RPDC, does not change.""",
)
expect(plain[1][1, 0].max() < plain[0][1, 0].max() / 5, "rescaling all but removes the PDC")
expect(np.allclose(*(each[1, 0] for each in renormalised)), "rescaling leaves RPDC as it was")

# %% [markdown]
# For source signals, whose size depends on depth and on the filter, PDC will not do.
#
# ## Renormalising
#
# {footcite:t}`schelter2009` measure $Z$ against its own *sampling error*, as a $z$-score does.
# With $N$ samples, regression theory gives $Z$ the covariance $V/N$:
#
# $$
# \begin{aligned}
# V_{ij} &= \Sigma_{ii} \sum_{k,l} H_{jj}(k, l)\, c_k c_l^\top \\
# \lambda_{ij} &= Z_{ij}^\top V_{ij}^{-1} Z_{ij}
# \end{aligned}
# $$ (rpdc-lambda)
#
# Here $\Sigma_{ii}$ is the target's innovation variance, and $H$ is the inverse covariance of all
# the lagged signals, of which we need the entries for the source $j$ at lags $k$ and $l$. The
# result $\lambda$ is the **renormalised partial directed coherence** (RPDC). Units cancel in it,
# and in spite of its name it can exceed 1.

# %%
H = np.linalg.inv(past.T @ past / N)


def lam(j, i, f):
    angles = 2 * np.pi * f / sfreq * np.arange(1, p + 1)
    c = np.array([np.cos(angles), np.sin(angles)])  # (2, lag)
    Z = c @ a[:, i, j]
    H_jj = H[j::5, j::5]  # every fifth row and column belongs to source j
    V = innovation_variance[i] * c @ H_jj @ c.T
    return Z @ np.linalg.solve(V, Z)


flow = rpdc(x, sfreq, freqs, names=range(1, 6))  # the order is left to AIC
ours, helper = lam(1, 0, 12), rpdc(x, sfreq, [12], order=p).value[1, 0].item()
assert np.isclose(ours, helper, rtol=0.01)
print(f"2 → 1 at 12 Hz: {ours:.4f} by hand, and {helper:.4f} from the helper")

# %% [markdown]
# Now for the reward. If there is no edge, $N\lambda$ is the sum of two squared standard normal
# numbers, so it follows a $\chi^2$ law with two degrees of freedom. One threshold serves every
# path.

# %% tags=["hide-input"]
show(
    flow_spectra(flow, wiring),
    "The six true paths lie far above the threshold, and the fourteen others near or below it.",
    caption="**All twenty paths of the simulated toy brain.** The threshold is at a level of 5%.",
)

# %% tags=["remove-input"]
margin = (flow.value / flow.threshold).values
expect(margin[wiring].min() > 5, "the true paths lie far above the threshold")
expect(np.nanmax(margin[~wiring]) < 3, "the absent paths lie near or below the threshold")
say(
    "The indirect path 2 → 4 has gone, and the loop between 4 and 5 shows in both directions. A "
    "good model also leaves **white residuals**: errors in which nothing more can be predicted. A "
    f"small p-value would warn that they are not white, and ours is {flow.whiteness_pvalue:.2f}."
)
expect(flow.whiteness_pvalue > 0.05, "the residuals are white")

# %% [markdown]
# An absent path may poke above the line, as one in twenty should at any one frequency. We check
# that rate on signals with no edges at all. We also try the paper's threshold, which comes from
# surrogates: it shuffles each signal's seconds on its own, and fits again.

# %% tags=["hide-input"]
unconnected = signal.lfilter(
    [1], [1, -1.3, 0.8], rng.standard_normal((20 * size.n_repeats, 5, 3000))
)
p_values = np.array([rpdc(each, sfreq, [12], order=5).pvalue for each in unconnected])
p_values = p_values[np.isfinite(p_values)]
shuffled = rpdc(unconnected[0], sfreq, freqs, order=5, n_surrogates=100, seed=rng)

# %% tags=["remove-input"]
record(false_positive_rate=np.mean(p_values < 0.05))
relative = (shuffled.surrogate_threshold / shuffled.threshold).median().item()
expect(abs(np.mean(p_values < 0.05) - 0.05) < 0.02, "one absent path in twenty passes")
expect(0.8 < relative < 1.25, "the two thresholds agree")
say(
    f"Of {len(p_values):,} absent paths, **{np.mean(p_values < 0.05):.1%}** pass at 5%. The "
    f"surrogates' threshold is typically {relative:.2f} times that of the χ² law."
)

# %% [markdown]
# ## RPDC recovers the paper's networks
#
# The paper tests its method on five simulated resonators, nodes that ring at one frequency. They
# are wired like the alpha networks that it found with closed and with open eyes. In both, node 5,
# which we take to be the thalamus, drives all the others. Each node obeys
#
# $$
# \begin{aligned}
# x_i(t) = {} & 1.9775\, x_i(t-1) \\
# & - 0.9801\, x_i(t-2) \\
# & + 0.75 \sum_{j \to i} x_j(t-1) + \varepsilon_i(t)
# \end{aligned}
# $$ (paper-system)
#
# As there, we simulate five minutes at 1,200 Hz and fit order 20. We look at 9.4 Hz, where these
# weights resonate (the paper says 8 Hz), and share a level of 1% among the 20 paths.

# %%
level = 0.01 / 20
nodes, true, found = {}, {}, {}
for eyes, edges in systems.PAPER_EDGES.items():
    nodes[eyes] = systems.paper_system(eyes, 360_000, rng)
    true[eyes] = systems.adjacency(edges)
    found[eyes] = rpdc(nodes[eyes], 1200, [9.4], order=20).pvalue.values[..., 0] < level

# %% tags=["hide-input"]
show(
    graphs({f"Eyes {eyes}": (found[eyes], true[eyes], REGIONS[eyes]) for eyes in nodes}),
    "The graphs recovered from the paper's two systems match their wiring.",
    caption="""**What RPDC finds in the paper's two simulations.** Black arrows are right. The
    paper's equations only number the nodes. We name each after its alpha source of that number.
    The cingulate cortex lies on the inner (medial) wall of each hemisphere.""",
)

# %% tags=["remove-input"]
record(wrong_edges=sum(int(np.sum(found[e] != true[e])) for e in nodes))
record(measures=muthuraman2015.method_measures(seed))  # nine further runs, for the ledger
expect(all(np.array_equal(found[e], true[e]) for e in nodes), "both graphs are without error")
say(
    " and ".join(f"**{np.sum(found[e] & true[e])} of {true[e].sum()}**" for e in nodes)
    + f" edges are found, with {sum(np.sum(found[e] & ~true[e]) for e in nodes)} false ones. "
    "Given the nodes' own signals, the method does what the paper says."
)

# %% [markdown]
# ## Where it breaks
#
# Equation {eq}`var-model` has no term for noise that is added by the *measurement*. Suppose that
# the driver is recorded with noise. The follower received the driver's true signal, so the
# follower's past now helps to predict the driver. An arrow appears that points backwards.
#
# A test by {footcite:t}`haufe2013`, which the paper also applies, asks whether an arrow is really
# about time. Play the signals backwards. A true delay changes direction, while an arrow that comes
# from unequal noise or from mixing stays as it was. So the **net flow**
# $\nu_{j \to i} = \lambda_{ij} - \lambda_{ji}$ must fall when time is reversed:
#
# $$
# \nu_{j \to i}^{\text{forwards}} - \nu_{j \to i}^{\text{backwards}} > 0
# $$ (time-reversal)
#
# Half of all false arrows would pass by luck, so the helper tests whether the fall is significant.
# We try the paper's system with a little noise, and a single rhythm that is picked up by five
# sensors of unequal quality, with no flow at all.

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
    panels[f"{name}: RPDC alone"] = significant[name], truth
    panels[f"{name}: with reversal"] = significant[name] & reversing[name], truth
show(
    graphs(panels),
    "Noise and mixing add many false arrows. Time reversal removes most of them.",
    caption="""**False arrows, and what time reversal removes (simulated).** Black is right, blue
    false, and dotted missed. Above is the network with closed eyes. Below, sensor 1 is the
    cleanest and 5 the noisiest.""",
)

# %% tags=["remove-input"]
false = [int(np.sum(edges & ~truth)) for edges, truth in panels.values()]
right = [int(np.sum(edges & truth)) for edges, truth in panels.values()]
record(false_edges=false, right_edges=right)
mixed = significant["One source"]
expect(false[0] >= 4 and false[1] <= false[0] / 2, "reversal removes most of noise's false arrows")
expect(false[3] <= false[2] / 3, "reversal removes most arrows that come from mixing")
expect(np.triu(mixed).sum() > np.tril(mixed).sum(), "cleaner sensors seem to drive noisier ones")
say(
    f"Noise of just {noise:.0%} brings **{false[0]} false edges**. Time reversal leaves {false[1]} "
    f"of them, and {right[1]} of the 8 true ones. The single source gives {false[2]} arrows, "
    f"mostly from cleaner sensors to noisier ones, and time reversal leaves {false[3]}."
)

# %% [markdown]
# So time reversal deals well with mixing. It cannot tell a direct path from an indirect one, since
# both have a real delay. And as it judges the *net* flow, it keeps at most one direction of a loop.
# On recorded data, read an arrow as "this source leads that one", and not as a fibre.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# Measurement noise has given you a false arrow. What will a ten times longer recording do?
#
# - [x] Make it more significant.
#   > The arrow is a bias, and more data lower the threshold beneath it.
# - [ ] Average it away.
#   > That happens to chance. A second copy of a noisy signal helps at any length.
# - [ ] Let the surrogates expose it.
#   > Shuffling destroys the false dependence along with the true, so both beat the surrogates.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# The arrow A → B passes both RPDC and time reversal. Which of these has become unlikely?
#
# - [ ] A acts on B through a source that you missed.
#   > That route has a real delay, so it passes both tests.
# - [x] A and B are two mixtures of one source.
#   > Mixing has no delay, and looks the same backwards.
# - [ ] A hidden source drives A first, and B a little later.
#   > A then truly leads B, although it sends nothing to it.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Suppose that node 4 of the toy brain had never been found, and we fitted the other four. Which
# node would then seem to drive node 5 most strongly? Store its number as `impostor`.
# ```

# %% tags=["solution"]
impostor = 1

# %% [markdown] tags=["solution"]
# The route 1 → 4 → 5 is still there, and nothing in the model accounts for it any more. "Direct"
# only ever means "not through any signal that was included".

# %% tags=["check"]
with self_check():
    without = rpdc(x[[0, 1, 2, 4]], sfreq, [12], order=10, names=[1, 2, 3, 5]).value
    assert impostor == without.sel(target=5).idxmax("source").item(), (
        "Follow the arrows through the missing node."
    )

# %% [markdown]
# ```{admonition} Exercise 2: plot
# :class: exercise
# Node 2 drives node 1, and nothing comes back. Take these two rows of `x`, and add white noise to
# node 2 alone, with 0, 0.25, 0.5 and 1 times its standard deviation. Store the RPDC of 1 → 2, at
# 12 Hz and order 10, in the list `backward`. Plot it beside that of 2 → 1, with the
# `threshold` for `alpha=0.05` and for our stricter `alpha=level`.
# ```

# %% tags=["solution"]
shares, forward, backward = [0, 0.25, 0.5, 1], [], []
for share in shares:
    pair = x[:2].copy()
    pair[1] += share * pair[1].std() * rng.standard_normal(n_times)
    result = rpdc(pair, sfreq, [12], order=10)
    forward.append(result.value[1, 0].item())
    backward.append(result.value[0, 1].item())

fig, ax = plt.subplots(figsize=(WIDTH, 2.6))
ax.semilogy(shares, forward, "o-", label="2 → 1 (true)")
ax.semilogy(shares, backward, "o-", label="1 → 2 (false)")
limits = {}
for alpha, line in (level, "--"), (0.05, ":"):
    limits[alpha] = rpdc(pair, sfreq, [12], order=10, alpha=alpha).threshold.item()
    ax.axhline(limits[alpha], ls=line, color=COLOURS["null"], label=f"level of {100 * alpha:g}%")
ax.set(xlabel="Noise on the driver, as a share of its size", ylabel="RPDC λ")
fig.legend(loc="outside right center")
show(
    fig,
    "With more noise on the driver, the false backward flow rises through the stricter threshold.",
    caption="**Noise on the driver (simulated)** creates a flow back from its follower.",
)
expect(limits[0.05] < backward[0] < limits[level] < backward[-1], "noise crosses the strict level")

# %% [markdown] tags=["solution"]
# Without noise the false flow is mere chance, which here happens to pass at 5%. A stricter level
# deals with that, but not with the bias that noise brings.

# %% tags=["check"]
with self_check():
    assert len(backward) == 4, "Give one value for each level of noise."
    assert backward[-1] > 3 * backward[0], (
        "The axes of value are (source, target), counted from 0. Which row got the noise?"
    )

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# It is tempting to filter to the band of interest first. Band-pass `x` to 8–13 Hz with a
# second-order Butterworth filter and `sosfiltfilt`, and store its RPDC at 12 Hz and order 5 as
# `filtered`. How many paths have a p-value below our `level` of 0.01 / 20?
# ```

# %% tags=["solution"]
band_pass = signal.butter(2, (8, 13), "bandpass", fs=sfreq, output="sos")
filtered = rpdc(signal.sosfiltfilt(band_pass, x), sfreq, [12], order=5)
n_paths = int((filtered.pvalue < level).sum())
print(f"{n_paths} paths, and white residuals: {filtered.whiteness_pvalue > 0.01}")

# %% [markdown] tags=["solution"]
# The filter smears each sample over its past and its future, and no short model can undo that. The
# residuals are far from white, which is the warning. Fit the broadband signals, and read off the
# band afterwards.

# %% tags=["check"]
with self_check():
    assert filtered.whiteness_pvalue < 1e-6 and (filtered.pvalue < level).sum() > wiring.sum(), (
        "Fit the filtered signals."
    )

# %% [markdown]
# ## What to remember
#
# - A VAR model asks whose past predicts whose present, given everyone else's past.
# - RPDC measures a path's weights against their sampling error. It ignores units, and one $\chi^2$
#   threshold serves all paths.
# - The threshold guards against chance, and not against measurement noise, mixing or a missing
#   node. Time reversal removes much of the damage, but does not make an arrow direct.
# - Fit broadband signals, and check that the residuals are white.
#
# ## References
#
# ```{footbibliography}
# ```
