import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from phodcos_core._base import CurveError, Proposal, bracketed_newton


def kepler(anomaly, mean, eccentricity):
    miss = anomaly - eccentricity * np.sin(anomaly) - mean
    return Proposal(anomaly - miss / (1 - eccentricity * np.cos(anomaly)), 1e-9)


def test_many_problems_each_get_the_root_that_scipy_finds():
    mean, eccentricity = np.random.default_rng(0).uniform(0, [[np.pi], [0.999]], (2, 200))
    (found,) = bracketed_newton(kepler, mean, 0.0, np.pi, [mean, eccentricity])
    expected = [
        brentq(lambda x, m, e: x - e * np.sin(x) - m, 0, np.pi, args=pair, xtol=1e-15)
        for pair in zip(mean, eccentricity, strict=True)
    ]
    assert_allclose(found, expected, rtol=0, atol=1e-13)


@pytest.mark.parametrize("guess", [9.0, np.array([9.0, -7.0, 1.0, 1.1])])
def test_bisection_takes_over_where_newton_would_diverge(guess):
    def arctangent(x):
        return Proposal(x - np.arctan(x - 1) * (1 + (x - 1) ** 2), 1e-9)

    (root,) = bracketed_newton(arctangent, guess, -10.0, 10.0)
    assert_allclose(root, 1, rtol=1e-15)


@pytest.mark.parametrize("small", [0.0, 1e-8])
@pytest.mark.parametrize("guess", [0.9, np.array([0.9, 0.0])])
def test_bisection_alone_reaches_rounding(guess, small):
    def only_the_side(x):
        return Proposal(np.where(x < 1 / 3, np.inf, -np.inf), small)

    (root,) = bracketed_newton(only_the_side, guess, 0.0, 1.0)
    assert_allclose(root, 1 / 3, rtol=0, atol=1e-15)


@pytest.mark.parametrize("square", [2.0, np.array([1e6, 1.0, 2.0, 1e-4]), np.empty(0)])
def test_extras_belong_to_the_root_however_many_steps_it_took(square):
    def heron(x, square):
        return Proposal((x + square / x) / 2, 1e-9 * x, lambda step: [(x + step) ** 3])

    root, cube = bracketed_newton(heron, square, 0.0, np.inf, [square])
    assert_allclose([root, cube], [square**0.5, square**1.5], rtol=1e-15)
    assert type(root) is type(square)


@pytest.mark.parametrize("guess", [0.0, np.zeros(2)])
def test_a_long_walk_needs_spare_steps(guess):
    def stroll(x):
        return Proposal(np.minimum(x + 1, 1500), 1e-9)

    with pytest.raises(CurveError, match="did not settle"):
        bracketed_newton(stroll, guess, -np.inf, np.inf)
    assert_allclose(bracketed_newton(stroll, guess, -np.inf, np.inf, spare_steps=1500), 1500)
