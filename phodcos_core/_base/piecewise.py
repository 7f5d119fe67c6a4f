"""One polynomial per segment, laid out for fast evaluation."""

from functools import cache, cached_property
from itertools import pairwise
from math import comb, factorial
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyfromroots

from .arithmetic import Array, Bilinear

_LONG_RUN = 256  # points in a row on one segment, from which a matrix product is quicker
_FEW_POINTS = 64  # so few cost less than the calls of Horner's rule
_MULTIPLIED = 256  # segments at a time, so that their products stay in the cache
_MOST_STEPS = 60  # bisection alone reaches rounding in fewer
_SETTLED = 1e-8  # in t: after so small a Newton step, the miss is below rounding
_NARROWEST = 1e-15  # in t: a bracket of a few floats


@cache
def _bernstein_to_power(degree: int) -> Array:
    """Column k holds the coefficients of B_k in powers of t = 2u − 1."""
    columns = [
        comb(degree, k) * (-1) ** (degree - k) * polyfromroots([-1] * k + [1] * (degree - k))
        for k in range(degree + 1)
    ]
    return np.array(columns).T / 2**degree


@cache
def power_to_bernstein(degree: int) -> Array:
    """Column k holds the control points of tᵏ. None exceeds 1, so this is well conditioned."""

    def entry(i: int, k: int) -> float:
        terms = ((-1) ** j * comb(degree - i, j) * comb(i, k - j) for j in range(k + 1))
        return sum(terms) / comb(degree, k)

    return np.array([[entry(i, k) for k in range(degree + 1)] for i in range(degree + 1)])


@cache
def _derivatives_of_powers(size: int) -> tuple[Array, Array]:
    """Exponents and weights, (3, size), for each tᵏ and its first two derivatives."""
    k = np.arange(float(size))
    return np.array([k, k - 1, k - 2]).clip(min=0), np.array([k**0, k, k * (k - 1)])


@cache
def _product_rule(form: Bilinear, rows: int, columns: int) -> tuple[Array, Array]:
    """A matrix for each component of the form, and one that collects the terms of each power."""
    powers = np.add.outer(np.arange(rows), np.arange(columns)).ravel()
    matrices = form(list(np.eye(4)[:, :, None]), list(np.eye(4)[:, None]))
    return np.array(matrices), np.eye(rows + columns - 1)[:, powers]


def horner(coefficients: Any, t: Any) -> Any:
    """The polynomial with these coefficients, lowest power first, at t."""
    value = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        value = value * t + coefficient
    return value


def entries(array: Array, index: Any) -> Any:
    """array[index], as a Python number for one index: NumPy's scalars are slow to compute with."""
    return array.item(index) if isinstance(index, int) else array[index]


def spline_coefficients(spline: Any, degree: int, breaks: Array, start: float) -> Array:
    """Coefficients for `Polynomials`, from a spline whose own parameter is xi − start."""
    half = np.diff(breaks) / 2
    centres = breaks[:-1] - start + half
    derivatives = (np.moveaxis(spline(centres, k), spline.axis, -1) for k in range(degree + 1))
    return np.array([values * half**k / factorial(k) for k, values in enumerate(derivatives)])


