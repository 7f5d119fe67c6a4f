"""Find the *joints* of a curve: places where its curvature jumps, as from a line into an arc.

A polynomial across a joint overshoots the curvature however short it is, so no tolerance mends
that. Whoever follows the curve must know where they are.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._base import BLOCK, EPS, Array, Domain, dot, norm

_LEAST_SHARE = 0.05  # of the curvature: a polynomial overshoots by about the jump at worst
_LEAST_TURN = 1e-3  # radians over the whole length: a gentler bend is as good as straight
_ROUNDINGS = 1e3  # what two derivatives of a short polynomial make of one rounding of its ends
_ONE_JOINT = 100  # times the resolution: jumps that are nearer count as one
_MOST_INTERVALS = 200_000  # in doubt at once, beyond the first: only noise gives more


def room_around(joints: Array, domain: Domain) -> Array:
    """How far each joint is from the nearest other one, or from an end. A seam has two sides."""
    stops = np.union1d(domain, joints)
    gaps, stop = np.diff(stops), stops.searchsorted(joints)
    return np.minimum(gaps[stop], gaps[stop - 1])


def _bend(jets: Array) -> Array:
    """Curvature vectors, from derivatives (5, n, 3). They are NaN at a rest."""
    velocity, acceleration = jets[1], jets[2]
    square = dot(velocity, velocity)
    with np.errstate(all="ignore"):
        return (acceleration - velocity * dot(acceleration, velocity) / square) / square


@dataclass(frozen=True)
class JointSearch:
    jets: Callable[[Array], Array]  # at places in the domain, in any parameter of the same shape
    domain: Domain
    closed: bool
    resolution: float  # in the domain's units

    def at_breaks(self, breaks: Array) -> Array:
        """The joints of a spline, whose pieces start at these places."""
        points = self.jets(np.append(breaks, self.domain[1]))[0]
        chords = norm(np.diff(points, axis=0))[:, 0]
        with np.errstate(divide="ignore"):
            noise = (
                _ROUNDINGS * EPS * abs(points).max() / np.minimum(chords, np.roll(chords, 1)) ** 2
            )
        least = np.maximum(noise, self._gentlest())
        jumps = self._differs(breaks - self.resolution, breaks + self.resolution, least)
        jumps[0] &= self.closed
        return breaks[jumps]

    def anywhere(self, grid: Array) -> Array:
        """The joints of any curve: halve the intervals over which the curvature changes much."""
        least, most = self._gentlest(), len(grid) + _MOST_INTERVALS
        first, last = self.domain[0] + self.resolution, self.domain[1] - self.resolution
        grid = np.unique(grid.clip(first, last))
        left, right = grid[:-1], grid[1:]
        bends = self._bends(grid)
        before, after = bends[:-1], bends[1:]
        found = [np.empty((2, 0))]
        while 0 < len(left) <= most:
            differs = _jumps(before, after, least)
            narrow = right - left <= self.resolution
            found.append(np.array([left, right])[:, differs & narrow])
            left, right, before, after = (
                a[differs & ~narrow] for a in (left, right, before, after)
            )
            middle = (left + right) / 2
            between = self._bends(middle)
            left, right = np.append(left, middle), np.append(middle, right)
            before, after = np.vstack([before, between]), np.vstack([between, after])
        left, right = np.sort(np.hstack(found))
        reach = _ONE_JOINT * self.resolution
        apart = left[1:] - right[:-1] > reach
        left = np.append(left[:1], left[1:][apart])
        right = np.append(right[:-1][apart], right[-1:])
        inside = (first + reach < left) & (right < last - reach)
        left, right = left[inside], right[inside]
        joints = ((left + right) / 2)[self._differs(left, right, least)]
        seam = np.array(self.domain[:1])
        if self.closed and self._differs(seam - reach, seam + reach, least)[0]:
            return np.append(seam, joints)
        return joints

    def _gentlest(self) -> float:
        points = self.jets(np.linspace(*self.domain, 65))[0]
        return _LEAST_TURN / (norm(np.diff(points, axis=0)).sum() or 1.0)

    def _bends(self, places: Array) -> Array:
        start, end = self.domain
        places = np.where(places < start, places + (end - start), places).clip(start, end)
        blocks = np.split(places, range(BLOCK, len(places), BLOCK))
        return np.vstack([_bend(self.jets(block)) for block in blocks])

    def _differs(self, left: Array, right: Array, least: Array | float) -> Array:
        before, after = np.split(self._bends(np.append(left, right)), 2)
        return _jumps(before, after, least)


def _jumps(before: Array, after: Array, least: Array | float) -> Array:
    """Whether the curvature vectors differ much. At a rest they may."""
    with np.errstate(all="ignore"):
        larger = np.maximum(norm(before), norm(after))[:, 0]
        return ~(norm(after - before)[:, 0] <= np.maximum(_LEAST_SHARE * larger, least))
