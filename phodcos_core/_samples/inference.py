"""From a list of points to a spline through them or near them, with a warning if it is doubtful."""

from functools import partial
from typing import Any, cast

import numpy as np

from .._base import (
    HUGE,
    Array,
    CurveError,
    Domain,
    Polynomials,
    checked_domain,
    positive_number,
    warn,
)
from . import doubts
from .interpolation import as_polynomials, through
from .noise import Noise, estimate_noise
from .repeats import as_loop, without_near_duplicates, without_repeated_xi
from .rows import NO_XI, Rows, checked, chord_lengths
from .smoothing import by_distance, distances, retimed, smoothed
from .tightening import tightened
from .velocity_check import contradiction

_AUTO = 'Use smoothing="auto".'
_NO_XI = f" For the shape alone, {NO_XI}."
_SPLIT = " At a reversal, split the points. Drop an outlier, or the rows of a pause."
_Outcome = tuple[Polynomials, Rows, dict[str, str]]  # the last holds each doubt, or ""


def _outcome(rows: Rows, degree: int, closed: bool, found: Noise, smooth: bool) -> _Outcome | None:
    """The spline through the rows, or the `smooth` one near them, if there is any."""
    rows = without_repeated_xi(rows, found.deviation)
    checked_domain(rows.xi[[0, -1]])
    noise = found.deviation * (smooth or found.swamps)
    rows, overlap = as_loop(rows, noise) if closed else (rows, "")
    if smooth:
        rows = rows._replace(velocities=None)  # their own noise is unknown
        rows = rows if rows.timed else by_distance(rows, distances(rows, degree, noise))
        if not (fit := smoothed(local := rows.from_origin(), degree, noise)):
            return None
        if rows.timed:
            fit = fit._replace(spline=retimed(fit.spline, local, degree, noise))
    else:
        local = (rows := without_near_duplicates(rows, degree)).from_origin()
        fit = tightened(through(local, degree), local, degree, noise)
    said = {
        "overlap": overlap,
        "noise": "",
        "gaps": doubts.gaps(rows, fit.unsure, noise),
        "velocities": contradiction(rows, found.deviation),
        "blurred": doubts.blurred(rows, fit.spline, noise) if smooth else "",
        "stalls": doubts.stalls(rows, fit, noise * smooth),
    }
    return as_polynomials(fit.spline, rows), rows, said


def _chosen(rows: Rows, degree: int, closed: bool, setting: Any) -> _Outcome:
    """The outcome for the user's `smoothing`. Smoothing is tried before it is advised."""
    if (auto := isinstance(setting, str)) and setting != "auto":
        raise CurveError(f'smoothing must be a positive number or "auto", not {setting!r}.')
    if given := not (auto or setting is None or np.array_equal(setting, 0)):
        setting = float(np.clip(positive_number(setting, "smoothing"), 1 / HUGE, HUGE))
        rows = rows._replace(velocities=None)
    found = Noise(setting) if given else estimate_noise(rows)
    wanted, outcome = given or (auto and found.worth), partial(_outcome, rows, degree, closed)
    near = outcome(found, smooth=True) if wanted or found.swamps else None
    if near and wanted and (given or found.swamps or not near[2]["blurred"]):
        return near  # but faint noise is not worth the loss of a sharp feature
    if not (near and found.swamps):  # what no smooth curve explains is shape, and no noise
        return cast(_Outcome, outcome(found._replace(swamps=False), smooth=False))
    pieces, used, said = cast(_Outcome, outcome(found, smooth=False))
    said["noise"] = (
        f"The points hold noise or rounding of about {found.deviation:.2g} {found.place}. That "
        "is large beside their curvature, so the frame follows the noise. "
    ) + (f"Smoothing would not fit all of them. {cost}" if (cost := near[2]["blurred"]) else _AUTO)
    return pieces, used, said | {"stalls": near[2]["stalls"]}  # the others come from the noise


def _row_places(points: Array, used: Rows, overlaps: bool) -> Array:
    """The xi of every row that was given, from those that were used and the polygon between."""
    along = chord_lengths(points)
    kept = np.sort(used.numbers[: -1 if used.closed else None])  # noise may have swapped some
    if not used.closed:  # the last row used may stand for several, and lies at the last of them
        return np.interp(along, np.append(along[kept[:-1]], along[-1]), used.xi)
    xi, rest = np.interp(along, along[kept], used.xi[:-1]), along - along[kept[-1]]
    # Rows after the last one used are the start again, or else they run on into another lap.
    return np.where(rest > 0, xi + rest if overlaps else used.xi[-1], xi)


def infer_spline(
    points: Any, xi: Any, rows: Rows, degree: int, closed: bool, setting: Any
) -> tuple[Polynomials, Domain, Array]:
    """The pieces, the domain and the xi of each row, for the arguments of `Curve.from_samples`."""
    pieces, used, said = _chosen(rows, degree, closed, setting)
    domain = checked_domain(used.xi[[0, -1]])
    if said["stalls"]:  # this remedy too is tried before it is named
        left = said
        if rows.timed and not said["noise"]:
            shape = checked(rows.points)._replace(headings=rows.headings)
            left = _chosen(shape, degree, closed, setting)[2]
        said["stalls"] += _SPLIT if left["stalls"] or left["blurred"] or left["noise"] else _NO_XI
    warn(*said.values())
    if rows.timed:
        return pieces, domain, np.array(xi, float)
    return pieces, domain, _row_places(np.asarray(points, float), used, bool(said["overlap"]))
