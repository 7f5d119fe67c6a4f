"""A scene as an image, which stands in for a live figure in print and without JavaScript."""

import json
from collections.abc import Sequence
from html import escape
from typing import Any

from IPython.display import HTML
from matplotlib.colors import is_color_like

from ._figure import Figure, View, images_of
from ._output import captioned
from ._portrait import camera, draw_ribbon
from ._scene import Part, Scene, panels_of, points_of
from ._style import BLACK

_POINTS = 0.6  # for each pixel of the live figure
_DASHES = {"solid": "-", "dot": ":"}


def _style(mark: Part) -> dict[str, Any]:
    color = mark["color"] if is_color_like(mark["color"]) else BLACK  # CSS knows more forms
    style = {"color": color, "label": mark["name"] or None}
    if mark["shape"] == "line":
        return style | {"lw": _POINTS * mark["width"], "ls": _DASHES.get(mark["dash"], "--")}
    return style | {"ls": "", "marker": "o", "ms": _POINTS * mark["width"]}


def _room(view: View, space: Part, marks: list[Part]) -> None:
    for mark in marks:
        if mark["shape"] == "ball":
            view.sphere(mark["points"][0], mark["width"] / 2, _style(mark)["color"])
        else:
            view.line(points_of(mark, 3), **_style(mark))
    if view.ax.name != "3d":
        return
    view.ax.view_init(space["elevation"], space["azimuth"])
    for name, *limits in zip("xyz", *space["box"], strict=True):
        view.ax.set(**{f"{name}lim": limits})


def _portrait(view: View, space: Part, marks: list[Part]) -> None:
    axes = camera(space["azimuth"], space["elevation"])
    for mark in marks:
        seen = points_of(mark, 3) @ axes
        if mark["shape"] == "ribbon":
            draw_ribbon(view.ax, mark["track"], mark["width"], axes, space["floor"])
        elif mark["shape"] == "ball":
            view.sphere(seen[0], mark["width"] / 2, _style(mark)["color"])
        else:
            view.line(seen, **_style(mark))
    view.ax.autoscale_view()
    view.ax.set_axis_off()


def _figure(scenes: Sequence[Scene]) -> Figure:
    panels = [panel for scene in scenes for panel in panels_of(scene)]
    figure = Figure(columns=len(panels) if len(panels) < 4 else 2)
    for outline, marks in panels:
        if "subject" in outline:
            _portrait(figure.view("xy", title=outline["title"]), outline, marks)
        elif "box" in outline:
            axes = "xy" if outline["elevation"] == 90 else "xyz"  # from above, z has no room
            _room(figure.view(axes, outline["unit"], outline["title"]), outline, marks)
        else:
            x, y = outline["x"], outline["y"]
            ax = figure.chart(x["label"], y["label"])
            ax.set(yscale="log" if y.get("log") else "linear", ylim=y["limits"])
            for graph in marks:
                ax.plot(*points_of(graph, 2).T, **_style(graph))
    return figure


def still(shown: Scene | Sequence[Scene], caption: str, live: dict[str, Any] | None = None) -> HTML:
    """The scenes' picture. On a published page, live/page.js brings `live` to life over it."""
    scenes = [shown] if isinstance(shown, Scene) else shown
    # A lazy image that is hidden would be missing when the page is printed.
    images = images_of(_figure(scenes), f"A still picture. {caption}", loading="eager")
    content = f'<div class="phodcos-still">{images}<p>{escape(scenes[0].note)}</p></div>'
    if live:
        data = json.dumps(live, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
        content += f'<script type="application/json">{data}</script>'
        content = f'<div data-figure="{escape(live["name"])}">{content}</div>'
    return captioned(content, caption)
