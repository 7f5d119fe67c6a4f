"""From a list of points to a spline through them or near them, with a warning if it is doubtful."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline
from scipy.ndimage import maximum_filter1d

from .._base import (
    HUGE,
    Array,
    CurveError,
    Domain,
    Polynomials,
    checked_domain,
    norm,
    positive_number,
    warn,
)
from . import doubts, smoothing
from .interpolation import as_polynomials, through
from .noise import Noise, estimate_noise
from .overshoot import tamed
from .rows import Rows, as_loop, by_chord_length, checked, from_origin, merged, without_repeated_xi
from .velocity_check import contradiction

_NEAR_DUPLICATE = 5e-3  # of the steps on both sides; waypoints may well differ a hundredfold
_LATE_STAMP = 0.1  # likewise in a noisy log, whose rows can be stamped in bursts
_CLUSTER = 4  # near-duplicates in a row that can be recognised
_ON_TRACK = 0.01  # a tiny step that strays by this share of the local turn adds 4% of curvature
_DIRECTION_ROUNDING = 1e-9  # radians that are no disagreement even on a straight line


def _near_duplicates(rows: Rows, degree: int, closed: bool, timed: bool, noisy: bool) -> Array:
    """The tiny steps that do not lead along the curve. A spline would swerve to follow them."""
    widths = np.diff(rows.xi)
    padded = np.pad(widths, _CLUSTER, "wrap")
    if not closed:
        padded[:_CLUSTER] = padded[-_CLUSTER:] = np.inf
    longest = maximum_filter1d(padded, _CLUSTER, origin=-(_CLUSTER // 2))
    beside = np.minimum(longest[: len(widths)], longest[_CLUSTER + 1 :][: len(widths)])
    share = _LATE_STAMP if timed and noisy else _NEAR_DUPLICATE
    tiny = (widths < share * beside) & np.isfinite(beside)
    if not tiny.any() or (~tiny).sum() < (3 if closed else 1):
        return tiny & False
    spline = through(from_origin(merged(rows, tiny)), degree, closed)
    middle = rows.xi[:-1][tiny] - rows.xi[0] + widths[tiny] / 2
    velocity, step = spline(middle, 1), np.diff(rows.points, axis=0)[tiny]
    speed = norm(velocity)[:, 0]
    # By chord length the speed means nothing, and only the direction counts.
    miss = norm(step * ((1 if timed else speed) / widths[tiny])[:, None] - velocity)[:, 0]
    # Where that spline is itself wild, its turn is no measure.
    turn = np.minimum(norm(spline(middle, 2))[:, 0] * beside[tiny], speed)
    tiny[tiny] = miss > _ON_TRACK * turn + _DIRECTION_ROUNDING * speed
    return tiny


def _deviation(setting: Any, found: Noise) -> float:
    """The noise to smooth away, for the user's `smoothing`."""
    if isinstance(setting, str):
        if setting != "auto":
            raise CurveError(f'smoothing must be a positive number or "auto", not {setting!r}.')
        return found.deviation if found.worth_smoothing else 0.0
    if setting is None or np.array_equal(setting, 0):
        return 0.0
    return float(np.clip(positive_number(setting, "smoothing"), 1 / HUGE, HUGE))


def _spline(
    rows: Rows, degree: int, closed: bool, noise: float, timed: bool
) -> tuple[BSpline, Array, Array]:
    """The spline, the steps in which it is unsure, and its distance from each point."""
    lowered = min(degree, len(rows.xi) - 1)
    near = smoothing.smooth(rows.xi, rows.points, lowered, closed, noise, timed) if noise else None
    if near is None:
        spline, unsure = tamed(through(rows, degree, closed), rows, degree, closed, noise)
        return spline, unsure, np.zeros(len(rows.xi))
    kept = smoothing.outline(near, rows.xi)
    outline = rows.take(kept)._replace(points=near(rows.xi[kept]))
    spline, unsure = tamed(near, outline, degree, closed, noise)
    return spline, np.repeat(unsure, np.diff(kept)), norm(spline(rows.xi) - rows.points)[:, 0]


def infer_spline(
    points: ArrayLike,
    xi: ArrayLike | None,
    velocities: ArrayLike | None,
    degree: int,
    closed: bool,
    setting: Any,
) -> tuple[Polynomials, Domain]:
    """The pieces and the domain for the arguments of `Curve.from_samples`."""
    rows, timed = checked(points, xi, velocities), xi is not None
    found = estimate_noise(rows, timed)
    deviation = _deviation(setting, found)
    rows = without_repeated_xi(rows, deviation or found.deviation)
    checked_domain(rows.xi[[0, -1]])
    if closed:
        rows = as_loop(rows, timed, deviation)
    if deviation:
        rows = rows._replace(velocities=None)  # their own noise is unknown
        if not timed:
            along, order = smoothing.along_curve(rows.xi, rows.points, degree, closed, deviation)
            rows = rows.take(order)._replace(xi=along)
    elif (joined := _near_duplicates(rows, degree, closed, timed, found.swamps)).any():
        rows = merged(rows, joined) if timed else by_chord_length(merged(rows, joined))
    disagreement = contradiction(rows, closed, found.deviation)

    spline, unsure, misfit = _spline(from_origin(rows), degree, closed, deviation, timed)
    blurred = doubts.blurred(rows, misfit, deviation)
    if blurred and isinstance(setting, str) and not found.swamps:
        # Faint noise is not worth the loss of a sharp feature.
        return infer_spline(points, xi, velocities, degree, closed, None)
    pieces = as_polynomials(spline, rows.xi, rows.points[0])
    noisy = "" if deviation else doubts.noise(found)
    warn(
        noisy,
        # Long steps between clean points with no xi are waypoints, and no gaps.
        doubts.gaps(rows, unsure & timed, deviation or found.swamps * found.deviation),
        disagreement,
        blurred,
        doubts.stalls(rows, pieces, timed, deviation),
    )
    return pieces, checked_domain(rows.xi[[0, -1]])
