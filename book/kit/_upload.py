"""A button that hands a reader's file to a function."""

import io
from collections.abc import Callable
from datetime import UTC, datetime
from typing import IO, Any

import ipywidgets
from IPython.display import HTML, display

from phodcos_core import CurveError

from ._output import mode
from ._style import CAPTION

_NO_KERNEL = (
    "In JupyterLab this cell shows an upload button. This page has no Python behind it, so here "
    "is the result for the sample file."
)


def upload(handle: Callable[[IO[bytes], list[str | int] | None], None], sample: bytes) -> None:
    """Call handle(file, columns) on each uploaded file, and show its output or its `CurveError`.

    A published page and the tests use `sample` as the file's content.
    """
    if mode() == "published":
        display(HTML(f'<p style="{CAPTION}">{_NO_KERNEL}</p>'))
        handle(io.BytesIO(sample), None)
        return
    button, output = ipywidgets.FileUpload(description="Upload"), ipywidgets.Output()
    columns = ipywidgets.Text(
        description="columns", placeholder="optional: east, north", continuous_update=False
    )
    handled = []

    def refresh(_change: Any) -> None:
        if not button.value:
            return
        names = [name.strip() for name in columns.value.split(",") if name.strip()]
        chosen = [int(name) if name.isdecimal() else name for name in names]
        output.clear_output()
        with output:
            print(f"Reading {button.value[0]['name']}")
            try:
                handle(io.BytesIO(button.value[0]["content"]), chosen or None)
                handled.append(True)
            except CurveError as error:
                print(error)

    button.observe(refresh, "value")
    columns.observe(refresh, "value")
    if mode() == "driven":
        for content in b"", sample:
            file = {"name": "sample.csv", "type": "", "size": len(content)}
            button.value = [{**file, "content": content, "last_modified": datetime.now(UTC)}]
        if len(handled) != 1:  # the Output widget swallows exceptions
            raise AssertionError("The upload must refuse an empty file, and accept the sample.")
    display(ipywidgets.VBox([ipywidgets.HBox([button, columns]), output]))
