"""The public reader and its result."""

from typing import Any

from .._base import warn
from .arguments import Block, Columns, Source, is_frame, parse_request
from .samples import Samples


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
        Names or 0-based indices, as ``(x, y)``, ``(x, y, z)``, ``(xi, x, y, z)``, or a mapping
        with keys "x", "y" and optionally "z" and "xi". By default the header decides or,
        without one, the number of columns.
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
    # Their patterns take a while to compile, which a program that reads no file is spared.
    from .extraction import choose_block, clock_doubt, per_xi, read_arc, within_span
    from .formats import find_tables

    request = parse_request(columns)
    arcs = [read_arc(table, request) for table in find_tables(file, request)]
    # One table, read by its columns, gives its rows as they are.
    arc = arcs[0] if request and block is None and len(arcs) == 1 else choose_block(arcs, block)
    velocities, remark, doubt = per_xi(arc)
    doubts = dict.fromkeys(said for arc in arcs for said in arc.doubts)
    warn(*doubts, clock_doubt(arc, velocities), doubt)
    found = {"velocities": remark} | arc.description()
    arc = within_span(arc._replace(velocities=velocities))
    xi = arc.xi - arc.xi[0] if arc.xi is not None and arc.is_dated else arc.xi
    return Samples(arc.points, xi, arc.labels, arc.velocities, tuple(found.items()))


def by_name(points: Any) -> Any:
    """`Samples` for a table whose names say what its columns are. All else stays as it is."""
    if not is_frame(points):
        return points
    from .formats import has_telling_names

    return read_samples(points) if has_telling_names(points) else points
