"""The check that every spline from samples ends with, and the remedy for one that fails it.

A span fails if it bows much further than the taut curve, or turns much more sharply, as in a hook,
a loop or a reversal. Unless the rows pin that span down, the spline then follows the taut curve.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline
from scipy.ndimage import maximum_filter1d

from .._base import BLOCK, Array, dot, norm
from .interpolation import surprises, through
from .rows import BEYOND_NOISE, Rows, moves, step_lengths
from .taut import Motion, following, taut

STALL = 0.05  # of the speed nearby: a turn that sharp is finer than the samples
_HARMLESS = 1e-3  # of the chord: a smaller departure is nobody's concern
_EXCESS = 2  # times the taut curve's bow or sharpness; a circle's last span has 1.5 times
_PINNED = 0.04  # of the taut curve's swing, or a third of its bow: so little doubt excuses a span
_PREDICTED = 0.12  # of the miss at the far end: about the most that it means within the span
_ACROSS = np.linspace(0, 1, 9)[:, None]
_TINY = np.finfo(float).tiny


class Checked(NamedTuple):
    spline: BSpline
    unsure: Array  # the spans that the rows do not pin down
    stalls: Array  # those in which the speed still collapses


def _probed(measure: Callable[[Array], Array], xi: Array, spans: Array) -> Array:
    """A measure of nine places across each of these spans, or 0 in the other spans."""
    blocks = [spans[first : first + BLOCK] for first in range(0, len(spans) + 1, BLOCK)]
    places = (xi[b] * (1 - _ACROSS) + xi[b + 1] * _ACROSS for b in blocks)
    found = np.concatenate([measure(at).max(axis=0) for at in places])
    result = np.zeros((len(xi) - 1, found.shape[1]))
    result[spans] = found
    return result.T


def apart(a: Motion, b: Motion, xi: Array, spans: Array) -> Array:
    return _probed(lambda at: norm(a(at, 0) - b(at, 0), keepdims=True), xi, spans)[0]


def _least(start: Array, change: Array) -> Array:
    """The least length of start + t change, for t from 0 to 1."""
    square = dot(change, change, keepdims=True) + _TINY
    minus_t = (dot(start, change, keepdims=True) / square).clip(-1, 0)
    return norm(start - change * minus_t, keepdims=True)


def _traits(motion: Motion, xi: Array, spans: Array) -> Array:
    """Each span's bow, its acceleration over speed², its rush backwards, and whether it stalls."""

    def measure(at: Array) -> Array:
        p, v = motion(at, 0), motion(at, 1)
        slowest, chord = _least(v[:-1], change := np.diff(v, axis=0)), p[-1] - p[0]
        with np.errstate(over="ignore"):
            step = (at[1] - at[0])[:, None]
            sharpness = norm(change, keepdims=True) / (step * slowest**2 + _TINY)
        back = (-dot(v[:-1], chord, keepdims=True)).clip(0)
        stalls = slowest <= STALL * norm(v, keepdims=True).max(axis=0)
        return np.dstack([_least(p[0] - p[1:], chord), sharpness, back, stalls])

    return _probed(measure, xi, spans)


def _swing(motion: Motion, rows: Rows) -> Array:
    """How far each span heads away from its chord, at its start, first quarter and end."""
    chords, widths = np.diff(rows.points, axis=0), np.diff(rows.xi)
    places = rows.xi[:-1] + np.array([[0], [0.25], [1]]) * widths
    return norm(motion(places, 1) * widths[:, None] - chords).sum(axis=0)


def _doubt(spline: BSpline, rows: Rows, degree: int, spans: Array, noisy: bool) -> Array:
    """How far the rows leave each span open: as far as the spline of another degree differs.

    At an end, all degrees carry the last bend onwards, and smoothed rows only echo their spline.
    There, the rows beside the span must predict its far end.
    """
    xi, orders, last = rows.xi, range(1, 5 if noisy else 8), len(rows.xi) - 1
    few = rows.velocities is not None and 1 < last < 4  # too few to predict, but twice the data
    degrees = [spline.k - 4] if few else [k for k in (min(degree, last) - 2, degree + 2) if k > 1]
    others = [through(rows, k) for k in degrees]
    gaps = [apart(spline, other, xi, spans) for other in others if other.k != spline.k]
    misses = [norm(surprises(xi[::way], rows.points[::way], orders))[1:] for way in (1, -1)]
    miss = np.maximum(np.append(0, misses[0]), np.append(misses[1][::-1], 0))
    miss[slice(None) if rows.closed or few else slice(1, -1)] *= noisy
    return np.maximum(np.min(gaps or [miss + np.inf], axis=0), _PREDICTED * miss)


def tightened(spline: BSpline, rows: Rows, degree: int, noise: float) -> Checked:
    xi, lengths = rows.xi, step_lengths(rows.points)
    spans = np.flatnonzero(_swing(spline, rows) > _HARMLESS * lengths)  # dense rows need no more
    harmless, tight = _HARMLESS * lengths + BEYOND_NOISE * noise, np.zeros(len(lengths), bool)
    if degree == 1 or not len(spans) or not moves(rows.points).any():
        return Checked(spline, tight, tight)
    guide, doubt = taut(rows), _doubt(spline, rows, degree, spans, bool(noise))
    loose = doubt > harmless + _PINNED * np.minimum(_swing(guide, rows), lengths)
    allowed = rows.around(maximum_filter1d, _traits(guide, xi, spans)[:3], 3)
    allowed[0] = np.minimum(allowed[0], lengths)  # a wider bow is a loop, as in a hold
    while True:
        traits = _traits(spline, xi, spans)
        excess = np.flatnonzero(loose & ~tight & (traits[:3] / _EXCESS > allowed).any(axis=0))
        if not len(excess) or not (failed := apart(spline, guide, xi, excess) > harmless).any():
            return Checked(spline, doubt > harmless, traits[3] > 0)
        tight |= rows.around(maximum_filter1d, failed, 5)  # the neighbours are bent by it
        spline = following(guide, rows, tight, degree)
