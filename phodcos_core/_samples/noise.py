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
from .rows import Rows, step_lengths

_FEWEST_ROWS = 20  # with fewer, noise cannot be told from the corners of a list of waypoints
_FEWEST_UNEVEN, _UNEVEN = 100, 2  # likewise, if the quartiles of the steps differ by this factor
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
    worth_smoothing: bool = False
    place: str = "all along"


def _differences(xi: Array, points: Array, order: int, across: bool = False) -> Array:
    """Differences of this order, or their part `across` the track, which alone bends the curve."""
    count, dimensions = len(xi) - order, points.shape[1]
    first = np.linspace(0, count - 1, min(count, _MOST_WINDOWS)).astype(int)
    window = first[:, None] + np.arange(order + 1)
    nodes = (xi[window] - xi[first, None]) / (xi[first + order] - xi[first])[:, None]
    weights = 1 / (nodes[:, :, None] - nodes[:, None, :] + np.eye(order + 1)).prod(axis=2)
    offsets = points[window] - points[first, None]
    found = np.einsum("nk,nkc->nc", weights / norm(weights), offsets)
    if not across:
        return found
    chord = offsets[:, -1]
    found -= chord * dot(found, chord) / (dot(chord, chord) + np.finfo(float).tiny)
    return found * np.sqrt(dimensions / max(dimensions - 1, 1))


def _level(differences: Array) -> float:
    """Their robust size, in one coordinate."""
    squares = np.sort(differences**2, axis=0)
    return float(np.sqrt(squares[: round(_KEPT * len(squares))].mean() / _KEPT_VARIANCE))


def _quantum(points: Array) -> float:
    """The last digit, if all coordinates were rounded to one, or else 0."""
    jumps = abs(np.diff(points, axis=0))
    least = np.where(jumps > _ROUNDING * abs(points).max(), jumps, np.inf).min(axis=0)
    multiples = jumps / least.min()
    shared = least.max() <= least.min() * (1 + _OFF_GRID) < np.inf
    return (
        float(least.min()) if shared and abs(multiples - multiples.round()).max() < _OFF_GRID else 0
    )


def _noise_all_along(xi: Array, points: Array, timed: bool) -> Noise:
    spans = np.ptp(points, axis=0)
    if len(xi) < _FEWEST_ROWS or not spans.any():
        return Noise()
    short, long = np.quantile(np.diff(xi), [0.25, 0.75])
    if len(xi) < _FEWEST_UNEVEN and long > _UNEVEN * short:
        return Noise()
    points, size = points[:, spans > 0], float(np.linalg.norm(spans))
    step, rounding = np.median(step_lengths(points)), _ROUNDING * abs(points).max()
    # Without times, an uneven pace cannot be told from noise along the track.
    differences = partial(_differences, points=points, across=not timed)
    eighth = differences(xi, order=8)
    if not timed:  # chord length is itself noisy where steps are short
        numbers = np.arange(len(xi))
        by_number = differences(numbers, order=8)
        if _level(by_number) <= _EVEN_PACE * _level(eighth):
            xi, eighth = numbers, by_number
    deviation = _level(eighth)
    low, high = np.quantile(norm(eighth), [0.25, 0.75])
    shows = rounding < deviation < _CORNERS * low
    shows = shows and _level(differences(xi, order=6)) < _LEVEL * deviation
    # Where steps are below the last digit, rounding errors come in runs, which differences miss.
    staircase = _quantum(points) / np.sqrt(12) if shows or step == 0 else 0
    deviation = max(shows * deviation, staircase)
    if not 0 < deviation < _WAYPOINTS * size:
        return Noise()
    # Even a straight line is allowed the curvature of a circle of its own size.
    bend = max(_level(differences(xi, order=2)), step**2 / size, deviation) / _BEND_PER_NOISE
    across = max(_level(differences(xi, order=8, across=True) if timed else eighth), staircase)
    swamps = across > _SWAMPS * bend or (across > rounding and deviation > _JITTER * step)
    least = _WORTH_SMOOTHING if high < _STEADY * low else _SWAMPS
    return Noise(deviation, swamps, swamps or deviation > least * bend)


def estimate_noise(rows: Rows, timed: bool) -> Noise:
    """The noise of all the rows, unless only that of their roughest stretch swamps the curve."""
    rows = rows.take(np.append(True, np.diff(rows.xi) > 0))
    overall = _noise_all_along(rows.xi, rows.points, timed)
    if overall.swamps or len(rows.xi) < 2 * _STRETCH:
        return overall
    sizes = norm(_differences(rows.xi, rows.points, 8, across=True))[:, 0]
    level = percentile_filter(sizes, 25, _STRETCH, mode="mirror")
    calm = np.r_[-1, np.flatnonzero(level < level.max() / _SAME_STRETCH), len(level)]
    after = calm.searchsorted(level.argmax())
    share = np.array([calm[after - 1] + 1, calm[after] - 1]) / (len(level) - 1)
    first, last = (share * (len(rows.xi) - 9)).astype(int) + np.array([0, 8])
    local = _noise_all_along(rows.xi[first : last + 1], rows.points[first : last + 1], timed)
    place = f"in rows {rows.numbers[first]} to {rows.numbers[last]}"
    return local._replace(place=place) if local.swamps else overall
