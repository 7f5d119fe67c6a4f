"""Weighted least squares by a spline with given breaks, and a penalty on its roughness."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.sparse.linalg import SuperLU, splu

from ..._base import EPS, Array
from ..rows import Rows


@dataclass(frozen=True)
class Weights:
    """What a miss counts for on each axis, beside one of position on the noisiest."""

    positions: Array
    velocities: Array | None = None  # if they count
    velocity_rows: Array | None = None  # flags those that do


@dataclass(frozen=True)
class Solution:
    spline: BSpline
    squares: float  # of the weighted misses, and the penalty
    position_squares: float  # the part of that from the positions
    complexity: float  # minus twice the log of its Occam factor


class _Equations:
    """Linear equations in the unknowns, with a right side for each axis, and their weights."""

    def __init__(self, matrix: sparse.csr_matrix, known: Array, weights: Array) -> None:
        self.matrix = matrix
        self.known = known
        self.weights = weights
        self.normal = (matrix.T @ matrix).tocsc()
        self.moments = weights * (matrix.T @ known)

    def squares(self, unknowns: Array) -> float:
        return float(np.sum(self.weights * (self.matrix @ unknowns - self.known) ** 2))


class Regression:
    """Roughness is the jump of the highest derivative from each piece to the next."""

    def __init__(self, rows: Rows, degree: int, breaks: Array, weights: Weights) -> None:
        pieces = len(breaks) - 1
        count = pieces + degree  # of coefficients
        index = np.arange(-degree, count + 1)
        if rows.closed:  # the last coefficients repeat the first, as the last row does
            self.knots = breaks[index % pieces] + index // pieces * rows.xi[-1]
            unknowns = pieces
            joints = np.arange(pieces)
            used = np.arange(len(rows) - 1)
        else:
            self.knots = breaks[index.clip(0, pieces)]
            unknowns = count
            joints = np.arange(1, pieces)
            used = np.arange(len(rows))
        self.rows = rows
        self.degree = degree
        self.moving = np.ptp(rows.points, axis=0) > 0

        # These matrices take the unknowns to the coefficients of the spline and its derivatives.
        self.derivatives = [sparse.identity(unknowns, format="csr")[np.arange(count) % unknowns]]
        for order in range(1, degree + 1):
            lower = self.derivatives[-1]
            span = self.knots[degree + 1 : count + degree + 1 - order] - self.knots[order:count]
            rate = sparse.diags((degree + 1 - order) / span)
            self.derivatives.append(rate @ (lower[1:] - lower[:-1]))

        self.data = [_Equations(self._design(used, 0), rows.points[used], weights.positions)]
        if weights.velocities is not None:
            assert rows.velocities is not None and weights.velocity_rows is not None
            used = used[weights.velocity_rows[used]]
            slopes = self._design(used, 1)
            self.data.append(_Equations(slopes, rows.velocities[used], weights.velocities))
        self.moments = np.sum([equations.moments for equations in self.data], axis=0)
        self.normals = [
            sum(equations.weights[axis] * equations.normal for equations in self.data)
            for axis in range(len(self.moving))
        ]

        widths = np.diff(breaks)
        width = np.sqrt(widths[joints] * widths[joints - 1])
        highest = self.derivatives[-1]
        self.jumps = sparse.diags(width**degree) @ (highest[joints] - highest[joints - 1])
        self.roughness = (self.jumps.T @ self.jumps).tocsc()

    def _design(self, used: Array, order: int) -> sparse.csr_matrix:
        """From the unknowns to the derivative of this order at these rows."""
        knots = self.knots[order : len(self.knots) - order]
        xi = self.rows.xi[used]
        basis = BSpline.design_matrix(xi, knots, self.degree - order, extrapolate=True)
        return basis @ self.derivatives[order]

    def solve(self, penalty: float) -> Solution:
        """The best spline, for this weight of its roughness."""
        stiffness = penalty * self.roughness
        factors = [_factorised(normal + stiffness) for normal in self.normals]
        found = np.column_stack([lu.solve(self.moments[:, n]) for n, lu in enumerate(factors)])
        if self.rows.has_headings:
            found += self._turn_to_headings(found, factors)

        squares = [equations.squares(found) for equations in self.data]
        roughness = penalty * np.sum((self.jumps @ found) ** 2)
        log_determinants = np.array([np.log(abs(lu.U.diagonal())).sum() for lu in factors])
        complexities = log_determinants - self.jumps.shape[0] * np.log(penalty)
        outside = "periodic" if self.rows.closed else True
        return Solution(
            BSpline(self.knots, self.derivatives[0] @ found, self.degree, outside),
            squares=sum(squares) + roughness,
            position_squares=squares[0],
            complexity=complexities[self.moving].sum(),
        )

    def _turn_to_headings(self, found: Array, factors: list[SuperLU]) -> Array:
        """The least change, as this fit counts it, that gives the ends their directions."""
        wanted = self.rows.end_velocities(BSpline(self.knots, found, self.degree))
        rates = self.derivatives[1][list(wanted)].toarray()
        misses = np.array(list(wanted.values())) - rates @ found
        changes = []
        for lu, miss in zip(factors, misses.T, strict=True):
            reach = lu.solve(rates.T)
            changes.append(reach @ np.linalg.solve(rates @ reach, miss))
        return np.column_stack(changes)


def _factorised(matrix: sparse.csc_matrix) -> SuperLU:
    matrix.setdiag(matrix.diagonal() * (1 + 16 * EPS))  # or rounding can make it singular
    return splu(matrix)
