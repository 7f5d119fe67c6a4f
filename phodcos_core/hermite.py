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
from typing import NamedTuple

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
    own_zeros,
    refuse_symbols,
    select,
)

__all__ = ["control_points", "interpolate", "to_casadi", "twist_free_parameters"]

_Rule = tuple[ArrayLike, ArrayLike]  # the nodes and weights of a quadrature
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
        parameters = _checked_parameters(parameters, start)
    preimage, exists = masked_preimage(start, end, parameters)
    _check_exists(exists)
    return preimage


def control_points(preimage: ArrayLike, start: ArrayLike = 0) -> Array:
    """Control points ``(..., 2n + 2, 3)`` of the PH curve with a preimage of degree n."""
    hodograph = bernstein.product(preimage, preimage, quaternion.star)
    return bernstein.integral(hodograph, start)


def twist_free_parameters(start: ArrayLike, end: ArrayLike, rule: _Rule | None = None) -> Array:
    """The free parameters ``(..., 9)`` that make the frame of `interpolate` almost twist-free.

    This choice is ours, not the paper's. It needs r = 4. `rule` holds the nodes and weights of a
    quadrature on [0, 1], and defaults to five-point Gauss-Legendre. Raises as `interpolate` does.
    """
    start, end = _checked(start, end)
    if start.shape[-2] != 5:
        raise CurveError("The twist-free parameters need C4 data, of shape (..., 5, 3).")
    parameters, exists = masked_twist_free(start, end, rule)
    _check_exists(exists)
    return parameters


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
    well_shaped = start.ndim >= 2 and start.shape[-2] >= 2 and start.shape[-1] == 3
    if not well_shaped or start.shape != end.shape:
        raise CurveError(
            "Hermite data must have one shape, (..., r + 1, 3), at both ends, "
            f"but the shapes are {start.shape} and {end.shape}."
        )
    if not (_finite(start) and _finite(end)):
        raise CurveError("The Hermite data hold NaN or infinity.")
    return start, end


def _checked_parameters(parameters: ArrayLike, start: Array) -> Array:
    """The parameters for each segment, in the arithmetic of the data."""
    refuse_symbols(parameters, "parameters")
    parameters = np.asarray(parameters)
    r = start.shape[-2] - 1
    count = 2 * r + 1
    if parameters.shape[-1:] != (count,) or not _finite(parameters):
        raise CurveError(f"These data take {count} finite free parameters: got {parameters}.")
    return parameters + own_zeros(start[..., 0, :1])


def _check_exists(exists: Array) -> None:
    if not exists.all():
        segment = np.flatnonzero(~exists)[0]
        raise CurveError(
            f"The interpolant does not exist on segment {segment}: the curve stops or turns back "
            "there, so that v_b + v_e = 0 or Lemma 2 fails. Split the segment."
        )


# The rest serves the library, and is not public. Steps 1 to 5 are those of the chapter on
# interpolation.


def preimage_or_nan(start: Array, end: Array, twist_free: bool) -> Array:
    """The preimage with the paper's or the twist-free parameters, or NaN where there is none."""
    if twist_free:
        parameters, has_parameters = masked_twist_free(start, end)
        preimage, exists = masked_preimage(start, end, parameters)
        exists = exists & has_parameters
    else:
        preimage, exists = masked_preimage(start, end, None)
    return select(exists[:, None, None], preimage, np.nan)


def masked_preimage(start: Array, end: Array, parameters: Array | None) -> tuple[Array, Array]:
    """Algorithm 1: the preimage, and a mask of the segments on which it exists."""
    form = _standard_form(start, end)
    outer = _outer_points(form.ends, parameters)

    # Step 4: the middle point takes the curve to its end.
    shift, square = _middle_equation(outer, form.chord)
    r = outer.shape[-2]
    theta = None if parameters is None else parameters[..., r]
    middle = quaternion.solve_quadratic(square, theta) - shift

    # Step 5: turn back.
    preimage = quaternion.multiply(form.back[..., None, :], _in_order(outer, middle))
    return preimage, form.exists & _has_root(square)


def _in_order(outer: Array, middle: Array) -> Array:
    """All the control points, from the middle one and each end's own, counted from that end."""
    from_start = outer[..., 0, :, :]
    to_end = outer[..., 1, ::-1, :]
    return np.concatenate([from_start, middle[..., None, :], to_end], axis=-2)


