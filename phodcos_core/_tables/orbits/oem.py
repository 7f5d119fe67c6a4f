"""CCSDS Orbit Ephemeris Messages (CCSDS 502.0-B), as text or XML."""

import re
from dataclasses import replace

import numpy as np

from ..._base import Array, CurveError
from ..arguments import Request
from ..dates import seconds
from ..table import HEADING_LINES, Limit, Setting, Table, refuse_cut, state_table
from ..text import Column, Lines, quote

STATE = ["EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"]
_LABELS = [*STATE, "X_DDOT", "Y_DDOT", "Z_DDOT"]  # accelerations are optional, line by line
_SIGNATURE = re.compile(r"^\s*(?:CCSDS_(\w+)_VERS\s*=|META_START\s*$)", re.M)
_NEXT_SECTION = {
    ("header", "META_START"): "META",
    ("META", "META_STOP"): "data",
    ("data", "META_START"): "META",
    ("data", "COVARIANCE_START"): "COVARIANCE",
    ("COVARIANCE", "COVARIANCE_STOP"): "header",
}
_TIME_ROUNDING = 1e-3  # seconds: the metadata may give times to fewer digits than the states
_WHOLE_STEP = 0.99  # of the last step: a smaller shortfall can come from a stop between steps
_USEABLE = "cut to the useable span"

Keywords = dict[str, tuple[int, str]]  # the line and the value of each


def read_oem(content: Lines, request: Request) -> list[Table]:
    """Return a table for each block, or none if this is no CCSDS message."""
    if not (found := _SIGNATURE.search("".join(content.texts[:HEADING_LINES]))):
        return []
    if found[1] not in (None, "OEM"):
        raise CurveError(f"This is a CCSDS {found[1]}, not an OEM. Export the orbit as an OEM.")
    blocks: list[tuple[Keywords, Lines]] = []
    section = "header"
    for number, text in content.pairs():
        line = text.strip()
        keyword, equals, value = line.partition("=")
        if (section, line) in _NEXT_SECTION:
            section = _NEXT_SECTION[section, line]
            if section == "META":
                blocks.append(({"META_START": (number, "")}, Lines([], [])))
        elif line.startswith("COMMENT") or (section == "header" and (equals or not blocks)):
            if line[0].isdigit() and not equals:
                raise CurveError(f"Line {number}: a state stands above META_START. Restore it.")
        elif section == "data":
            blocks[-1][1].add(number, text)
        elif section == "META" and equals:
            blocks[-1][0][keyword.strip().upper()] = number, value.strip()
        elif section != "COVARIANCE" or line.startswith("META"):
            expected = "META_START" if section == "header" else f"{section}_STOP"
            raise CurveError(f"Line {number}: expected {expected}, not {quote(line)}. Correct it.")
    if not blocks or section in ("META", "COVARIANCE"):
        raise CurveError(
            f"Line {content.numbers[-1]}: the OEM is cut short in its {section} section. "
            "Export it again."
        )
    # Covariances may reach beyond the states, and show that those are complete.
    last = blocks[-1] if section == "data" else None
    return [_block_table(*block, request, block is last) for block in blocks]


def _block_table(keywords: Keywords, lines: Lines, request: Request, ends_file: bool) -> Table:
    def value(keyword: str) -> str:
        return keywords.get(keyword, (0, ""))[1]

    if not lines.texts:
        raise CurveError(
            f"Line {keywords['META_START'][0]}: this block has no states. The file may be cut "
            "short. Export it again."
        )
    frame = " at ".join(filter(None, [value("REF_FRAME"), value("REF_FRAME_EPOCH")]))
    system = value("TIME_SYSTEM").upper()
    name = value("OBJECT_NAME") or value("OBJECT_ID")
    setting = Setting(name, frame, value("CENTER_NAME"), system, "km", "km/s")
    # A Z after an epoch only ends it, and names no time zone.
    lines = Lines(lines.numbers, [re.sub(r"(?<=\d)Z", "", text, count=1) for text in lines.texts])
    table = state_table(_LABELS, lines, setting, widths=(len(STATE), len(_LABELS)))
    epochs = Lines(lines.numbers, [text.partition("\t")[0] for text in table.body.texts])

    def clock(keyword: str, rows: Lines) -> tuple[Array, float]:
        """The seconds of these rows since the first, and those of the keyword's date."""
        number, text = keywords[keyword]
        dates = Lines([*rows.numbers, number], [*rows.texts, text.rstrip("Z")])
        return (times := seconds(Column.of("EPOCH", dates), system))[:-1], times[-1]

    if ends_file and value("STOP_TIME"):
        last, promised = clock("STOP_TIME", epochs.between(-2))
        if (missing := promised - last[-1]) > _TIME_ROUNDING:
            cause = (
                f"Line {lines.numbers[-1]}: the states end at {epochs.texts[-1]}, before the "
                f"STOP_TIME {value('STOP_TIME')}."
            )
            is_tolerated = bool(request) or missing < _WHOLE_STEP * np.ptp(last)
            table = replace(table, doubt=refuse_cut(cause, is_tolerated))
    # States outside the useable span only pad it for interpolation, and may be fictitious.
    kept, limits, times = np.ones(len(lines.texts), bool), list(table.limits), None
    for end, keyword in enumerate(["USEABLE_START_TIME", "USEABLE_STOP_TIME"]):
        if value(keyword) not in ("", epochs.texts[-end]) and not request:
            times, limit = clock(keyword, epochs)
            if times.min() < limit < times.max() and abs(times - limit).min() > _TIME_ROUNDING:
                limits[end] = Limit(limit, value(keyword))
            else:
                kept &= (-1) ** end * (times - limit) >= -_TIME_ROUNDING
    if times is None or (kept.all() and tuple(limits) == table.limits):
        return table
    rows, (start, stop) = np.flatnonzero(kept), limits
    if len(rows) < 2 or max(start.xi, times[rows].min()) >= min(stop.xi, times[rows].max()):
        doubt = (
            f"{table.doubt} Line {lines.numbers[0]}: the useable span of this block is empty, so "
            "all its states were kept. Check USEABLE_START_TIME and USEABLE_STOP_TIME."
        )
        return replace(table, doubt=doubt.strip())
    return replace(table.part(rows[0], rows[-1] + 1, start, stop, times[rows[0]]), remark=_USEABLE)
