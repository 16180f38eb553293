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
# # Two views of real EEG
#
# We have no open cohort with simultaneous MEG and EEG at rest, so we cannot repeat the experiment
# of {footcite:t}`siems2016` on real brains. But their method compares any two measurements, and
# one EEG cap offers two comparisons. Split its electrodes in two, and you have *different sensors
# on the same activity*. Ask the person to open their eyes, and you have *the same sensors on
# different activity*. Which pair do you expect to agree better? Decide before you read on.
#
# ```{admonition} In this chapter
# :class: tip
# **You will learn** to apply the attenuation correction to short real recordings, and what a
# reliable pattern is made of.
#
# **You need** {doc}`attenuation`. **It takes** about 40 minutes.
# The data are real: the two baseline minutes of PhysioNet's EEG Motor Movement/Imagery data set
# {footcite:p}`schalk2004,goldberger2000`, used under the ODC-By 1.0 licence.
# ```

# %% tags=["parameters"]
seed = 0
scale = "book"  # "quick" takes the first six people
subjects = "book"  # or "all", which downloads the other recordings of the data set
spacing = 20.0  # of the source grid, in millimetres

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from scipy.spatial.distance import cdist

import meegfc_data
from meegfc import attenuation_correction, read_recording, record
from meegfc.head import template
from meegfc.networks import degree, strongest_edges
from meegfc.plots import (
    COLOURS,
    GREY,
    INK,
    SPARE,
    WIDTH,
    brain_maps,
    draw_head,
    expect,
    frequency_axis,
    mean_and_error,
    plot_corrected,
    plot_reliable_share,
    progress,
    say,
    self_check,
    show,
    use_style,
)
from meegfc.preprocessing import clean
from meegfc.sources import prepare_sensors
from meegfc.spectral import octave_steps
from meegfc.stats import standardize
from meegfc.studies import siems2016 as paper

use_style()
rng = np.random.default_rng(seed)
CLOSED, OPEN = COLOURS["eyes closed"], COLOURS["eyes open"]
HALF_A, HALF_B, HALVES = SPARE

# %% [markdown]
# ## The recordings
#
# Each person sat for one minute with open eyes and one with closed eyes, wearing 64 electrodes.
# Nobody has cleaned these files, so we use the paper's recipe: mark bad channels and stretches,
# then run ICA separately below and above 20 Hz.

# %%
files = meegfc_data.recordings("eegmmidb", subjects=None if subjects == "book" else subjects)
files = files[:12] if scale == "quick" else files
cleaned = [
    clean(read_recording(file), "ica", interpolate=False) for file in progress(files, "Recordings")
]
eyes_open = [each.raw for each in cleaned[0::2]]
eyes_closed = [each.raw for each in cleaned[1::2]]

# %% tags=["remove-input"]
n_muscle = [sum(c.kind == "muscle" for c in each.report.removed) for each in cleaned]
say(
    f"That is {len(eyes_closed)} people. ICA removed between {min(n_muscle)} and {max(n_muscle)} "
    "muscle components from a recording, so real recordings differ widely in how clean they are."
)

# %% [markdown]
# Now we divide the cap like a chessboard, row by row from front to back. Mirror images, such as C3
# and C4, land in the same half, so that neither half favours one side of the head.

# %%
names = eyes_closed[0].ch_names
half_a = [
    *("Fpz", "AF3", "AF4", "F7", "F3", "Fz", "F4", "F8", "FC5", "FC1", "FC2", "FC6"),
    *("T7", "C3", "Cz", "C4", "T8"),
    *("CP5", "CP1", "CP2", "CP6", "P7", "P3", "Pz", "P4", "P8", "PO3", "PO4", "Oz"),
]
half_b = [name for name in names if name not in half_a]

