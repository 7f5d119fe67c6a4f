"""`Curve`, and what is exact: a formula, derivatives, a spline, a polyline and arc length."""

from .batching import Batched
from .curve import Curve, view_of
from .curve_view import CurveView
from .joints import Joints, room_around
from .proof import Enclosure

__all__ = ["Batched", "Curve", "CurveView", "Enclosure", "Joints", "room_around", "view_of"]
