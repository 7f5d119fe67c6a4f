"""Splines through rows or near them. All take `rows.from_origin()`."""

from .anchors import by_distance, distances
from .interpolation import as_polynomials, surprises, through
from .pace import retimed
from .probes import STALL, apart
from .rests import at_rest_exactly
from .smoothing import smoothed
from .tightening import Fit, tightened

__all__ = [
    "STALL",
    "Fit",
    "apart",
    "as_polynomials",
    "at_rest_exactly",
    "by_distance",
    "distances",
    "retimed",
    "smoothed",
    "surprises",
    "through",
    "tightened",
]
