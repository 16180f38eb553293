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
# # Eyes open, eyes closed
#
# Close your eyes, and within a second the back of your head begins to hum at about 10 Hz. No effect
# in EEG is more dependable, which makes it a good first test for any method: one that cannot find
# this should not be trusted with anything subtler. {footcite:t}`muthuraman2015` go much further.
# They report more power with closed eyes in *every* band, and {doc}`an alpha network <overview>` of
# five sources that reaches down to the thalamus. How much of that can we see in real people?
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to compare two conditions at the scalp and at the sources, and to judge
# a network for which nobody knows the truth.
#
# **You need** {doc}`coherent_sources` and {doc}`rpdc`. **It takes** about 45 minutes.
# The data are real: the resting runs of the EEG Motor Movement/Imagery data set
# {footcite:p}`schalk2004,goldberger2000`, used under the ODC-By 1.0 licence.
# ```

# %% tags=["parameters"]
seed = 0
n_subjects = 14  # up to 14

# %% tags=["hide-input"]
import warnings
from contextlib import suppress

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import xarray as xr
from mne.filter import notch_filter
from scipy import stats
from scipy.signal.windows import hann
from scipy.spatial.distance import cdist

import meegfc_data
from meegfc import InputError, InputWarning, read_recording, record, rpdc
from meegfc.analysis import prepare_recording
from meegfc.head import aal, grey_matter, sensor_directions, template
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    WIDTH,
    Drawing,
    brain_maps,
    expect,
    glass_networks,
    progress,
    say,
    scalp_maps,
    self_check,
    show,
    use_style,
)
from meegfc.preprocessing import clean
from meegfc.simulation import blueprint, directed_activity
from meegfc.sources import (
    dics_scan,
    find_coherent_sources,
    fit_background,
    prepare_sensors,
    real_cross_spectrum,
    scan_band,
)
from meegfc.studies import muthuraman2015 as paper

use_style()
EEG = COLOURS["eeg"]

# %% [markdown]
# ## Two minutes from each person
#
# Each person sat for a minute with open eyes and a minute with closed ones, under a cap of 64
# electrodes. The paper had five minutes of each from 29 people, so ours is a smaller test. We clean
# both runs as in {doc}`../foundations/cleaning`, and give them the same channels and scaling.

# %%
files = meegfc_data.recordings("eegmmidb")[: 2 * n_subjects]
people = {}
for open_file, closed_file in zip(files[::2], files[1::2], strict=True):
    closed, opened = (clean(read_recording(file)).raw for file in (closed_file, open_file))
    session = prepare_sensors(paper.one_session(closed, opened), "eeg")
    people[open_file.parent.name] = paper.by_eyes(session, closed.n_times)

# %% tags=["remove-input"]
seconds = pd.DataFrame(
    {name: {e: len(paper.clean_epochs(p[e])) for e in p} for name, p in people.items()}
).T
say(
    f"That leaves a median of {seconds['closed'].median():.0f} clean seconds with closed eyes (at "
    f"least {seconds['closed'].min()}), and {seconds['open'].median():.0f} with open eyes (at "
    f"least {seconds['open'].min()})."
)

# %% [markdown]
# ## Closing the eyes raises alpha
#
# Before any source analysis, look at the spectrum.

# %% tags=["hide-input"]
frequencies = np.arange(1, 50)
each_hertz = {f"{f} Hz": (f, f) for f in frequencies}
spectra = {
    e: np.array([paper.channel_power(p[e], each_hertz).mean(axis=1) for p in people.values()])
    for e in paper.EYES
}
peaks = np.array([paper.alpha_frequency(p["closed"]) for p in people.values()])

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 2.9))
for state in paper.EYES:
    typical = 1e12 * stats.gmean(spectra[state])
    left.semilogy(frequencies, typical, color=COLOURS[f"eyes {state}"], label=f"eyes {state}")
