"""Straight legs with rounded corners."""

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from .._base import CurveError, Polynomials, checked_domain, norm, positive_number, warn
from .._samples import Rows, checked, looped, quantum
from .curve_view import CurveView, spline_view

_ROUNDED_SHARE = 0.4  # of a leg, at most, for each of its corners, so that its middle is straight
_ON_A_LEG = 1e-7  # of the length: a row this near a straight line is no corner, even in float32
_MOST_OFFSET = 0.01  # of cut: a row further from a leg is a corner, whatever its last digit
_HAIRPIN = 0.1  # the speed at the corner, for a turn of 169°
_REVERSAL = 1e-4  # the speed that the search for cusps takes as zero

# On −1 ≤ u ≤ 1, a ramp that joins 0 to u with four continuous derivatives.
_RAMP = (35 / 32 * Polynomial([1, 0, -1]) ** 3).integ(2, lbnd=-1)
# What it adds to the legs before and after the corner, each in its own t from −1 to 1.
_BEFORE, _AFTER = (_RAMP(Polynomial([-0.5, sign / 2])).coef for sign in (1, -1))


def _corners(rows: Rows, offset: float) -> Rows:
    """Leave out the rows that are within this offset of a straight leg."""
    while True:
        steps, widths = np.diff(rows.points, axis=0), np.diff(rows.xi)[:, None]
        off = norm(steps[1:] * widths[:-1] - steps[:-1] * widths[1:], keepdims=True) / (
            widths[1:] + widths[:-1]
        )
        if not len(straight := 1 + np.flatnonzero(off <= offset)):
            return rows
        rows = rows.take(np.delete(np.arange(len(rows.xi)), straight[::2]))


def polyline_view(corners: ArrayLike, cut: float, closed: bool) -> CurveView:
    rows, cut = checked(corners, name="corners"), positive_number(cut, "cut")
    if closed:
        count = len(rows.xi) - np.allclose(rows.points[0], rows.points[-1], 0, 1e-12 * rows.xi[-1])
        rows = looped(rows, count)
    domain, exact = checked_domain(rows.xi[[0, -1]]), _ON_A_LEG * rows.xi[-1]
    exact, rounded = np.minimum([exact, exact + 2 * quantum(rows.points)], _MOST_OFFSET * cut)
    rows = _corners(_corners(rows, exact), rounded)
    if closed:  # the first row may lie on a leg too, so go round further and trim afterwards
        rows = _corners(rows.with_more_laps(3), rounded)
    xi, lengths = rows.xi, np.diff(rows.xi)
    heading = np.diff(rows.points, axis=0) / lengths[:, None]

    legs = np.pad(np.arange(len(lengths)), 1, "edge")
    turn = np.diff(heading[legs], axis=0)
    reach = np.minimum(cut, _ROUNDED_SHARE * np.minimum(lengths[legs[1:]], lengths[legs[:-1]]))
    slowest = norm(heading[legs[:-1]] + turn / 2)
    worst = f"corner {rows.numbers[slowest.argmin()]} (counted from 0)"
    if slowest.min() <= _REVERSAL:
        raise CurveError(f"The legs double back at {worst}, so it has no tangent. Split it there.")

    # Each leg is three pieces: leaving a corner, straight, and entering the next corner.
    left = np.column_stack([xi[:-1], xi[:-1] + reach[:-1], xi[1:] - reach[1:]])
    width = np.diff(left, append=xi[1:, None])
    if width.min() <= 0:
        raise CurveError(
            f"cut={cut:.3g}, or leg {rows.numbers[width.min(axis=1).argmin()]}, is too short for "
            f"float64 beside a length of {domain[1]:.3g}. Raise cut, or drop near repeats."
        )
    taylor = np.zeros((len(_BEFORE), 3, *left.shape))
    middle = left - left[:, :1] + width / 2
    taylor[0] = rows.points[:-1].T[..., None] + heading.T[..., None] * middle
    taylor[1] = heading.T[..., None] * width / 2
    taylor[..., 0] += np.multiply.outer(_AFTER, turn[:-1].T * reach[:-1])
    taylor[..., 2] += np.multiply.outer(_BEFORE, turn[1:].T * reach[1:])
    if slowest.min() < _HAIRPIN:
        warn(
            f"The legs almost double back at {worst}, so the frame spins. Add corners, or split it."
        )
    pieces = Polynomials(taylor.reshape(len(taylor), 3, -1), left.ravel(), width.ravel())
    breaks = np.union1d(left.clip(*domain), domain)
    trimmed = pieces.restrict(pieces.segment_at(breaks[:-1]), breaks[:-1], breaks[1:])
    return spline_view(Polynomials(trimmed, breaks[:-1], np.diff(breaks)), domain, closed)
