import math

import casadi as ca
import numpy as np
import pytest
from numpy.testing import assert_allclose

import phodcos_core as ph

from ..curves import (
    helix_derivatives,
    paper_formula,
    values,
)

XI = np.linspace(0, 1, 301)
POINTS = values(paper_formula, np.linspace(0, 1, 40))


@pytest.mark.parametrize(
    "formula",
    [
        lambda t: [np.cos(t), np.sin(t), t],
        lambda t: np.array([np.cos(t), np.sin(t), t]),
        lambda t: np.stack([np.cos(t), np.sin(t), t], axis=-1),
        lambda t: ca.vertcat(ca.cos(t), ca.sin(t), t),
        lambda t: (np.cos(t), np.sin(t), np.where(t > 5, 0, t)),
    ],
)
def test_traced_derivatives_are_exact(formula):
    curve = ph.Curve.from_function(formula, (0, 1))
    assert_allclose([curve(XI, nu) for nu in range(5)], helix_derivatives(XI), atol=1e-14)


@pytest.mark.parametrize(
    "formula",
    [
        lambda t: [t, math.sin(t)],
        lambda t: [t, float(t) ** 2],
        lambda t: [t, t if t > 0 else -t],
        lambda t: [t, np.fmax(math.sin(t), t - 5)],
        lambda t: np.array([t, t * t], dtype=float),
    ],
)
def test_untraceable_functions_are_told_what_to_write(formula):
    with pytest.raises(ph.CurveError, match=r"np.sin or casadi.sin"):
        ph.Curve.from_function(formula, (0, 1))


@pytest.mark.parametrize(
    ("domain", "message"),
    [
        ((1, 1), "empty"),
        ((1, 0), "reversed"),
        ((0, np.inf), "infinity"),
        ((0, 1, 2), "pair"),
        (5, "pair"),
    ],
)
def test_bad_domains(domain, message):
    with pytest.raises(ph.CurveError, match=message):
        ph.Curve.from_function(paper_formula, domain)


def test_wrong_shapes():
    for formula in lambda t: t, lambda t: [t] * 4:
        with pytest.raises(ph.CurveError, match="2 or 3 components"):
            ph.Curve.from_function(formula, (0, 1))
    with pytest.raises(ph.CurveError, match=r"must return shape \(5, 2, 3\)"):
        ph.Curve.from_derivatives(lambda t: helix_derivatives(t)[:3], (0, 1))
    with pytest.raises(ph.CurveError, match="Expected a Curve"):
        ph.parameterize(POINTS)


@pytest.mark.parametrize("components", [2, 3])
def test_from_derivatives(components):
    curve = ph.Curve.from_derivatives(lambda t: helix_derivatives(t)[..., :components], (0, 7))
    assert ph.parameterize(curve, tol=1e-10).length == pytest.approx(7 * (components - 1) ** 0.5)


def test_derivatives_that_contradict_the_positions_are_refused():
    doubled = np.array([2, 1, 1, 1, 1])[:, None, None]
    curve = ph.Curve.from_derivatives(lambda t: helix_derivatives(t) * doubled, (0, 7))
    with pytest.raises(ph.CurveError, match="do not match the positions"):
        ph.parameterize(curve)


def test_a_curve_that_does_not_close_is_refused_with_the_gap():
    with pytest.raises(ph.CurveError, match=r"position has a gap of 6.28"):
        ph.Curve.from_derivatives(helix_derivatives, (0, 2 * np.pi), closed=True)
    with pytest.raises(ph.CurveError, match="velocity has a gap of 2 "):
        ph.Curve.from_function(lambda t: [np.sin(t), np.sin(2 * t)], (0, np.pi), closed=True)
    with pytest.raises(ph.CurveError, match=r"gap .* is 2,"):
        ph.Curve.from_samples(helix_derivatives(np.pi * XI)[0, :, :2], closed=True)


@pytest.mark.parametrize(
    ("formula", "domain", "slope"),
    [
        (lambda t: [t, np.abs(t)], (0, 1), 1),
        (lambda t: [t, np.abs(t)], (-1, 0), -1),
        (lambda t: [t, np.sin(np.clip(t, 0, 1))], (0, 1), 1),
        (lambda t: [t, np.sign(t) * np.log1p(np.abs(t))], (-1, 1), 1),
    ],
)
def test_derivatives_on_a_switch_come_from_inside_the_domain(formula, domain, slope):
    path = ph.parameterize(ph.Curve.from_function(formula, domain), segments=4)
    assert_allclose(path.position(0, 1), [1, slope, 0], atol=1e-12)


def test_loops_with_rounded_times_close():
    start = 1.7e9
    circle = ph.Curve.from_function(
        lambda t: [np.cos(t - start), np.sin(t - start)], (start, start + 2 * np.pi), closed=True
    )
    assert ph.parameterize(circle).length == pytest.approx(2 * np.pi, rel=1e-5)
    points = helix_derivatives(np.arange(100) * np.pi / 50)[0, :, :2]
    logged = ph.Curve.from_samples(points, (np.arange(100) / 30).round(3), closed=True)
    assert logged.domain[1] == pytest.approx(100 / 30)
