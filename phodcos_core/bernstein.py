"""Polynomials on [0, 1] in Bernstein form, batched over leading axes.

Control points have shape ``(..., degree + 1, components)``. Every weight is a ratio of integers,
so object arrays of exact or high-precision numbers lose nothing. See :doc:`/book/ph-curves`.
"""

from collections.abc import Callable
from math import comb, perm

import numpy as np
from numpy.typing import ArrayLike

from ._base import Array, own_zeros

__all__ = ["basis", "derivative", "evaluate", "halve", "integral", "leading_points", "product"]


def _binomials(degree: int) -> Array:
    return np.array([comb(degree, k) for k in range(degree + 1)])


def _pascal(size: int) -> Array:
    """Pascal's triangle as a square matrix: C(n, k) in row n and column k."""
    return np.array([[comb(n, k) for k in range(size)] for n in range(size)])


def basis(degree: int, u: ArrayLike) -> Array:
    """The polynomials C(n, k) uᵏ (1 − u)ⁿ⁻ᵏ, of shape ``(*u.shape, degree + 1)``.

    >>> basis(2, 0.5)
    array([0.25, 0.5 , 0.25])
    """
    u = np.asarray(u)[..., None]
    k = np.arange(degree + 1)
    return _binomials(degree) * u**k * (1 - u) ** (degree - k)


def evaluate(points: ArrayLike, u: ArrayLike) -> Array:
    """Values at a scalar u, ``(..., components)``, or at m of them, ``(..., m, components)``."""
    points = np.asarray(points)
    degree = points.shape[-2] - 1
    return basis(degree, u) @ points


def derivative(points: ArrayLike) -> Array:
    """Control points of the derivative, one degree lower."""
    points = np.asarray(points)
    degree = points.shape[-2] - 1
    return degree * np.diff(points, axis=-2)


def integral(points: ArrayLike, start: ArrayLike = 0) -> Array:
    """Control points of the antiderivative that begins at `start`, one degree higher.

    >>> integral([[2.0], [2.0]], start=[1.0]).ravel()
    array([1., 2., 3.])
    """
    points = np.asarray(points)
    new_degree = points.shape[-2]
    zero = own_zeros(points[..., :1, :])
    sums = np.concatenate([zero, np.cumsum(points, axis=-2)], axis=-2)
    return np.atleast_1d(start)[..., None, :] + sums / new_degree


def product(
    a: ArrayLike, b: ArrayLike, times: Callable[[Array, Array], Array] = np.multiply
) -> Array:
    """Control points of times(a(u), b(u)), for any bilinear `times`.

    With `quaternion.star`, this takes a preimage to its hodograph.

    >>> product([[0], [1]], [[1], [0]]).ravel()  # u (1 − u)
    array([0. , 0.5, 0. ])
    """
    a, b = np.asarray(a), np.asarray(b)
    m = a.shape[-2] - 1
    n = b.shape[-2] - 1
    # With the binomials taken into the points, this is the usual product of two polynomials.
    a = a * _binomials(m)[:, None]
    b = b * _binomials(n)[:, None]
    terms = times(a[..., :, None, :], b[..., None, :, :])  # (..., m + 1, n + 1, components)
    *batch, _, _, components = terms.shape
    total = np.zeros((*batch, m + n + 1, components), terms.dtype)
    for k in range(m + 1):
        total[..., k : k + n + 1, :] += terms[..., k, :, :]
    return total / _binomials(m + n)[:, None]


def halve(points: ArrayLike) -> Array:
    """Control points of the left and right halves, stacked on a new first axis."""
    points = np.asarray(points)
    size = points.shape[-2]
    # Point k of the left half is the mean of points 0 to k, with binomial weights. The right half
    # is its mirror image.
    weights = _pascal(size)
    totals = 2 ** np.arange(size)[:, None]
    left = weights @ points / totals
    right = np.flip(weights) @ points / np.flip(totals)
    return np.stack([left, right])


def leading_points(derivatives: ArrayLike, degree: int) -> Array:
    """The first r control points, which the derivatives of order 0 to r − 1 at u = 0 fix."""
    derivatives = np.asarray(derivatives)
    count = derivatives.shape[-2]
    # Derivative k is the k-th difference of the points, times n (n − 1) ... (n − k + 1).
    factors = np.array([perm(degree, k) for k in range(count)])
    differences = derivatives / factors[:, None]
    return _pascal(count) @ differences
