"""Checks on arguments that curves and paths share."""

from numbers import Integral, Real
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike

from .arithmetic import EPS, Array
from .errors import CurveError

Domain = tuple[float, float]
HUGE = 1e100  # squares and cubes of anything smaller are finite
_FEWEST_FLOATS = 1e3  # a domain with fewer floats in it cannot be cut into segments
_END_ROUNDINGS = 8  # what a few operations on an end of the domain can add to it
_SUMMED_STEPS = 1e-12  # share of the domain that thousands of added steps can drift by


def refuse_symbols(values: Any, name: str) -> None:
    """Name a CasADi symbol among the values, which NumPy would turn into NaN or a riddle."""
    if isinstance(values, ca.SX | ca.MX) and not values.is_constant():
        raise CurveError(
            f"{name} holds a CasADi symbol, but this takes numbers. For symbols, call the function "
            "that to_casadi() gives, on a path, on a profile or in hermite."
        )
    if isinstance(values, np.ndarray) and values.dtype == object:
        values = values.ravel().tolist()
    for part in values if isinstance(values, list | tuple) else ():
        refuse_symbols(part, name)


def real_array(values: ArrayLike, name: str) -> Array:
    """The values as an array of real numbers. Integers stay as they are, to save a copy."""
    try:
        masked = np.ma.is_masked(values)
        array = np.ma.asarray(values, float).filled(np.nan) if masked else np.asarray(values)
        objects = array.dtype == object
        array = array.astype(float) if objects else array
    except Exception as error:  # CasADi raises no particular kind
        refuse_symbols(values, name)
        raise CurveError(f"{name} must be a regular array of real numbers: {error}") from error
    if objects and np.isnan(array).any():
        refuse_symbols(values, name)
    if array.dtype.kind not in "fiu":
        raise CurveError(f"{name} must hold real numbers, not {array.dtype.name}.")
    return array


def finite_array(values: ArrayLike, name: str) -> Array:
    """A float64 copy of the values, which must all be finite."""
    array = real_array(values, name).astype(float)
    if not np.isfinite(array).all():
        place = f", first in row {np.argwhere(~np.isfinite(array))[0, 0]}" if array.ndim else ""
        raise CurveError(f"{name} holds NaN or infinity{place}. Remove or replace that value.")
    if abs(array).max(initial=0) > HUGE:
        raise CurveError(f"{name} holds {abs(array).max():.3g}, which is too large. Rescale it.")
    return array


def finite_number(value: Any, name: str) -> float:
    if (array := finite_array(value, name)).size != 1:
        raise CurveError(f"{name} must be one number, not an array of shape {array.shape}.")
    return array.item()


def in_space(values: Array, name: str) -> Array:
    """Vectors (..., 3) from vectors with two or three components."""
    if values.shape[-1:] not in ((2,), (3,)):
        raise CurveError(f"{name} must have shape (..., 2) or (..., 3), not {values.shape}.")
    return values if values.shape[-1] == 3 else np.insert(values, 2, 0, axis=-1)


def whole_number(value: Any, name: str, least: int) -> int:
    if type(value) is not int and (isinstance(value, bool) or not isinstance(value, Integral)):
        raise CurveError(f"{name} must be a whole number, not {value!r}.")
    if value < least:
        raise CurveError(f"{name} must be at least {least}, not {value}.")
    return int(value)


def positive_number(value: Any, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < np.inf:
        raise CurveError(f"{name} must be a positive, finite number, not {value!r}.")
    return float(value)


def checked_domain(domain: ArrayLike) -> Domain:
    ends = finite_array(domain, "The domain")
    if ends.shape != (2,):
        raise CurveError(f"The domain must be a pair (start, end), not {domain!r}.")
    start, end = ends.tolist()
    if end - start <= _FEWEST_FLOATS * EPS * max(abs(start), abs(end)):
        fault = "reversed" if end < start else "empty, up to rounding"
        raise CurveError(f"The domain ({start}, {end}) is {fault}. Its end must exceed its start.")
    return start, end


def slack(domain: Domain, values: Any = None) -> float:
    """How far past an end of the domain rounding alone may carry values of this type."""
    kind = np.asarray(values).dtype
    own = float(np.finfo(kind).eps) if kind.kind == "f" and kind.itemsize < 8 else 0.0
    rounding = (_END_ROUNDINGS * EPS + own) * max(abs(domain[0]), abs(domain[1]))
    return rounding + _SUMMED_STEPS * (domain[1] - domain[0])


def fold(values: Any, domain: Domain, closed: bool, name: str = "xi") -> tuple[Any, Any]:
    """Bring a float or a real array into the domain. Also returns the laps that this took.

    Pass an array in its own type, so that its rounding is allowed for. It comes back as float64.
    """
    start, end = domain
    given, scalar = values, isinstance(values, float)
    values = values if scalar else values.astype(float, copy=False)
    low, high = (values, values) if scalar else (values.min(initial=end), values.max(initial=start))
    if start <= low and high <= end:
        return values, 0
    if not np.isfinite([low, high]).all():
        raise CurveError(f"{name} holds NaN or infinity.")
    allowed = slack(domain, given)
    beyond = (values < start - allowed) | (values > end + allowed)
    if not closed and np.any(beyond):
        raise CurveError(
            f"{name} = {np.extract(beyond, values)[0]} is outside the domain [{start}, {end}]. "
            "Clip it, or build the curve with closed=True if it is a loop."
        )
    laps = beyond * ((values - start) // (end - start))
    values = values - laps * (end - start)
    return (min(max(values, start), end) if scalar else np.clip(values, start, end)), laps
