"""From where e3 should point to the roll that takes it there."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import quaternion
from ..._base import EPS, Array, CurveError, divided, positive_number, warn
from .. import kinematics
from ..broadcasting import interval
from ..geometry import Geometry
from ..roll import SMOOTHNESS, Roll, polynomials
from . import bridges, roll_pieces
from .roll_pieces import Function
from .turns import WHOLE_LAP
from .up_and_bank import Wish, directions, read_wish

_LEAST_TOL = 1e-12  # radians: the rounding of an angle of a few hundred turns
_LOOSEST_TOL = 1e-2  # radians: a rougher fit saves nothing, and could miscount whole turns
_FIT_SHARE, _TWIST_SHARE = 0.25, 0.1  # of tol: between the nodes, a kink misses by up to thrice
_TWIST_ROUNDINGS = 64  # radians in EPS that the integral of the twist over a piece is unsure of
_FEWEST_PIECES = 64  # so that a function is tried at 2,048 places, as a curve is
_CROWDED = 0.1  # share of its spacing within which a sample gives way to another break
_SCAN = 16  # first places on each piece at which whole turns are counted
_SCAN_ANGLE = 0.5  # radians between neighbours in a scan: far too few to hide a turn
_SCAN_LEAN = 0.02  # and of the lean, so that ten steps at least lead into a bridge's core
_SCAN_HALVINGS, _SCAN_GROWTH = 20, 2**20  # and places added: only a jump or noise needs more
_NAMED = 5  # stretches in a warning


def solve(path: Geometry, up: Any, bank: Any, start: Any, end: Any, tol: float) -> Roll:
    """The roll for these arguments of `Path.oriented`."""
    tol = _checked_tol(tol)
    if up is not None and (start is not None or end is not None):
        raise CurveError(
            "The options conflict. up fixes e3 at the ends, so leave out start and end."
        )
    if path.closed and end is not None:
        raise CurveError("The options conflict. A closed path ends as it starts, so leave out end.")
    given = {
        name: read_wish(value, name, path, tol)
        for name, value in (("up", up), ("bank", bank))
        if value is not None
    }
    lone_bank = bank is not None and up is None and start is None and end is None
    fit_tol, spans = min(tol, _LOOSEST_TOL), list[bridges.Bridge]()
    try:
        if lone_bank and path.roll and path.roll.chosen:
            result = _banked(path, path.roll, given["bank"], fit_tol)
        else:
            result, spans = _solve(path, given, start, end, fit_tol)
    except roll_pieces.RoughError as error:
        raise CurveError(
            f"The roll cannot be kept within tol = {tol:g} near xi = {error.xi:.12g}: "
            f"{' or '.join(given) or 'the twist'} jumps or is noisy there. Make it continuous, "
            "or raise tol."
        ) from None
    warn(*(wish.doubt for wish in given.values()), _named(spans, path))
    return result


def _checked_tol(tol: float) -> float:
    tol = positive_number(tol, "tol")
    if tol < _LEAST_TOL:
        raise CurveError(f"tol = {tol:g} is lost in rounding. Ask for {_LEAST_TOL:g} rad or more.")
    return tol


def _solve(
    path: Geometry, given: dict[str, Wish], start: Any, end: Any, tol: float
) -> tuple[Roll, list[bridges.Bridge]]:
    level = _Level(path, tol)
    breaks = level.breaks
    for wish in given.values():
        breaks = _with_samples(breaks, wish.samples)
    scan = divided(breaks, np.full(len(breaks) - 1, _SCAN))
    if "up" in given:
        bearing, scan, spans = _following(level, given["up"].at, scan)
    else:
        bearing, spans = _between(level, start, end), []

    def added(xi: Array) -> Array:
        return bearing(xi) + (given["bank"].at(xi)[:, 0] if "bank" in given else 0)

    counted = _without_jumps(added, scan)

    def target(xi: Array) -> Array:
        return level.angle(xi) + counted(xi)

    rise = None
    if path.closed:
        rise = level.rise + _whole_turns(counted, path, " or ".join(given), tol)
    # The twist of a C2 path has kinks at its knots, and the roll must have them too to cancel it.
    at_knots = path.continuity - 1

    def join(breaks: Array, coefficients: Array) -> Array:
        orders = np.where(np.isin(breaks, path.knots), at_knots, SMOOTHNESS)
        return roll_pieces.joined(breaks, coefficients, orders, rise)

    breaks, coefficients = roll_pieces.approximate(
        target, breaks, lambda _: np.array(_FIT_SHARE * tol), join
    )
    coefficients[:, 0] += level.mends[interval(path.knots, breaks[:-1])]
    return Roll(breaks, coefficients, 0.0 if "up" in given else level.closure), spans


def _banked(path: Geometry, roll: Roll, bank: Wish, tol: float) -> Roll:
    """This roll, with the bank on top."""
    breaks = _with_samples(_fine(_without_slivers(roll.breaks)), bank.samples)
    scan = divided(breaks, np.full(len(breaks) - 1, _SCAN))
    angle = _without_jumps(lambda xi: bank.at(xi)[:, 0], scan)
    rise = _whole_turns(angle, path, "bank", tol) if path.closed else None

    def join(breaks: Array, coefficients: Array) -> Array:
        return roll_pieces.joined(breaks, coefficients, np.full(len(breaks), SMOOTHNESS), rise)

    breaks, coefficients = roll_pieces.approximate(
        angle, breaks, lambda _: np.array(_FIT_SHARE * tol), join
    )
    return roll.plus(Roll(breaks, coefficients, 0.0))


def _whole_turns(angle: Function, path: Geometry, names: str, tol: float) -> float:
    """What a lap adds to a continuous angle, which must be whole turns."""
    first, last = angle(np.array(path.domain))
    rise = math.tau * round((last - first) / math.tau)
    miss = abs(last - first - rise)
    if miss > 2 * _FIT_SHARE * tol:  # each side of the seam can give way by its share
        raise CurveError(
            f"Around a whole lap, {names} leaves the frame {miss:.3g} rad from where it began. "
            + WHOLE_LAP
        )
    return rise


def _fine(breaks: Array) -> Array:
    """The breaks, with more wherever they are too far apart to try a function between."""
    parts = np.ceil(np.diff(breaks) * _FEWEST_PIECES / (breaks[-1] - breaks[0]))
    return divided(breaks, parts.astype(int))


def _without_slivers(breaks: Array) -> Array:
    """A cut can leave an end piece so narrow that a fit on it would have no sound derivatives."""
    widths = np.diff(breaks)
    if len(widths) > 1 and widths[0] < _CROWDED * widths[1]:
        breaks, widths = np.delete(breaks, 1), widths[1:]
    if len(widths) > 1 and widths[-1] < _CROWDED * widths[-2]:
        breaks = np.delete(breaks, -2)
    return breaks


class _Level:
    """The rotation-minimising frame, closed at a constant rate if the path is a loop."""

    def __init__(self, path: Geometry, tol: float) -> None:
        self.domain, self.period, self.closed = path.domain, path.period, path.closed
        # A path fitted with roll=False jumps at its knots. These angles mend that.
        steps = quaternion.roll_between(path.points[1:, 0], path.points[:-1, -1])
        self.mends = 2 * np.append(0, np.cumsum(steps))
        points = quaternion.multiply(path.points, quaternion.roll(self.mends / 2)[:, None])
        self._mended = Geometry(path.knots, path.starts, points, closed=False)

        self.breaks, twist = roll_pieces.approximate(
            self._twist,
            _fine(path.knots),
            lambda width: _TWIST_SHARE * tol / path.period + _TWIST_ROUNDINGS * EPS / width,
        )
        angle = np.polynomial.polynomial.polyint(-twist, lbnd=-1, axis=1)
        angle *= np.diff(self.breaks)[:, None] / 2
        reached = np.append(0, np.cumsum(angle.sum(axis=1)))
        angle[:, 0] += reached[:-1]
        lap = reached[-1] + 2 * quaternion.roll_between(points[0, 0], points[-1, -1])
        self.closure = math.remainder(lap, math.tau) if path.closed else 0.0
        self.rise = reached[-1] - self.closure
        angle[:, :2] += Roll.closing(self.breaks, self.closure).coefficients
        self._angle = polynomials(self.breaks, angle)

    def _twist(self, xi: Array) -> Array:
        path = self._mended
        return path.map(lambda place: path.angular_velocity(place, 0, True)[:1], xi, ())

    def angle(self, xi: Array) -> Array:
        """The roll that gives this frame."""
        piece = self._angle.segment_at(xi)
        return self._angle(piece, self._angle.local(piece, xi))[0]

    def sight(self, xi: Array, vectors: Array) -> tuple[Array, Array]:
        """The length of each vector across the tangent, and the roll that turns e3 towards it."""
        path = self._mended
        frame = path.map(lambda place: kinematics.frame(path.jet(place, 0), 0), xi, (3, 3))
        _, side, top = np.einsum("nij,ni->jn", frame, vectors)
        return np.hypot(side, top), np.arctan2(-side, top) - self.angle(xi)


def _between(level: _Level, start: Any, end: Any) -> Function:
    """The steady roll from one direction of e3 to the other, the short way round."""
    held = []
    for name, given, xi in zip(("start", "end"), (start, end), level.domain, strict=True):
        if given is not None:
            lean, bearing = level.sight(np.array([xi]), directions(given, name)[None])
            if lean[0] < bridges.NO_LEAN:
                raise CurveError(
                    f"{name} lies along the tangent at xi = {xi:.12g}, where e3 cannot point. "
                    "Give a direction across the path."
                )
            held.append(bearing[0])
    first, last = (held[0], held[-1]) if held else (0.0, 0.0)
    ends = [first, first + math.remainder(last - first, math.tau)]
    return lambda xi: np.interp(xi, level.domain, ends)


def _following(
    level: _Level, up: Function, scan: Array
) -> tuple[Function, Array, list[bridges.Bridge]]:
    """The roll towards `up`, but for whole turns. Also a scan that resolves it, and its bridges."""

    def seen(xi: Array) -> Array:
        lean, bearing = level.sight(xi, up(xi))
        return lean * np.exp(1j * bearing)

    def coarse(a: Array, b: Array) -> Array:
        least, most = np.sort(np.abs([a, b]), axis=0)
        swings = (abs(b - a) > _SCAN_ANGLE * least) & (most > bridges.NO_LEAN)
        # Where the tangent only grazes up, the dip may hide between two equal values.
        return (np.convolve(swings, [1, 1, 1], "same") > 0) | (most - least > _SCAN_LEAN)

    scan, found = _refined(seen, scan, coarse)
    spans = bridges.find(scan, abs(found), np.angle(found), level.closed)

    def bearing(xi: Array) -> Array:
        result = level.sight(xi, up(xi))[1]
        for unrolled in (xi, xi + level.period) if level.closed else (xi,):
            order = np.argsort(unrolled, kind="stable")
            ranked = unrolled[order]
            for span in spans:
                rows = order[
                    ranked.searchsorted(span.edges[0]) : ranked.searchsorted(span.edges[3], "right")
                ]
                result[rows] = span.over(unrolled[rows], result[rows])
        return result

    return bearing, scan, spans


def _without_jumps(angle: Function, scan: Array) -> Function:
    """The same angle, with the whole turns added that make it continuous."""
    scan, found = _refined(angle, scan, lambda a, b: abs(b - a) > _SCAN_ANGLE)
    guide = np.unwrap(found)

    def continuous(xi: Array) -> Array:
        values = angle(xi)
        return values + math.tau * np.round((np.interp(xi, scan, guide) - values) / math.tau)

    return continuous


def _refined(
    function: Function, xi: Array, coarse: Callable[[Array, Array], Array]
) -> tuple[Array, Array]:
    """Places and values, with more places wherever two neighbouring values are too far apart."""
    values, most = function(xi), len(xi) + _SCAN_GROWTH
    for _ in range(_SCAN_HALVINGS):
        middle = (xi[:-1] + xi[1:]) / 2
        rows = np.flatnonzero(
            coarse(values[:-1], values[1:]) & (xi[:-1] < middle) & (middle < xi[1:])
        )
        if not 0 < len(rows) <= most - len(xi):
            break
        xi = np.insert(xi, rows + 1, middle[rows])
        values = np.insert(values, rows + 1, function(middle[rows]))
    return xi, values


def _with_samples(breaks: Array, samples: Array) -> Array:
    """The breaks, with one at each sample unless that would leave a sliver of a piece."""
    samples = np.unique(samples[(breaks[0] < samples) & (samples < breaks[-1])])
    gaps = np.diff(samples, prepend=breaks[0], append=breaks[-1])
    piece = interval(breaks, samples)
    spacing = np.minimum(np.maximum(gaps[:-1], gaps[1:]), np.diff(breaks)[piece])
    clearance = np.minimum(samples - breaks[piece], breaks[piece + 1] - samples)
    return np.union1d(breaks, samples[clearance > _CROWDED * spacing])


def _named(spans: list[bridges.Bridge], path: Geometry) -> str:
    """The warning for these bridges, if there are any."""
    if not spans:
        return ""
    ends = np.array([span.edges[[0, 3]] for span in spans])
    ends = np.where(ends > path.domain[1], ends - path.period, ends)
    # Enough digits to tell the ends apart, even for a Unix time.
    digits = 4 + int(math.log10(max(abs(ends).max() / min(np.ptp(s.edges) for s in spans), 1)))
    stretches = [
        f"from xi = {a:.{digits}g} {'over the seam ' * (b <= a)}to {b:.{digits}g}"
        for a, b in sorted(ends.tolist())
    ]
    more = f" and on {len(spans) - _NAMED} more stretches" * (len(spans) > _NAMED)
    return (
        f"tol does not hold {', '.join(stretches[:_NAMED])}{more}. The path runs almost parallel "
        "to up there, so the frame would have to flip. It rolls over gradually instead. Give an up "
        "that stays away from the tangent, or leave it out for the frame that twists least."
    )
