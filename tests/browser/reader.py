"""What a reader does with a live figure."""

import base64
import io
import json
import re

import matplotlib.image
from playwright.sync_api import expect

from ..curves import ROOT

SITE = ROOT / "_build" / "html"
PATIENCE = 120_000  # ms. Each wait ends with its condition, so only a failure takes this long.
REST = 150  # ms before a finger lifts, so that the page does not glide on
LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 780}
NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
# One to draw, one for the results that the drawing saved, and one to be sure.
FRAMES = "async () => { for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame) }"


def visit(page, site, name, fragment=""):
    page.goto(f"{site}/{name}.html{fragment}", wait_until="domcontentloaded")
    expect(page.locator(".math:not(:has(mjx-container))")).to_have_count(0)


def numbers_in(text):
    return [float(found) for found in NUMBER.findall(re.sub(r"(?<=\d),(?=\d)", "", text))]


def kilometres(text):
    """The first length in the text."""
    value, unit = re.search(rf"({NUMBER.pattern}) (km|mm|m)\b", text).groups()
    return float(value) * {"km": 1, "m": 1e-3, "mm": 1e-6}[unit]


def centre(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


class Live:
    """A figure, scrolled into view and drawn."""

    def __init__(self, holder):
        self.page, self.element = holder.page, holder.locator(".phodcos-live")
        holder.scroll_into_view_if_needed()
        expect(self.element).to_have_attribute("data-values", re.compile("."))
        self.show()

    @classmethod
    def open(cls, page, chapter, name, fragment=""):
        """From a file, since the book must need no server."""
        visit(page, SITE.as_uri(), f"book/{chapter}", fragment)
        return cls(page.locator(f"[data-figure={name}]").first)

    def show(self):
        self.element.evaluate("e => e.scrollIntoView({block: 'center', behavior: 'instant'})")
        self.settle()

    def settle(self):
        self.page.evaluate(FRAMES)

    @property
    def values(self):
        return json.loads(self.element.get_attribute("data-values"))

    @property
    def note(self):
        return self.element.locator("[aria-live]").inner_text()

    @property
    def numbers(self):
        return numbers_in(self.note)

    @property
    def picture(self):
        read = "all => all.map((e) => e.toDataURL?.() ?? e.innerHTML)"
        return self.element.locator("svg, canvas").evaluate_all(read)

    def pixels(self, panel=0):
        """What is painted on a panel: red, green, blue and opacity, up to 255."""
        url = self.element.locator("canvas").nth(panel).evaluate("e => e.toDataURL()")
        return 255 * matplotlib.image.imread(io.BytesIO(base64.b64decode(url.split(",")[1])))

    def underside(self, panel=0):
        """The share of the ribbon that shows orange, and not blue."""
        red, green, blue, opacity = self.pixels(panel).transpose(2, 0, 1)
        orange, sky = (
            ((opacity == 255) & (most > green) & (green > least + 40)).sum()
            for most, least in [(red, blue), (blue, red)]
        )
        return orange / (orange + sky)

    def title(self, panel=0):
        return self.element.locator(".phodcos-title").nth(panel).inner_text()

    def stage(self, panel=0):
        return self.element.locator(".phodcos-stage").nth(panel)

    def press(self, name):
        self.element.get_by_role("button", name=name, exact=True).first.click()
        self.settle()

    def follow(self, fragment):
        """Go to a link on the same page."""
        self.page.evaluate(
            """(fragment) => new Promise((done) => {
              if (location.hash === fragment) done();
              addEventListener("hashchange", () => done());
              location.hash = fragment;
            })""",
            fragment,
        )
        self.settle()

    def handle(self, key):
        return self.element.locator(f".phodcos-handle[data-key='{key}']").first

    def control(self, key):
        return self.element.locator(f"[name='{key}']")

    def drag(self, element, right, down):
        x, y = centre(element)
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + right, y + down, steps=4)
        self.page.mouse.up()
        self.settle()

    def swipe(self, x, y, right, down):
        """With one finger, which starts slowly as a real one does."""
        screen = self.page.context.new_cdp_session(self.page)
        for kind, share in ("Start", 0), ("Move", 0.1), ("Move", 0.3), ("Move", 0.6), ("Move", 1):
            finger = {"x": x + share * right, "y": y + share * down}
            screen.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": [finger]}
            )
            self.settle()
        self.page.wait_for_timeout(REST)
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        self.settle()

    def pull(self, key, right, down):
        """Drag a handle, or else a slider, and return the values that result."""
        before, handle = self.values, self.handle(key)
        self.drag(handle if handle.count() else self.control(key), right, down)
        assert self.values != before
        return self.values

    def set(self, **values):
        for key, value in values.items():
            control = self.control(key)
            if isinstance(value, bool):
                control.set_checked(value)
            elif control.evaluate("e => e.tagName") == "SELECT":
                control.select_option(label=value)
            else:
                control.fill(str(value))
                control.blur()
            self.settle()
