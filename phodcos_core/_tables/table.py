"""The table in which every format ends."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .._base import CurveError
from .dates import SPACED_DATE
from .delimiters import SAMPLE_ROWS, Shape
from .text import Lines, check_row_count, quote

HEADING_LINES = 20  # a format names itself in its first line, but people put notes above it


class Setting(NamedTuple):
    """What a file says of its numbers, apart from their labels. Unknowns are empty."""

    object: str = ""
    frame: str = ""
    centre: str = ""
    time_system: str = ""
    length_unit: str = ""
    speed_unit: str = ""


@dataclass(frozen=True)
class Table:
    labels: list[str]
    has_header: bool
    shape: Shape
    body: Lines
    setting: Setting = field(default_factory=Setting)
    prescribed: dict[str, int] = field(default_factory=dict)  # columns, where names cannot tell
    marks_manoeuvres: bool = False  # by a time that repeats
    doubt: str = ""
    remark: str = ""  # shown when the samples are printed


def state_table(
    labels: list[str], lines: Lines, setting: Setting, widths: tuple[int, ...]
) -> Table:
    """Return the table of an ephemeris: lines of a time and numbers, in one of these widths."""
    check_row_count(len(lines.texts))
    width = max(widths)
    for number, text in lines.pairs():
        if (found := len(_state_cells(text))) not in widths:
            raise CurveError(
                f"Line {number}: expected {' or '.join(map(str, widths))} cells but found {found} "
                f"in {quote(text)}. The file is cut short or damaged. Export it again."
            )
        width = min(width, found)
    texts = []
    for text in lines.texts:
        cells = _state_cells(text)
        # Only the file's very last cell can be cut short.
        is_open = not text[-1].isspace() and len(cells) == width
        texts.append("\t".join(cells[:width]) + ("" if is_open else "\n"))
    shape = Shape("\t", width, width, width, [text.split("\t") for text in texts[:SAMPLE_ROWS]])
    body = Lines(lines.numbers, texts)
    return Table(labels[:width], True, shape, body, setting, marks_manoeuvres=True)


def _state_cells(text: str) -> list[str]:
    date = SPACED_DATE.match(text := text.strip())
    return [date[0], *text[date.end() :].split()] if date else text.split()


def refuse_cut(cause: str, is_tolerated: bool) -> str:
    """Refuse an orbit file that is cut short, or return the doubt if that is tolerated."""
    if cause and not is_tolerated:
        raise CurveError(
            f"{cause} The file seems to be cut short. Export it again, or pass "
            "columns=(xi, x, y, z) to read the rows that are there."
        )
    return cause and f"{cause} The file may be cut short, so check its last row."
