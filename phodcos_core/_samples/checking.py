"""Check the user's arguments, and make rows of them."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._base import Array, finite_array, in_space, norm, real_array
from . import wording
from .rows import Rows, moves

_MOST_SAMPLES = 5_000_000  # as many as the reader takes; a fit to them needs a few GB


def checked(
    points: Any,
    xi: Any = None,
    velocities: Any = None,
    name: str = "points",
    may_fall: bool = False,
) -> Rows:
    """Rows whose xi never falls. Without xi, repeated points count once.

    If xi `may_fall` throughout, as in an orbit that was run backwards, the rows are reversed.
    """
    points = _checked_points(points, name)
    count = len(points)
    moving = moves(points)
    if not moving.any():
        raise wording.all_points_alike()
    if xi is None:
        if velocities is not None:
            raise wording.velocities_need_xi()
        kept = np.flatnonzero(np.append(True, moving))
        return Rows(kept, points[kept], None, kept).by_chord_length()

    xi = finite_array(xi, "xi")
    if xi.shape != (count,):
        raise wording.wrong_xi_shape(count, xi.shape)
    widths = np.diff(xi)
    falls = (widths < 0).any()
    only_falls = (widths <= 0).all()
    if falls and not (may_fall and only_falls):
        raise wording.xi_runs_backwards(widths < 0)
    velocities = _checked_velocities(velocities, count)
    rows = Rows(xi, points, velocities, np.arange(count), timed=True)
    if falls:
        return rows.take(rows.numbers[::-1])
    return rows


def with_headings(rows: Rows, start: Any, end: Any, degree: int, closed: bool) -> Rows:
    """The rows with these directions of travel at their ends."""
    if start is None and end is None:
        return rows
    if closed:
        raise wording.headings_on_a_loop()
    if rows.velocities is not None:
        raise wording.headings_beside_velocities()
    if degree == 1:
        raise wording.headings_on_chords()
    return replace(rows, start=_heading(start, "start"), end=_heading(end, "end"))


def _checked_points(given: Any, name: str) -> Array:
    points = real_array(given, name)
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise wording.wrong_points_shape(name, points.shape)
    if not 2 <= len(points) <= _MOST_SAMPLES:
        raise wording.wrong_count(len(points), _MOST_SAMPLES)
    return in_space(finite_array(points, name), name)


def _checked_velocities(given: Any, count: int) -> Array | None:
    if given is None:
        return None
    velocities = in_space(finite_array(given, "velocities"), "velocities")
    if velocities.shape != (count, 3):
        raise wording.wrong_velocities_shape(count, velocities.shape)
    return velocities


def _heading(given: Any, name: str) -> Array | None:
    if given is None:
        return None
    vector = finite_array(given, name)
    if vector.shape not in ((2,), (3,)) or not vector.any():
        raise wording.bad_heading(name, given)
    vector = in_space(vector / abs(vector).max(), name)  # so that its square cannot underflow
    return vector / norm(vector)
