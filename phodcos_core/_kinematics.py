"""Speed, frame and angular velocity from the derivatives of a preimage.

A quaternion is here a sequence of four components, and only + - * / touch them. The same
formulas therefore serve Python floats, NumPy arrays and CasADi symbols. A *jet* is the list of
a function's derivatives, from order 0 up.
"""

from collections.abc import Callable, Sequence
from math import comb
from typing import Any

Components = Sequence[Any]
Jet = Sequence[Components]
Bilinear = Callable[[Components, Components], Components]


def hamilton(a: Components, b: Components) -> Components:
    """The quaternion product a b."""
    return (
        a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
        a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2],
        a[0] * b[2] - a[1] * b[3] + a[2] * b[0] + a[3] * b[1],
        a[0] * b[3] + a[1] * b[2] - a[2] * b[1] + a[3] * b[0],
    )


def star(a: Components, b: Components) -> Components:
    """The vector part of a i b*."""
    return (
        a[0] * b[0] + a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
        a[0] * b[3] + a[3] * b[0] + a[1] * b[2] + a[2] * b[1],
        a[1] * b[3] + a[3] * b[1] - a[0] * b[2] - a[2] * b[0],
    )


def inner(a: Components, b: Components) -> Components:
    """The dot product of two quaternions, as one component."""
    return (a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3],)


def cross(a: Components, b: Components) -> Components:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def _axes(a: Components, b: Components) -> Components:
    """With a = b, the matrix of columns a i a*, a j a*, a k a*, row by row."""
    ww, xx, yy, zz = (p * q for p, q in zip(a, b, strict=True))
    w, x, y = 2 * a[0], 2 * a[1], 2 * a[2]
    wx, wy, wz, xy, xz, yz = w * b[1], w * b[2], w * b[3], x * b[2], x * b[3], y * b[3]
    return (
        *(ww + xx - yy - zz, xy - wz, xz + wy),
        *(xy + wz, ww - xx + yy - zz, yz - wx),
        *(xz - wy, yz + wx, ww - xx - yy + zz),
    )


def _leibniz(form: Bilinear, left: Jet, right: Jet, order: int) -> Components:
    """One derivative of form(left, right)."""
    total = form(left[0], right[order])
    for k in range(1, order + 1):
        term = form(left[k], right[order - k])
        total = [t + comb(order, k) * c for t, c in zip(total, term, strict=True)]
    return total


def _over_speed(form: Bilinear, left: Jet, preimage: Jet, order: int) -> Components:
    """One derivative of q = form(left, preimage) / σ, from Leibniz's rule for q σ."""
    sigma = [speed(preimage, k)[0] for k in range(order + 1)]
    inverse = 1 / sigma[0]
    quotient: list[Components] = []
    for n in range(order + 1):
        rest = _leibniz(form, left, preimage, n)
        for k, lower in enumerate(quotient):
            rest = [r - comb(n, k) * sigma[n - k] * q for r, q in zip(rest, lower, strict=True)]
        quotient.append([r * inverse for r in rest])
    return quotient[-1]


def speed(preimage: Jet, order: int) -> Components:
    """A derivative of σ = |A|²."""
    return _leibniz(inner, preimage, preimage, order)


def frame(preimage: Jet, order: int) -> Components:
    """A derivative of the Euler-Rodrigues frame, row by row."""
    return _over_speed(_axes, preimage, preimage, order)


def angular_velocity(preimage: Jet, order: int, in_frame: bool = False) -> Components:
    """A derivative of ω = 2 vec(A' A*) / σ, or of χ = 2 vec(A* A') / σ."""

    def form(rate: Components, a: Components) -> Components:
        turn = cross(rate[1:], a[1:]) if in_frame else cross(a[1:], rate[1:])
        return [2 * (a[0] * rate[k] - rate[0] * a[k] + turn[k - 1]) for k in (1, 2, 3)]

    return _over_speed(form, preimage[1:], preimage, order)


def rolled(preimage: Jet, cos: Any, sin: Any, rate: float) -> Jet:
    """The jet of A Q(φ), for an angle φ with this cosine and sine and a constant rate."""
    roll = [(cos, sin, 0, 0)]
    for _ in preimage[1:]:
        roll.append((-rate * roll[-1][1], rate * roll[-1][0], 0, 0))
    return [_leibniz(hamilton, preimage, roll, order) for order in range(len(preimage))]
