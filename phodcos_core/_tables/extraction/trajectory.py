"""From the cells of a table to points, times and velocities."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..._base import Array, CurveError, in_space
from ..arguments import Request
from ..cells import decimal_mark, numbers
from ..dates import is_iso_date, rising_seconds, seconds
from ..delimiters import read_columns
from ..footers_and_cuts import cut_number, lone_short_number, numbered_header, unlabelled_total
from ..labels import angle_of, role_of, split_unit, time_unit
from ..table import NAMES, NO_LIMITS, Table
from ..text import Column, check_size
from .columns import choose_columns, choose_velocities, holds_dates


class Arc(NamedTuple):
    """Rows of a table as numbers. The velocities are in the file's own unit."""

    table: Table
    labels: dict[str, str]
    points: Array
    xi: Array | None
    times: Column | None
    is_dated: bool
    velocities: Array | None
    velocity_labels: list[str]
    doubts: list[str]
    limits: Array  # the table's, on the same clock as xi
    first_row: int = 0

    @property
    def length_unit(self) -> str:
        units = (split_unit(self.labels.get(axis, ""))[1] for axis in "xyz")
        return next(filter(None, units), self.table.setting.length_unit)

    @property
    def xi_unit(self) -> str:
        return "s" if self.is_dated else time_unit(self.labels.get("xi", ""))

    @property
    def span(self) -> Array:
        """The first and last xi that the rows stand for."""
        assert self.xi is not None
        ends = self.xi[[0, -1]]
        steps = abs(ends - self.xi.take([1, len(self.xi) - 2], mode="clip"))
        is_reached = abs(self.limits - ends) <= self.table.reach * steps
        return np.where(is_reached, self.limits, ends.clip(*self.limits))

    def time_at(self, end: int) -> str:
        """The start (0) or the stop (1), in the file's words."""
        assert self.times
        if self.span[end] == self.limits[end]:
            return self.table.limits[end].text
        return self.times.cell(self.first_row + end * (len(self.points) - 1))

    def between(self, start: int, stop: int) -> "Arc":
        xi, velocities = (a if a is None else a[start:stop] for a in (self.xi, self.velocities))
        points, first_row = self.points[start:stop], self.first_row + start
        return self._replace(points=points, xi=xi, velocities=velocities, first_row=first_row)

    def description(self) -> dict[str, str]:
        """What the labels alone do not show."""
        setting, is_angle = self.table.setting, any(map(angle_of, self.labels.values()))
        unit = "angles, not lengths" if is_angle else setting.length_unit and self.length_unit
        xi_unit = setting.length_unit and self.xi_unit
        said = {"unit": unit, "xi_unit": f"s since {self.time_at(0)}" if self.is_dated else xi_unit}
        return said | dict(zip(NAMES, setting, strict=False)) | {"note": self.table.remark}


def read_arc(table: Table, request: Request) -> Arc:
    check_size(len(table.body.texts))
    rates = choose_velocities(table, chosen := choose_columns(table, request))
    read = table.reader or partial(read_columns, table.body, table.shape, table.labels)
    columns = {column.position: column for column in read([*chosen.values(), *rates])}
    times = columns.get(chosen.get("xi", -1))
    is_dated = times is not None and holds_dates(table, times.position)
    if times and "clock" in chosen:
        pairs = zip(times.cells(), columns[chosen.pop("clock")].cells(), strict=True)
        times = times._replace(chunks=["\r".join(map(" ".join, pairs))])
    axes = [columns[chosen[axis]] for axis in "xyz" if axis in chosen]
    mark = decimal_mark([*axes, times] if times and not is_dated else axes, table.shape.delimiter)

    xi, doubts = None, [table.doubt]
    if times and is_dated:
        # A first column that is not named as the time may hold dates for another reason.
        is_named = request or table.prescribed or not table.has_header or role_of(times.label)
        if is_named or is_iso_date(times.cell(0)):
            xi = seconds(times, table.setting.time_system)
        elif (xi := rising_seconds(times)) is None:
            doubt = f"{times.label!r} was not taken as xi, as its dates are unclear or do not rise."
            doubts.append(f"{doubt} If it is the time, give it in columns=(xi, x, y, z).")
            times, is_dated, rates = None, False, []
            del chosen["xi"]
    elif times:
        xi = numbers(times, mark)
    points, velocities = _vectors(axes, mark), None
    try:
        velocities = _vectors([columns[index] for index in rates], mark) if rates else None
    except CurveError as error:
        if table.marks_manoeuvres and not request:
            raise
        doubts.append(f"The velocities were left out. {error}")
    if table.body.texts:
        doubts.append(unlabelled_total(points, axes[0].lines[-1]))
        doubts.append("" if table.has_header else numbered_header(table.body, points))
        doubts.append(cut_number(table.body) if len(table.labels) - 1 in columns else "")
        if table.setting.length_unit:  # an orbit file
            doubts += [lone_short_number(columns[index]) for index in [*rates, axes[-1].position]]
    labels = {role: table.labels[index] for role, index in chosen.items()}
    rate_labels = [table.labels[index] for index in rates]
    limits = np.array([end.xi for end in (table.limits if chosen.get("xi") == 0 else NO_LIMITS)])
    return Arc(table, labels, points, xi, times, is_dated, velocities, rate_labels, doubts, limits)


def _vectors(columns: list[Column], mark: str) -> Array:
    return in_space(np.column_stack([numbers(column, mark) for column in columns]), "points")
