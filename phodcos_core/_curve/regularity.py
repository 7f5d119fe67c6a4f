"""Find the places where a curve has no tangent.

A position tolerance cannot find them: short segments follow a cusp closely while the frame spins
inside one. So the curve itself is searched. An interval is *resolved* when its velocity changes
little and its two ends agree with each other. Halving resolves every interval of a regular curve,
and closes in on the fault of any other.
"""

from collections.abc import Callable

import numpy as np

from .._base import BLOCK, EPS, Array, CurveError, Domain, angle_between

_INTERVALS = 2048  # a narrower feature can be missed; more would slow every fit
_SPLINE_INTERVALS = 256  # and its breaks, between which a polynomial has no narrow feature
_MOST_UNRESOLVED = 500_000  # intervals at once: past this, trouble is everywhere, not at a place
_MOST_PER_PIECE = 8  # likewise for each piece of a spline, which noise may bend sharply
_ROUNDINGS = 64  # that evaluating a formula may add up
_VELOCITY_JUMP = 1e-4  # of the speed: a smaller corner turns the frame by too little to matter
_POSITION_JUMP = 1e-2  # of the distance that the interval covers
_NARROWEST = 1e-13  # of the domain: trouble that survives this much halving is at a point
_STOPPED = 1e-4  # of the typical speed; its inverse is a speed that has run away
_LEAP = 1e3  # times the distance that the speed explains
_ALIGNED = 1e-2  # radians: two handles that were drawn in line, and then rounded
_PLACE_DIGITS = 7  # a fault is located to about this many


def _length(vectors: Array) -> Array:
    return np.sqrt(np.einsum("...i,...i->...", vectors, vectors))


def same_heading(before: Array, after: Array) -> bool:
    """Whether two velocities differ in speed more than in direction, and hardly in direction."""
    slower, faster = sorted([_length(before), _length(after)])
    if slower <= _STOPPED * faster:
        return True
    return bool(angle_between(before, after) < min(_ALIGNED, 1 - slower / faster))


def _faults(
    derivatives: Callable[[Array], Array], left: Array, right: Array, reach: float
) -> Array:
    """Two rows of flags for the intervals: velocity changes fast, it or the position jumps.

    A jump of position is held against the interval's width, or against `reach` if that is more.
    """
    apart = left[1:] != right[:-1]  # other neighbours share an end
    xi = np.insert(np.append(left, right[-1]), 1 + np.flatnonzero(apart), right[:-1][apart])
    jet = np.ascontiguousarray(derivatives(xi)[:4].transpose(0, 2, 1))
    b, e, h = jet[..., :-1], jet[..., 1:], np.diff(xi)
    lengths = np.sqrt(np.einsum("kin,kin->kn", jet, jet))
    size = np.maximum(lengths[:, :-1], lengths[:, 1:])
    speed = np.minimum(lengths[1, :-1], lengths[1, 1:])
    # The corrected trapezoidal rule, for position and velocity: O(h⁵) where the curve is smooth.
    misfit = e[:2] - b[:2] - h / 2 * (b[1:3] + e[1:3]) + h**2 / 12 * (e[2:] - b[2:])
    misfit = np.sqrt(np.einsum("kin,kin->kn", misfit, misfit))
    misfit -= _ROUNDINGS * EPS * (size[:2] + abs(xi[1:]) * size[1:3])
    fast = h * size[2] + h**2 * size[3] >= speed / 2
    jumps = misfit[1] > _VELOCITY_JUMP * speed
    jumps |= misfit[0] > _POSITION_JUMP * np.maximum(h, reach) * speed
    return np.stack([fast, jumps])[:, np.arange(len(left)) + np.append(0, np.cumsum(apart))]


def resolved_grid(derivatives: Callable[[Array], Array], domain: Domain, breaks: Array) -> Array:
    """Parameter values between which the curve is tame. Raises `CurveError` if there are none."""
    count = _SPLINE_INTERVALS if len(breaks) else _INTERVALS
    first = np.union1d(np.linspace(*domain, count + 1), breaks)
    return _resolved(derivatives, first, max(_MOST_UNRESOLVED, _MOST_PER_PIECE * len(breaks)), 0)


def refined_grid(derivatives: Callable[[Array], Array], grid: Array, edges: Array) -> Array:
    """The grid, resolved again with the edges of cells that may show what it missed."""
    interval = (grid[-1] - grid[0]) / _INTERVALS
    # The cells close in on each switch, where rounded constants leave a harmless jump.
    return _resolved(derivatives, np.union1d(grid, edges), _MOST_UNRESOLVED, interval)


