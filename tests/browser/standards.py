"""What must hold for every live figure."""

import itertools

from .reader import PHONE

HEADER = 50  # pixels that the page's header covers
PRESSES = 6  # of +, which enlarge 11 times

ZOOM_IN = """async (figure, presses) => {
  for (let k = 0; k < presses; k++) {
    for (const button of figure.querySelectorAll("[aria-label='Zoom in']")) button.click();
    await new Promise(requestAnimationFrame);
  }
}"""
PAINTED = """(canvases) => canvases.map((canvas) => {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return data.some((value, k) => k % 4 === 3 && value > 128); // more than a shadow
})"""


def assert_a_zoom_leaves_something_to_see(figure):
    figure.element.evaluate(ZOOM_IN, PRESSES)
    assert all(figure.element.locator(".phodcos-space canvas").evaluate_all(PAINTED))
    figure.press("Reset")


def assert_a_phone_shows_each_slider_with_what_it_changes(figure):
    sliders = figure.element.locator("[type=range]:visible").all()
    results = figure.stage(), figure.element.locator("[aria-live]")
    for pair in itertools.product(sliders, results):
        boxes = [element.bounding_box() for element in pair]
        top = min(box["y"] for box in boxes)
        bottom = max(box["y"] + box["height"] for box in boxes)
        assert bottom - top <= PHONE["height"] - HEADER, pair
