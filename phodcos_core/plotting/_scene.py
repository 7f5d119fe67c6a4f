"""One description of an interactive picture, as plain Plotly data."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._style import AXES, BLACK, frame_strokes, sphere_mesh

_VIEW_HEIGHT, _CHART_HEIGHT, _GAP = 420, 140, 20  # pixels


def _short(values: ArrayLike) -> list[float | None]:
    """Five digits are enough to draw with, and keep the page small."""
    return [float(f"{v:.5g}") if np.isfinite(v) else None for v in np.ravel(values).tolist()]


class Scene:
    """A 3-D view that rotates, a line of text, and optionally a chart below.

    `box` holds points that the view must contain. Keep it the same as the controls move, and the
    view keeps still. `elevation` is the camera's first angle above the horizon, in degrees.
    """

    def __init__(
        self, box: ArrayLike, unit: str = "m", note: str = "", elevation: float = 22
    ) -> None:
        points = np.reshape(box, (-1, 3))
        middle, spans = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0)
        spans = np.maximum(spans, 0.35 * spans.max()) + 0.15 * spans.max()
        view: dict[str, Any] = {
            f"{name}axis": {
                "title": {"text": f"{name} ({unit})"},
                "range": _short([m - s / 2, m + s / 2]),
                "nticks": 4,
                "gridcolor": "#dddddd",
                "zeroline": False,
                "showbackground": True,
                "backgroundcolor": "#f7f7f7",
                "tickangle": 0,
            }
            for name, m, s in zip("xyz", middle, spans, strict=True)
        }
        view["aspectmode"] = "manual"
        view["aspectratio"] = dict(
            zip("xyz", _short(1.75 * spans / np.linalg.norm(spans)), strict=True)
        )
        level, up = 2.35 * np.cos(np.radians(elevation)), 2.35 * np.sin(np.radians(elevation))
        eye = dict(zip("xyz", _short([0.55 * level, -0.83 * level, up]), strict=True))
        view["camera"] = {"eye": eye, "center": {"z": -0.15}}
        self.note = note
        self._traces: list[dict[str, Any]] = []
        self._layout: dict[str, Any] = {
            "scene": view,
            "height": _VIEW_HEIGHT + 50,
            "margin": {"l": 10, "r": 10, "t": 40, "b": 10},
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
            "font": {"color": BLACK, "size": 12},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "template": {},
            "uirevision": "kept",
        }

    def _add(self, kind: str, columns: Any, name: str, **style: Any) -> None:
        data = dict(zip("xyz", map(_short, columns), strict=False))
        self._traces.append(
            {
                "type": kind,
                **data,
                "name": name,
                "showlegend": bool(name),
                "hoverinfo": "skip",
                **style,
            }
        )

    def line(
        self,
        points: ArrayLike,
        name: str = "",
        color: str = BLACK,
        dash: str = "solid",
        width: float = 4,
    ) -> None:
        """A line through points (n, 3). A `name` puts it in the legend."""
        line = {"color": color, "dash": dash, "width": width}
        self._add("scatter3d", np.reshape(points, (-1, 3)).T, name, mode="lines", line=line)

    def dots(self, points: ArrayLike, name: str = "", color: str = BLACK, size: float = 3) -> None:
        """A dot at each of the points (n, 3)."""
        marker = {"color": color, "size": size}
        self._add("scatter3d", np.reshape(points, (-1, 3)).T, name, mode="markers", marker=marker)

    def frames(
        self, positions: ArrayLike, frames: ArrayLike, length: ArrayLike, width: float = 4
    ) -> None:
        """The axes e1, e2, e3 of frames (n, 3, 3), in red, green and blue."""
        for k, strokes in enumerate(frame_strokes(positions, frames, length)):
            self.line(strokes, f"e{k + 1}", AXES[k], width=width)

    def sphere(self, centre: ArrayLike, radius: float, color: str = "#bbbbbb") -> None:
        """A ball, such as the Moon."""
        self._add("mesh3d", sphere_mesh(centre, radius), "", alphahull=0, color=color)

    def chart(
        self, xlabel: str, ylabel: str, limits: tuple[float, float], log: bool = False
    ) -> None:
        """Add the chart that `plot` draws in, with these limits on its y axis."""
        total = _VIEW_HEIGHT + _GAP + _CHART_HEIGHT
        self._layout["scene"]["domain"] = {"y": [1 - _VIEW_HEIGHT / total, 1]}
        self._layout["margin"].update(l=68, b=45)
        axis = {"gridcolor": "#e6e6e6", "zeroline": False, "fixedrange": True}
        if log:
            decades_per_tick = int(np.log10(limits[1] / limits[0]) // 5 + 1)
            scale = {"type": "log", "range": _short(np.log10(limits)), "dtick": decades_per_tick}
        else:
            scale = {"type": "linear", "range": _short(limits), "nticks": 5}
        self._layout.update(
            height=total + 85,
            xaxis={**axis, "title": {"text": xlabel, "standoff": 4}},
            yaxis={
                **axis,
                "title": {"text": ylabel},
                "domain": [0, _CHART_HEIGHT / total],
                "exponentformat": "power",
                "ticksuffix": " ",
                **scale,
            },
        )

    def plot(
        self, x: ArrayLike, y: ArrayLike, name: str = "", color: str = BLACK, dash: str = "solid"
    ) -> None:
        """A line in the chart."""
        self._add(
            "scatter", (x, y), name, mode="lines", line={"color": color, "dash": dash, "width": 2}
        )
