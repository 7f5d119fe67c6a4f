"""The book's one visual style, and its dark form."""

from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgb
from numpy.typing import ArrayLike, NDArray

AXES = ("#d62728", "#2ca02c", "#1f4fd6")  # e1, e2, e3, and nothing else
# These differ in lightness as well as hue, so colour-blind readers can tell them apart.
ORANGE, PURPLE, SKY, BLACK, GREY = "#e69f00", "#7b3294", "#56b4e9", "#1a1a1a", "#8c8c8c"
SERIES = (PURPLE, ORANGE, SKY, BLACK, "#cc79a7")
TOP, UNDER = "#62aef0", "#f5a33b"  # the two sides of a ribbon
AZIMUTH = -56.5  # degrees from +x to a scene's camera, so that x runs to the right and y away

CAPTION = "font-size:0.9em;font-weight:normal;line-height:1.4;text-align:left;margin:0.5em 0 0;"

# The dark theme keeps each colour's hue and turns its lightness over: black goes to the first of
# these greys, and white to the second. The map is affine, so a browser can apply it to an image.
_INK, _PAPER = 0.97, 0.09
_DARKEN = np.c_[np.eye(3) + (_PAPER - _INK - 1) / 3, np.zeros(3), np.full(3, _INK)]
_OPACITY = [-8, -8, -8, 24, 0]  # white turns clear, and whatever is 4% darker stays solid
_DARK = ':is(html[data-theme="dark"], body[data-jp-theme-light="false"])'  # the book, JupyterLab

# With this on a page, whatever is drawn on white and has the class phodcos-paper follows the theme.
THEME = (
    '<svg width="0" height="0" aria-hidden="true" style="position:absolute">'
    '<filter id="phodcos-dark" color-interpolation-filters="sRGB" x="0" y="0" width="1" height="1">'
    f'<feColorMatrix values="{" ".join(f"{x:.3g}" for x in [*_DARKEN.flat, *_OPACITY])}"/>'
    f"</filter></svg><style>@media screen{{{_DARK} .phodcos-paper"
    "{filter:url(#phodcos-dark)!important;background:none!important}}</style>"
)


def themed(color: str) -> str:
    """A CSS colour that follows the theme, as the same colour does in an image."""
    try:
        dark = (_DARKEN @ [*to_rgb(color), 1, 1]).clip(0, 1)
    except ValueError:  # a form that only CSS knows, such as rgb(0, 0, 0)
        return color
    return f"light-dark({color},{to_hex(tuple(dark))})"


_NAMED = {"orange": ORANGE, "purple": PURPLE, "sky": SKY, "black": BLACK, "grey": GREY}
_NAMED |= {"pink": SERIES[-1], "paper": "#ffffff"} | {
    f"e{k + 1}": color for k, color in enumerate(AXES)
}
PALETTE = (
    ".phodcos-live{color-scheme:light;"
    + "".join(f"--phodcos-{name}:{themed(color)};" for name, color in _NAMED.items())
    + f"--phodcos-top:{TOP};--phodcos-under:{UNDER};"  # a lit body keeps its colour in the dark
    + f"}}\n{_DARK} .phodcos-live{{color-scheme:dark}}\n"
)


def frame_strokes(positions: ArrayLike, frames: ArrayLike, length: ArrayLike) -> NDArray[Any]:
    """For each of e1, e2, e3, one line (3, points, 3) that NaN breaks into a stroke per frame."""
    roots = np.reshape(positions, (-1, 3))
    tips = roots + np.reshape(length, (-1, 1)) * np.reshape(frames, (-1, 3, 3)).transpose(2, 0, 1)
    return np.stack(np.broadcast_arrays(roots, tips, np.nan), axis=2).reshape(3, -1, 3)
