"""CasADi functions on NumPy arrays."""

import casadi as ca
import numpy as np

from .._base import Array

_BATCH = 129  # rows a call: hides Python's overhead, and leaves little to pad for 2ⁿ + 1 knots


class Batched:
    """A CasADi function of one dense vector, applied to each row of an array.

    Buffers let CasADi write straight into NumPy's memory, which its usual call does not.
    """

    def __init__(self, function: ca.Function, batch: int = _BATCH) -> None:
        self._mapped, self._size = function.map(batch), function.numel_out(0)

    @property
    def function(self) -> ca.Function:
        return self._mapped.get_function("f")

    def __call__(self, rows: Array) -> Array:
        if not len(rows):
            return np.empty((0, self._size))
        batch = self._mapped.numel_out(0) // self._size
        padded = np.concatenate([rows, np.repeat(rows[-1:], -len(rows) % batch, axis=0)])
        padded = np.ascontiguousarray(padded, dtype=float)
        values = np.empty((len(padded), self._size))
        buffer, run = self._mapped.buffer()
        count = len(padded) // batch
        for given, found in zip(padded.reshape(count, -1), values.reshape(count, -1), strict=True):
            buffer.set_arg(0, given.data)
            buffer.set_res(0, found.data)
            run()
        return values[: len(rows)]
