"""Figures, tables and widgets for the book. This package needs the ``book`` extra."""

from ._explorer import Control, explore
from ._figure import Figure, View
from ._output import progress, table
from ._scene import Scene
from ._style import AXES, BLACK, GREY, ORANGE, PURPLE, SERIES, SKY
from ._upload import upload

__all__ = [
    "AXES",
    "BLACK",
    "GREY",
    "ORANGE",
    "PURPLE",
    "SERIES",
    "SKY",
    "Control",
    "Figure",
    "Scene",
    "View",
    "explore",
    "progress",
    "table",
    "upload",
]
