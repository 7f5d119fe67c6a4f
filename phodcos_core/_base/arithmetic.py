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
        return getattr(np, "arctan" if name == "atan" else name)(x)

    def apply(entry: Any) -> Any:
        # python-flint has these as methods; mpmath keeps them on the number's context.
        if hasattr(entry, name):
            return getattr(entry, name)()
        return getattr(entry.context, name)(entry)

    return np.asarray(np.frompyfunc(apply, 1, 1)(x), dtype=object)


def compare(relation: np.ufunc, a: Array, b: Any) -> Array:
    """A mask such as a > b. Symbols cannot tell yet, so their mask is an array of symbols."""
    if a.dtype != object:
        return relation(a, b)
    mask = np.asarray(relation(a, b, dtype=object))
    return mask if any(hasattr(entry, "select") for entry in mask.flat) else mask.astype(bool)


def select(mask: Array, a: Any, b: Any) -> Array:
    """``np.where``, for a mask from `compare`."""
    if mask.dtype != object:
        return np.where(mask, a, b)
    return np.frompyfunc(lambda entry, x, y: entry.select(x, y), 3, 1)(mask, a, b)


def every(mask: Array) -> Array:
    """``all`` over the last axis, for a mask from `compare`."""
    return np.bitwise_and.reduce(mask, axis=-1)


def dot(a: Array, b: Array, *, keepdims: bool = False) -> Array:
    """Dot product over the last axis. As in NumPy, `keepdims` keeps that axis with length one."""
    return (a * b).sum(axis=-1, keepdims=keepdims)


def norm(a: Array, *, keepdims: bool = False) -> Array:
    """Length over the last axis."""
    return elementary("sqrt", dot(a, a, keepdims=keepdims))


def angle_between(a: Array, b: Array) -> Array:
    """The angle between vectors on the last axis. It is 0 if one is zero."""
    return np.arctan2(norm(np.cross(a, b)), dot(a, b))


def ragged_range(counts: Array) -> tuple[Array, Array]:
    """Lay range(counts[0]), range(counts[1]), ... end to end: which range, and the value."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def divided(edges: Array, parts: Array) -> Array:
    """The edges, with each interval cut into this many equal parts."""
    row, part = ragged_range(parts)
    return np.union1d(edges[row] + np.diff(edges)[row] * part / parts[row], edges)
