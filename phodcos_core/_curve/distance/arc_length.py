"""A curve with distance as its parameter.

Its positions are those of the user's curve. Its derivatives come from a spline, since at a rest
the user's curve has none to give. Each fit gets a spline that is fine enough for it.
"""

from contextlib import suppress

import numpy as np

from ..._base import EPS, Array, CurveError, norm, positive_number, warn
from ..curve_view import CurveView
from ..joints import JointSearch
from .resampling import TARGET, NoTangentError, resampled
from .ruler import Ruler

_CELLS = 2048  # as many as the search for cusps starts with
_DEFAULT_TOL = 1e-6  # of the curve's size, as in `parameterize`
_FALLBACK_TOL = 1e-4  # likewise; a spline through samples of a rest overshoots it by less
_LEAST_TOL = 1e3 * EPS  # of the largest coordinate: the sum of distances drifts by this much
_NOISE_MARGIN = 20  # times a jump or the rounding, so that steps stay too long to turn at one
_PROBES = 64  # places at which to see whether a function has changed
_JOINT_SHARE = 1e-9  # of the length: nearer to a rest, the curvature is rounding


class ArcLengthView(CurveView):
    """The curve that a ruler has measured, as a function of the distance along it.

    Attributes
    ----------
    joint_distances
        Where the curvature jumps.
    first_spline
        The spline that `by_arc_length` made, to its own tolerance.
    finest_tol
        The least tolerance that rounding, and any jumps between pieces, allow.
    fingerprint
        Positions of the user's curve as it was measured, which show if it changes later.
    """

    def __init__(
        self,
        ruler: Ruler,
        joint_distances: Array,
        first_spline: CurveView,
        finest_tol: float,
        fingerprint: Array,
    ) -> None:
        self.ruler = ruler
        self.joint_distances = joint_distances
        self.first_spline = first_spline
        self.finest_tol = finest_tol
        self.fingerprint = fingerprint
        super().__init__(
            self._values, first_spline.domain, first_spline.closed, check_closure=False
        )

    def _has_changed(self) -> bool:
        """Whether the user's code now gives another curve. Only the first spline is then left."""
        original = self.ruler.view
        if original.frozen:
            return False
        now = _fingerprint(original)
        return not np.allclose(now, self.fingerprint, rtol=0, atol=self.finest_tol)

    def _values(self, distance: Array, count: int) -> Array:
        if count == 1 and not self._has_changed():
            return self.ruler.jets_at(distance, 1)
        return self.first_spline.evaluate(distance, count)

    def within(self, distance: float, angle: float) -> CurveView:
        if self._has_changed():
            return self.first_spline
        tol = min(distance, self.first_spline.margin)
        tol = max(tol, self.finest_tol)

        # A finer spline may meet a wobble that only the first one passes over. Then ask for less.
        # Pieces that miss each other by much were rounded, and so is their direction at a rest.
        if angle < np.inf and _NOISE_MARGIN * _largest_jump(self.ruler.view) < distance:
            with suppress(NoTangentError):
                return resampled(self.ruler, self.joint_distances, tol, angle)
        if tol < self.first_spline.margin:
            with suppress(NoTangentError):
                return resampled(self.ruler, self.joint_distances, tol)
        return self.first_spline


def _fingerprint(view: CurveView) -> Array:
    return view.evaluate(np.linspace(*view.domain, _PROBES), 1)


def _largest_jump(view: CurveView) -> float:
    """The widest gap in the position: between the pieces of a spline, or at a loop's seam."""
    if view.spline is None:
        return view.gap
    return float(view.spline.jumps().max(initial=view.gap))


def _joint_distances(ruler: Ruler) -> Array:
    """The distances at which the curvature jumps."""
    view = ruler.view
    length = ruler.length
    search = JointSearch(ruler.jets_at, (0, length), view.closed, _JOINT_SHARE * length)
    if view.spline is None:
        return search.anywhere(np.unique(ruler.distances)).xi
    breaks = np.interp(view.spline.left, ruler.edges, ruler.distances)
    breaks = np.unique(breaks[breaks < length])
    # At a rest, the curvature can jump while the acceleration does not.
    every_break = np.ones(len(breaks) - 1, bool)
    return search.at_breaks(breaks, every_break).xi


def _measured(view: CurveView, edges: Array, tol: float) -> Ruler:
    """A ruler that starts from these cells, and is good enough for a spline within `tol`."""
    enclosure = view.enclosure_from(edges, _CELLS)
    if enclosure is not None:  # no feature hides within one of its pieces
        edges = np.union1d(edges, enclosure.spline.left)
    return Ruler(view, edges, TARGET**2 * tol)


def arc_length_view(view: CurveView, tol: float | None) -> CurveView:
    """The view behind `Curve.by_arc_length`."""
    if isinstance(view, ArcLengthView):
        view = view.ruler.view
    edges = np.linspace(*view.domain, _CELLS + 1)
    points, velocities = view.evaluate(edges)[:2]
    if view.spline is not None:
        piece_starts = view.evaluate(view.spline.left, 1)[0]
        points = np.vstack([points, piece_starts])
    size = float(norm(np.ptp(points, axis=0)))
    least_tol = _LEAST_TOL * abs(points).max()
    if size <= least_tol:
        raise CurveError("The curve has zero speed everywhere, so it has no shape to follow.")

    jump = _largest_jump(view)
    fallback_tol = None  # a tol that the user gave has none
    if tol is None:
        fallback_tol = max(_FALLBACK_TOL * size, least_tol)
        tol = max(_DEFAULT_TOL * size, _NOISE_MARGIN * jump, least_tol)
        tol = min(tol, fallback_tol)
    elif positive_number(tol, "tol") < least_tol:
        raise CurveError(f"tol={tol:.3g} is below rounding. Raise it above {least_tol:.2g}.")

    ruler = _measured(view, edges, tol)
    joints = _joint_distances(ruler)
    try:
        first_spline = resampled(ruler, joints, tol)
    except NoTangentError as wobble:
        if fallback_tol is None:
            raise
        first_spline = resampled(ruler, joints, fallback_tol)
        warn(f"{wobble} The result follows the curve to {fallback_tol:.3g} instead.")

    # The position cannot be resolved more finely than it moves from one float of xi to the next.
    least_move = np.spacing(abs(edges).max()) * norm(velocities).max()
    finest_tol = max(least_tol, _NOISE_MARGIN * jump, _NOISE_MARGIN * least_move)
    return ArcLengthView(ruler, joints, first_spline, finest_tol, _fingerprint(view))
