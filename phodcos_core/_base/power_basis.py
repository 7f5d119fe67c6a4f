"""To and from coefficients in powers of t, which runs from −1 to 1 on a segment."""

from functools import cache
from math import comb, factorial
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyfromroots

from .arithmetic import Array


@cache
def bernstein_to_power(degree: int) -> Array:
    """Column k holds the coefficients of the Bernstein polynomial C(n, k) uᵏ (1 − u)ⁿ⁻ᵏ.

    Here u = (t + 1) / 2 and 1 − u = −(t − 1) / 2, so its roots are −1 and 1.
    """
    columns = []
    for k in range(degree + 1):
        roots = [-1] * k + [1] * (degree - k)
        leading = comb(degree, k) * (-1) ** (degree - k) / 2**degree
        columns.append(leading * polyfromroots(roots))
    return np.array(columns).T


@cache
def power_to_bernstein(degree: int) -> Array:
    """Column k holds the control points of tᵏ. None exceeds 1, so this is well conditioned."""
    matrix = np.empty((degree + 1, degree + 1))
    for i, k in np.ndindex(matrix.shape):
        # Control point i is the mean product of k numbers, drawn from i ones and n − i minus ones.
        # Each term counts the draws that have j minus ones.
        terms = [(-1) ** j * comb(degree - i, j) * comb(i, k - j) for j in range(k + 1)]
        matrix[i, k] = sum(terms) / comb(degree, k)
    return matrix


def spline_coefficients(spline: Any, degree: int, breaks: Array, start: float) -> Array:
    """Coefficients for `Polynomials`, from a SciPy spline whose own parameter is xi − start.

    They are its Taylor series at the centre of each piece.
    """
    half_width = np.diff(breaks) / 2
    centres = breaks[:-1] - start + half_width
    coefficients = []
    for k in range(degree + 1):
        derivative = np.moveaxis(spline(centres, k), spline.axis, -1)
        coefficients.append(derivative * half_width**k / factorial(k))
    return np.array(coefficients)
