import mne
import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

from meegfc import InputError, sphere_leadfield
from meegfc.head import _gradients, fem
from meegfc.head.anatomy import template
from meegfc.head.bem import BEM, THREE_LAYERS
from meegfc.head.compare import topography_errors
from meegfc.head.cortical_sources import cortical_dipoles
from meegfc.head.fem import FEM, fem_sphere_leadfield
from meegfc.head.fem_mesh import CORNERS, layered_mesh, rays
from meegfc.head.fem_solver import shape_functions, stiffness
from meegfc.head.sensors import standard_sensors
from meegfc.head.surfaces import unit
from meegfc.head.tissues import COQUELET_2020, CSF, GREY, SIEMS_2016, WHITE, brain_tissue

RADII = (0.075, 0.078, 0.080, 0.086, 0.092)


@pytest.fixture(scope="module")
def cap():
    return standard_sensors(eeg="1020-19")


@pytest.fixture(scope="module")
def grid():
    return template().grid(20)


def referenced(model, info, positions):
    leadfield = model.leadfield(info, positions)
    return leadfield - leadfield.mean(axis=0)


def errors_on_spheres(core, conductivities):
    """RDM and magnitude error: (2, eccentricities from 0 to 0.9, dipoles × orientations)."""
    rng = np.random.default_rng(0)
    electrodes = RADII[-1] * unit(np.vstack([rng.normal(size=(8, 3)), [0, 0, 1], [1, 1, 1]]))
    dipoles = np.multiply.outer([0, 0.3, 0.5, 0.7, 0.9], RADII[0] * unit(rng.normal(size=(80, 3))))
    points = electrodes, dipoles.reshape(-1, 3)
    shells = {"radii": RADII, "conductivities": conductivities}
    errors = topography_errors(
        fem_sphere_leadfield(*points, **shells, core=core), sphere_leadfield(*points, **shells)
    )
    return np.abs(errors).reshape(2, len(dipoles), -1)


@pytest.mark.parametrize(("core", "tissues"), [(12, SIEMS_2016), (16, COQUELET_2020)])
def test_five_shells_match_the_exact_sphere(core, tissues):
    rdm, magnitude = errors_on_spheres(core, tissues)
    assert np.median(rdm, axis=1).max() < 0.01
    assert np.median(magnitude, axis=1).max() < 0.02
    assert max(rdm.max(), magnitude.max()) < 0.06


def test_the_error_falls_with_the_square_of_the_element_size():
    coarse, fine = (np.median(errors_on_spheres(core, SIEMS_2016)[0]) for core in (8, 16))
    assert 3 < coarse / fine < 5


def test_three_tissues_match_the_boundary_elements_on_the_template(cap, grid):
    rdm, magnitude = topography_errors(
        referenced(FEM(THREE_LAYERS, core=12), cap, grid), referenced(BEM(), cap, grid)
    )
    assert np.median(rdm) < 0.05
    # The gap is the BEM's error: it falls from 9% to 2% with four times as many triangles.
    assert 0 < np.median(magnitude) < 0.12


@pytest.mark.parametrize("space", ["grid", "cortex"])
def test_five_tissues_resemble_three_but_csf_weakens_the_signal(cap, grid, space):
    positions = grid if space == "grid" else cortical_dipoles(300).positions
    five = referenced(FEM(core=12), cap, positions)
    no_csf = referenced(FEM(COQUELET_2020._replace(csf=0.33), core=12), cap, positions)
    three = referenced(FEM((0.33, 0.01, 0.43), core=12), cap, positions)
    rdm, magnitude = topography_errors(five, three)
    assert 0.03 < np.median(rdm) < 0.25
    assert np.percentile(rdm, 99) < 0.7
    assert magnitude.min() > -0.9 and magnitude.max() < 1.5
    assert np.median(topography_errors(five, no_csf)[1]) < -0.1


def test_tissues_are_where_anatomy_has_them():
    landmarks = {
        WHITE: [[-26, -10, 34], [0, 24, 8]],  # centrum semiovale, genu of the corpus callosum
        GREY: [[-12, 12, 8], [40, 8, -4]],  # caudate, insula
        CSF: [[-8, -4, 22], [0, -44, -32]],  # lateral and fourth ventricles
    }
    for tissue, positions in landmarks.items():
        assert brain_tissue(np.array(positions, float)).tolist() == [tissue, tissue]


