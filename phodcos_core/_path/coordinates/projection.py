"""Nearest points on a path.

The path is cut into *leaves*: short, nearly straight pieces. A query starts on a nearby leaf and
walks downhill in distance. If it ends closer to the path than that leaf's *reach*, no other part
of the path can be nearer. Any other query gets an exhaustive search.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from ... import bernstein
from ..._base import (
    EPS,
    Array,
    Components,
    CurveError,
    Polynomials,
    divided,
    entries,
    fold,
    norm,
    power_to_bernstein,
)
from ..broadcasting import dot, double, interval, operations

_LEAVES = 512  # at least, so that a leaf's centre is a good start for Newton's method
_LEAF_BLOCK = 2048  # leaves built at a time, so that their coefficients stay in the cache
_MOST_TURN = 0.25  # radians in one leaf: the distance has one minimum on so flat an arc
_MOST_SPLITS = 30  # halvings of a leaf, after which only a cusp would still be too bent
_LEAST_SPEED = 1e-9  # share of a leaf's central speed that stands in for a bound of zero
_NEIGHBOURS = 48  # leaves that a reach looks at: more widen it, and cost time
_ROUGHLY = 0.5  # a starting leaf may be this much farther than the nearest, which is quicker
_FIRST_GUESS = 1.5  # in a leaf's t: its parabola says little of places farther off
_PAIRS = 2**17  # of a point and a leaf in one search, which bounds its memory
_SPARE_STEPS = 200  # beyond two for each leaf: enough to bisect down to rounding
_SETTLED = 1e-6  # share of a leaf: after so small a Newton step, the miss is its square
_TINY = 1e-300  # keeps a divisor or a bound off zero
_FLATTEST = 1e-200  # stiffness over pull, below which a Newton step would overflow
_MOST_HALVINGS = 40  # of a leaf in a search: the squared distance is then flat to rounding
_WIDER = 1 + 1e-12  # so that rounding never rules out the nearest leaf
_NEARER = 1 - 1e-14  # a squared distance must fall by more than rounding to count
_TIE = 1e-13  # share of a squared distance that its control points are unsure of


def _bounds(power: Array) -> tuple[Array, ...]:
    """Upper bounds on each leaf's radius, length and curvature, and how many powers it needs."""
    size, k = np.sqrt(np.einsum("kcn,kcn->kn", power, power)), np.arange(len(power))
    slowest = np.maximum(2 * size[1] - k @ size, _LEAST_SPEED * size[1])
    bounds = size[1:].sum(axis=0), 2 * k @ size, k * (k - 1) @ size / slowest**2
    # On a short leaf the high powers are below rounding, and not worth evaluating.
    felt = size > EPS * (size[0] + size[1])
    return *bounds, len(power) - felt[::-1].argmax(axis=0)


