"""From lines to cells: the separator, the table's width and the rows."""

import csv
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from statistics import mode

from .._errors import CurveError
from .cells import count_values
from .text import Lines

# In order of precedence: a comma next to any other separator is a decimal comma.
DELIMITERS = ("\t", ";", " ", ",")
_SAMPLE_ROWS = 100
_BLOCK_ROWS = 4096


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
    texts = lines.texts[:: -(len(lines.texts) // _SAMPLE_ROWS + 1)]
    samples = {
        delimiter: [row for text in texts if _is_data(row := split(text, delimiter), delimiter)]
        for delimiter in DELIMITERS
    }
    delimiter = max(DELIMITERS, key=lambda delimiter: len(samples[delimiter]))
    sample = samples[delimiter][::-1]
    if not sample:
        raise CurveError(
            f"Found no rows of two or more numbers. The last line, line {lines.numbers[-1]}, is "
            f"{lines.texts[-1].strip()[:60]!r}. Write one point a line, in plain numbers "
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


def read_blocks(
    lines: Lines, shape: Shape, width: int
) -> Iterator[tuple[list[int], list[list[str]]]]:
    """Yield line numbers and rows, a block at a time to bound the memory."""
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
                    f"{width} cells but found {filled} in {lines.texts[position].strip()[:60]!r}. "
                    "Correct the row, quoting any cell that holds the separator, or start the "
                    "line with # if it is not data."
                )
            numbers.append(lines.numbers[position])
            rows.append(row)
            position = reader.line_num
            if len(rows) == _BLOCK_ROWS:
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
    if delimiter == " " and any(
        ("," in cell and not count_values([cell])) or cell.startswith(",") or cell.endswith(",")
        for cell in cells
    ):
        return False  # commas with spaces around them, as in "1, 2, 3"
    return count_values(cells) >= 2


def _check_no_row_is_quoted(row: list[str], delimiter: str) -> None:
    """A quoted note may span lines, but two stray quotes must not swallow the rows between."""
    for cell in row:
        if any(count_values(split(text, delimiter)) >= 2 for text in cell.split("\n")[1:]):
            raise csv.Error("a quoted cell runs on into the next row")
