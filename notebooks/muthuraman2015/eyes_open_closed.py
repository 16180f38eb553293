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
# They report more power with closed eyes in *every* band, and an alpha network of five sources that
# reaches down to the thalamus. How much of that can we see in real people?
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to compare two conditions at the scalp and at the sources, to fit bands to a
# person, and to judge a network for which nobody knows the truth.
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
from mne.filter import filter_data, notch_filter
from scipy import stats
from scipy.spatial.distance import cdist

import meegfc_data
from meegfc import InputError, InputWarning, read_recording, record, rpdc
from meegfc.analysis import prepare_recording
from meegfc.head import aal, grey_matter, sensor_directions, template
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    SKY,
    WIDTH,
    Drawing,
    brain_maps,
    glass_networks,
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
# electrodes. The paper had five minutes of each from 29 people, and MEG as well. Its recordings are
# not open, so ours is a smaller test of its EEG results alone.
#
# We clean both runs as in {doc}`../foundations/cleaning`, which marks blinks and bursts of muscle
# activity as bad. Then we treat them as one session, so that both states have the same channels and
# the same scaling.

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
# ## The spectrum, and whose alpha it is
#
# Before any source analysis, look at the spectrum. We average it over the electrodes.

# %%
frequencies = np.arange(1, 50)
each_hertz = {f"{f} Hz": (f, f) for f in frequencies}
spectra = {
    e: np.array([paper.channel_power(p[e], each_hertz).mean(axis=1) for p in people.values()])
    for e in paper.EYES
}
peaks = np.array([paper.alpha_frequency(p["closed"]) for p in people.values()])

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 2.9))
for state, colour in ("closed", INK), ("open", SKY):
    typical = 1e12 * stats.gmean(spectra[state])
    left.semilogy(frequencies, typical, color=colour, label=f"eyes {state}")
ratios = spectra["closed"] / spectra["open"]
right.semilogy(frequencies, ratios.T, color=GREY, lw=0.6)
right.semilogy(frequencies, stats.gmean(ratios), color=EEG, lw=2.2)
right.axhline(1, color=INK, lw=0.8)
left.set(xlabel="Frequency (Hz)", ylabel="Power (µV²/Hz)", title="The group")
right.set(xlabel="Frequency (Hz)", ylabel="Closed / open", title="Each person, and the group")
left.legend()
show(fig, "Closing the eyes raises a peak at 10 Hz, whose height differs greatly between people.")

# %% tags=["remove-input"]
say(
    "The alpha peak rises when the eyes close, by very different amounts in different people. Its "
    f"place differs too: this **individual alpha frequency** runs from {np.nanmin(peaks):.1f} to "
    f"{np.nanmax(peaks):.1f} Hz. A fixed band may therefore cut through one person's peak. As a "
    "control, the paper stretches all five bands by the person's alpha frequency over 10 Hz. We "
    "will do the same."
)

# %% [markdown]
# ## The relative power ratio
#
# The obvious summary is the difference in power, averaged over people. But power depends on the
# thickness of the skull as much as on the brain, and the loudest few people would decide the
# result. The paper's **relative power ratio** lets everyone be their own yardstick:
#
# $$
# \text{RPR} = \frac{\langle |z_\text{closed}|^2 \rangle}{\langle |z_\text{open}|^2 \rangle}
# $$ (power-ratio)
#
# where $z$ are the Fourier coefficients of one signal, and the mean is over the epochs and the
# frequencies of a band. Here it is for one person's electrode Oz, in plain NumPy.


# %%
def alpha_power(sensors, channel):
    x = sensors.data[sensors.ch_names.index(channel)] - sensors.data.mean(axis=0)
    n = round(sensors.sfreq)
    epochs = x[paper.clean_epochs(sensors)[:, None] + np.arange(n)]
    z = np.fft.rfft(epochs * np.hanning(n + 1)[:-1])  # with 1 s, the index is the frequency
    return np.mean(np.abs(z[:, 8:14]) ** 2)


