"""The outputs of a path in CasADi, from the rows of its tables."""

import math
from collections.abc import Iterable
from typing import Any

import casadi as ca
import numpy as np

from ..._base import HUGE, Array, CurveError
from .. import kinematics
from ..ends import outside
from ..geometry import Geometry
from .casadi_pieces import UNIT, as_table, evaluated, stopped

_DEFAULT = ("position", "frame", "angular_velocity", "speed")
_EXTRA = ("arc_length", "curvature", "torsion", "angular_velocity_in_frame", "quaternion")
_VANISHING = ("angular_velocity", "angular_velocity_in_frame", "curvature", "torsion")  # on a ray


def checked_outputs(outputs: Any) -> list[str]:
    if outputs is None:
        return list(_DEFAULT)
    several = isinstance(outputs, Iterable) and not isinstance(outputs, str)
    chosen, known = list(outputs) if several else [outputs], _DEFAULT + _EXTRA
    if not chosen or any(o not in known or chosen.count(o) > 1 for o in chosen):
        raise CurveError(f"outputs must name some of {', '.join(known)}, once each, not {chosen}.")
    return chosen


def tables(path: Geometry, segments: Any) -> dict[str, Array]:
    """All that the outputs read of these segments, apart from the roll."""
    constants = path.knot_lengths[:-1][segments], path.acceleration_noise[segments]
    return {
        "position": as_table(path.position, segments),
        "preimage": as_table(path.preimage, segments),
        "length": as_table(path.arc_length, segments),
        "speed": as_table(path.arc_length.slope, segments),
        "turning": as_table(path.turning, segments),
        "constants": np.column_stack(constants),
    }


def gains(path: Geometry) -> list[float]:
    """What a lap adds to xi, to the arc length, and to the angle of the preimage."""
    return [path.period * path.closed, path.knot_lengths[-1], math.pi * path.flips]


def rays(path: Geometry) -> Array:
    """The domain, its limits, and the velocity and speed at each end. A loop has no limits."""
    limits = (-HUGE, HUGE) if path.closed else path.limits
    first = *path.position.slope(0, -1.0), *path.arc_length.slope(0, -1.0)
    last = *path.position.slope(-1, 1.0), *path.arc_length.slope(-1, 1.0)
    return np.array([*path.domain, *limits, *first, *last])


def on_piece(xi: Any, laps: Any, gains: list[Any], rows: dict[str, Any]) -> dict[str, Any]:
    """Every output. A table that the chosen ones do not read drops out of the function."""
    period, lap_length, flip = gains
    xi = xi - laps * period
    position, v, a, j = evaluated(rows["position"], 3, xi, 3)
    jet = evaluated(rows["preimage"], 4, xi, 1)
    [[within]], [[speed]] = (evaluated(rows[name], 1, xi, 0) for name in ("length", "speed"))
    # From its own polynomials, χ has far cheaper derivatives than from the preimage.
    chi = [part / speed for part in evaluated(rows["turning"], 3, xi, 0)[0]]
    if "roll" in rows:
        [angle], [rate] = evaluated(rows["roll"], 1, xi, 1)
        cos, sin = ca.cos(2 * angle), ca.sin(2 * angle)
        chi = [chi[0] + 2 * rate, cos * chi[1] + sin * chi[2], cos * chi[2] - sin * chi[1]]
        angle += flip * ca.fmod(laps, 2)
        jet = kinematics.rolled(jet, ca.cos(angle), ca.sin(angle), [[rate]])
    before, noise = ca.vertsplit(rows["constants"] * UNIT)
    curvature, torsion = kinematics.bending(v, a, j, noise)
    return {
        "position": ca.vertcat(*position),
        "frame": ca.vertcat(*kinematics.frame(jet, 0)).reshape((3, 3)).T,
        "angular_velocity": ca.vertcat(*kinematics.angular_velocity(jet, 0)),
        "speed": speed,
        "arc_length": before + within + laps * lap_length,
        "curvature": curvature,
        "torsion": torsion,
        "angular_velocity_in_frame": ca.vertcat(*chi),
        "quaternion": ca.vertcat(*jet[0]) / ca.norm_2(ca.vertcat(*jet[0])),
    }


def continued(
    xi: Any, laps: Any, gains: list[Any], rows: dict[str, Any], rays: Any
) -> dict[str, Any]:
    """As `on_piece`, but past the limits in `rays` the path goes on along its end tangent."""
    domain, limits = (rays[0], rays[1]), (rays[2], rays[3])
    at, past = stopped(xi, domain, limits), outside(xi, limits)
    values = on_piece(at, laps, gains, rows)
    rates = ca.if_else(xi < domain[0], rays[4:8], rays[8:12])
    values["position"] += (xi - at) * rates[:3]
    values["arc_length"] += (xi - at) * rates[3]
    for name in _VANISHING:
        values[name] = ca.if_else(past, 0, values[name])
    return values
