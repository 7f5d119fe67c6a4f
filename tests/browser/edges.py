"""Whether a figure's ribbon stays in its picture."""

import numpy as np


def is_cut(figure, panel=0):
    """Whether the ribbon touches an edge of the panel."""
    pixels = figure.pixels(panel)
    least, spread = pixels[..., :3].min(axis=-1), np.ptp(pixels[..., :3], axis=-1)
    # On both its sides and in any light, green lies about halfway. It does on none of the axes.
    is_halfway = abs(pixels[..., 1] - least - 0.55 * spread) < 0.1 * spread
    ribbon = (pixels[..., 3] == 255) & (spread > 40) & is_halfway
    assert ribbon.any(), "The panel shows no ribbon."
    return bool(ribbon[[0, -1]].any() or ribbon[:, [0, -1]].any())
