"""A spline that is proved to be within rounding of a formula."""

from dataclasses import dataclass

import numpy as np

from ..._base import Array, Domain, Polynomials
from .program import Program

MOST_CELLS = 200_000  # about a minute's work, and more than max_segments can follow


@dataclass(frozen=True)
class Enclosure:
    """A spline, and how near to it a curve is proved to stay."""

    spline: Polynomials
    margins: Array  # how far the curve can be from each piece; infinite where nothing is proved

    @property
    def unproved(self) -> Array:
        """Whether each piece lacks a proof."""
        return np.isinf(self.margins)


def enclose(program: Program, domain: Domain, size: float, patience: int) -> Enclosure:
    """The enclosure of a formula whose largest coordinate is about `size`.

    Balls widen at each step, so a long iteration can need cells without number. So can a switch
    that is in doubt along a whole stretch. A stretch that needs over `patience` cells stays
    unproved.
    """
    from .covering import Formula, covering  # only a proof needs to load python-flint

    pieces = covering(Formula(program, domain, size), patience, MOST_CELLS)
    left = np.array([piece.left for piece in pieces])
    width = np.diff(left, append=domain[1])
    coefficients = np.stack([piece.coefficients for piece in pieces], axis=-1)
    margins = np.array([piece.miss for piece in pieces])
    return Enclosure(Polynomials(coefficients, left, width), margins)
