// Keeps a figure's picture and controls in step with its values.

import { clamp } from "../math/vectors.js";
import { Palette } from "../paint/palette.js";
import { Refusal } from "../refusal.js";
import { ELEVATION } from "../views/space.js";
import { controlView } from "./controls.js";
import { html, setText } from "./dom.js";
import { codeView, entriesOf, legendEntry } from "./extras.js";
import { PanelView } from "./panel.js";
import { Player } from "./player.js";
import { changed, valueAt } from "./values.js";

const LETTERS = "abcd";
const THEMES = { attributeFilter: ["data-theme", "data-jp-theme-light"] }; // the book, JupyterLab
/** For one, two and three panels. */
const LAYOUTS = [
  ["a a a a", "a a a a"],
  ["aaabb aaabb aaabb aaabb", "a a a a b b"],
  ["aaabb aaabb aaacc aaacc", "a a a a b b c c"],
];

/** "ab cc" as CSS grid areas. @param {string} rows */
const areas = (rows) => rows.replace(/\S+/g, (row) => `"${[...row].join(" ")}"`);

/** @param {string} text */
const button = (text) => html("button", { type: "button", class: "phodcos-reset" }, text);

export class FigureView {
  turned = [0, 0];
  waiting = false;
  palette = new Palette();
  /** @type {PanelView[]} */
  panels = [];
  form = html("div", { class: "phodcos-controls phodcos-form" });
  grid = html("div", { class: "phodcos-panels" });
  legend = html("div", { class: "phodcos-legend" });
  action = button("");
  note = html("div", { class: "phodcos-note", "aria-live": "polite" });
  code = codeView();
  /** @type {string[][]} */
  entries = [];
  /** The width at which it last made room for its controls. */
  width = 0;

  /** @param {Figure} figure @param {Model} model @param {Values} start what Reset returns to */
  constructor(figure, model, start) {
    this.figure = figure;
    this.model = model;
    this.start = { ...figure.defaults, ...start };
    const played = /** @type {Slider | undefined} */ (figure.controls.find((c) => "seconds" in c));
    this.player = played && new Player(this, played);

    const [above, below] = [figure.form ?? [], figure.controls].map((controls) =>
      controls.map((control) => {
        const play = control === played ? this.player?.element : undefined;
        return controlView(control, (changes) => this.change(changes), play);
      }),
    );
    this.controls = [...above, ...below];
    this.form.append(...above.map((c) => c.element));
    const reset = Object.assign(button("Reset"), { onclick: () => this.reset() });
    this.element = html(
      "div",
      { class: "phodcos-live" },
      this.form,
      this.grid,
      html("div", { class: "phodcos-key" }, this.legend, this.action, reset),
      html("div", { class: "phodcos-controls" }, ...below.map((c) => c.element)),
      this.note,
      this.code.element,
      this.palette.probe,
    );
    if (figure.form) this.grid.before(this.note); // an answer stands by its question
    this.watch();
    if (this.player?.eager) this.player.play();
  }

  watch() {
    const { model, player } = this;
    const place = () => player && model.get("values")[player.key];
    let before = place();
    model.on("change:values", () => {
      if (place() !== before) player?.stop(); // Python or a link has chosen a moment
      before = place();
      this.redrawSoon();
    });
    new ResizeObserver(() => this.redrawSoon()).observe(this.grid);
    const themes = new MutationObserver(() => this.redrawSoon());
    for (const root of [document.documentElement, document.body]) themes.observe(root, THEMES);
  }

  /** As they are drawn. @returns {Values} */
  get values() {
    return { ...this.figure.defaults, ...this.model.get("values"), ...this.player?.values };
  }

  /** @param {string} key */
  value(key) {
    return valueAt(this.values, key);
  }

  /** @param {string} key */
  range(key) {
    const slider = /** @type {Slider} */ (this.figure.controls.find((c) => c.key === key));
    return /** @type {Vec} */ (slider.range);
  }

  /** @param {Values} changes */
  change(changes) {
    if (this.player && this.player.key in changes) this.player.stop();
    this.model.set("values", changed(this.model.get("values"), changes));
    this.model.save_changes();
    this.redrawSoon();
  }

  reset() {
    for (const panel of this.panels) panel.lens?.reset();
    this.turnTo([0, 0]);
    this.change(this.start);
  }

  /** @param {Vec} turned */
  turnTo([around, up]) {
    const first = /** @type {Space | undefined} */ (this.panels.find(({ lens }) => lens)?.outline);
    const elevation = first?.elevation ?? ELEVATION;
    this.turned = [around, clamp(up, -90 - elevation, 90 - elevation)];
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
    let refusal;
    try {
      this.show(this.figure.draw(this.values, this.start));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusal = error;
      this.tell(error.key ? "No result: see the message beside the field." : error.message);
      this.code.show();
      this.action.hidden = true;
    }
    const { values } = this;
    this.grid.classList.toggle("phodcos-stale", Boolean(refusal));
    for (const control of this.controls) control.show(values, refusal);
    this.element.dataset.values = JSON.stringify(values);
    this.makeRoom();
  }

  /** Only once for each width, or a note that gains a line would shake the picture. */
  makeRoom() {
    const { element, grid, form, code } = this;
    if (grid.clientWidth === this.width) return;
    this.width = grid.clientWidth;
    const apart = form.clientHeight + code.element.clientHeight; // these may be off the screen
    grid.style.setProperty("--around", `${element.clientHeight - grid.clientHeight - apart}px`);
  }

  /** A screen reader waits with a note that runs on as the figure plays. @param {string} note */
  tell(note) {
    const running = this.player?.time !== undefined && note !== this.note.textContent;
    this.note.setAttribute("aria-busy", `${running}`);
    setText(this.note, note);
  }

  /** @param {Picture} picture */
  show({ note, panels, code, action, results, rows, layout = LAYOUTS[panels.length - 1] }) {
    if (this.panels.length !== panels.length) {
      this.panels = panels.map((panel, k) => new PanelView(this, panel, LETTERS[k]));
      this.grid.replaceChildren(...this.panels.map((panel) => panel.element));
      for (const [k, screen] of ["wide", "narrow"].entries()) {
        this.grid.style.setProperty(`--${screen}`, areas(layout[k]));
        this.grid.style.setProperty(`--${screen}-rows`, `${layout[k].split(" ").length}`);
      }
      if (rows) this.grid.style.setProperty("--row", `${rows}px`);
    }
    this.palette.refresh();
    const sizes = panels.map((panel, k) => this.panels[k].measure(panel));
    // A hidden figure has no size. It is drawn when it gets one.
    if (sizes[0][0])
      for (const [k, panel] of panels.entries()) this.panels[k].show(panel, sizes[k]);

    const entries = entriesOf(panels.flatMap((panel) => panel.marks));
    if (`${entries}` !== `${this.entries}`)
      this.legend.replaceChildren(...entries.map(legendEntry));
    this.entries = entries;
    this.action.hidden = !action;
    setText(this.action, action?.[0] ?? "");
    this.action.onclick = () => action && this.change(action[1]);
    this.tell(note);
    this.code.show(code);
    const news = Object.entries(results ?? {}).some(([key, x]) => `${x}` !== `${this.value(key)}`);
    if (results && news) this.change(results);
  }
}
