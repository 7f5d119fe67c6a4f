"""A path or a profile as a CasADi function of xi, with its coefficients built in."""

from typing import Any

import casadi as ca

from ..._base import Array, Domain, Polynomials
from ..geometry import Geometry
from .casadi_outputs import Laps, Rays, Segments, checked_outputs, continued, on_piece
from .casadi_pieces import HEAD, UNIT, as_table, checked_name, evaluated, fetched, located, stopped

_NO_ANGLE = 1e-13  # radians that the rounding of many segments adds up to


def built_in(path: Geometry, name: str, outputs: Any) -> ca.Function:
    """A function from xi to the outputs."""
    name = checked_name(name)
    chosen = checked_outputs(outputs)
    xi = ca.SX.sym("xi")
    piece, lap_number = located(f"{name}_piece", path.breaks, path.closed, xi)
    laps = Laps.of(path, lap_number)
    rows = _segment_rows(path, name, piece)
    roll = None
    if path.roll is not None:
        roll = fetched(f"{name}_roll", as_table(path.half_roll), piece)

    if _turns_about_e3_alone(path):  # as a flat track does; known zeros save a solver a third
        rows.turning[HEAD::3] = 0  # about e1
        rows.turning[HEAD + 1 :: 3] = 0  # about e2
        if roll is not None:
            roll[HEAD:] = 0

    if path.closed:
        values = on_piece(xi, laps, rows, roll)
    else:
        values = continued(xi, laps, rows, roll, Rays.of(path))
    results = [values[output] for output in chosen]
    return ca.Function(name, [xi], results, ["xi"], chosen)


def _segment_rows(path: Geometry, name: str, piece: Any) -> Segments:
    """The fetched rows of the segment that holds this piece."""
    if path.own_roll is None:
        segment = piece
    else:
        segment = fetched(f"{name}_segment", path.segment_of_piece[:, None], piece) * UNIT
    tables = Segments.of(path)._asdict()
    rows = [fetched(f"{name}_{field}", table, segment) for field, table in tables.items()]
    return Segments(*rows)


def _turns_about_e3_alone(path: Geometry) -> bool:
    if path.roll is not None and abs(path.roll.coefficients).max() > _NO_ANGLE:
        return False
    twist, pitch, yaw = abs(path.turning.coefficients).max(axis=(0, 2))
    return max(twist, pitch) <= _NO_ANGLE * yaw


def piecewise(
    name: str, breaks: Array, pieces: Polynomials, domain: Domain, limits: Domain | None
) -> ca.Function:
    """A profile. Past its `limits` it holds its end values, and with none it is periodic."""
    name = checked_name(name)
    xi = ca.SX.sym("xi")
    at = xi if limits is None else stopped(xi, domain, limits)
    piece, laps = located(f"{name}_piece", breaks, closed=limits is None, xi=at)
    row = fetched(f"{name}_values", as_table(pieces), piece)

    components = pieces.coefficients.shape[1]
    period = domain[1] - domain[0]
    (value,) = evaluated(row, components, at - laps * period, order=0)
    return ca.Function(name, [xi], [ca.vcat(value)], ["xi"], ["value"])
