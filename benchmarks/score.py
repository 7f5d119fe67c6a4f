"""Score `Curve.from_samples` on the families of `families.py`.

    python -m benchmarks.score [SEEDS] [FAMILY ...]

The yardsticks are SciPy's natural cubic and its quintic through the same points. The verdicts are:

    good         near the true shape, with no loop and no hook
    warned       not good, but it said so, on data of a doubtful kind
    wrong        not good, and silent
    false alarm  a warning or a refusal on ordinary data
    bad remedy   the warning names a remedy that does not help
"""

import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np
from scipy.interpolate import BSpline, CubicSpline, make_interp_spline
from scipy.spatial import KDTree

import phodcos_core as ph

from .families import FAMILIES, Array, Case, chords

VERDICTS = ["good", "warned", "wrong", "false alarm", "bad remedy"]
REMEDIES = {
    'smoothing="auto"': {"smoothing": "auto"},
    "leave xi out": {"xi": None, "velocities": None},
}


def measured(curve: Callable[[Array, int], Array], xi: Array, truth: Array) -> Array:
    """The distance from the true shape, the error in length, and the peak curvature."""
    xi = np.linspace(xi[:-1], xi[1:], max(8, 4000 // len(xi)), axis=1).ravel()
    line, v, a = (curve(xi, nu) for nu in range(3))
    nearest, off = KDTree(truth).query(line)[1], []
    for first in np.clip([nearest - 1, nearest], 0, len(truth) - 2):
        step, offset = truth[first + 1] - truth[first], line - truth[first]
        share = (offset * step).sum(axis=1) / ((step**2).sum(axis=1) + 1e-300)
        off.append(np.linalg.norm(offset - share.clip(0, 1)[:, None] * step, axis=1))
    bend = np.linalg.norm(np.cross(v, a), axis=1) / (np.linalg.norm(v, axis=1) ** 3 + 1e-300)
    return np.array([np.minimum(*off).max(), abs(chords(line)[-1] - chords(truth)[-1]), bend.max()])


def yardsticks(case: Case) -> tuple[Array, CubicSpline, BSpline]:
    """The chord lengths, and SciPy's natural cubic and its quintic on them."""
    s, first = np.unique(chords(case.points), return_index=True)
    points = case.points[first]
    knots = np.repeat(s[[0, -1]], len(s)) if len(s) < 6 else None  # one polynomial of lower degree
    quintic = make_interp_spline(s, points, min(5, len(s) - 1), knots)
    return s, CubicSpline(s, points, bc_type="natural"), quintic


def limits(case: Case) -> Array:
    """Three times the errors of the better yardstick, and five times the cubic's curvature."""
    s, *splines = yardsticks(case)
    cubic, quintic = (measured(spline, s, case.truth) for spline in splines)
    whole = chords(case.truth)[-1]
    distance, length, _ = 3 * np.minimum(cubic, quintic)
    bend = max(3 * case.bend, 5 * cubic[2])
    if case.bend and (case.noise or "closed" in case.options):
        length, bend = 0, 3 * case.bend  # the yardsticks follow noise, and overlaps
    return np.array(
        [distance + 3 * case.noise + 1e-3 * np.diff(s).max(), length + whole / 50, bend]
    )


def tried(case: Case, **changes: object) -> tuple[Array, str]:
    """The measures of our curve, and what it said."""
    options = case.options | changes
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            curve = ph.Curve.from_samples(case.points, **options)
        except ph.CurveError as error:
            return np.full(3, np.inf), str(error)
    xi = chords(case.points) if options.get("xi") is None else options["xi"]
    said = " ".join(str(warning.message) for warning in caught)
    return measured(curve, np.interp(xi, xi[[0, -1]], curve.domain), case.truth), said


def verdict(case: Case) -> str:
    allowed, (found, said) = limits(case), tried(case)
    for words, change in REMEDIES.items():
        if words in said:
            after, again = tried(case, **change)
            if words in again or (after > np.maximum(found, allowed)).any():
                return "bad remedy"
    if said and not case.may_warn:
        return "false alarm"
    return "good" if (found <= allowed).all() else "warned" if said else "wrong"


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
