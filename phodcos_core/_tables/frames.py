"""Tables in memory, such as a DataFrame: anything with `columns`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from .._base import Array, CurveError
from .arguments import Request
from .labels import is_unnamed, role_of
from .table import Body, Cells, Column, Table, quote
from .values import is_date, seconds


@dataclass(frozen=True)
class _ArrayBody(Body):
    arrays: list[Array]
    rows: range

    def __len__(self) -> int:
        return len(self.rows)

    def between(self, start: int, stop: int) -> Body:
        return _ArrayBody(self.arrays, self.rows[start:stop])

    def batches(self, columns: Sequence[int]) -> Iterator[list[Cells]]:
        rows = slice(self.rows.start, self.rows.stop)
        yield [_cells(self.arrays[column][rows]) for column in columns]

    def texts(self, row: int) -> list[str]:
        return [_text(array[self.rows[row]]) for array in self.arrays]

    def name(self, row: int) -> str:
        return f"Row {self.rows[row]}"

    def quoted(self, row: int) -> str:
        return quote(", ".join(self.texts(row)))


def is_frame(source: object) -> bool:
    """Whether this is a table in memory. CasADi's `columns` is a method, and Samples hold none."""
    has_cells = hasattr(source, "__getitem__") or hasattr(source, "__array__")
    return has_cells and isinstance(getattr(source, "columns", None), Iterable)


def frame_table(frame: Any, request: Request) -> Table:
    """The frame's columns, after those of its index, as ``reset_index()`` would put them."""
    names = list(getattr(frame, "column_names", frame.columns))  # Arrow's `columns` are its data
    labels = [str(name) for name in names]
    arrays = _own_arrays(frame, names)
    if not arrays or not len(arrays[0]):
        raise CurveError("The table has no rows.")

    index = {}
    for level in _index_levels(frame):
        name = getattr(level, "name", None)
        label = "index" if name is None or is_unnamed(str(name)) else str(name)
        array = np.asarray(level)
        only_counts_rows = label == "index" and array.dtype.kind in "fiu"
        # A column outranks an index of the same role, unless the user chooses.
        role = role_of(label)
        is_outranked = not request and role and role in map(role_of, labels)
        if not (only_counts_rows or is_outranked or label in labels):
            index[label] = array

    body = _ArrayBody([*index.values(), *arrays], range(len(arrays[0])))
    return Table([*index, *labels], body, in_memory=True, index_count=len(index))


def parameter_values(xi: Any) -> Any:
    """Seconds for dates or durations, as in a table's column. All else stays as it is."""
    if not isinstance(xi, list | tuple) and not hasattr(xi, "dtype"):
        return xi
    first = next(iter(xi), None) if np.iterable(xi) else None
    is_time = isinstance(first, date | timedelta | np.datetime64 | np.timedelta64)
    if not is_time and not is_date(_text(first)):
        return xi
    array = np.asarray(xi)

    def place(row: int) -> str:
        return f"Row {row} of xi: {quote(_text(array[row]))}"

    return seconds(Column(str(getattr(xi, "name", "")), _cells(array), place))


def _own_arrays(frame: Any, names: list[Any]) -> list[Array]:
    if hasattr(frame, "iloc"):  # pandas lets a name stand twice
        return [np.asarray(frame.iloc[:, column]) for column in range(len(names))]
    try:
        return [np.ma.asarray(frame[name]) for name in names]
    except (TypeError, LookupError):  # it is only an array with names
        return list(np.ma.asarray(frame).T)


def _index_levels(frame: Any) -> list[Any]:
    index = getattr(frame, "index", None)
    if not isinstance(index, Iterable):
        return []
    if hasattr(index, "get_level_values"):
        return [index.get_level_values(level) for level in range(index.nlevels)]  # type: ignore[attr-defined]
    return [index]


def _cells(array: Array) -> Cells:
    """Numbers, dates and durations as an array. Anything else is read as its text in a file."""
    if array.ndim == 1 and array.dtype.kind in "fiumM" and not np.ma.is_masked(array):
        return np.asarray(array)
    items = array.tolist()
    kinds = set(map(type, items))
    if bool not in kinds and all(issubclass(kind, Real | Decimal) for kind in kinds):
        return np.array(items, float)
    if all(issubclass(kind, timedelta) for kind in kinds):
        return np.array(items, "timedelta64[us]")
    return [_text(item) for item in items]


def _text(item: Any) -> str:
    if isinstance(item, np.datetime64):
        return str(np.datetime_as_string(item, "auto"))
    return str(item).strip()
