"""Polynomial pieces that follow an angle to a tolerance, and join smoothly.

Coefficients are (pieces, DEGREE + 1), in a t that runs from −1 to 1 on each piece.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from ..._base import EPS, Array, horner
from ..roll import DEGREE, SMOOTHNESS

_NODES = -np.cos(np.linspace(0, np.pi, 32))  # far more than coefficients, so that a miss shows
_FEWEST_FLOATS = 64  # in a piece, or its nodes would fall together
_MOST_HALVINGS = 44  # of the domain: a kink is then followed to rounding, so what is left is a jump
_GROWTH = 16  # pieces that each first piece may become: only noise needs more
_SPARE_PIECES = 2**15  # on top of those, for a path with few segments
_PASSES = 3  # of a least-squares fit, each of which fits what rounding made the one before miss

Function = Callable[[Array], Array]


class RoughError(Exception):
    """No number of pieces follows the target near `xi`."""

    def __init__(self, xi: float) -> None:
        self.xi = xi


def approximate(
    target: Function,
    breaks: Array,
    allowed: Callable[[Array], Array | float],
    join: Callable[[Array, Array], Array] | None = None,
) -> tuple[Array, Array]:
    """Breaks and coefficients that follow the target, by halving each piece that misses.

    `allowed` gives the miss that a piece of each width may have. `join` maps breaks and
    coefficients to better coefficients, before the miss is measured.
    """
    span = breaks[-1] - breaks[0]
    narrowest = max(_FEWEST_FLOATS * EPS * abs(breaks).max(), span / 2**_MOST_HALVINGS)
    most_breaks = _SPARE_PIECES + _GROWTH * len(breaks)

    t, values = _sampled(target, breaks[:-1], breaks[1:])
    fitted = _least_squares(t, values)
    while True:
        coefficients = fitted if join is None else join(breaks, fitted)
        widths = np.diff(breaks)
        misses = abs(_evaluated(coefficients, t) - values).max(axis=1)
        excess = misses / allowed(widths)
        halve = excess > 1
        if not halve.any():
            return breaks, coefficients

        middles = breaks[:-1] + widths / 2
        stuck = halve & (widths < narrowest)
        if stuck.any():
            raise RoughError(middles[stuck][excess[stuck].argmax()])
        if len(breaks) + halve.sum() > most_breaks:
            raise RoughError(middles[excess.argmax()])

        # Give each halved piece two rows, and fill only those afresh.
        breaks = np.union1d(breaks, middles[halve])
        parts = np.where(halve, 2, 1)
        new = halve.repeat(parts)
        t = t.repeat(parts, axis=0)
        values = values.repeat(parts, axis=0)
        fitted = fitted.repeat(parts, axis=0)
        t[new], values[new] = _sampled(target, breaks[:-1][new], breaks[1:][new])
        fitted[new] = _least_squares(t[new], values[new])


def _sampled(target: Function, left: Array, right: Array) -> tuple[Array, Array]:
    """The t of each piece's nodes, once their xi is rounded to a float, and the target there."""
    left, right = left[:, None], right[:, None]
    xi = left + (right - left) * (_NODES + 1) / 2
    xi = np.minimum(xi, right)
    t = 2 * (xi - left) / (right - left) - 1
    return t, target(xi.ravel()).reshape(xi.shape)


def _evaluated(coefficients: Array, t: Array) -> Array:
    """Each piece at its own row of t."""
    return horner(coefficients.T[..., None], t)


def _least_squares(t: Array, values: Array) -> Array:
    """Coefficients for values at t, which is the nodes but for the rounding of xi."""
    coefficients = np.zeros((len(t), DEGREE + 1))
    coefficients[:, 0] = values[:, 0]
    for _ in range(_PASSES):
        misses = values - _evaluated(coefficients, t)
        coefficients += misses @ _values_to_chebyshev().T @ _chebyshev_to_power().T
    return coefficients


def joined(breaks: Array, coefficients: Array, orders: Array, rise: float | None) -> Array:
    """The nearest pieces whose derivatives agree at each break, up to that break's order.

    With a `rise`, the last piece also joins the first, which it exceeds by that much.
    """
    # Below, each array has a row for each piece, and a column for each order of derivative.
    order = np.arange(SMOOTHNESS + 1)
    at_left, at_right = np.split(coefficients @ _power_to_ends().T, 2, axis=1)
    # Those derivatives are in t. Divided by this scale, they compare from one piece to the next.
    relative_widths = np.diff(breaks) / (breaks[-1] - breaks[0])
    scale = relative_widths[:, None] ** order
    next_scale = np.roll(scale, -1, axis=0)

    # The jumps at the right end of each piece. The last row is the seam.
    jumps = np.roll(at_left, -1, axis=0) / next_scale - at_right / scale
    may_jump = order > orders[1:, None]
    jumps[may_jump] = 0
    if rise is None:
        jumps[-1] = 0
    else:
        jumps[-1, 0] += rise

    # A wide piece knows its derivatives better than a narrow one, so it gives way less.
    share = next_scale**2 / (scale**2 + next_scale**2)
    right_change = jumps * share
    left_change = np.roll(jumps * (share - 1), 1, axis=0)  # the rest falls to the next piece
    changes = np.hstack([left_change * scale, right_change * scale])
    return coefficients + changes @ _ends_to_power().T


@cache
def _values_to_chebyshev() -> Array:
    """The matrix from values at the nodes to the Chebyshev series that fits them best."""
    return np.linalg.pinv(chebyshev.chebvander(_NODES, DEGREE))


@cache
def _chebyshev_to_power() -> Array:
    """Column k holds the coefficients of the Chebyshev polynomial of degree k."""
    matrix = np.zeros((DEGREE + 1, DEGREE + 1))
    for k, series in enumerate(np.eye(DEGREE + 1)):
        matrix[: k + 1, k] = chebyshev.cheb2poly(series)
    return matrix


@cache
def _power_to_ends() -> Array:
    """The matrix from coefficients to the derivatives at t = −1, and then those at t = 1."""
    powers = np.eye(DEGREE + 1)
    rows = []
    for end in (-1, 1):
        for order in range(SMOOTHNESS + 1):
            rows.append(horner(polynomial.polyder(powers, order), end))
    return np.array(rows)


@cache
def _ends_to_power() -> Array:
    """The matrix back from those derivatives, to the smallest Chebyshev series that has them."""
    chebyshev_to_ends = _power_to_ends() @ _chebyshev_to_power()
    smallest = _chebyshev_to_power() @ np.linalg.pinv(chebyshev_to_ends)
    round_trip = _power_to_ends() @ smallest  # the identity, but for rounding
    return smallest @ np.linalg.inv(round_trip)
