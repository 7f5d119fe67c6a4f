"""The check that every spline from samples ends with, and the remedy for one that fails it.

A span fails if it bows much further than the taut curve, or turns much more sharply, as in a hook,
a loop or a reversal. Unless the rows pin that span down, the spline then follows the taut curve.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline
from scipy.ndimage import maximum_filter1d

from ..._base import Array, angle_between, norm
from ..rows import BEYOND_NOISE, Rows, moves
from .interpolation import surprises, through
from .probes import Traits, apart, swing, traits
from .taut import following, taut

_HARMLESS = 1e-3  # of the chord: a smaller departure is nobody's concern
_EXCESS = 2  # times the taut curve's bow or sharpness; a circle's last span has 1.5 times
_SHARE_OF_TURN = 0.65  # that an end may head off its chord: a circle takes half, and a coil more
_ASKEW = 0.15  # radians that it may head further off, as where the first legs are in line
_PINNED = 0.04  # of the taut curve's swing, or a third of its bow: so little doubt excuses a span
_PREDICTED = 0.12  # of the miss at the far end: about the most that it means within the span
_EXACT_ORDERS = range(1, 8)  # of the polynomials that predict a row from those beside it
_NOISY_ORDERS = range(1, 5)  # a higher one would only echo a smoothed spline


@dataclass(frozen=True)
class Fit:
    spline: BSpline
    unsure: Array  # flags the spans that the rows do not pin down
    stalls: Array  # flags those in which the speed still collapses


def tightened(spline: BSpline, rows: Rows, degree: int, noise: float) -> Fit:
    xi = rows.xi
    lengths = rows.lengths
    spans = np.flatnonzero(swing(spline, rows) > _HARMLESS * lengths)  # dense rows need no more
    tight = np.zeros(len(lengths), bool)
    if degree == 1 or not len(spans) or not moves(rows.points).any():
        return Fit(spline, unsure=tight, stalls=tight)

    guide = taut(rows)
    harmless = _HARMLESS * lengths + BEYOND_NOISE * noise
    leeway = _leeway(spline, rows, degree, spans, smoothed=noise > 0)
    loose = leeway > harmless + _PINNED * np.minimum(swing(guide, rows), lengths)
    allowed = _allowed(traits(guide, xi, spans), rows)
    while True:
        found = traits(spline, xi, spans)
        exceeds = _exceeds(found, allowed) | _leaves_askew(spline, rows)
        suspects = np.flatnonzero(loose & ~tight & exceeds)
        failed = apart(spline, guide, xi, suspects) > harmless
        if not failed.any():
            return Fit(spline, unsure=leeway > harmless, stalls=found.stalls > 0)
        tight |= rows.around(maximum_filter1d, failed, 5)  # the neighbours are bent by it
        spline = following(guide, rows, tight, degree)


def _allowed(guide: Traits, rows: Rows) -> Traits:
    """The most that the taut curve has, in each span or beside it."""
    most = Traits(*rows.around(maximum_filter1d, np.array(guide), 3))
    return most._replace(bow=np.minimum(most.bow, rows.lengths))  # a wider bow is a loop


def _exceeds(found: Traits, allowed: Traits) -> Array:
    bows = found.bow / _EXCESS > allowed.bow
    hooks = found.sharpness / _EXCESS > allowed.sharpness
    reverses = found.backwards / _EXCESS > allowed.backwards
    return bows | hooks | reverses


def _leaves_askew(spline: BSpline, rows: Rows) -> Array:
    """Flags an end span whose free end heads further off its chord than the next turn explains."""
    flags = np.zeros(len(rows) - 1, bool)
    if not rows.closed and len(rows) > 2:
        chords = rows.points[[1, -1]] - rows.points[[0, -2]]
        next_chords = rows.points[[2, -2]] - rows.points[[1, -3]]
        allowed = _SHARE_OF_TURN * angle_between(chords, next_chords) + _ASKEW
        flags[[0, -1]] = angle_between(spline(rows.xi[[0, -1]], 1), chords) > allowed
    return flags


def _leeway(spline: BSpline, rows: Rows, degree: int, spans: Array, smoothed: bool) -> Array:
    """How far the rows leave each span open: as far as the spline of another degree differs.

    At an end, all degrees carry the last bend onwards, and smoothed rows only echo their spline.
    There, the rows beside the span must predict its far end.
    """
    # Three or four states are too few to predict, but they hold twice the data.
    few_states = rows.velocities is not None and len(rows) in (3, 4)
    if few_states:
        degrees = [spline.k - 4]
    else:
        lower = min(degree, len(rows) - 1) - 2
        degrees = [other for other in (lower, degree + 2) if other > 1]
    disagreement = np.full(len(rows) - 1, np.inf)
    for other_degree in degrees:
        other = through(rows, other_degree)
        if other.k != spline.k:
            disagreement = np.minimum(disagreement, apart(spline, other, rows.xi, spans))

    if smoothed:
        return np.maximum(disagreement, _PREDICTED * _unpredicted(rows, _NOISY_ORDERS))
    if not (rows.closed or few_states):
        ends = [0, -1]
        miss = _unpredicted(rows, _EXACT_ORDERS)[ends]
        disagreement[ends] = np.maximum(disagreement[ends], _PREDICTED * miss)
    return disagreement


def _unpredicted(rows: Rows, orders: range) -> Array:
    """For each span, the larger miss of the predictions across it from the two sides."""
    onward = norm(surprises(rows.xi, rows.points, orders))
    back = norm(surprises(rows.xi[::-1], rows.points[::-1], orders))[::-1]
    onward[0] = 0  # nothing comes before the first span
    back[-1] = 0
    return np.maximum(onward, back)
