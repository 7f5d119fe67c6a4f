"""A part of a path, or the path run backwards or moved, with its frame carried along.

Each gives the new path's knots, starts, preimage and roll. A loop's closing roll is passed on like
a chosen one: worked out afresh it would start elsewhere, and at ±π could go the other way.
"""

from typing import Any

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
from .roll import Roll

Parts = tuple[Array, Array, Array, Roll | None]
_ORTHOGONAL = 1e-6  # a matrix in float32 passes, and a change of scale that matters does not


def _stretch(path: Geometry, start: Any, end: Any) -> tuple[float, float]:
    first, last = finite_number(start, "start"), finite_number(end, "end")
    if not path.closed:
        first = float(fold(np.ravel(start), path.domain, False, "start")[0][0])
        last = float(fold(np.ravel(end), path.domain, False, "end")[0][0])
    elif last < first:
        last += path.period
    rounding = slack(path.domain) + slack((first, last))
    if not rounding < last - first <= path.period + rounding:
        raise CurveError(
            f"Cannot trim from xi = {start} to {end}. The end must come after the start"
            + (", by one lap at most." if path.closed else ". To run backwards, use reversed().")
        )
    return first, last


def _between(path: Geometry, edges: Array, start: float, end: float, sliver: Any) -> Array:
    """The two ends, and the edges between them that are more than their `sliver` from both."""
    laps = (start - path.domain[0]) // path.period + np.array([[0], [1]]) if path.closed else 0
    edges = edges[:-1] + laps * path.period
    return np.r_[start, edges[(start + sliver < edges) & (edges < end - sliver)], end]


def _origins(path: Geometry, old: Array, new: Array) -> tuple[Array, Array, Array, Array]:
    """For each piece between the new edges: its old number, its ends in the domain, and its lap."""
    middle, laps = fold((new[:-1] + new[1:]) / 2, path.domain, path.closed)
    laps = np.broadcast_to(laps, middle.shape)
    return interval(old, middle), new[:-1] - laps * path.period, new[1:] - laps * path.period, laps


def trimmed(path: Geometry, start: Any, end: Any) -> Parts:
    start, end = _stretch(path, start, end)
    rounding, widths = slack((start, end)), np.diff(path.knots)
    # The control points of a sliver would lose its derivatives to rounding. The next segment can
    # stand in, as long as that moves the position by less than rounding.
    share = EPS ** (1 / (path.continuity + 1))
    joined = np.allclose(path.points[1:, 0], path.points[:-1, -1])  # unless roll=False
    sliver = rounding + (share * np.minimum(widths, np.roll(widths, 1)) if joined else 0)
    knots = _between(path, path.knots, start, end, sliver)
    segment, left, right, laps = _origins(path, path.knots, knots)
    starts = path.position(segment, path.position.local(segment, left)).T.copy()
    power = path.preimage.restrict(segment, left, right)
    points = power_to_bernstein(len(power) - 1) @ power.transpose(2, 0, 1)
    points = quaternion.multiply(points, quaternion.roll(laps * path.lap_angle)[:, None])
    if not path.roll:
        return knots, starts, points, None
    breaks = np.union1d(knots, _between(path, path.breaks, start, end, rounding))
    piece, left, right, laps = _origins(path, path.breaks, breaks)
    half = path.half_roll.restrict(piece, left, right)[:, 0]
    half[0] += laps * path.half_roll_gain
    return knots, starts, points, Roll(breaks, 2 * half.T, 0.0)


def backwards(path: Geometry) -> Parts:
    first, last = path.domain

    def mirrored(edges: Array) -> Array:
        edges = np.r_[first, first + last - edges[-2:0:-1], last]
        if np.diff(edges).min() <= 0:
            raise CurveError("A piece is too short for float64 once it is reversed. Trim it off.")
        return edges

    starts = np.vstack([path.position(-1, 1.0), path.starts[:0:-1]])
    points = quaternion.multiply(path.points[::-1, ::-1], [0, 0, 0, 1])  # half a turn about e3
    if not path.roll:
        return mirrored(path.knots), starts, points, None
    breaks, angle, closure = path.roll
    angle = -angle[::-1] * (-1) ** np.arange(angle.shape[1])  # −θ(−t), as e1 points the other way
    # The leftover roll keeps its sign, since both e1 and the order of the ends change.
    return mirrored(path.knots), starts, points, Roll(mirrored(breaks), angle, closure)


def _unit_quaternion(rotation: Any) -> Array:
    if isinstance(rotation, Rotation):
        rotation = rotation.as_matrix()
    matrix = finite_array(rotation, "rotation")
    if matrix.shape not in ((3, 3), (1, 3, 3)):
        raise CurveError(
            f"rotation must be one SciPy Rotation or one 3 × 3 matrix, not of shape {matrix.shape}."
        )
    matrix = matrix.reshape(3, 3)
    if abs(matrix @ matrix.T - np.eye(3)).max() > _ORTHOGONAL or np.linalg.det(matrix) < 0:
        raise CurveError(
            "The matrix is no rotation: it stretches or mirrors, so it cannot carry a frame. "
            "Change the curve instead. If it is only rounded, pass Rotation.from_matrix(matrix)."
        )
    return np.roll(Rotation.from_matrix(matrix).as_quat(), 1)


def transformed(path: Geometry, rotation: Any, translation: Any) -> Parts:
    turn = _unit_quaternion(np.eye(3) if rotation is None else rotation)
    shift = finite_array([0, 0] if translation is None else translation, "translation")
    if shift.shape not in ((2,), (3,)):
        raise CurveError(f"translation must have shape (2,) or (3,), not {shift.shape}.")
    starts = quaternion.rotate(turn, path.starts) + in_space(shift, "translation")
    return path.knots, starts, quaternion.multiply(turn, path.points), path.roll
