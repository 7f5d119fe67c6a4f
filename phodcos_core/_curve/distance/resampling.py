"""A spline through points of a curve at known distances.

Only positions are interpolated, so it does not matter where the curve comes to rest.
"""

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline
from scipy.ndimage import minimum_filter1d

from ..._base import EPS, Array, CurveError, angle_between, divided, norm
from ..._samples import Rows, as_polynomials
from ..curve_view import CurveView, spline_view
from ..joints import room_around
from .ruler import Ruler

TARGET = 0.25  # of tol, at the places checked, which leaves room for the peaks between them
_DEGREE = 5
_FIRST_SPANS = 16
_LEAST_SPANS = 6  # between two joints, since each takes the knots of its neighbours
_WRAP = 60  # rows repeated on each side of a lap: a spline forgets its ends within as many
_MOST_TURN = 0.2  # radians between chords; halving cannot bring a corner or cusp below it
_FINEST = 1e-11  # of the length: a shorter step has no direction to speak of
_WOBBLE = 10  # times tol: joints so near each other or an end are a wobble to pass over
_RESTING = 1e-3  # of the top speed: below it, the curve's own direction may be rounding
_MOST_POINTS = 5_000_000  # as for samples


class NoTangentError(CurveError):
    pass


def resampled(ruler: Ruler, joints: Array, tol: float, angle: float = np.inf) -> CurveView:
    """A spline within `tol` of the curve, and `angle` of its tangent. Its `margin` says how near.

    `joints` are the distances at which the curvature jumps. The spline's does too.
    """
    closed, marks = ruler.view.closed, ruler.view.evaluate(ruler.edges)[:2]
    resting = _RESTING * norm(marks[1], keepdims=True).max()
    joints = joints[room_around(joints, (0, ruler.length)) > _WOBBLE * tol]
    s = _first_distances(ruler.length, joints)
    points = ruler.jets_at(s, 1)[0]
    points[[0, -1]] = marks[0, [0, 0 if closed else -1]]
    between, fresh = np.empty((2, len(s) - 1, 3)), np.ones(len(s) - 1, bool)
    while True:
        rows = Rows(s, points, None, s, closed=closed)
        spline = _through(rows.from_origin(), joints)
        middles, widths = (s[1:] + s[:-1]) / 2, np.diff(s)
        between[:, fresh] = ruler.jets_at(middles[fresh])[:2]
        places = np.append(middles, ruler.distances)
        known, velocities = np.hstack([between, marks])
        misses = norm(spline(places) + points[0] - known)
        missed = misses > TARGET * tol
        if angle < np.inf:
            askew = angle_between(spline(places, 1), velocities) > angle
            missed |= askew & (norm(velocities) > resting)
        split = _turns_sharply(points, closed)
        split[s[1:-1].searchsorted(places[missed])] = True
        if not split.any():
            view = spline_view(as_polynomials(spline, rows), (0.0, ruler.length), closed)
            view.margin = float(misses.max() / TARGET + ruler.doubt + EPS * ruler.length)
            return view
        stuck = split & (widths < _FINEST * ruler.length)
        if stuck.any() or len(s) > _MOST_POINTS:
            xi = ruler.parameter_at(middles[[np.argmax(stuck if stuck.any() else split)]])[0]
            raise NoTangentError(
                f"The curve has a cusp, a corner or a jump near xi = {xi:.9g}, so its shape has no "
                f"tangent there. Split it there, or raise tol from {tol:.3g} to pass over a wobble."
            )
        # Keep neighbouring steps within a factor of two, or the spline would swing between them.
        while True:
            shortest = rows.around(minimum_filter1d, widths / (1 + split), 3)
            uneven = ~split & (widths > 3 * shortest)
            if not uneven.any():
                break
            split |= uneven
        where = np.flatnonzero(split) + 1
        s = np.insert(s, where, middles[split])
        points = np.insert(points, where, between[0, split], axis=0)
        between, fresh = between.repeat(1 + split, axis=1), split.repeat(1 + split)


def _first_distances(length: float, joints: Array) -> Array:
    ends = np.union1d([0, length], joints)
    spans = np.maximum(np.ceil(_FIRST_SPANS * np.diff(ends) / length), _LEAST_SPANS)
    return divided(ends, spans.astype(int))


def _through(rows: Rows, joints: Array) -> BSpline:
    """The quintic with not-a-knot ends, of which only the tangent is continuous at a joint."""
    is_joint = np.isin(rows.xi, joints)
    if rows.closed:
        is_joint = np.pad(is_joint[:-1], (_WRAP, _WRAP + 1), "wrap")
        rows = rows.with_more_laps(_WRAP)
    is_joint[: _LEAST_SPANS - 1] = is_joint[1 - _LEAST_SPANS :] = False
    repeats = np.ones(len(rows.xi), int)
    repeats[:3], repeats[-3:] = (_DEGREE + 1, 0, 0), (0, 0, _DEGREE + 1)
    at = np.flatnonzero(is_joint)
    repeats[at] = _DEGREE - 1
    repeats[at - 2] = repeats[at - 1] = repeats[at + 1] = 0
    knots = np.repeat(rows.xi, repeats)
    return make_interp_spline(rows.xi, rows.points, _DEGREE, knots, check_finite=False)


def _turns_sharply(points: Array, closed: bool) -> Array:
    """Whether each step turns too much into one of its neighbours, or has no length."""
    steps = np.pad(np.diff(points, axis=0), ((1, 1), (0, 0)), "wrap" if closed else "edge")
    still = norm(steps) == 0
    sharp = (angle_between(steps[1:], steps[:-1]) >= _MOST_TURN) | still[1:] | still[:-1]
    return sharp[1:] | sharp[:-1]
