"""A polynomial for a formula on one cell of xi, and a proved bound on its miss."""

import math
from dataclasses import dataclass

import numpy as np
from flint import arb, arb_series

from ..._base import Array
from . import balls
from .balls import Series
from .program import Program, Step

TERMS = 18  # as many as a path's position has, so that comparing the two costs no more
_UNIT = arb(0, 1)  # the ball from −1 to 1, which is all of a cell's own t
_BITS_BESIDE = 1500  # 2⁻¹⁰⁰ from a 0 / 0, each derivative and each order of it cancels 100
_MOST_PARTS = 600  # of a switch's cell: enough to halve all the floats on both sides of zero


@dataclass(frozen=True)
class Piece:
    """A polynomial on a cell, which is at most `miss` from the formula."""

    left: float
    right: float
    coefficients: Array  # (power, component), in a t that runs from −1 to 1
    miss: float
    smooth: bool  # if not, the miss says nothing of how much narrower the cell must be

    @classmethod
    def unproved(cls, left: float, right: float) -> "Piece":
        return cls(left, right, np.zeros((TERMS, 3)), math.inf, smooth=False)


@dataclass(frozen=True)
class _Component:
    """The series in t of one coordinate: about the centre of a cell, and about any point of it."""

    at_centre: Series
    over_cell: Series

    @property
    def smooth(self) -> bool:
        return not (balls.is_rough(self.at_centre) or balls.is_rough(self.over_cell))


def _components(program: Program, left: float, right: float) -> list[_Component] | None:
    """The formula's series on a cell, or None if it may be undefined there."""
    half = (arb(right) - left) / 2
    centre = arb_series([left + half, half])
    cell = arb_series([left + half + half * _UNIT, half])
    at_centre = balls.run(program, centre)

    def apply_over_cell(number: int, step: Step, operands: list[Series]) -> Series | None:
        value = balls.apply(step, operands, cell)
        if step.name in ("add", "sub"):
            _narrow(value, at_centre[number])
        return value

    over_cell = program.run(apply_over_cell)
    components = []
    for k in program.outputs:
        if at_centre[k] is None or over_cell[k] is None:
            return None
        components.append(_Component(at_centre[k], over_cell[k]))
    return components


def _narrow(over_cell: Series | None, at_centre: Series | None) -> None:
    """Narrow a sum's range of values. Balls cannot see terms cancel. The mean value theorem can."""
    if over_cell is None or at_centre is None:
        return
    is_zero = over_cell.length() == 0
    if is_zero or balls.is_rough(over_cell):
        return
    by_slope = at_centre[0] + over_cell[1] * _UNIT
    over_cell[0] = over_cell[0].intersection(by_slope)


def _upper(miss: arb) -> float:
    """The largest size of a number in the ball."""
    return float(miss.abs_upper()) if miss.is_finite() else math.inf


def taylor(program: Program, left: float, right: float) -> Piece:
    """The Taylor polynomial. The next coefficient, bounded over the cell, bounds the rest."""
    components = _components(program, left, right)
    if components is None:
        return Piece.unproved(left, right)
    coefficients = np.zeros((TERMS, 3))
    miss = arb(0)
    for k, component in enumerate(components):
        if component.smooth:
            exact = component.at_centre.coeffs()[:TERMS]
            miss += abs(component.over_cell[TERMS])
        else:  # only its range of values is known, so a constant stands for it
            exact = [component.over_cell[0]]
        rounded = [float(ball) for ball in exact]
        coefficients[: len(rounded), k] = rounded
        miss += sum(abs(ball - value) for ball, value in zip(exact, rounded, strict=True))
    smooth = all(component.smooth for component in components)
    return Piece(left, right, coefficients, _upper(miss), smooth)


def derivatives_beside(program: Program, xi: float, aside: float, count: int) -> Array | None:
    """Derivatives (count, 3) at xi + aside, which need not be a float. None if there are none."""
    derivatives = np.empty((count, 3))
    with balls.precision(_BITS_BESIDE, count + 1):
        place = arb_series([arb(xi) + aside, 1])
        values = balls.run(program, place)
        for component, number in enumerate(program.outputs):
            series = values[number]
            if series is None or balls.is_rough(series):
                return None
            derivatives[:, component] = [float(series[k]) * math.factorial(k) for k in range(count)]
    return derivatives if np.isfinite(derivatives).all() else None


def across_switch(program: Program, left: float, right: float, rounding: float) -> Piece:
    """The chord of a tiny cell, with its miss at every float in the cell."""
    first = taylor(program, left, left)
    last = taylor(program, right, right)
    if not (first.smooth and last.smooth):
        return Piece.unproved(left, right)
    chord = np.zeros((TERMS, 3))
    chord[0] = (last.coefficients[0] + first.coefficients[0]) / 2
    chord[1] = (last.coefficients[0] - first.coefficients[0]) / 2
    miss = _miss_of_chord(program, chord, left, right, rounding)
    return Piece(left, right, chord, miss, smooth=False)


def _miss_of_chord(
    program: Program, chord: Array, left: float, right: float, rounding: float
) -> float:
    """The chord's largest miss, or infinity if nothing can be proved.

    The floats of the cell are halved until each part lies on one side of the switch, or has a miss
    within rounding anyway.
    """
    width = arb(right) - left
    parts = [(left, right)]
    worst = 0.0
    for _ in range(_MOST_PARTS):
        low, high = parts.pop()
        components = _components(program, low, high)
        if components is None:
            return math.inf
        smooth = all(component.smooth for component in components)
        if smooth:
            doubt_in_slope = sum(component.over_cell[1].rad() for component in components)
            if doubt_in_slope > rounding:  # no switch is to blame, but a 0 / 0 nearby
                return math.inf

        # The cell's t, as a series in the part's own.
        centre = (arb(low) - left + high - right) / width
        scale = (arb(high) - low) / width
        miss = _distance(components, chord, arb_series([centre, scale]))
        if smooth or miss <= rounding:
            worst = max(worst, miss)
        elif low < high:
            middle = _middle_float(low, high)
            parts.append((low, middle))
            parts.append((math.nextafter(middle, high), high))
        else:  # the switch is in doubt on a single float
            return math.inf
        if not parts:
            return worst
    return math.inf


def _distance(components: list[_Component], chord: Array, t: Series) -> float:
    """A bound on the distance between the formula and the chord, on the part that t covers."""
    total = arb(0)
    for k, component in enumerate(components):
        line = float(chord[0, k]) + float(chord[1, k]) * t
        if component.smooth:
            total += abs(component.at_centre[0] - line[0]) + abs(component.over_cell[1] - line[1])
        else:
            total += abs(component.over_cell[0] - line[0]) + abs(line[1])
    return _upper(total)


def _middle_float(low: float, high: float) -> float:
    """The last float of the lower half, by count. Floats crowd near zero."""
    if low < 0 <= high:
        return -math.ulp(0)  # the last negative float
    # Read as integers, the bits of positive floats count them in order.
    low_bits, high_bits = np.abs([low, high]).view(np.int64).tolist()
    size = float(np.int64((low_bits + high_bits) // 2).view(float))
    middle = math.copysign(size, high)
    return min(middle, math.nextafter(high, low))  # the upper half must keep a float
