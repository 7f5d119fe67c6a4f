"""Divide an orbit where it is not smooth, and join its blocks where they truly continue."""

from functools import cache, partial
from itertools import pairwise
from math import isclose
from numbers import Integral

import numpy as np

from ..._base import CurveError, norm, warn
from ..arguments import Block
from ..dates import seconds
from ..table import NAMES
from ..text import MAX_LISTED, Column, Lines
from .spans import at_joint, within_span
from .trajectory import Arc

_SAME_STATE = 1e-8  # relative: 0.08 mm/s in a low orbit, far below any manoeuvre
_SURE_STATE = 1e-5  # likewise: a state between rows that is less sure could hide a small one
_SAME_TIME = 1e-14  # relative: the rounding of a sum of two dates
_MIN_SIDE_ROWS = 3  # with fewer, no row can be left out to see the error of a slope
_MARGIN = 3  # times that error, which is itself only an estimate
_BURN = "follows a manoeuvre, a jump in velocity of"
_GAP, _UNSURE = "starts after a gap in time", "starts between rows, which may hide a manoeuvre"


def choose_block(arcs: list[Arc], block: Block) -> Arc:
    """Return the block asked for or, if they all continue each other, the whole."""
    blocks = [part for arc in _on_one_clock(arcs) for part in _divide(arc)]
    indices = _look_up(blocks, block)
    for before, after in pairwise(indices):
        cause = _break_between(blocks[before], blocks[after])
        # Only the user can know that nothing happened where there are no rows.
        if cause and (cause not in (_GAP, _UNSURE) or isinstance(block, str | None)):
            raise _ask(blocks, f"The file is not one smooth path: block {after} {cause}")
        if cause and np.isfinite([blocks[before].limits[1], blocks[after].limits[0]]).any():
            warn(f"Block {after} {_UNSURE}. To keep the blocks apart, pass block={after}.")
    return _join([blocks[index] for index in indices])


def _plain(name: str) -> str:
    """CCSDS takes an underscore, or several blanks, for one blank."""
    return " ".join(name.casefold().replace("_", " ").split())


def _look_up(blocks: list[Arc], block: Block) -> list[int]:
    every, names = range(len(blocks)), [_plain(arc.table.setting.object) for arc in blocks]
    indices = np.array(every if block is None else block, dtype=object).ravel().tolist()
    if isinstance(block, str):
        indices = [index for index in every if block and names[index] == _plain(block)]
    are_whole = all(isinstance(i, Integral) and not isinstance(i, bool) for i in indices)
    if not (indices and are_whole and set(indices) <= set(every)):
        raise _ask(blocks, f"There is no block {block!r}")
    return indices


def _ask(blocks: list[Arc], cause: str) -> CurveError:
    listing = ""
    for index, arc in enumerate(blocks[:MAX_LISTED]):
        count = len(within_span(arc).points)
        facts = [*arc.table.setting[:3], f"{count:,} row{'s' * (count > 1)}"]
        if arc.times:
            line = arc.times.lines[arc.first_row]
            facts.append(f"{arc.time_at(0)} to {arc.time_at(1)}, at line {line}")
        if index:
            facts.append(_break_between(blocks[index - 1], arc) or f"continues block {index - 1}")
        listing += f"\n  {index}: {', '.join(filter(None, facts))}"
    return CurveError(f"{cause}. Which do you want? Pass block= with one of these:{listing}")


def _on_one_clock(arcs: list[Arc]) -> list[Arc]:
    """Count every arc's seconds from the first date of the first."""
    dated = [arc.times for arc in arcs if arc.is_dated and arc.times]
    if not 1 < len(arcs) == len(dated):
        return arcs
    starts = Lines([times.lines[0] for times in dated], [times.cell(0) for times in dated])
    clock = cache(partial(seconds, Column.of(dated[0].label, starts)))
    shifts = [clock(arc.table.setting.time_system)[index] for index, arc in enumerate(arcs)]
    return [a._replace(xi=a.xi + s, limits=a.limits + s) for a, s in zip(arcs, shifts, strict=True)]


