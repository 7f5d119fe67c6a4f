import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

NAMES = "chromium", "chromium-browser", "google-chrome", "chrome"


@pytest.fixture(scope="package")
def browser():
    program = os.environ.get("PHODCOS_CHROMIUM") or next(
        filter(None, map(shutil.which, NAMES)), None
    )
    if program is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("Chromium is missing. Try `sudo apt install chromium`, or set PHODCOS_CHROMIUM.")
    with sync_playwright() as playwright:
        # Software WebGL draws the 3-D views on a machine with no graphics card.
        flags = ["--enable-unsafe-swiftshader", "--use-angle=swiftshader"]
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture
def page(browser):
    """A page that reaches this machine alone. `page.faults` lists all that went wrong on it."""
    page = browser.new_page(viewport={"width": 1280, "height": 1000})
    page.faults = faults = []

    def block(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(lambda url: not url.startswith(("http://127.0.0.1:", "data:", "blob:")), block)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("response", lambda reply: reply.status >= 400 and faults.append(reply.url))
    yield page
    page.close()
