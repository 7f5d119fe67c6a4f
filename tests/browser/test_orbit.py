"""The segment explorer, against the library."""

import numpy as np
import pytest
from pytest import approx

import phodcos_core as ph
from phodcos_core import lunar
from phodcos_core.lunar import LU_KM, PERIOD, TU_S

from .reader import Live, centre, kilometres, numbers_in

METHODS = {"paper": {}, "twist_free": {"method": "twist_free"}, "c2": {"continuity": 2}}
AGREES = {"rel": 0.05}
METRE = 1e-3 / LU_KM  # as the chapter has it: at 1 cm, the last bit of tol moves the knots


@pytest.fixture
def figure(page):
    yield Live.open(page, "nrho", "orbit", "#knots=equal&segments=48")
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


def test_a_plain_address_stays_plain(page):
    Live.open(page, "nrho", "orbit").set(at=0.5)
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