first = next(iter(people.values()))
by_hand = alpha_power(first["closed"], "Oz") / alpha_power(first["open"], "Oz")
helper = np.divide(*(paper.channel_power(first[e], paper.ALPHA)[0] for e in paper.EYES))
assert np.isclose(by_hand, helper[first["open"].ch_names.index("Oz")])
print(f"Closing the eyes multiplies alpha power at Oz by {by_hand:.1f}")

# %% [markdown]
# The helper agrees. A doubling and a halving should cancel, so we average ratios, and test them, as
# logarithms. We do so for every band, in the paper's five regions of the scalp.

# %%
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
typical = np.log2(pd.concat(scalp)).groupby(level=0).mean()
directions = sensor_directions(session.info, list(typical.columns))
maps = dict(zip(paper.BANDS, typical.values, strict=True))
fig = scalp_maps(maps, directions, "Doublings of power")
show(fig, "Scalp maps of the power ratio in five bands. Alpha rises most, at the back of the head.")

# %% tags=["hide-input"]
table = pd.DataFrame(stats.gmean(regional), list(paper.BANDS), list(paper.REGIONS))
table["all"] = stats.gmean(overall["fixed"])
for kind, test in tests.items():
    table[f"p, {kind}"] = test.pvalue
table.style.format("{:.2f}").format("{:.1g}", subset=[f"p, {kind}" for kind in tests])

# %% tags=["remove-input"]
higher = {
    kind: [b for b, t, p in zip(paper.BANDS, *test, strict=True) if t > 0 and p < 0.05]
    for kind, test in tests.items()
}
occipital = regional[:, list(paper.BANDS).index("alpha"), list(paper.REGIONS).index("occipital")]
record(bands_higher_closed=len(higher["fixed"]), share_occipital_higher=np.mean(occipital > 1))
say(
    "Red is more power with closed eyes. The table gives the ratios, and a paired t-test of the "
    f"whole scalp's. Occipital alpha is higher in **{np.sum(occipital > 1)} of {len(occipital)}** "
    f"people, by a median factor of {np.median(occipital):.1f}. But the rise is significant in "
    f"only **{len(higher['fixed'])} of the five bands** ({', '.join(higher['fixed'])}), where the "
    f"paper has all five. With individual bands it is {len(higher['individual'])}."
)

# %% [markdown]
# Theta and low beta rise a little, which may be no more than the flanks and the harmonic of the
# alpha peak. Gamma goes the *other* way, and most of all over the forehead and the temples. That is
# where muscles lie, and holding the eyes open takes muscle. Our automatic cleaning removes bursts,
# but not a steady tension. The paper's data were screened by eye, so this difference may say more
# about the recordings than about the brain.
#
# ## From the scalp to the sources
#
# Equation {eq}`power-ratio` applies just as well to the output of a beamformer, and there it has a
# further virtue: the depth bias is the same above and below the line, and cancels. That holds only
# if both states pass through the *same* filter, so we build it from the epochs of both. Everyone
# gets the template head, since we have no MRI.

# %%
grid = template().grid(10)
leadfields = {name: person["closed"].leadfield(grid) for name, person in people.items()}
z = {
    name: {e: paper.coefficients(person[e], paper.ALPHA)["alpha"] for e in paper.EYES}
    for name, person in people.items()
    if seconds.loc[name].min() >= paper.LEAST_EPOCHS
}
source_ratio = np.array([paper.source_power_ratio(*z[n].values(), leadfields[n]) for n in z])

# %% tags=["hide-input"]
group_ratio = stats.gmean(source_ratio)
views = "left", "back", "right", "x=10"
fig = brain_maps({f"Alpha, {len(z)} people": group_ratio}, grid, "Closed / open", views=views)
show(fig, "The source power ratio is highest in the occipital lobe and falls towards the front.")

