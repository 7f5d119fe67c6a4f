"""Algorithm 1 on pieces of a curve: the interpolants, whether they are usable, and their error."""

from functools import cache, cached_property

import numpy as np

from .. import bernstein, hermite, quaternion
from .._base import BLOCK, Array, Polynomials, norm, on_symbols, power_to_bernstein, ragged_range
from .._curve import Batched, CurveView

_STALL = 1e-2  # |A| below this share of its value at the ends, so speed below the square of it
_HALVINGS = 40  # a preimage still in doubt on 1e-12 of its segment counts as stalled
_SOLVED_TOGETHER = 1024  # segments, so that temporaries stay in the cache
_FEW = 100  # segments, below which NumPy's overhead costs more than CasADi's slower arithmetic
_BOUND_CELLS = 4  # a segment, at least, which brings the bound within twice the error
_SAMPLE_CELLS = 32  # a segment, at least: about two for each degree of the error polynomial
_SCRAMBLE = _SAMPLE_CELLS * (5**0.5 - 1) / 2  # the golden ratio falls in step with nothing
_SAMPLED_FROM, _SAMPLED_OVER = 0.3, 0.4  # the middle of a cell, so that no hole opens between two
_HIGH_PEAK = 0.8  # of the highest sample: a lower peak cannot hide the largest error
_ZOOM = np.linspace(0, 1, 17)[1:-1]  # finds the top of a peak to 0.2%


@cache
def _compiled(continuity: int, twist_free: bool) -> Batched:
    def solve(flat: Array) -> Array:
        start, end = flat.reshape(2, 1, -1, 3)
        return hermite.preimage_or_nan(start, end, twist_free).reshape(1, -1)

    return Batched(on_symbols("preimage", solve, [(6 * (continuity + 1),)]), batch=2)


def _solved(ends: Array, twist_free: bool) -> Array:
    """Algorithm 1 on data (segments, 2, r + 1, 3), with NaN where there is no interpolant."""
    if len(ends) < _FEW:
        return _compiled(ends.shape[2] - 1, twist_free)(ends).reshape(len(ends), -1, 4)
    blocks = np.split(ends, range(_SOLVED_TOGETHER, len(ends), _SOLVED_TOGETHER))
    return np.concatenate([hermite.preimage_or_nan(b[:, 0], b[:, 1], twist_free) for b in blocks])


@cache
def _hull(degree: int) -> Array:
    """From the coefficients of a polynomial to the control points of its two halves."""
    return np.concatenate(bernstein.halve(power_to_bernstein(degree)))


def _stalls(preimage: Array) -> Array:
    """Whether each preimage comes near zero, where its frame would spin."""
    floor = _STALL * norm(preimage[:, [0, -1]]).min(axis=(1, 2))
    stalled, owner, pieces = np.zeros(len(preimage), bool), np.arange(len(preimage)), preimage
    for _ in range(_HALVINGS):
        # A piece lies in the hull of its control points, so they bound it along any direction.
        direction = pieces.sum(axis=1)
        lowest = (pieces @ direction[:, :, None]).min(axis=(1, 2))
        unsure = (lowest <= floor[owner] * norm(direction)[:, 0]) & ~stalled[owner]
        if not unsure.any():
            return stalled
        pieces, owner = np.concatenate(bernstein.halve(pieces[unsure])), np.tile(owner[unsure], 2)
        stalled[owner[norm(pieces[:, 0])[:, 0] <= floor[owner]]] = True
    stalled[owner] = True
    return stalled


