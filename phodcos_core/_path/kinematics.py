"""Speed, frame and angular velocity from the derivatives of a preimage.

A quaternion is here a sequence of four components, and only + - * / touch them. The same
formulas therefore serve Python floats, NumPy arrays and CasADi symbols. A *jet* is the list of
a function's derivatives, from order 0 up.
"""

from collections.abc import Sequence
from math import comb
from operator import add
from typing import Any

from .._base import Bilinear, Components
from ..quaternion import axes_parts, cross_parts, inner_parts

Jet = Sequence[Components]


def _leibniz(form: Bilinear, left: Jet, right: Jet, order: int) -> Components:
    """One derivative of form(left, right)."""
    total = form(left[0], right[order])
    for k in range(1, order + 1):
        term = form(left[k], right[order - k])
        total = [t + comb(order, k) * c for t, c in zip(total, term, strict=True)]
    return total


def _over_speed(form: Bilinear, left: Jet, preimage: Jet, order: int) -> Components:
    """One derivative of q = form(left, preimage) / σ, from Leibniz's rule for q σ."""
    if order == 0:  # as below, without the bookkeeping that a single point would feel
        inverse = 1 / inner_parts(preimage[0], preimage[0])[0]
        return [r * inverse for r in form(left[0], preimage[0])]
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
    return _leibniz(inner_parts, preimage, preimage, order)


def frame(preimage: Jet, order: int) -> Components:
    """A derivative of the Euler-Rodrigues frame, row by row."""
    return _over_speed(axes_parts, preimage, preimage, order)


def turn_in_frame(rate: Components, a: Components) -> Components:
    """σ χ = 2 vec(A* A')."""
    return _turn(rate, a, cross_parts(rate[1:], a[1:]))


def _turn_in_world(rate: Components, a: Components) -> Components:
    """σ ω = 2 vec(A' A*)."""
    return _turn(rate, a, cross_parts(a[1:], rate[1:]))


def _turn(rate: Components, a: Components, cross: Components) -> Components:
    return [2 * (a[0] * rate[k] - rate[0] * a[k] + cross[k - 1]) for k in (1, 2, 3)]


def angular_velocity(
    preimage: Jet, order: int, in_frame: bool = False, spin: Jet = ()
) -> Components:
    """A derivative of ω = 2 vec(A' A*) / σ, or of χ = 2 vec(A* A') / σ.

    With `spin`, the jet of φ', it is the ω of A Q(φ). That needs no sine: A' gains A i φ'.
    """
    rates = list(preimage[1:])
    for n in range(len(spin)):
        rates[n] = list(map(add, rates[n], _leibniz(_times_i, preimage, spin, n)))
    return _over_speed(turn_in_frame if in_frame else _turn_in_world, rates, preimage, order)


def _times_i(a: Components, factor: Components) -> Components:
    """The product of a, i and a real factor."""
    minus = -factor[0]
    return a[1] * minus, a[0] * factor[0], a[3] * factor[0], a[2] * minus


def _times_roll(a: Components, q: Components) -> Components:
    """The product a q, for a q with no j and no k."""
    cos, sin = q[0], q[1]
    return (
        a[0] * cos - a[1] * sin,
        a[1] * cos + a[0] * sin,
        a[2] * cos + a[3] * sin,
        a[3] * cos - a[2] * sin,
    )


def rolled(preimage: Jet, cos: Any, sin: Any, spin: Jet) -> Jet:
    """The jet of A Q(φ), from the cosine and sine of φ and the jet of φ'."""
    q: list[Components] = [(cos, sin, 0, 0)]
    jet = [_times_roll(preimage[0], q[0])]
    for order in range(1, len(preimage)):
        q.append(_leibniz(_times_i, q, spin, order - 1))  # Q' = Q i φ'
        jet.append(_leibniz(_times_roll, preimage, q, order))
    return jet


def bending(v: Components, a: Components, j: Components, noise: Any) -> Components:
    """Curvature and torsion from p', p'' and p'''. Both are 0 if noise in p'' explains the bend."""
    binormal = cross_parts(v, a)
    area, speed = sum(c * c for c in binormal), sum(c * c for c in v) ** 0.5
    bent = area**0.5 > speed * noise
    area = area + (1 - bent)  # off zero, where neither a root nor a quotient has a derivative
    volume = sum(b * c for b, c in zip(binormal, j, strict=True))
    return [bent * area**0.5 / speed**3, bent * volume / area + 0.0]
