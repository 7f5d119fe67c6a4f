"""How the polygon through rows turns."""

import numpy as np

from ..._base import Array, dot
from ..rows import Rows, moves


def headings(rows: Rows) -> Array:
    """The direction of each span, or 0 if it does not move."""
    lengths = np.where(moves(rows.points), rows.lengths, np.inf)
    return rows.steps / lengths[:, None]


def turns(directions: Array) -> Array:
    """The angle from each direction to the next."""
    return np.arccos(dot(directions[1:], directions[:-1]).clip(-1, 1))
