// One panel of a figure: its guides, marks and handles.

import { add } from "../math/vectors.js";
import { chartProjection } from "./chart.js";
import { html, onArrows, onDrag, setText, svg } from "./dom.js";
import { HandleView } from "./handle.js";
import { spaceProjection } from "./space.js";
import { drawn } from "./strokes.js";

const DRAG_TURN = 0.5; // degrees for each pixel
const KEY_TURN = 10; // degrees for each press
const BLEED = 3; // pixels beyond a chart's window, so that a line along its edge shows whole

/**
 * All the views of space in a figure turn together.
 * @typedef {import("./handle.js").Host & {turned: Vec, turnTo(turned: Vec): void}} Host
 */

export class PanelView {
  /** @param {Host} host @param {Panel} panel @param {string} area its letter in the layout */
  constructor(host, panel, area) {
    this.host = host;
    /** @type {HandleView[]} */
    this.handles = [];
    this.title = html("div", { class: "phodcos-title" });
    this.picture = svg("svg", { "aria-hidden": "true", "text-anchor": "middle" });
    this.stage = html("div", { class: "phodcos-stage" }, this.picture);
    this.element = html("div", { style: `grid-area: ${area}` }, this.title, this.stage);
    if ("box" in panel) this.letTurn();
  }

  letTurn() {
    const { host, stage } = this;
    stage.classList.add("phodcos-space");
    stage.tabIndex = 0;
    stage.setAttribute("role", "group");
    stage.setAttribute("aria-label", "A view of space. Turn it with the arrow keys.");
    onDrag(stage, () => {
      const start = host.turned;
      return ([x, y]) => host.turnTo(add(start, [-x, y], DRAG_TURN));
    });
    onArrows(stage, ([x, y]) => host.turnTo(add(host.turned, [-x, y], KEY_TURN)));
  }

  /** Its title comes first, since that takes room. @param {Panel} panel */
  measure(panel) {
    setText(this.title, panel.title ?? "");
    return [this.stage.clientWidth, this.stage.clientHeight];
  }

  /** @param {Panel} panel @param {Vec} size */
  show(panel, size) {
    const projection =
      "box" in panel
        ? spaceProjection(panel, size, this.host.turned)
        : chartProjection(panel, size);
    const [x, y, right, bottom] = add(projection.window, [-1, -1, 1, 1], BLEED);
    const [width, height] = [Math.max(0, right - x), Math.max(0, bottom - y)];
    const clipped = svg(
      "svg",
      { x, y, width, height, viewBox: `${x} ${y} ${width} ${height}` },
      ...panel.marks.map((mark) => drawn(mark, projection.toScreen, projection.zoom)),
    );
    this.picture.replaceChildren(...projection.guides, clipped);

    const handles = panel.handles ?? [];
    for (const spare of this.handles.splice(handles.length)) spare.element.remove();
    handles.forEach((handle, k) => {
      if (!this.handles[k]) {
        this.handles[k] = new HandleView(this.host, handle, projection);
        this.stage.append(this.handles[k].element);
      }
      this.handles[k].show(handle, projection);
    });
  }
}