class Projector:
    def __init__(self, knots: Array, position: Polynomials, lengths: Array, closed: bool) -> None:
        self.domain, self.closed = (float(knots[0]), float(knots[-1])), closed
        longest = lengths.sum() / max(_LEAVES, len(lengths))
        self.edges = divided(knots, np.ceil(lengths / longest).astype(int))
        bounds, fresh = np.empty((4, len(self.edges) - 1)), np.ones(len(self.edges) - 1, bool)
        for splits in range(_MOST_SPLITS + 1):
            for leaves, power in self._leaves(position, np.flatnonzero(fresh)):
                bounds[:, leaves] = _bounds(power)
            self.radius, self.length, self.curvature, needed = bounds
            middle = (self.edges[:-1] + self.edges[1:]) / 2
            halve = (self.length * self.curvature > _MOST_TURN) | (self.length > 2 * longest)
            halve &= (self.edges[:-1] < middle) & (middle < self.edges[1:])
            if splits == _MOST_SPLITS or not halve.any():
                break
            self.edges = np.union1d(self.edges, middle[halve])
            bounds, fresh = bounds.repeat(1 + halve, axis=1), halve.repeat(1 + halve)
        powers = max(int(needed.max()), 3)  # a first guess needs a parabola
        coefficients = np.empty((powers, 3, len(fresh)))
        for leaves, power in self._leaves(position, np.arange(len(fresh))):
            coefficients[..., leaves] = power[:powers]
        self.position = Polynomials(coefficients, self.edges[:-1], np.diff(self.edges))
        self.centre = coefficients[0].T

    def _leaves(self, position: Polynomials, leaves: Array) -> Iterator[tuple[Array, Array]]:
        """These leaves with their coefficients, in blocks, which bounds the memory."""
        for block in np.split(leaves, range(_LEAF_BLOCK, len(leaves), _LEAF_BLOCK)):
            left, right = self.edges[block], self.edges[block + 1]
            yield block, position.restrict(position.segment_at(left), left, right)

    @cached_property
    def tree(self) -> KDTree:
        return KDTree(self.centre)

    @cached_property
    def known_reach(self) -> Array:
        return np.full(len(self.centre), np.nan)

    def at_end(self, xi: Any) -> Any:
        return ((xi <= self.domain[0]) | (xi >= self.domain[1])) & (not self.closed)

    def nearest(self, targets: Components) -> Any:
        """As `descend`, for the nearest point of the whole path."""
        if not isinstance(targets[0], float):
            return self._nearest_of_many(np.asarray(targets, float))
        leaf = int(self.tree.query(targets, eps=_ROUGHLY)[1])
        guess = self._guess(targets, leaf, self.position.coefficients[:3, :, leaf].tolist())
        found = self.descend(targets, float(guess))
        found[0] = fold(found[0], self.domain, self.closed)[0]
        if self._unsure(found):
            return self._nearest_of_many(np.array(targets)[:, None])[:, 0].tolist()
        return found

    def _nearest_of_many(self, targets: Array) -> Array:
        leaf = self.tree.query(targets.T, eps=_ROUGHLY)[1]
        order = np.argsort(leaf)  # look-ups are far quicker along the path than at random
        leaf, targets = leaf[order], targets.take(order, axis=1)
        guess = self._guess(targets, leaf, self.position.coefficients[:3].take(leaf, axis=2))
        found = self.descend(targets, guess)
        found[0] = fold(found[0], self.domain, self.closed)[0]
        unsure = np.flatnonzero(self._unsure(found))
        distance = np.sqrt(dot(found[1:4], found[1:4]))
        # One query may have to look at every leaf, so batch them by the leaves they will meet.
        radius = distance[unsure] + self.radius.max()
        met = self.tree.query_ball_point(targets[:, unsure].T, radius, return_length=True)
        batch = np.cumsum(met) // _PAIRS
        for rows in (unsure[batch == number] for number in np.unique(batch)):
            start = self._search(targets[:, rows].T, found[0, rows], distance[rows])
            found[:, rows] = self.descend(targets[:, rows], start)
        found[0] = fold(found[0], self.domain, self.closed)[0]
        found[:, order] = found.copy()
        return found

    def _guess(self, targets: Any, leaf: Any, parabola: Any) -> Any:
        """The xi of one Newton step from the centre of a leaf."""
        do, (centre, tangent, bend) = operations(targets[0]), parabola
        offset, square = (
            [q - p for q, p in zip(targets, centre, strict=True)],
            dot(tangent, tangent),
        )
        t = dot(offset, tangent) / do.maximum(square - 2 * dot(offset, bend), square / 2)
        t = do.minimum(do.maximum(t, -_FIRST_GUESS), _FIRST_GUESS)
        xi = self.edges[leaf] + self.position.width[leaf] * (t + 1) / 2
        return do.minimum(do.maximum(xi, self.domain[0]), self.domain[1])

    def _unsure(self, found: Any) -> Any:
        """Whether some other part of the path could be nearer than these foot points."""
        distance = dot(found[1:4], found[1:4]) ** 0.5
        return (distance >= self._reach(interval(self.edges, found[0]))) | self.at_end(found[0])

    def descend(self, targets: Any, xi: Any) -> Any:
        """Walk from xi to a local minimum of the distance, for one target in floats or for many.

        Returns five rows: xi, the offset from the path to the target, and 1 − curvature × offset.
        """
        xi = double(xi) if self.closed else fold(xi, self.domain, False, "near")[0]
        steps = range(2 * len(self.centre) + _SPARE_STEPS)
        low: Any = -np.inf
        high: Any = np.inf
        if isinstance(xi, float):
            for _ in steps:
                xi, low, high, done, foot = self._step(targets, xi, low, high)
                if done:
                    return foot()
        else:
            found, rows = np.empty((5, len(xi))), np.arange(len(xi))
            for _ in steps:
                xi, low, high, done, foot = self._step(targets, xi, low, high)
                if done.any():
                    found[:, rows] = foot()
                if done.all():
                    return found
                keep = np.flatnonzero(~done)
                rows, xi, low, high, targets = (
                    part.take(keep, axis=-1) for part in (rows, xi, low, high, targets)
                )
        raise CurveError(
            f"The search for the nearest point did not settle near xi = {np.ravel(xi)[0]}."
        )

    def _step(self, targets: Any, xi: Any, low: Any, high: Any) -> tuple[Any, ...]:
        """A Newton step that stays between low and high, which it narrows.

        Returns the next xi, the bounds, whether it has settled, and a function for the result.
        """
        do, widths, (start, end) = operations(xi), self.position.width, self.domain
        inside = xi - (xi - start) // (end - start) * (end - start) if self.closed else xi
        leaf = interval(self.edges, inside)
        t, width = self.position.local(leaf, inside), entries(widths, leaf)
        p, v, a = self.position.with_two_derivatives(leaf, t)
        offset, square = (targets[0] - p[0], targets[1] - p[1], targets[2] - p[2]), dot(v, v)
        pull, stiffness = dot(offset, v), square - dot(offset, a)
        ahead = pull >= 0
        low, high, side = do.where(ahead, xi, low), do.where(ahead, high, xi), 2 * ahead - 1

        # Go no further than the middle of the next leaf, so as never to jump a bend.
        stride = (width * (1 - side * t) + entries(widths, (leaf + side) % len(widths))) / 2
        newton = abs(pull) / do.maximum(stiffness, _TINY + abs(pull) * _FLATTEST)
        move = do.where(stiffness > 0, do.minimum(newton, stride), stride)
        small = do.maximum(_SETTLED * width, 2 * EPS * abs(xi))
        following = xi + side * move
        astray = ((following <= low) | (following >= high)) & (move > small)
        following = do.where(astray, (low + high) / 2, following)
        if not self.closed:
            following = do.minimum(do.maximum(following, start), end)
        step = following - xi
        done = abs(step) <= do.where(astray, _SETTLED * small, small)

        def foot() -> list[Any]:
            moved = [offset[k] - step * (v[k] + step / 2 * a[k]) for k in range(3)]
            return [following, *moved, stiffness / square]

        return following, low, high, done, foot

    def _reach(self, leaf: Any) -> Any:
        """A distance below which a foot point on each leaf is certainly the nearest point.

        An arc with curvature at most κ and length at most π/κ stays outside every ball of radius
        1/κ that is tangent to it. So take the leaves nearest to this one for as long as they form
        one such arc. The rest are too far if the query is within half the distance to them.
        """
        missing = np.isnan(self.known_reach[leaf])
        if missing.any():
            new, count = np.unique(np.extract(missing, leaf)), len(self.centre)
            distance, other = self.tree.query(self.centre[new], k=_NEIGHBOURS)
            steps = other - new[:, None]
            if self.closed:
                steps = (steps + count // 2) % count - count // 2
            span = np.maximum.accumulate(steps.clip(min=0), axis=1) - np.minimum.accumulate(
                steps.clip(max=0), axis=1
            )
            curvature = np.maximum.accumulate(self.curvature[other], axis=1) + _TINY
            one_arc = (span == np.arange(_NEIGHBOURS)) & (
                curvature * self.length[other].cumsum(axis=1) <= np.pi
            )
            clear = (distance[:, 1:] - self.radius[new, None] - self.radius.max()) / 2
            self.known_reach[new] = (
                one_arc[:, :-1] * np.minimum(clear, 1 / curvature[:, :-1])
            ).max(axis=1)
        return self.known_reach[leaf]

    def _search(self, points: Array, xi: Array, distance: Array) -> Array:
        """Branch and bound: the xi of each point's nearest, given one at this distance.

        On a leaf the squared distance is a polynomial, which its control points bound from below.
        """
        within = self.tree.query_ball_point(points, distance * _WIDER + self.radius.max())
        row = np.repeat(np.arange(len(points)), [len(leaves) for leaves in within])
        leaf = np.concatenate(within).astype(int)
        # A leaf strays from its tangent line by little, which rules most of them out cheaply.
        offset, tangent = points[row] - self.centre[leaf], self.position.coefficients[1].T[leaf]
        t = ((offset * tangent).sum(axis=1) / (tangent**2).sum(axis=1)).clip(-1, 1)
        to_line, stray = (
            norm(offset - t[:, None] * tangent),
            self.radius[leaf] - norm(tangent),
        )
        limit = distance.copy()
        np.minimum.at(limit, row, to_line + stray)
        keep = to_line - stray <= limit[row] * _WIDER
        row, leaf = row[keep], leaf[keep]

        power = self.position.coefficients.take(leaf, axis=2)
        power[0] -= points[row].T
        square = np.zeros((2 * len(power) - 1, len(leaf)))
        for k, coefficient in enumerate(power):
            square[k : k + len(power)] += np.einsum("cn,kcn->kn", coefficient, power)
        values = power_to_bernstein(len(square) - 1) @ square
        best, xi = distance**2, xi.copy()
        left, width = self.edges[leaf], self.position.width[leaf]
        halves = bernstein.halve(np.eye(len(values)))
        for _ in range(_MOST_HALVINGS):
            for value, place in (values[0], left), (values[-1], left + width):
                better = np.flatnonzero(value < best[row] * _NEARER)
                better = better[np.argsort(-value[better])]  # the last assignment to a row wins
                best[row[better]], xi[row[better]] = value[better], place[better]
            keep = values.min(axis=0) < best[row] - _TIE * abs(square[0]) - _TINY
            if not keep.any():
                break
            values, width = np.hstack(list(halves @ values[:, keep])), width[keep] / 2
            left = np.append(left[keep], left[keep] + width)
            row, width, square = (
                np.tile(row[keep], 2),
                np.tile(width, 2),
                np.tile(square[:1, keep], 2),
            )
        return xi.clip(*self.domain)
