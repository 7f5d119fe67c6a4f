"""The leap seconds that the IERS has announced."""

import numpy as np

from ..._base import Array

_DAY = 86400  # seconds
_UNIX_JULIAN_DATE = 2440587.5
# The months that follow each.
_JANUARIES = [*range(1973, 1981), 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017]
_JULYS = [1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015]
_MONTHS = sorted([f"{year}-01" for year in _JANUARIES] + [f"{year}-07" for year in _JULYS])
_AFTER_LEAPS = np.array(_MONTHS, "datetime64[s]").astype(float)  # as Unix times


def leap_seconds_before(unix_times: Array) -> Array:
    return np.searchsorted(_AFTER_LEAPS, unix_times, "right")


def spans_leap_second(julian_dates: Array) -> bool:
    counts = leap_seconds_before((julian_dates - _UNIX_JULIAN_DATE) * _DAY)
    return bool(counts.min() < counts.max())
