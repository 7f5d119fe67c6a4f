from math import factorial

import casadi as ca
import flint
import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import BPoly
from scipy.spatial.transform import Rotation

from phodcos_core import CurveError, bernstein, hermite, quaternion

from .curves import METHODS, paper_curve

REVERSE = (-1) ** np.arange(5)[:, None]


def random_data(seed, rows=5):
    start, end = np.random.default_rng(seed).normal(size=(2, 40, rows, 3))
    start[:, 1, 0] += 4
    end[:, :2, 0] += 4
    turn = Rotation.random(40, np.random.default_rng(seed)).as_matrix()
    return start @ turn, end @ turn


def curve_points(start, end, method):
    free = hermite.twist_free_parameters(start, end) if method == "twist_free" else None
    return hermite.control_points(hermite.interpolate(start, end, free), start[..., 0, :])


@pytest.mark.parametrize("rows", [2, 3, 5])
def test_any_free_parameters_interpolate_the_data(rows):
    start, end = random_data(0, rows)
    free = np.random.default_rng(1).normal(size=(40, 2 * rows - 1))
    points = hermite.control_points(hermite.interpolate(start, end, free), start[:, 0])
    assert points.shape == (40, 4 * rows - 2, 3)
    peer = BPoly(points.swapaxes(0, 1)[:, None], [0, 1])
    for order in range(rows):
        assert_allclose(
            peer([0, 1], order), [start[:, order], end[:, order]], atol=1e-13 * 30**order
        )


def test_each_parameter_moves_the_curve_but_a_common_angle_does_not():
    start, end = (data[0] for data in random_data(2))
    plain = hermite.control_points(hermite.interpolate(start, end))
    for free in 0.3 * np.eye(9):
        assert (
            abs(hermite.control_points(hermite.interpolate(start, end, free)) - plain).max() > 1e-4
        )
    common = hermite.interpolate(start, end, [0.3, 0, 0, 0, 0.3, 0, 0, 0, 0.3])
    assert_allclose(hermite.control_points(common), plain, atol=1e-13)


def test_hodograph_is_pythagorean():
    preimage = hermite.interpolate(*random_data(3))
    u = np.linspace(0, 1, 11)
    velocity = bernstein.evaluate(bernstein.derivative(hermite.control_points(preimage)), u)
    sigma = (bernstein.evaluate(preimage, u) ** 2).sum(-1)
    assert_allclose(np.linalg.norm(velocity, axis=-1), sigma, rtol=1e-12)


@pytest.mark.parametrize("method", METHODS)
class TestTheorems:
    def test_planarity(self, method):
        turn = Rotation.random(None, np.random.default_rng(4)).as_matrix()
        start, end = (data * [1, 1, 0] @ turn for data in random_data(4))
        assert abs(curve_points(start, end, method) @ turn[2]).max() < 1e-11

    @pytest.mark.parametrize("scale", [1, -1, 1e-6, 1e9], ids=["turn", "mirror", "small", "large"])
    def test_invariance(self, method, scale):
        start, end = random_data(5)
        linear, shift = (
            scale * Rotation.random(None, np.random.default_rng(6)).as_matrix(),
            np.zeros((5, 3)),
        )
        shift[0] = scale * np.array([1, -2, 3])
        moved = curve_points(start @ linear + shift, end @ linear + shift, method)
        expected = curve_points(start, end, method) @ linear + shift[0]
        assert_allclose(moved, expected, atol=1e-12 * abs(scale))

    def test_reversion(self, method):
        start, end = random_data(7)
        backwards = curve_points(end * REVERSE, start * REVERSE, method)
        assert_allclose(backwards[:, ::-1], curve_points(start, end, method), atol=1e-12)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("number", [mpmath.mpf, flint.arb])
def test_high_precision_runs_the_same_code(method, number):
    start, end = (data[:3] for data in random_data(8))
    with mpmath.workdps(50), flint.ctx.workdps(50):
        exact = [np.frompyfunc(number, 1, 1)(data) for data in (start, end)]
        points = curve_points(*exact, method)
        assert abs((points[:, -1] - exact[1][:, 0]).astype(float)).max() < 1e-45
        assert_allclose(
            curve_points(exact[0][0], exact[1][0], method).astype(float), points[0].astype(float)
        )
    assert_allclose(points.astype(float), curve_points(start, end, method), atol=1e-12)


@pytest.mark.parametrize(("method", "order"), [("paper", 6), ("twist_free", 10)])
def test_order_in_high_precision(method, order):
    def formula(t):
        return [mpmath.sin(2 * t), mpmath.cos(3 * t), mpmath.exp(t)]

    def data(at, width):
        return np.array(
            [list(mpmath.diffs(lambda u, k=k: formula(at + width * u)[k], 0, 4)) for k in range(3)]
        ).T

    errors = []
    with mpmath.workdps(60):
        for width in mpmath.mpf(2) ** -9, mpmath.mpf(2) ** -10:
            points = curve_points(data(1, width), data(1 + width, width), method)
            miss = bernstein.evaluate(points, mpmath.mpf(0.5)) - formula(1 + width / 2)
            errors.append(np.linalg.norm(miss.astype(float)))
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.05)


def test_twist_free_preimage_has_no_twist_to_second_order_at_its_ends():
    start, end = (np.array([paper_curve()(xi, k) / 4**k for k in range(5)]) for xi in (0, 0.25))
    preimage = hermite.interpolate(start, end, hermite.twist_free_parameters(start, end))
    slope = quaternion.multiply(bernstein.derivative(preimage), [0, 1, 0, 0])
    twist = bernstein.product(slope, preimage).sum(axis=-1)
    assert abs(twist[[0, 1, 2, -3, -2, -1]]).max() < 1e-13 < abs(twist).max()


