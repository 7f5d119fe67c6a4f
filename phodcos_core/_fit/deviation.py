"""How far segments are from their curve: bounded where there is a proof, and sampled elsewhere.

Either way, each segment is cut into *cells*, and its figure is the largest of theirs.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from .. import bernstein
from .._base import BLOCK, Array, power_to_bernstein, ragged_range
from .._curve import Enclosure
from .segments import Segments

Measure = Callable[[Array, Array], Array]  # (segment, xi) -> how far the path is off there

_BOUND_CELLS = 4  # a segment, at least, which brings the bound within twice the error
_TIGHTENED = 0.99  # of the largest bound: finer cells seldom lower one by more
_SAMPLE_CELLS = 32  # a segment, at least: about two for each degree of the error polynomial
_SCRAMBLE = _SAMPLE_CELLS * (5**0.5 - 1) / 2  # the golden ratio falls in step with nothing
_HIGH_PEAK = 0.8  # of the highest sample: a lower peak cannot hide the largest error
_ZOOM = np.linspace(0, 1, 17)[1:-1]  # finds the top of a peak to 0.2%

# A sample lies in the middle part of its cell, so that no hole opens between two.
_SAMPLED_FROM = 0.3
_SAMPLED_OVER = 0.4


def errors(segments: Segments, proof: Enclosure | None, give_up_above: float = np.inf) -> Array:
    """Each segment's largest distance from the curve, or infinity if it is not usable.

    It is a bound where the proof holds, and sampled elsewhere. A segment whose midpoint already
    errs by more than `give_up_above` gets that midpoint's figure.
    """
    largest = np.where(segments.usable, 0, np.inf)
    chosen = np.flatnonzero(segments.usable)
    if proof is None or give_up_above < np.inf:
        middles = (segments.left[chosen] + segments.right[chosen]) / 2
        largest[chosen] = segments.distance(chosen, middles)
        chosen = chosen[largest[chosen] <= give_up_above]

    if proof is None:
        cells = _cells_to_sample(segments, chosen, proof)
        return np.maximum(largest, _sampled(segments, segments.distance, cells))

    cells = _cut(segments, chosen, proof.spline.left, _BOUND_CELLS)
    if proof.unproved.any():
        cells = cells[cells.proved_by(proof)]
        fine = _cells_to_sample(segments, chosen, proof)
        fine = fine[~fine.proved_by(proof)]
        largest = np.maximum(largest, _sampled(segments, segments.distance, fine))
    return np.maximum(largest, _bounded(segments, proof, cells))


def largest_error(segments: Segments, proof: Enclosure | None) -> float:
    """The largest of `errors`. A bound is tightened where it matters, with finer cells."""
    largest = errors(segments, proof)
    if proof is not None and not proof.unproved.any():
        worst = np.flatnonzero(largest >= _TIGHTENED * largest.max())
        fine = _cut(segments, worst, proof.spline.left, _SAMPLE_CELLS)
        tighter = _bounded(segments, proof, fine)
        largest[worst] = np.minimum(largest[worst], tighter[worst])
    return float(largest.max())


def angles(segments: Segments, proof: Enclosure | None) -> Array:
    """Each segment's largest sampled angle from the curve's tangent, or infinity if not usable."""
    cells = _cells_to_sample(segments, np.flatnonzero(segments.usable), proof)
    largest = _sampled(segments, segments.angle, cells)
    largest[~segments.usable] = np.inf
    return largest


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

    def proved_by(self, proof: Enclosure) -> Array:
        """Whether the proof holds on each cell."""
        piece = proof.spline.segment_at(self.left)
        return ~proof.unproved[piece]


def _cut(segments: Segments, chosen: Array, breaks: Array, least: int) -> _Cells:
    """Cut the chosen segments at the breaks, and into `least` cells or more."""
    # A segment with n breaks inside it has n + 1 stretches. Each ends at a break, or before it.
    first_break = breaks.searchsorted(segments.left[chosen], side="right")
    last_break = breaks.searchsorted(segments.right[chosen])
    owner, number = ragged_range(last_break - first_break + 1)
    segment = chosen[owner]
    next_break = first_break[owner] + number
    edges = np.append(breaks, np.inf)
    left = np.maximum(edges[next_break - 1], segments.left[segment])
    right = np.minimum(edges[next_break], segments.right[segment])

    # Each stretch gets its share of the cells, in equal parts.
    parts = np.ceil(least * (right - left) / segments.widths[segment]).astype(int)
    steps = (right - left) / parts
    stretch, number = ragged_range(parts)
    start = left[stretch]
    step = steps[stretch]
    cell_left = start + step * number
    cell_right = np.minimum(start + step * (number + 1), right[stretch])
    return _Cells(segment[stretch], cell_left, cell_right)


def _cells_to_sample(segments: Segments, chosen: Array, proof: Enclosure | None) -> _Cells:
    """Fine cells, cut wherever the curve is known to have a feature."""
    breaks = segments.curve.grid
    if proof is not None:
        breaks = np.union1d(breaks, proof.spline.left)
    return _cut(segments, chosen, breaks, _SAMPLE_CELLS)


def _sampled(segments: Segments, measure: Measure, cells: _Cells) -> Array:
    """The most that the measure reaches in each segment's cells, or 0 if it has none.

    Each cell gets one sample. Then each high peak gets more, between the samples on either side.
    """
    largest = np.zeros(len(segments.left))
    for block in cells.blocks():
        xi = _scrambled_places(segments, block)
        values = measure(block.segment, xi)
        np.maximum.at(largest, block.segment, values)

        peak = _high_peaks(block.segment, values)
        segment = block.segment[peak]
        previous = np.append(-np.inf, xi)[peak]
        following = np.append(xi, np.inf)[peak + 1]
        low = previous.clip(segments.left[segment], xi[peak])
        high = following.clip(xi[peak], segments.right[segment])
        zoomed = low[:, None] + (high - low)[:, None] * _ZOOM
        segment = np.repeat(segment, len(_ZOOM))
        np.maximum.at(largest, segment, measure(segment, zoomed.ravel()))
    return largest


def _scrambled_places(segments: Segments, cells: _Cells) -> Array:
    """One xi in each cell. Even steps could fall in step with a ripple, or with rounding."""
    scrambled = (_SCRAMBLE * cells.left / segments.widths[cells.segment]) % 1
    share = _SAMPLED_FROM + _SAMPLED_OVER * scrambled
    return cells.left + (cells.right - cells.left) * share


def _high_peaks(segment: Array, values: Array) -> Array:
    """The indices of the samples that top both neighbours, and are high for their segment."""
    number = segment - segment[0]
    highest = np.zeros(number[-1] + 1)
    np.maximum.at(highest, number, values)
    is_high = values > _HIGH_PEAK * highest[number]
    padded = np.pad(values, 1)
    is_peak = (values > padded[:-2]) & (values >= padded[2:])
    return np.flatnonzero(is_high & is_peak)


def _bounded(segments: Segments, proof: Enclosure, cells: _Cells) -> Array:
    """A bound on the distance in each segment's cells, or 0 if it has none."""
    largest = np.zeros(len(segments.left))
    for block in cells.blocks():
        np.maximum.at(largest, block.segment, _cell_bounds(segments, proof, block))
    return largest


