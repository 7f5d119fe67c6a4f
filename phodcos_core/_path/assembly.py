"""From segments that merely touch to a path with one continuous frame."""

from collections.abc import Callable

import numpy as np

from .. import quaternion
from .._base import Array, norm
from .geometry import Geometry
from .path import Path
from .roll import joining_angles, rolled_segments

_VERTICAL = 1e-9  # radians from ±z within which rounding would choose the first e3


def assemble(
    knots: Array,
    starts: Array,
    preimage: Array,
    *,
    closed: bool,
    error: float | Callable[[], float],
    roll: bool,
) -> Path:
    """The path with these segments. An `error` that is a function is called on first use.

    With `roll`, this is the paper's roll correction: each segment is multiplied by the Q(φ) that
    joins its frame to the one before. Without it, all are rolled alike and the frame jumps.
    """
    first_angle = _upright_roll(preimage[0, 0]) / 2
    angles = joining_angles(preimage, first_angle) if roll else np.full(len(preimage), first_angle)
    geometry = Geometry(knots, starts, rolled_segments(preimage, angles), closed)
    return Path(geometry, error)


def _upright_roll(preimage: Array) -> float:
    """The roll that turns this quaternion's e3 towards +z. If e1 is vertical, e2 goes to +y."""
    _, e2, e3 = quaternion.rotate(preimage / norm(preimage), np.eye(3))
    if np.hypot(e2[2], e3[2]) < _VERTICAL:
        return np.arctan2(e3[1], e2[1])
    return np.arctan2(-e2[2], e3[2])
