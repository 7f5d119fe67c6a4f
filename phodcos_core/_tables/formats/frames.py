"""Tables in memory, such as a DataFrame: anything with `columns`."""

from typing import Any

import numpy as np

from ..._base import CurveError
from ..delimiters import SAMPLE_ROWS, Shape
from ..labels import angle_of, hints_at, is_time, position_of
from ..table import Table
from ..text import Column, Lines


def _names(frame: Any) -> list[Any]:
    return list(getattr(frame, "column_names", frame.columns))  # Arrow's `columns` are its data


def has_telling_names(frame: Any) -> bool:
    """Whether the names could choose other columns than their order does."""
    labels = list(map(str, _names(frame)))
    axes = [key and key[1] for key in map(position_of, labels)]
    if axes == ["x", "y", None] and hints_at(labels[2], "z"):
        return False
    are_angles = {"lat", "lon"} <= set(map(angle_of, labels))
    return {"x", "y"} <= set(axes) or are_angles or any(map(is_time, labels))


def frame_table(frame: Any) -> Table:
    """Write its cells as text, so that they are read exactly as in a file."""
    labels = list(map(str, names := _names(frame)))
    try:
        arrays = [np.ma.asarray(frame[name]) for name in names]
    except (TypeError, LookupError):  # it is only an array with names
        arrays = list(np.ma.asarray(frame).T)

    if not (width := len(labels)) or not (rows := range(len(arrays[0]))):
        raise CurveError("The table has no rows.")

    def cells(index: int, stop: int | None = None) -> list[str]:
        values = arrays[index][:stop]
        values = values / np.timedelta64(1, "s") if values.dtype.kind == "m" else values
        items = values.data if values.dtype.kind == "M" else values.tolist()
        return [str(item).replace("\r", " ") for item in items]

    def read(wanted: list[int]) -> list[Column]:
        return [Column(labels[i], i, rows, ["\r".join(cells(i))], "Row") for i in wanted]

    sample = list(map(list, zip(*(cells(i, SAMPLE_ROWS) for i in range(width)), strict=True)))
    return Table(labels, True, Shape("", width, width, width, sample), Lines([], []), reader=read)
