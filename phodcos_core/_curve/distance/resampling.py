"""A spline through points of a curve at known distances.

Only positions are interpolated, so it does not matter where the curve comes to rest. A *step* is
the stretch between two neighbouring points. Steps are halved until the spline is near enough.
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
_FIRST_STEPS = 16
_LEAST_STEPS = 6  # between two joints, since each takes the knots of its neighbours
_WRAP = 60  # rows repeated on each side of a lap: a spline forgets its ends within as many
_MOST_TURN = 0.2  # radians between chords; halving cannot bring a corner or cusp below it
_UNEVEN = 3  # times a neighbouring step: twice is fine, but at four times a spline swings
_FINEST = 1e-11  # of the length: a shorter step has no direction to speak of
_WOBBLE = 10  # times tol: joints so near each other or an end are a wobble to pass over
_RESTING = 1e-3  # of the top speed: below it, the curve's own direction may be rounding
_MOST_POINTS = 5_000_000  # as for samples


class NoTangentError(CurveError):
    """The shape itself has no tangent somewhere, at this tolerance."""


def resampled(ruler: Ruler, joints: Array, tol: float, angle: float = np.inf) -> CurveView:
    """A spline within `tol` of the curve, and `angle` of its tangent. Its `margin` says how near.

    `joints` are the distances at which the curvature jumps. The spline's does too.
    """
    closed = ruler.view.closed
    joints = joints[room_around(joints, (0, ruler.length)) > _WOBBLE * tol]
    # The spline is checked at the ruler's marks, and at the middle of each step. The curve's
    # position and velocity there are kept as arrays (2, n, 3).
    at_marks = ruler.view.evaluate(ruler.edges)[:2]
    resting_speed = _RESTING * norm(at_marks[1]).max()

    s = _first_distances(ruler.length, joints)
    points = ruler.jets_at(s, 1)[0]
    points[0] = at_marks[0, 0]
    points[-1] = points[0] if closed else at_marks[0, -1]
    at_middles = np.empty((2, len(s) - 1, 3))
    is_new = np.ones(len(s) - 1, bool)  # for each step
    while True:
        rows = Rows(s, points, None, s, closed=closed)
        spline = _through(rows.from_origin(), joints)

        middles = (s[:-1] + s[1:]) / 2
        at_middles[:, is_new] = ruler.jets_at(middles[is_new])[:2]
        places = np.append(middles, ruler.distances)
        positions, velocities = np.concatenate([at_middles, at_marks], axis=1)
        misses = norm(spline(places) + points[0] - positions)
        missed = misses > TARGET * tol
        if angle < np.inf:
            askew = angle_between(spline(places, 1), velocities) > angle
            missed |= askew & (norm(velocities) > resting_speed)

        split = _turns_sharply(points, closed)
        missed_steps = s[1:-1].searchsorted(places[missed])
        split[missed_steps] = True
        if not split.any():
            break
        _check_halving_helps(ruler, s, split, tol)
        split = _evened_out(rows, split)

        after = np.flatnonzero(split) + 1
        s = np.insert(s, after, middles[split])
        points = np.insert(points, after, at_middles[0, split], axis=0)
        parts = np.where(split, 2, 1)
        at_middles = at_middles.repeat(parts, axis=1)
        is_new = split.repeat(parts)

    view = spline_view(as_polynomials(spline, rows), (0.0, ruler.length), closed)
    view.margin = float(misses.max() / TARGET + ruler.doubt + EPS * ruler.length)
    return view


def _first_distances(length: float, joints: Array) -> Array:
    ends = np.union1d([0, length], joints)
    counts = np.ceil(_FIRST_STEPS * np.diff(ends) / length).astype(int)
    return divided(ends, np.maximum(counts, _LEAST_STEPS))


def _through(rows: Rows, joints: Array) -> BSpline:
    """The quintic with not-a-knot ends, of which only the tangent is continuous at a joint."""
    is_joint = np.isin(rows.xi, joints)
    if rows.closed:
        is_joint = np.pad(is_joint[:-1], (_WRAP, _WRAP + 1), "wrap")
        rows = rows.with_more_laps(_WRAP)
    # An end takes the knots of its neighbours, as a joint does, so the two must keep apart.
    near_end = _LEAST_STEPS - 1
    is_joint[:near_end] = False
    is_joint[-near_end:] = False

    # Each row is a knot, apart from those that give theirs to an end or a joint. The total must
    # stay the same, for the spline to have one coefficient for each row.
    repeats = np.ones(len(rows.xi), int)
    repeats[[0, -1]] = _DEGREE + 1
    repeats[[1, 2, -3, -2]] = 0
    joint_rows = np.flatnonzero(is_joint)
    repeats[joint_rows] = _DEGREE - 1
    for neighbour in -2, -1, 1:
        repeats[joint_rows + neighbour] = 0
    knots = np.repeat(rows.xi, repeats)
    return make_interp_spline(rows.xi, rows.points, _DEGREE, knots, check_finite=False)


def _turns_sharply(points: Array, closed: bool) -> Array:
    """Whether each step turns too much into one of its neighbours, or has no length."""
    steps = np.diff(points, axis=0)
    if closed:
        steps = np.vstack([steps[-1], steps, steps[0]])
    else:  # the curve goes straight on past its ends
        steps = np.vstack([steps[0], steps, steps[-1]])
    arriving, leaving = steps[:-1], steps[1:]  # at each point
    still = norm(steps) == 0
    sharp = angle_between(leaving, arriving) >= _MOST_TURN
    sharp |= still[:-1] | still[1:]
    return sharp[:-1] | sharp[1:]


def _check_halving_helps(ruler: Ruler, s: Array, split: Array, tol: float) -> None:
    """Raise if a step to split is too short already, or if there are too many points."""
    stuck = split & (np.diff(s) < _FINEST * ruler.length)
    if stuck.any():
        step = np.flatnonzero(stuck)[0]
    elif len(s) > _MOST_POINTS:
        step = np.flatnonzero(split)[0]
    else:
        return
    middle = (s[step] + s[step + 1]) / 2
    (xi,) = ruler.parameter_at(np.array([middle]))
    raise NoTangentError(
        f"The curve has a cusp, a corner or a jump near xi = {xi:.9g}, so its shape has no "
        f"tangent there. Split it there, or raise tol from {tol:.3g} to pass over a wobble."
    )


def _evened_out(rows: Rows, split: Array) -> Array:
    """The steps to split, with as many more as keep neighbours within a factor of two."""
    widths = np.diff(rows.xi)
    while True:
        new_widths = np.where(split, widths / 2, widths)
        shortest = rows.around(minimum_filter1d, new_widths, 3)  # of each and its two neighbours
        uneven = ~split & (widths > _UNEVEN * shortest)
        if not uneven.any():
            return split
        split = split | uneven
