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
    GREEN,
    INK,
    ORANGE,
    SKY,
    WIDTH,
    brain_maps,
    frequency_axis,
    mean_and_error,
    plot_corrected,
    plot_ingredients,
    plot_reliable_share,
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
EEG = COLOURS["eeg"]

# %% [markdown]
# ## The recordings
#
# Each person sat for one minute with open eyes and one with closed eyes, wearing 64 electrodes.
# Nobody has cleaned these files, so we use the paper's recipe: mark bad channels and stretches,
# then run ICA separately below and above 20 Hz.

# %%
files = meegfc_data.recordings("eegmmidb", subjects=None if subjects == "book" else subjects)
files = files[:12] if scale == "quick" else files
cleaned = [clean(read_recording(file), "ica", interpolate=False) for file in files]
eyes_open = [each.raw for each in cleaned[0::2]]
eyes_closed = [each.raw for each in cleaned[1::2]]

# %% tags=["remove-input"]
n_muscle = [sum(c.kind == "muscle" for c in each.report.removed) for each in cleaned]
say(
    f"That is {len(eyes_closed)} people. ICA removed between {min(n_muscle)} and {max(n_muscle)} "
    "muscle components from a recording: people differ far more in how well they relax than our "
    "simulated subjects did."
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
x, y, z = (xyz - xyz[names.index("Cz")] * [1, 1, 0]).T
flat = np.arctan2(np.hypot(x, y), z) * np.exp(1j * np.arctan2(y, x))
fig, ax = plt.subplots(figsize=(5.4, 3.8))
for half, colour, label in (half_a, ORANGE, "half A"), (half_b, SKY, "half B"):
    points = flat[np.isin(names, half)]
    ax.scatter(points.real, points.imag, s=260, c=colour, label=f"{label}: {len(half)}")
for name, point in zip(names, flat, strict=True):
    ax.text(point.real, point.imag, name, ha="center", va="center", fontsize=6)
ax.set_aspect("equal")
ax.set_axis_off()
fig.legend(loc="outside right center", markerscale=0.6)
show(fig, "The cap from above, with its electrodes in two colours like a chessboard.")

# %% [markdown]
# Both halves cover the whole head (the nose is at the top), and they share no electrode. We analyse
# each as if the other did not exist, with its own average reference and its own beamformer. The
# wavelets and correlations have the paper's settings. The head is the template's three-layer
# model, which is quicker than five tissues.

# %%
grid = template().grid(spacing)
frequencies = octave_steps(4, 46, 2)  # below the mains, at 60 Hz


def matrices(raws, electrodes=names, carriers=frequencies):
    """Orthogonalised correlations, (n_carriers, n_subjects, n_sources, n_sources)."""
    each = []
    for raw in raws:
        raw = raw.copy()
        raw.info["bads"] = [n for n in names if n in raw.info["bads"] or n not in electrodes]
        sensors = prepare_sensors(raw, "eeg")
        leadfield = sensors.leadfield(grid)
        each.append([paper.correlation_at(sensors, leadfield, f) for f in carriers])
    return np.swapaxes(each, 0, 1)


options = {"spacing": spacing, "freqs": frequencies}
people = [paper.summarize([prepare_sensors(raw, "eeg")], **options) for raw in eyes_closed]
closed = np.stack([person.correlation.values[0] for person in people], axis=1)  # as from matrices
opened = matrices(eyes_open)
closed_a, closed_b = matrices(eyes_closed, half_a), matrices(eyes_closed, half_b)

# %% [markdown]
# ## The spectrum
#
# First, the paper's simplest result: the mean correlation over all pairs of sources.

# %% tags=["hide-input"]
spectra = [np.nanmean(r, axis=(2, 3)).T for r in (closed, opened, closed_a, closed_b)]
fig, (left, right) = plt.subplots(1, 2, sharey=True)
mean_and_error(left, frequencies, spectra[0], color=EEG, marker="o", label="eyes closed")
mean_and_error(left, frequencies, spectra[1], color=GREEN, marker="o", label="eyes open")
mean_and_error(right, frequencies, spectra[2], color=ORANGE, marker="o", label="half A")
mean_and_error(right, frequencies, spectra[3], color=SKY, marker="o", label="half B")
left.set(title="The whole cap", ylabel="Mean orthogonalised correlation")
right.set_title("Half the cap, eyes closed")
for ax in left, right:
    ax.axhline(0, color=INK, lw=0.6)
    ax.legend(loc="upper right")
    frequency_axis(ax)
show(
    fig, "All four spectra peak in the alpha or beta range, and those of the half caps are highest."
)

# %% tags=["remove-input"]
means = np.mean(spectra, axis=1)
peak = means[0].argmax()
record(peak_frequency=frequencies[peak], spectrum=means[0])
say(
    f"With eyes closed the peak is at **{frequencies[peak]:.3g} Hz**, and with eyes open at "
    f"{frequencies[means[1].argmax()]:.3g} Hz. Bands show the standard error. Notice that throwing "
    f"half the electrodes away *raises* the peak, from {means[0, peak]:.3f} to "
    f"{means[2:, peak].mean():.3f}. Fewer sensors give wider filters, so any two estimates hear "
    "more of the same sources. A higher correlation is not a better measurement."
)

# %% [markdown]
# ## The obvious comparison
#
# Do the two halves give the same seed maps? They recorded the same person during the same minute,
# so this should be as easy as a comparison gets. We correlate each seed's two maps within each
# person, and do likewise for open and closed eyes.


# %%
def compare(a, b):
    each = [attenuation_correction(x, y) for x, y in zip(a, b, strict=True)]
    return xr.concat(each, "frequency").assign_coords(frequency=frequencies)


halves, eyes = compare(closed_a, closed_b), compare(closed, opened)

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.3), sharey=True)
plot_ingredients(axes[0], halves, ("within half A", "within half B"), (ORANGE, SKY))
plot_ingredients(axes[1], eyes, ("within eyes closed", "within eyes open"), (EEG, GREEN))
for ax, result, title in zip(axes, (halves, eyes), ("Two halves", "Two states"), strict=True):
    ax.plot(frequencies, result.same_subject.mean("seed"), "o:", color=INK, label="same person")
    ax.set(title=title, ylim=(-0.01, 0.18))
    ax.legend(loc="upper left", ncols=2, columnspacing=0.8, fontsize=8)
