"""One description of an interactive picture, as plain data."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._style import AXES, AZIMUTH, BLACK, TOP, frame_strokes

Part = dict[str, Any]  # a `Mark`, `Space` or `Chart` of live/types.d.ts
_RESOLUTION = 1e-4  # of a panel's size: far below a pixel, and short to write
_OUTLINE = 100  # points that are enough to fit a view to
_HOVER = 1.2  # widths of a ribbon, from its lowest point down to its shadow


def _rounded(values: ArrayLike, span: float | None) -> list[float]:
    """As many digits as a panel of this span shows. A logarithmic axis has no span."""
    if span is None:
        return [float(f"{value:.4g}") for value in np.ravel(values).tolist()]
    return np.round(np.ravel(values), -int(np.floor(np.log10(span * _RESOLUTION)))).tolist()


def _placed(mark: Part, spans: list[float | None]) -> Part:
    """The mark with its points as short lists, and None where one is not finite."""
    columns = map(_rounded, mark["points"].T, spans)
    rows = zip(np.isfinite(mark["points"]).all(axis=1), *columns, strict=True)
    return {**mark, "points": [point if finite else None for finite, *point in rows]}


class Scene:
    """A 3-D view that rotates, a line of text, and optionally a chart.

    `box` holds points that the view must contain. Keep it the same as the controls move, and the
    view keeps still. `elevation` is the camera's first angle above the horizon, in degrees, and
    `azimuth` its angle from +x. `title` stands above the view.
    """

    def __init__(
        self,
        box: ArrayLike,
        unit: str = "m",
        note: str = "",
        elevation: float = 22,
        *,
        azimuth: float = AZIMUTH,
        title: str = "",
    ) -> None:
        points = np.reshape(box, (-1, 3))
        middle, spans = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0)
        size = spans.max() or 1.0
        spans = np.maximum(spans, 0.35 * size) + 0.15 * size  # a thin box has no room for labels
        corners = [_rounded(middle + side * spans / 2, size) for side in (-1, 1)]
        self.note = note
        self._box, self._subject = corners, points[:: 1 + len(points) // _OUTLINE]
        self._camera = {"unit": unit, "elevation": float(elevation), "azimuth": float(azimuth)}
        self._title = title
        self._chart: tuple[str, Part] | None = None
        self._marks: list[Part] = []
        self._graphs: list[Part] = []

    def _add(self, points: ArrayLike, **style: Any) -> None:
        self._marks.append({"points": np.array(points, float).reshape(-1, 3), **style})

    def line(
        self,
        points: ArrayLike,
        name: str = "",
        color: str = BLACK,
        dash: str = "solid",
        width: float = 4,
    ) -> None:
        """A line through points (n, 3), `width` half pixels wide. `name` puts it in the legend."""
        self._add(points, shape="line", name=name, color=color, dash=dash, width=float(width) / 2)

    def dots(self, points: ArrayLike, name: str = "", color: str = BLACK, size: float = 3) -> None:
        """A dot at each of the points (n, 3)."""
        self._add(points, shape="dots", name=name, color=color, width=2 * float(size))

    def frames(
        self, positions: ArrayLike, frames: ArrayLike, length: ArrayLike, width: float = 4
    ) -> None:
        """The axes e1, e2, e3 of frames (n, 3, 3), in red, green and blue."""
        for k, strokes in enumerate(frame_strokes(positions, frames, length)):
            self.line(strokes, f"e{k + 1}", AXES[k], width=width)

    def ribbon(self, track: Part, width: float) -> None:
        """A `track` as a ribbon along e2, with its knots, and with a craft that shows its axes.

        The points of `box` then fill the view, and a scale bar stands in for the numbered axes.
        """
        self._add([], shape="ribbon", name="", color=TOP, width=float(width), track=track)

    def sphere(self, centre: ArrayLike, radius: float, color: str = "#bbbbbb") -> None:
        """A ball, such as the Moon."""
        self._add(centre, shape="ball", name="", color=color, width=2 * float(radius))

    def chart(
        self, xlabel: str, ylabel: str, limits: tuple[float, float], log: bool = False
    ) -> None:
        """Add the chart that `plot` draws in, with these limits on its y axis."""
        if log and min(limits) <= 0:
            raise ValueError(f"A logarithmic axis needs positive limits, not {limits}.")
        self._chart = xlabel, {"label": ylabel, "limits": [*map(float, limits)], "log": bool(log)}

    def plot(
        self, x: ArrayLike, y: ArrayLike, name: str = "", color: str = BLACK, dash: str = "solid"
    ) -> None:
        """A line in the chart."""
        points = np.array([*zip(np.ravel(x), np.ravel(y), strict=False)], float).reshape(-1, 2)
        style = {"shape": "line", "name": name, "color": color, "dash": dash, "width": 2}
        self._graphs.append({"points": points, **style})


def _limits(graphs: list[Part], column: int) -> list[float]:
    values = np.concatenate([[], *(graph["points"][:, column] for graph in graphs)])
    finite = values[np.isfinite(values)].tolist() or [0.0]
    low, high = min(finite), max(finite)
    return [low, high] if low < high else [low - 1, high + 1]


def panels_of(scene: Scene) -> list[tuple[Part, list[Part]]]:
    """The view and then any chart, each as its outline and its marks."""
    size = np.ptp(np.array(scene._box), axis=0).max()
    space: Part = {"box": scene._box}
    if widths := [mark["width"] for mark in scene._marks if mark["shape"] == "ribbon"]:
        floor = float(scene._subject[:, 2].min() - _HOVER * max(widths))
        space = {"subject": [_rounded(point, size) for point in scene._subject], "floor": floor}
    space |= {**scene._camera, "title": scene._title}
    panels = [(space, [_placed(mark, [size] * 3) for mark in scene._marks])]
    if scene._chart or scene._graphs:
        label, y = scene._chart or ("", {"label": "", "limits": _limits(scene._graphs, 1)})
        x: Part = {"label": label, "limits": _limits(scene._graphs, 0)}
        spans = [
            None if axis.get("log") else float(np.ptp(axis["limits"])) or None for axis in (x, y)
        ]
        panels.append(({"x": x, "y": y}, [_placed(graph, spans) for graph in scene._graphs]))
    return panels


def points_of(mark: Part, size: int) -> Any:
    """A mark's points as an array (n, size), with NaN at its breaks."""
    return np.reshape([point or [np.nan] * size for point in mark["points"]], (-1, size))
