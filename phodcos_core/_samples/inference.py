"""The stages from checked rows to a spline: measure the noise, clean, fit, diagnose and advise."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base import HUGE, Array, Domain, Polynomials, checked_domain, positive_number, warn
from . import wording
from .checking import checked
from .cleaning import one_lap, without_near_duplicates, without_repeated_xi
from .diagnosis import find_blur, find_contradiction, find_gaps, find_stalls
from .doubts import Blur, Contradiction, Doubt, Gaps, NoiseLeftIn, Overlap, Stalls
from .noise import Noise, estimate_noise
from .rows import Rows, chord_lengths
from .splines import as_polynomials, by_distance, distances, retimed, smoothed, through, tightened


@dataclass(frozen=True)
class Inferred:
    pieces: Polynomials
    domain: Domain
    sample_xi: Array


@dataclass(frozen=True)
class _Request:
    """The arguments of `Curve.from_samples` that are no rows."""

    degree: int
    closed: bool
    smoothing: Any


@dataclass(frozen=True)
class _Outcome:
    pieces: Polynomials
    rows: Rows  # those that were used
    overlap: Overlap | None
    gaps: Gaps | None
    stalls: Stalls | None
    contradiction: Contradiction | None = None
    blur: Blur | None = None
    noise: NoiseLeftIn | None = None

    @property
    def doubts(self) -> list[Doubt]:
        found = [self.overlap, self.noise, self.gaps, self.contradiction, self.blur, self.stalls]
        return [doubt for doubt in found if doubt is not None]


def infer_spline(
    points: Any, xi: Any, rows: Rows, degree: int, closed: bool, smoothing: Any
) -> Inferred:
    """The curve for the arguments of `Curve.from_samples`, with a warning if it is doubtful."""
    request = _Request(degree, closed, smoothing)
    outcome = _chosen(rows, request)
    domain = checked_domain(outcome.rows.xi[[0, -1]])
    outcome = _with_advice(outcome, rows, request)
    warn(*map(wording.describe, outcome.doubts))
    if rows.timed:
        return Inferred(outcome.pieces, domain, np.array(xi, float))
    return Inferred(outcome.pieces, domain, _row_places(np.asarray(points, float), outcome))


def _chosen(rows: Rows, request: _Request) -> _Outcome:
    """The outcome for the user's `smoothing`. Smoothing is tried before it is advised."""
    setting = request.smoothing
    is_auto = isinstance(setting, str)
    if is_auto and setting != "auto":
        raise wording.bad_smoothing(setting)
    is_off = setting is None or np.array_equal(setting, 0)
    if not (is_auto or is_off):
        deviation = np.clip(positive_number(setting, "smoothing"), 1 / HUGE, HUGE)
        noise = Noise(float(deviation))
        rows = replace(rows, velocities=None)
        return _near(rows, request, noise) or _through(rows, request, noise)

    noise = estimate_noise(rows)
    wanted = is_auto and noise.worth
    near = _near(rows, request, noise) if wanted or noise.swamps else None
    if near is None:  # what no smooth curve explains is shape, and no noise
        return _through(rows, request, replace(noise, swamps=False))
    if wanted and (noise.swamps or not near.blur):  # faint noise is not worth a sharp feature
        return near
    outcome = _through(rows, request, noise)
    if not noise.swamps:
        return outcome
    left_in = NoiseLeftIn(noise.deviation, noise.stretch, near.blur)
    return replace(outcome, noise=left_in, stalls=near.stalls)  # its own come from the noise


def _through(rows: Rows, request: _Request, noise: Noise) -> _Outcome:
    deviation = noise.deviation if noise.swamps else 0
    rows = without_repeated_xi(rows, noise.deviation)
    checked_domain(rows.xi[[0, -1]])
    overlap = None
    if request.closed:
        lap = one_lap(rows, deviation)
        rows, overlap = lap.rows, lap.overlap
    rows = without_near_duplicates(rows, request.degree)

    local = rows.from_origin()
    fit = tightened(through(local, request.degree), local, request.degree, deviation)
    return _Outcome(
        as_polynomials(fit.spline, rows),
        rows,
        overlap,
        find_gaps(rows, fit.unsure, deviation),
        find_stalls(rows, fit, 0),
        contradiction=find_contradiction(rows, noise.deviation),
    )


def _near(rows: Rows, request: _Request, noise: Noise) -> _Outcome | None:
    deviation = noise.deviation
    degree = request.degree
    rows = without_repeated_xi(rows, deviation)
    checked_domain(rows.xi[[0, -1]])
    overlap = None
    if request.closed:
        lap = one_lap(rows, deviation)
        rows, overlap = lap.rows, lap.overlap
    rows = replace(rows, velocities=None)  # their own noise is unknown
    if not rows.timed:
        rows = by_distance(rows, distances(rows, degree, deviation))

    local = rows.from_origin()
    fit = smoothed(local, degree, deviation)
    if fit is None:
        return None
    if rows.timed:
        fit = replace(fit, spline=retimed(fit.spline, local, degree, deviation))
    return _Outcome(
        as_polynomials(fit.spline, rows),
        rows,
        overlap,
        find_gaps(rows, fit.unsure, deviation),
        find_stalls(rows, fit, deviation),
        blur=find_blur(rows, fit.spline, deviation),
    )


def _with_advice(outcome: _Outcome, rows: Rows, request: _Request) -> _Outcome:
    """Leaving xi out is tried, before it is named as the remedy for a stall."""
    if outcome.stalls is None or outcome.noise or not rows.timed:
        return outcome
    untimed = replace(checked(rows.points), start=rows.start, end=rows.end)
    shape = _chosen(untimed, request)
    is_sound = not (shape.stalls or shape.blur or shape.noise)
    return replace(outcome, stalls=replace(outcome.stalls, only_in_time=is_sound))


def _row_places(points: Array, outcome: _Outcome) -> Array:
    """The xi of every row that was given, from those that were used and the polygon between."""
    used = outcome.rows
    along = chord_lengths(points)
    if not used.closed:
        nodes = along[np.sort(used.numbers)]  # noise may have swapped some
        nodes[-1] = along[-1]  # the last row used may stand for several, and lies at the last one
        return np.interp(along, nodes, used.xi)

    # Rows after the last one used are the start again, or else they run on into another lap.
    nodes = along[np.sort(used.numbers[:-1])]
    xi = np.interp(along, nodes, used.xi[:-1])
    beyond = along - nodes[-1]
    later = xi + beyond if outcome.overlap else used.xi[-1]
    return np.where(beyond > 0, later, xi)