# %% tags=["hide-input"]
xyz = np.array([channel["loc"][:3] for channel in eyes_closed[0].info["chs"]])
fig, ax = plt.subplots(figsize=(5.4, 3.8))
flat = draw_head(ax, xyz - xyz[names.index("Cz")] * [1, 1, 0])
for half, colour, marker, label in (half_a, HALF_A, "o", "A"), (half_b, HALF_B, "s", "B"):
    points = flat[np.isin(names, half)]
    label = f"half {label}: {len(half)} electrodes"
    ax.scatter(*points.T, s=75, c=colour, marker=marker, label=label, zorder=4)
fig.legend(loc="outside lower center", ncols=2)
show(
    fig,
    "The cap from above, with its electrodes in two colours like a chessboard.",
    caption="**The real cap, divided in two.** It is seen from above, with the nose at the top.",
)

# %% [markdown]
# Both halves cover the whole head, and they share no electrode. Each gets its own average reference
# and its own beamformer, but they were cleaned together, so they are not quite independent. The
# wavelets and correlations have the paper's settings, and the head is the template's three-layer
# model.

# %%
grid = template().grid(spacing)
frequencies = octave_steps(4, 46, 2)  # below the mains, at 60 Hz


def matrices(raws, electrodes=names, carriers=frequencies):
    """Orthogonalised correlations, (n_carriers, n_subjects, n_sources, n_sources)."""
    each = []
    for raw in progress(raws, "People"):
        raw = raw.copy()
        raw.info["bads"] = [n for n in names if n in raw.info["bads"] or n not in electrodes]
        sensors = prepare_sensors(raw, "eeg")
        leadfield = sensors.leadfield(grid)
        each.append([paper.correlation_at(sensors, leadfield, f) for f in carriers])
    return np.swapaxes(each, 0, 1)


opened = matrices(eyes_open)
closed_a = matrices(eyes_closed, half_a)
closed_b = matrices(eyes_closed, half_b)

# %% [markdown]
# The folded cell makes `closed` in the same way, from the whole cap with closed eyes.

# %% tags=["hide-input"]
# `summarize` gives the same matrices, along with what the tests of the paper's claims need.
options = {"spacing": spacing, "freqs": frequencies}
people = [
    paper.summarize([prepare_sensors(raw, "eeg")], **options)
    for raw in progress(eyes_closed, "People")
]
closed = np.stack([person.correlation.values[0] for person in people], axis=1)
measures = paper.measures(people)
record(measures=measures)

# %% [markdown]
# ## The spectrum
#
# Part of the paper's first finding needs no MEG. In its EEG, the mean correlation over all pairs of
# sources was highest from 8 to 32 Hz, with a peak near 16 Hz. Here is ours.

# %% tags=["hide-input", "spectrum"]
spectra = [np.nanmean(r, axis=(2, 3)).T for r in (closed, opened, closed_a, closed_b)]
fig, (left, right) = plt.subplots(1, 2, sharey=True)
mean_and_error(left, frequencies, spectra[0], color=CLOSED, marker="o", label="eyes closed")
mean_and_error(left, frequencies, spectra[1], color=OPEN, marker="o", label="eyes open")
mean_and_error(right, frequencies, spectra[2], color=HALF_A, marker="o", label="half A")
mean_and_error(right, frequencies, spectra[3], color=HALF_B, marker="s", label="half B")
left.set(title="The whole cap", ylabel="Mean correlation")
right.set_title("Half the cap, eyes closed")
left.legend(loc="upper right", handlelength=1.2)
right.legend(loc="upper right", handlelength=1.2)
left.set_ylim(-0.004, 1.45 * np.mean(spectra, axis=1).max())
for ax in left, right:
    ax.axhline(0, color=INK, lw=0.6)
    frequency_axis(ax)
show(
    fig,
    "All four spectra peak in the alpha or beta range, and those of the half caps are highest.",
    caption="""**In real EEG, orthogonalised correlations are strongest for alpha and beta
    rhythms.** Lines are means over all pairs of sources and all people, in bands of one standard
    error.""",
)

