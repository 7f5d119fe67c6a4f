"""Controls for a scene: live widgets in a notebook, and Plotly sliders on a page with no kernel."""

import itertools
import json
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import ipywidgets
import plotly.graph_objects as go
from IPython.display import HTML, display

from ._output import mode
from ._scene import Scene
from ._style import CAPTION, CARD

_SLIDER_HEIGHT = 72  # pixels

# Plotly's sliders each know one setting. This script looks up the scene for all of them together.
_SCRIPT = """
(({id, traces, states, layout}) => {
  const plot = document.getElementById(id), note = document.getElementById(id + "-note");
  const chosen = layout.sliders.map((slider) => slider.active);
  const current = () => {
    const [text, numbers] = states[chosen.join()];
    note.textContent = text;
    return numbers.map((number) => structuredClone(traces[number]));
  };
  // Plotly fits a view to its height alone. On a narrow screen, step back from the view, and
  // give it the margin that only the chart's labels need.
  const {margin, xaxis, scene} = layout, room = plot.clientWidth - 2 * margin.r;
  for (const axis of "xyz") scene.camera.eye[axis] *= Math.max(1, 560 / room);
  if (xaxis && room < 540) [xaxis.domain, margin.l] = [[(margin.l - margin.r) / room, 1], margin.r];
  const config = {responsive: true, displayModeBar: false, scrollZoom: false};
  Plotly.newPlot(plot, current(), layout, config);
  plot.on("plotly_sliderchange", ({slider}) => {
    if (chosen[slider._index] === slider.active) return;
    chosen[slider._index] = slider.active;
    Plotly.react(plot, current(), plot.layout);
  });
})(%s);
"""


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


def explore(draw: Callable[..., Scene], caption: str, **controls: Control) -> None:
    """Show ``draw(**values)``, with a control for each of its arguments.

    `draw` must add the same kinds of line in the same order for all values.
    """
    if mode() == "published":
        display(HTML(_page(draw, caption, controls)))
        return
    explorer = _Live(draw, caption, controls)
    if mode() == "driven":
        explorer.drive()
    display(explorer.box)


def _page(draw: Callable[..., Scene], caption: str, controls: dict[str, Control]) -> str:
    options = [list(control.published or control.values) for control in controls.values()]
    traces: dict[str, int] = {}  # each different trace is stored once
    states = {}
    for chosen in itertools.product(*(range(len(values)) for values in options)):
        scene = draw(**{name: o[k] for name, o, k in zip(controls, options, chosen, strict=True)})
        numbers = [traces.setdefault(json.dumps(trace), len(traces)) for trace in scene._traces]
        states[",".join(map(str, chosen))] = scene.note, numbers

    layout, top = scene._layout, scene._layout["margin"]["b"]
    layout["sliders"] = [
        {
            "active": values.index(control.default),
            "currentvalue": {"prefix": f"{control.label}: ", "offset": 8},
            "pad": {"t": top + row * _SLIDER_HEIGHT, "l": 8, "r": 18},
            "steps": [{"label": _text(value), "method": "skip"} for value in values],
            "ticklen": 3,
            "minorticklen": 2,
        }
        for row, (control, values) in enumerate(zip(controls.values(), options, strict=True))
    ]
    layout["margin"]["b"] += _SLIDER_HEIGHT * len(controls) + 10
    layout["height"] += _SLIDER_HEIGHT * len(controls) + 10
    name = f"scene-{uuid.uuid4().hex}"
    data = {"id": name, "traces": [*map(json.loads, traces)], "states": states, "layout": layout}
    script = _SCRIPT % json.dumps(data, separators=(",", ":")).replace("</", r"<\/")
    return (
        f'<figure style="margin:0"><div style="{CARD}"><div id="{name}-note" class="phodcos-note" '
        f'aria-live="polite"></div><div id="{name}" class="phodcos-scene" role="group" '
        f'aria-label="{escape(caption)}" style="height:{layout["height"]}px"></div></div>'
        f'<figcaption style="{CAPTION}">{escape(caption)}</figcaption></figure>'
        f"<script>{script}</script>"
    )


class _Live:
    def __init__(
        self, draw: Callable[..., Scene], caption: str, controls: dict[str, Control]
    ) -> None:
        self.draw = draw
        self.inputs = {name: self._input(control) for name, control in controls.items()}
        scene = draw(**{name: control.default for name, control in controls.items()})
        self.figure = go.FigureWidget(scene._traces, scene._layout)
        self.note, self.shown = ipywidgets.HTML(escape(scene.note)), scene._traces
        parts = [*self.inputs.values(), self.note, self.figure, ipywidgets.HTML(escape(caption))]
        self.box = ipywidgets.VBox(parts, layout={"max_width": "860px"})

    def _input(self, control: Control) -> Any:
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
        widget.observe(self.redraw, "value")
        return widget

    def redraw(self, _change: Any) -> None:
        self.note.value = "⏳ Working…"
        try:
            scene = self.draw(**{name: widget.value for name, widget in self.inputs.items()})
        except Exception as error:
            self.note.value = escape(f"Not redrawn. {type(error).__name__}: {error}")
            raise
        with self.figure.batch_update():
            for trace, old, new in zip(self.figure.data, self.shown, scene._traces, strict=True):
                trace.update({key: value for key, value in new.items() if value != old[key]})
        self.note.value, self.shown = escape(scene.note), scene._traces

    def drive(self) -> None:
        """Move the widgets through every combination of their extremes, for the tests."""
        widgets, seen = list(self.inputs.values()), {}
        for corner in itertools.product(*((0, len(widget.options) - 1) for widget in widgets)):
            for widget, index in zip(widgets, corner, strict=True):
                widget.index = index
            seen[corner] = [trace.to_plotly_json() for trace in self.figure.data]
        for k, widget in enumerate(widgets):
            if all(picture == seen[(*at[:k], 0, *at[k + 1 :])] for at, picture in seen.items()):
                raise AssertionError(f"The control '{widget.description}' changes nothing.")