ratios = spectra["closed"] / spectra["open"]
right.semilogy(frequencies, ratios.T, color=GREY, lw=0.6)
right.semilogy(frequencies, stats.gmean(ratios), color=EEG, lw=2.2)
right.axhline(1, color=INK, lw=0.8)
left.set(xlabel="Frequency (Hz)", ylabel="Power (µV²/Hz)", title="The group")
right.set(xlabel="Frequency (Hz)", ylabel="Closed / open", title="Each person, and the group")
left.legend()
show(
    fig,
    "Closing the eyes raises a peak at 10 Hz, whose height differs greatly between people.",
    caption=f"""**Real EEG of {len(people)} people,** averaged over the electrodes. On the right,
    grey lines are people, and the thick one is their geometric mean.""",
)
expect(8 <= frequencies[stats.gmean(ratios).argmax()] <= 13, "the ratio peaks in the alpha band")

# %% [markdown]
# Power depends on the skull as much as on the brain, so the loudest few people would decide any
# mean difference. The paper's **relative power ratio** lets everyone be their own yardstick:
#
# $$
# \text{RPR} = \frac{\langle |z_\text{closed}|^2 \rangle}{\langle |z_\text{open}|^2 \rangle}
# $$ (power-ratio)
#
# where $z$ are the Fourier coefficients of one signal, and the mean is over the epochs and the
# frequencies of a band. Here it is for one person's electrode Oz, at the back of the head.


# %%
def alpha_power(sensors, channel):
    x = sensors.data[sensors.ch_names.index(channel)] - sensors.data.mean(axis=0)
    n = round(sensors.sfreq)
    epochs = np.array([x[start : start + n] for start in paper.clean_epochs(sensors)])
    z = np.fft.rfft(epochs * hann(n, sym=False))  # with 1 s, the index is the frequency
    return np.mean(np.abs(z[:, 8:14]) ** 2)


first = next(iter(people.values()))
by_hand = alpha_power(first["closed"], "Oz") / alpha_power(first["open"], "Oz")
with_closed = paper.channel_power(first["closed"], paper.ALPHA)[0]  # the helper, for all channels
with_open = paper.channel_power(first["open"], paper.ALPHA)[0]
oz = first["open"].ch_names.index("Oz")
assert np.isclose(by_hand, with_closed[oz] / with_open[oz])
print(f"Closing the eyes multiplies alpha power at Oz by {by_hand:.1f}")

# %% [markdown]
# A doubling and a halving should cancel, so we average ratios, and test them, as logarithms. Does
# every band rise?

# %% tags=["hide-input"]
scalp, overall = [], {"fixed": [], "individual": []}
for person, peak in zip(people.values(), peaks, strict=True):
    power = {e: paper.channel_power(person[e]) for e in person}  # (band, channel)
    scalp.append(pd.DataFrame(power["closed"] / power["open"], columns=person["open"].ch_names))
    overall["fixed"].append(power["closed"].mean(axis=1) / power["open"].mean(axis=1))
    if np.isfinite(peak):
        own = [paper.channel_power(person[e], paper.individual_bands(peak)) for e in paper.EYES]
        overall["individual"].append(own[0].mean(axis=1) / own[1].mean(axis=1))
regional = np.array([paper.by_region(one.values, list(one.columns)) for one in scalp])
tests = {kind: stats.ttest_1samp(np.log(values), 0) for kind, values in overall.items()}

# %% tags=["hide-input"]
by_band = np.array(overall["fixed"])  # (person, band)
fig, ax = plt.subplots(figsize=(WIDTH, 2.8))
ax.axhline(1, color=INK, lw=0.8)
ax.plot(np.arange(5) + np.linspace(-0.15, 0.15, len(by_band))[:, None], by_band, "o", color=GREY)
ax.hlines(stats.gmean(by_band), np.arange(5) - 0.3, np.arange(5) + 0.3, color=EEG, lw=2.5)
ax.set_yscale("log", base=2)
ax.yaxis.set_major_formatter("{x:g}")
ax.set_xticks(range(5), list(paper.BANDS))
ax.set_ylabel("Closed / open")
show(
    fig,
    "Alpha power rises several times over. Delta, theta and beta rise a little, and gamma falls.",
    caption="""**The ratio of the whole scalp's power (real EEG).** Dots are people, and bars are
    their geometric means. Above 1, closed eyes give more power.""",
)

