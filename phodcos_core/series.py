"""Exact power series in a small step h, as numbers that `hermite` can compute with.

See :doc:`/book/theorems`.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import total_ordering
from math import factorial, isqrt, perm
from typing import Any

import flint
import numpy as np

from . import bernstein
from ._base import Array, CurveError

__all__ = ["Series", "general_segment", "lowest_power", "random_segment"]

_Terms = list[Any]  # the known coefficients of a series, lowest power first

_ZERO = flint.fmpq(0)
_RANDOM_DEGREE = 12  # two more than the highest order that the book tests
_GENERAL_DEGREE = 10  # the least that reaches the leading error of order 10; each more costs double
_PATH_DEGREE = 17  # that of the interpolant, so that the two have control points to compare
_HERMITE_ORDERS = 5  # position to snap


def _coefficient(value: Any) -> Any:
    """A FLINT rational, or a polynomial that does depend on an unknown."""
    if isinstance(value, flint.fmpq_mpoly):
        return value.leading_coefficient() if value.is_constant() else value
    if isinstance(value, flint.fmpq):
        return value
    if isinstance(value, np.generic):
        value = value.item()
    fraction = Fraction(value)
    return flint.fmpq(fraction.numerator, fraction.denominator)


def _sum(a: _Terms, b: _Terms) -> _Terms:
    return [p + q for p, q in zip(a, b, strict=True)]


def _difference(a: _Terms, b: _Terms) -> _Terms:
    return [p - q for p, q in zip(a, b, strict=True)]


def _product_term(a: _Terms, b: _Terms, power: int) -> Any:
    """The coefficient of this power in a b. It takes the terms that `a` lacks for zero."""
    total = _ZERO
    for p, q in zip(a, b[power::-1], strict=False):
        if p and q:  # many are zero, and a product of polynomials is slow
            total = total + p * q
    return total


def _product(a: _Terms, b: _Terms) -> _Terms:
    return [_product_term(a, b, power) for power in range(len(a))]


def _quotient(a: _Terms, b: _Terms) -> _Terms:
    if not any(b):
        raise ZeroDivisionError("The divisor is zero in all its known terms.")
    while not b[0]:  # cancel a factor of h
        if a[0]:
            raise CurveError("The quotient has negative powers of h, so it is no power series.")
        a, b = a[1:], b[1:]
    leading = _number(b[0], "quotient")
    # Each new term makes result × b agree with a in one more power.
    result: _Terms = []
    for power, wanted in enumerate(a):
        reached = _product_term(result, b, power)
        result.append((wanted - reached) / leading)
    return result


def _number(coefficient: Any, what: str) -> Any:
    """The coefficient that settles a result. A proof for all curves may assume nothing of it."""
    if isinstance(coefficient, flint.fmpq_mpoly):
        raise CurveError(f"The {what} depends on the value of {coefficient}, which is unknown.")
    return coefficient


@total_ordering
class Series:
    """c0 + c1 h + c2 h² + ..., known to `terms` terms.

    The coefficients are rational numbers, or polynomials in unknowns (``flint.fmpq_mpoly``).
    Series compare as their values do when h → 0 from above, so every branch in an algorithm goes
    the way that it goes for all small enough steps. A result that is no such series, such as the
    square root of 2 + h, raises an error. So does a sign that depends on an unknown.

    >>> [str(c) for c in Series([4, 4], terms=4).sqrt().coefficients]
    ['2', '1', '-1/4', '1/8']
    >>> 0 < Series([0, 0, 1]) < Series([0, 1])
    True
    """

    def __init__(self, coefficients: Iterable[Any], terms: int = 12) -> None:
        given = [_coefficient(c) for c in coefficients]
        padded = given + [_ZERO] * terms
        self._known = padded[:terms]

    @property
    def coefficients(self) -> list[Any]:
        """All the known coefficients, lowest power first. Each is a Fraction or a polynomial."""
        return [
            Fraction(int(c.p), int(c.q)) if isinstance(c, flint.fmpq) else c for c in self._known
        ]

    def _combined(self, other: Any, operation: Callable[[_Terms, _Terms], _Terms]) -> Any:
        """The operation on this series and a series or a number, to the terms that both know."""
        if isinstance(other, np.ndarray):
            return NotImplemented  # NumPy then comes back with each entry
        if not isinstance(other, Series):
            other = Series([other], len(self._known))
        terms = min(len(self._known), len(other._known))
        result = operation(self._known[:terms], other._known[:terms])
        return Series(result, len(result))

    def __add__(self, other: Any) -> Any:
        return self._combined(other, _sum)

    def __sub__(self, other: Any) -> Any:
        return self._combined(other, _difference)

    def __mul__(self, other: Any) -> Any:
        return self._combined(other, _product)

    def __truediv__(self, other: Any) -> Any:
        return self._combined(other, _quotient)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Any) -> Any:
        return self._combined(other, lambda a, b: _difference(b, a))

    def __rtruediv__(self, other: Any) -> Any:
        return self._combined(other, lambda a, b: _quotient(b, a))

    def __neg__(self) -> "Series":
        return 0 - self

    def sqrt(self) -> "Series":
        """The square root, if the constant term is the square of a positive rational."""
        constant = _number(self.coefficients[0], "square root")
        root = Fraction(isqrt(abs(constant.numerator)), isqrt(constant.denominator))
        if root == 0 or root**2 != constant:
            raise CurveError(f"The square root of {self} is not a rational power series.")
        # Each new term makes result × result agree with this series in one more power.
        result = [_coefficient(root)]
        for power, wanted in enumerate(self._known[1:], start=1):
            reached = _product_term(result, [*result, _ZERO], power)
            result.append((wanted - reached) / (2 * result[0]))
        return Series(result, len(result))

    def sin(self) -> "Series":
        """The sine, if the constant term is zero."""
        return self._alternating_sum("sine", first_power=1, divisor=factorial)

    def cos(self) -> "Series":
        """The cosine, if the constant term is zero."""
        return self._alternating_sum("cosine", first_power=0, divisor=factorial)

    def atan(self) -> "Series":
        """The arctangent, if the constant term is zero."""
        return self._alternating_sum("arctangent", first_power=1, divisor=lambda n: n)

    def _alternating_sum(
        self, name: str, first_power: int, divisor: Callable[[int], int]
    ) -> "Series":
        """The sum of ± xⁿ / divisor(n) over every second n, from 0 or 1, for x = this series."""
        if self._known[0]:
            raise CurveError(f"The {name} of {self} is not a rational power series.")
        terms = len(self._known)
        total = Series([0], terms)
        signed_power = self if first_power == 1 else Series([1], terms)
        minus_square = -self * self
        for n in range(first_power, terms, 2):
            total = total + signed_power / divisor(n)
            signed_power = signed_power * minus_square
        return total

    def __eq__(self, other: object) -> bool:
        difference = self - other
        return not any(difference._known)

    def __lt__(self, other: Any) -> bool:
        difference = self - other
        for coefficient in difference._known:
            if coefficient:  # for a small h, the lowest power decides
                return _number(coefficient, "sign") < 0
        return False

    def __abs__(self) -> "Series":
        return -self if self < 0 else self

    def __repr__(self) -> str:
        terms = [_written(c, power) for power, c in enumerate(self._known) if c]
        known = " + ".join(terms) if terms else "0"
        return f"{known} + O(h^{len(self._known)})"


def _written(coefficient: Any, power: int) -> str:
    """One term of a series, such as (-1/4)*h^2."""
    factor = str(coefficient)
    if "-" in factor or " " in factor:
        factor = f"({factor})"
    if power == 0:
        return factor
    h = "h" if power == 1 else f"h^{power}"
    if factor == "1":
        return h
    return f"{factor}*{h}"


def _segment(derivatives: Iterable[Iterable[Any]]) -> tuple[Array, Array, Array]:
    """A segment that leaves the origin with velocity i and these derivatives c2, c3, ... ."""
    taylor = [(0, 0, 0), (1, 0, 0), *derivatives]
    degree = len(taylor) - 1
    # In γ(hu) / h, the coefficient of uⁿ is c_n hⁿ⁻¹ / n!.
    rows = []
    for n, vector in enumerate(taylor):
        lower_powers = [0] * (n - 1)
        rows.append([Series([*lower_powers, c], degree) / factorial(n) for c in vector])
    coefficients = np.array(rows)

    # Derivative r of uⁿ is perm(n, r) at u = 1. At u = 0, it is zero unless n = r.
    orders = range(_PATH_DEGREE + 1)
    at_one = np.array([[perm(n, r) for n in range(degree + 1)] for r in orders])
    at_zero = at_one * np.eye(len(orders), degree + 1, dtype=int)
    start = at_zero @ coefficients
    end = at_one[:_HERMITE_ORDERS] @ coefficients
    points = bernstein.leading_points(start, _PATH_DEGREE)
    return start[:_HERMITE_ORDERS], end, points


def random_segment(seed: int) -> tuple[Array, Array, Array]:
    """γ(hu) / h on 0 ≤ u ≤ 1, for a curve of degree 12 with random rational Taylor coefficients.

    The curve starts at the origin with velocity i. Returns the Hermite data ``(5, 3)`` at u = 0
    and at u = 1, and the segment's own control points ``(18, 3)``, all as `Series`.
    """
    rng = np.random.default_rng(seed)
    shape = (_RANDOM_DEGREE + 1, 3)
    numerators = rng.integers(-99, 100, shape)
    denominators = rng.integers(1, 100, shape)
    fractions: Any = np.frompyfunc(Fraction, 2, 1)(numerators, denominators)
    return _segment(fractions[2:])  # the position and the velocity are fixed


def general_segment() -> tuple[Array, Array, Array]:
    """As `random_segment`, with unknown Taylor coefficients, so that it stands for every curve.

    Derivative n of γ at 0 is the vector of unknowns (xn, yn, zn), for n from 2 to 10. The series
    are known up to h⁹, which is h¹⁰ before the division by h.

    >>> start, end, points = general_segment()
    >>> end[1, 1].coefficients[:4]  # the velocity at u = 1, along y
    [Fraction(0, 1), y2, 1/2*y3, 1/6*y4]
    """
    names = [f"{axis}{n}" for n in range(2, _GENERAL_DEGREE + 1) for axis in "xyz"]
    unknowns = flint.fmpq_mpoly_ctx.get(names, "lex").gens()
    vectors = [unknowns[first : first + 3] for first in range(0, len(names), 3)]
    return _segment(vectors)


def lowest_power(series: Any) -> float:
    """The lowest power of h in a `Series` or an array of them, or infinity if none is known.

    >>> lowest_power([Series([0, 0, 3]), Series([0, 0, 0, 1])])
    2
    """
    lowest = np.inf
    for entry in np.ravel(series):
        for power, coefficient in enumerate(entry.coefficients):
            if coefficient:
                lowest = min(lowest, power)
    return lowest
