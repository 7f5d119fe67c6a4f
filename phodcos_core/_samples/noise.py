"""Estimate the noise in samples, from their differences.

A divided difference of high order cancels a smooth curve and keeps the noise. Scaled so that its
weights have length one, it has the noise's own deviation, whatever the steps and the order. So
noise shows as a level that no longer falls as the order rises.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.ndimage import percentile_filter

from .._base import EPS, Array, dot, norm
from .rows import BEYOND_NOISE, Rows, step_lengths

_FEWEST_ROWS = 20  # with fewer, noise cannot be told from the corners of a list of waypoints
_FEWEST_UNEVEN, _UNEVEN = 100, 2  # likewise, if the quartiles of the steps differ by this factor
_COARSE = 0.03  # of a step: so much noise, or any in few rows, needs more proof
_MOST_WINDOWS = 20_000  # these give the level to 1%
_KEPT = 0.9  # the largest tenth of the differences is left out, as gaps and corners put them there
_KEPT_VARIANCE = 0.623  # of a Gaussian's variance, in the part that is kept
_LEVEL = 2  # noise falls by less than this from order 6 to 8; a curve, at 7 points a turn, by 5
_ROUNDING = 16 * EPS  # of the largest coordinate
_OFF_GRID = 1e-3  # of a quantum: how far rounded values may be from its multiples, as floats
_EVEN_PACE = 2.5  # at most this much more noise by row number than by chord: the pace is steady
_WAYPOINTS = 0.03  # of the curve's size: scatter as large as this is the shape itself
_BEND_PER_NOISE = 1.6  # a quintic's second derivative holds this much more noise than a difference
_SWAMPS = 0.25  # the share of the curvature that is noise, at which the frame follows it
_WORTH_SMOOTHING = 0.02  # that share, below which smoothing gains nothing
_JITTER = 0.04  # of a step: this much noise along the track, as from a clock, does as much
_STRETCH = 41  # differences; noise fills this many in a row, where a corner fills 8
_SAME_STRETCH = 4  # the factor within which the level stays along one noisy stretch
_CORNERS = 30  # times their lower quartile: differences this uneven come from corners, not noise
_STEADY = 8  # the quartiles of steady noise differ by under 4; those of a few manoeuvres by more


class Noise(NamedTuple):
    deviation: float = 0  # in each coordinate, or 0 if no noise shows
    swamps: bool = False  # whether the frame would follow it
    worth: bool = False  # whether smoothing it away would help
    place: str = "all along"


def _differences(points: Array, xi: Array, order: int, across: bool, stride: int = 1) -> Array:
    """Differences of this order, or their part `across` the track, which alone bends the curve."""
    count, dimensions = len(xi) - order * stride, points.shape[1]
    first = np.linspace(0, count - 1, min(count, _MOST_WINDOWS)).astype(int)
    window = first[:, None] + stride * np.arange(order + 1)
    nodes = (xi[window] - xi[first, None]) / (xi[window[:, -1]] - xi[first])[:, None]
    weights = 1 / (nodes[:, :, None] - nodes[:, None, :] + np.eye(order + 1)).prod(axis=2)
    offsets = points[window] - points[first, None]
    found = np.einsum("nk,nkc->nc", weights / norm(weights, keepdims=True), offsets)
    if not across:
        return found
    chord = offsets[:, -1]
    square = dot(chord, chord, keepdims=True) + np.finfo(float).tiny
    found -= chord * dot(found, chord, keepdims=True) / square
    return found * np.sqrt(dimensions / max(dimensions - 1, 1))


def _level(differences: Array) -> float:
    """Their robust size, in one coordinate."""
    squares = np.sort(differences**2, axis=0)
    return float(np.sqrt(squares[: round(_KEPT * len(squares))].mean() / _KEPT_VARIANCE))


def quantum(points: Array) -> float:
    """The last digit, if all coordinates were rounded to one, or else 0."""
    rounding = _ROUNDING * abs(points).max()
    jumps = np.unique(abs(np.diff(points[:_MOST_WINDOWS], axis=0)))
    quanta = np.append(jumps[jumps > rounding][:1], np.logspace(0, -9, 10))
    off_grid = abs((jumps[:, None] / quanta + 0.5) % 1 - 0.5).max(axis=0) + rounding / quanta
    return quanta[(off_grid < _OFF_GRID) & (quanta <= jumps[-1])].max(initial=0)


def _noise_all_along(rows: Rows) -> Noise:
    xi, spans, timed = rows.xi, np.ptp(rows.points, axis=0), rows.timed
    if len(xi) < _FEWEST_ROWS or not spans.any():
        return Noise()
    points, size = rows.points[:, spans > 0], float(np.linalg.norm(spans))
    step, rounding = np.median(step_lengths(points)), _ROUNDING * abs(points).max()
    short, long = np.quantile(np.diff(xi), [0.25, 0.75])
    # Without times, an uneven pace cannot be told from noise along the track.
    differences = partial(_differences, points, across=not timed)
    eighth, numbers = differences(xi, 8), np.arange(len(xi))
    if not timed and _level(by_number := differences(numbers, 8)) <= _EVEN_PACE * _level(eighth):
        xi, eighth = numbers, by_number  # chord length is itself noisy where steps are short
    level, (low, high) = _level(eighth), np.quantile(norm(eighth), [0.25, 0.75])
    # Noise has the same level in every second and third row. A coil or a list of waypoints has not.
    strides = (1, 2, 3) if level > _COARSE * step or len(xi) < _STRETCH else (1,)
    sixth = [_level(differences(xi, 6, stride=stride)) for stride in strides]
    shows = max(max(sixth) / _LEVEL, rounding) < level < min(_LEVEL**2 * min(sixth), _CORNERS * low)
    shows &= len(xi) >= _FEWEST_UNEVEN or long <= _UNEVEN * short
    # Differences miss rounding where a sparse curve drowns it, or where its errors come in runs.
    digit = quantum(points) / np.sqrt(12)
    digit *= shows or step == 0 or digit / BEYOND_NOISE < low < _JITTER * step
    if not 0 < (deviation := max(shows * level, digit)) < _WAYPOINTS * size:
        return Noise()
    # Even a straight line is allowed the curvature of a circle of its own size.
    bend = max(_level(differences(xi, 2)), step**2 / size, deviation) / _BEND_PER_NOISE
    across = max(_level(differences(xi, 8, across=True) if timed else eighth), digit)
    slowest = norm(points[3:] - points[:-3]).min() / 3
    swamps = across > _SWAMPS * bend or (across > rounding and deviation > _JITTER * slowest)
    faint = high < _STEADY * low and deviation * step**2 > _WORTH_SMOOTHING * bend * slowest**2
    return Noise(deviation, swamps, swamps or faint)


def estimate_noise(rows: Rows) -> Noise:
    """The noise of all the rows, unless only that of their roughest stretch swamps the curve."""
    overall = _noise_all_along(rows := rows.take(np.append(True, np.diff(rows.xi) > 0)))
    if overall.swamps or len(rows.xi) < 2 * _STRETCH:
        return overall
    sizes = norm(_differences(rows.points, rows.xi, 8, across=True))
    level = percentile_filter(sizes, 25, _STRETCH, mode="mirror")
    stretches = np.cumsum(level < level.max() / _SAME_STRETCH)
    ends = np.flatnonzero(stretches == stretches[level.argmax()])[[0, -1]]
    first, last = (ends / (len(level) - 1) * (len(rows.xi) - 9)).astype(int) + np.array([0, 8])
    local = _noise_all_along(rows.take(np.arange(first, last + 1)))
    place = f"in rows {rows.numbers[first]} to {rows.numbers[last]}"
    return local._replace(place=place) if local.swamps else overall
