"""Tell the titles, the header and the data rows apart."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from .._errors import CurveError
from .cells import count_values
from .names import is_known_name, is_unit, role_of, split_unit
from .rows import Shape, detect_shape, split, trimmed
from .text import MAX_PREAMBLE_LINES, Lines, check_row_count

_RULE = re.compile(r"\s*[-=*_]{3,}[\s,;]*$")
_PROSE_WORDS = {"and", "vs", "of", "the", "in", "is", "are", "for"}
_HORIZONS_MARKER = re.compile(r'\s*"?\$\$([SE]OE)')
# How a number starts, or what programs write in place of one.
_DAMAGED_VALUE = re.compile(
    r"\W*(?:\d|(?:nan|inf|infinity|n/?a|nv|null|none|missing|error)\W*$)|#\S+[!?]$|\W+$", re.I
)


@dataclass(frozen=True)
class Table:
    labels: list[str]
    has_header: bool
    shape: Shape
    body: Lines


def find_table(content: Lines, comments: Lines, wanted_names: Collection[str]) -> Table:
    """Locate the header. Every line below it is data, so a damaged row cannot be skipped."""
    content = _unwrap_horizons(content)
    if not content.texts:
        raise CurveError(
            "The file has no data rows. Check that it is the right file and, if it is already "
            "open, that it is at its start."
        )
    shape = detect_shape(content)
    preamble = _preamble(content, shape)
    position, header = _find_header(preamble, shape)
    start = position + 1
    if not _names_x_and_y(header):
        # Only a comment that names the axes outranks an uncommented line of names.
        first_row = start
        while first_row < len(preamble) and _is_title(preamble[first_row], shape):
            first_row += 1
        commented = _commented_header(comments, content.numbers[first_row], shape, wanted_names)
        if not header:
            header, start = commented, first_row
        elif _names_x_and_y(commented) and not any(map(is_known_name, header)):
            header, start = commented, position
    if header and start < len(preamble):
        units = split(preamble[start], shape.delimiter)
        if _is_unit_row(units):
            header = list(map(_with_unit, header, units + [""] * len(header)))
            start += 1
    while start < len(preamble) and _RULE.match(preamble[start]):
        start += 1
    body = content.between(start)
    check_row_count(len(body.texts))
    names = header or [""] * shape.filled_count
    labels = [name or f"column {column + 1}" for column, name in enumerate(names)]
    return Table(labels, bool(header), shape, body)


def _unwrap_horizons(lines: Lines) -> Lines:
    """Keep the header and the rows between $$SOE and $$EOE, if there are such markers."""
    markers = [
        (marker[1], position)
        for position, text in enumerate(lines.texts)
        if "$$" in text and (marker := _HORIZONS_MARKER.match(text))
    ]
    if not markers:
        return lines
    if [name for name, _ in markers] != ["SOE", "EOE"]:
        raise CurveError(
            f"Line {lines.numbers[markers[-1][1]]}: a Horizons table needs one $$SOE and then "
            "one $$EOE. This file is cut short or holds several tables. Save one whole table."
        )
    (_, start), (_, stop) = markers
    table = lines.between(start + 1, stop)
    if table.texts and not re.search(r"[,;\t]", table.texts[0]) and "=" in table.texts[0]:
        raise CurveError(
            f"Line {table.numbers[0]}: this Horizons table is not in CSV form. "
            "Request it again with CSV_FORMAT=YES."
        )
    above = [position for position in range(start) if not _RULE.match(lines.texts[position])]
    if above:
        table.numbers.insert(0, lines.numbers[above[-1]])
        table.texts.insert(0, lines.texts[above[-1]])
    return table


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
        elif _names_x_and_y(names) or not any(map(_DAMAGED_VALUE.match, names)):
            readings.append(trimmed(names))
    return readings


def _names_x_and_y(names: list[str]) -> bool:
    return {"x", "y"} <= set(map(role_of, names))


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
    units = [cell for cell in cells if cell.strip("-()[]")]
    return bool(units) and all(is_unit(unit) and not _DAMAGED_VALUE.match(unit) for unit in units)


def _with_unit(name: str, unit: str) -> str:
    unit = unit.strip("-()[]{}")
    label = f"{name} ({unit})"
    return label if unit and split_unit(label)[1] != split_unit(name)[1] else name


def _is_title(text: str, shape: Shape) -> bool:
    """Whether a line above a table with no header cannot be a damaged row."""
    if _RULE.match(text):
        return True
    cells = trimmed(split(text, shape.delimiter))
    if not cells or _DAMAGED_VALUE.match(cells[0]) or not re.search(r"[^\W\d_]{3}", text):
        return False
    numbers_allowed = 1 if shape.delimiter == " " else 0  # as in "Survey of 2024"
    return not shape.fits(cells) and count_values(cells) <= numbers_allowed


def _commented_header(
    comments: Lines, first_row_line: int, shape: Shape, wanted_names: Collection[str]
) -> list[str]:
    """Return the names in the nearest comment above the data that names its columns."""
    wanted = {name.casefold() for name in wanted_names}
    for number, text in reversed(list(zip(*comments, strict=True))):
        if number > first_row_line:
            continue
        without_lead_in = text.partition(":")[2].lstrip()  # as in "# columns: x y z"
        for names in _header_readings(without_lead_in, shape) + _header_readings(text, shape):
            is_prose = not _PROSE_WORDS.isdisjoint(names)
            if _has_table_width(names, shape) and not is_prose:
                if any(is_known_name(name) or name.casefold() in wanted for name in names):
                    return names
            elif _names_x_and_y(roles := list(filter(role_of, names))) and (
                roles == names or len(roles) == shape.filled_count  # as in "# z y x in metres"
            ):
                return roles
    return []
