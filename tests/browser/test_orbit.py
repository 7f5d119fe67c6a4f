"""The segment explorer, against the library."""

import numpy as np
import pytest
from pytest import approx

import phodcos_core as ph
from phodcos_core import lunar
from phodcos_core.lunar import LU_KM, PERIOD, TU_S

from .reader import PHONE, SITE, Live, centre, kilometres, numbers_in, visit

METHODS = {"paper": {}, "twist_free": {"method": "twist_free"}, "c2": {"continuity": 2}}
AGREES = {"rel": 0.05}
METRE = 1e-3 / LU_KM  # as the chapter has it: at 1 cm, the last bit of tol moves the knots


@pytest.fixture(scope="module")
def page(shared_page):
    visit(shared_page, SITE.as_uri(), "book/nrho")
    return shared_page


@pytest.fixture
def figure(page):
    figure = Live(page.locator("[data-figure]"))
    figure.press("Reset")
    figure.follow("#knots=equal&segments=48")
    yield figure
    assert not page.faults


def fitted(axes="rotating", method="paper", **knots):
    return ph.parameterize(lunar.nrho(frame=axes), **METHODS[method], **knots)


def agrees(figure, path):
    return kilometres(figure.note) == approx(path.error * LU_KM, **AGREES)


def reddest(figure):
    """Where the main view shows its largest error, in the window."""
    red, green, blue, opacity = figure.pixels().transpose(2, 0, 1)
    rows, columns = np.nonzero((opacity == 255) & (red > 3 * green) & (red > 3 * blue))
    k, box = np.argsort(columns)[len(columns) // 20], figure.stage().bounding_box()
    return box["x"] + columns[k], box["y"] + rows[k]


@pytest.mark.parametrize("axes", ["rotating", "inertial"])
@pytest.mark.parametrize("method", METHODS)
def test_the_error_is_the_librarys(figure, axes, method):
    for count in 4, 5, 7, 12, 31, 48, 100, 173, 255, 256:
        figure.follow(f"#knots=equal&segments={count}&method={method}&axes={axes}")
        assert agrees(figure, fitted(axes, method, segments=count)), count
    for metres in 100_000, 30, 0.01:
        figure.follow(f"#knots=adaptive&tolerance={metres}&method={method}&axes={axes}")
        path = fitted(axes, method, tol=metres * METRE)
        assert agrees(figure, path) and figure.values["xi"] == approx(path.knots), metres


def test_each_control_and_the_link_that_they_write(figure, page, new_page):
    assert agrees(figure, fitted(segments=48))
    figure.set(segments=90, method="C2 predecessor", axes="inertial")
    assert agrees(figure, fitted("inertial", "c2", segments=90))
    figure.set(knots="adaptive")
    figure.control("tolerance").press("ArrowRight")  # from 1 m to 3 m
    figure.settle()
    assert agrees(figure, fitted("inertial", "c2", tol=3e-3 / LU_KM))

    page.wait_for_function(
        "location.hash === '#knots=adaptive&tolerance=3&method=c2&axes=inertial'"
    )
    shared = Live.open(new_page(), "nrho", "orbit", page.evaluate("location.hash"))
    assert shared.note == figure.note


def test_a_plain_address_stays_plain(new_page):
    Live.open(page := new_page(), "nrho", "orbit").set(at=0.5)
    page.evaluate("new Promise((done) => setTimeout(done, 400))")  # past the page's own timer
    assert page.evaluate("location.hash") == ""


def test_a_click_on_the_reddest_segment_zooms_to_it(figure, page):
    whole = figure.picture
    page.mouse.click(*reddest(figure))
    figure.settle()
    picked = figure.values["picked"]
    assert picked in (24, 25) and "control polygon" in figure.element.inner_text()
    assert kilometres(figure.title()) == approx(fitted(segments=48).error * LU_KM, **AGREES)

    figure.set(picked=21)
    xi = np.linspace(20, 21, 500) * PERIOD / 48
    miss = np.linalg.norm(fitted(segments=48).position(xi) - lunar.nrho()(xi), axis=1).max()
    span = [21, 48, np.ptp(xi) * TU_S / 3600, xi[0] * TU_S / 86400]
    assert numbers_in(figure.title())[:4] == approx(span, rel=0.015)
    assert kilometres(figure.title()) == approx(miss * LU_KM, **AGREES)

    chart = figure.stage(2).bounding_box()
    page.mouse.click(chart["x"] + chart["width"] - 13, chart["y"] + 30)
    figure.settle()
    assert figure.values["picked"] == 48
    figure.press("Whole orbit")
    assert figure.picture == whole


def test_a_dragged_knot_refits_and_survives_its_link(figure, page, new_page):
    before = figure.values["xi"]
    figure.drag(figure.element.locator(".phodcos-handle"), -14, -12)
    knots = figure.values["xi"]
    assert (abs(np.subtract(knots, before)) > 1e-8).sum() == 1
    assert agrees(figure, fitted(knots=[*knots[:-1], PERIOD])) and "algorithm" in figure.note

    page.wait_for_function("location.hash.includes('knots=own')")
    assert (
        Live.open(new_page(), "nrho", "orbit", page.evaluate("location.hash")).note == figure.note
    )


def test_knots_placed_by_hand_wait_while_others_are_shown(figure, page):
    figure.drag(figure.element.locator(".phodcos-handle"), -14, -12)
    knots, note = figure.values["xi"], figure.note
    figure.set(knots="adaptive")
    assert "adaptive" in figure.note
    page.wait_for_function("location.hash.includes('knots=adaptive')")
    address = page.evaluate("location.hash")

    figure.follow("#knots=equal&segments=7")  # as the chapter's own link does
    figure.set(knots="your own")
    assert (figure.values["xi"], figure.note) == (knots, note)

    figure.press("Reset")
    assert figure.values["own"] is None
    figure.follow(address)
    figure.set(knots="your own")
    assert figure.note == note


def test_a_click_beside_the_ring_picks_the_segment_under_it(figure, page):
    figure.set(knots="equal", segments=128)  # so that the ring's target covers the worst
    ring = figure.element.locator(".phodcos-handle")
    knot, (x, y) = int(ring.get_attribute("data-key").split(".")[1]), centre(ring)
    picked = set()
    for aside in -3, 3:
        page.mouse.click(x + aside, y + aside)
        figure.settle()
        picked.add(figure.values["picked"])
        figure.press("Whole orbit")
    assert picked == {knot, knot + 1} and figure.values["knots"] == "equal"


def test_a_scroll_changes_nothing_wherever_the_finger_lands(new_page):
    page = new_page(viewport=PHONE, has_touch=True, is_mobile=True)
    figure = Live.open(page, "nrho", "orbit")
    before = figure.values

    def on_a_knot():
        """At the far end of the orbit, where they crowd."""
        rows, columns = np.nonzero((figure.pixels() == [26, 26, 26, 255]).all(axis=-1))
        k, box = columns.argmax(), figure.stage().bounding_box()
        return box["x"] + int(columns[k]), box["y"] + int(rows[k])

    for place in on_a_knot, lambda: centre(figure.control("segments")):
        scroll = page.evaluate("scrollY")
        figure.swipe(*place(), 2, 60)
        page.wait_for_function(f"scrollY < {scroll} - 20")
        assert figure.values == before
        figure.show()
    figure.swipe(*on_a_knot(), -40, 0)
    assert figure.values["knots"] == "own"


def test_a_zoom_keeps_the_moon_in_the_inset(figure):
    def moon():
        """The number of its pixels, which alone are grey."""
        pixels = figure.pixels(1)
        return ((pixels[..., 3] == 255) & (np.ptp(pixels[..., :3], axis=-1) < 8)).sum()

    for axes in "rotating", "inertial":
        figure.set(axes=axes)
        before = moon()
        figure.stage(1).press("+")
        figure.settle()
        assert moon() == approx(1.5**2 * before, rel=0.1), axes


def test_the_orbit_fills_its_view_however_far_the_path_strays(figure):
    scale_bar = figure.stage().locator("text")
    before = scale_bar.all_text_contents()
    figure.set(segments=4)
    assert kilometres(figure.note) > 1e6 and scale_bar.all_text_contents() == before


def test_the_table_agrees_with_the_explorer_lap_for_lap(figure, page):
    table = page.locator(".phodcos-table", has_text="four laps")
    row = table.locator("tr", has_text="exact derivatives").locator("td").all_inner_texts()
    figure.set(segments=row[-2])
    assert kilometres(figure.note) == approx(float(row[-1]), **AGREES)
    assert not page.locator(".output", has_text="48 segments").count()


def test_the_algorithm_can_be_beaten(figure):
    path = start = fitted(tol=1e-3 / LU_KM)
    figure.follow(f"#knots=own&xi={','.join(map(str, path.knots))}")
    assert "Try to beat" in figure.note
    for _ in range(5):  # shorten the worst segments, and lengthen the best
        xi = np.linspace(path.knots[:-1], path.knots[1:], 50)
        errors = np.linalg.norm(path.position(xi) - lunar.nrho()(xi), axis=-1).max(axis=0)
        ends = np.r_[0, np.cumsum(np.diff(path.knots) * errors**-0.05)]
        path = fitted(knots=PERIOD * (ends / ends[-1]))
        figure.follow(f"#knots=own&xi={','.join(map(str, path.knots))}")
        assert agrees(figure, path)
    verdict = figure.note.split("You beat")[1]
    assert kilometres(verdict) == approx(start.error * LU_KM, **AGREES)


def test_a_knot_with_no_ring_can_be_dragged_too(figure, page):
    x, y = centre(figure.element.locator(".phodcos-handle"))
    ring = int(figure.element.locator(".phodcos-handle").get_attribute("data-key").split(".")[1])
    figure.follow(f"#knots=own&xi=0,0.3,0.6,0.7,{ring * PERIOD / 48},0.79,0.82,{PERIOD}")
    assert not figure.handle("xi.4").count()
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 30, y + 8, steps=4)
    page.mouse.up()
    figure.settle()
    assert figure.values["xi"][4] != approx(ring * PERIOD / 48, abs=1e-3)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_fit_that_does_not_exist_gets_a_plain_message(figure, count):
    with pytest.raises(ph.CurveError, match="does not exist"):
        fitted(segments=count)
    figure.follow(f"#knots=equal&segments={count}")
    assert figure.note.startswith("These knots have no path.") and "km" not in figure.note
    figure.set(segments=5)  # as the message advises
    assert agrees(figure, fitted(segments=5))


def test_a_bad_link_gets_a_message_beside_its_control(figure):
    for fault, control in [
        *[(f"segments={n}", "segments") for n in ("0", "257", "4.5", "x", "1e99")],
        ("knots=adaptive&tolerance=2", "tolerance"),
        ("knots=__proto__", "knots"),
        ("axes=constructor", "axes"),
        ("method=<b>", "method"),
        *[(f"knots=own&xi={xi}", "knots") for xi in ("", "0,1", f"0,1,0.5,{PERIOD}", "0,x,2")],
    ]:
        figure.follow(f"#{fault}")
        assert figure.element.locator(f"[data-control={control}] [role=alert]").inner_text(), fault
        assert not figure.numbers
    figure.set(knots="equal")
    assert agrees(figure, fitted(segments=48))
