"""Divided differences of samples."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from .arithmetic import Array


class Differences(NamedTuple):
    """Those of one order. Row i belongs to the samples i to i + order."""

    order: int
    values: Array  # (row, component): about the derivative of that order, over its factorial
    span: Array  # (row, 1): from the first of those samples to the last


def divided_differences(
    xi: Array, values: Array, orders: Collection[int], unit: float = 1.0
) -> Iterator[Differences]:
    """The differences of values (n, components), for each of these orders from the lowest up.

    Spans of xi are measured in `unit`. One of the size of xi's range keeps high orders finite.
    Spans are never negative, so an xi that falls gives the differences in −xi.
    """
    for order in range(1, max(orders, default=0) + 1):
        span = abs(xi[order:] - xi[:-order])[:, None] / unit
        values = np.diff(values, axis=0) / span
        if order in orders:
            yield Differences(order, values, span)
