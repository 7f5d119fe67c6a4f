"""CCSDS Orbit Ephemeris Messages (CCSDS 502.0-B), in their text form."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from ..._base import Array, CurveError
from ..._tables import Limit, Request, Setting, Table, quote, seconds
from ..text import HEADING_LINES, Lines, damaged
from .ephemeris import cut_short, followed_by, state_table

STATE = ["EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"]
_WIDTHS = [len(STATE), len(STATE) + 3]  # accelerations are optional, line by line
_SIGNATURE = re.compile(r"^\s*(?:CCSDS_(\w+)_VERS\s*=|META_START\s*$)", re.M)
_END_OF_EPOCH = re.compile(r"(?<=\d)Z")  # it names no time zone
# For each section, the lines that end it and the sections that they start.
_NEXT_SECTION = {
    "header": {"META_START": "META"},
    "META": {"META_STOP": "data"},
    "data": {"META_START": "META", "COVARIANCE_START": "COVARIANCE"},
    "COVARIANCE": {"COVARIANCE_STOP": "header"},
}
_TIME_ROUNDING = 1e-3  # seconds: the metadata may give times to fewer digits than the states
_WHOLE_STEP = 0.99  # of the last step: a smaller shortfall can come from a stop between steps
_START = "USEABLE_START_TIME"
_STOP = "USEABLE_STOP_TIME"


@dataclass
class _Block:
    first_line: int
    values: dict[str, str] = field(default_factory=dict)  # of the keywords
    value_lines: dict[str, int] = field(default_factory=dict)
    states: Lines = field(default_factory=Lines)
    ends_file: bool = False

    def value(self, keyword: str) -> str:
        return self.values.get(keyword, "")

    def seconds_after(self, keyword: str, table: Table) -> Array:
        """How long after the keyword's time each row is."""
        time = Lines([self.value_lines[keyword]], [self.values[keyword].rstrip("Z")])
        times = seconds(followed_by(table.time_column(0), time), table.setting.time_system)
        return times[:-1] - times[-1]


def read_oem(content: Lines, request: Request) -> list[Table]:
    """Return a table for each block, or none if this is no CCSDS message."""
    signature = _SIGNATURE.search("".join(content.texts[:HEADING_LINES]))
    if not signature:
        return []
    if signature[1] not in (None, "OEM"):
        raise CurveError(f"This is a CCSDS {signature[1]}, not an OEM. Export the orbit as an OEM.")
    return [_table(block, request) for block in _blocks(content)]


def _blocks(content: Lines) -> list[_Block]:
    blocks: list[_Block] = []
    section = "header"
    for number, text in content:
        line = text.strip()
        keyword, equals, value = line.partition("=")
        if line in _NEXT_SECTION[section]:
            section = _NEXT_SECTION[section][line]
            if section == "META":
                blocks.append(_Block(number))
        elif line.startswith("COMMENT"):
            continue
        elif section == "data":
            blocks[-1].states.add(number, _END_OF_EPOCH.sub("", text, count=1))
        elif section == "META" and equals:
            keyword = keyword.strip().upper()
            blocks[-1].values[keyword] = value.strip()
            blocks[-1].value_lines[keyword] = number
        elif section == "header" and (equals or not blocks):
            if line[0].isdigit() and not equals:
                raise damaged(number, "a state stands above META_START")
        elif section != "COVARIANCE" or line.startswith("META"):
            expected = next(iter(_NEXT_SECTION[section]))
            raise damaged(number, f"expected {expected}, not {quote(line)}")
    if not blocks or section in ("META", "COVARIANCE"):
        raise damaged(content.numbers[-1], f"the OEM ends in its {section} section")
    # Covariances may reach beyond the states, and show that those are complete.
    blocks[-1].ends_file = section == "data"
    return blocks


def _table(block: _Block, request: Request) -> Table:
    if not block.states:
        raise damaged(block.first_line, "this block has no states")
    frame = [block.value("REF_FRAME"), block.value("REF_FRAME_EPOCH")]
    setting = Setting(
        object=block.value("OBJECT_NAME") or block.value("OBJECT_ID"),
        frame=" at ".join(filter(None, frame)),
        centre=block.value("CENTER_NAME"),
        time_system=block.value("TIME_SYSTEM").upper(),
        length_unit="km",
        speed_unit="km/s",
    )
    table = state_table(STATE, block.states, setting, _WIDTHS)
    if block.ends_file and block.value("STOP_TIME"):
        table = _checked_for_a_cut(table, block, request)
    return table if request else _within_useable_span(table, block)


def _checked_for_a_cut(table: Table, block: _Block, request: Request) -> Table:
    count = len(table.body)
    last_times = block.seconds_after("STOP_TIME", table.between(max(count - 2, 0), count))
    shortfall = -last_times[-1]
    if shortfall <= _TIME_ROUNDING:
        return table
    line = table.body.name(count - 1)
    cause = f"{line}: the states end before STOP_TIME, {block.value('STOP_TIME')}."
    is_within_a_step = shortfall < _WHOLE_STEP * np.ptp(last_times)
    return cut_short(table, cause, is_tolerated=bool(request or is_within_a_step))


def _within_useable_span(table: Table, block: _Block) -> Table:
    """States outside the span may be fictitious. They serve only an end that has no row."""
    count = len(table.body)
    kept = np.ones(count, bool)
    cut = table
    after_start = None
    after_stop = None
    if block.value(_START) not in ("", table.text(0, 0)):
        after_start = block.seconds_after(_START, table)
        if _falls_between_rows(after_start):
            cut = replace(cut, start=Limit(-after_start[0], block.value(_START)))
        else:
            kept &= after_start >= -_TIME_ROUNDING
    if block.value(_STOP) not in ("", table.text(count - 1, 0)):
        after_stop = block.seconds_after(_STOP, table)
        if _falls_between_rows(after_stop):
            # A limit counts from the first row that is kept.
            cut = replace(cut, stop=Limit(-after_stop[kept.argmax()], block.value(_STOP)))
        else:
            kept &= after_stop <= _TIME_ROUNDING
    if kept.all() and cut is table:
        return table

    rows = np.flatnonzero(kept)
    is_reversed = False
    if after_start is not None and after_stop is not None:
        is_reversed = after_start[0] <= after_stop[0]
    if len(rows) < 2 or is_reversed:
        doubt = (
            f"{table.body.name(0)}: {_START} and {_STOP} leave no span, so all states were kept."
        )
        return table.with_doubt(doubt)
    return replace(cut.between(rows[0], rows[-1] + 1), remark="cut to the useable span")


def _falls_between_rows(times_after: Array) -> bool:
    is_inside = times_after.min() < 0 < times_after.max()
    return bool(is_inside and abs(times_after).min() > _TIME_ROUNDING)
