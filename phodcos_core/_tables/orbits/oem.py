"""CCSDS Orbit Ephemeris Messages (CCSDS 502.0-B), in their text form."""

import re

import numpy as np

from ..._base import Array, CurveError
from ..arguments import Request
from ..dates import seconds
from ..table import HEADING_LINES, Limit, Setting, Table, refuse_cut, state_table
from ..text import Column, Lines, damaged, quote

STATE = ["EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"]
_WIDTHS = len(STATE), len(STATE) + 3  # accelerations are optional, line by line
_SIGNATURE = re.compile(r"^\s*(?:CCSDS_(\w+)_VERS\s*=|META_START\s*$)", re.M)
_NEXT_SECTION = {
    "header": {"META_START": "META"},
    "META": {"META_STOP": "data"},
    "data": {"META_START": "META", "COVARIANCE_START": "COVARIANCE"},
    "COVARIANCE": {"COVARIANCE_STOP": "header"},
}
_TIME_ROUNDING = 1e-3  # seconds: the metadata may give times to fewer digits than the states
_WHOLE_STEP = 0.99  # of the last step: a smaller shortfall can come from a stop between steps
_EMPTY_SPAN = "USEABLE_START_TIME and USEABLE_STOP_TIME leave no span, so all states were kept."

Keywords = dict[str, tuple[int, str]]  # the line and the value of each


def read_oem(content: Lines, request: Request) -> list[Table]:
    """Return a table for each block, or none if this is no CCSDS message."""
    if not (found := _SIGNATURE.search("".join(content.texts[:HEADING_LINES]))):
        return []
    if found[1] not in (None, "OEM"):
        raise CurveError(f"This is a CCSDS {found[1]}, not an OEM. Export the orbit as an OEM.")
    blocks, section = list[tuple[Keywords, Lines]](), "header"
    for number, text in content.pairs():
        keyword, equals, value = (line := text.strip()).partition("=")
        if line in _NEXT_SECTION[section]:
            if (section := _NEXT_SECTION[section][line]) == "META":
                blocks.append(({"META_START": (number, "")}, Lines([], [])))
        elif line.startswith("COMMENT") or (section == "header" and (equals or not blocks)):
            if line[0].isdigit() and not equals:
                raise damaged(number, "a state stands above META_START")
        elif section == "data":  # a Z after an epoch only ends it, and names no time zone
            blocks[-1][1].add(number, re.sub(r"(?<=\d)Z", "", text, count=1))
        elif section == "META" and equals:
            blocks[-1][0][keyword.strip().upper()] = number, value.strip()
        elif section != "COVARIANCE" or line.startswith("META"):
            raise damaged(number, f"expected {min(_NEXT_SECTION[section])}, not {quote(line)}")
    if not blocks or section in ("META", "COVARIANCE"):
        raise damaged(content.numbers[-1], f"the OEM ends in its {section} section")
    # Covariances may reach beyond the states, and show that those are complete.
    return [_table(*block, request, section == "data" and block is blocks[-1]) for block in blocks]


def _table(keywords: Keywords, lines: Lines, request: Request, ends_file: bool) -> Table:
    def value(keyword: str) -> str:
        return keywords.get(keyword, (0, ""))[1]

    def seconds_after(keyword: str, rows: Lines) -> Array:
        texts = [value(keyword).rstrip("Z"), *rows.texts]
        dates = Column.of("EPOCH", Lines([keywords[keyword][0], *rows.numbers], texts))
        return seconds(dates, system)[1:]

    if not lines.texts:
        raise damaged(keywords["META_START"][0], "this block has no states")
    frame = " at ".join(filter(None, [value("REF_FRAME"), value("REF_FRAME_EPOCH")]))
    name, system = value("OBJECT_NAME") or value("OBJECT_ID"), value("TIME_SYSTEM").upper()
    setting = Setting(name, frame, value("CENTER_NAME"), system, "km", "km/s")
    table = state_table(STATE, lines, setting, *_WIDTHS)
    epochs = Lines(lines.numbers, [text.partition("\t")[0] for text in table.body.texts])
    is_open = ends_file and value("STOP_TIME")
    if is_open and (late := seconds_after("STOP_TIME", epochs.between(-2)))[-1] < -_TIME_ROUNDING:
        cause = f"Line {lines.numbers[-1]}: the states end before STOP_TIME, {value('STOP_TIME')}."
        is_tolerated = bool(request) or -late[-1] < _WHOLE_STEP * np.ptp(late)
        table = table._replace(doubt=refuse_cut(cause, is_tolerated))
    # States outside the useable span may be fictitious. They serve only an end that has no row.
    kept, limits, after = np.ones(len(lines.texts), bool), list(table.limits), {}
    for end, keyword in enumerate(["USEABLE_START_TIME", "USEABLE_STOP_TIME"]):
        if value(keyword) not in ("", epochs.texts[-end]) and not request:
            after[end] = times = seconds_after(keyword, epochs)
            if times.min() < 0 < times.max() and abs(times).min() > _TIME_ROUNDING:
                limits[end] = Limit(-times[kept.argmax()], value(keyword))
            else:
                kept &= (-1) ** end * times >= -_TIME_ROUNDING
    if not after or (kept.all() and tuple(limits) == table.limits):
        return table
    if len(rows := np.flatnonzero(kept)) < 2 or (len(after) == 2 and after[0][0] <= after[1][0]):
        return table._replace(doubt=f"{table.doubt} Line {lines.numbers[0]}: {_EMPTY_SPAN}".strip())
    body, (start, stop) = table.body.between(rows[0], rows[-1] + 1), limits
    return table._replace(body=body, limits=(start, stop), remark="cut to the useable span")
