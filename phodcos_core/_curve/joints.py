"""Find the *joints* of a curve: places where its curvature jumps, as from a line into an arc.

A polynomial across a joint overshoots the curvature however short it is, so no tolerance mends
that. Whoever follows the curve must know where they are.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._base import BLOCK, EPS, Array, Domain, dot, norm

_LEAST_SHARE = 0.05  # of the curvature: a polynomial overshoots by about the jump at worst
_LEAST_TURN = 1e-3  # radians over the whole length: a gentler bend is as good as straight
_ROUNDINGS = 1e3  # what two derivatives of a short polynomial make of one rounding of its ends
_ONE_JOINT = 100  # times the resolution, at least: jumps that are nearer count as one
_PROBES = 65  # places that give a curve's size and length
_MOST_INTERVALS = 200_000  # in doubt at once, beyond the first: only noise gives more


def room_around(joints: Array, domain: Domain) -> Array:
    """How far each joint is from the nearest other one, or from an end. A seam has two sides."""
    stops = np.union1d(domain, joints)
    gaps, stop = np.diff(stops), stops.searchsorted(joints)
    return np.minimum(gaps[stop], gaps[stop - 1])


def _bend(jets: Array) -> Array:
    """Curvature vectors, from derivatives (5, n, 3). They are NaN at a rest."""
    velocity, acceleration = jets[1], jets[2]
    square = dot(velocity, velocity, keepdims=True)
    with np.errstate(all="ignore"):
        return (
            acceleration - velocity * dot(acceleration, velocity, keepdims=True) / square
        ) / square


@dataclass(frozen=True)
class Joints:
    xi: Array  # the seam of a loop counts as its start
    before: Array  # a place on each side, clear of the jump
    after: Array
    inner: Domain  # the domain, less any jump that is too near an end to have room of its own

    @classmethod
    def none(cls, domain: Domain) -> "Joints":
        return cls(np.empty(0), np.empty(0), np.empty(0), domain)


@dataclass(frozen=True)
class JointSearch:
    jets: Callable[[Array], Array]  # at places in the domain, in any parameter of the same shape
    domain: Domain
    closed: bool
    resolution: float  # in the domain's units

    def at_breaks(self, breaks: Array, suspect: Array) -> Joints:
        """The joints of a spline whose pieces start at `breaks`, among the `suspect` inner ones."""
        widths = np.diff(breaks, append=self.domain[1])
        chords = self._speed * np.minimum(widths[1:], widths[:-1])[suspect]
        left = (breaks[1:][suspect] - self.resolution).clip(*self.domain)
        right = (breaks[1:][suspect] + self.resolution).clip(*self.domain)
        least = np.maximum(self._rounding / chords**2, self._gentlest)
        jumps = self._differs(left, right, least)
        return self._gathered(left[jumps], right[jumps])

    def at_seam(self) -> Joints:
        """The joint, if any, of a curve that is smooth between its ends."""
        return self._gathered(np.empty(0), np.empty(0))

    def anywhere(self, grid: Array) -> Joints:
        """The joints of any curve: halve the intervals over which the curvature changes much."""
        left, right, bends = grid[:-1], grid[1:], self._bends(grid)
        before, after = bends[:-1], bends[1:]
        found = [np.empty((2, 0))]
        while 0 < len(left) <= len(grid) + _MOST_INTERVALS:
            differs = _jumps(before, after, self._gentlest)
            narrow = right - left <= self.resolution
            found.append(np.array([left, right])[:, differs & narrow])
            wide = differs & ~narrow
            left, right, before, after = left[wide], right[wide], before[wide], after[wide]
            middle = (left + right) / 2
            between = self._bends(middle)
            left, right = np.append(left, middle), np.append(middle, right)
            before, after = np.vstack([before, between]), np.vstack([between, after])
        left, right = np.sort(np.hstack(found))
        return self._gathered(left, right)

    def _gathered(self, left: Array, right: Array) -> Joints:
        """Joints from the intervals that hold a jump. Those with no room between them are one."""
        if not len(left) and not self.closed:
            return Joints.none(self.domain)
        start, end = self.domain
        # On less room than this, a segment's curvature would be mostly rounding.
        size = np.fmax(
            norm(self._bends(left), keepdims=True), norm(self._bends(right), keepdims=True)
        )[:, 0]
        room = np.sqrt(self._rounding / np.fmax(size, self._gentlest)) / self._speed
        room = np.pad(np.maximum(room, _ONE_JOINT * self.resolution), 1)
        left, right = np.r_[start, left, end], np.r_[start, right, end]
        apart = left[1:] - right[:-1] > np.maximum(room[1:], room[:-1])
        if not apart.any():
            return Joints.none(self.domain)
        before, after = left[1:][apart], right[:-1][apart]
        inner = float(after[0]), float(before[-1])
        # What is gathered at the two ends is one joint on a loop, and none on an open curve.
        before = np.roll(before, 1)
        xi = np.append(start, (before[1:] + after[1:]) / 2)
        jumps = self._differs(before, after, self._gentlest)
        jumps[0] &= self.closed
        return Joints(xi[jumps], before[jumps], after[jumps], inner)

    @cached_property
    def _points(self) -> Array:
        return self.jets(np.linspace(*self.domain, _PROBES))[0]

    @cached_property
    def _length(self) -> float:
        """Roughly. A coil may fall in step with the probes, which only makes it shorter."""
        return float(norm(np.diff(self._points, axis=0), keepdims=True).sum()) or 1.0

    @property
    def _speed(self) -> float:
        return self._length / (self.domain[1] - self.domain[0])

    @property
    def _gentlest(self) -> float:
        return _LEAST_TURN / self._length

    @property
    def _rounding(self) -> float:
        return _ROUNDINGS * EPS * float(abs(self._points).max())

    def _bends(self, places: Array) -> Array:
        blocks = np.split(places, range(BLOCK, len(places), BLOCK))
        return np.vstack([_bend(self.jets(block)) for block in blocks])

    def _differs(self, left: Array, right: Array, least: Array | float) -> Array:
        before, after = np.split(self._bends(np.append(left, right)), 2)
        return _jumps(before, after, least)


def _jumps(before: Array, after: Array, least: Array | float) -> Array:
    """Whether the curvature vectors differ much. At a rest they may."""
    with np.errstate(all="ignore"):
        larger = np.maximum(norm(before, keepdims=True), norm(after, keepdims=True))[:, 0]
        return ~(norm(after - before) <= np.maximum(_LEAST_SHARE * larger, least))
