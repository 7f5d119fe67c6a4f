"""The playground, with good curves and bad."""

from urllib.parse import quote

import numpy as np
import pytest

from ..curves import fit
from .reader import SITE, Live, numbers_in, visit

EXAMPLE = "#x=cos(5*t)&y=sin(7*t)&z=t*exp(t)&from=0&to=1&segments=5&method=paper"
CURVES = {
    EXAMPLE: (lambda t: [np.cos(5 * t), np.sin(7 * t), t * np.exp(t)], (0, 1), {"segments": 5}),
    "#x=t+tan(t/2)&y=log(3+t)^t&z=-t^2/(1+t**2)&from=-1&to=pi/2&segments=7&method=twist_free": (
        lambda t: [t + np.tan(t / 2), np.log(3 + t) ** t, -(t**2) / (1 + t**2)],
        (-1, np.pi / 2),
        {"segments": 7, "method": "twist_free"},
    ),
    "#x=asin(t)*cosh(t)&y=acos(t)%2Bsinh(3*t)&from=-.5&to=5e-1&segments=3&method=c2": (
        lambda t: [np.arcsin(t) * np.cosh(t), np.arccos(t) + np.sinh(3 * t)],
        (-0.5, 0.5),
        {"segments": 3, "continuity": 2},
    ),
    "#x=sqrt(t)&y=atan(4*t-8)&z=tanh(t-2)-e^-t&from=1&to=3&segments=4": (
        lambda t: [np.sqrt(t), np.arctan(4 * t - 8), np.tanh(t - 2) - np.exp(-t)],
        (1, 3),
        {"segments": 4},
    ),
    "#x=t&y=1e-3*sin(900*t)&from=0&to=1&segments=500": (
        lambda t: [t, 1e-3 * np.sin(900 * t)],
        (0, 1),
        {"segments": 500},
    ),
}
MARKUP = quote("<img src=x onerror=window.attacked=1>")
FAULTS = [
    ("y=sni(t)", "y", "“sni” is unknown"),
    ("y=2t", "y", "write 2*t"),
    ("y=sin(pi t)", "y", "write pi*t"),
    ("y=3sin(t)", "y", "write 3*sin"),
    ("y=t)", "y", "a sign such as"),
    ("y=(t", "y", "ends too soon"),
    ("y=", "y", "empty"),
    ("y=100%", "y", "found “%”"),
    ("y=constructor(t)", "y", "unknown"),
    ("y=window.attacked%3D1", "y", "unknown"),
    (f"z={MARKUP}", "z", "found “<”"),
    (f"y={'(' * 5000}", "y", "200 characters"),
    ("y=9^9^9", "y", "infinity"),
    ("y=log(t)", "y", "NaN or infinite at t = -1"),
    ("y=1/(t-0.3)", "y", "infinity at t = 0.3"),
    ("y=sqrt((t-0.3)^2)", "y", "corner at t = 0.3"),
    ("x=(t-0.3)^3&y=(t-0.3)^2", "y", "cusp at t = 0.3"),
    ("y=1e20", "y", "Rounding hides"),
    ("x=1", "x", "stops"),
    ("y=sin(1e6*t)", "y", "winds too fast"),
    ("x=cos(pi*t/2)&y=sin(pi*t/2)&segments=1", "segments", "more segments"),
    *[(f"segments={n}", "segments", "1 to 500") for n in ("1e9", "501", "0", "2.5", "NaN", MARKUP)],
    ("to=-1", "to", "above its start"),
    ("to=1e300", "to", "too long"),
    ("from=t", "from", "without t"),
    ("method=__proto__", "method", "Choose a method"),
]


@pytest.fixture(scope="module")
def page(shared_page):
    visit(shared_page, SITE.as_uri(), "book/playground")
    return shared_page


@pytest.fixture
def figure(page):
    figure = Live(page.locator("[data-figure]"))
    figure.press("Reset")
    figure.follow(EXAMPLE)
    yield figure
    assert not page.faults


def copied(figure):
    """The path that the page's Python gives."""
    names = {}
    exec(figure.element.locator("code").inner_text(), names)
    return names["path"]


def test_the_error_and_the_python_agree_with_the_library(figure):
    for fragment, (formula, domain, options) in CURVES.items():
        figure.follow(fragment)
        path = fit(formula, domain, **options)
        assert figure.numbers == pytest.approx([path.error], rel=0.01), fragment
        assert np.allclose(copied(figure).control_points, path.control_points), fragment


def test_each_preset(figure):
    *regular, cusp = figure.control("preset").locator("option:not([hidden])").all_text_contents()
    for name in regular:
        figure.set(preset=name)
        assert figure.numbers == pytest.approx([copied(figure).error], rel=0.01), name
    figure.set(preset=cusp)
    assert "cusp at t = 0" in figure.element.inner_text()


def test_the_frame_slides(figure):
    t = figure.pull("at", -30, 40)["at"]
    rate = np.linalg.norm(copied(figure).angular_velocity(t))
    twist = copied(figure).angular_velocity(t, in_frame=True)[0]
    assert numbers_in(figure.title()) == pytest.approx([t, rate, twist], rel=6e-3)


def test_the_slider_counts_segments(figure):
    figure.control("segments").press("ArrowRight")
    figure.settle()
    assert len(copied(figure).knots) - 1 == 6
    figure.control("segments").press("End")
    figure.settle()
    assert len(copied(figure).knots) - 1 == 500


def test_a_typed_curve_survives_its_link(figure, page, new_page):
    figure.set(x="t + 1e+0*cos(t)^2", to="pi/2", segments=9, method="twist-free")
    page.wait_for_function("location.hash.includes('twist_free')")
    shared = Live.open(new_page(), "playground", "playground", page.evaluate("location.hash"))
    assert shared.control("x").input_value() == "t + 1e+0*cos(t)^2"
    assert (shared.values, shared.note) == (figure.values, figure.note)


def test_a_new_link_outlasts_a_late_write_of_the_old_one(figure, page):
    page.evaluate(
        """() => new Promise((done) => {
          const old = location.hash;
          addEventListener("hashchange", () => done());
          location.hash = "#x=t&y=t^3";
          history.replaceState(null, "", old); // as the page's timer may, before the event
        })"""
    )
    figure.settle()
    assert figure.control("y").input_value() == "t^3"
    page.wait_for_function("decodeURIComponent(location.hash).includes('y=t^3')")


def test_a_fault_gets_a_message_beside_its_field(figure, page):
    for fault, field, message in FAULTS:
        figure.follow(f"#x=t&from=-1&to=1&segments=4&{fault}")
        assert message in figure.element.locator(f"[data-control={field}]").inner_text(), fault
        assert figure.element.locator("[aria-invalid=true]").count() == 1
        assert not figure.numbers and figure.element.locator("code").is_hidden()
    assert not page.evaluate("window.attacked") and not figure.element.locator("img").count()

    figure.follow(EXAMPLE)
    assert figure.numbers and not figure.element.locator("[aria-invalid=true]").count()


def test_extreme_scales_are_drawn(figure):
    for curve in "x=1e9+t&y=t^2", "x=1e-30*t&y=1e-30*t^2", "x=1e40*t&y=1e40*t^2", "z=t":
        figure.follow(f"#{curve}&from=0&to=1")
        assert np.isfinite(figure.numbers[0]) and (figure.pixels()[..., 3] > 250).sum() > 1000, (
            curve
        )
