"""Find the places where a curve has no tangent.

A position tolerance cannot find them: short segments follow a cusp closely while the frame spins
inside one. So the curve itself is searched. An interval is *resolved* when its velocity changes
little and its two ends agree with each other. Halving resolves every interval of a regular curve,
and closes in on the fault of any other.
"""

from collections.abc import Callable

import numpy as np

from ._arithmetic import BLOCK, EPS, Array
from ._checks import Domain
from ._errors import CurveError

_INTERVALS = 2048
_MOST_UNRESOLVED = 500_000


def _length(vectors: Array) -> Array:
    return np.sqrt(np.einsum("...i,...i->...", vectors, vectors))


def _faults(derivatives: Callable[[Array], Array], left: Array, right: Array) -> Array:
    """Rows of flags for the intervals: velocity changes fast, velocity jumps, position jumps."""
    xi, place = np.unique([left, right], return_inverse=True)  # neighbours share an end
    b, e = derivatives(xi).take(place.reshape(2, -1), axis=1).swapaxes(0, 1)
    h = (right - left)[:, None]
    size = np.maximum(_length(b), _length(e))
    speed, width = np.minimum(_length(b[1]), _length(e[1])), h[:, 0]
    # The corrected trapezoidal rule, for position and velocity: O(h⁵) where the curve is smooth.
    misfit = _length(e[:2] - b[:2] - h * (b[1:3] + e[1:3]) / 2 + h**2 * (e[2:4] - b[2:4]) / 12)
    misfit -= 64 * EPS * (size[:2] + abs(right) * size[1:3])
    fast = width * size[2] + width**2 * size[3] >= speed / 2
    return np.stack([fast, misfit[1] > 1e-4 * speed, misfit[0] > 1e-2 * width * speed])


def resolved_grid(derivatives: Callable[[Array], Array], domain: Domain, breaks: Array) -> Array:
    """Parameter values between which the curve is tame. Raises `CurveError` if there are none."""
    grid = [np.union1d(np.linspace(*domain, _INTERVALS + 1), breaks)]
    narrowest = max(1e-13 * (domain[1] - domain[0]), 4 * EPS * max(map(abs, domain)))
    left, right = grid[0][:-1], grid[0][1:]
    while len(left):
        blocks = [slice(first, first + BLOCK) for first in range(0, len(left), BLOCK)]
        faults = np.hstack([_faults(derivatives, left[block], right[block]) for block in blocks])
        stuck = np.flatnonzero(faults.any(axis=0) & (right - left <= narrowest))
        if len(stuck):
            raise _diagnosis(derivatives, grid[0], left[stuck[0]], right[stuck[0]])
        left, right = left[faults.any(axis=0)], right[faults.any(axis=0)]
        if len(left) > max(_MOST_UNRESOLVED, 8 * len(breaks)):
            raise _diagnosis(derivatives, grid[0], left[len(left) // 2], None)
        grid.append((left + right) / 2)
        left, right = np.sort(np.append(left, grid[-1])), np.sort(np.append(grid[-1], right))
    return np.unique(np.concatenate(grid))


def _diagnosis(
    derivatives: Callable[[Array], Array], grid: Array, left: float, right: float | None
) -> CurveError:
    """Name the fault in [left, right], or at `left` if the trouble is widespread."""
    span = grid[-1] - grid[0]
    typical = np.median(_length(derivatives(grid[:: len(grid) // 100])[1]))
    ends = derivatives(np.array([left, left if right is None else right]))
    speed = _length(ends[1])
    place = f"xi = {np.clip(round(left, int(7 - np.log10(span))), grid[0], grid[-1]) + 0.0}"
    if speed.min() <= 1e-4 * typical:
        return CurveError(
            f"The curve has zero speed at {place}: it stops there or has a cusp, so it has no "
            "tangent. If it only pauses, parameterise it by chord length, with "
            "Curve.from_samples(points) and no xi. At a cusp, split the curve."
        )
    if right is None:
        return CurveError(
            f"The derivatives do not match the positions around {place}, or the curve winds too "
            "fast there. Check the derivatives, or take a shorter domain."
        )
    if (
        speed.max() > 1e4 * typical
        or ends[0].std(axis=0).max() > 1e3 * (right - left) * speed.max()
    ):
        return CurveError(f"The curve jumps or runs to infinity at {place}. Split it there.")
    return CurveError(
        f"The curve has a corner at {place}: its velocity jumps. Split the curve there, or round "
        "the corner off, for example with Curve.from_samples(points, smoothing=...)."
    )
