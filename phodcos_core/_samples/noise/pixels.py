"""Tell a smooth curve on pixels or voxels from a route along the lines of a grid.

On so coarse a grid the errors of rounding come in runs, so they do not look like noise.
"""

from dataclasses import dataclass

import numpy as np

from ..._base import Array
from ..rows import chord_lengths, step_lengths, turn_angles
from .grid import CELL_PER_DEVIATION
from .levels import differences

_LONGEST_STEP = 4  # cells; the rounding of longer steps is as random as noise
_STRIDE = 8  # rows: a jog of one cell turns a step this long by only 7°
_ORDER = 6  # of differences that cancel a bend of eight cells' radius, at that stride
_UNDONE = 3  # times the turning of such steps; true corners turn the same at any stride
_FEWEST_ROWS = 40  # with fewer, a staircase may be anything
_FEWEST_LEVELS = 4  # values along an axis; a change of lane has two, and shows no grid
_MOST_ROUGHNESS = 1.5  # times that of rounding; a random walk on a grid has twice as much
_MOST_WEIGHT = 2  # more would let the curve leave its cells


@dataclass(frozen=True)
class Staircase:
    """Rows on a grid, most of whose turning is undone within a few steps."""

    chain: Array  # the cells that they visit

    @classmethod
    def of(cls, points: Array, cell: Array) -> "Staircase | None":
        if len(cell) < 2 or not cell.all():
            return None
        chain = np.round((points - points[0]) / cell)
        chain = chain[np.append(True, step_lengths(chain) > 0)]
        if len(chain) < 2 * _STRIDE or np.median(step_lengths(chain)) > _LONGEST_STEP:
            return None
        if not (_shows_its_grid(chain) or np.allclose(cell, cell[0], atol=0)):
            return None
        stride = min(_STRIDE, len(chain) // 4)
        thinned = np.vstack([chain[:-stride:stride], chain[-1]])
        if _turning(chain) <= _UNDONE * _turning(thinned):
            return None
        return cls(chain)

    def is_a_rounded_curve(self) -> bool:
        """Whether rows that are far apart are still as smooth as rounding allows.

        A route along a grid's lines strays ever further from any smooth curve, and pixels do not.
        """
        if len(self.chain) < _FEWEST_ROWS or not _shows_its_grid(self.chain):
            return False
        longest = min(_STRIDE, len(self.chain) // 10)
        # One stride may happen to beat with the steps of a straight line, so take several.
        squares = [self._mean_square(stride) for stride in range(longest // 2, longest + 1)]
        return np.sqrt(np.mean(squares)) * CELL_PER_DEVIATION < _MOST_ROUGHNESS

    def weight_of_runs(self) -> Array:
        """For each axis, how many times its deviation rounding does harm, since errors repeat."""
        changes = np.count_nonzero(np.diff(self.chain, axis=0), axis=0)
        return np.minimum(np.sqrt(len(self.chain) / changes), _MOST_WEIGHT)

    def _mean_square(self, stride: int) -> float:
        """Of the scatter across the track, in cells, among rows that are this far apart."""
        squares = []
        for first in range(stride):
            thinned = self.chain[first::stride]
            s, kept = np.unique(chord_lengths(thinned), return_index=True)
            if len(s) <= _ORDER:  # they hardly get anywhere
                return np.inf
            found = differences(thinned[kept], s, _ORDER, across=True)
            squares.append(np.sum(found.values**2) / np.sum(found.shares))
        return float(np.mean(squares))


def _shows_its_grid(chain: Array) -> bool:
    """Whether two axes or more take several values."""
    levels = np.ptp(chain, axis=0) + 1
    return int(np.count_nonzero(levels >= _FEWEST_LEVELS)) >= 2


def _turning(chain: Array) -> float:
    in_space = np.pad(chain, [(0, 0), (0, 3 - chain.shape[1])])
    return float(turn_angles(in_space).sum())
