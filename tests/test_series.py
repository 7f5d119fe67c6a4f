from fractions import Fraction
from math import factorial

import flint
import numpy as np
import pytest

from phodcos_core import CurveError, bernstein
from phodcos_core.series import Series, lowest_power, random_segment

H = Series([0, 1], terms=20)


def test_known_expansions_beyond_flints_default_length():
    cap = flint.ctx.cap
    assert (1 / (1 - H)).coefficients == [1] * 20
    assert H.sin().coefficients[19] == Fraction(-1, factorial(19))
    assert ((3 + H) * (3 + H) / 4).sqrt() == (3 + H) / 2
    assert flint.ctx.cap == cap


@pytest.mark.parametrize("series", [2 + H, H, H - 4])
def test_a_root_that_is_not_rational_is_refused(series):
    with pytest.raises(CurveError, match="not a rational power series"):
        series.sqrt()


def test_a_random_segments_control_points_meet_its_data():
    start, end, points = random_segment(0)
    for order in range(5):
        assert lowest_power(points[[0, -1]] - [start[order], end[order]]) == np.inf
        assert lowest_power(end[order]) == max(order - 1, 0)
        points = bernstein.derivative(points)
