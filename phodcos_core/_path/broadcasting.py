"""One formula for single floats and for arrays of any shape."""

import math
from bisect import bisect_right
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import BLOCK, Array, Components, real_array


def _as_python(values: Array) -> bool:
    """Whether Python's floats can stand in. A short float must keep its type for `fold`."""
    return values.itemsize == 8 or values.dtype.kind != "f"


def blockwise(
    formula: Callable[[Any], Any], values: ArrayLike, shape: tuple[int, ...], name: str
) -> Array:
    """Apply a formula that maps a float, or a block of them, to a list of components."""
    if isinstance(values, float):  # plain floats are far quicker than arrays of one
        return np.array(formula(float(values))).reshape(shape)[()]
    values = real_array(values, name)
    if values.ndim == 0 and _as_python(values):
        return blockwise(formula, float(values), shape, name)
    flat, result = values.reshape(-1), np.empty((values.size, math.prod(shape)))
    for first in range(0, values.size, BLOCK):
        block = slice(first, first + BLOCK)
        for k, component in enumerate(formula(flat[block])):
            result[block, k] = component
    return result.reshape(values.shape + shape)[()]


def rowwise(formula: Callable[..., tuple[Components, Any]], *rows: Array) -> tuple[Array, Any]:
    """Apply a formula to arrays (..., k) that agree but for k, a component at a time.

    It returns three components and a whole number. So does this, as (..., 3) and a flat array.
    For a single row the formula gets Python floats, and the number stays as it is.
    """
    if rows[0].ndim == 1 and all(map(_as_python, rows)):
        vector, flag = formula(*[row.astype(float, copy=False).tolist() for row in rows])
        return np.array(vector), flag
    flat = [part.reshape(-1, part.shape[-1]) for part in rows]
    result, flags = np.empty((len(flat[0]), 3)), np.empty(len(flat[0]), np.int8)
    for first in range(0, len(result), BLOCK):
        block = slice(first, first + BLOCK)
        vector, flags[block] = formula(*[np.ascontiguousarray(part[block].T) for part in flat])
        result[block, 0], result[block, 1], result[block, 2] = vector
    return result.reshape((*rows[0].shape[:-1], 3)), flags


def interval(edges: Array, value: Any) -> Any:
    """Which interval between the edges holds each value. An edge belongs to the one it starts."""
    if isinstance(value, float):
        return bisect_right(edges.data, value, 1, len(edges) - 1) - 1
    return edges[1:-1].searchsorted(value, side="right")


class _OnFloats:
    """What the formulas need beyond arithmetic, under NumPy's names."""

    @staticmethod
    def where(condition: bool, a: Any, b: Any) -> Any:
        return a if condition else b

    any = bool

    @staticmethod
    def minimum(a: float, b: float) -> float:
        return a if a < b else b

    @staticmethod
    def maximum(a: float, b: float) -> float:
        return a if a > b else b


def operations(value: Any) -> Any:
    """NumPy for an array, and a quick stand-in for a float."""
    return _OnFloats if isinstance(value, float) else np


def double(value: Any) -> Any:
    """A float as it is, or an array as float64. NumPy 1's `double` would unwrap an array of one."""
    return value if isinstance(value, float) else value.astype(float, copy=False)


def dot(a: Components, b: Components) -> Any:
    """The dot product of two vectors, by components."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
