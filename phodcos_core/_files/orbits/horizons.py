"""JPL Horizons vector tables: the site's text, CSV, and the API's JSON reply."""

import re
from dataclasses import replace
from itertools import pairwise

from ..._base import CurveError
from ..._tables import Request, Setting, Table, is_number, quote
from ..plain_table import find_table
from ..splitting import Splitter, TextBody
from ..text import HEADING_LINES, Lines, damaged

_MARKER = re.compile(r'\s*"?\$\$([SE]OE)(?!\s*\d)')
_SIGNATURE = re.compile(r"\*{70}\s+(?:Revised ?:|JPL/HORIZONS|Ephemeris / )")
_RULE = re.compile(r'\s*"?[-=*_]{3}')  # a spreadsheet may quote it, and add cells
_INSTANT = re.compile(r"\s*(-?[\d.]+)\s*=\s*((?:A\.D\.|B\.C\.)\s*\S+\s\S+)")
_SYSTEM = re.compile(r"(?:\bJD|Date \(|:\d\d\.\d+ +\(?)(TDB|TT|CT|UTC?)\b")
_LABEL = re.compile(r"\b([A-Za-z]\w*+)\s*=")
_SPEED_UNITS = {"KM-S": "km/s", "KM-D": "km/d", "AU-D": "au/d"}
_OTHER_TABLES = {
    r"Date_": "an observer table, of angles on the sky",
    r"\bEC\b": "a table of orbital elements",
    r"\bVX\b": "a vector table of velocities alone",
    r"\bRG\b": "a vector table of ranges alone",
}


def read_horizons(content: Lines, request: Request) -> list[Table]:
    """Return the one table between $$SOE and $$EOE, or none if this is not from Horizons."""
    markers = {}
    for position, text in enumerate(content.texts):
        if "$$" in text and (marker := _MARKER.match(text)):
            markers[position] = marker[1]
    if not markers:
        return _without_markers(content)
    if list(markers.values()) != ["SOE", "EOE"]:
        cause = "expected one $$SOE and one $$EOE above, and not several tables"
        raise damaged(content.numbers[-1], cause)
    start, stop = markers
    rows = content.between(start + 1, stop)
    if not rows:
        raise damaged(content.numbers[stop], "the table has no rows")

    above = content.between(0, start)
    heading = _heading(above)
    names = " ".join(heading.texts + rows.texts[1:2])
    is_csv = not _INSTANT.match(rows.texts[0])
    is_chosen = is_csv and request
    if not is_chosen:
        _refuse_other_tables(names, content.numbers[start])
    if is_csv:
        table = find_table(heading.between(-1) + rows, Lines(), request)
    else:
        table = _from_records(rows, " ".join(heading.texts).split())
    return [replace(table, setting=_setting("".join(above.texts), names + rows.texts[0]))]


def _without_markers(content: Lines) -> list[Table]:
    """Rows that were copied alone, a reply that gives no table, or another format."""
    if _INSTANT.match(content.texts[0]):
        return [replace(_from_records(content, []), setting=_setting("", content.texts[0]))]
    is_horizons = _SIGNATURE.search("".join(content.texts[:HEADING_LINES]))
    if is_horizons and not any(text[0].isdigit() and "," in text for text in content.texts):
        cause = f"Horizons says {quote(content.texts[-1])}, and gives no $$SOE"
        raise damaged(content.numbers[-1], cause)
    return []


def _refuse_other_tables(names: str, line: int) -> None:
    if re.search(r"\bX\b", names):
        return
    for pattern, kind in _OTHER_TABLES.items():
        if re.search(pattern, names):
            raise CurveError(
                f"Line {line}: this is {kind}, with no positions. Ask Horizons for "
                "EPHEM_TYPE=VECTORS and VEC_TABLE=2."
            )


def _heading(above: Lines) -> Lines:
    """Return the last lines that stand between two rules."""
    stop = len(above)
    while stop > 0 and _RULE.match(above.texts[stop - 1]):
        stop -= 1
    start = stop
    while start > 0 and not _RULE.match(above.texts[start - 1]):
        start -= 1
    return above.between(start, stop)


def _setting(text: str, first_rows: str) -> Setting:
    def value(name: str) -> str:
        match = re.search(rf'^[\s"]*{name}\s*:([^{{\n]*)', text, re.M)
        return match[1].strip(' \t,;"') if match else ""

    frame = [value("Reference frame"), value("Coordinate syste?m")]
    centre = value("Center body name")
    site = value("Center-site name")
    if site not in ("", "BODY CENTER", "GEOCENTRIC"):
        centre += f", {site}"
    system = _SYSTEM.search(first_rows)
    speed_unit = _SPEED_UNITS.get(value("Output units").partition(",")[0], "")
    return Setting(
        object=value("Target body name"),
        frame=", ".join(filter(None, frame)),
        centre=centre,
        time_system=system[1] if system else "",
        length_unit=speed_unit.partition("/")[0],
        speed_unit=speed_unit,
    )


def _from_records(lines: Lines, heading: list[str]) -> Table:
    """Make a row of each instant and the lines of numbers under it, with or without labels."""
    starts = [position for position, text in enumerate(lines.texts) if _INSTANT.match(text)]
    records = [lines.between(start, stop) for start, stop in pairwise([*starts, len(lines)])]
    if not heading or not heading[0].startswith("JD"):
        heading = ["JD"]
    # Of two instants, so that damage to the first is not blamed on the second.
    labelled = [_LABEL.findall("".join(record.texts[1:])) for record in records[:2]]
    names = max(labelled, key=len) or heading[1:]
    if not names:
        raise damaged(lines.numbers[0], "the numbers have neither labels nor a heading")

    rows = Lines()
    for record in records:
        instant = _INSTANT.findall(record.texts[0])[0]
        rows.add(record.numbers[0], "\t".join([*instant, *_numbers_of(record, names)]))
    labels = [heading[0], "Calendar Date", *names]
    return Table(labels, TextBody.of(rows, Splitter("\t"), [len(labels)], len(labels)))


def _numbers_of(record: Lines, names: list[str]) -> list[str]:
    cells: list[str] = []
    for number, text in record.between(1):
        values = _LABEL.sub(" ", text).split()
        labels = _LABEL.findall(text)
        expected = names[len(cells) : len(cells) + len(values)]
        # Only the uncertainties can be "n.a.".
        is_sound = all(is_number(value) or value == "n.a." for value in values)
        if not is_sound or len(expected) < len(values) or labels not in ([], expected):
            raise damaged(number, f"{quote(text)} does not fit the table")
        cells += values
    if len(cells) < len(names):
        count = f"{len(cells)} of its {len(names)} numbers, up to line {record.numbers[-1]}"
        raise damaged(record.numbers[0], f"this instant has {count}")
    return cells
