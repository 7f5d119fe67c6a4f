"""Score `Curve.from_samples`, with its default smoothing, on the families of `families.py`.

    python -m benchmarks.score [SEEDS] [FAMILY ...]

The yardsticks are SciPy's natural cubic and its quintic through the same points. The verdicts are:

    good         near the true shape, with no loop and no hook, and heading the right way at its
                 ends. It is near each row at that row's `sample_xi`, and on each exact row.
    wrong        not good, whether it warned or not. Rows that have no frame must get a warning.
    false alarm  good, but with a warning on ordinary data
    bad remedy   the warning advises leaving xi out, and that does not help
"""

import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline, CubicSpline, make_interp_spline
from scipy.spatial import KDTree

import phodcos_core as ph

from .cases import Array, Case, chords
from .families import FAMILIES

VERDICTS = ["good", "wrong", "false alarm", "bad remedy"]
NO_XI = "leave xi out"


class Errors(NamedTuple):
    distance: float  # from the true shape
    length: float
    curvature: float  # its peak
    heading: float  # at the worse end, in radians
    row_miss: float = 0


class Attempt(NamedTuple):
    errors: Errors
    said: str

    def is_within(self, limits: Errors) -> bool:
        return bool(np.all(np.less_equal(self.errors, limits)))


def angles(a: Array, b: Array) -> Array:
    return np.arctan2(np.linalg.norm(np.cross(a, b), axis=1), (a * b).sum(axis=1))


def end_steps(polygon: Array, skipped: int = 0) -> Array:
    """The first step and the last, after skipping some. Steps of no length do not count."""
    steps = np.diff(polygon, axis=0)
    steps = steps[np.linalg.norm(steps, axis=1) > 1e-9 * chords(polygon)[-1]]
    return steps[[skipped, -1 - skipped]]


def measured(curve: Callable[[Array, int], Array], xi: Array, truth: Array) -> Errors:
    xi = np.linspace(xi[:-1], xi[1:], max(8, 4000 // len(xi)), axis=1).ravel()
    line, v, a = (curve(xi, nu) for nu in range(3))
    nearest = KDTree(truth).query(line)[1]
    distances = []
    for first in np.clip([nearest - 1, nearest], 0, len(truth) - 2):
        step = truth[first + 1] - truth[first]
        offset = line - truth[first]
        share = (offset * step).sum(axis=1) / ((step**2).sum(axis=1) + 1e-300)
        distances.append(np.linalg.norm(offset - share.clip(0, 1)[:, None] * step, axis=1))
    bend = np.linalg.norm(np.cross(v, a), axis=1) / (np.linalg.norm(v, axis=1) ** 3 + 1e-300)
    return Errors(
        distance=np.minimum(*distances).max(),
        length=abs(chords(line)[-1] - chords(truth)[-1]),
        curvature=bend.max(),
        heading=angles(v[[0, -1]], end_steps(truth)).max(),
    )


def yardsticks(case: Case) -> tuple[Array, CubicSpline, BSpline]:
    """The chord lengths, and SciPy's natural cubic and its quintic on them."""
    s, first = np.unique(chords(case.points), return_index=True)
    points = case.points[first]
    knots = np.repeat(s[[0, -1]], len(s)) if len(s) < 6 else None  # one polynomial of lower degree
    quintic = make_interp_spline(s, points, min(5, len(s) - 1), knots)
    return s, CubicSpline(s, points, bc_type="natural"), quintic


def limits(case: Case) -> Errors:
    """Three times the errors of the better yardstick, and five times the cubic's curvature."""
    s, *splines = yardsticks(case)
    cubic, quintic = (measured(spline, s, case.truth) for spline in splines)
    best = Errors(*np.minimum(cubic, quintic))
    whole = chords(case.truth)[-1]
    allowed = Errors(
        distance=3 * best.distance + 3 * case.noise + 1e-3 * np.diff(s).max(),
        length=3 * best.length + whole / 50,
        curvature=max(3 * case.bend, 5 * cubic.curvature),
        heading=np.radians(10) + 2 * best.heading,
        row_miss=10 * case.noise + 1e-9 * whole,
    )
    if not case.bend:  # waypoints may lie on a circle, which leaves at half the next turn
        turn = angles(end_steps(case.points), end_steps(case.points, 1)).max()
        allowed = allowed._replace(heading=max(allowed.heading, np.radians(10) + 0.6 * turn))
    elif case.noise or "closed" in case.options:  # the yardsticks follow noise, and overlaps
        allowed = allowed._replace(length=whole / 50, curvature=3 * case.bend)
        allowed = allowed._replace(heading=np.radians(15))
    if case.noise and case.bend == np.inf:  # no smooth curve has a corner, so it may be cut
        allowed = allowed._replace(row_miss=allowed.row_miss + np.median(np.diff(s)))
    if "closed" in case.options:  # a row that is all but on the seam is left out
        allowed = allowed._replace(heading=np.inf, row_miss=allowed.row_miss + 1e-5 * whole)
    return allowed


def tried(case: Case, **changes: object) -> Attempt:
    options = case.options | changes
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            curve = ph.Curve.from_samples(case.points, **options)
        except ph.CurveError as error:
            return Attempt(Errors(*np.full(5, np.inf)), str(error))
    xi = chords(case.points) if options.get("xi") is None else options["xi"]
    errors = measured(curve, np.interp(xi, xi[[0, -1]], curve.domain), case.truth)
    misses = np.linalg.norm(curve(curve.sample_xi) - case.points, axis=1)
    in_first_lap = curve.sample_xi <= curve.domain[1]
    said = " ".join(str(warning.message) for warning in caught)
    return Attempt(errors._replace(row_miss=misses[in_first_lap].max()), said)


def verdict(case: Case) -> str:
    attempt = tried(case)
    if case.must_warn:
        return "good" if attempt.said else "wrong"
    allowed = limits(case)
    if not attempt.is_within(allowed):
        return "wrong"
    if attempt.said and not case.may_warn:
        return "false alarm"
    if NO_XI in attempt.said:
        again = tried(case, xi=None, velocities=None)
        if NO_XI in again.said or not again.is_within(allowed):
            return "bad remedy"
    return "good"


def score(seeds: Iterable[int], names: Iterable[str] = ()) -> dict[str, Counter[str]]:
    """The count of each verdict, in the families that are named or else in all."""
    return {
        make.__name__: Counter(verdict(make(np.random.default_rng(seed))) for seed in seeds)
        for make in FAMILIES
        if not names or make.__name__ in names
    }


if __name__ == "__main__":
    counts = score(range(int(sys.argv[1]) if sys.argv[1:] else 30), sys.argv[2:])
    for name, count in (counts | {"all": sum(counts.values(), Counter())}).items():
        print(f"{name:24}", ", ".join(f"{count[word]} {word}" for word in VERDICTS if count[word]))
