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


@dataclass(frozen=True)
class Joints:
    xi: Array  # the seam of a loop counts as its start
    before: Array  # a place on each side, clear of the jump
    after: Array
    inner: Domain  # the domain, less any jump that is too near an end to have room of its own

    @classmethod
    def none(cls, domain: Domain) -> "Joints":
        return cls(np.empty(0), np.empty(0), np.empty(0), domain)


def room_around(joints: Array, domain: Domain) -> Array:
    """How far each joint is from the nearest other one, or from an end."""
    stops = np.union1d(domain, joints)
    gaps = np.diff(stops)
    index = stops.searchsorted(joints)
    # A joint on the seam has index 0, and the gap before it is the last one.
    return np.minimum(gaps[index - 1], gaps[index])


@dataclass(frozen=True)
class JointSearch:
    """The ways to look for the joints of one curve."""

    jets: Callable[[Array], Array]  # at places in the domain, in any parameter of the same shape
    domain: Domain
    closed: bool
    resolution: float  # in the domain's units

    def at_breaks(self, breaks: Array, suspect: Array) -> Joints:
        """The joints of a spline whose pieces start at `breaks`, among the `suspect` inner ones."""
        places = breaks[1:][suspect]
        left = (places - self.resolution).clip(*self.domain)
        right = (places + self.resolution).clip(*self.domain)

        # The shorter a piece, the more of its curvature is rounding.
        widths = np.diff(breaks, append=self.domain[1])
        shorter = np.minimum(widths[:-1], widths[1:])[suspect]
        chords = self._speed * shorter
        least = np.maximum(self._rounding / chords**2, self._gentlest)
        jumps = self._jumps_between(left, right, least)
        return self._gathered(left[jumps], right[jumps])

    def at_seam(self) -> Joints:
        """The joint, if any, of a curve that is smooth between its ends."""
        return self._gathered(np.empty(0), np.empty(0))

    def anywhere(self, grid: Array) -> Joints:
        """The joints of any curve: halve the intervals over which the curvature changes much."""
        bends = self._bends(grid)
        left, right = grid[:-1], grid[1:]
        at_left, at_right = bends[:-1], bends[1:]
        found_left = np.empty(0)
        found_right = np.empty(0)
        while 0 < len(left) <= len(grid) + _MOST_INTERVALS:
            differs = _differ(at_left, at_right, self._gentlest)
            narrow = right - left <= self.resolution
            found = differs & narrow
            found_left = np.append(found_left, left[found])
            found_right = np.append(found_right, right[found])

            halved = differs & ~narrow
            middle = (left[halved] + right[halved]) / 2
            at_middle = self._bends(middle)
            left = np.append(left[halved], middle)
            right = np.append(middle, right[halved])
            at_left = np.vstack([at_left[halved], at_middle])
            at_right = np.vstack([at_middle, at_right[halved]])
        return self._gathered(np.sort(found_left), np.sort(found_right))

    def _gathered(self, left: Array, right: Array) -> Joints:
        """Joints from the intervals that hold a jump. Those with no room between them are one."""
        if not len(left) and not self.closed:
            return Joints.none(self.domain)
        start, end = self.domain

        # The stretches between the intervals are smooth. Only those that are wide enough count.
        starts = np.append(start, right)
        ends = np.append(left, end)
        room = np.pad(self._room_needed(left, right), 1)  # the two ends of the domain need none
        wide = ends - starts > np.maximum(room[:-1], room[1:])
        if not wide.any():
            return Joints.none(self.domain)
        starts = starts[wide]
        ends = ends[wide]
        inner = float(starts[0]), float(ends[-1])

        # A joint may lie between each stretch and the one before. For the first, that is the seam.
        before = np.roll(ends, 1)
        after = starts
        xi = (before + after) / 2
        xi[0] = start
        jumps = self._jumps_between(before, after, self._gentlest)
        if not self.closed:
            jumps[0] = False
        return Joints(xi[jumps], before[jumps], after[jumps], inner)

    def _room_needed(self, left: Array, right: Array) -> Array:
        """For each interval, a width below which a segment's curvature would be mostly rounding."""
        curvature = np.fmax(norm(self._bends(left)), norm(self._bends(right)))
        curvature = np.fmax(curvature, self._gentlest)
        chord = np.sqrt(self._rounding / curvature)
        return np.maximum(chord / self._speed, _ONE_JOINT * self.resolution)

    @cached_property
    def _points(self) -> Array:
        return self.jets(np.linspace(*self.domain, _PROBES))[0]

    @cached_property
    def _length(self) -> float:
        """The rough length. A coil may fall in step with the probes, which only shortens it."""
        length = float(norm(np.diff(self._points, axis=0)).sum())
        return length if length > 0 else 1.0

    @property
    def _speed(self) -> float:
        start, end = self.domain
        return self._length / (end - start)

    @property
    def _gentlest(self) -> float:
        """The least curvature that is not as good as straight."""
        return _LEAST_TURN / self._length

    @property
    def _rounding(self) -> float:
        """Over the square of a segment's chord, this is the rounding in its curvature."""
        return _ROUNDINGS * EPS * float(abs(self._points).max())

    def _bends(self, places: Array) -> Array:
        blocks = np.split(places, range(BLOCK, len(places), BLOCK))
        return np.vstack([_curvature_vectors(self.jets(block)) for block in blocks])

    def _jumps_between(self, left: Array, right: Array, least: Array | float) -> Array:
        at_left, at_right = np.split(self._bends(np.append(left, right)), 2)
        return _differ(at_left, at_right, least)


def _curvature_vectors(jets: Array) -> Array:
    """Curvature times the unit normal, from derivatives (5, n, 3). It is NaN at a rest."""
    velocity, acceleration = jets[1:3]
    speed_squared = dot(velocity, velocity, keepdims=True)
    with np.errstate(all="ignore"):
        along = velocity * dot(acceleration, velocity, keepdims=True) / speed_squared
        return (acceleration - along) / speed_squared


def _differ(before: Array, after: Array, least: Array | float) -> Array:
    """Whether the curvature vectors differ much, and by more than `least`."""
    with np.errstate(all="ignore"):
        larger = np.maximum(norm(before), norm(after))
        alike = norm(after - before) <= np.maximum(_LEAST_SHARE * larger, least)
    return ~alike  # so the NaN of a rest counts as a difference, since it may hide one
