"""The upload's controls, which fetch a file from the browser piece by piece.

Jupyter's server drops any message over 10 MiB, and ipywidgets' own button sends a file as one.
"""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from .._bundle import script

_PIECE = 2**22  # bytes: well within the server's limit
MOST_BYTES = 10**9  # `read_samples` takes no more, so a larger file is not worth fetching


class Chooser(anywidget.AnyWidget):
    """A button and a field for the columns. `changed` is called when there is news of either."""

    columns = traitlets.Unicode().tag(sync=True)

    def __init__(self, changed: Callable[[], None]) -> None:
        self._esm = f"export default {script('notebook/chooser.js')};"
        super().__init__()
        self.name = ""
        self.size = 0
        self.content = bytearray()
        self._ticket = None  # tells the pieces of this file from those of one chosen before it
        self._changed = changed
        self.on_msg(lambda _, message, buffers: self.receive(message, buffers))
        self.observe(lambda _: changed(), "columns")

    @property
    def complete(self) -> bool:
        """Whether the whole file has arrived."""
        return len(self.content) == self.size

    def receive(self, message: dict[str, Any], buffers: list[Any]) -> None:
        """Take word of a new file, or its next piece."""
        is_new = "name" in message
        if is_new:
            self._ticket = message["ticket"]
            self.name = message["name"]
            self.size = message["size"]
            self.content = bytearray()
        elif message["ticket"] == self._ticket:
            self.content += b"".join(buffers)
        else:
            return
        arrived = len(self.content)
        wanted = min(_PIECE, self.size - arrived) if self.size <= MOST_BYTES else 0
        self.send({"ticket": self._ticket, "from": arrived, "count": wanted})
        if is_new or self.complete:
            self._changed()
