"""Derivatives against finite differences: a model must pass before it is compared with another."""

from collections.abc import Callable
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike, NDArray

Derivatives = Callable[[NDArray[Any], int], ArrayLike]

# With a well-chosen step, differences are good to 1e-6 or so. A wrong formula errs by far more.
_AGREEMENT = 1e-4
# Rounding may move a value by this share of the largest: a few thousand units in the last place.
_ROUNDING = 1e-12


def check_derivatives(function: Derivatives, places: ArrayLike, order: int, step: float) -> None:
    """Raise an AssertionError unless each derivative up to `order` is the slope of the one before.

    ``function(xi, nu)`` gives derivative `nu`, with a row for each xi, as a SciPy spline does.
    The differences reach two steps from each place. A knot may spoil those on one side, so it is
    enough to agree with the other. Each component is judged against its own largest slope.
    """
    xi = np.asarray(places, dtype=float)
    for nu in range(1, order + 1):
        ahead = _slope(function, xi, nu - 1, step)
        behind = _slope(function, xi, nu - 1, -step)
        given = np.asarray(function(xi, nu))
        slope = np.where(abs(given - ahead) < abs(given - behind), ahead, behind)

        largest_slope = np.minimum(abs(ahead), abs(behind)).max(axis=0)
        largest_value = np.abs(function(xi, nu - 1)).max()
        allowed = _AGREEMENT * largest_slope + _ROUNDING * largest_value / step
        agrees = abs(given - slope) <= allowed  # which a NaN does not
        if not agrees.all():
            first = tuple(np.argwhere(~agrees)[0])
            raise AssertionError(
                f"At xi = {xi[first[0]]:.6g}, derivative {nu} is {given[first]:.6g}, "
                f"but differences give {slope[first]:.6g}."
            )


def _slope(function: Derivatives, xi: NDArray[Any], nu: int, step: float) -> NDArray[Any]:
    """The slope at xi of the parabola through three values on one side of it."""
    here, near, far = (np.asarray(function(xi + count * step, nu)) for count in range(3))
    return (4 * near - 3 * here - far) / (2 * step)


def casadi_derivatives(function: Callable[[Any], Any]) -> Derivatives:
    """The derivatives that a solver would get, in the form that `check_derivatives` takes.

    `function` takes a CasADi symbol, and returns one column or several. They are stacked.
    """
    symbol = ca.SX.sym("xi")
    outputs = function(symbol)
    parts = outputs if isinstance(outputs, (tuple, list)) else [outputs]
    columns = [ca.veccat(*parts)]

    def derivative(xi: NDArray[Any], nu: int) -> NDArray[Any]:
        while len(columns) <= nu:
            columns.append(ca.jacobian(columns[-1], symbol))
        evaluate = ca.Function("derivative", [symbol], [columns[nu]])
        return evaluate(np.reshape(xi, (1, -1))).full().T

    return derivative