def test_refusals():
    start, end = random_data(9)
    with pytest.raises(CurveError, match="9 finite free parameters"):
        hermite.interpolate(start, end, [0] * 8)
    with pytest.raises(CurveError, match="one shape"):
        hermite.interpolate(start, end[:3])
    with pytest.raises(CurveError, match="NaN"):
        hermite.interpolate(start * np.nan, end)
    end[7, 1] = -start[7, 1]
    with pytest.raises(CurveError, match="does not exist on segment 7"):
        hermite.interpolate(start, end)


@pytest.mark.parametrize(
    ("count", "expected"),
    [
        (512, 2.2076e-19),
        (1024, 2.1662e-22),
        (2048, 2.1178e-25),
        (4096, 2.0686e-28),
        (8192, 2.0202e-31),
    ],
)
def test_twist_free_errors_in_high_precision(count, expected):
    """The expected values are from a separate implementation, on the whole of the paper's curve."""

    def formula(t):
        return [3 * (36 * t / 5).sin() / 2, (9 * t).cos(), (9 * t / 5).cos().exp()]

    knots = np.arange(int(0.65 * count), int(0.69 * count)).tolist()  # where the error peaks
    with flint.ctx.workdps(50):
        h = flint.arb(1) / count
        series = [formula(flint.arb_series([k * h, h], prec=5)) for k in knots]
        data = np.array([[[factorial(r) * c[r] for c in s] for r in range(5)] for s in series])
        middles = bernstein.evaluate(
            curve_points(data[:-1], data[1:], "twist_free"), flint.arb(0.5)
        )
        miss = middles - np.array([formula((k + 0.5) * h) for k in knots[:-1]])
    assert np.linalg.norm(miss.astype(float), axis=1).max() / expected == pytest.approx(1, abs=0.01)


def straight(direction):
    data = np.zeros((2, 5, 3))
    data[:, 1], data[1, 0] = direction, direction
    return data


def gentle(seed):
    return straight([1, 0.5, -0.3]) + 0.2 * np.random.default_rng(seed).normal(size=(2, 5, 3))


@pytest.mark.parametrize("twist_free", [False, True])
@pytest.mark.parametrize("data", [gentle(0), gentle(1), straight([1, 0, 0]), straight([0, 1, 0])])
def test_casadis_derivatives_match_central_differences(data, twist_free):
    def preimage(flat):
        start, end = flat.reshape(2, 5, 3)
        free = hermite.twist_free_parameters(start, end) if twist_free else None
        return hermite.interpolate(start, end, free).ravel()

    flat = ca.SX.sym("data", 30)
    start, end = (half.reshape((3, 5)).T for half in ca.vertsplit(flat, 15))
    found = ca.vec(hermite.to_casadi(twist_free)(start=start, end=end)["preimage"].T)
    both = [ca.jacobian(found, flat, {f"allow_{way}": False}) for way in ("forward", "reverse")]
    value, *jacobians = ca.Function("f", [flat], [found, *both])(data.ravel())
    steps = 1e-6 * np.eye(30)
    wanted = [(preimage(data.ravel() + h) - preimage(data.ravel() - h)) / 2e-6 for h in steps]
    assert_allclose(value.full().ravel(), preimage(data.ravel()), atol=1e-13)
    for jacobian in jacobians:
        assert_allclose(jacobian.full().T, wanted, atol=1e-7)


@pytest.mark.parametrize("twist_free", [False, True])
def test_casadis_derivatives_of_the_curve_are_right_on_a_heading_along_minus_x(twist_free):
    data = np.random.default_rng(0).normal(0, 0.2, (2, 5, 3))
    data[1, 0, 0] -= 1
    data[:, 1] = [-1, 0.2, 0.1], [-1, -0.2, -0.1]
    flat = ca.SX.sym("data", 30)
    start, end = (half.reshape((3, 5)).T for half in ca.vertsplit(flat, 15))
    found = ca.vec(hermite.to_casadi(twist_free)(start, end).T)
    value, jacobian = ca.Function("f", [flat], [found, ca.jacobian(found, flat)])(data.ravel())

    def from_casadi(step):
        return hermite.control_points((value + jacobian @ step).full().reshape(9, 4))

    def from_numpy(step):
        start, end = data + step.reshape(2, 5, 3)
        free = hermite.twist_free_parameters(start, end) if twist_free else None
        return hermite.control_points(hermite.interpolate(start, end, free))

    for step in 1e-5 * np.eye(30):
        slopes = [(curve(step) - curve(-step)) / 2e-5 for curve in (from_casadi, from_numpy)]
        assert_allclose(*slopes, atol=1e-7)


def test_casadis_preimage_is_nan_where_there_is_none():
    start, end = straight([1, 0, 0])
    assert np.isnan(hermite.to_casadi()(start, -end).full()).all()


@pytest.mark.parametrize(
    "call",
    [
        lambda start, end: hermite.interpolate(start + 1e-20j, end),
        lambda start, end: hermite.interpolate(start, end, np.full(9, 1e-20j)),
        lambda start, end: hermite.twist_free_parameters(start, end + 1e-20j),
    ],
)
def test_a_complex_step_is_refused(call):
    with pytest.raises(CurveError, match=r"complex.*hermite\.to_casadi"):
        call(*gentle(0))
