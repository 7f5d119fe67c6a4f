"""Figures that compute in the browser, with the library's own mathematics."""

from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any

from IPython.display import display

from ._explorer import Control, explorer_of
from ._figure import Figure, images_of
from ._output import captioned, mode
from ._scene import Scene
from ._still import still
from ._widget import LiveFigure, Place, plain, with_still

_Draw = Callable[..., Scene | Sequence[Scene]]


def _figure_of(
    name: str, draw: _Draw, caption: str, data: Any, values: Any
) -> tuple[Any, list[Any]]:
    """What holds the figure's values, and what to display."""
    start, data = plain(values), plain(data or {})
    if mode() == "published":
        picture = still(draw(**values), caption, {"name": name, "values": start, "data": data})
        return SimpleNamespace(values=start), [picture]
    widget = LiveFigure(name=name, caption=caption, values=start, data=data)
    return widget, with_still(widget, lambda: draw(**values), caption)


def draggable(name: str, draw: _Draw, caption: str, data: Any = None, /, **values: Any) -> Any:
    """Show one of the book's figures to drag. `name` picks it from book/kit/live/figures.

    It starts at `values`, and ``draw(**values)`` is its still picture: a scene, or several. `data`
    is a dictionary of what the figure needs and never changes, such as a flight. In a running
    notebook, the result's ``values`` dictionary follows the reader's hand, and assigning to it
    moves the figure.
    """
    figure, outputs = _figure_of(name, draw, caption, data, values)
    for output in outputs:
        display(output)
    return figure


class _Reserved(Place):
    def __call__(
        self, name: str, draw: _Draw, caption: str, data: Any = None, /, **values: Any
    ) -> Any:
        figure, outputs = _figure_of(name, draw, caption, data, values)
        self.fill(outputs)
        return figure

    def explore(self, draw: Callable[..., Scene], caption: str, **controls: Control) -> None:
        self.fill(explorer_of(draw, caption, controls))

    def show(self, figure: Figure, caption: str, alt: str) -> None:
        self.fill([captioned(images_of(figure, alt), caption)])


def reserve() -> _Reserved:
    """Keep this cell's place for a figure that a later cell computes, to open a chapter.

    The result is called as `draggable` is, and shows its figure here. For a `Figure`, call the
    result's ``show(figure, caption, alt)``. Its ``explore`` is called as `explore` is.
    """
    return _Reserved()
