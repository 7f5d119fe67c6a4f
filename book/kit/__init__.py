"""The book's drawing kit: figures, tables, widgets and checks. It needs the ``book`` extra."""

try:
    from ._bundle import portable
    from ._bundle import script as script
    from ._bundle import stylesheet as stylesheet
    from ._checks import casadi_derivatives, check_derivatives, claim, fittable
    from ._draggable import draggable, reserve
    from ._explorer import Control, explore
    from ._figure import Figure, View
    from ._output import progress, table
    from ._scene import Scene
    from ._style import AXES, BLACK, GREY, ORANGE, PURPLE, SERIES, SKY
    from ._style import THEME as THEME
    from ._track import track
    from ._upload import upload
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        f"phodcos_book needs {error.name}, which comes with the `book` extra. "
        'In a clone of the repository, run: pip install ".[book]"',
        name=error.name,
    ) from error

# script, stylesheet and THEME serve the book's build, and are not public.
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
    "casadi_derivatives",
    "check_derivatives",
    "claim",
    "draggable",
    "explore",
    "fittable",
    "portable",
    "progress",
    "reserve",
    "table",
    "track",
    "upload",
]
