"""A formula in ball arithmetic: a spline proved to follow it, and digits that floats would lose."""

from .cancellation import Cancellation, may_cancel
from .enclosure import MOST_CELLS, Enclosure, enclose
from .program import Program, read_program

__all__ = [
    "MOST_CELLS",
    "Cancellation",
    "Enclosure",
    "Program",
    "enclose",
    "may_cancel",
    "read_program",
]
