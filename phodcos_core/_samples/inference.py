"""From a list of points to a spline through them or near them, with a warning if it is doubtful."""

from functools import partial
from typing import Any, cast

import numpy as np

from .._base import HUGE, CurveError, Domain, Polynomials, checked_domain, positive_number, warn
from . import doubts
from .interpolation import as_polynomials, through
from .noise import estimate_noise
from .repeats import as_loop, without_near_duplicates, without_repeated_xi
from .rows import Rows, checked
from .smoothing import by_distance, distances, retimed, smoothed
from .tightening import tightened
from .velocity_check import contradiction

_AUTO = 'Use smoothing="auto".'
_NO_XI = " For the shape alone, leave xi out."
_SPLIT = " At a reversal, split the points. Drop an outlier, or the rows of a pause."
_Outcome = tuple[Polynomials, Domain, dict[str, str]]  # the last holds each doubt, or ""


def _outcome(rows: Rows, degree: int, closed: bool, noise: float, how: str) -> _Outcome | None:
    """The spline "near" the rows if there is one, or "through" them, or through "noisy" ones."""
    rows = without_repeated_xi(rows, noise)
    checked_domain(rows.xi[[0, -1]])
    seen = noise * (how != "through")
    rows, overlap = as_loop(rows, seen) if closed else (rows, "")
    if how == "near":
        rows = rows._replace(velocities=None)  # their own noise is unknown
        rows = rows if rows.timed else by_distance(rows, distances(rows, degree, noise))
        if not (fit := smoothed(local := rows.from_origin(), degree, noise)):
            return None
        fit = fit._replace(spline=retimed(fit.spline, local, degree, noise))
    else:
        local = (rows := without_near_duplicates(rows, degree)).from_origin()
        fit = tightened(through(local, degree), local, degree, seen)
    said = {
        "overlap": overlap,
        "noise": "",
        "gaps": doubts.gaps(rows, fit.unsure, seen),
        "velocities": contradiction(rows, noise),
        "blurred": doubts.blurred(rows, fit.spline, noise) if how == "near" else "",
        "stalls": doubts.stalls(rows, fit, noise * (how == "near")),
    }
    pieces = as_polynomials(fit.spline, rows.xi, rows.points[0])
    return pieces, checked_domain(rows.xi[[0, -1]]), said


def _chosen(rows: Rows, degree: int, closed: bool, setting: Any) -> _Outcome:
    """The outcome for the user's `smoothing`. Smoothing is tried before it is advised."""
    found, auto, given = estimate_noise(rows), isinstance(setting, str), 0.0
    if auto and setting != "auto":
        raise CurveError(f'smoothing must be a positive number or "auto", not {setting!r}.')
    if not (auto or setting is None or np.array_equal(setting, 0)):
        given = float(np.clip(positive_number(setting, "smoothing"), 1 / HUGE, HUGE))
        rows = rows._replace(velocities=None)
    outcome = partial(_outcome, rows, degree, closed, given or found.deviation)
    near = outcome("near") if given or found.swamps or (auto and found.worth_smoothing) else None
    if near and (given or (auto and (found.swamps or not near[2]["blurred"]))):
        return near  # but faint noise is not worth the loss of a sharp feature
    noisy = near and found.swamps  # what no smooth curve explains is shape, and no noise
    pieces, domain, said = cast(_Outcome, outcome("noisy" if noisy else "through"))
    if not (near and noisy):
        return pieces, domain, said
    said["noise"] = (
        f"The points hold noise or rounding of about {found.deviation:.2g} {found.place}, which "
        "swamps their curvature, so the frame follows the noise. "
    ) + (f"Smoothing has a price here. {cost}" if (cost := near[2]["blurred"]) else _AUTO)
    return pieces, domain, said | {"stalls": near[2]["stalls"]}  # the others come from the noise


def infer_spline(rows: Rows, degree: int, closed: bool, setting: Any) -> tuple[Polynomials, Domain]:
    """The pieces and the domain for the arguments of `Curve.from_samples`."""
    pieces, domain, said = _chosen(rows, degree, closed, setting)
    if said["stalls"]:  # this remedy too is tried before it is named
        retry = rows.timed and not said["noise"]
        left = _chosen(checked(rows.points), degree, closed, setting)[2] if retry else said
        said["stalls"] += _SPLIT if left["stalls"] or left["blurred"] or left["noise"] else _NO_XI
    warn(*said.values())
    return pieces, domain
