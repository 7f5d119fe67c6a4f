"""`Curve`, and what is exact: a formula, derivatives, a spline, a polyline and arc length."""

from .batched import Batched
from .curve import Curve, view_of
from .view import CurveView

__all__ = ["Batched", "Curve", "CurveView", "view_of"]