# %% tags=["remove-input"]
higher = {
    kind: [b for b, t, p in zip(paper.BANDS, *test, strict=True) if t > 0 and p < 0.05]
    for kind, test in tests.items()
}
occipital = regional[:, list(paper.BANDS).index("alpha"), list(paper.REGIONS).index("occipital")]
record(bands_higher_closed=len(higher["fixed"]), share_occipital_higher=np.mean(occipital > 1))
expect(np.mean(occipital > 1) > 0.8, "occipital alpha rises in nearly everyone")
expect(higher["fixed"] == ["theta", "alpha"], "only theta and alpha rise significantly")
expect(stats.gmean(by_band)[-1] < 0.9 and "gamma" not in higher["individual"], "gamma falls")
say(
    f"Occipital alpha is higher in **{np.sum(occipital > 1)} of {len(occipital)}** people, by a "
    f"median factor of {np.median(occipital):.1f}. But over the whole scalp, a paired t-test finds "
    f"a rise in only **{len(higher['fixed'])} of the five bands** ({', '.join(higher['fixed'])}), "
    "and gamma goes the other way. Each person's alpha peaks at an **individual frequency**, from "
    f"{np.nanmin(peaks):.1f} to {np.nanmax(peaks):.1f} Hz. Stretching the bands to fit it, as the "
    f"paper does for a control, gives a rise in {len(higher['individual'])} bands."
)

# %% tags=["hide-input"]
doublings = np.log2(pd.concat(scalp)).groupby(level=0).mean().set_axis(list(paper.BANDS))
directions = sensor_directions(session.info, list(doublings.columns))
maps = {band: doublings.loc[band].values for band in ("alpha", "beta", "gamma")}
show(
    scalp_maps(maps, directions, "Doublings of power"),
    "Alpha and beta rise most at the back of the head. Gamma falls at the front and the sides.",
    caption="""**Where the power changes (real EEG),** seen from above with the nose up. Red is more
    with closed eyes, and blue is less.""",
)
expect(directions[maps["alpha"].argmax(), 1] < -0.5, "alpha rises most at the back")
expect(directions[maps["gamma"].argmin(), 1] > 0.3, "gamma falls most at the front")

# %% [markdown]
# Gamma falls over the forehead and the temples. Muscles lie there, and are probably tenser with
# open eyes. Our cleaning removes their bursts, but not a steady tension. So this difference from
# the paper may say more about the recordings than about the brain.
#
# ## From the scalp to the sources
#
# Equation {eq}`power-ratio` applies just as well to the output of a beamformer, where the depth
# bias is the same above and below the line, and cancels. That holds only if both conditions pass
# through the *same* filter, so we build it from the epochs of both.

# %%
grid = template().grid(10)
leadfields = {name: person["closed"].leadfield(grid) for name, person in people.items()}
z = {
    name: {e: paper.coefficients(person[e], paper.ALPHA)["alpha"] for e in paper.EYES}
    for name, person in people.items()
    if seconds.loc[name].min() >= paper.LEAST_EPOCHS
}
source_ratio = np.array([paper.source_power_ratio(*z[n].values(), leadfields[n]) for n in z])

# %% tags=["hide-input", "alpha-map"]
group_ratio = stats.gmean(source_ratio)
panel = {"Alpha": group_ratio}
show(
    brain_maps(panel, grid, "Closed / open", views=("left", "back", "right")),
    "The source power ratio is highest in the occipital lobe and falls towards the front.",
    caption=f"""**The power ratio in the brain (real EEG),** from the left, the back and the right.
    It is the geometric mean of {len(z)} people, all on the template head.""",
)

