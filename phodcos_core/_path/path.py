"""The fitted path and its geometry."""

from collections.abc import Callable, Iterable
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from .._base import Array, CurveError, Domain, whole_number
from .._pickling import State, reduced, register
from . import derived, drawing, export, orientation, storage
from .coordinates import Coordinates
from .geometry import Geometry
from .orientation import Given
from .profiles import Profile, read_profile


class Path:
    """A piecewise PH curve with its moving frame. It comes from `parameterize` or `load`.

    A path is immutable. Its methods take xi, the curve's own parameter, as a scalar or an array of
    any shape, and `nu` is an order of derivative in xi. At a knot, a derivative that jumps takes
    its value from the right. On a closed path xi wraps. Past its ends, an open one goes on along
    its end tangents, with each end's speed and frame. :doc:`/book/ph-curves` derives the formulas.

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

    def __init__(self, _geometry: Geometry, _error: float | Callable[[], float]) -> None:
        self._geometry = _geometry
        self._coordinates = Coordinates(self._geometry)
        self._error = _error

    def __repr__(self) -> str:
        kind = "closed" if self.closed else "open"
        roll = self._geometry.own_roll
        if roll is not None and roll.chosen:
            kind += ", oriented"
        return f"<Path: {kind}, {len(self._geometry.points)} segments, domain {self.domain}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced("path", storage.path_state(self._geometry, self.error))

    @property
    def knots(self) -> Array:
        """The values of xi that bound the segments, ``(segments + 1,)``."""
        return self._geometry.knots

    @property
    def domain(self) -> Domain:
        """The first and last value of xi."""
        return self._geometry.domain

    @property
    def closed(self) -> bool:
        """Whether the path is a loop."""
        return self._geometry.closed

    @property
    def closure_roll(self) -> float:
        """The roll about e1 that was left over after a lap, in radians from −π to π.

        It is taken out at a constant rate in xi, so that the frame closes. Zero on an open path,
        and on one that follows an `up`.
        """
        roll = self._geometry.roll
        return 0.0 if roll is None else roll.closure

    @property
    def control_points(self) -> Array:
        """Bézier control points of the position, ``(segments, 18, 3)``, or 10 each for C2."""
        return self._geometry.control_points

    @property
    def preimage_control_points(self) -> Array:
        """Those of the preimage, ``(segments, 9, 4)`` or 5 each for C2, before the roll angle."""
        return self._geometry.points

    @property
    def length(self) -> float:
        """The exact arc length of the whole path."""
        return self._geometry.length

    @property
    def error(self) -> float:
        """The largest distance from the curve at the same xi. It is computed on first use.

        For a formula, samples or a spline this is a bound, true up to rounding. What cannot be
        proved is measured: see :doc:`/book/reference/limits`.
        """
        if callable(self._error):
            self._error = float(self._error())
        return self._error

    def position(self, xi: ArrayLike, nu: int = 0) -> Array:
        """The position p, ``(..., 3)``. It is continuous up to nu=4."""
        nu = whole_number(nu, "nu", 0)
        path = self._geometry
        derivative = path.position.derivative(nu)
        # Past an end, p goes on along its tangent. So p′ keeps its value, and the rest vanish.
        along = path.position if nu == 0 else None
        return path.map(
            lambda place: derivative(place.segment, place.t), xi, (3,), vanishes=nu > 1, along=along
        )

    def preimage(self, xi: ArrayLike, nu: int = 0) -> Array:
        """The quaternion A with p′ = A i A*, ``(..., 4)``, scalar first. Continuous up to nu=3.

        On a closed path it may change sign from one lap to the next, while the frame repeats.
        """
        nu = whole_number(nu, "nu", 0)
        path = self._geometry
        return path.map(lambda place: path.jet(place, nu)[nu], xi, (4,), vanishes=nu > 0)

    def speed(self, xi: ArrayLike, nu: int = 0) -> Array:
        """The parametric speed σ = A A*, which is the length of p′. Continuous up to nu=3."""
        nu = whole_number(nu, "nu", 0)
        path = self._geometry
        return path.map(lambda place: path.speed(place, nu), xi, (), vanishes=nu > 0)

    def frame(self, xi: ArrayLike, nu: int = 0) -> Array:
        """The frame R = [A i A*, A j A*, A k A*] / σ, ``(..., 3, 3)``. Continuous up to nu=3.

        Its columns are e1, the tangent, and e2 and e3.
        """
        nu = whole_number(nu, "nu", 0)
        path = self._geometry
        return path.map(lambda place: path.frame(place, nu), xi, (3, 3), vanishes=nu > 0)

    def angular_velocity(self, xi: ArrayLike, nu: int = 0, in_frame: bool = False) -> Array:
        """The ω in R′ = [ω]× R, ``(..., 3)``, in radians per unit of xi. Continuous up to nu=2.

        With `in_frame`, its components along e1, e2 and e3, which the paper calls χ, or the
        derivatives of those components. The first is the twist.
        """
        nu = whole_number(nu, "nu", 0)
        path = self._geometry
        return path.map(
            lambda place: path.angular_velocity(place, nu, in_frame), xi, (3,), vanishes=True
        )

    def rotation(self, xi: ArrayLike) -> Rotation:
        """The frame as a SciPy rotation, from frame axes to world axes.

        An xi of two or more dimensions needs SciPy 1.17.
        """
        scalar_last = np.roll(self.preimage(xi), -1, axis=-1)
        shape = scalar_last.shape[:-1]
        takes_any_shape = hasattr(Rotation, "shape")
        if len(shape) > 1 and not takes_any_shape:
            raise CurveError(
                f"xi has shape {shape}, but before SciPy 1.17 a Rotation has one dimension at "
                "most. Pass np.ravel(xi), use frame(xi), or upgrade SciPy."
            )
        return Rotation.from_quat(scalar_last)

    def curvature(self, xi: ArrayLike) -> Array:
        """The curvature ‖p′ × p″‖ / ‖p′‖³. It is exactly 0 where rounding would hide it."""
        path = self._geometry
        return path.map(path.curvature, xi, (), vanishes=True)

    def torsion(self, xi: ArrayLike) -> Array:
        """The torsion (p′ × p″) · p‴ / ‖p′ × p″‖². By convention 0 where the curvature is 0."""
        path = self._geometry
        return path.map(path.torsion, xi, (), vanishes=True)

    def arc_length(self, xi: ArrayLike) -> Array:
        """The exact length from the start to xi. On a closed path it counts whole laps too."""
        path = self._geometry
        return path.map(path.length_to, xi, (), along=path.arc_length)

    def parameter_at(self, s: ArrayLike) -> Array:
        """The xi at arc length s: the inverse of `arc_length`."""
        return self._geometry.parameter_at(s)

    def oriented(
        self,
        up: Given | None = None,
        *,
        bank: Given | None = None,
        start: ArrayLike | None = None,
        end: ArrayLike | None = None,
        tol: float = 1e-6,
    ) -> "Path":
        """A path with the same positions, and a new roll about the tangent.

        The roll is a piecewise polynomial in xi, so the frame stays in closed form, and ω as smooth
        as it was. It takes the place of an earlier roll, unless `bank` is given alone.
        See :doc:`/book/which-way-is-up`.

        Parameters
        ----------
        up : vector, function or pair, optional
            What e3 stays nearest to: a vector, a function from xi ``(n,)`` to vectors ``(n, 3)``,
            or samples ``(xi, vectors)``. Without it, the frame is the rotation-minimising one. On
            a loop, that frame's `closure_roll` is taken out at a constant rate.
        bank : float, function or pair, optional
            A further roll about e1, in radians, on top of all else. A positive one lifts e2. Given
            alone, it adds to the roll of an earlier call. Samples that wrap round at ±π or 2π are
            unwrapped.
        start, end : vector, optional
            Directions for e3 at the ends, in place of `up`. With both, the frame rolls from one to
            the other the short way, at a constant rate in xi. A closed path takes only `start`.
        tol : float
            The largest angle, in radians, between the frame and the one asked for.

        Raises
        ------
        CurveError
            If the options conflict, samples do not cover an open path, or a function jumps. On a
            loop, `up` and `bank` must end as they start, though `bank` may gain whole turns. Also
            if a step between two samples of `bank` could be either a wrap or a roll.

        Warns
        -----
        CurveWarning
            If the tangent passes through `up`, or within a few degrees of it. The frame then rolls
            steadily over a stretch that the warning names, and `tol` holds outside that. Also if
            two samples for a loop's seam differ a little.

        Examples
        --------
        >>> import phodcos_core as ph
        >>> ramp = ph.Curve.from_function(lambda t: [7 * np.cos(t), 7 * np.sin(t), t], (0, 19))
        >>> upright = ph.parameterize(ramp).oriented(up=[0, 0, 1])
        >>> upright.frame(19)[2].round(3) + 0  # the heights of e1, e2 and e3
        array([0.141, 0.   , 0.99 ])
        """
        roll = orientation.solve(self._geometry, up, bank, start, end, tol)
        return Path(derived.with_roll(self._geometry, roll), self._error)

    def trimmed(self, start: float, end: float) -> "Path":
        """The open path from xi = start to end, with the same xi, positions and frames.

        On a loop it may cross the seam, and run for up to a lap. An `end` below `start` is then
        taken in the next lap. `error` stays that of the whole path.

        >>> import phodcos_core as ph
        >>> road = ph.parameterize(ph.Curve.from_samples([[0, 0], [10, 0]]))
        >>> road.trimmed(2, 5).reversed().position([2, 5]).round(9) + 0
        array([[5., 0., 0.],
               [2., 0., 0.]])
        """
        return Path(derived.trimmed(self._geometry, start, end), self._error)

    def reversed(self) -> "Path":
        """The path run backwards, so that xi becomes first + last − xi. e1 and e2 change sign."""
        return Path(derived.backwards(self._geometry), self._error)

    def transformed(
        self, rotation: Rotation | ArrayLike | None = None, translation: ArrayLike | None = None
    ) -> "Path":
        """The path and its frame, turned about the origin and then shifted.

        `rotation` is a SciPy rotation or a 3 × 3 matrix. One that stretches or mirrors is refused.
        """
        return Path(derived.transformed(self._geometry, rotation, translation), self._error)

    def profile(self, xi: ArrayLike, values: ArrayLike) -> Profile:
        """A smooth function through values along the path, such as widths or speed limits.

        Call it as ``profile(xi, nu=0)``, or export it with ``profile.to_casadi(name)``. It has
        three continuous derivatives, is periodic on a loop, and holds its end values past an open
        path. It stays between neighbouring values, unless dense, smooth ones show a peak there.

        Parameters
        ----------
        xi : array (n,)
            In order, such as a curve's `sample_xi`. It must cover an open path, and at most one
            lap of a loop. A part that was trimmed from a loop takes that loop's samples too. Values
            for the same xi are averaged, with a warning if they differ.
        values : array (n,) or (n, k)

        Examples
        --------
        >>> import phodcos_core as ph
        >>> curve = ph.Curve.from_samples([[0, 0], [10, 0], [20, 0]])
        >>> width = ph.parameterize(curve).profile(curve.sample_xi, [4, 5, 6])
        >>> width([5, 20]).round(9)
        array([4.5, 6. ])
        """
        return read_profile(xi, values, self._geometry)

    def to_local(
        self, points: ArrayLike, near: ArrayLike | None = None, *, extend: bool = True
    ) -> Array:
        """Path coordinates ``(..., 3)``: the nearest point's xi, and the offsets along e2 and e3.

        Parameters
        ----------
        points : array (..., 3) or (..., 2)
            Positions in world axes.
        near : float or array (...), optional
            Walk downhill in distance from this xi, in place of searching the whole path. Pass the
            previous answer to stay on one branch. On a closed path xi then runs on over the seam.
            Without it, the seam counts as the start.
        extend : bool
            Where the nearest point is an end of an open path, go on along that end's tangent, with
            its speed and frame. With False, xi and `near` must stay in the domain.

        Warns
        -----
        ProjectionWarning
            If a point is within 0.1% of a centre of curvature, where a whole arc is about equally
            near and xi is unreliable. With ``extend=False``, also if it lies past an end. It then
            gets that end's xi and loses its offset along e1.

        Examples
        --------
        >>> import phodcos_core as ph
        >>> road = ph.parameterize(ph.Curve.from_samples([[0, 0], [10, 0]]))
        >>> road.to_local([4, 1, 2]).round(9)
        array([4., 1., 2.])
        >>> road.to_local([13, 1]).round(9)
        array([13.,  1.,  0.])
        """
        return self._coordinates.to_local(points, near, extend)

    def to_world(self, local: ArrayLike, *, extend: bool = True) -> Array:
        """The points p(xi) + η2 e2 + η3 e3, ``(..., 3)``, for coordinates (xi, η2, η3).

        `extend` is as in `to_local`. An offset that reaches 99.9% of the way to the centre of
        curvature gives a `ProjectionWarning`, because `to_local` will not give it back.
        """
        return self._coordinates.to_world(local, extend)

    def velocity_to_local(
        self, local: ArrayLike, velocity: ArrayLike, *, extend: bool = True
    ) -> Array:
        """The rates of xi, η2 and η3, ``(..., 3)``, of a point at `local` with this world velocity.

        The two broadcast against each other, and `extend` is as in `to_local`. It warns as
        `to_world` does: at a centre of curvature the rate of xi has no bound.
        :doc:`/book/path-coordinates` derives the formulas.

        >>> import phodcos_core as ph
        >>> bend = ph.parameterize(ph.Curve.from_function(lambda t: [np.cos(t), np.sin(t)], (0, 3)))
        >>> bend.velocity_to_local([0, 0.5, 0], [0, 1]).round(4) + 0  # halfway to the centre
        array([2., 0., 0.])
        """
        return self._coordinates.velocity_to_local(local, velocity, extend)

    def velocity_to_world(
        self, local: ArrayLike, rates: ArrayLike, *, extend: bool = True
    ) -> Array:
        """The world velocity ``(..., 3)`` for these rates: the inverse of `velocity_to_local`."""
        return self._coordinates.velocity_to_world(local, rates, extend)

    def to_casadi(
        self,
        name: str = "phodcos",
        outputs: Iterable[str] | None = None,
        *,
        capacity: int | None = None,
    ) -> ca.Function:
        """The path as a CasADi function of xi.

        It holds the exact polynomials, takes SX and MX, and can be differentiated, expanded and
        turned into C. Outside the domain a closed path wraps, and an open one goes on along its end
        tangent. A solver that rests on an end sees no jump. See :doc:`/book/path-coordinates`.

        Parameters
        ----------
        name : str
            The function's name, in C too. Paths with different names can share a C file.
        outputs : names, optional
            By default ``position``, ``frame``, ``angular_velocity`` and ``speed``. The others are
            ``arc_length``, ``curvature``, ``torsion``, ``angular_velocity_in_frame`` and
            ``quaternion``, which is the frame as a unit quaternion, scalar first.
        capacity : int, optional
            Leave the path out, and make a function of ``(xi, data)`` with room for this many
            pieces. It serves any path of this one's continuity, through `casadi_data`, so a solver
            need not be rebuilt when the path changes. It has no derivatives in `data`.

        Examples
        --------
        >>> import phodcos_core as ph
        >>> road = ph.parameterize(ph.Curve.from_samples([[0, 0], [10, 0]]))
        >>> round(float(road.to_casadi()(xi=4)["speed"]), 9)
        1.0
        """
        if capacity is None:
            return export.built_in(self._geometry, name, outputs)
        return export.swappable(self._geometry, name, outputs, capacity)

    def casadi_data(self, capacity: int, start: float | None = None) -> Array:
        """The vector `data` for a function from `to_casadi` with this capacity.

        A piece is a segment, or a piece of the roll where those are finer, as after `oriented`.
        Without `start`, the whole path must fit. With it, the data hold a window of `capacity`
        pieces, from the one that holds xi = `start`. On a loop the window runs on over the seam.

        ``data[0]`` and ``data[capacity]`` are the first and last xi that the data cover. Bound xi
        by them: outside, every output is NaN, unless an open path ends there and so goes on along
        its end tangent. See :doc:`/book/lap`.

        Examples
        --------
        >>> import phodcos_core as ph
        >>> east = ph.parameterize(ph.Curve.from_samples([[0, 0], [10, 0]]))
        >>> north = ph.parameterize(ph.Curve.from_samples([[0, 0], [0, 10]]))
        >>> position = east.to_casadi(outputs=["position"], capacity=8)
        >>> position(4, north.casadi_data(8)).full().ravel().round(9) + 0
        array([0., 4., 0.])
        """
        return export.window(self._geometry, capacity, start)

    def plot(self, ax: Any = None) -> Any:
        """Draw the path and a few frames to equal scale, and return the Matplotlib axes.

        A path with a constant x, y or z is drawn in 2-D, and any other in 3-D. On 2-D axes of your
        own, a path in space is seen from above. Only this method needs Matplotlib.
        """
        return drawing.draw(self._geometry, ax)

    def save(self, file: storage.File) -> None:
        """Write the path to exactly this file name, for `load`.

        An existing file is replaced only once the new one is complete. The format is described in
        :doc:`/book/reference/file-format`.
        """
        storage.write(file, self._geometry, self.error)


def load(file: storage.File) -> Path:
    """Read a path that `Path.save` wrote. It gives the same numbers, bit for bit.

    Raises `CurveError` if the file is damaged, is not a saved path, or has a newer format.
    """
    return Path(*storage.read(file))


def _from_state(state: State) -> Path:
    return Path(*storage.path_from_state(state))


register("path", _from_state)
