"""A spline that is proved to be within rounding of a formula.

Cells are cut until the formula's polynomial on each is that near. A cell that holds a switch or a
0 / 0 never gets there, so the cutting closes in on it.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..._base import EPS, Array, Domain, Polynomials
from . import balls
from .pieces import TERMS, Piece, across_switch, taylor
from .program import Program

MOST_CELLS = 200_000  # about a minute's work, and more than max_segments can follow
_BITS = 128  # so that terms may cancel by far more than float64 allows
_BITS_PER_HALVING = 8  # beside a 0 / 0 of order n, each halving of the distance cancels n more
_ROUNDINGS = 2  # of a coordinate: as near as coefficients in float64 can come
_MOST_PARTS = 4  # of a cell at once: a large miss says little of where it comes from


@dataclass(frozen=True)
class Enclosure:
    spline: Polynomials
    margins: Array  # how far the curve can be from each piece; infinite where nothing is proved

    @property
    def unproved(self) -> Array:
        return np.isinf(self.margins)


def enclose(program: Program, domain: Domain, size: float, patience: int) -> Enclosure:
    """`size` is that of a large coordinate.

    If more than `patience` cells of one round are not smooth, the trouble fills a stretch. Cutting
    would not end, so they are left unproved.
    """
    span, narrowest = domain[1] - domain[0], 2 * EPS * max(map(abs, domain))
    cells, pieces = [domain], list[Piece]()
    while cells:
        failed = []
        for left, right in cells:
            bits = _BITS + _BITS_PER_HALVING * int(math.log2(span / (right - left)))
            with balls.precision(bits, TERMS + 1):
                piece = taylor(program, left, right)
                rounding = _ROUNDINGS * EPS * max(size, *abs(piece.coefficients[0]))
                if piece.miss <= rounding < math.inf:
                    pieces.append(piece)
                elif right - left <= narrowest:
                    pieces.append(across_switch(program, left, right, _ROUNDINGS * EPS * size))
                else:
                    failed.append(piece)
        hopeless = sum(not piece.smooth for piece in failed) > patience
        exhausted = len(pieces) + 2 * len(failed) > MOST_CELLS
        cells = []
        for piece in failed:
            if exhausted or (hopeless and not piece.smooth):
                pieces.append(Piece.unproved(piece.left, piece.right))
            else:
                cells += _cut(piece, _ROUNDINGS * EPS * size)
    pieces.sort(key=lambda piece: piece.left)
    edges = np.array([piece.left for piece in pieces] + [domain[1]])
    coefficients = np.stack([piece.coefficients for piece in pieces], axis=-1)
    margins = np.array([piece.miss for piece in pieces])
    return Enclosure(Polynomials(coefficients, edges[:-1], np.diff(edges)), margins)


def _cut(piece: Piece, rounding: float) -> list[Domain]:
    """Parts that should pass, since the miss of a smooth cell goes as a power of its width."""
    parts = 2
    if piece.smooth:
        parts = math.ceil(min((piece.miss / rounding) ** (1 / TERMS), _MOST_PARTS))
    width = (piece.right - piece.left) / max(parts, 2)
    inner = {piece.left + k * width for k in range(max(parts, 2))}
    return list(pairwise(sorted(inner | {piece.right})))
