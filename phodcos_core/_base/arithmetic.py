"""Elementary functions for float64 and for object arrays of any other kind of number."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Components = Sequence[Any]  # of one vector or quaternion: floats, arrays or symbols
Bilinear = Callable[[Components, Components], Components]
EPS = float(np.finfo(float).eps)
BLOCK = 8192  # points evaluated at a time, so that temporaries stay in the cache


def elementary(name: str, x: Any) -> Any:
    """Apply sqrt, sin, cos or atan to each entry, in that entry's own arithmetic."""
    x = np.asarray(x)
    if x.dtype != object:
        numpy_name = "arctan" if name == "atan" else name
        return getattr(np, numpy_name)(x)

    def apply(entry: Any) -> Any:
        # python-flint has these as methods; mpmath keeps them on the number's context.
        if hasattr(entry, name):
            return getattr(entry, name)()
        return getattr(entry.context, name)(entry)

    apply_to_each = np.frompyfunc(apply, nin=1, nout=1)
    return np.asarray(apply_to_each(x), dtype=object)


def compare(relation: np.ufunc, a: Array, b: Any) -> Array:
    """A mask such as a > b. Symbols cannot tell yet, so their mask is an array of symbols."""
    if a.dtype != object:
        return relation(a, b)
    mask = np.asarray(relation(a, b, dtype=object))
    holds_symbols = any(hasattr(entry, "select") for entry in mask.flat)
    return mask if holds_symbols else mask.astype(bool)


def select(mask: Array | bool, a: Any, b: Any) -> Any:
    """``np.where``, also for a mask from `compare`. One bool picks a or b as it is."""
    if isinstance(mask, bool):
        return a if mask else b
    if mask.dtype != object:
        return np.where(mask, a, b)
    select_each = np.frompyfunc(lambda symbol, x, y: symbol.select(x, y), nin=3, nout=1)
    return select_each(mask, a, b)


def every(mask: Array) -> Array:
    """``all`` over the last axis, for a mask from `compare`."""
    return np.bitwise_and.reduce(mask, axis=-1)


def own_zeros(values: Array) -> Array:
    """Zeros in the values' own arithmetic. For an object array, np.zeros_like gives plain ints."""
    return 0 * values


def dot(a: Array, b: Array, *, keepdims: bool = False) -> Array:
    """Dot product over the last axis. As in NumPy, `keepdims` keeps that axis with length one."""
    return (a * b).sum(axis=-1, keepdims=keepdims)


def norm(a: Array, *, keepdims: bool = False) -> Array:
    """Length over the last axis."""
    return elementary("sqrt", dot(a, a, keepdims=keepdims))


def angle_between(a: Array, b: Array) -> Array:
    """The angle between vectors on the last axis. It is 0 if one is zero."""
    return np.arctan2(norm(np.cross(a, b)), dot(a, b))


def entries(array: Array, index: Any) -> Any:
    """array[index], as a Python number for one index: NumPy's scalars are slow to compute with."""
    return array.item(index) if isinstance(index, int) else array[index]


def ragged_range(counts: Array) -> tuple[Array, Array]:
    """Lay range(counts[0]), range(counts[1]), ... end to end: which range, and the value.

    For the counts [2, 3], that is [0, 0, 1, 1, 1] and [0, 1, 0, 1, 2].
    """
    owner = np.repeat(np.arange(len(counts)), counts)
    starts = np.cumsum(counts) - counts
    return owner, np.arange(len(owner)) - starts[owner]


def divided(edges: Array, parts: Array) -> Array:
    """The edges, with each interval cut into this many equal parts."""
    interval, part = ragged_range(parts)
    cuts = edges[interval] + np.diff(edges)[interval] * part / parts[interval]
    return np.union1d(cuts, edges)
