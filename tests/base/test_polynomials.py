import numpy as np
import pytest
from numpy.polynomial import Polynomial
from numpy.testing import assert_allclose
from scipy.interpolate import BPoly

from phodcos_core._base import Polynomials, power_to_bernstein

BREAKS = np.array([1.0, 1.5, 3.0, 4.0])
POINTS = np.random.default_rng(0).normal(size=(3, 10, 2))  # (segment, point, component)
OURS = Polynomials.from_bernstein(POINTS, BREAKS[:-1], np.diff(BREAKS))
SCIPY = BPoly(POINTS.swapaxes(0, 1), BREAKS)
IN_ORDER = np.linspace(1, 4, 3000)
PLACES = {
    "none": IN_ORDER[:0],
    "few": IN_ORDER[::500],
    "in order": IN_ORDER,
    "shuffled": np.random.default_rng(1).permutation(IN_ORDER),
}


def assert_agrees_with_scipy(segment, xi):
    t = OURS.local(segment, xi)
    expected = [SCIPY(xi, order).T for order in range(3)]
    assert_allclose(OURS.jet(segment, t, 2), expected, rtol=0, atol=1e-11)
    assert_allclose(OURS.with_two_derivatives(segment, t), expected, rtol=0, atol=1e-11)


@pytest.mark.parametrize("name", PLACES)
def test_many_points_agree_with_scipy(name):
    assert_agrees_with_scipy(OURS.segment_at(PLACES[name]), PLACES[name])


def test_one_point_agrees_with_scipy():
    assert_agrees_with_scipy(1, 2.1)


def test_derivatives_past_the_degree_are_zero():
    assert OURS.derivative(10**9)(0, 0.3) == [0, 0]


def test_a_part_has_the_same_values():
    part = OURS.restrict(np.array([1]), np.array([2.0]), np.array([2.5]))
    t = np.linspace(-1, 1, 12)
    assert_allclose(Polynomial(part[:, 0, 0])(t), SCIPY(2.25 + t / 4)[:, 0], atol=1e-14)


def test_control_points_of_the_powers():
    t = np.linspace(-1, 1, 12)
    powers = BPoly(power_to_bernstein(7)[:, None], [-1, 1])
    assert_allclose(powers(t), np.vander(t, 8, increasing=True), atol=1e-15)


def test_inverting_a_steep_power():
    # (t + 2)⁹ is xi⁹ on [1, 3]. The first guess is far off there.
    coefficients = (Polynomial([2, 1]) ** 9).coef[:, None, None]
    power = Polynomials(coefficients, np.array([1.0]), np.array([2.0]))
    xi = np.linspace(1, 3, 50)
    assert_allclose(power.invert(np.zeros(50, int), xi**9), xi, rtol=1e-12)
    assert_allclose([power.invert(0, x**9) for x in xi.tolist()], xi, rtol=1e-12)
