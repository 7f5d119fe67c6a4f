"""Any curve as plain data, which live/math/chebyshev.js turns back into a curve.

The domain is cut into cells. On each, the position and each of its four derivatives has a Chebyshev
series of its own, since the derivatives of a short cell's one series would be mostly rounding.
"""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from phodcos_core import Curve, CurveWarning

_TERMS = 16  # a sine then needs about two cells for each half turn
_NODES = chebyshev.chebpts1(_TERMS)
# Between the nodes, and just inside the ends, where a joint belongs to the next cell.
_PROBES = chebyshev.chebpts2(_TERMS + 1) * (1 - 1e-6)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _TERMS - 1))
_AT_PROBES = chebyshev.chebvander(_PROBES, _TERMS - 1)

_ORDERS = np.arange(5)
_SEGMENTS = 64  # a derivative is judged by how far it moves the curve on one of so many segments
_SURVEY = 512  # places that give the size of the curve and of its derivatives
_ROUNDINGS = 8  # by which a series may miss, since its nodes and the probes are all rounded
_FEWEST_FLOATS = 256  # in a cell: with fewer, its nodes would run together
_MOST_CELLS = 1024  # from halving, which keeps the roughest curve to a few megabytes
_MOST_SAMPLES = 4096  # that get a cell each: those cells are smaller, as their degree is low
_ROUGH = 0.01  # of the domain: if the series miss on more, a figure's knot may well fall there


@dataclass(frozen=True)
class _Cell:
    left: float
    series: NDArray[Any]  # (orders, terms, 3)
    margin: float  # how far its position is from the curve's
    is_rough: bool  # whether a series misses by more than rounding


def portable(curve: Curve) -> dict[str, Any]:
    """The curve with its four derivatives, for the `data` of a figure that fits it in the browser.

    It holds piecewise polynomials, which follow a smooth curve to rounding. As with any sampling,
    a feature much narrower than a hundredth of the domain can be missed. A curve with
    too much detail, such as one through more than 4,096 samples, gets a `CurveWarning`.
    """
    allowed = _allowed_misses(curve)
    cells = sorted(_cells(curve, allowed), key=lambda cell: cell.left)
    breaks = np.array([*(cell.left for cell in cells), curve.domain[1]])
    rough_width = np.diff(breaks) @ [cell.is_rough for cell in cells]
    if rough_width > _ROUGH * np.ptp(breaks):
        warnings.warn(
            "This curve has more detail than a figure can take, so the figure's numbers may differ "
            "from Python's. Use a shorter stretch of it, or fewer samples.",
            CurveWarning,
            stacklevel=2,
        )
    return {
        "closed": curve.closed,
        "breaks": breaks.tolist(),
        "cells": [[*map(_shortened, cell.series, allowed)] for cell in cells],
        "margin": max(allowed[0] / _ROUNDINGS, *(cell.margin for cell in cells)),
    }


def _jets(curve: Curve, xi: NDArray[Any]) -> NDArray[Any]:
    """For places (..., n), the position and its derivatives (..., orders, n, 3)."""
    return np.stack([curve(xi, order) for order in _ORDERS.tolist()], axis=-3)


def _allowed_misses(curve: Curve) -> NDArray[Any]:
    """For each order, the miss that rounding explains: that of the values, and that of xi."""
    step = np.ptp(curve.domain) / _SEGMENTS
    jets = _jets(curve, np.linspace(*curve.domain, _SURVEY))
    moves = abs(jets).max(axis=(1, 2)) * step**_ORDERS
    speed = moves[1:].max() / step
    rounding = np.finfo(float).eps * (moves.max() + speed * np.abs(curve.domain).max())
    return _ROUNDINGS * rounding / step**_ORDERS


def _first_breaks(curve: Curve) -> NDArray[Any]:
    """A spline's joints are mostly at its samples, which saves the search for them."""
    samples = curve.sample_xi
    if samples is None or len(samples) > _MOST_SAMPLES:
        return np.array(curve.domain)
    return np.union1d(curve.domain, samples.clip(*curve.domain))


def _cells(curve: Curve, allowed: NDArray[Any]) -> list[_Cell]:
    """Halve each cell until its series follow the curve."""
    narrowest = _FEWEST_FLOATS * np.spacing(np.abs(curve.domain).max())
    breaks = _first_breaks(curve)
    left, right = breaks[:-1], breaks[1:]
    cells: list[_Cell] = []
    while len(left):
        middle, radius = (left + right) / 2, (right - left) / 2
        nodes = middle[:, None] + radius[:, None] * _NODES
        probes = middle[:, None] + radius[:, None] * _PROBES
        # A cell this narrow holds a joint. The library reads a joint from its right, so do that.
        slivers = right - left <= narrowest
        nodes[slivers] = right[slivers, None]

        series = _TO_SERIES @ _jets(curve, nodes)
        misses = abs(_AT_PROBES @ series - _jets(curve, probes)).max(axis=(2, 3))
        rough = (misses > allowed).any(axis=1) & ~slivers
        has_room = len(cells) + len(left) + rough.sum() <= _MOST_CELLS
        halved = rough & has_room
        for k in np.flatnonzero(~halved):
            cells.append(_Cell(left[k], series[k], misses[k, 0], rough[k]))
        left = np.append(left[halved], middle[halved])
        right = np.append(middle[halved], right[halved])
    return cells


def _shortened(series: NDArray[Any], allowed: float) -> list[list[float]]:
    """Without the digits and the last terms that together stay below the allowed miss."""
    negligible = allowed / _TERMS
    needed = np.flatnonzero(abs(series).max(axis=1) > negligible)
    decimals = -int(np.floor(np.log10(negligible)))
    return np.round(series[: needed.max(initial=0) + 1], decimals).tolist()
