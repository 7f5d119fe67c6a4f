"""Whether samples cover a path, or go round the loop that it is or was cut from."""

from typing import Any

import numpy as np

from ..._base import Array, CurveError, finite_array, slack
from ..geometry import Geometry

_CLOSING_STEP = 3  # times the longest step: a longer way back to the first sample is a hole
_MOST_OF_A_LAP = 0.5  # closing the lap takes less, if xi measures chords
_NEARLY_A_LAP = 0.75  # for samples that could also be the part's own


def sample_places(given: Any, name: str, path: Geometry) -> tuple[Array, float]:
    """The xi of some samples, and how far rounding may carry it past an end of the domain."""
    label = f"The xi of {name}"
    xi = finite_array(given, label)
    if xi.ndim != 1 or not len(xi):
        raise CurveError(f"{label} must have shape (n,), not {xi.shape}. Give (xi, values).")
    return xi, max(slack(path.domain, given), slack(path.loop or path.domain, given))


def period_of(xi: Array, name: str, path: Geometry, rounding: float) -> float | None:
    """The lap after which these samples repeat, or None if they cover an open path."""
    if (np.diff(xi) <= 0).any():
        raise CurveError(
            f"The xi of {name} must increase, but row {np.argmax(np.diff(xi) <= 0) + 1} does not. "
            "Sort it, without repeats."
        )
    span = f"The xi of {name} runs from {xi[0]:.12g} to {xi[-1]:.12g}"
    if path.closed:
        if xi[-1] - xi[0] > path.period + rounding:
            raise CurveError(
                f"{span}, which is more than the lap of {path.period:.12g}. Give one lap."
            )
        return path.period
    if len(xi) > 1 and xi[0] <= path.domain[0] + rounding and xi[-1] >= path.domain[1] - rounding:
        return None
    if path.loop and _go_round(xi, path, rounding):
        return path.loop[1] - path.loop[0]
    raise CurveError(
        f"{span}, short of the domain {path.domain}. Add a sample at each end. If they are a "
        "loop's samples, give them to the whole loop, before it is trimmed."
    )


def _go_round(xi: Array, part: Geometry, rounding: float) -> bool:
    """Whether samples that do not cover a part of a loop are those of a whole lap."""
    assert part.loop
    period, span = part.loop[1] - part.loop[0], xi[-1] - xi[0]
    if not _MOST_OF_A_LAP * period <= span <= period + rounding:
        return False
    if period - span > _CLOSING_STEP * np.diff(xi).max():
        return False
    if xi[0] < part.domain[0] - rounding or xi[-1] > part.domain[1] + rounding:
        return True
    return abs(xi[0] - part.loop[0]) <= rounding and span >= _NEARLY_A_LAP * period - rounding
