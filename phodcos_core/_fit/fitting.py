"""Algorithm 2: from a curve to a path."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._base import EPS, Array, CurveError, check_choice, finite_array, slack, whole_number
from .._curve import Curve, CurveView, Enclosure, view_of
from .._path import Path, assemble
from .segments import Method, Segments
from .tolerance import Goal, Search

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
    certify: bool | None = None,
) -> Path:
    """Turn a curve into a piecewise PH curve with a smooth moving frame.

    This is Algorithm 2 of Arrizabalaga et al., arXiv:2410.07750, by default with our adaptive
    knots. Give one of `tol`, `segments` and `knots`. With none, `tol` is a millionth of the
    diagonal of the curve's bounding box, and the tangent is within 0.1° of the curve's too.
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
        Only adaptive knots ease a jump of curvature, which any others overshoot.
    continuity : 4 or 2
        The path's continuous derivatives. 2 is the predecessor of degree 9, whose angular
        velocity is continuous but has kinks.
    max_segments : int
        Refuse rather than use more segments than this.
    roll : bool
        False leaves out the roll correction, so that the frame jumps at the knots. It is there to
        show why the correction is needed.
    certify : bool, optional
        By default ``path.error`` is a proved bound wherever a proof exists, and is measured
        elsewhere. `tol` is met by that figure. True refuses a curve that cannot be proved
        everywhere. False only measures a formula. A spline's error is always a bound.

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

    Warns
    -----
    CurveWarning
        With no `tol`, if the curve turns within so few floats that its tangent cannot be kept.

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
    check_choice(method, "method", ("paper", "twist_free"))
    check_choice(refine, "refine", ("adaptive", "uniform"))
    check_choice(continuity, "continuity", (4, 2))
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

    view, chosen = view_of(curve), Method(int(continuity), twist_free)
    if segments is None and knots is None:
        goal = Goal.of(view, tol)
        pieces = Search(goal, _proof(goal.curve, certify), chosen, uniform, limit).segments()
        knots = np.append(pieces.left, curve.domain[1])
    else:
        knots, view = _given_knots(curve, segments, knots, limit), view.within(np.inf, np.inf)
        _ = view.grid
        pieces = Segments(view, view.knot_data, knots[:-1], knots[1:], chosen)
    if not pieces.usable.all():
        k = np.argmin(pieces.usable)
        fault = "stalls (its speed drops to zero)" if pieces.exists[k] else "does not exist"
        raise CurveError(
            f"The interpolant {fault} on segment {k}, from xi = {knots[k]:.12g} to "
            f"{knots[k + 1]:.12g}: the curve turns or slows too much there. Use more segments, add "
            "a knot, or give tol instead."
        )

    def error() -> float:
        return pieces.largest_error(_proof(pieces.curve, certify))

    # Measuring costs more than fitting, so it waits, unless it may refuse or the curve may change.
    measured = error if pieces.curve.frozen and not certify else error()
    return assemble(
        knots, pieces.starts, pieces.preimage, closed=curve.closed, error=measured, roll=roll
    )


def _proof(curve: CurveView, certify: bool | None) -> Enclosure | None:
    if certify:
        return curve.whole_proof
    return curve.enclosure if certify is None or curve.spline else None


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
