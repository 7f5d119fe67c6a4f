"""Algorithm 2: from a curve to a path."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._base import (
    EPS,
    Array,
    CurveError,
    Domain,
    check_choice,
    finite_array,
    largest_xi,
    slack,
    whole_number,
)
from .._curve import Curve, CurveView, Enclosure, view_of
from .._path import Path, assemble
from . import deviation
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
    limit = whole_number(max_segments, "max_segments", 1)
    uniform = refine == "uniform"
    twist_free = method == "twist_free"
    given = [option for option in (tol, segments, knots) if option is not None]
    if len(given) > 1:
        raise _conflict("Give only one of tol, segments and knots.")
    if uniform and knots is not None:
        raise _conflict('refine="uniform" chooses the knots, so leave out knots.')
    if twist_free and continuity != 4:
        raise _conflict('method="twist_free" needs continuity=4.')
    if curve.closed and not roll:
        raise _conflict("A closed curve needs roll=True.")

    view = view_of(curve)
    interpolant = Method(int(continuity), twist_free)
    if segments is not None:
        knots = _equal_knots(segments, curve.domain, limit)
    if knots is None:
        goal = Goal.of(view, tol)
        proof = _proof(goal.curve, certify)
        pieces = Search(goal, proof, interpolant, uniform, limit).segments()
    else:
        pieces = _on_knots(view, _checked_knots(knots, curve.domain, limit), interpolant)
    _check_usable(pieces)
    return _joined(pieces, certify, roll)


def _conflict(remedy: str) -> CurveError:
    return CurveError(f"The options conflict. {remedy}")


def _proof(curve: CurveView, certify: bool | None) -> Enclosure | None:
    """The proof that `certify` asks for. A spline is its own proof, so it always has one."""
    if certify:
        return curve.whole_proof
    if certify is None or curve.spline is not None:
        return curve.enclosure
    return None


def _check_count(count: int, limit: int) -> None:
    if count > limit:
        raise CurveError(
            f"{count:,} segments are more than max_segments={limit:,}. Raise that limit."
        )


def _equal_knots(segments: int, domain: Domain, limit: int) -> Array:
    count = whole_number(segments, "segments", 1)
    _check_count(count, limit)
    return np.linspace(*domain, count + 1)


def _checked_knots(knots: ArrayLike, domain: Domain, limit: int) -> Array:
    """A copy of the knots, which increase and end exactly on the ends of the domain."""
    values = finite_array(knots, "knots")
    _check_count(values.size - 1, limit)
    if values.ndim != 1 or len(values) < 2:
        raise CurveError(
            f"knots must be a list of two or more values, not of shape {values.shape}."
        )
    ends = values[[0, -1]]
    spans_domain = abs(ends - domain).max() <= slack(domain, knots)
    if spans_domain:
        values[[0, -1]] = domain

    too_close = np.diff(values) <= _NARROWEST * largest_xi(domain)
    if too_close.any():
        k = np.flatnonzero(too_close)[0]
        raise CurveError(
            f"The knots must increase by more than rounding, but knot {k} is {values[k]} and the "
            f"next is {values[k + 1]}."
        )
    if not spans_domain:
        raise CurveError(f"The knots must span the domain {domain}, not {ends[0]} to {ends[1]}.")
    return values


def _on_knots(curve: CurveView, knots: Array, method: Method) -> Segments:
    curve = curve.within(np.inf, np.inf)
    _ = curve.grid  # working it out refuses cusps and corners
    return Segments(curve, curve.knot_data, knots[:-1], knots[1:], method)


def _check_usable(pieces: Segments) -> None:
    if pieces.usable.all():
        return
    k = np.flatnonzero(~pieces.usable)[0]
    fault = "stalls (its speed drops to zero)" if pieces.exists[k] else "does not exist"
    raise CurveError(
        f"The interpolant {fault} on segment {k}, from xi = {pieces.left[k]:.12g} to "
        f"{pieces.right[k]:.12g}: the curve turns or slows too much there. Use more segments, add "
        "a knot, or give tol instead."
    )


def _joined(pieces: Segments, certify: bool | None, roll: bool) -> Path:
    """The path of segments that cover the domain."""
    curve = pieces.curve
    knots = np.append(pieces.left, curve.domain[1])

    def measure() -> float:
        return deviation.largest_error(pieces, _proof(curve, certify))

    # Measuring costs more than fitting, so it waits until the error is asked for. It cannot wait
    # if it may refuse the curve, or if the curve may change.
    can_wait = curve.frozen and not certify
    error = measure if can_wait else measure()
    return assemble(
        knots, pieces.starts, pieces.preimage, closed=curve.closed, error=error, roll=roll
    )
