"""Rows of a table, as numbers."""

from dataclasses import dataclass, replace

import numpy as np

from ..._base import Array
from ..arguments import AXES
from ..labels import angle_of, split_unit
from ..table import Table


@dataclass(frozen=True)
class Arc:
    table: Table
    labels: dict[str, str]  # of the column taken for each role
    points: Array
    xi: Array | None
    xi_unit: str
    is_dated: bool
    time_columns: list[int]  # two, if the time of day has its own
    velocities: Array | None  # in the table's own unit
    velocity_labels: list[str]
    limits: Array  # the xi of the table's start and stop, on the same clock
    first_row: int = 0  # in the table

    @property
    def length_unit(self) -> str:
        for axis in AXES:
            unit = split_unit(self.labels.get(axis, "")).unit
            if unit:
                return unit
        return self.table.setting.length_unit

    @property
    def span(self) -> Array:
        """The first and last xi that the rows stand for."""
        assert self.xi is not None
        ends = self.xi[[0, -1]]
        neighbours = self.xi[[1, -2]] if len(self.xi) > 1 else ends
        is_reached = abs(self.limits - ends) <= self.table.reach * abs(ends - neighbours)
        return np.where(is_reached, self.limits, ends.clip(*self.limits))

    @property
    def start_text(self) -> str:
        """The start, in the table's words."""
        return self.table.start.text if self.span[0] == self.limits[0] else self.time_text(0)

    @property
    def stop_text(self) -> str:
        last = len(self.points) - 1
        return self.table.stop.text if self.span[1] == self.limits[1] else self.time_text(last)

    def time_text(self, row: int) -> str:
        return " ".join(self.table.text(self.first_row + row, each) for each in self.time_columns)

    def between(self, start: int, stop: int) -> "Arc":
        return replace(
            self,
            points=self.points[start:stop],
            xi=None if self.xi is None else self.xi[start:stop],
            velocities=None if self.velocities is None else self.velocities[start:stop],
            first_row=self.first_row + start,
        )

    def description(self) -> dict[str, str]:
        """What the labels alone do not show."""
        setting = self.table.setting
        said = {"unit": "", "xi_unit": ""}
        if setting.length_unit:
            said = {"unit": self.length_unit, "xi_unit": self.xi_unit}
        if any(map(angle_of, self.labels.values())):
            said["unit"] = "angles, not lengths"
        if self.is_dated:
            said["xi_unit"] = f"s since {self.start_text}"
        return said | setting.names() | {"note": self.table.remark}
