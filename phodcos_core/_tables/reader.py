"""The public reader and its result."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .cells import Converter
from .columns import Columns, choose_columns, holds_dates, parse_request
from .layout import find_table
from .rows import read_blocks
from .text import Source, read_lines


@dataclass(frozen=True, eq=False, repr=False)
class Samples:
    """Points read from a table by `read_samples`.

    Attributes
    ----------
    points : ndarray, shape (n, 3)
        One point for each data row. z is 0 for 2-D data.
    xi : ndarray, shape (n,), or None
        The time or parameter of each point, if the table gives one.
    columns : dict
        The label of the column taken for each of "x", "y" and, if present, "z" and "xi".
    """

    points: NDArray[np.float64]
    xi: NDArray[np.float64] | None
    columns: dict[str, str]

    def __repr__(self) -> str:
        count = len(self.points)
        taken = ", ".join(f"{role}={self.columns.get(role)!r}" for role in ("x", "y", "z", "xi"))
        return f"Samples({count:,} row{'' if count == 1 else 's'}, {taken})"


def read_samples(file: Source, columns: Columns | None = None) -> Samples:
    r"""Read points from a delimited text table.

    The encoding, separator, decimal mark and header are detected. Rows keep their order,
    repeated or backward times included. ISO dates become seconds since the first row.

    Parameters
    ----------
    file : path or open file, binary or text
        At most 5,000,000 rows and 1 GB. An open file is read from its current position.
    columns : sequence or mapping, optional
        Names or 0-based indices, as ``(x, y)``, ``(x, y, z)``, ``(xi, x, y, z)``, or a mapping
        with keys "x", "y" and optionally "z" and "xi". By default the header decides or,
        without one, the number of columns.

    Returns
    -------
    Samples
        ``points`` of shape (n, 3), ``xi`` of shape (n,) or None, and the ``columns`` taken.

    Raises
    ------
    CurveError
        If the columns are ambiguous, the coordinates differ in unit, a row is damaged, or the
        file is not a text table or is past the limits.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import io
    >>> samples = read_samples(io.StringIO("Time (s);X (m);Y (m)\n0;1,5;2\n0,5;3;4\n"))
    >>> samples
    Samples(2 rows, x='X (m)', y='Y (m)', z=None, xi='Time (s)')
    >>> samples.points
    array([[1.5, 2. , 0. ],
           [3. , 4. , 0. ]])
    >>> samples.xi
    array([0. , 0.5])
    """
    request = parse_request(columns)
    wanted_names = [item for item in request.values() if isinstance(item, str)]
    table = find_table(*read_lines(file), wanted_names)
    chosen = choose_columns(table, request)
    has_dates = "xi" in chosen and holds_dates(table, chosen["xi"])

    converter = Converter(table.labels)
    blocks: dict[str, list[NDArray[np.float64]]] = {role: [] for role in chosen}
    for line_numbers, rows in read_blocks(table.body, table.shape, len(table.labels)):
        for role, column in chosen.items():
            convert = converter.seconds if role == "xi" and has_dates else converter.numbers
            blocks[role].append(convert([row[column] for row in rows], line_numbers, column))
    converter.check_decimal_mark(table.shape.delimiter)

    values = {role: np.concatenate(parts) for role, parts in blocks.items()}
    z = values.get("z", np.zeros_like(values["x"]))
    labels = {role: table.labels[column] for role, column in chosen.items()}
    return Samples(np.column_stack([values["x"], values["y"], z]), values.get("xi"), labels)