# %% tags=["remove-input"]
means = np.mean(spectra, axis=1)
peak = means[0].argmax()
record(peak_frequency=frequencies[peak], spectrum=means[0])
peaks = frequencies[means.argmax(axis=1)]
expect(((peaks > 7.9) & (peaks < 32)).all(), "all four spectra peak at alpha or beta")
expect(means[2:, peak].min() > 1.1 * means[0, peak], "half a cap gives higher correlations")
say(
    f"The peak lies in that range: at **{frequencies[peak]:.3g} Hz** with eyes closed, and at "
    f"{peaks[1]:.3g} Hz with eyes open. "
    "Notice that throwing half the electrodes away *raises* the peak, from "
    f"{means[0, peak]:.3f} to {means[2:, peak].mean():.3f}. Fewer sensors give a more blurred "
    "picture, so any two estimates hear more of the same sources. As in the simulation, a higher "
    "correlation is not a better measurement."
)

# %% [markdown]
# ## The obvious comparison
#
# Do the two halves give the same seed maps? They recorded the same person during the same minute,
# so this should be as easy as a comparison gets. We correlate each {term}`seed`'s two maps within
# each person, and do likewise for open and closed eyes.


# %%
def compare(a, b):
    each = [attenuation_correction(x, y) for x, y in zip(a, b, strict=True)]
    return xr.concat(each, "frequency").assign_coords(frequency=frequencies)


halves, eyes = compare(closed_a, closed_b), compare(closed, opened)

# %% tags=["hide-input"]
fig, axes = plt.subplot_mosaic("PP;HE", figsize=(WIDTH, 5.4), sharey=True)
for key, result, title, colour, sides in (
    ("H", halves, "two halves", HALVES, {"half A": HALF_A, "half B": HALF_B}),
    ("E", eyes, "open and closed", INK, {"eyes closed": CLOSED, "eyes open": OPEN}),
):
    mean, ax = result.mean("seed"), axes[key]
    axes["P"].plot(frequencies, mean.same_subject, "o-", color=colour, label=title)
    ax.plot(frequencies, mean.between, color=GREY, lw=6, alpha=0.5, label="between the two")
    for side, (name, shade) in zip("ab", sides.items(), strict=True):
        ax.plot(frequencies, mean[f"reliability_{side}"], "o-", color=shade, label=f"within {name}")
    ax.set_title(f"Two people: {title}")
highest = max(result.same_subject.mean("seed").max() for result in (halves, eyes))
axes["P"].set(title="One person", ylim=(-0.02, 1.15 * highest))
for ax in axes.values():
    ax.axhline(0, color=INK, lw=0.6)
    ax.legend(loc="upper left", labelspacing=0.2)
    frequency_axis(ax)
fig.supylabel("Correlation of two maps", fontsize="medium")
show(
    fig,
    "All correlations between maps are small, and near zero below 8 Hz.",
    caption="""**Real seed maps from one minute hardly correlate,** even within one person (above).
    Below are the ingredients of the correction, which compare different people: the two
    reliabilities, and the raw similarity in grey.""",
)

# %% tags=["remove-input"]
band = {"frequency": slice(7.9, 32.1)}
in_band = halves.sel(band).mean()
expect(highest < 0.25, "one person's two maps hardly correlate")
expect(halves.reliability_a.mean("seed").max() < 0.2, "the reliabilities are low")
say(
    f"From 8 to 32 Hz, one person's two halves agree at only **{in_band.same_subject:.2f}**, and "
    f"their two minutes at {eyes.same_subject.sel(band).mean():.2f}. So a map from one minute is "
    "nearly all noise. To see whether the halves differ beyond that, we compare different people "
    f"throughout. Half A then agrees with half B at {in_band.between:.3f}, against reliabilities "
    f"of {in_band.reliability_a:.3f} and {in_band.reliability_b:.3f}."
)

# %% [markdown]
# ## The main result: the sensors leave their mark
#
# This is the situation for which the correction was made. With reliabilities so low, many seeds
# fail the test, and the survivors are partly those that were lucky. So we show the *pooled*
# estimate, which selects no seeds.

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2)
for result, colour, label in (halves, HALVES, "two halves"), (eyes, INK, "open and closed"):
    plot_reliable_share(left, result, color=colour, label=label)
    plot_corrected(right, result, "pooled", color=colour)
