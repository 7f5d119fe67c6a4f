"""Velocities and directions beside the points. An unasked warning fails the test."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import newton

import phodcos_core as ph

from ..curves import distance, real_file
from ..measures import curvature, named

T = np.arange(400) / 40


def arc(t):
    return 10 * np.c_[np.cos(t / 2), np.sin(t / 2), 0 * t]


def velocity(t):
    return arc(t + np.pi) / 2


def noise(deviation, seed):
    return np.random.default_rng(seed).normal(0, deviation, (len(T), 3))


def error(curve):
    return np.sqrt(np.mean(distance(curve(T), arc(T)) ** 2))


@pytest.mark.parametrize("smoothing", ["auto", 0.05])
def test_velocities_count_in_a_smoothed_fit_by_their_own_scatter(smoothing):
    def mean_error(scatter):
        errors = []
        for seed in range(3):
            given = None if scatter is None else velocity(T) + noise(scatter, seed + 10)
            points = arc(T) + noise(0.05, seed)
            errors.append(
                error(ph.Curve.from_samples(points, T, 5, False, smoothing, velocities=given))
            )
        return np.mean(errors)

    alone = mean_error(None)
    # True velocities fix the shape, and leave only the mean of the noise as an offset.
    offset = np.mean([distance(noise(0.05, seed).mean(axis=0), 0) for seed in range(3)])
    assert mean_error(0) < 1.02 * offset < 0.6 * alone
    assert mean_error(0.002) < 1.05 * offset
    assert mean_error(2) < 1.1 * alone


@pytest.mark.parametrize("kind", ["scaled", "offset", "gradient", "forward"])
def test_biased_velocities_do_not_drag_a_smoothed_fit_off_its_points(kind):
    points = arc(T) + noise(0.01, 0)
    given = {
        "scaled": 1.02 * velocity(T),
        "offset": velocity(T) + 0.05,
        "gradient": np.gradient(points, T, axis=0),
        "forward": (arc(T + T[1]) - arc(T)) / T[1],
    }
    curve = ph.Curve.from_samples(points, T, velocities=given[kind])
    assert error(curve) < 2 * error(ph.Curve.from_samples(points, T))
    assert_allclose(curvature(curve), 0.1, rtol=0.1)


@pytest.mark.parametrize("every", [1, 5, 20, 30])
@pytest.mark.parametrize("kind", ["gradient", "second order", "forward", "noisy"])
def test_rough_velocities_do_not_spoil_exact_positions(kind, every):
    t = T[::every]
    given = {
        "gradient": np.gradient(arc(t), t, axis=0),
        "second order": np.gradient(arc(t), t, axis=0, edge_order=2),
        "forward": (arc(t + t[1]) - arc(t)) / t[1],
        "noisy": velocity(t) + noise(0.05, 0)[::every],
    }
    curve = ph.Curve.from_samples(arc(t), t, velocities=given[kind])
    assert_allclose(curvature(curve), 0.1, rtol=0.2 if every > 5 else 0.02)
    assert_allclose(curve(t), arc(t), atol=1e-12)
    assert "velocities taken from the positions" in repr(curve)


def test_with_no_smoothing_rough_velocities_are_met():
    given = velocity(T) + noise(0.05, 0)
    with pytest.warns(ph.CurveWarning, match="velocities do not fit"):
        curve = ph.Curve.from_samples(arc(T), T, smoothing=None, velocities=given)
    assert_allclose(curve(T, 1), given, atol=1e-9)


@pytest.mark.parametrize("deviation", [0, 1e-3, 0.1])
@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (velocity(T) * 3600 / 1852, "1.9. times.*knots"),
        (velocity(T) * 3.6, "km/h"),
        (velocity(T) * 1.2, r"1\.(2|19) times"),
        (velocity(T) / 1000, "times those"),
        (0 * velocity(T), "0 times those"),
        (-velocity(T), "backwards.*negated"),
        (np.tile([5.0, 0, 0], (len(T), 1)), "body axes"),
        (velocity(T)[:, [1, 0, 2]], "another frame or order"),
        (velocity(T + 0.4), "1[12]° away"),
    ],
)
def test_velocities_that_are_wrong_throughout_are_refused_with_the_cause(given, cause, deviation):
    with pytest.raises(ph.CurveError, match=cause):
        ph.Curve.from_samples(arc(T) + noise(deviation, 0), T, velocities=given)


def kepler(t, e):
    anomaly = newton(lambda E: E - e * np.sin(E) - t, np.pi * np.sign(t), tol=1e-14, maxiter=200)
    cos, sin, minor = np.cos(anomaly), np.sin(anomaly), np.sqrt(1 - e * e)
    rate = 1 / (1 - e * cos)
    return np.c_[cos - e, minor * sin, 0 * t], np.c_[-sin * rate, minor * cos * rate, 0 * t]


@pytest.mark.parametrize("phase", [0.01, 0.3, 0.5])
@pytest.mark.parametrize("degrees", [10, 24, 30])
@pytest.mark.parametrize("e", [0.6, 0.8, 0.95])
def test_a_swift_pass_is_no_burn(e, degrees, phase):
    step = np.radians(degrees) * (1 - e) ** 1.5 * (1 + e) ** 0.5
    t = (np.arange(-15, 15) + phase) * step
    points, velocities = kepler(t, e)
    curve = ph.Curve.from_samples(points, t, velocities=velocities)
    assert_allclose(curve(t, 1), velocities, atol=1e-9)
    between = t[:-1] + step / 2
    assert distance(curve(between), kepler(between, e)[0]).max() < 3e-4 * (1 - e)


@pytest.mark.parametrize("degrees", [50, 70, 100])
def test_a_pass_that_is_too_swift_for_the_rows_is_called_sparse(degrees):
    t = (np.arange(-15, 15) + 0.3) * np.radians(degrees) * 0.1**1.5 * 1.9**0.5
    points, velocities = kepler(t, 0.9)
    with pytest.warns(ph.CurveWarning, match="too sparse") as caught:
        ph.Curve.from_samples(points, t, velocities=velocities)
    assert named(caught, 0)
    assert "leave them out" not in str(caught[0].message)


GATES = np.array([(0, 0, 1), (14, -2, 3), (25, 8, 1), (20, 20, 2), (5, 16, 3.5), (-6, 8, 1)])
WAYS = np.array([(1, -1, 0), (2, 0, 0), (0, 50, 0), (-1, 0, 0), (-1e-3, -1e-3, 0), (0, -1, 0)])


@pytest.mark.parametrize(("count", "closed"), [(2, False), (3, False), (6, False), (6, True)])
def test_a_curve_passes_each_gate_in_its_direction(count, closed):
    gates, ways = GATES[:count], WAYS[:count]
    curve = ph.Curve.from_samples(gates, velocities=ways, closed=closed)
    path = ph.parameterize(curve, tol=1e-8)
    assert_allclose(path.position(curve.sample_xi), gates, atol=1e-7)
    tangents = path.frame(curve.sample_xi)[:, :, 0]
    assert_allclose(tangents, ways / distance(ways, 0)[:, None], atol=1e-5)
    assert curvature(curve).max() < 0.5
    assert path.closed == closed


@pytest.mark.parametrize("count", [3, 4, 8, 200])
def test_gates_on_a_circle_give_the_circle(count):
    t = np.arange(count) * 4 * np.pi / count
    curve = ph.Curve.from_samples(arc(t), velocities=velocity(t)[:, :2], closed=True)
    assert_allclose(curvature(curve), 0.1, rtol=0.02)


def test_directions_count_in_a_smoothed_fit():
    points = arc(T) + noise(0.05, 0)
    alone, led = (ph.Curve.from_samples(points, velocities=v) for v in (None, velocity(T)))
    assert abs(curvature(led) - 0.1).max() < abs(curvature(alone) - 0.1).max() / 2


def test_bad_directions():
    with pytest.raises(ph.CurveError, match="row 2 is zero"):
        ph.Curve.from_samples(GATES, velocities=WAYS * (np.arange(6) != 2)[:, None])
    with pytest.raises(ph.CurveError, match="backwards"):
        ph.Curve.from_samples(arc(T), velocities=-velocity(T))


def test_the_one_sided_differences_at_the_ends_of_a_parabola_are_mended():
    points = np.c_[T, T**2 / 20]
    curve = ph.Curve.from_samples(points, T, velocities=np.gradient(points, T, axis=0))
    assert_allclose(curve(T, 1)[:, 1], T / 10, atol=1e-9)
    assert repr(curve).endswith("from the positions at 2 rows>")


@pytest.mark.parametrize("name", ["horizons_artemis1.csv", "artemis2.oem", "jpl_nrho.csv"])
@pytest.mark.filterwarnings("ignore::phodcos_core.CurveWarning")
def test_real_states_are_all_met_in_spite_of_burns_and_flybys(name):
    samples = ph.read_samples(real_file(name))
    curve = ph.Curve.from_samples(samples)
    assert_allclose(curve(samples.xi, 1), samples.velocities, atol=1e-9 * samples.velocities.max())
