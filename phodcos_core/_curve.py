"""What the user brings: a function, its derivatives, or samples."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _splines, _tracing
from ._arithmetic import EPS, Array, norm
from ._checks import (
    HUGE,
    Domain,
    checked_domain,
    fold,
    in_space,
    positive_number,
    real_array,
    whole_number,
)
from ._errors import CurveError
from ._polynomials import Polynomials
from ._regularity import resolved_grid

# (xi (n,), count) -> that many derivatives (count, n, 3)
_Evaluator = Callable[[Array, int], Array]


class Curve:
    """A smooth curve in space, ready for `parameterize`.

    Build one with `from_function`, `from_derivatives` or `from_samples`. Calling it gives its
    position. Planar input gets z = 0. See :doc:`/book/your-own-curve`.
    """

    def __init__(
        self,
        _evaluator: _Evaluator,
        _domain: Domain,
        _closed: bool,
        _spline: Polynomials | None = None,
    ) -> None:
        self._evaluator, self._domain, self._closed = _evaluator, _domain, bool(_closed)
        self._spline = _spline
        self._gap = self._checked_gap() if _closed and _spline is None else 0.0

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
        return cls(_tracing.evaluator(f, domain), domain, closed)

    @classmethod
    def from_derivatives(
        cls, f: Callable[[Array], ArrayLike], domain: ArrayLike, closed: bool = False
    ) -> "Curve":
        """A curve whose derivatives you supply.

        `f` takes xi of shape ``(n,)`` and returns ``(5, n, 3)`` or ``(5, n, 2)``: position,
        velocity, acceleration, jerk and snap. The rest is as in `from_function`.
        """
        if not callable(f):
            raise CurveError(f"f must be a function of xi, not {type(f).__name__}.")

        def evaluate(xi: Array, count: int) -> Array:
            with np.errstate(all="ignore"):  # NaN is reported afterwards, with its place
                values = real_array(f(xi.copy()), "The result of f")
            if values.shape not in ((5, len(xi), 2), (5, len(xi), 3)):
                raise CurveError(
                    f"For {len(xi)} values of xi, f must return shape (5, {len(xi)}, 3), "
                    f"position to snap, but it returned {values.shape}."
                )
            return in_space(values[:count].astype(float), "f")

        curve = cls(evaluate, checked_domain(domain), closed)
        curve._evaluate(np.array(curve.domain), 5)
        return curve

    @classmethod
    def from_samples(
        cls,
        points: ArrayLike,
        xi: ArrayLike | None = None,
        degree: int = 5,
        closed: bool = False,
        smoothing: float | None = None,
    ) -> "Curve":
        """A spline through points, or near them if they are noisy.

        Parameters
        ----------
        points : array (n, 2) or (n, 3)
            In order along the curve. A row that repeats the one before it counts once.
        xi : array (n,), optional
            Their increasing parameter, such as time. The default is chord length. With
            `smoothing` it is measured along the smoothed curve, so that noise does not inflate it.
        degree : int
            From 1 to 9, and lowered if there are too few points. The paper uses 4.
        closed : bool
            Whether the points form a loop. The first need not be repeated at the end, unless xi
            is given and uneven.
        smoothing : float, optional
            The standard deviation of the noise in each coordinate, in the units of the points.

        Raises
        ------
        CurveError
            For NaN, wrong shapes, more than 5,000,000 points, a parameter that does not increase,
            or a loop whose closing step is over four times any other.

        Examples
        --------
        >>> Curve.from_samples([[0, 0], [3, 4], [3, 4], [6, 0]]).domain
        (0.0, 10.0)
        """
        if whole_number(degree, "degree", 1) > 9:
            raise CurveError(f"degree must be at most 9, not {degree}.")
        noise = 0.0
        if smoothing is not None and not np.array_equal(smoothing, 0):
            noise = float(np.clip(positive_number(smoothing, "smoothing"), 1 / HUGE, HUGE))
        points, xi = _splines.clean(points, xi, degree, closed, noise)
        domain = checked_domain(xi[[0, -1]])
        spline = _splines.spline(xi, points, min(degree, len(xi) - 1), closed, noise)

        def evaluate(xi: Array, count: int) -> Array:
            piece = spline.left[1:].searchsorted(xi, side="right")
            t = spline.local(piece, xi)
            return np.stack([spline.derivative(k)(piece, t).T for k in range(count)])

        return cls(evaluate, domain, closed, spline)

    @property
    def domain(self) -> Domain:
        """The first and last value of xi."""
        return self._domain

    @property
    def closed(self) -> bool:
        """Whether the curve is a loop, on which xi wraps."""
        return self._closed

    def __call__(self, xi: ArrayLike, nu: int = 0) -> Array:
        """The position ``(..., 3)``, or its derivative of order `nu`, up to 4."""
        if whole_number(nu, "nu", 0) > 4:
            raise CurveError(f"A curve has derivatives up to nu=4, not nu={nu}.")
        xi = real_array(xi, "xi").astype(float)
        inside, _ = fold(xi.ravel(), self.domain, self.closed)
        return self._evaluate(inside, 5 if nu else 1)[nu].reshape(*xi.shape, 3)

    def __repr__(self) -> str:
        return f"<Curve: {'closed' if self.closed else 'open'}, domain {self.domain}>"

    def _evaluate(self, xi: Array, count: int = 5) -> Array:
        """The position alone (count=1) or with four derivatives (count=5), checked."""
        values = self._evaluator(xi, count) if len(xi) else np.empty((count, 0, 3))
        if not np.isfinite(values).all():
            order, place, _ = np.argwhere(~np.isfinite(values))[0]
            what = f"Derivative {order} of the curve" if order else "The curve"
            raise CurveError(
                f"{what} is NaN or infinite at xi = {xi[place]:.12g}. The curve needs four finite "
                "derivatives: mend the function or shorten the domain."
            )
        return values

    def _knot_data(self, xi: Array) -> Array:
        """Hermite data (n, 5, 3). Both ends of a loop get the same, which makes the seam C4."""
        if self.closed:
            xi = np.where(xi == self.domain[1], self.domain[0], xi)
        return self._evaluate(xi).swapaxes(0, 1)

    def _checked_gap(self) -> float:
        jet = self._evaluate(np.linspace(*self.domain, 64))
        for order, (name, share) in enumerate([("position", 1e-8), ("velocity", 1e-6)]):
            gap = norm(jet[order, -1] - jet[order, 0]).item()
            size, rate = abs(jet[order : order + 2]).max(axis=(1, 2))
            rounding = EPS * (64 * size + 4 * rate * max(map(abs, self.domain)))
            if gap > share * np.ptp(jet[order], axis=0).max() + rounding:
                raise CurveError(
                    f"The curve does not close: its {name} has a gap of {gap:.3g} between the ends "
                    f"of {self.domain}. Make the domain one full period, or use closed=False."
                )
        return norm(jet[0, -1] - jet[0, 0]).item()

    @cached_property
    def _grid(self) -> Array:
        """Values of xi that resolve the curve. The first use refuses cusps and corners."""
        return resolved_grid(
            self._evaluate, self.domain, self._spline.left if self._spline else np.empty(0)
        )
