"""From the cells of a table to points, times and velocities."""

from dataclasses import replace

import numpy as np

from ..._base import Array, CurveError, in_space
from ..arguments import AXES, Request
from ..labels import role_of, time_unit
from ..table import Column, Table
from ..totals import without_total
from ..values import is_iso_date, read_numbers, refuse_non_numbers, rising_seconds, seconds
from .arc import Arc
from .columns import (
    choose_columns,
    choose_velocities,
    first_unnamed,
    holds_dates,
    holds_durations,
)


def read_arc(table: Table, request: Request) -> Arc:
    chosen = choose_columns(table, request)
    axes = [chosen[axis] for axis in AXES if axis in chosen]
    rates = choose_velocities(table, chosen)
    times = [chosen[role] for role in ("xi", "clock") if role in chosen]
    is_dated = bool(times) and holds_dates(table, times[0])
    is_timed = is_dated or (bool(times) and holds_durations(table, times[0]))

    # All numbers are read together, since they share one decimal mark.
    numeric = axes + rates if is_timed else axes + rates + times
    values = read_numbers(table, numeric)
    table = without_total(table, values[:, : len(axes)])
    values = values[: len(table.body)]

    def numbers_in(columns: list[int]) -> Array:
        found = values[:, [numeric.index(column) for column in columns]]
        refuse_non_numbers(table, columns, found)
        return np.ascontiguousarray(found)

    xi = None
    if is_timed:
        xi = _read_times(table, times, is_chosen=bool(request) or not is_dated)
        if xi is None:
            doubt = (
                f"{table.labels[times[0]]!r} was not taken as xi, as its dates are unclear or do "
                "not rise. If it is the time, give it in columns=(xi, x, y, z)."
            )
            coordinates = {axis: table.labels[chosen[axis]] for axis in AXES if axis in chosen}
            return read_arc(table.with_doubt(doubt), coordinates)
    elif times:
        xi = numbers_in(times)[:, 0]
    points = in_space(numbers_in(axes), "points")

    velocities = None
    if rates:
        try:
            velocities = in_space(numbers_in(rates), "velocities")
        except CurveError as error:
            if "vx" in request or (table.marks_manoeuvres and not request):
                raise
            table = table.with_doubt(f"The velocities were left out. {error}")

    labels = {role: table.labels[column] for role, column in chosen.items() if role != "clock"}
    # The limits are times of the first column.
    limits = [table.start.xi, table.stop.xi] if times[:1] == [0] else [-np.inf, np.inf]
    return Arc(
        table=table,
        labels=labels,
        points=points,
        xi=xi,
        xi_unit="s" if is_timed else time_unit(labels.get("xi", "")),
        is_dated=is_dated,
        time_columns=times,
        velocities=velocities,
        velocity_labels=[table.labels[column] for column in rates],
        limits=np.array(limits),
    )


def _read_times(table: Table, columns: list[int], is_chosen: bool) -> Array | None:
    """The seconds, or None if these dates seem to be there for another reason."""
    times = _with_clock(table, columns) if len(columns) == 2 else table.time_column(columns[0])
    is_named = table.prescribed or role_of(times.label) or first_unnamed(table) is not None
    if is_chosen or is_named or is_iso_date(table.text(0, columns[0])):
        return seconds(times, table.setting.time_system)
    return rising_seconds(times)


def _with_clock(table: Table, columns: list[int]) -> Column:
    """Each date, followed by its time of day."""
    dates = table.time_column(columns[0])
    clocks = table.time_column(columns[1])
    days = dates.cells
    if isinstance(days, np.ndarray):
        days = np.datetime_as_string(days, "D")
    cells = [f"{day} {clock}" for day, clock in zip(days, clocks.cells, strict=True)]

    def place(row: int) -> str:
        return f"{dates.place(row)} at {clocks.cells[row]!r}"

    return replace(dates, cells=cells, place=place)
