"""From named columns to `Samples`: which columns, which clock, which units.

A `Table` comes from a table in memory, or from a file by way of `_files`. The same rules read both.
"""

from .arguments import Block, Columns, Request, parse_request
from .frames import frame_table, is_frame, parameter_values
from .labels import is_known_name, is_unit, position_of, role_of, split_unit, symbol_of
from .reports import is_report
from .samples import Samples
from .steps import as_samples, samples_of
from .table import Body, Cells, Column, Limit, Setting, Table, quote
from .totals import is_summary, skipped_rows
from .values import (
    count_values,
    is_date,
    is_number,
    is_plain_value,
    is_value,
    parse_number,
    seconds,
)

__all__ = [
    "Block",
    "Body",
    "Cells",
    "Column",
    "Columns",
    "Limit",
    "Request",
    "Samples",
    "Setting",
    "Table",
    "as_samples",
    "count_values",
    "frame_table",
    "is_date",
    "is_frame",
    "is_known_name",
    "is_number",
    "is_plain_value",
    "is_report",
    "is_summary",
    "is_unit",
    "is_value",
    "parameter_values",
    "parse_number",
    "parse_request",
    "position_of",
    "quote",
    "role_of",
    "samples_of",
    "seconds",
    "skipped_rows",
    "split_unit",
    "symbol_of",
]
