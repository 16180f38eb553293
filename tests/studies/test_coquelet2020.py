import numpy as np
import pytest
from mne.transforms import apply_trans

from meegfc.head import standard_sensors
from meegfc.studies.coquelet2020 import Laboratory, dynamic_results, group
from meegfc.studies.coquelet2020.person import sensor_distances


def test_a_helmet_lies_beyond_the_cap_and_counts_where_it_is_on_the_head():
    helmet, cap = standard_sensors(meg="neuromag306"), standard_sensors(eeg="egi257")
    distances = sensor_distances(helmet)
    assert 15 < np.median(distances - sensor_distances(cap)) < 40

    for channel in helmet["chs"]:  # the same sensors, described from the head
        channel["loc"][:3] = apply_trans(helmet["dev_head_t"], channel["loc"][:3])
    helmet["dev_head_t"]["trans"] = np.eye(4)
    np.testing.assert_allclose(sensor_distances(helmet), distances)


@pytest.mark.parametrize("dwell", [30.0, None])
def test_surrogates_can_be_spared_only_where_there_are_no_states_to_count(dwell, monkeypatch):
    monkeypatch.setattr(group, "state_sizes", lambda lab: (2, 120.0))
    lab, view = Laboratory("quick", 0), ("truth", "beta")
    (windows, full, _), (same, brief, _) = (
        dynamic_results(lab, dwell, [view], [view], gaps=gaps) for gaps in (True, False)
    )
    assert np.array_equal(windows[view], same[view])
    assert brief[view][:2] == full[view][:2]
    assert (full[view].k > 1) == bool(brief[view].gaps.size) == bool(dwell)