# %% tags=["remove-input"]
frontal_scalp = stats.gmean(regional)[2, list(paper.REGIONS).index("frontal")]
frontal_brain = np.median(group_ratio[grid[:, 1] > 20])
expect(grid[group_ratio.argmax(), 1] < -70, "the ratio peaks in the occipital lobe")
expect(frontal_scalp > 1.5 * frontal_brain, "the frontal scalp changes more than the frontal brain")
say(
    f"The ratio peaks at **{group_ratio.max():.1f}** in the occipital lobe, and is about "
    f"{frontal_brain:.1f} at the front. Yet the frontal *electrodes* had a ratio of "
    f"{frontal_scalp:.1f}. They were mostly hearing the back of the head, through volume "
    "conduction and because each is measured against the mean of all."
)

# %% [markdown]
# ## The alpha network
#
# Now we run the search of {doc}`coherent_sources` with closed eyes. It takes the strongest source
# as its {term}`reference`, and seeks partners for it. We let it look only in the grey matter of the
# cortex and of deep nuclei, such as the thalamus.

# %% tags=["hide-input"]
summaries = {name: [] for name in people}
with warnings.catch_warnings(action="ignore", category=InputWarning):  # we count poor fits below
    for file in progress(files, "Recordings"):
        state = "open" if file.stem.endswith("R01") else "closed"
        with suppress(InputError):  # if too few of its seconds are clean
            one = paper.summarize(prepare_recording(file))
            summaries[file.parent.name].append(one.expand_dims(eyes=[state]))
summaries = {name: xr.concat(each, "eyes") for name, each in summaries.items() if each}

networks, anywhere = {}, []
for name in seconds.index[seconds["closed"] >= paper.LEAST_EPOCHS]:
    networks[name] = summaries[name].sel(eyes="closed", modality="eeg", band="alpha")
    coefficients = paper.coefficients(people[name]["closed"], paper.ALPHA)["alpha"]
    anywhere.append(grid[scan_band(coefficients, leadfields[name]).activity.argmax()])
sources = {name: paper.found_positions(network) for name, network in networks.items()}
references, anywhere = np.array([places[0] for places in sources.values()]), np.array(anywhere)
partners = np.vstack([places[1:] for places in sources.values()])

# %% tags=["hide-input"]
thalami = np.array(blueprint.THALAMUS) * [[1, 1, 1], [-1, 1, 1]]
landmark = np.array([paper.REFERENCE_VOXEL])
panels = {
    "Strongest sources": Drawing(references, None, landmark, EEG, numbered=False),
    "Their partners": Drawing(partners, None, thalami[:1], EEG, numbered=False),
}
show(
    glass_networks(panels, views="x"),
    "Most strongest sources lie low at the back of the brain, and most partners in its back half.",
    caption="""**Everyone's alpha sources (real EEG),** seen from the right. Dots are darker where
    they coincide. The cross on the left is a parietal point from which the paper measures its
    distances, and that on the right is the thalamus.""",
)

# %% tags=["remove-input"]
parietal_or_occipital = np.flatnonzero(np.isin(aal().lobes, ["parietal", "occipital"]))
posterior, freely = (np.isin(aal().label(p), parietal_or_occipital) for p in (references, anywhere))
thalamic = np.array([cdist(places, thalami).min() <= 20 for places in sources.values()])
counts = np.array([len(places) for places in sources.values()])
record(share_posterior=posterior.mean(), share_thalamic=thalamic.mean())
record(share_posterior_anywhere=freely.mean())
n_occipital = np.sum(aal().lobes[aal().label(references)] == "occipital")
expect(n_occipital > len(references) / 2, "most references are occipital")
expect(thalamic.mean() < 0.2 and np.mean(partners[:, 1] < 0) > 0.8, "partners are posterior cortex")
expect(np.mean(anywhere[:, 2] < -15) > 0.4, "on the whole grid, many references are very low")
say(
    f"The reference is occipital in **{n_occipital} of {len(references)}** people, where the "
    f"paper's was parietal. The search finds a median of {np.median(counts):g} sources, nearly all "
    f"in the back half of the brain. The thalamus has one within 20 mm in **{thalamic.sum()} of "
    f"{len(thalamic)}** people.\n\n"
    "Do not trust these places too far. If the search may look anywhere in the skull, "
    f"{np.sum(anywhere[:, 2] < -15)} references sink to the level of the cerebellum."
)

