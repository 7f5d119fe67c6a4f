"""A framed curve as samples, for a ribbon."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_FINE = 64  # steps in each segment, to measure it by
_DIGITS = 6  # of the curve's size: well below a pixel, even when the reader zooms in


def track(
    position: Callable[[Any], Any], frame: Callable[[Any], Any], knots: ArrayLike, count: int = 240
) -> dict[str, NDArray[Any]]:
    """Samples for `Scene.ribbon` or for a figure's data, from functions such as a path's own.

    There is one at each knot, and about `count` in all, evenly spaced along each segment.
    """
    ends = np.asarray(knots, float)
    fine = np.append(np.linspace(ends[:-1], ends[1:], _FINE, endpoint=False).T, ends[-1])
    travelled = np.append(0, np.linalg.norm(np.diff(position(fine), axis=0), axis=1).cumsum())
    marks = travelled[::_FINE]
    shares = np.ceil(count * np.diff(marks) / marks[-1]).astype(int)
    between = [np.linspace(marks[k], marks[k + 1], n + 1)[1:-1] for k, n in enumerate(shares)]
    xi = np.union1d(ends, np.interp(np.concatenate(between), travelled, fine))
    axes, decimals = np.round(frame(xi), 4), _DIGITS - int(np.log10(marks[-1]))
    points = np.round(position(xi), decimals)
    return {
        "knots": ends,
        "xi": xi,
        "points": points,
        "ahead": axes[..., 0],
        "across": axes[..., 1],
    }
