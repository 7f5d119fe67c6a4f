"""Quaternion algebra on arrays, batched over leading axes.

A quaternion is an array ``(..., 4)`` with the scalar part first, and a vector is ``(..., 3)``.
Object arrays of high-precision numbers work as well as floats. The lemmas are those of
Arrizabalaga et al., arXiv:2410.07750, and :doc:`/book/quaternions` derives them.
"""

import numpy as np
from numpy.typing import ArrayLike

from ._base import Array, Bilinear, Components, CurveError, compare, dot, elementary, norm, select

__all__ = [
    "conjugate",
    "multiply",
    "pure",
    "roll",
    "rotate",
    "solve_linear",
    "solve_quadratic",
    "star",
]

_ON_AXIS = 1e-200  # |a| + a_x below this share of |a| is near underflow, so a counts as along −i


def _checked(values: ArrayLike, size: int) -> Array:
    array = np.asarray(values)
    if array.shape[-1:] != (size,):
        kind = "quaternions" if size == 4 else "vectors"
        raise CurveError(f"Expected {kind} of shape (..., {size}), but got shape {array.shape}.")
    return array


def _apply(form: Bilinear, a: ArrayLike, b: ArrayLike) -> Array:
    left, right = _checked(a, 4), _checked(b, 4)
    parts = form([left[..., k] for k in range(4)], [right[..., k] for k in range(4)])
    return np.stack(parts, axis=-1)


def multiply(a: ArrayLike, b: ArrayLike) -> Array:
    """The product a b.

    >>> multiply([0, 1, 0, 0], [0, 0, 1, 0])  # i j = k
    array([0, 0, 0, 1])
    """
    return _apply(product_parts, a, b)


def conjugate(a: ArrayLike) -> Array:
    """a*, which has the vector part negated."""
    return _checked(a, 4) * np.array([1, -1, -1, -1])


def pure(vector: ArrayLike) -> Array:
    """The quaternion with this vector part and no scalar part."""
    vector = _checked(vector, 3)
    return np.concatenate([0 * vector[..., :1], vector], axis=-1)


def star(a: ArrayLike, b: ArrayLike) -> Array:
    """The commutative product a ⋆ b = (a i b* + b i a*) / 2, as a vector ``(..., 3)``.

    >>> star([1, 0, 0, 1], [1, 0, 0, 1])  # i, turned a quarter about z and scaled by |a|²
    array([0, 2, 0])
    """
    return _apply(star_parts, a, b)


def rotate(a: ArrayLike, vector: ArrayLike) -> Array:
    """a v a*: the vector, turned by a and scaled by its squared length."""
    return multiply(multiply(a, pure(vector)), conjugate(a))[..., 1:]


def roll(angle: ArrayLike) -> Array:
    """Q(φ) = cos φ + i sin φ. As a right factor it rolls a frame by 2φ about its first axis."""
    cos, sin = elementary("cos", angle), elementary("sin", angle)
    return np.stack([cos, sin, 0 * sin, 0 * sin], axis=-1)


def solve_linear(b: ArrayLike, vector: ArrayLike, tau: ArrayLike = 0) -> Array:
    """Lemma 1: the solution X = −(τ + a) B i / (B B*) of X ⋆ B = a, for the vector a.

    Raises `CurveError` if B is zero.

    >>> star(solve_linear([1, 0, 1, 0], [2, 4, 6], tau=5), [1, 0, 1, 0])
    array([2., 4., 6.])
    """
    b = _checked(b, 4)
    size = dot(b, b, keepdims=True)
    zero = compare(np.less_equal, size, 0)
    if zero.dtype == bool and zero.any():
        raise CurveError("X ⋆ B = a cannot be solved for B = 0. Give a non-zero B.")
    shifted = pure(vector) + np.asarray(tau)[..., None] * np.array([1, 0, 0, 0])
    minus_b_i = b[..., [1, 0, 3, 2]] * np.array([1, -1, -1, 1])
    return multiply(shifted, minus_b_i) / size


