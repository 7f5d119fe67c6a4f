"""SciPy's splines as they are, and curves by arc length."""

import pickle
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import interpolate
from scipy.special import ellipeinc

import phodcos_core as ph

from ..curves import dense, distance, helix_derivatives, paper_formula, real_file, values
from ..measures import chord_length

T = np.linspace(0, 1, 15)
POINTS = values(paper_formula, T)
SPLINES = {
    "BSpline": interpolate.make_interp_spline(T, POINTS, 5),
    "CubicSpline": interpolate.CubicSpline(T, POINTS),
    "Pchip": interpolate.PchipInterpolator(T, POINTS),
    "BPoly": interpolate.BPoly.from_power_basis(interpolate.CubicSpline(T, POINTS)),
    "descending": interpolate.PPoly(np.array([[[1.0, 0, 2]], [[0, 1, 0]], [[3, 2, 1]]]), [1, 0]),
    "degree 20": interpolate.BPoly(values(paper_formula, np.linspace(0, 1, 21))[:, None], [0, 1]),
}


@pytest.mark.parametrize("continuity", [2, 4])
@pytest.mark.parametrize("name", SPLINES)
def test_a_spline_is_taken_as_it_is_with_a_true_bound(name, continuity):
    spline, xi = SPLINES[name], np.linspace(0.001, 0.999, 100)
    curve = ph.Curve.from_spline(spline)
    for nu in range(3):
        assert_allclose(curve(xi, nu), spline(xi, nu), atol=1e-8)
    path = ph.parameterize(curve, tol=1e-5, continuity=continuity)
    real = distance(path.position(dense(path, 300)), spline(dense(path, 300))).max()
    assert real - 1e-13 <= path.error <= 1e-5


def test_other_layouts_of_a_spline():
    across = interpolate.make_interp_spline(T, POINTS.T[:2], axis=1)
    curve, planar = ph.Curve.from_spline(across), POINTS * [1, 1, 0]
    across.c[:] = 0  # the curve is a copy
    assert_allclose(curve(T), planar, atol=1e-13)
    tck, u = interpolate.splprep(POINTS.T, s=0)
    assert_allclose(ph.Curve.from_spline(tck)(u), POINTS, atol=1e-12)
    loop = interpolate.CubicSpline(
        range(5), [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)], bc_type="periodic"
    )
    assert_allclose(
        ph.parameterize(ph.Curve.from_spline(loop, True)).position(5), [0, 1, 0], atol=1e-5
    )


@pytest.mark.parametrize(
    ("spline", "closed", "message"),
    [
        (POINTS, False, "use Curve.from_samples"),
        (interpolate.CubicSpline(T, T), False, r"shape \(2,\) or \(3,\)"),
        (SPLINES["BSpline"], True, "does not close"),
        (interpolate.PPoly(np.full((2, 1, 2), np.nan), [0, 1]), False, "NaN"),
        (interpolate.make_interp_spline(T, POINTS, 1), False, "corner.*from_polyline"),
    ],
)
def test_bad_splines(spline, closed, message):
    with pytest.raises(ph.CurveError, match=message):
        ph.parameterize(ph.Curve.from_spline(spline, closed))


def helix(angle):
    return [3 * np.cos(angle), 3 * np.sin(angle), 4 * angle]


PACES = {
    "no rest": lambda t: 6 * t,
    "rest to rest": lambda t: 6 * t**3 * (10 - 15 * t + 6 * t**2),
    "rests inside": lambda t: 6 * t - np.sin(6 * np.pi * t) / np.pi,
    "a long wait": lambda t: 3 + 192 * (t - np.clip(t, 0.25, 0.75)) ** 3,
}


@pytest.mark.parametrize("tol", [None, 1e-10])
@pytest.mark.parametrize("pace", PACES)
def test_arc_length_passes_through_rests(pace, tol):
    timed = ph.Curve.from_function(lambda t: helix(PACES[pace](t)), (0, 1))
    if pace != "no rest":
        with pytest.raises(ph.CurveError, match=r"zero speed.*by_arc_length"):
            ph.parameterize(timed)
    curve, allowed = timed.by_arc_length(tol), tol or 25e-6
    assert curve.domain == pytest.approx((0, 30), abs=allowed)
    s = np.linspace(*curve.domain, 3001)
    assert distance(curve(s), values(helix, s / 5)).max() <= allowed
    assert_allclose(ph.parameterize(curve, tol=1e-8).curvature(s), 3 / 25, rtol=1e-2)


def ellipse(t):
    return [100 * np.cos(t), 30 * np.sin(t)]


ANGLES = np.linspace(0, 2 * np.pi, 50_001)
ALONG = 30 * ellipeinc(ANGLES, 1 - (100 / 30) ** 2)


@pytest.mark.parametrize("own_tol", [None, 1e-2])
@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("options", [{}, {"tol": 1e-3}, {"tol": 1e-9}, {"segments": 400}])
def test_by_arc_length_the_error_holds_against_the_users_curve(options, closed, own_tol):
    curve = ph.Curve.from_function(ellipse, (0, 2 * np.pi), closed).by_arc_length(own_tol)
    curve = pickle.loads(pickle.dumps(curve))
    path = ph.parameterize(curve, **options)
    assert distance(path.position(ALONG), values(ellipse, ANGLES)).max() <= path.error
    assert path.error <= options.get("tol", 1e-2 if "segments" in options else 2.1e-4)
    assert distance(curve(ALONG[::50]), values(ellipse, ANGLES[::50])).max() < 1e-11


