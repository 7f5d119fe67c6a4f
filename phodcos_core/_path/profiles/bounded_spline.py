"""A smooth function through samples, which does not swing out between them."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.interpolate import make_interp_spline

from ... import bernstein
from ..._base import Array, Polynomials
from ..roll import SMOOTHNESS

_DEGREE = 2 * SMOOTHNESS + 1
_RUN = 10  # samples in a row that must be smooth to show a peak: fewer can be so by chance
_SMOOTH = 1.25  # fourth difference over mean second: a wave with seven samples to its period
_HOLE = 4  # mean steps of a run: one step that takes nearly half of it is a hole in the samples
_WRAP = 48  # samples repeated on each side of a lap: a spline forgets its ends within as many


def lap(breaks: Array, values: Array, rise: float) -> Polynomials:
    """As `interpolant`, round a loop. The last break has no value, and a lap adds `rise`."""
    laps, row = np.divmod(np.arange(-_WRAP, len(values) + _WRAP + 1), len(values))
    xi, repeated = breaks[row] + laps * np.ptp(breaks), values[row] + laps[:, None] * rise
    wide = _bounded(xi, repeated, dense=len(values) >= _RUN)
    return Polynomials(wide.coefficients[..., _WRAP:-_WRAP], breaks[:-1], np.diff(breaks))


def interpolant(xi: Array, values: Array) -> Polynomials:
    """The function through values (n, components), with three continuous derivatives.

    It is the quintic spline wherever that stays between neighbouring samples, or rounds off a
    peak that dense, smooth samples show. Elsewhere the derivatives at the samples shrink until it
    does.
    """
    return _bounded(xi, values, dense=len(xi) >= _RUN)


def _bounded(xi: Array, values: Array, dense: bool) -> Polynomials:
    spline = make_interp_spline(xi, values, k=max(k for k in (1, 2, 3, 5) if k < len(xi)))
    orders, width = np.arange(SMOOTHNESS + 1), np.diff(xi)[:, None, None]
    jet = np.stack([(0 < k <= spline.k) * spline(xi, min(k, spline.k)) for k in orders], axis=1)
    # How far each control point of an interval lies from the sample at its end.
    ahead = bernstein.leading_points(jet[:-1] * width ** orders[:, None], _DEGREE)
    behind = bernstein.leading_points(jet[1:] * (-width) ** orders[:, None], _DEGREE)

    first, last = values[:-1, None], values[1:, None]
    low, high = np.minimum(first, last), np.maximum(first, last)
    if dense:
        below, above = _bulges(xi, values)
        low, high = low - below[:, None], high + above[:, None]

    def share_that_fits(sample: Array, reach: Array) -> Array:
        room = np.where(reach > 0, high - sample, sample - low)
        return np.divide(room, abs(reach), out=np.ones_like(reach), where=abs(reach) > room)

    share = np.ones_like(values)
    share[:-1] = share_that_fits(first, ahead).min(axis=1)
    share[1:] = np.minimum(share[1:], share_that_fits(last, behind).min(axis=1))
    halves = first + share[:-1, None] * ahead, (last + share[1:, None] * behind)[:, ::-1]
    return Polynomials.from_bernstein(np.concatenate(halves, axis=1), xi[:-1], np.diff(xi))


def _bulges(xi: Array, values: Array) -> tuple[Array, Array]:
    """How far below and above its ends each interval may go, by the bend at those ends."""
    width, differences = np.diff(xi)[:, None], [values]
    for order in range(1, 5):
        span = xi[order:] - xi[:-order]
        differences.append(order * np.diff(differences[-1], axis=0) / span[:, None])
    _, slope, second, _, fourth = differences

    # Each interval is judged by the run of samples around it, or by the nearest whole run.
    run = (np.arange(len(width)) + 1 - _RUN // 2).clip(0, len(xi) - _RUN)
    step = (xi[run + _RUN - 1] - xi[run])[:, None] / (_RUN - 1)
    turns = sliding_window_view(abs(np.diff(slope, axis=0)), _RUN - 2, axis=0)
    bend = turns.mean(axis=-1)[run] / step
    ripple = sliding_window_view(abs(fourth), _RUN - 4, axis=0).max(axis=-1)[run]
    smooth = ripple * step * np.maximum(width, step) < _SMOOTH * bend
    smooth &= width < _HOLE * step

    # A parabola sags by a quarter of this. Its control points need the rest.
    sag = np.pad(second, [(1, 1), (0, 0)], mode="edge") / 2
    reach = np.where(smooth, width**2, 0)
    below, above = np.maximum(sag[:-1], sag[1:]), np.maximum(-sag[:-1], -sag[1:])
    return reach * below.clip(min=0), reach * above.clip(min=0)
