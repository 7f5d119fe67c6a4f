"""Scans: places along the path that are so close together that no whole turn hides between."""

from collections.abc import Callable

import numpy as np

from ..._base import Array, divided
from . import turns
from .roll_pieces import Function

LARGEST_STEP = 0.5  # radians between neighbours: far too few to hide a turn
_PER_PIECE = 16  # places in a first scan
_MOST_HALVINGS = 20  # of a step: only a jump needs more
_MOST_ADDED = 2**20  # places: only noise needs more


def across(breaks: Array) -> Array:
    """A first scan of these pieces."""
    return divided(breaks, np.full(len(breaks) - 1, _PER_PIECE))


def refined(
    function: Function, xi: Array, too_far: Callable[[Array, Array], Array]
) -> tuple[Array, Array]:
    """Places and values, with more places wherever two neighbouring values are too far apart."""
    values = function(xi)
    most_places = len(xi) + _MOST_ADDED
    for _ in range(_MOST_HALVINGS):
        middles = (xi[:-1] + xi[1:]) / 2
        has_room = (xi[:-1] < middles) & (middles < xi[1:])  # two neighbouring floats have none
        rows = np.flatnonzero(too_far(values[:-1], values[1:]) & has_room)
        if len(rows) == 0 or len(xi) + len(rows) > most_places:
            break
        xi = np.insert(xi, rows + 1, middles[rows])
        values = np.insert(values, rows + 1, function(middles[rows]))
    return xi, values


def without_jumps(angle: Function, scan: Array) -> Function:
    """The same angle, with the whole turns added that make it continuous."""
    scan, found = refined(angle, scan, lambda before, after: abs(after - before) > LARGEST_STEP)
    unwrapped = np.unwrap(found)

    def continuous(xi: Array) -> Array:
        values = angle(xi)
        roughly = np.interp(xi, scan, unwrapped)
        return values + turns.nearest_whole(roughly - values)

    return continuous
