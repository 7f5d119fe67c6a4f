"""Checks on the arguments of the conversions.

A control loop converts one point at a time, so each check has a quick way for a single row.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..._base import HUGE, Array, CurveError, finite_array, in_space, real_array


def vectors(values: ArrayLike, name: str) -> Array:
    """Vectors (..., 3) in float64, from vectors with two or three components."""
    array = _finite(values, name).astype(float, copy=False)
    if array.shape == (2,):  # ten times as quick as `in_space`
        x, y = array.tolist()
        return np.array([x, y, 0.0])
    return in_space(array, name)


def local(values: ArrayLike) -> Array:
    """Path coordinates (..., 3)."""
    return _triples(values, "local", "xi, η2, η3")


def rates(values: ArrayLike) -> Array:
    """The rates (..., 3) of path coordinates."""
    return _triples(values, "rates", "the rates of xi, η2, η3")


def near(values: ArrayLike, points: Array) -> Array:
    """A first xi for each point, as a column (..., 1)."""
    xi = _finite(values, "near")
    shape = points.shape[:-1]
    if xi.shape != shape:
        try:
            xi = np.broadcast_to(xi, shape)
        except ValueError:
            raise CurveError(
                f"near must be one value or have shape {shape}, not {xi.shape}."
            ) from None
    return xi[..., None]


def paired(coordinates: Array, motion: Array, name: str) -> tuple[Array, Array]:
    """Path coordinates and their velocities or rates, broadcast to one shape."""
    if coordinates.shape != motion.shape:
        try:
            coordinates, motion = np.broadcast_arrays(coordinates, motion)
        except ValueError:
            raise CurveError(
                f"local has shape {coordinates.shape} and {name} has {motion.shape}. Give one row "
                f"of {name} for each point, or one for all."
            ) from None
    return coordinates, motion


def _triples(values: ArrayLike, name: str, meaning: str) -> Array:
    array = _finite(values, name)
    if array.shape[-1:] != (3,):
        raise CurveError(f"{name} must have shape (..., 3), for {meaning}, not {array.shape}.")
    return array


def _finite(values: ArrayLike, name: str) -> Array:
    """The values in their own type, refused wherever `finite_array` would refuse them."""
    if isinstance(values, float):
        array = np.asarray(values)
    elif type(values) is np.ndarray and values.dtype.kind == "f":  # a subclass may have a mask
        array = values
    else:
        array = real_array(values, name)

    if array.size <= 3:
        total = sum(map(abs, array.ravel().tolist()))
        if total <= HUGE:  # which NaN is not
            return array
    finite_array(array, name)
    return array
