"""From a column of dates or durations to seconds."""

import re
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np

from ..._base import Array, CurveError, warn
from ..labels import is_utc
from ..table import Column
from .date_forms import ELAPSED, ORDERS, Instant, is_iso_date, names_month, read_instant
from .leap_seconds import leap_seconds_before

_SPELT_OUT = {"dmy": "dd/mm/yyyy", "mdy": "mm/dd/yyyy", "ymd": "yy/mm/dd"}
_STATED_ORDER = re.compile(r"\b([dmy])\1*+\W?([dmy])(?:on\w*|\2*+)\W?([dy])\3*\b", re.I)
_YEAR_FIRST = re.compile(r"\D*\d{4}")
_LONG_YEAR = re.compile(r"(?<![\d.+])\d{4}(?!\d)")
_SECOND = np.timedelta64(1, "s")
_DECIMALS = 9  # nanoseconds: finer digits are the rounding of our own sums


def seconds(column: Column, time_system: str = "") -> Array:
    """Return durations as they are, and dates as the seconds since the first.

    Leap seconds count if the time system, or else the label, says UTC.
    """
    in_utc = is_utc(time_system or column.label)
    if isinstance(column.cells, np.ndarray):
        return _from_array(column, column.cells, in_utc)
    if not in_utc and is_iso_date(column.cells[0]) and not time_system:
        with suppress(ValueError, TypeError):  # the commonest case, several times faster
            dates = list(map(datetime.fromisoformat, column.cells))
            return np.array([(instant - dates[0]).total_seconds() for instant in dates])

    readings = {}
    most_read = 0
    for order in _possible_orders(column, time_system):
        instants = _read_instants(column, order)
        most_read = max(most_read, len(instants))
        if len(instants) == len(column.cells):
            readings[order] = _elapsed(column, instants, in_utc)
        elif names_month(column.cells[0]):
            break  # 32 Jan 24 is damaged, and no day of 2032
    if not readings:
        raise CurveError(
            f"{column.place(most_read)} is not a date, or not in the form of those above it. "
            "Write it in the ISO form, 2024-01-31T12:00:00, or remove the row if it is not data."
        )
    return _only_reading(column, readings)


def rising_seconds(column: Column) -> Array | None:
    """The seconds, or None if the dates are unclear or do not rise."""
    try:
        xi = seconds(column)
    except CurveError:
        return None
    return xi if (np.diff(xi) > 0).all() else None


def _from_array(column: Column, times: Array, in_utc: bool) -> Array:
    missing = np.flatnonzero(np.isnat(times))
    if missing.size:
        raise CurveError(f"{column.place(missing[0])} is no time. Fill it in, or remove the row.")
    if times.dtype.kind == "m":
        return times / _SECOND
    # Months and years have no fixed number of seconds.
    times = times.astype(np.promote_types(times.dtype, "datetime64[s]"))
    elapsed = (times - times[0]) / _SECOND
    if in_utc:
        leaps = leap_seconds_before(times.astype("datetime64[s]").astype(float))
        elapsed += leaps - leaps[0]
    return elapsed


def _possible_orders(column: Column, time_system: str) -> list[str]:
    if time_system in ("MET", "MRT"):
        return [ELAPSED]
    if stated := _STATED_ORDER.search(column.label):
        order = "".join(stated.groups()).lower()
        if order in ORDERS:
            return [order]
    if all(map(_YEAR_FIRST.match, column.cells)):
        return ["ymd"]
    if names_month(column.cells[0]):
        return ["dmy"] if _LONG_YEAR.search(column.cells[0]) else ["dmy", "ymd"]
    return ORDERS


def _read_instants(column: Column, order: str) -> list[Instant]:
    """Return the instants up to the first cell that is no date."""
    instants = []
    year = None
    for cell in column.cells:
        instant = read_instant(cell, order, year)
        if instant is None:
            break
        instants.append(instant)
        year = instant.minute.year
    return instants


def _elapsed(column: Column, instants: list[Instant], in_utc: bool) -> Array:
    has_zone = np.array([instant.minute.tzinfo is not None for instant in instants])
    strays = np.flatnonzero(has_zone != has_zone[0])
    if strays.size:
        raise CurveError(f"{column.place(strays[0])}: give a time zone to all dates, or to none.")

    origin = datetime(1970, 1, 1, tzinfo=UTC if has_zone[0] else None)
    start_of_minute = np.array([(instant.minute - origin).total_seconds() for instant in instants])
    second = np.array([instant.second for instant in instants])
    # A second numbered 60 shows that the column is in UTC.
    if in_utc or second.max() >= 60:
        leaps = leap_seconds_before(start_of_minute)
        length_of_minute = 60 + leap_seconds_before(start_of_minute + 60) - leaps
        strays = np.flatnonzero(second >= length_of_minute)
        if strays.size:
            place = column.place(strays[0])
            raise CurveError(f"{place} is no known leap second. Mend it, or use TAI.")
        start_of_minute += leaps
    elapsed = (start_of_minute - start_of_minute[0]) + (second - second[0])
    return np.round(elapsed, _DECIMALS)


def _only_reading(column: Column, readings: dict[str, Array]) -> Array:
    """The seconds on which all the orders that fit agree."""
    # 31.01.24 is seldom a day of 2031, so that reading counts only if it draws the dates closer.
    closest = min(np.ptp(reading) for reading in readings.values())
    if "ymd" in readings and np.ptp(readings["ymd"]) > closest:
        del readings["ymd"]
    first, *others = readings.values()
    if all(np.array_equal(other, first) for other in others):
        return first

    forms = [_SPELT_OUT[order] for order in readings]
    question = (
        f"{column.place(0)} is ambiguous. The whole column fits {' and '.join(forms)}, so "
        "the order of year, day and month is open. Which is it? Say so in the header, as in "
        f"'date ({forms[0]})', or use ISO dates such as 2024-01-31."
    )
    if not names_month(column.cells[0]):
        raise CurveError(question)
    warn(f"{question} The day was taken to stand first.")
    return first
