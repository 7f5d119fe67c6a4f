"""From the text of cells to numbers."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from .._base import Array, CurveError
from .dates import is_iso_date
from .text import Column

# How a number starts, or what programs write in place of one.
DAMAGED_VALUE = re.compile(
    r"\W*+(?:\d|(?:nan|inf|infinity|n/?a|nv|null|none|missing|error)\W*$)|#\S+[!?]$|\W+$", re.I
)
_OTHER_MARK = {".": ",", ",": "."}
_SPACERS = " \xa0\u2009\u202f'’"
_PLAIN, _GROUPED, _PYTHON_SPELLING = {}, {}, {}
for _mark, _other in _OTHER_MARK.items():
    _groups = rf"([{_other}{_SPACERS}])\d{{3}}(?:\1\d{{3}})*"
    _PLAIN[_mark] = re.compile(rf"[-+−]?(?:\d++[{_mark}]?\d*|[{_mark}]\d+)(?:[eEdD][-+−]?\d+)?")
    _GROUPED[_mark] = re.compile(rf"[-+−]?[1-9]\d{{0,2}}{_groups}(?:[{_mark}]\d*)?")
    _PYTHON_SPELLING[_mark] = str.maketrans(f"{_mark}−dD", ".-ee", _other + _SPACERS)
_BOTH_MARKS = re.compile(r"\.\d+,|,\d+[.,]")


def parse_number(cell: str, marks: str = ".,") -> float:
    """Return the cell's value under one of these decimal marks, or NaN."""
    cell = cell.strip()
    for patterns in _PLAIN, _GROUPED:
        for mark in marks:
            if patterns[mark].fullmatch(cell):
                return float(cell.translate(_PYTHON_SPELLING[mark]))
    return math.nan


def is_number(cell: str, marks: str = ".,") -> bool:
    return bool(_PLAIN[marks[0]].fullmatch(cell)) or not math.isnan(parse_number(cell, marks))


def count_values(cells: Sequence[str]) -> int:
    """Count the cells that hold a number or an ISO date. Titles hold the other dates too."""
    return sum(is_number(cell) or is_iso_date(cell) for cell in cells)


def is_plain_value(cell: str) -> bool:
    """Whether the cell is a value as programs write it, and not as a title might."""
    return any(pattern.fullmatch(cell) for pattern in _PLAIN.values()) or is_iso_date(cell)


def decimal_mark(columns: Sequence[Column], delimiter: str) -> str:
    """Return the one decimal mark that fits all cells. The other may separate thousands."""

    def first(mark: str, test: Callable[[str], object] = bool) -> str:
        """The place of the first cell that holds this mark and passes the test."""
        marked = [column for column in columns if any(mark in chunk for chunk in column.chunks)]
        cells = ((column, *pair) for column in marked for pair in enumerate(column.cells()))
        return next((c.place(row) for c, row, cell in cells if mark in cell and test(cell)), "")

    def needs(mark: str) -> Callable[[str], bool]:
        return lambda cell: is_number(cell, mark) and not is_number(cell, _OTHER_MARK[mark])

    if not (comma := first(",", is_number)):
        return "."
    point, needs_comma = first(".", is_number), first(",", needs(","))
    needs_point = first(".", needs(".")) or (not needs_comma and first(",", needs(".")))
    # Semicolons are how spreadsheets make room for decimal commas.
    favours_comma = needs_comma or delimiter == ";"
    # Where commas are favoured, 1.234 beside 1,234 takes a cell like 1.234,5 to explain it.
    if (needs_comma and needs_point) or (
        point and favours_comma and not first(",", _BOTH_MARKS.search)
    ):
        raise CurveError(
            f"The table mixes decimal marks. {needs_comma or comma} has a comma. "
            f"{needs_point or point} has a point. Use one decimal mark and no thousands separators."
        )
    if not needs_point and not favours_comma:
        raise CurveError(
            f"{comma} could have a decimal comma or a thousands separator, and no other "
            "cell tells which. Use decimal points and no thousands separators."
        )
    return "." if needs_point else ","


def numbers(column: Column, mark: str = ".") -> Array:
    values = np.concatenate([_parse_chunk(chunk, mark) for chunk in column.chunks])
    if (bad_rows := np.flatnonzero(~np.isfinite(values))).size:
        raise CurveError(
            f"{column.place(bad_rows[0])} is not a finite number. Write a plain number, with no "
            "unit, or for a time an ISO date such as 2024-01-31T12:00:00. Or remove the row."
        )
    return values


def _parse_chunk(chunk: str, mark: str) -> Array:
    if "_" not in chunk and _OTHER_MARK[mark] not in chunk:  # float() would take 1_5 for 15
        with suppress(ValueError):
            return np.array(list(map(float, chunk.replace(",", ".").split("\r"))))
    return np.array([parse_number(cell, mark) for cell in chunk.split("\r")])
