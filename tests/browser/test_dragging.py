"""Drag each figure, and check the number that it shows against Python."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.interpolate import BPoly
from scipy.spatial.transform import Rotation

import phodcos_core as ph
from phodcos_core import bernstein, hermite, quaternion

from ..curves import paper_curve
from .edges import is_cut
from .reader import PHONE, Live, centre, numbers_in

THREE_DIGITS, TWO_DECIMALS = {"rel": 6e-3}, {"abs": 6e-3}


@pytest.fixture(autouse=True)
def no_faults(page):
    yield
    assert not page.faults


def length(points):
    velocity = BPoly(np.array(points)[:, None], [0, 1]).derivative()
    return quad(lambda u: np.linalg.norm(velocity(u)), 0, 1)[0]


def test_frenet_flips_and_the_others_do_not(page):
    figure = Live.open(page, "framing", "framing")
    lift = figure.pull("lift", 0, 40)["lift"]
    assert lift < -0.1  # through the inflection
    assert figure.numbers[0] == approx(np.hypot(3 / lift, 2 * lift), rel=0.02)

    figure.set(lift=0)
    frenet, bishop, ours = figure.numbers
    xi = np.linspace(0, 1, 1001)
    bending = (6 * xi / (1 + 9 * xi**4)).max()  # all that a frame with no twist turns by
    assert frenet == approx(np.pi * 399 / 2, **THREE_DIGITS)  # a half turn in one step
    assert [bishop, ours] == approx([bending] * 2, **THREE_DIGITS)


def test_a_ph_cubic_has_a_parabola_for_its_speed(page):
    figure = Live.open(page, "ph-in-the-plane", "planar")
    assert figure.numbers[:2] == approx([11 / 3, 0], **TWO_DECIMALS)
    figure.pull("points.1", 10, -15)
    points = [*figure.pull("points.2", -15, 5)["points"][:3], figure.numbers[:2]]
    u = np.linspace(0, 1, 50)
    speed = np.linalg.norm(BPoly(np.array(points)[:, None], [0, 1])(u, 1), axis=1)
    assert speed == approx(np.polyval(np.polyfit(u, speed, 2), u), abs=0.01)


def test_algorithm_1_finds_four_points_from_each_end_and_then_the_middle(page):
    figure = Live.open(page, "interpolation", "stepwise")
    figure.press("Step through")
    for point in 1, 2, 3, 8, 7, 6, 5, 4:
        assert "misses" in figure.note
        figure.press(f"Find A{point}")
        assert figure.note.startswith(f"A{point} is fixed")
    assert figure.note.endswith("arrives.")

    # Before the last step, A4 lies halfway between its neighbours.
    figure.set(found=8)
    jets = [[paper_curve()(xi, r) * [1, 1, 0] / 4**r for r in range(5)] for xi in (0, 0.25)]
    preimage = hermite.interpolate(*jets)
    preimage[4] = (preimage[3] + preimage[5]) / 2
    miss = np.linalg.norm(hermite.control_points(preimage, jets[0][0])[-1] - jets[1][0])
    assert figure.numbers == approx([miss], **THREE_DIGITS)


def test_a_rotation(page):
    figure = Live.open(page, "quaternions", "rotation")
    figure.pull("degrees", 40, 30)
    figure.pull("axis", -40, 10)
    values = figure.pull("vector", 30, 30)
    axis = np.divide(values["axis"], np.linalg.norm(values["axis"]))
    turn = Rotation.from_rotvec(values["degrees"] * axis, degrees=True)
    assert figure.numbers[-3:] == approx(turn.apply(values["vector"]), **TWO_DECIMALS)


def test_the_circle_of_roots(page):
    figure = Live.open(page, "quaternions", "roots")
    figure.pull("a", 60, 70)
    values = figure.pull("degrees", -120, -40)
    root = quaternion.solve_quadratic(values["a"], np.radians(values["degrees"]))
    assert figure.numbers == approx([*root, *values["a"]], **TWO_DECIMALS)


def test_a_preimage(page):
    figure = Live.open(page, "ph-curves", "preimage")
    points = hermite.control_points(figure.pull("preimage.0", -30, 30)["preimage"])
    assert figure.numbers == approx([length(points)], **THREE_DIGITS)


def test_a_segment(page):
    figure = Live.open(page, "interpolation", "segment")
    ghost = figure.element.get_by_text("all parameters zero")
    labels = figure.element.locator(".phodcos-handle").all_inner_texts()
    assert len(set(labels)) == 4 and not ghost.count()
    figure.pull("end.0", 30, 20)
    figure.set(order="acceleration")
    figure.pull("start.2", 20, -10)
    values = figure.pull("parameters.4", 23, 0)
    assert ghost.count()
    preimage = hermite.interpolate(values["start"], values["end"], values["parameters"])
    assert figure.numbers[0] == approx(length(hermite.control_points(preimage)), **THREE_DIGITS)


def test_the_jump_at_a_knot_opens_and_closes(page):
    figure = Live.open(page, "continuity", "knot")
    knot = figure.pull("knot", 25, 25)["knot"]
    raw = ph.parameterize(paper_curve(), knots=[0, knot, 1], roll=False)
    jump = np.degrees((raw.rotation(knot - 1e-12).inv() * raw.rotation(knot)).magnitude())
    assert jump > 1 and figure.numbers == approx([jump], abs=0.06)
    assert figure.pull("correction", 200, 0)["correction"] == 1
    assert figure.numbers == [0]


def test_the_ribbon_stays_in_the_picture_wherever_the_knot_is(page):
    figure = Live.open(page, "continuity", "knot")
    for knot in 0.25, 0.3, 0.4, 0.6, 0.72, 0.75:
        figure.set(knot=knot)
        assert not is_cut(figure), knot


def test_the_error_falls_along_its_slope(page):
    figure = Live.open(page, "approximation-order", "order")
    count = figure.pull("segments", -50, 0)["segments"]
    assert 10 < count < 40
    methods = {
        "the paper's": {},
        "twist-free": {"method": "twist_free"},
        "C2 predecessor": {"continuity": 2},
    }
    for name, options in methods.items():
        figure.set(method=name)
        now, twice = (
            ph.parameterize(paper_curve(), segments=n, **options).error for n in (count, 2 * count)
        )
        assert figure.numbers[:2] == approx([now, now / twice], rel=0.01)


def test_the_twist_of_both_methods(page):
    figure = Live.open(page, "twist-free", "twist")
    figure.set(segments=6)
    xi = np.linspace(0, 1, 20001)
    for k, method in enumerate(["paper", "twist_free"]):
        path = ph.parameterize(paper_curve(), segments=6, method=method)
        twist = np.degrees(abs(path.angular_velocity(xi, in_frame=True)[:, 0]).mean())
        assert figure.numbers[k] == approx(path.error, **THREE_DIGITS)
        assert numbers_in(figure.title(k)) == approx([twist], rel=0.03, abs=0.1)


def test_the_invariance_holds_and_breaks(page):
    figure = Live.open(page, "theorems", "invariance")
    figure.pull("degrees", -60, 20)
    figure.set(size=1.25, reverse=True, mirror=True)
    assert figure.note == "Invariance holds to rounding. Planarity holds."

    figure.set(reverse=False, value=0.3)
    data = np.array(figure.values["data"])
    points = hermite.control_points(hermite.interpolate(*data, 0.3 * np.eye(9)[0]), data[0, 0])
    off_plane = abs(bernstein.evaluate(points, np.linspace(0, 1, 101))[:, 1]).max()
    # The data are their own mirror image, so the two lines are each other's.
    assert figure.numbers == approx([2 * 1.25 * off_plane, off_plane], **THREE_DIGITS)


def test_a_view_turns_and_stays_so_until_reset(page):
    figure = Live.open(page, "continuity", "knot")
    first, place = figure.picture, centre(figure.handle("knot"))
    figure.drag(figure.stage(), 90, 0)
    turned = centre(figure.handle("knot"))
    assert turned != approx(place, abs=5)
    figure.set(correction=1)
    assert centre(figure.handle("knot")) == approx(turned)
    figure.press("Reset")
    assert figure.picture == first


def test_a_finger_moves_a_handle_and_scrolls_past_the_picture(new_page):
    page = new_page(viewport=PHONE, has_touch=True, is_mobile=True)
    figure, screen = Live.open(page, "interpolation", "segment"), page.context.new_cdp_session(page)

    def swipe(x, y):
        for kind, up in ("Start", 0), ("Move", 20), ("Move", 40), ("Move", 60), ("End", None):
            fingers = [] if up is None else [{"x": x, "y": y - up}]
            screen.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers}
            )
            figure.settle()

    before, scroll = figure.values, page.evaluate("scrollY")
    swipe(*centre(figure.handle("end.0")))
    assert figure.values["end"][0] != before["end"][0] and page.evaluate("scrollY") == scroll
    view = figure.element.locator(".phodcos-space").bounding_box()
    swipe(view["x"] + 15, view["y"] + view["height"] - 15)
    page.wait_for_function(f"scrollY > {scroll} + 20")
