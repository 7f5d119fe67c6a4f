"""Stretches where the tangent comes so near to `up` that following it would whip the frame round.

Here `up` is seen from the rotation-minimising frame. Its *bearing* is the roll that turns e3
towards it, and its *lean* is the sine of its angle from the tangent. As the lean passes zero, the
bearing swings by half a turn. A bridge makes that roll at a steady rate instead. It has a *core*,
where it ignores the bearing, and on each side a *ramp* that eases back onto it.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import betainc

from ..._base import Array, Domain
from . import turns

NO_LEAN = 1e-6  # below this, the bearing shows only the errors of the path
_CORE = 0.2  # lean, 12°, below which a bridge ignores the bearing
_RAMP = 0.5  # lean, 30°, by which it is back on it: half a turn then twists 3 times the curvature
_DIP = 0.2  # share of the lean nearby that a whip falls below; a steep helix keeps its lean
_WHIP = 3  # times a steady roll: a bridge peaks at twice that itself, so it would gain little
_MOST_DRIFT = math.pi / 2  # of the bearing on a ramp, so that whole turns cannot be mistaken
_TIE = 1e-6  # radians: half a turn goes the same way, whatever the rounding
_EASE = 5  # a ramp's weight is an incomplete beta function, flat to one order less at its ends
_MOST_NAMED = 5  # bridges in a warning, which more would make hard to read
_DIGITS = 4  # of a bridge's width that the warning shows


class Scan(NamedTuple):
    """`up` as seen from many places along the path."""

    xi: Array
    lean: Array
    bearing: Array


class _Rows(NamedTuple):
    """Where a bridge lies in a scan."""

    start: int
    core_start: int
    core_end: int
    end: int


class Bridge(NamedTuple):
    """The xi at which a bridge's parts meet, and the bearings that it rolls between."""

    start: float
    core_start: float
    core_end: float
    end: float
    start_bearing: float
    end_bearing: float

    def over(self, xi: Array, bearing: Array) -> Array:
        """What takes the place of the bearing, for xi on the bridge."""
        result = np.interp(xi, [self.start, self.end], [self.start_bearing, self.end_bearing])

        def ease(on_ramp: Array, inner: float, outer: float, outer_bearing: float) -> None:
            """Blend from the steady roll at xi = inner to the true bearing at xi = outer."""
            share = (xi[on_ramp] - inner) / (outer - inner)
            weight = betainc(_EASE, _EASE, share.clip(0, 1))
            wanted = _nearest_to(outer_bearing, bearing[on_ramp])
            result[on_ramp] += weight * (wanted - result[on_ramp])

        ease(xi < self.core_start, self.core_start, self.start, self.start_bearing)
        ease(xi > self.core_end, self.core_end, self.end, self.end_bearing)
        return result


def _nearest_to(anchor: float, angle: Array | float) -> Array:
    """The angle, give or take whole turns, that lies within half a turn of the anchor."""
    step = turns.short_way(angle - anchor - _TIE) + _TIE
    return anchor + step


def find(scan: Scan, closed: bool) -> list[Bridge]:
    """The bridges that a fine scan calls for. On a loop, the last may run on past the seam."""
    if closed and scan.lean.max() >= _CORE:
        scan = _from_greatest_lean(scan)
    scan = scan._replace(bearing=np.unwrap(scan.bearing))

    found: list[_Rows] = []
    for core_start, core_end in _cores(scan.lean):
        rows = _with_ramps(scan, core_start, core_end)
        if not _whips(scan, rows):
            continue
        if found and rows.start < found[-1].end:  # two that overlap become one
            earlier = found.pop()
            rows = _Rows(earlier.start, earlier.core_start, rows.core_end, rows.end)
        found.append(rows)
    return [_bridge(scan, rows) for rows in found]


def _from_greatest_lean(scan: Scan) -> Scan:
    """The scan of a loop, begun anew where no bridge needs to be."""
    cut = scan.lean[:-1].argmax()
    period = scan.xi[-1] - scan.xi[0]
    this_lap = slice(cut, -1)  # the last row is the first again
    next_lap = slice(0, cut + 1)
    return Scan(
        xi=np.append(scan.xi[this_lap], scan.xi[next_lap] + period),
        lean=np.append(scan.lean[this_lap], scan.lean[next_lap]),
        bearing=np.append(scan.bearing[this_lap], scan.bearing[next_lap]),
    )


def _cores(lean: Array) -> list[tuple[int, int]]:
    """For each run of rows with a small lean, the rows just before and after, within the scan."""
    changes = np.diff(lean < _CORE, prepend=False, append=False)
    runs = np.flatnonzero(changes).reshape(-1, 2)
    last_row = len(lean) - 1
    return [(max(first - 1, 0), min(after, last_row)) for first, after in runs]


