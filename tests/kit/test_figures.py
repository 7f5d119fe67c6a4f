"""The book's still figures."""

import base64
import io
import re

import matplotlib.image
import pytest

from phodcos_book import Figure


@pytest.mark.parametrize("columns", [1, 2, 3])
@pytest.mark.parametrize("corner", [(1, 1, 1), (3, 2, 2), (1, 1, -4), (900, 900, -1), (105, 5, 0)])
@pytest.mark.parametrize("axes", ["xyz", "xy"])
def test_no_label_runs_off_a_panel(monkeypatch, axes, columns, corner):
    shown = []
    monkeypatch.setattr("phodcos_book._figure.display", shown.append)
    figure = Figure(columns)
    view = figure.view(axes, unit="1000 km", title="A line")
    view.ax.locator_params(nbins=4)  # few ticks, whose width changes with the limits
    view.line([(0, 0, 0), corner])
    figure.show("A line.", "A straight line in space.")

    png = base64.b64decode(re.search(r'base64,([^"]+)', shown[0].data)[1])
    ink = (matplotlib.image.imread(io.BytesIO(png)) < 1).any(axis=-1)
    assert ink.any() and not ink[[0, -1]].any() and not ink[:, [0, -1]].any()
