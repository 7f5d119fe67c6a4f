import pickle

import casadi as ca
import flint
import numpy as np
import pytest

import phodcos_core as ph
from phodcos_core._curve import curve_view as view

from ..curves import (
    dense,
    distance,
    fit,
    helix_derivatives,
    paper_formula,
    sinc,
    trefoil_formula,
    values,
)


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
    plain = fit(formula, (0, 1), tol=1e-6, certify=False)
    assert plain.error < 1e-6 and sampled_error(plain, formula, around) > 0.99e-3
    proved = fit(formula, (0, 1), tol=1e-6)
    assert sampled_error(proved, formula, around) <= proved.error <= 1e-6
    assert fit(formula, (0, 1), segments=64).error == pytest.approx(1e-3, rel=0.02)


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
        lambda t: t * t * np.arctan2(0, t - 2),
        lambda t: t * t * np.arctan2(np.maximum(t - 5, 0), t - 2),
        lambda t: np.maximum(t - 5, 0) / (t + 2) + np.sqrt(np.maximum(t - 5, 0)) + np.sin(t),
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


def test_a_spline_needs_no_more_proof():
    curve = ph.Curve.from_samples(values(paper_formula, np.linspace(0, 1, 50)))
    errors = {ph.parameterize(curve, certify=certify).error for certify in (None, True, False)}
    assert len(errors) == 1


@pytest.mark.parametrize(
    "height",
    [
        lambda t: np.where(t > 0, t**3, 0),
        lambda t: np.where((t > -0.3) & (t < 0.4), (t + 0.3) ** 3 * (t - 0.4) ** 3, 0),
        lambda t: np.where(t > -1.5, np.log(t + 1.5), np.sqrt(-t - 1.5)),
        lambda t: np.maximum(t - 0.1, 0) ** 2 - np.minimum(t + 0.5, 0) ** 2,
        lambda t: (t - np.clip(t, -0.3, 0.6)) ** 3 + np.clip(t, -1, 1),
        lambda t: abs(t - np.clip(t, -0.3, 0.6)) ** 5.5,
        lambda t: abs(t - 0.3) ** 3 + t * abs(t),
        lambda t: (t < 0) * (1 + t) + (t >= 0) * np.exp(t),
        lambda t: np.sign(t) * t**2 + (t % 0.7) ** 3 * (0.7 - t % 0.7) ** 3,
        lambda t: np.where(t < 0, t * t, t * t + 1e-12),
    ],
)
@pytest.mark.parametrize("certify", [None, True])
def test_switches_are_proved_and_hide_no_bump(height, certify):
    def formula(t):
        return [t, height(t), 1e-3 * np.maximum(1 - ((t - 0.3712) / 1e-5) ** 2, 0) ** 5]

    path = fit(formula, (-1, 1), tol=1e-7, certify=certify)
    with np.errstate(invalid="ignore"):
        found = sampled_error(path, formula, 0.3712 + 1e-5 * np.linspace(-2, 2, 2001))
    assert found <= path.error <= min(1.02 * found, 1e-7)


def test_a_switch_at_a_unix_time_is_proved_far_below_the_step_between_floats():
    def formula(t):
        return [t - 1.4e9, np.maximum(t - 1.4e9 - 3.3, 0) ** 3 / 50]

    path = fit(formula, (1.4e9, 1.4e9 + 10), tol=1e-9, certify=True)
    assert sampled_error(path, formula) <= path.error <= 1e-9


def test_only_the_sliver_around_a_zero_over_zero_is_sampled():
    def formula(t):
        return [t, sinc(t - 0.1), bumpy(t)[2]]

    path = fit(formula, (0, 1), tol=1e-6)
    assert sampled_error(path, formula, 0.3712 + 1e-5 * np.linspace(-6, 6, 2001)) <= path.error
    assert path.error <= 1e-6


def kepler(t):
    anomaly = t
    for _ in range(20):
        anomaly = anomaly - (anomaly - 0.7 * np.sin(anomaly) - t) / (1 - 0.7 * np.cos(anomaly))
    return [np.cos(anomaly), 0.7 * np.sin(anomaly)]


@pytest.mark.parametrize(
    "formula",
    [
        kepler,
        lambda t: [t, np.maximum(np.sin(2 * t), 2 * np.sin(t) * np.cos(t))],
        lambda t: [t, np.arctan2(-(np.maximum(t - 1, 0) ** 5), -1)],  # −0.0 gives −π
        lambda t: [t, np.exp(-1 / np.maximum(t - 1, 1e-30))],
    ],
)
def test_a_formula_that_defeats_the_proof_still_fits(formula):
    path = fit(formula, (0, 2), tol=1e-8)
    assert 0.98 * sampled_error(path, formula) <= path.error <= 1e-8


@pytest.mark.parametrize(
    ("spike", "message"),
    [
        (lambda u: np.maximum(1 - abs(u), 0), r"corner at xi = 0\.3711"),
        (lambda u: abs(u) < 1, r"jumps .* at xi = 0\.3711"),
    ],
)
def test_a_fault_that_only_the_proof_sees_is_refused(spike, message):
    with pytest.raises(ph.CurveError, match=message):
        fit(lambda t: [t, 1e-3 * spike((t - 0.3712) / 1e-5)], (0, 1), tol=1e-6)


def test_a_stretch_that_defeats_the_proof_leaves_the_rest_proved():
    def formula(t):
        doubtful = np.where(
            t < 0.2, np.maximum(np.sin(2 * t), 2 * np.sin(t) * np.cos(t)), np.sin(2 * t)
        )
        return [t, doubtful, bumpy(t)[2]]

    path = fit(formula, (0, 1), tol=1e-6)
    assert sampled_error(path, formula, 0.3712 + 1e-5 * np.linspace(-6, 6, 2001)) <= 1e-6


def test_given_segments_are_proved_only_when_the_error_is_asked_for(monkeypatch):
    calls, enclose = [], view.enclose
    monkeypatch.setattr(view, "enclose", lambda *given: calls.append(given) or enclose(*given))
    path = fit(bumpy, (0, 1), segments=64)
    assert not calls
    assert path.error > 9e-4 and len(calls) == 1


TABLE = ca.interpolant("table", "bspline", [np.linspace(0, 1, 9)], np.linspace(0, 1, 9) ** 2)


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        (lambda: ph.Curve.from_derivatives(helix_derivatives, (0, 1)), "can only be sampled"),
        (lambda: ph.Curve.from_function(lambda t: [t, sinc(t - 0.3)], (0, 1)), "near xi = 0.3"),
        (lambda: ph.Curve.from_function(paper_formula, (0, 1)).by_arc_length(), "by_arc_length"),
        (lambda: ph.Curve.from_function(lambda t: [t, TABLE(t)], (0, 1)), "opaque"),
    ],
)
def test_what_cannot_be_proved_is_refused_and_the_remedy_works(curve, message):
    settings = flint.ctx.prec, flint.ctx.cap
    with pytest.raises(ph.CurveError, match=f"cannot be certified.*({message}).*certify=False"):
        ph.parameterize(curve(), segments=7, certify=True)
    assert (flint.ctx.prec, flint.ctx.cap) == settings
    for certify in None, False:
        assert ph.parameterize(curve(), tol=1e-6, certify=certify).error <= 1e-6


def test_a_pole_that_sampling_misses_is_refused():
    with pytest.raises(ph.CurveError, match=r"near xi = 0\.371"):
        fit(lambda t: [t, 1e-30 / (t - 0.3712)], (0, 1), certify=True)
