import casadi as ca
import numpy as np
import pytest
from scipy.interpolate import PPoly

from benchmarks.families import FAMILIES
from benchmarks.score import yardsticks
from phodcos_book import casadi_derivatives, check_derivatives

PLACES, STEP = np.linspace(0.1, 3, 30), 1e-5


def waves(xi, nu):
    """A large component and a small one."""
    return np.outer(np.sin(xi + nu * np.pi / 2), [1, 1e-3])


def spoiled(order, factors):
    def function(xi, nu):
        return waves(xi, nu) * factors if nu == order else waves(xi, nu)

    return function


def test_right_derivatives_pass():
    check_derivatives(waves, PLACES, 4, STEP)


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("factors", [[1.001, 1], [1, 1.001], [1, np.nan], [1, np.inf]], ids=str)
def test_a_wrong_derivative_of_any_order_or_size_is_named(order, factors):
    with pytest.raises(AssertionError, match=f"derivative {order} is"):
        check_derivatives(spoiled(order, factors), PLACES, 3, STEP)


def test_a_knot_neither_fails_the_check_nor_blunts_it():
    broken_line = PPoly([[1, 2], [0, 5]], [0, 1, 2])  # it jumps at 1, and so does its slope
    places = [0.5, 1 - STEP / 2, 1, 1 + STEP / 2]
    check_derivatives(broken_line, places, 2, STEP)
    with pytest.raises(AssertionError, match=r"xi = 0\.5, derivative 1 is 1\.01, but .* give 1\."):
        check_derivatives(lambda xi, nu: broken_line(xi, nu) + 0.01 * nu, places, 1, STEP)


def test_casadi_outputs_are_stacked_and_differentiated():
    derivatives = casadi_derivatives(lambda xi: (xi**3, ca.vertcat(xi, xi**2)))
    assert derivatives(np.array([1, 2]), 2).tolist() == [[6, 0, 2], [12, 0, 2]]
    assert derivatives(np.array([1, 2]), 0).tolist() == [[1, 1, 1], [8, 2, 4]]
    assert casadi_derivatives(ca.sin)(np.zeros(1), 3).tolist() == [[-1]]


@pytest.mark.parametrize("family", FAMILIES, ids=lambda make: make.__name__)
def test_the_scores_yardsticks_have_the_right_derivatives(family):
    s, *splines = yardsticks(family(np.random.default_rng(0)))
    for spline in splines:
        check_derivatives(spline, (s[1:] + s[:-1]) / 2, order=2, step=1e-4 * np.median(np.diff(s)))
