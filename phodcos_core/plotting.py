"""The released names of the book's drawing kit, `phodcos_book`. It needs the ``book`` extra."""

from phodcos_book import (
    AXES,
    BLACK,
    GREY,
    ORANGE,
    PURPLE,
    SERIES,
    SKY,
    Control,
    Figure,
    Scene,
    View,
    draggable,
    explore,
    progress,
    table,
    upload,
)
from phodcos_book import THEME as THEME
from phodcos_book import script as script
from phodcos_book import stylesheet as stylesheet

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
    "draggable",
    "explore",
    "progress",
    "table",
    "upload",
]
