"""Hold the velocities against the positions, before a spline is made to meet both."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from ..._base import Array, angle_between, dot, norm
from .. import wording
from ..noise import scatter
from ..rows import BEYOND_NOISE, NEARBY, VEER, Rows, anchor_rows, step_lengths
from ..splines import through

_MOST_ERROR = 0.05  # of the speed: more than any instrument's, and less than between two units
_THROUGHOUT = 0.75  # of the distance: a fault on less of it may be a burn, a gap or a bad stretch
_FEWEST_STRETCHES = 4  # for a stride to say anything
_FEWEST_FOR_AXES = 8  # rows; the directions at fewer may well be chosen, as for a change of lane
_SPARSE = 0.5  # the cosine of the turn in a step, past which a step may hide whole turns too
_NO_ARC = 2  # times the chord: half a circle in each step gives only π / 2
_MOST_SKIPPED = 100  # times the chord: a larger factor is a unit, however sparse the rows
_SURER = 5  # times the doubt in the positions' own velocity: then the given one is wrong
_HARMLESS = 1e-3  # of the change of velocity in a step: such an error adds 1% of curvature


def check_velocities(rows: Rows, noise: float) -> None:
    """Refuse velocities that are wrong throughout, and name the cause."""
    v = rows.velocities
    if v is None:
        return
    gains = (v[1:] + v[:-1]) / 2 * rows.widths[:, None]
    if not rows.timed:
        if len(rows) >= _FEWEST_FOR_AXES and np.mean(dot(gains, rows.steps) < 0) > _THROUGHOUT:
            raise wording.velocities_backwards()
        return

    # Noise can hide the agreement from row to row, so try ever longer stretches.
    own_noise = float(norm(scatter(v, rows.xi))) if len(rows) >= NEARBY else 0
    disagree = False
    for stride in _strides(len(gains)):
        edges = np.append(np.arange(0, len(gains), stride), len(gains))
        lengths = step_lengths(rows.points[edges])
        most = _THROUGHOUT * lengths.sum()
        if lengths[lengths > BEYOND_NOISE * noise].sum() < most:
            continue  # the positions' noise hides these moves
        if lengths[_misses_its_move(rows, v, gains, edges, own_noise)].sum() < most:
            return
        disagree = True
    if disagree:
        _refuse(rows, v, gains, noise)


def _strides(spans: int) -> Iterator[int]:
    yield 1
    stride = 4
    while _FEWEST_STRETCHES * stride <= spans:
        yield stride
        stride *= 4


def _misses_its_move(rows: Rows, v: Array, gains: Array, edges: Array, own_noise: float) -> Array:
    """For each stretch between these rows, whether its velocities add up to another move."""
    moves = np.diff(rows.points[edges], axis=0)
    misses = norm(np.add.reduceat(gains, edges[:-1]) - moves)
    lengths = norm(moves)
    counts = np.diff(edges)
    widths = np.diff(rows.xi[edges]) / counts

    chosen = lengths / len(gains) ** 2  # a few states may be keyframes, whose speeds are a choice
    late = np.minimum(step_lengths(v[edges]) * widths / 2, lengths)  # as a forward difference is
    noisy = 2 * own_noise * np.sqrt(counts) * widths
    return misses > _MOST_ERROR * lengths + chosen + late + noisy


def _refuse(rows: Rows, v: Array, gains: Array, noise: float) -> None:
    """Raise the error that fits, unless the rows are too few or too sparse to be sure."""
    edges = anchor_rows(rows.points, BEYOND_NOISE * noise)
    moves = np.diff(rows.points[edges], axis=0)
    speeds = (norm(v[1:]) + norm(v[:-1])) / 2
    travelled = np.add.reduceat(speeds * rows.widths, edges[:-1])
    factor = float(np.median(travelled / norm(moves)))
    angle = float(np.median(angle_between(np.add.reduceat(gains, edges[:-1]), moves)))
    if is_sparse(v):
        if factor > _NO_ARC:
            raise wording.velocities_off_by(factor, rows_are_sparse=factor < _MOST_SKIPPED)
    elif angle > np.pi - VEER:
        raise wording.velocities_backwards()
    elif abs(factor - 1) > max(angle, _MOST_ERROR) or factor < 1 / _NO_ARC:
        raise wording.velocities_off_by(factor, rows_are_sparse=False)
    elif len(rows) >= _FEWEST_FOR_AXES:
        raise wording.velocities_in_other_axes(np.degrees(angle))


def is_sparse(v: Array) -> bool:
    """Whether most steps turn far."""
    turns_far = dot(v[1:], v[:-1]) < _SPARSE * norm(v[1:]) * norm(v[:-1])
    return bool(turns_far.mean() > 0.5)


def without_poor_velocities(rows: Rows) -> Rows:
    """Do without velocities that the positions alone tell far better, as after differencing."""
    if rows.velocities is None or not rows.timed or len(rows) < _FEWEST_FOR_AXES:
        return rows
    positions = replace(rows, velocities=None)
    local = positions.from_origin()
    own = through(local, 7)(local.xi, 1)
    errors = norm(rows.velocities - own)
    changes = step_lengths(own)
    changes = np.append(changes[0], changes)
    matters = errors > _HARMLESS * changes
    if not matters.any():
        return rows

    # Around a burn or a swift pass the positions' spline is far off too, but only there.
    doubts = norm(through(local, 5)(local.xi, 1) - own)
    is_poor = matters & (errors > _SURER * rows.around(maximum_filter1d, doubts, 5))
    bends = changes >= _HARMLESS * changes.mean()  # on a straight, even a difference is exact
    if is_poor[bends].mean() > 0.5:
        return positions

    # A difference at an end is just the chord, and so may be the only one that matters.
    ends = np.array([0, -1])
    chords = rows.steps[ends] / rows.widths[ends, None]
    end_off_chord = norm(rows.velocities[ends] - chords)
    next_off_chord = norm(rows.velocities[[1, -2]] - chords)
    is_chord = _SURER**2 * end_off_chord < errors[ends]
    is_straight = _SURER * next_off_chord < errors[ends]  # and then the chord is right
    ends = ends[is_chord & ~is_straight & is_poor[ends]]
    velocities = rows.velocities.copy()
    velocities[ends] = own[ends]
    return replace(rows, velocities=velocities)


def with_gate_speeds(rows: Rows) -> Rows:
    """Give directions the speed that arcs along them have, when xi is the length of the chords."""
    directions = rows.velocities
    if directions is None or rows.timed:
        return rows
    leaving = angle_between(directions[:-1], rows.steps)
    arriving = angle_between(directions[1:], rows.steps)
    half_turns = np.minimum((leaving + arriving) / 2, np.pi / 2)
    stretches = 1 / np.sinc(half_turns / np.pi)  # an arc's length over its chord's
    padded = np.pad(stretches, 1, "wrap" if rows.closed else "edge")
    speeds = (padded[1:] + padded[:-1]) / 2
    return replace(rows, velocities=directions * speeds[:, None])
