"""Algorithm 1 of Arrizabalaga et al., arXiv:2410.07750: Hermite interpolation by a PH curve.

The data at one end of a segment are an array ``(..., r + 1, 3)``: the position and its first r
derivatives in the segment's own parameter u ∈ [0, 1]. The paper has r = 4, which gives a
preimage of degree 8 and a curve of degree 17. Its C2 predecessor is r = 2, of degree 9.

Everything is batched over the leading axes, and runs on float64 or on object arrays of
python-flint or mpmath numbers. It runs on symbols too, for `to_casadi` and the book's figures, so a
branch on the data goes through `compare` and `select`. See :doc:`/book/interpolation` and
:doc:`/book/twist-free`.
"""

from functools import partial
from math import comb, lcm
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike

from . import bernstein, quaternion
from ._base import (
    Array,
    CurveError,
    compare,
    dot,
    elementary,
    every,
    norm,
    on_symbols,
    refuse_symbols,
    select,
)

__all__ = ["control_points", "interpolate", "to_casadi", "twist_free_parameters"]

_Rule = tuple[ArrayLike, ArrayLike]
_I = np.array([1, 0, 0])
_BACKWARDS = 1e-14  # |a| + a_x below this share of |a| is rounding, which would then pick the root
_CANCELLED = 1e-7  # |v_b + v_e| below this share of |v_b| has lost half the digits of its direction


def interpolate(start: ArrayLike, end: ArrayLike, parameters: ArrayLike | None = None) -> Array:
    """The preimage of the PH curve that meets the Hermite data at both ends.

    Parameters
    ----------
    start, end : array (..., r + 1, 3)
        Position and r derivatives at u = 0 and at u = 1.
    parameters : array (..., 2r + 1), optional
        The free parameter of each control point. For r = 4 they are
        θ0, τ1, τ2, τ3, θ4, τ5, τ6, τ7, θ8. The default is the paper's choice, all zero.

    Returns
    -------
    array (..., 2r + 1, 4)
        The control points A0, A1, ... of the preimage.

    Raises
    ------
    CurveError
        If the data are malformed, or the interpolant does not exist for them.

    Examples
    --------
    >>> start = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]]
    >>> end = [[1, 1, 1], [1, 1, 1], [0, 0, 0], [0, 0, 0], [0, 0, 0]]
    >>> preimage = interpolate(start, end)
    >>> preimage.shape
    (9, 4)
    >>> control_points(preimage, start[0])[-1].round(12)
    array([1., 1., 1.])
    """
    start, end = _checked(start, end)
    if parameters is not None:
        refuse_symbols(parameters, "parameters")
        parameters, count = np.asarray(parameters), 2 * start.shape[-2] - 1
        if parameters.shape[-1:] != (count,) or not _finite(parameters):
            raise CurveError(f"These data take {count} finite free parameters: got {parameters}.")
        parameters = parameters + 0 * start[..., 0, :1]  # into the data's arithmetic
    return _existing(*masked_preimage(start, end, parameters))


def control_points(preimage: ArrayLike, start: ArrayLike = 0) -> Array:
    """Control points ``(..., 2n + 2, 3)`` of the PH curve with a preimage of degree n."""
    return bernstein.integral(bernstein.product(preimage, preimage, quaternion.star), start)


def twist_free_parameters(start: ArrayLike, end: ArrayLike, rule: _Rule | None = None) -> Array:
    """The free parameters ``(..., 9)`` that make the frame of `interpolate` almost twist-free.

    This choice is ours, not the paper's. It needs r = 4. `rule` holds the nodes and weights of a
    quadrature on [0, 1], and defaults to five-point Gauss-Legendre. Raises as `interpolate` does.
    """
    start, end = _checked(start, end)
    if start.shape[-2] != 5:
        raise CurveError("The twist-free parameters need C4 data, of shape (..., 5, 3).")
    return _existing(*masked_twist_free(start, end, rule))


def to_casadi(twist_free: bool = False) -> ca.Function:
    """`interpolate` as a CasADi function, for derivatives with respect to the data.

    It takes ``start`` and ``end``, each 5 × 3, and gives the 9 × 4 ``preimage``, with the paper's
    parameters or with `twist_free_parameters`. Where the interpolant does not exist, that is NaN.
    Its roll jumps where v_b + v_e points along −x. The curve and its derivatives do not.

    >>> start = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]]
    >>> end = [[1, 1, 1], [1, 1, 1], [0, 0, 0], [0, 0, 0], [0, 0, 0]]
    >>> np.allclose(to_casadi()(np.array(start), np.array(end)).full(), interpolate(start, end))
    True
    """

    preimage = partial(preimage_or_nan, twist_free=twist_free)
    return on_symbols("hermite", preimage, [(5, 3), (5, 3)], ["start", "end"], ["preimage"])


