// Keeps a figure's picture and controls in step with its values.

import { clamp } from "../math/vectors.js";
import { Refusal } from "../refusal.js";
import { controlView } from "./controls.js";
import { html, setText } from "./dom.js";
import { codeView, legendOf } from "./extras.js";
import { PanelView } from "./panel.js";
import { changed, valueAt } from "./values.js";

const LETTERS = "abcd";
const STEEPEST = 68; // degrees that the reader may tilt a view, up or down
/** For one, two and three panels. */
const LAYOUTS = [
  ["a a a a", "a a a a"],
  ["aaabb aaabb aaabb aaabb", "a a a a b b"],
  ["aaabb aaabb aaacc aaacc", "a a a a b b c c"],
];

/** "ab cc" as CSS grid areas. @param {string} rows */
const areas = (rows) => rows.replace(/\S+/g, (row) => `"${[...row].join(" ")}"`);

export class FigureView {
  /** @param {Figure} figure @param {Model} model @param {Values} start what Reset returns to */
  constructor(figure, model, start) {
    this.figure = figure;
    this.model = model;
    this.turned = [0, 0];
    this.waiting = false;
    /** @type {PanelView[]} */
    this.panels = [];

    const [above, below] = [figure.form ?? [], figure.controls].map((controls) =>
      controls.map((control) => controlView(control, (changes) => this.change(changes))),
    );
    this.controls = [...above, ...below];
    const reset = html("button", { type: "button", class: "phodcos-reset" }, "Reset");
    reset.onclick = () => {
      this.turnTo([0, 0]);
      this.change(start);
    };
    this.grid = html("div", { class: "phodcos-panels" });
    this.legend = html("div", { class: "phodcos-legend" });
    this.note = html("div", { class: "phodcos-note", "aria-live": "polite" });
    this.code = codeView();
    this.element = html(
      "div",
      { class: "phodcos-live", "data-lm-suppress-shortcuts": "true" }, // JupyterLab takes arrows
      html("div", { class: "phodcos-controls phodcos-form" }, ...above.map((c) => c.element)),
      this.grid,
      html("div", { class: "phodcos-key" }, this.legend, reset),
      html("div", { class: "phodcos-controls" }, ...below.map((c) => c.element)),
      this.note,
      this.code.element,
    );
    model.on("change:values", () => this.redrawSoon());
    new ResizeObserver(() => this.redrawSoon()).observe(this.grid);
  }

  /** @param {string} key */
  value(key) {
    return valueAt(this.model.get("values"), key);
  }

  /** @param {string} key */
  range(key) {
    return /** @type {Slider} */ (this.figure.controls.find((c) => c.key === key)).range;
  }

  /** @param {Values} changes */
  change(changes) {
    this.model.set("values", changed(this.model.get("values"), changes));
    this.model.save_changes();
  }

  /** @param {Vec} turned */
  turnTo([around, up]) {
    this.turned = [around, clamp(up, -STEEPEST, STEEPEST)];
    this.redrawSoon();
  }

  /** Once a frame at most, however fast the changes come. */
  redrawSoon() {
    if (this.waiting) return;
    this.waiting = true;
    requestAnimationFrame(() => {
      this.waiting = false;
      this.redraw();
    });
  }

  redraw() {
    const values = this.model.get("values");
    let refusal;
    try {
      this.show(this.figure.draw(values));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusal = error;
      setText(
        this.note,
        error.key ? "No result: see the message beside the field." : error.message,
      );
      this.code.show();
    }
    this.grid.classList.toggle("phodcos-stale", Boolean(refusal));
    for (const control of this.controls) control.show(values, refusal);
    this.element.dataset.values = JSON.stringify(values);
  }

  /** @param {Picture} picture */
  show({ note, panels, code, layout = LAYOUTS[panels.length - 1] }) {
    if (this.panels.length !== panels.length) {
      this.panels = panels.map((panel, k) => new PanelView(this, panel, LETTERS[k]));
      this.grid.replaceChildren(...this.panels.map((panel) => panel.element));
      this.grid.style.setProperty("--wide", areas(layout[0]));
      this.grid.style.setProperty("--narrow", areas(layout[1]));
    }
    const sizes = panels.map((panel, k) => this.panels[k].measure(panel));
    // A hidden figure has no size. It is drawn when it gets one.
    if (sizes[0][0])
      for (const [k, panel] of panels.entries()) this.panels[k].show(panel, sizes[k]);
    this.legend.replaceChildren(...legendOf(panels.flatMap((panel) => panel.marks)));
    setText(this.note, note);
    this.code.show(code);
  }
}
