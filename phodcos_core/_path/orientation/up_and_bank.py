"""The arguments of `Path.oriented`, checked and turned into functions of xi."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..._base import Array, CurveError, finite_array, in_space, norm, real_array
from ..geometry import Geometry
from ..profiles import Profile, breaks_of, over_the_seam, period_of, sample_places, through
from . import turns
from .roll_pieces import Function

Given = ArrayLike | Callable[[Array], ArrayLike] | tuple[ArrayLike, ArrayLike]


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
    return vectors / norm(vectors, keepdims=True)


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


def read_wish(given: Any, name: str, path: Geometry, tol: float) -> Wish:
    """A constant, a function or a pair of samples, for the argument "up" or "bank"."""
    read = angles if name == "bank" else directions
    if callable(given):
        # The samples of a profile may be closer together than a function is tried.
        places = breaks_of(given, path.domain) if isinstance(given, Profile) else np.empty(0)
        return Wish(lambda xi: read(_called(given, name, xi), name, xi), places)
    if not (isinstance(given, tuple | list) and len(given) == 2 and _is_array(given[0])):
        constant = read(given, name)
        return Wish(lambda xi: np.broadcast_to(constant, (len(xi), len(constant))))

    xi, rounding = sample_places(given[0], name, path)
    values = read(given[1], name, xi)
    period, rise, doubt = period_of(xi, name, path, rounding), 0.0, ""
    if name == "bank":
        values = turns.unwrapped(xi, values[:, 0])[:, None]
    if period:
        if name == "bank":
            rise = turns.closing_rise(xi, values[:, 0], period)
        else:
            turns.check_closing(xi, values, period)
        xi, values, doubt = over_the_seam(xi, values, name, period, rise, rounding, 2 * tol)
    profile = through(xi, values, path, period, rise)
    return Wish(profile, breaks_of(profile, path.domain), doubt)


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
