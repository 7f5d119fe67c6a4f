"""A CasADi function that takes its path as a second input, and the data of a path for it."""

from typing import Any

import casadi as ca
import numpy as np

from ..._base import HUGE, Array, CurveError, Domain, finite_number, fold, whole_number
from .. import ends
from ..broadcasting import interval
from ..geometry import Geometry
from ..roll import DEGREE
from .casadi_outputs import checked_outputs, continued, gains, rays, tables
from .casadi_pieces import UNIT, as_table, checked_name, in_units


def _window_tables(path: Geometry, pieces: Array, laps: Array) -> dict[str, Array]:
    """The rows of these pieces, in one size for all paths of a continuity."""
    roll = np.zeros((len(pieces), DEGREE + 3))  # no roll at all, until it is filled in
    if path.roll:
        own = as_table(path.half_roll, pieces)
        if own.shape[1] > roll.shape[1]:
            raise CurveError(f"This path's roll has a degree above {DEGREE}. Orient it again.")
        roll[:, : own.shape[1]] = own
    return {
        "lap": np.column_stack([laps, np.tile(gains(path), (len(pieces), 1))]),
        "rays": np.tile(rays(path), (len(pieces), 1)),
        "roll": roll,
        **tables(path, path.segment_of_piece[pieces]),
    }


def _known(path: Geometry, edges: Array) -> Domain:
    """The xi between which a window with these edges has values."""
    first, last = edges[[0, -1]].tolist()
    low, high = ends.limits((first, last), np.unique(edges), path.period)
    if not path.closed and first == path.domain[0]:
        low = -HUGE
    if not path.closed and last == path.domain[1]:
        high = HUGE
    return low, high


def window(path: Geometry, capacity: int, start: float | None) -> Array:
    """The data for `swappable`: the edges of the pieces, a row for each, and what is `_known`."""
    capacity, count = whole_number(capacity, "capacity", 1), len(path.breaks) - 1
    if start is None and count > capacity:
        raise CurveError(
            f"The path has {count} pieces, which is more than capacity={capacity}. Raise the "
            "capacity here and in to_casadi, or give start for a window of the path."
        )
    xi = path.domain[0] if start is None else finite_number(start, "start")
    if not path.closed:
        xi = ends.clipped(xi, path.domain)
    xi, lap = fold(xi, path.domain, path.closed, "start")
    if path.closed and xi == path.domain[1]:
        xi, lap = path.domain[0], lap + 1
    first = interval(path.breaks, xi)
    last = first + count - 1 if path.closed else count - 1
    # Room to spare is filled with the last piece.
    laps, pieces = np.divmod(np.minimum(first + np.arange(capacity), last), count)
    shifts = (laps + lap) * path.period
    edges = np.append(path.breaks[first] + shifts[0], path.breaks[pieces + 1] + shifts)
    rows = np.hstack([*_window_tables(path, pieces, laps + lap).values()])
    return np.concatenate([edges, rows.ravel(), _known(path, edges)])


def swappable(path: Geometry, name: str, outputs: Any, capacity: int) -> ca.Function:
    """(xi, data) → the outputs. Of the path, it knows only the size of a row."""
    name, chosen = checked_name(name), checked_outputs(outputs)
    capacity = whole_number(capacity, "capacity", 1)
    sample = _window_tables(path, np.zeros(1, int), np.zeros(1))
    cuts = np.cumsum([0, *(table.size for table in sample.values())]).tolist()
    size = cuts[-1]

    xi, row = ca.SX.sym("xi"), ca.SX.sym("row", size)
    rows = dict(zip(sample, ca.vertsplit(ca.floor(row), cuts), strict=True))
    laps, *lap_gains = ca.vertsplit(rows["lap"] * UNIT)
    values = continued(xi, laps, lap_gains, rows, rows["rays"] * UNIT)
    results, only_xi = [values[o] for o in chosen], {"is_diff_in": [True, False]}
    read = np.flatnonzero(ca.which_depends(ca.veccat(*results), row, 1)).tolist()
    from_row = ca.Function(f"{name}_values", [xi, row[read]], results, only_xi)

    # Only MX can index by a symbol. SX takes this as one call.
    xi, data = ca.MX.sym("xi"), ca.MX.sym("data", capacity + 1 + capacity * size + 2)
    edges, period, known = data[: capacity + 1], data[capacity + 2], (data[-2], data[-1])
    # On a loop, go whole laps back to the one that has the window in its middle.
    laps = ca.if_else(period > 0, ca.floor((xi - (edges[0] + edges[-1]) / 2) / period + 0.5), 0)
    at = xi - laps * period
    first = capacity + 1 + size * ca.low(edges, at)
    row = data.nz[first + ca.DM(read)]
    row[0] += laps  # to those of the piece itself
    row += ca.if_else(ends.outside(at, known), np.nan, 0)  # which reaches every output
    fetch = ca.Function(f"{name}_row", [xi, data], [row], only_xi | {"never_inline": True})
    results = from_row.call([xi, in_units(fetch(in_units(xi) * UNIT, data))])
    return ca.Function(name, [xi, data], results, ["xi", "data"], chosen, only_xi)
