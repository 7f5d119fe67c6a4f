"""Find the places where a curve has no tangent.

A position tolerance cannot find them: short segments follow a cusp closely while the frame spins
inside one. So the curve itself is searched. An interval is *resolved* when its velocity changes
little and its two ends agree with each other. Halving resolves every interval of a regular curve,
and closes in on the fault of any other.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._base import BLOCK, EPS, Array, CurveError, Domain, angle_between, dot, largest_xi, norm

Derivatives = Callable[[Array], Array]  # xi (n,) -> position to snap (5, n, 3)

_INTERVALS = 2048  # a narrower feature can be missed; more would slow every fit
_SPLINE_INTERVALS = 256  # and its breaks, between which a polynomial has no narrow feature
_MOST_UNRESOLVED = 500_000  # intervals at once: past this, trouble is everywhere, not at a place
_MOST_PER_PIECE = 8  # likewise for each piece of a spline, which noise may bend sharply
_ROUNDINGS = 64  # that evaluating a formula may add up
_MOST_CHANGE = 0.5  # of the speed, over an interval: which keeps the velocity clear of zero
_VELOCITY_JUMP = 1e-4  # of the speed: a smaller corner turns the frame by too little to matter
_POSITION_JUMP = 1e-2  # of the distance that the interval covers
_NARROWEST = 1e-13  # of the domain: trouble that survives this much halving is at a point
_FEW_FLOATS = 4 * EPS  # of the largest xi: a narrower interval is not halved again
_SPEED_PROBES = 101  # places whose median is the typical speed
_STOPPED = 1e-4  # of the typical speed; its inverse is a speed that has run away
_LEAP = 2e3  # times the distance that the speed explains
_ALIGNED = 1e-2  # radians: two handles that were drawn in line, and then rounded
_PLACE_DIGITS = 7  # a fault is located to about this many


def resolved_grid(derivatives: Derivatives, domain: Domain, breaks: Array) -> Array:
    """Parameter values between which the curve is tame. Raises `CurveError` if there are none."""
    count = _SPLINE_INTERVALS if len(breaks) else _INTERVALS
    grid = np.union1d(np.linspace(*domain, count + 1), breaks)
    if len(breaks):
        _check_ends(derivatives, grid)
    most = max(_MOST_UNRESOLVED, _MOST_PER_PIECE * len(breaks))
    return _resolved(derivatives, grid, most, least_width=0)


def refined_grid(derivatives: Derivatives, grid: Array, edges: Array) -> Array:
    """The grid, resolved again with the edges of cells that may show what it missed."""
    # The cells close in on each switch, where rounded constants leave a harmless jump. So a jump
    # is held against an interval of the usual width.
    usual_width = (grid[-1] - grid[0]) / _INTERVALS
    return _resolved(derivatives, np.union1d(grid, edges), _MOST_UNRESOLVED, usual_width)


def check_seam(derivatives: Derivatives, grid: Array) -> None:
    """Raise `CurveError` if a loop's shape closes, but its speed does not."""
    before, after = derivatives(grid[[-1, 0]])[1]
    jumps = norm(after - before) > _VELOCITY_JUMP * norm(after)
    if jumps and same_heading(before, after):
        raise _change_of_speed(f"the seam, xi = {grid[0]:.12g}")


def same_heading(before: Array, after: Array) -> bool:
    """Whether two velocities differ in speed more than in direction, and hardly in direction."""
    slower, faster = sorted([float(norm(before)), float(norm(after))])
    if slower <= _STOPPED * faster:
        return True
    change_of_speed = 1 - slower / faster
    return bool(angle_between(before, after) < min(_ALIGNED, change_of_speed))


def _check_ends(derivatives: Derivatives, grid: Array) -> None:
    """Raise if a spline's velocity at an end is only rounding, which halving takes for real."""
    ends = grid[[0, -1]]
    positions, velocities = derivatives(ends)[:2]
    travel = norm(velocities) * np.diff(grid)[[0, -1]]
    size = norm(positions[1] - positions[0])
    for xi in ends[travel <= _ROUNDINGS * EPS * size]:
        raise _diagnosis(derivatives, grid, xi, xi)


