"""Smooth moving frames for space curves, from piecewise Pythagorean-hodograph curves.

An independent implementation of Arrizabalaga, Vega, Šír, Manchester and Ryll, "PHODCOS:
Pythagorean Hodograph-based Differentiable Coordinate System", arXiv:2410.07750.
"""

from . import bernstein, hermite, quaternion
from ._base import CurveError, CurveWarning, ProjectionWarning
from ._curve import Curve
from ._files import read_samples
from ._fit import parameterize
from ._path import Path, load
from ._tables import Samples

# isort: split
import phodcos_core._migrations as _migrations  # noqa: F401  (last, as it uses the names above)

__version__ = "0.3.0"

__all__ = [
    "Curve",
    "CurveError",
    "CurveWarning",
    "Path",
    "ProjectionWarning",
    "Samples",
    "bernstein",
    "hermite",
    "load",
    "parameterize",
    "quaternion",
    "read_samples",
]
