import pickle

import casadi as ca
import numpy as np
import pytest
from numpy.testing import assert_allclose

import phodcos_core as ph

from ..curves import fit, jump

LINE = fit(lambda t: [t, 0], (0, 10))
LOOP = fit(lambda t: [np.cos(t), np.sin(t)], (0, 2 * np.pi), closed=True)


def waves(xi, nu=0):
    return np.stack([np.sin(xi + nu * np.pi / 2), 2**nu * np.cos(2 * xi + nu * np.pi / 2)], -1)


@pytest.mark.parametrize(
    ("path", "xi"),
    [
        (LINE, np.linspace(0, 10, 200)),
        (LINE, np.linspace(11, -1, 240)),
        (LOOP, np.linspace(0, 2 * np.pi, 130)),
        (LOOP, np.linspace(1, 1 + 2 * np.pi, 130, endpoint=False)),
    ],
)
def test_follows_a_closed_form_in_numpy_and_casadi(path, xi):
    profile = pickle.loads(pickle.dumps(path.profile(xi, waves(xi))))
    at = np.append(
        np.random.default_rng(0).uniform(0.5, 9.5, 30), [-20.3, 0, 2 * np.pi] * path.closed
    )
    symbol = ca.MX.sym("xi")
    value = profile.to_casadi("waves")(xi=symbol)["value"]
    for nu in range(3):
        assert_allclose(profile(at, nu), waves(at, nu), atol=10.0 ** (2 * nu - 7))
        exported = ca.Function("f", [symbol], [value]).expand()
        assert_allclose(exported(at[None]).full().T, profile(at, nu), atol=1e-10)
        value = ca.jacobian(value, symbol)
    assert profile(1.0).shape == (2,) and profile(np.ones((4, 5))).shape == (4, 5, 2)


def test_a_step_is_smooth_and_does_not_swing_out():
    xi = np.arange(0, 6.1, 0.5)
    limit = LOOP.profile(xi, np.where(xi < 3, 30, 10))
    assert limit(0.1).shape == () and limit(xi) == pytest.approx(np.where(xi < 3, 30, 10))
    between = limit(np.linspace(-7, 7, 5000))
    assert between.min() >= 10 - 1e-12 and between.max() <= 30 + 1e-12
    for nu in range(4):
        assert jump(limit, xi - 1e-12, xi + 1e-12, nu) < 1e-5


def test_a_loop_does_not_take_values_for_angles():
    width = LOOP.profile([0, 2, 4], [0, 6, 13])
    assert width(2 + 4 * np.pi) == pytest.approx(6)
    assert LOOP.profile([1], [7])(np.arange(9)) == pytest.approx(7)


def test_repeats_count_once_and_warn_if_they_differ():
    assert LINE.profile([0, 5, 5, 10], [0, 1, 1, 2])(7.5) == pytest.approx(1.5)
    with pytest.warns(ph.CurveWarning, match="at xi = 5 differ"):
        assert LINE.profile([0, 5, 5, 10], [0, 1, 3, 2])(5) == pytest.approx(2)
    with pytest.warns(ph.CurveWarning, match="same place on the loop"):
        assert LOOP.profile([0, 3, 2 * np.pi], [0, 1, 3])(0) == pytest.approx(1.5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LINE.profile([0, 5], [1, 2]), "short of the domain"),
        (lambda: LOOP.profile([0, 7], [1, 2]), "more than the lap"),
        (lambda: LINE.profile([0, 7, 5, 10], [1, 2, 3, 4]), "row 2 does not"),
        (lambda: LINE.profile([0, 5, 10], np.ones((2, 3))), "Transpose"),
        (lambda: LINE.profile([0, 10], 3), "a row for each xi"),
        (lambda: LINE.profile([0, 10], [1, np.nan]), "NaN"),
        (lambda: LINE.profile(None, [1, 2]), "xi"),
        (lambda: LINE.profile([0, 10], [1, 2])(np.inf), "infinity"),
        (lambda: LINE.profile([0, 10], [1, 2])(ca.SX.sym("xi")), "to_casadi"),
        (lambda: LINE.profile([0, 10], [1, 2]).to_casadi("two words"), "CasADi cannot call"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ph.CurveError, match=message):
        call()