def _resolved(derivatives: Derivatives, grid: Array, most: int, least_width: float) -> Array:
    """The grid, halved until it is resolved. No more than `most` intervals may wait at once."""
    start, end = grid[0], grid[-1]
    narrowest = _NARROWEST * (end - start)
    few_floats = _FEW_FLOATS * largest_xi((start, end))
    left, right = grid[:-1], grid[1:]
    added: list[Array] = []
    while len(left):
        faults = _faults(derivatives, left, right, least_width)
        unresolved = faults.fast | faults.jumps
        if not unresolved.any():
            break
        left = left[unresolved]
        right = right[unresolved]
        jumps = faults.jumps[unresolved]

        stuck = right - left <= narrowest
        if not added:  # no halving mends a standstill, so a long wait need not be searched
            velocity = derivatives(left)[1]
            stuck |= (velocity == 0).all(axis=1)
        last = right - left <= few_floats
        if last.any():  # near a Unix time, floats can run out in a bend that is merely sharp
            stuck[last] |= jumps[last] | _loses_tangent(derivatives, grid, left[last], right[last])
        if stuck.any():
            raise _diagnosis(derivatives, grid, left[stuck][0], right[stuck][0])

        left = left[~last]
        right = right[~last]
        if len(left) > most:
            xi = left[len(left) // 2]
            raise _diagnosis(derivatives, grid, xi, xi, widespread=True)
        middle = (left + right) / 2
        added.append(middle)
        left = np.sort(np.append(left, middle))
        right = np.sort(np.append(middle, right))
    if not added:
        return grid
    return np.unique(np.concatenate([grid, *added]))


class _Faults(NamedTuple):
    """Flags for each interval."""

    fast: Array  # the velocity changes fast
    jumps: Array  # the velocity or the position jumps


def _faults(derivatives: Derivatives, left: Array, right: Array, least_width: float) -> _Faults:
    """The faults of intervals that are in order, and need not touch."""
    fast = np.empty(len(left), bool)
    jumps = np.empty(len(left), bool)
    for first in range(0, len(left), BLOCK):
        block = slice(first, first + BLOCK)
        # Neighbours share an end, which is evaluated once. The gaps between others are dropped.
        xi = np.union1d(left[block], right[block])
        wanted = xi.searchsorted(left[block])
        faults = _faults_between(derivatives, xi, least_width)
        fast[block] = faults.fast[wanted]
        jumps[block] = faults.jumps[wanted]
    return _Faults(fast, jumps)


def _faults_between(derivatives: Derivatives, xi: Array, least_width: float) -> _Faults:
    """The faults between each xi and the next.

    A jump of position is held against the interval's width, or `least_width` if that is more.
    """
    # The axes are (order, component, place), since long rows make the arithmetic quick.
    jet = np.ascontiguousarray(derivatives(xi)[:4].transpose(0, 2, 1))
    h = np.diff(xi)
    lengths = _lengths(jet)
    size = np.maximum(lengths[:, :-1], lengths[:, 1:])  # of each derivative, on each interval
    speed = np.minimum(lengths[1, :-1], lengths[1, 1:])
    fast = h * size[2] + h**2 * size[3] >= _MOST_CHANGE * speed

    # The corrected trapezoidal rule says how much a smooth f changes, to O(h⁵). It is applied to
    # the position and the velocity together.
    f, slope, bend = jet[0:2], jet[1:3], jet[2:4]
    trapezoid = h / 2 * (slope[..., :-1] + slope[..., 1:])
    misfit = np.diff(f) - trapezoid + h**2 / 12 * np.diff(bend)
    rounding = _ROUNDINGS * EPS * (size[0:2] + abs(xi[1:]) * size[1:3])  # of f, and of xi
    position_jump, velocity_jump = _lengths(misfit) - rounding
    jumps = velocity_jump > _VELOCITY_JUMP * speed
    jumps |= position_jump > _POSITION_JUMP * np.maximum(h, least_width) * speed
    return _Faults(fast, jumps)


def _lengths(vectors: Array) -> Array:
    """Lengths (order, place) of vectors (order, component, place)."""
    return np.sqrt(np.einsum("kcn,kcn->kn", vectors, vectors))


def _loses_tangent(derivatives: Derivatives, grid: Array, left: Array, right: Array) -> Array:
    """Whether the curve turns back, stops or runs away on each interval."""
    before = derivatives(left)[1]
    after = derivatives(right)[1]
    turns_back = dot(before, after) <= 0
    pace = norm(before) / _typical_speed(derivatives, grid)
    return turns_back | (pace <= _STOPPED) | (pace > 1 / _STOPPED)


def _typical_speed(derivatives: Derivatives, grid: Array) -> float:
    """A positive speed: the median, unless the curve is mostly at rest."""
    xi = np.linspace(grid[0], grid[-1], _SPEED_PROBES)
    speeds = norm(derivatives(xi)[1])
    for speed in np.median(speeds), speeds.max():
        if speed > 0:
            return float(speed)
    return 1.0


def _diagnosis(
    derivatives: Derivatives, grid: Array, left: float, right: float, widespread: bool = False
) -> CurveError:
    """Name the fault in [left, right]. If it is `widespread`, that is only one of its places."""
    typical = _typical_speed(derivatives, grid)
    positions, velocities = derivatives(np.array([left, right]))[:2]
    speeds = norm(velocities)
    place = _place(left, grid)
    if speeds.min() <= _STOPPED * typical:
        return CurveError(
            f"The curve has zero speed at {place}: it stops there or has a cusp, so it has no "
            "tangent. If it only comes to rest, use curve.by_arc_length(), or give from_samples no "
            "xi (only samples.points, say) to use chord length. At a cusp, split the curve."
        )
    if widespread:
        return CurveError(
            f"The derivatives do not match the positions around {place}, or the curve winds too "
            "fast there. Check the derivatives, or take a shorter domain."
        )
    runs_away = speeds.max() > typical / _STOPPED
    step = abs(positions[1] - positions[0]).max()
    leaps = step > _LEAP * (right - left) * speeds.max()
    if runs_away or leaps:
        return CurveError(f"The curve jumps or runs to infinity at {place}. Split it there.")
    if same_heading(*velocities):
        return _change_of_speed(place)
    return CurveError(
        f"The curve has a corner at {place}: its velocity jumps. Split the curve there, or round "
        "the corner off, for example with Curve.from_polyline(corners, cut)."
    )


def _place(xi: float, grid: Array) -> str:
    """A place for a message, with no more digits than are known."""
    start, end = grid[0], grid[-1]
    decimals = int(_PLACE_DIGITS - np.log10(end - start))
    rounded = np.clip(round(xi, decimals), start, end)
    return f"xi = {rounded + 0.0}"  # adding zero turns −0.0 into 0.0


def _change_of_speed(place: str) -> CurveError:
    return CurveError(
        f"The curve's speed jumps at {place}, though its direction does not, as between Bézier "
        "handles of unequal length. Use curve.by_arc_length(), which keeps the shape."
    )
