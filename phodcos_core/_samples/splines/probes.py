"""Measure a motion within the spans between rows."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._base import BLOCK, Array, dot, norm
from ..rows import Rows, nearest_multiple, sizes
from .taut import Motion

STALL = 0.05  # of the speed nearby: a turn that sharp is finer than the samples
_PROBES = np.linspace(0, 1, 9)[:, None]
_TINY = np.finfo(float).tiny


class Traits(NamedTuple):
    """The most of each, in each span."""

    bow: Array  # the distance from the chord
    sharpness: Array  # the acceleration over the speed squared
    backwards: Array  # the velocity against the chord, times the chord's length
    stalls: Array  # 1 if the speed collapses


def apart(a: Motion, b: Motion, xi: Array, spans: Array) -> Array:
    """How far two motions are apart in the listed spans, and 0 in the others."""

    def distance(places: Array) -> Array:
        return sizes(a(places, 0) - b(places, 0))[..., None]

    return _most(distance, xi, spans)[0]


def traits(motion: Motion, xi: Array, spans: Array) -> Traits:
    """Those of the listed spans, and 0 for the others."""

    def measure(places: Array) -> Array:
        points = motion(places, 0)
        velocities = motion(places, 1)
        chord = points[-1] - points[0]
        changes = np.diff(velocities, axis=0)
        slowest = _least(velocities[:-1], changes)
        bow = _least(points[0] - points[1:], chord)
        with np.errstate(over="ignore"):
            sharpness = norm(changes) / ((places[1] - places[0]) * slowest**2 + _TINY)
        backwards = (-dot(velocities[:-1], chord)).clip(0)
        stalls = slowest <= STALL * norm(velocities).max(axis=0)
        return np.dstack([bow, sharpness, backwards, stalls])

    return Traits(*_most(measure, xi, spans))


def swing(motion: Motion, rows: Rows) -> Array:
    """How far each span heads away from its chord, at its start, first quarter and end."""
    widths = rows.widths
    places = rows.xi[:-1] + np.array([[0], [0.25], [1]]) * widths
    return sizes(motion(places, 1) * widths[:, None] - rows.steps).sum(axis=0)


def _most(measure: Callable[[Array], Array], xi: Array, spans: Array) -> Array:
    """The largest values (kind, span) of a measure (probe, listed span, kind)."""
    found = []
    for first in range(0, len(spans) + 1, BLOCK):
        block = spans[first : first + BLOCK]
        places = xi[block] * (1 - _PROBES) + xi[block + 1] * _PROBES
        found.append(measure(places).max(axis=0))
    listed = np.concatenate(found)
    result = np.zeros((len(xi) - 1, listed.shape[1]))
    result[spans] = listed
    return result.T


def _least(start: Array, change: Array) -> Array:
    """The least length of start + t change, for t from 0 to 1."""
    t = nearest_multiple(-start, change).clip(0, 1)
    return norm(start + t[..., None] * change)
