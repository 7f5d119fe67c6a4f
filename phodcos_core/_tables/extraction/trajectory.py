"""From the cells of a table to points, times and velocities."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..._base import CurveError
from ..arguments import Request
from ..cells import decimal_mark, numbers
from ..dates import is_compact_date, is_iso_date, seconds, spans_leap_second
from ..delimiters import read_columns
from ..footers_and_cuts import cut_number, lone_short_number, unlabelled_total
from ..labels import angle_of, role_of, split_unit, time_unit
from ..table import Setting, Table, refuse_cut
from ..text import Column
from .columns import choose_columns, choose_velocities, holds_dates

Floats = NDArray[np.float64]

_SERIAL_RANGE = (36526, 54789)  # a spreadsheet's day numbers for the years 2000 to 2049
# What each count of UTC days lacks of the Julian date.
_UTC_DAY_OFFSETS = {"jdut": 0, "jdutc": 0, "mjdutc": 2400000.5, "utcmodjulian": 2430000}


@dataclass(frozen=True)
class Arc:
    """Rows of a table as numbers. The velocities are in the file's own unit."""

    table: Table
    labels: dict[str, str]
    points: Floats
    xi: Floats | None
    times: Column | None
    is_dated: bool
    velocities: Floats | None
    velocity_labels: list[str]
    doubts: list[str]
    first_row: int = 0

    @property
    def setting(self) -> Setting:
        return self.table.setting

    @property
    def length_unit(self) -> str:
        units = (split_unit(self.labels.get(axis, ""))[1] for axis in "xyz")
        return next(filter(None, units), self.setting.length_unit)

    @property
    def xi_unit(self) -> str:
        return "s" if self.is_dated else time_unit(self.labels.get("xi", ""))

    def between(self, start: int, stop: int) -> "Arc":
        xi, velocities = (a if a is None else a[start:stop] for a in (self.xi, self.velocities))
        points, first_row = self.points[start:stop], self.first_row + start
        return replace(self, points=points, xi=xi, velocities=velocities, first_row=first_row)

    def description(self) -> dict[str, str]:
        """What the labels alone do not show."""
        names = ("object", "frame", "centre", "time_system")
        is_angle = any(map(angle_of, self.labels.values()))
        unit = "angles, not lengths" if is_angle else self.setting.length_unit and self.length_unit
        xi_unit = self.setting.length_unit and self.xi_unit
        if self.is_dated and self.times:
            xi_unit = f"s since {self.times.cell(self.first_row)}"
        return (
            {"unit": unit, "xi_unit": xi_unit}
            | {name: getattr(self.setting, name) for name in names}
            | {"note": self.table.remark}
        )


def read_arc(table: Table, request: Request) -> Arc:
    chosen = choose_columns(table, request)
    rates = choose_velocities(table, chosen)
    columns = read_columns(table.body, table.shape, table.labels, [*chosen.values(), *rates])
    times = columns[chosen["xi"]] if "xi" in chosen else None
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
        elif (xi := _rising_seconds(times)) is None:
            doubts.append(
                f"{times.label!r} was not taken as xi, since its dates are unclear or do not rise. "
                "If it is the time, give it in columns=(xi, x, y, z)."
            )
            times, is_dated, rates = None, False, []
            del chosen["xi"]
    elif times:
        xi = numbers(times, mark)
        doubts.append(_doubt_of_numeric_times(times, xi))
    points, velocities = _vectors(axes, mark), None
    try:
        velocities = _vectors([columns[index] for index in rates], mark) if rates else None
    except CurveError as error:
        if table.marks_manoeuvres and not request:
            raise
        doubts.append(f"The velocities were left out. {error}")
    doubts.append(unlabelled_total(points, axes[0].lines[-1]))
    if len(table.labels) - 1 in columns:
        # A plain table may have been typed, so there a short number is only a doubt.
        is_tolerated = bool(request) or not table.marks_manoeuvres
        doubts.append(refuse_cut(cut_number(table.body), is_tolerated))
    if table.setting.length_unit:  # an orbit file
        doubts += [lone_short_number(columns[index]) for index in [*rates, axes[-1].position]]
    labels = {role: table.labels[index] for role, index in chosen.items()}
    rate_labels = [table.labels[index] for index in rates]
    return Arc(table, labels, points, xi, times, is_dated, velocities, rate_labels, doubts)


def _vectors(columns: list[Column], mark: str) -> Floats:
    vectors = np.zeros((len(columns[0].lines), 3))
    for axis, column in enumerate(columns):
        vectors[:, axis] = numbers(column, mark)
    return vectors


def _doubt_of_numeric_times(times: Column, xi: Floats) -> str:
    name = split_unit(times.label)[0]
    offset = _UTC_DAY_OFFSETS.get(name.rpartition(" ")[2])
    if offset is not None and spans_leap_second(xi + offset):
        return (
            f"{times.label!r} counts days of UTC across a leap second, so one step is a second "
            "longer than xi says. Export the times in TAI or TDB."
        )
    if time_unit(times.label) or name in ("t", "xi", "ξ"):
        return ""
    if "date" in name or _SERIAL_RANGE[0] <= xi.min() <= xi.max() <= _SERIAL_RANGE[1]:
        return (
            f"{times.place(0)} and the times below it were taken as plain numbers, in their own "
            "unit. If they are a spreadsheet's date serials, xi is in days. For seconds, save "
            f"them as dates. To confirm the unit, give it in the header: '{times.label} (days)'."
        )
    if all(map(is_compact_date, times.cells())) and _rising_seconds(times) is not None:
        return (
            f"{times.place(0)} and the times below it were taken as plain numbers, but could be "
            "dates. If they are, name the column 'date'. If not, give its unit in the header."
        )
    return ""


def _rising_seconds(times: Column) -> Floats | None:
    try:
        xi = seconds(times)
    except CurveError:
        return None
    return xi if (np.diff(xi) > 0).all() else None
