"""The fitted path and its geometry."""

import math
from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from . import _kinematics, _storage, _symbolic, hermite, quaternion
from ._arithmetic import BLOCK, EPS, Array
from ._checks import Domain, finite_array, fold, in_space, real_array, whole_number
from ._errors import CurveError
from ._polynomials import Polynomials
from ._projection import Projector


def roll_between(a: Array, b: Array) -> Array:
    """The angle φ in b = a Q(φ), for preimages with the same hodograph."""
    turn = quaternion.multiply(quaternion.conjugate(a), b)
    return np.arctan2(turn[..., 1], turn[..., 0])


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


def _blockwise(
    formula: Callable[[Any], Any], values: ArrayLike, shape: tuple[int, ...], name: str
) -> Array:
    """Apply a formula that maps a float, or a block of them, to a list of components."""
    if isinstance(values, float):  # plain floats are far quicker than arrays of one
        return np.array(formula(float(values))).reshape(shape)[()]
    values = real_array(values, name)
    if values.ndim == 0:
        return _blockwise(formula, float(values), shape, name)
    flat, result = values.reshape(-1), np.empty((values.size, math.prod(shape)))
    for first in range(0, values.size, BLOCK):
        block = slice(first, first + BLOCK)
        for k, component in enumerate(formula(flat[block].astype(float, copy=False))):
            result[block, k] = component
    return result.reshape(values.shape + shape)


def _interval(edges: Array, value: Any) -> Any:
    """Which interval between the edges holds each value. An edge belongs to the one it starts."""
    if isinstance(value, float):
        return bisect_right(edges, value, 1, len(edges) - 1) - 1
    return edges[1:-1].searchsorted(value, side="right")


class _Place(NamedTuple):
    segment: Any
    t: Any
    xi: Any  # inside the domain
    laps: Any


