"""A curve as the fit sees it, whatever it was made from."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from .._base import EPS, Array, CurveError, Domain, Polynomials, norm
from .enclosure import enclosure
from .regularity import resolved_grid
from .tracing import Traced

# (xi (n,), count) -> that many derivatives (count, n, 3)
Evaluator = Callable[[Array, int], Array]


_PROBES = 64  # places that give a loop's size and speed
_MOST_GAP = {"position": 1e-8, "velocity": 1e-6}  # of their range; a typed-in period passes
_VALUE_ROUNDINGS, _XI_ROUNDINGS = 64, 4  # what evaluating a formula, and stating its period, add


class CurveView:
    """Checked values of a curve.

    `spline` holds its pieces, if it is a piecewise polynomial. `frozen` says that its values
    cannot change later, as those of the user's own code can.
    """

    def __init__(
        self,
        source: Evaluator,
        domain: Domain,
        closed: bool,
        *,
        spline: Polynomials | None = None,
        frozen: bool = True,
        check_closure: bool = True,
    ) -> None:
        self._source, self.domain, self.closed = source, domain, bool(closed)
        self.spline, self.frozen = spline, frozen
        self.gap = self._checked_gap() if closed and check_closure else 0.0

    def evaluate(self, xi: Array, count: int = 5) -> Array:
        """The position alone (count=1) or with four derivatives (count=5), checked."""
        values = self._source(xi, count) if len(xi) else np.empty((count, 0, 3))
        if not np.isfinite(values).all():
            order, place, _ = np.argwhere(~np.isfinite(values))[0]
            what = f"Derivative {order} of the curve" if order else "The curve"
            raise CurveError(
                f"{what} is NaN or infinite at xi = {xi[place]:.12g}. The curve needs four finite "
                "derivatives: mend the function or shorten the domain."
            )
        return values

    def knot_data(self, xi: Array) -> Array:
        """Hermite data (n, 5, 3). Both ends of a loop get the same, which makes the seam C4."""
        if self.closed:
            xi = np.where(xi == self.domain[1], self.domain[0], xi)
        return self.evaluate(xi).swapaxes(0, 1)

    def _checked_gap(self) -> float:
        jet = self.evaluate(np.linspace(*self.domain, _PROBES))
        for order, (name, share) in enumerate(_MOST_GAP.items()):
            gap = norm(jet[order, -1] - jet[order, 0]).item()
            size, rate = abs(jet[order : order + 2]).max(axis=(1, 2))
            rounding = EPS * (
                _VALUE_ROUNDINGS * size + _XI_ROUNDINGS * rate * max(map(abs, self.domain))
            )
            if gap > share * np.ptp(jet[order], axis=0).max() + rounding:
                raise CurveError(
                    f"The curve does not close: its {name} has a gap of {gap:.3g} between the ends "
                    f"of {self.domain}. Make the domain one full period, or use closed=False."
                )
        return norm(jet[0, -1] - jet[0, 0]).item()

    @cached_property
    def grid(self) -> Array:
        """Values of xi that resolve the curve. The first use refuses cusps and corners."""
        return resolved_grid(
            self.evaluate, self.domain, self.spline.left if self.spline else np.empty(0)
        )

    @cached_property
    def proved_spline(self) -> tuple[Polynomials, float]:
        """A spline, and a distance from it that the curve is proved to stay within."""
        if self.spline:
            return self.spline, 0.0
        if not isinstance(self._source, Traced):
            raise CurveError(
                "The error cannot be certified: a curve from from_derivatives can only be sampled, "
                "and samples prove nothing in between. Use from_function, or certify=False."
            )
        size = float(abs(self.evaluate(self.grid, 1)).max())
        return enclosure(self._source.formula, self.domain, size)


def _spline_derivatives(spline: Polynomials, xi: Array, count: int) -> Array:
    piece = spline.segment_at(xi)
    return np.stack([rows.T for rows in spline.jet(piece, spline.local(piece, xi), count - 1)])


def spline_view(
    spline: Polynomials, domain: Domain, closed: bool, check_closure: bool = False
) -> CurveView:
    source = partial(_spline_derivatives, spline)
    return CurveView(source, domain, closed, spline=spline, check_closure=check_closure)