# %% tags=["remove-input"]
top = grid[group_ratio.argmax()].astype(int).tolist()
say(
    f"The map is of the {len(z)} people with {paper.LEAST_EPOCHS} clean seconds in both states. "
    f"It peaks in the occipital lobe, at {top} mm, with a ratio of {group_ratio.max():.1f}, and "
    f"falls to {group_ratio.min():.1f} at the front. Compare the scalp, where even the frontal "
    f"electrodes had a ratio of {table.loc['alpha', 'frontal']:.1f}. They were hearing the back of "
    "the head, through volume conduction and the average reference."
)

# %% [markdown]
# ## The alpha network
#
# Now the search of {doc}`coherent_sources`, followed by RPDC between the pooled signals. An arrow
# must pass the analytic threshold at 1% and the time-reversal test. `summarize` does both in all
# five bands of each recording, and we look first at alpha with closed eyes.
#
# Where may the search look? Our grid fills the skull, with its white matter and cerebellum. The
# paper's forward model has its sources in grey matter, so we keep the points in the cortex and in
# the deep nuclei, such as the thalamus. To see what that changes, we also find each reference on
# the whole grid.

# %%
summaries = {name: [] for name in people}
with warnings.catch_warnings(action="ignore", category=InputWarning):  # we count poor fits below
    for file in files:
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
    "References, anywhere in the skull": Drawing(anywhere, None, landmark, GREY, numbered=False),
    "References, in grey matter": Drawing(references, None, landmark, EEG, numbered=False),
    "All further sources, in grey matter": Drawing(partners, None, thalami, EEG, numbered=False),
}
show(glass_networks(panels), "References lie low at the back, and further sources behind.")

# %% tags=["remove-input"]
parietal_or_occipital = np.flatnonzero(np.isin(aal().lobes, ["parietal", "occipital"]))
posterior, freely = (np.isin(aal().label(p), parietal_or_occipital) for p in (references, anywhere))
thalamic = np.array([cdist(places, thalami).min() <= 20 for places in sources.values()])
counts = np.array([len(places) for places in sources.values()])
record(share_posterior=posterior.mean(), share_thalamic=thalamic.mean())
record(share_posterior_anywhere=freely.mean())
say(
    "By the atlas, the reference is parietal or occipital in "
    f"**{posterior.sum()} of {len(posterior)}** people. On the whole grid it is so in only "
    f"{freely.sum()}, and {np.sum(anywhere[:, 2] < -15)} lie below z = −15 mm, at the level of the "
    "cerebellum. The cross in the top row is the paper's landmark for its first source, in the "
    f"parietal cortex, and ours are a median of {np.median(cdist(references, landmark)):.0f} mm "
    f"from it. The search finds a median of {np.median(counts):g} sources (from {counts.min()} "
    f"to {counts.max()}). In **{thalamic.sum()} of {len(thalamic)}** people, one is within 20 mm "
    "of a thalamus (the crosses below)."
)

# %% [markdown]
# So the strongest source is posterior, as in the paper, but nearly all of ours are occipital, far
# below its parietal one. That they are in the cortex at all is our assumption, and no finding. It
# is a reasonable one: the ratio map put the effect squarely in the occipital lobe. Alpha comes from
# a wide sheet of cortex in both hemispheres, and the single dipole that best imitates a wide sheet
# lies deep behind it. Nor can we place a source much better than this. At the back of the brain,
# the template head alone can move one by centimetres, as {doc}`../manual/heads` shows.
#
# The further sources line the back of the brain. That is what a wave travelling over the posterior
# cortex would give, as every part of it lags some other. We see little of the paper's prefrontal
# source or of its thalamus. With a fifth of its data for each person, that does not show that they
# are absent.

# %% tags=["hide-input"]
panels = {
    name: Drawing(sources[name], one.edge.values, colour=EEG, doubtful=not one.white_residuals)
    for name, one in list(networks.items())[:6]
}
show(glass_networks(panels), "The networks of six people, which differ in sources and arrows.")

