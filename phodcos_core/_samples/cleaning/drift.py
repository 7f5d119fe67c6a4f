"""A lap that ends beside its start, as one from odometry does."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.polynomial import polyvander

from ..._base import Array, dot, norm
from ..rows import (
    VEER,
    Rows,
    anchor_rows,
    chord_lengths,
    progress,
    sideways,
    step_lengths,
    turn_angles,
    unit,
)

_WINDOWS = 8, 16, 32  # rows on each side of the seam: few follow a bend, and many see through noise
_DEGREE = 4  # of the polynomial through them, which leaves half of the rows to check it
_STANDS_OUT = 8  # standard errors
_HARMLESS = 0.25  # of the track's own bend in the closing step
_MOST_KINK = VEER / 3  # a sharper one is a corner, which has no side


@dataclass(frozen=True)
class Seam:
    """By how much the end of a lap is off the track of its start."""

    jump: Array
    kink: Array  # the same, for the direction
    length: float  # of the lap

    @property
    def size(self) -> float:
        return float(norm(self.jump))


@dataclass(frozen=True)
class _Estimate:
    seam: Seam
    doubt: float  # in its jump
    is_drift: bool


def find_drift(points: Array, noise: float) -> Seam | None:
    """The seam of a lap, if it is a jump to the side that neither noise nor a bend explains."""
    points = points[anchor_rows(points, noise)] - points[0]
    length = chord_lengths(points)[-1]
    estimates = [_estimate(points, length, count) for count in _WINDOWS if 3 * count <= len(points)]
    if not estimates:
        return None
    surest = min(estimates, key=lambda estimate: estimate.doubt)
    return surest.seam if surest.is_drift else None


def _estimate(points: Array, length: float, count: int) -> _Estimate:
    """Fit one polynomial across the seam, with jumps of position, of slope and of bend."""
    head = points[:count]
    tail = points[-count:]
    onward = unit(unit(head[1] - head[0]) + unit(tail[-1] - tail[-2]))
    closing = -float(dot(tail[-1], onward))
    to_seam = chord_lengths(tail[::-1])[::-1] + closing
    s = np.append(-to_seam, chord_lengths(head))
    reach = abs(s).max()

    in_tail = np.repeat([1.0, 0.0], count)
    powers = polyvander(s / reach, _DEGREE)
    terms = np.column_stack([powers, in_tail[:, None] * powers[:, :3]])
    known = np.vstack([tail, head])
    solver = np.linalg.pinv(terms)
    fitted = solver @ known
    direction = fitted[1]
    jump, kink, _ = sideways(fitted[-3:], direction)
    kink /= reach
    variance = np.sum((terms @ fitted - known) ** 2) / (len(terms) - len(fitted))
    jump_doubt, kink_doubt, _ = _STANDS_OUT * np.sqrt(variance) * norm(solver[-3:])

    step = max(abs(closing), np.median(np.diff(s)))
    bend = max(_curvature(head), _curvature(tail))
    explained = max(jump_doubt, _HARMLESS * bend * step**2, norm(kink) * step)
    is_drift = norm(jump) > explained and norm(kink) <= _MOST_KINK
    if norm(kink) * reach <= kink_doubt:
        kink = np.zeros(3)
    return _Estimate(Seam(jump, kink, length + closing), jump_doubt, bool(is_drift))


def _curvature(points: Array) -> float:
    """The most that a polygon has."""
    lengths = step_lengths(points)
    return float((2 * turn_angles(points) / (lengths[1:] + lengths[:-1])).max())


def without_drift(rows: Rows, seam: Seam, noise: float) -> Rows:
    """Take from each row a share of the jump, that grows with the distance that it has come."""
    s = progress(rows.points, anchor_rows(rows.points, noise))
    shift = np.outer(s / seam.length, seam.jump)

    # Ease the kink on the way to the seam, over a reach that moves no row by much.
    reach = seam.length
    if norm(seam.kink) * reach > seam.size:
        reach = seam.size / float(norm(seam.kink))
    left = np.minimum(seam.length - s, reach)
    shift -= np.outer(left * (1 - left / reach) ** 4, seam.kink)

    velocities = rows.velocities
    if rows.timed and velocities is not None:
        velocities = velocities - np.gradient(shift, rows.xi, axis=0)
    return replace(rows, points=rows.points - shift, velocities=velocities)