# %% [markdown]
# Alpha comes from a wide sheet of cortex, and the single dipole that best imitates a sheet lies
# deep beneath it. The template head can {doc}`add centimetres of error <../manual/heads>`. And with
# a fifth of the paper's data for each person, a thalamus that we miss may still be there.

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, 2, figsize=(WIDTH, 6.2))
for ax, (name, one) in zip(axes.flat, networks.items(), strict=False):
    places = sources[name]
    angles = 2 * np.pi * np.arange(len(places)) / len(places)
    ring, boxes = np.column_stack([1.45 * np.sin(angles), 1.3 * np.cos(angles)]), []
    for k, (point, place, label) in enumerate(zip(ring, places, aal().label(places), strict=True)):
        side = ("left", "midline", "right")[int(np.sign(place[0])) + 1]
        lobe = aal().lobes[label] if label >= 0 else "unlabelled"
        box = {"boxstyle": "round", "fc": "white" if k else EEG, "ec": EEG}
        text = {"ha": "center", "va": "center", "color": INK if k else "white", "size": 10.5}
        boxes.append(ax.text(*point, f"{side}\n{lobe}", bbox=box, **text).get_bbox_patch())
    arrow = {"arrowstyle": "-|>", "color": INK, "lw": 1.5, "shrinkA": 2, "shrinkB": 2}
    for source, target in np.argwhere(one.edge.values):
        ends = {"patchA": boxes[source], "patchB": boxes[target]}
        ax.annotate("", ring[target], ring[source], arrowprops=arrow | ends, size=15)
    ax.set(xlim=(-2, 2), ylim=(-1.8, 1.65))
    ax.set_title(name, loc="center")
for ax in axes.flat:
    ax.set_axis_off()
show(
    fig,
    "The networks of four people, drawn as rings, differ in their sources and their arrows.",
    caption="""**Four people's alpha networks (real EEG).** Each ring runs clockwise in the order of
    finding, from the reference (filled). Arrows pass both RPDC and time reversal.""",
)

# %% tags=["remove-input"]
flows = [network for network in networks.values() if np.isfinite(network.model_order)]
n_white = sum(bool(flow.white_residuals) for flow in flows)
expect(n_white == 0, "no model has white residuals")
expect(len(flows) == np.sum(counts >= 2), "everyone with two sources has a model")
say(
    f"These four share no wiring diagram. In all, {len(flows)} people have at least two sources, "
    f"and so an autoregressive model. Its residuals are white in **{n_white}** of them, so the "
    "thresholds are only approximate."
)


# %% tags=["hide-input"]
def is_white(x):
    return rpdc(x, sfreq, 10, order=30).whiteness_pvalue >= 0.01


rng, sfreq, passes = np.random.default_rng(seed), session.sfreq, []
for file in files[1::2]:
    x = directed_activity(rng, "ABC", [("A", "B", 0.02)], 10, round(60 * sfreq), sfreq)
    versions = {
        "simulated": x,
        "notched": notch_filter(x, sfreq, 60, verbose="error"),
        "real": read_recording(file).get_data(["Fz", "Cz", "Oz"], tmax=58),
    }
    passes.append({name: is_white(version) for name, version in versions.items()})
passes = pd.DataFrame(passes).sum()
expect(passes["simulated"] > 3 * max(passes["notched"], passes["real"], 1), "both spoil the fit")
say(
    f"Why are they not white? Of {len(people)} simulated signals that obey the model, "
    f"{passes['simulated']} pass the check, "
    f"but {passes['notched']} do after the filter that removes the mains: a short model "
    f"cannot cut so narrow a hole in the spectrum. That is not the only cause: without our "
    f"filters, {passes['real']} of the real recordings pass."
)

