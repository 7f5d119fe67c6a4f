"""The live widgets, in a real JupyterLab, from a wheel that is installed outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import time

import numpy as np
import pytest
from playwright.sync_api import expect

from ..curves import ROOT, fit, trefoil_formula
from ..installing import install, wheel
from .reader import PATIENCE, Live, kilometres, numbers_in


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    """A function that runs a copy of a chapter on a page."""
    home = tmp_path_factory.mktemp("lab")
    places = "CONFIG_DIR", "DATA_DIR", "RUNTIME_DIR"
    environment = {**os.environ, **{f"JUPYTER_{place}": str(home / place) for place in places}}
    del environment["PHODCOS_FIGURES"]
    environment["PYTHONPATH"] = str(site := install(wheel, tmp_path_factory.mktemp("wheel")))
    where = [sys.executable, "-c", "import phodcos_book; print(phodcos_book.__file__)"]
    assert str(site) in subprocess.check_output(where, cwd=home, env=environment, text=True)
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
        page.goto(
            f"{about['url']}lab/tree/{name}?reset&token={about['token']}", wait_until="commit"
        )
        page.wait_for_function(
            """window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status
               === "idle" """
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


def test_an_explorer_recomputes_and_draws_what_the_page_draws(page, new_page, lab):
    def painted(figure):
        """At one width, since the page and JupyterLab give it different ones."""
        figure.element.evaluate("e => e.style.width = '700px'")
        figure.settle()
        return figure.pixels()

    published = Live.open(new_page(), "quick-start", "explorer")
    lab(page, "quick-start.ipynb")
    figure = Live(page.locator(".jp-OutputArea-output:has(.phodcos-live)"))
    first, slider = figure.note, page.locator(".jp-OutputArea .noUi-handle")
    assert first == published.note and np.array_equal(painted(figure), painted(published))

    slider.press("ArrowRight")  # a tighter tolerance
    published.control("tol").press("ArrowRight")
    published.settle()
    note = figure.element.locator("[aria-live]")
    expect(note).to_have_text(published.note)
    assert np.array_equal(painted(figure), painted(published))
    knots = len(fit(trefoil_formula, (0, 2 * np.pi), closed=True, tol=1e-8).knots)
    assert figure.numbers[0] == knots - 1

    figure.element.get_by_text("Reset").click()
    expect(note).to_have_text(first)
    expect(page.locator(".jp-OutputArea .widget-readout")).to_have_text("1e-06")


def test_dragged_values_reach_python_and_come_back(page, lab):
    lab(page, "interpolation.ipynb")
    figure = Live(page.locator(".jp-OutputArea-output:has(.phodcos-live [name=order])"))
    before = figure.numbers[0]
    figure.pull("end.0", 60, 30)
    figure.handle("start.1").press("ArrowUp")
    figure.settle()
    assert figure.numbers[0] != before

    def run(code):
        page.evaluate(
            """(code) => jupyterapp.shell.currentWidget.sessionContext.session.kernel
                 .requestExecute({code}).done.then(() => {})""",
            code,
        )

    # Python sends back what it was given, as soon as the last drag has reached it.
    dragged = figure.values["start"][1][2]
    run(f"""
def answer(_=None):
    if segment.values["start"][1][2] == {dragged} and segment.values["order"] == 1:
        segment.values = {{"order": 3, "parameters": np.full(9, segment.values["end"][0][0] / 10)}}
segment.observe(answer, "values")
answer()""")
    expect(figure.control("order")).to_have_value("jerk")
    assert figure.values["parameters"][0] == figure.values["end"][0][0] / 10


def test_dragged_knots_reach_python(page, lab):
    lab(page, "nrho.ipynb")
    figure = Live(page.locator(".jp-OutputArea-output:has(.phodcos-live)"))
    printed = page.locator(".jp-OutputArea-output", has_text="segments, largest error")
    expect(printed).to_contain_text("48 segments")
    figure.set(knots="adaptive")
    figure.element.locator(".phodcos-handle").press("ArrowRight")
    figure.settle()
    assert figure.values["knots"] == "own"

    def shown_in_python():
        page.evaluate(
            """() => {
              jupyterapp.shell.currentWidget.content.activeCellIndex = 3;
              return jupyterapp.commands.execute("notebook:run-cell").then(() => {});
            }"""
        )
        count, km = numbers_in(printed.inner_text())
        return count == len(figure.values["xi"]) - 1 and km == pytest.approx(
            kilometres(figure.note), rel=0.05
        )

    # The last change may still be on its way.
    assert any(shown_in_python() for _ in range(20))


def test_a_later_cell_fills_the_figure_at_the_top(page, lab):
    lab(page, "which-way-is-up.ipynb")
    figure = Live(page.locator(".jp-CodeCell").first.locator(".jp-OutputArea-output"))
    before = figure.note
    figure.set(roll="upright")
    assert figure.note != before and figure.pixels()[..., 3].any()


def test_an_uploaded_file_is_framed(page, lab, tmp_path):
    (tmp_path / "mine.csv").write_text("x,y\n0,0\n3,4\n6,8\n")
    lab(page, "your-own-curve.ipynb")
    with page.expect_file_chooser() as chooser:
        page.locator(".widget-upload").click()
    chooser.value.set_files(tmp_path / "mine.csv")
    expect(page.get_by_text("length 10, error at most")).to_be_visible()
