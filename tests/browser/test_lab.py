"""The live widgets, in a real JupyterLab, from a wheel that is installed outside the checkout.

JupyterLab has its default settings. Each test runs only the cells that it needs.
"""

import json
import os
import shutil
import subprocess
import sys
import time

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect

import phodcos_core as ph

from ..curves import ROOT, fit, trefoil_formula
from ..installing import install, wheel
from .lab_reader import PANEL, Lab, chapter
from .reader import PATIENCE, Live, kilometres, numbers_in


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    """Its folder, and the address of a file in it."""
    home = tmp_path_factory.mktemp("lab")
    places = "CONFIG_DIR", "DATA_DIR", "RUNTIME_DIR"
    environment = {**os.environ, **{f"JUPYTER_{place}": str(home / place) for place in places}}
    del environment["PHODCOS_FIGURES"]
    environment["PYTHONPATH"] = str(site := install(wheel, tmp_path_factory.mktemp("wheel")))
    where = [sys.executable, "-c", "import phodcos_book; print(phodcos_book.__file__)"]
    assert str(site) in subprocess.check_output(where, cwd=home, env=environment, text=True)
    options = [
        *["--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"],
        *["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"],
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options], cwd=home, env=environment
    )

    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while not list(home.glob("RUNTIME_DIR/jpserver-*-open.html")):
            assert server.poll() is None and time.monotonic() < deadline, "JupyterLab did not start"
            time.sleep(0.2)
        about = json.loads(next(home.glob("RUNTIME_DIR/jpserver-*.json")).read_text())
        yield home, f"{about['url']}lab/tree/{{name}}?reset&token={about['token']}"
    finally:
        server.terminate()
        server.wait(30)


@pytest.fixture
def lab(page, server):
    return Lab(page, *server)


def test_an_explorer_recomputes_and_draws_what_the_page_draws(page, new_page, lab):
    def painted(figure):
        """At one width, since the page and JupyterLab give it different ones."""
        figure.element.evaluate("e => e.style.width = '700px'")
        figure.settle()
        return figure.pixels()

    published = Live.open(new_page(), "quick-start", "explorer")
    lab.run_all(chapter("quick-start", last="explore("), "quick-start.ipynb")
    figure = lab.figure()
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


def test_links_set_the_orbit_and_its_knots_reach_python(page, lab):
    lab.run_all(chapter("nrho", last="explorer.values"), "nrho.ipynb")
    figure, address = lab.figure(), page.url
    for text, setting in ("7", {"segments": 7}), ("adaptive knots", {"knots": "adaptive"}):
        link = page.get_by_role("link", name=text, exact=True)
        link.evaluate("e => e.scrollIntoView()")
        link.click()
        figure.settle()
        assert figure.values.items() >= setting.items() and page.url == address
        expect(figure.stage()).to_be_in_viewport(ratio=0.9)

    handle = figure.element.locator(".phodcos-handle")
    handle.press("ArrowRight")
    figure.settle()
    assert figure.values["knots"] == "own"

    def shown_in_python():
        lab.run_from("explorer.values")
        count, km = numbers_in(lab.output("segments, largest error").inner_text())
        return count == len(figure.values["xi"]) - 1 and km == pytest.approx(
            kilometres(figure.note), rel=0.05
        )

    # The last change may still be on its way.
    assert any(shown_in_python() for _ in range(20))


def test_dragged_values_reach_python_and_come_back_and_keys_reach_jupyter(page, lab):
    lab.run_all(chapter("interpolation", last="segment = "), "interpolation.ipynb")
    figure = Live(page.locator(".jp-OutputArea-output:has(.phodcos-live [name=order])"))
    before = figure.numbers[0]
    figure.pull("end.0", 60, 30)
    figure.handle("start.1").press("ArrowUp")
    figure.settle()
    assert figure.numbers[0] != before

    # Python sends back what it was given, as soon as the last drag has reached it.
    dragged = figure.values["start"][1][2]
    lab.python(f"""
def answer(_=None):
    if segment.values["start"][1][2] == {dragged} and segment.values["order"] == 1:
        segment.values = {{"order": 3, "parameters": np.full(9, segment.values["end"][0][0] / 10)}}
segment.observe(answer, "values")
answer()""")
    expect(figure.control("order")).to_have_value("jerk")
    assert figure.values["parameters"][0] == figure.values["end"][0][0] / 10

    # After a drag, a letter is not JupyterLab's, and Ctrl+S and Shift+Enter are.
    figure.pull("end.0", -20, 10)
    active, kinds = lab.selection
    for key in "m", "b", "ArrowDown":
        page.keyboard.press(key)
    lab.save_by_key()
    assert lab.selection == [active, kinds]
    page.keyboard.press("Shift+Enter")
    lab.wait_for_cell(active + 1)


RESERVED = "from phodcos_book import Control, progress, reserve, upload\nopening = reserve()"
FILLING = """
def rod(length, color):
    scene = Scene([[0, 0, 0], [3, 3, 3]], note=f"{color} rod of {length}")
    scene.line([[0, 0, 0], [length, 1, 1]], color=color)
    return scene

lengths = list(progress([1, 2, 3], "Counting"))
colors = Control("color", ["red", "blue"], "red")
opening.explore(rod, "A rod.", length=Control("length", lengths, 1), color=colors)
uploaded = upload(print, b"")
"""


