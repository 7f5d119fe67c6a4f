"""New paths from old: a part, or the same path run backwards, moved or rolled anew.

A loop's closing roll is passed on like a chosen one. Worked out afresh, it would start elsewhere,
and at ±π it could go the other way.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from .. import quaternion
from .._base import (
    EPS,
    Array,
    CurveError,
    finite_array,
    finite_number,
    fold,
    in_space,
    power_to_bernstein,
    slack,
)
from .broadcasting import interval
from .geometry import Geometry
from .roll import Roll, rolled_segments

_ORTHOGONAL = 1e-6  # a matrix in float32 passes, and a change of scale that matters does not
_HALF_TURN_ABOUT_E3 = (0, 0, 0, 1)  # as a right factor of the preimage


class _Origins(NamedTuple):
    """Where each piece of a trimmed path lies on the whole one."""

    piece: Array  # the number of the old piece that holds it
    left: Array  # its ends, brought into the domain
    right: Array
    laps: Array  # that this took, on a loop


def trimmed(path: Geometry, start: Any, end: Any) -> Geometry:
    """The open path from xi = start to end."""
    start, end = _checked_stretch(path, start, end)
    rounding = slack((start, end))
    knots = _edges_between(path, path.knots, start, end, rounding + _sliver_widths(path))
    old = _origins(path, path.knots, knots)

    t = path.position.local(old.piece, old.left)
    starts = path.position(old.piece, t).T.copy()

    coefficients = path.preimage.restrict(old.piece, old.left, old.right)
    degree = len(coefficients) - 1
    points = power_to_bernstein(degree) @ coefficients.transpose(2, 0, 1)
    points = rolled_segments(points, old.laps * path.lap_angle)  # so as not to jump at the seam

    roll = None
    if path.roll is not None:
        breaks = _edges_between(path, path.breaks, start, end, rounding)
        roll = _roll_on(path, np.union1d(knots, breaks))
    return Geometry(knots, starts, points, closed=False, roll=roll, loop=path.loop)


def _checked_stretch(path: Geometry, start: Any, end: Any) -> tuple[float, float]:
    """The first and last xi of a part. On a loop, the last may lie in the next lap."""
    first = _checked_xi(path, start, "start")
    last = _checked_xi(path, end, "end")
    if path.closed and last < first:
        last += path.period

    rounding = slack(path.domain) + slack((first, last))
    if rounding < last - first <= path.period + rounding:
        return first, last
    if path.closed:
        remedy = "The end must come after the start, by one lap at most."
    else:
        remedy = "The end must come after the start. To run backwards, use reversed()."
    raise CurveError(f"Cannot trim from xi = {start} to {end}. {remedy}")


def _checked_xi(path: Geometry, given: Any, name: str) -> float:
    """One number, which on an open path must lie in the domain."""
    xi = finite_number(given, name)
    if path.closed:
        return xi
    # `fold` gets the number in its own type, so that it allows for the rounding of a float32.
    inside, _ = fold(np.ravel(given), path.domain, closed=False, name=name)
    return inside.item()


def _sliver_widths(path: Geometry) -> Array | float:
    """For each knot but the last, how near to it a cut may come before the knot is dropped.

    The control points of a sliver would lose its derivatives to rounding. The next segment can
    stand in for it, as long as that moves the position by less than rounding.
    """
    joined = np.allclose(path.points[1:, 0], path.points[:-1, -1])
    if not joined:  # fitted with roll=False, so the next segment has another frame
        return 0.0
    after = np.diff(path.knots)
    before = np.roll(after, 1)
    share = EPS ** (1 / (path.continuity + 1))
    return share * np.minimum(before, after)


def _edges_between(
    path: Geometry, edges: Array, start: float, end: float, clearance: Array | float
) -> Array:
    """The two ends, and the edges between them that are more than their `clearance` from both."""
    candidates = edges[:-1]
    if path.closed:
        # The part lies within the lap that it starts in, and the next.
        lap = (start - path.domain[0]) // path.period
        candidates = np.array([candidates + laps * path.period for laps in (lap, lap + 1)])
    clear = (start + clearance < candidates) & (candidates < end - clearance)
    return np.concatenate([[start], candidates[clear], [end]])


def _origins(path: Geometry, old_edges: Array, new_edges: Array) -> _Origins:
    left, right = new_edges[:-1], new_edges[1:]
    middle, laps = fold((left + right) / 2, path.domain, path.closed)
    laps = np.broadcast_to(laps, middle.shape)
    shift = laps * path.period
    return _Origins(interval(old_edges, middle), left - shift, right - shift, laps)


def _roll_on(path: Geometry, breaks: Array) -> Roll:
    """The path's roll, on the pieces of a part."""
    old = _origins(path, path.breaks, breaks)
    half_roll = path.half_roll.restrict(old.piece, old.left, old.right)[:, 0]
    half_roll[0] += old.laps * path.half_roll_gain
    return Roll(breaks, 2 * half_roll.T, closure=0.0)


