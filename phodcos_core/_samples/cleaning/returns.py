"""Find where a polygon comes back to its start, and goes round again."""

from dataclasses import dataclass

import numpy as np

from ..._base import Array, norm
from ..rows import (
    BEYOND_NOISE,
    chord_lengths,
    nearest_multiple,
    on_polygon,
    sideways,
    sizes,
    step_lengths,
    unit,
)

LONGEST_CLOSING = 4  # times the longest step: a wider gap is no part of a loop
_SAME_LAP = 0.1  # of its size: how far a second lap may be from the first
_SAME_TRACK = 0.01  # of its size: laps so near each other are not meant to differ
_BETTER = 4  # times as near: then a later return is the true one, and the earlier a winding
_SLIVER = 1e-9  # of its size: a polygon that ends this near to its start does not pass it
_PROBES = 100  # places at which two laps are compared
_MOST_RETURNS = 20  # that are compared, so that a long coil takes no longer


@dataclass(frozen=True)
class Return:
    distance: float  # along the polygon
    overlap: float  # how far the polygon goes on from there
    miss: float  # how far beside the first lap it runs


def lap_end(points: Array, noise: float) -> Return | None:
    """The first return, unless only a later one fits, as on a curve that winds twice."""
    points = points - points[0]
    s = chord_lengths(points)
    size = sizes(points).max()
    returns = [_compared(points, s, distance) for distance in _passes(points, s, size)]
    returns = [found for found in returns if found.miss < _SAME_LAP * size]
    if not returns:
        return None

    steps = np.diff(points, axis=0)
    best = min(_miss_at_the_end(points), *(found.miss for found in returns))
    bow = np.median(step_lengths(steps)) / 4  # between polygons on one curve, with room to spare
    same_track = _BETTER * best + _SAME_TRACK * size + BEYOND_NOISE * noise + bow
    return next((found for found in returns if found.miss <= same_track), None)


def _passes(points: Array, s: Array, size: float) -> list[float]:
    """Where the polygon passes nearest to its start, each time that it comes by."""
    steps = np.diff(points, axis=0)
    shares = nearest_multiple(-points[:-1], steps).clip(0, 1)
    gaps = sizes(points[:-1] + shares[:, None] * steps)
    is_near = gaps < _SAME_LAP * size
    visit = np.cumsum(~is_near)  # the same for all the spans of one visit, and 0 for the first
    passes = []
    for number in np.unique(visit[is_near & (visit > 0)])[:_MOST_RETURNS]:
        spans = np.flatnonzero(is_near & (visit == number))
        span = spans[gaps[spans].argmin()]
        distance = s[span] + shares[span] * (s[span + 1] - s[span])
        if span >= 2 and s[-1] - distance > _SLIVER * size:
            passes.append(distance)
    return passes


def _compared(points: Array, s: Array, distance: float) -> Return:
    """How well what follows this distance retraces the first lap."""
    overlap = s[-1] - distance
    places = np.linspace(0, min(overlap, distance), _PROBES)
    first = on_polygon(places, s, points)
    apart = on_polygon(distance + places, s, points) - first
    # Laps on different lines differ in length too, so count only a large lead along the track.
    beside = norm(sideways(apart, np.gradient(first, axis=0)))
    return Return(distance, overlap, max(beside.max(), norm(apart).max() / _BETTER))


def _miss_at_the_end(points: Array) -> float:
    """How far to the side of its start the polygon ends, if a closing step could follow."""
    steps = np.diff(points, axis=0)
    if norm(points[-1]) > LONGEST_CLOSING * sizes(steps).max():
        return np.inf
    onward = unit(steps[0]) + unit(steps[-1])
    return float(norm(sideways(points[-1], onward)))