left.set_title("Seeds that pass")
left.legend(loc="upper left")
right.set_title("Pooled similarity")
show(
    fig,
    "Few seeds pass below 8 Hz. From 11 Hz up, open and closed eyes lie near 1, the halves lower.",
    caption="""**Two halves of the real cap fall short of 1, while open and closed eyes reach it.**
    Bands are 95% intervals. A missing point or a very wide band means that we cannot tell, and not
    that the patterns differ.""",
)

# %% tags=["remove-input"]
whole_cap = compare(closed, closed)  # both sides alike, so the mask is that of one measurement
share = float(whole_cap.reliable.sel(band).mean())
record(
    reliable_share=share,
    halves_pooled=halves.pooled.sel(band).mean(),
    eyes_pooled=eyes.pooled.sel(band).mean(),
)
h, e = halves.sel(frequency=16), eyes.sel(frequency=16)
lead = (eyes.pooled - halves.pooled).sel(band).mean()
expect(lead > 0.1, "open and closed eyes are more alike than the two halves")
expect(halves.pooled_upper.min() < 0.9, "the halves fall short of 1")
expect(not (eyes.pooled_upper < 1).any(), "open and closed eyes reach 1")
expect(halves.reliable[0].mean() < 0.15, "few seeds pass at 4 Hz")
say(
    f"At 4 Hz, {int(halves.n_reliable[0])} of {len(grid)} seeds pass in both halves. From 8 to "
    f"32 Hz, the whole cap with closed eyes (not drawn) has a reliable pattern at {share:.0%} of "
    "the seeds, where the paper, with ten times the data, has over 95%.\n\n"
    "Over the carriers in that range that have a value, open and closed eyes have a similarity of "
    f"**{eyes.pooled.sel(band).mean():.2f}**, and the two halves "
    f"**{halves.pooled.sel(band).mean():.2f}**. At 16 Hz the intervals are {e.pooled_lower:.2f} to "
    f"{e.pooled_upper:.2f} and {h.pooled_lower:.2f} to {h.pooled_upper:.2f}."
)

# %% [markdown]
# Was that your prediction? The intervals are wide and overlap, but the halves are the lower pair.
# They watched *the very same activity*, so any true shortfall from 1 cannot lie in the brain. It
# lies in the sensors. Everyone wore the same cap and got the same template head, so whatever a set
# of electrodes does to a map, it does to everyone. That part is reliable. It enters the
# denominator, but the other half does not share it. Open and closed eyes, on the other hand, share
# everything that the cap contributes.
#
# ## What is the reliable pattern?
#
# Let us look at it. We standardise every seed map, and average over seeds and people. What remains
# is how much each place correlates with the rest of the brain.

# %%
at_16 = np.abs(frequencies - 16).argmin()
views = {"Eyes closed": closed, "Eyes open": opened, "Half A": closed_a, "Half B": closed_b}
common = {title: np.nanmean(standardize(r[at_16]), axis=(0, 1)) for title, r in views.items()}

# %% tags=["hide-input"]
show(
    brain_maps(common, grid, "Mean z-score at 16 Hz", views=("top",), columns=2, signed=True),
    "Four maps, all red over the parietal cortex. Eyes open is reddest at the back of the head, "
    "and half A is also red along the frontal midline.",
    caption="""**What all seed maps have in common,** in the four real measurements, seen from above
    with the front at the top. Red places correlate more than most with the rest of the brain.""",
)
parietal = (grid[:, 1] < -35) & (grid[:, 1] > -80) & (grid[:, 2] > 25)
for z in common.values():
    expect(z[parietal].mean() > 0.03 > z[grid[:, 1] > 30].mean(), "the parietal cortex is high")

