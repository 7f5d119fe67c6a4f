"""Make one lap of rows that should close."""

from dataclasses import dataclass, replace

import numpy as np

from ..._base import dot, norm
from .. import wording
from ..doubts import Overlap
from ..rows import BEYOND_NOISE, Rows, chord_lengths, on_polygon

_REPEATS_FIRST = 1e-3  # of a step: a last point this near the first is a copy of it
_LONGEST_CLOSING = 4  # times the longest step: a wider gap is no part of a loop
_SAME_LAP = 0.1  # of its size: how far a second lap may be from the first, at both ends together
_EVEN_STEPS = 0.05  # the spread of steps in xi that rounded time stamps explain


@dataclass(frozen=True)
class Lap:
    rows: Rows  # they end on an exact copy of the first
    overlap: Overlap | None = None


def looped(rows: Rows, count: int) -> Rows:
    """The first `count` rows, and then the first again. If timed, the caller gives their xi."""
    if count < 3:
        raise wording.too_few_for_a_loop()
    loop = replace(rows.take(np.append(np.arange(count), 0)), closed=True)
    return loop if rows.timed else loop.by_chord_length()


def one_lap(rows: Rows, noise: float) -> Lap:
    lengths = rows.lengths
    before_last, last = rows.points[-2:] - rows.points[0]
    gap = norm(last).item()
    within_noise = min(BEYOND_NOISE * noise, float(np.median(lengths))) / 2
    if gap <= max(_REPEATS_FIRST * min(lengths[0], lengths[-1]), within_noise):
        return Lap(_closed_at(rows, len(rows) - 1, rows.xi[-1]))

    is_wide = gap > _LONGEST_CLOSING * lengths.max()
    leaves_start = last @ (last - before_last) > 0
    end = _lap_end(rows, noise) if is_wide or leaves_start else None
    if end is not None:
        count = round(end)
        end_xi = np.interp(end, np.arange(len(rows)), rows.xi)
        return Lap(_closed_at(rows, count, end_xi), Overlap(rows.numbers[count]))
    if is_wide:
        raise wording.loop_stays_open(gap, lengths.max(), can_bridge=not leaves_start)

    width = rows.widths.mean()
    if rows.timed and np.ptp(rows.widths) > _EVEN_STEPS * width:
        raise wording.unknown_period(gap)
    return Lap(_closed_at(rows, len(rows), rows.xi[-1] + width))


def _closed_at(rows: Rows, count: int, end_xi: float) -> Rows:
    loop = looped(rows, count)
    if not rows.timed:
        return loop
    return replace(loop, xi=np.append(rows.xi[:count], end_xi))


def _lap_end(rows: Rows, noise: float) -> float | None:
    """The row number, with a fraction, from which the rows retrace their start, if they do."""
    points = rows.points - rows.points[0]
    steps = rows.steps
    squares = dot(steps, steps) + np.finfo(float).tiny
    shares = (-dot(points[:-1], steps) / squares).clip(0, 1)  # where each span is nearest the start
    nearest = points[:-1] + shares[:, None] * steps

    # A lap ends at the start, and the last row then lies as far along the lap as they overlap.
    s = chord_lengths(rows.points)
    overlaps = s[-1] - s[:-1] - shares * np.diff(s)
    misses = norm(nearest) + norm(points[-1] - on_polygon(overlaps, s, points))
    leaving = max(norm(points).argmax() // 2 + 1, 3)  # these spans only leave the start
    misses[:leaving] = np.inf
    is_best = misses <= misses.min() + np.median(np.diff(s)) / 2
    span = is_best.argmax()
    allowed = min(overlaps[span] / 2 - BEYOND_NOISE * noise, _SAME_LAP * norm(points).max())
    if misses[span] >= allowed:
        return None
    return span + shares[span]
