"""The finished curve against its rows. Any warning that a test does not ask for fails it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import CubicSpline

import phodcos_core as ph

from ..curves import distance, real_file
from ..measures import chord_length, circle, curvature, named


def line(curve):
    return curve(np.linspace(*curve.domain, 20_001))


def straight_and_arc(length, radius=900, step=30):
    """Points, unit tangents and distances."""
    angle = np.append(0, np.arange(12) * step / radius)
    along = np.append(0, length + radius * angle[1:])
    points = np.c_[along - radius * (angle - np.sin(angle)), radius * (1 - np.cos(angle))]
    return points, np.c_[np.cos(angle), np.sin(angle)], along


@pytest.mark.parametrize("degree", [3, 4, 5, 7])
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("length", [200, 1200, 20_000])
def test_a_straight_at_an_end_stays_straight(length, way, degree):
    points, tangents, along = straight_and_arc(length)
    plain = ph.Curve.from_samples(points[::way], degree=degree)
    states = ph.Curve.from_samples(
        points[::way], way * along[::way], degree, velocities=way * tangents[::way]
    )
    for curve, limit in (plain, 3), (states, 1):
        x, y, _ = line(curve).T
        assert abs(y[x < length]).max() < limit * max(1, length / 1200)
    assert_allclose(states(way * along, 1)[:, :2], way * tangents, atol=1e-9)


@pytest.mark.parametrize("step", [7, 13, 31])
def test_a_bend_that_starts_between_two_states_is_no_burn(step):
    s = np.arange(0, 600.0, step)
    angle = (s - 250).clip(0) / 300
    points = np.c_[s - 300 * (angle - np.sin(angle)), 300 * (1 - np.cos(angle))]
    curve = ph.Curve.from_samples(points, s, velocities=np.c_[np.cos(angle), np.sin(angle)])
    assert curvature(curve).max() < 1.3 / 300


@pytest.mark.parametrize("way", [1, -1])
def test_a_route_of_right_angles_has_no_hook(way):
    route = [(0, 0), (0, 9), (-12, 9), (-12, 21), (-5, 21), (-5, 14), (-14, 14)][::way]
    cubic = ph.Curve.from_spline(CubicSpline(chord_length(np.array(route)), route, 0, "natural"))
    assert curvature(ph.Curve.from_samples(route)).max() < min(2, 2 * curvature(cubic).max())


@pytest.mark.parametrize(("noise", "smoothing"), [(0, None), (0.7, "auto"), (0.7, 0.7)])
@pytest.mark.parametrize("jump", [100, 400, 1e5])
@pytest.mark.parametrize("seed", range(3))
def test_a_jump_of_the_clock_never_sends_a_walk_backwards(seed, jump, noise, smoothing):
    t = 5.0 * np.arange(120)
    points = np.c_[1.3 * t, 30 * np.sin(t / 150)]
    true_length = chord_length(points)[-1]
    points += np.random.default_rng(seed).normal(0, noise, points.shape)
    t += jump * (t > 300)
    with pytest.warns(ph.CurveWarning, match="gaps|stops") as caught:
        curve = ph.Curve.from_samples(points, t, smoothing=smoothing)
    assert named(caught, 302)
    xi = np.linspace(t[:-1], t[1:], 200).ravel()
    assert curve(xi, 1)[:, 0].min() > 0
    assert distance(curve(t)[:, :2], points).max() <= 5 * noise + 1e-9
    assert ph.parameterize(curve, tol=1e-3).length == pytest.approx(true_length, rel=0.01)


KEYS, TIMES = [(0, 0, 2), (10, 0, 2), (10, 0, 2), (12, 8, 3), (30, 9, 3)], [0, 2, 4, 6, 10]


def turning(path):
    heading = path.frame(path.parameter_at(np.linspace(0, path.length, 5000)))[:, :, 0]
    return distance(heading[1:], heading[:-1]).sum()


def test_a_hold_is_held_and_each_remedy_for_it_gives_a_path_with_no_loop():
    with pytest.warns(ph.CurveWarning, match="stops or turns back.*leave xi out") as caught:
        curve = ph.Curve.from_samples(KEYS, TIMES)
    assert named(caught, 3)
    assert_allclose(curve(TIMES), KEYS, atol=1e-12)
    assert distance(curve(np.linspace(2, 4, 999)), KEYS[1]).max() < 1e-3
    with pytest.raises(ph.CurveError, match=r"by_arc_length.*no xi"):
        ph.parameterize(curve)
    for mended in ph.Curve.from_samples(KEYS), curve.by_arc_length():
        assert turning(ph.parameterize(mended, tol=1e-4)) < 1.5 * np.pi


def test_leaving_xi_out_is_not_advised_for_a_reversal():
    with pytest.warns(ph.CurveWarning, match="split the points") as caught:
        ph.Curve.from_samples([(0, 0), (4, 0), (9, 0), (5, 0), (1, 0)], range(5))
    assert "leave xi out" not in str(caught[0].message)


@pytest.mark.parametrize(("count", "radius", "digits"), [(80, 6, 2), (50, 4, 2), (200, 8, 3)])
def test_smoothing_keeps_the_floor_beside_a_boss(count, radius, digits):
    boss = circle(2 * count - 2, radius)[:count][::-1]
    points, dips = np.vstack([(-30, 0), boss, (30, 0)]).round(digits), []
    for smoothing in None, "auto":
        with pytest.warns(ph.CurveWarning, match="from_polyline") as caught:
            dips.append(-line(ph.Curve.from_samples(points, smoothing=smoothing))[:, 1].min())
        assert "turns back" not in str(caught[0].message)
    assert dips[1] <= 1.02 * dips[0] < 0.85
    x, y, _ = line(ph.Curve.from_polyline(points, cut=1)).T
    assert y.min() > -1e-9
    assert abs(np.hypot(x, y) - radius)[y > 1].max() < 0.03


def test_an_outlier_in_a_noisy_log_is_named_and_dropping_it_helps():
    points = circle(2000, 50) + np.random.default_rng(0).normal(0, 0.01, (2000, 2))
    points[700, 0] += 0.3
    with pytest.warns(ph.CurveWarning, match=r"rows (69[89]|70\d) to (70\d|69\d).*Drop outliers"):
        ph.Curve.from_samples(points)
    curve = ph.Curve.from_samples(np.delete(points, 700, axis=0))
    assert_allclose(curvature(curve), 0.02, rtol=0.05)


@pytest.mark.parametrize("smoothing", [None, "auto"])
@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("per_turn", [2.7, 3, 3.6, 4.5])
def test_a_sparse_coil_is_shape_and_no_noise(per_turn, timed, smoothing):
    angle = np.arange(150) * 2 * np.pi / per_turn
    points = np.c_[np.cos(angle), np.sin(angle), 0.1 * angle]
    curve = ph.Curve.from_samples(points, angle if timed else None, smoothing=smoothing)
    assert_allclose(curve(angle if timed else chord_length(points)), points, atol=1e-9)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(("power", "digits"), [(4, 4), (3, 3), (2, 4), (6, 5)])
@pytest.mark.parametrize("count", [50, 101, 201, 2001])
def test_a_rounded_start_from_rest_has_its_true_tangent(count, power, digits, way):
    angle = 2 * np.linspace(0, 1, count) ** power
    points = (5 * np.c_[np.cos(angle), np.sin(angle)]).round(digits)
    curve = ph.Curve.from_samples(points[::way], smoothing="auto")
    x, y, _ = way * curve(curve.domain[way < 0], 1)
    assert abs(np.degrees(np.arctan2(x, y))) < 2
    assert_allclose(curvature(curve), 0.2, rtol=0.2)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("laps", [1.03, 1.1, 1.6, 2.3])
@pytest.mark.parametrize(("per_lap", "noise"), [(40.4, 0), (200, 0), (700.7, 0.02)])
def test_a_lap_that_overlaps_its_start_is_one_lap(per_lap, noise, laps, timed):
    t = np.arange(int(laps * per_lap) + 1) * 2 * np.pi / per_lap
    points = 30 * np.c_[np.cos(t), np.sin(t)]
    points += np.random.default_rng(0).normal(0, noise, points.shape)
    with pytest.warns(ph.CurveWarning, match=f"from {round(per_lap)} on overlap"):
        curve = ph.Curve.from_samples(points, t if timed else None, closed=True, smoothing=noise)
    assert ph.parameterize(curve).length == pytest.approx(60 * np.pi, rel=1e-3)
    assert_allclose(curvature(curve), 1 / 30, rtol=0.05)
    assert curve.domain[1] == pytest.approx(2 * np.pi * (1 if timed else 30), rel=2e-3)


def test_a_figure_of_eight_is_not_cut_where_it_crosses_its_start():
    t = np.arange(0, 2.1 * np.pi, 0.03)
    with pytest.warns(ph.CurveWarning, match="from 209 on overlap"):
        ph.Curve.from_samples(np.c_[np.sin(t), np.sin(2 * t)], closed=True)


def test_repeating_the_first_point_is_advised_only_where_it_adds_no_hairpin():
    with pytest.raises(ph.CurveError, match="repeat the first point"):
        ph.Curve.from_samples(circle(100, 1)[:90], closed=True)
    bridged = ph.Curve.from_samples(circle(100, 1)[[*range(90), 0]], closed=True)
    assert_allclose(curvature(bridged), 1, rtol=0.1)
    with pytest.raises(ph.CurveError, match=r"do not close.*Use closed=False\.$"):
        ph.Curve.from_samples(circle(100, 1)[:30], closed=True)


@pytest.mark.parametrize("count", [25, 400])
def test_smoothing_measures_xi_along_the_smoothed_curve(count):
    points = circle(count, 100) + np.random.default_rng(0).normal(0, 0.1, (count, 2))
    for closed in False, True:
        curve = ph.Curve.from_samples(points, closed=closed, smoothing=0.1)
        assert curve.domain[1] == pytest.approx(chord_length(line(curve))[-1], rel=1e-4)
        assert abs(curve.domain[1] / chord_length(points)[-1] - 1) > 1e-3


def test_so_it_does_on_a_real_circuit():
    points = ph.read_samples(real_file("suzuka.csv")).points
    curve = ph.Curve.from_samples(points, closed=True, smoothing=0.3)
    length, raw = ph.parameterize(curve).length, chord_length(points[[*range(len(points)), 0]])[-1]
    assert abs(curve.domain[1] - length) < abs(raw - length) / 5


@pytest.mark.filterwarnings("ignore:The curve stops")
@pytest.mark.parametrize("row", [1, 2, 4, 27])
def test_a_jump_of_the_clock_near_an_end_loses_no_row(row):
    points, t = circle(30, 20), np.arange(30) + 1e5 * (np.arange(30) > row)
    with pytest.warns(ph.CurveWarning, match="gaps"):
        assert_allclose(ph.Curve.from_samples(points, t)(t)[:, :2], points, atol=1e-8)
