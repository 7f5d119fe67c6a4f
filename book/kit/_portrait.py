"""The still picture of a scene with a ribbon: flat faces sorted by depth, as in live/paint."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from numpy.typing import NDArray

from ._style import AXES, BLACK, TOP, UNDER

_LIGHT = np.array([-0.35, 0.75, 0.55])  # to the right, up and towards the reader
_AMBIENT, _STRIPE = 0.66, 0.84  # the light on a face that the lamp grazes, and on odd segments
_RIDDEN = 0.8  # of the samples, where the axes stand


def camera(azimuth: float, elevation: float) -> NDArray[Any]:
    """Columns that point to the right, up and towards the reader."""
    a, e = np.radians([azimuth, elevation])
    towards = np.array([np.cos(e) * np.cos(a), np.cos(e) * np.sin(a), np.sin(e)])
    right = np.array([-np.sin(a), np.cos(a), 0])
    return np.c_[right, np.cross(towards, right), towards]


def draw_ribbon(ax: Any, track: Any, width: float, view: NDArray[Any], floor: float) -> None:
    """With its shadow, its knots and one set of axes."""
    points, across = np.array(track["points"]), np.array(track["across"])
    right, left = points - width / 2 * across, points + width / 2 * across
    faces = np.stack([right[:-1], right[1:], left[1:], left[:-1]], axis=1)
    shadow = (faces * [1, 1, 0] + [0, 0, floor]) @ view
    ax.add_collection(PolyCollection(list(shadow[..., :2]), color="#e8e8e8", zorder=0))

    seen = faces @ view
    normals = np.cross(seen[:, 2] - seen[:, 0], seen[:, 3] - seen[:, 1])
    lit = abs(normals @ _LIGHT) / np.linalg.norm(normals, axis=1).clip(np.finfo(float).tiny)
    odd = np.searchsorted(track["knots"], track["xi"][:-1], "right") % 2 == 0
    light = (_AMBIENT + (1 - _AMBIENT) * lit) * np.where(odd, _STRIPE, 1)
    colors = np.where(normals[:, 2:] > 0, to_rgb(TOP), to_rgb(UNDER)) * light[:, None]
    order = np.argsort(seen[..., 2].mean(axis=1))
    ax.add_collection(PolyCollection(list(seen[order, :, :2]), color=colors[order], lw=0.4))

    knots = points[np.isin(track["xi"], track["knots"][1:-1])] @ view
    ax.plot(*knots.T[:2], "o", color=BLACK, ms=2.5)
    k = int(_RIDDEN * len(points))
    axes = track["ahead"][k], across[k], np.cross(track["ahead"][k], across[k])
    root, length = (points[k] @ view)[:2], max(2 * width, np.ptp(points, axis=0).max() / 7)
    for number, (axis, color) in enumerate(zip(axes, AXES, strict=True)):
        tip = root + length * (axis @ view)[:2]
        ax.update_datalim([tip])
        pointer = {"arrowstyle": "<|-", "color": color, "shrinkB": 0}
        ax.annotate(f"$e_{number + 1}$", root, tip, arrowprops=pointer, color=color, ha="center")
