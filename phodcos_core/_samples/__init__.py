"""What is inferred: from rows of points to a spline. `inference` runs the stages in order."""

from .checking import checked, with_headings
from .cleaning import looped
from .inference import infer_spline
from .noise import quantum
from .rows import Rows, chord_lengths
from .splines import as_polynomials

__all__ = [
    "Rows",
    "as_polynomials",
    "checked",
    "chord_lengths",
    "infer_spline",
    "looped",
    "quantum",
    "with_headings",
]
