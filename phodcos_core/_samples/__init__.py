"""What is inferred: from rows of points to a spline, with noise, smoothing and the checks."""

from .inference import infer_spline
from .interpolation import as_polynomials, through
from .noise import quantum
from .repeats import looped
from .rows import Rows, checked, chord_lengths, with_headings

__all__ = [
    "Rows",
    "as_polynomials",
    "checked",
    "chord_lengths",
    "infer_spline",
    "looped",
    "quantum",
    "through",
    "with_headings",
]
