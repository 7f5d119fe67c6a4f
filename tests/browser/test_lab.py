"""The live widgets, in a real JupyterLab."""

import json
import os
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from ..curves import ROOT

PATIENCE = 120_000  # ms


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    """A function that runs a copy of a chapter on a page."""
    home = tmp_path_factory.mktemp("lab")
    places = "CONFIG_DIR", "DATA_DIR", "RUNTIME_DIR"
    environment = {**os.environ, **{f"JUPYTER_{place}": str(home / place) for place in places}}
    del environment["PHODCOS_FIGURES"]
    # Render every cell, not only those in view.
    settings = home / "CONFIG_DIR/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    options = [
        *["--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"],
        *["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"],
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options], cwd=home, env=environment
    )

    def run(page, name):
        shutil.copy(ROOT / "book" / name, home)
        page.goto(f"{about['url']}lab/tree/{name}?reset&token={about['token']}")
        page.wait_for_function(
            """window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status
               === "idle" """,
            timeout=PATIENCE,
        )
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")

    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while not list(home.glob("RUNTIME_DIR/jpserver-*-open.html")):
            assert server.poll() is None and time.monotonic() < deadline, "JupyterLab did not start"
            time.sleep(0.2)
        about = json.loads(next(home.glob("RUNTIME_DIR/jpserver-*.json")).read_text())
        yield run
    finally:
        server.terminate()
        server.wait(30)


def test_a_live_slider_recomputes_the_figure(page, lab):
    lab(page, "quick-start.ipynb")
    plot = page.locator(".jp-OutputArea .js-plotly-plot")
    expect(plot.locator(".gl-container canvas").first).to_be_visible(timeout=PATIENCE)
    knots = "plot => plot.data.find((trace) => trace.name === 'knots').x.length"
    before = plot.evaluate(knots)

    page.locator(".jp-OutputArea .noUi-handle").press("ArrowRight")  # a tighter tolerance
    page.wait_for_function(f"plot => ({knots})(plot) > {before}", arg=plot.element_handle())
    expect(page.get_by_text(f"{plot.evaluate(knots) - 1} segments, largest error")).to_be_visible()


def test_an_uploaded_file_is_framed(page, lab, tmp_path):
    (tmp_path / "mine.csv").write_text("x,y\n0,0\n3,4\n6,8\n")
    lab(page, "your-own-curve.ipynb")
    with page.expect_file_chooser(timeout=PATIENCE) as chooser:
        page.locator(".widget-upload").click(timeout=PATIENCE)
    chooser.value.set_files(tmp_path / "mine.csv")
    expect(page.get_by_text("length 10, error at most")).to_be_visible(timeout=PATIENCE)
