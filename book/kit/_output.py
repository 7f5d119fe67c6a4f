"""What depends on who is watching, and the plain forms of output."""

import os
import sys
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, TypeVar

from IPython.display import HTML, display
from tqdm import tqdm

from ._style import CAPTION, THEME

_Item = TypeVar("_Item")
_CELL = 'style="padding:0.2em 0.6em;text-align:left"'


def mode() -> str:
    """Who is watching: "published" in a book build, "driven" in the tests, or else "live"."""
    return os.environ.get("PHODCOS_FIGURES", "live")


def progress(items: Iterable[_Item], label: str) -> Iterable[_Item]:
    """The items, with a progress bar when the notebook runs live."""
    if mode() == "published":
        return items
    # As text, since a widget would leave an error in the saved notebook.
    return tqdm(items, desc=label, leave=False, file=sys.stdout)


def captioned(content: str, caption: str) -> HTML:
    """The markup of a figure. A published page holds the theme already."""
    return HTML(
        f'<figure class="phodcos-figure" style="margin:0;max-width:860px">{content}'
        f'<figcaption style="{CAPTION}">{escape(caption)}</figcaption></figure>'
        f"{'' if mode() == 'published' else THEME}"
    )


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Show a table. Floats get four significant digits."""

    def line(tag: str, cells: Sequence[Any]) -> str:
        texts = (f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in cells)
        markup = "".join(f"<{tag} {_CELL}>{escape(text)}</{tag}>" for text in texts)
        return f"<tr>{markup}</tr>"

    body = "".join(line("td", row) for row in rows)
    markup = f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
    display(HTML(f'<div class="phodcos-table" style="overflow-x:auto">{markup}</div>'))
