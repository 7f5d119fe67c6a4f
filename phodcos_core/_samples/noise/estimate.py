"""Decide whether the rows hold noise, how much, and whether it matters."""

from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
from scipy.ndimage import percentile_filter

from ..._base import Array
from ..rows import BEYOND_NOISE, Rows
from .grid import cells, float_rounding, rounding_deviations
from .levels import ORDER, differences
from .pixels import Staircase
from .track import Track

_FEWEST_ROWS = 20  # with fewer, noise cannot be told from the corners of a list of waypoints
_EVEN_PACE = 2.5  # at most this much more noise by row number than by chord: the pace is steady
_UNEVEN = 2  # between the quartiles of the steps: then a wandering route looks like drift
_WAYPOINTS = 0.03  # of the curve's size: scatter as large as this may be the shape itself
_RANDOM_WALK = 15  # times the scatter and the root of the count: a random walk stays smaller
_QUIETEST_AXIS = 0.1  # of the noisiest, whose noise leaks into the others along a slope
_BEND_PER_NOISE = 1.6  # a quintic's second derivative holds this much more noise than a difference
_SWAMPS = 0.25  # the share of the curvature that is noise, at which the frame follows it
_WORTH_SMOOTHING = 0.02  # that share, below which smoothing gains nothing
_JITTER = 0.04  # of a step: this much noise along the track, as from a clock, does as much
_STRETCH = 41  # differences; noise fills this many in a row, where a corner fills 8
_SAME_STRETCH = 4  # the factor within which the level stays along one noisy stretch


class Grade(Enum):
    HARMLESS = auto()  # if there is any at all
    FAINT = auto()  # smoothing would help
    SWAMPING = auto()  # the frame would follow it
    AMBIGUOUS = auto()  # it would swamp the curve, but it may be the curve's own shape


@dataclass(frozen=True)
class Noise:
    by_axis: Array = field(default_factory=lambda: np.zeros(3))  # standard deviations
    grade: Grade = Grade.HARMLESS

    @property
    def size(self) -> float:
        return float(self.by_axis.max())


def estimate_noise(rows: Rows) -> Noise:
    """The noise of all the rows, unless only that of their roughest stretch swamps the curve."""
    rows = rows.take(np.append(True, rows.widths > 0))
    overall = _noise_all_along(rows)
    if overall.grade is Grade.SWAMPING or len(rows) < 2 * _STRETCH:
        return overall
    stretch = _roughest_stretch(rows)
    if len(stretch) < len(rows):
        local = _noise_all_along(rows.take(stretch))
        if local.grade is Grade.SWAMPING:
            return local
    return overall


def _roughest_stretch(rows: Rows) -> Array:
    sizes = differences(rows.points, rows.xi, across=True).sizes
    running = percentile_filter(sizes, 25, _STRETCH, mode="mirror")
    stretches = np.cumsum(running < running.max() / _SAME_STRETCH)
    windows = np.flatnonzero(stretches == stretches[running.argmax()])
    rows_per_window = (len(rows) - ORDER - 1) / (len(running) - 1)
    first, last = np.round(windows[[0, -1]] * rows_per_window).astype(int)
    return np.arange(first, last + ORDER + 1)


def _noise_all_along(rows: Rows) -> Noise:
    moving = np.ptp(rows.points, axis=0) > 0
    if len(rows) < _FEWEST_ROWS or not moving.any():
        return Noise()
    points = rows.points[:, moving]
    track = Track(points, rows.xi, across=False) if rows.timed else Track.by_headway(points)
    if len(track.xi) < _FEWEST_ROWS:
        return Noise()
    found = _noise_of(track, _views(track))
    by_axis = np.full(3, found.size)
    if found.size:
        by_axis[moving] = np.maximum(found.by_axis, _QUIETEST_AXIS * found.size)
    return Noise(by_axis, found.grade)


def _views(track: Track) -> list[Track]:
    """The track, and first the same by row number if the pace is steady, which shows more."""
    if not track.across:
        return [track]
    by_number = Track(track.points, np.arange(len(track.xi)), across=False)
    if by_number.level <= _EVEN_PACE * track.level:
        return [by_number, track]
    return [track]


def _noise_of(track: Track, views: list[Track]) -> Noise:
    cell = cells(track.points)
    rounding = rounding_deviations(track.points, cell)
    staircase = Staircase.of(track.points, cell)
    if staircase and staircase.is_a_rounded_curve():
        return Noise(rounding * staircase.weight_of_runs(), Grade.SWAMPING)
    if track.level <= float_rounding(track.points) and not staircase:
        return Noise()

    for view in views:
        if view.evidence.is_noise and view.level < _WAYPOINTS * view.size:
            measured = view.differences.by_axis()
            if rounding.max() < BEYOND_NOISE * view.level:  # or else the grid is exact
                measured = np.maximum(measured, rounding)
            return Noise(measured, _grade(view, measured.max()))
    if _rounding_shows_near_a_rest(views[0], rounding):
        return Noise(rounding, Grade.SWAMPING)

    measured = rounding if staircase else views[0].differences.by_axis()
    is_suspect = staircase or _may_be_noise(track, views)
    makes_headway = track.size > _RANDOM_WALK * measured.max() * np.sqrt(len(track.xi))
    if is_suspect and makes_headway and _grade(track, measured.max()) is Grade.SWAMPING:
        return Noise(measured, Grade.AMBIGUOUS)
    return Noise()


def _may_be_noise(track: Track, views: list[Track]) -> bool:
    short, long = np.quantile(abs(np.diff(track.xi)), [0.25, 0.75])
    if long > _UNEVEN * short:
        return False
    # By row number, steps of unequal length would count as drift.
    return track.evidence.may_drift or any(view.evidence.may_be_noise for view in views)


def _rounding_shows_near_a_rest(track: Track, rounding: Array) -> bool:
    """Whether some steps are so short that the last digit turns them, and the rest are smooth."""
    digit = rounding.max()
    if not rounding.all() or _JITTER * track.slowest_step > digit:
        return False
    floor = np.quantile(track.differences.sizes, 0.25)
    is_the_floor = digit / BEYOND_NOISE < floor < BEYOND_NOISE * digit
    return bool(is_the_floor and floor < _JITTER * track.usual_step)


def _grade(track: Track, deviation: float) -> Grade:
    """What noise of this size does to the curvature of a spline through the rows."""
    step = track.usual_step
    slowest = track.slowest_step
    second = differences(track.points, track.xi, 2, across=True).level()
    # Even a straight line is allowed the curvature of a circle of its own size.
    bend = max(second, step**2 / track.size, deviation) / _BEND_PER_NOISE
    sideways = differences(track.points, track.xi, across=True).level()
    jitters = sideways > float_rounding(track.points) and deviation > _JITTER * slowest
    if jitters or sideways > _SWAMPS * bend:
        return Grade.SWAMPING
    if deviation * step**2 > _WORTH_SMOOTHING * bend * slowest**2:
        return Grade.FAINT
    return Grade.HARMLESS
