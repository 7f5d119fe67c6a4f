"""A curve as the fit sees it, whatever it was made from."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from .._base import EPS, Array, CurveError, Domain, Polynomials, largest_xi, norm
from .joints import Joints, JointSearch
from .proof import MOST_CELLS, Enclosure, enclose
from .regularity import check_seam, refined_grid, resolved_grid, same_heading
from .tracing import TracedFormula

# Takes xi (n,) and a count. Returns that many of position to snap, (count, n, 3).
Evaluator = Callable[[Array, int], Array]

_PROBES = 64  # places that give a loop's size and speed
# The gaps that a loop may have, as shares of each range. A period that was typed in passes.
_MOST_POSITION_GAP = 1e-8
_MOST_VELOCITY_GAP = 1e-6
_VALUE_ROUNDINGS = 64  # what evaluating a formula adds to a gap
_XI_ROUNDINGS = 4  # what stating its period adds
_JOINT_SHARE = 1e-12  # of the domain: how finely a joint is placed
_JOINT_FLOATS = 16  # and never more finely than so many floats of xi
_CONTINUOUS = 1e-4  # of a piece's acceleration: a smaller jump is rounding, as of a Unix time
_WITHOUT_PROOF = "Leave out certify to measure what cannot be proved, or use certify=False."


class CurveView:
    """Checked values of a curve.

    Attributes
    ----------
    spline
        Its pieces, if it is a piecewise polynomial.
    frozen
        Whether its values are sure to stay the same. Those of the user's own code can change.
    gap
        The distance between the two ends of a loop.
    margin
        How far the user's curve may be from these values, if they only stand in for it.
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
        self.source = source
        self.domain = domain
        self.closed = bool(closed)
        self.spline = spline
        self.frozen = frozen
        self.margin = 0.0
        self.gap = 0.0
        if closed and check_closure:
            self.gap = self._checked_gap()

    def within(self, distance: float, angle: float) -> "CurveView":
        """The view to fit: this near to the user's curve and to its tangent, if it can be."""
        return self

    def evaluate(self, xi: Array, count: int = 5) -> Array:
        """The position alone (count=1) or with four derivatives (count=5), checked."""
        if len(xi) == 0:
            return np.empty((count, 0, 3))
        values = self.source(xi, count)
        if not np.isfinite(values).all():
            order, place, _ = np.argwhere(~np.isfinite(values))[0]
            what = "The curve" if order == 0 else f"Derivative {order} of the curve"
            raise CurveError(
                f"{what} is NaN or infinite at xi = {xi[place]:.12g}. The curve needs four finite "
                "derivatives: mend the function or shorten the domain."
            )
        return values

    def knot_data(self, xi: Array) -> Array:
        """Hermite data (n, 5, 3). Both ends of a loop get the same, which makes the seam C4."""
        if self.closed:
            start, end = self.domain
            xi = np.where(xi == end, start, xi)
        return self.evaluate(xi).swapaxes(0, 1)

    def _checked_gap(self) -> float:
        """The distance between the ends of a loop. Raises `CurveError` if it does not close."""
        position, velocity, acceleration = self.evaluate(np.linspace(*self.domain, _PROBES))[:3]
        self._check_ends_agree("position", position, velocity, _MOST_POSITION_GAP)
        # If only the speed differs, the shape closes, which is all that by_arc_length needs.
        if not same_heading(velocity[-1], velocity[0]):
            self._check_ends_agree("velocity", velocity, acceleration, _MOST_VELOCITY_GAP)
        return float(norm(position[-1] - position[0]))

    def _check_ends_agree(self, name: str, values: Array, rates: Array, share: float) -> None:
        """Allow a gap of this share of the values' range, and what rounding can explain."""
        gap = norm(values[-1] - values[0])
        value_range = np.ptp(values, axis=0).max()
        value_rounding = _VALUE_ROUNDINGS * EPS * abs(values).max()
        xi_rounding = _XI_ROUNDINGS * EPS * largest_xi(self.domain)
        if gap > share * value_range + value_rounding + xi_rounding * abs(rates).max():
            raise CurveError(
                f"The curve does not close: its {name} has a gap of {gap:.3g} between the ends "
                f"of {self.domain}. Make the domain one full period, or use closed=False."
            )

    @cached_property
    def grid(self) -> Array:
        """Values of xi that resolve the curve. The first use refuses cusps and corners."""
        breaks = np.empty(0) if self.spline is None else self.spline.left
        grid = resolved_grid(self.evaluate, self.domain, breaks)
        if self.closed:
            check_seam(self.evaluate, grid)
        return grid

    @property
    def resolution(self) -> float:
        """A step in xi so small that it can cross a joint, and changes nothing else."""
        start, end = self.domain
        one_float = EPS * largest_xi(self.domain)
        return max(_JOINT_SHARE * (end - start), _JOINT_FLOATS * one_float)

    def joints(self, proof: Enclosure | None) -> Joints:
        """Where the curvature jumps.

        A proof may show features that the grid missed. Cusps and corners among them are refused.
        """
        search = JointSearch(self.evaluate, self.domain, self.closed, self.resolution)
        if self.spline is not None:
            return search.at_breaks(self.spline.left, _acceleration_jumps(self.spline))
        if proof is None:
            return search.anywhere(self.grid)
        cells = proof.spline
        if proof.unproved.any() or cells.width.min() < np.diff(self.grid).max():
            return search.anywhere(refined_grid(self.evaluate, self.grid, cells.left))
        # The proof's cells would have closed in on a joint anywhere but at the seam.
        return search.at_seam()

    @cached_property
    def enclosure(self) -> Enclosure | None:
        """A spline that the curve stays near, or None if the curve can only be sampled."""
        return self.enclosure_from(self.grid, len(self.grid))

    def enclosure_from(self, places: Array, patience: int) -> Enclosure | None:
        """As `enclosure`, with the curve's size taken at these places. See `enclose`."""
        if self.spline is not None:
            margins = np.full(len(self.spline.left), self.margin)
            return Enclosure(self.spline, margins)
        if not isinstance(self.source, TracedFormula) or self.source.program is None:
            return None
        size = float(abs(self.evaluate(places, 1)).max())
        return enclose(self.source.program, self.domain, size, patience)

    @cached_property
    def whole_proof(self) -> Enclosure:
        """An enclosure that is proved everywhere. Raises `CurveError` if there is none."""
        proof = self.enclosure
        if proof is None or self.margin > 0:
            reason = self._why_no_proof()
            raise CurveError(f"The error cannot be certified: {reason}. {_WITHOUT_PROOF}")

        # A wide cell is unproved only because patience ran out, so try again with all there is.
        unproved_widths = proof.spline.width[proof.unproved]
        if (unproved_widths > self.resolution).any():
            proof = self.enclosure_from(self.grid, MOST_CELLS)
            assert proof is not None
        if proof.unproved.any():
            xi = proof.spline.left[proof.unproved][0]
            raise CurveError(
                f"The error cannot be certified near xi = {xi:.9g}. A step of the formula is "
                "undefined there, as in 0 / 0, or has no rule in ball arithmetic, or the curve "
                f"winds too fast. {_WITHOUT_PROOF}"
            )
        return proof

    def _why_no_proof(self) -> str:
        if self.margin > 0:
            return "by_arc_length checks its spline at many places, and proves nothing in between"
        if isinstance(self.source, TracedFormula):
            return "the formula calls an opaque function"
        return "a curve from from_derivatives can only be sampled, which proves nothing in between"


def _acceleration_jumps(spline: Polynomials) -> Array:
    """Whether the acceleration jumps from each piece to the next."""
    acceleration = spline.derivative(2)
    sizes = abs(acceleration.coefficients).sum(axis=(0, 1))
    return acceleration.jumps() > _CONTINUOUS * np.maximum(sizes[1:], sizes[:-1])


def _evaluate_spline(spline: Polynomials, xi: Array, count: int) -> Array:
    piece = spline.segment_at(xi)
    t = spline.local(piece, xi)
    derivatives = spline.jet(piece, t, count - 1)
    return np.stack([components.T for components in derivatives])


def spline_view(
    spline: Polynomials, domain: Domain, closed: bool, check_closure: bool = False
) -> CurveView:
    source = partial(_evaluate_spline, spline)
    return CurveView(source, domain, closed, spline=spline, check_closure=check_closure)
