"""Ends at which exact timed rows are at rest."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import BSpline

from ..._base import norm
from ..rows import Rows
from .interpolation import through
from .probes import STALL

_KNOWN = 100  # times the doubt in it: a velocity this large has a direction, to half a degree
_ROUNDING = 1e-6  # of the first step's speed: all degrees may agree on a velocity this small


def at_rest_exactly(spline: BSpline, rows: Rows, degree: int) -> BSpline:
    """The spline through the rows, with no velocity at an end that has next to none.

    What is left of that velocity is the spline's error, and so would be the first tangent.
    """
    if not rows.timed or rows.closed or rows.velocities is not None or spline.k < 2:
        return spline
    ends = rows.xi[[0, -1]]
    velocities = spline(ends, 1)
    speeds = norm(velocities)
    mean_speeds = rows.lengths[[0, -1]] / rows.widths[[0, -1]]
    is_slow = speeds < STALL * mean_speeds
    if not is_slow.any():
        return spline

    doubts = norm(through(rows, degree + 2)(ends, 1) - velocities)
    starts_at_rest, ends_at_rest = is_slow & (speeds < _KNOWN * doubts + _ROUNDING * mean_speeds)
    if starts_at_rest and rows.start is None:
        rows = replace(rows, start=np.zeros(3))
    if ends_at_rest and rows.end is None:
        rows = replace(rows, end=np.zeros(3))
    return through(rows, degree)
