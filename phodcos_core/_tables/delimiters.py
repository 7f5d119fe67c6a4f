"""From lines to cells: the separator, the table's width and the rows."""

import csv
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from statistics import mode
from typing import Any, NamedTuple

from .._base import CurveError
from .cells import count_values
from .dates import is_date
from .text import Column, Lines, quote

# In order of precedence: a comma next to any other separator is a decimal comma.
DELIMITERS = ("\t", ";", " ", ",")
SAMPLE_ROWS = 100  # enough to outvote titles and damaged rows
_CHUNK_ROWS = 4096  # bounds the memory that split rows take


class Shape(NamedTuple):
    """What a typical data row looks like."""

    delimiter: str
    cell_count: int
    filled_count: int  # without the empty cells at the end
    value_count: int
    sample: list[list[str]]

    def fits(self, cells: list[str]) -> bool:
        return self.filled_count <= len(trimmed(cells)) <= self.cell_count


def split(text: str, delimiter: str) -> list[str]:
    """Split one line leniently, to see what kind of line it is."""
    try:
        return [cell.strip() for cell in next(_reader([text], delimiter))]
    except csv.Error:
        return [text]


def trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]


def detect_shape(lines: Lines) -> Shape:
    """Find the separator that turns the most lines into rows of values."""
    # From the end, and spread out, so that a long preamble cannot outvote the data.
    texts = lines.texts[:: -(len(lines.texts) // SAMPLE_ROWS + 1)]
    samples = {d: [row for t in texts if _is_data(row := split(t, d), d)] for d in DELIMITERS}
    delimiter = max(DELIMITERS, key=lambda delimiter: len(samples[delimiter]))
    if not (sample := samples[delimiter][::-1]):
        raise CurveError(
            f"Found no rows of two or more numbers. The last line, line {lines.numbers[-1]}, is "
            f"{quote(lines.texts[-1])}. Write one point a line, in plain numbers "
            "separated by commas, semicolons, tabs or spaces."
        )
    later = sample[len(sample) // 3 :]  # titles with numbers in them come first
    counts = (map(len, later), map(len, map(trimmed, later)), map(count_values, later))
    cell_count, filled_count, value_count = map(mode, counts)
    return Shape(delimiter, cell_count, filled_count, value_count, sample)


def read_columns(rows: Lines, shape: Shape, labels: list[str], wanted: list[int]) -> list[Column]:
    """Check every row's width, and return the wanted columns."""
    numbers, width = list[int](), len(labels)
    columns = [Column(labels[index], index, numbers, []) for index in wanted]

    def keep(lines: Iterable[int], cells: list[str]) -> None:
        numbers.extend(lines)
        for column in columns:
            column.chunks.append("\r".join(cells[column.position :: width + 1]))

    while cells := _plain_cells(rows.texts[(n := len(numbers)) : n + _CHUNK_ROWS], shape, width):
        keep(rows.numbers[n : n + _CHUNK_ROWS], cells)
    rest = _checked_rows(rows.between(len(numbers)), shape, width)
    while chunk := dict(islice(rest, _CHUNK_ROWS)):
        keep(chunk, list(chain.from_iterable(chunk.values())))
    return columns


def _plain_cells(texts: list[str], shape: Shape, width: int) -> list[str]:
    """Split rows all at once, with a marker after each. Return [] if any needs more care."""
    text, gap = "".join(texts).removesuffix("\n") + "\n", shape.delimiter
    if '"' in text or shape.cell_count != width or not texts:
        return []
    cells = text.replace("\n", f'{gap}"{gap}').removesuffix(gap).split(gap if gap != " " else None)
    is_regular = len(cells) == len(texts) * (width + 1) and set(cells[width :: width + 1]) == {'"'}
    return cells if is_regular else []


def _checked_rows(lines: Lines, shape: Shape, width: int) -> Iterator[tuple[int, list[str]]]:
    """Yield the line of each row, and its cells with a marker after them."""
    reader, position = _reader(lines.texts, shape.delimiter, strict=True), 0
    try:
        for row in reader:
            # A quoted note may span lines, but two stray quotes must not swallow the rows between.
            for cell in row if reader.line_num > position + 1 else ():
                if any(count_values(split(t, shape.delimiter)) >= 2 for t in cell.split("\n")[1:]):
                    raise csv.Error("a quoted cell runs on into the next row")
            # A missing or extra cell shifts its neighbours, even if its column is not chosen.
            is_regular = len(row) == shape.cell_count >= width and not "".join(row[width:]).strip()
            if not is_regular and (filled := len(trimmed(row))) != width:
                raise CurveError(
                    f"Line {lines.numbers[position]}, column {min(filled, width) + 1}: expected "
                    f"{width} cells but found {filled} in {quote(lines.texts[position])}. "
                    "Correct the row, quoting any cell that holds the separator, or remove it."
                )
            yield lines.numbers[position], [*row[:width], '"']
            position = reader.line_num
    except csv.Error as error:
        cause = f"Line {lines.numbers[position]} cannot be split into cells ({error})."
        raise CurveError(f"{cause} Check its quotation marks.") from None


def _reader(texts: Iterable[str], delimiter: str, strict: bool = False) -> Any:
    if delimiter == " ":
        texts = (text.strip().replace("\t", " ").replace("\xa0", " ") + "\n" for text in texts)
    return csv.reader(texts, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _is_data(cells: list[str], delimiter: str) -> bool:
    if delimiter == " " and any(
        "," in cell and (cell != cell.strip(",") or not (count_values([cell]) or is_date(cell)))
        for cell in cells
    ):
        return False  # commas with spaces around them, as in "1, 2, 3"
    return len(cells) >= 2 and count_values(cells) >= 2
