"""A spline near noisy points, and the distance and the pace along it."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline, CubicSpline
from scipy.ndimage import maximum_filter1d
from scipy.sparse.linalg import splu

from .._base import EPS, Array, dot, norm
from .rows import BEYOND_NOISE, NEARBY, Rows, chord_lengths, step_lengths
from .taut import following, paced
from .tightening import Checked, tightened

# For a weight: the spline, its penalised sum of squares, and the log of its Occam factor.
_Solver = Callable[[float], tuple[BSpline, float, float]]
_OUTLINE_ROWS = 8  # or more to a piece, so that any other spline through them agrees with it
_BARELY_PENALISED = 1e-9  # a weight that only keeps pieces with no samples determined
_WEIGHTS = np.logspace(-11, 2, 27)  # per sample and piece: from no smoothing to one polynomial
_MOST_MISFIT = 2  # deviations, as a root mean square; a fit that is worse explains nothing
_FEWEST_ANCHORS = 8  # across the curve, however noisy it is, so that its shape survives
_SUDDEN = 0.3  # of the highest speed nearby: a smoother cannot slow down so fast and stay true
_PACE_SLACK = 3  # deviations by which smoothing the pace may move a row along the curve


def _regression(rows: Rows, degree: int, measure: Array, pieces: int) -> _Solver:
    """Least squares by a spline, for any weight of a penalty on its roughness."""
    breaks = np.interp(np.linspace(0, 2, pieces + 1), measure, rows.xi)
    count, index = pieces + degree, np.arange(-degree, pieces + degree + 1)
    knots, free, outside = breaks[index.clip(0, pieces)], count, "periodic" if rows.closed else True
    if rows.closed:  # the last coefficients repeat the first
        knots, free = breaks[index % pieces] + index // pieces * rows.xi[-1], pieces
        rows = rows.take(np.arange(len(rows.xi) - 1))
    top = expand = sparse.identity(free, format="csr")[np.arange(count) % free]
    design = BSpline.design_matrix(rows.xi, knots, degree, extrapolate=True) @ expand
    # Roughness is the jump of the highest derivative from each piece to the next.
    for done in range(1, degree + 1):
        span = knots[degree + 1 : count + degree + 1 - done] - knots[done:count]
        top = sparse.diags((degree + 1 - done) / span) @ (top[1:] - top[:-1])
        if done == 1:
            slopes = top
    joint = np.arange(0 if rows.closed else 1, pieces)
    width = np.sqrt(np.diff(breaks)[joint] * np.diff(breaks)[joint - 1])
    jumps = sparse.diags(width**degree) @ (top[joint] - top[joint - 1])
    normal, known, roughness = design.T @ design, design.T @ rows.points, jumps.T @ jumps

    def solve(weight: float) -> tuple[BSpline, float, float]:
        matrix = (normal + weight * roughness).tocsc()
        matrix.setdiag(matrix.diagonal() * (1 + 16 * EPS))  # or rounding can make it singular
        found = (factors := splu(matrix)).solve(known)
        if rows.has_headings:
            held = rows.end_velocities(BSpline(knots, found, degree))
            # The least change, as this fit counts it, that gives those velocities.
            rates = slopes[[0 if row == 0 else count - 2 for row in held]].toarray()
            reach, miss = factors.solve(rates.T), [*held.values()] - rates @ found
            found += reach @ np.linalg.solve(rates @ reach, miss)
        squares = np.sum((design @ found - rows.points) ** 2)
        squares += weight * np.sum((jumps @ found) ** 2)
        occam = np.log(abs(factors.U.diagonal())).sum() - len(joint) * np.log(weight)
        return BSpline(knots, expand @ found, degree, outside), squares, occam

    return solve


def _best_fit(rows: Rows, noise: float, degree: int) -> BSpline | None:
    """The spline that best explains the points, given Gaussian noise of this deviation.

    SciPy's smoothing splines force the residual to equal its expected value. They chase the noise
    whenever a sample's happens to be larger, and that ruins the curvature. Returns None if the
    points are too sparse for any smoothing to stay within the noise.
    """
    xi, count, moving = rows.xi, len(rows.xi), np.count_nonzero(np.ptp(rows.points, axis=0))
    # Half of the pieces go evenly, and half where the rows are. Rows that crowd into a rest count
    # for less, or it would get pieces so short that their curvature is all noise.
    steps, degree = np.diff(xi), min(degree, count - 1)
    if degree == 1 and rows.has_headings:
        return None  # a line has no direction to spare
    blur = max(noise, min(np.median(steps), np.sqrt(noise * xi[-1])))
    share = np.append(0, np.cumsum(steps > 0 if rows.timed else np.minimum(steps, blur)))
    measure, scores = share / share[-1] + xi / xi[-1], {0: np.inf}
    # The Bayesian information criterion says how fine the detail is.
    pieces, price = 3 if rows.closed else 1, moving * np.log(count)
    while pieces < count and price * pieces <= min(scores.values()):
        squares = _regression(rows, degree, measure, pieces)(_BARELY_PENALISED)[1]
        scores[pieces], pieces = squares / noise**2 + price * pieces, pieces * 3 // 2 + 1
    # Give it pieces to spare, and let the marginal likelihood set the weight of the penalty.
    pieces = min(2 * min(scores, key=scores.__getitem__) + 2, count - 1)
    fits = map(_regression(rows, degree, measure, pieces), count / pieces * _WEIGHTS)
    spline, squares, _ = min(fits, key=lambda fit: fit[1] / noise**2 + moving * fit[2])
    return spline if squares <= count * moving * (_MOST_MISFIT * noise) ** 2 else None


def smoothed(rows: Rows, degree: int, noise: float) -> Checked | None:
    """The best fit, checked against few rows that hold all its detail and both ends of each gap."""
    if (spline := _best_fit(rows, noise, degree)) is None:
        return None
    xi, breaks = rows.xi, np.unique(spline.t.clip(0, rows.xi[-1]))
    cell = np.interp(xi, breaks, _OUTLINE_ROWS * np.arange(len(breaks)))
    cell += np.linspace(0, cell[-1], len(xi))  # rows that crowd into a bend count too
    kept = np.append(True, np.diff(np.floor(cell)) > 0) | np.append(np.diff(cell) > 1, True)
    outline = rows.take(kept)._replace(points=spline(xi[kept]))
    spline, *flags = tightened(spline, outline, degree, noise)
    return Checked(spline, *np.repeat(flags, np.diff(np.flatnonzero(kept)), axis=1))


def distances(rows: Rows, degree: int, noise: float) -> Array:
    """How far each row is along the smoothed curve.

    Where points are no further apart than their noise, the polygon through them mostly measures
    the noise. So fit well separated points first, and project all on that curve.
    """
    points, clear = rows.points - rows.points[0], BEYOND_NOISE * noise
    kept, spacing = np.arange(len(points)), min(clear, np.ptp(points, 0).max() / _FEWEST_ANCHORS)
    while len(kept) > 2 and (short := step_lengths(points[kept]) < spacing).any():
        kept = np.delete(kept, 1 + np.flatnonzero(short[:-1] | short[1:])[::2])
    if len(kept) <= degree + 1:
        return chord_lengths(points)
    chords, s = np.diff(points[kept], axis=0), chord_lengths(points[kept])
    chord = kept[1:-1].searchsorted(np.arange(len(points)), side="right")
    xi = s[chord] + dot(points - points[kept[chord]], (chords / norm(chords, keepdims=True))[chord])
    if fit := smoothed(Rows(s, points[kept], None, kept, closed=rows.closed), degree, noise):
        v, breaks = fit.spline(xi, 1), np.unique(fit.spline.t.clip(0, s[-1]))
        xi += (dot(points - fit.spline(xi), v) / dot(v, v)).clip(-clear, clear)
        grid = np.unique(np.linspace(breaks[:-1], breaks[1:], 9))
        xi = CubicSpline(grid, norm(fit.spline(grid, 1))).antiderivative()(xi)
    return xi - (xi[0] if rows.closed else xi.min())


def by_distance(rows: Rows, s: Array) -> Rows:
    """The rows, sorted by their distance along the curve, with that as xi."""
    s = np.append(s[:-1] % s[-1], s[-1]) if rows.closed else s
    xi, order = np.unique(s, return_index=True)
    return rows.take(order)._replace(xi=xi, timed=False)


def retimed(spline: BSpline, rows: Rows, degree: int, noise: float) -> BSpline:
    """If a smoothed log slows down suddenly, smooth its shape and its pace apart instead."""
    speed = step_lengths(spline(rows.xi)) / np.diff(rows.xi)
    if (speed >= _SUDDEN * maximum_filter1d(speed, NEARBY)).all():
        return spline
    shape = smoothed(track := by_distance(rows, s := distances(rows, degree, noise)), degree, noise)
    pace = _best_fit(
        rows._replace(points=s[:, None], closed=False, headings=(None, None)), noise, degree
    )
    if not (shape and pace):
        return spline
    s += (pace(rows.xi)[:, 0] - s).clip(-(slack := _PACE_SLACK * noise), slack)
    s = np.maximum.accumulate(s).clip(0, track.xi[-1])
    # Of each rest, keep the first row and the last, with a creep between them.
    arrives = np.diff(s // noise, prepend=-1) > 0
    leaves = ~arrives & (np.diff(s, append=0) > noise)
    kept = np.r_[0, np.flatnonzero(arrives | leaves)[1:-1], -1]
    s = np.r_[0, (s + leaves * noise / 2)[kept[1:-1]], track.xi[-1]]
    moving = rows.take(kept)._replace(points=shape.spline(s))
    apart = following(paced(shape.spline, moving, s), moving, np.diff(s) > 0, degree)
    old, new = (norm(curve(rows.xi) - rows.points).max() for curve in (spline, apart))
    return apart if new < old + slack else spline