class Segments:
    """The interpolants of a curve on the intervals [left, right], which need not touch.

    With a `proof`, the curve's `proved_spline`, their errors are bounds.
    """

    def __init__(
        self,
        curve: CurveView,
        left: Array,
        right: Array,
        continuity: int,
        twist_free: bool,
        proof: tuple[Polynomials, float] | None,
    ) -> None:
        self.curve, self.left, self.right, self.proof = curve, left, right, proof
        xi, place = np.unique([left, right], return_inverse=True)
        data = curve.knot_data(xi)[:, : continuity + 1]
        width = (right - left)[:, None, None]
        ends = data[place.reshape(2, -1).T] * width[..., None] ** np.arange(continuity + 1)[:, None]
        self.starts = ends[:, 0, 0].copy()
        # From the segment's own parameter to the curve's.
        self.preimage = _solved(ends, twist_free) / np.sqrt(width)
        self.exists = ~np.isnan(self.preimage[:, 0, 0])
        self.usable = self.exists & ~_stalls(self.preimage)

    @cached_property
    def _position(self) -> Polynomials:
        preimage = Polynomials.from_bernstein(self.preimage, self.left, self.right - self.left)
        return preimage.integral_of_square(quaternion.star_parts, self.starts.T)

    def errors(self, give_up_above: float = np.inf) -> Array:
        """Each segment's largest distance from the curve, or infinity if it is not usable.

        A segment whose midpoint already errs by more than `give_up_above` gets that figure.
        """
        errors, chosen = np.where(self.usable, 0, np.inf), np.flatnonzero(self.usable)
        if give_up_above < np.inf or not self.proof:
            errors[chosen] = self._distance(chosen, (self.left + self.right)[chosen] / 2)
            chosen = chosen[errors[chosen] <= give_up_above]
        if self.proof:
            measure, cells = self._bound, self._cells(chosen, self.proof[0].left, _BOUND_CELLS)
        else:
            measure, cells = self._estimate, self._cells(chosen, self.curve.grid, _SAMPLE_CELLS)
        # Neighbouring blocks overlap, so that a peak on the edge of one is inside the other.
        for first in range(0, len(cells[0]), BLOCK):
            np.maximum.at(errors, *measure(*(part[first : first + BLOCK + 2] for part in cells)))
        return errors

    def _cells(self, chosen: Array, breaks: Array, least: int) -> tuple[Array, Array, Array]:
        """Cut segments at the breaks, and into `least` cells or more: segment, left, right."""
        first = breaks.searchsorted(self.left[chosen], side="right")
        owner, offset = ragged_range(breaks.searchsorted(self.right[chosen]) - first + 1)
        segment, after = chosen[owner], first[owner] + offset
        left = np.maximum(breaks[after - 1], self.left[segment])
        right = np.minimum(np.append(breaks, np.inf)[after], self.right[segment])
        parts = np.ceil(least * (right - left) / (self.right - self.left)[segment]).astype(int)
        owner, offset = ragged_range(parts)
        start, step = left[owner], ((right - left) / parts)[owner]
        return (
            segment[owner],
            start + step * offset,
            np.minimum(start + step * (offset + 1), right[owner]),
        )

    def _distance(self, segment: Array, xi: Array) -> Array:
        on_path = self._position(segment, self._position.local(segment, xi))
        return np.sqrt(((on_path - self.curve.evaluate(xi, 1)[0].T) ** 2).sum(axis=0))

    def _estimate(self, segment: Array, left: Array, right: Array) -> tuple[Array, Array]:
        """For a black box: sample the distance in each cell, then zoom in on the high peaks."""
        # Evenly spaced samples can fall in step with a ripple or with rounding, and miss it.
        xi = left + (right - left) * (
            _SAMPLED_FROM
            + _SAMPLED_OVER * (_SCRAMBLE * left / (self.right - self.left)[segment] % 1)
        )
        sampled = self._distance(segment, xi)
        local = segment - segment[0]
        highest = np.zeros(local[-1] + 1)
        np.maximum.at(highest, local, sampled)
        padded = np.pad(sampled, 1)
        peak = np.flatnonzero(
            (sampled > padded[:-2])
            & (sampled >= padded[2:])
            & (sampled > _HIGH_PEAK * highest[local])
        )
        owner = segment[peak]
        low = np.maximum(np.append(-np.inf, xi)[peak], self.left[owner])
        high = np.minimum(np.append(xi, np.inf)[peak + 1], self.right[owner])
        owner = np.repeat(owner, len(_ZOOM))
        zoomed = self._distance(owner, (low[:, None] + (high - low)[:, None] * _ZOOM).ravel())
        return np.append(segment, owner), np.append(sampled, zoomed)

    def _bound(self, segment: Array, left: Array, right: Array) -> tuple[Array, Array]:
        """From a spline, the difference is a polynomial on each cell, within its control points."""
        assert self.proof
        spline, margin = self.proof
        difference = self._position.restrict(segment, left, right)
        piece = spline.segment_at(left)
        if (higher := len(spline.coefficients) - len(difference)) > 0:
            difference = np.pad(difference, ((0, higher), (0, 0), (0, 0)))
        difference[: len(spline.coefficients)] -= spline.restrict(piece, left, right)
        points = np.tensordot(_hull(len(difference) - 1), difference, axes=1)
        return segment, np.sqrt(np.einsum("pcn,pcn->pn", points, points).max(axis=0)) + margin
