"""How the polygon through rows turns."""

import numpy as np

from ..._base import Array, dot, norm
from ..rows import Rows, moves


def headings(rows: Rows) -> Array:
    """The direction of each span, or 0 if it does not move."""
    steps = rows.steps
    lengths = np.where(moves(rows.points), norm(steps), np.inf)
    return steps / lengths[:, None]


def turns(directions: Array) -> Array:
    """The angle from each direction to the next."""
    return np.arccos(dot(directions[1:], directions[:-1]).clip(-1, 1))
