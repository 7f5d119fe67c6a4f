"""A path as a CasADi function."""

import math
from collections.abc import Iterable
from typing import Any

import casadi as ca
import numpy as np

from .._base import Array, CurveError, Polynomials, horner
from . import kinematics
from .geometry import Geometry

_DEFAULT = ("position", "frame", "angular_velocity", "speed")
_EXTRA = ("arc_length", "curvature", "torsion", "angular_velocity_in_frame", "quaternion")


def _lookup(name: str, grid: Array, rows: Array, mode: str, at: Any) -> Any:
    # A linear interpolant reads only the rows it needs. Indexing a constant copies them all.
    table = ca.interpolant(name, "linear", [grid], rows.ravel(), {"lookup_mode": [mode]})
    return table(at)


def _row(name: str, columns: Array, number: Any) -> list[Any]:
    """One column of the table (entries, count), as symbols."""
    rows = np.vstack([columns.T, columns[:, -1]])
    return ca.vertsplit(_lookup(name, np.arange(len(rows), dtype=float), rows, "exact", number))


def _jet(name: str, polynomials: Polynomials, number: Any, xi: Any, order: int) -> kinematics.Jet:
    """The derivatives at xi, up to this order, of the polynomial with this number."""
    _, size, count = polynomials.coefficients.shape
    table = [polynomials.left, polynomials.width, polynomials.coefficients.reshape(-1, count)]
    left, width, *fetched = _row(name, np.vstack(table), number)
    t, components, jet = 2 * (xi - left) / width - 1, [fetched[k::size] for k in range(size)], []
    for k in range(order + 1):
        jet.append([horner(powers, t) * (2 / width) ** k for powers in components])
        components = [[n * c for n, c in enumerate(powers)][1:] for powers in components]
    return jet


def _checked(name: Any, outputs: Any) -> list[str]:
    if not (isinstance(name, str) and name.isascii() and ca.Function.check_name(name)):
        raise CurveError(
            f"CasADi cannot call a function {name!r}. Start with a letter, go on with letters, "
            "digits and single underscores, and avoid its own words: null, jac and hess."
        )
    if outputs is None:
        return list(_DEFAULT)
    several = isinstance(outputs, Iterable) and not isinstance(outputs, str)
    chosen, known = list(outputs) if several else [outputs], _DEFAULT + _EXTRA
    if not chosen or any(o not in known or chosen.count(o) > 1 for o in chosen):
        raise CurveError(f"outputs must name some of {', '.join(known)}, once each, not {chosen}.")
    return chosen


def export(path: Geometry, name: str, outputs: Iterable[str] | None) -> ca.Function:
    """xi → these outputs. A table that none of them reads is left out of the function."""
    chosen, (start, end) = _checked(name, outputs), path.domain
    argument = ca.SX.sym("xi")
    laps = ca.floor((argument - start) / path.period) if path.closed else 0
    xi = argument - path.period * laps

    # floor() has no derivative, so CasADi treats the fetched coefficients as constants.
    breaks = path.roll.breaks if path.roll else path.knots
    numbers, inside = np.arange(len(breaks), dtype=float), ca.fmin(ca.fmax(xi, start), end)
    found = _lookup(f"{name}_piece", breaks, numbers, "binary", inside)
    piece = segment = ca.fmin(ca.floor(found), len(breaks) - 2)
    if path.chosen_roll:
        (segment,) = _row(f"{name}_segment", path.segment_of_piece[None].astype(float), piece)

    position, v, a, j = _jet(f"{name}_position", path.position, segment, xi, 3)
    jet = _jet(f"{name}_preimage", path.preimage, segment, xi, 1)
    if path.roll:
        (angle,), rate = _jet(f"{name}_roll", path.half_roll, piece, xi, 1)
        angle += path.flips * math.pi * ca.fmod(laps, 2)
        jet = kinematics.rolled(jet, ca.cos(angle), ca.sin(angle), [rate])
    [[within]] = _jet(f"{name}_length", path.arc_length, segment, xi, 0)
    constants = np.vstack([path.knot_lengths[:-1], path.acceleration_noise])
    before, noise = _row(f"{name}_constants", constants, segment)
    (speed,), (curvature, torsion) = kinematics.speed(jet, 0), kinematics.bending(v, a, j, noise)
    values = {
        "position": ca.vertcat(*position),
        "frame": ca.vertcat(*kinematics.frame(jet, 0)).reshape((3, 3)).T,
        "angular_velocity": ca.vertcat(*kinematics.angular_velocity(jet, 0)),
        "speed": speed,
        "arc_length": before + within + laps * path.knot_lengths[-1],
        "curvature": curvature,
        "torsion": torsion,
        "angular_velocity_in_frame": ca.vertcat(*kinematics.angular_velocity(jet, 0, True)),
        "quaternion": ca.vertcat(*jet[0]) / ca.sqrt(speed),
    }
    return ca.Function(name, [argument], [values[o] for o in chosen], ["xi"], chosen)
