"""Follow each remedy that a message names. A second warning fails the test."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import phodcos_core as ph

from ..measures import circle, curvature

T = np.arange(600) / 100


def arc(angle):
    return 10 * np.c_[np.cos(angle), np.sin(angle)]


def told(remedy, points, *xi, **options):
    """The first and last row of the first place in a warning that names this remedy."""
    with pytest.warns(ph.CurveWarning, match=remedy) as caught:
        ph.Curve.from_samples(points, *xi, **options)
    return map(int, re.search(r"rows (\d+) to (\d+)", str(caught[0].message)).groups())


def assert_is_the_arc(curve):
    assert_allclose(curvature(curve), 0.1, rtol=0.05)
    assert ph.parameterize(curve, tol=1e-4).error <= 1e-4


@pytest.mark.parametrize("noise", [0, 1e-3])
@pytest.mark.parametrize("power", [1, 3])
def test_leaving_xi_out_at_a_pause(power, noise):
    angle = (T - T.clip(2, 3)) ** power / 3 ** (power - 1)
    points = arc(angle) + np.random.default_rng(0).normal(0, noise, (600, 2))
    told("leave xi out", points, T, smoothing=noise)
    assert_is_the_arc(ph.Curve.from_samples(points, smoothing=noise))


@pytest.mark.parametrize("power", [1, 2, 3])
@pytest.mark.parametrize("every", [1, 20])
def test_arc_length_at_an_exact_stop(every, power):
    t = T[::every]
    angle = np.sign(t - 2.5) * abs(t - t.clip(2, 3)) ** power / 3 ** (power - 1)
    with pytest.warns(ph.CurveWarning, match="stops"):
        curve = ph.Curve.from_samples(arc(angle), t)
    with pytest.raises(ph.CurveError, match="by_arc_length"):
        ph.parameterize(curve)
    path = ph.parameterize(curve.by_arc_length())
    assert path.length == pytest.approx(10 * np.ptp(angle), rel=1e-3)


def test_splitting_at_a_reversal():
    points = arc(3 - abs(T - 3))
    first, last = told("split the points", points)
    for part in points[: first + 1], points[last:]:
        assert_is_the_arc(ph.Curve.from_samples(part))


@pytest.mark.parametrize(("count", "size"), [(1, 0.5), (30, 1e-3)])
def test_dropping_an_outlier_or_the_rows_of_a_pause(count, size):
    extra = arc(T[[200]]) + np.random.default_rng(0).normal(0, size, (count, 2))
    points = np.insert(arc(T), 201, extra, axis=0)
    first, last = told("Drop an outlier, or the rows of a pause", points)
    assert_is_the_arc(ph.Curve.from_samples(np.delete(points, np.s_[first : last + 1], axis=0)))


def test_splitting_at_a_gap():
    t = np.r_[T[:200], T[200:] + 20]
    first, last = told("split the samples", arc(t), t)
    for part in t[: first + 1], t[last:]:
        assert_is_the_arc(ph.Curve.from_samples(arc(part), part))


def test_smoothing_less_or_a_polyline_at_a_corner():
    points = np.cumsum(np.repeat([(0.01, 0), (0, 0.01)], 2000, axis=0), axis=0)
    told("smooth less.*from_polyline", points, smoothing=1e-3)
    for curve in ph.Curve.from_samples(points), ph.Curve.from_polyline(points, 0.02):
        assert_allclose(curve(19.99)[:2], (20, 0), atol=5e-3)


def test_splitting_at_a_burn_or_leaving_wrong_velocities_out():
    points, velocities = arc(T), arc(T + np.pi / 2)
    with pytest.raises(ph.CurveError, match="leave them out"):
        ph.Curve.from_samples(points, T, velocities=1.2 * velocities)
    assert_is_the_arc(ph.Curve.from_samples(points, T))
    points[300:, 0] += T[300:] - 2.995
    velocities[300:, 0] += 1
    first, last = told("Split the samples at a burn", points, T, velocities=velocities)
    for part in np.s_[: first + 1], np.s_[last:]:
        curve = ph.Curve.from_samples(points[part], T[part], velocities=velocities[part])
        assert_allclose(np.linalg.norm(curve(T[part][:-1] + 0.005, 2), axis=1), 10, rtol=1e-6)


def test_giving_the_period_or_leaving_xi_out_on_an_uneven_loop():
    t = np.cumsum(np.tile([0.05, 0.07], 52))
    with pytest.raises(ph.CurveError, match=r"Repeat the first point.*or leave xi out"):
        ph.Curve.from_samples(arc(t), t, closed=True)
    whole = np.append(t, t[0] + 2 * np.pi)
    assert_is_the_arc(ph.Curve.from_samples(arc(whole), whole, closed=True))
    assert_is_the_arc(ph.Curve.from_samples(arc(t), closed=True))


def test_leaving_out_a_clock_that_runs_backwards():
    with pytest.raises(ph.CurveError, match="leave xi out"):
        ph.Curve.from_samples(circle(50, 10), np.arange(50) % 30)
    assert_is_the_arc(ph.Curve.from_samples(circle(50, 10)))


def test_remedies_name_what_works_with_samples():
    paused = ph.Samples(arc(T - T.clip(2, 3)), T, {})
    told(r"leave xi out \(.*samples\.points\)", paused)
    assert_is_the_arc(ph.Curve.from_samples(paused.points))
    fast = ph.Samples(arc(T), T, {}, 1.2 * arc(T + np.pi / 2))
    with pytest.raises(ph.CurveError, match=r"leave them out \(.*samples\.points, samples\.xi\)"):
        ph.Curve.from_samples(fast)
    assert_is_the_arc(ph.Curve.from_samples(fast.points, fast.xi))
