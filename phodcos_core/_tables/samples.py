"""The points of one trajectory, with their times and velocities."""

from dataclasses import dataclass

from .._base import Array
from .arguments import ROLES


@dataclass(frozen=True, eq=False, repr=False)
class Samples:
    """Points read from a file by `read_samples`.

    Printing it shows the columns that were taken and, where the file tells, the units, object,
    frame, centre and time system.

    Attributes
    ----------
    points : ndarray, shape (n, 3)
        One point for each data row. z is 0 for 2-D data.
    xi : ndarray, shape (n,), or None
        The time or parameter of each point, if the table gives one.
    columns : dict
        The label of the column taken for each of "x", "y" and, if present, "z" and "xi".
    velocities : ndarray, shape (n, 3), or None
        The derivative of each point with respect to xi, if the file gives it.
    """

    points: Array
    xi: Array | None
    columns: dict[str, str]
    # A plain default is a class attribute, so it also serves pickles that lack the field.
    velocities: Array | None = None
    _found: tuple[tuple[str, str], ...] = ()

    def __repr__(self) -> str:
        count, parts = len(self.points), [f"{role}={self.columns.get(role)!r}" for role in ROLES]
        parts += [f"{name}={value!r}" for name, value in self._found if value]
        return f"Samples({count:,} row{'' if count == 1 else 's'}, {', '.join(parts)})"
