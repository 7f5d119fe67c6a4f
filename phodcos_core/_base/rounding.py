"""How much of a trajectory's acceleration may come from the rounding of its clock."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from .arithmetic import EPS, Array, dot, norm

_ORDER = 6  # differences of this order cancel a well-sampled curve, and keep the rounding
_CLEARLY = 4  # times as large
_FAINTEST = 0.01  # of a digit: a smaller slip has another cause
_SMOOTH = 1e-6  # of the speed: what the differences leave of a velocity that has no jump


def rounding_share(xi: Array, points: Array, velocities: Array | None) -> float:
    """The mean share. Rounding shows as a slip along the track alone, of less than a digit."""
    if len(xi) <= _ORDER:
        return 0
    h, floats = np.diff(xi), 2 * EPS * abs(xi).max()
    digit = next((10.0**-k for k in range(16) if abs(xi.round(k) - xi).max() <= floats), floats)
    # Whole numbers, steps of a few digits and even steps were chosen, and so are exact.
    if digit >= min(1, np.median(abs(h)) / _CLEARLY, _CLEARLY * np.ptp(h)):
        return 0
    # The last column, of unit slips at their worst, gives each difference its scale.
    given = 0 * points if velocities is None else velocities
    rates = np.column_stack([points, given, (-1.0) ** np.arange(len(xi))])
    with np.errstate(all="ignore"):  # a repeated time or a stop shows nothing
        for order in range(1, _ORDER + 1):
            rates = np.diff(rates, axis=0) / (span := abs(xi[order:] - xi[:-order])[:, None])
        v = np.diff(points, axis=0) / h[:, None]
        bend, v = norm(v[_ORDER - 1 :] - v[: 1 - _ORDER], keepdims=True), v[2:-3]
        slip = rates[:, :3] / rates[:, 6:] / (digit * dot(v, v, keepdims=True))
        along, across = abs(dot(slip, v, keepdims=True)), norm(np.cross(slip, v), keepdims=True)
        fits = (along + across > _FAINTEST) & (along + across < 1)
        shows = fits & (along > _CLEARLY * across)
        shows &= _CLEARLY * shows.sum() > fits.sum()  # noise in the points does so by chance
        burns = norm(
            rates[:, 3:6] / rates[:, 6:], keepdims=True
        ) > digit * bend / span + _SMOOTH * norm(v, keepdims=True)
        shares = (
            norm(rates[:, :3], keepdims=True) * span ** (_ORDER - 1) / bend / 4
        )  # about, for our splines
    return float(shares[shows & ~maximum_filter1d(burns, 2 * _ORDER, axis=0)].sum() / len(shares))
