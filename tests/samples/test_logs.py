"""Timed, noisy and interrupted samples. Any warning that a test does not ask for fails it."""

import re
from contextlib import nullcontext

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.ndimage import gaussian_filter1d

import phodcos_core as ph

from ..curves import distance, real_file, values
from ..measures import circle, curvature, named

T = np.arange(3000) / 100


def wander(t):
    return values(lambda t: [2 * np.cos(t), np.sin(2 * t), 0.3 * np.sin(3 * t)], t)


def noise(shape, deviation):
    return np.random.default_rng(0).normal(0, deviation, shape)


def outside(curve, points):
    places = curve(np.linspace(*curve.domain, 50_000))
    return max((places - points.max(axis=0)).max(), (points.min(axis=0) - places).max())


@pytest.mark.parametrize("smoothing", [None, 1e-3, "auto"])
@pytest.mark.parametrize("deviation", [0, 1e-3])
def test_dropouts_are_bridged_and_named(deviation, smoothing):
    t = T[((T < 5) | (T > 17)) & ((T < 24) | (T > 28))]
    points = wander(t) + noise((len(t), 3), deviation)
    with pytest.warns(ph.CurveWarning, match="gaps") as caught:
        curve = ph.Curve.from_samples(points, t, smoothing=smoothing)
    assert named(caught, 11)
    assert named(caught, 26)
    assert outside(curve, points) < 0.5
    assert distance(curve(t), points).max() < 6e-3


def test_a_short_hole_in_clean_samples_is_no_gap():
    t = T[(T < 5) | (T > 5.2)]
    assert distance(ph.Curve.from_samples(wander(t), t)(T), wander(T)).max() < 1e-5


@pytest.mark.parametrize("smoothing", [None, 1e-3, "auto"])
def test_a_real_log_stays_in_its_room(smoothing):
    samples = ph.read_samples(real_file("tum_fr2_desk.txt"))
    with pytest.warns(ph.CurveWarning, match="gaps") as caught:
        curve = ph.Curve.from_samples(samples, smoothing=smoothing)
    assert named(caught, samples.xi[np.diff(samples.xi).argmax()] + 6)
    assert outside(curve, samples.points) < 0.5
    assert ph.parameterize(curve, tol=1e-3).error <= 1e-3


@pytest.mark.parametrize(
    ("formula", "fault"),
    [
        (lambda t: [t**2, t**3], "zero speed"),
        (lambda t: [t, np.abs(t)], "corner"),
        (lambda t: [np.hypot(t, 1e-4), t**3], "zero speed|corner"),
        (lambda t: [np.hypot(t, 1e-6), t], None),
    ],
)
def test_at_a_unix_time_only_true_faults_are_refused(formula, fault):
    curve = ph.Curve.from_function(lambda t: formula(t - 1.3e9 - 0.3), (1.3e9, 1.3e9 + 1))
    with pytest.raises(ph.CurveError, match=fault) if fault else nullcontext():
        assert ph.parameterize(curve, tol=1e-3).error <= 1e-3


def test_rows_with_one_time_stamp_are_merged_unless_they_conflict():
    t = np.insert(T, 700, T[700])
    points = wander(t)
    points[[700, 701], 0] += 1e-3, -1e-3
    assert_allclose(ph.Curve.from_samples(points, t)(T), wander(T), atol=1e-12)
    points[701, 0] += 0.05
    with pytest.raises(ph.CurveError, match="different positions at rows 700 and 701"):
        ph.Curve.from_samples(points, t)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize(("count", "digits"), [(5000, 2), (500, 2), (5000, 4), (10_000, 1)])
def test_rounding_is_smoothed_away(count, digits, closed):
    curve = ph.Curve.from_samples(circle(count, 50).round(digits), closed=closed)
    assert_allclose(curvature(curve), 0.02, rtol=0.05)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("deviation", [1e-4, 1e-3])
def test_the_noise_is_measured_on_uneven_steps(deviation, timed):
    t = np.cumsum(np.random.default_rng(1).uniform(0.003, 0.01, 3000))
    curve = ph.Curve.from_samples(wander(t) + noise((3000, 3), deviation), t if timed else None)
    found = float(re.search(r"noise of (\S+)>", repr(curve)).group(1))
    assert found == pytest.approx(deviation, rel=0.1)


@pytest.mark.parametrize("name", ["suzuka.csv", "jpl_nrho.csv", "horizons_artemis1.csv"])
def test_clean_files_get_no_warning_and_no_smoothing(name):
    samples = ph.read_samples(real_file(name))
    plain, auto = (
        ph.Curve.from_samples(samples.points, samples.xi, smoothing=s) for s in (None, "auto")
    )
    xi = np.linspace(*plain.domain, 500)
    assert (plain(xi) == auto(xi)).all()


