"""Divide an orbit where it is not smooth, and join its blocks where they truly continue."""

from dataclasses import replace
from functools import cache, partial
from itertools import pairwise

import numpy as np

from ..._base import Array, CurveError, warn
from ..arguments import Block, is_index
from ..table import MAX_LISTED, Column
from ..values import seconds
from .arc import Arc
from .continuity import GAP, UNSURE, break_between, is_same_time, plain_name
from .spans import within_span


def choose_block(arcs: list[Arc], block: Block) -> Arc:
    """Return the block asked for or, if they all continue each other, the whole."""
    blocks = [part for arc in _on_one_clock(arcs) for part in _divide(arc)]
    indices = _look_up(blocks, block)
    # Only the user can know that nothing happened where there are no rows.
    are_listed = not isinstance(block, str | None)
    for before, after in pairwise(indices):
        cause = break_between(blocks[before], blocks[after])
        if not cause:
            continue
        if not (are_listed and cause in (GAP, UNSURE)):
            raise _ask(blocks, f"The file is not one smooth path: block {after} {cause}")
        if np.isfinite(blocks[before].limits[1]) or np.isfinite(blocks[after].limits[0]):
            warn(f"Block {after} {UNSURE}. To keep the blocks apart, pass block={after}.")
    return _join([blocks[index] for index in indices])


def _look_up(blocks: list[Arc], block: Block) -> list[int]:
    every = range(len(blocks))
    if block is None:
        indices = list(every)
    elif isinstance(block, str):
        names = [plain_name(arc.table.setting.object) for arc in blocks]
        indices = [index for index in every if names[index] and names[index] == plain_name(block)]
    else:
        indices = np.array(block, dtype=object).ravel().tolist()
    if not indices or not all(is_index(index) and index in every for index in indices):
        raise _ask(blocks, f"There is no block {block!r}")
    return indices


def _ask(blocks: list[Arc], cause: str) -> CurveError:
    message = f"{cause}. Which do you want? Pass block= with one of these:"
    for index, arc in enumerate(blocks[:MAX_LISTED]):
        setting = arc.table.setting
        count = len(within_span(arc).points)
        rows = "1 row" if count == 1 else f"{count:,} rows"
        facts = [setting.object, setting.frame, setting.centre, rows]
        if arc.xi is not None:
            line = arc.table.body.name(arc.first_row).lower()
            facts.append(f"{arc.start_text} to {arc.stop_text}, at {line}")
        if index > 0:
            facts.append(break_between(blocks[index - 1], arc) or f"continues block {index - 1}")
        message += f"\n  {index}: {', '.join(filter(None, facts))}"
    return CurveError(message)


def _on_one_clock(arcs: list[Arc]) -> list[Arc]:
    """Count every arc's seconds from the first date of the first."""
    if len(arcs) == 1 or not all(arc.is_dated for arc in arcs):
        return arcs

    def place(index: int) -> str:
        return arcs[index].table.place(0, arcs[index].time_columns[0])

    starts = Column(arcs[0].labels["xi"], [arc.time_text(0) for arc in arcs], place)
    starts_in = cache(partial(seconds, starts))  # for each time system
    shifted = []
    for index, arc in enumerate(arcs):
        shift = starts_in(arc.table.setting.time_system)[index]
        shifted.append(replace(arc, xi=arc.xi + shift, limits=arc.limits + shift))
    return shifted


def _divide(arc: Arc) -> list[Arc]:
    """Cut where the time repeats or turns back, unless a row is merely given twice."""
    if not arc.table.marks_manoeuvres or arc.xi is None:
        return [arc]
    steps = np.diff(arc.xi)
    runs_forwards = (steps > 0).any()
    cuts = np.flatnonzero(steps <= 0 if runs_forwards else steps == 0) + 1
    runs: list[list[Arc]] = []
    for start, stop in pairwise([0, *cuts, len(arc.xi)]):
        xi = arc.xi[start:stop]
        if xi.max() <= arc.limits[0] or xi.min() >= arc.limits[1]:
            continue  # it only pads the useable span
        part = arc.between(start, stop)
        if not runs or break_between(runs[-1][-1], part):
            runs.append([part])
        elif len(xi) > 1:
            runs[-1].append(part)
    return [_join(run) for run in runs]


def _join(arcs: list[Arc]) -> Arc:
    """Put the arcs end to end, without the padding between them. A shared row counts once."""
    if len(arcs) == 1:
        return arcs[0]
    kept = [np.ones(len(arc.points), bool) for arc in arcs]
    for index, (before, after) in enumerate(pairwise(arcs)):
        assert before.xi is not None and after.xi is not None
        kept[index] &= before.xi <= before.limits[1]
        kept[index + 1] &= after.xi >= after.limits[0]
        if is_same_time(before.xi[-1], after.xi[0]):
            kept[index + 1][0] = False

    def joined(arrays: list[Array | None]) -> Array | None:
        parts = [array[rows] for array, rows in zip(arrays, kept, strict=True) if array is not None]
        return np.concatenate(parts) if len(parts) == len(arcs) else None

    return replace(
        arcs[0],
        points=np.concatenate([arc.points[rows] for arc, rows in zip(arcs, kept, strict=True)]),
        xi=joined([arc.xi for arc in arcs]),
        velocities=joined([arc.velocities for arc in arcs]),
        limits=np.array([arcs[0].limits[0], arcs[-1].limits[1]]),
    )
