"""Algorithm 2: from a curve to a path."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._base import EPS, Array, CurveError, finite_array, norm, positive_number, slack, whole_number
from .._curve import Curve, CurveView, view_of
from .._path import Path, assemble
from .knots import adaptive_knots, uniform_knots
from .segments import Segments

_DEFAULT_TOL = 1e-6  # of the curve's size: far below what a plot or a sensor shows
_ROUNDINGS = 4  # of the largest coordinate, that evaluating the curve and the path adds
_LEAST_TOL = 4  # times that rounding; any less leaves the segments no room of their own
_ROUNDED_UP = 1.025  # so that the least tol is still enough after printing with three digits
_UNSAMPLED_PEAKS = 0.998  # of tol: sampling finds the top of a peak to within this
_NARROWEST = 8 * EPS  # of the largest xi: the midpoint of a narrower segment is one of its ends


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
    certify: bool = False,
) -> Path:
    """Turn a curve into a piecewise PH curve with a smooth moving frame.

    This is Algorithm 2 of Arrizabalaga et al., arXiv:2410.07750, by default with our adaptive
    knots. Give one of `tol`, `segments` and `knots`. With none, `tol` is a millionth of the
    diagonal of the curve's bounding box.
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
    certify : bool
        For a formula, make ``path.error`` a proved bound in place of a measured estimate, and meet
        `tol` by that bound. It needs python-flint. A spline's error is a bound already.

    Returns
    -------
    Path
        Its frame starts with e3 as near to +z as it can be, or with e2 along +y if the first
        tangent is vertical.

    Raises
    ------
    CurveError
        If the curve has a cusp, a corner or a NaN, the options conflict, the tolerance cannot be
        met or certified, or the interpolant does not exist or stalls on the given knots.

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
            "Curve.from_samples or another of its from_ methods."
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

    view = view_of(curve)
    proof = view.proved_spline if certify or view.spline else None

    def interpolants(left: Array, right: Array) -> Segments:
        return Segments(view, left, right, int(continuity), twist_free, proof)

    if segments is None and knots is None:
        target = _target(view, tol)

        def excess(left: Array, right: Array, quick: bool) -> Array:
            return interpolants(left, right).errors(target if quick else np.inf) / target

        if uniform:
            knots = uniform_knots(excess, curve.domain, limit)
        else:
            knots = adaptive_knots(excess, curve.domain, 10 if twist_free else 6, limit)
    else:
        knots = _given_knots(curve, segments, knots, limit)
        _ = view.grid

    pieces = interpolants(knots[:-1], knots[1:])
    if not pieces.usable.all():
        k = np.argmin(pieces.usable)
        fault = "stalls (its speed drops to zero)" if pieces.exists[k] else "does not exist"
        raise CurveError(
            f"The interpolant {fault} on segment {k}, from xi = {knots[k]:.12g} to "
            f"{knots[k + 1]:.12g}: the curve turns or slows too much there. Use more segments, add "
            "a knot, or give tol instead."
        )

    def error() -> float:
        return float(pieces.errors().max())

    # Measuring costs more than fitting, so it waits, unless the curve could change meanwhile.
    measured = error if view.frozen else error()
    return assemble(
        knots, pieces.starts, pieces.preimage, closed=curve.closed, error=measured, roll=roll
    )


def _check_choice(name: str, value: Any, choices: tuple[Any, ...]) -> None:
    if np.ndim(value) or value not in choices:
        raise CurveError(f"{name} must be {choices[0]!r} or {choices[1]!r}, not {value!r}.")


def _target(curve: CurveView, tol: float | None) -> float:
    """The tolerance, less a margin for rounding and for the peaks that sampling just misses."""
    tol = None if tol is None else positive_number(tol, "tol")
    points = curve.evaluate(curve.grid, 1)[0]
    rounding = _ROUNDINGS * EPS * abs(points).max()
    tol = tol or max(_DEFAULT_TOL * norm(np.ptp(points, axis=0)).item(), _LEAST_TOL**2 * rounding)
    if tol < _LEAST_TOL * rounding:
        raise CurveError(
            f"tol={tol:.3g} is below rounding: coordinates reach {abs(points).max():.3g}, so "
            f"float64 needs a tol of {_ROUNDED_UP * _LEAST_TOL * rounding:.2e} or more. Raise "
            "tol, or move the origin."
        )
    if tol < 2 * curve.gap:
        raise CurveError(
            f"The curve does not close to within tol={tol:.3g}: its gap is {curve.gap:.3g}. "
            "Raise tol above twice the gap, or use closed=False."
        )
    return _UNSAMPLED_PEAKS * tol - rounding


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
    ends, narrowest = values[[0, -1]], _NARROWEST * max(map(abs, curve.domain))
    if abs(ends - curve.domain).max() <= slack(curve.domain, knots):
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
