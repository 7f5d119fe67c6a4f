"""The taut curve through rows, which shows what they say and no more.

Its shape is a natural cubic spline, pinned to the long chords, and its pace never turns back.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.interpolate import BSpline, CubicHermiteSpline, CubicSpline
from scipy.ndimage import minimum_filter1d

from ..._base import Array, norm
from ..rows import Rows, moves, on_polygon
from .interpolation import through

Motion = Callable[[Array, int], Array]  # called like a spline, for its points or its velocities

_MOST_PINS = 8  # at each end of a chord, which serve one 65,000 times as long as its neighbour
_MOST_CHANGE = 0.25  # of the velocity between two samples, so that a quintic follows it closely
_CELLS = 8  # to a span, at first
_GRADED = 3  # times the shortest cell nearby: in a longer one the spline would swing
_FINEST = 1e-6  # of the length: over a shorter step, rounding would show in the curvature


def taut(rows: Rows) -> Motion:
    lengths = np.where(moves(rows.points), rows.lengths, 0)
    distance = np.append(0, np.cumsum(lengths))
    pins = _pins(rows, np.unique(distance))
    points = on_polygon(pins, distance, rows.points)

    start = "natural" if rows.start is None else (1, rows.start)
    end = "natural" if rows.end is None else (1, rows.end)
    cubic = CubicSpline(pins, points, bc_type="periodic" if rows.closed else (start, end))
    slopes = cubic(pins, 1)
    if rows.velocities is not None:
        speeds = norm(rows.velocities)
        moving = speeds > 0
        slopes[pins.searchsorted(distance[moving])] = rows.velocities[moving] / speeds[moving, None]
    return paced(CubicHermiteSpline(pins, points, slopes), rows, distance)


def _pins(rows: Rows, corners: Array) -> Array:
    """The distances at which the shape touches the polygon, whose corners are at these.

    Pins close in on the ends of a long chord, to the geometric mean of it and its neighbour.
    """
    chords = np.diff(corners)
    ratios = chords / rows.around(minimum_filter1d, chords, 3)
    halvings = np.arange(1, _MOST_PINS + 1)
    span, level = np.nonzero(ratios[:, None] > 4.0**halvings)
    share = 0.5 ** halvings[level]
    return np.union1d(corners, corners[span] + chords[span] * [share, 1 - share])


def paced(shape: Motion, rows: Rows, distance: Array) -> Motion:
    """Travel along a shape, to be at these distances at the rows' xi."""
    steps = np.diff(distance)
    widths = rows.widths
    mean_speeds = steps / widths
    if rows.velocities is None:
        padded = np.pad(mean_speeds, 1, "wrap" if rows.closed else "edge")
        speeds = np.sqrt(padded[1:] * padded[:-1])
    else:
        speeds = norm(rows.velocities)
    # The speeds at each span's ends, as multiples of its mean speed.
    divisors = np.where(steps > 0, mean_speeds, np.inf)
    entering = speeds[:-1] / divisors
    leaving = speeds[1:] / divisors

    def motion(xi: Array, nu: int) -> Array:
        span = rows.xi[1:-1].searchsorted(xi, side="right")
        a, b = entering[span], leaving[span]
        t = (xi - rows.xi[span]) / widths[span]
        # Gregory and Delbourgo's rational quadratic rises for any two speeds at its ends.
        denominator = 1 + (a + b - 2) * t * (1 - t)
        share = t * (t + a * (1 - t)) / denominator
        found = shape(distance[span] + steps[span] * share, nu)
        if nu == 0:
            return found
        numerator = a * (1 - t) ** 2 + 2 * t * (1 - t) + b * t**2
        speed = mean_speeds[span] * numerator / denominator**2
        return found * speed[..., None]

    return motion


def following(motion: Motion, rows: Rows, spans: Array, degree: int) -> BSpline:
    """The smooth spline through the rows that follows a motion in the flagged spans."""
    xi = _cells(motion, rows, spans)
    row = rows.xi.searchsorted(xi, "right") - 1
    added = xi > rows.xi[row]
    dense = replace(rows.take(row), xi=xi)
    dense.points[added] = motion(xi[added], 0)
    if dense.velocities is not None:
        dense.velocities[added] = motion(xi[added], 1)
    return through(dense, 5 if degree > 3 else 3)  # other degrees swing more


def _cells(motion: Motion, rows: Rows, spans: Array) -> Array:
    """The rows' xi, with enough more in the flagged spans to trace the motion."""
    xi = np.union1d(rows.xi, np.linspace(rows.xi[:-1][spans], rows.xi[1:][spans], _CELLS + 1))
    flagged = spans[rows.xi.searchsorted(xi[:-1], "right") - 1]
    swift = flagged.copy()  # the cells in which the velocity may still change too much
    finest = _FINEST * rows.lengths.sum()
    while True:
        widths = np.diff(xi)
        middles = xi[:-1] + widths / 2
        cell = np.flatnonzero(swift)
        first, middle, last = motion(np.stack([xi[cell], middles[cell], xi[cell + 1]]), 1)
        change = norm(middle - first) + norm(last - middle)
        speed = norm(middle)
        swift[cell] = (change > _MOST_CHANGE * speed) & (speed * widths[cell] > finest)

        long = flagged & (widths > _GRADED * rows.around(minimum_filter1d, widths, 9))
        has_room = (xi[:-1] < middles) & (middles < xi[1:])
        halved = np.flatnonzero((swift | long) & has_room)
        if not len(halved):
            return xi
        xi = np.insert(xi, halved + 1, middles[halved])
        flagged = np.insert(flagged, halved, flagged[halved])
        swift = np.insert(swift, halved, swift[halved])
