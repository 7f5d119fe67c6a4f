"""From a `Table` to one trajectory: its columns, their numbers, its block and its velocities."""

from .blocks import choose_block
from .columns import choose_columns
from .trajectory import read_arc
from .velocity_units import per_unit_of_xi

__all__ = ["choose_block", "choose_columns", "per_unit_of_xi", "read_arc"]
