"""Splines through rows, and their pieces as polynomials."""

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline, make_interp_spline
from scipy.linalg import solve_banded

from .._base import Array, Polynomials, divided_differences, norm, spline_coefficients
from .rows import Rows

_MARGIN = 60  # rows; a spline's memory of its end fades by 0.6 a row or more, so to 1e-13 in these
_SLIVER = 1e-9  # of the last step: a knot this near the end is the end, moved by rounding


def _through_states(rows: Rows, degree: int) -> BSpline:
    """The spline of odd degree, with double knots, that meets positions and velocities."""
    assert rows.velocities is not None
    xi, count = rows.xi, 2 * len(rows.xi)
    inner = np.repeat(xi, 2)[(degree + 1) // 2 : -(degree + 1) // 2]
    knots = np.r_[[xi[0]] * (degree + 1), inner, [xi[-1]] * (degree + 1)]
    rate = degree / (knots[degree + 1 : -1] - knots[1:count])
    slope = sparse.diags([-rate, rate], [0, 1], (count - 1, count))
    step = np.gradient(xi)  # makes the equations for velocity as large as those for position
    slopes = sparse.diags(step) @ BSpline.design_matrix(xi, knots[1:-1], degree - 1) @ slope
    bands = np.zeros((2 * degree + 1, count))
    for order, equations in enumerate([BSpline.design_matrix(xi, knots, degree), slopes]):
        entries = equations.tocoo()
        entries.eliminate_zeros()
        bands[degree + 2 * entries.row + order - entries.col, entries.col] = entries.data
    known = np.hstack([rows.points, rows.velocities * step[:, None]]).reshape(count, 3)
    return BSpline(knots, solve_banded((degree, degree), bands, known, overwrite_ab=True), degree)


def _not_a_knot(rows: Rows, degree: int, velocities: dict[int, Array]) -> BSpline:
    """SciPy's default ends, which its older versions lack for even degrees. A velocity at an end
    counts as a second row there.
    """
    xi = np.sort(np.append(rows.xi, rows.xi[[*velocities]]))
    degree = min(degree, len(xi) - 1)
    sites, skipped = xi if degree % 2 else (xi[1:] + xi[:-1]) / 2, (degree + 1) // 2
    knots = np.r_[[xi[0]] * (degree + 1), sites[skipped:-skipped], [xi[-1]] * (degree + 1)]
    ends = tuple([(1, velocities[row])] if row in velocities else None for row in (0, -1))
    return make_interp_spline(rows.xi, rows.points, degree, knots, ends, check_finite=False)


def through(rows: Rows, degree: int) -> BSpline:
    """The interpolating spline."""
    if rows.velocities is not None:  # twice the data carry a higher degree
        rows = rows.with_more_laps(_MARGIN) if rows.closed else rows
        return _through_states(rows, min(degree + 2 | 1, 2 * len(rows.xi) - 1))
    if rows.closed:
        return make_interp_spline(
            rows.xi, rows.points, min(degree, len(rows.xi) - 1), bc_type="periodic"
        )
    free = _not_a_knot(rows, degree, {})
    return _not_a_knot(rows, degree, rows.end_velocities(free)) if rows.has_headings else free


def surprises(xi: Array, values: Array, orders: range) -> Array:
    """For each step, by how much the best polynomial through earlier rows misses its end."""
    best, reach = np.full_like(values[1:], np.nan), np.ones((len(xi), 1))
    all_orders = range(1, min(len(xi), orders.stop))
    unit = abs(xi[-1] - xi[0])
    for order, differences, span in divided_differences(xi, values, all_orders, unit):
        reach = reach[1:] * span
        if order in orders:
            miss, known = differences * reach, best[order - 1 :]
            better = ~(norm(miss) >= norm(known))  # also where nothing is known yet
            np.copyto(known, miss, where=better[:, None])
    return best


def as_polynomials(spline: BSpline, rows: Rows) -> Polynomials:
    """The pieces of a spline that was fitted to `rows.from_origin()`."""
    xi, end = rows.xi, np.ptp(rows.xi) - _SLIVER * (rows.xi[-1] - rows.xi[-2])
    breaks = np.union1d(xi[0] + spline.t[(spline.t > 0) & (spline.t < end)], xi[[0, -1]])
    taylor = spline_coefficients(spline, spline.k, breaks, xi[0])
    taylor[0] += rows.points[0, :, None]
    return Polynomials(taylor, breaks[:-1], np.diff(breaks))
