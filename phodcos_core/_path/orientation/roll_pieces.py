"""Polynomial pieces that follow an angle to a tolerance, and join smoothly."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from ..._base import EPS, Array, horner
from ..roll import DEGREE, SMOOTHNESS

_NODES = -np.cos(np.linspace(0, np.pi, 32))  # far more than coefficients, so that a miss shows
_FEWEST_FLOATS = 64  # in a piece, or its nodes would fall together
_MOST_HALVINGS = 44  # of the domain: a kink is then followed to rounding, so what is left is a jump
_SPARE_PIECES, _GROWTH = 2**15, 16  # added, and for each first piece: only noise needs more

Function = Callable[[Array], Array]


class RoughError(Exception):
    """No number of pieces follows the target near `xi`."""

    def __init__(self, xi: float) -> None:
        self.xi = xi


def approximate(
    target: Function,
    breaks: Array,
    allowed: Function,
    join: Callable[[Array, Array], Array] | None = None,
) -> tuple[Array, Array]:
    """Breaks and coefficients that follow the target, by halving each piece that misses.

    `allowed` gives the miss that a piece of each width may have. `join` maps breaks and
    coefficients to better coefficients, before the miss is measured.
    """
    narrowest = max(
        _FEWEST_FLOATS * EPS * abs(breaks).max(), (breaks[-1] - breaks[0]) / 2**_MOST_HALVINGS
    )
    most = _SPARE_PIECES + _GROWTH * len(breaks)
    t, values = np.empty((2, len(breaks) - 1, len(_NODES)))
    fitted, fresh = np.empty((len(t), DEGREE + 1)), np.ones(len(t), bool)
    while True:
        left, right = breaks[:-1][fresh, None], breaks[1:][fresh, None]
        xi = np.minimum(left + (right - left) * (_NODES + 1) / 2, right)
        t[fresh] = 2 * (xi - left) / (right - left) - 1
        values[fresh] = target(xi.ravel()).reshape(xi.shape)
        fitted[fresh] = _least_squares(t[fresh], values[fresh])

        coefficients, width = join(breaks, fitted) if join else fitted, np.diff(breaks)
        excess = abs(horner(coefficients.T[..., None], t) - values).max(axis=1) / allowed(width)
        halve = excess > 1
        if not halve.any():
            return breaks, coefficients
        middle, stuck = breaks[:-1] + width / 2, halve & (width < narrowest)
        if stuck.any() or len(breaks) + halve.sum() > most:
            raise RoughError(middle[np.argmax(excess * (stuck if stuck.any() else halve))])
        breaks = np.union1d(breaks, middle[halve])
        t, values, fitted, fresh = (a.repeat(1 + halve, axis=0) for a in (t, values, fitted, halve))


def joined(breaks: Array, coefficients: Array, orders: Array, rise: float | None) -> Array:
    """The nearest pieces whose derivatives agree at each break, up to that break's order.

    With a `rise`, the last piece also joins the first, which it exceeds by that much.
    """
    at_ends, correction = _end_conditions()
    order = np.arange(SMOOTHNESS + 1)
    scale = (np.diff(breaks)[:, None] / (breaks[-1] - breaks[0])) ** order
    first, last = np.split(coefficients @ at_ends.T, 2, axis=1)
    following = np.roll(scale, -1, axis=0)
    step = np.roll(first, -1, axis=0) / following - last / scale
    step[-1, 0] += rise or 0
    step *= order <= orders[1:, None]
    step[-1] *= rise is not None
    # A wide piece knows its derivatives better than a narrow one, so it gives way less.
    share = following**2 / (scale**2 + following**2)
    at_first, at_last = np.roll(step * (share - 1), 1, axis=0), step * share
    return coefficients + np.hstack([at_first * scale, at_last * scale]) @ correction.T


def _least_squares(t: Array, values: Array) -> Array:
    """Coefficients for values at t, which is the nodes but for the rounding of xi."""
    coefficients = np.zeros((len(t), DEGREE + 1))
    coefficients[:, 0] = values[:, 0]
    for _ in range(3):  # each pass fits what rounding made the one before miss
        miss = values - horner(coefficients.T[..., None], t)
        coefficients += miss @ _from_values().T @ _chebyshev_to_power().T
    return coefficients


@cache
def _from_values() -> Array:
    return np.linalg.pinv(chebyshev.chebvander(_NODES, DEGREE))


@cache
def _chebyshev_to_power() -> Array:
    columns = [chebyshev.cheb2poly(unit) for unit in np.eye(DEGREE + 1)]
    return np.column_stack([np.pad(c, (0, DEGREE + 1 - len(c))) for c in columns])


@cache
def _end_conditions() -> tuple[Array, Array]:
    """From coefficients to derivatives at t = −1 and 1, and back by the smallest polynomial."""
    derivatives = [
        np.polynomial.polynomial.polyder(np.eye(DEGREE + 1), k) for k in range(SMOOTHNESS + 1)
    ]
    at_ends = np.array([horner(rows, end) for end in (-1, 1) for rows in derivatives])
    smallest = _chebyshev_to_power() @ np.linalg.pinv(at_ends @ _chebyshev_to_power())
    return at_ends, smallest @ np.linalg.inv(at_ends @ smallest)  # the inverse mends rounding
