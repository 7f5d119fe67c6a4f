"""`Curve`, and what is exact: a formula, derivatives, a spline, a polyline and arc length."""

from .batched import Batched
from .curve import Curve, view_of
from .joints import Joints, room_around
from .proof import Enclosure
from .view import CurveView

__all__ = ["Batched", "Curve", "CurveView", "Enclosure", "Joints", "room_around", "view_of"]
