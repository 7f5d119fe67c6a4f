"""States between the rows: at a joint of two blocks, and at the ends of the useable span."""

import numpy as np
from scipy.interpolate import KroghInterpolator

from ..._base import Array, norm
from .trajectory import Arc

_SIDE_ROWS = 6  # beside a joint: they resolve 1 mm/s² in a low orbit at 60 s steps
_END_VALUES = 10  # positions and velocities for an end: degree 9, above the curve's own
_CROWDS = 0.01  # of a step: an end this near a row takes its place, or rounding would bend them
_FEWEST_ROWS = 4  # with their velocities, these give a curve its full degree


def at_joint(offsets: Array, values: Array) -> tuple[Array, Array]:
    """The value and slope at offset 0, and the most that leaving out a further row changes each."""
    count = len(rows := np.argsort(abs(offsets))[:_SIDE_ROWS])
    scale, others = abs(offsets[rows[-1]]) or 1, np.arange(1, count)
    systems = np.repeat([np.vander(offsets[rows] / scale, increasing=True)], count, axis=0)
    known = np.repeat([values[rows] - values[rows[0]]], count, axis=0)
    systems[others, others], known[others, others] = np.eye(count)[-1], 0  # one degree lower
    jets = np.append(np.linalg.solve(systems, known), 0 * known, axis=1)[:, :2] / [[1], [scale]]
    return jets[0] + [values[rows[0]], np.zeros(3)], norm(jets - jets[0], keepdims=True).max(
        axis=0
    )[:, 0]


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
    made = np.empty((2, len(ends), 3))
    for index, end in enumerate(ends):
        rows = np.argsort(abs(xi - end))[: _END_VALUES // len(given)]
        nodes, known = (xi[rows] - end).repeat(len(given)), np.hstack([a[rows] for a in given])
        made[:, index] = KroghInterpolator(nodes, known.reshape(-1, 3)).derivatives(0, 2)
    order = np.argsort(abs((xi := np.append(xi[kept], ends)) - span[0]))
    points, *rates = (np.vstack([a[kept], b])[order] for a, b in zip(given, made, strict=False))
    return arc._replace(xi=xi[order], points=points, velocities=rates[0] if rates else None)
