"""Rows that should close. An unasked warning fails the test."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import make_interp_spline

import phodcos_core as ph

from ..curves import distance
from ..measures import chord_length, curvature


def ring(angle, radius=10.0):
    return np.c_[radius * np.cos(angle), radius * np.sin(angle), 0 * angle]


def oval(angle):
    return np.c_[40 * np.cos(angle), 25 * np.sin(angle), 3 * np.sin(2 * angle)]


def line(curve):
    return curve(np.linspace(*curve.domain, 5001))


def length(curve):
    return chord_length(line(curve))[-1]


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("noise", [0, 0.001])
@pytest.mark.parametrize("step", [0.025, 2 * np.pi / 1000, 0.1])
@pytest.mark.parametrize("past", [0.06, 0, 0.001, 2, 2 * np.pi])
def test_drift_is_spread_round_the_lap_and_its_size_is_given(past, step, noise, timed):
    t = np.arange(0, 2 * np.pi + past, step)
    points = ring(t, 10 + 0.05 * t) + np.random.default_rng(0).normal(0, noise, (len(t), 3))
    with pytest.warns(ph.CurveWarning, match="drift was spread") as caught:
        curve = ph.Curve.from_samples(points, t if timed else None, closed=True)
    size = float(re.search(r"ends (\S+) to the side", str(caught[0].message)).group(1))
    assert size == pytest.approx(0.1 * np.pi, rel=0.05)
    assert_allclose(curvature(curve), 0.1, rtol=0.15)
    assert length(curve) == pytest.approx(20 * np.pi, rel=0.02)
    assert distance(curve(curve.sample_xi), points).max() < 0.05 * t[-1] + 0.1


def test_a_drift_of_the_heading_leaves_no_kink():
    heading = 1.005 * np.arange(1000) * 2 * np.pi / 1000
    speed = 0.0628 * (1 + 0.01 * np.sin(heading))
    points = np.cumsum(speed[:, None] * np.c_[np.cos(heading), np.sin(heading)], axis=0)
    with pytest.warns(ph.CurveWarning, match="drift was spread"):
        curve = ph.Curve.from_samples(points, closed=True)
    assert curvature(curve).max() < 0.15


def test_with_no_smoothing_the_drift_is_named_and_the_rows_stay():
    t = np.arange(0, 2 * np.pi - 0.01, 0.025)
    points = ring(t, 10 + 0.05 * t)
    with pytest.warns(ph.CurveWarning, match='swerves.*smoothing="auto"'):
        curve = ph.Curve.from_samples(points, closed=True, smoothing=None)
    assert_allclose(curve(curve.sample_xi), points, atol=1e-12)
    assert_allclose(ph.Curve.from_samples(points)(chord_length(points)), points, atol=1e-12)


def stadium(count):
    bend = 10j * np.exp(-1j * np.linspace(0, np.pi, count, endpoint=False))
    half = np.r_[np.linspace(-20, 20, count, endpoint=False) + 10j, 20 + bend]
    return np.r_[half, -half]


def square(count):
    return np.outer([1, 1j, -1, -1j], np.linspace(-1, 1, count, endpoint=False) - 1j).ravel()


@pytest.mark.parametrize("shape", [stadium, square])
def test_a_lap_that_closes_never_moves_wherever_it_starts(shape):
    for start in range(30):
        z = np.roll(shape(15), -start)
        points = np.c_[z.real, z.imag, 0 * z.real]
        curve = ph.Curve.from_samples(points, closed=True)
        assert_allclose(curve(curve.sample_xi), points, atol=1e-9)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("noise", [0, 0.02])
@pytest.mark.parametrize("repeats_first", [False, True])
@pytest.mark.parametrize(("laps", "count"), [(2, 200), (2, 201), (3, 1000), (30, 6000)])
def test_whole_laps_are_one_lap(laps, count, repeats_first, noise, timed):
    t = np.linspace(0, 2 * np.pi * laps, count, endpoint=repeats_first)
    points = oval(t) + np.random.default_rng(0).normal(0, noise, (count, 3))
    with pytest.warns(ph.CurveWarning, match="overlap"):
        curve = ph.Curve.from_samples(points, t if timed else None, closed=True)
    whole = chord_length(oval(np.linspace(0, 2 * np.pi, 5001)))[-1]
    assert length(curve) == pytest.approx(whole, rel=1e-3)
    if not (timed and noise):  # the error in the period adds up from lap to lap
        assert distance(curve(curve.sample_xi), points).max() < 1e-3 + 8 * noise


@pytest.mark.parametrize("repeats_first", [False, True])
@pytest.mark.parametrize("phase", [0, 1, np.pi / 2])
@pytest.mark.parametrize("tube", [0.3, 1, 3])
def test_a_curve_that_winds_twice_keeps_both_windings(tube, phase, repeats_first):
    t = np.linspace(0, 4 * np.pi, 400, endpoint=repeats_first)
    points = ring(t, 10 + tube * np.cos(t / 2 + phase))
    curve = ph.Curve.from_samples(points, closed=True)
    assert length(curve) == pytest.approx(40 * np.pi, rel=0.02)
    assert_allclose(curve(curve.sample_xi), points, atol=1e-9)


@pytest.mark.parametrize("count", [14, 40, 300])
@pytest.mark.parametrize("twin", [0, -1], ids=["first", "last"])
@pytest.mark.parametrize("share", [1e-7, 1e-4, 3e-3])
def test_a_last_row_that_nearly_repeats_changes_nothing(share, twin, count):
    points = oval(np.linspace(0, 2 * np.pi, count, endpoint=False))
    clean = ph.Curve.from_samples(points, closed=True)
    size = share * distance(points[1], points[0])
    for way in np.vstack([np.eye(3), -np.eye(3)]):
        extended = np.vstack([points, points[twin] + size * way])
        curve = ph.Curve.from_samples(extended, closed=True)
        assert distance(line(curve), line(clean)).max() < 1e-9 + size
        assert_allclose(curvature(curve), curvature(clean), rtol=0.05)
        assert distance(curve(curve.sample_xi), extended).max() < 1e-9 + 1.1 * size


@pytest.mark.parametrize("gap", [1e-6, 1e-3, 0.02])
def test_a_very_short_last_step_does_not_magnify_the_gap_to_the_start(gap):
    points = oval(np.linspace(0, 2 * np.pi, 60, endpoint=False))
    beside = points[0] + [gap, 0, 0]
    curve = ph.Curve.from_samples(np.vstack([points, beside - [0, 1e-7, 0], beside]), closed=True)
    assert distance(line(curve), line(ph.Curve.from_samples(points, closed=True))).max() < 1e-9


@pytest.mark.parametrize(("before", "after"), [(1, 0), (25, 0), (25, 25), (300, 40)])
@pytest.mark.parametrize("seed", range(3))
def test_each_row_of_a_noisy_lap_from_rest_is_near_its_place(before, after, seed):
    t = np.r_[np.zeros(before), np.linspace(0, 2 * np.pi, 300, endpoint=False), np.zeros(after)]
    points = oval(t) + np.random.default_rng(seed).normal(0, 0.02, (len(t), 3))
    curve = ph.Curve.from_samples(points, closed=True)
    assert distance(curve(curve.sample_xi), points).max() < 0.15
    assert (np.diff(curve.sample_xi) >= 0).all()
    assert curvature(curve).max() == pytest.approx(40 / 25**2, rel=0.1)


@pytest.mark.parametrize("degree", [3, 5])
def test_a_very_long_lap_is_the_periodic_spline(degree):
    t = np.append(0, np.cumsum(np.random.default_rng(0).uniform(1, 2, 12_000)))
    points = oval(2 * np.pi * t / t[-1]) + ring(900 * 2 * np.pi * t / t[-1], 0.2)
    points[-1] = points[0]
    curve = ph.Curve.from_samples(points, t, degree, closed=True)
    periodic = make_interp_spline(t, points, degree, bc_type="periodic")
    near_seam = np.r_[np.linspace(0, 50), t[-1] - np.linspace(0, 50)]
    for nu in range(degree - 1):
        assert_allclose(curve(near_seam, nu), periodic(near_seam, nu), atol=1e-9)
