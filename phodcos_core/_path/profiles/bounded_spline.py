"""A smooth function through samples, which does not swing out between them."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.interpolate import make_interp_spline

from ... import bernstein
from ..._base import Array, Polynomials
from ..roll import SMOOTHNESS

_DEGREE = 2 * SMOOTHNESS + 1
_PEAK = 4  # second differences in a row of one sign: noise and steps seldom give so many
_WRAP = 48  # samples repeated on each side of a lap: a spline forgets its ends within as many


def lap(breaks: Array, values: Array, rise: float) -> Polynomials:
    """As `interpolant`, round a loop. The last break has no value, and a lap adds `rise`."""
    laps, row = np.divmod(np.arange(-_WRAP, len(values) + _WRAP + 1), len(values))
    wide = interpolant(breaks[row] + laps * np.ptp(breaks), values[row] + laps[:, None] * rise)
    return Polynomials(wide.coefficients[..., _WRAP:-_WRAP], breaks[:-1], np.diff(breaks))


def interpolant(xi: Array, values: Array) -> Polynomials:
    """The function through values (n, components), with three continuous derivatives.

    It is the quintic spline wherever that stays between neighbouring samples, or rounds off a
    peak that the samples show. Elsewhere the derivatives at the samples shrink until it does.
    """
    spline = make_interp_spline(xi, values, k=max(k for k in (1, 2, 3, 5) if k < len(xi)))
    orders, width = np.arange(SMOOTHNESS + 1), np.diff(xi)[:, None, None]
    jet = np.stack([(0 < k <= spline.k) * spline(xi, min(k, spline.k)) for k in orders], axis=1)
    # How far each control point of an interval lies from the sample at its end.
    ahead = bernstein.leading_points(jet[:-1] * width ** orders[:, None], _DEGREE)
    behind = bernstein.leading_points(jet[1:] * (-width) ** orders[:, None], _DEGREE)

    first, last, bulge = values[:-1, None], values[1:, None], _bulge(xi, values)[:, None]
    low = np.minimum(first, last) + bulge.clip(max=0)
    high = np.maximum(first, last) + bulge.clip(min=0)

    def share_that_fits(sample: Array, reach: Array) -> Array:
        room = np.where(reach > 0, high - sample, sample - low)
        return np.divide(room, abs(reach), out=np.ones_like(reach), where=abs(reach) > room)

    share = np.ones_like(values)
    share[:-1] = share_that_fits(first, ahead).min(axis=1)
    share[1:] = np.minimum(share[1:], share_that_fits(last, behind).min(axis=1))
    halves = first + share[:-1, None] * ahead, (last + share[1:, None] * behind)[:, ::-1]
    return Polynomials.from_bernstein(np.concatenate(halves, axis=1), xi[:-1], np.diff(xi))


def _bulge(xi: Array, values: Array) -> Array:
    """How far above (+) or below (−) its ends each interval may go, by the bend around it."""
    width = np.diff(xi)[:, None]
    if len(xi) < _PEAK + 2:
        return np.zeros_like(values[1:])
    bend = np.diff(np.diff(values, axis=0) / width, axis=0) / (width[1:] + width[:-1])
    around = sliding_window_view(bend, _PEAK, axis=0)
    agreed = around.min(axis=-1).clip(min=0) + around.max(axis=-1).clip(max=0)
    return -np.pad(agreed, [(_PEAK // 2, _PEAK // 2), (0, 0)], mode="edge") * width**2