def test_an_outlier_that_smoothing_leaves_behind_is_named():
    points = wander(T) + noise((3000, 3), 1e-3)
    points[1200] += 0.05
    with pytest.warns(ph.CurveWarning, match="outliers") as caught:
        ph.Curve.from_samples(points, T, smoothing=1e-3)
    assert named(caught, 12)


@pytest.mark.parametrize("smoothing", [None, "auto"])
@pytest.mark.parametrize("deviation", [0, 1e-6, 1e-3])
@pytest.mark.parametrize("gentle", [False, True])
def test_a_pause_is_named(gentle, deviation, smoothing):
    t = T[:1000:2]
    progress = t - t.clip(4, 6)
    progress = progress**3 / 16 if gentle else progress
    points = wander(progress) + noise((len(t), 3), deviation)
    with pytest.warns(ph.CurveWarning, match="stops or turns back") as caught:
        ph.Curve.from_samples(points, t, smoothing=smoothing)
    assert any(named(caught, time) for time in np.linspace(4, 6, 41))


@pytest.mark.parametrize("count", [1, 3, 8, 50])
def test_a_cluster_without_times_is_merged_or_named(count):
    points = circle(60, 10)
    points = np.insert(points, 21, points[20] + noise((count, 2), 0.03), axis=0)
    with pytest.warns(ph.CurveWarning, match=r"turns back at .*\(rows (19|2\d) to"):
        ph.Curve.from_samples(points)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("beside", [0, 1e-6, 1e-3, 0.02])
@pytest.mark.parametrize("count", [3, 10, 200])
def test_out_and_back_is_named(count, beside, timed):
    out = np.c_[np.arange(count), np.zeros(count)]
    points = np.vstack([out, out[-2::-1] + np.array([0, beside])])
    with pytest.warns(ph.CurveWarning, match="turns back") as caught:
        ph.Curve.from_samples(points, np.arange(len(points)) if timed else None)
    assert named(caught, count - 1)


def two_body(state, times, mu=398600.4415):
    def rate(_, y):
        return np.r_[y[3:], -mu * y[:3] / np.linalg.norm(y[:3]) ** 3]

    options = {"method": "DOP853", "rtol": 1e-12, "atol": 1e-9, "dense_output": True}
    orbit = solve_ivp(rate, times[[0, -1]], state, **options).sol
    return lambda t: orbit(t).T


SECONDS = np.arange(100) * 300.0
ORBIT = two_body([7000, 0, 0, 0, 8, 3], SECONDS)
STATES = ORBIT(SECONDS)


def test_velocities_are_met_and_sharpen_the_curve():
    plain = ph.Curve.from_samples(STATES[:, :3], SECONDS)
    curve = ph.Curve.from_samples(STATES[:, :3], SECONDS, velocities=STATES[:, 3:])
    assert_allclose(np.hstack([curve(SECONDS), curve(SECONDS, 1)]), STATES, atol=1e-9)
    between = SECONDS[:-1] + 110
    errors = [distance(c(between), ORBIT(between)[:, :3]).max() for c in (curve, plain)]
    assert errors[0] < min(0.005, errors[1] / 100)

    samples = ph.Samples(STATES[:, :3], SECONDS, {}, velocities=STATES[:, 3:])
    assert (ph.Curve.from_samples(samples)(between) == curve(between)).all()
    in_minutes = ph.Curve.from_samples(samples, SECONDS / 60)  # the velocities no longer apply
    assert_allclose(in_minutes(between / 60), plain(between))


def test_a_real_ephemeris_is_followed_to_20_metres():
    table = np.loadtxt(real_file("freeflyer_molniya.txt"), skiprows=3)[:300]
    t = 60 * table[:, 0]
    curve = ph.Curve.from_samples(table[:, 1:4], t, velocities=table[:, 4:])
    between = np.linspace(0, t[-1], 5000)
    assert distance(curve(between), two_body(table[0, 1:], t)(between)[:, :3]).max() < 0.02


@pytest.mark.parametrize("count", [2, 3, 4, 12])
def test_a_few_states_of_a_circle(count):
    angle = np.arange(count) * np.pi / 6
    points = np.c_[np.cos(angle), np.sin(angle)]
    curve = ph.Curve.from_samples(
        points, angle, closed=count == 12, velocities=points @ [[0, 1], [-1, 0]]
    )
    off = abs(distance(curve(np.linspace(*curve.domain, 200)), 0) - 1).max()
    assert off < {2: 3e-4, 3: 1e-5}.get(count, 1e-6)
    assert ph.parameterize(curve).closed == (count == 12)


@pytest.mark.parametrize("factor", [60, 1e-3, 86400])
def test_velocities_in_another_unit_are_refused(factor):
    with pytest.raises(ph.CurveError, match=r"velocities are about .* times those"):
        ph.Curve.from_samples(STATES[:, :3], SECONDS, velocities=factor * STATES[:, 3:])


