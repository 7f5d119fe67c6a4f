"""Estimate the noise in samples: it shows as a level that no longer falls as the order rises."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import percentile_filter

from ..._base import Array, norm
from ..doubts import Stretch
from ..rows import BEYOND_NOISE, Rows, step_lengths
from .grid import float_rounding, quantum
from .levels import differences, level

_FEWEST_ROWS = 20  # with fewer, noise cannot be told from the corners of a list of waypoints
_FEWEST_UNEVEN, _UNEVEN = 100, 2  # likewise, if the quartiles of the steps differ by this factor
_COARSE = 0.03  # of a step: so much noise, or any in few rows, needs more proof
_LEVEL = 2  # noise falls by less than this from order 6 to 8; a curve, at 7 points a turn, by 5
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


@dataclass(frozen=True)
class Noise:
    deviation: float = 0  # in each coordinate, or 0 if no noise shows
    swamps: bool = False  # whether the frame would follow it
    worth: bool = False  # whether smoothing it away would help
    stretch: Stretch | None = None  # where it lies, unless all along


def estimate_noise(rows: Rows) -> Noise:
    """The noise of all the rows, unless only that of their roughest stretch swamps the curve."""
    rows = rows.take(np.append(True, rows.widths > 0))
    overall = _noise_all_along(rows)
    if overall.swamps or len(rows) < 2 * _STRETCH:
        return overall
    first, last = _roughest_stretch(rows)
    local = _noise_all_along(rows.take(np.arange(first, last + 1)))
    if not local.swamps:
        return overall
    return replace(local, stretch=Stretch.of(rows, first, last))


def _roughest_stretch(rows: Rows) -> Array:
    """Its first and last row."""
    sizes = norm(differences(rows.points, rows.xi, 8, across=True))
    running = percentile_filter(sizes, 25, _STRETCH, mode="mirror")
    stretches = np.cumsum(running < running.max() / _SAME_STRETCH)
    windows = np.flatnonzero(stretches == stretches[running.argmax()])
    shares = windows[[0, -1]] / (len(running) - 1)
    return (shares * (len(rows) - 9)).astype(int) + np.array([0, 8])


def _noise_all_along(rows: Rows) -> Noise:
    extent = np.ptp(rows.points, axis=0)
    if len(rows) < _FEWEST_ROWS or not extent.any():
        return Noise()
    points = rows.points[:, extent > 0]
    size = float(np.linalg.norm(extent))
    step = np.median(step_lengths(points))
    # Without times, an uneven pace cannot be told from noise along the track.
    across = not rows.timed

    xi = rows.xi
    eighth = differences(points, xi, 8, across)
    if not rows.timed:  # chord length is itself noisy where steps are short
        numbers = np.arange(len(rows))
        by_number = differences(points, numbers, 8, across)
        if level(by_number) <= _EVEN_PACE * level(eighth):
            xi = numbers
            eighth = by_number
    low, high = np.quantile(norm(eighth), [0.25, 0.75])
    shows = _levels_off(points, xi, eighth, across) and _has_enough_rows(rows)

    # Differences miss rounding where a sparse curve drowns it, or where its errors come in runs.
    digit = quantum(points) / np.sqrt(12)
    digit_shows = digit / BEYOND_NOISE < low < _JITTER * step
    if not (shows or step == 0 or digit_shows):
        digit = 0
    deviation = max(level(eighth), digit) if shows else digit
    if not 0 < deviation < _WAYPOINTS * size:
        return Noise()

    # Even a straight line is allowed the curvature of a circle of its own size.
    second = differences(points, xi, 2, across)
    bend = max(level(second), step**2 / size, deviation) / _BEND_PER_NOISE
    sideways = max(level(differences(points, xi, 8, across=True)), digit)
    slowest = norm(points[3:] - points[:-3]).min() / 3
    jitters = sideways > float_rounding(points) and deviation > _JITTER * slowest
    swamps = sideways > _SWAMPS * bend or jitters
    is_steady = high < _STEADY * low
    faint = is_steady and deviation * step**2 > _WORTH_SMOOTHING * bend * slowest**2
    return Noise(deviation, swamps, swamps or faint)


def _levels_off(points: Array, xi: Array, eighth: Array, across: bool) -> bool:
    """Whether differences of order 8 are as large as those of order 6, all along."""
    found = level(eighth)
    # Noise has the same level in every second and third row. A coil or a list of waypoints has not.
    strides = [1]
    if found > _COARSE * np.median(step_lengths(points)) or len(xi) < _STRETCH:
        strides = [1, 2, 3]
    sixth = [level(differences(points, xi, 6, across, stride)) for stride in strides]
    least = max(max(sixth) / _LEVEL, float_rounding(points))
    most = min(_LEVEL**2 * min(sixth), _CORNERS * np.quantile(norm(eighth), 0.25))
    return bool(least < found < most)


def _has_enough_rows(rows: Rows) -> bool:
    short, long = np.quantile(rows.widths, [0.25, 0.75])
    return len(rows) >= _FEWEST_UNEVEN or long <= _UNEVEN * short
