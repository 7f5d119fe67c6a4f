"""From cells to numbers and seconds."""

from .date_forms import is_clock, is_compact_date, is_date, is_iso_date
from .leap_seconds import spans_leap_second
from .numerals import (
    count_values,
    is_number,
    is_plain_value,
    is_value,
    parse_number,
    read_numbers,
    refuse_non_numbers,
)
from .times import rising_seconds, seconds

__all__ = [
    "count_values",
    "is_clock",
    "is_compact_date",
    "is_date",
    "is_iso_date",
    "is_number",
    "is_plain_value",
    "is_value",
    "parse_number",
    "read_numbers",
    "refuse_non_numbers",
    "rising_seconds",
    "seconds",
    "spans_leap_second",
]
