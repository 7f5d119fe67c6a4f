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
    """An `up` or a `bank`, in whichever form it was given."""

    name: str
    at: Function  # from xi (n,) to unit vectors (n, 3), or to angles (n,)
    samples: Array = np.empty(0)  # the xi at which it was given
    doubt: str = ""


def read_wish(given: Any, name: str, path: Geometry, tol: float) -> Wish:
    """A function, a pair of samples or a constant, for the argument "up" or "bank"."""
    if callable(given):
        return _from_function(given, name, path)
    if _is_pair_of_samples(given):
        given_xi, given_values = given
        return _from_samples(given_xi, given_values, name, path, tol)
    constant = _checked(given, name)
    return Wish(name, lambda xi: np.broadcast_to(constant, xi.shape + constant.shape))


def _is_pair_of_samples(given: Any) -> bool:
    """Whether this is (xi, values). A vector in the plane is a pair too, but of numbers."""
    if not isinstance(given, tuple | list) or len(given) != 2:
        return False
    return np.iterable(given[0]) and not isinstance(given[0], str)


def _from_function(function: Callable[[Array], ArrayLike], name: str, path: Geometry) -> Wish:
    def at(xi: Array) -> Array:
        try:
            values = real_array(function(xi.copy()), "its result")
        except (TypeError, ValueError) as error:
            raise CurveError(
                f"{name} failed on an array of xi, of shape {xi.shape}: {error}. It must take them "
                "all at once, and give a row for each. Use NumPy's functions, and np.column_stack."
            ) from error
        return _checked(values, name, xi)

    if isinstance(function, Profile):  # its samples may be closer together than a function is tried
        return Wish(name, at, breaks_of(function, path.domain))
    return Wish(name, at)


def _from_samples(given_xi: Any, given_values: Any, name: str, path: Geometry, tol: float) -> Wish:
    xi, rounding = sample_places(given_xi, name, path)
    values = _checked(given_values, name, xi)
    period = period_of(xi, name, path, rounding)
    if name == "bank":
        values = turns.unwrapped(xi, values)

    rise = 0.0
    doubt = ""
    if period is not None:
        if name == "bank":
            rise = turns.closing_rise(xi, values, period)
        else:
            turns.check_closing(xi, values, period)
        # Two samples for the seam may be 2 tol apart, as their mean is then within tol of both.
        xi, values, doubt = over_the_seam(xi, values, name, period, rise, rounding, 2 * tol)
    profile = through(xi, values, path, period, rise)
    return Wish(name, profile, breaks_of(profile, path.domain), doubt)


def _checked(given: Any, name: str, xi: Array | None = None) -> Array:
    """Angles for "bank" and unit vectors for "up": one, or one for each xi."""
    if name == "bank":
        return _finite_values(given, name, xi, "an angle", shapes=[()])
    return directions(given, name, xi)


def directions(given: Any, name: str, xi: Array | None = None) -> Array:
    """Unit vectors: one, or one for each xi."""
    vectors = _finite_values(given, name, xi, "a vector", shapes=[(3,), (2,)])
    largest = abs(vectors).max(axis=-1, keepdims=True)
    if (largest == 0).any():
        place = "" if xi is None else f" at xi = {xi[largest.argmin()]:.12g}"
        raise CurveError(f"{name} is zero{place}, which is no direction. Give a non-zero vector.")
    vectors = in_space(vectors / largest, name)  # so that no square underflows
    return vectors / norm(vectors, keepdims=True)


def _finite_values(
    given: Any, name: str, xi: Array | None, kind: str, shapes: list[tuple[int, ...]]
) -> Array:
    """One value of this kind, or one for each xi. A single value may have any of these shapes."""
    values = real_array(given, name)
    if xi is None:
        if values.shape not in shapes:
            raise _not_one_value(name, kind, shapes[0], values.shape)
        return finite_array(values, name)

    # One value serves for all xi, unless it could as well be a number for each.
    if values.shape in shapes and values.shape != xi.shape:
        values = np.broadcast_to(values, xi.shape + values.shape)
    allowed = [xi.shape + shape for shape in shapes]
    if values.shape not in allowed:
        message = f"{name} must give {kind} for each xi, of shape {allowed[0]}, not {values.shape}."
        if values.T.shape in allowed:
            message += " Transpose it."
        raise CurveError(message)

    finite = np.isfinite(values)
    if not finite.all():
        row = np.argwhere(~finite)[0, 0]
        raise CurveError(
            f"{name} is NaN or infinite at xi = {xi[row]:.12g}. Give it a value there."
        )
    return finite_array(values, name)


def _not_one_value(
    name: str, kind: str, wanted: tuple[int, ...], found: tuple[int, ...]
) -> CurveError:
    message = f"{name} must be {kind}, of shape {wanted}, not {found}."
    if name in ("up", "bank"):  # start and end cannot vary
        message += " Values that vary go in a pair (xi, values), or come from a function of xi."
    return CurveError(message)