def _has_root(vector: Array) -> Array:
    """Whether Lemma 2 singles out a root, which it does unless the vector is along −i or zero."""
    length = norm(vector, keepdims=True)  # so that one vector still gives an array
    gap = length + vector[..., :1]
    return compare(np.greater, gap, length * _BACKWARDS)[..., 0]


class _StandardForm(NamedTuple):
    """Hermite data, turned so that v_b + v_e points along +i."""

    ends: Array  # the velocity and its derivatives at both ends, (..., 2, r, 3)
    chord: Array  # p_e − p_b
    back: Array  # the unit quaternion that undoes the turn
    exists: Array  # where this is False, the rest are stand-ins that keep the arithmetic finite


def _standard_form(start: Array, end: Array) -> _StandardForm:
    """Step 1: turn the data, so that the result does not depend on the axes."""
    # The far end is read backwards, so that one routine serves both. Its odd derivatives of the
    # velocity then change sign.
    r = start.shape[-2] - 1
    signs = np.resize([1, -1], r)[:, None]
    ends = np.stack([start[..., 1:, :], end[..., 1:, :] * signs], axis=-3)
    chord = end[..., :1, :] - start[..., :1, :]

    # A root of the heading turns i onto it.
    v_b = start[..., 1, :]
    v_e = end[..., 1, :]
    heading = v_b + v_e
    least = norm(v_b, keepdims=True) * _CANCELLED
    has_heading = compare(np.greater, norm(heading, keepdims=True), least)
    heading = select(has_heading, heading / 2, own_zeros(heading) + _I)
    back = quaternion.solve_quadratic(heading)
    back = back / norm(back, keepdims=True)

    forth = quaternion.conjugate(back)
    turned_axes = quaternion.rotate(forth[..., None, :], np.eye(3, dtype=int))  # as rows
    ends = ends @ turned_axes[..., None, :, :]
    chord = (chord @ turned_axes)[..., 0, :]

    velocities = ends[..., 0, :]
    exists = has_heading[..., 0] & every(_has_root(velocities))
    mask = np.asarray(exists)[..., None, None, None]
    ends = select(mask, ends, own_zeros(ends) + _I)
    return _StandardForm(ends, chord, back, exists)


def _outer_points(ends: Array, parameters: Array | None) -> Array:
    """Steps 2 and 3: each end's r control points of the preimage, (..., 2, r, 4), from that end."""
    r = ends.shape[-2]
    n = 2 * r  # the degree of the preimage
    hodograph = bernstein.leading_points(ends, 2 * n)

    theta = None if parameters is None else parameters[..., [0, n]]
    points = [quaternion.solve_quadratic(hodograph[..., 0, :], theta)]
    for k in range(1, r):
        # C(2n, k) h_k = Σ C(n, i) C(n, k − i) A_i ⋆ A_(k−i). Only A_0 ⋆ A_k is new, and it stands
        # twice in the sum.
        rest = comb(2 * n, k) * hodograph[..., k, :]
        for i in range(1, k):
            rest = rest - comb(n, i) * comb(n, k - i) * quaternion.star(points[i], points[k - i])
        tau = 0 if parameters is None else parameters[..., [k, n - k]]
        points.append(quaternion.solve_linear(points[0], rest / (2 * comb(n, k)), tau))
    return np.stack(points, axis=-2)


def _middle_equation(outer: Array, chord: Array) -> tuple[Array, Array]:
    """Write "the curve ends at p_e" as (A_r + shift) ⋆ (A_r + shift) = square.

    The chord is Σ G_ij A_i ⋆ A_j with G_ij = ∫ B_i B_j du, so this completes a square in A_r.
    It is the paper's equation for A_p, divided by G_rr².
    """
    r = outer.shape[-2]
    n = 2 * r
    points = outer.reshape(*outer.shape[:-3], n, 4)
    indices = [*range(r), *range(n, r, -1)]  # of those points: for r = 4, 0 to 3 and then 8 to 5

    # Whole numbers suit every arithmetic, so G_ij is kept as gram(i, j) / denominator.
    common = lcm(*(comb(2 * n, k) for k in range(2 * n + 1)))
    denominator = (2 * n + 1) * common

    def gram(i: int, j: int) -> int:
        return comb(n, i) * comb(n, j) * common // comb(2 * n, i + j)

    # Row i is Σ G_ij A_j / G_rr over the outer points. The middle point's row comes last.
    weights = np.array([[gram(i, j) for j in indices] for i in [*indices, r]])
    sums = weights @ points / gram(r, r)
    shift = sums[..., -1, :]
    known = quaternion.star(points, sums[..., :-1, :]).sum(axis=-2)
    wanted = chord * denominator / gram(r, r)
    square = wanted - known + quaternion.star(shift, shift)
    return shift, square


