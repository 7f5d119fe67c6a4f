"""Curves through points and near them: their error, repeats, loops and smoothing."""

from contextlib import nullcontext

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import make_interp_spline

import phodcos_core as ph

from ..curves import (
    METHODS,
    dense,
    distance,
    helix_derivatives,
    jump,
    paper_formula,
    real_file,
    smoothness,
    trefoil_formula,
    values,
)

XI = np.linspace(0, 1, 301)
POINTS = values(paper_formula, np.linspace(0, 1, 40))


@pytest.mark.parametrize("degree", [3, 4, 5, 7])
@pytest.mark.parametrize("method", METHODS)
def test_error_from_samples_is_a_tight_bound(method, degree):
    xi = np.linspace(0, 1, 40)
    curve = ph.Curve.from_samples(POINTS, xi, degree)
    # SciPy's default for degree 4, which its older versions lack.
    knots = np.r_[[0] * 5, (xi[2:-3] + xi[3:-2]) / 2, [1] * 5] if degree == 4 else None
    spline = make_interp_spline(xi, POINTS, degree, knots)
    for options in {"tol": 1e-8}, {"tol": 1e-3}, {"segments": 3}, {"segments": 78}:
        path = ph.parameterize(curve, method=method, **options)
        real = distance(path.position(dense(path, 500)), spline(dense(path, 500))).max()
        assert real - 1e-14 <= path.error <= min(2 * real, options.get("tol", np.inf))


def test_a_quartic_spline_gives_a_c4_path_even_on_its_own_knots():
    curve = ph.Curve.from_samples(POINTS, np.linspace(0, 1, 40), degree=4)
    path = ph.parameterize(curve, segments=78)
    assert jump(curve, path.knots[1:-1] - 1e-9, path.knots[1:-1] + 1e-9, 4) > 1e-2
    assert jump(path.position, np.nextafter(path.knots[1:-1], 0), path.knots[1:-1], 4) < 1e-7


@pytest.mark.parametrize("row", [1, 31_415, 99_998])
def test_one_displaced_point_in_100000_is_never_missed(row):
    xi = np.linspace(0, 1, 100_000)
    points = helix_derivatives(xi)[0]
    points[row, 0] += 3e-6
    curve = ph.Curve.from_samples(points, xi)
    assert ph.parameterize(curve, segments=8).error > 2.9e-6
    assert distance(ph.parameterize(curve, tol=1e-6).position(xi), points).max() <= 1e-6


def test_repeated_points_change_nothing():
    rows = np.sort(np.r_[0:40, 0, 7, 7, 39])
    for xi in None, np.linspace(0, 1, 40):
        clean = ph.Curve.from_samples(POINTS, xi)
        repeated = ph.Curve.from_samples(POINTS[rows], None if xi is None else xi[rows])
        assert repeated.domain == clean.domain
        assert (repeated(XI) == clean(XI)).all()


@pytest.mark.parametrize("degree", [4, 5])
@pytest.mark.parametrize("timed", [False, True])
def test_a_loop_may_repeat_its_first_point_or_not(timed, degree):
    t = np.linspace(0, 2 * np.pi, 61)
    points = values(trefoil_formula, t)
    whole, short = (
        ph.Curve.from_samples(points[:n], t[:n] if timed else None, degree, closed=True)
        for n in (61, 60)
    )
    assert_allclose(short(20 * XI), whole(20 * XI), atol=1e-12)
    path = ph.parameterize(short, tol=1e-6)
    assert path.error <= 1e-6
    for function, highest in smoothness(path)[::3]:
        assert jump(function, *path.domain, highest) < 1e-8


@pytest.mark.parametrize("smoothing", [None, 1e-4])
@pytest.mark.parametrize(
    ("count", "closed"), [(2, False), *[(n, c) for n in (3, 4, 5) for c in (False, True)]]
)
def test_a_few_points(count, closed, smoothing):
    points = np.array([[0, 0], [2, 0], [3, 2], [1, 4], [-1, 2]])[:count]
    path = ph.parameterize(ph.Curve.from_samples(points, closed=closed, smoothing=smoothing))
    chord = np.append(0, np.cumsum(distance(points[1:], points[:-1])))
    assert_allclose(path.position(chord)[:, :2], points, atol=1e-5 + 3 * (smoothing or 0))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"xi": [0, 2, 1, 3]}, "backwards at rows 1 and 2.*chord length"),
        ({"xi": [0, 1, 2, 2]}, "different positions at rows 2 and 3.*chord length"),
        ({"xi": [0, 1, 2]}, r"shape \(4,\)"),
        ({"xi": [0, 1, 2, 9], "closed": True}, "period is unknown"),
        ({"points": [[0, 0], [1, np.nan], [2, 0]]}, "NaN or infinity, first in row 1"),
        ({"points": POINTS.T}, r"shape \(n, 2\) or \(n, 3\)"),
        ({"points": [[0, 0], [1]]}, "regular array"),
        ({"points": np.empty((0, 3))}, "not 0"),
        ({"points": np.broadcast_to(0.0, (5_000_001, 3))}, "2 to 5,000,000 points"),
        ({"points": [[1, 1], [1, 1]]}, "zero speed"),
        ({"points": [[0, 0], [1, 1]], "closed": True}, "3 different points"),
        ({"points": np.ma.masked_equal([[0, 0], [1, -99], [2, 0]], -99)}, "first in row 1"),
        ({"points": [[0, 0], [1e200, 0]]}, "too large"),
        ({"smoothing": 100, "closed": True}, "smooth away a loop"),
        ({"smoothing": -1}, "smoothing must be"),
        ({"smoothing": np.array([0.1, 0.2])}, "smoothing must be"),
        ({"degree": 0}, "degree must be"),
    ],
)
def test_bad_samples(arguments, message):
    with pytest.raises(ph.CurveError, match=message):
        ph.Curve.from_samples(**{"points": POINTS[:4], **arguments})