# %% [markdown]
# The four differ, but all are high over the parietal cortex, where {footcite:t}`hipp2012` found
# their hubs at this frequency. People's maps could also share something duller. Let us sort the
# sources by their distance from the seed.

# %%
ring = np.round(cdist(grid, grid) / 20).astype(int)  # (seed, source), in steps of 20 mm
rings = np.unique(ring[ring > 0])


def by_distance(stack):
    """The mean z-score in each ring: (subject, ring)."""
    z = standardize(stack)
    return np.stack([np.nanmean(z[:, ring == k], axis=1) for k in rings], axis=1)


# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 2.9))
for (title, r), colour in zip(views.items(), (CLOSED, OPEN, HALF_A, HALF_B), strict=True):
    curves = by_distance(r[at_16])
    mean_and_error(ax, 20 * rings, curves, color=colour, label=title)
    expect(curves[:, 0].mean() > curves[:, -3:].mean() + 0.3, "correlation falls with distance")
ax.axhline(0, color=INK, lw=0.6)
ax.set(xlabel="Distance from the seed (mm)", ylabel="Mean z-score at 16 Hz")
ax.legend()
show(
    fig,
    "In all four measurements, the correlation falls with the distance from the seed.",
    caption="""**Real maps slope away from their seed.** The four lines, which nearly coincide, are
    means over seeds and people, in bands of one standard error.""",
)

# %% [markdown]
# Even after orthogonalising, near sources correlate more than far ones. Some of that may be true
# local coupling, and some is what leakage leaves behind. How much reliability remains if we
# subtract each person's curve from their maps?


# %%
def beyond_distance(stack):
    """Standardised maps, minus each person's mean in each ring."""
    curves = by_distance(stack)
    column = np.searchsorted(rings, ring)  # of `curves`, for each seed and source
    return standardize(stack) - curves[:, column]


specific = attenuation_correction(beyond_distance(closed[at_16]), beyond_distance(opened[at_16]))

# %% tags=["remove-input"]
record(reliability_beyond_distance=specific.reliability_a.mean())
expect(specific.reliability_a.mean() < e.reliability_a.mean() / 2, "most reliability is distance")
say(
    f"With eyes closed, the reliability falls from {e.reliability_a.mean():.3f} to "
    f"**{specific.reliability_a.mean():.3f}**, and the number of seeds that pass in both minutes "
    f"from {int(e.n_reliable)} to {int(specific.n_reliable)}. So at 16 Hz, most of what people "
    "share is that near things correlate. A corrected similarity near 1 says that two measurements "
    "have the same reliable pattern. It does not say that this pattern is a network."
)

# %% [markdown]
# None of this contradicts the paper. Its MEG and EEG shared no sensors and no head model, each head
# had its own MRI, and the result was still near 1. Our halves show that this was no foregone
# conclusion. But MEG and EEG can share a fall with distance too, so it is worth removing before
# you call two patterns the same networks. {doc}`eeg_and_fmri` does so for two real instruments.
#
# ## Are the hubs where the paper found them?
#
# The paper's EEG had its hubs, the places with the highest {term}`degree`, in the parietal cortex
# from 8 to 16 Hz. From 32 Hz up they lay at the forehead and the temples, next to the muscles.

# %% tags=["hide-input"]
panels = {}
for title, (low, high) in {"8 to 16 Hz": (7.9, 16.1), "32 to 45 Hz": (31.9, 46)}.items():
    chosen = np.vstack(closed[(frequencies > low) & (frequencies < high)])
    panels[title] = 100 * np.mean([degree(strongest_edges(r)) for r in chosen], axis=0)
show(
    brain_maps(panels, grid, "Degree (% of sources)"),
    "From 8 to 16 Hz the degree is highest at the back of the head. The gamma map is patchy.",
    caption="""**Hubs of real EEG with closed eyes.** The colour is the share of sources to which a
    place has a strong connection, averaged over people and carriers.""",
)

