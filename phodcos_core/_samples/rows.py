"""Check a list of points, and give it a parameter."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._base import EPS, Array, CurveError, finite_array, in_space, norm, padded_lap, real_array

NEARBY = 21  # spans, whose median is what is usual at a place
BEYOND_NOISE = 10  # deviations: a distance that noise does not explain
NO_XI = "leave xi out (pass only the coordinates, such as samples.points)"
_MAX_SAMPLES = 5_000_000  # as many as the reader takes; a fit to them needs a few GB
_SAME_POINT = 8 * EPS  # of the largest coordinate: points this near differ by rounding alone


class Rows(NamedTuple):
    """Samples in order. A loop ends on a copy of its first point."""

    xi: Array
    points: Array
    velocities: Array | None
    numbers: Array  # of the user's rows, for messages
    timed: bool = False  # whether xi is the user's
    closed: bool = False
    headings: tuple[Array | None, Array | None] = None, None  # unit vectors, at the two ends

    def take(self, chosen: Array) -> "Rows":
        given = None if self.velocities is None else self.velocities[chosen]
        return Rows(self.xi[chosen], self.points[chosen], given, self.numbers[chosen], *self[4:])

    def from_origin(self) -> "Rows":
        """Large offsets, such as Unix times or map coordinates, would cost derivatives digits."""
        return self._replace(xi=self.xi - self.xi[0], points=self.points - self.points[0])

    def with_more_laps(self, margin: int) -> "Rows":
        padded = padded_lap(self.xi, margin)
        return self.take(padded.row)._replace(xi=padded.xi)

    @property
    def has_headings(self) -> bool:
        return any(way is not None for way in self.headings)

    def end_velocities(self, free: Callable[..., Array]) -> dict[int, Array]:
        """For row 0 or −1, if it has a heading: that, at the speed of a spline that has none."""
        ends = zip((0, -1), self.headings, strict=True)
        return {row: way * norm(free(self.xi[row], 1)) for row, way in ends if way is not None}

    def around(self, running: Callable[..., Array], values: Array, size: int) -> Array:
        """One of SciPy's running filters, across the seam of a loop too."""
        return running(values, size, mode="wrap" if self.closed else "nearest")


def step_lengths(points: Array) -> Array:
    return norm(np.diff(points, axis=0))


def chord_lengths(points: Array) -> Array:
    return np.append(0, np.cumsum(step_lengths(points)))


def moves(points: Array) -> Array:
    """Whether each step is more than rounding."""
    return step_lengths(points) > _SAME_POINT * abs(points).max()


def by_chord_length(rows: Rows) -> Rows:
    """The rows with the distance along their polygon as xi."""
    # Far along a long curve, a step can be too small to change the sum.
    xi, first = np.unique(chord_lengths(rows.points), return_index=True)
    return rows.take(np.append(first[:-1], -1))._replace(xi=xi)


def bad_xi(fault: str, steps: Array) -> CurveError:
    pairs = [f"{step} and {step + 1}" for step in np.flatnonzero(steps)[:6]]
    return CurveError(
        f"xi {fault} at rows {', '.join(pairs[:5] + ['...'] * (len(pairs) > 5))} (counted from 0). "
        f"It must increase. Mend or reorder those rows, or {NO_XI} to use chord length."
    )


def checked(
    points: Any, xi: Any = None, velocities: Any = None, name: str = "points", turn: bool = False
) -> Rows:
    """Rows whose xi never falls, if need be by a `turn`. Without xi, repeated points count once."""
    points = real_array(points, name)
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise CurveError(f"{name} must have shape (n, 2) or (n, 3), not {points.shape}.")
    if not 2 <= (count := len(points)) <= _MAX_SAMPLES:
        raise CurveError(f"A curve takes 2 to {_MAX_SAMPLES:,} points, not {count:,}.")
    points = in_space(finite_array(points, name), name)
    if not (moving := moves(points)).any():
        raise CurveError("All the points are the same, so the curve has zero speed.")
    if xi is None:
        if velocities is not None:
            raise CurveError("velocities are per unit of xi, so they need xi. Give the times too.")
        kept = np.flatnonzero(np.append(True, moving))
        return by_chord_length(Rows(kept, points[kept], None, kept))
    xi = finite_array(xi, "xi")
    if xi.shape != (count,):
        raise CurveError(f"xi must have shape ({count},), one a point, not {xi.shape}.")
    if (backwards := np.diff(xi) < 0).any() and not (turn and np.diff(xi).max() <= 0):
        raise bad_xi("runs backwards", backwards)
    if velocities is not None:
        velocities = in_space(finite_array(velocities, "velocities"), "velocities")
        if (shape := velocities.shape) != points.shape:
            raise CurveError(f"velocities need one row for each of {count} points, not {shape}.")
    rows = Rows(xi, points, velocities, np.arange(count), timed=True)
    return rows.take(rows.numbers[::-1]) if backwards.any() else rows


def _heading(given: Any, name: str) -> Array | None:
    if given is None:
        return None
    if (way := finite_array(given, name)).shape not in ((2,), (3,)) or not way.any():
        raise CurveError(f"{name} must be a non-zero vector of 2 or 3 components, not {given!r}.")
    way = in_space(way / abs(way).max(), name)
    return way / norm(way)


def with_headings(rows: Rows, start: Any, end: Any, degree: int, closed: bool) -> Rows:
    """The rows with these directions of travel at their ends."""
    conflicts = {
        "A closed curve has no ends": closed,
        "The velocities fix the directions at the ends already": rows.velocities is not None,
        "A curve of degree 1 follows its chords": degree == 1,
    }
    for cause, conflict in conflicts.items():
        if conflict and (start is not None or end is not None):
            raise CurveError(f"The options conflict. {cause}, so leave out start and end.")
    return rows._replace(headings=(_heading(start, "start"), _heading(end, "end")))