# %% [markdown]
# So treat these arrows as guesses. Even with filters aimed at the true places, the same two tests
# let false ones through {doc}`in simulation <fusion>`.
#
# ### The other bands
#
# The paper finds three to six sources in every band, and names the lobe of the strongest. (The
# cingulate is a strip of cortex on the inner wall of each hemisphere.)

# %% tags=["hide-input"]
everyone = xr.concat(list(summaries.values()), "subject", join="outer").sel(modality="eeg")
papers_lobes = {
    "closed": ("frontal", "cingulate", "parietal", "occipital", "frontal"),
    "open": ("frontal", "frontal", "occipital", "cingulate", "occipital"),
}
with_three, in_lobe = {e: [] for e in paper.EYES}, {e: [] for e in paper.EYES}
for state in paper.EYES:
    for band, lobe in zip(paper.BANDS, papers_lobes[state], strict=True):
        found = everyone.position.sel(eyes=state, band=band).dropna("subject", how="all")
        labels = aal().label(found.sel(order=0).values)
        in_lobe[state].append(np.mean((labels >= 0) & (aal().lobes[labels] == lobe)))
        with_three[state].append(np.mean(found.sel(axis="x").count("order").values >= 3))

fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.9), sharey=True)
titles = "Three or more sources", "Strongest in the paper's lobe"
for ax, shares, title in zip(axes, (with_three, in_lobe), titles, strict=True):
    for shift, state in (-0.2, "closed"), (0.2, "open"):
        label = f"eyes {state}"
        ax.bar(np.arange(5) + shift, shares[state], 0.38, color=COLOURS[label], label=label)
    ax.set_xticks(range(5), list(paper.BANDS), size=9.5)
    ax.set(title=title, ylim=(0, 1))
axes[0].set_ylabel("Share of people")
axes[0].legend(loc="upper left", borderaxespad=0)
show(
    fig,
    "Hardly anyone has three sources in delta or theta. The strongest source is mostly not in the "
    "paper's lobe.",
    caption="""**All five bands (real EEG).** From delta to gamma, the paper's lobes are {} with
    closed eyes, and {} with open ones.""".format(*map(", ".join, papers_lobes.values())),
)
expect(max(with_three["closed"][:2]) < 0.2, "delta and theta seldom have a network")
expect(np.mean(with_three["closed"][2:]) > 0.5, "the faster bands often have one")
expect(np.mean([*in_lobe.values()]) < 0.45, "the first source is mostly in another lobe")

# %% tags=["remove-input"]
record(measures=paper.measures(list(summaries.values())))

# %% [markdown]
# In delta and theta, a minute of data seldom yields a network. From alpha upwards it often does
# with closed eyes, though in gamma it may well be muscle. Taking all bands together, the strongest
# source mostly lies in another lobe than the paper's. These recordings do not confirm its maps, and
# are too short to refute them.
#
# ## Would we find it again?
#
# With real data, no cross marks the truth. But a source that is really there should be found twice.
# We search each person's even and odd seconds separately, and measure how far each source of one
# half lies from the nearest of its kind in the other. Pairs of *two* people are the yardstick.

# %% tags=["hide-input"]
halves, grey = [], grey_matter(grid)
for name in seconds.index[seconds["closed"] >= 2 * paper.LEAST_EPOCHS]:
    both = paper.coefficients(people[name]["closed"], paper.ALPHA)["alpha"]
    on_grey = people[name]["closed"].leadfield(grey)
    each = (find_coherent_sources(both[:, k::2], on_grey, grey, seed=seed) for k in (0, 1))
    halves.append([grey[found.indices] for found in each])


def gaps(pairs, kind):
    usable = [(a[kind], b[kind]) for a, b in pairs if len(a[kind]) and len(b[kind])]
    return np.array([gap for a, b in usable for gap in cdist(a, b).min(axis=1)])


