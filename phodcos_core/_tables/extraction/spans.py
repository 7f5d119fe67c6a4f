"""States between the rows: at a joint of two blocks, and at the ends of the useable span."""

import numpy as np
from scipy.interpolate import KroghInterpolator

from ..._base import Array, norm
from .trajectory import Arc

_SIDE_ROWS = 6  # beside a joint: they resolve 1 mm/s² in a low orbit at 60 s steps
_END_VALUES = 10  # positions and velocities for an end: degree 9, above the curve's own
_CROWDS = 0.01  # of a step: an end this near a row takes its place, or rounding would bend them
_FEWEST_ROWS = 4  # with their velocities, these give a curve its full degree


def _jet(offsets: Array, rows: Array, *derivatives: Array) -> Array:
    """The value and the slope, at offset 0, of the polynomial through these rows."""
    known = np.hstack([values[rows] for values in derivatives]).reshape(-1, 3)
    return KroghInterpolator(np.repeat(offsets[rows], len(derivatives)), known).derivatives(0, 2)


def at_joint(offsets: Array, values: Array) -> tuple[Array, Array]:
    """That jet, and the most that leaving out a row, other than the nearest, changes it."""
    rows = np.argsort(abs(offsets))[:_SIDE_ROWS]
    jet = _jet(offsets, rows, values)
    others = [_jet(offsets, np.delete(rows, i), values) - jet for i in range(1, len(rows))]
    return jet, norm(np.array(others or [0 * jet])).max(axis=0)[:, 0]


def within_span(arc: Arc) -> Arc:
    """Put an interpolated state at each end that has no row, in place of the rows beyond it."""
    if arc.xi is None or np.isinf(arc.limits).all():
        return arc
    ends = np.setdiff1d(span := arc.span, xi := arc.xi)
    step = np.median(abs(np.diff(xi, append=xi[0])))
    kept = (abs(xi - ends[:, None]) > _CROWDS * step).all(axis=0)
    kept &= (span.min() <= xi) & (xi <= span.max())
    if ends.size and kept.sum() + ends.size < _FEWEST_ROWS:
        ends, kept = np.linspace(span[0], span[1], _FEWEST_ROWS), kept & False
    given = [arc.points] if arc.velocities is None else [arc.points, arc.velocities]
    nearest = [np.argsort(abs(xi - end))[: _END_VALUES // len(given)] for end in ends]
    jets = [_jet(xi - end, rows, *given) for end, rows in zip(ends, nearest, strict=True)]
    made = np.reshape(jets, (-1, 2, 3)).swapaxes(0, 1)
    order = np.argsort(abs((xi := np.append(xi[kept], ends)) - span[0]))
    points, *rates = (np.vstack([a[kept], b])[order] for a, b in zip(given, made, strict=False))
    return arc._replace(xi=xi[order], points=points, velocities=rates[0] if rates else None)
