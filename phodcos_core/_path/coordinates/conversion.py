"""Between world axes and path coordinates (xi, η2, η3), for points and for velocities.

Each formula takes components, so one point in Python floats gets what a batch in arrays does.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base import (
    EPS,
    HUGE,
    Array,
    Components,
    CurveError,
    ProjectionWarning,
    finite_array,
    in_space,
    real_array,
    slack,
    warn,
)
from .. import ends, kinematics
from ..broadcasting import dot, operations, rowwise
from ..geometry import Geometry, Place
from .projection import Projector

_END_DRIFT = 1e-11  # share of the length that the computed end of a path can be off by
_POINT_ROUNDINGS = 64  # what computing a point at an end can add to its coordinates
_FOCAL_SHARE = 1e-3  # of the radius: nearer to the centre, xi moves 1,000 times as fast as a point

_PAST_END, _AT_CENTRE, _PAST_CENTRE = 1, 2, 3
_TROUBLES = {
    _PAST_END: "past an end of the path. They get that end's xi, and to_world will not give them "
    "back. Leave out extend=False to continue the path along its end tangents",
    _AT_CENTRE: "at a centre of curvature. A whole arc is about as near, so their xi is unreliable",
    _PAST_CENTRE: "at or past a centre of curvature, where path coordinates fold over and to_local "
    "will not give them back. Keep the offset on the inside of a bend below 1 / curvature",
}


class Coordinates:
    def __init__(self, path: Geometry) -> None:
        self._path = path

    @cached_property
    def _projector(self) -> Projector:
        path = self._path
        return Projector(path.knots, path.position, np.diff(path.knot_lengths), path.closed)

    @cached_property
    def _rays(self) -> list[tuple[float, int, Components, Components]]:
        """For each end of an open path: its xi, the way out, and the position and velocity."""
        path, rays = self._path, []
        for xi, outwards in zip(path.domain, (-1, 1), strict=True):
            segment, t = path.place(xi)[:2]
            rays.append(
                (xi, outwards, path.position(segment, t), path.position.derivative()(segment, t))
            )
        return rays

    @cached_property
    def _seam(self) -> tuple[float, float]:
        """The speed at the end of the domain, and the rounding of xi."""
        return self._path.arc_length.slope(-1, 1.0)[0], slack(self._path.domain)

    def _rounding(self, point: Components) -> Any:
        """How far along the path rounding may carry a point that is level with an end."""
        larger = operations(point[0]).maximum
        size = larger(larger(abs(point[0]), abs(point[1])), abs(point[2]))
        return _END_DRIFT * self._path.knot_lengths.item(-1) + _POINT_ROUNDINGS * EPS * size

    def to_local(self, points: ArrayLike, near: ArrayLike | None, extend: bool) -> Array:
        path, rows = self._path, [_vectors(points, "points")]
        if near is not None:
            near, shape = _finite(near, "near"), rows[0].shape[:-1]
            try:
                rows.append(
                    (near if near.shape == shape else np.broadcast_to(near, shape))[..., None]
                )
            except ValueError:
                raise CurveError(
                    f"near must be one value or have shape {shape}, not {near.shape}."
                ) from None
        extend = extend and not path.closed

        def formula(point: Components, near: Components | None = None) -> tuple[Components, Any]:
            do = operations(point[0])
            if near is None:
                xi, *offset, stretch = self._projector.nearest(point)
            else:
                guess = ends.clipped(near[0], path.domain) if extend else near[0]
                xi, *offset, stretch = self._projector.descend(point, guess)
            if path.closed and near is None:
                (start, end), (speed, allowed) = path.domain, self._seam
                xi = do.where(end - xi <= allowed + self._rounding(point) / speed, start, xi)
            at_end = self._projector.at_end(xi)
            if extend and do.any(at_end):
                xi, *offset, stretch = self._onto_rays(point, [xi, *offset, stretch])
            axes = kinematics.frame(path.jet(self._place(xi, extend)[0], 0), 0)
            along, eta2, eta3 = _in_frame(axes, offset)
            trouble = (stretch < _FOCAL_SHARE) * _AT_CENTRE
            if not (path.closed or extend):
                past = at_end & (abs(along) > self._rounding(point))
                trouble = do.where(past, _PAST_END, trouble)
            return (xi, eta2, eta3), trouble

        return _reported(formula, *rows)

    def to_world(self, local: ArrayLike, extend: bool) -> Array:
        path = self._path

        def formula(local: Components) -> tuple[Components, Any]:
            xi, eta2, eta3 = local
            place, beyond = self._place(xi, extend)
            jet = path.jet(place, 0)
            (speed,) = kinematics.speed(jet, 0)
            offset = _in_world(kinematics.frame(jet, 0), (beyond * speed, eta2, eta3))
            x, y, z = path.position(place.segment, place.t)
            bend = dot(offset, path.position.derivative(2)(place.segment, place.t))
            trouble = _folded(speed - bend / speed, speed) * (beyond == 0)
            return (x + offset[0], y + offset[1], z + offset[2]), trouble

        return _reported(formula, _triples(local, "local", "xi, η2, η3"))

    def velocity_to_local(self, local: ArrayLike, velocity: ArrayLike, extend: bool) -> Array:
        def formula(local: Components, velocity: Components) -> tuple[Components, Any]:
            xi, eta2, eta3 = local
            axes, speed, twist, progress = self._motion(xi, eta2, eta3, extend)
            w1, w2, w3 = _in_frame(axes, velocity)
            rate = w1 / (progress + (progress == 0) * EPS * speed)  # zero is only zero to rounding
            turn = rate * twist
            return (rate, w2 + turn * eta3, w3 - turn * eta2), _folded(progress, speed)

        return _reported(formula, *_paired(local, _vectors(velocity, "velocity"), "velocity"))

    def velocity_to_world(self, local: ArrayLike, rates: ArrayLike, extend: bool) -> Array:
        def formula(local: Components, rates: Components) -> tuple[Components, Any]:
            xi, eta2, eta3 = local
            axes, speed, twist, progress = self._motion(xi, eta2, eta3, extend)
            turn = rates[0] * twist
            in_frame = rates[0] * progress, rates[1] - turn * eta3, rates[2] + turn * eta2
            return _in_world(axes, in_frame), _folded(progress, speed)

        rates = _triples(rates, "rates", "the rates of xi, η2, η3")
        return _reported(formula, *_paired(local, rates, "rates"))

    def _place(self, xi: Any, extend: bool) -> tuple[Place, Any]:
        """The place on the path, and how far xi goes on from there along an end's tangent."""
        if extend and not (self._path.closed or ends.within(xi, self._path.domain)):
            place = self._path.place(ends.clipped(xi, self._path.domain))
            return place, xi - place.xi
        try:
            return self._path.place(xi), 0.0
        except CurveError as error:
            raise CurveError(f"{error} Or leave out extend=False to go on past the ends.") from None

    def _motion(self, xi: Any, eta2: Any, eta3: Any, extend: bool) -> tuple[Any, ...]:
        """The frame, the speed, the twist, and the speed along e1 of a point at these offsets."""
        path = self._path
        place, beyond = self._place(xi, extend)
        jet = path.jet(place, 1)
        (speed,), chi = kinematics.speed(jet, 0), kinematics.angular_velocity(jet, 0, True)
        do = operations(beyond)
        if do.any(beyond):
            straight = ends.outside(place.xi + beyond, path.limits)
            chi = [do.where(straight, 0.0, rate) for rate in chi]
        return kinematics.frame(jet, 0), speed, chi[0], speed - chi[2] * eta2 + chi[1] * eta3

    def _onto_rays(self, point: Components, found: Components) -> Components:
        """Move each foot point that is at an end onto that end's tangent."""
        where, rounding = operations(point[0]).where, self._rounding(point)
        for end, outwards, position, velocity in self._rays:
            offset = [q - p for q, p in zip(point, position, strict=True)]
            square = dot(velocity, velocity)
            beyond = dot(offset, velocity) / square
            offset = [d - beyond * v for d, v in zip(offset, velocity, strict=True)]
            moves = (found[0] == end) & (outwards * beyond * square**0.5 > rounding)
            on_ray = end + beyond, *offset, 1.0
            found = [where(moves, new, old) for new, old in zip(on_ray, found, strict=True)]
        return found


