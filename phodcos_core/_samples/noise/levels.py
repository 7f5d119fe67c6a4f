"""Differences of samples, and their size.

A divided difference of high order cancels a smooth curve and keeps the noise. Scaled so that its
weights have length one, it has the noise's own deviation, whatever the steps and the order.
"""

from dataclasses import dataclass

import numpy as np

from ..._base import Array, dot, norm
from ..rows import unit

ORDER = 8  # leaves a millionth of a circle with 20 rows to the turn
_MOST_WINDOWS = 20_000  # these give the level to 1%
_ORDINARY = 5  # times the median: gaps and corners make larger differences, and noise hardly ever
_BORROWED = 0.02  # of the other axes' noise, which is all there is for an axis along the track


@dataclass(frozen=True)
class Differences:
    values: Array  # (window, axis)
    shares: Array  # of each axis's variance, that they hold

    @property
    def sizes(self) -> Array:
        return norm(self.values)

    def by_axis(self) -> Array:
        """The deviation of noise that would give these differences."""
        sizes = self.sizes
        ordinary = sizes <= _ORDINARY * np.median(sizes)
        squares = np.mean(self.values[ordinary] ** 2, axis=0)
        shares = np.mean(self.shares[ordinary], axis=0)
        borrowed = _BORROWED * (1 - shares)
        return np.sqrt((squares + borrowed * squares.max()) / (shares + borrowed))

    def level(self) -> float:
        """The same, for the noisiest axis."""
        return float(self.by_axis().max())


def differences(
    points: Array, xi: Array, order: int = ORDER, *, across: bool = False, stride: int = 1
) -> Differences:
    """Differences of this order, or their part `across` the track, which alone bends the curve."""
    count = len(xi) - order * stride
    first = np.linspace(0, count - 1, min(count, _MOST_WINDOWS)).astype(int)
    window = first[:, None] + stride * np.arange(order + 1)
    width = xi[window[:, -1]] - xi[first]
    nodes = (xi[window] - xi[first, None]) / width[:, None]
    separations = nodes[:, :, None] - nodes[:, None, :] + np.eye(order + 1)
    weights = 1 / separations.prod(axis=2)
    offsets = points[window] - points[first, None]
    values = np.einsum("nk,nkc->nc", weights / norm(weights, keepdims=True), offsets)
    if not across:
        return Differences(values, np.ones_like(values))

    along = unit(offsets[:, -1])
    values -= along * dot(values, along, keepdims=True)
    return Differences(values, 1 - along**2)


def scatter(values: Array, xi: Array) -> Array:
    """The deviation of the noise in each column, if all their roughness is noise."""
    return differences(values, xi, min(ORDER, len(xi) - 1)).by_axis()
