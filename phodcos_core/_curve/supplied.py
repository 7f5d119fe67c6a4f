"""A curve whose derivatives come from the user's own code."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._base import Array, CurveError, in_space, real_array


class Supplied:
    """The user's function, with its result checked at every call."""

    def __init__(self, f: Callable[[Array], ArrayLike]) -> None:
        if not callable(f):
            raise CurveError(f"f must be a function of xi, not {type(f).__name__}.")
        self.function = f

    def __call__(self, xi: Array, count: int) -> Array:
        """The first `count` of position to snap, (count, n, 3)."""
        with np.errstate(all="ignore"):  # NaN is reported afterwards, with its place
            result = self.function(xi.copy())
            values = real_array(result, "The result of f")
        if values.shape not in ((5, len(xi), 2), (5, len(xi), 3)):
            raise CurveError(
                f"For {len(xi)} values of xi, f must return shape (5, {len(xi)}, 3), "
                f"position to snap, but it returned {values.shape}."
            )
        return in_space(values[:count].astype(float), "f")