def test_elements_take_the_conductivity_of_their_tissue():
    model = FEM(core=12)
    centres = model.anatomy.to_mni(
        model.mesh.nodes[model.mesh.elements].mean(axis=1) + model.centre
    )
    conductivities = model.element_conductivities()
    landmarks = {"white": [-26, -10, 34], "grey": [-12, 12, 6], "csf": [-8, -4, 22]}
    for tissue, position in landmarks.items():
        nearest = np.linalg.norm(centres - position, axis=1).argmin()
        assert conductivities[nearest] == pytest.approx(getattr(COQUELET_2020, tissue), rel=0.25)


@pytest.mark.parametrize("core", [9, 12])
def test_the_mesh_fills_a_ball_with_no_gap_and_no_inverted_element(core):
    mesh = layered_mesh(core, np.outer([0.8, 1], np.ones(len(rays(core)))))
    corners = mesh.nodes[mesh.elements]
    edges = [shape_functions(c + np.eye(3)) - shape_functions(c[None]) for c in CORNERS]
    handedness = np.sign([np.linalg.det(edge @ corners) for edge in edges])
    assert (handedness == handedness[0]).all()
    # The energy of the potential x at unit conductivity is the volume.
    x = mesh.nodes[:, 0]
    for shell, volume in enumerate(4 / 3 * np.pi * np.array([0.8**3, 1 - 0.8**3])):
        assert x @ stiffness(mesh, 1.0 * (mesh.shells == shell)) @ x == pytest.approx(volume, 0.02)
    assert mesh.surface_areas().sum() == pytest.approx(4 * np.pi, 0.01)


def test_a_cap_is_solved_once_for_any_sources_but_again_for_other_tissues(cap, grid, monkeypatch):
    solves = []

    def count(*arguments, solve=fem.electrode_potentials):
        solves.append(1)
        return solve(*arguments)

    monkeypatch.setattr(fem, "electrode_potentials", count)
    few = mne.pick_info(cap, [0, 9, 18])
    unseen = np.random.default_rng().uniform(0.3, 0.4)  # the cache may outlive a run of the tests
    whole = FEM((unseen, 0.01, 0.3), core=12).leadfield(few, grid)
    part = FEM((unseen, 0.01, 0.3), core=12).leadfield(few, grid[::7])
    assert len(solves) == 1
    np.testing.assert_allclose(part, whole[:, ::7], atol=1e-6)
    doubled = FEM((2 * unseen, 0.02, 0.6), core=12).leadfield(few, grid)
    assert len(solves) == 2
    np.testing.assert_allclose(2 * doubled, whole, atol=1e-2)


def test_unusable_sensors_and_sources_are_refused(cap, grid):
    model = FEM(core=12)
    with pytest.raises(InputError, match="EEG only, but there are 274 MEG"):
        model.leadfield(standard_sensors(meg="ctf275", eeg="1020-19"), grid)
    with pytest.raises(InputError, match="inside the skull"):
        model.leadfield(cap, [[0, 0, 95]])
    with pytest.raises(InputError, match="needs a position, but Cz"):
        model.leadfield(mne.create_info(["Cz"], 100, "eeg"), grid)
    astray = cap.copy()
    astray["chs"][9]["loc"][2] += 0.05
    with pytest.raises(InputError, match="on the scalp, but Cz is"):
        model.leadfield(astray, grid)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"core": 4}, "from 8 to 48, not 4"),
        ({"core": 12.5}, "whole number"),
        ({"conductivities": (0.3,)}, "five positive"),
        ({"conductivities": (0.3, -1, 0.3)}, "five positive"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        FEM(**settings)


def test_crossing_boundaries_are_refused():
    reach = np.outer([0.8, 1], np.ones(len(rays(8))))
    reach[1, 5] = 0.7
    with pytest.raises(InputError, match="cross along 1 of 386 rays"):
        layered_mesh(8, reach)


def test_the_iterations_reach_what_a_direct_solver_gives(monkeypatch):
    mesh = layered_mesh(8, np.outer(RADII[2:], np.ones(len(rays(8)))))
    matrix = stiffness(mesh, np.take([0.33, 0.0042, 0.33], mesh.shells))
    sides = np.zeros((len(mesh.nodes), 3))
    sides[[-1, -90, -200], range(3)], sides[-300] = 1, -1
    exact = spsolve(matrix[1:, 1:].tocsc(), sides[1:])
    found = _gradients.Solver(matrix).solve(sides)
    np.testing.assert_allclose(found[1:] - found[0], exact, atol=1e-5 * np.abs(exact).max())

    monkeypatch.setattr(_gradients, "MOST_ITERATIONS", 3)
    with pytest.raises(InputError, match="must converge within 3 iterations"):
        fem_sphere_leadfield(
            [[0, 0, RADII[-1]]], [[0, 0, 0.05]], radii=RADII, conductivities=COQUELET_2020, core=8
        )
