"""Differences of samples, and their size.

A divided difference of high order cancels a smooth curve and keeps the noise. Scaled so that its
weights have length one, it has the noise's own deviation, whatever the steps and the order.
"""

import numpy as np

from ..._base import Array, dot, norm

_MOST_WINDOWS = 20_000  # these give the level to 1%
_KEPT = 0.9  # the largest tenth of the differences is left out, as gaps and corners put them there
_KEPT_VARIANCE = 0.623  # of a Gaussian's variance, in the part that is kept


def differences(points: Array, xi: Array, order: int, across: bool, stride: int = 1) -> Array:
    """Differences of this order, or their part `across` the track, which alone bends the curve."""
    count = len(xi) - order * stride
    first = np.linspace(0, count - 1, min(count, _MOST_WINDOWS)).astype(int)
    window = first[:, None] + stride * np.arange(order + 1)
    width = xi[window[:, -1]] - xi[first]
    nodes = (xi[window] - xi[first, None]) / width[:, None]
    separations = nodes[:, :, None] - nodes[:, None, :] + np.eye(order + 1)
    weights = 1 / separations.prod(axis=2)
    offsets = points[window] - points[first, None]
    found = np.einsum("nk,nkc->nc", weights / norm(weights, keepdims=True), offsets)
    if not across:
        return found

    chord = offsets[:, -1]
    square = dot(chord, chord, keepdims=True) + np.finfo(float).tiny
    found -= chord * dot(found, chord, keepdims=True) / square
    dimensions = points.shape[1]
    return found * np.sqrt(dimensions / max(dimensions - 1, 1))


def level(values: Array) -> float:
    """The robust size of differences, in one coordinate."""
    squares = np.sort(values**2, axis=0)
    kept = squares[: round(_KEPT * len(squares))]
    return float(np.sqrt(kept.mean() / _KEPT_VARIANCE))
