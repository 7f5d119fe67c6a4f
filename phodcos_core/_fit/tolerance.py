"""What a fit must meet, and the segments that meet it."""

from dataclasses import dataclass

import numpy as np

from .._base import EPS, Array, CurveError, norm, positive_number, warn
from .._curve import CurveView, Enclosure, Joints
from .blends import Blends
from .knots import adaptive_knots, too_narrow, uniform_knots
from .segments import Method, Segments

_DEFAULT_TOL = 1e-6  # of the curve's size: far below what a plot or a sensor shows
_PROMISED_ANGLE = np.radians(0.1)  # between the tangents, with no tol
# Its shares. The rest is for the peaks that sampling misses.
_PATH_ANGLE, _STAND_IN_ANGLE = 0.7 * _PROMISED_ANGLE, 0.2 * _PROMISED_ANGLE
_ROUNDINGS = 4  # of the largest coordinate, that evaluating the curve and the path adds
_LEAST_TOL = 4  # times that rounding; any less leaves the segments no room of their own
_ROUNDED_UP = 1.025  # so that the least tol is still enough after printing with three digits
_UNSAMPLED_PEAKS = 0.998  # of tol: sampling finds the top of a peak to within this
_STAND_IN_SHARE = 0.25  # of tol, for a spline that stands in for the curve; twice that may do


@dataclass(frozen=True)
class Goal:
    curve: CurveView
    distance: float  # the tolerance, less a margin for rounding and for peaks that sampling misses
    angle: float  # from the curve's tangent, or infinity

    @classmethod
    def of(cls, curve: CurveView, given: float | None) -> "Goal":
        rough = curve.within(np.inf, np.inf)
        points = rough.evaluate(rough.grid, 1)[0]
        rounding = _ROUNDINGS * EPS * abs(points).max()
        if given is None:
            size = norm(np.ptp(points, axis=0)).item()
            tol = max(_DEFAULT_TOL * size, _LEAST_TOL**2 * rounding)
            curve = curve.within(_STAND_IN_SHARE * tol, _STAND_IN_ANGLE)
            tol, angle = max(tol, 2 * curve.margin), _PATH_ANGLE
        else:
            tol, angle = positive_number(given, "tol"), np.inf
            curve = curve.within(_STAND_IN_SHARE * tol, np.inf)
        if tol < 2 * curve.margin:
            raise CurveError(
                f"tol={tol:.3g} is finer than by_arc_length can follow this curve. Rounding, a "
                "wobble, a jump or a later change to its function sets the limit. Raise tol to "
                f"{_ROUNDED_UP * 2 * curve.margin:.2e} or more."
            )
        if tol < _LEAST_TOL * rounding:
            raise CurveError(
                f"tol={tol:.3g} is below rounding: coordinates reach {abs(points).max():.3g}, so "
                f"float64 needs a tol of {_ROUNDED_UP * _LEAST_TOL * rounding:.2e} or more. Raise "
                "tol, or move the origin."
            )
        if tol < 2 * curve.gap:
            raise CurveError(
                f"The curve does not close to within tol={tol:.3g}: its gap is {curve.gap:.3g}. "
                "Raise tol above twice the gap, or use closed=False."
            )
        return cls(curve, _UNSAMPLED_PEAKS * tol - rounding, angle)


@dataclass(frozen=True)
class Search:
    goal: Goal
    proof: Enclosure | None
    method: Method
    uniform: bool
    limit: int

    def segments(self) -> Segments:
        curve, angle = self.goal.curve, self.goal.angle
        joints = curve.joints(self.proof)
        if self.uniform:  # equal segments leave no choice of knots
            joints = Joints.none(curve.domain)
        blends = Blends.widest(curve, joints, self.method.continuity)
        # The tangent seldom decides, and measuring it in every round would double the work.
        found = self._found(blends, np.inf)
        if angle == np.inf or found.angles(self.proof).max() <= angle:
            return found
        try:
            found = self._found(blends, angle)
        except CurveError as error:
            raise CurveError(
                "With no tol, the tangent must be within 0.1° of the curve's, and that failed. "
                f"Give a tol to follow the position alone. {error}"
            ) from None
        askew = found.angles(self.proof) > _PROMISED_ANGLE
        if askew.any():
            warn(
                f"Near xi = {found.left[askew][0]:.12g} the curve turns faster than floats can "
                "follow, so the tangent is over 0.1° off. If xi is a large time, subtract its "
                "start. If the curve all but stops there, split it."
            )
        return found

    def _found(self, widest: Blends, angle: float) -> Segments:
        curve = self.goal.curve
        blends = widest.narrowed(lambda b: self._excess(b, angle, b.left, b.right, quick=False))

        def excess(left: Array, right: Array, quick: bool) -> Array:
            ratio = self._excess(blends, angle, left, right, quick)
            # The blends have passed. They must stay whole, so they ask for no more knots.
            return np.where(np.isin(left, blends.left), 0, ratio)

        if self.uniform:
            knots = uniform_knots(excess, curve.domain, self.limit)
        else:
            fixed = np.unique(np.concatenate([curve.domain, blends.left, blends.right]))
            knots = adaptive_knots(excess, fixed, self.method.order, self.limit)
        return Segments(curve, blends.knot_data, knots[:-1], knots[1:], self.method)

    def _excess(
        self, blends: Blends, angle: float, left: Array, right: Array, quick: bool
    ) -> Array:
        distance = self.goal.distance
        segments = Segments(self.goal.curve, blends.knot_data, left, right, self.method)
        ratio = segments.errors(self.proof, distance if quick else np.inf) / distance
        if angle == np.inf:
            return ratio
        hopeless = too_narrow(right - left, self.goal.curve.domain)
        return np.maximum(ratio, np.where(hopeless, 0, segments.angles(self.proof) / angle))
