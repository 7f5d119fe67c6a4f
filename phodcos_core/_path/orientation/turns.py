"""The whole turns that samples of an angle or a direction leave open."""

import math
from typing import Any

import numpy as np

from ..._base import Array, CurveError, angle_between

_EXACT = 1e-6  # radians by which float32 can miss a half or a whole turn
_ROUNDED = 0.02  # radians, about a degree, by which a rounded angle can leave its range
_TYPED = 12  # fewer samples may be a table in which someone wrote a barrel roll
_LONGEST_WRAP = math.pi / 2 + _EXACT  # the short way round: the long way is then thrice as far
_PACE = 3  # times the largest other step: a wrap is a step like the others, but for its turn
_SEAM_JUMP = math.pi / 4  # a smaller step at the seam is a mismatch, and no missing roll
_SEAM_RATE = 2.5  # times the fastest other step, at which the frame would whip back
_NEAR_HALF = 0.9 * math.pi  # a step back to the first sample that could go either way

WHOLE_LAP = (
    "A loop's frame must close, so end as you start, though bank may gain whole turns. Or open "
    "the loop with path.trimmed(*path.domain), and give values all the way to both ends."
)


def short_way(angle: Any) -> Any:
    """The same direction, as an angle from −π up to π."""
    return (angle + math.pi) % math.tau - math.pi


def nearest_whole(angle: Any) -> Any:
    """The nearest whole number of turns, in radians."""
    return math.tau * np.round(angle / math.tau)


def unwrapped(xi: Array, angles: Array) -> Array:
    """The angles, with the turns put back that cutting them to one turn took out.

    A step of more than half a turn is either such a wrap or a real roll. If the samples do not
    tell which, they are refused.
    """
    steps = np.diff(angles)
    is_long = abs(steps) > math.pi + _EXACT
    if not is_long.any():
        return angles

    short_steps = short_way(steps)
    other_steps = abs(steps[~is_long])
    is_whole_turn = abs(short_steps) < _EXACT
    keeps_pace = abs(short_steps) < _PACE * other_steps.max(initial=0)
    like_a_wrap = keeps_pace & (abs(short_steps) <= _LONGEST_WRAP)
    spread = np.ptp(angles)
    maybe_typed = len(angles) < _TYPED

    if spread > math.tau + _ROUNDED:
        # These were not cut to one turn, unless something was added to them afterwards.
        if not maybe_typed:
            _refuse_unclear(xi, steps, is_long & like_a_wrap)
        return angles

    # A barrel roll is written from 0 to 2π, and never from −π to π.
    starts_at_minus_pi = abs(angles.min() + math.pi) <= _ROUNDED
    spans_a_roll = spread > math.tau - _ROUNDED and not starts_at_minus_pi
    if spans_a_roll and maybe_typed:
        # A whole turn is a roll if the table has no other kind of step, or rests somewhere.
        rests = is_long.all() or other_steps.min() == 0
        is_roll = is_whole_turn & rests
        _refuse_unclear(xi, steps, is_long & ~is_roll)
        return angles
    if spans_a_roll:
        _refuse_unclear(xi, steps, is_long & is_whole_turn)
    _refuse_unclear(xi, steps, is_long & ~like_a_wrap)

    turns_lost = np.round((short_steps - steps) / math.tau)
    turns_lost[~is_long] = 0
    return angles + math.tau * np.append(0, np.cumsum(turns_lost))


def _refuse_unclear(xi: Array, steps: Array, unclear: Array) -> None:
    """Raise for the first step that is unclear, if there is one."""
    if unclear.any():
        row = unclear.argmax()
        raise CurveError(
            f"bank steps by {steps[row]:.3g} rad after xi = {xi[row]:.12g}. That may be a roll, or "
            "a shorter step between angles that wrap round. If they wrap, pass them through "
            "np.unwrap. For the roll, add samples, so that no step exceeds π."
        )


def closing_rise(xi: Array, angles: Array, period: float) -> float:
    """The whole turns that a lap adds to these angles, if the frame can close."""
    gain = angles[-1] - angles[0]
    rise = nearest_whole(gain)
    closing_step = abs(gain - rise)
    steps = abs(np.diff(angles))
    if closing_step > _NEAR_HALF or _whips_back(xi, steps, closing_step, period):
        raise _open_seam("bank", closing_step)
    return float(rise)


def check_closing(xi: Array, directions: Array, period: float) -> None:
    """Refuse unit vectors that do not come back to the first of them."""
    steps = angle_between(directions[:-1], directions[1:])
    closing_step = float(angle_between(directions[-1], directions[0]))
    if _whips_back(xi, steps, closing_step, period):
        raise _open_seam("up", closing_step)


def _whips_back(xi: Array, steps: Array, closing_step: float, period: float) -> bool:
    """Whether the step from the last sample to the first is large, and far faster than the rest."""
    fastest = (steps / np.diff(xi)).max(initial=0)
    gap = period - (xi[-1] - xi[0])
    return closing_step > _SEAM_JUMP and closing_step > _SEAM_RATE * fastest * gap


def _open_seam(name: str, angle: float) -> CurveError:
    return CurveError(
        f"The last sample of {name} is {angle:.3g} rad from the first, so the frame would have to "
        f"swing back at the seam. {WHOLE_LAP}"
    )
