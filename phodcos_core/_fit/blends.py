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
_VELOCITY_GAIN = {4: 0.041, 2: 0.062}
_JERK_GAIN = 3.3
_MOST_CHANGE = 0.1  # of the velocity or acceleration over a width, so that the jump is all there is
_OF_THE_GAP = 1 / 3  # to the next joint, which leaves a segment of the same width between them
_SPARE = 0.9  # of the width that the error's law asks for, so that one more round is enough


@dataclass(frozen=True)
class Blends:
    curve: CurveView
    continuity: int
    xi: Array  # of the joints
    before: Array  # the curve's derivatives on each side, (joints, 5, 3)
    after: Array
    widths: Array
    inner: Domain  # where the two ends take their derivatives

    @classmethod
    def widest(cls, curve: CurveView, joints: Joints, continuity: int) -> "Blends":
        xi, (start, end) = joints.xi, curve.domain
        before = curve.evaluate(joints.before).swapaxes(0, 1)
        after = curve.evaluate(joints.after).swapaxes(0, 1)
        widths = _OF_THE_GAP * room_around(xi, curve.domain)
        sizes = np.maximum(norm(before, keepdims=True), norm(after, keepdims=True))[..., 0]
        rates = np.maximum(sizes[:, 2] / sizes[:, 1], sizes[:, 3] / sizes[:, 2])
        widths = np.minimum(widths, _MOST_CHANGE / rates)
        widths = np.minimum(widths, (end - start) / (2 * FIRST_SEGMENTS))
        return cls(curve, continuity, xi, before, after, widths, joints.inner)

    @property
    def left(self) -> Array:
        """Where the segments start: those before the joints, and then those after."""
        return np.append(self._arrivals - self.widths, self.xi)

    @property
    def right(self) -> Array:
        return np.append(self._arrivals, self.xi + self.widths)

    @property
    def _arrivals(self) -> Array:
        """The joints as seen from the left, where the seam of a loop is its end."""
        start, end = self.curve.domain
        return np.where(self.xi == start, end, self.xi)

    def knot_data(self, xi: Array) -> Array:
        """As the curve's own, but for a knot on a joint, and an end that is next to one."""
        data = self.curve.knot_data(xi)
        if not len(self.xi) and self.inner == self.curve.domain:
            return data
        if self.curve.closed:
            xi = np.where(xi == self.curve.domain[1], self.curve.domain[0], xi)
        ends = np.isin(xi, self.curve.domain)
        data[ends, 1:] = self.curve.knot_data(xi[ends].clip(*self.inner))[:, 1:]
        rows = np.flatnonzero(np.isin(xi, self.xi))
        joint = self.xi.searchsorted(xi[rows])
        before, after, width = self.before[joint], self.after[joint], self.widths[joint, None]
        jump = after[:, 2] - before[:, 2]
        data[rows, 1:] = (before[:, 1:] + after[:, 1:]) / 2
        data[rows, 1] += _VELOCITY_GAIN[self.continuity] * jump * width
        data[rows, 3] += _JERK_GAIN * jump / width
        return data

    def narrowed(self, excess: Callable[["Blends"], Array]) -> "Blends":
        """Blends that meet the tolerance. `excess` is each segment's error over it."""
        blends = self
        while len(blends.xi):
            worst = excess(blends).reshape(2, -1).max(axis=0)
            failing = worst > 1
            if not failing.any():
                break
            check_widths(blends.xi[failing], blends.widths[failing], self.curve.domain)
            # The error goes as the square of the width.
            shrink = np.where(np.isinf(worst), 0.5, _SPARE / np.sqrt(np.maximum(worst, 1)))
            blends = replace(blends, widths=np.where(failing, shrink, 1) * blends.widths)
        return blends
