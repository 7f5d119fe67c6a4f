"""The points of one trajectory, with their times and velocities."""

from dataclasses import dataclass
from typing import Any

from .._base import Array
from .._pickling import State, reduced, register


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
    velocities: Array | None = None
    # What else the file tells, for printing: pairs of a name, such as "frame", and its value.
    _found: tuple[tuple[str, str], ...] = ()

    def __repr__(self) -> str:
        count = len(self.points)
        parts = ["1 row" if count == 1 else f"{count:,} rows"]
        for role in "x", "y", "z", "xi":
            parts.append(f"{role}={self.columns.get(role)!r}")
        for name, value in self._found:
            if value:
                parts.append(f"{name}={value!r}")
        return f"Samples({', '.join(parts)})"

    def __reduce__(self) -> tuple[Any, ...]:
        state = {
            "points": self.points,
            "xi": self.xi,
            "columns": self.columns,
            "velocities": self.velocities,
            "description": self._found,
        }
        return reduced("samples", state)


def _from_state(state: State) -> Samples:
    return Samples(
        state["points"], state["xi"], state["columns"], state["velocities"], state["description"]
    )


register("samples", _from_state)
