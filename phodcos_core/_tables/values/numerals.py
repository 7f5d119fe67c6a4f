"""Numbers, with either decimal mark. `float` converts them, once they are in its spelling."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from ..._base import Array, CurveError
from ..table import Cells, Table
from .date_forms import is_date, is_iso_date

_SPACERS = " \xa0\u2009\u202f'’"
_BOTH_MARKS = re.compile(r"\.\d+,|,\d+[.,]")


class _Spelling:
    """Numbers with one decimal mark. The other mark, or a spacer, may separate thousands."""

    def __init__(self, mark: str, other_mark: str) -> None:
        self.mark = mark
        self.other_mark = other_mark
        digits = rf"(?:\d++[{mark}]?\d*|[{mark}]\d+)"
        self.plain = re.compile(rf"[-+−]?{digits}(?:[eEdD][-+−]?\d+)?")
        groups = rf"([{other_mark}{_SPACERS}])\d{{3}}(?:\1\d{{3}})*"
        self.grouped = re.compile(rf"[-+−]?[1-9]\d{{0,2}}{groups}(?:[{mark}]\d*)?")
        self.to_python = str.maketrans(f"{mark}−dD", ".-ee", other_mark + _SPACERS)

    def fits(self, cell: str) -> bool:
        cell = cell.strip()
        return bool(self.plain.fullmatch(cell) or self.grouped.fullmatch(cell))

    def value(self, cell: str) -> float:
        return float(cell.translate(self.to_python)) if self.fits(cell) else math.nan

    def values(self, cells: Cells) -> Array:
        if isinstance(cells, np.ndarray):
            return _numbers_in(cells)
        characters = "".join(cells)
        # Most cells need no pattern. But `float` would take 1_5 for 15.
        if "_" not in characters and self.other_mark not in characters:
            if "," in characters:
                with_points: Sequence[str] = [cell.replace(",", ".") for cell in cells]
            else:
                with_points = cells
            with suppress(ValueError):
                return np.fromiter(map(float, with_points), float)
        return np.fromiter(map(self.value, cells), float)


_POINT = _Spelling(".", ",")
_COMMA = _Spelling(",", ".")


def parse_number(cell: str) -> float:
    """Return the value of a lone cell, or NaN. One mark alone is taken as a decimal mark."""
    is_comma = _COMMA.plain.fullmatch(cell.strip()) or not _POINT.fits(cell)
    return _COMMA.value(cell) if is_comma else _POINT.value(cell)


def is_number(cell: str) -> bool:
    return _POINT.fits(cell) or _COMMA.fits(cell)


def count_values(cells: Sequence[str]) -> int:
    """Count the cells that hold a number or an ISO date. Titles hold the other dates too."""
    return sum(is_number(cell) or is_iso_date(cell) for cell in cells)


def is_value(cell: str) -> bool:
    """Whether the cell holds a number or a date of any form."""
    return is_number(cell) or is_iso_date(cell) or is_date(cell)


def is_plain_value(cell: str) -> bool:
    """Whether the cell is a value as programs write it, and not as a title might."""
    return bool(_POINT.plain.fullmatch(cell) or _COMMA.plain.fullmatch(cell) or is_iso_date(cell))


def read_numbers(table: Table, columns: Sequence[int]) -> Array:
    """Return these columns side by side, with NaN for each cell that is no number."""
    parts = []
    for batch in table.body.batches(columns):
        if any(_holds(cells, ",") for cells in batch):  # only then is the decimal mark in question
            return _read_as(_spelling_of(table, columns), table, columns)
        parts.append(_side_by_side(_POINT, batch))
    return np.concatenate(parts)


def refuse_non_numbers(table: Table, columns: Sequence[int], values: Array) -> None:
    for column, own_values in zip(columns, values.T, strict=True):
        bad_rows = np.flatnonzero(~np.isfinite(own_values))
        if bad_rows.size:
            raise CurveError(
                f"{table.place(bad_rows[0], column)} is not a finite number. Write a plain number, "
                "with no unit, or for a time an ISO date such as 2024-01-31T12:00:00. Or remove "
                "the row."
            )


def _numbers_in(array: Array) -> Array:
    if array.dtype.kind in "mM":  # dates and durations serve only as xi
        return np.full(len(array), np.nan)
    return array.astype(float)


def _holds(cells: Cells, character: str) -> bool:
    return not isinstance(cells, np.ndarray) and character in "".join(cells)


def _side_by_side(spelling: _Spelling, batch: list[Cells]) -> Array:
    return np.column_stack([spelling.values(cells) for cells in batch])


def _read_as(spelling: _Spelling, table: Table, columns: Sequence[int]) -> Array:
    return np.concatenate([_side_by_side(spelling, batch) for batch in table.body.batches(columns)])


def _spelling_of(table: Table, columns: Sequence[int]) -> _Spelling:
    """The one spelling that fits all the cells."""
    first_with = partial(_first_place, table, columns)
    comma = first_with(",", is_number)
    if not comma:
        return _POINT
    point = first_with(".", is_number)
    needs_comma = first_with(",", _needs_comma)
    needs_point = first_with(".", _needs_point) if point else ""
    if not needs_point and not needs_comma:
        needs_point = first_with(",", _needs_point)  # as 1,000,000 does
    favours_comma = needs_comma or table.favours_decimal_comma

    # Where commas are favoured, 1.234 beside 1,234 takes a cell like 1.234,5 to explain it.
    has_stray_point = point and favours_comma and not first_with(",", _BOTH_MARKS.search)
    if (needs_comma and needs_point) or has_stray_point:
        raise CurveError(
            f"The table mixes decimal marks. {needs_comma or comma} has a comma. "
            f"{needs_point or point} has a point. Use one decimal mark and no thousands separators."
        )
    if not needs_point and not favours_comma:
        raise CurveError(
            f"{comma} could have a decimal comma or a thousands separator, and no other "
            "cell tells which. Use decimal points and no thousands separators."
        )
    return _POINT if needs_point else _COMMA


def _needs_comma(cell: str) -> bool:
    return _COMMA.fits(cell) and not _POINT.fits(cell)


def _needs_point(cell: str) -> bool:
    return _POINT.fits(cell) and not _COMMA.fits(cell)


def _first_place(
    table: Table, columns: Sequence[int], mark: str, test: Callable[[str], object]
) -> str:
    """The place of the first cell that holds this mark and passes the test, or ""."""
    first_row = 0
    for batch in table.body.batches(columns):
        for column, cells in zip(columns, batch, strict=True):
            if not _holds(cells, mark):
                continue
            for row, cell in enumerate(cells, start=first_row):
                if mark in cell and test(cell):
                    return table.place(row, column)
        first_row += len(batch[0])
    return ""
