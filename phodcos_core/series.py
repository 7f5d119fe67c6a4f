"""Exact power series in a small step h, as numbers that `hermite` can compute with.

This module needs python-flint, which the ``book`` extra installs. See :doc:`/book/theorems`.
"""

import operator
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
    fraction = Fraction(value.item() if isinstance(value, np.generic) else value)
    return flint.fmpq(fraction.numerator, fraction.denominator)


def _binary(operation: Callable[[list[Any], list[Any]], Iterable[Any]]) -> Callable[..., Any]:
    """A method from an operation on two lists of coefficients, cut to the shorter one."""

    def method(self: "Series", other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        other = other if isinstance(other, Series) else Series([other], len(self._known))
        result = list(operation(self._known[: len(other._known)], other._known[: len(self._known)]))
        return Series(result, len(result))

    return method


def _product_term(a: list[Any], b: list[Any], power: int) -> Any:
    """The coefficient of this power in a b. It takes the terms that `a` lacks for zero."""
    return sum((p * q for p, q in zip(a, b[power::-1], strict=False) if p and q), _ZERO)


def _product(a: list[Any], b: list[Any]) -> list[Any]:
    return [_product_term(a, b, power) for power in range(len(a))]


def _quotient(a: list[Any], b: list[Any]) -> list[Any]:
    if not any(b):
        raise ZeroDivisionError("The divisor is zero in all its known terms.")
    while not b[0]:
        if a[0]:
            raise CurveError("The quotient has negative powers of h, so it is no power series.")
        a, b = a[1:], b[1:]
    result: list[Any] = []
    for power, wanted in enumerate(a):
        result.append((wanted - _product_term(result, b, power)) / _number(b[0], "quotient"))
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
        self._known = ([_coefficient(c) for c in coefficients] + [_ZERO] * terms)[:terms]

    @property
    def coefficients(self) -> list[Any]:
        """All the known coefficients, lowest power first. Each is a Fraction or a polynomial."""
        return [
            Fraction(int(c.p), int(c.q)) if isinstance(c, flint.fmpq) else c for c in self._known
        ]

    __add__ = __radd__ = _binary(lambda a, b: map(operator.add, a, b))
    __sub__ = _binary(lambda a, b: map(operator.sub, a, b))
    __rsub__ = _binary(lambda a, b: map(operator.sub, b, a))
    __mul__ = __rmul__ = _binary(_product)
    __truediv__, __rtruediv__ = _binary(_quotient), _binary(lambda a, b: _quotient(b, a))

    def __neg__(self) -> "Series":
        return 0 - self

    def sqrt(self) -> "Series":
        """The square root, if the constant term is the square of a positive rational."""
        constant = _number(self.coefficients[0], "square root")
        root = Fraction(isqrt(abs(constant.numerator)), isqrt(constant.denominator))
        if root == 0 or root**2 != constant:
            raise CurveError(f"The square root of {self} is not a rational power series.")
        result = [_coefficient(root)]
        for power, wanted in enumerate(self._known[1:], 1):
            rest = _product_term(result, [*result, _ZERO], power)
            result.append((wanted - rest) / (2 * result[0]))
        return Series(result, len(result))

    def sin(self) -> "Series":
        """The sine, if the constant term is zero."""
        return self._put_into("sine", lambda n: Fraction((0, 1, 0, -1)[n % 4], factorial(n)))

    def cos(self) -> "Series":
        """The cosine, if the constant term is zero."""
        return self._put_into("cosine", lambda n: Fraction((1, 0, -1, 0)[n % 4], factorial(n)))

    def atan(self) -> "Series":
        """The arctangent, if the constant term is zero."""
        return self._put_into("arctangent", lambda n: Fraction((0, 1, 0, -1)[n % 4], n or 1))

    def _put_into(self, name: str, maclaurin: Callable[[int], Fraction]) -> "Series":
        if self._known[0]:
            raise CurveError(f"The {name} of {self} is not a rational power series.")
        total, power = 0 * self, 0 * self + 1
        for n in range(len(self._known)):
            total, power = total + maclaurin(n) * power, power * self
        return total

    def __eq__(self, other: object) -> bool:
        return not any((self - other)._known)

    def __lt__(self, other: Any) -> bool:
        return next((_number(c, "sign") < 0 for c in (self - other)._known if c), False)

    def __abs__(self) -> "Series":
        return -self if self < 0 else self

    def __repr__(self) -> str:
        terms = []
        for n, c in enumerate(map(str, self._known)):
            factor, power = f"({c})" if "-" in c or " " in c else c, f"h^{n}" if n > 1 else "h"
            if c != "0":
                terms.append(factor if n == 0 else power if c == "1" else f"{factor}*{power}")
        return f"{' + '.join(terms) or 0} + O(h^{len(self._known)})"


def _segment(derivatives: Iterable[Iterable[Any]]) -> tuple[Array, Array, Array]:
    """A segment that leaves the origin with velocity i and these derivatives c2, c3, ... ."""
    taylor = [(0, 0, 0), (1, 0, 0), *derivatives]
    size = len(taylor)
    terms = np.array(  # row n is the coefficient of uⁿ
        [
            [Series([0] * (n - 1) + [c], size - 1) / factorial(n) for c in vector]
            for n, vector in enumerate(taylor)
        ]
    )
    at_one = np.array([[perm(n, r) for n in range(size)] for r in range(_PATH_DEGREE + 1)])
    at_zero = (at_one * np.eye(_PATH_DEGREE + 1, size, dtype=int)) @ terms
    points = bernstein.leading_points(at_zero, _PATH_DEGREE)
    return at_zero[:_HERMITE_ORDERS], at_one[:_HERMITE_ORDERS] @ terms, points


def random_segment(seed: int) -> tuple[Array, Array, Array]:
    """γ(hu) / h on 0 ≤ u ≤ 1, for a curve of degree 12 with random rational Taylor coefficients.

    The curve starts at the origin with velocity i. Returns the Hermite data ``(5, 3)`` at u = 0
    and at u = 1, and the segment's own control points ``(18, 3)``, all as `Series`.
    """
    rng, shape = np.random.default_rng(seed), (_RANDOM_DEGREE + 1, 3)
    fractions: Any = np.frompyfunc(Fraction, 2, 1)
    return _segment(fractions(rng.integers(-99, 100, shape), rng.integers(1, 100, shape))[2:])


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
    return _segment(unknowns[k : k + 3] for k in range(0, len(names), 3))


def lowest_power(series: Any) -> float:
    """The lowest power of h in a `Series` or an array of them, or infinity if none is known.

    >>> lowest_power([Series([0, 0, 3]), Series([0, 0, 0, 1])])
    2
    """
    powers = (n for entry in np.ravel(series) for n, c in enumerate(entry.coefficients) if c)
    return min(powers, default=np.inf)
