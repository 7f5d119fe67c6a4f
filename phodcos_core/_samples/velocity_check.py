"""Check that velocities belong to their positions."""

from math import factorial

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter

from .._base import Array, CurveError, divided_differences, dot, norm, rounding_share
from .doubts import places
from .interpolation import surprises, through
from .rows import BEYOND_NOISE, NEARBY, Rows, step_lengths
from .tightening import apart

_WRONG_UNIT = 2  # times the polygon's speed; half a circle in each step gives only π / 2
_SAME_FACTOR = 1.5  # the spread of that ratio within which one factor explains it
_OFF_CHORD = 0.3  # of a step: the mean of its two velocities misses by less, up to a turn of 100°
_NOT_CONVERGING = 0.2  # consistent states gain more than this from degree 5 to 7, as from 3 to 5
_MISMATCH = 1e-5  # of a step; a velocity that is off by 0.1% moves the curve about this far
_LEAST_BURN = 1e-7  # likewise, for a lone jump, which is easier to see
_JUMP = 0.7  # from two orders lower, a jump's difference falls to 0.88, and a curve's further
_STANDS_OUT = 10  # times what it is compared with, which noise does not reach
_AROUND = 12  # rows: so few that a burn among them hides all rounding
_SPARSE = 0.5  # the cosine of the turn in a step, past which a step may hide whole turns too
_OUT = "leave them out (pass only the coordinates and xi, such as samples.points, samples.xi)."
_UNIT = f"Unless the rows skip whole turns, give them in the points' unit per unit of xi, or {_OUT}"
_TOO_SPARSE = "The rows are too sparse for the curve's turns. Sample more densely."
_ROUNDED = f"The clock's rounding, in its last digit, explains that. Give xi more digits, or {_OUT}"
_BURN = (
    "Split the samples at a burn. Otherwise check the velocities' unit and frame, sample more "
    f"densely, or {_OUT}"
)


def _jumps(xi: Array, values: Array, floor: Array) -> Array:
    """How far a lone jump in velocity moves the curve, by its differences of order 7 and 9."""
    if len(xi) <= 9:
        return np.zeros_like(floor)
    sizes = []
    unit = (xi[-1] - xi[0]) / len(xi)
    for order, differences, span in divided_differences(xi, values, (7, 9), unit):
        # With even steps, this is the plain difference over 2 ** order.
        mean_step = span[:, 0] / order
        size = norm(differences) * factorial(order) * (mean_step / 2) ** order
        sizes.append(np.pad(size, order // 2))
    low, high = sizes
    lone = high > _STANDS_OUT * median_filter(high, 2 * NEARBY, mode="mirror")
    moved = high * np.diff(xi)
    return moved * (lone & (high > _JUMP * maximum_filter1d(low, NEARBY // 2)) & (moved > floor))


def _only_bends(xi: Array, v: Array) -> Array:
    """Whether only the acceleration jumps nearby. A burn surprises the rows on both sides alike."""
    onward, back = (way * surprises(xi[::way], v[::way], range(3, 6, 2))[::way] for way in (1, -1))
    a, b, change = norm(onward), norm(back), step_lengths(v)
    opposed = dot(onward, back) < (1 / _STANDS_OUT - 1) * a * b
    burn = np.maximum(np.fmin(np.fmin(a, b), change) * ~opposed, change / _STANDS_OUT**2)
    burn, either = maximum_filter1d([burn, np.nan_to_num(np.fmax(a, b))], NEARBY // 2)
    return _STANDS_OUT * burn < either


def _sparse(v: Array) -> bool:
    return bool(np.mean(dot(v[1:], v[:-1]) < _SPARSE * norm(v[1:]) * norm(v[:-1])) > 0.5)


def _is_rounding(rows: Rows, v: Array, moved: Array) -> bool:
    """Whether the clock's rounding shows around the worst span, and could move it as far."""
    start = max(min((worst := int(moved.argmax())) - _AROUND // 2, len(v) - _AROUND), 0)
    xi, points, v = (values[start : start + _AROUND] for values in (rows.xi, rows.points, v))
    bow = rounding_share(xi, points, v) * (step_lengths(v) * (widths := np.diff(xi))).max()
    return bow * (widths.max() / widths.min()) ** 3 > moved[worst]


def contradiction(rows: Rows, noise: float) -> str:
    """Name velocities that no smooth curve through the points has. Refuses a wrong unit."""
    if (v := rows.velocities) is None:
        return ""
    lengths, widths, scatter = step_lengths(rows.points), np.diff(rows.xi), BEYOND_NOISE * noise
    ratio = ((norm(v[1:]) + norm(v[:-1])) / 2 * widths)[lengths > 0] / lengths[lengths > 0]
    low, factor, high = np.quantile(ratio, [0.25, 0.5, 0.75])
    if high < _SAME_FACTOR * low and not 1 / _WRONG_UNIT < factor < _WRONG_UNIT:
        raise CurveError(
            f"The velocities are about {factor:.3g} times those that the positions imply. "
            + (_TOO_SPARSE if _sparse(v) and 1 < factor < _STANDS_OUT**2 else _UNIT)
        )
    miss = norm((v[1:] + v[:-1]) / 2 * widths[:, None] - np.diff(rows.points, axis=0))
    miss *= miss > _OFF_CHORD * np.maximum(lengths, np.median(lengths)) + scatter

    near, spans = rows.from_origin(), np.arange(len(lengths))
    cubic, quintic, septic = (through(near, degree) for degree in (1, 3, 5))
    mismatch, gain = (apart(quintic, other, near.xi, spans) for other in (septic, cubic))
    usual = _STANDS_OUT**2 * median_filter(mismatch, NEARBY, mode="mirror")
    allowed = usual.clip(_LEAST_BURN * lengths, _MISMATCH * lengths) + scatter
    mismatch *= mismatch > np.maximum(allowed, _NOT_CONVERGING * maximum_filter1d(gain, 3))
    moved = miss + mismatch + _jumps(near.xi, v, _LEAST_BURN * lengths + scatter)
    found = moved > maximum_filter1d(moved, NEARBY) / 2  # what is smaller only echoes the fault
    if not found.any() or not (found := found & ((miss > 0) | ~_only_bends(near.xi, v))).any():
        return ""
    where = places(rows, found, moved)
    why = _TOO_SPARSE if _sparse(v) else _ROUNDED if _is_rounding(rows, v, moved * found) else _BURN
    return f"The velocities do not fit a smooth curve through the positions at {where}. {why}"
