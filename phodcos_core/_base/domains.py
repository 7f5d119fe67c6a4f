"""The interval of a parameter: its rounding, and the laps of a loop."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .arithmetic import EPS, Array
from .checks import finite_array
from .errors import CurveError

Domain = tuple[float, float]
_FEWEST_FLOATS = 1e3  # a domain with fewer floats in it cannot be cut into segments
_END_ROUNDINGS = 8  # what a few operations on an end of the domain can add to it
_SUMMED_STEPS = 1e-12  # share of the domain that thousands of added steps can drift by


def largest_xi(domain: Domain) -> float:
    """The largest |xi| in the domain, which sets how coarse its floats are."""
    start, end = domain
    return max(abs(start), abs(end))


def checked_domain(domain: ArrayLike) -> Domain:
    """The domain as two floats, of which the second is clearly the greater."""
    ends = finite_array(domain, "The domain")
    if ends.shape != (2,):
        raise CurveError(f"The domain must be a pair (start, end), not {domain!r}.")
    start, end = ends.tolist()
    narrowest = _FEWEST_FLOATS * EPS * largest_xi((start, end))
    if end - start <= narrowest:
        fault = "reversed" if end < start else "empty, up to rounding"
        raise CurveError(f"The domain ({start}, {end}) is {fault}. Its end must exceed its start.")
    return start, end


def slack(domain: Domain, values: Any = None) -> float:
    """How far past an end of the domain rounding alone may carry values of this type."""
    start, end = domain
    rounding = _END_ROUNDINGS * EPS
    dtype = np.asarray(values).dtype
    if dtype.kind == "f" and dtype.itemsize < 8:  # float32 and float16 add their own
        rounding += float(np.finfo(dtype).eps)
    return rounding * largest_xi(domain) + _SUMMED_STEPS * (end - start)


def fold(values: Any, domain: Domain, closed: bool, name: str = "xi") -> tuple[Any, Any]:
    """Bring a float or a real array into the domain. Also returns the laps that this took.

    A value that only rounding carries past an end goes to that end, and takes no lap. So pass an
    array in its own type, whose rounding is then allowed for. It comes back as float64.
    """
    if not isinstance(values, float):
        return _fold_array(values, domain, closed, name)
    if domain[0] <= values <= domain[1]:
        return values, 0
    return _fold_float(values, domain, closed, name)


def _fold_float(value: float, domain: Domain, closed: bool, name: str) -> tuple[float, float]:
    if not math.isfinite(value):
        raise _not_finite(name)
    start, end = domain
    allowed = slack(domain)
    laps = 0.0
    if value < start - allowed or value > end + allowed:
        if not closed:
            raise _outside(value, domain, name)
        laps = (value - start) // (end - start)
        value -= laps * (end - start)
    return min(max(value, start), end), laps


def _fold_array(given: Array, domain: Domain, closed: bool, name: str) -> tuple[Array, Any]:
    start, end = domain
    values = given.astype(float, copy=False)
    if start <= values.min(initial=end) and values.max(initial=start) <= end:
        return values, 0
    if not np.isfinite(values).all():
        raise _not_finite(name)
    allowed = slack(domain, given)
    beyond = (values < start - allowed) | (values > end + allowed)
    if not closed and beyond.any():
        raise _outside(values[beyond][0], domain, name)
    laps = np.where(beyond, (values - start) // (end - start), 0.0)
    return np.clip(values - laps * (end - start), start, end), laps


def _not_finite(name: str) -> CurveError:
    return CurveError(f"{name} holds NaN or infinity.")


def _outside(value: float, domain: Domain, name: str) -> CurveError:
    start, end = domain
    return CurveError(
        f"{name} = {value} is outside the domain [{start}, {end}]. "
        "Clip it, or build the curve with closed=True if it is a loop."
    )


class PaddedLap(NamedTuple):
    """Samples of a loop, which go on into the laps before and after."""

    xi: Array
    row: Array  # the sample of the given lap that each one repeats
    laps: Array  # how many laps after that sample it lies


def padded_lap(xi: Array, margin: int) -> PaddedLap:
    """A lap's samples, with `margin` more on each side. The last xi is the first, a lap later."""
    rows_per_lap = len(xi) - 1
    period = xi[-1] - xi[0]
    laps, row = np.divmod(np.arange(-margin, len(xi) + margin), rows_per_lap)
    return PaddedLap(xi[row] + laps * period, row, laps)
