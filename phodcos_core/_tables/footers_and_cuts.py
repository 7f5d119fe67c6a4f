"""How a table ends: in a footer, in a row of totals, or in the middle of a number."""

import math
import re

import numpy as np

from .._base import Array
from .cells import DAMAGED_VALUE, count_values, parse_number
from .dates import is_date
from .delimiters import Shape, split, trimmed
from .text import MAX_PREAMBLE_LINES, RULE, Column, Lines, quote

_TOTAL = re.compile(
    r"\W*(?:(?:grand |sub)?totals?|totale|sum|summe|somme|suma|gesamt|average|avg|mean)\W*", re.I
)
# These could also name a point, so they count only where a value belongs.
_STATISTIC = re.compile(r"\W*(?:min(?:imum)?|max(?:imum)?|median|count|st\w* ?dev\w*|std)\W*", re.I)
# Footers that start as a number might.
_NUMBERED_NOTE = re.compile(
    r"\W*(?:©|\d+ (?:data )?(?:row|record|point|sample|line|entrie)s?\b)", re.I
)
_WORD = re.compile(r"\W*[^\W\d_]{2}")
_CHECK = "Check that it is whole."
_SUM_TOLERANCE = 1e-3  # a spreadsheet adds up the digits that it does not save
_MIN_SUMMED_ROWS = 4  # fewer add up by chance, as 0, 1 and 2 do to 3
_QUOTED_LINES = 5  # of a footer, so that a long one does not bury the warning
_COMPARED_ROWS = 20  # above the last, to learn how long its last number should be
_MIN_COMPARED_ROWS = 2  # one number sets no pattern
_MIN_PATTERN_ROWS = 10  # with fewer, numbers of any length may agree by chance
_MIN_DECIMALS = 3  # with fewer the numbers may be typed, and 2.5 may well follow 2.25
_DECIMALS_SLACK = 4  # where their number varies, one number in 10,000 lacks as many by chance


def without_footer(body: Lines, shape: Shape) -> tuple[Lines, str]:
    """Return the rows above any footer, and a warning that quotes it."""
    end = len(body.texts)
    lowest = max(1, end - MAX_PREAMBLE_LINES)
    while end > lowest and (
        _is_footer(body.texts[end - 1], shape)
        or (end < len(body.texts) and RULE.match(body.texts[end - 1]))
    ):
        end -= 1
    if _ends_in_sums(body.texts, end, shape):
        end -= 1
    if end == len(body.texts):
        return body, ""
    footer = body.between(end)
    quoted = ", ".join(map(quote, footer.texts[:_QUOTED_LINES]))
    more = len(footer.texts) - _QUOTED_LINES
    return body.between(0, end), (
        f"From line {footer.numbers[0]} on, the file was skipped as a footer: {quoted}"
        f"{f' and {more} more' if more > 0 else ''}. If that is data, correct it. If not, start "
        "each such line with #."
    )


def _is_footer(text: str, shape: Shape) -> bool:
    """Whether a line below the table cannot be a damaged row."""
    if RULE.match(text) and not shape.fits(split(text, shape.delimiter)):
        return True
    if _NUMBERED_NOTE.match(text):
        return True
    cells = trimmed(split(text, shape.delimiter))
    first = next(filter(None, cells), "")
    if text.count('"') % 2 or not _WORD.match(first) or DAMAGED_VALUE.match(first):
        return False  # an odd quote closes a note in the last row
    if is_date(first):
        return False
    values, typical = count_values(cells), shape.sample[0][0]
    if _TOTAL.fullmatch(first):
        return not _TOTAL.fullmatch(typical)
    if _STATISTIC.fullmatch(first) and (values < shape.value_count or is_date(typical)):
        return True
    if _WORD.match(typical):
        # Rows start with a name, so this could be the start of one.
        return not values and not shape.fits(cells) and (text.endswith("\n") or " " in first)
    if shape.delimiter == " ":
        return not values or (2 * values < len(cells) and not shape.fits(cells))
    return values <= 1 and (not shape.fits(cells) or (" " in first and not values))


def _ends_in_sums(texts: list[str], end: int, shape: Shape) -> bool:
    """Whether the last row lacks a value, and has the sums of the rows above in its others."""
    cells = split(texts[end - 1], shape.delimiter)
    sums = {index: value for index, value in enumerate(map(parse_number, cells)) if abs(value) > 0}
    is_whole = count_values(cells) >= shape.value_count and not is_date(shape.sample[0][0])
    if end <= 2 or not sums or is_whole or is_date(cells[0]):
        return False
    if cells[0][:1].isdigit() or count_values(cells[:1]) or _WORD.match(shape.sample[0][0]):
        return False  # the label of a total, or its blank, displaces the first value
    rows = [split(text, shape.delimiter) for text in texts[: end - 1]]
    return all(
        math.isclose(
            sum(parse_number(row[index]) for row in rows if index < len(row)),
            total,
            rel_tol=_SUM_TOLERANCE,
        )
        for index, total in sums.items()
    )


def unlabelled_total(points: Array, line: int) -> str:
    """Describe a last point that is the sum of the others, if so."""
    if len(points) <= _MIN_SUMMED_ROWS or not points[-1].any():
        return ""
    with np.errstate(all="ignore"):  # a sum that overflows is no total
        if not np.allclose(points[:-1].sum(axis=0), points[-1], rtol=_SUM_TOLERANCE, atol=0):
            return ""
    return (
        f"Line {line} was read as a point, but is the sum of the rows above it. If it is a row "
        "of totals, start it with #."
    )


def numbered_header(rows: Lines, points: Array) -> str:
    """Describe a first row such as 0,1,2, unless it lies where the next two rows lead back to."""
    cells = re.findall(r'[^\s,;"]+', rows.texts[0])
    if cells != list(map(str, range(len(cells)))):
        return ""
    if len(points) > 2 and 2 * math.dist(points[0], 2 * points[1] - points[2]) <= math.dist(
        *points[1:3]
    ):
        return ""
    return (
        f"Line {rows.numbers[0]} was read as a point, but may be a header that numbers the "
        "columns. If so, start it with #. If not, put a header such as x,y,z above it."
    )


def lone_short_number(column: Column) -> str:
    """Describe the one number of a program's column that has fewer digits than the rest, if so."""
    lengths = np.array([len(cell.strip().partition(".")[2]) for cell in column.cells()])
    row = int(lengths.argmin())
    if len(lengths) < _MIN_PATTERN_ROWS or np.count_nonzero(lengths < lengths.max()) != 1:
        return ""
    # A number that needs no padding may end in a zero, and so be a digit shorter.
    if lengths[row] >= lengths.max() - 1 or parse_number(column.cell(row)) == 0:
        return ""
    return f"{column.place(row)} is shorter than all other numbers there. {_CHECK}"


def cut_number(rows: Lines) -> str:
    """Describe a last number that has no line end and fewer digits than those above, if so."""
    *above, last = rows.texts[-_COMPARED_ROWS - 1 :]
    if last[-1].isspace() or len(above) < _MIN_COMPARED_ROWS:
        return ""
    *lengths, length = (
        len(re.split(r"[\s,;]", text.rstrip())[-1].partition(".")[2]) for text in [*above, last]
    )
    varies = len(set(lengths)) > 1
    expected = min(lengths) - _DECIMALS_SLACK * varies
    # Among numbers that are as long as they need to be, a path may well end on a whole one.
    if length >= expected or expected < _MIN_DECIMALS or (varies and last.endswith(".0")):
        return ""
    return f"Line {rows.numbers[-1]} stops in a number that is shorter than those above. {_CHECK}"
