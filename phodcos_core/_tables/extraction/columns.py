"""Choose the columns that hold x, y, z and the parameter."""

import math
from collections.abc import Callable, Mapping

from ..._base import CurveError
from ..arguments import ROLES, Request
from ..cells import parse_number
from ..dates import is_clock, is_compact_date, is_date
from ..labels import angle_of, hints_at, position_of, role_of, split_unit, velocity_of
from ..table import Table
from ..text import MAX_LISTED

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
    if request:
        chosen = {role: _look_up(table, item) for role, item in request.items()}
        if len(set(chosen.values())) < len(chosen):
            raise _ask(table, "columns= takes the same column twice")
    else:
        chosen = table.prescribed or (_by_name if table.has_header else _by_position)(table)
    coordinates = [table.labels[chosen[axis]] for axis in "xyz" if axis in chosen]
    if len({split_unit(label)[1] for label in coordinates} - {""}) > 1:
        raise CurveError(f"{coordinates} have different units. Convert them, and mend the header.")
    return {role: chosen[role] for role in (*ROLES, "clock") if role in chosen}


def choose_velocities(table: Table, chosen: Mapping[str, int]) -> list[int]:
    """Return the one velocity column of each chosen coordinate, or [] if any lacks it."""
    velocities = list(map(velocity_of, table.labels))
    labels = [table.labels[chosen[axis]] for axis in "xyz" if axis in chosen]
    # Pos.X goes with Pos.VX if that is a spacecraft, and with Vel.X if it is not.
    for keys in list(map(position_of, labels)), [("", role_of(label) or "") for label in labels]:
        if "xi" in chosen and all(key and velocities.count(key) == 1 for key in keys):
            return list(map(velocities.index, keys))
    return []


def holds_dates(table: Table, column: int) -> bool:
    """Whether the column is to be read as dates. Digits alone are, under the name of a date."""
    name, unit = split_unit(table.labels[column])
    is_named = "date" in name or name == "day" or "yy" in unit
    return (is_named and _most(table, column, is_compact_date)) or _most(table, column, is_date)


def _most(table: Table, column: int, test: Callable[[str], bool]) -> bool:
    cells = [row[column] for row in table.shape.sample if column < len(row)]
    return 2 * sum(map(test, cells)) >= max(len(cells), 1)


def _has_clock_beside(table: Table, column: int) -> bool:
    return holds_dates(table, column) and _most(table, column + 1, is_clock)


def _ask(table: Table, cause: str) -> CurveError:
    first_row = next((row for row in table.shape.sample if table.shape.fits(row)), [])
    listing = "".join(
        f"\n  {index}: {label!r}" + "".join(f", e.g. {cell}" for cell in first_row[index:][:1])
        for index, label in enumerate(table.labels[:MAX_LISTED])
    )
    return CurveError(
        f"{cause}. Pass columns=(x, y), (x, y, z) or (xi, x, y, z) to read_samples, with "
        f"names or indices from these {len(table.labels)} columns:{listing}"
    )


def _look_up(table: Table, item: str | int) -> int:
    if not isinstance(item, str):
        if not 0 <= item < len(table.labels):
            raise _ask(table, f"There is no column with index {item}")
        return int(item)
    wanted = item.strip().casefold()
    for matches in (
        [label == item for label in table.labels],
        [label.casefold() == wanted for label in table.labels],
        [split_unit(label)[0] == wanted.replace("_", " ") for label in table.labels],
    ):
        if sum(matches) > 1:
            raise _ask(table, f"Several columns are named {item!r}")
        if any(matches):
            return matches.index(True)
    raise _ask(table, f"There is no column named {item!r}")


def _by_name(table: Table) -> dict[str, int]:
    chosen = {}
    for role in ROLES:
        found = [index for index, label in enumerate(table.labels) if role_of(label) == role]
        names = {index: split_unit(table.labels[index])[0] for index in found}
        if any(name.startswith("jd") for name in names.values()):  # Horizons gives each time twice
            found = [index for index in found if names[index] != "calendar date"]
        if len(found) == 2 and found[1] == found[0] + 1 and _has_clock_beside(table, found[0]):
            chosen["clock"] = found.pop()
        if len(found) > 1:
            rivals = " and ".join(repr(table.labels[index]) for index in found)
            raise _ask(table, f"{rivals} could each be {role}")
        if found:
            chosen[role] = found[0]
        elif role in ("x", "y"):
            raise _ask(table, _explain_angles(table) or f"No column is clearly named {role}")
        elif role == "xi" and holds_dates(table, 0):
            chosen[role] = 0
        else:
            for index, label in enumerate(table.labels):
                unnamed_after_y = index == chosen["y"] + 1 and label == f"column {index + 1}"
                if hints_at(label, role) or (role == "z" and unnamed_after_y):
                    raise _ask(table, f"{label!r} may or may not be {role}")
    return chosen


def _explain_angles(table: Table) -> str:
    angles = list(map(angle_of, table.labels))
    if "lat" not in angles or "lon" not in angles:
        return ""
    columns = {"x": table.labels[angles.index("lon")], "y": table.labels[angles.index("lat")]}
    for role in "z", "xi":
        found = [label for label in table.labels if role_of(label) == role or hints_at(label, role)]
        if len(found) == 1:
            columns[role] = found[0]
    return _DEGREES_TO_METRES.format(lat=columns["y"], lon=columns["x"], columns=columns)


def _by_position(table: Table) -> dict[str, int]:
    roles = ROLES[:width] if (width := len(table.labels)) in (2, 3) else ()
    if _has_clock_beside(table, 0) and width in (4, 5):
        roles = ("xi", "clock", "x", "y", "z")[:width]
    elif (holds_dates(table, 0) and width in (3, 4)) or (width == 8 and _ends_in_quaternion(table)):
        roles = ("xi", "x", "y", "z")[:width]
    if not roles:
        raise _ask(table, f"The table has {width} columns and no header to tell them apart")
    return {role: index for index, role in enumerate(roles)}


def _ends_in_quaternion(table: Table) -> bool:
    norms = [math.hypot(*map(parse_number, row[4:8])) for row in table.shape.sample]
    return 2 * sum(abs(norm - 1) <= _QUATERNION_TOLERANCE for norm in norms) > len(norms)
