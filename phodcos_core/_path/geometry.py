"""The polynomials behind a path, and their values at a place on it."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import hermite, quaternion
from .._base import EPS, Array, Components, Domain, Polynomials, entries, fold
from . import ends, kinematics
from .broadcasting import blockwise, interval, operations
from .roll import Roll, polynomials

_END_ROUNDINGS = 64  # what interpolation makes of one rounding of a segment's ends, in p''


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


class Place(NamedTuple):
    """Where a xi lies on a path. Each field is a Python number for one xi, or an array for many."""

    segment: Any
    t: Any  # from −1 to 1 on that segment
    piece: Any  # of the roll
    xi: Any  # brought into the domain
    laps: Any  # that this took, on a loop


class Tip(NamedTuple):
    """The first or the last point of a path."""

    xi: float
    outwards: int  # the sign of a step in xi that leaves the domain
    position: Components
    velocity: Components
    speed: float


class Geometry:
    """A path's segments and roll, and all that follows from them, each computed on first use.

    Parameters
    ----------
    knots : array (segments + 1,)
    starts : array (segments, 3)
        The position at which each segment begins.
    points : array (segments, n, 4)
        The control points of the preimage A.
    closed : bool
    roll : Roll, optional
        Kept as `own_roll`. A loop that has none works out the one that closes its frame.
    loop : pair, optional
        The domain of the loop that an open path was cut from.
    """

    def __init__(
        self,
        knots: Array,
        starts: Array,
        points: Array,
        closed: bool,
        roll: Roll | None = None,
        loop: Domain | None = None,
    ) -> None:
        self.knots = _frozen(knots)
        self.starts = _frozen(starts)
        self.points = _frozen(points)
        self.closed = closed
        self.own_roll = roll
        self.domain = (float(knots[0]), float(knots[-1]))
        self.loop = self.domain if closed else loop
        self.period = self.domain[1] - self.domain[0]
        self.continuity = points.shape[1] // 2  # 9 control points give C4, and 5 give C2

    # The polynomials, before the roll

    @cached_property
    def preimage(self) -> Polynomials:
        return Polynomials.from_bernstein(self.points, self.knots[:-1], np.diff(self.knots))

    @cached_property
    def position(self) -> Polynomials:
        return self.preimage.integral_of_square(quaternion.star_parts, self.starts.T)

    @cached_property
    def arc_length(self) -> Polynomials:
        """The length from the start of each segment."""
        return self.preimage.integral_of_square(quaternion.inner_parts, 0.0)

    @cached_property
    def turning(self) -> Polynomials:
        """σ χ, the speed times the angular velocity in the frame."""
        return self.preimage.slope.times(self.preimage, kinematics.turn_in_frame)

    @cached_property
    def control_points(self) -> Array:
        """Those of the position."""
        # `hermite` takes each segment to have a width of 1, and p' is a square of the preimage.
        scale = np.sqrt(np.diff(self.knots))[:, None, None]
        return _frozen(hermite.control_points(self.points * scale, self.starts))

    @cached_property
    def knot_lengths(self) -> Array:
        """The arc length from the start to each knot."""
        segment_lengths = self.arc_length.coefficients.sum(axis=0)  # the values at t = 1
        return np.append(0, np.cumsum(segment_lengths))

    @cached_property
    def length(self) -> float:
        return float(self.knot_lengths[-1])

    @cached_property
    def acceleration_noise(self) -> Array:
        """How much of p'' on each segment the rounding of its end points can explain."""
        lengths = np.diff(self.knot_lengths)
        widths = np.diff(self.knots)
        sizes = abs(self.starts).max(axis=1) + lengths
        # Near the origin, a position may be the small difference of terms like speed × xi.
        cancelled = lengths / widths * abs(self.knots[:-1])
        largest_terms = np.minimum(sizes + cancelled, sizes.max())
        return _END_ROUNDINGS * EPS * largest_terms / widths**2

    # The roll, which turns the preimage A into A Q(φ) and so the frame by 2φ

    @cached_property
    def lap_angle(self) -> float:
        """The φ for which the last A is the first A times Q(φ), on a loop and before the roll."""
        return float(quaternion.roll_between(self.points[0, 0], self.points[-1, -1]))

    @cached_property
    def roll(self) -> Roll | None:
        """The roll in force: the path's own, or else the one that closes a loop's frame."""
        if self.closed and self.own_roll is None:
            closure = math.remainder(2 * self.lap_angle, math.tau)
            return Roll.closing(self.knots, closure)
        return self.own_roll

    @property
    def breaks(self) -> Array:
        """The ends of the pieces: the segments, or those of the roll where they are finer."""
        return self.knots if self.own_roll is None else self.own_roll.breaks

    @cached_property
    def segment_of_piece(self) -> Array:
        return interval(self.knots, self.breaks[:-1])

    @cached_property
    def half_roll(self) -> Polynomials:
        """The φ in A Q(φ), on a path that has a roll."""
        assert self.roll is not None
        return polynomials(self.roll.breaks, self.roll.coefficients / 2)

    @cached_property
    def half_roll_gain(self) -> float:
        """What φ gains from the start to the end."""
        (first,) = self.half_roll(0, -1.0)
        (last,) = self.half_roll(-1, 1.0)
        return last - first

    @cached_property
    def flips(self) -> bool:
        """Whether A Q(φ) changes sign from one lap to the next. Its frame is the same if so."""
        return self.closed and math.cos(self.lap_angle + self.half_roll_gain) < 0

    # The ends

    @cached_property
    def limits(self) -> Domain:
        """The xi past which an open path is straight."""
        return ends.limits(self.domain, self.breaks, self.period)

    @cached_property
    def tips(self) -> tuple[Tip, Tip]:
        """The start and the end."""

        def tip(xi: float, outwards: int) -> Tip:
            position = self.values(self.position, xi)
            velocity = self.values(self.position.slope, xi)
            (speed,) = self.values(self.arc_length.slope, xi)
            return Tip(xi, outwards, position, velocity, speed)

        start, end = self.domain
        return tip(start, outwards=-1), tip(end, outwards=1)

    # From xi to places, and from arc length to xi

    def place(self, xi: Any) -> Place:
        """Where a float, or each entry of a flat array, lies. On an open path it must be inside."""
        xi, laps = fold(xi, self.domain, self.closed)
        if self.own_roll is None:
            segment = interval(self.knots, xi)
            piece = segment
        else:
            piece = interval(self.own_roll.breaks, xi)
            segment = entries(self.segment_of_piece, piece)
        t = self.preimage.local(segment, xi)
        return Place(segment, t, piece, xi, laps)

    def values(self, polynomials: Polynomials, xi: Any) -> Components:
        """Polynomials on the segments, at an xi in the domain."""
        place = self.place(xi)
        return polynomials(place.segment, place.t)

    def map(
        self,
        formula: Callable[[Place], Components],
        xi: ArrayLike,
        shape: tuple[int, ...],
        vanishes: bool = False,
        along: Polynomials | None = None,
    ) -> Array:
        """The formula at each xi, as an array whose last axes have this `shape`.

        Past an end of an open path the formula keeps its value. If it `vanishes`, it is zero
        there instead. With `along`, it goes on at the slope that those polynomials end with.
        """

        def inside(xi: Any) -> Components:
            return formula(self.place(xi))

        def anywhere(xi: Any) -> Components:
            if self.closed or ends.within(xi, self.domain):
                return inside(xi)
            if along is not None:
                slope = partial(self.values, along.slope)
                return ends.linear(inside, slope, xi, self.domain, "xi")
            if vanishes:
                return ends.vanishing(inside, xi, self.domain, self.limits)
            return ends.held(inside, xi, self.domain)

        return blockwise(anywhere, xi, shape, "xi")

    def parameter_at(self, s: ArrayLike) -> Array:
        """The xi at each arc length."""
        lengths = (0.0, self.length)

        def inside(s: Any) -> Components:
            s, laps = fold(s, lengths, self.closed, "s")
            segment = interval(self.knot_lengths, s)
            xi = self.arc_length.invert(segment, s - self.knot_lengths[segment])
            xi = np.minimum(xi, self.domain[1])  # which rounding may have passed
            return [xi + laps * self.period]

        def slope(s: Any) -> Components:
            (xi,) = inside(s)
            (speed,) = self.speed(self.place(xi))
            return [1 / speed]

        def anywhere(s: Any) -> Components:
            if self.closed or ends.within(s, lengths):
                return inside(s)
            return ends.linear(inside, slope, s, lengths, "s")

        return blockwise(anywhere, s, (), "s")

    # Formulas at a place. Each gives components, and `order` is that of a derivative.

    def jet(self, place: Place, order: int, any_size: bool = False) -> kinematics.Jet:
        """The preimage and its derivatives up to this order, with the roll.

        With `any_size` they share some factor, which a frame ignores. That saves a sine.
        """
        jet = self.preimage.jet(place.segment, place.t, order)
        if self.roll is None:
            return jet
        t = self.half_roll.local(place.piece, place.xi)
        angle_jet = self.half_roll.jet(place.piece, t, order)
        (angle,) = angle_jet[0]
        spin = angle_jet[1:]

        library = math if isinstance(angle, float) else np
        if any_size:
            return kinematics.rolled(jet, 1.0, library.tan(angle), spin)
        if self.flips:
            angle = angle + math.pi * (place.laps % 2)  # Q(π) = −1, on every other lap
        return kinematics.rolled(jet, library.cos(angle), library.sin(angle), spin)

    def speed(self, place: Place, order: int = 0) -> Components:
        unrolled = self.preimage.jet(place.segment, place.t, order)  # a roll changes no speed
        return kinematics.speed(unrolled, order)

    def frame(self, place: Place, order: int = 0) -> Components:
        return kinematics.frame(self.jet(place, order, any_size=True), order)

    def angular_velocity(self, place: Place, order: int, in_frame: bool) -> Components:
        if in_frame:
            return kinematics.angular_velocity_in_frame(self.jet(place, order + 1), order)
        unrolled = self.preimage.jet(place.segment, place.t, order + 1)
        if self.roll is None:
            return kinematics.angular_velocity(unrolled, order)
        t = self.half_roll.local(place.piece, place.xi)
        spin = self.half_roll.slope.jet(place.piece, t, order)
        return kinematics.angular_velocity(unrolled, order, spin)

    def curvature(self, place: Place) -> Components:
        curvature, _ = self._bending(place)
        return [curvature]

    def torsion(self, place: Place) -> Components:
        _, torsion = self._bending(place)
        return [torsion]

    def _bending(self, place: Place) -> Components:
        hodograph = self.position.slope.jet(place.segment, place.t, 2)
        noise = self.acceleration_noise[place.segment]
        return kinematics.bending(hodograph, noise, operations(place.t).where)

    def length_to(self, place: Place) -> Components:
        """The arc length from the start, with any whole laps."""
        before = self.knot_lengths[place.segment]
        (on_segment,) = self.arc_length(place.segment, place.t)
        return [before + on_segment + place.laps * self.length]
