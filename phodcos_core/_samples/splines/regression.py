"""Least squares by a spline with given breaks, and a penalty on its roughness."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.sparse.linalg import SuperLU, splu

from ..._base import EPS, Array
from ..rows import Rows


@dataclass(frozen=True)
class Solution:
    spline: BSpline
    squares: float  # of the misses, and the penalty
    complexity: float  # minus twice the log of its Occam factor, for one coordinate


class Regression:
    """Roughness is the jump of the highest derivative from each piece to the next."""

    def __init__(self, rows: Rows, degree: int, breaks: Array) -> None:
        pieces = len(breaks) - 1
        count = pieces + degree  # of coefficients
        index = np.arange(-degree, count + 1)
        if rows.closed:  # the last coefficients repeat the first, as the last row does
            self.knots = breaks[index % pieces] + index // pieces * rows.xi[-1]
            unknowns = pieces
            joints = np.arange(pieces)
            rows = rows.take(np.arange(len(rows) - 1))
        else:
            self.knots = breaks[index.clip(0, pieces)]
            unknowns = count
            joints = np.arange(1, pieces)
        self.rows = rows
        self.degree = degree

        # These matrices take the unknowns to the coefficients of the spline and its derivatives.
        self.derivatives = [sparse.identity(unknowns, format="csr")[np.arange(count) % unknowns]]
        for order in range(1, degree + 1):
            lower = self.derivatives[-1]
            span = self.knots[degree + 1 : count + degree + 1 - order] - self.knots[order:count]
            rate = sparse.diags((degree + 1 - order) / span)
            self.derivatives.append(rate @ (lower[1:] - lower[:-1]))

        basis = BSpline.design_matrix(rows.xi, self.knots, degree, extrapolate=True)
        self.design = basis @ self.derivatives[0]
        self.normal = self.design.T @ self.design
        self.known = self.design.T @ rows.points

        widths = np.diff(breaks)
        width = np.sqrt(widths[joints] * widths[joints - 1])
        highest = self.derivatives[-1]
        self.jumps = sparse.diags(width**degree) @ (highest[joints] - highest[joints - 1])
        self.roughness = self.jumps.T @ self.jumps

    def solve(self, weight: float) -> Solution:
        """The best spline, for this weight of the penalty."""
        matrix = (self.normal + weight * self.roughness).tocsc()
        matrix.setdiag(matrix.diagonal() * (1 + 16 * EPS))  # or rounding can make it singular
        factors = splu(matrix)
        found = factors.solve(self.known)
        if self.rows.has_headings:
            found += self._turn_to_headings(found, factors)

        squares = np.sum((self.design @ found - self.rows.points) ** 2)
        squares += weight * np.sum((self.jumps @ found) ** 2)
        log_determinant = np.log(abs(factors.U.diagonal())).sum()
        complexity = log_determinant - self.jumps.shape[0] * np.log(weight)
        outside = "periodic" if self.rows.closed else True
        spline = BSpline(self.knots, self.derivatives[0] @ found, self.degree, outside)
        return Solution(spline, squares, complexity)

    def _turn_to_headings(self, found: Array, factors: SuperLU) -> Array:
        """The least change, as this fit counts it, that gives the ends their directions."""
        wanted = self.rows.end_velocities(BSpline(self.knots, found, self.degree))
        rates = self.derivatives[1][list(wanted)].toarray()
        miss = np.array(list(wanted.values())) - rates @ found
        reach = factors.solve(rates.T)
        return reach @ np.linalg.solve(rates @ reach, miss)
