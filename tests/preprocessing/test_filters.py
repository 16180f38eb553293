import numpy as np
import pytest
from scipy.signal import butter, sosfiltfilt

from meegfc import simulate_subject
from meegfc.preprocessing import clean
from meegfc.preprocessing.cleaning import filters, sensors


@pytest.mark.parametrize(
    ("low", "high", "edges", "kind"),
    [(0.5, None, 0.5, "highpass"), (None, 20, 20, "lowpass"), (1, 40, [1, 40], "bandpass")],
)
@pytest.mark.parametrize("order", "CF")
def test_each_stretch_is_filtered_as_scipy_would(low, high, edges, kind, order):
    x = np.asarray(np.random.default_rng(0).normal(size=(3, 4000)) + 50, order=order)
    stretches = [(0, 1), (1, 3), (3, 100), (100, 3999), (3999, 4000)]
    good = np.concatenate([np.full(b - a, k % 2 == 0) for k, (a, b) in enumerate(stretches)])
    sections, before = butter(4, edges, kind, fs=200, output="sos"), x.copy()
    found = filters.band_pass(x, 200, good, low, high)
    np.testing.assert_array_equal(x, before)
    for a, b in stretches:
        padding = min(b - a - 1, round(600 / (low or high)))
        expected = sosfiltfilt(sections, x[:, a:b], padtype="even", padlen=padding)
        np.testing.assert_allclose(found[:, a:b], expected, atol=1e-8)
    filters.band_pass(x, 200, good, low, high, out=x)
    np.testing.assert_array_equal(x, found)


@pytest.mark.parametrize("has_eog", [True, False])
def test_a_recording_too_long_to_hold_twice_is_cleaned_alike(monkeypatch, has_eog):
    raw = simulate_subject(0, meg=None, eeg="1010-32", duration=40, artefacts=True).raw
    raw = raw if has_eog else raw.pick("eeg")
    expected = clean(raw)
    assert {"BAD_blink", "BAD_muscle"} <= set(expected.raw.annotations.description)
    monkeypatch.setattr(filters, "_MOST_REMEMBERED", 0)
    monkeypatch.setattr(sensors, "_BLOCK", 30_000)
    found = clean(raw)
    assert found.report.describe() == expected.report.describe()
    assert found.raw.annotations == expected.raw.annotations
    np.testing.assert_allclose(found.raw.get_data(), expected.raw.get_data(), atol=1e-15)


def test_complex_signals_keep_both_parts():
    x, good = np.random.default_rng(0).normal(size=(2, 3, 500)), np.ones(500, bool)
    real, imag = (filters.band_pass(part, 200, good, 1, 40) for part in x)
    np.testing.assert_allclose(
        filters.band_pass(x[0] + 1j * x[1], 200, good, 1, 40), real + 1j * imag
    )