def masked_twist_free(start: Array, end: Array, rule: _Rule | None = None) -> tuple[Array, Array]:
    """The twist-free parameters, and a mask of the segments on which they exist.

    The equations are numbered as in the chapter on twist-free interpolation.
    """
    form = _standard_form(start, end)
    zero = own_zeros(form.chord[..., :1])
    if rule is None:
        rule = _gauss_legendre(zero)

    # θ0 and θ8 share the roll between the ends. A factor Q(θ) rolls by 2θ.
    total_roll, has_roll = _bishop_roll(form, rule)
    theta = total_roll / 4
    inner = [zero] * 7
    parameters = np.concatenate([-theta, *inner, theta], axis=-1)

    # Equation (2): τ3 and τ5 cancel the twist's second derivative at the ends. They do not move
    # A0, A1 or A2.
    a0, a1, a2, _ = np.moveaxis(_outer_points(form.ends, parameters), -2, 0)
    slope = 8 * (a1 - a0)
    bend = 56 * (a2 - 2 * a1 + a0)
    bend_i = quaternion.multiply(bend, [0, 1, 0, 0])
    parameters[..., [3, 5]] = -dot(bend_i, slope) / 336

    outer = _outer_points(form.ends, parameters)
    middle_theta, has_middle = _smoothest_middle(outer, form.chord)
    parameters[..., 4:5] = middle_theta
    return parameters, form.exists & has_roll & has_middle


def _gauss_legendre(zeros: Array) -> _Rule:
    """The five-point rule on [0, 1], in the arithmetic of these zeros."""
    zero = np.ravel(zeros)[:1] if zeros.size else np.zeros(1)
    one = zero + 1
    root_70 = elementary("sqrt", 70 * one)
    # On [−1, 1] the nodes are an outer pair, an inner pair, and the centre.
    side = np.array([-1, -1, 1, 1])
    outward = np.array([1, -1, -1, 1])
    pair_nodes = side * elementary("sqrt", 5 + 2 * outward * root_70 / 7) / 3
    pair_weights = (322 - 13 * outward * root_70) / 1800
    nodes = np.concatenate([pair_nodes, zero])
    weights = np.concatenate([pair_weights, 64 * one / 225])
    return (1 + nodes) / 2, weights


def _bishop_roll(form: _StandardForm, rule: _Rule) -> tuple[Array, Array]:
    """Equation (3): the roll Θ (..., 1) that undoes Lemma 2's twist, and where it exists."""
    # The ordinary degree-9 Hermite polynomial stands in for the curve inside the segment. Its
    # velocity has nine control points, whose mean is the chord.
    outer = bernstein.leading_points(form.ends, 8)
    middle = 9 * form.chord - outer.sum(axis=(-3, -2))
    hodograph = _in_order(outer, middle)

    nodes, weights = rule
    v = bernstein.evaluate(hodograph, nodes)
    a = bernstein.evaluate(bernstein.derivative(hodograph), nodes)
    regular = _has_root(v)
    speed = norm(v)
    divisor = select(regular, speed * (speed + v[..., 0]), 1)
    rate = (v[..., 1] * a[..., 2] - v[..., 2] * a[..., 1]) / divisor
    return dot(rate, np.asarray(weights), keepdims=True), every(regular)


def _smoothest_middle(outer: Array, chord: Array) -> tuple[Array, Array]:
    """Equation (4): θ4 (..., 1), and where it exists.

    It brings A4 nearest to the value at which the preimage has degree 7.
    """
    pairs = outer.sum(axis=-3)  # A0 + A8, A1 + A7, A2 + A6 and A3 + A5
    smoothest = np.array([-1, 8, -28, 56]) @ pairs / 70
    shift, square = _middle_equation(outer, chord)
    root = quaternion.solve_quadratic(square)

    # A4 + shift is root Q(θ4), so the best Q lies along the parts in 1 and i of this product.
    turn = quaternion.multiply(quaternion.conjugate(root), smoothest + shift)[..., :2]
    x, y = turn[..., :1], turn[..., 1:]
    # tan(θ/2) = y / (length + x) needs no two-argument arctangent, which few number types have.
    gap = norm(turn, keepdims=True) + x
    exists = compare(np.greater, gap, 0)
    theta = 2 * elementary("atan", y / select(exists, gap, 1))
    return theta, exists[..., 0]
