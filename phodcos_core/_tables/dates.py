"""From a column of dates to seconds."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache

import numpy as np

from .._base import Array, CurveError, warn
from .labels import is_utc
from .text import Column

_MONTHS = "january february march april may june july august september october november december"
_MONTH = rf"(?:{'|'.join(name[:3] for name in _MONTHS.split())})[a-z]*\.?"
_YEAR = r"(?:\d{4}|\d\d)"
_YEAR_LAST = rf"\d\d?(?:[-/.]\d\d?[-/.]|\. \d\d?\. ){_YEAR}"
_NUMBERED_DAY = r"\d\d?(?:\.|st|nd|rd|th)?"
_DAY = (
    rf"\d{{4}}[-/.]\d\d?[-/.]\d\d?|{_YEAR_LAST}|\d{{4}}[-/:]\d{{3}}(?=[T :])"
    rf"|{_NUMBERED_DAY}[-/ ]?{_MONTH}[-/, ]*{_YEAR}|{_MONTH}[-/ ]+{_NUMBERED_DAY}[-/, ]+{_YEAR}"
    rf"|{_YEAR}[-/ ]{_MONTH}[-/ ]\d\d?"
)
_CLOCK = (
    r"(\d\d?):(\d\d)(?::(\d\d?(?:[.,]\d*)?))?(?:\s?([ap])\.?m\.?)?"
    r"( ?(?:Z|UTC|GMT|[-+]\d\d:?\d\d)|[-+]\d\d)?(?: (?:UTCG|TAI|TDB|TT|GPS))?"
)
_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?"
_DATE = re.compile(rf"(?:A\.D\. |{_WEEKDAY} )?({_DAY})(?:(?:[T:]|[\s,_]+){_CLOCK})?", re.I)
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d{8}T")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[T _]?(\d\d):?(\d\d):?(\d\d(?:\.\d+)?)?)?")
# A date that a table with spaces between its cells would take apart.
SPACED_DATE = re.compile(
    rf"(?<!\S)(?:(?:{_DAY}) +\d\d?:\d\d(?::[\d.]+)?(?: [ap]m)?|\d\d? {_MONTH} \d{{4}})(?!\S)", re.I
)
_ORDERS = {"dmy": "dd/mm/yyyy", "mdy": "mm/dd/yyyy", "ymd": "yy/mm/dd"}
_FIRST_NEAR = 2019  # so a first year of two digits falls in 1969 to 2068, as in POSIX
_CALENDAR_CYCLE = 400  # years, after which the calendar repeats; Python has no year 0
_CACHE_SIZE = 4096  # holds every minute of a day, in two time zones
_DECIMALS = 9  # nanoseconds: finer digits are the rounding of our own sums
_UNIX_JULIAN_DATE = 2440587.5
# The months that follow each leap second that the IERS has announced.
_JANUARIES = [*range(1973, 1981), 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017]
_JULYS = [1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015]
_AFTER_LEAPS = sorted([f"{year}-01" for year in _JANUARIES] + [f"{year}-07" for year in _JULYS])
_LEAPS = np.array(_AFTER_LEAPS, "datetime64[s]").astype(float)  # as Unix times


def is_iso_date(cell: str) -> bool:
    try:
        return bool(_ISO_DATE.match(cell) and datetime.fromisoformat(cell))
    except ValueError:
        return False


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell := cell.strip())) or is_iso_date(cell)


def is_compact_date(cell: str) -> bool:
    return bool(_COMPACT.fullmatch(cell.strip()))


def is_clock(cell: str) -> bool:
    return bool(re.fullmatch(_CLOCK, cell.strip(), re.I))


def seconds(column: Column, time_system: str = "") -> Array:
    """Return the seconds since the first date, with the leap seconds if the system is UTC."""
    time_system = "UTC" if is_utc(time_system or column.label) else time_system
    if not time_system and all(map(_ISO_DATE.match, map(str.strip, column.cells()))):
        with suppress(ValueError, TypeError):  # the commonest case, several times faster
            dates = list(map(datetime.fromisoformat, map(str.strip, column.cells())))
            return np.array([(instant - dates[0]).total_seconds() for instant in dates])
    readings, failures, orders = {}, [], _possible_orders(column, time_system)
    names_month = orders == ["dmy", "ymd"]
    for order in orders:
        if len(instants := _read_instants(column, order)) < len(column.lines):
            failures.append(len(instants))
        elif not (names_month and failures):  # 32 Jan 24 is damaged, and no day of 2032
            readings[order] = _elapsed(column, instants, time_system == "UTC")
    if not readings:
        raise CurveError(
            f"{column.place(max(failures))} is not a date, or not in the form of those above it. "
            "Write it in the ISO form, 2024-01-31T12:00:00, or remove the row if it is not data."
        )
    # 31.01.24 is seldom a day of 2031, so that reading counts only if it draws the dates closer.
    if "ymd" in readings and np.ptp(readings["ymd"]) > min(map(np.ptp, readings.values())):
        del readings["ymd"]
    first, *others = readings.values()
    if any((other != first).any() for other in others):
        forms = [_ORDERS[order] for order in readings]
        question = (
            f"{column.place(0)} is ambiguous. The whole column fits {' and '.join(forms)}, so "
            "the order of year, day and month is open. Which is it? Say so in the header, as in "
            f"'date ({forms[0]})', or use ISO dates such as 2024-01-31."
        )
        if not names_month:
            raise CurveError(question)
        warn(f"{question} The day was taken to stand first.")
    return first


def rising_seconds(column: Column) -> Array | None:
    with suppress(CurveError):
        return xi if (np.diff(xi := seconds(column)) > 0).all() else None
    return None


def spans_leap_second(julian_dates: Array) -> bool:
    return bool(np.ptp(np.searchsorted(_LEAPS / 86400 + _UNIX_JULIAN_DATE, julian_dates, "right")))


def _possible_orders(column: Column, time_system: str) -> list[str]:
    if time_system in ("MET", "MRT"):
        return ["elapsed"]
    stated = re.search(r"\b([dmy])\1*+\W?([dmy])(?:on\w*|\2*+)\W?([dy])\3*\b", column.label, re.I)
    if stated and (order := "".join(stated.groups()).lower()) in _ORDERS:
        return [order]
    if re.match(rf"\D*\d\d\W?{_MONTH}\W*\d\d(?!\d)", column.cell(0), re.I):
        return ["dmy", "ymd"]
    is_open = any(re.search(rf"(?<!\d){_YEAR_LAST}", chunk) for chunk in column.chunks)
    return list(_ORDERS) if is_open else ["dmy"]


def _read_instants(column: Column, order: str) -> list[tuple[datetime, float]]:
    """Return each date's minute and its second, up to the first cell that is no date.

    The second stays apart, since a datetime has room for neither leap seconds nor nanoseconds.
    """
    instants, year = [], _FIRST_NEAR
    with suppress(ValueError, OverflowError):
        for cell in map(str.strip, column.cells()):
            if compact := _COMPACT.fullmatch(cell):
                cell = "{}-{}-{}T{}:{}:{}".format(*compact.groups("00"))
            if not (match := _DATE.fullmatch(cell)) and is_iso_date(cell):
                match = _DATE.fullmatch(datetime.fromisoformat(cell).isoformat())
            if not match:
                break
            text, hour, minute, second, half, zone = match.groups("")
            year = (day := _read_day(text.lower(), order, year)).year
            start = datetime.combine(day, _read_clock(hour, minute, half, zone))
            instants.append((start, float(second.replace(",", ".") or 0)))
    return instants


@lru_cache(_CACHE_SIZE)
def _read_day(text: str, order: str, near: int) -> date:
    """A year of two digits gets the century that brings it nearest to the year `near`."""
    fields = re.findall(rf"\d+|{_MONTH}", text)
    if len(fields) == 2:  # a mission's clock counts from day 0 of year 0, and on past day 366
        year = int(fields[0]) + _CALENDAR_CYCLE * (order == "elapsed")
        found = date(year, 1, 1) + timedelta(int(fields[1]) - 1)
        if found.year != year and order != "elapsed":
            raise ValueError(text)
        return found
    if len(fields[0]) == 4 or not fields[0].isdigit():
        order = "ymd" if fields[0].isdigit() else "mdy"
    elif not fields[1].isdigit() and (order != "ymd" or len(fields[2]) == 4):
        order = "dmy"
    y, m, d = (fields[order.index(code)].rstrip(".") for code in "ymd")
    month = int(m) if m.isdigit() else [n[: len(m)] for n in _MONTHS.split()].index(m) + 1
    year = near + (int(y) - near + 50) % 100 - 50 if len(y) == 2 else int(y) * (len(y) == 4)
    return date(year, month, int(d))


@lru_cache(_CACHE_SIZE)
def _read_clock(hour: str, minute: str, half: str, zone: str) -> time:
    if half and int(hour) > 12:
        raise ValueError(hour)
    hours = int(hour) % 12 + 12 * (half in "pP") if half else int(hour or 0)
    return time.fromisoformat(f"{hours:02}:{minute:0>2}{re.sub('[A-Za-z]+', 'Z', zone.strip())}")


def _elapsed(column: Column, instants: list[tuple[datetime, float]], in_utc: bool) -> Array:
    has_zone = np.array([minute.tzinfo is not None for minute, _ in instants])
    if (strays := np.flatnonzero(has_zone != has_zone[0])).size:
        raise CurveError(f"{column.place(strays[0])}: give a time zone to all dates, or to none.")
    origin = datetime(1970, 1, 1, tzinfo=UTC if has_zone[0] else None)
    minutes, second = np.array([((at - origin).total_seconds(), s) for at, s in instants]).T
    # A second numbered 60 shows that the column is in UTC.
    leaps = _LEAPS if in_utc or second.max() >= 60 else np.empty(0)
    if (strays := np.flatnonzero(second >= 60 + np.isin(minutes + 60, leaps))).size:
        raise CurveError(f"{column.place(strays[0])} is no known leap second. Mend it, or use TAI.")
    minutes += np.searchsorted(leaps, minutes, "right")
    return np.round(minutes - minutes[0] + (second - second[0]), _DECIMALS)
