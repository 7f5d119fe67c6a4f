"""STK ephemeris files (.e)."""

import re
from bisect import bisect_left, bisect_right
from itertools import pairwise

import numpy as np

from ..._base import CurveError
from ..arguments import Request
from ..cells import numbers
from ..dates import seconds
from ..labels import symbol_of
from ..table import HEADING_LINES, Limit, Setting, Table, refuse_cut, state_table
from ..text import Column, Lines, damaged, quote

_SIGNATURE = re.compile(r"\s*(?:stk\.v\.\d|begin\s+ephemeris\s*(?:#|$))", re.I)
_KIND = re.compile(r"\s*(Ephemeris(\w*?)(?:Time)?Pos(Vel)?(Acc)?)\s*$", re.I)
_COMMENT = re.compile(r"(?:(?<!\S)#|(?<!\.)#(?!\d)).*")  # but 1.#INF and 1.2#4 are damage
_AFTER_ROWS = re.compile(r"\s*(?:end\b|begin\b|covariance|stateerror)", re.I)
_ON_A_ROW = 1e-4  # of a step: a boundary may be written to fewer digits than its rows
_REACH = 1.5  # steps: a boundary further from the last row follows a gap
_FRAMES = {"": "", "eci": "J2000", "ecf": "Fixed"}  # of the kinds that are Cartesian
# The label that gives the unit of each numeric time format, and the system of each of dates.
_COUNTS = {"epsec": "Time (s)", "epmin": "Time (min)", "ephr": "Time (h)", "epday": "Time (d)"}
_COUNTS |= {"jdate": "JDUTC", "modjdate": "MJDUTC", "jed": "JDTT", "jdtdb": "JDTDB"}
_DATES = {"utcg": "UTC", "iso-ymd": "UTC", "iso-yd": "UTC", "taig": "TAI", "tdtg": "TT"}
_DATES |= {"tdbg": "TDB", "gpsg": "GPS"}


def read_stk(content: Lines, request: Request) -> list[Table]:
    """Return a table for each segment, or none if this is no STK file."""
    if not any(map(_SIGNATURE.match, content.texts[:HEADING_LINES])):
        return []
    texts = [_COMMENT.sub(" ", text) if "#" in text else text for text in content.texts]
    keywords, boundaries, kind, rest = _read_heading(Lines(content.numbers, texts))
    if kind[2].lower() not in _FRAMES:
        raise CurveError(f"{kind[1]} gives angles, not lengths. Export EphemerisTimePosVel.")
    time_format = keywords.get("timeformat", "EpSec").lower()
    if time_format not in _COUNTS | _DATES:
        raise CurveError(f"TimeFormat {keywords['timeformat']} is not read. Export it in EpSec.")
    end = next((i for i, text in enumerate(rest.texts) if _AFTER_ROWS.match(text)), None)
    if not (rows := rest.between(0, end)).texts:
        raise damaged(content.numbers[-1], f"{kind[1]} has no rows")

    unit = symbol_of(keywords.get("distanceunit", "Meters"))
    frame = keywords.get("coordinatesystem", _FRAMES[kind[2].lower()])
    system = _DATES.get(time_format, "")
    # Beside another unit of time, the positions have to tell the unit of the velocities.
    speed_unit = f"{unit}/s" if system or time_format == "epsec" else ""
    setting = Setting("", frame, keywords.get("centralbody", ""), system, unit, speed_unit)
    prefixes = ["", *"V" * bool(kind[3]), *"A" * bool(kind[4])]
    labels = [_COUNTS.get(time_format, "Time"), *(p + axis for p in prefixes for axis in "XYZ")]
    table = state_table(labels, rows, setting, len(labels))

    most, doubt = keywords.get("numberofephemerispoints", ""), ""
    place = f"Line {rows.numbers[-1]}: the rows end after {len(rows.texts):,} points"
    if end is None:
        doubt = refuse_cut(f"{place}, with no END Ephemeris.", bool(request))
    elif most.isdecimal() and float(most) < len(rows.texts):
        doubt = f"{place}, but NumberOfEphemerisPoints is {most}. All were read, so check it."
    epoch = keywords.get("scenarioepoch", "") if time_format.startswith("ep") else ""
    table = table._replace(doubt=doubt, remark=epoch and f"time counts from {epoch}", reach=_REACH)
    return _segments(table, boundaries) if boundaries.texts else [table]


def _read_heading(content: Lines) -> tuple[dict[str, str], Lines, re.Match[str], Lines]:
    """Return the keywords, the segment boundaries, the kind of rows and the lines below it."""
    keywords, boundaries, section = dict[str, str](), Lines([], []), ""
    for position, (number, text) in enumerate(content.pairs()):
        if kind := _KIND.match(text):
            return keywords, boundaries, kind, content.between(position + 1)
        keyword, *values = text.split() or [""]
        keyword, value = keyword.lower(), " ".join(values)
        if keyword in ("begin", "end"):
            section = value.lower() if keyword == "begin" else ""
        elif section == "segmentboundarytimes":
            boundaries.add(number, text.strip())
        else:
            keywords[keyword] = value
    raise damaged(number, f"this STK file ends with {quote(text)}, and has no EphemerisTimePos")


def _segments(table: Table, boundaries: Lines) -> list[Table]:
    body, system = table.body, table.setting.time_system
    cells = [text.partition("\t")[0] for text in body.texts]
    column = Column.of("Time", Lines(body.numbers + boundaries.numbers, cells + boundaries.texts))
    times, marks = np.split(seconds(column, system) if system else numbers(column), [len(cells)])
    nearest = times[[abs(times - mark).argmin() for mark in marks]]
    marks = np.where(abs(nearest - marks) <= _ON_A_ROW * np.ptp(times) / len(times), nearest, marks)
    inner = (edge for edge in map(Limit, marks, boundaries.texts) if times[0] < edge.xi < times[-1])
    edges = sorted([*table.limits, *inner])
    # A boundary has a row for each side. If it has only one, that starts the later segment.
    cuts = [max(bisect_left(times, xi), bisect_right(times, xi) - 1) for xi, _ in edges]
    parts = []
    for (first, start), (after, stop) in pairwise(zip(cuts, edges, strict=True)):
        if first < after:
            ends = zip((start, stop), times[[first, after - 1]], table.limits, strict=True)
            origin = times[first] * bool(system)  # dates count from the first row of their table
            start, stop = (Limit(xi - origin, s) if xi != t else none for (xi, s), t, none in ends)
            parts.append(table._replace(body=body.between(first, after), limits=(start, stop)))
    return parts
