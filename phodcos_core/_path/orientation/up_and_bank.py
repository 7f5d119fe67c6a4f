"""The arguments of `Path.oriented`, checked and turned into functions of xi."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..._base import Array, CurveError, Domain, finite_array, in_space, norm, real_array
from ..profiles import covering, sample_places
from .roll_pieces import Function

Given = ArrayLike | Callable[[Array], ArrayLike] | tuple[ArrayLike, ArrayLike]

_WRAP_STEP = 1.5 * math.pi  # between two samples: more likely a quarter turn the other way


class Wish(NamedTuple):
    at: Function  # xi (n,) to unit vectors (n, 3), or to angles (n, 1)
    samples: Array = np.empty(0)  # the xi at which it was given
    doubt: str = ""


def directions(given: Any, name: str, xi: Array | None = None) -> Array:
    """Unit vectors: one, or one for each xi."""
    vectors = _values(given, name, xi, [(3,), (2,)])
    size = abs(vectors).max(axis=-1, keepdims=True)
    if not size.all():
        place = "" if xi is None else f" at xi = {xi[size.argmin()]:.12g}"
        raise CurveError(f"{name} is zero{place}, which is no direction. Give a non-zero vector.")
    vectors = in_space(vectors / size, name)
    return vectors / norm(vectors)


def angles(given: Any, name: str, xi: Array | None = None) -> Array:
    """Angles on a last axis of their own: one, or one for each xi."""
    return _values(given, name, xi, [()])[..., None]


def _values(given: Any, name: str, xi: Array | None, shapes: list[tuple[int, ...]]) -> Array:
    values, count = real_array(given, name), () if xi is None else xi.shape
    if values.shape in shapes and values.shape != count:
        values = np.broadcast_to(values, count + values.shape)
    if values.shape not in [count + shape for shape in shapes]:
        kind = "a vector" if shapes[0] else "an angle"
        wanted = f"be {kind}" if xi is None else f"give {kind} for each xi"
        others = " Transpose it." * (values.shape[::-1] in [count + shape for shape in shapes])
        if xi is None and name in ("up", "bank"):
            others = " Values that vary go in a pair (xi, values), or come from a function of xi."
        raise CurveError(
            f"{name} must {wanted}, of shape {count + shapes[0]}, not {values.shape}.{others}"
        )
    if xi is not None and not np.isfinite(values).all():
        place = xi[np.argwhere(~np.isfinite(values))[0, 0]]
        raise CurveError(f"{name} is NaN or infinite at xi = {place:.12g}. Give it a value there.")
    return finite_array(values, name)


def read_wish(
    given: Any, name: str, read: Callable[..., Array], domain: Domain, closed: bool, tol: float
) -> Wish:
    """A constant, a function or a pair of samples. `read` is `directions` or `angles`."""
    if callable(given):
        return Wish(lambda xi: read(_called(given, name, xi), name, xi))
    if not (isinstance(given, tuple | list) and len(given) == 2 and _is_array(given[0])):
        constant = read(given, name)
        return Wish(lambda xi: np.broadcast_to(constant, (len(xi), len(constant))))

    xi, rounding = sample_places(given[0], name, domain)
    values = read(given[1], name, xi)
    turns = round((values[-1, 0] - values[0, 0]) / math.tau)  # never any for unit vectors
    rise = math.tau * turns if closed else None
    profile, seam = covering(xi, values, name, domain, rise, rounding, 2 * tol)
    places = domain[0] + (xi - domain[0]) % (domain[1] - domain[0]) if closed else xi
    return Wish(profile, places, _wraps(xi, values[:, 0], name) or seam)


def _wraps(xi: Array, values: Array, name: str) -> str:
    """A doubt for angles that seem to be cut to one turn. Unit vectors never step so far."""
    steps = abs(np.diff(values))
    if len(steps) < 2 or steps.max() < _WRAP_STEP or np.ptp(values) >= math.tau:
        return ""
    row = np.argmax(steps >= _WRAP_STEP)
    return (
        f"{name} steps by {steps[row]:.2g} rad after xi = {xi[row]:.12g}, and the frame rolls all "
        "that way. If the angles wrap round there, pass them through np.unwrap."
    )


def _is_array(value: Any) -> bool:
    return np.iterable(value) and not isinstance(value, str)


def _called(function: Callable[[Array], ArrayLike], name: str, xi: Array) -> ArrayLike:
    try:
        return real_array(function(xi.copy()), "its result")
    except (TypeError, ValueError) as error:
        raise CurveError(
            f"{name} failed on an array of xi, of shape {xi.shape}: {error}. It must take them all "
            "at once, and give a row for each. Use NumPy's functions, and np.column_stack."
        ) from error
