"""The built book, in a real browser."""

import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from playwright.sync_api import expect

from ..curves import ROOT

SITE = ROOT / "_build" / "html"
PAGES = re.findall(r"(?:file|root): (\S+)", (ROOT / "_toc.yml").read_text())
PROSE = """() => {
  const article = document.querySelector("article").cloneNode(true);
  article.querySelectorAll("pre, code, script, mjx-container").forEach((node) => node.remove());
  return article.textContent;
}"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def site(browser):
    assert (SITE / "index.html").exists(), "Build the book first: make book"
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=SITE)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def visit(page, site, name):
    page.goto(f"{site}/{name}.html")
    expect(page.locator(".math:not(:has(mjx-container))")).to_have_count(0, timeout=30_000)


@pytest.mark.parametrize("name", PAGES)
def test_page_is_whole(page, site, name):
    visit(page, site, name)
    assert (SITE / f"{name}.html").stat().st_size < 3e6
    assert not re.search(r"\?\?\?|\$|\\[a-z]+|:doc:|\{doc\}", page.evaluate(PROSE))
    assert not page.locator("mjx-merror, [data-mjx-error], .output.stderr").count()
    assert not page.locator("script[type*='widget-view']").count()
    images = page.locator("article img")
    assert all(images.evaluate_all("all => all.map((img) => img.naturalWidth > 0 && !!img.alt)"))

    for link in set(page.locator("a[href]").evaluate_all("all => all.map((a) => a.href)")):
        if link.startswith(site):
            target, fragment = SITE / unquote(urlsplit(link).path[1:]), urlsplit(link).fragment
            assert target.is_file(), link
            assert not fragment or f'id="{unquote(fragment)}"' in target.read_text("utf-8"), link

    if (ROOT / f"{name}.ipynb").exists():
        assert page.locator(f"a[href$='_sources/{name}.ipynb']").count()
        assert nbformat.read(SITE / "_sources" / f"{name}.ipynb", 4).cells

    for scene in page.locator(".phodcos-scene").all():
        expect(scene.locator(".gl-container canvas").first).to_be_visible()
        for rail in scene.locator(".slider-rail-touch-rect").all():
            pictures = []
            for x in 1, rail.bounding_box()["width"] - 1:
                rail.click(position={"x": x, "y": 10}, force=True)
                pictures.append(scene.evaluate("plot => JSON.stringify(plot.data)"))
            assert pictures[0] != pictures[1]

    page.set_viewport_size({"width": 375, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= innerWidth")
    assert not page.faults


def test_a_view_rotates_and_stays_so_while_a_slider_changes_it(page, site):
    visit(page, site, "book/quaternions")
    scene = page.locator(".phodcos-scene").first
    canvas = scene.locator(".gl-container canvas").first

    def eye():
        """Where the camera comes to rest. It glides after the pointer."""
        last = None
        for _ in range(40):
            now = scene.evaluate("plot => plot._fullLayout.scene._scene.getCamera().eye")
            if now == last:
                return now
            last = now
            page.wait_for_timeout(500)
        pytest.fail("The camera does not come to rest.")

    before = eye()
    canvas.hover(force=True)
    box = canvas.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + box["height"] / 2, steps=10)
    page.wait_for_timeout(1000)  # the camera glides after the pointer
    page.mouse.up()
    turned, picture = eye(), canvas.screenshot()
    assert turned != pytest.approx(before, abs=1)

    scene.locator(".slider-rail-touch-rect").click(position={"x": 100, "y": 10}, force=True)
    assert canvas.screenshot() != picture
    assert eye() == pytest.approx(turned, abs=0.01)
