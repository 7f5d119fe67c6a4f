"""Where e3 is to point before any bank, as a roll away from the rotation-minimising frame."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..._base import Array, CurveError
from ..geometry import Geometry
from . import bridges, scans
from .bridges import Bridge
from .level import Level
from .roll_pieces import Function
from .up_and_bank import directions

_LARGEST_LEAN_STEP = 0.02  # in a scan, so that ten steps at least lead into a bridge's core


class Aim(NamedTuple):
    bearing: Function  # the roll, but for whole turns
    scan: Array  # places that are close enough together to count those
    bridges: list[Bridge]  # where the roll is not the one asked for


def between_ends(path: Geometry, level: Level, start: Any, end: Any, scan: Array) -> Aim:
    """The steady roll from one direction of e3 to the other, the short way round.

    With only one direction the roll is constant, and with none it is zero.
    """
    given = []
    if start is not None:
        given.append(_bearing_at(level, path.domain[0], start, "start"))
    if end is not None:
        given.append(_bearing_at(level, path.domain[1], end, "end"))
    if not given:
        return Aim(np.zeros_like, scan, bridges=[])

    first = given[0]
    last = first + math.remainder(given[-1] - first, math.tau)
    return Aim(lambda xi: np.interp(xi, path.domain, [first, last]), scan, bridges=[])


def _bearing_at(level: Level, xi: float, given: Any, name: str) -> float:
    direction = directions(given, name)
    (lean,), (bearing,) = level.lean_and_bearing(np.array([xi]), np.array([direction]))
    if lean < bridges.NO_LEAN:
        raise CurveError(
            f"{name} lies along the tangent at xi = {xi:.12g}, where e3 cannot point. "
            "Give a direction across the path."
        )
    return bearing


def towards_up(path: Geometry, level: Level, up: Function, scan: Array) -> Aim:
    """The roll that keeps e3 nearest to `up`, with a bridge wherever that would whip it round."""

    def across(xi: Array) -> Array:
        """The part of `up` across the tangent, as a complex number."""
        lean, bearing = level.lean_and_bearing(xi, up(xi))
        return lean * np.exp(1j * bearing)

    scan, seen = scans.refined(across, scan, _too_far)
    found = bridges.find(bridges.Scan(scan, abs(seen), np.angle(seen)), path.closed)

    def bridged_bearing(xi: Array) -> Array:
        _, bearing = level.lean_and_bearing(xi, up(xi))
        bearing = bridges.laid_over(found, xi, bearing)
        if path.closed:  # a bridge may lie past the seam
            bearing = bridges.laid_over(found, xi + path.period, bearing)
        return bearing

    return Aim(bridged_bearing, scan, found)


def _too_far(before: Array, after: Array) -> Array:
    """Which steps of a scan change the bearing or the lean of `up` by too much."""
    least_lean = np.minimum(abs(before), abs(after))
    most_lean = np.maximum(abs(before), abs(after))
    has_bearing = most_lean > bridges.NO_LEAN
    swings = has_bearing & (abs(after - before) > scans.LARGEST_STEP * least_lean)

    # Where the tangent only grazes up, the dip may hide between two equal values. So the steps
    # beside a swing count too.
    near_a_swing = swings.copy()
    near_a_swing[1:] |= swings[:-1]
    near_a_swing[:-1] |= swings[1:]
    return near_a_swing | (most_lean - least_lean > _LARGEST_LEAN_STEP)
