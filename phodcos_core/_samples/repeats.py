"""Leave out what the rows repeat: a time, a place, or the start of a lap."""

import numpy as np
from scipy.ndimage import grey_closing, median_filter

from .._base import Array, CurveError, dot, norm
from .interpolation import through
from .rows import BEYOND_NOISE, NEARBY, NO_XI, Rows, bad_xi, by_chord_length, moves, step_lengths

_MOST_OF_A_STEP = 0.95  # a whole step under one time stamp means that the clock stuck
_NEAR_DUPLICATE = 5e-3  # of the steps on both sides; waypoints may well differ a hundredfold
_ON_TRACK = 0.01  # a tiny step that strays by this share of the local turn adds 4% of curvature
_REPEATS_FIRST = 1e-3  # of a step: a last point this near the first is a copy of it
_LONGEST_CLOSING = 4  # times the longest step: a wider gap is no part of a loop
_SAME_LAP = 0.1  # of its size: how far a second lap may be from the first, at both ends together
_EVEN_STEPS = 0.05  # the spread of steps in xi that rounded time stamps explain


def _merged(rows: Rows, joined: Array) -> Rows:
    """Replace each run of rows, across the steps that are `joined`, by its mean."""
    first = np.flatnonzero(np.append(True, ~joined))
    result, sizes = rows.take(first), np.diff(first, append=len(rows.xi))
    for means, values in zip(result[:3], rows[:3], strict=True):
        if means is not None and values is not None:  # by offsets, so that exact copies stay exact
            means += (np.add.reduceat(values - np.repeat(means, sizes, axis=0), first).T / sizes).T
            means[[0, -1]] = values[[0, -1]]  # the ends stay, and so a loop stays closed
    return result


def without_repeated_xi(rows: Rows, noise: float) -> Rows:
    """Merge the rows that share a value of xi, unless their positions conflict."""
    if not (repeats := np.diff(rows.xi) == 0).any():
        return rows
    steps = np.pad(step_lengths(rows.points)[~repeats], (0, int(repeats.all())))
    usual = median_filter(steps, NEARBY, mode="mirror")[(np.cumsum(~repeats) - 1).clip(0)]
    apart = norm(rows.points[1:] - rows.points[rows.xi.searchsorted(rows.xi[:-1])])
    allowed = _MOST_OF_A_STEP * usual + BEYOND_NOISE * noise
    if (conflict := repeats & moves(rows.points) & (apart > allowed)).any():
        raise bad_xi("repeats with different positions", conflict[:: -1 if rows.numbers[0] else 1])
    return _merged(rows, repeats)


def without_near_duplicates(rows: Rows, degree: int) -> Rows:
    """Merge up to four tiny steps that do not lead along the curve, as a spline would swerve."""
    widths, lengths = sizes = np.diff(rows.xi), step_lengths(rows.points)
    edge = "wrap" if rows.closed else "constant"
    beside, far = (grey_closing(size, 5, mode=edge, cval=size.max()) for size in sizes)
    tiny = (widths < _NEAR_DUPLICATE * beside) & (lengths < far / 2)  # not just a jump of the clock
    if not tiny.any() or (~tiny).sum() < 3 * rows.closed:
        return rows
    spline = through(_merged(rows, tiny).from_origin(), degree)
    middle = rows.xi[:-1][tiny] - rows.xi[0] + widths[tiny] / 2
    velocity, step = spline(middle, 1), np.diff(rows.points, axis=0)[tiny] / widths[tiny, None]
    # By chord length the speed means nothing. Where that spline is wild, its turn is no measure.
    miss = norm(step * (1 if rows.timed else norm(velocity, keepdims=True)) - velocity)
    turn = np.minimum(norm(spline(middle, 2)) * beside[tiny], norm(velocity))
    tiny[tiny] = miss > _ON_TRACK * turn
    return _merged(rows, tiny) if rows.timed else by_chord_length(_merged(rows, tiny))


def looped(rows: Rows, count: int) -> Rows:
    """The first `count` rows, and then the first again. If timed, the caller gives their xi."""
    if count < 3:
        raise CurveError("A closed curve needs at least 3 different points.")
    loop = rows.take(np.arange(count + 1) % count)._replace(closed=True)
    return loop if rows.timed else by_chord_length(loop)


def _lap_end(rows: Rows, noise: float) -> float | None:
    """The row number, with a fraction, from which the rows retrace their start, if they do."""
    points, steps = rows.points - rows.points[0], np.diff(rows.points, axis=0)
    share = (-dot(points[:-1], steps) / (dot(steps, steps) + np.finfo(float).tiny)).clip(0, 1)
    s = np.append(0, np.cumsum(norm(steps)))
    overlap = s[-1] - s[:-1] - share * np.diff(s)
    # A lap ends at the start, and the last row then lies as far along the lap as they overlap.
    earlier = np.column_stack([np.interp(overlap, s, column) for column in points.T])
    miss = norm(points[:-1] + share[:, None] * steps) + norm(points[-1] - earlier)
    miss[: max(norm(points).argmax() // 2 + 1, 3)] = np.inf  # these rows only leave the start
    row = (miss <= miss.min() + np.median(np.diff(s)) / 2).argmax()
    allowed = min(overlap[row] / 2 - BEYOND_NOISE * noise, _SAME_LAP * norm(points).max())
    return row + share[row] if miss[row] < allowed else None


def as_loop(rows: Rows, noise: float) -> tuple[Rows, str]:
    """One lap that ends on an exact copy of its first row, and a warning if rows were left out."""
    count, period, said = len(rows.xi), rows.xi[-1], ""
    steps, (before, last) = step_lengths(rows.points), rows.points[-2:] - rows.points[0]
    gap, step = norm(last).item(), np.diff(rows.xi).mean()
    wide, backwards = gap > _LONGEST_CLOSING * steps.max(), last @ (last - before) > 0
    within_noise = min(BEYOND_NOISE * noise, float(np.median(steps))) / 2
    if gap <= max(_REPEATS_FIRST * min(steps[0], steps[-1]), within_noise):
        count -= 1
    elif (wide or backwards) and (end := _lap_end(rows, noise)):
        count, period = round(end), np.interp(end, np.arange(count), rows.xi)
        said = f"The rows from {rows.numbers[count]} on overlap the lap's start, and were left out."
    elif wide:
        raise CurveError(
            f"The points do not close: the gap from the last to the first is {gap:.3g}, and no "
            f"other step exceeds {steps.max():.3g}. Use closed=False"
            + ("." if backwards else ", or repeat the first point at the end to bridge the gap.")
        )
    elif rows.timed and np.ptp(np.diff(rows.xi)) > _EVEN_STEPS * step:
        raise CurveError(
            f"The last point leaves a gap of {gap:.3g} to the first, and xi is uneven, so the "
            f"period is unknown. Repeat the first point at the end with its xi, or {NO_XI}."
        )
    else:
        period += step
    loop = looped(rows, count)
    return loop._replace(xi=np.append(rows.xi[:count], period)) if rows.timed else loop, said
