"""Still figures. Each panel is its own image, so that panels stack on a narrow screen."""

import base64
import io
from html import escape
from typing import Any

import matplotlib.figure
import matplotlib.image
import numpy as np
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import Circle
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray
from scipy.ndimage import binary_dilation, binary_fill_holes

from ._output import captioned
from ._style import AXES, BLACK, frame_strokes

_WIDTHS = {1: 4.8, 2: 3.8, 3: 2.6}  # inches per panel, by the number of columns
# Every panel is shown at one scale, and has one size of type. A row then just fills the page.
_DPI, _SHOWN_DPI, _TYPE = 200, 100, 9.5
_SIDES = {1: 6.2, 2: 4.3, 3: 3.0}  # inches, for a 3-D panel that is no wider than the others
_SQUEEZE = 0.75  # of its width, below which a panel takes a new row rather than shrink
_IMAGE = "display:block;height:auto;padding:0"
_ROW = "display:flex;flex-wrap:wrap;justify-content:center;align-items:center;gap:10px"


def _sphere_mesh(centre: ArrayLike, radius: float) -> NDArray[Any]:
    """Grids of x, y and z, (3, 25, 13)."""
    around, down = np.ogrid[0 : 2 * np.pi : 25j, 0 : np.pi : 13j]
    unit = np.cos(around) * np.sin(down), np.sin(around) * np.sin(down), np.cos(down)
    return np.reshape(centre, (3, 1, 1)) + radius * np.array(np.broadcast_arrays(*unit))


class View:
    """A panel with equal axes that draws points of space, in 3-D or projected on two axes."""

    def __init__(self, ax: Any, axes: str) -> None:
        self.ax, self._shown = ax, ["xyz".index(name) for name in axes]

    def line(self, points: ArrayLike, color: str = BLACK, **style: Any) -> None:
        """A line through points (n, 3). Other keywords go to Matplotlib's ``plot``."""
        self.ax.plot(*np.reshape(points, (-1, 3))[:, self._shown].T, color=color, **style)

    def dots(self, points: ArrayLike, color: str = BLACK, **style: Any) -> None:
        """A dot at each of the points (n, 3)."""
        self.line(points, color, **{"ls": "", "marker": "o", "ms": 3.5, **style})

    def frames(self, positions: ArrayLike, frames: ArrayLike, length: float) -> None:
        """The axes e1, e2, e3 of frames (n, 3, 3), in red, green and blue."""
        for strokes, color in zip(frame_strokes(positions, frames, length), AXES, strict=True):
            # e1 lies along the path. It is wider and goes below, so that both show.
            self.line(strokes, color, lw=2.4 if color == AXES[0] else 1.1, zorder=1.8)

    def arrow(self, start: ArrayLike, vector: ArrayLike) -> None:
        """An arrow from `start` to ``start + vector``."""
        root, step = np.take(start, self._shown), np.take(vector, self._shown)
        if len(self._shown) == 3:
            self.ax.quiver(*root, *step, color=BLACK, lw=1.2, arrow_length_ratio=0.3)
        else:
            self.ax.arrow(*root, *step, color=BLACK, head_width=0.15 * np.hypot(*step), zorder=3)

    def sphere(self, centre: ArrayLike, radius: float, color: str = "#bbbbbb") -> None:
        """A ball, or its disc in a flat view."""
        if len(self._shown) == 3:
            self.ax.plot_surface(*_sphere_mesh(centre, radius), color=color, alpha=0.6, lw=0)
        else:
            self.ax.add_patch(Circle(tuple(np.take(centre, self._shown)), radius, color=color))


class Figure:
    """A row of panels that wraps after `columns` of them, from 1 to 3, with one caption."""

    def __init__(self, columns: int = 2) -> None:
        self._columns = columns
        self._panels: list[matplotlib.figure.Figure] = []

    def _panel(self, width: float, height: float, layout: Any) -> matplotlib.figure.Figure:
        panel = matplotlib.figure.Figure((width, height), _DPI, facecolor="white", layout=layout)
        self._panels.append(panel)
        return panel

    def charts(self, xlabel: str, ylabels: list[str], title: str = "") -> list[Any]:
        """A panel of Matplotlib axes, stacked on one x axis."""
        width = _WIDTHS[self._columns]
        panel = self._panel(width, 0.42 * width + 1.15 * len(ylabels), "constrained")
        stack = list(panel.subplots(len(ylabels), sharex=True, squeeze=False)[:, 0])
        for ax, ylabel in zip(stack, ylabels, strict=True):
            ax.set_ylabel(ylabel)
            ax.set_prop_cycle(color=[BLACK])
            ax.grid(color="#e6e6e6")
            ax.set_axisbelow(True)
            ax.spines[["top", "right"]].set_visible(False)
        stack[0].set_title(title)
        stack[-1].set_xlabel(xlabel)
        return stack

    def chart(self, xlabel: str, ylabel: str, title: str = "") -> Any:
        """A panel with one Matplotlib axes."""
        return self.charts(xlabel, [ylabel], title)[0]

    def view(self, axes: str = "xyz", unit: str = "m", title: str = "") -> View:
        """A panel that shows space: "xyz" in 3-D, or two axes such as "xz"."""
        labels = [f"${name}$ ({unit})" if unit else f"${name}$" for name in axes]
        if len(axes) == 2:
            ax = self.chart(labels[0], labels[1], title)
            ax.figure.set_figheight(0.8 * ax.figure.get_figwidth())
            ax.set_aspect("equal", adjustable="datalim")
        else:
            # Matplotlib cannot lay out 3-D labels, so give them wide margins and crop afterwards.
            side = _SIDES[self._columns]
            panel = self._panel(2 * side, 1.4 * side, "none")
            with matplotlib.rc_context({"grid.color": "#e0e0e0"}):
                ax = panel.add_axes((0.22, 0.3, 0.56, 0.4), projection="3d", computed_zorder=False)
            ax.set(xlabel=labels[0], ylabel=labels[1], zlabel=labels[2])
            ax.set_title(title, y=1.15)
        return View(ax, axes)

    def show(self, caption: str, alt: str) -> None:
        """Display the panels. `alt` says what they look like, for readers who cannot see them."""
        display(captioned(images_of(self, alt), caption))


