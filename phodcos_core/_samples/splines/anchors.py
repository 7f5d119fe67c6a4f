"""How far each noisy row is along its curve.

Where points are no further apart than their noise, the polygon through them mostly measures the
noise. So fit well separated points first, the *anchors*, and project all on that curve.
"""

from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline

from ..._base import Array, dot, norm
from ..rows import BEYOND_NOISE, Rows, anchor_rows, chord_lengths, progress
from .smoothing import smoothed

_SPEEDS_PER_PIECE = 9  # that are integrated to a length


def distances(rows: Rows, degree: int, noise: Array) -> Array:
    points = rows.points - rows.points[0]
    kept = anchor_rows(points, noise.max())
    if len(kept) <= degree + 1:
        return chord_lengths(points)
    s = progress(points, kept)
    anchors = Rows(chord_lengths(points[kept]), points[kept], None, kept, closed=rows.closed)
    fit = smoothed(anchors, degree, np.full(3, noise.max()))  # their xi mixes the axes' noise
    if fit is not None:
        velocities = fit.spline(s, 1)
        trusted = velocities * (noise.max() / noise) ** 2  # a quiet axis says more of the place
        ahead = dot(points - fit.spline(s), trusted) / dot(velocities, trusted)
        clear = BEYOND_NOISE * noise.max()
        s += ahead.clip(-clear, clear)
        breaks = np.unique(fit.spline.t.clip(0, anchors.xi[-1]))
        grid = np.unique(np.linspace(breaks[:-1], breaks[1:], _SPEEDS_PER_PIECE))
        speed = CubicSpline(grid, norm(fit.spline(grid, 1)))
        s = speed.antiderivative()(s)
    start = s[0] if rows.closed else s.min()
    return s - start


def by_distance(rows: Rows, s: Array) -> Rows:
    """The rows, sorted by their distance along the curve, with that as xi."""
    if rows.closed:  # rows at rest on the seam lie on both sides of it
        s = s.clip(0, s[-1])
    xi, order = np.unique(s, return_index=True)
    if rows.closed:
        order[-1] = -1
    return replace(rows.take(order), xi=xi, timed=False)