@pytest.mark.parametrize("closed", [True, False])
def test_smoothing_recovers_the_curvature_of_a_noisy_circle(closed):
    worst = []
    for seed in range(20):
        circle = 30 * helix_derivatives(2 * np.pi * XI[:-1])[0, :, :2]
        noisy = circle + np.random.default_rng(seed).normal(0, 0.05, circle.shape)
        path = ph.parameterize(ph.Curve.from_samples(noisy, closed=closed, smoothing=0.05))
        worst.append(abs(30 * path.curvature(path.domain[1] * XI) - 1))
    worst = np.array(worst)
    assert worst[:, slice(None) if closed else slice(10, -10)].max() < 0.1
    # At a free end only one side has data, and an unlucky draw can exceed 10% there.
    assert (worst.max(axis=1) < 0.1).mean() >= 0.9


@pytest.mark.parametrize(
    ("name", "timed", "closed"),
    [
        ("jpl_nrho.csv", True, True),
        ("suzuka.csv", False, True),
        ("euroc_v102_estimate.txt", False, False),
        ("horizons_artemis1.csv", True, False),
    ],
)
@pytest.mark.parametrize("method", METHODS)
def test_real_files_are_framed_to_a_millionth_of_their_size(method, name, timed, closed):
    samples = ph.read_samples(real_file(name))
    points, tol = samples.points, 1e-6 * np.ptp(samples.points, axis=0).max()
    xi = samples.xi if timed else np.append(0, np.cumsum(distance(points[1:], points[:-1])))
    hovers = pytest.warns(ph.CurveWarning, match="turns back") if "euroc" in name else nullcontext()
    with hovers:
        curve = ph.Curve.from_samples(points, xi if timed else None, 5, closed, smoothing=None)
    path = ph.parameterize(curve, tol=tol, method=method)
    assert distance(path.position(xi), points).max() <= path.error <= tol


def test_real_repeated_time_stamps_are_refused():
    samples = ph.read_samples(real_file("euroc_v102_estimate.txt"))
    with pytest.raises(ph.CurveError, match=r"different positions.*chord length"):
        ph.Curve.from_samples(samples.points, samples.xi)


def noisy_path(points, noise, **options):
    noisy = points + np.random.default_rng(0).normal(0, noise, points.shape)
    path = ph.parameterize(ph.Curve.from_samples(noisy, smoothing=noise, **options))
    return path, path.curvature(np.linspace(*path.domain, 20_001))


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("count", [1000, 3000, 30_000])
def test_smoothing_copes_with_points_closer_than_their_noise(count, closed):
    circle = 30 * helix_derivatives(np.arange(count) * 2 * np.pi / count)[0, :, :2]
    path, curvature = noisy_path(circle, 0.05, closed=closed)
    assert_allclose(curvature, 1 / 30, rtol=0.01 if closed else 0.1)
    assert path.length == pytest.approx(60 * np.pi, rel=3e-3)


def test_smoothing_copes_with_a_pause():
    angle = np.r_[0:200, [200] * 30, 201:400] / 100
    road = 500 * helix_derivatives(angle)[0, :, :2] + [5e5, 5.4e6]
    assert_allclose(noisy_path(road, 0.5)[1], 1 / 500, rtol=0.1)


@pytest.mark.parametrize("timed", [False, True])
def test_smoothing_copes_with_uneven_density(timed):
    t = np.r_[np.linspace(0, 0.5, 5000), np.linspace(0.52, 1, 25)]
    _, curvature = noisy_path(np.c_[100 * t, 5 * np.sin(30 * t)], 0.05, xi=t if timed else None)
    assert curvature.max() == pytest.approx(5 * 0.3**2, rel=0.15)
