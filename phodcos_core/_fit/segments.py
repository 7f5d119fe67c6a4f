"""Algorithm 1 on pieces of a curve: the interpolants, whether they are usable, and their error."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from .. import bernstein, hermite, quaternion
from .._base import (
    BLOCK,
    Array,
    Polynomials,
    angle_between,
    norm,
    on_symbols,
    power_to_bernstein,
    ragged_range,
)
from .._curve import Batched, CurveView, Enclosure

Measure = Callable[[Array, Array], Array]  # (segment, xi) -> how far the path is off there

_STALL = 1e-2  # |A| below this share of its value at the ends, so speed below the square of it
_HALVINGS = 40  # a preimage still in doubt on 1e-12 of its segment counts as stalled
_SOLVED_TOGETHER = 1024  # segments, so that temporaries stay in the cache
_FEW = 100  # segments, below which NumPy's overhead costs more than CasADi's slower arithmetic
_BOUND_CELLS = 4  # a segment, at least, which brings the bound within twice the error
_TIGHTENED = 0.99  # of the largest bound: finer cells seldom lower one by more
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
    floor = _STALL * norm(preimage[:, [0, -1]], keepdims=True).min(axis=(1, 2))
    stalled, owner, pieces = np.zeros(len(preimage), bool), np.arange(len(preimage)), preimage
    for _ in range(_HALVINGS):
        # A piece lies in the hull of its control points, so they bound it along any direction.
        direction = pieces.sum(axis=1)
        lowest = (pieces @ direction[:, :, None]).min(axis=(1, 2))
        unsure = (lowest <= floor[owner] * norm(direction)) & ~stalled[owner]
        if not unsure.any():
            return stalled
        pieces, owner = np.concatenate(bernstein.halve(pieces[unsure])), np.tile(owner[unsure], 2)
        stalled[owner[norm(pieces[:, 0]) <= floor[owner]]] = True
    stalled[owner] = True
    return stalled


@dataclass(frozen=True)
class Method:
    continuity: int
    twist_free: bool

    @property
    def order(self) -> int:
        return 10 if self.twist_free else 6


@dataclass(frozen=True)
class _Cells:
    """Parts of segments, in order."""

    segment: Array
    left: Array
    right: Array

    def __getitem__(self, chosen: Array | slice) -> "_Cells":
        return _Cells(self.segment[chosen], self.left[chosen], self.right[chosen])

    def blocks(self) -> list["_Cells"]:
        # Neighbouring blocks overlap, so that a peak on the edge of one is inside the other.
        return [self[first : first + BLOCK + 2] for first in range(0, len(self.left), BLOCK)]


class Segments:
    """The interpolants of a curve on the intervals [left, right], which need not touch."""

    def __init__(
        self,
        curve: CurveView,
        knot_data: Callable[[Array], Array],
        left: Array,
        right: Array,
        method: Method,
    ) -> None:
        self.curve, self.left, self.right = curve, left, right
        continuity = method.continuity
        xi, place = np.unique([left, right], return_inverse=True)
        data = knot_data(xi)[:, : continuity + 1]
        width = (right - left)[:, None, None]
        ends = data[place.reshape(2, -1).T] * width[..., None] ** np.arange(continuity + 1)[:, None]
        self.starts = ends[:, 0, 0].copy()
        # From the segment's own parameter to the curve's.
        self.preimage = _solved(ends, method.twist_free) / np.sqrt(width)
        self.exists = ~np.isnan(self.preimage[:, 0, 0])
        self.usable = self.exists & ~_stalls(self.preimage)

    @cached_property
    def _position(self) -> Polynomials:
        preimage = Polynomials.from_bernstein(self.preimage, self.left, self.right - self.left)
        return preimage.integral_of_square(quaternion.star_parts, self.starts.T)

    def errors(self, proof: Enclosure | None, give_up_above: float = np.inf) -> Array:
        """Each segment's largest distance from the curve, or infinity if it is not usable.

        It is a bound where the proof holds, and sampled elsewhere. A segment whose midpoint
        already errs by more than `give_up_above` gets that figure.
        """
        errors, chosen = np.where(self.usable, 0, np.inf), np.flatnonzero(self.usable)
        if give_up_above < np.inf or not proof:
            errors[chosen] = self._distance(chosen, (self.left + self.right)[chosen] / 2)
            chosen = chosen[errors[chosen] <= give_up_above]
        if not proof:
            self._sample(errors, self._distance, self._fine_cells(chosen, proof))
            return errors
        cells = self._cells(chosen, proof.spline.left, _BOUND_CELLS)
        if proof.unproved.any():
            cells = cells[~proof.unproved[proof.spline.segment_at(cells.left)]]
            fine = self._fine_cells(chosen, proof)
            fine = fine[proof.unproved[proof.spline.segment_at(fine.left)]]
            self._sample(errors, self._distance, fine)
        self._prove(errors, proof, cells)
        return errors

    def largest_error(self, proof: Enclosure | None) -> float:
        """The largest of `errors`. A bound is tightened where it matters, with finer cells."""
        errors = self.errors(proof)
        if proof and not proof.unproved.any():
            worst = np.flatnonzero(errors >= _TIGHTENED * errors.max())
            tighter = np.zeros(len(errors))
            self._prove(tighter, proof, self._cells(worst, proof.spline.left, _SAMPLE_CELLS))
            errors[worst] = np.minimum(errors, tighter)[worst]
        return float(errors.max())

    def angles(self, proof: Enclosure | None) -> Array:
        """Each segment's largest sampled angle from the curve's tangent, or infinity."""
        angles = np.where(self.usable, 0, np.inf)
        self._sample(angles, self._angle, self._fine_cells(np.flatnonzero(self.usable), proof))
        return angles

    def _fine_cells(self, chosen: Array, proof: Enclosure | None) -> _Cells:
        """Cells to sample, cut wherever the curve is known to have a feature."""
        breaks = np.union1d(self.curve.grid, proof.spline.left) if proof else self.curve.grid
        return self._cells(chosen, breaks, _SAMPLE_CELLS)

    def _cells(self, chosen: Array, breaks: Array, least: int) -> _Cells:
        """Cut segments at the breaks, and into `least` cells or more."""
        first = breaks.searchsorted(self.left[chosen], side="right")
        owner, offset = ragged_range(breaks.searchsorted(self.right[chosen]) - first + 1)
        segment, after = chosen[owner], first[owner] + offset
        left = np.maximum(breaks[after - 1], self.left[segment])
        right = np.minimum(np.append(breaks, np.inf)[after], self.right[segment])
        parts = np.ceil(least * (right - left) / (self.right - self.left)[segment]).astype(int)
        owner, offset = ragged_range(parts)
        start, step = left[owner], ((right - left) / parts)[owner]
        return _Cells(
            segment[owner],
            start + step * offset,
            np.minimum(start + step * (offset + 1), right[owner]),
        )

    def _distance(self, segment: Array, xi: Array) -> Array:
        on_path = self._position(segment, self._position.local(segment, xi))
        return np.sqrt(((on_path - self.curve.evaluate(xi, 1)[0].T) ** 2).sum(axis=0))

    def _angle(self, segment: Array, xi: Array) -> Array:
        velocity = self._position.slope(segment, self._position.local(segment, xi))
        return angle_between(velocity.T, self.curve.evaluate(xi)[1])

    def _sample(self, largest: Array, measure: Measure, cells: _Cells) -> None:
        """Raise each segment's entry in `largest` to what the measure reaches in its cells."""
        for block in cells.blocks():
            np.maximum.at(largest, *self._estimate(measure, block))

    def _estimate(self, measure: Measure, cells: _Cells) -> tuple[Array, Array]:
        """Sample the measure in each cell, then zoom in on the high peaks."""
        segment, left, right = cells.segment, cells.left, cells.right
        # Evenly spaced samples can fall in step with a ripple or with rounding, and miss it.
        xi = left + (right - left) * (
            _SAMPLED_FROM
            + _SAMPLED_OVER * (_SCRAMBLE * left / (self.right - self.left)[segment] % 1)
        )
        sampled = measure(segment, xi)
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
        low = np.append(-np.inf, xi)[peak].clip(self.left[owner], xi[peak])
        high = np.append(xi, np.inf)[peak + 1].clip(xi[peak], self.right[owner])
        owner = np.repeat(owner, len(_ZOOM))
        zoomed = measure(owner, (low[:, None] + (high - low)[:, None] * _ZOOM).ravel())
        return np.append(segment, owner), np.append(sampled, zoomed)

    def _prove(self, largest: Array, proof: Enclosure, cells: _Cells) -> None:
        """Raise each segment's entry in `largest` to the bound on its cells."""
        for block in cells.blocks():
            np.maximum.at(largest, block.segment, self._bound(proof, block))

    def _bound(self, proof: Enclosure, cells: _Cells) -> Array:
        """From a spline, the difference is a polynomial on each cell, within its control points."""
        spline, left, right = proof.spline, cells.left, cells.right
        difference = self._position.restrict(cells.segment, left, right)
        piece = spline.segment_at(left)
        if (higher := len(spline.coefficients) - len(difference)) > 0:
            difference = np.pad(difference, ((0, higher), (0, 0), (0, 0)))
        difference[: len(spline.coefficients)] -= spline.restrict(piece, left, right)
        points = np.tensordot(_hull(len(difference) - 1), difference, axes=1)
        return np.sqrt(np.einsum("pcn,pcn->pn", points, points).max(axis=0)) + proof.margins[piece]
