"""The library's mathematics for the browser, written by running the library on CasADi's symbols."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phodcos_core import hermite, quaternion

from .javascript import javascript

_QUATERNION, _VECTOR, _NUMBER = (4,), (3,), ()
_C4, _C2 = (5, 3), (3, 3)  # the Hermite data at one end


def _size_squared(a: NDArray[Any]) -> NDArray[Any]:
    return (a * a).sum(axis=-1, keepdims=True)


def _axes(a: NDArray[Any]) -> NDArray[Any]:
    return quaternion.rotate(a[:, None], np.eye(3, dtype=int)) / _size_squared(a)[:, None]


def _angular_velocity(a: NDArray[Any], rate: NDArray[Any]) -> NDArray[Any]:
    return 2 * quaternion.multiply(rate, quaternion.conjugate(a))[:, 1:] / _size_squared(a)


# Each function, and the shapes of its arguments. live/kernel.d.ts gives their types.
_FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "interpolate": (hermite.masked_preimage, _C4, _C4, (9,)),
    "interpolateC2": (lambda start, end: hermite.masked_preimage(start, end, None), _C2, _C2),
    "twistFreeParameters": (hermite.masked_twist_free, _C4, _C4),
    "controlPoints1": (hermite.control_points, (2, 4), _VECTOR),
    "controlPoints2": (hermite.control_points, (3, 4), _VECTOR),
    "controlPoints3": (hermite.control_points, (4, 4), _VECTOR),
    "controlPoints4": (hermite.control_points, (5, 4), _VECTOR),
    "controlPoints8": (hermite.control_points, (9, 4), _VECTOR),
    "multiply": (quaternion.multiply, _QUATERNION, _QUATERNION),
    "rotate": (quaternion.rotate, _QUATERNION, _VECTOR),
    "star": (quaternion.star, _QUATERNION, _QUATERNION),
    "solveQuadratic": (quaternion.solve_quadratic, _VECTOR, _NUMBER),
    "roll": (quaternion.roll, _NUMBER),
    "rollBetween": (quaternion.roll_between, _QUATERNION, _QUATERNION),
    "axes": (_axes, _QUATERNION),
    "angularVelocity": (_angular_velocity, _QUATERNION, _QUATERNION),
}


@cache
def kernel() -> str:
    """The source of the ES module kernel.js."""
    return "".join(
        javascript(hermite.on_symbols(name, function, shapes))
        for name, (function, *shapes) in _FUNCTIONS.items()
    )
