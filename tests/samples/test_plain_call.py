"""What the default does with noise and with exact rows. An unasked warning fails the test."""

import pickle
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import phodcos_core as ph

from ..curves import distance
from ..measures import chord_length, circle, curvature

T = np.linspace(0, 3, 2000)
ARC = 10 * np.c_[np.cos(T), np.sin(T)]


def noise(shape, deviation, seed=0):
    return deviation * np.random.default_rng(seed).normal(size=shape)


def line(curve):
    return curve(np.linspace(*curve.domain, 20_001))


def moved(curve, points):
    return distance(curve(curve.sample_xi)[:, : points.shape[1]], points).max()


@pytest.mark.parametrize("xi", [None, T], ids=["untimed", "timed"])
def test_a_noisy_log_has_its_true_length(xi):
    points = ARC + noise(ARC.shape, 0.01)
    curve = ph.Curve.from_samples(points, xi)
    assert ph.parameterize(curve).length == pytest.approx(30, rel=2e-3)
    assert_allclose(curvature(curve), 0.1, rtol=0.05)

    furthest, size = re.search(
        r"smoothed by up to (\S+) for a noise of (\S+)>", repr(curve)
    ).groups()
    assert float(size) == pytest.approx(0.01, rel=0.1)
    assert float(furthest) == pytest.approx(moved(curve, points), rel=0.3)
    for twin in pickle.loads(pickle.dumps(curve)), curve.by_arc_length():
        assert repr(twin).endswith(f"for a noise of {size}>")


@pytest.mark.parametrize("smoothing", [None, 0, 0.0])
def test_no_smoothing_goes_through_every_row_in_silence(smoothing):
    points = ARC[::20] + noise((100, 2), 0.01)
    curve = ph.Curve.from_samples(points, smoothing=smoothing)
    assert moved(curve, points) < 1e-12
    assert repr(curve).endswith(", not smoothed>")


def route(rng, turn):
    heading = np.cumsum(rng.uniform(-turn, turn, rng.integers(20, 200)))
    steps = np.c_[np.cos(heading), np.sin(heading)] * rng.uniform(8, 12, (len(heading), 1))
    return np.cumsum(steps, axis=0)


def along_a_grid(rng):
    heading = np.cumsum(rng.choice([-1, 1], 8)) * np.pi / 4
    moves = np.c_[np.cos(heading), np.sin(heading)].round()
    return np.cumsum(np.repeat(moves, rng.integers(5, 40, 8), axis=0), axis=0)


ROWS = np.arange(90)
EXACT = {
    "winding route": lambda rng: route(rng, 1),
    "gentle route": lambda rng: route(rng, 0.05),
    "whole numbers": lambda rng: route(rng, 0.5).round(),
    "random walk": lambda rng: np.cumsum(rng.normal(size=(100, 3)), axis=0),
    "climbing walk": lambda rng: np.cumsum(rng.uniform(0, 10, (100, 3)), axis=0),
    "city blocks": lambda rng: np.cumsum(np.eye(2)[rng.integers(2, size=200)], axis=0),
    "along a grid": along_a_grid,
    "pattern": lambda rng: np.c_[4 * ROWS, np.resize(rng.uniform(0, 3, rng.integers(2, 13)), 90)],
    "slalom": lambda rng: np.c_[10 * ROWS, rng.uniform(-3, 3, 90)],
    "change of lane": lambda rng: np.c_[5 * ROWS, 3.5 * (rng.integers(9, 80) < ROWS)],
    "bumps": lambda rng: np.c_[5 * ROWS, np.isin(ROWS, rng.integers(0, 90, 3)) * rng.random(90)],
}


@pytest.mark.filterwarnings("ignore::phodcos_core.CurveWarning")
@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("kind", EXACT)
def test_exact_rows_never_move(kind, timed):
    for seed in range(12):
        points = EXACT[kind](np.random.default_rng(seed))
        curve = ph.Curve.from_samples(points, np.arange(len(points)) if timed else None)
        assert moved(curve, points) < 1e-9


@pytest.mark.parametrize("kind", ["gentle route", "along a grid", "change of lane"])
def test_plain_routes_get_no_warning(kind):
    for seed in range(12):
        assert "not smoothed" in repr(
            ph.Curve.from_samples(EXACT[kind](np.random.default_rng(seed)))
        )


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("memory", [0.5, 0.8, 0.9])
def test_noise_that_lingers_for_some_rows_is_smoothed(memory, timed):
    errors = lfilter([np.sqrt(1 - memory**2)], [1, -memory], noise(ARC.shape, 0.002), axis=0)
    curve = ph.Curve.from_samples(ARC + errors, T if timed else None)
    assert_allclose(curvature(curve), 0.1, rtol=0.1)


def test_rows_that_could_be_either_are_passed_and_both_remedies_work():
    points = ARC[::4] + np.cumsum(noise((500, 2), 0.001), axis=0)
    with pytest.warns(ph.CurveWarning, match="noise or their true shape.*noise as smoothing"):
        assert moved(ph.Curve.from_samples(points), points) < 1e-12
    assert moved(ph.Curve.from_samples(points, smoothing=None), points) < 1e-12
    assert_allclose(curvature(ph.Curve.from_samples(points, smoothing=0.02)), 0.1, rtol=0.15)


