"""The public reader. It tells a file's format, and hands its tables on."""

from typing import Any

from .._base import CurveError
from .._tables import (
    Block,
    Columns,
    Request,
    Samples,
    Table,
    frame_table,
    is_frame,
    parse_request,
    samples_of,
)
from .documents import unwrap
from .orbits import read_horizons, read_oem, read_stk
from .plain_table import find_table
from .text import File, check_line_lengths, read_text

Source = File | Any  # the last, if it `is_frame`


def read_samples(file: Source, columns: Columns | None = None, *, block: Block = None) -> Samples:
    r"""Read points from a text table or an orbit file.

    The format is told from the content: a delimited table, a CCSDS OEM, an STK ephemeris, a JPL
    Horizons vector table, or a GMAT or FreeFlyer report. So are the encoding, separator, decimal
    mark and header. Rows keep their order, and dates become seconds since the first row.
    :doc:`/book/reference/tables` has the rules and the limits.

    Parameters
    ----------
    file : path, open file, or table with ``columns``, such as a DataFrame
        An open file, binary or text, is read from its current position.
    columns : sequence or mapping, optional
        Names or 0-based indices, as ``(x, y)``, ``(x, y, z)``, ``(xi, x, y, z)`` or
        ``(xi, x, y, z, vx, vy, vz)``. Or a mapping with the keys "x" and "y", and any of "z", "xi",
        "vx", "vy" and "vz". By default the header decides or, without one, the number of columns.
    block : int, str or sequence of int, optional
        Which part of an orbit file to read, where a manoeuvre, a gap, a change of frame or a
        second spacecraft divides it: a 0-based index, an object's name, or indices to join.
        Without it, such a file raises an error that lists its blocks.

    Raises
    ------
    CurveError
        If the columns, dates or blocks are ambiguous, the coordinates differ in unit, a row is
        damaged, or the file is cut short, holds no positions or is past the limits.
    OSError
        If the file cannot be opened.

    Warns
    -----
    CurveWarning
        If a footer or the velocities are left out, or a row, a date or the clock is in doubt.

    Examples
    --------
    >>> import io
    >>> samples = read_samples(io.StringIO("Time (s);X (m);Y (m)\n0;1,5;2\n0,5;3;4\n"))
    >>> samples
    Samples(2 rows, x='X (m)', y='Y (m)', z=None, xi='Time (s)')
    >>> samples.xi, samples.points[0]
    (array([0. , 0.5]), array([1.5, 2. , 0. ]))
    """
    request = parse_request(columns)
    tables = [frame_table(file, request)] if is_frame(file) else _tables_in(file, request)
    return samples_of(tables, request, block)


def _tables_in(file: File, request: Request) -> list[Table]:
    text = read_text(file)
    content = unwrap(text.content)
    if not content:
        raise CurveError("The file has no data rows. If it is open, check that it is at its start.")
    check_line_lengths(content)
    for read_format in read_oem, read_stk, read_horizons:
        tables = read_format(content, request)
        if tables:
            return tables
    return [find_table(content, text.comments, request)]