# %% tags=["remove-input"]
say(
    "From 8 to 16 Hz, the parietal lobe's degree minus that of the highest other lobe is "
    f"**{measures['parietal_lead']:.1f}** percentage points. From 32 Hz up, the forehead and the "
    f"temporal lobes have **{measures['muscle_hubs']:.2f}** times the brain's mean degree. The "
    "brackets hold 95% intervals over people."
)
slow = panels["8 to 16 Hz"]
expect(slow[grid[:, 1] < -50].mean() > slow[grid[:, 1] > 0].mean() + 2, "the hubs are at the back")
expect(measures["parietal_lead"].lower < 0, "the parietal lobe does not clearly lead")
expect(measures["muscle_hubs"].lower < 1, "there is no clear excess beside the muscles")

# %% [markdown]
# The lower carriers do peak at the upper back of the head, as in the paper, but the parietal lobe
# does not clearly lead. The map from 32 Hz up is patchy. It is bright at the side of the forehead,
# but dark over the temporal lobes, so together the two show no clear excess.
# With a tenth of the paper's data, we count neither result for or against it.
#
# ## Test yourself
#
# ```{admonition} Question 1
# :class: quiz
# Suppose that we drew the two halves at random, afresh for each person. What should happen to their
# corrected similarity?
#
# - [ ] It falls, because uneven halves make worse maps.
#   > That lowers the raw similarity and the reliabilities alike, and the division allows for it.
# - [ ] It stays, because the halves still share no electrode.
#   > But two people's halves A are now no more alike than an A and a B.
# - [x] It rises to about 1.
#   > The mark of the electrodes now differs from person to person, so it counts as noise.
# ```
#
# ```{admonition} Question 2
# :class: quiz
# Patients and controls wear the same cap, and are analysed with the same template head. Their
# patterns turn out to be equally reliable, and nearly the same. What do you check before concluding
# that the illness spares the networks?
#
# - [x] Whether that holds once distance is removed.
#   > The cap, the head model and the fall with distance are common to both groups. They can make up
#   > most of the reliable pattern, and hide a difference in the rest.
# - [ ] Whether the mean correlation is as high in both groups.
#   > That is a question about size. Correlating two maps ignores their means.
# - [ ] Nothing: the correction has already allowed for the cap.
#   > It allows only for what varies between people, and the cap is the same for all.
# ```
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# The two minutes of each person seem to hold the same pattern at 16 Hz. Average their matrices,
# `closed[at_16]` and `opened[at_16]`, and store the mean reliability of the result as
# `two_minutes`. By what factor do you expect it to grow?
# ```

# %% tags=["solution"]
both = (closed[at_16] + opened[at_16]) / 2
two_minutes = float(attenuation_correction(both, both).reliability_a.mean())
apart = eyes.sel(frequency=16)
one_minute = float(apart.reliability_a.mean() + apart.reliability_b.mean()) / 2
print(f"one minute {one_minute:.3f}, two minutes {two_minutes:.3f}")

# %% tags=["solution", "remove-input"]
expect(1.6 < two_minutes / one_minute < 2.1, "the reliability nearly doubles")

# %% [markdown] tags=["solution"]
# It nearly doubles. While maps are mostly noise, reliability grows in proportion to the length of
# the recording. It levels off when what is left is the real difference between people.

# %% tags=["check"]
with self_check():
    summed = closed[at_16] + opened[at_16]
    assert np.isclose(
        two_minutes, attenuation_correction(summed, summed).reliability_a.mean(), rtol=0.02
    ), "Average the matrices first, and then correlate people."

# %% [markdown]
# ```{admonition} Exercise 2: plot
# :class: exercise
# Does distance explain as much at the other carriers? For each carrier of `closed`, list
# the mean reliability as `total`, and that after `beyond_distance` as `remaining`. To see what
# chance gives, also scramble each map with `permuted(stack, axis=2)`, a method of NumPy's random
# generators. Plot all three.
# ```


# %% tags=["solution"]
def reliability(stack):
    return float(attenuation_correction(stack, stack).reliability_a.mean())


