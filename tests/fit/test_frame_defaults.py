"""A small distance is not enough: the plain call must get the tangent and the curvature too."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import interpolate

import phodcos_core as ph

from ..curves import dense, distance, fit, jump, real_file, road_formula, sinc, smoothness, values

TOLS = [None, 1, 1e-2, 1e-4, 1e-6, 1e-9, 1e-12]
LAP = 2 * (10 + 1.5 * np.pi)


def stadium(t):
    """Its seam is a joint."""
    side = np.where(t < LAP / 2, 1, -1)
    x, y = road_formula(np.where(t < LAP / 2, t, t - LAP / 2), turn=np.pi)
    return [side * (x + 5), side * (y - 1.5)]


def chicane(t):
    return [1.5 * np.sin(t / 1.5), np.where(t > 0, 1.5, -1.5) * (1 - np.cos(t / 1.5))]


def peak_bend(path):
    """From ω, since `curvature` gives 0 on a segment so short that it would be rounding."""
    xi = dense(path, 200)
    return (distance(path.angular_velocity(xi, in_frame=True)[:, 1:], 0) / path.speed(xi)).max()


ROADS = {
    "quarter turn": (road_formula, (0, 23.3)),
    "slight bend": (lambda t: road_formula(t, turn=0.01), (0, 23.3)),
    "nearly a circle": (lambda t: road_formula(t, turn=6), (0, 33.3)),
    "uneven pace": (lambda t: road_formula(t + t * t / 9), (0, 11)),
    "chicane": (chicane, (-2, 2.7)),
    "stadium": (stadium, (0, LAP), True),
    **{
        f"{gap} from the ends": (road_formula, (10 - gap, 10 + 0.75 * np.pi + gap))
        for gap in (1e-3, 1e-6, 1e-8, 1e-13)
    },
}


@pytest.mark.parametrize("options", [{}, {"method": "twist_free"}, {"continuity": 2}])
@pytest.mark.parametrize("name", ROADS)
def test_a_joint_overshoots_by_under_a_tenth_at_every_tol(name, options):
    curve = ph.Curve.from_function(*ROADS[name])
    for tol in TOLS:
        path = ph.parameterize(curve, tol, **options)
        assert 0.99 < 1.5 * peak_bend(path) < 1.1, tol
        xi = dense(path, 200)
        assert distance(path.position(xi), values(ROADS[name][0], xi)).max() <= (tol or 1e-4)


def test_the_path_stays_smooth_across_a_joint_and_a_seam_that_is_one():
    path = fit(stadium, (0, LAP), True, tol=1e-2)
    left, right = np.nextafter(path.knots[1:], 0), np.append(path.knots[1:-1], 0)
    for function, highest in smoothness(path):
        for nu in range(highest + 1):
            if function != path.preimage:  # which may change sign at the seam
                assert jump(function, left, right, nu) < 1e-7


def test_joints_are_found_in_any_kind_of_curve():
    road = ph.Curve.from_function(road_formula, (0, 23.3))
    curves = [
        ph.Curve.from_derivatives(lambda t: [road(t, nu) for nu in range(5)], road.domain),
        ph.Curve.from_function(stadium, (0, LAP), closed=True).by_arc_length(),
        ph.Curve.from_function(lambda t: road_formula(10 + t**3), (-2, 2.2)).by_arc_length(),
        ph.Curve.from_function(road_formula, (-1e5, 1e5)),
        ph.Curve.from_function(lambda t: road_formula(t - 1.4e9), (1.4e9, 1.4e9 + 23.3)),
    ]
    for curve in curves:
        for tol in None, 1e-2, 1e-6:
            assert 0.99 < 1.5 * peak_bend(ph.parameterize(curve, tol)) < 1.1


@pytest.mark.parametrize("tol", TOLS[:-1])
def test_a_spline_with_joints(tol):
    # Straight, then y = x² / 3, which bends most at the joint, and straight again.
    breaks, points = [0, 10, 11, 20], [(-10, 0), (0, 0), (1, 1 / 3), (10, 19 / 3)]
    spline = interpolate.CubicHermiteSpline(breaks, points, [(1, 0)] * 2 + [(1, 2 / 3)] * 2)
    assert 0.9 < 1.5 * peak_bend(ph.parameterize(ph.Curve.from_spline(spline), tol)) < 1.1


def degrees_off(path, curve, extra=()):
    xi = np.append(dense(path, 500), extra)
    velocity = curve(xi, 1)
    chord = distance(path.frame(xi)[..., 0], velocity / distance(velocity, 0)[:, None])
    return np.degrees(2 * np.arcsin(chord.max() / 2))


@pytest.mark.parametrize("sideways", [1e6, 1e4, 1e3, 2e2])
@pytest.mark.parametrize("method", ["paper", "twist_free"])
def test_with_no_tol_a_small_corner_keeps_its_tangent(sideways, method):
    curve = ph.Curve.from_polyline([(0, 0), (1e5, 0), (1.3e5, sideways)], cut=1)
    path = ph.parameterize(curve, method=method)
    assert degrees_off(path, curve, 1e5 + np.linspace(-3, 3, 2001)) < 0.1


def test_with_no_tol_a_ripple_below_the_distance_keeps_its_tangent():
    curve = ph.Curve.from_function(
        lambda t: [t, 1e-7 * np.exp(-(((t - 0.3712) / 1e-6) ** 2))], (0, 1)
    )
    around = 0.3712 + np.linspace(-5e-6, 5e-6, 2001)
    assert degrees_off(ph.parameterize(curve), curve, around) < 0.1


def test_with_no_tol_the_tangent_holds_through_by_arc_length():
    curve = ph.Curve.from_polyline([(0, 0), (1e5, 0), (1e5, 1e5)], cut=1)
    path, xi = ph.parameterize(curve.by_arc_length()), 1e5 + np.linspace(-30, 30, 6001)
    tangents, velocity = path.frame(path.to_local(curve(xi))[:, 0])[..., 0], curve(xi, 1)
    assert distance(tangents, velocity / distance(velocity, 0)[:, None]).max() < np.radians(0.1)


def test_with_no_tol_a_real_lunar_flight_keeps_its_tangent():
    samples = ph.read_samples(real_file("artemis2.oem"))
    with pytest.warns(ph.CurveWarning, match="burn"):
        curve = ph.Curve.from_samples(samples)
    assert degrees_off(ph.parameterize(curve), curve, samples.xi) < 0.1


def test_a_tangent_that_needs_too_many_segments_is_refused_and_the_remedy_works():
    curve = ph.Curve.from_polyline([(0, 0), (1e5, 0), (1.3e5, 1e3)], cut=1)
    count = len(ph.parameterize(curve).knots) - 2
    with pytest.raises(ph.CurveError, match=r"0\.1°.*Give a tol"):
        ph.parameterize(curve, max_segments=count)
    assert ph.parameterize(curve, tol=0.14, max_segments=count).error <= 0.14


def test_a_turn_within_a_few_floats_is_named_and_the_remedy_works():
    def sharp_bend(start):
        return ph.Curve.from_function(
            lambda t: [t - start, 0.3 * np.hypot(t - start - 0.3, 5e-6)], (start, start + 1)
        )

    with pytest.warns(ph.CurveWarning, match="xi = 1400000000.*subtract its start"):
        assert ph.parameterize(sharp_bend(1.4e9)).error < 1e-6
    assert degrees_off(ph.parameterize(sharp_bend(0)), sharp_bend(0)) < 0.1


@pytest.mark.filterwarnings("ignore::phodcos_core.CurveWarning")
def test_a_real_log_with_unix_times_and_near_stops_has_no_false_joints():
    samples = ph.read_samples(real_file("tum_fr2_desk.txt"))
    curve = ph.Curve.from_samples(samples.points[:2000], samples.xi[:2000])
    assert ph.parameterize(curve, tol=1e-4).error <= 1e-4


# Each is level at 0. Its curvature there is from its Taylor series.
CANCELLING = {
    "sin(t) / t": (lambda t: np.sin(t) / t, 1 / 3),
    "guarded angle": (sinc, 1 / 3),
    "guarded": (lambda t: np.where(t == 0, 1, np.sin(t) / t), 1 / 3),
    "versine": (lambda t: (1 - np.cos(t)) / t**2, 1 / 12),
    "exp": (lambda t: (np.exp(t) - 1) * t**-1 - t / 2, 1 / 3),
    "root": (lambda t: (np.sqrt(1 + t * t) - 1) / t**2, 1 / 4),
}


@pytest.mark.parametrize("start", [1e-3, 1e-6, 1e-12, 0, -2])
@pytest.mark.parametrize("name", CANCELLING)
def test_a_formula_that_cancels_has_its_true_curvature(name, start):
    height, expected = CANCELLING[name]
    curve, near_zero = ph.Curve.from_function(lambda t: [t, height(t)], (start, 2)), max(start, 0)
    assert abs(curve(near_zero, 2)[1]) == pytest.approx(expected, rel=1e-3)
    for options in {}, {"tol": 1e-10}, {"segments": 16}, {"certify": False}:
        path = ph.parameterize(curve, **options)
        assert_allclose(path.curvature([near_zero, near_zero + 1e-4]), expected, rtol=5e-3)


@pytest.mark.parametrize("height", [np.sqrt, lambda t: t * np.log(t), lambda t: np.sin(t) / t**2])
def test_a_formula_with_no_limit_is_refused(height):
    with pytest.raises(ph.CurveError, match="NaN or infinite at xi = 0"):
        fit(lambda t: [t, height(t)], (0, 1))
