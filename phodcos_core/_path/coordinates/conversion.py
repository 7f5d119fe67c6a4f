"""Between world axes and path coordinates (xi, η2, η3), for points and for velocities.

Each formula takes components, so one point in Python floats gets what a batch in arrays does.
Beside its result it gives a code from `troubles`.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..._base import EPS, Array, Components, CurveError, slack
from .. import ends, kinematics
from ..broadcasting import dot, operations, rowwise
from ..geometry import Geometry, Place, Tip
from . import inputs, troubles
from .projection import Foot, Projector

_END_DRIFT = 1e-11  # share of the length that the computed end of a path can be off by
_POINT_ROUNDINGS = 64  # what computing a point at an end can add to its coordinates
_FOCAL_SHARE = 1e-3  # of the radius: nearer to the centre, xi moves 1,000 times as fast as a point


class _Motion(NamedTuple):
    """How fixed offsets η2 and η3 are carried along, for each unit of xi."""

    axes: Components  # the frame, row by row
    speed: Any  # of the path
    twist: Any  # of the frame about e1
    progress: Any  # the speed along e1 of the point at those offsets


class Coordinates:
    """The four conversions of one path. `Path` documents them."""

    def __init__(self, path: Geometry) -> None:
        self._path = path

    @cached_property
    def _projector(self) -> Projector:
        path = self._path
        return Projector(path.knots, path.position, np.diff(path.knot_lengths), path.closed)

    def to_local(self, points: ArrayLike, near: ArrayLike | None, extend: bool) -> Array:
        path = self._path
        # What happens at an end, which a loop does not have.
        runs_on = extend and not path.closed
        stops = not extend and not path.closed

        def formula(point: Components, near: Components | None = None) -> tuple[Components, Any]:
            do = operations(point[0])
            if near is None:
                foot = self._nearest(point)
            else:
                (first_xi,) = near
                foot = self._downhill(point, first_xi, runs_on)
            at_end = self._projector.at_end(foot.xi)
            if runs_on and do.any(at_end):
                for tip in path.tips:
                    foot = self._onto_tangent(point, foot, tip)

            place, _ = self._place(foot.xi, runs_on)
            along, eta2, eta3 = _in_frame(path.frame(place), foot.offset)

            trouble = do.where(foot.stretch < _FOCAL_SHARE, troubles.AT_CENTRE, troubles.NONE)
            if stops:
                past_end = at_end & (abs(along) > self._rounding(point))
                trouble = do.where(past_end, troubles.PAST_END, trouble)
            return (foot.xi, eta2, eta3), trouble

        points = inputs.vectors(points, "points")
        if near is None:
            return _converted(formula, points)
        return _converted(formula, points, inputs.near(near, points))

    def to_world(self, local: ArrayLike, extend: bool) -> Array:
        path = self._path

        def formula(local: Components) -> tuple[Components, Any]:
            xi, eta2, eta3 = local
            place, beyond = self._place(xi, extend)
            jet = path.jet(place, 0)
            (speed,) = kinematics.speed(jet, 0)
            axes = kinematics.frame(jet, 0)
            offset = _in_world(axes, (beyond * speed, eta2, eta3))
            x, y, z = path.position(place.segment, place.t)
            point = (x + offset[0], y + offset[1], z + offset[2])

            acceleration = path.position.derivative(2)(place.segment, place.t)
            progress = speed - dot(offset, acceleration) / speed
            # Past an end the path is straight, and has no centre of curvature.
            trouble = operations(speed).where(beyond == 0, _folding(progress, speed), troubles.NONE)
            return point, trouble

        return _converted(formula, inputs.local(local))

    def velocity_to_local(self, local: ArrayLike, velocity: ArrayLike, extend: bool) -> Array:
        def formula(local: Components, velocity: Components) -> tuple[Components, Any]:
            xi, eta2, eta3 = local
            axes, speed, twist, progress = self._motion(xi, eta2, eta3, extend)
            v1, v2, v3 = _in_frame(axes, velocity)
            # A progress of zero is only zero to rounding, so let the rate be huge but finite.
            divisor = operations(progress).where(progress == 0, EPS * speed, progress)
            xi_rate = v1 / divisor
            turn = xi_rate * twist
            rates = (xi_rate, v2 + turn * eta3, v3 - turn * eta2)
            return rates, _folding(progress, speed)

        velocity = inputs.vectors(velocity, "velocity")
        local, velocity = inputs.paired(inputs.local(local), velocity, "velocity")
        return _converted(formula, local, velocity)

    def velocity_to_world(self, local: ArrayLike, rates: ArrayLike, extend: bool) -> Array:
        def formula(local: Components, rates: Components) -> tuple[Components, Any]:
            xi, eta2, eta3 = local
            xi_rate, eta2_rate, eta3_rate = rates
            axes, speed, twist, progress = self._motion(xi, eta2, eta3, extend)
            turn = xi_rate * twist
            velocity = (xi_rate * progress, eta2_rate - turn * eta3, eta3_rate + turn * eta2)
            return _in_world(axes, velocity), _folding(progress, speed)

        rates = inputs.rates(rates)
        local, rates = inputs.paired(inputs.local(local), rates, "rates")
        return _converted(formula, local, rates)

    def _nearest(self, point: Components) -> Foot:
        """The nearest foot on the whole path. The seam of a loop counts as its start."""
        foot = self._projector.nearest(point)
        if not self._path.closed:
            return foot
        start, end = self._path.tips
        rounding = self._xi_rounding + self._rounding(point) / end.speed
        on_seam = end.xi - foot.xi <= rounding
        return foot._replace(xi=operations(foot.xi).where(on_seam, start.xi, foot.xi))

    def _downhill(self, point: Components, near: Any, runs_on: bool) -> Foot:
        """The foot that is reached from xi = `near`, by walking downhill in distance."""
        if runs_on:
            near = ends.clipped(near, self._path.domain)
        return self._projector.descend(point, near)

    def _onto_tangent(self, point: Components, foot: Foot, tip: Tip) -> Foot:
        """Move each foot that rests on this end out along its tangent, until it is level."""
        from_tip = [to - start for to, start in zip(point, tip.position, strict=True)]
        beyond = dot(from_tip, tip.velocity) / dot(tip.velocity, tip.velocity)
        across = [part - beyond * rate for part, rate in zip(from_tip, tip.velocity, strict=True)]
        distance_out = tip.outwards * beyond * tip.speed
        moves = (foot.xi == tip.xi) & (distance_out > self._rounding(point))

        do = operations(point[0])
        xi = do.where(moves, tip.xi + beyond, foot.xi)
        x, y, z = (do.where(moves, new, old) for new, old in zip(across, foot.offset, strict=True))
        stretch = do.where(moves, 1.0, foot.stretch)
        return Foot(xi, x, y, z, stretch)

    @cached_property
    def _xi_rounding(self) -> float:
        return slack(self._path.domain)

    def _rounding(self, point: Components) -> Any:
        """How far along the path rounding may carry a point that is level with an end."""
        x, y, z = point
        do = operations(x)
        size = do.maximum(do.maximum(abs(x), abs(y)), abs(z))
        return _END_DRIFT * self._path.length + _POINT_ROUNDINGS * EPS * size

    def _place(self, xi: Any, extend: bool) -> tuple[Place, Any]:
        """The place on the path, and how far xi goes on from there along an end's tangent."""
        path = self._path
        if extend and not path.closed and not ends.within(xi, path.domain):
            place = path.place(ends.clipped(xi, path.domain))
            return place, xi - place.xi
        try:
            return path.place(xi), 0.0
        except CurveError as error:
            raise CurveError(f"{error} Or leave out extend=False to go on past the ends.") from None

    def _motion(self, xi: Any, eta2: Any, eta3: Any, extend: bool) -> _Motion:
        path = self._path
        place, beyond = self._place(xi, extend)
        jet = path.jet(place, 1)
        (speed,) = kinematics.speed(jet, 0)
        chi = kinematics.angular_velocity_in_frame(jet, 0)
        do = operations(beyond)
        if do.any(beyond != 0):
            straight = ends.outside(place.xi + beyond, path.limits)
            chi = [do.where(straight, 0.0, rate) for rate in chi]

        twist, pitch, yaw = chi
        progress = speed - yaw * eta2 + pitch * eta3
        return _Motion(kinematics.frame(jet, 0), speed, twist, progress)


def _in_frame(axes: Components, vector: Components) -> Components:
    """Rᵀ v, for a frame R that is given row by row."""
    return dot(axes[0::3], vector), dot(axes[1::3], vector), dot(axes[2::3], vector)


def _in_world(axes: Components, vector: Components) -> Components:
    """R v."""
    return dot(axes[0:3], vector), dot(axes[3:6], vector), dot(axes[6:9], vector)


def _folding(progress: Any, speed: Any) -> Any:
    """The trouble, if any, of an offset that makes this progress along e1."""
    folded = progress < _FOCAL_SHARE * speed
    return operations(progress).where(folded, troubles.PAST_CENTRE, troubles.NONE)


def _converted(formula: Callable[..., tuple[Components, Any]], *arrays: Array) -> Array:
    """The formula's result for each row, with one warning for all the troubles that it met."""
    result, codes = rowwise(formula, *arrays)
    troubles.report(codes)
    return result
