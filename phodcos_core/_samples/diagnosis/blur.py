"""Points that smoothing has moved by more than their noise explains."""

from ..._base import Array
from ..doubts import Blur, Places
from ..rows import BEYOND_NOISE, Rows, on_either_side


def find_blur(rows: Rows, misses: Array, noise: float) -> Blur | None:
    left_behind = misses > BEYOND_NOISE * noise
    if not left_behind.any():
        return None
    places = Places.of(rows, on_either_side(left_behind), misses[1:] + misses[:-1])
    return Blur(places, misses.max(), noise)