strangers = [(a, b) for i, (a, _) in enumerate(halves) for j, (_, b) in enumerate(halves) if i != j]
kinds = {"Reference": slice(0, 1), "Further sources": slice(1, None)}
apart = {name: (gaps(halves, kind), gaps(strangers, kind)) for name, kind in kinds.items()}

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3), sharex=True, sharey=True)
for ax, (title, (same, other)) in zip(axes, apart.items(), strict=True):
    for values, colour, label in (same, INK, "one person"), (other, COLOURS["null"], "two people"):
        if values.size:
            ax.ecdf(values, color=colour, label=label, ls="-" if colour == INK else "--")
    ax.set(title=title, xlabel="Distance (mm)")
axes[0].legend(loc="lower right")
axes[0].set_ylabel("Share within this distance")
show(
    fig,
    "Cumulative distances between sources found in two halves. For the reference, one person's "
    "halves agree far better than two people's. For further sources the curves are closer.",
    caption="""**Alpha sources in two halves of the data (real EEG).** A curve that rises early
    means good agreement.""",
)

# %% tags=["remove-input"]
medians = {name: [pd.Series(each).median() for each in pair] for name, pair in apart.items()}
gain = {name: other - same for name, (same, other) in medians.items()}
expect(medians["Reference"][0] < 20 and gain["Reference"] > 15, "the reference is found again")
expect(medians["Further sources"][0] > medians["Reference"][0], "further sources agree less well")
say(
    "The reference moves by a median of "
    "**{:.0f} mm** between a person's halves, and by {:.0f} mm between people. For the further "
    "sources the figures are **{:.0f} mm** and {:.0f} mm.".format(
        *medians["Reference"], *medians["Further sources"]
    )
)

# %% [markdown]
# So the reference is a stable trait of a recording, and the further sources less so. Each passed a
# test, but that only says that *something* is coherent with a lag, and not where. Note also that a
# bias, such as the depth of our references, repeats perfectly.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# Alpha at a frontal electrode triples when the eyes close. What does that say of the frontal lobe?
#
# - [ ] Its alpha has tripled.
#   > An electrode does not record only the cortex beneath it.
# - [x] Little, without a source analysis.
#   > Occipital alpha reaches every electrode, through the head and the mean that we subtract.
# - [ ] It has become coupled to the occipital lobe.
#   > Power says nothing of coupling, and one source can reach both places.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# Both halves of a recording put a source at the same point in the cerebellum. What has been shown?
#
# - [ ] The source is in the cerebellum.
#   > Both halves share the head model, and so its errors.
# - [ ] The head model is good enough for this person.
#   > A wrong model gives the same wrong answer twice.
# - [x] The place is not due to chance.
#   > Splitting measures scatter, and is blind to bias.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Suppose that closing the eyes doubles the *amplitude* of a source, and that with open eyes an
# electrode receives as much power from noise as from that source. What ratio does the electrode
# show? Store it as `predicted`.
# ```

# %% tags=["solution"]
predicted = (2**2 + 1) / (1 + 1)

# %% [markdown] tags=["solution"]
# The source's own ratio is 4, and noise pulls the measured one towards 1. So a higher ratio can
# mean a cleaner signal, which is how the paper uses it to compare instruments.

# %% tags=["check"]
with self_check():
    source, noise = np.random.default_rng(seed).standard_normal((2, 100_000))
    assert abs(predicted - np.var(2 * source + noise) / np.var(source + noise)) < 0.1, "Powers add."

# %% [markdown]
# ```{admonition} Exercise 2: plot
# :class: exercise
# Does the reference move when the eyes open? For everyone in `z`, find the highest `activity` of
# `scan_band` in each condition. Store the positions in `moved`, with the shape (person, condition,
# 3) and closed eyes first. Plot each person's two y coordinates, joined by a line.
# ```

