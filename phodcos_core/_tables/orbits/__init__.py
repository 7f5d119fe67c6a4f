"""One module for each format of orbit file. Each ends in a `Table`."""

from .documents import unwrap
from .gmat_freeflyer import read_report
from .horizons import read_horizons
from .oem import read_oem
from .stk import read_stk

__all__ = ["read_horizons", "read_oem", "read_report", "read_stk", "unwrap"]