def backwards(path: Geometry) -> Geometry:
    """The path run the other way. A part forgets its loop, whose xi it no longer shares."""
    knots = _mirrored(path.knots)
    last_point = path.position(-1, 1.0)
    segment_ends = np.vstack([path.starts[1:], last_point])
    starts = segment_ends[::-1].copy()
    points = quaternion.multiply(path.points[::-1, ::-1], _HALF_TURN_ABOUT_E3)

    roll = None
    if path.roll is not None:
        # As e1 points the other way, θ(t) becomes −θ(−t): the even powers change sign.
        coefficients = path.roll.coefficients[::-1].copy()
        coefficients[:, 0::2] *= -1
        # The leftover roll keeps its sign, since both e1 and the order of the ends change.
        roll = Roll(_mirrored(path.roll.breaks), coefficients, path.roll.closure)
    return Geometry(knots, starts, points, path.closed, roll)


def _mirrored(edges: Array) -> Array:
    """Each edge at first + last − xi, in rising order. The two ends stay exact."""
    first, last = edges[0], edges[-1]
    inner = first + last - edges[1:-1]
    mirrored = np.concatenate([[first], inner[::-1], [last]])
    if np.diff(mirrored).min() <= 0:
        raise CurveError("A piece is too short for float64 once it is reversed. Trim it off.")
    return mirrored


def transformed(path: Geometry, rotation: Any, translation: Any) -> Geometry:
    """The path turned about the origin, and then shifted."""
    turn = _checked_rotation(rotation)
    shift = _checked_translation(translation)
    starts = quaternion.rotate(turn, path.starts) + shift
    points = quaternion.multiply(turn, path.points)
    return Geometry(path.knots, starts, points, path.closed, path.roll, path.loop)


def _checked_rotation(rotation: Any) -> Array:
    """The rotation as a unit quaternion."""
    if rotation is None:
        return np.array([1.0, 0.0, 0.0, 0.0])
    if isinstance(rotation, Rotation):
        rotation = rotation.as_matrix()
    matrix = finite_array(rotation, "rotation")
    if matrix.shape not in ((3, 3), (1, 3, 3)):
        raise CurveError(
            f"rotation must be one SciPy Rotation or one 3 × 3 matrix, not of shape {matrix.shape}."
        )
    matrix = matrix.reshape(3, 3)
    stretches = abs(matrix @ matrix.T - np.eye(3)).max() > _ORTHOGONAL
    mirrors = np.linalg.det(matrix) < 0
    if stretches or mirrors:
        raise CurveError(
            "The matrix is no rotation: it stretches or mirrors, so it cannot carry a frame. "
            "Change the curve instead. If it is only rounded, pass Rotation.from_matrix(matrix)."
        )
    x, y, z, scalar = Rotation.from_matrix(matrix).as_quat()
    return np.array([scalar, x, y, z])


def _checked_translation(translation: Any) -> Array:
    if translation is None:
        return np.zeros(3)
    shift = finite_array(translation, "translation")
    if shift.shape not in ((2,), (3,)):
        raise CurveError(f"translation must have shape (2,) or (3,), not {shift.shape}.")
    return in_space(shift, "translation")


def with_roll(path: Geometry, roll: Roll) -> Geometry:
    """The same positions, with this roll in place of any other."""
    return Geometry(path.knots, path.starts, path.points, path.closed, roll, path.loop)
