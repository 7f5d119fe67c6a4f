"""What a fit must meet, and the search for segments that meet it."""

from dataclasses import dataclass

import numpy as np

from .._base import EPS, Array, CurveError, norm, positive_number, warn
from .._curve import CurveView, Enclosure, Joints
from . import deviation
from .blends import Blends
from .knots import adaptive_knots, too_narrow, uniform_knots
from .segments import Method, Segments

_DEFAULT_TOL = 1e-6  # of the curve's size: far below what a plot or a sensor shows
_ROUNDINGS = 4  # of the largest coordinate, that evaluating the curve and the path adds
_LEAST_TOL = 4  # times that rounding; any less leaves the segments no room of their own
_LEAST_DEFAULT_TOL = 16  # times that rounding, so that the default is well clear of the limit
_ROUNDED_UP = 1.025  # so that the least tol is still enough after printing with three digits
_UNSAMPLED_PEAKS = 0.998  # of tol: sampling finds the top of a peak to within this
_STAND_IN_SHARE = 0.25  # of tol, for a spline that stands in for the curve; twice that may do

# With no tol, the path's tangent is this near to the curve's. The path takes one share of the
# angle, and a spline that stands in for the curve another. The rest is for unsampled peaks.
_PROMISED_ANGLE = np.radians(0.1)
_PATH_ANGLE = 0.7 * _PROMISED_ANGLE
_STAND_IN_ANGLE = 0.2 * _PROMISED_ANGLE


@dataclass(frozen=True)
class Goal:
    """The curve to follow, and how closely."""

    curve: CurveView
    distance: float  # the tolerance, less a margin for rounding and for peaks that sampling misses
    angle: float  # from the curve's tangent, or infinity if any angle will do

    @classmethod
    def of(cls, curve: CurveView, tol: float | None) -> "Goal":
        """The goal for the user's `tol`. Raises `CurveError` if it is out of reach."""
        rough = curve.within(np.inf, np.inf)
        points = rough.evaluate(rough.grid, 1)[0]
        largest_coordinate = abs(points).max()
        rounding = _ROUNDINGS * EPS * largest_coordinate

        if tol is None:
            size = float(norm(np.ptp(points, axis=0)))
            tol = max(_DEFAULT_TOL * size, _LEAST_DEFAULT_TOL * rounding)
            curve = curve.within(_STAND_IN_SHARE * tol, _STAND_IN_ANGLE)
            tol = max(tol, 2 * curve.margin)
            angle = _PATH_ANGLE
        else:
            tol = positive_number(tol, "tol")
            curve = curve.within(_STAND_IN_SHARE * tol, np.inf)
            angle = np.inf

        if tol < 2 * curve.margin:
            enough = _ROUNDED_UP * 2 * curve.margin
            raise CurveError(
                f"tol={tol:.3g} is finer than by_arc_length can follow this curve. Rounding, a "
                "wobble, a jump or a later change to its function sets the limit. Raise tol to "
                f"{enough:.2e} or more."
            )
        if tol < _LEAST_TOL * rounding:
            enough = _ROUNDED_UP * _LEAST_TOL * rounding
            raise CurveError(
                f"tol={tol:.3g} is below rounding: coordinates reach {largest_coordinate:.3g}, so "
                f"float64 needs a tol of {enough:.2e} or more. Raise tol, or move the origin."
            )
        if tol < 2 * curve.gap:
            raise CurveError(
                f"The curve does not close to within tol={tol:.3g}: its gap is {curve.gap:.3g}. "
                "Raise tol above twice the gap, or use closed=False."
            )
        return cls(curve, _UNSAMPLED_PEAKS * tol - rounding, angle)


@dataclass(frozen=True)
class Search:
    """The search for knots whose segments meet a goal."""

    goal: Goal
    proof: Enclosure | None
    method: Method
    uniform: bool  # whether the segments must be equal
    limit: int  # the most segments allowed

    def segments(self) -> Segments:
        """Segments that cover the domain, and meet the goal."""
        curve = self.goal.curve
        joints = curve.joints(self.proof)  # this also refuses corners that only the proof shows
        if self.uniform:  # equal segments leave no choice of knots
            joints = Joints.none(curve.domain)
        blends = Blends.widest(curve, joints, self.method.continuity)

        # The tangent seldom decides, and measuring it in every round would double the work.
        found = self._refined(blends, angle=np.inf)
        if self.goal.angle == np.inf:
            return found
        if deviation.angles(found, self.proof).max() <= self.goal.angle:
            return found
        return self._refined_for_tangent(blends)

    def _refined_for_tangent(self, blends: Blends) -> Segments:
        try:
            found = self._refined(blends, self.goal.angle)
        except CurveError as error:
            raise CurveError(
                "With no tol, the tangent must be within 0.1° of the curve's, and that failed. "
                f"Give a tol to follow the position alone. {error}"
            ) from None
        askew = deviation.angles(found, self.proof) > _PROMISED_ANGLE
        if askew.any():
            xi = found.left[askew][0]
            warn(
                f"Near xi = {xi:.12g} the curve turns faster than floats can follow, so the "
                "tangent is over 0.1° off. If xi is a large time, subtract its start. If the "
                "curve all but stops there, split it."
            )
        return found

    def _refined(self, widest: Blends, angle: float) -> Segments:
        """Segments within the goal's distance and this angle. The blends are settled first."""
        curve = self.goal.curve

        def excess_of_blends(trial: Blends) -> Array:
            segments = self._fitted(trial, trial.left, trial.right)
            return self._excess(segments, angle, quick=False)

        blends = widest.narrowed(excess_of_blends)

        def excess(left: Array, right: Array, *, quick: bool) -> Array:
            segments = self._fitted(blends, left, right)
            ratio = self._excess(segments, angle, quick=quick)
            # The blends have passed. They must stay whole, so they ask for no more knots.
            ratio[np.isin(left, blends.left)] = 0
            return ratio

        if self.uniform:
            knots = uniform_knots(excess, curve.domain, self.limit)
        else:
            fixed = np.unique(np.concatenate([curve.domain, blends.left, blends.right]))
            knots = adaptive_knots(excess, fixed, self.method.order, self.limit)
        return self._fitted(blends, knots[:-1], knots[1:])

    def _fitted(self, blends: Blends, left: Array, right: Array) -> Segments:
        return Segments(self.goal.curve, blends.knot_data, left, right, self.method)

    def _excess(self, segments: Segments, angle: float, *, quick: bool) -> Array:
        """Each segment's distance or angle over what is allowed, whichever is worse."""
        distance = self.goal.distance
        give_up_above = distance if quick else np.inf
        by_distance = deviation.errors(segments, self.proof, give_up_above) / distance
        if angle == np.inf:
            return by_distance
        by_angle = deviation.angles(segments, self.proof) / angle
        # No knot can help a segment that is too narrow to cut. It gets a warning afterwards.
        by_angle[too_narrow(segments.widths, self.goal.curve.domain)] = 0
        return np.maximum(by_distance, by_angle)
