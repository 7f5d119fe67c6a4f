"""Lone long steps, across which the curve is a guess. With noise, it always is."""

import numpy as np
from scipy.ndimage import median_filter, percentile_filter

from ..._base import Array
from ..doubts import Gaps, Places
from ..rows import BEYOND_NOISE, NEARBY, VEER, Rows, on_either_side, step_lengths
from .veering import headings, turns

_GAP, _MOST_STEPS = 10, 75  # a gap is this many times longer than this percentage of steps nearby
_SWERVE = 3  # times the change of velocity in the next few steps


def find_gaps(rows: Rows, unsure: Array, noise: float) -> Gaps | None:
    widths = rows.widths
    if len(widths) < NEARBY or not (noise or unsure.any()):
        return None
    # A straight between two bends is no guess, as the velocity changes no more there than in them.
    changes = step_lengths(rows.steps / widths[:, None])
    swerves = changes > _SWERVE * median_filter(changes, 7, mode="mirror")
    guessed = unsure & on_either_side(np.pad(swerves, 1))
    if noise:
        guessed |= rows.lengths > BEYOND_NOISE * noise
    usual = percentile_filter(widths, _MOST_STEPS, NEARBY, mode="mirror")
    gaps = guessed & (widths > _GAP * usual)
    if not gaps.any():
        return None

    veers = turns(headings(rows)) > VEER
    at_corners = not rows.timed and veers[on_either_side(gaps)].any()
    return Gaps(Places.of(rows, gaps, widths), bool(at_corners))
