"""A widget dies with its kernel, so a plain output follows it, and a saved notebook shows that.

live/notebook.css shows one of the two at a time.
"""

from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets
from IPython.display import HTML

from .._output import mode
from .._scene import Scene
from .._still import still

_CSS = Path(__file__).resolve().parents[1] / "live" / "notebook.css"


def styled(markup: str) -> HTML:
    """The markup, with the rules for JupyterLab. In an output they are saved with the notebook."""
    return HTML(f"{markup}<style>{_CSS.read_text('utf-8')}</style>")


class _Holder(ipywidgets.VBox):
    def __init__(self, widget: Any) -> None:
        super().__init__([widget])
        self.add_class("phodcos-widget")

    def __repr__(self) -> str:
        return ""  # a notebook that is not trusted would print it above the stand-in


def with_stand_in(widget: Any, markup: str) -> list[Any]:
    """The outputs that show a widget while its kernel lives, and the markup afterwards."""
    return [_Holder(widget), styled(f'<div class="phodcos-stand-in">{markup}</div>')]


def with_still(widget: Any, draw: Callable[[], Scene | Sequence[Scene]], caption: str) -> list[Any]:
    """The outputs that show a live figure while its kernel lives, and ``draw()`` afterwards."""
    if mode() == "driven":  # nothing is saved, and the build draws every still picture
        return [widget]
    try:
        picture = still(draw(), caption).data
    except Exception as error:  # a reader's values may suit the live figure alone
        picture = f"<p>No still picture. {escape(f'{type(error).__name__}: {error}')}</p>"
    advice = "<p><em>Run the whole notebook, and this figure comes to life.</em></p>"
    return with_stand_in(widget, f"{picture}{advice}")
