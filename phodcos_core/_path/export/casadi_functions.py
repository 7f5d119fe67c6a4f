"""A path or a profile as a CasADi function of xi, with its coefficients built in."""

from typing import Any

import casadi as ca

from ..._base import Array, Domain, Polynomials
from ..geometry import Geometry
from .casadi_outputs import checked_outputs, continued, gains, on_piece, rays, tables
from .casadi_pieces import UNIT, as_table, checked_name, evaluated, fetched, located, stopped

_NO_ANGLE = 1e-13  # radians that the rounding of many segments adds up to


def _turns_about_e3_alone(path: Geometry) -> bool:
    twist, pitch, yaw = abs(path.turning.coefficients).max(axis=(0, 2))
    rolled = path.roll is not None and abs(path.roll.coefficients).max() > _NO_ANGLE
    return max(twist, pitch) <= _NO_ANGLE * yaw and not rolled


def built_in(path: Geometry, name: str, outputs: Any) -> ca.Function:
    name, chosen = checked_name(name), checked_outputs(outputs)
    xi = ca.SX.sym("xi")
    piece, laps = located(f"{name}_piece", path.breaks, path.closed, xi)
    segment = piece
    if path.own_roll:
        segment = fetched(f"{name}_segment", path.segment_of_piece[:, None], piece) * UNIT
    whole = tables(path, slice(None))
    rows = {key: fetched(f"{name}_{key}", table, segment) for key, table in whole.items()}
    if path.roll:
        rows["roll"] = fetched(f"{name}_roll", as_table(path.half_roll), piece)
    if _turns_about_e3_alone(path):  # as a flat track does; known zeros save a solver a third
        rows["turning"][2::3], rows["turning"][3::3] = 0, 0
        if path.roll:
            rows["roll"][2:] = 0
    if path.closed:
        values = on_piece(xi, laps, gains(path), rows)
    else:
        values = continued(xi, laps, gains(path), rows, ca.SX(rays(path)))
    return ca.Function(name, [xi], [values[o] for o in chosen], ["xi"], chosen)


def piecewise(
    name: str, breaks: Array, pieces: Polynomials, domain: Domain, limits: Domain | None
) -> ca.Function:
    """A profile. Past its `limits` it holds its end values, and with none it is periodic."""
    name, xi = checked_name(name), ca.SX.sym("xi")
    at = stopped(xi, domain, limits) if limits else xi
    piece, laps = located(f"{name}_piece", breaks, not limits, at)
    row = fetched(f"{name}_values", as_table(pieces), piece)
    size, period = pieces.coefficients.shape[1], domain[1] - domain[0]
    (value,) = evaluated(row, size, at - laps * period, 0)
    return ca.Function(name, [xi], [ca.vcat(value)], ["xi"], ["value"])