def _in_frame(axes: Components, vector: Components) -> Components:
    return dot(axes[0::3], vector), dot(axes[1::3], vector), dot(axes[2::3], vector)


def _in_world(axes: Components, vector: Components) -> Components:
    return dot(axes[0:3], vector), dot(axes[3:6], vector), dot(axes[6:9], vector)


def _folded(progress: Any, speed: Any) -> Any:
    return (progress < _FOCAL_SHARE * speed) * _PAST_CENTRE


def _finite(values: ArrayLike, name: str) -> Array:
    """The values in their own type, checked as `finite_array` does, but quickly for one point."""
    array = np.asarray(values) if type(values) in (float, np.float64, np.ndarray) else None
    if array is None or array.dtype.kind != "f":
        array = real_array(values, name)
    if array.size > 3 or not sum(map(abs, array.ravel().tolist())) <= HUGE:
        finite_array(array, name)
    return array


def _vectors(values: ArrayLike, name: str) -> Array:
    array = _finite(values, name).astype(float, copy=False)
    # For one point in the plane, this is ten times as quick.
    return np.array([*array.tolist(), 0.0]) if array.shape == (2,) else in_space(array, name)


def _triples(values: ArrayLike, name: str, meaning: str) -> Array:
    array = _finite(values, name)
    if array.shape[-1:] != (3,):
        raise CurveError(f"{name} must have shape (..., 3), for {meaning}, not {array.shape}.")
    return array


def _paired(local: ArrayLike, vectors: Array, name: str) -> tuple[Array, ...]:
    local = _triples(local, "local", "xi, η2, η3")
    if local.shape == vectors.shape:
        return local, vectors
    try:
        return tuple(np.broadcast_arrays(local, vectors))
    except ValueError:
        raise CurveError(
            f"local has shape {local.shape} and {name} has {vectors.shape}. Give one row of "
            f"{name} for each point, or one for all."
        ) from None


def _reported(formula: Callable[..., tuple[Components, Any]], *rows: Array) -> Array:
    """The formula's result for each row, with one warning for all the troubles that it met."""
    result, troubles = rowwise(formula, *rows)
    if troubles if isinstance(troubles, int) else troubles.any():
        doubts = [
            f"{met.sum()} of {met.size} points, first row {met.argmax()}, lie {text}."
            for trouble, text in _TROUBLES.items()
            if (met := np.equal(troubles, trouble)).any()
        ]
        warn(*doubts, category=ProjectionWarning)
    return result
