"""Differential correction: from one halo orbit to its neighbour of a given period."""

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import OdeSolution
from scipy.optimize import brentq

from .._base import EPS, Array, CurveError
from ._dynamics import propagate, state_rate

_X, _Y, _Z, _VX, _VY, _VZ = range(6)
_FREE = [_X, _Z, _VY]  # the rest are zero where an orbit crosses y = 0 squarely
_SETTLED = 1e-9  # Newton's method squares the error, so a step this small leaves only rounding
_MAX_STEPS = 10  # over twice what the 9:2 orbit takes


def corrected(guess: ArrayLike, period: float) -> Array:
    """The state near `guess`, on the plane y = 0, whose orbit has this period.

    Mirroring y and reversing time turns one solution into another. So an orbit is periodic if it
    crosses y = 0 squarely twice. Newton's method asks that the second crossing has vx = vz = 0 and
    comes after half the period. Asking for y = 0 at that fixed time is simpler, but diverges: near
    perilune a small delay changes the state greatly.
    """
    start = np.array(guess, float)
    earliest = period / 4
    latest = 3 * period / 4
    for _ in range(_MAX_STEPS):
        flight = _flight(start, latest)
        time = _crossing_time(flight, earliest, latest)
        end, by_column = np.split(flight(time), [6])
        slopes = by_column.reshape(len(_FREE), 6).T

        # A change of the start also moves the time of the crossing, and the state goes on with it.
        delay = -slopes[_Y] / end[_VY]
        slopes += state_rate(ca.DM(end)).full() * delay

        misses = [end[_VX], end[_VZ], time - period / 2]
        jacobian = [slopes[_VX], slopes[_VZ], delay]
        step = np.linalg.solve(jacobian, misses)
        start[_FREE] -= step
        if abs(step).max() < _SETTLED:
            return start
    raise CurveError(f"No orbit of period {period} was found. Start from a nearer one.")


def _flight(start: Array, duration: float) -> OdeSolution:
    """The state over time, followed by its slope with respect to each free part of the start."""
    state = ca.SX.sym("state", 6)
    slopes = ca.SX.sym("slopes", 6, len(_FREE))
    rate = state_rate(state)
    rate_of_slopes = ca.jtimes(rate, state, slopes)
    first_slopes = np.eye(6)[_FREE]
    return propagate(
        ca.veccat(state, slopes),
        ca.veccat(rate, rate_of_slopes),
        np.append(start, first_slopes),
        duration,
    )


def _crossing_time(flight: OdeSolution, earliest: float, latest: float) -> float:
    """When the flight crosses y = 0, between these times."""
    return brentq(lambda time: flight(time)[_Y], earliest, latest, xtol=EPS)