def _with_ramps(scan: Scan, core_start: int, core_end: int) -> _Rows:
    """The core, with a ramp on each side that is at most as long as it is."""
    length = scan.xi[core_end] - scan.xi[core_start]
    earliest = scan.xi.searchsorted(scan.xi[core_start] - length)
    latest = scan.xi.searchsorted(scan.xi[core_end] + length, side="right") - 1
    start = _ramp_end(scan, np.arange(earliest, core_start + 1)[::-1])
    end = _ramp_end(scan, np.arange(core_end, latest + 1))
    return _Rows(start, core_start, core_end, end)


def _ramp_end(scan: Scan, outwards: Array) -> int:
    """The row at which a ramp ends, among these that lead out of a core."""
    clear_of_up = scan.lean[outwards[:-1]] >= _RAMP
    next_drifts = abs(scan.bearing[outwards[1:]] - scan.bearing[outwards[0]]) > _MOST_DRIFT
    stops = np.flatnonzero(clear_of_up | next_drifts)
    if len(stops) == 0:
        return outwards[-1]
    return outwards[stops[0]]


def _whips(scan: Scan, rows: _Rows) -> bool:
    """Whether the bearing is lost in this core, or swings far faster than a bridge would."""
    core = slice(rows.core_start, rows.core_end + 1)
    least_lean = scan.lean[core].min()
    if least_lean < NO_LEAN:
        return True
    dips = least_lean < _DIP * scan.lean[rows.start : rows.end + 1].max()

    fastest_rate = abs(np.diff(scan.bearing[core]) / np.diff(scan.xi[core])).max()
    swing = abs(scan.bearing[rows.end] - scan.bearing[rows.start])
    steady_rate = max(math.pi, swing) / (scan.xi[rows.end] - scan.xi[rows.start])
    return dips and fastest_rate > _WHIP * steady_rate


def _bridge(scan: Scan, rows: _Rows) -> Bridge:
    # An end of the path that lies in a core is free. It takes the other end's bearing, which
    # costs no twist.
    start_is_free = scan.lean[rows.core_start] < _CORE
    end_is_free = scan.lean[rows.core_end] < _CORE
    first = scan.bearing[rows.start]
    last = scan.bearing[rows.end]
    if start_is_free and end_is_free:
        first = last = _mean_bearing(scan)
    elif start_is_free:
        first = last
    elif end_is_free:
        last = first

    start, core_start, core_end, end = scan.xi[list(rows)]
    return Bridge(start, core_start, core_end, end, first, float(_nearest_to(first, last)))


def _mean_bearing(scan: Scan) -> float:
    """The bearing of the mean of `up` across the tangent, or 0 if that is too small to have one."""
    across = scan.lean * np.exp(1j * scan.bearing)
    mean = np.average(across[1:], weights=np.diff(scan.xi))
    return float(np.angle(mean)) if abs(mean) > NO_LEAN else 0.0


def laid_over(bridges: list[Bridge], xi: Array, bearing: Array) -> Array:
    """The bearing at each xi, or what takes its place wherever there is a bridge."""
    result = bearing.copy()
    # With xi in order, each of many bridges finds its places by bisection.
    order = np.argsort(xi, kind="stable")
    in_order = xi[order]
    for bridge in bridges:
        first = in_order.searchsorted(bridge.start)
        after = in_order.searchsorted(bridge.end, side="right")
        rows = order[first:after]
        result[rows] = bridge.over(xi[rows], result[rows])
    return result


def warning(bridges: list[Bridge], domain: Domain) -> str:
    """The words that name these bridges, or "" if there are none."""
    if not bridges:
        return ""
    ends = np.array([(bridge.start, bridge.end) for bridge in bridges])
    narrowest = np.diff(ends).min()
    period = domain[1] - domain[0]
    ends[ends > domain[1]] -= period
    # Enough digits to tell the ends apart, even for a Unix time.
    magnitude = max(abs(ends).max() / narrowest, 1)
    digits = _DIGITS + int(math.log10(magnitude))

    stretches = []
    for start, end in sorted(ends.tolist())[:_MOST_NAMED]:
        way = "to" if start < end else "over the seam to"
        stretches.append(f"from xi = {start:.{digits}g} {way} {end:.{digits}g}")
    places = ", ".join(stretches)
    if len(bridges) > _MOST_NAMED:
        places += f" and on {len(bridges) - _MOST_NAMED} more stretches"
    return (
        f"tol does not hold {places}. The path runs almost parallel to up there, so the frame "
        "would have to flip. It rolls over gradually instead. Give an up that stays away from the "
        "tangent, or leave it out for the frame that twists least."
    )
