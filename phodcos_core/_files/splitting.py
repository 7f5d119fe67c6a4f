"""From lines to cells, by the `csv` module."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from typing import Any

from .._base import CurveError
from .._tables import Body, Cells, count_values, is_date, is_number, quote
from .text import Lines, check_row_count

_BATCH_ROWS = 512  # bounds the memory that cells take, and the garbage collector's work
_MOST_DATE_PARTS = 7  # as in "Wed Jan 31 2024 1:00 PM UTC"


@dataclass(frozen=True)
class Splitter:
    delimiter: str
    # Spaces between the cells take a date apart too. These runs of cells are put together again.
    date_runs: list[range] = field(default_factory=list)

    def cells(self, text: str) -> list[str]:
        """Split one line leniently, to see what kind of line it is."""
        try:
            cells = next(self._reader([text], strict=False))
        except csv.Error:
            return [text]
        return [cell.strip() for cell in self._with_whole_dates(cells)]

    def rows(self, lines: Lines) -> Iterator[tuple[int, list[str]]]:
        """Yield the position at which each row starts among the lines, and its cells."""
        reader = self._reader(lines.texts, strict=True)
        position = 0
        try:
            for cells in reader:
                yield position, self._with_whole_dates(cells) if self.date_runs else cells
                position = reader.line_num
        except csv.Error as error:
            raise _unsplittable(lines.numbers[position], str(error)) from None

    def joining_dates(self, rows: list[list[str]]) -> "Splitter":
        """This splitter, but one that keeps whole the dates that most of these rows hold."""
        found = [_date_runs(cells) for cells in rows]
        return replace(self, date_runs=max(found, key=found.count))

    def _reader(self, texts: Iterable[str], strict: bool) -> Any:
        if self.delimiter == " ":
            texts = (text.strip().replace("\t", " ").replace("\xa0", " ") + "\n" for text in texts)
        return csv.reader(texts, delimiter=self.delimiter, skipinitialspace=True, strict=strict)

    def _with_whole_dates(self, cells: list[str]) -> list[str]:
        for run in reversed(self.date_runs):
            whole = " ".join(cells[run.start : run.stop])
            if is_date(whole):
                cells[run.start : run.stop] = [whole]
        return cells


@dataclass(frozen=True)
class TextBody(Body):
    """Rows of text. Each row's width is checked as it is split."""

    lines: Lines  # one for each row
    splitter: Splitter
    widths: list[int]  # the numbers of cells that a row may have, least first
    cell_count: int = 0  # if rows usually end in empty cells: the number with those

    @classmethod
    def of(
        cls, lines: Lines, splitter: Splitter, widths: list[int], cell_count: int = 0
    ) -> "TextBody":
        rows = _one_for_each_row(lines, splitter)
        check_row_count(len(rows))
        return cls(rows, splitter, widths, cell_count)

    def __len__(self) -> int:
        return len(self.lines)

    def between(self, start: int, stop: int) -> "TextBody":
        return replace(self, lines=self.lines.between(start, stop))

    def batches(self, columns: Sequence[int]) -> Iterator[list[Cells]]:
        rows = self._checked_rows()
        while batch := list(islice(rows, _BATCH_ROWS)):
            yield [[cells[column] for cells in batch] for column in columns]

    def texts(self, row: int) -> list[str]:
        return self.splitter.cells(self.lines.texts[row])

    def name(self, row: int) -> str:
        return f"Line {self.lines.numbers[row]}"

    def quoted(self, row: int) -> str:
        return quote(self.lines.texts[row])

    def _checked_rows(self) -> Iterator[list[str]]:
        """A missing or extra cell shifts its neighbours, even if its column is not chosen."""
        width = self.widths[0]
        for row, cells in self.splitter.rows(self.lines):
            is_plain = len(cells) == self.cell_count == width
            if not is_plain and not self._has_right_width(cells):
                raise self._wrong_width(row, len(trimmed(cells)))
            yield cells

    def _has_right_width(self, cells: list[str]) -> bool:
        filled_count = len(trimmed(cells))
        # The last cells of a row may be empty, if it has as many as the others.
        if len(cells) == self.cell_count and filled_count <= self.widths[0] <= len(cells):
            return True
        return filled_count in self.widths

    def _wrong_width(self, row: int, count: int) -> CurveError:
        column = min(count, self.widths[0]) + 1
        expected = " or ".join(map(str, self.widths))
        return CurveError(
            f"{self.name(row)}, column {column}: expected {expected} cells but found {count} in "
            f"{self.quoted(row)}. Correct the row, quoting any cell that holds the separator, or "
            "remove it."
        )


def trimmed(cells: list[str]) -> list[str]:
    """The cells without the empty ones at their end."""
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]


def _unsplittable(line: int, cause: str) -> CurveError:
    return CurveError(
        f"Line {line} cannot be split into cells ({cause}). Check its quotation marks."
    )


def _one_for_each_row(lines: Lines, splitter: Splitter) -> Lines:
    """Join the lines that a quoted note spans."""
    if not any('"' in text for text in lines.texts):
        return lines
    starts = []
    for position, cells in splitter.rows(lines):
        starts.append(position)
        # Two stray quotes must not swallow the rows between them.
        for cell in cells:
            if "\n" in cell and _holds_a_row(cell, splitter):
                cause = "a quoted cell runs on into the next row"
                raise _unsplittable(lines.numbers[position], cause)
    rows = Lines()
    for start, stop in pairwise([*starts, len(lines)]):
        rows.add(lines.numbers[start], "".join(lines.texts[start:stop]))
    return rows


def _holds_a_row(cell: str, splitter: Splitter) -> bool:
    return any(count_values(splitter.cells(text)) >= 2 for text in cell.split("\n")[1:])


def _date_runs(cells: list[str]) -> list[range]:
    """The runs of two or more cells that make one date. Each is as long as it can be."""
    # Numbers alone are no date, so none starts after the last cell that is something else.
    others = [position for position, cell in enumerate(cells) if not is_number(cell)]
    last_start = max(others, default=-1)
    runs = []
    start = 0
    while start <= last_start:
        length = _length_of_date(cells[start : start + _MOST_DATE_PARTS])
        if length > 1:
            runs.append(range(start, start + length))
        start += max(length, 1)
    return runs


def _length_of_date(cells: list[str]) -> int:
    """How many of the first cells make a date, or 0."""
    length = 0
    for count, cell in enumerate(cells, start=1):
        if length and is_number(cell):
            break  # it is a coordinate, and no hour or time zone
        parts = cells[:count]
        if not all(map(is_number, parts)) and is_date(" ".join(parts)):
            length = count
    return length
