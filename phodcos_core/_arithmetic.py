"""Elementary functions for float64 and for object arrays of any other kind of number."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
EPS = float(np.finfo(float).eps)
BLOCK = 8192  # points evaluated at a time, so that temporaries stay in the cache


def elementary(name: str, x: Any) -> Any:
    """Apply sqrt, sin, cos or atan to each entry, in that entry's own arithmetic."""
    x = np.asarray(x)
    if x.dtype != object:
        return getattr(np, name)(x)

    def apply(entry: Any) -> Any:
        # python-flint has these as methods; mpmath keeps them on the number's context.
        if hasattr(entry, name):
            return getattr(entry, name)()
        return getattr(entry.context, name)(entry)

    return np.asarray(np.frompyfunc(apply, 1, 1)(x), dtype=object)


def dot(a: Array, b: Array) -> Array:
    """Dot product over the last axis, which is kept with length one."""
    return (a * b).sum(axis=-1, keepdims=True)


def norm(a: Array) -> Array:
    """Length over the last axis, which is kept with length one."""
    return elementary("sqrt", dot(a, a))


def ragged_range(counts: Array) -> tuple[Array, Array]:
    """Lay range(counts[0]), range(counts[1]), ... end to end: which range, and the value."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
