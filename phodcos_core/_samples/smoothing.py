"""A spline near noisy points."""

from functools import partial

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.sparse.linalg import splu

from .._base import Array, dot, norm
from .rows import step_lengths

_CLEAR = 10  # a step of this many deviations shows the direction of travel
_FEWEST_ANCHORS = 8  # across the curve, however noisy it is, so that its shape survives
_OUTLINE_ROWS = 8  # or more to a piece, so that any other spline through them agrees with it
_BARELY_PENALISED = 1e-9  # a weight that only keeps pieces with no samples determined
_WEIGHTS = np.logspace(-11, 2, 27)  # per sample and piece: from no smoothing to one polynomial
_MOST_MISFIT = 3  # deviations, as a root mean square; a fit that is worse explains nothing


class _Regression:
    """Least squares by a spline, with a penalty on roughness."""

    def __init__(
        self, xi: Array, points: Array, degree: int, closed: bool, measure: Array, pieces: int
    ) -> None:
        breaks = np.interp(np.linspace(0, 2, pieces + 1), measure, xi)
        count, index = pieces + degree, np.arange(-degree, pieces + degree + 1)
        self.knots = breaks[index.clip(0, pieces)]
        self.expand = sparse.identity(count, format="csr")
        if closed:  # the last coefficients repeat the first
            self.knots = breaks[index % pieces] + index // pieces * xi[-1]
            self.expand = sparse.identity(pieces, format="csr")[np.arange(count) % pieces]
            xi, points = xi[:-1], points[:-1]
        self.design = BSpline.design_matrix(xi, self.knots, degree, extrapolate=True) @ self.expand
        self.points, self.normal = points, (self.design.T @ self.design, self.design.T @ points)

        # Roughness is the jump of the highest derivative from each piece to the next.
        top = self.expand
        for done in range(1, degree + 1):
            span = self.knots[degree + 1 : count + degree + 1 - done] - self.knots[done:count]
            top = sparse.diags((degree + 1 - done) / span) @ (top[1:] - top[:-1])
        joint = np.arange(0 if closed else 1, pieces)
        width = np.sqrt(np.diff(breaks)[joint] * np.diff(breaks)[joint - 1])
        self.jumps = sparse.diags(width**degree) @ (top[joint] - top[joint - 1])
        self.roughness = self.jumps.T @ self.jumps

    def solve(self, weight: float) -> tuple[Array, float, float]:
        """The coefficients, their penalised sum of squares, and the log of the Occam factor."""
        factors = splu((self.normal[0] + weight * self.roughness).tocsc())
        found = factors.solve(self.normal[1])
        squares = np.sum((self.design @ found - self.points) ** 2)
        squares += weight * np.sum((self.jumps @ found) ** 2)
        occam = np.log(abs(factors.U.diagonal())).sum() - self.jumps.shape[0] * np.log(weight)
        return self.expand @ found, squares, occam


def _measure(xi: Array, blur: float) -> Array:
    """A scale from 0 to 2, on which the pieces are equal.

    Half of them go where the samples are, and half evenly, so sparse parts get some too. Rows
    within `blur` of each other count as one, or a pause would get pieces finer than its noise.
    """
    rows = np.append(0, np.cumsum(np.minimum(np.diff(xi), blur))) if blur else np.arange(len(xi))
    return rows / rows[-1] + xi / xi[-1]


def smooth(
    xi: Array, points: Array, degree: int, closed: bool, noise: float, timed: bool
) -> BSpline | None:
    """The spline that best explains the points, given Gaussian noise of this deviation.

    SciPy's smoothing splines force the residual to equal its expected value. They chase the noise
    whenever a sample's happens to be larger, and that ruins the curvature. Returns None if the
    points are too sparse for any smoothing to stay within the noise.
    """
    count, moving = len(xi), np.count_nonzero(np.ptp(points, axis=0))
    regression = partial(
        _Regression, xi, points, degree, closed, _measure(xi, 0 if timed else noise)
    )
    scores: dict[int, float] = {}
    pieces = 3 if closed else 1
    while pieces < count:  # the Bayesian information criterion says how fine the detail is
        price = moving * np.log(count) * pieces
        if price > min(scores.values(), default=np.inf):
            break
        squares = regression(pieces).solve(_BARELY_PENALISED)[1]
        scores[pieces] = squares / noise**2 + price
        pieces = pieces * 3 // 2 + 1
    # Give it pieces to spare, and let the marginal likelihood set the weight of the penalty.
    pieces = min(2 * min(scores, key=scores.__getitem__) + 2, count - 1)
    model = regression(pieces)
    fits = (model.solve(weight) for weight in count / pieces * _WEIGHTS)
    best = min(fits, key=lambda fit: fit[1] / noise**2 + moving * fit[2])
    if best[1] > count * moving * (_MOST_MISFIT * noise) ** 2:
        return None
    return BSpline(model.knots, best[0], degree, extrapolate="periodic" if closed else True)


def outline(spline: BSpline, xi: Array) -> Array:
    """Few rows that still hold all of a smoothed spline's detail, and both ends of each gap."""
    breaks = np.unique(spline.t.clip(xi[0], xi[-1]))
    cell = np.interp(xi, breaks, _OUTLINE_ROWS * np.arange(len(breaks)))
    cell += np.linspace(0, cell[-1], len(xi))  # rows that crowd into a bend count too
    kept = np.append(True, np.diff(np.floor(cell)) > 0) | np.append(np.diff(cell) > 1, True)
    return np.flatnonzero(kept)


def _anchors(points: Array, spacing: float) -> Array:
    """The rows of the two ends, and of points between them that are this far apart."""
    rows = np.arange(len(points))
    while True:
        short = step_lengths(points[rows]) < spacing
        crowded = 1 + np.flatnonzero(short[:-1] | short[1:])
        if not len(crowded):
            return rows
        rows = np.delete(rows, crowded[::2])


def along_curve(
    xi: Array, points: Array, degree: int, closed: bool, noise: float
) -> tuple[Array, Array]:
    """Replace the chord length xi by a parameter that noise has not inflated: it, and its rows.

    Where points are no further apart than their noise, the polygon through them mostly measures
    the noise. So fit well separated points first, and project the others on that curve.
    """
    rows = _anchors(points, min(_CLEAR * noise, np.ptp(points, axis=0).max() / _FEWEST_ANCHORS))
    if len(rows) == len(points) or len(rows) < (4 if closed else 2):
        return xi, np.arange(len(xi))
    chords = np.diff(points[rows], axis=0)
    chord_lengths = norm(chords)
    lengths = np.append(0, np.cumsum(chord_lengths))
    chord = rows[1:-1].searchsorted(np.arange(len(points)), side="right")
    offsets = points - points[rows[chord]]
    xi = lengths[chord] + dot(offsets, (chords / chord_lengths)[chord])[:, 0]
    lowered = min(degree, len(rows) - 1)
    rough = smooth(lengths, points[rows] - points[0], lowered, closed, noise, timed=False)
    if rough is not None:
        tangent = rough(xi, 1)
        step = dot(points - points[0] - rough(xi), tangent) / dot(tangent, tangent)
        xi += step[:, 0].clip(-_CLEAR * noise, _CLEAR * noise)
    xi, order = np.unique((xi[:-1] - xi[0]) % lengths[-1] if closed else xi, return_index=True)
    if closed:
        xi, order = np.append(xi, lengths[-1]), np.append(order, 0)
    return xi - xi[0], order
