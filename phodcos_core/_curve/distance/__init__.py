"""`Curve.by_arc_length`: the same shape, with distance as its parameter."""

from .arc_length import arc_length_view

__all__ = ["arc_length_view"]
