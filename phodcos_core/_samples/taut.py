"""The taut curve through rows, which shows what they say and no more.

Its shape is a natural cubic spline, pinned to the long chords, and its pace never turns back.
"""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import BSpline, CubicHermiteSpline, CubicSpline
from scipy.ndimage import minimum_filter1d

from .._base import Array, norm
from .interpolation import through
from .rows import Rows, moves, step_lengths

Motion = Callable[[Array, int], Array]  # called like a spline, for its points or its velocities

_MOST_CHANGE = 0.25  # of the velocity between two samples, so that a quintic follows it closely
_CELLS, _GRADED = 8, 3  # to a span, and times the shortest nearby: in longer ones it would swing
_FINEST = 1e-6  # of the length: over a shorter step, rounding would show in the curvature


def taut(rows: Rows) -> Motion:
    distance = np.append(0, np.cumsum(step_lengths(rows.points) * moves(rows.points)))
    chords = np.diff(s := np.unique(distance))
    # Pins close in on the ends of a long chord, to the geometric mean of it and its neighbour.
    ratios = chords / rows.around(minimum_filter1d, chords, 3)
    span, level = np.nonzero(ratios[:, None] > 4.0 ** np.arange(1, 9))
    pins = np.union1d(s, s[span] + chords[span] * [0.5 ** (level + 1), 1 - 0.5 ** (level + 1)])
    points = np.column_stack([np.interp(pins, distance, column) for column in rows.points.T])
    ends = tuple("natural" if way is None else (1, way) for way in rows.headings)
    slopes = CubicSpline(pins, points, bc_type="periodic" if rows.closed else ends)(pins, 1)
    if rows.velocities is not None:
        row, speed = pins.searchsorted(distance), norm(rows.velocities, keepdims=True)
        slopes[row] = np.divide(rows.velocities, speed, slopes[row], where=speed > 0)
    return paced(CubicHermiteSpline(pins, points, slopes), rows, distance)


def paced(shape: Motion, rows: Rows, distance: Array) -> Motion:
    """Travel along a shape, to be at these distances at the rows' xi."""
    steps, widths = np.diff(distance), np.diff(rows.xi)
    mean = np.pad(steps / widths, 1, "wrap" if rows.closed else "edge")
    given = rows.velocities
    speed = np.sqrt(mean[1:] * mean[:-1]) if given is None else norm(given)
    ends = np.stack([speed[:-1], speed[1:]]) / np.where(steps > 0, mean[1:-1], np.inf)

    def motion(xi: Array, nu: int) -> Array:
        span = rows.xi[1:-1].searchsorted(xi, side="right")
        (a, b), t = ends[:, span], (xi - rows.xi[span]) / widths[span]
        # Gregory and Delbourgo's rational quadratic rises for any two speeds at its ends.
        below = 1 + (a + b - 2) * t * (1 - t)
        found = shape(distance[span] + steps[span] * (t * (t + a * (1 - t)) / below), nu)
        if nu == 0:
            return found
        rate = mean[span + 1] * (a * (1 - t) ** 2 + 2 * t * (1 - t) + b * t**2) / below**2
        return found * rate[..., None]

    return motion


def following(motion: Motion, rows: Rows, spans: Array, degree: int) -> BSpline:
    """The smooth spline through the rows that follows a motion in these spans."""
    xi = np.union1d(rows.xi, np.linspace(rows.xi[:-1][spans], rows.xi[1:][spans], _CELLS + 1))
    row, finest = rows.xi.searchsorted(xi, "right") - 1, _FINEST * step_lengths(rows.points).sum()
    swift = spans[row[:-1]]
    while True:
        widths, middle, at = np.diff(xi), xi[:-1] + np.diff(xi) / 2, np.flatnonzero(swift)
        a, b, c = motion(np.stack([xi[at], middle[at], xi[at + 1]]), 1)
        change, speed = norm(b - a) + norm(c - b), norm(b)
        swift[at] = (change > _MOST_CHANGE * speed) & (speed * widths[at] > finest)
        long = spans[row[:-1]] & (widths > _GRADED * rows.around(minimum_filter1d, widths, 9))
        if not len(at := np.flatnonzero((swift | long) & (xi[:-1] < middle) & (middle < xi[1:]))):
            break
        xi = np.insert(xi, at + 1, middle[at])
        row, swift = np.insert(row, at, row[at]), np.insert(swift, at, swift[at])
    dense, added = rows.take(row)._replace(xi=xi), xi > rows.xi[row]
    for nu, values in enumerate([dense.points, dense.velocities]):
        if values is not None:
            values[added] = motion(xi[added], nu)
    return through(dense, 5 if degree > 3 else 3)  # other degrees swing more
