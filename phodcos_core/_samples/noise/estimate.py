"""Decide whether the rows hold noise, how much, and whether it matters."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
from scipy.ndimage import percentile_filter

from ..._base import Array
from ..rows import BEYOND_NOISE, Rows
from .grid import float_rounding
from .levels import ORDER, differences
from .pixels import Staircase
from .tracks import Track

_FEWEST_ROWS = 20  # with fewer, noise cannot be told from the corners of a list of waypoints
_FEWEST_THINNED = 80  # rows; each stride is another chance of a false proof, so each gets more
_UNEVEN = 2  # the factor between the quartiles of steps that are not even
_MOST_GROWTH = 2.5  # of the scatter, in every third row: 1.7 for drift, and 5 for wandering
_WAYPOINTS = 0.03  # of the curve's size: scatter as large as this may be the shape itself
_SLALOM = 0.05  # of a step: offsets this wide may be meant
_MOST_WAYPOINTS = 150  # a longer list comes from an instrument
_RANDOM_WALK = 15  # times the scatter and the root of the count: a random walk stays smaller
_QUIETEST_AXIS = 0.1  # of the noisiest, whose noise leaks into the others along a slope
_BEND_PER_NOISE = 1.6  # a quintic's second derivative holds this much more noise than a difference
_SWAMPS = 0.25  # the share of the curvature that is noise, at which the frame follows it
_WORTH_SMOOTHING = 0.02  # that share, below which smoothing gains nothing
_JITTER = 0.04  # of a step: this much noise along the track, as from a clock, does as much
_STRETCH = 41  # differences; noise fills this many in a row, where a corner fills 8
_MOST_OF_THE_ROWS = 0.75  # a longer stretch would show what all of them did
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
    overall = _measured(rows, _any_noise)
    if overall.grade is Grade.SWAMPING or len(rows) < 2 * _STRETCH:
        return overall
    stretch = _roughest_stretch(rows)
    if len(stretch) < _MOST_OF_THE_ROWS * len(rows):
        local = _measured(rows.take(stretch), _proved_noise)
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


def _measured(rows: Rows, find: Callable[[Track], Noise]) -> Noise:
    """What is found on the axes that move, as noise on all three."""
    moving = np.ptp(rows.points, axis=0) > 0
    if len(rows) < _FEWEST_ROWS or not moving.any():
        return Noise()
    points = rows.points[:, moving]
    track = Track(points, rows.xi, across=False) if rows.timed else Track.by_headway(points)
    if len(track.xi) < _FEWEST_ROWS:
        return Noise()
    found = find(track)
    by_axis = np.full(3, found.size)
    if found.size:
        by_axis[moving] = np.maximum(found.by_axis, _QUIETEST_AXIS * found.size)
    return Noise(by_axis, found.grade)


def _any_noise(track: Track) -> Noise:
    """Pixels, noise, or rounding near a rest. Failing those, a scatter that could be noise."""
    rounding = track.rounding
    staircase = Staircase.of(track.points, track.cell)
    if staircase and staircase.is_a_rounded_curve():
        return Noise(rounding * staircase.weight_of_runs(), Grade.SWAMPING)
    proved = _proved_noise(track)
    if proved.size:
        return proved
    if _rounding_shows_near_a_rest(track):
        return Noise(rounding, Grade.SWAMPING)

    if not (staircase or _may_be_noise(track)):
        return Noise()
    scatter = rounding if staircase else track.views[0].differences.by_axis()
    if not _makes_headway(track, scatter.max()):
        return Noise()
    if _grade(track, scatter.max()) is not Grade.SWAMPING:
        return Noise()
    lingering = None if staircase else _lingering_noise(track)
    return lingering or Noise(scatter, Grade.AMBIGUOUS)


def _lingering_noise(track: Track) -> Noise | None:
    """Noise that lasts several rows, as a satellite fix's does, is independent in fewer of them.

    A true drift is a drift however many rows are skipped.
    """
    stride = 2
    while len(track.xi) >= _FEWEST_THINNED * stride:
        thinned = Track(track.points[::stride], track.xi[::stride], track.across)
        found = _proved_noise(thinned)
        if found.size and found.grade is not Grade.AMBIGUOUS:
            # It averages out as slowly as independent noise that is this much larger.
            return Noise(found.by_axis * np.sqrt(2 * stride), Grade.SWAMPING)
        stride *= 2
    return None


def _proved_noise(track: Track) -> Noise:
    for view in track.views:
        if _can_show_noise(view) and view.evidence.is_noise:
            measured = view.differences.by_axis()
            if _may_be_a_slalom(view, measured):
                return Noise(measured, Grade.AMBIGUOUS)
            if track.rounding.max() < BEYOND_NOISE * view.level:  # or else the grid is exact
                measured = np.maximum(measured, track.rounding)
            return Noise(measured, _grade(view, measured.max()))
    return Noise()


def _may_be_a_slalom(view: Track, by_axis: Array) -> bool:
    """Waypoints at even steps, with wide random offsets, are just like noise on one axis."""
    has_an_exact_axis = by_axis.min() <= float_rounding(view.points)
    is_wide = view.level > _SLALOM * view.usual_step
    return bool(has_an_exact_axis and is_wide and len(view.xi) <= _MOST_WAYPOINTS)


def _can_show_noise(view: Track) -> bool:
    if view.level <= float_rounding(view.points):
        return False
    if view.across:  # a distance is taken from the points, and a random walk would fit its own
        return _makes_headway(view, view.level)
    return view.level < _WAYPOINTS * view.size


def _makes_headway(track: Track, scatter: float) -> bool:
    return bool(track.size > _RANDOM_WALK * scatter * np.sqrt(len(track.xi)))


def _may_be_noise(track: Track) -> bool:
    if not _can_show_noise(track):
        return False
    # By row number, steps of unequal length would count as drift.
    if not (track.evidence.may_drift or any(view.evidence.may_be_noise for view in track.views)):
        return False
    # Uneven steps can fool that test, but a wandering route also strays far more in three of them.
    if len(track.xi) < _STRETCH:  # too few to tell that
        short, long = np.quantile(abs(np.diff(track.xi)), [0.25, 0.75])
        return bool(long < _UNEVEN * short)
    thinned = differences(track.points, track.xi, across=track.across, stride=3)
    return thinned.level() < _MOST_GROWTH * track.level


def _rounding_shows_near_a_rest(track: Track) -> bool:
    """Whether some steps are so short that the last digit turns them, and the rest are smooth."""
    digit = track.rounding.max()
    if not track.rounding.all() or _JITTER * track.slowest_step > digit:
        return False
    floor = np.quantile(track.views[0].differences.sizes, 0.25)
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
