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
_BLOCK = 4  # powers of t that all polynomials share, which halves the work of a Hessian


def checked_name(name: Any) -> str:
    if not (isinstance(name, str) and name.isascii() and ca.Function.check_name(name)):
        raise CurveError(
            f"CasADi cannot call a function {name!r}. Start with a letter, go on with letters, "
            "digits and single underscores, and avoid its own words: null, jac and hess."
        )
    return name


def in_units(values: Any) -> Any:
    return ca.floor(values / UNIT)


def as_table(polynomials: Polynomials, chosen: Any = slice(None)) -> Array:
    """A row for each piece: where it starts, the rate of its t, and its coefficients."""
    coefficients = polynomials.coefficients[:, :, chosen]
    left, width = polynomials.left[chosen], polynomials.width[chosen]
    return np.vstack([left, 2 / width, coefficients.reshape(-1, len(left))]).T


def _interpolated(name: str, grid: Array, rows: Array, mode: str, at: Any) -> Any:
    # A linear interpolant reads only the rows it needs. Indexing a constant copies them all.
    return ca.interpolant(name, "linear", [grid], rows.ravel(), {"lookup_mode": [mode]})(at)


def stopped(xi: Any, domain: Domain, limits: Domain) -> Any:
    """xi, or an end of the domain once xi is past its limit. fmin would halve a derivative."""
    return ca.if_else(xi < limits[0], domain[0], ca.if_else(xi > limits[1], domain[1], xi))


def located(name: str, breaks: Array, closed: bool, xi: Any) -> tuple[Any, Any]:
    """The number of the piece that holds xi, and the whole laps before it."""
    start, end = breaks[[0, -1]].tolist()
    laps = ca.floor((xi - start) / (end - start)) if closed else 0
    inside = ca.fmin(ca.fmax(in_units(xi - laps * (end - start)) * UNIT, start), end)
    found = _interpolated(name, breaks, np.arange(len(breaks), dtype=float), "binary", inside)
    return ca.fmin(ca.floor(found), len(breaks) - 2), laps


def fetched(name: str, table: Array, number: Any) -> Any:
    """The row with this number, in units."""
    rows = np.vstack([table, table[-1]]) / UNIT
    return ca.floor(_interpolated(name, np.arange(len(rows), dtype=float), rows, "exact", number))


def evaluated(row: Any, size: int, xi: Any, order: int) -> Jet:
    """The derivatives up to this order of a fetched row of `as_table`, with `size` components."""
    (left, rate), coefficients = ca.vertsplit(row[:2] * UNIT), ca.vertsplit(row[2:])
    t, powers = (xi - left) * rate - 1, [1]
    for _ in range(_BLOCK):
        powers.append(powers[-1] * t)

    def value(terms: list[Any]) -> Any:
        blocks = [terms[first : first + _BLOCK] for first in range(0, len(terms), _BLOCK)]
        sums = [sum(c * power for c, power in zip(part, powers, strict=False)) for part in blocks]
        return horner(sums, powers[_BLOCK]) * UNIT

    components, jet = [coefficients[k::size] for k in range(size)], []
    for k in range(order + 1):
        jet.append([value(terms) * rate**k for terms in components])
        components = [[n * c for n, c in enumerate(terms)][1:] for terms in components]
    return jet
