"""The pieces that the fit of a roll starts from, before it halves any."""

import numpy as np

from ..._base import Array, divided
from ..broadcasting import interval

_FEWEST_PIECES = 64  # so that a function is tried at 2,048 places, as a curve is
_CROWDED = 0.1  # share of the spacing nearby below which a piece is a sliver


def fine(breaks: Array) -> Array:
    """The breaks, with more wherever they are too far apart to try a function between."""
    span = breaks[-1] - breaks[0]
    parts = np.ceil(np.diff(breaks) * _FEWEST_PIECES / span)
    return divided(breaks, parts.astype(int))


def without_slivers(breaks: Array) -> Array:
    """The breaks, with a sliver at either end merged into its neighbour.

    A cut can leave an end piece so narrow that a fit on it would have no sound derivatives.
    """
    widths = np.diff(breaks)
    if len(widths) > 1 and widths[0] < _CROWDED * widths[1]:
        breaks = np.delete(breaks, 1)
        widths = widths[1:]
    if len(widths) > 1 and widths[-1] < _CROWDED * widths[-2]:
        breaks = np.delete(breaks, -2)
    return breaks


def with_samples(breaks: Array, samples: Array) -> Array:
    """The breaks, with one at each sample unless that would leave a sliver of a piece."""
    inside = (breaks[0] < samples) & (samples < breaks[-1])
    samples = np.unique(samples[inside])
    piece = interval(breaks, samples)
    left, right = breaks[piece], breaks[piece + 1]
    clearance = np.minimum(samples - left, right - samples)

    gaps = np.diff(samples, prepend=breaks[0], append=breaks[-1])
    wider_gap = np.maximum(gaps[:-1], gaps[1:])
    spacing = np.minimum(wider_gap, right - left)
    return np.union1d(breaks, samples[clearance > _CROWDED * spacing])
