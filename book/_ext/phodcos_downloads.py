"""Offer only the notebooks that run on their own, and start each with what to install."""

from pathlib import Path
from typing import Any

import nbformat

ADVICE = """\
> **Before you run this notebook,** install PHODCOS with its `book` extra, which brings Matplotlib
> and the live figures. In a clone of the repository, run `pip install ".[book]"`. Then open
> this file in that environment's JupyterLab. Its links work once it is beside the other chapters.\
"""


def _withhold_source(app: Any, page: str, _template: str, context: Any, _doctree: Any) -> None:
    if page not in app.config.pages_that_need_a_clone:
        return
    for group in context["header_buttons"]:
        if group.get("label") == "download-buttons":
            group["buttons"] = [button for button in group["buttons"] if button["type"] != "link"]
    context["sourcename"] = ""  # so that Sphinx does not copy it


def _begin_with_advice(app: Any, error: Exception | None) -> None:
    if error:
        return
    for file in Path(app.outdir).glob("_sources/**/*.ipynb"):
        notebook = nbformat.read(file, 4)
        if notebook.cells[0].source != ADVICE:  # an earlier build may have left it there
            notebook.cells.insert(0, nbformat.v4.new_markdown_cell(ADVICE, id="install"))
            nbformat.write(notebook, file)


def setup(app: Any) -> dict[str, bool]:
    app.add_config_value("pages_that_need_a_clone", [], "html")
    app.connect("html-page-context", _withhold_source, priority=900)
    app.connect("build-finished", _begin_with_advice)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
