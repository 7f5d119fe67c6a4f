import pickle
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
import scipy
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.interpolate import BPoly

import phodcos_core as ph
from phodcos_core import lunar, quaternion

from ..curves import (
    METHODS,
    checked_error,
    dense,
    fit,
    jump,
    paper_curve,
    saddle_formula,
    smoothness,
    trefoil_formula,
)

XI = np.random.default_rng(0).uniform(0.01, 0.99, 200)
SHAPES = {
    "position": (3,),
    "preimage": (4,),
    "frame": (3, 3),
    "angular_velocity": (3,),
    **dict.fromkeys(["speed", "curvature", "torsion", "arc_length", "parameter_at"], ()),
}


@pytest.fixture(scope="module", params=["open", "closed", "predecessor"])
def path(request):
    if request.param == "closed":
        return fit(lambda t: trefoil_formula(2 * np.pi * t), (0, 1), closed=True, segments=12)
    return ph.parameterize(
        paper_curve(), segments=8, continuity=4 if request.param == "open" else 2
    )


def test_control_points_give_the_position(path):
    peer = BPoly(path.control_points.swapaxes(0, 1).copy(), path.knots.copy())
    for nu in range(5):
        assert_allclose(path.position(XI, nu), peer(XI, nu), atol=1e-13 * 200**nu)
    assert not path.position(XI, 18).any()


def test_frame_is_an_adapted_rotation(path):
    frame, velocity, preimage = path.frame(XI), path.position(XI, 1), path.preimage(XI)
    assert abs(frame @ frame.swapaxes(1, 2) - np.eye(3)).max() < 1e-14
    assert_allclose(frame[..., 0] * path.speed(XI)[:, None], velocity, atol=1e-12)
    assert_allclose(quaternion.star(preimage, preimage), velocity, atol=1e-12)
    assert_allclose(path.rotation(XI).as_matrix(), frame, atol=1e-14)


def test_rotation_of_a_grid_needs_a_scipy_that_can_hold_it(path):
    grid = XI.reshape(4, -1)
    if np.lib.NumpyVersion(scipy.__version__) >= "1.17.0":
        assert_allclose(path.rotation(grid).as_matrix(), path.frame(grid), atol=1e-14)
    else:
        with pytest.raises(ph.CurveError, match=r"shape \(4, 50\).*ravel"):
            path.rotation(grid)


def test_angular_velocity_turns_the_frame(path):
    frame, omega = path.frame(XI), path.angular_velocity(XI)
    assert_allclose(path.frame(XI, 1), np.cross(omega[..., None], frame, axis=1), atol=1e-12)
    chi = path.angular_velocity(XI, in_frame=True)
    assert_allclose(np.einsum("nij,nj->ni", frame, chi), omega, atol=1e-12)


def test_derivatives_match_finite_differences(path):
    def chi(xi, nu):
        return path.angular_velocity(xi, nu, in_frame=True)

    for function in path.preimage, path.frame, path.speed, path.angular_velocity, chi:
        for nu in range(4):
            slope = (function(XI + 1e-7, nu) - function(XI - 1e-7, nu)) / 2e-7
            assert_allclose(function(XI, nu + 1), slope, atol=1e-6 * abs(slope).max())


def test_arc_length_and_its_inverse(path):
    for xi in 0.3, 1:
        integral = quad(path.speed, 0, xi, points=path.knots[path.knots < xi])[0]
        assert path.arc_length(xi) == pytest.approx(integral, rel=1e-13)
    xi = np.append(XI, path.knots)
    assert_allclose(path.parameter_at(path.arc_length(xi)), xi, atol=1e-14)
    assert path.parameter_at(path.length * (1 + 1e-15)) == pytest.approx(1, abs=1e-14)


def test_inverse_arc_length_where_the_speed_nearly_vanishes():
    path = fit(lambda t: [t**3 + 1e-4 * t, 1e-2 * t**2], (-1, 1), tol=1e-5)
    s = np.linspace(0, path.length, 5001)
    assert_allclose(path.arc_length(path.parameter_at(s)), s, atol=1e-14)


@pytest.mark.parametrize("name", SHAPES)
def test_shapes(path, name):
    function, shape = getattr(path, name), SHAPES[name]
    assert function([]).shape == (0, *shape)
    assert function(np.ones((2, 0, 5), int)).shape == (2, 0, 5, *shape)
    for scalar in 1, 1.0, np.float32(1), np.array(1):
        assert np.shape(function(scalar)) == shape
        assert_allclose(function(scalar), function([[0, 1]])[0, 1], rtol=1e-13, atol=1e-13)


