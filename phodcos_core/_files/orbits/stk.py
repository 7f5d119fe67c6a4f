"""STK ephemeris files (.e)."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..._base import Array, CurveError
from ..._tables import (
    Limit,
    Request,
    Setting,
    Table,
    parse_number,
    quote,
    seconds,
    symbol_of,
)
from ..text import HEADING_LINES, Lines, damaged
from .ephemeris import cut_short, followed_by, state_table

_SIGNATURE = re.compile(r"\s*(?:stk\.v\.\d|begin\s+ephemeris\s*(?:#|$))", re.I)
_KIND = re.compile(
    r"\s*(?P<name>Ephemeris(?P<frame>\w*?)(?:Time)?Pos(?P<velocity>Vel)?(?P<acceleration>Acc)?)\s*$",
    re.I,
)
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


@dataclass(frozen=True)
class _Heading:
    keywords: dict[str, str]
    boundaries: Lines  # the times between segments
    kind: re.Match[str]  # of the line that announces the rows
    length: int  # in lines

    @property
    def time_format(self) -> str:
        return self.keywords.get("timeformat", "EpSec").lower()


def read_stk(content: Lines, request: Request) -> list[Table]:
    """Return a table for each segment, or none if this is no STK file."""
    if not any(map(_SIGNATURE.match, content.texts[:HEADING_LINES])):
        return []
    texts = [_COMMENT.sub(" ", text) if "#" in text else text for text in content.texts]
    content = Lines(content.numbers, texts)
    heading = _read_heading(content)
    if heading.kind["frame"].lower() not in _FRAMES:
        name = heading.kind["name"]
        raise CurveError(f"{name} gives angles, not lengths. Export EphemerisTimePosVel.")
    if heading.time_format not in _COUNTS | _DATES:
        name = heading.keywords["timeformat"]
        raise CurveError(f"TimeFormat {name} is not read. Export it in EpSec.")

    rest = content.between(heading.length)
    end = next((index for index, text in enumerate(rest.texts) if _AFTER_ROWS.match(text)), None)
    rows = rest.between(0, end)
    if not rows:
        raise damaged(content.numbers[-1], f"{heading.kind['name']} has no rows")
    table = _table(heading, rows)

    ending = f"Line {rows.numbers[-1]}: the rows end after {len(rows):,} points"
    most = heading.keywords.get("numberofephemerispoints", "")
    if end is None:
        table = cut_short(table, f"{ending}, with no END Ephemeris.", is_tolerated=bool(request))
    elif most.isdecimal() and float(most) < len(rows):
        doubt = f"{ending}, but NumberOfEphemerisPoints is {most}. All were read, so check it."
        table = table.with_doubt(doubt)
    return _segments(table, heading.boundaries) if heading.boundaries else [table]


def _read_heading(content: Lines) -> _Heading:
    keywords: dict[str, str] = {}
    boundaries = Lines()
    section = ""
    for position, (number, text) in enumerate(content):
        if kind := _KIND.match(text):
            return _Heading(keywords, boundaries, kind, length=position + 1)
        keyword, _, value = " ".join(text.split()).partition(" ")
        keyword = keyword.lower()
        if keyword == "begin":
            section = value.lower()
        elif keyword == "end":
            section = ""
        elif section == "segmentboundarytimes":
            boundaries.add(number, text.strip())
        else:
            keywords[keyword] = value
    raise damaged(number, f"this STK file ends with {quote(text)}, and has no EphemerisTimePos")


def _table(heading: _Heading, rows: Lines) -> Table:
    keywords = heading.keywords
    time_format = heading.time_format
    unit = symbol_of(keywords.get("distanceunit", "Meters"))
    # Beside another unit of time, the positions have to tell the unit of the velocities.
    is_in_seconds = time_format == "epsec" or time_format in _DATES
    setting = Setting(
        frame=keywords.get("coordinatesystem", _FRAMES[heading.kind["frame"].lower()]),
        centre=keywords.get("centralbody", ""),
        time_system=_DATES.get(time_format, ""),
        length_unit=unit,
        speed_unit=f"{unit}/s" if is_in_seconds else "",
    )
    labels = [_COUNTS.get(time_format, "Time"), "X", "Y", "Z"]
    if heading.kind["velocity"]:
        labels += ["VX", "VY", "VZ"]
    if heading.kind["acceleration"]:
        labels += ["AX", "AY", "AZ"]
    table = replace(state_table(labels, rows, setting, [len(labels)]), reach=_REACH)

    epoch = keywords.get("scenarioepoch")
    if epoch and time_format.startswith("ep"):
        return replace(table, remark=f"time counts from {epoch}")
    return table


def _segments(table: Table, boundaries: Lines) -> list[Table]:
    times, marks = np.split(_on_one_clock(table, boundaries), [len(table.body)])
    nearest = np.array([times[abs(times - mark).argmin()] for mark in marks])
    step = np.ptp(times) / len(times)
    marks = np.where(abs(nearest - marks) <= _ON_A_ROW * step, nearest, marks)
    inner = [Limit(*pair) for pair in sorted(zip(marks, boundaries.texts, strict=True))]
    inner = [limit for limit in inner if times[0] < limit.xi < times[-1]]

    segments = []
    for start, stop in pairwise([table.start, *inner, table.stop]):
        first = _first_row_after(start, times)
        end = _first_row_after(stop, times)
        if first >= end:
            continue
        segment = table.between(first, end)
        origin = times[first] if table.setting.time_system else 0  # dates count from a first row
        if start.xi != times[first]:
            segment = replace(segment, start=Limit(start.xi - origin, start.text))
        if stop.xi != times[end - 1]:
            segment = replace(segment, stop=Limit(stop.xi - origin, stop.text))
        segments.append(segment)
    return segments


def _on_one_clock(table: Table, boundaries: Lines) -> Array:
    """The times of the rows, and then those of the boundaries."""
    column = followed_by(table.time_column(0), boundaries)
    if table.setting.time_system:
        return seconds(column, table.setting.time_system)
    times = np.array([parse_number(cell) for cell in column.cells])
    bad_rows = np.flatnonzero(~np.isfinite(times))
    if bad_rows.size:
        raise CurveError(f"{column.place(bad_rows[0])} is not a time. Export the file again.")
    return times


def _first_row_after(boundary: Limit, times: Array) -> int:
    """A boundary has a row for each side. If it has only one, that starts the later segment."""
    return max(bisect_left(times, boundary.xi), bisect_right(times, boundary.xi) - 1)
