"""Stretches where the tangent comes so near to `up` that following it would whip the frame round.

Here `up` is seen from the rotation-minimising frame. Its *bearing* is the roll that turns e3
towards it, and its *lean* is the sine of its angle from the tangent. As the lean passes zero, the
bearing swings by half a turn. A bridge makes that roll at a steady rate instead.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import betainc

from ..._base import Array

NO_LEAN = 1e-6  # below this, the bearing shows only the errors of the path
_CORE = 0.2  # lean, 12°, below which a bridge ignores the bearing
_RAMP = 0.5  # lean, 30°, by which it is back on it: half a turn then twists 3 times the curvature
_DIP = 0.2  # share of the lean nearby that a whip falls below; a steep helix keeps its lean
_WHIP = 3  # times a steady roll: a bridge peaks at twice that itself, so it would gain little
_MOST_DRIFT = math.pi / 2  # of the bearing on a ramp, so that whole turns cannot be mistaken
_TIE = 1e-6  # radians: half a turn goes the same way, whatever the rounding
_EASE = 5  # a ramp's weight is an incomplete beta function, flat to one order less at its ends


def _wrapped(angle: Array) -> Array:
    return (angle + math.pi - _TIE) % math.tau - math.pi + _TIE


class Bridge(NamedTuple):
    edges: Array  # the xi of its start, the two ends of its core, and its end
    bearings: tuple[float, float]  # at its start and its end

    def over(self, xi: Array, bearing: Array) -> Array:
        """What takes the place of the bearing, for xi on the bridge."""
        start, first, last, end = self.edges
        steady = np.interp(xi, [start, end], self.bearings)
        result = steady.copy()
        for ramp, inner, outer, anchor in (
            (xi < first, first, start, self.bearings[0]),
            (xi > last, last, end, self.bearings[1]),
        ):
            weight = betainc(_EASE, _EASE, ((xi[ramp] - inner) / (outer - inner)).clip(0, 1))
            result[ramp] += weight * (anchor + _wrapped(bearing[ramp] - anchor) - steady[ramp])
        return result


def find(xi: Array, lean: Array, bearing: Array, closed: bool) -> list[Bridge]:
    """The bridges that a fine scan calls for. On a loop, the last may run on past the seam."""
    if closed and lean.max() >= _CORE:  # begin the lap where no bridge needs to be
        cut, period = lean[:-1].argmax(), xi[-1] - xi[0]
        xi = np.append(xi[cut:-1], xi[: cut + 1] + period)
        lean, bearing = (np.append(a[cut:-1], a[: cut + 1]) for a in (lean, bearing))
    bearing, spans = np.unwrap(bearing), list[list[int]]()
    changes = np.flatnonzero(np.diff(lean < _CORE, prepend=False, append=False))
    for inside, after in changes.reshape(-1, 2):
        first, last = max(inside - 1, 0), min(after, len(xi) - 1)
        length = xi[last] - xi[first]
        start = _ramp_end(
            lean, bearing, np.arange(first, xi.searchsorted(xi[first] - length) - 1, -1)
        )
        end = _ramp_end(lean, bearing, np.arange(last, xi.searchsorted(xi[last] + length, "right")))
        core = slice(first, last + 1)
        fastest = abs(np.diff(bearing[core]) / np.diff(xi[core])).max()
        steady = max(math.pi, abs(bearing[end] - bearing[start])) / (xi[end] - xi[start])
        least = lean[core].min()
        if least < NO_LEAN or (
            least < _DIP * lean[start : end + 1].max() and fastest > _WHIP * steady
        ):
            if spans and start < spans[-1][3]:
                start, first, _, _ = spans.pop()
            spans.append([start, first, last, end])

    bridges = []
    for span in spans:
        # An end of the path that lies in a core is free, and costs no twist.
        held = [bearing[span[k]] for k, inner in ((0, 1), (3, 2)) if lean[span[inner]] >= _CORE]
        if not held:
            mean = np.average((lean * np.exp(1j * bearing))[1:], weights=np.diff(xi))
            held = [np.angle(mean) * (abs(mean) > NO_LEAN)]
        bridges.append(Bridge(xi[span], (held[0], held[0] + _wrapped(held[-1] - held[0]))))
    return bridges


def _ramp_end(lean: Array, bearing: Array, outwards: Array) -> int:
    """Where a ramp along these rows of the scan ends."""
    drifted = abs(bearing[outwards[1:]] - bearing[outwards[0]]) > _MOST_DRIFT
    return outwards[np.argmax(np.append((lean[outwards[:-1]] >= _RAMP) | drifted, True))]
