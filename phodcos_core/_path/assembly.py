"""From segments that merely touch to a path with one continuous frame."""

from collections.abc import Callable

import numpy as np

from .. import quaternion
from .._base import Array, norm
from .geometry import Geometry
from .path import Path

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
    """The path with these segments. An `error` that is a function is called on first use."""
    return Path(Geometry(knots, starts, _aligned(preimage, roll), closed), error)


def _aligned(preimage: Array, roll: bool) -> Array:
    """The roll correction: each segment is multiplied by the Q that joins it to the one before."""
    _, e2, e3 = quaternion.rotate(preimage[0, 0] / norm(preimage[0, 0], keepdims=True), np.eye(3))
    vertical = np.hypot(e2[2], e3[2]) < _VERTICAL
    upright = np.arctan2(e3[1], e2[1]) if vertical else np.arctan2(-e2[2], e3[2])
    steps = quaternion.roll_between(preimage[1:, 0], preimage[:-1, -1]) * bool(roll)
    angles = np.cumsum(np.append(upright / 2, steps))
    return quaternion.multiply(preimage, quaternion.roll(angles)[:, None])
