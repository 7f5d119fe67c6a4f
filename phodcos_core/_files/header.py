"""Tell the titles and the header from the rows of data below them."""

import re
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from .._tables import (
    count_values,
    is_known_name,
    is_plain_value,
    is_unit,
    position_of,
    role_of,
    split_unit,
)
from .shape import Shape
from .splitting import Splitter, trimmed
from .text import DAMAGED_VALUE, MAX_MARGIN_LINES, RULE, Lines, too_many_lines

_PROSE_WORDS = {"and", "vs", "of", "the", "in", "is", "are", "for"}
_NO_UNIT = "-–—()[]{}"
_WORD = re.compile(r"[^\W\d_]{3}")


@dataclass(frozen=True)
class Header:
    names: list[str] = field(default_factory=list)  # none, if the table has no header
    first_row: int = 0  # its position among the lines
    doubt: str = ""


class _Rank(NamedTuple):
    """How likely a line is to be the header. Earlier fields weigh more."""

    names_x_and_y: bool
    fits: bool
    has_known_name: bool
    place: int


def find_header(content: Lines, comments: Lines, shape: Shape, wanted: set[str]) -> Header:
    """The names, with their units. A comment that holds a `wanted` name may be the header."""
    preamble = _preamble(content, shape)
    plain = _likeliest_header(preamble, shape)
    header = plain
    if not names_x_and_y(plain.names):
        first_row = plain.first_row
        while first_row < len(preamble) and _is_title(preamble[first_row], shape):
            first_row += 1
        commented = _commented_header(comments, content.numbers[first_row], shape, wanted)
        if not plain.names:
            header = Header(commented, first_row)
        elif names_x_and_y(commented) and not any(map(is_known_name, plain.names)):
            # The line of unknown names is then a row of units, or a damaged row.
            header = Header(commented, plain.first_row - 1)
    line_of_names = preamble[plain.first_row - 1] if plain.names else ""
    return _with_units(header, preamble, shape, line_of_names)


def names_x_and_y(names: list[str]) -> bool:
    axes = {position.axis for position in map(position_of, names) if position}
    return {"x", "y"} <= axes


def _preamble(content: Lines, shape: Shape) -> list[str]:
    """Return the lines above the first intact row."""
    for position, text in enumerate(content.texts[: MAX_MARGIN_LINES + 1]):
        cells = shape.cells(text)
        if shape.fits(cells) and count_values(cells) >= shape.value_count:
            return content.texts[:position]
    if len(content) > MAX_MARGIN_LINES + 1:
        raise too_many_lines("above")
    return content.texts[:-1]


def _likeliest_header(preamble: list[str], shape: Shape) -> Header:
    candidates: dict[_Rank, Header] = {}
    for position, text in enumerate(preamble):
        own_cells = trimmed(shape.cells(text))
        for names in _readings(text, shape):
            has_axes = names_x_and_y(names)
            fits = shape.has_room_for(names)
            is_known = any(map(is_known_name, names))
            # One that names x and y counts even if it does not fit: the rows then show the misfit.
            if has_axes or (fits and (is_known or names == own_cells)):
                # Titles precede a header that names the axes, and damaged rows follow any other.
                place = position if has_axes else -position
                rank = _Rank(has_axes, fits, is_known, place)
                candidates.setdefault(rank, Header(names, position + 1))
    return candidates[max(candidates)] if candidates else Header()


def _readings(text: str, shape: Shape) -> list[list[str]]:
    """Split a possible header every way: numpy.savetxt, for one, lets its separator differ."""
    readings = []
    for delimiter in dict.fromkeys([shape.splitter.delimiter, "\t", ";", ",", " "]):
        names: list[str] = []
        for cell in Splitter(delimiter).cells(text):
            if delimiter == " " and names and cell.startswith(("(", "[")):
                names[-1] += f" {cell}"  # the unit of "X (LU)"
            else:
                names.append(cell)
        has_axes = names_x_and_y(names)
        if has_axes and len(trimmed(names)) < shape.filled_count <= len(names):
            readings.append(names[: shape.filled_count])  # the last columns have no names
        elif has_axes or not any(map(DAMAGED_VALUE.match, names)):
            readings.append(trimmed(names))
    return readings


def _is_title(text: str, shape: Shape) -> bool:
    """Whether a line above a table with no header cannot be a damaged row."""
    if RULE.match(text):
        return True
    cells = trimmed(shape.cells(text))
    if not cells or DAMAGED_VALUE.match(cells[0]) or not _WORD.search(text):
        return False
    numbers_allowed = 1 if shape.is_spaced else 0  # as in "Survey of 2024"
    return not shape.fits(cells) and sum(map(is_plain_value, cells)) <= numbers_allowed


def _commented_header(comments: Lines, row_line: int, shape: Shape, wanted: set[str]) -> list[str]:
    """Return the names in the nearest comment above the data that names its columns."""
    above = [text for number, text in comments if number <= row_line]
    for text in reversed(above[-MAX_MARGIN_LINES:]):
        without_lead_in = text.partition(":")[2].lstrip()  # as in "# columns: x y z"
        for names in _readings(without_lead_in, shape) + _readings(text, shape):
            if shape.has_room_for(names) and _PROSE_WORDS.isdisjoint(names):
                if any(is_known_name(name) or name.casefold() in wanted for name in names):
                    return names
                continue
            roles = [name for name in names if role_of(name)]  # as in "# z y x in metres"
            if names_x_and_y(roles) and (roles == names or len(roles) == shape.filled_count):
                return roles
    return []


def _with_units(header: Header, preamble: list[str], shape: Shape, line_of_names: str) -> Header:
    """Take in the rules and the rows of units that stand under the header."""
    names = header.names
    first_row = header.first_row
    for text in preamble[first_row:]:
        if not RULE.match(text):
            units = shape.cells(text)
            if not names or not _is_unit_row(units):
                break
            if shape.is_spaced and len(units) < len(names):
                units = _aligned(text, line_of_names) or units
            pairs = zip_longest(names, units[: len(names)], fillvalue="")
            names = [_with_unit(name, unit) for name, unit in pairs]
        first_row += 1
    return Header(names, first_row)


def _is_unit_row(cells: list[str]) -> bool:
    """Whether the cells are dashes or units. Up to half may be units that we do not know."""
    units = [cell for cell in cells if cell.strip(_NO_UNIT + "%°")]
    if any(map(DAMAGED_VALUE.match, units)):
        return False
    return sum(map(is_unit, units)) >= len(units) / 2


def _aligned(units: str, names: str) -> list[str]:
    """Return the unit that stands under each name, or [] if they are not lined up."""
    below = list(re.finditer(r"\S+", units))
    aligned = [
        " ".join(unit[0] for unit in below if name.start() <= unit.start() < name.end())
        for name in re.finditer(r"\S+", names)
    ]
    return aligned if list(filter(None, aligned)) == units.split() else []


def _with_unit(name: str, unit: str) -> str:
    unit = unit.strip(_NO_UNIT)
    label = f"{name} ({unit})"
    is_new = unit and split_unit(label).unit != split_unit(name).unit
    return label if is_new else name
