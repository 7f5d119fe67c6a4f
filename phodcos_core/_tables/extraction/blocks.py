"""Divide an orbit where it is not smooth, and join its blocks where they truly continue."""

from dataclasses import replace
from itertools import pairwise
from numbers import Integral

import numpy as np

from ..._base import CurveError
from ..arguments import Block
from ..dates import seconds
from ..text import MAX_LISTED, Column, Lines
from .trajectory import Arc, Floats

_SAME_STATE = 1e-8  # relative: 0.08 mm/s in a low orbit, far below any manoeuvre
_SAME_TIME = 1e-14  # relative: the rounding of a sum of two dates
_SIDE_ROWS = 6  # on each side of a joint: they resolve 1 mm/s² in a low orbit at 60 s steps
_MIN_SIDE_ROWS = 3  # with fewer, no row can be left out to see the error of a slope
_KINK_MARGIN = 3  # times that error, which is itself only an estimate
_GAP = "starts after a gap in time"


def choose_block(arcs: list[Arc], block: Block) -> Arc:
    """Return the block asked for or, if they all continue each other, the whole."""
    blocks = [part for arc in _on_one_clock(arcs) for part in _divide(arc)]
    indices = _look_up(blocks, block)
    for before, after in pairwise(indices):
        cause = _break_between(blocks[before], blocks[after])
        # Only the user can know that nothing happened in a gap.
        if cause and (cause != _GAP or block is None or isinstance(block, str)):
            raise _ask(blocks, f"The file is not one smooth path: block {after} {cause}")
    return _join([blocks[index] for index in indices])


def _look_up(blocks: list[Arc], block: Block) -> list[int]:
    every = range(len(blocks))
    if block is None:
        return list(every)
    if isinstance(block, str):
        indices = [i for i in every if block and blocks[i].setting.object.lower() == block.lower()]
    else:
        indices = np.array(block, dtype=object).ravel().tolist()
    if not indices or not all(
        isinstance(i, Integral) and not isinstance(i, bool) and i in every for i in indices
    ):
        raise _ask(blocks, f"There is no block {block!r}")
    return indices


def _ask(blocks: list[Arc], cause: str) -> CurveError:
    listing = ""
    for index, arc in enumerate(blocks[:MAX_LISTED]):
        facts = [arc.setting.object, arc.setting.frame, arc.setting.centre]
        facts.append(f"{len(arc.points):,} row{'' if len(arc.points) == 1 else 's'}")
        if times := arc.times:
            first, last = arc.first_row, arc.first_row + len(arc.points) - 1
            facts.append(f"{times.cell(first)} to {times.cell(last)}, at line {times.lines[first]}")
        if index:
            facts.append(_break_between(blocks[index - 1], arc) or f"continues block {index - 1}")
        listing += f"\n  {index}: {', '.join(filter(None, facts))}"
    return CurveError(f"{cause}. Which do you want? Pass block= with one of these:{listing}")


def _on_one_clock(arcs: list[Arc]) -> list[Arc]:
    """Count every arc's seconds from the first date of the first."""
    starts = Lines([], [])
    for arc in arcs:
        if not (arc.is_dated and arc.times and arcs[1:]):
            return arcs
        starts.add(arc.times.lines[0], arc.times.cell(0))
    column = Column.of(arcs[0].labels["xi"], starts)
    offsets = {system: seconds(column, system) for system in {a.setting.time_system for a in arcs}}
    return [replace(a, xi=a.xi + offsets[a.setting.time_system][i]) for i, a in enumerate(arcs)]


def _divide(arc: Arc) -> list[Arc]:
    """Cut where the time repeats or turns back, unless a row is merely given twice."""
    if not arc.table.marks_manoeuvres or arc.xi is None:
        return [arc]
    steps = np.diff(arc.xi)
    cuts = np.flatnonzero(steps <= 0 if steps.max(initial=0) > 0 else steps == 0) + 1
    runs: list[list[Arc]] = []
    for start, stop in pairwise([0, *cuts, len(arc.xi)]):
        part = arc.between(start, stop)
        if not runs or _break_between(runs[-1][-1], part):
            runs.append([part])
        elif stop - start > 1:
            runs[-1].append(part)
    return list(map(_join, runs))


def _break_between(before: Arc, after: Arc) -> str:
    """Say why one curve cannot run through both, or return ""."""
    for name in "object", "frame", "centre", "time_system":
        old, new = getattr(before.setting, name), getattr(after.setting, name)
        if old.casefold() != new.casefold():
            return f"has another {name.replace('_', ' ')}"
    if before.xi is None or after.xi is None:
        return "has no times"
    if not _share_a_time(before.xi, after.xi):
        return _GAP if after.xi[0] > before.xi[-1] else "goes back in time"
    if jump := _jump(before.points[-1], after.points[0]):
        return f"jumps in position by {jump:.3g} {after.length_unit}".strip()
    sides = before.points, after.points
    if before.velocities is not None and after.velocities is not None:
        sides = before.velocities, after.velocities
        if jump := _jump(sides[0][-1], sides[1][0]):
            size = f"{jump:.3g} {after.setting.speed_unit}".strip()
            return f"follows a manoeuvre, a jump in velocity of {size}"
    if min(map(len, sides)) >= _MIN_SIDE_ROWS:
        left, left_error = _slope(before.xi[::-1], sides[0][::-1])
        right, right_error = _slope(after.xi, sides[1])
        if _jump(left, right) > _KINK_MARGIN * (left_error + right_error):
            rate = "velocity" if after.velocities is None else "acceleration"
            return f"starts or ends a manoeuvre, with a jump in {rate}"
    return ""


def _share_a_time(before: Floats, after: Floats) -> bool:
    return bool(abs(after[0] - before[-1]) <= _SAME_TIME * abs(after[0]))


def _jump(before: Floats, after: Floats) -> float:
    size = float(np.linalg.norm(after - before))
    return size if size > _SAME_STATE * np.linalg.norm(before) else 0


def _slope(xi: Floats, values: Floats) -> tuple[Floats, float]:
    """The derivative at the first row, and the most that leaving out another row changes it."""
    offsets = xi[1:_SIDE_ROWS] - xi[0]
    quotients = (values[1:_SIDE_ROWS] - values[0]) / offsets[:, None]

    def extrapolate(kept: np.ndarray) -> Floats:
        powers = np.vander(offsets[kept] / offsets[-1])
        return np.linalg.lstsq(powers, quotients[kept], rcond=None)[0][-1]

    slope = extrapolate(np.arange(len(offsets)))
    others = [extrapolate(kept) for kept in ~np.eye(len(offsets), dtype=bool)]
    return slope, float(np.linalg.norm(others - slope, axis=1).max())


def _join(arcs: list[Arc]) -> Arc:
    """Put the arcs end to end. A row that two of them share counts once."""
    if len(arcs) == 1:
        return arcs[0]
    parts = arcs[:1]
    for before, after in pairwise(arcs):
        assert before.xi is not None and after.xi is not None
        parts.append(after.between(int(_share_a_time(before.xi, after.xi)), len(after.xi)))
    joined = {
        name: np.concatenate([getattr(part, name) for part in parts])
        if all(getattr(part, name) is not None for part in parts)
        else None
        for name in ("points", "xi", "velocities")
    }
    return replace(arcs[0], **joined)  # type: ignore[arg-type]
