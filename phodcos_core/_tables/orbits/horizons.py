"""JPL Horizons vector tables: the site's text, CSV, and the API's JSON reply."""

import re
from itertools import pairwise

from ..._base import CurveError
from ..arguments import Request
from ..cells import is_number
from ..delimiters import detect_shape
from ..layout import find_table
from ..table import HEADING_LINES, Setting, Table
from ..text import Lines, damaged, quote

_MARKER = re.compile(r'\s*"?\$\$([SE]OE)(?!\s*\d)')
_SIGNATURE = re.compile(r"\*{70}\s+(?:Revised ?:|JPL/HORIZONS|Ephemeris / )")
_RULE = re.compile(r'\s*"?[-=*_]{3}')  # a spreadsheet may quote it, and add cells
_INSTANT = re.compile(r"\s*(-?[\d.]+)\s*=\s*((?:A\.D\.|B\.C\.)\s*\S+\s\S+)")
_SYSTEM = re.compile(r"(?:\bJD|Date \(|:\d\d\.\d+ +\(?)(TDB|TT|CT|UTC?)\b")
_LABEL = re.compile(r"\b([A-Za-z]\w*+)\s*=")
_UNITS = {"KM-S": ("km", "km/s"), "KM-D": ("km", "km/d"), "AU-D": ("au", "au/d")}
_OTHER_TABLES = {
    r"Date_": "an observer table, of angles on the sky",
    r"\bEC\b": "a table of orbital elements",
    r"\bVX\b": "a vector table of velocities alone",
    r"\bRG\b": "a vector table of ranges alone",
}


def read_horizons(content: Lines, request: Request) -> list[Table]:
    """Return the one table between $$SOE and $$EOE, or none if there are no such markers."""
    marked = ((i, _MARKER.match(text)) for i, text in enumerate(content.texts) if "$$" in text)
    markers, last = [(marker[1], i) for i, marker in marked if marker], content.numbers[-1]
    if not markers:
        if _INSTANT.match(content.texts[0]):
            return [_from_records(content, [])._replace(setting=_setting("", content.texts[0]))]
        is_horizons = _SIGNATURE.search("".join(content.texts[:HEADING_LINES]))
        if is_horizons and not any(text[0].isdigit() and "," in text for text in content.texts):
            raise damaged(last, f"Horizons says {quote(content.texts[-1])}, and gives no $$SOE")
        return []
    if [name for name, _ in markers] != ["SOE", "EOE"]:
        raise damaged(last, "expected one $$SOE and one $$EOE above, and not several tables")
    (_, start), (_, stop) = markers
    rows, heading = content.between(start + 1, stop), _heading(content.between(0, start))
    if not rows.texts:
        raise damaged(content.numbers[stop], "the table has no rows")
    is_text, names = _INSTANT.match(rows.texts[0]), " ".join(heading.texts + rows.texts[1:2])
    if not re.search(r"\bX\b", names) and (is_text or not request):
        for pattern, kind in _OTHER_TABLES.items():
            if re.search(pattern, names):
                cause = f"Line {content.numbers[start]}: this is {kind}, with no positions."
                raise CurveError(f"{cause} Ask Horizons for EPHEM_TYPE=VECTORS and VEC_TABLE=2.")
    if is_text:
        table = _from_records(rows, " ".join(heading.texts).split())
    else:
        header = heading.between(-1)
        lines = Lines(header.numbers + rows.numbers, header.texts + rows.texts)
        table = find_table(lines, Lines([], []), request)
    return [table._replace(setting=_setting("".join(content.texts[:start]), names + rows.texts[0]))]


def _heading(above: Lines) -> Lines:
    """Return the last lines that stand between two rules."""
    kinds = "".join("-" if _RULE.match(text) else "t" for text in above.texts).rstrip("-")
    return above.between(len(kinds.rstrip("t")), len(kinds))


def _setting(text: str, first_rows: str) -> Setting:
    def value(name: str) -> str:
        match = re.search(rf'^[\s"]*{name}\s*:([^{{\n]*)', text, re.M)
        return match[1].strip(' \t,;"') if match else ""

    frame = ", ".join(filter(None, [value("Reference frame"), value("Coordinate syste?m")]))
    centre = value("Center body name")
    if (site := value("Center-site name")) not in ("", "BODY CENTER", "GEOCENTRIC"):
        centre += f", {site}"
    system = found[1] if (found := _SYSTEM.search(first_rows)) else ""
    units = _UNITS.get(value("Output units").partition(",")[0], ("", ""))
    return Setting(value("Target body name"), frame, centre, system, *units)


def _from_records(lines: Lines, heading: list[str]) -> Table:
    """Make a row of each instant and the lines of numbers under it, with or without labels."""
    starts = [position for position, text in enumerate(lines.texts) if _INSTANT.match(text)]
    records = [lines.between(*span) for span in pairwise([*starts, len(lines.texts)])]
    has_heading = bool(heading) and heading[0].startswith("JD")
    # Of two instants, so that damage to the first is not blamed on the second.
    labelled = max((_LABEL.findall("".join(record.texts[1:])) for record in records[:2]), key=len)
    if not (names := labelled or heading[1:] * has_heading):
        raise damaged(lines.numbers[0], "the numbers have neither labels nor a heading")
    rows = Lines([], [])
    for record in records:
        cells: list[str] = []
        for number, text in record.between(1).pairs():
            values, labels = _LABEL.sub(" ", text).split(), _LABEL.findall(text)
            expected = names[len(cells) :][: len(values)]
            # Only the uncertainties can be "n.a.".
            is_sound = all(is_number(value, ".") or value == "n.a." for value in values)
            if not is_sound or len(expected) < len(values) or labels not in ([], expected):
                raise damaged(number, f"{quote(text)} does not fit the table")
            cells += values
        if len(cells) < len(names):
            count = f"{len(cells)} of its {len(names)} numbers, up to line {record.numbers[-1]}"
            raise damaged(record.numbers[0], f"this instant has {count}")
        instant = _INSTANT.findall(record.texts[0])[0]
        rows.add(record.numbers[0], "\t".join([*instant, *cells]) + "\n")
    labels = [heading[0] if has_heading else "JD", "Calendar Date", *names]
    return Table(labels, True, detect_shape(rows), rows)
