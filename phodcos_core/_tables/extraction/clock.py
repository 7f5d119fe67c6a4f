"""What may be wrong with a column of times, and which other column does better."""

from contextlib import suppress

from ..._base import Array, CurveError, rounding_share
from ..dates import is_compact_date, rising_seconds, spans_leap_second
from ..labels import is_time, is_utc, split_unit
from .columns import holds_dates
from .trajectory import Arc, read_arc
from .velocity_units import per_xi

_SERIAL_RANGE = (36526, 54789)  # a spreadsheet's day numbers for the years 2000 to 2049
_LACKS = {"modjulian": 2430000, "mjd": 2400000.5, "jd": 0}  # of the Julian date
_MATTERS = 0.01  # of the acceleration, on average


def clock_doubt(arc: Arc, velocities: Array | None) -> str:
    if not (fault := _fault(arc, velocities)):
        return _doubt_of_numbers(arc)
    for index, label in enumerate(arc.table.labels):
        if label != arc.labels["xi"] and (is_time(label) or holds_dates(arc.table, index)):
            with suppress(CurveError):  # the remedy is tried before it is named
                other = read_arc(arc.table, columns := arc.labels | {"xi": label})
                if not _fault(other, per_xi(other)[0]):
                    return f"{fault} Take the times from {label!r}: pass columns={columns}."
    return f"{fault} Export the times as seconds since the start, with all their digits."


def _fault(arc: Arc, velocities: Array | None) -> str:
    if arc.xi is None:
        return ""
    label, system = arc.labels["xi"], arc.table.setting.time_system
    lacks = [days for name, days in _LACKS.items() if name in label.lower()]
    if lacks and is_utc(system or label) and spans_leap_second(arc.xi + lacks[0]):
        return f"{label!r} counts days of UTC across a leap second, so one step lacks a second."
    if (share := rounding_share(arc.xi, arc.points, velocities)) > _MATTERS:
        return f"The clock's rounding in {label!r} may be {min(share, 1):.0%} of the acceleration."
    return ""


def _doubt_of_numbers(arc: Arc) -> str:
    if not (times := arc.times) or arc.xi is None or arc.xi_unit:
        return ""
    if (name := split_unit(times.label)[0]) in ("t", "xi", "ξ"):
        return ""
    if "date" in name or _SERIAL_RANGE[0] <= arc.xi.min() <= arc.xi.max() <= _SERIAL_RANGE[1]:
        guess = "If they are a spreadsheet's date serials, xi is in days, unless saved as dates."
    elif all(map(is_compact_date, times.cells())) and rising_seconds(times) is not None:
        guess = "If they are dates, name the column 'date'."
    else:
        return ""
    return (
        f"{times.place(0)} and the times below it were taken as plain numbers. {guess} To confirm "
        f"that they are numbers, give their unit in the header, as in '{times.label} (days)'."
    )
