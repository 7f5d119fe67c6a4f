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
from .broadcasting import blockwise, interval
from .roll import Roll, polynomials

_END_ROUNDINGS = 64  # what interpolation makes of one rounding of a segment's ends, in p''


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


class Place(NamedTuple):
    segment: Any
    t: Any
    piece: Any  # of the roll
    xi: Any  # inside the domain
    laps: Any


class Geometry:
    def __init__(
        self,
        knots: Array,
        starts: Array,
        points: Array,
        closed: bool,
        roll: Roll | None = None,
        loop: Domain | None = None,
    ) -> None:
        self.knots, self.starts, self.points = map(_frozen, (knots, starts, points))
        self.closed, self.own_roll = closed, roll
        self.domain = (float(knots[0]), float(knots[-1]))
        self.loop = self.domain if closed else loop  # the loop that this is, or was cut from
        self.period = self.domain[1] - self.domain[0]
        self.continuity = points.shape[1] // 2

    @cached_property
    def lap_angle(self) -> float:
        """A lap makes A into A Q(φ). The frame has rolled by 2φ, and Q(π) = −1 is no roll."""
        return float(quaternion.roll_between(self.points[0, 0], self.points[-1, -1]))

    @cached_property
    def roll(self) -> Roll | None:
        if self.closed and not self.own_roll:
            return Roll.closing(self.knots, math.remainder(2 * self.lap_angle, math.tau))
        return self.own_roll

    @property
    def breaks(self) -> Array:
        """The ends of the pieces: the segments, or those of the roll where they are finer."""
        return self.own_roll.breaks if self.own_roll else self.knots

    @cached_property
    def limits(self) -> Domain:
        """The xi past which an open path is straight."""
        return ends.limits(self.domain, self.breaks, self.period)

    @cached_property
    def half_roll(self) -> Polynomials:
        """The φ in A Q(φ), on a path that has a roll."""
        assert self.roll
        return polynomials(self.roll.breaks, self.roll.coefficients / 2)

    @cached_property
    def segment_of_piece(self) -> Array:
        return interval(self.knots, self.breaks[:-1])

    @cached_property
    def half_roll_gain(self) -> float:
        """What φ gains from the start to the end."""
        return self.half_roll(-1, 1.0)[0] - self.half_roll(0, -1.0)[0]

    @cached_property
    def flips(self) -> bool:
        """Whether A Q(φ) changes sign from one lap to the next."""
        return self.closed and math.cos(self.lap_angle + self.half_roll_gain) < 0

    @cached_property
    def control_points(self) -> Array:
        scale = np.sqrt(np.diff(self.knots))[:, None, None]
        return _frozen(hermite.control_points(self.points * scale, self.starts))

    @cached_property
    def preimage(self) -> Polynomials:
        return Polynomials.from_bernstein(self.points, self.knots[:-1], np.diff(self.knots))

    @cached_property
    def position(self) -> Polynomials:
        return self.preimage.integral_of_square(quaternion.star_parts, self.starts.T)

    @cached_property
    def arc_length(self) -> Polynomials:
        return self.preimage.integral_of_square(quaternion.inner_parts, 0.0)

    @cached_property
    def turning(self) -> Polynomials:
        """σ χ, before the roll."""
        return self.preimage.slope.times(self.preimage, kinematics.turn_in_frame)

    @cached_property
    def knot_lengths(self) -> Array:
        return np.append(0, np.cumsum(self.arc_length.coefficients.sum(axis=0)))

    @cached_property
    def acceleration_noise(self) -> Array:
        """How much of p'' on each segment the rounding of its end points can explain."""
        lengths, widths = np.diff(self.knot_lengths), np.diff(self.knots)
        size = abs(self.starts).max(axis=1) + lengths
        # Near the origin, a position may be the small difference of terms like speed × xi.
        terms = np.minimum(size + lengths / widths * abs(self.knots[:-1]), size.max())
        return _END_ROUNDINGS * EPS * terms / widths**2

    def place(self, xi: Any) -> Place:
        xi, laps = fold(xi, self.domain, self.closed)
        if self.own_roll:
            piece = interval(self.own_roll.breaks, xi)
            segment = entries(self.segment_of_piece, piece)
        else:
            piece = segment = interval(self.knots, xi)
        return Place(segment, self.preimage.local(segment, xi), piece, xi, laps)

    def map(
        self,
        formula: Callable[[Place], Any],
        xi: ArrayLike,
        shape: tuple[int, ...],
        vanishes: bool = False,
        along: Polynomials | None = None,
    ) -> Array:
        """The formula at each xi.

        Past an end it keeps its value, unless it `vanishes` there or goes on `along` the end
        tangent of some polynomials.
        """

        def anywhere(xi: Any) -> Components:
            if self.closed or ends.within(xi, self.domain):
                return formula(self.place(xi))
            return self._past_the_ends(formula, xi, vanishes, along)

        return blockwise(anywhere, xi, shape, "xi")

    def _past_the_ends(
        self, formula: Callable[[Place], Any], xi: Any, vanishes: bool, along: Polynomials | None
    ) -> Components:
        def inside(xi: Any) -> Components:
            return formula(self.place(xi))

        if along:
            return ends.linear(inside, partial(self.values, along.slope), xi, self.domain, "xi")
        if vanishes:
            return ends.vanishing(inside, xi, self.domain, self.limits)
        return ends.held(inside, xi, self.domain)

    def values(self, polynomials: Polynomials, xi: Any) -> Components:
        """Polynomials on the segments, at an xi in the domain."""
        place = self.place(xi)
        return polynomials(place.segment, place.t)

    def unrolled_jet(self, place: Place, order: int) -> kinematics.Jet:
        """The polynomial preimage and its derivatives up to this order."""
        return self.preimage.jet(place.segment, place.t, order)

    def jet(self, place: Place, order: int, any_size: bool = False) -> kinematics.Jet:
        """The preimage and its derivatives up to this order, with the roll.

        With `any_size` they share some factor, which a frame ignores. That saves a sine.
        """
        jet = self.unrolled_jet(place, order)
        if not self.roll:
            return jet
        t = self.half_roll.local(place.piece, place.xi)
        (angle,), *rates = self.half_roll.jet(place.piece, t, order)
        library = math if isinstance(angle, float) else np
        if any_size:
            return kinematics.rolled(jet, 1.0, library.tan(angle), rates)
        if self.flips:
            angle = angle + place.laps % 2 * math.pi
        return kinematics.rolled(jet, library.cos(angle), library.sin(angle), rates)

    def angular_velocity(self, place: Place, order: int, in_frame: bool) -> Components:
        if in_frame or not self.roll:
            return kinematics.angular_velocity(self.jet(place, order + 1), order, in_frame)
        t = self.half_roll.local(place.piece, place.xi)
        rates = self.half_roll.slope.jet(place.piece, t, order)
        return kinematics.angular_velocity(self.unrolled_jet(place, order + 1), order, False, rates)

    def bending(self, place: Place) -> Components:
        """Curvature and torsion."""
        v, a, j = self.position.slope.jet(place.segment, place.t, 2)
        return kinematics.bending(v, a, j, self.acceleration_noise[place.segment])