@pytest.mark.parametrize("count", [3, 10, 100])
@pytest.mark.parametrize("factor", [1.6, -1, 0])
def test_a_wrong_factor_is_refused_in_few_states_too(factor, count):
    with pytest.raises(ph.CurveError, match=r"times those|backwards"):
        ph.Curve.from_samples(
            STATES[:count, :3], SECONDS[:count], velocities=factor * STATES[:count, 3:]
        )


@pytest.mark.parametrize(
    ("change", "count"), [(1.6 * np.eye(3), 2), (0 * np.eye(3), 2), (np.eye(3)[[1, 0, 2]], 3)]
)
def test_odd_velocities_that_may_be_a_choice_are_warned_of(change, count):
    with pytest.warns(ph.CurveWarning, match="velocities do not fit"):
        ph.Curve.from_samples(
            STATES[:count, :3], SECONDS[:count], velocities=STATES[:count, 3:] @ change
        )


@pytest.mark.parametrize("time", [9000, 9100, 9150])
@pytest.mark.parametrize("burn", [0.02, 0.5])
def test_a_burn_is_named(burn, time):
    after = two_body(ORBIT(time) + np.array([0, 0, 0, burn, 0, 0]), np.array([time, SECONDS[-1]]))
    states = np.vstack([STATES[time >= SECONDS], after(SECONDS[time < SECONDS])])
    with pytest.warns(ph.CurveWarning, match="Split the samples at a burn") as caught:
        ph.Curve.from_samples(states[:, :3], SECONDS, velocities=states[:, 3:])
    assert named(caught, time)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"xi": SECONDS, "velocities": STATES[1:, 3:]}, "one row for each"),
        ({"xi": SECONDS, "velocities": np.nan * STATES[:, 3:]}, "velocities holds NaN"),
        ({"smoothing": "automatic"}, 'positive number or "auto"'),
        ({"xi": 0 * SECONDS}, "different positions"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ph.CurveError, match=message):
        ph.Curve.from_samples(STATES[:, :3], **arguments)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("leap", [0.05, 1])
def test_an_outlier_is_named(leap, timed):
    points = wander(T)
    points[1200, 2] += leap
    with pytest.warns(ph.CurveWarning, match=r"rows 119[7-9] to 120[1-3].*Drop an outlier"):
        ph.Curve.from_samples(points, T if timed else None)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("last", [1260, 3000])
def test_noise_on_one_stretch_is_smoothed(last, timed):
    points, t = wander(T), T if timed else None
    points[1200:last] += noise((last - 1200, 3), 1e-3)
    true = curvature(ph.Curve.from_samples(wander(T), t)).max()
    smoothed = ph.Curve.from_samples(points, t)
    assert curvature(smoothed).max() == pytest.approx(true, rel=0.05)


def test_a_jittery_clock_is_noise():
    t = T + noise(3000, 1e-3)
    curve = ph.Curve.from_samples(circle(3000, 50), t)
    assert_allclose(curvature(curve), 0.02, rtol=0.05)


@pytest.mark.parametrize("smoothing", [None, "auto"])
def test_the_corners_of_a_survey_pattern_are_no_noise(smoothing):
    steps = np.repeat([(1, 0), (0, 1), (-1, 0), (0, 1)] * 3, [20, 5] * 6, axis=0)
    points = np.cumsum(steps, axis=0)
    curve = ph.Curve.from_samples(points, smoothing=smoothing)
    assert_allclose(curve(np.arange(len(points)))[:, :2], points, atol=1e-12)


@pytest.mark.parametrize("smoothing", ["auto", 1e-3])
@pytest.mark.parametrize("rests", [[0, 2000], [700]])
@pytest.mark.parametrize("rows", [500, 5000])
def test_a_long_rest_without_times_leaves_no_kink(rows, rests, smoothing):
    angle = np.sort(np.r_[0:2001, np.repeat(rests, rows)]) / 400
    points = 5 * np.c_[np.cos(angle), np.sin(angle)] + noise((len(angle), 2), 1e-3)
    path = ph.parameterize(ph.Curve.from_samples(points, smoothing=smoothing))
    assert abs(path.curvature(np.linspace(*path.domain, 50_001)) * 5 - 1).max() < 0.05


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("rest", [(0, 8), (10, 18), (22, 30)])
def test_a_smooth_drift_at_rest_is_named(rest, timed):
    angle = gaussian_filter1d(T - T.clip(*rest), 30, mode="nearest") / 5
    drift = 1e-3 * wander(3 * T) / 3
    points = 10 * np.c_[np.cos(angle), np.sin(angle), angle] + drift
    with pytest.warns(ph.CurveWarning, match="stops or turns back") as caught:
        ph.Curve.from_samples(points, T if timed else None)
    first, last = map(int, re.search(r"rows (\d+) to (\d+)", str(caught[0].message)).groups())
    assert rest[0] - 1 < T[first] < np.mean(rest) < T[last] < rest[1] + 1
