"""Nearest points on a path.

The path is cut into *leaves*: short, nearly straight pieces. A query starts on a nearby leaf and
walks downhill in distance. If it ends closer to the path than that leaf's *reach*, no other part
of the path can be nearer. Any other query gets an exhaustive search.
"""

import warnings
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from . import bernstein
from ._arithmetic import BLOCK, EPS, Array, norm, ragged_range
from ._checks import fold
from ._errors import CurveError, ProjectionWarning
from ._polynomials import Polynomials, power_to_bernstein

_LEAVES = 512  # at least
_MOST_TURN = 0.25  # radians in one leaf
_NEIGHBOURS = 48
_PAST_END = "past an end of the path. They get that end's xi, and to_world will not give them back"
_FOCAL = "at a centre of curvature. A whole arc is about as near, so their xi is unreliable"


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("in,in->n", a, b)


class Projector:
    def __init__(self, knots: Array, position: Polynomials, lengths: Array, closed: bool) -> None:
        self.domain, self.closed = (float(knots[0]), float(knots[-1])), closed
        longest = lengths.sum() / max(_LEAVES, len(lengths))
        self.edges, parts = knots, np.ceil(lengths / longest)
        for _ in range(30):
            leaf, offset = ragged_range(parts.astype(int))
            cuts = self.edges[leaf] + np.diff(self.edges)[leaf] * offset / parts[leaf]
            self.edges = np.union1d(cuts, knots)
            left, right = self.edges[:-1], self.edges[1:]
            power = position.restrict(knots.searchsorted(left, side="right") - 1, left, right)
            # On a short leaf the high powers are below rounding, and not worth evaluating.
            size = abs(power).max(axis=1)
            felt = (size > EPS * (size[0] + size[1])).any(axis=1)
            power = power[: max(3, np.flatnonzero(felt)[-1] + 1)]
            self.position = Polynomials(power, left, right - left)
            self._bound_leaves()
            parts = 1.0 + (
                (self.length * self.curvature > _MOST_TURN) | (self.length > 2 * longest)
            )
            if parts.max() == 1:
                break

    def _bound_leaves(self) -> None:
        """Upper bounds on each leaf's radius, length and curvature, from its coefficients."""
        power = self.position.coefficients
        size, k = np.linalg.norm(power, axis=1), np.arange(len(power))
        slowest = np.maximum(2 * size[1] - k @ size, 1e-9 * size[1])
        self.centre, self.radius, self.length = power[0].T, size[1:].sum(axis=0), 2 * k @ size
        self.curvature = k * (k - 1) @ size / slowest**2

    @cached_property
    def tree(self) -> KDTree:
        return KDTree(self.centre)

    @cached_property
    def known_reach(self) -> Array:
        return np.full(len(self.centre), np.nan)

    def coordinates(
        self, points: Array, near: Array | None, frame: Callable[[Array], Array]
    ) -> Array:
        """(xi, η2, η3) for each row of points."""
        local = np.empty_like(points)
        past_end, focal = np.empty((2, len(points)), bool)
        for first in range(0, len(points), BLOCK):
            block = slice(first, first + BLOCK)
            targets = np.ascontiguousarray(points[block].T)
            found = self._nearest(targets) if near is None else self._descend(targets, near[block])
            xi, offset, convexity = found[0], found[1:4], found[4]
            along, local[block, 1], local[block, 2] = np.einsum("nij,in->jn", frame(xi), offset)
            local[block, 0] = xi
            rounding = 1e-11 * self.radius.sum() + 64 * EPS * abs(targets).max(axis=0)
            past_end[block] = self._at_end(xi) & (abs(along) > rounding)
            focal[block] = (convexity < 1e-3) & ~past_end[block]
        for flagged, trouble in (past_end, _PAST_END), (focal, _FOCAL):
            if flagged.any():
                where = f"{flagged.sum()} of {len(points)} points, first row {flagged.argmax()},"
                warnings.warn(f"{where} lie {trouble}.", ProjectionWarning, stacklevel=3)
        return local

    def _at_end(self, xi: Array) -> Array:
        return ((xi <= self.domain[0]) | (xi >= self.domain[1])) & (not self.closed)

    def _leaf(self, xi: Array) -> Array:
        return self.edges[1:-1].searchsorted(xi, side="right")

    def _nearest(self, targets: Array) -> Array:
        """As `_descend`, for the nearest point of the whole path."""
        leaf = self.tree.query(targets.T, eps=0.5)[1]
        order = np.argsort(leaf)  # look-ups are far quicker along the path than at random
        leaf, targets = leaf[order], targets.take(order, axis=1)
        centre, tangent, bend = self.position.coefficients[:3].take(leaf, axis=2)
        offset, square = targets - centre, _dot(tangent, tangent)
        t = _dot(offset, tangent) / np.maximum(square - 2 * _dot(offset, bend), square / 2)
        found = self._descend(targets, self._xi(leaf, t.clip(-1.5, 1.5)).clip(*self.domain))
        found[0] = fold(found[0], self.domain, self.closed)[0]
        distance = np.sqrt(_dot(found[1:4], found[1:4]))
        unsure = np.flatnonzero(
            (distance >= self._reach(self._leaf(found[0]))) | self._at_end(found[0])
        )
        # One query may have to look at every leaf, so batch them by the leaves they will meet.
        radius = distance[unsure] + self.radius.max()
        met = self.tree.query_ball_point(targets[:, unsure].T, radius, return_length=True)
        batch = np.cumsum(met) // 2**17
        for rows in (unsure[batch == number] for number in np.unique(batch)):
            start = self._search(targets[:, rows].T, found[0, rows], distance[rows])
            found[:, rows] = self._descend(targets[:, rows], start)
        found[0] = fold(found[0], self.domain, self.closed)[0]
        found[:, order] = found.copy()
        return found

    def _xi(self, leaf: Array, t: Array) -> Array:
        return self.edges[leaf] + self.position.width[leaf] * (t + 1) / 2

    def _descend(self, targets: Array, xi: Array) -> Array:
        """Walk from xi to a local minimum of the distance, by safeguarded Newton steps.

        Returns five rows: xi, the offset from the path to the target, and 1 − curvature × offset.
        """
        if not self.closed:
            xi = fold(xi, self.domain, False, "near")[0]
        found, rows = np.empty((5, len(xi))), np.arange(len(xi))
        low, high = np.full_like(xi, -np.inf), np.full_like(xi, np.inf)
        for _ in range(2 * len(self.centre) + 200):
            inside = fold(xi, self.domain, self.closed)[0]
            leaf = self._leaf(inside)
            t, width = self.position.local(leaf, inside), self.position.width[leaf]
            p, v, a = self.position.with_two_derivatives(leaf, t)
            offset, square = targets - p, _dot(v, v)
            pull, stiffness = _dot(offset, v), square - _dot(offset, a)
            ahead = pull >= 0
            low, high = np.where(ahead, xi, low), np.where(ahead, high, xi)

            # Go no further than the middle of the next leaf, so as never to jump a bend.
            side = np.where(ahead, 1, -1)
            stride = (
                width * (1 - side * t) + self.position.width.take(leaf + side, mode="wrap")
            ) / 2
            newton = abs(pull) / np.maximum(stiffness, 1e-300 + abs(pull) * 1e-200)
            move = np.where(stiffness > 0, np.minimum(newton, stride), stride)
            small = np.maximum(1e-6 * width, 2 * EPS * abs(xi))
            following = xi + side * move
            astray = ((following <= low) | (following >= high)) & (move > small)
            following[astray] = (low[astray] + high[astray]) / 2
            if not self.closed:
                following = following.clip(*self.domain)
            step = following - xi
            done = (abs(step) <= small) & (~astray | (abs(step) <= 1e-6 * small) | (step == 0))
            if done.any():
                offset -= step * (v + step / 2 * a)
                found[:, rows] = np.vstack([following, offset, stiffness / square])
            if done.all():
                return found
            keep = np.flatnonzero(~done)
            rows, xi, low, high, targets = (
                part.take(keep, axis=-1) for part in (rows, following, low, high, targets)
            )
        raise CurveError(f"The search for the nearest point did not settle near xi = {xi[0]}.")

    def _reach(self, leaf: Array) -> Array:
        """A distance below which a foot point on each leaf is certainly the nearest point.

        An arc with curvature at most κ and length at most π/κ stays outside every ball of radius
        1/κ that is tangent to it. So take the leaves nearest to this one for as long as they form
        one such arc. The rest are too far if the query is within half the distance to them.
        """
        new, count = np.unique(leaf[np.isnan(self.known_reach[leaf])]), len(self.centre)
        if len(new):
            distance, other = self.tree.query(self.centre[new], k=_NEIGHBOURS)
            steps = other - new[:, None]
            if self.closed:
                steps = (steps + count // 2) % count - count // 2
            span = np.maximum.accumulate(steps.clip(min=0), axis=1) - np.minimum.accumulate(
                steps.clip(max=0), axis=1
            )
            curvature = np.maximum.accumulate(self.curvature[other], axis=1) + 1e-300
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
        within = self.tree.query_ball_point(points, distance * (1 + 1e-12) + self.radius.max())
        row = np.repeat(np.arange(len(points)), [len(leaves) for leaves in within])
        leaf = np.concatenate(within).astype(int)
        # A leaf strays from its tangent line by little, which rules most of them out cheaply.
        offset, tangent = points[row] - self.centre[leaf], self.position.coefficients[1].T[leaf]
        t = ((offset * tangent).sum(axis=1) / (tangent**2).sum(axis=1)).clip(-1, 1)
        to_line, stray = (
            norm(offset - t[:, None] * tangent)[:, 0],
            self.radius[leaf] - norm(tangent)[:, 0],
        )
        limit = distance.copy()
        np.minimum.at(limit, row, to_line + stray)
        keep = to_line - stray <= limit[row] * (1 + 1e-12)
        row, leaf = row[keep], leaf[keep]

        power = self.position.coefficients.take(leaf, axis=2)
        power[0] -= points[row].T
        square = np.zeros((2 * len(power) - 1, len(leaf)))
        for k, coefficient in enumerate(power):
            square[k : k + len(power)] += np.einsum("cn,kcn->kn", coefficient, power)
        values = power_to_bernstein(len(square) - 1) @ square
        best, xi = distance**2, xi.copy()
        left, width = self.edges[leaf], self.position.width[leaf]
        for _ in range(40):
            for value, place in (values[0], left), (values[-1], left + width):
                better = np.flatnonzero(value < best[row] * (1 - 1e-14))
                better = better[np.argsort(-value[better])]  # the last assignment to a row wins
                best[row[better]], xi[row[better]] = value[better], place[better]
            keep = values.min(axis=0) < best[row] - 1e-13 * abs(square[0]) - 1e-300
            if not keep.any():
                break
            values, width = np.hstack(list(bernstein.halve(values[:, keep]))), width[keep] / 2
            left = np.append(left[keep], left[keep] + width)
            row, width, square = (
                np.tile(row[keep], 2),
                np.tile(width, 2),
                np.tile(square[:1, keep], 2),
            )
        return xi.clip(*self.domain)
