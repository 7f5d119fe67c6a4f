"""Weigh the built book's pages, and count the redraws of each figure as it is dragged or plays."""

import os
import platform
import shutil
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from playwright.sync_api import Locator, Page, sync_playwright

SITE = Path(__file__).parents[1] / "_build" / "html" / "book"
BROWSERS = "chromium", "chromium-browser", "google-chrome", "chrome"
TARGET = 30  # redraws a second

# The pointer circles, with one move for each frame. The screen's own rate is the most it can reach.
CIRCLE = """(held, [x, y]) => new Promise((done) => {
  let redraws = 0;
  const watcher = new MutationObserver(() => redraws++);
  watcher.observe(held.closest(".phodcos-live"), { attributeFilter: ["data-values"] });
  const start = performance.now();
  (function move() {
    const seconds = (performance.now() - start) / 1000;
    if (seconds > 1) return watcher.disconnect(), done(redraws / seconds);
    const [clientX, clientY] = [x + 40 * Math.sin(9 * seconds), y + 40 * Math.cos(9 * seconds)];
    held.dispatchEvent(new PointerEvent("pointermove", { pointerId: 1, clientX, clientY }));
    requestAnimationFrame(move);
  })();
})"""


def redraw_rate(page: Page, holder: Locator) -> float | None:
    """The best of three drags of the figure's first handle, or else of its view, if it has one."""
    holder.scroll_into_view_if_needed()
    holder.locator("[data-values]").wait_for()
    handles = holder.locator(".phodcos-handle")
    held = (handles if handles.count() else holder.locator(".phodcos-space")).first
    if not held.count():
        return None
    held.hover()
    box = held.bounding_box()
    assert box
    page.mouse.down()
    middle = [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]
    rate = max(held.evaluate(CIRCLE, middle) for _ in range(3))
    page.mouse.up()
    return rate


def play_rate(holder: Locator) -> float | None:
    """The redraws as it plays, if it can."""
    button = holder.locator(".phodcos-play")
    if not button.count():
        return None
    button.click()
    rate = max(button.evaluate(CIRCLE, [0, 0]) for _ in range(3))
    button.click()
    return rate


def kilobytes(urls: set[str]) -> float:
    """Before compression."""
    files = (Path(url2pathname(urlsplit(url).path)) for url in urls if url.startswith("file:"))
    return sum(file.stat().st_size for file in files) / 1000


def report(page: Page, file: Path) -> str:
    fetched: set[str] = set()
    page.on("requestfinished", lambda request: fetched.add(request.url))
    page.goto(file.as_uri(), wait_until="networkidle")
    shared = {url for url in fetched if "/_static/" in url and "phodcos-live" not in url}
    images = page.locator("article img").evaluate_all("all => all.map((img) => img.src)")
    first, whole = kilobytes(fetched - shared), kilobytes(fetched - shared | {*images})
    rates = [
        (
            holder.get_attribute("data-figure"),
            min(filter(None, [redraw_rate(page, holder), play_rate(holder)]), default=0),
        )
        for holder in page.locator("[data-figure]").all()
    ]
    verdicts = ", ".join(f"{name} {rate:.0f}{' MISSES' * (rate < TARGET)}" for name, rate in rates)
    return f"{file.stem:22}{first:9.0f}{whole:12.0f}{kilobytes(shared):12.0f}   {verdicts}".rstrip()


if __name__ == "__main__":
    program = os.environ.get("PHODCOS_CHROMIUM") or next(
        filter(None, map(shutil.which, BROWSERS)), None
    )
    if program is None or not SITE.exists():
        raise SystemExit(
            "This needs the built book, and Chromium on the PATH or in PHODCOS_CHROMIUM."
        )
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, ", end="")
        print(f"Chromium {browser.version}, 1366 × 768. Target: {TARGET} redraws a second.")
        print(f"{'Page':22}{'First kB':>9}{'Whole kB':>12}{'Theme kB':>12}   Fewest redraws")
        for file in sorted(SITE.glob("*.html")):
            page = browser.new_page(
                viewport={"width": 1366, "height": 768}, reduced_motion="reduce"
            )
            page.set_default_timeout(120_000)
            print(report(page, file), flush=True)
            page.close()
