"""Choose knots that meet a tolerance."""

from collections.abc import Callable, Iterable
from contextlib import suppress

import numpy as np

from .._base import EPS, Array, CurveError, Domain, divided

# (left, right, quick) -> each segment's error over the tolerance. If quick, a figure above 1 may
# be too low.
Excess = Callable[[Array, Array, bool], Array]
FIRST_SEGMENTS = 16  # equal ones to start from: fewer would only cost more rounds
_BATCH = 512  # segments halved at a time: enough to vectorise, few enough to fail early
_NARROWEST = 64 * EPS  # of the largest xi: on less, the rounding of xi is the error
_LEVELLINGS = 6  # more rounds seldom save another segment
_WORTH = 0.3, 2  # segments that one may become in a round; further out the error's law fails
_SPARE = 1.03  # more segments than the law asks for, so that few of them just miss
_ACROSS = np.array([0.5, 0.25, 0.75, 0.01, 0.99])  # places in a segment, likeliest first
_WINDOW = 16, 2048  # counts tried together: they double from the first, up to the second


def _too_many(limit: int, xi: float) -> CurveError:
    return CurveError(
        f"The tolerance needs more than max_segments={limit:,} segments; the curve is hard to "
        f"follow near xi = {xi:.12g}. Raise tol or max_segments, or smooth noisy samples."
    )


def too_narrow(widths: Array, domain: Domain) -> Array:
    """Whether each segment has too few floats to be cut."""
    return widths <= _NARROWEST * max(map(abs, domain))


def check_widths(xi: Array, widths: Array, domain: Domain) -> None:
    """Raise if one of these segments, which all miss, is too narrow to cut."""
    if too_narrow(widths, domain).any():
        raise CurveError(
            f"The tolerance cannot be met near xi = {xi[widths.argmin()]:.12g}: the curve jumps "
            "there, or its rounding exceeds tol. Raise tol, or split the curve."
        )


def _bisect(excess: Excess, knots: Array, ratio: Array, limit: int) -> tuple[Array, Array]:
    """Halve the segments whose excess is above 1, until none is left. Also gives the new excess."""
    passed = [(knots[:-1][ratio <= 1], ratio[ratio <= 1])]
    left, right, count = knots[:-1][ratio > 1], knots[1:][ratio > 1], len(ratio)
    while len(left):
        # Depth first, so that a place where halving never helps is met early.
        low, high = left[:_BATCH], right[:_BATCH]
        middle, count = (low + high) / 2, count + len(low)
        # Levelling may still save segments, so allow for more than the limit here.
        if count > 2 * max(limit, FIRST_SEGMENTS):
            raise _too_many(limit, low[0])
        check_widths(low, high - low, (knots[0], knots[-1]))
        low, high = np.sort(np.append(low, middle)), np.sort(np.append(middle, high))
        failing = (ratio := excess(low, high, True)) > 1
        passed.append((low[~failing], ratio[~failing]))
        left = np.append(low[failing], left[_BATCH:])
        right = np.append(high[failing], right[_BATCH:])
    starts, ratio = np.hstack(passed)
    order = starts.argsort()
    return np.append(starts[order], knots[-1]), ratio[order]


def _levelled(
    excess: Excess, knots: Array, ratio: Array, fixed: Array, order: int
) -> tuple[Array, Array]:
    """Knots that should share the error evenly, and their excess."""
    worth = np.append(0, np.cumsum(np.clip(ratio ** (1 / order), *_WORTH)))
    at_fixed = worth[knots.searchsorted(fixed)]
    counts = np.ceil(_SPARE * np.diff(at_fixed)).astype(int)
    knots = np.unique(np.interp(divided(at_fixed, counts), worth, knots))
    return knots, excess(knots[:-1], knots[1:], False)


def _cost(knots: Array, ratio: Array) -> int:
    """The number of knots once each failing segment is halved."""
    return len(knots) + int(np.count_nonzero(ratio > 1))


def adaptive_knots(excess: Excess, fixed: Array, order: int, limit: int) -> Array:
    """Bisect, then move the knots so that the segments share the error evenly.

    An error that grows as widthᵒʳᵈᵉʳ says how many segments each one is really worth. Spreading
    the knots by that measure, a few times over, saves what halving overshoots.

    The `fixed` knots, which include both ends of the domain, stay.
    """
    stretches = len(fixed) - 1
    if stretches > limit:
        raise _too_many(limit, fixed[np.argmin(np.diff(fixed))])
    counts = np.ceil(FIRST_SEGMENTS * np.diff(fixed) / np.ptp(fixed)).astype(int)
    knots = divided(fixed, counts)
    ratio = excess(np.append(knots[:-1], fixed[:-1]), np.append(knots[1:], fixed[1:]), True)
    if ratio[-stretches:].max() <= 1:  # the whole stretches, which were tried in the same call
        return fixed
    best, ratio = _bisect(excess, knots, ratio[:-stretches], limit)
    trial = latest = _levelled(excess, best, ratio, fixed, order)
    for _ in range(_LEVELLINGS - 1):
        latest = _levelled(excess, *latest, fixed, order)
        if _cost(*latest) < _cost(*trial):
            trial = latest
        elif _cost(*trial) <= len(latest[0]) + 1:  # with luck, more rounds would save one segment
            break
    if _cost(*trial) < len(best):
        with suppress(CurveError):  # the knots from plain bisection still stand
            best = min(best, _bisect(excess, *trial, len(best))[0], key=len)
    if len(best) - 1 > limit:
        raise _too_many(limit, best[np.argmin(np.diff(best))])
    return best


def uniform_knots(excess: Excess, domain: Domain, limit: int) -> Array:
    """The first count of equal segments, from two up, that meets the tolerance.

    This is the result of the paper's loop. The error does not fall steadily with the count, so
    bisecting on the count could miss it. Instead, each count that fails shows a hard place, and
    one segment at that place is enough to rule out most other counts.
    """
    start, span = domain[0], domain[1] - domain[0]
    hard_places = {0.5: 1.0}  # each with the share of counts that it last ruled out

    def survivors(counts: Array, places: Iterable[float]) -> Array:
        for place in places:
            if len(counts):
                index, step = np.floor(place * counts), span / counts
                right = np.where(index + 1 == counts, domain[1], start + (index + 1) * step)
                passes = excess(start + index * step, right, True) <= 1
                counts, hard_places[place] = counts[passes], 1 - passes.mean()
        return counts

    first, worst = min(2, limit), 0.5
    while first <= limit:
        window = np.arange(first, min(first + min(first + _WINDOW[0], _WINDOW[1]), limit + 1))
        useful = [place for place, share in hard_places.items() if share > 0]
        counts = survivors(window, sorted(useful, key=lambda place: -hard_places[place]))
        while len(counts):
            knots = np.linspace(*domain, counts[0] + 1)
            ratio = excess(knots[:-1], knots[1:], True)
            if ratio.max() <= 1:
                return knots
            places = (np.argmax(ratio) + _ACROSS) / counts[0]  # anywhere in the worst segment
            counts, worst = survivors(counts[1:], places), places[0]
        first = window[-1] + 1
    raise _too_many(limit, start + worst * span)