class Polynomials:
    """Coefficients (power, component, segment) in t, which runs from −1 to 1 on each segment.

    Centring t keeps the power basis accurate at degree 17.
    """

    def __init__(self, coefficients: Array, left: Array, width: Array) -> None:
        self.coefficients = np.ascontiguousarray(coefficients)
        self.left, self.width = left, width

    @classmethod
    def from_bernstein(cls, points: Array, left: Array, width: Array) -> "Polynomials":
        # With the first point taken out, rounding scales with the change along the segment.
        coefficients = _bernstein_to_power(points.shape[1] - 1) @ (points - points[:, :1])
        coefficients[:, 0] += points[:, 0]
        return cls(coefficients.transpose(1, 2, 0), left, width)

    def segment_at(self, xi: Array) -> Array:
        """The segment that holds each xi. A break belongs to the one that it starts."""
        return self.left[1:].searchsorted(xi, side="right")

    def local(self, segment: Any, xi: Any) -> Any:
        """t for the global parameter xi."""
        return 2 * (xi - entries(self.left, segment)) / entries(self.width, segment) - 1

    def __call__(self, segment: Any, t: Any) -> Any:
        """The components at t: floats for one segment, or rows for an array of segments."""
        if isinstance(segment, int):
            values = []
            for row in self.coefficients[::-1, :, segment].T.tolist():
                total = 0.0
                for c in row:
                    total = total * t + c
                values.append(total)
            return values
        if len(segment) <= _FEW_POINTS:
            powers = np.vander(t, len(self.coefficients))
            return np.einsum("kcn,nk->cn", self.coefficients[::-1, :, segment], powers)
        changes = segment[1:] != segment[:-1]
        if np.count_nonzero(changes) < len(segment) // _LONG_RUN:
            return self._by_runs(segment, t, np.flatnonzero(changes) + 1)
        value = self.coefficients[-1].take(segment, axis=1)
        for coefficient in self.coefficients[-2::-1]:
            value *= t
            value += coefficient.take(segment, axis=1, mode="clip")  # "clip" skips a bounds check
        return value

    def _by_runs(self, segment: Array, t: Array, cuts: Array) -> Array:
        """Points in order share their coefficients, so each run of them is one matrix product."""
        powers = np.empty((len(self.coefficients), len(segment)))
        powers[0] = 1
        for k in range(1, len(powers)):
            np.multiply(powers[k - 1], t, out=powers[k])
        value = np.empty((self.coefficients.shape[1], len(segment)))
        for first, last in pairwise([0, *cuts.tolist(), len(segment)]):
            rows, run = self.coefficients[:, :, segment[first]].T, value[:, first:last]
            np.matmul(rows[:, 1:], powers[1:, first:last], out=run)
            run += rows[:, :1]  # the largest term comes last, as in Horner's rule
        return value

    def with_two_derivatives(self, segment: Any, t: Any) -> Any:
        """As calling this and its first two derivatives, but fetching each coefficient once."""
        scale = 2 / entries(self.width, segment)
        if isinstance(segment, int):
            exponents, weights = _derivatives_of_powers(len(self.coefficients))
            p, v, a = (weights * t**exponents).dot(self.coefficients[:, :, segment]).tolist()
            return p, [c * scale for c in v], [c * scale**2 for c in a]
        value, slope, half_bend = np.zeros((3, self.coefficients.shape[1], len(t)))
        for coefficient in self.coefficients[::-1]:
            fetched = coefficient.take(segment, axis=1, mode="clip")
            for total, term in (half_bend, slope), (slope, value), (value, fetched):
                total *= t
                total += term
        return value, slope * scale, half_bend * (2 * scale**2)

    @cached_property
    def slope(self) -> "Polynomials":
        """The first derivative in the global parameter."""
        powers = np.arange(1, len(self.coefficients))[:, None, None]
        slope = self.coefficients[1:] * powers * (2 / self.width)
        return Polynomials(slope if len(slope) else 0 * self.coefficients, self.left, self.width)

    def derivative(self, order: int = 1) -> "Polynomials":
        """The derivative in the global parameter."""
        if order == 0:
            return self
        return self.slope.derivative(min(order, len(self.coefficients)) - 1)

    def jumps(self) -> Array:
        """The length of the step from each piece to the next."""
        starts, ends = horner(self.coefficients, -1), horner(self.coefficients, 1)
        return np.linalg.norm(starts[:, 1:] - ends[:, :-1], axis=0)

    def jet(self, segment: Any, t: Any, order: int) -> list[Any]:
        """The components at t, and their derivatives up to this order."""
        jet, polynomials = [self(segment, t)], self
        for _ in range(order):
            polynomials = polynomials.slope
            jet.append(polynomials(segment, t))
        return jet

    def times(self, other: "Polynomials", form: Bilinear) -> "Polynomials":
        """form(self, other) on each segment, for polynomials in quaternions."""
        a, b = self.coefficients.transpose(2, 0, 1), other.coefficients.transpose(2, 1, 0)
        matrices, collect = _product_rule(form, len(self.coefficients), len(other.coefficients))
        total = np.empty((len(collect), len(matrices), len(a)))
        for first in range(0, len(a), _MULTIPLIED):
            block = slice(first, first + _MULTIPLIED)
            pairs = a[block] @ matrices[:, None] @ b[block]
            total[..., block] = np.inner(collect, pairs.reshape(*pairs.shape[:2], -1))
        return Polynomials(total, self.left, self.width)

    def integral_of_square(self, form: Bilinear, start: Array | float) -> "Polynomials":
        """start + ∫ form(A, A) dξ on each segment: the position or the arc length."""
        square = self.times(self, form).coefficients
        total = np.concatenate([0 * square[:1], square])
        total[1:] *= self.width / 2 / np.arange(1, len(total))[:, None, None]
        total[0] = start - horner(total, -1)
        return Polynomials(total, self.left, self.width)

    def invert(self, segment: Any, value: Any) -> Any:
        """The xi at which a polynomial that rises from 0 on each segment takes this value."""
        one = isinstance(segment, int)
        select: Any = (lambda pick, a, b: a if pick else b) if one else np.where
        terms = self.coefficients[:, 0].take(segment, axis=1)
        terms = terms.tolist() if one else list(terms)
        # The first guess inverts the cubic part, to the same order.
        x, square, cube = (value - terms[0]) / terms[1], terms[2] / terms[1], terms[3] / terms[1]
        t, low, high = x - x * x * (square - x * (2 * square * square - cube)), -1.0, 1.0
        t = select(t < low, low, select(t > high, high, t))
        # Newton's method, with bisection wherever it leaves the bracket.
        for _ in range(_MOST_STEPS):
            reached, slope = terms[-1] * t + terms[-2], terms[-1] + 0
            for term in terms[-3::-1]:
                slope *= t
                slope += reached
                reached *= t
                reached += term
            step = (reached - value) / slope
            before, t, small = t, t - step, abs(step) < _SETTLED
            if np.all(small | (high - low < _NARROWEST)):
                break
            low, high = select(step < 0, before, low), select(step > 0, before, high)
            t = select(small | ((low < t) & (t < high)), t, (low + high) / 2)
        return self.left[segment] + np.maximum(t + 1, 0) * self.width[segment] / 2

    def restrict(self, segment: Array, left: Array, right: Array) -> Array:
        """Coefficients of these segments on parts [left, right] of them, each with its own t."""
        scale = (right - left) / self.width[segment]
        centre = self.local(segment, left) + scale
        shifted = self.coefficients.take(segment, axis=2)
        for first in range(len(shifted) - 2, -1, -1):  # Taylor shift by repeated synthetic division
            shifted[first:-1] += centre * shifted[first + 1 :]
        shifted[1:] *= np.vander(scale, len(shifted), increasing=True).T[1:, None]
        return shifted
