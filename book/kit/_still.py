"""A scene as an image, which stands in for a live figure in print and without JavaScript."""

import json
from html import escape
from typing import Any

from IPython.display import HTML
from matplotlib.colors import is_color_like

from ._figure import Figure, images_of
from ._output import captioned
from ._scene import Part, Scene, panels_of, points_of
from ._style import AZIMUTH, BLACK

_POINTS = 0.6  # for each pixel of the live figure
_DASHES = {"solid": "-", "dot": ":"}


def _style(mark: Part) -> dict[str, Any]:
    color = mark["color"] if is_color_like(mark["color"]) else BLACK  # CSS knows more forms
    style = {"color": color, "label": mark["name"] or None}
    if mark["shape"] == "line":
        return style | {"lw": _POINTS * mark["width"], "ls": _DASHES.get(mark["dash"], "--")}
    return style | {"ls": "", "marker": "o", "ms": _POINTS * mark["width"]}


def _figure(scene: Scene) -> Figure:
    (space, marks), *charts = panels_of(scene)
    figure = Figure()
    view = figure.view(unit=space["unit"])
    for mark in marks:
        if mark["shape"] == "ball":
            view.sphere(mark["points"][0], mark["width"] / 2, _style(mark)["color"])
        else:
            view.line(points_of(mark, 3), **_style(mark))
    view.ax.view_init(space["elevation"], AZIMUTH)
    for name, *limits in zip("xyz", *space["box"], strict=True):
        view.ax.set(**{f"{name}lim": limits})
    for chart, graphs in charts:
        x, y = chart["x"], chart["y"]
        ax = figure.chart(x["label"], y["label"])
        ax.set(yscale="log" if y.get("log") else "linear", ylim=y["limits"])
        for graph in graphs:
            ax.plot(*points_of(graph, 2).T, **_style(graph))
    return figure


def still(scene: Scene, caption: str, live: dict[str, Any] | None = None) -> HTML:
    """The scene's picture. On a published page, live/page.js brings `live` to life over it."""
    # A lazy image that is hidden would be missing when the page is printed.
    images = images_of(_figure(scene), f"A still picture. {caption}", loading="eager")
    content = f'<div class="phodcos-still">{images}<p>{escape(scene.note)}</p></div>'
    if live:
        data = json.dumps(live, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
        content += f'<script type="application/json">{data}</script>'
        content = f'<div data-figure="{escape(live["name"])}">{content}</div>'
    return captioned(content, caption)
