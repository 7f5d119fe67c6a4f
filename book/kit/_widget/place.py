"""Room in one cell's output, for a later cell to fill."""

from typing import Any

from IPython.display import HTML, DisplayHandle

from .._output import mode
from .running import running_cell
from .stand_in import styled

_WAITING = "<p><em>Run the whole notebook, and a figure appears here.</em></p>"
_EARLIER = "<p><em>This figure is from an earlier run. Run the whole notebook to renew it.</em></p>"

_outputs_by_cell: dict[str, list[Any]] = {}


def _new_output(content: Any) -> DisplayHandle:
    handle = DisplayHandle()  # `display` makes none in a plain script
    handle.display(content)
    return handle


class Place:
    """An output of the running cell. A reader's notebook has a note, a figure and its stand-in."""

    def __init__(self) -> None:
        self._cell = running_cell()
        self._note = None
        if mode() != "live":
            self._handles = [_new_output(HTML(_WAITING))]
            return
        earlier = _outputs_by_cell.get(self._cell, []) if self._cell else []
        self._note = _new_output(styled(_EARLIER if earlier else _WAITING))
        self._handles = [_new_output(HTML("")), _new_output(HTML(""))]
        self._show(earlier)

    def _show(self, outputs: list[Any]) -> None:
        for number, handle in enumerate(self._handles):
            # A fixed picture has no stand-in.
            handle.update(outputs[number] if number < len(outputs) else HTML(""))

    def fill(self, outputs: list[Any]) -> None:
        """Show these outputs in the place."""
        self._show(outputs)
        if self._note:
            self._note.update(styled(""))
        if self._cell:
            _outputs_by_cell[self._cell] = outputs
