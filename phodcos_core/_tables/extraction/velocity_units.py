"""From a table's velocities to derivatives with respect to xi."""

from dataclasses import dataclass

import numpy as np

from ..._base import Array, norm
from ..labels import speed_unit
from .arc import Arc

_METRES = {"um": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1, "km": 1e3, "au": 149_597_870_700}
_METRES |= {"in": 0.0254, "ft": 0.3048, "yd": 0.9144, "mi": 1609.344, "nmi": 1852}
_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
_TOLERANCE = 0.01  # of a step: passes rounded data, but not a frame that turns with the Earth
_TURN_ALLOWANCE = 0.2  # of turn²: a circle needs 1/12, and an eccentric orbit more
_AGREEING_SHARE = 0.9  # of the steps: leaves room for gaps and manoeuvres
_RESTING_STEP = 0.1  # of the mean step: a shorter one is mostly noise
_MAX_CHECKED_STEPS = 1000  # spread over the table, they settle the share to a per cent
_DISAGREEMENT = (
    "in every unit of time they disagree with the positions, or the rows are too sparse to tell"
)


@dataclass(frozen=True)
class Velocities:
    values: Array | None = None
    remark: str = ""  # where they came from
    doubt: str = ""


def per_xi(arc: Arc) -> Velocities:
    if arc.velocities is None or arc.xi is None:
        return Velocities()
    remark = ", ".join(arc.velocity_labels)
    units = {speed_unit(label) or arc.table.setting.speed_unit for label in arc.velocity_labels}
    unit = units.pop() if len(units) == 1 else ""
    length, _, duration = unit.partition("/")
    length_factor = _ratio(length, arc.length_unit, _METRES)
    time_factor = _ratio(arc.xi_unit, duration, _SECONDS)

    factor: float | None
    if length_factor and time_factor:
        factor = length_factor * time_factor
        if unit not in remark.casefold():
            remark += f" in {unit}"
    else:
        factors = _possible_factors(arc.xi_unit, length_factor or 1)
        factor = _agreeing_factor(arc.xi, arc.points, arc.velocities, factors)

    if factor is None:
        return _in_doubt(arc, remark)
    if factor != 1:
        remark += f", times {factor:g}"
    return Velocities(arc.velocities * factor, remark)


def _in_doubt(arc: Arc, labels: str) -> Velocities:
    """Velocities whose unit is unknown are kept only if the user asked for them."""
    if "vx" in arc.labels:
        doubt = f"The velocities ({labels}) were taken as per unit of xi, but {_DISAGREEMENT}."
        return Velocities(arc.velocities, labels, f"{doubt} Check their columns and their unit.")
    return Velocities(
        doubt=f"The velocities ({labels}) were left out: {_DISAGREEMENT}. If they are right, give "
        "all units in the header: 'vx (m/s)'."
    )


def _ratio(unit: str, other: str, sizes: dict[str, float]) -> float | None:
    """How many of the other unit make this one, if that is known."""
    if unit and unit == other:
        return 1
    if unit in sizes and other in sizes:
        return sizes[unit] / sizes[other]
    return None


def _possible_factors(xi_unit: str, length_factor: float) -> list[float]:
    """One for each pair of units of time that xi and the velocities could have."""
    xi_sizes = [_SECONDS[xi_unit]] if xi_unit in _SECONDS else list(_SECONDS.values())
    ratios = [xi_size / size for xi_size in xi_sizes for size in _SECONDS.values()]
    return [length_factor * ratio for ratio in dict.fromkeys([1, *ratios])]


def _agreeing_factor(
    xi: Array, points: Array, velocities: Array, factors: list[float]
) -> float | None:
    """Return the factor with which the velocities carry each point to the next, if any."""
    start = np.flatnonzero(xi[1:] != xi[:-1])
    if not start.size:
        return None
    start = start[:: len(start) // _MAX_CHECKED_STEPS + 1]
    end = start + 1
    with np.errstate(all="ignore"):  # absurd sizes simply disagree
        chords = points[end] - points[start]
        lengths = norm(chords)
        moving = lengths >= _RESTING_STEP * lengths.mean()
        if not moving.any():
            return None

        # The trapezoidal rule, which misses by more where the path turns.
        steps = (velocities[start] + velocities[end]) / 2 * (xi[end] - xi[start])[:, None]
        speeds = np.maximum(norm(velocities[start]), norm(velocities[end]))
        turns = norm(velocities[end] - velocities[start]) / speeds
        allowed = (_TOLERANCE + _TURN_ALLOWANCE * turns**2) * lengths

        misses = norm(chords - np.multiply.outer(factors, steps))[:, moving]
        best = misses.sum(axis=1).argmin()
        agrees = misses[best] <= allowed[moving]
    return factors[best] if agrees.mean() >= _AGREEING_SHARE else None
