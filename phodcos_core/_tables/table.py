"""The table in which every format ends."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

from .._base import CurveError
from .dates import SPACED_DATE
from .delimiters import SAMPLE_ROWS, Shape, read_columns
from .text import Column, Lines, check_row_count, quote

HEADING_LINES = 20  # a format names itself in its first line, but people put notes above it


class Setting(NamedTuple):
    """What a file says of its numbers, apart from their labels. Unknowns are empty."""

    object: str = ""
    frame: str = ""
    centre: str = ""
    time_system: str = ""
    length_unit: str = ""
    speed_unit: str = ""

    @property
    def names(self) -> dict[str, str]:
        return dict(zip(self._fields[:4], self[:4], strict=True))


class Limit(NamedTuple):
    """An end of a block that has no row of its own: its xi, and the file's words for it."""

    xi: float
    text: str = ""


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
    limits: tuple[Limit, Limit] = (Limit(-inf), Limit(inf))
    reach: float = 0  # in steps: how far the rows may be carried on to meet a limit
    column: Callable[[int], Column] | None = None  # of a table in memory, which has no lines

    def part(self, first: int, after: int, start: Limit, stop: Limit, origin: float) -> "Table":
        """These rows, within limits whose xi will count from the origin."""
        start, stop = (Limit(xi - origin, text) for xi, text in (start, stop))
        return replace(self, body=self.body.between(first, after), limits=(start, stop))

    def columns(self, wanted: Iterable[int]) -> dict[int, Column]:
        if self.column:
            return {index: self.column(index) for index in wanted}
        return read_columns(self.body, self.shape, self.labels, wanted)


def state_table(
    labels: list[str], lines: Lines, setting: Setting, widths: tuple[int, ...]
) -> Table:
    """Return the table of an ephemeris: lines of a time and numbers, in one of these widths."""
    check_row_count(len(lines.texts))
    width, texts = min(widths), []
    for number, text in lines.pairs():
        date = SPACED_DATE.match(line := text.strip())
        cells = [date[0], *line[date.end() :].split()] if date else line.split()
        if len(cells) not in widths:
            raise CurveError(
                f"Line {number}: expected {' or '.join(map(str, widths))} cells but found "
                f"{len(cells)} in {quote(text)}. The file is cut short or damaged. Export it again."
            )
        is_open = not text[-1].isspace() and len(cells) == width  # its last cell may be cut short
        texts.append("\t".join(cells[:width]) + ("" if is_open else "\n"))
    shape = Shape("\t", width, width, width, [text.split("\t") for text in texts[:SAMPLE_ROWS]])
    body = Lines(lines.numbers, texts)
    return Table(labels[:width], True, shape, body, setting, marks_manoeuvres=True)


def refuse_cut(cause: str, is_tolerated: bool) -> str:
    """Refuse an orbit file that is cut short, or return the doubt if that is tolerated."""
    if not is_tolerated:
        raise CurveError(
            f"{cause} The file seems to be cut short. Export it again, or pass "
            "columns=(xi, x, y, z) to read the rows that are there."
        )
    return f"{cause} The file may be cut short, so check its last row."
