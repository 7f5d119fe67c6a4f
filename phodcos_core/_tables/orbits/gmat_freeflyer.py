"""GMAT and FreeFlyer reports: plain tables with names such as Sat.EarthMJ2000Eq.X."""

import re

from ..arguments import Request
from ..delimiters import split
from ..extraction import choose_columns
from ..labels import position_of, role_of, split_reported
from ..table import Setting, Table
from ..text import Lines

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


def read_report(given: Table, request: Request) -> list[Table]:
    """Return a table for each spacecraft and frame, or this one if it is no report."""
    if not given.has_header:
        return [given]
    positions = list(map(position_of, labels := given.labels))
    owners = list(dict.fromkeys(key[0] for key in positions if key))
    reported = list(map(split_reported, labels))
    times = [i for time in _TIMES for i, (_, name) in enumerate(reported) if _spells(name, time)]
    has_frame = any(_BUILT_IN_FRAME.fullmatch(owner.partition(".")[2]) for owner in owners)
    # Other programs write Marker.X too, but neither in km nor with manoeuvres.
    is_orbit = bool(times) or has_frame
    # Elsewhere T.X and Pos.X name a coordinate, and not its owner.
    is_plain = "x" in map(role_of, labels) and all(name != "VX" for _, name in reported)
    if "" in owners or not (is_orbit or (owners and not is_plain)):
        return [given]
    times += [index for index, label in enumerate(labels) if role_of(label) == "xi"]
    # GMAT writes its header again when a propagation or a Report command starts.
    names, rows = [label.partition(" (")[0] for label in labels], Lines([], [])
    for number, text in given.body.pairs():
        if names[0] not in text or split(text, given.shape.delimiter)[: len(names)] != names:
            rows.add(number, text)
    table = given._replace(body=rows, marks_manoeuvres=is_orbit)
    if request:
        return [_described(table, choose_columns(table, request))]
    tables = []
    for owner in owners:
        if all((owner, axis) in positions for axis in "xy"):
            chosen = {a: positions.index((owner, a)) for a in "xyz" if (owner, a) in positions}
            own_times = [i for i in times if reported[i][0] == owner.partition(".")[0]]
            if times:
                chosen["xi"] = (own_times or times)[0]
            tables.append(_described(table, chosen))
    return tables or [given]


def _spells(name: str, pattern: str) -> bool:
    """Whether the name is spelt as in the pattern, or all in capitals."""
    return bool(re.fullmatch(pattern, name, re.I if name.isupper() else 0))


def _described(table: Table, chosen: dict[str, int]) -> Table:
    owner, quantity = split_reported(table.labels[chosen["x"]])
    name, _, frame = owner.partition(".")
    time = split_reported(table.labels[chosen["xi"]])[1] if "xi" in chosen else ""
    centre, scale = _BUILT_IN_FRAME.fullmatch(frame), _SYSTEM.fullmatch(time)
    system = scale[1] if scale else "UTC" * (time.upper() == "EPOCHTEXT")
    unit = "km" * (table.marks_manoeuvres and quantity in ("X", "Y", "Z"))
    setting = Setting(name, frame, centre[1] if centre else "", system, unit, unit and "km/s")
    return table._replace(setting=setting, prescribed=chosen)
