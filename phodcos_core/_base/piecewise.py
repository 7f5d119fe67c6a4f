"""One polynomial per segment, laid out for fast evaluation."""

from functools import cache, cached_property
from typing import Any

import numpy as np

from .arithmetic import Array, Bilinear, entries
from .evaluation import at_many_points, at_one_point, horner, horner_with_slope, jet_in_one_pass
from .newton import Proposal, bracketed_newton
from .power_basis import bernstein_to_power

_MULTIPLIED = 256  # segments at a time, so that their products stay in the cache
_ROUGH_TERMS = 7  # on a well-fitted segment, these give a root to within a settled step
_SETTLED = 1e-8  # in t: after so small a Newton step, the miss is below rounding


class Polynomials:
    """Coefficients (power, component, segment) in t, which runs from −1 to 1 on each segment.

    In the global parameter xi, a segment starts at `left` and has a `width`. Centring t keeps the
    power basis accurate at degree 17.

    Where a method takes `segment`, that is one int, with floats for the other arguments, or an
    array, with arrays as long.
    """

    def __init__(self, coefficients: Array, left: Array, width: Array) -> None:
        self.coefficients = np.ascontiguousarray(coefficients)
        self.left = left
        self.width = width

    @classmethod
    def from_bernstein(cls, points: Array, left: Array, width: Array) -> "Polynomials":
        """From control points with the axes (segment, point, component)."""
        degree = points.shape[1] - 1
        # With the first point taken out, rounding scales with the change along the segment.
        coefficients = bernstein_to_power(degree) @ (points - points[:, :1])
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
            return at_one_point(self.coefficients, segment, t)
        return at_many_points(self.coefficients, segment, t)

    def jet(self, segment: Any, t: Any, order: int) -> list[Any]:
        """The components at t, and their derivatives up to this order."""
        jet = [self(segment, t)]
        derivative = self
        for _ in range(order):
            derivative = derivative.slope
            jet.append(derivative(segment, t))
        return jet

    def with_two_derivatives(self, segment: Any, t: Any) -> tuple[Any, Any, Any]:
        """As `jet` of order 2, but it stores no derivatives, which would triple the memory."""
        value, slope, bend = jet_in_one_pass(self.coefficients, segment, t)
        rate = 2 / entries(self.width, segment)  # of t in xi
        if isinstance(segment, int):
            return value, [c * rate for c in slope], [c * rate**2 for c in bend]
        return value, slope * rate, bend * rate**2

    @cached_property
    def slope(self) -> "Polynomials":
        """The first derivative in the global parameter."""
        if len(self.coefficients) == 1:
            return Polynomials(np.zeros_like(self.coefficients), self.left, self.width)
        exponents = np.arange(1, len(self.coefficients))[:, None, None]
        coefficients = self.coefficients[1:] * exponents * (2 / self.width)
        return Polynomials(coefficients, self.left, self.width)

    def derivative(self, order: int = 1) -> "Polynomials":
        """The derivative in the global parameter."""
        derivative = self
        for _ in range(min(order, len(self.coefficients))):  # by then it is zero
            derivative = derivative.slope
        return derivative

    def jumps(self) -> Array:
        """The length of the step from each piece to the next."""
        starts = horner(self.coefficients, -1)
        ends = horner(self.coefficients, 1)
        return np.linalg.norm(starts[:, 1:] - ends[:, :-1], axis=0)

    def times(self, other: "Polynomials", form: Bilinear) -> "Polynomials":
        """form(self, other) on each segment, for polynomials in quaternions."""
        a = self.coefficients.transpose(2, 0, 1)  # (segment, power i, 4)
        b = other.coefficients.transpose(2, 1, 0)  # (segment, 4, power j)
        matrices = _matrices_of(form)
        collect = _collector(len(self.coefficients), len(other.coefficients))

        product = np.empty((len(collect), len(matrices), len(a)))
        for first in range(0, len(a), _MULTIPLIED):
            block = slice(first, first + _MULTIPLIED)
            pairs = a[block] @ matrices[:, None] @ b[block]  # (component, segment, i, j)
            pairs = pairs.reshape(*pairs.shape[:2], -1)
            product[..., block] = np.inner(collect, pairs)
        return Polynomials(product, self.left, self.width)

    def integral_of_square(self, form: Bilinear, start: Array | float) -> "Polynomials":
        """start + ∫ form(A, A) dξ on each segment: the position or the arc length."""
        square = self.times(self, form).coefficients
        exponents = np.arange(1, len(square) + 1)[:, None, None]
        integral = np.concatenate([np.zeros_like(square[:1]), square])
        integral[1:] *= self.width / 2 / exponents
        integral[0] = start - horner(integral, -1)
        return Polynomials(integral, self.left, self.width)

    def invert(self, segment: Any, value: Any) -> Any:
        """The xi at which a polynomial that rises on each segment takes this value."""
        terms = self.coefficients[:, 0].take(segment, axis=1)
        terms[0] -= value
        if isinstance(segment, int):
            terms = terms.tolist()
        (t,) = bracketed_newton(_towards_root, _rough_root(terms), -1.0, 1.0, given=[terms])
        share = np.maximum(t + 1, 0) / 2
        return self.left[segment] + share * self.width[segment]

    def restrict(self, segment: Array, left: Array, right: Array) -> Array:
        """Coefficients of these segments on parts [left, right] of them, each with its own t."""
        # The segment's t is centre + scale × the part's t.
        scale = (right - left) / self.width[segment]
        centre = self.local(segment, left) + scale

        # Repeated synthetic division gives the Taylor series at the centre.
        shifted = self.coefficients.take(segment, axis=2)
        for first in reversed(range(len(shifted) - 1)):
            shifted[first:-1] += centre * shifted[first + 1 :]

        powers_of_scale = np.vander(scale, len(shifted), increasing=True).T
        shifted[1:] *= powers_of_scale[1:, None]
        return shifted


@cache
def _matrices_of(form: Bilinear) -> Array:
    """For each component of the form, the 4 × 4 matrix M with form(a, b) = a M b."""
    units = np.eye(4)
    as_columns = list(units[:, :, None])
    as_rows = list(units[:, None, :])
    return np.array(form(as_columns, as_rows))


@cache
def _collector(rows: int, columns: int) -> Array:
    """The matrix that adds each entry (i, j) of a flattened table to the power i + j."""
    powers = np.add.outer(np.arange(rows), np.arange(columns)).ravel()
    return np.eye(rows + columns - 1)[:, powers]


def _rough_root(terms: Any) -> Any:
    """A t in [−1, 1] that is often so near the root that one full Newton step settles it."""
    # Invert the first four terms, as a series in the root x of the first two.
    x = -terms[0] / terms[1]
    square = terms[2] / terms[1]
    cube = terms[3] / terms[1]
    t = _clipped(x - square * x * x + (2 * square * square - cube) * x * x * x)

    cheap_step = _towards_root(t, terms[:_ROUGH_TERMS])
    return _clipped(cheap_step.aim)


def _clipped(t: Any) -> Any:
    if isinstance(t, float):
        return min(max(t, -1.0), 1.0)
    return t.clip(-1.0, 1.0)


def _towards_root(t: Any, terms: Any) -> Proposal:
    value, slope = horner_with_slope(terms, t)
    return Proposal(t - value / slope, _SETTLED)
