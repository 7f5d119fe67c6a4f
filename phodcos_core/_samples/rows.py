"""Check a list of points, merge its repeats, and give it a parameter."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base import EPS, Array, CurveError, finite_array, in_space, norm, real_array

_MAX_SAMPLES = 5_000_000  # as many as the reader takes; a fit to them needs a few GB
_SAME_POINT = 8 * EPS  # of the largest coordinate: points this near differ by rounding alone
_NOISE_APART = 6  # deviations within which two readings of one place agree
_MOST_OF_A_STEP = 0.95  # a whole step under one time stamp means that the clock stuck
_NEARBY_STEPS = 5  # on each side, whose median is the usual step at a place
_REPEATS_FIRST = 1e-3  # of a step: a last point this near the first is a copy of it
_LONGEST_CLOSING = 4  # times the longest step: a wider gap is no part of a loop
_EVEN_STEPS = 0.05  # the spread of steps in xi that rounded time stamps explain


class Rows(NamedTuple):
    """Samples in order. A loop ends on a copy of its first point."""

    xi: Array
    points: Array
    velocities: Array | None
    numbers: Array  # of the user's rows, for messages

    def take(self, chosen: Array) -> "Rows":
        velocities = None if self.velocities is None else self.velocities[chosen]
        return Rows(self.xi[chosen], self.points[chosen], velocities, self.numbers[chosen])


def step_lengths(points: Array) -> Array:
    return norm(np.diff(points, axis=0))[:, 0]


def moves(points: Array) -> Array:
    """Whether each step is more than rounding."""
    return step_lengths(points) > _SAME_POINT * abs(points).max()


def from_origin(rows: Rows) -> Rows:
    """Large offsets, such as Unix times or map coordinates, would cost derivatives their digits."""
    return rows._replace(xi=rows.xi - rows.xi[0], points=rows.points - rows.points[0])


def by_chord_length(rows: Rows) -> Rows:
    """The rows with the distance along their polygon as xi."""
    # Far along a long curve, a step can be too small to change the sum.
    xi, first = np.unique(np.append(0, np.cumsum(step_lengths(rows.points))), return_index=True)
    return rows.take(np.append(first[:-1], -1))._replace(xi=xi)


def _pairs(steps: Array) -> str:
    pairs = ", ".join(f"{step} and {step + 1}" for step in steps[:5])
    return f"rows {pairs}{', ...' if len(steps) > 5 else ''} (counted from 0)"


def _bad_parameter(fault: str, steps: Array) -> CurveError:
    return CurveError(
        f"xi {fault} at {_pairs(steps)}. It must increase. Mend those rows, or leave xi out to "
        "use chord length."
    )


def checked(
    points: ArrayLike, xi: ArrayLike | None, velocities: ArrayLike | None, name: str = "points"
) -> Rows:
    """The arguments as rows whose xi never falls. Without xi, repeated points count once."""
    points = real_array(points, name)
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise CurveError(f"{name} must have shape (n, 2) or (n, 3), not {points.shape}.")
    count = len(points)
    if not 2 <= count <= _MAX_SAMPLES:
        raise CurveError(f"A curve takes 2 to {_MAX_SAMPLES:,} points, not {count:,}.")
    points = in_space(finite_array(points, name), name)
    moving = moves(points)
    if not moving.any():
        raise CurveError(
            "All the points are the same, so the curve has zero speed. Give two that differ."
        )
    if xi is None:
        if velocities is not None:
            raise CurveError("velocities are per unit of xi, so they need xi. Give the times too.")
        kept = np.flatnonzero(np.append(True, moving))
        return by_chord_length(Rows(kept, points[kept], None, kept))
    xi = finite_array(xi, "xi")
    if xi.shape != (count,):
        raise CurveError(f"xi must have shape ({count},), one a point, not {xi.shape}.")
    if (backwards := np.diff(xi) < 0).any():
        raise _bad_parameter("runs backwards", np.flatnonzero(backwards))
    if velocities is not None:
        velocities = in_space(finite_array(velocities, "velocities"), "velocities")
        if velocities.shape != points.shape:
            raise CurveError(
                f"velocities must have one row for each of the {count} points, not shape "
                f"{velocities.shape}."
            )
    return Rows(xi, points, velocities, np.arange(count))


def merged(rows: Rows, joined: Array) -> Rows:
    """Replace each run of rows, across the steps that are `joined`, by its mean."""
    if not joined.any():
        return rows
    first = np.flatnonzero(np.append(True, ~joined))
    sizes = np.diff(first, append=len(rows.xi))

    def mean(values: Array) -> Array:  # taken from the first row, so that exact copies stay exact
        offsets = values - np.repeat(values[first], sizes, axis=0)
        return values[first] + (np.add.reduceat(offsets, first).T / sizes).T

    velocities = None if rows.velocities is None else mean(rows.velocities)
    result = Rows(mean(rows.xi), mean(rows.points), velocities, rows.numbers[first])
    for means, values in zip(result, rows, strict=True):
        if means is not None and values is not None:  # the ends stay, and so a loop stays closed
            means[[0, -1]] = values[[0, -1]]
    return result


def without_repeated_xi(rows: Rows, noise: float) -> Rows:
    """Merge the rows that share a value of xi, unless their positions conflict."""
    repeats = np.diff(rows.xi) == 0
    if not repeats.any():
        return rows
    place, other = np.flatnonzero(repeats), np.flatnonzero(~repeats)
    usual: Array = np.zeros(len(place))
    if len(other):
        nearby = other.searchsorted(place)[:, None] + np.arange(-_NEARBY_STEPS, _NEARBY_STEPS)
        steps = step_lengths(rows.points)[other]
        usual = np.median(steps[nearby.clip(0, len(other) - 1)], axis=1)
    apart = norm(rows.points[place + 1] - rows.points[rows.xi.searchsorted(rows.xi[place])])[:, 0]
    scatter = _NOISE_APART / 2 * noise
    allowed = np.maximum(_MOST_OF_A_STEP * usual, scatter) + scatter
    if (conflict := moves(rows.points)[place] & (apart > allowed)).any():
        raise _bad_parameter("repeats with different positions", place[conflict])
    return merged(rows, repeats)


def looped(rows: Rows, count: int) -> Rows:
    """The first `count` rows, and then the first again. The caller gives them their xi."""
    if count < 3:
        raise CurveError("A closed curve needs at least 3 different points.")
    return rows.take(np.arange(count + 1) % count)


def as_loop(rows: Rows, timed: bool, noise: float) -> Rows:
    """End the loop on an exact copy of its first row."""
    xi, count = rows.xi, len(rows.xi)
    steps, gap = step_lengths(rows.points), norm(rows.points[-1] - rows.points[0]).item()
    within_noise = min(_NOISE_APART * noise, float(np.median(steps)) / 2)
    if gap <= max(_REPEATS_FIRST * min(steps[0], steps[-1]), within_noise):
        count -= 1
    elif gap > _LONGEST_CLOSING * steps.max():
        raise CurveError(
            f"The points do not close: the gap from the last to the first is {gap:.3g}, and no "
            f"other step exceeds {steps.max():.3g}. Use closed=False, or repeat the first point "
            "at the end to bridge the gap."
        )
    else:
        step = (xi[-1] - xi[0]) / (count - 1)
        if timed and np.ptp(np.diff(xi)) > _EVEN_STEPS * step:
            raise CurveError(
                f"The last point leaves a gap of {gap:.3g} to the first, and xi is uneven, so the "
                "period is unknown. Repeat the first point at the end with its xi, or leave xi "
                "out to use chord length."
            )
        xi = np.append(xi, xi[-1] + step)
    loop = looped(rows, count)
    return loop._replace(xi=xi) if timed else by_chord_length(loop)