def _finite(values: Array) -> bool:
    return values.dtype == object or bool(np.isfinite(values).all())


def _checked(start: ArrayLike, end: ArrayLike) -> tuple[Array, Array]:
    refuse_symbols([start, end], "start or end")
    start, end = np.asarray(start), np.asarray(end)
    if start.shape != end.shape or start.ndim < 2 or start.shape[-1] != 3 or start.shape[-2] < 2:
        raise CurveError(
            "Hermite data must have one shape, (..., r + 1, 3), at both ends, "
            f"but the shapes are {start.shape} and {end.shape}."
        )
    if not (_finite(start) and _finite(end)):
        raise CurveError("The Hermite data hold NaN or infinity.")
    return start, end


def _existing(result: Array, exists: Array) -> Array:
    if not exists.all():
        raise CurveError(
            f"The interpolant does not exist on segment {np.flatnonzero(~exists)[0]}: the curve "
            "stops or turns back there, so that v_b + v_e = 0 or Lemma 2 fails. Split the segment."
        )
    return result


def _has_root(vector: Array) -> Array:
    """Whether Lemma 2 singles out a root, which it does unless the vector is along −i or zero."""
    length = norm(vector, keepdims=True)
    return compare(np.greater, length + vector[..., :1], length * _BACKWARDS)[..., 0]


def _standard_form(start: Array, end: Array) -> tuple[Array, Array, Array, Array]:
    """Turn the data so that v_b + v_e points along +i.

    Returns the hodograph's derivatives (..., 2, r, 3), each end's taken towards the middle so
    that one routine serves both; the chord; the rotation back; and where all this is possible.
    Elsewhere the values are stand-ins that keep the arithmetic finite.
    """
    inward = (-1) ** np.arange(start.shape[-2] - 1)[:, None]
    ends = np.stack([start[..., 1:, :], end[..., 1:, :] * inward], axis=-3)
    heading = start[..., 1, :] + end[..., 1, :]
    length = norm(heading, keepdims=True)
    exists = compare(np.greater, length, norm(start[..., 1, :], keepdims=True) * _CANCELLED)
    back = quaternion.solve_quadratic(select(exists, heading / 2, heading * 0 + _I))
    back = back / norm(back, keepdims=True)
    axes = quaternion.rotate(quaternion.conjugate(back)[..., None, :], np.eye(3, dtype=int))
    ends = ends @ axes[..., None, :, :]
    chord = ((end[..., :1, :] - start[..., :1, :]) @ axes)[..., 0, :]
    exists = exists[..., 0] & every(_has_root(ends[..., 0, :]))
    return (
        select(np.asarray(exists)[..., None, None, None], ends, ends * 0 + _I),
        chord,
        back,
        exists,
    )


def _outer_points(ends: Array, parameters: Array | None) -> Array:
    """Each end's r control points of the preimage, (..., 2, r, 4), counted from that end."""
    r = ends.shape[-2]
    n = 2 * r
    hodograph = bernstein.leading_points(ends, 2 * n)
    free: list[Any] = [None, *[0] * (r - 1)]
    if parameters is not None:
        free = [parameters[..., [k, n - k]] for k in range(r)]
    points = [quaternion.solve_quadratic(hodograph[..., 0, :], free[0])]
    for k in range(1, r):
        # h_k is linear in the one new point A_k, through A_0 ⋆ A_k.
        rest = comb(2 * n, k) * hodograph[..., k, :]
        for i in range(1, k):
            rest = rest - comb(n, i) * comb(n, k - i) * quaternion.star(points[i], points[k - i])
        points.append(quaternion.solve_linear(points[0], rest / (2 * comb(n, k)), free[k]))
    return np.stack(points, axis=-2)


def _middle_equation(outer: Array, chord: Array) -> tuple[Array, Array]:
    """Write "the curve ends at p_e" as (A_r + shift) ⋆ (A_r + shift) = square.

    The chord is Σ G_ij A_i ⋆ A_j with G_ij = ∫ B_i B_j du, so this completes a square in A_r.
    It is the paper's equation for A_p, divided by G_rr².
    """
    r = outer.shape[-2]
    n, others = 2 * r, [*range(r), *range(2 * r, r, -1)]
    common = lcm(*(comb(2 * n, k) for k in range(2 * n + 1)))

    def gram(i: int, j: int) -> int:  # G_ij times (2n + 1) common, which is whole
        return comb(n, i) * comb(n, j) * common // comb(2 * n, i + j)

    points = outer.reshape(*outer.shape[:-3], n, 4)
    sums = np.array([[gram(i, j) for j in others] for i in [*others, r]]) @ points / gram(r, r)
    shift, known = sums[..., n, :], quaternion.star(points, sums[..., :n, :]).sum(axis=-2)
    wanted = chord * ((2 * n + 1) * common) / gram(r, r)
    return shift, wanted - known + quaternion.star(shift, shift)


