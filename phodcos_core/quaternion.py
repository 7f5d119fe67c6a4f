"""Quaternion algebra on arrays, batched over leading axes.

A quaternion is an array ``(..., 4)`` with the scalar part first, and a vector is ``(..., 3)``.
Object arrays of high-precision numbers work as well as floats. The lemmas are those of
Arrizabalaga et al., arXiv:2410.07750, and :doc:`/book/quaternions` derives them.
"""

import numpy as np
from numpy.typing import ArrayLike

from ._base import (
    Array,
    Bilinear,
    Components,
    CurveError,
    compare,
    dot,
    elementary,
    norm,
    own_zeros,
    select,
)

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


def _components(a: ArrayLike) -> Components:
    a = _checked(a, 4)
    return [a[..., k] for k in range(4)]


def _apply(form: Bilinear, a: ArrayLike, b: ArrayLike) -> Array:
    """A product that is written on components, applied to arrays of quaternions."""
    return np.stack(form(_components(a), _components(b)), axis=-1)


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
    scalar = own_zeros(vector[..., :1])
    return np.concatenate([scalar, vector], axis=-1)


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
    cos = elementary("cos", angle)
    sin = elementary("sin", angle)
    zero = own_zeros(sin)
    return np.stack([cos, sin, zero, zero], axis=-1)


def solve_linear(b: ArrayLike, vector: ArrayLike, tau: ArrayLike = 0) -> Array:
    """Lemma 1: the solution X = −(τ + a) B i / (B B*) of X ⋆ B = a, for the vector a.

    Raises `CurveError` if B is zero.

    >>> star(solve_linear([1, 0, 1, 0], [2, 4, 6], tau=5), [1, 0, 1, 0])
    array([2., 4., 6.])
    """
    b = _checked(b, 4)
    size_squared = dot(b, b, keepdims=True)
    is_zero = compare(np.less_equal, size_squared, 0)
    if is_zero.dtype == bool and is_zero.any():  # symbols cannot tell, and give another dtype
        raise CurveError("X ⋆ B = a cannot be solved for B = 0. Give a non-zero B.")
    tau_plus_a = pure(vector) + np.asarray(tau)[..., None] * np.array([1, 0, 0, 0])
    # A product with i only swaps components, and changes signs.
    minus_b_i = b[..., [1, 0, 3, 2]] * np.array([1, -1, -1, 1])
    return multiply(tau_plus_a, minus_b_i) / size_squared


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
    x, y, z = a[..., 0:1], a[..., 1:2], a[..., 2:3]
    length = norm(a, keepdims=True)

    # The root is (|a| i + a) / √(2 gap), with gap = |a| + x. That sum cancels where x < 0, so there
    # it comes from (|a| + x)(|a| − x) = y² + z² instead.
    ahead = compare(np.greater_equal, x, 0)
    large = length + select(ahead, x, -x)  # |a| + |x|, but abs() would have no derivative at 0
    safe_large = select(compare(np.greater, large, 0), large, 1)
    small = (y * y + z * z) / safe_large
    gap = select(ahead, large, small)
    opposite = compare(np.less_equal, gap, length * _ON_AXIS)
    safe_gap = select(opposite, gap + 1, gap)
    root = pure(np.concatenate([gap, y, z], axis=-1)) / elementary("sqrt", 2 * safe_gap)

    on_symbols = opposite.dtype == object
    if on_symbols or opposite.any():
        # This root is along j on −i. It is a root beside −i too, so its derivatives are right.
        minus_z = 0 - z  # where −z would give −0.0
        other = np.concatenate([minus_z, y, large, own_zeros(large)], axis=-1)
        other = other / elementary("sqrt", 2 * safe_large)
        root = select(opposite, other, root)
    if angle is None:
        return root
    return multiply(root, roll(angle))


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
    return (
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    )


def axes_parts(a: Components, b: Components) -> Components:
    """With a = b, the matrix of columns a i a*, a j a*, a k a*, row by row."""
    # The components are named w, x, y and z. Each mixed product holds a factor of 2.
    ww, xx, yy, zz = a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]
    two_w, two_x, two_y = 2 * a[0], 2 * a[1], 2 * a[2]
    wx, wy, wz = two_w * b[1], two_w * b[2], two_w * b[3]
    xy, xz, yz = two_x * b[2], two_x * b[3], two_y * b[3]
    top = (ww + xx - yy - zz, xy - wz, xz + wy)
    middle = (xy + wz, ww - xx + yy - zz, yz - wx)
    bottom = (xz - wy, yz + wx, ww - xx - yy + zz)
    return (*top, *middle, *bottom)