axes[0].set_ylabel("Correlation of two maps")
axes[1].set_ylabel("")
show(fig, "All correlations between maps are small, and near zero below 8 Hz.")

# %% tags=["remove-input"]
band = {"frequency": slice(7.9, 32.1)}
say(
    "From 8 to 32 Hz, one person's two halves (dotted) agree at only "
    f"**{halves.same_subject.sel(band).mean():.2f}**. Taken at face value, EEG does not even agree "
    "with itself. The solid lines show why we must not take it so: two people measured with the "
    f"*same* half agree at {halves.reliability_a.sel(band).mean():.2f}. A map from one minute of "
    "data is nearly all noise, or nearly all individual."
)

# %% [markdown]
# ## Corrected
#
# This is the situation for which the correction was made. With reliabilities so low, many seeds
# fail the test, and the survivors are partly those that were lucky. So we show the *pooled*
# estimate, which selects no seeds.

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2)
for result, colour, label in (halves, ORANGE, "two halves"), (eyes, GREEN, "two states"):
    plot_reliable_share(left, result, color=colour, label=label)
    plot_corrected(right, result, "pooled", color=colour)
left.set_title("Seeds that pass")
left.legend(loc="upper left")
right.set_title("Pooled, with 95% intervals")
show(fig, "Few seeds pass at 4 Hz. Above 8 Hz, the two states are more alike than the halves.")

