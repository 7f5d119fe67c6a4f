"""From lines to cells: the separator, the table's width and the rows."""

import csv
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from statistics import mode

from .._base import CurveError
from .cells import count_values
from .dates import is_date
from .text import Column, Lines, quote

# In order of precedence: a comma next to any other separator is a decimal comma.
DELIMITERS = ("\t", ";", " ", ",")
SAMPLE_ROWS = 100  # enough to outvote titles and damaged rows
_CHUNK_ROWS = 4096  # bounds the memory that split rows take


@dataclass(frozen=True)
class Shape:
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
        cells = next(
            csv.reader(_feed([text], delimiter), delimiter=delimiter, skipinitialspace=True)
        )
    except csv.Error:
        return [text]
    return [cell.strip() for cell in cells]


def trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]


def detect_shape(lines: Lines) -> Shape:
    """Find the separator that turns the most lines into rows of values."""
    # From the end, and spread out, so that a long preamble cannot outvote the data.
    texts = lines.texts[:: -(len(lines.texts) // SAMPLE_ROWS + 1)]
    samples = {
        delimiter: [row for text in texts if _is_data(row := split(text, delimiter), delimiter)]
        for delimiter in DELIMITERS
    }
    delimiter = max(DELIMITERS, key=lambda delimiter: len(samples[delimiter]))
    sample = samples[delimiter][::-1]
    if not sample:
        raise CurveError(
            f"Found no rows of two or more numbers. The last line, line {lines.numbers[-1]}, is "
            f"{quote(lines.texts[-1])}. Write one point a line, in plain numbers "
            "separated by commas, semicolons, tabs or spaces."
        )
    later = sample[len(sample) // 3 :]  # titles with numbers in them come first
    return Shape(
        delimiter,
        cell_count=mode(map(len, later)),
        filled_count=mode(len(trimmed(row)) for row in later),
        value_count=mode(map(count_values, later)),
        sample=sample,
    )


def read_columns(
    lines: Lines, shape: Shape, labels: list[str], wanted: Iterable[int]
) -> dict[int, Column]:
    """Check every row's width, and return the wanted columns by their index."""
    numbers: list[int] = []
    columns = {index: Column(labels[index], index, numbers, []) for index in wanted}
    width = len(labels)
    while cells := _plain_cells(
        lines.texts[len(numbers) : len(numbers) + _CHUNK_ROWS], shape, width
    ):
        numbers += lines.numbers[len(numbers) : len(numbers) + _CHUNK_ROWS]
        for index, column in columns.items():
            column.chunks.append("\r".join(cells[index :: width + 1]))
    for chunk_numbers, rows in _read_chunks(lines.between(len(numbers)), shape, width):
        numbers += chunk_numbers
        for index, column in columns.items():
            column.chunks.append("\r".join([row[index] for row in rows]))
    return columns


def _plain_cells(texts: list[str], shape: Shape, width: int) -> list[str]:
    """Split rows all at once, with a marker after each. Return [] if any needs more care."""
    text, gap = "".join(texts).removesuffix("\n") + "\n", shape.delimiter
    if '"' in text or shape.cell_count != width or not texts:
        return []
    cells = text.replace("\n", f'{gap}"{gap}').removesuffix(gap).split(gap if gap != " " else None)
    is_regular = len(cells) == len(texts) * (width + 1) and set(cells[width :: width + 1]) == {'"'}
    return cells if is_regular else []


def _read_chunks(
    lines: Lines, shape: Shape, width: int
) -> Iterator[tuple[list[int], list[list[str]]]]:
    texts = _feed(lines.texts, shape.delimiter)
    reader = csv.reader(texts, delimiter=shape.delimiter, skipinitialspace=True, strict=True)
    numbers: list[int] = []
    rows: list[list[str]] = []
    position = 0
    try:
        for row in reader:
            if reader.line_num > position + 1:
                _check_no_row_is_quoted(row, shape.delimiter)
            # A missing or extra cell shifts its neighbours, even if its column is not chosen.
            is_regular = len(row) == shape.cell_count >= width and not "".join(row[width:]).strip()
            if not is_regular and (filled := len(trimmed(row))) != width:
                raise CurveError(
                    f"Line {lines.numbers[position]}, column {min(filled, width) + 1}: expected "
                    f"{width} cells but found {filled} in {quote(lines.texts[position])}. "
                    "Correct the row, quoting any cell that holds the separator, or start the "
                    "line with # if it is not data."
                )
            numbers.append(lines.numbers[position])
            rows.append(row)
            position = reader.line_num
            if len(rows) == _CHUNK_ROWS:
                yield numbers, rows
                numbers, rows = [], []
    except csv.Error as error:
        raise CurveError(
            f"Line {lines.numbers[position]} cannot be split into cells ({error}). "
            "Check its quotation marks."
        ) from None
    if rows:
        yield numbers, rows


def _feed(texts: Iterable[str], delimiter: str) -> Iterable[str]:
    if delimiter != " ":
        return texts
    return (text.strip().replace("\t", " ").replace("\xa0", " ") + "\n" for text in texts)


def _is_data(cells: list[str], delimiter: str) -> bool:
    if len(cells) < 2:
        return False
    if delimiter == " " and any(
        "," in cell and (cell != cell.strip(",") or not (count_values([cell]) or is_date(cell)))
        for cell in cells
    ):
        return False  # commas with spaces around them, as in "1, 2, 3"
    return count_values(cells) >= 2


def _check_no_row_is_quoted(row: list[str], delimiter: str) -> None:
    """A quoted note may span lines, but two stray quotes must not swallow the rows between."""
    for cell in row:
        if any(count_values(split(text, delimiter)) >= 2 for text in cell.split("\n")[1:]):
            raise csv.Error("a quoted cell runs on into the next row")
