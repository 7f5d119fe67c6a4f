"""Find the grid that points were rounded to."""

import numpy as np

from ..._base import EPS, Array

_MOST_ROWS = 20_000  # that are looked at
_ROUNDING = 16 * EPS  # of the largest coordinate
_OFF_GRID = 1e-3  # of a quantum: how far rounded values may be from its multiples, as floats
_DECIMALS = np.logspace(0, -9, 10)
CELL_PER_DEVIATION = np.sqrt(12)  # of an error that is spread evenly over a cell


def float_rounding(points: Array) -> float:
    """What float64 alone may do to a coordinate."""
    return _ROUNDING * abs(points).max()


def quantum(points: Array) -> float:
    """The last digit, if all coordinates were rounded to one, or else 0."""
    rounding = float_rounding(points)
    jumps = np.unique(abs(np.diff(points[:_MOST_ROWS], axis=0)))
    least_jump = jumps[jumps > rounding][:1]
    candidates = np.append(least_jump, _DECIMALS)
    remainders = (jumps[:, None] / candidates + 0.5) % 1 - 0.5
    off_grid = abs(remainders).max(axis=0) + rounding / candidates
    fits = (off_grid < _OFF_GRID) & (candidates <= jumps[-1])
    return candidates[fits].max(initial=0)


def cells(points: Array) -> Array:
    """The quantum of each axis. They differ on voxels."""
    return np.array([quantum(column[:, None]) for column in points.T])


def rounding_deviations(points: Array, cell: Array) -> Array:
    """What rounding to these cells does to each axis. One that counts evenly up is exact."""
    jumps = np.diff(points, axis=0)
    counts_evenly = np.ptp(jumps, axis=0) < cell / 2
    return np.where(counts_evenly, 0, cell / CELL_PER_DEVIATION)
