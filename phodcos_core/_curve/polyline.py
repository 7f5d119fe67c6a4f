"""Straight legs with rounded corners."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from .._base import (
    Array,
    CurveError,
    Domain,
    Polynomials,
    checked_domain,
    norm,
    positive_number,
    warn,
)
from .._samples import Rows, checked, looped, quantum
from .curve_view import CurveView, spline_view

_ROUNDED_SHARE = 0.4  # of a leg, at most, for each of its corners, so that its middle is straight
_SAME_END = 1e-12  # of the length: a last row this near to the first is a repeat of it
_ON_A_LEG = 1e-7  # of the length: a row this near a straight line is no corner, even in float32
_MOST_OFFSET = 0.01  # of cut: a row further from a leg is a corner, whatever its last digit
_HAIRPIN = 0.1  # the speed at the corner, for a turn of 169°
_REVERSAL = 1e-4  # the speed that the search for cusps takes as zero

# On −1 ≤ u ≤ 1, a ramp that joins 0 to u with four continuous derivatives. Its second derivative
# is the bump (1 − u²)³, scaled to an area of 1.
_BUMP = 35 / 32 * Polynomial([1, 0, -1]) ** 3
_RAMP = _BUMP.integ(2, lbnd=-1)
# What it adds to the legs before and after the corner, each in its own t from −1 to 1.
_BEFORE = _RAMP(Polynomial([-0.5, 0.5])).coef
_AFTER = _RAMP(Polynomial([-0.5, -0.5])).coef


@dataclass(frozen=True)
class _Corners:
    """The n corners of a polyline. Its two ends count as corners that do not turn."""

    rows: Rows
    heading: Array  # the velocity on each leg, (n − 1, 3)
    turn: Array  # the change of that velocity at each corner, (n, 3)
    speed: Array  # of the rounded curve at each corner, where it is slowest
    reach: Array  # how far before and after each corner its rounding goes

    @classmethod
    def of(cls, rows: Rows, cut: float) -> "_Corners":
        lengths = np.diff(rows.xi)
        heading = np.diff(rows.points, axis=0) / lengths[:, None]
        legs = np.arange(len(lengths))
        arriving = np.append(legs[0], legs)
        leaving = np.append(legs, legs[-1])
        turn = heading[leaving] - heading[arriving]
        speed = norm(heading[arriving] + turn / 2)
        shorter_leg = np.minimum(lengths[arriving], lengths[leaving])
        reach = np.minimum(cut, _ROUNDED_SHARE * shorter_leg)
        return cls(rows, heading, turn, speed, reach)

    @property
    def sharpest(self) -> str:
        """The sharpest corner, for a message."""
        number = self.rows.numbers[self.speed.argmin()]
        return f"corner {number} (counted from 0)"


def polyline_view(corners: ArrayLike, cut: float, closed: bool) -> CurveView:
    """The polyline through these points, rounded for a distance `cut` on each side of a corner."""
    rows = checked(corners, name="corners")
    cut = positive_number(cut, "cut")
    if closed:
        rows = _as_loop(rows)
    domain = checked_domain(rows.xi[[0, -1]])

    found = _Corners.of(_corner_rows(rows, cut, closed), cut)
    if found.speed.min() <= _REVERSAL:
        raise CurveError(
            f"The legs double back at {found.sharpest}, so it has no tangent. Split it there."
        )
    pieces = _pieces(found, cut, domain)
    if found.speed.min() < _HAIRPIN:
        warn(
            f"The legs almost double back at {found.sharpest}, so the frame spins. Add corners, "
            "or split it."
        )
    return spline_view(_trimmed(pieces, domain), domain, closed)


def _as_loop(rows: Rows) -> Rows:
    count = len(rows.xi)
    gap = abs(rows.points[-1] - rows.points[0]).max()
    if gap <= _SAME_END * rows.xi[-1]:
        count -= 1
    return looped(rows, count)


def _corner_rows(rows: Rows, cut: float, closed: bool) -> Rows:
    """The rows that are corners. Those of a loop go on past both ends of its domain."""
    exact = _ON_A_LEG * rows.xi[-1]
    rounded = exact + 2 * quantum(rows.points)
    exact = min(exact, _MOST_OFFSET * cut)
    rounded = min(rounded, _MOST_OFFSET * cut)
    # Rows that are exactly on a leg go first. Among them, a true corner would look almost straight.
    rows = _without_straight_rows(rows, exact)
    rows = _without_straight_rows(rows, rounded)
    if closed:  # the first row may lie on a leg too, so go round further and trim afterwards
        rows = _without_straight_rows(rows.with_more_laps(3), rounded)
    return rows


def _without_straight_rows(rows: Rows, most_offset: float) -> Rows:
    """Leave out the rows that are this near to the line between their neighbours."""
    while True:
        steps = np.diff(rows.points, axis=0)
        widths = np.diff(rows.xi)
        before, after = widths[:-1], widths[1:]
        bend = steps[1:] * before[:, None] - steps[:-1] * after[:, None]
        offsets = norm(bend) / (before + after)
        straight = 1 + np.flatnonzero(offsets <= most_offset)
        if not len(straight):
            return rows
        # Only every second one goes in a round, since each was judged with its neighbours in place.
        kept = np.delete(np.arange(len(rows.xi)), straight[::2])
        rows = rows.take(kept)


def _pieces(corners: _Corners, cut: float, domain: Domain) -> Polynomials:
    """Three pieces for each leg: leaving a corner, straight, and entering the next corner."""
    rows, reach = corners.rows, corners.reach
    starts, ends = rows.xi[:-1], rows.xi[1:]
    edges = np.column_stack([starts, starts + reach[:-1], ends - reach[1:], ends])
    left = edges[:, :-1]  # (leg, piece)
    width = np.diff(edges)
    if width.min() <= 0:
        leg = rows.numbers[width.min(axis=1).argmin()]
        raise CurveError(
            f"cut={cut:.3g}, or leg {leg}, is too short for float64 beside a length of "
            f"{domain[1]:.3g}. Raise cut, or drop near repeats."
        )

    # Each piece starts as a part of its leg's line.
    coefficients = np.zeros((len(_BEFORE), 3, *left.shape))  # (power, component, leg, piece)
    origin = rows.points[:-1].T[..., None]
    heading = corners.heading.T[..., None]
    to_middle = left - starts[:, None] + width / 2
    coefficients[0] = origin + heading * to_middle
    coefficients[1] = heading * width / 2

    # The first and the last piece then get the ramps of their corners.
    ramp_size = corners.turn.T * reach
    coefficients[..., 0] += np.multiply.outer(_AFTER, ramp_size[:, :-1])
    coefficients[..., 2] += np.multiply.outer(_BEFORE, ramp_size[:, 1:])
    return Polynomials(coefficients.reshape(len(_BEFORE), 3, -1), left.ravel(), width.ravel())


def _trimmed(pieces: Polynomials, domain: Domain) -> Polynomials:
    """What lies within the domain."""
    breaks = np.union1d(pieces.left.clip(*domain), domain)
    left, right = breaks[:-1], breaks[1:]
    coefficients = pieces.restrict(pieces.segment_at(left), left, right)
    return Polynomials(coefficients, left, right - left)
