"""Weigh the evidence that rough rows are noisy, and not just a rough route.

In each block of rows, take away a polynomial. What is left has several explanations:

    noise      each row is off by itself
    drift      each row keeps the offset of the one before, and adds its own
    pattern    it keeps that of a row 2 to 12 earlier, as in a zigzag or a sparse coil
    wandering  it keeps the offset and the heading, as a list of waypoints does

Each is a Gaussian model, whose likelihood is a least-squares fit after the matching differences.
If one model is true, another is e^x times as likely with a probability of at most e^−x. So a high
bar keeps exact rows from being taken for noise, however few they are.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ..._base import Array, norm

_BLOCK_ROWS = 40  # few enough for a polynomial to follow, and for a corner to spoil little
_MOST_BLOCKS = 200  # are looked at, spread evenly
_FEWEST_TERMS = 2  # of the polynomial: a line. It has at most half as many as the block has rows.
_PERIODS = range(2, 13)  # any oscillation nearly repeats within these, and a slower one is drift
_SAME_LEVEL = 3  # the factor within which a block's scatter is the one in question
_PROOF = 5  # the log of a likelihood ratio
_CLEAR_PROOF = 9  # for drift, which the uneven steps of a wandering route can mimic
_MARGIN = 1  # taken from each block's log ratio, since no model is exactly true
_TINY = np.finfo(float).tiny


@dataclass(frozen=True)
class Evidence:
    is_noise: bool
    may_be_noise: bool  # it is no pattern and no wandering, but drift is not ruled out
    may_drift: bool  # likewise, and noise is not ruled out


def weigh(points: Array, xi: Array, level: float, most_axes: int) -> Evidence:
    """The evidence on a scatter of this level, which fills no more than `most_axes` directions."""
    rows = _blocks(len(xi))
    offsets = points[rows] - points[rows[:, :1]]
    basis = _polynomials(xi[rows])
    terms = basis.shape[2]
    residuals = _without(basis, offsets)
    # Every model keeps the steady motion in xi, or a jittery clock would pass for no clock at all.
    unsteady = _without(basis[..., :2], offsets)
    basis[..., 1] = np.arange(rows.shape[1])
    table = np.concatenate([basis, unsteady], axis=2)
    axes = np.minimum(_directions(residuals), most_axes)[:, None]

    noise = _fit(table, terms)
    drift = _fit(_changes(table, 1), terms).likelihood
    wandering = _fit(_changes(_changes(table, 1), 1), terms).likelihood
    patterns = [_fit(_changes(table, period), terms).likelihood for period in _PERIODS]
    # A block that is far rougher has a corner or an outlier. A far smoother one has no such noise.
    deviations = np.sqrt(noise.variance / axes)
    relevant = (deviations < _SAME_LEVEL * level) & (level < _SAME_LEVEL * deviations)
    # Noise shakes every row, where a few bumps in a lane leave most of them in line.
    shake = np.median(norm(np.diff(unsteady, 3, axis=1)), axis=1, keepdims=True)
    relevant &= shake > level

    def lead(claim: Array, rival: Array) -> Array:
        """The log of the likelihood ratio, for each number of terms."""
        ratios = np.where(relevant, axes * (claim - rival) - _MARGIN, -np.inf)
        # The claim need not hold in every block, so each has an even chance that it does not.
        return np.sum(np.logaddexp(ratios, 0) - np.log(2), axis=0)

    def is_proved(claim: Array, rivals: list[Array], proof: float) -> bool:
        beats_rivals = np.min([lead(claim, rival) for rival in rivals], axis=0) > proof
        # A true pattern wins by far, so it is enough that none wins at all.
        beats_patterns = np.min([lead(claim, pattern) for pattern in patterns], axis=0) > 0
        return bool((beats_rivals & beats_patterns).any())

    return Evidence(
        is_noise=is_proved(noise.likelihood, [drift, wandering], _PROOF),
        may_be_noise=is_proved(noise.likelihood, [wandering], _PROOF),
        may_drift=is_proved(drift, [wandering], _CLEAR_PROOF),
    )


def _blocks(count: int) -> Array:
    """The rows of each block."""
    blocks = max(round(count / _BLOCK_ROWS), 1)
    size = count // blocks
    first = np.linspace(0, count - size, min(blocks, _MOST_BLOCKS)).astype(int)
    return first[:, None] + np.arange(size)


def _polynomials(xi: Array) -> Array:
    """Orthonormal ones of rising degree (block, row, term), on the xi of each block."""
    elapsed = xi - xi.min(axis=1, keepdims=True)
    nodes = 2 * elapsed / elapsed.max(axis=1, keepdims=True) - 1
    return np.linalg.qr(chebvander(nodes, xi.shape[1] // 2 - 1)).Q


def _without(basis: Array, offsets: Array) -> Array:
    return offsets - basis @ (basis.transpose(0, 2, 1) @ offsets)


def _directions(residuals: Array) -> Array:
    """How many independent directions each block's residuals fill, from 1 to 3."""
    unit = residuals / (abs(residuals).max(axis=(1, 2), keepdims=True) + _TINY)
    moments = unit.transpose(0, 2, 1) @ unit
    trace = np.trace(moments, axis1=1, axis2=2)
    return np.maximum(trace**2 / (np.sum(moments**2, axis=(1, 2)) + _TINY), 1)


def _changes(table: Array, lag: int) -> Array:
    """What each row adds to the one `lag` before it. The first rows are all new."""
    changes = table.copy()
    changes[:, lag:] -= table[:, :-lag]
    return changes


@dataclass(frozen=True)
class _Fit:
    """Arrays (block, number of terms)."""

    variance: Array  # of what the polynomial leaves, summed over the axes
    likelihood: Array  # its logarithm for one axis, with the polynomial integrated out


def _fit(table: Array, terms: int) -> _Fit:
    """Fit the last columns of each block by its first two, by its first three, and so on."""
    triangle = np.asarray(np.linalg.qr(table, mode="r"))
    explained = np.sum(triangle[:, :, terms:] ** 2, axis=2)  # by each further column
    left_over = np.cumsum(explained[:, ::-1], axis=1)[:, ::-1]
    log_volume = np.cumsum(np.log(abs(np.diagonal(triangle, axis1=1, axis2=2))[:, :terms]), axis=1)

    used = np.arange(_FEWEST_TERMS, terms + 1)
    freedom = table.shape[1] - used
    variance = left_over[:, used] / freedom + _TINY
    return _Fit(variance, -freedom / 2 * np.log(variance) - log_volume[:, used - 1])
