"""Controls for a scene: live widgets in a notebook, and stored scenes on a page with no kernel."""

import itertools
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets
import traitlets
from IPython.display import HTML, display

from ._output import mode
from ._scene import Part, Scene, panels_of
from ._still import still
from ._style import themed
from ._widget import LiveFigure, plain, with_still


@dataclass(frozen=True)
class Control:
    """One argument of a scene: its label, its values, and the one to start at.

    A published page stores a scene for every combination of values, so `published` can name fewer.
    """

    label: str
    values: Sequence[Any]
    default: Any
    published: Sequence[Any] | None = None


def _text(value: Any) -> str:
    return f"{value:.3g}" if isinstance(value, float) else str(value)


def _themed(mark: Part) -> Part:
    return {**mark, "color": themed(mark["color"])}


def explore(draw: Callable[..., Scene], caption: str, **controls: Control) -> None:
    """Show ``draw(**values)``, with a control for each of its arguments.

    A running notebook calls `draw` whenever a control moves. A published page stores the scenes.
    """
    for output in explorer_of(draw, caption, controls):
        display(output)


def explorer_of(
    draw: Callable[..., Scene], caption: str, controls: dict[str, Control]
) -> list[Any]:
    """What `explore` displays."""
    if mode() == "published":
        return [_published(draw, caption, controls)]
    explorer = _Live(draw, caption, controls)
    if mode() == "driven":
        explorer.drive()
    return with_still(explorer.box, lambda: explorer.first, caption)


def _published(draw: Callable[..., Scene], caption: str, controls: dict[str, Control]) -> HTML:
    """Every scene, in the shape of `Stored` in live/types.d.ts."""
    stops = {name: list(c.published or c.values) for name, c in controls.items()}
    outlines: dict[str, int] = {}  # each different outline and mark is stored once
    marks: dict[str, int] = {}
    states = {}

    def number(part: dict[str, Any], known: dict[str, int]) -> int:
        return known.setdefault(json.dumps(plain(part)), len(known))

    for chosen in itertools.product(*(range(len(values)) for values in stops.values())):
        scene = draw(**{name: stops[name][k] for name, k in zip(stops, chosen, strict=True)})
        panels = [
            (number(outline, outlines), [number(mark, marks) for mark in drawn])
            for outline, drawn in panels_of(scene)
        ]
        states[",".join(map(str, chosen))] = scene.note, panels

    stored = {
        "controls": [_stored(name, controls[name], values) for name, values in stops.items()],
        "outlines": [*map(json.loads, outlines)],
        "marks": [_themed(json.loads(mark)) for mark in marks],
        "states": states,
    }
    start = {name: stops[name].index(control.default) for name, control in controls.items()}
    first = draw(**{name: control.default for name, control in controls.items()})
    return still(first, caption, {"name": "explorer", "values": start, "stored": stored})


def _stored(key: str, control: Control, stops: list[Any]) -> dict[str, Any]:
    """A menu or a slider, whose value is a place among the stops."""
    named, texts = {"key": key, "label": control.label}, [*map(_text, stops)]
    if isinstance(control.default, str):
        return {**named, "options": [(text, {key: k}) for k, text in enumerate(texts)]}
    return {**named, "range": [0, len(stops) - 1, 1], "texts": texts}


class _Recomputed(LiveFigure):
    """A figure whose picture comes from Python. Its values are the place of each control."""

    note = traitlets.Unicode().tag(sync=True)
    panels: Any = traitlets.List().tag(sync=True)

    def show(self, scene: Scene) -> None:
        panels = [
            {**outline, "marks": [*map(_themed, marks)]} for outline, marks in panels_of(scene)
        ]
        with self.hold_sync():
            self.panels, self.note = plain(panels), scene.note


class _Live:
    """The controls set the figure's values, as its Reset button does, and those are drawn."""

    def __init__(
        self, draw: Callable[..., Scene], caption: str, controls: dict[str, Control]
    ) -> None:
        self.draw = draw
        self.inputs = {name: self._input(name, control) for name, control in controls.items()}
        places = {name: widget.index for name, widget in self.inputs.items()}
        self.figure = _Recomputed(name="explorer", caption=caption, values=places)
        self.first = self._scene()
        self.figure.show(self.first)
        self.figure.observe(self._redraw, "values")
        parts = [*self.inputs.values(), self.figure]
        self.box = ipywidgets.VBox(parts, layout={"max_width": "860px"})

    def _input(self, name: str, control: Control) -> Any:
        kind = (
            ipywidgets.Dropdown if isinstance(control.default, str) else ipywidgets.SelectionSlider
        )
        widget = kind(
            options=[(_text(value), value) for value in control.values],
            value=control.default,
            description=control.label,
            style={"description_width": "11em"},
            layout={"width": "95%", "max_width": "36em"},
        )
        widget.continuous_update = False  # else a drag queues more redraws than the kernel can make
        widget.observe(lambda _: setattr(self.figure, "values", {name: widget.index}), "index")
        return widget

    def _scene(self) -> Scene:
        return self.draw(**{name: widget.value for name, widget in self.inputs.items()})

    def _redraw(self, change: Any) -> None:
        if all(change.old[name] == change.new[name] for name in self.inputs):
            return  # only the craft has moved
        for name, widget in self.inputs.items():
            widget.index = self.figure.values[name]
        self.figure.note = "⏳ Working…"
        try:
            self.figure.show(self._scene())
        except Exception as error:
            self.figure.note = f"Not redrawn. {type(error).__name__}: {error}"
            raise

    def drive(self) -> None:
        """Move the widgets through every combination of their extremes, for the tests."""
        widgets, seen = list(self.inputs.values()), {}
        for corner in itertools.product(*((0, len(widget.options) - 1) for widget in widgets)):
            for widget, index in zip(widgets, corner, strict=True):
                widget.index = index
            seen[corner] = [panel["marks"] for panel in self.figure.panels]
        for k, widget in enumerate(widgets):
            if all(picture == seen[(*at[:k], 0, *at[k + 1 :])] for at, picture in seen.items()):
                raise AssertionError(f"The control '{widget.description}' changes nothing.")