# %% tags=["remove-input"]
flows = [network for network in networks.values() if np.isfinite(network.model_order)]
n_arrows = sum(int(flow.edge.sum()) for flow in flows)
n_paths = sum(int(flow.rpdc.count()) for flow in flows)
n_white = sum(bool(flow.white_residuals) for flow in flows)
say(
    f"These are the first {len(panels)} people, not a selection. Over everyone, {n_arrows} of "
    f"{n_paths} possible arrows pass both tests, and no wiring diagram is common to these people. "
    "An arrow is dashed if its model failed the check that its residuals are white. Only "
    f"**{n_white} of {len(flows)}** fits pass it."
)

# %% [markdown]
# ### Why the model fails its check
#
# White residuals mean that the past holds nothing more to predict from. Is the brain too
# complicated for that, or have we done something to the data? Let us *simulate* signals for which
# the model is exactly right, and give them the two filters that cleaning applies. For comparison,
# we fit three real electrodes of each person with no filter of ours.


# %%
def is_white(x):
    return rpdc(x, sfreq, 10, order=30).whiteness_pvalue >= 0.01


rng, sfreq, passes = np.random.default_rng(seed), session.sfreq, []
for file in files[1::2]:
    x = directed_activity(rng, "ABC", [("A", "B", 0.02)], 10, round(60 * sfreq), sfreq)
    versions = {
        "Simulated": x,
        "Simulated, high-passed at 0.5 Hz": filter_data(x, sfreq, 0.5, None, verbose="error"),
        "Simulated, with a notch at 60 Hz": notch_filter(x, sfreq, 60, verbose="error"),
        "Real, unfiltered": read_recording(file).get_data(["Fz", "Cz", "Oz"], tmax=58),
    }
    passes.append({name: is_white(version) for name, version in versions.items()})
passes = pd.DataFrame(passes).sum()
passes.to_frame(f"Fits that pass, of {len(people)}")

# %% [markdown]
# Both are to blame. A filter cuts a narrow hole into the spectrum, and a model with a few dozen
# lags cannot make one, so even perfect signals fail, after the notch most of all. But real EEG
# fails without our filters too: it drifts, it hums with the mains, and its rhythms come and go. We
# cannot mend this by a higher order. What we can do is mark the arrows, and measure the harm. In
# {doc}`../manual/audit`, simulated people go through the same filters and fail the same check, and
# their false arrows are counted.
#
# ## All five bands, with closed and with open eyes
#
# The paper's Figures 3 and 4 have a network of three to six sources in every band and state, each
# beginning in its own part of the brain. Here is where our searches begin, and how far they get.

# %% tags=["hide-input"]
everyone = xr.concat(list(summaries.values()), "subject", join="outer").sel(modality="eeg")
measures, rows = paper.measures(list(summaries.values())), {}
papers_lobes = {
    "closed": ("frontal", "cingulate", "parietal", "occipital", "frontal"),
    "open": ("frontal", "frontal", "occipital", "cingulate", "occipital"),
}
for state in paper.EYES:
    for band, lobe in zip(paper.BANDS, papers_lobes[state], strict=True):
        found = everyone.position.sel(eyes=state, band=band).dropna("subject", how="all")
        labels = aal().label(found.sel(order=0).values)
        lobes = pd.Series(np.where(labels < 0, "deep", aal().lobes[labels])).value_counts()
        n_sources = found.sel(axis="x").count("order")
        rows[f"eyes {state}", band] = {
            "The paper's first source": f"{lobe}: {lobes.get(lobe, 0)} of {len(found)}",
            "Our commonest": f"{lobes.idxmax()}: {lobes.max()}",
            "People with a partner": int((n_sources > 1).sum()),
            "With three sources": int((n_sources > 2).sum()),
        }
pd.DataFrame(rows).T