def _cell_bounds(segments: Segments, proof: Enclosure, cells: _Cells) -> Array:
    """A bound on the distance in each cell.

    On a cell, the path less the proof's spline is a polynomial, which lies in the hull of its
    control points. The curve is within the proof's margin of that spline.
    """
    piece = proof.spline.segment_at(cells.left)
    difference = _difference(
        segments.position.restrict(cells.segment, cells.left, cells.right),
        proof.spline.restrict(piece, cells.left, cells.right),
    )
    degree = len(difference) - 1
    points = np.tensordot(_to_control_points(degree), difference, axes=1)
    squares = np.einsum("pcn,pcn->pn", points, points)  # point, component, cell
    return np.sqrt(squares.max(axis=0)) + proof.margins[piece]


def _difference(a: Array, b: Array) -> Array:
    """a − b, for coefficients (power, component, cell) of any two degrees. It may overwrite a."""
    missing_powers = len(b) - len(a)
    if missing_powers > 0:
        a = np.pad(a, ((0, missing_powers), (0, 0), (0, 0)))
    a[: len(b)] -= b
    return a


@cache
def _to_control_points(degree: int) -> Array:
    """The matrix from the coefficients of a polynomial to the control points of its two halves."""
    return np.concatenate(bernstein.halve(power_to_bernstein(degree)))
