"""The same shape with distance as its parameter: a spline through points at known distances.

Only positions are interpolated, so it does not matter where the curve comes to rest.
"""

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.ndimage import minimum_filter1d

from .._base import BLOCK, EPS, Array, CurveError, dot, norm, positive_number, warn
from .._samples import Rows, as_polynomials, through
from .view import CurveView, spline_view

_CELLS = 2048  # as many as the search for cusps starts with
_NODES, _WEIGHTS = leggauss(6)
_DEFAULT_TOL = 1e-6  # of the curve's size, as in `parameterize`
_FALLBACK_TOL = 1e-4  # likewise; a spline through samples of a rest overshoots it by less
_LEAST_TOL = 1e3 * EPS  # of the largest coordinate: the sum of distances drifts by this much
_JUMP_MARGIN = 20  # times a spline's largest jump, so that steps stay too long to turn at one
_TARGET = 0.25  # of tol, at the places checked, which leaves room for the peaks between them
_FIRST_SPANS = 16
_MOST_TURN = 0.2  # radians between chords; halving cannot bring a corner or cusp below it
_FINEST = 1e-11  # of the length: a shorter step has no direction to speak of
_MOST_POINTS = 5_000_000  # as for samples


class _NoTangentError(CurveError):
    pass


def _lengths(view: CurveView, left: Array, right: Array) -> Array:
    lengths = (right - left) / 2
    for first in range(0, len(left), BLOCK):
        block = slice(first, first + BLOCK)
        xi = left[block, None] + lengths[block, None] * (_NODES + 1)
        lengths[block] *= norm(view.evaluate(xi.ravel())[1]).reshape(xi.shape) @ _WEIGHTS
    return lengths


class _Ruler:
    """Cells of xi in which quadrature measures the distance, and the distance to each edge."""

    def __init__(self, view: CurveView, edges: Array, accuracy: float) -> None:
        self.view, found = view, [edges]
        left, right = edges[:-1], edges[1:]
        accuracy /= len(left)
        while len(left):
            middle = (left + right) / 2
            found.append(middle)
            halves = _lengths(view, left, middle) + _lengths(view, middle, right)
            rough = abs(halves - _lengths(view, left, right)) > accuracy + 64 * EPS * halves
            rough &= (left < middle) & (middle < right)
            if sum(map(len, found)) > _MOST_POINTS + 2 * len(edges):
                raise CurveError(
                    f"The distance cannot be measured near xi = {middle[0]:.12g}: the curve winds "
                    "too fast there. Raise tol, or take a shorter domain."
                )
            left, right = (
                np.append(left[rough], middle[rough]),
                np.append(middle[rough], right[rough]),
            )
        self.edges = np.unique(np.concatenate(found))
        self.distances = np.append(0, np.cumsum(_lengths(view, self.edges[:-1], self.edges[1:])))

    def parameter_at(self, distance: Array) -> Array:
        """By Newton's method, with bisection wherever it leaves the bracket, as at a rest."""
        cell = self.distances[1:-1].searchsorted(distance)
        start, wanted = self.edges[cell], distance - self.distances[cell]
        low, high = start.copy(), self.edges[cell + 1]
        xi, rows = np.interp(distance, self.distances, self.edges), np.arange(len(cell))
        while len(rows):
            at = xi[rows]
            miss = _lengths(self.view, start[rows], at) - wanted[rows]
            low[rows[miss < 0]], high[rows[miss >= 0]] = at[miss < 0], at[miss >= 0]
            with np.errstate(all="ignore"):
                newton = at - miss / norm(self.view.evaluate(at)[1])[:, 0]
            inside = (low[rows] < newton) & (newton < high[rows])
            following = np.where(inside, newton, (low[rows] + high[rows]) / 2)
            going = (abs(miss) > 4 * EPS * self.distances[-1]) & (following != at)
            going &= (low[rows] < following) & (following < high[rows])
            rows = rows[going]
            xi[rows] = following[going]
        return xi

    def points_at(self, distance: Array) -> Array:
        return self.view.evaluate(self.parameter_at(distance), 1)[0]


