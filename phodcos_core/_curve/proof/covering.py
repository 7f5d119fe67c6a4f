"""Cover the domain with pieces that are within rounding of a formula.

Cells are cut until the formula's polynomial on each is that near. A cell that holds a switch or a
0 / 0 never gets there, so the cutting closes in on it.
"""

import math
from contextlib import AbstractContextManager
from dataclasses import dataclass
from itertools import pairwise

from ..._base import EPS, Domain
from . import balls
from .pieces import TERMS, Piece, across_switch, taylor
from .program import Program

_BITS = 128  # so that terms may cancel by far more than float64 allows
_BITS_PER_HALVING = 8  # beside a 0 / 0 of order n, each halving of the distance cancels n more
_ROUNDINGS = 2  # of a coordinate: as near as coefficients in float64 can come
_USUAL_STEPS = 100  # a longer formula gets fewer cells, so that giving up takes only seconds
_PROBES = 0.47, 0.09, 0.94, 0.31, 0.73  # of the domain: if narrow cells fail at all, so would most
_MOST_PARTS = 4  # of a cell at once: a large miss says little of where it comes from


@dataclass(frozen=True)
class Formula:
    program: Program
    domain: Domain
    size: float

    @property
    def rounding(self) -> float:
        return _ROUNDINGS * EPS * self.size

    def passes(self, piece: Piece) -> bool:
        own = _ROUNDINGS * EPS * abs(piece.coefficients[0]).max()
        return piece.miss <= max(self.rounding, own) < math.inf

    def taylor(self, left: float, right: float) -> Piece:
        with self._precision(right - left):
            return taylor(self.program, left, right)

    def across_switch(self, left: float, right: float) -> Piece:
        with self._precision(right - left):
            return across_switch(self.program, left, right, self.rounding)

    def _precision(self, width: float) -> AbstractContextManager[None]:
        span = self.domain[1] - self.domain[0]
        halvings = int(math.log2(span / max(width, EPS * span)))
        return balls.precision(_BITS + _BITS_PER_HALVING * halvings, TERMS + 1)


def covering(formula: Formula, patience: int, most_pieces: int) -> list[Piece]:
    """The pieces in order. A stretch that needs over `patience` cells is one unproved piece."""
    start, end = formula.domain
    width = (end - start) / patience
    probes = [start + width * int(share * patience) for share in _PROBES]
    if not any(formula.passes(formula.taylor(left, left + width)) for left in probes):
        return [Piece.unproved(start, end)]
    narrowest = 2 * EPS * max(map(abs, formula.domain))
    longest = patience * min(1, _USUAL_STEPS / len(formula.program.steps))
    cells, pieces = [formula.domain], list[Piece]()
    while cells:
        failed = []
        for left, right in cells:
            piece = formula.taylor(left, right)
            if formula.passes(piece):
                pieces.append(piece)
            elif right - left <= narrowest:
                pieces.append(formula.across_switch(left, right))
            else:
                failed.append(piece)
        parts = [cell for piece in failed for cell in _cut(piece, formula.rounding)]
        cells = []
        for stretch in _stretches(parts):
            if len(stretch) > longest or len(pieces) + len(cells) > most_pieces:
                pieces.append(Piece.unproved(stretch[0][0], stretch[-1][1]))
            else:
                cells += stretch
    return sorted(pieces, key=lambda piece: piece.left)


def _stretches(cells: list[Domain]) -> list[list[Domain]]:
    """The cells, in groups that touch."""
    stretches: list[list[Domain]] = []
    for left, right in cells:
        if not stretches or stretches[-1][-1][1] != left:
            stretches.append([])
        stretches[-1].append((left, right))
    return stretches


def _cut(piece: Piece, rounding: float) -> list[Domain]:
    """Parts that should pass, since the miss of a smooth cell goes as a power of its width."""
    parts = 2
    if piece.smooth:
        worth = (piece.miss / rounding) ** (1 / TERMS)
        parts = math.ceil(min(max(worth, 2), _MOST_PARTS))
    width = (piece.right - piece.left) / parts
    inner = {piece.left + k * width for k in range(parts)}
    return list(pairwise(sorted(inner | {piece.right})))
