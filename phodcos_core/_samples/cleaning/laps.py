"""Make one lap of rows that should close."""

from dataclasses import dataclass, replace

import numpy as np

from ..._base import angle_between, norm
from .. import wording
from ..doubts import Drift, Overlap
from ..rows import BEYOND_NOISE, VEER, Rows, anchor_rows, progress
from .drift import find_drift, without_drift
from .repeats import NEAR_DUPLICATE
from .returns import LONGEST_CLOSING, lap_end

_NEAR_REPEAT = 0.05  # of a step: on a smooth track, a last row this near the first aims at it
_ASTRAY = 0.1  # radians off the track, for so short a step to be a slip of the hand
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
    anchors = anchor_rows(rows.points, noise)
    passing = lap_end(rows.points[anchors], noise)
    end = None  # the row number, with a fraction, at which the start is passed
    if passing and passing.overlap > BEYOND_NOISE * noise:
        s = np.maximum.accumulate(progress(rows.points, anchors))
        end = float(np.interp(passing.distance, s, np.arange(len(rows))))
    elif _ends_on_its_start(rows, noise):
        return Lap(_closed_at(rows, len(rows) - 1))

    count = len(rows) if end is None else round(end)
    seam = find_drift(rows.points[:count], noise)
    drift = None
    if seam:
        drift = Drift(seam.size, was_spread=may_move)
        if may_move:
            rows = without_drift(rows, seam, noise)

    # A last waypoint that lies beside the first leg is no second lap.
    if passing and end is not None and (seam or passing.miss < passing.overlap / 2):
        is_a_repeat = count == len(rows) - 1 and _ends_on_its_start(rows, noise)
        overlap = None if is_a_repeat else Overlap(rows.numbers[count])
        return Lap(_closed_at(rows, end), overlap, drift)
    if _ends_on_its_start(rows, noise):
        return Lap(_closed_at(rows, len(rows) - 1), drift=drift)
    return Lap(_with_a_closing_step(rows), drift=drift)


def _ends_on_its_start(rows: Rows, noise: float) -> bool:
    """Whether the last row is the first again, but for noise or a slip of the hand."""
    gap = rows.points[0] - rows.points[-1]
    lengths = rows.lengths
    if norm(gap) <= min(BEYOND_NOISE * noise, np.median(lengths)) / 2:
        return True
    # Look past a row that was logged twice.
    leaving = max(rows.steps[:2], key=norm)
    arriving = max(rows.steps[-2:], key=norm)
    step = min(norm(leaving), norm(arriving))
    if norm(gap) <= NEAR_DUPLICATE * step:
        return True
    if norm(gap) > _NEAR_REPEAT * step or angle_between(leaving, arriving) > VEER:
        return False
    onward = leaving / norm(leaving) + arriving / norm(arriving)
    return bool(angle_between(gap, onward) > _ASTRAY)


def _with_a_closing_step(rows: Rows) -> Rows:
    before_last, last = rows.points[-2:] - rows.points[0]
    gap = float(norm(last))
    longest = rows.lengths.max()
    if gap > LONGEST_CLOSING * longest:
        nears_start = last @ (last - before_last) <= 0
        raise wording.loop_stays_open(gap, longest, can_bridge=nears_start)
    loop = looped(rows, len(rows))
    if not rows.timed:
        return loop
    width = rows.widths.mean()
    if np.ptp(rows.widths) > _EVEN_STEPS * width:
        raise wording.unknown_period(gap)
    return replace(loop, xi=np.append(rows.xi, rows.xi[-1] + width))


def _closed_at(rows: Rows, end: float) -> Rows:
    """The lap that is back at its start at this row number, which may have a fraction."""
    count = round(end)
    loop = looped(rows, count)
    if not rows.timed:
        return loop
    end_xi = np.interp(end, np.arange(len(rows)), rows.xi)
    return replace(loop, xi=np.append(rows.xi[:count], end_xi))
