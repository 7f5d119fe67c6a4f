"""What is inferred: from rows of points to a spline, with noise, smoothing and the checks."""

from .inference import infer_spline
from .interpolation import as_polynomials, through
from .rows import Rows, by_chord_length, checked, looped

__all__ = [
    "Rows",
    "as_polynomials",
    "by_chord_length",
    "checked",
    "infer_spline",
    "looped",
    "through",
]
