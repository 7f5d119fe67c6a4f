"""Ready the rows for a spline: leave out what they repeat, and hold velocities against them."""

from .laps import Lap, looped, one_lap
from .repeats import without_hovering, without_near_duplicates, without_repeated_xi
from .velocities import check_velocities, is_sparse, with_gate_speeds, without_poor_velocities

__all__ = [
    "Lap",
    "check_velocities",
    "is_sparse",
    "looped",
    "one_lap",
    "with_gate_speeds",
    "without_hovering",
    "without_near_duplicates",
    "without_poor_velocities",
    "without_repeated_xi",
]
