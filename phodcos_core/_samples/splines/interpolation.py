"""Splines through rows, and their pieces as polynomials."""

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline, make_interp_spline
from scipy.linalg import solve_banded

from ..._base import Array, Polynomials, divided_differences, norm, spline_coefficients
from ..rows import Rows

_MARGIN = 60  # rows; a spline's memory of its end fades by 0.6 a row or more, so to 1e-13 in these
_LONG_LAP = 10_000  # rows: from here such margins are thrice as fast as SciPy's periodic solver
_SLIVER = 1e-9  # of the last step: a knot this near the end is the end, moved by rounding


def through(rows: Rows, degree: int) -> BSpline:
    """The interpolating spline."""
    if rows.velocities is not None:
        return _through_states(rows, degree)
    if rows.closed and len(rows) > _LONG_LAP:
        return _not_a_knot(rows.with_more_laps(_MARGIN), degree, {})
    if rows.closed:
        degree = min(degree, len(rows) - 1)
        return make_interp_spline(rows.xi, rows.points, degree, bc_type="periodic")
    free = _not_a_knot(rows, degree, {})
    if not rows.has_headings:
        return free
    return _not_a_knot(rows, degree, rows.end_velocities(free))


def _through_states(rows: Rows, degree: int) -> BSpline:
    """The spline with double knots that meets positions and velocities."""
    if rows.closed:
        rows = rows.with_more_laps(_MARGIN)
    assert rows.velocities is not None
    xi = rows.xi
    count = 2 * len(rows)
    degree += 2 if degree % 2 else 3  # twice the data carry a higher degree, which must be odd
    degree = min(degree, count - 1)
    skipped = (degree + 1) // 2
    knots = _clamped(xi, np.repeat(xi, 2)[skipped:-skipped], degree)

    positions = BSpline.design_matrix(xi, knots, degree)
    rate = degree / (knots[degree + 1 : -1] - knots[1:count])
    derivative = sparse.diags([-rate, rate], [0, 1], (count - 1, count))
    step = np.gradient(xi)  # makes the equations for velocity as large as those for position
    slopes = sparse.diags(step) @ BSpline.design_matrix(xi, knots[1:-1], degree - 1) @ derivative

    # The two equations of each row follow one another, which makes the matrix banded.
    bands = np.zeros((2 * degree + 1, count))
    for order, equations in enumerate([positions, slopes]):
        entries = equations.tocoo()
        entries.eliminate_zeros()
        equation = 2 * entries.row + order
        bands[degree + equation - entries.col, entries.col] = entries.data
    known = np.hstack([rows.points, rows.velocities * step[:, None]]).reshape(count, 3)
    coefficients = solve_banded((degree, degree), bands, known, overwrite_ab=True)
    return BSpline(knots, coefficients, degree)


def _not_a_knot(rows: Rows, degree: int, velocities: dict[int, Array]) -> BSpline:
    """SciPy's default ends, which its older versions lack for even degrees.

    A velocity at row 0 or −1 counts as a second row there.
    """
    xi = np.sort(np.append(rows.xi, rows.xi[list(velocities)]))
    degree = min(degree, len(xi) - 1)
    sites = xi if degree % 2 else (xi[1:] + xi[:-1]) / 2
    skipped = (degree + 1) // 2
    knots = _clamped(xi, sites[skipped:-skipped], degree)
    start = [(1, velocities[0])] if 0 in velocities else None
    end = [(1, velocities[-1])] if -1 in velocities else None
    return make_interp_spline(rows.xi, rows.points, degree, knots, (start, end), check_finite=False)


def _clamped(xi: Array, inner: Array, degree: int) -> Array:
    """The knots of a spline that starts and ends with xi."""
    return np.concatenate([np.full(degree + 1, xi[0]), inner, np.full(degree + 1, xi[-1])])


def surprises(xi: Array, values: Array, orders: range) -> Array:
    """For each step, by how much the best polynomial through earlier rows misses its end.

    A step with too few rows before it gets NaN.
    """
    best = np.full_like(values[1:], np.nan)
    reach = np.ones((len(xi), 1))  # the product of the distances to the earlier rows
    all_orders = range(1, min(len(xi), orders.stop))
    unit = abs(xi[-1] - xi[0])
    for order, differences, span in divided_differences(xi, values, all_orders, unit):
        reach = reach[1:] * span
        if order in orders:
            miss = differences * reach
            known = best[order - 1 :]
            better = ~(norm(miss) >= norm(known))  # also where nothing is known yet
            np.copyto(known, miss, where=better[:, None])
    return best


def as_polynomials(spline: BSpline, rows: Rows) -> Polynomials:
    """The pieces of a spline that was fitted to `rows.from_origin()`."""
    xi = rows.xi
    end = np.ptp(xi) - _SLIVER * (xi[-1] - xi[-2])
    inner = spline.t[(spline.t > 0) & (spline.t < end)]
    breaks = np.union1d(xi[0] + inner, xi[[0, -1]])
    taylor = spline_coefficients(spline, spline.k, breaks, xi[0])
    taylor[0] += rows.points[0, :, None]
    return Polynomials(taylor, breaks[:-1], np.diff(breaks))
