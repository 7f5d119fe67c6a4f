"""Sparse and uneven points. Any warning that a test does not ask for fails it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import CubicSpline, make_interp_spline

import phodcos_core as ph

from ..curves import dense, distance, jump, paper_formula, smoothness, values
from ..measures import chord_length, circle, curvature, from_polygon, stray

LANE = np.array([(0, 0), (100, 0), (102, 0.3), (103.5, 1), (104.6, 2.2), (105, 3.5), (105, 5)])
ROAD = np.array([(0, 0), (400, 0), (403, 0.5), (405.5, 2), (407, 4.5), (407.5, 7.5), (407.5, 300)])
GATES = np.transpose(
    [[0, 14, 25, 24, 10, 10, 19, 11], [0, -2, 8, -3, -5, -5, 0, 8], [1, 3, 1, 1, 3.5, 1, 1, 1]]
)
CUBIC = stray(CubicSpline(chord_length(GATES), GATES, bc_type="natural"), GATES)


@pytest.mark.parametrize("degree", [3, 4, 5, 7])
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(("points", "limit"), [(LANE, 1), (ROAD, 2), (GATES, 1.25 * CUBIC)])
def test_waypoints_stay_near_their_polygon(points, limit, direction, degree):
    points = points[::direction]
    curve = ph.Curve.from_samples(points, degree=degree)
    assert stray(curve, points) <= limit
    assert_allclose(curve(chord_length(points))[:, : points.shape[1]], points, atol=1e-10)


@pytest.mark.parametrize("options", [{}, {"smoothing": "auto"}, {"smoothing": 0.01}])
def test_the_path_along_a_road_is_c4_and_as_long_as_the_road(options):
    path = ph.parameterize(ph.Curve.from_samples(ROAD + np.array([5e5, 5e6]), **options), tol=1e-3)
    assert path.length == pytest.approx(chord_length(ROAD)[-1], abs=1)
    for function, highest in smoothness(path):
        inner = path.knots[1:-1]
        assert jump(function, np.nextafter(inner, 0), inner, highest) < 1e-6


@pytest.mark.filterwarnings("ignore:The curve stops or turns back")  # random legs can double back
@pytest.mark.parametrize("closed", [False, True])
def test_random_waypoints_whose_steps_differ_a_hundredfold(closed):
    shares, beside_cubic = [], []
    for seed in range(100):
        rng = np.random.default_rng(seed)
        heading = rng.normal(size=(rng.integers(4, 30), 2 + seed % 2))
        steps = 10 ** np.r_[0, 2, rng.uniform(0, 2, len(heading) - 2)]
        points = np.cumsum(heading * (rng.permutation(steps) / distance(heading, 0))[:, None], 0)
        points = np.vstack([points, points[: int(closed)]])
        curve, xi = ph.Curve.from_samples(points, closed=closed), chord_length(points)
        assert_allclose(curve(xi)[:, : points.shape[1]], points, atol=1e-9)
        shares.append(stray(curve, points) / np.diff(xi).max())
        cubic = CubicSpline(xi, points, bc_type="periodic" if closed else "natural")
        beside_cubic.append(stray(curve, points) / stray(cubic, points))
    # Two long legs at a sharp angle make a wide bend, as they do for any spline.
    assert max(shares) < 0.35
    assert np.quantile(shares, 0.8) < 0.12
    assert np.median(beside_cubic) < 0.5


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("smoothing", [None, "auto"])
def test_well_sampled_smooth_points_keep_the_plain_spline(timed, smoothing):
    rng = np.random.default_rng(0)
    spacings = [np.ones(30), np.geomspace(1, 100, 200), np.tile([1, 1, 30], 40)]
    spacings += [rng.exponential(size=n) for n in (300, 3000)] + [10 ** rng.uniform(0, 2, 200)]
    for steps in spacings:
        t = np.append(0, np.cumsum(steps)) / steps.sum()
        points = values(paper_formula, t)
        xi = t if timed else chord_length(points)
        curve = ph.Curve.from_samples(points, t if timed else None, smoothing=smoothing)
        places = np.linspace(*curve.domain, 999)
        assert_allclose(curve(places), make_interp_spline(xi, points, 5)(places), atol=1e-11)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("offset", [1e-12, 1e-9, 1e-6, 1e-3])
def test_near_duplicates_leave_the_curvature_alone(offset, closed):
    points = circle(30, 20)
    for row, copies in (0, 1), (1, 1), (7, 1), (8, 3), (15, 2), (29, 1):
        extra = points[row] + np.outer(np.arange(1, copies + 1), [offset, 0])
        curve = ph.Curve.from_samples(np.insert(points, row + 1, extra, 0), closed=closed)
        assert_allclose(curvature(curve), 1 / 20, rtol=0.05)


def test_near_duplicate_times_leave_the_curvature_alone():
    points, t = circle(30, 20), np.arange(30.0)
    curve = ph.Curve.from_samples(np.insert(points, 9, points[9], 0), np.insert(t, 9, 9 - 1e-6))
    assert_allclose(curvature(curve), 1 / 20, rtol=0.05)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("cut", [0.01, 1, 50])
def test_a_polyline_keeps_its_legs_and_rounds_its_corners(cut, closed):
    corners = np.array([(0, 0, 0), (20, 0, 0), (30, 0, 0), (30, 10, 0), (25, 30, 5), (0, 12, 1.0)])
    curve = ph.Curve.from_polyline(np.repeat(corners, 2, axis=0), cut, closed)
    corners = np.vstack([corners, corners[: int(closed)]])
    xi = chord_length(corners)
    assert curve.domain == pytest.approx((0, xi[-1]))
    assert 0 < distance(curve(xi), corners).max() <= cut

    reach = np.minimum(cut, 0.4 * np.diff(xi))
    straight = np.linspace(xi[:-1] + reach, xi[1:] - reach, 20).ravel()
    assert from_polygon(curve(straight), corners).max() < 1e-12
    assert abs(curve(straight, 2)).max() < 1e-9 / cut
    for nu in range(5):
        joins = np.r_[xi[1:-1], xi[1:] - reach]
        size = abs(curve(xi[3] + reach[3] / 3, nu)).max() + 1
        assert (
            abs(curve(joins + 1e-9 * cut, nu) - curve(joins - 1e-9 * cut, nu)).max() < 1e-5 * size
        )
    path = ph.parameterize(curve, tol=1e-6)
    assert (
        distance(path.position(dense(path, 50)), curve(dense(path, 50))).max() <= path.error <= 1e-6
    )


def test_polylines_that_double_back_or_are_malformed():
    with pytest.warns(ph.CurveWarning, match="almost double back at corner 1"):
        ph.Curve.from_polyline([(0, 0), (10, 0), (0, 1)], 1)
    for corners, cut, message in [
        ([(0, 0), (0, 0), (10, 0), (5, 0)], 1, "double back at corner 2"),
        (LANE, 0, "cut must be"),
        (LANE, 1e-20, "too short"),
        ([1, 2, 3], 1, "corners must have shape"),
    ]:
        with pytest.raises(ph.CurveError, match=message):
            ph.Curve.from_polyline(corners, cut)


@pytest.mark.parametrize(
    ("angle", "digits", "off"), [(0, 9, 1e-9), (0.4, 15, 1e-9), (0.4, 2, 0.02)]
)
@pytest.mark.parametrize("step", [0.04, 0.1, 2.5])
@pytest.mark.parametrize("start", [None, 0, 3, 50])
def test_points_along_a_leg_are_no_corners(start, step, angle, digits, off):
    closed, turn = start is not None, np.exp(1j * angle)
    corners = turn * np.array([0, 10, 10 + 10j, 10j, 0])[: 5 if closed else 3]
    along = np.linspace(0, 10 * len(corners) - 10, round((10 * len(corners) - 10) / step) + 1)
    dense = np.interp(along, 10 * np.arange(len(corners)), corners)
    dense = np.roll(dense[:-1], -start) if closed else dense
    few, many = (
        ph.Curve.from_polyline(np.c_[z.real, z.imag].round(digits), 2, closed)
        for z in (corners, dense)
    )
    assert curvature(many).max() == pytest.approx(1.547, rel=0.01)
    xi = np.linspace(*many.domain, 4001)
    reference = few(np.linspace(*few.domain, 4001))
    assert from_polygon(many(xi[::20]), reference).max() < off + 1e-5
