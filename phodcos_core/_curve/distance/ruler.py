"""Distance along a curve by quadrature, and the xi at a given distance."""

import numpy as np
from numpy.polynomial.legendre import leggauss

from ..._base import BLOCK, EPS, Array, CurveError, norm
from ..curve_view import CurveView

_NODES, _WEIGHTS = leggauss(6)
_MOST_CELLS = 5_000_000  # as for samples
_GROWTH = 3  # times the first cells: more are halved for noise, and only `accuracy` is then kept
_ROUNDINGS = 64  # of a cell's length, that its quadrature adds up


def _lengths(view: CurveView, left: Array, right: Array) -> Array:
    lengths = (right - left) / 2
    for first in range(0, len(left), BLOCK):
        block = slice(first, first + BLOCK)
        xi = left[block, None] + lengths[block, None] * (_NODES + 1)
        lengths[block] *= (
            norm(view.evaluate(xi.ravel())[1], keepdims=True).reshape(xi.shape) @ _WEIGHTS
        )
    return lengths


class Ruler:
    """Cells of xi in which quadrature measures the distance, and the distance to each edge.

    The distances are good to `accuracy`, and to rounding unless the curve is noisy. `doubt` says
    how good they are.
    """

    def __init__(self, view: CurveView, edges: Array, accuracy: float) -> None:
        self.view, self.doubt, found = view, 0.0, [edges]
        left, right = edges[:-1], edges[1:]
        whole = _lengths(view, left, right)
        usual = whole.mean()
        accuracy /= len(left)
        while len(left):
            middle = (left + right) / 2
            found.append(middle)
            first, second = _lengths(view, left, middle), _lengths(view, middle, right)
            halves = first + second
            miss = abs(halves - whole)
            rough = miss > _ROUNDINGS * EPS * np.maximum(halves, usual)
            cells = sum(map(len, found))
            if cells + 2 * np.count_nonzero(rough) > _GROWTH * len(edges):
                rough &= miss > accuracy
            rough &= (left < middle) & (middle < right)
            self.doubt += miss[~rough].sum()
            if cells > _MOST_CELLS + 2 * len(edges):
                raise CurveError(
                    f"The distance cannot be measured near xi = {middle[0]:.12g}: the curve winds "
                    "too fast there. Raise tol, or take a shorter domain."
                )
            left, right = (
                np.append(left[rough], middle[rough]),
                np.append(middle[rough], right[rough]),
            )
            whole = np.append(first[rough], second[rough])
        self.edges = np.unique(np.concatenate(found))
        self.distances = np.append(0, np.cumsum(_lengths(view, self.edges[:-1], self.edges[1:])))

    @property
    def length(self) -> float:
        return float(self.distances[-1])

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
                newton = at - miss / norm(self.view.evaluate(at)[1])
            inside = (low[rows] < newton) & (newton < high[rows])
            following = np.where(inside, newton, (low[rows] + high[rows]) / 2)
            going = (abs(miss) > 4 * EPS * self.distances[-1]) & (following != at)
            going &= (low[rows] < following) & (following < high[rows])
            rows = rows[going]
            xi[rows] = following[going]
        return xi

    def jets_at(self, distance: Array, count: int = 5) -> Array:
        """The curve's values at these distances. The derivatives are still those in its xi."""
        return self.view.evaluate(self.parameter_at(distance), count)
