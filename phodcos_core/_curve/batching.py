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
        self.function = function
        self._batch = batch
        self._on_batch = function.map(batch)
        self._output_size = function.numel_out(0)

    def __call__(self, rows: Array) -> Array:
        if len(rows) == 0:
            return np.empty((0, self._output_size))

        # Every batch must be full, so the last is filled up with copies of the last row.
        missing = -len(rows) % self._batch
        filling = np.repeat(rows[-1:], missing, axis=0)
        padded = np.ascontiguousarray(np.concatenate([rows, filling]), dtype=float)
        values = np.empty((len(padded), self._output_size))

        batches = len(padded) // self._batch
        inputs = padded.reshape(batches, -1)
        outputs = values.reshape(batches, -1)
        buffer, run = self._on_batch.buffer()
        for given, found in zip(inputs, outputs, strict=True):
            buffer.set_arg(0, given.data)
            buffer.set_res(0, found.data)
            run()
        return values[: len(rows)]
