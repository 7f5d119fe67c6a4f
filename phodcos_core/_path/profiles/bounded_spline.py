"""A smooth function through samples, which does not swing out between them."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.interpolate import make_interp_spline

from ... import bernstein
from ..._base import Array, Polynomials, divided_differences, padded_lap
from ..roll import SMOOTHNESS

_DEGREE = 2 * SMOOTHNESS + 1
_SPLINE_DEGREES = (1, 2, 3, 5)  # the highest that the samples allow gives the derivatives
_RUN = 10  # samples in a row that must be smooth to show a peak: fewer can be so by chance
_SMOOTH = 1.25  # fourth difference over mean second: a wave with seven samples to its period
_HOLE = 4  # mean steps of a run: one step that takes nearly half of it is a hole in the samples
_WRAP = 48  # samples repeated on each side of a lap: a spline forgets its ends within as many


def lap(breaks: Array, values: Array, rise: float) -> Polynomials:
    """As `interpolant`, round a loop. The last break has no value, and a lap adds `rise`."""
    padded = padded_lap(breaks, _WRAP)
    repeated = values[padded.row] + padded.laps[:, None] * rise
    wide = _bounded(padded.xi, repeated, dense=len(values) >= _RUN)
    return Polynomials(wide.coefficients[..., _WRAP:-_WRAP], breaks[:-1], np.diff(breaks))


def interpolant(xi: Array, values: Array) -> Polynomials:
    """The function through values (n, components), with three continuous derivatives.

    It is the quintic spline wherever that stays between neighbouring samples, or rounds off a
    peak that dense, smooth samples show. Elsewhere the derivatives at the samples shrink until it
    does.
    """
    return _bounded(xi, values, dense=len(xi) >= _RUN)


def _bounded(xi: Array, values: Array, dense: bool) -> Polynomials:
    """A polynomial stays between its control points, so keep those within bounds.

    The arrays here have the axes (interval, control point, component).
    """
    # The derivatives at an interval's first sample set the first half of its control points, and
    # those at its last sample set the rest. Both halves are measured from their own sample.
    first, last = values[:-1, None], values[1:, None]
    derivatives = _spline_derivatives(xi, values)
    width = np.diff(xi)[:, None, None]
    orders = np.arange(SMOOTHNESS + 1)[:, None]
    ahead = bernstein.leading_points(derivatives[:-1] * width**orders, _DEGREE)
    behind = bernstein.leading_points(derivatives[1:] * (-width) ** orders, _DEGREE)

    low = np.minimum(first, last)
    high = np.maximum(first, last)
    if dense:
        below, above = _bulges(xi, values)
        low = low - below[:, None]
        high = high + above[:, None]

    # A sample's derivatives shrink by one share, which must suit the intervals on both its sides.
    share = np.ones_like(values)
    share[:-1] = _share_that_fits(first, ahead, low, high)
    share[1:] = np.minimum(share[1:], _share_that_fits(last, behind, low, high))

    first_half = first + share[:-1, None] * ahead
    second_half = last + share[1:, None] * behind
    points = np.concatenate([first_half, second_half[:, ::-1]], axis=1)
    return Polynomials.from_bernstein(points, xi[:-1], np.diff(xi))


def _spline_derivatives(xi: Array, values: Array) -> Array:
    """Those of the plain spline, as (sample, order, component). Order 0 is left at zero."""
    degree = max(degree for degree in _SPLINE_DEGREES if degree < len(xi))
    spline = make_interp_spline(xi, values, k=degree)
    derivatives = np.zeros((len(xi), SMOOTHNESS + 1, values.shape[1]))
    for order in range(1, min(degree, SMOOTHNESS) + 1):
        derivatives[:, order] = spline(xi, order)
    return derivatives


def _share_that_fits(sample: Array, offsets: Array, low: Array, high: Array) -> Array:
    """The largest share, up to 1, of the offsets from a sample that stays between low and high."""
    room = np.where(offsets > 0, high - sample, sample - low)
    needed = abs(offsets)
    shares = np.divide(room, needed, out=np.ones_like(offsets), where=needed > room)
    return shares.min(axis=1)


def _bulges(xi: Array, values: Array) -> tuple[Array, Array]:
    """How far below and above its ends each interval may go, by the bend at those ends."""
    first, second, fourth = divided_differences(xi, values, [1, 2, 4])
    smooth = _is_smooth(xi, slope=first.values, fourth_derivative=24 * fourth.values)

    # A parabola sags by a quarter of its second difference × width². Its control points need the
    # rest. The first and the last sample take the difference of their neighbour.
    bend = np.pad(second.values, [(1, 1), (0, 0)], mode="edge")
    sag = np.maximum(bend[:-1], bend[1:]).clip(min=0)
    arch = np.maximum(-bend[:-1], -bend[1:]).clip(min=0)
    scale = np.where(smooth, first.span**2, 0)
    return scale * sag, scale * arch


def _is_smooth(xi: Array, slope: Array, fourth_derivative: Array) -> Array:
    """Judge each interval by the run of samples around it, or by the nearest whole run."""
    width = np.diff(xi)[:, None]
    run_start = np.arange(len(width)) + 1 - _RUN // 2
    run_start = run_start.clip(0, len(xi) - _RUN)
    run_end = run_start + _RUN - 1
    mean_step = (xi[run_end] - xi[run_start])[:, None] / (_RUN - 1)

    # A run has two fewer changes of slope than samples, and four fewer fourth derivatives.
    turns = sliding_window_view(abs(np.diff(slope, axis=0)), _RUN - 2, axis=0)
    ripples = sliding_window_view(abs(fourth_derivative), _RUN - 4, axis=0)
    mean_bend = turns.mean(axis=-1)[run_start] / mean_step
    ripple = ripples.max(axis=-1)[run_start]

    is_gentle = ripple * mean_step * np.maximum(width, mean_step) < _SMOOTH * mean_bend
    is_hole = width >= _HOLE * mean_step
    return is_gentle & ~is_hole
