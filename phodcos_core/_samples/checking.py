"""Check the user's arguments, and make rows of them."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._base import HUGE, Array, finite_array, in_space, norm, positive_number, real_array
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
    """Rows whose xi never falls.

    Without xi, repeated points count once, and velocities are directions of travel.
    If xi `may_fall` throughout, as in an orbit that was run backwards, the rows are reversed.
    """
    points = _checked_points(points, name)
    count = len(points)
    moving = moves(points)
    if not moving.any():
        raise wording.all_points_alike()
    velocities = _checked_velocities(velocities, count)
    numbers = np.arange(count)
    if xi is None:
        rows = Rows(numbers, points, velocities, numbers).take(np.append(True, moving))
        return _with_unit_directions(rows).by_chord_length()

    xi = finite_array(xi, "xi")
    if xi.shape != (count,):
        raise wording.wrong_xi_shape(count, xi.shape)
    widths = np.diff(xi)
    falls = (widths < 0).any()
    only_falls = (widths <= 0).all()
    if falls and not (may_fall and only_falls):
        raise wording.xi_runs_backwards(widths < 0)
    rows = Rows(xi, points, velocities, numbers, timed=True)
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


def checked_smoothing(setting: Any) -> float | None:
    """The deviation of the noise that the user gave: 0 for none, or None to estimate it."""
    if isinstance(setting, str):
        if setting != "auto":
            raise wording.bad_smoothing(setting)
        return None
    if setting is None or np.array_equal(setting, 0):
        return 0
    return float(np.clip(positive_number(setting, "smoothing"), 1 / HUGE, HUGE))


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


def _with_unit_directions(rows: Rows) -> Rows:
    if rows.velocities is None:
        return rows
    nowhere = ~rows.velocities.any(axis=1)
    if nowhere.any():
        raise wording.no_direction(rows.numbers[nowhere][0])
    return replace(rows, velocities=_unit(rows.velocities))


def _unit(vectors: Array) -> Array:
    vectors = vectors / abs(vectors).max(axis=-1, keepdims=True)  # or a square could underflow
    return vectors / norm(vectors, keepdims=True)


def _heading(given: Any, name: str) -> Array | None:
    if given is None:
        return None
    vector = finite_array(given, name)
    if vector.shape not in ((2,), (3,)) or not vector.any():
        raise wording.bad_heading(name, given)
    return _unit(in_space(vector, name))
