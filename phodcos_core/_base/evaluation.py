"""Values of piecewise polynomials, whose coefficients have the axes (power, component, segment).

One point is quickest in Python's floats, and many points in order as matrix products. Any other
points take Horner's rule. SciPy's `PPoly` gives the same values, in up to 2.8 times the time.
"""

from copy import copy
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from .arithmetic import Array

_LONG_RUN = 256  # points in a row on one segment, from which a matrix product is quicker


def horner(coefficients: Any, t: Any) -> Any:
    """The polynomial with these coefficients, lowest power first, at t."""
    value = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        value = value * t + coefficient
    return value


def horner_with_slope(coefficients: Any, t: Any) -> tuple[Any, Any]:
    """As `horner`, and the derivative too. The coefficients must be at least two."""
    slope = copy(coefficients[-1])  # the loop works in place
    value = slope * t + coefficients[-2]
    for coefficient in coefficients[-3::-1]:
        slope *= t
        slope += value
        value *= t
        value += coefficient
    return value, slope


def at_one_point(coefficients: Array, segment: int, t: float) -> list[float]:
    """The components on one segment at t."""
    values = []
    for highest_first in coefficients[::-1, :, segment].T.tolist():
        value = 0.0
        for coefficient in highest_first:
            value = value * t + coefficient
        values.append(value)
    return values


def at_many_points(coefficients: Array, segment: Array, t: Array) -> Array:
    """The values (component, point), where each point has a segment and a t."""
    starts_a_run = segment[1:] != segment[:-1]
    if np.count_nonzero(starts_a_run) < len(segment) // _LONG_RUN:
        return _by_runs(coefficients, segment, t, np.flatnonzero(starts_a_run) + 1)

    # Fetching one power at a time keeps the work in the cache.
    values = coefficients[-1].take(segment, axis=1)
    for coefficient in coefficients[-2::-1]:
        values *= t
        values += coefficient.take(segment, axis=1, mode="clip")  # "clip" skips a bounds check
    return values


def jet_in_one_pass(coefficients: Array, segment: Any, t: Any) -> Any:
    """The components and their first two derivatives in t, for one point or for many."""
    if isinstance(segment, int):
        weights, exponents = _derivatives_of_powers(len(coefficients))
        return (weights * t**exponents).dot(coefficients[:, :, segment]).tolist()

    # Horner's rule, in which each derivative takes the one below it as its next coefficient.
    value, slope, half_bend = np.zeros((3, coefficients.shape[1], len(t)))
    for coefficient in coefficients[::-1]:
        half_bend *= t
        half_bend += slope
        slope *= t
        slope += value
        value *= t
        value += coefficient.take(segment, axis=1, mode="clip")
    return value, slope, 2 * half_bend


@cache
def _derivatives_of_powers(count: int) -> tuple[Array, Array]:
    """Weights and exponents (3, count) that give tᵏ, k tᵏ⁻¹ and k (k − 1) tᵏ⁻²."""
    k = np.arange(count, dtype=float)
    weights = np.array([np.ones(count), k, k * (k - 1)])
    exponents = np.array([k, k - 1, k - 2]).clip(min=0)
    return weights, exponents


def _by_runs(coefficients: Array, segment: Array, t: Array, cuts: Array) -> Array:
    """The points between two cuts share a segment, so their values are one matrix product."""
    powers = np.empty((len(coefficients), len(t)))
    powers[0] = 1
    for k in range(1, len(powers)):
        np.multiply(powers[k - 1], t, out=powers[k])

    values = np.empty((coefficients.shape[1], len(t)))
    for first, stop in pairwise([0, *cuts.tolist(), len(t)]):
        matrix = coefficients[:, :, segment[first]].T
        run = values[:, first:stop]
        np.matmul(matrix[:, 1:], powers[1:, first:stop], out=run)
        run += matrix[:, :1]  # the largest term comes last, which rounds least
    return values