@pytest.mark.parametrize("method", METHODS)
def test_helix_against_closed_forms(method):
    path = fit(lambda t: [3 * np.cos(t), 3 * np.sin(t), 4 * t], (0, 10), tol=1e-11, method=method)
    assert path.length == pytest.approx(50, rel=1e-11)
    assert_allclose(path.curvature(10 * XI), 3 / 25, rtol=1e-6)
    assert_allclose(path.torsion(10 * XI), 4 / 25, rtol=1e-4)


def test_outside_the_domain():
    path = fit(lambda t: [t, t**2], (0, 0.3))
    assert_allclose(path.position([-1e-17, 0.1 + 0.2]), path.position([0, 0.3]), rtol=0)
    for xi, message in (
        (-np.inf, "infinity"),
        ([7, np.nan], "NaN"),
        (np.nan, "NaN"),
        ([0, np.inf], "NaN"),
        ("a", "real"),
        (1j, "real"),
        (None, "NaN"),
    ):
        with pytest.raises(ph.CurveError, match=message):
            path.frame(xi)
    with pytest.raises(ph.CurveError, match="s holds NaN or infinity"):
        path.parameter_at(np.inf)
    with pytest.raises(ph.CurveError, match="nu must be"):
        path.position(0, -1)


def test_is_immutable_and_can_be_pickled(path):
    for array in path.knots, path.control_points, path.preimage_control_points:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    with pytest.raises(AttributeError):
        path.error = 0
    assert (pickle.loads(pickle.dumps(path)).frame(XI) == path.frame(XI)).all()


@pytest.mark.parametrize("name", SHAPES)
def test_memory_stays_below_twice_the_output(path, name):
    xi = np.linspace(0, 1, 600_000)
    tracemalloc.start()
    size = getattr(path, name)(xi).nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * size


def test_import_loads_no_plotting_or_notebook_package():
    code = "import sys, phodcos_core.lunar; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "phodcos_book", "IPython", "ipywidgets", "flint"} & set(loaded)


@pytest.mark.parametrize("method", METHODS)
class TestClosed:
    @pytest.mark.parametrize("formula", [saddle_formula, trefoil_formula])
    def test_seam_is_as_smooth_as_a_knot(self, method, formula):
        path = fit(formula, (0, 2 * np.pi), closed=True, tol=1e-6, method=method)
        assert checked_error(path, formula) <= 1e-6
        for function, highest in smoothness(path):
            for nu in range(highest + 1):
                assert jump(function, 2 * np.pi - 1e-11, 2 * np.pi + 1e-11, nu) < 1e-7
        for laps in -3, 1, 2:
            assert_allclose(path.frame(XI + laps * 2 * np.pi), path.frame(XI), atol=1e-13)
            s = path.arc_length(XI) + laps * path.length
            assert_allclose(path.parameter_at(s), XI + laps * 2 * np.pi, atol=1e-13)
            assert_allclose(path.arc_length(XI + laps * 2 * np.pi), s, atol=1e-12)

    def test_leftover_roll_is_reported_and_spread_evenly(self, method):
        loop, arc = (
            fit(trefoil_formula, (0, 2 * np.pi), closed=c, segments=40, method=method)
            for c in (True, False)
        )
        leftover = (arc.rotation(0).inv() * arc.rotation(2 * np.pi)).as_rotvec()
        assert_allclose(leftover, [loop.closure_roll, 0, 0], atol=1e-12)
        assert abs(loop.closure_roll) > 0.1
        added = loop.angular_velocity(dense(loop, 9), in_frame=True) - arc.angular_velocity(
            dense(loop, 9), in_frame=True
        )
        assert_allclose(added[:, 0], -loop.closure_roll / (2 * np.pi), atol=1e-10)

    def test_orbit_frame_closes_while_its_quaternion_changes_sign(self, method):
        path = ph.parameterize(lunar.nrho(closed=True), tol=1e-3 / lunar.LU_KM, method=method)
        assert_allclose(path.frame(lunar.PERIOD), path.frame(0), atol=1e-12)
        assert_allclose(path.preimage(lunar.PERIOD), -path.preimage(0), atol=1e-12)
        for nu in range(3):
            assert jump(path.angular_velocity, 0, lunar.PERIOD, nu) < 1e-9


def test_curvature_is_zero_on_lines_but_not_on_a_gentle_bend_far_away():
    for direction in np.random.default_rng(0).normal(size=(30, 3)):
        line = fit(lambda t, d=direction: [c * t - 1.5 * c for c in d], (0, 3), segments=181)
        assert not line.curvature(dense(line, 7)).any()
    bend = fit(
        lambda t: [5e5 + 1000 * np.cos(t / 1000), 5.4e6 + 1000 * np.sin(t / 1000)],
        (0, 100),
        segments=10_000,
    )
    assert_allclose(bend.curvature(100 * XI), 1e-3, rtol=0.05)