total = [reliability(stack) for stack in closed]
remaining = [reliability(beyond_distance(stack)) for stack in closed]
chance = [reliability(rng.permuted(stack, axis=2)) for stack in closed]

fig, ax = plt.subplots(figsize=(WIDTH, 2.8))
ax.plot(frequencies, total, "o-", color=CLOSED, label="whole maps")
ax.plot(frequencies, remaining, "s--", color=CLOSED, label="beyond distance")
ax.plot(frequencies, chance, color=COLOURS["null"], label="scrambled")
ax.set_ylabel("Mean reliability")
ax.legend()
frequency_axis(ax)
show(
    fig,
    "From 8 Hz up, some reliability remains beyond distance: least at 16 Hz, and most at 45 Hz.",
    caption="**What is reliable in real EEG with closed eyes,** with and without distance.",
)

# %% tags=["solution", "remove-input"]
kept = np.divide(remaining, total)[frequencies > 7.9]
expect(remaining[at_16] / total[at_16] == kept.min(), "distance explains most at 16 Hz")
expect(np.median(kept) > 0.4, "about half or more remains at the other carriers")
expect(np.argmax(remaining) == len(frequencies) - 1, "most remains at the highest carrier")
expect(np.median(remaining) > 5 * np.abs(chance).max(), "what remains is well above chance")

# %% [markdown] tags=["solution"]
# No: 16 Hz is the extreme case. At the other carriers from 8 Hz up, about half of the reliability
# or more remains, well above the scrambled maps. That need not be networks either. Most remains at
# the highest carrier, where muscle is a suspect.

# %% tags=["check"]
with self_check():
    assert len(total) == len(remaining) == len(frequencies), "One value for each carrier."
    assert np.allclose(total, eyes.reliability_a.mean("seed")), "Compare a stack with itself."
    assert np.isclose(remaining[at_16], specific.reliability_a.mean()), "Subtract, then correlate."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Divide the cap badly, into the electrodes left and right of the midline (odd and even numbers).
# Store the correction of these two at 16 Hz as `sides`. What does it tell you about the brain?
# ```

# %% tags=["solution"]
on_left = [name for name in names if name[-1] in "13579"]
on_right = [name for name in names if name[-1] in "24680"]
from_left = matrices(eyes_closed, on_left, carriers=[16])[0]
from_right = matrices(eyes_closed, on_right, carriers=[16])[0]
sides = attenuation_correction(from_left, from_right)
print(f"raw {sides.between.mean():.3f}, {sides.n_reliable:d} seeds pass")
print(f"pooled {sides.pooled:.2f}, from {sides.pooled_lower:.2f} to {sides.pooled_upper:.2f}")

# %% tags=["solution", "remove-input"]
expect(sides.reliable.mean() < 0.1, "hardly a seed passes")
expect(sides.pooled_lower < 0.3 and sides.pooled_upper > 1, "the pooled value tells us nothing")

# %% [markdown] tags=["solution"]
# Nothing: the brain is the same as before. Half a head of electrodes gives so little reliability
# that hardly a seed passes. The pooled value looks respectable, but its interval runs from almost
# no similarity to more than 1. Quoted alone, the raw similarity would have suggested that the two
# hemispheres have different networks.

# %% tags=["check"]
with self_check():
    chessboard = halves.sel(frequency=16)
    assert sides.between.mean() < chessboard.between.mean(), (
        "Give each side its own electrodes only."
    )

# %% [markdown]
# ## What to remember
#
# - One minute of EEG gives a spectrum, but a single person's seed map is nearly all noise. Below
#   8 Hz there is too little reliability to correct, and the honest answer is "cannot tell".
# - A reliable pattern holds everything that people share. That includes their electrodes, their
#   head model and a fall with distance.
# - So different sensors can pull the corrected similarity below 1, and the same sensors can push
#   it towards 1. Neither is a fact about networks until you have looked at the maps.
#
# ## References
#
# ```{footbibliography}
# ```