class Path:
    """A piecewise PH curve with its moving frame. It comes from `parameterize` or `load`.

    A path is immutable. Its methods take xi, the curve's own parameter, as a scalar or an array of
    any shape, and `nu` is an order of derivative in xi. At a knot, a derivative that jumps takes
    its value from the right. On a closed path xi wraps. On an open one, xi outside the domain by
    more than rounding raises `CurveError`. :doc:`/book/ph-curves` derives the formulas.

    Examples
    --------
    >>> import phodcos_core as ph
    >>> circle = ph.Curve.from_function(lambda t: [2 * np.cos(t), 2 * np.sin(t)], (0, 3))
    >>> path = ph.parameterize(circle, tol=1e-12)
    >>> path.frame(0).round(6) + 0
    array([[ 0., -1.,  0.],
           [ 1.,  0.,  0.],
           [ 0.,  0.,  1.]])
    >>> path.curvature([1, 2]).round(6)
    array([0.5, 0.5])
    """

    def __init__(
        self,
        _knots: Array,
        _starts: Array,
        _points: Array,
        _closed: bool,
        _error: float | Callable[[], float],
    ) -> None:
        self._knots, self._starts, self._points = map(_frozen, (_knots, _starts, _points))
        self._closed, self._error = _closed, _error
        self._domain = (float(_knots[0]), float(_knots[-1]))
        self._period = self._domain[1] - self._domain[0]
        # After a lap, A has become A Q(φ). The frame has rolled by 2φ, and Q(π) = −1 is no roll.
        lap = float(roll_between(_points[0, 0], _points[-1, -1])) if _closed else 0.0
        self._closure_roll, self._flips = math.remainder(2 * lap, math.tau), abs(lap) > math.pi / 2
        self._roll_rate = -self._closure_roll / 2 / self._period

    def __repr__(self) -> str:
        kind = "closed" if self.closed else "open"
        return f"<Path: {kind}, {len(self._points)} segments, domain {self.domain}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Path, (self._knots, self._starts, self._points, self._closed, self.error)

    @property
    def knots(self) -> Array:
        """The values of xi that bound the segments, ``(segments + 1,)``."""
        return self._knots

    @property
    def domain(self) -> Domain:
        """The first and last value of xi."""
        return self._domain

    @property
    def closed(self) -> bool:
        """Whether the path is a loop."""
        return self._closed

    @property
    def closure_roll(self) -> float:
        """The roll about e1 that was left over after a lap, in radians from −π to π.

        It is taken out at a constant rate in xi, so that the frame closes. Zero on an open path.
        """
        return self._closure_roll

    @property
    def control_points(self) -> Array:
        """Bézier control points of the position, ``(segments, 18, 3)``, or 10 each for C2."""
        return self._control_points

    @property
    def preimage_control_points(self) -> Array:
        """Those of the preimage, ``(segments, 9, 4)`` or 5 each for C2, before any closure roll."""
        return self._points

    @property
    def length(self) -> float:
        """The exact arc length of the whole path."""
        return float(self._knot_lengths[-1])

    @property
    def error(self) -> float:
        """The largest distance from the curve at the same xi. It is computed on first use.

        For a curve from samples this is a bound, true up to rounding, on the distance from the
        spline. For a function it is a measured estimate: see :doc:`/book/reference/limits`.
        """
        if callable(self._error):
            self._error = float(self._error())
        return self._error

    def position(self, xi: ArrayLike, nu: int = 0) -> Array:
        """The position p, ``(..., 3)``. It is continuous up to nu=4."""
        polynomials = self._position.derivative(whole_number(nu, "nu", 0))
        return self._map(lambda place: polynomials(place.segment, place.t), xi, (3,))

    def preimage(self, xi: ArrayLike, nu: int = 0) -> Array:
        """The quaternion A with p′ = A i A*, ``(..., 4)``, scalar first. Continuous up to nu=3.

        On a closed path it may change sign from one lap to the next, while the frame repeats.
        """
        nu = whole_number(nu, "nu", 0)
        return self._map(lambda place: self._jet(place, nu)[nu], xi, (4,))

    def speed(self, xi: ArrayLike, nu: int = 0) -> Array:
        """The parametric speed σ = A A*, which is the length of p′. Continuous up to nu=3."""
        nu = whole_number(nu, "nu", 0)
        return self._map(lambda place: _kinematics.speed(self._jet(place, nu), nu), xi, ())

    def frame(self, xi: ArrayLike, nu: int = 0) -> Array:
        """The frame R = [A i A*, A j A*, A k A*] / σ, ``(..., 3, 3)``. Continuous up to nu=3.

        Its columns are e1, the tangent, and e2 and e3.
        """
        nu = whole_number(nu, "nu", 0)
        return self._map(lambda place: _kinematics.frame(self._jet(place, nu), nu), xi, (3, 3))

    def angular_velocity(self, xi: ArrayLike, nu: int = 0, in_frame: bool = False) -> Array:
        """The ω in R′ = [ω]× R, ``(..., 3)``, in radians per unit of xi. Continuous up to nu=2.

        With `in_frame`, its components along e1, e2 and e3, which the paper calls χ, or the
        derivatives of those components. The first is the twist.
        """
        nu = whole_number(nu, "nu", 0)
        return self._map(
            lambda place: _kinematics.angular_velocity(self._jet(place, nu + 1), nu, in_frame),
            xi,
            (3,),
        )

    def rotation(self, xi: ArrayLike) -> Rotation:
        """The frame as a SciPy rotation, from frame axes to world axes."""
        return Rotation.from_quat(self.preimage(xi), scalar_first=True)

    def curvature(self, xi: ArrayLike) -> Array:
        """The curvature ‖p′ × p″‖ / ‖p′‖³. It is exactly 0 where rounding would hide it."""
        return self._map(lambda place: self._bending(place)[:1], xi, ())

    def torsion(self, xi: ArrayLike) -> Array:
        """The torsion (p′ × p″) · p‴ / ‖p′ × p″‖². By convention 0 where the curvature is 0."""
        return self._map(lambda place: self._bending(place)[1:], xi, ())

    def arc_length(self, xi: ArrayLike) -> Array:
        """The exact length from the start to xi. On a closed path it counts whole laps too."""

        def formula(place: _Place) -> list[Any]:
            (within,) = self._arc_length(place.segment, place.t)
            return [self._knot_lengths[place.segment] + within + place.laps * self.length]

        return self._map(formula, xi, ())

    def parameter_at(self, s: ArrayLike) -> Array:
        """The xi at arc length s: the inverse of `arc_length`."""

        def formula(s: Any) -> list[Any]:
            s, laps = fold(s, (0.0, self.length), self.closed, "s")
            segment = _interval(self._knot_lengths, s)
            within = self._arc_length.invert(segment, s - self._knot_lengths[segment])
            return [np.minimum(within, self._domain[1]) + laps * self._period]

        return _blockwise(formula, s, (), "s")

    def to_local(self, points: ArrayLike, near: ArrayLike | None = None) -> Array:
        """Path coordinates ``(..., 3)``: the nearest point's xi, and the offsets along e2 and e3.

        Parameters
        ----------
        points : array (..., 3) or (..., 2)
            Positions in world axes.
        near : float or array (...), optional
            Walk downhill in distance from this xi, in place of searching the whole path. Pass the
            previous answer to stay on one branch. On a closed path xi then runs on over the seam.

        Warns
        -----
        ProjectionWarning
            If a point lies past an end of an open path. It gets that end's xi and loses its offset
            along e1, so `to_world` does not give it back. Also if a point is within 0.1% of a
            centre of curvature, where a whole arc is about equally near and xi is unreliable.

        Examples
        --------
        >>> import phodcos_core as ph
        >>> road = ph.parameterize(ph.Curve.from_samples([[0, 0], [10, 0]]))
        >>> road.to_local([4, 1, 2]).round(9)
        array([4., 1., 2.])
        """
        points = in_space(finite_array(points, "points"), "points")
        if near is not None:
            near = finite_array(near, "near")
            try:
                near = np.broadcast_to(near, points.shape[:-1]).ravel()
            except ValueError:
                raise CurveError(
                    f"near must be one value or have shape {points.shape[:-1]}, not {near.shape}."
                ) from None
        local = self._projector.coordinates(points.reshape(-1, 3), near, self.frame)
        return local.reshape(points.shape)

    def to_world(self, local: ArrayLike) -> Array:
        """The points p(xi) + η2 e2 + η3 e3, ``(..., 3)``, for coordinates (xi, η2, η3)."""
        local = real_array(local, "local")
        if local.shape[-1:] != (3,):
            raise CurveError(f"local must have shape (..., 3), for xi, η2, η3, not {local.shape}.")
        if not np.isfinite(local).all():
            raise CurveError("local holds NaN or infinity.")
        rows, points = local.reshape(-1, 3), self.position(local[..., 0]).reshape(-1, 3)
        for first in range(0, len(rows), BLOCK):
            block = rows[first : first + BLOCK]
            normals = self.frame(block[:, 0])[:, :, 1:]
            points[first : first + BLOCK] += np.einsum("nij,nj->ni", normals, block[:, 1:])
        return points.reshape(local.shape)

    def to_casadi(self) -> ca.Function:
        """The path as a CasADi function: xi → position, frame, angular_velocity, speed.

        It holds the exact polynomials, takes SX and MX, and can be differentiated, expanded and
        turned into C. Outside the domain a closed path wraps, and an open one continues its end
        segment, which is only useful close to the end. See :doc:`/book/path-coordinates`.

        >>> import phodcos_core as ph
        >>> road = ph.parameterize(ph.Curve.from_samples([[0, 0], [10, 0]]))
        >>> round(float(road.to_casadi()(xi=4)["speed"]), 9)
        1.0
        """
        return _symbolic.export(
            self._knots, self._position, self._preimage, self.closed, self._roll_rate
        )

    def save(self, file: _storage.File) -> None:
        """Write the path to exactly this file name, for `load`.

        An existing file is replaced only once the new one is complete. The format is described in
        :doc:`/book/reference/file-format`.
        """
        _storage.write(file, self._knots, self._starts, self._points, self.closed, self.error)

    @cached_property
    def _control_points(self) -> Array:
        scale = np.sqrt(np.diff(self._knots))[:, None, None]
        return _frozen(hermite.control_points(self._points * scale, self._starts))

    @cached_property
    def _preimage(self) -> Polynomials:
        return Polynomials.from_bernstein(self._points, self._knots[:-1], np.diff(self._knots))

    @cached_property
    def _position(self) -> Polynomials:
        return self._preimage.integral_of_square(_kinematics.star, self._starts.T)

    @cached_property
    def _arc_length(self) -> Polynomials:
        return self._preimage.integral_of_square(_kinematics.inner, 0.0)

    @cached_property
    def _knot_lengths(self) -> Array:
        return np.append(0, np.cumsum(self._arc_length.coefficients.sum(axis=0)))

    @cached_property
    def _projector(self) -> Projector:
        return Projector(self._knots, self._position, np.diff(self._knot_lengths), self.closed)

    @cached_property
    def _acceleration_noise(self) -> Array:
        """How much of p'' on each segment the rounding of its end points can explain."""
        lengths, widths = np.diff(self._knot_lengths), np.diff(self._knots)
        size = abs(self._starts).max(axis=1) + lengths
        # Near the origin, a position may be the small difference of terms like speed × xi.
        terms = np.minimum(size + lengths / widths * abs(self._knots[:-1]), size.max())
        return 64 * EPS * terms / widths**2

    def _map(
        self, formula: Callable[[_Place], Any], xi: ArrayLike, shape: tuple[int, ...]
    ) -> Array:
        def at(xi: Any) -> Any:
            xi, laps = fold(xi, self._domain, self._closed)
            segment = _interval(self._knots, xi)
            return formula(_Place(segment, self._preimage.local(segment, xi), xi, laps))

        return _blockwise(at, xi, shape, "xi")

    def _jet(self, place: _Place, order: int) -> _kinematics.Jet:
        """The preimage and its derivatives up to this order, with the closure roll."""
        jet = [self._preimage.derivative(k)(place.segment, place.t) for k in range(order + 1)]
        if not self._closed:
            return jet
        angle = (
            self._roll_rate * (place.xi - self._domain[0])
            + self._flips * (place.laps % 2) * math.pi
        )
        library = math if isinstance(angle, float) else np
        return _kinematics.rolled(jet, library.cos(angle), library.sin(angle), self._roll_rate)

    def _bending(self, place: _Place) -> list[Any]:
        """Curvature and torsion."""
        v, a, j = (self._position.derivative(k)(place.segment, place.t) for k in (1, 2, 3))
        binormal = _kinematics.cross(v, a)
        area, speed = sum(c * c for c in binormal), sum(c * c for c in v) ** 0.5
        bent = area**0.5 > speed * self._acceleration_noise[place.segment]
        volume = sum(b * c for b, c in zip(binormal, j, strict=True))
        return [bent * area**0.5 / speed**3, bent * volume / (area + (1 - bent)) + 0.0]


def load(file: _storage.File) -> Path:
    """Read a path that `Path.save` wrote. It gives the same numbers, bit for bit.

    Raises `CurveError` if the file is damaged, is not a saved path, or has a newer format.
    """
    return Path(*_storage.read(file))
