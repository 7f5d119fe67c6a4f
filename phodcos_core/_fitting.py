"""Algorithm 2: from a curve to a path."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _knots, quaternion
from ._arithmetic import EPS, Array, norm
from ._checks import finite_array, positive_number, slack, whole_number
from ._curve import Curve
from ._errors import CurveError
from ._path import Path, roll_between
from ._segments import Segments


def parameterize(
    curve: Curve,
    tol: float | None = None,
    *,
    segments: int | None = None,
    knots: ArrayLike | None = None,
    method: Literal["paper", "twist_free"] = "paper",
    refine: Literal["adaptive", "uniform"] = "adaptive",
    continuity: Literal[2, 4] = 4,
    max_segments: int = 100_000,
    roll: bool = True,
) -> Path:
    """Turn a curve into a piecewise PH curve with a smooth moving frame.

    This is Algorithm 2 of Arrizabalaga et al., arXiv:2410.07750. Give one of `tol`, `segments`
    and `knots`. With none, `tol` is a millionth of the diagonal of the curve's bounding box.
    See :doc:`/book/approximation-order`.

    Parameters
    ----------
    curve : Curve
        The curve to follow.
    tol : float, optional
        The largest distance allowed between curve and path at the same xi, in the curve's units.
    segments : int, optional
        A number of equal segments.
    knots : array, optional
        Increasing values of xi, from the start of the domain to its end.
    method : "paper" or "twist_free"
        The choice of free parameters: the paper's, of order 6, or ours, of order 10.
    refine : "adaptive" or "uniform"
        How `tol` is met: with knots where they are needed, or with the paper's equal segments.
    continuity : 4 or 2
        The path's continuous derivatives. 2 is the predecessor of degree 9, whose angular
        velocity is continuous but has kinks.
    max_segments : int
        Refuse rather than use more segments than this.
    roll : bool
        False leaves out the roll correction, so that the frame jumps at the knots. It is there to
        show why the correction is needed.

    Returns
    -------
    Path
        Its frame starts with e3 as near to +z as it can be, or with e2 along +y if the first
        tangent is vertical.

    Raises
    ------
    CurveError
        If the curve has a cusp, a corner or a NaN, the options conflict, the tolerance cannot be
        met, or the interpolant does not exist or stalls on the given knots.

    Examples
    --------
    >>> helix = Curve.from_function(lambda t: [3 * np.cos(t), 3 * np.sin(t), 4 * t], (0, 10))
    >>> path = parameterize(helix, tol=1e-9)
    >>> path.error < 1e-9, round(path.length, 6)
    (True, 50.0)
    """
    if not isinstance(curve, Curve):
        raise CurveError(
            f"Expected a Curve, not {type(curve).__name__}. Build one with Curve.from_function, "
            "Curve.from_derivatives or Curve.from_samples."
        )
    _check_choice("method", method, ("paper", "twist_free"))
    _check_choice("refine", refine, ("adaptive", "uniform"))
    _check_choice("continuity", continuity, (4, 2))
    limit, twist_free = whole_number(max_segments, "max_segments", 1), method == "twist_free"
    given, uniform = sum(x is not None for x in (tol, segments, knots)), refine == "uniform"
    conflicts = {
        "Give only one of tol, segments and knots": given > 1,
        'refine="uniform" chooses the knots, so leave out knots': uniform and knots is not None,
        'method="twist_free" needs continuity=4': twist_free and continuity != 4,
        "A closed curve needs roll=True": curve.closed and not roll,
    }
    for remedy, conflict in conflicts.items():
        if conflict:
            raise CurveError(f"The options conflict. {remedy}.")

    def interpolants(left: Array, right: Array) -> Segments:
        return Segments(curve, left, right, int(continuity), twist_free)

    if segments is None and knots is None:
        target = _target(curve, tol)

        def excess(left: Array, right: Array, quick: bool) -> Array:
            return interpolants(left, right).errors(target if quick else np.inf) / target

        if uniform:
            knots = _knots.uniform(excess, curve.domain, limit)
        else:
            knots = _knots.adaptive(excess, curve.domain, 10 if twist_free else 6, limit)
    else:
        knots = _given_knots(curve, segments, knots, limit)
        _ = curve._grid

    pieces = interpolants(knots[:-1], knots[1:])
    if not pieces.usable.all():
        k = np.argmin(pieces.usable)
        fault = "stalls (its speed drops to zero)" if pieces.exists[k] else "does not exist"
        raise CurveError(
            f"The interpolant {fault} on segment {k}, from xi = {knots[k]:.12g} to "
            f"{knots[k + 1]:.12g}: the curve turns or slows too much there. Use more segments, add "
            "a knot, or give tol instead."
        )
    preimage = _aligned(pieces.preimage, roll)
    return Path(knots, pieces.starts, preimage, curve.closed, lambda: pieces.errors().max())


def _check_choice(name: str, value: Any, choices: tuple[Any, ...]) -> None:
    if np.ndim(value) or value not in choices:
        raise CurveError(f"{name} must be {choices[0]!r} or {choices[1]!r}, not {value!r}.")


def _target(curve: Curve, tol: float | None) -> float:
    """The tolerance, less a margin for rounding and for the peaks that sampling just misses."""
    tol = None if tol is None else positive_number(tol, "tol")
    points = curve(curve._grid)
    rounding = 4 * EPS * abs(points).max()
    tol = tol or max(1e-6 * norm(np.ptp(points, axis=0)).item(), 16 * rounding)
    if tol < 4 * rounding:
        raise CurveError(
            f"tol={tol:.3g} is below rounding: coordinates reach {abs(points).max():.3g}, so "
            f"float64 needs a tol of {4.1 * rounding:.2e} or more. Raise tol, or move the origin."
        )
    if tol < 2 * curve._gap:
        raise CurveError(
            f"The curve does not close to within tol={tol:.3g}: its gap is {curve._gap:.3g}. "
            "Raise tol above twice the gap, or use closed=False."
        )
    return 0.998 * tol - rounding


def _given_knots(curve: Curve, segments: int | None, knots: ArrayLike | None, limit: int) -> Array:
    values = np.empty(0) if knots is None else finite_array(knots, "knots")
    count = values.size - 1 if segments is None else whole_number(segments, "segments", 1)
    if count > limit:
        raise CurveError(
            f"{count:,} segments are more than max_segments={limit:,}. Raise that limit."
        )
    if knots is None:
        values = np.linspace(*curve.domain, count + 1)
    if values.ndim != 1 or count < 1:
        raise CurveError(
            f"knots must be a list of two or more values, not of shape {values.shape}."
        )
    ends, narrowest = values[[0, -1]], 8 * EPS * max(map(abs, curve.domain))
    if abs(ends - curve.domain).max() <= slack(curve.domain):
        values[[0, -1]] = curve.domain
    if np.diff(values).min() <= narrowest:
        k = np.argmax(np.diff(values) <= narrowest)
        raise CurveError(
            f"The knots must increase by more than rounding, but knot {k} is {values[k]} and the "
            f"next is {values[k + 1]}."
        )
    if (values[0], values[-1]) != curve.domain:
        raise CurveError(
            f"The knots must span the domain {curve.domain}, not {ends[0]} to {ends[1]}."
        )
    return values


def _aligned(preimage: Array, roll: bool) -> Array:
    """The roll correction: each segment is multiplied by the Q that joins it to the one before."""
    _, e2, e3 = quaternion.rotate(preimage[0, 0] / norm(preimage[0, 0]), np.eye(3))
    vertical = np.hypot(e2[2], e3[2]) < 1e-9
    upright = np.arctan2(e3[1], e2[1]) if vertical else np.arctan2(-e2[2], e3[2])
    steps = roll_between(preimage[1:, 0], preimage[:-1, -1]) * bool(roll)
    angles = np.cumsum(np.append(upright / 2, steps))
    return quaternion.multiply(preimage, quaternion.roll(angles)[:, None])
