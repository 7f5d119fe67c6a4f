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
    finite_array,
    fold,
    slack,
    warn,
    whole_number,
)
from .. import ends, export
from ..broadcasting import blockwise, interval
from . import bounded_spline

_SAME_VALUE = 1e-6  # of the largest: two samples for one place that differ less are one sample


class Profile:
    """A function of xi with three continuous derivatives, from `Path.profile`."""

    def __init__(self, _xi: Array, _values: Array, _domain: Domain, _rise: float | None) -> None:
        """On a loop, the values gain `_rise` in each lap. On an open path that is None."""
        rows, self._rise, self._shape = _values.reshape(len(_xi), -1), _rise, _values.shape[1:]
        if _rise is None:
            self._breaks, self._domain = _xi, _domain
            self._pieces = bounded_spline.interpolant(_xi, rows)
        else:
            self._domain = float(_xi[0]), float(_xi[0] + np.ptp(_domain))
            self._breaks = np.append(_xi, self._domain[1])
            self._pieces = bounded_spline.lap(self._breaks, rows, _rise)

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


def sample_places(given: Any, name: str, domain: Domain) -> tuple[Array, float]:
    """The xi of some samples, and how far rounding may carry it past an end of the domain."""
    label = f"The xi of {name}"
    if (xi := finite_array(given, label)).ndim != 1 or not len(xi):
        raise CurveError(f"{label} must have shape (n,), not {xi.shape}. Give (xi, values).")
    return xi, slack(domain, given)


def covering(
    xi: Array,
    values: Array,
    name: str,
    domain: Domain,
    rise: float | None,
    rounding: float,
    tol: float,
) -> tuple[Profile, str]:
    """The profile through samples that must cover a path, and any doubt about a loop's seam."""
    if (np.diff(xi) <= 0).any():
        raise CurveError(
            f"The xi of {name} must increase, but row {np.argmax(np.diff(xi) <= 0) + 1} does not. "
            "Sort it, without repeats."
        )
    span = f"The xi of {name} runs from {xi[0]:.12g} to {xi[-1]:.12g}"
    period, doubt = domain[1] - domain[0], ""
    if rise is None:
        if len(xi) < 2 or xi[0] > domain[0] + rounding or xi[-1] < domain[1] - rounding:
            raise CurveError(f"{span}, short of the domain {domain}. Add a sample at each end.")
    elif xi[-1] - xi[0] > period + rounding:
        raise CurveError(f"{span}, which is more than the lap of {period:.12g}. Give one lap.")
    elif xi[-1] - xi[0] >= period - rounding:
        mismatch = values[-1] - rise - values[0]
        xi, values = xi[:-1], np.concatenate([values[:1] + mismatch / 2, values[1:-1]])
        if np.linalg.norm(mismatch) > tol:
            doubt = (
                f"The first and last sample of {name} are the same place on the loop, but differ "
                f"by {np.linalg.norm(mismatch):.2g}. Their mean is used. Leave one out to choose."
            )
    return Profile(xi, values, domain, rise), doubt


def read_profile(given: ArrayLike, values: ArrayLike, domain: Domain, closed: bool) -> Profile:
    """For `Path.profile`. Like the rows of a curve, these may repeat, or all run backwards."""
    xi, rounding = sample_places(given, "the profile", domain)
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
    profile, seam = covering(
        xi, means, "the profile", domain, 0.0 if closed else None, rounding, tol
    )
    warn(repeats, seam)
    return profile
