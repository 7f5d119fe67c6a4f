"""From a file's velocities to derivatives with respect to xi."""

import numpy as np

from ..._base import Array
from ..labels import speed_unit
from .trajectory import Arc

_METRES = {"um": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1, "km": 1e3, "au": 149_597_870_700}
_METRES |= {"in": 0.0254, "ft": 0.3048, "yd": 0.9144, "mi": 1609.344, "nmi": 1852}
_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
_TOLERANCE = 0.01  # of a step: passes rounded data, but not a frame that turns with the Earth
_AGREEING_SHARE = 0.9  # of the steps: leaves room for gaps and manoeuvres
_RESTING_STEP = 0.1  # of the mean step: a shorter one is mostly noise
_MAX_CHECKED_STEPS = 1000  # spread over the table, they settle the share to a per cent
_DISAGREEMENT = (
    "The velocities ({}) were left out: in every unit of time they disagree with the positions, or "
    "the rows are too sparse to tell. If they are right, give all units in the header: 'vx (m/s)'."
)


def per_xi(arc: Arc) -> tuple[Array | None, str, str]:
    """Return the velocities or None, a remark on where they came from, and any doubt."""
    if arc.velocities is None or arc.xi is None:
        return None, "", ""
    labels = ", ".join(arc.velocity_labels)
    units = {speed_unit(label) or arc.table.setting.speed_unit for label in arc.velocity_labels}
    unit = units.pop() if len(units) == 1 else ""
    length, _, duration = unit.partition("/")
    in_length = _ratio(length, arc.length_unit, _METRES)
    if factor := in_length * _ratio(arc.xi_unit, duration, _SECONDS):
        labels += "" if unit in labels.casefold() else f" in {unit}"
    else:
        xi_units = [arc.xi_unit] if arc.xi_unit in _SECONDS else _SECONDS
        guesses = [_SECONDS[one] / per for one in xi_units for per in _SECONDS.values()]
        factors = dict.fromkeys((in_length or 1) * guess for guess in (1, *guesses))
        factor = _agreeing_factor(arc.xi, arc.points, arc.velocities, list(factors))
    if not factor:
        return None, "", _DISAGREEMENT.format(labels)
    return arc.velocities * factor, labels + (f", times {factor:g}" if factor != 1 else ""), ""


def _ratio(unit: str, other: str, sizes: dict[str, float]) -> float:
    """How many of the other unit make this one, or 0 if that is unknown."""
    if unit and unit == other:
        return 1
    return sizes[unit] / sizes[other] if unit in sizes and other in sizes else 0


def _agreeing_factor(xi: Array, points: Array, velocities: Array, factors: list[float]) -> float:
    """Return the factor with which the velocities carry each point to the next, or 0."""
    start = np.flatnonzero(xi[1:] != xi[:-1])
    if not (start := start[:: len(start) // _MAX_CHECKED_STEPS + 1]).size:
        return 0
    with np.errstate(all="ignore"):  # absurd sizes simply disagree
        chords = points[start + 1] - points[start]
        means = (velocities[start + 1] + velocities[start]) / 2
        steps = means * (xi[start + 1] - xi[start])[:, None]
        lengths = np.linalg.norm(chords, axis=1)
        speeds = np.linalg.norm(velocities[[start, start + 1]], axis=2).max(axis=0)
        turns = np.linalg.norm(velocities[start + 1] - velocities[start], axis=1) / speeds
        # On a circle the trapezoidal rule misses by turn² / 12. Eccentric orbits need more room.
        allowed = (_TOLERANCE + turns**2 / 5) * lengths
        moving = lengths >= _RESTING_STEP * lengths.mean()
        misses = np.linalg.norm(chords - np.multiply.outer(factors, steps), axis=2)[:, moving]
        best = misses.sum(axis=1).argmin() if moving.any() else 0
        agreeing = np.count_nonzero(misses[best] <= allowed[moving])
    return factors[best] if agreeing >= max(1, _AGREEING_SHARE * moving.sum()) else 0
