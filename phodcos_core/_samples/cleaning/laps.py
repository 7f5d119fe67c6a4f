"""Make one lap of rows that should close."""

from dataclasses import dataclass, replace

import numpy as np

from ..._base import angle_between, norm
from .. import wording
from ..doubts import Drift, Overlap
from ..rows import BEYOND_NOISE, VEER, Rows, anchor_rows, progress, sideways, unit
from .drift import find_drift, without_drift
from .repeats import NEAR_DUPLICATE
from .returns import LONGEST_CLOSING, lap_end

_MOST_NOISE = 0.25  # of a loop's size: with more, it would be smoothed to a point
_NEAR_REPEAT = 0.05  # of a step: on a smooth track, a last row this near the first aims at it
_ASTRAY = 0.1  # of its length, to the side, for so short a step to be a slip of the hand
_MOST_COPIES = 4  # of the first row, at the end; more are a pause
_SAME_STEP = 0.01  # of a step: a closing step this near to the others is one of them
_EVEN_STEPS = 0.05  # the spread of steps in xi that rounded time stamps explain


@dataclass(frozen=True)
class Lap:
    rows: Rows
    overlap: Overlap | None = None
    drift: Drift | None = None


def looped(rows: Rows, count: int) -> Rows:
    """The first `count` rows, and then the first again. If timed, the caller gives their xi."""
    if count < 3:
        raise wording.too_few_for_a_loop()
    loop = replace(rows.take(np.append(np.arange(count), 0)), closed=True)
    return loop if rows.timed else loop.by_chord_length()


def one_lap(rows: Rows, noise: float, may_move: bool) -> Lap:
    """Rows that end on an exact copy of the first. If they `may_move`, they lose their drift."""
    size = float(norm(np.ptp(rows.points, axis=0)))
    if noise > _MOST_NOISE * size:
        raise wording.loop_within_noise(noise, size)
    anchors = anchor_rows(rows.points, noise)
    passing = lap_end(rows.points[anchors], noise)
    end = None  # the row number, with a fraction, at which the start is passed
    if passing and passing.overlap > BEYOND_NOISE * noise:
        s = np.maximum.accumulate(progress(rows.points, anchors))
        end = float(np.interp(passing.distance, s, np.arange(len(rows))))
    elif _copies_of_the_start(rows, noise):
        return Lap(_closed_by_a_copy(rows, noise))

    count = len(rows) if end is None else round(end)
    seam = find_drift(rows.points[:count], noise)
    drift = None
    if seam:
        drift = Drift(seam.size, was_spread=may_move)
        if may_move:
            rows = without_drift(rows, seam, noise)

    # A last waypoint that lies beside the first leg is no second lap.
    if passing and end is not None and (seam or passing.miss < passing.overlap / 2):
        overlap = None
        if count + _copies_of_the_start(rows, noise) != len(rows):
            overlap = Overlap(rows.numbers[count])
        end_xi = np.interp(end, np.arange(len(rows)), rows.xi)
        return Lap(_closed_at(rows, count, end_xi), overlap, drift)
    if _copies_of_the_start(rows, noise):
        return Lap(_closed_by_a_copy(rows, noise), drift=drift)
    loop = _with_a_closing_step(rows, noise)
    if seam and may_move and loop.lengths[-1] < loop.lengths[-2] / 2:
        # So short a step would magnify what is left of the drift.
        loop = _closed_at(rows, len(rows) - 1, loop.xi[-1])
    return Lap(loop, drift=drift)


def _copies_of_the_start(rows: Rows, noise: float) -> int:
    """How many of the last rows are the first again, but for noise or a slip of the hand."""
    gaps = rows.points[0] - rows.points[: -_MOST_COPIES - 1 : -1]
    apart = norm(gaps)
    steps = rows.steps
    leaving = max(steps[:2], key=norm)  # past a row that was logged twice
    arriving = max(steps[-_MOST_COPIES:], key=norm)
    step = min(norm(leaving), norm(arriving))

    is_copy = apart <= min(BEYOND_NOISE * noise, np.median(rows.lengths)) / 2
    is_copy |= apart <= NEAR_DUPLICATE * step
    if step > 0 and angle_between(leaving, arriving) < VEER:
        onward = unit(leaving) + unit(arriving)
        is_astray = norm(sideways(gaps, onward)) > _ASTRAY * apart
        is_copy |= is_astray & (apart <= _NEAR_REPEAT * step)
    return int(np.cumprod(is_copy).sum())


def _closed_by_a_copy(rows: Rows, noise: float) -> Rows:
    return _closed_at(rows, len(rows) - _copies_of_the_start(rows, noise), rows.xi[-1])


def _with_a_closing_step(rows: Rows, noise: float) -> Rows:
    before_last, last = rows.points[-2:] - rows.points[0]
    gap = float(norm(last))
    longest = rows.lengths.max()
    if gap > LONGEST_CLOSING * longest:
        nears_start = last @ (last - before_last) <= 0
        raise wording.loop_stays_open(gap, longest, can_bridge=nears_start)
    if not rows.timed:
        return looped(rows, len(rows))
    width = rows.widths.mean()
    if np.ptp(rows.widths) > _EVEN_STEPS * width:
        raise wording.unknown_period(gap)
    return _closed_at(rows, len(rows), rows.xi[-1] + width * _steps_in(gap, rows, noise))


def _steps_in(gap: float, rows: Rows, noise: float) -> float:
    """How many steps the gap to the start is worth: one, unless the pace around it is clear."""
    around = rows.lengths[np.array([-2, -1, 0, 1]) % (len(rows) - 1)]
    step = around[1:3].mean()
    doubt = 2 * np.ptp(around) + BEYOND_NOISE * noise / 2 + _SAME_STEP * step
    turn = angle_between(rows.steps[-1], rows.steps[0])
    if abs(gap - step) <= doubt or doubt >= step / 2 or turn > VEER:
        return 1
    return gap / step


def _closed_at(rows: Rows, count: int, end_xi: float) -> Rows:
    loop = looped(rows, count)
    if not rows.timed:
        return loop
    return replace(loop, xi=np.append(rows.xi[:count], end_xi))
