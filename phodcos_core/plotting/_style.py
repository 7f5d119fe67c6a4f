"""The book's one visual style."""

import numpy as np
from numpy.typing import ArrayLike

from .._arithmetic import Array

AXES = ("#d62728", "#2ca02c", "#1f4fd6")  # e1, e2, e3, and nothing else
# These differ in lightness as well as hue, so colour-blind readers can tell them apart.
ORANGE, PURPLE, SKY, BLACK, GREY = "#e69f00", "#7b3294", "#56b4e9", "#1a1a1a", "#8c8c8c"
SERIES = (PURPLE, ORANGE, SKY, BLACK, "#cc79a7")

# Figures sit on a white card, so that the same colours serve the light and the dark theme.
CARD = "background:#fff;color:#1a1a1a;border-radius:6px;padding:6px;"
CAPTION = "font-size:0.9em;font-weight:normal;line-height:1.4;text-align:left;margin:0.5em 0 0;"


def frame_strokes(positions: ArrayLike, frames: ArrayLike, length: ArrayLike) -> Array:
    """For each of e1, e2, e3, one line (3, points, 3) that NaN breaks into a stroke per frame."""
    roots = np.reshape(positions, (-1, 3))
    tips = roots + np.reshape(length, (-1, 1)) * np.reshape(frames, (-1, 3, 3)).transpose(2, 0, 1)
    return np.stack(np.broadcast_arrays(roots, tips, np.nan), axis=2).reshape(3, -1, 3)


def sphere_mesh(centre: ArrayLike, radius: float) -> Array:
    """Grids of x, y and z, (3, 25, 13)."""
    around, down = np.ogrid[0 : 2 * np.pi : 25j, 0 : np.pi : 13j]
    unit = np.cos(around) * np.sin(down), np.sin(around) * np.sin(down), np.cos(down)
    return np.reshape(centre, (3, 1, 1)) + radius * np.array(np.broadcast_arrays(*unit))
