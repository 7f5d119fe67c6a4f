"""A spline near noisy points."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import BSpline

from ..._base import Array
from ..rows import Rows
from .regression import Regression, Solution
from .tightening import Fit, tightened

_OUTLINE_ROWS = 8  # or more to a piece, so that any other spline through them agrees with it
_BARELY_PENALISED = 1e-9  # a weight that only keeps pieces with no samples determined
_WEIGHTS = np.logspace(-11, 2, 27)  # per sample and piece: from no smoothing to one polynomial
_MOST_MISFIT = 2  # deviations, as a root mean square; a fit that is worse explains nothing


def smoothed(rows: Rows, degree: int, noise: float) -> Fit | None:
    """The best fit, tightened. None if the rows are too sparse for any to stay within the noise."""
    spline = best_fit(rows, degree, noise)
    if spline is None:
        return None
    kept = _outline(rows, spline)
    outline = replace(rows.take(kept), points=spline(rows.xi[kept]))
    fit = tightened(spline, outline, degree, noise)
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


def best_fit(rows: Rows, degree: int, noise: float) -> BSpline | None:
    """The spline that best explains the points, given Gaussian noise of this deviation.

    SciPy's smoothing splines force the residual to equal its expected value. They chase the noise
    whenever a sample's happens to be larger, and that ruins the curvature.
    """
    count = len(rows)
    degree = min(degree, count - 1)
    if degree == 1 and rows.has_headings:
        return None  # a line has no direction to spare
    axes = np.count_nonzero(np.ptp(rows.points, axis=0))
    measure = _measure(rows, noise)

    def regression(pieces: int) -> Regression:
        breaks = np.interp(np.linspace(0, 2, pieces + 1), measure, rows.xi)
        return Regression(rows, degree, breaks)

    # The Bayesian information criterion says how fine the detail is.
    price = axes * np.log(count)  # of a piece
    best_pieces = 0
    best_score = np.inf
    pieces = 3 if rows.closed else 1
    while pieces < count and price * pieces <= best_score:
        squares = regression(pieces).solve(_BARELY_PENALISED).squares
        score = squares / noise**2 + price * pieces
        if score < best_score:
            best_pieces = pieces
            best_score = score
        pieces = pieces * 3 // 2 + 1

    # Give it pieces to spare, and let the marginal likelihood set the weight of the penalty.
    def unlikeliness(solution: Solution) -> float:
        return solution.squares / noise**2 + axes * solution.complexity

    pieces = min(2 * best_pieces + 2, count - 1)
    solutions = map(regression(pieces).solve, count / pieces * _WEIGHTS)
    best = min(solutions, key=unlikeliness)
    if best.squares > count * axes * (_MOST_MISFIT * noise) ** 2:
        return None
    return best.spline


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
