"""Give every row of the user's its xi, also those that were left out."""

import numpy as np
from scipy.interpolate import BSpline

from .._base import Array, norm
from .rows import Rows, anchor_rows, nearest_multiple, progress

_NEWTON_STEPS = 5  # from a guess that is a few percent of a lap off, to rounding


def row_places(points: Array, used: Rows, spline: BSpline, overlaps: bool, noise: float) -> Array:
    """For rows with no xi of their own. The spline is that of `used.from_origin()`."""
    along = np.maximum.accumulate(progress(points, anchor_rows(points, noise)))
    if not used.closed:
        nodes = along[np.sort(used.numbers)]  # noise may have swapped some
        nodes[-1] = along[-1]  # the last row used may stand for several, and lies at the last one
        return np.interp(along, nodes, used.xi)

    numbers = np.sort(used.numbers[:-1])
    xi = np.interp(along, along[numbers], used.xi[:-1])
    last = numbers[-1]
    later = points[last + 1 :] - used.points[0]
    if overlaps:
        guesses = along[last + 1 :] * xi[last] / along[last]
        xi[last + 1 :] = _nearest(spline, later, guesses, period=used.xi[-1])
    else:  # they repeat the last row used, or the first
        repeats_last = norm(later - spline(xi[last])) < norm(later)
        xi[last + 1 :] = np.where(repeats_last, xi[last], used.xi[-1])
    return np.maximum.accumulate(xi)


def _nearest(spline: BSpline, points: Array, xi: Array, period: float) -> Array:
    """The xi at which a closed spline is nearest to each point, from these guesses."""
    for _ in range(_NEWTON_STEPS):
        inside = xi % period
        xi = xi + nearest_multiple(points - spline(inside), spline(inside, 1))
    return xi