def test_a_notebook_is_run_used_saved_and_opened_again(page, lab):
    notebook = chapter("playground")
    notebook.cells += [new_code_cell(RESERVED), new_code_cell(FILLING)]
    lab.run_all(notebook, "playground.ipynb")
    stand_ins = page.locator(".phodcos-stand-in:visible")
    answer = lab.output("C2 predecessor: [")
    rod = lab.figure(1).element
    expect(stand_ins).to_have_count(0)

    # The answer waits until the solution is opened.
    page.locator(".jp-CodeCell", has=answer).scroll_into_view_if_needed()
    expect(answer).to_be_hidden()
    page.locator("details.solution summary").click()
    expect(answer).to_be_visible()

    # A menu beside a figure keeps its arrows. Shift+Enter leaves a reserved place filled.
    menu = page.locator(".phodcos-widget select")
    menu.first.scroll_into_view_if_needed()
    menu.last.press("ArrowDown")
    expect(rod).to_contain_text("blue rod of 1")
    page.keyboard.press("Shift+Enter")
    expect(page.get_by_text("This figure is from an earlier run.")).to_be_visible()
    expect(rod).to_contain_text("blue rod of 1")

    # A link sets the figure, and typing and + go to it.
    first = lab.figure().values
    page.get_by_role("link", name="this link").click()
    figure = lab.figure()
    assert figure.values["x"] == "cos(5*t)"
    figure.control("z").fill("")
    before = lab.selection
    figure.control("z").press_sequentially("abs")
    figure.control("z").press("Control+a")
    figure.control("z").press_sequentially("1-t")
    figure.control("z").press("Enter")
    figure.control("segments").press("ArrowUp")
    figure.settle()
    assert (figure.values["z"], figure.values["segments"]) == ("1-t", 6)
    unzoomed = figure.picture
    figure.stage().press("+")
    figure.settle()
    assert figure.picture != unzoomed and lab.selection == before
    figure.control("z").focus()
    lab.save_by_key()

    # With the kernel alive, the figure is as it was left, and Reset knows the chapter's values.
    lab.open("playground.ipynb")
    figure = lab.figure()
    assert figure.values["x"] == "cos(5*t)"
    figure.press("Reset")
    assert figure.values == first

    # With a fresh kernel, each widget has its stand-in.
    page.evaluate(f"{PANEL}.sessionContext.shutdown()")
    lab.open("playground.ipynb")
    errors = page.get_by_text("model not found")
    expect(errors).to_have_count(3)
    expect(errors.locator("visible=true")).to_have_count(0)
    expect(stand_ins).to_have_count(3)
    expect(stand_ins.locator("img")).to_have_count(3)  # two panels, and the rod
    expect(answer).to_be_hidden()
    expect(lab.output("Counting")).to_have_count(0)  # the progress bar has left nothing


def test_links_reach_headings(page, lab):
    (lab.home / "reference").mkdir()
    for name in "path-coordinates.ipynb", "reference/limits.md":
        shutil.copy(ROOT / "book" / name, lab.home / name)
    targets = {
        "A spline": "#A-spline",
        "Would a simpler frame do?": "path-coordinates.ipynb#Would-a-simpler-frame-do?",
        "Samples": "reference/limits.md#Samples",
    }
    notebook = chapter("your-own-curve")
    links = [f"[To {heading}]({target})" for heading, target in targets.items()]
    notebook.cells.insert(0, new_markdown_cell(" ".join(links)))
    nbformat.write(notebook, lab.home / "links.ipynb")
    lab.open("links.ipynb")
    lab.run_from("reserve()")  # its output brings the book's rules for JupyterLab
    expect(lab.output("Run the whole notebook")).to_be_attached()
    lab.wait_for_layout()
    for heading in targets:
        page.get_by_role("tab", name="links.ipynb").click()
        page.get_by_role("link", name=f"To {heading}").click()
        expect(page.locator(":is(h2, h3):visible", has_text=heading).first).to_be_in_viewport()


def test_an_upload_is_framed_and_taken_away_and_a_refused_one_leaves_nothing(page, lab, tmp_path):
    notebook = chapter("your-own-curve", last="ca.external")
    for cell in notebook.cells:
        cell.source = cell.source.replace("destination = folder", 'destination = Path(".")')
    lab.run_all(notebook, "your-own-curve.ipynb")
    expect(lab.output("path.npz holds the sample flight")).to_be_attached()

    # A file too large for the library is refused before it is sent.
    huge = tmp_path / "huge.csv"
    with huge.open("wb") as file:
        file.truncate(10**9 + 1)  # a hole, which takes no room on the disk
    lab.upload(huge)
    expect(lab.output("huge.csv has 1,000,000,001 bytes")).to_be_visible()

    # This one is over the server's limit for a message, and only the reader can tell its columns.
    mine = tmp_path / "mine.csv"
    rows = [f"{3 * k},{4 * k},{'.' * 64_000}" for k in range(201)]
    mine.write_text("\n".join(["along,across,remark", *rows]))
    assert mine.stat().st_size > 10 * 2**20
    lab.upload(mine)
    expect(lab.output("Pass columns=(x, y)")).to_be_visible()
    columns = page.get_by_label("columns")
    columns.fill("columns=(along, across)")
    columns.press("Enter")
    result = lab.output("length 1000, error at most")
    expect(result).to_be_visible()

    # Shift+Enter runs the upload's cell on the way to the next ones, and the file stays.
    active, _ = lab.selection
    columns.press("Shift+Enter")
    lab.wait_for_cell(active + 1)
    lab.command("notebook:run-all-below")
    expect(lab.output("path.c and path.h hold your upload, mine.csv")).to_be_attached()
    expect(result).to_be_attached()
    expect(lab.output("no longer holds")).to_have_count(0)
    assert ph.load(lab.home / "path.npz").length == pytest.approx(1000)

    # The same name again, now with nothing to read.
    mine.write_text("")
    lab.upload(mine)
    expect(result).to_have_count(0)
    lab.run_from("kept, origin =")
    expect(lab.output("path.npz holds the sample flight")).to_be_attached()
