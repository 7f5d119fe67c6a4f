"""Straight legs with rounded corners."""

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from .._base import CurveError, Polynomials, checked_domain, norm, positive_number, warn
from .._samples import by_chord_length, checked, looped
from .view import CurveView, spline_view

_ROUNDED_SHARE = 0.4  # of a leg, at most, for each of its corners, so that its middle is straight
_HAIRPIN = 0.1  # the speed at the corner, for a turn of 169°
_REVERSAL = 1e-4  # the speed that the search for cusps takes as zero

# On −1 ≤ u ≤ 1, a ramp that joins 0 to u with four continuous derivatives.
_RAMP = (35 / 32 * Polynomial([1, 0, -1]) ** 3).integ(2, lbnd=-1)
# What it adds to the legs before and after the corner, each in its own t from −1 to 1.
_BEFORE, _AFTER = (_RAMP(Polynomial([-0.5, sign / 2])).coef for sign in (1, -1))


def polyline_view(corners: ArrayLike, cut: float, closed: bool) -> CurveView:
    rows, cut = checked(corners, None, None, "corners"), positive_number(cut, "cut")
    if closed:
        count = len(rows.xi) - np.allclose(rows.points[0], rows.points[-1], 0, 1e-12 * rows.xi[-1])
        rows = by_chord_length(looped(rows, count))
    xi, lengths = rows.xi, np.diff(rows.xi)
    heading = np.diff(rows.points, axis=0) / lengths[:, None]

    legs = np.pad(np.arange(len(lengths)), 1, "wrap" if closed else "edge")
    turn = np.diff(heading[legs], axis=0)
    reach = np.minimum(cut, _ROUNDED_SHARE * np.minimum(lengths[legs[1:]], lengths[legs[:-1]]))
    slowest = norm(heading[legs[:-1]] + turn / 2)[:, 0]
    worst = f"corner {rows.numbers[slowest.argmin()]} (counted from 0)"
    if slowest.min() <= _REVERSAL:
        raise CurveError(f"The legs double back at {worst}, so it has no tangent. Split it there.")

    # Each leg is three pieces: leaving a corner, straight, and entering the next corner.
    left = np.column_stack([xi[:-1], xi[:-1] + reach[:-1], xi[1:] - reach[1:]])
    width = np.diff(left, append=xi[1:, None])
    if width.min() <= 0:
        raise CurveError(
            f"cut={cut:.3g}, or leg {width.min(axis=1).argmin()}, is too short for float64 beside "
            f"a length of {xi[-1]:.3g}. Raise cut, or drop corners that nearly repeat."
        )
    taylor = np.zeros((len(_BEFORE), 3, *left.shape))
    taylor[0] = rows.points[:-1].T[..., None] + heading.T[..., None] * (
        left - left[:, :1] + width / 2
    )
    taylor[1] = heading.T[..., None] * width / 2
    taylor[..., 0] += np.multiply.outer(_AFTER, turn[:-1].T * reach[:-1])
    taylor[..., 2] += np.multiply.outer(_BEFORE, turn[1:].T * reach[1:])
    if slowest.min() < _HAIRPIN:
        warn(
            f"The legs almost double back at {worst}, so the frame spins. Add corners, or split it."
        )
    pieces = Polynomials(taylor.reshape(len(taylor), 3, -1), left.ravel(), width.ravel())
    return spline_view(pieces, checked_domain(xi[[0, -1]]), closed)
