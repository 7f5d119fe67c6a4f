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
_UNIT = arb(0, 1)  # the cell's own t
_BITS_BESIDE = 1500  # 2⁻¹⁰⁰ from a 0 / 0, each derivative and each order of it cancels 100
_MOST_PARTS = 600  # of a switch's cell: enough to halve all the floats on both sides of zero


@dataclass(frozen=True)
class Piece:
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
    at_centre = program.run(lambda _, step, operands: balls.apply(step, operands, centre))

    def narrowed(number: int, step: Step, operands: list[Series]) -> Series | None:
        value, middle = balls.apply(step, operands, cell), at_centre[number]
        if step.name not in ("add", "sub") or value is None or middle is None:
            return value
        if value.length() and not balls.is_rough(value):
            # Balls cannot see terms cancel. The mean value theorem can.
            value[0] = value[0].intersection(middle[0] + value[1] * _UNIT)
        return value

    over_cell = program.run(narrowed)
    if any(at_centre[k] is None or over_cell[k] is None for k in program.outputs):
        return None
    return [_Component(at_centre[k], over_cell[k]) for k in program.outputs]


def _upper(miss: arb) -> float:
    return float(miss.abs_upper()) if miss.is_finite() else math.inf


def taylor(program: Program, left: float, right: float) -> Piece:
    """The Taylor polynomial. The next coefficient, bounded over the cell, bounds the rest."""
    components = _components(program, left, right)
    if components is None:
        return Piece.unproved(left, right)
    coefficients, miss = np.zeros((TERMS, 3)), arb(0)
    for k, component in enumerate(components):
        if component.smooth:
            exact = component.at_centre.coeffs()[:TERMS]
            miss += abs(component.over_cell[TERMS])
        else:
            exact = [component.over_cell[0]]
        rounded = [float(ball) for ball in exact]
        coefficients[: len(rounded), k] = rounded
        miss += sum(abs(ball - value) for ball, value in zip(exact, rounded, strict=True))
    smooth = all(component.smooth for component in components)
    return Piece(left, right, coefficients, _upper(miss), smooth)


def derivatives_beside(program: Program, xi: float, aside: float, count: int) -> Array | None:
    """So many derivatives at xi + aside, which need not be a float. None if there are none."""
    with balls.precision(_BITS_BESIDE, count + 1):
        place = arb_series([arb(xi) + aside, 1])
        values = program.run(lambda _, step, operands: balls.apply(step, operands, place))
        position = [values[k] for k in program.outputs]
        if any(part is None or balls.is_rough(part) for part in position):
            return None
        rows = [[float(part[k]) * math.factorial(k) for part in position] for k in range(count)]
    return np.array(rows) if np.isfinite(rows).all() else None


def across_switch(program: Program, left: float, right: float, rounding: float) -> Piece:
    """The chord of a tiny cell, with its miss at every float in the cell."""
    first, last = taylor(program, left, left), taylor(program, right, right)
    if not (first.smooth and last.smooth):
        return Piece.unproved(left, right)
    chord = np.zeros((TERMS, 3))
    chord[0] = (last.coefficients[0] + first.coefficients[0]) / 2
    chord[1] = (last.coefficients[0] - first.coefficients[0]) / 2
    parts, worst = [(left, right)], 0.0
    for _ in range(_MOST_PARTS):
        low, high = parts.pop()
        components = _components(program, low, high)
        if components is None:
            break
        width = arb(right) - left
        t = arb_series([(arb(low) - left + high - right) / width, (arb(high) - low) / width])
        lines = [middle + slope * t for middle, slope in chord[:2].T.tolist()]
        miss = _upper(sum(map(_distance, components, lines)))
        smooth = all(component.smooth for component in components)
        if smooth and sum(component.over_cell[1].rad() for component in components) > rounding:
            break  # no switch is to blame, but a 0 / 0 nearby
        if smooth or miss <= rounding:
            worst = max(worst, miss)
        elif low < high:
            middle = _middle_float(low, high)
            parts += [(low, middle), (math.nextafter(middle, high), high)]
        else:
            break
        if not parts:
            return Piece(left, right, chord, worst, smooth=False)
    return Piece.unproved(left, right)


def _distance(component: _Component, line: Series) -> arb:
    if not component.smooth:
        return abs(component.over_cell[0] - line[0]) + abs(line[1])
    return abs(component.at_centre[0] - line[0]) + abs(component.over_cell[1] - line[1])


def _middle_float(low: float, high: float) -> float:
    """The last float of the lower half, by count. Floats crowd near zero."""
    if low < 0 <= high:
        return -math.ulp(0)
    bits = np.abs([low, high]).view(np.int64).tolist()
    middle = float(np.int64(sum(bits) // 2).view(float))
    return min(math.copysign(middle, high), math.nextafter(high, low))
