"""Turning, zooming and playing, which all the figures share."""

import numpy as np
import pytest
from pytest import approx

from .reader import PHONE, Live, centre

WAIT = "async () => { for (let k = 0; k < 20; k++) await new Promise(requestAnimationFrame) }"
BOUNDS = "(e) => { const { x, y, width, height } = e.getBBox(); return [x, y, width, height] }"


def spread(figure):
    """The pixels between two rings, which tell the zoom."""
    return np.linalg.norm(np.subtract(*(centre(figure.handle(f"points.{k}")) for k in (1, 2))))


def moves(figure):
    figure.settle()
    before = figure.values["at"]
    for _ in range(6):  # 2 s or more, which outlasts the craft's rest at the end of its ride
        figure.page.evaluate(WAIT)
        if figure.values["at"] != before:
            return True
    return False


@pytest.fixture
def figure(page):
    yield Live.open(page, "index", "ribbon")
    assert not page.faults


def test_the_subject_fills_its_picture(page):
    for chapter, name in ("index", "ribbon"), ("nrho", "orbit"), ("which-way-is-up", "upright"):
        ink = Live.open(page, chapter, name).pixels()[..., 3] > 0
        assert max(np.ptp(np.nonzero(ink), axis=1) / ink.shape) > 0.75, chapter


def test_the_near_hides_the_far(page):
    """The ramp's turns lie one over another. The first is upright and the last is upside down."""
    figure = Live.open(page, "which-way-is-up", "upright")
    for key in "ArrowDown", "ArrowUp":
        figure.press("Reset")
        for _ in range(12):
            figure.stage().press(key)
        figure.settle()
        assert figure.underside() > 0.7, key  # from above and from below, an underside is nearest


def test_zoom_by_buttons_keys_and_wheel(figure, page):
    first, picture = spread(figure), figure.picture
    figure.press("Zoom out")
    assert spread(figure) == approx(first / 1.5, rel=0.01)
    figure.stage().press("+")
    figure.settle()
    assert spread(figure) == approx(first, rel=0.01)

    x, y = centre(figure.handle("points.1"))
    scroll = page.evaluate("scrollY")
    page.mouse.move(x, y)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    page.evaluate(WAIT)
    assert spread(figure) > 1.2 * first and page.evaluate("scrollY") == scroll
    assert centre(figure.handle("points.1")) == approx((x, y), abs=1.5)  # under the pointer still

    figure.stage().press("Shift+ArrowRight")
    figure.settle()
    assert centre(figure.handle("points.1")) == approx((x + 20, y), abs=1.5)
    figure.press("Reset")
    assert figure.picture == picture


def test_a_zoom_stays_with_the_lander_as_it_flies(page):
    figure = Live.open(page, "ascent", "ascent")
    for _ in range(3):
        figure.press("Zoom in")
    for at in 0.07, 0.2, 0.5, 0.6:
        figure.set(at=at)
        solid = figure.pixels()[..., 3] == 255
        row, column = np.floor_divide(solid.shape, 2)
        middle = solid[row - 3 : row + 3, column - 3 : column + 3]  # wider than any line
        assert middle.all() and solid.mean() < 0.5, at  # so it is not the Moon either


def test_the_fourth_point_of_a_ph_cubic_stays_in_its_picture(page):
    figure = Live.open(page, "ph-in-the-plane", "planar")
    for key, right, down in ("points.1", -18, 18), ("points.2", 25, 0), ("points.2", 0, -40):
        figure.pull(key, right, down)
        x, y, width, height = figure.stage(1).locator(".phodcos-grid").evaluate(BOUNDS)
        rows, columns = np.nonzero(figure.pixels(1)[..., 3])
        assert x < columns.min() and columns.max() < x + width, key
        assert y < rows.min() and rows.max() < y + height, key


def test_a_view_widens_for_what_a_ring_pushes_out_of_it(page):
    figure = Live.open(page, "quaternions", "rotation")
    figure.pull("vector", 300, 0)  # so that it swings round a circle larger than the picture
    ink = figure.pixels()[..., 3] > 0
    assert not ink[[0, -1]].any() and not ink[:, [0, -1]].any()


def test_each_ring_can_be_taken_at_no_turn_and_at_a_full_one(page):
    figure = Live.open(page, "quaternions", "rotation")
    for degrees in 0, 360:
        figure.set(degrees=degrees)
        for key in "vector", "degrees":
            before, after = figure.values, figure.pull(key, -10, 14 if degrees else -14)
            assert [name for name in after if after[name] != before[name]] == [key]


def test_the_legend_tells_the_reference_point_from_every_lander(page):
    legend = Live.open(page, "lander", "lander").element.locator(".phodcos-legend")
    colors = "all => all.map((e) => getComputedStyle(e).color)"
    (reference,) = legend.get_by_text("reference point").locator("i").evaluate_all(colors)
    landers = legend.locator(".phodcos-line").evaluate_all(colors)
    assert len({reference, *landers}) == 6


def test_a_plain_wheel_scrolls_the_page(figure, page):
    picture, scroll = figure.picture, page.evaluate("scrollY")
    page.mouse.move(*centre(figure.stage()))
    page.mouse.wheel(0, 100)
    page.wait_for_function(f"scrollY > {scroll} + 50")
    assert figure.picture == picture


def test_two_fingers_zoom_and_one_turns(new_page):
    page = new_page(viewport=PHONE, has_touch=True, is_mobile=True)
    figure, screen = Live.open(page, "index", "ribbon"), page.context.new_cdp_session(page)
    box, first, scroll = figure.stage().bounding_box(), spread(figure), page.evaluate("scrollY")
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] - 12

    def touch(*moments):
        for k, offsets in enumerate([*moments, []]):
            kind = "touchEnd" if not offsets else "touchMove" if k else "touchStart"
            fingers = [{"x": x + offset, "y": y, "id": n} for n, offset in enumerate(offsets)]
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
            figure.settle()

    touch([-100, 100], [-80, 80], [-70, 70], [-60, 60])
    assert spread(figure) == approx(0.6 * first, rel=0.05)
    touch([0], [30], [60], [90])
    assert spread(figure) != approx(0.6 * first, rel=0.05)
    assert page.evaluate("[scrollY, visualViewport.scale]") == [scroll, 1]


def test_with_reduced_motion_it_waits_for_play(figure):
    assert not moves(figure)
    figure.press("Play")
    assert moves(figure)
    figure.press("Pause")
    assert not moves(figure)


def test_it_plays_only_on_screen_and_until_it_is_scrubbed(new_page):
    page = new_page(reduced_motion="no-preference")
    figure = Live.open(page, "index", "ribbon")
    assert moves(figure)
    page.evaluate("scrollTo({top: 1500, behavior: 'instant'})")
    page.evaluate(WAIT)
    assert not moves(figure)
    page.evaluate("scrollTo({top: 0, behavior: 'instant'})")
    figure.pull("points.1", 0, 20)
    assert moves(figure)

    figure.set(at=0.25)
    assert not moves(figure) and figure.values["at"] == 0.25
    figure.press("Play")
    page.emulate_media(reduced_motion="reduce")
    page.evaluate(WAIT)
    assert not moves(figure)


def test_a_change_of_theme_repaints(figure, page):
    def shadow():
        pixels = figure.pixels()
        return np.median(pixels[abs(pixels[..., 3] - 26) < 2, :3])

    assert shadow() < 60
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    figure.settle()
    assert shadow() > 200
