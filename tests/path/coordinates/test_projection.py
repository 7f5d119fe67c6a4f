import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import KDTree

import phodcos_core as ph
from phodcos_core import lunar

from ...curves import dense, distance, fit, paper_curve, real_file, trefoil_formula

PATHS = {
    "paper": lambda: ph.parameterize(paper_curve(), tol=1e-9),
    "one wild segment": lambda: ph.parameterize(paper_curve(), segments=1),
    "trefoil": lambda: fit(trefoil_formula, (0, 2 * np.pi), closed=True),
    "eight": lambda: fit(lambda t: [np.sin(t), np.sin(2 * t)], (0, 2 * np.pi), closed=True),
    "tight helix": lambda: fit(lambda t: [np.cos(t), np.sin(t), 1e-3 * t], (0, 100)),
    "hairpin": lambda: fit(lambda t: [t**2, 0.01 * np.tanh(5 * t)], (-1, 1)),
    "line": lambda: fit(lambda t: [-t, 0], (0, 1)),
    "orbit": lambda: ph.parameterize(lunar.nrho(closed=True)),
    "rough": lambda: ph.parameterize(
        ph.Curve.from_samples(np.random.default_rng(0).random((30, 3)))
    ),
    "large": lambda: fit(lambda t: [1e9 * c for c in trefoil_formula(t)], (0, 5)),
    "small": lambda: fit(lambda t: [1e-6 * c for c in trefoil_formula(t)], (0, 5)),
}


@pytest.mark.filterwarnings("ignore::phodcos_core.ProjectionWarning")
@pytest.mark.parametrize("name", PATHS)
def test_brute_force_never_finds_a_nearer_point(name):
    path, rng = PATHS[name](), np.random.default_rng(1)
    samples = path.position(dense(path, 100_000 // len(path.knots)))
    size = np.ptp(samples, axis=0).max()
    spread = size * 10 ** rng.uniform(-4, 1, (1500, 1))
    points = rng.choice(samples, 1500) + spread * rng.normal(size=(1500, 3))
    local = path.to_local(points)
    found = distance(path.position(local[:, 0].clip(*path.domain)), points)
    assert (found <= KDTree(samples).query(points)[0] + 1e-12 * size).all()
    assert distance(path.to_world(local), points).max() < 1e-10 * size


@pytest.mark.parametrize("name", PATHS)
def test_points_on_the_path_and_its_knots_have_no_offset(name):
    path = PATHS[name]()
    points = path.position(dense(path, 7))
    local = path.to_local(points)
    assert abs(local[:, 1:]).max() < 1e-13 * abs(points).max()
    assert distance(path.position(local[:, 0]), points).max() < 1e-12 * abs(points).max()


def test_coordinates_come_back_in_their_shape():
    path = PATHS["paper"]()
    local = np.random.default_rng(2).uniform([0, -0.02, -0.02], [1, 0.02, 0.02], (40, 500, 3))
    local[0, :2, 0] = 0, 1
    assert_allclose(path.to_local(path.to_world(local)), local, atol=1e-11)
    assert_allclose(path.to_local(path.to_world(local), local[..., 0] * 0.99), local, atol=1e-11)
    assert_allclose(path.to_local(path.to_world(local[3, 3])), local[3, 3], atol=1e-11)
    assert path.to_local(np.empty((0, 3))).shape == path.to_world(np.empty((0, 3))).shape == (0, 3)


def test_unix_times_cost_only_their_own_rounding():
    path = fit(lambda t: trefoil_formula(t - 1.4e9), (1.4e9, 1.4e9 + 5))
    local = np.column_stack([dense(path, 9), np.full((9 * len(path.knots) - 9, 2), 0.1)])
    assert_allclose(path.to_local(path.to_world(local)), local, rtol=0, atol=1e-6)


def assert_walk_stays_on_its_branch(path, xi, offset):
    points = path.to_world(np.column_stack([xi, offset + 0 * xi, 0 * xi]))
    progress = [xi[0]]
    for point in points:
        progress.append(path.to_local(point, near=progress[-1])[0])
    assert_allclose(progress[1:], xi, atol=1e-8)
    assert abs(path.to_local(points)[:, 1] - offset).max() > 0.01 * abs(offset)  # else no test


def test_near_holds_the_branch_through_a_crossing_and_over_the_seam():
    assert_walk_stays_on_its_branch(PATHS["eight"](), np.linspace(-1, 8, 400), 0.05)


def test_near_holds_the_branch_round_a_hairpin():
    path = fit(lambda t: [t**2, 0.3 * t * np.exp(-2 * t**2)], (-1.2, 1.2))
    assert_walk_stays_on_its_branch(path, np.linspace(-1.1, 1.1, 200), -0.035)


def test_near_holds_the_branch_round_suzuka():
    points = ph.read_samples(real_file("suzuka.csv")).points
    path = ph.parameterize(ph.Curve.from_samples(points, closed=True))
    assert_walk_stays_on_its_branch(path, np.arange(-50.0, 5900, 3), 5.0)


def test_near_may_be_far_away():
    path = fit(lambda t: [t, 0.01 * np.sin(t)], (0, 50))
    assert path.to_local(path.position(48), near=1)[0] == pytest.approx(48)


@pytest.mark.parametrize("near", [None, 0.5])
def test_without_extend_past_an_end_warns_and_gives_that_end(near):
    with pytest.warns(ph.ProjectionWarning, match="2 of 3 points, first row 1, lie past an end"):
        local = PATHS["line"]().to_local([[-0.5, 1], [2, 1], [-3, 0]], near, extend=False)
    assert_allclose(local, [[0.5, -1, 0], [0, -1, 0], [1, 0, 0]], atol=1e-12)


@pytest.mark.parametrize("near", [None, 1])
@pytest.mark.parametrize("tol", [1e-6, 1e-13])
def test_a_centre_of_curvature_warns_and_still_round_trips(tol, near):
    path = fit(lambda t: [np.cos(t), np.sin(t)], (0, 2 * np.pi), closed=True, tol=tol)
    with pytest.warns(ph.ProjectionWarning, match="centre of curvature"):
        local = path.to_local([0, 0, 2], near)
    with pytest.warns(ph.ProjectionWarning, match="centre of curvature"):
        assert_allclose(path.to_world(local), [0, 0, 2], atol=1e-10)


def test_bad_input():
    path = PATHS["line"]()
    for call, message in [
        (lambda: path.to_local([0, np.nan, 0]), "NaN"),
        (lambda: path.to_local([1, 2, 3, 4]), "shape"),
        (lambda: path.to_local([0, 0, 0], near=[0, 1]), "near must"),
        (lambda: path.to_local([0, 0, 0], near=2, extend=False), "near = 2.0 is outside"),
        (lambda: path.to_world([2, 0, 0], extend=False), "outside"),
        (lambda: path.to_world([0, np.inf, 0]), "infinity"),
        (lambda: path.to_world([0, 0]), "shape"),
    ]:
        with pytest.raises(ph.CurveError, match=message):
            call()