def masked_preimage(start: Array, end: Array, parameters: Array | None) -> tuple[Array, Array]:
    """The preimage, and a mask of the segments on which it exists. Not public."""
    ends, chord, back, exists = _standard_form(start, end)
    outer = _outer_points(ends, parameters)
    shift, square = _middle_equation(outer, chord)
    angle = None if parameters is None else parameters[..., ends.shape[-2]]
    middle = (quaternion.solve_quadratic(square, angle) - shift)[..., None, :]
    points = np.concatenate([outer[..., 0, :, :], middle, outer[..., 1, ::-1, :]], axis=-2)
    return quaternion.multiply(back[..., None, :], points), exists & _has_root(square)


def _gauss_legendre(one: Array) -> _Rule:
    """The five-point rule on [0, 1], in the arithmetic of `one`."""
    sides, pair = np.array([-1, -1, 1, 1]), np.array([1, -1, -1, 1])
    root = elementary("sqrt", 70 * one)
    nodes = sides * elementary("sqrt", 5 + 2 * pair * root / 7) / 3
    weights = np.concatenate([(322 - 13 * pair * root) / 1800, 64 * one / 225])
    return (1 + np.concatenate([nodes, 0 * one])) / 2, weights


def masked_twist_free(start: Array, end: Array, rule: _Rule | None = None) -> tuple[Array, Array]:
    """The twist-free parameters, and a mask of the segments on which they exist. Not public."""
    ends, chord, _, exists = _standard_form(start, end)
    zero = 0 * chord[..., :1]
    nodes, weights = rule or _gauss_legendre(np.ravel(zero)[:1] + 1 if zero.size else np.ones(1))

    # The ordinary degree-9 Hermite polynomial stands in for the curve inside the segment.
    sides = bernstein.leading_points(ends, 8)
    centre = 9 * chord[..., None, :] - sides.sum(axis=(-3, -2))[..., None, :]
    velocity = np.concatenate([sides[..., 0, :, :], centre, sides[..., 1, ::-1, :]], axis=-2)
    v = bernstein.evaluate(velocity, nodes)
    a = bernstein.evaluate(bernstein.derivative(velocity), nodes)
    regular = _has_root(v)
    speed = norm(v)
    divisor = select(regular, speed * (speed + v[..., 0]), 1)
    twist = (v[..., 1] * a[..., 2] - v[..., 2] * a[..., 1]) / divisor
    theta = (twist * np.asarray(weights)).sum(axis=-1, keepdims=True) / 4
    parameters = np.concatenate([-theta, *[zero] * 7, theta], axis=-1)

    # τ3 and τ5 cancel the twist's second derivative at the ends. They do not move A0, A1 or A2.
    a0, a1, a2, _ = np.moveaxis(_outer_points(ends, parameters), -2, 0)
    bend = quaternion.multiply(56 * (a2 - 2 * a1 + a0), [0, 1, 0, 0])
    parameters[..., [3, 5]] = -dot(bend, 8 * (a1 - a0)) / 336

    # θ4 brings A4 nearest to the value at which the preimage has degree 7.
    outer = _outer_points(ends, parameters)
    shift, square = _middle_equation(outer, chord)
    wanted = np.array([-1, 8, -28, 56]) @ outer.sum(axis=-3) / 70 + shift
    root = quaternion.solve_quadratic(square)
    turn = quaternion.multiply(quaternion.conjugate(root), wanted)[..., :2]
    # tan(θ/2) = sin / (1 + cos) needs no two-argument arctangent, which few number types have.
    gap = norm(turn, keepdims=True) + turn[..., :1]
    found = compare(np.greater, gap, 0)
    parameters[..., 4:5] = 2 * elementary("atan", turn[..., 1:] / select(found, gap, 1))
    return parameters, exists & every(regular) & found[..., 0]


def preimage_or_nan(start: Array, end: Array, twist_free: bool) -> Array:
    """The preimage with the paper's or the twist-free parameters. For the fit; not public."""
    free, has_free = masked_twist_free(start, end) if twist_free else (None, True)
    points, exists = masked_preimage(start, end, free)
    return select((exists & has_free)[:, None, None], points, np.nan)
