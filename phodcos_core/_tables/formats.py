"""Tell a file's format from its content."""

from .arguments import Request, Source
from .frames import frame_table
from .layout import find_table
from .orbits import read_horizons, read_oem, read_report, read_stk, unwrap
from .table import Table
from .text import check_line_lengths, read_lines


def find_tables(file: Source, request: Request) -> list[Table]:
    if hasattr(file, "columns"):
        return read_report(table := frame_table(file), request) or [table]
    content, comments = read_lines(file)
    check_line_lengths(content := unwrap(content))
    for read_format in read_oem, read_stk, read_horizons:
        if tables := read_format(content, request):
            return tables
    return read_report(table := find_table(content, comments, request), request) or [table]
