"""A curve as the fit sees it, whatever it was made from."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from .._base import EPS, Array, CurveError, Domain, Polynomials, norm
from .joints import Joints, JointSearch
from .proof import MOST_CELLS, Enclosure, enclose
from .regularity import check_seam, refined_grid, resolved_grid, same_heading
from .tracing import Traced

# (xi (n,), count) -> that many derivatives (count, n, 3)
Evaluator = Callable[[Array, int], Array]


_PROBES = 64  # places that give a loop's size and speed
_MOST_GAP = {"position": 1e-8, "velocity": 1e-6}  # of their range; a typed-in period passes
_VALUE_ROUNDINGS, _XI_ROUNDINGS = 64, 4  # what evaluating a formula, and stating its period, add
_JOINT_SHARE, _JOINT_FLOATS = 1e-12, 16  # of the domain, and at least: how finely a joint is placed
_CONTINUOUS = 1e-4  # of a piece's acceleration: a smaller jump is rounding, as of a Unix time
_OTHERWISE = "Leave out certify to measure what cannot be proved, or use certify=False."


class CurveView:
    """Checked values of a curve.

    `spline` holds its pieces, if it is a piecewise polynomial. `frozen` says that its values
    cannot change later, as those of the user's own code can.
    """

    margin = 0.0  # how far the user's curve may be from these values, if they only stand in for it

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

    def __getstate__(self) -> dict[str, Any]:
        """Without the proof, which is large and can be made again."""
        proofs = "enclosure", "whole_proof"
        return {name: value for name, value in vars(self).items() if name not in proofs}

    def within(self, distance: float, angle: float) -> "CurveView":
        """The view to fit: this near to the user's curve and to its tangent, if it can be."""
        return self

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
            if order == 1 and same_heading(jet[1, -1], jet[1, 0]):
                break  # the shape closes, which is all that by_arc_length needs
            if gap > share * np.ptp(jet[order], axis=0).max() + rounding:
                raise CurveError(
                    f"The curve does not close: its {name} has a gap of {gap:.3g} between the ends "
                    f"of {self.domain}. Make the domain one full period, or use closed=False."
                )
        return norm(jet[0, -1] - jet[0, 0]).item()

    @cached_property
    def grid(self) -> Array:
        """Values of xi that resolve the curve. The first use refuses cusps and corners."""
        grid = resolved_grid(
            self.evaluate, self.domain, self.spline.left if self.spline else np.empty(0)
        )
        if self.closed:
            check_seam(self.evaluate, grid)
        return grid

    @property
    def resolution(self) -> float:
        """A step in xi that changes nothing but the side of a joint."""
        start, end = self.domain
        return max(_JOINT_SHARE * (end - start), _JOINT_FLOATS * EPS * max(abs(start), abs(end)))

    def joints(self, proof: Enclosure | None) -> Joints:
        """Where the curvature jumps.

        A proof may show features that the grid missed. Cusps and corners among them are refused.
        """
        search = JointSearch(self.evaluate, self.domain, self.closed, self.resolution)
        if self.spline:
            acceleration = self.spline.derivative(2)
            sizes = abs(acceleration.coefficients).sum(axis=(0, 1))
            suspect = acceleration.jumps() > _CONTINUOUS * np.maximum(sizes[1:], sizes[:-1])
            return search.at_breaks(self.spline.left, suspect)
        if not proof:
            return search.anywhere(self.grid)
        if proof.unproved.any() or proof.spline.width.min() < np.diff(self.grid).max():
            return search.anywhere(refined_grid(self.evaluate, self.grid, proof.spline.left))
        return search.at_seam()  # the cells would have closed in on any other

    @cached_property
    def enclosure(self) -> Enclosure | None:
        """A spline that the curve stays near, or None if the curve can only be sampled."""
        return self.enclosure_from(self.grid, len(self.grid))

    def enclosure_from(self, places: Array, patience: int) -> Enclosure | None:
        """As `enclosure`, with the curve's size taken at these places. See `enclose`."""
        if self.spline:
            return Enclosure(self.spline, np.full(len(self.spline.left), self.margin))
        if not (isinstance(self._source, Traced) and self._source.program):
            return None
        size = float(abs(self.evaluate(places, 1)).max())
        return enclose(self._source.program, self.domain, size, patience)

    @cached_property
    def whole_proof(self) -> Enclosure:
        """An enclosure that is proved everywhere. Raises `CurveError` if there is none."""
        proof = self.enclosure
        if proof is None or self.margin:
            raise CurveError(f"The error cannot be certified: {self._why_no_proof()}. {_OTHERWISE}")
        if proof.spline.width[proof.unproved].max(initial=0) > self.resolution:
            proof = self.enclosure_from(self.grid, MOST_CELLS)
            assert proof
        if proof.unproved.any():
            xi = proof.spline.left[proof.unproved][0]
            raise CurveError(
                f"The error cannot be certified near xi = {xi:.9g}. A step of the formula is "
                "undefined there, as in 0 / 0, or has no rule in ball arithmetic, or the curve "
                f"winds too fast. {_OTHERWISE}"
            )
        return proof

    def _why_no_proof(self) -> str:
        if self.margin:
            return "by_arc_length checks its spline at many places, and proves nothing in between"
        if isinstance(self._source, Traced):
            return "the formula calls an opaque function"
        return "a curve from from_derivatives can only be sampled, which proves nothing in between"


def _spline_derivatives(spline: Polynomials, xi: Array, count: int) -> Array:
    piece = spline.segment_at(xi)
    return np.stack([rows.T for rows in spline.jet(piece, spline.local(piece, xi), count - 1)])


def spline_view(
    spline: Polynomials, domain: Domain, closed: bool, check_closure: bool = False
) -> CurveView:
    source = partial(_spline_derivatives, spline)
    return CurveView(source, domain, closed, spline=spline, check_closure=check_closure)
