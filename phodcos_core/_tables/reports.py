"""GMAT and FreeFlyer reports: plain tables with names such as Sat.EarthMJ2000Eq.X."""

import re
from dataclasses import replace

from .arguments import AXES, Request
from .extraction import choose_columns
from .labels import Component, position_of, role_of, split_reported
from .table import Setting, Table

# Best first: elapsed times have the most digits, dates have only milliseconds, and days of UTC
# hide the leap seconds.
_TIMES = (
    r"ElapsedSec\w*",
    r"Elapsed\w+",
    r"(?:A1|TAI|TT|TDB)ModJulian|Epoch",
    r"\w+Gregorian|EpochText",
    r"UTCModJulian",
)
_SYSTEM = re.compile(r"(\w+?)(?:ModJulian|Gregorian)", re.I)
_BUILT_IN_FRAME = re.compile(r"(\w+?)(?:MJ2000E[qc]|Fixed|ICRF)")


def is_report(labels: list[str]) -> bool:
    """Whether each position in the table is named for its owner."""
    owners = _owners(labels)
    if "" in owners:
        return False
    if _is_orbit(labels):
        return True
    # Elsewhere T.X and Pos.X name a coordinate, and not its owner.
    has_plain_x = "x" in map(role_of, labels)
    has_velocity = any(split_reported(label).quantity == "VX" for label in labels)
    return bool(owners) and (has_velocity or not has_plain_x)


def by_spacecraft(table: Table, request: Request) -> list[Table]:
    """Return a table for each spacecraft and frame, or this one if it is no report."""
    labels = table.labels
    if not is_report(labels):
        return [table]
    report = replace(table, marks_manoeuvres=_is_orbit(labels))
    if request:
        return [_described(report, choose_columns(report, request))]
    choices = [_columns_of(owner, labels) for owner in _owners(labels)]
    tables = [_described(report, chosen) for chosen in choices if {"x", "y"} <= chosen.keys()]
    return tables or [table]


def _owners(labels: list[str]) -> list[str]:
    positions = filter(None, map(position_of, labels))
    return list(dict.fromkeys(position.owner for position in positions))


def _is_orbit(labels: list[str]) -> bool:
    """Other programs write Marker.X too, but neither in km nor with manoeuvres."""
    frames = [owner.partition(".")[2] for owner in _owners(labels)]
    return bool(_reported_times(labels)) or any(map(_BUILT_IN_FRAME.fullmatch, frames))


def _reported_times(labels: list[str]) -> list[int]:
    """The columns of times, best first."""
    quantities = [split_reported(label).quantity for label in labels]
    return [
        column
        for pattern in _TIMES
        for column, quantity in enumerate(quantities)
        if _spells(quantity, pattern)
    ]


def _spells(name: str, pattern: str) -> bool:
    """Whether the name is spelt as in the pattern, or all in capitals."""
    flags = re.IGNORECASE if name.isupper() else re.NOFLAG
    return bool(re.fullmatch(pattern, name, flags))


def _columns_of(owner: str, labels: list[str]) -> dict[str, int]:
    positions = [position_of(label) for label in labels]
    chosen = {}
    for axis in AXES:
        if Component(owner, axis) in positions:
            chosen[axis] = positions.index(Component(owner, axis))

    times = _reported_times(labels)
    times += [column for column, label in enumerate(labels) if role_of(label) == "xi"]
    spacecraft = owner.partition(".")[0]
    own_times = [column for column in times if split_reported(labels[column]).owner == spacecraft]
    if own_times:
        chosen["xi"] = own_times[0]
    elif times:
        chosen["xi"] = times[0]
    return chosen


def _described(table: Table, chosen: dict[str, int]) -> Table:
    x = split_reported(table.labels[chosen["x"]])
    name, _, frame = x.owner.partition(".")
    setting = Setting(name, frame)
    if built_in := _BUILT_IN_FRAME.fullmatch(frame):
        setting = replace(setting, centre=built_in[1])
    if "xi" in chosen:
        setting = replace(setting, time_system=_time_system(table.labels[chosen["xi"]]))
    if table.marks_manoeuvres and x.quantity in ("X", "Y", "Z"):
        setting = replace(setting, length_unit="km", speed_unit="km/s")
    return replace(table, setting=setting, prescribed=chosen)


def _time_system(label: str) -> str:
    quantity = split_reported(label).quantity
    if match := _SYSTEM.fullmatch(quantity):
        return match[1]
    return "UTC" if quantity.upper() == "EPOCHTEXT" else ""
