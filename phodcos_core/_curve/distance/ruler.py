"""Distance along a curve by quadrature, and the xi at a given distance."""

import numpy as np
from numpy.polynomial.legendre import leggauss

from ..._base import BLOCK, EPS, Array, CurveError, Proposal, bracketed_newton, norm
from ..curve_view import CurveView

_NODES, _WEIGHTS = leggauss(6)
_MOST_CELLS = 5_000_000  # as for samples
_GROWTH = 3  # times the first cells: more are halved for noise, and only `accuracy` is then kept
_ROUNDINGS = 64  # of a cell's length, that its quadrature adds up
_REACHED = 4 * EPS  # of the whole length: the distances themselves are no better


def _speed(view: CurveView, xi: Array) -> Array:
    velocity = view.evaluate(xi.ravel())[1]
    return norm(velocity).reshape(xi.shape)


def _lengths(view: CurveView, left: Array, right: Array) -> Array:
    """The length of the curve over each interval, by Gauss's quadrature of its speed."""
    half_width = (right - left) / 2
    lengths = np.empty(len(left))
    for first in range(0, len(left), BLOCK):
        block = slice(first, first + BLOCK)
        xi = left[block, None] + half_width[block, None] * (_NODES + 1)
        lengths[block] = half_width[block] * (_speed(view, xi) @ _WEIGHTS)
    return lengths


def _refined(view: CurveView, edges: Array, accuracy: float) -> tuple[Array, float]:
    """Halve each cell until its halves add up to its length. Returns the edges and the doubt."""
    left, right = edges[:-1], edges[1:]
    whole = _lengths(view, left, right)
    usual_length = whole.mean()
    accuracy_per_cell = accuracy / len(left)

    found = [edges]
    count = len(edges)
    doubt = 0.0
    while len(left):
        middle = (left + right) / 2
        found.append(middle)
        count += len(middle)
        if count > _MOST_CELLS + 2 * len(edges):
            raise CurveError(
                f"The distance cannot be measured near xi = {middle[0]:.12g}: the curve winds "
                "too fast there. Raise tol, or take a shorter domain."
            )

        first_half = _lengths(view, left, middle)
        second_half = _lengths(view, middle, right)
        halves = first_half + second_half
        miss = abs(halves - whole)
        rough = miss > _ROUNDINGS * EPS * np.maximum(halves, usual_length)
        is_noisy = count + 2 * np.count_nonzero(rough) > _GROWTH * len(edges)
        if is_noisy:
            rough &= miss > accuracy_per_cell
        rough &= (left < middle) & (middle < right)  # else there are no floats left to cut at
        doubt += miss[~rough].sum()

        # The halves of the rough cells are the next cells.
        left = np.append(left[rough], middle[rough])
        right = np.append(middle[rough], right[rough])
        whole = np.append(first_half[rough], second_half[rough])
    return np.unique(np.concatenate(found)), doubt


class Ruler:
    """Cells of xi in which quadrature measures the distance, and the distance to each edge.

    The distances are good to `accuracy`, and to rounding unless the curve is noisy. `doubt` says
    how good they are.
    """

    def __init__(self, view: CurveView, edges: Array, accuracy: float) -> None:
        self.view = view
        self.edges, self.doubt = _refined(view, edges, accuracy)
        lengths = _lengths(view, self.edges[:-1], self.edges[1:])
        self.distances = np.append(0, np.cumsum(lengths))

    @property
    def length(self) -> float:
        return float(self.distances[-1])

    def parameter_at(self, distance: Array) -> Array:
        """The xi at each of these distances from the start."""
        cell = self.distances[1:-1].searchsorted(distance)
        left, right = self.edges[cell], self.edges[cell + 1]
        wanted = distance - self.distances[cell]
        guess = np.interp(distance, self.distances, self.edges)
        (xi,) = bracketed_newton(self._step, guess, left, right, given=[left, wanted])
        return xi

    def _step(self, xi: Array, left: Array, wanted: Array) -> Proposal:
        """Newton's step towards the xi that lies the wanted distance past `left`."""
        miss = _lengths(self.view, left, xi) - wanted
        with np.errstate(all="ignore"):  # at a rest the step is infinite, and bisection takes over
            aim = xi - miss / _speed(self.view, xi)
        # Near a rest a short step proves nothing, so only the miss can end the search.
        is_reached = abs(miss) <= _REACHED * self.length
        return Proposal(np.where(is_reached, xi, aim), small=0.0)

    def jets_at(self, distance: Array, count: int = 5) -> Array:
        """The curve's values at these distances. The derivatives are still those in its xi."""
        return self.view.evaluate(self.parameter_at(distance), count)
