"""Values along a path, from samples."""

from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike

from ..._base import (
    Array,
    Components,
    CurveError,
    Domain,
    Polynomials,
    finite_array,
    fold,
    warn,
    whole_number,
)
from .. import ends, export
from ..broadcasting import blockwise, interval
from ..geometry import Geometry
from . import bounded_spline
from .coverage import period_of, sample_places

_SAME_VALUE = 1e-6  # of the largest: two samples for one place that differ less are one sample


class Profile:
    """A function of xi with three continuous derivatives, from `Path.profile`."""

    def __init__(
        self,
        _breaks: Array,
        _pieces: Polynomials,
        _shape: tuple[int, ...],
        _domain: Domain,
        _rise: float | None,
    ) -> None:
        """On a loop, the values gain `_rise` in each lap. On an open path that is None."""
        self._breaks, self._pieces, self._shape = _breaks, _pieces, _shape
        self._domain, self._rise = _domain, _rise

    @cached_property
    def _limits(self) -> Domain:
        return ends.limits(self._domain, self._breaks, self._domain[1] - self._domain[0])

    def __call__(self, xi: ArrayLike, nu: int = 0) -> Array:
        """The values, ``(...)`` or ``(..., k)``, or their derivative of order `nu`.

        Past an end of an open path, the profile holds the value at that end.
        """
        pieces = self._pieces.derivative(whole_number(nu, "nu", 0))
        rise = self._rise if self._rise and nu == 0 else 0
        periodic = self._rise is not None

        def inside(xi: Any) -> Components:
            xi, laps = fold(xi, self._domain, periodic)
            piece = interval(self._breaks, xi)
            return [part + laps * rise for part in pieces(piece, pieces.local(piece, xi))]

        def anywhere(xi: Any) -> Components:
            if periodic or ends.within(xi, self._domain):
                return inside(xi)
            if nu == 0:
                return ends.held(inside, xi, self._domain)
            return ends.vanishing(inside, xi, self._domain, self._limits)

        return blockwise(anywhere, xi, self._shape, "xi")

    def to_casadi(self, name: str = "profile") -> ca.Function:
        """The same as a CasADi function from ``xi`` to ``value``, which is a column."""
        limits = self._limits if self._rise is None else None
        return export.piecewise(name, self._breaks, self._pieces, self._domain, limits)


def breaks_of(profile: Profile, domain: Domain) -> Array:
    """The xi of its samples. Those of a loop are given in the lap that starts with this domain."""
    if profile._rise is None:
        return profile._breaks
    period = profile._domain[1] - profile._domain[0]
    return domain[0] + (profile._breaks[:-1] - domain[0]) % period


def through(
    xi: Array, values: Array, path: Geometry, period: float | None, rise: float = 0.0
) -> Profile:
    """The profile through samples. With a `period` they repeat, and each lap adds `rise`."""
    rows, shape = values.reshape(len(xi), -1), values.shape[1:]
    if period is None:
        return Profile(xi, bounded_spline.interpolant(xi, rows), shape, path.domain, None)
    breaks = np.append(xi, xi[0] + period)
    pieces = bounded_spline.lap(breaks, rows, rise)
    if path.closed:
        return Profile(breaks, pieces, shape, (float(breaks[0]), float(breaks[-1])), rise)
    # A part of a loop is open, and lies within two laps.
    first = (path.domain[0] - xi[0]) // period
    laps, piece = np.divmod(first * len(xi) + np.arange(2 * len(xi) + 1), len(xi))
    piece = piece.astype(int)
    breaks = xi[piece] + laps * period
    coefficients = pieces.coefficients[..., piece[:-1]]
    coefficients[0] += laps[:-1] * rise
    unrolled = Polynomials(coefficients, breaks[:-1], np.diff(breaks))
    return Profile(breaks, unrolled, shape, path.domain, None)


def over_the_seam(
    xi: Array, values: Array, name: str, period: float, rise: float, rounding: float, tol: float
) -> tuple[Array, Array, str]:
    """A lap's samples with only one for the seam, and a doubt if there were two that differ."""
    if xi[-1] - xi[0] < period - rounding:
        return xi, values, ""
    mismatch, doubt = values[-1] - rise - values[0], ""
    if np.linalg.norm(mismatch) > tol:
        doubt = (
            f"The first and last sample of {name} are the same place on the loop, but differ "
            f"by {np.linalg.norm(mismatch):.2g}. Their mean is used. Leave one out to choose."
        )
    return xi[:-1], np.concatenate([values[:1] + mismatch / 2, values[1:-1]]), doubt


def read_profile(given: ArrayLike, values: ArrayLike, path: Geometry) -> Profile:
    """For `Path.profile`. Like the rows of a curve, these may repeat, or all run backwards."""
    xi, rounding = sample_places(given, "the profile", path)
    values = finite_array(values, "values")
    if values.ndim not in (1, 2) or len(values) != len(xi) or not values.size:
        raise CurveError(
            f"values must have shape ({len(xi)},) or ({len(xi)}, k), a row for each xi, not "
            f"{values.shape}." + " Transpose it." * (values.shape[1:] == xi.shape)
        )
    if (np.diff(xi) <= 0).all():
        xi, values = xi[::-1], values[::-1]
    if (falls := np.diff(xi) < 0).any():
        raise CurveError(f"xi must increase, but row {falls.argmax() + 1} does not. Sort the rows.")
    xi, first, place, counts = np.unique(
        xi, return_index=True, return_inverse=True, return_counts=True
    )
    means, tol = (np.add.reduceat(values, first).T / counts).T, _SAME_VALUE * abs(values).max()
    repeats = ""
    if len(differing := np.argwhere(abs(values - means[place]) > tol)):
        repeats = (
            f"The values at xi = {xi[place[differing[0, 0]]]:.12g} differ, and their mean is used. "
            "A profile cannot jump. For a quick change, give two xi that are close together."
        )
    period, seam = period_of(xi, "the profile", path, rounding), ""
    if period:
        xi, means, seam = over_the_seam(xi, means, "the profile", period, 0.0, rounding, tol)
    warn(repeats, seam)
    return through(xi, means, path, period)
