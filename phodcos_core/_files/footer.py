"""Tell the text below a table from its last rows."""

import re

from .._tables import count_values, is_date, is_summary
from .shape import Shape
from .splitting import trimmed
from .text import DAMAGED_VALUE, MAX_MARGIN_LINES, RULE, Lines, too_many_lines

# Footers that start as a number might.
_NUMBERED_NOTE = re.compile(
    r"\W*(?:©|\d+ (?:data )?(?:row|record|point|sample|line|entrie)s?\b)", re.I
)
_WORD = re.compile(r"\W*[^\W\d_]{2}")


def footer_start(lines: Lines, shape: Shape) -> int:
    """The position of the first line below the rows."""
    end = len(lines)
    while end > 1:
        text = lines.texts[end - 1]
        is_rule_above_footer = end < len(lines) and RULE.match(text)
        if not is_rule_above_footer and not _is_footer(text, shape):
            break
        end -= 1
        if len(lines) - end > MAX_MARGIN_LINES:
            raise too_many_lines("below")
    return end


def _is_footer(text: str, shape: Shape) -> bool:
    """Whether a line below the table cannot be a damaged row."""
    cells = trimmed(shape.cells(text))
    fits = shape.fits(cells)
    if _NUMBERED_NOTE.match(text) or (RULE.match(text) and not fits):
        return True
    if text.count('"') % 2 == 1:
        return False  # it closes a note in the last row
    word = next(filter(None, cells), "")
    if not _WORD.match(word) or DAMAGED_VALUE.match(word) or is_date(word):
        return False
    typical = shape.sample[0]
    if is_summary(cells, typical):
        return True

    value_count = count_values(cells)
    is_sentence = " " in word and value_count == 0
    if _WORD.match(typical[0]):
        # Rows start with a name, so this could be the start of one that was cut short.
        return value_count == 0 and not fits and (text.endswith("\n") or is_sentence)
    if shape.is_spaced:
        return value_count == 0 or (value_count < len(cells) / 2 and not fits)
    return is_sentence or (value_count <= 1 and not fits)
