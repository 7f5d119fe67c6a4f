"""A spline near noisy points."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.interpolate import BSpline

from ..._base import Array, norm
from ..noise import scatter
from ..rows import BEYOND_NOISE, Rows
from .regression import Regression, Solution, Weights
from .tightening import Fit, tightened

_OUTLINE_ROWS = 8  # or more to a piece, so that any other spline through them agrees with it
_BARELY_PENALISED = 1e-9  # a weight that only keeps pieces with no samples determined
_PENALTIES = np.logspace(-11, 2, 27)  # per sample and piece: from no smoothing to one polynomial
_MOST_MISFIT = 2  # deviations, as a root mean square; a fit that is worse explains nothing
_PULL = 3  # variances for each coefficient: velocities that pull harder on the positions are biased
_SUREST = 1e-3  # of the positions' noise in a step: surer velocities would only cost digits


def smoothed(rows: Rows, degree: int, noise: Array) -> Fit | None:
    """The best fit, tightened. None if the rows are too sparse for any to stay within the noise."""
    spline = best_fit(rows, degree, noise)
    if spline is None:
        return None
    kept = _outline(rows, spline)
    outline = replace(rows.take(kept), points=spline(rows.xi[kept]), velocities=None)
    fit = tightened(spline, outline, degree, noise.max())
    spans = np.diff(kept)
    return Fit(fit.spline, np.repeat(fit.unsure, spans), np.repeat(fit.stalls, spans))


def _outline(rows: Rows, spline: BSpline) -> Array:
    """Few rows that hold all the spline's detail, and both ends of each gap."""
    breaks = np.unique(spline.t.clip(0, rows.xi[-1]))
    cell = np.interp(rows.xi, breaks, _OUTLINE_ROWS * np.arange(len(breaks)))
    cell += np.linspace(0, cell[-1], len(rows))  # rows that crowd into a bend count too
    enters_a_cell = np.append(True, np.diff(np.floor(cell)) > 0)
    precedes_a_gap = np.append(np.diff(cell) > 1, True)
    return np.flatnonzero(enters_a_cell | precedes_a_gap)


def best_fit(rows: Rows, degree: int, noise: Array) -> BSpline | None:
    """The spline that best explains the rows, given the deviation of the noise on each axis."""
    if rows.closed and len(rows) < 4:
        return None  # sorted by distance, too few are left for a loop
    degree = min(degree, len(rows) - 1)
    if degree == 1 and rows.has_headings:
        return None  # a line has no direction to spare
    deviation = noise.max()
    weights = Weights((deviation / noise) ** 2)
    best = _likeliest(rows, degree, deviation, weights)
    values = len(rows) * _moving_axes(rows)
    if best.squares > values * (_MOST_MISFIT * deviation) ** 2:
        return None
    if rows.velocities is None:
        return best.spline

    # Each coefficient that the velocities decide may cost the positions a deviation or so.
    allowed = best.position_squares + _PULL * best.spline.c.size * deviation**2
    for trust in _trust_in_velocities(rows, best.spline, deviation, weights):
        joint = _likeliest(rows, degree, deviation, trust)
        if joint.position_squares <= allowed:
            return joint.spline
    return best.spline


def _trust_in_velocities(
    rows: Rows, alone: BSpline, deviation: float, weights: Weights
) -> Iterator[Weights]:
    """Weigh them by their own scatter, and then by how far they are from the positions' spline.

    The second is for velocities that are smooth but biased, as a filter or a difference is.
    """
    assert rows.velocities is not None
    misses = rows.velocities - alone(rows.xi, 1)
    sizes = norm(misses)
    counted = sizes <= BEYOND_NOISE * np.median(sizes)
    disagreement = np.sqrt(np.mean(misses[counted] ** 2, axis=0))
    least = _SUREST * deviation / np.median(rows.widths)
    for error in scatter(rows.velocities, rows.xi), disagreement:
        by_axis = (deviation / np.maximum(error, least)) ** 2
        yield replace(weights, velocities=by_axis, velocity_rows=counted)


def _likeliest(rows: Rows, degree: int, deviation: float, weights: Weights) -> Solution:
    """Choose the pieces and the penalty by their likelihood.

    SciPy's smoothing splines force the residual to equal its expected value. They chase the noise
    whenever a sample's happens to be larger, and that ruins the curvature.
    """
    count = len(rows)
    measure = _measure(rows, deviation)

    def regression(pieces: int) -> Regression:
        breaks = np.interp(np.linspace(0, 2, pieces + 1), measure, rows.xi)
        return Regression(rows, degree, breaks, weights)

    # The Bayesian information criterion says how fine the detail is.
    price = _moving_axes(rows) * np.log(count)  # of a piece
    best_pieces = 0
    best_score = np.inf
    pieces = 3 if rows.closed else 1
    while pieces < count and price * pieces <= best_score:
        squares = regression(pieces).solve(_BARELY_PENALISED).squares
        score = squares / deviation**2 + price * pieces
        if score < best_score:
            best_pieces = pieces
            best_score = score
        pieces = pieces * 3 // 2 + 1

    # Give it pieces to spare, and let the marginal likelihood set the weight of the penalty.
    pieces = min(2 * best_pieces + 2, count - 1)
    solutions = map(regression(pieces).solve, count / pieces * _PENALTIES)
    return min(solutions, key=lambda found: found.squares / deviation**2 + found.complexity)


def _moving_axes(rows: Rows) -> int:
    return int(np.count_nonzero(np.ptp(rows.points, axis=0)))


def _measure(rows: Rows, noise: float) -> Array:
    """For each row, a value from 0 to 2, in which the pieces are of equal size.

    Half of the pieces go evenly in xi, and half where the rows are. Rows that crowd into a rest
    count for less, or it would get pieces so short that their curvature is all noise.
    """
    widths = rows.widths
    if rows.timed:
        shares = np.where(widths > 0, 1, 0)
    else:
        crowded = min(np.median(widths), np.sqrt(noise * rows.xi[-1]))
        shares = np.minimum(widths, max(noise, crowded))
    by_rows = np.append(0, np.cumsum(shares))
    return by_rows / by_rows[-1] + rows.xi / rows.xi[-1]
