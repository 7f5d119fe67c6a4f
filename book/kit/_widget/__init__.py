"""What a running notebook shows: widgets, and what stands in for them once the kernel is gone."""

from .live_figure import LiveFigure, plain
from .place import Place
from .running import running_cell
from .stand_in import with_stand_in, with_still

__all__ = ["LiveFigure", "Place", "plain", "running_cell", "with_stand_in", "with_still"]
