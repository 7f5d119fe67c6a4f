"""`Curve.by_arc_length`: the same shape, with distance as its parameter."""

from .arc_length import ArcLengthView, arc_length_view
from .ruler import Ruler

__all__ = ["ArcLengthView", "Ruler", "arc_length_view"]
