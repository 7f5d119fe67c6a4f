"""The columns and the block that the user asks for."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral

from .._base import CurveError

Columns = Sequence[str | int] | Mapping[str, str | int]
Block = int | str | Sequence[int] | None
# The name or index of the column that the user wants for each role. Empty if they did not say.
Request = Mapping[str, str | int]

AXES = ("x", "y", "z")
ROLES = (*AXES, "xi")
VELOCITIES = ("vx", "vy", "vz")
_ROLES_BY_COUNT = {2: AXES[:2], 3: AXES, 4: ("xi", *AXES), 7: ("xi", *AXES, *VELOCITIES)}


def parse_request(columns: Columns | None) -> Request:
    """Return ``columns=`` as a mapping from role to name or index, empty for None."""
    if columns is None:
        return {}
    request = _by_role(columns)
    has_known_roles = {"x", "y"} <= request.keys() <= {*ROLES, *VELOCITIES}
    if not has_known_roles or not all(map(_is_name_or_index, request.values())):
        raise CurveError(
            f"columns={columns!r} is not understood. Give names or 0-based indices as (x, y), "
            "(x, y, z), (xi, x, y, z) or (xi, x, y, z, vx, vy, vz). Or give a mapping with the "
            "keys 'x' and 'y', and any of 'z', 'xi', 'vx', 'vy' and 'vz'."
        )
    velocities = request.keys() & set(VELOCITIES)
    needed = {f"v{axis}" for axis in AXES if axis in request}
    if velocities and (velocities != needed or "xi" not in request):
        raise CurveError(
            f"columns={columns!r} has velocities, so it needs 'xi', and one velocity for each "
            "coordinate."
        )
    return request


def is_index(item: object) -> bool:
    return isinstance(item, Integral) and not isinstance(item, bool)


def _is_name_or_index(item: object) -> bool:
    return isinstance(item, str) or is_index(item)


def _by_role(columns: Columns) -> Request:
    """The items by their roles, or none if those cannot be told."""
    if isinstance(columns, Mapping):
        return dict(columns)
    if not isinstance(columns, Iterable) or isinstance(columns, str | bytes | set | frozenset):
        return {}
    items = list(columns)
    if len(items) not in _ROLES_BY_COUNT:
        return {}
    return dict(zip(_ROLES_BY_COUNT[len(items)], items, strict=True))
