"""Finish the built book: make it self-contained, fold its solutions and link its repository."""

import base64
import hashlib
import os
import re
from itertools import count
from pathlib import Path
from typing import Any

from docutils.nodes import container

from phodcos_book import THEME, script, stylesheet

_INLINE_IMAGE = re.compile(r'src="data:image/png;base64,([^"]+)"')
_PYPLOT_IMAGE = re.compile(r'<img (?=alt="[^"]*" src="[./]*_images/[0-9a-f]{64}\.png")')


def _link_repository(_app: Any, config: Any) -> None:
    if repository := os.environ.get("GITHUB_REPOSITORY"):
        server = os.environ.get("GITHUB_SERVER_URL", "https://github.com")
        config.html_theme_options.update(
            repository_url=f"{server}/{repository}",
            repository_branch=os.environ.get("GITHUB_REF_NAME", "main"),
            use_repository_button=True,
            launch_buttons={
                "binderhub_url": "https://mybinder.org",
                "notebook_interface": "jupyterlab",
            },
        )


def _choose_scripts(app: Any, _page: str, _template: str, context: Any, _doctree: Any) -> None:
    if "data-figure=" in context.get("body", ""):
        app.add_js_file("phodcos-live.js", loading_method="defer")
        app.add_css_file("phodcos-live.css")

    # Thebe is unused, would load from another host, and logs errors meanwhile.
    def is_thebe(file: Any) -> bool:
        return "thebe" in f"{file.filename} {file.attributes}".lower()

    context["script_files"][:] = [s for s in context["script_files"] if not is_thebe(s)]


def _write(app: Any, name: str, content: bytes) -> None:
    file = Path(app.outdir) / name
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(content)


def _write_scripts(app: Any) -> None:
    if app.builder.format == "html":
        _write(app, "_static/phodcos-live.js", script("page.js").encode())
        _write(app, "_static/phodcos-live.css", stylesheet().encode())


def _prepare_images(app: Any, _page: str, _template: str, context: Any, _doctree: Any) -> None:
    """Let each image follow the theme, and give it a file, which can load when it is needed."""

    def stored(found: re.Match[str]) -> str:
        image = base64.b64decode(found[1])
        name = f"_images/{hashlib.sha256(image).hexdigest()[:16]}.png"
        _write(app, name, image)
        return f'src="{context["pathto"](name, True)}"'

    body = _PYPLOT_IMAGE.sub('<img class="phodcos-paper" loading="lazy" ', context.get("body", ""))
    if "phodcos-paper" in body:
        context["body"] = _INLINE_IMAGE.sub(stored, body) + THEME


def _fold_solutions(_app: Any, doctree: Any) -> None:
    """Put a solution's code in the fold of its prose, which in a notebook ends with its cell."""
    for cell in list(doctree.findall(container)):
        if "tag_solution" in cell["classes"]:
            closing = cell.parent.index(cell) - 1  # the </details>
            cell.parent.insert(closing + 1, cell.parent.pop(closing))


def _picture_before_code(_app: Any, doctree: Any, _page: str) -> None:
    for cell in doctree.findall(container):
        if "tag_opening" in cell["classes"]:
            cell.children.reverse()


def _name_folds(_app: Any, _page: str, _template: str, context: Any, _doctree: Any) -> None:
    """Let a screen reader hear each fold's label and number. myst-nb gives them all one name."""
    if "body" not in context:
        return
    body = context["body"].replace('<summary aria-label="Toggle hidden content">', "<summary>")
    numbers = count(1)

    def numbered(_end: re.Match[str]) -> str:
        return f'<span class="visually-hidden">(fold {next(numbers)})</span></summary>'

    context["body"] = re.sub("</summary>", numbered, body)


def heading_anchor(title: str) -> str:
    """How a link names a heading: as JupyterLab does. The section's own address is not affected."""
    return title.replace(" ", "-")


def setup(app: Any) -> dict[str, bool]:
    app.connect("config-inited", _link_repository)
    app.connect("doctree-read", _fold_solutions)
    app.connect("doctree-resolved", _picture_before_code)
    app.connect("html-page-context", _choose_scripts, priority=900)
    app.connect("html-page-context", _prepare_images)
    app.connect("html-page-context", _name_folds)
    app.connect("builder-inited", _write_scripts)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
