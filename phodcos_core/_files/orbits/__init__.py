"""One module for each format of orbit file. Each ends in a `Table`."""

from .horizons import read_horizons
from .oem import STATE, read_oem
from .stk import read_stk

__all__ = ["STATE", "read_horizons", "read_oem", "read_stk"]
