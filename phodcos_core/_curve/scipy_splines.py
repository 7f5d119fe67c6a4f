"""A SciPy spline as piecewise polynomials."""

from typing import Any

import numpy as np
from scipy.interpolate import BPoly, BSpline, PPoly

from .._base import Array, CurveError, Polynomials, finite_array, in_space, spline_coefficients


def from_scipy(spline: Any) -> tuple[Polynomials, Array]:
    """A copy of a user's spline, and its breaks."""
    if isinstance(spline, tuple | list) and len(spline) == 3 and np.ndim(spline[2]) == 0:
        knots, coefficients, degree = spline  # as splprep gives it
        try:
            spline = BSpline(knots, np.transpose(coefficients), degree)
        except (TypeError, ValueError) as error:
            raise CurveError(f"spline is not a (t, c, k) from splprep: {error}") from error
    if isinstance(spline, BSpline):
        degree, breaks = spline.k, spline.t[spline.k : len(spline.t) - spline.k]
    elif isinstance(spline, PPoly | BPoly):
        degree, breaks = len(spline.c) - 1, spline.x
    else:
        raise CurveError(
            "spline must be one of SciPy's BSpline, PPoly and BPoly, or the (t, c, k) of splprep, "
            f"not {type(spline).__name__}. For points, use Curve.from_samples."
        )
    breaks = np.unique(finite_array(breaks, "The spline's knots"))
    if (shape := np.shape(spline(breaks[0]))) not in ((2,), (3,)):
        raise CurveError(f"The spline's values must have shape (2,) or (3,), not {shape}.")
    taylor = spline_coefficients(spline, degree, breaks, 0).transpose(2, 0, 1)
    taylor = in_space(finite_array(taylor, "The spline"), "The spline").transpose(1, 2, 0)
    return Polynomials(taylor, breaks[:-1], np.diff(breaks)), breaks
