"""A path as a CasADi function, with its coefficients built in or as a second input."""

import math
from collections.abc import Iterable
from typing import Any

import casadi as ca
import numpy as np

from .._base import Array, CurveError, finite_number, fold, whole_number
from . import kinematics
from .broadcasting import interval
from .casadi_pieces import UNIT, as_table, checked_name, evaluated, fetched, in_units, located
from .geometry import Geometry
from .roll import DEGREE

_DEFAULT = ("position", "frame", "angular_velocity", "speed")
_EXTRA = ("arc_length", "curvature", "torsion", "angular_velocity_in_frame", "quaternion")
_NO_ANGLE = 1e-13  # radians that the rounding of many segments adds up to


def _checked(outputs: Any) -> list[str]:
    if outputs is None:
        return list(_DEFAULT)
    several = isinstance(outputs, Iterable) and not isinstance(outputs, str)
    chosen, known = list(outputs) if several else [outputs], _DEFAULT + _EXTRA
    if not chosen or any(o not in known or chosen.count(o) > 1 for o in chosen):
        raise CurveError(f"outputs must name some of {', '.join(known)}, once each, not {chosen}.")
    return chosen


def _tables(path: Geometry, segments: Any) -> dict[str, Array]:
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


def _gains(path: Geometry) -> list[float]:
    """What a lap adds to xi, to the arc length, and to the angle of the preimage."""
    return [path.period * path.closed, path.knot_lengths[-1], math.pi * path.flips]


def _values(xi: Any, laps: Any, gains: list[Any], rows: dict[str, Any]) -> dict[str, Any]:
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


def _turns_about_e3_alone(path: Geometry) -> bool:
    twist, pitch, yaw = abs(path.turning.coefficients).max(axis=(0, 2))
    rolled = path.roll is not None and abs(path.roll.coefficients).max() > _NO_ANGLE
    return max(twist, pitch) <= _NO_ANGLE * yaw and not rolled


def export(path: Geometry, name: str, outputs: Any, capacity: int | None) -> ca.Function:
    name, chosen = checked_name(name), _checked(outputs)
    if capacity is not None:
        return _swappable(path, name, chosen, whole_number(capacity, "capacity", 1))
    xi = ca.SX.sym("xi")
    piece, laps = located(f"{name}_piece", path.breaks, path.closed, xi)
    segment = piece
    if path.chosen_roll:
        segment = fetched(f"{name}_segment", path.segment_of_piece[:, None], piece) * UNIT
    tables = _tables(path, slice(None))
    rows = {key: fetched(f"{name}_{key}", table, segment) for key, table in tables.items()}
    if path.roll:
        rows["roll"] = fetched(f"{name}_roll", as_table(path.half_roll), piece)
    if _turns_about_e3_alone(path):  # as a flat track does; known zeros save a solver a third
        rows["turning"][2::3], rows["turning"][3::3] = 0, 0
        if path.roll:
            rows["roll"][2:] = 0
    values = _values(xi, laps, _gains(path), rows)
    return ca.Function(name, [xi], [values[o] for o in chosen], ["xi"], chosen)


def _window_tables(path: Geometry, pieces: Array, laps: Array) -> dict[str, Array]:
    """The rows of these pieces, in one size for all paths of a continuity."""
    roll = np.zeros((len(pieces), DEGREE + 3))  # no roll at all, until it is filled in
    if path.roll:
        own = as_table(path.half_roll, pieces)
        if own.shape[1] > roll.shape[1]:
            raise CurveError(f"This path's roll has a degree above {DEGREE}. Orient it again.")
        roll[:, : own.shape[1]] = own
    lap = np.column_stack([laps, np.tile(_gains(path), (len(pieces), 1))])
    return {"lap": lap, "roll": roll, **_tables(path, path.segment_of_piece[pieces])}


def window(path: Geometry, capacity: int, start: float | None) -> Array:
    """The data for `_swappable`: the ends of the pieces, and then a row for each."""
    capacity, count = whole_number(capacity, "capacity", 1), len(path.breaks) - 1
    if start is None and count > capacity:
        raise CurveError(
            f"The path has {count} pieces, which is more than capacity={capacity}. Raise the "
            "capacity here and in to_casadi, or give start for a window of the path."
        )
    xi = path.domain[0] if start is None else finite_number(start, "start")
    xi, lap = fold(xi, path.domain, path.closed, "start")
    if path.closed and xi == path.domain[1]:
        xi, lap = path.domain[0], lap + 1
    first = interval(path.breaks, xi)
    last = first + count - 1 if path.closed else count - 1
    # Room to spare is filled with the last piece.
    laps, pieces = np.divmod(np.minimum(first + np.arange(capacity), last), count)
    shifts = (laps + lap) * path.period
    ends = np.append(path.breaks[first] + shifts[0], path.breaks[pieces + 1] + shifts)
    return np.append(ends, np.hstack([*_window_tables(path, pieces, laps + lap).values()]))


def _swappable(path: Geometry, name: str, chosen: list[str], capacity: int) -> ca.Function:
    """(xi, data) → the outputs. Of the path, it knows only the size of a row."""
    sample = _window_tables(path, np.zeros(1, int), np.zeros(1))
    cuts = np.cumsum([0, *(table.size for table in sample.values())]).tolist()
    size = cuts[-1]

    xi, row = ca.SX.sym("xi"), ca.SX.sym("row", size)
    rows = dict(zip(sample, ca.vertsplit(ca.floor(row), cuts), strict=True))
    laps, *gains = ca.vertsplit(rows["lap"] * UNIT)
    values = _values(xi, laps, gains, rows)
    outputs, only_xi = [values[o] for o in chosen], {"is_diff_in": [True, False]}
    read = np.flatnonzero(ca.which_depends(ca.veccat(*outputs), row, 1)).tolist()
    on_piece = ca.Function(f"{name}_values", [xi, row[read]], outputs, only_xi)

    # Only MX can index by a symbol. SX takes this as one call.
    xi, data = ca.MX.sym("xi"), ca.MX.sym("data", capacity + 1 + capacity * size)
    ends, period = data[: capacity + 1], data[capacity + 2]
    # On a loop, go whole laps back to the one that has the window in its middle.
    laps = ca.if_else(period > 0, ca.floor((xi - (ends[0] + ends[-1]) / 2) / period + 0.5), 0)
    first = capacity + 1 + size * ca.low(ends, xi - laps * period)
    row = data.nz[first + ca.DM(read)]
    row[0] += laps  # to those of the piece itself
    fetch = ca.Function(f"{name}_row", [xi, data], [row], only_xi | {"never_inline": True})
    outputs = on_piece.call([xi, in_units(fetch(in_units(xi) * UNIT, data))])
    return ca.Function(name, [xi, data], outputs, ["xi", "data"], chosen, only_xi)
