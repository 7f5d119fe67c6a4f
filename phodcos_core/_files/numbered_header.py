"""The header 0,1,2 that pandas gives to an array's columns. It could also be a point."""

import re

import numpy as np

from .._base import norm
from .._tables import is_value, parse_number, quote
from .header import Header
from .shape import Shape
from .splitting import trimmed
from .text import Lines

_INTEGER = re.compile(r"[-+]?\d+")
_WHOLE_FLOAT = re.compile(r"[-+]?\d+[.,]0+")
_COMPARED_ROWS = 3  # below the first: scattered points seldom line up twice by chance
_STEADY = 0.5  # of a step: the most by which the step before it differs on a sampled curve


def numbered_header(content: Lines, first_row: int, shape: Shape) -> Header:
    """The header of a table that has no names: the numbers in its first row, or none."""
    text = content.texts[first_row]
    cells = trimmed(shape.cells(text))
    lines_below = content.texts[first_row + 1 : first_row + 1 + _COMPARED_ROWS]
    below = [trimmed(shape.cells(line)) for line in lines_below]
    no_header = Header([], first_row)
    if not cells:
        return no_header

    if shape.is_spaced and text[0] == " " and len(cells) == shape.filled_count - 1:
        cells.insert(0, "")  # above the index
    if _counts_up(cells[1:]) and not is_value(cells[0]) and is_value(shape.sample[-1][0]):
        return Header([cells[0] or "index", *cells[1:]], first_row + 1)
    is_curve_without_it = len(below) >= 2 and all(len(row) == len(cells) for row in below)
    if not _counts_up(cells) or not is_curve_without_it:
        return no_header

    # pandas writes every float with its decimal point, and other programs write 2.0 as 2.
    others = [cell for row in [*below, *shape.sample[1:]] for cell in row]
    integer_count = sum(bool(_INTEGER.fullmatch(cell)) for cell in others)
    header = Header(cells, first_row + 1)
    if integer_count == 0 and any(map(_WHOLE_FLOAT.fullmatch, others)):
        return header
    if _is_steady([cells, *below]):
        return no_header
    if integer_count == 0:
        return header

    line = f"Line {content.numbers[first_row]}, {quote(text)},"
    remedy = "If it is a point, put a header such as x,y,z above it. If not, start it with #."
    if integer_count == len(others):
        doubt = f"{line} was taken for a header of column numbers. {remedy}"
        return Header(cells, first_row + 1, doubt)
    return Header([], first_row, f"{line} was read as a point, but may be a header. {remedy}")


def _counts_up(cells: list[str]) -> bool:
    return len(cells) >= 2 and cells == [str(number) for number in range(len(cells))]


def _is_steady(rows: list[list[str]]) -> bool:
    """Whether the rows advance as samples of one curve do, the first of them included."""
    points = np.array([[parse_number(cell) for cell in row] for row in rows])
    with np.errstate(all="ignore"):  # absurd sizes are not steady
        steps = np.diff(points, axis=0)
        changes = norm(np.diff(steps, axis=0))
        return bool((changes <= _STEADY * norm(steps[1:])).all())
