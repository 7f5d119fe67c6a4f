"""Keep a spline near its polygon wherever the samples do not say that the curve leaves it.

A spline bulges from each chord. If splines of other degrees bulge alike, the samples pin the
curve down, and the bulge is real. If not, it is an artefact, and can be many times the step. Such
spans get extra points on their chords, and such ends are made straight.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import BSpline
from scipy.ndimage import maximum_filter1d

from .._base import Array, dot, norm
from .interpolation import through
from .rows import Rows, step_lengths

_PROBES = np.linspace(0, 1, 5)
_UNEVEN = 2.5  # times its neighbour: a longer span amplifies the neighbour's bends
_HARMLESS = 3e-3  # of the chord: a bulge or a disagreement below this is nobody's concern
_NOISE_BULGE = 3  # deviations: a smoothed curve is no surer than this anywhere
_ALONG = 0.1  # the weight of a shift along the chord, which changes the pace and not the shape
_ARTEFACT = 0.4  # of the bulge; degrees that differ by this much do not know its size
_BOLD = 0.2  # of the chord, as on a quarter circle; a larger bulge excuses no more disagreement
_BENEFIT = 0.5  # of a disagreement with the lower degree that the higher, maybe wild, can excuse
_REACH = 2  # spans on each side that an artefact bends, and in which degrees may agree by chance
_WAYPOINTS = 0.15  # the share of spans with artefacts at which no span is taken on trust
_WORTHWHILE = 0.9  # the remedy must shrink the worst bulge to this share, or the plain spline stays


class Tamed(NamedTuple):
    spline: BSpline
    unsure: Array  # the spans in which the samples do not pin the curve down


def probed(spline: BSpline, xi: Array, spans: Array) -> Array:
    """Points (spans, probes, 3) from one end of each span to the other."""
    return spline(xi[spans, None] + np.diff(xi)[spans, None] * _PROBES)


def apart(a: Array, b: Array) -> Array:
    """The largest distance between the probes of each span."""
    return norm(a - b).max(axis=(1, 2), initial=0)


def _off(probes: Array, others: Array | None = None) -> Array:
    """How far each span is from its chord, or from the same span of another spline."""
    chord = probes[:, -1:] - probes[:, :1]
    offset = probes - (probes[:, :1] + chord * _PROBES[:, None] if others is None else others)
    along = chord * dot(offset, chord) / (dot(chord, chord) + np.finfo(float).tiny)
    return apart(offset, (1 - _ALONG) * along)


def _too_long(widths: Array, closed: bool) -> Array:
    padded = np.pad(widths, 1, "wrap" if closed else "edge")
    return widths > _UNEVEN * np.minimum(padded[:-2], padded[2:])


def _graded(rows: Rows, spans: Array, closed: bool) -> Rows:
    """Halve these spans, on their chords, until none is much longer than its neighbours."""
    xi = rows.xi
    while (split := np.flatnonzero(spans & _too_long(np.diff(xi), closed))).size:
        xi = np.insert(xi, split + 1, (xi[split] + xi[split + 1]) / 2)
        spans = np.insert(spans, split, True)
    row = rows.xi.searchsorted(xi, side="right") - 1
    graded, added = rows.take(row), xi > rows.xi[row]
    slope = (np.diff(rows.points, axis=0) / np.diff(rows.xi)[:, None])[row[added]]
    graded.points[added] += slope * (xi - graded.xi)[added, None]
    if graded.velocities is not None:
        graded.velocities[added] = slope
    return graded._replace(xi=xi)


def tamed(plain: BSpline, rows: Rows, degree: int, closed: bool, noise: float) -> Tamed:
    """The plain spline through these rows, or a tamer one if it misbehaves."""
    xi = rows.xi
    edge: Any = "wrap" if closed else "constant"
    suspect = _too_long(np.diff(xi), closed)
    suspect[[0, -1]] |= not closed
    spans = np.flatnonzero(maximum_filter1d(suspect, 2 * _REACH + 1, mode=edge))
    probes = probed(plain, xi, spans)
    bulge = _off(probes)
    chords = step_lengths(rows.points)[spans]
    harmless = _HARMLESS * chords + _NOISE_BULGE * noise

    doubt, least = np.where(bulge > harmless, bulge, 0), np.zeros(len(spans))
    for other in min(degree, len(xi) - 1) - 2, degree + 2:
        if other > 1 and (doubt > harmless).any():
            witness = through(rows, other, closed)
            if witness.k != plain.k:  # too few rows lower both to the same degree
                doubt = np.minimum(doubt, _off(probes, probed(witness, xi, spans)))
                least = _BENEFIT * doubt if other < degree else least
    unsure, artefact = np.zeros((2, len(suspect)), bool)
    unsure[spans] = doubt > harmless
    artefact[spans] = unsure[spans] & (
        np.maximum(doubt, least) > _ARTEFACT * bulge.clip(max=_BOLD * chords)
    )
    if not artefact.any() or degree == 1:
        return Tamed(plain, unsure)

    near = maximum_filter1d(artefact, 2 * _REACH + 1, mode=edge) | (artefact.mean() > _WAYPOINTS)
    straight = (False, False) if closed else (near[0], near[-1])
    remedy = through(_graded(rows, near, closed), 5 if degree > 3 else 3, closed, straight)
    spans = np.flatnonzero(near)
    before, after = (_off(probed(spline, xi, spans)).max() for spline in (plain, remedy))
    return Tamed(remedy if after < _WORTHWHILE * before else plain, unsure)
