"""An analysis works within the recording's own samples."""

import tracemalloc

import mne
import numpy as np
import psutil
import pytest

from meegfc import InputError, analyze, simulate_subject
from meegfc.sources.independence import rounding_steps
from meegfc.sources.sensor_space import prepare_sensors, take_sensors

pytestmark = pytest.mark.filterwarnings("ignore::meegfc.InputWarning")


def test_each_further_sample_is_held_about_once():
    short = simulate_subject(0, meg=None, duration=50, sfreq=1000).raw
    analyze(short, freqs=32)  # imports, compiles and fills the cache
    peaks = []
    for repeats in 8, 16:
        raw = mne.io.RawArray(np.tile(short.get_data(), repeats), short.info, verbose="error")
        tracemalloc.start()
        analyze(raw, freqs=32)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert 1 < (peaks[1] - peaks[0]) / (8 * short.get_data().nbytes) < 1.4


@pytest.mark.parametrize("interleaved", [False, True])
def test_sensors_made_in_place_equal_those_made_from_a_copy(interleaved):
    raw = simulate_subject(0, eeg="1020-19", duration=5).raw
    raw.info["bads"] = [raw.ch_names[k] for k in (0, 7, 280)]
    if interleaved:
        raw.reorder_channels(np.random.default_rng(0).permutation(raw.ch_names).tolist())
    used_up, steps = raw.copy(), rounding_steps(raw)
    found = [take_sensors(used_up, modality, None, steps) for modality in ("eeg", "meg")]
    for space in found:
        expected = prepare_sensors(raw, space.modality)
        assert space.ch_names == expected.ch_names
        np.testing.assert_array_equal(space.data, expected.data)


def test_only_what_needs_copies_is_refused_for_lack_of_room(monkeypatch):
    raw = simulate_subject(0, meg=None, eeg="1020-19", duration=20).raw
    room = psutil.virtual_memory()._replace(total=2 * raw.get_data().nbytes)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: room)
    assert "envelope" in analyze(raw, freqs=16, spacing=40)
    for options in {"clean": "ica"}, {"methods": ["envelope", "states"]}:
        with pytest.raises(InputError, match="GB of memory"):
            analyze(raw, **options)
