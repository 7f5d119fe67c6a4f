"""The rows that pass from stage to stage, and the polygon through them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.ndimage import median_filter

from .._base import EPS, Array, angle_between, dot, norm, padded_lap

NEARBY = 21  # spans, whose median is what is usual at a place
BEYOND_NOISE = 10  # deviations: a distance that noise does not explain
VEER = np.pi / 4  # a well-sampled track turns by less than this in a step
_FEWEST_ANCHORS = 8  # across the curve, however noisy it is, so that its shape survives
_SAME_POINT = 8 * EPS  # of the largest coordinate: points this near differ by rounding alone
_TINY = np.finfo(float).tiny


@dataclass(frozen=True)
class Rows:
    """Samples in order. A loop ends on a copy of its first point. A *span* joins two neighbours."""

    xi: Array
    points: Array
    velocities: Array | None  # unless the rows are timed, only their directions are known
    numbers: Array  # of the user's rows, for messages
    timed: bool = False  # whether xi is the user's
    closed: bool = False
    start: Array | None = None  # the direction of travel at the first row, as a unit vector
    end: Array | None = None  # and at the last

    def __len__(self) -> int:
        return len(self.xi)

    @property
    def widths(self) -> Array:
        """Of each span, in xi."""
        return np.diff(self.xi)

    @property
    def steps(self) -> Array:
        """The chord of each span."""
        return np.diff(self.points, axis=0)

    @cached_property
    def lengths(self) -> Array:
        """Of each span's chord."""
        return step_lengths(self.points)

    @property
    def has_headings(self) -> bool:
        return self.start is not None or self.end is not None

    def take(self, chosen: Array) -> "Rows":
        return replace(
            self,
            xi=self.xi[chosen],
            points=self.points[chosen],
            velocities=None if self.velocities is None else self.velocities[chosen],
            numbers=self.numbers[chosen],
        )

    def from_origin(self) -> "Rows":
        """Large offsets, such as Unix times or map coordinates, would cost derivatives digits."""
        return replace(self, xi=self.xi - self.xi[0], points=self.points - self.points[0])

    def with_more_laps(self, margin: int) -> "Rows":
        padded = padded_lap(self.xi, margin)
        return replace(self.take(padded.row), xi=padded.xi)

    def by_chord_length(self) -> "Rows":
        """The rows with the distance along their polygon as xi."""
        # Far along a long curve, a step can be too small to change the sum.
        xi, kept = np.unique(chord_lengths(self.points), return_index=True)
        kept[-1] = -1  # the last row stays, and so a loop stays closed
        return replace(self.take(kept), xi=xi)

    def end_velocities(self, free: Callable[..., Array]) -> dict[int, Array]:
        """For row 0 or −1, if it has a heading: that, at the speed of a spline that has none."""
        velocities = {}
        for row, heading in (0, self.start), (-1, self.end):
            if heading is not None:
                speed = norm(free(self.xi[row], 1))
                velocities[row] = heading * speed
        return velocities

    def around(self, running: Callable[..., Array], values: Array, size: int) -> Array:
        """One of SciPy's running filters, across the seam of a loop too."""
        return running(values, size, mode="wrap" if self.closed else "nearest")


def sizes(vectors: Array) -> Array:
    """`norm` for floats alone, which is thrice as fast on a long log."""
    return np.sqrt(np.einsum("...c,...c->...", vectors, vectors))


def step_lengths(points: Array) -> Array:
    return sizes(np.diff(points, axis=0))


def usual_length(lengths: Array) -> float:
    """The median over the distance covered, which neither a pause nor a lone long step can skew."""
    ranked = np.sort(median_filter(lengths, 5, mode="mirror"))
    return ranked[np.cumsum(ranked).searchsorted(ranked.sum() / 2)]


def chord_lengths(points: Array) -> Array:
    return np.append(0, np.cumsum(step_lengths(points)))


def moves(points: Array) -> Array:
    """Whether each step is more than rounding."""
    return step_lengths(points) > _SAME_POINT * abs(points).max()


def firsts_of_runs(joined: Array) -> Array:
    """The first row of each run across the `joined` spans, but the last row of the last run."""
    kept = np.flatnonzero(np.append(True, ~joined))
    kept[-1] = len(joined)  # the end stays, and so a loop stays closed
    return kept


def anchor_rows(points: Array, noise: float) -> Array:
    """The first and the last row, and as many between as are clear of each other's noise."""
    kept = firsts_of_runs(~moves(points))
    if not noise:
        return kept
    spacing = min(BEYOND_NOISE * noise, np.ptp(points, axis=0).max() / _FEWEST_ANCHORS)
    while len(kept) > 2:
        crowded = 1 + np.flatnonzero(on_either_side(step_lengths(points[kept]) < spacing))
        if not len(crowded):
            break
        kept = np.delete(kept, crowded[::2])
    return kept


def progress(points: Array, anchors: Array) -> Array:
    """How far each point is along the polygon through these rows."""
    if len(anchors) == len(points):
        return chord_lengths(points)
    corners = points[anchors]
    directions = unit(np.diff(corners, axis=0))
    span = anchors[1:-1].searchsorted(np.arange(len(points)), side="right")
    return chord_lengths(corners)[span] + dot(points - corners[span], directions[span])


def on_polygon(places: Array, nodes: Array, points: Array) -> Array:
    """Points of the polygon whose corners are at these nodes."""
    return np.column_stack([np.interp(places, nodes, column) for column in points.T])


def turn_angles(points: Array) -> Array:
    """How far a polygon turns at each inner point."""
    steps = np.diff(points, axis=0)
    return angle_between(steps[1:], steps[:-1])


def unit(vectors: Array) -> Array:
    """Each vector's direction, or 0 if it has none."""
    return vectors / (norm(vectors, keepdims=True) + _TINY)


def nearest_multiple(vectors: Array, along: Array) -> Array:
    """The multiple of `along` that is nearest to each vector."""
    return dot(vectors, along) / (dot(along, along) + _TINY)


def sideways(vectors: Array, along: Array) -> Array:
    """The part of each vector that is at right angles to another."""
    return vectors - along * nearest_multiple(vectors, along)[..., None]


def on_either_side(flags: Array) -> Array:
    """From a flag for each row to one for each span, or from spans to the rows between them."""
    return flags[:-1] | flags[1:]
