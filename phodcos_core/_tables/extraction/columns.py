"""Choose the columns that hold x, y, z, the parameter and the velocities."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from ..._base import CurveError
from ..arguments import AXES, ROLES, VELOCITIES, Request
from ..labels import (
    Component,
    angle_of,
    hints_at,
    is_time,
    is_unnamed,
    position_of,
    role_of,
    split_unit,
    velocity_of,
)
from ..table import MAX_LISTED, Table
from ..values import is_clock, is_compact_date, is_date, parse_number

_QUATERNION_TOLERANCE = 0.01  # allows for components rounded to two decimals
_DEGREES_TO_METRES = """\
{lat!r} and {lon!r} are angles, and a path through degrees would be distorted. Convert them to \
metres first. From degrees, for a track of some kilometres:
  samples = ph.read_samples(file, columns={columns})
  lon, lat = np.radians(samples.points[:, :2].T)
  east = 6_371_000 * np.cos(lat[0]) * (np.unwrap(lon) - lon[0])
  north = 6_371_000 * (lat - lat[0])
  curve = ph.Curve.from_samples(np.column_stack([east, north, samples.points[:, 2]]), samples.xi)
Other columns may hold lengths"""


def choose_columns(table: Table, request: Request) -> dict[str, int]:
    """Return the column for each role, and for "clock" if the time of day has its own."""
    first = first_unnamed(table)
    if request:
        chosen = {role: _look_up(table, item) for role, item in request.items()}
        if len(set(chosen.values())) < len(chosen):
            raise _ask(table, "columns= takes the same column twice")
    elif table.prescribed:
        chosen = table.prescribed
    elif first is None:
        chosen = _by_name(table)
    else:
        chosen = _by_position(table, first)

    coordinates = [table.labels[chosen[axis]] for axis in AXES if axis in chosen]
    units = {split_unit(label).unit for label in coordinates} - {""}
    if len(units) > 1:
        raise CurveError(f"{coordinates} have different units. Convert them, and mend the header.")
    return {role: chosen[role] for role in (*ROLES, "clock", *VELOCITIES) if role in chosen}


def choose_velocities(table: Table, chosen: Mapping[str, int]) -> list[int]:
    """Return the one velocity column of each chosen coordinate, or [] if any lacks it."""
    if "vx" in chosen:
        return [chosen[role] for role in VELOCITIES if role in chosen]
    if "xi" not in chosen:
        return []
    velocities = [velocity_of(label) for label in table.labels]
    labels = [table.labels[chosen[axis]] for axis in AXES if axis in chosen]
    # Pos.X goes with Pos.VX if that is a spacecraft, and with Vel.X if it is not.
    with_owner = [position_of(label) for label in labels]
    without_owner = [Component("", role_of(label)) for label in labels]
    for components in with_owner, without_owner:
        if all(component and velocities.count(component) == 1 for component in components):
            return [velocities.index(component) for component in components]
    return []


def first_unnamed(table: Table) -> int | None:
    """Where the columns start that go by position, or None if their names decide."""
    if all(map(is_unnamed, table.labels[table.index_count :])):
        return table.index_count
    # pandas numbers the columns of an array, and saves the index before them.
    index, *others = table.labels
    if others == [str(number) for number in range(len(others))] and not position_of(index):
        return 1
    return None


def holds_dates(table: Table, column: int) -> bool:
    """Whether the column is to be read as dates. Digits alone are, under the name of a date."""
    name, unit = split_unit(table.labels[column])
    is_named = "date" in name or name == "day" or "yy" in unit
    if is_named and _most(table, column, is_compact_date):
        return True
    return _most(table, column, is_date)


def holds_durations(table: Table, column: int) -> bool:
    """Only a table in memory can."""
    if not table.in_memory:
        return False
    cells = table.between(0, 1).time_column(column).cells
    return isinstance(cells, np.ndarray) and cells.dtype.kind == "m"


def _holds_times(table: Table, column: int) -> bool:
    return holds_dates(table, column) or holds_durations(table, column)


def _most(table: Table, column: int, test: Callable[[str], bool]) -> bool:
    cells = [row[column] for row in table.sample if column < len(row)]
    return bool(cells) and sum(map(test, cells)) >= len(cells) / 2


def _has_clock_beside(table: Table, column: int) -> bool:
    return holds_dates(table, column) and _most(table, column + 1, is_clock)


def _ask(table: Table, cause: str) -> CurveError:
    remedy = "Pass"
    if table.in_memory:
        remedy = "To take columns in order, give their .to_numpy() to the Curve. Or pass"
    message = (
        f"{cause}. {remedy} columns=(x, y), (x, y, z), (xi, x, y, z) or (xi, x, y, z, vx, vy, vz) "
        f"to read_samples, with names or indices from these {len(table.labels)} columns:"
    )
    for column, label in enumerate(table.labels[:MAX_LISTED]):
        number = column - table.index_count if column >= table.index_count else "by name"
        message += f"\n  {number}: {label!r}, e.g. {table.text(0, column)}"
    return CurveError(message)


def _look_up(table: Table, item: str | int) -> int:
    if not isinstance(item, str):
        if not 0 <= item < len(table.labels) - table.index_count:
            raise _ask(table, f"There is no column with index {item}")
        return table.index_count + int(item)
    wanted = item.strip().casefold()
    exact = [label == item for label in table.labels]
    in_any_case = [label.casefold() == wanted for label in table.labels]
    without_unit = [split_unit(label).name == wanted.replace("_", " ") for label in table.labels]
    for matches in exact, in_any_case, without_unit:
        if matches.count(True) > 1:
            raise _ask(table, f"Several columns are named {item!r}")
        if any(matches):
            return matches.index(True)
    raise _ask(table, f"There is no column named {item!r}")


def _by_name(table: Table) -> dict[str, int]:
    chosen = {}
    for role in ROLES:
        found = _columns_named(table, role)
        if len(found) == 2 and found[1] == found[0] + 1 and _has_clock_beside(table, found[0]):
            chosen["clock"] = found.pop()
        if len(found) > 1:
            rivals = " and ".join(repr(table.labels[column]) for column in found)
            raise _ask(table, f"{rivals} could each be {role}")
        if not found and role == "xi":  # then times in the index or in the first column will do
            leading = range(table.index_count + 1)
            found = [column for column in leading if _holds_times(table, column)]
        if found:
            chosen[role] = found[0]
        elif role in ("x", "y"):
            raise _ask(table, _explain_angles(table) or f"No column is clearly named {role}")
        else:
            _refuse_hints(table, role, chosen["y"])
    return chosen


def _columns_named(table: Table, role: str) -> list[int]:
    names = {
        column: split_unit(label).name
        for column, label in enumerate(table.labels)
        if role_of(label) == role
    }
    if any(name.startswith("jd") for name in names.values()):  # Horizons gives each time twice
        return [column for column, name in names.items() if name != "calendar date"]
    return list(names)


def _refuse_hints(table: Table, role: str, y: int) -> None:
    """Ask about a column that may have this role, rather than drop it in silence."""
    for column, label in enumerate(table.labels):
        stands_as_z = role == "z" and column == y + 1 and is_unnamed(label)
        if hints_at(label, role) or stands_as_z:
            raise _ask(table, f"{label!r} may or may not be {role}")


def _explain_angles(table: Table) -> str:
    angles = [angle_of(label) for label in table.labels]
    if "lat" not in angles or "lon" not in angles:
        return ""
    columns = {"x": table.labels[angles.index("lon")], "y": table.labels[angles.index("lat")]}
    for role in "z", "xi":
        found = [label for label in table.labels if role_of(label) == role or hints_at(label, role)]
        if len(found) == 1:
            columns[role] = found[0]
    return _DEGREES_TO_METRES.format(lat=columns["y"], lon=columns["x"], columns=columns)


def _by_position(table: Table, first: int) -> dict[str, int]:
    """The columns from `first` on go by their order. An index before them may be the time."""
    columns = list(range(first, len(table.labels)))
    has_timed_index = first > 0 and (is_time(table.labels[0]) or _holds_times(table, 0))
    if has_timed_index:
        columns.insert(0, 0)

    count = len(columns)
    if _has_clock_beside(table, columns[0]) and count in (4, 5):
        roles: tuple[str, ...] = ("xi", "clock", *AXES)
    elif has_timed_index or _holds_times(table, columns[0]):
        roles = ("xi", *AXES) if count in (3, 4) else ()
    else:
        roles = AXES if count in (2, 3) else ()
    if count == 8 and _are_quaternions(table, columns[4:]):  # the TUM layout
        roles = ("xi", *AXES)
    if not roles:
        raise _ask(table, f"The table has {count} columns and no header to tell them apart")
    return dict(zip(roles, columns, strict=False))


def _are_quaternions(table: Table, columns: list[int]) -> bool:
    rows = [row[columns[0] : columns[-1] + 1] for row in table.sample]
    sizes = np.array([math.hypot(*map(parse_number, row)) for row in rows])
    return bool(np.mean(abs(sizes - 1) <= _QUATERNION_TOLERANCE) > 0.5)
