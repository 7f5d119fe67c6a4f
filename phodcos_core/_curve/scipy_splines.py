"""A SciPy spline as piecewise polynomials."""

from typing import Any

import numpy as np
from scipy.interpolate import BPoly, BSpline, PPoly

from .._base import Array, CurveError, Polynomials, finite_array, in_space, spline_coefficients


def from_scipy(spline: Any) -> tuple[Polynomials, Array]:
    """A copy of a user's spline, and its breaks."""
    if _is_from_splprep(spline):
        spline = _as_bspline(*spline)
    if isinstance(spline, BSpline):
        degree = spline.k
        breaks = spline.t[degree : len(spline.t) - degree]  # the outer knots lie past its domain
    elif isinstance(spline, PPoly | BPoly):
        degree = len(spline.c) - 1
        breaks = spline.x
    else:
        raise CurveError(
            "spline must be one of SciPy's BSpline, PPoly and BPoly, or the (t, c, k) of splprep, "
            f"not {type(spline).__name__}. For points, use Curve.from_samples."
        )
    breaks = np.unique(finite_array(breaks, "The spline's knots"))
    shape = np.shape(spline(breaks[0]))
    if shape not in ((2,), (3,)):
        raise CurveError(f"The spline's values must have shape (2,) or (3,), not {shape}.")

    # The checks take each piece as a row, with the components last.
    coefficients = spline_coefficients(spline, degree, breaks, 0)
    by_piece = finite_array(np.moveaxis(coefficients, -1, 0), "The spline")
    by_piece = in_space(by_piece, "The spline")
    coefficients = np.moveaxis(by_piece, 0, -1)
    return Polynomials(coefficients, breaks[:-1], np.diff(breaks)), breaks


def _is_from_splprep(spline: Any) -> bool:
    """Whether it looks like (t, c, k), whose degree k is one number."""
    return isinstance(spline, tuple | list) and len(spline) == 3 and np.ndim(spline[2]) == 0


def _as_bspline(knots: Any, coefficients: Any, degree: Any) -> BSpline:
    try:
        return BSpline(knots, np.transpose(coefficients), degree)
    except (TypeError, ValueError) as error:
        raise CurveError(f"spline is not a (t, c, k) from splprep: {error}") from error
