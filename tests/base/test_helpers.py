"""Divided differences, laps and choices."""

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from numpy.testing import assert_allclose, assert_array_equal

from phodcos_core._base import CurveError, check_choice, divided_differences, fold, padded_lap

XI = np.array([1.0, 1.5, 2.5, 2.75, 4.0, 6.0])


@pytest.mark.parametrize("unit", [1, 5])
def test_divided_differences_of_a_reciprocal(unit):
    found = list(divided_differences(XI, 1 / XI[:, None], [1, 3, 5], unit))
    assert [differences.order for differences in found] == [1, 3, 5]
    for order, values, span in found:
        windows = np.lib.stride_tricks.sliding_window_view(XI, order + 1)
        assert_allclose(values[:, 0], (-unit) ** order / windows.prod(axis=1), rtol=1e-13)
        assert_allclose(span[:, 0], np.ptp(windows, axis=1) / unit)


def test_divided_differences_find_the_leading_coefficient_and_keep_their_digits():
    cubic = Polynomial([3, -1, 2, 7])(XI)[:, None]
    third, fourth = divided_differences(1.7e9 + XI, cubic, [3, 4], unit=3)
    assert_allclose(third.values, 7 * 3**3, rtol=1e-13)
    assert_allclose(fourth.values, 0, atol=1e-11)


def test_divided_differences_go_in_the_order_of_the_rows():
    (first,) = divided_differences(XI[::-1], 2 * XI[::-1, None], [1])
    assert_allclose(first.values, -2)


def test_a_margin_may_be_longer_than_the_lap():
    padded = padded_lap(np.array([1.0, 2.0, 11.0]), 3)
    assert_array_equal(padded.xi, [-18, -9, -8, 1, 2, 11, 12, 21, 22])
    assert_array_equal(padded.row, [1, 0, 1, 0, 1, 0, 1, 0, 1])
    assert_array_equal(padded.laps, [-2, -1, -1, 0, 0, 1, 1, 2, 2])


@pytest.mark.parametrize(
    ("xi", "inside", "laps"),
    [(2.0, 2, 0), (3.0, 3, 0), (3 + 1e-15, 3, 0), (1 - 1e-15, 1, 0), (7.5, 1.5, 3), (0.5, 2.5, -1)],
)
def test_a_float_and_an_array_fold_alike(xi, inside, laps):
    assert fold(xi, (1.0, 3.0), closed=True) == (inside, laps)
    assert fold(np.array([xi]), (1.0, 3.0), closed=True) == (inside, laps)


@pytest.mark.parametrize("wrap", [float, np.atleast_1d])
@pytest.mark.parametrize(("xi", "message"), [(3.5, "s = 3.5 is outside"), (np.nan, "s holds NaN")])
def test_what_cannot_be_folded_is_refused(wrap, xi, message):
    with pytest.raises(CurveError, match=message):
        fold(wrap(xi), (1.0, 3.0), closed=False, name="s")


@pytest.mark.parametrize("value", [3, "4", None, [4], [4, [2]], np.array([4, 2])])
def test_a_wrong_choice_is_told_the_right_ones(value):
    with pytest.raises(CurveError, match='order must be 4 or "auto", not '):
        check_choice(value, "order", (4, "auto"))


@pytest.mark.parametrize("value", [4, np.int64(4), "auto"])
def test_a_right_choice_passes(value):
    check_choice(value, "order", (4, "auto"))
