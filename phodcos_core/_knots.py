"""Choose knots that meet a tolerance."""

from collections.abc import Callable

import numpy as np

from ._arithmetic import EPS, Array
from ._checks import Domain
from ._errors import CurveError

# (left, right, quick) -> each segment's error over the tolerance. If quick, a figure above 1 may
# be too low.
Excess = Callable[[Array, Array, bool], Array]
_BATCH = 512


def _too_many(limit: int, xi: float) -> CurveError:
    return CurveError(
        f"The tolerance needs more than max_segments={limit:,} segments; the curve is hard to "
        f"follow near xi = {xi:.12g}. Raise tol or max_segments, or smooth noisy samples."
    )


def _bisect(excess: Excess, knots: Array, failing: Array, limit: int) -> Array:
    """Halve the failing segments until none is left."""
    found = [knots]
    left, right = knots[:-1][failing], knots[1:][failing]
    narrowest = 64 * EPS * max(abs(knots[0]), abs(knots[-1]))
    while len(left):
        # Depth first, so that a place where halving never helps is met early.
        low, high = left[:_BATCH], right[:_BATCH]
        found.append((low + high) / 2)
        # Levelling may still save segments, so allow for more than the limit here.
        if sum(map(len, found)) > 2 * limit + 1:
            raise _too_many(limit, low[0])
        if (high - low).min() <= narrowest:
            raise CurveError(
                f"The tolerance cannot be met near xi = {low[np.argmin(high - low)]:.12g}: the "
                "curve jumps there, or its rounding exceeds tol. Raise tol, or split the curve."
            )
        low, high = np.sort(np.append(low, found[-1])), np.sort(np.append(found[-1], high))
        failing = excess(low, high, True) > 1
        left = np.append(low[failing], left[_BATCH:])
        right = np.append(high[failing], right[_BATCH:])
    return np.sort(np.concatenate(found))


def adaptive(excess: Excess, domain: Domain, order: int, limit: int) -> Array:
    """Bisect, then move the knots so that the segments share the error evenly.

    An error that grows as widthᵒʳᵈᵉʳ says how many segments each one is really worth. Spreading
    the knots by that measure, a few times over, saves what halving overshoots.
    """
    knots = np.array(domain)
    best = knots = _bisect(excess, knots, excess(knots[:1], knots[1:], True) > 1, limit)
    if len(best) > 2:
        ratio, trials = excess(knots[:-1], knots[1:], False), []
        for _ in range(6):
            worth = np.append(0, np.cumsum(np.clip(ratio ** (1 / order), 0.3, 2)))
            count = int(np.ceil(1.03 * worth[-1]))
            knots = np.unique(np.interp(np.linspace(0, worth[-1], count + 1), worth, knots))
            ratio = excess(knots[:-1], knots[1:], False)
            trials.append((knots, ratio > 1))
        knots, failing = min(trials, key=lambda trial: len(trial[0]) + trial[1].sum())
        if len(knots) + failing.sum() < len(best):
            best = min(best, _bisect(excess, knots, failing, len(best)), key=len)
    if len(best) - 1 > limit:
        raise _too_many(limit, best[np.argmin(np.diff(best))])
    return best


def uniform(excess: Excess, domain: Domain, limit: int) -> Array:
    """The first count of equal segments, from two up, that meets the tolerance.

    This is the result of the paper's loop. The error does not fall steadily with the count, so
    bisecting on the count could miss it. Instead, each count that fails shows a hard place, and
    one segment at that place is enough to rule out most other counts.
    """
    start, span = domain[0], domain[1] - domain[0]
    counts, hard_places, tried = np.empty(0, int), [0.5], min(1, limit - 1)

    def survivors(counts: Array, place: float) -> Array:
        index, step = np.floor(place * counts), span / counts
        right = np.where(index + 1 == counts, domain[1], start + (index + 1) * step)
        return counts[excess(start + index * step, right, True) <= 1] if len(counts) else counts

    while len(counts) or tried < limit:
        if not len(counts):
            counts = np.arange(tried + 1, min(2 * tried + 16, limit) + 1)
            tried = counts[-1]
            for place in reversed(hard_places):
                counts = survivors(counts, place)
            continue
        knots = np.linspace(*domain, counts[0] + 1)
        ratio = excess(knots[:-1], knots[1:], True)
        if ratio.max() <= 1:
            return knots
        hard_places.append((np.argmax(ratio) + 0.5) / counts[0])
        counts = survivors(counts[1:], hard_places[-1])
    raise _too_many(limit, start + hard_places[-1] * span)
