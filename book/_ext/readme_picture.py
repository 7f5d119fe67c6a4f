"""Save the built book's first figure, without its controls, as the README's picture."""

import os
import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

BOOK = Path(__file__).resolve().parents[1]

if __name__ == "__main__":
    with sync_playwright() as playwright:
        program = os.environ.get("PHODCOS_CHROMIUM") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=program)
        page = browser.new_page(device_scale_factor=1.5, reduced_motion="reduce")
        page.goto((BOOK.parent / "_build/html/book/index.html").as_uri())
        page.add_style_tag(
            content=".phodcos-handle, .phodcos-panels button { display: none !important }"
            ".phodcos-panels { --row: 50px !important }"
        )
        page.locator("[data-values] .phodcos-panels").screenshot(path=BOOK / "readme.png")
