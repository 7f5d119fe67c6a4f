"""Cover the domain with pieces that are within rounding of a formula.

Cells are cut until the formula's polynomial on each is that near. A cell that holds a switch or a
0 / 0 never gets there, so the cutting closes in on it.
"""

import math
from contextlib import AbstractContextManager
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ..._base import EPS, Domain, largest_xi
from . import balls
from .pieces import TERMS, Piece, across_switch, taylor
from .program import Program

_BITS = 128  # so that terms may cancel by far more than float64 allows
_BITS_PER_HALVING = 8  # beside a 0 / 0 of order n, each halving of the distance cancels n more
_ROUNDINGS = 2  # of a coordinate: as near as coefficients in float64 can come
_FEW_FLOATS = 2 * EPS  # of the largest xi: a narrower cell is not cut again
_USUAL_STEPS = 100  # a longer formula gets fewer cells, so that giving up takes only seconds
_PROBES = 0.47, 0.09, 0.94, 0.31, 0.73  # of the domain: if narrow cells fail at all, so would most
_MOST_PARTS = 4  # of a cell at once: a large miss says little of where it comes from


class _Cell(NamedTuple):
    left: float
    right: float


@dataclass(frozen=True)
class Formula:
    """A formula on its domain, where its largest coordinate is about `size`."""

    program: Program
    domain: Domain
    size: float

    @property
    def rounding(self) -> float:
        return _ROUNDINGS * EPS * self.size

    def passes(self, piece: Piece) -> bool:
        """Whether the piece is within rounding of the formula."""
        # The size was only sampled, so this piece may lie further out. It may even overflow.
        own_size = abs(piece.coefficients[0]).max()
        allowed = _ROUNDINGS * EPS * max(self.size, own_size)
        return math.isfinite(allowed) and piece.miss <= allowed

    def taylor(self, left: float, right: float) -> Piece:
        with self._precision(right - left):
            return taylor(self.program, left, right)

    def across_switch(self, left: float, right: float) -> Piece:
        with self._precision(right - left):
            return across_switch(self.program, left, right, self.rounding)

    def _precision(self, width: float) -> AbstractContextManager[None]:
        """The precision for a cell of this width."""
        start, end = self.domain
        span = end - start
        halvings = int(math.log2(span / max(width, EPS * span)))
        return balls.precision(_BITS + _BITS_PER_HALVING * halvings, TERMS + 1)


def covering(formula: Formula, patience: int, most_pieces: int) -> list[Piece]:
    """The pieces in order. A stretch that needs over `patience` cells is one unproved piece."""
    start, end = formula.domain
    if not _worth_trying(formula, patience):
        return [Piece.unproved(start, end)]
    narrowest = _FEW_FLOATS * largest_xi(formula.domain)
    most_in_a_stretch = patience * min(1, _USUAL_STEPS / len(formula.program.steps))

    pieces: list[Piece] = []
    cells = [_Cell(start, end)]
    while cells:
        parts: list[_Cell] = []  # of the cells that fail
        for left, right in cells:
            piece = formula.taylor(left, right)
            if formula.passes(piece):
                pieces.append(piece)
            elif right - left <= narrowest:
                pieces.append(formula.across_switch(left, right))
            else:
                parts += _cut(piece, formula.rounding)

        cells = []
        for stretch in _stretches(parts):
            if len(stretch) > most_in_a_stretch or len(pieces) + len(cells) > most_pieces:
                pieces.append(Piece.unproved(stretch[0].left, stretch[-1].right))
            else:
                cells += stretch
    return sorted(pieces, key=lambda piece: piece.left)


def _worth_trying(formula: Formula, patience: int) -> bool:
    """Whether any of a few cells passes, when the domain is cut into `patience` equal ones."""
    start, end = formula.domain
    width = (end - start) / patience
    for share in _PROBES:
        left = start + width * int(share * patience)
        if formula.passes(formula.taylor(left, left + width)):
            return True
    return False


def _stretches(cells: list[_Cell]) -> list[list[_Cell]]:
    """The cells, in groups that touch."""
    stretches: list[list[_Cell]] = []
    reached = None
    for cell in cells:
        if cell.left != reached:
            stretches.append([])
        stretches[-1].append(cell)
        reached = cell.right
    return stretches


def _cut(piece: Piece, rounding: float) -> list[_Cell]:
    """Parts that should pass, since the miss of a smooth cell goes as a power of its width."""
    count = 2
    if piece.smooth:
        needed = (piece.miss / rounding) ** (1 / TERMS)
        count = max(count, math.ceil(min(needed, _MOST_PARTS)))
    width = (piece.right - piece.left) / count
    # In a cell of a few floats, some edges fall together. A set keeps each once.
    edges = {piece.left + k * width for k in range(count)}
    edges.add(piece.right)
    return [_Cell(left, right) for left, right in pairwise(sorted(edges))]
