"""Tell the titles, the header and the data rows apart."""

import re

from .arguments import Request
from .cells import DAMAGED_VALUE, count_values, is_plain_value
from .dates import SPACED_DATE
from .delimiters import Shape, detect_shape, split, trimmed
from .footers_and_cuts import without_footer
from .labels import is_known_name, is_unit, position_of, role_of, split_unit
from .table import Table
from .text import MAX_PREAMBLE_LINES, RULE, Lines

_Start = tuple[list[str], int]  # the names of the columns, if any, and the first row's position
_PROSE_WORDS = {"and", "vs", "of", "the", "in", "is", "are", "for"}
_NO_UNIT = "-–—()[]{}"
_PARTS_COUNTED = (
    "The indices in columns= were taken to count each part of a date as a column, though the "
    "header does not. Give the columns by name."
)


def find_table(content: Lines, comments: Lines, request: Request) -> Table:
    """Locate the header and the footer. Every line between is data, so none can be skipped."""
    wanted, doubt = {item.casefold() for item in request.values() if isinstance(item, str)}, ""
    header, start = _find_start(content, comments, shape := detect_shape(content), wanted)
    is_spaced = shape.delimiter == " " and not _has_table_width(header, shape)
    if is_spaced and any(SPACED_DATE.search(" ".join(row)) for row in shape.sample):
        # A date with spaces is one cell, unless the header or columns= counts its parts.
        asked = [cell for i, cell in enumerate(shape.sample[-1]) if i in request.values()]
        if request and count_values(asked) == len(request) and "x" not in map(role_of, header):
            header, doubt = [], _PARTS_COUNTED if header else ""
        else:
            texts = [SPACED_DATE.sub(r'"\g<0>"', text) for text in content.texts]
            content = Lines(content.numbers, texts)
            header, start = _find_start(content, comments, shape := detect_shape(content), wanted)
    body, skipped = without_footer(content.between(start), shape)
    names = header or [""] * shape.filled_count
    labels = [name or f"column {column + 1}" for column, name in enumerate(names)]
    return Table(labels, bool(header), shape, body, doubt=f"{doubt} {skipped}".strip())


def _find_start(content: Lines, comments: Lines, shape: Shape, wanted: set[str]) -> _Start:
    preamble = _preamble(content, shape)
    position, header = _find_header(preamble, shape)
    start = position + 1
    if not _names_x_and_y(header):
        # Only a comment that names the axes outranks an uncommented line of names.
        first_row = start
        while first_row < len(preamble) and _is_title(preamble[first_row], shape):
            first_row += 1
        commented = _commented_header(comments, content.numbers[first_row], shape, wanted)
        if not header:
            header, start = commented, first_row
        elif _names_x_and_y(commented) and not any(map(is_known_name, header)):
            header, start = commented, position
    for text in preamble[start:]:
        if not RULE.match(text):
            units = split(text, shape.delimiter)
            if not (header and _is_unit_row(units)):
                break
            if shape.delimiter == " " and len(units) < len(header) and position >= 0:
                units = _align(text, preamble[position]) or units
            header = list(map(_with_unit, header, units + [""] * len(header)))
        start += 1
    return header, start


def _preamble(content: Lines, shape: Shape) -> list[str]:
    """Return the lines above the first intact row."""
    for position, text in enumerate(content.texts[: MAX_PREAMBLE_LINES + 1]):
        cells = split(text, shape.delimiter)
        if shape.fits(cells) and count_values(cells) >= shape.value_count:
            return content.texts[:position]
    return content.texts[: min(MAX_PREAMBLE_LINES, len(content.texts) - 1)]


def _header_readings(text: str, shape: Shape) -> list[list[str]]:
    """Split a possible header every way: numpy.savetxt, for one, lets its separator differ."""
    readings = []
    for delimiter in dict.fromkeys((shape.delimiter, "\t", ";", ",", " ")):
        names: list[str] = []
        for cell in split(text, delimiter):
            if delimiter == " " and names and cell.startswith(("(", "[")):
                names[-1] += f" {cell}"  # the unit of "X (LU)"
            else:
                names.append(cell)
        if _names_x_and_y(names) and len(names) >= shape.filled_count > len(trimmed(names)):
            readings.append(names[: shape.filled_count])  # the last columns have no names
        elif _names_x_and_y(names) or not any(map(DAMAGED_VALUE.match, names)):
            readings.append(trimmed(names))
    return readings


def _names_x_and_y(names: list[str]) -> bool:
    return {"x", "y"} <= {key[1] for key in map(position_of, names) if key}


def _has_table_width(names: list[str], shape: Shape) -> bool:
    return shape.filled_count <= len(names) <= shape.cell_count


def _find_header(preamble: list[str], shape: Shape) -> tuple[int, list[str]]:
    """Return the position and the names of the likeliest header, or (-1, [])."""
    candidates = []
    for position, text in enumerate(preamble):
        own_cells = trimmed(split(text, shape.delimiter))
        for names in _header_readings(text, shape):
            fits, has_axes = _has_table_width(names, shape), _names_x_and_y(names)
            known = any(map(is_known_name, names))
            # One that names x and y counts even if it does not fit: the rows then show the misfit.
            if has_axes or (fits and (known or names == own_cells)):
                # Titles precede a header that names the axes, and damaged rows follow any other.
                rank = (has_axes, fits, known, position if has_axes else -position)
                candidates.append((rank, position, names))
    return max(candidates, key=lambda candidate: candidate[0])[1:] if candidates else (-1, [])


def _is_unit_row(cells: list[str]) -> bool:
    """Whether the cells are dashes or units. Up to half may be units that we do not know."""
    units = [cell for cell in cells if cell.strip(_NO_UNIT + "%°")]
    return not any(map(DAMAGED_VALUE.match, units)) and 2 * sum(map(is_unit, units)) >= len(units)


def _align(units: str, names: str) -> list[str]:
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
    return label if unit and split_unit(label)[1] != split_unit(name)[1] else name


def _is_title(text: str, shape: Shape) -> bool:
    """Whether a line above a table with no header cannot be a damaged row."""
    cells = trimmed(split(text, shape.delimiter))
    if not cells or DAMAGED_VALUE.match(cells[0]) or not re.search(r"[^\W\d_]{3}", text):
        return bool(RULE.match(text))
    numbers_allowed = 1 if shape.delimiter == " " else 0  # as in "Survey of 2024"
    return not shape.fits(cells) and sum(map(is_plain_value, cells)) <= numbers_allowed


def _commented_header(comments: Lines, row_line: int, shape: Shape, wanted: set[str]) -> list[str]:
    """Return the names in the nearest comment above the data that names its columns."""
    for text in reversed([text for number, text in comments.pairs() if number <= row_line]):
        without_lead_in = text.partition(":")[2].lstrip()  # as in "# columns: x y z"
        for names in _header_readings(without_lead_in, shape) + _header_readings(text, shape):
            if _has_table_width(names, shape) and _PROSE_WORDS.isdisjoint(names):
                if any(is_known_name(name) or name.casefold() in wanted for name in names):
                    return names
            elif _names_x_and_y(roles := list(filter(role_of, names))) and (
                roles == names or len(roles) == shape.filled_count  # as in "# z y x in metres"
            ):
                return roles
    return []