def solve_quadratic(vector: ArrayLike, angle: ArrayLike | None = None) -> Array:
    """Lemma 2: the solution X Q(φ) of X ⋆ X = a, where X bisects i and the vector a.

    The paper's formula fails where a points along −i and loses digits near there. This one keeps
    its digits, and on −i itself takes X along j.

    >>> solve_quadratic([-4.0, 0.0, 0.0])
    array([0., 0., 2., 0.])
    """
    a = _checked(vector, 3)
    if np.iscomplexobj(a):
        raise CurveError(
            "The data are complex. The square root branches on signs, so a complex step gives "
            "wrong derivatives. For exact ones, use hermite.to_casadi."
        )
    along, across, length = a[..., :1], a[..., 1:], norm(a, keepdims=True)
    # |a| + a_x cancels where a_x < 0, so there it comes from (|a| + a_x)(|a| − a_x) instead.
    ahead = compare(np.greater_equal, along, 0)
    large = length + select(ahead, along, -along)  # abs() would have no derivative at 0
    small = dot(across, across, keepdims=True) / select(compare(np.greater, large, 0), large, 1)
    gap = select(ahead, large, small)
    opposite = compare(np.less_equal, gap, length * _ON_AXIS)
    root = pure(np.concatenate([gap, across], axis=-1))
    root = root / elementary("sqrt", 2 * select(opposite, gap + 1, gap))
    if opposite.dtype == object or opposite.any():
        # This root is along j on −i. It is a root beside −i too, so its derivatives are right.
        other = np.concatenate([0 - a[..., 2:], a[..., 1:2], large, 0 * large], axis=-1)
        other = other / elementary("sqrt", 2 * select(compare(np.greater, large, 0), large, 1))
        root = select(opposite, other, root)
    return root if angle is None else multiply(root, roll(angle))


# The rest serves the library, and is not public.


def roll_between(a: Array, b: Array) -> Array:
    """The angle φ in b = a Q(φ), for preimages with the same hodograph."""
    turn = multiply(conjugate(a), b)
    return np.arctan2(turn[..., 1], turn[..., 0])


# These take sequences of components and use only + − ×, so one formula serves Python floats,
# NumPy arrays and CasADi symbols.


def product_parts(a: Components, b: Components) -> Components:
    """The quaternion product a b."""
    return (
        a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
        a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2],
        a[0] * b[2] - a[1] * b[3] + a[2] * b[0] + a[3] * b[1],
        a[0] * b[3] + a[1] * b[2] - a[2] * b[1] + a[3] * b[0],
    )


def star_parts(a: Components, b: Components) -> Components:
    """The vector part of a i b*."""
    return (
        a[0] * b[0] + a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
        a[0] * b[3] + a[3] * b[0] + a[1] * b[2] + a[2] * b[1],
        a[1] * b[3] + a[3] * b[1] - a[0] * b[2] - a[2] * b[0],
    )


def inner_parts(a: Components, b: Components) -> Components:
    """The dot product of two quaternions, as one component."""
    return (a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3],)


def cross_parts(a: Components, b: Components) -> Components:
    """The cross product of two vectors, which is the vector part of their product."""
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def axes_parts(a: Components, b: Components) -> Components:
    """With a = b, the matrix of columns a i a*, a j a*, a k a*, row by row."""
    ww, xx, yy, zz = (p * q for p, q in zip(a, b, strict=True))
    w, x, y = 2 * a[0], 2 * a[1], 2 * a[2]
    wx, wy, wz, xy, xz, yz = w * b[1], w * b[2], w * b[3], x * b[2], x * b[3], y * b[3]
    return (
        *(ww + xx - yy - zz, xy - wz, xz + wy),
        *(xy + wz, ww - xx + yy - zz, yz - wx),
        *(xz - wy, yz + wx, ww - xx - yy + zz),
    )
