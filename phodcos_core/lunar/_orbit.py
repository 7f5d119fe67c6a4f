"""Two near-rectilinear halo orbits, the paper's and the 9:2 one, and the units of each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import tau
from typing import Any, Literal, NamedTuple

import casadi as ca
import numpy as np
from scipy.integrate import OdeSolution

from .._base import Array, check_choice, positive_number
from .._curve import Batched, Curve
from .._migrations import answer_to_old_lunar_names
from .._pickling import State, reduced, register
from ._correction import corrected
from ._dynamics import EARTH, acceleration, propagate, state_rate

_MOON_RADIUS_KM = 1737.4

# JPL's Three-Body Periodic Orbits catalogue: Earth-Moon system, southern L2 halo family.
LU_KM = 389_703.0
"""The unit of length of the paper's orbit, in km. For the 9:2 orbit, see `units`."""
TU_S = 382_981.0
"""The unit of time of the paper's orbit, in seconds. For the 9:2 orbit, see `units`."""
PERIOD = 1.5809238229558025
"""The period of the paper's orbit, in TU."""
APOLUNE_STATE = (1.0273132294452039, 0.0, -0.18551533506611556, 0.0, -0.11449886110106612, 0.0)
"""Position and velocity on the paper's orbit at time 0, in the rotating frame."""
MOON_RADIUS = _MOON_RADIUS_KM / LU_KM
"""The Moon's mean radius in the LU of the paper's orbit. For the 9:2 orbit, see `units`."""

_SIDEREAL_MONTH_S = 27.321661 * 86400  # one turn of the rotating frame
_SYNODIC_MONTH_S = 29.530589 * 86400  # from one new Moon to the next
_MEAN_DISTANCE_KM = 384_748.0  # at which Kepler's third law gives the sidereal month


class Units(NamedTuple):
    km: float
    seconds: float
    moon_radius: float


_MEAN_TU_S = _SIDEREAL_MONTH_S / tau  # the rotating frame turns by one radian in a TU
_UNITS = {
    "paper": Units(LU_KM, TU_S, MOON_RADIUS),
    "9:2": Units(_MEAN_DISTANCE_KM, _MEAN_TU_S, _MOON_RADIUS_KM / _MEAN_DISTANCE_KM),
}
_PERIODS = {"paper": PERIOD, "9:2": 2 / 9 * _SYNODIC_MONTH_S / _MEAN_TU_S}


def units(orbit: Literal["paper", "9:2"]) -> Units:
    """The units that go with ``nrho(orbit=orbit)``.

    The paper's orbit has those of JPL's catalogue, in which a month lasts 27.85 days. A resonance
    with the month needs the true 27.32 days, so the 9:2 orbit has the Moon's mean distance and
    rate. `MU`, `EARTH`, `MOON` and `acceleration` serve both orbits. The other constants belong
    to the paper's, and are wrong by 1 to 2% for the 9:2 one.

    Returns
    -------
    named tuple
        ``km`` in one LU, ``seconds`` in one TU, and ``moon_radius`` in LU.

    Examples
    --------
    >>> round(nrho(orbit="9:2").domain[1] * units("9:2").seconds / 86400, 4)  # days
    6.5624
    """
    check_choice(orbit, "orbit", _UNITS)
    return _UNITS[orbit]


@cache
def _one_period(orbit: str) -> OdeSolution:
    """The state over one period, from apolune."""
    period = _PERIODS[orbit]
    start = APOLUNE_STATE if orbit == "paper" else corrected(APOLUNE_STATE, period)
    state = ca.SX.sym("state", 6)
    return propagate(state, state_rate(state), start, period)


@cache
def _jet(frame: str) -> Callable[[Array], Array]:
    """Takes rows of position, velocity and time (n, 7) to position to snap in a frame (n, 15)."""
    state = ca.SX.sym("state", 7)
    position = state[:3]
    time = state[6]
    if frame == "inertial":
        x, y, z = ca.vertsplit(position - ca.DM(EARTH))
        cos = ca.cos(time)
        sin = ca.sin(time)
        position = ca.vertcat(cos * x - sin * y, sin * x + cos * y, z)

    # By the chain rule, each derivative is the last one's Jacobian times the rate of the state.
    rate = ca.vertcat(state_rate(state[:6]), 1)
    jet = [position]
    for _ in range(4):
        jet.append(ca.jtimes(jet[-1], state, rate))
    return Batched(ca.Function("jet", [state], [ca.vertcat(*jet)]))


@dataclass(frozen=True)
class _Derivatives:
    """The function that `Curve.from_derivatives` takes, for one orbit in one frame."""

    orbit: str
    frame: str

    def __call__(self, xi: Array) -> Array:
        states = _one_period(self.orbit)(xi % _PERIODS[self.orbit])
        rows = np.vstack([states, xi]).T
        jets = _jet(self.frame)(rows).reshape(-1, 5, 3)
        return jets.swapaxes(0, 1)

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced("orbit", {"orbit": self.orbit, "frame": self.frame})


def _from_state(state: State) -> _Derivatives:
    return _Derivatives(state["orbit"], state["frame"])


def nrho(
    periods: float = 1,
    frame: Literal["rotating", "inertial"] = "rotating",
    closed: bool = False,
    orbit: Literal["paper", "9:2"] = "paper",
) -> Curve:
    """The orbit as a curve in LU, with xi the time in TU since apolune.

    The state at apolune is propagated for one period, which then repeats. The derivatives come from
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
    orbit : "paper" or "9:2"
        The paper's orbit, from JPL's catalogue, or the one of the same family that makes nine laps
        in two synodic months, found from it by differential correction. **Each has its own LU and
        TU**, so convert with ``units(orbit)``.

    Examples
    --------
    >>> from phodcos_core.lunar import MOON
    >>> for orbit in "paper", "9:2":
    ...     perilune = nrho(0.5, orbit=orbit)
    ...     radius = np.linalg.norm(perilune(perilune.domain[1]) - MOON)
    ...     print(f"{radius * units(orbit).km:.0f} km")
    4169 km
    3228 km
    """
    check_choice(frame, "frame", ("rotating", "inertial"))
    check_choice(orbit, "orbit", _PERIODS)
    duration = positive_number(periods, "periods") * _PERIODS[orbit]
    return Curve.from_derivatives(_Derivatives(orbit, frame), (0, duration), closed)


register("orbit", _from_state)
answer_to_old_lunar_names(nrho, units, Units, acceleration)
