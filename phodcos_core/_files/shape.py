"""What a table's typical row looks like: its separator and its width."""

from dataclasses import dataclass
from statistics import mode

from .._base import CurveError
from .._tables import count_values, is_value, quote
from .splitting import Splitter, trimmed
from .text import Lines

# In order of precedence: a comma next to any other separator is a decimal comma.
_DELIMITERS = ("\t", ";", " ", ",")
_SAMPLE_LINES = 100  # enough to outvote titles and damaged rows


@dataclass(frozen=True)
class Shape:
    splitter: Splitter
    cell_count: int
    filled_count: int  # without the empty cells at the end
    value_count: int
    sample: list[list[str]]  # rows of data from all over the table

    @property
    def is_spaced(self) -> bool:
        return self.splitter.delimiter == " "

    def cells(self, text: str) -> list[str]:
        return self.splitter.cells(text)

    def has_room_for(self, cells: list[str]) -> bool:
        return self.filled_count <= len(cells) <= self.cell_count

    def fits(self, cells: list[str]) -> bool:
        return self.has_room_for(trimmed(cells))


def detect_shape(lines: Lines) -> Shape:
    """The shape under the separator that turns the most lines into rows of values."""
    splitters = [Splitter(delimiter) for delimiter in _DELIMITERS]
    best = max(splitters, key=lambda splitter: len(_sample(lines, splitter)))
    return shape_under(best, lines)


def shape_under(splitter: Splitter, lines: Lines) -> Shape:
    sample = _sample(lines, splitter)
    if not sample:
        raise CurveError(
            f"Found no rows of two or more numbers. The last line, line {lines.numbers[-1]}, is "
            f"{quote(lines.texts[-1])}. Write one point a line, in plain numbers "
            "separated by commas, semicolons, tabs or spaces."
        )
    later = sample[len(sample) // 3 :]  # titles with numbers in them come first
    return Shape(
        splitter,
        cell_count=mode(len(cells) for cells in later),
        filled_count=mode(len(trimmed(cells)) for cells in later),
        value_count=mode(count_values(cells) for cells in later),
        sample=sample,
    )


def spread_out(lines: Lines) -> list[str]:
    """Some of the lines, the last among them, so that a long preamble cannot hide the data."""
    step = len(lines) // _SAMPLE_LINES + 1
    return lines.texts[(len(lines) - 1) % step :: step]


def _sample(lines: Lines, splitter: Splitter) -> list[list[str]]:
    rows = [splitter.cells(text) for text in spread_out(lines)]
    if splitter.delimiter == " ":
        rows = [cells for cells in rows if not any(map(_has_separating_comma, cells))]
    return [cells for cells in rows if count_values(cells) >= 2]


def _has_separating_comma(cell: str) -> bool:
    """As the "1," of "1, 2, 3" has, and "1,5" has not."""
    if "," not in cell:
        return False
    return cell != cell.strip(",") or not is_value(cell)
