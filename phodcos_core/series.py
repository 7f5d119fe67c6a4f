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
from ._arithmetic import Array
from ._errors import CurveError

__all__ = ["Series", "lowest_power", "random_segment"]


def _rational(value: Any) -> Any:
    fraction = Fraction(value.item() if isinstance(value, np.generic) else value)
    return flint.fmpq(fraction.numerator, fraction.denominator)


def _binary(operation: Callable[[Any, Any], Any]) -> Callable[["Series", Any], Any]:
    def method(self: "Series", other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        other = other._series if isinstance(other, Series) else _rational(other)
        return self._apply(lambda series: operation(series, other))

    return method


def _unary(name: str) -> Callable[["Series"], "Series"]:
    return lambda self: self._apply(operator.methodcaller(name))


@total_ordering
class Series:
    """c0 + c1 h + c2 h² + ... with rational coefficients, known to `terms` terms.

    Series compare as their values do when h → 0 from above, so every branch in an algorithm goes
    the way that it goes for all small enough steps. A result that is not a rational series, such
    as the square root of 2 + h, raises an error.

    >>> [str(c) for c in Series([4, 4], terms=4).sqrt().coefficients]
    ['2', '1', '-1/4', '1/8']
    >>> 0 < Series([0, 0, 1]) < Series([0, 1])
    True
    """

    def __init__(self, coefficients: Iterable[Any], terms: int = 12) -> None:
        self._series = flint.fmpq_series([_rational(c) for c in coefficients], prec=terms)

    @property
    def coefficients(self) -> list[Fraction]:
        """All the known coefficients, lowest power first."""
        found = [Fraction(int(c.p), int(c.q)) for c in self._series.coeffs()]
        return found + [Fraction(0)] * (self._series.prec - len(found))

    def _apply(self, function: Callable[[Any], Any]) -> "Series":
        result, users_cap = Series.__new__(Series), flint.ctx.cap
        flint.ctx.cap = self._series.prec  # python-flint cuts every result to this global length
        try:
            result._series = function(self._series)
        finally:
            flint.ctx.cap = users_cap
        return result

    __add__ = __radd__ = _binary(operator.add)
    __mul__ = __rmul__ = _binary(operator.mul)
    __sub__, __rsub__ = _binary(operator.sub), _binary(lambda a, b: b - a)
    __truediv__, __rtruediv__ = _binary(operator.truediv), _binary(lambda a, b: b / a)
    __neg__, sin, cos, atan = map(_unary, ["__neg__", "sin", "cos", "atan"])

    def sqrt(self) -> "Series":
        """The square root, if the constant term is the square of a positive rational."""
        constant = self.coefficients[0]
        root = Fraction(isqrt(abs(constant.numerator)), isqrt(constant.denominator))
        if root == 0 or root**2 != constant:
            raise CurveError(f"The square root of {self} is not a rational power series.")
        return root * (self / constant)._apply(operator.methodcaller("sqrt"))

    def __eq__(self, other: object) -> bool:
        return not any((self - other).coefficients)

    def __lt__(self, other: Any) -> bool:
        return next((c < 0 for c in (self - other).coefficients if c), False)

    def __abs__(self) -> "Series":
        return -self if self < 0 else self

    def __repr__(self) -> str:
        return str(self._series).replace("x", "h")


def random_segment(seed: int) -> tuple[Array, Array, Array]:
    """γ(hu) / h on 0 ≤ u ≤ 1, for a curve of degree 12 with random rational Taylor coefficients.

    The curve starts at the origin with velocity i. Returns the Hermite data ``(5, 3)`` at u = 0
    and at u = 1, and the segment's own control points ``(18, 3)``, all as `Series`.
    """
    rng, size = np.random.default_rng(seed), 13
    fractions: Any = np.frompyfunc(Fraction, 2, 1)
    taylor = fractions(rng.integers(-99, 100, (size, 3)), rng.integers(1, 100, (size, 3)))
    taylor[:2] = [0, 0, 0], [1, 0, 0]
    powers = [Series([0] * (n - 1) + [Fraction(1, factorial(n))], size - 1) for n in range(size)]
    terms = taylor * np.array(powers)[:, None]  # row n is the coefficient of uⁿ
    at_one = np.array([[perm(n, r) for n in range(size)] for r in range(18)])
    at_zero = (at_one * np.eye(18, size, dtype=int)) @ terms
    return at_zero[:5], at_one[:5] @ terms, bernstein.leading_points(at_zero, 17)


def lowest_power(series: Any) -> float:
    """The lowest power of h in a `Series` or an array of them, or infinity if none is known.

    >>> lowest_power([Series([0, 0, 3]), Series([0, 0, 0, 1])])
    2
    """
    powers = (n for entry in np.ravel(series) for n, c in enumerate(entry.coefficients) if c)
    return min(powers, default=np.inf)
