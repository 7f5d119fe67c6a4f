"""The stages from checked rows to a spline: measure the noise, clean, fit, diagnose and advise."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.interpolate import BSpline

from .._base import Array, Domain, Polynomials, checked_domain, in_space, norm, warn
from . import wording
from .checking import checked, checked_smoothing
from .cleaning import (
    Lap,
    check_velocities,
    one_lap,
    with_gate_speeds,
    without_hovering,
    without_near_duplicates,
    without_poor_velocities,
    without_repeated_xi,
)
from .diagnosis import find_blur, find_contradiction, find_gaps, find_stalls
from .doubts import Blur, Contradiction, Doubt, Gaps, NoiseLeftIn, Stalls
from .noise import Grade, Noise, estimate_noise
from .row_places import row_places
from .rows import Rows
from .splines import (
    as_polynomials,
    at_rest_exactly,
    by_distance,
    distances,
    retimed,
    smoothed,
    through,
    tightened,
)


@dataclass(frozen=True)
class Inferred:
    pieces: Polynomials
    domain: Domain
    sample_xi: Array
    treatment: str  # for the curve's repr


@dataclass(frozen=True)
class _Request:
    """The arguments of `Curve.from_samples` that are no rows."""

    degree: int
    closed: bool
    given_noise: float | None  # 0 to go through every row, or None to estimate it

    @property
    def keeps_every_row(self) -> bool:
        return self.given_noise == 0


@dataclass(frozen=True)
class _Outcome:
    spline: BSpline  # of `lap.rows.from_origin()`
    lap: Lap  # with the rows that were used, whether they close or not
    treatment: str
    noise: float  # that the rows show, if it matters
    gaps: Gaps | None
    stalls: Stalls | None
    contradiction: Contradiction | None = None
    blur: Blur | None = None
    left_in: NoiseLeftIn | None = None

    @property
    def doubts(self) -> list[Doubt]:
        of_rows = [self.lap.overlap, self.lap.drift, self.left_in, self.gaps]
        of_spline = [self.contradiction, self.blur, self.stalls]
        return [doubt for doubt in of_rows + of_spline if doubt is not None]


def infer_spline(
    points: Any, xi: Any, rows: Rows, degree: int, closed: bool, smoothing: Any
) -> Inferred:
    """The curve for the arguments of `Curve.from_samples`, with a warning if it is doubtful."""
    request = _Request(degree, closed, checked_smoothing(smoothing))
    outcome = _with_advice(_outcome(rows, request), rows, request)
    used = outcome.lap.rows
    domain = checked_domain(used.xi[[0, -1]])
    warn(*map(wording.describe, outcome.doubts))
    if rows.timed:
        places = np.array(xi, float)
    else:
        overlaps = outcome.lap.overlap is not None
        given = in_space(np.asarray(points, float), "points")
        places = row_places(given, used, outcome.spline, overlaps, outcome.noise)
    return Inferred(as_polynomials(outcome.spline, used), domain, places, outcome.treatment)


def _outcome(rows: Rows, request: _Request) -> _Outcome:
    if request.given_noise is None:
        rows = without_hovering(rows)
    if request.given_noise:
        noise = Noise(np.full(3, request.given_noise), Grade.SWAMPING)
    else:  # even a curve through every row is checked with an eye to their noise
        noise = estimate_noise(rows)
    rows = without_repeated_xi(rows, noise.size)
    checked_domain(rows.xi[[0, -1]])
    check_velocities(rows, noise.size)

    if noise.grade in (Grade.FAINT, Grade.SWAMPING) and not request.keeps_every_row:
        near = _near(_lap(rows, request, noise.size), request.degree, noise)
        # Faint noise is not worth the loss of a sharp feature.
        if near and (noise.grade is Grade.SWAMPING or not near.blur):
            return near
        noise = replace(noise, grade=Grade.HARMLESS)  # what no smooth curve explains is shape

    outcome = _through(rows, request, noise)
    if noise.grade is Grade.AMBIGUOUS and not request.keeps_every_row:
        return replace(outcome, left_in=NoiseLeftIn(noise.size))
    return outcome


def _lap(rows: Rows, request: _Request, noise: float) -> Lap:
    if not request.closed:
        return Lap(rows)
    return one_lap(rows, noise, may_move=not request.keeps_every_row)


def _through(rows: Rows, request: _Request, noise: Noise) -> _Outcome:
    degree = request.degree
    swamping = noise.size if noise.grade is Grade.SWAMPING else 0
    lap = _lap(rows, request, swamping)
    given = with_gate_speeds(without_near_duplicates(lap.rows, degree))
    rows = given if request.keeps_every_row else without_poor_velocities(given)

    local = rows.from_origin()
    spline = at_rest_exactly(through(local, degree), local, degree)
    fit = tightened(spline, local, degree, swamping)
    return _Outcome(
        fit.spline,
        replace(lap, rows=rows),
        wording.not_smoothed(_unmet_velocities(given, rows)),
        swamping,
        find_gaps(rows, fit.unsure, swamping),
        find_stalls(rows, fit, 0),
        contradiction=find_contradiction(rows, noise.size),
    )


def _unmet_velocities(before: Rows, after: Rows) -> int:
    if before.velocities is None:
        return 0
    if after.velocities is None:
        return len(before)
    return int(np.count_nonzero(norm(after.velocities - before.velocities)))


def _near(lap: Lap, degree: int, noise: Noise) -> _Outcome | None:
    rows = lap.rows
    if not rows.timed:
        rows = by_distance(rows, distances(rows, degree, noise.by_axis))
    local = rows.from_origin()
    fit = smoothed(local, degree, noise.by_axis)
    if fit is None:
        return None
    if rows.timed:
        fit = replace(fit, spline=retimed(fit.spline, local, degree, noise.by_axis))

    misses = norm(fit.spline(local.xi) - local.points)
    moving = np.ptp(rows.points, axis=0) > 0
    return _Outcome(
        fit.spline,
        replace(lap, rows=rows),
        wording.smoothed(noise.by_axis[moving], misses.max()),
        noise.size,
        find_gaps(rows, fit.unsure, noise.size),
        find_stalls(rows, fit, noise.size),
        blur=find_blur(rows, misses, noise.size),
    )


def _with_advice(outcome: _Outcome, rows: Rows, request: _Request) -> _Outcome:
    """Leaving xi out is tried, before it is named as the remedy for a stall."""
    if outcome.stalls is None or not rows.timed:
        return outcome
    untimed = replace(checked(rows.points), start=rows.start, end=rows.end)
    shape = _outcome(untimed, request)
    is_sound = not (shape.stalls or shape.blur or shape.left_in)
    return replace(outcome, stalls=replace(outcome.stalls, only_in_time=is_sound))
