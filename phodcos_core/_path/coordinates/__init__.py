"""Path coordinates: the nearest point on a path, and the offsets from it."""

from .conversion import Coordinates

__all__ = ["Coordinates"]