def images_of(figure: Figure, alt: str, loading: str = "lazy") -> str:
    """The markup of a figure's panels."""
    least = _SQUEEZE * _WIDTHS[figure._columns] * _SHOWN_DPI
    cell = f"flex:1 1 {100 / figure._columns - 3:.0f}%;min-width:min(100%,{least:.0f}px)"
    images = []
    for number, panel in enumerate(figure._panels):
        title = panel.axes[0].get_title().replace("$", "")
        text = alt if number == 0 else f"Panel {number + 1} of the same figure. {title}"
        pixels = _cropped(_render(panel))
        height, width = pixels.shape[:2]
        stream = io.BytesIO()
        matplotlib.image.imsave(stream, pixels, format="png")
        size = f"width:{width / _DPI * _SHOWN_DPI:.0f}px;max-width:100%;margin:auto"
        images.append(
            f'<div style="{cell}"><img class="phodcos-paper" alt="{escape(text)}" '
            f'loading="{loading}" width="{width}" height="{height}" style="{_IMAGE};{size}" '
            f'src="data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}"></div>'
        )
    return f'<div style="{_ROW}">{"".join(images)}</div>'


def _finish_3d(ax: Any) -> None:
    limits = np.array([ax.get_xlim(), ax.get_ylim(), ax.get_zlim()])
    spans = np.ptp(limits, axis=1)
    spans = np.maximum(spans, 0.4 * spans.max())  # a thin box has no room for its labels
    for name, middle, span in zip("xyz", limits.mean(axis=1), spans, strict=True):
        ax.set(**{f"{name}lim": (middle - span / 2, middle + span / 2)})
        axis = getattr(ax, f"{name}axis")
        reach = (0.46 if name == "z" else 0.4) * span  # labels at the corners would collide
        inner = middle - reach, middle + reach
        ticks = MaxNLocator(3 if span > 0.7 * spans.max() else 2).tick_values(*inner)
        ticks = [tick for tick in ticks if inner[0] <= tick <= inner[1]]
        axis.set_ticks(ticks[::2] if len(ticks) > 2 and span < 0.5 * spans.max() else ticks)
        axis.set_pane_color("#fafafa")
        axis.labelpad = 11 if name == "z" else 5
    ax.tick_params(pad=1)
    ax.tick_params("z", pad=4)  # or a minus sign touches the axis
    ax.set_box_aspect(spans)
    for artist in ax.findobj():
        artist.set_clip_on(False)


def _render(panel: matplotlib.figure.Figure) -> NDArray[Any]:
    first: Any = panel.axes[0]
    if first.name == "3d":
        _finish_3d(first)
    for ax in panel.axes:
        ax.tick_params(labelsize=_TYPE)
    for text in panel.findobj(Text):
        text.set_fontsize(_TYPE)
    first.title.set_fontweight("bold")
    handles, labels = first.get_legend_handles_labels()
    if labels:  # below the axes, where it covers nothing
        room = 0.35 * panel.get_figwidth() if first.name == "3d" else panel.get_figwidth()
        fits = max(1, int(room / (0.45 + 0.07 * max(map(len, labels)))))
        panel.legend(
            handles,
            labels,
            loc="outside lower center",
            ncols=fits,
            frameon=False,
            fontsize=_TYPE,
            columnspacing=1,
            handlelength=1.6,
        )
        panel.set_figheight(panel.get_figheight() + 0.2 * np.ceil(len(labels) / fits))
    canvas = FigureCanvasAgg(panel)
    if first.get_adjustable() == "datalim":
        # Equal axes widen the limits after the layout is done, and the new ticks may not fit it.
        canvas.draw()
        low, high = sorted(first.get_ylim())
        first.set_yticks([tick for tick in first.get_yticks() if low <= tick <= high])
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())


def _cropped(pixels: NDArray[Any]) -> NDArray[Any]:
    """The picture with no blank band, at an edge or across it, wider than a line of text."""
    ink: Any = (pixels[..., :3] < 255).any(axis=-1)
    rows, columns = (binary_dilation(ink.any(axis=k), iterations=10) for k in (1, 0))
    return np.ascontiguousarray(pixels[rows][:, binary_fill_holes(columns)])
