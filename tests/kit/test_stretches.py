"""A chapter goes on with as much of a reader's curve as its few segments can follow."""

import numpy as np
import pytest

import phodcos_core as ph
from phodcos_book import fittable

from ..curves import paper_curve, trefoil_formula


def test_a_curve_that_fits_is_left_alone(capsys):
    assert fittable(paper_curve(), segments=2) is paper_curve()
    assert not capsys.readouterr().out


def test_a_loop_is_opened_and_stays_whole():
    loop = ph.Curve.from_function(trefoil_formula, (0, 2 * np.pi), closed=True)
    opened = fittable(loop, segments=2)
    assert not opened.closed and opened.domain == loop.domain


def test_half_a_circle_is_shortened_and_the_reader_is_told(capsys):
    half = ph.Curve.from_function(lambda t: [np.cos(t), np.sin(t)], (0, np.pi))
    stretch = fittable(half, segments=1)
    assert 2 < np.ptp(stretch.domain) < np.pi
    assert np.allclose(ph.parameterize(stretch, segments=1).position(1), half(1))
    assert "goes on with ξ from 0.06283 to 2.576" in capsys.readouterr().out


def test_a_curve_that_never_moves_is_refused():
    point = ph.Curve.from_derivatives(lambda xi: np.zeros((5, len(xi), 3)), (0, 1))
    with pytest.raises(ph.CurveError):
        fittable(point, segments=1)
