"""Piecewise polynomials in CasADi: find the piece, fetch its row of a table, and evaluate it.

CasADi cannot know that a fetched row stays the same as xi moves, and would differentiate each
entry. floor() has no derivative, so rows come as whole numbers, of a unit far below rounding.
"""

from typing import Any

import casadi as ca
import numpy as np

from ..._base import Array, CurveError, Domain, Polynomials, horner
from ..kinematics import Jet

UNIT = 2.0**-400  # any coefficient that matters is a multiple of it, and none overflows
HEAD = 2  # entries of a row before its coefficients: where its piece starts, and the rate of t
_BLOCK = 4  # powers of t that all polynomials share, which halves the work of a Hessian


def checked_name(name: Any) -> str:
    if not (isinstance(name, str) and name.isascii() and ca.Function.check_name(name)):
        raise CurveError(
            f"CasADi cannot call a function {name!r}. Start with a letter, go on with letters, "
            "digits and single underscores, and avoid its own words: null, jac and hess."
        )
    return name


def in_units(values: Any) -> Any:
    """The values as whole numbers of `UNIT`, which have no derivative."""
    return ca.floor(values / UNIT)


def without_derivative(values: Any) -> Any:
    """The same values, which CasADi then takes for constant."""
    return in_units(values) * UNIT


def outside(xi: Any, limits: Domain) -> Any:
    return ca.logic_or(xi < limits[0], xi > limits[1])


def stopped(xi: Any, domain: Domain, limits: Domain) -> Any:
    """xi, or an end of the domain once xi is past its limit. fmin would halve a derivative."""
    stopped_above = ca.if_else(xi > limits[1], domain[1], xi)
    return ca.if_else(xi < limits[0], domain[0], stopped_above)


def as_table(polynomials: Polynomials, pieces: Any = slice(None)) -> Array:
    """A row for each piece: its `HEAD`, then the components of each power, lowest power first."""
    left = polynomials.left[pieces]
    rate = 2 / polynomials.width[pieces]
    coefficients = polynomials.coefficients[:, :, pieces].reshape(-1, len(left))
    return np.vstack([left, rate, coefficients]).T


def _interpolated(name: str, grid: Array, rows: Array, mode: str, at: Any) -> Any:
    # A linear interpolant reads only the rows it needs. Indexing a constant copies them all.
    interpolant = ca.interpolant(name, "linear", [grid], rows.ravel(), {"lookup_mode": [mode]})
    return interpolant(at)


def located(name: str, breaks: Array, closed: bool, xi: Any) -> tuple[Any, Any]:
    """The number of the piece that holds xi, and the whole laps before it."""
    start, end = float(breaks[0]), float(breaks[-1])
    period = end - start
    laps = ca.floor((xi - start) / period) if closed else 0
    inside = without_derivative(xi - laps * period)
    inside = ca.fmin(ca.fmax(inside, start), end)

    # Interpolating the numbers of the breaks gives that of the piece, plus a fraction.
    numbers = np.arange(len(breaks), dtype=float)
    piece = ca.floor(_interpolated(name, breaks, numbers, "binary", inside))
    last_piece = len(breaks) - 2
    return ca.fmin(piece, last_piece), laps


def fetched(name: str, table: Array, number: Any) -> Any:
    """The row with this number, in units."""
    rows = np.vstack([table, table[-1]]) / UNIT  # an interpolant needs a row after each one
    numbers = np.arange(len(rows), dtype=float)
    return ca.floor(_interpolated(name, numbers, rows, "exact", number))


def evaluated(row: Any, size: int, xi: Any, order: int) -> Jet:
    """The derivatives up to this order of a fetched row of `as_table`, with `size` components."""
    left, rate = ca.vertsplit(row[:HEAD] * UNIT)
    t = (xi - left) * rate - 1
    powers = [1]
    for _ in range(_BLOCK):
        powers.append(powers[-1] * t)

    coefficients = ca.vertsplit(row[HEAD:])
    components = [coefficients[k::size] for k in range(size)]
    jet = []
    for k in range(order + 1):
        jet.append([_value(terms, powers) * UNIT * rate**k for terms in components])
        components = [_derivative(terms) for terms in components]
    return jet


def _value(coefficients: list[Any], powers: list[Any]) -> Any:
    """A polynomial in t, by Horner's rule on blocks of terms. `powers` runs from 1 to t^_BLOCK."""
    sums = []
    for first in range(0, len(coefficients), _BLOCK):
        block = coefficients[first : first + _BLOCK]
        sums.append(sum(coefficient * powers[k] for k, coefficient in enumerate(block)))
    return horner(sums, powers[_BLOCK])


def _derivative(coefficients: list[Any]) -> list[Any]:
    return [power * coefficients[power] for power in range(1, len(coefficients))]
