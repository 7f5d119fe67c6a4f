"""What the user passes to the reader."""

import os
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import IO, Any

from .._base import CurveError

Source = str | os.PathLike[str] | IO[bytes] | IO[str] | Any  # the last, if it `is_frame`
Columns = Sequence[str | int] | Mapping[str, str | int]
Block = int | str | Sequence[int] | None
# The name or index of the column that the user wants for each role. Empty if they did not say.
Request = Mapping[str, str | int]

ROLES = ("x", "y", "z", "xi")
_ROLES_BY_COUNT = {2: ("x", "y"), 3: ("x", "y", "z"), 4: ("xi", "x", "y", "z")}


def is_frame(source: object) -> bool:
    """Whether this is a table in memory. CasADi's `columns` is a method, and Samples hold none."""
    has_cells = hasattr(source, "__getitem__") or hasattr(source, "__array__")
    return has_cells and isinstance(getattr(source, "columns", None), Iterable)


def parse_request(columns: Columns | None) -> Request:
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
