"""Points with a parameter to take differences by, and what is measured of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._base import Array, dot, norm
from ..rows import step_lengths, unit
from .evidence import Evidence, weigh
from .grid import cells, rounding_deviations
from .levels import ORDER, Differences, differences

_SAME_PLACE = 1e-12  # of the track's size: a difference over less would divide by zero
_EVEN_PACE = 2.5  # at most this much more noise by row number than by chord: the pace is steady


@dataclass(frozen=True)
class Track:
    points: Array  # without the axes that never move
    xi: Array
    across: bool  # whether xi is a distance, so that noise along the track does not show

    @classmethod
    def by_headway(cls, points: Array) -> "Track":
        """By the distance in the track's general direction, which noise does not inflate."""
        padded = np.pad(points, [(ORDER // 2, ORDER // 2), (0, 0)], "edge")
        chords = padded[ORDER + 1 :] - padded[: -ORDER - 1]  # one around each step
        headway = np.append(0, np.cumsum(dot(np.diff(points, axis=0), unit(chords))))
        marks = np.round(headway / (_SAME_PLACE * abs(points - points[0]).max()))
        distinct = np.sort(np.unique(marks, return_index=True)[1])
        return cls(points[distinct], headway[distinct], across=True)

    @cached_property
    def views(self) -> list["Track"]:
        """This track, and first the same by row number if the pace is steady, which shows more."""
        if self.across:
            by_number = Track(self.points, np.arange(len(self.xi)), across=False)
            if by_number.level <= _EVEN_PACE * self.level:
                return [by_number, self]
        return [self]

    @cached_property
    def cell(self) -> Array:
        return cells(self.points)

    @cached_property
    def rounding(self) -> Array:
        return rounding_deviations(self.points, self.cell)

    @cached_property
    def size(self) -> float:
        return float(norm(np.ptp(self.points, axis=0)))

    @cached_property
    def usual_step(self) -> float:
        return float(np.median(step_lengths(self.points)))

    @cached_property
    def slowest_step(self) -> float:
        """Over three steps, so that one row that was logged twice does not count."""
        return float(norm(self.points[3:] - self.points[:-3]).min() / 3)

    @cached_property
    def differences(self) -> Differences:
        return differences(self.points, self.xi, across=self.across)

    @cached_property
    def level(self) -> float:
        return self.differences.level()

    @cached_property
    def evidence(self) -> Evidence:
        axes = self.points.shape[1]
        if self.across:
            axes = max(axes - 1, 1)
        return weigh(self.points, self.xi, self.level, axes)
