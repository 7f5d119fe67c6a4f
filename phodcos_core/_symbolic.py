"""A path as a CasADi function."""

from typing import Any

import casadi as ca
import numpy as np

from . import _kinematics
from ._arithmetic import Array
from ._polynomials import Polynomials, horner


def _lookup(name: str, grid: Array, rows: Array, mode: str, at: Any) -> Any:
    # A linear interpolant reads only the rows it needs. Indexing a constant copies them all.
    table = ca.interpolant(name, "linear", [grid], rows.ravel(), {"lookup_mode": [mode]})
    return table(at)


def export(
    knots: Array, position: Polynomials, preimage: Polynomials, closed: bool, roll_rate: float
) -> ca.Function:
    """xi → position, frame, angular_velocity, speed."""
    start, end, count = float(knots[0]), float(knots[-1]), len(knots) - 1
    argument = xi = ca.SX.sym("xi")
    if closed:
        xi = xi - (end - start) * ca.floor((xi - start) / (end - start))

    # floor() has no derivative, so CasADi treats the fetched coefficients as constants.
    numbers = np.arange(count + 1.0)
    found = _lookup("segment", knots, numbers, "binary", ca.fmin(ca.fmax(xi, start), end))
    segment = ca.fmin(ca.floor(found), count - 1)
    tables = [p.coefficients.reshape(-1, count) for p in (position, preimage)]
    rows = np.vstack([position.left, position.width, *tables]).T
    row = _lookup("coefficients", numbers, np.vstack([rows, rows[-1]]), "exact", segment)
    left, width, *coefficients = ca.vertsplit(row)

    t = 2 * (xi - left) / width - 1
    of_position, of_preimage = coefficients[: len(tables[0])], coefficients[len(tables[0]) :]
    value = [horner(of_preimage[k::4], t) for k in range(4)]
    slope = [horner([n * c for n, c in enumerate(of_preimage[k::4])][1:], t) for k in range(4)]
    jet: _kinematics.Jet = [value, [2 * component / width for component in slope]]
    if closed:
        angle = roll_rate * (xi - start)
        jet = _kinematics.rolled(jet, ca.cos(angle), ca.sin(angle), roll_rate)
    outputs = {
        "position": ca.vertcat(*[horner(of_position[k::3], t) for k in range(3)]),
        "frame": ca.vertcat(*_kinematics.frame(jet, 0)).reshape((3, 3)).T,
        "angular_velocity": ca.vertcat(*_kinematics.angular_velocity(jet, 0)),
        "speed": _kinematics.speed(jet, 0)[0],
    }
    return ca.Function("phodcos", [argument], [*outputs.values()], ["xi"], [*outputs])
