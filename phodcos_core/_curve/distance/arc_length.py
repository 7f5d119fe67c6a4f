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
    """`finest` is the least tolerance that rounding, and any jumps between pieces, allow."""

    def __init__(self, ruler: Ruler, joints: Array, first: CurveView, finest: float) -> None:
        self.ruler, self._joints, self._first, self._finest = ruler, joints, first, finest
        super().__init__(self._values, first.domain, first.closed, check_closure=False)
        self._fingerprint = self._probed()

    def _probed(self) -> Array:
        view = self.ruler.view
        return view.evaluate(np.linspace(*view.domain, _PROBES), 1)

    @property
    def _changed(self) -> bool:
        """Whether the user's code now gives another curve. Only the first spline is then left."""
        if self.ruler.view.frozen:
            return False
        return not np.allclose(self._probed(), self._fingerprint, rtol=0, atol=self._finest)

    def _values(self, s: Array, count: int) -> Array:
        if count == 1 and not self._changed:
            return self.ruler.jets_at(s, 1)
        return self._first.evaluate(s, count)

    def within(self, distance: float, angle: float) -> CurveView:
        if self._changed:
            return self._first
        tol = max(min(distance, self._first.margin), self._finest)
        # Pieces that miss each other by so much were rounded, and so is their direction at a rest.
        if angle < np.inf and _NOISE_MARGIN * _largest_jump(self.ruler.view) < distance:
            with suppress(NoTangentError):  # a wobble, which only the first spline passes over
                return resampled(self.ruler, self._joints, tol, angle)
        if tol < self._first.margin:
            with suppress(NoTangentError):
                return resampled(self.ruler, self._joints, tol)
        return self._first


def _largest_jump(view: CurveView) -> float:
    if not view.spline:
        return view.gap
    return float(view.spline.jumps().max(initial=view.gap))


def _joints(ruler: Ruler) -> Array:
    view, length = ruler.view, ruler.length
    search = JointSearch(ruler.jets_at, (0, length), view.closed, _JOINT_SHARE * length)
    if view.spline:
        breaks = np.interp(view.spline.left, ruler.edges, ruler.distances)
        breaks = np.unique(breaks[breaks < length])
        # At a rest, the curvature can jump while the acceleration does not.
        return search.at_breaks(breaks, suspect=np.ones(len(breaks) - 1, bool)).xi
    return search.anywhere(np.unique(ruler.distances)).xi


def arc_length_view(view: CurveView, tol: float | None) -> CurveView:
    if isinstance(view, ArcLengthView):
        view = view.ruler.view
    edges = np.linspace(*view.domain, _CELLS + 1)
    points, velocities = view.evaluate(edges)[:2]
    if view.spline:
        points = np.vstack([points, view.evaluate(view.spline.left, 1)[0]])
    size, least = norm(np.ptp(points, axis=0)).item(), _LEAST_TOL * abs(points).max()
    if size <= least:
        raise CurveError("The curve has zero speed everywhere, so it has no shape to follow.")
    jump, fallback = _largest_jump(view), None
    if tol is None:
        fallback = max(_FALLBACK_TOL * size, least)
        tol = min(max(_DEFAULT_TOL * size, _NOISE_MARGIN * jump, least), fallback)
    elif positive_number(tol, "tol") < least:
        raise CurveError(f"tol={tol:.3g} is below rounding. Raise it above {least:.2g}.")

    enclosure = view.enclosure_from(edges, _CELLS)
    if enclosure:  # no feature hides within one of its pieces
        edges = np.union1d(edges, enclosure.spline.left)
    ruler = Ruler(view, edges, TARGET**2 * tol)
    joints = _joints(ruler)
    try:
        first = resampled(ruler, joints, tol)
    except NoTangentError as wobble:
        if fallback is None:
            raise
        first = resampled(ruler, joints, fallback)
        warn(f"{wobble} The result follows the curve to {fallback:.3g} instead.")
    one_float = np.spacing(abs(edges).max()) * norm(velocities, keepdims=True).max()
    finest = max(least, _NOISE_MARGIN * max(jump, one_float))
    return ArcLengthView(ruler, joints, first, finest)
