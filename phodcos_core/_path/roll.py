"""The roll about the tangent: a smooth angle as a piecewise polynomial, or one for each segment.

Multiplying a preimage by Q(φ) = cos φ + i sin φ keeps its curve, and rolls its frame by 2φ.
"""

from typing import NamedTuple

import numpy as np

from .. import quaternion
from .._base import Array, Polynomials

SMOOTHNESS = 3  # continuous derivatives of the angle, which gives ω its two
DEGREE = 11  # of a chosen roll: its joins fix eight coefficients, and four follow the target


class Roll(NamedTuple):
    """The angle by which the frame is turned about e1, away from that of the preimage."""

    breaks: Array  # (pieces + 1,), with every knot of the path among them
    coefficients: Array  # (pieces, powers), in a t that runs from −1 to 1 on each piece
    closure: float  # what was left over after a lap, and is taken out at a constant rate

    @property
    def powers(self) -> int:
        """How many coefficients each piece has."""
        return self.coefficients.shape[1]

    @property
    def chosen(self) -> bool:
        """Whether it comes from `oriented`. The roll that only closes a loop is linear."""
        return self.powers > 2

    @classmethod
    def closing(cls, knots: Array, closure: float) -> "Roll":
        """The roll that does nothing but close the frame of a loop."""
        at_knots = -closure * (knots - knots[0]) / (knots[-1] - knots[0])
        at_middles = (at_knots[:-1] + at_knots[1:]) / 2
        slopes = np.diff(at_knots) / 2
        return cls(knots, np.column_stack([at_middles, slopes]), closure)

    def plus(self, other: "Roll") -> "Roll":
        """The sum of two angles, on the pieces of both."""
        breaks = np.union1d(self.breaks, other.breaks)
        left, right = breaks[:-1], breaks[1:]
        total = np.zeros((len(left), max(self.powers, other.powers)))
        for roll in (self, other):
            angle = polynomials(roll.breaks, roll.coefficients)
            on_new_pieces = angle.restrict(angle.segment_at(left), left, right)
            total[:, : roll.powers] += on_new_pieces[:, 0].T
        return Roll(breaks, total, self.closure + other.closure)


def polynomials(breaks: Array, coefficients: Array) -> Polynomials:
    """An angle with coefficients (pieces, powers), as polynomials with one component."""
    return Polynomials(coefficients.T[:, None], breaks[:-1], np.diff(breaks))


def joining_angles(points: Array, first: float = 0.0) -> Array:
    """The φ for each segment's control points that joins its frame to that of the one before."""
    steps = quaternion.roll_between(points[1:, 0], points[:-1, -1])
    return np.cumsum(np.append(first, steps))


def rolled_segments(points: Array, angles: Array) -> Array:
    """Control points (segments, n, 4) of a preimage, each times the Q(φ) of its segment."""
    return quaternion.multiply(points, quaternion.roll(angles)[:, None])
