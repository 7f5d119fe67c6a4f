"""States at the ends of the useable span, where those fall between the rows."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import KroghInterpolator

from ..._base import Array
from .arc import Arc

_END_VALUES = 10  # positions and velocities for an end: degree 9, above the curve's own
_CROWDS = 0.01  # of a step: an end this near a row takes its place, or rounding would bend them
_FEWEST_ROWS = 4  # with their velocities, these give a curve its full degree


def within_span(arc: Arc) -> Arc:
    """Put an interpolated state at each end that has no row, in place of the rows beyond it."""
    if arc.xi is None or np.isinf(arc.limits).all():
        return arc
    span = arc.span
    added = np.setdiff1d(span, arc.xi)
    step = np.median(abs(np.diff(arc.xi, append=arc.xi[0])))
    kept = (span.min() <= arc.xi) & (arc.xi <= span.max())
    for end in added:
        kept &= abs(arc.xi - end) > _CROWDS * step
    if added.size and np.count_nonzero(kept) + added.size < _FEWEST_ROWS:
        added = np.linspace(span[0], span[1], _FEWEST_ROWS)
        kept[:] = False

    states = np.reshape([_state_at(arc, place) for place in added], (-1, 2, 3))
    xi = np.concatenate([arc.xi[kept], added])
    order = np.argsort(abs(xi - span[0]))  # a file may run backwards
    points = np.concatenate([arc.points[kept], states[:, 0]])[order]
    velocities = None
    if arc.velocities is not None:
        velocities = np.concatenate([arc.velocities[kept], states[:, 1]])[order]
    return replace(arc, xi=xi[order], points=points, velocities=velocities)


def _state_at(arc: Arc, xi: float) -> Array:
    """The position and velocity of the polynomial through the nearest rows."""
    assert arc.xi is not None
    offsets = arc.xi - xi
    nearest = np.argsort(abs(offsets))
    if arc.velocities is None:
        rows = nearest[:_END_VALUES]
        polynomial = KroghInterpolator(offsets[rows], arc.points[rows])
    else:
        # A node that stands twice takes a value and then a derivative.
        rows = nearest[: _END_VALUES // 2]
        known = np.stack([arc.points[rows], arc.velocities[rows]], axis=1)
        polynomial = KroghInterpolator(offsets[rows].repeat(2), known.reshape(-1, 3))
    return polynomial.derivatives(0, 2)
