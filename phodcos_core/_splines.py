"""From a list of points to a spline through them, or near them."""

from math import factorial

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline

from ._arithmetic import EPS, Array, norm
from ._checks import finite_array, in_space, real_array
from ._errors import CurveError
from ._polynomials import Polynomials
from ._smoothing import along_curve, smooth

MAX_SAMPLES = 5_000_000


def _rows(steps: Array) -> str:
    pairs = ", ".join(f"{step} and {step + 1}" for step in steps[:5])
    return f"rows {pairs}{', ...' if len(steps) > 5 else ''} (counted from 0)"


def _checked_parameter(xi: ArrayLike, moves: Array) -> Array:
    xi = finite_array(xi, "xi")
    if xi.shape != (len(moves) + 1,):
        raise CurveError(f"xi must have shape ({len(moves) + 1},), one a point, not {xi.shape}.")
    step = np.diff(xi)
    for fault, wrong in (
        ("runs backwards", step < 0),
        ("repeats with different positions", moves & (step == 0)),
    ):
        if wrong.any():
            raise CurveError(
                f"xi {fault} at {_rows(np.flatnonzero(wrong))}. It must increase. Mend those rows, "
                "or leave xi out to use chord length."
            )
    return xi


def _close(points: Array, xi: Array | None, noise: float) -> tuple[Array, Array | None]:
    """End the loop on an exact copy of its first point."""
    steps, gap = norm(np.diff(points, axis=0)), norm(points[-1] - points[0]).item()
    near = 1e-3 * min(steps[0, 0], steps[-1, 0]), min(6 * noise, float(np.median(steps)) / 2)
    if gap <= max(near):
        return np.vstack([points[:-1], points[:1]]), xi
    if gap > 4 * steps.max():
        raise CurveError(
            f"The points do not close: the gap from the last to the first is {gap:.3g}, and no "
            f"other step exceeds {steps.max():.3g}. Use closed=False, or repeat the first point "
            "at the end to bridge the gap."
        )
    if xi is not None:
        step = (xi[-1] - xi[0]) / (len(xi) - 1)
        if np.ptp(np.diff(xi)) > 0.05 * step:  # allows for rounded time stamps
            raise CurveError(
                f"The last point leaves a gap of {gap:.3g} to the first, and xi is uneven, so the "
                "period is unknown. Repeat the first point at the end with its xi, or leave xi "
                "out to use chord length."
            )
        xi = np.append(xi, xi[-1] + step)
    return np.vstack([points, points[:1]]), xi


def clean(
    points: ArrayLike, xi: ArrayLike | None, degree: int, closed: bool, noise: float
) -> tuple[Array, Array]:
    """Points (n, 3) without repeats, and a strictly increasing parameter for them."""
    points = real_array(points, "points")
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise CurveError(f"points must have shape (n, 2) or (n, 3), not {points.shape}.")
    if not 2 <= len(points) <= MAX_SAMPLES:
        raise CurveError(f"A curve takes 2 to {MAX_SAMPLES:,} points, not {len(points):,}.")
    points = in_space(finite_array(points, "points"), "points")
    moves = norm(np.diff(points, axis=0))[:, 0] > 8 * EPS * abs(points).max()
    if not moves.any():
        raise CurveError(
            "All the points are the same, so the curve has zero speed. Give two that differ."
        )
    if xi is None:
        points = points[np.append(True, moves)]
    else:
        xi = _checked_parameter(xi, moves)
        keep = np.append(True, np.diff(xi) > 0)
        points, xi = points[keep], xi[keep]
    if closed:
        points, xi = _close(points, xi, noise)
        if len(points) < 4:
            raise CurveError("A closed curve needs at least 3 different points.")
    if xi is None:
        # Far along a long curve, a step can be too small to change the sum.
        xi, first = np.unique(
            np.append(0, np.cumsum(norm(np.diff(points, axis=0)))), return_index=True
        )
        points = points[np.append(first[:-1], -1)]
        if noise:
            xi, points = along_curve(xi, points, degree, closed, noise)
    return points, xi


def spline(xi: Array, points: Array, degree: int, closed: bool, noise: float) -> Polynomials:
    """The pieces of the spline for cleaned samples."""
    # Large offsets, such as Unix times or map coordinates, would cost the derivatives their digits.
    elapsed, offsets = xi - xi[0], points - points[0]
    fitted = smooth(elapsed, offsets, degree, closed, noise) if noise else None
    if fitted is None:
        fitted = make_interp_spline(
            elapsed, offsets, degree, bc_type="periodic" if closed else None
        )
    inner = xi[0] + fitted.t[(fitted.t > 0) & (fitted.t < elapsed[-1] - 1e-9 * (xi[-1] - xi[-2]))]
    breaks = np.union1d(inner, xi[[0, -1]])
    half = np.diff(breaks) / 2
    centres = breaks[:-1] - xi[0] + half
    taylor = np.array([fitted(centres, k).T * half**k / factorial(k) for k in range(degree + 1)])
    taylor[0] += points[0][:, None]
    return Polynomials(taylor, breaks[:-1], 2 * half)
