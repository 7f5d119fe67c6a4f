import pickle
import sys

import casadi as ca
import flint
import numpy as np
import pytest

import phodcos_core as ph

from ..curves import dense, distance, fit, helix_derivatives, paper_formula, trefoil_formula, values


def bumpy(t, width=1e-5):
    x, y, z = paper_formula(t)
    return [x, y, z + 1e-3 * np.exp(-(((t - 0.3712) / width) ** 2))]


def sampled_error(path, formula, extra=()):
    xi = np.append(dense(path, 500), extra)
    return distance(path.position(xi), values(formula, xi)).max()


@pytest.mark.parametrize(
    "options",
    [
        {"tol": 1e-3},
        {"tol": 1e-10},
        {"tol": 1e-6, "method": "twist_free"},
        {"tol": 1e-6, "continuity": 2},
        {"tol": 1e-5, "refine": "uniform"},
        {"segments": 16},
        {"knots": [0, 0.1, 0.35, 0.5, 0.7, 1]},
    ],
)
def test_the_bound_is_within_two_percent_of_dense_sampling(options):
    path = fit(paper_formula, (0, 1), certify=True, **options)
    assert 1 <= path.error / sampled_error(path, paper_formula) < 1.02
    assert path.error <= options.get("tol", np.inf)


@pytest.mark.parametrize("width", [1e-5, 1e-8])
def test_a_bump_that_sampling_misses_is_followed(width):
    def formula(t):
        return bumpy(t, width)

    around = 0.3712 + width * np.linspace(-6, 6, 2001)
    plain = fit(formula, (0, 1), tol=1e-6)
    assert plain.error < 1e-6 and sampled_error(plain, formula, around) > 0.99e-3
    proved = fit(formula, (0, 1), tol=1e-6, certify=True)
    assert sampled_error(proved, formula, around) <= proved.error <= 1e-6
    assert fit(formula, (0, 1), segments=64, certify=True).error == pytest.approx(1e-3, rel=0.02)


@pytest.mark.parametrize(
    "height",
    [
        lambda t: np.tan(t) + np.arctan(3 * t) + np.arcsin(0.9 * t) - np.arccos(0.8 * t) / 2,
        lambda t: np.sinh(2 * t) - np.cosh(t) + np.tanh(9 * t),
        lambda t: np.arcsinh(3 * t) + np.arccosh(t + 2.1) + np.arctanh(0.9 * t),
        lambda t: np.log(t + 1.1) + np.log1p(t * t) + np.expm1(t) + np.log10(t + 2),
        lambda t: np.sqrt(t + 1.2) + np.hypot(t, 0.2) + 1 / (1 + 25 * t**2),
        lambda t: t**7 - t**120 / 50 + (t - 2) ** -3 + (t + 1.5) ** 2.5 + 2**t + (t + 2) ** t,
        lambda t: np.arctan2(np.sin(3 * t), np.cos(3 * t) + 0.5) + np.arctan2(t - 2, t),
        lambda t: abs(t - 2) * abs(t + 3),
        lambda t: np.polyval(np.polynomial.chebyshev.cheb2poly([0] * 12 + [0.1])[::-1], t),
        lambda t: 0,
    ],
)
def test_elementary_functions(height):
    def formula(t):
        return [t + 1e3, np.sin(t), height(t)]

    path = fit(formula, (-1, 1), tol=1e-7, certify=True)
    assert sampled_error(path, formula) <= path.error <= 1e-7


def test_a_loop_a_pickled_curve_and_casadis_own_functions():
    curve = pickle.loads(
        pickle.dumps(ph.Curve.from_function(trefoil_formula, (0, 2 * np.pi), True))
    )
    path = ph.parameterize(curve, tol=1e-8, certify=True)
    assert sampled_error(path, trefoil_formula) <= path.error <= 1e-8
    assert fit(lambda t: ca.vertcat(t, ca.erf(t)), (0, 2), tol=1e-8, certify=True).error <= 1e-8


def test_a_spline_needs_no_more_proof(monkeypatch):
    monkeypatch.setitem(sys.modules, "flint", None)
    curve = ph.Curve.from_samples(values(paper_formula, np.linspace(0, 1, 50)))
    assert ph.parameterize(curve, certify=True).error == ph.parameterize(curve).error
    with pytest.raises(ph.CurveError, match="pip install python-flint"):
        fit(paper_formula, (0, 1), certify=True)


TABLE = ca.interpolant("table", "bspline", [np.linspace(0, 1, 9)], np.linspace(0, 1, 9) ** 2)


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        (lambda: ph.Curve.from_derivatives(helix_derivatives, (0, 1)), "can only be sampled"),
        (lambda: ph.Curve.from_function(lambda t: [t, np.maximum(t, 0) ** 5], (-1, 1)), "'fmax'"),
        (lambda: ph.Curve.from_function(lambda t: [t, np.where(t > 0, t**5, 0)], (-1, 1)), "where"),
        (lambda: ph.Curve.from_function(lambda t: [t, abs(t - 0.3) ** 5], (0, 1)), "near xi = 0.3"),
        (lambda: ph.Curve.from_function(lambda t: [t, TABLE(t)], (0, 1)), "opaque|'call'"),
    ],
)
def test_what_cannot_be_proved_is_refused_and_the_remedy_works(curve, message):
    settings = flint.ctx.prec, flint.ctx.cap
    with pytest.raises(ph.CurveError, match=f"cannot be certified.*({message}).*certify=False"):
        ph.parameterize(curve(), segments=7, certify=True)
    assert (flint.ctx.prec, flint.ctx.cap) == settings
    assert ph.parameterize(curve(), tol=1e-6).error <= 1e-6


def test_a_pole_that_sampling_misses_is_refused():
    with pytest.raises(ph.CurveError, match=r"near xi = 0\.371"):
        fit(lambda t: [t, 1e-30 / (t - 0.3712)], (0, 1), certify=True)
