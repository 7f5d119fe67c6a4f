"""How far each noisy row is along its curve.

Where points are no further apart than their noise, the polygon through them mostly measures the
noise. So fit well separated points first, the *anchors*, and project all on that curve.
"""

from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline

from ..._base import Array, dot, norm
from ..rows import BEYOND_NOISE, Rows, chord_lengths, on_either_side, step_lengths
from .smoothing import smoothed

_FEWEST_ANCHORS = 8  # across the curve, however noisy it is, so that its shape survives
_SPEEDS_PER_PIECE = 9  # that are integrated to a length


def distances(rows: Rows, degree: int, noise: float) -> Array:
    points = rows.points - rows.points[0]
    clear = BEYOND_NOISE * noise
    kept = _anchors(points, min(clear, np.ptp(points, axis=0).max() / _FEWEST_ANCHORS))
    if len(kept) <= degree + 1:
        return chord_lengths(points)
    anchors = Rows(chord_lengths(points[kept]), points[kept], None, kept, closed=rows.closed)

    # First along the chord that each row belongs to, and then along the anchors' own curve.
    span = kept[1:-1].searchsorted(np.arange(len(points)), side="right")
    directions = anchors.steps / norm(anchors.steps, keepdims=True)
    s = anchors.xi[span] + dot(points - anchors.points[span], directions[span])
    fit = smoothed(anchors, degree, noise)
    if fit is not None:
        velocities = fit.spline(s, 1)
        ahead = dot(points - fit.spline(s), velocities) / dot(velocities, velocities)
        s += ahead.clip(-clear, clear)
        breaks = np.unique(fit.spline.t.clip(0, anchors.xi[-1]))
        grid = np.unique(np.linspace(breaks[:-1], breaks[1:], _SPEEDS_PER_PIECE))
        speed = CubicSpline(grid, norm(fit.spline(grid, 1)))
        s = speed.antiderivative()(s)
    start = s[0] if rows.closed else s.min()
    return s - start


def _anchors(points: Array, spacing: float) -> Array:
    """The first and the last row, and as many between as are this far apart."""
    kept = np.arange(len(points))
    while len(kept) > 2:
        crowded = 1 + np.flatnonzero(on_either_side(step_lengths(points[kept]) < spacing))
        if not len(crowded):
            break
        kept = np.delete(kept, crowded[::2])
    return kept


def by_distance(rows: Rows, s: Array) -> Rows:
    """The rows, sorted by their distance along the curve, with that as xi."""
    if rows.closed:
        s = np.append(s[:-1] % s[-1], s[-1])
    xi, order = np.unique(s, return_index=True)
    return replace(rows.take(order), xi=xi, timed=False)
