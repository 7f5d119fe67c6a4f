"""Merge rows that repeat a time or a place."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import grey_closing, median_filter

from ..._base import Array, norm
from .. import wording
from ..rows import (
    BEYOND_NOISE,
    NEARBY,
    VEER,
    Rows,
    firsts_of_runs,
    moves,
    sizes,
    turn_angles,
    usual_length,
)
from ..splines import through

_MOST_OF_A_STEP = 0.95  # a whole step under one time stamp means that the clock stuck
NEAR_DUPLICATE = 5e-3  # of the steps on both sides; waypoints may well differ a hundredfold
_MOST_DUPLICATES = 4  # tiny steps in a row; more are a pause
_WIDEST_REST = 0.01  # of the usual step: so no row that is left out is further from the curve
_VEERING = 1 / 3  # of its steps veer at a rest, where chance makes three in four do so
_ON_TRACK = 0.01  # a tiny step that strays by this share of the local turn adds 4% of curvature


def without_repeated_xi(rows: Rows, noise: float) -> Rows:
    """Merge the rows that share a value of xi, unless their positions conflict."""
    repeats = rows.widths == 0
    if not repeats.any():
        return rows
    first_with_same_xi = rows.xi.searchsorted(rows.xi[:-1])
    apart = norm(rows.points[1:] - rows.points[first_with_same_xi])
    allowed = _MOST_OF_A_STEP * _usual_steps(rows, repeats) + BEYOND_NOISE * noise
    conflicts = repeats & moves(rows.points) & (apart > allowed)
    if conflicts.any():
        was_reversed = rows.numbers[0] != 0
        raise wording.xi_repeats(conflicts[::-1] if was_reversed else conflicts)
    return _merged(rows, repeats)


def _usual_steps(rows: Rows, repeats: Array) -> Array:
    """For each span, the usual length of those nearby in which xi advances."""
    if repeats.all():
        return np.zeros(len(repeats))
    usual = median_filter(rows.lengths[~repeats], NEARBY, mode="mirror")
    latest = np.cumsum(~repeats) - 1
    return usual[latest.clip(0)]


def without_near_duplicates(rows: Rows, degree: int) -> Rows:
    """Drop tiny steps that do not lead along the curve, as a spline would swerve."""
    widths = rows.widths
    lengths = rows.lengths
    widths_beside = _beside(widths, rows.closed)
    tiny = widths < NEAR_DUPLICATE * widths_beside
    tiny &= lengths < _beside(lengths, rows.closed) / 2  # and not just a jump of the clock
    too_few_left = rows.closed and np.count_nonzero(~tiny) < 3
    if not tiny.any() or too_few_left:
        return rows

    spline = through(rows.take(firsts_of_runs(tiny)).from_origin(), degree)
    middles = rows.xi[:-1][tiny] - rows.xi[0] + widths[tiny] / 2
    velocity = spline(middles, 1)
    step_velocity = rows.steps[tiny] / widths[tiny, None]
    if not rows.timed:  # by chord length the speed means nothing
        step_velocity *= norm(velocity, keepdims=True)
    turn = norm(spline(middles, 2)) * widths_beside[tiny]
    turn = np.minimum(turn, norm(velocity))  # where that spline is wild, its turn is no measure
    strays = tiny.copy()
    strays[tiny] = norm(step_velocity - velocity) > _ON_TRACK * turn

    rows = rows.take(firsts_of_runs(strays))
    return rows if rows.timed else rows.by_chord_length()


def without_hovering(rows: Rows) -> Rows:
    """Count once the rows of a rest, whose tiny steps lead every way, if they have no times."""
    if rows.timed:
        return rows
    lengths = rows.lengths
    if lengths.min() >= NEAR_DUPLICATE * lengths.max():
        return rows
    usual = usual_length(lengths)
    hovers = lengths < NEAR_DUPLICATE * usual
    run = np.cumsum(~hovers)
    veers = np.append(False, turn_angles(rows.points) > VEER)
    counts = np.bincount(run, hovers)
    is_a_rest = (counts > _MOST_DUPLICATES) & (np.bincount(run, hovers & veers) > _VEERING * counts)
    first_rows = np.append(0, 1 + np.flatnonzero(~hovers))
    wanders_off = sizes(rows.points[1:] - rows.points[first_rows[run]]) > _WIDEST_REST * usual
    is_a_rest[run[wanders_off]] = False
    return rows.take(firsts_of_runs(hovers & is_a_rest[run])).by_chord_length()


def _beside(values: Array, closed: bool) -> Array:
    """Each value, or in a short run of small ones, the lesser of those on its two sides."""
    mode = "wrap" if closed else "constant"
    return grey_closing(values, _MOST_DUPLICATES + 1, mode=mode, cval=values.max())


def _merged(rows: Rows, joined: Array) -> Rows:
    """Replace each run of rows, across the spans that are `joined`, by its mean."""
    firsts = np.flatnonzero(np.append(True, ~joined))
    counts = np.diff(firsts, append=len(rows))

    def means(values: Array) -> Array:
        # Summing the offsets from each run's first row keeps exact copies exact.
        offsets = values - np.repeat(values[firsts], counts, axis=0)
        result = values[firsts] + np.add.reduceat(offsets, firsts) / counts[:, None]
        result[[0, -1]] = values[[0, -1]]  # the ends stay, and so a loop stays closed
        return result

    return replace(
        rows,
        xi=means(rows.xi[:, None])[:, 0],
        points=means(rows.points),
        velocities=None if rows.velocities is None else means(rows.velocities),
        numbers=rows.numbers[firsts],
    )
