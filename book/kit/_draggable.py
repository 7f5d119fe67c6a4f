"""Figures that compute in the browser, with the library's own mathematics."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from IPython.display import display

from ._output import mode
from ._scene import Scene
from ._still import still
from ._widget import LiveFigure, plain


def draggable(name: str, draw: Callable[..., Scene], caption: str, /, **values: Any) -> Any:
    """Show one of the book's figures to drag. `name` picks it from book/kit/live/figures.

    It starts at `values`, and ``draw(**values)`` is its still picture. In a running notebook, the
    result's ``values`` dictionary follows the reader's hand, and assigning to it moves the figure.
    """
    start = plain(values)
    if mode() == "published":
        display(still(draw(**values), caption, {"name": name, "values": start}))
        return SimpleNamespace(values=start)
    display(widget := LiveFigure(name=name, caption=caption, values=start))
    return widget
