"""How much of a trajectory's acceleration may come from the rounding of its clock.

A rounded time puts its point a little ahead or behind. So rounding shows as a *slip*: an error
along the track alone, of less than the clock's last digit.
"""

import numpy as np
from scipy.ndimage import maximum_filter1d

from .arithmetic import EPS, Array, dot, norm
from .differencing import divided_differences

_ORDER = 6  # differences of this order cancel a well-sampled curve, and keep the rounding
_MOST_DECIMALS = 15  # that a float holds
_CLEARLY = 4  # times as large
_FAINTEST = 0.01  # of a digit: a smaller slip has another cause
_SMOOTH = 1e-6  # of the speed: what the differences leave of a velocity that has no jump
_OVERSTATED = 4  # about so many times, a difference exceeds what it does to our splines


def rounding_share(xi: Array, points: Array, velocities: Array | None) -> float:
    """The mean share of the acceleration, over all windows of seven rows."""
    if len(xi) <= _ORDER:
        return 0
    steps = np.diff(xi)
    digit = _last_digit(xi)
    if _were_chosen(steps, digit):
        return 0

    with np.errstate(all="ignore"):  # a repeated time or a stop shows nothing
        # Each window has six chords. Take the velocity in its middle, and its change across it.
        chord_velocity = np.diff(points, axis=0) / steps[:, None]
        velocity = chord_velocity[2:-3]
        change = norm(chord_velocity[_ORDER - 1 :] - chord_velocity[: 1 - _ORDER])
        span = abs(xi[_ORDER:] - xi[:-_ORDER])

        # Errors of +1 and −1 in turn have the largest difference. That gives the others a scale.
        alternating = np.resize([1.0, -1.0], (len(xi), 1))
        scale = _difference(xi, alternating)
        roughness = _difference(xi, points)
        counts = _is_slip(roughness / scale, velocity, digit)

        if velocities is not None:  # a burn is as rough, so leave out the windows around one
            jump = norm(_difference(xi, velocities) / scale)
            is_burn = jump > digit * change / span + _SMOOTH * norm(velocity)
            counts &= ~maximum_filter1d(is_burn, 2 * _ORDER)

        shares = norm(roughness) * span ** (_ORDER - 1) / change / _OVERSTATED
    return float(shares[counts].sum() / len(shares))


def _last_digit(xi: Array) -> float:
    """The largest of 1, 0.1, 0.01, ... that all times are multiples of, or their own rounding."""
    rounding = 2 * EPS * abs(xi).max()
    for decimals in range(_MOST_DECIMALS + 1):
        if abs(xi.round(decimals) - xi).max() <= rounding:
            return 10.0**-decimals
    return rounding


def _were_chosen(steps: Array, digit: float) -> bool:
    """Whether the times look chosen, and so are exact."""
    whole_numbers = digit >= 1
    steps_of_few_digits = np.median(abs(steps)) <= _CLEARLY * digit
    even_steps = _CLEARLY * np.ptp(steps) <= digit
    return bool(whole_numbers or steps_of_few_digits or even_steps)


def _difference(xi: Array, values: Array) -> Array:
    (differences,) = divided_differences(xi, values, [_ORDER])
    return differences.values


def _is_slip(error: Array, velocity: Array, digit: float) -> Array:
    """Whether each error of position lies along the track, and within a digit's travel."""
    # Both parts are in units of the distance that is travelled in one digit.
    error = error / (digit * dot(velocity, velocity, keepdims=True))
    along = abs(dot(error, velocity))
    across = norm(np.cross(error, velocity))

    right_size = (along + across > _FAINTEST) & (along + across < 1)
    is_slip = right_size & (along > _CLEARLY * across)
    if _CLEARLY * is_slip.sum() <= right_size.sum():  # noise in the points gives a few by chance
        return np.zeros_like(is_slip)
    return is_slip
