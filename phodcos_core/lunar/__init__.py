"""The book's example: the lunar halo orbit. Lengths are in LU and times in TU."""

from ._orbit import (
    APOLUNE_STATE,
    EARTH,
    LU_KM,
    MOON,
    MOON_RADIUS,
    MU,
    PERIOD,
    TU_S,
    acceleration,
    nrho,
)

__all__ = [
    "APOLUNE_STATE",
    "EARTH",
    "LU_KM",
    "MOON",
    "MOON_RADIUS",
    "MU",
    "PERIOD",
    "TU_S",
    "acceleration",
    "nrho",
]
