"""What the user brings: a formula, its derivatives, samples, corners or a spline."""

import copy
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._base import Array, CurveError, Domain, checked_domain, fold, real_array, whole_number
from .._pickling import State, reduced, register
from .._samples import checked, chord_lengths, infer_spline, with_headings
from .._tables import Samples, as_samples, parameter_values
from .curve_state import view_from_state, view_state
from .curve_view import CurveView, spline_view
from .distance import arc_length_view
from .polyline import polyline_view
from .scipy_splines import from_scipy
from .supplied import Supplied
from .tracing import trace

_HIGHEST_DEGREE = 9  # above it, interpolation loses more to rounding and ringing than it gains


class Curve:
    """A smooth curve in space, ready for `parameterize`.

    Build one with a ``from_`` method. Calling it gives its position. Planar input gets z = 0. A
    curve can be pickled, so it can be sent to another process. See :doc:`/book/your-own-curve`.
    """

    def __init__(
        self, _view: CurveView, _sample_xi: Array | None = None, _treatment: str = ""
    ) -> None:
        self._view = _view
        self._sample_xi = _sample_xi
        self._treatment = _treatment  # what was done to the rows of a curve from samples

    @classmethod
    def from_function(
        cls, f: Callable[[Any], Any], domain: ArrayLike, closed: bool = False
    ) -> "Curve":
        """A curve from a formula. CasADi traces it, so its derivatives are exact.

        Parameters
        ----------
        f : callable
            Takes one value of xi and returns 2 or 3 components. Write it with NumPy or CasADi
            functions, and without ``math`` or ``if``.
        domain : pair of floats
            The first and last value of xi.
        closed : bool
            Whether the curve is a loop. Position and velocity must then agree at the two ends.
            If only the speed differs, use `by_arc_length`.

        Raises
        ------
        CurveError
            If `f` cannot be traced, the domain is empty or reversed, or a loop does not close.

        Examples
        --------
        >>> helix = Curve.from_function(lambda t: [np.cos(t), np.sin(t), t], (0, 10))
        >>> helix(0)
        array([1., 0., 0.])
        """
        domain = checked_domain(domain)
        return cls(CurveView(trace(f, domain), domain, closed))

    @classmethod
    def from_derivatives(
        cls, f: Callable[[Array], ArrayLike], domain: ArrayLike, closed: bool = False
    ) -> "Curve":
        """A curve whose derivatives you supply.

        `f` takes xi of shape ``(n,)`` and returns ``(5, n, 3)`` or ``(5, n, 2)``: position,
        velocity, acceleration, jerk and snap. The rest is as in `from_function`.
        """
        source = Supplied(f)
        domain = checked_domain(domain)
        view = CurveView(source, domain, closed, frozen=False)
        view.evaluate(np.array(domain))  # so that a faulty f is refused here, and not in a fit
        return cls(view)

    @classmethod
    def from_samples(
        cls,
        points: ArrayLike | Samples,
        xi: ArrayLike | None = None,
        degree: int = 5,
        closed: bool = False,
        smoothing: float | Literal["auto"] | None = "auto",
        *,
        velocities: ArrayLike | None = None,
        start: ArrayLike | None = None,
        end: ArrayLike | None = None,
    ) -> "Curve":
        """A spline through exact points, or near noisy ones. Its repr says which.

        Where it would bow, hook, loop or run backwards, and the points do not, it is tightened.
        :doc:`/book/reference/limits` has the rules.

        Parameters
        ----------
        points : array (n, 2) or (n, 3), Samples, or a table such as a DataFrame
            In order along the curve. Rows that repeat, or nearly repeat, count once. `Samples`
            and tables bring their own xi, which may also fall, and velocities, unless you give xi.
            To use neither, pass ``samples.points``. A table's columns are chosen as in a file, and
            its index counts among them.
        xi : array (n,), optional
            Their increasing parameter, such as time. Dates become seconds since the first, and
            durations seconds. The default is chord length, or else the distance along the smoothed
            curve, which noise does not inflate.
        degree : int
            From 1 to 9, and lowered if there are too few points. The paper uses 4. Velocities
            raise it to the odd degree that is 2 or 3 higher.
        closed : bool
            Whether the points form a loop. The first need not be repeated at the end, unless xi
            is given and uneven. Rows that run on past the start are left out, and a lap that
            ends beside its start has that drift spread round it, each with a warning.
        smoothing : "auto", float or None
            "auto" measures the noise on each axis, and smooths it away. Rows that are exact, or
            may be, stay where they are. A number is the noise's standard deviation in each
            coordinate, in the units of the points. None or 0 goes through every row.
        velocities : array (n, 2) or (n, 3), optional
            The derivative at each point, per unit of xi. Without xi, the direction of travel
            there, of any length. They are met exactly, unless the points are smoothed or tell
            them far better. In a smoothed curve they count by their own scatter.
        start, end : vector, optional
            The direction of travel at the first and at the last point, of any length, such as a
            vehicle's heading. They are for an open curve with no velocities.

        Raises
        ------
        CurveError
            For NaN, wrong shapes, more than 5,000,000 points, a parameter that runs backwards or
            repeats at different places, velocities that are wrong throughout, as in another unit
            or frame, or a loop whose closing step is over four times any other.

        Warns
        -----
        CurveWarning
            For scatter that could be noise or shape, gaps in a log, pauses, reversals, a burn,
            points that smoothing leaves far behind, and a lap that overlaps or drifts.

        Examples
        --------
        >>> Curve.from_samples([[0, 0], [3, 4], [3, 4], [6, 0]])
        <Curve: open, domain (0.0, 10.0), not smoothed>
        """
        if whole_number(degree, "degree", 1) > _HIGHEST_DEGREE:
            raise CurveError(f"degree must be at most {_HIGHEST_DEGREE}, not {degree}.")
        xi = parameter_values(xi)
        samples = as_samples(points)
        has_own_xi = False
        if samples is not None:
            points = samples.points
            has_own_xi = xi is None and samples.xi is not None
            if has_own_xi:
                xi = samples.xi
                velocities = samples.velocities if velocities is None else velocities
        rows = checked(points, xi, velocities, may_fall=has_own_xi)
        rows = with_headings(rows, start, end, degree, closed)
        found = infer_spline(points, xi, rows, degree, closed, smoothing)
        view = spline_view(found.pieces, found.domain, closed)
        return cls(view, found.sample_xi, found.treatment)

    @classmethod
    def from_polyline(cls, corners: ArrayLike, cut: float, closed: bool = False) -> "Curve":
        """Straight legs with rounded corners. xi is the distance along the legs.

        Parameters
        ----------
        corners : array (n, 2) or (n, 3)
            In order. An open curve starts and ends exactly on the first and the last. Points
            along a leg, straight to within their last digit, are no corners.
        cut : float
            How far before and after each corner the rounding reaches, but at most 40% of either
            leg. The curve therefore passes within `cut` of the corner, and is exactly straight
            further away. It has four continuous derivatives.
        closed : bool
            Whether a last leg leads back to the first corner.

        Raises
        ------
        CurveError
            If a leg doubles back on the one before it. One that nearly does gets a `CurveWarning`.

        Examples
        --------
        >>> bend = Curve.from_polyline([[0, 0], [10, 0], [10, 10]], cut=2)
        >>> bend([5, 10, 15])[:, :2].round(2)
        array([[ 5.  ,  0.  ],
               [ 9.73,  0.27],
               [10.  ,  5.  ]])
        """
        samples = as_samples(corners)
        if samples is not None:
            corners = samples.points
        return cls(polyline_view(corners, cut, closed), chord_lengths(np.asarray(corners, float)))

    @classmethod
    def from_spline(cls, spline: Any, closed: bool = False) -> "Curve":
        """A copy of a SciPy spline, with its own parameter and domain.

        `spline` is a ``BSpline``, ``PPoly`` or ``BPoly``, a subclass such as
        ``CubicSpline``, or the ``(t, c, k)`` of ``splprep``. Its values have 2 or 3 components.
        A path's `error` is then a true bound on its distance from the spline.

        Examples
        --------
        >>> from scipy.interpolate import CubicSpline
        >>> Curve.from_spline(CubicSpline([0, 1, 3], [[0, 0], [1, 1], [3, 9]]))(2).round(9)
        array([2., 4., 0.])
        """
        pieces, breaks = from_scipy(spline)
        domain = checked_domain((breaks[0], breaks[-1]))
        return cls(spline_view(pieces, domain, closed, check_closure=True))

    def by_arc_length(self, tol: float | None = None) -> "Curve":
        """The same shape, with the distance along it as xi. The curve may come to rest on the way.

        A path's `tol` and `error` hold against this curve, at the same distance along it.

        Parameters
        ----------
        tol : float, optional
            The result's derivatives come from a spline that is this near to the curve, and passes
            over any smaller wobble. The default is a millionth of the curve's size, or more for a
            spline whose pieces do not quite meet. A fit to a smaller `tol` gets a finer spline.

        Raises
        ------
        CurveError
            If the shape itself has a cusp or a corner.

        Examples
        --------
        >>> from_rest = Curve.from_function(lambda t: [3 * t**2, 4 * t**2], (0, 1))
        >>> from_rest.by_arc_length()(2.5).round(9)
        array([1.5, 2. , 0. ])
        """
        return type(self)(arc_length_view(self._view, tol), None, self._treatment)

    @property
    def domain(self) -> Domain:
        """The first and last value of xi."""
        return self._view.domain

    @property
    def closed(self) -> bool:
        """Whether the curve is a loop, on which xi wraps."""
        return self._view.closed

    @property
    def sample_xi(self) -> Array | None:
        """The xi of each row given to `from_samples` or `from_polyline`, or else None.

        It has an entry for every row, repeats too, so other columns of the same table can go to
        `Path.profile` with it.
        """
        if self._sample_xi is None:
            return None
        return self._sample_xi.copy()

    def __call__(self, xi: ArrayLike, nu: int = 0) -> Array:
        """The position ``(..., 3)``, or its derivative of order `nu`, up to 4."""
        if whole_number(nu, "nu", 0) > 4:
            raise CurveError(f"A curve has derivatives up to nu=4, not nu={nu}.")
        xi = real_array(xi, "xi")
        inside, _ = fold(xi.ravel(), self.domain, self.closed)
        count = 1 if nu == 0 else 5  # the position alone is cheaper
        values = self._view.evaluate(inside, count)[nu]
        return values.reshape(*xi.shape, 3)

    def __repr__(self) -> str:
        kind = "closed" if self.closed else "open"
        treatment = f", {self._treatment}" if self._treatment else ""
        return f"<Curve: {kind}, domain {self.domain}{treatment}>"

    def __reduce__(self) -> tuple[Any, ...]:
        users_attributes = dict(vars(self))
        for own in "_view", "_sample_xi", "_treatment":
            del users_attributes[own]
        state = {
            "view": view_state(self._view),
            "sample_xi": self._sample_xi,
            "treatment": self._treatment,
            "subclass": None if type(self) is Curve else type(self),
            "attributes": users_attributes,
        }
        return reduced("curve", state)

    # A copy does not go through `__reduce__`, since not every function can be pickled.

    def __copy__(self) -> "Curve":
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> "Curve":
        twin = object.__new__(type(self))
        memo[id(self)] = twin
        vars(twin).update(copy.deepcopy(vars(self), memo))
        return twin


def _from_state(state: State) -> Curve:
    cls = Curve if state["subclass"] is None else state["subclass"]
    curve = object.__new__(cls)  # a subclass may have another constructor
    Curve.__init__(curve, view_from_state(state["view"]), state["sample_xi"], state["treatment"])
    vars(curve).update(state["attributes"])
    return curve


register("curve", _from_state)


def view_of(curve: Curve) -> CurveView:
    """What the fit may know of a curve."""
    return curve._view
