"""Leave out what the rows repeat: a time, a place, or the start of a lap."""

from .laps import looped, one_lap
from .repeats import without_near_duplicates, without_repeated_xi

__all__ = ["looped", "one_lap", "without_near_duplicates", "without_repeated_xi"]
