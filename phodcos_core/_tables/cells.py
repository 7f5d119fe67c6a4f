"""From the text of cells to numbers."""

import math
import re
from collections.abc import Sequence
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from .._errors import CurveError

_NUMBER = re.compile(r"[-+−]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][-+−]?\d+)?")
_PYTHON_SPELLING = str.maketrans(",−dD", ".-ee")
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d{8}T")
_HORIZONS_DATE = re.compile(r"A\.D\. (\d{4})-(\w{3})(-.*)")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def parse_number(cell: str) -> float:
    """Return the cell's value under either decimal mark, or NaN."""
    cell = cell.strip()
    return float(cell.translate(_PYTHON_SPELLING)) if _NUMBER.fullmatch(cell) else math.nan


def parse_date(cell: str) -> datetime | None:
    cell = cell.strip()
    try:
        if horizons := _HORIZONS_DATE.match(cell):
            year, month, rest = horizons.groups()
            cell = f"{year}-{_MONTHS.index(month) + 1:02}{rest}"
        return datetime.fromisoformat(cell) if _ISO_DATE.match(cell) else None
    except ValueError:
        return None


def count_values(cells: Sequence[str]) -> int:
    """Count the cells that hold a number or a date."""
    return sum(not math.isnan(parse_number(cell)) or bool(parse_date(cell)) for cell in cells)


class Converter:
    """Converts one table block by block, holding it to one decimal mark and one time origin."""

    def __init__(self, labels: Sequence[str]) -> None:
        self._labels = labels
        self._first_with_mark: dict[str, str] = {}
        self._commas_may_be_thousands = True
        self._origin: datetime | None = None

    def numbers(self, cells: list[str], lines: Sequence[int], column: int) -> NDArray[np.float64]:
        joined = "".join(cells)
        try:
            plain = [cell.replace(",", ".") for cell in cells] if "," in joined else cells
            values = np.array(list(map(float, plain)))
        except ValueError:
            values = None
        if values is None or "_" in joined:  # float() would take 1_5 for 15
            values = np.array(list(map(parse_number, cells)))
        if (bad_rows := np.flatnonzero(~np.isfinite(values))).size:
            raise CurveError(
                f"{self._place(cells, lines, bad_rows[0], column)} is not a finite number. "
                "Write a plain number, without a unit or thousands separators (time may also be "
                "a column of ISO dates such as 2024-01-31T12:00:00), or start the line with # "
                "if it is not data."
            )
        for mark in ".,":
            if mark in joined and mark not in self._first_with_mark:
                row = next(row for row, cell in enumerate(cells) if mark in cell)
                self._first_with_mark[mark] = self._place(cells, lines, row, column)
        if self._commas_may_be_thousands and "," in joined:
            self._commas_may_be_thousands = all(
                _THOUSANDS.fullmatch(cell.strip()) for cell in cells if "," in cell
            )
        return values

    def seconds(self, cells: list[str], lines: Sequence[int], column: int) -> NDArray[np.float64]:
        values = np.empty(len(cells))
        for row, date in enumerate(map(parse_date, cells)):
            if date is None:
                raise CurveError(
                    f"{self._place(cells, lines, row, column)} is not an ISO date. Write it as "
                    "2024-01-31T12:00:00, or start the line with # if it is not data."
                )
            self._origin = self._origin or date
            if (date.tzinfo is None) != (self._origin.tzinfo is None):
                raise CurveError(
                    f"{self._place(cells, lines, row, column)} and the first date cannot be "
                    "compared, as only one has a time zone. Give one to all dates or to none."
                )
            values[row] = (date - self._origin).total_seconds()
        return values

    def check_decimal_mark(self, delimiter: str) -> None:
        """Refuse a table in which a point or a comma could be a thousands separator."""
        point, comma = self._first_with_mark.get("."), self._first_with_mark.get(",")
        if point and comma:
            raise CurveError(
                f"The table mixes decimal marks. {comma} has a comma. {point} has a point. "
                "Use one decimal mark and no thousands separators."
            )
        # Semicolons are how spreadsheets make room for decimal commas.
        if comma and self._commas_may_be_thousands and delimiter != ";":
            raise CurveError(
                f"{comma} could have a decimal comma or a thousands separator, and no other "
                "cell tells which. Use decimal points and no thousands separators."
            )

    def _place(self, cells: list[str], lines: Sequence[int], row: int, column: int) -> str:
        label = self._labels[column]
        name = "" if label == f"column {column + 1}" else f" ({label})"
        return f"Line {lines[row]}, column {column + 1}{name}: {cells[row].strip()[:60]!r}"