# %% tags=["remove-input"]
whole_cap = compare(closed, closed)  # both sides alike, so the mask is that of one measurement
share = float(whole_cap.reliable.sel(band).mean())
record(
    reliable_share=share,
    halves_pooled=halves.pooled.sel(band).mean(),
    eyes_pooled=eyes.pooled.sel(band).mean(),
)
h, e = halves.sel(frequency=16), eyes.sel(frequency=16)
say(
    f"At 4 Hz, the halves leave {int(halves.n_reliable[0])} of {len(grid)} seeds. A gap in a "
    "curve, or a lone point, means that we cannot tell, and not that the patterns "
    f"differ. From 8 to 32 Hz the whole cap has a reliable pattern at {share:.0%} of the seeds, "
    "where the paper, with ten times the data, has over 95%.\n\n"
    f"In that range, open and closed eyes have a similarity of "
    f"**{eyes.pooled.sel(band).mean():.2f}**, and the two halves "
    f"**{halves.pooled.sel(band).mean():.2f}**. At 16 Hz the intervals are {e.pooled_lower:.2f} to "
    f"{e.pooled_upper:.2f} and {h.pooled_lower:.2f} to {h.pooled_upper:.2f}."
)

# %% [markdown]
# Was that your prediction? The intervals are wide, but the halves are the lower pair. They watched
# *the very same activity*, so any true shortfall from 1 cannot lie in the brain. It lies in the
# sensors. Everyone wore the same cap and got the same template head, so whatever a set of
# electrodes does to a map, it does to everyone. That part is reliable. It enters the denominator,
# but the other half does not share it. Open and closed eyes, on the other hand, share everything
# that the cap contributes.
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
fig = brain_maps(
    common, grid, "Mean z-score at 16 Hz", views=("left", "top"), columns=2, signed=True
)
show(fig, "Four similar maps, high over the parietal cortex and low towards the front.")

# %% [markdown]
# All four are high over the parietal cortex, where {footcite:t}`hipp2012` found their hubs at this
# frequency. That is encouraging. But there is a duller thing that two people's maps could share.
# Let us sort the sources by their distance from the seed.

# %%
ring = np.round(cdist(grid, grid) / 20).astype(int)  # (seed, source), in steps of 20 mm
rings = np.unique(ring[ring > 0])


def by_distance(stack):
    """The mean z-score in each ring: (subject, ring)."""
    z = standardize(stack)
    return np.transpose([np.nanmean(z[:, ring == k], axis=1) for k in rings])


# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(5.2, 2.9))
for (title, r), colour in zip(views.items(), (EEG, GREEN, ORANGE, SKY), strict=True):
    mean_and_error(ax, 20 * rings, by_distance(r[at_16]), color=colour, label=title)
ax.axhline(0, color=INK, lw=0.6)
ax.set(xlabel="Distance from the seed (mm)", ylabel="Mean z-score at 16 Hz")
ax.legend()
show(fig, "In all four measurements, the correlation falls with the distance from the seed.")

# %% [markdown]
# Even after orthogonalising, near sources correlate more than far ones. Some of that may be true
# local coupling, and some is what leakage leaves behind. How much reliability remains if we
# subtract each person's curve from their maps?


# %%
def beyond_distance(stack):
    return standardize(stack) - by_distance(stack)[:, np.searchsorted(rings, ring)]


specific = attenuation_correction(beyond_distance(closed[at_16]), beyond_distance(opened[at_16]))

# %% tags=["remove-input"]
record(reliability_beyond_distance=specific.reliability_a.mean())
say(
    f"With eyes closed, the reliability falls from {e.reliability_a.mean():.3f} to "
    f"**{specific.reliability_a.mean():.3f}**, and the number of seeds that pass in both states "
    f"from {int(e.n_reliable)} to {int(specific.n_reliable)}. So most of what people share here is "
    "that near things correlate. A corrected similarity near 1 says that two measurements have "
    "the same reliable pattern. It does not say that this pattern is a network."
)

# %% [markdown]
# None of this contradicts the paper. Its MEG and EEG shared no sensors and no head model, each head
# had its own MRI, and the result was still near 1. Our halves show that this was no foregone
# conclusion. But a fall with distance is common to MEG and EEG too, so it is worth removing before
# you call two patterns the same networks. {doc}`eeg_and_fmri` does so for two real instruments.
#
# ## The paper's hubs
#
# One of the paper's findings needs no MEG. Its EEG had hubs in the parietal cortex from 8 to 16 Hz,
# and at the forehead and the temples from 32 Hz up, where it blamed muscle.

# %%
measures = paper.measures(people)

