"""Check that velocities belong to their positions."""

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter

from .._base import Array, CurveError, norm
from .doubts import NEARBY, NOISE_MISMATCH, places
from .interpolation import through
from .overshoot import apart, probed
from .rows import Rows, from_origin, step_lengths

_WRONG_UNIT = 2  # times the polygon's speed; half a circle in each step gives only π / 2
_SAME_FACTOR = 1.5  # the spread of that ratio within which one factor explains it
_OFF_CHORD = 0.3  # of a step: the mean of its two velocities misses by less, up to a turn of 100°
_NOT_CONVERGING = 0.2  # consistent states gain more than this from degree 5 to 7, as from 3 to 5
_MISMATCH = 1e-5  # of a step; a velocity that is off by 0.1% moves the curve about this far
_LONE_MISMATCH = 1e-7  # likewise, where the neighbours are far better, as round a small burn
_LONE = 100  # times what is usual nearby
_SPIKE = 10  # times the median nearby, which noise does not reach
_JUMP_ORDER = 9  # a higher one would see smaller burns, and less of the two ends
_JUMP = 0.7  # from two orders lower, a jump's difference falls to 0.88, and a curve's further
_AT_FAULT = 0.5  # of the largest mismatch nearby; what is smaller only echoes it


def _differences(xi: Array, values: Array, order: int) -> Array:
    """The size of the differences of this odd order round each step, or 0 near an end."""
    for done in range(1, order + 1):
        reach = (xi[done:] - xi[:-done]) / (xi[-1] - xi[0]) * len(xi)
        values = np.diff(values, axis=0) * (done / 2 / reach)[:, None]
    return np.pad(norm(values)[:, 0] * (reach / order) ** order, order // 2)


def _jumps(xi: Array, velocities: Array, floor: Array) -> Array:
    """How far a lone jump in velocity, as at a burn, moves the curve in each step."""
    if len(xi) <= _JUMP_ORDER:
        return np.zeros(len(floor))
    low, high = (_differences(xi, velocities, k) for k in (_JUMP_ORDER - 2, _JUMP_ORDER))
    lone = high > _SPIKE * median_filter(high, 2 * NEARBY, mode="mirror")
    moved = high * np.diff(xi)
    return moved * (lone & (high > _JUMP * maximum_filter1d(low, NEARBY // 2)) & (moved > floor))


def contradiction(rows: Rows, closed: bool, noise: float) -> str:
    """Name velocities that no smooth curve through the points has. Refuses a wrong unit."""
    if rows.velocities is None:
        return ""
    lengths, speeds, widths = step_lengths(rows.points), norm(rows.velocities), np.diff(rows.xi)
    ratio = ((speeds[1:] + speeds[:-1])[:, 0] / 2 * widths)[lengths > 0] / lengths[lengths > 0]
    low, factor, high = np.quantile(ratio, [0.25, 0.5, 0.75])
    if high < _SAME_FACTOR * low and not 1 / _WRONG_UNIT < factor < _WRONG_UNIT:
        raise CurveError(
            f"The velocities are about {factor:.3g} times those that the positions imply. Give "
            "them in the points' unit per unit of xi, or leave them out."
        )
    scatter = NOISE_MISMATCH * noise
    trapezoid = (rows.velocities[1:] + rows.velocities[:-1]) / 2 * widths[:, None]
    miss = norm(trapezoid - np.diff(rows.points, axis=0))[:, 0]
    miss *= miss > _OFF_CHORD * np.maximum(lengths, np.median(lengths)) + scatter

    near, spans = from_origin(rows), np.arange(len(lengths))
    cubic, quintic, septic = (probed(through(near, k, closed), near.xi, spans) for k in (1, 3, 5))
    mismatch, gain = apart(septic, quintic), maximum_filter1d(apart(quintic, cubic), 3)
    usual = _LONE * median_filter(mismatch, NEARBY, mode="mirror")
    allowed = usual.clip(_LONE_MISMATCH * lengths, _MISMATCH * lengths) + scatter
    mismatch *= mismatch > np.maximum(allowed, _NOT_CONVERGING * gain)

    moved = miss + mismatch + _jumps(near.xi, rows.velocities, _LONE_MISMATCH * lengths + scatter)
    if not moved.any():
        return ""
    found = moved > _AT_FAULT * maximum_filter1d(moved, NEARBY)
    return (
        "The velocities do not fit a smooth curve through the positions at "
        f"{places(rows, found, moved * found)}. Split the samples at a burn. Otherwise check the "
        "velocities' unit and frame, sample more densely, or leave them out."
    )
