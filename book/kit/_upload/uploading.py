"""From a chosen file to what the chapter's function makes of it."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO, Any

import ipywidgets
from IPython.display import HTML, display

from phodcos_core import CurveError

from .._output import mode
from .._style import CAPTION
from .._widget import running_cell, with_stand_in
from .chooser import MOST_BYTES, Chooser
from .typed_columns import columns_in

_Handle = Callable[[IO[bytes], Any], Any]

_NO_KERNEL = (
    "In JupyterLab this cell shows an upload button. This page has no Python behind it, so here "
    "is the result for the sample file."
)
_STAND_IN = "<p><em>Run the whole notebook, and an upload button appears here.</em></p>"


@dataclass
class Uploaded:
    """The last file's name, and what was made of it. Both are None unless it was accepted."""

    name: str | None = None
    result: Any = None


class _Form:
    def __init__(self, handle: _Handle) -> None:
        self.handle = handle
        self.uploaded = Uploaded()
        self.chooser = Chooser(self.refresh)
        self.output = ipywidgets.Output()

    def refresh(self) -> None:
        """Forget the last result, and read the chosen file once it has arrived."""
        self.uploaded.name = None
        self.uploaded.result = None
        self.output.clear_output()
        with self.output:
            try:
                self._read()
            except CurveError as error:
                print(error)

    def _read(self) -> None:
        chooser = self.chooser
        if chooser.size > MOST_BYTES:
            raise CurveError(
                f"{chooser.name} has {chooser.size:,} bytes, and read_samples takes at most "
                f"{MOST_BYTES:,}. Split the file, or keep fewer rows or columns."
            )
        if not chooser.name or not chooser.complete:
            return
        print(f"Reading {chooser.name}")
        columns = columns_in(chooser.columns)
        self.uploaded.result = self.handle(io.BytesIO(chooser.content), columns)
        self.uploaded.name = chooser.name

    def drive(self, sample: bytes) -> None:
        """Upload an empty file and then the sample, for the tests."""
        names = []
        for ticket, content in enumerate([b"", sample]):
            self.chooser.receive({"ticket": ticket, "name": "sample.csv", "size": len(content)}, [])
            self.chooser.receive({"ticket": ticket}, [content])
            names.append(self.uploaded.name)
        if names != [None, "sample.csv"]:  # the Output widget swallows exceptions
            raise AssertionError("The upload must refuse an empty file, and accept the sample.")


_forms_by_cell: dict[str, _Form] = {}


def _form_for(handle: _Handle) -> _Form:
    """That of the cell's last run if there is one, with its file and its columns."""
    cell = running_cell()
    if cell is None:
        return _Form(handle)
    if cell not in _forms_by_cell:
        _forms_by_cell[cell] = _Form(handle)
    _forms_by_cell[cell].handle = handle  # the reader may have edited it
    return _forms_by_cell[cell]


def upload(handle: _Handle, sample: bytes) -> Uploaded:
    """Call handle(file, columns) on each uploaded file, and show its output or its `CurveError`.

    The result's ``name`` is that of the last file, and its ``result`` is what `handle` returned.
    Both are None until a file is accepted, and again once one is refused. If the cell runs again,
    the same file is handled again. A published page shows what `handle` makes of `sample`, and the
    tests upload it.
    """
    if mode() == "published":
        display(HTML(f'<p style="{CAPTION}">{_NO_KERNEL}</p>'))
        handle(io.BytesIO(sample), None)
        return Uploaded()
    form = _form_for(handle)
    display(*with_stand_in(ipywidgets.VBox([form.chooser, form.output]), _STAND_IN))
    form.refresh()
    if mode() == "driven":
        form.drive(sample)
    return form.uploaded
