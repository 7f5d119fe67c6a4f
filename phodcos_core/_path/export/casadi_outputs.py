"""The outputs of a path in CasADi, from the rows of its tables."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from ..._base import HUGE, Array, CurveError
from .. import kinematics
from ..geometry import Geometry
from .casadi_pieces import UNIT, as_table, evaluated, outside, stopped

_DEFAULT = ("position", "frame", "angular_velocity", "speed")
_EXTRA = ("arc_length", "curvature", "torsion", "angular_velocity_in_frame", "quaternion")
_ZERO_PAST_THE_ENDS = ("angular_velocity", "angular_velocity_in_frame", "curvature", "torsion")


def checked_outputs(outputs: Any) -> list[str]:
    """The names of the outputs that were asked for."""
    if outputs is None:
        return list(_DEFAULT)
    several = isinstance(outputs, Iterable) and not isinstance(outputs, str)
    chosen = list(outputs) if several else [outputs]
    known = _DEFAULT + _EXTRA
    unknown = any(name not in known for name in chosen)
    if not chosen or unknown or len(set(chosen)) < len(chosen):
        raise CurveError(f"outputs must name some of {', '.join(known)}, once each, not {chosen}.")
    return chosen


class Segments(NamedTuple):
    """All that the outputs read of a segment, apart from the roll.

    Each field is a table with a row for each segment, or one fetched row of it, in units.
    """

    position: Any
    preimage: Any
    length: Any
    speed: Any
    turning: Any
    constants: Any  # the length before the segment, and the noise in its p''

    @classmethod
    def of(cls, path: Geometry, segments: Any = slice(None)) -> "Segments":
        """The tables of these segments of a path."""
        length_before = path.knot_lengths[:-1][segments]
        noise = path.acceleration_noise[segments]
        return cls(
            position=as_table(path.position, segments),
            preimage=as_table(path.preimage, segments),
            length=as_table(path.arc_length, segments),
            speed=as_table(path.arc_length.slope, segments),
            turning=as_table(path.turning, segments),
            constants=np.column_stack([length_before, noise]),
        )


class Laps(NamedTuple):
    """The whole laps before a piece, and what each of them adds. These are numbers or symbols."""

    number: Any
    period: Any  # to xi, or 0 on an open path
    length: Any  # to the arc length
    flip: Any  # to the angle φ of the preimage: π if that changes sign, or else 0

    @classmethod
    def of(cls, path: Geometry, number: Any) -> "Laps":
        period = path.period if path.closed else 0.0
        flip = math.pi if path.flips else 0.0
        return cls(number, period, path.length, flip)


class Rays(NamedTuple):
    """How a path goes on past its ends. Each field is a vector, of numbers or of symbols."""

    domain: Any
    limits: Any  # the xi past which the path is straight, which a loop never is
    first_rates: Any  # the velocity and then the speed, at the start
    last_rates: Any  # and at the end

    @classmethod
    def of(cls, path: Geometry) -> "Rays":
        limits = (-HUGE, HUGE) if path.closed else path.limits
        first_rates, last_rates = (np.append(tip.velocity, tip.speed) for tip in path.tips)
        return cls(path.domain, limits, first_rates, last_rates)

    def packed(self) -> Array:
        """All the fields, end to end."""
        return np.concatenate(self)

    @classmethod
    def unpacked(cls, column: Any) -> "Rays":
        return cls(column[0:2], column[2:4], column[4:8], column[8:12])


def on_piece(xi: Any, laps: Laps, rows: Segments, roll: Any) -> dict[str, Any]:
    """Every output by its name. `roll` is the fetched row of φ, or None if there is no roll.

    A table that the chosen outputs do not read drops out of the function.
    """
    xi = xi - laps.number * laps.period
    position, *hodograph = evaluated(rows.position, 3, xi, order=3)
    jet = evaluated(rows.preimage, 4, xi, order=1)
    speed = _scalar(rows.speed, xi)
    # From its own polynomials, χ has far cheaper derivatives than from the preimage.
    (turning,) = evaluated(rows.turning, 3, xi, order=0)
    chi = [part / speed for part in turning]

    if roll is not None:
        (angle,), (rate,) = evaluated(roll, 1, xi, order=1)
        chi = _after_roll(chi, 2 * angle, 2 * rate)
        angle += laps.flip * ca.fmod(laps.number, 2)
        jet = kinematics.rolled(jet, ca.cos(angle), ca.sin(angle), spin=[[rate]])

    length_before, noise = ca.vertsplit(rows.constants * UNIT)
    curvature, torsion = kinematics.bending(hodograph, noise, ca.if_else)
    row_by_row = ca.vcat(kinematics.frame(jet, 0))
    preimage = ca.vcat(jet[0])
    return {
        "position": ca.vcat(position),
        "frame": row_by_row.reshape((3, 3)).T,  # CasADi fills a matrix column by column
        "angular_velocity": ca.vcat(kinematics.angular_velocity(jet, 0)),
        "speed": speed,
        "arc_length": length_before + _scalar(rows.length, xi) + laps.number * laps.length,
        "curvature": curvature,
        "torsion": torsion,
        "angular_velocity_in_frame": ca.vcat(chi),
        "quaternion": preimage / ca.norm_2(preimage),
    }


def _scalar(row: Any, xi: Any) -> Any:
    """The value of a fetched row that has one component."""
    (components,) = evaluated(row, 1, xi, order=0)
    return components[0]


def _after_roll(chi: list[Any], angle: Any, rate: Any) -> list[Any]:
    """χ in a frame that is rolled about e1 by this angle, at this rate."""
    twist, pitch, yaw = chi
    cos, sin = ca.cos(angle), ca.sin(angle)
    return [twist + rate, cos * pitch + sin * yaw, cos * yaw - sin * pitch]


def continued(xi: Any, laps: Laps, rows: Segments, roll: Any, rays: Rays) -> dict[str, Any]:
    """As `on_piece`, but past the limits in `rays` the path goes on along its end tangent."""
    on_path = stopped(xi, rays.domain, rays.limits)
    values = on_piece(on_path, laps, rows, roll)

    beyond = xi - on_path
    rates = ca.if_else(xi < rays.domain[0], rays.first_rates, rays.last_rates)
    velocity, speed = rates[:3], rates[3]
    values["position"] += beyond * velocity
    values["arc_length"] += beyond * speed

    straight = outside(xi, rays.limits)
    for name in _ZERO_PAST_THE_ENDS:
        values[name] = ca.if_else(straight, 0, values[name])
    return values
