"""One cell that holds a date. `strptime` reads its day and its time of day, each by some forms."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

# In these forms, "#" marks a month that had a name. `strptime` knows only the locale's names.
_CLEAR_FORMS = ["%Y-%m-%d", "%Y-#%m-%d", "%d-#%m-%Y", "#%m-%d-%Y", "#%m-%d-%y"]
# The forms of each order of day, month and year. One order must fit a whole column.
_FORMS = {
    "dmy": [*_CLEAR_FORMS, "%d-%m-%Y", "%d-%m-%y", "%d-#%m-%y"],
    "mdy": [*_CLEAR_FORMS, "%m-%d-%Y", "%m-%d-%y"],
    "ymd": [*_CLEAR_FORMS, "%y-%m-%d", "%y-#%m-%d"],
}
ORDERS = list(_FORMS)
ELAPSED = "elapsed"  # in place of an order: a mission's days, from day 0 of year 0

_MONTHS = "january february march april may june july august september october november december"
_ORNAMENTS = re.compile(
    r"^(?:a\.d\.|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?) |(?<=\d)(?:st|nd|rd|th)"
)
_DAY_OF_YEAR = re.compile(r"(\d{4})[-/:](\d{3})")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[T _]?(\d\d):?(\d\d):?(\d\d(?:\.\d+)?)?)?")
_ISO_START = re.compile(r"\d{4}-\d\d-\d\d|\d{8}T")
# The second is cut out, since a datetime has room for neither leap seconds nor nanoseconds.
_CLOCK = re.compile(r"(?<=[Tt:\s,_])(\d\d?:\d\d)(?::(\d\d?(?:[.,]\d*)?))?(?![\d:])")
_TIME_SYSTEM = re.compile(r" (?:utcg|tai|tdb|tt|gps)$")
_LONGEST = 80  # characters, with a weekday, a month's name and a time zone
_CALENDAR_CYCLE = 400  # years, after which the calendar repeats; Python has no year 0
_CACHE_SIZE = 4096  # holds every minute of a day, in two time zones


class Instant(NamedTuple):
    minute: datetime
    second: float


def is_iso_date(cell: str) -> bool:
    if not _ISO_START.match(cell):
        return False
    try:
        datetime.fromisoformat(cell)
    except ValueError:
        return False
    return True


def is_compact_date(cell: str) -> bool:
    """Whether the cell is like 20240131, which may also be a number."""
    return bool(_COMPACT.fullmatch(cell))


def is_date(cell: str) -> bool:
    """Whether the cell is a date in some order, and no number."""
    if is_compact_date(cell):
        return is_iso_date(cell)
    return any(read_instant(cell, order) for order in [*ORDERS, ELAPSED])


def is_clock(cell: str) -> bool:
    """Whether the cell is a time of day."""
    return ":" in cell and is_date(f"2000-01-01 {cell}")


def names_month(cell: str) -> bool:
    clock = _CLOCK.search(cell)
    return "#" in _plain_day(cell[: clock.start() - 1] if clock else cell)


def read_instant(cell: str, order: str, near_year: int | None = None) -> Instant | None:
    """The instant, or None if the cell is no date in this order.

    A year of two digits gets the century that brings it nearest to `near_year`. Without one, it
    falls in 1969 to 2068.
    """
    if len(cell) > _LONGEST:
        return None
    if compact := _COMPACT.fullmatch(cell):
        cell = "{}-{}-{}T{}:{}:{}".format(*compact.groups("00"))
    if _DAY_OF_YEAR.fullmatch(cell):
        return None  # with no time of day, 2024-001 is rather a serial number
    if clock := _CLOCK.search(cell):
        day = _read_day(cell[: clock.start() - 1].rstrip(" ,_"), order, near_year)
        minute = _read_minute(clock[1], cell[clock.end() :])
        second = float(clock[2].replace(",", ".")) if clock[2] else 0.0
    else:
        day = _read_day(cell, order, near_year)
        minute = time()
        second = 0.0
    if day and minute:
        return Instant(datetime.combine(day, minute), second)
    if is_iso_date(cell):  # a rare form, as is 2024-01-31T12
        whole = datetime.fromisoformat(cell)
        return Instant(
            whole.replace(second=0, microsecond=0), whole.second + whole.microsecond / 1e6
        )
    return None


@lru_cache(_CACHE_SIZE)
def _read_day(text: str, order: str, near_year: int | None) -> date | None:
    if match := _DAY_OF_YEAR.fullmatch(text):
        return _day_of_year(int(match[1]), int(match[2]), order)
    plain = _plain_day(text)
    if plain.count("-") != 2:  # spares most numbers and words the forms
        return None
    for form in _FORMS.get(order, _CLEAR_FORMS):
        with suppress(ValueError):
            day = datetime.strptime(plain, form).date()
            if "%y" in form and near_year:
                centuries = round((near_year - day.year) / 100)
                day = day.replace(year=day.year + 100 * centuries)
            return day
    return None


def _plain_day(text: str) -> str:
    """Return "#1-31-2024" for "Wed, January 31st, 2024", and "31-1-24" for "31. 1. 24"."""
    text = _ORNAMENTS.sub("", text.lower())
    if word := re.search(r"[a-z]{3,}", text):
        for number, month in enumerate(_MONTHS.split(), start=1):
            if month.startswith(word[0]):
                text = text.replace(word[0], f" #{number} ")
                return re.sub(r"[-/.,\s]+", "-", text).strip("-")
    return re.sub(r"/|\. ?", "-", text)


def _day_of_year(year: int, number: int, order: str) -> date | None:
    with suppress(ValueError, OverflowError):
        if order == ELAPSED:  # its days run on past the end of the year
            return date(year + _CALENDAR_CYCLE, 1, 1) + timedelta(number - 1)
        day = date(year, 1, 1) + timedelta(number - 1)
        if day.year == year:
            return day
    return None


@lru_cache(_CACHE_SIZE)
def _read_minute(hour_and_minute: str, rest: str) -> time | None:
    """The rest may hold AM or PM, a time zone, and the name of a time system."""
    rest = _TIME_SYSTEM.sub("", rest.lower())
    half = re.match(r"\s?([ap])\.?m\.?", rest)
    form = "%I:%M" if half else "%H:%M"
    zone = rest[half.end() :] if half else rest
    zone = re.sub("z|utc|gmt", "Z", zone.strip())
    if re.fullmatch(r"[-+]\d\d", zone):
        zone += ":00"
    if zone:
        form += "%z"
    try:
        minute = datetime.strptime(hour_and_minute + zone, form).timetz()
    except ValueError:
        return None
    if half and half[1] == "p":
        return minute.replace(hour=minute.hour + 12)
    return minute
