"""Our products on MNE's solution, beside MNE's own loops."""

import mne
import numpy as np
import pytest

from meegfc import InputError
from meegfc.head.anatomy import template
from meegfc.head.bem import BEM, ONE_LAYER, THREE_LAYERS
from meegfc.head.sensors import standard_sensors
from meegfc.head.surfaces import unit

POSITIONS = np.array([[0.0, -20, 10], [-50, -20, 10], [20, -80, 20], [30, 30, 30], [0, -30, 60]])


def by_mne(info, conductivities, folder):
    head, surfaces = template(), folder / "head" / "bem"
    surfaces.mkdir(parents=True, exist_ok=True)
    layers = {"inner_skull": head.inner_skull, "outer_skull": head.outer_skull}
    for name, surface in (layers | {"outer_skin": head.scalp}).items():
        mne.write_surface(surfaces / f"{name}.surf", 1e3 * surface.vertices, surface.triangles)
    points = {"rr": head.to_mri(POSITIONS), "nn": np.tile([0.0, 0, 1], (len(POSITIONS), 1))}
    with mne.use_log_level("error"):
        forward = mne.make_forward_solution(
            info,
            mne.Transform("head", "mri", head.head_to_mri),
            mne.setup_volume_source_space(pos=points),
            mne.make_bem_solution(mne.make_bem_model("head", 2, conductivities, folder)),
        )
    assert forward.ch_names == [name for name in info.ch_names if name in forward.ch_names]
    return forward["sol"]["data"].reshape(-1, len(POSITIONS), 3) @ head.head_to_mri[:3, :3].T


def errors(info, conductivities, folder):
    ours = BEM(conductivities, ico=2).leadfield(info, POSITIONS)
    theirs = by_mne(info, conductivities, folder)
    return np.linalg.norm(ours - theirs, axis=(1, 2)) / np.linalg.norm(theirs, axis=(1, 2))


def test_coils_of_both_kinds_and_electrodes_give_what_mne_gives(tmp_path):
    info = standard_sensors(meg="neuromag306", eeg="egi257")
    info["chs"][-1]["loc"][3:6] = info["chs"][-9]["loc"][:3]  # a reference of its own
    assert errors(info, THREE_LAYERS, tmp_path).max() < 1e-5


@pytest.mark.parametrize("grade", [0, 3])
def test_a_real_ctf_system_keeps_its_compensation(real_data, grade, tmp_path):
    raw = mne.io.read_raw_ctf(real_data("formats/somMDYO-18av.ds"), verbose="error")
    info = raw.apply_gradient_compensation(grade, verbose="error").pick(["mag", "ref_meg"]).info
    assert errors(info, ONE_LAYER, tmp_path).max() < 1e-5


@pytest.mark.parametrize("depth", [0, 0.005])
def test_the_quick_test_of_depth_agrees_with_the_distance(depth):
    rng, skull = np.random.default_rng(0), template().inner_skull
    points = skull.vertices.mean(axis=0) + unit(rng.normal(size=(3000, 3))) * rng.uniform(
        0, 0.11, (3000, 1)
    )
    np.testing.assert_array_equal(skull.is_deeper(points, depth), skull.height(points) < -depth)


def test_coils_inside_the_head_are_refused():
    info = standard_sensors(meg="ctf275")
    info["dev_head_t"]["trans"][2, 3] -= 0.08
    with pytest.raises(InputError, match="must lie outside the head"):
        BEM(ONE_LAYER, ico=2).leadfield(info, POSITIONS)
