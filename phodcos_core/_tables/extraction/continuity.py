"""Whether one block continues another, or a manoeuvre or a gap divides them."""

from dataclasses import dataclass
from math import isclose

import numpy as np

from ..._base import Array, norm
from .arc import Arc

GAP = "starts after a gap in time"
UNSURE = "starts between rows, which may hide a manoeuvre"

_SAME_STATE = 1e-8  # relative: 0.08 mm/s in a low orbit, far below any manoeuvre
_SURE_STATE = 1e-5  # likewise: a state between rows that is less sure could hide a small one
_SAME_TIME = 1e-14  # relative: the rounding of a sum of two dates
_SIDE_ROWS = 6  # beside a joint: they resolve 1 mm/s² in a low orbit at 60 s steps
_MIN_SIDE_ROWS = 3  # with fewer, no row can be left out to see the error of a slope
_MARGIN = 3  # times that error, which is itself only an estimate


@dataclass(frozen=True)
class _Estimate:
    vector: Array
    error: float


@dataclass(frozen=True)
class _Side:
    """A quantity at the joint, from the rows on one side."""

    value: _Estimate
    slope: _Estimate


def plain_name(name: str) -> str:
    """CCSDS takes an underscore, or several blanks, for one blank."""
    return " ".join(name.casefold().replace("_", " ").split())


def is_same_time(a: float, b: float) -> bool:
    return isclose(a, b, rel_tol=_SAME_TIME)


def break_between(before: Arc, after: Arc) -> str:
    """Say why one curve cannot run through both, or return ""."""
    names = after.table.setting.names()
    for kind, name in before.table.setting.names().items():
        if plain_name(name) != plain_name(names[kind]):
            return f"has another {kind.replace('_', ' ')}"
    if before.xi is None or after.xi is None:
        return "has no times"
    stop = before.span[1]
    start = after.span[0]
    if not is_same_time(stop, start):
        return GAP if start > stop else "goes back in time"
    return _break_at_joint(before, after, before.xi - stop, after.xi - start)


def _break_at_joint(before: Arc, after: Arc, left_xi: Array, right_xi: Array) -> str:
    """As `break_between`, for blocks that meet. Their xi count from the joint."""
    # Between rows, a very small jump may be the rounding of the file's numbers.
    least_jump = 0 if 0 in left_xi and 0 in right_xi else _SURE_STATE

    left = _at_joint(left_xi, before.points)
    right = _at_joint(right_xi, after.points)
    jump = _jump(left.value, right.value)
    if jump > least_jump * norm(left.value.vector):
        return f"jumps in position by {jump:.3g} {after.length_unit}".strip()
    is_sure = _surely_agree(left.value, right.value)
    slope_name = "velocity"

    if before.velocities is not None and after.velocities is not None:
        left = _at_joint(left_xi, before.velocities)
        right = _at_joint(right_xi, after.velocities)
        jump = _jump(left.value, right.value)
        if jump > least_jump * norm(left.value.vector):
            unit = after.table.setting.speed_unit
            return f"follows a manoeuvre, a jump in velocity of {jump:.3g} {unit}".strip()
        is_sure = is_sure and _surely_agree(left.value, right.value)
        slope_name = "acceleration"

    has_enough_rows = min(len(left_xi), len(right_xi)) >= _MIN_SIDE_ROWS
    if has_enough_rows and _jump(left.slope, right.slope):
        return f"starts or ends a manoeuvre, with a jump in {slope_name}"
    is_covered = all(xi.min() <= 0 <= xi.max() for xi in (left_xi, right_xi))
    return "" if is_sure and is_covered else UNSURE


def _uncertainty(left: _Estimate, right: _Estimate) -> float:
    return _MARGIN * (left.error + right.error)


def _jump(left: _Estimate, right: _Estimate) -> float:
    """Their distance, or 0 if their errors or rounding may explain it."""
    distance = float(norm(right.vector - left.vector))
    explained = max(_uncertainty(left, right), _SAME_STATE * float(norm(left.vector)))
    return distance if distance > explained else 0


def _surely_agree(left: _Estimate, right: _Estimate) -> bool:
    is_precise = _uncertainty(left, right) <= _SURE_STATE * norm(left.vector)
    return bool(is_precise) and not _jump(left, right)


def _at_joint(xi: Array, values: Array) -> _Side:
    """The polynomial through the rows nearest to xi = 0, there.

    Its error is the most that it changes when one row, other than the nearest, is left out.
    """
    rows = np.argsort(abs(xi))[:_SIDE_ROWS]
    whole = _value_and_slope(xi[rows], values[rows])
    errors = np.zeros(2)
    if len(rows) > 1:
        is_kept = ~np.eye(len(rows), dtype=bool)[1:]
        subsets = np.array([rows[kept] for kept in is_kept])
        errors = norm(_value_and_slope(xi[subsets], values[subsets]) - whole).max(axis=0)
    value, slope = whole
    value_error, slope_error = errors
    return _Side(_Estimate(value, value_error), _Estimate(slope, slope_error))


def _value_and_slope(xi: Array, values: Array) -> Array:
    """Those (..., 2, 3) at 0, of the polynomials through values (..., n, 3) at xi (..., n)."""
    count = xi.shape[-1]
    nearest = values[..., :1, :]
    if count == 1:
        return np.concatenate([nearest, np.zeros_like(nearest)], axis=-2)
    scale = abs(xi).max()
    powers = (xi[..., None] / scale) ** np.arange(count)
    coefficients = np.linalg.solve(powers, values - nearest)
    value = nearest + coefficients[..., :1, :]
    slope = coefficients[..., 1:2, :] / scale
    return np.concatenate([value, slope], axis=-2)
