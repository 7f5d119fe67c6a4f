"""Smooth the shape of a log and its pace apart, where it slows down suddenly."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import BSpline
from scipy.ndimage import maximum_filter1d

from ..._base import Array, norm
from ..rows import NEARBY, Rows, step_lengths
from .anchors import by_distance, distances
from .smoothing import best_fit, smoothed
from .taut import following, paced

_SUDDEN = 0.3  # of the highest speed nearby: a smoother cannot slow down so fast and stay true
_PACE_SLACK = 3  # deviations by which smoothing the pace may move a row along the curve


def retimed(spline: BSpline, rows: Rows, degree: int, by_axis: Array) -> BSpline:
    """The smoothed spline of a log, or a better one if the log slows down suddenly."""
    speeds = step_lengths(spline(rows.xi)) / rows.widths
    if (speeds >= _SUDDEN * maximum_filter1d(speeds, NEARBY)).all():
        return spline
    rows = replace(rows, velocities=None)  # they tell neither alone
    noise = by_axis.max()
    s = distances(rows, degree, by_axis)
    track = by_distance(rows, s)
    shape = smoothed(track, degree, by_axis)
    travel = Rows(rows.xi, s[:, None], None, rows.numbers, timed=True)
    pace = best_fit(travel, degree, np.array([noise]))
    if shape is None or pace is None:
        return spline

    slack = _PACE_SLACK * noise
    s += (pace(rows.xi)[:, 0] - s).clip(-slack, slack)
    s = np.maximum.accumulate(s).clip(0, track.xi[-1])

    # Of each rest, keep the first row and the last, with a creep between them.
    arrives = np.diff(s // noise, prepend=-1) > 0
    leaves = ~arrives & (np.diff(s, append=0) > noise)
    s[leaves] += noise / 2
    inner = np.flatnonzero(arrives | leaves)[1:-1]
    s = np.r_[0, s[inner], track.xi[-1]]
    moving = replace(rows.take(np.r_[0, inner, -1]), points=shape.spline(s))
    motion = paced(shape.spline, moving, s)
    better = following(motion, moving, np.diff(s) > 0, degree)

    def furthest(candidate: BSpline) -> float:
        return norm(candidate(rows.xi) - rows.points).max()

    return better if furthest(better) < furthest(spline) + slack else spline
