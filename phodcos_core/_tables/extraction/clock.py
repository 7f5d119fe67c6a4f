"""What may be wrong with a column of times, and which other column does better."""

from contextlib import suppress

from ..._base import Array, CurveError, rounding_share
from ..labels import is_time, is_utc, split_unit
from ..values import is_compact_date, rising_seconds, spans_leap_second
from .arc import Arc
from .columns import holds_dates
from .trajectory import read_arc
from .velocity_units import per_xi

_FIRST_SERIAL = 36526  # a spreadsheet's number for 1 January 2000
_LAST_SERIAL = 54789  # and for 1 January 2050
# What each count of days lacks of the Julian date. The first name that a label holds applies.
_JULIAN_ORIGINS = {"modjulian": 2430000, "mjd": 2400000.5, "jd": 0}
_MATTERS = 0.01  # of the acceleration, on average


def clock_doubt(arc: Arc, velocities: Array | None) -> str:
    fault = _fault(arc, velocities)
    if not fault:
        return _doubt_of_numbers(arc)
    for column, label in enumerate(arc.table.labels):
        if label != arc.labels["xi"] and (is_time(label) or holds_dates(arc.table, column)):
            columns = arc.labels | {"xi": label}
            with suppress(CurveError):  # the remedy is tried before it is named
                other = read_arc(arc.table, columns)
                if not _fault(other, per_xi(other).values):
                    return f"{fault} Take the times from {label!r}: pass columns={columns}."
    return f"{fault} Export the times as seconds since the start, with all their digits."


def _fault(arc: Arc, velocities: Array | None) -> str:
    if arc.xi is None:
        return ""
    label = arc.labels["xi"]
    origins = [origin for name, origin in _JULIAN_ORIGINS.items() if name in label.lower()]
    in_utc = is_utc(arc.table.setting.time_system or label)
    if origins and in_utc and spans_leap_second(arc.xi + origins[0]):
        return f"{label!r} counts days of UTC across a leap second, so one step lacks a second."
    share = rounding_share(arc.xi, arc.points, velocities)
    if share > _MATTERS:
        return f"The clock's rounding in {label!r} may be {min(share, 1):.0%} of the acceleration."
    return ""


def _doubt_of_numbers(arc: Arc) -> str:
    """Describe times with no unit that may be dates, if so."""
    if arc.xi is None or arc.xi_unit:
        return ""
    label = arc.labels["xi"]
    name = split_unit(label).name
    if name in ("t", "xi", "ξ"):
        return ""
    are_serials = arc.xi.min() >= _FIRST_SERIAL and arc.xi.max() <= _LAST_SERIAL
    if "date" in name or are_serials:
        guess = "If they are a spreadsheet's date serials, xi is in days, unless saved as dates."
    elif _are_compact_dates(arc):
        guess = "If they are dates, name the column 'date'."
    else:
        return ""
    return (
        f"{arc.table.place(0, arc.time_columns[0])} and the times below it were taken as plain "
        f"numbers. {guess} To confirm that they are numbers, give their unit in the header, as in "
        f"'{label} (days)'."
    )


def _are_compact_dates(arc: Arc) -> bool:
    if not is_compact_date(arc.time_text(0)):
        return False
    return rising_seconds(arc.table.time_column(arc.time_columns[0])) is not None
