"""The steps from tables to `Samples`."""

from dataclasses import replace

from .._base import warn
from .arguments import Block, Request
from .extraction import choose_block, clock_doubt, per_xi, read_arc, within_span
from .frames import frame_table, is_frame
from .reports import by_spacecraft
from .samples import Samples
from .table import Table
from .totals import without_summary


def as_samples(points: object) -> Samples | None:
    """The samples that these points are, or that this table holds. None for a plain array."""
    if isinstance(points, Samples):
        return points
    if is_frame(points):
        return samples_of([frame_table(points, {})], {})
    return None


def samples_of(tables: list[Table], request: Request, block: Block = None) -> Samples:
    """The one trajectory that the tables hold, or the block of it that is asked for."""
    arcs = [
        read_arc(part, request)
        for table in tables
        for part in by_spacecraft(without_summary(table), request)
    ]
    # One table, read by its columns, gives its rows as they are.
    is_taken_whole = request and block is None and len(arcs) == 1
    arc = arcs[0] if is_taken_whole else choose_block(arcs, block)

    velocities = per_xi(arc)
    doubts = dict.fromkeys(doubt for each in arcs for doubt in each.table.doubts)
    warn(*doubts, clock_doubt(arc, velocities.values), velocities.doubt)
    found = {"velocities": velocities.remark} | arc.description()

    arc = within_span(replace(arc, velocities=velocities.values))
    xi = arc.xi
    if xi is not None and arc.is_dated:
        xi = xi - xi[0]
    return Samples(arc.points, xi, arc.labels, arc.velocities, tuple(found.items()))
