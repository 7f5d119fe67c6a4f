"""Whether samples cover a path, or go round the loop that it is or was cut from."""

from typing import Any

import numpy as np

from ..._base import Array, CurveError, Domain, finite_array, slack
from ..geometry import Geometry

_CLOSING_STEP = 3  # times the longest step: a longer way back to the first sample is a hole
_MOST_OF_A_LAP = 0.5  # the step that closes a lap takes less than this share, if xi measures chords
_NEARLY_A_LAP = 0.75  # the share asked of samples that could also be a part's own


def sample_places(given: Any, name: str, path: Geometry) -> tuple[Array, float]:
    """The xi of some samples, and how far rounding may carry it past an end of the domain."""
    label = f"The xi of {name}"
    xi = finite_array(given, label)
    if xi.ndim != 1 or len(xi) == 0:
        raise CurveError(f"{label} must have shape (n,), not {xi.shape}. Give (xi, values).")
    rounding = slack(path.domain, given)
    if path.loop is not None:
        rounding = max(rounding, slack(path.loop, given))
    return xi, rounding


def period_of(xi: Array, name: str, path: Geometry, rounding: float) -> float | None:
    """The lap after which these samples repeat, or None if they cover an open path."""
    out_of_order = np.diff(xi) <= 0
    if out_of_order.any():
        row = out_of_order.argmax() + 1
        raise CurveError(
            f"The xi of {name} must increase, but row {row} does not. Sort it, without repeats."
        )

    extent = f"The xi of {name} runs from {xi[0]:.12g} to {xi[-1]:.12g}"
    if path.closed:
        if xi[-1] - xi[0] > path.period + rounding:
            raise CurveError(
                f"{extent}, which is more than the lap of {path.period:.12g}. Give one lap."
            )
        return path.period

    start, end = path.domain
    reaches_both_ends = xi[0] <= start + rounding and xi[-1] >= end - rounding
    if len(xi) > 1 and reaches_both_ends:
        return None
    if path.loop is not None and _go_round(xi, path.loop, path.domain, rounding):
        return path.loop[1] - path.loop[0]
    raise CurveError(
        f"{extent}, short of the domain {path.domain}. Add a sample at each end. If they are a "
        "loop's samples, give them to the whole loop, before it is trimmed."
    )


def _go_round(xi: Array, loop: Domain, part: Domain, rounding: float) -> bool:
    """Whether samples that do not cover a part of a loop are those of a whole lap."""
    period = loop[1] - loop[0]
    span = xi[-1] - xi[0]
    if not _MOST_OF_A_LAP * period <= span <= period + rounding:
        return False
    closing_step = period - span
    if closing_step > _CLOSING_STEP * np.diff(xi).max():
        return False

    leave_the_part = xi[0] < part[0] - rounding or xi[-1] > part[1] + rounding
    if leave_the_part:
        return True
    # They may be meant for the part alone, and just fall short of its ends. So ask for more.
    start_with_the_loop = abs(xi[0] - loop[0]) <= rounding
    return start_with_the_loop and span >= _NEARLY_A_LAP * period - rounding