def test_by_arc_length_a_tol_out_of_reach_is_refused_and_the_remedy_works():
    curve = ph.Curve.from_function(ellipse, (0, 2 * np.pi)).by_arc_length().by_arc_length()
    with pytest.raises(ph.CurveError, match="finer than by_arc_length") as caught:
        ph.parameterize(curve, tol=1e-12)
    tol = float(re.search(r"Raise tol to (\S+) or", str(caught.value))[1])
    path = ph.parameterize(curve, tol=tol)
    assert (
        distance(path.position(ALONG), values(ellipse, ANGLES)).max() <= path.error <= tol < 1e-10
    )


def test_by_arc_length_keeps_its_curve_when_the_users_function_changes():
    radius = [1.0]
    curve = ph.Curve.from_derivatives(lambda t: radius[0] * helix_derivatives(t), (0, 3))
    by_distance, radius[0] = curve.by_arc_length(), 2.0
    expected = helix_derivatives(np.linspace(0, 3, 50))[0]
    s = np.linspace(*by_distance.domain, 50)
    path = ph.parameterize(by_distance)
    assert distance(path.position(s), expected).max() <= path.error < 1e-5
    assert distance(by_distance(s), expected).max() < 1e-5


def test_by_arc_length_keeps_a_narrow_bump():
    def bump(t):
        return [t, 1e-3 * np.exp(-(((t - 0.3712) / 1e-5) ** 2))]

    path = ph.parameterize(ph.Curve.from_function(bump, (0, 1)).by_arc_length(), tol=1e-7)
    points = values(bump, 0.3712 + np.linspace(-5e-5, 5e-5, 401))
    assert distance(path.position(path.to_local(points)[:, 0]), points).max() <= path.error


BEZIERS = {
    "open": [[(0, 0), (1, 0), (2, 1), (3, 1)], [(3, 1), (6, 1), (7, -3), (9, -3)]],
    "rounded": [[(0, 0), (1, 0), (2, 0.667), (3, 1)], [(3, 1), (6, 2), (7, -3), (9, -3)]],
    "at the seam": [[(0, 0), (0, 2), (4, 3), (4, 0)], [(4, 0), (4, -3), (0, -1), (0, 0)]],
}


@pytest.mark.parametrize("name", BEZIERS)
def test_aligned_handles_of_unequal_length_are_sent_to_by_arc_length(name):
    spline = interpolate.BPoly(np.swapaxes(BEZIERS[name], 0, 1), [0, 1, 2])
    curve = ph.Curve.from_spline(spline, closed=name == "at the seam")
    with pytest.raises(ph.CurveError, match=r"speed jumps.*by_arc_length"):
        ph.parameterize(curve)
    path, xi = ph.parameterize(curve.by_arc_length()), np.linspace(0, 2, 2000)
    assert distance(path.to_local(spline(xi))[:, 1:], 0).max() <= path.error < 2e-5
    (vx, vy), (ax, ay) = spline(xi, 1).T, spline(xi, 2).T
    peak = (abs(vx * ay - vy * ax) / np.hypot(vx, vy) ** 3).max()
    assert path.curvature(dense(path, 200)).max() < 1.1 * peak


def test_a_loop_from_rest_to_rest_closes():
    def lap(t):
        return [np.cos(t - np.sin(t)), np.sin(t - np.sin(t))]

    path = ph.parameterize(ph.Curve.from_function(lap, (0, 2 * np.pi), True).by_arc_length())
    assert path.closed
    assert path.length == pytest.approx(2 * np.pi, rel=1e-5)


@pytest.mark.parametrize(
    ("formula", "place"),
    [
        (lambda t: [(t - 0.3) ** 2, (t - 0.3) ** 3], 0.3),
        (lambda t: [np.sin(3 * t), 0], np.pi / 6),
        (lambda t: [(t - 0.5) ** 3, np.abs(t - 0.5) ** 3], 0.5),
        (lambda t: [t, np.abs(t - 0.7)], 0.7),
        (lambda t: [t, np.where(t > 0.4, 0.1, 0)], 0.4),
    ],
)
def test_arc_length_refuses_a_shape_with_no_tangent(formula, place):
    with pytest.raises(ph.CurveError, match="cusp, a corner or a jump") as caught:
        ph.Curve.from_function(formula, (0, 1)).by_arc_length()
    assert float(str(caught.value).split("xi = ")[1].split(",")[0]) == pytest.approx(
        place, abs=1e-3
    )


def test_arc_length_warns_when_it_passes_over_a_wobble():
    curve = ph.Curve.from_function(lambda t: [t**3 - 1e-3 * t, 0], (-1, 1))
    with pytest.warns(ph.CurveWarning, match="follows the curve to 0.0002 instead"):
        assert ph.parameterize(curve.by_arc_length()).length == pytest.approx(1.998, abs=2e-4)
    with pytest.raises(ph.CurveError, match="zero speed everywhere"):
        ph.Curve.from_function(lambda t: [1, 2], (0, 1)).by_arc_length()
    with pytest.raises(ph.CurveError, match="below rounding"):
        curve.by_arc_length(1e-16)


def test_a_real_planned_flight_is_framed_to_a_millimetre():
    rows = np.loadtxt(
        real_file("crazyswarm_figure8.csv"), delimiter=",", skiprows=1, usecols=range(25)
    )
    powers = rows[:, 1:].reshape(-1, 3, 8).transpose(2, 0, 1)[::-1]
    plan = interpolate.PPoly(powers, np.append(0, np.cumsum(rows[:, 0])))
    path = ph.parameterize(ph.Curve.from_spline(plan).by_arc_length(), tol=1e-3)
    flown = plan(np.linspace(0, plan.x[-1], 20_000))
    s = chord_length(flown).clip(*path.domain)
    assert distance(path.position(s), flown).max() <= 1e-3
    assert path.curvature(s).max() < 10
    plain = ph.parameterize(ph.Curve.from_spline(plan).by_arc_length())
    assert plain.curvature(dense(plain, 50)).max() < 10
