"""The table in which every format ends."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from .._base import CurveError
from .dates import SPACED_DATE
from .delimiters import SAMPLE_ROWS, Shape
from .text import Column, Lines, damaged, quote

HEADING_LINES = 20  # a format names itself in its first line, but people put notes above it
NAMES = ("object", "frame", "centre", "time_system")  # the first fields of a setting


class Setting(NamedTuple):
    """What a file says of its numbers, apart from their labels. Unknowns are empty."""

    object: str = ""
    frame: str = ""
    centre: str = ""
    time_system: str = ""
    length_unit: str = ""
    speed_unit: str = ""


class Limit(NamedTuple):
    """An end of a block that has no row of its own: its xi, and the file's words for it."""

    xi: float
    text: str = ""


NO_LIMITS = Limit(-inf), Limit(inf)


class Table(NamedTuple):
    labels: list[str]
    has_header: bool
    shape: Shape
    body: Lines
    setting: Setting = Setting()
    marks_manoeuvres: bool = False  # by a time that repeats
    prescribed: dict[str, int] | None = None  # columns, where names cannot tell
    doubt: str = ""
    remark: str = ""  # shown when the samples are printed
    limits: tuple[Limit, Limit] = NO_LIMITS
    reach: float = 0  # in steps: how far the rows may be carried on to meet a limit
    reader: Callable[[list[int]], list[Column]] | None = None  # if in memory, with no lines


def state_table(labels: list[str], lines: Lines, setting: Setting, *widths: int) -> Table:
    """Return the table of an ephemeris: lines of a time and numbers, in one of these widths."""
    width, texts = min(widths), []
    for number, text in lines.pairs():
        date = SPACED_DATE.match(line := text.strip())
        cells = [date[0], *line[date.end() :].split()] if date else line.split()
        if len(cells) not in widths:
            expected = " or ".join(map(str, widths))
            raise damaged(number, f"expected {expected} cells, not {len(cells)}, in {quote(text)}")
        is_open = not text[-1].isspace() and len(cells) == width  # its last cell may be cut short
        texts.append("\t".join(cells[:width]) + ("" if is_open else "\n"))
    shape = Shape("\t", width, width, width, [text.split("\t") for text in texts[:SAMPLE_ROWS]])
    return Table(labels, True, shape, Lines(lines.numbers, texts), setting, True)


def refuse_cut(cause: str, is_tolerated: bool) -> str:
    """Refuse an orbit file that is cut short, or return the doubt if that is tolerated."""
    if not is_tolerated:
        remedy = "Export it again, or pass columns=(xi, x, y, z) to read the rows that are there."
        raise CurveError(f"{cause} The file seems to be cut short. {remedy}")
    return f"{cause} The file may be cut short, so check its last row."
