"""The paper's near-rectilinear halo orbit, from the circular restricted three-body problem."""

from functools import cache
from typing import Any, Literal

import casadi as ca
import numpy as np
from scipy.integrate import OdeSolution, solve_ivp

from .._arithmetic import Array
from .._checks import positive_number
from .._curve import Curve
from .._errors import CurveError
from .._tracing import batched

# JPL's Three-Body Periodic Orbits catalogue: Earth-Moon system, southern L2 halo family.
MU = 1.215058560962404e-2
"""The Moon's share of the mass of Earth and Moon."""
LU_KM = 389_703.0
"""The unit of length, the Earth-Moon distance, in km."""
TU_S = 382_981.0
"""The unit of time, in which the Moon moves one radian, in seconds."""
PERIOD = 1.5809238229558025
"""The orbit's period in TU."""
APOLUNE_STATE = (1.0273132294452039, 0.0, -0.18551533506611556, 0.0, -0.11449886110106612, 0.0)
"""Position and velocity at time 0, in the rotating frame."""
EARTH = (-MU, 0.0, 0.0)
"""The Earth's centre in the rotating frame."""
MOON = (1 - MU, 0.0, 0.0)
"""The Moon's centre in the rotating frame."""
MOON_RADIUS = 1737.4 / LU_KM
"""The Moon's mean radius in LU."""


def acceleration(position: Any, velocity: Any) -> Any:
    """Gravity of Earth and Moon with the centrifugal and Coriolis terms, as a CasADi column."""
    total = ca.vertcat(position[0] + 2 * velocity[1], position[1] - 2 * velocity[0], 0)
    for mass, centre in (1 - MU, EARTH), (MU, MOON):
        offset = ca.vertcat(*[position[k] - centre[k] for k in range(3)])
        total -= mass * offset / ca.sumsqr(offset) ** 1.5
    return total


@cache
def _one_period() -> OdeSolution:
    state = ca.SX.sym("state", 6)
    rate = ca.Function("rate", [state], [ca.vertcat(state[3:], acceleration(state[:3], state[3:]))])
    return solve_ivp(
        lambda _, y: rate(y).full().ravel(),
        (0, PERIOD),
        APOLUNE_STATE,
        method="DOP853",
        rtol=3e-14,
        atol=1e-16,
        dense_output=True,
    ).sol


def nrho(
    periods: float = 1, frame: Literal["rotating", "inertial"] = "rotating", closed: bool = False
) -> Curve:
    """The orbit as a curve in LU, with xi the time in TU since apolune.

    The catalogue state is propagated for one period, which then repeats. The derivatives come from
    the equations of motion. See :doc:`/book/nrho`.

    Parameters
    ----------
    periods : float
        How many periods the domain covers.
    frame : "rotating" or "inertial"
        The barycentric frame that turns with the Moon, or the Earth-centred frame that has the
        same axes at time 0 and does not turn.
    closed : bool
        Make it a loop. Only whole periods in the rotating frame close.

    Examples
    --------
    >>> round(float(np.linalg.norm(nrho()(PERIOD / 2) - MOON)) * LU_KM)  # perilune radius in km
    4169
    """
    if frame not in ("rotating", "inertial"):
        raise CurveError(f'frame must be "rotating" or "inertial", not {frame!r}.')
    state = ca.SX.sym("state", 7)
    position, velocity, time = state[:3], state[3:6], state[6]
    rate = ca.vertcat(velocity, acceleration(position, velocity), 1)
    if frame == "inertial":
        x, y, z = ca.vertsplit(position - ca.DM(EARTH))
        cos, sin = ca.cos(time), ca.sin(time)
        position = ca.vertcat(cos * x - sin * y, sin * x + cos * y, z)
    jet = [position]
    for _ in range(4):
        jet.append(ca.jtimes(jet[-1], state, rate))
    derivatives = batched(ca.Function("jet", [state], [ca.vertcat(*jet)]))

    def evaluate(xi: Array) -> Array:
        states = _one_period()(xi % PERIOD)
        return derivatives(np.vstack([states, xi]).T).reshape(-1, 5, 3).swapaxes(0, 1)

    return Curve.from_derivatives(
        evaluate, (0, positive_number(periods, "periods") * PERIOD), closed
    )
