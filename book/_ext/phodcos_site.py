"""Make the built book self-contained, and link it to the repository that the environment names."""

import os
import shutil
from importlib.resources import files
from pathlib import Path
from typing import Any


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
    if "phodcos-scene" in context.get("body", ""):
        app.add_js_file("plotly.min.js")

    # Thebe is unused, would load from another host, and logs errors meanwhile.
    def is_thebe(script: Any) -> bool:
        return "thebe" in f"{script.filename} {script.attributes}".lower()

    context["script_files"][:] = [s for s in context["script_files"] if not is_thebe(s)]


def _copy_plotly(app: Any, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        script = files("plotly") / "package_data" / "plotly.min.js"
        shutil.copyfile(str(script), Path(app.outdir) / "_static" / "plotly.min.js")


def setup(app: Any) -> dict[str, bool]:
    os.environ["PHODCOS_FIGURES"] = "published"  # the notebooks' kernels inherit this
    app.connect("config-inited", _link_repository)
    app.connect("html-page-context", _choose_scripts, priority=900)
    app.connect("build-finished", _copy_plotly)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
