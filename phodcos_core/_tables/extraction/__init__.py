"""From a `Table` to one trajectory: its columns, their numbers, its block and its velocities."""

from .blocks import choose_block
from .clock import clock_doubt
from .columns import choose_columns
from .spans import within_span
from .trajectory import read_arc
from .velocity_units import per_xi

__all__ = ["choose_block", "choose_columns", "clock_doubt", "per_xi", "read_arc", "within_span"]
