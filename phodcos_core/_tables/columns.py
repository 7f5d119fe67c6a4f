"""Choose the columns that hold x, y, z and the parameter."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral

from .._errors import CurveError
from .cells import parse_date, parse_number
from .layout import Table
from .names import hints_at, role_of, split_unit

Columns = Sequence[str | int] | Mapping[str, str | int]

ROLES = ("x", "y", "z", "xi")
_ROLES_BY_COUNT = {2: ("x", "y"), 3: ("x", "y", "z"), 4: ("xi", "x", "y", "z")}
_QUATERNION_TOLERANCE = 0.01  # allows for components rounded to two decimals


def parse_request(columns: Columns | None) -> dict[str, str | int]:
    """Return ``columns=`` as a mapping from role to name or index, empty for None."""
    if columns is None:
        return {}
    request = {}
    if isinstance(columns, Mapping):
        request = dict(columns)
    elif isinstance(columns, Iterable) and not isinstance(columns, str | bytes | set | frozenset):
        items = list(columns)
        request = dict(zip(_ROLES_BY_COUNT.get(len(items), ()), items, strict=False))
    if not {"x", "y"} <= request.keys() <= set(ROLES) or any(
        isinstance(item, bool) or not isinstance(item, str | Integral) for item in request.values()
    ):
        raise CurveError(
            f"columns={columns!r} is not understood. Give names or 0-based indices as (x, y), "
            "(x, y, z), (xi, x, y, z), or a mapping with keys 'x', 'y' and optionally 'z', 'xi'."
        )
    return request


def choose_columns(table: Table, request: Mapping[str, str | int]) -> dict[str, int]:
    """Return the index of the column for each role that the table fills."""
    if request:
        chosen = {role: _look_up(table, item) for role, item in request.items()}
        if len(set(chosen.values())) < len(chosen):
            raise _ask(table, "columns= takes the same column twice")
    else:
        chosen = _choose_by_name(table) if table.has_header else _choose_by_position(table)
    coordinates = [table.labels[chosen[axis]] for axis in "xyz" if axis in chosen]
    if len({split_unit(label)[1] for label in coordinates} - {""}) > 1:
        raise CurveError(
            f"The coordinates have different units: {', '.join(map(repr, coordinates))}. "
            "Convert them to one unit and correct the header."
        )
    return {role: chosen[role] for role in ROLES if role in chosen}


def holds_dates(table: Table, column: int) -> bool:
    cells = [row[column] for row in table.shape.sample if column < len(row)]
    return 2 * sum(parse_date(cell) is not None for cell in cells) >= max(len(cells), 1)


def _ask(table: Table, cause: str) -> CurveError:
    first_row = next((row for row in table.shape.sample if table.shape.fits(row)), [])
    listing = "".join(
        f"\n  {index}: {label!r}" + "".join(f", e.g. {cell}" for cell in first_row[index:][:1])
        for index, label in enumerate(table.labels[:50])
    )
    return CurveError(
        f"{cause}. Pass columns=(x, y), (x, y, z) or (xi, x, y, z), with names or indices "
        f"from these {len(table.labels)} columns:{listing}"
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


def _choose_by_name(table: Table) -> dict[str, int]:
    chosen = {}
    for role in ROLES:
        found = [index for index, label in enumerate(table.labels) if role_of(label) == role]
        names = {index: split_unit(table.labels[index])[0] for index in found}
        if any(name.startswith("jd") for name in names.values()):
            # Horizons gives each instant twice.
            found = [index for index in found if names[index] != "calendar date"]
        if len(found) > 1:
            rivals = " and ".join(repr(table.labels[index]) for index in found)
            raise _ask(table, f"{rivals} could each be {role}")
        if found:
            chosen[role] = found[0]
        elif role in ("x", "y"):
            raise _ask(table, f"No column is clearly named {role}")
        elif role == "xi" and holds_dates(table, 0):
            chosen[role] = 0
        else:
            for index, label in enumerate(table.labels):
                unnamed_after_y = index == chosen["y"] + 1 and label == f"column {index + 1}"
                if hints_at(label, role) or (role == "z" and unnamed_after_y):
                    raise _ask(table, f"{label!r} may or may not be {role}")
    return chosen


def _choose_by_position(table: Table) -> dict[str, int]:
    width = len(table.labels)
    roles: tuple[str, ...]
    if width == 8 and _ends_in_quaternion(table):
        roles = ("xi", "x", "y", "z")
    elif holds_dates(table, 0) and width in (3, 4):
        roles = ("xi", "x", "y", "z")[:width]
    elif width in (2, 3):
        roles = _ROLES_BY_COUNT[width]
    else:
        raise _ask(table, f"The table has {width} columns and no header to tell them apart")
    return {role: index for index, role in enumerate(roles)}


def _ends_in_quaternion(table: Table) -> bool:
    norms = [math.hypot(*map(parse_number, row[4:8])) for row in table.shape.sample]
    return 2 * sum(abs(norm - 1) <= _QUATERNION_TOLERANCE for norm in norms) > len(norms)
