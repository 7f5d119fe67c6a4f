"""Pauses and reversals."""

import numpy as np
from scipy.interpolate import BSpline

from ..._base import Array
from ..doubts import Places, Stalls
from ..rows import (
    BEYOND_NOISE,
    NEARBY,
    VEER,
    Rows,
    moves,
    on_either_side,
    step_lengths,
    usual_length,
)
from ..splines import STALL, Fit
from .veering import headings, turns

_CRAWL = 0.1  # of the usual step
_HOVER = 0.01  # of the usual step; the steps between waypoints may well differ a hundredfold
_SPIKE = 1.1 * np.pi  # a sidestep wastes two right angles of turning, and an outlier more
_ZIGZAG = 0.25  # the share of full steps that veer in a list of waypoints, where veering is normal


def find_stalls(rows: Rows, fit: Fit, noise: float) -> Stalls | None:
    """Those of a spline that has smoothed away this much noise, or none."""
    if noise:
        spans = fit.stalls | _creeping(rows, fit.spline, noise)
    else:
        directions = headings(rows)
        angles = turns(directions)
        spans = fit.stalls | ~moves(rows.points) | _reversing(angles)
        spans |= _fidgeting(rows.lengths, directions, angles)
    if not spans.any():
        return None
    return Stalls(Places.of(rows, spans))


def _creeping(rows: Rows, spline: BSpline, noise: float) -> Array:
    """The slow steps that cover no more than the noise, and so have no direction of their own."""
    lengths = step_lengths(spline(rows.xi - rows.xi[0]))
    shares = np.diff(rows.xi / np.ptp(rows.xi))
    return lengths < np.minimum(STALL * lengths.sum() * shares, BEYOND_NOISE * noise)


def _reversing(angles: Array) -> Array:
    """The steps around a row where the track would be smooth, if it went on in reverse gear."""
    reverses = angles > np.pi - VEER
    is_smooth = angles < VEER
    # Among the corners of a list of waypoints, a sharp one is just another corner.
    if is_smooth.sum() <= (~is_smooth & ~reverses).sum():
        return np.zeros(len(angles) + 1, bool)
    return on_either_side(np.pad(reverses, 1))


def _fidgeting(lengths: Array, directions: Array, angles: Array) -> Array:
    """The steps that hover, crawl or leap off an otherwise smooth track, and turn for nothing."""
    usual = usual_length(lengths)
    veers = angles > VEER  # at each inner row
    crawls = lengths < _CRAWL * usual
    cruising = ~on_either_side(crawls)
    is_a_track = cruising.sum() >= NEARBY // 2 and veers[cruising].mean() <= _ZIGZAG
    if not is_a_track or not (crawls.any() or veers.any()):
        return np.zeros_like(crawls)

    # In a real bend, the turns of a run of odd steps add up to the turn across it.
    veers_before = np.append(False, veers)
    veers_after = np.append(veers, False)
    odd = crawls | (veers_before & veers_after)
    run = np.cumsum(~odd)
    across = np.pad(turns(directions[~odd]), 1)
    hovers = lengths[1:] < _HOVER * usual  # a filtered log drifts smoothly at rest
    within = np.bincount(run[:-1], np.where(veers | hovers, angles, 0), len(across))
    wasted = (within - across)[run]
    spike = _SPIKE + 2 * np.median(angles[cruising])  # a winding route wastes more by chance
    allowed = np.where(crawls & (veers_before | veers_after), VEER, spike)
    return odd & (wasted > allowed)
