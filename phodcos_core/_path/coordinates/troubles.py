"""What can go wrong for one point in a conversion, and the one warning that tells of it all.

A formula gives one of these codes for each point.
"""

from typing import Any

import numpy as np

from ..._base import ProjectionWarning, warn

NONE = 0
PAST_END = 1
AT_CENTRE = 2
PAST_CENTRE = 3

_WORDING = {
    PAST_END: (
        "lie past an end of the path. They get that end's xi, and to_world will not give them "
        "back. Leave out extend=False to continue the path along its end tangents."
    ),
    AT_CENTRE: (
        "lie at a centre of curvature. A whole arc is about as near, so their xi is unreliable."
    ),
    PAST_CENTRE: (
        "lie at or past a centre of curvature, where path coordinates fold over and to_local will "
        "not give them back. Keep the offset on the inside of a bend below 1 / curvature."
    ),
}


def report(codes: Any) -> None:
    """Warn of the troubles among these codes: a flat array, or one int for a single point."""
    if isinstance(codes, int) and codes == NONE:
        return
    doubts = []
    for code, wording in _WORDING.items():
        rows = np.flatnonzero(codes == code)
        if len(rows) > 0:
            doubts.append(f"{len(rows)} of {np.size(codes)} points, first row {rows[0]}, {wording}")
    warn(*doubts, category=ProjectionWarning)
