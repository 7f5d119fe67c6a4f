"""Tell a file's format from its content."""

from .arguments import Request, Source
from .layout import find_table
from .orbits import read_horizons, read_oem, read_report, read_stk
from .table import Table
from .text import read_lines


def find_tables(file: Source, request: Request) -> list[Table]:
    content, comments = read_lines(file)
    for read_format in read_oem, read_stk, read_horizons:
        if tables := read_format(content, request):
            return tables
    table = find_table(content, comments, request)
    return read_report(table, request) or [table]
