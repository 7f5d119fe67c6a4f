"""From where e3 should point to the roll that takes it there.

The roll is the sum of three angles. The first leads to the rotation-minimising frame, the second
from there to the aim, and the third is the bank. Smooth polynomial pieces are fitted to that sum.
"""

from typing import Any

import numpy as np

from ..._base import Array, CurveError, positive_number, warn
from ..broadcasting import interval
from ..geometry import Geometry
from ..roll import SMOOTHNESS, Roll
from . import aims, bridges, first_breaks, roll_pieces, scans, turns
from .bridges import Bridge
from .level import Level
from .roll_pieces import Function
from .up_and_bank import Wish, read_wish

_LEAST_TOL = 1e-12  # radians: the rounding of an angle of a few hundred turns
_LOOSEST_TOL = 1e-2  # radians: a rougher fit saves nothing, and could miscount whole turns
_FIT_SHARE = 0.25  # of tol, at the nodes: between them, a kink misses by up to thrice as much


def solve(path: Geometry, up: Any, bank: Any, start: Any, end: Any, tol: float) -> Roll:
    """The roll for these arguments of `Path.oriented`."""
    tol = _checked_tol(tol)
    ends_given = start is not None or end is not None
    if up is not None and ends_given:
        raise CurveError(
            "The options conflict. up fixes e3 at the ends, so leave out start and end."
        )
    if path.closed and end is not None:
        raise CurveError("The options conflict. A closed path ends as it starts, so leave out end.")
    if up is not None:
        up = read_wish(up, "up", path, tol)
    if bank is not None:
        bank = read_wish(bank, "bank", path, tol)

    bank_alone = bank is not None and up is None and not ends_given
    fit_tol = min(tol, _LOOSEST_TOL)
    bridged: list[Bridge] = []
    try:
        if bank_alone and path.roll is not None and path.roll.chosen:
            roll = _banked(path, path.roll, bank, fit_tol)
        else:
            roll, bridged = _afresh(path, up, bank, start, end, fit_tol)
    except roll_pieces.RoughError as error:
        raise CurveError(
            f"The roll cannot be kept within tol = {tol:g} near xi = {error.xi:.12g}: "
            f"{_culprit(up, bank)} jumps or is noisy there. Make it continuous, or raise tol."
        ) from None

    doubts = [wish.doubt for wish in _given(up, bank)]
    warn(*doubts, bridges.warning(bridged, path.domain))
    return roll


def _checked_tol(tol: float) -> float:
    tol = positive_number(tol, "tol")
    if tol < _LEAST_TOL:
        raise CurveError(f"tol = {tol:g} is lost in rounding. Ask for {_LEAST_TOL:g} rad or more.")
    return tol


def _given(*wishes: Wish | None) -> list[Wish]:
    return [wish for wish in wishes if wish is not None]


def _culprit(*wishes: Wish | None) -> str:
    """What a message blames for a roll that cannot be had."""
    names = [wish.name for wish in _given(*wishes)]
    return " or ".join(names) if names else "the twist"


def _afresh(
    path: Geometry, up: Wish | None, bank: Wish | None, start: Any, end: Any, tol: float
) -> tuple[Roll, list[Bridge]]:
    """A roll that takes the place of any earlier one, and its bridges."""
    level = Level(path, tol)
    breaks = level.breaks
    for wish in _given(up, bank):
        breaks = first_breaks.with_samples(breaks, wish.samples)

    scan = scans.across(breaks)
    if up is None:
        aim = aims.between_ends(path, level, start, end, scan)
        closure = level.closure
    else:
        aim = aims.towards_up(path, level, up.at, scan)
        closure = 0.0  # a frame that follows up closes by itself

    def aim_and_bank(xi: Array) -> Array:
        if bank is None:
            return aim.bearing(xi)
        return aim.bearing(xi) + bank.at(xi)

    from_level = scans.without_jumps(aim_and_bank, aim.scan)

    def target(xi: Array) -> Array:
        return level.angle(xi) + from_level(xi)

    rise = None
    if path.closed:
        rise = level.rise + _whole_turns(from_level, path, _culprit(up, bank), tol)
    # The twist of a C2 path has kinks at its knots, and the roll must have them too to cancel it.
    smoothness_at_knots = path.continuity - 1
    breaks, coefficients = _fitted(path, target, breaks, rise, tol, smoothness_at_knots)

    segments = interval(path.knots, breaks[:-1])
    coefficients[:, 0] += level.mends[segments]
    return Roll(breaks, coefficients, closure), aim.bridges


def _banked(path: Geometry, roll: Roll, bank: Wish, tol: float) -> Roll:
    """This roll, with the bank on top."""
    breaks = first_breaks.without_slivers(roll.breaks)
    breaks = first_breaks.fine(breaks)
    breaks = first_breaks.with_samples(breaks, bank.samples)
    target = scans.without_jumps(bank.at, scans.across(breaks))

    rise = None
    if path.closed:
        rise = _whole_turns(target, path, bank.name, tol)
    breaks, coefficients = _fitted(path, target, breaks, rise, tol)
    return roll.plus(Roll(breaks, coefficients, closure=0.0))


def _fitted(
    path: Geometry,
    target: Function,
    breaks: Array,
    rise: float | None,
    tol: float,
    smoothness_at_knots: int = SMOOTHNESS,
) -> tuple[Array, Array]:
    """The breaks and coefficients of smooth pieces that follow the target.

    On a loop they gain `rise` in a lap. On an open path that is None.
    """

    def join(breaks: Array, coefficients: Array) -> Array:
        is_knot = np.isin(breaks, path.knots)
        orders = np.where(is_knot, smoothness_at_knots, SMOOTHNESS)
        return roll_pieces.joined(breaks, coefficients, orders, rise)

    return roll_pieces.approximate(target, breaks, lambda _widths: _FIT_SHARE * tol, join)


def _whole_turns(angle: Function, path: Geometry, culprit: str, tol: float) -> float:
    """What a lap adds to a continuous angle, which must be whole turns."""
    first, last = angle(np.array(path.domain))
    rise = turns.nearest_whole(last - first)
    miss = abs(last - first - rise)
    if miss > 2 * _FIT_SHARE * tol:  # each side of the seam can give way by its share
        raise CurveError(
            f"Around a whole lap, {culprit} leaves the frame {miss:.3g} rad from where it began. "
            + turns.WHOLE_LAP
        )
    return rise