def _resolved(
    derivatives: Callable[[Array], Array], first: Array, most: int, reach: float
) -> Array:
    grid, domain = [first], first[[0, -1]]
    narrowest, finest_float = _NARROWEST * (domain[1] - domain[0]), 4 * EPS * max(map(abs, domain))
    left, right = grid[0][:-1], grid[0][1:]
    while len(left):
        blocks = [slice(row, row + BLOCK) for row in range(0, len(left), BLOCK)]
        faults = np.hstack(
            [_faults(derivatives, left[part], right[part], reach) for part in blocks]
        )
        if not faults.any():
            break
        faulty = faults.any(axis=0)
        left, right, jumps = left[faulty], right[faulty], faults[1, faulty]
        stuck, last = right - left <= narrowest, right - left <= finest_float
        if len(grid) == 1:  # no halving mends a standstill, so a long wait need not be searched
            stuck |= ~derivatives(left)[1].any(axis=1)
        if last.any():  # near a Unix time, floats can run out in a bend that is merely sharp
            before, after = derivatives(left[last])[1], derivatives(right[last])[1]
            pace = _length(before) / _typical_speed(derivatives, grid[0])
            reverses = (before * after).sum(axis=1) <= 0
            stuck[last] |= jumps[last] | reverses | (pace <= _STOPPED) | (pace > 1 / _STOPPED)
        if stuck.any():
            raise _diagnosis(derivatives, grid[0], left[stuck][0], right[stuck][0])
        left, right = left[~last], right[~last]
        if len(left) > most:
            raise _diagnosis(derivatives, grid[0], left[len(left) // 2], None)
        grid.append((left + right) / 2)
        left, right = np.sort(np.append(left, grid[-1])), np.sort(np.append(grid[-1], right))
    return np.unique(np.concatenate(grid)) if len(grid) > 1 else grid[0]


def check_seam(derivatives: Callable[[Array], Array], grid: Array) -> None:
    """Raise `CurveError` if a loop's shape closes, but its speed does not."""
    before, after = derivatives(grid[[-1, 0]])[1]
    if _length(after - before) > _VELOCITY_JUMP * _length(after) and same_heading(before, after):
        raise _change_of_speed(f"the seam, xi = {grid[0]:.12g}")


def _change_of_speed(place: str) -> CurveError:
    return CurveError(
        f"The curve's speed jumps at {place}, though its direction does not, as between Bézier "
        "handles of unequal length. Use curve.by_arc_length(), which keeps the shape."
    )


def _typical_speed(derivatives: Callable[[Array], Array], grid: Array) -> float:
    speeds = _length(derivatives(np.linspace(grid[0], grid[-1], 101))[1])
    return float(np.median(speeds)) or float(speeds.max()) or 1.0  # it may mostly be at rest


def _diagnosis(
    derivatives: Callable[[Array], Array], grid: Array, left: float, right: float | None
) -> CurveError:
    """Name the fault in [left, right], or at `left` if the trouble is widespread."""
    span = grid[-1] - grid[0]
    typical = _typical_speed(derivatives, grid)
    ends = derivatives(np.array([left, left if right is None else right]))
    speed = _length(ends[1])
    rounded = round(left, int(_PLACE_DIGITS - np.log10(span)))
    place = f"xi = {np.clip(rounded, grid[0], grid[-1]) + 0.0}"
    if speed.min() <= _STOPPED * typical:
        return CurveError(
            f"The curve has zero speed at {place}: it stops there or has a cusp, so it has no "
            "tangent. If it only comes to rest, use curve.by_arc_length(), or give from_samples no "
            "xi (only samples.points, say) to use chord length. At a cusp, split the curve."
        )
    if right is None:
        return CurveError(
            f"The derivatives do not match the positions around {place}, or the curve winds too "
            "fast there. Check the derivatives, or take a shorter domain."
        )
    if (
        speed.max() > typical / _STOPPED
        or ends[0].std(axis=0).max() > _LEAP * (right - left) * speed.max()
    ):
        return CurveError(f"The curve jumps or runs to infinity at {place}. Split it there.")
    if same_heading(*ends[1]):
        return _change_of_speed(place)
    return CurveError(
        f"The curve has a corner at {place}: its velocity jumps. Split the curve there, or round "
        "the corner off, for example with Curve.from_polyline(corners, cut)."
    )