@pytest.mark.parametrize("slope", [0.02, 0.05, 0.13, 0.5, 0.9])
@pytest.mark.parametrize("pixel", [1, 0.3])
def test_a_line_of_pixels_heads_the_right_way(slope, pixel):
    x = np.arange(200)
    curve = ph.Curve.from_samples(pixel * np.c_[x, np.round(slope * x)])
    dx, dy, _ = curve(np.linspace(*curve.domain, 2000), 1).T
    assert np.degrees(abs(np.arctan2(dy, dx) - np.arctan(slope))).max() < 3


@pytest.mark.parametrize("count", [120, 400, 5000])
@pytest.mark.parametrize("voxel", [(0.7, 0.7, 2.5), (2, 0.5, 0.5), (1, 1, 1)])
def test_a_helix_on_voxels_has_its_length(count, voxel):
    angle = np.linspace(0, 4 * np.pi, count)
    helix = np.c_[20 * np.cos(angle), 20 * np.sin(angle), 8 * angle]
    curve = ph.Curve.from_samples(np.round(helix / voxel) * voxel)
    assert chord_length(line(curve))[-1] == pytest.approx(4 * np.pi * np.hypot(20, 8), rel=0.02)


@pytest.mark.parametrize("timed", [False, True])
def test_a_noisy_height_does_not_blur_the_plan(timed):
    t = np.linspace(0, 60, 1200)
    truth = np.c_[5 * t, 0.2 * np.sin(2 * t), 0.1 * t]
    points = truth + noise(truth.shape, np.array([0.02, 0.02, 0.2]))
    curve = ph.Curve.from_samples(points, t if timed else None)
    x, y, z = line(curve).T
    assert abs(y - 0.2 * np.sin(0.4 * x)).max() < 0.04
    assert abs(z - x / 50).max() < 0.3
    sizes = re.search(r"noise of (.*)>", repr(curve)).group(1).split(" × ")
    assert_allclose(np.array(sizes, float), [0.02, 0.02, 0.2], rtol=0.2)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("degrees", [5, 10, 20, 30])
def test_the_reversals_of_a_three_point_turn_are_named(degrees, timed):
    count = 60 // degrees
    turning = np.radians(degrees) * (np.arange(3 * count) + 0.5)
    heading = np.r_[np.zeros(5), turning, np.full(5, np.pi)]
    gear = np.repeat([1, -1, 1], [5 + count, count, count + 5])
    steps = gear[:, None] * np.c_[np.cos(heading), np.sin(heading)]
    points = np.cumsum(np.vstack([[0, 0], steps]), axis=0)
    with pytest.warns(ph.CurveWarning, match="turns back.*split the points") as caught:
        ph.Curve.from_samples(points, np.arange(len(points)) if timed else None)
    places = np.array(re.findall(r"rows (\d+) to (\d+)", str(caught[0].message)), int)
    for row in 5 + count, 5 + 2 * count:
        assert ((places[:, 0] <= row) & (row <= places[:, 1])).any()


PACES = {
    "square": lambda t: t**2,
    "cube": lambda t: t**3,
    "cosine": lambda t: (1 - np.cos(np.pi * t)) / 2,
    "least jerk": lambda t: t**3 * (10 - 15 * t + 6 * t**2),
}


@pytest.mark.filterwarnings("ignore:The curve stops")
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("count", [12, 30, 100, 1000])
@pytest.mark.parametrize("pace", PACES)
def test_a_start_from_rest_has_its_tangent_or_is_refused_with_a_remedy(pace, count, way):
    t = np.linspace(0, 1, count)
    angle = 2 * PACES[pace](t)
    points = 5 * np.c_[np.cos(angle), np.sin(angle)]
    curve = ph.Curve.from_samples(points[::way], t)
    assert moved(curve, points[::way]) < 1e-12
    try:
        path = ph.parameterize(curve)
    except ph.CurveError as error:
        assert "by_arc_length" in str(error)
        path = ph.parameterize(curve.by_arc_length())
    at_rest = path.domain[0] if way > 0 else path.domain[1]
    assert distance(way * path.frame(at_rest)[:, 0], [0, 1, 0]) < np.radians(3)


def test_a_slow_start_that_the_rows_show_is_kept():
    t = np.linspace(0, 1, 200)
    angle = t**2 + 1e-4 * t
    with pytest.warns(ph.CurveWarning, match="stops"):
        curve = ph.Curve.from_samples(np.c_[np.cos(angle), np.sin(angle)], t)
    assert_allclose(curve(0, 1), [0, 1e-4, 0], atol=1e-7)


def test_noise_in_few_rows_of_a_loop_is_smoothed():
    curve = ph.Curve.from_samples(circle(60, 10) + noise((60, 2), 0.03), closed=True)
    assert_allclose(curvature(curve), 0.1, rtol=0.1)


@pytest.mark.parametrize("seed", range(4))
def test_the_drift_of_odometry_at_rest_counts_as_one_row(seed):
    points = ARC[np.r_[[0] * 30, 0:2000:40, [1999] * 12]]
    points = points + np.cumsum(noise(points.shape, 2e-5, seed), axis=0)
    curve = ph.Curve.from_samples(points)
    assert_allclose(curvature(curve), 0.1, rtol=0.1)
    assert moved(curve, points) < 1e-3