def _turns_sharply(points: Array, closed: bool) -> Array:
    """Whether each step turns too much into one of its neighbours."""
    steps = np.pad(np.diff(points, axis=0), ((1, 1), (0, 0)), "wrap" if closed else "edge")
    sharp = dot(steps[1:], steps[:-1]) <= np.cos(_MOST_TURN) * norm(steps[1:]) * norm(steps[:-1])
    return sharp[1:, 0] | sharp[:-1, 0]


def _resampled(ruler: _Ruler, tol: float) -> CurveView:
    view, length = ruler.view, float(ruler.distances[-1])
    marks = view.evaluate(ruler.edges, 1)[0]
    s = np.linspace(0, length, _FIRST_SPANS + 1)
    points = ruler.points_at(s)
    points[[0, -1]] = marks[[0, 0 if view.closed else -1]]
    while True:
        spline = through((rows := Rows(s, points, None, s, closed=view.closed)).from_origin(), 5)
        middles, widths = (s[1:] + s[:-1]) / 2, np.diff(s)
        between = ruler.points_at(middles)
        places, known = np.append(middles, ruler.distances), np.vstack([between, marks])
        missed = places[norm(spline(places) + points[0] - known)[:, 0] > _TARGET * tol]
        split = _turns_sharply(points, view.closed)
        split[s[1:-1].searchsorted(missed)] = True
        if not split.any():
            return spline_view(as_polynomials(spline, rows), (0.0, length), view.closed)
        stuck = split & (widths < _FINEST * length)
        if stuck.any() or len(s) > _MOST_POINTS:
            xi = ruler.parameter_at(middles[[np.argmax(stuck if stuck.any() else split)]])[0]
            raise _NoTangentError(
                f"The curve has a cusp, a corner or a jump near xi = {xi:.9g}, so its shape has no "
                f"tangent there. Split it there, or raise tol from {tol:.3g} to pass over a wobble."
            )
        # Keep neighbouring steps within a factor of two, or the spline would swing between them.
        while True:
            shortest = rows.around(minimum_filter1d, widths / (1 + split), 3)
            if not (uneven := ~split & (widths > 3 * shortest)).any():
                break
            split |= uneven
        where = np.flatnonzero(split) + 1
        s, points = np.insert(s, where, middles[split]), np.insert(points, where, between[split], 0)


def arc_length_view(view: CurveView, tol: float | None) -> CurveView:
    edges, jump = np.linspace(*view.domain, _CELLS + 1), view.gap
    if view.spline:
        edges, pieces = np.union1d(edges, view.spline.left), np.arange(len(view.spline.left))
        starts, ends = (view.spline(pieces, np.full(len(pieces), t)).T for t in (-1.0, 1.0))
        jump = norm(starts[1:] - ends[:-1]).max(initial=jump)
    points = view.evaluate(edges, 1)[0]
    size, least = norm(np.ptp(points, axis=0)).item(), _LEAST_TOL * abs(points).max()
    if size <= least:
        raise CurveError("The curve has zero speed everywhere, so it has no shape to follow.")
    if tol is not None:
        if (tol := positive_number(tol, "tol")) < least:
            raise CurveError(f"tol={tol:.3g} is below rounding. Raise it above {least:.2g}.")
        return _resampled(_Ruler(view, edges, _TARGET**2 * tol), tol)

    fallback = max(_FALLBACK_TOL * size, least)
    tol = min(max(_DEFAULT_TOL * size, _JUMP_MARGIN * jump, least), fallback)
    ruler = _Ruler(view, edges, _TARGET**2 * tol)
    try:
        return _resampled(ruler, tol)
    except _NoTangentError as wobble:
        result = _resampled(ruler, fallback)
        warn(f"{wobble} The result follows the curve to {fallback:.3g} instead.")
        return result
