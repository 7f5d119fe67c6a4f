"""Choose knots that meet a tolerance.

A segment's *excess* is its error divided by the tolerance, so it fails if that is above 1.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .._base import EPS, Array, CurveError, Domain, divided, largest_xi

FIRST_SEGMENTS = 16  # equal ones to start from: fewer would only cost more rounds
_BATCH = 512  # segments halved at a time: enough to vectorise, few enough to fail early
_NARROWEST = 64 * EPS  # of the largest xi: on less, the rounding of xi is the error
_LEVELLINGS = 6  # more rounds seldom save another segment
_SPARE = 1.03  # more segments than the error's law asks for, so that few of them just miss

# How many segments one may become in a round of levelling. Further out, the error's law fails.
_LEAST_WORTH = 0.3
_MOST_WORTH = 2

# How many counts of equal segments are screened together. The window doubles in each round.
_FIRST_WINDOW = 16
_WIDEST_WINDOW = 2048
_ACROSS = np.array([0.5, 0.25, 0.75, 0.01, 0.99])  # places in a segment, likeliest to fail first


class Excess(Protocol):
    def __call__(self, left: Array, right: Array, *, quick: bool) -> Array:
        """The excess of each segment [left, right]. If `quick`, a figure above 1 may be too low."""


@dataclass(frozen=True)
class _Trial:
    """Knots, with the excess of each segment between them."""

    knots: Array
    excess: Array

    @property
    def count(self) -> int:
        """The number of segments."""
        return len(self.excess)

    @property
    def cost(self) -> int:
        """The number of segments once each failing one is halved."""
        return self.count + int(np.count_nonzero(self.excess > 1))


def _too_many(limit: int, xi: float) -> CurveError:
    return CurveError(
        f"The tolerance needs more than max_segments={limit:,} segments; the curve is hard to "
        f"follow near xi = {xi:.12g}. Raise tol or max_segments, or smooth noisy samples."
    )


def _check_count(knots: Array, limit: int) -> None:
    widths = np.diff(knots)
    if len(widths) > limit:
        raise _too_many(limit, knots[widths.argmin()])


def too_narrow(widths: Array, domain: Domain) -> Array:
    """Whether each segment has too few floats to be cut."""
    return widths <= _NARROWEST * largest_xi(domain)


def check_widths(xi: Array, widths: Array, domain: Domain) -> None:
    """Raise if one of these segments, which all fail, is too narrow to cut."""
    if too_narrow(widths, domain).any():
        place = xi[widths.argmin()]
        raise CurveError(
            f"The tolerance cannot be met near xi = {place:.12g}: the curve jumps there, or its "
            "rounding exceeds tol. Raise tol, or split the curve."
        )


def adaptive_knots(excess: Excess, fixed: Array, order: int, limit: int) -> Array:
    """Bisect, then move the knots so that the segments share the error evenly.

    The error's law is that it grows as the width to the power `order`. That says how many segments
    each one is really worth. Spreading the knots by that measure, a few times over, saves what
    halving overshoots.

    The `fixed` knots, which include both ends of the domain, stay.
    """
    _check_count(fixed, limit)
    counts = np.ceil(FIRST_SEGMENTS * np.diff(fixed) / np.ptp(fixed)).astype(int)
    knots = divided(fixed, counts)

    # The fixed knots alone may be enough. One call tries both sets, as that costs less than two.
    left = np.append(knots[:-1], fixed[:-1])
    right = np.append(knots[1:], fixed[1:])
    of_knots, of_fixed = np.split(excess(left, right, quick=True), [len(knots) - 1])
    if of_fixed.max() <= 1:
        return fixed

    best = _bisected(excess, _Trial(knots, of_knots), limit)
    levelled = _best_levelled(excess, best, fixed, order)
    if levelled.cost < best.count:
        with suppress(CurveError):  # the knots from plain bisection still stand
            levelled = _bisected(excess, levelled, len(best.knots))
            if levelled.count < best.count:
                best = levelled
    _check_count(best.knots, limit)
    return best.knots


def _bisected(excess: Excess, trial: _Trial, limit: int) -> _Trial:
    """Halve the failing segments until none is left."""
    domain = trial.knots[0], trial.knots[-1]
    # Levelling may still save segments, so allow for more than the limit here.
    most = 2 * max(limit, FIRST_SEGMENTS)
    count = trial.count

    failing = trial.excess > 1
    passed_left = [trial.knots[:-1][~failing]]
    passed_excess = [trial.excess[~failing]]
    waiting_left = trial.knots[:-1][failing]
    waiting_right = trial.knots[1:][failing]
    while len(waiting_left):
        left = waiting_left[:_BATCH]
        right = waiting_right[:_BATCH]
        count += len(left)
        if count > most:
            raise _too_many(limit, left[0])
        check_widths(left, right - left, domain)

        middle = (left + right) / 2
        left = np.sort(np.append(left, middle))
        right = np.sort(np.append(middle, right))
        of_halves = excess(left, right, quick=True)
        failing = of_halves > 1
        passed_left.append(left[~failing])
        passed_excess.append(of_halves[~failing])
        # Failing halves go to the front, so that a place where halving never helps is met early.
        waiting_left = np.append(left[failing], waiting_left[_BATCH:])
        waiting_right = np.append(right[failing], waiting_right[_BATCH:])

    starts = np.concatenate(passed_left)
    in_order = starts.argsort()
    knots = np.append(starts[in_order], domain[1])
    return _Trial(knots, np.concatenate(passed_excess)[in_order])


def _best_levelled(excess: Excess, trial: _Trial, fixed: Array, order: int) -> _Trial:
    """The trial of least cost from a few rounds of levelling."""
    latest = _levelled(excess, trial, fixed, order)
    best = latest
    for _ in range(_LEVELLINGS - 1):
        latest = _levelled(excess, latest, fixed, order)
        if latest.cost < best.cost:
            best = latest
        elif best.cost <= latest.count + 1:  # with luck, more rounds would save one segment
            break
    return best


def _levelled(excess: Excess, trial: _Trial, fixed: Array, order: int) -> _Trial:
    """Knots that should share the error evenly."""
    worth = np.clip(trial.excess ** (1 / order), _LEAST_WORTH, _MOST_WORTH)
    worth_to_knots = np.append(0, np.cumsum(worth))
    worth_to_fixed = worth_to_knots[trial.knots.searchsorted(fixed)]
    # Between two fixed knots, the new ones lie at equal steps of worth.
    counts = np.ceil(_SPARE * np.diff(worth_to_fixed)).astype(int)
    steps = divided(worth_to_fixed, counts)
    knots = np.unique(np.interp(steps, worth_to_knots, trial.knots))
    return _Trial(knots, excess(knots[:-1], knots[1:], quick=False))


def uniform_knots(excess: Excess, domain: Domain, limit: int) -> Array:
    """The first count of equal segments, from two up, that meets the tolerance.

    This is the result of the paper's loop. The error does not fall steadily with the count, so
    bisecting on the count could miss it. Instead, each count that fails shows a hard place, and
    one segment at that place is enough to rule out most other counts.
    """
    start, end = domain
    screen = _Screen(excess, domain)
    hardest = 0.5  # of the domain
    first = min(2, limit)
    while first <= limit:
        window = min(first + _FIRST_WINDOW, _WIDEST_WINDOW)
        last = min(first + window - 1, limit)
        counts = screen.survivors(np.arange(first, last + 1), screen.useful_places())
        while len(counts):
            count = counts[0]
            knots = np.linspace(start, end, count + 1)
            of_segments = excess(knots[:-1], knots[1:], quick=True)
            if of_segments.max() <= 1:
                return knots
            # The hard place may be anywhere in the worst segment.
            places = (of_segments.argmax() + _ACROSS) / count
            hardest = places[0]
            counts = screen.survivors(counts[1:], places)
        first = last + 1
    raise _too_many(limit, start + hardest * (end - start))


class _Screen:
    """Rules out counts of equal segments, by trying only the segment at a hard place.

    A place is given as a share of the domain.
    """

    def __init__(self, excess: Excess, domain: Domain) -> None:
        self._excess = excess
        self._domain = domain
        self._ruled_out = {0.5: 1.0}  # for each place, the share of counts that last failed there

    def useful_places(self) -> list[float]:
        """The places that ruled out some counts when they were last tried, the best first."""
        useful = [place for place, share in self._ruled_out.items() if share > 0]
        return sorted(useful, key=lambda place: self._ruled_out[place], reverse=True)

    def survivors(self, counts: Array, places: Iterable[float]) -> Array:
        """The counts whose segments pass at all these places."""
        start, end = self._domain
        for place in places:
            if not len(counts):
                break
            width = (end - start) / counts
            segment = np.floor(place * counts)
            left = start + segment * width
            right = start + (segment + 1) * width
            right[segment + 1 == counts] = end  # exactly, as np.linspace has it
            passes = self._excess(left, right, quick=True) <= 1
            self._ruled_out[place] = 1 - passes.mean()
            counts = counts[passes]
        return counts
