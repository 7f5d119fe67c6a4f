"""Tell the format of a file, a document or a table in memory, and find its tables."""

from ..._base import CurveError
from ..arguments import Request, Source, is_frame
from ..layout import find_table
from ..orbits import read_horizons, read_oem, read_report, read_stk
from ..table import Table
from ..text import check_size, read_lines
from .documents import unwrap
from .frames import frame_table, has_telling_names

__all__ = ["find_tables", "has_telling_names"]


def find_tables(file: Source, request: Request) -> list[Table]:
    if is_frame(file):
        return read_report(frame_table(file), request)
    content, comments = read_lines(file)
    if not (content := unwrap(content)).texts:
        raise CurveError("The file has no data rows. If it is open, check that it is at its start.")
    longest = content.texts.index(max(content.texts, key=len))
    check_size(len(content.texts[longest]), "characters", f"Line {content.numbers[longest]}")
    for read_format in read_oem, read_stk, read_horizons:
        if tables := read_format(content, request):
            return tables
    return read_report(find_table(content, comments, request), request)
