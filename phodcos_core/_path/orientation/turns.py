"""The whole turns that samples of an angle or a direction leave open."""

import math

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


def _short_way(angles: Array) -> Array:
    return (angles + math.pi) % math.tau - math.pi


def unwrapped(xi: Array, angles: Array) -> Array:
    """The angles, with the turns put back that cutting them to one turn took out."""
    steps = np.diff(angles)
    long, short = abs(steps) > math.pi + _EXACT, _short_way(steps)
    if not long.any():
        return angles
    others, whole = abs(steps[~long]), abs(short) < _EXACT
    like_a_wrap = (abs(short) <= _LONGEST_WRAP) & (abs(short) < _PACE * others.max(initial=0))
    spread, typed = np.ptp(angles), len(angles) < _TYPED
    # A barrel roll is written from 0 to 2π, and never from −π to π.
    spans_a_roll = spread > math.tau - _ROUNDED and abs(angles.min() + math.pi) > _ROUNDED

    if spread > math.tau + _ROUNDED:  # not cut to one turn, unless something was added after
        if not typed:
            _refuse(xi, steps, long & like_a_wrap)
        return angles
    if spans_a_roll and typed:
        rests = long.all() or others.min() == 0
        _refuse(xi, steps, long & ~(whole & rests))
        return angles
    if spans_a_roll:
        _refuse(xi, steps, long & whole)
    _refuse(xi, steps, long & ~like_a_wrap)
    turns = np.where(long, np.round((short - steps) / math.tau), 0)
    return angles + math.tau * np.append(0, np.cumsum(turns))


def _refuse(xi: Array, steps: Array, unclear: Array) -> None:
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
    rise = math.tau * round(gain / math.tau)
    back = abs(gain - rise)
    if back > _NEAR_HALF or _whips_back(xi, abs(np.diff(angles)), back, period):
        raise _open_seam("bank", back)
    return rise


def check_closing(xi: Array, directions: Array, period: float) -> None:
    """Refuse unit vectors that do not come back to the first of them."""
    steps = angle_between(directions, np.roll(directions, -1, axis=0))
    if _whips_back(xi, steps[:-1], steps[-1], period):
        raise _open_seam("up", steps[-1])


def _whips_back(xi: Array, steps: Array, back: float, period: float) -> bool:
    """Whether the step from the last sample to the first is large, and far faster than the rest."""
    fastest, gap = (steps / np.diff(xi)).max(initial=0), period - (xi[-1] - xi[0])
    return back > _SEAM_JUMP and back > _SEAM_RATE * fastest * gap


def _open_seam(name: str, angle: float) -> CurveError:
    return CurveError(
        f"The last sample of {name} is {angle:.3g} rad from the first, so the frame would have to "
        f"swing back at the seam. {WHOLE_LAP}"
    )