def _divide(arc: Arc) -> list[Arc]:
    """Cut where the time repeats or turns back, unless a row is merely given twice."""
    if not arc.table.marks_manoeuvres or arc.xi is None:
        return [arc]
    steps = np.diff(arc.xi)
    cuts = np.flatnonzero(steps <= 0 if steps.max(initial=0) > 0 else steps == 0) + 1
    runs: list[list[Arc]] = []
    for start, stop in pairwise([0, *cuts, len(arc.xi)]):
        part, xi = arc.between(start, stop), arc.xi[start:stop]
        if xi.max() <= arc.limits[0] or xi.min() >= arc.limits[1]:
            continue  # it only pads the useable span
        if not runs or _break_between(runs[-1][-1], part):
            runs.append([part])
        elif stop - start > 1:
            runs[-1].append(part)
    return list(map(_join, runs))


def _break_between(before: Arc, after: Arc) -> str:
    """Say why one curve cannot run through both, or return ""."""
    for name, old, new in zip(NAMES, before.table.setting, after.table.setting, strict=False):
        if _plain(old) != _plain(new):
            return f"has another {name.replace('_', ' ')}"
    if before.xi is None or after.xi is None:
        return "has no times"
    if not isclose(stop := before.span[1], start := after.span[0], rel_tol=_SAME_TIME):
        return _GAP if start > stop else "goes back in time"
    offsets = before.xi - stop, after.xi - start
    is_sure = all(side.min() <= 0 <= side.max() for side in offsets)
    # Between rows, a very small jump may be the rounding of the file's numbers.
    least_jump = 0 if all(0 in side for side in offsets) else _SURE_STATE
    for quantity, cause, unit, rate in (
        ("points", "jumps in position by", after.length_unit, "velocity"),
        ("velocities", _BURN, after.table.setting.speed_unit, "acceleration"),
    ):
        sides = getattr(before, quantity), getattr(after, quantity)
        if sides[0] is None or sides[1] is None:
            break
        (left, left_error), (right, right_error) = map(at_joint, offsets, sides)
        size, error = norm(left), _MARGIN * (left_error + right_error)
        jumps = norm(right - left)
        jump, kink = jumps * (jumps > np.maximum(error, _SAME_STATE * size))
        if jump > least_jump * size[0]:
            return f"{cause} {jump:.3g} {unit}".strip()
        is_sure, bent = is_sure and not jump and error[0] <= _SURE_STATE * size[0], rate
    if kink and min(map(len, offsets)) >= _MIN_SIDE_ROWS:
        return f"starts or ends a manoeuvre, with a jump in {bent}"
    return "" if is_sure else _UNSURE


def _join(arcs: list[Arc]) -> Arc:
    """Put the arcs end to end, without the padding between them. A shared row counts once."""
    if len(arcs) == 1:
        return arcs[0]
    kept = [np.ones(len(arc.points), bool) for arc in arcs]
    for index, (before, after) in enumerate(pairwise(arcs)):
        assert before.xi is not None and after.xi is not None
        kept[index] &= before.xi <= before.limits[1]
        kept[index + 1] &= after.xi >= after.limits[0]
        kept[index + 1][0] &= not isclose(before.xi[-1], after.xi[0], rel_tol=_SAME_TIME)
    joined = {"limits": np.array([arcs[0].limits[0], arcs[-1].limits[1]]), "velocities": None}
    for name in "points", "xi", "velocities":
        if all(getattr(arc, name) is not None for arc in arcs):
            parts = [getattr(arc, name)[rows] for arc, rows in zip(arcs, kept, strict=True)]
            joined[name] = np.concatenate(parts)
    return arcs[0]._replace(**joined)  # type: ignore[arg-type]