# %% tags=["remove-input"]
record(measures=measures)
say(
    "By the paper's own lobe, the first alpha source is right in a share of "
    f"{measures['alpha_closed']:.2f} of the people with closed eyes, and "
    f"{measures['alpha_open']:.2f} with open ones. In the other bands the shares are "
    f"{measures['other_bands_closed']:.2f} and {measures['other_bands_open']:.2f}. The brackets "
    "hold 95% intervals."
)

# %% [markdown]
# In delta and theta, a minute of data seldom yields a partner at all. From alpha upwards most
# people have one when their eyes are closed, though in gamma it may well be muscle. The first
# sources often lie in other lobes than the paper's. So these recordings do not confirm its maps.
# They are too short to contradict them, and the ledger says so.
#
# ## Would we find it again?
#
# With real data there are no crosses to mark the truth. But one check is always open to us: a
# source that is really there should be found twice. We search each person's even and odd seconds
# separately, and measure how far each source of one half lies from the nearest of its kind in the
# other. As a yardstick, we do the same between *different* people.

# %%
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
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.7), sharex=True, sharey=True)
for ax, (title, (same, other)) in zip(axes, apart.items(), strict=True):
    for values, colour, label in (same, EEG, "the same person"), (other, GREY, "different people"):
        if values.size:
            ax.ecdf(values, color=colour, label=f"{label} (n = {values.size})")
    ax.set(title=title, xlabel="Distance between the halves (mm)")
    ax.legend(loc="lower right")
axes[0].set_ylabel("Share within this distance")
show(fig, "Cumulative distances between sources found in two halves, within and between people.")

# %% tags=["remove-input"]
medians = {name: [pd.Series(each).median() for each in pair] for name, pair in apart.items()}
say(
    "A curve that rises early means good agreement. The reference moves by a median of "
    "**{:.0f} mm** between a person's halves, and by {:.0f} mm between people. For the further "
    "sources the figures are **{:.0f} mm** and {:.0f} mm.".format(
        *medians["Reference"], *medians["Further sources"]
    )
)

# %% [markdown]
# The reference is a stable trait of a recording: most people's two halves agree within two steps of
# the grid. The further sources agree less well, and half a minute often
# yields none. Each of them passed a test at 1%, but that test only says that
# *something* is coherent with a lag. It says nothing of how well the place is known. Note also that
# a bias, such as the depth of our references, repeats perfectly.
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
# ```{admonition} Exercise 2: change
# :class: exercise
# Find everyone's reference with *open* eyes, from the coefficients in `z`. The highest `activity`
# of `scan_band` is enough. Store the positions as `open_references`. How many are posterior?
# ```

# %% tags=["solution"]
open_references = grid[[scan_band(z[n]["open"], leadfields[n]).activity.argmax() for n in z]]
print(f"{np.sum(open_references[:, 1] < -50)} of {len(z)}")

# %% [markdown] tags=["solution"]
# With the occipital rhythm subdued, other things can be the strongest in the band: the rhythm of
# the sensorimotor cortex, or what is left of the eyes. All that follows is measured against the
# reference, so the networks of the two states need not be comparable at all.

# %% tags=["check"]
with self_check():
    assert open_references.shape == (len(z), 3), "Give one position for each person in z."
    assert np.mean(open_references[:, 1] < -50) <= np.mean(anywhere[:, 1] < -50), (
        "Did you take the open eyes?"
    )

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Take the first person's closed-eyes epochs, and call the even ones "closed" and the odd ones
# "open". The true ratio is 1. Build filters with `dics_scan` from the even epochs alone, with a
# regularisation of only $10^{-6}$, and store the median
# ratio over the grid as `biased`.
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
    assert biased < 0.9 * np.median(fair), f"A common filter gives {np.median(fair):.2f}."

# %% [markdown]
# ## What to remember
#
# - Closing the eyes raises posterior alpha, and the search puts its reference at the back of the
#   head. In these recordings it does not raise every band.
# - Compare conditions by a ratio, through one common filter.
# - Without a known truth, split the data. Here the reference is found again, and the further
#   sources much less so.
#
# ## References
#
# ```{footbibliography}
# ```
