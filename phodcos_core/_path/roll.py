"""The roll about the tangent: a smooth angle, as a piecewise polynomial."""

from typing import NamedTuple

import numpy as np

from .._base import Array, Polynomials

SMOOTHNESS = 3  # continuous derivatives of the angle, which gives ω its two
DEGREE = 11  # of a chosen roll: its joins fix eight coefficients, and four follow the target


class Roll(NamedTuple):
    """The angle by which the frame is turned about e1, away from that of the preimage."""

    breaks: Array  # (pieces + 1,), with every knot of the path among them
    coefficients: Array  # (pieces, powers), in a t that runs from −1 to 1 on each piece
    closure: float  # what was left over after a lap, and is taken out at a constant rate

    @property
    def chosen(self) -> bool:
        """Whether it comes from `oriented`. The roll that only closes a loop is linear."""
        return self.coefficients.shape[1] > 2

    @classmethod
    def closing(cls, knots: Array, closure: float) -> "Roll":
        """The roll that does nothing but close the frame of a loop."""
        angle = -closure * (knots - knots[0]) / (knots[-1] - knots[0])
        return cls(knots, np.column_stack([angle[1:] + angle[:-1], np.diff(angle)]) / 2, closure)

    def plus(self, other: "Roll") -> "Roll":
        """The sum of two angles, on the pieces of both."""
        breaks = np.union1d(self.breaks, other.breaks)
        powers = max(self.coefficients.shape[1], other.coefficients.shape[1])
        total = np.zeros((len(breaks) - 1, powers))
        for roll in self, other:
            angle = polynomials(roll.breaks, roll.coefficients)
            part = angle.restrict(angle.segment_at(breaks[:-1]), breaks[:-1], breaks[1:])
            total[:, : len(part)] += part[:, 0].T
        return Roll(breaks, total, self.closure + other.closure)


def polynomials(breaks: Array, coefficients: Array) -> Polynomials:
    return Polynomials(coefficients.T[:, None], breaks[:-1], np.diff(breaks))
