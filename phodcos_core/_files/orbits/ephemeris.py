"""What the files of CCSDS and STK share: rows of a time and a state, between keywords."""

from dataclasses import replace

from ..._base import CurveError
from ..._tables import Column, Setting, Table, quote
from ..shape import spread_out
from ..splitting import Splitter, TextBody
from ..text import Lines


def state_table(labels: list[str], lines: Lines, setting: Setting, widths: list[int]) -> Table:
    """The table of these lines, each of which has one of these numbers of cells."""
    splitter = Splitter(" ")
    splitter = splitter.joining_dates([splitter.cells(text) for text in spread_out(lines)])
    body = TextBody.of(lines, splitter, widths, cell_count=widths[0])
    return Table(labels, body, setting, marks_manoeuvres=True)


def followed_by(column: Column, times: Lines) -> Column:
    """The column, and then these times from the keywords, so that all are read on one clock."""
    count = len(column.cells)

    def place(row: int) -> str:
        if row < count:
            return column.place(row)
        return f"Line {times.numbers[row - count]}: {quote(times.texts[row - count])}"

    return replace(column, cells=[*column.cells, *times.texts], place=place)


def cut_short(table: Table, cause: str, is_tolerated: bool) -> Table:
    """Refuse a file that is cut short or, if that is tolerated, note the doubt."""
    if not is_tolerated:
        raise CurveError(
            f"{cause} The file seems to be cut short. Export it again, or pass "
            "columns=(xi, x, y, z) to read the rows that are there."
        )
    return table.with_doubt(f"{cause} The file may be cut short, so check its last row.")
