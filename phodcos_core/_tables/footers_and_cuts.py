"""Rows that may be no points: a footer, totals, a header of numbers, or a row that was cut."""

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
_OR_COMMENT = "If it is no point, start it with #."
_CHECK = "Check that it is whole."
_SUM_TOLERANCE = 1e-3  # a spreadsheet adds up the digits that it does not save
_MIN_SUMMED_ROWS = 4  # fewer add up by chance, as 0, 1 and 2 do to 3
_QUOTED_LINES = 5  # of a footer, so that a long one does not bury the warning
_COMPARED_ROWS = 20  # above the last, to learn how long its last number should be
_MIN_PATTERN_ROWS = 10  # with fewer, numbers of any length may agree by chance
_MIN_DECIMALS = 3  # with fewer the numbers may be typed, and 2.5 may well follow 2.25
_DECIMALS_SLACK = 4  # where their number varies, one number in 10,000 lacks as many by chance


def without_footer(body: Lines, shape: Shape) -> tuple[Lines, str]:
    """Return the rows above any footer, and a warning that quotes it."""
    lowest = max(1, (end := len(body.texts)) - MAX_PREAMBLE_LINES)
    while end > lowest and (
        _is_footer(body.texts[end - 1], shape)
        or (end < len(body.texts) and RULE.match(body.texts[end - 1]))
    ):
        end -= 1
    end -= _ends_in_sums(body.texts, end, shape)
    if not (footer := body.between(end)).texts:
        return body, ""
    quoted = ", ".join(map(quote, footer.texts[:_QUOTED_LINES]))
    more = len(footer.texts) - _QUOTED_LINES
    return body.between(0, end), (
        f"From line {footer.numbers[0]} on, the file was skipped as a footer: {quoted}"
        f"{f' and {more} more' if more > 0 else ''}. If that is data, correct it. If not, start "
        "each such line with #."
    )


def _is_footer(text: str, shape: Shape) -> bool:
    """Whether a line below the table cannot be a damaged row."""
    cells = trimmed(split(text, shape.delimiter))
    if _NUMBERED_NOTE.match(text) or (RULE.match(text) and not shape.fits(cells)):
        return True
    word = next(filter(None, cells), "")
    if text.count('"') % 2 or not _WORD.match(word) or DAMAGED_VALUE.match(word) or is_date(word):
        return False  # an odd quote closes a note in the last row
    values, typical = count_values(cells), shape.sample[0][0]
    if _TOTAL.fullmatch(word):
        return not _TOTAL.fullmatch(typical)
    if _STATISTIC.fullmatch(word) and (values < shape.value_count or is_date(typical)):
        return True
    if _WORD.match(typical):
        # Rows start with a name, so this could be the start of one.
        return not values and not shape.fits(cells) and (text.endswith("\n") or " " in word)
    if shape.delimiter == " ":
        return not values or (2 * values < len(cells) and not shape.fits(cells))
    return values <= 1 and (not shape.fits(cells) or (" " in word and not values))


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
    found = [sum(parse_number(row[index]) for row in rows if index < len(row)) for index in sums]
    return np.allclose(found, list(sums.values()), _SUM_TOLERANCE, atol=0)


def unlabelled_total(points: Array, line: int) -> str:
    """Describe a last point that is the sum of the others, if so."""
    with np.errstate(all="ignore"):  # a sum that overflows is no total
        is_sum = np.allclose(points[:-1].sum(axis=0), points[-1], _SUM_TOLERANCE, atol=0)
    if not is_sum or len(points) <= _MIN_SUMMED_ROWS or not points[-1].any():
        return ""
    return f"Line {line} was read as a point, but is the sum of the rows above it. {_OR_COMMENT}"


def numbered_header(rows: Lines, points: Array) -> str:
    """Describe a first row such as 0,1,2, unless it lies where the next two rows lead back to."""
    cells, steps = re.findall(r'[^\s,;"]+', rows.texts[0]), np.diff(points[:3], axis=0)
    leads_back = len(steps) == 2 and 2 * math.dist(*steps) <= math.hypot(*steps[1])
    if leads_back or cells != list(map(str, range(len(cells)))):
        return ""
    doubt = f"Line {rows.numbers[0]} was read as a point, but may be a header of column numbers."
    return f"{doubt} {_OR_COMMENT} If it is a point, put a header such as x,y,z above it."


def lone_short_number(column: Column) -> str:
    """Describe the one number of a program's column that has fewer digits than the rest, if so."""
    lengths = np.array([len(cell.strip().partition(".")[2]) for cell in column.cells()])
    row, is_lone = int(lengths.argmin()), np.count_nonzero(lengths < lengths.max()) == 1
    # A number that needs no padding may end in a zero, and so be a digit shorter.
    is_short = is_lone and np.ptp(lengths) > 1 and parse_number(column.cell(row)) != 0
    if not is_short or len(lengths) < _MIN_PATTERN_ROWS:
        return ""
    return f"{column.place(row)} is shorter than all other numbers there. {_CHECK}"


def cut_number(rows: Lines) -> str:
    """Describe a last number that has no line end and fewer digits than those above, if so."""
    cells = [re.split(r"[\s,;]", text.rstrip())[-1] for text in rows.texts[-_COMPARED_ROWS - 1 :]]
    *above, length = (len(cell.partition(".")[2]) for cell in cells)
    if rows.texts[-1][-1].isspace() or len(above) < 2:  # one number sets no pattern
        return ""
    expected = min(above) - _DECIMALS_SLACK * (varies := len(set(above)) > 1)
    # Among numbers that are as long as they need to be, a path may well end on a whole one.
    if length >= expected or expected < _MIN_DECIMALS or (varies and cells[-1].endswith(".0")):
        return ""
    return f"Line {rows.numbers[-1]} stops in a number shorter than those above. {_CHECK}"