# %% tags=["hide-input"]
panels = {}
for title, (low, high) in {"8 to 16 Hz": (7.9, 16.1), "32 to 45 Hz": (31.9, 46)}.items():
    chosen = np.vstack(closed[(frequencies > low) & (frequencies < high)])
    panels[title] = 100 * np.mean([degree(strongest_edges(r)) for r in chosen], axis=0)
fig = brain_maps(panels, grid, "Degree (% of sources)", views=("left", "top", "right"))
show(fig, "Degree with closed eyes, at the alpha and beta carriers and at the gamma carriers.")

# %% tags=["remove-input"]
record(measures=measures)
say(
    "From 8 to 16 Hz, the parietal lobe leads the highest other lobe by "
    f"**{measures['parietal_lead']:.1f}** percentage points. From 32 Hz up, the forehead and the "
    f"temporal lobes have **{measures['muscle_hubs']:.2f}** times the brain's mean degree. The "
    "brackets hold 95% intervals over people."
)

# %% [markdown]
# The lower carriers do peak at the upper back of the head, as in the paper, but with closed eyes
# the occipital lobe has as high a degree as the parietal one. The gamma map is patchy. With a tenth
# of the paper's data, the ledger counts neither result for or against it.
#
# ## Exercises
#
# ```{admonition} Exercise 1: predict
# :class: exercise
# Compare `closed[at_16]` with itself, but with the people of the second stack in reverse order.
# The correction assumes that the order is the same. Will the pooled value be `"below"`, `"at"` or
# `"above"` 1? Store your answer as `answer`.
# ```

# %% tags=["solution"]
answer = "above"

# %% [markdown] tags=["solution"]
# Some of the pairs that count as two people are now one person twice, and correlate perfectly.
# The reliabilities do not change. Always check that two stacks list people in the same order.

# %% tags=["check"]
with self_check():
    shuffled = attenuation_correction(closed[at_16], closed[at_16][::-1])
    assert answer == ("above" if shuffled.pooled > 1 else "below"), "Which pairs are left out?"

# %% [markdown]
# ```{admonition} Exercise 2: change
# :class: exercise
# The two minutes of each person seem to hold the same pattern at 16 Hz. Average their matrices, and
# store the mean reliability of the result as `two_minutes`. By what factor does it grow?
# ```

# %% tags=["solution"]
both = (closed[at_16] + opened[at_16]) / 2
two_minutes = float(attenuation_correction(both, both).reliability_a.mean())
one_minute = float(e.reliability_a.mean() + e.reliability_b.mean()) / 2
print(f"one minute {one_minute:.3f}, two minutes {two_minutes:.3f}")

# %% [markdown] tags=["solution"]
# It nearly doubles. While maps are mostly noise, reliability grows in proportion to the length of
# the recording. It levels off when what is left is the real difference between people.

# %% tags=["check"]
with self_check():
    assert 1.3 < two_minutes / e.reliability_a.mean() < 3, "Average the matrices, then correlate."

# %% [markdown]
# ```{admonition} Exercise 3: break
# :class: exercise
# Divide the cap badly, into the electrodes left and right of the midline (odd and even numbers).
# Store the correction of these two at 16 Hz as `sides`. What does it tell you about the brain?
# ```

# %% tags=["solution"]
on_left = [name for name in names if name[-1] in "13579"]
on_right = [name for name in names if name[-1] in "24680"]
sides = attenuation_correction(*(matrices(eyes_closed, s, [16])[0] for s in (on_left, on_right)))
print(f"reliabilities {sides.reliability_a.mean():.3f} and {sides.reliability_b.mean():.3f}")
print(f"raw {sides.between.mean():.3f}, pooled {sides.pooled:.2f}, {sides.n_reliable:d} seeds pass")

# %% [markdown] tags=["solution"]
# Nothing: the brain is the same as before. Half a head of electrodes gives so little reliability
# that hardly a seed passes, and a pooled value, if there is one, means little. Quoted alone, the
# raw similarity would have suggested that the two hemispheres have different networks.

# %% tags=["check"]
with self_check():
    assert sides.between.mean() < h.between.mean(), "Their raw similarity should be the lower one."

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
