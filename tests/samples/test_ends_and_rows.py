"""Headings at the ends, and the xi of each row."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import phodcos_core as ph

from ..curves import distance, paper_curve

WAYPOINTS = np.array([[0, 0, 0], [10, 1, 0], [20, 4, 1], [30, 4, 1], [40, 2, 2], [50, 0, 1.0]])


def helix(t):
    return np.stack([10 * np.cos(t), 10 * np.sin(t), 2 * t], axis=-1)


def oval(t):
    return np.stack([30 * np.cos(t), 20 * np.sin(t), 0 * t], axis=-1)


def noisy(points, deviation):
    return points + deviation * np.random.default_rng(0).normal(size=points.shape)


def assert_heads(curve, start, end):
    tangents = ph.parameterize(curve, tol=1e-3).frame(curve.domain)[..., 0]
    for found, given in zip(tangents, (start, end), strict=True):
        if given is not None:
            given = np.append(given, 0)[:3]
            assert_allclose(found, given / np.linalg.norm(given), atol=1e-9)


@pytest.mark.parametrize(
    ("start", "end"), [([2e5, 1e5], None), (None, [1, -1, 0.3]), ([0, 1], [1e-9, 0])]
)
@pytest.mark.parametrize("count", [2, 3, 4, 6])
@pytest.mark.parametrize("options", [{}, {"degree": 2}, {"degree": 4}, {"smoothing": 0.01}])
@pytest.mark.parametrize("timed", [False, True])
def test_waypoints(start, end, count, options, timed):
    points, xi = WAYPOINTS[:count], 1e9 + np.arange(count) ** 1.1 if timed else None
    curve = ph.Curve.from_samples(points, xi, start=start, end=end, **options)
    assert_heads(curve, start, end)
    assert distance(curve(curve.sample_xi), points).max() < 5 * options.get("smoothing", 1e-9)
    assert ph.parameterize(curve, tol=1e-3).length < 1.3 * distance(points[1:], points[:-1]).sum()


@pytest.mark.parametrize("timed", [False, True])
def test_the_true_headings_bring_the_curve_nearer_to_the_truth(timed):
    t, fine = np.linspace(0, 5, 12), np.linspace(0, 5, 500)
    ends = {"start": [0, 10, 2], "end": [-10 * np.sin(5), 10 * np.cos(5), 2]}
    curves = [ph.Curve.from_samples(helix(t), t if timed else None, **held) for held in ({}, ends)]
    paths = [ph.parameterize(curve, tol=1e-8) for curve in curves]
    free, held = (np.hypot(*path.to_local(helix(fine)).T[1:]).max() for path in paths)
    assert held < free / 2


@pytest.mark.parametrize("smoothing", [0.02, "auto"])
@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("start", [[0, 10, 2], [3, 10, 0]])
def test_smoothing(smoothing, timed, start):
    t = np.linspace(0, 5, 400)
    points = noisy(helix(t), 0.02)
    curve = ph.Curve.from_samples(points, t if timed else None, smoothing=smoothing, start=start)
    assert_heads(curve, start, None)
    path = ph.parameterize(curve, tol=1e-5)
    assert_allclose(path.curvature(curve.sample_xi[100:300]), 10 / 104, rtol=0.1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": [0, 0]}, "start must be a non-zero vector"),
        ({"end": 0.3}, "end must be a non-zero vector"),
        ({"end": [1, np.nan]}, "end holds NaN"),
        ({"start": [1, 0], "closed": True}, "no ends"),
        ({"start": [1, 0], "degree": 1}, "degree 1"),
        ({"start": [1, 0], "xi": range(6), "velocities": WAYPOINTS}, "velocities fix"),
    ],
)
def test_bad_headings(options, message):
    with pytest.raises(ph.CurveError, match=message):
        ph.Curve.from_samples(WAYPOINTS, **options)


def test_a_heading_straight_backwards_is_doubted():
    with pytest.warns(ph.CurveWarning, match="turns back"):
        ph.Curve.from_samples([[0, 0], [1, 0], [2, 0]], start=[-1, 0])


LAP = np.linspace(0, 2 * np.pi, 61)
REPEATED = np.sort(np.r_[np.linspace(0, 5, 40), 0, 5 / 39, 5, 5])
DENSE = np.linspace(0, 2 * np.pi, 3000)


@pytest.mark.parametrize(
    ("points", "options", "near"),
    [
        (helix(REPEATED), {}, 1e-9),
        (helix(REPEATED), {"xi": REPEATED}, 1e-9),
        (np.insert(helix(LAP), 9, helix(LAP[8]) + 1e-5, axis=0), {}, 1e-4),
        (np.vstack([helix(LAP), helix(LAP[-1]) + 1e-5]), {}, 1e-4),
        (oval(LAP), {"closed": True}, 1e-9),
        (oval(LAP[:-1]), {"closed": True}, 1e-9),
        (oval(LAP[:-1]), {"closed": True, "xi": LAP[:-1]}, 1e-9),
        (oval(np.append(LAP, LAP[-1])), {"closed": True}, 1e-9),
        (noisy(helix(DENSE), 0.05), {"smoothing": 0.05}, 0.4),
        (noisy(oval(DENSE), 0.05), {"smoothing": 0.05, "closed": True}, 0.4),
    ],
)
def test_each_row_has_its_xi_and_can_carry_a_value(points, options, near):
    curve = pickle.loads(pickle.dumps(ph.Curve.from_samples(points, **options)))
    assert distance(curve(curve.sample_xi), points).max() < near
    x = curve(curve.sample_xi)[:, 0]
    profile = ph.parameterize(curve, tol=1e-3).profile(curve.sample_xi, x)
    assert_allclose(profile(curve.sample_xi), x, atol=1e-9)


def test_rows_that_overlap_a_lap_run_on():
    points = oval(np.linspace(0, 7, 200))
    with pytest.warns(ph.CurveWarning, match="overlap"):
        curve = ph.Curve.from_samples(points, closed=True)
    assert curve.sample_xi[-1] > curve.domain[1]
    assert distance(curve(curve.sample_xi), points).max() < 1e-3


def test_other_curves():
    assert paper_curve().sample_xi is None
    corners = ph.Curve.from_polyline([[0, 0], [3, 0], [3, 0], [3, 4]], cut=1)
    assert corners.sample_xi.tolist() == [0, 3, 3, 7]
    corners.sample_xi[0] = 9
    assert corners.sample_xi[0] == 0
