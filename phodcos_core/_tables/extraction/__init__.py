"""From a `Table` to one trajectory: its columns, their numbers, its block and its velocities."""

from .blocks import choose_block
from .clock import doubt_of_clock
from .columns import choose_columns
from .spans import within_span
from .trajectory import read_arc
from .velocity_units import per_unit_of_xi

__all__ = [
    "choose_block",
    "choose_columns",
    "doubt_of_clock",
    "per_unit_of_xi",
    "read_arc",
    "within_span",
]
