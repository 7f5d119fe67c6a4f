"""Last rows that sum up the others, and so are no points."""

import re

import numpy as np

from .._base import Array, norm
from .table import Body, Table
from .values import count_values, is_date, is_value, parse_number, read_numbers

_TOTAL = re.compile(
    r"\W*(?:(?:grand |sub)?totals?|totale|sum|summe|somme|suma|gesamt|average|avg|mean)\W*", re.I
)
# These could also name a point, so they count only where a value belongs.
_STATISTIC = re.compile(r"\W*(?:min(?:imum)?|max(?:imum)?|median|count|st\w* ?dev\w*|std)\W*", re.I)
_SUM_TOLERANCE = 1e-3  # a spreadsheet adds up the digits that it does not save
_CANCELLATION = 1e-9  # of the largest term: what rounding leaves of a sum that should be 0
_MIN_SUMMED_ROWS = 4  # fewer add up by chance, as 0, 1 and 2 do to 3
_LEAP = 2  # times the longest step: as far as 1, 1, 2, 4, 8 goes, in which each is the sum so far
_QUOTED_ROWS = 5  # so that a long footer does not bury the warning


def is_summary(cells: list[str], typical: list[str]) -> bool:
    """Whether a row is labelled as a total or a statistic, unlike a typical one."""
    label = next(filter(None, cells), "")
    if _TOTAL.fullmatch(label):
        return not _TOTAL.fullmatch(typical[0])
    if _STATISTIC.fullmatch(label):
        return count_values(cells) < count_values(typical) or is_date(typical[0])
    return False


def skipped_rows(footer: Body) -> str:
    """The warning for these rows below a table."""
    quoted = ", ".join(map(footer.quoted, range(len(footer))[:_QUOTED_ROWS]))
    if len(footer) > _QUOTED_ROWS:
        quoted += f" and {len(footer) - _QUOTED_ROWS} more"
    return (
        f"From {footer.name(0).lower()} on, the table was skipped as a footer: {quoted}. "
        "If that is data, correct it. If not, remove it."
    )


def without_summary(table: Table) -> Table:
    """Leave out the last rows if their first cell shows them to be totals or statistics."""
    count = len(table.body)
    typical = table.body.texts(0)
    end = count
    while end > 1 and is_summary(table.body.texts(end - 1), typical):
        end -= 1
    if _has_sums_in_last_row(table.between(0, end)):
        end -= 1
    if end == count:
        return table
    return table.between(0, end).with_doubt(skipped_rows(table.body.between(end, count)))


def without_total(table: Table, points: Array) -> Table:
    """Leave out a whole last row whose point is the sum of the others, and lies apart from them."""
    last = len(points) - 1
    if last < _MIN_SUMMED_ROWS or not _adds_up(points[:-1], points[-1]):
        return table
    with np.errstate(over="ignore"):  # absurd sizes are refused later
        steps = norm(np.diff(points, axis=0))
    said = f"{table.body.name(last)}, {table.body.quoted(last)}, is the sum of the rows above it"
    if steps[-1] > _LEAP * steps[:-1].max():
        doubt = f"{said}, and was left out. If it is a point, write it twice."
        return table.between(0, last).with_doubt(doubt)
    if abs(points[-1]).max() <= _CANCELLATION * abs(points).max():
        return table  # any symmetric path that ends at the origin does so
    return table.with_doubt(
        f"{said}, but lies among them and was kept. If it is no point, remove it."
    )


def _has_sums_in_last_row(table: Table) -> bool:
    """Whether a blank or a label displaces the last row's first value, and sums follow it."""
    last = len(table.body) - 1
    cells = table.body.texts(last)[: len(table.labels)]
    if last < 2 or _starts_as_value(cells[0]) or not _starts_as_value(table.text(0, 0)):
        return False
    values = np.array([parse_number(cell) for cell in cells])
    columns = np.flatnonzero(abs(values) > 0).tolist()
    if not columns:
        return False
    return _adds_up(read_numbers(table.between(0, last), columns), values[columns])


def _starts_as_value(cell: str) -> bool:
    return cell[:1].isdigit() or is_value(cell)


def _adds_up(rows: Array, totals: Array) -> bool:
    with np.errstate(all="ignore"):  # a sum that overflows is no total
        allowed = _SUM_TOLERANCE * abs(totals) + _CANCELLATION * abs(rows).max()
        misses = abs(rows.sum(axis=0) - totals)
    return bool(np.isfinite(misses).all() and (misses <= allowed).all())
