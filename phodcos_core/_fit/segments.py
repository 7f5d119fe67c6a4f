"""Algorithm 1 on pieces of a curve: the interpolants, and whether they are usable."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from .. import bernstein, hermite, quaternion
from .._base import Array, Polynomials, angle_between, norm, on_symbols
from .._curve import Batched, CurveView

_STALL = 1e-2  # |A| below this share of its value at the ends, so speed below the square of it
_HALVINGS = 40  # a preimage still in doubt on 1e-12 of its segment counts as stalled
_SOLVED_TOGETHER = 1024  # segments, so that temporaries stay in the cache
_FEW = 100  # segments, below which NumPy's overhead costs more than CasADi's slower arithmetic


@dataclass(frozen=True)
class Method:
    """Which interpolant a segment gets."""

    continuity: int
    twist_free: bool

    @property
    def order(self) -> int:
        """The power of a segment's width by which its error grows."""
        return 10 if self.twist_free else 6


class Segments:
    """The interpolants of a curve on the intervals [left, right], which need not touch.

    `knot_data` gives the Hermite data (n, 5, 3) at values of xi. Each segment has a first point in
    `starts`, and control points in `preimage`. It is `usable` if its interpolant `exists`, and
    does not stall.
    """

    def __init__(
        self,
        curve: CurveView,
        knot_data: Callable[[Array], Array],
        left: Array,
        right: Array,
        method: Method,
    ) -> None:
        self.curve = curve
        self.left = left
        self.right = right
        self.widths = right - left

        # Neighbours share a knot, and its data are computed once.
        knots, index = np.unique([left, right], return_inverse=True)
        knots_of_segment = index.reshape(2, -1).T
        orders = np.arange(method.continuity + 1)
        data = knot_data(knots)[:, : len(orders)]

        # Algorithm 1 works in u = (xi − left) / width, in which derivative k is widthᵏ times as
        # large. The preimage is a square root of the velocity, so it goes back by √width.
        scales = self.widths[:, None] ** orders
        ends = data[knots_of_segment] * scales[:, None, :, None]  # (segment, end, order, component)
        self.starts = ends[:, 0, 0].copy()
        self.preimage = _solved(ends, method) / np.sqrt(self.widths)[:, None, None]
        self.exists = ~np.isnan(self.preimage[:, 0, 0])
        self.usable = self.exists & ~_stalls(self.preimage)

    @cached_property
    def position(self) -> Polynomials:
        preimage = Polynomials.from_bernstein(self.preimage, self.left, self.widths)
        return preimage.integral_of_square(quaternion.star_parts, self.starts.T)

    def distance(self, segment: Array, xi: Array) -> Array:
        """How far each of these segments is from the curve, at its own entry of xi."""
        t = self.position.local(segment, xi)
        on_path = self.position(segment, t).T
        on_curve = self.curve.evaluate(xi, 1)[0]
        return norm(on_path - on_curve)

    def angle(self, segment: Array, xi: Array) -> Array:
        """As `distance`, for the angle between the two tangents."""
        t = self.position.local(segment, xi)
        along_path = self.position.slope(segment, t).T
        along_curve = self.curve.evaluate(xi)[1]
        return angle_between(along_path, along_curve)


def _solved(ends: Array, method: Method) -> Array:
    """Algorithm 1 on data (segments, 2, r + 1, 3), with NaN where there is no interpolant."""
    if len(ends) < _FEW:
        return _compiled(method)(ends).reshape(len(ends), -1, 4)
    preimages = []
    for first in range(0, len(ends), _SOLVED_TOGETHER):
        block = ends[first : first + _SOLVED_TOGETHER]
        preimages.append(hermite.preimage_or_nan(block[:, 0], block[:, 1], method.twist_free))
    return np.concatenate(preimages)


@cache
def _compiled(method: Method) -> Batched:
    """The same code as a CasADi function, from one segment's data to its preimage, both flat."""
    shape = (method.continuity + 1, 3)  # of the data at one end

    def solve(flat: Array) -> Array:
        start, end = flat.reshape(2, 1, *shape)
        return hermite.preimage_or_nan(start, end, method.twist_free).reshape(1, -1)

    size = 2 * shape[0] * shape[1]
    return Batched(on_symbols("preimage", solve, [(size,)]), batch=2)


def _stalls(preimage: Array) -> Array:
    """Whether each preimage comes near zero, where its frame would spin.

    A piece of a preimage lies in the hull of its control points. So it is clear of zero if they
    all lie far enough along one direction. Any other piece is halved, and tried again.
    """
    at_ends = norm(preimage[:, [0, -1]])
    least = _STALL * at_ends.min(axis=1)
    stalled = np.zeros(len(preimage), bool)
    pieces = preimage
    owner = np.arange(len(preimage))  # the segment of each piece
    for _ in range(_HALVINGS):
        direction = pieces.sum(axis=1)
        along = (pieces @ direction[:, :, None])[:, :, 0]
        unsure = along.min(axis=1) <= least[owner] * norm(direction)
        unsure &= ~stalled[owner]
        if not unsure.any():
            return stalled
        pieces = np.concatenate(bernstein.halve(pieces[unsure]))
        owner = np.tile(owner[unsure], 2)
        # A piece's first control point is a value of the preimage itself.
        too_small = norm(pieces[:, 0]) <= least[owner]
        stalled[owner[too_small]] = True
    stalled[owner] = True
    return stalled
