"""Two short segments that carry a path smoothly over each joint of a curve.

A C4 path cannot follow a jump of curvature. Left alone, a segment overshoots by up to the whole
jump, and a shorter one does the same. So a joint gets a knot of its own, with a segment of equal
width on each side, and with derivatives that ease the one curvature into the other.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .._base import Array, Domain, norm
from .._curve import CurveView, Joints, room_around
from .knots import FIRST_SEGMENTS, check_widths

# For a jump J in acceleration and a width w, the knot gains these times J w in velocity and J / w
# in jerk. A search found that they overshoot least: by 1.4% of J, or 4% on a C2 path.
_VELOCITY_GAIN = {4: 0.041, 2: 0.062}  # by continuity
_JERK_GAIN = 3.3
_MOST_CHANGE = 0.1  # of the velocity or acceleration over a width, so that the jump is all there is
_OF_THE_GAP = 1 / 3  # to the next joint, which leaves a segment of the same width between them
_SPARE = 0.9  # of the width that the error's law asks for, so that one more round is enough
_VELOCITY, _ACCELERATION, _JERK = 1, 2, 3  # their rows in Hermite data


@dataclass(frozen=True)
class Blends:
    """The blends over all the joints of a curve."""

    curve: CurveView
    continuity: int
    xi: Array  # of the joints
    before: Array  # the curve's derivatives on each side, (joints, 5, 3)
    after: Array
    widths: Array  # of each of a joint's two segments
    inner: Domain  # where the two ends of the curve take their derivatives

    @classmethod
    def widest(cls, curve: CurveView, joints: Joints, continuity: int) -> "Blends":
        """The widest blends that keep clear of each other, and see little but their jump."""
        start, end = curve.domain
        before = curve.evaluate(joints.before).swapaxes(0, 1)
        after = curve.evaluate(joints.after).swapaxes(0, 1)

        sizes = np.maximum(norm(before), norm(after))
        velocity_rate = sizes[:, _ACCELERATION] / sizes[:, _VELOCITY]
        acceleration_rate = sizes[:, _JERK] / sizes[:, _ACCELERATION]
        widths = _MOST_CHANGE / np.maximum(velocity_rate, acceleration_rate)
        widths = np.minimum(widths, _OF_THE_GAP * room_around(joints.xi, curve.domain))
        widths = np.minimum(widths, (end - start) / (2 * FIRST_SEGMENTS))
        return cls(curve, continuity, joints.xi, before, after, widths, joints.inner)

    @property
    def left(self) -> Array:
        """Where the segments start: those before the joints, and then those after."""
        return np.append(self._arrivals - self.widths, self.xi)

    @property
    def right(self) -> Array:
        """Where the segments end, in the same order."""
        return np.append(self._arrivals, self.xi + self.widths)

    @property
    def _arrivals(self) -> Array:
        """The joints as seen from the left, where the seam of a loop is its end."""
        start, end = self.curve.domain
        return np.where(self.xi == start, end, self.xi)

    def knot_data(self, xi: Array) -> Array:
        """The curve's Hermite data (n, 5, 3), with other derivatives where there is a jump."""
        domain = self.curve.domain
        data = self.curve.knot_data(xi)
        if not len(self.xi) and self.inner == domain:
            return data
        if self.curve.closed:
            xi = np.where(xi == domain[1], domain[0], xi)

        # An end that is right beside a jump takes its derivatives from beyond the jump.
        at_end = np.isin(xi, domain)
        beyond = xi[at_end].clip(*self.inner)
        data[at_end, 1:] = self.curve.knot_data(beyond)[:, 1:]

        # A knot on a joint takes the mean of the two sides, and the gains.
        at_joint = np.isin(xi, self.xi)
        joint = self.xi.searchsorted(xi[at_joint])
        before = self.before[joint]
        after = self.after[joint]
        width = self.widths[joint, None]
        jump = after[:, _ACCELERATION] - before[:, _ACCELERATION]
        data[at_joint, 1:] = (before[:, 1:] + after[:, 1:]) / 2
        data[at_joint, _VELOCITY] += _VELOCITY_GAIN[self.continuity] * jump * width
        data[at_joint, _JERK] += _JERK_GAIN * jump / width
        return data

    def narrowed(self, excess: Callable[["Blends"], Array]) -> "Blends":
        """Blends that meet the tolerance. `excess` gives each segment's error divided by it."""
        if not len(self.xi):
            return self
        blends = self
        while True:
            arriving, leaving = np.split(excess(blends), 2)
            worst = np.maximum(arriving, leaving)
            failing = worst > 1
            if not failing.any():
                return blends
            check_widths(blends.xi[failing], blends.widths[failing], self.curve.domain)

            # The error goes as the square of the width. An unusable segment has none, so halve it.
            shrink = np.ones(len(worst))
            shrink[failing] = _SPARE / np.sqrt(worst[failing])
            shrink[np.isinf(worst)] = 0.5
            blends = replace(blends, widths=shrink * blends.widths)
