"""Explorers and figures to drag, as far as Python makes them."""

import json
import re

import numpy as np
import pytest

import phodcos_core as ph
from phodcos_book import Control, Scene, draggable, explore, script, track


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    for module in "_explorer", "_draggable":
        monkeypatch.setattr(f"phodcos_book.{module}.display", outputs.append)
    return outputs


def parts_of(holder):
    """A running explorer's controls, and last its figure."""
    return holder.children[0].children


def draw(size, note="</script><b>"):
    scene = Scene([[1e6, 0, 0], [1e6 + 2, 1, 1]], note=note)
    scene.line(
        [[1e6, 0, 0], [np.nan] * 3, [1e6 + size / 3, 1, 1]], "line", "rgb(1, 2, 3)", "dashdot"
    )
    scene.dots([1e6, 0, 0], color="red")
    scene.sphere([1e6, 0, 0], 0.5)
    scene.chart("x", "y", (1e-9, 1), log=True)
    scene.plot([0, 1, 2], [1e-8 * size, np.inf, 1])
    return scene


def test_a_published_explorer_stores_each_scene_and_keeps_text_as_text(shown, monkeypatch):
    monkeypatch.setenv("PHODCOS_FIGURES", "published")
    explore(draw, "<i>", size=Control("size", range(1, 7), 2, published=[1, 2]))
    markup = shown[0].data
    assert "<b>" not in markup and "<i>" not in markup and markup.count("<img") == 2

    figure = json.loads(re.search(r'json">(.*?)</script>', markup)[1])
    stored = figure["stored"]
    note, ((_, view), (_, chart)) = stored["states"][str(figure["values"]["size"])]
    assert note == "</script><b>"
    assert stored["marks"][view[0]]["points"] == [[1e6, 0, 0], None, [1000000.6667, 1, 1]]
    assert stored["marks"][chart[0]]["points"] == [[0, 2e-8], None, [2, 1]]
    assert len(stored["marks"]) == 6  # the dot and the ball are stored once


def test_a_running_explorer_sends_the_scenes_that_a_page_stores(shown, monkeypatch):
    for mode in "published", "live":
        monkeypatch.setenv("PHODCOS_FIGURES", mode)
        explore(draw, "", size=Control("size", [1, 2, 4], 2))
    stored = json.loads(re.search(r'json">(.*?)</script>', shown[0].data)[1])["stored"]
    slider, figure = parts_of(shown[1])
    for place in 1, 2, 0:
        slider.index = place
        note, panels = stored["states"][str(place)]
        assert figure.note == note
        assert figure.panels == [
            {**stored["outlines"][outline], "marks": [stored["marks"][k] for k in marks]}
            for outline, marks in panels
        ]


def test_a_running_explorer_says_why_it_failed_and_resets_with_one_drawing(shown, monkeypatch):
    monkeypatch.setenv("PHODCOS_FIGURES", "live")
    calls = []

    def divide(size, note):
        calls.append((size, note))
        return draw(1 / size, note)

    explore(divide, "", size=Control("size", [0, 1], 1), note=Control("note", ["a", "b"], "a"))
    slider, menu, figure = parts_of(shown[0])
    start, first = figure.values, figure.panels
    menu.value = "b"
    with pytest.raises(ZeroDivisionError):
        slider.value = 0
    assert figure.note.startswith("Not redrawn. ZeroDivisionError")
    figure.values = start  # as the Reset button does
    assert (slider.value, menu.value, figure.note, figure.panels) == (1, "a", "a", first)
    assert calls == [(1, "a"), (1, "b"), (0, "b"), (1, "a")]


def test_a_driven_explorer_finds_a_control_that_does_nothing(shown):
    size = Control("size", [1, 2], 1)
    explore(draw, "", size=size)
    with pytest.raises(AssertionError, match="'note' changes nothing"):
        explore(draw, "", size=size, note=Control("note", ["a", "b"], "a"))


def test_a_logarithmic_axis_cannot_reach_zero():
    with pytest.raises(ValueError, match="positive limits"):
        draw(1).chart("x", "y", (0, 1), log=True)


def test_assigned_values_join_the_others_and_must_be_finite(shown):
    figure = draggable("knot", draw, "", knot=np.float32(0.5), correction=0)
    figure.values = {"correction": np.int64(1)}
    with pytest.raises(ValueError):
        figure.values = {"knot": np.nan}
    assert json.dumps(figure.values) == '{"knot": 0.5, "correction": 1}'


def test_a_running_figure_is_followed_by_its_still_picture_or_by_the_reason(shown, monkeypatch):
    monkeypatch.setenv("PHODCOS_FIGURES", "live")
    draggable("knot", draw, "<i>", size=1)
    figure = draggable("knot", lambda size: draw(1 / size), "", size=0)
    _, picture, holder, excuse = shown
    assert picture.data.count("<img") == 2 and "<i>" not in picture.data
    assert "No still picture. ZeroDivisionError" in excuse.data
    assert holder.children == (figure,)


def test_a_track_has_every_knot_and_even_steps():
    curve = ph.Curve.from_function(lambda t: [np.cos(t * t), np.sin(t * t), 0], (0.2, 2))
    found = track(curve, ph.parameterize(curve, segments=8).frame, [0.2, 0.9, 2], count=100)
    angles = found["xi"] ** 2  # which is also the length along the circle
    assert {0.2, 0.9, 2} < {*found["xi"]}
    assert np.diff(angles) == pytest.approx(3.96 / 100, rel=0.05)
    assert found["ahead"][:, :2] == pytest.approx(np.c_[-np.sin(angles), np.cos(angles)], abs=1e-3)


def test_riding_a_running_explorer_asks_nothing_of_python(shown, monkeypatch):
    monkeypatch.setenv("PHODCOS_FIGURES", "live")
    calls = []
    explore(lambda size: calls.append(size) or draw(size), "", size=Control("size", [1, 2], 1))
    parts_of(shown[0])[-1].values = {"$ride": 0.5}
    assert calls == [1]


def test_a_module_that_cannot_be_joined_is_refused(tmp_path):
    (tmp_path / "odd.js").write_text("export default 1;\n")
    with pytest.raises(ValueError, match="named imports and exports"):
        script(str(tmp_path / "odd.js"))
