"""A live figure in a running notebook, drawn by the same scripts as on the built page."""

import json
from typing import Any

import anywidget
import numpy as np
import traitlets

from .._bundle import script, stylesheet


def plain(values: Any) -> Any:
    """Arrays as lists. NaN raises `ValueError`, since the browser could not receive it."""
    return json.loads(json.dumps(values, default=lambda x: np.asarray(x).tolist(), allow_nan=False))


class LiveFigure(anywidget.AnyWidget):
    """The figure that `name` picks. Values assigned to it join those that it has."""

    name = traitlets.Unicode().tag(sync=True)
    caption = traitlets.Unicode().tag(sync=True)
    values = traitlets.Dict().tag(sync=True)
    start = traitlets.Dict().tag(sync=True)  # what Reset returns to
    data = traitlets.Dict().tag(sync=True)

    def __init__(self, values: dict[str, Any], **traits: Any) -> None:
        self._esm, self._css = f"export default {script('widget.js')};", stylesheet()
        super().__init__(values=values, start=values, **traits)

    @traitlets.validate("values")
    def _complete(self, proposal: Any) -> dict[str, Any]:
        return plain(self.values | proposal["value"])
