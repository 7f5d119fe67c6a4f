"""The circular restricted three-body problem of Earth and Moon, in the rotating frame.

Earth and Moon are one unit apart, and the frame turns one radian in a unit of time. Nothing here
depends on how many kilometres and seconds those are.
"""

from typing import Any

import casadi as ca
from numpy.typing import ArrayLike
from scipy.integrate import OdeSolution, solve_ivp

MU = 1.215058560962404e-2
"""The Moon's share of the mass of Earth and Moon, from JPL's catalogue of periodic orbits."""
EARTH = (-MU, 0.0, 0.0)
"""The Earth's centre in the rotating frame."""
MOON = (1 - MU, 0.0, 0.0)
"""The Moon's centre in the rotating frame."""

_RTOL = 3e-14  # SciPy accepts no less than 100 roundings
_ATOL = 1e-16  # one rounding of a position, for components that pass through zero


def acceleration(position: Any, velocity: Any) -> Any:
    """Gravity of Earth and Moon with the centrifugal and Coriolis terms, as a CasADi column."""
    x, y, z = position[0], position[1], position[2]
    centrifugal = ca.vertcat(x, y, 0)
    coriolis = ca.vertcat(2 * velocity[1], -2 * velocity[0], 0)
    total = centrifugal + coriolis
    for mass, centre in [(1 - MU, EARTH), (MU, MOON)]:
        offset = ca.vertcat(x, y, z) - ca.DM(centre)
        total -= mass * offset / ca.sumsqr(offset) ** 1.5
    return total


def state_rate(state: Any) -> Any:
    """The rate of a CasADi column of position and velocity."""
    position, velocity = state[:3], state[3:]
    return ca.vertcat(velocity, acceleration(position, velocity))


def propagate(symbol: Any, rate: Any, start: ArrayLike, duration: float) -> OdeSolution:
    """Solve symbol′ = rate from time 0, as precisely as float64 allows."""
    function = ca.Function("rate", [symbol], [rate])
    result = solve_ivp(
        lambda _, y: function(y).full().ravel(),
        (0, duration),
        start,
        method="DOP853",
        rtol=_RTOL,
        atol=_ATOL,
        dense_output=True,
    )
    return result.sol