# %% tags=["solution"]
moved = np.zeros((len(z), 2, 3))
for row, name in enumerate(z):
    for column, state in enumerate(paper.EYES):
        moved[row, column] = grid[scan_band(z[name][state], leadfields[name]).activity.argmax()]

fig, ax = plt.subplots(figsize=(WIDTH, 2.6))
ax.plot(["eyes closed", "eyes open"], moved[:, :, 1].T, "o-", color=EEG, alpha=0.6)
ax.set(ylabel="y (mm), back to front", xlim=(-0.3, 1.3))
show(
    fig,
    "With open eyes, the reference of many people lies further forward.",
    caption="**The strongest alpha source (real EEG).** Each line is a person.",
)

# %% [markdown] tags=["solution"]
# With the occipital rhythm subdued, something further forward is often the strongest. All that
# follows is measured against the reference, so the two networks need not be comparable at all.

# %% tags=["check"]
with self_check():
    assert moved.shape == (len(z), 2, 3), "Give two positions for each person in z."
    assert np.mean(moved[:, 1, 1] - moved[:, 0, 1]) > 5, "Check the order of the conditions."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Take the first person's closed-eyes epochs, and call the even ones "closed" and the odd ones
# "open". The true ratio is 1. Build filters with `dics_scan` from the even epochs alone, with a
# regularisation of only $10^{-6}$, and store the median ratio over the grid as `biased`.
# ```

# %% tags=["solution"]
name = next(iter(z))
even, odd = z[name]["closed"][:, ::2], z[name]["closed"][:, 1::2]
C, L = real_cross_spectrum(even.reshape(len(even), -1)), leadfields[name]
W = dics_scan(L, C, fit_background(L, C, 1e-6), 1e-6).filters
power = [np.mean(np.abs(np.tensordot(W, half, 1)) ** 2, axis=(1, 2)) for half in (even, odd)]
biased = np.median(power[0] / power[1])
print(f"{biased:.2f}")

# %% [markdown] tags=["solution"]
# A beamformer minimises the power of the very data that it was built from, chance included. Other
# data then seem louder, and a difference appears where there is none. Regularisation lessens this,
# and a common filter removes it.

# %% tags=["check"]
with self_check():
    name = next(iter(z))
    fair = paper.source_power_ratio(*(z[name]["closed"][:, k::2] for k in (0, 1)), leadfields[name])
    assert biased < 0.9 * np.median(fair), "Divide the even epochs' power by the odd ones'."

# %% [markdown]
# ## An open problem
#
# ```{admonition} Do the paper's arrows point the right way in these people?
# :class: problem
# Our searches found other sources than the paper's, so we have not tested its arrows. Skip the
# search, and aim filters straight at the five regions of {doc}`our sketch <overview>`.
#
# 1. Import `PAPER_NODES` and `PAPER_EDGES` from `meegfc.simulation.autoregressive`. Find the grid
#    point nearest to each node. The edges count nodes from 1.
# 2. For each person, get `filters` from `scan_band(z[name]["closed"], leadfields[name], points)`,
#    and pass them to `paper.alpha_flow` with `people[name]["closed"]`.
# 3. For each of the eight edges with closed eyes, take the logarithm of its `rpdc` over that of the
#    opposite path. Plot a column of dots for each edge, with a dot for each person and a line at 0.
#
# **Finding or noise?** Test each column against zero with Wilcoxon's test, at 0.05 / 8. A cleaner
# signal seems to drive a noisier one, so also count the people whose `edge` passes time reversal,
# in each direction. Last, move the thalamic node 3 cm to the side. If its arrows stay, they were
# never about the thalamus.
# ```
#
# ## What to remember
#
# - Closing the eyes raises posterior alpha, and the search puts its reference at the back of the
#   head. We could not confirm a rise in every band: gamma fell, perhaps because of muscle.
# - Compare conditions by a ratio, through one common filter.
# - Without a known truth, split the data. Here the reference is found again, and the further
#   sources much less so.
#
# ## References
#
# ```{footbibliography}
# ```
